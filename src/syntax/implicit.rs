//! Declares the names that Vue and Svelte provide to a component's scripts: its type parameters and its default export.

use bumpalo::Bump;

use super::{
    Alias, DEFAULT, DeclKind, Name, NodeId, Owner, ParamId, Path, Reference, ScopeId, Span, Tree, TypeKind, TypeNode,
    TypeParameter, Visibility,
};

const NOWHERE: Span = Span { start: 0, end: 0 };
/// An import from a module that no project has. Like any such import, it leads to the unknown symbol.
const UNKNOWN: Path = Path { span: NOWHERE, scope: ScopeId::FILE, module: Some("\0"), names: &[] };

/// Puts the type parameters `names` in the scope of the file, and gives it a default export that is not known.
pub fn declare<'a>(arena: &'a Bump, tree: &mut Tree<'a>, names: &[String]) {
    for name in names {
        let name = Name::new(arena.alloc_str(name));
        // If the script declares this name too, ours must shadow it, and two local declarations would merge instead.
        let is_taken = tree.named(ScopeId::FILE, name).next().is_some();
        // Each use of Svelte's `$$Generic` stands for a different type parameter, so it is treated as unknown.
        let is_macro = name.text() == "$$Generic";
        let kind = if is_macro { DeclKind::Link(&UNKNOWN) } else { alias_of_parameter(arena, tree, name) };
        let visibility = if is_taken { Visibility::Exported } else { Visibility::Local };
        tree.declare(ScopeId::FILE, name, NOWHERE, visibility, kind);
    }
    // The framework builds the component from the script's default export, so other files do not import that value.
    tree.last.remove(&(ScopeId::FILE, DEFAULT.id()));
    tree.declare(ScopeId::FILE, DEFAULT, NOWHERE, Visibility::OnlyExported, DeclKind::Link(&UNKNOWN));
    tree.scopes[0].range.1 = tree.declarations.len() as u32;
}

/// An alias of a new type parameter with an unknown constraint. An unknown type cannot be used instead: it counts as
/// `any`, and so would resolve conditional types that must stay deferred for a type parameter.
fn alias_of_parameter<'a>(arena: &'a Bump, tree: &mut Tree<'a>, name: Name<'a>) -> DeclKind<'a> {
    let unknown = arena.alloc(Reference { path: UNKNOWN, arguments: &[], in_alias: None, is_in_branch: false });
    let id = ParamId(tree.type_parameters.len() as u32);
    let [constraint, ty] = [TypeKind::Reference(unknown), TypeKind::Param(id)].map(|kind| {
        tree.node_count += 1;
        TypeNode { id: NodeId(tree.node_count - 1), span: NOWHERE, kind }
    });
    let parameter = TypeParameter::plain(name, NOWHERE, Owner::Signature);
    tree.type_parameters.push(TypeParameter { constraint: Some(arena.alloc(constraint)), ..parameter });
    DeclKind::Alias(arena.alloc(Alias { type_parameters: &[], ty }))
}

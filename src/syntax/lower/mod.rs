//! Lowers swc's syntax tree to our own. It also puts declarations in their scopes, and resolves type parameters.

mod declarations;
mod enums;
mod expressions;
mod functions;
mod jsx;
mod members;
mod modules;
mod parameters;
mod patterns;
mod statements;
mod types;

use bumpalo::Bump;
use bumpalo::collections::Vec as ArenaVec;
use parameters::Parameters;
use swc_atoms::Wtf8Atom;
use swc_ecma_ast as ast;

use super::{
    DeclId, DeclKind, Expr, FileKind, Free, Name, NodeId, ParamId, Scope, ScopeId, ScopeKind, Span, This, Tree,
    TypeKind, TypeNode, Visibility,
};
use crate::syntax::guard::refuse;
use crate::{limits, pool};

struct Lower<'a> {
    arena: &'a Bump,
    tree: Tree<'a>,
    parameters: Parameters<'a>,
    context: Context<'a>,
    /// The constraints that the enclosing conditional types and mapped types imply here.
    implied_constraints: Vec<types::ImpliedConstraint<'a>>,
    /// The type parameters that the `extends` type of each enclosing conditional type mentions.
    conditions: Vec<Free<'a>>,
    /// The annotated parameters of the enclosing signatures that have no body. `typeof` can refer to them.
    signature_variables: Vec<(Name<'a>, &'a TypeNode<'a>, Free<'a>)>,
    /// The values returned so far by the enclosing functions. `None` is a bare `return`.
    returns: Vec<Option<&'a Expr<'a>>>,
    /// Whether the current function has used a `this` that has no declared type.
    uses_untyped_this: bool,
    /// How many more levels of types and expressions there may be.
    levels_left: u32,
}

/// What a node needs to know of the nodes around it.
#[derive(Copy, Clone, Default)]
struct Context<'a> {
    scope: ScopeId,
    /// The scope in which `var` declares its variables.
    function_scope: ScopeId,
    /// In a declaration file or under `declare`.
    ambient: bool,
    this_type: Option<ParamId>,
    this_value: This<'a>,
    class: Option<DeclId>,
    /// Whether this node is part of an alias's right side, with no object type in between.
    in_alias: bool,
    /// Inside an odd number of parameter lists.
    in_input: bool,
    /// After the `as` of a mapped type.
    in_rename: bool,
}

pub fn file<'a>(arena: &'a Bump, items: impl Iterator<Item = ast::ModuleItem>, kind: FileKind) -> Tree<'a> {
    let mut lower = Lower {
        arena,
        tree: Tree { is_unknown: false, is_module: false, ..Tree::unknown() },
        parameters: Parameters::default(),
        context: Context { ambient: kind == FileKind::Declaration, ..Context::default() },
        implied_constraints: Vec::new(),
        conditions: Vec::new(),
        signature_variables: Vec::new(),
        returns: Vec::new(),
        uses_untyped_this: false,
        levels_left: limits::CHAIN / pool::stack_shortfall(),
    };
    lower.tree.statements = lower.items(items);
    lower.tree.scopes[0].range.1 = lower.tree.declarations.len() as u32;
    lower.tree
}

impl<'a> Lower<'a> {
    fn alloc<T>(&self, value: T) -> &'a T {
        self.arena.alloc(value)
    }

    fn node_id(&mut self) -> NodeId {
        self.tree.node_count += 1;
        NodeId(self.tree.node_count - 1)
    }

    fn type_node(&mut self, span: Span, kind: TypeKind<'a>) -> TypeNode<'a> {
        TypeNode { id: self.node_id(), span, kind }
    }

    fn list<I, T>(&mut self, items: &[I], mut lower: impl FnMut(&mut Self, &I) -> T) -> &'a [T] {
        let mut list = ArenaVec::with_capacity_in(items.len(), self.arena);
        for item in items {
            list.push(lower(self, item));
        }
        list.into_bump_slice()
    }

    fn name(&self, text: &str) -> Name<'a> {
        Name::new(self.arena.alloc_str(super::words::true_name(text)))
    }

    fn string(&self, value: &Wtf8Atom) -> Name<'a> {
        self.name(&value.to_string_lossy())
    }

    fn well_known_symbol(&self, name: &str) -> Name<'a> {
        self.name(&["[Symbol.", name, "]"].concat()).salted(0)
    }

    /// Runs `lower` one level deeper, and enforces the depth limit. The scanner cannot do that for a long `a | b | c`,
    /// which nests as an expression but is flat as a type.
    fn nested<T>(&mut self, span: Span, lower: impl FnOnce(&mut Self) -> T) -> T {
        if self.levels_left == 0 {
            let limit = limits::CHAIN / pool::stack_shortfall();
            refuse(span.start, format!("types or operators are chained more than {limit} deep"));
        }
        self.levels_left -= 1;
        let result = lower(self);
        self.levels_left += 1;
        result
    }

    /// Runs `lower` in a changed context.
    fn with<T>(&mut self, change: impl FnOnce(&mut Context<'a>), lower: impl FnOnce(&mut Self) -> T) -> T {
        let saved = self.context;
        change(&mut self.context);
        let result = lower(self);
        self.context = saved;
        result
    }

    /// Runs `lower` in a new scope. What it changes in the context ends with the scope.
    fn scoped<T>(&mut self, kind: ScopeKind<'a>, lower: impl FnOnce(&mut Self) -> T) -> T {
        let (scope, start) = (ScopeId(self.tree.scopes.len() as u32), self.tree.declarations.len() as u32);
        self.tree.scopes.push(Scope::new(Some(self.context.scope), kind, start));
        let result = self.with(|context| context.scope = scope, lower);
        self.tree.scopes[scope.0 as usize].range.1 = self.tree.declarations.len() as u32;
        result
    }

    fn declare(&mut self, name: &ast::Ident, how: Visibility, kind: DeclKind<'a>) -> DeclId {
        self.tree.declare(self.context.scope, self.name(&name.sym), name_span(name), how, kind)
    }

    /// Declares a name first and lowers its contents afterwards, since they may refer to the declaration.
    fn declare_with(
        &mut self,
        name: &ast::Ident,
        how: Visibility,
        lower: impl FnOnce(&mut Self, DeclId) -> DeclKind<'a>,
    ) -> DeclId {
        let id = self.declare(name, how, DeclKind::Enum(&[]));
        self.tree.declarations[id.0 as usize].kind = lower(self, id);
        id
    }
}

/// The span of a name alone. The parser's span of a binding can include its type annotation.
fn name_span(name: &ast::Ident) -> Span {
    let Span { start, end } = name.span.into();
    Span { start, end: end.min(start + name.sym.len() as u32) }
}

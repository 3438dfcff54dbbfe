//! The syntax tree of a file as a whole, with its declarations and the scopes that they are in.

use rustc_hash::FxHashMap;

use super::{
    BodyId, Expr, ExprKind, Free, Function, Literal, Member, Name, ParamId, Path, Reference, Span, Stmt, TypeNode,
    TypeParameter,
};

#[derive(Copy, Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct DeclId(pub u32);

#[derive(Copy, Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct ScopeId(pub u32);

impl ScopeId {
    pub const FILE: Self = Self(0);
}

pub const DEFAULT: Name = Name::new("default");
/// The name under which `export =` is declared.
pub const EXPORT_EQUALS: Name = Name::new("export=");

#[derive(Default)]
pub struct Tree<'a> {
    pub declarations: Vec<Decl<'a>>,
    pub scopes: Vec<Scope<'a>>,
    pub type_parameters: Vec<TypeParameter<'a>>,
    /// The last declaration of each name in each scope.
    pub(super) last: FxHashMap<(ScopeId, u64), DeclId>,
    pub statements: &'a [Stmt<'a>],
    pub node_count: u32,
    pub expression_count: u32,
    pub body_count: u32,
    /// The span of each top-level statement, imports and exports among them.
    pub top_level: Vec<Span>,
    /// The blocks `declare global` and `declare module "x"`.
    pub ambient: Vec<ScopeId>,
    /// `export as namespace X`.
    pub global_name: Option<Name<'a>>,
    /// The specifier of each import and re-export that binds a name.
    pub specifiers: Vec<(&'a str, Span)>,
    /// Each name that is used as a type.
    pub references: Vec<&'a Reference<'a>>,
    /// The statements like `render.label = 'a'` that give a function a property, each with the function's declaration.
    pub expandos: Vec<(DeclId, Name<'a>, &'a Expr<'a>)>,
    /// Whether it has an import or an export.
    pub is_module: bool,
    /// Whether the file could not be parsed, in which case it may export anything.
    pub is_unknown: bool,
    pub errors: Vec<(Span, String)>,
    pub certainty_of_errors: super::Certainty,
}

pub struct Scope<'a> {
    pub parent: Option<ScopeId>,
    pub kind: ScopeKind<'a>,
    /// The range of `Tree::declarations` that holds its declarations, mixed with those of inner scopes.
    pub range: (u32, u32),
    /// The specifiers of its `export * from`.
    pub stars: Vec<&'a str>,
    /// For a namespace, whether it exists at run time, and so is a value.
    pub has_values: bool,
}

impl<'a> Scope<'a> {
    pub(super) fn new(parent: Option<ScopeId>, kind: ScopeKind<'a>, start: u32) -> Self {
        Self { parent, kind, range: (start, start), stars: Vec::new(), has_values: false }
    }
}

#[derive(Copy, Clone)]
pub enum ScopeKind<'a> {
    File,
    Namespace(DeclId),
    /// `declare module "x"`.
    Module(&'a str),
    Global,
    /// A function or a block.
    Local,
}

#[derive(Copy, Clone)]
pub struct Decl<'a> {
    pub name: Name<'a>,
    /// The span of the name.
    pub span: Span,
    pub scope: ScopeId,
    pub visibility: Visibility,
    pub kind: DeclKind<'a>,
    /// The previous declaration with the same name in the same scope.
    pub(super) previous: Option<DeclId>,
}

#[derive(Copy, Clone, Debug, PartialEq, Eq)]
pub enum Visibility {
    Local,
    Exported,
    /// `export { a as b }` exports `b`, but does not bring it into scope.
    OnlyExported,
}

#[derive(Copy, Clone)]
pub enum DeclKind<'a> {
    Interface(&'a Class<'a>),
    Class(&'a Class<'a>),
    Alias(&'a Alias<'a>),
    Enum(&'a [EnumMember<'a>]),
    Namespace(ScopeId, &'a [Stmt<'a>]),
    Function(&'a Function<'a>),
    Variable(&'a Variable<'a>),
    /// An import, a re-export or `import a = b.c`, with the path of its target. The compiler calls these aliases.
    Link(&'a Path<'a>),
}

/// A class or an interface.
#[derive(Default)]
pub struct Class<'a> {
    pub type_parameters: &'a [ParamId],
    pub this: ParamId,
    /// The type parameters of the functions and classes around it.
    pub outer: Free<'a>,
    /// What a class extends: an expression, with type arguments.
    pub base: Option<(&'a Expr<'a>, &'a [TypeNode<'a>])>,
    /// What an interface extends, or a class implements.
    pub interfaces: &'a [TypeNode<'a>],
    pub members: &'a [Member<'a>],
    pub is_abstract: bool,
}

impl Class<'_> {
    /// Whether it extends or implements anything.
    pub fn has_ancestors(&self) -> bool {
        self.base.is_some() || !self.interfaces.is_empty()
    }
}

pub struct Alias<'a> {
    pub type_parameters: &'a [ParamId],
    pub ty: TypeNode<'a>,
}

#[derive(Copy, Clone)]
pub struct EnumMember<'a> {
    pub name: Name<'a>,
    /// `None` if the value could not be computed. It then counts as `number`.
    pub value: Option<Literal<'a>>,
}

pub struct Variable<'a> {
    pub ty: Option<&'a TypeNode<'a>>,
    /// The initializer, or a parameter's default.
    pub value: Option<&'a Expr<'a>>,
    pub binding: Binding,
}

#[derive(Copy, Clone, Debug, PartialEq, Eq)]
pub enum Binding {
    Const,
    Let,
    Var,
    /// A parameter, with the body of its function and its position in the list.
    Parameter(BodyId, u32),
    /// What a `catch` binds.
    Caught,
    /// The name of a function expression, inside it.
    Untyped,
}

impl Variable<'_> {
    /// Whether its type follows what is assigned to it or pushed into it: `let a`, `let b = null`, `const c = []`.
    pub fn evolves(&self) -> bool {
        let is_mutable = matches!(self.binding, Binding::Let | Binding::Var);
        self.ty.is_none()
            && match self.value {
                Some(Expr { kind: ExprKind::Array([]), .. }) => is_mutable || self.binding == Binding::Const,
                Some(value) => is_mutable && (matches!(value.kind, ExprKind::Null) || value.is_name("undefined")),
                None => is_mutable,
            }
    }
}

impl<'a> Decl<'a> {
    pub fn type_parameters(&self) -> &'a [ParamId] {
        match self.kind {
            DeclKind::Interface(class) | DeclKind::Class(class) => class.type_parameters,
            DeclKind::Alias(alias) => alias.type_parameters,
            _ => &[],
        }
    }

    pub fn class(&self) -> Option<&'a Class<'a>> {
        if let DeclKind::Interface(class) | DeclKind::Class(class) = self.kind { Some(class) } else { None }
    }
}

impl<'a> Tree<'a> {
    pub(super) fn unknown() -> Self {
        let file = Scope::new(None, ScopeKind::File, 0);
        Self { scopes: vec![file], is_module: true, is_unknown: true, ..Self::default() }
    }

    /// The top-level statement that contains `span`.
    pub fn statement_around(&self, span: Span) -> Option<Span> {
        self.statement_index(span).map(|index| self.top_level[index])
    }

    /// The position in `top_level` of the statement that contains `span`.
    pub fn statement_index(&self, span: Span) -> Option<usize> {
        let index = self.top_level.partition_point(|it| it.end < span.end);
        self.top_level.get(index)?.contains(span).then_some(index)
    }

    pub(super) fn declare(
        &mut self,
        scope: ScopeId,
        name: Name<'a>,
        span: Span,
        visibility: Visibility,
        kind: DeclKind<'a>,
    ) -> DeclId {
        let id = DeclId(self.declarations.len() as u32);
        let previous = self.last.insert((scope, name.id()), id);
        self.declarations.push(Decl { name, span, scope, visibility, kind, previous });
        id
    }

    pub fn decl(&self, id: DeclId) -> &Decl<'a> {
        &self.declarations[id.0 as usize]
    }

    pub fn scope(&self, id: ScopeId) -> &Scope<'a> {
        &self.scopes[id.0 as usize]
    }

    pub fn type_parameter(&self, id: ParamId) -> &TypeParameter<'a> {
        &self.type_parameters[id.0 as usize]
    }

    /// The declarations of `name` directly in `scope`, last to first.
    pub fn named(&self, scope: ScopeId, name: Name) -> impl Iterator<Item = DeclId> + use<'_, 'a> {
        std::iter::successors(self.last.get(&(scope, name.id())).copied(), |&id| self.decl(id).previous)
    }

    /// The declarations directly in `scope`.
    pub fn within(&self, scope: ScopeId) -> impl Iterator<Item = DeclId> + use<'_, 'a> {
        let (start, end) = self.scope(scope).range;
        (start..end).map(DeclId).filter(move |&id| self.decl(id).scope == scope)
    }
}

//! Identifies references, the only expressions that can be narrowed: a variable or `this`, and its property accesses.

use crate::bind::FileId;
use crate::digest::{SEED, mix};
use crate::syntax::{
    DeclId, DeclKind, Expr, ExprKind, Literal, MemberAccess, Name, Selector, Tree, Variable, Visibility, number_text,
};

/// A longer chain of accesses is not narrowed.
const MOST_ACCESSES: usize = 32;

/// A digest of the names in a reference. Two variables with the same name have the same key.
#[derive(Copy, Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct ReferenceKey(u64);

impl ReferenceKey {
    pub const THIS: Self = Self::variable(Name::new("this"));

    pub const fn variable(name: Name) -> Self {
        Self(mix(SEED, name.id()))
    }

    pub fn property(self, name: Name) -> Self {
        Self(mix(self.0, name.id()))
    }

    /// The reference `self[index]`.
    pub fn element(self, index: &Expr) -> Option<Self> {
        Some(Self(mix(self.0, Self::index_step(index, MOST_ACCESSES)?)))
    }

    /// Derives a distinct key, for references that look the same but whose indexes are different variables.
    pub fn salted(self, salt: u64) -> Self {
        Self(mix(self.0, salt))
    }

    /// The digest of an index. A variable, or a member of an enum or namespace, is identified by its spelling.
    fn index_step(index: &Expr, accesses: usize) -> Option<u64> {
        match index.kind {
            ExprKind::Literal(Literal::String(name)) => Some(name.id()),
            ExprKind::Literal(Literal::Number(value)) => Some(Name::new(&number_text(value)).id()),
            ExprKind::Name(..) | ExprKind::Member(_) => Self::within(index, accesses).map(|key| key.0),
            _ => None,
        }
    }

    /// `None` for an expression that is no reference.
    pub fn of(expr: &Expr) -> Option<Self> {
        Self::within(expr, MOST_ACCESSES)
    }

    fn within(expr: &Expr, accesses: usize) -> Option<Self> {
        let expr = unwrapped(expr);
        let step = match expr.kind {
            ExprKind::Name(name, _) => return Some(Self::variable(name)),
            ExprKind::This(_) => return Some(Self::THIS),
            ExprKind::Super(_) => return Some(Self::variable(Name::new("super"))),
            ExprKind::Index([_, index]) => Self::index_step(index, accesses.checked_sub(1)?)?,
            ExprKind::Part(part) if let Selector::Position(position) = part.selector => {
                Name::new(&position.to_string()).id()
            }
            _ => property_named(expr)?.id(),
        };
        Some(Self(mix(Self::within(expr.object()?, accesses.checked_sub(1)?)?.0, step)))
    }
}

/// The reference that an expression stands for: `a` in `a!`, `(a = b)` and `(b, a)`.
pub(super) fn unwrapped<'a>(mut expr: &'a Expr<'a>) -> &'a Expr<'a> {
    loop {
        expr = match expr.bare().kind {
            ExprKind::Assign([inner, _]) | ExprKind::LogicalAssign(_, [inner, _]) | ExprKind::Sequence([.., inner]) => {
                inner
            }
            _ => return expr.bare(),
        }
    }
}

/// The name or `this` at which a reference starts.
pub fn root_of<'a>(expr: &'a Expr<'a>) -> &'a Expr<'a> {
    let mut root = unwrapped(expr);
    while let Some(object) = root.object() {
        root = unwrapped(object);
    }
    root
}

/// The `b` of `a.b`, `a["b"]` or `const { b } = a`.
pub fn property_named<'a>(expr: &Expr<'a>) -> Option<Name<'a>> {
    match expr.kind {
        ExprKind::Member(access) => Some(access.name),
        ExprKind::Index([_, Expr { kind: ExprKind::Literal(Literal::String(name)), .. }]) => Some(*name),
        ExprKind::Part(part) if let Selector::Property(name) = part.selector => Some(name),
        _ => None,
    }
}

/// The `a` and the `"b"` of `a.hasOwnProperty("b")`.
pub fn own_property_test<'a>(test: &Expr<'a>) -> Option<(&'a Expr<'a>, &'a Expr<'a>)> {
    let call = test.call()?;
    match (call.callee.bare().kind, call.arguments) {
        (ExprKind::Member(access), [key @ Expr { kind: ExprKind::Literal(_), .. }]) => {
            (access.name.text() == "hasOwnProperty").then_some((&access.object, key))
        }
        _ => None,
    }
}

/// The name under which the accessed member is found in a type. A `#private` name is unique to its file.
pub fn accessed_name<'a>(file: FileId, access: &MemberAccess<'a>) -> Name<'a> {
    if access.is_private { access.name.salted(file.0.into()) } else { access.name }
}

/// The first declaration in this file of the value that a name refers to.
pub fn declaration_named(tree: &Tree, name: &Expr) -> Option<DeclId> {
    let ExprKind::Name(name, scope) = name.kind else { return None };
    let is_value = |&id: &DeclId| {
        let decl = tree.decl(id);
        !matches!(decl.kind, DeclKind::Interface(_) | DeclKind::Alias(_)) && decl.visibility != Visibility::OnlyExported
    };
    let mut scopes = std::iter::successors(Some(scope), |&scope| tree.scope(scope).parent);
    scopes.find_map(|scope| tree.named(scope, name).filter(is_value).last())
}

/// The variable of this file that a name means.
pub fn variable_named<'a>(tree: &Tree<'a>, name: &Expr) -> Option<(DeclId, &'a Variable<'a>)> {
    let id = declaration_named(tree, name)?;
    if let DeclKind::Variable(variable) = tree.decl(id).kind { Some((id, variable)) } else { None }
}

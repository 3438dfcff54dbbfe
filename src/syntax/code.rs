//! Statements and expressions, in just the detail that inferred types and the rules need.

use super::{DeclId, Function, Literal, MemberKind, Members, Name, ScopeId, Span, TypeNode};

pub struct Body<'a> {
    /// The body of `x => y` is one `return`.
    pub statements: &'a [Stmt<'a>],
    /// The values of its own `return` statements.
    pub returns: &'a [&'a Expr<'a>],
    /// Whether it may also end without a value.
    pub may_end_bare: bool,
    pub is_async: bool,
    pub is_generator: bool,
}

#[derive(Copy, Clone)]
pub enum Stmt<'a> {
    Expr(&'a Expr<'a>),
    /// An expression on which control flow turns, so that it may narrow what it mentions.
    Test(&'a Expr<'a>),
    Return(&'a Expr<'a>),
    Declaration(DeclId),
    /// Any statement with others in it: its tests and statements in the order of the text.
    Block(&'a [Stmt<'a>]),
}

#[derive(Copy, Clone)]
pub struct Expr<'a> {
    pub span: Span,
    pub kind: ExprKind<'a>,
}

#[derive(Copy, Clone)]
pub enum ExprKind<'a> {
    Name(Name<'a>, ScopeId),
    /// With its type, in an instance member or where a parameter declares it.
    This(Option<&'a TypeNode<'a>>),
    /// With the class that it is written in.
    Super(Option<DeclId>),
    Literal(Literal<'a>),
    Null,
    Regex,
    Array(&'a [Expr<'a>]),
    Object(&'a Members<'a>),
    Function(&'a Function<'a>),
    Class(DeclId),
    Member(&'a MemberAccess<'a>),
    /// The object and the index.
    Index(&'a [Expr<'a>; 2]),
    Call(&'a Call<'a>),
    New(&'a Call<'a>),
    /// `f<T>`, without a call.
    Instantiation(&'a Call<'a>),
    As(&'a Expr<'a>, &'a TypeNode<'a>),
    AsConst(&'a Expr<'a>),
    Satisfies(&'a Expr<'a>, &'a TypeNode<'a>),
    NonNull(&'a Expr<'a>),
    /// A link of an optional chain, around the member, index or call.
    Optional(&'a Expr<'a>),
    Await(&'a Expr<'a>),
    Spread(&'a Expr<'a>),
    /// `=`, `||=`, `&&=` and `??=`: the target and the value.
    Assign(&'a [Expr<'a>; 2]),
    Delete(&'a Expr<'a>),
    Logical(Logical, &'a [Expr<'a>; 2]),
    /// The test and the two branches.
    Choice(&'a [Expr<'a>; 3]),
    /// Any other expression: what kind of value it gives, and the expressions in it.
    Other(Yields, &'a [Expr<'a>]),
}

#[derive(Copy, Clone, Debug, PartialEq, Eq)]
pub enum Logical {
    And,
    Or,
    Nullish,
}

#[derive(Copy, Clone, Debug, PartialEq, Eq)]
pub enum Yields {
    Boolean,
    String,
    /// A number, or a bigint if its operands are.
    Arithmetic,
    /// `+`.
    Sum,
    Undefined,
    /// The last of the expressions in it.
    Last,
    Unknown,
}

pub struct MemberAccess<'a> {
    pub object: Expr<'a>,
    pub name: Name<'a>,
    pub name_span: Span,
    /// `#name`, salted as in [`Key::Private`](super::Key::Private).
    pub is_private: bool,
}

pub struct Call<'a> {
    pub callee: Expr<'a>,
    pub type_arguments: &'a [TypeNode<'a>],
    pub arguments: &'a [Expr<'a>],
}

impl<'a> Expr<'a> {
    /// Calls `visit` with each expression directly in this one, in order. Functions and classes are not entered.
    pub fn each_operand(&self, mut visit: impl FnMut(&'a Expr<'a>)) {
        use ExprKind::*;
        match self.kind {
            Name(..) | This(_) | Super(_) | Literal(_) | Null | Regex | Function(_) | Class(_) => {}
            Array(list) | Other(_, list) => list.iter().for_each(visit),
            Index(pair) | Assign(pair) | Logical(_, pair) => pair.iter().for_each(visit),
            Choice(parts) => parts.iter().for_each(visit),
            Member(access) => visit(&access.object),
            Call(call) | New(call) | Instantiation(call) => {
                visit(&call.callee);
                call.arguments.iter().for_each(visit);
            }
            As(inner, _) | Satisfies(inner, _) | AsConst(inner) | NonNull(inner) | Optional(inner) => visit(inner),
            Await(inner) | Spread(inner) | Delete(inner) => visit(inner),
            Object(members) => {
                for member in members.list {
                    if let MemberKind::Property { value: Some(value), .. } | MemberKind::Spread(value) = member.kind {
                        visit(value);
                    }
                }
            }
        }
    }
}

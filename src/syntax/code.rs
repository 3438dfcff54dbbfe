//! Statements and expressions, in just the detail that inferred types and the rules need.

use super::{DeclId, DeclKind, Function, Literal, Member, MemberKind, Members, Name, ScopeId, Span, Tree, TypeNode};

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
    /// The last part of the head of a `for`, which runs after the body.
    Update(&'a Expr<'a>),
    /// The value of `const { a, b } = value`.
    Destructured(&'a Expr<'a>),
    /// With the keyword, or with the value itself in `x => y`.
    Return(&'a Expr<'a>, Span),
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
    /// What `for (const x of list)` gives `x`, around the list.
    Element(&'a Expr<'a>),
    /// `=`, `||=`, `&&=` and `??=`: the target and the value. A pattern is an array of the targets in it.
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
    /// `!`, or a comparison.
    Boolean,
    /// The boolean of `in` or `instanceof`.
    Membership,
    String,
    TypeName,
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
    /// Without `!`, `?.` and `satisfies`, which leave a value what it is.
    pub fn bare(&'a self) -> &'a Expr<'a> {
        let mut expr = self;
        while let ExprKind::NonNull(inner) | ExprKind::Optional(inner) | ExprKind::Satisfies(inner, _) = expr.kind {
            expr = inner;
        }
        expr
    }

    pub fn is_spread(&self) -> bool {
        matches!(self.kind, ExprKind::Spread(_))
    }
}

/// Anything that holds code.
#[derive(Copy, Clone)]
pub enum Node<'a> {
    Stmt(Stmt<'a>),
    Expr(&'a Expr<'a>),
    Function(&'a Function<'a>),
    /// Of a class or an object literal.
    Member(&'a Member<'a>),
}

impl<'a> Node<'a> {
    pub fn block(statements: &'a [Stmt<'a>]) -> Self {
        Self::Stmt(Stmt::Block(statements))
    }

    /// Calls `visit` with each node directly in this one, in the order of the text.
    pub fn each_child(self, tree: &Tree<'a>, mut visit: impl FnMut(Self)) {
        match self {
            Self::Stmt(Stmt::Expr(value) | Stmt::Test(value) | Stmt::Return(value, _)) => visit(Self::Expr(value)),
            Self::Stmt(Stmt::Update(value) | Stmt::Destructured(value)) => visit(Self::Expr(value)),
            Self::Stmt(Stmt::Block(list)) => list.iter().copied().map(Self::Stmt).for_each(visit),
            Self::Stmt(Stmt::Declaration(id)) => match tree.decl(id).kind {
                DeclKind::Variable(variable) => variable.value.map(Self::Expr).into_iter().for_each(visit),
                DeclKind::Function(function) => visit(Self::Function(function)),
                DeclKind::Namespace(_, body) => visit(Self::block(body)),
                DeclKind::Class(class) => {
                    class.base.into_iter().for_each(|(base, _)| visit(Self::Expr(base)));
                    // The default of a parameter property belongs to the constructor.
                    let own = class.members.iter().filter(|it| !it.modifiers.contains(super::Modifiers::PARAMETER));
                    own.map(Self::Member).for_each(visit);
                }
                _ => {}
            },
            Self::Function(function) => {
                function.parameters.iter().filter_map(|it| it.default).for_each(|value| visit(Self::Expr(value)));
                function.body.into_iter().for_each(|body| visit(Self::block(body.statements)));
            }
            Self::Member(member) => match member.kind {
                MemberKind::Property { value: Some(value), .. } | MemberKind::Spread(value) => visit(Self::Expr(value)),
                MemberKind::StaticBlock(body) => visit(Self::block(body)),
                _ => member.function().map(Self::Function).into_iter().for_each(visit),
            },
            Self::Expr(expr) => Self::each_operand(expr, visit),
        }
    }

    fn each_operand(expr: &'a Expr<'a>, mut visit: impl FnMut(Self)) {
        use ExprKind::*;
        let operands = match expr.kind {
            Name(..) | This(_) | Super(_) | Literal(_) | Null | Regex => return,
            Function(function) => return visit(Self::Function(function)),
            Class(id) => return visit(Self::Stmt(Stmt::Declaration(id))),
            Object(members) => return members.list.iter().map(Self::Member).for_each(visit),
            Array(list) | Other(_, list) => list,
            Index(pair) | Assign(pair) | Logical(_, pair) => pair,
            Choice(parts) => parts,
            Member(access) => std::slice::from_ref(&access.object),
            Call(call) | New(call) | Instantiation(call) => {
                visit(Self::Expr(&call.callee));
                call.arguments
            }
            As(inner, _)
            | Satisfies(inner, _)
            | AsConst(inner)
            | NonNull(inner)
            | Optional(inner)
            | Await(inner)
            | Spread(inner)
            | Element(inner)
            | Delete(inner) => std::slice::from_ref(inner),
        };
        operands.iter().map(Self::Expr).for_each(visit);
    }
}

//! Statements and expressions. The tree keeps all that typing needs: control flow, operators and the names in JSX.

use super::{DeclId, Function, Literal, Members, Name, ScopeId, Span, TypeNode};

/// The number of an expression in its file. Tables of results are indexed by it.
#[derive(Copy, Clone, Debug, PartialEq, Eq, Hash)]
pub struct ExprId(pub u32);

/// The number of a function body in its file.
#[derive(Copy, Clone, Debug, PartialEq, Eq, Hash)]
pub struct BodyId(pub u32);

pub struct Body<'a> {
    pub id: BodyId,
    /// The declarations of the names in the parameters' patterns.
    pub bindings: &'a [Stmt<'a>],
    pub statements: &'a [Stmt<'a>],
    /// The values of its own `return` statements.
    pub returns: &'a [&'a Expr<'a>],
    pub has_bare_return: bool,
    /// It is the `y` of `x => y`, which counts as one `return`.
    pub is_concise: bool,
    pub is_arrow: bool,
    pub is_async: bool,
    pub is_generator: bool,
    /// It mentions a `this` whose type is not written.
    pub uses_untyped_this: bool,
}

#[derive(Copy, Clone)]
pub enum Stmt<'a> {
    Expr(&'a Expr<'a>),
    /// With the keyword, or with the value itself in `x => y`.
    Return(Option<&'a Expr<'a>>, Span),
    Throw(&'a Expr<'a>),
    Declaration(DeclId),
    /// The value that a pattern or a loop takes apart, with the pattern whose initializer it is. The declarations of
    /// its [`Part`]s follow.
    Destructure(&'a Expr<'a>, Option<&'a PatternShape<'a>>),
    Block(&'a [Stmt<'a>]),
    If(&'a If<'a>),
    Loop(&'a Loop<'a>),
    Switch(&'a Switch<'a>),
    Try(&'a Try<'a>),
    Labeled(&'a Name<'a>, &'a Stmt<'a>),
    Break(Option<&'a Name<'a>>),
    Continue(Option<&'a Name<'a>>),
}

/// What a pattern expects of its value: each array pattern in it asks for a tuple.
#[derive(Copy, Clone)]
pub enum PatternShape<'a> {
    /// A name, or an object pattern with no array pattern in it.
    Anything,
    Array(&'a [PatternShape<'a>]),
    Object(&'a [(Name<'a>, PatternShape<'a>)]),
}

pub struct If<'a> {
    pub test: Expr<'a>,
    pub then: Stmt<'a>,
    pub otherwise: Stmt<'a>,
}

pub struct Loop<'a> {
    pub kind: LoopKind,
    /// What runs once, before the first turn.
    pub head: &'a [Stmt<'a>],
    pub test: Option<&'a Expr<'a>>,
    /// In `for of` and `for in`, it starts by giving the loop's variables their values.
    pub body: &'a [Stmt<'a>],
    pub update: Option<&'a Expr<'a>>,
}

#[derive(Copy, Clone, PartialEq, Eq)]
pub enum LoopKind {
    /// `while`, or `for (;;)`.
    TestFirst,
    /// `do while`.
    TestLast,
    /// `for of` or `for in`.
    Each,
}

pub struct Switch<'a> {
    pub subject: Expr<'a>,
    pub cases: &'a [Case<'a>],
}

pub struct Case<'a> {
    /// `None` for `default`.
    pub test: Option<&'a Expr<'a>>,
    pub body: &'a [Stmt<'a>],
}

pub struct Try<'a> {
    pub block: &'a [Stmt<'a>],
    pub handler: Option<&'a [Stmt<'a>]>,
    pub finalizer: Option<&'a [Stmt<'a>]>,
}

#[derive(Copy, Clone)]
pub struct Expr<'a> {
    pub id: ExprId,
    pub span: Span,
    pub kind: ExprKind<'a>,
}

#[derive(Copy, Clone)]
pub enum ExprKind<'a> {
    Name(Name<'a>, ScopeId),
    This(This<'a>),
    /// With the class, in one of its instance members.
    Super(Option<DeclId>),
    Literal(Literal<'a>),
    Null,
    /// A hole in an array.
    Omitted,
    Regex,
    Template(&'a TemplateExpr<'a>),
    /// The first argument of a tagged template, which is otherwise a plain call.
    TemplateStrings,
    /// Text among the children of a JSX element.
    JsxText,
    Array(&'a [Expr<'a>]),
    Object(&'a Members<'a>),
    Function(&'a Function<'a>),
    Class(DeclId),
    Member(&'a MemberAccess<'a>),
    /// The object and the index.
    Index(&'a [Expr<'a>; 2]),
    Call(&'a Call<'a>),
    New(&'a Call<'a>),
    /// An element, as a call of its tag with one object of attributes and children. An intrinsic tag is a string.
    Jsx(&'a Call<'a>),
    JsxFragment(&'a [Expr<'a>]),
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
    Part(&'a Part<'a>),
    /// A [`Part`], and its default in the pattern.
    Defaulted(&'a [Expr<'a>; 2]),
    /// The target and the value.
    Assign(&'a [Expr<'a>; 2]),
    /// `||=`, `&&=` and `??=`.
    LogicalAssign(Logical, &'a [Expr<'a>; 2]),
    /// `+=` and its kin, `++` and `--`. The target is the first operand.
    Update(Binary, &'a [Expr<'a>]),
    /// A pattern on the left of an assignment, as the targets in it.
    Targets(&'a [Expr<'a>]),
    Unary(Unary, &'a Expr<'a>),
    Binary(Binary, &'a [Expr<'a>; 2]),
    Logical(Logical, &'a [Expr<'a>; 2]),
    /// The test and the two branches.
    Conditional(&'a [Expr<'a>; 3]),
    /// `a, b`.
    Sequence(&'a [Expr<'a>]),
    /// `yield`, `import()` and the like, which are not typed, with the expressions in them.
    Untyped(&'a [Expr<'a>]),
}

/// What `this` means.
#[derive(Copy, Clone)]
pub enum This<'a> {
    /// In an instance member, or where a parameter declares it.
    Typed(&'a TypeNode<'a>),
    /// The class itself, in a static member.
    Class(DeclId),
    Untyped,
}

#[derive(Copy, Clone, Debug, PartialEq, Eq)]
pub enum Logical {
    And,
    Or,
    Nullish,
}

#[derive(Copy, Clone, Debug, PartialEq, Eq)]
pub enum Unary {
    Not,
    TypeOf,
    Void,
    Delete,
    Plus,
    /// `-` and `~`.
    Negate,
}

#[derive(Copy, Clone, Debug, PartialEq, Eq)]
pub enum Binary {
    Equal(Equality),
    NotEqual(Equality),
    /// `<` and its kin.
    Order,
    In,
    InstanceOf,
    Add,
    Arithmetic,
}

#[derive(Copy, Clone, Debug, PartialEq, Eq)]
pub enum Equality {
    Strict,
    Loose,
}

pub struct TemplateExpr<'a> {
    /// One more than `values`.
    pub texts: &'a [Name<'a>],
    pub values: &'a [Expr<'a>],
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

/// What a pattern or a loop takes out of a value. `const { a } = b` declares `a` with such a part of `b` for its value.
pub struct Part<'a> {
    /// All parts of one value share it, so it is no child of theirs.
    pub whole: &'a Expr<'a>,
    pub selector: Selector<'a>,
}

#[derive(Copy, Clone)]
pub enum Selector<'a> {
    Property(Name<'a>),
    Computed(&'a Expr<'a>),
    Position(u32),
    /// `{ a, ...rest }`, with the names before it.
    OtherProperties(&'a [Name<'a>]),
    /// `[a, ...rest]`, with its position.
    ElementsFrom(u32),
    /// `for of`.
    Element,
    /// `for await`.
    AwaitedElement,
    /// `for in`.
    Key,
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

    pub fn is_name(&self, text: &str) -> bool {
        matches!(self.kind, ExprKind::Name(name, _) if name.text() == text)
    }

    /// Of a call, a `new` or a JSX element.
    pub fn call(&self) -> Option<&'a Call<'a>> {
        if let ExprKind::Call(call) | ExprKind::New(call) | ExprKind::Jsx(call) = self.kind { Some(call) } else { None }
    }

    /// The expression whose member, element or part it is.
    pub fn object(&self) -> Option<&'a Expr<'a>> {
        match self.kind {
            ExprKind::Member(access) => Some(&access.object),
            ExprKind::Index([object, _]) => Some(object),
            ExprKind::Part(part) => Some(part.whole),
            _ => None,
        }
    }

    /// Of a link of an optional chain: what it is skipped without.
    pub fn link_subject(&self) -> Option<&'a Expr<'a>> {
        self.object().or(self.call().map(|call| &call.callee))
    }

    /// Its place in a list that holds it.
    pub fn position_in(&self, list: &[Expr]) -> Option<usize> {
        // An expression gets its number after those in it and before those that follow it.
        list.binary_search_by_key(&self.id.0, |item| item.id.0).ok()
    }
}

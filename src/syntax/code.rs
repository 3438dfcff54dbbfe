//! The syntax tree of statements and expressions. It keeps only what is needed to infer types.

use super::{DeclId, Function, Literal, Members, Name, ScopeId, Span, TypeNode};

/// The number of an expression in its file. Tables of results are indexed by it.
#[derive(Copy, Clone, Debug, PartialEq, Eq, Hash)]
pub struct ExprId(pub u32);

/// The number of a function body in its file.
#[derive(Copy, Clone, Debug, PartialEq, Eq, Hash)]
pub struct BodyId(pub u32);

pub struct Body<'a> {
    pub id: BodyId,
    /// The span of the braces, or of the `y` of `x => y`.
    pub span: Span,
    /// The declarations of the names in the parameters' patterns.
    pub bindings: &'a [Stmt<'a>],
    pub statements: &'a [Stmt<'a>],
    /// The values of its own `return` statements.
    pub returns: &'a [&'a Expr<'a>],
    pub has_bare_return: bool,
    /// Whether it is the `y` of `x => y`, which counts as one `return`.
    pub is_concise: bool,
    pub is_arrow: bool,
    pub is_async: bool,
    pub is_generator: bool,
    /// Whether it uses a `this` that has no declared type.
    pub uses_untyped_this: bool,
}

#[derive(Copy, Clone)]
pub enum Stmt<'a> {
    Expr(&'a Expr<'a>),
    /// The span is that of the keyword, or of the value itself in `x => y`.
    Return(Option<&'a Expr<'a>>, Span),
    Throw(&'a Expr<'a>),
    Declaration(DeclId),
    /// Evaluates a value that is destructured or iterated over. If it is the initializer of a pattern, the pattern's
    /// shape is given. The declarations of its [`Part`]s follow as separate statements.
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

/// The contextual type that a pattern gives its initializer: each array pattern in it asks for a tuple.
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
    /// The statements that run once, before the first iteration.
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
    /// `super`, with the enclosing class if it is in an instance member.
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
    /// One link of an optional chain. It wraps a member access, an index or a call.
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
    /// A compound assignment such as `+=`, or `++` or `--`. The target is the first operand.
    Update(Binary, &'a [Expr<'a>]),
    /// A pattern on the left of an assignment, flattened to the targets in it.
    Targets(&'a [Expr<'a>]),
    Unary(Unary, &'a Expr<'a>),
    Binary(Binary, &'a [Expr<'a>; 2]),
    Logical(Logical, &'a [Expr<'a>; 2]),
    /// The test and the two branches.
    Conditional(&'a [Expr<'a>; 3]),
    /// `a, b`.
    Sequence(&'a [Expr<'a>]),
    /// An expression whose type is not inferred, such as `yield` or `import()`, with its subexpressions.
    Untyped(&'a [Expr<'a>]),
}

/// The type of `this` at some point in the code.
#[derive(Copy, Clone, Default)]
pub enum This<'a> {
    /// Its type is declared: by the class, in an instance member, or by a `this` parameter.
    Typed(&'a TypeNode<'a>),
    /// The class itself, in a static member.
    Class(DeclId),
    #[default]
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
    /// `<`, `<=`, `>` and `>=`.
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
    /// The text around the substitutions, so there is one more than there are `values`.
    pub texts: &'a [Name<'a>],
    pub values: &'a [Expr<'a>],
}

pub struct MemberAccess<'a> {
    pub object: Expr<'a>,
    pub name: Name<'a>,
    pub name_span: Span,
    /// Whether it is a `#name`. The name is then salted as in [`Key::Private`](super::Key::Private).
    pub is_private: bool,
}

pub struct Call<'a> {
    pub callee: Expr<'a>,
    pub type_arguments: &'a [TypeNode<'a>],
    pub arguments: &'a [Expr<'a>],
}

/// A value that a pattern or a loop extracts from another. In `const { a } = b`, `a` is initialized with a part of `b`.
pub struct Part<'a> {
    /// The value that is taken apart. All its parts share it, so a walk over the tree does not visit it from here.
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
    /// The expression without any `!`, `?.` or `satisfies` around it, since those do not change its value.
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

    /// The callee and arguments, if this is a call, a `new` or a JSX element.
    pub fn call(&self) -> Option<&'a Call<'a>> {
        if let ExprKind::Call(call) | ExprKind::New(call) | ExprKind::Jsx(call) = self.kind { Some(call) } else { None }
    }

    /// The `a` of `a.b` or `a[b]`, or the whole value of a [`Part`].
    pub fn object(&self) -> Option<&'a Expr<'a>> {
        match self.kind {
            ExprKind::Member(access) => Some(&access.object),
            ExprKind::Index([object, _]) => Some(object),
            ExprKind::Part(part) => Some(part.whole),
            _ => None,
        }
    }

    /// The object or callee of this link of an optional chain. The link is skipped if that is nullish.
    pub fn link_subject(&self) -> Option<&'a Expr<'a>> {
        self.object().or(self.call().map(|call| &call.callee))
    }

    /// The index of this expression in a list that contains it.
    pub fn position_in(&self, list: &[Expr]) -> Option<usize> {
        // Expressions are numbered in post-order, so a list of siblings is sorted by number.
        list.binary_search_by_key(&self.id.0, |item| item.id.0).ok()
    }
}

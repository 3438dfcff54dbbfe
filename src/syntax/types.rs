//! The syntax tree of type annotations, and of the members and signatures in them.

use bitflags::bitflags;

use super::{Body, DeclId, Expr, Name, ScopeId, Span, Stmt};

/// An index into [`Tree::type_parameters`](super::Tree::type_parameters).
#[derive(Copy, Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct ParamId(pub u32);

/// The number of a type node or signature in its file. A copy of a node keeps the number of the original.
#[derive(Copy, Clone, Debug, PartialEq, Eq, Hash)]
pub struct NodeId(pub u32);

/// The type parameters from outside a node that it may depend on.
pub type Free<'a> = &'a [ParamId];

#[derive(Copy, Clone)]
pub struct TypeParameter<'a> {
    pub name: Name<'a>,
    pub name_span: Span,
    /// The whole declaration, including its modifiers, constraint and default.
    pub span: Span,
    pub owner: Owner<'a>,
    pub constraint: Option<&'a TypeNode<'a>>,
    pub default: Option<&'a TypeNode<'a>>,
    pub is_in: bool,
    pub is_out: bool,
    pub is_const: bool,
}

impl<'a> TypeParameter<'a> {
    /// A type parameter with no modifier, constraint or default.
    pub(super) fn plain(name: Name<'a>, span: Span, owner: Owner<'a>) -> Self {
        let (constraint, default) = (None, None);
        Self { name, name_span: span, span, owner, constraint, default, is_in: false, is_out: false, is_const: false }
    }
}

#[derive(Copy, Clone)]
pub enum Owner<'a> {
    /// A class, interface or alias, and the position in its list.
    Declaration(DeclId, u32),
    /// The `this` type of a class or interface.
    This(DeclId),
    Signature,
    Mapped,
    Infer(Implied<'a>),
}

/// The constraint that the position of an `infer X` implies.
#[derive(Copy, Clone)]
pub enum Implied<'a> {
    Nothing,
    Array,
    String,
    Key,
    /// It is a type argument, so it has the constraint of the type parameter at this index.
    Argument(&'a Reference<'a>, u32),
    /// It is the value of a mapped type in an `extends` clause, so it extends the values of this checked mapped type.
    ValueOf(&'a Mapped<'a>),
}

#[derive(Copy, Clone)]
pub struct TypeNode<'a> {
    pub id: NodeId,
    pub span: Span,
    pub kind: TypeKind<'a>,
}

impl<'a> TypeNode<'a> {
    /// The node as it is written, without the substitution that a conditional type around it adds.
    pub fn as_written(&self) -> TypeKind<'a> {
        if let TypeKind::Substitution([inner, _]) = self.kind { inner.kind } else { self.kind }
    }
}

#[derive(Copy, Clone)]
pub enum TypeKind<'a> {
    Keyword(Keyword),
    Literal(&'a Literal<'a>),
    /// `unique symbol`, with the name of the variable or property that it annotates.
    UniqueSymbol(&'a Name<'a>),
    /// A type parameter, `this` or `infer X`.
    Param(ParamId),
    Reference(&'a Reference<'a>),
    /// `typeof`.
    Query(&'a Reference<'a>),
    Array(&'a Sequence<'a>),
    Tuple(&'a Sequence<'a>),
    Union(&'a [TypeNode<'a>]),
    Intersection(&'a [TypeNode<'a>]),
    /// A type literal. A function or constructor type is one with a single signature.
    Object(&'a Members<'a>),
    Mapped(&'a Mapped<'a>),
    Conditional(&'a Conditional<'a>),
    Keyof(&'a TypeNode<'a>),
    /// The object and the index.
    Access(&'a [TypeNode<'a>; 2]),
    /// `typeof this.name`: the type of a value's property. Unlike `T["name"]`, it is not deferred while `T` is generic.
    Property(&'a (TypeNode<'a>, Name<'a>)),
    Template(&'a Template<'a>),
    /// A type and a bound that it is known to extend at this position. The type is the check type of a conditional type
    /// in its true branch, or the key of a mapped type in its value.
    Substitution(&'a [TypeNode<'a>; 2]),
    /// The bound of the key in a mapped type over this parameter: a numeric index if the parameter must be an array.
    Positions(ParamId),
}

#[derive(Copy, Clone, Debug, PartialEq, Eq)]
pub enum Keyword {
    Any,
    Unknown,
    Never,
    Void,
    Undefined,
    Null,
    Boolean,
    String,
    Number,
    BigInt,
    Symbol,
    Object,
    Intrinsic,
}

#[derive(Copy, Clone, PartialEq)]
pub enum Literal<'a> {
    Boolean(bool),
    String(Name<'a>),
    Number(f64),
    BigInt(Name<'a>),
}

/// `a.b.c` or `import("module").b.c`, as seen from a scope.
#[derive(Copy, Clone)]
pub struct Path<'a> {
    pub span: Span,
    pub scope: ScopeId,
    pub module: Option<&'a str>,
    pub names: &'a [Name<'a>],
}

pub struct Reference<'a> {
    pub path: Path<'a>,
    pub arguments: &'a [TypeNode<'a>],
    /// The type parameters that it mentions. Set only directly inside an alias, where it may be deferred.
    pub in_alias: Option<Free<'a>>,
    /// Whether it is in a branch of a conditional type.
    pub is_in_branch: bool,
}

/// A tuple type, or an array type as a single rest element.
pub struct Sequence<'a> {
    pub types: &'a [TypeNode<'a>],
    pub elements: &'a [Element],
    pub readonly: bool,
    /// As in [`Reference`].
    pub in_alias: Option<Free<'a>>,
}

#[derive(Copy, Clone, Debug, PartialEq, Eq, Hash)]
pub enum Element {
    Required,
    Optional,
    /// `...T[]`, with `T` as its type.
    Rest,
    /// `...T`.
    Variadic,
}

impl Element {
    pub fn is_variable(self) -> bool {
        matches!(self, Self::Rest | Self::Variadic)
    }
}

#[derive(Copy, Clone, Debug, PartialEq, Eq)]
pub enum Change {
    Keep,
    Add,
    Remove,
}

impl Change {
    pub fn apply(self, before: bool) -> bool {
        self == Self::Add || (self == Self::Keep && before)
    }
}

pub struct Mapped<'a> {
    pub key: ParamId,
    pub keys: &'a TypeNode<'a>,
    /// The `T` of `in keyof T`, which makes the type homomorphic. For the compiler, `in (keyof T)` does not count.
    pub over: Option<&'a TypeNode<'a>>,
    /// The `as` clause.
    pub rename: Option<&'a TypeNode<'a>>,
    pub value: &'a TypeNode<'a>,
    pub readonly: Change,
    pub optional: Change,
    pub free: Free<'a>,
}

pub struct Conditional<'a> {
    pub check: TypeNode<'a>,
    pub extends: TypeNode<'a>,
    pub yes: TypeNode<'a>,
    pub no: TypeNode<'a>,
    pub infer: &'a [ParamId],
    /// The type parameters mentioned in the two branches, or in the `extends` type of this or an enclosing conditional.
    pub in_branches: Free<'a>,
    pub free: Free<'a>,
}

pub struct Template<'a> {
    /// The text around the placeholders, so there is one more than there are `types`.
    pub texts: &'a [Name<'a>],
    pub types: &'a [TypeNode<'a>],
}

pub struct Members<'a> {
    pub list: &'a [Member<'a>],
    pub free: Free<'a>,
}

/// A member of a class, an interface, a type literal or an object literal.
#[derive(Copy, Clone)]
pub struct Member<'a> {
    pub span: Span,
    pub key_span: Span,
    pub key: Key<'a>,
    pub modifiers: Modifiers,
    pub kind: MemberKind<'a>,
}

#[derive(Copy, Clone)]
pub enum Key<'a> {
    None,
    String(Name<'a>),
    Number(Name<'a>),
    /// `#name`. The name is salted with the position of its class, so that it differs from `#name` in any other class.
    Private(Name<'a>),
    /// `[Symbol.name]`.
    WellKnown(Name<'a>),
    Computed(&'a Expr<'a>),
    /// The attribute that gets the children of a JSX element, which the `JSX` namespace names.
    JsxChildren,
}

bitflags! {
    #[derive(Copy, Clone, Debug, Default, PartialEq, Eq)]
    pub struct Modifiers: u8 {
        const OPTIONAL = 1;
        const READONLY = 1 << 1;
        const PRIVATE = 1 << 2;
        const PROTECTED = 1 << 3;
        const STATIC = 1 << 4;
        const ABSTRACT = 1 << 5;
        /// A property declared by a parameter of the constructor.
        const PARAMETER = 1 << 6;
    }
}

#[derive(Copy, Clone)]
pub enum MemberKind<'a> {
    Property {
        ty: Option<&'a TypeNode<'a>>,
        value: Option<&'a Expr<'a>>,
    },
    Method(&'a Function<'a>),
    Getter(&'a Function<'a>),
    Setter(&'a Function<'a>),
    Call(&'a Function<'a>),
    /// `new (...)` in a type.
    Construct(&'a Function<'a>),
    /// The constructor of a class.
    Constructor(&'a Function<'a>),
    Index {
        key: &'a TypeNode<'a>,
        value: &'a TypeNode<'a>,
    },
    Spread(&'a Expr<'a>),
    StaticBlock(&'a [Stmt<'a>]),
}

impl<'a> Member<'a> {
    pub fn function(&self) -> Option<&'a Function<'a>> {
        use MemberKind::*;
        match self.kind {
            Method(function) | Getter(function) | Setter(function) => Some(function),
            Call(function) | Construct(function) | Constructor(function) => Some(function),
            _ => None,
        }
    }
}

/// A signature, and its body where it has one.
pub struct Function<'a> {
    pub id: NodeId,
    pub span: Span,
    /// The class or interface that contains it, if any, and its scope. They distinguish the overloads of one
    /// declaration from those that another declaration has merged in.
    pub container: (Option<DeclId>, ScopeId),
    /// Whether it is a method or a class's constructor, whose parameters the compiler compares bivariantly.
    pub is_method: bool,
    /// `abstract` before a constructor type, and `private` or `protected` before a class's constructor.
    pub modifiers: Modifiers,
    pub type_parameters: &'a [ParamId],
    pub this: Option<&'a TypeNode<'a>>,
    pub parameters: &'a [Parameter<'a>],
    /// The declared return type. For a type predicate, this is `boolean` or `void`.
    pub result: Option<&'a TypeNode<'a>>,
    pub predicate: Option<&'a Predicate<'a>>,
    pub body: Option<&'a Body<'a>>,
    pub free: Free<'a>,
}

#[derive(Copy, Clone)]
pub struct Parameter<'a> {
    pub span: Span,
    /// Empty for a pattern.
    pub name: Name<'a>,
    pub ty: Option<&'a TypeNode<'a>>,
    pub default: Option<&'a Expr<'a>>,
    /// Written with `?`.
    pub optional: bool,
    pub rest: bool,
    /// The variable that it declares, if the function has a body.
    pub variable: Option<DeclId>,
}

pub struct Predicate<'a> {
    pub asserts: bool,
    /// The position of the parameter, or `None` for `this`.
    pub subject: Option<u32>,
    pub ty: Option<&'a TypeNode<'a>>,
}

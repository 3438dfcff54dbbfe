//! The representation of types. They are interned, so a `Ty` is a number, and equal types have equal numbers.

use std::num::NonZeroU32;

use bitflags::bitflags;

use crate::bind::{FileId, SymbolId};
use crate::digest::{SEED, digest, mix, mix_list};
use crate::syntax::{Element, Name, ParamId};

#[derive(Copy, Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Ty(NonZeroU32);

/// An index into the checker's [`Site`](super::Site)s.
#[derive(Copy, Clone, Debug, PartialEq, Eq, Hash)]
pub struct SiteId(pub(super) u32);

/// An instance of an anonymous type or a signature: its site in the source, and type arguments to apply on demand.
#[derive(Copy, Clone, Debug, PartialEq, Eq, Hash)]
pub struct Closure<'a> {
    pub site: SiteId,
    pub arguments: &'a [Ty],
}

/// The alias through which a type was made. Two instances of one alias are related by its variance.
#[derive(Copy, Clone, Debug, PartialEq, Eq, Hash)]
pub struct Alias<'a> {
    pub symbol: SymbolId,
    pub arguments: &'a [Ty],
}

#[derive(Copy, Clone, Debug, PartialEq, Eq, Hash)]
pub struct Tuple<'a> {
    pub types: &'a [Ty],
    pub elements: &'a [Element],
    pub readonly: bool,
}

/// Why ts-variance does not know a type that the compiler may know.
#[derive(Copy, Clone, Debug, PartialEq, Eq, Hash)]
pub enum Doubt {
    Unresolved,
    Uninferred,
    Limit,
    /// An argument that the first pass over a call leaves out. It fits anything, and nothing is inferred from it.
    Skipped,
}

/// The marker types that are substituted for a type parameter to measure its variance. `Sub` extends `Super`.
#[derive(Copy, Clone, Debug, PartialEq, Eq, Hash)]
pub enum Marker {
    Super,
    Sub,
    Other,
}

#[derive(Copy, Clone, Debug, PartialEq, Eq, Hash)]
pub enum Casing {
    Uppercase,
    Lowercase,
    Capitalize,
    Uncapitalize,
}

/// What a [`Ty`] stands for. It has an explicit tag, which is quicker to read than one in a niche of a field.
#[derive(Copy, Clone, Debug, PartialEq, Eq, Hash)]
#[repr(u8)]
pub enum Kind<'a> {
    Any,
    /// An `any` that absorbs every type built from it. It replaces type parameters, to ask whether a comparison could
    /// hold for some type arguments.
    Wildcard,
    /// An `any` in place of a type that we do not know, with the types that it would depend on.
    Opaque(Doubt, &'a [Ty]),
    Unknown,
    Never,
    Void,
    Undefined,
    /// The `undefined` of an absent property, under `exactOptionalPropertyTypes`.
    Missing,
    Null,
    String,
    Number,
    BigInt,
    Symbol,
    /// `object`.
    NonPrimitive,
    Boolean(bool),
    StringLiteral(Name<'a>),
    /// Holds the bits of the `f64`.
    NumberLiteral(u64),
    BigIntLiteral(Name<'a>),
    UniqueSymbol(Name<'a>),
    /// Holds the enum, the name and the value, which is `number` for a computed member.
    EnumMember(SymbolId, Name<'a>, Ty),
    Param(FileId, ParamId),
    /// A type parameter cloned for one instance of the signature or mapped type that declares it, and its index there.
    ClonedParam(Closure<'a>, u32),
    /// A type parameter without its constraint.
    Unconstrained(Ty),
    Marker(Marker),
    /// Sorted by [`Checker::order`](super::Checker::order).
    Union(&'a [Ty]),
    Intersection(&'a [Ty]),
    /// An instance of a class or interface. An extra last argument, if there is one, is the `this` type.
    Instance(SymbolId, &'a [Ty]),
    Tuple(&'a Tuple<'a>),
    /// An instance or tuple in an alias. Its arguments are resolved on demand, so that the alias can be recursive.
    Deferred(Closure<'a>),
    /// Any other object type with members.
    Object(Closure<'a>),
    Mapped(Closure<'a>),
    Conditional(Closure<'a>),
    Keyof(Ty),
    Access(Ty, Ty),
    Template(&'a [Name<'a>], &'a [Ty]),
    Cased(Casing, Ty),
    /// A type, and what it extends in the true branch of a conditional type. A bound of `unknown` means `NoInfer`.
    Substitution(Ty, Ty),
}

bitflags! {
    /// The category of a type, for testing several kinds at once, and the `HAS_` flags for what it contains.
    #[derive(Copy, Clone, Debug, Default, PartialEq, Eq)]
    pub struct Flags: u32 {
        const ANY = 1;
        const UNKNOWN = 1 << 1;
        const NEVER = 1 << 2;
        const VOID = 1 << 3;
        const UNDEFINED = 1 << 4;
        const NULL = 1 << 5;
        const STRING = 1 << 6;
        const NUMBER = 1 << 7;
        const BIGINT = 1 << 8;
        const SYMBOL = 1 << 9;
        const NON_PRIMITIVE = 1 << 10;
        const BOOLEAN_LITERAL = 1 << 11;
        const STRING_LITERAL = 1 << 12;
        const NUMBER_LITERAL = 1 << 13;
        const BIGINT_LITERAL = 1 << 14;
        const UNIQUE_SYMBOL = 1 << 15;
        const ENUM = 1 << 16;
        const PARAM = 1 << 17;
        const UNION = 1 << 18;
        const INTERSECTION = 1 << 19;
        const OBJECT = 1 << 20;
        const CONDITIONAL = 1 << 21;
        const KEYOF = 1 << 22;
        const ACCESS = 1 << 23;
        const TEMPLATE = 1 << 24;
        const CASED = 1 << 25;
        const SUBSTITUTION = 1 << 26;

        const HAS_PARAM = 1 << 27;
        const HAS_MARKER = 1 << 28;
        const HAS_OPAQUE = 1 << 29;
        const HAS_SKIPPED = 1 << 30;

        /// The type of a literal in the code, which widens to its primitive where it is stored. It has the same
        /// [`Kind`] as the literal type that is written in an annotation, but another number.
        const FRESH = 1 << 31;

        const CONTENTS = Self::HAS_PARAM.bits() | Self::HAS_MARKER.bits() | Self::HAS_OPAQUE.bits()
            | Self::HAS_SKIPPED.bits();
        const TOP = Self::ANY.bits() | Self::UNKNOWN.bits();
        const NULLISH = Self::UNDEFINED.bits() | Self::NULL.bits();
        const VOID_LIKE = Self::VOID.bits() | Self::UNDEFINED.bits();
        const PATTERN = Self::TEMPLATE.bits() | Self::CASED.bits();
        const STRING_LIKE = Self::STRING.bits() | Self::STRING_LITERAL.bits() | Self::PATTERN.bits();
        const NUMBER_LIKE = Self::NUMBER.bits() | Self::NUMBER_LITERAL.bits();
        const BIGINT_LIKE = Self::BIGINT.bits() | Self::BIGINT_LITERAL.bits();
        const SYMBOL_LIKE = Self::SYMBOL.bits() | Self::UNIQUE_SYMBOL.bits();
        const LITERAL = Self::BOOLEAN_LITERAL.bits() | Self::STRING_LITERAL.bits() | Self::NUMBER_LITERAL.bits()
            | Self::BIGINT_LITERAL.bits();
        /// A type with one value.
        const UNIT = Self::LITERAL.bits() | Self::UNIQUE_SYMBOL.bits() | Self::NULLISH.bits();
        const PRIMITIVE = Self::UNIT.bits() | Self::VOID.bits() | Self::STRING_LIKE.bits() | Self::NUMBER.bits()
            | Self::BIGINT.bits() | Self::SYMBOL.bits();
        const NEVER_NULLISH = (Self::PRIMITIVE.bits() | Self::OBJECT.bits() | Self::NON_PRIMITIVE.bits())
            & !(Self::NULLISH.bits() | Self::VOID.bits());
        const COMPOSITE = Self::UNION.bits() | Self::INTERSECTION.bits();
        const VARIABLE = Self::PARAM.bits() | Self::ACCESS.bits();
        /// Instantiable, and may become any kind of type: `keyof` and patterns always become primitives.
        const PENDING = Self::VARIABLE.bits() | Self::CONDITIONAL.bits() | Self::SUBSTITUTION.bits();
        const INSTANTIABLE = Self::PENDING.bits() | Self::KEYOF.bits() | Self::PATTERN.bits();
        const STRUCTURED = Self::OBJECT.bits() | Self::COMPOSITE.bits();
    }
}

impl SiteId {
    pub fn number(self) -> u32 {
        self.0
    }
}

impl Ty {
    /// No type has index 0, so that an `Option<Ty>` is no larger than a `Ty`.
    pub(super) const fn at(index: usize) -> Self {
        Self(NonZeroU32::new(index as u32).expect("the first place is left empty"))
    }

    pub(super) fn index(self) -> usize {
        self.0.get() as usize
    }

    pub fn number(self) -> u32 {
        self.0.get()
    }
}

impl Kind<'_> {
    /// The hash under which the type is interned. The common kinds are hashed by hand, so that this inlines to a few
    /// multiplications where the caller knows the kind.
    #[inline(always)]
    pub(super) fn digest(&self, alias: Option<Alias>) -> u64 {
        let of = |tag: u64, head: u32, parts: &[Ty]| mix_list(mix(!SEED, tag), head, parts, Ty::number);
        let own = match *self {
            Self::Instance(symbol, arguments) => of(0, symbol.0, arguments),
            Self::Union(members) => of(1, 0, members),
            Self::Intersection(parts) => of(2, 0, parts),
            Self::Object(it) => of(3, it.site.0, it.arguments),
            Self::Deferred(it) => of(4, it.site.0, it.arguments),
            Self::Mapped(it) => of(5, it.site.0, it.arguments),
            Self::Conditional(it) => of(6, it.site.0, it.arguments),
            Self::Access(object, index) => of(7, 0, &[object, index]),
            _ => digest(self),
        };
        alias.map_or(own, |alias| mix_list(own, alias.symbol.0, alias.arguments, Ty::number))
    }

    /// Calls `read` with the types that it is directly made of.
    pub(super) fn with_parts<T>(&self, read: impl FnOnce(&[Ty]) -> T) -> T {
        match *self {
            Self::Opaque(_, parts) | Self::Union(parts) | Self::Intersection(parts) => read(parts),
            Self::Instance(_, parts) | Self::Template(_, parts) | Self::Tuple(&Tuple { types: parts, .. }) => {
                read(parts)
            }
            Self::Deferred(it) | Self::Object(it) | Self::Mapped(it) | Self::Conditional(it) => read(it.arguments),
            Self::Keyof(inner) | Self::Cased(_, inner) => read(&[inner]),
            Self::Access(a, b) | Self::Substitution(a, b) => read(&[a, b]),
            _ => read(&[]),
        }
    }

    /// The flags of the kind itself, without the `HAS_` flags that come from its parts.
    pub(super) fn class(&self, of: impl Fn(Ty) -> Flags) -> Flags {
        let param = Flags::PARAM | Flags::HAS_PARAM;
        match *self {
            Self::Any | Self::Wildcard => Flags::ANY,
            Self::Opaque(Doubt::Skipped, _) => Flags::ANY | Flags::HAS_SKIPPED,
            Self::Opaque(..) => Flags::ANY | Flags::HAS_OPAQUE,
            Self::Unknown => Flags::UNKNOWN,
            Self::Never => Flags::NEVER,
            Self::Void => Flags::VOID,
            Self::Undefined | Self::Missing => Flags::UNDEFINED,
            Self::Null => Flags::NULL,
            Self::String => Flags::STRING,
            Self::Number => Flags::NUMBER,
            Self::BigInt => Flags::BIGINT,
            Self::Symbol => Flags::SYMBOL,
            Self::NonPrimitive => Flags::NON_PRIMITIVE,
            Self::Boolean(_) => Flags::BOOLEAN_LITERAL,
            Self::StringLiteral(_) => Flags::STRING_LITERAL,
            Self::NumberLiteral(_) => Flags::NUMBER_LITERAL,
            Self::BigIntLiteral(_) => Flags::BIGINT_LITERAL,
            Self::UniqueSymbol(_) => Flags::UNIQUE_SYMBOL,
            Self::EnumMember(_, _, Ty::NUMBER) => Flags::ENUM | Flags::NUMBER_LITERAL,
            Self::EnumMember(_, _, value) => Flags::ENUM | of(value),
            Self::Param(..) | Self::ClonedParam(..) | Self::Unconstrained(_) => param,
            Self::Marker(_) => param | Flags::HAS_MARKER,
            Self::Union(_) => Flags::UNION,
            Self::Intersection(_) => Flags::INTERSECTION,
            Self::Instance(..) | Self::Tuple(_) => Flags::OBJECT,
            Self::Deferred(_) | Self::Object(_) | Self::Mapped(_) => Flags::OBJECT,
            Self::Conditional(_) => Flags::CONDITIONAL,
            Self::Keyof(_) => Flags::KEYOF,
            Self::Access(..) => Flags::ACCESS,
            Self::Template(..) => Flags::TEMPLATE,
            Self::Cased(..) => Flags::CASED,
            Self::Substitution(..) => Flags::SUBSTITUTION,
        }
    }
}

/// Declares the built-in types, which have the same numbers in every checker.
macro_rules! fixed_types {
    ($($name:ident = $kind:expr,)*) => {
        #[allow(non_camel_case_types, clippy::upper_case_acronyms)]
        enum Fixed { $($name),* }

        impl Ty {
            $(pub const $name: Ty = Ty::at(1 + Fixed::$name as usize);)*
        }

        pub(super) const FIXED: &[Kind<'static>] = &[$($kind),*];
    };
}

fixed_types! {
    ANY = Kind::Any,
    WILDCARD = Kind::Wildcard,
    UNRESOLVED = Kind::Opaque(Doubt::Unresolved, &[]),
    UNINFERRED = Kind::Opaque(Doubt::Uninferred, &[]),
    PAST_LIMIT = Kind::Opaque(Doubt::Limit, &[]),
    SKIPPED = Kind::Opaque(Doubt::Skipped, &[]),
    UNKNOWN = Kind::Unknown,
    NEVER = Kind::Never,
    UNDEFINED = Kind::Undefined,
    MISSING = Kind::Missing,
    NULL = Kind::Null,
    STRING = Kind::String,
    NUMBER = Kind::Number,
    BIGINT = Kind::BigInt,
    FALSE = Kind::Boolean(false),
    TRUE = Kind::Boolean(true),
    BOOLEAN = Kind::Union(&[Ty::FALSE, Ty::TRUE]),
    SYMBOL = Kind::Symbol,
    VOID = Kind::Void,
    NON_PRIMITIVE = Kind::NonPrimitive,
    PROPERTY_KEY = Kind::Union(&[Ty::STRING, Ty::NUMBER, Ty::SYMBOL]),
    EMPTY_OBJECT = Kind::Object(Closure { site: SiteId(0), arguments: &[] }),
    SUPER = Kind::Marker(Marker::Super),
    SUB = Kind::Marker(Marker::Sub),
    OTHER = Kind::Marker(Marker::Other),
}

//! The result types of operators, and the truthy, falsy and nullish parts of a type.

use super::Typer;
use super::context::Expectation;
use crate::syntax::{Binary, Expr, Logical, Unary};
use crate::types::{Checker, Flags, Kind, Ty, Types};

/// The possible results of `typeof`.
pub(super) const TYPE_NAMES: [&str; 8] =
    ["string", "number", "bigint", "boolean", "symbol", "undefined", "object", "function"];

/// Whether the only value of a unit type is truthy. `None` for a type with several values.
fn truthiness(checker: &Checker, ty: Ty) -> Option<bool> {
    match checker.kind(ty) {
        Kind::Boolean(value) => Some(value),
        Kind::StringLiteral(text) => Some(!text.text().is_empty()),
        Kind::NumberLiteral(bits) => Some(f64::from_bits(bits) != 0.0),
        Kind::BigIntLiteral(text) => Some(text.text() != "0"),
        Kind::EnumMember(_, _, value) => truthiness(checker, value),
        Kind::Undefined | Kind::Missing | Kind::Null | Kind::Void => Some(false),
        _ => None,
    }
}

impl<'a> Typer<'_, 'a> {
    pub(super) fn filter(&mut self, ty: Ty, mut keep: impl FnMut(&mut Self, Ty) -> bool) -> Ty {
        self.map(ty, |this, member| if keep(this, member) { member } else { Ty::NEVER })
    }

    /// As [`Checker::map_alternatives`], for a `map` that needs the typer.
    pub(super) fn map(&mut self, ty: Ty, mut map: impl FnMut(&mut Self, Ty) -> Ty) -> Ty {
        match self.checker.kind(ty) {
            Kind::Never => ty,
            Kind::Union(members) => {
                let mapped: Types = members.iter().map(|&member| map(self, member)).collect();
                if *mapped == *members { ty } else { self.checker.union(&mapped) }
            }
            _ => map(self, ty),
        }
    }

    /// Whether some member of the type, or of its constraint, passes a test.
    pub(super) fn may_be(&mut self, ty: Ty, test: impl Fn(&mut Checker<'a>, Ty) -> bool) -> bool {
        let bound = self.bound_of(ty);
        self.checker.some_alternative(bound, |checker, it| checker.is(it, Flags::TOP) || test(checker, it))
    }

    pub(super) fn may_be_truthy(&mut self, ty: Ty) -> bool {
        self.may_be(ty, |checker, it| it != Ty::NEVER && truthiness(checker, it) != Some(false))
    }

    pub(super) fn may_be_falsy(&mut self, ty: Ty) -> bool {
        let falsy =
            (Flags::STRING_LIKE - Flags::TEMPLATE) | Flags::NUMBER_LIKE | Flags::BIGINT_LIKE | Flags::BOOLEAN_LITERAL;
        !self.checker.settings.strict_null_checks
            || self.may_be(ty, |checker, it| {
                truthiness(checker, it)
                    .map_or_else(|| checker.has_part(it, falsy) || checker.is_empty_literal(it), |is| !is)
            })
    }

    pub(super) fn truthy_part(&mut self, ty: Ty) -> Ty {
        let kept = self.filter(ty, Self::may_be_truthy);
        self.non_nullable(kept)
    }

    /// The type without `null` and `undefined`. A generic type that may stand for those is intersected with `{}`.
    pub fn non_nullable(&mut self, ty: Ty) -> Ty {
        self.excluding(ty, Flags::NULLISH | Flags::VOID, Ty::EMPTY_OBJECT)
    }

    pub(super) fn without_undefined(&mut self, ty: Ty) -> Ty {
        let others = self.checker.union(&[Ty::EMPTY_OBJECT, Ty::NULL]);
        self.excluding(ty, Flags::VOID_LIKE, others)
    }

    pub(super) fn without_null(&mut self, ty: Ty) -> Ty {
        let others = self.checker.union(&[Ty::EMPTY_OBJECT, Ty::UNDEFINED]);
        self.excluding(ty, Flags::NULL, others)
    }

    /// Removes the `excluded` members from `ty`. `others` is the type of all the remaining values.
    fn excluding(&mut self, ty: Ty, excluded: Flags, others: Ty) -> Ty {
        if !self.checker.settings.strict_null_checks || self.checker.is(ty, Flags::OBJECT) {
            return ty;
        }
        self.map(ty, |this, member| match member {
            Ty::UNKNOWN => others,
            _ if this.checker.is(member, excluded) => Ty::NEVER,
            _ if this.checker.has_part(member, Flags::PENDING)
                && this.may_be(member, |checker, it| checker.is(it, excluded)) =>
            {
                let is_only = !this.may_be(member, |checker, it| checker.is(it, Flags::NULLISH - excluded));
                this.checker.intersection(&[member, if is_only { Ty::EMPTY_OBJECT } else { others }])
            }
            _ => member,
        })
    }

    /// The falsy values of a type, for which `&&` gives its left operand.
    fn falsy_values(&mut self, ty: Ty) -> Ty {
        self.checker.map_alternatives(ty, |checker, member| match member {
            Ty::STRING => checker.string_literal(""),
            Ty::NUMBER => checker.number_literal(0.0),
            Ty::BIGINT => checker.intern(Kind::BigIntLiteral(crate::syntax::Name::new("0"))),
            _ if checker.is(member, Flags::TOP) || truthiness(checker, member) == Some(false) => member,
            _ => Ty::NEVER,
        })
    }

    pub(super) fn logical_type(
        &mut self,
        operator: Logical,
        [left, right]: &'a [Expr<'a>; 2],
        expected: Option<Expectation>,
    ) -> Ty {
        let first = self.check(left, expected.filter(|_| operator != Logical::And));
        let bound = self.bound_of(first);
        if self.is_opaque(bound) {
            return bound;
        }
        let goes_on = match operator {
            Logical::And => self.may_be_truthy(first),
            Logical::Or => self.may_be_falsy(first),
            Logical::Nullish => {
                !self.checker.settings.strict_null_checks
                    || self.may_be(first, |checker, it| checker.is(it, Flags::NULLISH | Flags::VOID))
            }
        };
        if !goes_on {
            return first;
        }
        // Without a contextual type, the right operand of `||` or `??` is expected to have the type of the left.
        let fallback =
            |it: Expectation| if it.ty.is_none() && operator != Logical::And { it.expecting(Some(first)) } else { it };
        let second = self.check(right, expected.map(fallback));
        let kept = match operator {
            Logical::And => {
                // Without `strictNullChecks`, the compiler pretends that the left side is of the right side's kind.
                let is_strict = self.checker.settings.strict_null_checks;
                let left = if is_strict { first } else { self.checker.widen_literals(second) };
                let falsy = self.falsy_values(left);
                return self.checker.union(&[falsy, second]);
            }
            Logical::Or => self.truthy_part(first),
            Logical::Nullish => self.non_nullable(first),
        };
        self.checker.subtype_union(&[kept, second])
    }

    pub(super) fn unary_type(&mut self, operator: Unary, operand: &'a Expr<'a>) -> Ty {
        match operator {
            Unary::Not => {
                let ty = self.type_of(operand);
                match (self.may_be_truthy(ty), self.may_be_falsy(ty)) {
                    _ if self.is_opaque(ty) => ty,
                    (true, false) => self.checker.fresh(Ty::FALSE),
                    (false, true) => self.checker.fresh(Ty::TRUE),
                    _ => Ty::BOOLEAN,
                }
            }
            Unary::Delete => Ty::BOOLEAN,
            Unary::Void => Ty::UNDEFINED,
            Unary::Plus => Ty::NUMBER,
            Unary::Negate => self.binary_type(Binary::Arithmetic, std::slice::from_ref(operand)).unwrap_or(Ty::NUMBER),
            Unary::TypeOf => {
                let names = TYPE_NAMES.map(|name| self.checker.string_literal(name));
                self.checker.union(&names)
            }
        }
    }

    pub(super) fn binary_type(&mut self, operator: Binary, operands: &'a [Expr<'a>]) -> Option<Ty> {
        if !matches!(operator, Binary::Add | Binary::Arithmetic) {
            return Some(Ty::BOOLEAN);
        }
        let mut types = Types::new();
        // Start on the right: in a long chain that operand is the shorter, and it often decides the type.
        for operand in operands.iter().rev() {
            let ty = self.present_type_of(operand);
            let ty = self.bound_of(ty);
            let mut is = |flags| {
                ty != Ty::NEVER && self.checker.every_alternative(ty, |checker, it| checker.has_part(it, flags))
            };
            match operator {
                _ if is(Flags::BIGINT_LIKE) && operator == Binary::Arithmetic => return Some(Ty::BIGINT),
                Binary::Arithmetic if is(Flags::NUMBER_LIKE) => return Some(Ty::NUMBER),
                Binary::Add if is(Flags::STRING_LIKE) => return Some(Ty::STRING),
                _ if is(Flags::NUMBER_LIKE) => types.push(Ty::NUMBER),
                _ if is(Flags::BIGINT_LIKE) => types.push(Ty::BIGINT),
                _ => types.push(ty),
            }
        }
        match self.checker.union(&types) {
            ty if operator == Binary::Arithmetic && !self.is_opaque(ty) => Some(Ty::NUMBER),
            ty => self.checker.is(ty, Flags::NUMBER | Flags::BIGINT | Flags::ANY).then_some(ty),
        }
    }
}

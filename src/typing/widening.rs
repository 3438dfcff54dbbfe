//! Widening: the type of a literal expression becomes its primitive type, unless the context asks for a literal.

use super::context::Expectation;
use super::{Typer, in_doubt};
use crate::relate::Answer;
use crate::syntax::{Expr, ExprKind};
use crate::types::{Flags, Kind, Ty};

impl Typer<'_, '_> {
    /// The type that a property or an element takes from a value of type `ty`.
    pub(super) fn mutable_type(&mut self, ty: Ty) -> Ty {
        let ty = self.checker.widen_fresh(ty);
        if !self.checker.has_part(ty, Flags::UNIQUE_SYMBOL) {
            return ty;
        }
        self.checker
            .map_alternatives(ty, |checker, it| if checker.is(it, Flags::UNIQUE_SYMBOL) { Ty::SYMBOL } else { it })
    }

    /// The type of a property, element or result whose value has type `ty`. `context` is called only for a literal.
    pub(super) fn stored_type(&mut self, ty: Ty, context: impl FnOnce(&mut Self) -> Expectation) -> Ty {
        if !self.checker.settings.strict_null_checks && self.checker.is(ty, Flags::NULLISH) {
            return Ty::ANY;
        }
        let (regular, widened) = (self.checker.regular(ty), self.mutable_type(ty));
        if widened == regular {
            return regular;
        }
        let expectation = context(self);
        let context = self.instantiated_context(expectation);
        match Answer::from(self.wants_const(expectation)).or(|| self.keeps_literal(ty, context)) {
            Answer::Yes => regular,
            Answer::No => widened,
            Answer::Unknown(doubt) => in_doubt(doubt),
        }
    }

    /// As `stored_type`, for the type `ty` of `value`. A cast keeps the type that it names, even a unique symbol.
    pub(super) fn stored_value(&mut self, value: &Expr, ty: Ty, context: impl FnOnce(&mut Self) -> Expectation) -> Ty {
        if matches!(value.kind, ExprKind::As(..)) { ty } else { self.stored_type(ty, context) }
    }

    /// Whether a literal keeps its type when its contextual type is `context`.
    pub(super) fn keeps_literal(&mut self, ty: Ty, context: Option<Ty>) -> Answer {
        let Some(context) = context else { return Answer::No };
        let classes = [
            (Flags::STRING_LITERAL, Flags::STRING_LITERAL | Flags::PATTERN | Flags::KEYOF, Flags::STRING),
            (Flags::NUMBER_LITERAL, Flags::NUMBER_LITERAL, Flags::NUMBER),
            (Flags::BIGINT_LITERAL, Flags::BIGINT_LITERAL, Flags::BIGINT),
            (Flags::BOOLEAN_LITERAL, Flags::BOOLEAN_LITERAL, Flags::empty()),
            (Flags::UNIQUE_SYMBOL, Flags::UNIQUE_SYMBOL, Flags::SYMBOL),
        ];
        if let Kind::Union(parts) | Kind::Intersection(parts) = self.checker.kind(context) {
            return Answer::any(parts, |&part| self.keeps_literal(ty, Some(part)));
        }
        let is_generic = self.checker.is(context, Flags::PENDING);
        let bound = if is_generic { self.bound_of(context) } else { context };
        self.ask(bound, |this| {
            classes.into_iter().any(|(class, literals, primitive)| {
                this.checker.has_part(ty, class)
                    && this.checker.has_part(bound, if is_generic { literals | primitive } else { literals })
            })
        })
    }
}

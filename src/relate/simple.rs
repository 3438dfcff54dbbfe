//! The first step of each comparison: normalizes the two types, and decides the cases that their kinds alone settle.

use super::context::Context;
use super::ternary::Ternary::{self, No, Yes};
use super::{Mode, Relater, Side, note_doubt};
use crate::types::{Checker, Flags, Kind, Ty, Usage};

/// A union with fewer members than this is quicker to compare again than to cache.
const SMALL_UNION: usize = 4;

pub(super) enum Start {
    Decided(Ternary),
    /// The source and the target, whose parts must be compared.
    Open(Ty, Ty),
}

impl Relater<'_, '_> {
    /// Whether `source` is related to `target`. Every comparison of two types goes through here.
    #[inline]
    pub(super) fn relate(&mut self, source: Ty, target: Ty, cx: Context) -> Ternary {
        if source == target { Yes } else { self.relate_distinct(source, target, cx) }
    }

    fn relate_distinct(&mut self, source: Ty, target: Ty, cx: Context) -> Ternary {
        let was_union = self.checker.is(target, Flags::UNION);
        let (source, target) = match start(self.checker, source, target, cx.mode) {
            Start::Decided(answer) => return answer,
            Start::Open(source, target) => (source, target),
        };
        // A target that was stripped of `undefined` is no longer the type on the stack.
        let is_stripped = was_union && !self.checker.is(target, Flags::UNION) && cx.unchanged == Some(Side::Target);
        let cx = if is_stripped { Context { unchanged: None, ..cx } } else { cx };
        let is_small = |ty| {
            self.checker.is(ty, Flags::UNION)
                && matches!(self.checker.kind(ty), Kind::Union(members) if members.len() < SMALL_UNION)
        };
        let is_quick = cx.mode != Mode::IDENTICAL
            && ((is_small(source) && !self.checker.is(target, Flags::UNION))
                || (is_small(target) && !self.checker.is(source, Flags::STRUCTURED | Flags::INSTANTIABLE)));
        self.untraced(|this| match is_quick {
            true => this.relate_composites(source, target, Context { unchanged: None, ..cx }),
            false => this.descend(source, target, cx),
        })
    }
}

/// Normalizes the two types, and decides the comparison where their kinds are enough for that.
#[inline(always)]
pub(super) fn start(checker: &mut Checker, source: Ty, target: Ty, mode: Mode) -> Start {
    if checker.is(source, Flags::OBJECT) && checker.is(target, Flags::PRIMITIVE) {
        return Start::Decided(No);
    }
    // The compiler compares a deferred `(A & B)['k']` as `A['k'] & B['k']`, where `this` in `A` no longer includes `B`.
    // The sound relation resolves the access first, so that it sees what comes from `B`.
    let (source, target) = match mode.contains(Mode::CONDITIONALS) && checker.is(source, Flags::ACCESS) {
        true => (checker.resolve_reducible_access(source), checker.resolve_reducible_access(target)),
        false => (source, target),
    };
    let (source, target) = (checker.normalized(source, Usage::Read), checker.normalized(target, Usage::Write));
    // These kinds are the most common, and always need a structural comparison.
    let usual = Flags::OBJECT | Flags::INTERSECTION | Flags::CONDITIONAL | Flags::ACCESS;
    match checker.is(source, usual | Flags::UNION) && checker.is(target, usual) && mode != Mode::IDENTICAL {
        _ if source == target => Start::Decided(Yes),
        true => Start::Open(source, target),
        false => start_by_kinds(checker, source, target, mode),
    }
}

fn start_by_kinds(checker: &mut Checker, source: Ty, mut target: Ty, mode: Mode) -> Start {
    if checker.is(source, Flags::NEVER_NULLISH)
        && mode != Mode::IDENTICAL
        && let Kind::Union([others @ .., last]) = checker.kind(target)
        && others.iter().all(|&other| checker.is(other, Flags::NULLISH))
    {
        target = checker.normalized(*last, Usage::Write);
    }
    if source == target {
        return Start::Decided(Yes);
    }
    if checker.is(source, Flags::ANY) || checker.is(target, Flags::ANY) {
        let unknown = [source, target].map(|ty| checker.doubt_of(ty));
        if unknown != [None; 2] && mode != Mode::IDENTICAL && target != Ty::NEVER {
            // Every type fits `any` and `unknown`, so it does not matter what the source really is.
            if !matches!(target, Ty::ANY | Ty::UNKNOWN) || !mode.intersects(Mode::SUBTYPE | Mode::COMPARABLE) {
                unknown.into_iter().flatten().for_each(|doubt| checker.mark(doubt.into()));
            }
            return Start::Decided(Yes);
        }
        note_doubt(checker, source);
        note_doubt(checker, target);
    }
    let has_parts = Flags::STRUCTURED | Flags::INSTANTIABLE;
    if mode == Mode::IDENTICAL {
        let class = checker.flags(source) - Flags::CONTENTS;
        return match class == checker.flags(target) - Flags::CONTENTS {
            true if class.intersects(has_parts) => Start::Open(source, target),
            same => Start::Decided((same && class.intersects(Flags::ANY | Flags::UNDEFINED)).into()),
        };
    }
    if source == Ty::ANY && mode.contains(Mode::ANY) {
        return Start::Decided(checker.is(target, Flags::TOP).into());
    }
    if source == Ty::ANY && mode.contains(Mode::SUBTYPE) {
        return Start::Decided((target == Ty::UNKNOWN && !mode.contains(Mode::STRICT)).into());
    }
    if fits_by_kind(checker, source, target, mode)
        || (mode.contains(Mode::COMPARABLE) && target != Ty::NEVER && fits_by_kind(checker, target, source, mode))
        || (checker.is(source, Flags::PARAM) && checker.constraint(source) == Some(target))
    {
        return Start::Decided(Yes);
    }
    // A type parameter without a constraint may stand for any type, and so is comparable with it.
    let may_overlap = mode.contains(Mode::COMPARABLE) && !checker.is(target, Flags::PARAM);
    if (checker.is(source, has_parts) || checker.is(target, has_parts))
        && (may_overlap || !fails_by_kind(checker, source, target))
    {
        Start::Open(source, target)
    } else {
        Start::Decided(No)
    }
}

/// Whether the kinds alone rule the comparison out. These are the commonest failures, and not worth caching.
fn fails_by_kind(checker: &mut Checker, source: Ty, target: Ty) -> bool {
    let is_free = source == Ty::UNKNOWN || (checker.is(source, Flags::PARAM) && checker.constraint(source).is_none());
    match checker.kind(target) {
        _ if checker.is(target, Flags::PARAM) => {
            is_free
                || !checker.is(source, Flags::INSTANTIABLE | Flags::COMPOSITE)
                    && checker.as_mapped(source).is_none()
                    && checker.as_generic_tuple(source).is_none()
        }
        // `Uppercase<any>` accepts any type that it leaves unchanged.
        Kind::Cased(..) => false,
        Kind::Instance(..) | Kind::Object(_) => is_free && checker.settings.strict_null_checks,
        _ => is_free && checker.is(target, Flags::PRIMITIVE | Flags::NEVER | Flags::NON_PRIMITIVE),
    }
}

fn fits_by_kind(checker: &mut Checker, source: Ty, target: Ty, mode: Mode) -> bool {
    let (from, to) = (checker.flags(source), checker.flags(target));
    if to.intersects(Flags::TOP) || source == Ty::NEVER || source == Ty::WILDCARD {
        return true;
    }
    if from.contains(Flags::ANY) {
        return target != Ty::NEVER;
    }
    if from.intersects(Flags::NULLISH) && !checker.settings.strict_null_checks {
        return !to.intersects(Flags::COMPOSITE | Flags::NEVER);
    }
    match (checker.kind(source), checker.kind(target)) {
        (_, Kind::String) => from.intersects(Flags::STRING_LIKE),
        (_, Kind::Number) => from.intersects(Flags::NUMBER_LIKE),
        (_, Kind::BigInt) => from.intersects(Flags::BIGINT_LIKE),
        (_, Kind::Symbol) => from.intersects(Flags::SYMBOL_LIKE),
        (_, Kind::NonPrimitive) => {
            from.contains(Flags::OBJECT) && !(mode.contains(Mode::STRICT) && source == Ty::EMPTY_OBJECT)
        }
        (_, Kind::Void | Kind::Undefined | Kind::Missing) => from.contains(Flags::UNDEFINED),
        (Kind::EnumMember(from_enum, name, value), Kind::EnumMember(to_enum, other_name, other_value)) => {
            (name, value) == (other_name, other_value)
                && checker.binder.symbol(from_enum).name == checker.binder.symbol(to_enum).name
        }
        (Kind::EnumMember(_, _, value), Kind::StringLiteral(_) | Kind::NumberLiteral(_)) => value == target,
        _ if mode.contains(Mode::SUBTYPE) => false,
        (Kind::Number, Kind::EnumMember(..)) => to.contains(Flags::NUMBER_LITERAL),
        (Kind::NumberLiteral(_), Kind::EnumMember(_, _, value)) => value == source || value == Ty::NUMBER,
        // `{} | null | undefined` is `unknown` by another name.
        (_, Kind::Union([Ty::UNDEFINED, Ty::NULL, rest @ ..])) => {
            rest.iter().any(|&member| checker.is_empty_literal(member))
        }
        _ => false,
    }
}

//! Relates types that depend on type parameters: the parameters themselves, `keyof`, indexed access and templates.

use super::context::Context;
use super::ternary::Ternary::{self, No, Yes};
use super::{Marks, Mode, Relater, Side, Step, StepKind};
use crate::limits;
use crate::syntax::Name;
use crate::types::{Checker, Flags, Kind, Ty, Types, Usage};

/// The property types for up to this many keys are cheap to intersect.
const FEW_KEYS: usize = 8;

/// Whether some string may match both templates, judging only by their first and last texts.
fn may_overlap(a: &[Name], b: &[Name]) -> bool {
    let ([a_start, .., a_end], [b_start, .., b_end]) = (a, b) else { return true };
    a_start.text().chars().zip(b_start.text().chars()).all(|(a, b)| a == b)
        && a_end.text().chars().rev().zip(b_end.text().chars().rev()).all(|(a, b)| a == b)
}

impl Relater<'_, '_> {
    /// Applies the rules for the kind of the target. After a `No`, those for the kind of the source may still apply.
    pub(super) fn relate_to_generic(&mut self, source: Ty, target: Ty, cx: Context) -> Ternary {
        match self.checker.kind(target) {
            _ if self.checker.is(target, Flags::PARAM) => {
                self.relate_mapped_to_parameter(source, target, cx.mode_only())
            }
            Kind::Keyof(operand) => self.relate_to_keys(source, operand, cx.mode_only()),
            Kind::Access(object, index) => self.relate_to_access(source, object, index, cx),
            Kind::Mapped(closure) if self.checker.is_generic_mapped(target) => {
                self.relate_to_mapped(source, target, closure, cx.mode_only())
            }
            Kind::Conditional(closure) => self.relate_to_conditional(source, target, closure, cx),
            Kind::Template(..) => {
                if self.checker.is(source, Flags::TEMPLATE) {
                    self.mark_if_measured(source, Marks::UNRELIABLE);
                }
                match (self.checker.kind(source), self.checker.kind(target)) {
                    (Kind::Template(a, _), Kind::Template(b, _)) if cx.mode.contains(Mode::COMPARABLE) => {
                        may_overlap(a, b).into()
                    }
                    _ => self.relate_to_template(source, target, cx),
                }
            }
            Kind::Cased(..) if !self.checker.is(source, Flags::CASED) => {
                self.checker.matches_pattern(source, target).into()
            }
            _ => No,
        }
    }

    /// The compiler starts a new comparison for each placeholder, and so never notices that a recursive template keeps
    /// growing. After a few levels we stay in the current walk, which does notice.
    fn relate_to_template(&mut self, source: Ty, target: Ty, cx: Context) -> Ternary {
        let (mut all, is_deep) = (Yes, self.checker.relation.open_templates >= limits::RECURRENCES);
        self.checker.relation.open_templates += 1;
        let matches = self.checker.matches_pattern_by(source, target, &mut |checker, filler, hole| {
            let mut this = Relater { checker, walk: self.walk };
            let answer = match is_deep {
                true => this.relate(filler, hole, cx.mode_only().for_operands()),
                false => this.relate_apart(filler, hole, cx.mode & (Mode::CONDITIONALS | Mode::CYCLES)),
            };
            answer.if_holds().inspect(|&answer| all &= answer).is_some()
        });
        self.checker.relation.open_templates -= 1;
        all & matches.into()
    }

    fn relate_to_keys(&mut self, source: Ty, operand: Ty, cx: Context) -> Ternary {
        if let Kind::Keyof(other) = self.checker.kind(source) {
            let answer = self.relate_part(operand, other, cx.for_operands(), Step::of(StepKind::Keys));
            if answer.holds() || self.may_choose_other_branch(operand, other, cx) {
                return answer;
            }
        }
        let keys = if let Some(tuple) = self.checker.as_tuple(operand) {
            self.checker.known_tuple_keys(tuple)
        } else if let Some(constraint) = self.checker.simplified_or_constraint(operand) {
            self.checker.common_keys(constraint)
        } else if let Some((closure, _)) = self.checker.as_mapped(operand) {
            let (known, declared) =
                (self.keys_of_generic_mapped(operand, closure), self.declared_keys(operand, closure));
            self.checker.union(&[known, declared])
        } else {
            return No;
        };
        // `Maybe` does not count here, or a type with a circular constraint would be assumed to have every key.
        (self.relate(source, keys, cx.with_unchanged(Side::Source)) == Yes).into()
    }

    fn relate_to_access(&mut self, source: Ty, object: Ty, index: Ty, cx: Context) -> Ternary {
        if let Kind::Access(from_object, from_index) = self.checker.kind(source) {
            let objects = self.relate_part(from_object, object, cx.mode_only(), Step::of(StepKind::Indexed));
            let both = objects.and(|| self.relate_part(from_index, index, cx.mode_only(), Step::of(StepKind::Key)));
            if both.holds() || self.may_choose_other_branch(from_object, object, cx) {
                return both;
            }
        }
        if cx.mode.contains(Mode::SUBTYPE) {
            return No;
        }
        let [base_object, base_index] = [object, index].map(|part| self.checker.base_constraint(part).unwrap_or(part));
        if self.checker.is_generic_object(base_object) || self.checker.is_generic_index(base_index) {
            return No;
        }
        // A subtype of the constraint may have a narrower property where the constraint has an index signature,
        // though the compiler overlooks that for numbers.
        let apparent = self.checker.apparent(base_object);
        let is_declared = |checker: &mut Checker, key| {
            key == Ty::NEVER
                || checker.property_name(key).is_some_and(|(name, _)| checker.property(apparent, name).is_some())
                || checker.index_for(apparent, key).is_some_and(|index| index.key == Ty::NUMBER)
        };
        if base_object != object
            && !self.checker.is(base_object, Flags::ANY)
            && !self.checker.every_alternative(base_index, is_declared)
        {
            return No;
        }
        if self.misses_a_key(source, base_object, base_index, cx) {
            return No;
        }
        let write_type = self.checker.try_access(base_object, base_index, Usage::Write);
        write_type.map_or(No, |write_type| self.relate(source, write_type, cx.with_unchanged(Side::Source)))
    }

    /// Whether `source` fails for one of many keys. This is cheaper than intersecting the types of all the keys.
    fn misses_a_key(&mut self, source: Ty, object: Ty, index: Ty, cx: Context) -> bool {
        let keys = self.checker.alternatives(index);
        if keys.len() <= FEW_KEYS {
            return false;
        }
        let write_types = keys.iter().map(|&key| self.checker.try_access(object, key, Usage::Write));
        let Some(write_types) = write_types.collect::<Option<Types>>() else { return false };
        // The compiler accepts anything if one of the types is `any`, or if their intersection is too large a union.
        let sizes = write_types.iter().map(|&ty| self.checker.alternatives(ty).len().max(1));
        let is_too_big = sizes.fold(1, usize::saturating_mul) >= limits::UNION_MEMBERS;
        if is_too_big || write_types.iter().any(|&ty| self.checker.is(ty, Flags::ANY)) {
            return false;
        }
        let cx = Context { intersection_part: Some(Side::Target), ..cx.with_unchanged(Side::Source) };
        write_types.iter().any(|&write_type| self.relate(source, write_type, cx) == No)
    }

    pub(super) fn relate_from_generic(&mut self, source: Ty, target: Ty, cx: Context) -> Ternary {
        let widened = cx.mode_only().with_unchanged(Side::Target);
        match (self.checker.kind(source), self.checker.kind(target)) {
            (Kind::Access(..), Kind::Access(..)) | (Kind::Template(..), Kind::Template(..)) => No,
            _ if self.checker.is(source, Flags::VARIABLE) => {
                self.relate_by_constraint(source, target, cx.with_unchanged(Side::Target))
            }
            (Kind::Keyof(operand), _) => self.relate(Ty::PROPERTY_KEY, target, widened).or(|| {
                let Some((closure, _)) = self.checker.as_mapped(operand) else { return No };
                let keys = self.keys_of_generic_mapped(operand, closure);
                self.relate(keys, target, widened)
            }),
            (Kind::Cased(casing, inner), Kind::Cased(other, other_inner)) => {
                Ternary::from(casing == other).and(|| self.relate_part(inner, other_inner, cx.mode_only(), Step::INNER))
            }
            (Kind::Conditional(closure), _) => self.relate_from_conditional(source, closure, target, cx.mode_only()),
            _ => match self.checker.base_constraint(source) {
                Some(base) if base != source => self.relate(base, target, widened),
                _ => No,
            },
        }
    }

    fn relate_by_constraint(&mut self, source: Ty, target: Ty, cx: Context) -> Ternary {
        let constraint = self.checker.constraint(source).unwrap_or(Ty::UNKNOWN);
        let with_this = |this: &mut Self| {
            let has_members = this.checker.has_part(target, Flags::OBJECT);
            let bound = if has_members { this.checker.with_this(constraint, source) } else { constraint };
            if bound == constraint { No } else { this.relate(bound, target, cx) }
        };
        self.relate(constraint, target, cx).or(|| with_this(self)).or(|| {
            let Kind::Access(object, index) = self.checker.kind(source) else { return No };
            if !self.checker.is_mapped_lookup(object, index) {
                return No;
            }
            let Some(keys) = self.checker.constraint(index) else { return No };
            let value = self.checker.access(object, keys);
            self.relate(value, target, cx.mode_only().with_unchanged(Side::Target))
        })
    }
}

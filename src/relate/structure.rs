//! Structural comparison: tries the rules for unions, aliases, generic types and objects in turn.

use super::context::Context;
use super::members::PropertyFilter;
use super::ternary::Ternary::{self, No, Yes};
use super::ternary::require;
use super::{Mode, Relater, Side, StepKind};
use crate::syntax::Element;
use crate::types::{Flags, Kind, Known, Ty};

impl Relater<'_, '_> {
    pub(super) fn relate_structures(&mut self, source: Ty, target: Ty, cx: Context) -> Ternary {
        if cx.mode == Mode::IDENTICAL {
            return self.relate_identical(source, target, cx);
        }
        let checks_weak_type = cx.intersection_part != Some(Side::Target)
            && (!cx.mode.contains(Mode::COMPARABLE) || self.checker.is(source, Flags::UNIT));
        if checks_weak_type && self.shares_nothing_with_weak_type(source, target) {
            return self.refuse(StepKind::Refusal("it has none of the optional properties"));
        }
        let mut answer = self.relate_by_kind(source, target, cx);
        let (from, to) = (self.checker.flags(source), self.checker.flags(target));
        if answer == No
            && (from.contains(Flags::INTERSECTION) || (from.contains(Flags::PARAM) && to.contains(Flags::UNION)))
            && let Some(constraint) = self.joint_constraint(source, target)
        {
            answer = self.relate(constraint, target, cx.with_unchanged(Side::Target));
        }
        // The parts of an intersection may each be satisfied, and yet disagree on a property that they share.
        answer.and(|| {
            if to.contains(Flags::INTERSECTION)
                && cx.intersection_part != Some(Side::Target)
                && from.intersects(Flags::OBJECT | Flags::INTERSECTION)
                && !self.checker.is_generic_object(target)
            {
                return self.relate_properties(source, target, PropertyFilter::All, cx.mode_only());
            }
            match self.may_hide_optional_property(source, target) {
                true => self.relate_properties(source, target, PropertyFilter::Optional, cx),
                false => Yes,
            }
        })
    }

    fn may_hide_optional_property(&mut self, source: Ty, target: Ty) -> bool {
        let Kind::Intersection(parts) = self.checker.kind(source) else { return false };
        let is_plain = |this: &mut Self, ty| this.checker.is(ty, Flags::OBJECT) && !this.checker.is_generic_mapped(ty);
        self.checker.intersected(&target).iter().all(|&part| is_plain(self, part))
            && !self.checker.is_sequence(target)
            && !parts.contains(&target)
            && {
                let apparent = self.checker.apparent(source);
                self.checker.is(apparent, Flags::STRUCTURED)
            }
    }

    fn relate_by_kind(&mut self, source: Ty, target: Ty, cx: Context) -> Ternary {
        let (from, to) = (self.checker.flags(source), self.checker.flags(target));
        if (from | to).intersects(Flags::COMPOSITE) {
            let answer = self.relate_composites(source, target, cx);
            let may_fit_otherwise = from.intersects(Flags::INSTANTIABLE)
                || (from.contains(Flags::OBJECT) && to.contains(Flags::UNION))
                || (from.contains(Flags::INTERSECTION)
                    && to.intersects(Flags::OBJECT | Flags::UNION | Flags::INSTANTIABLE));
            if answer.holds() || !may_fit_otherwise {
                return answer;
            }
        }
        if from.intersects(Flags::OBJECT | Flags::CONDITIONAL)
            && let Some(answer) = self.relate_by_alias(source, target, cx)
        {
            return answer;
        }
        let answer = self.relate_lone_spreads(source, target, cx).or(|| self.relate_to_generic(source, target, cx));
        let needs_members = from.contains(Flags::TEMPLATE) && to.contains(Flags::OBJECT);
        answer.or(|| match from.intersects(Flags::INSTANTIABLE) && !needs_members {
            true => self.relate_from_generic(source, target, cx),
            false => self.relate_objects(source, target, cx),
        })
    }

    /// Relates `[...T]` as `T`, unless that would make a read-only type mutable.
    fn relate_lone_spreads(&mut self, source: Ty, target: Ty, cx: Context) -> Ternary {
        let spread = |ty| self.checker.as_generic_tuple(ty).filter(|tuple| tuple.elements == [Element::Variadic]);
        let (from, to) = (spread(source).filter(|tuple| !tuple.readonly), spread(target));
        let cx = cx.mode_only();
        from.map_or(No, |from| self.relate(from.types[0], target, cx.with_unchanged(Side::Target))).or(|| {
            let Some(to) = to else { return No };
            let base = self.checker.base_constraint(source).unwrap_or(source);
            let is_allowed = to.readonly || self.checker.as_sequence(base).is_some_and(|base| !base.readonly);
            Ternary::from(is_allowed).and(|| self.relate(source, to.types[0], cx.with_unchanged(Side::Source)))
        })
    }

    fn relate_objects(&mut self, source: Ty, target: Ty, cx: Context) -> Ternary {
        if let Some(answer) =
            self.relate_instances_of_function(source, target, cx).or_else(|| self.relate_as_mapped(source, target, cx))
        {
            return answer;
        }
        if !self.checker.is(target, Flags::OBJECT | Flags::UNION) {
            return No;
        }
        let (written, source) = (source, self.checker.apparent(source));
        let source = self.checker.unfold(source);
        if let Some(answer) =
            self.relate_by_declaration(source, target, cx).or_else(|| self.relate_to_array(source, target, cx))
        {
            return answer;
        }
        if !self.checker.is(source, Flags::OBJECT | Flags::INTERSECTION) {
            return No;
        }
        if self.checker.is(target, Flags::UNION) {
            let by_tags = |this: &mut Self| this.relate_to_discriminated(source, target, cx);
            // If the trace already blames one member of the union, that is the better explanation.
            return if self.has_causes() { self.untraced(by_tags) } else { by_tags(self) };
        }
        let mut all = if cx == cx.as_compiler() { Yes } else { self.relate_library_outputs(source, target, cx) };
        if all == No {
            return No;
        }
        require!(self, all, self.relate_properties(source, target, PropertyFilter::All, cx));
        if self.elements_decide(source, target, cx) {
            return all;
        }
        require!(self, all, self.relate_calls(source, target, cx));
        all & self.relate_indexes(written, source, target, cx)
    }

    /// A weak type has only optional properties. A source must share one of them, unless it has no members itself.
    fn shares_nothing_with_weak_type(&mut self, source: Ty, target: Ty) -> bool {
        let applies = self.checker.is(source, Flags::PRIMITIVE | Flags::OBJECT | Flags::INTERSECTION)
            && match (self.checker.kind(source), self.checker.kind(target)) {
                (Kind::Instance(a, _), Kind::Instance(b, _)) if a == b => false,
                (Kind::Object(a), Kind::Object(b)) if a.site == b.site => false,
                (Kind::Instance(symbol, _), _) => !self.checker.is_known(symbol, Known::Object),
                _ => true,
            };
        let parts = self.checker.intersected(&target);
        if !applies || !parts.iter().all(|&part| self.is_weak(part)) {
            return false;
        }
        let apparent = self.checker.apparent(source);
        let from = self.checker.outline(apparent);
        (!from.is_without_props() || from.is_callable())
            && from.opaque.is_none()
            // Check each part separately, since the members of a long intersection are costly to merge.
            && !parts.iter().any(|&part| self.checker.outline(part).shares_a_name_with(from))
    }

    fn is_weak(&mut self, ty: Ty) -> bool {
        if !self.checker.is(ty, Flags::OBJECT) || self.checker.is_sequence(ty) {
            return false;
        }
        let shape = self.checker.outline(ty);
        !shape.is_without_props()
            && !shape.is_callable()
            && shape.indexes.is_empty()
            && shape.opaque.is_none()
            && shape.required == 0
    }
}

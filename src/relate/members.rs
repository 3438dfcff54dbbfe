//! Relates the properties and index signatures of two object types.

use smallvec::SmallVec;

use super::context::Context;
use super::ternary::Ternary::{self, No, Yes};
use super::ternary::require;
use super::{Hole, Marks, Mode, Relater, Side, Step, StepKind, note_doubt};
use crate::syntax::{FileKind, Modifiers, Name};
use crate::types::{Flags, IndexInfo, Kind, Mutability, Prop, Ty};

/// The properties of the target that are compared.
#[derive(Copy, Clone)]
pub(super) enum PropertyFilter<'w> {
    All,
    Optional,
    Except(&'w [Name<'w>]),
}

impl PropertyFilter<'_> {
    pub fn skips(self, name: Name) -> bool {
        matches!(self, Self::Except(names) if names.contains(&name))
    }
}

impl<'a> Relater<'_, 'a> {
    pub(super) fn relate_properties(&mut self, source: Ty, target: Ty, filter: PropertyFilter, cx: Context) -> Ternary {
        if let Some(answer) = self.relate_to_tuple(source, target, filter, cx) {
            return answer;
        }
        let (source, target) = (self.checker.apparent(source), self.checker.apparent(target));
        let to = self.checker.shape(target);
        let from = self.checker.shape_for(source, to);
        if self.checker.spend(to.size() / 8) {
            self.checker.mark(Marks::LIMIT);
            return No;
        }
        if from.opaque != to.opaque {
            from.opaque.into_iter().chain(to.opaque).for_each(|opaque| note_doubt(self.checker, opaque));
        }
        let find = |this: &mut Self, wanted: Prop<'a>| {
            from.counterpart(wanted).or_else(|| this.checker.property(source, wanted.name))
        };
        if cx.mode.contains(Mode::SUBTYPE) && self.has_names_unfit_for_subtype(source, target, filter) {
            return No;
        }
        // Look for missing properties first, which is far cheaper than comparing their types.
        if !from.has_fields_of(to)
            && let Some(missing) = to
                .required_or_private_props()
                .find(|&wanted| !wanted.has(Modifiers::OPTIONAL) && find(self, wanted).is_none())
        {
            match from.opaque {
                Some(opaque) => note_doubt(self.checker, opaque),
                None => return self.refuse_with(|_| Step::new(StepKind::Missing(missing.name), missing.place)),
            }
        }
        let (mut all, differences) = (Yes, from.differences(to));
        // An element is given a few of the hundreds of attributes that it takes, and only those need a look.
        let overlap = (to.is_large() && self.checker.is(source, Flags::OBJECT | Flags::INTERSECTION))
            .then(|| to.overlap(from, &self.checker.implied_shapes(from).collect::<SmallVec<[_; 2]>>()))
            .flatten();
        let every = overlap.is_none().then(|| to.props()).into_iter().flatten();
        for wanted in every.chain(overlap.into_iter().flatten().filter_map(|name| to.get(name))) {
            let is_compared = !filter.skips(wanted.name)
                && (!matches!(filter, PropertyFilter::Optional) || wanted.has(Modifiers::OPTIONAL));
            if is_compared
                && let Some(found) =
                    find(self, wanted).filter(|&found| !self.checker.is_same_property(found, wanted, differences))
            {
                let answer = self.relate_property(found, wanted, cx);
                if answer == No {
                    self.walk.note_failure_at(wanted.position());
                }
                require!(self, all, answer);
            }
        }
        all
    }

    /// Whether the property names rule out a subtype. A source must have the target's optional properties too, unless
    /// it is a literal or a tuple. If the target is an object literal, the source must have no extra properties.
    fn has_names_unfit_for_subtype(&mut self, source: Ty, target: Ty, filter: PropertyFilter) -> bool {
        let (from, to) = (self.checker.outline(source), self.checker.outline(target));
        if self.checker.is_object_literal(target)
            && (from.props().any(|it| !filter.skips(it.name) && to.get(it.name).is_none())
                || (to.is_without_props() && (from.is_callable() || !from.indexes.is_empty())))
        {
            return true;
        }
        let is_complete = self.checker.is_object_literal(source) || self.checker.as_tuple(source).is_some();
        !is_complete
            && from.opaque.is_none()
            && !from.has_fields_of(to)
            && to.props().any(|it| it.has(Modifiers::OPTIONAL) && self.checker.property(source, it.name).is_none())
    }

    pub(super) fn relate_property(&mut self, found: Prop<'a>, wanted: Prop<'a>, cx: Context) -> Ternary {
        if let Some(fault) = self.modifier_fault(found, wanted, cx.mode) {
            let step = |_: &mut Self| Step::new(StepKind::Property(wanted.name), wanted.place);
            return self.within(step, |this| this.refuse(StepKind::Refusal(fault)));
        }
        if self.checker.relation.ignores_private_types
            && wanted.has(Modifiers::PRIVATE)
            && wanted.origin.is_some_and(|it| self.checker.binder.source(it.file).kind() != FileKind::Declaration)
        {
            return Yes;
        }
        self.relate_contents(found, None, wanted, cx)
    }

    /// Relates the types of two properties, ignoring their modifiers. `case`, if given, replaces the type of `found`.
    #[inline(always)]
    pub(super) fn relate_contents(
        &mut self,
        found: Prop<'a>,
        case: Option<Ty>,
        wanted: Prop<'a>,
        mut cx: Context,
    ) -> Ternary {
        let step = |hole| move |_: &mut Self| Step { what: StepKind::Property(wanted.name), place: wanted.place, hole };
        if cx.closes(Mode::SOUND | Mode::ANY)
            && let Some(owner) =
                wanted.origin.and_then(|origin| origin.owner).filter(|&it| self.checker.binder.is_from_library(it))
        {
            // The standard library is trusted to be sound, except for writes to its collections.
            let is_inherited = found.is_declared_with(wanted);
            if is_inherited
                && self.walk.subject() != Some(owner)
                && self.checker.library_role(owner).is_some()
                && let Some((from, to)) = self.checker.owner_arguments(found).zip(self.checker.owner_arguments(wanted))
                && let Ok(answer) = self.within(step(None), |this| this.relate_arguments(owner, from, to, cx))
            {
                return answer;
            }
            if !is_inherited && found.origin.is_some_and(|origin| self.checker.binder.is_library(origin.file)) {
                cx = cx.as_compiler();
            } else if self.checker.library_role(owner).is_some() {
                cx = cx.leaving_open(Mode::WRITES);
            }
        }
        let (mut all, target) = (Yes, self.checker.present_type(wanted));
        if target != Ty::ANY && (target != Ty::UNKNOWN || cx.mode.contains(Mode::STRICT)) {
            let source = case.unwrap_or_else(|| self.checker.present_type(found));
            require!(self, all, self.relate_part(source, target, cx, step(None)));
        }
        if cx.closes(Mode::WRITES) && wanted.is_writable() {
            let (written, accepted) = (self.checker.write_type(wanted), self.checker.write_type(found));
            all &= self.relate_part(written, accepted, cx.mode_only(), step(Some(Hole::Write)));
        }
        all
    }

    fn modifier_fault(&mut self, found: Prop<'a>, wanted: Prop<'a>, mode: Mode) -> Option<&'static str> {
        let owner = |prop: Prop| prop.origin.and_then(|origin| origin.owner);
        if found.has(Modifiers::PRIVATE) || wanted.has(Modifiers::PRIVATE) {
            if !found.is_declared_with(wanted) {
                let is_in_both = found.has(Modifiers::PRIVATE) && wanted.has(Modifiers::PRIVATE);
                return Some(if is_in_both {
                    "it is private, and has two declarations"
                } else {
                    "it is private in only one of the two"
                });
            }
        } else if wanted.has(Modifiers::PROTECTED) {
            if !found.is_declared_with(wanted)
                && !owner(found).zip(owner(wanted)).is_some_and(|(a, b)| self.checker.derives_from(a, b))
            {
                return Some("it is protected in an unrelated class");
            }
        } else if found.has(Modifiers::PROTECTED) {
            return Some("it is protected, and must be public");
        }
        if mode.contains(Mode::STRICT) && found.has(Modifiers::READONLY) && !wanted.has(Modifiers::READONLY) {
            return Some("it is read-only, and must be writable");
        }
        (found.has(Modifiers::OPTIONAL) && !wanted.has(Modifiers::OPTIONAL) && !mode.contains(Mode::COMPARABLE))
            .then_some("it is optional, and is required")
    }

    /// Relates to each index signature of `target`. `source` is the apparent type of `written`.
    pub(super) fn relate_indexes(&mut self, written: Ty, source: Ty, target: Ty, cx: Context) -> Ternary {
        let (to, is_primitive) = (self.checker.shape(target), self.checker.is(written, Flags::PRIMITIVE));
        // `object` has the apparent type `{}`, but may have any other members, so it has no implicit index signature.
        let is_open = source == Ty::EMPTY_OBJECT && !self.checker.has_empty_part(written);
        let (mut all, takes_strings) = (Yes, to.index(Ty::STRING).is_some());
        let is_strict = cx.mode.contains(Mode::STRICT);
        let is_open = is_open || (is_strict && !self.checker.is_object_literal(source));
        for &wanted in to.indexes {
            if takes_strings && !is_primitive && !is_strict && self.checker.is(wanted.value, Flags::ANY) {
                if let Kind::Opaque(doubt, _) = self.checker.kind(wanted.value) {
                    self.checker.mark(doubt.into());
                }
            } else if takes_strings && self.checker.is_generic_mapped(source) {
                let value = self.checker.mapped_value(source);
                require!(self, all, self.relate_index_value(value, wanted, cx.mode_only()));
            } else if let Some(found) = self.checker.index_for(source, wanted.key) {
                require!(self, all, self.relate_index_value(found.value, wanted, cx));
            } else if cx.intersection_part != Some(Side::Source) && !is_open && self.checker.has_implicit_index(source)
            {
                for value in self.checker.values_under(source, wanted.key) {
                    require!(self, all, self.relate_index_value(value, wanted, cx));
                }
            } else {
                return self.refuse(StepKind::Refusal("it has no such index signature"));
            }
        }
        all
    }

    fn relate_index_value(&mut self, value: Ty, wanted: IndexInfo, cx: Context) -> Ternary {
        let step = Step::new(StepKind::Index(wanted.key), wanted.place);
        self.relate_slot(value, wanted.value, step, Mutability::readonly_if(wanted.readonly), cx)
    }

    /// Relates two elements or index signatures. Where writes count, a mutable target is also related in reverse.
    pub(super) fn relate_slot(
        &mut self,
        source: Ty,
        target: Ty,
        step: Step<'a>,
        mutability: Mutability,
        cx: Context,
    ) -> Ternary {
        let mut all = Yes;
        require!(self, all, self.relate_part(source, target, cx, |_| step));
        if cx.closes(Mode::WRITES) && mutability == Mutability::Mutable {
            all &= self.relate_part(target, source, cx.mode_only(), |_| Step { hole: Some(Hole::Write), ..step });
        }
        all
    }
}

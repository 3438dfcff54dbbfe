//! Relates arrays and tuples, element by element.

use super::context::Context;
use super::members::PropertyFilter;
use super::ternary::Ternary::{self, No, Yes};
use super::ternary::require;
use super::{Mode, Relater, Side, Step, StepKind};
use crate::syntax::{Element, Name};
use crate::types::{Kind, Mutability, Tuple, Ty, Usage};

impl<'a> Relater<'_, 'a> {
    /// Relates to an array type. Here and below, `None` means that the members must be compared instead.
    pub(super) fn relate_to_array(&mut self, source: Ty, target: Ty, cx: Context) -> Option<Ternary> {
        if let Some((wanted, readonly)) = self.checker.as_array(target) {
            let from = self.checker.as_sequence(source).filter(|from| readonly || !from.readonly)?;
            let element = self.checker.elements_between(from, 0, 0, Usage::Read).unwrap_or(Ty::NEVER);
            let step = Step::new(StepKind::Element(None), None);
            return Some(self.relate_slot(element, wanted, step, Mutability::readonly_if(readonly), cx.mode_only()));
        }
        self.checker.as_generic_tuple(source).and(self.checker.as_tuple(target)).filter(|to| !to.is_generic())?;
        let base = self.checker.base_constraint(source).filter(|&base| base != source)?;
        Some(self.relate(base, target, cx.mode_only().with_unchanged(Side::Target)))
    }

    pub(super) fn relate_to_tuple(
        &mut self,
        source: Ty,
        target: Ty,
        filter: PropertyFilter,
        cx: Context,
    ) -> Option<Ternary> {
        let to = self.checker.as_tuple(target)?;
        match self.checker.as_sequence(source) {
            Some(from) if from.readonly && !to.readonly => Some(self.refuse(StepKind::Refusal("it is read-only"))),
            Some(from) => Some(self.relate_tuples(from, to, filter, cx)),
            None => to.is_variable().then_some(No),
        }
    }

    /// Whether both are tuples whose index signatures must be related if their elements are.
    pub(super) fn elements_decide(&self, source: Ty, target: Ty, cx: Context) -> bool {
        let (Kind::Tuple(from), Kind::Tuple(to)) = (self.checker.kind(source), self.checker.kind(target)) else {
            return false;
        };
        !from.is_generic() && !to.is_generic() && (from.elements == to.elements || !cx.closes(Mode::WRITES))
    }

    fn relate_tuples(&mut self, from: Tuple<'a>, to: Tuple<'a>, filter: PropertyFilter, cx: Context) -> Ternary {
        const MISMATCH: StepKind = StepKind::Refusal("the numbers of elements do not match");
        let (count, wanted_count, is_open) = (from.types.len(), to.types.len(), from.elements.contains(&Element::Rest));
        if (!is_open && count < to.min_length()) || (!to.is_variable() && (is_open || count > wanted_count)) {
            return self.refuse(MISMATCH);
        }
        let is_single = |element: &&Element| **element != Element::Rest;
        let start = to.elements.iter().take_while(is_single).count();
        let end = to.elements.iter().rev().take_while(is_single).count();
        let mut all = Yes;
        for (position, (&ty, &element)) in from.types.iter().zip(from.elements).enumerate() {
            let place = match to.is_variable() && position >= start {
                true => (wanted_count - 1).saturating_sub(end.min(count - 1 - position)),
                false => position,
            };
            let wanted = match (element, to.elements[place]) {
                (Element::Variadic, Element::Rest) => self.checker.array(to.types[place], Mutability::Mutable),
                (Element::Variadic, Element::Variadic)
                | (Element::Required, Element::Required)
                | (_, Element::Rest) => to.types[place],
                (Element::Variadic, _) | (_, Element::Variadic | Element::Required) => return self.refuse(MISMATCH),
                (_, Element::Optional) => self.checker.when_present(to.types[place]),
            };
            if matches!(filter, PropertyFilter::Except(_)) && filter.skips(Name::new(&position.to_string())) {
                continue;
            }
            let are_optional = element == Element::Optional && to.elements[place] == element;
            let ty = if are_optional { self.checker.when_present(ty) } else { ty };
            let step = Step::new(StepKind::Element(Some(place)), None);
            require!(self, all, self.relate_slot(ty, wanted, step, to.mutability(), cx));
        }
        all
    }
}

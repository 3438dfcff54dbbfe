//! Infers from the members of object types, including signatures, tuples and mapped types.

use super::{Inference, LEFTOVER, MAPPED_KEYS, Occurrence, Purpose, SPECULATIVE_TUPLE, UNMAPPED};
use crate::syntax::{Change, Element, Modifiers};
use crate::types::{Checker, Flags, IndexInfo, Kind, Mutability, Signature, Tuple, Ty, Types, Usage};

/// Whether a property with another literal type counts as missing.
#[derive(Copy, Clone, PartialEq, Eq)]
enum Tags {
    Compared,
    Ignored,
}

/// Whether any part of an argument was typed in the first pass over a call, which skips context-sensitive functions.
fn is_partly_typed(checker: &mut Checker, ty: Ty) -> bool {
    !checker.is(ty, Flags::HAS_SKIPPED)
        || checker.as_tuple(ty).is_some_and(|tuple| tuple.types.iter().any(|&it| is_partly_typed(checker, it)))
        || (checker.is_object_literal(ty)
            && !checker.spend(1)
            && checker.shape(ty).props().any(|prop| {
                let ty = checker.prop_type(prop);
                is_partly_typed(checker, ty)
            }))
}

impl<'a> Inference<'_, 'a> {
    pub(super) fn infer_to_object(&mut self, source: Ty, target: Ty, at: Occurrence) {
        let mut source = self.checker.reduced(source);
        let keeps_form = self.checker.is_generic_mapped(source) && self.checker.is_generic_mapped(target);
        let keeps_constraint_out =
            self.purpose == Purpose::Conditional && self.checker.is(source, Flags::INTERSECTION | Flags::INSTANTIABLE);
        if !keeps_form && !keeps_constraint_out {
            let apparent = self.checker.apparent(source);
            if apparent != source && !self.checker.is(apparent, Flags::OBJECT | Flags::INTERSECTION) {
                return self.infer(apparent, target, at);
            }
            source = apparent;
        }
        if self.checker.is(source, Flags::OBJECT | Flags::INTERSECTION) {
            self.once(source, target, at, Self::infer_members);
        }
    }

    fn infer_members(&mut self, source: Ty, target: Ty, at: Occurrence) {
        if self.infer_instances(source, target, at) || self.infer_to_mapped(source, target, at) {
            return;
        }
        match (self.checker.as_sequence(source), self.checker.as_tuple(target)) {
            (Some(from), Some(to)) => return self.infer_tuples(from, to, at),
            (Some(_), None) if self.checker.is_sequence(target) => return self.infer_indexes(source, target, at),
            _ if self.lacks_property(source, target, Tags::Compared)
                && self.lacks_property(target, source, Tags::Ignored) =>
            {
                return;
            }
            _ => {}
        }
        let (from, to) = (self.checker.shape(source), self.checker.shape(target));
        // The source may have members that we do not know, and they could give candidates too.
        from.opaque.into_iter().for_each(|unknown| self.infer(unknown, target, at));
        // In the members of an intersection, `this` is the whole intersection.
        let holder = if self.checker.is(source, Flags::INTERSECTION) { self.checker.apparent(source) } else { source };
        for wanted in to.props() {
            if let Some(found) = self.checker.property(holder, wanted.name) {
                let wanted = self.checker.present_type(wanted);
                if self.checker.is(wanted, Flags::HAS_PARAM) {
                    let found = self.checker.present_type(found);
                    self.infer(found, wanted, at);
                }
            }
        }
        // Overloads are paired starting from the last.
        for (found, wanted) in [(from.calls, to.calls), (from.constructs, to.constructs)] {
            for (index, &target) in wanted.iter().enumerate() {
                if let Some(&source) = found.get((found.len() + index).saturating_sub(wanted.len())) {
                    self.infer_signatures(source, target, at);
                }
            }
        }
        self.infer_indexes(source, target, at);
    }

    /// Whether `source` lacks a required property of `target`, or has a different literal type for it.
    fn lacks_property(&mut self, source: Ty, target: Ty, tags: Tags) -> bool {
        let checker = &mut *self.checker;
        checker.shape(target).props().filter(|prop| !prop.has(Modifiers::OPTIONAL)).any(|wanted| {
            let Some(found) = checker.property(source, wanted.name) else {
                return checker.shape(source).opaque.is_none();
            };
            tags == Tags::Compared && {
                let tag = checker.prop_type(wanted);
                checker.is(tag, Flags::UNIT) && {
                    let found = checker.prop_type(found);
                    !checker.is(found, Flags::ANY) && checker.regular(found) != checker.regular(tag)
                }
            }
        })
    }

    fn infer_signatures(&mut self, source: Signature<'a>, target: Signature<'a>, at: Occurrence) {
        let (source, target) = (self.checker.widest_signature(source), self.checker.apply_signature(target, &[]));
        let in_method =
            at.in_method || self.checker.declaration_of(target).is_some_and(|(_, function)| function.is_method);
        let is_strict = self.purpose == Purpose::Conditional || self.checker.settings.strict_function_types;
        let inputs = if is_strict { at.flipped() } else { at };
        self.infer_parameters(source, target, Occurrence { in_method, ..inputs });
        self.infer_result(source, target, at);
    }

    pub(super) fn infer_parameters(&mut self, source: Signature<'a>, target: Signature<'a>, at: Occurrence) {
        if let Some(((from, _), (to, _))) = self.checker.this_parameter(source).zip(self.checker.this_parameter(target))
        {
            self.infer(from, to, at);
        }
        let (from, to) = (self.checker.parameters(source), self.checker.parameters(target));
        let count = if from.has_rest() { to.fixed.len() } else { from.count().min(to.fixed.len()) };
        for (position, &wanted) in to.fixed[..count].iter().enumerate() {
            let found = self.checker.argument_type(&from, position).unwrap_or(Ty::ANY);
            self.infer(found, wanted, at);
        }
        if to.has_rest() {
            let (found, wanted) =
                (self.checker.arguments_from(&from, count), self.checker.arguments_from(&to, to.fixed.len()));
            self.infer(found, wanted, at);
        }
    }

    pub(super) fn infer_result(&mut self, source: Signature<'a>, target: Signature<'a>, at: Occurrence) {
        if let Some((to, Some(wanted))) = self.checker.predicate(target)
            && let Some((from, Some(found))) = self.checker.predicate(source)
            && (from.asserts, from.subject) == (to.asserts, to.subject)
        {
            return self.infer(found, wanted, at);
        }
        let wanted = self.checker.result(target);
        if self.checker.is(wanted, Flags::HAS_PARAM) {
            let found = self.checker.result(source);
            self.infer(found, wanted, at);
        }
    }

    fn infer_indexes(&mut self, source: Ty, target: Ty, at: Occurrence) {
        let are_mapped = self.checker.as_mapped(source).and(self.checker.as_mapped(target)).is_some();
        let at = if are_mapped { at.ranked(UNMAPPED) } else { at };
        for wanted in self.checker.shape(target).indexes {
            if self.checker.has_implicit_index(source)
                && let values = self.checker.values_under(source, wanted.key)
                && !values.is_empty()
            {
                let any_value = self.checker.union(&values);
                self.infer(any_value, wanted.value, at);
            }
            if let Some(found) = self.checker.index_for(source, wanted.key) {
                self.infer(found.value, wanted.value, at);
            }
        }
    }

    fn infer_tuples(&mut self, from: Tuple<'a>, to: Tuple<'a>, at: Occurrence) {
        let is_too_short = !to.is_generic() && to.min_length() > from.min_length();
        let is_too_long = !to.is_variable() && (from.is_variable() || from.types.len() > to.types.len());
        if from.elements != [Element::Rest] && (is_too_short || is_too_long) {
            return;
        }
        let start = from.fixed_start().min(to.fixed_start());
        let end = if to.is_variable() { from.fixed_end().min(to.fixed_end()).min(from.types.len() - start) } else { 0 };
        let ends = from.types.iter().rev().zip(to.types.iter().rev()).take(end);
        from.types.iter().zip(to.types).take(start).chain(ends).for_each(|(&from, &to)| self.infer(from, to, at));
        let middle = start..to.types.len() - end;
        match (&from.elements[start..from.types.len() - end], &to.elements[middle.clone()]) {
            ([Element::Rest], _) => {
                for index in middle {
                    let (element, is_spread) = (from.types[start], to.elements[index] == Element::Variadic);
                    let found = if is_spread { self.checker.array(element, Mutability::Mutable) } else { element };
                    self.infer(found, to.types[index], at);
                }
            }
            (_, [Element::Variadic]) => {
                let slice = self.checker.slice(from, start, end);
                let is_guess = to.elements.last() == Some(&Element::Optional);
                self.infer(slice, to.types[start], if is_guess { at.ranked(SPECULATIVE_TUPLE) } else { at });
            }
            (_, [Element::Variadic, Element::Variadic])
                if let Some(arity) = self.index_of(to.types[start]).and_then(|index| self.candidates[index].arity) =>
            {
                let split = (start + arity).min(from.types.len() - end);
                let parts =
                    [self.checker.slice(from, start, from.types.len() - split), self.checker.slice(from, split, end)];
                parts.into_iter().zip(&to.types[middle]).for_each(|(part, &target)| self.infer(part, target, at));
            }
            (_, [Element::Rest]) => {
                if let Some(element) = self.checker.elements_between(from, start, end, Usage::Read) {
                    self.infer(element, to.types[start], at);
                }
            }
            _ => {}
        }
    }

    /// Infers to a mapped type. Returns `true` if its members need not be matched as well.
    fn infer_to_mapped(&mut self, source: Ty, target: Ty, at: Occurrence) -> bool {
        let Some((to, node)) = self.checker.as_mapped(target) else { return false };
        if let Some((from, _)) = self.checker.as_mapped(source)
            && self.checker.is_generic_mapped(source)
            && self.checker.is_generic_mapped(target)
        {
            let parts = [(source, from), (target, to)].map(|(ty, closure)| {
                let key = self.checker.mapped_parameter(closure);
                let (keys, value) = (self.checker.mapped_keys(ty), self.checker.mapped_value(ty));
                [Some(keys), Some(value), self.checker.renamed_key(closure, key)]
            });
            parts[0].into_iter().zip(parts[1]).filter_map(|(a, b)| a.zip(b)).for_each(|(a, b)| self.infer(a, b, at));
        }
        let keys = self.checker.mapped_keys(target);
        node.rename.is_none() && self.infer_to_keys(source, target, keys, at)
    }

    fn infer_to_keys(&mut self, source: Ty, target: Ty, keys: Ty, at: Occurrence) -> bool {
        match self.checker.kind(keys) {
            Kind::Union(parts) | Kind::Intersection(parts) => {
                parts.iter().filter(|&&part| self.infer_to_keys(source, target, part, at)).count() > 0
            }
            Kind::Keyof(operand) => {
                if let Some(original) = self.index_of(operand).and_then(|_| self.unmap(source, target, operand)) {
                    // An inference made without a literal's callbacks must lose to one made with them.
                    let is_partial = self.checker.is(source, Flags::HAS_SKIPPED);
                    self.infer(original, operand, at.ranked(if is_partial { UNMAPPED | LEFTOVER } else { UNMAPPED }));
                }
                true
            }
            _ if self.checker.is(keys, Flags::PARAM) => {
                let found = self.checker.keyof(source);
                self.infer(found, keys, at.ranked(MAPPED_KEYS));
                if !self.checker.constraint(keys).is_some_and(|wider| self.infer_to_keys(source, target, wider, at)) {
                    let shape = self.checker.shape(source);
                    let mut values: Types = shape.props().map(|prop| self.checker.prop_type(prop)).collect();
                    values.extend(shape.listed_indexes().map(|index| index.value));
                    let (found, wanted) = (self.checker.union(&values), self.checker.mapped_value(target));
                    self.infer(found, wanted, at);
                }
                true
            }
            _ => false,
        }
    }

    /// Reverses a mapped type over `keyof T`: finds the `T` that it would map to `source`.
    fn unmap(&mut self, source: Ty, target: Ty, operand: Ty) -> Option<Ty> {
        let checker = &mut *self.checker;
        let (closure, node) = checker.as_mapped(target)?;
        let (key, value) = (checker.mapped_parameter(closure), checker.mapped_value(target));
        let element = [checker.access(operand, key)];
        let (purpose, nesting) = (self.purpose, &self.nesting);
        let original = |checker: &mut Checker<'a>, ty| {
            let mut inner = Inference { nesting: nesting.clone(), ..Inference::new(checker, &element, purpose) };
            inner.infer(ty, value, Occurrence::default());
            inner.combined(0).map_or(Ty::UNKNOWN, |ty| inner.checker.widened(ty))
        };
        if let Some(tuple) = checker.as_sequence(source) {
            let types: Types = tuple.types.iter().map(|&ty| original(checker, ty)).collect();
            let undo = |&it: &Element| {
                if it == Element::Optional && node.optional == Change::Add { Element::Required } else { it }
            };
            let elements: Vec<_> = tuple.elements.iter().map(undo).collect();
            return Some(checker.tuple(&types, &elements, tuple.mutability()));
        }
        let shape = checker.shape(source);
        let index = shape.index(Ty::STRING).map(|index| IndexInfo { value: original(checker, index.value), ..index });
        let mut kept = Modifiers::empty();
        kept.set(Modifiers::OPTIONAL, node.optional != Change::Add);
        kept.set(Modifiers::READONLY, node.readonly != Change::Add);
        if !is_partly_typed(checker, source) {
            return None;
        }
        let fields = shape.props().map(|prop| {
            let ty = checker.prop_type(prop);
            (prop.label(), prop.modifiers & kept, original(checker, ty))
        });
        let fields: Vec<_> = fields.collect();
        (index.is_some() || !fields.is_empty()).then(|| checker.synthetic(&fields, index.as_slice()))
    }
}

//! Builds array and tuple types, and takes them apart.

use super::{Checker, Doubt, Flags, Kind, Known, Tuple, Ty, Types, Usage};
use crate::limits;
use crate::syntax::{Element, Name};

/// Whether an array or a tuple can be written to.
#[derive(Copy, Clone, PartialEq, Eq)]
pub enum Mutability {
    Mutable,
    Readonly,
}

impl Mutability {
    pub fn readonly_if(readonly: bool) -> Self {
        if readonly { Self::Readonly } else { Self::Mutable }
    }
}

impl Tuple<'_> {
    pub fn mutability(&self) -> Mutability {
        Mutability::readonly_if(self.readonly)
    }

    /// How many elements come before the first rest or variadic element.
    pub fn fixed_start(&self) -> usize {
        self.elements.iter().take_while(|element| !element.is_variable()).count()
    }

    pub fn fixed_end(&self) -> usize {
        self.elements.iter().rev().take_while(|element| !element.is_variable()).count()
    }

    pub fn is_variable(&self) -> bool {
        self.fixed_start() < self.elements.len()
    }

    /// Whether the tuple spreads a generic type, as `[...T]` does.
    pub fn is_generic(&self) -> bool {
        self.elements.contains(&Element::Variadic)
    }

    pub fn min_length(&self) -> usize {
        self.elements.iter().filter(|element| matches!(element, Element::Required | Element::Variadic)).count()
    }
}

impl<'a> Checker<'a> {
    pub fn array(&mut self, element: Ty, mutability: Mutability) -> Ty {
        let known = if mutability == Mutability::Readonly { Known::ReadonlyArray } else { Known::Array };
        self.known_instance(known, &[element])
    }

    /// The element type, and whether the array is read-only.
    pub fn as_array(&mut self, ty: Ty) -> Option<(Ty, bool)> {
        let Kind::Instance(symbol, &[element, ..]) = self.view(ty) else { return None };
        let readonly = self.is_known(symbol, Known::ReadonlyArray);
        (readonly || self.is_known(symbol, Known::Array)).then_some((element, readonly))
    }

    pub fn as_tuple(&mut self, ty: Ty) -> Option<Tuple<'a>> {
        if let Kind::Tuple(&tuple) = self.view(ty) { Some(tuple) } else { None }
    }

    /// A tuple, or an array as a tuple of one rest element.
    pub fn as_sequence(&mut self, ty: Ty) -> Option<Tuple<'a>> {
        self.as_tuple(ty).or_else(|| {
            let (element, readonly) = self.as_array(ty)?;
            Some(Tuple { types: self.list(&[element]), elements: &[Element::Rest], readonly })
        })
    }

    pub fn is_sequence(&mut self, ty: Ty) -> bool {
        self.as_tuple(ty).is_some() || self.as_array(ty).is_some()
    }

    /// A deferred tuple is never generic, so this need not unfold one.
    pub fn as_generic_tuple(&self, ty: Ty) -> Option<Tuple<'a>> {
        if let Kind::Tuple(&tuple) = self.kind(ty) { Some(tuple).filter(Tuple::is_generic) } else { None }
    }

    /// A tuple in normal form: what is spread into it is flattened, and it has at most one rest element.
    pub fn tuple(&mut self, types: &[Ty], elements: &[Element], mutability: Mutability) -> Ty {
        let spreads_union =
            |&index: &usize| elements[index] == Element::Variadic && self.is(types[index], Flags::UNION | Flags::NEVER);
        if let Some(index) = (0..types.len()).find(spreads_union) {
            if self.spend(types.len() * self.alternatives(types[index]).len()) {
                return self.opaque(Doubt::Limit, types);
            }
            let mut chosen = Types::from_slice(types);
            return self.map_alternatives(types[index], |this, member| {
                chosen[index] = member;
                this.tuple(&chosen, elements, mutability)
            });
        }
        let mut flat: Vec<(Ty, Element)> = Vec::with_capacity(types.len());
        for (&ty, &element) in types.iter().zip(elements) {
            match element {
                Element::Optional => flat.push((self.or_absent(ty), element)),
                Element::Required | Element::Rest => flat.push((ty, element)),
                _ if self.is(ty, Flags::ANY) => flat.push((ty, Element::Rest)),
                _ if self.is(ty, Flags::PENDING) || self.is_generic_mapped(ty) => flat.push((ty, element)),
                _ => match self.as_tuple(ty) {
                    Some(inner) => flat.extend(inner.types.iter().copied().zip(inner.elements.iter().copied())),
                    None => flat.push((self.index_type(ty, Ty::NUMBER).unwrap_or(Ty::ANY), Element::Rest)),
                },
            }
        }
        if flat.len() >= limits::TUPLE_ELEMENTS || self.spend(flat.len() / 8) {
            return self.opaque(Doubt::Limit, types);
        }
        self.settle_elements(&mut flat);
        if let [(element, Element::Rest)] = flat[..] {
            return self.array(element, mutability);
        }
        let types = self.arena.alloc_slice_fill_iter(flat.iter().map(|entry| entry.0));
        let elements = self.arena.alloc_slice_fill_iter(flat.iter().map(|entry| entry.1));
        let readonly = mutability == Mutability::Readonly;
        self.intern(Kind::Tuple(self.arena.alloc(Tuple { types, elements, readonly })))
    }

    /// The same tuple, with `map` applied to the type of each element.
    pub fn map_elements(&mut self, tuple: Tuple<'a>, mut map: impl FnMut(&mut Self, Ty) -> Ty) -> Ty {
        let types: Types = tuple.types.iter().map(|&ty| map(self, ty)).collect();
        self.tuple(&types, tuple.elements, tuple.mutability())
    }

    /// Makes optional elements before a required one required, and merges those after a rest element into it.
    fn settle_elements(&mut self, flat: &mut Vec<(Ty, Element)>) {
        let last_required = flat.iter().rposition(|entry| entry.1 == Element::Required).unwrap_or(0);
        for entry in flat[..last_required].iter_mut().filter(|entry| entry.1 == Element::Optional) {
            entry.1 = Element::Required;
        }
        let first_rest = flat.iter().position(|entry| entry.1 == Element::Rest);
        let last_open = flat.iter().rposition(|entry| matches!(entry.1, Element::Rest | Element::Optional));
        if let (Some(first), Some(last)) = (first_rest, last_open)
            && first < last
        {
            let merged: Types = flat.drain(first..=last).map(|(ty, element)| self.element_value(ty, element)).collect();
            flat.insert(first, (self.union(&merged), Element::Rest));
        }
    }

    fn element_value(&mut self, ty: Ty, element: Element) -> Ty {
        if element == Element::Variadic { self.access(ty, Ty::NUMBER) } else { ty }
    }

    /// The tuple without `start` elements at its start and `end` at its end.
    pub fn slice(&mut self, tuple: Tuple<'a>, start: usize, end: usize) -> Ty {
        if start > tuple.fixed_start() {
            return match self.elements_between(tuple, tuple.fixed_start(), 0, Usage::Read) {
                Some(rest) => self.array(rest, Mutability::Mutable),
                None => self.tuple(&[], &[], Mutability::Mutable),
            };
        }
        let end = tuple.types.len().saturating_sub(end).max(start);
        self.tuple(&tuple.types[start..end], &tuple.elements[start..end], Mutability::Mutable)
    }

    /// The type of an arbitrary element of `slice(tuple, start, end)`, or `None` if that is empty.
    pub fn elements_between(&mut self, tuple: Tuple<'a>, start: usize, end: usize, usage: Usage) -> Option<Ty> {
        let range = start..tuple.types.len().saturating_sub(end);
        let types: Types = range.map(|index| self.element_value(tuple.types[index], tuple.elements[index])).collect();
        (!types.is_empty()).then(|| self.combine(&types, usage))
    }

    pub(super) fn tuple_length(&mut self, tuple: Tuple<'a>) -> Ty {
        if tuple.is_variable() {
            return Ty::NUMBER;
        }
        let lengths: Types =
            (tuple.min_length()..=tuple.types.len()).map(|length| self.number_literal(length as f64)).collect();
        self.union(&lengths)
    }

    /// The type of a property that the tuple does not inherit, found without listing its members.
    pub(super) fn own_tuple_property(&mut self, tuple: Tuple<'a>, name: Name) -> Option<Ty> {
        if name.text() == "length" {
            return Some(self.tuple_length(tuple));
        }
        let index = name.text().parse().ok().filter(|&index| index < tuple.fixed_start() && name.is_numeric())?;
        tuple.types.get::<usize>(index).copied()
    }

    /// The array type whose members a tuple inherits.
    pub fn array_of_tuple(&mut self, tuple: Tuple<'a>) -> Ty {
        let element = self.elements_between(tuple, 0, 0, Usage::Read).unwrap_or(Ty::NEVER);
        self.array(element, tuple.mutability())
    }
}

//! Whether two types of one class are the same type, though they were written apart.

use super::*;
use crate::syntax::Modifiers;
use crate::types::{Derived, Signature, Tuple};

impl<'a> Checker<'a> {
    pub(super) fn relate_identical(&mut self, source: Ty, target: Ty, how: How) -> Answer {
        match (self.kind(source), self.kind(target)) {
            (Kind::Union(from), Kind::Union(to)) | (Kind::Intersection(from), Kind::Intersection(to)) => {
                self.each_has_twin(from, to, how).and(|| self.each_has_twin(to, from, how))
            }
            (Kind::Keyof(from), Kind::Keyof(to)) => self.relate(from, to, how),
            (Kind::Cased(a, from), Kind::Cased(b, to)) if a == b => self.relate(from, to, how),
            (Kind::Access(a, b), Kind::Access(c, d)) => self.are_twins(&[a, b], &[c, d], how),
            (Kind::Template(a, from), Kind::Template(b, to)) if a == b => self.are_twins(from, to, how),
            (Kind::Conditional(from), Kind::Conditional(to))
                if self.is_distributive(from) == self.is_distributive(to) =>
            {
                [Derived::Check, Derived::Extends, Derived::Yes, Derived::No].into_iter().fold(Yes, |all, part| {
                    all.and(|| {
                        let [from, to] = [source, target].map(|ty| self.conditional_part(ty, part));
                        self.relate(from, to, how)
                    })
                })
            }
            (Kind::Tuple(&from), Kind::Tuple(&to)) => self.identical_tuples(from, to, how),
            _ if self.is(source, Flags::OBJECT) => self.identical_objects(source, target, how),
            _ => No,
        }
    }

    /// Whether no type arguments could make them so: they are classes or interfaces, and their members' names differ.
    pub(super) fn are_never_identical(&mut self, a: Ty, b: Ty) -> bool {
        let [a, b] = [a, b].map(|ty| self.unfold(ty));
        let (Kind::Instance(first, [_, ..]), Kind::Instance(second, [_, ..])) = (self.kind(a), self.kind(b)) else {
            return false;
        };
        first != second && {
            let [a, b] = [a, b].map(|ty| self.outline(ty));
            a.props().len() != b.props().len() || a.props().any(|prop| b.counterpart(prop).is_none())
        }
    }

    fn are_twins(&mut self, from: &[Ty], to: &[Ty], how: How) -> Answer {
        from.iter()
            .zip(to)
            .fold((from.len() == to.len()).into(), |all: Answer, (&a, &b)| all.and(|| self.relate(a, b, how)))
    }

    /// They are the same if their members are. Elements after a spread are no members, and count only as a union.
    fn identical_tuples(&mut self, from: Tuple<'a>, to: Tuple<'a>, how: How) -> Answer {
        let form = |it: Tuple<'a>| (&it.elements[..it.fixed_start()], it.is_variable(), it.readonly);
        let start = from.fixed_start();
        let starts =
            Answer::from(form(from) == form(to)).and(|| self.are_twins(&from.types[..start], &to.types[..start], how));
        if starts == No || !from.is_variable() {
            return starts;
        }
        let [from, to] = [from, to].map(|it| self.array_of_tuple(it));
        starts & self.relate(from, to, how)
    }

    fn each_has_twin(&mut self, from: &[Ty], to: &[Ty], how: How) -> Answer {
        let unshared = from.iter().filter(|ty| !to.contains(ty));
        unshared
            .fold(Yes, |all, &a| all.and(|| to.iter().find_map(|&b| self.relate(a, b, how).if_holds()).unwrap_or(No)))
    }

    fn identical_objects(&mut self, source: Ty, target: Ty, how: How) -> Answer {
        if let Some(answer) =
            self.relate_by_alias(source, target, how).or_else(|| self.relate_by_declaration(source, target, how))
        {
            return answer;
        }
        if self.is_generic_mapped(source) || self.is_generic_mapped(target) {
            let Some(((from, a), (to, b))) = self.as_mapped(source).zip(self.as_mapped(target)) else { return No };
            let alike = (a.readonly, a.optional) == (b.readonly, b.optional);
            return Answer::from(alike).and(|| self.relate_mapped_types([source, target], [from, to], how));
        }
        let (from, to) = (self.shape(source), self.shape(target));
        let sizes = [from, to].map(|it| (it.props().len(), it.calls.len(), it.constructs.len(), it.indexes.len()));
        let mut all = Yes;
        require!(self, all, (sizes[0] == sizes[1]).into());
        for a in from.props() {
            let Some(b) = to.counterpart(a) else { return No };
            let hidden = Modifiers::PRIVATE | Modifiers::PROTECTED;
            let differs = (a.modifiers ^ b.modifiers).intersects(hidden | Modifiers::OPTIONAL | Modifiers::READONLY);
            require!(self, all, (!differs && (!a.has(hidden) || a.is_declared_with(b))).into());
            let (a, b) = (self.prop_type(a), self.prop_type(b));
            require!(self, all, self.relate(a, b, how));
        }
        for (&a, &b) in from.calls.iter().zip(to.calls).chain(from.constructs.iter().zip(to.constructs)) {
            require!(self, all, self.identical_signatures(a, b, how));
        }
        for a in from.indexes {
            let Some(b) = to.index(a.key).filter(|b| b.readonly == a.readonly) else { return No };
            require!(self, all, self.relate(a.value, b.value, how));
        }
        all
    }

    fn identical_signatures(&mut self, source: Signature<'a>, target: Signature<'a>, how: How) -> Answer {
        let ((_, own), (target, parameters)) = (self.open_signature(source), self.open_signature(target));
        let mut all = Yes;
        require!(self, all, (own.len() == parameters.len()).into());
        for (&a, &b) in own.iter().zip(parameters) {
            let [a, b] = [a, b].map(|parameter| self.constraint(parameter).unwrap_or(Ty::UNKNOWN));
            let a = self.instantiate(a, crate::types::Mapper::new(own, parameters));
            require!(self, all, self.relate(a, b, how));
        }
        let source = self.apply_signature(source, parameters);
        let (from, to) = (self.parameters(source), self.parameters(target));
        require!(
            self,
            all,
            ((from.count(), from.required, from.has_rest()) == (to.count(), to.required, to.has_rest())).into()
        );
        if let Some(((a, _), (b, _))) = self.this_parameter(source).zip(self.this_parameter(target)) {
            require!(self, all, self.relate(a, b, how));
        }
        for position in 0..to.count() {
            let [a, b] = [&from, &to].map(|list| self.argument_type(list, position).unwrap_or(Ty::ANY));
            require!(self, all, self.relate(a, b, how));
        }
        let [a, b] =
            [source, target].map(|it| self.predicate(it).and_then(|(_, ty)| ty).unwrap_or_else(|| self.result(it)));
        all & self.relate(a, b, how)
    }
}

//! The identity relation: whether two separately written types have the same structure.

use super::context::Context;
use super::ternary::Ternary::{self, No, Yes};
use super::ternary::require;
use super::{Pair, Relater, note_doubt};
use crate::syntax::Modifiers;
use crate::types::{Derived, Flags, Kind, Signature, Tuple, Ty};

impl<'a> Relater<'_, 'a> {
    pub(super) fn relate_identical(&mut self, source: Ty, target: Ty, cx: Context) -> Ternary {
        match (self.checker.kind(source), self.checker.kind(target)) {
            (Kind::Union(from), Kind::Union(to)) | (Kind::Intersection(from), Kind::Intersection(to)) => {
                self.each_has_identical(from, to, cx).and(|| self.each_has_identical(to, from, cx))
            }
            (Kind::Keyof(from), Kind::Keyof(to)) => self.relate(from, to, cx),
            (Kind::Cased(a, from), Kind::Cased(b, to)) if a == b => self.relate(from, to, cx),
            (Kind::Access(a, b), Kind::Access(c, d)) => self.are_pairwise_identical(&[a, b], &[c, d], cx),
            (Kind::Template(a, from), Kind::Template(b, to)) if a == b => self.are_pairwise_identical(from, to, cx),
            (Kind::Conditional(from), Kind::Conditional(to))
                if self.checker.is_distributive(from) == self.checker.is_distributive(to) =>
            {
                Ternary::all([Derived::Check, Derived::Extends, Derived::Yes, Derived::No], |part| {
                    let [from, to] = [source, target].map(|ty| self.checker.conditional_part(ty, part));
                    self.relate(from, to, cx)
                })
            }
            (Kind::Tuple(&from), Kind::Tuple(&to)) => self.identical_tuples(from, to, cx),
            _ if self.checker.is(source, Flags::OBJECT) => {
                // The compiler treats the type of the literal `[]` as identical to every array. We cannot tell that
                // type from a written `never[]`.
                if matches!(self.checker.as_array(source), Some((Ty::NEVER, false)))
                    && self.checker.as_array(target).is_some()
                {
                    note_doubt(self.checker, Ty::UNINFERRED);
                }
                self.identical_objects(source, target, cx)
            }
            _ => No,
        }
    }

    /// Whether no type arguments could make the two identical: they are classes or interfaces with different members.
    pub(super) fn are_never_identical(&mut self, a: Ty, b: Ty) -> bool {
        let [a, b] = [a, b].map(|ty| self.checker.unfold(ty));
        let (Kind::Instance(first, [_, ..]), Kind::Instance(second, [_, ..])) =
            (self.checker.kind(a), self.checker.kind(b))
        else {
            return false;
        };
        first != second && {
            let [a, b] = [a, b].map(|ty| self.checker.outline(ty));
            a.props().len() != b.props().len() || a.props().any(|prop| b.counterpart(prop).is_none())
        }
    }

    fn are_pairwise_identical(&mut self, from: &[Ty], to: &[Ty], cx: Context) -> Ternary {
        if from.len() == to.len() { Ternary::all(from.iter().zip(to), |(&a, &b)| self.relate(a, b, cx)) } else { No }
    }

    /// Tuples are identical if their members are. Elements from a spread on are not members, and count only as a union.
    fn identical_tuples(&mut self, from: Tuple<'a>, to: Tuple<'a>, cx: Context) -> Ternary {
        let form = |it: Tuple<'a>| (&it.elements[..it.fixed_start()], it.is_variable(), it.readonly);
        let start = from.fixed_start();
        let starts = Ternary::from(form(from) == form(to))
            .and(|| self.are_pairwise_identical(&from.types[..start], &to.types[..start], cx));
        if starts == No || !from.is_variable() {
            return starts;
        }
        let [from, to] = [from, to].map(|it| self.checker.array_of_tuple(it));
        starts & self.relate(from, to, cx)
    }

    fn each_has_identical(&mut self, from: &[Ty], to: &[Ty], cx: Context) -> Ternary {
        let unshared = from.iter().filter(|ty| !to.contains(ty));
        Ternary::all(unshared, |&a| to.iter().find_map(|&b| self.relate(a, b, cx).if_holds()).unwrap_or(No))
    }

    fn identical_objects(&mut self, source: Ty, target: Ty, cx: Context) -> Ternary {
        if let Some(answer) =
            self.relate_by_alias(source, target, cx).or_else(|| self.relate_by_declaration(source, target, cx))
        {
            return answer;
        }
        if self.checker.is_generic_mapped(source) || self.checker.is_generic_mapped(target) {
            let Some(((from, a), (to, b))) = self.checker.as_mapped(source).zip(self.checker.as_mapped(target)) else {
                return No;
            };
            let alike = (a.readonly, a.optional) == (b.readonly, b.optional);
            return Ternary::from(alike)
                .and(|| self.relate_mapped_types(Pair::new(source, target), Pair::new(from, to), cx));
        }
        let (from, to) = (self.checker.shape(source), self.checker.shape(target));
        let sizes = [from, to].map(|it| (it.props().len(), it.calls.len(), it.constructs.len(), it.indexes.len()));
        let mut all = Yes;
        require!(self, all, (sizes[0] == sizes[1]).into());
        for a in from.props() {
            let Some(b) = to.counterpart(a) else { return No };
            let hidden = Modifiers::PRIVATE | Modifiers::PROTECTED;
            let differs = (a.modifiers ^ b.modifiers).intersects(hidden | Modifiers::OPTIONAL | Modifiers::READONLY);
            require!(self, all, (!differs && (!a.has(hidden) || a.is_declared_with(b))).into());
            let (a, b) = (self.checker.prop_type(a), self.checker.prop_type(b));
            require!(self, all, self.relate(a, b, cx));
        }
        for (&a, &b) in from.calls.iter().zip(to.calls).chain(from.constructs.iter().zip(to.constructs)) {
            require!(self, all, self.identical_signatures(a, b, cx));
        }
        for a in from.indexes {
            let Some(b) = to.index(a.key).filter(|b| b.readonly == a.readonly) else { return No };
            require!(self, all, self.relate(a.value, b.value, cx));
        }
        all
    }

    fn identical_signatures(&mut self, source: Signature<'a>, target: Signature<'a>, cx: Context) -> Ternary {
        let ((_, own), (target, parameters)) =
            (self.checker.open_signature(source), self.checker.open_signature(target));
        let mut all = Yes;
        require!(self, all, (own.len() == parameters.len()).into());
        for (&a, &b) in own.iter().zip(parameters) {
            let [a, b] = [a, b].map(|parameter| self.checker.constraint(parameter).unwrap_or(Ty::UNKNOWN));
            let a = self.checker.instantiate(a, crate::types::Mapper::new(own, parameters));
            require!(self, all, self.relate(a, b, cx));
        }
        let source = self.checker.apply_signature(source, parameters);
        let (from, to) = (self.checker.parameters(source), self.checker.parameters(target));
        let [arity, wanted_arity] = [&from, &to].map(|list| (list.count(), list.required, list.has_rest()));
        require!(self, all, (arity == wanted_arity).into());
        if let Some(((a, _), (b, _))) = self.checker.this_parameter(source).zip(self.checker.this_parameter(target)) {
            require!(self, all, self.relate(a, b, cx));
        }
        for position in 0..to.count() {
            let [a, b] = [&from, &to].map(|list| self.checker.argument_type(list, position).unwrap_or(Ty::ANY));
            require!(self, all, self.relate(a, b, cx));
        }
        let [a, b] = [source, target]
            .map(|it| self.checker.predicate(it).and_then(|(_, ty)| ty).unwrap_or_else(|| self.checker.result(it)));
        all & self.relate(a, b, cx)
    }
}

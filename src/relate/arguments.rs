//! Two instances of one generic type are related by their arguments, each according to its variance.

use super::context::Context;
use super::ternary::Ternary::{self, Maybe, No, Yes};
use super::ternary::require;
use super::{Marks, Mode, Pair, Relater};
use crate::bind::SymbolId;
use crate::types::{Flags, Kind, Ty, Usage};
use crate::variance::{LibraryRole, Measure, Variance, parameter_bit};

impl Relater<'_, '_> {
    /// Relates two instances of one alias by its variances. Here and below, `None` means that the members must decide.
    pub(super) fn relate_by_alias(&mut self, source: Ty, target: Ty, cx: Context) -> Option<Ternary> {
        let (from, to) = self.checker.alias(source).zip(self.checker.alias(target))?;
        if from.symbol != to.symbol || from.arguments.is_empty() || self.are_probes(from.symbol) {
            return None;
        }
        self.relate_instances(from.symbol, Pair::new(source, target), Pair::new(from.arguments, to.arguments), cx)
    }

    /// Whether two instances of `alias` are the types being measured, rather than the result of simplifying those.
    fn are_probes(&mut self, alias: SymbolId) -> bool {
        self.walk.subject().is_some_and(|subject| {
            let declared = self.checker.declared_type(subject);
            subject == alias || self.checker.normalized(declared, Usage::Read) == declared
        })
    }

    pub(super) fn relate_by_declaration(&mut self, source: Ty, target: Ty, cx: Context) -> Option<Ternary> {
        match (self.checker.kind(source), self.checker.kind(target)) {
            (Kind::Instance(symbol, from), Kind::Instance(other, to))
                if symbol == other && self.walk.subject() != Some(symbol) =>
            {
                self.relate_instances(symbol, Pair::new(source, target), Pair::new(from, to), cx)
            }
            _ => None,
        }
    }

    fn relate_instances(
        &mut self,
        symbol: SymbolId,
        types: Pair,
        arguments: Pair<&[Ty]>,
        cx: Context,
    ) -> Option<Ternary> {
        let Pair { source: from, target: to } = arguments;
        if self.prefers_members(symbol, from, to)
            || self.checker.measurer().has_probe(symbol, types, arguments, cx.mode)
        {
            return None;
        }
        if self.checker.measurer().repeats_failed_probe(symbol, arguments, cx.mode) {
            return Some(No);
        }
        match self.relate_arguments(symbol, from, to, cx) {
            Ok(answer) => Some(answer),
            // Only a failed comparison is traced, so the members would fail too. They are compared only if the
            // arguments gave no cause, as happens with an unmeasurable parameter.
            Err(_) if self.is_tracing() => self.has_causes().then_some(No),
            Err(measure) => self.fails_where_probes_did(types, measure, cx).then_some(No),
        }
    }

    /// A read-only library type is trusted, but its type arguments can still be unsound: a `Cell<Dog>[]` is not safe as
    /// an `Iterable<Cell<Animal>>`.
    pub(super) fn relate_library_outputs(&mut self, source: Ty, target: Ty, cx: Context) -> Ternary {
        let Kind::Instance(symbol, to @ [_, ..]) = self.checker.kind(target) else { return Yes };
        if self.checker.library_role(symbol) != Some(LibraryRole::ReadOnly) {
            return Yes;
        }
        let (parameters, declared) = (self.checker.generic(symbol).parameters, self.checker.declared_type(symbol));
        let from = self.checker.infer_between(parameters, source, declared);
        // If these arguments fail even for the compiler, it did not rely on them, so they are ignored.
        match self.untraced(|this| this.relate_arguments(symbol, &from, to, cx.as_compiler())) {
            Ok(Yes | Maybe) => self.relate_arguments(symbol, &from, to, cx).unwrap_or(No),
            _ => Yes,
        }
    }

    /// Whether the two fail at the property where the probes failed. They usually do, which saves comparing the rest.
    fn fails_where_probes_did(&mut self, types: Pair, measure: Measure, cx: Context) -> bool {
        // The order of members affects what counts as deeply nested, so we must keep the compiler's order. The
        // exception is the fixed-point iteration over a cycle, which the compiler does not have.
        let is_in_round = measure.marks.contains(Marks::PROVISIONAL) && !cx.closes(Mode::IDENTICAL);
        // A skipped member might have been the first to mark the parameter being measured as unreliable.
        let may_lose_mark = self.checker.is(types.source, Flags::HAS_MARKER)
            && !self.checker.relation.marks.contains(Marks::UNRELIABLE);
        let has_own_members = |ty| matches!(self.checker.kind(ty), Kind::Instance(..) | Kind::Object(_));
        if !is_in_round || may_lose_mark || types.either(|ty| !has_own_members(ty)) {
            return false;
        }
        measure.failing.into_iter().flatten().any(|position| {
            let Pair { source: from, target: to } = types.map(|ty| self.checker.shape(ty));
            let pair = to.prop_at(position.into()).and_then(|wanted| Some((from.counterpart(wanted)?, wanted)));
            pair.is_some_and(|(found, wanted)| self.relate_property(found, wanted, cx) == No)
        })
    }

    /// Relates two lists of type arguments by their variances. If they fail and a variance is inexact, the members must
    /// decide: it then returns `Err` with the measure of the first argument that failed.
    pub(super) fn relate_arguments(
        &mut self,
        symbol: SymbolId,
        from: &[Ty],
        to: &[Ty],
        cx: Context,
    ) -> Result<Ternary, Measure> {
        let differing = || (0..from.len().min(to.len())).filter(|&index| from[index] != to[index]);
        let measures =
            self.checker.measures_for(symbol, cx.mode, differing().fold(0, |all, index| all | parameter_bit(index)));
        let (mut all, mut misfit) = (Yes, None);
        for index in differing() {
            // The argument after the last is the type of `this`.
            let measure = measures.get(index).copied().unwrap_or(Variance::Covariant.into());
            let answer = self.relate_argument((symbol, index), measure, from[index], to[index], cx);
            all &= if measure.marks.contains(Marks::ENTRY) { self.doubt_entry(answer, from[index]) } else { answer };
            if all == No {
                misfit.get_or_insert(measure);
                if !self.is_tracing() {
                    break;
                }
            }
        }
        let takes_anything =
            |(measure, &ty): (&Measure, &Ty)| measure.variance == Variance::Covariant && ty == Ty::VOID;
        // One unreliable parameter is enough, and the compiler may find one so whose variance depends on a cycle's entry.
        let doubts_reliability = self.checker.relation.doubts_reliability && self.checker.measurements.is_idle();
        let tries_members = || {
            measures.iter().any(|measure| measure.marks.intersects(Marks::INEXACT))
                || measures.iter().zip(to).any(takes_anything)
                || (doubts_reliability && measures.iter().any(|measure| measure.marks.contains(Marks::ENTRY)))
        };
        misfit.filter(|_| tries_members()).map_or(Ok(all), Err)
    }

    /// Adjusts the answer for an argument whose variance depends on where a cycle is entered. A failure is marked as
    /// uncertain, and so is any variance that is measured through the argument.
    fn doubt_entry(&mut self, answer: Ternary, source: Ty) -> Ternary {
        let (is_measuring, relation) = (!self.checker.measurements.is_idle(), &self.checker.relation);
        let may_pass = relation.assumes_best_order && relation.open_walks == 1 && !is_measuring;
        if answer == No && (is_measuring || !relation.assumes_worst_order) {
            self.checker.mark(Marks::ENTRY);
        } else if is_measuring {
            self.mark_if_measured(source, Marks::ENTRY);
        }
        if may_pass { Yes } else { answer }
    }

    #[inline]
    fn relate_argument(
        &mut self,
        (symbol, index): (SymbolId, usize),
        Measure { variance, marks, .. }: Measure,
        source: Ty,
        target: Ty,
        cx: Context,
    ) -> Ternary {
        self.checker.mark((marks & Marks::DOUBTS) - Marks::ENTRY);
        if variance == Variance::Independent {
            return Yes;
        }
        if cx.mode == Mode::IDENTICAL {
            return self.relate(source, target, cx.mode_only());
        }
        if marks.contains(Marks::UNMEASURABLE) {
            return self.are_identical(source, target).into();
        }
        self.mark_if_measured(source, marks & Marks::UNRELIABLE);
        let step = |direction| move |this: &mut Self| this.argument_step(symbol, index, direction);
        if variance == Variance::Bivariant {
            let backwards = self.relate(target, source, cx.mode_only());
            return backwards.or(|| self.relate_part(source, target, cx, step(Variance::Bivariant)));
        }
        let mut all = Yes;
        if !variance.allows(Variance::Contravariant) {
            require!(self, all, self.relate_part(source, target, cx, step(Variance::Contravariant)));
        }
        if !variance.allows(Variance::Covariant) {
            all &= self.relate_part(target, source, cx, step(Variance::Covariant));
        }
        all
    }
}

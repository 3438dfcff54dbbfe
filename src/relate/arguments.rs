//! Two instances of one generic type are related by their arguments, each according to its variance.

use super::*;
use crate::bind::SymbolId;
use crate::variance::{Measure, Variance, selection};

impl Checker<'_> {
    /// `None`, here and below, leaves the question to the members.
    pub(super) fn relate_by_alias(&mut self, source: Ty, target: Ty, how: How) -> Option<Answer> {
        let (from, to) = self.alias(source).zip(self.alias(target))?;
        if from.symbol != to.symbol || from.arguments.is_empty() || self.relation.walk.subject().is_some() {
            return None;
        }
        self.relate_instances(from.symbol, from.arguments, to.arguments, how)
    }

    pub(super) fn relate_by_declaration(&mut self, source: Ty, target: Ty, how: How) -> Option<Answer> {
        match (self.kind(source), self.kind(target)) {
            (Kind::Instance(symbol, from), Kind::Instance(other, to))
                if symbol == other && self.relation.walk.subject() != Some(symbol) =>
            {
                self.relate_instances(symbol, from, to, how)
            }
            _ => None,
        }
    }

    fn relate_instances(&mut self, symbol: SymbolId, from: &[Ty], to: &[Ty], how: How) -> Option<Answer> {
        if (how.closes(Mode::ONE_PASS) && self.is_being_probed(symbol, from)) || self.prefers_members(symbol, from, to)
        {
            return None;
        }
        // A comparison is traced only once it has failed, so the members would fail too.
        self.relate_arguments(symbol, from, to, how).or(self.is_tracing().then_some(No))
    }

    pub(super) fn relate_arguments(&mut self, symbol: SymbolId, from: &[Ty], to: &[Ty], how: How) -> Option<Answer> {
        let differing = from
            .iter()
            .zip(to)
            .enumerate()
            .filter(|(_, (a, b))| a != b)
            .fold(0, |all, (index, _)| all | selection(index));
        let measures = self.measures_for(symbol, how.mode, differing);

        let answer = self.relate_each_argument(symbol, measures, from, to, how);
        let tries_members = || {
            let takes_anything =
                |(measure, &ty): (&Measure, &Ty)| measure.variance == Variance::Covariant && ty == Ty::VOID;
            measures.iter().any(|measure| measure.marks.intersects(Marks::INEXACT))
                || measures.iter().zip(to).any(takes_anything)
        };
        (answer.holds() || !tries_members()).then_some(answer)
    }

    fn relate_each_argument(
        &mut self,
        symbol: SymbolId,
        measures: &[Measure],
        from: &[Ty],
        to: &[Ty],
        how: How,
    ) -> Answer {
        let mut all = Yes;
        for (index, (&source, &target)) in
            from.iter().zip(to).enumerate().filter(|(_, (source, target))| source != target)
        {
            // The argument after the last is the type of `this`.
            let Measure { variance, marks } = measures.get(index).copied().unwrap_or(Variance::Covariant.into());
            self.mark(marks & Marks::DOUBTS);
            if variance == Variance::Independent {
                continue;
            }
            if how.mode == Mode::IDENTICAL {
                require!(self, all, self.relate(source, target, how.whole()));
                continue;
            }
            if marks.contains(Marks::UNMEASURABLE) {
                require!(self, all, self.is_identical(source, target).into());
                continue;
            }
            self.mark_if_measured(source, marks & Marks::UNRELIABLE);
            let step = |direction| move |this: &mut Self| this.argument_step(symbol, index, direction);
            if variance == Variance::Bivariant {
                let either = self
                    .relate(target, source, how.whole())
                    .or(|| self.relate_part(source, target, how, step(Variance::Bivariant)));
                require!(self, all, either);
            }
            if !variance.allows(Variance::Contravariant) {
                require!(self, all, self.relate_part(source, target, how, step(Variance::Contravariant)));
            }
            if !variance.allows(Variance::Covariant) {
                require!(self, all, self.relate_part(target, source, how, step(Variance::Covariant)));
            }
        }
        all
    }
}

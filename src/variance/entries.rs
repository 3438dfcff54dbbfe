//! Finds out whether it matters at which type the compiler enters a cycle, and chooses the answer to report.
//!
//! A compiler enters a cycle at the type that it needs first, which depends on all the code that it has checked before.
//! So a few entries are tried, and a parameter on which they disagree is marked with [`Marks::ENTRY`].

use rustc_hash::FxHashSet;

use super::cycles::State;
use super::single_pass::{OnLoop, Pass};
use super::{Measure, Measurer, is_looser};
use crate::bind::SymbolId;
use crate::relate::{Marks, Mode};
use crate::types::{Flags, Ty};

/// In a cycle of up to this many types, each is tried as the entry. In a larger one, where a pass costs much, only the
/// last declaration is tried besides the usual entry.
const SMALL_CYCLE: usize = 4;

/// What one pass has found.
struct PassResult<'a> {
    first: SymbolId,
    /// The measures of each type of the cycle, in source order.
    measures: Vec<&'a [Measure]>,
    probes: FxHashSet<Ty>,
    /// Whether TypeScript 7 would not have restarted this pass, and so agrees with earlier compilers.
    is_common: bool,
}

impl<'a> Measurer<'_, 'a> {
    /// Replaces the measures of all the types of a cycle with those of the compiler's pass.
    pub(super) fn measure_in_one_pass(&mut self, cycle: &[SymbolId], mode: Mode, rests_on_guesses: bool) {
        let order = self.in_source_order(cycle);
        if mode != Mode::COMPILER {
            self.run_pass(order[0], &order, mode, OnLoop::Continue);
            return;
        }
        let usual = self.usual_entry(&order);
        let chosen = match rests_on_guesses && order.len() > 1 {
            true => self.try_entries(usual, &order),
            false => self.enter_at(usual, &order),
        };
        if self.count_too_loose(&order, &chosen) > 0 {
            self.checker.measurements.loose_probes.extend(chosen.probes);
        }
        for (&member, measures) in order.iter().zip(chosen.measures) {
            self.checker.measurements.states.set((member, mode), State::Settled(measures));
            self.checker.measurements.note_entry(member, chosen.first);
        }
    }

    /// The usual entry is the earliest declaration, where TypeScript 7 restarts. Earlier compilers seldom start at a
    /// conditional type, which resolves once its arguments are known, so for them a class or interface is preferred.
    fn usual_entry(&mut self, order: &[SymbolId]) -> SymbolId {
        let earliest = self.checker.declared_type(order[0]);
        let is_unlikely =
            self.checker.settings.release.is_before(7, 0) && self.checker.is(earliest, Flags::CONDITIONAL);
        let mut classes = order.iter().copied().filter(|&member| is_unlikely && !self.checker.generic(member).is_alias);
        classes.next().unwrap_or(order[0])
    }

    fn enter_at(&mut self, first: SymbolId, order: &[SymbolId]) -> PassResult<'a> {
        let Pass { probes, would_restart, .. } = self.run_pass(first, order, Mode::COMPILER, OnLoop::Continue);
        let measures = order.iter().map(|&member| self.checker.measures(member, Mode::COMPILER)).collect();
        PassResult { first, measures, probes, is_common: !would_restart }
    }

    /// Returns the pass from the usual entry, unless another that every compiler may make is closer to the fixed point.
    fn try_entries(&mut self, usual: SymbolId, order: &[SymbolId]) -> PassResult<'a> {
        let count = if order.len() <= SMALL_CYCLE { order.len() } else { 1 };
        let others = order.iter().rev().filter(|&&member| member != usual).take(count);
        let entries = std::iter::once(&usual).chain(others);
        let enter = |&first| self.checker.leaving_no_answers(|checker| checker.measurer().enter_at(first, order));
        let mut results: Vec<PassResult> = entries.map(enter).collect();
        let is_whole =
            |it: &PassResult| it.measures.iter().copied().flatten().all(|it| !it.marks.contains(Marks::LIMIT));
        let candidates = (0..results.len()).filter(|&at| at == 0 || (results[at].is_common && is_whole(&results[at])));
        let best = candidates.min_by_key(|&at| self.count_too_loose(order, &results[at])).unwrap_or(0);
        let mut chosen = results.swap_remove(best);
        for (member, measures) in chosen.measures.iter_mut().enumerate() {
            *measures = self.with_disagreements(measures, results.iter().map(|it| it.measures[member]));
        }
        chosen
    }

    /// Copies `measures`, and marks each parameter for which one of the `others` has a different variance.
    fn with_disagreements(&self, measures: &[Measure], others: impl Iterator<Item = &'a [Measure]>) -> &'a [Measure] {
        let marked = self.checker.arena.alloc_slice_copy(measures);
        for (index, other) in others.flat_map(|other| other.iter().enumerate()) {
            if marked[index].variance != other.variance {
                marked[index].marks |= Marks::ENTRY;
            }
        }
        marked
    }

    /// Tries more entries into the cycle of a type, and marks where they disagree. Use it only on a checker that
    /// answers a single question, because types that were already measured through this one keep their old marks.
    pub fn try_more_entries(&mut self, symbol: SymbolId) {
        let (passes, reported) = (self.single_passes(symbol), self.checker.measures(symbol, Mode::COMPILER));
        let marked = self.with_disagreements(reported, passes.iter().map(|pass| pass.measures));
        self.checker.measurements.states.set((symbol, Mode::COMPILER), State::Settled(marked));
    }

    /// Counts the types of the cycle for which a pass is looser than the fixed point.
    fn count_too_loose(&self, order: &[SymbolId], result: &PassResult) -> usize {
        let is_loose = |(member, once): &(&SymbolId, &&[Measure])| {
            self.checker.measurements.tightened(**member).is_some_and(|again| is_looser(once, again))
        };
        order.iter().zip(&result.measures).filter(is_loose).count()
    }

    /// Whether a compiler may find a looser variance than the reported one, by entering the type's cycle elsewhere.
    /// This tries more entries than a measurement does.
    pub fn is_looser_by_some_entry(&mut self, symbol: SymbolId) -> bool {
        let reported = self.checker.measures(symbol, Mode::COMPILER);
        self.single_passes(symbol).iter().any(|pass| is_looser(pass.measures, reported))
    }

    /// Like `is_looser_by_some_entry`, but also covers measuring the type before a cycle that it refers to.
    pub fn is_order_dependent(&mut self, symbol: SymbolId) -> bool {
        self.is_looser_by_some_entry(symbol) || self.is_looser_if_measured_first(symbol)
    }
}

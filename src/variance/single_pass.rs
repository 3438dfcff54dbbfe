//! How the compiler measures a cycle: it visits each type once, and assumes that one still being measured fits.
//!
//! The answer depends on where the cycle is entered. TypeScript 6 enters wherever it first meets the cycle. So does
//! TypeScript 7, but it restarts from the earliest declaration of each loop that it finds. We report the pass that
//! [`super::entries`] chooses, and try more entries for the rules that must allow for any compiler.

use rustc_hash::{FxHashMap, FxHashSet};

use super::cycles::{Key, State};
use super::{Measure, Measurer, Probe, Variance, is_looser};
use crate::bind::SymbolId;
use crate::relate::{Marks, Mode, Pair};
use crate::types::{Checker, Flags, SourceOrder, Ty};

/// How many types of a cycle are tried as the first, to see whether that matters.
pub const MOST_ENTRIES: usize = 12;
/// How many types all those passes may measure together, so that a huge cycle gets fewer of them.
const MOST_TYPES_IN_PASSES: usize = 6_000;

/// What the compiler answers for one type of a cycle, when it meets `first` before the others.
#[derive(Copy, Clone)]
pub struct SinglePass<'a> {
    pub first: SymbolId,
    pub measures: &'a [Measure],
}

/// What a pass does when a type turns out to need itself.
#[derive(Copy, Clone, Default, PartialEq, Eq)]
pub(super) enum OnLoop {
    #[default]
    Continue,
    /// Restarts at the loop's earliest declaration, as TypeScript 7 does. This matters if a cycle has several loops.
    Restart,
}

/// One pass over one cycle.
#[derive(Default)]
pub(super) struct Pass {
    mode: Mode,
    on_loop: OnLoop,
    /// Whether the pass has entered a loop at a type other than the loop's earliest declaration.
    pub would_restart: bool,
    /// The position of each type of the cycle in the order of the source.
    ranks: FxHashMap<SymbolId, usize>,
    /// The types that are being measured. Each is needed by the one before it.
    stack: Vec<SymbolId>,
    /// The types that were needed for their own measurement. They are taken to fit until that ends.
    assumed: FxHashSet<SymbolId>,
    /// The instances with markers that have been made for probes.
    pub probes: FxHashSet<Ty>,
    /// The probes that have failed, keyed by the type, the position of the parameter and the markers.
    failures: FxHashMap<(SymbolId, usize, Pair), Marks>,
}

impl<'a> Measurer<'_, 'a> {
    pub(super) fn in_source_order(&self, cycle: &[SymbolId]) -> Vec<SymbolId> {
        let mut order = cycle.to_vec();
        order.sort_by_key(|&member| SourceOrder::of(&self.checker.binder, member));
        order
    }

    /// The compiler's answers for several entries into the type's cycle. The last is the reported one.
    pub fn single_passes(&mut self, symbol: SymbolId) -> Vec<SinglePass<'a>> {
        let cycle = self.cycle_of(symbol);
        if !cycle.is_empty() && !self.checker.measurements.single_passes.contains_key(&symbol) {
            let order = self.in_source_order(cycle);
            let reported: Vec<_> = order.iter().map(|&member| self.checker.measures(member, Mode::COMPILER)).collect();
            // A type that needs only itself has just one way in.
            if cycle.len() > 1 {
                let entries = MOST_ENTRIES.min(MOST_TYPES_IN_PASSES / cycle.len());
                for &first in cycle.iter().step_by(cycle.len().div_ceil(entries.max(1))).take(entries) {
                    self.try_pass(first, &order, OnLoop::Continue);
                }
                self.try_pass(order[0], &order, OnLoop::Restart);
            }
            for (&member, measures) in order.iter().zip(reported) {
                self.checker.measurements.states.set((member, Mode::COMPILER), State::Settled(measures));
            }
            self.record_pass(self.checker.measurements.entry(symbol), &order);
        }
        self.checker.measurements.single_passes.get(&symbol).cloned().unwrap_or_default()
    }

    /// Runs a pass in another order, and records its answers. The caller must put the reported measures back.
    fn try_pass(&mut self, first: SymbolId, order: &[SymbolId], on_loop: OnLoop) {
        self.checker.without_memory(|checker| checker.measurer().run_pass(first, order, Mode::COMPILER, on_loop));
        self.record_pass(first, order);
    }

    fn record_pass(&mut self, first: SymbolId, order: &[SymbolId]) {
        for &member in order {
            let pass = SinglePass { first, measures: self.checker.measures(member, Mode::COMPILER) };
            self.checker.measurements.single_passes.entry(member).or_default().push(pass);
        }
    }

    /// Measures `first`, and then the remaining types. `order` lists the cycle in source order.
    pub(super) fn run_pass(&mut self, first: SymbolId, order: &[SymbolId], mode: Mode, on_loop: OnLoop) -> Pass {
        let ranks = order.iter().copied().zip(0..).collect();
        self.checker.measurements.passes.push(Pass { mode, on_loop, ranks, ..Pass::default() });
        order.iter().for_each(|&member| self.checker.measurements.states.set((member, mode), State::InPass));
        [first].iter().chain(order).for_each(|&member| _ = self.checker.measures(member, mode));
        self.checker.measurements.passes.pop().expect("it was pushed above")
    }

    fn pass_of(&mut self, (symbol, mode): Key) -> &mut Pass {
        let mut passes = self.checker.measurements.passes.iter_mut();
        passes.rfind(|pass| pass.mode == mode && pass.ranks.contains_key(&symbol)).expect("the type is in a pass")
    }

    fn answer_of_pass(&self, key: Key) -> Option<&'a [Measure]> {
        self.checker.measurements.states.settled(key)
    }

    /// The measures of a type that has no answer yet in the pass over its cycle.
    pub(super) fn measures_in_pass(&mut self, key @ (symbol, _): Key) -> &'a [Measure] {
        let pass = self.pass_of(key);
        if !pass.assumed.contains(&symbol) {
            match pass.stack.iter().rposition(|&it| it == symbol) {
                Some(start) => self.close_loop(key, start),
                None => self.measure_once(key),
            }
        }
        self.answer_of_pass(key).unwrap_or_else(|| {
            self.checker.mark(Marks::PROVISIONAL);
            // Any arguments fit, and so does the type of `this`.
            let count = self.checker.generic(symbol).parameters.len() + 1;
            self.checker.arena.alloc_slice_fill_copy(count, Variance::Independent.into())
        })
    }

    /// Handles a loop back to the type at `start` on the stack. Each restart is at an earlier declaration, so they end.
    fn close_loop(&mut self, key @ (symbol, mode): Key, start: usize) {
        let pass = self.pass_of(key);
        let earliest = pass.stack[start..].iter().copied().min_by_key(|member| pass.ranks[member]).unwrap_or(symbol);
        pass.would_restart |= earliest != symbol;
        if pass.on_loop == OnLoop::Restart && earliest != symbol {
            let interrupted = std::mem::take(&mut pass.stack);
            if self.answer_of_pass((earliest, mode)).is_none() && !self.pass_of(key).assumed.contains(&earliest) {
                self.measure_once((earliest, mode));
            }
            self.pass_of(key).stack = interrupted;
        }
        self.pass_of(key).assumed.insert(symbol);
    }

    fn measure_once(&mut self, key @ (symbol, mode): Key) {
        self.pass_of(key).stack.push(symbol);
        let start = self.starting_measures(symbol, mode);
        let found = self.checker.arena.alloc_slice_copy(start);
        for (index, measure) in found.iter_mut().enumerate() {
            // A restart may have measured this type in the meantime.
            if measure.marks.contains(Marks::PROVISIONAL) && self.answer_of_pass(key).is_none() {
                let probes = self.checker.subtask_of(symbol, |checker| {
                    [Ty::SUPER, Ty::SUB].map(|marker| checker.instance_with(symbol, index, marker))
                });
                self.pass_of(key).probes.extend(probes);
                let run = |checker: &mut Checker| checker.measurer().measure_structure(symbol, index, mode, *measure);
                *measure = self.checker.with_own_assumptions(run).settled();
            }
        }
        if self.answer_of_pass(key).is_none() {
            self.checker.measurements.states.set(key, State::Settled(found));
        }
        self.pass_of(key).stack.pop();
    }

    /// Whether one of two instances of `symbol` was made for a probe. The compiler compares those by their members,
    /// even after their variance is known. That makes a difference only in a cycle.
    pub fn has_probe(&mut self, symbol: SymbolId, types: Pair, arguments: Pair<&[Ty]>, mode: Mode) -> bool {
        if !types.either(|ty| self.checker.is(ty, Flags::HAS_MARKER)) {
            return false;
        }
        let is_among = |probes: &FxHashSet<Ty>| types.either(|ty| probes.contains(&ty));
        if let Some(pass) = self.checker.measurements.passes.last().filter(|pass| pass.ranks.contains_key(&symbol)) {
            let has_probe = pass.mode == mode - Mode::IDENTICAL && is_among(&pass.probes);
            // The result holds only within this pass.
            self.checker.mark(if has_probe { Marks::PROVISIONAL } else { Marks::empty() });
            return has_probe;
        }
        // The type is measured first, so that it does not matter whether something else has needed it before.
        if mode != Mode::COMPILER {
            return false;
        }
        let reported = self.checker.measures_for(symbol, mode, 0);
        if !is_among(&self.checker.measurements.loose_probes) {
            return false;
        }
        // A compiler that meets these two before measuring their cycle uses the variance, and may accept them.
        let tightened = self.checker.measurements.tightened(symbol).unwrap_or(reported);
        let markers = arguments.source.iter().zip(arguments.target).map(|(&from, &to)| Pair::new(from, to));
        let is_open = markers.zip(reported.iter().zip(tightened)).any(|(markers, (once, again))| {
            let probe = [Probe::Widen, Probe::Narrow, Probe::Replace].into_iter().find(|it| it.markers() == markers);
            probe.is_some_and(|it| once.variance.allows(it.direction()) && !again.variance.allows(it.direction()))
        });
        self.checker.mark(if is_open { Marks::ENTRY } else { Marks::empty() });
        true
    }

    /// Whether the compiler may find a looser variance by measuring the type before a cycle that it refers to. It has
    /// then made no probe instances for that cycle, and so uses its variances.
    pub(super) fn is_looser_if_measured_first(&mut self, symbol: SymbolId) -> bool {
        let (reported, parameters) =
            (self.checker.measures(symbol, Mode::COMPILER), self.checker.generic(symbol).parameters);
        !self.checker.measurements.loose_probes.is_empty()
            && (0..reported.len()).any(|index| {
                self.checker.annotation(parameters[index]).is_none() && {
                    let first = self.measure_structure(symbol, index, Mode::ANNOTATION, Variance::Independent.into());
                    is_looser(&[first], &reported[index..])
                }
            })
    }

    pub(super) fn note_failed_probe(&mut self, symbol: SymbolId, index: usize, probe: Probe, mode: Mode, marks: Marks) {
        if let Some(pass) = self.checker.measurements.passes.last_mut().filter(|pass| pass.mode == mode)
            && pass.stack.last() == Some(&symbol)
        {
            pass.failures.insert((symbol, index, probe.markers()), marks);
        }
    }

    /// Whether comparing two instances of a class or interface repeats a probe that has failed in the present pass. The
    /// compiler remembers that, and does not tell apart type parameters that have no constraint.
    pub fn repeats_failed_probe(&mut self, symbol: SymbolId, arguments: Pair<&[Ty]>, mode: Mode) -> bool {
        let Pair { source: from, target: to } = arguments;
        let Some(pass) = self.checker.measurements.passes.last().filter(|pass| pass.mode == mode) else { return false };
        let mut differing = (0..from.len().min(to.len())).filter(|&index| from[index] != to[index]);
        let (Some(probed), None) = (differing.next(), differing.next()) else { return false };
        let Some(&marks) = pass.failures.get(&(symbol, probed, Pair::new(from[probed], to[probed]))) else {
            return false;
        };
        let generic = self.checker.generic(symbol);
        let repeats = !generic.is_alias
            && self.answer_of_pass((symbol, mode)).is_none()
            && from.len() == generic.parameters.len()
            && (0..from.len()).filter(|&index| index != probed).all(|index| {
                let pair = [from[index], generic.parameters[index]];
                let mut is_free = |ty| {
                    self.checker.is(ty, Flags::PARAM)
                        && !self.checker.is(ty, Flags::HAS_MARKER)
                        && !self.checker.is_constrained(ty)
                };
                !from[..index].contains(&pair[0]) && (pair[0] == pair[1] || pair.into_iter().all(&mut is_free))
            });
        if repeats {
            self.checker.mark(marks | Marks::PROVISIONAL);
        }
        repeats
    }
}

//! Measures each type on demand, and finds a fixed point for types whose variances depend on each other.
//!
//! While a type is being measured it is "open", and has a guess for its variance, which starts at "independent". When a
//! guess changes, the types that used it are measured again. A guess only ever loses directions and gains marks, of
//! which there are few, so this ends. New guesses take effect together at the end of a round, so it does not matter
//! which type of a cycle is met first. Cycles are found as in Tarjan's algorithm, and their types are closed together.
//!
//! That gives the true variances, which a mode with [`Mode::CYCLES`] uses. In other modes, the rounds only find the
//! types of the cycle, which are then measured again in the compiler's [single pass](super::single_pass).

use rustc_hash::{FxHashMap, FxHashSet};

use super::other_options::OtherChecker;
use super::single_pass::{Pass, SinglePass};
use super::{Measure, Measurer, is_looser};
use crate::bind::SymbolId;
use crate::relate::{Marks, Mode};
use crate::types::{Checker, SourceOrder, Ty};

pub(super) type Key = (SymbolId, Mode);

#[derive(Copy, Clone)]
pub(super) enum State<'a> {
    /// The type is being measured. This is its position in `open`.
    Open(usize),
    /// The single pass over the type's cycle is in progress, and has not yet measured it.
    InPass,
    Settled(&'a [Measure]),
}

/// The state of each type in each mode.
#[derive(Default)]
pub(super) struct States<'a>(FxHashMap<Key, State<'a>>);

impl<'a> States<'a> {
    pub fn get(&self, key: Key) -> Option<State<'a>> {
        self.0.get(&key).copied()
    }

    pub fn settled(&self, key: Key) -> Option<&'a [Measure]> {
        if let State::Settled(measures) = self.get(key)? { Some(measures) } else { None }
    }

    pub fn set(&mut self, key: Key, state: State<'a>) {
        self.0.insert(key, state);
    }
}

/// A bit set of the type parameters of a type, by position. The last bit also stands for all later parameters.
pub type ParameterSet = u64;

pub fn parameter_bit(index: usize) -> ParameterSet {
    1 << index.min(ParameterSet::BITS as usize - 1)
}

/// A parameter of an open type.
#[derive(Copy, Clone, PartialEq, Eq)]
struct OpenParameter {
    position: usize,
    index: usize,
}

/// A parameter whose measurement has read the guesses for some parameters of another open type.
struct Dependent {
    parameter: OpenParameter,
    read: ParameterSet,
}

/// A type that is being measured, or waits for the rest of its cycle.
struct OpenType<'a> {
    key: Key,
    guess: &'a [Measure],
    /// The guess for the next round.
    next_guess: &'a [Measure],
    /// The earliest open type that this one depends on, directly or not. It is Tarjan's low-link.
    earliest: usize,
    dependents: Vec<Dependent>,
    /// The parameters to measure again.
    stale: ParameterSet,
    /// The result of the first measurement, before anything was known of the other open types.
    first_answer: Option<&'a [Measure]>,
}

/// What is kept of a type that is in a cycle.
struct CycleMember<'a> {
    /// All the types of the cycle, sorted by name.
    cycle: &'a [SymbolId],
    tightened: &'a [Measure],
    /// The type at which the reported pass has entered the cycle.
    entry: SymbolId,
}

/// The variances that a checker has found, and the state of those that it is finding.
#[derive(Default)]
pub struct Measurements<'a> {
    pub(super) states: States<'a>,
    open: Vec<OpenType<'a>>,
    /// The type parameter that is being measured.
    active: Option<OpenParameter>,
    /// The open types that have been measured in this round.
    measured: Vec<usize>,
    cycles: FxHashMap<SymbolId, CycleMember<'a>>,
    /// The passes in progress, as a stack: one may need a type of another cycle, which starts a nested pass.
    pub(super) passes: Vec<Pass>,
    /// The instances with marker types that were made for cycles whose single pass gives too loose a variance.
    pub(super) loose_probes: FxHashSet<Ty>,
    pub(super) single_passes: FxHashMap<SymbolId, Vec<SinglePass<'a>>>,
    /// Whether some variance has been found that may depend on where its cycle is entered.
    pub has_open_order: bool,
    /// Checkers with other compiler options, which are made on first use.
    pub(super) other_checkers: Vec<OtherChecker>,
}

impl<'a> Measurements<'a> {
    /// Whether no type is being measured.
    pub fn is_idle(&self) -> bool {
        self.open.is_empty() && self.passes.is_empty()
    }

    pub(super) fn settled(&self, mode: Mode) -> impl Iterator<Item = (SymbolId, &'a [Measure])> {
        let keys = self.states.0.keys().filter(move |key| key.1 == mode);
        keys.filter_map(|&key| Some((key.0, self.states.settled(key)?)))
    }

    /// The fixed-point variances of a type in a cycle, before the compiler's single pass replaced them.
    pub(super) fn tightened(&self, symbol: SymbolId) -> Option<&'a [Measure]> {
        self.cycles.get(&symbol).map(|member| member.tightened)
    }

    pub(super) fn entry(&self, symbol: SymbolId) -> SymbolId {
        self.cycles.get(&symbol).map_or(symbol, |member| member.entry)
    }

    pub(super) fn note_entry(&mut self, symbol: SymbolId, entry: SymbolId) {
        self.cycles.entry(symbol).and_modify(|member| member.entry = entry);
    }

    /// Applies the new guesses of the types measured from `first` on, and returns the types to measure again.
    fn end_round(&mut self, first: usize) -> Vec<usize> {
        let (open, mut stale) = (&mut self.open, Vec::new());
        for position in self.measured.drain(first..) {
            let OpenType { guess, next_guess, .. } = open[position];
            open[position].guess = next_guess;
            let changed = (0..guess.len())
                .filter(|&index| guess[index] != next_guess[index])
                .fold(0, |all, index| all | parameter_bit(index));
            let outdated: Vec<OpenParameter> =
                open[position].dependents.iter().filter(|it| it.read & changed != 0).map(|it| it.parameter).collect();
            for OpenParameter { position, index } in outdated {
                stale.extend((open[position].stale == 0).then_some(position));
                open[position].stale |= parameter_bit(index);
            }
        }
        stale
    }
}

impl<'a> Checker<'a> {
    /// The variance of each type parameter of a class, interface or alias.
    pub fn measures(&mut self, symbol: SymbolId, mode: Mode) -> &'a [Measure] {
        self.measures_for(symbol, mode, ParameterSet::MAX)
    }

    /// Like `measures`, for a caller that depends only on the parameters in `read`.
    pub fn measures_for(&mut self, symbol: SymbolId, mode: Mode, read: ParameterSet) -> &'a [Measure] {
        let key = (symbol, mode & (Mode::SOUND | Mode::LENIENT));
        let state = self.measurements.states.get(key).unwrap_or_else(|| self.measurer().start_measuring(key));
        let position = match state {
            State::Settled(measures) => return measures,
            State::InPass => return self.measurer().measures_in_pass(key),
            State::Open(position) => position,
        };
        self.mark(Marks::PROVISIONAL);
        let Measurements { open, active, .. } = &mut self.measurements;
        if let Some(parameter) = *active {
            open[parameter.position].earliest = open[parameter.position].earliest.min(open[position].earliest);
            match open[position].dependents.last_mut() {
                Some(last) if last.parameter == parameter => last.read |= read,
                _ => open[position].dependents.push(Dependent { parameter, read }),
            }
        }
        open[position].guess
    }
}

impl<'a> Measurer<'_, 'a> {
    /// The types of the cycle that `symbol` is in, sorted by name. The list is empty if it is in no cycle.
    pub fn cycle_of(&mut self, symbol: SymbolId) -> &'a [SymbolId] {
        self.checker.measures(symbol, Mode::COMPILER);
        self.checker.measurements.cycles.get(&symbol).map_or(&[], |member| member.cycle)
    }

    fn start_measuring(&mut self, key: Key) -> State<'a> {
        let (position, guess) = (self.checker.measurements.open.len(), self.starting_measures(key.0, key.1));
        self.checker.measurements.states.set(key, State::Open(position));
        self.checker.measurements.open.push(OpenType {
            key,
            guess,
            next_guess: guess,
            earliest: position,
            dependents: Vec::new(),
            stale: ParameterSet::MAX,
            first_answer: None,
        });
        // The entries of `measured` before this index belong to an outer cycle.
        let first = self.checker.measurements.measured.len();
        self.measure_again(position);
        while self.checker.measurements.open[position].earliest == position {
            let stale = self.checker.measurements.end_round(first);
            if stale.is_empty() {
                self.settle(position);
                break;
            }
            for next in stale {
                self.measure_again(next);
                let open = &mut self.checker.measurements.open;
                open[position].earliest = open[position].earliest.min(open[next].earliest);
            }
        }
        self.checker.measurements.states.get(key).expect("it is open or settled")
    }

    fn measure_again(&mut self, position: usize) {
        let OpenType { key: (symbol, mode), guess, .. } = self.checker.measurements.open[position];
        let (outer, stale) =
            (self.checker.measurements.active, std::mem::take(&mut self.checker.measurements.open[position].stale));
        let found = self.checker.arena.alloc_slice_copy(guess);
        for (index, measure) in found.iter_mut().enumerate() {
            if measure.marks.contains(Marks::PROVISIONAL) && stale & parameter_bit(index) != 0 {
                self.checker.measurements.active = Some(OpenParameter { position, index });
                *measure = self.checker.with_own_assumptions(|checker| {
                    checker.measurer().measure_structure(symbol, index, mode, *measure)
                });
            }
        }
        let found = &*found;
        (self.checker.measurements.active, self.checker.measurements.open[position].next_guess) = (outer, found);
        self.checker.measurements.open[position].first_answer.get_or_insert(found);
        self.checker.measurements.measured.push(position);
    }

    /// Closes the type at `position`, and all that were opened after it.
    fn settle(&mut self, position: usize) {
        let Measurements { states, open, cycles, .. } = &mut self.checker.measurements;
        let mode = open[position].key.1;
        let mut members = Vec::new();
        if !open[position].dependents.is_empty() && !mode.contains(Mode::CYCLES) {
            members.extend(open[position..].iter().filter(|it| it.key.1 == mode).map(|it| it.key.0));
            members.sort_by_key(|&member| {
                (self.checker.binder.symbol(member).name.text(), SourceOrder::of(&self.checker.binder, member))
            });
        }
        let cycle = &*self.checker.arena.alloc_slice_copy(&members);
        // If no variance got stricter after its first measurement, it does not matter where the cycle is entered.
        let rests_on_guesses =
            open[position..].iter().any(|it| it.first_answer.is_some_and(|first| is_looser(first, it.guess)));
        for OpenType { key, guess, .. } in open.drain(position..) {
            let tightened = &*self.checker.arena.alloc_slice_fill_iter(guess.iter().map(|measure| measure.settled()));
            states.set(key, State::Settled(tightened));
            if key.1 == Mode::COMPILER && !cycle.is_empty() {
                cycles.insert(key.0, CycleMember { cycle, tightened, entry: key.0 });
            }
        }
        if !cycle.is_empty() {
            self.checker.measurements.has_open_order |= rests_on_guesses;
            self.measure_in_one_pass(cycle, mode, rests_on_guesses);
        }
    }
}

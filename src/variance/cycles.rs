//! Measures each type on demand, and settles the types that need each other's variance.
//!
//! A type under measurement answers with its present guess, which starts at "independent". Whoever read a guess is
//! measured again when it changes. A guess only ever loses directions and gains marks, of which there are few, so this
//! ends. Cycles are found as in Tarjan's algorithm: the types stay open until the first of them has nothing left to do.

use rustc_hash::FxHashMap;

use super::*;

type Key = (SymbolId, Mode);

#[derive(Copy, Clone)]
enum State<'a> {
    /// With its position in `open`.
    Open(usize),
    Settled(&'a [Measure]),
}

struct Open<'a> {
    key: Key,
    /// A parameter is marked as provisional for as long as its last measurement read a guess.
    guess: &'a [Measure],
    /// The earliest open type that it needs, itself or through others.
    earliest: usize,
    readers: Vec<usize>,
    is_stale: bool,
}

/// What the compiler answers for one type of a cycle, when it meets `first` before the others.
#[derive(Copy, Clone)]
pub struct SinglePass<'a> {
    pub first: SymbolId,
    pub measures: &'a [Measure],
}

/// How many types of a cycle are tried as the first.
const MOST_ENTRIES: usize = 12;

#[derive(Default)]
pub struct Measurements<'a> {
    states: FxHashMap<Key, State<'a>>,
    open: Vec<Open<'a>>,
    /// The position of the type whose probes are running.
    active: Option<usize>,
    /// The open types to measure again.
    stale: Vec<usize>,
    /// For each type in a cycle, all that are in it.
    cycles: FxHashMap<SymbolId, &'a [SymbolId]>,
    /// The cycle that is being measured in one pass, sorted. Types outside it count as settled.
    in_one_pass: Vec<SymbolId>,
    single_passes: FxHashMap<SymbolId, Vec<SinglePass<'a>>>,
}

impl<'a> Checker<'a> {
    /// One for each type parameter of a class, interface or alias.
    pub fn measures(&mut self, symbol: SymbolId, mode: Mode) -> &'a [Measure] {
        let is_outside = mode == Mode::ONE_PASS && self.measurements.in_one_pass.binary_search(&symbol).is_err();
        let key = (symbol, if is_outside { Mode::COMPILER } else { mode - Mode::ANY - Mode::IDENTICAL });
        let state = self.measurements.states.get(&key).copied().unwrap_or_else(|| self.start_measuring(key));
        let position = match state {
            State::Settled(measures) => return measures,
            State::Open(position) => position,
        };
        self.mark(Marks::PROVISIONAL);
        let Measurements { open, active, .. } = &mut self.measurements;
        if let Some(reader) = *active {
            open[reader].earliest = open[reader].earliest.min(open[position].earliest);
            if open[position].readers.last() != Some(&reader) {
                open[position].readers.push(reader);
            }
        }
        open[position].guess
    }

    pub(super) fn is_being_measured(&self, symbol: SymbolId, mode: Mode) -> bool {
        matches!(self.measurements.states.get(&(symbol, mode)), Some(State::Open(_)))
    }

    /// The types with which this one's variance had to be settled, itself among them, by name. Empty outside a cycle.
    pub fn cycle_of(&mut self, symbol: SymbolId) -> &'a [SymbolId] {
        self.measures(symbol, Mode::COMPILER);
        self.measurements.cycles.get(&symbol).copied().unwrap_or_default()
    }

    /// For some of the ways into the cycle that the type is in.
    pub fn single_passes(&mut self, symbol: SymbolId) -> Vec<SinglePass<'a>> {
        let cycle = self.cycle_of(symbol);
        if !self.measurements.single_passes.contains_key(&symbol) {
            self.measurements.in_one_pass = cycle.to_vec();
            self.measurements.in_one_pass.sort_unstable();
            for &first in cycle.iter().step_by(cycle.len().div_ceil(MOST_ENTRIES).max(1)) {
                self.without_memory(|this| {
                    this.measures(first, Mode::ONE_PASS);
                    for &member in cycle {
                        let measures = this.measures(member, Mode::ONE_PASS);
                        this.measurements.single_passes.entry(member).or_default().push(SinglePass { first, measures });
                    }
                });
                cycle.iter().for_each(|&member| _ = self.measurements.states.remove(&(member, Mode::ONE_PASS)));
            }
        }
        self.measurements.single_passes.get(&symbol).cloned().unwrap_or_default()
    }

    fn start_measuring(&mut self, key: Key) -> State<'a> {
        let (position, guess) = (self.measurements.open.len(), self.starting_measures(key.0, key.1));
        self.measurements.states.insert(key, State::Open(position));
        self.measurements.open.push(Open { key, guess, earliest: position, readers: Vec::new(), is_stale: false });
        self.measure_again(position);
        if key.1 == Mode::ONE_PASS {
            self.settle(position);
        }
        while self.measurements.open.get(position).is_some_and(|open| open.earliest == position) {
            let Measurements { open, stale, .. } = &mut self.measurements;
            // Those of an outer cycle were listed before this type was met, so they lie below ours.
            let Some(next) = stale.pop_if(|next| *next >= position) else {
                self.settle(position);
                break;
            };
            open[next].is_stale = false;
            self.measure_again(next);
            let open = &mut self.measurements.open;
            open[position].earliest = open[position].earliest.min(open[next].earliest);
        }
        self.measurements.states[&key]
    }

    fn measure_again(&mut self, position: usize) {
        let Open { key: (symbol, mode), guess, .. } = self.measurements.open[position];
        let outer = self.measurements.active.replace(position);
        let found: &[Measure] = self.with_own_assumptions(|this| {
            this.arena.alloc_slice_fill_iter(guess.iter().enumerate().map(|(index, &old)| {
                if !old.marks.contains(Marks::PROVISIONAL) {
                    return old;
                }
                let new = this.measure_structure(symbol, index, mode, old.variance);
                Measure { marks: new.marks | (old.marks - Marks::PROVISIONAL), ..new }
            }))
        });
        let Measurements { open, active, stale, .. } = &mut self.measurements;
        (*active, open[position].guess) = (outer, found);
        let differs = |(old, new): (&Measure, &Measure)| old.variance != new.variance || !old.marks.contains(new.marks);
        if mode != Mode::ONE_PASS && guess.iter().zip(found).any(differs) {
            for reader in open[position].readers.clone() {
                if !std::mem::replace(&mut open[reader].is_stale, true) {
                    stale.push(reader);
                }
            }
        }
    }

    /// Closes the type at `position`, and all that were opened after it.
    fn settle(&mut self, position: usize) {
        let Measurements { states, open, cycles, .. } = &mut self.measurements;
        if open[position].key.1 == Mode::COMPILER && !open[position].readers.is_empty() {
            let members = self.arena.alloc_slice_fill_iter(open[position..].iter().map(|it| it.key.0));
            members.sort_by_key(|&member| {
                (self.binder.symbol(member).name.text(), self.binder.symbol(member).declarations[0])
            });
            let members = &*members;
            cycles.extend(members.iter().map(|&member| (member, members)));
        }
        for Open { key, guess, .. } in open.drain(position..) {
            let settled = guess.iter().map(|measure| Measure { marks: measure.marks - Marks::PROVISIONAL, ..*measure });
            states.insert(key, State::Settled(self.arena.alloc_slice_fill_iter(settled)));
        }
    }
}

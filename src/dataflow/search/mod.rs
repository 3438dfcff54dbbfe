//! Follows a value forwards. A [`Goal`] is told of each use, and decides how far the search goes.
//!
//! A _fact_ says that an instruction or a variable holds the value, perhaps behind some keys. Within one run of a
//! routine, a worklist carries facts along until none is new. There are finitely many, since the keys are limited in
//! number.

mod calls;
mod goal;
mod variables;

use std::collections::VecDeque;

use rustc_hash::{FxHashMap, FxHashSet};

pub use goal::{Act, Goal, Loss, Sighting, Tracked};

use super::form::{Form, Index, Input, Key, Op, Pc, Variable};
use super::{Dataflow, FrameId, HopKind, Keys, Point, Trail, Weakness};
use crate::digest::digest;
use crate::syntax::Name;

/// Most runs have no more states than this, so their tables need not grow.
const USUAL_STATES: usize = 28;

/// Where a search starts: the value at `point` holds the tracked value behind `keys`.
pub struct Start<'a> {
    pub point: Point,
    pub keys: Keys<'a>,
    pub tracked: Tracked,
    pub trail: Trail,
}

#[derive(Copy, Clone, PartialEq, Eq, Hash)]
struct Fact<'a> {
    keys: Keys<'a>,
    tracked: Tracked,
}

/// What holds a fact.
#[derive(Copy, Clone, PartialEq, Eq, Hash)]
enum Holder {
    Value(Pc),
    /// A variable, from just after an instruction.
    Variable(Variable, Pc),
    /// An object that exists already, and into which the value has been stored by the instruction `after`.
    Changed {
        object: Pc,
        after: Pc,
    },
    /// A variable that another function has written to, or stored through, at a time that we do not know.
    Shared {
        variable: Variable,
        is_changed: bool,
    },
}

#[derive(Copy, Clone)]
struct State<'a> {
    holder: Holder,
    fact: Fact<'a>,
    trail: Trail,
}

/// A fact that leaves a routine: in its result, or stored into the object that came in by `input`.
#[derive(Copy, Clone)]
struct Exit<'a> {
    input: Option<Input>,
    fact: Fact<'a>,
    trail: Trail,
}

/// The work in one frame.
struct Run<'a> {
    frame: FrameId,
    form: &'a Form<'a>,
    pending: VecDeque<State<'a>>,
    /// The digest of each holder with its fact.
    seen: FxHashSet<u64>,
    exits: Vec<Exit<'a>>,
}

impl<'a> Run<'a> {
    fn point(&self, pc: Pc) -> Point {
        Point { frame: self.frame, pc }
    }

    fn add(&mut self, holder: Holder, fact: Fact<'a>, trail: Trail) {
        if self.seen.insert(digest((holder, fact))) {
            self.pending.push_back(State { holder, fact, trail });
        }
    }

    fn exit(&mut self, input: Option<Input>, fact: Fact<'a>, trail: Trail) {
        if !self.exits.iter().any(|it| it.input == input && it.fact == fact) {
            self.exits.push(Exit { input, fact, trail });
        }
    }
}

struct Search<'s, 'd, 'a> {
    flow: &'s mut Dataflow<'d, 'a>,
    goal: &'s mut dyn Goal<'a>,
    /// The frame in which the search starts. The work there is not limited to the spare allowance.
    first: Option<FrameId>,
    /// The states in frames other than those of the calls that are being followed.
    elsewhere: VecDeque<(FrameId, State<'a>)>,
    /// The same, for those that rest on an assumption. They come last, so that a certain path is found first.
    assumed: VecDeque<(FrameId, State<'a>)>,
    /// What has been seen in each frame that the search is not in by a call.
    seen: FxHashMap<FrameId, FxHashSet<u64>>,
    summaries: calls::Summaries<'a>,
}

impl<'a> Dataflow<'_, 'a> {
    pub fn search(&mut self, starts: impl IntoIterator<Item = Start<'a>>, goal: &mut dyn Goal<'a>) {
        let state = |Start { point, keys, tracked, trail }| {
            (point.frame, State { holder: Holder::Value(point.pc), fact: Fact { keys, tracked }, trail })
        };
        let elsewhere: VecDeque<_> = starts.into_iter().map(state).collect();
        let (first, (assumed, seen, summaries)) = (elsewhere.front().map(|it| it.0), Default::default());
        let mut search = Search { flow: self, goal, first, elsewhere, assumed, seen, summaries };
        while !search.is_over()
            && let Some((frame, state)) = search.elsewhere.pop_front().or_else(|| search.assumed.pop_front())
        {
            search.resume(frame, state);
        }
    }
}

impl<'a> Search<'_, '_, 'a> {
    fn is_over(&mut self) -> bool {
        self.goal.is_done() || self.flow.spend(1)
    }

    /// Goes on in a frame that the search has not entered by a call.
    fn resume(&mut self, frame: FrameId, state: State<'a>) {
        let seen = self.seen.remove(&frame).unwrap_or_default();
        let run = self.solve(frame, state, seen);
        self.seen.insert(frame, run.seen);
        run.exits.into_iter().for_each(|exit| self.leave_for_callers(frame, exit));
    }

    fn solve(&mut self, frame: FrameId, first: State<'a>, mut seen: FxHashSet<u64>) -> Run<'a> {
        let form = self.flow.form_at(Point { frame, pc: 0 });
        seen.reserve(USUAL_STATES.saturating_sub(seen.len()));
        let mut run = Run { frame, form, pending: VecDeque::with_capacity(USUAL_STATES / 2), seen, exits: Vec::new() };
        run.add(first.holder, first.fact, first.trail);
        while let Some(State { holder, fact, trail }) = run.pending.pop_front().filter(|_| !self.is_over()) {
            match holder {
                _ if !fact.keys.is_empty() && Some(frame) != self.first && self.flow.spend_spare() => {
                    self.lose(Loss::Unknown)
                }
                Holder::Value(pc) => self.in_value(&mut run, pc, fact, trail),
                Holder::Variable(variable, after) => _ = self.in_variable(&mut run, variable, after, fact, trail),
                Holder::Changed { object, after } => self.in_changed(&mut run, object, after, fact, trail),
                Holder::Shared { variable, is_changed } => self.in_shared(&mut run, variable, is_changed, fact, trail),
            }
        }
        run
    }

    /// Goes on in another frame, after the calls that are being followed have been dealt with.
    fn defer(&mut self, frame: FrameId, holder: Holder, fact: Fact<'a>, trail: Trail) {
        let is_assumed = self.flow.weakness(trail).contains(Weakness::ASSUMED);
        let queue = if is_assumed { &mut self.assumed } else { &mut self.elsewhere };
        queue.push_back((frame, State { holder, fact, trail }));
    }

    /// Tells the goal of a use of the value itself, and returns whether to follow it. One that only holds it is
    /// followed.
    fn is_followed(&mut self, point: Point, how: Act<'a>, fact: Fact<'a>, trail: Trail) -> bool {
        !fact.keys.is_empty() || self.goal.follows(self.flow, Sighting { point, how, tracked: fact.tracked, trail })
    }

    fn lose(&mut self, loss: Loss) {
        self.goal.loses(self.flow, loss);
    }

    /// The same fact behind one more key.
    fn behind(&mut self, key: Key<'a>, fact: Fact<'a>) -> Option<Fact<'a>> {
        let keys = self.flow.behind(key, fact.keys);
        keys.is_none().then(|| self.lose(Loss::Unknown));
        Some(Fact { keys: keys?, tracked: fact.tracked })
    }

    fn in_value(&mut self, run: &mut Run<'a>, value: Pc, mut fact: Fact<'a>, mut trail: Trail) {
        if fact.keys.is_empty() {
            let Some(tracked) = self.goal.arrives(self.flow, run.point(value), fact.tracked) else { return };
            fact.tracked = tracked;
            if matches!(run.form.at(value).op, Op::Read(_) | Op::Load { .. }) {
                trail = self.flow.hop(trail, HopKind::Seen(tracked), run.point(value), Weakness::empty());
            }
        }
        run.form.users(value).for_each(|user| self.use_by(run, value, user, fact, trail));
    }

    fn use_by(&mut self, run: &mut Run<'a>, value: Pc, user: Pc, fact: Fact<'a>, trail: Trail) {
        let point = run.point(user);
        match run.form.at(user).op {
            Op::Cast(_) => run.add(Holder::Value(user), fact, trail),
            Op::Either(_) => {
                let trail = self.flow.hop(trail, HopKind::Chosen, point, Weakness::KEYED);
                run.add(Holder::Value(user), fact, trail);
            }
            Op::Fallback([first, _]) => {
                let tracked = match fact.keys.is_empty() && value == first {
                    true => self.goal.when_present(self.flow, fact.tracked),
                    false => Some(fact.tracked),
                };
                tracked.into_iter().for_each(|tracked| run.add(Holder::Value(user), Fact { tracked, ..fact }, trail));
            }
            Op::Write(variable, _) => self.write(run, variable, user, fact, trail),
            Op::Return(_) => {
                let is_chosen = run.form.routine(run.form.at(user).routine).has_several_results();
                let weakness = if is_chosen { Weakness::KEYED } else { Weakness::empty() };
                let trail = self.flow.hop(trail, HopKind::Returned, point, weakness);
                run.exit(None, fact, trail);
            }
            Op::Load { object, .. } if object != value => _ = self.is_followed(point, Act::Key, fact, trail),
            Op::Load { index, .. } if !self.through_accessor(run, value, user, fact, trail) || fact.keys.is_empty() => {
                self.load(run, user, index, fact, trail)
            }
            Op::Store { object, index, value: stored } => {
                if object == value && fact.keys.is_empty() {
                    let key = self.flow.stored_key(point, index);
                    self.is_followed(point, Act::Written(key, stored), fact, trail);
                }
                if !self.through_accessor(run, value, user, fact, trail) && stored == value {
                    self.store(run, user, object, index, fact, trail);
                }
            }
            Op::Delete { index, .. } => {
                let key = self.flow.stored_key(point, index);
                self.is_followed(point, Act::Deleted(key), fact, trail);
            }
            Op::Copy { object, source, except } if source == value => self.copy(run, user, object, except, fact, trail),
            Op::Copy { source, .. } => _ = self.is_followed(point, Act::Overwritten(source), fact, trail),
            Op::Call(call) => self.call(run, value, user, call, fact, trail),
            Op::Compute(_) => _ = self.is_followed(point, Act::Operand, fact, trail),
            Op::Escape(_) => self.lose(Loss::Unknown),
            _ => {}
        }
    }

    fn load(&mut self, run: &mut Run<'a>, load: Pc, index: Index<'a>, fact: Fact<'a>, trail: Trail) {
        let point = run.point(load);
        let (key, mut weakness) = self.flow.loaded_key(point, index);
        let Some(part) = self.part(point, key, fact) else { return };
        let Some(&held) = fact.keys.first() else { return run.add(Holder::Value(load), part, trail) };
        weakness.set(Weakness::MERGED, held != key || key == Key::ANY);
        weakness |= if held == Key::ANY && key != Key::ANY { Weakness::KEYED } else { Weakness::empty() };
        let trail = self.flow.hop(trail, HopKind::Loaded, point, weakness);
        run.add(Holder::Value(load), part, trail);
    }

    /// The fact for the part at `key` of whatever holds `fact`.
    fn part(&mut self, point: Point, key: Key<'a>, fact: Fact<'a>) -> Option<Fact<'a>> {
        match fact.keys.split_first() {
            Some((held, rest)) => held.may_be(key).then_some(Fact { keys: rest, tracked: fact.tracked }),
            None => Some(Fact { keys: &[], tracked: self.goal.part(self.flow, point, key, fact.tracked)? }),
        }
    }

    fn store(&mut self, run: &mut Run<'a>, store: Pc, object: Pc, index: Index<'a>, fact: Fact<'a>, trail: Trail) {
        let point = run.point(store);
        let key = self.flow.stored_key(point, index);
        if self.is_followed(point, Act::Stored(object), fact, trail)
            && let Some(fact) = self.behind(key, fact)
        {
            let trail = self.flow.hop(trail, HopKind::Stored, point, Weakness::empty());
            run.add(Holder::Changed { object, after: store }, fact, trail);
        }
    }

    fn copy(&mut self, run: &mut Run<'a>, copy: Pc, object: Pc, except: &[Name<'a>], fact: Fact<'a>, trail: Trail) {
        let point = run.point(copy);
        let parts = match fact.keys.is_empty() {
            true => {
                let parts = self.goal.parts(self.flow, point, fact.tracked);
                parts.into_iter().map(|(key, tracked)| Fact { keys: self.flow.keys(&[key]), tracked }).collect()
            }
            false => vec![fact],
        };
        for part in parts.into_iter().filter(|it| !matches!(it.keys[0], Key::Name(name) if except.contains(&name))) {
            run.add(Holder::Changed { object, after: copy }, part, trail);
        }
    }
}

//! Follows a value into a call and back out of it.
//!
//! What a function does with one input is kept as a _summary_: the facts that leave it. Another call with the same fact
//! reuses that, unless the search has looked at the first caller on the way, as it must to find a callback.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::{Act, Exit, Fact, Holder, Loss, Run, Search, State};
use crate::dataflow::callees::ITERATOR;
use crate::dataflow::form::{CallOp, Index, Input, Key, Op, Pc, RoutineRole};
use crate::dataflow::{Callee, FrameId, HopKind, MODELS, Point, Trail, Weakness};
use crate::syntax::Modifiers;

/// How often a function that calls itself is entered again with the same fact, where its callers make a difference.
const MOST_REENTRIES: usize = 2;

/// A function, one of its inputs, and the fact that arrives there.
type Entry<'a> = (Callee, Pc, Fact<'a>);

/// A call that is being followed.
struct Open<'a> {
    entry: Entry<'a>,
    frame: FrameId,
    /// The exits that are known so far, which a recursive call uses.
    exits: Vec<Exit<'a>>,
    is_recursive: bool,
}

#[derive(Default)]
pub struct Summaries<'a> {
    /// The frame is part of the key if the summary holds only for it.
    known: FxHashMap<(Entry<'a>, Option<FrameId>), Vec<Exit<'a>>>,
    /// The keys of `known`, in the order in which they were added.
    order: Vec<(Entry<'a>, Option<FrameId>)>,
    open: Vec<Open<'a>>,
}

/// Which argument of a call holds a fact.
#[derive(Copy, Clone, PartialEq)]
enum Slot {
    This,
    At(u32),
    /// One at this position or a later one.
    From(u32),
}

impl<'a> Search<'_, '_, 'a> {
    pub(super) fn call(
        &mut self,
        run: &mut Run<'a>,
        value: Pc,
        at: Pc,
        call: CallOp<'a>,
        fact: Fact<'a>,
        trail: Trail,
    ) {
        let point = run.point(at);
        if call.callee == value
            && self.is_followed(point, Act::Called, fact, trail)
            && fact.keys.is_empty()
            && let Some(tracked) = self.goal.result(self.flow, fact.tracked)
        {
            let trail = self.flow.hop(trail, HopKind::Called, point, Weakness::empty());
            run.add(Holder::Value(at), Fact { keys: &[], tracked }, trail);
        }
        if call.this == Some(value)
            && (self.flow.model_for(point, call).is_some() || self.is_followed(point, Act::Receiver, fact, trail))
        {
            self.pass(run, at, Slot::This, fact, trail);
        }
        let first_spread = call.arguments.iter().position(|it| it.is_spread).unwrap_or(usize::MAX);
        for (position, argument) in call.arguments.iter().enumerate().filter(|(_, it)| it.value == value) {
            let start = position.min(first_spread) as u32;
            let (slot, fact) = match (argument.is_spread, fact.keys.first()) {
                (false, _) if position < first_spread => (Slot::At(start), Some(fact)),
                (false, _) => (Slot::From(start), Some(fact)),
                (true, Some(&Key::Position(offset))) if position == first_spread => {
                    (Slot::At(start + offset), self.part(point, Key::ANY, fact))
                }
                (true, _) => (Slot::From(start), self.part(point, Key::ANY, fact)),
            };
            if let Some(fact) = fact.filter(|&fact| self.is_followed(point, Act::Passed(position), fact, trail)) {
                self.pass(run, at, slot, fact, trail);
            }
        }
    }

    /// Treats a load or a store as a call, if it runs a getter, a setter or an iterator. It returns whether that is so.
    pub(super) fn through_accessor(
        &mut self,
        run: &mut Run<'a>,
        value: Pc,
        at: Pc,
        fact: Fact<'a>,
        trail: Trail,
    ) -> bool {
        let point = run.point(at);
        let (object, key) = match run.form.at(at).op {
            Op::Load { object, index: Index::Fixed(Key::ANY), .. } if self.flow.accessors.contains(&ITERATOR) => {
                (object, Key::Getter(ITERATOR))
            }
            _ if !self.flow.is_accessor(point) => return false,
            Op::Load { object, index: Index::Fixed(Key::Name(name)), .. } => (object, Key::Getter(name)),
            Op::Store { object, index: Index::Fixed(Key::Name(name)), .. } => (object, Key::Setter(name)),
            _ => return false,
        };
        if object == value && fact.keys[..] == [key] {
            self.is_followed(point, Act::Called, Fact { keys: &[], tracked: fact.tracked }, trail);
        }
        let (slot, how) = if object == value { (Slot::This, Act::Receiver) } else { (Slot::At(0), Act::Passed(0)) };
        if slot == Slot::This && !self.is_followed(point, how, fact, trail) || self.flow.callees(point).found.is_empty()
        {
            return false;
        }
        if slot == Slot::This || self.is_followed(point, how, fact, trail) {
            self.pass(run, at, slot, fact, trail);
        }
        true
    }

    fn pass(&mut self, run: &mut Run<'a>, at: Pc, slot: Slot, fact: Fact<'a>, trail: Trail) {
        let (point, callees) = (run.point(at), self.flow.callees(run.point(at)));
        match slot {
            _ if callees.is_complete => {}
            Slot::At(position) if fact.keys.is_empty() => {
                self.lose(Loss::Passed(point, position as usize, fact.tracked))
            }
            _ => self.lose(Loss::Unknown),
        }
        let kind = if slot == Slot::This { HopKind::Received } else { HopKind::Passed };
        // An object has only one class, so at most one of several methods is its own.
        let guess = if slot == Slot::This && callees.found.len() > 1 { Weakness::GUESSED } else { Weakness::empty() };
        let trail = self.flow.hop(trail, kind, point, callees.weakness | guess);
        for callee in callees.found {
            let form = self.flow.form(callee.file);
            if form.routine(callee.routine).uses_arguments {
                self.lose(Loss::Unknown);
            }
            for (input, pc) in form.inputs(callee.routine) {
                let fact = match (slot, input) {
                    (Slot::This, Input::This) => Some(fact),
                    (Slot::At(given), Input::Position(taken)) => (given == taken).then_some(fact),
                    (Slot::From(given), Input::Position(taken)) => (given <= taken).then_some(fact),
                    (Slot::At(given), Input::Rest(taken)) if given >= taken => {
                        self.behind(Key::Position(given - taken), fact)
                    }
                    (Slot::From(_), Input::Rest(_)) => self.behind(Key::Item, fact),
                    _ => None,
                };
                for exit in fact.map_or(Vec::new(), |fact| self.enter(point, (callee, pc, fact), trail)) {
                    for State { holder, fact, trail } in self.after_call(point, exit, Weakness::empty()) {
                        run.add(holder, fact, trail);
                    }
                }
            }
        }
    }

    /// The facts that leave a function when one enters it by the call at `point`.
    fn enter(&mut self, point: Point, entry: Entry<'a>, trail: Trail) -> Vec<Exit<'a>> {
        let frame = self.flow.intern(entry.0, Some(point));
        let Summaries { known, open, .. } = &mut self.summaries;
        let reused = |exits: &[Exit<'a>]| exits.iter().map(|&exit| (exit, exit.trail)).collect::<Vec<_>>();
        let mut earlier = known.get(&(entry, None)).or(known.get(&(entry, Some(frame)))).map(|it| reused(it));
        let count = open.iter().filter(|it| it.entry == entry).count();
        if let Some(outer) = open.iter_mut().rfind(|it| it.entry == entry).filter(|_| earlier.is_none())
            && (count > MOST_REENTRIES || !self.flow.frames[outer.frame.0 as usize].is_bound)
        {
            outer.is_recursive = true;
            earlier = Some(reused(&outer.exits));
        }
        let Some(earlier) = earlier else { return self.summarise(frame, entry, trail) };
        // The hops inside the function belong to the first caller's path, so they are left out of this one.
        let inherit = |(exit, inside): (Exit<'a>, Trail)| {
            let weakness = self.flow.weakness(inside) - Weakness::ASSUMED;
            Exit { trail: self.flow.hop(trail, HopKind::Resulted, point, weakness), ..exit }
        };
        earlier.into_iter().map(inherit).collect()
    }

    /// Solves a function for one entry. If it calls itself, it is solved again with the exits that have been found,
    /// until no more are. There are finitely many facts, so this ends.
    fn summarise(&mut self, frame: FrameId, entry: Entry<'a>, trail: Trail) -> Vec<Exit<'a>> {
        let trail = self.flow.hop(trail, HopKind::Entered, Point { frame, pc: entry.1 }, Weakness::empty());
        let first = State { holder: Holder::Value(entry.1), fact: entry.2, trail };
        let (mut exits, known_before) = (Vec::new(), self.summaries.order.len());
        loop {
            let count = exits.len();
            self.summaries.open.push(Open { entry, frame, exits, is_recursive: false });
            exits = self.solve(frame, first, Default::default()).exits;
            let Summaries { known, order, open } = &mut self.summaries;
            if !open.pop().is_some_and(|it| it.is_recursive) || exits.len() <= count {
                let key = (entry, self.flow.frames[frame.0 as usize].is_bound.then_some(frame));
                order.push(key);
                known.insert(key, exits.clone());
                return exits;
            }
            order.drain(known_before..).for_each(|key| _ = known.remove(&key));
        }
    }

    /// What an exit from a callee means for the caller.
    fn after_call(&mut self, call: Point, exit: Exit<'a>, weakness: Weakness) -> SmallVec<[State<'a>; 1]> {
        let Exit { input, fact, trail } = exit;
        let trail = self.flow.hop(trail, HopKind::Resulted, call, weakness);
        let Some(input) = input else {
            // An iterator gives its values one at a time.
            let is_iterated = matches!(self.flow.instruction(call).op, Op::Load { index: Index::Fixed(Key::ANY), .. });
            let fact = if is_iterated { self.part(call, Key::ANY, fact) } else { Some(fact) };
            return fact.map(|fact| State { holder: Holder::Value(call.pc), fact, trail }).into_iter().collect();
        };
        let changed = self.flow.arguments_for(call, input, fact.keys).into_iter().filter(|it| !it.1.is_empty());
        let state = |(object, keys)| State {
            holder: Holder::Changed { object, after: call.pc },
            fact: Fact { keys, tracked: fact.tracked },
            trail,
        };
        changed.map(state).collect()
    }

    /// The value has been stored into an object that came from the caller.
    pub(super) fn leave_in_input(&mut self, run: &mut Run<'a>, input: Input, fact: Fact<'a>, trail: Trail) {
        let own = self.flow.frame(run.frame).callee;
        if let (Input::This, RoutineRole::Constructor(class) | RoutineRole::Member(class, _)) =
            (input, run.form.routine(own.routine).role)
            && own.file != MODELS
            && self.goal.assumes_calls()
        {
            self.lose(Loss::Exposed);
            for routine in run.form.created_by(run.form.class(class).created) {
                if let RoutineRole::Member(_, member) = run.form.routine(routine).role
                    && !member.modifiers.contains(Modifiers::STATIC)
                    && let Some((_, pc)) = run.form.inputs(routine).next().filter(|_| routine != own.routine)
                {
                    let frame = self.flow.intern(Callee { routine, ..own }, None);
                    let trail = self.flow.hop(trail, HopKind::Assumed, Point { frame, pc }, Weakness::ASSUMED);
                    self.defer(frame, Holder::Value(pc), fact, trail);
                }
            }
        }
        run.exit(Some(input), fact, trail);
    }

    /// Takes an exit from a frame that the search has not entered by a call to each call that may have started it.
    pub(super) fn leave_for_callers(&mut self, frame: FrameId, exit: Exit<'a>) {
        if !self.goal.leaves(frame) || self.flow.weakness(exit.trail).contains(Weakness::ASSUMED) {
            return self.lose(Loss::Unknown);
        }
        let callers = self.flow.callers(frame);
        if let Some(loss) = callers.loss {
            self.lose(loss);
        }
        let weakness = if callers.points.len() > 1 { Weakness::MERGED } else { Weakness::empty() };
        for call in callers.points {
            for State { holder, fact, trail } in self.after_call(call, exit, weakness) {
                self.defer(call.frame, holder, fact, trail);
            }
        }
    }
}

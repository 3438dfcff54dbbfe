//! Follows a widened value, in search of a write or a call that gives it what its own type does not allow.

use rustc_hash::FxHashMap;

use super::Seed;
use super::parts::{Ownership, Part, Route, is_breakable, is_narrowed_override, results, settled, type_at};
use super::sinks::Breach;
use crate::bind::FileId;
use crate::dataflow::{Act, Dataflow, Goal, Key, Keys, Loss, Point, Sighting, Tracked, Trail};
use crate::relate::{Mode, Pair};
use crate::rules::fits;
use crate::syntax::Span;
use crate::types::{Checker, Flags, Role, Ty, Usage};

/// How much a path to a harmful write or call proves, from least to most.
#[derive(Copy, Clone, PartialEq, Eq, PartialOrd, Ord)]
pub enum Strength {
    /// The program may never take the path, or the harm is uncertain and far from the widening.
    Doubtful,
    /// The type is broken at most one call from the widening, but we cannot show that anything fails.
    Near,
    Reached,
}

pub struct Harm<'a> {
    pub fault: Breach,
    /// From the widened value to the part that is harmed.
    pub route: Route<'a>,
    /// The write or the call, and how the value has got there.
    pub point: Point,
    pub trail: Trail,
    /// Where the value that does not fit comes from.
    pub origin: Option<Point>,
    /// For a call, the place in the function that fails for the argument, and what happens there.
    pub failure: Option<(FileId, Span, String)>,
    pub strength: Strength,
    /// Why it is not reached, if it is not.
    pub doubt: &'static str,
}

pub struct HarmSearch<'a> {
    pub seed: Seed<'a>,
    /// Where the search starts, unless that is at every instance of a class.
    pub(super) holder: Option<(Point, Keys<'a>)>,
    /// What each [`Tracked`] stands for. The first is the widened value.
    pub(super) parts: Vec<Part<'a>>,
    known_parts: FxHashMap<(Tracked, Key<'a>), Option<Tracked>>,
    /// The strongest harm that has been found.
    pub harm: Option<Harm<'a>>,
    /// Whether every use so far has been understood. It starts as false if nobody asks, which saves work.
    pub(super) is_contained: bool,
}

impl<'a> HarmSearch<'a> {
    pub fn new(seed: Seed<'a>, types: Pair, ownership: Ownership, checks_containment: bool) -> Self {
        let parts = vec![Part { types, ownership, route: Route::new(), member: None, stores: false }];
        let (holder, known_parts, harm) = Default::default();
        Self { seed, holder, parts, known_parts, harm, is_contained: checks_containment }
    }

    pub fn run(&mut self, flow: &mut Dataflow<'_, 'a>, file: FileId) {
        self.holder = self.seed.holder(flow, file);
        let starts = self.seed.starts(flow, file);
        self.is_contained &= !starts.is_empty();
        flow.search(starts, self);
    }

    pub fn is_reached(&self) -> bool {
        self.harm.as_ref().is_some_and(|it| it.strength == Strength::Reached)
    }

    pub fn is_harmless(&self) -> bool {
        self.is_contained && self.harm.is_none()
    }

    pub(super) fn types_of(&self, checker: &mut Checker<'a>, tracked: Tracked) -> Pair {
        self.parts[tracked.0 as usize].types.map(|ty| settled(checker, ty))
    }

    /// Whether the search is about one member of an instance, and this tracked value is the instance.
    fn is_instance(&self, tracked: Tracked) -> bool {
        matches!(self.seed, Seed::Member(..)) && tracked == Tracked::default()
    }

    /// Whether the search is about this part of a tracked value at all.
    pub(super) fn concerns(&self, tracked: Tracked, key: Key<'a>) -> bool {
        !self.is_instance(tracked) || matches!(self.seed, Seed::Member(_, prop, _) if key == Key::Name(prop.name))
    }

    fn find_part(&mut self, flow: &mut Dataflow<'_, 'a>, tracked: Tracked, key: Key<'a>) -> Option<Tracked> {
        let holders = self.types_of(flow.checker, tracked);
        let members = match key {
            Key::Name(name) => holders.map(|ty| flow.checker.apparent_shape(ty).get(name)),
            _ => Pair::new(None, None),
        };
        let owners = members.map(|it| it?.origin?.owner);
        let library =
            [owners.source, owners.target].into_iter().flatten().find(|&it| flow.checker.library_role(it).is_some());
        let stores = library.zip(members.source).is_some_and(|(owner, it)| flow.stores_arguments(owner, it.name));
        // The other methods of a collection only look at it, or have a model that is followed.
        (library.is_none() || stores).then_some(())?;
        let checker = &mut *flow.checker;
        let types = holders.map(|ty| type_at(checker, ty, key, Usage::Read));
        // The wider type may give access to a part that the value's own type does not describe, as by a computed key.
        self.is_contained &= types.source.is_some();
        let types = Pair::new(types.source?, types.target?);
        let is_function = types.map(|ty| settled(checker, ty)).either(|ty| !checker.outline(ty).calls.is_empty());
        let ownership = self.parts[tracked.0 as usize].ownership;
        if is_function && !self.is_instance(tracked) && types.source != types.target {
            let is_same = members.source.zip(members.target).is_some_and(|(own, seen)| own.is_declared_with(seen));
            // A narrowed override is reported once, where it is written.
            let is_override = !is_same && members.source.is_some_and(|it| is_narrowed_override(checker, it));
            self.is_contained &= !is_override;
            (!is_override && !(ownership == Ownership::Fresh && (stores || is_same))).then_some(())?;
        }
        self.add_part(
            flow,
            tracked,
            Some(key),
            Part { types, ownership, route: Route::new(), member: members.source, stores },
        )
    }

    /// Gives a tracked value to the part of `whole` that `step` leads to, if code could break it.
    fn add_part(
        &mut self,
        flow: &mut Dataflow<'_, 'a>,
        whole: Tracked,
        step: Option<Key<'a>>,
        mut part: Part<'a>,
    ) -> Option<Tracked> {
        if !is_breakable(flow.checker, part.types, part.ownership) {
            let is_same = part.types.source == part.types.target;
            self.is_contained =
                self.is_contained && (is_same || is_sound(flow.checker, part.types.source, part.types.target));
            return None;
        }
        flow.spend(self.parts.len() / 16);
        let is_alike =
            |it: &Part<'a>| it.types == part.types && it.ownership == part.ownership && it.route.last() == Some(&step);
        let index = self.parts.iter().position(is_alike).unwrap_or(self.parts.len());
        if index == self.parts.len() {
            part.route = [&self.parts[whole.0 as usize].route[..], &[step]].concat();
            self.parts.push(part);
        }
        Some(Tracked(index as u32))
    }

    /// Whether a function without a body can do no harm to its argument, judging from the type of the parameter.
    fn takes_safely(
        &self,
        flow: &mut Dataflow<'_, 'a>,
        call: Point,
        position: usize,
        tracked: Tracked,
    ) -> Option<bool> {
        let ((file, expr), own) = (flow.expr(call)?, self.parts[tracked.0 as usize].types.source);
        let checker = &mut *flow.checker;
        let chosen = checker.typer(file).resolve(expr).chosen()?;
        let taken = checker.typer(file).argument_target(expr, chosen, position)?;
        let own = settled(checker, own);
        Some(!checker.is(taken, Flags::TOP) && is_sound(checker, own, taken))
    }
}

fn is_sound(checker: &mut Checker, narrow: Ty, wide: Ty) -> bool {
    [Mode::COMPILER, Mode::SOUND].iter().all(|&mode| fits(checker, narrow, wide, mode) == Some(true))
}

impl<'a> Goal<'a> for HarmSearch<'a> {
    fn follows(&mut self, flow: &mut Dataflow<'_, 'a>, event: Sighting<'a>) -> bool {
        let harm = match event.how {
            Act::Written(Key::Element(id), value) => flow.afresh(|flow| self.harm_by_key(flow, event, id, value)),
            Act::Deleted(Key::Element(_)) => {
                self.is_contained = false;
                None
            }
            Act::Written(key, value) => flow.afresh(|flow| self.harm_of_write(flow, event, key, (value, &[]))),
            Act::Overwritten(source) => flow.afresh(|flow| self.harm_of_copy(flow, event, source)),
            Act::Deleted(key) => self.harm_of_delete(flow, event, key),
            Act::Called if !self.is_instance(event.tracked) => flow.afresh(|flow| self.harm_of_call(flow, event)),
            // The methods of a value see it under its own type. Only those of a base class see it under a wider one.
            Act::Receiver => return self.is_instance(event.tracked),
            _ => None,
        };
        if harm.as_ref().map(|it| it.strength) > self.harm.as_ref().map(|it| it.strength) {
            self.harm = harm;
        }
        true
    }

    fn loses(&mut self, flow: &mut Dataflow<'_, 'a>, loss: Loss) {
        self.is_contained = self.is_contained
            && match loss {
                Loss::Passed(call, position, tracked) => self.takes_safely(flow, call, position, tracked) == Some(true),
                Loss::Exposed | Loss::Unknown => false,
            };
    }

    fn part(&mut self, flow: &mut Dataflow<'_, 'a>, _: Point, key: Key<'a>, tracked: Tracked) -> Option<Tracked> {
        self.concerns(tracked, key).then_some(())?;
        if let Some(&known) = self.known_parts.get(&(tracked, key)) {
            return known;
        }
        let part = self.find_part(flow, tracked, key);
        self.known_parts.insert((tracked, key), part);
        part
    }

    fn result(&mut self, flow: &mut Dataflow<'_, 'a>, tracked: Tracked) -> Option<Tracked> {
        let function = self.parts[tracked.0 as usize].clone();
        (!function.stores && !matches!(self.seed, Seed::Member(..))).then_some(())?;
        let types = results(flow.checker, function.types);
        self.is_contained &= types.is_some();
        // A method gives what its object holds, but what any other function gives is taken to be new.
        let ownership = if function.member.is_some_and(|it| it.role == Role::Method) {
            function.ownership
        } else {
            Ownership::Fresh
        };
        let types = types.filter(|it| it.target != Ty::VOID)?;
        self.add_part(flow, tracked, None, Part { types, ownership, route: Route::new(), member: None, stores: false })
    }

    fn parts(&mut self, flow: &mut Dataflow<'_, 'a>, point: Point, tracked: Tracked) -> Vec<(Key<'a>, Tracked)> {
        let seen = self.types_of(flow.checker, tracked).target;
        let props = flow.checker.apparent_shape(seen).props().filter(|_| !matches!(self.seed, Seed::Member(..)));
        let keys: Vec<Key<'a>> = props.map(|it| Key::Name(it.name)).collect();
        keys.into_iter().filter_map(|key| Some((key, self.part(flow, point, key, tracked)?))).collect()
    }

    fn assumes_calls(&self) -> bool {
        true
    }

    fn is_done(&self) -> bool {
        self.is_reached()
    }
}

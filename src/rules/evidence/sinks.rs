//! Judges one write to a widened value, or one call of it, and how far the path that leads there can be trusted.

use super::Seed;
use super::harm::{Harm, HarmSearch, Strength};
use super::misfit::{Fit, Misfit, judge, static_type};
use super::parts::{Ownership, is_wider, narrow_positions, overloads, settled, type_at};
use super::reliance::{self, Reliance};
use crate::dataflow::{
    CallKind, Callee, Dataflow, HopKind, Index, Input, Key, Keys, MODELS, Op, Pc, Point, Sighting, Tracked, Weakness,
};
use crate::relate::{Mode, Pair};
use crate::rules::fits;
use crate::syntax::{ExprKind, Logical, MemberKind, Modifiers};
use crate::types::{Flags, Parameters, Ty, Usage};

pub enum Breach {
    /// What is put in, and what is allowed there.
    Holds(String, Ty),
    Takes(String, Ty),
    Needs,
    Deleted,
    ReadOnly,
}

const PAIRED: &str = "a path was found, but the object and the value that does not fit may be chosen to match";
const GUARDED: &str = "a path was found, but it passes a test that may prevent the harm";
const OVERRIDDEN: &str = "a path was found, but it goes through a method that may be overridden";
const UNCALLED: &str = "a method could do the harm, but no call of it on this object was found that does";
const UNPROVEN: &str = "it is called with too wide an argument, but no use of that argument was found to fail";
const UNFROZEN: &str = "the property is read-only in its type, but the write does not fail when the program runs";

impl<'a> HarmSearch<'a> {
    /// Makes a harm, unless the types along its path show that the value cannot get there.
    fn harm(
        &mut self,
        flow: &mut Dataflow<'_, 'a>,
        event: Sighting<'a>,
        fault: Breach,
        misfit: Option<&Misfit>,
    ) -> Option<Harm<'a>> {
        let (hops, weakness) = (flow.hops(event.trail), flow.weakness(event.trail));
        let mut is_guarded = misfit.is_some_and(|it| it.is_conditional);
        flow.spend(hops.len());
        for hop in &hops {
            let (HopKind::Seen(tracked), Some((file, expr))) = (hop.kind, flow.expr(hop.point)) else { continue };
            let Pair { source: own, target: wide } = self.types_of(flow.checker, tracked);
            let seen = static_type(flow, hop.point, &[]).filter(|&it| settled(flow.checker, it) != wide);
            if seen.is_none() {
                continue;
            }
            let checker = &mut *flow.checker;
            let seen = seen.filter(|&it| !checker.is(it, Flags::HAS_PARAM) && checker.outline(own).calls.is_empty());
            let answers: Vec<_> =
                checker.alternatives(own).iter().map(|&it| fits(checker, it, seen?, Mode::COMPILER)).collect();
            if !checker.is(own, Flags::HAS_PARAM) && answers.iter().all(|&it| it == Some(false)) {
                return None;
            }
            is_guarded |= checker.typer(file).is_narrowed(expr) && answers.iter().any(|&it| it != Some(true));
        }
        let is_paired = misfit.is_some_and(|it| {
            (weakness.contains(Weakness::KEYED) && !it.is_constant)
                || (weakness.contains(Weakness::MERGED) && it.has_others)
        });
        let route = self.parts[event.tracked.0 as usize].route.clone();
        let (point, trail, origin) = (event.point, event.trail, misfit.map(|it| it.origin));
        let mut harm =
            Harm { fault, route, point, trail, origin, failure: None, strength: Strength::Reached, doubt: "" };
        if is_guarded || is_paired {
            (harm.strength, harm.doubt) = (Strength::Doubtful, if is_guarded { GUARDED } else { PAIRED });
        } else if weakness.contains(Weakness::GUESSED) {
            (harm.strength, harm.doubt) = (Strength::Doubtful, OVERRIDDEN);
        } else if weakness.contains(Weakness::ASSUMED) {
            self.weaken(flow, &mut harm, UNCALLED);
        } else if let Op::Store { object, index, .. } | Op::Delete { object, index } = flow.instruction(point).op
            && matches!(index, Index::Fixed(Key::Name(_)))
            && flow.form_at(point).is_tested(object)
        {
            // One property of an object often says what the others may hold.
            self.weaken(flow, &mut harm, GUARDED);
        }
        Some(harm)
    }

    /// Takes a harm below `reached`. It is still worth an error if it is close to the widening, where it is easily
    /// checked.
    fn weaken(&self, flow: &Dataflow<'_, 'a>, harm: &mut Harm<'a>, doubt: &'static str) {
        if harm.strength == Strength::Reached {
            let hops = flow.hops(harm.trail);
            let moves = hops.iter().filter(|it| flow.file(it.point) != MODELS).map(|it| match it.kind {
                HopKind::Passed => 1,
                HopKind::Returned => 2,
                _ => 0,
            });
            // A function type that allows a narrower parameter is there on purpose, or by a loose compiler option.
            let is_near = moves.sum::<usize>() <= 1
                && !(harm.route.is_empty() && matches!(harm.fault, Breach::Takes(..) | Breach::Needs));
            (harm.strength, harm.doubt) = (if is_near { Strength::Near } else { Strength::Doubtful }, doubt);
        }
    }

    /// `types` are the one that the value must have, and the one that the wider type asks for.
    fn misfit(&mut self, flow: &mut Dataflow<'_, 'a>, point: Point, keys: Keys<'a>, types: Pair) -> Option<Misfit> {
        match judge(flow, point, keys, types) {
            Fit::Misfit(misfit) => return Some(misfit),
            Fit::Fits => {}
            Fit::Unknown => self.is_contained = false,
        }
        None
    }

    /// Whether the code uses the object of a write or a call as `any`, which is the author's way to ask for no checks.
    fn is_unchecked(&mut self, flow: &mut Dataflow<'_, 'a>, object: Point) -> bool {
        let is_any = static_type(flow, object, &[]) == Some(Ty::ANY);
        self.is_contained &= !is_any;
        is_any
    }

    pub(super) fn harm_of_write(
        &mut self,
        flow: &mut Dataflow<'_, 'a>,
        event: Sighting<'a>,
        key: Key<'a>,
        (value, inner): (Pc, Keys<'a>),
    ) -> Option<Harm<'a>> {
        let (point, instruction) = (event.point, flow.instruction(event.point));
        let is_member = matches!(self.seed, Seed::Member(..));

        if let Op::Store { object, .. } = instruction.op {
            // What a collection stores is judged at the call. What a base constructor stores, the subclass may replace.
            (flow.file(point) != MODELS && !(is_member && flow.is_in_construction(point))).then_some(())?;
            (self.concerns(event.tracked, key) && !self.is_unchecked(flow, point.at(object))).then_some(())?;
        }
        let holders = self.types_of(flow.checker, event.tracked);
        let setter = match key {
            Key::Name(name) => flow.checker.shape(holders.source).get(name).filter(|it| it.has_setter),
            _ => None,
        };
        let setter = setter.and_then(|it| flow.implementation(it, Key::Setter(it.name)));
        (setter.is_some() || self.parts[event.tracked.0 as usize].ownership == Ownership::Shared).then_some(())?;
        let mut harm = self.read_only_harm(flow, event, holders, key).or_else(|| {
            flow.checker.alternatives(holders.source).iter().find_map(|&own| {
                let slots = Pair::new(own, holders.target).map(|ty| type_at(flow.checker, ty, key, Usage::Write));
                let slots = Pair::new(slots.source?, slots.target?);
                is_wider(flow.checker, slots.source, slots.target).then_some(())?;
                // `??=` does not write to a property that always has a value.
                let is_default =
                    matches!(instruction.expr.map(|it| it.kind), Some(ExprKind::LogicalAssign(Logical::Nullish, _)));
                (!is_default || !matches!(key, Key::Name(_)) || flow.checker.has_part(slots.source, Flags::NULLISH))
                    .then_some(())?;
                let mut misfit = self.misfit(flow, point.at(value), inner, slots)?;
                // The value may be of just the case of a union that takes what is written.
                misfit.is_conditional |= own != holders.source;
                // Of several sources that are copied, the last one counts.
                misfit.is_conditional |= !inner.is_empty() && misfit.has_others;
                let breach = if setter.is_some() { Breach::Takes } else { Breach::Holds };
                let mut harm = self.harm(flow, event, breach(misfit.what.clone(), slots.source), Some(&misfit))?;
                if setter.is_some() {
                    self.confirm(flow, &mut harm, setter, 0, misfit.ty);
                }
                Some(harm)
            })
        })?;
        harm.route.push(Some(key));
        Some(harm)
    }

    /// Judges a write by a computed key, whose digest is `id` if it is known. It may hit an element or any property.
    pub(super) fn harm_by_key(
        &mut self,
        flow: &mut Dataflow<'_, 'a>,
        event: Sighting<'a>,
        id: Option<u64>,
        value: Pc,
    ) -> Option<Harm<'a>> {
        let own = self.types_of(flow.checker, event.tracked).source;
        let named = flow.checker.apparent_shape(own).props().find(|it| Some(it.name.id()) == id);
        let key = named.map_or(Key::Element(id), |it| Key::Name(it.name));
        self.is_contained &= type_at(flow.checker, own, key, Usage::Write).is_some();
        self.harm_of_write(flow, event, key, (value, &[]))
    }

    fn read_only_harm(
        &mut self,
        flow: &mut Dataflow<'_, 'a>,
        event: Sighting<'a>,
        holders: Pair,
        key: Key<'a>,
    ) -> Option<Harm<'a>> {
        let (Key::Name(name), Some((start, _))) = (key, self.holder) else { return None };
        let Pair { source: own, target: seen } = holders.map(|ty| flow.checker.shape(ty).get(name));
        let own = own.filter(|it| it.has(Modifiers::READONLY) && seen.is_some_and(|it| it.is_writable()))?;
        let throws = own.origin.is_some_and(|it| {
            matches!(it.member.kind, MemberKind::Getter(_)) && it.member.function().is_some_and(|it| it.body.is_some())
        }) || (event.tracked == Tracked::default() && self.seed.is_frozen(flow.checker, flow.file(start)));
        // A function that gives its own value a writable type means to write to it.
        (throws || (event.tracked == Tracked::default() && event.point.frame != start.frame)).then_some(())?;
        let mut harm = self.harm(flow, event, Breach::ReadOnly, None)?;
        if !throws {
            self.weaken(flow, &mut harm, UNFROZEN);
        }
        Some(harm)
    }

    pub(super) fn harm_of_copy(
        &mut self,
        flow: &mut Dataflow<'_, 'a>,
        event: Sighting<'a>,
        source: Pc,
    ) -> Option<Harm<'a>> {
        let own = self.types_of(flow.checker, event.tracked).source;
        let keys = flow.checker.apparent_shape(own).props().map(|it| Key::Name(it.name));
        let keys: Vec<_> = keys.filter(|&key| self.concerns(event.tracked, key)).collect();
        keys.into_iter().find_map(|key| {
            let keys = flow.keys(&[key]);
            let harm = self.harm_of_write(flow, event, key, (source, keys))?;
            Some(harm).filter(|it| !matches!(it.fault, Breach::ReadOnly))
        })
    }

    pub(super) fn harm_of_delete(
        &mut self,
        flow: &mut Dataflow<'_, 'a>,
        event: Sighting<'a>,
        key: Key<'a>,
    ) -> Option<Harm<'a>> {
        let (Key::Name(name), Op::Delete { object, .. }) = (key, flow.instruction(event.point).op) else { return None };
        (self.parts[event.tracked.0 as usize].ownership == Ownership::Shared && self.concerns(event.tracked, key))
            .then_some(())?;
        let holders = self.types_of(flow.checker, event.tracked);
        let Pair { source: own, target: seen } = holders.map(|ty| flow.checker.shape(ty).get(name));
        seen.filter(|it| it.has(Modifiers::OPTIONAL))?;
        let ty = flow.checker.prop_type(own?);
        (fits(flow.checker, Ty::UNDEFINED, ty, Mode::COMPILER) == Some(false)).then_some(())?;
        (!self.is_unchecked(flow, event.point.at(object))).then_some(())?;
        let mut harm = self.harm(flow, event, Breach::Deleted, None)?;
        harm.route.push(Some(key));
        Some(harm)
    }

    pub(super) fn harm_of_call(&mut self, flow: &mut Dataflow<'_, 'a>, event: Sighting<'a>) -> Option<Harm<'a>> {
        let Op::Call(call) = flow.instruction(event.point).op else { return None };
        (call.kind == CallKind::Plain && !self.is_unchecked(flow, event.point.at(call.callee))).then_some(())?;
        let (part, types) = (self.parts[event.tracked.0 as usize].clone(), self.types_of(flow.checker, event.tracked));
        let (overloads, mut first) = (overloads(flow.checker, types), None);
        // Every overload must refuse the call.
        for parameters in &overloads {
            let takes = &parameters.source;
            if overloads.len() == 1 || takes.has_rest() || call.arguments.len() <= takes.count() {
                let refused = self.refused_argument(flow, event.point, parameters)?;
                first = first.or(Some(refused));
            }
        }
        let (position, taken, mut misfit) = first?;
        let fault = match misfit.what.clone() {
            what if part.stores => Breach::Holds(what, taken),
            _ if misfit.origin == event.point => Breach::Needs,
            what => Breach::Takes(what, taken),
        };
        // A test of the function or its object may be what decides which arguments it gets.
        let form = flow.form_at(event.point);
        let object = call.this.filter(|_| part.member.is_some());
        misfit.is_conditional |= !part.stores && object.into_iter().chain([call.callee]).any(|it| form.is_tested(it));
        let mut harm = self.harm(flow, event, fault, Some(&misfit))?;
        if part.stores {
            harm.route.pop();
        } else {
            let function = self.function_of(flow, event);
            self.confirm(flow, &mut harm, function, position as u32, misfit.ty);
        }
        Some(harm)
    }

    /// The first argument of a call that a signature does not take, with its position and the type that is taken.
    fn refused_argument(
        &mut self,
        flow: &mut Dataflow<'_, 'a>,
        call: Point,
        parameters: &Pair<Parameters<'a>>,
    ) -> Option<(usize, Ty, Misfit)> {
        let takes = &parameters.source;
        narrow_positions(flow.checker, parameters).into_iter().find_map(|(position, types)| {
            let arguments = match position < takes.fixed.len() {
                true => flow.arguments_for(call, Input::Position(position as u32), &[]),
                false => flow.arguments_for(call, Input::Rest(position as u32), &[Key::Item]),
            };
            let is_needed = position < takes.required
                && fits(flow.checker, Ty::UNDEFINED, types.source, Mode::COMPILER) == Some(false);
            let misfit = match &arguments[..] {
                [] => is_needed.then(|| Misfit::left_out(call)),
                all => all.iter().find_map(|(value, keys)| self.misfit(flow, call.at(*value), keys, types)),
            };
            Some((position, types.source, misfit?))
        })
    }

    /// The body of the function that is called.
    fn function_of(&self, flow: &mut Dataflow<'_, 'a>, event: Sighting<'a>) -> Option<Callee> {
        let part = &self.parts[event.tracked.0 as usize];
        part.member.and_then(|it| flow.implementation(it, Key::Name(it.name))).or_else(|| {
            let (point, first) = self.holder?;
            let all: Vec<Key> =
                first.iter().copied().map(Some).chain(part.route.iter().copied()).collect::<Option<_>>()?;
            let keys = flow.keys(&all);
            let functions = flow.functions_in(point, keys, CallKind::Plain).found;
            if let [only] = functions[..] { Some(only) } else { None }
        })
    }

    /// A call with too wide an argument is reached only if the function's body is seen to fail for that argument.
    fn confirm(
        &self,
        flow: &mut Dataflow<'_, 'a>,
        harm: &mut Harm<'a>,
        function: Option<Callee>,
        position: u32,
        given: Ty,
    ) {
        if harm.strength == Strength::Reached {
            match function.map(|it| reliance::of(flow, it, position, given)) {
                Some(Reliance::Fails(file, span, message)) => harm.failure = Some((file, span, message)),
                _ => self.weaken(flow, harm, UNPROVEN),
            }
        }
    }
}

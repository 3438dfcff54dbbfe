//! Follows a value backwards, to the places where it may have been created.

use std::collections::VecDeque;

use rustc_hash::FxHashSet;

use super::form::{CallKind, Index, Input, Key, Op, Pc, Variable};
use super::{Act, Callee, Dataflow, Keys, MODELS, Point, Weakness};
use crate::digest::digest;
use crate::syntax::{ExprKind, Literal};

#[derive(Copy, Clone)]
pub enum Source<'a> {
    /// An instruction creates it: a literal, a function, a class, an operator or `new`.
    Created(Point),
    /// It is a method of a class.
    Method(Callee),
    /// It is behind these keys in a value that comes from outside the project, so only its type is known.
    Outside(Point, Keys<'a>),
    /// It is an argument or a property that the call or the object literal at this point leaves out.
    Missing(Point),
    /// The search has given up.
    Lost,
}

#[derive(Copy, Clone)]
pub struct Provenance<'a> {
    pub source: Source<'a>,
    /// The value gets from there to the start only if something happens that we cannot confirm: a test passes, another
    /// value is missing, or no other value has replaced it.
    pub is_conditional: bool,
    /// It is picked by a key whose value we do not know.
    pub is_keyed: bool,
}

/// Is told of each instruction that a backward search passes, with the keys that lead from its value to the one that is
/// sought. It returns whether to go further back from there.
pub type Watcher<'w, 'a> = &'w mut dyn FnMut(&mut Dataflow<'_, 'a>, Point, Keys<'a>) -> bool;

/// How far a search looks for the callers of a function, when it is not known which call is meant.
#[derive(Copy, Clone, PartialEq, Eq)]
enum Scope {
    /// Not at all. The search stays with the variables that one function of the user's code sees.
    Local,
    /// For arguments, but not for `this`, whose class usually tells enough.
    Arguments,
    Everything,
}

#[derive(Copy, Clone)]
struct Query<'a> {
    point: Point,
    keys: Keys<'a>,
    is_conditional: bool,
    is_keyed: bool,
}

struct Tracer<'t, 'd, 'a> {
    flow: &'t mut Dataflow<'d, 'a>,
    scope: Scope,
    pending: VecDeque<Query<'a>>,
    /// The digest of each point with its keys.
    seen: FxHashSet<u64>,
    found: Vec<Provenance<'a>>,
}

impl<'a> Dataflow<'_, 'a> {
    /// Where the part at `keys` of the value at `point` may come from.
    pub fn origins(&mut self, point: Point, keys: Keys<'a>) -> Vec<Provenance<'a>> {
        self.trace(point, keys, Scope::Arguments, &mut |_, _, _| true)
    }

    /// As [`Self::origins`], for a search that `watcher` cuts short, and that can therefore afford to look further.
    pub fn watched_origins(&mut self, point: Point, keys: Keys<'a>, watcher: Watcher<'_, 'a>) -> Vec<Provenance<'a>> {
        self.trace(point, keys, Scope::Everything, watcher)
    }

    fn trace(&mut self, point: Point, keys: Keys<'a>, scope: Scope, watcher: Watcher<'_, 'a>) -> Vec<Provenance<'a>> {
        let first = Query { point, keys, is_conditional: false, is_keyed: false };
        let lost = Provenance { source: Source::Lost, is_conditional: false, is_keyed: false };
        let found = self.aside(|flow| {
            let (seen, found) = Default::default();
            let mut tracer = Tracer { flow, scope, pending: VecDeque::from([first]), seen, found };
            while let Some(query) = tracer.pending.pop_front() {
                if tracer.flow.spend(1) {
                    tracer.found.push(lost);
                    break;
                }
                if watcher(tracer.flow, query.point, query.keys) {
                    tracer.step(query);
                }
            }
            tracer.found
        });
        found.unwrap_or_else(|| vec![lost])
    }

    /// The key that a load uses. A computed one is known if it can only be one string.
    pub(super) fn loaded_key(&mut self, point: Point, index: Index<'a>) -> (Key<'a>, Weakness) {
        let computed = match index {
            Index::Fixed(key) => return (key, Weakness::empty()),
            Index::Computed(pc) => point.at(pc),
        };
        let origins = self.trace(computed, &[], Scope::Local, &mut |_, _, _| true);
        let literal = |origin: &Provenance| match origin.source {
            Source::Created(point) if let ExprKind::Literal(literal) = self.instruction(point).expr?.kind => {
                Some(literal)
            }
            _ => None,
        };
        match origins.iter().map(literal).collect::<Vec<_>>()[..] {
            // The key of a map is kept apart from the names of the map's own members.
            [Some(Literal::String(name))] if self.file(point) == MODELS => {
                (Key::Element(Some(name.salted(0).id())), Weakness::empty())
            }
            [Some(Literal::String(name))] => (Key::Element(Some(name.id())), Weakness::empty()),
            // An index that starts as a number counts through a list, and picks nothing.
            ref all if all.iter().any(|it| matches!(it, Some(Literal::Number(_)))) => (Key::Item, Weakness::empty()),
            _ => (Key::ANY, Weakness::KEYED),
        }
    }

    /// The key that a store uses. What is iterated over, and the collections of the library, have items and no computed
    /// properties.
    pub(super) fn stored_key(&mut self, point: Point, index: Index<'a>) -> Key<'a> {
        let (key, _) = self.loaded_key(point, index);
        let is_item = key == Key::ANY && (matches!(index, Index::Fixed(_)) || self.file(point) == MODELS);
        if is_item { Key::Item } else { key }
    }
}

impl<'a> Tracer<'_, '_, 'a> {
    fn go(&mut self, from: Query<'a>, point: Point, keys: Keys<'a>) {
        if self.seen.insert(digest((point, keys))) {
            self.pending.push_back(Query { point, keys, ..from });
        }
    }

    fn end(&mut self, query: Query<'a>, source: Source<'a>) {
        self.found.push(Provenance { source, is_conditional: query.is_conditional, is_keyed: query.is_keyed });
    }

    fn outside(&mut self, query: Query<'a>) {
        self.end(query, Source::Outside(query.point, query.keys));
    }

    fn step(&mut self, mut query: Query<'a>) {
        let (point, keys, form) = (query.point, query.keys, self.flow.form_at(query.point));
        query.is_conditional |= form.is_tested(point.pc);
        match form.at(point.pc).op {
            Op::Load { .. } | Op::Call(_) | Op::Fallback(_) if self.scope == Scope::Local => self.outside(query),
            Op::Cast(inner) => self.go(query, point.at(inner), keys),
            Op::Either(pair) => pair.into_iter().for_each(|it| self.go(query, point.at(it), keys)),
            Op::Fallback([first, second]) => {
                self.go(query, point.at(first), keys);
                query.is_conditional |= !self.is_left_out(point.at(first));
                self.go(query, point.at(second), keys);
            }
            Op::Read(variable) => self.read(query, variable),
            Op::Load { .. } if let Some((home, variable)) = self.flow.module_member(point) => {
                self.written(query, home, variable)
            }
            Op::Load { .. } if self.flow.is_accessor(point) && !self.flow.callees(point).found.is_empty() => {
                self.result(query)
            }
            Op::Load { object, index, .. } => {
                let (key, weakness) = self.flow.loaded_key(point, index);
                query.is_keyed |= weakness.contains(Weakness::KEYED);
                match self.flow.behind(key, keys) {
                    Some(keys) => self.go(query, point.at(object), keys),
                    None => self.end(query, Source::Lost),
                }
            }
            Op::Inherited(base, name) => match self.flow.method_in_classes(point.at(base), Key::Name(name))[..] {
                [method] if keys.is_empty() => self.end(query, Source::Method(method)),
                _ => self.outside(query),
            },
            Op::Input(input) => self.input(query, input),
            Op::Call(call) if call.kind != CallKind::New || self.flow.model_for(point, call).is_some() => {
                self.result(query)
            }
            Op::Call(_) | Op::Object | Op::Class(_) | Op::Function(_) | Op::Constant | Op::Compute(_) => {
                self.created(query)
            }
            _ => self.outside(query),
        }
    }

    /// Whether the value is a parameter for which the known caller passes nothing.
    fn is_left_out(&mut self, point: Point) -> bool {
        let Op::Input(input) = self.flow.instruction(point).op else { return false };
        self.flow.bind_to_caller(point.frame).is_some_and(|call| self.flow.arguments_for(call, input, &[]).is_empty())
    }

    fn read(&mut self, query: Query<'a>, variable: Variable) {
        match self.flow.home(query.point.frame, variable) {
            Some((home, variable)) => self.written(query, home, variable),
            None => self.outside(query),
        }
    }

    /// Goes to the values that are written to a variable, which is declared in the frame `home`.
    fn written(&mut self, query: Query<'a>, home: super::FrameId, variable: Variable) {
        let form = self.flow.form_at(Point { frame: home, pc: 0 });
        let writes: Vec<(Pc, Pc)> = form.writes(variable).collect();
        self.flow.spend(form.mentions(variable).len() / 16);
        if writes.is_empty() {
            return self.outside(query);
        }
        for &(write, value) in &writes {
            let (frame, mut query) = (self.flow.frame_seen_from(home, form.at(write).routine), query);
            if writes.len() > 1 && frame == home && query.point.frame == home {
                let reach = form.reach(variable, &[], write);
                if self.flow.spend(reach.steps / 4) || !reach.reads.contains(&query.point.pc) {
                    continue;
                }
            } else {
                query.is_conditional |= writes.len() > 1;
            }
            self.go(query, Point { frame, pc: value }, query.keys);
        }
    }

    fn input(&mut self, query: Query<'a>, input: Input) {
        let frame = query.point.frame;
        if self.scope == Scope::Local && self.flow.file(query.point) != MODELS {
            return self.outside(query);
        }
        let is_known = self.flow.bind_to_caller(frame).is_some();
        let is_sought = self.scope == Scope::Everything || (self.scope == Scope::Arguments && input != Input::This);
        if !(is_known || is_sought) || (matches!(input, Input::Rest(_)) && query.keys.is_empty()) {
            return self.outside(query);
        }
        let callers = self.flow.callers(frame);
        if callers.points.is_empty() || callers.loss.is_some_and(|it| !matches!(it, super::Loss::Exposed)) {
            self.outside(query);
        }
        for call in callers.points {
            let arguments = self.flow.arguments_for(call, input, query.keys);
            if arguments.is_empty() && query.keys.is_empty() {
                self.end(query, Source::Missing(call));
            }
            arguments.into_iter().for_each(|(value, keys)| self.go(query, call.at(value), keys));
        }
    }

    fn result(&mut self, query: Query<'a>) {
        let (point, callees) = (query.point, self.flow.callees(query.point));
        if !callees.is_complete {
            self.outside(query);
        }
        let place = |flow: &Dataflow, it: Point| (flow.file(it), it.pc);
        let mut outer_calls =
            std::iter::successors(self.flow.frame(point.frame).caller, |it| self.flow.frame(it.frame).caller);
        // A recursive call gives nothing that the outer call does not give by another `return`.
        if outer_calls.any(|it| place(self.flow, it) == place(self.flow, point) && self.flow.file(it) != MODELS) {
            return;
        }
        let query = Query {
            is_keyed: query.is_keyed || callees.weakness.contains(Weakness::KEYED),
            is_conditional: query.is_conditional || callees.found.len() > 1,
            ..query
        };
        for callee in callees.found {
            let (frame, form) = (self.flow.intern(callee, Some(point)), self.flow.form(callee.file));
            let routine = form.routine(callee.routine);
            self.flow.spend((routine.exit - routine.entry) as usize / 64);
            let returned = |pc| if let Op::Return(value) = form.at(pc).op { Some(value) } else { None };
            let values: Vec<Pc> = (routine.entry..routine.exit).filter_map(returned).collect();
            let query = Query { is_conditional: query.is_conditional || routine.has_several_results(), ..query };
            values.into_iter().for_each(|pc| self.go(query, Point { frame, pc }, query.keys));
        }
    }

    /// The search has come to the instruction that creates the value, or the object that holds it.
    fn created(&mut self, query: Query<'a>) {
        let (point, op) = (query.point, self.flow.instruction(query.point).op);
        let Some((&key, rest)) = query.keys.split_first() else { return self.end(query, Source::Created(point)) };
        let methods = self.flow.methods_of(point, key);
        if !methods.is_empty() {
            return methods.into_iter().filter(|_| rest.is_empty()).for_each(|it| self.end(query, Source::Method(it)));
        }
        match op {
            // Nothing can be read from `null`, so the value does not come from here.
            Op::Constant
                if self.flow.instruction(point).expr.is_some_and(|it| !matches!(it.kind, ExprKind::Literal(_))) =>
            {
                return;
            }
            Op::Call(_) if !self.flow.callees(point).is_complete => return self.outside(query),
            Op::Constant | Op::Compute(_) => return self.outside(query),
            _ => {}
        }
        let (uses, before) = (self.flow.uses(point), self.seen.len());
        let is_store = |how: Act<'a>| matches!(how, Act::Written(stored, _) if stored.may_be(key));
        let count = uses.events.iter().filter(|it| is_store(it.1)).count();
        // One store to a property replaces another, in an order that we do not know.
        let has_copy =
            uses.events.iter().any(|&(at, how)| matches!(how, Act::Overwritten(_)) && !self.flow.leaves_out(at, key));
        let is_replaced = (count > 1 || (has_copy && count > 0)) && matches!(key, Key::Name(_));
        for &(at, how) in &uses.events {
            let is_keyed = query.is_keyed || matches!(how, Act::Written(Key::ANY, _));
            let query = Query { is_conditional: query.is_conditional || is_replaced, is_keyed, ..query };
            match how {
                Act::Written(_, value) if is_store(how) => self.go(query, at.at(value), rest),
                Act::Overwritten(source) if !self.flow.leaves_out(at, key) => self.go(query, at.at(source), query.keys),
                _ => {}
            }
        }
        if uses.is_cut_off {
            self.end(query, Source::Lost);
        } else if count == 0 && self.seen.len() == before && matches!(key, Key::Name(_)) {
            match op {
                Op::Object if uses.loss.is_none() && !self.is_array(point) => self.end(query, Source::Missing(point)),
                _ => self.outside(query),
            }
        }
    }

    fn is_array(&self, point: Point) -> bool {
        !matches!(self.flow.instruction(point).expr.map(|it| it.kind), Some(ExprKind::Object(_)))
    }
}

impl<'a> Dataflow<'_, 'a> {
    /// Whether the copy at `point` does not copy this key.
    fn leaves_out(&self, point: Point, key: Key<'a>) -> bool {
        let Op::Copy { except, .. } = self.instruction(point).op else { return false };
        except.iter().any(|&name| key == Key::Name(name))
    }
}

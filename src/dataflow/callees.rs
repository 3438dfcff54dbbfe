//! Finds the functions that a call may run, and the arguments that their parameters get.

use smallvec::SmallVec;

use super::form::{Argument, CallKind, Index, Input, Key, Op, Pc, RoutineId, RoutineRole, TOP};
use super::{Dataflow, FrameId, Keys, MODELS, Point, Source, Weakness, member_name};
use crate::bind::{FileId, SymbolId};
use crate::limits;
use crate::syntax::{DeclId, DeclKind, ExprKind, FileKind, Member, MemberKind, Modifiers, Name};
use crate::types::{Prop, Ty};

/// The method that `for of` and a spread call on an object.
pub(super) const ITERATOR: Name = Name::new("[Symbol.iterator]").salted(0);

/// The model of what JSX does with a tag that is a class.
const CLASS_COMPONENT: Name = Name::new("renderClass");

/// A function, with the run of the code around it in which it was created, if that is known.
#[derive(Copy, Clone, PartialEq, Eq, Hash)]
pub struct Callee {
    pub file: FileId,
    pub routine: RoutineId,
    pub(super) outer: Option<FrameId>,
}

#[derive(Clone, Default)]
pub struct Callees {
    pub found: SmallVec<[Callee; 2]>,
    /// Whether the call can run no other function.
    pub is_complete: bool,
    pub weakness: Weakness,
}

impl Callees {
    fn of(only: Option<Callee>) -> Self {
        Self { found: only.into_iter().collect(), is_complete: only.is_some(), weakness: Weakness::empty() }
    }
}

/// The key under which a member of a class is looked up.
fn key_of<'a>(file: FileId, member: &Member<'a>) -> Option<Key<'a>> {
    member_name(file, member).map(match member.kind {
        MemberKind::Getter(_) => Key::Getter,
        MemberKind::Setter(_) => Key::Setter,
        _ => Key::Name,
    })
}

impl<'a> Dataflow<'_, 'a> {
    /// Whether a load or a store may run a getter or a setter.
    pub(super) fn is_accessor(&self, point: Point) -> bool {
        self.instruction(point).op.property().is_some_and(|name| self.accessors.contains(&name))
    }

    /// The functions that a call runs. A load or a store runs an accessor or an iterator, if any.
    pub fn callees(&mut self, point: Point) -> Callees {
        if let Some(known) = self.callees.get(&point) {
            return known.clone();
        }
        // This stands while the question is open, in case finding the answer asks it again.
        self.callees.insert(point, Callees::default());
        let callees = self.find_callees(point);
        // A question that has been asked in passing may have had too few steps, and can be asked again.
        if callees.is_complete || self.was_unhurried() {
            self.callees.insert(point, callees.clone());
        } else {
            self.callees.remove(&point);
        }
        callees
    }

    fn find_callees(&mut self, point: Point) -> Callees {
        let (value, key, kind) = match self.instruction(point).op {
            Op::Call(call) if let Some(routine) = self.model_for(point, call) => {
                return Callees::of(Some(Callee { file: MODELS, routine, outer: None }));
            }
            Op::Call(call) => (call.callee, None, call.kind),
            Op::Load { object, index: Index::Fixed(Key::Name(name)), .. } => {
                (object, Some(Key::Getter(name)), CallKind::Plain)
            }
            Op::Store { object, index: Index::Fixed(Key::Name(name)), .. } => {
                (object, Some(Key::Setter(name)), CallKind::Plain)
            }
            Op::Load { object, index: Index::Fixed(Key::ANY), .. } => {
                (object, Some(Key::Name(ITERATOR)), CallKind::Plain)
            }
            _ => return Callees::default(),
        };
        let keys = key.map_or(&[][..], |key| self.keys(&[key]));
        match self.fixed_method(point.at(value), keys) {
            Some(method) => Callees::of(method),
            None => {
                let callees = self.functions_in(point.at(value), keys, kind);
                let is_element = self.instruction(point).expr.is_some_and(|it| matches!(it.kind, ExprKind::Jsx(_)));
                match is_element
                    && callees.found.is_empty()
                    && self.functions_in(point.at(value), &[], CallKind::New).is_complete
                {
                    true => Callees::of(self.global_model(CLASS_COMPONENT).map(|routine| Callee {
                        file: MODELS,
                        routine,
                        outer: None,
                    })),
                    false => callees,
                }
            }
        }
    }

    /// What a method call runs, if the static type of the object settles that. Most calls are like this, and finding
    /// where the object comes from costs far more. It is `Some(None)` for a method of the standard library, and for a
    /// property that is no accessor.
    fn fixed_method(&mut self, value: Point, keys: Keys<'a>) -> Option<Option<Callee>> {
        let (prop, key) = self.declared_member(value, keys)?;
        let origin = prop.origin?;
        // A getter may stand behind the property of an interface, but a side question does not go so far as to ask.
        let is_plain = !matches!(key, Key::Name(_))
            && matches!(origin.member.kind, MemberKind::Property { .. })
            && (self.is_aside() || origin.owner.is_some_and(|it| self.is_class(it)));
        if is_plain || self.checker.binder.is_library(origin.file) {
            return Some(None);
        }
        let method = self.implementation(prop, key)?;
        let routine = self.form(method.file).routine(method.routine);
        let is_fixed = matches!(routine.role, RoutineRole::Member(..))
            && routine.parent == TOP
            && (origin.member.modifiers.contains(Modifiers::PRIVATE)
                || !self.may_be_overridden(origin.owner?, prop.name));
        is_fixed.then_some(Some(method))
    }

    /// Whether a load takes a member that the standard library declares.
    pub fn is_library_member(&mut self, load: Point) -> bool {
        let origin = self.declared_member(load, &[]).and_then(|(prop, _)| prop.origin);
        origin.is_some_and(|it| self.checker.binder.is_library(it.file))
    }

    fn is_class(&self, symbol: SymbolId) -> bool {
        self.checker.binder.declarations(symbol).iter().any(|(_, decl)| matches!(decl.kind, DeclKind::Class(_)))
    }

    /// Whether a class that has a member of this name extends `owner`, or extends something that we cannot name.
    fn may_be_overridden(&mut self, owner: SymbolId, name: Name<'a>) -> bool {
        if let Some(&known) = self.overridden.get(&(owner, name)) {
            return known;
        }
        self.reading.names.insert(name.text().to_owned());
        let is_overridden = self.forms.index.heirs_with(&self.checker.binder, name).into_iter().any(|at| {
            self.reading.files.insert(at.file);
            let heir = self.checker.binder.symbol_of(at);
            let base = self.checker.bases(heir).first().and_then(|&it| self.checker.class_of(it));
            heir != owner && (base.is_none() || self.checker.derives_from(heir, owner))
        });
        *self.overridden.entry((owner, name)).or_insert(is_overridden)
    }

    /// The functions that the part at `keys` of a value may be.
    pub fn functions_in(&mut self, value: Point, keys: Keys<'a>, kind: CallKind) -> Callees {
        let (mut callees, mut is_keyed) = (Callees { is_complete: true, ..Callees::default() }, false);
        for origin in self.origins(value, keys) {
            let callee = match origin.source {
                Source::Method(callee) => Some(callee),
                Source::Created(at) => self.created_callee(at, kind),
                Source::Missing(_) => continue,
                Source::Outside(..) | Source::Lost => None,
            };
            is_keyed |= origin.is_keyed;
            callees.is_complete &= callee.is_some();
            callees.found.extend(callee.filter(|it| !callees.found.contains(it)));
        }
        if callees.found.is_empty() {
            // An object from elsewhere is taken to have the method that its type declares.
            let declared = self.declared_member(value, keys);
            callees.found.extend(declared.and_then(|(prop, key)| self.implementation(prop, key)));
            callees.is_complete = !callees.found.is_empty();
            let method =
                declared.and_then(|(prop, _)| Some((prop.origin?.owner?, prop.name))).filter(|_| callees.is_complete);
            if method.is_some_and(|(owner, name)| self.may_be_overridden(owner, name)) {
                (callees.is_complete, callees.weakness) = (false, Weakness::GUESSED);
            }
        }
        callees.weakness.set(Weakness::MERGED, callees.found.len() > 1);
        callees.weakness.set(Weakness::KEYED, callees.found.len() > 1 && is_keyed);
        callees
    }

    /// The routine that runs when the value which is created at `point` is called.
    fn created_callee(&mut self, point: Point, kind: CallKind) -> Option<Callee> {
        let routine = match self.instruction(point).op {
            Op::Function(routine) if kind == CallKind::Plain => routine,
            Op::Class(class) if kind != CallKind::Plain => self.form_at(point).class(class).constructor,
            _ => return None,
        };
        Some(Callee { file: self.file(point), routine, outer: Some(point.frame) })
    }

    /// The method that the static type of an object declares. `value` is the object if a key is given, and otherwise
    /// the load of the method.
    fn declared_member(&mut self, value: Point, keys: Keys<'a>) -> Option<(Prop<'a>, Key<'a>)> {
        let (object, key) = match (keys, self.instruction(value).op) {
            (&[key], _) => (value, key),
            ([], Op::Load { object, index: Index::Fixed(key), .. }) => (value.at(object), key),
            _ => return None,
        };
        let (Key::Name(name) | Key::Getter(name) | Key::Setter(name)) = key else { return None };
        let holder = self.holder_type(object)?;
        Some((self.checker.property(holder, name)?, key))
    }

    /// The apparent type of the value at a point, without `null` and `undefined`.
    pub(super) fn holder_type(&mut self, point: Point) -> Option<Ty> {
        let (file, expr) = self.expr(point)?;
        let ty = self.checker.typer(file).present_type_of(expr);
        let ty = self.checker.typer(file).awaited(ty);
        Some(self.checker.apparent(ty))
    }

    /// The function with a body that a member is declared with.
    pub fn implementation(&mut self, prop: Prop<'a>, key: Key<'a>) -> Option<Callee> {
        let origin = prop.origin.filter(|it| self.has_code(it.file) && prop.parts().is_empty())?;
        let (file, form) = (origin.file, self.form(origin.file));
        let own = match origin.member.kind {
            MemberKind::Property { value: Some(value), .. } if let ExprKind::Function(function) = value.bare().kind => {
                Some(function)
            }
            _ => origin.member.function(),
        };
        if let Some(routine) =
            own.and_then(|it| form.routine_of(it)).filter(|_| key_of(file, origin.member) == Some(key))
        {
            return Some(Callee { file, routine, outer: None });
        }
        // The member is an overload, or the other one of a getter and a setter.
        let class = self.class_point(file, own?.container.0?)?;
        self.own_method(class, key, origin.member.modifiers.contains(Modifiers::STATIC))
    }

    pub(super) fn has_code(&self, file: FileId) -> bool {
        !self.checker.binder.is_library(file) && self.checker.binder.source(file).kind() != FileKind::Declaration
    }

    /// The method that the class at `class` itself declares.
    pub fn own_method(&mut self, class: Point, key: Key<'a>, is_static: bool) -> Option<Callee> {
        let (file, form) = (self.file(class), self.form_at(class));
        let is_sought = |member: &Member<'a>| {
            member.modifiers.contains(Modifiers::STATIC) == is_static && key_of(file, member) == Some(key)
        };
        let routine = form
            .created_by(class.pc)
            .find(|&it| matches!(form.routine(it).role, RoutineRole::Member(_, it) if is_sought(it)))?;
        Some(Callee { file, routine, outer: Some(class.frame) })
    }

    /// The methods under `key` of the instance or the class that is created at `point`.
    pub(super) fn methods_of(&mut self, point: Point, key: Key<'a>) -> Vec<Callee> {
        match self.instruction(point).op {
            _ if !matches!(key, Key::Name(_) | Key::Getter(_) | Key::Setter(_)) => Vec::new(),
            Op::Call(call) => self.method_in_classes(point.at(call.callee), key),
            Op::Class(_) => self.look_up(point, key, true),
            _ => Vec::new(),
        }
    }

    /// The instance methods under `key` of the classes that the value at `classes` may be.
    pub(super) fn method_in_classes(&mut self, classes: Point, key: Key<'a>) -> Vec<Callee> {
        self.look_up(classes, key, false)
    }

    fn look_up(&mut self, classes: Point, key: Key<'a>, is_static: bool) -> Vec<Callee> {
        let (mut pending, mut found) = (vec![classes], Vec::new());
        for _ in 0..limits::FLOW_BASES {
            let Some(next) = pending.pop() else { break };
            for origin in self.origins(next, &[]) {
                if let Source::Created(point) = origin.source
                    && let Op::Class(class) = self.instruction(point).op
                {
                    match self.own_method(point, key, is_static) {
                        Some(method) => found.push(method),
                        None => pending.extend(self.form_at(point).class(class).base.map(|base| point.at(base))),
                    }
                }
            }
        }
        found
    }

    /// The values of a call from which the part at `keys` of an input of its callee comes, each with the keys that lead
    /// from that value to the part.
    pub fn arguments_for(&mut self, call: Point, input: Input, keys: Keys<'a>) -> SmallVec<[(Pc, Keys<'a>); 1]> {
        let stored;
        let (this, arguments) = match self.instruction(call).op {
            Op::Call(it) if it.kind == CallKind::New => (Some(call.pc), it.arguments),
            Op::Call(it) => (it.this, it.arguments),
            Op::Store { object, value, .. } => {
                stored = [Argument { value, is_spread: false }];
                (Some(object), &stored[..])
            }
            Op::Load { object, .. } => (Some(object), &[][..]),
            _ => return SmallVec::new(),
        };
        let (first, is_exact, keys) = match (input, keys) {
            (Input::This, _) => return this.map(|it| (it, keys)).into_iter().collect(),
            (Input::Position(position), _) => (position, true, keys),
            (Input::Rest(start), [Key::Position(offset), rest @ ..]) => (start + offset, true, rest),
            (Input::Rest(start), [key, rest @ ..]) if key.may_be(Key::Item) => (start, false, rest),
            (Input::Rest(_), _) => return SmallVec::new(),
        };
        let first_spread = arguments.iter().position(|it| it.is_spread).map_or(u32::MAX, |it| it as u32);
        let mut pick = |(position, argument): (u32, &Argument)| match argument.is_spread {
            _ if position < first_spread => (position == first || (!is_exact && position > first)).then_some(keys),
            _ if is_exact && first < first_spread => None,
            true if is_exact && position == first_spread => self.behind(Key::Position(first - position), keys),
            true => self.behind(Key::Item, keys),
            false => Some(keys),
        };
        (0..).zip(arguments).filter_map(|it| Some((it.1.value, pick(it)?))).collect()
    }

    /// Where a function gets its argument at `position`, in a run whose caller is not known.
    pub fn parameter_point(&mut self, callee: Callee, position: u32) -> Option<(Point, Keys<'a>)> {
        let frame = self.intern(callee, None);
        self.form(callee.file).inputs(callee.routine).find_map(|(input, pc)| match input {
            Input::Position(it) if it == position => Some((Point { frame, pc }, &[][..])),
            Input::Rest(it) if it <= position => Some((Point { frame, pc }, &[Key::Item])),
            _ => None,
        })
    }

    /// The variable of the parameter that an input gives its value to.
    pub fn parameter_at(&self, input: Point) -> Option<(FileId, DeclId)> {
        let (file, instruction) = (self.file(input), self.instruction(input));
        let Op::Input(Input::Position(position) | Input::Rest(position)) = instruction.op else { return None };
        let function = self.form_at(input).routine(instruction.routine).function.filter(|_| file != MODELS)?;
        Some((file, function.parameters.get(position as usize)?.variable?))
    }

    /// Whether a call is written `callee?.()`.
    pub fn is_optional_call(&self, call: Point) -> bool {
        let callee = self.instruction(call).expr.and_then(|it| it.call()).map(|it| &it.callee);
        callee.is_some_and(|it| super::lower::is_optional_link(self.syntax(self.file(call)).1, it))
    }

    /// Where the constructor that a `new` runs gets its `this`, if it is known which constructor that is.
    pub fn constructor_input(&mut self, new: Point) -> Option<Point> {
        let [constructor] = self.callees(new).found[..] else { return None };
        let (_, pc) = self.form(constructor.file).inputs(constructor.routine).next()?;
        Some(Point { frame: self.intern(constructor, Some(new)), pc })
    }
}

//! Lowers functions and classes: the instruction that creates one, and later the routines that it consists of.

use super::{Current, Lower};
use crate::dataflow::form::{
    Argument, CallKind, CallOp, ClassForm, Index, Input, Key, Op, Pc, RoutineId, RoutineRole, TOP, Variable,
};
use crate::dataflow::{callees::ITERATOR, member_name};
use crate::syntax::{self, Class, DeclId, Function, Member, MemberKind, Modifiers, Span};

impl<'a> Lower<'a, '_> {
    pub(super) fn function(&mut self, function: &'a Function<'a>, span: Span) -> Pc {
        let routine = self.add_routine(RoutineRole::Function, Some(function), self.next_pc());
        self.imply(Op::Function(routine), span)
    }

    pub(super) fn class(&mut self, id: DeclId, class: &'a Class<'a>) -> Pc {
        let (span, base) = (self.tree.decl(id).span, class.base.map(|(base, _)| self.value(base)));
        let (index, created) = (self.classes.len() as u32, self.next_pc());
        self.imply(Op::Class(index), span);
        let implemented = || class.members.iter().filter(|it| it.function().is_some_and(|it| it.body.is_some()));
        let is_constructor = |member: &&Member| matches!(member.kind, MemberKind::Constructor(_));
        let written = implemented().find(is_constructor).and_then(Member::function);
        let constructor = self.add_routine(RoutineRole::Constructor(index), written, created);
        for member in implemented().filter(|it| !is_constructor(it)) {
            self.note_accessor(member);
            self.add_routine(RoutineRole::Member(index, member), member.function(), created);
        }
        self.classes.push(ClassForm { id, class, created, base, constructor, end: self.routines.len() as RoutineId });
        base.into_iter().for_each(|base| _ = self.imply(Op::Write(Variable::Base(index), base), span));
        self.initialize(id, created);
        for member in class.members {
            match member.kind {
                MemberKind::StaticBlock(body) => self.block(body),
                _ if member.modifiers.contains(Modifiers::STATIC) => self.field(member, |_| created),
                _ => {}
            }
        }
        created
    }

    pub(super) fn note_accessor(&mut self, member: &Member<'a>) {
        let is_accessor = matches!(member.kind, MemberKind::Getter(_) | MemberKind::Setter(_));
        self.accessors.extend(member_name(self.file, member).filter(|&name| is_accessor || name == ITERATOR));
    }

    /// Stores the initializer of a field, if it has one, into the object that `holder` gives.
    fn field(&mut self, member: &'a Member<'a>, holder: impl FnOnce(&mut Self) -> Pc) {
        if let MemberKind::Property { value: Some(value), .. } = member.kind {
            let (index, value) = (self.member_index(member), self.value(value));
            let object = holder(self);
            self.imply(Op::Store { object, index, value }, member.key_span);
        }
    }

    pub(super) fn member_index(&mut self, member: &'a Member<'a>) -> Index<'a> {
        match (member_name(self.file, member), member.kind) {
            (Some(name), MemberKind::Getter(_)) => Index::Fixed(Key::Getter(name)),
            (Some(name), MemberKind::Setter(_)) => Index::Fixed(Key::Setter(name)),
            (Some(name), _) => Index::Fixed(Key::Name(name)),
            _ if let syntax::Key::Computed(key) = member.key => Index::Computed(self.value(key)),
            _ => Index::Fixed(Key::ANY),
        }
    }

    pub(super) fn routine(&mut self, id: RoutineId) {
        self.current = Current { routine: id, ..Current::default() };
        let (routine, entry) = (self.routines[id as usize], self.label());
        let (function, body) = (routine.function, routine.function.and_then(|it| it.body));
        let span = function.map_or(self.instructions[routine.created as usize].span, |it| it.span);
        let has_this = id != TOP && body.is_none_or(|it| !it.is_arrow);
        let this = has_this.then(|| self.imply(Op::Input(Input::This), span));
        let parameters = function.map_or(&[][..], |it| it.parameters);
        let first = self.next_pc();
        for (position, parameter) in (0..).zip(parameters) {
            let input = if parameter.rest { Input::Rest(position) } else { Input::Position(position) };
            self.imply(Op::Input(input), parameter.span);
        }
        let forwarded = (id != TOP && function.is_none()).then(|| self.imply(Op::Input(Input::Rest(0)), span));
        this.into_iter().for_each(|this| _ = self.imply(Op::Write(Variable::This(id), this), span));
        for (mut value, parameter) in (first..).zip(parameters) {
            if let Some(default) = parameter.default {
                let default = self.value(default);
                value = self.imply(Op::Fallback([value, default]), parameter.span);
            }
            parameter.variable.into_iter().for_each(|variable| self.initialize(variable, value));
        }
        if let RoutineRole::Constructor(class) = routine.role {
            self.construction(class, function, forwarded);
        }
        if let Some(body) = body {
            if body.is_generator {
                let yielded = self.imply(Op::Object, span);
                self.imply(Op::Return(yielded), span);
                self.current.yielded = Some(yielded);
            }
            [body.bindings, body.statements].into_iter().for_each(|block| self.block(block));
        } else if id == TOP {
            self.block(self.tree.statements);
        }
        let returns = std::mem::take(&mut self.current.returns);
        let exit = self.land(returns);
        (self.routines[id as usize].entry, self.routines[id as usize].exit) = (entry, exit);
    }

    /// What a constructor does without saying so. One that is not written passes `forwarded` on to that of the base.
    fn construction(&mut self, index: u32, function: Option<&'a Function<'a>>, forwarded: Option<Pc>) {
        let ClassForm { id, class, constructor, .. } = self.classes[index as usize];
        let (this, span) = (Op::Read(Variable::This(constructor)), self.tree.decl(id).span);
        if let Some(value) = forwarded.filter(|_| class.base.is_some()) {
            let (callee, this) = (self.imply(Op::Read(Variable::Base(index)), span), Some(self.imply(this, span)));
            let arguments = std::slice::from_ref(self.arena.alloc(Argument { value, is_spread: true }));
            self.imply(Op::Call(CallOp { kind: CallKind::Super, callee, this, arguments }), span);
        }
        for member in class.members.iter().filter(|it| !it.modifiers.contains(Modifiers::STATIC)) {
            if !member.modifiers.contains(Modifiers::PARAMETER) {
                self.field(member, |lower| lower.imply(this, member.key_span));
                continue;
            }
            let parameters = function.map_or(&[][..], |it| it.parameters);
            if let Some(variable) =
                parameters.iter().find(|it| member.span.contains(it.span)).and_then(|it| it.variable)
            {
                let value = self.imply(Op::Read(Variable::Declared(variable)), member.key_span);
                let (object, index) = (self.imply(this, member.key_span), self.member_index(member));
                self.imply(Op::Store { object, index, value }, member.key_span);
            }
        }
    }

    /// The current routine and those around it, the innermost first.
    pub(super) fn routines_around(&self) -> impl Iterator<Item = RoutineId> {
        let parent = |&id: &RoutineId| (id != TOP).then(|| self.routines[id as usize].parent);
        std::iter::successors(Some(self.current.routine), parent)
    }

    /// The routine whose `this` and `arguments` the current one sees.
    pub(super) fn holder_of_this(&self) -> RoutineId {
        let is_arrow = |id| self.routines[id as usize].function.and_then(|it| it.body).is_some_and(|it| it.is_arrow);
        self.routines_around().find(|&id| !is_arrow(id)).unwrap_or(TOP)
    }

    /// The instruction that gives the class which `super` stands for.
    pub(super) fn base_class(&self) -> Op<'a> {
        match self.routines[self.holder_of_this() as usize].role {
            RoutineRole::Constructor(class) | RoutineRole::Member(class, _) => Op::Read(Variable::Base(class)),
            RoutineRole::Top | RoutineRole::Function => Op::Unknown,
        }
    }
}

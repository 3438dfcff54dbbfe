//! Lowers statements to instructions and jumps.

use super::Lower;
use crate::dataflow::form::{Op, Pc};
use crate::limits;
use crate::syntax::{DeclId, DeclKind, Expr, ExprKind, Literal, Loop, LoopKind, Name, Span, Stmt, Switch, Try};

/// A statement that `break` or `continue` can leave, with the jumps that do so.
pub struct Target<'a> {
    kind: TargetKind<'a>,
    breaks: Vec<Pc>,
    continues: Vec<Pc>,
}

#[derive(Copy, Clone, PartialEq)]
enum TargetKind<'a> {
    Loop,
    Switch,
    Label(Name<'a>),
}

impl<'a> Lower<'a, '_> {
    pub(super) fn block(&mut self, statements: &'a [Stmt<'a>]) {
        let tree = self.tree;
        // A function declaration has its value from the start of its block.
        for statement in statements {
            if let &Stmt::Declaration(id) = statement
                && let DeclKind::Function(function) = tree.decl(id).kind
                && function.body.is_some()
            {
                let value = self.function(function, tree.decl(id).span);
                self.routines.last_mut().into_iter().for_each(|it| it.is_hoisted = true);
                self.initialize(id, value);
            }
        }
        statements.iter().for_each(|&statement| self.statement(statement));
    }

    fn statement(&mut self, statement: Stmt<'a>) {
        match statement {
            _ if limits::stack_is_low() => {}
            Stmt::Expr(value) | Stmt::Destructure(value, _) => _ = self.value(value),
            Stmt::Return(value, _) => {
                if let Some(expr) = value {
                    let value = self.value(expr);
                    self.imply(Op::Return(value), expr.span);
                }
                let jump = self.leap(Op::Jump);
                self.current.returns.push(jump);
            }
            Stmt::Throw(expr) => {
                let value = self.value(expr);
                self.imply(Op::Escape(value), expr.span);
                self.may_throw();
                self.imply(Op::Stop, expr.span);
            }
            Stmt::Declaration(id) => self.declaration(id),
            Stmt::Block(list) => self.block(list),
            Stmt::If(it) => {
                self.condition(&it.test);
                let to_else = self.leap(Op::Branch);
                self.statement(it.then);
                let to_end = self.leap(Op::Jump);
                self.land([to_else]);
                self.statement(it.otherwise);
                self.land([to_end]);
            }
            Stmt::Loop(it) => self.repetition(it),
            Stmt::Switch(it) => self.switch(it),
            Stmt::Try(it) => self.attempt(it),
            Stmt::Labeled(&name, &inner) => {
                let target = self.within(TargetKind::Label(name), |this| this.statement(inner));
                self.land(target.breaks);
            }
            Stmt::Break(label) => {
                let (jump, targets) = (self.leap(Op::Jump), &mut self.current.targets);
                let is_left = |kind| match label {
                    Some(&name) => kind == TargetKind::Label(name),
                    None => matches!(kind, TargetKind::Loop | TargetKind::Switch),
                };
                match targets.iter_mut().rfind(|it| is_left(it.kind)) {
                    Some(target) => target.breaks.push(jump),
                    None => self.current.returns.push(jump),
                }
            }
            Stmt::Continue(label) => {
                let (jump, targets) = (self.leap(Op::Jump), &mut self.current.targets);
                let labelled =
                    label.and_then(|&name| targets.iter().rposition(|it| it.kind == TargetKind::Label(name)));
                let mut loops = targets[labelled.unwrap_or(0)..].iter_mut().filter(|it| it.kind == TargetKind::Loop);
                match if labelled.is_some() { loops.next() } else { loops.next_back() } {
                    Some(target) => target.continues.push(jump),
                    None => self.current.returns.push(jump),
                }
            }
        }
    }

    fn declaration(&mut self, id: DeclId) {
        match self.tree.decl(id).kind {
            DeclKind::Variable(variable) => match variable.value {
                Some(value) => {
                    let value = self.value(value);
                    self.initialize(id, value);
                }
                None => _ = self.declare(id),
            },
            DeclKind::Class(class) => _ = self.class(id, class),
            DeclKind::Namespace(_, body) => self.block(body),
            _ => {}
        }
    }

    pub(super) fn initialize(&mut self, id: DeclId, value: Pc) {
        let variable = self.declare(id);
        self.imply(Op::Write(variable, value), self.tree.decl(id).span);
    }

    /// Notes that an exception may take control from here to the nearest `catch` or `finally`.
    pub(super) fn may_throw(&mut self) {
        if !self.current.handlers.is_empty() {
            let branch = self.leap(Op::Branch);
            self.current.handlers.last_mut().into_iter().for_each(|jumps| jumps.push(branch));
        }
    }

    fn within(&mut self, kind: TargetKind<'a>, lower: impl FnOnce(&mut Self)) -> Target<'a> {
        self.current.targets.push(Target { kind, breaks: Vec::new(), continues: Vec::new() });
        lower(self);
        self.current.targets.pop().expect("the target has just been pushed")
    }

    fn repetition(&mut self, it: &'a Loop<'a>) {
        self.block(it.head);
        let top = self.label();
        let mut to_end = (it.kind != LoopKind::TestLast).then(|| self.loop_test(it)).flatten();
        let target = self.within(TargetKind::Loop, |this| this.block(it.body));
        self.land(target.continues);
        it.update.into_iter().for_each(|update| _ = self.value(update));
        if it.kind == LoopKind::TestLast {
            to_end = self.loop_test(it);
        }
        self.imply(Op::Jump(top), Span::default());
        self.land(target.breaks.into_iter().chain(to_end));
    }

    /// The branch that leaves a loop, unless only `break` can end it.
    fn loop_test(&mut self, it: &'a Loop<'a>) -> Option<Pc> {
        match it.test {
            Some(Expr { kind: ExprKind::Literal(Literal::Boolean(true)), .. }) => return None,
            Some(test) => _ = self.value(test),
            None if it.kind != LoopKind::Each => return None,
            None => {}
        }
        Some(self.leap(Op::Branch))
    }

    fn switch(&mut self, it: &'a Switch<'a>) {
        self.switch_subject(&it.subject);
        let mut entries = Vec::new();
        for case in it.cases {
            case.test.into_iter().for_each(|test| _ = self.condition(test));
            entries.push(case.test.map(|_| self.leap(Op::Branch)));
        }
        let mut unmatched = Some(self.leap(Op::Jump));
        let target = self.within(TargetKind::Switch, |this| {
            for (case, entry) in it.cases.iter().zip(entries) {
                this.land(entry.or_else(|| unmatched.take()));
                this.block(case.body);
            }
        });
        self.land(target.breaks.into_iter().chain(unmatched));
    }

    fn attempt(&mut self, it: &'a Try<'a>) {
        let mut thrown = self.guarded(it.block);
        if let Some(handler) = it.handler {
            let over = self.leap(Op::Jump);
            self.land(thrown);
            thrown = if it.finalizer.is_some() {
                self.guarded(handler)
            } else {
                self.block(handler);
                Vec::new()
            };
            self.land([over]);
        }
        self.land(thrown);
        self.block(it.finalizer.unwrap_or_default());
    }

    /// Lowers a block that a handler guards, and returns the jumps to that handler.
    fn guarded(&mut self, block: &'a [Stmt<'a>]) -> Vec<Pc> {
        self.current.handlers.push(Vec::new());
        self.may_throw();
        self.block(block);
        self.current.handlers.pop().unwrap_or_default()
    }
}

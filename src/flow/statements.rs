//! Builds the control flow graph for statements: branches, loops, jumps and `try`.

use smallvec::smallvec;

use super::builder::{Builder, Edges, JumpTarget};
use super::{Capture, Event, FlowId, FlowNode, Outcome, Parent, Placement};
use crate::syntax::{
    DeclId, DeclKind, ExprKind, Loop, LoopKind, MemberKind, Modifiers, Name, Part, Selector, Span, Stmt, Switch, Try,
};

impl<'a> Builder<'a> {
    pub fn statements(&mut self, list: &'a [Stmt<'a>]) {
        list.iter().for_each(|&statement| self.statement(statement, None));
    }

    fn statement(&mut self, statement: Stmt<'a>, label: Option<Name<'a>>) {
        if !self.has_room() {
            return;
        }
        if let Stmt::Block(list) = statement {
            return self.statements(list);
        }
        let (start, first) = (self.read_until, self.assigned_variables.len());
        self.read_statement(statement, label);
        // The compiler dates an assignment to the end of the outermost enclosing statement after the declaration.
        for id in self.assigned_variables.split_off(first) {
            if self.tree.decl(id).span.start < start {
                self.graph.last_assignments.entry(id).and_modify(|last| *last = self.read_until.max(*last));
                self.assigned_variables.push(id);
            }
        }
    }

    fn read_statement(&mut self, statement: Stmt<'a>, label: Option<Name<'a>>) {
        match statement {
            Stmt::Expr(expr) => self.expression_statement(expr),
            Stmt::Destructure(value, shape) => self.expr(value, shape.map_or(Parent::Statement, Parent::Pattern)),
            Stmt::Declaration(id) => self.declaration(id),
            Stmt::Block(list) => self.statements(list),
            Stmt::Return(value, _) => {
                let parent = self.frame.body.map_or(Parent::Statement, Parent::Return);
                value.into_iter().for_each(|value| self.expr(value, parent));
                let from = self.leave();
                self.frame.returns.push(from);
            }
            Stmt::Throw(value) => {
                self.expr(value, Parent::Statement);
                self.leave();
            }
            Stmt::If(it) => {
                let (yes, no) = self.condition(&it.test, Parent::Statement);
                let ends = [(yes, it.then), (no, it.otherwise)].map(|(start, branch)| {
                    self.current = start;
                    self.statement(branch, None);
                    self.current
                });
                self.current = self.join(ends);
            }
            Stmt::Loop(it) => self.loop_statement(it, label),
            Stmt::Switch(it) => self.switch(it),
            Stmt::Try(it) => self.try_statement(it),
            Stmt::Labeled(&label, &inner) => {
                let target = self.jumping(JumpTarget { label: Some(label), ..JumpTarget::default() }, |this| {
                    this.statement(inner, Some(label))
                });
                self.current = self.join(target.breaks.into_iter().chain([self.current]));
            }
            Stmt::Break(label) => {
                let from = self.leave();
                let is_target = |it: &&mut JumpTarget| {
                    label.map_or(it.is_loop || it.label.is_none(), |&name| it.label == Some(name))
                };
                self.frame.jumps.iter_mut().rfind(is_target).into_iter().for_each(|it| it.breaks.push(from));
            }
            Stmt::Continue(label) => {
                let from = self.leave();
                let is_target = |it: &&mut JumpTarget| it.is_loop && label.is_none_or(|&name| it.label == Some(name));
                self.frame.jumps.iter_mut().rfind(is_target).into_iter().for_each(|it| it.continues.push(from));
            }
        }
    }

    /// Returns the current flow node, and marks the code that follows as unreachable.
    fn leave(&mut self) -> FlowId {
        std::mem::replace(&mut self.current, FlowId::UNREACHABLE)
    }

    /// Runs `read` with `target` in scope, and returns the target with the jumps that were found to it.
    fn jumping(&mut self, target: JumpTarget<'a>, read: impl FnOnce(&mut Self)) -> JumpTarget<'a> {
        self.frame.jumps.push(target);
        read(self);
        self.frame.jumps.pop().unwrap_or_default()
    }

    fn declaration(&mut self, id: DeclId) {
        self.read_until = self.read_until.max(self.tree.decl(id).span.end);
        match self.tree.decl(id).kind {
            DeclKind::Variable(variable) => {
                self.annotate(variable.ty.map(|ty| ty.span));
                variable.value.into_iter().for_each(|value| self.expr(value, Parent::Variable(id)));
                self.mutate(Event::Declaration(id));
                // The body of `for in` runs only if the object is not nullish.
                if let Some(ExprKind::Part(&Part { whole, selector: Selector::Key })) = variable.value.map(|it| it.kind)
                {
                    self.current = self.test(whole, Outcome::Present).0;
                }
            }
            DeclKind::Alias(alias) => self.annotate([alias.ty.span]),
            DeclKind::Interface(interface) => {
                self.annotate(interface.interfaces.iter().map(|it| it.span));
                self.annotate(interface.members.iter().map(|it| it.span));
            }
            DeclKind::Function(function) => self.function(function, Placement::Declared, Capture::Nothing),
            DeclKind::Class(_) => self.class(id, Capture::Nothing),
            DeclKind::Namespace(_, body) => self.isolated(|this| this.statements(body)),
            _ => {}
        }
    }

    pub fn class(&mut self, id: DeclId, capture: Capture) {
        let decl = self.tree.decl(id);
        let Some(class) = decl.class() else { return };
        let end = class.members.iter().map(|member| member.span.end).max().unwrap_or(decl.span.end);
        self.in_container(Span { start: decl.span.start, end }, class.type_parameters, Some(class), |this| {
            class.base.into_iter().for_each(|(base, _)| this.expr(base, Parent::Statement));
            this.isolated(|this| this.annotate([Span { start: decl.span.start, end }]));
            // The default of a parameter property belongs to the constructor.
            for member in class.members.iter().filter(|it| !it.modifiers.contains(Modifiers::PARAMETER)) {
                match member.kind {
                    MemberKind::Property { ty, value: Some(value) } => {
                        this.isolated(|this| this.expr(value, ty.map_or(Parent::Statement, Parent::Field)))
                    }
                    MemberKind::StaticBlock(body) => this.isolated(|this| this.statements(body)),
                    _ => member.function().into_iter().for_each(|it| this.function(it, Placement::Declared, capture)),
                }
            }
        });
    }

    fn loop_statement(&mut self, it: &'a Loop<'a>, label: Option<Name<'a>>) {
        self.statements(it.head);
        if self.current != FlowId::UNREACHABLE {
            self.current = self.add(FlowNode::Loop(smallvec![self.current]));
        }
        let top = self.current;
        let test = |this: &mut Self| {
            let (yes, no) =
                it.test.map_or((this.current, FlowId::UNREACHABLE), |test| this.condition(test, Parent::Statement));
            this.current = yes;
            no
        };
        let mut done = if it.kind == LoopKind::TestFirst { test(self) } else { top };
        let target =
            self.jumping(JumpTarget { label, is_loop: true, ..JumpTarget::default() }, |this| this.statements(it.body));
        self.current = self.join(target.continues.into_iter().chain([self.current]));
        it.update.into_iter().for_each(|update| self.expr(update, Parent::Statement));
        if it.kind == LoopKind::TestLast {
            done = test(self);
        }
        if let FlowNode::Loop(edges) = &mut self.graph.nodes[top.0 as usize] {
            edges.extend(Some(self.current).filter(|&back| back != FlowId::UNREACHABLE));
        }
        self.current = self.join([done].into_iter().chain(target.breaks));
    }

    fn switch(&mut self, it: &'a Switch<'a>) {
        self.expr(&it.subject, Parent::Statement);
        self.note_tested(&it.subject);
        let before = self.leave();
        let target = self.jumping(JumpTarget::default(), |this| {
            let mut start = 0;
            for (end, case) in (1..).zip(it.cases) {
                let falling = std::mem::replace(&mut this.current, before);
                if let Some(test) = case.test {
                    this.expr(test, Parent::Statement);
                    this.note_tested(test);
                }
                this.current = falling;
                // A case without a body is grouped with the next one.
                if !case.body.is_empty() || end as usize == it.cases.len() {
                    let chosen = this.after(Event::Case(it, start, end), before);
                    this.current = this.join([chosen, falling]);
                    this.statements(case.body);
                    start = end;
                }
            }
        });
        let has_default = it.cases.iter().any(|case| case.test.is_none());
        let unmatched = if has_default { FlowId::UNREACHABLE } else { self.after(Event::Case(it, 0, 0), before) };
        self.current = self.join(target.breaks.into_iter().chain([self.current, unmatched]));
    }

    /// Reads a part of a `try`, and gives the points at which an exception may leave it.
    fn throwing(&mut self, list: &'a [Stmt<'a>]) -> Edges {
        let outer = self.frame.exceptions.replace(smallvec![self.current]);
        self.statements(list);
        std::mem::replace(&mut self.frame.exceptions, outer).unwrap_or_default()
    }

    fn try_statement(&mut self, it: &'a Try<'a>) {
        let returns = self.frame.returns.len();
        let mut thrown = self.throwing(it.block);
        let mut normal = self.current;
        if let Some(handler) = it.handler {
            self.current = self.join(thrown);
            thrown = self.throwing(handler);
            normal = self.join([normal, self.current]);
        }
        self.frame.exceptions.iter_mut().for_each(|outer| outer.extend_from_slice(&thrown));
        self.current = normal;
        let Some(finalizer) = it.finalizer else { return };
        let edges = [normal].into_iter().chain(thrown).chain(self.frame.returns[returns..].iter().copied());
        let edges: Edges = edges.filter(|&edge| edge != FlowId::UNREACHABLE).collect();
        let entry = if edges.is_empty() { FlowId::UNREACHABLE } else { self.add(FlowNode::Join(edges)) };
        self.current = entry;
        self.statements(finalizer);
        let end = self.leave();
        if normal != FlowId::UNREACHABLE && end != FlowId::UNREACHABLE {
            self.current = self.add(FlowNode::AfterFinally { entry, normal, end });
        }
    }
}

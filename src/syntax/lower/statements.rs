//! Lowers swc's statements to our own, and creates the scopes of blocks and loops.

use swc_ecma_ast::{self as ast, Stmt as Written};

use super::Lower;
use super::patterns::Declarer;
use crate::syntax::{
    Binding, Case, DeclKind, Expr, ExprKind, If, Loop, LoopKind, Name, ScopeKind, Selector, Span, Stmt, Switch, Try,
    Variable, Visibility,
};

impl<'a> Lower<'a> {
    pub(super) fn collecting(&mut self, lower: impl FnOnce(&mut Self, &mut Vec<Stmt<'a>>)) -> &'a [Stmt<'a>] {
        let mut out = Vec::new();
        lower(self, &mut out);
        self.arena.alloc_slice_copy(&out)
    }

    pub(super) fn statements(&mut self, list: &[Written]) -> &'a [Stmt<'a>] {
        self.collecting(|this, out| list.iter().for_each(|statement| this.statement(statement, out)))
    }

    pub(super) fn block(&mut self, list: &[Written]) -> &'a [Stmt<'a>] {
        if list.iter().any(Written::is_decl) {
            self.scoped(ScopeKind::Local, |this| this.statements(list))
        } else {
            self.statements(list)
        }
    }

    /// The body of an `if` or of a label.
    fn substatement(&mut self, written: &Written) -> Stmt<'a> {
        match written {
            Written::Block(it) => Stmt::Block(self.block(&it.stmts)),
            _ => match self.statements(std::slice::from_ref(written)) {
                &[only] => only,
                several => Stmt::Block(several),
            },
        }
    }

    fn label(&self, label: &ast::Ident) -> &'a Name<'a> {
        self.alloc(self.name(&label.sym))
    }

    pub(super) fn statement(&mut self, written: &Written, out: &mut Vec<Stmt<'a>>) {
        let lowered = match written {
            Written::Empty(_) | Written::Debugger(_) => return,
            Written::Decl(declaration) => return self.declaration(declaration, false, out),
            Written::Break(it) => Stmt::Break(it.label.as_ref().map(|label| self.label(label))),
            Written::Continue(it) => Stmt::Continue(it.label.as_ref().map(|label| self.label(label))),
            Written::Labeled(it) => {
                let body = self.substatement(&it.body);
                Stmt::Labeled(self.label(&it.label), self.alloc(body))
            }
            Written::Expr(it) => {
                let expr = self.boxed_expr(&it.expr);
                self.note_expando(expr);
                Stmt::Expr(expr)
            }
            Written::Throw(it) => Stmt::Throw(self.boxed_expr(&it.arg)),
            Written::Block(it) => Stmt::Block(self.block(&it.stmts)),
            Written::Return(it) => {
                let value = it.arg.as_ref().map(|value| self.boxed_expr(value));
                self.returns.push(value);
                let Span { start, .. } = it.span.into();
                Stmt::Return(value, Span { start, end: start + "return".len() as u32 })
            }
            Written::If(it) => {
                let (test, then) = (self.expr(&it.test), self.substatement(&it.cons));
                let otherwise = it.alt.as_ref().map_or(Stmt::Block(&[]), |alt| self.substatement(alt));
                Stmt::If(self.alloc(If { test, then, otherwise }))
            }
            // The compiler does not check the body of `with`, where any name may be a property of the object.
            Written::With(it) => Stmt::Expr(self.boxed_expr(&it.obj)),
            Written::While(it) => self.plain_loop(LoopKind::TestFirst, &it.test, &it.body),
            Written::DoWhile(it) => self.plain_loop(LoopKind::TestLast, &it.test, &it.body),
            Written::For(it) => self.scoped(ScopeKind::Local, |this| this.counting_loop(it)),
            Written::ForIn(it) => self.each_loop(&it.left, Selector::Key, &it.right, &it.body),
            Written::ForOf(it) => {
                let selector = if it.is_await { Selector::AwaitedElement } else { Selector::Element };
                self.each_loop(&it.left, selector, &it.right, &it.body)
            }
            Written::Switch(it) => self.switch(it),
            Written::Try(it) => self.try_statement(it),
        };
        out.push(lowered);
    }

    /// Assigning to a property of a function declares that property, in the scope that the function is declared in.
    fn note_expando(&mut self, statement: &'a Expr<'a>) {
        let ExprKind::Assign([Expr { kind: ExprKind::Member(access), .. }, value]) = statement.kind else { return };
        let ExprKind::Name(name, scope) = access.object.kind else { return };
        let declared = [scope, self.context.function_scope].into_iter().find_map(|it| self.tree.named(it, name).last());
        let function = declared.filter(|&id| match self.tree.decl(id).kind {
            DeclKind::Variable(Variable { ty: None, value: Some(value), binding: Binding::Const }) => {
                matches!(value.kind, ExprKind::Function(_))
            }
            kind => matches!(kind, DeclKind::Function(_)),
        });
        self.tree.expandos.extend(function.map(|id| (id, access.name, value)));
    }

    fn plain_loop(&mut self, kind: LoopKind, test: &ast::Expr, body: &Written) -> Stmt<'a> {
        let (test, body) = (Some(self.boxed_expr(test)), self.statements(std::slice::from_ref(body)));
        Stmt::Loop(self.alloc(Loop { kind, head: &[], test, body, update: None }))
    }

    fn counting_loop(&mut self, it: &ast::ForStmt) -> Stmt<'a> {
        let head = self.collecting(|this, out| match &it.init {
            Some(ast::VarDeclOrExpr::VarDecl(init)) => {
                this.variables(&init.decls, this.declarer(init.kind, Visibility::Local), out)
            }
            Some(ast::VarDeclOrExpr::Expr(init)) => out.push(Stmt::Expr(this.boxed_expr(init))),
            None => {}
        });
        let [test, update] = [&it.test, &it.update].map(|part| part.as_ref().map(|part| self.boxed_expr(part)));
        let body = self.statements(std::slice::from_ref(&it.body));
        Stmt::Loop(self.alloc(Loop { kind: LoopKind::TestFirst, head, test, body, update }))
    }

    fn each_loop(
        &mut self,
        left: &ast::ForHead,
        selector: Selector<'a>,
        right: &ast::Expr,
        body: &Written,
    ) -> Stmt<'a> {
        let subject = self.boxed_expr(right);
        let head = std::slice::from_ref(self.alloc(Stmt::Destructure(subject, None)));
        let body = self.scoped(ScopeKind::Local, |this| {
            this.collecting(|this, out| {
                let item = this.part(subject, selector, subject.span);
                let (kind, list) = match left {
                    ast::ForHead::VarDecl(head) => (head.kind, &head.decls[..]),
                    ast::ForHead::UsingDecl(head) => (ast::VarDeclKind::Const, &head.decls[..]),
                    ast::ForHead::Pat(pattern) => {
                        let target = this.assigned_pattern(pattern);
                        let assignment = this.node(target.span, ExprKind::Assign(this.alloc([target, item])));
                        out.push(Stmt::Expr(this.alloc(assignment)));
                        (ast::VarDeclKind::Const, &[][..])
                    }
                };
                if let Some(declarator) = list.first() {
                    this.bind(&declarator.name, item, this.declarer(kind, Visibility::Local), out);
                }
                this.statement(body, out);
            })
        });
        Stmt::Loop(self.alloc(Loop { kind: LoopKind::Each, head, test: None, body, update: None }))
    }

    fn switch(&mut self, it: &ast::SwitchStmt) -> Stmt<'a> {
        let subject = self.expr(&it.discriminant);
        let cases = self.scoped(ScopeKind::Local, |this| {
            this.list(&it.cases, |this, case| {
                let test = case.test.as_ref().map(|test| this.boxed_expr(test));
                Case { test, body: this.statements(&case.cons) }
            })
        });
        Stmt::Switch(self.alloc(Switch { subject, cases }))
    }

    fn try_statement(&mut self, it: &ast::TryStmt) -> Stmt<'a> {
        let block = self.block(&it.block.stmts);
        let handler = it.handler.as_ref().map(|handler| {
            self.scoped(ScopeKind::Local, |this| {
                this.collecting(|this, out| {
                    if let Some(caught) = &handler.param {
                        let (scope, visibility) = (this.context.scope, Visibility::Local);
                        this.variable(caught, None, Declarer { binding: Binding::Caught, scope, visibility }, out);
                    }
                    handler.body.stmts.iter().for_each(|statement| this.statement(statement, out));
                })
            })
        });
        let finalizer = it.finalizer.as_ref().map(|block| self.block(&block.stmts));
        Stmt::Try(self.alloc(Try { block, handler, finalizer }))
    }
}

//! Lowers statements.

use ast::Stmt as Written;

use super::*;

/// Whether control may reach the end of these statements, judged by their form alone.
pub fn may_complete(list: &[Written]) -> bool {
    list.iter().all(|statement| match statement {
        Written::Return(_) | Written::Throw(_) => false,
        Written::Block(block) => may_complete(&block.stmts),
        Written::If(ast::IfStmt { cons, alt: Some(alt), .. }) => {
            may_complete(std::slice::from_ref(cons)) || may_complete(std::slice::from_ref(alt))
        }
        Written::Try(it) => {
            may_complete(&it.block.stmts)
                || it.handler.as_ref().is_some_and(|handler| may_complete(&handler.body.stmts))
        }
        // A switch whose every case leaves the function is taken to cover all values.
        Written::Switch(it) => it.cases.iter().any(|case| !case.cons.is_empty() && may_complete(&case.cons)),
        Written::While(it) => !matches!(&*it.test, ast::Expr::Lit(ast::Lit::Bool(test)) if test.value),
        Written::For(it) => it.test.is_some(),
        _ => true,
    })
}

impl<'a> Lower<'a> {
    fn collecting(&mut self, lower: impl FnOnce(&mut Self, &mut Vec<Stmt<'a>>)) -> &'a [Stmt<'a>] {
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

    pub(super) fn statement(&mut self, written: &Written, out: &mut Vec<Stmt<'a>>) {
        let lowered = match written {
            Written::Empty(_) | Written::Debugger(_) | Written::Break(_) | Written::Continue(_) => return,
            Written::Decl(ast::Decl::Var(it)) if it.kind == ast::VarDeclKind::Const => {
                return it.decls.iter().for_each(|declarator| self.constant(declarator, out));
            }
            Written::Decl(declaration) => return self.declaration(declaration, false, out),
            Written::Labeled(it) => return self.statement(&it.body, out),
            Written::Expr(it) => Stmt::Expr(self.boxed_expr(&it.expr)),
            Written::Throw(it) => Stmt::Expr(self.boxed_expr(&it.arg)),
            Written::Block(it) => Stmt::Block(self.block(&it.stmts)),
            Written::Return(it) => {
                let value = it.arg.as_ref().map(|value| self.boxed_expr(value));
                self.returns.push(value);
                let Span { start, .. } = it.span.into();
                let keyword = Span { start, end: start + "return".len() as u32 };
                return out.extend(value.map(|value| Stmt::Return(value, keyword)));
            }
            Written::If(_) | Written::While(_) | Written::DoWhile(_) | Written::With(_) => {
                Stmt::Block(self.collecting(|this, out| this.compound(written, out)))
            }
            _ => Stmt::Block(
                self.scoped(ScopeKind::Local, |this| this.collecting(|this, out| this.compound(written, out))),
            ),
        };
        out.push(lowered);
    }

    fn constant(&mut self, declarator: &ast::VarDeclarator, out: &mut Vec<Stmt<'a>>) {
        match (&declarator.name, &declarator.init) {
            (ast::Pat::Object(ast::ObjectPat { type_ann: None, .. }), Some(value)) => {
                let value = self.boxed_expr(value);
                self.bind_parts(&declarator.name, *value);
                out.push(Stmt::Destructured(value));
            }
            _ => self.variables(ast::VarDeclKind::Const, std::slice::from_ref(declarator), Visibility::Local, out),
        }
    }

    /// Declares the names in a pattern as constants: `{ a }` as if by `const a = whole.a`.
    pub(super) fn bind_parts(&mut self, pattern: &ast::Pat, whole: Expr<'a>) {
        use ast::{ObjectPatProp as Part, Pat};
        let scope = self.context.scope;
        let part_of = |this: &Self, name: &str, span| Expr {
            span: whole.span,
            kind: this.access(whole, this.name(name), span, false),
        };
        match pattern {
            Pat::Ident(name) => {
                let variable = Variable { ty: None, value: Some(self.alloc(whole)), binding: Binding::Const };
                self.declare(&name.id, Visibility::Local, DeclKind::Variable(self.alloc(variable)));
            }
            Pat::Object(object) => object.props.iter().for_each(|part| match part {
                Part::KeyValue(it) => match &it.key {
                    ast::PropName::Ident(key) => self.bind_parts(&it.value, part_of(self, &key.sym, key.span)),
                    _ => self.bind_pattern(&it.value, scope, Visibility::Local),
                },
                Part::Assign(it) if it.value.is_none() => {
                    self.bind_parts(&Pat::Ident(it.key.clone()), part_of(self, &it.key.sym, it.key.span))
                }
                Part::Assign(it) => self.bind_opaque(&it.key.id, scope, Visibility::Local),
                Part::Rest(it) => self.bind_pattern(&it.arg, scope, Visibility::Local),
            }),
            _ => self.bind_pattern(pattern, scope, Visibility::Local),
        }
    }

    fn test(&mut self, test: &ast::Expr, out: &mut Vec<Stmt<'a>>) {
        out.push(Stmt::Test(self.boxed_expr(test)));
    }

    fn compound(&mut self, written: &Written, out: &mut Vec<Stmt<'a>>) {
        match written {
            Written::If(it) => {
                self.test(&it.test, out);
                self.statement(&it.cons, out);
                it.alt.iter().for_each(|alt| self.statement(alt, out));
            }
            Written::DoWhile(it) => {
                self.statement(&it.body, out);
                self.test(&it.test, out);
            }
            Written::While(ast::WhileStmt { test, body, .. })
            | Written::With(ast::WithStmt { obj: test, body, .. }) => {
                self.test(test, out);
                self.statement(body, out);
            }
            Written::For(it) => {
                match &it.init {
                    Some(ast::VarDeclOrExpr::VarDecl(init)) => {
                        self.variables(init.kind, &init.decls, Visibility::Local, out)
                    }
                    Some(ast::VarDeclOrExpr::Expr(init)) => out.push(Stmt::Expr(self.boxed_expr(init))),
                    None => {}
                }
                it.test.iter().for_each(|test| self.test(test, out));
                out.extend(it.update.as_ref().map(|update| Stmt::Update(self.boxed_expr(update))));
                self.statement(&it.body, out);
            }
            Written::ForIn(ast::ForInStmt { left, right, body, .. })
            | Written::ForOf(ast::ForOfStmt { left, right, body, .. }) => {
                let subject = self.boxed_expr(right);
                match left {
                    ast::ForHead::VarDecl(head)
                        if let (ast::VarDeclKind::Const, [only]) = (head.kind, &head.decls[..])
                            && written.as_for_of().is_some_and(|it| !it.is_await) =>
                    {
                        self.bind_parts(&only.name, Expr { span: subject.span, kind: ExprKind::Element(subject) })
                    }
                    ast::ForHead::VarDecl(head) => self.bind_loop_variables(head.kind, &head.decls),
                    ast::ForHead::UsingDecl(head) => self.bind_loop_variables(ast::VarDeclKind::Const, &head.decls),
                    ast::ForHead::Pat(_) => {}
                }
                // `for (key in object)` narrows the object.
                out.push(if written.is_for_in() { Stmt::Test(subject) } else { Stmt::Expr(subject) });
                self.statement(body, out);
            }
            Written::Switch(it) => {
                self.test(&it.discriminant, out);
                for case in &it.cases {
                    case.test.iter().for_each(|test| self.test(test, out));
                    case.cons.iter().for_each(|statement| self.statement(statement, out));
                }
            }
            Written::Try(it) => {
                out.push(Stmt::Block(self.block(&it.block.stmts)));
                if let Some(handler) = &it.handler {
                    out.push(Stmt::Block(self.scoped(ScopeKind::Local, |this| {
                        handler
                            .param
                            .iter()
                            .for_each(|caught| this.bind_pattern(caught, this.context.scope, Visibility::Local));
                        this.statements(&handler.body.stmts)
                    })));
                }
                out.extend(it.finalizer.as_ref().map(|block| Stmt::Block(self.block(&block.stmts))));
            }
            _ => {}
        }
    }
}

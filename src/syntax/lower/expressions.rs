//! Lowers swc's expressions to our own, and numbers them.

use swc_common::Spanned;
use swc_ecma_ast::{self as ast, BinaryOp, Expr as Written, UnaryOp};

use super::{Lower, functions, modules, name_span};
use crate::syntax::{
    Binary, Binding, Call, DeclKind, Equality, Expr, ExprId, ExprKind, Literal, Logical, MemberAccess, Members, Name,
    ScopeKind, Span, TemplateExpr, This, Unary, Variable, Visibility,
};

type TypeArguments = Option<Box<ast::TsTypeParamInstantiation>>;

const UNKNOWN: ExprKind = ExprKind::Untyped(&[]);

impl<'a> Lower<'a> {
    /// Gives an expression its number.
    pub(super) fn node(&mut self, span: Span, kind: ExprKind<'a>) -> Expr<'a> {
        self.tree.expression_count += 1;
        Expr { id: ExprId(self.tree.expression_count - 1), span, kind }
    }

    pub(super) fn nested_node(&mut self, span: Span, lower: impl FnOnce(&mut Self) -> ExprKind<'a>) -> Expr<'a> {
        let kind = self.nested(span, lower);
        self.node(span, kind)
    }

    pub(super) fn boxed_expr(&mut self, written: &Written) -> &'a Expr<'a> {
        let expr = self.expr(written);
        self.alloc(expr)
    }

    fn name_kind(&self, name: &ast::Ident) -> ExprKind<'a> {
        ExprKind::Name(self.name(&name.sym), self.context.scope)
    }

    pub(super) fn name_expr(&mut self, name: &ast::Ident) -> Expr<'a> {
        self.node(name_span(name), self.name_kind(name))
    }

    pub(super) fn this_expr(&mut self) -> ExprKind<'a> {
        self.uses_untyped_this |= matches!(self.context.this_value, This::Untyped);
        ExprKind::This(self.context.this_value)
    }

    fn super_expr(&mut self, span: swc_common::Span) -> Expr<'a> {
        let class = self.context.class.filter(|_| matches!(self.context.this_value, This::Typed(_)));
        self.node(span.into(), ExprKind::Super(class))
    }

    pub(super) fn expr(&mut self, written: &Written) -> Expr<'a> {
        let written = written.unwrap_parens();
        self.nested_node(written.span().into(), |this| this.expr_kind(written))
    }

    fn several<const N: usize>(&mut self, parts: [&Written; N]) -> &'a [Expr<'a>; N] {
        let parts = parts.map(|part| self.expr(part));
        self.alloc(parts)
    }

    fn exprs(&mut self, parts: &[Box<Written>]) -> &'a [Expr<'a>] {
        self.list(parts, |this, part| this.expr(part))
    }

    fn tagged_template(&mut self, it: &ast::TaggedTpl) -> ExprKind<'a> {
        let (callee, type_arguments) = (self.expr(&it.tag), self.type_arguments(&it.type_params));
        let mut arguments = vec![self.node(it.tpl.span.into(), ExprKind::TemplateStrings)];
        arguments.extend(it.tpl.exprs.iter().map(|value| self.expr(value)));
        ExprKind::Call(self.alloc(Call { callee, type_arguments, arguments: self.arena.alloc_slice_copy(&arguments) }))
    }

    fn element(&mut self, element: &ast::ExprOrSpread) -> Expr<'a> {
        let value = self.expr(&element.expr);
        match element.spread {
            Some(_) => self.node(element.span().into(), ExprKind::Spread(self.alloc(value))),
            None => value,
        }
    }

    fn expr_kind(&mut self, written: &Written) -> ExprKind<'a> {
        match written {
            Written::Ident(name) => self.name_kind(name),
            Written::This(_) => self.this_expr(),
            Written::Lit(literal) => self.literal(literal),
            Written::Tpl(it) => match &it.quasis[..] {
                [text] => ExprKind::Literal(Literal::String(self.template_text(text))),
                texts => {
                    let (texts, values) = (self.list(texts, |this, it| this.template_text(it)), self.exprs(&it.exprs));
                    ExprKind::Template(self.alloc(TemplateExpr { texts, values }))
                }
            },
            Written::TaggedTpl(it) => self.tagged_template(it),
            Written::Array(it) => ExprKind::Array(self.list(&it.elems, |this, element| match element {
                Some(element) => this.element(element),
                None => this.node(it.span.into(), ExprKind::Omitted),
            })),
            Written::Object(it) => {
                let (list, free) = self.tracking(|this| {
                    this.parameters.note_all();
                    this.list(&it.props, Self::literal_member)
                });
                ExprKind::Object(self.alloc(Members { list, free }))
            }
            Written::Arrow(it) => ExprKind::Function(self.function(functions::Written::arrow(it))),
            Written::Fn(it) => self.scoped(ScopeKind::Local, |this| {
                if let Some(name) = &it.ident {
                    let itself = &Variable { ty: None, value: None, binding: Binding::Untyped };
                    this.declare(name, Visibility::Local, DeclKind::Variable(itself));
                }
                ExprKind::Function(this.function(functions::Written::function(&it.function)))
            }),
            Written::Class(it) => self.scoped(ScopeKind::Local, |this| {
                let name = it.ident.clone().unwrap_or_else(|| modules::anonymous(it.class.span));
                ExprKind::Class(this.class(&name, Visibility::Local, &it.class))
            }),
            Written::Unary(it) => self.unary(it),
            Written::Update(it) => ExprKind::Update(Binary::Arithmetic, self.several([&it.arg])),
            Written::Bin(it) => self.binary(it),
            Written::Assign(it) => self.assignment(it),
            Written::Member(it) => self.member_access(it),
            Written::SuperProp(ast::SuperPropExpr { obj, prop: ast::SuperProp::Ident(name), .. }) => {
                let object = self.super_expr(obj.span);
                self.access(object, self.name(&name.sym), name.span)
            }
            Written::Cond(it) => ExprKind::Conditional(self.several([&it.test, &it.cons, &it.alt])),
            Written::Call(it) => {
                let callee = match &it.callee {
                    ast::Callee::Expr(callee) => self.expr(callee),
                    ast::Callee::Super(it) => self.super_expr(it.span),
                    ast::Callee::Import(it) => self.node(it.span.into(), UNKNOWN),
                };
                ExprKind::Call(self.call_of(callee, &it.type_args, &it.args))
            }
            Written::New(it) => ExprKind::New(self.call(&it.callee, &it.type_args, it.args.as_deref().unwrap_or(&[]))),
            Written::OptChain(it) => {
                let kind = match &*it.base {
                    ast::OptChainBase::Member(member) => self.member_access(member),
                    ast::OptChainBase::Call(call) => {
                        ExprKind::Call(self.call(&call.callee, &call.type_args, &call.args))
                    }
                };
                let link = self.node(it.span.into(), kind);
                ExprKind::Optional(self.alloc(link))
            }
            Written::TsInstantiation(it) => {
                let (callee, type_arguments) = (self.expr(&it.expr), self.types(&it.type_args.params));
                ExprKind::Instantiation(self.alloc(Call { callee, type_arguments, arguments: &[] }))
            }
            Written::Seq(it) => ExprKind::Sequence(self.exprs(&it.exprs)),
            Written::Yield(it) => ExprKind::Untyped(self.exprs(it.arg.as_slice())),
            Written::Await(it) => ExprKind::Await(self.boxed_expr(&it.arg)),
            Written::TsAs(ast::TsAsExpr { expr, type_ann, .. })
            | Written::TsTypeAssertion(ast::TsTypeAssertion { expr, type_ann, .. }) => match &**type_ann {
                ast::TsType::TsTypeRef(ty) if ty.type_name.as_ident().is_some_and(|name| name.sym == "const") => {
                    ExprKind::AsConst(self.boxed_expr(expr))
                }
                ty => ExprKind::As(self.boxed_expr(expr), self.boxed_type(ty)),
            },
            Written::TsSatisfies(it) => ExprKind::Satisfies(self.boxed_expr(&it.expr), self.boxed_type(&it.type_ann)),
            Written::TsConstAssertion(it) => ExprKind::AsConst(self.boxed_expr(&it.expr)),
            Written::TsNonNull(it) => ExprKind::NonNull(self.boxed_expr(&it.expr)),
            Written::JSXElement(it) => self.jsx_element(it),
            Written::JSXFragment(it) => self.jsx_fragment(it),
            _ => UNKNOWN,
        }
    }

    fn literal(&self, literal: &ast::Lit) -> ExprKind<'a> {
        match literal {
            ast::Lit::Str(it) => ExprKind::Literal(Literal::String(self.string(&it.value))),
            ast::Lit::Bool(it) => ExprKind::Literal(Literal::Boolean(it.value)),
            ast::Lit::Num(it) => ExprKind::Literal(Literal::Number(it.value)),
            ast::Lit::BigInt(it) => ExprKind::Literal(Literal::BigInt(self.name(&it.value.to_string()))),
            ast::Lit::Null(_) => ExprKind::Null,
            ast::Lit::Regex(_) => ExprKind::Regex,
            ast::Lit::JSXText(_) => UNKNOWN,
        }
    }

    fn unary(&mut self, it: &ast::UnaryExpr) -> ExprKind<'a> {
        let operator = match (it.op, &*it.arg) {
            (UnaryOp::Minus, Written::Lit(ast::Lit::Num(number))) => {
                return ExprKind::Literal(Literal::Number(-number.value));
            }
            (UnaryOp::Minus, Written::Lit(ast::Lit::BigInt(number))) => {
                return ExprKind::Literal(Literal::BigInt(self.name(&(-&*number.value).to_string())));
            }
            (UnaryOp::Plus, Written::Lit(literal @ ast::Lit::Num(_))) => return self.literal(literal),
            (UnaryOp::Delete, _) => Unary::Delete,
            (UnaryOp::Bang, _) => Unary::Not,
            (UnaryOp::TypeOf, _) => Unary::TypeOf,
            (UnaryOp::Void, _) => Unary::Void,
            (UnaryOp::Plus, _) => Unary::Plus,
            _ => Unary::Negate,
        };
        ExprKind::Unary(operator, self.boxed_expr(&it.arg))
    }

    fn binary(&mut self, it: &ast::BinExpr) -> ExprKind<'a> {
        use BinaryOp::*;
        let operands = self.several([&it.left, &it.right]);
        let operator = match it.op {
            LogicalAnd => return ExprKind::Logical(Logical::And, operands),
            LogicalOr => return ExprKind::Logical(Logical::Or, operands),
            NullishCoalescing => return ExprKind::Logical(Logical::Nullish, operands),
            EqEq => Binary::Equal(Equality::Loose),
            NotEq => Binary::NotEqual(Equality::Loose),
            EqEqEq => Binary::Equal(Equality::Strict),
            NotEqEq => Binary::NotEqual(Equality::Strict),
            Lt | LtEq | Gt | GtEq => Binary::Order,
            In => Binary::In,
            InstanceOf => Binary::InstanceOf,
            Add => Binary::Add,
            _ => Binary::Arithmetic,
        };
        ExprKind::Binary(operator, operands)
    }

    fn assignment(&mut self, it: &ast::AssignExpr) -> ExprKind<'a> {
        use ast::{AssignOp::*, AssignTarget::Simple, SimpleAssignTarget as Target};
        let kind = match &it.left {
            Simple(Target::Ident(name)) => self.name_kind(&name.id),
            Simple(Target::Member(member)) => self.member_access(member),
            Simple(Target::Paren(it)) => self.expr(&it.expr).kind,
            Simple(Target::TsNonNull(it)) => self.expr(&it.expr).kind,
            ast::AssignTarget::Pat(pattern) => self.assigned_targets(pattern),
            _ => UNKNOWN,
        };
        let pair = [self.node(it.left.span().into(), kind), self.expr(&it.right)];
        let pair = self.alloc(pair);
        match it.op {
            Assign => ExprKind::Assign(pair),
            AndAssign => ExprKind::LogicalAssign(Logical::And, pair),
            OrAssign => ExprKind::LogicalAssign(Logical::Or, pair),
            NullishAssign => ExprKind::LogicalAssign(Logical::Nullish, pair),
            AddAssign => ExprKind::Update(Binary::Add, pair),
            _ => ExprKind::Update(Binary::Arithmetic, pair),
        }
    }

    pub(super) fn access(&self, object: Expr<'a>, name: Name<'a>, span: swc_common::Span) -> ExprKind<'a> {
        let is_private = name.text().starts_with('#');
        ExprKind::Member(self.alloc(MemberAccess { object, name, name_span: span.into(), is_private }))
    }

    fn member_access(&mut self, it: &ast::MemberExpr) -> ExprKind<'a> {
        let (name, span) = match &it.prop {
            ast::MemberProp::Ident(name) => (self.name(&name.sym), name.span),
            ast::MemberProp::PrivateName(name) => (self.private_name(&name.name), name.span),
            ast::MemberProp::Computed(index) => return ExprKind::Index(self.several([&it.obj, &index.expr])),
        };
        let object = self.expr(&it.obj);
        self.access(object, name, span)
    }

    fn call(&mut self, callee: &Written, types: &TypeArguments, arguments: &[ast::ExprOrSpread]) -> &'a Call<'a> {
        let callee = self.expr(callee);
        self.call_of(callee, types, arguments)
    }

    fn call_of(&mut self, callee: Expr<'a>, types: &TypeArguments, arguments: &[ast::ExprOrSpread]) -> &'a Call<'a> {
        let (type_arguments, arguments) = (self.type_arguments(types), self.list(arguments, Self::element));
        self.alloc(Call { callee, type_arguments, arguments })
    }
}

//! Lowers expressions.

use ast::{BinaryOp, Expr as Written, UnaryOp};
use swc_common::Spanned;

use super::*;

type TypeArguments = Option<Box<ast::TsTypeParamInstantiation>>;

const UNKNOWN: ExprKind = ExprKind::Other(Yields::Unknown, &[]);

impl<'a> Lower<'a> {
    pub(super) fn boxed_expr(&mut self, written: &Written) -> &'a Expr<'a> {
        let expr = self.expr(written);
        self.alloc(expr)
    }

    pub(super) fn name_expr(&self, name: &ast::Ident) -> Expr<'a> {
        Expr { span: name.span.into(), kind: ExprKind::Name(self.name(&name.sym), self.context.scope) }
    }

    fn expr(&mut self, written: &Written) -> Expr<'a> {
        let written = written.unwrap_parens();
        let span = written.span().into();
        Expr { span, kind: self.nested(span, |this| this.expr_kind(written)) }
    }

    fn several<const N: usize>(&mut self, parts: [&Written; N]) -> &'a [Expr<'a>; N] {
        let parts = parts.map(|part| self.expr(part));
        self.alloc(parts)
    }

    fn other(&mut self, yields: Yields, parts: &[Box<Written>]) -> ExprKind<'a> {
        ExprKind::Other(yields, self.list(parts, |this, part| this.expr(part)))
    }

    fn element(&mut self, element: &ast::ExprOrSpread) -> Expr<'a> {
        let value = self.expr(&element.expr);
        match element.spread {
            Some(_) => Expr { span: element.span().into(), kind: ExprKind::Spread(self.alloc(value)) },
            None => value,
        }
    }

    fn expr_kind(&mut self, written: &Written) -> ExprKind<'a> {
        match written {
            Written::Ident(name) => self.name_expr(name).kind,
            Written::This(_) => ExprKind::This(self.context.this_value),
            Written::Lit(literal) => self.literal(literal),
            Written::Tpl(it) => match &it.quasis[..] {
                [text] => ExprKind::Literal(Literal::String(self.template_text(text))),
                _ => self.other(Yields::String, &it.exprs),
            },
            Written::TaggedTpl(it) => self.other(Yields::Unknown, &it.tpl.exprs),
            Written::Array(it) => ExprKind::Array(self.list(&it.elems, |this, element| match element {
                Some(element) => this.element(element),
                None => Expr { span: it.span.into(), kind: ExprKind::Other(Yields::Undefined, &[]) },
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
                it.ident.iter().for_each(|name| this.bind_opaque(name, this.context.scope, Visibility::Local));
                ExprKind::Function(this.function(functions::Written::function(&it.function)))
            }),
            Written::Class(it) => self.scoped(ScopeKind::Local, |this| {
                let name = it.ident.clone().unwrap_or_else(|| modules::anonymous(it.class.span));
                ExprKind::Class(this.class(&name, Visibility::Local, &it.class))
            }),
            Written::Unary(it) => self.unary(it),
            Written::Update(it) => ExprKind::Other(Yields::Arithmetic, self.several([&it.arg])),
            Written::Bin(it) => self.binary(it),
            Written::Assign(it) => self.assignment(it),
            Written::Member(it) => self.member_access(it),
            Written::SuperProp(ast::SuperPropExpr { obj, prop: ast::SuperProp::Ident(name), .. }) => {
                let object = Expr { span: obj.span.into(), kind: ExprKind::Super(self.context.class) };
                self.access(object, self.name(&name.sym), name.span, false)
            }
            Written::Cond(it) => ExprKind::Choice(self.several([&it.test, &it.cons, &it.alt])),
            Written::Call(it) => {
                let callee = match &it.callee {
                    ast::Callee::Expr(callee) => self.expr(callee),
                    ast::Callee::Super(it) => Expr { span: it.span.into(), kind: ExprKind::Super(self.context.class) },
                    ast::Callee::Import(it) => Expr { span: it.span.into(), kind: UNKNOWN },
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
                ExprKind::Optional(self.alloc(Expr { span: it.span.into(), kind }))
            }
            Written::TsInstantiation(it) => {
                let (callee, type_arguments) =
                    (self.expr(&it.expr), self.list(&it.type_args.params, |this, ty| this.ty(ty)));
                ExprKind::Instantiation(self.alloc(Call { callee, type_arguments, arguments: &[] }))
            }
            Written::Seq(it) => self.other(Yields::Last, &it.exprs),
            Written::Yield(it) => self.other(Yields::Unknown, it.arg.as_slice()),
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
            Written::JSXElement(it) => self.markup(|this, out| this.jsx_element(it, out)),
            Written::JSXFragment(it) => self.markup(|this, out| this.jsx_children(&it.children, out)),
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
        let yields = match (it.op, &*it.arg) {
            (UnaryOp::Minus, Written::Lit(ast::Lit::Num(number))) => {
                return ExprKind::Literal(Literal::Number(-number.value));
            }
            (UnaryOp::Delete, target) => return ExprKind::Delete(self.boxed_expr(target)),
            (UnaryOp::Bang, _) => Yields::Boolean,
            (UnaryOp::TypeOf, _) => Yields::TypeName,
            (UnaryOp::Void, _) => Yields::Undefined,
            _ => Yields::Arithmetic,
        };
        ExprKind::Other(yields, self.several([&it.arg]))
    }

    fn binary(&mut self, it: &ast::BinExpr) -> ExprKind<'a> {
        use BinaryOp::*;
        let operands = self.several([&it.left, &it.right]);
        match it.op {
            LogicalAnd => ExprKind::Logical(Logical::And, operands),
            LogicalOr => ExprKind::Logical(Logical::Or, operands),
            NullishCoalescing => ExprKind::Logical(Logical::Nullish, operands),
            EqEq | NotEq | EqEqEq | NotEqEq | Lt | LtEq | Gt | GtEq => ExprKind::Other(Yields::Boolean, operands),
            In | InstanceOf => ExprKind::Other(Yields::Membership, operands),
            Add => ExprKind::Other(Yields::Sum, operands),
            _ => ExprKind::Other(Yields::Arithmetic, operands),
        }
    }

    fn assignment(&mut self, it: &ast::AssignExpr) -> ExprKind<'a> {
        use ast::{AssignOp::*, AssignTarget::Simple, SimpleAssignTarget as Target};
        let kind = match &it.left {
            Simple(Target::Ident(name)) => self.name_expr(&name.id).kind,
            Simple(Target::Member(member)) => self.member_access(member),
            Simple(Target::Paren(it)) => self.expr(&it.expr).kind,
            Simple(Target::TsNonNull(it)) => self.expr(&it.expr).kind,
            ast::AssignTarget::Pat(pattern) => {
                let mut targets = Vec::new();
                match pattern {
                    ast::AssignTargetPat::Array(it) => self.array_targets(it, &mut targets),
                    ast::AssignTargetPat::Object(it) => self.object_targets(it, &mut targets),
                    ast::AssignTargetPat::Invalid(_) => {}
                }
                ExprKind::Array(self.arena.alloc_slice_copy(&targets))
            }
            _ => UNKNOWN,
        };
        let pair = [Expr { span: it.left.span().into(), kind }, self.expr(&it.right)];
        match it.op {
            Assign | AndAssign | OrAssign | NullishAssign => ExprKind::Assign(self.alloc(pair)),
            AddAssign => ExprKind::Other(Yields::Sum, self.alloc(pair)),
            _ => ExprKind::Other(Yields::Arithmetic, self.alloc(pair)),
        }
    }

    fn pattern_targets(&mut self, pattern: &ast::Pat, out: &mut Vec<Expr<'a>>) {
        use ast::Pat;
        match pattern {
            Pat::Ident(name) => out.push(self.name_expr(&name.id)),
            Pat::Expr(target) => out.push(self.expr(target)),
            Pat::Rest(it) => self.pattern_targets(&it.arg, out),
            Pat::Assign(it) => self.pattern_targets(&it.left, out),
            Pat::Array(it) => self.array_targets(it, out),
            Pat::Object(it) => self.object_targets(it, out),
            Pat::Invalid(_) => {}
        }
    }

    fn array_targets(&mut self, pattern: &ast::ArrayPat, out: &mut Vec<Expr<'a>>) {
        pattern.elems.iter().flatten().for_each(|inner| self.pattern_targets(inner, out));
    }

    fn object_targets(&mut self, pattern: &ast::ObjectPat, out: &mut Vec<Expr<'a>>) {
        for part in &pattern.props {
            match part {
                ast::ObjectPatProp::KeyValue(it) => self.pattern_targets(&it.value, out),
                ast::ObjectPatProp::Assign(it) => out.push(self.name_expr(&it.key.id)),
                ast::ObjectPatProp::Rest(it) => self.pattern_targets(&it.arg, out),
            }
        }
    }

    pub(super) fn access(
        &self,
        object: Expr<'a>,
        name: Name<'a>,
        span: swc_common::Span,
        is_private: bool,
    ) -> ExprKind<'a> {
        ExprKind::Member(self.alloc(MemberAccess { object, name, name_span: span.into(), is_private }))
    }

    fn member_access(&mut self, it: &ast::MemberExpr) -> ExprKind<'a> {
        let (name, span) = match &it.prop {
            ast::MemberProp::Ident(name) => (self.name(&name.sym), name.span),
            ast::MemberProp::PrivateName(name) => (self.private_name(name), name.span),
            ast::MemberProp::Computed(index) => return ExprKind::Index(self.several([&it.obj, &index.expr])),
        };
        let object = self.expr(&it.obj);
        self.access(object, name, span, it.prop.is_private_name())
    }

    fn call(&mut self, callee: &Written, types: &TypeArguments, arguments: &[ast::ExprOrSpread]) -> &'a Call<'a> {
        let callee = self.expr(callee);
        self.call_of(callee, types, arguments)
    }

    fn call_of(&mut self, callee: Expr<'a>, types: &TypeArguments, arguments: &[ast::ExprOrSpread]) -> &'a Call<'a> {
        let (type_arguments, arguments) = (self.type_arguments(types), self.list(arguments, Self::element));
        self.alloc(Call { callee, type_arguments, arguments })
    }

    /// Of JSX, only the expressions in it are kept.
    fn markup(&mut self, lower: impl FnOnce(&mut Self, &mut Vec<Expr<'a>>)) -> ExprKind<'a> {
        let mut out = Vec::new();
        lower(self, &mut out);
        ExprKind::Other(Yields::Unknown, self.arena.alloc_slice_copy(&out))
    }

    fn jsx_element(&mut self, element: &ast::JSXElement, out: &mut Vec<Expr<'a>>) {
        for attribute in &element.opening.attrs {
            match attribute {
                ast::JSXAttrOrSpread::SpreadElement(spread) => out.push(self.expr(&spread.expr)),
                ast::JSXAttrOrSpread::JSXAttr(attribute) => {
                    if let Some(ast::JSXAttrValue::JSXExprContainer(container)) = &attribute.value {
                        self.jsx_container(container, out);
                    }
                }
            }
        }
        self.jsx_children(&element.children, out);
    }

    fn jsx_container(&mut self, container: &ast::JSXExprContainer, out: &mut Vec<Expr<'a>>) {
        if let ast::JSXExpr::Expr(value) = &container.expr {
            out.push(self.expr(value));
        }
    }

    fn jsx_children(&mut self, children: &[ast::JSXElementChild], out: &mut Vec<Expr<'a>>) {
        for child in children {
            match child {
                ast::JSXElementChild::JSXExprContainer(container) => self.jsx_container(container, out),
                ast::JSXElementChild::JSXSpreadChild(spread) => out.push(self.expr(&spread.expr)),
                ast::JSXElementChild::JSXElement(element) => self.jsx_element(element, out),
                ast::JSXElementChild::JSXFragment(fragment) => self.jsx_children(&fragment.children, out),
                ast::JSXElementChild::JSXText(_) => {}
            }
        }
    }
}

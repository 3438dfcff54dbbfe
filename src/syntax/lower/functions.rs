//! Lowers signatures, parameters and function bodies.

use bumpalo::collections::Vec as ArenaVec;
use swc_common::Spanned;
use swc_ecma_ast::{self as ast, Pat, TsFnParam, TsType};

use super::Lower;
use super::patterns::Declarer;
use crate::syntax::{
    Binding, Body, BodyId, DeclKind, Function, Implied, Modifiers, Name, Parameter, Predicate, ScopeKind, Stmt, This,
    Variable, Visibility,
};

/// What the parser's many kinds of function have in common.
#[derive(Default)]
pub struct Written<'w> {
    pub span: swc_common::Span,
    pub is_method: bool,
    pub modifiers: Modifiers,
    /// Whether `this` inside it has the same type as in the code around it.
    pub keeps_this: bool,
    pub is_arrow: bool,
    pub type_parameters: Option<&'w ast::TsTypeParamDecl>,
    pub this: Option<&'w ast::TsTypeAnn>,
    pub parameters: smallvec::SmallVec<[Pattern<'w>; 2]>,
    pub result: Option<&'w ast::TsTypeAnn>,
    pub code: Option<Code<'w>>,
    pub is_async: bool,
    pub is_generator: bool,
}

#[derive(Copy, Clone)]
pub enum Code<'w> {
    Statements(&'w [ast::Stmt], swc_common::Span),
    Value(&'w ast::Expr),
}

/// The outermost level of the pattern that declares a parameter or a variable.
#[derive(Copy, Clone)]
pub struct Pattern<'w> {
    pub span: swc_common::Span,
    pub name: Option<&'w ast::Ident>,
    pub annotation: &'w Option<Box<ast::TsTypeAnn>>,
    pub default: Option<&'w ast::Expr>,
    pub optional: bool,
    pub rest: bool,
    /// The array or object pattern, if it is destructured.
    pub inner: Option<&'w Pat>,
}

impl<'w> Pattern<'w> {
    fn plain(span: swc_common::Span, annotation: &'w Option<Box<ast::TsTypeAnn>>, optional: bool) -> Self {
        Self { span, name: None, annotation, default: None, optional, rest: false, inner: None }
    }

    pub fn named(name: &'w ast::BindingIdent) -> Self {
        let span = name.type_ann.as_ref().map_or(name.id.span, |annotation| name.id.span.with_hi(annotation.span.hi));
        Self { name: Some(&name.id), ..Self::plain(span, &name.type_ann, name.id.optional) }
    }

    pub fn with_default(pattern: &'w ast::AssignPat) -> Self {
        Self { default: Some(&pattern.right), ..Self::of(&pattern.left) }
    }

    fn rest(rest: &'w ast::RestPat) -> Self {
        let inner = Self::of(&rest.arg);
        let annotation = if rest.type_ann.is_some() { &rest.type_ann } else { inner.annotation };
        Self { span: rest.span, annotation, rest: true, ..inner }
    }

    pub fn of(pattern: &'w Pat) -> Self {
        match pattern {
            Pat::Ident(name) => Self::named(name),
            Pat::Rest(rest) => Self::rest(rest),
            Pat::Assign(pattern) => Self::with_default(pattern),
            Pat::Array(ast::ArrayPat { span, optional, type_ann, .. })
            | Pat::Object(ast::ObjectPat { span, optional, type_ann, .. }) => {
                Self { inner: Some(pattern), ..Self::plain(*span, type_ann, *optional) }
            }
            Pat::Invalid(_) | Pat::Expr(_) => Self::plain(pattern.span(), &None, false),
        }
    }

    pub fn in_type(parameter: &'w TsFnParam) -> Self {
        match parameter {
            TsFnParam::Ident(name) => Self::named(name),
            TsFnParam::Rest(rest) => Self::rest(rest),
            TsFnParam::Array(ast::ArrayPat { span, optional, type_ann, .. })
            | TsFnParam::Object(ast::ObjectPat { span, optional, type_ann, .. }) => {
                Self::plain(*span, type_ann, *optional)
            }
        }
    }
}

impl<'w> Written<'w> {
    pub fn signature(
        span: swc_common::Span,
        type_parameters: &'w Option<Box<ast::TsTypeParamDecl>>,
        parameters: &'w [TsFnParam],
        result: Option<&'w ast::TsTypeAnn>,
    ) -> Self {
        let (this, parameters) = match parameters {
            [TsFnParam::Ident(first), rest @ ..] if first.id.sym == "this" => (first.type_ann.as_deref(), rest),
            _ => (None, parameters),
        };
        let parameters = parameters.iter().map(Pattern::in_type).collect();
        Self { span, type_parameters: type_parameters.as_deref(), this, parameters, result, ..Self::default() }
    }

    pub fn function(function: &'w ast::Function) -> Self {
        Self {
            span: function.span,
            type_parameters: function.type_params.as_deref(),
            this: function.this_param.as_ref().and_then(|this| this.type_ann.as_deref()),
            parameters: function.params.iter().map(|parameter| Pattern::of(&parameter.pat)).collect(),
            result: function.return_type.as_deref(),
            code: function.body.as_ref().map(|body| Code::Statements(&body.stmts, body.span)),
            is_async: function.is_async,
            is_generator: function.is_generator,
            ..Self::default()
        }
    }

    pub fn arrow(arrow: &'w ast::ArrowExpr) -> Self {
        Self {
            span: arrow.span,
            keeps_this: true,
            is_arrow: true,
            type_parameters: arrow.type_params.as_deref(),
            parameters: arrow.params.iter().map(Pattern::of).collect(),
            result: arrow.return_type.as_deref(),
            code: Some(match &*arrow.body {
                ast::ArrowFunctionBody::FunctionBody(body) => Code::Statements(&body.stmts, body.span),
                ast::ArrowFunctionBody::Expr(value) => Code::Value(value),
            }),
            is_async: arrow.is_async,
            ..Self::default()
        }
    }
}

impl<'a> Lower<'a> {
    pub(super) fn function(&mut self, written: Written) -> &'a Function<'a> {
        let (variables, container) = (self.signature_variables.len(), (self.context.class, self.context.scope));
        let (function, free) = self.tracking(|this| {
            if written.code.is_none() {
                return this.in_frame(|this| this.function_parts(&written));
            }
            if written.result.is_none() {
                this.parameters.note_all();
            }
            this.scoped(ScopeKind::Local, |this| {
                this.context.function_scope = this.context.scope;
                if written.keeps_this {
                    return this.in_frame(|this| this.function_parts(&written));
                }
                this.context.this_value = This::Untyped;
                let around = std::mem::take(&mut this.uses_untyped_this);
                let function = this.in_frame(|this| this.function_parts(&written));
                this.uses_untyped_this = around;
                function
            })
        });
        self.signature_variables.truncate(variables);
        self.alloc(Function { container, free, ..function })
    }

    fn function_parts(&mut self, written: &Written) -> Function<'a> {
        let type_parameters = self.type_parameters(written.type_parameters, None);
        self.context.in_input ^= true;
        let this = written.this.map(|annotation| self.boxed_type(&annotation.type_ann));
        let body = written.code.map(|_| BodyId(self.tree.body_count));
        self.tree.body_count += u32::from(body.is_some());
        if let Some(this) = this.filter(|_| body.is_some()) {
            self.context.this_value = This::Typed(this);
        }
        let (mut bindings, mut position) = (Vec::new(), 0);
        let parameters = self.list(&written.parameters, |this, pattern| {
            position += 1;
            this.function_parameter(pattern, body.map(|id| Binding::Parameter(id, position - 1)), &mut bindings)
        });
        self.context.in_input ^= true;
        let result = written.result.map(|annotation| self.boxed_type(&annotation.type_ann));
        let predicate = written.result.and_then(|annotation| self.predicate(&annotation.type_ann, parameters));
        Function {
            id: self.node_id(),
            span: written.span.into(),
            container: (None, self.context.scope),
            is_method: written.is_method,
            modifiers: written.modifiers,
            type_parameters,
            this,
            parameters,
            result,
            predicate,
            body: body.zip(written.code).map(|(id, code)| self.body(id, code, &bindings, written)),
            free: &[],
        }
    }

    /// Lowers a parameter. If the function has a body, it also declares the parameter as a variable with this
    /// `binding`, and adds the declarations of the names in its pattern to `out`.
    fn function_parameter(
        &mut self,
        pattern: &Pattern,
        binding: Option<Binding>,
        out: &mut Vec<Stmt<'a>>,
    ) -> Parameter<'a> {
        let name = pattern.name.map_or(Name::new(""), |name| self.name(&name.sym));
        let (ty, uses) = self.tracking(|this| this.annotation(pattern.annotation));
        if let (true, Some(written), Some(ty)) = (pattern.rest, pattern.annotation, ty) {
            self.imply(&written.type_ann, ty, Implied::Array);
        }
        let default = pattern.default.map(|value| self.boxed_expr(value));
        if binding.is_some() && ty.is_none() {
            self.parameters.note_all();
        }
        let variable = match (binding.map(|binding| Variable { ty, value: default, binding }), pattern.name) {
            (None, _) => {
                self.signature_variables.extend(ty.map(|ty| (name, ty, uses)));
                None
            }
            (Some(variable), Some(name)) => {
                Some(self.declare(name, Visibility::Local, DeclKind::Variable(self.alloc(variable))))
            }
            (Some(variable), None) => {
                let (id, whole) = self.declare_whole(pattern.span.into(), variable);
                let how = Declarer { binding: Binding::Let, scope: self.context.scope, visibility: Visibility::Local };
                pattern.inner.into_iter().for_each(|inner| self.bind(inner, whole, how, out));
                Some(id)
            }
        };
        let Pattern { optional, rest, .. } = *pattern;
        Parameter { span: pattern.span.into(), name, ty, default, optional, rest, variable }
    }

    fn predicate(&mut self, result: &TsType, parameters: &[Parameter]) -> Option<&'a Predicate<'a>> {
        let TsType::TsTypePredicate(written) = result else { return None };
        let subject = match &written.param_name {
            ast::TsThisTypeOrIdent::TsThisType(_) => None,
            ast::TsThisTypeOrIdent::Ident(name) => {
                parameters.iter().position(|parameter| parameter.name.text() == &*name.sym).map(|index| index as u32)
            }
        };
        let ty = self.annotation(&written.type_ann);
        Some(self.alloc(Predicate { asserts: written.asserts, subject, ty }))
    }

    fn body(&mut self, id: BodyId, code: Code, bindings: &[Stmt<'a>], written: &Written) -> &'a Body<'a> {
        let start = self.returns.len();
        let (statements, span) = match code {
            Code::Statements(list, span) => (self.statements(list), span.into()),
            Code::Value(value) => {
                let value = self.boxed_expr(value);
                self.returns.push(Some(value));
                (std::slice::from_ref(self.alloc(Stmt::Return(Some(value), value.span))), value.span)
            }
        };
        let has_bare_return = self.returns[start..].iter().any(Option::is_none);
        let returns = ArenaVec::from_iter_in(self.returns.drain(start..).flatten(), self.arena).into_bump_slice();
        self.alloc(Body {
            id,
            span,
            bindings: self.arena.alloc_slice_copy(bindings),
            statements,
            returns,
            has_bare_return,
            is_concise: matches!(code, Code::Value(_)),
            is_arrow: written.is_arrow,
            is_async: written.is_async,
            is_generator: written.is_generator,
            uses_untyped_this: self.uses_untyped_this && !written.keeps_this,
        })
    }
}

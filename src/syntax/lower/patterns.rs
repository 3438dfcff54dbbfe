//! Lowers variables and patterns. Each name in a pattern becomes a variable whose value is a [`Part`] of the whole.

use swc_common::Spanned;
use swc_ecma_ast::{self as ast, ObjectPatProp, Pat};

use super::functions::Pattern;
use super::{Lower, name_span};
use crate::syntax::{
    Binding, DeclId, DeclKind, Expr, ExprKind, Key, Name, Part, PatternShape, ScopeId, Selector, Span, Stmt, Variable,
    Visibility,
};

/// How and where the names in a pattern are declared.
#[derive(Copy, Clone)]
pub struct Declarer {
    pub binding: Binding,
    pub scope: ScopeId,
    pub visibility: Visibility,
}

impl<'a> Lower<'a> {
    pub(super) fn declarer(&self, kind: ast::VarDeclKind, visibility: Visibility) -> Declarer {
        let (binding, scope) = match kind {
            ast::VarDeclKind::Const => (Binding::Const, self.context.scope),
            ast::VarDeclKind::Let => (Binding::Let, self.context.scope),
            ast::VarDeclKind::Var => (Binding::Var, self.context.function_scope),
        };
        Declarer { binding, scope, visibility }
    }

    pub(super) fn variables(&mut self, list: &[ast::VarDeclarator], how: Declarer, out: &mut Vec<Stmt<'a>>) {
        for declarator in list {
            let value = declarator.init.as_ref().map(|value| self.boxed_expr(value));
            self.variable(&declarator.name, value, how, out);
        }
    }

    pub(super) fn variable(
        &mut self,
        written: &Pat,
        value: Option<&'a Expr<'a>>,
        how: Declarer,
        out: &mut Vec<Stmt<'a>>,
    ) {
        let pattern = Pattern::of(written);
        if let Some(name) = pattern.name {
            let ty = self.named_annotation(pattern.annotation, |this| this.name(&["[", &name.sym, "]"].concat()));
            return out.push(self.declare_variable(name, Variable { ty, value, binding: how.binding }, how));
        }
        match (self.annotation(pattern.annotation), value) {
            (None, Some(value)) => {
                let shape = self.pattern_shape(written);
                out.push(Stmt::Destructure(value, Some(self.alloc(shape))));
                self.bind_parts(written, value, how, out);
            }
            (ty, value) => {
                let (id, whole) = self.declare_whole(pattern.span.into(), Variable { ty, value, binding: how.binding });
                out.push(Stmt::Declaration(id));
                let binding = if how.binding == Binding::Caught { Binding::Let } else { how.binding };
                self.bind(written, whole, Declarer { binding, ..how }, out);
            }
        }
    }

    fn pattern_shape(&mut self, pattern: &Pat) -> PatternShape<'a> {
        match pattern {
            Pat::Assign(it) => self.pattern_shape(&it.left),
            Pat::Array(it) if !matches!(it.elems[..], [] | [Some(Pat::Rest(_))]) => {
                PatternShape::Array(self.list(&it.elems, |this, inner| {
                    inner.as_ref().map_or(PatternShape::Anything, |inner| this.pattern_shape(inner))
                }))
            }
            Pat::Object(it) => {
                let named = it.props.iter().filter_map(|property| {
                    let it = property.as_key_value()?;
                    let (name, shape) = (self.name(&it.key.as_ident()?.sym), self.pattern_shape(&it.value));
                    (!matches!(shape, PatternShape::Anything)).then_some((name, shape))
                });
                match &named.collect::<Vec<_>>()[..] {
                    [] => PatternShape::Anything,
                    named => PatternShape::Object(self.arena.alloc_slice_copy(named)),
                }
            }
            _ => PatternShape::Anything,
        }
    }

    fn declare_variable(&mut self, name: &ast::Ident, variable: Variable<'a>, how: Declarer) -> Stmt<'a> {
        let kind = DeclKind::Variable(self.alloc(variable));
        Stmt::Declaration(self.tree.declare(how.scope, self.name(&name.sym), name_span(name), how.visibility, kind))
    }

    /// Declares a hidden variable for the whole value that an annotated pattern or a parameter destructures.
    pub(super) fn declare_whole(&mut self, span: Span, variable: Variable<'a>) -> (DeclId, Expr<'a>) {
        let (name, scope) = (Name::new("").salted(span.start.into()), self.context.scope);
        let id = self.tree.declare(scope, name, span, Visibility::Local, DeclKind::Variable(self.alloc(variable)));
        (id, self.node(span, ExprKind::Name(name, scope)))
    }

    pub(super) fn part(&mut self, whole: &'a Expr<'a>, selector: Selector<'a>, span: Span) -> Expr<'a> {
        self.node(span, ExprKind::Part(self.alloc(Part { whole, selector })))
    }

    /// Declares the name, or the names in the pattern, with `value` as the initializer.
    pub(super) fn bind(&mut self, pattern: &Pat, value: Expr<'a>, how: Declarer, out: &mut Vec<Stmt<'a>>) {
        match pattern {
            Pat::Ident(name) => self.bind_name(&name.id, value, how, out),
            Pat::Assign(it) => {
                let value = self.defaulted(value, &it.right);
                self.bind(&it.left, value, how, out);
            }
            _ => {
                let whole = self.alloc(value);
                out.push(Stmt::Destructure(whole, None));
                self.bind_parts(pattern, whole, how, out);
            }
        }
    }

    fn bind_name(&mut self, name: &ast::Ident, value: Expr<'a>, how: Declarer, out: &mut Vec<Stmt<'a>>) {
        let variable = Variable { ty: None, value: Some(self.alloc(value)), binding: how.binding };
        out.push(self.declare_variable(name, variable, how));
    }

    fn defaulted(&mut self, part: Expr<'a>, default: &ast::Expr) -> Expr<'a> {
        let pair = [part, self.expr(default)];
        self.node(part.span, ExprKind::Defaulted(self.alloc(pair)))
    }

    fn bind_parts(&mut self, pattern: &Pat, whole: &'a Expr<'a>, how: Declarer, out: &mut Vec<Stmt<'a>>) {
        match pattern {
            Pat::Array(array) => {
                for (position, inner) in (0..).zip(&array.elems) {
                    let (inner, selector) = match inner {
                        Some(Pat::Rest(rest)) => (&*rest.arg, Selector::ElementsFrom(position)),
                        Some(inner) => (inner, Selector::Position(position)),
                        None => continue,
                    };
                    let part = self.part(whole, selector, inner.span().into());
                    self.bind(inner, part, how, out);
                }
            }
            Pat::Object(object) => self.bind_properties(object, whole, how, out),
            _ => {}
        }
    }

    fn bind_properties(
        &mut self,
        object: &ast::ObjectPat,
        whole: &'a Expr<'a>,
        how: Declarer,
        out: &mut Vec<Stmt<'a>>,
    ) {
        // `None` once a key is computed, after which it is not known what a rest element holds.
        let mut taken = Some(Vec::new());
        for property in &object.props {
            match property {
                ObjectPatProp::KeyValue(it) => {
                    let (key, span) = self.key(&it.key);
                    let selector = match key {
                        Key::String(name) | Key::Number(name) | Key::WellKnown(name) => Selector::Property(name),
                        Key::Computed(key) => Selector::Computed(key),
                        _ => continue,
                    };
                    match selector {
                        Selector::Property(name) => taken.iter_mut().for_each(|names| names.push(name)),
                        _ => taken = None,
                    }
                    let part = self.part(whole, selector, span);
                    self.bind(&it.value, part, how, out);
                }
                ObjectPatProp::Assign(it) => {
                    let name = self.name(&it.key.sym);
                    taken.iter_mut().for_each(|names| names.push(name));
                    let part = self.part(whole, Selector::Property(name), name_span(&it.key.id));
                    let value = it.value.as_ref().map_or(part, |default| self.defaulted(part, default));
                    self.bind_name(&it.key.id, value, how, out);
                }
                ObjectPatProp::Rest(it) => {
                    let others = taken.as_ref().map(|names| &*self.arena.alloc_slice_copy(names));
                    let value = match others {
                        Some(names) => self.part(whole, Selector::OtherProperties(names), it.span.into()),
                        None => self.node(it.span.into(), ExprKind::Untyped(&[])),
                    };
                    self.bind(&it.arg, value, how, out);
                }
            }
        }
    }

    /// Lowers the left side of an assignment: a single target, or all the targets in a pattern.
    pub(super) fn assigned_pattern(&mut self, pattern: &Pat) -> Expr<'a> {
        let mut targets = Vec::new();
        self.pattern_targets(pattern, &mut targets);
        match (pattern, &targets[..]) {
            (Pat::Ident(_) | Pat::Expr(_), &[only]) => only,
            _ => self.node(pattern.span().into(), ExprKind::Targets(self.arena.alloc_slice_copy(&targets))),
        }
    }

    pub(super) fn assigned_targets(&mut self, pattern: &ast::AssignTargetPat) -> ExprKind<'a> {
        let mut targets = Vec::new();
        match pattern {
            ast::AssignTargetPat::Array(it) => self.array_targets(it, &mut targets),
            ast::AssignTargetPat::Object(it) => self.object_targets(it, &mut targets),
            ast::AssignTargetPat::Invalid(_) => {}
        }
        ExprKind::Targets(self.arena.alloc_slice_copy(&targets))
    }

    fn pattern_targets(&mut self, pattern: &Pat, out: &mut Vec<Expr<'a>>) {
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
                ObjectPatProp::KeyValue(it) => self.pattern_targets(&it.value, out),
                ObjectPatProp::Assign(it) => out.push(self.name_expr(&it.key.id)),
                ObjectPatProp::Rest(it) => self.pattern_targets(&it.arg, out),
            }
        }
    }
}

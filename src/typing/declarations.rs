//! Infers the types of declarations without annotations, from an initializer or from a constructor's assignments.

use super::Typer;
use super::tables::Entry;
use crate::bind::{DeclRef, FileId, Meaning, SymbolId};
use crate::flow::{accessed_name, declaration_named, property_named, variable_named};
use crate::syntax::{
    Binding, DeclId, DeclKind, Expr, ExprKind, FileKind, Key, Member, MemberKind, Modifiers, Name, Part, Variable,
    Visibility,
};
use crate::types::{Checker, Flags, Ty, Types};

/// Whether the value is `Symbol()` or `Symbol.for()`, which gives a constant a `unique symbol` type.
pub fn is_new_symbol(value: &Expr) -> bool {
    matches!(value.kind, ExprKind::Call(call) if match call.callee.kind {
        ExprKind::Member(access) => access.object.is_name("Symbol") && access.name.text() == "for",
        _ => call.callee.is_name("Symbol"),
    })
}

/// The declaration of a symbol that is a variable.
pub fn variable_of<'a>(checker: &Checker<'a>, symbol: SymbolId) -> Option<(FileId, DeclId, &'a Variable<'a>)> {
    checker.binder.symbol(symbol).declarations.iter().find_map(|&at| match checker.binder.decl(at).kind {
        DeclKind::Variable(variable) => Some((at.file, at.id, variable)),
        _ => None,
    })
}

impl<'a> Typer<'_, 'a> {
    /// The symbol that `name` or `namespace.name` refers to.
    pub fn named_value(&mut self, expr: &'a Expr<'a>) -> Option<SymbolId> {
        match expr.bare().kind {
            ExprKind::Name(name, scope) => self.checker.binder.lookup(self.file, scope, name, Meaning::VALUE),
            _ if self.checker.spend(1) => None,
            _ => {
                let (name, space) = (property_named(expr.bare())?, self.named_value(expr.bare().object()?)?);
                let member = self.checker.binder.member(space, name)?;
                self.checker.binder.follow(member, Meaning::VALUE)
            }
        }
    }

    /// The declared type of a variable or a parameter.
    pub fn variable_type(&mut self, id: DeclId, variable: &'a Variable<'a>) -> Ty {
        // This is outside `once`, since finding the context may type the body, which may use this parameter.
        if let (Binding::Parameter(body, position), None) = (variable.binding, variable.ty) {
            let ty = self.untyped_parameter_type(body, position as usize);
            return self.or_omitted(variable, ty);
        }
        if variable.ty.is_none() && variable.value.is_some() {
            self.settle_contexts_around(self.tree.decl(id).span.start);
        }
        self.once(Entry::Variable(id), |this| match (variable.ty, variable.value, variable.binding) {
            (Some(ty), ..) => {
                let ty = this.checker.type_of(this.file, ty);
                this.or_omitted(variable, ty)
            }
            (.., Binding::Caught) if this.checker.settings.use_unknown_in_catch_variables => Ty::UNKNOWN,
            (.., Binding::Caught) => Ty::ANY,
            (.., Binding::Untyped) => this.uninferred(this.tree.decl(id).span),
            // An evolving variable has no single type. Each reference has the type that was assigned before it.
            _ if this.evolves(id, variable) => Ty::UNINFERRED,
            (None, Some(value @ Expr { kind: ExprKind::Function(_), .. }), Binding::Const) => {
                let function = this.type_of(value);
                this.checker.with_expandos(function, DeclRef { file: this.file, id })
            }
            (None, Some(value), Binding::Const) => this.constant_type(value),
            (None, Some(value), _) => this.initializer_type(value),
            (None, None, _) => Ty::ANY,
        })
    }

    /// The hidden variable that holds the whole value, for a part of a parameter's pattern or of an annotated one.
    pub(super) fn pattern_variable(&self, part: &'a Expr<'a>) -> Option<&'a Variable<'a>> {
        let mut whole = part;
        while let ExprKind::Part(&Part { whole: outer, .. }) | ExprKind::Defaulted([outer, _]) = whole.kind {
            whole = outer;
        }
        whole.is_name("").then(|| variable_named(self.tree, whole))?.map(|(_, variable)| variable)
    }

    /// Whether a part belongs to a destructuring pattern that has a type annotation.
    pub fn is_in_typed_pattern(&self, part: &'a Expr<'a>) -> bool {
        self.pattern_variable(part).is_some_and(|variable| variable.ty.is_some())
    }

    /// Whether the type of a variable follows what is assigned to it. That of an exported one does not.
    pub(super) fn evolves(&self, id: DeclId, variable: &Variable) -> bool {
        variable.evolves()
            && self.checker.settings.no_implicit_any
            && self.tree.decl(id).visibility == Visibility::Local
    }

    /// Whether the target of an assignment has no declared type, and infers one from what is assigned to it.
    pub fn takes_type_from_assignments(&mut self, target: &'a Expr<'a>) -> bool {
        let ExprKind::Member(access) = target.kind else {
            return variable_named(self.tree, target).is_some_and(|(id, it)| self.evolves(id, it));
        };
        let function = declaration_named(self.tree, &access.object);
        if function.is_some() && self.tree.expandos.iter().any(|&(id, ..)| Some(id) == function) {
            return true;
        }
        matches!(access.object.kind, ExprKind::This(_)) && {
            let holder = self.type_of(&access.object);
            let origin =
                self.checker.apparent_shape(holder).get(accessed_name(self.file, access)).and_then(|prop| prop.origin);
            origin.is_some_and(|it| matches!(it.member.kind, MemberKind::Property { ty: None, value: None }))
        }
    }

    /// Inside its function, a parameter with `?` may be `undefined`.
    fn or_omitted(&mut self, variable: &Variable, ty: Ty) -> Ty {
        let Binding::Parameter(body, position) = variable.binding else { return ty };
        let function = self.graph().function(body).map(|it| it.function);
        let is_optional = function.is_some_and(|it| it.parameters[position as usize].optional);
        if is_optional { self.checker.or_undefined(ty) } else { ty }
    }

    fn constant_type(&mut self, value: &'a Expr<'a>) -> Ty {
        match self.type_of(value) {
            ty if self.checker.is(ty, Flags::UNIQUE_SYMBOL) => Ty::SYMBOL,
            ty => self.checker.widened(ty),
        }
    }

    /// The widened type that a mutable variable or property takes from its initializer.
    pub fn initializer_type(&mut self, value: &'a Expr<'a>) -> Ty {
        let ty = self.constant_type(value);
        self.checker.widen_fresh(ty)
    }

    /// The type of a property that has no annotation.
    pub fn untyped_property_type(&mut self, member: &'a Member<'a>, value: Option<&'a Expr<'a>>) -> Ty {
        match value {
            Some(value) if member.modifiers & (Modifiers::READONLY | Modifiers::PARAMETER) == Modifiers::READONLY => {
                self.constant_type(value)
            }
            Some(value) => self.initializer_type(value),
            None if self.checker.binder.source(self.file).kind() == FileKind::Declaration => Ty::ANY,
            None => self.constructed_type(member).unwrap_or_else(|| self.uninferred(member.span)),
        }
    }

    /// The type of a property that is added to a function by an assignment, as in `f.name = value`.
    pub fn expando_type(&mut self, function: DeclId, name: Name<'a>) -> Ty {
        let assigned = self.tree.expandos.iter().filter(|&&(id, own, _)| id == function && own == name);
        let types: Types = assigned.map(|&(.., value)| self.initializer_type(value)).collect();
        self.checker.union(&types)
    }

    /// The type that a property has been assigned by the end of the constructor.
    fn constructed_type(&mut self, member: &'a Member<'a>) -> Option<Ty> {
        if member.modifiers.contains(Modifiers::STATIC) {
            return None;
        }
        let (Key::String(name) | Key::Private(name)) = member.key else { return None };
        let graph = self.graph();
        let is_inferred = self.checker.settings.no_implicit_any && !member.modifiers.contains(Modifiers::PARAMETER);
        let class = graph.class_at(member.span.start).filter(|_| is_inferred);
        let body = class.into_iter().flat_map(|class| class.members).find_map(|member| match member.kind {
            MemberKind::Constructor(function) => function.body,
            _ => None,
        });
        let Some(body) = body else { return Some(Ty::ANY) };
        let ty = self.assigned_to_this(name, graph.function(body.id)?.exit);
        let is_unset = self.checker.every_alternative(ty, |checker, it| checker.is(it, Flags::NULLISH));
        Some(if is_unset { Ty::ANY } else { self.checker.widened(ty) }).filter(|&ty| ty != Ty::UNINFERRED)
    }
}

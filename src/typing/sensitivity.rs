//! Finds the context-sensitive arguments: those that wait for the second pass, to give a callback its parameter types.

use super::Typer;
use crate::limits;
use crate::syntax::{Body, Expr, ExprKind, Function, Logical, Member, MemberKind};
use crate::types::Feature;

impl Typer<'_, '_> {
    /// Whether the expression contains a function that takes the type of a parameter from its context.
    pub(super) fn is_context_sensitive(&self, expr: &Expr) -> bool {
        !limits::stack_is_low()
            && match expr.kind {
                ExprKind::Function(function) => self.is_sensitive_function(function),
                ExprKind::Object(members) => members.list.iter().any(|it| self.is_sensitive_member(it)),
                ExprKind::Array(items) => items.iter().any(|it| self.is_context_sensitive(it)),
                ExprKind::Conditional([_, pair @ ..]) | ExprKind::Logical(Logical::Or | Logical::Nullish, pair) => {
                    pair.iter().any(|it| self.is_context_sensitive(it))
                }
                _ => false,
            }
    }

    pub(super) fn is_sensitive_member(&self, member: &Member) -> bool {
        match member.kind {
            MemberKind::Property { value: Some(value), .. } => self.is_context_sensitive(value),
            MemberKind::Method(function) => self.is_sensitive_function(function),
            _ => false,
        }
    }

    pub(super) fn is_sensitive_function(&self, function: &Function) -> bool {
        let Some(body) = function.body.filter(|_| function.type_parameters.is_empty()) else { return false };
        self.has_sensitive_parameters(function, body)
            || (function.result.is_none() && body.returns.iter().any(|it| self.is_context_sensitive(it)))
    }

    /// Whether some parameter has no annotation. The `this` of a function counts as a parameter.
    pub(super) fn has_sensitive_parameters(&self, function: &Function, body: &Body) -> bool {
        let has_untyped_this = !body.is_arrow && function.this.is_none();
        function.parameters.iter().any(|it| it.ty.is_none())
            || (has_untyped_this && (body.uses_untyped_this || !self.checker.has(Feature::ContextOnlyForUsedThis)))
    }
}

//! Decides whether other code still holds a value that is given a wider type. If none does, a write to it is harmless.

use super::{Slot, SlotVisitor};
use crate::flow::{root_of, variable_named};
use crate::impact::returns_own_part;
use crate::rules::evidence::Ownership;
use crate::syntax::{Binding, Expr, ExprKind, ScopeKind};

/// Whether it is a variable or `this`, or a property or an element of one.
pub fn is_reference<'a>(value: &'a Expr<'a>) -> bool {
    matches!(root_of(value).kind, ExprKind::Name(..) | ExprKind::This(_))
}

impl<'a> SlotVisitor<'_, '_, 'a> {
    pub(super) fn ownership(&mut self, value: &'a Expr<'a>, slot: &Slot<'a>) -> Ownership {
        if self.is_shared(value) && !self.is_given_away(value, slot) { Ownership::Shared } else { Ownership::Fresh }
    }

    /// Whether something else has the value too. What a call gives is taken to be new, unless it is seen not to be.
    fn is_shared(&mut self, value: &'a Expr<'a>) -> bool {
        let value = value.bare();
        match value.kind {
            ExprKind::Spread(list) => is_reference(list),
            ExprKind::Call(_) => {
                let Some(callee) = self.typer().resolve(value).chosen() else { return false };
                self.checker.declaration_of(callee.signature).is_some_and(|(_, function)| returns_own_part(function))
            }
            _ => is_reference(value),
        }
    }

    /// Whether the value is a local variable that the function built itself, and now returns or uses for the last time.
    fn is_given_away(&mut self, value: &'a Expr<'a>, slot: &Slot<'a>) -> bool {
        let (Some((id, variable)), Some(function)) = (variable_named(self.tree, value.bare()), self.function) else {
            return false;
        };
        let decl = self.tree.decl(id);
        matches!(self.tree.scope(decl.scope).kind, ScopeKind::Local)
            && matches!(variable.binding, Binding::Const | Binding::Let | Binding::Var)
            && function.span.contains(decl.span)
            && variable.value.is_some_and(|first| !self.is_shared(first))
            && (slot.is_returned || self.last_uses.is_last(self.tree, function, id, value))
    }
}

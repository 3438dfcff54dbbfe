//! Explains why a signature refuses a call. A callback that takes too little may not be where the compiler reports the
//! error: it narrows a type argument instead, and then another argument no longer fits.

use super::refusal::Assignment;
use super::{Slot, SlotVisitor};
use crate::rules::mismatch;
use crate::syntax::{Expr, Span};
use crate::typing::{Attempt, Refusal};

impl<'a> SlotVisitor<'_, '_, 'a> {
    /// Where the compiler reports the argument that a signature refuses.
    pub(super) fn refusal_places(&mut self, expr: &'a Expr<'a>, attempt: Attempt<'a>) -> Vec<Span> {
        match attempt.refusal {
            Refusal::Argument(position) => {
                let slot = self.parameter_slot(expr, attempt.candidate, position);
                slot.map_or(Vec::new(), |slot| self.error_places(slot.assignment))
            }
            Refusal::This => {
                expr.call().and_then(|call| call.callee.bare().object()).map(|it| it.span).into_iter().collect()
            }
            Refusal::Count => Vec::new(),
        }
    }

    /// Reports, at `at`, what a signature refuses, if that is for its variance.
    pub(super) fn explain_refusal(&mut self, expr: &'a Expr<'a>, attempt: Attempt<'a>, at: Span) -> Option<()> {
        let (call, before) = (expr.call()?, self.refusals);
        match attempt.refusal {
            Refusal::Argument(position) => {
                let slot = self.parameter_slot(expr, attempt.candidate, position)?;
                let assignment = Assignment { at, is_refused: true, ..slot.assignment };
                self.fit(&call.arguments[position], Slot { assignment, ..slot });
            }
            Refusal::This => {
                let (given, wanted) = self.typer().this_argument(expr, attempt.candidate.signature)?;
                let mut slot = Slot::new(&call.callee, wanted, at);
                slot.assignment.is_refused = true;
                let finding = mismatch::explain(self.checker, given, wanted, at)?;
                self.refuse(finding, &slot);
            }
            Refusal::Count => {}
        }
        (self.refusals > before).then_some(())
    }

    /// With the type arguments that the call would have if every candidate only widened them, the fault shows at the
    /// callback.
    pub(super) fn explain_narrowed_inference(
        &mut self,
        expr: &'a Expr<'a>,
        attempt: Attempt<'a>,
        at: Span,
    ) -> Option<()> {
        let widened = self.typer().widened_attempt(expr, attempt)?;
        self.explain_refusal(expr, widened, at)
    }
}

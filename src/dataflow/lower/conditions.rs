//! Lowers the condition of a branch, and records the references that it looks into.

use super::Lower;
use crate::dataflow::form::{Op, Pc, Variable, reference_digest};
use crate::limits;
use crate::syntax::{Binary, Expr, ExprKind, Unary};

impl<'a> Lower<'a, '_> {
    pub(super) fn condition(&mut self, test: &'a Expr<'a>) -> Pc {
        let start = self.next_pc();
        let value = self.value(test);
        let mut only_present = Vec::new();
        self.note_presence_tests(test, &mut only_present);
        self.record_tests(start, &only_present);
        value
    }

    /// Lowers the subject of a `switch`, which is always looked into.
    pub(super) fn switch_subject(&mut self, subject: &'a Expr<'a>) {
        let start = self.next_pc();
        self.value(subject);
        self.record_tests(start, &[]);
    }

    fn record_tests(&mut self, start: Pc, only_present: &[Pc]) {
        let end = self.next_pc() - 1;
        for pc in start..=end {
            // Nearly every condition in a class mentions `this`, so only what is read from it counts.
            let is_reference = match self.instructions[pc as usize].op {
                Op::Read(variable) => !matches!(variable, Variable::This(_)),
                op => matches!(op, Op::Load { .. }),
            };
            if is_reference && !only_present.contains(&pc) {
                self.tests.extend(reference_digest(&self.instructions, pc).map(|digest| (digest, end)));
            }
        }
    }

    /// Collects the values of which a condition asks only whether they are there, as `a`, `!a` and `a !== null` do.
    fn note_presence_tests(&self, test: &'a Expr<'a>, found: &mut Vec<Pc>) {
        let is_nothing = |it: &Expr| matches!(it.kind, ExprKind::Null) || it.is_name("undefined");
        match test.kind {
            _ if limits::stack_is_low() => {}
            ExprKind::Unary(Unary::Not, inner) => self.note_presence_tests(inner, found),
            ExprKind::Logical(_, operands) => operands.iter().for_each(|it| self.note_presence_tests(it, found)),
            ExprKind::Binary(Binary::Equal(_) | Binary::NotEqual(_), [value, other]) if is_nothing(other) => {
                self.note_presence_tests(value, found)
            }
            _ => found.extend(self.values[test.id.0 as usize]),
        }
    }
}

//! Checks the arguments of a call or a JSX element against the parameters of the signature that it uses.

use super::ownership::is_reference;
use super::{Slot, SlotVisitor, may_matter, member_may_matter, passes_function_as_this};
use crate::relate::{Mode, Pair};
use crate::rules::{fits, mismatch};
use crate::syntax::{Call, Expr, ExprKind, Logical, MemberKind, Span};
use crate::types::Flags;
use crate::typing::{Candidate, Refusal, Resolution};

/// Where more overloads refuse a call, the compiler reports only the last.
const MOST_OVERLOADS_LISTED: usize = 3;

impl<'a> SlotVisitor<'_, '_, 'a> {
    pub(super) fn arguments(&mut self, expr: &'a Expr<'a>, call: &'a Call<'a>) -> Option<()> {
        // Finding the attributes of a component is costly, and most elements are given only strings and numbers.
        if matches!(expr.kind, ExprKind::Jsx(_)) && !call.arguments.iter().any(|it| self.holds_an_object(it)) {
            return None;
        }
        // The type of a variable is quicker to find than the signature of the callee.
        if !passes_function_as_this(call) && call.arguments.iter().all(|it| self.holds_only_primitives(it)) {
            return None;
        }
        match self.typer().resolve(expr) {
            Resolution::Intrinsic(ty) => {
                let attributes = call.arguments.first()?;
                self.fit(attributes, Slot::new(attributes, ty, attributes.span))
            }
            Resolution::Chosen(each) => {
                let before = self.refusals;
                for (position, argument) in call.arguments.iter().enumerate().filter(|(_, it)| may_matter(it)) {
                    // The compiler stops at the first argument that it refuses.
                    for &candidate in each {
                        if self.refusals == before
                            && let Some(slot) = self.parameter_slot(expr, candidate, position)
                        {
                            self.fit(argument, slot);
                            self.judge_written_argument(argument, candidate, position);
                        } else if self.refusals == before && argument.is_spread() {
                            self.spread_tuple(expr, candidate, position);
                        }
                    }
                }
                let is_suspect = matches!(each, [only] if only.may_be_narrowed) && self.refusals == before;
                is_suspect.then(|| self.narrowed_by_callback(expr))?
            }
            Resolution::Refused => self.refused_overloads(expr, call),
            Resolution::Unknown(_) | Resolution::Untyped => None,
        }
    }

    /// Reports the first element of a spread tuple that its parameter refuses, if that is for its variance.
    fn spread_tuple(&mut self, expr: &'a Expr<'a>, candidate: Candidate<'a>, position: usize) -> Option<()> {
        let span = expr.call()?.arguments[position].span;
        let candidate = self.typer().without_unknowns(expr, candidate).unwrap_or(candidate);
        for types in self.typer().spread_types(expr, candidate, position) {
            let Pair { source, target } = types.map(|ty| self.checker.without(ty, Flags::NULLISH));
            if source != target && !fits(self.checker, source, target, Mode::COMPILER)? {
                self.findings.add(mismatch::explain(self.checker, source, target, span)?);
                self.refusals += 1;
                break;
            }
        }
        Some(())
    }

    /// Whether all that `may_matter` in a value are variables, or properties of those, which are declared to hold only
    /// primitives.
    fn holds_only_primitives(&mut self, value: &'a Expr<'a>) -> bool {
        match value.kind {
            _ if !may_matter(value) => true,
            ExprKind::Object(members) => members.list.iter().all(|member| match member.kind {
                MemberKind::Property { value: Some(value), .. } => self.holds_only_primitives(value),
                _ => !member_may_matter(member),
            }),
            ExprKind::Array(items) => items.iter().all(|it| self.holds_only_primitives(it)),
            ExprKind::Conditional([_, pair @ ..]) | ExprKind::Logical(Logical::Or | Logical::Nullish, pair) => {
                pair.iter().all(|it| self.holds_only_primitives(it))
            }
            ExprKind::Name(..) | ExprKind::Member(_) if is_reference(value) => {
                let ty = self.typer().declared_type_of(value);
                ty.is_some_and(|ty| self.checker.every_alternative(ty, |checker, it| checker.is(it, Flags::PRIMITIVE)))
            }
            _ => false,
        }
    }

    /// As `may_matter`, by the types of the values that do not depend on their slots.
    fn holds_an_object(&mut self, value: &'a Expr<'a>) -> bool {
        match value.kind {
            _ if !may_matter(value) => false,
            ExprKind::Object(members) => members.list.iter().any(|member| match member.kind {
                MemberKind::Property { value: Some(value), .. } => self.holds_an_object(value),
                _ => member_may_matter(member),
            }),
            ExprKind::Array(items) => items.iter().any(|it| self.holds_an_object(it)),
            ExprKind::Conditional([_, pair @ ..]) | ExprKind::Logical(Logical::Or | Logical::Nullish, pair) => {
                pair.iter().any(|it| self.holds_an_object(it))
            }
            ExprKind::Logical(Logical::And, [_, last]) => self.holds_an_object(last),
            ExprKind::Function(_) => true,
            _ => {
                let ty = self.typer().type_of(value);
                self.checker.has_part(ty, Flags::OBJECT | Flags::PARAM)
            }
        }
    }

    pub(super) fn parameter_slot(
        &mut self,
        expr: &'a Expr<'a>,
        candidate: Candidate<'a>,
        position: usize,
    ) -> Option<Slot<'a>> {
        let (call, ty) = (expr.call()?, self.typer().argument_target(expr, candidate, position)?);
        let argument = &call.arguments[position];
        let mut slot = Slot::new(argument, ty, argument.span);
        slot.assignment.is_overloaded = (2..=MOST_OVERLOADS_LISTED).contains(&candidate.twins());
        slot.assignment.argument = Some((expr, candidate, position));
        Some(slot)
    }

    /// Reports a call that no overload takes, if one refuses it because of variance. The nearest matches are tried
    /// first.
    fn refused_overloads(&mut self, expr: &'a Expr<'a>, call: &'a Call<'a>) -> Option<()> {
        let mut attempts = self.typer().refusals(expr);
        let listed =
            if attempts.len() > MOST_OVERLOADS_LISTED { &attempts[attempts.len() - 1..] } else { &attempts[..] };
        let places: Vec<Span> = listed.iter().flat_map(|&attempt| self.refusal_places(expr, attempt)).collect();
        let is_one_place = listed.len() == 1 || places.iter().all(|&it| it == places[0]);
        let at = if is_one_place { *places.first()? } else { callee_name(call) };
        attempts.sort_by_key(|it| std::cmp::Reverse(it.refusal));
        let direct = attempts.iter().find_map(|&attempt| self.explain_refusal(expr, attempt, at));
        direct.or_else(|| attempts.iter().find_map(|&attempt| self.explain_narrowed_inference(expr, attempt, at)))
    }

    /// For a call with one signature, in none of whose arguments a fault has been found.
    fn narrowed_by_callback(&mut self, expr: &'a Expr<'a>) -> Option<()> {
        let attempt = self.typer().refusal_of_only(expr)?;
        let at = *self.refusal_places(expr, attempt).first()?;
        let direct = (attempt.refusal == Refusal::This).then(|| self.explain_refusal(expr, attempt, at)).flatten();
        direct.or_else(|| self.explain_narrowed_inference(expr, attempt, at))
    }
}

/// Where the compiler reports what is wrong with a call as a whole.
fn callee_name(call: &Call) -> Span {
    if let ExprKind::Member(access) = call.callee.bare().kind { access.name_span } else { call.callee.span }
}

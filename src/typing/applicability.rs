//! Decides whether a signature accepts the arguments of a call. Overload resolution depends on this.

use super::Typer;
use super::arguments::Argument;
use super::calls::Candidate;
use super::context::{Expectation, Pass};
use crate::relate::Mode;
use crate::syntax::{Expr, ExprKind, Key, Member, MemberKind, Modifiers};
use crate::types::{Flags, Kind, Known, Ty};

/// How the arguments of a call fit one signature.
#[derive(Copy, Clone, PartialEq, Eq)]
pub(super) enum Fit {
    Certain,
    InDoubt,
    Refused(Refusal),
}

/// The reason why a signature refuses a call. The variants are in the order of the checks.
#[derive(Copy, Clone, PartialEq, Eq, PartialOrd, Ord)]
pub enum Refusal {
    Count,
    This,
    /// The argument at this position in the source.
    Argument(usize),
}

impl<'a> Typer<'_, 'a> {
    pub(super) fn applicability(
        &mut self,
        expr: &'a Expr<'a>,
        candidate: Candidate<'a>,
        arguments: &[Argument<'a>],
        pass: Pass,
        mode: Mode,
    ) -> Fit {
        let mut fit = Fit::Certain;
        let mut holds = |this: &mut Self, source: Ty, target: Ty| {
            // Every type fits `any` and `unknown`, so even an opaque source is certain to.
            matches!(target, Ty::ANY | Ty::UNKNOWN)
                || this.checker.is_related(source, target, mode).known().unwrap_or_else(|| {
                    fit = Fit::InDoubt;
                    true
                })
        };
        if candidate.component.is_none() && !self.takes_so_many(candidate.signature, arguments) {
            return Fit::Refused(Refusal::Count);
        }
        if self.this_argument(expr, candidate.signature).is_some_and(|(given, wanted)| !holds(self, given, wanted)) {
            return Fit::Refused(Refusal::This);
        }
        let targets = self.targets(candidate);
        for (index, argument) in arguments.iter().enumerate() {
            let Some(target) = self.target_at(&targets, index).filter(|it| !matches!(*it, Ty::ANY | Ty::UNKNOWN))
            else {
                continue;
            };
            let source = self.argument_type(argument, Expectation { pass, ..Expectation::of(Some(target)) });
            if self.has_excess_property(argument.value, target) || !holds(self, source, target) {
                return Fit::Refused(Refusal::Argument(argument.position));
            }
        }
        fit
    }

    /// Whether an object literal writes a property that no member of the target has.
    fn has_excess_property(&mut self, value: &'a Expr<'a>, target: Ty) -> bool {
        let ExprKind::Object(members) = value.kind else { return false };
        let objects = self.checker.without(target, Flags::PRIMITIVE);
        let takes_all = self.checker.some_alternative(objects, |checker, it| {
            let shape = checker.outline(it);
            !checker.is(it, Flags::OBJECT | Flags::INTERSECTION)
                || checker.is_generic_object(it)
                || (shape.is_without_props() && !shape.is_callable())
                || !shape.indexes.is_empty()
                || shape.opaque.is_some()
                || matches!(checker.kind(it), Kind::Instance(symbol, _) if checker.is_known(symbol, Known::Object))
        });
        // A spread turns off the check for excess properties, except in JSX attributes.
        let is_attributes =
            matches!(self.graph().parent(value), crate::flow::Parent::Expr(Expr { kind: ExprKind::Jsx(_), .. }));
        !takes_all
            && (is_attributes || !members.list.iter().any(|it| matches!(it.kind, MemberKind::Spread(_))))
            && members.list.iter().any(|member| match member.key {
                Key::String(name) if !(is_attributes && name.text().contains('-')) => {
                    !self.checker.some_alternative(objects, |checker, it| checker.outline(it).get(name).is_some())
                        || self.has_nested_excess_property(member, objects)
                }
                _ => false,
            })
    }

    fn has_nested_excess_property(&mut self, member: &'a Member<'a>, holder: Ty) -> bool {
        matches!(member.kind, MemberKind::Property { value: Some(value @ Expr { kind: ExprKind::Object(_), .. }), .. }
            if !self.checker.spend(1)
                && self.context_of_member(holder, member).is_some_and(|target| self.has_excess_property(value, target)))
    }

    /// The position of an object literal that lacks a property which is required whatever the type arguments are.
    pub(super) fn lacking_argument(&mut self, opened: Candidate<'a>, arguments: &[Argument<'a>]) -> Option<usize> {
        let list = self.checker.parameters(opened.signature);
        let is_attributes_changed = opened.component.is_some_and(|it| self.has_default_attributes(it));
        arguments.iter().zip(&list.fixed).filter(|_| !is_attributes_changed).find_map(|(argument, target)| {
            let ExprKind::Object(_) = argument.value.kind else { return None };
            let mut written = None;
            let is_lacking = self.checker.intersected(target).iter().any(|&part| {
                matches!(self.checker.kind(part), Kind::Object(_) | Kind::Instance(..))
                    && self.checker.outline(part).props().filter(|it| !it.has(Modifiers::OPTIONAL)).any(|wanted| {
                        let first = Expectation { pass: Pass::First, ..Expectation::default() };
                        let ty = *written.get_or_insert_with(|| self.check(argument.value, Some(first)));
                        self.checker.is(ty, Flags::OBJECT)
                            && self.checker.shape(ty).opaque.is_none()
                            && self.checker.property(ty, wanted.name).is_none()
                    })
            });
            is_lacking.then_some(argument.position)
        })
    }
}

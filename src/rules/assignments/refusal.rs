//! Reports a mismatched part of a value at the place of the compiler's error, if the compiler refuses the whole value.

use super::{Slot, SlotVisitor};
use crate::relate::{Answer, Pair};
use crate::report::Finding;
use crate::rules::parameters::sole_signature;
use crate::syntax::{Expr, ExprKind, Member, MemberKind, Span};
use crate::types::{Flags, Ty, Usage};
use crate::typing::{Access, Candidate, accessed_type};

/// A value that the compiler checks against a type.
#[derive(Copy, Clone)]
pub struct Assignment<'a> {
    pub value: &'a Expr<'a>,
    pub target: Ty,
    /// Where the compiler reports an error, unless it can point at a part of the value.
    pub at: Span,
    /// It is what an `async` function returns.
    pub is_awaited: bool,
    /// It is known to be refused, and `at` is final.
    pub is_refused: bool,
    /// A few signatures want the same type, so that faults in several parts are reported as one.
    pub is_overloaded: bool,
    /// For an argument: the call, the signature and the position.
    pub argument: Option<(&'a Expr<'a>, Candidate<'a>, usize)>,
}

/// A part of a literal that does not fit, and the place at which the compiler says so.
pub(super) struct Culprit {
    part: Span,
    at: Span,
}

impl<'a> SlotVisitor<'_, '_, 'a> {
    /// `finding` is about the code at its span, and is moved to the place of the compiler's error.
    pub(super) fn refuse(&mut self, finding: Finding, slot: &Slot<'a>) -> Option<()> {
        let Assignment { value, target, at, is_awaited, is_refused, is_overloaded, .. } = slot.assignment;
        if self.rests_on_unknown(slot.assignment) {
            return None;
        }
        let span = if is_refused {
            at
        } else {
            // One `any` beside the part, or a wider value in the same union, may hide it from the compiler.
            let source = self.typer().type_of(value);
            let source = if is_awaited { self.typer().awaited(source) } else { source };
            if self.checker.is_assignable(source, target).known()? {
                return None;
            }
            // A literal may have very many refused parts, and its culprits are the same for all.
            if self.last_culprits.as_ref().is_none_or(|(known, _)| *known != (value.id, target)) {
                self.last_culprits = Some(((value.id, target), self.culprits(value, target)));
            }
            let (_, culprits) = self.last_culprits.as_ref()?;
            if culprits.is_empty() || (is_overloaded && culprits.len() > 1) {
                at
            } else {
                culprits.iter().find(|it| it.part.contains(finding.span) || finding.span.contains(it.part))?.at
            }
        };
        self.refusals += 1;
        self.findings.add(Finding { span, ..finding });
        Some(())
    }

    /// Whether an argument is refused only because of a type argument for which nothing was found.
    fn rests_on_unknown(&mut self, assignment: Assignment<'a>) -> bool {
        let Some((call, candidate, position)) = assignment.argument else { return false };
        let mut typer = self.typer();
        let target = typer.without_unknowns(call, candidate).and_then(|it| typer.argument_target(call, it, position));
        target.is_some_and(|target| {
            let source = self.typer().type_of(assignment.value);
            self.checker.is_assignable(source, target) != Answer::No
        })
    }

    /// As `rests_on_unknown`, for a value that is itself a generic call.
    pub(super) fn gives_unknown(&mut self, value: &'a Expr<'a>, target: Ty) -> bool {
        let (call, mut typer) = (value.bare(), self.typer());
        let chosen = call.call().and_then(|_| typer.resolve(call).chosen());
        chosen.and_then(|it| typer.without_unknowns(call, it)).is_some_and(|it| {
            let result = self.checker.result(it.signature);
            self.checker.is_assignable(result, target) != Answer::No
        })
    }

    /// Where the compiler reports an assignment that it refuses.
    pub(super) fn error_places(&mut self, assignment: Assignment<'a>) -> Vec<Span> {
        let culprits = self.culprits(assignment.value, assignment.target);
        if culprits.is_empty() { vec![assignment.at] } else { culprits.iter().map(|it| it.at).collect() }
    }

    fn culprits(&mut self, value: &'a Expr<'a>, target: Ty) -> Vec<Culprit> {
        let mut all = Vec::new();
        if self.checker.spend(1) {
            return all;
        }
        match value.kind {
            ExprKind::AsConst(inner) | ExprKind::Sequence([.., inner]) | ExprKind::Assign([_, inner]) => {
                return self.culprits(inner, target);
            }
            ExprKind::Object(members) => {
                let (source, holder) =
                    (self.typer().type_of(value), self.typer().literal_context(target, members.list));
                for member in members.list {
                    if let Some(types) = self.member_types(source, holder, member) {
                        let inner = if let MemberKind::Property { value, .. } = member.kind { value } else { None };
                        all.extend(self.culprits_in(types, inner, member.span, member.key_span));
                    }
                }
            }
            ExprKind::Array(items) => {
                for (position, item) in items.iter().enumerate() {
                    if let Some(wanted) = self.typer().element_context(target, items, position) {
                        let found = self.typer().type_of(item);
                        all.extend(self.culprits_in(Pair::new(found, wanted), Some(item), item.span, item.span));
                    }
                }
            }
            // It looks no further into a function with a block or with typed parameters.
            ExprKind::Function(function)
                if let Some(body) = function.body.filter(|it| it.is_concise)
                    && let ([returned], true) =
                        (body.returns, function.parameters.iter().all(|it| it.ty.is_none())) =>
            {
                let source = self.typer().type_of(value);
                if let Some((found, wanted)) =
                    sole_signature(self.checker, source).zip(sole_signature(self.checker, target))
                {
                    let types = Pair::new(found, wanted).map(|it| self.checker.result(it));
                    return self.culprits_in(types, Some(returned), returned.span, returned.span);
                }
            }
            _ => {}
        }
        all
    }

    /// What a literal has for a member, and what is wanted of it. The compiler does not look into a generic target.
    fn member_types(&mut self, source: Ty, holder: Ty, member: &'a Member<'a>) -> Option<Pair> {
        let (name, _) = self.typer().member_key(member)?;
        let wanted =
            self.typer().context_of_member(holder, member).filter(|&it| !self.checker.is(it, Flags::ACCESS))?;
        Some(Pair::new(accessed_type(self.checker, source, Access::Property(name), Usage::Read)?, wanted))
    }

    /// The culprits inside the `value` of one part of a literal, or else that part itself, if its types do not fit.
    fn culprits_in(&mut self, types: Pair, value: Option<&'a Expr<'a>>, part: Span, at: Span) -> Vec<Culprit> {
        if self.checker.is_assignable(types.source, types.target) != Answer::No {
            return Vec::new();
        }
        let inner = value.map_or(Vec::new(), |value| self.culprits(value, types.target));
        if inner.is_empty() { vec![Culprit { part, at }] } else { inner }
    }
}

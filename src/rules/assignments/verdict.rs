//! Judges one value in one slot: the compiler refuses it, or it does harm, or it could, or it is safe.

use super::super::parameters::{member_label, sole_signature, too_narrow, too_narrow_for_any};
use super::*;
use crate::relate::{Comparison, Hole};
use crate::syntax::{Binding, ScopeKind};
use crate::values::{Narrowing, Reference, variable_named};

impl<'a> Walk<'_, '_, 'a> {
    fn refuse(&mut self, finding: Option<Finding>, slot: &Slot<'a>) -> Option<()> {
        self.refusals += 1;
        let finding = finding.filter(|_| slot.is_checked && !self.may_be_dropped(slot))?;
        self.findings.add(finding);
        Some(())
    }

    /// A function that is written in the slot.
    pub(super) fn judge_function(
        &mut self,
        function: &'a Function<'a>,
        source: Ty,
        span: Span,
        slot: &Slot<'a>,
    ) -> Option<()> {
        let (found, wanted) = (sole_signature(self.checker, source)?, sole_signature(self.checker, slot.ty)?);
        let Some(fault) = too_narrow(self.checker, found, wanted) else {
            let is_written = function.result.is_some()
                && function.type_parameters.is_empty()
                && function.parameters.iter().all(|it| it.ty.is_some() || it.default.is_none());
            let is_refused = is_written && fits(self.checker, source, slot.ty, Mode::COMPILER) == Some(false);
            let finding = is_refused.then(|| mismatch::explain(self.checker, source, slot.ty, slot.at))?;
            return self.refuse(finding, slot);
        };
        let is_lenient = !self.checker.settings.strict_function_types
            || self.checker.declaration_of(wanted).is_some_and(|(_, it)| it.is_method);
        // A result that is not written may be narrower in its context than it seems here.
        let is_accepted = self.checker.is_assignable(source, slot.ty)
            || (is_lenient && function.result.is_none() && sole_signature(self.checker, fault.taken).is_none());
        let code = match slot.method {
            _ if !is_accepted => Some(Code::VarianceMismatch).filter(|_| !is_lenient)?,
            Some(_) if self.findings.wants(Code::UnsoundAssignment) => Code::UnsoundAssignment,
            _ => Code::UnsoundWidening,
        };
        let (name, span) = (self.slot_name(slot), if is_accepted { span } else { slot.at });
        let finding = fault.finding(self.checker, code, span, ["this function", &name]);
        if !is_accepted {
            return self.refuse(Some(finding), slot);
        }
        self.findings.add(finding);
        Some(())
    }

    fn slot_name(&mut self, slot: &Slot<'a>) -> String {
        match slot.method {
            Some(method) => member_label(self.checker, method),
            None => format!("a `{}`", self.checker.display(slot.ty)),
        }
    }

    /// Any value whose type does not depend on the slot.
    pub(super) fn judge_value(&mut self, value: &'a Expr<'a>, slot: &Slot<'a>) -> Option<()> {
        let declared = self.checker.unnarrowed_type(self.file, value);
        let source = self.checker.without(declared, Flags::NULLISH);
        let target = self.checker.without(slot.ty, Flags::NULLISH);
        if source == target
            || !self.checker.has_part(source, Flags::OBJECT | Flags::PARAM)
            || is_computed(self.checker, source)
            || matches!(value.kind, ExprKind::Await(inner) if matches!(inner.kind, ExprKind::Object(_) | ExprKind::Array(_)))
        {
            return None;
        }
        if !fits(self.checker, source, target, Mode::COMPILER)? {
            let is_exact = self.checker.expression_type(self.file, value) == declared;
            let finding = is_exact.then(|| mismatch::explain(self.checker, source, target, slot.at))?;
            return self.refuse(finding, slot);
        }
        // A subtype is at least as narrow, so it matters only which member of a union the value is.
        if self.checker.is(source, Flags::UNION) && self.checker.narrowing(self.file, value) != Narrowing::None {
            return None;
        }
        let is_shared = self.is_shared(self.file, value);
        if self.findings.wants(Code::UnsoundAssignment) {
            let harm = |this: &mut Self| is_shared.then(|| this.harm(value, [source, target], slot))?;
            if let Some(finding) = self.too_narrow_for_method(value, source, slot).or_else(|| harm(self)) {
                self.findings.add(finding);
                return Some(());
            }
        }
        if self.findings.wants(Code::UnsoundWidening) && is_shared && !self.is_given_away(value, slot) {
            let finding = self.widening(value, [source, target], slot)?;
            self.findings.add(finding);
        }
        Some(())
    }

    fn too_narrow_for_method(&mut self, value: &'a Expr<'a>, source: Ty, slot: &Slot<'a>) -> Option<Finding> {
        let found = slot.method.and_then(|_| sole_signature(self.checker, source))?;
        let promises = self.checker.without(slot.ty, Flags::NULLISH);
        let overloads = self.checker.shape(promises).calls;
        let (_, fault) = too_narrow_for_any(self.checker, found, overloads)?;
        let function = excerpt(self.checker, self.file, value.span).map(|text| format!("`{text}`"));
        let names = [function.unwrap_or("this function".to_owned()), self.slot_name(slot)];
        Some(fault.finding(self.checker, Code::UnsoundAssignment, value.span, [&names[0], &names[1]]))
    }

    /// Whether something else has the value too. What a call gives is taken to be new, unless it is seen not to be.
    fn is_shared(&mut self, file: FileId, value: &'a Expr<'a>) -> bool {
        let value = value.bare();
        match value.kind {
            ExprKind::Spread(list) => Reference::of(file, list).is_some(),
            ExprKind::Call(_) => {
                let [callee] = self.checker.callees(file, value)[..] else { return false };
                let Some((file, function)) = self.checker.declaration_of(callee.signature) else { return false };
                let is_kept = |value: &&'a Expr<'a>| {
                    Reference::of(file, value).is_some_and(|it| matches!(it.root.kind, ExprKind::This(_)))
                };
                function.body.is_some_and(|body| body.returns.first().is_some_and(is_kept) && body.returns.len() == 1)
            }
            _ => Reference::of(file, value).is_some(),
        }
    }

    /// A function that returns a local variable, which it has built itself, keeps no way to it.
    fn is_given_away(&mut self, value: &'a Expr<'a>, slot: &Slot<'a>) -> bool {
        let Some((id, variable)) = variable_named(self.tree, value.bare()) else { return false };
        let decl = self.tree.decl(id);
        matches!(slot.keeper, Keeper::Caller)
            && matches!(self.tree.scope(decl.scope).kind, ScopeKind::Local)
            && matches!(variable.binding, Binding::Const | Binding::Let | Binding::Var)
            && self.function.is_some_and(|function| function.span.contains(decl.span))
            && variable.value.is_some_and(|first| !self.is_shared(self.file, first))
    }

    fn widening(&mut self, value: &'a Expr<'a>, [source, target]: [Ty; 2], slot: &Slot<'a>) -> Option<Finding> {
        // What a function returns is taken to be new, and what it is given is judged at the call.
        let is_function = self.checker.only_signature(source).is_some();
        let mode = if is_function { Mode::SOUND - Mode::WRITES } else { Mode::SOUND };
        if fits(self.checker, source, target, mode)?
            || (!is_function && self.is_only_read(self.file, [source, target], slot))
        {
            return None;
        }
        let mut path = self.explainer.reason(self.checker, Comparison::new(source, target, mode, None));
        // What lies beyond the hole is only how the two types differ.
        path.steps.truncate(path.steps.iter().position(|step| step.hole.is_some()).map_or(usize::MAX, |at| at + 1));
        let member = member_path(self.checker, &path);
        let member = if member.is_empty() { "it".to_owned() } else { format!("`{member}`") };
        let (from, to) = (self.checker.display(source), self.checker.display(target));
        let is_open = |hole: &Hole| fits(self.checker, source, target, hole.closed() & mode) == Some(false);
        let risk = match path.hole().or_else(|| Hole::ALL.into_iter().find(is_open)) {
            Some(Hole::Write) => {
                "can be written with what the original does not allow; use a copy, or a read-only type"
            }
            Some(Hole::Method) => "can be given what the original does not take; use a type without that input",
            _ => "no longer describes the original; keep the narrower type",
        };
        let message = format!("`{from}` is widened to `{to}`, where {member} {risk}");
        let mut finding = Finding::new(Code::UnsoundWidening, value.span, message);
        let place = path.place(self.checker);
        finding.related.extend(place.map(|(file, span)| (file, span, "the compiler does not check this".to_owned())));
        Some(finding)
    }
}

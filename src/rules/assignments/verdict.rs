//! Judges one value in one slot: the compiler refuses it, we find code that breaks it, code could, or it is safe.

use super::reference::Reference;
use super::{Receiver, Slot, SlotVisitor};
use crate::bind::FileId;
use crate::flow::variable_named;
use crate::options::Code;
use crate::relate::{Answer, Comparison, Hole, Mode, Pair, StepKind};
use crate::report::Finding;
use crate::rules::parameters::{member_label, sole_signature, too_narrow, too_narrow_for_any};
use crate::rules::{excerpt, fits, is_computed, member_path, mismatch};
use crate::syntax::{Binding, Expr, ExprKind, Function, ScopeKind, Span};
use crate::types::{Checker, Flags, Signature, Ty};

/// Whether something else has a value too.
#[derive(Copy, Clone, PartialEq, Eq)]
pub enum Ownership {
    Shared,
    /// No other code holds the value, so a write to it is harmless. Its methods still take only what they declare.
    Fresh,
}

impl<'a> SlotVisitor<'_, '_, 'a> {
    /// Judges a function expression that is written directly in the slot.
    pub(super) fn judge_function(&mut self, function: &'a Function<'a>, span: Span, slot: &Slot<'a>) -> Option<()> {
        let source = self.typer().function_type(function);
        let (found, wanted) = (sole_signature(self.checker, source)?, sole_signature(self.checker, slot.ty));
        let Some((wanted, fault)) = wanted.and_then(|wanted| Some((wanted, too_narrow(self.checker, found, wanted)?)))
        else {
            // Comparing the two types whole would type the body, which is wasted where all that is written fits.
            let is_suspect = function.result.is_some()
                || function.this.is_some()
                || wanted.is_none_or(|it| takes_less(self.checker, found, it));
            if is_suspect && !fits(self.checker, source, slot.ty, Mode::COMPILER)? {
                let finding = mismatch::explain(self.checker, source, slot.ty, span)?;
                return self.refuse(finding, slot);
            }
            return self.judge_method(source, "this function", span, slot);
        };
        let is_lenient = !self.checker.settings.strict_function_types
            || self.checker.declaration_of(wanted).is_some_and(|(_, it)| it.is_method);
        let code = match slot.method {
            _ if self.checker.is_assignable(source, slot.ty) == Answer::No => {
                Some(Code::VarianceMismatch).filter(|_| !is_lenient)?
            }
            _ if slot.assignment.is_refused => return None,
            Some(_) if self.findings.wants(Code::UnsoundAssignment) => Code::UnsoundAssignment,
            _ => Code::UnsoundWidening,
        };
        let name = self.slot_name(slot);
        let finding = fault.finding(self.checker, code, span, ["this function", &name]);
        if code == Code::VarianceMismatch {
            return self.refuse(finding, slot);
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

    /// Judges a value that is not a literal, and so is not checked part by part.
    pub(super) fn judge_value(&mut self, value: &'a Expr<'a>, slot: &Slot<'a>) -> Option<()> {
        let whole = self.typer().type_of(value);
        let whole = if slot.is_awaited { self.typer().awaited(whole) } else { whole };
        let source = self.checker.without(whole, Flags::NULLISH);
        let target = self.checker.without(slot.ty, Flags::NULLISH);
        if source == target
            || !self.checker.has_part(source, Flags::OBJECT | Flags::PARAM)
            || is_computed(self.checker, source)
        {
            return None;
        }
        if !fits(self.checker, source, target, Mode::COMPILER)? {
            if self.gives_unknown(value, target) {
                return None;
            }
            // Of a union, a function is meant for the members that can be called.
            let is_function = !self.checker.outline(source).calls.is_empty();
            let callable =
                self.checker.filter(target, |checker, it| is_function && !checker.outline(it).calls.is_empty());
            let target = if callable == Ty::NEVER { target } else { callable };
            let finding = mismatch::explain(self.checker, source, target, value.span)?;
            return self.refuse(finding, slot);
        }
        if slot.assignment.is_refused {
            return None;
        }
        if slot.method.is_some() {
            let text = excerpt(self.checker, self.file, value.span);
            let name = text.map_or("this function".to_owned(), |text| format!("`{text}`"));
            if self.judge_method(source, &name, value.span, slot).is_some() {
                return None;
            }
        }
        let is_shared = self.is_shared(self.file, value) && !self.is_given_away(value, slot);
        let ownership = if is_shared { Ownership::Shared } else { Ownership::Fresh };
        let types = Pair { source, target };
        let harm = self.findings.wants(Code::UnsoundAssignment).then(|| self.harm(value, types, ownership, slot));
        let finding = match harm.flatten() {
            None if self.findings.wants(Code::UnsoundWidening) => self.widening(value, types, ownership, slot),
            harm => harm,
        }?;
        self.findings.add(finding);
        Some(())
    }

    /// Reports a function that stands in for a method, and takes less than that. `name` is what to call it.
    pub(super) fn judge_method(&mut self, source: Ty, name: &str, span: Span, slot: &Slot<'a>) -> Option<()> {
        let is_wanted = !slot.assignment.is_refused && self.findings.wants(Code::UnsoundAssignment);
        let found = slot.method.filter(|_| is_wanted).and_then(|_| sole_signature(self.checker, source))?;
        let promises = self.checker.without(slot.ty, Flags::NULLISH);
        let overloads = self.checker.shape(promises).calls;
        let (_, fault) = too_narrow_for_any(self.checker, found, overloads)?;
        let slot_name = self.slot_name(slot);
        self.findings.add(fault.finding(self.checker, Code::UnsoundAssignment, span, [name, &slot_name]));
        Some(())
    }

    /// Whether something else has the value too. What a call gives is taken to be new, unless it is seen not to be.
    fn is_shared(&mut self, file: FileId, value: &'a Expr<'a>) -> bool {
        let value = value.bare();
        match value.kind {
            ExprKind::Spread(list) => Reference::of(file, list).is_some(),
            ExprKind::Call(_) => {
                let Some(callee) = self.checker.typer(file).resolve(value).chosen() else { return false };
                let Some((file, function)) = self.checker.declaration_of(callee.signature) else { return false };
                let is_kept = |value: &&'a Expr<'a>| {
                    Reference::of(file, value).is_some_and(|it| matches!(it.root.kind, ExprKind::This(_)))
                };
                function.body.is_some_and(|body| body.returns.first().is_some_and(is_kept) && body.returns.len() == 1)
            }
            _ => Reference::of(file, value).is_some(),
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
            && variable.value.is_some_and(|first| !self.is_shared(self.file, first))
            && (matches!(slot.receiver, Receiver::Caller) || self.last_uses.is_last(self.tree, function, id, value))
    }

    fn widening(&mut self, value: &'a Expr<'a>, types: Pair, ownership: Ownership, slot: &Slot<'a>) -> Option<Finding> {
        let Pair { source, target } = types;
        // What a function returns is taken to be new, and what it is given is judged at the call.
        let is_function = self.checker.only_signature(source).is_some();
        let mode = match ownership {
            Ownership::Fresh if self.checker.have_same_origin(source, target) => return None,
            Ownership::Fresh => Mode::METHODS,
            Ownership::Shared if is_function => Mode::SOUND - Mode::WRITES,
            Ownership::Shared => Mode::SOUND,
        };
        if fits(self.checker, source, target, mode)?
            || matches!(slot.receiver, Receiver::Parameter(passing)
                if !is_function && self.only_reads(self.file, passing, &slot.accesses, types))
        {
            return None;
        }
        let mut path = self.explainer.reason(self.checker, Comparison::new(source, target, mode, None));
        // What lies beyond the hole is only how the two types differ.
        path.steps.truncate(path.steps.iter().position(|step| step.hole.is_some()).map_or(usize::MAX, |at| at + 1));
        // A new instance of a generic type might as well have been made with the wider argument.
        if ownership == Ownership::Fresh && path.steps.iter().any(|step| matches!(step.what, StepKind::Argument(..))) {
            return None;
        }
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
        finding.point_at(path.place(self.checker), "the compiler does not check this");
        Some(finding)
    }
}

/// Whether some written parameter of `found` may not take what `wanted` gives, whether or not it is narrower.
fn takes_less<'a>(checker: &mut Checker<'a>, found: Signature<'a>, wanted: Signature<'a>) -> bool {
    let (takes, gives) = (checker.parameters(found), checker.parameters(wanted));
    let mut written = (0..takes.count()).filter(|&at| takes.written_at(at).is_some_and(|(_, it)| it.ty.is_some()));
    written.any(|position| {
        let types = checker.argument_type(&gives, position).zip(checker.argument_type(&takes, position));
        types.is_some_and(|(given, taken)| checker.is_assignable(given, taken) == Answer::No)
    })
}

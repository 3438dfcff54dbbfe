//! Judges one value in one slot: the compiler refuses it, code could break it, or it is safe.

use super::ownership::is_reference;
use super::{Slot, SlotVisitor};
use crate::explain::sentence;
use crate::options::Code;
use crate::relate::{Answer, Comparison, Hole, Mode, Pair, StepKind};
use crate::report::Finding;
use crate::rules::evidence::{Claim, Ownership, Seed, Suspect, is_breakable};
use crate::rules::parameters::{TooNarrow, UsedAs, member_label, sole_signature, too_narrow, too_narrow_for_any};
use crate::rules::{excerpt, fits, is_computed, member_path, mismatch};
use crate::syntax::{Expr, Function, Modifiers, Span};
use crate::types::{Checker, Flags, Prop, Signature, Ty};
use crate::typing::Candidate;
use crate::{impact, limits};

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
            return self.judge_method(Seed::Function(function), source, "this function", span, slot);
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
        let finding = self.narrow_finding(&fault, code, span, "this function", slot);
        if code == Code::VarianceMismatch {
            return self.refuse(finding, slot);
        }
        let (seed, types) = (Seed::Function(function), Pair::new(source, slot.ty));
        if code == Code::UnsoundAssignment {
            self.suspect_function(seed, types, finding, fault);
        } else {
            let claim = Claim::Widened { widening: self.findings.wants(code).then_some(finding), is_argument: false };
            self.suspects.push(Suspect { seed, span, types, ownership: Ownership::Fresh, claim });
        }
        Some(())
    }

    fn suspect_function(&mut self, seed: Seed<'a>, types: Pair, finding: Finding, fault: TooNarrow<'a>) {
        let (span, claim) = (finding.span, Claim::Narrow { finding, given: fault.suspects });
        self.suspects.push(Suspect { seed, span, types, ownership: Ownership::Fresh, claim });
    }

    fn narrow_finding(
        &mut self,
        fault: &TooNarrow<'a>,
        code: Code,
        span: Span,
        name: &str,
        slot: &Slot<'a>,
    ) -> Finding {
        let label = slot.method.map(|method| member_label(self.checker, method));
        fault.finding(self.checker, code, span, name, label.as_deref().map_or(UsedAs::Type(slot.ty), UsedAs::Member))
    }

    /// Judges a value that is not a literal, and so is not checked part by part.
    pub(super) fn judge_value(&mut self, value: &'a Expr<'a>, slot: &Slot<'a>) -> Option<()> {
        let whole = self.typer().type_of(value);
        // The type of a variable may have been cut off in a task of its own.
        if whole == Ty::PAST_LIMIT && self.checker.shortage(self.file).is_some() {
            self.checker.note_skipped_check();
        }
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
            if self.judge_method(Seed::Value(value), source, &name, value.span, slot).is_some() {
                return None;
            }
        }
        let (types, ownership) = (Pair { source, target }, self.ownership(value, slot));
        let widening =
            self.findings.wants(Code::UnsoundWidening).then(|| self.widening(value, types, ownership)).flatten();
        let is_suspect = widening.is_some()
            || (self.findings.wants(Code::UnsoundAssignment)
                && (self.is_worth_following(types, ownership)
                    || (ownership == Ownership::Shared && self.loses_readonly(value, types, slot))));
        let is_function = self.checker.only_signature(source).is_some();
        let claim = Claim::Widened { widening, is_argument: slot.assignment.argument.is_some() && !is_function };
        is_suspect.then(|| {
            self.suspects.push(Suspect { seed: Seed::Value(value), span: value.span, types, ownership, claim })
        })
    }

    /// Most values are widened harmlessly, so one whose types are costly to compare is counted and left.
    fn is_worth_following(&mut self, types: Pair, ownership: Ownership) -> bool {
        let answer = self.checker.attempt(limits::SUSPICION_STEPS, |checker| is_breakable(checker, types, ownership));
        self.findings.partly_followed += usize::from(answer.is_none());
        answer == Some(true)
    }

    /// Whether a read-only property becomes writable, in a value that is frozen or that a callee writes to. The sound
    /// relation ignores `readonly`, as the compiler does.
    fn loses_readonly(&mut self, value: &'a Expr<'a>, types: Pair, slot: &Slot<'a>) -> bool {
        let Pair { source: own, target: wide } = types.map(|ty| self.checker.outline(ty));
        let is_lost =
            |prop: Prop<'a>| prop.has(Modifiers::READONLY) && wide.get(prop.name).is_some_and(|it| it.is_writable());
        own.props().any(is_lost)
            && (Seed::Value(value).is_frozen(self.checker, self.file)
                || slot
                    .assignment
                    .argument
                    .is_some_and(|(_, candidate, position)| self.may_write_to(candidate, position)))
    }

    /// A function that takes a union may write to a property that its cases share, with a value that suits only some of
    /// them. A generic one may write what suits only the constraint of its type parameter. The sound relation sees
    /// neither.
    pub(super) fn judge_written_argument(
        &mut self,
        value: &'a Expr<'a>,
        candidate: Candidate<'a>,
        position: usize,
    ) -> Option<()> {
        (is_reference(value) && self.findings.wants(Code::UnsoundAssignment) && self.may_write_to(candidate, position))
            .then_some(())?;
        let (file, function) = self.checker.declaration_of(candidate.signature)?;
        let declared = self.checker.declared_parameter(file, function.parameters.get(position)?);
        let is_generic = self.checker.is(declared, Flags::PARAM);
        let (declared, own) = (self.checker.base_constraint(declared).unwrap_or(declared), self.typer().type_of(value));
        let types = Pair::new(own, declared).map(|ty| self.checker.without(ty, Flags::NULLISH));
        ((is_generic || self.checker.is(types.target, Flags::UNION)) && self.checker.is(types.source, Flags::OBJECT))
            .then_some(())?;
        let is_known =
            matches!(self.suspects.last(), Some(Suspect { seed: Seed::Value(last), .. }) if last.id == value.id);
        let claim = Claim::Widened { widening: None, is_argument: true };
        let suspect =
            Suspect { seed: Seed::Value(value), span: value.span, types, ownership: Ownership::Shared, claim };
        (!is_known).then(|| self.suspects.push(suspect))
    }

    /// Whether the body of a callee assigns to a property of a parameter.
    fn may_write_to(&mut self, candidate: Candidate<'a>, position: usize) -> bool {
        let Some((file, function)) = self.checker.declaration_of(candidate.signature) else { return false };
        let text = self.checker.binder.source(file).text();
        function.parameters.get(position).is_some_and(|parameter| impact::writes_to(function, parameter, text))
    }

    /// Reports a function that stands in for a method, and takes less than that. `name` is what to call it.
    pub(super) fn judge_method(
        &mut self,
        seed: Seed<'a>,
        source: Ty,
        name: &str,
        span: Span,
        slot: &Slot<'a>,
    ) -> Option<()> {
        let is_wanted = !slot.assignment.is_refused && self.findings.wants(Code::UnsoundAssignment);
        let found = slot.method.filter(|_| is_wanted).and_then(|_| sole_signature(self.checker, source))?;
        let promises = self.checker.without(slot.ty, Flags::NULLISH);
        let overloads = self.checker.shape(promises).calls;
        let (_, fault) = too_narrow_for_any(self.checker, found, overloads)?;
        let finding = self.narrow_finding(&fault, Code::UnsoundAssignment, span, name, slot);
        self.suspect_function(seed, Pair::new(source, promises), finding, fault);
        Some(())
    }

    fn widening(&mut self, value: &'a Expr<'a>, types: Pair, ownership: Ownership) -> Option<Finding> {
        let Pair { source, target } = types;
        // What a function returns is taken to be new, and what it is given is judged at the call.
        let is_function = self.checker.only_signature(source).is_some();
        let mode = match ownership {
            Ownership::Fresh if self.checker.have_same_origin(source, target) => return None,
            Ownership::Fresh => Mode::METHODS,
            Ownership::Shared if is_function => Mode::SOUND - Mode::WRITES,
            Ownership::Shared => Mode::SOUND,
        };
        if fits(self.checker, source, target, mode)? {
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
        let is_open = |hole: &Hole| fits(self.checker, source, target, hole.closed() & mode) == Some(false);
        let risk = match path.hole().or_else(|| Hole::ALL.into_iter().find(is_open)) {
            Some(Hole::Write) => {
                "can be written with what the original does not allow; use a copy, or a read-only type"
            }
            Some(Hole::Method) => "can be given what the original does not take; use a type without that input",
            _ => "no longer describes the original; keep the narrower type",
        };
        let write = |[from, to]: [&str; 2]| format!("`{from}` is widened to `{to}`, where {member} {risk}");
        let message = sentence(self.checker, [source, target], write);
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

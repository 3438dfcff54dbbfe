//! The diagnostics. Each rule asks the relation, and says nothing where an answer is not certain.

mod annotations;
mod names;
mod order;

use crate::explain::Explainer;
use crate::options::Code;
use crate::report::{Declared, Finding, Findings};
use crate::syntax::Span;
use crate::types::Checker;

/// Runs the rules that are on over one file, whose generic types are `declared`.
pub fn check<'a>(
    checker: &mut Checker<'a>,
    explainer: &mut Explainer<'a>,
    declared: &[Declared<'a>],
    findings: &mut Findings,
) {
    let source = checker.binder.source(findings.file);
    if let Some(refusal) = source.refusal() {
        findings.add(Finding::new(refusal.code, Span { start: refusal.offset, end: refusal.offset }, &refusal.message));
    }
    // After the first fault, the parser's account of the rest is not to be trusted.
    if let Some((span, message)) = source.syntax().tree().errors.iter().min() {
        return findings.add(Finding::new(Code::Syntax, *span, message));
    }
    names::check(checker, findings);
    for &declared in declared {
        annotations::check(checker, explainer, declared, findings);
        order::check(checker, declared, findings);
    }
}

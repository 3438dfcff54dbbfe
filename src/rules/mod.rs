//! The rules that make the diagnostics. Each asks the relation, and reports nothing where an answer is not certain.

mod annotations;
mod assignments;
pub mod augmentations;
mod constraints;
mod evidence;
mod exact;
mod heir;
mod heritage;
mod indexes;
mod methods;
mod mismatch;
mod names;
mod order;
mod overrides;
mod parameters;
mod reported;
mod scope;
mod unchecked;

pub use annotations::may_annotate;

use crate::bind::FileId;
use crate::dataflow::Forms;
use crate::explain::{Explainer, Path};
use crate::relate::{Marks, Mode};
use crate::report::{Declared, Findings};
use crate::syntax::{FileKind, Span};
use crate::types::{Checker, Flags, Kind, Ty};
pub use evidence::is_seen_to_fail;
pub use reported::explain as explain_reported;
use scope::Scope;

/// How many comparisons are looked into, in a search through the causes of a failure.
const SEARCH_WIDTH: usize = 64;

/// What the rules keep from one file to the next, for as long as their checker lasts.
#[derive(Default)]
pub struct Caches<'a> {
    pub explainer: Explainer<'a>,
    forms: Forms<'a>,
}

/// Runs the rules that are on over one file, whose generic types are `declared`.
pub fn check<'a>(
    checker: &mut Checker<'a>,
    caches: &mut Caches<'a>,
    declared: &[Declared<'a>],
    findings: &mut Findings,
) {
    let source = checker.binder.source(findings.file);
    if let Some(finding) = unchecked::fault(source, checker.settings) {
        return findings.add(finding);
    }
    checker.work_for(findings.file);
    let mut unchecked = unchecked::Unchecked::default();
    names::check(checker, findings);
    for &declared in declared {
        annotations::check(checker, &mut caches.explainer, declared, findings);
        order::check(checker, declared, findings);
        exact::check(checker, declared, findings);
        unchecked.note_type(checker, declared);
    }
    augmentations::check(checker, findings);
    methods::check(checker, findings);
    unchecked.note(checker, "methods");
    // A declaration file has no code, and describes classes that were written elsewhere.
    if source.kind() != FileKind::Declaration {
        let mut suspects = Vec::new();
        overrides::check(checker, findings, &mut suspects);
        heritage::check(checker, Scope::Certain, findings);
        indexes::check(checker, Scope::Certain, findings);
        unchecked.note(checker, "overrides");
        constraints::check(checker, Scope::Certain, findings);
        unchecked.note(checker, "type arguments");
        assignments::check(checker, &mut caches.explainer, findings, &mut suspects);
        evidence::weigh(checker, &mut caches.forms, suspects, findings);
        unchecked.note(checker, "assignments");
    }
    unchecked.report(checker, declared, findings);
}

/// Whether `source` is assignable to `target` in a mode. `None` if that is not certain.
pub fn fits(checker: &mut Checker, source: Ty, target: Ty, mode: Mode) -> Option<bool> {
    if checker.is(source, Flags::HAS_OPAQUE) || checker.is(target, Flags::HAS_OPAQUE) {
        return None;
    }
    let verdict = checker.compare(source, target, mode);
    if verdict.marks.contains(Marks::LIMIT) {
        checker.note_skipped_check();
    }
    // Types that were cut off while they were made are not what they seem.
    verdict.certain().filter(|_| !checker.spend(0))
}

/// Whether a type is still to be computed from a parameter. The compiler's rules for such types are many and
/// irregular, so no error rests on one.
fn is_computed(checker: &mut Checker, ty: Ty) -> bool {
    match checker.kind(ty) {
        Kind::Union(parts) | Kind::Intersection(parts) => parts.iter().any(|&part| is_computed_part(checker, part)),
        _ => is_computed_part(checker, ty) || checker.is_generic_mapped(ty),
    }
}

fn is_computed_part(checker: &mut Checker, ty: Ty) -> bool {
    match checker.kind(ty) {
        // `NoInfer` computes nothing.
        Kind::Substitution(inner, Ty::UNKNOWN) => is_computed(checker, inner),
        _ => checker.has_part(ty, Flags::CONDITIONAL | Flags::ACCESS | Flags::KEYOF | Flags::SUBSTITUTION),
    }
}

/// A piece of code to name in a message, unless it is too long for that.
fn excerpt<'a>(checker: &Checker<'a>, file: FileId, span: Span) -> Option<&'a str> {
    Some(span.of(checker.binder.source(file).text())).filter(|text| text.len() <= 60 && !text.contains('\n'))
}

/// The steps of a path, as `a.b[number].c`.
fn member_path<'a>(checker: &mut Checker<'a>, path: &Path<'a>) -> String {
    path.labels(checker).join(".").replace(".[", "[")
}

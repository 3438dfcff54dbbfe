//! `annotation-mismatch` and `annotation-not-allowed`: the compiler's own checks of `in` and `out`.

use rustc_hash::FxHashSet;

use super::SEARCH_WIDTH;
use crate::bind::SymbolId;
use crate::explain::{Explainer, Instance};
use crate::options::Code;
use crate::relate::{Comparison, Marks, Mode};
use crate::report::{Declared, Finding, Findings};
use crate::syntax::Span;
use crate::types::{Checker, Flags, Kind};
use crate::variance::{Probe, Variance};

/// An alias may have annotations only if it is an object, function or mapped type. `None` if its type is not known.
pub fn may_annotate(checker: &mut Checker, symbol: SymbolId) -> Option<bool> {
    let ty = checker.declared_type(symbol);
    let is_allowed = !checker.generic(symbol).is_alias || matches!(checker.kind(ty), Kind::Object(_) | Kind::Mapped(_));
    (!checker.flags(ty).contains(Flags::ANY | Flags::HAS_OPAQUE)).then_some(is_allowed)
}

pub fn check<'a>(
    checker: &mut Checker<'a>,
    explainer: &mut Explainer<'a>,
    declared: Declared<'a>,
    findings: &mut Findings,
) {
    let (symbol, generic) = (declared.symbol, checker.generic(declared.symbol));
    for (index, &parameter) in generic.parameters.iter().enumerate().skip(generic.outer) {
        let Some(annotation) = checker.annotation(parameter) else { continue };
        let places = checker.parameter_declarations(parameter);
        let here = || places.iter().filter(|(file, _)| *file == findings.file).map(|(_, written)| written);
        let Some(written) = here().find(|written| written.is_in || written.is_out).or(here().next()) else { continue };
        if may_annotate(checker, symbol) == Some(false) {
            let message =
                "`in` and `out` are allowed on an alias only if it is an object, function, constructor or mapped type";
            findings.add(Finding::new(Code::AnnotationNotAllowed, written.span, message));
            continue;
        }
        let (probe, role) = match annotation {
            Variance::Covariant => (Probe::Widen, "an input"),
            Variance::Contravariant => (Probe::Narrow, "an output"),
            _ => continue,
        };
        if !findings.wants_at(checker, Code::AnnotationMismatch, written.span) {
            continue;
        }
        let measure = checker.measurer().measure_structure(symbol, index, Mode::COMPILER, annotation.into());
        if measure.marks.contains(Marks::LIMIT) {
            checker.note_skipped_check();
        }
        if measure.variance == annotation || measure.marks.intersects(Marks::DOUBTS) {
            continue;
        }
        let run = checker.probe_run(symbol, index, probe, Mode::COMPILER);
        if !fails_when_reported(checker, run.comparison, &mut FxHashSet::default()) {
            continue;
        }
        let path = explainer.failures(checker, run).into_iter().next().unwrap_or_default();
        let user = path.labels(checker).first().map_or("the type".to_owned(), |member| format!("`{member}`"));
        let (name, keyword) = (written.name, annotation.annotation().unwrap_or_default());
        let message = format!("`{name}` is declared `{keyword}`, but {user} uses it in {role} position");
        let mut finding = Finding::new(Code::AnnotationMismatch, written.span, message);
        finding.point_at(path.place(checker), format!("`{name}` is {role} here"));
        let measured =
            checker.measurer().measure_structure(symbol, index, Mode::COMPILER, Variance::Bivariant.into()).variance;
        let everywhere = checker.measurer().under_any_options(symbol, index, measured);
        if let Some(right) = everywhere.and_then(Variance::annotation) {
            let edit = (Span { start: written.span.start, end: written.name_span.start }, format!("{right} "));
            finding.suggestions.push((format!("declare it `{right} {name}`"), vec![edit]));
        }
        findings.add(finding);
    }
}

/// To word its error, the compiler opens an alias that has an invariant parameter, although the arguments do not fit.
/// If that is a conditional or a generic mapped type whose parts do fit, it reports nothing after all.
fn fails_when_reported(checker: &mut Checker, mut failed: Comparison, seen: &mut FxHashSet<Comparison>) -> bool {
    if seen.len() == SEARCH_WIDTH {
        return true;
    }
    if !seen.insert(failed) {
        return false;
    }
    // The first comparison is that of the annotated type itself.
    let used = Instance::of(checker, failed.target).filter(|_| seen.len() > 1);
    if used.is_some_and(|it| checker.measurer().is_looser_by_some_entry(it.symbol)) {
        return false;
    }
    if let Some(alias) = opened_alias(checker, failed) {
        failed = Comparison::new(failed.source, failed.target, Mode::COMPILER, Some(alias));
        if checker.compare_instances(failed).0.approximate() {
            return false;
        }
    }
    let causes = checker.causes(failed);
    causes.is_empty() || causes.iter().any(|it| it.inner.is_none_or(|inner| fails_when_reported(checker, inner, seen)))
}

fn opened_alias(checker: &mut Checker, Comparison { source, target, .. }: Comparison) -> Option<SymbolId> {
    let symbol = checker.alias(source)?.symbol;
    let is_opened = checker.alias(target)?.symbol == symbol
        && (checker.is(target, Flags::CONDITIONAL) || checker.is_generic_mapped(target))
        && checker.measures(symbol, Mode::COMPILER).iter().any(|it| it.variance == Variance::Invariant);
    is_opened.then_some(symbol)
}

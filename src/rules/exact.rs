//! `missing-annotation` and `strict-annotation`: an annotation that is absent, or that says more than is needed.

use super::annotations::may_annotate;
use crate::bind::{FileId, SymbolId};
use crate::options::Code;
use crate::relate::Mode;
use crate::report::{Declared, Finding, Findings};
use crate::syntax::{DeclKind, Span, TypeParameter};
use crate::types::Checker;
use crate::variance::{MOST_ENTRIES, Variance, is_looser};

/// Whether a compiler may take the type, or another of its cycle, for looser than it is. An annotation could then be
/// refused, or could tighten the others and so end assignments that compile.
fn may_rest_on_single_pass(checker: &mut Checker, symbol: SymbolId) -> bool {
    let cycle = checker.measurer().cycle_of(symbol);
    // In a larger cycle, an order that was not tried may be the one.
    cycle.len() > MOST_ENTRIES
        || cycle.iter().chain([&symbol]).any(|&member| {
            is_looser(checker.measures(member, Mode::COMPILER), checker.measures(member, Mode::CYCLES))
                || checker.measurer().is_order_dependent(member)
        })
}

pub fn check<'a>(checker: &mut Checker<'a>, declared: Declared<'a>, findings: &mut Findings) {
    if !findings.wants(Code::MissingAnnotation) && !findings.wants(Code::StrictAnnotation) {
        return;
    }
    let Declared { symbol, file, decl, .. } = declared;
    if may_annotate(checker, symbol) != Some(true) {
        return;
    }
    let generic = checker.generic(symbol);
    let wants_missing = findings.wants(Code::MissingAnnotation)
        && !is_open_to_others(checker, symbol)
        && !may_rest_on_single_pass(checker, symbol);
    for (index, &id) in (generic.outer..generic.parameters.len()).zip(decl.type_parameters()) {
        let written = checker.binder.tree(file).type_parameter(id);
        let finding = match checker.annotation(generic.parameters[index]) {
            None if wants_missing => missing(checker, symbol, index, written),
            Some(annotation) if findings.wants(Code::StrictAnnotation) => {
                too_strict(checker, (symbol, index), annotation, (file, written))
            }
            _ => None,
        };
        finding.into_iter().for_each(|finding| findings.add(finding));
    }
}

/// An empty interface waits for members from elsewhere, and one that adds to a dependency's is not ours to annotate.
fn is_open_to_others(checker: &Checker, symbol: SymbolId) -> bool {
    checker.binder.declarations(symbol).iter().any(|(at, decl)| {
        matches!(decl.kind, DeclKind::Interface(class) if class.members.is_empty())
            || !checker.binder.program.modules.get(at.file.0 as usize).is_some_and(|module| module.is_root)
    })
}

fn missing(checker: &mut Checker, symbol: SymbolId, index: usize, written: &TypeParameter) -> Option<Finding> {
    let measure = checker.measures(symbol, Mode::COMPILER)[index];
    let keyword = measure.variance.annotation().filter(|_| measure.marks.is_empty())?;
    let (name, variance) = (written.name, measure.variance);
    // A stricter annotation would suit every user, but could end assignments that compile in this project.
    checker.measurer().under_any_options(symbol, index, variance).filter(|&everywhere| everywhere == variance)?;
    let message = format!("`{name}` is {variance}, and does not say so; declare it `{keyword} {name}`");
    let mut finding = Finding::new(Code::MissingAnnotation, written.name_span, message);
    finding.fix.push((Span { end: written.name_span.start, ..written.name_span }, format!("{keyword} ")));
    Some(finding)
}

fn too_strict(
    checker: &mut Checker,
    (symbol, index): (SymbolId, usize),
    annotation: Variance,
    (file, written): (FileId, &TypeParameter),
) -> Option<Finding> {
    let compiler = checker.measurer().measure_structure(symbol, index, Mode::COMPILER, Variance::Independent.into());
    // On a parameter that nothing uses, the annotation is all that tells two instances apart.
    if compiler.variance == Variance::Independent || !compiler.marks.is_empty() {
        return None;
    }
    let sound = checker.measurer().measure_structure(symbol, index, Mode::SOUND, compiler.variance.into());
    if !sound.marks.is_empty() || !sound.variance.allows(annotation) || sound.variance == annotation {
        return None;
    }
    checker.measurer().under_any_options(symbol, index, sound.variance).filter(|&it| it == sound.variance)?;
    let (name, keyword) = (written.name, annotation.annotation()?);
    let role = match sound.variance {
        Variance::Covariant => "only an output",
        Variance::Contravariant => "only an input",
        _ => "safe to vary either way",
    };
    let message = format!("`{name}` is declared `{keyword}`, but it is {role}, so that safe assignments are refused");
    let mut finding = Finding::new(Code::StrictAnnotation, written.span, message);
    let parameter = checker.generic(symbol).parameters[index];
    let annotated = checker.parameter_declarations(parameter).iter().filter(|(_, it)| it.is_in || it.is_out).count();
    if annotated == 1 && (written.is_in || written.is_out) {
        let modifiers = Span { end: written.name_span.start, ..written.span };
        let is_const = modifiers.of(checker.binder.source(file).text()).contains("const");
        let right = sound.variance.annotation().map_or(String::new(), |keyword| format!("{keyword} "));
        let edit = (modifiers, if is_const { format!("const {right}") } else { right.clone() });
        finding.suggestions.push((format!("declare it `{right}{name}`"), vec![edit]));
    }
    Some(finding)
}

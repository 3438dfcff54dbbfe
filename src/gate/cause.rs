//! Finds the member that makes a type parameter allow fewer assignments than it did.

use serde::Serialize;

use crate::bind::SymbolId;
use crate::explain::{Explainer, Path};
use crate::relate::{Mode, StepKind};
use crate::report::Place;
use crate::syntax::Modifiers;
use crate::types::Checker;
use crate::variance::Probe;

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub struct Cause {
    #[serde(rename = "move")]
    pub lost: Probe,
    /// The name of the member, or `None` if the cause is the definition as a whole.
    member: Option<String>,
    /// The place of the member, unless it is in the standard library.
    place: Option<Place>,
    /// Emitted declaration files leave out the type of a private member, so their users do not see this cause.
    is_private: bool,
}

/// The cause of the first `lost` assignment that a public member forbids, or else a private one. `None` if no member
/// does.
pub fn find<'a>(
    checker: &mut Checker<'a>,
    explainer: &mut Explainer<'a>,
    symbol: SymbolId,
    index: usize,
    lost: &[Probe],
) -> Option<Cause> {
    let mut private = None;
    for &lost in lost {
        let cause = forbidding(checker, explainer, symbol, index, lost)?;
        if !cause.is_private {
            return Some(cause);
        }
        private = private.or(Some(cause));
    }
    private
}

fn forbidding<'a>(
    checker: &mut Checker<'a>,
    explainer: &mut Explainer<'a>,
    symbol: SymbolId,
    index: usize,
    lost: Probe,
) -> Option<Cause> {
    let run = checker.probe_run(symbol, index, lost, Mode::COMPILER);
    let ty = checker.declared_type(symbol);
    let property = |checker: &mut Checker<'a>, what| match what {
        StepKind::Property(name) => checker.alternatives(ty).iter().find_map(|&case| checker.property(case, name)),
        _ => None,
    };
    let paths = explainer.failures(checker, run).into_iter().map(|path| {
        let prop = path.steps.first().and_then(|step| property(checker, step.what));
        (prop.is_some_and(|prop| prop.has(Modifiers::PRIVATE)), path)
    });
    let (is_private, path) = paths.min_by_key(|(is_private, _)| *is_private)?;
    // The outermost step that can be shown is both named and underlined.
    let is_shown = |place: Option<_>| place.is_some_and(|(file, _)| !checker.binder.is_library(file));
    let Some(&step) = path.steps.iter().find(|step| is_shown(step.place)) else {
        return Some(Cause { lost, member: path.labels(checker).into_iter().next(), place: None, is_private });
    };
    let (file, span) = step.place?;
    let origin = property(checker, step.what).and_then(|prop| prop.origin);
    let span =
        origin.filter(|it| it.file == file && it.member.span.contains(span)).map_or(span, |it| it.member.key_span);
    let is_member = matches!(step.what, StepKind::Property(_) | StepKind::Parameter(..) | StepKind::Index(_));
    let member = Path { steps: vec![step], end: None }.labels(checker).pop().filter(|_| is_member);
    Some(Cause { lost, member, place: Some(checker.place(file, span)), is_private })
}

//! `variance-mismatch`: tells an error that is due to variance from a plain type error, and finds the deciding member.

mod search;

use super::parameters::{sole_signature, too_narrow};
use super::{Scope, member_path};
use crate::explain::{Difference, Explainer, Mention, Path, shortened};
use crate::options::Code;
use crate::relate::{Comparison, Mode, Pair, Step, StepKind};
use crate::report::{Finding, NarrowParameter, Refused, is_short};
use crate::syntax::Span;
use crate::types::{Checker, Ty};
use crate::variance::{Probe, Variance};
use search::{Search, lacks_only_index};

const STEPS_AT_EACH_END: usize = 2;

/// The finding for two types that the compiler refuses, if it would accept some part of them the other way round.
pub fn explain(checker: &mut Checker, source: Ty, target: Ty, span: Span) -> Option<Finding> {
    explain_in(checker, Scope::Certain, Pair::new(source, target), span)
}

/// As [`explain_in`], for two types that are yet to be compared.
pub fn judge(checker: &mut Checker, scope: Scope, types: Pair, span: Span) -> Option<Finding> {
    scope.refuses(checker, types.source, types.target).then(|| explain_in(checker, scope, types, span))?
}

/// As [`explain`], with the certainty that `scope` asks for.
pub fn explain_in(checker: &mut Checker, scope: Scope, types: Pair, span: Span) -> Option<Finding> {
    let mut modes = vec![Mode::COMPILER, checker.deciding_mode()];
    modes.dedup();
    let search = modes.into_iter().find_map(|mode| {
        let failed = Comparison::new(types.source, types.target, mode, None);
        Search::for_reversed_part(checker, scope, failed)
            .or_else(|| checker.subtask(|checker| Search::for_strict_input(checker, scope, failed)))
    })?;
    Some(finding(checker, scope, search, span))
}

/// A cast or a comparison needs only that one of its types may overlap the other, so a part that is the wrong way round
/// is no reason to refuse it. An input that `strictFunctionTypes` refuses is. `what` says which of the two it is.
pub fn explain_overlap(checker: &mut Checker, scope: Scope, types: Pair, span: Span, what: &str) -> Option<Finding> {
    let Pair { source, target } = types;
    let search = [(source, target), (target, source)].into_iter().find_map(|(source, target)| {
        Search::for_strict_input(checker, scope, Comparison::new(source, target, Mode::COMPARABLE, None))
    })?;
    let mut finding = finding(checker, scope, search, span);
    finding.notes.push(format!("{what} needs one of its two types to overlap the other"));
    Some(finding)
}

fn finding<'a>(checker: &mut Checker<'a>, scope: Scope, search: Search<'a>, span: Span) -> Finding {
    let (message, is_shortened) = message(checker, search.way[0], &search.path);
    let mut finding = Finding::new(Code::VarianceMismatch, span, message);
    let inner = checker.subtask(|checker| {
        use_of_last_argument(checker, &search).or_else(|| input_below_output(checker, scope, &search))
    });
    finding.point_at(inner.as_ref().map_or(&search.path, |it| &it.path).place(checker), "this decides it");
    checker.subtask(|checker| add_notes(checker, &mut finding, &search, inner));
    if let Some(end) = search.path.end.filter(|_| is_shortened) {
        finding.notes.extend(checker.subtask(|checker| deeper_fault(checker, end)));
    }
    if let Some(end) = search.path.end
        && lacks_only_index(checker, scope, end.source, end.target)
    {
        let note = "an interface or a class fits no index signature that it does not declare, but a type alias does";
        finding.notes.push(note.to_owned());
    }
    let parameter = checker.subtask(|checker| narrow_parameter(checker, &search.path, &search.way));
    let decider = finding.related.first().map(|&(file, span, _)| (file, span));
    finding.refused = Some(Refused { value: span, way: search.way, parameter, decider });
    finding
}

/// The message, and whether its types had to be shortened.
fn message<'a>(checker: &mut Checker<'a>, whole: Pair, path: &Path<'a>) -> (String, bool) {
    let [(why, way_out), (short_why, _)] =
        [member_path(checker, path), short_path(checker, path)].map(|member| describe(checker, path, &member));
    let end = path.end.unwrap_or(Comparison::new(whole.source, whole.target, Mode::COMPILER, None));
    let [source, target] = [whole.source, whole.target].map(|ty| Mention::brief(checker, ty).in_background());
    let [found, wanted] = [end.source, end.target].map(|ty| Mention::full(checker, ty));
    let mut is_shortened = false;
    let message = shortened(checker, [source, target, found, wanted], |[source, target, found, wanted]| {
        // Once shortened, two types may read the same, and are then named only once.
        let head = match is_shortened && source == target {
            true => format!("this `{source}` is not assignable to the one that is wanted"),
            false => format!("`{source}` is not assignable to `{target}`"),
        };
        let fault = match end.source {
            Ty::ANY if end.target != Ty::NEVER => format!("`any` is taken for `{wanted}`"),
            _ if is_shortened && found == wanted => format!("one `{found}` is not assignable to the other"),
            _ => format!("`{found}` is not assignable to `{wanted}`"),
        };
        let message = format!("{head}: {}, and {fault}{way_out}", if is_shortened { &short_why } else { &why });
        is_shortened |= !is_short(&message);
        message
    });
    // The general rule matters less than the names, which would be cut next.
    let kept = message.len() - if is_short(&message) { 0 } else { way_out.len() };
    (message[..kept].to_owned(), is_shortened)
}

/// As [`member_path`], with only the two ends of a long path.
fn short_path<'a>(checker: &mut Checker<'a>, path: &Path<'a>) -> String {
    let (first, last) =
        (path.steps.iter().take(STEPS_AT_EACH_END), path.steps.iter().rev().take(STEPS_AT_EACH_END).rev());
    let ends = [first.copied().collect(), last.copied().collect()]
        .map(|steps| member_path(checker, &Path { steps, end: None }));
    if path.steps.len() > 2 * STEPS_AT_EACH_END + 1 { ends.join("...") } else { member_path(checker, path) }
}

/// Says how the two types at the end of the path differ, which their short forms may not show.
fn deeper_fault(checker: &mut Checker, end: Comparison) -> Option<String> {
    let mut path = Explainer::default().reason(checker, end);
    let fault = (!path.steps.is_empty()).then(|| path.fault(checker))?;
    path.steps.pop_if(|step| matches!(step.what, StepKind::Missing(_)));
    Some(match member_path(checker, &path).as_str() {
        "" => format!("the last two types differ in that {fault}"),
        member => format!("the last two types differ at `{member}`, where {fault}"),
    })
}

/// If the value is itself a function, this finds the parameter whose type is too narrow.
fn narrow_parameter(checker: &mut Checker, path: &Path, way: &[Pair]) -> Option<NarrowParameter> {
    matches!(path.steps.first()?.what, StepKind::Parameter(..)).then_some(())?;
    let signatures = |pair: &Pair| sole_signature(checker, pair.source).zip(sole_signature(checker, pair.target));
    let (found, wanted) = way.iter().find_map(signatures)?;
    too_narrow(checker, found, wanted).map(|fault| fault.summary())
}

/// Whether a step goes to the arguments of a user's type, and so does not show which of its members is the reason.
fn is_unopened(checker: &Checker, step: &Step) -> bool {
    matches!(step.what, StepKind::Argument(symbol, _) if !checker.binder.is_from_library(symbol))
}

fn first_opened<'a>(checker: &Checker, uses: Vec<Path<'a>>) -> Option<Path<'a>> {
    uses.into_iter().find(|it| !it.steps.is_empty() && !it.steps.iter().any(|step| is_unopened(checker, step)))
}

/// A member that decides a refusal, and lies beyond the end of the path in its message.
struct Decider<'a> {
    path: Path<'a>,
    is_input: bool,
}

/// Where the path ends at an output that only `strictFunctionTypes` refuses, the input inside it that is the reason.
fn input_below_output<'a>(checker: &mut Checker<'a>, scope: Scope, search: &Search<'a>) -> Option<Decider<'a>> {
    let end = search.path.end.filter(|_| search.are_swapped.last() == Some(&false))?;
    let below = Search::for_strict_input(checker, scope, end)?;
    let (is_input, found) = (below.are_swapped.last() == Some(&true), use_of_last_argument(checker, &below));
    found.or(Some(Decider { path: below.path, is_input }).filter(|it| it.path.place(checker).is_some()))
}

/// Where the path ends at a type argument, the member of that type which forbids the change.
fn use_of_last_argument<'a>(checker: &mut Checker<'a>, search: &Search<'a>) -> Option<Decider<'a>> {
    let last = search.path.steps.last().filter(|step| is_unopened(checker, step))?;
    let StepKind::Argument(symbol, index) = last.what else { return None };
    // The argument after the last is the type of `this`.
    checker.generic(symbol).parameters.get(index)?;
    let is_input = search.ends_in_swap();
    let probe = if is_input { Probe::Widen } else { Probe::Narrow };
    let run = checker.probe_run(symbol, index, probe, checker.deciding_mode());
    let uses = Explainer::default().first_failures(checker, run);
    first_opened(checker, uses).filter(|it| it.place(checker).is_some()).map(|path| Decider { path, is_input })
}

/// Says which type argument differs, and names a member where the path ends at a type without going into it.
fn add_notes<'a>(checker: &mut Checker<'a>, finding: &mut Finding, search: &Search<'a>, inner: Option<Decider<'a>>) {
    let difference = Difference::on(checker, &search.way, &search.are_swapped);
    finding.notes.extend(difference.as_ref().map(|it| it.describe(checker)));
    let is_hidden = search.path.steps.iter().any(|step| is_unopened(checker, step));
    let of_difference = difference.filter(|_| is_hidden).and_then(|difference| {
        let uses = difference.deciding_uses(checker);
        Some(Decider { path: first_opened(checker, uses)?, is_input: difference.is_widened() })
    });
    let Some(Decider { path, is_input }) = of_difference.or(inner) else { return };
    let (member, role) = (member_path(checker, &path), if is_input { "an input" } else { "an output" });
    finding.notes.push(format!("that is because `{member}` is {role}"));
    if finding.related.is_empty() {
        finding.point_at(path.place(checker), "this decides it");
    }
}

fn describe<'a>(checker: &mut Checker<'a>, path: &Path<'a>, member: &str) -> (String, &'static str) {
    let annotated = path.steps.iter().find_map(|step| {
        let StepKind::Argument(symbol, index) = step.what else { return None };
        let parameter = *checker.generic(symbol).parameters.get(index)?;
        Some((symbol, parameter, checker.annotation(parameter)?.annotation()?))
    });
    if let Some((symbol, parameter, keyword)) = annotated {
        let parameter = checker.display(parameter);
        return (format!("`{}` declares `{keyword} {parameter}`", checker.binder.symbol(symbol).name), "");
    }
    let turns = path.steps.iter().filter(|step| matches!(step.what, StepKind::Parameter(..) | StepKind::This)).count();
    match path.steps.last().map(|step| step.what) {
        Some(StepKind::Argument(symbol, index)) => {
            let measure = checker.measures(symbol, checker.deciding_mode()).get(index);
            (format!("`{member}` is {}", measure.map_or(Variance::Covariant, |it| it.variance)), "")
        }
        _ if turns % 2 == 1 => (format!("`{member}` is an input"), "; an input may only get wider"),
        _ => (format!("`{member}` is an output"), "; an output may only get narrower"),
    }
}

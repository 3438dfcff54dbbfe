//! `variance-mismatch`: tells an error that is due to variance from a plain type error, and finds the deciding member.

use rustc_hash::FxHashSet;

use super::parameters::{asks_for_more, is_narrower, sole_signature, too_narrow};
use super::{SEARCH_WIDTH, is_computed, member_path};
use crate::bind::SymbolId;
use crate::explain::{Difference, Path, brief};
use crate::options::Code;
use crate::relate::{Comparison, Mode, Pair, Step, StepKind};
use crate::report::{Finding, NarrowParameter, Refused};
use crate::syntax::Span;
use crate::types::{Checker, Flags, Kind, Ty};
use crate::variance::Variance;

/// The finding for two types that the compiler refuses, if it would accept some part of them the other way round.
pub fn explain<'a>(checker: &mut Checker<'a>, source: Ty, target: Ty, span: Span) -> Option<Finding> {
    let mut modes = vec![Mode::COMPILER, checker.deciding_mode()];
    modes.dedup();
    let (failed, mut found) = modes.into_iter().find_map(|mode| {
        let failed = Comparison::new(source, target, mode, None);
        Some((failed, Search::run(checker, failed, usize::MAX)?))
    })?;
    // The search goes deep first, to miss as little as it can. Each turn of this loop shortens the path, so it ends.
    while let Some(shorter) = checker.subtask(|checker| Search::run(checker, failed, found.path.steps.len() - 1)) {
        found = shorter;
    }
    let Search { path, way, are_swapped, .. } = found;
    let (why, way_out) = describe(checker, &path);
    let (source, target, fault) = (brief(checker, source), brief(checker, target), path.fault(checker));
    let message = format!("`{source}` is not assignable to `{target}`: {why}, and {fault}{way_out}");
    let mut finding = Finding::new(Code::VarianceMismatch, span, message);
    finding.point_at(path.place(checker), "this decides it");
    checker.subtask(|checker| {
        let difference = Difference::on(checker, &way, &are_swapped)?;
        add_notes(checker, &mut finding, &path, difference)
    });
    let parameter = checker.subtask(|checker| narrow_parameter(checker, &path, &way));
    finding.refused = Some(Refused { value: span, way, parameter });
    Some(finding)
}

/// If the value is itself a function, this finds the parameter whose type is too narrow.
fn narrow_parameter(checker: &mut Checker, path: &Path, way: &[Pair]) -> Option<NarrowParameter> {
    matches!(path.steps.first()?.what, StepKind::Parameter(..)).then_some(())?;
    let signatures = |pair: &Pair| sole_signature(checker, pair.source).zip(sole_signature(checker, pair.target));
    let (found, wanted) = way.iter().find_map(signatures)?;
    too_narrow(checker, found, wanted).map(|fault| fault.summary())
}

/// Says which type argument differs, and names a member where the path ends at a type without going into it.
fn add_notes<'a>(
    checker: &mut Checker<'a>,
    finding: &mut Finding,
    path: &Path<'a>,
    difference: Difference,
) -> Option<()> {
    finding.notes.push(difference.describe(checker));
    let is_unopened = |checker: &Checker, path: &Path| {
        path.steps
            .iter()
            .any(|step| matches!(step.what, StepKind::Argument(symbol, _) if !checker.binder.is_from_library(symbol)))
    };
    is_unopened(checker, path).then_some(())?;
    let uses = difference.deciding_uses(checker);
    let (inner, is_input) =
        (uses.into_iter().find(|it| !it.steps.is_empty() && !is_unopened(checker, it))?, difference.is_widened());
    let (member, role) = (member_path(checker, &inner), if is_input { "an input" } else { "an output" });
    finding.notes.push(format!("that is because `{member}` is {role}"));
    if finding.related.is_empty() {
        finding.point_at(inner.place(checker), "this decides it");
    }
    Some(())
}

fn describe<'a>(checker: &mut Checker<'a>, path: &Path<'a>) -> (String, &'static str) {
    let annotated = path.steps.iter().find_map(|step| {
        let StepKind::Argument(symbol, index) = step.what else { return None };
        let parameter = *checker.generic(symbol).parameters.get(index)?;
        Some((symbol, parameter, checker.annotation(parameter)?.annotation()?))
    });
    if let Some((symbol, parameter, keyword)) = annotated {
        let parameter = checker.display(parameter);
        return (format!("`{}` declares `{keyword} {parameter}`", checker.binder.symbol(symbol).name), "");
    }
    let member = member_path(checker, path);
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

struct Search<'a> {
    seen: FxHashSet<Comparison>,
    path: Path<'a>,
    most_steps: usize,
    /// The types that were compared on the way, from the outermost.
    way: Vec<Pair>,
    /// For each of those, whether an odd number of inputs has made the value's type the target.
    are_swapped: Vec<bool>,
}

/// Whether the `steps` from `outer` to `inner` reverse the direction, so that the target's part becomes the source.
fn swaps_sides(checker: &mut Checker, outer: Comparison, steps: &[Step], inner: Comparison) -> bool {
    let mut swaps = |step: &&Step| match step.what {
        StepKind::Parameter(..) | StepKind::This | StepKind::Keys | StepKind::MappedKeys => true,
        StepKind::Argument(symbol, index) => {
            let by_alias = checker.alias(outer.target).filter(|it| it.symbol == symbol).map(|it| it.arguments);
            let declared = if let Kind::Instance(_, arguments) = checker.view(outer.target) { arguments } else { &[] };
            by_alias.unwrap_or(declared).get(index) == Some(&inner.source)
        }
        _ => false,
    };
    steps.iter().filter(&mut swaps).count() % 2 == 1
}

fn generic_of(checker: &mut Checker, ty: Ty) -> Option<SymbolId> {
    match checker.view(ty) {
        Kind::Instance(symbol, [_, ..]) => Some(symbol),
        _ => checker.alias(ty).filter(|alias| !alias.arguments.is_empty()).map(|alias| alias.symbol),
    }
}

/// Whether two types are the same but for `null` and `undefined`.
fn differ_in_absence(checker: &mut Checker, a: Ty, b: Ty) -> bool {
    let [a, b] = [a, b].map(|ty| checker.without(ty, Flags::NULLISH));
    a == b && a != Ty::NEVER && !is_computed(checker, a)
}

impl<'a> Search<'a> {
    fn run(checker: &mut Checker<'a>, failed: Comparison, most_steps: usize) -> Option<Self> {
        let way = vec![Pair { source: failed.source, target: failed.target }];
        let mut search =
            Self { seen: FxHashSet::default(), path: Path::default(), most_steps, way, are_swapped: vec![false] };
        search.path.end = Some((most_steps > 0).then(|| search.find(checker, failed, false))??);
        (!search.path.steps.is_empty()).then_some(search)
    }

    /// `is_varied` is true once the path has gone through a signature, or into two instances of one generic type.
    fn find(&mut self, checker: &mut Checker<'a>, failed: Comparison, is_varied: bool) -> Option<Comparison> {
        let Comparison { source, target, .. } = failed;
        if self.seen.len() == SEARCH_WIDTH || !self.seen.insert(failed) {
            return None;
        }
        let is_input = matches!(self.path.steps.last(), Some(Step { what: StepKind::Parameter(..), .. }));
        if is_input && (asks_for_more(checker, target, source) || differ_in_absence(checker, source, target)) {
            return Some(failed);
        }
        if is_computed(checker, source) || is_computed(checker, target) {
            return None;
        }
        let generic = generic_of(checker, source).filter(|&it| generic_of(checker, target) == Some(it));
        let is_order_open = checker.deciding_mode() == Mode::COMPILER;
        if generic.is_some_and(|symbol| is_order_open && checker.measurer().is_order_dependent(symbol)) {
            return None;
        }
        let signatures = sole_signature(checker, source).zip(sole_signature(checker, target));
        let are_alike = generic.is_some()
            || signatures.is_some()
            || (checker.is(source, Flags::OBJECT) && checker.have_same_origin(source, target));
        let are_unions = checker.has_part(source, Flags::OBJECT)
            && checker.is(source, Flags::UNION)
            && checker.is(target, Flags::UNION);
        let is_reversed = |checker: &mut Checker<'a>| is_varied && is_narrower(checker, target, source);
        // Two intersections can be the wrong way round as a whole, and the reason is still to be found in their parts.
        if !are_alike && !are_unions && !self.path.steps.is_empty() && is_reversed(checker) {
            return Some(failed);
        }
        for cause in checker.causes(failed) {
            let Some(inner) = cause.inner else { continue };
            let turns = cause.steps.iter().any(|step| {
                use StepKind::*;
                matches!(step.what, Parameter(..) | This | Result | Argument(..) | Element(_))
            });
            let before = self.path.steps.len();
            self.path.steps.extend(cause.steps.iter().filter(|step| step.what != StepKind::Inner));
            self.way.push(Pair { source: inner.source, target: inner.target });
            let was_swapped = self.are_swapped.last() == Some(&true);
            self.are_swapped.push(was_swapped != swaps_sides(checker, failed, &cause.steps, inner));
            if self.path.steps.len() <= self.most_steps
                && let Some(end) = self.find(checker, inner, is_varied || turns || generic.is_some())
            {
                return Some(end);
            }
            self.way.pop();
            self.are_swapped.pop();
            self.path.steps.truncate(before);
        }
        // Only a search without a bound on its length can show that no part is the cause.
        let is_settled = generic.is_some() && !checker.is(source, Flags::HAS_PARAM);
        (self.most_steps == usize::MAX && (are_unions || is_settled) && is_reversed(checker)).then_some(failed)
    }
}

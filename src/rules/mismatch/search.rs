//! Searches the causes of a failed comparison for a part that is the wrong way round.

use rustc_hash::FxHashSet;

use crate::bind::SymbolId;
use crate::explain::Path;
use crate::relate::{Cause, Comparison, Mode, Pair, Step, StepKind};
use crate::rules::parameters::{asks_for_more, sole_signature};
use crate::rules::{SEARCH_WIDTH, Scope, is_computed};
use crate::types::{Checker, Flags, Kind, Ty};

pub struct Search<'a> {
    seen: FxHashSet<Comparison>,
    scope: Scope,
    pub path: Path<'a>,
    most_steps: usize,
    /// The types that were compared on the way, from the outermost.
    pub way: Vec<Pair>,
    /// For each of those, whether an odd number of inputs has made the value's type the target.
    pub are_swapped: Vec<bool>,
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

fn shared_generic(checker: &mut Checker, source: Ty, target: Ty) -> Option<SymbolId> {
    generic_of(checker, source).filter(|&it| generic_of(checker, target) == Some(it))
}

/// Whether two types are the same but for `null` and `undefined`.
fn differ_in_absence(checker: &mut Checker, a: Ty, b: Ty) -> bool {
    let [a, b] = [a, b].map(|ty| checker.without(ty, Flags::NULLISH));
    a == b && a != Ty::NEVER && !is_computed(checker, a)
}

/// Whether `taken` is a value or a function that makes one, as for a state setter, and suits only some of `given`.
fn takes_some(checker: &mut Checker, scope: Scope, given: Ty, taken: Ty) -> bool {
    let values = checker.filter(taken, |checker, it| checker.only_signature(it).is_none());
    let [given, present] = [given, values].map(|ty| checker.without(ty, Flags::NULLISH));
    let mut is_part_of = |part: Ty, whole: Ty| {
        checker.some_alternative(part, |checker, it| {
            it != Ty::NEVER && !scope.avoids(checker, it) && scope.is_narrower(checker, it, whole)
        })
    };
    values != taken && (is_part_of(present, given) || is_part_of(given, present))
}

/// Whether `source` would fit the dictionary `target` if it were a type alias, which has an implicit index signature.
pub fn lacks_only_index(checker: &mut Checker, scope: Scope, source: Ty, target: Ty) -> bool {
    if !matches!(checker.view(source), Kind::Instance(symbol, _) if !checker.binder.is_from_library(symbol))
        || !checker.is(target, Flags::OBJECT)
    {
        return false;
    }
    let (own, wanted) = (checker.shape(source), checker.shape(target));
    let [index] = wanted.indexes else { return false };
    own.indexes.is_empty()
        && wanted.is_without_props()
        && !wanted.is_callable()
        && checker.values_under(source, index.key).into_iter().all(|it| scope.is_narrower(checker, it, index.value))
}

/// The direct causes of a failure. The trace ends at a type parameter, but this goes on to its constraint.
fn causes<'a>(checker: &mut Checker<'a>, failed: Comparison) -> Vec<Cause<'a>> {
    let mut causes = checker.causes(failed);
    if causes.is_empty()
        && checker.has_part(failed.source, Flags::INSTANTIABLE)
        && checker.has_part(failed.target, Flags::OBJECT)
        && let Some(bound) = checker.base_constraint(failed.source).filter(|&it| checker.has_part(it, Flags::OBJECT))
    {
        causes.push(Cause { steps: Default::default(), inner: Some(failed.between(bound, failed.target)) });
    }
    causes
}

fn holds_leniently(checker: &mut Checker, scope: Scope, failed: Comparison) -> Option<bool> {
    scope.fits(checker, failed.source, failed.target, failed.lenient_mode())
}

impl<'a> Search<'a> {
    fn new(scope: Scope, failed: Comparison, most_steps: usize) -> Self {
        let (seen, path, way) = (FxHashSet::default(), Path::default(), vec![Pair::new(failed.source, failed.target)]);
        Self { seen, scope, path, most_steps, way, are_swapped: vec![false] }
    }

    /// The shortest path to a part of the two types that the compiler would accept the other way round.
    pub fn for_reversed_part(checker: &mut Checker<'a>, scope: Scope, failed: Comparison) -> Option<Self> {
        Self::shortest(checker, scope, failed, |search, checker| search.find(checker, failed, false))
    }

    /// The shortest path to an input that fails only under `strictFunctionTypes`, if nothing else is wrong. This finds
    /// the reason where no part fits either way, as in a class that has a member which takes the class itself.
    pub fn for_strict_input(checker: &mut Checker<'a>, scope: Scope, failed: Comparison) -> Option<Self> {
        (checker.settings.strict_function_types && holds_leniently(checker, scope, failed) == Some(true))
            .then(|| Self::shortest(checker, scope, failed, |search, checker| search.find_strict(checker, failed)))?
    }

    fn shortest(
        checker: &mut Checker<'a>,
        scope: Scope,
        failed: Comparison,
        find: impl Fn(&mut Self, &mut Checker<'a>) -> Option<Comparison>,
    ) -> Option<Self> {
        let run = |checker: &mut Checker<'a>, most_steps| {
            let mut search = Self::new(scope, failed, most_steps);
            search.path.end = Some((most_steps > 0).then(|| find(&mut search, checker))??);
            (!search.path.steps.is_empty()).then_some(search)
        };
        let mut found = run(checker, usize::MAX)?;
        // The search goes deep first, to miss as little as it can. Each turn of this loop shortens the path, so it ends.
        while let Some(shorter) = checker.subtask(|checker| run(checker, found.path.steps.len() - 1)) {
            found = shorter;
        }
        Some(found)
    }

    /// Whether the last step is against the direction of the one before, as for the argument of a contravariant type.
    pub fn ends_in_swap(&self) -> bool {
        matches!(self.are_swapped[..], [.., before, last] if before != last)
    }

    /// Notes a comparison, and says whether it is new and there is room for it.
    fn is_new(&mut self, failed: Comparison) -> bool {
        self.seen.len() < SEARCH_WIDTH && self.seen.insert(failed)
    }

    /// Whether the compiler may not share our answer for two types.
    fn is_unsafe(&self, checker: &mut Checker<'a>, Comparison { source, target, .. }: Comparison) -> bool {
        let is_order_open = checker.deciding_mode() == Mode::COMPILER && !self.scope.is_reported();
        self.scope.avoids(checker, source)
            || self.scope.avoids(checker, target)
            || shared_generic(checker, source, target)
                .is_some_and(|symbol| is_order_open && checker.measurer().is_order_dependent(symbol))
    }

    /// Takes the `steps` from `outer` to `inner`, and takes them back unless `go_on` finds the end of the path.
    fn descend(
        &mut self,
        checker: &mut Checker<'a>,
        (outer, steps, inner): (Comparison, &[Step<'a>], Comparison),
        go_on: impl FnOnce(&mut Self, &mut Checker<'a>) -> Option<Comparison>,
    ) -> Option<Comparison> {
        let (before, was_swapped) = (self.path.steps.len(), self.are_swapped.last() == Some(&true));
        self.path.steps.extend(steps.iter().filter(|step| step.what != StepKind::Inner));
        self.way.push(Pair::new(inner.source, inner.target));
        self.are_swapped.push(was_swapped != swaps_sides(checker, outer, steps, inner));
        let end = (self.path.steps.len() <= self.most_steps).then(|| go_on(self, checker)).flatten();
        if end.is_none() {
            self.way.pop();
            self.are_swapped.pop();
            self.path.steps.truncate(before);
        }
        end
    }

    /// `is_varied` is true once the path has gone through a signature, or into two instances of one generic type.
    fn find(&mut self, checker: &mut Checker<'a>, failed: Comparison, is_varied: bool) -> Option<Comparison> {
        let (Comparison { source, target, .. }, scope) = (failed, self.scope);
        self.is_new(failed).then_some(())?;
        let is_input = matches!(self.path.steps.last(), Some(Step { what: StepKind::Parameter(..), .. }));
        if is_input && (asks_for_more(checker, target, source) || differ_in_absence(checker, source, target)) {
            return Some(failed);
        }
        if self.is_unsafe(checker, failed) {
            return None;
        }
        let generic = shared_generic(checker, source, target);
        let signatures = sole_signature(checker, source).zip(sole_signature(checker, target));
        let are_alike = generic.is_some()
            || signatures.is_some()
            || (checker.is(source, Flags::OBJECT) && checker.have_same_origin(source, target));
        let are_unions = checker.has_part(source, Flags::OBJECT)
            && checker.is(source, Flags::UNION)
            && checker.is(target, Flags::UNION);
        let is_reversed = |checker: &mut Checker<'a>| is_varied && scope.is_narrower(checker, target, source);
        // Two intersections can be the wrong way round as a whole, and the reason is still to be found in their parts.
        if !are_alike && !are_unions && !self.path.steps.is_empty() && is_reversed(checker) {
            return Some(failed);
        }
        if self.are_swapped.last() == Some(&true) && lacks_only_index(checker, scope, source, target) {
            return Some(failed);
        }
        for cause in if scope.is_reported() { causes(checker, failed) } else { checker.causes(failed) } {
            let Some(inner) = cause.inner else { continue };
            let turns = cause.steps.iter().any(|step| {
                use StepKind::*;
                matches!(step.what, Parameter(..) | This | Result | Argument(..) | Element(_))
            });
            let is_varied = is_varied || turns || generic.is_some();
            let go_on = |this: &mut Self, checker: &mut Checker<'a>| this.find(checker, inner, is_varied);
            if let Some(end) = self.descend(checker, (failed, &cause.steps, inner), go_on) {
                return Some(end);
            }
        }
        // Only a search without a bound on its length can show that no part is the cause.
        let is_settled = generic.is_some() && !checker.is(source, Flags::HAS_PARAM);
        (self.most_steps == usize::MAX
            && (((are_unions || is_settled) && is_reversed(checker))
                || (is_input && takes_some(checker, scope, source, target))))
        .then_some(failed)
    }

    /// `failed` holds with lenient parameters. The path ends at the first part that does not, where the leniency applied.
    fn find_strict(&mut self, checker: &mut Checker<'a>, failed: Comparison) -> Option<Comparison> {
        let (Comparison { source, target, .. }, scope) = (failed, self.scope);
        if !self.is_new(failed) || self.is_unsafe(checker, failed) {
            return None;
        }
        // The trace blames the member of a union that looks nearest, which need not be the one that would do.
        if checker.is(target, Flags::UNION)
            && !checker.is(source, Flags::UNION)
            && let Some(&member) = checker
                .alternatives(target)
                .iter()
                .find(|&&it| holds_leniently(checker, scope, failed.between(source, it)) == Some(true))
        {
            let inner = failed.between(source, member);
            return self.descend(checker, (failed, &[], inner), |this, checker| this.find_strict(checker, inner));
        }
        causes(checker, failed).into_iter().find_map(|cause| {
            let inner = cause.inner?;
            let turns =
                |step: &Step| matches!(step.what, StepKind::Parameter(..) | StepKind::This | StepKind::Argument(..));
            self.descend(checker, (failed, &cause.steps, inner), |this, checker| {
                match holds_leniently(checker, scope, inner)? {
                    true => this.find_strict(checker, inner),
                    false => (cause.steps.iter().any(turns) && !this.is_unsafe(checker, inner)).then_some(inner),
                }
            })
        })
    }
}

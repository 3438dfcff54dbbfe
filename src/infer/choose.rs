//! Chooses one type argument from the candidates for each type parameter.

use smallvec::SmallVec;

use super::{Candidates, FROM_KEYS, FROM_RESULT, Fits, Inference, MAPPED_KEYS, Purpose};
use crate::relate::{Answer, Decision, Mode};
use crate::types::{Checker, Doubt, Feature, Flags, Kind, Mapper, Ty, Types};

pub struct Choice<'c, 'a> {
    inference: Inference<'c, 'a>,
    /// Instantiates the enclosing type parameters that occur in the constraints.
    outer: Mapper<'c>,
    fits: Fits<'c, 'a>,
    pub(super) chosen: SmallVec<[Option<Ty>; 4]>,
}

impl<'c, 'a> Choice<'c, 'a> {
    pub(super) fn new(inference: Inference<'c, 'a>, outer: Mapper<'c>, fits: Fits<'c, 'a>) -> Self {
        Self { chosen: smallvec::smallvec![None; inference.parameters.len()], inference, outer, fits }
    }

    pub fn all(mut self) -> Types {
        (0..self.chosen.len()).map(|index| self.argument(index)).collect()
    }

    /// Chooses one type argument. If its constraint mentions the parameter itself, the best candidate is used there.
    pub(super) fn argument(&mut self, index: usize) -> Ty {
        if let Some(ty) = self.chosen[index] {
            return ty;
        }
        self.chosen[index] = Some(Ty::UNKNOWN);
        let ty = Decision::make(|decision| self.best_within_constraint(index, decision)).unwrap_or_else(|doubt| {
            let Candidates { outputs, inputs, .. } = &self.inference.candidates[index];
            self.inference.checker.opaque(doubt, &[&outputs[..], inputs].concat())
        });
        self.chosen[index] = Some(ty);
        ty
    }

    fn best_within_constraint(&mut self, index: usize, decision: &Decision) -> Ty {
        let (first, second) = if self.inference.purpose == Purpose::Conditional {
            (self.inference.combined(index), None)
        } else {
            self.preferred(index, decision)
        };
        let ty = first.unwrap_or(Ty::UNKNOWN);
        self.chosen[index] = Some(ty);
        let Some(written) = self.inference.checker.constraint(self.inference.parameters[index]) else { return ty };
        let constraint = self.with_arguments(written);
        let (checker, fits) = (&mut *self.inference.checker, self.fits);
        // In the constraint, `this` stands for the argument.
        let satisfies = |checker: &mut Checker<'a>, ty| {
            ty == constraint || {
                let bound = checker.with_this(constraint, ty);
                decision.on(fits(checker, ty, bound))
            }
        };
        if first.is_some() && (matches!(checker.kind(ty), Kind::Opaque(..)) || satisfies(checker, ty)) {
            return ty;
        }
        let may_narrow = first.is_some()
            && self.inference.candidates[index].rank == Some(FROM_RESULT)
            && checker.has(Feature::FilteredCandidates);
        let narrowed = may_narrow.then(|| checker.filter(ty, satisfies)).filter(|&it| it != Ty::NEVER);
        narrowed.or_else(|| second.filter(|&it| satisfies(checker, it))).unwrap_or(constraint)
    }

    fn with_arguments(&mut self, ty: Ty) -> Ty {
        let ty = self.inference.checker.instantiate(ty, self.outer);
        let mut mentioned = Types::new();
        self.inference.checker.collect_parameters(ty, &mut mentioned);
        let indexes: SmallVec<[usize; 4]> = mentioned.iter().filter_map(|&it| self.inference.index_of(it)).collect();
        let from: Types = indexes.iter().map(|&index| self.inference.parameters[index]).collect();
        let to: Types = indexes.iter().map(|&index| self.argument(index)).collect();
        if from.is_empty() { ty } else { self.inference.checker.instantiate(ty, Mapper::new(&from, &to)) }
    }

    /// The best type argument for a signature, and a fallback in case that violates the constraint.
    fn preferred(&mut self, index: usize, decision: &Decision) -> (Option<Ty>, Option<Ty>) {
        let Candidates { rank, ref outputs, ref inputs, is_unordered, .. } = self.inference.candidates[index];
        let checker = &mut *self.inference.checker;
        let Some(rank) = rank else {
            let default = checker.default_of(self.inference.parameters[index]);
            return (default.map(|default| self.with_arguments(default)), None);
        };
        let combines = rank & (FROM_RESULT | MAPPED_KEYS | FROM_KEYS) != 0;
        let pick = |checker: &mut Checker, candidates: &[Ty], best: fn(&mut Checker, &[Ty], &Decision) -> Ty| {
            let chosen = best(checker, candidates, decision);
            if !is_unordered {
                return chosen;
            }
            // If no candidate is the best, as with `Box<any>` and `Box<unknown>`, the result depends on their order.
            let other = best(checker, &candidates.iter().rev().copied().collect::<Types>(), decision);
            if chosen == other { chosen } else { checker.opaque(Doubt::Uninferred, &[chosen, other]) }
        };
        let output = (!outputs.is_empty()).then(|| {
            let ty = if combines { checker.subtype_union(outputs) } else { pick(checker, outputs, common_supertype) };
            checker.widened(ty)
        });
        let input = (!inputs.is_empty())
            .then(|| if combines { checker.intersection(inputs) } else { pick(checker, inputs, common_subtype) });
        let prefers_output =
            output.is_some_and(|output| input.is_none() || decision.on(self.suits_inputs(index, output)));
        if prefers_output { (output, input) } else { (input, output) }
    }

    /// Whether the covariant choice `output` is preferred over the contravariant candidates.
    fn suits_inputs(&mut self, index: usize, output: Ty) -> Answer {
        let Inference { checker, parameters, candidates, .. } = &mut self.inference;
        let mode = if checker.has(Feature::AssignableCandidates) { Mode::COMPILER } else { Mode::SUBTYPE };
        if output == Ty::NEVER || (output == Ty::ANY && mode == Mode::COMPILER) {
            return Answer::No;
        }
        Answer::any(&candidates[index].inputs, |&input| checker.is_related(output, input, mode)).and(|| {
            // The candidates of a parameter that extends this one must fit too.
            Answer::all(parameters.iter().zip(candidates.iter()), |(&other, known)| {
                let is_bound = other == parameters[index] || checker.constraint(other) == Some(parameters[index]);
                let bound = known.outputs.iter().filter(|&&it| is_bound && it != output);
                Answer::all(bound, |&it| checker.is_related(it, output, mode))
            })
        })
    }
}

impl Inference<'_, '_> {
    /// The union of the covariant candidates, or if there are none, the intersection of the contravariant ones.
    pub(super) fn combined(&mut self, index: usize) -> Option<Ty> {
        let Candidates { rank, outputs, inputs, .. } = &self.candidates[index];
        // A substitution type is redundant if its underlying type is a candidate too.
        let is_repeated =
            |ty| matches!(self.checker.kind(ty), Kind::Substitution(inner, _) if outputs.contains(&inner));
        let outputs: Types = outputs.iter().copied().filter(|&ty| !is_repeated(ty)).collect();
        rank.map(|_| if outputs.is_empty() { self.checker.intersection(inputs) } else { self.checker.union(&outputs) })
    }
}

/// The first candidate that no later one is a subtype of.
fn common_subtype(checker: &mut Checker, candidates: &[Ty], decision: &Decision) -> Ty {
    candidates[1..].iter().fold(candidates[0], |best, &next| {
        if decision.on(checker.is_related(next, best, Mode::SUBTYPE)) { next } else { best }
    })
}

/// The best common supertype among the candidates. Literals of one primitive, `null` and `undefined` form a union.
fn common_supertype(checker: &mut Checker, candidates: &[Ty], decision: &Decision) -> Ty {
    if let [only] = candidates {
        return *only;
    }
    let defined: Types = candidates.iter().map(|&ty| checker.without(ty, Flags::NULLISH)).collect();
    let bases: Types = defined.iter().filter(|&&ty| ty != Ty::NEVER).map(|&ty| checker.widen_literals(ty)).collect();
    let are_literals = bases.iter().all(|&base| base == bases[0] && !defined.contains(&base));
    let mut parts = if are_literals { defined } else { [widest(checker, &defined, decision)].into_iter().collect() };
    parts.extend(candidates.iter().map(|&ty| checker.filter(ty, |checker, member| checker.is(member, Flags::NULLISH))));
    checker.union(&parts)
}

/// The type of which all the others are subtypes. Failing that, it is the first that no later one is a supertype of.
fn widest(checker: &mut Checker, types: &[Ty], decision: &Decision) -> Ty {
    let modes = &[Mode::STRICT_SUBTYPE, Mode::SUBTYPE][usize::from(!checker.has(Feature::StrictSupertypes))..];
    let mut is_below = |source, target, mode| source == target || decision.on(checker.is_related(source, target, mode));
    let mut best = types[0];
    for &mode in modes {
        best = types.iter().fold(types[0], |best, &next| if is_below(best, next, mode) { next } else { best });
        if types.iter().all(|&it| is_below(it, best, mode)) {
            return best;
        }
    }
    // Given unrelated arrays, the compiler unites array literals but otherwise takes the first. We cannot tell from the
    // types which case this is.
    let are_unrelated_arrays = types.iter().all(|&it| it == Ty::NEVER || checker.is_sequence(it))
        && !decision.on(Answer::all(types, |&it| checker.is_assignable(it, best)));
    if are_unrelated_arrays { checker.opaque(Doubt::Uninferred, types) } else { best }
}

//! Infers the type arguments of one call. Candidates are collected as its arguments are typed in turn.

use smallvec::{SmallVec, smallvec};

use super::choose::Choice;
use super::{Candidates, FROM_RESULT, Inference, Occurrence, Purpose};
use crate::syntax::Element;
use crate::types::{Checker, Derived, Feature, Flags, Kind, Mapper, Signature, Ty, Types};

/// How many conditional types are looked through for a type parameter that is a whole type.
const MOST_BRANCHES: usize = 3;

pub struct CallInference<'a> {
    /// The signature, instantiated with its own type parameters.
    pub signature: Signature<'a>,
    parameters: &'a [Ty],
    candidates: SmallVec<[Candidates; 2]>,
    /// The type arguments that were fixed because a callback's parameter needed them. Later candidates are ignored.
    fixed: SmallVec<[Option<Ty>; 4]>,
    /// For each type parameter, what the contextual return type alone infers, or else the parameter itself.
    hints: Types,
    /// Whether contravariant candidates are treated as covariant ones.
    pub is_bivariant: bool,
    /// The candidates at the time when the first nested call in an argument was typed.
    first_candidates: Option<SmallVec<[Candidates; 2]>>,
}

impl<'a> CallInference<'a> {
    pub fn new(checker: &mut Checker<'a>, generic: Signature<'a>) -> Self {
        let (signature, parameters) = checker.open_signature(generic);
        Self {
            signature,
            parameters,
            candidates: smallvec![Candidates::default(); parameters.len()],
            fixed: smallvec![None; parameters.len()],
            hints: Types::new(),
            is_bivariant: false,
            first_candidates: None,
        }
    }

    /// The positions of the type parameters that a type mentions.
    fn mentioned(&self, checker: &mut Checker<'a>, ty: Ty) -> SmallVec<[usize; 4]> {
        let mut all = Types::new();
        checker.collect_parameters(ty, &mut all);
        (0..self.parameters.len()).filter(|&index| all.contains(&self.parameters[index])).collect()
    }

    pub fn is_mentioned_in(&self, checker: &mut Checker<'a>, ty: Ty) -> bool {
        checker.is(ty, Flags::HAS_PARAM) && !self.mentioned(checker, ty).is_empty()
    }

    fn has_candidates(&self) -> bool {
        self.candidates.iter().any(|known| known.rank.is_some())
    }

    /// Whether some type parameter has a candidate or a default.
    pub fn knows_something(&self, checker: &mut Checker<'a>) -> bool {
        self.has_candidates() || self.parameters.iter().any(|&it| checker.default_of(it).is_some())
    }

    pub fn has_inputs(&self) -> bool {
        self.candidates.iter().any(|known| !known.inputs.is_empty() && known.rank != Some(FROM_RESULT))
    }

    /// Records the number of arguments, which gives the length of the `T` in `...rest: T`.
    pub fn note_argument_count(&mut self, checker: &mut Checker<'a>, count: usize) {
        let list = checker.parameters(self.signature);
        let rest = checker.unspread_rest(&list);
        if let Some(index) = self.parameters.iter().position(|&it| Some(it) == rest) {
            self.candidates[index].arity = Some(count.saturating_sub(list.fixed.len()));
        }
    }

    /// Runs `work` on an inference that starts from the candidates so far, and keeps those that it adds.
    fn gather(&mut self, checker: &mut Checker<'a>, work: impl FnOnce(&mut Inference<'_, 'a>)) {
        let candidates = std::mem::take(&mut self.candidates);
        let mut inference = Inference::resumed(checker, self.parameters, Purpose::Signature, candidates);
        work(&mut inference);
        self.candidates = inference.candidates;
    }

    /// Collects candidates from a value of type `source` that is passed where a `target` is expected.
    pub fn infer(&mut self, checker: &mut Checker<'a>, source: Ty, target: Ty) {
        self.infer_within(checker, source, target, target);
    }

    /// Like `infer`, where `target` is only a part of `whole`, the type of a parameter.
    pub fn infer_within(&mut self, checker: &mut Checker<'a>, source: Ty, target: Ty, whole: Ty) {
        let at = Occurrence { in_method: self.is_bivariant, ..Occurrence::default() };
        self.gather(checker, |inference| {
            inference.parameter_type = Some(whole);
            inference.infer(source, target, at);
        });
    }

    /// Collects candidates from the call's contextual type, at a lower priority than those from arguments. The
    /// inferences from `hint` give the arguments their contextual types. A destructuring pattern gives only a hint.
    pub fn infer_from_expected(&mut self, checker: &mut Checker<'a>, expected: Ty, hint: Ty) {
        let (result, at) = (checker.result(self.signature), Occurrence::default().ranked(FROM_RESULT));
        let is_pattern = expected == hint && checker.is(hint, Flags::HAS_SKIPPED);
        if is_pattern && self.parameters.iter().all(|&it| checker.default_of(it).is_some()) {
            return;
        }
        let source = if is_pattern { filled_with_any(checker, hint) } else { hint };
        self.gather(checker, |inference| inference.infer(source, result, at));
        if self.has_candidates() {
            let (indexes, mut hints) = (self.with_candidates(), Types::from_slice(self.parameters));
            indexes.iter().zip(self.choose(checker, &indexes, Need::Look)).for_each(|(&index, ty)| hints[index] = ty);
            self.hints = hints;
        }
        if expected != hint || is_pattern {
            self.candidates.fill(Candidates::default());
        }
        if expected != hint {
            self.gather(checker, |inference| inference.infer(expected, result, at));
        }
    }

    fn with_candidates(&self) -> SmallVec<[usize; 4]> {
        (0..self.candidates.len())
            .filter(|&index| self.candidates[index].rank.is_some() || self.fixed[index].is_some())
            .collect()
    }

    /// Instantiates `ty` with the inferences from the contextual return type.
    pub fn hinted(&self, checker: &mut Checker<'a>, ty: Ty) -> Ty {
        checker.instantiate(ty, Mapper::new(&self.parameters[..self.hints.len()], &self.hints))
    }

    /// Instantiates `ty` with the type arguments that the candidates so far would give.
    pub fn provisional(&mut self, checker: &mut Checker<'a>, ty: Ty) -> Ty {
        self.instantiate(checker, ty, Need::Look)
    }

    /// Like `provisional`, but it also fixes the type arguments that it uses.
    pub fn fixing(&mut self, checker: &mut Checker<'a>, ty: Ty) -> Ty {
        self.instantiate(checker, ty, Need::Fix)
    }

    /// Like `provisional`, but a parameter without candidates becomes a type from which nothing is inferred.
    pub fn as_far_as_known(&mut self, checker: &mut Checker<'a>, ty: Ty) -> Ty {
        let known = self.with_candidates();
        let indexes: SmallVec<[usize; 4]> =
            self.mentioned(checker, ty).into_iter().filter(|it| known.contains(it)).collect();
        let mut arguments: Types = smallvec![Ty::SKIPPED; self.parameters.len()];
        indexes.iter().zip(self.choose(checker, &indexes, Need::Look)).for_each(|(&index, ty)| arguments[index] = ty);
        // That type absorbs a whole union, so instantiate the members one by one and keep the others.
        let mapper = Mapper::new(self.parameters, &arguments);
        match checker.instantiate(ty, mapper) {
            Ty::SKIPPED => {
                let mut members: Types =
                    checker.alternatives(ty).iter().map(|&it| checker.instantiate(it, mapper)).collect();
                members.retain(|it| *it != Ty::SKIPPED);
                if members.is_empty() { Ty::SKIPPED } else { checker.union(&members) }
            }
            known => known,
        }
    }

    /// Like `provisional`, for nested calls. As in the compiler, they all use the candidates that the first one saw.
    pub fn as_first_known(&mut self, checker: &mut Checker<'a>, ty: Ty) -> Ty {
        let ty = self.hinted(checker, ty);
        if !checker.has(Feature::EarlyHints) {
            return ty;
        }
        let first = self.first_candidates.take().unwrap_or_else(|| self.candidates.clone());
        let now = std::mem::replace(&mut self.candidates, first);
        let ty = self.provisional(checker, ty);
        self.first_candidates = Some(std::mem::replace(&mut self.candidates, now));
        ty
    }

    fn instantiate(&mut self, checker: &mut Checker<'a>, ty: Ty, need: Need) -> Ty {
        let indexes = self.mentioned(checker, ty);
        let from: Types = indexes.iter().map(|&index| self.parameters[index]).collect();
        let to = self.choose(checker, &indexes, need);
        checker.instantiate(ty, Mapper::new(&from, &to))
    }

    /// Instantiates `signature` with the type arguments that the candidates so far would give.
    pub fn provisional_signature(&mut self, checker: &mut Checker<'a>, signature: Signature<'a>) -> Signature<'a> {
        let arguments = self.arguments(checker);
        checker.instantiate_signature(signature, Mapper::new(self.parameters, &arguments))
    }

    pub fn arguments(&mut self, checker: &mut Checker<'a>) -> Types {
        let all: SmallVec<[usize; 4]> = (0..self.parameters.len()).collect();
        self.choose(checker, &all, Need::Look)
    }

    fn choose(&mut self, checker: &mut Checker<'a>, indexes: &[usize], need: Need) -> Types {
        if indexes.is_empty() {
            return Types::new();
        }
        let (mut candidates, mut settled) = (self.candidates.clone(), SmallVec::new());
        for (index, known) in candidates.iter_mut().enumerate() {
            let candidates: Types = known.outputs.iter().chain(&known.inputs).copied().collect();
            // An opaque candidate might be the best one, so it makes the result opaque.
            settled.push(self.fixed[index].or_else(|| checker.absorbed(&candidates)));
            self.prepare(checker, index, known, if indexes.contains(&index) { need } else { Need::Look });
        }
        let inference = Inference::resumed(checker, self.parameters, Purpose::Signature, candidates);
        let mut choice = Choice::new(inference, Mapper::IDENTITY, &Checker::is_assignable);
        choice.chosen = settled;
        let chosen: Types = indexes.iter().map(|&index| choice.argument(index)).collect();
        if need == Need::Fix {
            indexes.iter().zip(&chosen).for_each(|(&index, &ty)| self.fixed[index] = Some(ty));
        }
        chosen
    }

    /// Merges the object literal candidates into one union, and widens literal types unless they should be preserved.
    fn prepare(&self, checker: &mut Checker<'a>, index: usize, known: &mut Candidates, need: Need) {
        let (literals, mut others): (Types, Types) =
            known.outputs.iter().copied().partition(|&ty| checker.is_object_literal(ty));
        if !literals.is_empty() && known.outputs.len() > 1 {
            others.push(checker.subtype_union(&literals));
            known.outputs = others;
        }
        if !known.outputs.iter().any(|&ty| checker.has_part(ty, Flags::FRESH)) {
            return;
        }
        let parameter = self.parameters[index];
        if wants_literals(checker, parameter) {
            return known.outputs.iter_mut().for_each(|ty| *ty = checker.regular(*ty));
        }
        let guarded = checker.predicate(self.signature).and_then(|(_, ty)| ty);
        let result = guarded.unwrap_or_else(|| checker.result(self.signature));
        if !known.is_nested && (need == Need::Fix || !is_at_top(checker, parameter, result)) {
            known.outputs.iter_mut().for_each(|ty| *ty = checker.widen_fresh(*ty));
        }
    }
}

#[derive(Copy, Clone, PartialEq, Eq)]
enum Need {
    Look,
    Fix,
}

/// The type that a destructuring pattern implies, with `any` for each value that it does not constrain.
fn filled_with_any(checker: &mut Checker, pattern: Ty) -> Ty {
    match checker.kind(pattern) {
        _ if !checker.is(pattern, Flags::HAS_SKIPPED) => pattern,
        Kind::Opaque(..) => Ty::ANY,
        Kind::Union(_) => checker.map_alternatives(pattern, filled_with_any),
        Kind::Tuple(&tuple) => checker.map_elements(tuple, filled_with_any),
        Kind::Instance(symbol, arguments) => {
            let arguments: Types = arguments.iter().map(|&it| filled_with_any(checker, it)).collect();
            checker.instance(symbol, &arguments)
        }
        _ => {
            let props = checker.shape(pattern).props().map(|prop| {
                let ty = checker.prop_type(prop);
                (prop.label(), prop.modifiers, filled_with_any(checker, ty))
            });
            let props: Vec<_> = props.collect();
            checker.synthetic(&props, &[])
        }
    }
}

/// Whether `ty` is a `const` type parameter, or a type through which a value is inferred to one.
pub fn is_const_parameter(checker: &mut Checker, ty: Ty) -> bool {
    match checker.kind(ty) {
        _ if !checker.is(ty, Flags::HAS_PARAM) || checker.spend(0) => false,
        Kind::Param(file, id) => checker.binder.tree(file).type_parameter(id).is_const,
        Kind::ClonedParam(closure, index) => {
            is_const_parameter(checker, checker.site(closure.site).own()[index as usize])
        }
        Kind::Union(parts) | Kind::Intersection(parts) => parts.iter().any(|&part| is_const_parameter(checker, part)),
        Kind::Access(inner, _) | Kind::Substitution(inner, _) => is_const_parameter(checker, inner),
        Kind::Tuple(tuple) => (tuple.types.iter().zip(tuple.elements))
            .any(|(&part, &element)| element == Element::Variadic && is_const_parameter(checker, part)),
        Kind::Mapped(closure) if checker.is_over_keyof(closure) => {
            let source = checker.mapped_source(ty);
            checker.is(source, Flags::PARAM) && is_const_parameter(checker, source)
        }
        Kind::Conditional(closure) => closure.arguments.iter().any(|&parameter| {
            checker.is(parameter, Flags::PARAM)
                && is_const_parameter(checker, parameter)
                && is_at_top(checker, parameter, ty)
        }),
        _ => false,
    }
}

fn wants_literals(checker: &mut Checker, parameter: Ty) -> bool {
    is_const_parameter(checker, parameter)
        || checker.constraint(parameter).is_some_and(|bound| {
            let bound = if checker.is(bound, Flags::CONDITIONAL) { checker.either_branch(bound) } else { bound };
            checker.has_part(bound, Flags::PRIMITIVE | Flags::KEYOF)
        })
}

/// Whether `ty` is the parameter, or has it as a member or a branch.
pub(super) fn is_at_top(checker: &mut Checker, parameter: Ty, ty: Ty) -> bool {
    is_within_branches(checker, parameter, ty, MOST_BRANCHES)
}

fn is_within_branches(checker: &mut Checker, parameter: Ty, ty: Ty, branches: usize) -> bool {
    match checker.kind(ty) {
        Kind::Union(parts) | Kind::Intersection(parts) => {
            parts.iter().any(|&part| is_within_branches(checker, parameter, part, branches))
        }
        Kind::Conditional(_) if branches > 0 => [Derived::Yes, Derived::No].into_iter().any(|part| {
            let branch = checker.conditional_part(ty, part);
            is_within_branches(checker, parameter, branch, branches - 1)
        }),
        _ => ty == parameter,
    }
}

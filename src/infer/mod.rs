//! Infers type arguments: for a call, for `infer` in a conditional type, and for comparing a generic signature.

mod call;
mod choose;
mod matching;
mod objects;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::relate::{Answer, Nesting};
use crate::syntax::Modifiers;
use crate::types::{Checker, Closure, Flags, IndexInfo, Label, Mapper, Signature, Ty, Types};
pub use call::{CallInference, is_const_parameter};
use choose::Choice;

/// The priority of a candidate, as a set of the flags below. A direct match has none, and the lowest rank wins.
type Rank = i16;

/// A bare type parameter beside other members of a union or intersection.
const LEFTOVER: Rank = 1;
const SPECULATIVE_TUPLE: Rank = 1 << 1;
const FROM_SUBSTITUTION: Rank = 1 << 2;
const UNMAPPED: Rank = 1 << 3;
const MAPPED_KEYS: Rank = 1 << 4;
const INPUT_BRANCH: Rank = 1 << 5;
const FROM_RESULT: Rank = 1 << 6;
const FROM_KEYS: Rank = 1 << 7;
/// A match that has recursed into itself, and so has no result yet.
const CIRCULAR: Rank = -1;

/// Says whether a type is assignable to another.
pub type Fits<'f, 'a> = &'f dyn Fn(&mut Checker<'a>, Ty, Ty) -> Answer;

/// The candidates for one type parameter.
#[derive(Clone, Default)]
struct Candidates {
    rank: Option<Rank>,
    outputs: Types,
    inputs: Types,
    /// Whether the parameter was met below the top level of a parameter's type, which keeps literals from widening.
    is_nested: bool,
    /// Whether several candidates came from one union, whose members each compiler release visits in a different order.
    is_unordered: bool,
    /// The number of arguments that it covers, if it is the type of the rest parameter.
    arity: Option<usize>,
}

#[derive(Copy, Clone, Default)]
struct Occurrence {
    rank: Rank,
    is_input: bool,
    /// Whether this is within the parameters of a method, where contravariant candidates count as covariant.
    in_method: bool,
}

impl Occurrence {
    fn flipped(self) -> Self {
        Self { is_input: !self.is_input, ..self }
    }

    fn ranked(self, reason: Rank) -> Self {
        Self { rank: self.rank | reason, ..self }
    }
}

/// What the type arguments are inferred for.
#[derive(Copy, Clone, PartialEq, Eq)]
enum Purpose {
    /// An `infer` type. The source's constraints are not used, and parameters are always contravariant.
    Conditional,
    Signature,
}

/// Matches one type against another that has type parameters in it, and collects the candidates for those.
struct Inference<'i, 'a> {
    checker: &'i mut Checker<'a>,
    parameters: &'i [Ty],
    candidates: SmallVec<[Candidates; 2]>,
    purpose: Purpose,
    /// The best rank of any candidate from the current match.
    best: Rank,
    visited: FxHashMap<(Ty, Ty), Rank>,
    nesting: Nesting,
    /// The wildcard or opaque type that is being matched. It becomes the candidate for every parameter that is met.
    propagated: Option<Ty>,
    /// The whole type of the parameter, while an argument of a call is matched against it.
    parameter_type: Option<Ty>,
}

impl<'i, 'a> Inference<'i, 'a> {
    fn new(checker: &'i mut Checker<'a>, parameters: &'i [Ty], purpose: Purpose) -> Self {
        Self::resumed(checker, parameters, purpose, smallvec::smallvec![Candidates::default(); parameters.len()])
    }

    /// Continues from the candidates that earlier matches have found.
    fn resumed(
        checker: &'i mut Checker<'a>,
        parameters: &'i [Ty],
        purpose: Purpose,
        candidates: SmallVec<[Candidates; 2]>,
    ) -> Self {
        Self {
            checker,
            parameters,
            candidates,
            purpose,
            best: Rank::MAX,
            visited: FxHashMap::default(),
            nesting: Nesting::default(),
            propagated: None,
            parameter_type: None,
        }
    }

    fn index_of(&self, ty: Ty) -> Option<usize> {
        self.parameters.iter().position(|&parameter| parameter == ty)
    }

    /// Runs `work`, which goes through the members of a union, and notes the parameters that got several candidates.
    fn in_any_order(&mut self, work: impl FnOnce(&mut Self)) {
        let state = |it: &Candidates| (it.rank, it.outputs.len(), it.inputs.len());
        let before: SmallVec<[_; 4]> = self.candidates.iter().map(state).collect();
        work(self);
        for (known, (rank, outputs, inputs)) in self.candidates.iter_mut().zip(before) {
            let (outputs, inputs) = if known.rank == rank { (outputs, inputs) } else { (0, 0) };
            known.is_unordered |= known.outputs.len() > outputs + 1 || known.inputs.len() > inputs + 1;
        }
    }

    fn offer(&mut self, index: usize, candidate: Ty, at: Occurrence) {
        let (known, candidate) = (&mut self.candidates[index], self.propagated.unwrap_or(candidate));
        if self.checker.is(candidate, Flags::HAS_SKIPPED) {
            return;
        }
        if known.rank.is_none_or(|rank| at.rank < rank) {
            *known = Candidates { rank: Some(at.rank), arity: known.arity, ..Candidates::default() };
        }
        let list = if at.is_input && !at.in_method { &mut known.inputs } else { &mut known.outputs };
        if known.rank == Some(at.rank) && !list.contains(&candidate) {
            list.push(candidate);
        }
        known.is_nested = known.is_nested
            || self.parameter_type.is_some_and(|whole| !call::is_at_top(self.checker, self.parameters[index], whole));
        self.best = self.best.min(at.rank);
    }
}

impl<'a> Checker<'a> {
    /// The closure of a conditional type, with arguments added for its `infer` parameters.
    pub fn infer_in_conditional(&mut self, closure: Closure<'a>, check: Option<Ty>, extends: Ty) -> Closure<'a> {
        let parameters = self.site(closure.site).own();
        if parameters.is_empty() {
            return closure;
        }
        let mut all = Types::from_slice(closure.arguments);
        all.extend(self.infer_strictly(parameters, check, extends, self.mapper(closure)));
        Closure { arguments: self.list(&all), ..closure }
    }

    /// The arguments for `infer` parameters with which `target` matches `source`.
    pub fn infer_between(&mut self, parameters: &[Ty], source: Ty, target: Ty) -> Types {
        if parameters.is_empty() {
            Types::new()
        } else {
            self.infer_strictly(parameters, Some(source), target, Mapper::IDENTITY)
        }
    }

    fn infer_strictly(&mut self, parameters: &[Ty], source: Option<Ty>, target: Ty, outer: Mapper) -> Types {
        let mut inference = Inference::new(self, parameters, Purpose::Conditional);
        if let Some(source) = source {
            inference.infer(source, target, Occurrence::default());
        }
        Choice::new(inference, outer, &Self::is_assignable).all()
    }

    /// Instantiates a generic signature with the type arguments inferred from the signature `context`.
    pub fn signature_in_context(
        &mut self,
        signature: Signature<'a>,
        context: Signature<'a>,
        fits: impl Fn(&mut Self, Ty, Ty) -> Answer,
    ) -> Signature<'a> {
        let (opened, parameters) = self.open_signature(signature);
        let mut inference = Inference::new(self, parameters, Purpose::Signature);
        inference.infer_parameters(context, opened, Occurrence::default());
        inference.infer_result(context, opened, Occurrence::default().ranked(FROM_RESULT));
        let arguments = Choice::new(inference, Mapper::IDENTITY, &fits).all();
        self.apply_signature(signature, &arguments)
    }

    /// An object type with a property for each of the literal `keys`.
    fn object_with_keys(&mut self, keys: Ty) -> Ty {
        let names = self.alternatives(keys).iter().filter_map(|&key| self.string_value(key));
        let props: Vec<_> = names.map(|name| (Label::plain(name), Modifiers::empty(), Ty::ANY)).collect();
        let index = IndexInfo { key: Ty::STRING, value: Ty::EMPTY_OBJECT, readonly: false, place: None };
        self.synthetic(&props, (keys == Ty::STRING).then_some(index).as_slice())
    }
}

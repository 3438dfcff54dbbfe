//! Chooses among the overloads of a call, in the compiler's order.

use smallvec::SmallVec;

use super::Typer;
use super::applicability::Fit;
use super::arguments::{Argument, Thoroughness};
use super::calls::{Candidate, Overloads, Resolution};
use super::context::Expectation;
use crate::bind::DeclRef;
use crate::relate::{Answer, Decision};
use crate::syntax::{Expr, Keyword, TypeKind};
use crate::types::{Mapper, Signature, Ty, Types};

impl<'a> Typer<'_, 'a> {
    /// Sorts overloads: those with a literal parameter type first, then later merged declarations before earlier ones.
    pub(super) fn in_resolution_order(
        &mut self,
        callee: Ty,
        signatures: &[Signature<'a>],
    ) -> SmallVec<[Signature<'a>; 2]> {
        if signatures.len() < 2 {
            return signatures.into();
        }
        self.checker.spend(signatures.len() / 8);
        let is_function = self.is_type_of_declaration(callee);
        let (mut run, mut group, mut last) = (0, 0, None);
        let rank = |&signature: &Signature<'a>| {
            let Some((file, function)) = self.checker.declaration_of(signature) else {
                return ((true, run, group), signature);
            };
            let (class, scope) = function.container;
            let owner = class.map(|id| self.checker.binder.symbol_of(DeclRef { file, id }));
            // Each statement of the standard library is a file of its own, so files are compared by path.
            let container = (self.checker.binder.source(file).path(), class.map(|id| (file, id)), scope);
            match last.replace((owner, container)) {
                Some((before, _)) if before != owner || (owner.is_none() && !is_function) => run += 1,
                Some((_, before)) if before != container => group -= 1,
                _ => {}
            }
            let mut written = function.parameters.iter().filter_map(|it| it.ty);
            let is_special =
                written.any(|ty| matches!(ty.kind, TypeKind::Literal(_) | TypeKind::Keyword(Keyword::Null)));
            (if is_special { (false, 0, 0) } else { (true, run, group) }, signature)
        };
        let mut ranked: Vec<_> = signatures.iter().map(rank).collect();
        ranked.sort_by_key(|&(rank, _)| rank);
        ranked.into_iter().map(|(_, signature)| signature).collect()
    }

    /// The overloads that accept this many arguments and the explicit type arguments, with those applied. `None` if
    /// that is not known for one of them.
    pub(super) fn with_arity(
        &mut self,
        overloads: Overloads<'a>,
        expr: &'a Expr<'a>,
        arguments: &[Argument<'a>],
    ) -> Option<Overloads<'a>> {
        let written = expr.call().map_or(Types::new(), |call| self.checker.types_of(self.file, call.type_arguments));
        let is_overloaded = overloads.len() > 1;
        let mut fitting = |candidate: Candidate<'a>, decision: &Decision| {
            let signature = if written.is_empty() {
                candidate.signature
            } else {
                self.checker.apply_written(candidate.signature, &written)?
            };
            let fits = (candidate.component.is_some() || self.takes_so_many(signature, arguments))
                && (!is_overloaded || decision.on(self.meets_constraints(candidate.signature, &written)));
            fits.then_some(Candidate { signature, ..candidate })
        };
        Decision::make(|decision| overloads.into_iter().filter_map(|it| fitting(it, decision)).collect()).ok()
    }

    fn meets_constraints(&mut self, signature: Signature<'a>, written: &[Ty]) -> Answer {
        if written.is_empty() {
            return Answer::Yes;
        }
        let (_, parameters) = self.checker.open_signature(signature);
        let Some(arguments) = self.checker.complete_arguments(parameters, written) else { return Answer::No };
        Answer::all(parameters.iter().zip(written), |(&parameter, &argument)| {
            let bound = self.checker.bound_for_argument(parameter, argument, Mapper::new(parameters, &arguments));
            bound.map_or(Answer::Yes, |bound| self.checker.is_assignable(argument, bound))
        })
    }

    pub(super) fn choose_overload(
        &mut self,
        expr: &'a Expr<'a>,
        overloads: &[Candidate<'a>],
        arguments: &[Argument<'a>],
        expectation: Expectation,
    ) -> Resolution<'a> {
        let chosen = match *overloads {
            [] => return Resolution::UNKNOWN,
            [only] => self.attempt(expr, only, arguments, expectation, Thoroughness::InferOnly).0,
            _ => match self.first_that_fits(expr, overloads, arguments, expectation) {
                Ok(candidate) => candidate,
                Err(resolution) => return resolution,
            },
        };
        Resolution::Chosen(std::slice::from_ref(self.checker.arena.alloc(chosen)))
    }

    /// As the compiler does, this tries every overload with the subtype relation first, and then with assignability.
    fn first_that_fits(
        &mut self,
        expr: &'a Expr<'a>,
        overloads: &[Candidate<'a>],
        arguments: &[Argument<'a>],
        expectation: Expectation,
    ) -> Result<Candidate<'a>, Resolution<'a>> {
        for thoroughness in [Thoroughness::Subtypes, Thoroughness::Quick] {
            for (index, &overload) in overloads.iter().enumerate() {
                if self.checker.spend(1) {
                    return Err(Resolution::Unknown(Ty::PAST_LIMIT));
                }
                match self.attempt(expr, overload, arguments, expectation, thoroughness) {
                    (candidate, Fit::Certain) => return Ok(candidate),
                    (_, Fit::Refused(_)) => {}
                    // In a program that compiles, it is this one if every other is refused.
                    (_, Fit::InDoubt) => {
                        let earlier = if thoroughness == Thoroughness::Subtypes { &overloads[..index] } else { &[] };
                        let is_only = overloads[index + 1..].iter().chain(earlier).all(|&other| {
                            let (_, fit) = self.attempt(expr, other, arguments, expectation, Thoroughness::FirstPass);
                            matches!(fit, Fit::Refused(_))
                        });
                        let chosen = is_only
                            .then(|| self.attempt(expr, overload, arguments, expectation, Thoroughness::InferOnly).0);
                        return chosen.ok_or(Resolution::UNKNOWN);
                    }
                }
            }
        }
        Err(Resolution::Refused)
    }
}

//! Call resolution: which signature a call, a `new` or a JSX element uses, and with which type arguments.

use smallvec::SmallVec;

use super::Typer;
use super::applicability::{Fit, Refusal};
use super::arguments::Thoroughness;
use super::context::{Expectation, Pass};
use super::jsx::Component;
use super::tables::Provisional;
use crate::relate::{Answer, Mode};
use crate::syntax::{Call, Expr, ExprKind};
use crate::types::{Doubt, Flags, Kind, Known, Mutability, Signature, Ty, Types};

/// A signature that a call may use.
#[derive(Copy, Clone)]
pub struct Candidate<'a> {
    pub signature: Signature<'a>,
    /// For a JSX element, how its tag takes attributes.
    pub(super) component: Option<Component>,
    /// Its type arguments were inferred with contravariant candidates, such as the parameter types of a callback.
    pub may_be_narrowed: bool,
}

impl<'a> Candidate<'a> {
    pub(super) fn new(signature: Signature<'a>, component: Option<Component>) -> Self {
        Self { signature, component, may_be_narrowed: false }
    }

    /// How many signatures this one stands for. The constructors of a class component all take the same attributes.
    pub fn twins(&self) -> usize {
        self.component.map_or(1, |it| it.twins)
    }
}

/// An overload that does not take the arguments of a call.
#[derive(Copy, Clone)]
pub struct Attempt<'a> {
    overload: Candidate<'a>,
    /// The overload with its inferred type arguments.
    pub candidate: Candidate<'a>,
    pub refusal: Refusal,
}

#[derive(Copy, Clone)]
pub enum Resolution<'a> {
    /// The signature is not known. This holds the opaque type of the result.
    Unknown(Ty),
    /// The callee is `any` or a `Function`.
    Untyped,
    /// An element like `<div>`, with the type of its attributes.
    Intrinsic(Ty),
    /// One signature for each member of the callee's union. If there was no other overload, the arguments may not fit.
    Chosen(&'a [Candidate<'a>]),
    /// None of several overloads takes the arguments.
    Refused,
}

impl<'a> Resolution<'a> {
    pub(super) const UNKNOWN: Self = Self::Unknown(Ty::UNINFERRED);

    pub fn chosen(self) -> Option<Candidate<'a>> {
        if let Self::Chosen(&[only]) = self { Some(only) } else { None }
    }
}

pub(super) type Overloads<'a> = SmallVec<[Candidate<'a>; 2]>;

/// The overloads of each member of the callee's type, or the final resolution if there are none to choose from.
pub(super) type Callees<'a> = Result<SmallVec<[Overloads<'a>; 1]>, Resolution<'a>>;

impl<'a> Typer<'_, 'a> {
    pub fn resolve(&mut self, expr: &'a Expr<'a>) -> Resolution<'a> {
        self.resolve_expecting(expr, None)
    }

    fn resolved(&mut self, expr: &Expr) -> Option<Resolution<'a>> {
        self.tables().calls.get(&expr.id).copied()
    }

    /// As in the compiler, a call is resolved once, under the first expectation that it meets.
    fn resolve_expecting(&mut self, expr: &'a Expr<'a>, expected: Option<Expectation>) -> Resolution<'a> {
        if let Some(known) = self.resolved(expr) {
            return known;
        }
        if self.checker.spend(1) {
            return Resolution::Unknown(Ty::PAST_LIMIT);
        }
        self.settle_contexts_around(expr.span.start);
        let (callees, arguments) = (self.callees(expr), self.arguments_of(expr));
        let callees: Callees = callees.and_then(|all| {
            all.into_iter().map(|it| self.with_arity(it, expr, &arguments).ok_or(Resolution::UNKNOWN)).collect()
        });
        let is_generic = callees.iter().flatten().flatten().any(|it| self.checker.is_generic_signature(it.signature));
        // Finding the contextual type resolves the enclosing call, which may resolve this one too.
        let expectation = match expected {
            None if is_generic && !matches!(expr.kind, ExprKind::Jsx(_)) => Expectation::of(self.contextual_type(expr)),
            _ => expected.unwrap_or_default(),
        };
        if let Some(known) = self.resolved(expr) {
            return known;
        }
        self.tables().calls.insert(expr.id, Resolution::UNKNOWN);
        let resolution = match callees.as_deref() {
            Err(&resolution) => resolution,
            Ok([overloads]) => self.choose_overload(expr, overloads, &arguments, expectation),
            Ok(members) => {
                let only = |it: &Overloads<'a>| it.first().copied().filter(|_| it.len() == 1 && !is_generic);
                let each = members.iter().map(only).collect::<Option<Overloads>>();
                each.map_or(Resolution::UNKNOWN, |each| Resolution::Chosen(self.checker.arena.alloc_slice_copy(&each)))
            }
        };
        if self.checker.is_cut_off() {
            self.tables().calls.remove(&expr.id);
            self.checker.note_skipped_check();
            return Resolution::Unknown(Ty::PAST_LIMIT);
        }
        self.tables().calls.insert(expr.id, resolution);
        self.checker.typing.note(self.file, Provisional::Call(expr.id));
        resolution
    }

    fn callees(&mut self, expr: &'a Expr<'a>) -> Callees<'a> {
        let call = expr.call().ok_or(Resolution::UNKNOWN)?;
        let plain = |signature| Candidate::new(signature, None);
        match (expr.kind, call.callee.kind) {
            (ExprKind::Jsx(_), _) => return self.components(&call.callee),
            (_, ExprKind::Super(class)) => {
                let class = class.and_then(|id| self.tree.decl(id).class()).ok_or(Resolution::UNKNOWN)?;
                return Ok([self.checker.base_constructors(self.file, class).into_iter().map(plain).collect()].into());
            }
            _ => {}
        }
        let callee = self.callee_type(call);
        let of_member = |&member: &Ty| {
            let member = self.checker.apparent(member);
            let shape = self.checker.shape(member);
            let signatures = if matches!(expr.kind, ExprKind::New(_)) { shape.constructs } else { shape.calls };
            match self.checker.kind(member) {
                Kind::Opaque(..) => Err(Resolution::Unknown(member)),
                Kind::Any => Err(Resolution::Untyped),
                Kind::Instance(symbol, _) if self.checker.is_known(symbol, Known::Function) => Err(Resolution::Untyped),
                _ if shape.opaque.is_some() => Err(Resolution::UNKNOWN),
                _ => Ok(self.in_resolution_order(member, signatures).into_iter().map(plain).collect()),
            }
        };
        callee.iter().map(of_member).collect()
    }

    /// The union members of the callee. A generic or overloaded method of `A[] | B[]` is taken from `(A | B)[]`.
    fn callee_type(&mut self, call: &'a Call<'a>) -> &'a [Ty] {
        let mut callee = self.present_type_of(&call.callee);
        if let ExprKind::Member(access) = call.callee.bare().kind
            && self.checker.is(callee, Flags::UNION)
            && self.checker.some_alternative(
                callee,
                |checker, it| !matches!(*checker.shape(it).calls, [only] if !checker.is_generic_signature(only)),
            )
        {
            let holder = self.present_type_of(&access.object);
            let holder = self.bound_of(holder);
            if self.checker.every_alternative(holder, |checker, it| checker.is_sequence(it))
                && let Some(element) = super::element_type(self.checker, holder)
            {
                let array = self.checker.array(element, Mutability::Mutable);
                callee = self.property_type(array, access.name).unwrap_or(callee);
            }
        }
        let bound = if self.checker.is(callee, Flags::PENDING) { self.bound_of(callee) } else { callee };
        self.checker.cases(bound)
    }

    /// Whether the compiler accepts the arguments of a call.
    pub(super) fn is_accepted(&mut self, expr: &'a Expr<'a>) -> Answer {
        let arguments = self.arguments_of(expr);
        match self.resolve(expr) {
            Resolution::Unknown(_) => Answer::Unknown(Doubt::Uninferred),
            Resolution::Untyped => Answer::Yes,
            Resolution::Refused => Answer::No,
            Resolution::Intrinsic(attributes) => Answer::all(&arguments, |it| self.fits(it.value, attributes)),
            Resolution::Chosen(each) => Answer::all(each, |&candidate| {
                match self.applicability(expr, candidate, &arguments, Pass::Full, Mode::COMPILER) {
                    Fit::InDoubt => Answer::Unknown(Doubt::Uninferred),
                    fit => (fit == Fit::Certain).into(),
                }
            }),
        }
    }

    /// The overloads that certainly refuse the arguments, in order.
    pub fn refusals(&mut self, expr: &'a Expr<'a>) -> Vec<Attempt<'a>> {
        let (Ok(callees), arguments) = (self.callees(expr), self.arguments_of(expr)) else { return Vec::new() };
        let overloads = self.with_arity(callees.into_iter().flatten().collect(), expr, &arguments);
        overloads.into_iter().flatten().filter_map(|it| self.refusal(expr, it, Thoroughness::Full)).collect()
    }

    /// Every signature of the callee, before any is chosen.
    pub fn signatures_of(&mut self, expr: &'a Expr<'a>) -> Vec<Signature<'a>> {
        self.callees(expr).into_iter().flatten().flatten().map(|it| it.signature).collect()
    }

    /// The signatures that a call uses or, if none is chosen, all that take so many arguments, whether or not those fit.
    pub fn instantiated_overloads(&mut self, expr: &'a Expr<'a>) -> Vec<Candidate<'a>> {
        match self.resolve(expr) {
            Resolution::Chosen(each) => each.to_vec(),
            _ => self.attempts(expr, Thoroughness::Full),
        }
    }

    /// The overloads whose type arguments a callback may have narrowed, with those that they would have otherwise.
    pub fn widened_overloads(&mut self, expr: &'a Expr<'a>) -> Vec<Candidate<'a>> {
        let is_narrowed = self.instantiated_overloads(expr).iter().any(|it| it.may_be_narrowed);
        if is_narrowed { self.attempts(expr, Thoroughness::Widening) } else { Vec::new() }
    }

    fn attempts(&mut self, expr: &'a Expr<'a>, thoroughness: Thoroughness) -> Vec<Candidate<'a>> {
        let (Ok(callees), arguments) = (self.callees(expr), self.arguments_of(expr)) else { return Vec::new() };
        let overloads = self.with_arity(callees.into_iter().flatten().collect(), expr, &arguments);
        let expectation = Expectation::of(self.contextual_type(expr));
        overloads
            .into_iter()
            .flatten()
            .map(|it| self.attempt(expr, it, &arguments, expectation, thoroughness).0)
            .collect()
    }

    /// The signature with `any` for each type argument that was inferred as `unknown`, or `None` if there is none.
    /// Inference gives `unknown` when it finds nothing, so that is where we are likeliest to differ from the compiler.
    pub fn without_unknowns(&mut self, expr: &'a Expr<'a>, candidate: Candidate<'a>) -> Option<Candidate<'a>> {
        let Signature(closure) = candidate.signature;
        let (outer, own) = closure.arguments.split_at_checked(self.checker.site(closure.site).outer)?;
        (expr.call()?.type_arguments.is_empty() && own.contains(&Ty::UNKNOWN)).then(|| {
            let own = own.iter().map(|&it| if it == Ty::UNKNOWN { Ty::ANY } else { it });
            let arguments = self.checker.list(&outer.iter().copied().chain(own).collect::<Types>());
            Candidate { signature: Signature(crate::types::Closure { arguments, ..closure }), ..candidate }
        })
    }

    /// Why the only signature of a call refuses it, with the type arguments that were inferred.
    pub fn refusal_of_only(&mut self, expr: &'a Expr<'a>) -> Option<Attempt<'a>> {
        let (candidate, arguments, callees) =
            (self.resolve(expr).chosen()?, self.arguments_of(expr), self.callees(expr).ok()?);
        let [overload] = self.with_arity(callees.into_iter().flatten().collect(), expr, &arguments)?[..] else {
            return None;
        };
        let Fit::Refused(refusal) = self.applicability(expr, candidate, &arguments, Pass::Full, Mode::COMPILER) else {
            return None;
        };
        Some(Attempt { overload, candidate, refusal })
    }

    /// Tries an overload again, with contravariant candidates for its type arguments treated as covariant ones.
    pub fn widened_attempt(&mut self, expr: &'a Expr<'a>, attempt: Attempt<'a>) -> Option<Attempt<'a>> {
        attempt.candidate.may_be_narrowed.then(|| self.refusal(expr, attempt.overload, Thoroughness::Widening))?
    }

    fn refusal(
        &mut self,
        expr: &'a Expr<'a>,
        overload: Candidate<'a>,
        thoroughness: Thoroughness,
    ) -> Option<Attempt<'a>> {
        let (arguments, expectation) = (self.arguments_of(expr), Expectation::of(self.contextual_type(expr)));
        let (candidate, fit) = self.attempt(expr, overload, &arguments, expectation, thoroughness);
        let Fit::Refused(refusal) = fit else { return None };
        Some(Attempt { overload, candidate, refusal })
    }

    pub(super) fn call_result(&mut self, expr: &'a Expr<'a>, expected: Option<Expectation>) -> Option<Ty> {
        if expected.is_some_and(|it| it.pass == Pass::First) && self.makes_generic_function(expr) {
            return Some(Ty::SKIPPED);
        }
        match self.resolve_expecting(expr, expected) {
            Resolution::Chosen(each) => {
                let results: Types = each.iter().map(|it| self.checker.result(it.signature)).collect();
                Some(self.checker.subtype_union(&results))
            }
            Resolution::Untyped => Some(Ty::ANY),
            Resolution::Unknown(doubt @ (Ty::UNRESOLVED | Ty::PAST_LIMIT)) => Some(doubt),
            _ => None,
        }
    }

    /// Whether this is a generic call that returns a function. Like a callback, it waits for the second pass.
    fn makes_generic_function(&mut self, expr: &'a Expr<'a>) -> bool {
        matches!(expr.kind, ExprKind::Call(call) if call.type_arguments.is_empty())
            && self.callees(expr).iter().flatten().flatten().any(|it| {
                self.checker.is_generic_signature(it.signature) && {
                    let result = self.checker.result(it.signature);
                    self.checker.is(result, Flags::OBJECT) && !self.checker.outline(result).calls.is_empty()
                }
            })
    }

    /// The types that the argument at a position must have: one for each signature that the call uses.
    pub fn argument_targets(&mut self, expr: &'a Expr<'a>, position: usize) -> Types {
        match self.resolve(expr) {
            Resolution::Intrinsic(attributes) => [attributes].into_iter().collect(),
            Resolution::Chosen(each) => {
                each.iter().filter_map(|&it| self.argument_target(expr, it, position)).collect()
            }
            _ => Types::new(),
        }
    }

    pub(super) fn argument_context(&mut self, expr: &'a Expr<'a>, position: usize) -> Option<Ty> {
        match self.resolve(expr) {
            Resolution::Untyped => None,
            Resolution::Unknown(doubt) => Some(doubt),
            _ => match &self.argument_targets(expr, position)[..] {
                [] => Some(Ty::UNINFERRED),
                all => Some(self.checker.intersection(all)),
            },
        }
    }
}

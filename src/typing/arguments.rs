//! Matches the arguments of a call with the parameters of one signature, and infers its type arguments from them.

use smallvec::SmallVec;

use super::Typer;
use super::applicability::{Fit, Refusal};
use super::calls::Candidate;
use super::context::{Expectation, Pass};
use crate::infer::{CallInference, is_const_parameter};
use crate::relate::{Mode, Pair};
use crate::syntax::{Element, Expr, ExprKind};
use crate::types::{Flags, Mutability, Parameters, Signature, Ty, Types, constructor_object, function_object};

/// An argument, or one element of a tuple that is spread.
#[derive(Copy, Clone)]
pub(super) struct Argument<'a> {
    pub value: &'a Expr<'a>,
    /// Its position in the source, which all the elements of one spread share.
    pub position: usize,
    /// For a part of what is spread: its type, and whether it stands for any number of values.
    spread: Option<(Ty, Element)>,
}

impl Argument<'_> {
    fn is_open_ended(&self) -> bool {
        self.spread.is_some_and(|(_, element)| element.is_variable())
    }
}

/// How thoroughly the arguments are checked against one signature.
#[derive(Copy, Clone, PartialEq, Eq)]
pub(super) enum Thoroughness {
    /// Only infers type arguments. There is no other signature, so it does not matter whether the arguments fit.
    InferOnly,
    /// Stops after the first pass, so that no callback gets a contextual type.
    FirstPass,
    /// Refuses a signature that plainly cannot fit before inferring its type arguments.
    Quick,
    /// As `Quick`, but each argument must be a subtype of its parameter.
    Subtypes,
    Full,
    /// As `Full`, but every candidate for a type argument widens it, as without `strictFunctionTypes`.
    Widening,
}

/// The parameters of a candidate, or the attributes of a component.
pub(super) enum Targets<'a> {
    Parameters(Parameters<'a>),
    Attributes(Ty),
}

impl<'a> Typer<'_, 'a> {
    pub(super) fn arguments_of(&mut self, expr: &'a Expr<'a>) -> SmallVec<[Argument<'a>; 4]> {
        let mut all = SmallVec::new();
        for (position, value) in expr.call().into_iter().flat_map(|call| call.arguments).enumerate() {
            let ExprKind::Spread(list) = value.kind else {
                all.push(Argument { value, position, spread: None });
                continue;
            };
            let list = self.type_of(list);
            let part = |(&ty, &element)| Argument { value, position, spread: Some((ty, element)) };
            match self.checker.as_sequence(list) {
                Some(tuple) => all.extend(tuple.types.iter().zip(tuple.elements).map(part)),
                None if self.checker.is(list, Flags::PENDING) => all.push(part((&list, &Element::Variadic))),
                None => all.push(part((&self.type_of(value), &Element::Rest))),
            }
        }
        all
    }

    pub(super) fn takes_so_many(&mut self, signature: Signature<'a>, arguments: &[Argument<'a>]) -> bool {
        self.checker.spend(1);
        // The syntax settles the arity of most overloads, without computing the types of their parameters.
        if let Some((_, function)) = self.checker.declaration_of(signature)
            && !function.parameters.iter().any(|it| it.rest)
            && !arguments.iter().any(Argument::is_open_ended)
            && function.parameters.iter().skip(arguments.len()).all(|it| it.optional || it.default.is_some())
        {
            return arguments.len() <= function.parameters.len();
        }
        let list = self.checker.parameters(signature);
        match arguments.iter().position(Argument::is_open_ended) {
            Some(start) => start >= list.required && (list.has_rest() || start < list.count()),
            None => arguments.len() >= list.required && (list.has_rest() || arguments.len() <= list.count()),
        }
    }

    pub(super) fn targets(&mut self, candidate: Candidate<'a>) -> Targets<'a> {
        match candidate.component {
            Some(component) => Targets::Attributes(self.attributes_type(component, candidate.signature)),
            None => Targets::Parameters(self.checker.parameters(candidate.signature)),
        }
    }

    pub(super) fn target_at(&mut self, targets: &Targets<'a>, index: usize) -> Option<Ty> {
        match targets {
            Targets::Attributes(ty) => Some(*ty),
            Targets::Parameters(list) => self.checker.argument_type(list, index),
        }
    }

    /// The parameter type for the argument at `position`. For a spread, it is the type that all its values must have.
    pub fn argument_target(&mut self, expr: &'a Expr<'a>, candidate: Candidate<'a>, position: usize) -> Option<Ty> {
        let (arguments, targets) = (self.arguments_of(expr), self.targets(candidate));
        let index = arguments.partition_point(|it| it.position < position);
        if let Targets::Parameters(list) = &targets {
            let is_spread = arguments.get(index)?.spread.is_some();
            let is_placed = !is_spread && !arguments[..index].iter().any(Argument::is_open_ended);
            let is_fixed = index < list.fixed.len();
            let rest = if is_fixed { None } else { self.checker.unspread_rest(list) };
            if !is_placed && (is_fixed || rest.is_some()) {
                return None;
            }
            // In `[...string[], Callback]`, the last ones count from the end.
            if let Some(tuple) = rest.and_then(|rest| self.checker.as_tuple(rest)) {
                return self.element_from_end(tuple, arguments.len() - index);
            }
        }
        self.target_at(&targets, index)
    }

    /// Each value that a call passes, `this` first, with its type and the one that the signature wants of it. A spread
    /// tuple is listed once for each of its elements.
    pub fn passed_types(&mut self, expr: &'a Expr<'a>, candidate: Candidate<'a>) -> Vec<(&'a Expr<'a>, Pair)> {
        let (arguments, targets) = (self.arguments_of(expr), self.targets(candidate));
        let this = self.this_argument(expr, candidate.signature).zip(expr.call());
        let mut all = Vec::from_iter(this.map(|((given, wanted), call)| (&call.callee, Pair::new(given, wanted))));
        for (index, argument) in arguments.iter().enumerate() {
            if let Some(target) = self.target_at(&targets, index) {
                all.push((
                    argument.value,
                    Pair::new(self.argument_type(argument, Expectation::of(Some(target))), target),
                ));
            }
        }
        all
    }

    /// For each element of the tuple that is spread at `position`, its type and that of the parameter which gets it. The
    /// list ends where it is not certain which parameter that is.
    pub fn spread_types(&mut self, expr: &'a Expr<'a>, candidate: Candidate<'a>, position: usize) -> Vec<Pair> {
        let (arguments, Targets::Parameters(list)) = (self.arguments_of(expr), self.targets(candidate)) else {
            return Vec::new();
        };
        let placed = arguments.iter().take_while(|it| !it.is_open_ended()).zip(list.fixed.iter());
        let own = placed.filter(|(argument, _)| argument.position == position);
        own.filter_map(|(argument, &target)| Some(Pair::new(argument.spread?.0, target))).collect()
    }

    /// Tries one overload. Returns it with its inferred type arguments, and how well the arguments fit.
    pub(super) fn attempt(
        &mut self,
        expr: &'a Expr<'a>,
        overload: Candidate<'a>,
        arguments: &[Argument<'a>],
        expectation: Expectation,
        thoroughness: Thoroughness,
    ) -> (Candidate<'a>, Fit) {
        let is_sensitive = arguments.iter().any(|it| self.is_context_sensitive(it.value));
        let judge = |this: &mut Self, candidate, pass| match thoroughness {
            Thoroughness::InferOnly => Fit::Certain,
            Thoroughness::Subtypes => this.applicability(expr, candidate, arguments, pass, Mode::SUBTYPE),
            _ => this.applicability(expr, candidate, arguments, pass, Mode::COMPILER),
        };
        let goes_on = |fit| thoroughness != Thoroughness::FirstPass && fit == Fit::Certain;
        if !self.checker.is_generic_signature(overload.signature) {
            let fit = judge(self, overload, if is_sensitive { Pass::First } else { Pass::Full });
            return (overload, if is_sensitive && goes_on(fit) { judge(self, overload, Pass::Full) } else { fit });
        }
        let mut inference = CallInference::new(self.checker, overload.signature);
        let opened = Candidate { signature: inference.signature, ..overload };
        if matches!(thoroughness, Thoroughness::Quick | Thoroughness::Subtypes | Thoroughness::FirstPass)
            && let Some(position) = self.lacking_argument(opened, arguments)
        {
            return (overload, Fit::Refused(Refusal::Argument(position)));
        }
        inference.is_bivariant = thoroughness == Thoroughness::Widening;
        self.infer_from_expected(&mut inference, expectation);
        if opened.component.is_none() && !arguments.iter().any(Argument::is_open_ended) {
            inference.note_argument_count(self.checker, arguments.len());
        }
        self.inferences.push(inference);
        let index = self.inferences.len() - 1;
        let instantiated = |this: &mut Self| {
            let types = this.inferences[index].arguments(this.checker);
            let may_be_narrowed = this.inferences[index].has_inputs();
            let signature = this.checker.apply_signature(overload.signature, &types);
            Candidate { signature, may_be_narrowed, ..overload }
        };
        let has_skipped = self.infer_from_arguments(expr, opened, arguments, index, Pass::First) || is_sensitive;
        let mut result = (overload, Fit::Certain);
        if !has_skipped || thoroughness != Thoroughness::InferOnly {
            let candidate = instantiated(self);
            result = (candidate, judge(self, candidate, if has_skipped { Pass::First } else { Pass::Full }));
        }
        if has_skipped && goes_on(result.1) {
            self.infer_from_arguments(expr, opened, arguments, index, Pass::Full);
            let candidate = instantiated(self);
            result = (candidate, judge(self, candidate, Pass::Full));
        }
        self.inferences.pop();
        result
    }

    /// Infers from the expected result. That may mention an enclosing call's type parameters, which are partly known.
    fn infer_from_expected(&mut self, inference: &mut CallInference<'a>, expectation: Expectation) {
        let Some(ty) = expectation.ty else { return };
        let (known, hint) = match expectation.inference {
            Some(outer) => (
                self.inferences[outer].as_far_as_known(self.checker, ty),
                self.inferences[outer].as_first_known(self.checker, ty),
            ),
            None => (ty, ty),
        };
        let known = match self.checker.only_signature(known).filter(|&it| self.checker.is_generic_signature(it)) {
            Some(signature) => {
                let (opened, _) = self.checker.open_signature(signature);
                function_object(self.checker, opened)
            }
            None => known,
        };
        inference.infer_from_expected(self.checker, known, hint);
    }

    /// The type of the `this` that the call gives, and the one that the signature declares.
    pub fn this_argument(&mut self, expr: &'a Expr<'a>, signature: Signature<'a>) -> Option<(Ty, Ty)> {
        let ExprKind::Call(call) = expr.kind else { return None };
        let (wanted, _) = self.checker.this_parameter(signature).filter(|(ty, _)| *ty != Ty::VOID)?;
        Some((call.callee.bare().object().map_or(Ty::VOID, |object| self.present_type_of(object)), wanted))
    }

    pub(super) fn argument_type(&mut self, argument: &Argument<'a>, expectation: Expectation) -> Ty {
        match argument.spread {
            Some((list, Element::Variadic)) => self.checker.access(list, Ty::NUMBER),
            Some((ty, _)) => ty,
            None => self.check(argument.value, Some(expectation)),
        }
    }

    /// Returns whether some argument was left for the second pass.
    fn infer_from_arguments(
        &mut self,
        expr: &'a Expr<'a>,
        opened: Candidate<'a>,
        arguments: &[Argument<'a>],
        index: usize,
        pass: Pass,
    ) -> bool {
        if let Some((given, wanted)) = self.this_argument(expr, opened.signature) {
            self.inferences[index].infer(self.checker, given, wanted);
        }
        let (targets, mut has_skipped) = (self.targets(opened), false);
        let rest = match &targets {
            Targets::Parameters(list) => {
                self.checker.unspread_rest(list).map(|rest| (rest, list.fixed.len().min(arguments.len())))
            }
            Targets::Attributes(_) => None,
        };
        let expectation = Expectation { inference: Some(index), pass, ..Expectation::default() };
        for (position, argument) in arguments[..rest.map_or(arguments.len(), |(_, start)| start)].iter().enumerate() {
            let Some(target) = self.target_at(&targets, position) else { continue };
            if self.inferences[index].is_mentioned_in(self.checker, target) {
                let ty = self.argument_type(argument, expectation.expecting(Some(target)));
                has_skipped |= self.checker.is(ty, Flags::HAS_SKIPPED);
                let ty = self.as_candidate(ty, expectation.expecting(Some(target)));
                self.inferences[index].infer(self.checker, ty, target);
            }
        }
        if let Some((rest, start)) =
            rest.filter(|&(rest, _)| self.inferences[index].is_mentioned_in(self.checker, rest))
        {
            let ty = self.arguments_as_tuple(&arguments[start..], expectation.expecting(Some(rest)));
            has_skipped |= self.checker.is(ty, Flags::HAS_SKIPPED);
            self.inferences[index].infer(self.checker, ty, rest);
        }
        has_skipped
    }

    /// Makes a literal non-widening if the parameter or the expected result of the call asks for a literal.
    fn as_candidate(&mut self, ty: Ty, expectation: Expectation) -> Ty {
        if !self.checker.has_part(ty, Flags::FRESH) {
            return ty;
        }
        let context = self.instantiated_context(expectation);
        self.decided(
            |this, decision| if decision.on(this.keeps_literal(ty, context)) { this.checker.regular(ty) } else { ty },
        )
    }

    /// The arguments as a tuple type, for a rest parameter whose type is not a plain array.
    fn arguments_as_tuple(&mut self, arguments: &[Argument<'a>], whole: Expectation) -> Ty {
        let rest = whole.ty.unwrap_or(Ty::UNKNOWN);
        let is_const = is_const_parameter(self.checker, rest);
        let (mut types, mut elements) = (Types::new(), Vec::new());
        for (position, argument) in arguments.iter().enumerate() {
            let (ty, element) = argument.spread.unwrap_or_else(|| {
                let key = self.checker.number_literal(position as f64);
                let own = Expectation { is_const, ..whole.expecting(Some(self.checker.access(rest, key))) };
                let ty = self.check(argument.value, Some(own));
                let keeps = own.ty.is_some_and(|it| self.checker.has_part(it, Flags::PRIMITIVE | Flags::KEYOF));
                (if keeps { self.checker.regular(ty) } else { self.stored_type(ty, |_| own) }, Element::Required)
            });
            types.push(ty);
            elements.push(element);
        }
        let bound = self.bound_of(rest);
        let is_mutable =
            self.checker.some_alternative(bound, |checker, it| checker.as_sequence(it).is_some_and(|it| !it.readonly));
        self.checker.tuple(&types, &elements, Mutability::readonly_if(is_const && !is_mutable))
    }

    /// The only call or construct signature of a type, if it is generic.
    pub(super) fn generic_function(&mut self, ty: Ty) -> Option<Signature<'a>> {
        self.sole_way_to_invoke(ty).map(|(it, _)| it).filter(|&it| self.checker.is_generic_signature(it))
    }

    /// The only signature of an object type, and whether it is one for `new`.
    fn sole_way_to_invoke(&mut self, ty: Ty) -> Option<(Signature<'a>, bool)> {
        if let Some(signature) = self.checker.only_signature(ty) {
            return Some((signature, false));
        }
        if !self.checker.is(ty, Flags::OBJECT) || self.checker.is_sequence(ty) || self.checker.as_mapped(ty).is_some() {
            return None;
        }
        let shape = self.checker.outline(ty).is_callable().then(|| self.checker.shape(ty))?;
        match (shape.calls, shape.constructs) {
            (&[only], []) => Some((only, false)),
            ([], &[only]) => Some((only, true)),
            _ => None,
        }
    }

    /// A generic function that is passed to a generic call gets its type arguments from the parameter that takes it.
    pub(super) fn instantiated_for(&mut self, ty: Ty, expectation: Expectation) -> Ty {
        let may_instantiate = expectation.inference.is_some() || expectation.pass == Pass::First;
        let Some(context) = expectation.ty.filter(|_| may_instantiate) else { return ty };
        let generic = self.sole_way_to_invoke(ty).filter(|&(it, _)| self.checker.is_generic_signature(it));
        let Some((signature, is_constructor)) = generic else { return ty };
        let context = self.instantiated_context(expectation).unwrap_or(context);
        // If the parameter's type is a bare type parameter, its constraint is not used to instantiate the function.
        let context =
            if self.checker.is(context, Flags::VARIABLE) { Ty::NEVER } else { self.apparent_context(context) };
        let wanted = self.sole_way_to_invoke(context).filter(|&(it, is_new)| {
            is_new == is_constructor
                && !self.checker.is_generic_signature(it)
                && self.checker.shape(context).is_without_props()
        });
        let Some((wanted, _)) = wanted else { return ty };
        let Some(index) = expectation.inference.filter(|_| expectation.pass == Pass::Full) else { return Ty::SKIPPED };
        // The compiler would move the type parameters to the function that the call returns. We do not model that.
        let result = self.checker.result(self.inferences[index].signature);
        if self.sole_way_to_invoke(result).is_some() {
            return Ty::UNINFERRED;
        }
        let [takes, gives] = [signature, wanted].map(|it| self.checker.parameters(it));
        for &given in gives.fixed.iter().take(takes.count()) {
            self.inferences[index].fixing(self.checker, given);
        }
        let wanted = self.inferences[index].provisional_signature(self.checker, wanted);
        let instantiated = self.checker.signature_in_context(signature, wanted, crate::types::Checker::is_assignable);
        let object_with = if is_constructor { constructor_object } else { function_object };
        object_with(self.checker, instantiated)
    }
}

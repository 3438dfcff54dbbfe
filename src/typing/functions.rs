//! Types function expressions: the parameter types that they take from their context, and their inferred return types.

use smallvec::SmallVec;

use super::Typer;
use super::context::{Expectation, Pass};
use super::tables::Entry;
use crate::flow::{FunctionFlow, Parent, Placement, declaration_named};
use crate::syntax::{Body, BodyId, DeclKind, Expr, ExprKind, Function, Modifiers};
use crate::types::{Checker, Feature, Flags, Known, Mutability, Signature, Ty, Types};

/// The types that a function took from its first contextual signature. As in the compiler, they never change.
#[derive(Copy, Clone)]
pub(super) struct FunctionContext<'a> {
    /// The type of each parameter. It is `None` if the parameter is annotated, or the context has no type for it.
    parameters: &'a [Option<Ty>],
    /// The union of tuples that the parameters come from, if any. A test of one parameter then narrows the others.
    argument_lists: Option<Ty>,
    result: ExpectedResult,
}

#[derive(Copy, Clone)]
enum ExpectedResult {
    Known(Option<Ty>),
    /// The expected result mentions a type parameter that was being inferred from this function.
    Inferred,
}

/// The signatures that a function is expected to have, or an opaque type if they are not known.
type ContextualSignatures<'a> = Result<SmallVec<[Signature<'a>; 1]>, Ty>;

/// Whether some function would be assignable to `ty`, whatever its signature.
fn takes_functions(checker: &mut Checker, ty: Ty) -> bool {
    checker.some_alternative(ty, |checker, it| {
        !checker.is(it, Flags::PRIMITIVE | Flags::NEVER)
            && (checker.has_part(it, Flags::TOP | Flags::PENDING) || {
                let (shape, function) = (checker.outline(it), checker.known_instance(Known::Function, &[]));
                shape
                    .props()
                    .all(|prop| prop.has(Modifiers::OPTIONAL) || checker.property(function, prop.name).is_some())
                    && shape.indexes.iter().all(|index| index.value == Ty::ANY)
            })
    })
}

impl<'a> Typer<'_, 'a> {
    pub fn function_type(&mut self, function: &'a Function<'a>) -> Ty {
        let Some(body) = function.body else { return Ty::UNINFERRED };
        self.once(Entry::Function(body.id), |this| this.checker.functions_type([(this.file, function)].into_iter()))
    }

    pub(super) fn function_expression(&mut self, function: &'a Function<'a>, expected: Option<Expectation>) -> Ty {
        if let Some((expectation, body)) = expected.zip(function.body) {
            if expectation.pass == Pass::First && self.is_sensitive_function(function) {
                self.infer_from_result_alone(function, body, expectation);
                let may_fit = expectation.ty.is_none_or(|ty| takes_functions(self.checker, ty));
                return if may_fit { Ty::SKIPPED } else { self.checker.known_instance(Known::Function, &[]) };
            }
            if !self.tables().contexts.contains_key(&body.id) {
                self.take_context(function, body, Expectation { is_const: false, pass: Pass::Full, ..expectation });
            }
        }
        self.function_type(function)
    }

    /// In the first pass, infers from the result of a function that is context-sensitive only because of callbacks in
    /// that result, such as `() => ({ load, merge: (a, b) => b })`.
    fn infer_from_result_alone(&mut self, function: &'a Function<'a>, body: &'a Body<'a>, expectation: Expectation) {
        let Some(index) = expectation.inference.filter(|_| !self.has_sensitive_parameters(function, body)) else {
            return;
        };
        let context = self.callback_context(expectation);
        let signatures = self.contextual_signatures(function, context);
        let expected = self.expected_result(&signatures);
        if let Some(target) = expected.filter(|&it| self.inferences[index].is_mentioned_in(self.checker, it)) {
            let result = self.body_result(function, body, Some(expectation.expecting(expected)));
            self.inferences[index].infer_within(self.checker, result, target, Ty::NEVER);
        }
    }

    fn contextual_signatures(&mut self, function: &Function, context: Option<Ty>) -> ContextualSignatures<'a> {
        let objects = context.map_or(Ty::NEVER, |it| self.apparent_context(it));
        if self.is_opaque(objects) {
            return Err(objects);
        }
        let needed =
            function.parameters.iter().take_while(|it| !it.optional && !it.rest && it.default.is_none()).count();
        let (mut all, mut first) = (SmallVec::new(), None);
        for &member in self.checker.alternatives(objects) {
            let shape = self.checker.shape(member);
            shape.opaque.map_or(Ok(()), Err)?;
            for &signature in shape.calls {
                let (signature, _) = self.checker.open_signature(signature);
                let list = self.checker.parameters(signature);
                if !list.has_rest() && list.count() < needed {
                    continue;
                }
                // Overloads join their parameters, but the members of a union must agree on them.
                let (owner, types) = first.get_or_insert((member, list.fixed.clone()));
                if *owner != member && *types != list.fixed {
                    return Err(Ty::UNINFERRED);
                }
                all.push(signature);
            }
        }
        if all.len() > 1 && !self.checker.is(objects, Flags::UNION) && !self.checker.settings.no_implicit_any {
            all.clear();
        }
        let is_generic = |it: &Signature| !self.checker.site(it.0.site).own().is_empty();
        let joins_lists =
            !self.checker.is(objects, Flags::UNION) && function.parameters.iter().any(|it| it.rest && it.ty.is_none());
        if all.len() > 1 && (joins_lists || all.iter().any(is_generic)) { Err(Ty::UNINFERRED) } else { Ok(all) }
    }

    fn expected_result(&mut self, signatures: &ContextualSignatures<'a>) -> Option<Ty> {
        match signatures {
            Ok(signatures) => {
                let results: Types = signatures.iter().map(|&it| self.checker.result(it)).collect();
                (!results.is_empty()).then(|| self.checker.unreduced_union(&results))
            }
            Err(doubt) => Some(*doubt),
        }
    }

    fn take_context(&mut self, function: &'a Function<'a>, body: &'a Body<'a>, expectation: Expectation) {
        let context = self.callback_context(expectation);
        let signatures = self.contextual_signatures(function, context);
        let parameters = match &signatures {
            Ok(signatures) => self.parameters_from(function, signatures, expectation.inference),
            Err(doubt) => vec![Some(*doubt); function.parameters.len()],
        };
        let result = if function.result.is_some() { None } else { self.expected_result(&signatures) };
        let is_inferred = result
            .zip(expectation.inference)
            .is_some_and(|(ty, index)| self.inferences[index].is_mentioned_in(self.checker, ty));
        let argument_lists = match signatures.as_deref() {
            Ok(&[only]) if function.parameters.len() > 1 => self.argument_lists(only, expectation.inference),
            _ => None,
        };
        if self.checker.is_cut_off() {
            return;
        }
        let parameters = self.checker.arena.alloc_slice_copy(&parameters);
        let expected = if is_inferred { ExpectedResult::Inferred } else { ExpectedResult::Known(result) };
        self.tables().contexts.insert(body.id, FunctionContext { parameters, argument_lists, result: expected });
        if is_inferred {
            self.once(Entry::Result(body.id), |this| {
                let ty = this.body_result(function, body, Some(expectation.expecting(result)));
                // The compiler gives a function the type parameters of a generic signature that is expected of it.
                let mut mentioned = Types::new();
                this.checker.collect_parameters(ty, &mut mentioned);
                let mut borrowed =
                    signatures.iter().flatten().flat_map(|it| &it.0.arguments[this.checker.site(it.0.site).outer..]);
                if borrowed.any(|it| mentioned.contains(it)) { this.uninferred(function.span) } else { ty }
            });
        }
    }

    /// The type of the only parameter of a signature like `(...all: [1, A] | [2, B]) => void`.
    fn argument_lists(&mut self, signature: Signature<'a>, inference: Option<usize>) -> Option<Ty> {
        let list = self.checker.parameters(signature);
        let rest = self.checker.unspread_rest(&list).filter(|_| list.fixed.is_empty())?;
        let rest = inference.map_or(rest, |index| self.inferences[index].provisional(self.checker, rest));
        let rest = self.checker.apparent(rest);
        let are_tuples = self.checker.every_alternative(rest, |checker, it| checker.as_tuple(it).is_some());
        (are_tuples && self.checker.is(rest, Flags::UNION)).then_some(rest)
    }

    /// The union of tuples from which the parameters of a function take their types.
    pub(super) fn dependent_parameters(&mut self, body: BodyId) -> Option<Ty> {
        self.tables().contexts.get(&body)?.argument_lists
    }

    fn parameters_from(
        &mut self,
        function: &'a Function<'a>,
        signatures: &[Signature<'a>],
        inference: Option<usize>,
    ) -> Vec<Option<Ty>> {
        let mut types = vec![None; function.parameters.len()];
        if !function.type_parameters.is_empty()
            || (inference.is_none() && function.parameters.iter().all(|it| it.ty.is_some()))
        {
            return types;
        }
        for &signature in signatures {
            let mut list = self.checker.parameters(signature);
            if let Some(index) =
                inference.filter(|_| list.count() > function.parameters.len() || self.is_sensitive_function(function))
            {
                // Infer from the annotated parameters first.
                for (position, parameter) in function.parameters.iter().enumerate().filter(|(_, it)| !it.rest) {
                    if let Some((written, target)) = parameter.ty.zip(self.checker.argument_type(&list, position)) {
                        let source = self.checker.type_of(self.file, written);
                        let source = if parameter.optional { self.checker.or_undefined(source) } else { source };
                        self.inferences[index].infer(self.checker, source, target);
                    }
                }
                if let Some(written) = function.result.filter(|_| self.checker.has(Feature::EarlyHints)) {
                    let (source, target) = (self.checker.type_of(self.file, written), self.checker.result(signature));
                    self.inferences[index].infer(self.checker, source, target);
                }
                if self.checker.unspread_rest(&list).is_some() {
                    let known = self.inferences[index].provisional_signature(self.checker, signature);
                    list = self.checker.parameters(known);
                }
            }
            for (position, parameter) in function.parameters.iter().enumerate().filter(|(_, it)| it.ty.is_none()) {
                let given = match parameter.rest {
                    true => Some(self.checker.arguments_from(&list, position)),
                    false => self.checker.argument_type(&list, position),
                };
                // An overload that does not pass this argument says nothing of what it is.
                let Some(given) = given.or((signatures.len() > 1).then_some(Ty::UNKNOWN)) else { continue };
                let given = inference.map_or(given, |index| self.inferences[index].fixing(self.checker, given));
                types[position] = Some(self.checker.union(&[types[position].unwrap_or(Ty::NEVER), given]));
            }
        }
        types
    }

    /// The context of a function, for which the call that it is passed to may have to be resolved.
    fn settled_context(&mut self, body: BodyId) -> Option<FunctionContext<'a>> {
        if let Some(&context) = self.tables().contexts.get(&body) {
            return Some(context);
        }
        let FunctionFlow { function, placement, .. } = self.graph().function(body)?;
        self.settle_contexts_around(function.span.start.saturating_sub(1));
        let context = self.function_context(placement);
        if !self.tables().contexts.contains_key(&body) {
            self.take_context(function, function.body?, Expectation::of(context));
        }
        self.tables().contexts.get(&body).copied()
    }

    /// Resolves the call that takes the callback around `position`, which may type the callback's body. If that waited
    /// until a parameter was used, it would meet the query in progress and mistake it for a cycle.
    pub(super) fn settle_contexts_around(&mut self, position: u32) {
        if let Some(body) = self.graph().callback_at(position).filter(|_| !self.checker.spend(0)) {
            self.settled_context(body);
        }
    }

    pub(super) fn contextual_parameter(&mut self, body: BodyId, position: usize) -> Option<Ty> {
        match self.graph().function(body)?.placement {
            Placement::Declared => None,
            // The compiler types the parameters of an immediately invoked function by its arguments.
            Placement::Expr(expr) if self.call_on_the_spot(expr).is_some() => Some(Ty::UNINFERRED),
            _ => self.settled_context(body).map_or(Some(Ty::PAST_LIMIT), |context| context.parameters[position]),
        }
    }

    fn call_on_the_spot(&mut self, function: &'a Expr<'a>) -> Option<&'a Expr<'a>> {
        let Parent::Expr(outer) = self.graph().parent(function) else { return None };
        outer.call().filter(|call| call.callee.id == function.id).map(|_| outer)
    }

    /// The type of a parameter that has no annotation.
    pub fn untyped_parameter_type(&mut self, body: BodyId, position: usize) -> Ty {
        let Some(flow) = self.graph().function(body) else { return Ty::UNINFERRED };
        let parameter = &flow.function.parameters[position];
        match (self.contextual_parameter(body, position), parameter.default.zip(parameter.variable)) {
            (Some(ty), _) => ty,
            // We do not compute the type that a destructuring pattern implies for its parameter.
            _ if parameter.name.text().is_empty() => Ty::UNINFERRED,
            (None, Some((value, id))) => self.once(Entry::Variable(id), |this| this.initializer_type(value)),
            (None, None) if parameter.rest => self.checker.array(Ty::ANY, Mutability::Mutable),
            (None, None) => Ty::ANY,
        }
    }

    /// What a function is expected to return, by its own declaration or by its context.
    fn result_context(&mut self, body: BodyId) -> Option<Ty> {
        let FunctionFlow { function, placement, .. } = self.graph().function(body)?;
        match (function.result, placement) {
            (Some(written), _) => Some(self.checker.type_of(self.file, written)),
            (None, Placement::Declared) => None,
            (None, Placement::Expr(expr)) if let Some(call) = self.call_on_the_spot(expr) => self.contextual_type(call),
            _ => match self.settled_context(body).map(|context| context.result) {
                Some(ExpectedResult::Known(ty)) => ty,
                Some(ExpectedResult::Inferred) => {
                    let context = self.function_context(placement);
                    let signatures = self.contextual_signatures(function, context);
                    self.expected_result(&signatures)
                }
                None => Some(Ty::PAST_LIMIT),
            },
        }
    }

    /// The contextual type of the value in a `return` statement.
    pub(super) fn return_context(&mut self, id: BodyId) -> Option<Ty> {
        let body = self.graph().function(id)?.function.body?;
        let result = Expectation::of(Some(self.result_context(id)?));
        match body {
            Body { is_generator: true, .. } => Some(Ty::UNINFERRED),
            Body { is_async: true, .. } => self.or_promised(result).ty,
            _ => result.ty,
        }
    }

    /// The return type of a function that has no return type annotation.
    pub fn inferred_result(&mut self, function: &'a Function<'a>, body: &'a Body<'a>) -> Ty {
        if let Some(ty) = self.tables().get(Entry::Result(body.id)) {
            return ty;
        }
        if !body.returns.is_empty() {
            self.settle_contexts_around(function.span.start);
            if body.returns.iter().copied().any(super::expressions::depends_on_context) {
                self.settled_context(body.id);
            }
        }
        self.once(Entry::Result(body.id), |this| this.body_result(function, body, None))
    }

    fn body_result(&mut self, function: &'a Function<'a>, body: &'a Body<'a>, expected: Option<Expectation>) -> Ty {
        let Some(flow) = self.graph().function(body.id).filter(|_| !body.is_generator) else {
            return self.uninferred(function.span);
        };
        let expected = expected.map(|it| if body.is_async { self.or_promised(it) } else { it });
        let mut types = Types::new();
        for &value in body.returns {
            if !self.calls_itself(function, value) {
                let ty = self.check(value, expected);
                types.push(if body.is_async { self.awaited(ty) } else { ty });
            }
        }
        let may_end = body.has_bare_return || self.is_reachable(flow.end);
        if !types.is_empty() && !body.has_bare_return && may_end && self.may_have_ended(flow.end) {
            types.push(Ty::UNINFERRED);
        }
        let context = |this: &mut Self| expected.unwrap_or_else(|| Expectation::of(this.return_context(body.id)));
        let result = match types[..] {
            [] if !may_end && (!body.returns.is_empty() || !matches!(flow.placement, Placement::Declared)) => Ty::NEVER,
            [] => {
                let takes_undefined = context(self).ty.is_some_and(|it| self.checker.has_part(it, Flags::UNDEFINED));
                if takes_undefined { Ty::UNDEFINED } else { Ty::VOID }
            }
            _ => {
                types.extend(may_end.then_some(Ty::UNDEFINED));
                match self.checker.subtype_union(&types) {
                    // A single literal may widen, but a union of literals does not.
                    ty if self.checker.is(ty, Flags::FRESH) && self.is_its_own_context(flow) => {
                        self.checker.regular(ty)
                    }
                    ty if self.checker.is(ty, Flags::UNIT) => self.stored_type(ty, context),
                    ty => self.checker.widened(ty),
                }
            }
        };
        let result = if result == Ty::UNINFERRED { self.uninferred(function.span) } else { result };
        if body.is_async { self.checker.known_instance(Known::Promise, &[result]) } else { result }
    }

    /// In `useCallback(() => true)`, the type of the function becomes the type argument, and so what is expected of it.
    /// The compiler then finds that the literal is expected, and does not widen it.
    fn is_its_own_context(&mut self, FunctionFlow { function, placement, .. }: FunctionFlow<'a>) -> bool {
        let context = function.body.and_then(|body| self.settled_context(body.id));
        matches!(context, Some(FunctionContext { result: ExpectedResult::Known(None), .. })) && {
            let context = self.function_context(placement);
            matches!(self.contextual_signatures(function, context).as_deref(), Ok(&[only])
                if self.checker.declaration_of(only).is_some_and(|(_, it)| std::ptr::eq(it, function)))
        }
    }

    /// Whether a returned value is a direct recursive call, which adds nothing to the return type.
    fn calls_itself(&mut self, function: &'a Function<'a>, value: &'a Expr<'a>) -> bool {
        let (ExprKind::Call(call) | ExprKind::Await(&Expr { kind: ExprKind::Call(call), .. })) = value.kind else {
            return false;
        };
        declaration_named(self.tree, &call.callee).is_some_and(|id| match self.tree.decl(id).kind {
            DeclKind::Function(named) => std::ptr::eq(named, function),
            DeclKind::Variable(variable) => {
                variable.ty.is_none() && variable.value.is_some_and(|it| it.span == function.span)
            }
            _ => false,
        })
    }
}

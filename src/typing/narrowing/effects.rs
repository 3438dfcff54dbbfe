//! What calls do to control flow: type guards, assertions, and functions that never return.

use smallvec::SmallVec;

use super::{Assume, Subject};
use crate::bind::SymbolId;
use crate::flow::{Event, FlowId, FlowNode, Outcome, ReferenceKey, accessed_name};
use crate::syntax::{
    Binary, Body, Expr, ExprKind, Function, Keyword, Literal, Logical, MemberKind, Predicate, Switch, TypeKind, Unary,
};
use crate::types::{Feature, Flags, Signature, Ty};
use crate::typing::{Typer, variable_of};

/// Whether an expression could be a type guard, judging from its syntax alone.
fn may_guard(test: &Expr) -> bool {
    matches!(
        test.kind,
        ExprKind::Binary(Binary::Equal(_) | Binary::NotEqual(_) | Binary::In | Binary::InstanceOf, _)
            | ExprKind::Logical(Logical::And | Logical::Or, _)
            | ExprKind::Unary(Unary::Not, _)
            | ExprKind::Call(_)
    )
}

fn is_assertion(function: &Function) -> bool {
    function.predicate.is_some_and(|it| it.asserts)
}

fn is_never(function: &Function) -> bool {
    function.result.is_some_and(|ty| matches!(ty.kind, TypeKind::Keyword(Keyword::Never)))
}

impl<'a> Typer<'_, 'a> {
    /// The type of a name or property, unless it is inferred. Only such a callee can assert or end control flow.
    fn explicit_type_of(&mut self, expr: &'a Expr<'a>) -> Option<Ty> {
        let symbol = match expr.kind {
            ExprKind::This(_) | ExprKind::Super(_) => return self.declared_type_of(expr),
            ExprKind::Member(access) => {
                let holder = self.explicit_type_of(&access.object)?;
                if self.is_opaque(holder) {
                    return Some(holder);
                }
                if self.is_type_of_declaration(holder)
                    && let Some(symbol) = self.named_value(expr)
                {
                    symbol
                } else {
                    let shape = self.checker.apparent_shape(holder);
                    let Some(prop) = shape.get(accessed_name(self.file, access)) else { return shape.opaque };
                    let Some(origin) = prop.origin else {
                        // A mapped type's property counts as annotated if its source property does. We do not know the
                        // source here, so a call that would affect control flow gets an opaque type.
                        let ty = self.checker.prop_type(prop);
                        return self.has_overload(ty, |it| is_assertion(it) || is_never(it)).then_some(Ty::UNINFERRED);
                    };
                    let is_written =
                        matches!(origin.member.kind, MemberKind::Method(_) | MemberKind::Property { ty: Some(_), .. });
                    // A property that a union or an intersection combines from several members has no annotation.
                    let is_one = prop.parts().iter().all(|&it| it.is_declared_with(prop) && it.role == prop.role);
                    return (is_written && is_one).then(|| self.checker.prop_type(prop));
                }
            }
            ExprKind::Name(..) => self.named_value(expr).unwrap_or(SymbolId::UNKNOWN),
            _ => return None,
        };
        let is_written = variable_of(self.checker, symbol).is_none_or(|(_, _, variable)| variable.ty.is_some());
        is_written.then(|| self.checker.value_type(symbol))
    }

    /// The explicit type of the function that a call statement calls.
    fn explicit_callee(&mut self, statement: &'a Expr<'a>) -> Option<Ty> {
        self.explicit_type_of(&statement.call()?.callee)
    }

    /// Whether the declaration of some call signature of `callee` satisfies `is_wanted`.
    fn has_overload(&mut self, callee: Ty, is_wanted: fn(&Function) -> bool) -> bool {
        let mut overloads = self.checker.outline(callee).calls.iter();
        overloads.any(|&it| self.checker.declaration_of(it).is_some_and(|(_, it)| is_wanted(it)))
    }

    /// The signature that a call statement resolves to, if its declaration satisfies `is_wanted`.
    fn effect_signature(&mut self, statement: &'a Expr<'a>, is_wanted: fn(&Function) -> bool) -> Option<Signature<'a>> {
        let callee = self.explicit_callee(statement)?;
        let overloads = self.checker.apparent_shape(callee).calls;
        let wanted =
            |this: &mut Self, signature| this.checker.declaration_of(signature).is_some_and(|(_, it)| is_wanted(it));
        match *overloads {
            _ if !overloads.iter().any(|&it| wanted(self, it)) => None,
            [only] if !self.checker.is_generic_signature(only) => Some(only),
            _ => self.resolve(statement).chosen().map(|it| it.signature).filter(|&it| wanted(self, it)),
        }
    }

    fn assertion_of(&mut self, statement: &'a Expr<'a>) -> Option<(&'a Predicate<'a>, Option<Ty>)> {
        let signature = self.effect_signature(statement, is_assertion)?;
        self.checker.predicate(signature)
    }

    /// Whether some call statement may be an assertion about the reference.
    pub(super) fn is_asserted(&mut self, key: ReferenceKey) -> bool {
        let graph = self.graph();
        let calls = graph.calls_mentioning(key);
        if calls.is_empty() {
            return false;
        }
        if let Some(&known) = self.tables().asserted.get(&key) {
            return known;
        }
        let is_asserted = calls.iter().any(|&(_, call)| {
            self.explicit_callee(call).is_some_and(|it| self.is_opaque(it) || self.has_overload(it, is_assertion))
        });
        if !self.checker.is_cut_off() {
            self.tables().asserted.insert(key, is_asserted);
        }
        is_asserted
    }

    pub(super) fn narrowed_by_assertion(&mut self, subject: &Subject<'a>, ty: Ty, statement: &'a Expr<'a>) -> Ty {
        // Skip calls that do not mention the subject. One that contains this use may still be under resolution.
        let calls = subject.graph.calls_mentioning(subject.key);
        if calls.binary_search_by_key(&statement.id.0, |(_, call)| call.id.0).is_err() {
            return ty;
        }
        match self.assertion_of(statement) {
            Some((predicate, Some(asserted))) => {
                self.narrowed_by_predicate(subject, ty, statement, (predicate, asserted), Assume::True)
            }
            Some((predicate, None)) => match predicate_subject(statement, predicate) {
                Some(test) => self.narrowed_by(subject, ty, test, Outcome::Truthy),
                None => ty,
            },
            None if self.may_assert_unseen(subject, statement) => Ty::UNINFERRED,
            None => ty,
        }
    }

    /// Whether the statement may be an assertion about the subject, because its callee or overload is unknown.
    fn may_assert_unseen(&mut self, subject: &Subject<'a>, statement: &'a Expr<'a>) -> bool {
        let Some(callee) = self.explicit_callee(statement) else { return false };
        let is_receiver =
            statement.call().and_then(|it| it.callee.object()).is_some_and(|it| self.is_subject(subject, it));
        (self.is_opaque(callee) && !is_receiver)
            || (self.has_overload(callee, is_assertion) && self.resolve(statement).chosen().is_none())
    }

    /// Narrows by a call in a condition, if the callee is a type guard.
    pub(super) fn narrowed_by_guard(
        &mut self,
        subject: &Subject<'a>,
        ty: Ty,
        test: &'a Expr<'a>,
        assume: Assume,
    ) -> Ty {
        let Some(call) = test.call() else { return ty };
        let is_about = |value: &'a Expr<'a>| self.is_subject(subject, value) || self.is_in_chain(subject, value);
        if !call.arguments.iter().chain(call.callee.bare().object()).any(is_about) {
            return ty;
        }
        let callee = self.present_type_of(&call.callee);
        if self.is_opaque(callee) {
            return callee;
        }
        let callee = self.checker.apparent(callee);
        let members = self.checker.alternatives(callee);
        let is_guard = |&it: &Ty| self.checker.shape(it).calls.iter().any(|&it| self.checker.predicate(it).is_some());
        if !members.iter().any(is_guard) {
            return ty;
        }
        let Some(chosen) = self.resolve(test).chosen() else { return Ty::UNINFERRED };
        match self.checker.predicate(chosen.signature) {
            Some((predicate, Some(guarded))) if !predicate.asserts => {
                self.narrowed_by_predicate(subject, ty, test, (predicate, guarded), assume)
            }
            _ => ty,
        }
    }

    fn narrowed_by_predicate(
        &mut self,
        subject: &Subject<'a>,
        ty: Ty,
        call: &'a Expr<'a>,
        (predicate, guarded): (&Predicate, Ty),
        assume: Assume,
    ) -> Ty {
        let Some(value) = predicate_subject(call, predicate) else { return ty };
        if self.is_subject(subject, value) {
            return self.guarded_as(ty, guarded, assume);
        }
        let has_value = assume == Assume::True && !self.may_be(guarded, |checker, it| checker.is(it, Flags::UNDEFINED));
        let ty = if has_value { self.present_for_chain(subject, ty, value) } else { ty };
        self.narrowed_by_tag(subject, ty, value, |this, tag| this.guarded_as(tag, guarded, assume))
    }

    /// Infers a type predicate for a function that has no return type and only returns a test of a parameter.
    pub fn inferred_predicate(
        &mut self,
        function: &'a Function<'a>,
        body: &'a Body<'a>,
    ) -> Option<(&'a Predicate<'a>, Ty)> {
        let &[test] = body.returns else { return None };
        if !self.checker.has(Feature::InferredGuards)
            || body.is_async
            || body.is_generator
            || body.has_bare_return
            || function.parameters.is_empty()
            || !may_guard(test)
        {
            return None;
        }
        if let Some(&known) = self.tables().predicates.get(&body.id) {
            return known;
        }
        self.settle_contexts_around(function.span.start);
        self.tables().predicates.insert(body.id, None);
        let found = (0..function.parameters.len()).find_map(|position| {
            let guarded = self.guarded_parameter(function, position, test)?;
            let predicate = Predicate { asserts: false, subject: Some(position as u32), ty: None };
            Some((&*self.checker.arena.alloc(predicate), guarded))
        });
        let found = found.filter(|_| {
            let result = self.inferred_result(function, body);
            self.checker.regular(result) == Ty::BOOLEAN || self.is_opaque(result)
        });
        match self.checker.is_cut_off() {
            true => self.tables().predicates.remove(&body.id),
            false => self.tables().predicates.insert(body.id, found),
        };
        found
    }

    /// The type to which `test` narrows a parameter, provided that the test is true for every value of that type.
    fn guarded_parameter(&mut self, function: &'a Function<'a>, position: usize, test: &'a Expr<'a>) -> Option<Ty> {
        let (parameter, graph) = (&function.parameters[position], self.graph());
        let id = parameter
            .variable
            .filter(|&id| !parameter.rest && !parameter.name.text().is_empty() && !graph.is_reassigned(id))?;
        let declared = self.checker.declared_parameter(self.file, parameter);
        let declared = if parameter.optional { self.checker.or_undefined(declared) } else { declared };
        if declared == Ty::BOOLEAN {
            return None;
        }
        let flow = graph.flow_at(test);
        let mut subject =
            Subject::new(graph, ReferenceKey::variable(parameter.name), Some(id), declared, test.span.start);
        let before = self.type_at(&mut subject, flow);
        let guarded = Some(self.narrowed_by(&subject, before, test, Outcome::Truthy)).filter(|&it| it != declared)?;
        let refused = self.narrowed_by(&subject, guarded, test, Outcome::Falsy);
        if self.is_opaque(refused) {
            return Some(refused);
        }
        (self.checker.reduced(refused) == Ty::NEVER && before == declared).then_some(guarded)
    }

    /// Whether control can reach `start`, allowing for calls that never return and for exhaustive `switch`es.
    pub(in crate::typing) fn is_reachable(&mut self, start: FlowId) -> bool {
        let graph = self.graph();
        let (mut flow, mut passed) = (start, SmallVec::<[FlowId; 8]>::new());
        let is_reachable = loop {
            if let Some(&known) = self.tables().reachable.get(&flow) {
                break known;
            }
            if self.checker.spend(1) {
                return true;
            }
            passed.push(flow);
            flow = match graph.node(flow) {
                FlowNode::Unreachable => break false,
                FlowNode::Start(_) => break true,
                FlowNode::After(Event::Call(call), _) if self.never_returns(call) => break false,
                FlowNode::After(Event::Case(switch, 0, 0), _) if self.is_exhaustive(switch) => break false,
                FlowNode::After(_, before) => *before,
                FlowNode::Join(ways) => break ways.iter().any(|&way| self.is_reachable(way)),
                FlowNode::Loop(ways) => ways[0],
                FlowNode::AfterFinally { end, .. } if !self.is_reachable(*end) => break false,
                FlowNode::AfterFinally { normal, .. } => *normal,
            };
        };
        if !self.checker.is_cut_off() {
            self.tables().reachable.extend(passed.into_iter().map(|flow| (flow, is_reachable)));
        }
        is_reachable
    }

    /// Whether every path to `flow` ends in something that may stop control flow: a call with an unknown callee, or a
    /// `switch` with unknown types. Only the last event counts, since code after a call shows that it returns.
    pub(in crate::typing) fn may_have_ended(&mut self, flow: FlowId) -> bool {
        match self.graph().node(flow) {
            _ if self.checker.spend(1) => true,
            FlowNode::After(Event::Call(call), _) => self.explicit_callee(call).is_some_and(|it| self.is_opaque(it)),
            FlowNode::After(Event::Case(switch, 0, 0), _) => {
                let tests = switch.cases.iter().filter_map(|case| case.test);
                std::iter::once(&switch.subject).chain(tests).any(|value| {
                    let ty = self.type_of(value);
                    self.is_opaque(ty)
                })
            }
            FlowNode::Join(ways) => ways.iter().all(|&way| self.may_have_ended(way) || !self.is_reachable(way)),
            _ => false,
        }
    }

    fn never_returns(&mut self, statement: &'a Expr<'a>) -> bool {
        let is_false = |value: &Expr| matches!(value.kind, ExprKind::Literal(Literal::Boolean(false)));
        self.effect_signature(statement, is_never).is_some()
            || (statement.call().is_some_and(|call| call.arguments.first().is_some_and(is_false))
                && self.assertion_of(statement).is_some_and(|(it, ty)| ty.is_none() && it.subject == Some(0)))
    }

    fn is_exhaustive(&mut self, switch: &'a Switch<'a>) -> bool {
        let tests = switch.cases.iter().filter_map(|case| case.test);
        if let ExprKind::Unary(Unary::TypeOf, operand) = switch.subject.kind {
            let ty = self.type_of(operand);
            let without = |ty, test: &Expr| match test.kind {
                ExprKind::Literal(Literal::String(name)) => self.with_typeof(ty, name.text(), Assume::False),
                _ => ty,
            };
            return tests.fold(ty, without) == Ty::NEVER;
        }
        let ty = self.type_of(&switch.subject);
        let ty = self.bound_of(ty);
        let ty = self.checker.regular(ty);
        self.checker.is_literal(ty) && {
            let mut regular_type_of = |test| {
                let ty = self.type_of(test);
                self.checker.regular(ty)
            };
            let handled: rustc_hash::FxHashSet<Ty> = tests.map(&mut regular_type_of).collect();
            self.checker.every_alternative(ty, |_, it| handled.contains(&it))
        }
    }
}

/// The argument, or the object of the method, that a predicate is about.
fn predicate_subject<'a>(call: &'a Expr<'a>, predicate: &Predicate) -> Option<&'a Expr<'a>> {
    let call = call.call()?;
    match predicate.subject {
        Some(position) => call.arguments.get(position as usize),
        None => call.callee.bare().object(),
    }
}

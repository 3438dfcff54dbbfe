//! Conditional types: choosing a branch, and the parts of one that is deferred because its condition is generic.

use super::{Alias, Checker, Closure, Derived, Doubt, Flags, Kind, SiteNode, Ty, Types, Usage};
use crate::limits;
use crate::relate::{Answer, Decision};
use crate::syntax::{Conditional, Element, TypeKind, TypeNode};

#[derive(Copy, Clone, PartialEq, Eq)]
pub enum Purpose {
    Type,
    /// Finding a constraint. The check type is then a constraint itself, and stands for its subtypes too.
    Constraint,
}

/// The two sides of the `extends` of a conditional type.
#[derive(Copy, Clone, PartialEq, Eq)]
pub struct Condition {
    pub check: Ty,
    pub extends: Ty,
}

/// The outcome of evaluating one condition.
enum Choice<'a> {
    Done(Ty),
    Deferred,
    /// The chosen branch, and the type arguments to instantiate it with.
    Branch(&'a TypeNode<'a>, Closure<'a>),
}

/// Whether it has the form `[A, B] extends [C, D]`, which is deferred as long as any element is generic.
fn compares_tuples(node: &Conditional) -> bool {
    let length = |node: &TypeNode| match node.kind {
        TypeKind::Tuple(it) if it.elements.iter().all(|&element| element == Element::Required) => it.types.len(),
        _ => 0,
    };
    length(&node.check) > 0 && length(&node.check) == length(&node.extends)
}

impl<'a> Checker<'a> {
    pub fn conditional_node(&self, closure: Closure<'a>) -> &'a Conditional<'a> {
        match self.site(closure.site).node {
            SiteNode::Conditional(node) => node,
            _ => unreachable!("the closure of a conditional type has a conditional site"),
        }
    }

    /// The type parameter over which a conditional distributes.
    fn distributed_parameter(&mut self, closure: Closure<'a>) -> Option<Ty> {
        let check = self.type_of(self.site(closure.site).file, &self.conditional_node(closure).check);
        self.is(check, Flags::PARAM).then_some(check)
    }

    pub fn is_distributive(&mut self, closure: Closure<'a>) -> bool {
        self.distributed_parameter(closure).is_some()
    }

    /// Whether a branch mentions the parameter over which it distributes.
    pub fn depends_on_distribution(&mut self, closure: Closure<'a>) -> bool {
        let (file, node) = (self.site(closure.site).file, self.conditional_node(closure));
        self.distributed_parameter(closure)
            .is_some_and(|check| node.in_branches.iter().any(|&id| self.parameter(file, id) == check))
    }

    pub(super) fn distribute(&mut self, closure: Closure<'a>, purpose: Purpose, alias: Option<Alias<'a>>) -> Ty {
        if let Some(parameter) = self.distributed_parameter(closure) {
            let argument = self.instantiate(parameter, self.mapper(closure));
            let argument = self.reduced(argument);
            if self.is(argument, Flags::UNION | Flags::NEVER) {
                return self.map_alternatives_as(argument, alias, |this, member| {
                    this.choose_branch(this.rebind(closure, parameter, member), purpose, None)
                });
            }
        }
        self.choose_branch(closure, purpose, alias)
    }

    /// Follows a chain of conditionals in a loop, so that a tail-recursive alias can recurse many times.
    pub(super) fn choose_branch(
        &mut self,
        mut closure: Closure<'a>,
        purpose: Purpose,
        mut alias: Option<Alias<'a>>,
    ) -> Ty {
        let (mut results, mut turns) = (Types::new(), 0);
        let last = loop {
            if turns == limits::TAIL_CALLS || self.spend(1) {
                break self.opaque(Doubt::Limit, closure.arguments);
            }
            let (branch, scope) = match self.choose(closure, purpose, &mut results) {
                Choice::Done(ty) => break ty,
                Choice::Deferred => {
                    break self.intern_aliased(Kind::Conditional(closure), alias.or(self.own_alias(closure)));
                }
                Choice::Branch(branch, scope) => (branch, scope),
            };
            let declared = self.type_of(self.site(scope.site).file, branch);
            let Kind::Conditional(inner) = self.kind(declared) else {
                break self.instantiate(declared, self.mapper(scope));
            };
            let next = Closure { arguments: self.instantiate_all(inner.arguments, self.mapper(scope)), ..inner };
            let parameter = self.distributed_parameter(next);
            let argument = parameter.map(|parameter| self.instantiate(parameter, self.mapper(next)));
            if argument.is_some_and(|argument| self.is(argument, Flags::UNION | Flags::NEVER)) {
                break self.instantiate(declared, self.mapper(scope));
            }
            // `else if` on the same parameter is still the same type, and keeps its name.
            let continues = std::ptr::eq(branch, &self.conditional_node(closure).no)
                && matches!(branch.kind, TypeKind::Conditional(_))
                && (parameter.is_none() || parameter == self.distributed_parameter(closure));
            if !continues {
                alias = None;
                turns += usize::from(self.site(next.site).alias.is_some());
            }
            closure = next;
        };
        results.push(last);
        self.union(&results)
    }

    /// Evaluates one condition. If both branches are taken, as for `any`, the true branch is added to `also`.
    fn choose(&mut self, closure: Closure<'a>, purpose: Purpose, also: &mut Types) -> Choice<'a> {
        let node = self.conditional_node(closure);
        let written = self.type_of(self.site(closure.site).file, &node.check);
        let written = self.without_substitutions(written);
        let check = self.instantiate(written, self.mapper(closure));
        let extends = self.type_within(closure, &node.extends);
        if let Some(unknown) = self.absorbed(&[check, extends]) {
            // The compiler treats a missing name as `any`, but a type computed from one makes the result an error.
            let file = self.site(closure.site).file;
            if [(&node.check, extends), (&node.extends, check)]
                .into_iter()
                .any(|(side, other)| self.is_missing_name(file, side) && self.defers_condition(other, node))
            {
                return Choice::Deferred;
            }
            let mut parts = Types::from_slice(closure.arguments);
            parts.push(unknown);
            return Choice::Done(self.absorbed(&parts).unwrap_or(unknown));
        }
        if self.defers_condition(check, node) {
            return Choice::Deferred;
        }
        // An element stands for a type argument that a call has yet to infer, so either branch would be a guess.
        if self.as_tuple(check).is_some_and(|tuple| tuple.types.contains(&Ty::SKIPPED)) {
            return Choice::Done(Ty::UNINFERRED);
        }
        let inferred = self.infer_in_conditional(closure, Some(check), extends);
        let extends = if node.infer.is_empty() { extends } else { self.type_within(inferred, &node.extends) };
        if self.defers_condition(extends, node) {
            return Choice::Deferred;
        }
        if self.is(extends, Flags::TOP) {
            return Choice::Branch(&node.yes, inferred);
        }
        let (loose_check, loose_extends) = (self.permissive(check), self.permissive(extends));
        let choice = Decision::make(|decision| {
            if check == Ty::ANY || !decision.on(self.is_assignable(loose_check, loose_extends)) {
                let takes_some = |this: &mut Self| {
                    Answer::any(this.alternatives(loose_extends), |&member| this.is_assignable(member, loose_check))
                };
                if check == Ty::ANY || (purpose == Purpose::Constraint && decision.on(takes_some(self))) {
                    also.push(self.type_within(inferred, &node.yes));
                }
                return Choice::Branch(&node.no, closure);
            }
            match decision.on(self.always_extends(check, extends)) {
                true => Choice::Branch(&node.yes, inferred),
                false => Choice::Deferred,
            }
        });
        choice.unwrap_or_else(|doubt| Choice::Done(self.opaque(doubt, closure.arguments)))
    }

    fn defers_condition(&mut self, ty: Ty, node: &Conditional) -> bool {
        self.is_generic(ty)
            || (compares_tuples(node)
                && self.as_tuple(ty).is_some_and(|tuple| tuple.types.iter().any(|&it| self.is_generic(it))))
    }

    /// Whether `source` is assignable to `target` whatever their type parameters turn out to be.
    pub fn always_extends(&mut self, source: Ty, target: Ty) -> Answer {
        let (source, target) = (self.restrictive(source), self.restrictive(target));
        // A conditional's result for the constraint of its check type need not hold for subtypes of that constraint.
        let takes_both = self.is(source, Flags::CONDITIONAL) && !self.has_part(target, Flags::INSTANTIABLE);
        let source = if takes_both { self.either_branch(source) } else { source };
        self.is_assignable(source, target)
    }

    /// The type as it is written, without the constraints that enclosing conditional types imply.
    pub fn without_substitutions(&mut self, ty: Ty) -> Ty {
        match self.kind(ty) {
            Kind::Substitution(inner, bound) if bound != Ty::UNKNOWN => self.without_substitutions(inner),
            Kind::Access(object, index)
                if self.is(object, Flags::SUBSTITUTION) || self.is(index, Flags::SUBSTITUTION) =>
            {
                let (object, index) = (self.without_substitutions(object), self.without_substitutions(index));
                self.access(object, index)
            }
            _ => ty,
        }
    }

    /// The `Check`, `Extends`, `Yes`, `InferredYes` or `No` part of a deferred conditional type.
    pub fn conditional_part(&mut self, ty: Ty, part: Derived) -> Ty {
        let Kind::Conditional(closure) = self.kind(ty) else { return ty };
        let node = self.conditional_node(closure);
        let found = self.derive(ty, part, |this| {
            Some(match part {
                Derived::Check => this.type_within(closure, &node.check),
                Derived::Extends => this.type_within(closure, &node.extends),
                Derived::No => this.type_within(closure, &node.no),
                Derived::InferredYes if !node.infer.is_empty() => {
                    let Condition { check, extends } = this.condition(ty);
                    let check = (!this.defers_condition(check, node)).then_some(check);
                    let inferred = this.infer_in_conditional(closure, check, extends);
                    this.type_within(inferred, &node.yes)
                }
                _ => this.type_within(closure, &node.yes),
            })
        });
        found.unwrap_or(Ty::UNRESOLVED)
    }

    /// The union of the two branches, or just the other one if one is `any`.
    pub fn either_branch(&mut self, ty: Ty) -> Ty {
        match [Derived::InferredYes, Derived::No].map(|part| self.conditional_part(ty, part)) {
            [Ty::ANY, other] | [other, Ty::ANY] => other,
            both => self.union(&both),
        }
    }

    pub fn condition(&mut self, ty: Ty) -> Condition {
        Condition {
            check: self.conditional_part(ty, Derived::Check),
            extends: self.conditional_part(ty, Derived::Extends),
        }
    }

    /// The result of a distributive conditional type for the constraint of its check type.
    pub fn distributive_constraint(&mut self, ty: Ty) -> Option<Ty> {
        let Kind::Conditional(closure) = self.kind(ty) else { return None };
        self.derive(ty, Derived::DistributiveConstraint, |this| {
            let (parameter, check) = (this.distributed_parameter(closure)?, this.conditional_part(ty, Derived::Check));
            let constraint = this.simplified_or_constraint(check).filter(|&constraint| constraint != check)?;
            let result = this.distribute(this.rebind(closure, parameter, constraint), Purpose::Constraint, None);
            (result != Ty::NEVER).then_some(result)
        })
    }

    /// Simplifies `T extends U ? T : never` and its opposite, if `T` always extends `U` or is disjoint from it.
    pub(super) fn simplify_conditional(&mut self, ty: Ty, usage: Usage) -> Option<Ty> {
        let Kind::Conditional(closure) = self.kind(ty) else { return None };
        // Instantiating the branches is costly, and seldom gives a bare parameter where none is written.
        let (file, node) = (self.site(closure.site).file, self.conditional_node(closure));
        let [check, yes, no] = [&node.check, &node.yes, &node.no].map(|part| {
            let written = self.type_of(file, part);
            self.without_substitutions(written)
        });
        if ![yes, no].iter().all(|&branch| branch == Ty::NEVER || branch == check || self.is(branch, Flags::PARAM)) {
            return None;
        }
        let [yes, no] = [Derived::Yes, Derived::No].map(|part| self.conditional_part(ty, part));
        let kept = match (yes, no) {
            (kept, Ty::NEVER) | (Ty::NEVER, kept) => kept,
            _ => return None,
        };
        let Condition { check, extends } = self.condition(ty);
        if self.without_substitutions(kept) != self.without_substitutions(check) {
            return None;
        }
        let passes = if check == Ty::ANY {
            // `any` takes both branches, and one of them is `never`.
            no == Ty::NEVER
        } else if self.always_extends(check, extends).known()? {
            true
        } else if self.intersection(&[check, extends]) == Ty::NEVER {
            false
        } else {
            return None;
        };
        Some(self.simplified(if passes { yes } else { no }, usage))
    }
}

//! Relates conditional types that are deferred because their condition is generic.

use super::context::Context;
use super::ternary::Ternary::{self, Maybe, No, Yes};
use super::ternary::require;
use super::{Answer, Hole, Mode, Relater, Side, Step, StepKind, note_doubt};
use crate::limits;
use crate::types::{Closure, Condition, Derived, Doubt, Flags, Kind, Mapper, Ty};

impl<'a> Relater<'_, 'a> {
    /// A source fits a deferred conditional type if it fits each branch that may be taken.
    pub(super) fn relate_to_conditional(
        &mut self,
        source: Ty,
        target: Ty,
        closure: Closure<'a>,
        cx: Context,
    ) -> Ternary {
        if self.walk.nesting.is_deeply_nested(self.checker, Side::Target, limits::CONDITIONAL_RECURRENCES) {
            return Maybe;
        }
        let is_same = matches!(self.checker.kind(source), Kind::Conditional(other) if other.site == closure.site);
        if is_same
            || !self.checker.conditional_node(closure).infer.is_empty()
            || self.checker.depends_on_distribution(closure)
        {
            return No;
        }
        let Condition { check, extends } = self.checker.condition(target);
        self.note_unknown_condition(target);
        let (loose_check, loose_extends) = (self.checker.permissive(check), self.checker.permissive(extends));
        let may_pass = self.checker.is_assignable(loose_check, loose_extends);
        let branches: &[Derived] = if self.rely_on(may_pass) {
            let must_pass = self.checker.always_extends(check, extends);
            if self.rely_on(must_pass) { &[Derived::Yes] } else { &[Derived::Yes, Derived::No] }
        } else {
            &[Derived::No]
        };
        Ternary::all(branches, |&branch| {
            let branch = self.checker.conditional_part(target, branch);
            self.relate(source, branch, cx.with_unchanged(Side::Source))
        })
    }

    pub(super) fn relate_from_conditional(
        &mut self,
        source: Ty,
        closure: Closure<'a>,
        target: Ty,
        cx: Context,
    ) -> Ternary {
        if self.walk.nesting.is_deeply_nested(self.checker, Side::Source, limits::CONDITIONAL_RECURRENCES) {
            return Maybe;
        }
        self.note_unknown_condition(source);
        let is_pair = self.checker.is(target, Flags::CONDITIONAL);
        if is_pair && let Some(answer) = self.relate_conditionals(source, closure, target, cx).if_holds() {
            return answer;
        }
        if self.may_choose_other_branch(source, target, cx) {
            return No;
        }
        let either = self.known_branches(source);
        self.relate(either, target, cx.with_unchanged(Side::Target)).or(|| {
            let narrower = if is_pair { None } else { self.checker.distributive_constraint(source) };
            narrower.map_or(No, |narrower| self.relate(narrower, target, cx.with_unchanged(Side::Target)))
        })
    }

    /// Whether the mode closes the conditional hole, and `target` has an instance of the same conditional type that may
    /// choose the other branch. The compiler can miss this when it compares the union of the branches.
    pub(super) fn may_choose_other_branch(&mut self, source: Ty, target: Ty, cx: Context) -> bool {
        if !cx.closes(Mode::CONDITIONALS) || !self.checker.is(source, Flags::CONDITIONAL) {
            return false;
        }
        self.checker.some_alternative(target, |checker, other| {
            checker.have_same_recursion_identity(source, other) && {
                let [ours, theirs] = [source, other].map(|ty| checker.condition(ty));
                let may_fail = |Condition { check, extends }| checker.always_extends(check, extends) == Answer::No;
                ours != theirs && [ours, theirs].into_iter().any(may_fail)
            }
        })
    }

    fn note_unknown_condition(&mut self, conditional: Ty) {
        let Condition { check, extends } = self.checker.condition(conditional);
        note_doubt(self.checker, check);
        note_doubt(self.checker, extends);
    }

    /// The union of the two branches. An opaque branch is left out, since it would absorb the other as `any` does.
    fn known_branches(&mut self, conditional: Ty) -> Ty {
        let [yes, no] =
            [Derived::InferredYes, Derived::No].map(|part| self.checker.conditional_part(conditional, part));
        match [(yes, no), (no, yes)].into_iter().find(|&(branch, _)| self.checker.doubt_of(branch).is_some()) {
            Some((unknown, other)) => {
                note_doubt(self.checker, unknown);
                other
            }
            None => self.checker.either_branch(conditional),
        }
    }

    /// Two conditional types with the same `extends` type and related check types are related branch by branch.
    fn relate_conditionals(&mut self, source: Ty, closure: Closure<'a>, target: Ty, cx: Context) -> Ternary {
        let (site, node) = (*self.checker.site(closure.site), self.checker.conditional_node(closure));
        let step = |what, span, hole| move |_: &mut Self| Step { what, place: Some((site.file, span)), hole };
        let parts = |this: &mut Self, part| [source, target].map(|ty| this.checker.conditional_part(ty, part));
        let [extends, to_extends] = parts(self, Derived::Extends);
        let differs = |this: &mut Self| this.refuse_with(step(StepKind::Condition, node.extends.span, None));
        if !site.own().is_empty() && self.are_never_identical(extends, to_extends) {
            return differs(self);
        }
        let mut inferred = self.checker.infer_between(site.own(), to_extends, extends);
        // The compiler infers nothing through a name that is not found.
        for ty in &mut inferred {
            if matches!(self.checker.kind(*ty), Kind::Opaque(Doubt::Unresolved, _)) {
                note_doubt(self.checker, std::mem::replace(ty, Ty::UNKNOWN));
            }
        }
        let mapper = Mapper::new(site.own(), &inferred);
        let extends = self.checker.instantiate(extends, mapper);
        if !self.are_identical(extends, to_extends) {
            return differs(self);
        }
        let [check, to_check] = parts(self, Derived::Check);
        let loose = cx.as_compiler();
        if self.relate(check, to_check, loose) == No && self.relate(to_check, check, loose) == No {
            return self.relate_part(check, to_check, loose, step(StepKind::Condition, node.check.span, None));
        }
        let mut all = Yes;
        if cx.closes(Mode::CONDITIONALS) {
            for (from, to, written) in [(check, to_check, &node.check), (extends, to_extends, &node.extends)] {
                let chooses = step(StepKind::Condition, written.span, Some(Hole::Conditional));
                require!(self, all, self.relate_part(from, to, cx.for_operands(), chooses));
                require!(self, all, self.relate_part(to, from, cx.for_operands(), chooses));
            }
        }
        let [yes, to_yes] = parts(self, Derived::Yes);
        let yes = self.checker.instantiate(yes, mapper);
        require!(self, all, self.relate_part(yes, to_yes, cx, step(StepKind::Branch(true), node.yes.span, None)));
        let [no, to_no] = parts(self, Derived::No);
        all & self.relate_part(no, to_no, cx, step(StepKind::Branch(false), node.no.span, None))
    }
}

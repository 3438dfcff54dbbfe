//! Narrows a reference by each form of condition: truthiness, equality, `typeof`, `instanceof`, `in` and `switch`.

use std::ops::Range;

use super::{Assume, Siblings, Subject};
use crate::flow::{
    Outcome, ReferenceKey, accessed_name, declaration_named, own_property_test, property_named, root_of, variable_named,
};
use crate::relate::Answer;
use crate::syntax::{
    Binary, Binding, Equality, Expr, ExprKind, Literal, Logical, Name, Part, Selector, Switch, Unary, Visibility,
};
use crate::types::{Feature, Flags, Ty, Types, Usage};
use crate::typing::{Access, Typer, accessed_type, in_doubt};

/// How many constants are followed in an aliased condition, as in `const isText = typeof x === "string"`.
const MOST_ALIASES: usize = 5;

impl<'a> Typer<'_, 'a> {
    /// Narrows `ty`, the type of the subject, given that `test` had this outcome.
    pub(super) fn narrowed_by(&mut self, subject: &Subject<'a>, ty: Ty, test: &'a Expr<'a>, outcome: Outcome) -> Ty {
        self.narrowed_through_aliases(subject, ty, test, outcome, 0)
    }

    /// `aliases` counts the constants that have been followed to this test.
    fn narrowed_through_aliases(
        &mut self,
        subject: &Subject<'a>,
        ty: Ty,
        test: &'a Expr<'a>,
        outcome: Outcome,
        aliases: usize,
    ) -> Ty {
        if self.checker.spend(1) {
            return Ty::PAST_LIMIT;
        }
        let is_true = outcome == Outcome::Truthy;
        let assume = if is_true { Assume::True } else { Assume::False };
        match test.bare().kind {
            _ if self.is_opaque(ty) => ty,
            _ if matches!(outcome, Outcome::Present | Outcome::Absent) => {
                self.narrowed_by_value(subject, ty, test, outcome)
            }
            ExprKind::Unary(Unary::Not, operand) => {
                self.narrowed_through_aliases(subject, ty, operand, outcome.opposite(), aliases)
            }
            ExprKind::Sequence([.., last]) => self.narrowed_through_aliases(subject, ty, last, outcome, aliases),
            ExprKind::Assign([target, value]) => {
                let ty = self.narrowed_through_aliases(subject, ty, value, outcome, aliases);
                self.narrowed_by_value(subject, ty, target, outcome)
            }
            ExprKind::Logical(operator @ (Logical::And | Logical::Or), [left, right]) => {
                let first = self.narrowed_through_aliases(subject, ty, left, outcome, aliases);
                if is_true == (operator == Logical::And) {
                    return self.narrowed_through_aliases(subject, first, right, outcome, aliases);
                }
                let second = self.narrowed_through_aliases(subject, ty, right, outcome, aliases);
                if first == ty || second == ty { ty } else { self.checker.union(&[first, second]) }
            }
            ExprKind::Binary(Binary::Equal(equality), operands) => {
                self.narrowed_by_equality(subject, ty, operands.each_ref(), equality, assume)
            }
            ExprKind::Binary(Binary::NotEqual(equality), operands) => {
                self.narrowed_by_equality(subject, ty, operands.each_ref(), equality, assume.opposite())
            }
            ExprKind::Binary(Binary::InstanceOf, [value, class]) if self.is_subject(subject, value) => {
                let class = self.type_of(class);
                self.instances_of(ty, class, assume)
            }
            ExprKind::Binary(Binary::InstanceOf, [value, _]) if is_true => self.present_for_chain(subject, ty, value),
            ExprKind::Binary(Binary::In, [key, holder]) if self.is_subject(subject, holder) => {
                let key = self.type_of(key);
                self.holders_of(ty, key, assume)
            }
            ExprKind::Binary(Binary::In, [key, holder]) => self.narrowed_by_key(subject, ty, holder, key, assume),
            ExprKind::Call(_)
                if let Some((holder, key)) = own_property_test(test.bare())
                    && self.is_element(subject, holder, key) =>
            {
                self.narrowed_by_key(subject, ty, holder, key, assume)
            }
            ExprKind::Call(_) if !is_true && matches!(test.kind, ExprKind::Optional(_)) => ty,
            ExprKind::Call(_) => {
                let ty = if is_true { self.present_for_chain(subject, ty, test) } else { ty };
                self.narrowed_by_guard(subject, ty, test.bare(), assume)
            }
            ExprKind::Name(..)
                if aliases < MOST_ALIASES
                    && !self.is_subject(subject, test)
                    && let Some(value) = self.aliased(subject, test) =>
            {
                self.narrowed_through_aliases(subject, ty, value, outcome, aliases + 1)
            }
            _ => self.narrowed_by_value(subject, ty, test, outcome),
        }
    }

    fn is_element(&self, subject: &Subject<'a>, holder: &'a Expr<'a>, key: &'a Expr<'a>) -> bool {
        ReferenceKey::of(holder).and_then(|it| it.element(key)) == Some(subject.key)
            && declaration_named(self.tree, root_of(holder)) == subject.root
    }

    /// A test for the key tells whether `holder[key]` is absent, if its type distinguishes that from `undefined`.
    fn narrowed_by_key(
        &mut self,
        subject: &Subject<'a>,
        ty: Ty,
        holder: &'a Expr<'a>,
        key: &'a Expr<'a>,
        assume: Assume,
    ) -> Ty {
        let may_be_absent = self.checker.alternatives(ty).first() == Some(&Ty::MISSING);
        if !may_be_absent || !self.is_element(subject, holder, key) || self.constant_key(key).is_none() {
            return ty;
        }
        self.checker.filter(ty, |_, it| (it == Ty::MISSING) == (assume == Assume::False))
    }

    /// The condition that a constant holds, provided that the subject cannot have changed since it was evaluated.
    fn aliased(&mut self, subject: &Subject<'a>, name: &'a Expr<'a>) -> Option<&'a Expr<'a>> {
        let (_, variable) = variable_named(self.tree, name.bare())?;
        let value = variable.value.filter(|it| {
            variable.binding == Binding::Const && variable.ty.is_none() && !matches!(it.kind, ExprKind::Part(_))
        })?;
        // The compiler does not count an exported constant as one that cannot change.
        let may_change = subject.root.is_some_and(|root| {
            subject.graph.is_reassigned(root) || self.tree.decl(root).visibility != Visibility::Local
        });
        let is_constant = !may_change && (subject.holders.is_empty() || subject.is_readonly);
        is_constant.then_some(value)
    }

    /// Narrows by the truthiness or presence of `value`, which may be the subject or a discriminant property of it.
    fn narrowed_by_value(&mut self, subject: &Subject<'a>, ty: Ty, value: &'a Expr<'a>, outcome: Outcome) -> Ty {
        let has_value = matches!(outcome, Outcome::Truthy | Outcome::Present);
        if self.is_subject(subject, value) {
            // An optional chain may have short-circuited, so a missing value says nothing about its last link.
            let may_be_skipped = !has_value && matches!(value.kind, ExprKind::Optional(_));
            return if may_be_skipped { ty } else { self.with_outcome(ty, outcome) };
        }
        let ty = if has_value { self.present_for_chain(subject, ty, value) } else { ty };
        self.narrowed_by_tag(subject, ty, value, |this, tag| this.with_outcome(tag, outcome))
    }

    pub(super) fn is_in_chain(&self, subject: &Subject<'a>, mut chain: &'a Expr<'a>) -> bool {
        loop {
            chain = match chain.kind {
                ExprKind::NonNull(inner) => inner,
                ExprKind::Optional(link) if let Some(inner) = link.link_subject() => inner,
                _ => return false,
            };
            if self.is_subject(subject, chain) {
                return true;
            }
        }
    }

    /// Removes `null` and `undefined` if the subject is a link of `chain`, an optional chain that gave a value.
    pub(super) fn present_for_chain(&mut self, subject: &Subject<'a>, ty: Ty, chain: &'a Expr<'a>) -> Ty {
        if self.is_in_chain(subject, chain) { self.non_nullable(ty) } else { ty }
    }

    /// The property of the subject that an expression reads, directly or through a constant.
    fn property_read(&mut self, subject: &Subject<'a>, value: &'a Expr<'a>) -> Option<Name<'a>> {
        let mut read = value.bare();
        if let Some((id, variable)) = variable_named(self.tree, read) {
            let is_plain = variable.ty.is_none() && !subject.graph.is_reassigned(id);
            if let (Binding::Parameter(body, position), None) = (variable.binding, variable.value) {
                let is_sibling = is_plain && subject.siblings == Some(Siblings::Parameters(body));
                return is_sibling.then(|| self.checker.name(&position.to_string()));
            }
            read = variable.value.filter(|_| is_plain)?.bare();
            if subject.siblings.is_none() && variable.binding != Binding::Const {
                return None;
            }
        }
        let is_of_subject = match (subject.siblings, read.kind) {
            (Some(siblings), ExprKind::Part(part)) => siblings == Siblings::Pattern(part.whole.id),
            (Some(_), _) => false,
            (None, _) => self.is_subject(subject, read.object()?),
        };
        match read.kind {
            _ if !is_of_subject => None,
            ExprKind::Index([_, index]) | ExprKind::Part(&Part { selector: Selector::Computed(index), .. }) => {
                self.constant_key(index)
            }
            ExprKind::Part(&Part { selector: Selector::Position(position), .. }) => {
                Some(self.checker.name(&position.to_string()))
            }
            ExprKind::Member(access) => Some(accessed_name(self.file, access)),
            _ => property_named(read),
        }
    }

    /// If `value` reads a discriminant, keeps the union members that match its type as narrowed by `narrow`.
    pub(super) fn narrowed_by_tag(
        &mut self,
        subject: &Subject<'a>,
        ty: Ty,
        value: &'a Expr<'a>,
        narrow: impl FnOnce(&mut Self, Ty) -> Ty,
    ) -> Ty {
        let is_union = [ty, subject.declared].iter().any(|&it| self.checker.is(it, Flags::UNION));
        let Some(name) = is_union.then(|| self.property_read(subject, value)).flatten() else { return ty };
        let declared = self.checker.alternatives(subject.declared);
        let is_subset = self.checker.alternatives(ty).iter().all(|&it| self.checker.is_among(it, declared));
        match self.is_discriminant(if is_subset { subject.declared } else { ty }, name) {
            Answer::Yes => {}
            Answer::No => return ty,
            Answer::Unknown(doubt) => return in_doubt(doubt),
        }
        let present = self.checker.without(ty, Flags::NULLISH);
        let Some(tags) = accessed_type(self.checker, present, Access::Property(name), Usage::Read) else { return ty };
        let tags = if present == ty { tags } else { self.checker.or_undefined(tags) };
        let left = narrow(self, tags);
        if self.is_opaque(left) || left == Ty::NEVER {
            return left;
        }
        self.decided(|this, decision| {
            this.filter(ty, |this, member| {
                // `null` and `undefined` stay. Whether an optional chain rules them out is decided separately.
                if this.checker.is(member, Flags::NULLISH) {
                    return true;
                }
                accessed_type(this.checker, member, Access::Property(name), Usage::Read).is_none_or(|tag| {
                    tag != Ty::NEVER && (tag == left || decision.on(this.checker.are_comparable(left, tag)))
                })
            })
        })
    }

    /// Narrows by `a == b` or `a === b`.
    fn narrowed_by_equality(
        &mut self,
        subject: &Subject<'a>,
        mut ty: Ty,
        [a, b]: [&'a Expr<'a>; 2],
        equality: Equality,
        assume: Assume,
    ) -> Ty {
        for (value, other) in [(a, b), (b, a)] {
            if let (ExprKind::Unary(Unary::TypeOf, operand), ExprKind::Literal(Literal::String(name))) =
                (value.kind, other.kind)
            {
                return self.narrowed_by_typeof(subject, ty, operand, name.text(), assume);
            }
            if self.is_subject(subject, value) {
                let other = self.type_of(other);
                return self.equal_to(ty, other, equality, assume);
            }
        }
        for (value, other) in [(a, b), (b, a)] {
            if self.is_in_chain(subject, value) {
                let other = self.type_of(other);
                let absent = if equality == Equality::Loose { Flags::NULLISH } else { Flags::UNDEFINED };
                let has_value = self.checker.every_alternative(other, |checker, it| match assume {
                    Assume::True => !checker.is(it, absent | Flags::TOP),
                    Assume::False => checker.is(it, absent),
                });
                if self.is_opaque(other) {
                    ty = other;
                } else if has_value {
                    ty = self.non_nullable(ty);
                }
            }
            ty = self.narrowed_by_tag(subject, ty, value, |this, tag| {
                let other = this.type_of(other);
                this.equal_to(tag, other, equality, assume)
            });
            let is_constructor = property_named(value.bare()).is_some_and(|name| name.text() == "constructor");
            if is_constructor
                && assume == Assume::True
                && value.bare().object().is_some_and(|it| self.is_subject(subject, it))
            {
                let class = self.type_of(other);
                ty = self.constructed_by(ty, class);
            }
            if let (ExprKind::Literal(Literal::Boolean(is)), None) = (other.kind, value.bare().object())
                && self.checker.has(Feature::FurtherTests)
            {
                let assume = if is { assume } else { assume.opposite() };
                ty = self.narrowed_by(subject, ty, value, assume.outcome());
            }
        }
        ty
    }

    /// Narrows by `typeof operand === name`.
    fn narrowed_by_typeof(
        &mut self,
        subject: &Subject<'a>,
        ty: Ty,
        operand: &'a Expr<'a>,
        name: &str,
        assume: Assume,
    ) -> Ty {
        if self.is_subject(subject, operand) {
            return self.with_typeof(ty, name, assume);
        }
        let has_value = (assume == Assume::True) == (name != "undefined");
        let ty = if has_value { self.present_for_chain(subject, ty, operand) } else { ty };
        self.narrowed_by_tag(subject, ty, operand, |this, tag| this.with_typeof(tag, name, assume))
    }

    /// Narrows by a `switch` that jumped to one of the `chosen` cases. The range is empty if no case matched.
    pub(super) fn narrowed_by_cases(
        &mut self,
        subject: &Subject<'a>,
        ty: Ty,
        switch: &'a Switch<'a>,
        chosen: Range<usize>,
    ) -> Ty {
        let tested =
            if let ExprKind::Unary(Unary::TypeOf, operand) = switch.subject.kind { operand } else { &switch.subject };
        let is_on_true =
            matches!(tested.kind, ExprKind::Literal(Literal::Boolean(true))) && self.checker.has(Feature::FurtherTests);
        if !is_on_true
            && !self.is_subject(subject, tested)
            && !self.is_in_chain(subject, tested)
            && self.property_read(subject, tested).is_none()
        {
            return ty;
        }
        let narrow = |this: &mut Self, ty, test, assume: Assume| match is_on_true {
            true => this.narrowed_by(subject, ty, test, assume.outcome()),
            // Unlike `===`, a case does not narrow `{}` to the type of the case's value.
            false
                if assume == Assume::True
                    && this.checker.has_part(ty, Flags::OBJECT)
                    && this.is_subject(subject, &switch.subject) =>
            {
                let case = this.type_of(test);
                if this.is_opaque(case) { case } else { this.comparable_part(ty, case, Equality::Strict) }
            }
            false => this.narrowed_by_equality(subject, ty, [&switch.subject, test], Equality::Strict, assume),
        };
        let cases = &switch.cases[chosen.clone()];
        let before = switch.cases[..chosen.start].iter().filter_map(|case| case.test).filter(|_| is_on_true);
        let ty = before.fold(ty, |ty, test| narrow(self, ty, test, Assume::False));
        let mut types: Types =
            cases.iter().filter_map(|case| case.test).map(|test| narrow(self, ty, test, Assume::True)).collect();
        if types.len() < cases.len() || cases.is_empty() {
            let tests = switch.cases.iter().filter_map(|case| case.test);
            types.push(tests.fold(ty, |ty, test| narrow(self, ty, test, Assume::False)));
        }
        // Unlike `===`, a case narrows to a literal type that does not widen.
        let narrowed = self.checker.union(&types);
        if is_on_true || self.checker.has_part(ty, Flags::FRESH) { narrowed } else { self.checker.regular(narrowed) }
    }
}

//! The types of array and object literals. The members of an object are typed only when they are asked for.

use super::Typer;
use super::context::{Expectation, Pass};
use crate::bind::FileId;
use crate::flow::Parent;
use crate::syntax::{Element, Expr, ExprKind, Key, Member, MemberKind, Members, Modifiers, Name};
use crate::types::{Checker, Flags, KeyKind, LiteralBuilder, Mutability, Ty, Types, optional_object, spread_object};

/// Spreading unions multiplies their members. A result with more members than this is left unknown.
const MOST_SPREAD_CASES: usize = 64;
/// The members of a larger object count as inherited each time that it is spread.
const MOST_FREE_SPREAD_MEMBERS: usize = 1_000;

/// A member of an object literal, with all that is needed to type it later.
#[derive(Copy, Clone)]
pub struct LiteralMember<'a> {
    file: FileId,
    literal: &'a Expr<'a>,
    pub member: &'a Member<'a>,
    /// The expectation for the whole literal, reduced to the object types that the literal may have.
    holder: Option<Expectation>,
}

impl<'a> LiteralMember<'a> {
    pub fn ty(self, checker: &mut Checker<'a>) -> Ty {
        checker.typer(self.file).literal_member_type(self)
    }
}

impl<'a> Typer<'_, 'a> {
    pub fn member_key(&mut self, member: &'a Member<'a>) -> Option<(Name<'a>, KeyKind)> {
        match member.key {
            Key::JsxChildren => self.children_name().map(|name| (name, KeyKind::String)),
            key => self.checker.member_name(self.file, key),
        }
    }

    pub(super) fn array_literal(
        &mut self,
        literal: &'a Expr<'a>,
        items: &'a [Expr<'a>],
        handed_down: Option<Expectation>,
    ) -> Option<Ty> {
        let expectation = handed_down.unwrap_or_else(|| self.expectation_of(literal));
        let is_const = self.wants_const(expectation);
        let context = self.instantiated_context(expectation);
        let objects = context.map_or(Ty::NEVER, |it| self.apparent_context(it));
        if self.is_opaque(objects) && !is_const && !items.is_empty() {
            return None;
        }
        let graph = self.graph();
        let is_spread_into_call = matches!(graph.parent(literal), Parent::Expr(spread) if spread.is_spread()
            && matches!(graph.parent(spread), Parent::Expr(outer) if outer.call().is_some()));
        let is_tuple = is_const || is_spread_into_call || self.checker.some_alternative(objects, wants_tuple);
        let (mut types, mut elements) = (Types::new(), Vec::new());
        for (position, item) in items.iter().enumerate() {
            if let ExprKind::Spread(list) = item.kind {
                let list = self.type_of(list);
                let bound = self.bound_of(list);
                let is_spliced = is_tuple && self.checker.every_alternative(bound, Checker::is_sequence);
                types.push(match self.checker.is(list, Flags::PENDING) && self.checker.is_sequence(bound) {
                    _ if is_spliced => list,
                    true => self.checker.access(list, Ty::NUMBER),
                    false => super::element_type(self.checker, list)?,
                });
                elements.push(if is_spliced { Element::Variadic } else { Element::Rest });
                continue;
            }
            let own = |this: &mut Self| Expectation {
                is_const,
                ..expectation.expecting(context.and_then(|whole| this.element_context(whole, items, position)))
            };
            let expected = handed_down.map(|_| own(self));
            let ty = self.check(item, expected);
            types.push(self.stored_value(item, ty, |this| expected.unwrap_or_else(|| own(this))));
            elements.push(Element::Required);
            if is_tuple && self.is_context_sensitive(item) {
                self.infer_early(ty, expected);
            }
        }
        if is_tuple {
            let is_mutable = |checker: &mut Checker, it| checker.as_sequence(it).is_some_and(|it| !it.readonly);
            let readonly = is_const && !self.checker.some_alternative(objects, is_mutable);
            return Some(self.checker.tuple(&types, &elements, Mutability::readonly_if(readonly)));
        }
        let is_loose = items.is_empty() && !self.checker.settings.strict_null_checks;
        let element = if is_loose { Ty::ANY } else { self.checker.subtype_union(&types) };
        Some(self.checker.array(element, Mutability::Mutable))
    }

    /// Infers from one member at once, since a later callback in the same literal may depend on its result.
    fn infer_early(&mut self, ty: Ty, expected: Option<Expectation>) {
        if let Some(Expectation { ty: Some(target), inference: Some(index), pass: Pass::Full, .. }) = expected {
            self.inferences[index].infer(self.checker, ty, target);
        }
    }

    pub(super) fn object_literal(
        &mut self,
        literal: &'a Expr<'a>,
        members: &'a Members<'a>,
        expected: Option<Expectation>,
    ) -> Option<Ty> {
        self.settle_contexts_around(literal.span.start);
        let is_const = match expected {
            Some(expectation) => self.wants_const(expectation),
            None => self.is_under_const(literal),
        };
        let modifiers = if is_const { Modifiers::READONLY } else { Modifiers::empty() };
        let expected = expected.map(|it| Expectation { is_const, ..it });
        let mut whole = None;
        let is_spread = |member: &Member| matches!(member.kind, MemberKind::Spread(_));
        for run in members.list.chunk_by(|a, b| !is_spread(a) && !is_spread(b)) {
            let part = match run[0].kind {
                MemberKind::Spread(value) => {
                    whole = whole.or(Some(Ty::EMPTY_OBJECT));
                    self.check(value, expected.map(|it| Expectation { is_const: false, ..it }))
                }
                _ => self.literal_run(literal, members, run, expected, modifiers),
            };
            whole = Some(match whole {
                Some(before) => self.spread(before, part, modifiers)?,
                None => part,
            });
        }
        whole.or_else(|| Some(LiteralBuilder::new(self.checker, self.file, &[], modifiers).finish(self.checker, &[])))
    }

    /// The type of a run of consecutive members of a literal, none of which is a spread.
    fn literal_run(
        &mut self,
        literal: &'a Expr<'a>,
        members: &'a Members<'a>,
        run: &'a [Member<'a>],
        expected: Option<Expectation>,
        modifiers: Modifiers,
    ) -> Ty {
        let mut builder = LiteralBuilder::new(self.checker, self.file, run, modifiers);
        let (mut has_skipped, mut last_holder) = (false, None);
        self.checker.spend(run.len());
        for member in run {
            if matches!(member.kind, MemberKind::Getter(_) | MemberKind::Setter(_)) {
                builder.add_accessor(self.checker, member);
                continue;
            }
            let Some(key) = self.member_key(member) else { continue };
            let is_sensitive = self.is_sensitive_member(member);
            let holder = expected.filter(|it| it.is_const || self.listens_to_context(member, *it)).map(|expectation| {
                let context_of = if is_sensitive { Self::callback_context } else { Self::instantiated_context };
                let context = context_of(self, expectation);
                expectation.expecting(context.map(|context| match last_holder {
                    Some((last, holder)) if last == context => holder,
                    _ => last_holder.insert((context, self.literal_context(context, members.list))).1,
                }))
            });
            // A member that ignores its context gets an empty expectation, so it never asks the enclosing call.
            let handed_down = holder.or(expected.map(|_| Expectation::default()));
            let lazy = LiteralMember { file: self.file, literal, member, holder: handed_down };
            // An inference ends with its call, so a member that takes part in it must be typed now.
            let ty = holder.filter(|it| it.inference.is_some()).and_then(|holder| {
                let own = holder.expecting(holder.ty.and_then(|it| self.context_of_member(it, member)));
                let (target, index) = own.ty.zip(own.inference)?;
                let is_urgent = self.inferences[index].is_mentioned_in(self.checker, target);
                let ty = is_urgent.then(|| self.literal_member_type(lazy))?;
                self.infer_early(ty, Some(own).filter(|_| is_sensitive));
                Some(ty)
            });
            has_skipped |= ty.is_some_and(|it| self.checker.is(it, Flags::HAS_SKIPPED))
                || (is_sensitive && expected.is_some_and(|it| it.pass == Pass::First));
            let lazy = LiteralMember { holder: lazy.holder.map(|it| Expectation { inference: None, ..it }), ..lazy };
            builder.add(self.checker, key, lazy, ty);
        }
        let mut parameters: Types = members.free.iter().map(|&id| self.checker.parameter(self.file, id)).collect();
        parameters.extend(has_skipped.then_some(Ty::SKIPPED));
        builder.finish(self.checker, &parameters)
    }

    /// Whether a member's type may depend on its contextual type, which is costly to find in a generic call.
    fn listens_to_context(&mut self, member: &'a Member<'a>, expectation: Expectation) -> bool {
        let MemberKind::Property { value: Some(value), .. } = member.kind else { return true };
        expectation.inference.is_none() || self.reads_context(value) || {
            let ty = self.type_of(value);
            self.mutable_type(ty) != ty || self.generic_function(ty).is_some()
        }
    }

    fn literal_member_type(&mut self, LiteralMember { literal, member, holder, .. }: LiteralMember<'a>) -> Ty {
        let own = |this: &mut Self| match holder {
            Some(holder) => holder.expecting(holder.ty.and_then(|it| this.context_of_member(it, member))),
            None => Expectation {
                is_const: this.is_under_const(literal),
                ..Expectation::of(this.member_context(literal, member))
            },
        };
        match member.kind {
            MemberKind::Property { value: Some(value), .. } => {
                let is_needed = holder
                    .is_some_and(|it| it.inference.is_some() || it.pass == Pass::First || self.reads_context(value));
                let expected = is_needed.then(|| own(self));
                let ty = self.check(value, expected);
                self.stored_value(value, ty, |this| expected.unwrap_or_else(|| own(this)))
            }
            MemberKind::Method(function) => {
                let expected = holder.map(|_| own(self));
                self.function_expression(function, expected)
            }
            _ => Ty::UNINFERRED,
        }
    }

    /// The type of `{ ...left, ...right }`.
    fn spread(&mut self, left: Ty, right: Ty, modifiers: Modifiers) -> Option<Ty> {
        if self.checker.is(left, Flags::ANY) || self.checker.is(right, Flags::ANY) {
            return Some(self.checker.union(&[left, right]));
        }
        let objects = self.filter(right, |this, it| {
            !this.checker.is(it, Flags::PRIMITIVE | Flags::NON_PRIMITIVE) && !this.checker.is_empty_literal(it)
        });
        let right = match *self.checker.alternatives(objects) {
            [] => return Some(left),
            [only] if only != right && !self.checker.is_generic_object(only) => optional_object(self.checker, only),
            [only] => only,
            _ => self.map(right, |this, it| if this.checker.is(it, Flags::PRIMITIVE) { Ty::EMPTY_OBJECT } else { it }),
        };
        if right == Ty::UNKNOWN
            || self.checker.alternatives(left).len() * self.checker.alternatives(right).len() > MOST_SPREAD_CASES
        {
            return None;
        }
        Some(self.map(left, |this, left| this.map(right, |this, right| this.spread_one(left, right, modifiers))))
    }

    fn spread_one(&mut self, left: Ty, right: Ty, modifiers: Modifiers) -> Ty {
        if !self.checker.is_generic_object(left) && !self.checker.is_generic_object(right) {
            // Each spread copies the members, so a long chain of them costs the square of its length.
            let count = self.checker.outline(right).size();
            if count > MOST_FREE_SPREAD_MEMBERS && !self.checker.may_inherit(count) {
                return Ty::PAST_LIMIT;
            }
            return spread_object(self.checker, left, right, modifiers);
        }
        // Spreading a generic type gives an intersection. Later plain members are merged into its last part.
        match self.checker.intersected(&left) {
            [Ty::EMPTY_OBJECT] => right,
            [before @ .., last] if !self.checker.is_generic_object(*last) && !self.checker.is_generic_object(right) => {
                let last = spread_object(self.checker, *last, right, modifiers);
                self.checker.intersection(&[before, &[last]].concat())
            }
            _ => self.checker.intersection(&[left, right]),
        }
    }
}

fn wants_tuple(checker: &mut Checker, ty: Ty) -> bool {
    match checker.as_mapped(ty) {
        Some((closure, node)) if checker.is_generic_mapped(ty) => {
            node.rename.is_none() && checker.is_over_keyof(closure)
        }
        _ => {
            checker.as_tuple(ty).is_some()
                || (!checker.is_sequence(ty) && checker.outline(ty).get(Name::new("0")).is_some())
        }
    }
}

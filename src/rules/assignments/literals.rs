//! Checks the parts of a literal one by one. The literal itself is new, so only its members can be shared with others.

use super::{Slot, SlotVisitor, function_may_matter, is_method, may_matter, member_may_matter};
use crate::relate::Mode;
use crate::rules::evidence::Seed;
use crate::rules::parameters::sole_signature;
use crate::rules::{fits, mismatch};
use crate::syntax::{Expr, ExprKind, Function, Logical, Member, MemberKind, Modifiers, Name, Span};
use crate::types::{Flags, Prop, Ty};

impl<'a> Slot<'a> {
    fn part(&self, ty: Ty) -> Self {
        Self { ty, is_awaited: false, method: None, ..*self }
    }
}

impl<'a> SlotVisitor<'_, '_, 'a> {
    pub(super) fn fit(&mut self, value: &'a Expr<'a>, mut slot: Slot<'a>) -> Option<()> {
        slot.ty = self.typer().without_no_infer(slot.ty);
        if !self.checker.has_part(slot.ty, Flags::OBJECT) || !may_matter(value) || self.checker.spend(1) {
            return None;
        }
        match value.kind {
            ExprKind::Conditional([_, branches @ ..]) | ExprKind::Logical(Logical::Or | Logical::Nullish, branches) => {
                branches.iter().for_each(|branch| _ = self.fit(branch, slot.clone()));
                Some(())
            }
            ExprKind::Logical(Logical::And, [_, inner])
            | ExprKind::Sequence([.., inner])
            | ExprKind::Assign([_, inner])
            | ExprKind::Satisfies(inner, _)
            | ExprKind::AsConst(inner) => self.fit(inner, slot),
            ExprKind::Await(inner @ Expr { kind: ExprKind::Object(_) | ExprKind::Array(_), .. }) => {
                self.fit(inner, slot)
            }
            ExprKind::Array(items) => self.fit_items(items, &slot),
            ExprKind::Object(members) => self.fit_members(value, members.list, &slot),
            ExprKind::Function(function) => self.fit_function(function, value.span, &slot),
            _ => self.judge_value(value, &slot),
        }
    }

    fn fit_items(&mut self, items: &'a [Expr<'a>], slot: &Slot<'a>) -> Option<()> {
        let is_tuple = self.checker.some_alternative(slot.ty, |checker, it| checker.as_tuple(it).is_some());
        for (position, item) in items.iter().enumerate() {
            if is_tuple && item.is_spread() {
                break;
            }
            if may_matter(item)
                && let Some(ty) = self.typer().element_context(slot.ty, items, position)
            {
                self.fit(item, slot.part(ty));
            }
        }
        Some(())
    }

    fn fit_members(&mut self, literal: &'a Expr<'a>, members: &'a [Member<'a>], slot: &Slot<'a>) -> Option<()> {
        let (holder, before) = (self.typer().literal_context(slot.ty, members), self.refusals);
        let spread_of =
            |member: &'a Member<'a>| if let MemberKind::Spread(value) = member.kind { Some(value) } else { None };
        let spreads: Vec<_> = members.iter().filter_map(spread_of).collect();
        for member in members.iter().filter(|it| member_may_matter(it)) {
            let Some((name, _)) = self.typer().member_key(member) else { continue };
            let context = self.typer().context_of_member(holder, member);
            let Some(ty) = context.filter(|&it| self.checker.has_part(it, Flags::OBJECT)) else { continue };
            if spreads.iter().any(|spread| spread.span.start > member.span.start && self.may_replace(spread, name)) {
                continue;
            }
            let part = Slot { method: self.method_of(holder, name), ..slot.part(ty) };
            match member.kind {
                MemberKind::Property { value: Some(value), .. } => self.fit(value, part),
                MemberKind::Method(function) => self.fit_function(function, member.key_span, &part),
                _ => None,
            };
        }
        let spread = spreads.into_iter().find(|it| self.refusals == before && may_matter(it))?;
        self.fit_spread(literal, spread.span, holder, slot)
    }

    /// Whether a spread has, or may have, a property of that name that is always there.
    fn may_replace(&mut self, spread: &'a Expr<'a>, name: Name<'a>) -> bool {
        let ty = self.typer().type_of(spread);
        let ty = self.checker.apparent(ty);
        self.checker.is(ty, Flags::ANY)
            || self.checker.shape(ty).get(name).is_some_and(|prop| !prop.has(Modifiers::OPTIONAL))
    }

    /// The method of that name, if every type that the literal may have declares it as one.
    fn method_of(&mut self, holder: Ty, name: Name<'a>) -> Option<Prop<'a>> {
        let mut found = None;
        for alternative in self.checker.alternatives(holder) {
            for &part in self.checker.intersected(alternative) {
                if let Some(prop) = self.checker.shape(part).get(name) {
                    found = Some(Some(prop).filter(is_method)?);
                }
            }
        }
        found
    }

    /// The members of a spread have no position in the literal, so the literal is compared as a whole.
    fn fit_spread(&mut self, literal: &'a Expr<'a>, span: Span, holder: Ty, slot: &Slot<'a>) -> Option<()> {
        let source = self.typer().type_of(literal);
        if !fits(self.checker, source, slot.ty, Mode::COMPILER)? {
            let finding = mismatch::explain(self.checker, source, holder, span)?;
            return self.refuse(finding, slot);
        }
        for prop in self.checker.shape(source).props() {
            let is_spread = prop.origin.is_none_or(|it| it.file != self.file || !literal_holds(literal, it.member));
            if is_spread
                && let Some(method) = self.method_of(holder, prop.name).filter(|&it| !it.is_declared_with(prop))
            {
                let (found, wanted) = (self.checker.prop_type(prop), self.checker.prop_type(method));
                let part = Slot { method: Some(method), ..slot.part(wanted) };
                self.judge_method(Seed::Spread(literal, prop.name), found, &format!("`{}`", prop.name), span, &part);
            }
        }
        Some(())
    }

    /// A function takes its other types from the slot, so only its annotations and returned values can be at fault.
    fn fit_function(&mut self, function: &'a Function<'a>, span: Span, slot: &Slot<'a>) -> Option<()> {
        let target = self.checker.filter(slot.ty, |checker, it| !checker.outline(it).calls.is_empty());
        if target == Ty::NEVER || !function_may_matter(function) {
            return None;
        }
        let before = self.refusals;
        if function.parameters.iter().any(|it| it.ty.is_some()) || function.result.is_some() || function.this.is_some()
        {
            self.judge_function(function, span, &Slot { ty: target, ..slot.clone() });
        }
        let body =
            function.body.filter(|it| function.result.is_none() && !it.is_generator && self.refusals == before)?;
        let wanted = sole_signature(self.checker, target).filter(|&it| !self.checker.is_generic_signature(it))?;
        let result = self.checker.result(wanted);
        let ty = if body.is_async { self.typer().awaited(result) } else { result };
        let slot = Slot { ty, is_awaited: body.is_async, method: None, is_returned: !body.is_concise, ..*slot };
        body.returns.iter().for_each(|value| _ = self.fit(value, slot.clone()));
        Some(())
    }
}

fn literal_holds(literal: &Expr, member: &Member) -> bool {
    matches!(literal.kind, ExprKind::Object(members) if members.list.as_ptr_range().contains(&std::ptr::from_ref(member)))
}

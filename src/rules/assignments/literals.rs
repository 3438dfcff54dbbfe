//! Takes a value apart. A literal is new, so only its members can be shared, and each has a slot of its own.

use super::super::parameters::sole_signature;
use super::*;
use crate::syntax::{Logical, Member, Yields};

/// How deep a nest of choices is searched for an `any`.
const MOST_BRANCHES: usize = 8;

impl<'a> Slot<'a> {
    fn part(&self, ty: Ty, at: Span, access: Access<'a>) -> Self {
        let mut accesses = self.accesses.clone();
        accesses.push(access);
        Self { ty, at, method: None, accesses, unions: self.unions.clone(), ..*self }
    }

    fn among(mut self, value: &'a Expr<'a>, all: &'a [&'a Expr<'a>]) -> Self {
        self.unions.push((value, all));
        self
    }
}

impl<'a> Walk<'_, '_, 'a> {
    pub(super) fn fit(&mut self, value: &'a Expr<'a>, slot: Slot<'a>) -> Option<()> {
        if !self.checker.has_part(slot.ty, Flags::OBJECT)
            || self.checker.is(slot.ty, Flags::HAS_OPAQUE)
            || limits::stack_is_low()
        {
            return None;
        }
        match value.kind {
            ExprKind::Choice([_, branches @ ..]) | ExprKind::Logical(Logical::Or | Logical::Nullish, branches) => {
                // The compiler judges each branch of a returned choice where it stands.
                let is_apart = matches!((slot.keeper, value.kind), (Keeper::Caller, ExprKind::Choice(_)));
                let is_checked = slot.is_checked && !self.may_be_any(value, MOST_BRANCHES);
                let all = &*self.checker.arena.alloc(branches.each_ref());
                for branch in branches {
                    let slot = Slot { is_checked, ..slot.clone() };
                    self.fit(branch, if is_apart { Slot { at: branch.span, ..slot } } else { slot.among(branch, all) });
                }
                Some(())
            }
            ExprKind::Logical(Logical::And, [_, inner]) => {
                let is_checked = slot.is_checked && !self.may_be_any(value, MOST_BRANCHES);
                self.fit(inner, Slot { is_checked, ..slot })
            }
            ExprKind::Other(Yields::Last, [.., inner]) | ExprKind::Satisfies(inner, _) | ExprKind::AsConst(inner) => {
                self.fit(inner, slot)
            }
            ExprKind::Array(items) => self.fit_items(items, &slot),
            ExprKind::Object(members) => {
                let is_checked = slot.is_checked && !self.may_be_any(value, MOST_BRANCHES);
                self.fit_members(members.list, &Slot { is_checked, ..slot })
            }
            ExprKind::Function(function) => self.fit_function(function, value.span, &slot),
            // The context of a function that is called on the spot reaches into it.
            ExprKind::Call(call) if matches!(call.callee.kind, ExprKind::Function(_)) => None,
            _ if may_matter(value) => self.judge_value(value, &slot),
            _ => None,
        }
    }

    /// One `any` among the branches of a choice, or among what an object spreads, makes the whole `any`.
    fn may_be_any(&mut self, value: &'a Expr<'a>, depth: usize) -> bool {
        let Some(depth) = depth.checked_sub(1) else { return true };
        match value.kind {
            ExprKind::Choice([_, parts @ ..]) | ExprKind::Logical(_, parts) => {
                parts.iter().any(|it| self.may_be_any(it, depth))
            }
            ExprKind::Object(members) => members
                .list
                .iter()
                .any(|it| matches!(it.kind, MemberKind::Spread(inner) if self.may_be_any(inner, depth))),
            ExprKind::Array(_) | ExprKind::Function(_) => false,
            _ => {
                let ty = self.checker.unnarrowed_type(self.file, value);
                self.checker.is(ty, Flags::ANY)
            }
        }
    }

    /// The compiler drops from such a union what is a subtype of another member. That one may fit the slot although
    /// the subtype does not, by way of an `any` or a method.
    pub(super) fn may_be_dropped(&mut self, slot: &Slot<'a>) -> bool {
        let (checker, file) = (&mut *self.checker, self.file);
        slot.unions.iter().any(|&(value, all)| {
            let own = checker.unnarrowed_type(file, value);
            all.iter().any(|other| {
                let other = checker.unnarrowed_type(file, other);
                checker.some_alternative(own, |checker, own| {
                    !checker.is(own, Flags::PRIMITIVE)
                        && checker.some_alternative(other, |checker, it| it != own && checker.is_assignable(own, it))
                })
            }) || checker.spend(all.len() / 64)
        })
    }

    /// The members of a slot's type that are objects.
    fn object_alternatives(&mut self, ty: Ty) -> Vec<Ty> {
        self.checker.alternatives(ty).iter().copied().filter(|&it| !self.checker.is(it, Flags::PRIMITIVE)).collect()
    }

    fn fit_items(&mut self, items: &'a [Expr<'a>], slot: &Slot<'a>) -> Option<()> {
        let [list] = self.object_alternatives(slot.ty)[..] else { return None };
        let tuple = self.checker.as_tuple(list);
        let is_checked =
            slot.is_checked && (tuple.is_some() || !items.iter().any(|it| self.may_be_any(it, MOST_BRANCHES)));
        let all = &*self.checker.arena.alloc_slice_fill_iter(if tuple.is_some() { &[] } else { items });
        for (position, item) in items.iter().enumerate() {
            let (ty, access) = match tuple {
                Some(tuple) if item.is_spread() || position >= tuple.fixed_start() => break,
                Some(tuple) => (tuple.types[position], Access::Position(position as u32)),
                None => (self.checker.element_type(list)?, Access::Element),
            };
            self.fit(item, Slot { is_checked, ..slot.part(ty, item.span, access).among(item, all) });
        }
        Some(())
    }

    fn fit_members(&mut self, members: &'a [Member<'a>], slot: &Slot<'a>) -> Option<()> {
        let mut candidates = self.object_alternatives(slot.ty);
        // What comes before a spread may be replaced by it.
        let members = members.rsplit(|member| matches!(member.kind, MemberKind::Spread(_))).next()?;
        if candidates.len() > 1 {
            candidates.retain(|&candidate| members.iter().all(|member| !self.is_other_tag(member, candidate)));
        }
        let [target] = candidates[..] else { return None };
        if !self.checker.is(target, Flags::STRUCTURED) || self.checker.has_part(target, Flags::INSTANTIABLE) {
            return None;
        }
        for member in members {
            let Some((name, _)) = self.checker.member_name(self.file, member.key) else { continue };
            let access = Access::Property(name);
            let Some(ty) = self.checker.accessed_type(target, access, Usage::Read) else { continue };
            let method = self.checker.shape(target).get(name).filter(is_method);
            let part = Slot { method, ..slot.part(ty, member.key_span, access) };
            match member.kind {
                MemberKind::Property { value: Some(value), .. } => self.fit(value, part),
                MemberKind::Method(function) => self.fit_function(function, member.key_span, &part),
                _ => None,
            };
        }
        Some(())
    }

    /// Whether the member is a literal that this member of a union does not allow.
    fn is_other_tag(&mut self, member: &'a Member<'a>, candidate: Ty) -> bool {
        let MemberKind::Property { value: Some(&Expr { kind: ExprKind::Literal(tag), .. }), .. } = member.kind else {
            return false;
        };
        let name = self.checker.member_name(self.file, member.key);
        name.and_then(|(name, _)| self.checker.shape(candidate).get(name)).is_some_and(|prop| {
            let (tag, allowed) = (self.checker.literal(tag), self.checker.prop_type(prop));
            fits(self.checker, tag, allowed, Mode::COMPILER) == Some(false)
        })
    }

    /// What a function leaves unwritten it takes from the slot, so that only what it writes can be at fault.
    fn fit_function(&mut self, function: &'a Function<'a>, span: Span, slot: &Slot<'a>) -> Option<()> {
        let [target] = self.object_alternatives(slot.ty)[..] else { return None };
        let wanted = sole_signature(self.checker, target).filter(|_| function_may_matter(function))?;
        let is_annotated = function.parameters.iter().any(|it| it.ty.is_some());
        if is_annotated || function.result.is_some() {
            let source = self.checker.functions_type([(self.file, function)].into_iter());
            self.judge_function(function, source, span, slot);
        }
        if function.result.is_none() && !self.checker.is_generic_signature(wanted) {
            let (body, result) = (function.body?, self.checker.result(wanted));
            let is_checked = slot.is_checked && !body.returns.iter().any(|it| self.may_be_any(it, MOST_BRANCHES));
            let returned =
                |at, keeper| Slot { is_checked, unions: slot.unions.clone(), ..Slot::new(result, at, keeper) };
            for &value in body.returns {
                let is_concise = matches!(body.statements, [Stmt::Return(_, at)] if *at == value.span);
                // The compiler looks no further into a function with a block or with typed parameters.
                if is_concise && !is_annotated {
                    self.returned(function, value, returned(value.span, Keeper::Unknown));
                } else if !matches!(value.kind, ExprKind::Object(_) | ExprKind::Array(_) | ExprKind::Choice(_)) {
                    self.returned(function, value, returned(slot.at, Keeper::Caller).among(value, body.returns));
                }
            }
        }
        Some(())
    }
}

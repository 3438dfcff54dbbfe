//! Decides whether a value that is written to a widened one is certain not to fit the original, narrower type.

use std::cell::Cell;

use super::effects::{EffectsByFile, Location, Root};
use super::reference::{Accesses, Reference};
use super::verdict::Ownership;
use crate::bind::FileId;
use crate::flow::variable_named;
use crate::relate::Mode;
use crate::rules::{fits, is_computed};
use crate::syntax::{Call, Expr, ExprKind, Function, Member, MemberKind, Modifiers};
use crate::types::{Checker, Flags, Ty, Usage};
use crate::typing::{Access, accessed_type, element_type};

/// How far a value is followed back, through variables and operands.
const MOST_DEPTH: usize = 12;

/// A piece of code that holds a widened value, and where it holds it.
pub struct Holding<'s, 'a> {
    pub effects: &'s EffectsByFile<'a>,
    pub file: FileId,
    pub holder: Location<'a>,
    /// The call that passed it, if the code is that of a callee.
    pub invocation: Option<&'s Invocation<'a>>,
    pub ownership: Ownership,
}

pub struct Invocation<'a> {
    /// Where the call is.
    pub file: FileId,
    pub member: u32,
    pub call: &'a Call<'a>,
    pub function: &'a Function<'a>,
    /// Whether some answer rested on the arguments.
    pub was_consulted: Cell<bool>,
}

impl<'a> Holding<'_, 'a> {
    /// Describes `value` if it certainly does not fit `allowed`. `member` is the start of the member that it is in.
    pub fn misfit(&self, checker: &mut Checker<'a>, value: &'a Expr<'a>, allowed: Ty, member: u32) -> Option<String> {
        Judge { checker, holding: self, member }.misfit(value, allowed, MOST_DEPTH)
    }

    /// Whether a value may have been taken out of the widened one.
    pub fn may_have_given(&self, checker: &mut Checker<'a>, value: &'a Expr<'a>) -> bool {
        Judge { checker, holding: self, member: 0 }.may_come_from_holder(value, MOST_DEPTH)
    }
}

struct Judge<'j, 'a> {
    checker: &'j mut Checker<'a>,
    holding: &'j Holding<'j, 'a>,
    member: u32,
}

impl<'j, 'a> Judge<'j, 'a> {
    fn misfit(&mut self, value: &'a Expr<'a>, allowed: Ty, depth: usize) -> Option<String> {
        let depth = depth.checked_sub(1).filter(|_| !self.checker.spend(1))?;
        match value.kind {
            ExprKind::Conditional([_, branches @ ..]) => branches.iter().find_map(|it| self.misfit(it, allowed, depth)),
            ExprKind::Logical(_, [left, right]) => {
                // If the left operand comes from the widened value, the right one may never be evaluated.
                (!self.may_come_from_holder(left, depth)).then(|| self.misfit(right, allowed, depth))?
            }
            ExprKind::Satisfies(inner, _) | ExprKind::AsConst(inner) | ExprKind::Assign([_, inner]) => {
                self.misfit(inner, allowed, depth)
            }
            ExprKind::Object(members) => {
                let is_misfit = self.refused_by_all(allowed, |this, it| this.is_other_object(members.list, it, depth));
                is_misfit.then(|| "another kind of object".to_owned())
            }
            ExprKind::Array(items) => {
                let is_misfit = self.refused_by_all(allowed, |this, list| {
                    let element = element_type(this.checker, list);
                    element.is_some_and(|element| items.iter().any(|it| this.misfit(it, element, depth).is_some()))
                });
                is_misfit.then(|| "another kind of array".to_owned())
            }
            // These take their types from where they stand.
            ExprKind::Function(_) | ExprKind::Sequence(_) => None,
            ExprKind::Template(_) if self.checker.has_part(allowed, Flags::PATTERN) => None,
            _ if self.may_come_from_holder(value, depth) => None,
            _ => match self.as_argument(value) {
                // The callee may have sorted out what it was given.
                Some(_) if self.checker.typer(self.holding.file).is_tested(value) => None,
                Some((invocation, position, accesses)) => self.passed_misfit(invocation, position, &accesses, allowed),
                None => {
                    let ty = self.checker.typer(self.holding.file).type_of(value);
                    // A callee's type parameters stand for something else at each call.
                    let is_generic = self.holding.invocation.is_some() && self.checker.is(ty, Flags::HAS_PARAM);
                    self.type_misfit(ty, allowed).filter(|_| !is_generic)
                }
            },
        }
    }

    fn type_misfit(&mut self, ty: Ty, allowed: Ty) -> Option<String> {
        let is_misfit = !is_computed(self.checker, ty) && !fits(self.checker, ty, allowed, Mode::COMPILER)?;
        is_misfit.then(|| format!("`{}`", self.checker.display(ty)))
    }

    fn refused_by_all(&mut self, allowed: Ty, mut refuses: impl FnMut(&mut Self, Ty) -> bool) -> bool {
        let alternatives = self.checker.alternatives(allowed);
        alternatives.iter().all(|&it| self.checker.is(it, Flags::PRIMITIVE) || refuses(self, it))
    }

    /// Whether an object literal lacks a property of `ty`, or has one that does not fit.
    fn is_other_object(&mut self, members: &'a [Member<'a>], ty: Ty, depth: usize) -> bool {
        let names = members.iter().map(|it| self.checker.member_name(self.holding.file, it.key).map(|(name, _)| name));
        let Some(names) = names.collect::<Option<Vec<_>>>() else { return false };
        self.checker.shape(ty).props().any(|prop| match names.iter().rposition(|&name| name == prop.name) {
            Some(index) => {
                let MemberKind::Property { value: Some(value), .. } = members[index].kind else { return false };
                let allowed = self.checker.prop_type(prop);
                self.misfit(value, allowed, depth).is_some()
            }
            None => !prop.has(Modifiers::OPTIONAL) && self.checker.property(Ty::EMPTY_OBJECT, prop.name).is_none(),
        })
    }

    /// Whether `value` may have been read from the widened value. Putting that back is safe, whatever its type says.
    fn may_come_from_holder(&mut self, value: &'a Expr<'a>, depth: usize) -> bool {
        let Some(depth) = depth.checked_sub(1).filter(|_| !self.checker.spend(1)) else { return true };
        let (file, value) = (self.holding.file, value.bare());
        if self.holding.effects.of(self.checker, file).locate(value, self.member).is_some_and(|it| {
            it.root == self.holding.holder.root
                && it.accesses.iter().zip(&self.holding.holder.accesses).all(|(a, b)| a == b)
        }) {
            return true;
        }
        match value.kind {
            ExprKind::Name(..) => {
                variable_named(self.checker.binder.tree(file), value).is_some_and(|(id, variable)| {
                    self.holding.effects.of(self.checker, file).is_reassigned(id)
                        || variable.value.is_some_and(|first| self.may_come_from_holder(first, depth))
                })
            }
            ExprKind::Member(access) => self.may_come_from_holder(&access.object, depth),
            ExprKind::Call(call) => {
                std::iter::once(&call.callee).chain(call.arguments).any(|it| self.may_come_from_holder(it, depth))
            }
            ExprKind::Index([inner, _])
            | ExprKind::As(inner, _)
            | ExprKind::Await(inner)
            | ExprKind::Spread(inner)
            | ExprKind::Defaulted([inner, _])
            | ExprKind::Part(&crate::syntax::Part { whole: inner, .. }) => self.may_come_from_holder(inner, depth),
            ExprKind::Logical(_, parts) | ExprKind::Conditional([_, parts @ ..]) => {
                parts.iter().any(|it| self.may_come_from_holder(it, depth))
            }
            ExprKind::Array(items) => items.iter().any(|it| self.may_come_from_holder(it, depth)),
            ExprKind::Object(members) => members.list.iter().any(
                |member| matches!(member.kind, MemberKind::Spread(inner) if self.may_come_from_holder(inner, depth)),
            ),
            _ => false,
        }
    }

    /// The parameter of the callee that a value is, or is a part of.
    fn as_argument(&mut self, value: &'a Expr<'a>) -> Option<(&'j Invocation<'a>, usize, Accesses<'a>)> {
        let invocation = self.holding.invocation?;
        let (value, element) =
            if let ExprKind::Spread(list) = value.kind { (list, Some(Access::Element)) } else { (value, None) };
        let Location { root, mut accesses } =
            self.holding.effects.of(self.checker, self.holding.file).locate(value, self.member)?;
        accesses.extend(element);
        let position =
            invocation.function.parameters.iter().position(|it| it.variable.map(Root::Variable) == Some(root))?;
        Some((invocation, position, accesses))
    }

    /// Judges a parameter by the argument that this call passes for it, and not by its declared type.
    fn passed_misfit(
        &mut self,
        invocation: &Invocation<'a>,
        position: usize,
        accesses: &[Access<'a>],
        allowed: Ty,
    ) -> Option<String> {
        invocation.was_consulted.set(true);
        let (arguments, file) = (invocation.call.arguments, invocation.file);
        let (passed, accesses) = match invocation.function.parameters[position].rest {
            true => (arguments.get(position..)?, accesses.strip_prefix(&[Access::Element])?),
            false => (arguments.get(position..=position)?, accesses),
        };
        if arguments[..position].iter().any(Expr::is_spread) {
            return None;
        }
        // In the caller, nothing has the wide type.
        let holder = Location { root: Root::This(u32::MAX), accesses: Accesses::new() };
        let caller = Holding { file, holder, invocation: None, ownership: Ownership::Shared, ..*self.holding };
        passed.iter().find_map(|argument| {
            if accesses.is_empty() {
                return caller.misfit(self.checker, argument, allowed, invocation.member);
            }
            let whole = Reference::of(file, argument).map(|_| self.checker.typer(file).type_of(argument))?;
            let part = accesses.iter().try_fold(whole, |ty, &it| accessed_type(self.checker, ty, it, Usage::Read))?;
            self.type_misfit(part, allowed)
        })
    }
}

//! Whether a callee is seen only to read what it is given, so that the wider type ends with the call.

use super::harm::{WRITERS, beyond};
use super::written::Scene;
use super::*;
use crate::syntax::{Binding, Variable, Yields};
use crate::values::Location;

struct Reader<'x, 'w, 'r, 'a> {
    walk: &'x mut Walk<'w, 'r, 'a>,
    scene: Scene<'x, 'a>,
    /// The value's own type, and the parameter's.
    types: [Ty; 2],
}

impl<'a> Walk<'_, '_, 'a> {
    /// `slot` is that of an argument in `caller`.
    pub(super) fn is_only_read(&mut self, caller: FileId, types: [Ty; 2], slot: &Slot<'a>) -> bool {
        let Keeper::Parameter(call, callee, position) = slot.keeper else { return false };
        let Some((file, function, holder)) = self.parameter_of(caller, (call, callee, position), &slot.accesses) else {
            return false;
        };
        // A constructor's parameter may be a property too.
        if matches!(self.checker.site(callee.signature.0.site).node, crate::types::SiteNode::Constructor(..)) {
            return false;
        }
        let key = (file, holder.clone(), types);
        if let Some(&known) = self.only_read.get(&key) {
            return known;
        }
        // The answer for a function that calls itself, which ends the search.
        self.only_read.insert(key.clone(), false);
        let scene = Scene { file, holder, invocation: None };
        let answer = Reader { walk: self, scene, types }.children(Node::Function(function), Use::Kept);
        self.only_read.insert(key, answer);
        answer
    }
}

/// What becomes of the value of an expression.
#[derive(Copy, Clone, PartialEq, Eq)]
enum Use {
    Seen,
    Kept,
}

impl<'a> Reader<'_, '_, '_, 'a> {
    fn children(&mut self, node: Node<'a>, how: Use) -> bool {
        let mut all = true;
        node.each_child(self.walk.checker.binder.tree(self.scene.file), |child| all = all && self.node(child, how));
        all
    }

    fn locate(&mut self, expr: &'a Expr<'a>) -> Option<Location<'a>> {
        self.walk.checker.effects(self.scene.file).locate(expr, 0).filter(|it| it.root == self.scene.holder.root)
    }

    /// The two types of an expression that is a part of the value, where they differ.
    fn types_of(&mut self, expr: &'a Expr<'a>) -> Option<[Ty; 2]> {
        let location = self.locate(expr)?;
        match beyond(&location.accesses, &self.scene.holder.accesses) {
            Some(accesses) => self.walk.follow(self.types, accesses),
            // It is the literal around the value.
            None => beyond(&self.scene.holder.accesses, &location.accesses).map(|_| self.types),
        }
    }

    fn is_sound(&mut self, narrow: Ty, wide: Ty) -> bool {
        [Mode::COMPILER, Mode::SOUND].iter().all(|&mode| fits(self.walk.checker, narrow, wide, mode) == Some(true))
    }

    fn node(&mut self, node: Node<'a>, how: Use) -> bool {
        let tree = self.walk.checker.binder.tree(self.scene.file);
        match node {
            _ if limits::stack_is_low() => false,
            Node::Expr(expr) => self.expression(expr, how),
            Node::Stmt(Stmt::Expr(_) | Stmt::Test(_) | Stmt::Destructured(_)) => self.children(node, Use::Seen),
            // Such a constant is seen through.
            Node::Stmt(Stmt::Declaration(id))
                if let DeclKind::Variable(Variable { ty: None, value: Some(value), binding: Binding::Const }) =
                    tree.decl(id).kind
                    && self.locate(value).is_some() =>
            {
                true
            }
            _ => self.children(node, Use::Kept),
        }
    }

    fn expression(&mut self, expr: &'a Expr<'a>, how: Use) -> bool {
        let node = Node::Expr(expr);
        if self.locate(expr).is_some() {
            return how == Use::Seen || self.types_of(expr).is_none_or(|[narrow, wide]| self.is_sound(narrow, wide));
        }
        match expr.kind {
            ExprKind::Assign([target, value]) => {
                let targets = if let ExprKind::Array(list) = target.kind { list } else { std::slice::from_ref(target) };
                targets.iter().all(|it| self.is_safe_write(it, value)) && self.expression(value, Use::Kept)
            }
            ExprKind::Delete(target) => {
                last_access(self.scene.file, target).is_none_or(|(object, _)| self.types_of(object).is_none())
            }
            ExprKind::Call(call) | ExprKind::New(call) => {
                self.is_safe_call(call)
                    && self.expression(&call.callee, Use::Seen)
                    && call.arguments.iter().enumerate().all(|(position, argument)| {
                        self.expression(argument, Use::Kept) || self.is_safe_argument(expr, position, argument)
                    })
            }
            ExprKind::Choice([test, branches @ ..]) => {
                self.expression(test, Use::Seen) && branches.iter().all(|it| self.expression(it, how))
            }
            ExprKind::Other(Yields::Unknown | Yields::Last, _) => self.children(node, Use::Kept),
            ExprKind::Other(..) | ExprKind::Spread(_) | ExprKind::Member(_) | ExprKind::Index(_) => {
                self.children(node, Use::Seen)
            }
            ExprKind::Logical(..) | ExprKind::Optional(_) | ExprKind::NonNull(_) => self.children(node, how),
            _ => self.children(node, Use::Kept),
        }
    }

    fn may_store(&mut self, value: &'a Expr<'a>, allowed: Ty) -> bool {
        let ty = self.walk.checker.expression_type(self.scene.file, value);
        fits(self.walk.checker, ty, allowed, Mode::COMPILER) == Some(true)
            || self.scene.may_have_given(self.walk.checker, value)
    }

    fn is_safe_write(&mut self, target: &'a Expr<'a>, value: &'a Expr<'a>) -> bool {
        let Some((object, access)) = last_access(self.scene.file, target) else { return true };
        let Some(types) = self.types_of(object) else { return self.expression(object, Use::Seen) };
        let [allowed, promised] = types.map(|ty| self.walk.checker.accessed_type(ty, access, Usage::Write));
        allowed.is_some_and(|allowed| Some(allowed) == promised || self.may_store(value, allowed))
    }

    fn is_safe_call(&mut self, call: &'a Call<'a>) -> bool {
        let Some((object, Access::Property(name))) = last_access(self.scene.file, &call.callee) else { return true };
        let Some(types) = self.types_of(object) else { return true };
        let checker = &mut *self.walk.checker;
        let [Some(found), Some(wanted)] = types.map(|ty| checker.property(ty, name)) else { return false };
        let owner = wanted.origin.and_then(|origin| origin.owner);
        let [found, wanted] = [found, wanted].map(|prop| checker.prop_type(prop));
        if owner.and_then(|owner| checker.library_role(owner)).is_none() {
            return self.is_sound(found, wanted);
        }
        let element = checker.element_type(types[0]);
        !WRITERS.contains(&name.text())
            || call.arguments.iter().all(|argument| {
                // Such a `splice` only removes.
                let is_position = name.text() == "splice" && call.arguments.len() <= 2;
                is_position || element.is_some_and(|element| self.may_store(argument, element))
            })
    }

    /// Whether a part of the value is passed on to a parameter that it soundly fits, or that is only read in turn.
    fn is_safe_argument(&mut self, whole: &'a Expr<'a>, position: usize, argument: &'a Expr<'a>) -> bool {
        let (Some([narrow, _]), ExprKind::Call(call) | ExprKind::New(call)) = (self.types_of(argument), whole.kind)
        else {
            return false;
        };
        let (file, callees) = (self.scene.file, self.walk.checker.callees(self.scene.file, whole));
        !callees.is_empty()
            && callees.iter().all(|&callee| {
                let checker = &mut *self.walk.checker;
                let list = checker.parameters(callee.signature);
                let Some(ty) = checker.argument_type(&list, position) else { return false };
                if checker.awaits_inference(callee, ty) {
                    // The standard library only reads the lists that it is given.
                    return !checker.is(ty, Flags::PARAM)
                        && checker.declaration_of(callee.signature).is_some_and(|it| checker.binder.is_library(it.0));
                }
                let slot = Slot::new(ty, argument.span, Keeper::Parameter(call, callee, position));
                self.is_sound(narrow, ty) || self.walk.is_only_read(file, [narrow, ty], &slot)
            })
    }
}

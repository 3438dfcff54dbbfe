//! Finds out whether a callee only reads an argument. If so, the wider type can do no harm, and ends with the call.

use super::effects::{Location, stands_for_its_value};
use super::harm::{WRITERS, beyond};
use super::reference::{Accesses, last_access};
use super::verdict::Ownership;
use super::written::Holding;
use super::{Passing, SlotVisitor};
use crate::bind::FileId;
use crate::limits;
use crate::relate::{Mode, Pair};
use crate::rules::fits;
use crate::syntax::{Call, DeclKind, Expr, ExprKind, Node, Stmt, Unary};
use crate::types::{Ty, Usage};
use crate::typing::{Access, accessed_type, element_type};

struct ReadOnlyCheck<'x, 'w, 'r, 'a> {
    visitor: &'x mut SlotVisitor<'w, 'r, 'a>,
    holding: Holding<'x, 'a>,
    /// The value's own type, and the parameter's.
    types: Pair,
}

impl<'a> SlotVisitor<'_, '_, 'a> {
    /// Whether the callee only reads the value. `inner` leads from the argument to that value.
    pub(super) fn only_reads(
        &mut self,
        caller: FileId,
        passing: Passing<'a>,
        inner: &Accesses<'a>,
        types: Pair,
    ) -> bool {
        let Some((file, function, holder)) = self.parameter_of(caller, passing, inner) else { return false };
        // A constructor's parameter may be a property too.
        if matches!(self.checker.site(passing.signature.0.site).node, crate::types::SiteNode::Constructor(..)) {
            return false;
        }
        let key = (file, holder.clone(), types);
        if let Some(&known) = self.only_read.get(&key) {
            return known;
        }
        // The answer for a function that calls itself, which ends the search.
        self.only_read.insert(key.clone(), false);
        let holding = Holding { effects: self.effects, file, holder, invocation: None, ownership: Ownership::Shared };
        let answer = ReadOnlyCheck { visitor: self, holding, types }.children(Node::Function(function), Use::Kept);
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

impl<'a> ReadOnlyCheck<'_, '_, '_, 'a> {
    fn children(&mut self, node: Node<'a>, how: Use) -> bool {
        let (tree, mut all) = (self.visitor.checker.binder.tree(self.holding.file), true);
        node.each_child(tree, |child| all = all && self.node(child, how));
        all
    }

    fn locate(&mut self, expr: &'a Expr<'a>) -> Option<Location<'a>> {
        let effects = self.holding.effects.of(self.visitor.checker, self.holding.file);
        effects.locate(expr, 0).filter(|it| it.root == self.holding.holder.root)
    }

    /// The two types of an expression that is a part of the value, where they differ.
    fn types_of(&mut self, expr: &'a Expr<'a>) -> Option<Pair> {
        let location = self.locate(expr)?;
        match beyond(&location.accesses, &self.holding.holder.accesses) {
            Some(accesses) => self.visitor.follow(self.types, accesses),
            // It is the literal around the value.
            None => beyond(&self.holding.holder.accesses, &location.accesses).map(|_| self.types),
        }
    }

    fn is_sound(&mut self, narrow: Ty, wide: Ty) -> bool {
        [Mode::COMPILER, Mode::SOUND].iter().all(|&mode| fits(self.visitor.checker, narrow, wide, mode) == Some(true))
    }

    fn node(&mut self, node: Node<'a>, how: Use) -> bool {
        let tree = self.visitor.checker.binder.tree(self.holding.file);
        match node {
            _ if limits::stack_is_low() => false,
            Node::Expr(expr) => self.expression(expr, how),
            Node::Stmt(Stmt::Expr(_) | Stmt::Destructure(..) | Stmt::If(_) | Stmt::Loop(_) | Stmt::Switch(_)) => {
                self.children(node, Use::Seen)
            }
            // Such a constant is only an alias, and its uses are checked in its place.
            Node::Stmt(Stmt::Declaration(id))
                if let DeclKind::Variable(variable) = tree.decl(id).kind
                    && stands_for_its_value(variable)
                    && variable.value.is_some_and(|value| self.locate(value).is_some()) =>
            {
                true
            }
            _ => self.children(node, Use::Kept),
        }
    }

    fn expression(&mut self, expr: &'a Expr<'a>, how: Use) -> bool {
        let node = Node::Expr(expr);
        if self.locate(expr).is_some() {
            return how == Use::Seen || self.types_of(expr).is_none_or(|it| self.is_sound(it.source, it.target));
        }
        match expr.kind {
            ExprKind::Assign([target, value]) | ExprKind::LogicalAssign(_, [target, value]) => {
                let targets =
                    if let ExprKind::Targets(list) = target.kind { list } else { std::slice::from_ref(target) };
                targets.iter().all(|it| self.is_safe_write(it, value)) && self.expression(value, Use::Kept)
            }
            ExprKind::Unary(Unary::Delete, target) => {
                last_access(self.holding.file, target).is_none_or(|(object, _)| self.types_of(object).is_none())
            }
            ExprKind::Call(call) | ExprKind::New(call) => {
                self.is_safe_call(call)
                    && self.expression(&call.callee, Use::Seen)
                    && call.arguments.iter().enumerate().all(|(position, argument)| {
                        self.expression(argument, Use::Kept) || self.is_safe_argument(expr, position, argument)
                    })
            }
            ExprKind::Conditional([test, branches @ ..]) => {
                self.expression(test, Use::Seen) && branches.iter().all(|it| self.expression(it, how))
            }
            ExprKind::Unary(..)
            | ExprKind::Binary(..)
            | ExprKind::Update(..)
            | ExprKind::Template(_)
            | ExprKind::Spread(_)
            | ExprKind::Member(_)
            | ExprKind::Index(_) => self.children(node, Use::Seen),
            ExprKind::Logical(..) | ExprKind::Optional(_) | ExprKind::NonNull(_) => self.children(node, how),
            _ => self.children(node, Use::Kept),
        }
    }

    fn may_store(&mut self, value: &'a Expr<'a>, allowed: Ty) -> bool {
        let ty = self.visitor.checker.typer(self.holding.file).type_of(value);
        fits(self.visitor.checker, ty, allowed, Mode::COMPILER) == Some(true)
            || self.holding.may_have_given(self.visitor.checker, value)
    }

    fn is_safe_write(&mut self, target: &'a Expr<'a>, value: &'a Expr<'a>) -> bool {
        let Some((object, access)) = last_access(self.holding.file, target) else { return true };
        let Some(types) = self.types_of(object) else { return self.expression(object, Use::Seen) };
        let Pair { source: allowed, target: promised } =
            types.map(|ty| accessed_type(self.visitor.checker, ty, access, Usage::Write));
        allowed.is_some_and(|allowed| Some(allowed) == promised || self.may_store(value, allowed))
    }

    fn is_safe_call(&mut self, call: &'a Call<'a>) -> bool {
        let Some((object, Access::Property(name))) = last_access(self.holding.file, &call.callee) else { return true };
        let Some(types) = self.types_of(object) else { return true };
        let checker = &mut *self.visitor.checker;
        let props = types.map(|ty| checker.property(ty, name));
        let Some((found, wanted)) = props.source.zip(props.target) else { return false };
        let owner = wanted.origin.and_then(|origin| origin.owner);
        let [found, wanted] = [found, wanted].map(|prop| checker.prop_type(prop));
        if owner.and_then(|owner| checker.library_role(owner)).is_none() {
            return self.is_sound(found, wanted);
        }
        let element = element_type(checker, types.source);
        !WRITERS.contains(&name.text())
            || call.arguments.iter().all(|argument| {
                // Such a `splice` only removes.
                let is_position = name.text() == "splice" && call.arguments.len() <= 2;
                is_position || element.is_some_and(|element| self.may_store(argument, element))
            })
    }

    /// Whether a part of the value is passed on to a parameter that it soundly fits, or that is only read in turn.
    fn is_safe_argument(&mut self, whole: &'a Expr<'a>, position: usize, argument: &'a Expr<'a>) -> bool {
        let (file, checker) = (self.holding.file, &mut *self.visitor.checker);
        let Some((call, chosen)) = whole.call().zip(checker.typer(file).resolve(whole).chosen()) else { return false };
        let target = checker.typer(file).argument_target(whole, chosen, position);
        let Some((ty, Pair { source: narrow, .. })) = target.zip(self.types_of(argument)) else { return false };
        // The generic functions of the standard library only read the lists that they are given.
        let checker = &mut *self.visitor.checker;
        let is_library = checker.declaration_of(chosen.signature).is_some_and(|(file, it)| {
            let is_list = |ty: &crate::syntax::TypeNode| !matches!(ty.kind, crate::syntax::TypeKind::Param(_));
            checker.binder.is_library(file)
                && !it.type_parameters.is_empty()
                && it.parameters.get(position).and_then(|it| it.ty).is_some_and(is_list)
        });
        let passing = Passing { call, signature: chosen.signature, position };
        is_library
            || self.is_sound(narrow, ty)
            || self.visitor.only_reads(file, passing, &Accesses::new(), Pair::new(narrow, ty))
    }
}

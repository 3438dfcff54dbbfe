//! Finds each place where a value goes into a slot whose type is written: initializers, assignments, arguments,
//! returns and `satisfies`. `variance-mismatch`, `unsound-assignment` and `unsound-widening` judge those.

mod harm;
mod literals;
mod reading;
mod verdict;
mod written;

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::*;
use crate::limits;
use crate::syntax::{Call, DeclKind, Expr, ExprKind, Function, MemberKind, Node, Stmt, Tree, TypeKind, TypeNode};
use crate::types::{Kind, Known, Prop, Role, Usage};
use crate::values::{Access, Accesses, Callee, Location, Root, last_access};

/// Where a value goes.
#[derive(Clone)]
struct Slot<'a> {
    ty: Ty,
    /// Where the compiler puts its own error.
    at: Span,
    /// Whether the compiler looks at the value at all. It does not where that forms a union with an `any`.
    is_checked: bool,
    /// Each value that it is or lies in, and all those with which the compiler makes that one union.
    unions: SmallVec<[(&'a Expr<'a>, &'a [&'a Expr<'a>]); 2]>,
    /// The method that it is.
    method: Option<Prop<'a>>,
    keeper: Keeper<'a>,
    /// The way from the keeper to the slot, inside a literal.
    accesses: Accesses<'a>,
}

/// What has the value afterwards, under the slot's type.
#[derive(Copy, Clone)]
enum Keeper<'a> {
    Unknown,
    /// Whoever called the function that returns it.
    Caller,
    /// A variable, from its declaration.
    Declared(crate::syntax::DeclId),
    /// The target of an assignment that ends at a position.
    Assigned(&'a Expr<'a>, u32),
    /// The parameter at a position.
    Parameter(&'a Call<'a>, Callee<'a>, usize),
}

impl<'a> Slot<'a> {
    fn new(ty: Ty, at: Span, keeper: Keeper<'a>) -> Self {
        Self { ty, at, is_checked: true, unions: SmallVec::new(), method: None, keeper, accesses: Accesses::new() }
    }
}

/// A value as a callee has it, with its own type and the parameter's.
type Passed<'a> = (FileId, Location<'a>, [Ty; 2]);

struct Walk<'w, 'r, 'a> {
    checker: &'w mut Checker<'a>,
    explainer: &'w mut Explainer<'a>,
    findings: &'w mut Findings<'r>,
    file: FileId,
    tree: &'a Tree<'a>,
    function: Option<&'a Function<'a>>,
    /// The start of the member that we are in.
    member: u32,
    /// How many values the compiler has been found to refuse.
    refusals: usize,
    /// Those that come to no harm, whatever else a call passes.
    harmless: FxHashSet<Passed<'a>>,
    only_read: FxHashMap<Passed<'a>, bool>,
}

pub fn check<'a>(checker: &mut Checker<'a>, explainer: &mut Explainer<'a>, findings: &mut Findings) {
    if [Code::VarianceMismatch, Code::UnsoundAssignment, Code::UnsoundWidening].iter().any(|&it| findings.wants(it)) {
        let (file, tree) = (findings.file, checker.binder.tree(findings.file));
        let (harmless, only_read) = Default::default();
        let mut walk = Walk {
            checker,
            explainer,
            findings,
            file,
            tree,
            function: None,
            member: 0,
            refusals: 0,
            harmless,
            only_read,
        };
        walk.visit(Node::block(tree.statements));
    }
}

/// Whether its form leaves room for any finding. Nothing is typed for a value that has none.
fn may_matter(value: &Expr) -> bool {
    use ExprKind::*;
    !limits::stack_is_low()
        && match value.kind {
            Name(name, _) => name.text() != "undefined",
            This(_) | Member(_) | Index(_) | Call(_) | New(_) | Instantiation(_) | Class(_) => true,
            As(_, ty) => !matches!(ty.kind, TypeKind::Keyword(_)),
            AsConst(inner) | Satisfies(inner, _) | NonNull(inner) | Optional(inner) | Await(inner) | Spread(inner) => {
                may_matter(inner)
            }
            Array(list) | Other(crate::syntax::Yields::Last, list) => list.iter().any(may_matter),
            Logical(_, parts) | Choice([_, parts @ ..]) => parts.iter().any(may_matter),
            Object(members) => members.list.iter().any(|member| match member.kind {
                MemberKind::Property { value: Some(value), .. } => may_matter(value),
                MemberKind::Method(function) => function_may_matter(function),
                _ => false,
            }),
            Function(function) => function_may_matter(function),
            _ => false,
        }
}

fn function_may_matter(function: &Function) -> bool {
    let is_named = |value: &&Expr| matches!(value.kind, ExprKind::Name(..) | ExprKind::Member(_) | ExprKind::Object(_));
    function.parameters.iter().any(|it| it.ty.is_some())
        || function.result.is_some()
        || function.body.is_some_and(|body| body.returns.iter().copied().filter(is_named).any(may_matter))
}

fn is_method(prop: &Prop) -> bool {
    matches!(prop.role, Role::Method | Role::MappedMethod)
}

impl<'a> Walk<'_, '_, 'a> {
    /// Runs one check with its own allowance of steps.
    fn task(&mut self, work: impl FnOnce(&mut Self) -> Option<()>) {
        self.checker.refuel();
        work(self);
    }

    fn visit(&mut self, node: Node<'a>) {
        if limits::stack_is_low() {
            return;
        }
        let around = (self.function, self.member);
        match node {
            Node::Expr(expr) => self.expression(expr),
            Node::Function(function) => {
                self.function = Some(function);
                for parameter in function.parameters {
                    let keeper = parameter.variable.map_or(Keeper::Unknown, Keeper::Declared);
                    self.initializer(parameter.default, parameter.ty, parameter.span, keeper);
                }
            }
            Node::Member(member) => match member.kind {
                MemberKind::Property { ty, value } => self.initializer(value, ty, member.key_span, Keeper::Unknown),
                _ if member.function().is_some() => self.member = member.span.start,
                _ => {}
            },
            Node::Stmt(Stmt::Declaration(id)) => {
                let decl = self.tree.decl(id);
                if let DeclKind::Variable(variable) = decl.kind {
                    self.initializer(variable.value, variable.ty, decl.span, Keeper::Declared(id));
                }
            }
            Node::Stmt(Stmt::Return(value, keyword)) => {
                if let Some((function, result)) = self.function.and_then(|it| Some((it, it.result?)))
                    && may_be_object(result)
                    && may_matter(value)
                {
                    self.task(|this| {
                        let ty = this.checker.type_of(this.file, result);
                        this.returned(function, value, Slot::new(ty, keyword, Keeper::Caller))
                    });
                }
            }
            Node::Stmt(_) => {}
        }
        node.each_child(self.tree, |child| self.visit(child));
        (self.function, self.member) = around;
    }

    fn initializer(&mut self, value: Option<&'a Expr<'a>>, ty: Option<&'a TypeNode<'a>>, at: Span, keeper: Keeper<'a>) {
        if let Some((value, ty)) = value.zip(ty).filter(|&(value, ty)| may_be_object(ty) && may_matter(value)) {
            self.task(|this| {
                let ty = this.checker.type_of(this.file, ty);
                this.fit(value, Slot::new(ty, at, keeper))
            });
        }
    }

    /// `slot` is the function's result.
    fn returned(&mut self, function: &'a Function<'a>, value: &'a Expr<'a>, slot: Slot<'a>) -> Option<()> {
        let body = function.body.filter(|body| !body.is_generator)?;
        if !body.is_async {
            return self.fit(value, slot);
        }
        let Kind::Instance(symbol, &[ty]) = self.checker.view(slot.ty) else { return None };
        // A promise may be returned in the place of its value.
        let own = self.checker.unnarrowed_type(self.file, value);
        let is_thenable = self.checker.some_alternative(own, |checker, it| {
            let apparent = checker.apparent(it);
            checker.shape(apparent).get(crate::syntax::Name::new("then")).is_some()
        });
        (self.checker.is_known(symbol, Known::Promise) && !is_thenable).then(|| self.fit(value, Slot { ty, ..slot }))?
    }

    fn expression(&mut self, expr: &'a Expr<'a>) {
        match expr.kind {
            ExprKind::Satisfies(value, ty) => self.initializer(Some(value), Some(ty), ty.span, Keeper::Unknown),
            ExprKind::Assign([target, value]) if may_matter(value) => self.task(|this| {
                let slot = this.assigned_slot(target, Keeper::Assigned(target, expr.span.end))?;
                this.fit(value, slot)
            }),
            ExprKind::Call(call) | ExprKind::New(call) if call.arguments.iter().any(may_matter) => {
                self.task(|this| this.arguments(expr, call))
            }
            _ => {}
        }
    }

    fn assigned_slot(&mut self, target: &'a Expr<'a>, keeper: Keeper<'a>) -> Option<Slot<'a>> {
        let Some((object, access)) = last_access(self.file, target) else {
            let is_name = matches!(target.kind, ExprKind::Name(..));
            return is_name.then(|| Slot::new(self.checker.unnarrowed_type(self.file, target), target.span, keeper));
        };
        let holder = self.checker.present_value_type(self.file, object);
        let holder = Some(self.checker.apparent(holder)).filter(|&it| !self.checker.is(it, Flags::UNION))?;
        let prop = if let Access::Property(name) = access { self.checker.property(holder, name) } else { None };
        // A property without a written type takes it from such assignments.
        if prop
            .and_then(|it| it.origin)
            .is_some_and(|it| matches!(it.member.kind, MemberKind::Property { ty: None, value: None }))
            || (access == Access::Element
                && self.checker.as_array(holder).is_none()
                && !self.checker.shape(holder).is_without_props())
        {
            return None;
        }
        let ty = self.checker.accessed_type(holder, access, Usage::Write)?;
        Some(Slot { method: prop.filter(is_method), ..Slot::new(ty, target.span, keeper) })
    }

    fn arguments(&mut self, expr: &'a Expr<'a>, call: &'a Call<'a>) -> Option<()> {
        let [callee] = self.checker.callees(self.file, expr)[..] else { return None };
        let (list, before) = (self.checker.parameters(callee.signature), self.refusals);
        for (position, argument) in call.arguments.iter().enumerate() {
            // The compiler stops at the first argument that it refuses.
            if self.refusals > before || (argument.is_spread() && position < list.fixed.len()) {
                break;
            }
            if may_matter(argument)
                && let Some(ty) = self.checker.argument_type(&list, position)
                && !self.checker.awaits_inference(callee, ty)
            {
                self.fit(argument, Slot::new(ty, argument.span, Keeper::Parameter(call, callee, position)));
            }
            if argument.is_spread() {
                break;
            }
        }
        Some(())
    }
}

fn may_be_object(ty: &TypeNode) -> bool {
    !matches!(ty.kind, TypeKind::Keyword(_) | TypeKind::Literal(_) | TypeKind::Param(_) | TypeKind::Template(_))
}

//! Finds each _slot_, a place where code stores or passes a value: initializers, assignments, arguments, attributes,
//! returns and `satisfies`. `variance-mismatch`, `unsound-assignment` and `unsound-widening` judge those.

mod calls;
mod inference;
mod last_uses;
mod literals;
mod ownership;
mod refusal;
mod verdict;

use super::evidence::Suspect;
use super::{Scope, constraints};
use crate::bind::FileId;
use crate::explain::Explainer;
use crate::flow::{accessed_name, property_named};
use crate::limits;
use crate::options::Code;
use crate::report::Findings;
use crate::syntax::{
    Call, DeclKind, Expr, ExprId, ExprKind, Function, Literal, MemberKind, Node, Selector, Span, Stmt, Tree, TypeKind,
    TypeNode,
};
use crate::types::{Checker, Feature, Flags, Prop, Role, Ty, Usage};
use crate::typing::{Access, Typer, accessed_type};
use last_uses::LastUses;
use refusal::{Assignment, Culprit};

/// Where a value goes.
#[derive(Clone)]
struct Slot<'a> {
    ty: Ty,
    /// What the compiler checks, which is a larger value where this slot is in a literal.
    assignment: Assignment<'a>,
    /// A promise may stand in the place of the value.
    is_awaited: bool,
    /// The method that the value is assigned to, if the slot is declared as one.
    method: Option<Prop<'a>>,
    /// A function returns the value, and keeps none of its local variables.
    is_returned: bool,
}

impl<'a> Slot<'a> {
    /// The slot for the whole of `value`. `at` is where the compiler would report an error.
    fn new(value: &'a Expr<'a>, ty: Ty, at: Span) -> Self {
        let assignment = Assignment {
            value,
            target: ty,
            at,
            is_awaited: false,
            is_refused: false,
            is_overloaded: false,
            argument: None,
        };
        Self { ty, assignment, is_awaited: false, method: None, is_returned: false }
    }
}

struct SlotVisitor<'w, 'r, 'a> {
    checker: &'w mut Checker<'a>,
    explainer: &'w mut Explainer<'a>,
    suspects: &'w mut Vec<Suspect<'a>>,
    findings: &'w mut Findings<'r>,
    file: FileId,
    tree: &'a Tree<'a>,
    function: Option<&'a Function<'a>>,
    /// How many values the compiler has been found to refuse.
    refusals: usize,
    last_uses: LastUses,
    /// The parts that do not fit in the value that was last refused, with that value and its target.
    last_culprits: Option<((ExprId, Ty), Vec<Culprit>)>,
}

pub fn check<'a>(
    checker: &mut Checker<'a>,
    explainer: &mut Explainer<'a>,
    findings: &mut Findings,
    suspects: &mut Vec<Suspect<'a>>,
) {
    if [Code::VarianceMismatch, Code::UnsoundAssignment, Code::UnsoundWidening].iter().any(|&it| findings.wants(it)) {
        let (file, tree) = (findings.file, checker.binder.tree(findings.file));
        let (function, refusals, last_uses, last_culprits) = Default::default();
        let mut visitor = SlotVisitor {
            checker,
            explainer,
            suspects,
            findings,
            file,
            tree,
            function,
            refusals,
            last_uses,
            last_culprits,
        };
        visitor.visit(Node::block(tree.statements));
    }
}

/// Whether a value could cause a finding, judging from its syntax. One that cannot is never typed.
fn may_matter(value: &Expr) -> bool {
    use ExprKind::*;
    !limits::stack_is_low()
        && match value.kind {
            Name(name, _) => name.text() != "undefined",
            This(_) | Member(_) | Index(_) | Part(_) | Call(_) | New(_) | Instantiation(_) | Class(_) => true,
            As(_, ty) => !matches!(ty.kind, TypeKind::Keyword(_)),
            AsConst(inner) | Satisfies(inner, _) | NonNull(inner) | Optional(inner) | Await(inner) | Spread(inner) => {
                may_matter(inner)
            }
            Sequence([.., last]) | Assign([_, last]) | Logical(crate::syntax::Logical::And, [_, last]) => {
                may_matter(last)
            }
            Array(list) => list.iter().any(may_matter),
            Logical(_, parts) | Conditional([_, parts @ ..]) => parts.iter().any(may_matter),
            Object(members) => members.list.iter().any(member_may_matter),
            Function(function) => function_may_matter(function),
            _ => false,
        }
}

fn member_may_matter(member: &crate::syntax::Member) -> bool {
    match member.kind {
        MemberKind::Property { value: Some(value), .. } | MemberKind::Spread(value) => may_matter(value),
        MemberKind::Method(function) => function_may_matter(function),
        _ => false,
    }
}

fn function_may_matter(function: &Function) -> bool {
    function.parameters.iter().any(|it| it.ty.is_some())
        || function.result.is_some_and(may_be_object)
        || function.this.is_some()
        || function.body.is_some_and(|body| body.returns.iter().copied().any(may_matter))
}

fn passes_function_as_this(call: &Call) -> bool {
    matches!(call.callee.kind, ExprKind::Member(access) if matches!(access.name.text(), "bind" | "call" | "apply"))
}

fn may_be_object(ty: &TypeNode) -> bool {
    !matches!(ty.kind, TypeKind::Keyword(_) | TypeKind::Literal(_) | TypeKind::Param(_) | TypeKind::Template(_))
}

fn is_method(prop: &Prop) -> bool {
    matches!(prop.role, Role::Method | Role::MappedMethod)
}

/// The object that an expression takes a part of, and that part.
fn last_access<'a>(file: FileId, expr: &'a Expr<'a>) -> Option<(&'a Expr<'a>, Access<'a>)> {
    let expr = expr.bare();
    let access = match expr.kind {
        ExprKind::Member(access) => Access::Property(accessed_name(file, access)),
        _ if let Some(name) = property_named(expr) => Access::Property(name),
        ExprKind::Index([_, Expr { kind: ExprKind::Literal(Literal::Number(at)), .. }])
            if f64::from(*at as u32) == *at =>
        {
            Access::Position(*at as u32)
        }
        ExprKind::Index(_) => Access::Element,
        ExprKind::Part(part) => match part.selector {
            Selector::Position(position) => Access::Position(position),
            Selector::Computed(_) | Selector::Element => Access::Element,
            _ => return None,
        },
        _ => return None,
    };
    Some((expr.object()?, access))
}

impl<'a> SlotVisitor<'_, '_, 'a> {
    fn typer(&mut self) -> Typer<'_, 'a> {
        self.checker.typer(self.file)
    }

    /// Runs one check with its own allowance of steps.
    fn task(&mut self, work: impl FnOnce(&mut Self) -> Option<()>) {
        self.checker.refuel();
        // A file may have any number of slots, so even a small allowance for each would add up without bound.
        if !self.checker.skips_rest_of_file() {
            work(self);
        }
    }

    /// Inner slots come first, so that a long chain of calls is typed one link at a time.
    fn visit(&mut self, node: Node<'a>) {
        if limits::stack_is_low() {
            return self.checker.note_skipped_check();
        }
        if self.function.is_none()
            && matches!(node, Node::Expr(&Expr { span, .. }) | Node::Function(&Function { span, .. }) if !self.findings.covers(span))
        {
            return;
        }
        let around = self.function;
        if let Node::Function(function) = node {
            self.function = Some(function);
        }
        node.each_child(self.tree, |child| self.visit(child));
        match node {
            Node::Expr(expr) => self.expression(expr),
            Node::Function(function) => {
                for parameter in function.parameters {
                    self.initializer(parameter.default, parameter.ty, parameter.span);
                }
            }
            Node::Member(member) if let MemberKind::Property { ty, value } = member.kind => {
                self.initializer(value, ty, member.key_span);
            }
            Node::Stmt(Stmt::Declaration(id)) if let DeclKind::Variable(variable) = self.tree.decl(id).kind => {
                self.initializer(variable.value, variable.ty, self.tree.decl(id).span);
            }
            Node::Stmt(Stmt::Return(Some(value), keyword))
                if let Some(function) = self.function
                    && function.result.is_some_and(may_be_object)
                    && may_matter(value) =>
            {
                self.task(|this| this.returned(function, value, keyword));
            }
            _ => {}
        }
        self.function = around;
    }

    fn initializer(&mut self, value: Option<&'a Expr<'a>>, ty: Option<&'a TypeNode<'a>>, at: Span) {
        if let Some((value, ty)) = value.zip(ty).filter(|&(value, ty)| may_be_object(ty) && may_matter(value)) {
            self.task(|this| {
                let ty = this.checker.type_of(this.file, ty);
                this.fit(value, Slot::new(value, ty, at))
            });
        }
    }

    /// Checks a value against the written result type. Newer compilers check each branch of `a ? b : c` separately.
    fn returned(&mut self, function: &'a Function<'a>, value: &'a Expr<'a>, at: Span) -> Option<()> {
        if let ExprKind::Conditional([_, branches @ ..]) = value.kind
            && self.checker.has(Feature::ReturnedBranches)
        {
            branches.iter().filter(|it| may_matter(it)).for_each(|it| _ = self.returned(function, it, it.span));
            return Some(());
        }
        let (body, result) =
            (function.body.filter(|it| !it.is_generator)?, self.checker.type_of(self.file, function.result?));
        let ty = if body.is_async { self.typer().awaited(result) } else { result };
        let mut slot = Slot { is_returned: true, ..Slot::new(value, ty, at) };
        (slot.is_awaited, slot.assignment.is_awaited) = (body.is_async, body.is_async);
        self.fit(value, slot)
    }

    fn expression(&mut self, expr: &'a Expr<'a>) {
        if expr.call().is_some_and(|call| constraints::may_be_refused(Scope::Certain, call.type_arguments))
            && self.findings.wants(Code::VarianceMismatch)
        {
            self.task(|this| {
                constraints::of_call(this.checker, Scope::Certain, this.file, expr).map(|it| this.findings.add(it))
            });
        }
        match expr.kind {
            ExprKind::Satisfies(value, ty) => self.initializer(Some(value), Some(ty), ty.span),
            ExprKind::Assign([target, value]) | ExprKind::LogicalAssign(_, [target, value]) if may_matter(value) => {
                self.task(|this| {
                    let slot = this.assigned_slot(target, value)?;
                    this.fit(value, slot)
                })
            }
            ExprKind::Defaulted([part, default]) if may_matter(default) => {
                self.task(|this| this.default_value(part, default))
            }
            ExprKind::Call(call) | ExprKind::New(call) | ExprKind::Jsx(call)
                if call.arguments.iter().any(may_matter) || passes_function_as_this(call) =>
            {
                self.task(|this| this.arguments(expr, call))
            }
            _ => {}
        }
    }

    /// In a pattern with a written type, a default must fit the part that it stands in for. In any other it adds to it.
    fn default_value(&mut self, part: &'a Expr<'a>, default: &'a Expr<'a>) -> Option<()> {
        self.typer().is_in_typed_pattern(part).then_some(())?;
        let ty = self.typer().type_of(part);
        self.fit(default, Slot::new(default, ty, part.span))
    }

    fn assigned_slot(&mut self, target: &'a Expr<'a>, value: &'a Expr<'a>) -> Option<Slot<'a>> {
        if self.typer().takes_type_from_assignments(target) {
            return None;
        }
        let Some((object, access)) = last_access(self.file, target) else {
            let ty = matches!(target.kind, ExprKind::Name(..)).then(|| self.typer().declared_type_of(target))??;
            return Some(Slot::new(value, ty, target.span));
        };
        let holder = self.typer().present_type_of(object);
        let holder = self.checker.apparent(holder);
        let ty = match target.kind {
            ExprKind::Index([_, index]) if access == Access::Element => {
                let key = self.typer().type_of(index);
                self.checker.try_access(holder, key, Usage::Write)
            }
            _ => accessed_type(self.checker, holder, access, Usage::Write),
        };
        let prop = if let Access::Property(name) = access { self.checker.property(holder, name) } else { None };
        let method = prop.filter(|it| is_method(it) && !self.checker.is(holder, Flags::UNION));
        Some(Slot { method, ..Slot::new(value, ty?, target.span) })
    }
}

//! Visits the direct children of a statement, expression, function or member. The caller does any recursion.

use super::{DeclKind, Expr, ExprKind, Function, Member, MemberKind, Modifiers, Selector, Stmt, Tree};

/// Anything that holds code.
#[derive(Copy, Clone)]
pub enum Node<'a> {
    Stmt(Stmt<'a>),
    Expr(&'a Expr<'a>),
    Function(&'a Function<'a>),
    /// A member of a class or an object literal.
    Member(&'a Member<'a>),
}

impl<'a> Node<'a> {
    pub fn block(statements: &'a [Stmt<'a>]) -> Self {
        Self::Stmt(Stmt::Block(statements))
    }

    /// Calls `visit` with each node directly in this one.
    pub fn each_child(self, tree: &Tree<'a>, mut visit: impl FnMut(Self)) {
        match self {
            Self::Stmt(statement) => Self::each_in_statement(statement, tree, visit),
            Self::Function(function) => {
                function.parameters.iter().filter_map(|it| it.default).for_each(|value| visit(Self::Expr(value)));
                if let Some(body) = function.body {
                    [body.bindings, body.statements].map(Self::block).into_iter().for_each(visit);
                }
            }
            Self::Member(member) => match member.kind {
                MemberKind::Property { value: Some(value), .. } | MemberKind::Spread(value) => visit(Self::Expr(value)),
                MemberKind::StaticBlock(body) => visit(Self::block(body)),
                _ => member.function().map(Self::Function).into_iter().for_each(visit),
            },
            Self::Expr(expr) => Self::each_operand(expr, visit),
        }
    }

    fn each_in_statement(statement: Stmt<'a>, tree: &Tree<'a>, mut visit: impl FnMut(Self)) {
        match statement {
            Stmt::Expr(value) | Stmt::Throw(value) | Stmt::Destructure(value, _) | Stmt::Return(Some(value), _) => {
                visit(Self::Expr(value))
            }
            Stmt::Return(None, _) | Stmt::Break(_) | Stmt::Continue(_) => {}
            Stmt::Block(list) => list.iter().copied().map(Self::Stmt).for_each(visit),
            Stmt::Labeled(_, &inner) => visit(Self::Stmt(inner)),
            Stmt::If(it) => {
                [Self::Expr(&it.test), Self::Stmt(it.then), Self::Stmt(it.otherwise)].into_iter().for_each(visit)
            }
            Stmt::Loop(it) => {
                let parts = [
                    Some(Self::block(it.head)),
                    it.test.map(Self::Expr),
                    Some(Self::block(it.body)),
                    it.update.map(Self::Expr),
                ];
                parts.into_iter().flatten().for_each(visit)
            }
            Stmt::Switch(it) => {
                visit(Self::Expr(&it.subject));
                for case in it.cases {
                    case.test.map(Self::Expr).into_iter().chain([Self::block(case.body)]).for_each(&mut visit);
                }
            }
            Stmt::Try(it) => {
                [Some(it.block), it.handler, it.finalizer].into_iter().flatten().map(Self::block).for_each(visit)
            }
            Stmt::Declaration(id) => match tree.decl(id).kind {
                DeclKind::Variable(variable) => variable.value.map(Self::Expr).into_iter().for_each(visit),
                DeclKind::Function(function) => visit(Self::Function(function)),
                DeclKind::Namespace(_, body) => visit(Self::block(body)),
                DeclKind::Class(class) => {
                    class.base.into_iter().for_each(|(base, _)| visit(Self::Expr(base)));
                    // The default of a parameter property belongs to the constructor.
                    let own = class.members.iter().filter(|it| !it.modifiers.contains(Modifiers::PARAMETER));
                    own.map(Self::Member).for_each(visit);
                }
                _ => {}
            },
        }
    }

    fn each_operand(expr: &'a Expr<'a>, mut visit: impl FnMut(Self)) {
        use ExprKind::*;
        let operands = match expr.kind {
            Name(..) | This(_) | Super(_) | Literal(_) | Null | Omitted | Regex | TemplateStrings | JsxText => return,
            Function(function) => return visit(Self::Function(function)),
            Class(id) => return visit(Self::Stmt(Stmt::Declaration(id))),
            Object(members) => return members.list.iter().map(Self::Member).for_each(visit),
            Array(list) | JsxFragment(list) | Update(_, list) | Targets(list) | Sequence(list) | Untyped(list) => list,
            Template(template) => template.values,
            Index(pair) | Defaulted(pair) | Assign(pair) => pair,
            LogicalAssign(_, pair) | Binary(_, pair) | Logical(_, pair) => pair,
            Conditional(parts) => parts,
            Member(access) => std::slice::from_ref(&access.object),
            Call(call) | New(call) | Jsx(call) | Instantiation(call) => {
                visit(Self::Expr(&call.callee));
                call.arguments
            }
            Part(part) => match part.selector {
                Selector::Computed(key) => std::slice::from_ref(key),
                _ => return,
            },
            As(inner, _) | Satisfies(inner, _) | AsConst(inner) | NonNull(inner) => std::slice::from_ref(inner),
            Optional(inner) | Await(inner) | Spread(inner) | Unary(_, inner) => std::slice::from_ref(inner),
        };
        operands.iter().map(Self::Expr).for_each(visit);
    }
}

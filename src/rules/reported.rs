//! Explains an error that the compiler has reported. A check stays silent where it is not sure of a refusal, but here the
//! refusal is given, and only the two types and the reason are still to be found.

use super::parameters::sole_signature;
use super::{Scope, constraints, heritage, indexes, mismatch};
use crate::bind::FileId;
use crate::explain::sentence;
use crate::flow::{Parent, Placement};
use crate::options::Code;
use crate::relate::{Mode, Pair};
use crate::report::{Finding, Findings, Refused};
use crate::syntax::{Binary, DeclKind, Expr, ExprKind, Function, Member, MemberKind, Node, Span, Stmt, TypeNode};
use crate::types::{Checker, Flags, Ty, Usage};
use crate::typing::{Access, Candidate, Resolution, accessed_type};

/// "Conversion of type ... may be a mistake".
const BAD_CAST: u32 = 2352;
/// "This comparison appears to be unintentional".
const BAD_COMPARISON: u32 = 2367;
/// "No overload matches this call".
const NO_OVERLOAD: u32 = 2769;

const IN_DOUBT: &str =
    "not every type here could be worked out, so this reason for the compiler's error is approximate";

/// Something that is checked against the type that its surroundings want.
#[derive(Copy, Clone)]
enum Value<'a> {
    Expr(&'a Expr<'a>),
    /// A method of an object literal.
    Method(&'a Expr<'a>, &'a Member<'a>, &'a Function<'a>),
}

/// What an error at some place may be about.
#[derive(Copy, Clone)]
enum Subject<'a> {
    Value(Value<'a>),
    /// Any of the arguments of a call, or its `this`.
    Call(&'a Expr<'a>),
    TypeArguments(&'a Expr<'a>),
    Cast(&'a Expr<'a>, &'a TypeNode<'a>),
    /// The operands of a test for equality.
    Comparison(&'a [Expr<'a>; 2]),
    /// The type in `value is Type`, which must fit the parameter.
    Predicate(&'a Function<'a>),
}

/// Adds a `variance-mismatch` for the compiler's error with this code at the byte offset `at`, if variance is its reason.
pub fn explain(checker: &mut Checker, at: u32, code: u32, findings: &mut Findings) {
    let (file, scope) = (findings.file, Scope::Reported(at));
    checker.work_for(file);
    let mut inquiry = Inquiry { checker, file, at, code, scope };
    for (span, subject) in inquiry.subjects() {
        inquiry.checker.refuel();
        if let Some(finding) = inquiry.explain(subject) {
            return findings.add(Finding { span: Span { start: at, end: span.end.max(at) }, ..finding });
        }
    }
    for check in [heritage::check, indexes::check, constraints::check] {
        if findings.places().next().is_none() {
            check(checker, scope, findings);
        }
    }
}

struct Inquiry<'c, 'a> {
    checker: &'c mut Checker<'a>,
    file: FileId,
    at: u32,
    code: u32,
    scope: Scope,
}

impl<'a> Inquiry<'_, 'a> {
    /// Whether the error is at the start of `span`, or at a bracket that the syntax tree leaves out before it.
    fn is_at(&self, span: Span) -> bool {
        let text = self.checker.binder.source(self.file).text();
        let gap = text.get(self.at as usize..span.start as usize);
        gap.is_some_and(|gap| gap.chars().all(|it| matches!(it, '(' | '{') || it.is_whitespace()))
    }

    /// All that the compiler would report at the error's place, outermost first, each with the span of its error.
    fn subjects(&self) -> Vec<(Span, Subject<'a>)> {
        let tree = self.checker.binder.tree(self.file);
        let (mut found, mut pending) = (Vec::new(), vec![Node::block(tree.statements)]);
        let mut add = |span: Span, subject| found.extend(self.is_at(span).then_some((span, subject)));
        let value = |expr| Subject::Value(Value::Expr(expr));
        while let Some(node) = pending.pop() {
            match node {
                // The attributes and the children of a JSX element are literals that have the span of its tag.
                Node::Expr(expr @ Expr { kind: ExprKind::Object(_) | ExprKind::Array(_), .. })
                    if expr.span.end <= self.at => {}
                Node::Expr(expr)
                    if expr.span.end <= self.at || (expr.span.start > self.at && !self.is_at(expr.span)) =>
                {
                    continue;
                }
                Node::Expr(expr) if self.code == BAD_CAST => {
                    if let ExprKind::As(inner, ty) = expr.kind {
                        add(expr.span, Subject::Cast(inner, ty));
                    }
                }
                Node::Expr(expr) if self.code == BAD_COMPARISON => {
                    if let ExprKind::Binary(Binary::Equal(_) | Binary::NotEqual(_), operands) = expr.kind {
                        add(expr.span, Subject::Comparison(operands));
                    }
                }
                Node::Expr(expr) => self.subjects_of(expr, &mut add),
                Node::Function(function) => {
                    for parameter in function.parameters {
                        parameter.default.into_iter().for_each(|default| add(parameter.span, value(default)));
                    }
                    let guarded = function.predicate.and_then(|it| it.ty);
                    guarded.into_iter().for_each(|ty| add(ty.span, Subject::Predicate(function)));
                }
                Node::Member(member) if let MemberKind::Property { value: Some(inner), .. } = member.kind => {
                    add(member.key_span, value(inner));
                }
                Node::Stmt(Stmt::Return(Some(inner), keyword)) => add(keyword, value(inner)),
                Node::Stmt(Stmt::Declaration(id)) if let DeclKind::Variable(variable) = tree.decl(id).kind => {
                    variable.value.into_iter().for_each(|inner| add(tree.decl(id).span, value(inner)));
                }
                _ => {}
            }
            node.each_child(tree, |child| pending.push(child));
        }
        found
    }

    fn subjects_of(&self, expr: &'a Expr<'a>, add: &mut impl FnMut(Span, Subject<'a>)) {
        let value = |expr| Subject::Value(Value::Expr(expr));
        add(expr.span, value(expr));
        match expr.kind {
            ExprKind::Assign([target, inner]) | ExprKind::LogicalAssign(_, [target, inner]) => {
                add(target.span, value(inner))
            }
            // Newer compilers report at the keyword.
            ExprKind::Satisfies(inner, ty) if inner.span.end <= self.at && self.at < ty.span.start => {
                add(Span { start: self.at, end: ty.span.end }, value(inner));
            }
            ExprKind::Object(members) => {
                for member in members.list {
                    if let MemberKind::Method(function) = member.kind {
                        add(member.key_span, Subject::Value(Value::Method(expr, member, function)));
                    }
                }
            }
            ExprKind::Call(call) | ExprKind::New(call) | ExprKind::Jsx(call) => {
                call.type_arguments.iter().for_each(|it| add(it.span, Subject::TypeArguments(expr)));
                // The error of a call as a whole is at its start or at the name of its callee.
                let name =
                    if let ExprKind::Member(it) = call.callee.bare().kind { it.name_span } else { call.callee.span };
                let is_whole = |span: &Span| self.is_at(*span) && (self.code == NO_OVERLOAD || *span != expr.span);
                let place = [name, call.callee.span, expr.span].into_iter().find(is_whole);
                place.into_iter().for_each(|span| add(span, Subject::Call(expr)));
            }
            _ => {}
        }
    }

    fn explain(&mut self, subject: Subject<'a>) -> Option<Finding> {
        match subject {
            Subject::Value(value) => self.explain_value(value),
            Subject::Call(call) => {
                let candidates = self.checker.typer(self.file).instantiated_overloads(call);
                self.explain_call(call, &candidates).or_else(|| self.explain_narrowed(call))
            }
            Subject::TypeArguments(call) => constraints::of_call(self.checker, self.scope, self.file, call),
            Subject::Cast(value, ty) => {
                let types =
                    Pair::new(self.checker.typer(self.file).type_of(value), self.checker.type_of(self.file, ty));
                mismatch::explain_overlap(self.checker, self.scope, types, value.span, "a cast")
            }
            Subject::Comparison([left, right]) => {
                let types = Pair::new(right, left).map(|it| self.checker.typer(self.file).present_type_of(it));
                mismatch::explain_overlap(self.checker, self.scope, types, right.span, "a comparison")
            }
            Subject::Predicate(function) => {
                let predicate = function.predicate?;
                let (node, parameter) = (predicate.ty?, function.parameters.get(predicate.subject? as usize)?);
                let source = self.checker.type_of(self.file, node);
                let target = self.checker.declared_parameter(self.file, parameter);
                self.judge(Pair::new(source, target), node.span)
            }
        }
    }

    fn explain_value(&mut self, value: Value<'a>) -> Option<Finding> {
        let (Value::Expr(expr) | Value::Method(expr, ..)) = value;
        let (mut root, graph) = (expr, self.checker.typer(self.file).graph());
        while let Some(outer) = self.literal_around(root) {
            root = outer;
        }
        match graph.parent(root) {
            Parent::Expr(call) if let Some(position) = call.call().and_then(|it| root.position_in(it.arguments)) => {
                self.explain_argument(value, call, position)
            }
            Parent::Expr(Expr { kind: ExprKind::As(..), .. }) => None,
            _ => {
                let mut typer = self.checker.typer(self.file);
                let whole = typer.written_slot(root).or_else(|| typer.contextual_type(root))?;
                self.judge_part(value, whole)
            }
        }
    }

    /// `value` is the argument at `position`, or a part of it.
    fn explain_argument(&mut self, value: Value<'a>, call: &'a Expr<'a>, position: usize) -> Option<Finding> {
        if let Resolution::Intrinsic(attributes) = self.checker.typer(self.file).resolve(call) {
            return self.judge_part(value, attributes);
        }
        let candidates = self.checker.typer(self.file).instantiated_overloads(call);
        if self.code == NO_OVERLOAD || matches!(value, Value::Expr(expr) if expr.is_spread()) {
            return self.explain_call(call, &candidates).or_else(|| self.explain_narrowed(call));
        }
        let direct = candidates.iter().find_map(|&candidate| {
            let whole = self.checker.typer(self.file).argument_target(call, candidate, position)?;
            self.judge_part(value, whole)
        });
        direct.or_else(|| {
            // A callback may have narrowed a type argument. That is the reason only if this value would fit otherwise.
            let mut widened = self.checker.typer(self.file).widened_overloads(call);
            widened.retain(|&candidate| {
                let whole = self.checker.typer(self.file).argument_target(call, candidate, position);
                let types = whole.and_then(|whole| self.types_of(value, whole));
                types.is_some_and(|it| !self.scope.refuses(self.checker, it.source, it.target))
            });
            self.explain_call(call, &widened)
        })
    }

    fn explain_narrowed(&mut self, call: &'a Expr<'a>) -> Option<Finding> {
        let widened = self.checker.typer(self.file).widened_overloads(call);
        self.explain_call(call, &widened)
    }

    /// Explains the first argument that a signature refuses. One that `strictFunctionTypes` alone rules out comes first,
    /// and then those that take the most arguments.
    fn explain_call(&mut self, call: &'a Expr<'a>, candidates: &[Candidate<'a>]) -> Option<Finding> {
        let (scope, mut refusals) = (self.scope, Vec::new());
        for &candidate in candidates {
            let all = self.checker.typer(self.file).passed_types(call, candidate);
            let Some(first) = all.iter().position(|(_, it)| scope.refuses(self.checker, it.source, it.target)) else {
                continue;
            };
            let is_strict_only = all[first..]
                .iter()
                .all(|(_, it)| scope.fits(self.checker, it.source, it.target, Mode::LENIENT) != Some(false));
            refusals.push(((is_strict_only, first), all[first]));
        }
        refusals.sort_by_key(|&(rank, _)| std::cmp::Reverse(rank));
        refusals.into_iter().find_map(|(_, (value, types))| self.judge(types, value.span))
    }

    /// The literal, the choice or the callback that takes the type of `part` into its own.
    fn literal_around(&mut self, part: &'a Expr<'a>) -> Option<&'a Expr<'a>> {
        let graph = self.checker.typer(self.file).graph();
        match graph.parent(part) {
            Parent::Member(literal, _) => Some(literal),
            Parent::Expr(outer) => match outer.kind {
                ExprKind::Array(_) | ExprKind::AsConst(_) => Some(outer),
                ExprKind::Conditional([test, ..]) => (test.id != part.id).then_some(outer),
                _ => None,
            },
            Parent::Return(body) => match graph.function(body).filter(|it| it.function.result.is_none())? {
                owner if owner.function.body?.is_async => None,
                owner if let Placement::Expr(function) = owner.placement => Some(function),
                _ => None,
            },
            _ => None,
        }
    }

    /// The type that is wanted of `part`, where `whole` is wanted of the outermost literal around it.
    fn target_of(&mut self, part: &'a Expr<'a>, whole: Ty) -> Option<Ty> {
        (!self.checker.spend(1)).then_some(())?;
        let Some(outer) = self.literal_around(part) else { return Some(whole) };
        let around = self.target_of(outer, whole)?;
        match (self.checker.typer(self.file).graph().parent(part), outer.kind) {
            (Parent::Member(_, member), _) => self.member_target(outer, member, around),
            (_, ExprKind::Array(items)) => {
                self.checker.typer(self.file).element_context(around, items, part.position_in(items)?)
            }
            (_, ExprKind::Function(_)) => sole_signature(self.checker, around).map(|it| self.checker.result(it)),
            _ => Some(around),
        }
    }

    fn member_target(&mut self, literal: &'a Expr<'a>, member: &'a Member<'a>, around: Ty) -> Option<Ty> {
        let (ExprKind::Object(members), mut typer) = (literal.kind, self.checker.typer(self.file)) else { return None };
        let holder = typer.literal_context(around, members.list);
        typer.context_of_member(holder, member)
    }

    fn types_of(&mut self, value: Value<'a>, whole: Ty) -> Option<Pair> {
        match value {
            Value::Expr(expr) => {
                Some(Pair::new(self.checker.typer(self.file).type_of(expr), self.target_of(expr, whole)?))
            }
            Value::Method(literal, member, function) => {
                let around = self.target_of(literal, whole)?;
                let source = self.checker.typer(self.file).function_type(function);
                Some(Pair::new(source, self.member_target(literal, member, around)?))
            }
        }
    }

    fn judge_part(&mut self, value: Value<'a>, whole: Ty) -> Option<Finding> {
        let types = self.types_of(value, whole)?;
        let (span, function) = match value {
            Value::Expr(&Expr { span, kind: ExprKind::Function(function), .. }) => (span, Some(function)),
            Value::Expr(expr) => (expr.span, None),
            Value::Method(_, member, function) => (member.key_span, Some(function)),
        };
        self.judge(types, span).or_else(|| self.destructured_unknown(function?, types, span)).or_else(|| {
            let source = self.with_later_spreads(value)?;
            self.judge(Pair { source, ..types }, span)
        })
    }

    /// The type that a member has in its literal, if a spread after it may put another value in its place.
    fn with_later_spreads(&mut self, value: Value<'a>) -> Option<Ty> {
        let (literal, member) = match value {
            Value::Method(literal, member, _) => (literal, member),
            Value::Expr(expr) => match self.checker.typer(self.file).graph().parent(expr) {
                Parent::Member(literal, member) => (literal, member),
                _ => return None,
            },
        };
        let is_later = |it: &Member| matches!(it.kind, MemberKind::Spread(_)) && it.span.start > member.span.start;
        matches!(literal.kind, ExprKind::Object(members) if members.list.iter().any(is_later)).then_some(())?;
        let mut typer = self.checker.typer(self.file);
        let ((name, _), whole) = (typer.member_key(member)?, typer.type_of(literal));
        accessed_type(self.checker, whole, Access::Property(name), Usage::Read)
    }

    fn judge(&mut self, types: Pair, span: Span) -> Option<Finding> {
        let types = types.map(|ty| {
            let ty = self.checker.typer(self.file).without_no_infer(ty);
            self.checker.without(ty, Flags::NULLISH)
        });
        let mut finding = mismatch::judge(self.checker, self.scope, types, span)?;
        let is_in_doubt = Scope::Certain.fits(self.checker, types.source, types.target, Mode::COMPILER).is_none();
        finding.notes.extend(is_in_doubt.then(|| IN_DOUBT.to_owned()));
        Some(finding)
    }

    /// A pattern whose context gives it `unknown` takes its type from its own names, which `unknown` does not fit.
    fn destructured_unknown(&mut self, function: &'a Function<'a>, types: Pair, span: Span) -> Option<Finding> {
        let gives = sole_signature(self.checker, types.target).map(|it| self.checker.parameters(it))?;
        let position = function.parameters.iter().enumerate().position(|(position, it)| {
            (it.name.text().is_empty() && it.ty.is_none() && !it.rest)
                && self.checker.argument_type(&gives, position) == Some(Ty::UNKNOWN)
        })?;
        let message = sentence(self.checker, [types.target], |[slot]| {
            format!(
                "this function destructures parameter {}, but callers of a `{slot}` may pass any `unknown`; \
                 give the value a type where it comes from",
                position + 1
            )
        });
        let mut finding = Finding::new(Code::VarianceMismatch, span, message);
        let promise = gives.written_at(position).filter(|&(file, _)| !self.checker.binder.is_library(file));
        finding.point_at(promise.map(|(file, it)| (file, it.span)), "`unknown` is promised here");
        finding.refused = Some(Refused { value: span, way: vec![types], parameter: None, decider: None });
        Some(finding)
    }
}

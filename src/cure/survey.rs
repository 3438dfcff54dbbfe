//! Lists what the code of a file demands of its types, with digests of those types.
//!
//! A trial surveys a file before and after the edits. Code that we cannot judge is taken to be as valid as it was if
//! its digests are the same. That is what lets a cure pass in a file with code that we cannot type.

use std::mem::discriminant;

use rustc_hash::FxHashMap;

use super::obligations::obligations;
use super::{walk_where, whole_file};
use crate::bind::FileId;
use crate::digest::{SEED, digest, mix};
use crate::relate::{Answer, Pair};
use crate::syntax::{Expr, ExprId, ExprKind, Key, Member, MemberKind, Node, Span, Stmt, Tree};
use crate::types::{Checker, StructureDigests};
use crate::typing::Demand;

/// Tells apart the demands that have the same span.
pub type Form = u64;

#[derive(Copy, Clone, PartialEq, Eq)]
pub struct Digests {
    /// The digest of the operands, the arguments or the value.
    pub given: u64,
    /// The digest of the callee or the slot.
    pub wanted: u64,
}

#[derive(Copy, Clone)]
pub enum Requirement<'a> {
    Demand(Demand<'a>),
    /// A declaration requires that one type fits another.
    Fit(Pair),
}

#[derive(Copy, Clone)]
pub struct Item<'a> {
    pub span: Span,
    pub form: Form,
    pub requirement: Requirement<'a>,
    pub digests: Digests,
}

impl<'a> Item<'a> {
    fn of(demand: Demand<'a>, given: u64, wanted: u64) -> Self {
        let (span, form) = (demand.expr().span, digest((discriminant(&demand.expr().kind), discriminant(&demand))));
        Self { span, form, requirement: Requirement::Demand(demand), digests: Digests { given, wanted } }
    }

    /// The form of the demand that an expression makes of its operands.
    pub fn form_of(expr: &'a Expr<'a>) -> Form {
        Self::of(Demand::Operands(expr), SEED, SEED).form
    }

    pub fn expr(&self) -> Option<&'a Expr<'a>> {
        if let Requirement::Demand(demand) = self.requirement { Some(demand.expr()) } else { None }
    }

    /// Whether the compiler accepts it.
    pub fn verdict(&self, checker: &mut Checker<'a>, file: FileId) -> Answer {
        checker.refuel();
        match self.requirement {
            Requirement::Demand(demand) => checker.typer(file).is_met(demand),
            Requirement::Fit(types) => checker.is_assignable(types.source, types.target),
        }
    }

    /// For an item that the compiler refuses, the innermost arguments and parts of literals that do not fit. If there
    /// are none, it is the item itself.
    pub fn refused_parts(&self, checker: &mut Checker<'a>, file: FileId) -> Vec<Span> {
        let values = match self.requirement {
            Requirement::Demand(Demand::Slot(value, _)) => std::slice::from_ref(value),
            Requirement::Demand(Demand::Operands(expr)) => match expr.kind {
                ExprKind::Assign([_, value]) | ExprKind::Satisfies(value, _) => std::slice::from_ref(value),
                _ => expr.call().map_or(&[][..], |call| call.arguments),
            },
            _ => &[],
        };
        let parts: Vec<Span> = values.iter().flat_map(|value| misfits(checker, file, value)).collect();
        if parts.is_empty() { vec![self.span] } else { parts }
    }
}

fn misfits<'a>(checker: &mut Checker<'a>, file: FileId, value: &'a Expr<'a>) -> Vec<Span> {
    let mut typer = checker.typer(file);
    let (own, wanted) = (typer.type_of(value), typer.contextual_type(value));
    if checker.spend(1) || wanted.is_none_or(|wanted| checker.is_assignable(own, wanted) != Answer::No) {
        return Vec::new();
    }
    let value_of = |it: &Member<'a>| if let MemberKind::Property { value, .. } = it.kind { value } else { None };
    let parts: Vec<&Expr> = match value.kind {
        ExprKind::Object(members) => members.list.iter().filter_map(value_of).collect(),
        ExprKind::Array(items) => items.iter().collect(),
        ExprKind::Conditional([_, branches @ ..]) => branches.iter().collect(),
        _ => Vec::new(),
    };
    let inner: Vec<Span> = parts.into_iter().flat_map(|part| misfits(checker, file, part)).collect();
    if inner.is_empty() { vec![value.span] } else { inner }
}

/// Every item in these `statements` of `file`, which are in order. For an edited program, `redefined` has the names of
/// the types whose members were edited.
pub fn survey<'a>(
    checker: &mut Checker<'a>,
    file: FileId,
    statements: &[Span],
    redefined: Option<&[String]>,
) -> Vec<Item<'a>> {
    let is_wanted = |span: Span| {
        let next = statements.partition_point(|it| it.start <= span.start);
        next.checked_sub(1).is_some_and(|index| span.start <= statements[index].end)
    };
    let (mut all, mut others, mut types) = (Vec::new(), Vec::new(), StructureDigests::new(redefined));
    walk_where(checker, file, whole_file(checker, file), |node| {
        match node {
            Node::Expr(&Expr { span, .. }) | Node::Member(&Member { span, .. }) if !is_wanted(span) => return false,
            Node::Function(function) if !is_wanted(function.span) => return false,
            Node::Expr(expr) => all.push(expr),
            Node::Stmt(Stmt::Switch(it)) if is_wanted(it.subject.span) => others.push(Demand::Switch(it)),
            Node::Member(&Member { key: Key::Computed(key), .. }) => others.push(Demand::Key(key)),
            _ => {}
        }
        true
    });
    checker.work_for(file);
    let mut digest_of = |checker: &mut Checker<'a>, expr| {
        checker.refuel();
        let ty = checker.typer(file).type_of(expr);
        types.of(checker, ty)
    };
    let mut digests: FxHashMap<ExprId, u64> = all.iter().map(|&expr| (expr.id, digest_of(checker, expr))).collect();
    let mut items = Vec::new();
    let mut add = |demand, given, wanted| items.push(Item::of(demand, given, wanted));
    others.into_iter().for_each(|demand| add(demand, digest_of(checker, demand.expr()), SEED));
    // Inner expressions come first, because a literal or a function counts as changed if anything in it has.
    for &expr in all.iter().rev() {
        use ExprKind::*;
        checker.refuel();
        let (given, wanted) = operands(checker.binder.tree(file), &digests, expr);
        if let Object(_) | Array(_) | Function(_) | Spread(_) | Conditional(_) | Logical(..) = expr.kind {
            digests.entry(expr.id).and_modify(|own| *own = mix(*own, given));
        }
        add(Demand::Operands(expr), given, wanted);
        if let Some(slot) = checker.typer(file).written_slot(expr) {
            add(Demand::Slot(expr, slot), digests[&expr.id], types.of(checker, slot));
        }
    }
    // Several obligations may have one span, and they come in the same order before and after the edits.
    let mut counts = FxHashMap::<Span, Form>::default();
    for (span, pair) in obligations(checker, file, &all, is_wanted) {
        checker.refuel();
        let digests = Digests { given: types.of(checker, pair.source), wanted: types.of(checker, pair.target) };
        let form = *counts.entry(span).and_modify(|count| *count += 1).or_default();
        items.push(Item { span, form, requirement: Requirement::Fit(pair), digests });
    }
    items
}

/// The digest of the operands of `expr`, and that of its callee if it is a call.
fn operands<'a>(tree: &Tree<'a>, digests: &FxHashMap<ExprId, u64>, expr: &'a Expr<'a>) -> (u64, u64) {
    let of = |operand: &Expr| digests.get(&operand.id).copied().unwrap_or(SEED);
    if let Some(call) = expr.call() {
        return (call.arguments.iter().map(of).fold(SEED, mix), of(&call.callee));
    }
    let (mut given, mut pending) = (expr.object().map_or(SEED, |object| mix(SEED, of(object))), Vec::new());
    if let ExprKind::Function(_) = expr.kind {
        given = mix(given, of(expr));
    }
    Node::Expr(expr).each_child(tree, |child| pending.push(child));
    while let Some(node) = pending.pop() {
        match node {
            Node::Expr(operand) => given = mix(given, of(operand)),
            _ => node.each_child(tree, |child| pending.push(child)),
        }
    }
    (given, SEED)
}

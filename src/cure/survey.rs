//! Lists what the code of a file demands of its types, with digests of those types.
//!
//! A trial surveys a file before and after the edits. A demand whose digests are the same is as valid as it was, so
//! only the others have to be checked. That is what lets a cure pass in a file with code that we cannot type.

use std::mem::discriminant;

use rustc_hash::FxHashMap;

use super::{expressions_in, walk, whole_file};
use crate::bind::FileId;
use crate::digest::{SEED, digest, mix};
use crate::syntax::{Expr, ExprId, ExprKind, Key, Member, Node, Stmt, Tree};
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

/// Every demand in `file`. For an edited program, `redefined` has the names of the types whose members were edited.
pub fn survey<'a>(
    checker: &mut Checker<'a>,
    file: FileId,
    redefined: Option<&[String]>,
) -> Vec<(Demand<'a>, Form, Digests)> {
    let (all, mut types) = (expressions_in(checker, file, whole_file(checker, file)), StructureDigests::new(redefined));
    let mut digest_of = |checker: &mut Checker<'a>, expr| {
        checker.refuel();
        let ty = checker.typer(file).type_of(expr);
        types.of(checker, ty)
    };
    let mut digests: FxHashMap<ExprId, u64> = all.iter().map(|&expr| (expr.id, digest_of(checker, expr))).collect();
    let (mut demands, mut others) = (Vec::new(), Vec::new());
    let mut add = |demand: Demand<'a>, given, wanted| {
        let form = digest((discriminant(&demand.expr().kind), discriminant(&demand)));
        demands.push((demand, form, Digests { given, wanted }));
    };
    walk(checker, file, whole_file(checker, file), |node| match node {
        Node::Stmt(Stmt::Switch(switch)) => others.push(Demand::Switch(switch)),
        Node::Member(&Member { key: Key::Computed(key), .. }) => others.push(Demand::Key(key)),
        _ => {}
    });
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
    demands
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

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
use crate::relate::{Answer, Mode, Pair};
use crate::report::covers;
use crate::syntax::{Expr, ExprId, ExprKind, Key, Member, MemberKind, Node, Span, Stmt};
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
}

impl<'a> Item<'a> {
    fn of(demand: Demand<'a>) -> Self {
        let (span, form) = (demand.expr().span, digest((discriminant(&demand.expr().kind), discriminant(&demand))));
        Self { span, form, requirement: Requirement::Demand(demand) }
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
    /// are none, it is the item itself. One that would be refused even without `strictFunctionTypes` comes with a digest
    /// of its two types.
    pub fn refused_parts(&self, checker: &mut Checker<'a>, file: FileId) -> Vec<(Span, Option<u64>)> {
        let values = match self.requirement {
            Requirement::Demand(Demand::Slot(value, _)) => std::slice::from_ref(value),
            Requirement::Demand(Demand::Operands(expr)) => match expr.kind {
                ExprKind::Assign([_, value]) | ExprKind::Satisfies(value, _) => std::slice::from_ref(value),
                _ => expr.call().map_or(&[][..], |call| call.arguments),
            },
            _ => &[],
        };
        let parts: Vec<&Expr> = values.iter().flat_map(|value| misfits(checker, file, value)).collect();
        let mut parts: Vec<_> = parts.into_iter().map(|it| (it.span, types_at(checker, file, it))).collect();
        if parts.is_empty() {
            parts.push((self.span, if let Requirement::Fit(types) = self.requirement { Some(types) } else { None }));
        }
        let mut plain_fault = |types: Option<Pair>| match types {
            Some(it) if checker.compare(it.source, it.target, Mode::LENIENT).approximate() => None,
            _ => Some(digest(types.map(|it| it.map(|ty| checker.display(ty))))),
        };
        parts.into_iter().map(|(span, types)| (span, plain_fault(types))).collect()
    }
}

/// The type of a value, and the one that is wanted of it.
pub fn types_at<'a>(checker: &mut Checker<'a>, file: FileId, value: &'a Expr<'a>) -> Option<Pair> {
    let mut typer = checker.typer(file);
    let wanted = typer.written_slot(value).or_else(|| typer.contextual_type(value))?;
    Some(Pair::new(typer.type_of(value), wanted))
}

/// The innermost parts of a value that do not fit what is wanted of them.
pub fn misfits<'a>(checker: &mut Checker<'a>, file: FileId, value: &'a Expr<'a>) -> Vec<&'a Expr<'a>> {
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
    let inner: Vec<&Expr> = parts.into_iter().flat_map(|part| misfits(checker, file, part)).collect();
    if inner.is_empty() { vec![value] } else { inner }
}

/// Every item in these `statements` of `file`, which are in order. Inner expressions come before those around them.
pub fn survey<'a>(checker: &mut Checker<'a>, file: FileId, statements: &[Span]) -> Vec<Item<'a>> {
    let is_wanted = |span| covers(statements, span);
    let (mut all, mut demands) = (Vec::new(), Vec::new());
    walk_where(checker, file, whole_file(checker, file), |node| {
        match node {
            Node::Expr(&Expr { span, .. }) | Node::Member(&Member { span, .. }) if !is_wanted(span) => return false,
            Node::Function(function) if !is_wanted(function.span) => return false,
            Node::Expr(expr) => all.push(expr),
            Node::Stmt(Stmt::Switch(it)) if is_wanted(it.subject.span) => demands.push(Demand::Switch(it)),
            Node::Member(&Member { key: Key::Computed(key), .. }) => demands.push(Demand::Key(key)),
            _ => {}
        }
        true
    });
    checker.work_for(file);
    all.sort_by_key(|expr| expr.id.0);
    for &expr in &all {
        checker.refuel();
        demands.push(Demand::Operands(expr));
        demands.extend(checker.typer(file).written_slot(expr).map(|slot| Demand::Slot(expr, slot)));
    }
    let fit = |(span, pair)| Item { span, form: SEED, requirement: Requirement::Fit(pair) };
    let mut items: Vec<Item> = obligations(checker, file, &all, is_wanted).into_iter().map(fit).collect();
    items.extend(demands.into_iter().map(Item::of));
    // Items that are alike come in the same order before and after the edits, so a count tells them apart.
    let mut counts = FxHashMap::<(Span, Form), Form>::default();
    for item in &mut items {
        let count = counts.entry((item.span, item.form)).and_modify(|count| *count += 1).or_default();
        item.form = item.form.wrapping_add(*count);
    }
    items
}

/// Works out the digests of the items of one file.
pub struct Digester<'r> {
    types: StructureDigests<'r>,
    known: FxHashMap<ExprId, u64>,
}

/// The digester for a file without any edit.
impl Default for Digester<'_> {
    fn default() -> Self {
        Self { types: StructureDigests::new(None), known: FxHashMap::default() }
    }
}

impl<'r> Digester<'r> {
    /// The digester for an edited program. `redefined` has the names of the types whose members were edited.
    pub fn new(redefined: &'r [String]) -> Self {
        Self { types: StructureDigests::new(Some(redefined)), known: FxHashMap::default() }
    }

    pub fn of<'a>(&mut self, checker: &mut Checker<'a>, file: FileId, item: Item<'a>) -> Digests {
        checker.refuel();
        let (given, wanted) = match item.requirement {
            Requirement::Fit(pair) => (self.types.of(checker, pair.source), self.types.of(checker, pair.target)),
            Requirement::Demand(Demand::Operands(expr)) => {
                let callee = expr.call().map_or(SEED, |call| self.value(checker, file, &call.callee));
                (self.operands(checker, file, expr), callee)
            }
            Requirement::Demand(Demand::Slot(expr, slot)) => {
                (self.value(checker, file, expr), self.types.of(checker, slot))
            }
            Requirement::Demand(other) => (self.value(checker, file, other.expr()), SEED),
        };
        Digests { given, wanted }
    }

    /// The digest of the type of an expression. A literal or a function counts as changed if anything in it has.
    fn value<'a>(&mut self, checker: &mut Checker<'a>, file: FileId, expr: &'a Expr<'a>) -> u64 {
        use ExprKind::*;
        if let Some(&known) = self.known.get(&expr.id) {
            return known;
        }
        checker.refuel();
        let ty = checker.typer(file).type_of(expr);
        let mut own = self.types.of(checker, ty);
        if matches!(expr.kind, Object(_) | Array(_) | Function(_) | Spread(_) | Conditional(_) | Logical(..))
            && !checker.spend(1)
        {
            own = mix(own, self.operands(checker, file, expr));
        }
        *self.known.entry(expr.id).or_insert(own)
    }

    /// The digest of the arguments of a call, or of the operands of anything else.
    fn operands<'a>(&mut self, checker: &mut Checker<'a>, file: FileId, expr: &'a Expr<'a>) -> u64 {
        let mut operands = Vec::from_iter(expr.object());
        match (expr.call(), expr.kind) {
            (Some(call), _) => operands.extend(call.arguments),
            // Any type will do for the test, and the other statements of a function are judged on their own.
            (None, ExprKind::Conditional([_, branches @ ..])) => operands.extend(branches),
            (None, ExprKind::Function(function)) => walk_where(checker, file, Node::Function(function), |node| {
                if let Node::Stmt(Stmt::Return(Some(value), _)) = node {
                    operands.push(value);
                }
                // A generator gives values by expressions, too.
                if let Node::Expr(inner) = node
                    && function.body.is_some_and(|it| it.is_generator)
                {
                    operands.push(inner);
                }
                !matches!(node, Node::Expr(_))
            }),
            (None, _) => walk_where(checker, file, Node::Expr(expr), |node| match node {
                Node::Expr(inner) if inner.id != expr.id => {
                    operands.push(inner);
                    false
                }
                _ => true,
            }),
        }
        // The parameters of a function may take their types from its context.
        let own = matches!(expr.kind, ExprKind::Function(_)).then(|| checker.typer(file).type_of(expr));
        let start = own.map_or(SEED, |ty| self.types.of(checker, ty));
        operands.into_iter().fold(digest(start), |all, operand| mix(all, self.value(checker, file, operand)))
    }
}

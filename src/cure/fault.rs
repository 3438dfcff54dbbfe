//! Describes one piece of code that the compiler refuses, for whatever reason: the types that fail to fit, and the
//! annotations that they may come from. Unlike a `Case`, it needs no finding, so it suits code that a draft has broken.

use super::annotations::Annotations;
use super::obligations::obligations;
use super::receiver::Value;
use super::survey::{misfits, types_at};
use super::written::Written;
use super::{Spot, is_editable};
use crate::bind::FileId;
use crate::digest::digest;
use crate::flow::Parent;
use crate::relate::{Comparison, Pair};
use crate::syntax::{Expr, ExprKind, TypeKind};
use crate::types::{Checker, Flags};

/// How many failed comparisons are gathered, from the whole types down.
const MOST_PAIRS: usize = 48;

pub struct Fault<'a> {
    pub file: FileId,
    /// The types that are refused, and then those of their parts that are.
    pub pairs: Vec<Pair>,
    /// The types of the literals around the value, each with the type that is wanted of it.
    pub around: Vec<Pair>,
    /// The annotations that the value and the place for it have their types from, and those of the members that fail.
    pub annotations: Vec<Written<'a>>,
    pub inner_annotations: Vec<Written<'a>>,
    /// Whether the value is for a member whose own annotation is among the first.
    pub has_declared_member: bool,
    /// The member that the value is assigned to.
    pub member: Option<&'a Expr<'a>>,
    /// The call that the value is passed to.
    pub call: Option<&'a Expr<'a>>,
}

impl<'a> Fault<'a> {
    /// `None` unless the code at `span`, or the call that it is in, is refused because one type does not fit another.
    pub fn at(checker: &mut Checker<'a>, (file, span): Spot) -> Option<Self> {
        let Some(start) = Value::at(checker, file, span) else { return Self::of_declaration(checker, (file, span)) };
        let (value, types) = outwards(checker, start).into_iter().find_map(|expr| refused_in(checker, file, expr))?;
        let part = misfits(checker, file, value).first().filter(|it| it.id != value.id).copied();
        let (value, types) = part.and_then(|it| Some((it, types_at(checker, file, it)?))).unwrap_or((value, types));

        let outer = outwards(checker, Value { file, expr: value }).split_off(1);
        let call = outer.last().copied().filter(|it| it.call().is_some());
        let literals = outer.iter().filter(|it| it.call().is_none());
        let around = literals.filter_map(|it| types_at(checker, file, it)).collect();
        let mut annotations = Annotations::at(checker, (file, value.span));
        for expr in call.and_then(Expr::call).into_iter().flat_map(|it| [&it.callee].into_iter().chain(it.arguments)) {
            annotations.add_behind(checker, file, expr);
        }
        // This also finds the constructor of a base class, and each of the functions that a callee may be.
        for candidate in call.map(|it| checker.typer(file).instantiated_overloads(it)).unwrap_or_default() {
            if let Some((home, function)) = checker.declaration_of(candidate.signature) {
                function.parameters.iter().filter_map(|it| it.ty).for_each(|node| annotations.add(checker, home, node));
            }
        }
        let declared = declared_members(checker, file, value).unwrap_or_default();
        let has_declared_member = !declared.is_empty();
        annotations.list.splice(..0, declared);
        let member = match checker.typer(file).graph().parent(value) {
            Parent::Expr(Expr { kind: ExprKind::Assign([target, _]), .. }) => Some(target),
            _ => None,
        };
        Some(Self { around, has_declared_member, member, call, ..Self::new(checker, file, types, annotations) })
    }

    fn of_declaration(checker: &mut Checker<'a>, (file, span): Spot) -> Option<Self> {
        let statement = checker.binder.tree(file).statement_around(span)?;
        let mut all = obligations(checker, file, &[], |it| statement.contains(it)).into_iter();
        let (_, types) = all.find(|&(at, types)| at == span && is_refused(checker, types))?;
        let annotations = Annotations::at(checker, (file, span));
        Some(Self::new(checker, file, types, annotations))
    }

    fn new(checker: &mut Checker<'a>, file: FileId, whole: Pair, mut annotations: Annotations<'a>) -> Self {
        let mut failed = vec![Comparison::new(whole.source, whole.target, checker.deciding_mode(), None)];
        let (mut next, mut members) = (0, Annotations::default());
        while let Some(&outer) = failed.get(next).filter(|_| failed.len() < MOST_PAIRS) {
            next += 1;
            let mut inner = Vec::new();
            for cause in checker.causes(outer) {
                cause.steps.iter().for_each(|step| members.add_members_at(checker, step.place));
                inner.extend(cause.inner);
            }
            // The trace ends at a type parameter, such as `this`.
            let bound = checker.constraint(outer.source).filter(|_| checker.is(outer.source, Flags::PARAM));
            inner.extend(bound.map(|bound| outer.between(bound, outer.target)));
            for it in inner {
                if !failed.iter().any(|known| (known.source, known.target) == (it.source, it.target)) {
                    failed.push(it);
                }
            }
        }
        let pairs: Vec<Pair> = failed.iter().take(MOST_PAIRS).map(|it| Pair::new(it.source, it.target)).collect();
        for (index, ty) in pairs.iter().flat_map(|it| [it.target, it.source]).enumerate() {
            if index < 2 { &mut annotations } else { &mut members }.add_parts(checker, ty, None);
        }
        let mut annotations = annotations.list;
        // A parameter of type `T` asks for what the constraint of `T` says.
        for index in 0..annotations.len() {
            let Written { file, node, .. } = annotations[index];
            if let TypeKind::Param(id) = node.kind {
                let bound = checker.binder.tree(file).type_parameter(id).constraint;
                annotations.extend(bound.filter(|_| is_editable(checker, file)).map(|it| Written::root(file, it)));
            }
        }
        let (around, has_declared_member, member, call) = Default::default();
        Self { file, pairs, around, annotations, inner_annotations: members.list, has_declared_member, member, call }
    }

    /// It is the same in two versions of a program if the same types fail there.
    pub fn fingerprint(&self, checker: &mut Checker<'a>) -> u64 {
        let texts = self.pairs.iter().map(|it| [it.source, it.target].map(|ty| checker.display(ty)));
        digest(texts.collect::<Vec<_>>())
    }
}

fn is_refused(checker: &mut Checker, types: Pair) -> bool {
    let mode = checker.deciding_mode();
    !checker.compare(types.source, types.target, mode).approximate()
}

/// The value, the literals around it, and the call that they are passed to.
fn outwards<'a>(checker: &mut Checker<'a>, Value { file, expr }: Value<'a>) -> Vec<&'a Expr<'a>> {
    let graph = checker.typer(file).graph();
    let next = |inner: &&'a Expr<'a>| match graph.parent(inner) {
        _ if inner.id != expr.id && inner.call().is_some() => None,
        Parent::Member(outer, _) => Some(outer),
        Parent::Expr(outer) if let Some(call) = outer.call() => inner.position_in(call.arguments).map(|_| outer),
        Parent::Expr(outer) => matches!(outer.kind, ExprKind::Array(_) | ExprKind::Conditional(_)).then_some(outer),
        _ => None,
    };
    std::iter::successors(Some(expr), next).collect()
}

/// For the value of a member of a literal, the annotations of the member that it is meant to be.
fn declared_members<'a>(checker: &mut Checker<'a>, file: FileId, value: &'a Expr<'a>) -> Option<Vec<Written<'a>>> {
    let mut typer = checker.typer(file);
    let Parent::Member(literal @ Expr { kind: ExprKind::Object(members), .. }, member) = typer.graph().parent(value)
    else {
        return None;
    };
    let wanted = typer.contextual_type(literal)?;
    let (holder, (name, _)) = (typer.literal_context(wanted, members.list), typer.member_key(member)?);
    let mut annotations = Annotations::default();
    for &case in checker.alternatives(holder) {
        let prop = checker.apparent_shape(case).get(name);
        annotations.add_prop(checker, prop);
    }
    Some(annotations.list)
}

/// The first operand of `expr` that is refused, or else `expr` itself if it is.
fn refused_in<'a>(checker: &mut Checker<'a>, file: FileId, expr: &'a Expr<'a>) -> Option<(&'a Expr<'a>, Pair)> {
    let mut all = Vec::new();
    match expr.kind {
        ExprKind::Assign([_, value]) | ExprKind::Satisfies(value, _) => {
            all.extend(types_at(checker, file, value).map(|it| (value, it)))
        }
        _ if expr.call().is_some() => {
            // Of several overloads, the one that takes the most arguments is likely to be meant.
            let mut overloads = Vec::new();
            for candidate in checker.typer(file).instantiated_overloads(expr) {
                let passed = checker.typer(file).passed_types(expr, candidate);
                overloads.push(passed.into_iter().enumerate().find(|(_, it)| is_refused(checker, it.1)));
            }
            let refusals = overloads.into_iter().rev().collect::<Option<Vec<_>>>().unwrap_or_default();
            all.extend(refusals.into_iter().max_by_key(|it| it.0).map(|it| it.1));
        }
        _ => {}
    }
    // What a call wants of an argument is known only once the call has been looked at as a whole.
    let is_argument = matches!(checker.typer(file).graph().parent(expr), Parent::Expr(outer) if outer.call().is_some());
    all.extend(types_at(checker, file, expr).filter(|_| !is_argument).map(|it| (expr, it)));
    all.into_iter().find(|it| is_refused(checker, it.1))
}

//! Puts a harm into words: the message of its finding, and the steps of its path.

use super::Seed;
use super::harm::{Harm, HarmSearch};
use super::sinks::Breach;
use crate::bind::FileId;
use crate::dataflow::{Dataflow, Hop, HopKind, Index, Key, MODELS, Op, Point};
use crate::explain::sentence;
use crate::flow::Parent;
use crate::options::Code;
use crate::relate::Pair;
use crate::report::Finding;
use crate::rules::excerpt;
use crate::syntax::{Expr, ExprKind, Span, Unary};
use crate::types::{Flags, Ty};

type PathStep = (FileId, Span, String);

/// The code at a point in backticks, or `otherwise` if it is too long to quote.
fn quoted(flow: &Dataflow, point: Point, otherwise: &str) -> String {
    let text =
        (flow.file(point) != MODELS).then(|| excerpt(flow.checker, flow.file(point), flow.instruction(point).span));
    text.flatten().map_or(otherwise.to_owned(), |text| format!("`{text}`"))
}

fn callee_name(flow: &Dataflow, call: Point) -> String {
    match flow.instruction(call).op {
        Op::Call(it) => quoted(flow, call.at(it.callee), "the callee"),
        _ => "an accessor".to_owned(),
    }
}

/// The harmed part, as code would name it: `owner.pets[0]`.
fn part_name(flow: &Dataflow, file: FileId, span: Span, search: &HarmSearch, harm: &Harm) -> String {
    let mut name = match search.seed {
        Seed::Value(_) => excerpt(flow.checker, file, span).unwrap_or("value").to_owned(),
        Seed::Spread(_, name) => name.to_string(),
        Seed::Function(_) => "function".to_owned(),
        Seed::Member(id, ..) => flow.checker.binder.tree(file).decl(id).name.to_string(),
    };
    for key in &harm.route {
        let Some(key) = key else {
            name += "()";
            continue;
        };
        name += &match key {
            Key::Name(name) | Key::Getter(name) | Key::Setter(name) => format!(".{name}"),
            Key::Position(position) => format!("[{position}]"),
            Key::Item | Key::Element(_) => "[…]".to_owned(),
        };
    }
    if name == "function" { "the function".to_owned() } else { format!("`{name}`") }
}

/// The type that the harmful code breaks, or `never` if its deed names none.
fn broken_type(fault: &Breach) -> Ty {
    if let Breach::Holds(_, ty) | Breach::Takes(_, ty) = *fault { ty } else { Ty::NEVER }
}

/// What the harmful code does, as a phrase that can follow its name. `broken` is the text of [`broken_type`].
fn deed(fault: &Breach, part: &str, broken: &str) -> String {
    match fault {
        Breach::Holds(what, _) => format!("puts {what} in {part}, which holds only `{broken}`"),
        Breach::Takes(what, _) => format!("passes {what} to {part}, which takes only `{broken}`"),
        Breach::Needs => format!("calls {part} without an argument that it needs"),
        Breach::ReadOnly => format!("writes to {part}, which is read-only"),
        Breach::Deleted => format!("deletes {part}, which must be there"),
    }
}

/// Whether a call is made for what it does to its arguments: its result is unused, or only says how that went. Passing
/// a copy would then end the finding, and also what the call is for.
fn is_for_its_effect(flow: &mut Dataflow, call: Point) -> bool {
    let Some((file, call)) = flow.expr(call) else { return false };
    let (graph, mut outer) = (flow.checker.typer(file).graph(), call);
    while let Parent::Expr(next @ Expr { kind: ExprKind::Await(_) | ExprKind::Optional(_), .. }) = graph.parent(outer) {
        outer = next;
    }
    matches!(graph.parent(outer), Parent::Statement | Parent::Expr(Expr { kind: ExprKind::Unary(Unary::Void, _), .. }))
        || {
            let result = flow.checker.typer(file).type_of(call);
            let result = flow.checker.typer(file).awaited(result);
            flow.checker.every_alternative(result, |checker, it| {
                it == Ty::VOID || checker.is(it, Flags::NULLISH | Flags::BOOLEAN_LITERAL)
            })
        }
}

/// The `unsound-assignment` for a value at `span`.
pub fn finding<'a>(
    flow: &mut Dataflow<'_, 'a>,
    file: FileId,
    span: Span,
    search: &HarmSearch<'a>,
    harm: &Harm<'a>,
) -> Finding {
    let start = search.holder.as_ref().map(|it| it.0.frame);
    let is_elsewhere = flow.in_user_code(harm.point).map(|it| it.frame) != start;
    let hops = flow.hops(harm.trail);
    // The call that does the harm, as seen from the function that widens the value.
    let is_call = |hop: &&Hop| {
        matches!(hop.kind, HopKind::Passed | HopKind::Received) && matches!(flow.instruction(hop.point).op, Op::Call(_))
    };
    let call = hops.iter().filter(is_call).rfind(|it| is_elsewhere && Some(it.point.frame) == start);
    let actor = call.map_or("later code".to_owned(), |hop| callee_name(flow, hop.point));
    let part = part_name(flow, file, span, search, harm);
    let is_meant = call.is_some_and(|hop| hop.kind == HopKind::Passed && is_for_its_effect(flow, hop.point));
    let (done, way_out) = match harm.fault {
        Breach::Holds(..) | Breach::ReadOnly | Breach::Deleted if is_meant => ("written", "declare it as"),
        Breach::Holds(..) | Breach::ReadOnly | Breach::Deleted => ("written", "use a copy, or declare it as"),
        Breach::Takes(..) => ("fed", "declare it as"),
        Breach::Needs => ("called", "declare it as"),
    };
    let Pair { source: narrow, target: wide } = search.parts[0].types;
    let message = sentence(flow.checker, [broken_type(&harm.fault), narrow, wide], |[broken, narrow, wide]| {
        format!("{actor} {}: `{narrow}` is widened here; {way_out} `{wide}`", deed(&harm.fault, &part, broken))
    });
    let label = sentence(flow.checker, [wide], |[wide]| format!("it is {done} here, as `{wide}`"));
    let mut finding = Finding::new(Code::UnsoundAssignment, span, message);
    finding.point_at(flow.place(harm.point), label);
    finding
}

/// The steps from the widening at `span`, or from the creation of the object, to the harm.
pub fn steps<'a>(
    flow: &mut Dataflow<'_, 'a>,
    file: FileId,
    span: Span,
    search: &HarmSearch<'a>,
    harm: &Harm<'a>,
) -> Vec<PathStep> {
    let mut steps = Vec::<PathStep>::new();
    if !matches!(search.seed, Seed::Member(..)) {
        let Pair { source: narrow, target: wide } = search.parts[0].types;
        let write = |[narrow, wide]: [&str; 2]| format!("`{narrow}` is widened to `{wide}` here");
        steps.push((file, span, sentence(flow.checker, [narrow, wide], write)));
    }
    let mut has_returned = false;
    for hop in flow.hops(harm.trail).into_iter().filter(|it| flow.file(it.point) != MODELS) {
        let Some((span, message)) = describe(flow, hop, has_returned) else { continue };
        has_returned = hop.kind == HopKind::Returned;
        if steps.last().is_none_or(|last| (last.0, last.1) != (flow.file(hop.point), span)) {
            steps.push((flow.file(hop.point), span, message));
        }
    }
    let Some((harm_file, harm_span)) = flow.place(harm.point) else { return steps };
    // The step for the call or the write says what the ones inside it would.
    while steps.len() > 1 && steps.last().is_some_and(|it| it.0 == harm_file && harm_span.contains(it.1)) {
        steps.pop();
    }
    if let (Breach::Holds(what, _) | Breach::Takes(what, _), Some((file, span))) =
        (&harm.fault, harm.origin.and_then(|it| flow.place(it)))
        && !(file == harm_file && harm_span.contains(span))
    {
        steps.push((file, span, format!("meanwhile, {what} comes from here")));
    }
    let part = part_name(flow, file, span, search, harm);
    let write = |[broken]: [&str; 1]| format!("this {}", deed(&harm.fault, &part, broken));
    steps.push((harm_file, harm_span, sentence(flow.checker, [broken_type(&harm.fault)], write)));
    steps.extend(harm.failure.clone());
    steps
}

/// The place and the message for a hop, unless it is too small a step to show.
fn describe(flow: &Dataflow, Hop { kind, point, .. }: Hop, has_returned: bool) -> Option<(Span, String)> {
    let instruction = flow.instruction(point);
    // A call may be many lines long, so its callee stands for it.
    let span = match instruction.expr.map(|it| it.kind) {
        Some(ExprKind::Call(call) | ExprKind::Jsx(call)) => match call.callee.bare().kind {
            ExprKind::Member(access) => access.name_span,
            _ => call.callee.span,
        },
        Some(ExprKind::New(call)) => Span { end: call.callee.span.end, ..instruction.span },
        Some(ExprKind::Assign([target, _])) => target.span,
        _ => instruction.span,
    };
    let message = match (kind, instruction.op) {
        (HopKind::Created, _) => "the object is created here".to_owned(),
        (HopKind::Assigned, _) => "it is assigned to this variable".to_owned(),
        (HopKind::Passed, _) => format!("it is passed to {}", callee_name(flow, point)),
        (HopKind::Received, Op::Call(_)) => format!("{} gets it through `this`", callee_name(flow, point)),
        (HopKind::Called, _) => "it is called, and its result is widened in the same way".to_owned(),
        (HopKind::Returned, _) => "it is returned".to_owned(),
        (HopKind::Resulted, Op::Call(_)) if has_returned => format!("it comes back from {}", callee_name(flow, point)),
        (HopKind::Stored, Op::Store { index: Index::Fixed(Key::Name(name)), .. }) => {
            format!("it is stored as `{name}`")
        }
        (HopKind::Stored, _) => "it is stored as an element".to_owned(),
        (HopKind::Loaded, _) => "it is taken out here".to_owned(),
        (HopKind::Shared, Op::Read(_) | Op::Load { .. }) => "its variable is read here".to_owned(),
        _ => return None,
    };
    Some((span, message))
}

//! Puts a harm into words: the message of its finding, and the steps of its path.

use super::Seed;
use super::harm::{Harm, HarmSearch};
use super::sinks::Breach;
use crate::bind::FileId;
use crate::dataflow::{Dataflow, Hop, HopKind, Index, Key, MODELS, Op, Point};
use crate::options::Code;
use crate::relate::Pair;
use crate::report::Finding;
use crate::rules::excerpt;
use crate::syntax::{ExprKind, Span};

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

/// What the harmful code does, as a phrase that can follow its name.
fn deed(flow: &mut Dataflow, fault: &Breach, part: &str) -> String {
    match *fault {
        Breach::Holds(ref what, ty) => {
            format!("puts {what} in {part}, which holds only `{}`", flow.checker.display(ty))
        }
        Breach::Takes(ref what, ty) => {
            format!("passes {what} to {part}, which takes only `{}`", flow.checker.display(ty))
        }
        Breach::Needs => format!("calls {part} without an argument that it needs"),
        Breach::ReadOnly => format!("writes to {part}, which is read-only"),
        Breach::Deleted => format!("deletes {part}, which must be there"),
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
    let deed = deed(flow, &harm.fault, &part);
    let (done, way_out) = match harm.fault {
        Breach::Holds(..) | Breach::ReadOnly | Breach::Deleted => ("written", "use a copy, or declare it as"),
        Breach::Takes(..) => ("fed", "declare it as"),
        Breach::Needs => ("called", "declare it as"),
    };
    let Pair { source: narrow, target: wide } = search.parts[0].types.map(|ty| flow.checker.display(ty));
    let message = format!("{actor} {deed}: `{narrow}` is widened here; {way_out} `{wide}`");
    let mut finding = Finding::new(Code::UnsoundAssignment, span, message);
    finding.point_at(flow.place(harm.point), format!("it is {done} here, as `{wide}`"));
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
        let Pair { source: narrow, target: wide } = search.parts[0].types.map(|ty| flow.checker.display(ty));
        steps.push((file, span, format!("`{narrow}` is widened to `{wide}` here")));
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
    steps.push((harm_file, harm_span, format!("this {}", deed(flow, &harm.fault, &part))));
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

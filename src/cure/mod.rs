//! Cures for a value that the compiler refuses for its variance: edits to the user's own code that make it compile.
//!
//! `receiver` and `written` find the type annotation that refuses the value. `generic`, `replace` and `callback` propose
//! edits, freely. `trial` then checks the edited program, and only a cure that passes is offered.

mod callback;
mod conformance;
mod generic;
mod patch;
mod receiver;
mod replace;
mod trial;
mod written;

use bumpalo::Bump;

use patch::Patch;
use receiver::{Receiver, Value};
use trial::{TrialResult, Trials};
use written::Site;

use crate::bind::FileId;
use crate::options::Code;
use crate::relate::Mode;
use crate::report::{Finding, Findings, Refused};
use crate::rules::fits;
use crate::syntax::{Expr, Node};
use crate::types::{Checker, Ty};

/// For one finding.
const MOST_CURES: usize = 3;

/// A cure that has not been tried yet.
struct Proposal {
    message: String,
    patch: Patch,
    /// The function that it only lets take more, so that a call that compiled still does. It is known by its end.
    widened: Option<(FileId, u32)>,
}

/// All that is known of one refusal.
struct Case<'c, 'a> {
    refused: &'c Refused,
    value: Value<'a>,
    receiver: Option<Receiver<'a>>,
    /// Where the receiver names the generic type whose arguments do not fit.
    site: Option<Site<'a>>,
}

/// Gives each `variance-mismatch` among the findings its cause and its cures.
pub fn offer(checker: &mut Checker, findings: &mut Findings) {
    let (file, arena) = (findings.file, Bump::new());
    let mut trials = Trials::new(checker.binder.program, &arena, findings);
    let mut shown = findings.shown(checker, Code::VarianceMismatch);
    let refusals: Vec<_> = shown.iter_mut().map(|finding| finding.refused.take()).collect();
    let study = |refused| {
        let refused: &Refused = Option::as_ref(refused)?;
        checker.subtask(|checker| {
            let value = Value::at(checker, file, refused.value)?;
            let receiver = Receiver::of(checker, value);
            let site = receiver.as_ref().and_then(|receiver| Site::find(checker, receiver, &refused.way));
            Some(Case { refused, value, receiver, site })
        })
    };
    let cases: Vec<Option<Case>> = refusals.iter().map(study).collect();
    for (finding, case) in shown.into_iter().zip(&cases) {
        let Some(case) = case else { continue };
        if let Some(site) = &case.site {
            let message = format!("`{}` is asked for here", site.text(checker));
            finding.cause = Some((site.written.file, site.written.node.span, message));
        }
        let others: Vec<&Site> = cases.iter().flatten().filter_map(|it| it.site.as_ref()).collect();
        cure(checker, &mut trials, case, &others, finding);
    }
}

fn cure<'a>(
    checker: &mut Checker<'a>,
    trials: &mut Trials,
    case: &Case<'_, 'a>,
    sites: &[&Site<'a>],
    finding: &mut Finding,
) {
    let skipped = "not every cure was tried here, since this file has used up the work allowed for that";
    if trials.is_spent() {
        return finding.notes.push(skipped.to_owned());
    }
    // Each list has variants of one cure, of which the first that passes is offered.
    let kinds = checker.subtask(|checker| {
        let mut kinds = vec![generic::propose(checker, case)];
        kinds.extend(replace::propose(checker, case, sites));
        kinds.extend(callback::propose(checker, case));
        kinds
    });
    let mut offered = 0;
    for variants in kinds {
        for proposal in variants {
            match trials.judge(&proposal, case, finding.span) {
                TrialResult::Fails => continue,
                TrialResult::NotTried => return finding.notes.push(skipped.to_owned()),
                TrialResult::Passes => offered += 1,
            }
            let Proposal { message, patch: Patch { file, edits, .. }, .. } = proposal;
            if file == case.value.file {
                finding.suggestions.push((message, edits));
            } else {
                finding.remote_suggestions.push((message, file, edits));
            }
            break;
        }
        if offered == MOST_CURES {
            break;
        }
    }
    if offered == 0 {
        finding.notes.extend(checker.subtask(|checker| replace::price_of_any(checker, case.site.as_ref()?)));
    }
}

fn is_editable(checker: &Checker, file: FileId) -> bool {
    checker.binder.program.is_editable(file.0)
}

fn surely_fits(checker: &mut Checker, source: Ty, target: Ty, mode: Mode) -> bool {
    fits(checker, source, target, mode) == Some(true)
}

/// Calls `visit` with `node` and all that is in it, outermost first.
fn walk<'a>(checker: &Checker<'a>, file: FileId, node: Node<'a>, mut visit: impl FnMut(Node<'a>)) {
    let (tree, mut pending) = (checker.binder.tree(file), vec![node]);
    while let Some(node) = pending.pop() {
        visit(node);
        let before = pending.len();
        node.each_child(tree, |child| pending.push(child));
        pending[before..].reverse();
    }
}

fn whole_file<'a>(checker: &Checker<'a>, file: FileId) -> Node<'a> {
    Node::block(checker.binder.tree(file).statements)
}

fn expressions_in<'a>(checker: &Checker<'a>, file: FileId, node: Node<'a>) -> Vec<&'a Expr<'a>> {
    let mut found = Vec::new();
    walk(checker, file, node, |node| {
        if let Node::Expr(expr) = node {
            found.push(expr);
        }
    });
    found
}

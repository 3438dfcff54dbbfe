//! Finds cures for a value that the compiler refuses because of variance: edits to the user's own code that make it
//! compile. This phase runs after the reports are made, and adds the cures to their diagnostics.
//!
//! `receiver` and `written` find the type annotation that refuses the value. `generic`, `replace` and `callback` propose
//! edits, which need not be right. `trial` then checks the edited program, and only a cure that passes is offered.

mod callback;
mod generic;
mod patch;
mod receiver;
mod replace;
mod survey;
mod trial;
mod written;

use bumpalo::Bump;

use patch::Patch;
use receiver::{Receiver, Value};
use trial::{TrialResult, Trials};
use written::Site;

use crate::bind::FileId;
use crate::options::Rules;
use crate::relate::Mode;
use crate::report::{Diagnostic, Mismatch};
use crate::rules::fits;
use crate::syntax::{Expr, Node};
use crate::types::{Checker, Ty};

/// How many cures are offered for one finding.
const MOST_CURES: usize = 3;

/// A cure that has not been tried yet.
struct Proposal {
    message: String,
    /// One for each file that the cure edits.
    patches: Vec<Patch>,
    /// The file and the end of a function whose parameters the cure only widens. A call of it that compiled still does.
    widened: Option<(FileId, u32)>,
}

impl Proposal {
    fn new(checker: &mut Checker, message: String, patch: Patch, widened: Option<(FileId, u32)>) -> Option<Self> {
        Some(Self { message, patches: vec![patch.finish(checker)?], widened })
    }
}

/// Everything that is known about one refused value.
struct Case<'c, 'a> {
    mismatch: &'c Mismatch,
    value: Value<'a>,
    receiver: Option<Receiver<'a>>,
    /// Where the receiver names the generic type whose arguments do not fit.
    site: Option<Site<'a>>,
}

impl<'c, 'a> Case<'c, 'a> {
    fn of(checker: &mut Checker<'a>, file: FileId, mismatch: &'c Mismatch) -> Option<Self> {
        let value = Value::at(checker, file, mismatch.refused.value)?;
        let receiver = Receiver::of(checker, value);
        let site = receiver.as_ref().and_then(|receiver| Site::find(checker, receiver, &mismatch.refused.way));
        Some(Self { mismatch, value, receiver, site })
    }
}

/// Gives the `mismatches` among the diagnostics of one file their causes and their cures.
pub fn offer(
    checker: &mut Checker,
    rules: &Rules,
    file: FileId,
    mismatches: &[Mismatch],
    diagnostics: &mut [Diagnostic],
) {
    let arena = Bump::new();
    let mut trials = Trials::new(checker.binder.program, &arena, rules);
    checker.work_for(file);
    let cases: Vec<Case> =
        mismatches.iter().filter_map(|it| checker.subtask(|checker| Case::of(checker, file, it))).collect();
    let sites: Vec<&Site> = cases.iter().filter_map(|it| it.site.as_ref()).collect();
    for case in &cases {
        let diagnostic = &mut diagnostics[case.mismatch.index];
        if let Some(site) = &case.site {
            let place = checker.place(site.written.file, site.written.node.span);
            diagnostic.set_cause(place, format!("`{}` is asked for here", site.text(checker)));
        }
        cure(checker, &mut trials, case, &sites, diagnostic);
    }
}

fn cure<'a>(
    checker: &mut Checker<'a>,
    trials: &mut Trials,
    case: &Case<'_, 'a>,
    sites: &[&Site<'a>],
    diagnostic: &mut Diagnostic,
) {
    let skipped = "not every cure was tried here, since this file has used up the work allowed for that";
    if trials.is_spent() {
        return diagnostic.notes.push(skipped.to_owned());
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
            // A suggestion in a diagnostic has room for the edits of one file.
            let [patch] = &proposal.patches[..] else { continue };
            match trials.judge(&proposal, case) {
                TrialResult::Fails => continue,
                TrialResult::NotTried => return diagnostic.notes.push(skipped.to_owned()),
                TrialResult::Passes => offered += 1,
            }
            diagnostic.suggest(proposal.message, checker.binder.source(patch.file), &patch.edits);
            break;
        }
        if offered == MOST_CURES {
            break;
        }
    }
    if offered == 0 {
        diagnostic.notes.extend(checker.subtask(|checker| replace::price_of_any(checker, case.site.as_ref()?)));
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

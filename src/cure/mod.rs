//! Finds cures: edits to the user's own code that end a finding. [`offer`] adds them to the diagnostics of a check,
//! and [`by_cause`] looks for the few that mend a whole project.
//!
//! A `Case` gathers what is known of one finding, with the type annotations that take part in it. Each `Remedy` then
//! drafts edits, which need not be right. A trial checks the edited program, and where that breaks further code, the
//! draft is extended to the annotations there and tried again. Only a cure that passes is offered.

mod annotations;
mod arguments;
mod case;
mod causes;
mod generic;
mod guard;
mod imports;
mod inputs;
mod obligations;
mod patch;
mod receiver;
mod remedies;
mod replace;
mod retyping;
mod search;
mod soundness;
mod survey;
mod template;
mod trial;
mod written;

use bumpalo::Bump;

use case::Case;
pub use causes::{Round, by_cause};
use search::Search;
use trial::{Thoroughness, Trials};
use written::Site;

use crate::bind::FileId;
use crate::dataflow::Reading;
use crate::options::Rules;
use crate::relate::Mode;
use crate::report::{Diagnostic, Mismatch};
use crate::rules::fits;
use crate::syntax::{Expr, Node, Span};
use crate::types::{Checker, Ty};

/// How many cures are offered for one finding.
const MOST_CURES: usize = 3;

/// A piece of code in some file of the program.
type Spot = (FileId, Span);

/// Gives the `mismatches` among the diagnostics of one file their causes and their cures. The result lists the code
/// that those depend on.
pub fn offer(
    checker: &mut Checker,
    rules: &Rules,
    file: FileId,
    mismatches: &[Mismatch],
    diagnostics: &mut [Diagnostic],
) -> Reading {
    let arena = Bump::new();
    let mut trials = Trials::new(checker.binder.program, &arena, rules, Thoroughness::Quick);
    trials.with_findings.insert(file);
    checker.work_for(file);
    let cases: Vec<Case> = mismatches.iter().map(|it| checker.subtask(|checker| Case::of(checker, file, it))).collect();
    let sites: Vec<&Site> = cases.iter().filter_map(|it| it.site.as_ref()).collect();
    for (case, mismatch) in cases.iter().zip(mismatches) {
        let diagnostic = &mut diagnostics[mismatch.index];
        let site = case.site.as_ref().filter(|_| case.is_refused());
        if let Some(site) = site {
            let place = checker.place(site.written.file, site.written.node.span);
            diagnostic.set_cause(place, format!("`{}` is asked for here", site.text(checker)));
        }
        let mut search = Search::new(case, &sites);
        let cures: Vec<_> = std::iter::from_fn(|| search.next(checker, &mut trials)).take(MOST_CURES).collect();
        for cure in &cures {
            let caveat = if cure.result.is_partial { " (uses in other files were not checked)" } else { "" };
            let message = format!("{}{caveat}", cure.proposal.message);
            diagnostic.suggest(message, patch::changes(checker, &cure.patches), cure.proposal.changes_behaviour);
        }
        if search.is_cut_off && case.is_refused() && (cures.is_empty() || trials.is_spent()) {
            let note = "not every cure was tried here, for lack of time; `ts-variance cure` tries them all";
            diagnostic.notes.push(note.to_owned());
        } else if cures.is_empty() {
            diagnostic.notes.extend(checker.subtask(|checker| replace::price_of_any(checker, site?)));
        }
    }
    trials.reading
}

fn is_editable(checker: &Checker, file: FileId) -> bool {
    checker.binder.program.is_editable(file.0)
}

fn surely_fits(checker: &mut Checker, source: Ty, target: Ty, mode: Mode) -> bool {
    fits(checker, source, target, mode) == Some(true)
}

fn code_at<'a>(checker: &Checker<'a>, file: FileId, span: Span) -> &'a str {
    span.of(checker.binder.source(file).text())
}

/// Calls `visit` with `node` and all that is in it, outermost first.
fn walk<'a>(checker: &Checker<'a>, file: FileId, node: Node<'a>, mut visit: impl FnMut(Node<'a>)) {
    walk_where(checker, file, node, |node| {
        visit(node);
        true
    });
}

/// As [`walk`], but it goes into a node only if `visit` returns true for it.
fn walk_where<'a>(checker: &Checker<'a>, file: FileId, node: Node<'a>, mut visit: impl FnMut(Node<'a>) -> bool) {
    let (tree, mut pending) = (checker.binder.tree(file), vec![node]);
    while let Some(node) = pending.pop() {
        if visit(node) {
            let before = pending.len();
            node.each_child(tree, |child| pending.push(child));
            pending[before..].reverse();
        }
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

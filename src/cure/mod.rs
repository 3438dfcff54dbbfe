//! Finds cures: edits to the user's own code that end a finding. An [`Adviser`] adds them to the diagnostics of a check,
//! and [`by_cause`] looks for the few that mend a whole project.
//!
//! A `Case` gathers what is known of one finding, with the type annotations that take part in it. Each `Remedy` then
//! drafts edits, which need not be right. A trial checks the edited program, and where that breaks further code, the
//! draft is extended to the annotations there and tried again. Only a cure that passes is offered.

mod annotations;
mod arguments;
mod blanks;
mod case;
mod causes;
mod chain;
mod comparison;
mod fault;
mod generic;
mod guard;
mod imports;
mod inputs;
mod links;
mod obligations;
mod owners;
mod patch;
mod receiver;
mod remedies;
mod replace;
mod retyping;
mod search;
mod soundness;
mod suggestions;
mod survey;
mod template;
mod trial;
mod written;

pub use causes::{Round, by_cause};
pub use suggestions::Adviser;

use crate::bind::FileId;
use crate::relate::Mode;
use crate::rules::fits;
use crate::syntax::{Expr, Node, Span};
use crate::types::{Checker, Ty};

/// A piece of code in some file of the program.
type Spot = (FileId, Span);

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

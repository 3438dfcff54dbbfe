//! Finds the names that a top-level statement declares, and whether it can affect any others.

use rustc_hash::FxHashSet;

use crate::syntax::{Decl, DeclId, ExprKind, MemberKind, Node, ScopeId, Span, Stmt, Tree};

/// The words that a declaration can start with.
const DECLARING: &str = "abstract async await class const declare enum export function import interface let \
    module namespace type using var";

/// The names that a top-level statement gives to its file.
pub fn declared_in<'t>(tree: &'t Tree<'t>, statement: Span) -> impl Iterator<Item = &'t Decl<'t>> {
    ids_in(tree, statement).map(|id| tree.decl(id))
}

pub fn ids_in<'t>(tree: &'t Tree<'t>, statement: Span) -> impl Iterator<Item = DeclId> {
    // Declarations are numbered statement by statement.
    let start = tree.declarations.partition_point(|decl| decl.span.end <= statement.start);
    let numbered = (start as u32..).zip(&tree.declarations[start..]);
    let inside = numbered.take_while(move |(_, decl)| decl.span.start < statement.end);
    inside.filter(|(_, decl)| decl.scope == ScopeId::FILE).map(|(id, _)| DeclId(id))
}

/// Whether a statement can change the type of a name that it does not declare. It may add a property to a function,
/// or narrow a name for all that follows.
pub fn has_effects<'t>(tree: &'t Tree<'t>, statement: Span, text: &str) -> bool {
    let mut pending: Vec<Node> = ids_in(tree, statement).map(|id| Node::Stmt(Stmt::Declaration(id))).collect();
    // A loop, a branch or a block declares the `var`s in it, but is no declaration.
    if pending.is_empty() || !is_declaration(statement.of(text)) {
        return true;
    }
    let mut wholes = FxHashSet::default();
    while let Some(node) = pending.pop() {
        match node {
            // The body of a function runs later, unless the function is invoked immediately.
            Node::Function(_) => continue,
            Node::Member(member) if matches!(member.kind, MemberKind::StaticBlock(_)) => return true,
            Node::Expr(expr) => match expr.kind {
                ExprKind::Assign(_) | ExprKind::LogicalAssign(..) | ExprKind::Sequence(_) => return true,
                ExprKind::Call(call) if matches!(call.callee.kind, ExprKind::Function(_)) => return true,
                // A name in a pattern leads to the value that is taken apart.
                ExprKind::Part(part) if wholes.insert(std::ptr::from_ref(part.whole)) => {
                    pending.push(Node::Expr(part.whole))
                }
                _ => {}
            },
            _ => {}
        }
        node.each_child(tree, |child| pending.push(child));
    }
    false
}

fn is_declaration(statement: &str) -> bool {
    let end = statement.find(|it: char| !it.is_alphanumeric() && !matches!(it, '_' | '$')).unwrap_or(statement.len());
    let (word, rest) = statement.split_at(end);
    let is_label = rest.trim_start().starts_with(':');
    statement.starts_with('@') || (DECLARING.split(' ').any(|it| it == word) && !is_label)
}

//! Tells what the body of a function shows to other files. Most bodies are _sealed_: they do not decide the type of
//! their function, so an edit inside one does not reach the callers.
//!
//! A rule that looks into a body in another file must do so through `dataflow`, which lists what it has read, or through
//! the questions here, whose answers are part of the [`outward_digest`].

use memchr::memmem;

use super::statements::ids_in;
use crate::digest::{SEED, digest};
use crate::flow::root_of;
use crate::syntax::{
    Body, DeclKind, Expr, ExprKind, Function, MemberKind, Node, Parameter, Span, Stmt, Tree, is_name_part,
};

/// Whether the function only returns `this` or a part of it, so that its result is no new object.
pub fn returns_own_part(function: &Function) -> bool {
    matches!(function.body, Some(Body { returns: [only], .. }) if matches!(root_of(only).kind, ExprKind::This(_)))
}

/// Whether the body assigns to a property of a parameter. Most do not, which the `text` of the file quickly shows.
pub fn writes_to(function: &Function, parameter: &Parameter, text: &str) -> bool {
    let (name, text) = (parameter.name.text(), function.body.map_or("", |body| body.span.of(text)));
    !name.is_empty()
        && memmem::find_iter(text.as_bytes(), name).any(|at| {
            let Some(rest) = text[at + name.len()..].strip_prefix('.') else { return false };
            let rest = rest.trim_start_matches(is_name_part).trim_start();
            let operator = &rest[..rest.len() - rest.trim_start_matches(|c| "+-*/%&|?=".contains(c)).len()];
            (operator.ends_with('=') && !operator.starts_with("==")) || matches!(operator, "++" | "--")
        })
}

/// A function whose type does not depend on its body, apart from the `result`.
pub struct Sealed<'t> {
    function: &'t Function<'t>,
    pub body: &'t Body<'t>,
    result: ResultType,
}

#[derive(Copy, Clone, Hash)]
enum ResultType {
    Written,
    Void,
    /// It returns JSX elements, `null` or both.
    Markup {
        has_element: bool,
        has_null: bool,
    },
}

/// `is_declared` says that the function is a declaration or a member of a class. Any other has the result `never` if it
/// always throws.
fn seal<'t>(function: &'t Function<'t>, is_declared: bool) -> Option<Sealed<'t>> {
    let body = function.body?;
    let result = match (function.result, body.returns) {
        (Some(_), _) => ResultType::Written,
        _ if body.is_generator => return None,
        (None, []) => is_declared.then_some(ResultType::Void)?,
        (None, returns) => {
            (!body.has_bare_return && matches!(body.statements.last(), Some(Stmt::Return(..)))).then_some(())?;
            let (mut pending, mut has_element, mut has_null): (Vec<&Expr>, _, _) = (returns.to_vec(), false, false);
            while let Some(value) = pending.pop() {
                match value.kind {
                    ExprKind::Jsx(_) | ExprKind::JsxFragment(_) => has_element = true,
                    ExprKind::Null => has_null = true,
                    ExprKind::Conditional([_, branches @ ..]) => pending.extend(branches),
                    _ => return None,
                }
            }
            ResultType::Markup { has_element, has_null }
        }
    };
    Some(Sealed { function, body, result })
}

/// The sealed functions of a top-level statement, in order. One inside another function is not listed, since it may
/// assign to that one's variables and so change how they are narrowed.
pub fn sealed_in<'t>(tree: &'t Tree<'t>, statement: Span) -> Vec<Sealed<'t>> {
    let mut pending: Vec<Node> = ids_in(tree, statement).map(|id| Node::Stmt(Stmt::Declaration(id))).collect();
    let mut found = Vec::new();
    while let Some(node) = pending.pop() {
        match node {
            Node::Stmt(Stmt::Declaration(id)) => match tree.decl(id).kind {
                DeclKind::Function(function) => found.extend(seal(function, true)),
                DeclKind::Class(class) => {
                    for member in class.members {
                        match member.kind {
                            // A field without an annotation takes its type from the constructor.
                            MemberKind::Constructor(_) => {}
                            _ if let Some(function) = member.function() => found.extend(seal(function, true)),
                            _ => pending.push(Node::Member(member)),
                        }
                    }
                }
                _ => node.each_child(tree, |child| pending.push(child)),
            },
            Node::Function(function) => found.extend(seal(function, false)),
            // A function that is invoked immediately is a part of the control flow around it.
            Node::Expr(Expr { kind: ExprKind::Call(call), .. })
                if matches!(call.callee.kind, ExprKind::Function(_)) => {}
            _ => node.each_child(tree, |child| pending.push(child)),
        }
    }
    found.sort_by_key(|it| it.body.span);
    found.dedup_by_key(|it| it.body.span);
    found
}

/// A digest of all that other statements can see of a top-level statement: its text without the sealed bodies, and what
/// those show.
pub fn outward_digest(tree: &Tree, statement: Span, text: &str) -> u64 {
    let (mut all, mut start) = (SEED, statement.start);
    for Sealed { function, body, result } in sealed_in(tree, statement) {
        let writes: Vec<bool> = function.parameters.iter().map(|it| writes_to(function, it, text)).collect();
        let shown = (result, writes, returns_own_part(function), body.uses_untyped_this, function.free.len());
        all = digest((all, Span { start, end: body.span.start }.of(text), shown));
        start = body.span.end;
    }
    digest((all, Span { start, ..statement }.of(text)))
}

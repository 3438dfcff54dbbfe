//! Finds the generic type to explain at a place: the one that is named there, or the type of the value there.

use super::Instance;
use super::editor::{declared_at, mention, word_at};
use crate::bind::{DeclRef, FileId, Meaning, SymbolId};
use crate::syntax::{Expr, ExprKind, Node, Span, Tree};
use crate::types::{Checker, Flags, Ty};

/// How many words of a line are looked at.
const MOST_WORDS: usize = 200;
/// How far to look into `Promise<Box<T>[]>` for the user's `Box`.
const MOST_LEVELS: usize = 4;

/// Without a column, this is the first generic type on the line, with those of the standard library counting last.
pub fn generic_at(checker: &mut Checker, file: FileId, line: u32, column: Option<u32>) -> Option<SymbolId> {
    let source = checker.binder.source(file);
    let start = source.byte_offset(line, column.unwrap_or(1))?;
    let end = if column.is_some() { start + 1 } else { start + source.line_text(line).len() as u32 };
    let (mut words, mut at) = (Vec::new(), start);
    while at < end && words.len() < MOST_WORDS {
        let word = word_at(source.code(), at);
        at = word.map_or(at, |word| word.end) + 1;
        words.extend(word);
    }
    let found: Vec<SymbolId> =
        words.into_iter().filter_map(|word| checker.subtask(|it| generic_of_word(it, file, word))).collect();
    found.into_iter().min_by_key(|&symbol| checker.binder.is_from_library(symbol))
}

fn generic_of_word(checker: &mut Checker, file: FileId, word: Span) -> Option<SymbolId> {
    let ty = match mention(checker, file, word).map(|it| it.symbol).filter(|it| !it.is_unresolved()) {
        Some(symbol) if !checker.generic(symbol).parameters.is_empty() => return Some(symbol),
        Some(symbol) => checker.declared_type(symbol),
        None => value_at(checker, file, word)?,
    };
    generic_in(checker, ty, MOST_LEVELS)
}

fn value_at(checker: &mut Checker, file: FileId, word: Span) -> Option<Ty> {
    let tree = checker.binder.tree(file);
    let Some(id) = declared_at(tree, word, word.of(checker.binder.source(file).code())) else {
        let expr = expression_named(tree, word)?;
        return Some(checker.typer(file).type_of(expr));
    };
    let symbol = checker.binder.symbol_of(DeclRef { file, id });
    checker.binder.follow(symbol, Meaning::VALUE).map(|symbol| checker.value_type(symbol))
}

/// The name or the member that is written at `word`. Where that is called, it is the call.
fn expression_named<'a>(tree: &Tree<'a>, word: Span) -> Option<&'a Expr<'a>> {
    let ends_in_word = |expr: &Expr| match expr.kind {
        ExprKind::Name(..) | ExprKind::This(_) => expr.span == word,
        ExprKind::Member(access) => access.name_span == word,
        _ => false,
    };
    let mut pending = vec![Node::block(tree.statements)];
    while let Some(node) = pending.pop() {
        match node {
            Node::Expr(expr) if !expr.span.contains(word) => {}
            Node::Expr(expr) if ends_in_word(expr.call().map_or(expr, |call| call.callee.bare())) => return Some(expr),
            _ => node.each_child(tree, |child| pending.push(child)),
        }
    }
    None
}

fn generic_in(checker: &mut Checker, ty: Ty, levels: usize) -> Option<SymbolId> {
    let ty = checker.without(ty, Flags::NULLISH);
    let Instance { symbol, arguments } = Instance::of(checker, ty)?;
    let inner = if levels > 0 && checker.binder.is_from_library(symbol) { arguments } else { &[] };
    inner.iter().find_map(|&it| generic_in(checker, it, levels - 1)).or(Some(symbol))
}

//! `unresolved`: imports and type names that lead nowhere.

use crate::bind::{FileId, Meaning, SymbolId};
use crate::options::Code;
use crate::report::{Finding, Findings};
use crate::syntax;
use crate::types::Checker;

pub fn check(checker: &mut Checker, findings: &mut Findings) {
    if !findings.wants(Code::Unresolved) {
        return;
    }
    let file = findings.file;
    let (tree, text) = (checker.binder.tree(file), checker.binder.source(file).text());
    for (specifier, span) in tree.specifiers.iter().copied() {
        if !checker.binder.has_module(file, specifier) {
            let message = format!("cannot find the module `{specifier}`, so its types count as `any`");
            findings.add(Finding::new(Code::Unresolved, span, message));
        }
    }
    if tree.distinct_references.iter().all(|reference| problem(checker, file, &reference.path).is_none()) {
        return;
    }
    for path in tree.references.iter().map(|reference| &reference.path) {
        let Some(problem) = problem(checker, file, path) else { continue };
        let message = format!("`{}` {problem}, so it counts as `any`", path.span.of(text));
        findings.add(Finding::new(Code::Unresolved, path.span, message));
    }
}

fn problem<'a>(checker: &mut Checker<'a>, file: FileId, path: &syntax::Path<'a>) -> Option<&'static str> {
    match checker.binder.resolve(file, path, Meaning::TYPE) {
        Some(SymbolId::NOT_EXPORTED) => Some("is not exported by its module"),
        None if checker.enum_member_at(file, path).is_none() => Some("is not a type in scope"),
        _ => None,
    }
}

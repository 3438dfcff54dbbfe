//! `unresolved`: imports and type names that lead nowhere.

use crate::bind::{FileId, Meaning, SymbolId};
use crate::digest::{DigestMap, digest};
use crate::options::Code;
use crate::report::{Finding, Findings};
use crate::syntax;
use crate::types::Checker;

/// Most files refer to fewer distinct types than this.
const USUAL_NAMES: usize = 100;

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
    // A file uses few names, each of them many times. What an `import()` type means also depends on where it stands.
    let mut known = DigestMap::with_capacity(tree.references.len().min(USUAL_NAMES));
    for path in tree.references.iter().map(|reference| &reference.path) {
        let key = digest((path.scope, path.names, path.module.map(|_| path.span)));
        let found = known.get(key).unwrap_or_else(|| {
            let found = problem(checker, file, path);
            known.add(key, found);
            found
        });
        let Some(problem) = found else { continue };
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

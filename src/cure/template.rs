//! Decides whether the template of a Vue or Svelte component may use something that a cure changes. Templates are not
//! typed, so no trial can vouch for such a cure.

use rustc_hash::FxHashSet;

use super::patch::{Patch, words};
use crate::bind::{FileId, Meaning};
use crate::syntax::{DeclKind, Name, ScopeId};
use crate::types::{Checker, StructureDigests};

/// `before` and `after` check the program without the `patches` and with them.
pub fn may_see(
    before: &mut Checker,
    after: &mut Checker,
    file: FileId,
    patches: &[Patch],
    redefined: &[String],
) -> bool {
    let source = before.binder.source(file);
    if !source.has_template() {
        return false;
    }
    // The code of a component is its text with everything but the scripts blanked out.
    let in_markup =
        |(at, c): (usize, char)| if source.code()[at.min(source.code().len())..].starts_with(c) { ' ' } else { c };
    let markup = source.text().char_indices().map(in_markup).collect::<String>().to_lowercase();
    // A template may write `UserCard` as `user-card`.
    let joined = markup.replace('-', "");
    let used: FxHashSet<&str> = words(&markup).chain(words(&joined)).collect();
    let is_used = |word: &str| used.contains(&*word.to_lowercase());

    // A prop reaches the template by the name of its member, which is on the line of the edit.
    let mut edited_lines = patches.iter().flat_map(|patch| {
        let source = before.binder.source(patch.file);
        patch.edits.iter().map(move |(span, _)| source.line_text(source.position(span.start).0))
    });
    if edited_lines.any(|line| line.split(':').rev().skip(1).filter_map(|it| words(it).last()).any(is_used)) {
        return true;
    }
    let (tree, module) = (before.binder.tree(file), &before.binder.program.modules[file.0 as usize]);
    tree.within(ScopeId::FILE).map(|id| tree.decl(id)).filter(|decl| is_used(decl.name.text())).any(|decl| {
        let imported =
            if let DeclKind::Link(path) = decl.kind { path.module.and_then(|it| module.resolve(it)) } else { None };
        let name = decl.name.text();
        patches.iter().any(|it| Some(it.file.0) == imported && before.binder.source(it.file).is_component())
            || digest_of(before, file, name, None) != digest_of(after, file, name, Some(redefined))
    })
}

fn digest_of(checker: &mut Checker, file: FileId, name: &str, redefined: Option<&[String]>) -> Option<u64> {
    checker.refuel();
    let symbol = checker.binder.lookup(file, ScopeId::FILE, Name::new(name), Meaning::VALUE)?;
    let ty = checker.value_type(symbol);
    Some(StructureDigests::new(redefined).of(checker, ty))
}

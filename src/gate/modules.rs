//! Adds the text of a witness to a program, as a module that imports from the package.

use std::collections::BTreeMap;

use rustc_hash::{FxHashMap, FxHashSet};
use serde::Deserialize;

use super::Files;
use super::samples::quoted;
use crate::bind::FileId;
use crate::source::SourceFile;
use crate::syntax::{DeclKind, FileKind, TypeNode};
use crate::types::Checker;

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Witness {
    text: String,
    /// The names of two constants for each assignment. Their types are its source and its target.
    pub assignments: Vec<[String; 2]>,
    /// The file that each specifier leads to. Any other specifier names a `declare module` block.
    modules: BTreeMap<String, String>,
    /// It is about an approximate variance. On a cycle, such a one is not sure to come out as in the compiler's single
    /// pass, so the witness must not owe its outcome to that pass.
    pub is_approximate: bool,
    /// Its assignments are trials of one type parameter, which are many, and so get few steps.
    #[serde(default)]
    pub is_trial: bool,
}

/// A witness is in no folder, so its imports get names that lead straight to their files.
fn direct(file: FileId) -> String {
    format!("\0{}", file.0)
}

impl Witness {
    fn imports<'w>(&'w self, files: &'w Files) -> impl Iterator<Item = (&'w str, FileId)> {
        self.modules.iter().filter_map(|(specifier, path)| Some((&**specifier, files.get(path)?)))
    }

    /// Whether it belongs to the program that reports on these files.
    pub(super) fn is_for(&self, asked: &Files) -> bool {
        self.modules.is_empty() || self.imports(asked).next().is_some()
    }

    /// Its text, with the imports that [`link`] provides.
    pub(super) fn source(&self, files: &Files) -> SourceFile {
        let mut text = self.text.clone();
        for (specifier, file) in self.imports(files) {
            for before in ["from ", "import(", "require("] {
                let [written, linked] = [specifier, &direct(file)].map(|it| format!("{before}{}", quoted(it)));
                text = text.replace(&written, &linked);
            }
        }
        SourceFile::detached(text, FileKind::Ts)
    }
}

/// Makes the imports of the witnesses resolve.
pub fn link<'w>(checker: &mut Checker, files: &'w Files, witnesses: impl Iterator<Item = &'w Witness>) {
    let mut seen = FxHashSet::default();
    for (specifier, file) in witnesses.flat_map(|it| it.imports(files)).filter(|(_, file)| seen.insert(*file)) {
        let module = match checker.binder.is_module(file) {
            true => Some(checker.binder.module_symbol(file)),
            false => checker.binder.module(file, specifier),
        };
        if let Some(module) = module {
            checker.binder.name_module(checker.arena.alloc_str(&direct(file)), module);
        }
    }
}

/// The written type of each constant in a witness. It has none if it does not parse.
pub fn constants<'a>(checker: &Checker<'a>, file: FileId) -> FxHashMap<&'a str, &'a TypeNode<'a>> {
    let tree = checker.binder.tree(file);
    let typed = tree.declarations.iter().filter_map(|decl| match decl.kind {
        DeclKind::Variable(variable) if tree.errors.is_empty() => Some((decl.name.text(), variable.ty?)),
        _ => None,
    });
    typed.collect()
}

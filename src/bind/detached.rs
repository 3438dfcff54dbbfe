//! Adds sources to the binder that are not files of the program, so that no file of the program can import them.

use super::{Binder, FileId, SymbolId};
use crate::source::SourceFile;

impl<'a> Binder<'a> {
    /// Adds a generated module or a statement of the standard library. It can import only ambient modules and those
    /// given to [`Self::name_module`].
    pub fn add_detached(&mut self, source: &'a SourceFile) -> FileId {
        self.library.push(source);
        self.trees.push(Default::default());
        FileId((self.program.modules.len() + self.library.len() - 1) as u32)
    }

    /// Makes `specifier` resolve to `module`. No file of the program may import that specifier.
    pub fn name_module(&mut self, specifier: &'a str, module: SymbolId) {
        self.ambient.modules.insert(specifier, module);
    }
}

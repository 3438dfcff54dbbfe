//! Decides which files of a program a suggested fix may edit, and applies such an edit to the program in memory.

use std::sync::Arc;

use super::paths;
use super::program::Program;
use crate::source::SourceFile;
use crate::syntax::FileKind;

impl Program {
    /// Whether the file is the user's to change: not a dependency, the standard library or the output of a build.
    pub fn is_editable(&self, module: u32) -> bool {
        self.modules.get(module as usize).is_some_and(|module| {
            !paths::in_node_modules(&module.path) && (module.is_root || module.file.kind() != FileKind::Declaration)
        })
    }

    /// Whether the file is the user's, and has code.
    pub fn is_own_source(&self, module: u32) -> bool {
        self.is_editable(module) && self.source(module).kind() != FileKind::Declaration
    }

    /// Gives one file another text, which may import only what the present text does.
    pub fn set_text(&mut self, edited: u32, text: String) {
        let module = &mut Arc::make_mut(&mut self.modules)[edited as usize];
        module.file = Arc::new(SourceFile::new(module.file.path(), text, None));
    }
}

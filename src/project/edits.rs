//! Decides which files of a program a suggested fix may edit, and applies such an edit to the program in memory.

use std::sync::Arc;

use super::paths;
use super::program::Program;
use super::resolve::Resolution;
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

    /// A specifier by which the module `from` can import `target`, in the style that the project uses.
    pub fn specifier_for(&self, from: u32, target: u32) -> Option<String> {
        let others = (0..self.modules.len() as u32).filter(|&it| self.is_editable(it));
        // The key of a specifier that resolves in two ways has a NUL in it.
        let imports = |module: u32| self.modules[module as usize].imports().filter(|(it, _)| !it.contains('\0'));
        let leading_there = |module| imports(module).filter(|it| it.1 == Some(target)).map(|it| it.0);
        if let Some(known) = leading_there(from).next() {
            return Some(known.to_owned());
        }
        if !self.is_editable(target) {
            return others.flat_map(leading_there).find(|it| !paths::is_relative(it)).map(str::to_owned);
        }
        let (folder, path) = (paths::folder(self.path(from)), self.path(target));
        let (levels, rest) =
            paths::ancestors(folder).enumerate().find_map(|(up, it)| Some((up, paths::inside(it, path)?)))?;
        let (stem, extension) = rest.rsplit_once('.').filter(|_| paths::is_typescript(path))?;
        let mut samples = [from].into_iter().chain(others).flat_map(imports);
        let sample =
            samples.find(|(it, to)| paths::is_relative(it) && to.is_some_and(|to| paths::is_typescript(self.path(to))));
        let ending = match sample.map(|(it, _)| it) {
            Some(it) if paths::is_typescript(it) && !paths::is_declaration(path) => format!(".{extension}"),
            Some(it) if !paths::is_javascript(it) && extension.starts_with('t') => String::new(),
            _ => format!(".{}", extension.replace("tsx", "ts").replace("ts", "js")),
        };
        let start = if levels == 0 { "./".to_owned() } else { "../".repeat(levels) };
        Some(format!("{start}{}{ending}", stem.strip_suffix(".d").unwrap_or(stem)))
    }

    /// Lets a later text of the module `from` import `target` by this specifier.
    pub fn add_import(&mut self, from: u32, specifier: &str, target: u32) {
        let resolution = Resolution::Typed(self.shared_path(target));
        let module = &mut Arc::make_mut(&mut self.modules)[from as usize];
        if let Err(at) = module.links.find(specifier) {
            Arc::make_mut(&mut module.links).imports.insert(at, (specifier.into(), resolution));
            module.targets = [&module.targets[..at], &[Some(target)], &module.targets[at..]].concat().into();
        }
    }

    /// Gives one file another text. It may import only what the present text does, and what has been added.
    pub fn set_text(&mut self, edited: u32, text: String) {
        let module = &mut Arc::make_mut(&mut self.modules)[edited as usize];
        module.file = Arc::new(SourceFile::new(module.file.path(), text, None));
    }
}

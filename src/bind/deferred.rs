//! Defers parsing an installed file that declares globals or ambient modules until one of its names is looked up. The
//! names come from the file's outline, which the scanner makes without parsing.

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::{Binder, FileId, SymbolId};
use crate::syntax::scan::Outline;
use crate::syntax::{Name, ScopeId, ScopeKind};

type Files = SmallVec<[FileId; 2]>;

#[derive(Default)]
pub struct Deferred<'a> {
    /// The files whose globals have not been added yet.
    pending: FxHashSet<FileId>,
    /// By name, the files that may declare a global.
    globals: FxHashMap<u64, Files>,
    /// By specifier, the files that declare an ambient module which has not been asked for yet.
    modules: FxHashMap<&'a str, Files>,
    /// The names in the outlines of the files that have turned out not to parse.
    unparsed: FxHashSet<u64>,
}

impl<'a> Deferred<'a> {
    pub fn add(&mut self, file: FileId, outline: &'a Outline) {
        self.pending.insert(file);
        let note = |files: &mut Files| {
            if files.last() != Some(&file) {
                files.push(file);
            }
        };
        outline.globals.iter().for_each(|name| note(self.globals.entry(Name::new(name).id()).or_default()));
        outline.modules.iter().for_each(|specifier| note(self.modules.entry(specifier).or_default()));
    }

    /// Whether a file that declares this global or module does not parse. The name must have been looked up.
    pub fn is_unparsed(&self, name: Name) -> bool {
        self.unparsed.contains(&name.id())
    }

    /// Whether a file declares this ambient module, which has not been asked for yet.
    pub fn has_module(&self, specifier: &str) -> bool {
        self.modules.contains_key(specifier)
    }
}

impl<'a> Binder<'a> {
    /// Adds the globals of each file that may declare `name`.
    pub(super) fn load_global(&mut self, name: Name) {
        self.deferred.globals.remove(&name.id()).into_iter().flatten().for_each(|file| self.load(file));
    }

    /// The module that `declare module` blocks make of `specifier`, if there are any.
    pub(super) fn ambient_module(&mut self, specifier: &str) -> Option<SymbolId> {
        if let Some((specifier, files)) = self.deferred.modules.remove_entry(specifier) {
            for file in files {
                self.load(file);
                let tree = self.tree(file);
                for &scope in &tree.ambient {
                    if matches!(tree.scope(scope).kind, ScopeKind::Module(name) if name == specifier) {
                        self.declare_module(file, scope, specifier);
                    }
                }
            }
            // Blocks merge in the order of their files, whenever each was parsed.
            let symbol = *self.ambient.modules.get(specifier)?;
            self.symbols[symbol.0 as usize].bodies.sort_by_key(|(file, _)| *file);
        }
        self.ambient.modules.get(specifier).copied()
    }

    /// Whether a deferred file declares a name from the standard library, or may do so but does not parse.
    pub(super) fn defers_library_name(&self) -> bool {
        let outlined = |&file: &u32| Some((FileId(file), self.program.modules[file as usize].outline()?));
        self.program.declaring.iter().filter_map(outlined).any(|(file, outline)| {
            outline.globals.iter().filter(|name| self.program.settings.library.declares(name)).any(|name| {
                let (tree, name) = (self.tree(file), Name::new(name));
                tree.is_unknown || self.global_scopes(file).any(|scope| tree.named(scope, name).next().is_some())
            })
        })
    }

    pub(super) fn load(&mut self, file: FileId) {
        let outline = self.program.modules[file.0 as usize].outline();
        let Some(outline) = outline.filter(|_| self.deferred.pending.remove(&file)) else { return };
        if self.tree(file).is_unknown {
            self.deferred.unparsed.extend(outline.ids());
        }
        self.global_scopes(file).for_each(|scope| self.add_globals(file, scope));
    }

    /// The scopes of a file that declare globals: the top level of a script, and each `declare global` block.
    pub(super) fn global_scopes(&self, file: FileId) -> impl Iterator<Item = ScopeId> + use<'a> {
        let tree = self.tree(file);
        let blocks = tree.ambient.iter().copied().filter(|&scope| matches!(tree.scope(scope).kind, ScopeKind::Global));
        (!self.is_module(file)).then_some(ScopeId::FILE).into_iter().chain(blocks)
    }
}

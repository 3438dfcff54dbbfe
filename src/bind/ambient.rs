//! Collects the declarations that reach beyond their own file: globals, ambient modules and module augmentations.

use std::cell::OnceCell;

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::{Binder, DeclRef, FileId, Meaning, SymbolId};
use crate::syntax::{
    Binding, DEFAULT, Decl, DeclId, DeclKind, Name, Path, ScopeId, ScopeKind, Visibility, is_name_part,
};

#[derive(Default)]
pub struct Ambient<'a> {
    /// The global declarations of each name, not counting those of the standard library.
    pub globals: FxHashMap<u64, SmallVec<[DeclRef; 2]>>,
    pub modules: FxHashMap<&'a str, SymbolId>,
    /// The prefix, suffix and symbol of each `declare module "prefix*suffix"`.
    pub patterns: Vec<(&'a str, &'a str, SymbolId)>,
    /// The modules that `export as namespace` makes global.
    pub namespaces: FxHashMap<u64, FileId>,
    /// Every word and string in the files that may declare globals but do not parse. Any of them may be a lost name.
    lost: FxHashSet<u64>,
    /// The words in those files that follow `interface`.
    pub lost_interfaces: FxHashSet<u64>,
    /// Whether a file that is not deferred declares a global with the same name as one in the standard library.
    has_library_name: bool,
    /// Whether a deferred file does so. It is computed on first use, since that can mean parsing the file.
    defers_library_name: OnceCell<bool>,
}

impl Ambient<'_> {
    /// Whether a file with a syntax error may declare this name or module. If so, uses of it are not reported.
    pub fn may_have_lost(&self, name: Name) -> bool {
        self.lost.contains(&name.id())
    }

    fn lose(&mut self, text: &str) {
        let words = text.split(|c| !is_name_part(c));
        let filled = || words.clone().filter(|word| !word.is_empty());
        let interfaces = filled().zip(filled().skip(1)).filter(|(before, _)| *before == "interface");
        self.lost_interfaces.extend(interfaces.map(|(_, name)| Name::new(name).id()));
        let names = words.chain(text.split(['"', '\''])).filter(|&name| name != "undefined");
        self.lost.extend(names.map(|name| Name::new(name).id()));
    }
}

impl<'a> Binder<'a> {
    /// Whether the program may change what a type of the standard library means.
    pub fn adds_to_library(&self) -> bool {
        self.ambient.has_library_name
            || !self.ambient.lost.is_empty()
            || *self.ambient.defers_library_name.get_or_init(|| self.defers_library_name())
    }

    /// The property names of `globalThis`, possibly with duplicates, or `None` if a file that may add one does not
    /// parse. An installed file whose outline lists its properties is not parsed, so they count even if it is broken.
    pub fn global_properties(&mut self) -> Option<Vec<Name<'a>>> {
        let program = Some(self.program).filter(|_| self.ambient.lost.is_empty())?;
        let mut names: Vec<Name> = program.settings.library.properties(program.settings.libs).map(Name::new).collect();
        for &file in program.declaring.iter() {
            match program.modules[file as usize].outline().and_then(|outline| outline.properties.as_ref()) {
                Some(listed) => names.extend(listed.iter().map(|name| Name::new(name))),
                None => names.extend(self.properties_declared_in(FileId(file))?),
            }
        }
        Some(names)
    }

    fn properties_declared_in(&mut self, file: FileId) -> Option<Vec<Name<'a>>> {
        self.load(file);
        let tree = Some(self.tree(file)).filter(|tree| !tree.is_unknown)?;
        let mut declared: Vec<DeclId> = self.global_scopes(file).flat_map(|scope| tree.within(scope)).collect();
        declared.sort_unstable();
        let is_property = |decl: &&Decl| match decl.kind {
            DeclKind::Function(_) => true,
            DeclKind::Variable(variable) => variable.binding == Binding::Var,
            DeclKind::Namespace(..) => self.global(decl.name, Meaning::VALUE).is_some(),
            _ => false,
        };
        Some(declared.into_iter().map(|id| tree.decl(id)).filter(is_property).map(|decl| decl.name).collect())
    }

    pub(super) fn merge_ambient(&mut self) {
        let mut augmentations = Vec::new();
        for file in self.program.declaring.iter().map(|&index| FileId(index)) {
            if let Some(outline) = self.program.modules[file.0 as usize].outline() {
                self.deferred.add(file, outline);
                if let Some(name) = &outline.global_name {
                    self.ambient.namespaces.entry(Name::new(name).id()).or_insert(file);
                }
                continue;
            }
            let (tree, is_module) = (self.tree(file), self.is_module(file));
            if tree.is_unknown {
                self.ambient.lose(self.source(file).text());
            }
            if !is_module {
                self.add_globals(file, ScopeId::FILE);
            }
            if let Some(name) = tree.global_name {
                self.ambient.namespaces.entry(name.id()).or_insert(file);
            }
            for &scope in &tree.ambient {
                match tree.scope(scope).kind {
                    ScopeKind::Module(name) if is_module || tree.scope(scope).parent != Some(ScopeId::FILE) => {
                        augmentations.push((file, scope, name));
                    }
                    ScopeKind::Module(name) => self.declare_module(file, scope, name),
                    _ => self.add_globals(file, scope),
                }
            }
        }
        let is_library_name = |decl| self.program.settings.library.declares(self.decl(decl).name.text());
        self.ambient.has_library_name = self.ambient.globals.values().any(|it| is_library_name(it[0]));
        let mut strays = FxHashMap::default();
        for (file, scope, specifier) in augmentations {
            match self.module(file, specifier).map(|module| self.assigned_export(module, Meaning::NAMESPACE)) {
                Some(Some(target)) if !target.is_unresolved() => {
                    self.augment(target, file, scope);
                    self.add_body(target, file, scope);
                }
                // Augmenting a missing module does not declare it. Only the blocks for it in the same file merge.
                _ => {
                    let stray = *strays.entry((file, specifier)).or_insert_with(|| self.add_module(specifier));
                    self.add_body(stray, file, scope);
                }
            }
        }
        // Drop the cached lookups that an augmentation may since have changed.
        self.members.retain(|_, found| found.is_some());
        self.stars.clear();
        self.links.clear();
    }

    pub(super) fn add_globals(&mut self, file: FileId, scope: ScopeId) {
        let tree = self.tree(file);
        for id in tree.within(scope) {
            let name = tree.decl(id).name;
            self.ambient.globals.entry(name.id()).or_default().push(DeclRef { file, id });
        }
    }

    pub(super) fn declare_module(&mut self, file: FileId, scope: ScopeId, name: &'a str) {
        let known = self.ambient.modules.get(name).copied();
        let symbol = known.unwrap_or_else(|| self.add_module(name));
        if let (None, Some((prefix, suffix))) = (known, name.split_once('*')) {
            self.ambient.patterns.push((prefix, suffix, symbol));
        }
        self.ambient.modules.insert(name, symbol);
        self.add_body(symbol, file, scope);
    }

    /// Merges each declaration in an augmentation with the module's export of that name, wherever that is declared.
    fn augment(&mut self, module: SymbolId, file: FileId, scope: ScopeId) {
        let tree = self.tree(file);
        for id in tree.within(scope).filter(|&id| tree.decl(id).visibility != Visibility::Local) {
            let (decl, name) = (DeclRef { file, id }, tree.decl(id).name);
            let existing = self.member(module, name).and_then(|export| {
                [Meaning::TYPE, Meaning::NAMESPACE, Meaning::VALUE].into_iter().find_map(|it| self.follow(export, it))
            });
            match existing.filter(|symbol| !symbol.is_unresolved()) {
                // `export default interface A {}` is a link to a local name.
                Some(symbol)
                    if let (true, DeclKind::Link(&Path { module: None, names: &[local], .. })) =
                        (name == DEFAULT, tree.decl(id).kind) =>
                {
                    for decl in tree.named(scope, local).map(|id| DeclRef { file, id }) {
                        if self.attached_to(decl).is_none() {
                            self.attach(symbol, decl);
                        }
                    }
                }
                Some(symbol) => {
                    if let DeclKind::Namespace(inner, _) = tree.decl(id).kind {
                        self.augment(symbol, file, inner);
                    }
                    self.attach(symbol, decl);
                }
                None => {
                    let symbol = self.merge(&[decl]);
                    self.members.insert((module, name.id()), symbol);
                }
            }
        }
    }
}

//! The binder resolves names. It merges declarations into symbols and follows imports, and does both only on demand.

mod ambient;
mod clash;
mod deferred;
mod detached;
mod exports;
mod jsx;
mod lookup;
mod per_file;

use std::cell::Cell;

use bitflags::bitflags;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

pub use per_file::PerFile;

use crate::project::{Module, Program};
use crate::source::SourceFile;
use crate::syntax::{Decl, DeclId, DeclKind, Name, ScopeId, ScopeKind, Tree, Visibility};

/// The index of a module in the program. Higher numbers go to statements of the standard library as they are loaded.
#[derive(Copy, Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct FileId(pub u32);

#[derive(Copy, Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct DeclRef {
    pub file: FileId,
    pub id: DeclId,
}

#[derive(Copy, Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct SymbolId(pub u32);

impl SymbolId {
    pub const GLOBAL: Self = Self(0);
    /// Anything from a module that is missing, untyped or broken.
    pub const UNKNOWN: Self = Self(1);
    /// A name that its module does not export.
    pub const NOT_EXPORTED: Self = Self(2);

    pub fn is_unresolved(self) -> bool {
        self == Self::UNKNOWN || self == Self::NOT_EXPORTED
    }
}

bitflags! {
    #[derive(Copy, Clone, Debug, Default, PartialEq, Eq, Hash)]
    pub struct Meaning: u8 {
        const TYPE = 1;
        const VALUE = 2;
        const NAMESPACE = 4;
    }
}

/// A file or a block that declares the members of a module or namespace.
type BodyRef = (FileId, ScopeId);
type DeclRefs = SmallVec<[DeclRef; 4]>;

/// A named entity, with all the declarations that merge into it.
pub struct Symbol<'a> {
    pub name: Name<'a>,
    pub declarations: SmallVec<[DeclRef; 2]>,
    /// Where its members are declared, if it is a module or a namespace.
    bodies: SmallVec<[BodyRef; 2]>,
    /// The meanings of its own declarations. This is empty for an import or re-export, whose target has the meaning.
    meaning: Meaning,
}

pub struct Binder<'a> {
    pub program: &'a Program,
    library: Vec<&'a SourceFile>,
    /// The tree of each file that has been needed. It is asked for so often that the way through the file is too slow.
    trees: Vec<Cell<Option<&'a Tree<'a>>>>,
    symbols: Vec<Symbol<'a>>,
    of_declaration: PerFile<SymbolId>,
    /// The symbol whose members a file or a `declare module` block declares.
    of_body: FxHashMap<BodyRef, SymbolId>,
    /// What each module or namespace exports under each name, leaving out `export *`.
    members: FxHashMap<(SymbolId, u64), Option<SymbolId>>,
    bodies_by_name: exports::BodyIndex,
    stars: FxHashMap<SymbolId, exports::Stars>,
    /// Where each import or re-export leads, for each meaning.
    links: FxHashMap<(SymbolId, Meaning), Option<SymbolId>>,
    ambient: ambient::Ambient<'a>,
    deferred: deferred::Deferred<'a>,
}

impl<'a> Binder<'a> {
    pub fn new(program: &'a Program) -> Self {
        let mut binder = Self {
            program,
            library: Vec::new(),
            trees: vec![Cell::new(None); program.modules.len()],
            symbols: Vec::new(),
            of_declaration: PerFile::default(),
            of_body: FxHashMap::default(),
            members: FxHashMap::default(),
            bodies_by_name: exports::BodyIndex::default(),
            stars: FxHashMap::default(),
            links: FxHashMap::default(),
            ambient: ambient::Ambient::default(),
            deferred: deferred::Deferred::default(),
        };
        binder.add_module("globalThis");
        binder.add_symbol(Name::new("any"), Meaning::all());
        binder.add_symbol(Name::new("any"), Meaning::all());
        binder.merge_ambient();
        binder
    }

    pub fn is_library(&self, file: FileId) -> bool {
        file.0 as usize >= self.program.modules.len() || self.program.library.binary_search(&file.0).is_ok()
    }

    pub fn source(&self, file: FileId) -> &'a SourceFile {
        match self.program.modules.get(file.0 as usize) {
            Some(module) => &module.file,
            None => self.library[file.0 as usize - self.program.modules.len()],
        }
    }

    /// The files of the program, and the parts of the standard library that have been needed.
    pub fn sources(&self) -> impl Iterator<Item = &'a SourceFile> {
        self.program.modules.iter().map(|module| &*module.file).chain(self.library.iter().copied())
    }

    #[inline]
    pub fn tree(&self, file: FileId) -> &'a Tree<'a> {
        self.trees[file.0 as usize].get().unwrap_or_else(|| self.first_tree(file))
    }

    #[cold]
    fn first_tree(&self, file: FileId) -> &'a Tree<'a> {
        let tree = self.source(file).syntax().tree();
        self.trees[file.0 as usize].set(Some(tree));
        tree
    }

    pub fn decl(&self, decl: DeclRef) -> &'a Decl<'a> {
        self.tree(decl.file).decl(decl.id)
    }

    pub fn symbol(&self, symbol: SymbolId) -> &Symbol<'a> {
        &self.symbols[symbol.0 as usize]
    }

    /// The declarations of a symbol, copied so that they do not borrow the binder.
    pub fn declarations(&self, symbol: SymbolId) -> SmallVec<[(DeclRef, &'a Decl<'a>); 4]> {
        match self.symbol(symbol).declarations[..] {
            [only] => SmallVec::from_buf_and_len([(only, self.decl(only)); 4], 1),
            ref all => all.iter().map(|&decl| (decl, self.decl(decl))).collect(),
        }
    }

    pub fn is_from_library(&self, symbol: SymbolId) -> bool {
        self.symbol(symbol).declarations.first().is_some_and(|decl| self.is_library(decl.file))
    }

    pub fn is_module(&self, file: FileId) -> bool {
        self.tree(file).is_module || self.program.modules.get(file.0 as usize).is_some_and(Module::forces_module)
    }

    fn add_symbol(&mut self, name: Name<'a>, meaning: Meaning) -> SymbolId {
        self.symbols.push(Symbol { name, declarations: SmallVec::new(), bodies: SmallVec::new(), meaning });
        SymbolId(self.symbols.len() as u32 - 1)
    }

    fn add_module(&mut self, name: &'a str) -> SymbolId {
        self.add_symbol(Name::new(name), Meaning::VALUE | Meaning::NAMESPACE)
    }

    fn attach(&mut self, symbol: SymbolId, decl: DeclRef) {
        let (tree, kind) = (self.tree(decl.file), self.decl(decl).kind);
        let entry = &mut self.symbols[symbol.0 as usize];
        entry.declarations.push(decl);
        entry.meaning |= match kind {
            DeclKind::Interface(_) | DeclKind::Alias(_) => Meaning::TYPE,
            DeclKind::Class(_) => Meaning::TYPE | Meaning::VALUE,
            DeclKind::Enum(_) => Meaning::all(),
            DeclKind::Function(_) | DeclKind::Variable(_) => Meaning::VALUE,
            DeclKind::Link(_) => Meaning::empty(),
            DeclKind::Namespace(scope, _) => {
                entry.bodies.push((decl.file, scope));
                if tree.scope(scope).has_values { Meaning::NAMESPACE | Meaning::VALUE } else { Meaning::NAMESPACE }
            }
        };
        self.of_declaration.set(decl.file, decl.id.0, tree.declarations.len(), symbol);
    }

    fn attached_to(&self, decl: DeclRef) -> Option<SymbolId> {
        self.of_declaration.get(decl.file, decl.id.0)
    }

    fn merge(&mut self, declarations: &[DeclRef]) -> Option<SymbolId> {
        let symbol = self.add_symbol(self.decl(*declarations.first()?).name, Meaning::empty());
        declarations.iter().for_each(|&decl| self.attach(symbol, decl));
        Some(symbol)
    }

    /// Adds to `out` the declarations of `name` in a scope that pass `keep`, first to last.
    fn gather(&self, (file, scope): BodyRef, name: Name, keep: fn(Visibility) -> bool, out: &mut DeclRefs) {
        let (tree, start) = (self.tree(file), out.len());
        let kept = tree.named(scope, name).filter(|&id| keep(tree.decl(id).visibility));
        out.extend(kept.map(|id| DeclRef { file, id }));
        out[start..].reverse();
    }

    pub fn symbol_of(&mut self, decl: DeclRef) -> SymbolId {
        if let Some(symbol) = self.attached_to(decl) {
            return symbol;
        }
        let Decl { name, scope, visibility, .. } = *self.decl(decl);
        if let Some(space) = self.space_of(decl.file, scope)
            && (space == SymbolId::GLOBAL || visibility != Visibility::Local)
        {
            self.own_member(space, name);
            if let Some(symbol) = self.attached_to(decl) {
                return symbol;
            }
        }
        let mut found = SmallVec::new();
        match visibility {
            Visibility::Local => self.gather((decl.file, scope), name, |it| it == Visibility::Local, &mut found),
            _ => found.push(decl),
        }
        self.merge(&found).unwrap_or(SymbolId::UNKNOWN)
    }

    /// The module, namespace or global scope to which a scope contributes.
    pub fn space_of(&mut self, file: FileId, scope: ScopeId) -> Option<SymbolId> {
        match self.tree(file).scope(scope).kind {
            ScopeKind::Local => None,
            ScopeKind::File if self.is_module(file) => Some(self.module_symbol(file)),
            ScopeKind::File | ScopeKind::Global => Some(SymbolId::GLOBAL),
            ScopeKind::Namespace(id) => Some(self.symbol_of(DeclRef { file, id })),
            ScopeKind::Module(specifier) => self.of_body.get(&(file, scope)).copied().or_else(|| {
                // The block is in a deferred file, and its module has not been imported yet.
                self.ambient_module(specifier);
                self.of_body.get(&(file, scope)).copied()
            }),
        }
    }

    pub fn module_symbol(&mut self, file: FileId) -> SymbolId {
        if self.tree(file).is_unknown {
            return SymbolId::UNKNOWN;
        }
        if let Some(&symbol) = self.of_body.get(&(file, ScopeId::FILE)) {
            return symbol;
        }
        let symbol = self.add_module("import(...)");
        self.add_body(symbol, file, ScopeId::FILE);
        symbol
    }

    fn add_body(&mut self, symbol: SymbolId, file: FileId, scope: ScopeId) {
        self.symbols[symbol.0 as usize].bodies.push((file, scope));
        self.of_body.insert((file, scope), symbol);
    }
}

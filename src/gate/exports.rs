//! Collects a package's API: what its entry points export, under every name that users can write.

use std::collections::VecDeque;
use std::path::Path;
use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::routes::Way;
use super::{Files, Package};
use crate::bind::{DeclRef, FileId, Meaning, SymbolId};
use crate::explain::first_declaration;
use crate::report::Declared;
use crate::syntax::{DeclKind, EXPORT_EQUALS, ScopeId, ScopeKind};
use crate::types::Checker;

/// How many names of one namespace are followed. Namespaces that export each other have infinitely many.
const NAMES_OF_A_NAMESPACE: u32 = 3;

/// How users import the first name of an export.
#[derive(Copy, Clone, PartialEq, Eq)]
pub enum Import {
    Named,
    /// It is what `export =` gives.
    Whole,
    /// It is global once the module is loaded.
    Global,
}

#[derive(Clone)]
pub struct Export<'a> {
    pub specifier: &'a str,
    /// The file of the entry point.
    pub entry: FileId,
    pub import: Import,
    /// The path of names. It has more than one for a member of a namespace.
    pub names: Vec<&'a str>,
    pub symbol: SymbolId,
    /// A type or a value.
    pub meaning: Meaning,
}

/// A generic type, and the ways to it: its names, and then the routes on which it is handed out.
pub struct Reached<'a> {
    pub declared: Declared<'a>,
    pub ways: Vec<Way<'a>>,
}

#[derive(Default)]
pub struct Api<'a> {
    pub types: Vec<Reached<'a>>,
    pub exports: Vec<Rc<Export<'a>>>,
    /// The package's own files that its entries lead to.
    pub files: Vec<FileId>,
    positions: FxHashMap<SymbolId, usize>,
}

pub fn is_identifier(name: &str) -> bool {
    !name.is_empty()
        && !name.starts_with(|it: char| it.is_numeric())
        && name.chars().all(|it| it.is_alphanumeric() || matches!(it, '_' | '$'))
}

/// Whether a file is the package's own, and not a dependency's.
pub fn is_own(checker: &Checker, folder: &Path, file: FileId) -> bool {
    let inside = Path::new(checker.binder.source(file).path()).strip_prefix(folder);
    !checker.binder.is_library(file) && inside.is_ok_and(|rest| rest.iter().all(|part| part != "node_modules"))
}

impl<'a> Api<'a> {
    pub fn new(checker: &mut Checker<'a>, package: &'a Package, asked: &Files) -> Self {
        let (mut api, mut seen) = (Self::default(), FxHashSet::default());
        for entry in &package.entries {
            let Some(file) = asked.get(&entry.file) else { continue };
            if checker.binder.is_module(file) {
                let module = checker.binder.module_symbol(file);
                api.add_module(checker, module, &entry.specifier, file);
            }
            let known = api.files.len();
            match &package.folder {
                Some(folder) => api.add_files(checker, folder, file, &mut seen),
                None => api.files.push(file),
            }
            for index in known..api.files.len() {
                api.add_ambient(checker, api.files[index], &entry.specifier, file);
            }
        }
        // The plainest name of a type comes first.
        api.exports.sort_by_cached_key(|export| {
            let is_renamed = export.names.last() != Some(&checker.binder.symbol(export.symbol).name.text());
            (export.names.len(), is_renamed)
        });
        for export in api.exports.clone().into_iter().filter(|export| export.meaning == Meaning::TYPE) {
            if let Some(reached) = api.entry(checker, export.symbol) {
                reached.ways.push(Way::by_name(checker, export));
            }
        }
        api
    }

    pub fn ways_to(&self, symbol: SymbolId) -> &[Way<'a>] {
        self.positions.get(&symbol).map_or(&[], |&position| &self.types[position].ways)
    }

    /// The entry of a generic type in the list, which is added if need be. A class inside a function gets none.
    pub fn entry(&mut self, checker: &mut Checker<'a>, symbol: SymbolId) -> Option<&mut Reached<'a>> {
        if !self.positions.contains_key(&symbol) {
            let declared = first_declaration(checker, symbol)?;
            if checker.binder.is_library(declared.file) || checker.generic(symbol).outer > 0 {
                return None;
            }
            self.positions.insert(symbol, self.types.len());
            self.types.push(Reached { declared, ways: Vec::new() });
        }
        Some(&mut self.types[self.positions[&symbol]])
    }

    /// An entry, and the own files that it imports or refers to, however indirectly.
    fn add_files(&mut self, checker: &Checker<'a>, folder: &Path, entry: FileId, seen: &mut FxHashSet<FileId>) {
        let (program, mut pending) = (checker.binder.program, vec![entry]);
        while let Some(file) = pending.pop() {
            if seen.insert(file) && (file == entry || is_own(checker, folder, file)) {
                self.files.push(file);
                pending.extend(program.dependencies(file.0).map(FileId));
            }
        }
    }

    fn add_module(&mut self, checker: &mut Checker<'a>, module: SymbolId, specifier: &'a str, entry: FileId) {
        let export =
            |import, names, symbol| Export { specifier, entry, import, names, symbol, meaning: Meaning::NAMESPACE };
        if let Some(whole) = checker.binder.member(module, EXPORT_EQUALS).filter(|it| !it.is_unresolved()) {
            self.add_meanings(checker, &export(Import::Whole, vec![EXPORT_EQUALS.text()], whole));
        }
        if let Some(space) = checker.binder.exported_path(module, &[], Meaning::NAMESPACE) {
            self.add_members(checker, export(Import::Named, Vec::new(), space));
        }
    }

    /// The globals of a file, and the modules that it declares with `declare module`.
    fn add_ambient(&mut self, checker: &mut Checker<'a>, file: FileId, specifier: &'a str, entry: FileId) {
        if checker.binder.program.declaring.binary_search(&file.0).is_err() {
            return;
        }
        let (tree, is_script) = (checker.binder.tree(file), !checker.binder.is_module(file));
        let mut seen = FxHashSet::default();
        for scope in tree.ambient.iter().copied().chain(is_script.then_some(ScopeId::FILE)) {
            if let ScopeKind::Module(name) = tree.scope(scope).kind {
                let module = (is_script && !name.contains('*')).then(|| checker.binder.module(file, name)).flatten();
                if let Some(module) = module.filter(|&module| seen.insert(module)) {
                    self.add_module(checker, module, name, entry);
                }
                continue;
            }
            for id in tree.within(scope) {
                let (symbol, names) = (checker.binder.symbol_of(DeclRef { file, id }), vec![tree.decl(id).name.text()]);
                if seen.insert(symbol) && !checker.binder.is_from_library(symbol) {
                    let export =
                        Export { specifier, entry, import: Import::Global, names, symbol, meaning: Meaning::NAMESPACE };
                    self.add_meanings(checker, &export);
                    self.add_members(checker, export);
                }
            }
        }
    }

    /// What a module or namespace exports, and what the namespaces among that do.
    fn add_members(&mut self, checker: &mut Checker<'a>, start: Export<'a>) {
        let mut visits = FxHashMap::from_iter([(start.symbol, NAMES_OF_A_NAMESPACE)]);
        let mut pending = VecDeque::from([start]);
        while let Some(space) = pending.pop_front() {
            for (name, symbol) in checker.binder.exports(space.symbol) {
                if !is_identifier(name.text()) {
                    continue;
                }
                let export = Export { names: [&space.names[..], &[name.text()]].concat(), symbol, ..space };
                self.add_meanings(checker, &export);
                if let Some(inner) = checker.binder.follow(symbol, Meaning::NAMESPACE).filter(|it| !it.is_unresolved())
                {
                    let count = visits.entry(inner).or_default();
                    *count += 1;
                    pending.extend((*count <= NAMES_OF_A_NAMESPACE).then_some(Export { symbol: inner, ..export }));
                }
            }
        }
    }

    fn add_meanings(&mut self, checker: &mut Checker<'a>, export: &Export<'a>) {
        for meaning in [Meaning::TYPE, Meaning::VALUE] {
            let Some(symbol) = checker.binder.follow(export.symbol, meaning) else { continue };
            // The members of a namespace are listed one by one.
            let declarations = checker.binder.declarations(symbol);
            if !declarations.iter().all(|(_, decl)| matches!(decl.kind, DeclKind::Namespace(..))) {
                self.exports.push(Rc::new(Export { symbol, meaning, ..export.clone() }));
            }
        }
    }
}

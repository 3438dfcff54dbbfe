//! A program is the input to the type checker: a list of files, their resolved imports, and the compiler settings.

use std::sync::{Arc, OnceLock};

use super::links::Links;
use super::resolve::Resolution;
use super::settings::Settings;
use crate::digest::{digest, mix};
use crate::source::SourceFile;
use crate::syntax::scan::Outline;

/// The files of one project, or of several that have the same settings and the same globals.
#[derive(Clone)]
pub struct Program {
    pub settings: Settings,
    /// Sorted by path, so that their order depends on neither thread timing nor the order of the input. Programs share
    /// this list, so it can hold modules that no import of this program leads to.
    pub modules: Arc<[Module]>,
    /// The modules that may declare globals, in order: the scripts, and those with `declare global`,
    /// `declare module "x"` or `export as namespace`. It may list a module that declares none.
    pub declaring: Arc<[u32]>,
    /// The modules that stand in for parts of the standard library, in order.
    pub library: Arc<[u32]>,
    /// The modules to report on, in order: the roots, or the request's `only`.
    pub reported: Vec<u32>,
    /// The module in which a query's names are resolved: `source`, `filename`, or the `from` of an explanation.
    pub scope: Option<u32>,
    /// A digest of what affects every file: the settings, and the `declaring` modules with all that they import.
    globals: u64,
    whole: OnceLock<u64>,
}

#[derive(Clone)]
pub struct Module {
    pub file: Arc<SourceFile>,
    /// Whether it is the user's own file, which some program reports on when all files are checked.
    pub is_root: bool,
    /// A digest of its text and of every text that its imports lead to.
    pub(super) fingerprint: u64,
    pub(super) path: Arc<str>,
    pub(super) links: Arc<Links>,
    /// The module of each of `links.imports`.
    pub(super) targets: Box<[Option<u32>]>,
}

impl Program {
    pub(super) fn new(
        settings: Settings,
        modules: Arc<[Module]>,
        mut declaring: Vec<u32>,
        mut library: Vec<u32>,
    ) -> Self {
        library.sort_unstable();
        declaring.sort_unstable();
        let fingerprints = declaring.iter().map(|&module| modules[module as usize].fingerprint);
        let globals = fingerprints.fold(digest(&settings), mix);
        let (declaring, library) = (declaring.into(), library.into());
        Self {
            settings,
            modules,
            declaring,
            library,
            reported: Vec::new(),
            scope: None,
            globals,
            whole: OnceLock::new(),
        }
    }

    /// A program with only the standard library.
    pub fn empty(settings: &Settings) -> Self {
        Self::new(settings.clone(), Arc::new([]), Vec::new(), Vec::new())
    }

    pub fn source(&self, module: u32) -> &SourceFile {
        &self.modules[module as usize].file
    }

    /// The path of a module, with `/` on every platform. Reports are sorted by it.
    pub fn path(&self, module: u32) -> &str {
        &self.modules[module as usize].path
    }

    pub fn shared_path(&self, module: u32) -> Arc<str> {
        self.modules[module as usize].path.clone()
    }

    /// A digest of all the modules, whether or not they import each other.
    pub fn whole_fingerprint(&self) -> u64 {
        *self.whole.get_or_init(|| self.modules.iter().map(|module| module.fingerprint).fold(self.globals, mix))
    }

    /// A digest of all that a report on the module depends on.
    pub fn fingerprint(&self, module: u32) -> u64 {
        mix(self.globals, self.modules[module as usize].fingerprint)
    }

    /// Whether the two have the same settings, and take their globals from the same files.
    pub fn is_version_of(&self, other: &Self) -> bool {
        let are_alike = |own: &[u32], theirs: &[u32]| {
            own.iter().map(|&module| self.path(module)).eq(theirs.iter().map(|&module| other.path(module)))
        };
        self.settings == other.settings
            && are_alike(&self.declaring, &other.declaring)
            && are_alike(&self.library, &other.library)
    }

    /// Whether the two share their list of modules, so that no file differs.
    pub fn has_modules_of(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.modules, &other.modules)
    }

    /// Whether a module and its counterpart in another program have the same text, as do all their imports.
    pub fn sees_the_same(&self, module: u32, other: &Self, counterpart: u32) -> bool {
        self.modules[module as usize].fingerprint == other.modules[counterpart as usize].fingerprint
    }

    /// Whether a module and its counterpart are read in the same way, and their common specifiers resolve alike.
    pub fn links_alike(&self, module: u32, other: &Self, counterpart: u32) -> bool {
        let (own, theirs) = (&self.modules[module as usize], &other.modules[counterpart as usize]);
        let leads_alike = |(specifier, target): (&str, Option<u32>)| {
            theirs.index(specifier).is_none_or(|index| {
                target.map(|it| self.path(it)) == theirs.targets[index].map(|it| other.path(it))
                    && own.is_untyped(specifier) == theirs.is_untyped(specifier)
            })
        };
        (own.is_root, own.forces_module()) == (theirs.is_root, theirs.forces_module())
            && (own.jsx_runtime(), own.jsx_factory_root()) == (theirs.jsx_runtime(), theirs.jsx_factory_root())
            && own.links.mixed == theirs.links.mixed
            && own.imports().all(leads_alike)
    }

    /// As [`Self::find`], but quicker if the module has the index `guess`.
    pub fn find_near(&self, path: &str, guess: u32) -> Option<u32> {
        let is_there = self.modules.get(guess as usize).is_some_and(|module| *module.path == *path);
        if is_there { Some(guess) } else { self.find(path) }
    }

    /// The modules that one imports or refers to.
    pub fn dependencies(&self, module: u32) -> impl Iterator<Item = u32> {
        let Module { targets, links, .. } = &self.modules[module as usize];
        targets.iter().flatten().copied().chain(links.references.iter().filter_map(|path| self.find(path)))
    }

    pub fn find(&self, path: &str) -> Option<u32> {
        self.modules.binary_search_by(|module| (*module.path).cmp(path)).ok().map(|index| index as u32)
    }
}

impl Module {
    /// The module that a specifier written in this file leads to.
    pub fn resolve(&self, specifier: &str) -> Option<u32> {
        self.targets[self.index(specifier)?]
    }

    /// The key to pass to [`Self::resolve`] for the specifier's first occurrence after `offset`. It is the specifier
    /// itself, unless the file both imports and requires it, and the two resolve to different files.
    pub fn key_after<'s>(&'s self, specifier: &'s str, offset: u32) -> &'s str {
        let mixed = &self.links.mixed;
        let next = mixed.get(mixed.partition_point(|it| (&*it.specifier, it.offset) < (specifier, offset)));
        next.filter(|it| &*it.specifier == specifier).map_or(specifier, |it| &it.key)
    }

    pub fn resolves_in_some_form(&self, specifier: &str) -> bool {
        let mut others = self.links.mixed.iter().filter(|it| &*it.specifier == specifier);
        self.resolve(specifier).is_some() || others.any(|it| self.resolve(&it.key).is_some())
    }

    /// The specifiers that lead to `target` in any of the forms in which the file has them.
    pub fn specifiers_of(&self, target: u32) -> impl Iterator<Item = &str> {
        self.imports().filter(move |it| it.1 == Some(target)).filter_map(|(key, _)| key.split('\0').next())
    }

    /// Each distinct specifier, in sorted order, with the module that it resolves to.
    pub fn imports(&self) -> impl Iterator<Item = (&str, Option<u32>)> {
        self.links.imports.iter().zip(&self.targets).map(|(import, target)| (&*import.0, *target))
    }

    /// Whether the specifier leads to a file without types: JavaScript, JSON or an asset.
    pub fn is_untyped(&self, specifier: &str) -> bool {
        self.index(specifier).is_some_and(|index| self.links.imports[index].1 == Resolution::Untyped)
    }

    /// Whether its extension, its package, JSX or `moduleDetection` makes it a module without an import or export.
    pub fn forces_module(&self) -> bool {
        self.links.forces_module
    }

    /// The globals and ambient modules that it declares, if it need not be parsed until one of them is looked up.
    pub fn outline(&self) -> Option<&Outline> {
        self.links.outline.as_deref()
    }

    /// The specifier of the automatic JSX runtime, if the file uses one.
    pub fn jsx_runtime(&self) -> Option<&str> {
        self.links.jsx_runtime.as_deref()
    }

    /// The first name in the file's `@jsx` pragma.
    pub fn jsx_factory_root(&self) -> Option<&str> {
        self.links.jsx_factory.as_deref()?.split('.').next()
    }

    fn index(&self, specifier: &str) -> Option<usize> {
        self.links.find(specifier).ok()
    }
}

//! Finds the files that use a name, so that only those need to be lowered. Imports point one way, and this is the
//! other.
//!
//! A search of the text comes first wherever it can, since a file that has not been parsed yet should stay that way.

use std::rc::Rc;

use memchr::memmem;
use rustc_hash::{FxHashMap, FxHashSet};

use super::member_name;
use crate::bind::{Binder, DeclRef, FileId, Meaning};
use crate::syntax::{DEFAULT, DeclId, DeclKind, Name, ScopeId, ScopeKind, Visibility};

/// Who can refer to one exported declaration.
#[derive(Default)]
pub struct Imports<'a> {
    /// The names under which it is exported, and the files that export it.
    pub names: Vec<Name<'a>>,
    pub exporters: Vec<FileId>,
    /// The imports that bring it into scope.
    pub links: Vec<DeclRef>,
    /// The files that may take it from a namespace, as in `module.name`.
    pub qualifiers: Vec<FileId>,
}

/// Each part is made when it is first needed.
#[derive(Default)]
pub struct ProjectIndex<'a> {
    /// For each module, the user's source files that import it.
    importers: Option<Rc<[Vec<FileId>]>>,
    /// The imports and re-exports of each file.
    links: FxHashMap<FileId, Rc<[DeclId]>>,
    imports: FxHashMap<DeclRef, Rc<Imports<'a>>>,
    accessors: FxHashMap<(FileId, Name<'a>), Rc<[FileId]>>,
    /// For each name, the classes that extend another and have a member of that name.
    heirs: Option<FxHashMap<Name<'a>, Vec<DeclRef>>>,
}

fn mentions(binder: &Binder, file: FileId, text: &str) -> bool {
    memmem::find(binder.source(file).text().as_bytes(), text.as_bytes()).is_some()
}

fn own_sources(binder: &Binder) -> impl Iterator<Item = FileId> {
    let program = binder.program;
    (0..program.modules.len() as u32).filter(|&it| program.is_own_source(it)).map(FileId)
}

impl<'a> ProjectIndex<'a> {
    fn importers(&mut self, binder: &Binder) -> Rc<[Vec<FileId>]> {
        let list = || {
            let mut importers = vec![Vec::new(); binder.program.modules.len()];
            for file in own_sources(binder) {
                binder.program.dependencies(file.0).for_each(|it| importers[it as usize].push(file));
            }
            importers.into()
        };
        self.importers.get_or_insert_with(list).clone()
    }

    pub fn links_in(&mut self, binder: &Binder, file: FileId) -> Rc<[DeclId]> {
        let tree = binder.tree(file);
        let is_link = |&id: &DeclId| matches!(tree.decl(id).kind, DeclKind::Link(_));
        let list = || (0..tree.declarations.len() as u32).map(DeclId).filter(is_link).collect();
        self.links.entry(file).or_insert_with(list).clone()
    }

    /// The files that may access a member which is declared in `home`: they depend on that file, and have `.name` in
    /// them.
    pub fn accessors_of(&mut self, binder: &Binder, home: FileId, name: Name<'a>) -> Rc<[FileId]> {
        let importers = self.importers(binder);
        let list = || {
            let (mut all, mut seen, mut next) = (vec![home], FxHashSet::from_iter([home]), 0);
            while let Some(&file) = all.get(next) {
                all.extend(importers[file.0 as usize].iter().filter(|&&it| seen.insert(it)));
                next += 1;
            }
            let access = format!(".{name}");
            let finder = memmem::Finder::new(&access);
            all.into_iter().filter(|&it| finder.find(binder.source(it).text().as_bytes()).is_some()).collect()
        };
        self.accessors.entry((home, name)).or_insert_with(list).clone()
    }

    /// The classes that extend another, and have a member of this name.
    pub fn heirs_with(&mut self, binder: &Binder<'a>, name: Name<'a>) -> Vec<DeclRef> {
        let list = || {
            let mut heirs = FxHashMap::<_, Vec<_>>::default();
            for file in own_sources(binder).filter(|&it| mentions(binder, it, "extends")) {
                for (id, decl) in (0..).map(DeclId).zip(&binder.tree(file).declarations) {
                    let members = decl.class().filter(|it| it.base.is_some()).map_or(&[][..], |it| it.members);
                    let names = members.iter().filter_map(|it| member_name(file, it));
                    names.for_each(|name| heirs.entry(name).or_default().push(DeclRef { file, id }));
                }
            }
            heirs
        };
        self.heirs.get_or_insert_with(list).get(&name).cloned().unwrap_or_default()
    }

    /// Follows an exported declaration to the files that import it, through any that export it again.
    pub fn imports_of(&mut self, binder: &mut Binder<'a>, at: DeclRef) -> Rc<Imports<'a>> {
        if let Some(known) = self.imports.get(&at) {
            return known.clone();
        }
        let (importers, decl) = (self.importers(binder), binder.decl(at));
        let mut found = Imports { names: vec![decl.name], ..Imports::default() };
        let (mut files, mut seen, mut next) = (vec![at.file], FxHashSet::from_iter([at.file]), 0);
        while let Some(&file) = files.get(next) {
            next += 1;
            if self.read_imports(binder, at, file, &mut found) {
                found.exporters.push(file);
                files.extend(importers[file.0 as usize].iter().filter(|&&it| seen.insert(it)));
            }
        }
        self.imports.entry(at).or_insert(Rc::new(found)).clone()
    }

    /// Adds to `found` the ways in which one file refers to a declaration, and returns whether the file may export it.
    fn read_imports(&mut self, binder: &mut Binder<'a>, at: DeclRef, file: FileId, found: &mut Imports<'a>) -> bool {
        let is_mentioned = found.names.iter().any(|&it| it == DEFAULT || mentions(binder, file, it.text()));
        if !is_mentioned && !mentions(binder, file, "export *") {
            return false;
        }
        let (tree, symbol) = (binder.tree(file), binder.symbol_of(at));
        let mut is_exported = file == at.file || !tree.scope(ScopeId::FILE).stars.is_empty();
        let mut has_namespace = !matches!(binder.tree(at.file).scope(binder.decl(at).scope).kind, ScopeKind::File);
        for &id in self.links_in(binder, file).iter() {
            let decl = tree.decl(id);
            let DeclKind::Link(path) = decl.kind else { continue };
            let is_named =
                path.names.last().is_some_and(|it| is_mentioned && (found.names.contains(it) || path.module.is_none()));
            let is_it = is_named && {
                let link = binder.symbol_of(DeclRef { file, id });
                binder.follow(link, Meaning::VALUE) == Some(symbol)
            };
            has_namespace |= path.names.is_empty();
            is_exported |= (is_it || path.names.is_empty()) && decl.visibility != Visibility::Local;
            if is_it && decl.visibility != Visibility::Local && !found.names.contains(&decl.name) {
                found.names.push(decl.name);
            }
            found.links.extend((is_it && decl.visibility != Visibility::OnlyExported).then_some(DeclRef { file, id }));
        }
        if has_namespace && is_mentioned && found.names.iter().any(|it| mentions(binder, file, &format!(".{it}"))) {
            found.qualifiers.push(file);
        }
        is_exported
    }
}

//! Crosses the borders of files: from an import to the variable that it stands for, and from an export to its uses.

use std::rc::Rc;

use rustc_hash::FxHashSet;

use super::form::{Index, Key, Op, TOP, Variable, reference};
use super::{Callee, Dataflow, FrameId, MODELS, Site, first_declaration, member_name};
use crate::bind::{DeclRef, FileId, Meaning, SymbolId};
use crate::syntax::{Class, DEFAULT, Decl, DeclId, DeclKind, Name, ScopeKind, Visibility};

impl<'a> Dataflow<'_, 'a> {
    /// The frame in which a variable is declared, and the variable there. They differ from those given for an import.
    pub(super) fn home(&mut self, frame: FrameId, variable: Variable) -> Option<(FrameId, Variable)> {
        let site = Site { frame, pc: 0 };
        let file = self.file(site);
        if let Variable::Declared(id) = variable
            && matches!(self.syntax(file).0.decl(id).kind, DeclKind::Link(_))
        {
            let link = self.checker.binder.symbol_of(DeclRef { file, id });
            let symbol = self.checker.binder.follow(link, Meaning::VALUE)?;
            return self.home_of_symbol(symbol);
        }
        Some((self.frame_seen_from(frame, self.form_at(site).owner(variable)), variable))
    }

    fn home_of_symbol(&mut self, symbol: SymbolId) -> Option<(FrameId, Variable)> {
        let is_value = |kind| matches!(kind, DeclKind::Variable(_) | DeclKind::Function(_) | DeclKind::Class(_));
        let (at, _) = self.checker.binder.declarations(symbol).into_iter().find(|it| is_value(it.1.kind))?;
        self.has_code(at.file).then_some(())?;
        let variable = Variable::Declared(first_declaration(self.checker.binder.tree(at.file), at.id));
        Some((self.intern(Callee { file: at.file, routine: TOP, outer: None }, None), variable))
    }

    /// The variable that a load reads, if it takes a member of a module or a namespace.
    pub(super) fn module_member(&mut self, load: Site) -> Option<(FrameId, Variable)> {
        let symbol = self.member_symbol(load)?;
        self.home_of_symbol(symbol)
    }

    fn member_symbol(&mut self, load: Site) -> Option<SymbolId> {
        let ((file, expr), form) = (self.expr(load)?, self.form_at(load));
        let Some((Variable::Declared(root), _)) = reference(form.instructions, load.pc) else { return None };
        let tree = self.checker.binder.tree(file);
        let mut merged = tree.named(tree.decl(root).scope, tree.decl(root).name);
        merged.any(|it| matches!(tree.decl(it).kind, DeclKind::Link(_) | DeclKind::Namespace(..))).then_some(())?;
        self.checker.typer(file).named_value(expr)
    }

    /// For each module, the user's source files that import it.
    fn importers(&mut self) -> Rc<[Vec<FileId>]> {
        let program = self.checker.binder.program;
        let list = || {
            let mut importers = vec![Vec::new(); program.modules.len()];
            for file in (0..program.modules.len() as u32).filter(|&it| program.is_own_source(it)) {
                program.dependencies(file).for_each(|it| importers[it as usize].push(FileId(file)));
            }
            importers.into()
        };
        self.forms.importers.get_or_insert_with(list).clone()
    }

    fn mentions(&mut self, file: FileId, name: &str) -> bool {
        memchr::memmem::find(self.checker.binder.source(file).text().as_bytes(), name.as_bytes()).is_some()
    }

    /// Those among a file and all that depend on it whose text has `name` in it.
    pub(super) fn dependants_that_mention(&mut self, file: FileId, name: &str) -> Vec<FileId> {
        self.reading.names.insert(name.to_owned());
        let mut all = self.dependants(file);
        self.spend(all.len() / 8);
        all.retain(|&it| self.mentions(it, name));
        all
    }

    /// A file, and all the user's files that import it, however indirectly.
    fn dependants(&mut self, file: FileId) -> Vec<FileId> {
        let (importers, mut all, mut next) = (self.importers(), vec![file], 0);
        let mut seen = FxHashSet::from_iter([file]);
        while let Some(&module) = all.get(next) {
            all.extend(importers[module.0 as usize].iter().filter(|&&it| seen.insert(it)));
            next += 1;
        }
        all
    }

    /// Whether a class that extends another has a member of this name, in a file or in one that depends on it.
    pub(super) fn may_be_overridden(&mut self, file: FileId, name: Name<'a>) -> bool {
        self.reading.names.insert(name.text().to_owned());
        if let Some(&known) = self.forms.overridden.get(&(file, name)) {
            return known;
        }
        let overrides = self.dependants(file).iter().any(|&other| {
            let has_it = |class: &Class<'a>| {
                class.base.is_some() && class.members.iter().any(|it| member_name(other, it) == Some(name))
            };
            self.mentions(other, name.text())
                && self.checker.binder.tree(other).declarations.iter().filter_map(Decl::class).any(has_it)
        });
        *self.forms.overridden.entry((file, name)).or_insert(overrides)
    }

    /// Where a top-level variable is read through an import or a namespace. It is `None` if the variable is not exported.
    pub(super) fn references(&mut self, file: FileId, id: DeclId) -> Option<Rc<[Site]>> {
        let tree = self.syntax(file).0;
        let decl = tree.decl(id);
        let is_alias =
            |it: &Decl| matches!(it.kind, DeclKind::Link(path) if path.module.is_none() && path.names == [decl.name]);
        if file == MODELS
            || matches!(decl.kind, DeclKind::Link(_))
            || matches!(tree.scope(decl.scope).kind, ScopeKind::Local)
            || (decl.visibility == Visibility::Local
                && !self.aliases_in(file).iter().any(|&it| is_alias(tree.decl(it))))
        {
            return None;
        }
        if let Some(known) = self.references.get(&(file, id)) {
            return Some(known.clone());
        }
        let sites: Rc<[Site]> = self.find_references(file, id).into();
        self.references.insert((file, id), sites.clone());
        Some(sites)
    }

    /// The imports and re-exports of a file.
    fn aliases_in(&mut self, file: FileId) -> Rc<[DeclId]> {
        let tree = self.checker.binder.tree(file);
        let is_link = |&id: &DeclId| matches!(tree.decl(id).kind, DeclKind::Link(_));
        let list = || (0..tree.declarations.len() as u32).map(DeclId).filter(is_link).collect();
        self.forms.aliases.entry(file).or_insert_with(list).clone()
    }

    fn find_references(&mut self, home: FileId, id: DeclId) -> Vec<Site> {
        let symbol = self.checker.binder.symbol_of(DeclRef { file: home, id });
        let (importers, mut sites, own_tree) = (self.importers(), Vec::new(), self.checker.binder.tree(home));
        let is_in_namespace = !matches!(own_tree.scope(own_tree.decl(id).scope).kind, ScopeKind::File);
        // The names under which it is exported, and the files that may see one of them.
        let (mut names, mut files, mut next) = (vec![own_tree.decl(id).name], vec![home], 0);
        let mut seen = FxHashSet::from_iter([home]);
        while let Some(&file) = files.get(next) {
            next += 1;
            let is_mentioned = names.iter().any(|&it| it == DEFAULT || self.mentions(file, it.text()));
            if !is_mentioned && !self.mentions(file, "export *") {
                continue;
            }
            let tree = self.checker.binder.tree(file);
            let mut is_exported = file == home || tree.scopes.iter().any(|it| !it.stars.is_empty());
            let mut has_namespace = is_in_namespace;
            for &link in self.aliases_in(file).iter() {
                let decl = tree.decl(link);
                let DeclKind::Link(path) = decl.kind else { continue };
                let last = path.names.last();
                has_namespace |= last.is_none();
                is_exported |= last.is_none() && decl.visibility != Visibility::Local;
                let is_named = last.is_some_and(|it| names.contains(it) || path.module.is_none());
                let own = is_named.then(|| self.checker.binder.symbol_of(DeclRef { file, id: link }));
                if own.and_then(|it| self.checker.binder.follow(it, Meaning::VALUE)) != Some(symbol) {
                    continue;
                }
                if decl.visibility != Visibility::Local {
                    is_exported = true;
                    names.extend(Some(decl.name).filter(|it| !names.contains(it)));
                }
                if decl.visibility != Visibility::OnlyExported {
                    let form = self.form(file);
                    let reads = form
                        .mentions(Variable::Declared(link))
                        .iter()
                        .filter(|it| matches!(form.at(it.1).op, Op::Read(_)));
                    sites.extend(reads.map(|it| self.site(file, it.1)));
                }
            }
            if has_namespace && is_mentioned {
                self.member_references(file, &names, symbol, &mut sites);
            }
            if is_exported {
                self.reading.files.insert(file);
                files.extend(importers[file.0 as usize].iter().filter(|&&it| seen.insert(it)));
            }
        }
        self.spend(files.len() / 8 + sites.len());
        self.reading.has_default |= names.contains(&DEFAULT);
        self.reading.names.extend(names.iter().map(|it| it.text().to_owned()));
        sites
    }

    /// Adds the loads in `file` that take `symbol` from a module or a namespace, under one of `names`.
    fn member_references(&mut self, file: FileId, names: &[Name<'a>], symbol: SymbolId, sites: &mut Vec<Site>) {
        if !names.iter().any(|it| self.mentions(file, &format!(".{it}"))) {
            return;
        }
        for (pc, instruction) in (0..).zip(self.form(file).instructions) {
            if matches!(instruction.op, Op::Load { index: Index::Fixed(Key::Name(name)), .. } if names.contains(&name))
            {
                let site = self.site(file, pc);
                sites.extend((self.member_symbol(site) == Some(symbol)).then_some(site));
            }
        }
    }
}

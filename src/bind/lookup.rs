//! Finds a name in a scope, a namespace or a module.

use super::{Binder, DeclRef, FileId, Meaning, SymbolId};
use crate::syntax::{DEFAULT, Decl, DeclKind, EXPORT_EQUALS, Name, Path, ScopeId, Visibility};
use crate::{limits, stdlib};

impl<'a> Binder<'a> {
    /// The module that a specifier refers to at its first occurrence in `file`.
    pub fn module(&mut self, file: FileId, specifier: &str) -> Option<SymbolId> {
        self.module_from(file, specifier, 0)
    }

    /// As [`Self::module`], for the first occurrence after `offset`. A file may both import and require a package.
    fn module_from(&mut self, file: FileId, specifier: &str, offset: u32) -> Option<SymbolId> {
        if !specifier.starts_with('.')
            && let Some(symbol) = self.ambient_module(specifier)
        {
            return Some(symbol);
        }
        let module = self.program.modules.get(file.0 as usize)?;
        let key = module.key_after(specifier, offset);
        if let Some(target) = module.resolve(key) {
            return Some(self.module_symbol(FileId(target)));
        }
        let matching =
            self.ambient.patterns.iter().filter(|it| specifier.starts_with(it.0) && specifier.ends_with(it.1));
        let pattern = matching.max_by_key(|pattern| pattern.0.len()).map(|pattern| pattern.2);
        let is_unknown = module.is_untyped(key) || self.may_be_in_unparsed_file(Name::new(specifier));
        pattern.or(is_unknown.then_some(SymbolId::UNKNOWN))
    }

    /// Whether [`Self::module`] would find one. It parses nothing.
    pub fn has_module(&mut self, file: FileId, specifier: &str) -> bool {
        self.program.modules.get(file.0 as usize).is_some_and(|module| module.resolves_in_some_form(specifier))
            || (!specifier.starts_with('.') && self.deferred.has_module(specifier))
            || self.module(file, specifier).is_some()
    }

    /// What a module exports as `a.b.c`.
    pub fn exported_path(&mut self, module: SymbolId, names: &[Name], meaning: Meaning) -> Option<SymbolId> {
        let mut symbol = self.assigned_export(module, Meaning::NAMESPACE)?;
        for &name in names {
            let space = self.follow(symbol, Meaning::NAMESPACE)?;
            symbol = self.member(space, name)?;
        }
        self.follow(symbol, meaning)
    }

    /// The target of the module's `export =`, or the module itself if it has none.
    pub(super) fn assigned_export(&mut self, module: SymbolId, meaning: Meaning) -> Option<SymbolId> {
        match self.own_member(module, EXPORT_EQUALS) {
            Some(assigned) => self.follow(assigned, meaning),
            None => Some(module),
        }
    }

    /// Returns `symbol` if it has this meaning. If it is an import or re-export instead, returns its target.
    pub fn follow(&mut self, symbol: SymbolId, meaning: Meaning) -> Option<SymbolId> {
        if self.symbol(symbol).meaning.intersects(meaning) {
            return Some(symbol);
        }
        if let Some(&known) = self.links.get(&(symbol, meaning)) {
            return known;
        }
        if limits::stack_is_low() {
            return Some(SymbolId::UNKNOWN);
        }
        // This placeholder makes a cycle of imports resolve to nothing.
        self.links.insert((symbol, meaning), None);
        let target = self.declarations(symbol).into_iter().find_map(|(at, decl)| match decl.kind {
            DeclKind::Link(path) => self.resolve(at.file, path, meaning).or_else(|| self.enum_member(at.file, path)),
            _ => None,
        });
        self.links.insert((symbol, meaning), target);
        target
    }

    /// Resolves an alias of an enum member. Members have no symbols, so the alias is valid but its target is unknown.
    fn enum_member(&mut self, file: FileId, path: &Path<'a>) -> Option<SymbolId> {
        let (last, names) = path.names.split_last().filter(|(_, before)| !before.is_empty())?;
        let symbol = self.resolve(file, &Path { names, ..*path }, Meaning::NAMESPACE)?;
        let has_it = |decl: &Decl| matches!(decl.kind, DeclKind::Enum(list) if list.iter().any(|it| it.name == *last));
        self.symbol(symbol).declarations.iter().any(|&it| has_it(self.decl(it))).then_some(SymbolId::UNKNOWN)
    }

    pub fn global(&mut self, name: Name, meaning: Meaning) -> Option<SymbolId> {
        self.own_member(SymbolId::GLOBAL, name).and_then(|symbol| self.follow(symbol, meaning))
    }

    /// What a plain name means in a scope.
    pub fn lookup(&mut self, file: FileId, scope: ScopeId, name: Name, meaning: Meaning) -> Option<SymbolId> {
        let tree = self.tree(file);
        for scope in std::iter::successors(Some(scope), |&scope| tree.scope(scope).parent) {
            for id in tree.named(scope, name) {
                if tree.decl(id).visibility != Visibility::OnlyExported {
                    let symbol = self.symbol_of(DeclRef { file, id });
                    if let Some(found) = self.follow(symbol, meaning) {
                        return Some(found);
                    }
                }
            }
            if let Some(space) = self.space_of(file, scope)
                && self.symbol(space).bodies.len() > 1
                && let Some(symbol) = self.shared_member(space, name)
                && let Some(found) = self.follow(symbol, meaning)
            {
                return Some(found);
            }
        }
        let found = self.global(name, meaning).or_else(|| match self.ambient.namespaces.get(&name.id()) {
            Some(&file) => {
                let module = self.module_symbol(file);
                self.assigned_export(module, meaning).and_then(|symbol| self.follow(symbol, meaning))
            }
            None => (name.text() == "globalThis" && meaning != Meaning::TYPE).then_some(SymbolId::GLOBAL),
        });
        found.or_else(|| {
            (self.may_be_in_unparsed_file(name) || self.is_in_newer_library(name)).then_some(SymbolId::UNKNOWN)
        })
    }

    /// Whether a global or ambient module that was not found may be declared in a file that does not parse.
    fn may_be_in_unparsed_file(&self, name: Name) -> bool {
        self.ambient.may_have_lost(name) || self.deferred.is_unparsed(name)
    }

    /// Whether a file that does not parse may add members to this class or interface.
    pub fn may_lack_members(&self, symbol: SymbolId) -> bool {
        let name = self.symbol(symbol).name;
        self.ambient.lost_interfaces.contains(&name.id()) || self.deferred.is_unparsed(name)
    }

    /// Whether a missing member of a namespace or module may be declared in a file that does not parse.
    fn may_have_unparsed_member(&self, space: SymbolId, name: Name) -> bool {
        let owner = if space == SymbolId::GLOBAL { name } else { self.symbol(space).name };
        self.ambient.may_have_lost(name) || self.deferred.is_unparsed(owner)
    }

    fn is_in_newer_library(&self, name: Name) -> bool {
        let settings = &self.program.settings;
        !settings.release.is_before(7, 0)
            && settings.library == stdlib::Library::EMBEDDED
            && stdlib::newer_declares(name.text(), settings.libs)
    }

    /// What a qualified name or an import means.
    pub fn resolve(&mut self, file: FileId, path: &Path<'a>, meaning: Meaning) -> Option<SymbolId> {
        let Some((&last, before)) = path.names.split_last() else {
            let module = self.module_from(file, path.module?, path.span.start).unwrap_or(SymbolId::UNKNOWN);
            return self.assigned_export(module, meaning).and_then(|symbol| self.follow(symbol, meaning));
        };
        let space = match (path.module, before) {
            (None, []) => return self.lookup(file, path.scope, last, meaning),
            (Some(specifier), []) => {
                let module = self.module_from(file, specifier, path.span.start).unwrap_or(SymbolId::UNKNOWN);
                return self.import(module, last, meaning);
            }
            _ if limits::stack_is_low() => SymbolId::UNKNOWN,
            _ => self.resolve(file, &Path { names: before, ..*path }, Meaning::NAMESPACE)?,
        };
        let member = self.member(space, last);
        let is_lost = || self.may_have_unparsed_member(space, last) && !self.symbol(space).meaning.is_all();
        let is_newer = || (space == SymbolId::GLOBAL || self.is_from_library(space)) && self.is_in_newer_library(last);
        self.follow(member.or_else(|| (is_lost() || is_newer()).then_some(SymbolId::UNKNOWN))?, meaning)
    }

    fn import(&mut self, module: SymbolId, name: Name, meaning: Meaning) -> Option<SymbolId> {
        let space = self.assigned_export(module, Meaning::NAMESPACE);
        let export = space.and_then(|space| self.member(space, name)).or_else(|| self.own_member(module, name));
        let found = match export {
            Some(symbol) => symbol,
            // If there is no default export, a default import gets the whole module.
            None if name == DEFAULT => self.assigned_export(module, meaning)?,
            // The name may be a property of the value that `export =` gives.
            None if space != Some(module) && meaning == Meaning::VALUE => SymbolId::UNKNOWN,
            None if self.may_have_unparsed_member(module, name) => SymbolId::UNKNOWN,
            None => SymbolId::NOT_EXPORTED,
        };
        self.follow(found, meaning)
    }

    /// The longest prefix of `path` that names a value, and the property names after it.
    pub fn resolve_value(&mut self, file: FileId, path: &Path<'a>) -> Option<(SymbolId, &'a [Name<'a>])> {
        let first = path.names.len().min(1);
        let mut symbol = self.resolve(file, &Path { names: &path.names[..first], ..*path }, Meaning::VALUE)?;
        let mut rest = &path.names[first..];
        while let [name, after @ ..] = rest
            && let Some(inner) = self.member(symbol, *name).and_then(|member| self.follow(member, Meaning::VALUE))
        {
            (symbol, rest) = (inner, after);
        }
        Some((symbol, rest))
    }
}

//! Finds a name in a scope, a namespace or a module.

use rustc_hash::FxHashSet;

use super::*;
use crate::limits;
use crate::syntax::{DEFAULT, EXPORT_EQUALS, Path};

impl<'a> Binder<'a> {
    /// The module that a specifier in `file` names.
    pub fn module(&mut self, file: FileId, specifier: &str) -> Option<SymbolId> {
        if let Some(&symbol) = self.ambient.modules.get(specifier).filter(|_| !specifier.starts_with('.')) {
            return Some(symbol);
        }
        let module = self.program.modules.get(file.0 as usize)?;
        if let Some(target) = module.resolve(specifier) {
            return Some(self.module_symbol(FileId(target)));
        }
        let matching =
            self.ambient.patterns.iter().filter(|it| specifier.starts_with(it.0) && specifier.ends_with(it.1));
        let pattern = matching.max_by_key(|pattern| pattern.0.len()).map(|pattern| pattern.2);
        pattern.or(module.is_untyped(specifier).then_some(SymbolId::UNKNOWN))
    }

    /// Whether [`Self::module`] would find one. It parses nothing.
    pub fn has_module(&mut self, file: FileId, specifier: &str) -> bool {
        self.program.modules.get(file.0 as usize).is_some_and(|module| module.resolve(specifier).is_some())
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

    /// What `export =` puts in the module's place, or else the module.
    pub(super) fn assigned_export(&mut self, module: SymbolId, meaning: Meaning) -> Option<SymbolId> {
        match self.own_member(module, EXPORT_EQUALS) {
            Some(assigned) => self.follow(assigned, meaning),
            None => Some(module),
        }
    }

    /// `space`, then the modules that it re-exports with `export *`, depth first, until `visit` gives a value.
    fn search_stars<T>(
        &mut self,
        space: SymbolId,
        mut visit: impl FnMut(&mut Self, SymbolId) -> Option<T>,
    ) -> Option<T> {
        let (mut pending, mut seen) = (vec![space], FxHashSet::default());
        while let Some(space) = pending.pop() {
            if !seen.insert(space) {
                continue;
            }
            if let Some(found) = visit(self, space) {
                return Some(found);
            }
            for (file, scope) in self.symbol(space).bodies.clone().into_iter().rev() {
                for specifier in self.tree(file).scope(scope).stars.iter().rev() {
                    let module = self.module(file, specifier);
                    let target = module.and_then(|module| self.assigned_export(module, Meaning::NAMESPACE));
                    pending.push(target.unwrap_or(SymbolId::UNKNOWN));
                }
            }
        }
        None
    }

    /// What a module or namespace exports as `name`. It may be a link.
    pub fn member(&mut self, space: SymbolId, name: Name) -> Option<SymbolId> {
        let own = self.own_member(space, name);
        if own.is_some() || name == DEFAULT {
            return own;
        }
        if let Some(&known) = self.starred.get(&(space, name.id())) {
            return known;
        }
        let mut fallback = None;
        let found = self.search_stars(space, |this, module| {
            if module.is_unresolved() {
                fallback = Some(module);
                return None;
            }
            this.own_member(module, name)
        });
        self.starred.insert((space, name.id()), found.or(fallback));
        found.or(fallback)
    }

    /// The names that a module or namespace exports, each once.
    pub fn exports(&mut self, space: SymbolId) -> Vec<(Name<'a>, SymbolId)> {
        let (mut exports, mut seen) = (Vec::new(), FxHashSet::default());
        self.search_stars(space, |this, module| {
            for (file, scope) in this.symbol(module).bodies.clone() {
                let tree = this.tree(file);
                for decl in tree.within(scope).map(|id| tree.decl(id)) {
                    let is_passed_on = module == space || decl.name != DEFAULT;
                    if decl.visibility != Visibility::Local && is_passed_on && seen.insert(decl.name) {
                        exports.extend(this.own_member(module, decl.name).map(|symbol| (decl.name, symbol)));
                    }
                }
            }
            None::<()>
        });
        exports
    }

    /// The symbol that gives `symbol` this meaning: itself, or the end of its links.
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
        // A circle of links leads nowhere.
        self.links.insert((symbol, meaning), None);
        let target = self.declarations(symbol).into_iter().find_map(|(at, decl)| match decl.kind {
            DeclKind::Link(path) => self.resolve(at.file, path, meaning),
            _ => None,
        });
        self.links.insert((symbol, meaning), target);
        target
    }

    pub fn global(&mut self, name: Name, meaning: Meaning) -> Option<SymbolId> {
        self.own_member(SymbolId::GLOBAL, name).and_then(|symbol| self.follow(symbol, meaning))
    }

    /// What a plain name means in a scope.
    pub fn lookup(&mut self, file: FileId, scope: ScopeId, name: Name, meaning: Meaning) -> Option<SymbolId> {
        let tree = self.tree(file);
        for scope in std::iter::successors(Some(scope), |&scope| tree.scope(scope).parent) {
            let mut is_declared = false;
            for id in tree.named(scope, name) {
                is_declared = true;
                if tree.decl(id).visibility != Visibility::OnlyExported {
                    let symbol = self.symbol_of(DeclRef { file, id });
                    if let Some(found) = self.follow(symbol, meaning) {
                        return Some(found);
                    }
                }
            }
            // The other bodies of a merged namespace or module. What they only re-export is not in scope.
            if let Some(space) = self.space_of(file, scope)
                && !is_declared
                && self.symbol(space).bodies.len() > 1
                && let Some(symbol) = self.own_member(space, name)
                && self.declarations(symbol).iter().any(|(_, decl)| decl.visibility == Visibility::Exported)
                && let Some(found) = self.follow(symbol, meaning)
            {
                return Some(found);
            }
        }
        self.global(name, meaning).or_else(|| match self.ambient.namespaces.get(&name.id()) {
            Some(&file) => {
                let module = self.module_symbol(file);
                self.assigned_export(module, meaning).and_then(|symbol| self.follow(symbol, meaning))
            }
            None => (name.text() == "globalThis" && meaning != Meaning::TYPE).then_some(SymbolId::GLOBAL),
        })
    }

    pub fn resolve(&mut self, file: FileId, path: &Path<'a>, meaning: Meaning) -> Option<SymbolId> {
        let Some((&last, before)) = path.names.split_last() else {
            let module = self.module(file, path.module?).unwrap_or(SymbolId::UNKNOWN);
            return self.assigned_export(module, meaning).and_then(|symbol| self.follow(symbol, meaning));
        };
        let space = match (path.module, before) {
            (None, []) => return self.lookup(file, path.scope, last, meaning),
            (Some(specifier), []) => return self.import(file, specifier, last, meaning),
            _ if limits::stack_is_low() => SymbolId::UNKNOWN,
            _ => self.resolve(file, &Path { names: before, ..*path }, Meaning::NAMESPACE)?,
        };
        self.member(space, last).and_then(|symbol| self.follow(symbol, meaning))
    }

    fn import(&mut self, file: FileId, specifier: &str, name: Name, meaning: Meaning) -> Option<SymbolId> {
        let module = self.module(file, specifier).unwrap_or(SymbolId::UNKNOWN);
        let space = self.assigned_export(module, Meaning::NAMESPACE);
        let export = space.and_then(|space| self.member(space, name)).or_else(|| self.own_member(module, name));
        let found = match export {
            Some(symbol) => symbol,
            // A module without a default export stands for it.
            None if name == DEFAULT => self.assigned_export(module, meaning)?,
            // The name may be a property of the value that `export =` gives.
            None if space != Some(module) && meaning == Meaning::VALUE => SymbolId::UNKNOWN,
            None => SymbolId::NOT_EXPORTED,
        };
        self.follow(found, meaning)
    }

    /// The longest start of the path that names a value, and the properties that follow it.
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

//! Finds the exports of a module or namespace, including those from `export *`. A `space` here is the symbol of a
//! module, a namespace or the global scope, and its bodies are the files and blocks that declare its members.
//!
//! Exports are normally searched for one name at a time, which parses the fewest files. With many places to look and
//! many names to find, that would take quadratic time, so large spaces are indexed instead.

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::{Binder, BodyRef, Meaning, SymbolId};
use crate::syntax::{DEFAULT, Name, ScopeId, Visibility};

/// A space with more bodies than this is indexed instead of searched.
const SEARCHED_BODIES: usize = 8;
/// How many modules the searches of one space may visit before all its exports are listed.
const SEARCHED_MODULES: usize = 512;

type Bodies = SmallVec<[BodyRef; 2]>;

#[derive(Default)]
pub struct BodyIndex {
    /// How many bodies of each space are in `exporting`.
    done: FxHashMap<SymbolId, usize>,
    exporting: FxHashMap<(SymbolId, u64), Bodies>,
}

/// The cached lookups of names that one space gets through `export *`.
#[derive(Default)]
pub struct Stars {
    found: FxHashMap<u64, Option<SymbolId>>,
    visits: usize,
    /// The answer for any name that is not in `found`. It is set once `found` lists all the exports.
    otherwise: Option<Option<SymbolId>>,
}

impl<'a> Binder<'a> {
    /// The symbol that a module or namespace exports as `name`. It may itself be an import or re-export.
    pub fn member(&mut self, space: SymbolId, name: Name) -> Option<SymbolId> {
        let own = self.own_member(space, name);
        if own.is_some() || name == DEFAULT {
            return own;
        }
        let stars = self.stars.entry(space).or_default();
        if let Some(known) = stars.found.get(&name.id()).copied().or(stars.otherwise) {
            return known;
        }
        if stars.visits > SEARCHED_MODULES && stars.found.len() > 2 {
            let found = self.exports(space).into_iter().map(|(name, symbol)| (name.id(), Some(symbol))).collect();
            let otherwise = Some(self.search_stars(space, |_, module| module.is_unresolved().then_some(module)));
            self.stars.insert(space, Stars { found, visits: 0, otherwise });
            return self.member(space, name);
        }
        // A module that is not known may export anything.
        let (mut fallback, mut visits) = (None, 0);
        let found = self.search_stars(space, |this, module| {
            visits += this.symbol(module).bodies.len();
            if module.is_unresolved() {
                fallback = Some(module);
                return None;
            }
            this.own_member(module, name)
        });
        let stars = self.stars.entry(space).or_default();
        stars.visits += visits;
        *stars.found.entry(name.id()).or_insert(found.or(fallback))
    }

    /// The names that a module or namespace exports, each once.
    pub fn exports(&mut self, space: SymbolId) -> Vec<(Name<'a>, SymbolId)> {
        let (mut exports, mut seen) = (Vec::new(), FxHashSet::default());
        self.search_stars(space, |this, module| {
            for (file, scope) in this.symbol(module).bodies.clone() {
                let tree = this.tree(file);
                for decl in tree.within(scope).map(|id| tree.decl(id)) {
                    let is_passed_on = module == space || decl.name != DEFAULT;
                    // An augmentation may name what the module has only through `export *`.
                    if decl.visibility != Visibility::Local
                        && is_passed_on
                        && let Some(symbol) = this.own_member(module, decl.name)
                        && seen.insert(decl.name)
                    {
                        exports.push((decl.name, symbol));
                    }
                }
            }
            None::<()>
        });
        exports
    }

    /// Visits `space` and the modules that it re-exports with `export *`, depth first, until `visit` returns a value.
    fn search_stars<T>(
        &mut self,
        space: SymbolId,
        mut visit: impl FnMut(&mut Self, SymbolId) -> Option<T>,
    ) -> Option<T> {
        let (mut pending, mut seen) = (Vec::new(), FxHashSet::default());
        let mut next = Some(space);
        while let Some(space) = next {
            if seen.insert(space) {
                if let Some(found) = visit(self, space) {
                    return Some(found);
                }
                for &(file, scope) in self.symbol(space).bodies.iter().rev() {
                    pending.extend(self.tree(file).scope(scope).stars.iter().rev().map(|&specifier| (file, specifier)));
                }
            }
            next = pending.pop().map(|(file, specifier)| {
                let module = self.module(file, specifier);
                module.and_then(|module| self.assigned_export(module, Meaning::NAMESPACE)).unwrap_or(SymbolId::UNKNOWN)
            });
        }
        None
    }

    /// The symbol that `space` itself exports as `name`, not counting `export *`.
    pub(super) fn own_member(&mut self, space: SymbolId, name: Name) -> Option<SymbolId> {
        if space.is_unresolved() {
            return Some(space);
        }
        if let Some(&known) = self.members.get(&(space, name.id())) {
            return known;
        }
        let mut found = SmallVec::new();
        if space == SymbolId::GLOBAL {
            for statement in self.program.settings.library.declarations(name.text(), self.program.settings.libs) {
                let file = self.add_detached(statement);
                self.gather((file, ScopeId::FILE), name, |_| true, &mut found);
            }
            self.load_global(name);
            let start = found.len();
            found.extend(self.ambient.globals.get(&name.id()).into_iter().flatten().copied());
            // Declarations merge in the order of their files, whenever each was parsed.
            found[start..].sort_by_key(|&decl| (self.merge_stage(decl), decl.file));
            let Some(kept) = self.without_clashes(&found) else {
                self.members.insert((space, name.id()), Some(SymbolId::UNKNOWN));
                return Some(SymbolId::UNKNOWN);
            };
            found = kept;
        } else {
            for body in self.bodies_for(space, name) {
                self.gather(body, name, |it| it != Visibility::Local, &mut found);
            }
            found.retain(|decl| self.attached_to(*decl).is_none());
            if found.is_empty() {
                return None;
            }
        }
        let symbol = self.merge(&found);
        self.members.insert((space, name.id()), symbol);
        symbol
    }

    /// The symbol that `name` refers to inside one body of `space`, if another body declares it. A name that is only
    /// re-exported is not in scope, unless an augmentation adds to it.
    pub(super) fn shared_member(&mut self, space: SymbolId, name: Name) -> Option<SymbolId> {
        let mut found = SmallVec::new();
        for body in self.bodies_for(space, name) {
            self.gather(body, name, |it| it == Visibility::Exported, &mut found);
        }
        if found.is_empty() { None } else { self.member(space, name) }
    }

    /// The bodies of `space` that may declare `name`, in order.
    fn bodies_for(&mut self, space: SymbolId, name: Name) -> Bodies {
        let count = self.symbol(space).bodies.len();
        if count <= SEARCHED_BODIES {
            return self.symbol(space).bodies.clone();
        }
        for index in self.bodies_by_name.done.insert(space, count).unwrap_or(0)..count {
            let body = self.symbol(space).bodies[index];
            let tree = self.tree(body.0);
            for id in tree.within(body.1) {
                let bodies = self.bodies_by_name.exporting.entry((space, tree.decl(id).name.id())).or_default();
                if bodies.last() != Some(&body) {
                    bodies.push(body);
                }
            }
        }
        self.bodies_by_name.exporting.get(&(space, name.id())).cloned().unwrap_or_default()
    }
}

//! Keeps a result for each file until the file changes, or anything that it can see.

use std::hash::{Hash, Hasher};

use rustc_hash::{FxHashMap, FxHasher};

use crate::project::{Module, Program, Settings, SourceFile};

pub struct Memory<T> {
    /// By the version of the file, which no other file or text has.
    results: FxHashMap<u64, T>,
    /// For each version in the last program, a hash of its part in that program.
    roles: FxHashMap<u64, u64>,
    /// What bears on every file: the settings, and the versions of the files that may declare globals.
    shared: Option<(Settings, Vec<u64>)>,
}

impl<T> Default for Memory<T> {
    fn default() -> Self {
        Self { results: FxHashMap::default(), roles: FxHashMap::default(), shared: None }
    }
}

fn role(program: &Program, module: &Module) -> u64 {
    let mut hasher = FxHasher::default();
    module.is_root.hash(&mut hasher);
    for (specifier, target) in module.imports() {
        target
            .map(|target| program.source(target).version())
            .ok_or_else(|| module.is_untyped(specifier))
            .hash(&mut hasher);
    }
    hasher.finish()
}

impl<T> Memory<T> {
    pub fn get(&self, file: &SourceFile) -> Option<&T> {
        self.results.get(&file.version())
    }

    pub fn keep(&mut self, file: &SourceFile, result: T) {
        self.results.insert(file.version(), result);
    }

    /// Both must be true of the same program.
    pub fn absorb(&mut self, other: Self) {
        self.results.extend(other.results);
    }

    pub fn forget_outdated(&mut self, program: &Program) {
        let modules = &program.modules;
        let roles: FxHashMap<u64, u64> =
            modules.iter().map(|module| (module.file.version(), role(program, module))).collect();
        let globals = modules.iter().filter(|module| module.may_declare_globals).map(|module| module.file.version());
        let shared = Some((program.settings.clone(), globals.collect()));
        if shared != self.shared {
            self.results.clear();
        }
        if !self.results.is_empty() && roles != self.roles {
            let changed = |module: &Module| self.roles.get(&module.file.version()) != roles.get(&module.file.version());
            let outdated = with_importers(program, modules.iter().map(changed).collect());
            for (module, _) in modules.iter().zip(outdated).filter(|(_, is_outdated)| *is_outdated) {
                if module.may_declare_globals {
                    self.results.clear();
                }
                self.results.remove(&module.file.version());
            }
            self.results.retain(|version, _| roles.contains_key(version));
        }
        (self.roles, self.shared) = (roles, shared);
    }
}

/// Marks also each module from which imports lead to a marked one.
fn with_importers(program: &Program, mut marked: Vec<bool>) -> Vec<bool> {
    let mut importers = vec![Vec::new(); marked.len()];
    for (index, module) in program.modules.iter().enumerate() {
        module.imports().filter_map(|(_, target)| target).for_each(|target| importers[target as usize].push(index));
    }
    let mut pending: Vec<usize> = (0..marked.len()).filter(|&index| marked[index]).collect();
    while let Some(index) = pending.pop() {
        pending.extend(importers[index].iter().filter(|&&importer| !std::mem::replace(&mut marked[importer], true)));
    }
    marked
}

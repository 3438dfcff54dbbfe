//! Turns the import closures of projects into programs, sharing as much between them as possible.
//!
//! If 400 packages each import the previous one, a list of modules for each would take quadratic time and memory, and a
//! checker for each would measure the same types 400 times. So closures that resolve their common files alike share one
//! table of modules. If they also have the same settings and globals, they become one program. No result changes, since
//! a file depends only on those and on its imports.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::closure::{Closure, Member};
use super::fingerprint;
use super::graph::{Graph, NodeId};
use super::program::{Module, Program};
use super::settings::Settings;

/// A list of modules that several programs can share.
#[derive(Default)]
struct Table {
    /// Indexed by [`NodeId`].
    members: Vec<Option<Member>>,
    nodes: Vec<NodeId>,
}

impl Table {
    fn agrees_with(&self, closure: &Closure) -> bool {
        let member = |id: NodeId| self.members.get(id.index()).copied().flatten();
        closure.nodes.iter().all(|&id| member(id).is_none_or(|member| Some(member) == closure.member(id)))
    }

    fn add(&mut self, graph: &Graph, closure: &Closure) {
        self.members.resize(graph.size(), None);
        for &id in &closure.nodes {
            if std::mem::replace(&mut self.members[id.index()], closure.member(id)).is_none() {
                self.nodes.push(id);
            }
        }
    }

    /// The modules, sorted by path, and the index among them of each node.
    fn modules(&self, graph: &Graph, is_root: &impl Fn(NodeId) -> bool) -> (Arc<[Module]>, Vec<u32>) {
        let linked = self.nodes.iter().filter_map(|&id| match self.members[id.index()]? {
            Member::Variant(index) => Some((id, graph.node(id), index)),
            Member::CopyOf(_) => None,
        });
        let mut linked: Vec<_> = linked.collect();
        linked.sort_unstable_by_key(|(_, node, _)| &node.path);
        let mut indexes = vec![0; self.members.len()];
        linked.iter().zip(0..).for_each(|((id, ..), index)| indexes[id.index()] = index);
        for id in &self.nodes {
            if let Some(Member::CopyOf(original)) = self.members[id.index()] {
                indexes[id.index()] = indexes[original.index()];
            }
        }
        let modules = linked.into_iter().map(|(id, node, index)| {
            let variant = &node.variants[index as usize];
            let mut targets = variant.targets.iter().map(|target| indexes[target.index()]);
            let imports = variant.links.imports.iter();
            Module {
                file: node.source.as_ref().expect("a linked file has been read").file.clone(),
                is_root: is_root(id),
                fingerprint: 0,
                path: node.path.clone(),
                links: variant.links.clone(),
                targets: imports.map(|(_, resolution)| resolution.path().and_then(|_| targets.next())).collect(),
            }
        });
        let mut modules: Vec<Module> = modules.collect();
        fingerprint::stamp(&mut modules);
        (modules.into(), indexes)
    }
}

/// Everything that distinguishes one program from another.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Key {
    table: usize,
    settings: Settings,
    declaring: Vec<NodeId>,
    library: Vec<NodeId>,
}

#[derive(Default)]
pub struct Tables {
    tables: Vec<Table>,
    programs: Vec<Key>,
    indexes: FxHashMap<Key, usize>,
}

impl Tables {
    /// Gives the index of the closure's program.
    pub fn add(&mut self, graph: &Graph, closure: &Closure) -> usize {
        let table = self.tables.iter().position(|table| table.agrees_with(closure)).unwrap_or(self.tables.len());
        self.tables.resize_with(self.tables.len().max(table + 1), Table::default);
        self.tables[table].add(graph, closure);
        let (declaring, library) = (closure.declaring.clone(), closure.library.clone());
        let mut key = Key { table, settings: closure.settings.clone(), declaring, library };
        key.declaring.sort_unstable();
        *self.indexes.entry(key).or_insert_with_key(|key| {
            self.programs.push(key.clone());
            self.programs.len() - 1
        })
    }

    /// For each node, whether a program has it.
    pub fn used(&self, graph: &Graph) -> Vec<bool> {
        let mut used = vec![false; graph.size()];
        self.tables.iter().flat_map(|table| &table.nodes).for_each(|id| used[id.index()] = true);
        used
    }

    pub fn into_programs(self, graph: &Graph, is_root: impl Fn(NodeId) -> bool) -> Vec<Program> {
        let tables: Vec<_> = self.tables.iter().map(|table| table.modules(graph, &is_root)).collect();
        let program = |Key { table, settings, declaring, library }| {
            let (modules, indexes): &(Arc<[Module]>, Vec<u32>) = &tables[table];
            let indexes = |nodes: Vec<NodeId>| nodes.iter().map(|id| indexes[id.index()]).collect();
            Program::new(settings, modules.clone(), indexes(declaring), indexes(library))
        };
        self.programs.into_iter().map(program).collect()
    }
}

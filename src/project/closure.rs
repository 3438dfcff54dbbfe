//! Computes a project's import closure: the files that it lists, its `types`, and all that those import or reference.

use std::collections::VecDeque;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::compiler_options::lib_named;
use super::crawl::{self, Linker, Wanted};
use super::graph::{Graph, NodeId, Origin};
use super::paths;
use super::resolve::Resolver;
use super::settings::Settings;
use crate::stdlib::LibSet;

/// The way in which a file belongs to a program.
#[derive(Copy, Clone, PartialEq, Eq)]
pub enum Member {
    /// The file itself is a member, with its imports resolved as in the variant at this index.
    Variant(u32),
    /// The file is replaced by another installed copy from the same version of its package.
    CopyOf(NodeId),
}

#[derive(Clone)]
pub struct Closure {
    pub settings: Settings,
    /// The files, in the order in which they were reached.
    pub nodes: Vec<NodeId>,
    /// The files that may declare globals.
    pub declaring: Vec<NodeId>,
    /// The files that replace parts of the standard library.
    pub library: Vec<NodeId>,
    /// Indexed by [`NodeId`].
    members: Vec<Option<Member>>,
    /// The first copy of each installed file.
    originals: FxHashMap<u64, NodeId>,
    /// The standard libraries that are replaced by packages such as `@typescript/lib-dom`.
    replaced: LibSet,
}

impl Closure {
    pub fn of_project(linker: &Linker, graph: &mut Graph, is_wanted: Wanted) -> Self {
        let (disk, options) = (linker.disk, linker.project.options());
        options.settings.library.parse_ahead(options.settings.libs);
        let mut entries = linker.project.files(disk).to_vec();
        if !options.types.is_empty() {
            let resolver = Resolver::new(disk, options);
            let mode = resolver.mode_of(&paths::join(&options.folder, "index.ts"));
            entries.extend(resolver.in_mode(mode).automatic_types().into_iter().map(Arc::from));
        }
        let empty = Self {
            settings: options.settings.clone(),
            nodes: Vec::new(),
            declaring: Vec::new(),
            library: Vec::new(),
            members: Vec::new(),
            originals: FxHashMap::default(),
            replaced: LibSet::default(),
        };
        empty.with(linker, graph, &entries, is_wanted)
    }

    /// A copy of this closure with more files, and everything that they import.
    pub fn with(&self, linker: &Linker, graph: &mut Graph, files: &[Arc<str>], is_wanted: Wanted) -> Self {
        let entries: Vec<NodeId> = files.iter().map(|file| graph.id(file)).collect();
        // If the walk meets files with unresolved imports, they are crawled and the walk starts again, so that its
        // order does not depend on what was loaded before. Each crawl resolves at least those files, so the loop ends.
        loop {
            let mut closure = self.clone();
            let unlinked = closure.walk(linker, graph, &entries);
            if unlinked.is_empty() {
                let replacements = closure.replace_libraries(linker);
                if replacements.is_empty() {
                    return closure;
                }
                let mut whole = closure.with(linker, graph, &replacements, is_wanted);
                whole.library.truncate(closure.library.len());
                whole.library.extend_from_slice(&whole.nodes[closure.nodes.len()..]);
                return whole;
            }
            crawl::crawl(linker, graph, &unlinked, is_wanted);
        }
    }

    pub fn member(&self, id: NodeId) -> Option<Member> {
        *self.members.get(id.index())?
    }

    /// Whether the file itself is a member, and is not replaced by a copy.
    pub fn has(&self, id: NodeId) -> bool {
        matches!(self.member(id), Some(Member::Variant(_)))
    }

    /// Adds the files reachable from `entries`, and returns those at which it stopped because their imports are not
    /// resolved yet. It goes breadth first, so that the copy of a package that the project itself imports is kept.
    fn walk(&mut self, linker: &Linker, graph: &Graph, entries: &[NodeId]) -> Vec<Arc<str>> {
        self.members.resize(graph.size(), None);
        let (mut queue, mut unlinked) = (VecDeque::from(entries.to_vec()), Vec::new());
        let mut entries_left = entries.len();
        while let Some(id) = queue.pop_front() {
            let is_entry = entries_left > 0;
            entries_left = entries_left.saturating_sub(1);
            if self.has(id) || (!is_entry && self.member(id).is_some()) {
                continue;
            }
            let node = graph.node(id);
            let Some(index) = linker.variant(node) else {
                unlinked.push(node.path.clone());
                continue;
            };
            self.nodes.push(id);
            if let Some(Origin::Installed(Some(identity))) = node.origin
                && let original = *self.originals.entry(identity).or_insert(id)
                && original != id
                && !is_entry
            {
                self.members[id.index()] = Some(Member::CopyOf(original));
                continue;
            }
            self.members[id.index()] = Some(Member::Variant(index));
            let variant = &node.variants[index as usize];
            self.declaring.extend(variant.may_declare_globals.then_some(id));
            if !linker.project.options().no_lib {
                let named = variant.links.libs.iter().filter_map(|name| lib_named(self.settings.library, name));
                self.settings.libs = named.fold(self.settings.libs, LibSet::union);
            }
            queue.extend(variant.targets.iter().filter(|target| self.members[target.index()].is_none()));
        }
        unlinked
    }

    /// Takes out the libraries for which a package such as `@typescript/lib-dom` is installed, and gives its files.
    fn replace_libraries(&mut self, linker: &Linker) -> Vec<Arc<str>> {
        let (resolver, mut files) = (Resolver::new(linker.disk, linker.project.options()), Vec::new());
        if resolver.may_replace_libraries() {
            for (name, lib) in self.settings.library.members(self.settings.libs.without(self.replaced)) {
                if let Some(file) = resolver.library(name) {
                    self.replaced = self.replaced.union(lib);
                    files.push(file.into());
                }
            }
            self.settings.libs = self.settings.libs.without(self.replaced);
        }
        files
    }
}

//! The import graph of all files that have been read. A file is read and parsed once, however many projects use it, but
//! has one variant for each way in which their options resolve its imports.

use std::sync::Arc;

use rayon::prelude::*;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::catalog::{Project, ProjectId};
use super::disk::{Content, Disk};
use super::links::Links;
use super::lookup::Stamp;
use super::{decode, paths};
use crate::source::SourceFile;
use crate::syntax::Refusal;
use crate::syntax::scan::{self, Scan};

#[derive(Copy, Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct NodeId(u32);

impl NodeId {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// One version of a file, with what can be learned from it without any compiler options.
pub struct Source {
    pub file: Arc<SourceFile>,
    pub scan: Scan,
    stamp: Option<Stamp>,
}

impl Source {
    pub fn read(disk: &Disk, path: &str) -> Self {
        let Content { text, stamp } = disk.read(path);
        Self::new(path, text, stamp)
    }

    /// A text that is in no project, read as if it were the file `path`.
    pub fn unsaved(path: &str, text: String) -> Self {
        Self::new(&paths::portable(path), decode::accept(text), None)
    }

    fn new(path: &str, text: Result<String, Refusal>, stamp: Option<Stamp>) -> Self {
        let mut file = match text {
            Ok(text) => SourceFile::new(&paths::native(path), text, None),
            Err(refusal) => SourceFile::new(&paths::native(path), String::new(), Some(refusal)),
        };
        let scan = scan::scan(file.code(), file.kind()).unwrap_or_else(|refusal| {
            file.early_refusal = Some(refusal);
            Scan::default()
        });
        Self { file: Arc::new(file), scan, stamp }
    }

    /// Whether the file still has this text.
    fn is_current(&mut self, disk: &Disk, path: &str) -> bool {
        match disk.overlay(path) {
            Some(text) if text == self.file.text() && !text.is_empty() => return true,
            None if Stamp::holds(self.stamp, path) => return true,
            _ => {}
        }
        let Content { text, stamp } = disk.read(path);
        self.stamp = stamp;
        match text {
            Ok(text) => text == self.file.text() && (!text.is_empty() || self.file.early_refusal.is_none()),
            Err(refusal) => self.file.early_refusal.as_ref() == Some(&refusal),
        }
    }

    pub fn may_declare_globals(&self, links: &Links) -> bool {
        self.file.early_refusal.is_none() && (self.scan.augments || !(self.scan.is_module || links.forces_module))
    }
}

/// Whether a file is the user's own or a dependency.
#[derive(Clone)]
pub enum Origin {
    /// It is outside `node_modules`. The project is the nearest one that lists it, if any does.
    Own(Option<Arc<Project>>),
    /// It is in `node_modules`. If its package has a version, the digest is shared with its copies in other folders.
    Installed(Option<u64>),
}

/// Identifies the compiler options under which a file's imports were resolved.
#[derive(Copy, Clone, PartialEq, Eq, Hash)]
pub enum Context {
    Project(ProjectId),
    /// A digest of just the options that affect an installed declaration file. Most projects have the same digest.
    Shared(u64),
}

pub type Contexts = SmallVec<[Context; 2]>;

/// A file's imports, as one or more contexts resolve them.
pub struct Variant {
    pub links: Arc<Links>,
    /// The node of each of `links.files()`.
    pub targets: Box<[NodeId]>,
    pub may_declare_globals: bool,
}

pub struct Node {
    pub path: Arc<str>,
    /// `None` before the file is read, and again after it has changed.
    pub source: Option<Box<Source>>,
    pub origin: Option<Origin>,
    pub variants: SmallVec<[Variant; 1]>,
    contexts: SmallVec<[(Context, u32); 2]>,
}

impl Node {
    /// The index in `variants` for this context, if its imports have been resolved there.
    pub fn variant_in(&self, context: Context) -> Option<u32> {
        self.contexts.iter().find(|entry| entry.0 == context).map(|entry| entry.1)
    }

    fn forget_links(&mut self) {
        self.origin = None;
        self.variants.clear();
        self.contexts.clear();
    }

    fn forget(&mut self) {
        self.source = None;
        self.forget_links();
    }

    fn forget_if_changed(&mut self, disk: &Disk) -> bool {
        let has_changed = self.source.as_mut().is_some_and(|source| !source.is_current(disk, &self.path));
        if has_changed {
            self.forget();
        }
        has_changed
    }
}

/// What a crawl has found out about one file.
pub struct Linked {
    pub path: Arc<str>,
    /// `None` if the graph has the text already.
    pub source: Option<Box<Source>>,
    pub origin: Origin,
    pub links: Arc<Links>,
    pub contexts: Contexts,
}

#[derive(Default)]
pub struct Graph {
    ids: FxHashMap<Arc<str>, NodeId>,
    nodes: Vec<Node>,
}

impl Graph {
    pub fn size(&self) -> usize {
        self.nodes.len()
    }

    pub fn node(&self, id: NodeId) -> &Node {
        &self.nodes[id.index()]
    }

    pub fn find(&self, path: &str) -> Option<&Node> {
        self.ids.get(path).map(|&id| self.node(id))
    }

    /// The files whose text it holds.
    pub fn paths(&self) -> impl Iterator<Item = &str> {
        self.nodes.iter().filter(|node| node.source.is_some()).map(|node| &*node.path)
    }

    /// The node of `path`, which is added if there is none.
    pub fn id(&mut self, path: &Arc<str>) -> NodeId {
        if let Some(&id) = self.ids.get(path) {
            return id;
        }
        let (id, variants, contexts) = (NodeId(self.nodes.len() as u32), SmallVec::new(), SmallVec::new());
        self.nodes.push(Node { path: path.clone(), source: None, origin: None, variants, contexts });
        self.ids.insert(path.clone(), id);
        id
    }

    pub fn add(&mut self, Linked { path, source, origin, links, contexts }: Linked) {
        let id = self.id(&path);
        let known = self.node(id).variants.iter().position(|variant| variant.links == links);
        let targets = known.is_none().then(|| links.files().map(|path| self.id(path)).collect());
        let node = &mut self.nodes[id.index()];
        node.source = source.or(node.source.take());
        node.origin = Some(origin);
        let index = known.unwrap_or(node.variants.len()) as u32;
        if let (Some(targets), Some(source)) = (targets, &node.source) {
            node.variants.push(Variant { may_declare_globals: source.may_declare_globals(&links), links, targets });
        }
        for context in contexts {
            if node.variant_in(context).is_none() {
                node.contexts.push((context, index));
            }
        }
    }

    /// Forgets the files whose text has changed, and tells whether there were any.
    pub fn forget_changed(&mut self, disk: &Disk) -> bool {
        let nodes = self.nodes.par_iter_mut().with_min_len(64);
        nodes.map(|node| node.forget_if_changed(disk)).reduce(|| false, |a, b| a || b)
    }

    /// As [`Self::forget_changed`], for one file.
    pub fn forget_if_changed(&mut self, disk: &Disk, path: &str) -> bool {
        self.ids.get(path).is_some_and(|id| self.nodes[id.index()].forget_if_changed(disk))
    }

    /// Forgets where imports lead. Texts and syntax trees stay.
    pub fn forget_links(&mut self) {
        self.nodes.iter_mut().for_each(Node::forget_links);
    }

    /// Frees the files that are not in use.
    pub fn keep_only(&mut self, is_used: &[bool]) {
        let unused = self.nodes.iter_mut().enumerate().filter(|(index, _)| is_used.get(*index) != Some(&true));
        unused.for_each(|(_, node)| node.forget());
    }
}

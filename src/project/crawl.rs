//! Reads, in parallel, the files that a project needs and the import graph lacks, and resolves their imports.

use std::sync::{Arc, Mutex};

use once_cell::sync::OnceCell;
use rayon::Scope;
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::smallvec;

use super::catalog::{Catalog, Project};
use super::disk::{Disk, Memo};
use super::graph::{Context, Contexts, Graph, Linked, Node, Origin, Source};
use super::links::Links;
use super::paths;
use super::resolve::{self, Resolutions, Resolver};
use crate::pool::lock;
use crate::syntax::scan::{Reference, Scan};

/// Resolves the imports of the files in one project's program, each under the compiler options that apply to it.
pub struct Linker<'a> {
    pub disk: &'a Disk,
    catalog: &'a Catalog,
    pub project: &'a Arc<Project>,
    /// The context for an installed declaration file whose imports do not depend on `paths`, `baseUrl` or `types`. It
    /// is the same for most projects of a repository, so they resolve such a file only once.
    plain: Context,
    /// The context for any installed declaration file. Unlike `plain`, it also depends on those three options.
    aliased: Context,
    /// The projects that it refers to, by their folders.
    referenced: OnceCell<FxHashMap<String, Vec<Arc<Project>>>>,
    package_identities: Memo<Option<u64>>,
    resolutions: Mutex<FxHashMap<Context, Arc<Resolutions>>>,
}

impl<'a> Linker<'a> {
    pub fn new(disk: &'a Disk, catalog: &'a Catalog, project: &'a Arc<Project>) -> Self {
        let resolver = Resolver::new(disk, project.options());
        let (plain, aliased) = (Context::Shared(resolver.digest()), Context::Shared(resolver.digest_with_aliases()));
        let (referenced, package_identities, resolutions) = Default::default();
        Self { disk, catalog, project, plain, aliased, referenced, package_identities, resolutions }
    }

    /// The index of the node's variant for this project, if the graph has it.
    pub fn variant(&self, node: &Node) -> Option<u32> {
        node.variant_in(self.context(&node.path, node.origin.as_ref()?))
    }

    fn context(&self, path: &str, origin: &Origin) -> Context {
        match origin {
            Origin::Installed(_) if paths::is_declaration(path) => self.aliased,
            _ => Context::Project(self.options_owner(path, origin).id),
        }
    }

    /// The project whose options resolve the imports of a file.
    ///
    /// The source of another project is read with that project's options, as it is when that project is built.
    fn options_owner<'s>(&'s self, path: &str, origin: &'s Origin) -> &'s Arc<Project> {
        match origin {
            Origin::Own(Some(lister)) if lister.id == self.project.id => self.project,
            Origin::Own(Some(lister)) if self.project.path.is_empty() || !lister.encloses(self.project) => lister,
            Origin::Own(_) if !self.project.config.references.is_empty() && !self.project.lists(self.disk, path) => {
                let near = paths::ancestors(path).filter_map(|folder| self.referenced().get(folder));
                near.flatten().find(|project| project.lists(self.disk, path)).unwrap_or(self.project)
            }
            _ => self.project,
        }
    }

    fn referenced(&self) -> &FxHashMap<String, Vec<Arc<Project>>> {
        self.referenced.get_or_init(|| {
            let mut by_folder: FxHashMap<String, Vec<_>> = FxHashMap::default();
            for project in self.catalog.family(self.disk, self.project).skip(1) {
                by_folder.entry(project.folder().to_owned()).or_default().push(project);
            }
            by_folder
        })
    }

    fn origin(&self, path: &str) -> Origin {
        match paths::in_node_modules(path) {
            true => Origin::Installed(resolve::identity(self.disk, &self.package_identities, path)),
            false => Origin::Own(self.catalog.lister(self.disk, path)),
        }
    }

    /// Resolves the imports of a file, and returns them with the contexts in which they are valid.
    fn link(&self, path: &str, origin: &Origin, scan: &Scan, node: Option<&Node>) -> (Arc<Links>, Contexts) {
        let (options_owner, context) = (self.options_owner(path, origin), self.context(path, origin));
        let importer = Some(options_owner).filter(|_| context != self.aliased);
        let builder = |output: &str| Some(self.catalog.builder(self.disk, importer, output)?.config.options.clone());
        let known = lock(&self.resolutions).entry(context).or_default().clone();
        let resolver = Resolver::new(self.disk, options_owner.options()).with_builder(&builder).remembering(&known);
        let resolve = || Arc::new(Links::resolve(resolver, self.disk, path, scan));
        let is_plain = context == self.aliased
            && !scan.header.references.iter().any(|reference| matches!(reference, Reference::Types(..)))
            && !scan.imports.iter().any(|import| resolver.is_alias(&import.0));
        if !is_plain {
            return (resolve(), smallvec![context]);
        }
        let known = node.and_then(|node| Some(node.variants[node.variant_in(self.plain)? as usize].links.clone()));
        (known.unwrap_or_else(resolve), smallvec![context, self.plain])
    }
}

/// Says whether the engine is sure to need the syntax tree of a file, so that it can be parsed at once.
pub type Wanted<'a> = &'a (dyn Fn(&str) -> bool + Sync);

struct Crawl<'a> {
    linker: &'a Linker<'a>,
    graph: &'a Graph,
    is_wanted: Wanted<'a>,
    seen: Mutex<FxHashSet<Arc<str>>>,
    found: Mutex<Vec<Linked>>,
}

impl Crawl<'_> {
    fn spawn<'s, 'p>(&'s self, scope: &Scope<'s>, files: impl Iterator<Item = &'p Arc<str>>) {
        let mut seen = lock(&self.seen);
        let unseen: Vec<Arc<str>> =
            files.filter(|path| !seen.contains(*path) && seen.insert((*path).clone())).cloned().collect();
        drop(seen);
        for path in unseen {
            scope.spawn(move |scope| self.visit(scope, path));
        }
    }

    fn visit<'s>(&'s self, scope: &Scope<'s>, path: Arc<str>) {
        let node = self.graph.find(&path);
        if node.is_some_and(|node| self.linker.variant(node).is_some()) {
            return;
        }
        let mut fresh = None;
        let source: &Source = match node.and_then(|node| node.source.as_ref()) {
            Some(known) => known,
            None => fresh.insert(Box::new(Source::read(self.linker.disk, &path))),
        };
        let origin = node.and_then(|node| node.origin.clone()).unwrap_or_else(|| self.linker.origin(&path));
        let (links, contexts) = self.linker.link(&path, &origin, &source.scan, node);
        self.spawn(scope, links.files());
        // Parsing now finds the text still in the processor's cache.
        if (source.may_declare_globals(&links) && links.outline.is_none()) || (self.is_wanted)(&path) {
            source.file.syntax();
        }
        lock(&self.found).push(Linked { path, source: fresh, origin, links, contexts });
    }
}

/// Adds `files` and their imports to the graph. It stops at files that are already resolved for this project.
pub fn crawl(linker: &Linker, graph: &mut Graph, files: &[Arc<str>], is_wanted: Wanted) {
    let crawl = Crawl { linker, graph, is_wanted, seen: Mutex::default(), found: Mutex::default() };
    rayon::scope(|scope| crawl.spawn(scope, files.iter()));
    let found = std::mem::take(&mut *lock(&crawl.found));
    found.into_iter().for_each(|linked| graph.add(linked));
}

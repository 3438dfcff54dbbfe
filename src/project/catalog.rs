//! Caches the projects that have been read from tsconfigs, and finds the project that a file belongs to.

use std::sync::atomic::{AtomicU32, Ordering};
use std::sync::{Arc, Mutex};

use once_cell::sync::OnceCell;
use rustc_hash::{FxHashMap, FxHashSet};

use super::compiler_options::{CompilerOptions, RawOptions};
use super::disk::{Disk, Memo};
use super::glob::Matches;
use super::paths;
use super::tsconfig::{self, Tsconfig};
use crate::error::Error;
use crate::pool::lock;

#[derive(Copy, Clone, Debug, PartialEq, Eq, Hash)]
pub struct ProjectId(u32);

/// A tsconfig, or some files that have none and are checked together.
pub struct Project {
    pub id: ProjectId,
    /// The path of the tsconfig. Empty where there is none.
    pub path: String,
    pub config: Tsconfig,
    /// The files that it includes, and the unreadable folders and unread components that the search for them met.
    listing: OnceCell<(Vec<Arc<str>>, Matches)>,
}

impl Project {
    fn new(path: &str, config: Tsconfig) -> Arc<Self> {
        static IDS: AtomicU32 = AtomicU32::new(0);
        let id = ProjectId(IDS.fetch_add(1, Ordering::Relaxed));
        Arc::new(Self { id, path: path.to_owned(), config, listing: OnceCell::new() })
    }

    pub fn of_files(options: CompilerOptions, files: Vec<String>) -> Arc<Self> {
        Self::new("", Tsconfig::of_files(options, files))
    }

    pub fn options(&self) -> &CompilerOptions {
        &self.config.options
    }

    pub fn folder(&self) -> &str {
        &self.config.options.folder
    }

    /// The files that it lists, sorted.
    pub fn files(&self, disk: &Disk) -> &[Arc<str>] {
        &self.listing(disk).0
    }

    /// The unreadable folders and the unsupported components that the search for its files met. It has no `files`.
    pub fn left_out(&self, disk: &Disk) -> &Matches {
        &self.listing(disk).1
    }

    fn listing(&self, disk: &Disk) -> &(Vec<Arc<str>>, Matches) {
        self.listing.get_or_init(|| {
            let mut found = self.config.files(disk);
            let mut files: Vec<Arc<str>> = found.files.drain(..).map(Arc::from).collect();
            files.sort_unstable();
            files.dedup();
            (files, found)
        })
    }

    pub fn lists(&self, disk: &Disk, file: &str) -> bool {
        self.files(disk).binary_search_by(|listed| (**listed).cmp(file)).is_ok()
    }

    /// Whether it lies in the folder of `other`, or above it. Such a tsconfig is often only a base or a variant of
    /// others, and includes their files just because it has no `include`.
    pub fn encloses(&self, other: &Self) -> bool {
        paths::inside(self.folder(), other.folder()).is_some()
    }
}

/// A tsconfig that cannot be used, and why.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct BrokenConfig {
    pub path: String,
    pub error: Error,
}

impl BrokenConfig {
    pub fn native_path(&self) -> String {
        paths::native(&self.path)
    }

    /// The text of the diagnostic, which says that its files are left out, and why.
    pub fn message(&self) -> String {
        let (Error::Usage(message) | Error::Internal(message)) = &self.error;
        let cause = message.strip_prefix(&format!("{}: ", self.native_path())).unwrap_or(message);
        format!("this tsconfig cannot be read, so its files are not checked: {cause}")
    }
}

pub type Loaded = Result<Arc<Project>, BrokenConfig>;

/// Maps a project and a folder to the project, among it and its references, that writes its output there.
type Builders = FxHashMap<(ProjectId, String), Option<Arc<Project>>>;

/// A cache of tsconfigs. It must be dropped whenever the cached answers of the [`Disk`] are.
#[derive(Default)]
pub struct Catalog {
    overrides: RawOptions,
    projects: Memo<Loaded>,
    nearest: Memo<Option<Arc<str>>>,
    builders: Mutex<Builders>,
}

impl Catalog {
    pub fn new(overrides: RawOptions) -> Self {
        Self { overrides, ..Self::default() }
    }

    pub fn load(&self, disk: &Disk, path: &str) -> Loaded {
        let read = |path: &str| match Tsconfig::read(disk, path, &self.overrides) {
            Ok(config) => Ok(Project::new(path, config)),
            Err(error) => Err(BrokenConfig { path: path.to_owned(), error }),
        };
        self.projects.with(path, read, Clone::clone)
    }

    /// The options of each `tsconfig*.json` in `folder` that can be read.
    pub fn options_in(&self, disk: &Disk, folder: &str) -> Vec<Arc<CompilerOptions>> {
        let names = disk.list(folder).into_iter().flatten().map(|(name, _)| name);
        let tsconfigs = names.filter(|name| name.starts_with("tsconfig") && name.ends_with(".json"));
        let loaded = tsconfigs.filter_map(|name| self.load(disk, &paths::join(folder, &name)).ok());
        loaded.map(|project| project.config.options.clone()).collect()
    }

    /// The project of the `tsconfig.json` in `folder` or above it.
    pub fn nearest(&self, disk: &Disk, folder: &str) -> Option<Loaded> {
        let path = self.nearest.with(folder, |folder| tsconfig::nearest(disk, folder).map(Arc::from), Clone::clone)?;
        Some(self.load(disk, &path))
    }

    /// These projects and those that they refer to, directly or not, depth first. Each is read when it is reached.
    pub fn with_references<'c>(
        &'c self,
        disk: &'c Disk,
        mut pending: Vec<String>,
    ) -> impl Iterator<Item = Loaded> + use<'c> {
        pending.reverse();
        let mut seen = FxHashSet::default();
        std::iter::from_fn(move || {
            let path = std::iter::from_fn(|| pending.pop()).find(|path| seen.insert(disk.real(path)))?;
            let loaded = self.load(disk, &path);
            pending.extend(loaded.iter().flat_map(|project| project.config.references.iter().rev().cloned()));
            Some(loaded)
        })
    }

    /// `project`, and then the readable projects that it refers to.
    pub fn family<'c>(&'c self, disk: &'c Disk, project: &'c Arc<Project>) -> impl Iterator<Item = Arc<Project>> {
        let referenced = std::iter::once_with(|| self.with_references(disk, project.config.references.clone()));
        std::iter::once(project.clone()).chain(referenced.flatten().flatten())
    }

    /// The project whose `files` or `include` has `file`: that of the nearest tsconfig, or one that it references.
    pub fn lister(&self, disk: &Disk, file: &str) -> Option<Arc<Project>> {
        let nearest = self.nearest(disk, paths::folder(file))?.ok()?;
        self.family(disk, &nearest).find(|project| project.lists(disk, file))
    }

    /// As [`Self::lister`], for the tsconfigs above the nearest one.
    pub fn outer_lister(&self, disk: &Disk, file: &str) -> Option<Arc<Project>> {
        let nearest = |folder: &str| self.nearest(disk, folder)?.ok();
        let upwards = std::iter::successors(nearest(paths::folder(file)), |it| nearest(paths::parent(it.folder())?));
        upwards.skip(1).find_map(|outer| self.family(disk, &outer).find(|project| project.lists(disk, file)))
    }

    /// The project whose options apply to a file that neither `project` nor its references list. A tsconfig that only
    /// has references is skipped, since it has no useful options.
    pub fn default_of(&self, disk: &Disk, project: &Arc<Project>) -> Arc<Project> {
        self.family(disk, project).find(|project| !project.config.is_empty()).unwrap_or_else(|| project.clone())
    }

    /// The project that builds `output`, a real path, so that an import of it can resolve to the source. As in the
    /// compiler, `importer` must reference it. If the output has not been built, the nearest tsconfig is tried too.
    pub fn builder(&self, disk: &Disk, importer: Option<&Arc<Project>>, output: &str) -> Option<Arc<Project>> {
        let folder = paths::folder(output);
        let in_family = |project: &Arc<Project>| {
            let key = (project.id, folder.to_owned());
            let known = lock(&self.builders).get(&key).cloned();
            known.unwrap_or_else(|| {
                let builds = |out: &String| paths::inside(&disk.real(out), folder).is_some();
                let found = self.family(disk, project).find(|it| it.options().out_dirs.iter().any(builds));
                lock(&self.builders).insert(key, found.clone());
                found
            })
        };
        importer.and_then(in_family).or_else(|| {
            let is_built = disk.is_file(output);
            in_family(&(!is_built).then(|| self.nearest(disk, folder))??.ok()?)
        })
    }
}

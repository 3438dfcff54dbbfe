//! Finds the files to report on, and the home of each: the project under whose options it is checked.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::catalog::{BrokenConfig, Catalog, Loaded, Project};
use super::compiler_options::CompilerOptions;
use super::discover::{self, Packages};
use super::disk::Disk;
use super::glob::Matches;
use super::lookup::{Kind, Obstacle};
use super::selection::{self, Selection};
use super::{paths, tsconfig};
use crate::error::Error;

/// How much of the nearest tsconfig a request takes when the options name no input.
#[derive(Copy, Clone, PartialEq, Eq)]
pub enum Fallback {
    Options,
    Files,
}

pub struct Inputs {
    pub catalog: Catalog,
    /// The selected files, each with its home project.
    pub roots: BTreeMap<Arc<str>, Arc<Project>>,
    /// Whether projects were selected, and not single files. The sources that they import are then roots too.
    pub are_projects: bool,
    /// The tsconfigs that were found and cannot be read. Their files are not among the roots.
    pub broken: Vec<BrokenConfig>,
    /// The folders that were searched for files or tsconfigs, and cannot be read.
    pub obstacles: BTreeSet<Obstacle>,
    /// The components among the selected projects, folders and globs that are of kinds which we do not read.
    pub other_components: Vec<String>,
    /// The projects that were selected, or that list the selected files.
    pub listers: Vec<Arc<Project>>,
    /// The base folder of each glob, which a watcher must watch for new files.
    pub folders: Vec<String>,
    /// The tsconfig that the options name or, if they name no input, the nearest one.
    pub tsconfig: Option<String>,
    /// For each file that the projects of `tsconfig` list, the nearest of them.
    listed: FxHashMap<Arc<str>, Arc<Project>>,
    /// If the options name a project, the home of the files that none of its tsconfigs list.
    named: Option<Arc<Project>>,
    /// The home of files that have no tsconfig. Those that are selected see each other.
    unconfigured: Arc<Project>,
}

impl Inputs {
    pub fn gather(disk: &Disk, selection: &Selection, fallback: Fallback) -> Result<Self, Error> {
        let defaults = CompilerOptions::without_tsconfig(&selection.overrides, &selection.cwd)?;
        let mut inputs = Self {
            catalog: Catalog::new(selection.overrides.clone()),
            roots: BTreeMap::new(),
            are_projects: false,
            broken: Vec::new(),
            obstacles: BTreeSet::new(),
            other_components: Vec::new(),
            listers: Vec::new(),
            folders: Vec::new(),
            tsconfig: None,
            listed: FxHashMap::default(),
            named: None,
            unconfigured: Project::of_files(defaults, Vec::new()),
        };
        match (&selection.project, fallback) {
            (Some(project), _) => inputs.take_named(disk, selection, project)?,
            (None, Fallback::Files) if selection.is_empty() => inputs.take_found(disk, &selection.cwd),
            (None, Fallback::Options) if selection.is_empty() => {
                if let Some(nearest) = inputs.catalog.nearest(disk, &selection.cwd) {
                    let project = inputs.catalog.default_of(disk, &nearest.map_err(|broken| broken.error)?);
                    inputs.unconfigured = Project::of_files(project.options().clone(), Vec::new());
                }
            }
            _ => {}
        }
        inputs.take_files(disk, selection)?;
        match inputs.broken.first() {
            Some(broken) if inputs.roots.is_empty() => Err(broken.error.clone()),
            _ => Ok(inputs),
        }
    }

    /// Any fault in a named project, or in one that it refers to, is an error.
    fn take_named(&mut self, disk: &Disk, selection: &Selection, project: &str) -> Result<(), Error> {
        let path = tsconfig::at(disk, project)
            .ok_or_else(|| Error::Usage(format!("cannot find a tsconfig at {}", paths::native(project))))?;
        let family = self.catalog.with_references(disk, vec![path.clone()]);
        let family = family.collect::<Result<Vec<_>, _>>().map_err(|broken| broken.error)?;
        self.are_projects = selection.files.is_none();
        for project in &family {
            if let Some(broken) = missing_file(disk, project).filter(|_| self.are_projects) {
                return Err(broken.error);
            }
            self.list(disk, project);
        }
        if self.are_projects {
            self.roots = self.listed.iter().map(|(file, project)| (file.clone(), project.clone())).collect();
        }
        self.named = Some(self.catalog.default_of(disk, &family[0]));
        self.tsconfig = Some(path);
        Ok(())
    }

    /// Takes the nearest tsconfig, and at the root of a monorepo also those of its packages. If the nearest lists no
    /// file, it takes every tsconfig below `cwd`.
    fn take_found(&mut self, disk: &Disk, cwd: &str) {
        let packages = Packages::of(disk, cwd);
        let is_here = |path: &String| paths::folder(path) == cwd;
        self.tsconfig = tsconfig::nearest(disk, cwd).filter(|path| packages.is_none() || is_here(path));
        self.are_projects = true;
        self.list_found(disk, self.tsconfig.iter().cloned().collect());
        let lists_nothing = self.listed.is_empty() && self.broken.is_empty();
        if lists_nothing || packages.is_some() {
            let is_taken = |folder: &str| lists_nothing || packages.as_ref().is_some_and(|it| it.has(folder));
            let below = discover::tsconfigs_below(disk, cwd);
            self.obstacles.extend(below.obstacles.into_iter().filter(|obstacle| is_taken(&obstacle.path)));
            self.list_found(disk, below.files.into_iter().filter(|path| is_taken(paths::folder(path))).collect());
        }
        let homes = self.listed.iter().map(|(file, lister)| {
            (file.clone(), self.nearest_home(disk, file).and_then(Result::ok).unwrap_or_else(|| lister.clone()))
        });
        self.roots = homes.collect();
    }

    fn list_found(&mut self, disk: &Disk, tsconfigs: Vec<String>) {
        for loaded in self.catalog.with_references(disk, tsconfigs).collect::<Vec<_>>() {
            match loaded.and_then(|project| missing_file(disk, &project).map_or(Ok(project), Err)) {
                Ok(project) => self.list(disk, &project),
                Err(broken) => self.skip(broken),
            }
        }
    }

    fn list(&mut self, disk: &Disk, project: &Arc<Project>) {
        self.listers.push(project.clone());
        for file in project.files(disk) {
            let nearness = |project: &Project| paths::inside(project.folder(), file).map(|_| project.folder().len());
            let lister = self.listed.entry(file.clone()).or_insert_with(|| project.clone());
            if nearness(project) > nearness(lister) {
                *lister = project.clone();
            }
        }
        if self.are_projects {
            self.folders.extend(project.config.include.iter().map(|glob| glob.base.clone()));
            self.obstacles.extend(project.left_out(disk).obstacles.iter().cloned());
            self.other_components.extend_from_slice(&project.left_out(disk).other_components);
        }
    }

    fn skip(&mut self, broken: BrokenConfig) {
        if !self.broken.contains(&broken) {
            self.broken.push(broken);
        }
    }

    /// Adds the files that the options `files` and `filename` name.
    fn take_files(&mut self, disk: &Disk, selection: &Selection) -> Result<(), Error> {
        let patterns = selection.files.as_deref().unwrap_or_default();
        let Matches { mut files, other_components, obstacles } =
            selection::expand(disk, &selection.cwd, patterns, &mut self.folders)?;
        self.obstacles.extend(obstacles);
        self.other_components.extend(other_components);
        if let Some(missing) = selection.scope.as_ref().filter(|scope| disk.kind(scope) != Kind::File) {
            return Err(selection::not_found(disk, missing));
        }
        files.extend(selection.scope.clone());
        // Files without a tsconfig, and those of installed packages, make up projects of their own.
        let mut groups: FxHashMap<_, (Arc<Project>, Vec<String>)> = FxHashMap::default();
        for file in files {
            let is_scope = selection.scope.as_ref() == Some(&file);
            let home = match self.home(disk, &file) {
                _ if is_scope && selection.anonymous && self.named.is_none() => self.unconfigured.clone(),
                Ok(home) => home,
                Err(broken) if is_scope => return Err(broken.error),
                Err(broken) => {
                    self.skip(broken);
                    continue;
                }
            };
            if home.id == self.unconfigured.id || (paths::in_node_modules(&file) && !home.lists(disk, &file)) {
                groups.entry(home.id).or_insert_with(|| (home, Vec::new())).1.push(file);
            } else {
                self.roots.insert(file.into(), home);
            }
        }
        for (home, files) in groups.into_values() {
            let project = Project::of_files(home.options().clone(), files);
            self.roots.extend(project.files(disk).iter().map(|file| (file.clone(), project.clone())));
            if home.id == self.unconfigured.id {
                self.unconfigured = project;
            }
        }
        Ok(())
    }

    /// The first project to try for `file`: one that lists it, or else one that may import it.
    pub fn home(&self, disk: &Disk, file: &str) -> Loaded {
        match (self.roots.get(file), &self.named) {
            (Some(home), _) => Ok(home.clone()),
            (None, Some(named)) => Ok(self.listed.get(file).unwrap_or(named).clone()),
            (None, None) => self.nearest_home(disk, file).unwrap_or_else(|| Ok(self.unconfigured.clone())),
        }
    }

    fn nearest_home(&self, disk: &Disk, file: &str) -> Option<Loaded> {
        let nearest = self.catalog.nearest(disk, paths::folder(file))?;
        let home = |nearest| self.catalog.lister(disk, file).unwrap_or_else(|| self.catalog.default_of(disk, &nearest));
        Some(nearest.map(home))
    }

    /// The home of a file that is reported because `importer` imports it.
    pub fn home_of_import(&self, disk: &Disk, file: &str, importer: &Arc<Project>) -> Arc<Project> {
        let own = || self.nearest_home(disk, file)?.ok();
        match self.roots.get(file).or_else(|| self.listed.get(file)) {
            Some(home) => home.clone(),
            // If the importer has no tsconfig, an imported file that has one always keeps its own.
            None => own().filter(|own| importer.path.is_empty() || !own.encloses(importer)).unwrap_or(importer.clone()),
        }
    }

    /// A project that lists a file which its home neither lists nor imports.
    pub fn second_home(&self, disk: &Disk, file: &str) -> Option<Arc<Project>> {
        let outer = self.named.is_none().then(|| self.catalog.outer_lister(disk, file)).flatten();
        outer.or_else(|| self.listed.get(file).cloned())
    }

    /// The project that is home to the most roots. A specifier that comes from no file is resolved in it.
    pub fn main_project(&self) -> Arc<Project> {
        let mut counts = FxHashMap::default();
        self.roots.values().for_each(|home| *counts.entry(home.id).or_insert(0usize) += 1);
        let largest = self.roots.values().rev().max_by_key(|home| counts[&home.id]);
        largest.or(self.named.as_ref()).unwrap_or(&self.unconfigured).clone()
    }
}

fn missing_file(disk: &Disk, project: &Project) -> Option<BrokenConfig> {
    let missing = project.config.listed.iter().find(|file| !disk.is_file(file))?;
    let error = selection::not_found(disk, missing).within(&paths::native(&project.path));
    Some(BrokenConfig { path: project.path.clone(), error })
}

//! Gives each file that is asked about to the one program that reports on it.

use std::collections::BTreeMap;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::catalog::{BrokenConfig, Project, ProjectId};
use super::closure::{Closure, Member};
use super::crawl::{Linker, Wanted};
use super::disk::Disk;
use super::graph::{Graph, NodeId};
use super::inputs::Inputs;
use super::lookup::Obstacle;
use super::paths;
use super::program::Program;
use super::tables::Tables;

/// The programs that a request is about.
pub struct Plan {
    /// No two report on the same file.
    pub programs: Vec<Program>,
    /// The tsconfigs whose files were left out, if the request is about all files.
    pub skipped: Vec<BrokenConfig>,
    /// The folders whose files were left out, if the request is about all files.
    pub obstacles: Vec<Obstacle>,
    /// The JavaScript that the compiler would check, if the request is to check all files.
    pub unread: Vec<String>,
    /// The index of the program of each file that has been asked about.
    pub(super) placed: FxHashMap<Arc<str>, usize>,
    /// The index of the program of each project, which has all the files that the project lists.
    pub(super) of_project: FxHashMap<ProjectId, usize>,
    /// The project of each file that is reported for being imported.
    pub(super) homes: FxHashMap<Arc<str>, Arc<Project>>,
    pub(super) roots: Roots,
}

impl Plan {
    /// The program that has the scope of a query, or else the first.
    pub fn scoped(&self) -> Option<&Program> {
        self.programs.iter().find(|program| program.scope.is_some()).or(self.programs.first())
    }

    /// The program that reports on `file`, and the module that it is there.
    pub(super) fn locate(&self, file: &str) -> Option<(usize, u32)> {
        let index = *self.placed.get(file)?;
        Some((index, self.programs[index].find(file)?))
    }
}

/// Which imports of a reported file are reported too. None in `node_modules` is.
#[derive(Copy, Clone, PartialEq, Eq)]
pub enum Follow {
    Nothing,
    Sources,
    SourcesAndDeclarations,
}

impl Follow {
    pub fn takes(self, path: &str) -> bool {
        self != Self::Nothing
            && !paths::in_node_modules(path)
            && (self == Self::SourcesAndDeclarations || !paths::is_declaration(path))
    }
}

/// Which modules count as the user's own, beside those that are selected or asked about.
#[derive(Copy, Clone, PartialEq, Eq)]
pub enum Roots {
    Selected,
    /// Also every source, and what the projects list.
    WholeProjects,
}

/// Sorts projects: by their tsconfig, and those without one by their first file.
type Rank = (String, Option<Arc<str>>);

pub struct Planner<'a> {
    disk: &'a Disk,
    inputs: &'a Inputs,
    graph: &'a mut Graph,
    follow: Follow,
    is_wanted: Wanted<'a>,
    /// The files that wait for each project, in an order that does not depend on when the projects were read.
    pending: BTreeMap<Rank, (Arc<Project>, Vec<NodeId>)>,
    asked: FxHashSet<NodeId>,
    listed: FxHashSet<NodeId>,
    tables: Tables,
    placed: FxHashMap<Arc<str>, usize>,
    of_project: FxHashMap<ProjectId, usize>,
    homes: FxHashMap<Arc<str>, Arc<Project>>,
}

impl<'a> Planner<'a> {
    pub fn new(
        disk: &'a Disk,
        inputs: &'a Inputs,
        graph: &'a mut Graph,
        follow: Follow,
        is_wanted: Wanted<'a>,
    ) -> Self {
        Self {
            disk,
            inputs,
            graph,
            follow,
            is_wanted,
            pending: BTreeMap::new(),
            asked: FxHashSet::default(),
            listed: FxHashSet::default(),
            tables: Tables::default(),
            placed: FxHashMap::default(),
            of_project: FxHashMap::default(),
            homes: FxHashMap::default(),
        }
    }

    pub fn ask(&mut self, file: &Arc<str>, home: &Arc<Project>) {
        let id = self.graph.id(file);
        if self.asked.insert(id) {
            self.send(id, home);
        }
    }

    /// The plan, and for each node whether the plan uses it.
    pub fn finish(mut self, roots: Roots) -> (Plan, Vec<bool>) {
        while let Some((_, (project, files))) = self.pending.pop_first() {
            self.place(&project, files);
        }
        let Self { inputs, graph, asked, listed, tables, placed, of_project, homes, .. } = self;
        let is_root = |id: NodeId| {
            let path = &graph.node(id).path;
            asked.contains(&id)
                || inputs.roots.contains_key(path)
                || (roots == Roots::WholeProjects && (Follow::Sources.takes(path) || listed.contains(&id)))
        };
        let used = tables.used(graph);
        let programs = tables.into_programs(graph, is_root);
        let (skipped, obstacles, unread) = Default::default();
        (Plan { programs, skipped, obstacles, unread, placed, of_project, homes, roots }, used)
    }

    fn send(&mut self, file: NodeId, project: &Arc<Project>) {
        let first = project.files(self.disk).first().cloned();
        let key = (project.path.clone(), first);
        self.pending.entry(key).or_insert_with(|| (project.clone(), Vec::new())).1.push(file);
    }

    fn place(&mut self, project: &Arc<Project>, files: Vec<NodeId>) {
        let linker = Linker::new(self.disk, &self.inputs.catalog, project);
        let base = Closure::of_project(&linker, self.graph, self.is_wanted);
        let (members, others): (Vec<_>, Vec<_>) = files.into_iter().partition(|&file| base.has(file));
        self.listed.extend(project.files(self.disk).iter().map(|file| self.graph.id(file)));
        if !members.is_empty() {
            let program = self.report(project, &base, members, |_| true);
            self.of_project.insert(project.id, program);
        }

        let mut strays = Vec::new();
        for file in others {
            let path = self.graph.node(file).path.clone();
            match self.inputs.second_home(self.disk, &path).filter(|_| !project.path.is_empty()) {
                Some(lister) => self.send(file, &lister),
                None => strays.push(path),
            }
        }
        // A file that no project has sees the globals of its home, and no other file sees its own.
        if strays.len() > 1 {
            // This reads them in parallel.
            base.with(&linker, self.graph, &strays, self.is_wanted);
        }
        for stray in strays {
            let (id, closure) = (self.graph.id(&stray), base.with(&linker, self.graph, &[stray], self.is_wanted));
            self.report(project, &closure, vec![id], |file| !base.has(file));
        }
    }

    /// Gives `files` to the program of `closure`, and with them those that they import if `stays` says so and they
    /// have no other home. Returns the index of the program.
    fn report(
        &mut self,
        project: &Arc<Project>,
        closure: &Closure,
        mut files: Vec<NodeId>,
        stays: impl Fn(NodeId) -> bool,
    ) -> usize {
        let program = self.tables.add(self.graph, closure);
        while let Some(file) = files.pop() {
            let node = self.graph.node(file);
            self.placed.insert(node.path.clone(), program);
            let Some(Member::Variant(index)) = closure.member(file) else { continue };
            let targets = node.variants[index as usize].targets.iter().copied();
            let followed = targets.filter(|&it| self.follow.takes(&self.graph.node(it).path) && self.asked.insert(it));
            for target in followed.collect::<Vec<_>>() {
                let path = &self.graph.node(target).path;
                let home = self.inputs.home_of_import(self.disk, path, project);
                self.homes.insert(path.clone(), home.clone());
                if home.id == project.id && stays(target) {
                    files.push(target);
                } else {
                    self.send(target, &home);
                }
            }
        }
        program
    }
}

//! Plans a request: assigns each requested file to the one program that reports on it. A file's home is the project
//! whose options it is checked under.

use std::collections::BTreeMap;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::catalog::{BrokenConfig, Project, ProjectId};
use super::caveats::Caveats;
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
#[derive(Default)]
pub struct Plan {
    /// No two programs report on the same file.
    pub programs: Vec<Program>,
    /// The tsconfigs whose files were left out, if the request is about all files.
    pub skipped: Vec<BrokenConfig>,
    /// The folders whose files were left out, if the request is about all files.
    pub obstacles: Vec<Obstacle>,
    /// The skipped code and loose options that the report lists, if the request is to check all files.
    pub unread: Caveats,
    /// The index of the program of each file that has been asked about.
    pub(super) placed: FxHashMap<Arc<str>, usize>,
    /// For each project, the index of the program that contains all the files that the project lists.
    pub(super) of_project: FxHashMap<ProjectId, usize>,
    /// The home of each file that is reported on only because another file imports it.
    pub(super) homes: FxHashMap<Arc<str>, Arc<Project>>,
    pub(super) roots: Roots,
}

impl Plan {
    /// The program that contains the file in which a query is resolved, or else the first program.
    pub fn scoped(&self) -> Option<&Program> {
        self.programs.iter().find(|program| program.scope.is_some()).or(self.programs.first())
    }

    /// The index of the program that reports on `file`, and the file's module index in it.
    pub(super) fn locate(&self, file: &str) -> Option<(usize, u32)> {
        let index = *self.placed.get(file)?;
        Some((index, self.programs[index].find(file)?))
    }
}

/// Which files are reported on because a reported file imports them. Files in `node_modules` never are.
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
#[derive(Copy, Clone, Default, PartialEq, Eq)]
pub enum Roots {
    #[default]
    Selected,
    /// Also every source file outside `node_modules`, and every file that a project lists.
    WholeProjects,
}

/// The key that projects are sorted by: the path of the tsconfig, and then the first file.
type Rank = (String, Option<Arc<str>>);

pub struct Planner<'a> {
    disk: &'a Disk,
    inputs: &'a Inputs,
    graph: &'a mut Graph,
    follow: Follow,
    is_wanted: Wanted<'a>,
    /// The files that are yet to be placed in each project, in an order that does not depend on when it was read.
    pending: BTreeMap<Rank, (Arc<Project>, Vec<NodeId>)>,
    asked: FxHashSet<NodeId>,
    listed: FxHashSet<NodeId>,
    tables: Tables,
    plan: Plan,
}

impl<'a> Planner<'a> {
    pub fn new(
        disk: &'a Disk,
        inputs: &'a Inputs,
        graph: &'a mut Graph,
        follow: Follow,
        is_wanted: Wanted<'a>,
    ) -> Self {
        let (pending, asked, listed, tables, plan) = Default::default();
        Self { disk, inputs, graph, follow, is_wanted, pending, asked, listed, tables, plan }
    }

    pub fn ask(&mut self, file: &Arc<str>, home: &Arc<Project>) {
        let id = self.graph.id(file);
        if self.asked.insert(id) {
            self.send(id, home);
        }
    }

    /// Returns the plan, and for each node of the graph whether the plan uses it.
    pub fn finish(mut self, roots: Roots) -> (Plan, Vec<bool>) {
        while let Some((_, (project, files))) = self.pending.pop_first() {
            self.place(&project, files);
        }
        let Self { inputs, graph, asked, listed, tables, plan, .. } = self;
        let is_root = |id: NodeId| {
            let path = &graph.node(id).path;
            asked.contains(&id)
                || inputs.roots.contains_key(path)
                || (roots == Roots::WholeProjects && (Follow::Sources.takes(path) || listed.contains(&id)))
        };
        let used = tables.used(graph);
        (Plan { programs: tables.into_programs(graph, is_root), roots, ..plan }, used)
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
            self.plan.of_project.insert(project.id, program);
        }

        let mut strays = Vec::new();
        for file in others {
            let path = self.graph.node(file).path.clone();
            match self.inputs.second_home(self.disk, &path).filter(|_| !project.path.is_empty()) {
                Some(lister) => self.send(file, &lister),
                None => strays.push(path),
            }
        }
        // A file that no project includes sees the globals of its home, but no other file sees its globals.
        if strays.len() > 1 {
            // The result is dropped: this call only reads the files in parallel.
            base.with(&linker, self.graph, &strays, self.is_wanted);
        }
        for stray in strays {
            let (id, closure) = (self.graph.id(&stray), base.with(&linker, self.graph, &[stray], self.is_wanted));
            self.report(project, &closure, vec![id], |file| !base.has(file));
        }
    }

    /// Assigns `files` to the program of `closure`, and returns its index. The files that they import go there too, if
    /// they have the same home and `stays` allows it. The others are queued for their own homes.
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
            self.plan.placed.insert(node.path.clone(), program);
            let Some(Member::Variant(index)) = closure.member(file) else { continue };
            let targets = node.variants[index as usize].targets.iter().copied();
            let followed = targets.filter(|&it| self.follow.takes(&self.graph.node(it).path) && self.asked.insert(it));
            for target in followed.collect::<Vec<_>>() {
                let path = &self.graph.node(target).path;
                let home = self.inputs.home_of_import(self.disk, path, project);
                self.plan.homes.insert(path.clone(), home.clone());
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

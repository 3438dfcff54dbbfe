//! Keeps programs up to date with the disk and with unsaved texts, redoing only what a change touches.

use std::cell::LazyCell;
use std::collections::BTreeSet;
use std::sync::Arc;

use rustc_hash::FxHashMap;
use serde::Serialize;

use super::catalog::{BrokenConfig, Catalog, Project};
use super::disk::Disk;
use super::footprint::Footprint;
use super::graph::Graph;
use super::inputs::{Fallback, Inputs};
use super::lookup::Kind;
use super::plan::{Follow, Plan, Planner, Roots};
use super::program::Program;
use super::resolve::{EntryPoints, Resolution, Resolver, entry_points};
use super::selection::{self, Selection};
use super::unread::Unread;
use super::{Caveats, paths};
use crate::error::Error;
use crate::options::Options;

/// For ESLint, a project with more files is checked ahead one folder at a time, since only a part may be linted.
const SMALL_PROJECT: usize = 500;
/// How many plans for subsets of the files are cached, for a host that switches back and forth between projects.
const KEPT_PLANS: usize = 4;

/// The files that a caller needs programs for.
#[derive(Copy, Clone)]
pub enum Subject<'s> {
    /// All the files that the options select, of which there may be none.
    Selection,
    /// The same, but it is an error if there are none.
    Roots,
    /// As `Roots`, with a list of what a report on them leaves out.
    Report,
    Files(&'s [String]),
    /// The files that a linter is likely to ask about after these.
    Neighbours(&'s [String]),
    /// As `Files`, but one whose tsconfig is broken goes to the main project.
    EntryPoints(&'s [String]),
    /// The module that this specifier leads to.
    Module(&'s str),
    /// The file that the `filename` or `source` option gives.
    Scope,
}

pub struct Workspace {
    selection: Selection,
    disk: Disk,
    /// Texts that have been set since the last request.
    pending: Vec<(String, Option<String>)>,
    caches: Caches,
}

/// Each field is derived from those before it, and is dropped whenever one of them is.
#[derive(Default)]
struct Caches {
    inputs: Option<(Fallback, Arc<Inputs>)>,
    graph: Graph,
    /// The plan for all the selected files.
    whole: Option<Plan>,
    /// The plans for subsets of the files, with the most recently used last.
    partial: Vec<Plan>,
}

/// What a watcher needs to know.
#[derive(Default, Serialize)]
pub struct Files {
    pub roots: BTreeSet<String>,
    /// Files whose change matters.
    pub watched: BTreeSet<String>,
    /// Folders in which a new file may matter.
    pub directories: BTreeSet<String>,
    /// Other paths at which a new file or folder would matter.
    pub missing: BTreeSet<String>,
}

/// A requested file, and the project whose options it is checked under.
type Asked = (Arc<str>, Arc<Project>);

impl Workspace {
    pub fn new(options: &Options) -> Result<Self, Error> {
        let selection = Selection::new(options)?;
        let mut disk = Disk::default();
        if let Some(scope) = &selection.scope {
            disk.set_overlay(scope, options.source.clone());
        }
        Ok(Self { selection, disk, pending: Vec::new(), caches: Caches::default() })
    }

    pub fn set_text(&mut self, file: &str, text: Option<String>) {
        self.pending.push((selection::absolute(&self.selection.cwd, file), text));
    }

    /// Starts afresh, and hands over what was cached for the caller to free.
    pub fn take_caches(&mut self) -> impl Send + use<> {
        (self.disk.take_answers(), std::mem::take(&mut self.caches))
    }

    /// The programs that hold `subject`. Without `refresh`, it assumes an unchanged disk. Call it on the thread pool.
    pub fn plan(&mut self, subject: Subject, refresh: bool) -> Result<&Plan, Error> {
        let only: Option<Vec<String>> = match subject {
            Subject::Files(files) | Subject::Neighbours(files) | Subject::EntryPoints(files) => {
                Some(files.iter().map(|file| selection::absolute(&self.selection.cwd, file)).collect())
            }
            _ => None,
        };
        let inputs = self.update(subject, refresh, only.as_deref().unwrap_or_default())?;
        let home = |file: &String| Ok((file[..].into(), inputs.home(&self.disk, file).map_err(|it| it.error)?));
        let (asked, scope): (Result<Vec<Asked>, Error>, _) = match (subject, only, &self.selection.scope) {
            (Subject::Module(specifier), ..) => {
                let project = inputs.main_project();
                let file = self.resolve(&inputs, &project, specifier)?;
                (Ok(vec![(file[..].into(), inputs.roots.get(&*file).cloned().unwrap_or(project))]), Some(file))
            }
            (Subject::Scope, _, Some(scope)) => (home(scope).map(|asked| vec![asked]), Some(scope.clone())),
            // A pattern in `exports` can make an entry point of a file that no check reads. Its tsconfig may be broken,
            // and that must not stop the gate.
            (Subject::EntryPoints(_), Some(only), scope) => {
                let main = LazyCell::new(|| inputs.main_project());
                let home_or_main = |file: &String| home(file).unwrap_or_else(|_| (file[..].into(), Arc::clone(&main)));
                (Ok(only.iter().map(home_or_main).collect()), scope.clone())
            }
            (_, Some(only), scope) => (only.iter().map(home).collect(), scope.clone()),
            (Subject::Report | Subject::Roots, ..) if inputs.roots.is_empty() => {
                return Err(nothing_to_check(&self.selection, &inputs));
            }
            (.., scope) => {
                let scope = scope.clone();
                self.whole_plan(&inputs, Trees::Wanted);
                let plan = self.caches.whole.as_mut().expect("the plan has just been made");
                let is_report = matches!(subject, Subject::Report);
                plan.unread = if is_report { Caveats::find(&self.disk, &inputs, plan) } else { Caveats::default() };
                let files: Vec<Arc<str>> = plan.placed.keys().cloned().collect();
                plan.skipped.clone_from(&inputs.broken);
                plan.obstacles = inputs.obstacles.iter().cloned().collect();
                return Ok(focus(plan, files.iter(), scope.as_deref()));
            }
        };
        let mut asked = asked?;
        if let Subject::Neighbours(_) = subject {
            asked = asked.iter().flat_map(|near| neighbours(&self.disk, &inputs, near)).collect();
        }
        let plan = self.plan_for(&inputs, &asked);
        plan.skipped.clear();
        plan.obstacles.clear();
        plan.unread = Caveats::default();
        Ok(focus(plan, asked.iter().map(|(file, _)| file), scope.as_deref()))
    }

    /// The program for a request that needs only one: that of its scope, or of its only file.
    pub fn program(&mut self, subject: Subject) -> Result<&Program, Error> {
        self.plan(subject, true)?.scoped().ok_or_else(|| Error::Internal("the request is about no file".to_owned()))
    }

    /// The program and the module of a file that has been asked about since the last change.
    pub fn known(&self, file: &str) -> Option<(&Program, u32)> {
        let file = selection::absolute(&self.selection.cwd, file);
        let mut plans = self.caches.whole.iter().chain(self.caches.partial.iter().rev());
        plans.find_map(|plan| plan.locate(&file).map(|(program, module)| (&plan.programs[program], module)))
    }

    /// The entry points of the package in `folder`, as the disk was at the last request.
    pub fn entry_points(&self, folder: &str, conditions: Option<&[String]>) -> Vec<EntryPoints> {
        let folder = selection::absolute(&self.selection.cwd, folder);
        entry_points(&self.disk, &folder, conditions, || Catalog::default().options_in(&self.disk, &folder))
    }

    /// Finds the files and folders that `subject` needs and that could not be read. Call it on the thread pool.
    pub fn unread(&mut self, subject: Subject, is_deep: bool) -> Result<(Unread<'_>, &[BrokenConfig]), Error> {
        self.plan(subject, false)?;
        let obstacles = self.disk.obstacles();
        // The plan is cached by now, so this only borrows it.
        let plan = self.plan(subject, false)?;
        Ok((Unread::find(plan, obstacles, is_deep), &plan.skipped))
    }

    /// Every path that the answers so far depend on, whether or not the last request succeeded.
    pub fn footprint(&self) -> Footprint {
        let mut footprint = self.disk.footprint();
        footprint.read.extend(self.caches.graph.paths().map(paths::native));
        footprint
    }

    /// The tsconfigs that are home to a root file, as of the last request.
    pub fn tsconfigs(&self) -> BTreeSet<String> {
        let homes = self.caches.inputs.iter().flat_map(|(_, inputs)| inputs.roots.values());
        homes.filter(|home| !home.path.is_empty()).map(|home| paths::native(&home.path)).collect()
    }

    /// The files and folders of the last request that covered all files.
    pub fn files(&self) -> Files {
        let mut files = Files::default();
        let (Some((_, inputs)), Some(plan)) = (&self.caches.inputs, &self.caches.whole) else { return files };
        files.roots.extend(plan.placed.keys().map(|path| paths::native(path)));
        let (mut read, documents) = (Vec::new(), self.disk.documents());
        let mut tables = BTreeSet::new();
        for program in plan.programs.iter().filter(|program| tables.insert(program.modules.as_ptr())) {
            let own = program.modules.iter().filter(|module| !paths::in_node_modules(&module.path));
            read.extend(own.map(|module| &*module.path));
        }
        files.watched.clone_from(&files.roots);
        let own = |path: &String| !paths::in_node_modules(path);
        // A watcher does not see an edit through a link, so the file behind it is listed too.
        let mut are_linked: FxHashMap<&str, bool> = FxHashMap::default();
        for path in read.into_iter().chain(documents.iter().map(String::as_str)) {
            let folder = paths::folder(path);
            let is_linked = *are_linked.entry(folder).or_insert_with(|| self.disk.real(folder) != folder);
            let real = (is_linked || self.disk.is_link(path)).then(|| self.disk.real(path));
            files.watched.extend(real.into_iter().chain([path.to_owned()]).filter(own).map(|it| paths::native(&it)));
        }
        files.missing = self.disk.footprint().missing;
        let folders = self.disk.listed_folders().into_iter().filter(own).chain(inputs.folders.iter().cloned());
        for folder in folders {
            // A folder that is missing will appear in the nearest that is there.
            let existing = paths::ancestors(&folder).find(|folder| std::path::Path::new(folder).is_dir());
            files.directories.extend(existing.map(paths::native));
        }
        files
    }

    /// Updates the caches for changes on disk and in unsaved texts. It fails if a file in `only` does not exist.
    fn update(&mut self, subject: Subject, refresh: bool, only: &[String]) -> Result<Arc<Inputs>, Error> {
        let fallback = match subject {
            Subject::Module(_) if self.selection.is_empty() => Fallback::Options,
            _ => Fallback::Files,
        };
        // If the last call failed, the cause may have been the state of the disk, so it is always looked at again.
        if refresh || self.caches.inputs.is_none() {
            self.refresh();
        }
        self.apply_texts();
        // The file may be newer than our last look at its folder.
        if only.iter().any(|file| !self.disk.is_file(file)) {
            self.refresh();
        }
        if let Some(missing) = only.iter().find(|file| !self.disk.is_file(file)) {
            return Err(selection::not_found(&self.disk, missing));
        }
        match &self.caches.inputs {
            Some((loaded, inputs)) if *loaded == fallback => Ok(inputs.clone()),
            _ => {
                self.forget_inputs();
                let inputs = Arc::new(Inputs::gather(&self.disk, &self.selection, fallback)?);
                Ok(self.caches.inputs.insert((fallback, inputs)).1.clone())
            }
        }
    }

    /// The file that `specifier` leads to from the working folder.
    fn resolve(&self, inputs: &Inputs, project: &Arc<Project>, specifier: &str) -> Result<String, Error> {
        let (disk, cwd) = (&self.disk, &self.selection.cwd);
        let file = paths::join(cwd, specifier);
        let builder = |output: &str| Some(inputs.catalog.builder(disk, Some(project), output)?.config.options.clone());
        match Resolver::new(disk, project.options()).with_builder(&builder).module(specifier, cwd) {
            Resolution::Typed(path) => Ok(path.to_string()),
            _ if paths::is_source(&file) && disk.kind(&file) == Kind::File => Ok(file),
            Resolution::Untyped => Err(Error::Usage(format!("the module `{specifier}` has no type declarations"))),
            Resolution::Missing => {
                Err(Error::Usage(format!("cannot find the module `{specifier}` from {}", paths::native(cwd))))
            }
        }
    }

    fn follow(&self, inputs: &Inputs) -> Follow {
        match (self.selection.follow, inputs.are_projects) {
            (true, _) => Follow::SourcesAndDeclarations,
            (false, true) => Follow::Sources,
            (false, false) => Follow::Nothing,
        }
    }

    fn whole_plan(&mut self, inputs: &Inputs, trees: Trees) -> &mut Plan {
        let follow = self.follow(inputs);
        let Caches { graph, whole, partial, .. } = &mut self.caches;
        whole.get_or_insert_with(|| {
            let is_root = |path: &str| inputs.roots.contains_key(path) || (inputs.are_projects && follow.takes(path));
            let is_wanted = |path: &str| trees == Trees::Wanted && is_root(path);
            let mut planner = Planner::new(&self.disk, inputs, graph, follow, &is_wanted);
            inputs.roots.iter().for_each(|(file, home)| planner.ask(file, home));
            let (plan, used) = planner.finish(if inputs.are_projects { Roots::WholeProjects } else { Roots::Selected });
            if trees == Trees::Wanted {
                graph.keep_only(&used);
                partial.clear();
            }
            plan
        })
    }

    /// Finds or makes a plan that assigns each of these files to a program.
    fn plan_for(&mut self, inputs: &Inputs, asked: &[Asked]) -> &mut Plan {
        let are_selected = asked.iter().all(|(file, _)| inputs.roots.contains_key(file));
        let mut asked = asked.to_vec();
        // Only the whole plan knows which files are reported on because they are imported, and under which project.
        if self.caches.whole.is_some() || (!are_selected && self.follow(inputs) != Follow::Nothing) {
            let whole = self.whole_plan(inputs, Trees::OnDemand);
            if asked.iter().all(|(file, _)| whole.placed.contains_key(file)) {
                return self.whole_plan(inputs, Trees::OnDemand);
            }
            for (file, home) in &mut asked {
                *home = whole.homes.get(file).unwrap_or(home).clone();
            }
        }
        let roots = if are_selected && !inputs.are_projects { Roots::Selected } else { Roots::WholeProjects };
        let Self { disk, caches: Caches { graph, partial, .. }, .. } = self;
        let program_in = |plan: &Plan, (file, home): &Asked| {
            plan.placed.get(file).or_else(|| plan.of_project.get(&home.id).filter(|_| home.lists(disk, file))).copied()
        };
        let serves = |plan: &Plan| plan.roots == roots && asked.iter().all(|it| program_in(plan, it).is_some());
        let mut plan = partial.iter().rposition(serves).map(|index| partial.remove(index)).unwrap_or_else(|| {
            let mut planner = Planner::new(disk, inputs, graph, Follow::Nothing, &|_| false);
            asked.iter().for_each(|(file, home)| planner.ask(file, home));
            planner.finish(roots).0
        });
        for asked in &asked {
            let program = program_in(&plan, asked);
            plan.placed.extend(program.map(|program| (asked.0.clone(), program)));
        }
        partial.drain(..partial.len().saturating_sub(KEPT_PLANS - 1));
        partial.push(plan);
        partial.last_mut().expect("a plan has just been added")
    }

    fn refresh(&mut self) {
        let Self { disk, caches, .. } = self;
        let (same_files, other_texts) = rayon::join(|| disk.is_current(), || caches.graph.forget_changed(disk));
        if other_texts {
            self.forget_plans();
        }
        if !same_files {
            self.forget_disk();
        }
    }

    fn apply_texts(&mut self) {
        for (path, text) in std::mem::take(&mut self.pending) {
            if self.disk.overlay(&path) == text.as_deref() {
                continue;
            }
            let existed = self.disk.is_file(&path);
            self.disk.set_overlay(&path, text);
            if existed != self.disk.is_file(&path) || self.disk.is_document(&path) {
                self.forget_disk();
            }
            if self.caches.graph.forget_if_changed(&self.disk, &path) {
                self.forget_plans();
            }
        }
    }

    fn forget_disk(&mut self) {
        self.disk.take_answers();
        self.forget_inputs();
    }

    fn forget_inputs(&mut self) {
        self.caches.inputs = None;
        self.caches.graph.forget_links();
        self.forget_plans();
    }

    fn forget_plans(&mut self) {
        self.caches.whole = None;
        self.caches.partial.clear();
    }
}

/// Whether the request is sure to need the syntax trees of all roots, and no other files.
#[derive(Copy, Clone, PartialEq, Eq)]
enum Trees {
    Wanted,
    OnDemand,
}

/// Sets what the programs report on, and the scope of a query.
fn focus<'p, 'f>(plan: &'p mut Plan, files: impl Iterator<Item = &'f Arc<str>>, scope: Option<&str>) -> &'p Plan {
    for program in &mut plan.programs {
        program.reported.clear();
        program.scope = None;
    }
    for file in files {
        if let Some((program, module)) = plan.locate(file) {
            plan.programs[program].reported.push(module);
        }
    }
    for program in &mut plan.programs {
        program.reported.sort_unstable();
        program.reported.dedup();
    }
    if let Some((program, module)) = scope.and_then(|scope| plan.locate(scope)) {
        plan.programs[program].scope = Some(module);
    }
    plan
}

/// The files of its project that a linter is likely to ask about after this one.
fn neighbours(disk: &Disk, inputs: &Inputs, (near, home): &Asked) -> Vec<Asked> {
    let files = home.files(disk);
    let close = files.iter().filter(|file| files.len() <= SMALL_PROJECT || paths::folder(file) == paths::folder(near));
    let own = close.filter(|file| inputs.home(disk, file).is_ok_and(|other| other.id == home.id));
    own.map(|file| (file.clone(), home.clone())).collect()
}

fn nothing_to_check(selection: &Selection, inputs: &Inputs) -> Error {
    if let Some(obstacle) = inputs.obstacles.first() {
        return selection::cannot_read(obstacle);
    }
    Error::Usage(match &inputs.tsconfig {
        Some(tsconfig) => format!("{} includes no TypeScript file", paths::native(tsconfig)),
        None if selection.is_empty() => {
            format!("no tsconfig.json in {} or above it; name the files to check", paths::native(&selection.cwd))
        }
        None => "`files` names no file".to_owned(),
    })
}

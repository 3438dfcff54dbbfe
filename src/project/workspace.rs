//! Keeps a [`Program`] up to date with the disk and with unsaved texts, redoing only what a change touches.

use std::collections::BTreeSet;

use rayon::prelude::*;
use serde::Serialize;

use super::crawl::{self, Reach, Units};
use super::disk::{Disk, Kind};
use super::inputs::{self, Fallback, Inputs, Selection};
use super::paths;
use super::program::Program;
use super::resolve::{Resolution, Resolver};
use super::source::SourceFile;
use crate::error::Error;
use crate::options::{Options, Request};

pub struct Workspace {
    selection: Selection,
    disk: Disk,
    /// Texts that have been set since the last request.
    pending: Vec<(String, Option<String>)>,
    /// Roots that a request's `only` brought in. They stay until a request is about the whole project.
    added: BTreeSet<String>,
    caches: Caches,
}

/// Each is derived from the one before it, and dropped with it.
#[derive(Default)]
struct Caches {
    inputs: Option<(Fallback, Inputs)>,
    units: Units,
    /// With the module that was loaded for an explanation's `from`.
    program: Option<(Option<String>, Program)>,
}

/// What a watcher needs to know.
#[derive(Default, Serialize)]
pub struct Files {
    pub roots: BTreeSet<String>,
    /// Files whose change matters.
    pub watched: BTreeSet<String>,
    /// Folders in which a new file may matter.
    pub directories: BTreeSet<String>,
}

impl Workspace {
    pub fn new(options: &Options) -> Result<Self, Error> {
        let selection = Selection::new(options)?;
        let mut disk = Disk::default();
        if let Some(scope) = &selection.scope {
            disk.set_overlay(scope, options.source.clone());
        }
        Ok(Self { selection, disk, pending: Vec::new(), added: BTreeSet::new(), caches: Caches::default() })
    }

    pub fn set_text(&mut self, file: &str, text: Option<String>) {
        self.pending.push((paths::join(&self.selection.cwd, file), text));
    }

    /// Starts afresh, and hands over what was cached for the caller to free.
    pub fn take_caches(&mut self) -> impl Send + use<> {
        (self.disk.take_answers(), std::mem::take(&mut self.caches))
    }

    /// The program that `request` is about. Call it on the pool.
    pub fn program(&mut self, request: &Request) -> Result<&Program, Error> {
        let (only, refresh) = match request {
            Request::Check { only, refresh } => (only.as_deref(), *refresh),
            Request::Ahead { near } => (Some(&near[..]), false),
            Request::Files { refresh } | Request::Explain { refresh, .. } => (None, *refresh),
            _ => (None, true),
        };
        let absolute = |file: &std::path::PathBuf| paths::join(&self.selection.cwd, &file.to_string_lossy());
        let only: Option<Vec<String>> = only.map(|files| files.iter().map(absolute).collect());
        let from = if let Request::Explain { from, .. } = request { from.as_deref() } else { None };
        let fallback = match request {
            Request::Assignable { .. } | Request::Wrapper { .. } if self.selection.is_empty() => Fallback::Nothing,
            Request::Explain { from: Some(_), .. } if self.selection.is_empty() => Fallback::Options,
            _ => Fallback::Files,
        };

        // A call that failed may have failed on what it saw of the disk, so that is never taken on trust.
        if refresh || self.caches.inputs.is_none() {
            self.refresh();
        }
        self.apply_texts();
        if matches!(request, Request::Check { only: None, .. } | Request::Files { .. }) && !self.added.is_empty() {
            self.added.clear();
            self.forget_inputs();
        }
        self.load_inputs(fallback, only.as_deref().unwrap_or_default())?;
        let Caches { inputs: Some((_, inputs)), units, program } = &mut self.caches else {
            unreachable!("the inputs have just been loaded");
        };
        let needs_roots = matches!(request, Request::Check { only: None, .. } | Request::Explain { from: None, .. });
        if needs_roots && inputs.roots.is_empty() {
            return Err(nothing_to_check(&self.selection, inputs));
        }

        let extra =
            from.map(|specifier| resolve_from(&self.disk, inputs, specifier, &self.selection.cwd)).transpose()?;
        program.take_if(|(loaded, _)| *loaded != extra);
        let (extra, program) = program.get_or_insert_with(|| {
            let reach = Reach { follow: self.selection.follow, wants_roots: only.is_none() };
            let program = crawl::crawl(&self.disk, inputs, extra.as_deref(), reach, units);
            (extra, program)
        });
        program.scope = extra.as_ref().or(self.selection.scope.as_ref()).and_then(|path| program.find(path));
        program.reported = match only {
            Some(files) => {
                files.iter().filter_map(|file| program.find(file)).collect::<BTreeSet<_>>().into_iter().collect()
            }
            None => program.roots().collect(),
        };
        Ok(program)
    }

    /// The program that was last asked for, if `file` is a root of it.
    pub fn with_root(&self, file: &str) -> Option<(&Program, &SourceFile)> {
        let (_, program) = self.caches.program.as_ref()?;
        let module = &program.modules[program.find(&paths::join(&self.selection.cwd, file))? as usize];
        module.is_root.then_some((program, &module.file))
    }

    /// Of the program that was last asked for.
    pub fn files(&self) -> Files {
        let mut files = Files::default();
        let (Some((_, inputs)), Some((_, program))) = (&self.caches.inputs, &self.caches.program) else { return files };
        for module in &*program.modules {
            if module.is_root {
                files.roots.insert(module.file.path().to_owned());
            }
            if module.is_root || !paths::in_node_modules(&module.path) {
                files.watched.insert(module.file.path().to_owned());
            }
        }
        let own = |path: &String| !paths::in_node_modules(path);
        files.watched.extend(self.disk.documents().into_iter().filter(own).map(|path| paths::native(&path)));
        let folders = self.disk.listed_folders().into_iter().filter(own).chain(inputs.folders.iter().cloned());
        for folder in folders {
            // A folder that is missing will appear in the nearest that is there.
            let existing = paths::ancestors(&folder).find(|folder| std::path::Path::new(folder).is_dir());
            files.directories.extend(existing.map(paths::native));
        }
        files
    }

    fn refresh(&mut self) {
        let Self { disk, caches, .. } = self;
        let mut units: Vec<_> = caches.units.iter_mut().collect();
        let (same_files, stale) = rayon::join(
            || disk.is_current(),
            || {
                let checked = units.par_iter_mut().with_min_len(64);
                checked
                    .filter_map(|(path, unit)| (!unit.is_current(disk, path)).then(|| path.clone()))
                    .collect::<Vec<_>>()
            },
        );
        for path in stale {
            caches.units.remove(&path);
            caches.program = None;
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
            if self.caches.units.get_mut(&*path).is_some_and(|unit| !unit.is_current(&self.disk, &path)) {
                self.caches.units.remove(&*path);
                self.caches.program = None;
            }
        }
    }

    fn forget_disk(&mut self) {
        self.disk.take_answers();
        self.forget_inputs();
    }

    /// Texts and syntax trees stay.
    fn forget_inputs(&mut self) {
        self.caches.inputs = None;
        self.caches.program = None;
        self.caches.units.values_mut().for_each(|unit| unit.links = None);
    }

    /// Makes sure that there are inputs, with `only` among their roots.
    fn load_inputs(&mut self, fallback: Fallback, only: &[String]) -> Result<(), Error> {
        if self.caches.inputs.as_ref().is_some_and(|(loaded, _)| *loaded != fallback) {
            self.forget_inputs();
        }
        let is_root =
            |file: &String| self.caches.inputs.as_ref().is_some_and(|(_, inputs)| inputs.roots.contains(file));
        let mut before = None;
        if !only.iter().all(is_root) {
            // The file may be newer than our last look at its folder.
            if only.iter().any(|file| !self.disk.is_file(file)) {
                self.refresh();
            }
            if let Some(missing) = only.iter().find(|file| !self.disk.is_file(file)) {
                return Err(inputs::not_found(missing));
            }
            before = self.caches.inputs.take();
            self.caches.program = None;
        }
        if self.caches.inputs.is_none() {
            self.added.retain(|file| self.disk.is_file(file));
            let mut added = self.added.iter().chain(only).cloned().collect();
            let inputs = Inputs::gather(&self.disk, &self.selection, fallback, &mut added)
                .inspect_err(|_| self.forget_inputs())?;
            self.added = added;
            // A linter adds one root after another, and resolving every import again each time would be quadratic.
            let before = before.map(|(_, before)| before).filter(|before| before.projects == inputs.projects);
            for (path, unit) in &mut self.caches.units {
                unit.links.take_if(|_| before.as_ref().is_none_or(|before| before.owner(path) != inputs.owner(path)));
            }
            self.caches.inputs = Some((fallback, inputs));
        }
        Ok(())
    }
}

fn nothing_to_check(selection: &Selection, inputs: &Inputs) -> Error {
    Error::Usage(match &inputs.tsconfig {
        Some(tsconfig) => format!("{} includes no TypeScript file", paths::native(tsconfig)),
        None if selection.is_empty() => {
            format!("no tsconfig.json in {} or above it; name the files to check", paths::native(&selection.cwd))
        }
        None => "`files` names no file".to_owned(),
    })
}

fn resolve_from(disk: &Disk, inputs: &Inputs, specifier: &str, cwd: &str) -> Result<String, Error> {
    let file = paths::join(cwd, specifier);
    match Resolver::new(disk, &inputs.projects[inputs.primary], &inputs.projects).module(specifier, cwd) {
        Resolution::Typed(path) => Ok(path.to_string()),
        _ if paths::is_typescript(&file) && disk.kind(&file) == Kind::File => Ok(file),
        Resolution::Untyped => Err(Error::Usage(format!("the module `{specifier}` has no type declarations"))),
        Resolution::Missing => {
            Err(Error::Usage(format!("cannot find the module `{specifier}` from {}", paths::native(cwd))))
        }
    }
}

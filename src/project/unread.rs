//! Lists the files and folders that could not be read or parsed, whichever rules are on. A comparison with a baseline
//! needs this list, since it cannot tell whether the types in them have changed.

use std::collections::BTreeMap;

use rayon::prelude::*;
use rustc_hash::FxHashSet;

use super::lookup::Obstacle;
use super::paths;
use super::plan::Plan;
use super::program::Program;
use crate::source::SourceFile;

/// The flag on each item says whether the reported files depend on it other than through an installed package.
#[derive(Default)]
pub struct Unread<'p> {
    /// The files that have a [`SourceFile::fault`].
    pub files: Vec<(&'p SourceFile, bool)>,
    pub obstacles: Vec<(Obstacle, bool)>,
}

impl<'p> Unread<'p> {
    /// Searches the reported files and all that they import. Installed dependencies are parsed only if `is_deep`.
    pub(super) fn find(plan: &'p Plan, obstacles: BTreeMap<Obstacle, bool>, is_deep: bool) -> Self {
        let (mut unread, mut lacks_an_import) = (Self::default(), false);
        for program in plan.programs.iter().filter(|program| !program.reported.is_empty()) {
            let stays_in_package = |from: u32, to: u32| {
                let package = installed_package(program.path(to));
                package.is_none() || package == installed_package(program.path(from))
            };
            let own = reach(program, stays_in_package);
            lacks_an_import |= own.iter().any(|&module| {
                let module = &program.modules[module as usize];
                module.imports().any(|(specifier, target)| target.is_none() && !module.is_untyped(specifier))
            });
            let mut modules = Vec::from_iter(if is_deep { reach(program, |_, _| true) } else { own.clone() });
            modules.sort_unstable();
            let sources = modules.into_par_iter().map(|module| (program.source(module), own.contains(&module)));
            unread.files.par_extend(sources.filter(|(source, _)| source.fault().is_some()));
        }
        unread.obstacles.extend(obstacles.into_iter().map(|(obstacle, hides_source)| {
            let is_needed = (hides_source && lacks_an_import) || plan.obstacles.contains(&obstacle);
            (obstacle, is_needed)
        }));
        unread
    }
}

/// The reported modules, the user's declarations of globals, and what those lead to by the imports that `follows`
/// takes. Each module is entered once, so this ends.
fn reach(program: &Program, follows: impl Fn(u32, u32) -> bool) -> FxHashSet<u32> {
    let is_own_declaration = |path: &str| paths::is_declaration(path) && !paths::in_node_modules(path);
    let globals = program.declaring.iter().filter(|&&module| is_own_declaration(program.path(module)));
    let mut pending: Vec<u32> = program.reported.iter().chain(globals).copied().collect();
    let mut seen = FxHashSet::from_iter(pending.iter().copied());
    while let Some(module) = pending.pop() {
        pending.extend(program.dependencies(module).filter(|&target| follows(module, target) && seen.insert(target)));
    }
    seen
}

/// The folder of the installed package that a file is in.
fn installed_package(file: &str) -> Option<&str> {
    let start = file.rfind("/node_modules/")? + "/node_modules/".len();
    let end = file[start..].match_indices('/').nth(usize::from(file[start..].starts_with('@')));
    Some(end.map_or(file, |(at, _)| &file[..start + at]))
}

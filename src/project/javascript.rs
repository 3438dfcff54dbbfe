//! The JavaScript that the compiler would check. We do not read it, so a report names it.

use std::collections::BTreeSet;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::catalog::Project;
use super::compiler_options::CompilerOptions;
use super::disk::Disk;
use super::inputs::Inputs;
use super::plan::Plan;
use super::resolve::Resolver;
use super::{paths, scan};

/// Sorted: the files that the selected projects list, those that a reported file imports, and the components whose
/// scripts are not TypeScript. What only JavaScript imports is not seen.
pub fn unread(disk: &Disk, inputs: &Inputs, plan: &Plan) -> Vec<String> {
    let mut found = BTreeSet::new();
    let projects = inputs.listers.iter().chain(inputs.roots.values()).filter(|project| project.options().allow_js);
    let projects: FxHashMap<_, &Arc<Project>> = projects.map(|project| (project.id, project)).collect();
    if projects.is_empty() {
        return Vec::new();
    }
    let is_checked_file = |file: &str, options: &CompilerOptions| {
        !paths::in_node_modules(file) && disk.read(file).text.is_ok_and(|text| is_checked(&text, options))
    };
    for project in projects.values().filter(|_| inputs.are_projects || !inputs.folders.is_empty()) {
        let is_selected =
            |file: &str| inputs.are_projects || inputs.folders.iter().any(|it| paths::inside(it, file).is_some());
        let listed = project.config.javascript(disk).into_iter();
        found.extend(listed.filter(|file| is_selected(file) && is_checked_file(file, project.options())));
    }
    for path in plan.placed.keys() {
        let home = inputs.roots.get(path).or_else(|| plan.homes.get(path)).filter(|home| home.options().allow_js);
        let (Some(home), Some((program, module))) = (home, plan.locate(path)) else { continue };
        let (module, options) = (&plan.programs[program].modules[module as usize], home.options());
        if module.file.unread_scripts().any(|script| is_checked(script, options)) {
            found.insert(path.to_string());
        }
        let resolver = Resolver::new(disk, options);
        for (specifier, _) in module.imports().filter(|(specifier, _)| module.is_untyped(specifier)) {
            let file = resolver.in_mode(resolver.mode_of(path)).untyped(specifier, paths::folder(path));
            let file = file.filter(|file| paths::is_javascript(file) && !found.contains(file));
            found.extend(file.filter(|file| is_checked_file(file, options)));
        }
    }
    found.iter().map(|path| paths::native(path)).collect()
}

/// As the last `// @ts-check` or `// @ts-nocheck` before the first token says, or else as `checkJs` does.
fn is_checked(text: &str, options: &CompilerOptions) -> bool {
    scan::asks_for_check(text).unwrap_or(options.check_js)
}

//! Finds the caveats that a report lists, because a check without findings says nothing about them: the code that we
//! do not read, and the compiler options that make the answers looser.

use std::collections::BTreeSet;
use std::sync::Arc;

use rustc_hash::FxHashMap;
use serde::Serialize;

use super::catalog::Project;
use super::compiler_options::CompilerOptions;
use super::disk::Disk;
use super::inputs::Inputs;
use super::plan::Plan;
use super::resolve::Resolver;
use super::{Settings, paths};
use crate::syntax::scan;

/// The optional fields of a report, which `index.d.ts` describes. Each list of paths is sorted.
#[derive(Default, Serialize)]
#[serde(rename_all = "camelCase")]
pub struct Caveats {
    #[serde(skip_serializing_if = "Vec::is_empty")]
    skipped: Vec<String>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    skipped_templates: Vec<String>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    skipped_components: Vec<String>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    loose_options: Vec<LooseOption>,
}

#[derive(Serialize)]
struct LooseOption {
    name: &'static str,
    tsconfigs: Vec<String>,
}

impl Caveats {
    /// Whether the compiler checks some JavaScript files, which we do not read.
    pub fn has_javascript(&self) -> bool {
        !self.skipped.is_empty()
    }

    pub(super) fn find(disk: &Disk, inputs: &Inputs, plan: &Plan) -> Self {
        let loose = |name, is_strict: fn(&Settings) -> bool| {
            let homes = inputs.roots.values().filter(|home| !is_strict(&home.options().settings));
            let homes: BTreeSet<&str> = homes.map(|home| home.path.as_str()).collect();
            let tsconfigs = sorted(homes.iter().copied().filter(|path| !path.is_empty()));
            (!homes.is_empty()).then_some(LooseOption { name, tsconfigs })
        };
        // These are the two options on which a variance depends.
        let loose_options = [
            loose("strictFunctionTypes", |settings| settings.strict_function_types),
            loose("strictNullChecks", |settings| settings.strict_null_checks),
        ];
        let has_template = |path: &&str| {
            paths::is_component(path)
                && plan.locate(path).is_some_and(|(index, module)| plan.programs[index].source(module).has_template())
        };
        Self {
            skipped: javascript(disk, inputs, plan),
            skipped_templates: sorted(plan.placed.keys().map(|path| &**path).filter(has_template)),
            skipped_components: sorted(inputs.other_components.iter().map(String::as_str)),
            loose_options: loose_options.into_iter().flatten().collect(),
        }
    }
}

fn sorted<'p>(files: impl Iterator<Item = &'p str>) -> Vec<String> {
    files.collect::<BTreeSet<_>>().into_iter().map(paths::native).collect()
}

/// The JavaScript that the compiler would check: the files that the selected projects list, those that a reported file
/// imports, and the components whose scripts are not TypeScript. A file that only JavaScript imports is not found.
fn javascript(disk: &Disk, inputs: &Inputs, plan: &Plan) -> Vec<String> {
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

/// Whether the compiler checks a JavaScript text. The last `// @ts-check` or `// @ts-nocheck` before the first token
/// decides. Without either, `checkJs` does.
fn is_checked(text: &str, options: &CompilerOptions) -> bool {
    scan::asks_for_check(text).unwrap_or(options.check_js)
}

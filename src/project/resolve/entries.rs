//! Lists a package's entry points: the modules that its `package.json` lets users import.
//!
//! Resolution goes from a specifier to a file. This finds all the specifiers, and also the source of a file that has
//! not been built. A folder that cannot be read gives no entries here, and callers learn of it from
//! [`Disk::obstacles`].

use std::collections::BTreeSet;
use std::sync::Arc;

use serde::Serialize;

use super::Resolver;
use super::exports::lookup;
use crate::json::Json;
use crate::project::compiler_options::{CompilerOptions, RawOptions};
use crate::project::disk::Disk;
use crate::project::glob::{Glob, Matches};
use crate::project::lookup::Kind;
use crate::project::paths;

/// Where sources are kept, if no tsconfig says so. The last is the package's own folder.
const SOURCE_FOLDERS: [&str; 4] = ["src", "source", "lib", ""];
/// Subfolders of an output folder that name a module format and have no counterpart in the source. Digits may follow.
const FORMATS: [&str; 16] = [
    "cjs",
    "commonjs",
    "declarations",
    "dts",
    "es",
    "esm",
    "legacy",
    "lib",
    "mjs",
    "modern",
    "module",
    "src",
    "ts",
    "types",
    "typings",
    "umd",
];
/// Joins the conditions that hold together, as in `node, require`.
const AND: &str = ", ";
const EXTENSIONS: [&str; 11] =
    [".d.ts", ".d.mts", ".d.cts", ".ts", ".tsx", ".mts", ".cts", ".js", ".jsx", ".mjs", ".cjs"];

#[derive(Clone, PartialEq, Eq, Serialize)]
pub struct EntryPoint {
    /// `.`, or `./rest`.
    subpath: String,
    /// The file that the manifest points to or, if that has not been built, its source.
    file: String,
    /// The source that `file` is built from.
    source: Option<String>,
}

/// The entry points under one condition of `exports`, or under several that are joined by [`AND`].
#[derive(Serialize)]
pub struct EntryPoints {
    condition: String,
    entries: Vec<EntryPoint>,
}

struct Package<'a> {
    resolver: Resolver<'a>,
    folder: &'a str,
    /// The options of the tsconfigs in the folder. `None` for an installed package, whose sources are not sought.
    projects: Option<Vec<Arc<CompilerOptions>>>,
}

/// The entry points under `import`, and then under each other set of conditions for which some subpath gives a
/// different file. With `wanted`, they are those under exactly these sets.
///
/// `projects` gives the options of the tsconfigs in the folder.
pub fn entry_points(
    disk: &Disk,
    folder: &str,
    wanted: Option<&[String]>,
    projects: impl FnOnce() -> Vec<Arc<CompilerOptions>>,
) -> Vec<EntryPoints> {
    let options = CompilerOptions::without_tsconfig(&RawOptions::default(), folder);
    let (Some(manifest), Ok(options)) = (disk.manifest(folder), options) else { return Vec::new() };
    let projects = (!paths::in_node_modules(folder)).then(projects);
    let package = Package { resolver: Resolver::new(disk, &options), folder, projects };
    let list = |condition: &str, entries| EntryPoints { condition: condition.to_owned(), entries };
    let subpaths = match manifest.get("exports") {
        Some(Json::Object(entries)) if entries.iter().any(|(key, _)| key.starts_with('.')) => entries.clone(),
        exports => Vec::from_iter(exports.map(|target| (".".to_owned(), target.clone()))),
    };
    let mut lists = vec![list("import", package.exported(&subpaths, "import"))];
    let is_built = lists[0].entries.iter().any(|entry| paths::is_declaration(&entry.file));
    let under = |condition: &str| {
        let mut entries = package.exported(&subpaths, condition);
        // Beside built declarations, a condition that leads to the source is for the package's own developers.
        entries.retain(|entry| condition == "import" || !is_built || paths::is_declaration(&entry.file));
        list(condition, entries)
    };
    for found in condition_sets(&subpaths).iter().map(|condition| under(condition)) {
        if found.entries.iter().any(|entry| lists.iter().all(|known| !known.entries.contains(entry))) {
            lists.push(found);
        }
    }
    // The package has no `exports`, or it predates the compiler's support for them and has types only in older fields.
    if lists.iter().all(|it| it.entries.is_empty()) {
        let (entries, plain) = (package.without_exports(&manifest), ["import".to_owned()]);
        return wanted.unwrap_or(&plain).iter().map(|condition| list(condition, entries.clone())).collect();
    }
    wanted.map_or(lists, |conditions| conditions.iter().map(|condition| under(condition)).collect())
}

/// Each condition alone, then those that are nested in each other, and then all of these together with `require`.
fn condition_sets(subpaths: &[(String, Json)]) -> Vec<String> {
    let mut nested = Vec::new();
    subpaths.iter().for_each(|(_, target)| add_conditions(target, &[], &mut nested));
    let alone = nested.iter().filter_map(|set| set.last()).map(|&condition| condition.to_owned());
    let custom =
        nested.iter().map(|set| set.iter().copied().filter(|&it| it != "require").collect::<Vec<_>>().join(AND));
    let custom: Vec<String> = alone.clone().chain(custom).filter(|it| !matches!(&**it, "" | "require")).collect();
    let required = custom.iter().map(|set| [set, AND, "require"].concat());
    let mut seen = BTreeSet::new();
    let all = ["require".to_owned()].into_iter().chain(alone).chain(custom.iter().cloned()).chain(required);
    all.filter(|set| seen.insert(set.clone())).collect()
}

/// Collects the conditions in `target` that apply only to some users, each after those `around` it.
fn add_conditions<'j>(target: &'j Json, around: &[&'j str], found: &mut Vec<Vec<&'j str>>) {
    target.as_array().unwrap_or_default().iter().for_each(|inner| add_conditions(inner, around, found));
    for (condition, inner) in target.as_object().unwrap_or_default() {
        let is_common = matches!(&**condition, "default" | "import" | "types") || condition.starts_with("types@");
        let set: Vec<&str> = around.iter().copied().chain((!is_common).then_some(&**condition)).collect();
        if !is_common && !found.contains(&set) {
            found.push(set.clone());
        }
        add_conditions(inner, &set, found);
    }
}

fn stem(path: &str) -> &str {
    EXTENSIONS.iter().find_map(|extension| path.strip_suffix(extension)).unwrap_or(path)
}

impl Package<'_> {
    fn exported(&self, subpaths: &[(String, Json)], condition: &str) -> Vec<EntryPoint> {
        let targets_of = |target| {
            let mut targets = Vec::new();
            self.add_targets(target, condition, &mut targets);
            targets
        };
        let mut names = BTreeSet::new();
        for (key, target) in subpaths {
            // A key that ends with a slash is the older form of a pattern.
            let star = if key.ends_with('/') { "*" } else { "" };
            let patterns: Vec<String> = targets_of(target).iter().map(|target| [target, star].concat()).collect();
            names.extend(self.expand(&[key, star].concat(), &patterns));
        }
        let entry = |subpath: String| {
            let (target, rest) = lookup(subpaths, &subpath)?;
            let targets: Vec<String> = targets_of(target).into_iter().map(|it| rest.fill(it)).collect();
            let file = targets.iter().find_map(|target| self.resolver.named_file(&paths::join(self.folder, target)));
            self.entry(subpath, file, &targets)
        };
        names.into_iter().filter_map(entry).collect()
    }

    /// Adds the paths that resolution would try, in order. Returns false once a `null` has ended the search.
    fn add_targets<'j>(&self, target: &'j Json, condition: &str, found: &mut Vec<&'j str>) -> bool {
        let is_set = |name: &str| condition.split(AND).any(|it| it == name);
        let holds =
            |name: &str| is_set(name) || (self.resolver.holds(name) && !(name == "import" && is_set("require")));
        match target {
            Json::String(path) => {
                found.extend(path.strip_prefix("./").filter(|path| path.split('/').all(|step| step != "..")));
                true
            }
            Json::Array(targets) => targets.iter().all(|inner| self.add_targets(inner, condition, found)),
            Json::Object(entries) => entries
                .iter()
                .filter(|(name, _)| holds(name))
                .all(|(_, inner)| self.add_targets(inner, condition, found)),
            other => *other != Json::Null,
        }
    }

    /// The entry points from `types`, `main` and `typesVersions`, and from subfolders with their own `package.json`.
    fn without_exports(&self, manifest: &Json) -> Vec<EntryPoint> {
        let (resolver, disk) = (self.resolver, self.resolver.disk);
        let fields =
            ["typings", "types", "main", "module"].into_iter().filter_map(|field| manifest.get(field)?.as_str());
        let fields: Vec<String> = fields.map(|path| path.trim_start_matches("./").to_owned()).collect();
        let ranges = manifest.get("typesVersions").and_then(Json::as_object).unwrap_or_default();
        let versioned = ranges.iter().find(|(range, _)| resolver.options.version.satisfies(range));
        if fields.is_empty() && versioned.is_none() {
            return Vec::new();
        }
        let root = self.entry(".".to_owned(), resolver.entry_point(self.folder, Some(manifest)), &fields);
        let mut entries = Vec::from_iter(root);
        // A bare `*` only says where the declarations for some compilers are.
        let patterns = versioned.and_then(|(_, patterns)| patterns.as_object()).unwrap_or_default();
        for (key, targets) in patterns.iter().filter(|(key, _)| !matches!(&**key, "*" | ".")) {
            let targets = targets.as_array().unwrap_or_default().iter().filter_map(Json::as_str);
            let targets: Vec<String> = targets.map(|path| path.trim_start_matches("./").to_owned()).collect();
            for name in self.expand(key, &targets) {
                let star = key.split_once('*').and_then(|(start, end)| name.strip_prefix(start)?.strip_suffix(end));
                let filled: Vec<String> = targets.iter().map(|it| it.replacen('*', star.unwrap_or(""), 1)).collect();
                let file = filled.iter().find_map(|it| resolver.file_or_folder(&paths::join_written(self.folder, it)));
                let name = if key.ends_with('*') { stem(&name) } else { &name };
                entries.extend(self.entry(format!("./{name}"), file, &filled));
            }
        }
        for (name, _) in disk.list(self.folder).into_iter().flatten().filter(|(_, kind)| *kind == Kind::Folder) {
            let inner = paths::join(self.folder, &name);
            // A subfolder whose manifest has a version is a separate package.
            if let Some(stub) = disk.manifest(&inner).filter(|it| it.get("version").is_none())
                && ["typings", "types", "main"].iter().any(|field| stub.get(field).is_some())
            {
                entries.extend(self.entry(format!("./{name}"), resolver.entry_point(&inner, Some(&stub)), &[]));
            }
        }
        entries
    }

    fn entry(&self, subpath: String, built: Option<String>, targets: &[String]) -> Option<EntryPoint> {
        let source = match &built {
            Some(file) if !paths::is_declaration(file) => None,
            _ => self.source(&subpath, targets, built.is_some()),
        };
        let file = paths::native(built.as_ref().or(source.as_ref())?);
        Some(EntryPoint { subpath, file, source: source.as_deref().map(paths::native) })
    }

    fn source(&self, subpath: &str, targets: &[String], is_built: bool) -> Option<String> {
        let is_code = |target: &&String| stem(target) != *target || !paths::name(target).contains('.');
        let mut stems: Vec<String> = targets.iter().filter(is_code).flat_map(|it| self.source_stems(it)).collect();
        // A bundler may give its output any name.
        if !stems.is_empty() && !is_built {
            stems.push(paths::join(&paths::join(self.folder, "src"), subpath));
        }
        let endings = [".ts", ".tsx", ".mts", ".cts", "/index.ts", "/index.tsx", "/index.mts"];
        stems.iter().find_map(|stem| self.resolver.first(stem, &endings))
    }

    /// Candidate paths for the source of `output`, without an extension: first from the tsconfigs, then by convention.
    fn source_stems(&self, output: &str) -> Vec<String> {
        let Some(projects) = &self.projects else { return Vec::new() };
        let (mut stems, whole) = (Vec::new(), paths::join(self.folder, stem(output)));
        for project in projects {
            for rest in project.out_dirs.iter().filter_map(|out| paths::inside(out, &whole)) {
                stems.extend(project.root_dir.iter().map(|root| paths::join(root, rest)));
                stems.extend(SOURCE_FOLDERS.map(|root| paths::join(&paths::join(self.folder, root), rest)));
            }
        }
        let mut rest = stem(output);
        stems.push(paths::join(&paths::join(self.folder, "src"), rest));
        for depth in 0.. {
            let is_format = |step: &str| FORMATS.contains(&step.trim_end_matches(|it: char| it.is_ascii_digit()));
            let is_output = |step: &str| !step.contains('*') && (depth == 0 || is_format(step));
            let Some((_, inner)) = rest.split_once('/').filter(|(step, _)| is_output(step)) else { break };
            rest = inner;
            stems.extend(SOURCE_FOLDERS.map(|root| paths::join(&paths::join(self.folder, root), rest)));
        }
        stems
    }

    /// The subpaths that the pattern `key` stands for, found from the files that match its targets or their sources.
    fn expand(&self, key: &str, targets: &[String]) -> Vec<String> {
        if !key.contains('*') {
            return vec![key.to_owned()];
        }
        let built = targets.iter().map(|target| (target, paths::join(self.folder, stem(target))));
        let sources =
            targets.iter().flat_map(|target| self.source_stems(target).into_iter().map(move |it| (target, it)));
        let names = |(target, pattern): (&String, String)| {
            // The folder of the package may have a star in its name.
            let star = self.folder.len() + pattern.get(self.folder.len()..)?.find('*')?;
            let (start, end) = (&pattern[..star], &pattern[star + 1..]);
            let mut found = Matches::default();
            Glob::all(start.rsplit_once('/')?.0).expand(self.resolver.disk, &[], paths::is_typescript, &mut found);
            let name = |file: &String| {
                let rest = stem(file).strip_prefix(start)?;
                let mut lengths = (1..=rest.len()).filter(|&at| rest.is_char_boundary(at));
                let length = lengths.find(|&at| rest[at..] == end.replace('*', &rest[..at]))?;
                // If the target has no extension, the import has to include one.
                let extension = if target.ends_with('*') { script_extension(file) } else { "" };
                Some(key.replacen('*', &[&rest[..length], extension].concat(), 1))
            };
            let is_test = |file: &&String| !paths::is_declaration(file) && is_test(&file[self.folder.len()..]);
            let names: Vec<_> = found.files.iter().filter(|file| !is_test(file)).filter_map(name).collect();
            (!names.is_empty()).then_some(names)
        };
        built.chain(sources).find_map(names).unwrap_or_default()
    }
}

fn script_extension(file: &str) -> &'static str {
    match file.rsplit_once('.') {
        Some((_, "mts")) => ".mjs",
        Some((_, "cts")) => ".cjs",
        _ => ".js",
    }
}

/// Whether a source file is a test. A pattern may match it, but it is not published.
fn is_test(source: &str) -> bool {
    [".test.", ".spec.", ".test-d.", "/__tests__/"].iter().any(|mark| source.contains(mark))
}

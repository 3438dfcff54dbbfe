//! The compiler options that matter here, and their defaults, which depend on the version of TypeScript.

use super::compiler::Compiler;
use super::paths;
use super::settings::{JsxMode, Settings};
use super::version::Version;
use crate::error::{self, Error};
use crate::json::Json;
use crate::stdlib::{LibSet, Library};

/// The options that are read. Any other is ignored, unless it looks like a misspelling of one of these.
const KNOWN: [&str; 38] = [
    "allowJs",
    "checkJs",
    "strict",
    "strictNullChecks",
    "strictFunctionTypes",
    "strictBuiltinIteratorReturn",
    "strictBindCallApply",
    "noImplicitAny",
    "noImplicitThis",
    "noUncheckedIndexedAccess",
    "noUnusedLocals",
    "verbatimModuleSyntax",
    "useUnknownInCatchVariables",
    "jsx",
    "jsxFactory",
    "jsxImportSource",
    "reactNamespace",
    "libReplacement",
    "exactOptionalPropertyTypes",
    "target",
    "lib",
    "noLib",
    "module",
    "moduleResolution",
    "moduleDetection",
    "moduleSuffixes",
    "customConditions",
    "resolvePackageJsonExports",
    "resolvePackageJsonImports",
    "preserveSymlinks",
    "baseUrl",
    "paths",
    "rootDir",
    "rootDirs",
    "outDir",
    "declarationDir",
    "types",
    "typeRoots",
];

/// Options as they were written, each with the folder of the file that set it.
#[derive(Clone, Default)]
pub struct RawOptions(Vec<(&'static str, Json, String)>);

impl RawOptions {
    pub fn new(entries: &[(String, Json)], folder: &str) -> Result<Self, Error> {
        let mut written = Self::default();
        for (name, value) in entries {
            if let Some(known) = KNOWN.iter().find(|known| *known == name) {
                written.set((known, value.clone(), folder.to_owned()));
                continue;
            }
            let alike = KNOWN.into_iter().filter(|known| known.len().abs_diff(name.len()) <= 2);
            if let Some((right, distance)) = error::nearest(name, alike)
                && distance <= if right.len() > 8 { 2 } else { 1 }
            {
                return Err(Error::unknown("compiler option", name, [right]));
            }
        }
        Ok(written)
    }

    pub fn override_with(&mut self, other: &Self) {
        other.0.iter().for_each(|entry| self.set(entry.clone()));
    }

    fn set(&mut self, entry: (&'static str, Json, String)) {
        self.0.retain(|old| old.0 != entry.0);
        self.0.push(entry);
    }

    /// An option's value and folder. A `null` unsets an inherited value.
    fn get(&self, name: &str) -> Option<(&Json, &str)> {
        self.0.iter().find(|entry| entry.0 == name && entry.1 != Json::Null).map(|entry| (&entry.1, entry.2.as_str()))
    }

    fn flag(&self, name: &str) -> Result<Option<bool>, Error> {
        self.get(name).map(|(value, _)| value.boolean(name)).transpose()
    }

    fn word(&self, name: &str) -> Result<Option<String>, Error> {
        Ok(self.text(name)?.map(str::to_ascii_lowercase))
    }

    fn text(&self, name: &str) -> Result<Option<&str>, Error> {
        self.get(name).map(|(value, _)| value.string(name)).transpose()
    }

    fn list(&self, name: &str) -> Result<Option<Vec<String>>, Error> {
        self.get(name).map(|(value, _)| value.strings(name)).transpose()
    }

    fn path(&self, name: &str, project: &str) -> Result<Option<String>, Error> {
        self.get(name).map(|(value, folder)| Ok(locate(value.string(name)?, folder, project))).transpose()
    }

    fn path_list(&self, name: &str, project: &str) -> Result<Option<Vec<String>>, Error> {
        let all = |(value, folder): (&Json, &str)| {
            Ok(value.strings(name)?.iter().map(|path| locate(path, folder, project)).collect())
        };
        self.get(name).map(all).transpose()
    }
}

/// Splits a path written in `folder` into its base folder and the rest. `${configDir}` means the `project`'s folder.
pub fn anchor<'a>(path: &'a str, folder: &'a str, project: &'a str) -> (&'a str, &'a str) {
    path.strip_prefix("${configDir}").map_or((folder, path), |rest| (project, rest.trim_start_matches(['/', '\\'])))
}

pub fn locate(path: &str, folder: &str, project: &str) -> String {
    let (base, rest) = anchor(path, folder, project);
    paths::join_written(base, rest)
}

#[derive(Copy, Clone, Debug, PartialEq, Eq, Hash)]
pub enum ModuleResolution {
    /// `classic` is treated as this too.
    Node10,
    /// `nodenext` is treated as this too.
    Node16,
    Bundler,
}

#[derive(Clone)]
pub struct CompilerOptions {
    /// The folder of the tsconfig, or the working folder if there is none.
    pub folder: String,
    pub version: Version,
    pub settings: Settings,
    pub allow_js: bool,
    pub check_js: bool,
    pub no_lib: bool,
    pub lib_replacement: bool,
    pub strategy: ModuleResolution,
    /// Whether `import` is compiled to `require`, where the kind of file does not decide.
    pub commonjs: bool,
    pub every_file_is_a_module: bool,
    pub package_type_makes_modules: bool,
    pub jsx_makes_modules: bool,
    pub jsx_import_source: Option<String>,
    pub use_exports: bool,
    pub use_imports: bool,
    pub preserve_symlinks: bool,
    pub conditions: Vec<String>,
    pub suffixes: Vec<String>,
    pub base_url: Option<String>,
    /// Each pattern, with its substitutions made absolute.
    pub paths: Vec<(String, Vec<String>)>,
    pub root_dir: Option<String>,
    pub root_dirs: Vec<String>,
    /// `outDir` and `declarationDir`.
    pub out_dirs: Vec<String>,
    /// `*` stands for every package in the type roots.
    pub types: Vec<String>,
    pub type_roots: Option<Vec<String>>,
}

impl CompilerOptions {
    pub fn new(written: &RawOptions, folder: &str, compiler: Compiler) -> Result<Self, Error> {
        let Compiler { version, library } = compiler;
        let modern = !version.release().is_before(6, 0);
        let module = written.word("module")?;
        let node_module = module.as_deref().is_some_and(|module| module.starts_with("node"));
        let target = written.word("target")?.unwrap_or_else(|| {
            let default = match module.as_deref() {
                // The embedded library has a later compiler's newest edition only as `esnext`.
                _ if library == Library::EMBEDDED && version.release() > Version::ASSUMED.release() => "esnext",
                _ if modern => library.newest_edition(),
                Some("nodenext") => "esnext",
                Some("node20") => "es2023",
                _ if node_module => "es2022",
                _ => "es5",
            };
            default.to_owned()
        });
        let strategy = match written.word("moduleResolution")?.as_deref() {
            Some("node" | "node10" | "classic") => ModuleResolution::Node10,
            Some("node16" | "nodenext") => ModuleResolution::Node16,
            Some("bundler") => ModuleResolution::Bundler,
            Some(other) => {
                let known = ["node10", "node16", "nodenext", "bundler", "classic"];
                return Err(Error::unknown("moduleResolution", other, known));
            }
            None if node_module => ModuleResolution::Node16,
            None if modern || module.as_deref() == Some("preserve") => ModuleResolution::Bundler,
            None => ModuleResolution::Node10,
        };
        let check_js = written.flag("checkJs")? == Some(true);
        let no_lib = written.flag("noLib")? == Some(true);
        let strict = written.flag("strict")?.unwrap_or(modern);
        let strictly = |name| written.flag(name).map(|flag| flag.unwrap_or(strict));
        let path = |name| written.path(name, folder);
        let base_url = path("baseUrl")?;
        let mut path_patterns = Vec::new();
        if let Some((patterns, written_in)) = written.get("paths") {
            for (pattern, substitutions) in patterns.entries("paths")? {
                let base = base_url.as_deref().unwrap_or(written_in);
                let substitutions = substitutions.strings(&format!("paths.{pattern}"))?;
                path_patterns
                    .push((pattern.clone(), substitutions.iter().map(|to| locate(to, base, folder)).collect()));
            }
        }
        let detection = written.word("moduleDetection")?;
        let jsx = written.word("jsx")?.map(|name| jsx_mode(&name)).transpose()?;
        let jsx_factory = written.text("jsxFactory")?.or(written.text("reactNamespace")?);
        let reads_manifest =
            |name| written.flag(name).map(|flag| strategy != ModuleResolution::Node10 && flag != Some(false));
        Ok(Self {
            folder: folder.to_owned(),
            version,
            settings: Settings {
                release: version.release(),
                strict_null_checks: strictly("strictNullChecks")?,
                strict_function_types: strictly("strictFunctionTypes")?,
                exact_optional_property_types: written.flag("exactOptionalPropertyTypes")? == Some(true),
                no_implicit_any: strictly("noImplicitAny")?,
                strict_builtin_iterator_return: strictly("strictBuiltinIteratorReturn")?,
                strict_bind_call_apply: strictly("strictBindCallApply")?,
                no_implicit_this: strictly("noImplicitThis")?,
                use_unknown_in_catch_variables: strictly("useUnknownInCatchVariables")?,
                no_unchecked_indexed_access: written.flag("noUncheckedIndexedAccess")? == Some(true),
                no_unused_locals: written.flag("noUnusedLocals")? == Some(true),
                verbatim_module_syntax: written.flag("verbatimModuleSyntax")? == Some(true),
                jsx,
                jsx_factory_root: jsx_factory.and_then(|name| name.split('.').next()).unwrap_or("React").into(),
                library,
                libs: if no_lib { LibSet::default() } else { libs(library, written.list("lib")?, &target)? },
            },
            allow_js: written.flag("allowJs")?.unwrap_or(check_js),
            check_js,
            no_lib,
            lib_replacement: written.flag("libReplacement")?.unwrap_or(!modern),
            strategy,
            commonjs: module.as_deref().map_or(matches!(&*target, "es3" | "es5"), |module| module == "commonjs"),
            every_file_is_a_module: detection.as_deref().map_or(node_module, |detection| detection == "force"),
            package_type_makes_modules: strategy == ModuleResolution::Node16 && detection.as_deref() != Some("legacy"),
            jsx_makes_modules: jsx.is_some_and(JsxMode::is_automatic) && detection.as_deref() != Some("legacy"),
            jsx_import_source: written.text("jsxImportSource")?.map(str::to_owned),
            use_exports: reads_manifest("resolvePackageJsonExports")?,
            use_imports: reads_manifest("resolvePackageJsonImports")?,
            preserve_symlinks: written.flag("preserveSymlinks")? == Some(true),
            conditions: written.list("customConditions")?.unwrap_or_default(),
            suffixes: written.list("moduleSuffixes")?.unwrap_or_default(),
            base_url,
            paths: path_patterns,
            root_dir: path("rootDir")?,
            root_dirs: written.path_list("rootDirs", folder)?.unwrap_or_default(),
            out_dirs: path("outDir")?.into_iter().chain(path("declarationDir")?).collect(),
            types: written.list("types")?.unwrap_or_else(|| if modern { Vec::new() } else { vec!["*".to_owned()] }),
            type_roots: written.path_list("typeRoots", folder)?,
        })
    }

    /// The options for files that have no tsconfig: strict, with the newest libraries.
    pub fn without_tsconfig(overrides: &RawOptions, folder: &str) -> Result<Self, Error> {
        let mut written = RawOptions(vec![("target", Json::String("esnext".to_owned()), String::new())]);
        written.override_with(overrides);
        Self::new(&written, folder, Compiler::ASSUMED)
    }
}

fn jsx_mode(name: &str) -> Result<JsxMode, Error> {
    let known = JsxMode::NAMES.iter().find(|entry| entry.0 == name).map(|entry| entry.1);
    known.ok_or_else(|| Error::unknown("jsx", name, JsxMode::NAMES.map(|entry| entry.0)))
}

fn libs(library: Library, names: Option<Vec<String>>, target: &str) -> Result<LibSet, Error> {
    let Some(names) = names else {
        let known = library.for_target(if target == "es3" { "es5" } else { target });
        let is_valid = || is_newer(target) || Library::EMBEDDED.for_target(target).is_some();
        let set = known.or_else(|| is_valid().then(|| library.for_target("esnext").unwrap_or_default()));
        return set.ok_or_else(|| Error::unknown("target", target, Library::targets()));
    };
    names.iter().try_fold(LibSet::default(), |set, name| {
        Ok(set.union(lib_named(library, name).ok_or_else(|| Error::unknown("lib", name, Library::names()))?))
    })
}

/// The files for a value of `lib`, in a tsconfig or a triple-slash reference. An ECMAScript library that only other
/// releases have is treated as this release's `esnext`.
pub fn lib_named(library: Library, name: &str) -> Option<LibSet> {
    let name = name.to_ascii_lowercase();
    library.named(&name).or_else(|| {
        let is_valid = is_newer(&name) || Library::EMBEDDED.named(&name).is_some();
        is_valid.then(|| library.named("esnext").filter(|_| name.starts_with("es")).unwrap_or_default())
    })
}

/// Whether a compiler newer than the embedded library may know this target or library.
fn is_newer(name: &str) -> bool {
    let edition = name.split('.').next().unwrap_or(name);
    let is_year =
        edition.strip_prefix("es").and_then(|year| year.parse().ok()).is_some_and(|year| (2015..2100).contains(&year));
    edition == "esnext" || (is_year && Library::EMBEDDED.named(edition).is_none())
}

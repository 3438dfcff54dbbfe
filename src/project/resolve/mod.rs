//! Module resolution, as the compiler does it. Unlike the compiler, it accepts a relative import without an extension
//! in an ES module under `node16`.
//!
//! This is not `oxc_resolver`, whose resolution of declarations knows only the `bundler` strategy and ignores the
//! ranges of `typesVersions`. Going through [`Disk`] also lets resolution see unsaved files, share folder listings
//! with globs, and be redone exactly when something that it looked at has changed.

mod entries;
mod exports;
mod packages;

use std::sync::Arc;

use super::compiler_options::{CompilerOptions, ModuleResolution};
use super::disk::{Disk, Memo};
use super::lookup::Kind;
use super::paths;
use crate::digest::digest;
use crate::json::Json;
use crate::limits;

pub use entries::{EntryPoints, entry_points};
pub use packages::{base_config, identity};

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Resolution {
    Typed(Arc<str>),
    /// JavaScript, JSON or an asset.
    Untyped,
    Missing,
}

impl Resolution {
    pub fn path(&self) -> Option<&Arc<str>> {
        if let Self::Typed(path) = self { Some(path) } else { None }
    }
}

/// Maps the real path of a build output to the options of the project that builds it.
type Builder<'a> = &'a (dyn Fn(&str) -> Option<Arc<CompilerOptions>> + Sync);

/// Which condition of `exports` applies.
#[derive(Copy, Clone, Debug, PartialEq, Eq)]
pub enum ResolutionMode {
    Import,
    Require,
}

/// The kind of file that one pass of a search accepts.
#[derive(Copy, Clone, PartialEq, Eq)]
enum Extensions {
    Typed,
    Untyped,
    Tsconfig,
}

/// The cached resolutions under one set of options, by mode. The files of a folder mostly import the same few modules.
#[derive(Default)]
pub struct Resolutions {
    /// The resolutions, keyed by importing folder and specifier.
    modules: [Memo<Resolution>; 2],
    /// The real path of the typed file, by `node_modules` and specifier.
    installed: [Memo<Option<String>>; 2],
}

#[derive(Copy, Clone)]
pub struct Resolver<'a> {
    disk: &'a Disk,
    pub options: &'a CompilerOptions,
    builder: Builder<'a>,
    known: Option<&'a Resolutions>,
    mode: ResolutionMode,
    want: Extensions,
}

impl<'a> Resolver<'a> {
    pub fn new(disk: &'a Disk, options: &'a CompilerOptions) -> Self {
        Self { disk, options, builder: &|_| None, known: None, mode: ResolutionMode::Import, want: Extensions::Typed }
    }

    /// Makes an import of a project's build output resolve to its source.
    pub fn with_builder(self, builder: Builder<'a>) -> Self {
        Self { builder, ..self }
    }

    /// Caches its answers in `known`, which only resolvers with the same options and builder may share.
    pub fn remembering(self, known: &'a Resolutions) -> Self {
        Self { known: Some(known), ..self }
    }

    /// Calls `find`, and caches its result if there is a `memo`.
    fn once<V: Clone>(&self, memo: Option<&[Memo<V>; 2]>, key: [&str; 2], find: impl FnOnce() -> V) -> V {
        match memo.filter(|_| self.want == Extensions::Typed) {
            Some(memo) => memo[self.mode as usize].with(&key.join("\0"), |_| find(), V::clone),
            None => find(),
        }
    }

    /// A digest of the options that affect an installed declaration file's imports, if none of them [`Self::is_alias`].
    pub fn digest(&self) -> u64 {
        let it = self.options;
        let flags = (it.commonjs, it.use_exports, it.use_imports, it.preserve_symlinks);
        digest((it.version, it.strategy, flags, &it.conditions, &it.suffixes, &it.type_roots))
    }

    /// As [`Self::digest`], plus the options that affect aliases and `types` references.
    pub fn digest_with_aliases(&self) -> u64 {
        digest((self.digest(), &self.options.paths, &self.options.base_url, self.type_roots()))
    }

    /// Whether `paths` or `baseUrl` leads from the specifier to a file.
    pub fn is_alias(&self, specifier: &str) -> bool {
        let finds = |want| Self { want, ..*self }.aliased(specifier, &self.options.folder).is_some();
        !paths::is_relative(specifier)
            && specifier.len() <= limits::SPECIFIER_BYTES
            && (finds(Extensions::Typed) || finds(Extensions::Untyped))
    }

    pub fn in_mode(self, mode: ResolutionMode) -> Self {
        Self { mode, ..self }
    }

    /// The mode of an import statement in `file`.
    pub fn mode_of(&self, file: &str) -> ResolutionMode {
        let is_esm = match self.options.strategy {
            _ if file.ends_with(".mts") => true,
            _ if file.ends_with(".cts") => false,
            ModuleResolution::Node16 => self.is_esm_package(file) == Some(true),
            _ if paths::in_node_modules(file) => self.is_esm_package(file).unwrap_or(!self.options.commonjs),
            _ => !self.options.commonjs,
        };
        if is_esm { ResolutionMode::Import } else { ResolutionMode::Require }
    }

    /// Whether `file` is a module even without an import or export.
    pub fn forces_module(&self, file: &str) -> bool {
        !paths::is_declaration(file)
            && (file.ends_with(".mts")
                || file.ends_with(".cts")
                || paths::is_component(file)
                || self.options.every_file_is_a_module
                || (self.options.package_type_makes_modules && self.is_esm_package(file) == Some(true)))
    }

    /// `None` where the package around `file` states no `type`.
    fn is_esm_package(&self, file: &str) -> Option<bool> {
        let (_, manifest) = self.package_around(paths::folder(file))?;
        manifest.get("type").and_then(Json::as_str).map(|kind| kind == "module")
    }

    /// What `specifier` means in a file in `folder`.
    pub fn module(&self, specifier: &str, folder: &str) -> Resolution {
        if specifier.len() > limits::SPECIFIER_BYTES {
            return Resolution::Missing;
        }
        self.once(self.known.map(|known| &known.modules), [folder, specifier], || {
            if let Some(path) = self.search(specifier, folder) {
                return Resolution::Typed(self.disk.spelling(path).into());
            }
            // Bundlers allow a query, as in `./icon.svg?url`.
            let asset = specifier.split('?').next().unwrap_or(specifier);
            self.untyped(asset, folder).map_or(Resolution::Missing, |_| Resolution::Untyped)
        })
    }

    /// The JavaScript, JSON or asset that `specifier` names.
    pub fn untyped(&self, specifier: &str, folder: &str) -> Option<String> {
        Self { want: Extensions::Untyped, ..*self }.search(specifier, folder)
    }

    fn search(&self, specifier: &str, folder: &str) -> Option<String> {
        if paths::is_relative(specifier) {
            let path = paths::join_written(folder, specifier);
            if specifier.ends_with('/') || matches!(paths::name(specifier), "." | "..") {
                return self.folder(&path);
            }
            return self.file_or_folder(&path).or_else(|| self.in_other_root_dirs(&path));
        }
        match self.aliased(specifier, folder) {
            Some(path) if paths::in_node_modules(&path) => Some(self.real(path)),
            Some(path) => Some(path),
            None if paths::is_absolute(specifier) => self.file_or_folder(&paths::join(folder, specifier)),
            None => self.bare(specifier, folder),
        }
    }

    /// Resolves a specifier through `paths`, or else through `baseUrl`.
    fn aliased(&self, specifier: &str, folder: &str) -> Option<String> {
        let mapped = best_match(&self.options.paths, specifier).map(|(substitutions, star)| {
            substitutions.iter().find_map(|substitution| {
                let path = paths::join(folder, &substitution.replacen('*', star, 1));
                self.named_file(&path).or_else(|| self.file_or_folder(&path))
            })
        });
        mapped.unwrap_or_else(|| self.file_or_folder(&paths::join(self.options.base_url.as_ref()?, specifier)))
    }

    fn in_other_root_dirs(&self, path: &str) -> Option<String> {
        let roots = &self.options.root_dirs;
        let rest = roots.iter().filter_map(|root| paths::inside(root, path)).min_by_key(|rest| rest.len())?;
        roots.iter().find_map(|root| self.file_or_folder(&paths::join(root, rest)))
    }

    fn real(&self, path: String) -> String {
        if self.options.preserve_symlinks { path } else { self.disk.real(&path) }
    }

    fn file_or_folder(&self, path: &str) -> Option<String> {
        self.file(path).or_else(|| self.folder(path))
    }

    /// Finds the file at `path` by replacing its extension, or by adding one.
    fn file(&self, path: &str) -> Option<String> {
        self.with_replaced_extension(path).or_else(|| match self.want {
            Extensions::Typed => self.first(path, &[".ts", ".tsx", ".d.ts"]),
            Extensions::Untyped => self.first(path, &[".js", ".jsx", ".json"]),
            Extensions::Tsconfig => self.first(path, &[".json"]),
        })
    }

    fn with_replaced_extension(&self, path: &str) -> Option<String> {
        let (stem, extension) = path.split_at(path.len() - paths::name(path).rsplit_once('.')?.1.len() - 1);
        if self.want != Extensions::Typed {
            return self.first(path, &[""]).filter(|_| self.want == Extensions::Untyped || extension == ".json");
        }
        let stem = if paths::is_typescript(path) { stem.strip_suffix(".d").unwrap_or(stem) } else { stem };
        match extension {
            ".js" | ".ts" => self.first(stem, &[".ts", ".tsx", ".d.ts"]),
            ".jsx" | ".tsx" => self.first(stem, &[".tsx", ".ts", ".d.ts"]),
            ".mjs" | ".mts" => self.first(stem, &[".mts", ".d.mts"]),
            ".cjs" | ".cts" => self.first(stem, &[".cts", ".d.cts"]),
            // A library ships declarations beside each of its components.
            _ if paths::is_component(path) => {
                self.first(stem, &[&format!(".d{extension}.ts"), &format!("{extension}.d.ts"), extension])
            }
            _ => self.first(stem, &[&format!(".d{extension}.ts")]),
        }
    }

    /// Resolves a path from `package.json` or `paths`. If it has a TypeScript extension, no other is tried.
    fn named_file(&self, path: &str) -> Option<String> {
        if let Some(source) = self.source_of_output(path) {
            return Some(source);
        }
        if self.want == Extensions::Typed && paths::is_typescript(path) {
            return self.disk.is_file(path).then(|| path.to_owned());
        }
        self.with_replaced_extension(path)
    }

    /// The source from which a project builds `path`.
    fn source_of_output(&self, path: &str) -> Option<String> {
        if self.want != Extensions::Typed || !(paths::is_javascript(path) || paths::is_declaration(path)) {
            return None;
        }
        let real = paths::join(&self.disk.real(paths::folder(path)), paths::name(path));
        let project = (!paths::in_node_modules(&real)).then(|| (self.builder)(&real))??;
        let rest = project.out_dirs.iter().find_map(|out| paths::inside(&self.disk.real(out), &real))?;
        let guesses = [project.folder.clone(), paths::join(&project.folder, "src")];
        let roots = if project.root_dir.is_some() { project.root_dir.as_slice() } else { &guesses };
        let mut sources = roots.iter().filter_map(|root| self.with_replaced_extension(&paths::join(root, rest)));
        sources.find(|source| !paths::is_declaration(source))
    }

    fn first(&self, stem: &str, extensions: &[&str]) -> Option<String> {
        let none = [String::new()];
        let suffixes = if self.options.suffixes.is_empty() { &none[..] } else { &self.options.suffixes };
        let mut paths = extensions.iter().flat_map(|end| suffixes.iter().map(move |it| [stem, it, end].concat()));
        paths.find(|path| self.disk.is_file(path))
    }

    fn folder(&self, path: &str) -> Option<String> {
        (self.disk.kind(path) == Kind::Folder).then(|| self.entry_point(path, self.disk.manifest(path).as_deref()))?
    }
}

/// The entry whose key is `name`, or else the matching pattern with the longest prefix, and what its `*` stands for.
fn best_match<'a, 'n, V>(entries: &'a [(String, V)], name: &'n str) -> Option<(&'a V, &'n str)> {
    if let Some((_, value)) = entries.iter().find(|(key, _)| key == name && !key.contains('*')) {
        return Some((value, ""));
    }
    let matches = entries.iter().rev().filter_map(|(key, value)| {
        let (start, end) = key.split_once('*')?;
        Some((start.len(), value, name.strip_prefix(start)?.strip_suffix(end)?))
    });
    matches.max_by_key(|found| found.0).map(|(_, value, star)| (value, star))
}

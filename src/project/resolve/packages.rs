//! Resolves a bare specifier to a file, through `node_modules`, `@types`, `types`, `main` and `typesVersions`.

use std::sync::Arc;

use super::{Extensions, ResolutionMode, Resolver, best_match};
use crate::digest::digest;
use crate::json::Json;
use crate::project::compiler_options::{CompilerOptions, ModuleResolution, RawOptions};
use crate::project::disk::{Disk, Memo};
use crate::project::lookup::Kind;
use crate::project::paths;

/// The file that `extends` names, in a tsconfig in `folder`.
pub fn base_config(disk: &Disk, specifier: &str, folder: &str) -> Option<String> {
    if paths::is_relative(specifier) || paths::is_absolute(specifier) {
        let path = paths::join_written(folder, specifier);
        let candidates = [path.clone(), format!("{path}.json"), paths::join(&path, "tsconfig.json")];
        return candidates.into_iter().find(|path| disk.kind(path) == Kind::File);
    }
    let mut options = CompilerOptions::without_tsconfig(&RawOptions::default(), folder).ok()?;
    options.strategy = ModuleResolution::Node16;
    Resolver { mode: ResolutionMode::Require, want: Extensions::Tsconfig, ..Resolver::new(disk, &options) }
        .bare(specifier, folder)
}

/// A digest that is the same for all copies of an installed file. It covers the package's name and version, the
/// versions of its peer dependencies, and the file's path in the package.
///
/// `packages` caches what the files of one package have in common, by its folder.
pub fn identity(disk: &Disk, packages: &Memo<Option<u64>>, file: &str) -> Option<u64> {
    let (modules, inside) = file.split_at(file.rfind("/node_modules/")? + "/node_modules/".len());
    let (name, rest) = split_package(inside);
    let folder = &file[..modules.len() + name.len()];
    let package = packages.with(folder, |_| package_identity(disk, modules, name), |&package| package)?;
    Some(digest((package, rest)))
}

fn package_identity(disk: &Disk, modules: &str, name: &str) -> Option<u64> {
    let manifest_of = |name: &str| disk.manifest(&[modules, name].concat());
    let manifest = manifest_of(name)?;
    let peers = manifest.get("peerDependencies").and_then(Json::as_object).unwrap_or_default();
    let peers = peers.iter().map(|(peer, _)| Some(digest(manifest_of(peer)?.get("version")?.as_str()?)));
    let peers: Vec<Option<u64>> = peers.collect();
    Some(digest((manifest.get("name")?.as_str()?, manifest.get("version")?.as_str()?, peers)))
}

/// `@scope/name/rest` as `@scope/name` and `rest`.
fn split_package(specifier: &str) -> (&str, &str) {
    let slash = specifier.match_indices('/').nth(usize::from(specifier.starts_with('@')));
    slash.map_or((specifier, ""), |(at, _)| (&specifier[..at], &specifier[at + 1..]))
}

/// The name of a package under `@types`.
fn mangled(specifier: &str) -> String {
    specifier.strip_prefix('@').map_or_else(|| specifier.to_owned(), |scoped| scoped.replacen('/', "__", 1))
}

impl Resolver<'_> {
    /// The nearest folder with a `package.json`.
    pub(super) fn package_around<'f>(&self, folder: &'f str) -> Option<(&'f str, Arc<Json>)> {
        paths::ancestors(folder).find_map(|folder| Some((folder, self.disk.manifest(folder)?)))
    }

    pub(super) fn bare(&self, specifier: &str, folder: &str) -> Option<String> {
        if specifier.starts_with('#') && self.options.use_imports {
            let (package, manifest) = self.package_around(folder)?;
            return self.imported(package, manifest.get("imports")?, specifier);
        }
        self.own_name(specifier, folder).or_else(|| self.installed(specifier, folder)).or_else(|| {
            let mut roots = self.options.type_roots.iter().flatten().filter(|_| self.want == Extensions::Typed);
            roots.find_map(|root| self.in_type_root(root, specifier))
        })
    }

    fn own_name(&self, specifier: &str, folder: &str) -> Option<String> {
        if self.options.strategy == ModuleResolution::Node10 {
            return None;
        }
        let (package, manifest) = self.package_around(folder)?;
        let (name, rest) = split_package(specifier);
        (manifest.get("name")?.as_str()? == name).then(|| self.exported(package, manifest.get("exports")?, rest))?
    }

    /// Looks for a package in the `node_modules` of `folder` and of each folder above it.
    pub(super) fn installed(&self, specifier: &str, folder: &str) -> Option<String> {
        if specifier.is_empty() || specifier.contains(':') {
            return None;
        }
        let search = |folder: &str| {
            paths::ancestors(folder).filter(|folder| paths::name(folder) != "node_modules").find_map(|folder| {
                let modules = paths::join(folder, "node_modules");
                if self.disk.kind(&modules) != Kind::Folder {
                    return None;
                }
                self.once(self.known.map(|known| &known.installed), [&modules, specifier], || {
                    let in_types = || self.in_modules(&paths::join(&modules, "@types"), &mangled(specifier));
                    let found = self.in_modules(&modules, specifier);
                    found.or_else(|| (self.want == Extensions::Typed).then(in_types)?).map(|path| self.real(path))
                })
            })
        };
        // The folder may be reached through one of pnpm's links, and its dependencies lie beside the target.
        let beside_real =
            || Some(self.real(folder.to_owned())).filter(|real| real != folder).and_then(|real| search(&real));
        search(folder).or_else(beside_real)
    }

    fn in_modules(&self, modules: &str, specifier: &str) -> Option<String> {
        let (name, rest) = split_package(specifier);
        let package = paths::join(modules, name);
        if self.disk.kind(&package) != Kind::Folder {
            return rest.is_empty().then(|| self.file(&package))?;
        }
        let manifest = self.disk.manifest(&package);
        if let Some(exports) = manifest.as_ref().and_then(|manifest| manifest.get("exports"))
            && self.options.use_exports
        {
            return self.exported(&package, exports, rest);
        }
        if rest.is_empty() {
            return self.entry_point(&package, manifest.as_deref());
        }
        let path = paths::join(&package, rest);
        if self.disk.manifest(&path).is_some() {
            return self.file_or_folder(&path);
        }
        let versioned = self.by_types_versions(&package, manifest.as_deref(), rest, |path| self.file_or_folder(path));
        versioned.unwrap_or_else(|| self.file_or_folder(&path))
    }

    /// The file that an import of `folder` resolves to: the one that its manifest names, or else its index file.
    pub(super) fn entry_point(&self, folder: &str, manifest: Option<&Json>) -> Option<String> {
        let (fields, index): (&[&str], _) = match self.want {
            Extensions::Typed => (&["typings", "types", "main"], "index"),
            Extensions::Untyped => (&["main"], "index"),
            Extensions::Tsconfig => (&["tsconfig"], "tsconfig"),
        };
        let field = fields.iter().find_map(|field| manifest?.get(field)?.as_str().filter(|path| !path.is_empty()));
        let entry = paths::join_written(folder, field.unwrap_or(index));
        let load = |path: &str| {
            self.named_file(path).or_else(|| self.file(path)).or_else(|| self.file(&paths::join(path, index)))
        };
        let versioned =
            paths::inside(folder, &entry).and_then(|rest| self.by_types_versions(folder, manifest, rest, load));
        versioned
            .flatten()
            .or_else(|| field.and_then(|_| load(&entry)))
            .or_else(|| self.file(&paths::join(folder, index)))
    }

    /// Resolves `rest` through `typesVersions`. The outer `None` means that no pattern there matches it.
    fn by_types_versions(
        &self,
        package: &str,
        manifest: Option<&Json>,
        rest: &str,
        load: impl Fn(&str) -> Option<String>,
    ) -> Option<Option<String>> {
        let ranges = manifest.filter(|_| self.want == Extensions::Typed)?.get("typesVersions")?.as_object()?;
        let (_, patterns) = ranges.iter().find(|(range, _)| self.options.version.satisfies(range))?;
        let (substitutions, star) = best_match(patterns.as_object()?, rest)?;
        Some(substitutions.as_array()?.iter().filter_map(Json::as_str).find_map(|substitution| {
            let path = paths::join_written(package, &substitution.replacen('*', star, 1));
            self.named_file(&path).or_else(|| load(&path))
        }))
    }

    pub(super) fn type_roots(&self) -> Vec<String> {
        let visible =
            || paths::ancestors(&self.options.folder).map(|folder| paths::join(folder, "node_modules/@types"));
        let roots = self.options.type_roots.clone().unwrap_or_else(|| visible().collect());
        roots.into_iter().filter(|root| self.disk.kind(root) == Kind::Folder).collect()
    }

    fn in_type_root(&self, root: &str, name: &str) -> Option<String> {
        let name = if root.ends_with("/node_modules/@types") { mangled(name) } else { name.to_owned() };
        self.file_or_folder(&paths::join(root, &name)).map(|path| self.real(path))
    }

    /// What `/// <reference types="name" />` means in a file in `folder`.
    pub fn types(&self, name: &str, folder: &str) -> Option<String> {
        if paths::is_relative(name) || paths::is_absolute(name) {
            return self.file_or_folder(&paths::join_written(folder, name));
        }
        self.type_roots().iter().find_map(|root| self.in_type_root(root, name)).or_else(|| self.installed(name, folder))
    }

    pub fn may_replace_libraries(&self) -> bool {
        let has_scope = |folder| self.disk.kind(&paths::join(folder, "node_modules/@typescript")) == Kind::Folder;
        self.options.lib_replacement && paths::ancestors(&self.options.folder).any(has_scope)
    }

    /// The installed file that stands in for a library: `@typescript/lib-es2015/symbol-wellknown` for
    /// `es2015.symbol.wellknown`.
    pub fn library(&self, name: &str) -> Option<String> {
        let specifier = format!("@typescript/lib-{}", name.replacen('.', "/", 1).replace('.', "-"));
        self.in_mode(ResolutionMode::Require).installed(&specifier, &self.options.folder)
    }

    /// The files that the `types` option brings in.
    pub fn automatic_types(&self) -> Vec<String> {
        let mut names = self.options.types.clone();
        if names.iter().any(|name| name == "*") {
            let entries = self.type_roots().into_iter().flat_map(|root| self.disk.list(&root).unwrap_or_default());
            let packages = entries.filter(|(name, kind)| *kind == Kind::Folder && !name.starts_with('.'));
            names.extend(packages.map(|(name, _)| name));
        }
        names.iter().filter(|name| *name != "*").filter_map(|name| self.types(name, &self.options.folder)).collect()
    }
}

//! Finds the TypeScript that a project has installed: its version, and its standard library.

use super::disk::Disk;
use super::paths;
use super::version::Version;
use crate::stdlib::Library;

#[derive(Copy, Clone)]
pub struct Compiler {
    pub version: Version,
    pub library: Library,
}

impl Compiler {
    /// What a project without TypeScript is taken to use.
    pub const ASSUMED: Self = Self { version: Version::ASSUMED, library: Library::EMBEDDED };

    /// The `typescript` package that is nearest to `folder`.
    pub fn of(disk: &Disk, folder: &str) -> Self {
        let mut packages = paths::ancestors(folder).map(|folder| paths::join(folder, "node_modules/typescript"));
        let Some(package) = packages.find(|package| disk.manifest(package).is_some()) else { return Self::ASSUMED };
        let Some(version) = version_of(disk, &package) else { return Self::ASSUMED };
        let is_embedded = version.release() == Version::ASSUMED.release();
        let installed = if is_embedded { None } else { installed_library(disk, &disk.real(&package), version) };
        Self { version, library: installed.unwrap_or(Library::EMBEDDED) }
    }
}

fn version_of(disk: &Disk, package: &str) -> Option<Version> {
    Version::parse(disk.manifest(package)?.get("version")?.as_str()?)
}

/// Finds the standard library in the package itself or, from TypeScript 7 on, in the package with its native binary.
fn installed_library(disk: &Disk, package: &str, version: Version) -> Option<Library> {
    let scopes = paths::ancestors(package).map(|folder| paths::join(folder, "node_modules/@typescript"));
    let platforms = scopes.flat_map(|scope| {
        let names = disk.list(&scope).into_iter().flatten().filter(|(name, _)| name.starts_with("typescript-"));
        names.map(move |(name, _)| paths::join(&scope, &name))
    });
    let platforms = platforms.filter(|platform| version_of(disk, platform) == Some(version));
    std::iter::once(package.to_owned()).chain(platforms).find_map(|package| {
        let folder = paths::join(&disk.real(&package), "lib");
        let names: Vec<String> = disk.list(&folder).ok()?.into_iter().map(|(name, _)| name).collect();
        let origin = format!("{folder} {version:?}");
        let read = move |name: &str| Disk::default().read(&paths::join(&folder, name)).text.unwrap_or_default();
        Library::installed(&origin, &names, Box::new(read))
    })
}

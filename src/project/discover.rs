//! Finds the tsconfigs for a call that names no input.

use super::disk::Disk;
use super::glob::{self, Glob, Matches};
use super::lookup::Kind;
use super::paths;
use crate::json::Json;

/// Each `tsconfig.json` below `folder`, sorted. Hidden folders, installed packages and links are passed over.
pub fn tsconfigs_below(disk: &Disk, folder: &str) -> Matches {
    let (mut found, mut pending) = (Matches::default(), vec![folder.to_owned()]);
    while let Some(current) = pending.pop() {
        let entries = disk.list(&current).unwrap_or_else(|obstacle| {
            found.obstacles.push(obstacle);
            Vec::new()
        });
        for (name, kind) in entries {
            let path = || paths::join(&current, &name);
            match kind {
                Kind::File if name == "tsconfig.json" && current != folder => found.files.push(path()),
                Kind::Folder if !name.starts_with('.') && !glob::holds_packages(&name) && !disk.is_link(&path()) => {
                    pending.push(path());
                }
                _ => {}
            }
        }
    }
    found.files.sort_unstable();
    found
}

/// The packages of a monorepo, as its package manager lists them.
pub struct Packages {
    include: Vec<Glob>,
    exclude: Vec<Glob>,
}

impl Packages {
    /// `None` unless `folder` is the root of a monorepo.
    pub fn of(disk: &Disk, folder: &str) -> Option<Self> {
        let patterns = in_pnpm_workspace(disk, folder).or_else(|| in_manifest(disk, folder))?;
        let mut packages = Self { include: Vec::new(), exclude: Vec::new() };
        for pattern in patterns.iter().flat_map(|pattern| glob::alternatives(pattern).unwrap_or_default()) {
            match pattern.strip_prefix('!') {
                Some(pattern) => packages.exclude.push(Glob::new(folder, pattern)),
                None => packages.include.push(Glob::new(folder, &pattern)),
            }
        }
        Some(packages)
    }

    pub fn has(&self, folder: &str) -> bool {
        self.include.iter().any(|glob| glob.matches(folder)) && !self.exclude.iter().any(|glob| glob.covers(folder))
    }
}

/// The `workspaces` patterns in `package.json`, which npm, Yarn and Bun use.
fn in_manifest(disk: &Disk, folder: &str) -> Option<Vec<String>> {
    let manifest = disk.manifest(folder)?;
    let workspaces = manifest.get("workspaces")?;
    let list = workspaces.get("packages").unwrap_or(workspaces).as_array()?;
    Some(list.iter().filter_map(Json::as_str).map(str::to_owned).collect())
}

/// The list under `packages`, with one item to a line or in square brackets. The rest of the YAML is not read.
fn in_pnpm_workspace(disk: &Disk, folder: &str) -> Option<Vec<String>> {
    let path = paths::join(folder, "pnpm-workspace.yaml");
    let text = (disk.kind(&path) == Kind::File).then(|| disk.text(&path).ok())??;
    let mut lines = text.lines().map(|line| line.split('#').next().unwrap_or(line));
    let first = lines.find_map(|line| line.strip_prefix("packages:"))?;
    let rest = lines.take_while(|line| line.is_empty() || line.starts_with([' ', '\t', '-']));
    let items = std::iter::once(first).chain(rest).flat_map(|line| match line.trim_start().strip_prefix('-') {
        Some(item) => vec![item],
        None => line.split(',').collect(),
    });
    let patterns = items.map(|item| item.trim_matches([' ', '\t', '[', ']', '"', '\'']));
    Some(patterns.filter(|pattern| !pattern.is_empty()).map(str::to_owned).collect())
}

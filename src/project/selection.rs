//! Reads the options of a session that choose files, and expands their patterns into a list of files.

use super::compiler_options::{CompilerOptions, RawOptions};
use super::disk::Disk;
use super::glob::{self, Glob, Matches};
use super::lookup::{Kind, Obstacle};
use super::{letter_case, paths, tsconfig};
use crate::error::Error;
use crate::options::Options;

/// The options that choose files, with their paths made absolute.
pub struct Selection {
    pub cwd: String,
    /// The path of `filename`, or a made-up path for a `source` that has no `filename`.
    pub scope: Option<String>,
    /// Whether `scope` is made up. No tsconfig is then searched for it.
    pub anonymous: bool,
    pub files: Option<Vec<String>>,
    pub project: Option<String>,
    pub overrides: RawOptions,
    pub follow: bool,
}

/// Makes a path from the caller absolute, with the letter case that it has on disk, so that each file has one path.
pub fn absolute(cwd: &str, path: &str) -> String {
    letter_case::as_on_disk(paths::join(cwd, path))
}

impl Selection {
    pub fn new(options: &Options) -> Result<Self, Error> {
        let cwd = absolute("/", &options.cwd.to_string_lossy());
        let here = |error: Error| error.within("compilerOptions");
        let mut overrides = RawOptions::default();
        for option in &options.compiler_options {
            let folder = options.option_folders.iter().find(|(name, _)| *name == option.0).map_or("", |it| &it.1);
            let written = RawOptions::new(std::slice::from_ref(option), &paths::join(&cwd, folder)).map_err(here)?;
            overrides.override_with(&written);
        }
        CompilerOptions::without_tsconfig(&overrides, &cwd).map_err(here)?;
        let filename = options.filename.as_deref().or(options.source.as_ref().map(|_| "source.ts"));
        Ok(Self {
            scope: filename.map(|filename| absolute(&cwd, filename)),
            anonymous: options.filename.is_none(),
            files: options.files.clone(),
            project: options.project.as_ref().map(|project| absolute(&cwd, project)),
            overrides,
            follow: options.follow,
            cwd,
        })
    }

    pub fn is_empty(&self) -> bool {
        self.scope.is_none() && self.files.is_none() && self.project.is_none()
    }
}

/// The error for a file that is needed, and is not there or cannot be reached.
pub fn not_found(disk: &Disk, path: &str) -> Error {
    match disk.obstacle(path) {
        Some(obstacle) => cannot_read(&obstacle),
        None => Error::Usage(format!("cannot find the file {}", paths::native(path))),
    }
}

pub fn cannot_read(obstacle: &Obstacle) -> Error {
    Error::Usage(format!("cannot read {}: {}", obstacle.native_path(), obstacle.cause))
}

/// The files that the `files` option names. A pattern that starts with `!` takes files away from folders and globs.
pub fn expand(disk: &Disk, cwd: &str, patterns: &[String], folders: &mut Vec<String>) -> Result<Matches, Error> {
    let globs = |pattern: &str| -> Result<Vec<Glob>, Error> {
        Ok(glob::alternatives(pattern)?.iter().map(|pattern| Glob::new(cwd, pattern)).collect())
    };
    let negation =
        |pattern: &String| pattern.starts_with('!') && disk.kind(&paths::join(cwd, pattern)) == Kind::Missing;
    let mut exclude = Vec::new();
    for pattern in patterns.iter().filter(|pattern| negation(pattern)) {
        exclude.extend(globs(&pattern[1..])?);
    }
    let mut all = Matches::default();
    for pattern in patterns.iter().filter(|pattern| !negation(pattern)) {
        let path = absolute(cwd, pattern);
        let include = match disk.kind(&path) {
            Kind::File if paths::is_source(&path) => {
                all.files.push(path);
                continue;
            }
            Kind::File => {
                let hint = if path.ends_with(".json") { "; give a tsconfig as `project`" } else { "" };
                return Err(Error::Usage(format!("{} is not a TypeScript file{hint}", paths::native(&path))));
            }
            Kind::Folder => vec![Glob::all(&path)],
            Kind::Missing | Kind::Unreadable if pattern.contains(['*', '?', '{']) => globs(pattern)?,
            Kind::Missing | Kind::Unreadable => return Err(not_found(disk, &path)),
        };
        let mut found = Matches::default();
        for glob in include {
            glob.expand_sources(disk, &exclude, &mut found);
            folders.push(glob.base);
        }
        if found.files.is_empty() {
            let no_match = || Error::Usage(format!("no TypeScript file matches `{pattern}`"));
            return Err(found.obstacles.first().map_or_else(no_match, cannot_read));
        }
        tsconfig::drop_outputs(&mut found.files);
        all.files.append(&mut found.files);
        all.other_components.append(&mut found.other_components);
        all.obstacles.append(&mut found.obstacles);
    }
    Ok(all)
}

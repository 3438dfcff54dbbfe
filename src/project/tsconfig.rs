//! Reads a tsconfig, with all that it extends, and lists its files.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::compiler::Compiler;
use super::compiler_options::{CompilerOptions, RawOptions, anchor, locate};
use super::disk::Disk;
use super::glob::{Glob, Matches};
use super::lookup::Kind;
use super::{paths, resolve};
use crate::error::Error;
use crate::json::{Json, must_be};
use crate::limits;

pub struct Tsconfig {
    pub options: Arc<CompilerOptions>,
    /// The sources that `files` names, whether or not they exist.
    pub listed: Vec<String>,
    /// The JavaScript files that `files` names.
    listed_javascript: Vec<String>,
    pub include: Vec<Glob>,
    exclude: Vec<Glob>,
    /// The tsconfig of each referenced project.
    pub references: Vec<String>,
}

/// A list of paths, and the folder of the file that has it.
type Specs = Option<(Vec<String>, String)>;

/// The parts of a tsconfig that are inherited through `extends`.
#[derive(Clone, Default)]
struct Layer {
    options: RawOptions,
    files: Specs,
    include: Specs,
    exclude: Specs,
}

impl Layer {
    fn override_with(&mut self, other: Self) {
        self.options.override_with(&other.options);
        self.files = other.files.or(self.files.take());
        self.include = other.include.or(self.include.take());
        self.exclude = other.exclude.or(self.exclude.take());
    }
}

struct ExtendsChain<'a> {
    disk: &'a Disk,
    chain: Vec<String>,
    /// The files that have been read, so that a base which several files extend is read only once.
    done: FxHashMap<String, Layer>,
}

impl ExtendsChain<'_> {
    fn layer(&mut self, path: &str) -> Result<Layer, Error> {
        if let Some(layer) = self.done.get(path) {
            return Ok(layer.clone());
        }
        if let Some(start) = self.chain.iter().position(|link| link == path) {
            let circle: Vec<String> = self.chain[start..].iter().map(|link| paths::native(link)).collect();
            return Err(Error::Usage(format!("`extends` is circular: {} -> {}", circle.join(" -> "), circle[0])));
        }
        let here = |error: Error| error.within(&paths::native(path));
        if self.chain.len() >= limits::EXTENDS {
            return Err(here(Error::Usage(format!("`extends` is more than {} files deep", limits::EXTENDS))));
        }
        let json = self.disk.json(path).map_err(|message| here(Error::Usage(message)))?;
        let (bases, own) = self.own_layer(&json, paths::folder(path)).map_err(here)?;
        let mut layer = Layer::default();
        self.chain.push(path.to_owned());
        for base in bases {
            layer.override_with(self.layer(&base)?);
        }
        self.chain.pop();
        layer.override_with(own);
        self.done.insert(path.to_owned(), layer.clone());
        Ok(layer)
    }

    /// The files that a tsconfig extends, and its own settings without theirs.
    fn own_layer(&self, json: &Json, folder: &str) -> Result<(Vec<String>, Layer), Error> {
        json.as_object().ok_or_else(|| Error::Usage("a tsconfig must be an object".to_owned()))?;
        let bases = match json.get("extends") {
            Some(Json::String(base)) => vec![base.clone()],
            Some(bases) => bases.strings("extends")?,
            None => Vec::new(),
        };
        let find = |base: &String| {
            resolve::base_config(self.disk, base, folder)
                .ok_or_else(|| Error::Usage(format!("cannot find `{base}`, which it extends")))
        };
        let specs = |name| json.get(name).map(|list| Ok((list.strings(name)?, folder.to_owned()))).transpose();
        let options = json.get("compilerOptions").map_or(Ok(&[][..]), |options| options.entries("compilerOptions"))?;
        let options = RawOptions::new(options, folder)?;
        let layer = Layer { options, files: specs("files")?, include: specs("include")?, exclude: specs("exclude")? };
        Ok((bases.iter().map(find).collect::<Result<_, _>>()?, layer))
    }
}

impl Tsconfig {
    pub fn read(disk: &Disk, path: &str, overrides: &RawOptions) -> Result<Self, Error> {
        let folder = paths::folder(path);
        let here = |error: Error| error.within(&paths::native(path));
        let mut layer = ExtendsChain { disk, chain: Vec::new(), done: FxHashMap::default() }.layer(path)?;
        layer.options.override_with(overrides);
        let options = CompilerOptions::new(&layer.options, folder, Compiler::of(disk, folder)).map_err(here)?;

        let globs = |(patterns, written_in): &(Vec<String>, String)| {
            let anchored = patterns.iter().map(|pattern| anchor(pattern, written_in, folder));
            anchored.map(|(base, pattern)| Glob::new(base, pattern)).collect()
        };
        let include = match (&layer.include, &layer.files) {
            (Some(include), _) => globs(include),
            (None, Some(_)) => Vec::new(),
            (None, None) => vec![Glob::all(folder)],
        };
        let exclude =
            layer.exclude.as_ref().map_or_else(|| options.out_dirs.iter().map(|out| Glob::all(out)).collect(), globs);
        let (files, written_in) = layer.files.unwrap_or_default();
        let of_kind = |is_wanted: fn(&str) -> bool| {
            let located = files.iter().map(|file| disk.spelling(locate(file, &written_in, folder)));
            located.filter(|file| is_wanted(file)).collect()
        };
        let (listed, listed_javascript) = (of_kind(paths::is_source), of_kind(paths::is_javascript));

        let json = disk.json(path).map_err(Error::Usage)?;
        let references = references(disk, &json, folder).map_err(here)?;
        Ok(Self { options: options.into(), listed, listed_javascript, include, exclude, references })
    }

    /// What a tsconfig with just these `files` would be.
    pub fn of_files(options: CompilerOptions, listed: Vec<String>) -> Self {
        let (include, exclude, references) = (Vec::new(), Vec::new(), Vec::new());
        Self { options: options.into(), listed, listed_javascript: Vec::new(), include, exclude, references }
    }

    /// Whether it asks for no file of its own.
    pub fn is_empty(&self) -> bool {
        self.listed.is_empty() && self.include.is_empty()
    }

    /// The sources that `files` names and that exist, and those that `include` matches.
    pub fn files(&self, disk: &Disk) -> Matches {
        let mut found = Matches::default();
        for glob in &self.include {
            glob.expand_sources(disk, &self.exclude, &mut found);
        }
        drop_outputs(&mut found.files);
        found.files.extend(self.listed.iter().filter(|file| disk.kind(file) == Kind::File).cloned());
        found
    }

    /// The JavaScript that it lists under `allowJs`. A wildcard passes over a file that is minified, or that may be
    /// built from the TypeScript beside it.
    pub fn javascript(&self, disk: &Disk) -> Vec<String> {
        let mut matches = Matches::default();
        let is_wanted = |file: &str| paths::is_javascript(file) && !file.ends_with(".min.js");
        for glob in &self.include {
            glob.expand(disk, &self.exclude, is_wanted, &mut matches);
        }
        // The search for TypeScript has met the same obstacles, and reports them.
        let mut found = matches.files;
        const BUILT_FROM: [(&str, &str); 6] =
            [(".js", ".ts"), (".js", ".tsx"), (".jsx", ".ts"), (".jsx", ".tsx"), (".mjs", ".mts"), (".cjs", ".cts")];
        let is_built = |file: &str, (output, source): &(&str, &str)| {
            file.strip_suffix(output).is_some_and(|stem| disk.is_file(&[stem, source].concat()))
        };
        found.retain(|file| !BUILT_FROM.iter().any(|extensions| is_built(file, extensions)));
        found.extend(self.listed_javascript.iter().cloned());
        found
    }
}

/// If a glob matches `a.ts`, `a.tsx` and `a.d.ts`, this keeps only the first, since the others may be built from it.
pub fn drop_outputs(files: &mut Vec<String>) {
    const BEATEN_BY: [(&str, &str); 5] =
        [(".d.ts", ".ts"), (".d.ts", ".tsx"), (".tsx", ".ts"), (".d.mts", ".mts"), (".d.cts", ".cts")];
    let all: FxHashSet<String> = files.iter().cloned().collect();
    files.retain(|file| {
        !BEATEN_BY
            .iter()
            .any(|(low, high)| file.strip_suffix(low).is_some_and(|stem| all.contains(&[stem, high].concat())))
    });
}

fn references(disk: &Disk, json: &Json, folder: &str) -> Result<Vec<String>, Error> {
    let Some(references) = json.get("references") else { return Ok(Vec::new()) };
    let wrong = || must_be("references", "an array of objects with a `path`");
    let find = |reference: &Json| {
        let path = paths::join_written(folder, reference.get("path").and_then(Json::as_str).ok_or_else(wrong)?);
        at(disk, &path)
            .ok_or_else(|| Error::Usage(format!("cannot find the referenced project {}", paths::native(&path))))
    };
    references.as_array().ok_or_else(wrong)?.iter().map(find).collect()
}

/// `path` itself if it is a file, or else the `tsconfig.json` in that folder.
pub fn at(disk: &Disk, path: &str) -> Option<String> {
    let candidates = [path.to_owned(), paths::join(path, "tsconfig.json")];
    candidates.into_iter().find(|path| disk.kind(path) == Kind::File).map(|path| disk.spelling(path))
}

/// The `tsconfig.json` in `folder` or above it. One in an installed package is skipped, since the files that it
/// extends are seldom installed.
pub fn nearest(disk: &Disk, folder: &str) -> Option<String> {
    let folders = paths::ancestors(folder).filter(|folder| !paths::in_node_modules(folder));
    folders.map(|folder| paths::join(folder, "tsconfig.json")).find(|path| disk.kind(path) == Kind::File)
}

//! The standard library of a project's own compiler. Its files are read when they are first needed, and kept for as long
//! as the process runs.

use std::borrow::Cow;
use std::fmt;
use std::hash::{Hash, Hasher};
use std::sync::Mutex;

use once_cell::race::OnceBox;
use once_cell::sync::OnceCell;

use super::{LibSet, Library, PATHS, Statement, split, stem};
use crate::digest::digest;
use crate::source::SourceFile;

/// Gives the text of the file with this name.
pub type Reader = Box<dyn Fn(&str) -> String + Send + Sync>;

pub struct Installed {
    /// A digest of the library's origin and file names.
    identity: u64,
    read: Reader,
    /// The libraries in the compiler's order, followed by the files that only list the libraries of a target.
    files: Vec<File>,
    /// How many of the files are libraries.
    count: usize,
    /// The statements, sorted by name and then in the compiler's order.
    index: OnceCell<(Vec<Statement>, Vec<OnceBox<SourceFile>>)>,
}

struct File {
    path: String,
    text: OnceCell<String>,
    references: OnceCell<LibSet>,
}

/// Whether the file only lists the libraries of a target.
fn is_for_target(stem: &str) -> bool {
    matches!(stem, "" | "es6") || stem.ends_with(".full")
}

/// A key that sorts libraries as the compiler loads them: ES5 and hosts such as the DOM, each later edition, and then
/// decorators. Within a group, the order is that of the embedded library, and files that it lacks come last.
fn rank(name: &str) -> (u32, usize) {
    let group = match name.split_once('.').map_or("", |(edition, _)| edition).strip_prefix("es") {
        Some(year) => year.parse().unwrap_or(u32::MAX - 1),
        None if name.starts_with("decorators") => u32::MAX,
        None => 0,
    };
    (group, PATHS.iter().position(|path| stem(path) == name).unwrap_or(usize::MAX))
}

impl Installed {
    /// The library made of the files with these `names`, or `None` if they are not one. Each `origin` is read once.
    pub fn of(origin: &str, names: &[String], read: Reader) -> Option<&'static Self> {
        static KNOWN: Mutex<Vec<&Installed>> = Mutex::new(Vec::new());
        let identity = digest((origin, names));
        let mut known = crate::pool::lock(&KNOWN);
        if let Some(library) = known.iter().find(|library| library.identity == identity) {
            return Some(library);
        }
        let names = names.iter().filter(|name| name.starts_with("lib.") && name.ends_with(".d.ts"));
        let mut paths: Vec<String> = names.map(|name| format!("typescript/lib/{name}")).collect();
        paths.sort_by_cached_key(|path| (is_for_target(stem(path)), rank(stem(path))));
        let count = paths.partition_point(|path| !is_for_target(stem(path)));
        if count > LibSet::CAPACITY || paths.first().is_none_or(|path| stem(path) != "es5") {
            return None;
        }
        let file = |path| File { path, text: OnceCell::new(), references: OnceCell::new() };
        let files = paths.into_iter().map(file).collect();
        known.push(Box::leak(Box::new(Self { identity, read, files, count, index: OnceCell::new() })));
        known.last().copied()
    }

    /// The path of each library, in the order of the bits of a [`LibSet`].
    pub fn paths(&self) -> impl Iterator<Item = &str> {
        self.files[..self.count].iter().map(|file| &file.path[..])
    }

    pub fn text(&self, file: usize) -> &str {
        let File { path, text, .. } = &self.files[file];
        text.get_or_init(|| {
            let text = (self.read)(path.trim_start_matches("typescript/lib/"));
            if let Cow::Owned(script) = split::as_script(&text) { script } else { text }
        })
    }

    fn position(&self, name: &str) -> Option<usize> {
        self.files.iter().position(|file| stem(&file.path) == name)
    }

    /// The libraries that the file brings in, including itself. Each iteration adds a library, so the loop ends.
    fn closure(&self, file: usize) -> LibSet {
        let mut set = if file < self.count { LibSet::only(file) } else { self.references(file) };
        let mut done = LibSet::default();
        while let Some(next) = set.without(done).first() {
            (set, done) = (set.union(self.references(next)), done.union(LibSet::only(next)));
        }
        set
    }

    fn references(&self, file: usize) -> LibSet {
        *self.files[file].references.get_or_init(|| {
            let libraries = split::references(self.text(file)).filter_map(|name| self.library(name));
            libraries.map(LibSet::only).fold(LibSet::default(), LibSet::union)
        })
    }

    /// The file that a value of `lib` refers to. A name such as `esnext.array` still works once its feature has moved
    /// to an edition. It then means the edition that the embedded library names, or else the latest with such a file.
    fn library(&self, name: &str) -> Option<usize> {
        let name = match name {
            "es6" => "es2015",
            "es7" => "es2016",
            other => other,
        };
        self.position(name).filter(|&file| file < self.count).or_else(|| {
            let feature = name.strip_prefix("esnext").filter(|feature| feature.starts_with('.'))?;
            let embedded = Library::EMBEDDED.members(Library::EMBEDDED.named(name).unwrap_or_default());
            let mut known = embedded.map(|(name, _)| name).filter(|name| name.ends_with(feature));
            let latest = || self.files[..self.count].iter().rposition(|file| stem(&file.path).ends_with(feature));
            known.find_map(|name| self.position(name)).or_else(latest)
        })
    }

    pub fn named(&self, name: &str) -> Option<LibSet> {
        self.library(name).map(|file| self.closure(file))
    }

    pub fn for_target(&self, target: &str) -> Option<LibSet> {
        let file = match target {
            "es5" => self.position(""),
            "es6" | "es2015" => self.position("es6"),
            _ => self.position(&format!("{target}.full")),
        };
        file.map(|file| self.closure(file))
    }

    /// The statements of all the libraries, and a lazily filled cell for the source file that each is parsed as.
    pub fn index(&self) -> &(Vec<Statement>, Vec<OnceBox<SourceFile>>) {
        self.index.get_or_init(|| {
            let mut named = Vec::new();
            for lib in 0..self.count {
                let text = self.text(lib);
                named.extend(split::statements(text).into_iter().map(|part| (&text[part.name.clone()], lib, part)));
            }
            named.sort_by_key(|entry| entry.0);
            let ends = |range: std::ops::Range<usize>| (range.start as u32, range.end as u32);
            let entry = |(_, lib, split::Part { name, text, line, is_property })| {
                let (name, text) = (ends(name), ends(text));
                (Statement { name, text, lib: lib as u8, line: line as u32, is_property }, OnceBox::new())
            };
            named.into_iter().map(entry).unzip()
        })
    }
}

impl PartialEq for Installed {
    fn eq(&self, other: &Self) -> bool {
        self.identity == other.identity
    }
}

impl Eq for Installed {}

impl Hash for Installed {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.identity.hash(state);
    }
}

impl fmt::Debug for Installed {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        write!(formatter, "Installed({:x})", self.identity)
    }
}

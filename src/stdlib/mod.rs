//! TypeScript's standard library. Each top-level statement is treated as a small file, so that only those in use are
//! parsed. `build.rs` embeds the library of one release. A project on another release gets its own compiler's library.

mod installed;
mod newer;
mod split;

use std::sync::Once;

use once_cell::race::OnceBox;

pub use newer::newer_declares;

use crate::pool;
use crate::source::SourceFile;
use installed::{Installed, Reader};

/// A top-level statement. `name` and `text` are ranges of `NAMES` and `TEXT`, or of the installed file.
struct Statement {
    name: (u32, u32),
    text: (u32, u32),
    lib: u8,
    line: u32,
    /// Whether it declares a property of `globalThis`.
    is_property: bool,
}

// This defines `STATEMENTS` (sorted by name, then in the compiler's order), `PATHS`, `LIBS` and `TARGETS`.
include!(concat!(env!("OUT_DIR"), "/stdlib.rs"));
static NAMES: &str = include_str!(concat!(env!("OUT_DIR"), "/stdlib-names.txt"));
static TEXT: &str = include_str!(concat!(env!("OUT_DIR"), "/stdlib-text.txt"));
static FILES: [OnceBox<SourceFile>; COUNT] = [const { OnceBox::new() }; COUNT];

impl Statement {
    fn is_in(&self, libs: LibSet) -> bool {
        libs.has(self.lib.into())
    }
}

/// The name of the library in a file, such as `es2015.core`.
fn stem(path: &str) -> &str {
    path.trim_start_matches("typescript/lib/lib").trim_end_matches(".d.ts").trim_start_matches('.')
}

/// A set of the files of one [`Library`]. It includes the files that they reference, unless a package replaces those.
#[derive(Copy, Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct LibSet(u128);

impl LibSet {
    const CAPACITY: usize = u128::BITS as usize;

    fn only(file: usize) -> Self {
        Self(1 << file)
    }

    fn has(self, file: usize) -> bool {
        self.0 & 1 << file != 0
    }

    fn first(self) -> Option<usize> {
        (self.0 != 0).then(|| self.0.trailing_zeros() as usize)
    }

    pub fn union(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }

    pub fn without(self, other: Self) -> Self {
        Self(self.0 & !other.0)
    }
}

/// The standard library of one release of TypeScript.
#[derive(Copy, Clone, Debug, PartialEq, Eq, Hash)]
pub struct Library(Option<&'static Installed>);

impl Library {
    pub const EMBEDDED: Self = Self(None);

    /// The library made of the files with these `names`, if they are one. `origin` must identify it uniquely.
    pub fn installed(origin: &str, names: &[String], read: Reader) -> Option<Self> {
        Installed::of(origin, names, read).map(|installed| Self(Some(installed)))
    }

    /// The files for a value of the `lib` option, which must be in lower case.
    pub fn named(self, name: &str) -> Option<LibSet> {
        self.0.map_or_else(|| find(LIBS, name), |installed| installed.named(name))
    }

    /// The default files for a `target`, which apply if `lib` is not set.
    pub fn for_target(self, target: &str) -> Option<LibSet> {
        self.0.map_or_else(|| find(TARGETS, target), |installed| installed.for_target(target))
    }

    /// The values of `lib` that the embedded library knows.
    pub fn names() -> impl Iterator<Item = &'static str> {
        LIBS.iter().map(|entry| entry.0)
    }

    /// The values of `target` that the embedded library knows.
    pub fn targets() -> impl Iterator<Item = &'static str> {
        TARGETS.iter().map(|entry| entry.0)
    }

    /// The last edition of the language that it has, such as `es2025`.
    pub fn newest_edition(self) -> &'static str {
        let editions = self.paths().map(stem).filter(|name| name.starts_with("es2") && !name.contains('.'));
        editions.max().unwrap_or("es5")
    }

    /// The name of each file in `libs`, with a set that holds only that file.
    pub fn members(self, libs: LibSet) -> impl Iterator<Item = (&'static str, LibSet)> {
        let members = self.paths().enumerate().filter(move |(file, _)| libs.has(*file));
        members.map(|(file, path)| (stem(path), LibSet::only(file)))
    }

    /// Each statement of `libs` that declares the global `name`, in the compiler's order.
    pub fn declarations(self, name: &str, libs: LibSet) -> impl Iterator<Item = &'static SourceFile> + use<> {
        let all = self.statements();
        let start = all.partition_point(|statement| self.name(statement) < name);
        let count = all[start..].iter().take_while(|statement| self.name(statement) == name).count();
        (start..start + count).filter(move |&index| all[index].is_in(libs)).map(move |index| self.file(index))
    }

    /// The properties that `libs` add to `globalThis`, possibly with duplicates. It parses nothing.
    pub fn properties(self, libs: LibSet) -> impl Iterator<Item = &'static str> {
        self.statements().iter().filter(move |it| it.is_property && it.is_in(libs)).map(move |it| self.name(it))
    }

    /// Whether any of its files declares the global `name`.
    pub fn declares(self, name: &str) -> bool {
        self.statements().binary_search_by(|statement| self.name(statement).cmp(name)).is_ok()
    }

    /// Parses in the background, once in a process, the types that the language itself refers to. Nearly every check
    /// needs them, and while the first file is being read there is a thread to spare.
    pub fn parse_ahead(self, libs: LibSet) {
        const BASICS: [&str; 6] = ["Array", "ReadonlyArray", "Object", "Function", "String", "Promise"];
        static STARTED: Once = Once::new();
        let statements = move || BASICS.into_iter().flat_map(move |name| self.declarations(name, libs));
        STARTED.call_once(|| pool::detach(move || statements().for_each(|statement| _ = statement.syntax())));
    }

    fn paths(self) -> impl Iterator<Item = &'static str> {
        let embedded = if self.0.is_none() { PATHS } else { &[] };
        embedded.iter().copied().chain(self.0.into_iter().flat_map(Installed::paths))
    }

    fn statements(self) -> &'static [Statement] {
        self.0.map_or(&STATEMENTS, |installed| &installed.index().0)
    }

    fn name(self, statement: &Statement) -> &'static str {
        let names = self.0.map_or(NAMES, |installed| installed.text(statement.lib.into()));
        &names[statement.name.0 as usize..statement.name.1 as usize]
    }

    fn file(self, index: usize) -> &'static SourceFile {
        let files = self.0.map_or(&FILES[..], |installed| &installed.index().1);
        files[index].get_or_init(|| {
            let Statement { text: (start, end), lib, line, .. } = self.statements()[index];
            let path = self.paths().nth(lib.into()).expect("a statement is in one of the files");
            let text = self.0.map_or(TEXT, |installed| installed.text(lib.into()));
            Box::new(SourceFile::embedded(path, &text[start as usize..end as usize], line))
        })
    }
}

fn find(table: &[(&str, u128)], name: &str) -> Option<LibSet> {
    table.iter().find(|entry| entry.0 == name).map(|entry| LibSet(entry.1))
}

#[cfg(test)]
mod tests {
    use super::*;

    const LIBRARY: Library = Library::EMBEDDED;
    const FOLDER: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/node_modules/");

    fn latest() -> LibSet {
        LIBRARY.for_target("esnext").unwrap()
    }

    fn paths(name: &str, libs: LibSet) -> Vec<&'static str> {
        LIBRARY.declarations(name, libs).map(|file| file.path().trim_start_matches("typescript/lib/")).collect()
    }

    #[test]
    fn a_name_has_the_statements_of_the_chosen_libraries_in_order() {
        let lib = |name| LIBRARY.named(name).unwrap();
        assert_eq!(paths("ReadonlySet", lib("es5")), [""; 0]);
        assert_eq!(
            paths("ReadonlySet", lib("es6")),
            ["lib.es2015.collection.d.ts", "lib.es2015.iterable.d.ts", "lib.es2015.symbol.wellknown.d.ts"][..2]
        );
        assert_eq!(paths("HTMLElement", lib("esnext")), [""; 0]);
        assert_eq!(paths("HTMLElement", latest()), ["lib.dom.d.ts"; 2]);
        assert_eq!(paths("NoSuchName", latest()), [""; 0]);
    }

    #[test]
    fn a_library_that_is_a_module_gives_only_its_globals_their_names() {
        assert!(paths("IteratorObject", latest()).contains(&"lib.es2025.iterator.d.ts"));
        assert!(LIBRARY.declarations("Iterator", latest()).all(|file| !file.text().contains("class")));
    }

    #[test]
    fn every_line_keeps_its_number_and_columns() {
        let texts: Vec<_> =
            PATHS.iter().map(|path| std::fs::read_to_string(format!("{FOLDER}{path}")).unwrap()).collect();
        let originals: Vec<Vec<&str>> = texts.iter().map(|text| text.lines().collect()).collect();
        for (index, statement) in STATEMENTS.iter().enumerate() {
            let file = LIBRARY.file(index);
            for line in file.position(0).0..=file.position(file.text().len() as u32).0 {
                let (kept, original) = (file.line_text(line), originals[statement.lib as usize][line as usize - 1]);
                let same = kept.chars().zip(original.chars()).all(|(a, b)| a == b || a == ' ');
                assert!(same || kept.contains("__Iterator"), "{}:{line}: {kept}", file.path());
            }
        }
    }

    #[test]
    fn the_files_that_were_embedded_give_the_same_library_when_they_are_read() {
        let folder = format!("{FOLDER}typescript/lib");
        let entries = std::fs::read_dir(&folder).unwrap();
        let names: Vec<_> = entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
        let read = move |name: &str| std::fs::read_to_string(format!("{folder}/{name}")).unwrap();
        let installed = Library::installed("the dev dependency", &names, Box::new(read)).unwrap();
        let files = |library: Library, libs: Option<LibSet>| {
            let mut names: Vec<_> = library.members(libs.unwrap()).map(|member| member.0).collect();
            names.sort_unstable();
            names
        };
        for name in Library::names() {
            assert_eq!(files(installed, installed.named(name)), files(LIBRARY, LIBRARY.named(name)), "{name}");
        }
        for name in Library::targets() {
            assert_eq!(files(installed, installed.for_target(name)), files(LIBRARY, LIBRARY.for_target(name)));
        }
        let places = |library: Library| -> Vec<_> {
            (0..library.statements().len()).map(|it| library.file(it)).map(|it| (it.path(), it.position(0))).collect()
        };
        assert_eq!(places(installed), places(LIBRARY));
    }
}

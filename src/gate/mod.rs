//! Answers the release gate's questions: which types a package's users can reach, and what a change breaks.
//!
//! Each version of a package has a session of its own, so comparing the two is left to the caller.

mod blame;
mod cause;
mod composition;
mod exports;
mod filling;
mod modules;
mod routes;
mod samples;
mod spelling;
mod subjects;
mod trials;
mod unread;
mod verify;
mod witness;

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::path::PathBuf;

use bumpalo::Bump;
use rustc_hash::{FxHashMap, FxHashSet};
use serde::{Deserialize, Serialize};

use crate::bind::{DeclRef, FileId, SymbolId};
use crate::error::Error;
use crate::explain::Explainer;
use crate::project::{Plan, Program, Settings};
use crate::report::{Declaration, to_json};
use crate::source::SourceFile;
use crate::syntax::{self, DeclId, Span};
use crate::types::Checker;
use crate::variance::Probe;
pub use blame::Suspect;
use exports::Api;
pub use modules::Witness;
pub use trials::Wanted;
pub use unread::describe_unread;
use witness::Search;

#[derive(Deserialize)]
pub struct Package {
    entries: Vec<Entry>,
    /// The folder of its own files. With it, the types that its exports only hand out are looked for too.
    folder: Option<PathBuf>,
}

/// A module that users import.
#[derive(Deserialize)]
struct Entry {
    specifier: String,
    file: String,
}

/// In which respects a package is read as its users read it, and not as its own project does.
#[derive(Copy, Clone, Default, Deserialize)]
#[serde(default, rename_all = "camelCase")]
pub struct Reading {
    /// The options that decide what is assignable are those of `strict`.
    is_strict: bool,
    /// Private members have no types, as in built declarations.
    is_built: bool,
    /// It is the version that is to refuse the witnesses, so it accepts whatever the compiler might.
    is_new: bool,
}

impl Reading {
    fn checker<'a>(self, program: &'a Program, arena: &'a Bump) -> Checker<'a> {
        Checker::new(program, arena).without_private_types(self.is_built).doubting_reliability(self.is_new)
    }

    fn of(self, program: &Program) -> Cow<'_, Program> {
        let settings = Settings {
            strict_null_checks: true,
            strict_function_types: true,
            strict_builtin_iterator_return: true,
            exact_optional_property_types: false,
            ..program.settings.clone()
        };
        let mut program = Cow::Borrowed(program);
        if self.is_strict && settings != program.settings {
            program.to_mut().settings = settings;
        }
        program
    }
}

/// A type parameter that allows less than it did.
#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Change {
    /// The place of the name of the generic type.
    at: Range,
    index: usize,
    lost: Vec<Probe>,
    /// How many type parameters the old version has. A witness leaves any further ones to their defaults.
    arity: usize,
    /// The keys of the ways to the type that a witness may take. Without them, it may take any.
    keys: Option<Vec<String>>,
    /// Only the variance of the old version is known, so a witness must follow from that alone.
    is_recorded: bool,
}

/// A [`Place`](crate::report::Place) that comes from JavaScript.
#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Range {
    pub file: String,
    line: u32,
    column: u32,
    end_line: u32,
    end_column: u32,
}

impl Range {
    fn span_in(&self, source: &SourceFile) -> Span {
        let offset = |line, column| source.byte_offset(line, column).unwrap_or(source.text().len() as u32);
        Span { start: offset(self.line, self.column), end: offset(self.end_line, self.end_column) }
    }
}

/// Some modules of a program, by their paths.
struct Files<'a>(FxHashMap<&'a str, FileId>);

impl<'a> Files<'a> {
    fn new(program: &'a Program, modules: impl Iterator<Item = u32>) -> Self {
        Self(modules.map(|module| (program.source(module).path(), FileId(module))).collect())
    }

    fn all(program: &'a Program) -> Self {
        Self::new(program, 0..program.modules.len() as u32)
    }

    fn get(&self, path: &str) -> Option<FileId> {
        self.0.get(path).copied()
    }
}

/// Finds generic types by the places of their names.
#[derive(Default)]
struct Generics(FxHashMap<FileId, FxHashMap<u32, DeclId>>);

impl Generics {
    fn at(&mut self, checker: &mut Checker, files: &Files, at: &Range) -> Option<(FileId, SymbolId)> {
        let file = files.get(&at.file)?;
        let tree = checker.binder.tree(file);
        let generics = (0..).zip(&tree.declarations).filter(|(_, decl)| !decl.type_parameters().is_empty());
        let ids = self.0.entry(file).or_insert_with(|| generics.map(|(id, it)| (it.span.start, DeclId(id))).collect());
        let id = *ids.get(&at.span_in(checker.binder.source(file)).start)?;
        Some((file, checker.binder.symbol_of(DeclRef { file, id })))
    }
}

#[derive(Serialize)]
struct ApiAnswer<'a> {
    types: Vec<ApiType<'a>>,
    /// The package's own files that its entries lead to.
    files: Vec<&'a str>,
}

#[derive(Serialize)]
struct ApiType<'a> {
    declaration: Declaration,
    /// The file that declares it, or for a dependency's type, the entry that passes it on.
    home: &'a str,
    ways: Vec<WaySummary>,
    /// A digest of the text of its declaration, which is the same in each copy that the package ships.
    text: String,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct WaySummary {
    key: String,
    path: String,
    is_name: bool,
}

#[derive(Serialize)]
struct Break {
    cause: Option<cause::Cause>,
    witnesses: Vec<String>,
}

/// A JSON list with the answer of each program that reports on one of the entry points. Where an answer is itself a
/// list, it has `null` for each item that belongs to another program.
fn ask_each(plan: &Plan, ask: impl Fn(&Program, &Files) -> Result<String, Error>) -> Result<String, Error> {
    let programs = plan.programs.iter().filter(|it| !it.reported.is_empty());
    let answers = programs.map(|program| ask(program, &Files::new(program, program.reported.iter().copied())));
    Ok(format!("[{}]", answers.collect::<Result<Vec<_>, _>>()?.join(",")))
}

/// As [`ask_each`], for a question about the API of a package.
fn ask_api(
    plan: &Plan,
    package: &Package,
    ask: impl for<'a> Fn(&mut Checker<'a>, &Api<'a>) -> Result<String, Error>,
) -> Result<String, Error> {
    ask_each(plan, |program, asked| {
        let arena = Bump::new();
        let checker = &mut Checker::new(program, &arena);
        let mut api = Api::new(checker, package, asked);
        if let Some(folder) = &package.folder {
            routes::add_routes(checker, &mut api, folder);
        }
        ask(checker, &api)
    })
}

/// The generic types that users can reach. With `within`, it lists only those that these files declare, or re-export
/// from a dependency.
pub fn api(plan: &Plan, package: &Package, within: Option<&[String]>) -> Result<String, Error> {
    ask_api(plan, package, |checker, api| to_json(&describe_api(checker, api, within)))
}

/// The cause of each change, and up to `most` modules that it may have broken.
pub fn breaks(plan: &Plan, package: &Package, changes: &[Change], most: usize) -> Result<String, Error> {
    ask_api(plan, package, |checker, api| to_json(&find_breaks(checker, api, changes, most)))
}

/// The types, with and without a name, between whose instances users can write assignments. `within` is as for [`api`].
pub fn subjects(plan: &Plan, package: &Package, reading: Reading, within: Option<&[String]>) -> Result<String, Error> {
    ask_each(plan, |program, asked| {
        let (program, arena) = (reading.of(program), Bump::new());
        let checker = &mut Checker::new(&program, &arena);
        let api = Api::new(checker, package, asked);
        to_json(&subjects::describe_all(checker, &api, within))
    })
}

/// For each of those, assignments that this version accepts.
pub fn trials(plan: &Plan, package: &Package, reading: Reading, wanted: &[Wanted], few: bool) -> Result<String, Error> {
    ask_each(plan, |program, asked| to_json(&trials::find_all(&reading.of(program), package, asked, wanted, few)))
}

/// Whether the assignments in each of these modules compile.
pub fn verify(plan: &Plan, reading: Reading, witnesses: &[Witness]) -> Result<String, Error> {
    ask_each(plan, |program, asked| to_json(&verify::verify_all(&reading.of(program), reading, witnesses, asked)))
}

/// Where each break comes from.
pub fn blame(plan: &Plan, reading: Reading, suspects: &[Suspect]) -> Result<String, Error> {
    ask_each(plan, |program, asked| to_json(&blame::blame_all(&reading.of(program), reading, suspects, asked)))
}

fn describe_api<'a>(checker: &mut Checker<'a>, api: &Api<'a>, within: Option<&[String]>) -> ApiAnswer<'a> {
    let files: Vec<&str> = api.files.iter().map(|&file| checker.binder.source(file).path()).collect();
    let own: FxHashSet<FileId> = api.files.iter().copied().collect();
    let within: Option<FxHashSet<&str>> = within.map(|files| files.iter().map(String::as_str).collect());
    let types = api.types.iter().filter_map(|reached| {
        let home = Some(reached.declared.file).filter(|file| own.contains(file));
        let home = checker.binder.source(home.unwrap_or(reached.ways.first()?.export.entry)).path();
        within.as_ref().is_none_or(|files| files.contains(home)).then_some(())?;
        checker.refuel();
        let ways =
            reached.ways.iter().map(|way| WaySummary { key: way.key(), path: way.path(), is_name: way.is_name() });
        let text = composition::text_around(checker, reached.declared.file, reached.declared.decl.span);
        Some(ApiType { declaration: checker.describe(reached.declared), home, ways: ways.collect(), text })
    });
    ApiAnswer { types: types.collect(), files }
}

fn find_breaks<'a>(checker: &mut Checker<'a>, api: &Api<'a>, changes: &[Change], most: usize) -> Vec<Option<Break>> {
    let files = Files::all(checker.binder.program);
    let own: FxHashSet<FileId> = api.files.iter().copied().collect();
    let (mut explainer, search) = (Explainer::default(), Search::new(checker, api));
    let mut generics = Generics::default();
    let find = |change: &Change| {
        let (file, symbol) = generics.at(checker, &files, &change.at)?;
        let is_here = own.contains(&file) || !api.ways_to(symbol).is_empty();
        (is_here && change.index < checker.generic(symbol).parameters.len()).then_some(())?;
        checker.refuel();
        let cause = cause::find(checker, &mut explainer, symbol, change.index, &change.lost);
        // The assignment that the cause forbids is tried first, so that the witness illustrates the cause.
        let mut lost = change.lost.clone();
        lost.sort_by_key(|&lost| cause.as_ref().is_some_and(|cause| cause.lost != lost));
        Some(Break { cause, witnesses: search.witnesses(checker, symbol, change, &lost, most) })
    };
    changes.iter().map(find).collect()
}

/// The anchor of the code at each place, as a JSON list. It has `null` where the file is unknown or does not parse.
pub fn anchors<'s>(places: &[Range], source_of: impl Fn(&str) -> Option<&'s SourceFile>) -> Result<String, Error> {
    let mut by_file: BTreeMap<&str, Vec<usize>> = BTreeMap::new();
    for (index, place) in places.iter().enumerate() {
        by_file.entry(&place.file).or_default().push(index);
    }
    let mut anchors = vec![None; places.len()];
    for (file, indexes) in by_file {
        let Some(source) = source_of(file) else { continue };
        let spans: Vec<Span> = indexes.iter().map(|&index| places[index].span_in(source)).collect();
        let found = source.parse_again(|| syntax::anchors(source.code(), source.kind(), &spans));
        for (index, anchor) in indexes.into_iter().zip(found.flatten().into_iter().flatten()) {
            anchors[index] = Some(anchor);
        }
    }
    to_json(&anchors)
}

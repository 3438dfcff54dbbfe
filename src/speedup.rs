//! Answers the questions of `ts-variance speedup`: which annotations a type can take, and whether written ones hold.
//! What they cost the compiler is not known here.

use rustc_hash::FxHashSet;
use serde::{Deserialize, Serialize};

use crate::bind::{DeclRef, FileId, Meaning, SymbolId};
use crate::relate::{Marks, Mode};
use crate::report::Place;
use crate::rules::{augmentations, may_annotate};
use crate::syntax::{DEFAULT, Decl, DeclId, DeclKind, Name, ScopeKind, TypeParameter};
use crate::types::Checker;
use crate::variance::Variance;

/// How many modules that export a type are offered.
const MOST_EXPORTS: usize = 6;

/// A declaration as the compiler's trace gives it: its name is somewhere on these lines.
#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Located {
    file: String,
    name: String,
    line: u32,
    end_line: u32,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub struct Subject<'a> {
    name: &'a str,
    kind: &'static str,
    place: Place,
    /// The offset of the name, in UTF-16 units.
    offset: u32,
    /// Whether all its declarations are in the project's own files.
    is_own: bool,
    /// Whether the language allows `in` and `out` on it.
    may_annotate: bool,
    parameters: Vec<Parameter<'a>>,
    /// The names by which an augmentation might reach it, best first.
    exports: Vec<Export<'a>>,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct Parameter<'a> {
    name: &'a str,
    offset: u32,
    is_annotated: bool,
    /// What the compiler goes by.
    variance: Variance,
    /// What holds wherever a cycle is entered. It is `None` if that is in doubt.
    confirmed: Option<Variance>,
    sound_variance: Variance,
    /// Whether `confirmed` also holds under the options of other projects, to which an own type may be published.
    is_portable: bool,
    is_unmeasurable: bool,
    /// Whether the compiler may accept more than `variance` says: by comparing members, or by the order of a cycle.
    is_inexact: bool,
}

#[derive(Serialize)]
struct Export<'a> {
    /// It is `None` for a global type, and for the file that declares the type, to which the caller must find a path.
    specifier: Option<&'a str>,
    /// The file of the module. It is `None` for a global type.
    file: Option<&'a str>,
    names: Vec<&'a str>,
}

/// One line of a file of augmentations.
#[derive(Serialize)]
pub struct Line<'a> {
    specifier: Option<&'a str>,
    names: Vec<String>,
    parameters: Vec<(&'a str, Option<&'static str>)>,
    /// The name of the declaration that it merges with, and its place.
    target: Option<(&'a str, Place)>,
    fault: Option<String>,
}

fn find<'a>(checker: &Checker<'a>, wanted: &Located) -> Option<(DeclRef, &'a Decl<'a>)> {
    let (_, file) = checker.binder.program.modules.iter().zip(0..).find(|(it, _)| it.file.path() == wanted.file)?;
    let file = Some(FileId(file)).filter(|&file| !checker.binder.is_library(file))?;
    let is_wanted = |decl: &Decl| {
        decl.name.text() == wanted.name
            && !decl.type_parameters().is_empty()
            && (wanted.line..=wanted.end_line).contains(&checker.binder.source(file).position(decl.span.start).0)
    };
    let (id, decl) = (0..).map(DeclId).zip(&checker.binder.tree(file).declarations).find(|(_, it)| is_wanted(it))?;
    Some((DeclRef { file, id }, decl))
}

/// Describes each of the types. One that is not in the program, or is part of the standard library, gives `None`.
pub fn subjects<'a>(checker: &mut Checker<'a>, types: &[Located]) -> Vec<Option<Subject<'a>>> {
    let modules = named_modules(checker);
    types.iter().map(|wanted| find(checker, wanted).map(|(at, _)| describe(checker, at, &modules))).collect()
}

fn describe<'a>(checker: &mut Checker<'a>, at: DeclRef, modules: &[(&'a str, FileId)]) -> Subject<'a> {
    checker.refuel();
    let (decl, source, symbol) =
        (checker.binder.decl(at), checker.binder.source(at.file), checker.binder.symbol_of(at));
    let is_root = |file: FileId| checker.binder.program.modules.get(file.0 as usize).is_some_and(|it| it.is_root);
    let is_own = checker.binder.symbol(symbol).declarations.iter().all(|it| is_root(it.file));
    let generic = checker.generic(symbol);
    // An alias in a dependency is out of reach, so its variance is not worth the time.
    let may_annotate = (is_own || !generic.is_alias) && may_annotate(checker, symbol) == Some(true);
    let written = decl.type_parameters().iter().filter(|_| may_annotate);
    let parameters = (generic.outer..generic.parameters.len()).zip(written).map(|(index, &id)| {
        let TypeParameter { name, name_span, .. } = *checker.binder.tree(at.file).type_parameter(id);
        let [compiler, fixed, sound] =
            [Mode::COMPILER, Mode::CYCLES, Mode::SOUND].map(|mode| checker.measures(symbol, mode)[index]);
        let confirmed = (!fixed.marks.intersects(Marks::DOUBTS)).then_some(fixed.variance);
        Parameter {
            name: name.text(),
            offset: source.utf16_offset(name_span.start),
            is_annotated: checker.annotation(generic.parameters[index]).is_some(),
            variance: compiler.variance,
            confirmed,
            sound_variance: sound.variance,
            is_portable: is_own && checker.measurer().under_any_options(symbol, index, fixed.variance) == confirmed,
            is_unmeasurable: (compiler.marks | fixed.marks).contains(Marks::UNMEASURABLE),
            is_inexact: (compiler.marks | fixed.marks).intersects(Marks::INEXACT | Marks::DOUBTS),
        }
    });
    let parameters = parameters.collect();
    let kind = match decl.kind {
        DeclKind::Alias(_) => "alias",
        DeclKind::Class(_) => "class",
        _ => "interface",
    };
    Subject {
        name: decl.name.text(),
        kind,
        place: checker.place(at.file, decl.span),
        offset: source.utf16_offset(decl.span.start),
        is_own,
        may_annotate,
        parameters,
        exports: if generic.is_alias { Vec::new() } else { exports_of(checker, at, symbol, modules) },
    }
}

/// The modules that the program imports by name. Those that the project augments come first, because the compiler can
/// lose members of a type that is augmented through two modules. Those that the project imports come next.
fn named_modules<'a>(checker: &Checker<'a>) -> Vec<(&'a str, FileId)> {
    let (program, mut found) = (checker.binder.program, Vec::new());
    for (module, index) in program.modules.iter().zip(0..) {
        let tree = (module.is_root && program.declaring.contains(&index)).then(|| checker.binder.tree(FileId(index)));
        for (specifier, target) in module.imports().filter(|(it, _)| !it.starts_with(['.', '/', '#'])) {
            let is_augmented = tree.is_some_and(|tree| {
                tree.ambient
                    .iter()
                    .any(|&it| matches!(tree.scope(it).kind, ScopeKind::Module(name) if name == specifier))
            });
            found.extend(target.map(|it| (!is_augmented, !module.is_root, specifier.len(), specifier, FileId(it))));
        }
    }
    found.sort_unstable();
    let mut seen = FxHashSet::default();
    found.into_iter().map(|(.., specifier, file)| (specifier, file)).filter(|&it| seen.insert(it)).collect()
}

fn exports_of<'a>(
    checker: &mut Checker<'a>,
    at: DeclRef,
    symbol: SymbolId,
    modules: &[(&'a str, FileId)],
) -> Vec<Export<'a>> {
    let (tree, decl) = (checker.binder.tree(at.file), checker.binder.decl(at));
    let around = |it: &&'a Decl<'a>| match tree.scope(it.scope).kind {
        ScopeKind::Namespace(id) => Some(tree.decl(id)),
        _ => None,
    };
    let mut path: Vec<Name> = std::iter::successors(Some(decl), around).map(|it| it.name).collect();
    path.reverse();
    let texts = |names: &[Name<'a>]| names.iter().map(|it| it.text()).collect();
    // With `export =`, the outer namespaces are the module itself.
    let names_in = |checker: &mut Checker<'a>, module| {
        let mut tails = (0..path.len()).map(|start| &path[start..]);
        tails.find(|names| checker.binder.exported_path(module, names, Meaning::TYPE) == Some(symbol)).map(texts)
    };
    let (home, mut found) = (checker.binder.source(at.file).path(), Vec::new());
    if let Some(specifier) = augmentations::module_around(checker, at) {
        let names = checker.binder.module(at.file, specifier).and_then(|module| names_in(checker, module));
        found.extend(names.map(|names| Export { specifier: Some(specifier), file: Some(home), names }));
    } else if checker.binder.exported_path(SymbolId::GLOBAL, &path, Meaning::TYPE) == Some(symbol) {
        return vec![Export { specifier: None, file: None, names: texts(&path) }];
    }
    for &(specifier, file) in modules {
        if found.len() < MOST_EXPORTS && checker.binder.is_module(file) {
            let (module, file) = (checker.binder.module_symbol(file), Some(checker.binder.source(file).path()));
            found.extend(names_in(checker, module).map(|names| Export { specifier: Some(specifier), file, names }));
        }
    }
    if checker.binder.is_module(at.file) {
        let module = checker.binder.module_symbol(at.file);
        // A bundler of declarations exports them under short names.
        let names = names_in(checker, module).or_else(|| {
            let mut exports = checker.binder.exports(module).into_iter().filter(|&(name, _)| name != DEFAULT);
            let (name, _) = exports.find(|&(_, it)| checker.binder.follow(it, Meaning::TYPE) == Some(symbol))?;
            Some(vec![name.text()])
        });
        found.extend(names.map(|names| Export { specifier: None, file: Some(home), names }));
    }
    found
}

/// For each type, the positions of the parameters whose annotations are certain to hold, or `None` if it is not found.
pub fn holding(checker: &mut Checker, types: &[Located]) -> Vec<Option<Vec<usize>>> {
    let check = |wanted| {
        let (at, _) = find(checker, wanted)?;
        let symbol = checker.binder.symbol_of(at);
        let generic = checker.generic(symbol);
        checker.refuel();
        let indexes = (generic.outer..generic.parameters.len()).filter(|&index| holds(checker, symbol, index));
        Some(indexes.map(|index| index - generic.outer).collect())
    };
    types.iter().map(check).collect()
}

fn holds(checker: &mut Checker, symbol: SymbolId, index: usize) -> bool {
    let parameter = checker.generic(symbol).parameters[index];
    let Some(claimed) = checker.annotation(parameter) else { return false };
    let mut doubts_in = |mode| {
        let measure = checker.measurer().measure_structure(symbol, index, mode, claimed.into());
        (measure.variance == claimed).then_some(measure.marks & (Marks::DOUBTS | Marks::UNMEASURABLE))
    };
    // This is the compiler's own check. Where that depends on how a cycle is entered, the fixed point decides.
    claimed == Variance::Invariant
        || doubts_in(Mode::COMPILER).is_some_and(|doubts| {
            doubts.is_empty() || (doubts == Marks::ENTRY && doubts_in(Mode::CYCLES) == Some(Marks::empty()))
        })
}

/// The lines of a file of augmentations. It gives `None` if the file does not parse, or declares anything else.
pub fn lines<'a>(checker: &mut Checker<'a>, file: FileId) -> Option<Vec<Line<'a>>> {
    let tree = Some(checker.binder.tree(file)).filter(|tree| !tree.is_unknown)?;
    let declarations = (0..).map(DeclId).zip(&tree.declarations);
    let describe = |(id, decl): (DeclId, &'a Decl<'a>)| {
        let at = Some(DeclRef { file, id }).filter(|_| augmentations::is_line(decl))?;
        let symbol = checker.binder.symbol_of(at);
        let parameters = decl.type_parameters().iter().map(|&id| tree.type_parameter(id));
        let annotation = |it: &TypeParameter| Variance::of_directions(!it.is_in, !it.is_out).annotation();
        let target = augmentations::original(checker, symbol, file);
        Some(Line {
            specifier: augmentations::module_around(checker, at),
            names: checker.qualified_name(file, decl).split('.').map(str::to_owned).collect(),
            parameters: parameters.map(|it| (it.name.text(), annotation(it))).collect(),
            target: target.map(|(at, decl)| (decl.name.text(), checker.place(at.file, decl.span))),
            fault: augmentations::fault(checker, at).map(|(_, message)| message),
        })
    };
    declarations.filter(|(_, decl)| !matches!(decl.kind, DeclKind::Namespace(..))).map(describe).collect()
}

//! `annotation-mismatch` and `unresolved` in a file that `ts-variance speedup` has written. Each line there is an empty
//! interface that merges with a dependency's type. Under `skipLibCheck` the compiler does not look at it, and after an
//! upgrade it may merge with nothing, or with something else. Whether its annotations hold is left to `annotations`.

use crate::bind::{DeclRef, FileId, SymbolId};
use crate::options::Code;
use crate::relate::{Marks, Mode};
use crate::report::{Finding, Findings};
use crate::syntax::{Decl, DeclId, DeclKind, FileKind, ScopeKind};
use crate::types::Checker;
use crate::variance::Variance;

/// The words by which such a file is known, and how many lines may come before them. `js/cli/speedup` writes them.
const MARKER: &str = "Written by `ts-variance speedup --write`";
const LINES_TO_MARKER: usize = 10;

const REMEDY: &str = "`ts-variance speedup --write` mends or drops this line";

pub fn check(checker: &mut Checker, findings: &mut Findings) {
    let (file, source) = (findings.file, checker.binder.source(findings.file));
    let has_marker = || source.text().lines().take(LINES_TO_MARKER).any(|line| line.contains(MARKER));
    if source.kind() != FileKind::Declaration || !has_marker() {
        return;
    }
    for (id, decl) in (0..).map(DeclId).zip(&checker.binder.tree(file).declarations) {
        if let Some((code, message)) = is_line(decl).then(|| fault(checker, DeclRef { file, id })).flatten() {
            findings.add(Finding::new(code, decl.span, message));
        }
    }
    findings.add_note_to_all(Code::AnnotationMismatch, REMEDY);
    findings.add_note_to_all(Code::Unresolved, REMEDY);
}

/// Whether a declaration has the form of a line: a generic interface that adds nothing but annotations.
pub fn is_line(decl: &Decl) -> bool {
    matches!(decl.kind, DeclKind::Interface(it) if it.members.is_empty() && !it.has_ancestors())
        && !decl.type_parameters().is_empty()
}

/// The specifier of the `declare module` block around a declaration, if there is one.
pub fn module_around<'a>(checker: &Checker<'a>, at: DeclRef) -> Option<&'a str> {
    let tree = checker.binder.tree(at.file);
    let mut scopes = std::iter::successors(Some(tree.decl(at.id).scope), |&scope| tree.scope(scope).parent);
    scopes.find_map(|scope| if let ScopeKind::Module(name) = tree.scope(scope).kind { Some(name) } else { None })
}

/// The declaration that a line in `file` merges with. Other augmentations of the same type do not count.
pub fn original<'a>(checker: &Checker<'a>, symbol: SymbolId, file: FileId) -> Option<(DeclRef, &'a Decl<'a>)> {
    let is_type = |decl: &Decl| matches!(decl.kind, DeclKind::Interface(_) | DeclKind::Class(_) | DeclKind::Alias(_));
    let is_augmentation = |at: DeclRef| module_around(checker, at).is_some() && checker.binder.is_module(at.file);
    let mut declarations = checker.binder.declarations(symbol).into_iter();
    declarations.find(|&(at, decl)| at.file != file && is_type(decl) && !is_augmentation(at))
}

/// Why a line no longer does what it was written for, if that is so.
pub fn fault(checker: &mut Checker, at: DeclRef) -> Option<(Code, String)> {
    let (decl, symbol) = (checker.binder.decl(at), checker.binder.symbol_of(at));
    let (name, module) = (checker.qualified_name(at.file, decl), module_around(checker, at));
    let mismatch = |message| Some((Code::AnnotationMismatch, message));
    let Some((home, target)) = original(checker, symbol, at.file) else {
        let Some(module) = module else { return mismatch(format!("there is no global type `{name}` to annotate")) };
        return match checker.binder.module(at.file, module) {
            None => {
                Some((Code::Unresolved, format!("cannot find the module `{module}`, so `{name}` is not annotated")))
            }
            Some(found) if found.is_unresolved() => None,
            Some(_) => mismatch(format!("`{module}` has no type `{name}`, so this line declares a new, empty one")),
        };
    };
    if matches!(target.kind, DeclKind::Alias(_)) {
        return mismatch(format!("`{name}` is a type alias, which an augmentation cannot annotate"));
    }
    let parameters_of = |file, decl: &Decl| -> Vec<_> {
        decl.type_parameters().iter().map(|&id| checker.binder.tree(file).type_parameter(id)).collect()
    };
    let (written, wanted) = (parameters_of(at.file, decl), parameters_of(home.file, target));
    // As for the compiler, parameters at the end that have defaults may be left out.
    let are_alike = written.len() <= wanted.len()
        && (0..)
            .zip(&wanted)
            .all(|(index, it)| written.get(index).map_or(it.default.is_some(), |own| own.name == it.name));
    if !are_alike {
        let [written, wanted] =
            [written, wanted].map(|list| list.iter().map(|it| it.name.text()).collect::<Vec<_>>().join(", "));
        return mismatch(format!("the type parameters of `{name}` are `<{wanted}>`, and not `<{written}>`"));
    }
    let (_, loosened) = (checker.generic(symbol).outer..).zip(written).find(|&(index, it)| {
        it.is_in != it.is_out && {
            let claimed = Variance::of_directions(it.is_out, it.is_in);
            let measure = checker.measurer().measure_structure(symbol, index, Mode::COMPILER, claimed.into());
            measure.variance == claimed && measure.marks & (Marks::UNMEASURABLE | Marks::DOUBTS) == Marks::UNMEASURABLE
        }
    })?;
    mismatch(format!(
        "`{}` is unmeasurable, so its annotation accepts what the members of `{name}` refuse",
        loosened.name
    ))
}

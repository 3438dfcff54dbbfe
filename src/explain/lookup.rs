//! Answers the request to explain a type by its name or its position.

use std::collections::BTreeMap;

use bumpalo::Bump;
use serde::Serialize;

use super::Explainer;
use super::place::generic_at;
use crate::bind::{FileId, Meaning, SymbolId};
use crate::error::Error;
use crate::project::Program;
use crate::report::{Declaration, Declared, to_json};
use crate::syntax::{Name, ScopeId, Span};
use crate::types::Checker;

#[derive(Serialize)]
struct Advice {
    parameter: String,
    message: String,
}

#[derive(Serialize)]
struct Explanation {
    declaration: Declaration,
    advice: Vec<Advice>,
}

#[derive(Serialize, Default)]
struct Explanations<'a> {
    explanations: Vec<Explanation>,
    /// The text of each line with a use, by file and number.
    excerpts: BTreeMap<String, BTreeMap<u32, &'a str>>,
}

/// Explains each generic type of that name. It looks in the module `from` if given, or else in the roots and globals.
pub fn explain_name(programs: &[Program], name: &str, from: Option<FileId>) -> Result<String, Error> {
    let (arena, mut answer, mut known) = (Bump::new(), Explanations::default(), Vec::new());
    // Every program that declares the name is asked. If none does, the first one that has it in scope answers.
    let (declaring, others): (Vec<_>, Vec<_>) = programs.iter().partition(|program| may_declare(program, name));
    for (index, program) in declaring.iter().chain(&others).enumerate() {
        if index < declaring.len() || answer.explanations.is_empty() {
            let checker = &mut Checker::new(program, &arena);
            let found = find(checker, name, from, &mut known);
            explain(checker, found, &mut answer);
        }
    }
    if answer.explanations.is_empty() {
        let others = known.iter().map(String::as_str).filter(|known| *known != name);
        return Err(Error::unknown("generic type", name, others));
    }
    to_json(&answer)
}

/// As [`explain_name`], for the generic type at a line and column, if any. Column 0 stands for the whole line.
pub fn explain_at(checker: &mut Checker, file: FileId, (line, column): (u32, u32)) -> Result<String, Error> {
    let symbol = generic_at(checker, file, line, Some(column).filter(|&it| it > 0));
    let (found, mut answer) = (symbol.and_then(|symbol| first_declaration(checker, symbol)), Explanations::default());
    explain(checker, Vec::from_iter(found), &mut answer);
    to_json(&answer)
}

fn may_declare(program: &Program, name: &str) -> bool {
    let mut declarations = program.reported.iter().flat_map(|&file| &program.source(file).syntax().tree().declarations);
    declarations.any(|decl| !decl.type_parameters().is_empty() && name.rsplit('.').next() == Some(decl.name.text()))
}

fn explain<'a>(checker: &mut Checker<'a>, found: Vec<Declared<'a>>, answer: &mut Explanations<'a>) {
    let mut explainer = Explainer::default();
    for declared in found {
        let (declaration, outer) = (explainer.describe(checker, declared), checker.generic(declared.symbol).outer);
        let mut advice = Vec::new();
        for (index, parameter) in (outer..).zip(&declaration.type_parameters) {
            let messages = explainer.advice(checker, declared.symbol, index);
            advice.extend(messages.into_iter().map(|message| Advice { parameter: parameter.name.clone(), message }));
            for place in parameter.uses.iter().flatten().map(|it| &it.place) {
                let mut lines =
                    checker.binder.sources().filter(|it| it.path() == &*place.file).map(|it| it.line_text(place.line));
                let excerpts = answer.excerpts.entry(place.file.to_string()).or_default();
                excerpts.insert(place.line, lines.find(|it| !it.is_empty()).unwrap_or(""));
            }
        }
        answer.explanations.push(Explanation { declaration, advice });
    }
}

/// The generic types of that name. The other names that it sees are added to `known`, to suggest a spelling.
fn find<'a>(checker: &mut Checker<'a>, name: &str, from: Option<FileId>, known: &mut Vec<String>) -> Vec<Declared<'a>> {
    let names: &[Name] =
        checker.arena.alloc_slice_fill_iter(name.split('.').collect::<Vec<_>>().into_iter().map(|it| checker.name(it)));
    let mut found = Vec::new();
    let roots = checker.binder.program.reported.iter().map(|&file| FileId(file));
    let files: Vec<FileId> = from.map_or_else(|| roots.collect(), |file| vec![file]);
    if let Some(file) = from {
        let module = checker.binder.module_symbol(file);
        known.extend(checker.binder.exports(module).into_iter().map(|(name, _)| name.to_string()));
        let symbol = checker.binder.exported_path(module, names, Meaning::TYPE);
        found.extend(symbol.and_then(|symbol| first_declaration(checker, symbol)));
    }
    if found.is_empty() {
        for declared in files.iter().flat_map(|&file| checker.declared_in(file)).collect::<Vec<_>>() {
            let qualified = checker.qualified_name(declared.file, declared.decl);
            found.extend((qualified == name || declared.decl.name.text() == name).then_some(declared));
            known.push(qualified);
        }
    }
    // What a file imports, and the standard library.
    let path = crate::syntax::Path { span: Span::default(), scope: ScopeId::FILE, module: None, names };
    if found.is_empty() {
        found.extend(files.iter().find_map(|&file| {
            let symbol = checker.binder.resolve(file, &path, Meaning::TYPE)?;
            first_declaration(checker, symbol)
        }));
    }
    found
}

/// The first declaration of a symbol that has type parameters, taken to be exported.
pub fn first_declaration<'a>(checker: &Checker<'a>, symbol: SymbolId) -> Option<Declared<'a>> {
    let (at, decl) =
        checker.binder.declarations(symbol).into_iter().find(|(_, decl)| !decl.type_parameters().is_empty())?;
    Some(Declared { symbol, file: at.file, decl, is_exported: true })
}

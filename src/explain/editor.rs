//! Answers an editor's questions about one file: whether it parses, its variances, and the type at a position.

use serde::Serialize;

use crate::bind::{DeclRef, FileId, Meaning, SymbolId};
use crate::error::Error;
use crate::explain::Explainer;
use crate::options::Code;
use crate::report::{Declaration, Declared, Place, TypeParameter, to_json};
use crate::source::SourceFile;
use crate::syntax::{Decl, DeclId, DeclKind, Name, Owner, ParamId, Path, ScopeId, Span, Tree, TypeKind, is_name_part};
use crate::types::Checker;

#[derive(Serialize)]
struct Fault<'a> {
    code: Code,
    message: &'a str,
    #[serde(flatten)]
    place: Place,
}

/// Why a file does not parse, or null, as JSON.
pub fn describe_fault(source: &SourceFile) -> Result<String, Error> {
    to_json(&source.fault().map(|(code, span, message)| Fault { code, message, place: Place::new(source, span) }))
}

/// A type parameter, at the place of its name.
#[derive(Serialize)]
pub struct PlacedParameter {
    place: Place,
    parameter: TypeParameter,
}

/// The type parameters of every class, interface and alias in the file, for each declaration of a merged type.
pub fn parameters<'a>(checker: &mut Checker<'a>, file: FileId) -> Vec<PlacedParameter> {
    let tree = checker.binder.tree(file);
    let mut found = Vec::new();
    for (id, decl) in (0..).map(DeclId).zip(&tree.declarations).filter(|(_, it)| !it.type_parameters().is_empty()) {
        let symbol = checker.binder.symbol_of(DeclRef { file, id });
        let described = checker.describe(Declared { symbol, file, decl, is_exported: false });
        for (&id, parameter) in decl.type_parameters().iter().zip(described.type_parameters) {
            found.push(PlacedParameter { place: checker.place(file, tree.type_parameter(id).name_span), parameter });
        }
    }
    found
}

/// A generic type that is named at a position, with the uses of its parameters.
#[derive(Serialize)]
pub struct TypeAt {
    /// The place of the name at the position.
    pub place: Place,
    pub declaration: Declaration,
    /// Set where the name is that of one of its type parameters: the index in the list of them.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub parameter: Option<u32>,
}

/// The type that a name in the text stands for, or the type parameter of that type.
pub(super) struct Mention {
    pub symbol: SymbolId,
    parameter: Option<u32>,
}

/// `None` where there is no name of a generic type or of a parameter of one. The parameters of a function have no
/// variance.
pub fn type_at<'a>(checker: &mut Checker<'a>, file: FileId, (line, column): (u32, u32)) -> Option<TypeAt> {
    let source = checker.binder.source(file);
    let word = word_at(source.code(), source.byte_offset(line, column)?)?;
    let Mention { symbol, parameter } = mention(checker, file, word)?;
    let (at, decl) =
        checker.binder.declarations(symbol).into_iter().find(|(_, it)| !it.type_parameters().is_empty())?;
    let declared = Declared { symbol, file: at.file, decl, is_exported: checker.is_exported(at, &mut None) };
    let declaration = Explainer::default().describe(checker, declared);
    Some(TypeAt { place: checker.place(file, word), declaration, parameter })
}

pub(super) fn mention(checker: &mut Checker, file: FileId, word: Span) -> Option<Mention> {
    let (tree, source) = (checker.binder.tree(file), checker.binder.source(file));
    let text = source.code();
    let declared = tree.type_parameters.iter().find(|it| it.name_span == word);
    if let Some(parameter) = declared.or_else(|| tree.type_parameters.get(parameter_used_at(source, word)?.0 as usize))
        // The `this` type of a class is a parameter too, and has the place of the class's name.
        && !matches!(parameter.owner, Owner::This(_))
    {
        let Owner::Declaration(id, index) = parameter.owner else { return None };
        let symbol = checker.binder.symbol_of(DeclRef { file, id });
        return Some(Mention { symbol, parameter: Some(index) });
    }
    let is_last_name = |path: &&Path| path.names.last().is_some_and(|last| last.text() == word.of(text));
    // The span of `import("module").Name` takes in the type arguments, so the innermost is the one that is meant.
    let written = tree.references.iter().map(|it| &it.path).filter(|path| path.span.contains(word));
    let symbol = if let Some(path) = written.min_by_key(|path| path.span.end - path.span.start) {
        checker.binder.resolve(file, Some(path).filter(is_last_name)?, Meaning::TYPE)
    } else if let Some(id) = declared_at(tree, word, word.of(text)) {
        let symbol = checker.binder.symbol_of(DeclRef { file, id });
        checker.binder.follow(symbol, Meaning::TYPE)
    } else {
        class_in_expression(checker, file, word)
    };
    Some(Mention { symbol: symbol?, parameter: None })
}

/// The type parameter that a word stands for. A tree lists its references, but for the sake of speed not the uses of
/// its parameters. So the file is parsed again, with the word as the argument of a reference.
fn parameter_used_at(source: &SourceFile, word: Span) -> Option<ParamId> {
    let (code, name) = (source.code(), word.of(source.code()));
    source.syntax().tree().type_parameters.iter().find(|it| it.name.text() == name)?;
    let probe = format!("{}$Probe<{name}> {}", &code[..word.start as usize], &code[word.end as usize..]);
    let probed = SourceFile::detached(probe, source.kind());
    let reference = probed.syntax().tree().references.iter().find(|it| it.path.span.start == word.start)?;
    if let TypeKind::Param(id) = reference.arguments.first()?.as_written() { Some(id) } else { None }
}

/// The declaration that has its name here. An import or an export also counts at the name before its `as`.
pub(super) fn declared_at(tree: &Tree, word: Span, text: &str) -> Option<DeclId> {
    let is_here = |decl: &Decl| match decl.kind {
        DeclKind::Link(path) if path.span.contains(word) && path.names.last() == Some(&Name::new(text)) => true,
        _ => decl.span.contains(word) && decl.name.text() == text,
    };
    tree.declarations.iter().position(is_here).map(|index| DeclId(index as u32))
}

/// The class in `new a.Box`, `extends Box`, `instanceof Box`, `typeof Box` or `Box.of`. Expressions are not indexed
/// by position, so the name is read off the text. Its scope is then not known, and a name that could mean two things
/// gets no answer.
fn class_in_expression(checker: &mut Checker, file: FileId, word: Span) -> Option<SymbolId> {
    let (tree, text) = (checker.binder.tree(file), checker.binder.source(file).code());
    let start = text[..word.start as usize].trim_end_matches(|c| is_name_part(c) || c == '.').len();
    let (before, after) = (text[..start].trim_end(), &text[word.end as usize..]);
    let keyword = &before[before.trim_end_matches(is_name_part).len()..];
    let has_member = after.strip_prefix('.').is_some_and(|rest| rest.starts_with(is_name_part));
    if !has_member && !["new", "extends", "instanceof", "typeof"].contains(&keyword) {
        return None;
    }
    let names: Vec<Name> = text[start..word.end as usize].trim_start_matches("...").split('.').map(Name::new).collect();
    let names = &*checker.arena.alloc_slice_copy(&names);
    let inner = tree.declarations.iter().filter(|decl| decl.name == names[0]).map(|decl| decl.scope);
    let mut meanings = std::iter::once(ScopeId::FILE).chain(inner).filter_map(|scope| {
        checker.binder.resolve(file, &Path { span: word, scope, module: None, names }, Meaning::VALUE)
    });
    let first = meanings.next()?;
    meanings.all(|other| other == first).then_some(first)
}

/// The word that `offset` is in, or at the end of.
pub(super) fn word_at(text: &str, offset: u32) -> Option<Span> {
    let (before, after) = text.split_at_checked(offset as usize)?;
    let (start, end) =
        (before.trim_end_matches(is_name_part).len(), text.len() - after.trim_start_matches(is_name_part).len());
    (start < end).then_some(Span { start: start as u32, end: end as u32 })
}

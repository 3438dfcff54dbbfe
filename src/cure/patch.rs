//! A set of edits to one file, with the imports that have to be added or removed because of them.

use rustc_hash::FxHashMap;

use crate::bind::{DeclRef, FileId, Meaning};
use crate::explain::without_defaults;
use crate::report::Edit;
use crate::syntax::{DEFAULT, DeclKind, Name, ScopeId, Span, Visibility, is_name_part};
use crate::types::{Checker, Flags, Ty};

#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Patch {
    pub file: FileId,
    /// After [`Self::finish`], these are sorted and do not overlap.
    pub edits: Vec<Edit>,
    /// The types whose members are edited, so that their names no longer mean what they did.
    pub redefined: Vec<String>,
}

/// One of the names in `import { a, b as c } from "module"`.
struct Import<'a> {
    module: &'a str,
    name: &'a str,
    /// The span of the item, including any `type` before it and `as` after it.
    span: Span,
    /// From `import` to the end of its line.
    statement: Span,
    is_alone: bool,
}

impl Patch {
    pub fn new(file: FileId) -> Self {
        Self { file, edits: Vec::new(), redefined: Vec::new() }
    }

    pub fn replace(&mut self, span: Span, text: impl Into<String>) {
        self.edits.push((span, text.into()));
    }

    pub fn insert(&mut self, at: u32, text: impl Into<String>) {
        self.replace(Span { start: at, end: at }, text);
    }

    pub fn redefine(&mut self, checker: &Checker, declarations: impl Iterator<Item = DeclRef>) {
        self.redefined.extend(declarations.map(|at| checker.binder.decl(at).name.to_string()));
    }

    /// Imports the names that the edits bring in, from modules that the file imports already, and drops the imports
    /// that they leave unused. `None` if two edits overlap.
    pub fn finish(mut self, checker: &mut Checker) -> Option<Self> {
        self.tidy()?;
        let (text, imports) = (checker.binder.source(self.file).text(), imports(checker, self.file));
        let edited = self.apply(text);
        let mut fresh: Vec<String> =
            self.edits.iter().flat_map(|(_, text)| free_names(text)).map(str::to_owned).collect();
        fresh.sort_unstable();
        fresh.dedup();
        let mut needed = Vec::new();
        fresh.retain(|name| !is_declared(checker, self.file, name));
        for name in &fresh {
            let meaning = if name.starts_with(char::is_uppercase) { Meaning::TYPE } else { Meaning::VALUE };
            let is_call = || self.edits.iter().any(|(_, text)| text.contains(&format!("{name}(")));
            let source = imports.iter().filter(|_| meaning == Meaning::TYPE || is_call()).find(|import| {
                let module = checker.binder.module(self.file, import.module);
                let symbol =
                    module.and_then(|module| checker.binder.exported_path(module, &[Name::new(name)], meaning));
                symbol.is_some_and(|symbol| !symbol.is_unresolved())
            });
            needed.extend(source.map(|import| {
                let is_marked = meaning == Meaning::VALUE || import.statement.of(text).starts_with("import type");
                (import.statement, if is_marked { name.clone() } else { format!("type {name}") })
            }));
        }
        let (before, after) = (count_names(text, &imports), count_names(&edited, &imports));
        let is_unused = |import: &Import| after[import.name] == 1 && before[import.name] > 1;
        for (index, import) in imports.iter().enumerate() {
            // A new name takes the place of one that goes, or else comes last.
            let takes_new =
                is_unused(import) || imports.get(index + 1).is_none_or(|next| next.statement != import.statement);
            let added: Vec<_> =
                needed.extract_if(.., |it| takes_new && it.0 == import.statement).map(|it| it.1).collect();
            match (is_unused(import), added.join(", ")) {
                (false, added) if added.is_empty() => {}
                (false, added) => self.insert(import.span.end, format!(", {added}")),
                (true, added) if !added.is_empty() => self.replace(import.span, added),
                (true, _) if import.is_alone => self.replace(import.statement, ""),
                (true, _) => self.replace(with_comma(text, import.span), ""),
            }
        }
        self.tidy()?;
        Some(self)
    }

    /// Sorts the edits, and joins those that touch, since hosts differ in the order in which they would apply them.
    fn tidy(&mut self) -> Option<()> {
        self.edits.sort_by_key(|(span, _)| *span);
        self.edits.dedup();
        let mut joined: Vec<Edit> = Vec::new();
        for (span, text) in std::mem::take(&mut self.edits) {
            match joined.last_mut() {
                Some((last, _)) if last.end > span.start => return None,
                Some((last, before)) if last.end == span.start => {
                    last.end = span.end;
                    before.push_str(&text);
                }
                _ => joined.push((span, text)),
            }
        }
        self.edits = joined;
        Some(())
    }

    pub fn apply(&self, text: &str) -> String {
        let mut edited = text.to_owned();
        for (span, new) in self.edits.iter().rev() {
            edited.replace_range(span.start as usize..span.end as usize, new);
        }
        edited
    }

    /// Where an offset in the edited text was before. `None` inside new text.
    pub fn original(&self, offset: u32) -> Option<u32> {
        let mut shift = 0;
        for (span, text) in &self.edits {
            let start = i64::from(span.start) + shift;
            if i64::from(offset) <= start {
                break;
            }
            if i64::from(offset) < start + text.len() as i64 {
                return None;
            }
            shift += text.len() as i64 - i64::from(span.end - span.start);
        }
        u32::try_from(i64::from(offset) - shift).ok()
    }
}

/// Whether a name needs no import. Of the globals, only those that cures write count: `Request` may mean an export.
fn is_declared(checker: &Checker, file: FileId, name: &str) -> bool {
    let tree = checker.binder.tree(file);
    tree.declarations.iter().any(|decl| decl.name.text() == name)
        || tree.type_parameters.iter().any(|it| it.name.text() == name)
        || ["Pick", "Omit", "Record", "TypeError"].contains(&name)
}

fn imports<'a>(checker: &Checker<'a>, file: FileId) -> Vec<Import<'a>> {
    let (tree, text) = (checker.binder.tree(file), checker.binder.source(file).text());
    let read = |id| {
        let decl = tree.decl(id);
        let DeclKind::Link(path) = decl.kind else { return None };
        let module = path
            .module
            .filter(|_| decl.visibility == Visibility::Local && path.names.len() == 1 && path.names != [DEFAULT])?;
        let (before, after) = (&text[..decl.span.start as usize], &text[decl.span.end as usize..]);
        let (open, close) = (before.rfind('{')?, decl.span.end as usize + after.find('}')?);
        let start = before[..open].rfind("import")?;
        let own = before.rfind([',', '{'])? + 1;
        let own = own + (before.len() - own - before[own..].trim_start().len());
        let end = close + text[close..].find('\n').map_or(text.len() - close, |at| at + 1);
        // A comment, or another statement on the line, would be taken for a part of it.
        let is_plain = !text[start..close].contains('/')
            && text[close..end].trim_end().trim_end_matches(';').ends_with(['"', '\''])
            && !text[close..end].trim_end().trim_end_matches(';').contains(';');
        let is_alone = is_plain && !text[start..close].trim_end().trim_end_matches(',').contains(',');
        let span = |start: usize, end: usize| Span { start: start as u32, end: end as u32 };
        let (span, statement) = (span(own, decl.span.end as usize), span(start, end));
        (!span.of(text).contains('/')).then_some(Import { module, name: decl.name.text(), span, statement, is_alone })
    };
    tree.within(ScopeId::FILE).filter_map(read).collect()
}

/// How often each imported name is a word of `text`.
fn count_names<'a>(text: &str, imports: &[Import<'a>]) -> FxHashMap<&'a str, usize> {
    let mut counts: FxHashMap<&str, usize> = imports.iter().map(|import| (import.name, 0)).collect();
    for word in words(text) {
        counts.get_mut(word).into_iter().for_each(|count| *count += 1);
    }
    counts
}

/// Extends the span of a list item over the comma after it, or else over the one before it.
fn with_comma(text: &str, item: Span) -> Span {
    let (before, after) = (&text[..item.start as usize], &text[item.end as usize..]);
    match (after.trim_start().strip_prefix(','), before.trim_end().strip_suffix(',')) {
        (Some(rest), _) => Span { end: (text.len() - rest.trim_start().len()) as u32, ..item },
        (None, Some(rest)) => Span { start: rest.len() as u32, ..item },
        (None, None) => item,
    }
}

pub fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|c| !is_name_part(c)).filter(|word| !word.is_empty())
}

/// The names in `code` that are neither in quotes nor after a dot.
fn free_names(code: &str) -> impl Iterator<Item = &str> {
    let unquoted = code.split(['"', '\'']).step_by(2);
    unquoted
        .flat_map(|part| part.split(|c| !is_name_part(c) && c != '.'))
        .filter_map(|path| path.split('.').next())
        .filter(|name| !name.is_empty())
}

/// The first of `choices` that does not occur in `code`. If all do, a number is added to the first.
pub fn unused_name(choices: &[&str], code: &str) -> String {
    let numbered = (2..).map(|number| format!("{}{number}", choices[0]));
    let mut names = choices.iter().map(|&name| name.to_owned()).chain(numbered);
    names.find(|name| words(code).all(|word| word != name)).expect("the numbers do not end")
}

pub fn on_one_line(code: &str) -> String {
    code.split_whitespace().collect::<Vec<_>>().join(" ")
}

/// Changes the quotes in `code` to the kind that the file uses, unless that would need escapes.
pub fn requote(checker: &Checker, file: FileId, code: String) -> String {
    let (tree, text) = (checker.binder.tree(file), checker.binder.source(file).text());
    let sample = &text[tree.specifiers.first().map_or(0, |(_, span)| span.start as usize)..];
    let uses_double = sample.chars().find(|c| matches!(c, '"' | '\'')) == Some('"');
    if uses_double || code.contains(['\'', '\\']) { code } else { code.replace('"', "'") }
}

/// A type as code for `file`, unless it is too large to write in full. The trial finds out if its names mean the same
/// there.
pub fn type_text(checker: &mut Checker, file: FileId, ty: Ty) -> Option<String> {
    let text = Some(without_defaults(checker, ty, 0))
        .filter(|text| !text.contains("...") && !checker.is(ty, Flags::HAS_OPAQUE))?;
    Some(requote(checker, file, text))
}

#[cfg(test)]
mod tests {
    use super::{FileId, Patch, Span, free_names, unused_name, with_comma};

    #[test]
    fn an_offset_outside_new_text_is_traced_back() {
        let mut patch = Patch::new(FileId(0));
        patch.insert(1, "<T>");
        patch.replace(Span { start: 5, end: 12 }, "T");
        assert_eq!(patch.apply("f(a: unknown) {}"), "f<T>(a: T) {}");
        assert_eq!(
            [0, 1, 2, 4, 9, 12].map(|it| patch.original(it)),
            [Some(0), Some(1), None, Some(1), Some(12), Some(15)]
        );
    }

    #[test]
    fn names_and_commas_are_read_off_the_text() {
        assert_eq!(free_names("Pick<z.Type<T>, 'Key'>").collect::<Vec<_>>(), ["Pick", "z", "T"]);
        assert_eq!(unused_name(&["T", "U"], "T, U, T2, Type"), "T3");
        let text = "{ a, b }";
        assert_eq!([2, 5].map(|start| with_comma(text, Span { start, end: start + 1 }).of(text)), ["a, ", ", b"]);
    }
}

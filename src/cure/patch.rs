//! A set of edits to one file, and the pieces of text that edits are made of.

use std::collections::BTreeMap;

use super::imports;
use crate::bind::FileId;
use crate::explain::without_defaults;
use crate::project::Program;
use crate::report::{Edit, FileChange};
use crate::syntax::{Decl, DeclKind, Span, is_name_part};
use crate::types::{Checker, Flags, Ty};

const LONGEST_ARGUMENT: usize = 72;

#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Patch {
    pub file: FileId,
    /// After [`finish`], these are sorted and do not overlap.
    pub edits: Vec<Edit>,
    /// The types whose members are edited, so that their names no longer mean what they did.
    pub redefined: Vec<String>,
    /// The specifier and the module of each import that the edits add.
    pub imported: Vec<(String, u32)>,
    /// Whether the edits may make some function take less than it did.
    pub narrows: bool,
    /// The names of type parameters that the edits declare, which need no import.
    pub declared: Vec<String>,
}

impl Patch {
    pub fn new(file: FileId) -> Self {
        let (edits, redefined, imported, narrows, declared) = Default::default();
        Self { file, edits, redefined, imported, narrows, declared }
    }

    pub fn replace(&mut self, span: Span, text: impl Into<String>) {
        self.edits.push((span, text.into()));
    }

    pub fn insert(&mut self, at: u32, text: impl Into<String>) {
        self.replace(Span { start: at, end: at }, text);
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

    pub fn tidied(mut self) -> Option<Self> {
        self.tidy().map(|_| self)
    }

    /// Adds the edits of `later`, which are to the `text` that `finished` gives. That is this patch with its imports put
    /// right. Those are left out again, since the new edits may need others.
    pub fn add_later(&mut self, finished: &Self, text: &str, later: &Self) -> Option<()> {
        let later = later.clone().tidied()?;
        // Each piece of the text that either patch has to do with, and how much longer `finished` has made it.
        let mut pieces: Vec<(Span, i32)> = later.edits.iter().map(|it| (it.0, 0)).collect();
        let mut shift = 0;
        for (span, new) in &finished.edits {
            let (start, growth) =
                (span.start.wrapping_add_signed(shift), new.len() as i32 - (span.end - span.start) as i32);
            pieces.push((Span { start, end: start + new.len() as u32 }, growth));
            shift += growth;
        }
        pieces.sort();
        pieces.dedup_by(|(span, growth), (joined, total)| {
            let touches = span.start <= joined.end;
            if touches {
                (joined.end, *total) = (joined.end.max(span.end), *total + *growth);
            }
            touches
        });
        let (own, mut shift) = (std::mem::take(&mut self.edits), 0);
        for (piece, growth) in pieces {
            let mut new = piece.of(text).to_owned();
            for (span, inner) in later.edits.iter().rev().filter(|it| piece.contains(it.0)) {
                new.replace_range((span.start - piece.start) as usize..(span.end - piece.start) as usize, inner);
            }
            let (start, end) =
                (piece.start.wrapping_add_signed(-shift), piece.end.wrapping_add_signed(-shift - growth));
            let edit = (Span { start, end }, new);
            if own.contains(&edit) || !finished.edits.contains(&edit) {
                self.edits.push(edit);
            }
            shift += growth;
        }
        self.narrows |= later.narrows;
        self.declared.extend(later.declared);
        Some(())
    }

    /// Whether the two make different edits in one place, which cannot both be right.
    pub fn clashes_with(&self, other: &Self) -> bool {
        let touches = |a: &Edit, b: &Edit| a != b && a.0.start <= b.0.end && b.0.start <= a.0.end;
        self.file == other.file && self.edits.iter().any(|own| other.edits.iter().any(|it| touches(own, it)))
    }

    pub fn apply(&self, text: &str) -> String {
        let mut edited = text.to_owned();
        for (span, new) in self.edits.iter().rev() {
            edited.replace_range(span.start as usize..span.end as usize, new);
        }
        edited
    }

    /// The same patch for another program, if that has the file and those that it comes to import.
    pub fn for_program(&self, own: &Program, other: &Program) -> Option<Self> {
        let counterpart = |module: u32| other.find(own.path(module));
        let imported = self.imported.iter().map(|(specifier, to)| Some((specifier.clone(), counterpart(*to)?)));
        Some(Self {
            file: FileId(counterpart(self.file.0)?),
            imported: imported.collect::<Option<_>>()?,
            ..self.clone()
        })
    }

    pub fn apply_to(&self, program: &mut Program) {
        self.imported.iter().for_each(|(specifier, target)| program.add_import(self.file.0, specifier, *target));
        program.set_text(self.file.0, self.apply(program.source(self.file.0).text()));
    }

    /// Where an offset in the edited text was before. Inside new text, the error has the start of what that replaced.
    pub fn original(&self, offset: u32) -> Result<u32, u32> {
        let mut shift = 0;
        for (span, text) in &self.edits {
            let start = span.start.wrapping_add_signed(shift);
            if offset <= start {
                break;
            }
            if offset < start + text.len() as u32 {
                return Err(span.start);
            }
            shift += text.len() as i32 - (span.end - span.start) as i32;
        }
        Ok(offset.wrapping_add_signed(-shift))
    }

    /// Whether a span of the edited text is all that one edit has written.
    pub fn has_written(&self, span: Span) -> bool {
        let original = self.original_span(span);
        self.edits.iter().any(|it| it.0 == original)
    }

    /// Where a span was before the edits. An end that is inside new text moves to the start of what that replaced.
    pub fn original_span(&self, span: Span) -> Span {
        let [start, end] = [span.start, span.end].map(|offset| self.original(offset).unwrap_or_else(|start| start));
        Span { start, end }
    }

    /// Where an offset is after the edits. One inside replaced text goes to the start of the new text.
    pub fn moved(&self, offset: u32) -> u32 {
        let (mut shift, mut offset) = (0, offset);
        for (span, text) in self.edits.iter().take_while(move |(span, _)| span.start < offset) {
            if offset < span.end {
                offset = span.start;
            } else {
                shift += text.len() as i32 - (span.end - span.start) as i32;
            }
        }
        offset.wrapping_add_signed(shift)
    }

    /// The length of the top-level statements that are edited, all of which a trial must check.
    pub fn size_of_statements(&self, checker: &Checker) -> usize {
        let statements = checker.binder.tree(self.file).top_level.iter();
        let edited = statements.filter(|it| self.edits.iter().any(|(span, _)| it.contains(*span)));
        edited.map(|it| (it.end - it.start) as usize).sum()
    }

    /// The aliases and interfaces whose definitions are edited.
    fn redefined_types(&self, checker: &Checker) -> Vec<String> {
        let is_edited = |decl: &&Decl| {
            let end = match decl.kind {
                DeclKind::Alias(alias) => alias.ty.span.end,
                DeclKind::Interface(it) => it.members.last().map_or(decl.span.end, |it| it.span.end),
                _ => return false,
            };
            self.edits.iter().any(|(span, _)| Span { end, ..decl.span }.contains(*span))
        };
        checker.binder.tree(self.file).declarations.iter().filter(is_edited).map(|it| it.name.to_string()).collect()
    }

    /// The type of a value may have an `any` in it, and writing that out would turn checks off.
    fn adds_any(&self, checker: &Checker) -> bool {
        let (code, count) =
            (checker.binder.source(self.file).text(), |text: &str| words(text).filter(|&it| it == "any").count());
        self.edits.iter().any(|(span, text)| count(text) > count(span.of(code)))
    }

    /// Whether an annotation in a class with decorators gets another class or interface. Frameworks read those at run
    /// time, to inject dependencies for instance, so that would change what the program does.
    fn changes_metadata(&self, checker: &Checker) -> bool {
        let (tree, code) = (checker.binder.tree(self.file), checker.binder.source(self.file).text());
        // A decorator may stand before `export`, where the span of the statement starts.
        let is_decorated = |index: usize| {
            let start = index.checked_sub(1).map_or(0, |before| tree.top_level[before].end);
            let mut lines = Span { start, ..tree.top_level[index] }.of(code).lines().map(str::trim_start);
            lines.any(|line| line.starts_with('@') || line.contains("(@") || line.contains(", @"))
        };
        self.edits.iter().any(|(span, text)| {
            code[..span.start as usize].trim_end().ends_with(':')
                && span.of(code).split('<').next() != text.split('<').next()
                && tree.top_level.iter().position(|it| it.contains(*span)).is_some_and(is_decorated)
        })
    }
}

/// Joins the patches of each file, and puts its imports right. The new text may use the names of the `context` files.
/// `None` if two edits overlap, or if the edits must not be made.
pub fn finish(checker: &mut Checker, patches: &[Patch], context: &[FileId]) -> Option<Vec<Patch>> {
    let mut joined: BTreeMap<FileId, Patch> = BTreeMap::new();
    for patch in patches.iter().filter(|it| !it.edits.is_empty()) {
        let whole = joined.entry(patch.file).or_insert_with(|| Patch::new(patch.file));
        whole.edits.extend_from_slice(&patch.edits);
        whole.narrows |= patch.narrows;
        whole.declared.extend_from_slice(&patch.declared);
    }
    let finish = |mut patch: Patch| {
        patch.tidy().filter(|_| !patch.changes_metadata(checker) && !patch.adds_any(checker))?;
        patch.redefined = patch.redefined_types(checker);
        imports::update(checker, &mut patch, context)?;
        patch.tidy().map(|_| patch)
    };
    joined.into_values().map(finish).collect()
}

/// The patches as JavaScript gets them.
pub fn changes(checker: &Checker, patches: &[Patch]) -> Vec<FileChange> {
    patches.iter().map(|patch| FileChange::new(checker.binder.source(patch.file), &patch.edits)).collect()
}

pub fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|c| !is_name_part(c)).filter(|word| !word.is_empty())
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
    let uses_double = memchr::memchr2(b'"', b'\'', sample.as_bytes()).is_some_and(|at| sample[at..].starts_with('"'));
    if uses_double || code.contains(['\'', '\\']) { code } else { code.replace('"', "'") }
}

/// A type as code for `file`, unless it is too large to write in full. The trial finds out if its names mean the same
/// there.
pub fn type_text(checker: &mut Checker, file: FileId, ty: Ty) -> Option<String> {
    let text = Some(without_defaults(checker, ty, 0))
        .filter(|text| !text.contains("...") && !checker.is(ty, Flags::HAS_OPAQUE))?;
    Some(requote(checker, file, text))
}

/// As [`type_text`], for a type argument that has been inferred. A long one is an accident that nobody would write.
pub fn argument_text(checker: &mut Checker, file: FileId, ty: Ty) -> Option<String> {
    type_text(checker, file, ty).filter(|it| it.len() <= LONGEST_ARGUMENT)
}

#[cfg(test)]
mod tests {
    use super::{FileId, Patch, Span, unused_name};

    #[test]
    fn an_offset_outside_new_text_is_traced_back() {
        let mut patch = Patch::new(FileId(0));
        patch.insert(1, "<T>");
        patch.replace(Span { start: 5, end: 12 }, "T");
        assert_eq!(patch.apply("f(a: unknown) {}"), "f<T>(a: T) {}");
        assert_eq!([0, 1, 2, 4, 9, 12].map(|it| patch.original(it)), [Ok(0), Ok(1), Err(1), Ok(1), Ok(12), Ok(15)]);
        assert_eq!([0, 2, 7, 12].map(|it| patch.moved(it)), [0, 5, 8, 9]);
    }

    #[test]
    fn a_name_that_is_taken_gets_a_number() {
        assert_eq!(unused_name(&["T", "U"], "T, U, T2, Type"), "T3");
    }
}

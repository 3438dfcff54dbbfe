//! One version of a source file: its text, and its syntax tree and line index, which are both built on first use.

mod attachments;
mod component;
mod lines;

use std::any::Any;
use std::borrow::Cow;
use std::ops::Range;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use once_cell::sync::OnceCell;

use crate::options::Code;
use crate::pool;
use crate::syntax::{self, Certainty, FileKind, Refusal, Span, Syntax, guard, scan};
use attachments::Attachments;
use component::{Component, Framework};
use lines::Lines;

pub struct SourceFile {
    path: Arc<str>,
    text: Cow<'static, str>,
    kind: FileKind,
    component: Option<Box<Component>>,
    version: u64,
    /// The number of its first line. It is 1, except for a statement that was cut out of the standard library.
    first_line: u32,
    /// A reason not to parse the file, if one was known in advance.
    pub early_refusal: Option<Refusal>,
    parsed: OnceCell<(Arc<Syntax>, Option<Refusal>)>,
    attachments: Attachments,
    lines: OnceCell<Lines>,
    comments: OnceCell<Vec<Range<usize>>>,
}

impl SourceFile {
    /// `path` is written as the operating system writes it, since it is shown in reports.
    pub fn new(path: &str, text: String, early_refusal: Option<Refusal>) -> Self {
        let component = Framework::of(path).map(|framework| Box::new(Component::read(&text, framework)));
        let kind = component.as_ref().map_or_else(|| FileKind::of(path), |component| component.kind);
        let early_refusal = early_refusal.or_else(|| component.as_ref()?.refusal.clone());
        Self { path: path.into(), text: text.into(), kind, component, early_refusal, ..Self::embedded("", "", 1) }
    }

    /// A text that is in no file.
    pub fn detached(text: String, kind: FileKind) -> Self {
        Self { text: text.into(), kind, ..Self::embedded("", "", 1) }
    }

    /// A part of a declaration file that starts on `first_line`.
    pub fn embedded(path: &'static str, text: &'static str, first_line: u32) -> Self {
        static VERSIONS: AtomicU64 = AtomicU64::new(1);
        Self {
            path: path.into(),
            text: text.into(),
            kind: FileKind::Declaration,
            component: None,
            version: VERSIONS.fetch_add(1, Ordering::Relaxed),
            first_line,
            early_refusal: None,
            parsed: OnceCell::new(),
            attachments: Attachments::default(),
            lines: OnceCell::new(),
            comments: OnceCell::new(),
        }
    }

    pub fn path(&self) -> &str {
        &self.path
    }

    pub fn shared_path(&self) -> Arc<str> {
        self.path.clone()
    }

    /// The decoded text, without a byte-order mark.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// What is parsed: the text, or for a component its scripts at their offsets in the text.
    pub fn code(&self) -> &str {
        self.component.as_ref().map_or(&self.text, |component| component.code.as_deref().unwrap_or(""))
    }

    pub fn is_component(&self) -> bool {
        self.component.is_some()
    }

    /// Whether it is a component with a template.
    pub fn has_template(&self) -> bool {
        self.component.as_ref().is_some_and(|component| component.has_template)
    }

    /// The scripts of a component that has none in TypeScript.
    pub fn unread_scripts(&self) -> impl Iterator<Item = &str> {
        let unread = self.component.iter().filter(|component| component.code.is_none());
        unread.flat_map(|component| &component.scripts).map(|range| &self.text[range.clone()])
    }

    /// The opening tag and the `lang` of each script of a component that is neither TypeScript nor JavaScript.
    pub fn foreign_scripts(&self) -> impl Iterator<Item = (Span, &str)> {
        let foreign = self.component.iter().flat_map(|component| &component.foreign);
        foreign.map(|(start, lang)| (Span { start: *start, end: start + "<script".len() as u32 }, &lang[..]))
    }

    /// Whether `// @ts-nocheck` is in force at `offset`. In a component, each script has its own.
    pub fn is_unchecked_at(&self, offset: u32) -> bool {
        let script = self.component.iter().flat_map(|it| &it.scripts).rfind(|it| it.start <= offset as usize);
        scan::asks_for_check(script.map_or(&self.text, |script| &self.text[script.clone()])) == Some(false)
    }

    /// The comments that end on a line.
    pub fn comments_ending_on(&self, line: u32) -> impl Iterator<Item = &str> {
        let all = self.comments.get_or_init(|| scan::tokens(self.code(), self.kind).comments);
        let last_line = |comment: &Range<usize>| self.position(comment.end as u32).0;
        let from_there = all[all.partition_point(|comment| last_line(comment) < line)..].iter();
        from_there.take_while(move |comment| last_line(comment) == line).map(|comment| &self.code()[comment.clone()])
    }

    pub fn kind(&self) -> FileKind {
        self.kind
    }

    /// A number that no other `SourceFile` in the process has.
    pub fn version(&self) -> u64 {
        self.version
    }

    /// The syntax tree, which is parsed on first use. It is empty for a refused file.
    pub fn syntax(&self) -> &Syntax {
        &self.parsed().0
    }

    /// The value of type `T` that is kept with this file. The first caller makes it, with enough stack that it does not
    /// matter who that is. `make` gets a share in the syntax tree, for a value that points into it.
    pub fn attached<T: Any + Send + Sync>(&self, make: impl Fn(Arc<Syntax>) -> T + Sync) -> &T {
        self.attachments.get(|| pool::with_room(0, || make(self.parsed().0.clone())))
    }

    /// Why the file has no tree, if it has none. This parses the file, since the parser itself may give up on it.
    pub fn refusal(&self) -> Option<&Refusal> {
        self.parsed().1.as_ref()
    }

    /// Why the file is not checked, if it is not. Only the first syntax error is given, since later ones are
    /// unreliable.
    pub fn fault(&self) -> Option<(Code, Span, &str)> {
        let at = |offset| Span { start: offset, end: offset };
        let refused = self.refusal().map(|it| (it.code, at(it.offset), &it.message[..]));
        refused.or_else(|| self.syntax().tree().errors.iter().min().map(|it| (Code::Syntax, it.0, &it.1[..])))
    }

    /// How sure we are that the compiler would reject the file too, if it has a [`Self::fault`].
    pub fn certainty_of_fault(&self) -> Certainty {
        match self.refusal() {
            Some(refusal) if self.early_refusal.is_none() && refusal.code == Code::Syntax => Certainty::None,
            _ => self.syntax().tree().certainty_of_errors,
        }
    }

    fn parsed(&self) -> &(Arc<Syntax>, Option<Refusal>) {
        self.parsed.get_or_init(|| {
            let implicit_types = self.component.as_ref().map(|component| &component.implicit_types[..]);
            let parse = || match self.component.as_deref() {
                // A component without TypeScript is treated like any JavaScript file: it may export anything.
                Some(Component { code: None, .. }) => Ok(Syntax::empty()),
                _ => pool::with_room(self.text.len() * guard::STACK_PER_BYTE, || {
                    guard::parse(self.code(), self.kind, |code| syntax::parse(code, self.kind, implicit_types))
                }),
            };
            match self.early_refusal.clone().map_or_else(parse, Err) {
                Ok(syntax) => (Arc::new(syntax), None),
                Err(refusal) => (Arc::new(Syntax::empty()), Some(refusal)),
            }
        })
    }

    /// Runs the caller's own parser under the same stack and backtracking guards. Returns `None` for a refused file.
    pub fn parse_again<T: Send>(&self, parse: impl Fn() -> T + Sync) -> Option<T> {
        let guarded = || pool::with_room(self.text.len() * guard::STACK_PER_BYTE, || guard::catch(&parse)).ok();
        self.refusal().is_none().then(guarded)?
    }

    /// Line and UTF-16 column, both from 1.
    pub fn position(&self, byte_offset: u32) -> (u32, u32) {
        let (line, column) = self.lines().position(&self.text, byte_offset);
        (line + self.first_line, column + 1)
    }

    /// The inverse of [`Self::position`]. `None` past the end of the line or of the file.
    pub fn byte_offset(&self, line: u32, column: u32) -> Option<u32> {
        let text = self.text();
        // Positions grow with offsets, so this is a binary search for the first character that is not before the
        // position.
        let (mut low, mut high) = (0, text.len());
        while low < high {
            let middle = text.floor_char_boundary(low.midpoint(high));
            if self.position(middle as u32) < (line, column) {
                low = text.ceil_char_boundary(middle + 1);
            } else {
                high = middle;
            }
        }
        (self.position(low as u32).0 == line).then_some(low as u32)
    }

    pub fn utf16_offset(&self, byte_offset: u32) -> u32 {
        self.lines().utf16_offset(&self.text, byte_offset)
    }

    /// A line as [`Self::position`] numbers them, without its end. Empty where there is no such line.
    pub fn line_text(&self, line: u32) -> &str {
        line.checked_sub(self.first_line).and_then(|line| self.lines().line(&self.text, line)).unwrap_or("")
    }

    fn lines(&self) -> &Lines {
        self.lines.get_or_init(|| Lines::new(&self.text))
    }
}

#[cfg(test)]
mod tests {
    use super::{FileKind, SourceFile};

    #[test]
    fn an_offset_is_found_again_from_its_position() {
        let text = "a😀é\r\n\n€ b\rc\u{2028}d";
        let source = SourceFile::detached(text.to_owned(), FileKind::Ts);
        for offset in text.char_indices().map(|(at, _)| at as u32).chain([text.len() as u32]) {
            let (line, column) = source.position(offset);
            assert_eq!(source.byte_offset(line, column), Some(offset));
        }
        assert_eq!([source.byte_offset(2, 9), source.byte_offset(9, 1)], [None, None]);
    }
}

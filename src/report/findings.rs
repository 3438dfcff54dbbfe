//! What the rules find in one file, and its form as diagnostics.

use serde::Serialize;

use super::Place;
use super::suppression::is_suppressed;
use crate::bind::FileId;
use crate::options::{Code, Level, Rules};
use crate::relate::Pair;
use crate::syntax::Span;
use crate::types::{Checker, Ty};

/// Replaces a span of the file that is being checked.
pub type Edit = (Span, String);

pub struct Finding {
    pub code: Code,
    pub span: Span,
    pub message: String,
    pub related: Vec<(FileId, Span, String)>,
    /// Edits that never change which programs compile.
    pub fix: Vec<Edit>,
    /// Edits that may, each set with its message.
    pub suggestions: Vec<(String, Vec<Edit>)>,
    /// The same, with edits in another file.
    pub remote_suggestions: Vec<(String, FileId, Vec<Edit>)>,
    /// For the search for cures.
    pub refused: Option<Refused>,
    /// What the message has no room for.
    pub notes: Vec<String>,
    /// The declaration at which this finding, and any others with the same cause, can be mended.
    pub cause: Option<(FileId, Span, String)>,
    /// It is a warning even where its rule is set to `error`.
    pub is_only_a_warning: bool,
}

/// A value that the compiler refuses for its variance.
pub struct Refused {
    pub value: Span,
    /// The types that are compared, from the whole value down to the part that decides.
    pub way: Vec<Pair>,
    /// Set where the value is a function that takes too little.
    pub parameter: Option<NarrowParameter>,
}

#[derive(Copy, Clone)]
pub struct NarrowParameter {
    pub file: FileId,
    pub span: Span,
    /// What callers may pass, and the part of it that the function takes.
    pub given: Ty,
    pub taken: Ty,
}

impl Finding {
    pub fn new(code: Code, span: Span, message: impl Into<String>) -> Self {
        let (related, fix, suggestions, remote_suggestions, refused, notes, cause) = Default::default();
        Self {
            code,
            span,
            message: message.into(),
            related,
            fix,
            suggestions,
            remote_suggestions,
            refused,
            notes,
            cause,
            is_only_a_warning: false,
        }
    }
}

pub struct Findings<'r> {
    pub file: FileId,
    rules: &'r Rules,
    list: Vec<Finding>,
}

#[derive(Serialize)]
pub struct Diagnostic {
    code: Code,
    severity: &'static str,
    message: String,
    #[serde(flatten)]
    place: Place,
    related: Vec<Related>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    fix: Vec<TextEdit>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    suggestions: Vec<Suggestion>,
    #[serde(rename = "remoteSuggestions", skip_serializing_if = "Vec::is_empty")]
    remote_suggestions: Vec<Suggestion>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    notes: Vec<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    cause: Option<Related>,
}

impl Diagnostic {
    pub fn code(&self) -> Code {
        self.code
    }

    /// Its own, and those of its related information.
    pub fn places(&self) -> impl Iterator<Item = &Place> {
        std::iter::once(&self.place).chain(self.related.iter().chain(&self.cause).map(|related| &related.place))
    }

    /// At the start of a file that is not TypeScript. `None` if the rule is off.
    pub fn about_file(file: &str, code: Code, rules: &Rules, message: String) -> Option<Self> {
        let place = Place { file: file.into(), line: 1, column: 1, end_line: 1, end_column: 1 };
        let (related, fix, suggestions, remote_suggestions, notes, cause) = Default::default();
        let severity = severity(rules, code);
        (rules.level(code) != Level::Off).then_some(Self {
            code,
            severity,
            message,
            place,
            related,
            fix,
            suggestions,
            remote_suggestions,
            notes,
            cause,
        })
    }
}

fn severity(rules: &Rules, code: Code) -> &'static str {
    if rules.level(code) == Level::Error { "error" } else { "warning" }
}

#[derive(Serialize)]
struct Related {
    message: String,
    #[serde(flatten)]
    place: Place,
}

#[derive(Serialize)]
struct Suggestion {
    message: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    file: Option<String>,
    edits: Vec<TextEdit>,
}

/// In UTF-16 units.
#[derive(Serialize)]
struct TextEdit {
    start: u32,
    end: u32,
    text: String,
}

impl<'r> Findings<'r> {
    pub fn new(file: FileId, rules: &'r Rules) -> Self {
        Self { file, rules, list: Vec::new() }
    }

    pub fn wants(&self, code: Code) -> bool {
        self.rules.level(code) != Level::Off
    }

    /// Whether a finding there would be shown. It is for a rule to ask before work that is costly.
    pub fn wants_at(&self, checker: &Checker, code: Code, span: Span) -> bool {
        self.wants(code) && !is_suppressed(checker.binder.source(self.file), code, span)
    }

    pub fn add(&mut self, finding: Finding) {
        if self.wants(finding.code) {
            self.list.push(finding);
        }
    }

    /// The findings with a code that no comment suppresses, in the order of the text.
    pub fn shown(&mut self, checker: &Checker, code: Code) -> Vec<&mut Finding> {
        let source = checker.binder.source(self.file);
        let mut shown: Vec<_> =
            self.list.iter_mut().filter(|it| it.code == code && !is_suppressed(source, code, it.span)).collect();
        shown.sort_by_key(|finding| finding.span);
        shown
    }

    pub fn places(&self) -> impl Iterator<Item = (Code, Span)> {
        self.list.iter().map(|finding| (finding.code, finding.span))
    }

    /// Sorted, each once, and without those that a comment suppresses.
    pub fn into_diagnostics(mut self, checker: &Checker) -> Vec<Diagnostic> {
        let source = checker.binder.source(self.file);
        self.list.retain(|finding| !is_suppressed(source, finding.code, finding.span));
        self.list.sort_by(|a, b| (a.span, a.code, &a.message).cmp(&(b.span, b.code, &b.message)));
        self.list.dedup_by(|a, b| (a.span, a.code, &a.message) == (b.span, b.code, &b.message));
        let edits = |file, edits: Vec<Edit>| -> Vec<TextEdit> {
            let source = checker.binder.source(file);
            let convert = |(span, text): Edit| TextEdit {
                start: source.utf16_offset(span.start),
                end: source.utf16_offset(span.end),
                text,
            };
            edits.into_iter().map(convert).collect()
        };
        let related = |(file, span, message)| Related { message, place: checker.place(file, span) };
        let convert = |finding: Finding| Diagnostic {
            code: finding.code,
            severity: if finding.is_only_a_warning { "warning" } else { severity(self.rules, finding.code) },
            message: finding.message,
            place: checker.place(self.file, finding.span),
            related: finding.related.into_iter().map(related).collect(),
            notes: finding.notes,
            cause: finding.cause.map(related),
            fix: edits(self.file, finding.fix),
            remote_suggestions: finding
                .remote_suggestions
                .into_iter()
                .map(|(message, file, list)| Suggestion {
                    message,
                    file: Some(checker.binder.source(file).path().to_owned()),
                    edits: edits(file, list),
                })
                .collect(),
            suggestions: finding
                .suggestions
                .into_iter()
                .map(|(message, list)| Suggestion { message, file: None, edits: edits(self.file, list) })
                .collect(),
        };
        self.list.into_iter().map(convert).collect()
    }
}

//! Collects what the rules find in one file, and turns those findings into diagnostics.

use serde::Serialize;

use super::Place;
use super::edits::{Edit, Edits, FileChange, Suggestion, TextEdit, text_edits};
use super::length::{clipped, is_short};
use super::suppression::is_suppressed;
use crate::bind::FileId;
use crate::dataflow::Reading;
use crate::options::{Code, Level, Rules};
use crate::relate::Pair;
use crate::syntax::Span;
use crate::types::{Checker, Ty};

/// How much is known of the harm that an unsound assignment or override does.
#[derive(Copy, Clone, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Evidence {
    None,
    Possible,
    Reached,
}

#[derive(Clone)]
pub struct Finding {
    pub code: Code,
    pub span: Span,
    pub message: String,
    pub related: Vec<(FileId, Span, String)>,
    /// Edits that never change which programs compile.
    pub fix: Vec<Edit>,
    /// Sets of edits that may change which programs compile, each with its message.
    pub suggestions: Vec<(String, Vec<Edit>)>,
    /// What the search for cures needs to know.
    pub refused: Option<Refused>,
    /// Further sentences, for what would make the message too long.
    pub notes: Vec<String>,
    /// The declaration at which this finding, and any others with the same cause, can be mended.
    pub cause: Option<(FileId, Span, String)>,
    /// It is a warning even where its rule is set to `error`.
    pub is_only_a_warning: bool,
    pub evidence: Option<Evidence>,
    /// Where the harm is reached, the steps that lead to it.
    pub path: Vec<(FileId, Span, String)>,
}

/// A value that the compiler refuses for its variance, or that the sound relation does.
#[derive(Clone)]
pub struct Refused {
    pub value: Span,
    /// The types that are compared, from the whole value down to the part that decides.
    pub way: Vec<Pair>,
    /// Set where the value is a function that takes too little.
    pub parameter: Option<NarrowParameter>,
    /// The member or the parameter that forbids the assignment.
    pub decider: Option<(FileId, Span)>,
}

/// A refused value that has been reported. Its types are those of the checker that made the report.
pub struct Mismatch {
    /// The index of its diagnostic in the report on the file, and the span of that diagnostic.
    pub index: usize,
    pub span: Span,
    pub code: Code,
    pub evidence: Option<Evidence>,
    pub refused: Refused,
}

#[derive(Copy, Clone)]
pub struct NarrowParameter {
    pub file: FileId,
    pub span: Span,
    /// What callers may pass, and the part of it that the function takes.
    pub given: Ty,
    pub taken: Ty,
    /// Callers may leave it out, and that is all that is wrong.
    pub is_only_required: bool,
}

impl Finding {
    pub fn new(code: Code, span: Span, message: impl Into<String>) -> Self {
        let (related, fix, suggestions, refused, notes, cause, is_only_a_warning, evidence, path) = Default::default();
        let message = message.into();
        Self {
            code,
            span,
            message,
            related,
            fix,
            suggestions,
            refused,
            notes,
            cause,
            is_only_a_warning,
            evidence,
            path,
        }
    }

    /// Adds a related place, if there is one.
    pub fn point_at(&mut self, place: Option<(FileId, Span)>, message: impl Into<String>) {
        self.related.extend(place.map(|(file, span)| (file, span, message.into())));
    }
}

pub struct Findings<'r> {
    pub file: FileId,
    rules: &'r Rules,
    list: Vec<Finding>,
    /// In the trial of a cure, the top-level statements that are to be checked.
    statements: Option<&'r [Span]>,
    /// The code that was read to find the evidence.
    pub reading: Reading,
    /// How many widened values have no finding, but were not followed everywhere.
    pub partly_followed: usize,
}

#[derive(Serialize)]
pub struct Diagnostic {
    pub code: Code,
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
    #[serde(rename = "projectSuggestions", skip_serializing_if = "Vec::is_empty")]
    project_suggestions: Vec<Suggestion>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub notes: Vec<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    cause: Option<Related>,
    #[serde(skip_serializing_if = "Option::is_none")]
    evidence: Option<Evidence>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    path: Vec<Related>,
}

impl Diagnostic {
    /// `None` if the rule is off.
    pub fn new(code: Code, rules: &Rules, message: String, place: Place) -> Option<Self> {
        let severity = match rules.level(code) {
            Level::Off => return None,
            Level::Warn => "warning",
            Level::Error => "error",
        };
        let (related, fix, notes, cause, evidence, path) = Default::default();
        let (suggestions, remote_suggestions, project_suggestions) = Default::default();
        Some(Self {
            code,
            severity,
            message,
            place,
            related,
            fix,
            suggestions,
            remote_suggestions,
            project_suggestions,
            notes,
            cause,
            evidence,
            path,
        })
    }

    /// Gives it a cause, unless its rule has named one.
    pub fn set_cause(&mut self, place: Place, message: String) {
        self.cause.get_or_insert(Related { message, place });
    }

    /// Adds a suggestion to the list that suits it: for the diagnostic's own file, for one other, or for several.
    pub fn suggest(&mut self, message: String, mut changes: Vec<FileChange>, changes_behaviour: bool) {
        let (list, edits) = match changes.len() {
            1 if *changes[0].file == *self.place.file => {
                (&mut self.suggestions, Edits::Own { edits: changes.remove(0).edits })
            }
            1 => (&mut self.remote_suggestions, Edits::Remote(changes.remove(0))),
            _ => (&mut self.project_suggestions, Edits::Project { changes }),
        };
        list.push(Suggestion { message, edits, changes_behaviour });
    }

    /// The place of the diagnostic, and those of its related information, its cause and its path.
    pub fn places(&self) -> impl Iterator<Item = &Place> {
        std::iter::once(&self.place)
            .chain(self.related.iter().chain(&self.cause).chain(&self.path).map(|related| &related.place))
    }
}

#[derive(Serialize)]
struct Related {
    message: String,
    #[serde(flatten)]
    place: Place,
}

/// Whether `span` starts in one of the `statements`, which are in order.
pub fn covers(statements: &[Span], span: Span) -> bool {
    let next = statements.partition_point(|it| it.start <= span.start);
    next.checked_sub(1).is_some_and(|index| span.start <= statements[index].end)
}

impl<'r> Findings<'r> {
    pub fn new(file: FileId, rules: &'r Rules) -> Self {
        Self { file, rules, list: Vec::new(), statements: None, reading: Reading::default(), partly_followed: 0 }
    }

    /// Keeps only the findings in these statements, which are in order, and lets the rules skip the others.
    pub fn within(self, statements: &'r [Span]) -> Self {
        Self { statements: Some(statements), ..self }
    }

    pub fn is_for_trial(&self) -> bool {
        self.statements.is_some()
    }

    pub fn covers(&self, span: Span) -> bool {
        self.statements.is_none_or(|statements| covers(statements, span))
    }

    pub fn wants(&self, code: Code) -> bool {
        self.rules.level(code) != Level::Off
    }

    /// Whether a finding there would be shown. A rule asks this before it does costly work.
    pub fn wants_at(&self, checker: &Checker, code: Code, span: Span) -> bool {
        self.wants(code) && !is_suppressed(checker.binder.source(self.file), code, span)
    }

    pub fn add(&mut self, finding: Finding) {
        if self.wants(finding.code) && (finding.code == Code::Syntax || self.covers(finding.span)) {
            self.list.push(finding);
        }
    }

    pub fn iter(&self) -> impl Iterator<Item = &Finding> {
        self.list.iter()
    }

    /// Adds a note to each finding of one rule that has been made so far.
    pub fn add_note_to_all(&mut self, code: Code, note: &str) {
        self.list.iter_mut().filter(|it| it.code == code).for_each(|it| it.notes.push(note.to_owned()));
    }

    pub fn places(&self) -> impl Iterator<Item = (Code, Span)> {
        self.list.iter().map(|finding| (finding.code, finding.span))
    }

    /// One diagnostic for each distinct finding that no comment suppresses, in the order of the text. The refused
    /// values among them are returned too, for the search for cures.
    pub fn into_diagnostics(mut self, checker: &Checker) -> (Vec<Diagnostic>, Vec<Mismatch>) {
        let source = checker.binder.source(self.file);
        self.list.retain(|finding| !is_suppressed(source, finding.code, finding.span));
        self.list.sort_by(|a, b| (a.span, a.code, &a.message).cmp(&(b.span, b.code, &b.message)));
        self.list.dedup_by(|a, b| (a.span, a.code, &a.message) == (b.span, b.code, &b.message));
        let related = |(file, span, message)| Related { message, place: checker.place(file, span) };
        let (mut diagnostics, mut mismatches) = (Vec::new(), Vec::new());
        for mut finding in self.list {
            if !is_short(&finding.message) {
                let short = clipped(&finding.message);
                finding.notes.push(format!("in full: {}", std::mem::replace(&mut finding.message, short)));
            }
            let (span, index, place) = (finding.span, diagnostics.len(), Place::new(source, finding.span));
            let Some(plain) = Diagnostic::new(finding.code, self.rules, finding.message, place) else { continue };
            let mut diagnostic = Diagnostic {
                severity: if finding.is_only_a_warning { "warning" } else { plain.severity },
                related: finding.related.into_iter().map(related).collect(),
                fix: text_edits(source, &finding.fix),
                notes: finding.notes,
                cause: finding.cause.map(related),
                evidence: finding.evidence,
                path: finding.path.into_iter().map(related).collect(),
                ..plain
            };
            for (message, edits) in finding.suggestions {
                diagnostic.suggest(message, vec![FileChange::new(source, &edits)], false);
            }
            diagnostics.push(diagnostic);
            mismatches.extend(finding.refused.map(|refused| Mismatch {
                index,
                span,
                code: finding.code,
                evidence: finding.evidence,
                refused,
            }));
        }
        (diagnostics, mismatches)
    }
}

//! Fixes and suggestions, in the form in which JavaScript gets them.

use serde::Serialize;

use crate::source::SourceFile;
use crate::syntax::Span;

/// Replaces a span of a file.
pub type Edit = (Span, String);

/// An edit whose offsets count UTF-16 code units, as JavaScript does.
#[derive(Serialize)]
pub(super) struct TextEdit {
    start: u32,
    end: u32,
    text: String,
}

pub(super) fn text_edits(source: &SourceFile, edits: &[Edit]) -> Vec<TextEdit> {
    let offset = |byte| source.utf16_offset(byte);
    let convert =
        |(span, text): &Edit| TextEdit { start: offset(span.start), end: offset(span.end), text: text.clone() };
    edits.iter().map(convert).collect()
}

/// The edits to one file.
#[derive(Serialize)]
pub struct FileChange {
    pub(super) file: String,
    pub(super) edits: Vec<TextEdit>,
}

impl FileChange {
    pub fn new(source: &SourceFile, edits: &[Edit]) -> Self {
        Self { file: source.path().to_owned(), edits: text_edits(source, edits) }
    }
}

#[derive(Serialize)]
#[serde(untagged)]
pub(super) enum Edits {
    /// They are in the file of the diagnostic.
    Own {
        edits: Vec<TextEdit>,
    },
    Remote(FileChange),
    Project {
        changes: Vec<FileChange>,
    },
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct Suggestion {
    pub message: String,
    #[serde(flatten)]
    pub edits: Edits,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub changes_behaviour: bool,
}

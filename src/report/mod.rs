//! What is handed to JavaScript. `index.d.ts` describes the same shapes. They own their data, so a report
//! outlives the checker that made it.

mod declarations;
mod edits;
mod file;
mod findings;
mod length;
mod sources;
mod suppression;

use std::sync::Arc;

use serde::{Deserialize, Serialize, Serializer};

pub use declarations::Declared;
pub use edits::{Edit, FileChange};
pub use file::{FileReport, Report};
pub use findings::{Diagnostic, Evidence, Finding, Findings, Mismatch, NarrowParameter, Refused, covers};
pub use length::is_short;
pub use sources::Sources;
pub use suppression::is_suppressed;

use crate::bind::FileId;
use crate::error::Error;
use crate::relate::Hole;
use crate::source::SourceFile;
use crate::syntax::Span;
use crate::types::Checker;
use crate::variance::Variance;

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "camelCase")]
pub struct Place {
    #[serde(serialize_with = "as_text")]
    pub file: Arc<str>,
    pub line: u32,
    pub column: u32,
    pub end_line: u32,
    pub end_column: u32,
}

/// An error as the compiler prints it.
#[derive(Deserialize)]
pub struct CompilerError {
    pub file: String,
    pub line: u32,
    pub column: u32,
    pub code: u32,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub struct Declaration {
    pub name: String,
    pub kind: &'static str,
    pub exported: bool,
    #[serde(flatten)]
    pub place: Place,
    pub type_parameters: Vec<TypeParameter>,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub struct TypeParameter {
    pub name: String,
    pub variance: Variance,
    pub sound_variance: Variance,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub annotation: Option<&'static str>,
    pub approximate: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub approximate_reason: Option<&'static str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub uses: Option<Vec<Use>>,
}

#[derive(Copy, Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Position {
    Output,
    Input,
    Both,
}

#[derive(Serialize)]
pub struct Use {
    pub position: Position,
    pub path: Vec<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub hole: Option<Hole>,
    #[serde(flatten)]
    pub place: Place,
}

impl Checker<'_> {
    pub fn place(&self, file: FileId, span: Span) -> Place {
        Place::new(self.binder.source(file), span)
    }
}

impl Place {
    /// The place for something that is about a whole file or folder.
    pub fn start_of(path: &str) -> Self {
        Self { file: path.into(), line: 1, column: 1, end_line: 1, end_column: 1 }
    }

    pub fn new(source: &SourceFile, span: Span) -> Self {
        let ((line, column), (end_line, end_column)) = (source.position(span.start), source.position(span.end));
        Self { file: source.shared_path(), line, column, end_line, end_column }
    }
}

fn as_text<S: Serializer>(text: &Arc<str>, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.serialize_str(text)
}

pub fn to_json(value: &impl Serialize) -> Result<String, Error> {
    serde_json::to_string(value).map_err(|error| Error::Internal(error.to_string()))
}

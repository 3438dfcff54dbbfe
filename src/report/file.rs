//! The report on one file, and the whole report that is made of those.

use std::num::NonZeroUsize;

use serde::Serialize;

use super::{Declaration, Diagnostic, Place, Sources};
use crate::options::{Code, Rules};
use crate::project::Caveats;

#[derive(Default)]
pub struct FileReport {
    pub declarations: Vec<Declaration>,
    pub diagnostics: Vec<Diagnostic>,
    /// What its evidence and its cures depend on, apart from the file and its imports.
    pub sources: Option<Sources>,
    pub partly_followed: usize,
}

impl FileReport {
    /// Says that the files of a tsconfig or a folder were left out.
    pub fn of_left_out(path: &str, message: String, rules: &Rules) -> Self {
        let diagnostic = Diagnostic::new(Code::Unresolved, rules, message, Place::start_of(path));
        Self { diagnostics: diagnostic.into_iter().collect(), ..Self::default() }
    }

    /// Every place that it points to, in this file or another.
    pub fn places(&self) -> impl Iterator<Item = &Place> {
        let parameters = self.declarations.iter().flat_map(|declaration| &declaration.type_parameters);
        let uses = parameters.flat_map(|parameter| parameter.uses.iter().flatten().map(|it| &it.place));
        let declarations = self.declarations.iter().map(|declaration| &declaration.place);
        declarations.chain(uses).chain(self.diagnostics.iter().flat_map(Diagnostic::places))
    }

    /// Whether a limit has left a check or a verdict unfinished.
    pub fn is_cut_off(&self) -> bool {
        let mut parameters = self.declarations.iter().flat_map(|declaration| &declaration.type_parameters);
        parameters.any(|parameter| parameter.approximate_reason == Some(super::declarations::CUT_OFF))
            || self.diagnostics.iter().any(|diagnostic| diagnostic.code == Code::Limit)
    }
}

/// The answer to a check.
#[derive(Serialize)]
pub struct Report<'r> {
    declarations: Vec<&'r Declaration>,
    diagnostics: Vec<&'r Diagnostic>,
    #[serde(rename = "partlyFollowed", skip_serializing_if = "Option::is_none")]
    partly_followed: Option<NonZeroUsize>,
    #[serde(flatten)]
    caveats: &'r Caveats,
}

impl<'r> Report<'r> {
    pub fn new(files: impl Iterator<Item = &'r FileReport> + Clone, caveats: &'r Caveats) -> Self {
        let declarations = files.clone().flat_map(|file| &file.declarations).collect();
        let partly_followed = NonZeroUsize::new(files.clone().map(|file| file.partly_followed).sum());
        Self { declarations, diagnostics: files.flat_map(|file| &file.diagnostics).collect(), partly_followed, caveats }
    }
}

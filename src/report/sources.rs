//! What the evidence and the cures in a report depend on. A value may be followed, and a cure tried, in files that the
//! reported one does not import. So the fingerprint of that file is not enough to tell whether the report still holds.

use std::sync::Arc;

use crate::dataflow::Reading;
use crate::impact::mentions;
use crate::project::Program;

pub struct Sources {
    /// The other files that were read, each with its fingerprint.
    pub files: Vec<(Arc<str>, u64)>,
    /// The names that were searched for. Any new code that mentions one may matter.
    names: Vec<String>,
    /// Whether any new code at all may matter.
    is_open: bool,
}

impl Sources {
    /// It is `None` if the analysis has stayed within the file `own`.
    pub fn of(program: &Program, own: u32, reading: Reading) -> Option<Self> {
        let others = reading.files.iter().map(|file| file.0).filter(|&file| file != own);
        let files: Vec<_> = others.map(|file| (program.shared_path(file), program.fingerprint(file))).collect();
        let names: Vec<_> = reading.names.into_iter().collect();
        (!files.is_empty() || !names.is_empty() || reading.has_default).then_some(Self {
            files,
            names,
            is_open: reading.has_default,
        })
    }

    /// Whether a file with this text may have a use that the searches would find.
    pub fn may_be_used_in(&self, text: &str) -> bool {
        self.is_open || self.names.iter().any(|name| mentions(text, name).next().is_some())
    }

    pub fn has_searched(&self) -> bool {
        self.is_open || !self.names.is_empty()
    }
}

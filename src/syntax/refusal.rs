//! A refusal records why a file was not parsed, and becomes a `limit` or `syntax` diagnostic.

use crate::options::Code;

/// Why a file is not parsed: it is too big, nested too deep, binary or unreadable.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Refusal {
    /// `Limit` or `Syntax`.
    pub code: Code,
    pub offset: u32,
    pub message: String,
}

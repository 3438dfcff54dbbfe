//! Builds a [`Program`] for each project: it finds the files, reads them and resolves their imports. All of the addon's
//! file access is here, and nothing here knows about types.

mod catalog;
mod caveats;
mod closure;
mod compiler;
mod compiler_options;
mod component;
mod crawl;
mod decode;
mod discover;
mod disk;
mod edits;
mod file_kind;
mod fingerprint;
mod footprint;
mod glob;
mod graph;
mod guard;
mod inputs;
mod json;
pub mod letter_case;
mod lines;
mod links;
mod lookup;
mod paths;
mod plan;
mod program;
mod refusal;
mod resolve;
mod scan;
mod selection;
mod settings;
mod source;
mod tables;
#[cfg(test)]
mod tests;
mod tsconfig;
mod unread;
mod version;
mod workspace;

pub use catalog::BrokenConfig;
pub use caveats::Caveats;
pub use file_kind::FileKind;
pub use graph::Source;
pub use guard::{BoundedLexer, refuse};
pub use json::Json;
pub use plan::Plan;
pub use program::{Module, Program};
pub use scan::tokens;
pub use settings::{JsxMode, Settings};
pub use source::SourceFile;
pub use unread::Unread;
pub use workspace::{Subject, Workspace};

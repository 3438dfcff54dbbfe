//! Builds a [`Program`] for each project: it finds the files, reads them and resolves their imports. All of the addon's
//! file access is here, and nothing here knows about types.

mod catalog;
mod caveats;
mod closure;
mod compiler;
mod compiler_options;
mod crawl;
mod decode;
mod discover;
mod disk;
mod edits;
mod fingerprint;
mod footprint;
mod glob;
mod graph;
mod inputs;
pub mod letter_case;
mod links;
mod lookup;
mod paths;
mod plan;
mod program;
mod resolve;
mod selection;
mod settings;
mod tables;
#[cfg(test)]
mod tests;
mod tsconfig;
mod unread;
mod version;
mod workspace;

pub use catalog::BrokenConfig;
pub use caveats::Caveats;
pub use graph::Source;
pub use plan::Plan;
pub use program::{Module, Program};
pub use settings::{JsxMode, Settings};
pub use unread::Unread;
pub use workspace::{Subject, Workspace};

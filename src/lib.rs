//! The variance of TypeScript type parameters. [`Session`] is the way in; ARCHITECTURE.md has the map.

mod bind;
mod cure;
mod digest;
mod engine;
mod error;
mod explain;
mod flow;
mod gate;
mod infer;
mod json;
mod limits;
#[cfg(not(test))]
mod node;
mod options;
mod pool;
mod project;
mod query;
mod relate;
mod report;
mod request;
mod rules;
mod session;
mod source;
mod stdlib;
mod syntax;
mod types;
mod typing;
mod variance;

pub use error::Error;
pub use options::Options;
pub use request::Request;
pub use session::Session;

#[cfg(any(target_os = "linux", target_os = "windows"))]
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

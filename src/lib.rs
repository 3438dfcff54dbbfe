//! Measures the variance of TypeScript type parameters. `session` is the entry point, and ARCHITECTURE.md has the map.

// Every module is private, so that the compiler reports unused code. The tests are built without `node`, which is what
// uses the rest.
#![cfg_attr(test, allow(dead_code))]

mod bind;
mod cure;
mod dataflow;
mod digest;
mod engine;
mod error;
mod explain;
mod flow;
mod gate;
mod impact;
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
mod speedup;
mod stdlib;
mod syntax;
mod types;
mod typing;
mod variance;
mod workload;

#[cfg(any(target_os = "linux", target_os = "windows"))]
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

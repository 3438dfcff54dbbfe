//! What a file may hold before it is refused with a `limit` diagnostic, unparsed.

/// Bytes in a source file or a configuration file.
pub const FILE_BYTES: usize = 64 << 20;

/// Brackets of any kind, templates and JSX elements that are open at once.
pub const NESTING: usize = 1_000;

/// Levels of the syntax tree, counting also what nests without brackets: `a.b.c`, `a + b + c`, `else if`, `T[][]`.
pub const CHAIN: u32 = 10_000;

/// How many operands of `|` or `&` count as one level of [`CHAIN`]. In a type they are flat, and in an expression
/// they nest, but cheaply.
pub const OPERANDS_PER_LEVEL: u32 = 32;

/// How many times over the parser may read a file, as it backtracks.
pub const PARSE_PASSES: usize = 16;

/// Bytes that the parser may read on top of that, so that a small file has room too.
pub const PARSE_SPARE_BYTES: usize = 4 << 20;

/// Configuration files in one chain of `extends`.
pub const EXTENDS: usize = 100;

/// Bytes in a module specifier. Each folder of a path is looked at, so the cost grows with the square.
pub const SPECIFIER_BYTES: usize = 4_096;

/// Symbolic links in the path of a file, past which its imports start from its real folder.
pub const LINKS: usize = 3;

/// Patterns that the braces of one glob may stand for.
pub const GLOB_ALTERNATIVES: usize = 1_024;

//! The limits on size, depth and work. A file that exceeds one gets a `limit` diagnostic and is not analysed. A result
//! that exceeds one is marked approximate. docs/limits.md describes them for users.

/// Bytes in a source file or a configuration file.
pub const FILE_BYTES: usize = 64 << 20;

/// Brackets of any kind, templates and JSX elements that are open at once.
pub const NESTING: usize = 1_000;

/// Levels of the syntax tree, counting also what nests without brackets: `a.b.c`, `a + b + c`, `else if`, `T[][]`.
pub const CHAIN: u32 = 10_000;

/// How many operands of `|` or `&` count as one level of [`CHAIN`]. They form a flat list in a type but nest in an
/// expression, and the scanner cannot tell the two apart.
pub const OPERANDS_PER_LEVEL: u32 = 32;

/// Type parameters that are in scope at once. Measuring them costs the cube of their number.
pub const TYPE_PARAMETERS: usize = 500;

/// How many times over the parser may read a file, as it backtracks.
pub const PARSE_PASSES: usize = 16;

/// Further bytes that the parser may read, so that it can backtrack in a small file too.
pub const PARSE_SPARE_BYTES: usize = 4 << 20;

/// Configuration files in one chain of `extends`.
pub const EXTENDS: usize = 100;

/// Bytes in a module specifier. Each folder of a path is looked at, so the cost grows with the square.
pub const SPECIFIER_BYTES: usize = 4_096;

/// Symbolic links in the path of a file, past which its imports start from its real folder.
pub const LINKS: usize = 3;

/// Patterns that the braces of one glob may stand for.
pub const GLOB_ALTERNATIVES: usize = 1_024;

/// Steps of work for one verdict. It gets one more for each two bytes of its file, or of a larger file that it imports.
pub const STEPS: u32 = 700_000;

/// Steps for all the verdicts of one file, and for all those of one checker. Each has more for each byte of input.
pub const FILE_STEPS: usize = 6_000_000;
pub const TOTAL_STEPS: usize = 18_000_000;
pub const STEPS_PER_BYTE: usize = 4;

/// Steps for one verdict once its file or its checker has used up its budget.
pub const FEWEST_STEPS: u32 = 20_000;

/// The steps that the release gate spends on comparing instances of a type that differ in one type parameter.
pub const TRIAL_STEPS: u32 = 30_000;

/// Members of a union that depends on type parameters. Any other may have ten times [`UNION_MEMBERS`].
pub const GENERIC_UNION_MEMBERS: usize = 10_000;

/// Members that the classes and interfaces of one file may always inherit: so many for each byte, up to a maximum.
pub const FILE_MEMBERS_PER_BYTE: usize = 8;
pub const FILE_MEMBERS: usize = 200_000;

/// Further members that all classes and interfaces together may inherit.
pub const INHERITED_MEMBERS: usize = 2_000_000;

/// Bytes of edited text that may be checked, to try the cures for the findings of one file. Each trial counts for so
/// many more, since it starts a checker.
pub const CURE_BYTES: usize = 2 << 20;
pub const CURE_BYTES_PER_TRIAL: usize = 32 << 10;

/// Bytes of further files in which a check tries a cure. Past that it leaves them out and says so. `cure` has no bound.
pub const CURE_REACH_BYTES: usize = 48 << 10;

/// Bytes in the statements that a cure may edit, for a finding on soundness whose harm is not reached. There are many of
/// those, and most do no harm.
pub const CURE_WEAK_BYTES: usize = 12 << 10;

/// Trials for one finding in a check, and for one error in `cure`.
pub const CURE_TRIALS: usize = 16;
pub const CURE_THOROUGH_TRIALS: usize = 80;

/// Chains of edits that `cure` looks at for one error.
pub const CURE_CHAINS: usize = 64;

/// Steps for deciding whether code could break a widened value, so that it is worth following.
pub const SUSPICION_STEPS: u32 = 20_000;

/// Steps for following one value through the code, and for all the values of one file, which has more for each byte.
pub const FLOW_STEPS: usize = 100_000;
pub const FLOW_FILE_STEPS: usize = 1_000_000;

/// Those of one value's steps that may go to the objects that hold it, and to side questions. The widened values of a
/// file share the first number, with one more for each eight bytes, but each gets at least the second. A finding that
/// is reported in any case gets the third.
pub const FLOW_SPARE_STEPS: usize = 3_000;
pub const FLOW_FEWEST_SPARE_STEPS: usize = 300;
pub const FLOW_MOST_SPARE_STEPS: usize = 12_000;

/// Steps for one side question, and further ones that are not counted as spare.
pub const FLOW_QUESTION_STEPS: usize = 1_500;
pub const FLOW_FREE_STEPS: usize = 12;

/// Side questions that may be open at once.
pub const FLOW_SIDE_DEPTH: usize = 8;

/// Objects that a followed value may be inside of, one within another.
pub const FLOW_KEYS: usize = 6;

/// Base classes that are searched for a method.
pub const FLOW_BASES: usize = 32;

// The remaining limits are the same as the compiler's, so that the answers agree.

/// Nested instantiations.
pub const INSTANTIATION_DEPTH: u32 = 100;

/// Iterations of a tail-recursive alias.
pub const TAIL_CALLS: usize = 1_000;

/// Members of the union that an intersection or a template literal type expands to.
pub const UNION_MEMBERS: usize = 100_000;

pub const TUPLE_ELEMENTS: usize = 10_000;

/// The length of a chain of constraints, as in `A extends B, B extends C`.
pub const CONSTRAINT_DEPTH: usize = 50;

/// The length after which a chain of constraints also ends if a type recurs in it.
pub const CONSTRAINT_RECURRENCE_DEPTH: usize = 10;

/// Levels of two types that are being compared.
pub const COMPARISON_DEPTH: usize = 100;

/// How often an expanding type may recur in a comparison before it is assumed to be assignable.
pub const RECURRENCES: usize = 3;
pub const CONDITIONAL_RECURRENCES: usize = 10;

/// Combinations of discriminants that are tried against a discriminated union.
pub const DISCRIMINANT_CASES: usize = 25;

/// The address on this thread's stack below which a recursion must stop. The space below it is enough for any code that
/// runs between two checks.
pub fn stack_floor() -> usize {
    crate::pool::stack_end().saturating_add(1 << 20)
}

pub fn stack_is_low() -> bool {
    crate::pool::stack_pointer() < stack_floor()
}

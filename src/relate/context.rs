//! The context that a comparison inherits from the enclosing one.

use super::{Mode, Side};

#[derive(Copy, Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Context {
    pub mode: Mode,
    /// The side that is one part of an intersection, whose other parts may supply what it lacks.
    pub intersection_part: Option<Side>,
    /// The side that is the same type as in the comparison around this one, and so does not count as a deeper level.
    pub unchanged: Option<Side>,
}

impl Context {
    pub fn new(mode: Mode) -> Self {
        Self { mode, intersection_part: None, unchanged: None }
    }

    /// A new context that keeps only the mode.
    pub fn mode_only(self) -> Self {
        Self::new(self.mode)
    }

    pub fn with_unchanged(self, side: Side) -> Self {
        Self { unchanged: Some(side), ..self }
    }

    /// Whether the mode rejects any of these kinds of unsoundness.
    pub fn closes(self, holes: Mode) -> bool {
        self.mode.intersects(holes)
    }

    pub fn leaving_open(self, holes: Mode) -> Self {
        Self { mode: self.mode - holes, ..self }
    }

    /// The context for the operands of a type operator. They are never called or written to, but can choose a branch.
    pub fn for_operands(self) -> Self {
        self.leaving_open(Mode::METHODS | Mode::WRITES | Mode::ANY)
    }

    /// The same context without any check that the compiler does not make.
    pub fn as_compiler(self) -> Self {
        self.leaving_open(Mode::SOUND | Mode::ANY)
    }
}

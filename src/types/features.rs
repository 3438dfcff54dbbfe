//! Inference and narrowing rules that were added in TypeScript 5 or 6. We apply those that the project's compiler has.

use super::Checker;

#[derive(Copy, Clone)]
pub enum Feature {
    /// Narrowing by `switch (true)`, by a comparison with `true` or `false`, and by a `Symbol.hasInstance` guard.
    FurtherTests,
    /// A `let` or a parameter stays narrowed in a function that is made after its last assignment.
    NarrowingInClosures,
    /// A function that returns one test of its parameter is a type guard.
    InferredGuards,
    /// `object[key]` is narrowed where `key` is a variable that does not change.
    VariableIndexes,
    /// A covariant candidate wins over a contravariant one if it is assignable to it, and not only if it is a subtype.
    AssignableCandidates,
    /// Each branch of `return a ? b : c` is checked on its own.
    ReturnedBranches,
    /// Of several candidates, one that all the others are strict subtypes of is preferred.
    StrictSupertypes,
    /// A nested call is typed with inferences from earlier arguments, and from a callback's written return type.
    EarlyHints,
    /// A method or a `function` that does not mention `this` is not context-sensitive because of `this`.
    ContextOnlyForUsedThis,
    /// A candidate from the contextual return type is narrowed to the union members that satisfy the constraint.
    FilteredCandidates,
}

impl Feature {
    /// The first release that has it.
    fn since(self) -> (u32, u32) {
        match self {
            Self::FurtherTests => (5, 3),
            Self::NarrowingInClosures => (5, 4),
            Self::InferredGuards | Self::VariableIndexes => (5, 5),
            Self::AssignableCandidates => (5, 6),
            Self::ReturnedBranches => (5, 8),
            Self::StrictSupertypes | Self::EarlyHints => (5, 9),
            Self::ContextOnlyForUsedThis | Self::FilteredCandidates => (6, 0),
        }
    }
}

impl Checker<'_> {
    /// Whether the project's compiler has this rule.
    pub fn has(&self, feature: Feature) -> bool {
        let (major, minor) = feature.since();
        !self.settings.release.is_before(major, minor)
    }
}

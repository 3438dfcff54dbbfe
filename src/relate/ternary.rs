//! The three-valued result of a comparison that is part of a larger one.

use std::ops::{BitAnd, BitAndAssign};

use Ternary::{No, Yes};

#[derive(Copy, Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Ternary {
    No,
    /// Yes, if the comparisons that are under way succeed.
    Maybe,
    Yes,
}

impl Ternary {
    pub fn holds(self) -> bool {
        self != No
    }

    pub fn if_holds(self) -> Option<Self> {
        self.holds().then_some(self)
    }

    pub fn and(self, next: impl FnOnce() -> Self) -> Self {
        if self == No { No } else { self & next() }
    }

    /// Combines the results for all the items. After the first `No`, `relate` is not called again.
    pub fn all<T>(items: impl IntoIterator<Item = T>, mut relate: impl FnMut(T) -> Self) -> Self {
        items.into_iter().fold(Yes, |all, item| all.and(|| relate(item)))
    }

    pub fn or(self, other: impl FnOnce() -> Self) -> Self {
        if self == No { other() } else { self }
    }
}

impl From<bool> for Ternary {
    fn from(holds: bool) -> Self {
        if holds { Yes } else { No }
    }
}

impl BitAnd for Ternary {
    type Output = Self;

    fn bitand(self, other: Self) -> Self {
        self.min(other)
    }
}

impl BitAndAssign for Ternary {
    fn bitand_assign(&mut self, other: Self) {
        *self = *self & other;
    }
}

/// Adds one condition to `$all`. The first failure ends the function, unless a trace is collecting every cause.
macro_rules! require {
    ($relater:ident, $all:ident, $answer:expr) => {{
        $all &= $answer;
        if $all == No && !$relater.is_tracing() {
            return No;
        }
    }};
}
pub(super) use require;

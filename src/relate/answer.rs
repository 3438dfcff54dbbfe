//! The answer to a question about types is yes, no or unknown. These types make callers handle the unknown case.

use std::cell::Cell;
use std::ops::Not;

use crate::types::Doubt;

/// What the compiler would say, as far as we know.
#[must_use]
#[derive(Copy, Clone, Debug, PartialEq, Eq)]
pub enum Answer {
    Yes,
    No,
    /// The answer depends on a type that we do not know, or the work was cut off by a limit.
    Unknown(Doubt),
}

impl Answer {
    /// Three-valued "and": a no on either side decides the result, even if the other side is unknown.
    pub fn and(self, other: impl FnOnce() -> Self) -> Self {
        match self {
            Self::Yes => other(),
            Self::No => Self::No,
            Self::Unknown(_) => Some(other()).filter(|&it| it == Self::No).unwrap_or(self),
        }
    }

    /// Three-valued "or": a yes on either side decides the result, even if the other side is unknown.
    pub fn or(self, other: impl FnOnce() -> Self) -> Self {
        !(!self).and(|| !other())
    }

    pub fn any<T>(items: impl IntoIterator<Item = T>, mut ask: impl FnMut(T) -> Self) -> Self {
        let mut found = Self::No;
        for item in items {
            found = found.or(|| ask(item));
            if found == Self::Yes {
                break;
            }
        }
        found
    }

    pub fn all<T>(items: impl IntoIterator<Item = T>, mut ask: impl FnMut(T) -> Self) -> Self {
        !Self::any(items, |item| !ask(item))
    }

    /// The answer if it is known, and `None` otherwise.
    pub fn known(self) -> Option<bool> {
        match self {
            Self::Yes => Some(true),
            Self::No => Some(false),
            Self::Unknown(_) => None,
        }
    }
}

impl From<bool> for Answer {
    fn from(holds: bool) -> Self {
        if holds { Self::Yes } else { Self::No }
    }
}

impl Not for Answer {
    type Output = Self;

    fn not(self) -> Self {
        match self {
            Self::Yes => Self::No,
            Self::No => Self::Yes,
            Self::Unknown(_) => self,
        }
    }
}

/// Lets code branch on answers as if each were a `bool`. If one of them was unknown, the result of that code is thrown
/// away, so that a guess is never mistaken for a certain result.
pub struct Decision {
    doubt: Cell<Option<Doubt>>,
}

impl Decision {
    /// Returns the result of `choose`, or the reason why one of the answers that it branched on is unknown.
    pub fn make<T>(choose: impl FnOnce(&Self) -> T) -> Result<T, Doubt> {
        let decision = Self { doubt: Cell::new(None) };
        let chosen = choose(&decision);
        decision.doubt.get().map_or(Ok(chosen), Err)
    }

    /// Whether to take the branch for a yes.
    pub fn on(&self, answer: Answer) -> bool {
        if let Answer::Unknown(doubt) = answer {
            self.doubt.set(Some(doubt));
        }
        answer != Answer::No
    }
}

#[cfg(test)]
mod tests {
    use super::Answer::{self, No, Yes};
    use super::{Decision, Doubt};

    const UNKNOWN: Answer = Answer::Unknown(Doubt::Uninferred);

    #[test]
    fn an_unknown_part_matters_only_where_it_could_change_the_whole() {
        for (a, b, both, either) in [(Yes, UNKNOWN, UNKNOWN, Yes), (No, UNKNOWN, No, UNKNOWN), (Yes, No, No, Yes)] {
            assert_eq!([a.and(|| b), b.and(|| a), Answer::all([a, b], |it| it)], [both; 3]);
            assert_eq!([a.or(|| b), b.or(|| a), Answer::any([a, b], |it| it)], [either; 3]);
        }
    }

    #[test]
    fn a_choice_on_an_unknown_answer_has_no_result() {
        assert_eq!(Decision::make(|decision| [Yes, No].map(|it| decision.on(it))), Ok([true, false]));
        assert_eq!(Decision::make(|decision| [UNKNOWN, No].map(|it| decision.on(it))), Err(Doubt::Uninferred));
    }
}

//! Which refusals `variance-mismatch` looks for, and how sure of them it must be.

use super::{fits, is_computed};
use crate::relate::Mode;
use crate::syntax::Span;
use crate::types::{Checker, Flags, Ty};

#[derive(Copy, Clone, PartialEq, Eq)]
pub enum Scope {
    /// Every refusal in the file that is certain.
    Certain,
    /// The error that the compiler has reported at this offset. That it is refused is known, so doubt does not matter.
    Reported(u32),
}

impl Scope {
    pub fn is_reported(self) -> bool {
        self != Self::Certain
    }

    /// Whether an error that the compiler would report at `span` is looked for.
    pub fn includes(self, span: Span) -> bool {
        self == Self::Certain || self == Self::Reported(span.start)
    }

    /// As [`fits`]. For a reported error, types in doubt are assumed to fit, and the others decide.
    pub fn fits(self, checker: &mut Checker, source: Ty, target: Ty, mode: Mode) -> Option<bool> {
        match self {
            Self::Certain => fits(checker, source, target, mode),
            Self::Reported(_) if checker.doubt_of(source).or(checker.doubt_of(target)).is_some() => None,
            Self::Reported(_) => {
                Some(checker.compare(source, target, mode).approximate()).filter(|_| !checker.spend(0))
            }
        }
    }

    pub fn refuses(self, checker: &mut Checker, source: Ty, target: Ty) -> bool {
        self.fits(checker, source, target, Mode::COMPILER) == Some(false)
    }

    /// Whether `narrow` is a part of `wide`, or of what `wide` may stand for.
    pub fn is_narrower(self, checker: &mut Checker, narrow: Ty, wide: Ty) -> bool {
        let bound = if checker.is(wide, Flags::PARAM) { checker.base_constraint(wide) } else { None };
        self.fits(checker, narrow, bound.unwrap_or(wide), Mode::COMPILER) == Some(true)
    }

    /// Whether no finding may rest on the type.
    pub fn avoids(self, checker: &mut Checker, ty: Ty) -> bool {
        self == Self::Certain && is_computed(checker, ty)
    }
}

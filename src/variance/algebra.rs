//! The five variances, and how they combine.

use serde::Serialize;

/// How `X<Sub>` relates to `X<Super>`. The bits are the assignments that it allows.
#[derive(Copy, Clone, Debug, PartialEq, Eq, Hash, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Variance {
    Invariant = 0,
    /// `X<Sub>` is an `X<Super>`.
    Covariant = 1,
    /// `X<Super>` is an `X<Sub>`.
    Contravariant = 2,
    Bivariant = 3,
    /// Any two instances are assignable to each other, even with unrelated arguments.
    Independent = 7,
}

impl Variance {
    pub fn of_directions(widens: bool, narrows: bool) -> Self {
        match (widens, narrows) {
            (true, true) => Self::Bivariant,
            (true, false) => Self::Covariant,
            (false, true) => Self::Contravariant,
            (false, false) => Self::Invariant,
        }
    }

    /// Whether it allows every assignment that `other` does.
    pub fn allows(self, other: Self) -> bool {
        self as u8 & other as u8 == other as u8
    }

    /// The loosest variance that allows only what both allow.
    pub fn meet(self, other: Self) -> Self {
        match (self.allows(other), other.allows(self)) {
            (true, _) => other,
            (_, true) => self,
            _ => Self::Invariant,
        }
    }

    /// The annotation that declares it.
    pub fn annotation(self) -> Option<&'static str> {
        match self {
            Self::Invariant => Some("in out"),
            Self::Covariant => Some("out"),
            Self::Contravariant => Some("in"),
            Self::Bivariant | Self::Independent => None,
        }
    }
}

impl std::fmt::Display for Variance {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        formatter.write_str(&format!("{self:?}").to_lowercase())
    }
}

#[cfg(test)]
mod tests {
    use super::Variance::{self, *};

    const ALL: [Variance; 5] = [Invariant, Covariant, Contravariant, Bivariant, Independent];

    #[test]
    fn the_meet_is_the_loosest_that_both_allow() {
        for (a, b) in ALL.into_iter().flat_map(|a| ALL.map(|b| (a, b))) {
            for other in ALL {
                assert_eq!(a.meet(b).allows(other), a.allows(other) && b.allows(other), "{a} {b} {other}");
            }
        }
        assert!(Independent.allows(Bivariant) && !Bivariant.allows(Independent) && !Covariant.allows(Contravariant));
    }
}

//! Parses versions of TypeScript, and matches them against the ranges in `typesVersions` and `types@` conditions.

#[derive(Copy, Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Version([u32; 3]);

/// A version without its patch number, which changes no rule of the language.
#[derive(Copy, Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Release(u32, u32);

impl Release {
    /// Whether this release is older than TypeScript `major.minor`.
    pub fn is_before(self, major: u32, minor: u32) -> bool {
        self < Self(major, minor)
    }
}

impl Version {
    /// The version of the embedded standard library, which is assumed for a project that has no TypeScript installed.
    pub const ASSUMED: Self = Self([6, 0, 3]);

    pub fn parse(text: &str) -> Option<Self> {
        let (version, given) = partial(text);
        (given > 0).then_some(Self(version))
    }

    pub fn release(self) -> Release {
        Release(self.0[0], self.0[1])
    }

    /// Whether this version is in a range written in npm's syntax.
    pub fn satisfies(self, range: &str) -> bool {
        range.split("||").any(|alternative| {
            if let Some((low, high)) = alternative.split_once(" - ") {
                return self.compares(">=", low.trim()) && self.compares("<=", high.trim());
            }
            let mut rest = alternative.trim();
            while !rest.is_empty() {
                let (operator, operand) = rest.split_at(rest.find(|c| !"<>=~^".contains(c)).unwrap_or(rest.len()));
                let (operand, next) = operand.trim_start().split_once(' ').unwrap_or((operand.trim_start(), ""));
                if !self.compares(operator, operand) {
                    return false;
                }
                rest = next.trim_start();
            }
            true
        })
    }

    fn compares(self, operator: &str, operand: &str) -> bool {
        let (bound, given) = partial(operand);
        if given == 0 && !matches!(operand, "*" | "x" | "X") {
            return false;
        }
        let order = |parts: usize| self.0[..parts.min(given)].cmp(&bound[..parts.min(given)]);
        match operator {
            "<" => order(3).is_lt(),
            "<=" => order(3).is_le(),
            ">" => order(3).is_gt(),
            ">=" => order(3).is_ge(),
            "~" => order(3).is_ge() && order(2).is_eq(),
            "^" => order(3).is_ge() && order(1).is_eq(),
            _ => order(3).is_eq(),
        }
    }
}

/// The leading numbers of `5.4.x` or `6.0.0-beta`, and how many there are.
fn partial(text: &str) -> ([u32; 3], usize) {
    let (mut version, mut given) = ([0; 3], 0);
    for number in text.split(['.', '-', '+']).take(3).map_while(|part| part.parse().ok()) {
        version[given] = number;
        given += 1;
    }
    (version, given)
}

#[cfg(test)]
mod tests {
    use super::Version;

    #[test]
    fn ranges() {
        let version = Version::parse("5.4.2-beta").unwrap();
        for range in ["*", ">=4.2", "<=5.4", "> 5.3 <6", "~5.4.1", "^5.1", "5.x", "<4 || >=5", "5.0 - 5.4"] {
            assert!(version.satisfies(range), "{range}");
        }
        for range in ["<5.4", ">5.4", "<=5.0", "~5.3", "^4", "5.4.1", ">=4 <5", "nonsense", ">="] {
            assert!(!version.satisfies(range), "{range}");
        }
    }
}

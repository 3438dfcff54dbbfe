//! Why a call failed. A fault in the analysed code is not an error but a diagnostic.

/// The prefixes are how the JavaScript side tells the two apart.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Error {
    /// A wrong call: an unknown option, a missing file, nothing matched.
    #[error("usage: {0}")]
    Usage(String),
    /// A fault of ours, such as a caught panic.
    #[error("internal: {0}")]
    Internal(String),
}

impl Error {
    /// "unknown `what` `name`", with the nearest of the `known` names.
    pub fn unknown<'a>(what: &str, name: &str, known: impl IntoIterator<Item = &'a str>) -> Self {
        let hint = nearest(name, known).map(|(right, _)| format!("; did you mean `{right}`?")).unwrap_or_default();
        Self::Usage(format!("unknown {what} `{name}`{hint}"))
    }

    /// Says where a wrong value was found.
    pub fn within(self, place: &str) -> Self {
        match self {
            Self::Usage(message) => Self::Usage(format!("{place}: {message}")),
            internal => internal,
        }
    }
}

/// The known name that is the fewest edits from `name`, letter case aside, and that number.
pub fn nearest<'a>(name: &str, known: impl IntoIterator<Item = &'a str>) -> Option<(&'a str, usize)> {
    let name: String = name.chars().take(100).flat_map(char::to_lowercase).collect();
    let distances = known.into_iter().map(|right| (right, strsim::osa_distance(&name, &right.to_lowercase())));
    distances.min_by_key(|&(_, distance)| distance)
}

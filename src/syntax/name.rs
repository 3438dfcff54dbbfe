//! Names that are compared by their hashes, so that files and threads need no shared table of interned strings.

use std::fmt;
use std::hash::{Hash, Hasher};

use crate::digest::{CHECKS_COLLISIONS, SEED, mix};

/// A text, identified by 64 bits of hash.
#[derive(Copy, Clone)]
pub struct Name<'a> {
    id: u64,
    text: &'a str,
}

impl<'a> Name<'a> {
    pub const fn new(text: &'a str) -> Self {
        let mut id = mix(SEED, text.len() as u64);
        let mut rest = text.as_bytes();
        while let Some((word, after)) = rest.split_first_chunk::<8>() {
            id = mix(id, u64::from_le_bytes(*word));
            rest = after;
        }
        let mut last = 0;
        while let [byte, after @ ..] = rest {
            last = last << 8 | *byte as u64;
            rest = after;
        }
        Self { id: mix(id, last), text }
    }

    /// A name with the same text that equals no ordinary name. It is used for symbols and `#private` members.
    pub const fn salted(self, salt: u64) -> Self {
        Self { id: mix(mix(self.id, 0x1319_8a2e_0370_7344), salt), text: self.text }
    }

    pub const fn id(self) -> u64 {
        self.id
    }

    pub fn text(self) -> &'a str {
        self.text
    }

    /// Whether the text is a number exactly as JavaScript would print it.
    pub fn is_numeric(self) -> bool {
        self.text.starts_with(|c: char| c.is_ascii_digit() || c == '-')
            && self.text.parse().is_ok_and(|value| number_text(value) == self.text)
    }
}

impl PartialEq for Name<'_> {
    fn eq(&self, other: &Self) -> bool {
        assert!(!CHECKS_COLLISIONS || self.id != other.id || self.text == other.text, "two names share a digest");
        self.id == other.id
    }
}

impl Eq for Name<'_> {}

impl Hash for Name<'_> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u64(self.id);
    }
}

impl fmt::Display for Name<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(self.text)
    }
}

impl fmt::Debug for Name<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        self.text.fmt(formatter)
    }
}

/// Whether an identifier may have this character.
pub fn is_name_part(c: char) -> bool {
    c.is_alphanumeric() || c == '_' || c == '$'
}

/// A number as JavaScript prints it.
pub fn number_text(value: f64) -> String {
    match value.abs() {
        0.0 => "0".to_owned(),
        f64::INFINITY => value.to_string().replace("inf", "Infinity"),
        1e21.. => format!("{value:e}").replace('e', "e+"),
        ..1e-6 => format!("{value:e}"),
        _ => value.to_string(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn different_texts_are_different_names() {
        let texts: Vec<String> = (0..200_000).map(|n| format!("{}{n}", "_".repeat(n % 19))).collect();
        let names: std::collections::HashSet<_> = texts.iter().map(|text| Name::new(text)).collect();
        assert_eq!(names.len(), texts.len());
        assert_ne!(Name::new("a"), Name::new("\0a"));
        assert_ne!(Name::new("a"), Name::new("a").salted(0));
    }

    #[test]
    fn numbers_print_as_in_javascript() {
        assert_eq!([1.0, -0.0, 1.5, 1e21, 1e-7].map(number_text), ["1", "0", "1.5", "1e+21", "1e-7"]);
    }
}

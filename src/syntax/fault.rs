//! Decides how sure we can be that the compiler also rejects a text that swc has rejected.
//!
//! An error from swc proves nothing, since swc does not support all of TypeScript. We are sure only of things that no
//! TypeScript grammar allows: an unclosed bracket or string, an operator without its operand, or two operands in a row.
//! Other errors are doubtful if they are next to a TypeScript keyword, which is where all the known gaps in swc lie.

use std::ops::Range;

use super::is_name_part;
use super::words::{is_contextual, is_reserved};

/// How sure we are that the compiler rejects a text that swc has rejected.
#[derive(Copy, Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Certainty {
    /// It may be valid.
    None,
    /// It is broken, unless a later release of TypeScript has added to the grammar.
    InKnownReleases,
    #[default]
    Full,
}

/// The tokens of a text, and the one at which the parser has stopped.
pub struct Stop<'t> {
    pub text: &'t str,
    pub tokens: Vec<Range<usize>>,
    pub index: usize,
}

/// The cause of an error may lie this many tokens before the one at which the parser stops.
pub const TOKENS_BEFORE: usize = 3;

/// The keywords that continue the expression or statement before them.
const INFIX: [&str; 12] =
    ["as", "assert", "else", "extends", "from", "implements", "in", "instanceof", "is", "of", "satisfies", "with"];

fn is_literal(token: &str) -> bool {
    token.starts_with(|c: char| c.is_ascii_digit() || c == '"' || c == '\'')
}

fn is_plain_name(token: &str) -> bool {
    token.starts_with(is_name_part) && !is_literal(token) && !is_reserved(token) && !is_contextual(token)
}

impl<'t> Stop<'t> {
    pub fn new(text: &'t str, tokens: Vec<Range<usize>>, offset: usize) -> Self {
        let index = tokens.partition_point(|token| token.end <= offset);
        Self { text, tokens, index }
    }

    /// The text of a token, or an empty string if there is no such token.
    pub fn token(&self, index: usize) -> &'t str {
        self.tokens.get(index).and_then(|token| self.text.get(token.clone())).unwrap_or("")
    }

    pub fn before(&self, index: usize) -> &'t str {
        index.checked_sub(1).map_or("", |index| self.token(index))
    }

    /// The end of the text counts as a token on a new line.
    pub fn starts_line(&self, index: usize) -> bool {
        let pair = index.checked_sub(1).and_then(|before| self.tokens.get(before)).zip(self.tokens.get(index));
        pair.and_then(|(before, token)| self.text.get(before.end..token.start))
            .is_none_or(|gap| gap.contains(['\n', '\r']))
    }

    pub fn certainty(&self) -> Certainty {
        if self.index == self.tokens.len() || !self.are_brackets_paired() {
            return Certainty::Full;
        }
        // The parser may stop a token late or early.
        if (self.index.saturating_sub(1)..=self.index + 1).any(|index| self.lacks_part_before(index)) {
            return Certainty::Full;
        }
        let is_plain = !self.is_near_special_word() && !self.may_start_generic_arrow();
        self.pair_before(self.index).max(if is_plain { Certainty::InKnownReleases } else { Certainty::None })
    }

    fn is_near_special_word(&self) -> bool {
        (self.index.saturating_sub(TOKENS_BEFORE)..=self.index).any(|index| match self.token(index) {
            "any" | "boolean" | "number" | "string" | "undefined" | "unknown" => false,
            "import" | "typeof" | "with" | "@" => true,
            word => is_contextual(word) || word.starts_with('#'),
        })
    }

    /// After an error anywhere in `<T>(value: T) => …`, the parser rereads it as a cast, and stops near its start.
    pub fn may_start_generic_arrow(&self) -> bool {
        let follows_operand = |index| {
            let before = self.before(index);
            is_plain_name(before) || matches!(before, ")" | "]" | ">")
        };
        (self.index.saturating_sub(8)..=self.index).any(|index| self.token(index) == "<" && !follows_operand(index))
    }

    fn are_brackets_paired(&self) -> bool {
        let mut open = Vec::new();
        let is_paired = (0..self.tokens.len()).all(|index| {
            let token = self.token(index);
            // A piece of a template, or of the text in JSX, may start or end with a brace.
            let closes = match token {
                ")" => open.pop() == Some('('),
                "]" => open.pop() == Some('['),
                _ => !token.starts_with('}') || open.pop() == Some('{'),
            };
            match token {
                "(" | "[" => open.extend(token.chars()),
                _ if token.ends_with('{') => open.push('{'),
                _ => {}
            }
            closes
        });
        is_paired && open.is_empty()
    }

    /// Whether the previous token must be followed by something that this token cannot start, as in `a + )`.
    fn lacks_part_before(&self, index: usize) -> bool {
        let (before, token) = (self.before(index), self.token(index));
        let is_end =
            matches!(token, ")" | "]" | "}" | ";" | "," | ":" | "=" | "=>" | "==" | "===" | "&&" | "||" | "??");
        let is_keyword = self.before(index.saturating_sub(1)) != ".";
        match before {
            // `+=` and `-?` come as two tokens.
            "+" | "-" | "/" | "%" | "^" | "&" | "|" | "&&" | "||" | "??" | "<" => is_end && !token.starts_with('='),
            "=" | "=>" | "==" | "===" | "..." | "@" | "~" => is_end || matches!(token, "*" | "%" | "^" | "?" | ">"),
            // A label and a `case` may have nothing after them, and then the parser does not stop there.
            ":" => is_end && (index == self.index || !matches!(token, ";" | "}")),
            "." => is_end && !is_literal(self.before(index - 1)),
            "(" => is_end && !matches!(token, ")" | ";"),
            "{" | "," => is_end && index == self.index && !matches!(token, ")" | "]" | "}"),
            "if" | "while" | "switch" => is_keyword && index == self.index && token != "(",
            "var" | "const" | "class" | "function" | "enum" | "import" | "export" | "extends" | "new" => {
                is_keyword && index == self.index && (is_end || is_literal(token))
            }
            _ => false,
        }
    }

    /// How sure we are of an error because this token is an operand that directly follows another on the same line.
    fn pair_before(&self, index: usize) -> Certainty {
        let (before, token) = (self.before(index), self.token(index));
        let starts_operand = is_literal(token) || (token.starts_with(is_name_part) && !INFIX.contains(&token));
        if self.starts_line(index) || !starts_operand || !(is_literal(before) || is_plain_name(before)) {
            Certainty::None
        } else if is_plain_name(before) || is_plain_name(token) {
            Certainty::InKnownReleases
        } else {
            Certainty::Full
        }
    }
}

//! Lists the tokens and comments of a file. The first scan keeps none, so the few files that need them are rescanned.

use std::ops::Range;

use super::depth::DepthEstimator;
use super::lexical::{block_comment_end, line_end, skip_trivia};
use super::run;
use crate::syntax::FileKind;

#[derive(Default)]
pub struct Tokens {
    /// An operator of several characters may be split. A piece of a template, or of the text in JSX, is one token.
    pub code: Vec<Range<usize>>,
    pub comments: Vec<Range<usize>>,
}

pub fn tokens(text: &str, kind: FileKind) -> Tokens {
    let mut found = Tokens::default();
    run(text, kind, DepthEstimator::new(), |read, is_code| {
        let start = if is_code { skip_trivia(text, read.start).0 } else { read.start };
        found.comments.extend(comments(text, read.start..start));
        found.code.extend(Some(start..read.end.min(text.len())).filter(|token| !token.is_empty()));
    });
    found
}

/// The comments in a part of the text that has only those and white space.
pub(super) fn comments(text: &str, Range { start: mut at, end }: Range<usize>) -> impl Iterator<Item = Range<usize>> {
    let bytes = text.as_bytes();
    std::iter::from_fn(move || {
        let start = at + memchr::memchr(b'/', bytes.get(at..end)?)?;
        at = if bytes[start..].starts_with(b"/*") { block_comment_end(bytes, start) } else { line_end(bytes, start) };
        Some(start..at)
    })
}

//! Cuts a file of the standard library into its top-level statements, without parsing it. `build.rs` uses it too.
//!
//! It relies on the layout that every release has kept: each statement starts a line.

use std::borrow::Cow;
use std::ops::Range;

/// A top-level statement, as ranges of the text that it was found in.
pub struct Part {
    pub name: Range<usize>,
    pub text: Range<usize>,
    pub line: usize,
    /// Whether it declares a property of `globalThis`.
    pub is_property: bool,
}

const KEYWORDS: [&str; 10] =
    ["declare", "abstract", "interface", "type", "var", "let", "const", "function", "class", "namespace"];

fn is_word(c: char) -> bool {
    c.is_alphanumeric() || c == '_' || c == '$'
}

/// The libraries that the comments at the top of a file refer to.
pub fn references(text: &str) -> impl Iterator<Item = &str> {
    let header = text.lines().take_while(|line| declaration(line).is_none());
    header.filter_map(|line| line.strip_prefix("/// <reference lib=\"")?.split('"').next())
}

/// Where the comment that starts at `at` ends, if one does.
pub fn comment_end(text: &str, at: usize) -> Option<usize> {
    let end = match &text.as_bytes()[at..] {
        [b'/', b'/', rest @ ..] => memchr::memchr(b'\n', rest),
        [b'/', b'*', rest @ ..] => {
            memchr::memchr_iter(b'/', rest).find(|&slash| rest[..slash].ends_with(b"*")).map(|slash| slash + 1)
        }
        _ => return None,
    };
    Some(end.map_or(text.len(), |end| at + 2 + end))
}

/// Where the string that starts at `at` ends, if one does.
pub fn string_end(text: &str, at: usize) -> Option<usize> {
    let [quote @ (b'"' | b'\'' | b'`'), rest @ ..] = &text.as_bytes()[at..] else { return None };
    Some(memchr::memchr(*quote, rest).map_or(text.len(), |end| at + end + 2))
}

/// If `text` starts with a declaration: the place of its name, and whether it makes a property of `globalThis`.
fn declaration(text: &str) -> Option<(Range<usize>, bool)> {
    let (mut start, mut keyword) = (0, None);
    for word in text.split(|c| !is_word(c)) {
        if !KEYWORDS.contains(&word) {
            return Some((start..start + word.len(), matches!(keyword?, "var" | "function" | "namespace")));
        }
        keyword = Some(word);
        start += word.len() + 1;
        text.get(start..)?;
    }
    None
}

/// The statements of a script, without the comments between them.
pub fn statements(text: &str) -> Vec<Part> {
    let (bytes, mut parts) = (text.as_bytes(), Vec::<Part>::new());
    let (mut at, mut depth, mut starts_line, mut last_token_end) = (0, 0_usize, true, 0);
    while let Some(&byte) = bytes.get(at) {
        if byte.is_ascii_whitespace() {
            (at, starts_line) = (at + 1, starts_line || byte == b'\n');
            continue;
        }
        if let Some(end) = comment_end(text, at) {
            at = end;
            continue;
        }
        if std::mem::take(&mut starts_line)
            && depth == 0
            && let Some((name, is_property)) = text.get(at..).and_then(declaration)
        {
            // The statement keeps its indentation, so that its columns stay right.
            let start = text[..at].trim_end_matches([' ', '\t']).len();
            let (from, line) = parts.last().map_or((0, 1), |last| (last.text.start, last.line));
            let line = line + memchr::memchr_iter(b'\n', &bytes[from..start]).count();
            parts.iter_mut().rev().take(1).for_each(|last| last.text.end = last_token_end);
            parts.push(Part { name: at + name.start..at + name.end, text: start..start, line, is_property });
        }
        depth = (depth + usize::from(byte == b'{')).saturating_sub(usize::from(byte == b'}'));
        at = string_end(text, at).unwrap_or(at + 1);
        last_token_end = at;
        // Inside braces, skip to the next brace, or to a comment or string that could contain one.
        if depth > 0 {
            let matters = |byte: &u8| matches!(byte, b'{' | b'}' | b'/' | b'"' | b'\'' | b'`');
            at += bytes[at..].iter().position(matters).unwrap_or(bytes.len() - at);
        }
    }
    parts.iter_mut().rev().take(1).for_each(|last| last.text.end = last_token_end);
    parts
}

/// Turns a library that is a module into a script with the same line numbers. Its `declare global` block is unwrapped,
/// and any module-level name that would clash with one in that block is renamed.
pub fn as_script(text: &str) -> Cow<'_, str> {
    const OPENING: &str = "declare global {";
    let has_block = memchr::memmem::find(text.as_bytes(), OPENING.as_bytes()).is_some();
    let outer = if has_block { statements(text) } else { Vec::new() };
    let is_block = |part: &&Part| text[part.text.clone()].starts_with(OPENING);
    let Some(block) = outer.iter().find(is_block).map(|part| part.text.clone()) else { return text.into() };
    let Some(end) = text[..block.end].rfind('}').filter(|&end| end > block.start) else { return text.into() };
    let body = &text[block.start + OPENING.len()..end];
    let globals: Vec<&str> = statements(body).into_iter().map(|part| &body[part.name]).collect();
    let clashes = |name: &str| globals.contains(&name) && outer.iter().any(|part| text[part.name.clone()] == *name);
    let rename = |private: &str| -> String {
        let words = private.split_inclusive(|c| !is_word(c));
        let prefix = |word: &str| if clashes(word.trim_end_matches(|c| !is_word(c))) { "__" } else { "" };
        words.flat_map(|word| [prefix(word), word]).collect::<String>().replace("export {};", "")
    };
    [&rename(&text[..block.start]), body, &rename(&text[end + 1..])].concat().into()
}

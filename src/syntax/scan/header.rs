//! Reads the triple-slash directives and JSX pragmas in the comments at the top of a file.

use super::Form;
use super::lexical::{block_comment_end, line_end, skip_trivia};
use super::tokens::comments;

#[derive(Debug, Default)]
pub struct Header {
    pub references: Vec<Reference>,
    /// `@jsx`.
    pub jsx_factory: Option<Box<str>>,
    /// `@jsxImportSource`.
    pub jsx_import_source: Option<Box<str>>,
    /// `@jsxRuntime`.
    pub jsx_runtime: Option<JsxRuntime>,
}

/// A triple-slash directive.
#[derive(Debug, PartialEq, Eq)]
pub enum Reference {
    Path(String),
    /// `types="name"`, with its `resolution-mode`.
    Types(String, Form),
    Lib(String),
}

#[derive(Copy, Clone, Debug, PartialEq, Eq)]
pub enum JsxRuntime {
    Classic,
    Automatic,
}

impl Header {
    pub fn read(text: &str, mut at: usize) -> Self {
        let mut header = Self::default();
        loop {
            let rest = text[at..].trim_start();
            let start = text.len() - rest.len();
            if rest.starts_with("/*") {
                at = block_comment_end(text.as_bytes(), start);
                text[start..at].trim_end_matches("*/").lines().for_each(|line| header.read_pragma(line));
            } else if rest.starts_with("//") {
                at = line_end(text.as_bytes(), start);
                header.references.extend(reference(&text[start..at]));
            } else {
                return header;
            }
        }
    }

    /// Only the first `@` of a line starts a pragma. Of several, the first `@jsx` counts, and the last of the others.
    fn read_pragma(&mut self, line: &str) {
        let mut words = line.split_once('@').map_or("", |(_, pragma)| pragma).split_whitespace();
        let (Some(name), Some(value)) = (words.next(), words.next()) else { return };
        if name.eq_ignore_ascii_case("jsx") {
            self.jsx_factory.get_or_insert_with(|| value.into());
        } else if name.eq_ignore_ascii_case("jsxImportSource") {
            self.jsx_import_source = Some(value.into());
        } else if name.eq_ignore_ascii_case("jsxRuntime") {
            self.jsx_runtime = match value {
                "classic" => Some(JsxRuntime::Classic),
                "automatic" => Some(JsxRuntime::Automatic),
                _ => None,
            };
        }
    }
}

/// `true` for `// @ts-check` and `false` for `// @ts-nocheck`, whichever comes last before the first token.
pub fn asks_for_check(text: &str) -> Option<bool> {
    let start = if text.starts_with("#!") { line_end(text.as_bytes(), 0) } else { 0 };
    let pragma = |comment: &str| {
        let rest = comment.strip_prefix("///").or_else(|| comment.strip_prefix("//"))?.trim_start();
        let name = rest.strip_prefix('@')?.split(|c: char| c.is_whitespace() || c == ':').next()?;
        let is_on = name.eq_ignore_ascii_case("ts-check");
        (is_on || name.eq_ignore_ascii_case("ts-nocheck")).then_some(is_on)
    };
    comments(text, start..skip_trivia(text, start).0).filter_map(|comment| pragma(&text[comment])).last()
}

fn reference(comment: &str) -> Option<Reference> {
    let attributes = comment.strip_prefix("///")?.trim_start().strip_prefix("<reference")?;
    let value = |name| attribute(attributes, name).map(str::to_owned);
    let form = match attribute(attributes, "resolution-mode") {
        Some("import") => Form::Import,
        Some("require") => Form::Require,
        _ => Form::Usual,
    };
    let types = value("types").map(|name| Reference::Types(name, form));
    types.or_else(|| value("lib").map(Reference::Lib)).or_else(|| value("path").map(Reference::Path))
}

fn attribute<'a>(mut attributes: &'a str, wanted: &str) -> Option<&'a str> {
    loop {
        let (name, rest) = attributes.split_once('=')?;
        let rest = rest.trim_start();
        let quote = rest.chars().next().filter(|quote| matches!(quote, '"' | '\''))?;
        let (value, rest) = rest[1..].split_once(quote)?;
        if name.trim() == wanted {
            return Some(value);
        }
        attributes = rest;
    }
}

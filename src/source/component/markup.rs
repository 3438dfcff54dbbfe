//! Finds the `<script>` elements of a component, and passes over those in comments, attributes and expressions.
//!
//! An HTML tokenizer would not do: Svelte's `{a <b}` and Vue's `{{ '<script>' }}` are not markup, and Vue's custom
//! blocks hold any text.

use std::ops::Range;

use super::Framework;
use super::expression::braced_length;

/// The elements that have no closing tag.
const VOID: [&str; 13] =
    ["area", "base", "br", "col", "embed", "hr", "img", "input", "link", "meta", "source", "track", "wbr"];

pub struct Script<'t> {
    tag: Tag<'t>,
    pub content: Range<usize>,
    /// Whether it is outside all other elements.
    pub is_top_level: bool,
}

impl<'t> Script<'t> {
    pub fn attribute(&self, name: &str) -> Option<&'t str> {
        self.tag.attribute(name)
    }

    /// The offset of the `<` that opens it.
    pub fn start(&self) -> usize {
        self.tag.start - 1
    }

    /// The range of an attribute's value including its quotes, or `None` if it is not quoted.
    pub fn quoted(&self, name: &str) -> Option<Range<usize>> {
        let value = self.tag.attributes.iter().find(|it| it.name == name && it.is_quoted)?;
        Some(value.start - 1..value.start + value.text.len() + 1)
    }
}

struct Attribute<'t> {
    name: &'t str,
    /// The value, without its quotes.
    text: &'t str,
    start: usize,
    is_quoted: bool,
}

/// An opening tag.
struct Tag<'t> {
    /// The offset of its name.
    start: usize,
    name: &'t str,
    attributes: Vec<Attribute<'t>>,
    is_self_closing: bool,
}

impl<'t> Tag<'t> {
    fn attribute(&self, name: &str) -> Option<&'t str> {
        self.attributes.iter().find(|it| it.name == name).map(|it| it.text)
    }
}

struct MarkupScanner<'t> {
    text: &'t str,
    at: usize,
    framework: Framework,
    /// The outermost open element, and how many elements of that name are open. Inner elements may be left unclosed.
    outermost: Option<(&'t str, usize)>,
    /// Set once an expression is not closed. Later braces then count as plain text, which keeps the time linear.
    has_unclosed_brace: bool,
    /// As `outermost`, for the element with Vue's `v-pre`, in which braces are plain text.
    verbatim: Option<(&'t str, usize)>,
    /// Whether something was never closed, or a `</script>` had no opening tag. A script may then have been missed.
    is_lost: bool,
}

pub struct Markup<'t> {
    pub scripts: Vec<Script<'t>>,
    /// What looks like a script, where the markup is too faulty to tell whether it is one.
    pub doubtful: Vec<Script<'t>>,
}

pub fn read(text: &str, framework: Framework) -> Markup<'_> {
    let mut reader = MarkupScanner::new(text, framework);
    let mut found = Vec::new();
    loop {
        reader.take_until(|c| matches!(c, '<' | '{'));
        if reader.rest().is_empty() {
            let doubtful = if reader.is_lost { other_scripts(text, framework, &found) } else { Vec::new() };
            return Markup { scripts: found, doubtful };
        } else if reader.rest().starts_with('{') {
            reader.skip_expression();
        } else if reader.eat("<!--") {
            reader.take_past("-->");
        } else if reader.eat("</") {
            reader.close_element();
        } else if reader.eat("<") && reader.rest().starts_with(|c: char| c.is_ascii_alphabetic()) {
            found.extend(reader.open_element());
        }
    }
}

/// Every opening tag of a script in the text, apart from those that are `known` or inside one that is.
fn other_scripts<'t>(text: &'t str, framework: Framework, known: &[Script]) -> Vec<Script<'t>> {
    let (mut reader, mut found) = (MarkupScanner::new(text, framework), Vec::new());
    loop {
        reader.take_past("<script");
        if reader.rest().is_empty() {
            return found;
        }
        let start = reader.at - "script".len();
        let next = known.get(known.partition_point(|script| script.content.end < start));
        if next.is_none_or(|script| start < script.tag.start) && reader.rest().starts_with(char::is_whitespace) {
            reader.at = start;
            let tag = reader.tag();
            found.push(Script { tag, content: reader.at..reader.at, is_top_level: true });
        }
    }
}

/// Starts to track the opened element if none is tracked, and counts how deeply elements of that name are nested.
fn enter<'t>(element: &mut Option<(&'t str, usize)>, opened: &'t str) {
    let (name, depth) = element.get_or_insert((opened, 0));
    *depth += usize::from(*name == opened);
}

fn leave(element: &mut Option<(&str, usize)>, closed: &str) {
    *element = element.map(|(name, depth)| (name, depth - usize::from(name == closed))).filter(|(_, depth)| *depth > 0);
}

impl<'t> MarkupScanner<'t> {
    fn new(text: &'t str, framework: Framework) -> Self {
        Self { text, at: 0, framework, outermost: None, has_unclosed_brace: false, verbatim: None, is_lost: false }
    }

    fn rest(&self) -> &'t str {
        &self.text[self.at..]
    }

    fn eat(&mut self, start: &str) -> bool {
        let is_next = self.rest().starts_with(start);
        self.at += if is_next { start.len() } else { 0 };
        is_next
    }

    fn take_until(&mut self, ends: impl Fn(char) -> bool) -> &'t str {
        let taken = self.rest().split(ends).next().unwrap_or("");
        self.at += taken.len();
        taken
    }

    /// Moves past `end`, and returns the text before it. If `end` is missing, it returns all the remaining text.
    fn take_past(&mut self, end: &str) -> &'t str {
        let taken = self.rest().split(end).next().unwrap_or("");
        self.at += taken.len();
        self.is_lost |= !self.eat(end);
        taken
    }

    fn skip_spaces(&mut self) {
        self.take_until(|c| !c.is_whitespace());
    }

    /// Reads an opening tag from its name on, and any content that is not markup. Returns it if it is a script.
    fn open_element(&mut self) -> Option<Script<'t>> {
        let (tag, is_top_level) = (self.tag(), self.outermost.is_none());
        if tag.is_self_closing || VOID.contains(&tag.name) {
            return (tag.name == "script").then_some(Script { tag, content: self.at..self.at, is_top_level });
        }
        let is_html_template = tag.name == "template" && matches!(tag.attribute("lang"), None | Some("" | "html"));
        let is_other_block = self.framework == Framework::Vue && is_top_level && !is_html_template;
        if is_other_block || matches!(tag.name, "script" | "style" | "textarea") {
            let content = self.raw_content(tag.name);
            return (tag.name == "script").then_some(Script { tag, content, is_top_level });
        }
        enter(&mut self.outermost, tag.name);
        if self.verbatim.is_some() || tag.attribute("v-pre").is_some() {
            enter(&mut self.verbatim, tag.name);
        }
        None
    }

    fn close_element(&mut self) {
        let closed = self.take_until(ends_name);
        self.is_lost |= closed == "script";
        leave(&mut self.outermost, closed);
        leave(&mut self.verbatim, closed);
    }

    /// Moves past the name in the closing tag, and gives what came before that tag.
    fn raw_content(&mut self, name: &str) -> Range<usize> {
        let (start, closing) = (self.at, format!("</{name}"));
        loop {
            let end = self.at + self.take_past(&closing).len();
            if self.rest().chars().next().is_none_or(ends_name) {
                return start..end;
            }
        }
    }

    fn tag(&mut self) -> Tag<'t> {
        let mut tag =
            Tag { start: self.at, name: self.take_until(ends_name), attributes: Vec::new(), is_self_closing: false };
        loop {
            self.skip_spaces();
            tag.is_self_closing = self.eat("/>");
            if tag.is_self_closing || self.eat(">") {
                return tag;
            }
            if self.rest().is_empty() {
                self.is_lost = true;
                return tag;
            }
            if self.framework == Framework::Svelte && self.rest().starts_with('{') {
                self.skip_expression();
            } else if !self.eat("/") {
                // The frameworks read no expression in the attributes of a script, as in `generics="T extends {}"`.
                tag.attributes.push(self.attribute(self.framework == Framework::Svelte && tag.name != "script"));
            }
        }
    }

    /// Reads an attribute. If it has no value, its text is empty.
    fn attribute(&mut self, has_expressions: bool) -> Attribute<'t> {
        let name = self.take_until(|c| c == '=' || ends_name(c));
        self.skip_spaces();
        if !self.eat("=") {
            return Attribute { name, text: "", start: self.at, is_quoted: false };
        }
        self.skip_spaces();
        let quote = ["\"", "'"].into_iter().find(|quote| self.eat(quote));
        let start = self.at;
        let ends = |c: char| quote.map_or(c == '>' || c.is_whitespace(), |quote| quote.starts_with(c));
        loop {
            self.take_until(|c| ends(c) || (has_expressions && c == '{'));
            if !self.rest().starts_with('{') {
                break;
            }
            self.skip_expression();
        }
        let mut text = &self.text[start..self.at];
        if quote.is_none() && text.ends_with('/') && self.rest().starts_with('>') {
            (text, self.at) = (&text[..text.len() - 1], self.at - 1);
        }
        Attribute { name, text, start, is_quoted: quote.is_some_and(|quote| self.eat(quote)) }
    }

    /// Skips the expression that starts at this `{`, or just the brace if it starts none.
    fn skip_expression(&mut self) {
        let rest = self.rest();
        let length = match self.framework {
            _ if self.has_unclosed_brace => None,
            Framework::Vue if self.outermost.is_none() || self.verbatim.is_some() || !rest.starts_with("{{") => Some(1),
            Framework::Vue => rest.find("}}").filter(|&end| !runs_into_script(&rest[..end])),
            Framework::Svelte => braced_length(rest.as_bytes()),
        };
        self.has_unclosed_brace = length.is_none();
        self.at += length.unwrap_or(1);
    }
}

/// Whether a `<script` starts inside the expression and outside any template literal, which means it was never closed.
fn runs_into_script(expression: &str) -> bool {
    expression.split_once("\n<script").is_some_and(|(before, _)| before.matches('`').count() % 2 == 0)
}

fn ends_name(c: char) -> bool {
    c.is_whitespace() || matches!(c, '>' | '/')
}

//! The scanner makes one quick pass over a file before it is parsed, and many files need nothing more. It finds what
//! the file imports, whether it may declare globals, and whether it is nested too deeply to parse safely.

mod depth;
mod header;
mod jsx;
mod lexical;
mod outline;
#[cfg(test)]
mod tests;
mod tokens;
mod words;

use std::ops::Range;
use std::sync::Arc;

use depth::{Bracket, DepthEstimator};
pub use header::{Header, JsxRuntime, Reference, asks_for_check};
use lexical::{is_word_byte, regex_end, skip_trivia, string_end, word_end};
pub use outline::Outline;
use outline::OutlineBuilder;
use rustc_hash::FxHashSet;
pub use tokens::tokens;

use super::{FileKind, Refusal};
use crate::options::Code;

#[derive(Debug, Default)]
pub struct Scan {
    /// Each distinct specifier, in sorted order, with the form in which it first appears.
    pub imports: Vec<(Box<str>, Form)>,
    /// Every occurrence, in order, of the specifiers that are written in more than one form.
    pub mixed: Vec<Import>,
    pub header: Header,
    /// Has a JSX element or fragment.
    pub has_jsx: bool,
    /// Has an import or export at the top level.
    pub is_module: bool,
    /// Has `declare global`, `declare module "x"` or `export as namespace`.
    pub augments: bool,
    /// The globals of a declaration file, if parsing it can wait until one of them is looked up.
    pub outline: Option<Arc<Outline>>,
}

/// One place where a specifier is written.
#[derive(Clone, Debug)]
pub struct Import {
    pub specifier: Box<str>,
    pub form: Form,
    /// Where the specifier ends.
    pub offset: u32,
}

/// The condition of `exports` that an import's own syntax selects. With `Usual`, the importing file decides.
#[derive(Copy, Clone, Debug, PartialEq, Eq)]
pub enum Form {
    Usual,
    Import,
    Require,
}

/// The kind of the last token, in just enough detail to decide how the next is read.
#[derive(Copy, Clone, PartialEq, Eq)]
enum LastToken {
    /// An operand must follow, so `/` starts a regular expression and `<` an element.
    Operator,
    Dot,
    /// `if`, `for`, `while` or `with`.
    Control,
    /// A name or a closing bracket.
    Operand,
    Literal,
    CloseBrace,
    Semicolon,
}

struct Scanner<'a> {
    text: &'a str,
    bytes: &'a [u8],
    at: usize,
    kind: FileKind,
    last: LastToken,
    /// Whether a line has ended since the last token.
    new_line: bool,
    depth: DepthEstimator,
    scan: Scan,
    imports: Vec<Import>,
    /// The names in `declare module "x"`.
    declared: Vec<Box<str>>,
    outline: Option<OutlineBuilder>,
    /// The names in closing tags, gathered when first needed.
    closing_tags: Option<FxHashSet<&'a [u8]>>,
    /// No regular expression starts before this place: a search for the end of one has failed there.
    no_regex_before: usize,
}

pub fn scan(text: &str, kind: FileKind) -> Result<Scan, Refusal> {
    let (Scanner { depth, mut scan, mut imports, declared, outline, .. }, start) =
        run(text, kind, DepthEstimator::new(), |_, _| {});
    if let Some(excess) = depth.excess {
        let offset = text.floor_char_boundary(start) as u32;
        return Err(Refusal { code: Code::Limit, offset, message: depth.describe(excess) });
    }
    let outline = outline.filter(|_| scan.augments || !scan.is_module);
    scan.outline = outline.and_then(|outline| outline.finish(scan.is_module)).map(Arc::new);
    // In a module, `declare module "x"` augments `x`, and so imports it. In a script, it declares `x` instead.
    if scan.is_module {
        let offset = text.len() as u32;
        imports.extend(declared.into_iter().map(|specifier| Import { specifier, form: Form::Usual, offset }));
    }
    imports.sort_by(|a, b| a.specifier.cmp(&b.specifier));
    let groups = imports.chunk_by(|a, b| a.specifier == b.specifier);
    scan.mixed = groups.filter(|group| group.iter().any(|it| it.form != group[0].form)).flatten().cloned().collect();
    imports.dedup_by(|a, b| a.specifier == b.specifier);
    scan.imports = imports.into_iter().map(|import| (import.specifier, import.form)).collect();
    Ok(scan)
}

/// The offset of each `<` that no `>` closes, so that it cannot open type arguments.
pub fn comparisons(text: &str, kind: FileKind) -> Vec<u32> {
    let mut depth = DepthEstimator::new();
    depth.comparisons = Some(Vec::new());
    run(text, kind, depth, |_, _| {}).0.depth.comparisons.unwrap_or_default()
}

/// Scans to the end, or until the file proves too deep, and also returns the start of the last token. `on_token` gets
/// each token with the white space and comments before it, and whether it is code as opposed to JSX text.
fn run(
    text: &str,
    kind: FileKind,
    depth: DepthEstimator,
    mut on_token: impl FnMut(Range<usize>, bool),
) -> (Scanner<'_>, usize) {
    let bytes = text.as_bytes();
    let at = if text.starts_with("#!") { lexical::line_end(bytes, 0) } else { 0 };
    let mut scanner = Scanner {
        text,
        bytes,
        at,
        kind,
        last: LastToken::Semicolon,
        new_line: true,
        depth,
        scan: Scan { header: Header::read(text, at), ..Scan::default() },
        imports: Vec::new(),
        declared: Vec::new(),
        outline: (kind == FileKind::Declaration).then(OutlineBuilder::new),
        closing_tags: None,
        no_regex_before: 0,
    };
    let mut start = at;
    while scanner.at < bytes.len() && scanner.depth.excess.is_none() {
        start = scanner.at;
        let bracket = scanner.depth.bracket();
        match bracket {
            Bracket::Tag => scanner.in_tag(),
            Bracket::Children => scanner.in_children(),
            _ => scanner.token(),
        }
        on_token(start..scanner.at, bracket != Bracket::Children);
    }
    if scanner.depth.excess.is_none() {
        scanner.depth.finish();
    }
    (scanner, start)
}

impl Scanner<'_> {
    /// The byte at `at`, and 0 past the end.
    fn byte(&self, at: usize) -> u8 {
        self.bytes.get(at).copied().unwrap_or(0)
    }

    fn expects_operand(&self) -> bool {
        !matches!(self.last, LastToken::Operand | LastToken::Literal)
    }

    /// Whether a name or a literal here starts a new statement or member, with or without a semicolon before it.
    fn at_boundary(&self) -> bool {
        match self.last {
            LastToken::Semicolon | LastToken::CloseBrace => true,
            LastToken::Operand | LastToken::Literal => self.new_line,
            _ => false,
        }
    }

    fn start_operand(&mut self) {
        if self.at_boundary() {
            self.depth.drop_angles();
            self.depth.end_statement();
        }
    }

    fn token(&mut self) {
        (self.at, self.new_line) = skip_trivia(self.text, self.at);
        let start = self.at;
        let Some(&byte) = self.bytes.get(start) else { return };
        self.at += 1;
        self.last = match byte {
            b'0'..=b'9' => {
                self.start_operand();
                self.at = word_end(self.text, start);
                LastToken::Literal
            }
            _ if is_word_byte(byte) => {
                self.at = word_end(self.text, start);
                self.word(start)
            }
            b'"' | b'\'' => {
                self.start_operand();
                self.at = string_end(self.bytes, start);
                LastToken::Literal
            }
            _ => {
                if self.last == LastToken::Semicolon {
                    self.depth.end_statement();
                }
                self.punctuation(byte)
            }
        };
    }

    fn punctuation(&mut self, byte: u8) -> LastToken {
        let next = self.byte(self.at);
        match byte {
            b'(' | b'[' => {
                self.depth.tight();
                self.depth.open(match byte {
                    b'[' => Bracket::Square,
                    _ if self.last == LastToken::Control => Bracket::Header,
                    _ => Bracket::Paren,
                });
            }
            b'{' => self.depth.open(Bracket::Brace),
            b')' | b']' | b'}' => return self.close(byte),
            b'`' => {
                self.depth.tight();
                return self.template();
            }
            b',' => {
                self.depth.end_item();
                self.extend_outline(b",");
            }
            b';' => {
                self.depth.drop_angles();
                self.depth.end_item();
                return LastToken::Semicolon;
            }
            b'.' if next == b'.' && self.byte(self.at + 1) == b'.' => self.at += 2,
            b'.' => {
                self.depth.tight();
                return LastToken::Dot;
            }
            b'<' => self.less_than(),
            b'>' if self.depth.in_angle() => {
                let ends_arguments = self.depth.bracket() == Bracket::Angle;
                self.depth.close();
                self.depth.tight();
                if ends_arguments {
                    return LastToken::Operand;
                }
            }
            b'|' | b'&' | b'?' if next == byte => {
                self.at += 1;
                self.depth.drop_angles();
                self.depth.loose();
            }
            b'|' | b'&' => self.depth.list_operator(),
            b'=' => {
                self.at += self.bytes[self.at..].iter().take(2).take_while(|&&byte| byte == b'=').count();
                self.at += usize::from(next == b'>');
                self.depth.loose();
            }
            b'?' if next == b'.' => {}
            b'?' | b':' => self.depth.loose(),
            b'/' if self.expects_operand() && self.regex() => return LastToken::Literal,
            b'+' | b'-' | b'!' => {
                let doubled = byte != b'!' && next == byte;
                self.at += usize::from(doubled);
                self.depth.tight();
                if (doubled || byte == b'!') && !self.expects_operand() && !self.new_line {
                    return LastToken::Operand;
                }
            }
            b'@' => self.start_operand(),
            _ => self.depth.tight(),
        }
        LastToken::Operator
    }

    fn less_than(&mut self) {
        let next = self.byte(self.at);
        if self.kind == FileKind::Tsx && self.expects_operand() && self.starts_element() {
            self.scan.has_jsx = true;
            self.depth.tight();
            self.depth.open(Bracket::Tag);
        } else if next == b'='
            || self.last == LastToken::Literal
            || (next == b'<' && !self.starts_type_parameters(self.at + 1))
        {
            self.at += usize::from(next == b'=' || next == b'<');
            self.depth.tight();
        } else if self.expects_operand() {
            self.depth.open(Bracket::Assertion);
        } else {
            self.depth.open_angle(self.at - 1);
        }
    }

    /// Tells `Box<<T>() => T>` from a shift.
    fn starts_type_parameters(&self, at: usize) -> bool {
        let end = word_end(self.text, skip_trivia(self.text, at).0);
        let rest = &self.bytes[skip_trivia(self.text, end).0..];
        self.expects_operand() || rest.starts_with(b">") || rest.starts_with(b"extends")
    }

    /// Handles a closing bracket. An unmatched one is ignored, so that it cannot hide the depth of what is open.
    fn close(&mut self, byte: u8) -> LastToken {
        self.depth.drop_angles();
        let bracket = self.depth.bracket();
        match (byte, bracket) {
            (b')', Bracket::Paren | Bracket::Header) | (b']', Bracket::Square) => self.depth.close(),
            (b'}', Bracket::Brace | Bracket::Substitution) => self.depth.close(),
            _ => return LastToken::Operand,
        }
        match bracket {
            Bracket::Header => {
                self.depth.nest_statement();
                LastToken::Operator
            }
            Bracket::Substitution => self.template(),
            Bracket::Brace => {
                self.outline.iter_mut().for_each(|outline| outline.leave_braces(self.depth.open_brackets()));
                LastToken::CloseBrace
            }
            _ => LastToken::Operand,
        }
    }

    /// Reads the text of a template, up to its end or its next substitution.
    fn template(&mut self) -> LastToken {
        while let Some(found) = self.bytes.get(self.at..).and_then(|rest| memchr::memchr3(b'`', b'$', b'\\', rest)) {
            self.at += found + 1;
            match self.bytes[self.at - 1] {
                b'`' => return LastToken::Literal,
                b'\\' => self.at += 1,
                _ if self.byte(self.at) == b'{' => {
                    self.at += 1;
                    self.depth.open(Bracket::Substitution);
                    return LastToken::Operator;
                }
                _ => {}
            }
        }
        self.at = self.bytes.len();
        LastToken::Literal
    }

    /// Passes over a regular expression, if one ends on this line.
    fn regex(&mut self) -> bool {
        if self.at < self.no_regex_before {
            return false;
        }
        match regex_end(self.bytes, self.at) {
            Ok(end) => self.at = word_end(self.text, end),
            Err(line_end) => self.no_regex_before = line_end,
        }
        self.at > self.no_regex_before
    }
}

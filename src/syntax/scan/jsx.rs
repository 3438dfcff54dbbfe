//! Scans JSX, which needs its own rules because quotes, slashes and brackets in its text are plain characters.

use super::depth::Bracket;
use super::lexical::{is_word_byte, skip_trivia, word_end};
use super::{LastToken, Scanner};

impl Scanner<'_> {
    /// Whether a `<` in the position of an operand starts an element, and not the type parameters of a function.
    pub(super) fn starts_element(&mut self) -> bool {
        let (text, bytes) = (self.text, self.bytes);
        let start = skip_trivia(text, self.at).0;
        let name = &bytes[start..word_end(text, start)];
        let after = skip_trivia(text, start + name.len()).0;
        match self.byte(after) {
            next if name.is_empty() => next == b'>',
            b',' | b'=' => false,
            // `<T>(value: T) => T` is a type, unless the file closes an element of that name.
            b'>' if self.byte(skip_trivia(text, after + 1).0) == b'(' => {
                let names = memchr::memmem::find_iter(bytes, b"</").map(|at| &bytes[at + 2..word_end(text, at + 2)]);
                self.closing_tags.get_or_insert_with(|| names.collect()).contains(name)
            }
            _ => {
                let end = word_end(text, after);
                let is_constraint = &bytes[after..end] == b"extends" && !matches!(self.byte(end), b'=' | b'>' | b'/');
                name != b"const" && !is_constraint
            }
        }
    }

    /// Reads one token of an opening tag.
    pub(super) fn in_tag(&mut self) {
        let start = skip_trivia(self.text, self.at).0;
        let Some(&byte) = self.bytes.get(start) else {
            self.at = start;
            return;
        };
        self.at = start + 1;
        match byte {
            b'"' | b'\'' => self.pass(byte),
            b'{' => self.open_code(Bracket::Brace),
            b'=' => {
                let value = skip_trivia(self.text, self.at).0;
                if self.byte(value) == b'<' {
                    self.at = value + 1;
                    self.depth.open(Bracket::Tag);
                }
            }
            b'<' => self.open_code(Bracket::Angle),
            b'>' => self.depth.enter_children(),
            b'/' => {
                self.pass(b'>');
                self.close_element();
            }
            b'.' => self.depth.tight(),
            b'-' | b':' => {}
            _ if is_word_byte(byte) => self.at = word_end(self.text, start),
            _ => self.abandon_element(start),
        }
    }

    /// Reads the text up to the next child, or to the end of the element.
    pub(super) fn in_children(&mut self) {
        let Some(found) = memchr::memchr3(b'<', b'{', b'}', &self.bytes[self.at..]) else {
            self.at = self.bytes.len();
            return;
        };
        let start = self.at + found;
        self.at = start + 1;
        match self.bytes[start] {
            b'{' => self.open_code(Bracket::Brace),
            b'}' => self.abandon_element(start),
            _ if self.byte(skip_trivia(self.text, self.at).0) == b'/' => {
                self.pass(b'>');
                self.close_element();
            }
            _ => self.depth.open(Bracket::Tag),
        }
    }

    fn pass(&mut self, byte: u8) {
        self.at = memchr::memchr(byte, &self.bytes[self.at..]).map_or(self.bytes.len(), |found| self.at + found + 1);
    }

    fn open_code(&mut self, bracket: Bracket) {
        self.depth.open(bracket);
        self.last = LastToken::Operator;
    }

    fn close_element(&mut self) {
        self.depth.close();
        self.last = LastToken::Literal;
    }

    /// Ends the element at a character that cannot be part of it, and scans that character again as code.
    fn abandon_element(&mut self, at: usize) {
        self.at = at;
        self.close_element();
    }
}

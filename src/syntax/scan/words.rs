//! Scans the keywords that add to the depth of the tree, and those that import, export or declare something.

use super::depth::Bracket;
use super::lexical::{skip_trivia, string_at, word_end};
use super::{Form, Import, LastToken, Scanner};

impl<'a> Scanner<'a> {
    /// Handles the word that has just been read, which begins at `start`.
    pub(super) fn word(&mut self, start: usize) -> LastToken {
        let word = &self.bytes[start..self.at];
        if self.last == LastToken::Dot {
            return LastToken::Operand;
        }
        // Most words are the names of types, and no keyword looks like those.
        if !matches!(word, [b'a'..=b'z', _, ..]) {
            self.start_operand();
            return LastToken::Operand;
        }
        // These keywords continue the previous statement, even on a new line.
        match word {
            b"else" => {
                self.depth.drop_angles();
                self.depth.end_item();
                return LastToken::Operator;
            }
            b"in" | b"instanceof" | b"as" | b"satisfies" | b"extends" | b"is" if !self.is_member_name() => {
                self.depth.loose();
                return LastToken::Operator;
            }
            b"catch" | b"finally" => return LastToken::Operand,
            _ => self.start_operand(),
        }
        match word {
            b"if" | b"for" | b"while" | b"with" => return LastToken::Control,
            b"await" if self.last == LastToken::Control => return LastToken::Control,
            b"do" => self.depth.nest_statement(),
            b"case" => self.depth.end_statement(),
            b"yield" => self.depth.loose(),
            b"typeof" | b"keyof" | b"readonly" | b"unique" | b"infer" | b"new" | b"delete" | b"await" => {
                self.depth.tight()
            }
            b"void" => {
                self.depth.tight();
                // `void` may be a type that ends a member, or an operator. It is read as an operator if one follows.
                let next = self.word_after(self.at).0;
                let chains = matches!(next, b"void" | b"typeof" | b"delete" | b"await" | b"new");
                return if chains { LastToken::Operator } else { LastToken::Operand };
            }
            b"return" | b"throw" | b"default" => {}
            b"of" if self.depth.bracket() == Bracket::Header && self.last != LastToken::Operator => {}
            _ => {
                self.module_syntax(word);
                self.extend_outline(word);
                return LastToken::Operand;
            }
        }
        LastToken::Operator
    }

    fn is_member_name(&self) -> bool {
        matches!(self.byte(self.at), b':' | b'?')
    }

    fn next_token(&self, at: usize) -> usize {
        skip_trivia(self.text, at).0
    }

    /// The next word, which is empty if something else comes first, and its end.
    pub(super) fn word_after(&self, at: usize) -> (&'a [u8], usize) {
        let start = self.next_token(at);
        let end = word_end(self.text, start);
        (&self.bytes[start..end], end)
    }

    /// The offset after `byte`, if that is the next token.
    pub(super) fn past(&self, at: usize, byte: u8) -> Option<usize> {
        let at = self.next_token(at);
        (self.byte(at) == byte).then_some(at + 1)
    }

    pub(super) fn string_after(&self, at: usize) -> Option<(Box<str>, usize)> {
        string_at(self.text, self.next_token(at))
    }

    /// Records an import, export or augmentation that starts with `word`. It looks ahead without consuming any token.
    fn module_syntax(&mut self, word: &[u8]) {
        match word {
            b"import" => self.import(),
            b"from" => self.specifier(self.at, Form::Usual),
            b"export" => {
                self.scan.is_module |= self.depth.bracket() == Bracket::None;
                let (next, end) = self.word_after(self.at);
                self.scan.augments |= next == b"as" && self.word_after(end).0 == b"namespace";
            }
            b"global" => self.scan.augments |= self.past(self.at, b'{').is_some(),
            b"module" => {
                if let Some((name, _)) = self.string_after(self.at) {
                    self.scan.augments = true;
                    self.declared.push(name);
                }
            }
            _ => {}
        }
    }

    fn import(&mut self) {
        if let Some(argument) = self.past(self.at, b'(') {
            // An `import()` call loads an ES module, but an `import()` type resolves as a statement would. Only an
            // `await` before it tells us that it is a call.
            let is_awaited = self.bytes[..self.at - "import".len()].trim_ascii_end().ends_with(b"await");
            return self.specifier(argument, if is_awaited { Form::Import } else { Form::Usual });
        }
        self.specifier(self.at, Form::Usual);
        let (first, mut end) = self.word_after(self.at);
        if first == b"type" {
            end = self.word_after(end).1;
        }
        if let Some(value) = self.past(end, b'=') {
            let (callee, end) = self.word_after(value);
            // `import A = B.C` is an alias, and makes no module.
            let Some(argument) = self.past(end, b'(').filter(|_| callee == b"require") else { return };
            self.specifier(argument, Form::Require);
        }
        self.scan.is_module |= self.depth.bracket() == Bracket::None;
    }

    fn specifier(&mut self, at: usize, form: Form) {
        if let Some((specifier, end)) = self.string_after(at) {
            let form = self.resolution_mode(end).unwrap_or(form);
            self.imports.push(Import { specifier, form, offset: end as u32 });
        }
    }

    /// Reads `with { "resolution-mode": "import" }` after a statement, or `, { with: { … } }` in a type.
    fn resolution_mode(&self, mut at: usize) -> Option<Form> {
        let in_type = self.past(at, b',');
        if let Some(comma) = in_type {
            at = self.past(comma, b'{')?;
        }
        let (b"with" | b"assert", mut at) = self.word_after(at) else { return None };
        if in_type.is_some() {
            at = self.past(at, b':')?;
        }
        let (key, at) = self.string_after(self.past(at, b'{')?)?;
        match (&*key, &*self.string_after(self.past(at, b':')?)?.0) {
            ("resolution-mode", "import") => Some(Form::Import),
            ("resolution-mode", "require") => Some(Form::Require),
            _ => None,
        }
    }
}

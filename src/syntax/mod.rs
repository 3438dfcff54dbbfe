//! From text to our own compact tree. It is immutable, shared between threads, and knows nothing of other files.

mod code;
mod declarations;
mod lower;
mod name;
mod types;

use bumpalo::Bump;
use self_cell::{MutBorrow, self_cell};
use swc_common::{BytePos, Spanned};
use swc_ecma_ast::EsVersion;
use swc_ecma_parser::error::SyntaxError;
use swc_ecma_parser::{Lexer, Parser, StringInput, TsSyntax};

pub use code::*;
pub use declarations::*;
pub use name::{Name, number_text};
pub use types::*;

use crate::project::{FileKind, Guarded};

/// A range of bytes in a file.
#[derive(Copy, Clone, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Span {
    pub start: u32,
    pub end: u32,
}

impl Span {
    pub fn contains(self, inner: Span) -> bool {
        self.start <= inner.start && inner.end <= self.end
    }

    pub fn of(self, text: &str) -> &str {
        text.get(self.start as usize..self.end as usize).unwrap_or("")
    }
}

/// The parser counts from 1.
impl From<swc_common::Span> for Span {
    fn from(span: swc_common::Span) -> Self {
        Self { start: span.lo.0.saturating_sub(1), end: span.hi.0.saturating_sub(1) }
    }
}

self_cell!(
    /// A [`Tree`] with the memory that it lives in.
    pub struct Syntax {
        owner: MutBorrow<Bump>,
        #[covariant]
        dependent: Tree,
    }
);

impl Syntax {
    /// The tree of a file whose content is not known.
    pub fn empty() -> Self {
        Self::new(MutBorrow::new(Bump::new()), |_| Tree::unknown(Vec::new()))
    }

    pub fn tree(&self) -> &Tree<'_> {
        self.borrow_dependent()
    }
}

pub fn parse(text: &str, kind: FileKind) -> Syntax {
    let syntax = swc_ecma_parser::Syntax::Typescript(TsSyntax {
        tsx: kind == FileKind::Tsx,
        decorators: true,
        dts: kind == FileKind::Declaration,
        no_early_errors: true,
        disallow_ambiguous_jsx_like: false,
    });
    let input = StringInput::new(text, BytePos(1), BytePos(1 + text.len() as u32));
    let mut parser = Parser::new_from(Guarded::new(Lexer::new(syntax, EsVersion::latest(), input, None)));
    let parsed = parser.parse_typescript_module();
    let describe = |error: &swc_ecma_parser::error::Error| (error.span().into(), error.kind().msg().into_owned());
    let errors = match &parsed {
        Ok(_) => parser.take_errors().iter().filter(|error| is_about_form(error.kind())).map(describe).collect(),
        Err(error) => vec![describe(error)],
    };
    Syntax::new(MutBorrow::new(Bump::with_capacity(text.len() / 2)), |arena| match &parsed {
        Ok(module) => Tree { errors, ..lower::file(arena.borrow_mut(), module, kind) },
        Err(_) => Tree::unknown(errors),
    })
}

/// The parser also enforces rules that depend on settings it does not know, or that the compiler does not have.
/// Of the faults that it recovers from, only those count that no setting excuses.
fn is_about_form(error: &SyntaxError) -> bool {
    use SyntaxError::*;
    matches!(
        error,
        Eof | Expected(..)
            | Unexpected { .. }
            | UnexpectedChar { .. }
            | ExpectedSemiForExprStmt { .. }
            | ExpectedIdent
            | UnterminatedBlockComment
            | UnterminatedStrLit
            | UnterminatedRegExp
            | UnterminatedTpl
            | UnterminatedJSXContents
            | JSXExpectedClosingTag { .. }
            | TS1003
            | TS1005
            | TS1109
            | TS1110
    )
}

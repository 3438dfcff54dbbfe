//! Parses text into our own compact syntax tree, which is immutable, shared between threads and limited to one file.

mod anchor;
mod code;
mod declarations;
mod fault;
mod file_kind;
pub mod guard;
mod implicit;
mod lower;
mod name;
mod parser;
mod refusal;
mod repair;
pub mod scan;
mod types;
mod walk;
mod words;

use bumpalo::Bump;
use self_cell::{MutBorrow, self_cell};
use swc_common::Spanned;

pub use anchor::anchors;
pub use code::*;
pub use declarations::*;
pub use fault::Certainty;
pub use file_kind::FileKind;
pub use name::{Name, is_name_part, number_text};
pub use refusal::Refusal;
pub use types::*;
pub use walk::Node;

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

/// swc's offsets start at 1, and ours at 0.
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
        Self::new(MutBorrow::new(Bump::new()), |_| Tree::unknown())
    }

    pub fn tree(&self) -> &Tree<'_> {
        self.borrow_dependent()
    }
}

/// Parses a file. For the code of a component, `implicit_types` are the types that its framework puts in scope.
pub fn parse(text: &str, kind: FileKind, implicit_types: Option<&[String]>) -> Syntax {
    let parser::Parsed { lowered, errors, certainty } = parser::parse(text, kind, |items| {
        let arena = MutBorrow::new(Bump::with_capacity(text.len() / 2));
        Syntax::new(arena, |arena| {
            let arena = &*arena.borrow_mut();
            let mut top_level = Vec::new();
            let mut tree = lower::file(arena, items.inspect(|item| top_level.push(item.span().into())), kind);
            tree.top_level = top_level;
            if let Some(names) = implicit_types {
                implicit::declare(arena, &mut tree, names);
            }
            tree
        })
    });
    let mut syntax = lowered.unwrap_or_else(Syntax::empty);
    syntax.with_dependent_mut(|_, tree| (tree.errors, tree.certainty_of_errors) = (errors, certainty));
    syntax
}

//! Keeps the form of a file with that file, for all checkers. A form names no type, so it is the same for each.

use std::sync::Arc;

use bumpalo::Bump;
use self_cell::{MutBorrow, self_cell};

use super::form::Form;
use super::lower::lower;
use crate::bind::FileId;
use crate::source::SourceFile;
use crate::syntax::Syntax;

self_cell!(
    /// A form with the memory that it lives in, the tree that it points into, and the number that its file had.
    struct Stored {
        owner: (MutBorrow<Bump>, Arc<Syntax>, FileId),
        #[covariant]
        dependent: Form,
    }
);

/// The form of `source`. It is `None` if that was made for a program in which the file has another number, since the
/// `#private` names in a form are salted with that number.
pub fn form_of(source: &SourceFile, file: FileId) -> Option<&Form<'_>> {
    let stored = source.attached(|syntax| {
        Stored::new((MutBorrow::new(Bump::new()), syntax, file), |(arena, syntax, _)| {
            lower(arena.borrow_mut(), file, syntax.tree(), source.text())
        })
    });
    (stored.borrow_owner().2 == file).then(|| stored.borrow_dependent())
}

//! Keeps the form of each file for all the checkers of one program. A form names no type, so it is the same for each.

use bumpalo::Bump;
use once_cell::sync::OnceCell;
use self_cell::{MutBorrow, self_cell};

use super::form::Form;
use super::lower::lower;
use crate::bind::FileId;
use crate::project::Program;
use crate::source::SourceFile;

self_cell!(
    /// A form with the memory that it lives in.
    struct Stored<'p> {
        owner: (MutBorrow<Bump>, &'p SourceFile),
        #[covariant]
        dependent: Form,
    }
);

pub struct SharedForms<'p> {
    program: &'p Program,
    forms: Vec<OnceCell<Stored<'p>>>,
}

impl<'p> SharedForms<'p> {
    pub fn new(program: &'p Program) -> Self {
        Self { program, forms: program.modules.iter().map(|_| OnceCell::new()).collect() }
    }
}

/// A trait object hides the lifetime of the program, in which [`SharedForms`] is invariant.
pub trait FormSource {
    /// The form of a module of the program. There is none for any other file.
    fn form(&self, file: FileId) -> Option<&Form<'_>>;
}

impl FormSource for SharedForms<'_> {
    fn form(&self, file: FileId) -> Option<&Form<'_>> {
        let stored = self.forms.get(file.0 as usize)?.get_or_init(|| {
            let source = self.program.source(file.0);
            let arena = Bump::new();
            Stored::new((MutBorrow::new(arena), source), |(arena, source)| {
                lower(arena.borrow_mut(), file, source.syntax().tree(), source.text())
            })
        });
        Some(stored.borrow_dependent())
    }
}

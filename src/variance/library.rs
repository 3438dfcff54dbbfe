//! The types of the standard library whose sound variance is known by what they are for.

use crate::bind::SymbolId;
use crate::types::Checker;

#[derive(Copy, Clone, PartialEq, Eq)]
pub enum LibraryRole {
    /// It only hands values out, whatever `includes(value: T)` and the like suggest. It keeps the compiler's variance.
    ReadOnly,
    /// Its methods write to it, so it is invariant where writes count, and as the compiler has it where they do not.
    Collection,
}

impl Checker<'_> {
    pub fn library_role(&mut self, symbol: SymbolId) -> Option<LibraryRole> {
        if !self.binder.is_from_library(symbol) {
            return None;
        }
        match self.binder.symbol(symbol).name.text() {
            "Array" | "Map" | "Set" | "WeakMap" | "WeakSet" => Some(LibraryRole::Collection),
            "ArrayLike" | "ConcatArray" | "WeakRef" => Some(LibraryRole::ReadOnly),
            name => {
                let is_view = name.strip_prefix("Readonly").is_some_and(|rest| !rest.is_empty());
                let is_source = ["Promise", "Iterable", "Iterator", "Generator", "ReadableStream"]
                    .iter()
                    .any(|it| name.contains(it));
                (is_view || is_source).then_some(LibraryRole::ReadOnly)
            }
        }
    }
}

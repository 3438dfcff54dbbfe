//! A class or an interface that extends or implements something. `heritage` and `overrides` each add their checks.

use crate::bind::{DeclRef, FileId, SymbolId};
use crate::syntax::{Class, Decl, DeclId};
use crate::types::{Checker, Ty, Types};

pub struct Heir<'a> {
    pub file: FileId,
    pub id: DeclId,
    pub symbol: SymbolId,
    pub decl: &'a Decl<'a>,
    pub class: &'a Class<'a>,
}

pub fn for_each_heir<'a>(checker: &mut Checker<'a>, file: FileId, mut visit: impl FnMut(&mut Checker<'a>, Heir<'a>)) {
    for (id, decl) in (0..).map(DeclId).zip(&checker.binder.tree(file).declarations) {
        if let Some(class) = decl.class().filter(|it| it.has_ancestors()) {
            let symbol = checker.binder.symbol_of(DeclRef { file, id });
            visit(checker, Heir { file, id, symbol, decl, class });
        }
    }
}

impl<'a> Heir<'a> {
    /// The types that this declaration extends or implements, a base class first.
    pub fn ancestors(&self, checker: &mut Checker<'a>) -> Types {
        let base = self.class.base.and_then(|_| checker.bases(self.symbol).first().copied());
        base.into_iter().chain(checker.types_of(self.file, self.class.interfaces)).collect()
    }

    /// A type as seen from the heir's own members, where `this` is the heir's.
    pub fn seen_from_inside(&self, checker: &mut Checker<'a>, ty: Ty) -> Ty {
        let this = checker.parameter(self.file, self.class.this);
        checker.with_this(ty, this)
    }
}

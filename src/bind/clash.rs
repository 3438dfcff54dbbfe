//! Handles globals that several files declare in ways that cannot merge, such as a `const` and a `var`, or two classes.
//! The compiler keeps the declaration that it meets first, and drops the later file's declarations of that name.

use std::mem::discriminant;

use super::{Binder, DeclRef, DeclRefs};
use crate::syntax::{Binding, DeclKind, ScopeId};

/// Whether two declarations of the same name conflict.
fn clash(a: DeclKind, b: DeclKind) -> bool {
    use DeclKind::{Alias, Class, Enum, Function, Interface, Variable};
    let excludes = |a, b| match (a, b) {
        (Variable(a), Variable(b)) => a.binding != Binding::Var || b.binding != Binding::Var,
        (Variable(_), Function(_) | Class(_) | Enum(_))
        | (Class(_), Class(_) | Enum(_))
        | (Alias(_), Alias(_) | Class(_) | Interface(_) | Enum(_))
        | (Enum(_), Function(_) | Interface(_)) => true,
        _ => false,
    };
    excludes(a, b) || excludes(b, a)
}

impl Binder<'_> {
    /// The stage in which the compiler merges a global: 0 for its library, 1 for the top level of a script, and 2 for
    /// `declare global`. Within a stage it uses the order in which it loaded the files, which we do not know.
    pub(super) fn merge_stage(&self, decl: DeclRef) -> u8 {
        if self.is_library(decl.file) { 0 } else { 1 + u8::from(self.decl(decl).scope != ScopeId::FILE) }
    }

    /// The declarations of a global that the compiler keeps, or `None` if that depends on the order of loading.
    /// `declarations` must be sorted by stage, and by file within a stage.
    pub(super) fn without_clashes(&self, declarations: &[DeclRef]) -> Option<DeclRefs> {
        let mut kept = DeclRefs::new();
        // One declaration of each kind is enough to find a clash, so a name with many declarations stays cheap.
        let mut firsts = DeclRefs::new();
        let kind = |decl: DeclRef| self.decl(decl).kind;
        for in_file in declarations.chunk_by(|a, b| a.file == b.file) {
            let stage = self.merge_stage(in_file[0]);
            let rival =
                firsts.iter().find(|&&first| stage > 0 && in_file.iter().any(|&it| clash(kind(first), kind(it))));
            match rival {
                Some(&first) if self.merge_stage(first) == stage => return None,
                Some(_) => continue,
                None => kept.extend_from_slice(in_file),
            }
            for &decl in in_file {
                let is_new = firsts.iter().all(|&it| discriminant(&kind(it)) != discriminant(&kind(decl)));
                firsts.extend(is_new.then_some(decl));
            }
        }
        Some(kept)
    }
}

//! Globals that several files declare in ways that cannot merge, such as a `const` and a `var`, or two classes. The
//! compiler keeps what it has met first, and drops all that the later file says of the name.

use std::mem::discriminant;

use smallvec::SmallVec;

use super::{Binder, DeclRef};
use crate::syntax::{Binding, DeclKind, ScopeId};

/// Whether two declarations of one name cannot both stand.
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
    /// When the compiler merges a global: those of its library first, then those at the top of a script, and last those
    /// in `declare global`. Within a stage it goes by the order in which it has loaded the files, which we do not know.
    pub(super) fn merge_stage(&self, decl: DeclRef) -> u8 {
        if self.is_library(decl.file) { 0 } else { 1 + u8::from(self.decl(decl).scope != ScopeId::FILE) }
    }

    /// Those of a global's declarations that the compiler keeps, or `None` if the order of loading decides that.
    /// They are given by stage, and by file within a stage.
    pub(super) fn without_clashes(&self, declarations: &[DeclRef]) -> Option<SmallVec<[DeclRef; 4]>> {
        let mut kept = SmallVec::new();
        // One declaration of each kind is enough to find a clash, which keeps a much-declared name cheap.
        let mut firsts = SmallVec::<[DeclRef; 4]>::new();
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

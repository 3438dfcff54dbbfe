//! Tracks which type parameters a type may depend on. Between two instances of a declaration, a member that mentions no
//! parameter on which they differ need not be instantiated or compared.

use super::Ty;
use crate::syntax::{Member, MemberKind, ScopeKind, Tree, TypeKind, TypeNode};

/// A set of type parameters, hashed into bits. It may have false positives, but no false negatives.
#[derive(Copy, Clone, PartialEq, Eq)]
pub struct Mentions(u32);

impl Mentions {
    pub const NONE: Self = Self(0);
    pub const ALL: Self = Self(u32::MAX);

    pub(super) fn of(parameter: Ty) -> Self {
        Self(1 << (parameter.number() % u32::BITS))
    }

    /// The parameters for which two lists of arguments differ.
    pub fn differing(parameters: &[Ty], a: &[Ty], b: &[Ty]) -> Self {
        let changed = parameters.iter().zip(a.iter().zip(b)).filter(|(_, (a, b))| a != b);
        changed.fold(Self::NONE, |all, (&parameter, _)| all.with(Self::of(parameter)))
    }

    pub(super) fn with(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }

    pub(super) fn covers(self, other: Self) -> bool {
        self.0 & other.0 == other.0
    }

    pub fn meets(self, other: Self) -> bool {
        self.0 & other.0 != 0
    }
}

/// Whether the syntax alone shows that a member has the same type in every instance. No name is resolved.
pub(super) fn is_constant(tree: &Tree, member: &Member) -> bool {
    match member.kind {
        MemberKind::Property { ty, .. } => ty.is_some_and(|ty| is_closed(tree, ty)),
        _ => member.function().is_some_and(|function| function.free.is_empty() && function.body.is_none()),
    }
}

fn is_closed(tree: &Tree, node: &TypeNode) -> bool {
    let parts = match node.kind {
        TypeKind::Keyword(_) | TypeKind::Literal(_) | TypeKind::UniqueSymbol(_) => return true,
        TypeKind::Object(members) => return members.free.is_empty(),
        // A type that is declared inside a function may use the type parameters around it.
        TypeKind::Reference(it) if !matches!(tree.scope(it.path.scope).kind, ScopeKind::Local) => it.arguments,
        TypeKind::Array(it) | TypeKind::Tuple(it) => it.types,
        TypeKind::Union(parts) | TypeKind::Intersection(parts) => parts,
        _ => return false,
    };
    parts.iter().all(|part| is_closed(tree, part))
}

//! The table of all types: each is stored once, with what is known of it and what has been derived from it.

use super::journal::Cached;
use super::{Alias, Checker, Flags, Kind, Mentions, Shape, Ty, Usage};
use crate::digest::{CHECKS_COLLISIONS, DigestMap, mix};
use crate::workload::{self, Work};

/// The most often read data of a type. It is stored apart from the rest, so that more of it fits in the CPU cache.
#[derive(Copy, Clone)]
pub(super) struct Summary {
    pub flags: Flags,
    /// The combined flags of the parts of a union or an intersection. Any other type has its own flags here.
    pub part_flags: Flags,
    pub mentions: Mentions,
    /// The index of the type's newest derivation, or `u32::MAX` if it has none.
    derived: u32,
    /// The depth to which other types are nested in this one.
    height: u16,
    /// A bit for each [`Question`] whose answer is cached, and a bit for each of those answers.
    asked: u8,
    holds: u8,
}

impl Summary {
    fn new(flags: Flags, mentions: Mentions) -> Self {
        Self { flags, part_flags: Flags::empty(), mentions, derived: u32::MAX, height: 1, asked: 0, holds: 0 }
    }
}

struct Entry<'a> {
    kind: Kind<'a>,
    alias: Option<&'a Alias<'a>>,
    shape: Option<&'a Shape<'a>>,
}

/// One cached result of [`Checker::derive`]. Those of one type form a linked list, newest first.
struct Derivation {
    /// `None` once it is forgotten.
    what: Option<Derived>,
    result: Option<Ty>,
    previous: u32,
}

/// The ways to derive one type from another whose results are cached.
#[derive(Copy, Clone, PartialEq, Eq, Hash)]
pub enum Derived {
    Unfolded,
    Default,
    Constraint,
    BaseConstraint,
    DistributiveConstraint,
    Apparent,
    Reduced,
    Simplified(Usage),
    Normalized(Usage),
    Permissive,
    Restrictive,
    Keys,
    Check,
    Extends,
    Yes,
    InferredYes,
    No,
    MappedKeys,
    MappedValue,
    MappedSource,
    NestingRoot,
    Widened,
}

/// A yes-or-no question about a type whose answer is cached.
#[derive(Copy, Clone)]
pub enum Question {
    GenericIndex,
    GenericObject,
    NormalSource,
    NormalTarget,
    Annotated,
    MayReduce,
}

pub(super) struct Store<'a> {
    summaries: Vec<Summary>,
    entries: Vec<Entry<'a>>,
    /// By the digest of the kind and the alias.
    interned: DigestMap<Ty>,
    derived: Vec<Derivation>,
}

impl Store<'_> {
    /// Reserves generously: unused capacity costs only address space, while growing would touch each page twice.
    pub fn with_room(types: usize) -> Self {
        let (mut summaries, mut entries) = (Vec::with_capacity(types), Vec::with_capacity(types));
        // No type has the number 0.
        summaries.push(Summary::new(Flags::empty(), Mentions::NONE));
        entries.push(Entry { kind: Kind::Never, alias: None, shape: None });
        let interned = DigestMap::with_capacity(types.min(1 << 14) / 8);
        Self { summaries, entries, interned, derived: Vec::with_capacity(types) }
    }

    pub fn forget_derivation(&mut self, position: usize) {
        self.derived[position].what = None;
    }

    pub fn forget_answer(&mut self, ty: Ty, question: Question) {
        self.summaries[ty.index()].asked &= !(1 << question as u8);
    }
}

impl<'a> Checker<'a> {
    #[inline(always)]
    pub fn intern(&mut self, kind: Kind<'a>) -> Ty {
        self.intern_aliased(kind, None)
    }

    #[inline(always)]
    pub(super) fn intern_aliased(&mut self, kind: Kind<'a>, alias: Option<Alias<'a>>) -> Ty {
        let digest = kind.digest(alias);
        let ty = self.store.interned.get(digest).unwrap_or_else(|| self.add_type(kind, alias, digest));
        assert!(!CHECKS_COLLISIONS || (self.kind(ty), self.alias(ty)) == (kind, alias), "two types share a digest");
        ty
    }

    /// The fresh form of a literal type, which widens where it is stored. Any other type is returned unchanged.
    pub fn fresh(&mut self, ty: Ty) -> Ty {
        if !self.is(ty, Flags::LITERAL) {
            return ty;
        }
        let kind = self.kind(ty);
        let digest = mix(kind.digest(None), Flags::FRESH.bits().into());
        self.store.interned.get(digest).unwrap_or_else(|| {
            let twin = self.add_type(kind, None, digest);
            let summary = &mut self.store.summaries[twin.index()];
            summary.flags |= Flags::FRESH;
            summary.part_flags |= Flags::FRESH;
            twin
        })
    }

    fn add_type(&mut self, kind: Kind<'a>, alias: Option<Alias<'a>>, digest: u64) -> Ty {
        let (ty, flags) = (Ty::at(self.store.entries.len()), kind.class(|ty| self.flags(ty)));
        let mentions = if flags.contains(Flags::PARAM) { Mentions::of(ty) } else { Mentions::NONE };
        let mut summary = Summary::new(flags, mentions);
        let mut include = |part: Ty| {
            let part = self.summary(part);
            summary.flags |= part.flags & Flags::CONTENTS;
            summary.mentions = summary.mentions.with(part.mentions);
            part.height
        };
        let tallest = kind.with_parts(|parts| parts.iter().fold(0, |tallest, &part| include(part).max(tallest)));
        alias.iter().flat_map(|alias| alias.arguments).for_each(|&argument| _ = include(argument));
        summary.part_flags = match kind {
            Kind::Union(parts) | Kind::Intersection(parts) => {
                parts.iter().map(|&it| self.summary(it).part_flags).collect()
            }
            _ => summary.flags,
        };
        let Store { summaries, entries, interned, .. } = &mut self.store;
        summaries.push(Summary { height: tallest.saturating_add(1), ..summary });
        entries.push(Entry { kind, alias: alias.map(|alias| &*self.arena.alloc(alias)), shape: None });
        interned.add(digest, ty);
        workload::count(Work::Type, 1);
        ty
    }

    #[inline]
    pub(super) fn summary(&self, ty: Ty) -> &Summary {
        &self.store.summaries[ty.index()]
    }

    /// The kind as it is stored. [`Self::view`] also resolves a deferred type.
    #[inline]
    pub fn kind(&self, ty: Ty) -> Kind<'a> {
        self.store.entries[ty.index()].kind
    }

    pub fn view(&mut self, ty: Ty) -> Kind<'a> {
        let ty = self.unfold(ty);
        self.kind(ty)
    }

    #[inline]
    pub fn flags(&self, ty: Ty) -> Flags {
        self.summary(ty).flags
    }

    /// Whether the type has any of these flags.
    #[inline]
    pub fn is(&self, ty: Ty, flags: Flags) -> bool {
        self.flags(ty).intersects(flags)
    }

    pub fn mentions(&self, ty: Ty) -> Mentions {
        self.summary(ty).mentions
    }

    pub fn height(&self, ty: Ty) -> u16 {
        self.summary(ty).height
    }

    pub fn alias(&self, ty: Ty) -> Option<Alias<'a>> {
        self.store.entries[ty.index()].alias.copied()
    }

    /// The cache entry for the members of a type.
    pub(super) fn known_shape(&mut self, ty: Ty) -> &mut Option<&'a Shape<'a>> {
        &mut self.store.entries[ty.index()].shape
    }

    #[inline]
    pub fn recall(&self, ty: Ty, question: Question) -> Option<bool> {
        let (Summary { asked, holds, .. }, bit) = (*self.summary(ty), 1 << question as u8);
        (asked & bit != 0).then_some(holds & bit != 0)
    }

    pub fn remember(&mut self, ty: Ty, question: Question, answer: bool) -> bool {
        let (summary, bit) = (&mut self.store.summaries[ty.index()], 1 << question as u8);
        summary.asked |= bit;
        summary.holds = if answer { summary.holds | bit } else { summary.holds & !bit };
        self.journal.note(Cached::Answer(ty, question));
        answer
    }

    /// The cached result of [`Self::derive`], if there is one.
    #[inline]
    pub(super) fn derived(&self, ty: Ty, what: Derived) -> Option<Option<Ty>> {
        let mut position = self.summary(ty).derived;
        while let Some(known) = self.store.derived.get(position as usize) {
            if known.what == Some(what) {
                return Some(known.result);
            }
            position = known.previous;
        }
        None
    }

    /// Computes a derived type once. A computation that needs its own result gets `None` for it.
    #[inline]
    pub fn derive(&mut self, ty: Ty, what: Derived, compute: impl FnOnce(&mut Self) -> Option<Ty>) -> Option<Ty> {
        self.derived(ty, what).unwrap_or_else(|| self.add_derivation(ty, what, compute))
    }

    #[inline(never)]
    fn add_derivation(&mut self, ty: Ty, what: Derived, compute: impl FnOnce(&mut Self) -> Option<Ty>) -> Option<Ty> {
        if self.stack_is_low() {
            return None;
        }
        let Store { summaries, derived, .. } = &mut self.store;
        let position = derived.len();
        let previous = std::mem::replace(&mut summaries[ty.index()].derived, position as u32);
        derived.push(Derivation { what: Some(what), result: None, previous });
        let result = compute(self);
        self.store.derived[position].result = result;
        self.journal.note(Cached::Derivation(position));
        result
    }
}

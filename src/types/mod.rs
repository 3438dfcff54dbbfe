//! Types: what the syntax means, how it is instantiated, and which members a type has. All of it is lazy.

mod access;
mod conditional;
mod constraint;
mod declared;
mod display;
mod instantiate;
mod intersection;
mod keys;
mod kind;
mod layout;
mod mapped;
mod mentions;
mod nodes;
mod shape;
mod signature;
mod site;
mod template;
mod tuple;
mod union;
mod values;

use std::hash::BuildHasher;

use bumpalo::Bump;
use hashbrown::HashTable;
use rustc_hash::{FxBuildHasher, FxHashMap};
use smallvec::SmallVec;

pub use access::Usage;
pub use declared::{Generic, Known};
pub use instantiate::Mapper;
pub use kind::*;
pub use mentions::Mentions;
pub use shape::{Field, IndexInfo, KeyKind, Origin, Prop, Role, Shape};
pub use signature::{Parameters, Signature};
pub use site::{Site, SiteNode};

use crate::bind::{Binder, FileId, SymbolId};
use crate::limits;
use crate::project::{Program, Settings};
use crate::relate::Relation;
use crate::syntax::{Literal, Name};
use crate::variance::Measurements;

/// A short list of types that is being built.
pub type Types = SmallVec<[Ty; 8]>;

struct Entry<'a> {
    kind: Kind<'a>,
    alias: Option<&'a Alias<'a>>,
    flags: Flags,
    /// How many levels of types it is made of.
    height: u16,
    mentions: Mentions,
    /// The last of its derivations, or a position past them all.
    derived: u32,
    /// Whether it is generic as an index and as an object, once that has been asked.
    is_generic: [Option<bool>; 2],
    shape: Option<&'a Shape<'a>>,
}

/// Those of one type form a chain, which is short and lies close together.
struct Derivation {
    what: Derived,
    result: Option<Ty>,
    previous: u32,
}

/// A type that is derived from another, and remembered.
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
}

/// Holds all that is worked out about one program, on one thread. Each module adds the methods for its job.
pub struct Checker<'a> {
    pub binder: Binder<'a>,
    pub settings: &'a Settings,
    pub arena: &'a Bump,
    pub relation: Relation<'a>,
    pub measurements: Measurements<'a>,
    pub flows: crate::values::Flows<'a>,
    entries: Vec<Entry<'a>>,
    /// Each type with a short form of its hash, so that growing the table need not look at the types.
    interned: HashTable<(Ty, u32)>,
    derived: Vec<Derivation>,
    sites: site::Sites<'a>,
    declared: declared::Declared<'a>,
    instances: instantiate::Instances<'a>,
    /// By the address of the node.
    node_types: FxHashMap<usize, Ty>,
    /// Steps left for the present task, and what the next one gets.
    fuel: u32,
    allowance: u32,
    /// Steps left for all tasks, after which each gets the fewest.
    reserve: usize,
    /// Members copied from base types so far.
    inherited: usize,
}

impl<'a> Checker<'a> {
    pub fn new(program: &'a Program, arena: &'a Bump) -> Self {
        let bytes: usize = program.modules.iter().map(|module| module.file.text().len()).sum();
        let expected_types = (bytes / 32).clamp(512, 1 << 15);
        let mut checker = Self {
            binder: Binder::new(program),
            settings: &program.settings,
            arena,
            relation: Relation::default(),
            measurements: Measurements::default(),
            flows: Default::default(),
            entries: Vec::with_capacity(expected_types),
            interned: HashTable::with_capacity(expected_types / 2),
            derived: Vec::with_capacity(expected_types),
            sites: site::Sites::new(),
            declared: declared::Declared::default(),
            instances: instantiate::Instances::default(),
            node_types: FxHashMap::default(),
            fuel: limits::STEPS,
            allowance: limits::STEPS,
            reserve: limits::TOTAL_STEPS + limits::STEPS_PER_BYTE * bytes,
            inherited: 0,
        };
        for &kind in FIXED {
            checker.intern(kind);
        }
        checker
    }

    /// Starts a task with a new allowance of steps. Each task that runs out halves it, which bounds the total.
    pub fn refuel(&mut self) {
        if self.fuel == 0 || self.reserve == 0 {
            self.allowance = (self.allowance / 2).max(limits::FEWEST_STEPS);
        }
        self.fuel = self.allowance;
    }

    /// Counts `steps`, and says whether the task must give up.
    pub fn spend(&mut self, steps: usize) -> bool {
        self.reserve = self.reserve.saturating_sub(steps);
        self.fuel = self.fuel.saturating_sub(steps.try_into().unwrap_or(u32::MAX));
        self.fuel == 0 || limits::stack_is_low()
    }

    /// Runs `work` with its own allowance, as part of a task that keeps what it had.
    pub fn subtask<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        let (left, depth) =
            (std::mem::replace(&mut self.fuel, self.allowance), std::mem::take(&mut self.instances.depth));
        let result = work(self);
        self.refuel();
        (self.fuel, self.instances.depth) = (left.min(self.allowance), depth);
        result
    }

    pub fn list(&self, types: &[Ty]) -> &'a [Ty] {
        self.arena.alloc_slice_copy(types)
    }

    pub fn name(&self, text: &str) -> Name<'a> {
        Name::new(self.arena.alloc_str(text))
    }

    pub fn intern(&mut self, kind: Kind<'a>) -> Ty {
        self.intern_aliased(kind, None)
    }

    fn intern_aliased(&mut self, kind: Kind<'a>, alias: Option<Alias<'a>>) -> Ty {
        // The bits of a number literal end up in one half of the hash, so both halves count.
        let hash = FxBuildHasher.hash_one((kind, alias));
        let short = ((hash ^ hash >> 32).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 32) as u32;
        let spread = |short: u32| u64::from(short) << 32 | u64::from(short);
        let entries = &self.entries;
        let same = |&(ty, hash): &(Ty, u32)| {
            hash == short && entries[ty.0 as usize].kind == kind && entries[ty.0 as usize].alias == alias.as_ref()
        };
        if let Some(&(ty, _)) = self.interned.find(spread(short), same) {
            return ty;
        }
        let (ty, mut flags) = (Ty(self.entries.len() as u32), kind.class(|ty| self.flags(ty)));
        let (mut height, mut mentions) =
            (0, if flags.contains(Flags::PARAM) { Mentions::of(ty) } else { Mentions::NONE });
        let mut include = |parts: &[Ty], adds_height: bool| {
            for part in parts.iter().map(|part| &self.entries[part.0 as usize]) {
                flags |= part.flags & Flags::CONTENTS;
                mentions = mentions.with(part.mentions);
                height = if adds_height { part.height.max(height) } else { height };
            }
        };
        kind.with_parts(|parts| include(parts, true));
        include(alias.map_or(&[], |alias| alias.arguments), false);
        let (alias, height) = (alias.map(|alias| &*self.arena.alloc(alias)), height.saturating_add(1));
        self.entries.push(Entry {
            kind,
            alias,
            flags,
            height,
            mentions,
            derived: u32::MAX,
            is_generic: [None; 2],
            shape: None,
        });
        self.interned.insert_unique(spread(short), (ty, short), |entry| spread(entry.1));
        ty
    }

    /// As it is stored. [`Self::view`] also sees through a deferred type.
    pub fn kind(&self, ty: Ty) -> Kind<'a> {
        self.entries[ty.0 as usize].kind
    }

    pub fn view(&mut self, ty: Ty) -> Kind<'a> {
        let ty = self.unfold(ty);
        self.kind(ty)
    }

    pub fn flags(&self, ty: Ty) -> Flags {
        self.entries[ty.0 as usize].flags
    }

    pub fn mentions(&self, ty: Ty) -> Mentions {
        self.entries[ty.0 as usize].mentions
    }

    pub fn height(&self, ty: Ty) -> u16 {
        self.entries[ty.0 as usize].height
    }

    /// Whether it has any of these flags.
    pub fn is(&self, ty: Ty, flags: Flags) -> bool {
        self.flags(ty).intersects(flags)
    }

    pub fn alias(&self, ty: Ty) -> Option<Alias<'a>> {
        self.entries[ty.0 as usize].alias.copied()
    }

    /// Computes a derived type once. A computation that needs its own result gets `None` for it.
    pub fn derive(&mut self, ty: Ty, what: Derived, compute: impl FnOnce(&mut Self) -> Option<Ty>) -> Option<Ty> {
        let mut position = self.entries[ty.0 as usize].derived;
        while let Some(known) = self.derived.get(position as usize) {
            if known.what == what {
                return known.result;
            }
            position = known.previous;
        }
        if limits::stack_is_low() {
            return None;
        }
        let position = self.derived.len();
        let previous = std::mem::replace(&mut self.entries[ty.0 as usize].derived, position as u32);
        self.derived.push(Derivation { what, result: None, previous });
        let result = compute(self);
        self.derived[position].result = result;
        result
    }

    /// An unknown type that would depend on `types`.
    pub fn opaque(&mut self, doubt: Doubt, types: &[Ty]) -> Ty {
        let mut kept = Types::new();
        for ty in types.iter().filter(|&&ty| self.is(ty, Flags::HAS_PARAM)) {
            match self.kind(*ty) {
                Kind::Opaque(_, inner) => kept.extend_from_slice(inner),
                _ => kept.push(*ty),
            }
        }
        kept.sort_unstable();
        kept.dedup();
        self.intern(Kind::Opaque(doubt, self.list(&kept)))
    }

    /// What a type made of `parts` comes to if one of them is the wildcard or is not known.
    pub fn absorbed(&mut self, parts: &[Ty]) -> Option<Ty> {
        if parts.contains(&Ty::WILDCARD) {
            return Some(Ty::WILDCARD);
        }
        let doubt =
            parts.iter().find_map(|&ty| if let Kind::Opaque(doubt, _) = self.kind(ty) { Some(doubt) } else { None });
        Some(self.opaque(doubt?, parts))
    }

    pub fn string_literal(&mut self, text: &str) -> Ty {
        self.intern(Kind::StringLiteral(self.name(text)))
    }

    pub fn number_literal(&mut self, value: f64) -> Ty {
        // Adding zero turns -0 into 0.
        self.intern(Kind::NumberLiteral((value + 0.0).to_bits()))
    }

    pub fn literal(&mut self, literal: Literal<'a>) -> Ty {
        match literal {
            Literal::Boolean(value) => self.intern(Kind::Boolean(value)),
            Literal::String(text) => self.intern(Kind::StringLiteral(text)),
            Literal::Number(value) => self.number_literal(value),
            Literal::BigInt(text) => self.intern(Kind::BigIntLiteral(text)),
        }
    }

    /// `place` is where it is declared. The symbols of `Symbol` are the same wherever that is.
    pub fn unique_symbol(&mut self, name: Name<'a>, file: FileId, place: u32) -> Ty {
        let is_well_known = name.text().starts_with("[Symbol.");
        let salt = u64::from(file.0) << 32 | u64::from(place);
        self.intern(Kind::UniqueSymbol(if is_well_known { name } else { name.salted(salt) }))
    }

    pub fn instance(&mut self, symbol: SymbolId, arguments: &[Ty]) -> Ty {
        self.intern(Kind::Instance(symbol, self.list(arguments)))
    }
}

//! Builds types from the syntax, instantiates them and finds their members, all on demand.

mod access;
mod budget;
mod computed;
mod conditional;
mod constraint;
mod declared;
mod display;
mod features;
mod indexes;
mod instantiate;
mod intersection;
mod journal;
mod keys;
mod kind;
mod layout;
mod literal;
mod mapped;
mod mapper;
mod mentions;
mod merging;
mod nodes;
mod normal;
mod order;
mod shape;
mod signature;
mod site;
mod store;
mod structure_digests;
mod table;
mod template;
#[cfg(test)]
mod tests;
mod tuple;
mod union;
mod union_shape;
mod values;
mod widening;

use bumpalo::Bump;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

pub use access::Usage;
pub use budget::Shortage;
pub use conditional::Condition;
pub use declared::Known;
pub use display::Detail;
pub use features::Feature;
pub use kind::*;
pub use literal::{LiteralBuilder, constructor_object, function_object, optional_object, rest_object, spread_object};
pub use mapped::Presence;
pub use mapper::Mapper;
pub use mentions::Mentions;
pub use order::SourceOrder;
pub use shape::{Field, IndexInfo, KeyKind, Label, Origin, Prop, Role, Shape};
pub use signature::{Parameters, Signature};
pub use site::{Site, SiteNode};
pub use store::{Derived, Question};
pub use structure_digests::StructureDigests;
pub use tuple::Mutability;

use crate::bind::{Binder, FileId, PerFile, SymbolId};
use crate::project::{Program, Settings};
use crate::relate::Relation;
use crate::syntax::{Literal, Name};
use crate::variance::Measurements;

/// A short list of types that is being built.
pub type Types = SmallVec<[Ty; 8]>;

/// Holds everything computed about one program, on one thread. Each module adds the methods for its job.
pub struct Checker<'a> {
    pub binder: Binder<'a>,
    pub settings: &'a Settings,
    pub arena: &'a Bump,
    pub relation: Relation<'a>,
    pub measurements: Measurements<'a>,
    pub typing: crate::typing::Tables<'a>,
    store: store::Store<'a>,
    sites: site::Sites<'a>,
    declared: declared::DeclaredTypes<'a>,
    instances: instantiate::Instances,
    /// The type of each type node, by [`NodeId`](crate::syntax::NodeId).
    node_types: PerFile<Ty>,
    /// The properties of unions that have been merged singly, by the id of their names.
    union_properties: FxHashMap<(Ty, u64), Prop<'a>>,
    /// The labels of the properties of mapped types, by their digests. Many types map the same hundreds of properties.
    mapped_labels: FxHashMap<u64, &'a Label<'a>>,
    budget: budget::Budget,
    journal: journal::Journal<'a>,
}

impl<'a> Checker<'a> {
    pub fn new(program: &'a Program, arena: &'a Bump) -> Self {
        let bytes: usize = program.modules.iter().map(|module| module.file.text().len()).sum();
        let room = (bytes / 128).clamp(400, 3_500);
        let mut checker = Self {
            binder: Binder::new(program),
            settings: &program.settings,
            arena,
            relation: Relation::with_capacity(room),
            measurements: Measurements::default(),
            typing: Default::default(),
            store: store::Store::with_room((bytes / 2).clamp(512, 1 << 17)),
            sites: site::Sites::new(),
            declared: declared::DeclaredTypes::default(),
            instances: instantiate::Instances::with_capacity((bytes / 128).clamp(128, 1 << 12)),
            node_types: PerFile::default(),
            union_properties: FxHashMap::default(),
            mapped_labels: FxHashMap::default(),
            budget: budget::Budget::new(bytes),
            journal: Default::default(),
        };
        for &kind in FIXED {
            checker.intern(kind);
        }
        checker
    }

    #[inline]
    pub fn list(&self, types: &[Ty]) -> &'a [Ty] {
        // For very short lists, calling `memcpy` costs more than the copy itself.
        match *types {
            [] => &[],
            [only] => self.arena.alloc([only]),
            [a, b] => self.arena.alloc([a, b]),
            _ => self.arena.alloc_slice_copy(types),
        }
    }

    /// A list of `length` types: those of `start`, followed by copies of `fill`.
    fn padded(&self, start: &[Ty], fill: Ty, length: usize) -> &'a [Ty] {
        self.arena.alloc_slice_fill_with(length, |index| start.get(index).copied().unwrap_or(fill))
    }

    pub fn name(&self, text: &str) -> Name<'a> {
        Name::new(self.arena.alloc_str(text))
    }

    /// An opaque type, which stands for a type that we do not know and that would depend on `types`.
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

    /// Why the type is not known, if it is opaque.
    #[inline]
    pub fn doubt_of(&self, ty: Ty) -> Option<Doubt> {
        if let Kind::Opaque(doubt, _) = self.kind(ty) { Some(doubt) } else { None }
    }

    /// If `parts` include the wildcard or an opaque type, the type that anything built from them collapses to.
    pub fn absorbed(&mut self, parts: &[Ty]) -> Option<Ty> {
        if parts.contains(&Ty::WILDCARD) {
            return Some(Ty::WILDCARD);
        }
        let doubt = parts.iter().find_map(|&ty| self.doubt_of(ty))?;
        Some(self.opaque(doubt, parts))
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

    /// The type of a `unique symbol` declared at the offset `place`. Well-known symbols are the same wherever declared.
    fn unique_symbol(&mut self, name: Name<'a>, file: FileId, place: u32) -> Ty {
        let is_well_known = name.text().starts_with("[Symbol.");
        let salt = u64::from(file.0) << 32 | u64::from(place);
        self.intern(Kind::UniqueSymbol(if is_well_known { name } else { name.salted(salt) }))
    }

    pub fn instance(&mut self, symbol: SymbolId, arguments: &[Ty]) -> Ty {
        self.intern(Kind::Instance(symbol, self.list(arguments)))
    }
}

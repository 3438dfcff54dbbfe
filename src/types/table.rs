//! Builds a shape, field by field.

use bumpalo::Bump;
use bumpalo::collections::Vec as ArenaVec;
use hashbrown::HashTable;

use super::shape::FieldSource;
use super::{Checker, Field, Flags, IndexInfo, Kind, Label, Prop, Shape, Signature, Site, SiteNode, Ty, Types};
use crate::bind::FileId;
use crate::syntax::{Modifiers, Name};
use crate::workload::{self, Work};

/// A shape with up to this many fields is searched linearly, without a hash table.
const FEW: usize = 8;

/// The positions of fields, by the hashes of their names.
pub(super) type Positions<'a> = HashTable<u32, &'a Bump>;

#[inline]
pub(super) fn position(fields: &[Field], by_name: Option<&Positions>, id: u64) -> Option<usize> {
    match by_name {
        Some(table) => table.find(id, |&index| fields[index as usize].id == id).map(|&index| index as usize),
        None => fields.iter().position(|field| field.id == id),
    }
}

#[derive(Clone)]
pub(super) struct ShapeBuilder<'a> {
    pub fields: ArenaVec<'a, Field<'a>>,
    by_name: Option<Positions<'a>>,
    pub calls: Vec<Signature<'a>>,
    pub constructs: Vec<Signature<'a>>,
    pub indexes: Vec<IndexInfo>,
    pub opaque: Option<Ty>,
}

impl<'a> ShapeBuilder<'a> {
    /// Reserves `room` fields up front, because the arena never frees a buffer that the table outgrows.
    pub fn new(arena: &'a Bump, room: usize) -> Self {
        Self {
            fields: ArenaVec::with_capacity_in(room, arena),
            by_name: None,
            calls: Vec::new(),
            constructs: Vec::new(),
            indexes: Vec::new(),
            opaque: None,
        }
    }

    #[inline]
    pub fn position(&self, name: Name) -> Option<usize> {
        self.position_by_id(name.id())
    }

    #[inline]
    pub fn position_by_id(&self, id: u64) -> Option<usize> {
        position(&self.fields, self.by_name.as_ref(), id)
    }

    pub fn get_mut(&mut self, name: Name) -> Option<&mut Field<'a>> {
        self.position(name).map(|index| &mut self.fields[index])
    }

    /// Makes room for `more` fields at once, since the arena never frees a buffer that the table outgrows. The table
    /// grows by at least a quarter, so that many small additions do not each leave a buffer behind.
    pub fn reserve(&mut self, more: usize) {
        if self.fields.capacity() - self.fields.len() < more {
            self.fields.reserve_exact(more.max(self.fields.len() / 4));
        }
        let fields = &self.fields;
        self.by_name.iter_mut().for_each(|table| table.reserve(more, |&index| fields[index as usize].id));
    }

    /// Adds a field, whose name must be new.
    #[inline]
    pub fn add(&mut self, field: Field<'a>) {
        self.fields.push(field);
        let fields = &self.fields;
        if fields.len() > FEW {
            let table =
                self.by_name.get_or_insert_with(|| HashTable::with_capacity_in(fields.capacity(), fields.bump()));
            for index in table.len()..fields.len() {
                table.insert_unique(fields[index].id, index as u32, |&index| fields[index as usize].id);
            }
        }
    }

    /// Adds a property that has no declaration.
    pub fn add_plain(&mut self, name: Name<'a>, modifiers: Modifiers, source: FieldSource<'a>) {
        self.add(Field::new(self.fields.bump().alloc(Label::plain(name)), modifiers, source));
    }

    /// Adds the members of `base` that the table does not override.
    pub fn inherit(&mut self, base: &'a Shape<'a>) {
        let is_first = self.fields.is_empty();
        self.reserve(base.props().len());
        for prop in base.props() {
            if is_first || self.position_by_id(prop.id).is_none() {
                self.add(prop.inherited());
            }
        }
        self.calls.extend(base.calls);
        self.constructs.extend(base.constructs);
        for index in base.indexes {
            if self.indexes.iter().all(|own| own.key != index.key) {
                self.indexes.push(*index);
            }
        }
        self.opaque = self.opaque.or(base.opaque);
    }

    /// The property for a field that is made on its own, without the other members of its type.
    pub fn single(arena: &'a Bump, field: Field<'a>) -> Prop<'a> {
        let mut table = Self::new(arena, 1);
        table.add(field);
        table.finish().prop_at(0).expect("it has just got a field")
    }

    pub fn finish(self) -> &'a Shape<'a> {
        self.fields.bump().alloc(self.build())
    }

    pub fn build(self) -> Shape<'a> {
        let arena = self.fields.bump();
        workload::count(Work::Field, self.fields.len());
        Shape {
            unmerged: None,
            required: self.fields.iter().filter(|field| !field.has(Modifiers::OPTIONAL)).count() as u32,
            has_private: self.fields.iter().any(|field| field.has(Modifiers::PRIVATE)),
            fields: self.fields.into_bump_slice(),
            by_name: self.by_name.map(|table| &*arena.alloc(table)),
            instance: None,
            calls: arena.alloc_slice_copy(&self.calls),
            constructs: arena.alloc_slice_copy(&self.constructs),
            indexes: arena.alloc_slice_copy(&self.indexes),
            opaque: self.opaque,
        }
    }
}

impl<'a> Checker<'a> {
    /// An object type with just these properties and index signatures.
    pub fn synthetic(&mut self, props: &[(Label<'a>, Modifiers, Ty)], indexes: &[IndexInfo]) -> Ty {
        let mut table = ShapeBuilder { indexes: indexes.to_vec(), ..ShapeBuilder::new(self.arena, props.len()) };
        let mut parameters = Types::new();
        for &(like, modifiers, ty) in props {
            table.add(Field::new(self.arena.alloc(Label { origin: None, ..like }), modifiers, FieldSource::Given(ty)));
        }
        for ty in props.iter().map(|prop| prop.2).chain(indexes.iter().map(|index| index.value)) {
            self.collect_parameters(ty, &mut parameters);
        }
        self.object_of(table, &parameters)
    }

    /// An object type with the members of `table`, which depend on `parameters`.
    pub(super) fn object_of(&mut self, table: ShapeBuilder<'a>, parameters: &[Ty]) -> Ty {
        let site = Site::new(FileId(0), SiteNode::Synthetic, self.list(parameters));
        let closure = self.add_site(Site { layout: Some(table.finish()), ..site });
        self.intern(Kind::Object(closure))
    }

    /// The type that an object destructuring pattern implies. Like a skipped argument, it gives inference no candidate.
    pub fn pattern_object(&mut self, props: &[(Name<'a>, Ty)]) -> Ty {
        let mut table = ShapeBuilder::new(self.arena, props.len());
        for &(name, ty) in props {
            if table.position(name).is_none() {
                table.add_plain(name, Modifiers::empty(), FieldSource::Given(ty));
            }
        }
        self.object_of(table, &[Ty::SKIPPED])
    }

    /// Adds the type parameters that `ty` depends on.
    pub fn collect_parameters(&mut self, ty: Ty, out: &mut Types) {
        if !self.is(ty, Flags::HAS_PARAM) || self.spend(1) {
            return;
        }
        if self.is(ty, Flags::PARAM) {
            return out.extend((!out.contains(&ty)).then_some(ty));
        }
        self.kind(ty).with_parts(|parts| parts.iter().for_each(|&part| self.collect_parameters(part, out)));
    }
}

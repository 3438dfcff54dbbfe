//! Shapes: the members of an object type. An instance shares its declaration's fields, and instantiates them on demand.

use std::cell::Cell;
use std::ops::Deref;

use smallvec::SmallVec;

use super::journal::Cached;
use super::merging::Unmerged;
use super::table::{Positions, position};
use super::{Checker, Closure, Flags, Kind, Known, Mapper, Mentions, Presence, Signature, Ty, Types};
use crate::bind::{DeclRef, FileId, Meaning, SymbolId};
use crate::syntax::{Member, Modifiers, Name, Span};

#[derive(Copy, Clone, Debug, PartialEq, Eq, Hash)]
pub enum KeyKind {
    String,
    Number,
    Symbol,
}

#[derive(Copy, Clone, Debug, PartialEq, Eq)]
pub enum Role {
    /// A property, or a getter with or without a setter.
    Data,
    Method,
    /// A property that a mapped type has made from a method.
    MappedMethod,
    /// A setter without a getter.
    Setter,
}

/// The first declaration of a member.
#[derive(Copy, Clone)]
pub struct Origin<'a> {
    pub file: FileId,
    pub member: &'a Member<'a>,
    /// The class or interface that declares the member.
    pub owner: Option<SymbolId>,
}

/// Where the type of a field comes from. There are very many fields, so anything larger than a pointer and a number
/// stands behind a pointer.
#[derive(Copy, Clone)]
pub(super) enum FieldSource<'a> {
    /// The one declaration of the member, which is the origin in its label.
    Written,
    /// The declarations of a member that has several: overloads, or a getter and a setter.
    Overloaded(&'a &'a [(FileId, &'a Member<'a>)]),
    Literal(&'a crate::typing::LiteralMember<'a>),
    /// In a spread: an earlier property, and a later optional one that may replace it.
    Overlaid(&'a (Prop<'a>, Prop<'a>)),
    /// A property spread from a value that may not be an object.
    Optional(&'a Prop<'a>),
    /// The two parts of a [`Prop`], which take less room apart.
    Inherited(&'a Shape<'a>, u32),
    /// A property of a widened object literal, and the types that the literal is in a union with.
    Widened(&'a (Prop<'a>, &'a [Ty])),
    Mapped {
        closure: &'a Closure<'a>,
        key: Ty,
        presence: Presence,
    },
    /// In a union: the property of each member, and the index signature values of the members that lack it.
    Either(&'a (&'a [Prop<'a>], &'a [Ty])),
    /// In an intersection: the property of each part that has it.
    Both(&'a &'a [Prop<'a>]),
    Export(SymbolId),
    /// A property that is assigned to a function after its declaration, as in `f.x = 1`.
    Expando(DeclRef),
    /// The global value of the field's name, which is parsed only when its type is wanted.
    Global,
    Given(Ty),
}

/// The name and origin of a field. All the inherited copies of a field share one label.
#[derive(Copy, Clone)]
pub struct Label<'a> {
    pub name: Name<'a>,
    pub key: KeyKind,
    pub origin: Option<Origin<'a>>,
    /// The place that a diagnostic shows for it.
    pub place: Option<(FileId, Span)>,
}

#[derive(Clone)]
pub struct Field<'a> {
    pub(super) label: &'a Label<'a>,
    /// The id of its name. With this copy, a search need not load the label from memory.
    pub(super) id: u64,
    pub modifiers: Modifiers,
    pub role: Role,
    pub has_setter: bool,
    /// Whether the field has the same type in every instance and every type that inherits it.
    pub(super) is_constant: bool,
    pub(super) source: FieldSource<'a>,
    pub(super) ty: Cell<Option<Ty>>,
}

#[derive(Copy, Clone, PartialEq)]
pub struct IndexInfo {
    pub key: Ty,
    pub value: Ty,
    pub readonly: bool,
    pub place: Option<(FileId, Span)>,
}

impl IndexInfo {
    /// The reverse mapping of a numeric enum, from each value to its name.
    pub const ENUM_NAMES: Self = Self { key: Ty::NUMBER, value: Ty::STRING, readonly: true, place: None };
}

#[derive(Copy, Clone)]
pub struct Shape<'a> {
    pub(super) fields: &'a [Field<'a>],
    pub(super) by_name: Option<&'a Positions<'a>>,
    /// For an instance: how to instantiate the fields, and the types found so far.
    pub(super) instance: Option<(Mapper<'a>, &'a [Cell<Option<Ty>>])>,
    /// For a large intersection, which has no fields of its own: the parts that have them.
    pub(super) unmerged: Option<&'a Unmerged<'a>>,
    /// How many properties are not optional. A large intersection counts one again for each part that has it.
    pub required: u32,
    pub(super) has_private: bool,
    pub calls: &'a [Signature<'a>],
    pub constructs: &'a [Signature<'a>],
    pub indexes: &'a [IndexInfo],
    /// An opaque base type or set of keys. If there is one, the type may have more members than these.
    pub opaque: Option<Ty>,
}

/// A property of one type: a field, and the shape whose type arguments apply to it.
#[derive(Copy, Clone)]
pub struct Prop<'a> {
    shape: &'a Shape<'a>,
    index: usize,
}

impl<'a> Label<'a> {
    /// The label of a property that has no declaration.
    pub fn plain(name: Name<'a>) -> Self {
        Self { name, key: KeyKind::String, origin: None, place: None }
    }

    pub(super) fn written(name: Name<'a>, key: KeyKind, origin: Origin<'a>) -> Self {
        Self { name, key, origin: Some(origin), place: Some((origin.file, origin.member.span)) }
    }
}

impl<'a> Deref for Field<'a> {
    type Target = Label<'a>;

    fn deref(&self) -> &Label<'a> {
        self.label
    }
}

impl<'a> Field<'a> {
    pub(super) fn new(label: &'a Label<'a>, modifiers: Modifiers, source: FieldSource<'a>) -> Self {
        let (id, ty) = (label.name.id(), Cell::new(None));
        Self { label, id, modifiers, role: Role::Data, has_setter: false, is_constant: false, source, ty }
    }

    /// A copy of this field that takes its type from `source`.
    pub(super) fn with_source(&self, source: FieldSource<'a>) -> Self {
        Self { source, is_constant: false, ty: Cell::new(None), ..self.clone() }
    }

    /// The declarations of a field that is written in the source. Any other has none.
    pub(super) fn members(&self) -> SmallVec<[(FileId, &'a Member<'a>); 1]> {
        match self.source {
            FieldSource::Written => self.origin.iter().map(|it| (it.file, it.member)).collect(),
            FieldSource::Overloaded(members) => SmallVec::from_slice(members),
            _ => SmallVec::new(),
        }
    }

    /// The property that this field is an unchanged copy of, if any.
    pub(super) fn inherited_from(&self) -> Option<Prop<'a>> {
        if let FieldSource::Inherited(shape, index) = self.source {
            Some(Prop { shape, index: index as usize })
        } else {
            None
        }
    }

    /// Whether the field has any of these modifiers.
    pub fn has(&self, modifiers: Modifiers) -> bool {
        self.modifiers.intersects(modifiers)
    }

    pub fn is_writable(&self) -> bool {
        matches!(self.role, Role::Data | Role::Setter) && !self.has(Modifiers::READONLY)
    }
}

impl<'a> Deref for Prop<'a> {
    type Target = Field<'a>;

    fn deref(&self) -> &Field<'a> {
        &self.shape.fields[self.index]
    }
}

impl<'a> Prop<'a> {
    /// The properties that were merged into this one, if it belongs to a union or an intersection.
    pub fn parts(self) -> &'a [Prop<'a>] {
        if let FieldSource::Either(&(parts, _)) | FieldSource::Both(&parts) = self.source { parts } else { &[] }
    }

    /// A field for another type, which has the same type as this property.
    pub(super) fn inherited(self) -> Field<'a> {
        let source = FieldSource::Inherited(self.shape, self.index as u32);
        Field { is_constant: self.is_constant, ..self.with_source(source) }
    }

    pub fn label(self) -> Label<'a> {
        *self.label
    }

    /// Its position among the fields of the shape that lists it.
    pub fn position(self) -> usize {
        self.index
    }

    /// Whether the two are the same property, which both types inherit or which has the same type in every instance.
    pub(super) fn is_copy_of(self, other: Self) -> bool {
        let original = |mut prop: Self| {
            while prop.shape.instance.is_none() {
                prop = match prop.source {
                    FieldSource::Widened(&(base, _)) => base,
                    _ if let Some(base) = prop.inherited_from() => base,
                    _ => break,
                };
            }
            (std::ptr::from_ref(prop.shape), prop.index)
        };
        self.modifiers == other.modifiers && (self.is_constant_with(other) || original(self) == original(other))
    }

    fn is_constant_with(self, other: Self) -> bool {
        let is_same = || std::ptr::eq(self.label, other.label) || self.is_declared_with(other);
        self.is_constant && other.is_constant && self.modifiers == other.modifiers && is_same()
    }

    pub fn is_declared_with(self, other: Prop<'a>) -> bool {
        self.origin.zip(other.origin).is_some_and(|(a, b)| std::ptr::eq(a.member, b.member))
    }
}

impl<'a> Shape<'a> {
    pub(super) const EMPTY: &'a Self = &Self {
        fields: &[],
        by_name: None,
        unmerged: None,
        required: 0,
        has_private: false,
        instance: None,
        calls: &[],
        constructs: &[],
        indexes: &[],
        opaque: None,
    };

    /// The shape that has all the properties of this one as its fields.
    #[inline]
    pub(super) fn listed(&'a self) -> &'a Self {
        self.unmerged.map_or(self, Unmerged::merged)
    }

    /// The number of properties, or a little more for a large intersection. Unlike [`Self::props`], it merges nothing.
    pub fn size(&self) -> usize {
        self.unmerged.map_or(self.fields.len(), Unmerged::size)
    }

    pub fn prop_at(&'a self, index: usize) -> Option<Prop<'a>> {
        let shape = self.listed();
        (index < shape.fields.len()).then_some(Prop { shape, index })
    }

    pub fn props(&'a self) -> impl ExactSizeIterator<Item = Prop<'a>> + Clone {
        let shape = self.listed();
        (0..shape.fields.len()).map(move |index| Prop { shape, index })
    }

    pub fn is_without_props(&self) -> bool {
        self.size() == 0
    }

    /// Whether the two are instances of one declaration.
    pub fn has_fields_of(&self, other: &Self) -> bool {
        std::ptr::eq(self.fields, other.fields)
            && self.unmerged.map(std::ptr::from_ref) == other.unmerged.map(std::ptr::from_ref)
    }

    pub fn shares_a_name_with(&'a self, other: &'a Self) -> bool {
        let (few, many) = if self.size() <= other.size() { (self, other) } else { (other, self) };
        few.listings().flat_map(|it| it.fields).any(|field| many.get_by_id(field.id).is_some())
    }

    /// The type parameters on which the two differ, if they are instances of one declaration.
    pub fn differences(&self, other: &Self) -> Option<Mentions> {
        match [self, other].map(|shape| shape.instance.map(|instance| instance.0)) {
            _ if !self.has_fields_of(other) => None,
            [Some(a), Some(b)] => Some(Mentions::differing(a.from, a.to, b.to)),
            _ => None,
        }
    }

    pub fn is_callable(&self) -> bool {
        !self.calls.is_empty() || !self.constructs.is_empty()
    }

    #[inline]
    pub fn get(&'a self, name: Name) -> Option<Prop<'a>> {
        self.get_by_id(name.id())
    }

    #[inline]
    pub(super) fn get_by_id(&'a self, id: u64) -> Option<Prop<'a>> {
        match self.unmerged {
            Some(unmerged) => unmerged.get(id),
            None => position(self.fields, self.by_name, id).map(|index| Prop { shape: self, index }),
        }
    }

    /// The property with the same name as `like`. For two instances of one declaration, it needs no search.
    pub fn counterpart(&'a self, like: Prop<'a>) -> Option<Prop<'a>> {
        match self.fields.get(like.index) {
            Some(field) if field.id == like.id => Some(Prop { shape: self, index: like.index }),
            _ => self.unmerged.map_or_else(|| self.get_by_id(like.id), |it| it.counterpart(like)),
        }
    }

    /// The index signatures that count for `keyof`.
    pub fn listed_indexes(&self) -> impl Iterator<Item = &'a IndexInfo> + use<'a> {
        self.indexes.iter().filter(|&&index| index != IndexInfo::ENUM_NAMES)
    }

    /// The index signature for exactly this key.
    pub fn index(&self, key: Ty) -> Option<IndexInfo> {
        self.indexes.iter().copied().find(|index| index.key == key)
    }
}

impl<'a> Checker<'a> {
    /// The members of an object type, a union or an intersection. Any other type has none: see [`Self::apparent`].
    #[inline]
    pub fn shape(&mut self, ty: Ty) -> &'a Shape<'a> {
        self.known_shape(ty).unwrap_or_else(|| self.add_shape(ty))
    }

    #[inline(never)]
    fn add_shape(&mut self, ty: Ty) -> &'a Shape<'a> {
        if !self.is(ty, Flags::STRUCTURED) || self.stack_is_low() {
            return Shape::EMPTY;
        }
        let shape = match self.kind(ty) {
            Kind::Instance(symbol, arguments) => {
                let (layout, parameters) = (self.layout(symbol), self.generic(symbol).with_this);
                let mapper = Mapper::new(parameters, self.padded(arguments, ty, parameters.len()));
                let shape = self.instantiate_shape(ty, layout, mapper);
                if self.links(symbol).is_partial {
                    *self.known_shape(ty) = None;
                    return shape;
                }
                match self.links(symbol).open_bases {
                    [] => shape,
                    // A base may lead back to this instance.
                    bases => {
                        *self.known_shape(ty) = Some(shape);
                        self.with_open_bases(shape, bases, mapper)
                    }
                }
            }
            kind => {
                // A type that needs its own members while they are being computed sees none.
                *self.known_shape(ty) = Some(Shape::EMPTY);
                self.compute_shape(ty, kind)
            }
        };
        *self.known_shape(ty) = Some(shape);
        self.journal.note(Cached::Shape(ty));
        shape
    }

    /// Like [`Self::shape`], for a caller that reads only names and modifiers. The types may be uninstantiated.
    pub fn outline(&mut self, ty: Ty) -> &'a Shape<'a> {
        match self.kind(ty) {
            Kind::Instance(symbol, _)
                if !self.stack_is_low()
                    && let Some(layout) = self.whole_layout(symbol) =>
            {
                layout
            }
            _ => self.shape(ty),
        }
    }

    fn compute_shape(&mut self, ty: Ty, kind: Kind<'a>) -> &'a Shape<'a> {
        match kind {
            Kind::Object(closure) => {
                let layout = self.site_layout(closure.site);
                self.instantiate_shape(ty, layout, self.mapper(closure))
            }
            Kind::Mapped(closure) => self.mapped_shape(ty, closure),
            Kind::Tuple(&tuple) => self.tuple_shape(ty, tuple),
            Kind::Union(members) => self.union_shape(members),
            Kind::Intersection(parts) => self.intersection_shape(ty, parts),
            _ => {
                let unfolded = self.unfold(ty);
                self.shape(unfolded)
            }
        }
    }

    fn instantiate_shape(&mut self, ty: Ty, layout: &'a Shape<'a>, mapper: Mapper<'a>) -> &'a Shape<'a> {
        if mapper.from == mapper.to {
            return layout;
        }
        self.spend(layout.fields.len() / 16);
        let arena = self.arena;
        let types = &*arena.alloc_slice_fill_default(layout.fields.len());
        let mut shape = Shape { instance: Some((mapper, types)), ..*layout };
        if !layout.indexes.is_empty() {
            // The value of an index signature may ask for the properties beside it.
            *self.known_shape(ty) = Some(arena.alloc(Shape { calls: &[], constructs: &[], indexes: &[], ..shape }));
            let instantiate = |index: &IndexInfo| IndexInfo { value: self.instantiate(index.value, mapper), ..*index };
            shape.indexes = arena.alloc_slice_fill_iter(layout.indexes.iter().map(instantiate));
        }
        for signatures in [&mut shape.calls, &mut shape.constructs] {
            *signatures =
                arena.alloc_slice_fill_iter(signatures.iter().map(|&it| self.instantiate_signature(it, mapper)));
        }
        shape.opaque = layout.opaque.map(|opaque| self.instantiate(opaque, mapper));
        arena.alloc(shape)
    }

    /// A property of an apparent type, or one that all functions or all objects have.
    pub fn property(&mut self, ty: Ty, name: Name) -> Option<Prop<'a>> {
        if let Kind::Union(members) = self.kind(ty) {
            return self.union_property(ty, members, name);
        }
        let shape = self.shape(ty);
        if let found @ Some(_) = shape.get(name) {
            return found;
        }
        self.is(ty, Flags::OBJECT | Flags::INTERSECTION).then_some(())?;
        self.implied_shapes(shape).find_map(|it| it.get(name))
    }

    /// The members that a type has beside those of its `shape`, since it is a function or an object.
    pub fn implied_shapes(&mut self, shape: &Shape) -> impl Iterator<Item = &'a Shape<'a>> + use<'_, 'a> {
        let common: &[Known] = if shape.is_callable() { &[Known::Function, Known::Object] } else { &[Known::Object] };
        common.iter().map(|&known| {
            let ty = self.known_instance(known, &[]);
            self.shape(ty)
        })
    }

    /// Whether the two are the same property, as far as can be told without instantiating them.
    pub fn is_same_property(&mut self, a: Prop<'a>, b: Prop<'a>, differences: Option<Mentions>) -> bool {
        match differences.filter(|_| !a.has_setter && !a.is_constant_with(b)) {
            Some(differences) => {
                let declared = self.field_type(&a.shape.fields[a.index]);
                !self.mentions(declared).meets(differences)
            }
            None => a.is_copy_of(b),
        }
    }

    /// The type that reading a property gives. For an optional one, that includes `undefined`.
    pub fn prop_type(&mut self, prop: Prop<'a>) -> Ty {
        let field = &prop.shape.fields[prop.index];
        let Some((mapper, types)) = prop.shape.instance else { return self.field_type(field) };
        types[prop.index].get().unwrap_or_else(|| {
            let declared = self.field_type(field);
            let ty = self.instantiate(declared, mapper);
            types[prop.index].set(Some(ty));
            self.journal.note(Cached::PropertyType(&types[prop.index]));
            ty
        })
    }

    /// The type of a property, without the `undefined` that `?` adds under `exactOptionalPropertyTypes`.
    pub fn present_type(&mut self, prop: Prop<'a>) -> Ty {
        let ty = self.prop_type(prop);
        if prop.has(Modifiers::OPTIONAL) { self.when_present(ty) } else { ty }
    }

    /// The type that may be assigned to a property. A setter can make that differ from the type that is read.
    pub fn write_type(&mut self, prop: Prop<'a>) -> Ty {
        let declared = match prop.inherited_from() {
            _ if !prop.has_setter || self.spend(1) => None,
            Some(base) => Some(self.write_type(base)),
            None => self.setter_type(&prop.members()),
        };
        match declared {
            Some(ty) => self.instantiate(ty, prop.shape.instance.map_or(Mapper::IDENTITY, |instance| instance.0)),
            None => self.prop_type(prop),
        }
    }

    /// The type arguments with which the property's type instantiates the class or interface that declares it.
    pub fn owner_arguments(&mut self, prop: Prop<'a>) -> Option<&'a [Ty]> {
        let declared = match prop.source {
            FieldSource::Written | FieldSource::Overloaded(_) => self.generic(prop.origin?.owner?).parameters,
            _ => self.owner_arguments(prop.inherited_from()?)?,
        };
        Some(self.instantiate_all(declared, prop.shape.instance.map_or(Mapper::IDENTITY, |instance| instance.0)))
    }

    #[inline]
    fn field_type(&mut self, field: &'a Field<'a>) -> Ty {
        field.ty.get().unwrap_or_else(|| self.find_field_type(field))
    }

    #[inline(never)]
    fn find_field_type(&mut self, field: &'a Field<'a>) -> Ty {
        if self.stack_is_low() {
            return Ty::PAST_LIMIT;
        }
        // The compiler gives `any` to a property whose type is circular.
        field.ty.set(Some(Ty::UNINFERRED));
        let optional = field.has(Modifiers::OPTIONAL);
        let ty = match field.source {
            FieldSource::Written | FieldSource::Overloaded(_) => {
                let ty = self.member_type(&field.members());
                if optional { self.or_absent(ty) } else { ty }
            }
            FieldSource::Literal(member) => member.ty(self),
            FieldSource::Overlaid(&(below, above)) => {
                let (below, above) = (self.prop_type(below), self.prop_type(above));
                let present = self.required(above);
                if below == above { below } else { self.union(&[below, present]) }
            }
            FieldSource::Optional(&prop) => {
                let ty = self.prop_type(prop);
                self.or_absent(ty)
            }
            FieldSource::Inherited(shape, index) => self.prop_type(Prop { shape, index: index as usize }),
            FieldSource::Widened(&(prop, siblings)) => self.widened_property(prop, siblings),
            FieldSource::Mapped { closure, key, presence } => {
                let ty = self.mapped_element(*closure, key, presence);
                if optional && !self.has_part(ty, Flags::VOID_LIKE) { self.or_absent(ty) } else { ty }
            }
            FieldSource::Either((parts, others)) => {
                let types: Types =
                    parts.iter().map(|&part| self.prop_type(part)).chain(others.iter().copied()).collect();
                self.union(&types)
            }
            FieldSource::Both(parts) => self.map_intersection(parts, Self::prop_type),
            FieldSource::Export(symbol) => self.value_type(symbol),
            FieldSource::Expando(function) => self.typer(function.file).expando_type(function.id, field.name),
            FieldSource::Global => {
                self.binder.global(field.name, Meaning::VALUE).map_or(Ty::UNINFERRED, |symbol| self.value_type(symbol))
            }
            FieldSource::Given(ty) => ty,
        };
        field.ty.set(Some(ty));
        self.journal.note(Cached::PropertyType(&field.ty));
        ty
    }
}

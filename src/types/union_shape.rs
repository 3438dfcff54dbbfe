//! The shape of a union: the properties and index signatures that all its members have.

use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use super::shape::FieldSource;
use super::table::ShapeBuilder;
use super::{Checker, Field, IndexInfo, Kind, Prop, Shape, Ty, Types, Usage};
use crate::syntax::{Modifiers, Name};

/// The apparent type of a member of the union, with its shape.
type Alternative<'a> = (Ty, &'a Shape<'a>);

impl<'a> Checker<'a> {
    pub(super) fn union_shape(&mut self, members: &'a [Ty]) -> &'a Shape<'a> {
        let members = self.apparent_members(members);
        let mut table = ShapeBuilder::new(self.arena, members.first().map_or(0, |(_, shape)| shape.props().len()));
        let mut tried = FxHashSet::default();
        for &(_, shape) in &members {
            for prop in shape.props() {
                if tried.insert(prop.name)
                    && let Some(field) = self.common_field(&members, prop)
                {
                    table.add(field);
                }
            }
            // A property that this member lacks can be common to all only if this member has an index signature.
            if shape.indexes.is_empty() {
                break;
            }
        }
        table.indexes = self.common_indexes(&members);
        table.finish()
    }

    /// The index signatures of a type. For a union, this avoids merging the properties, which can be very many.
    pub(super) fn indexes_only(&mut self, ty: Ty) -> &'a [IndexInfo] {
        match self.kind(ty) {
            Kind::Union(members) if self.known_shape(ty).is_none() && !self.spend(members.len() / 4) => {
                let members = self.apparent_members(members);
                self.arena.alloc_slice_copy(&self.common_indexes(&members))
            }
            _ => self.shape(ty).indexes,
        }
    }

    /// One property of a union. Merging them all is slow where the members are many or large, and is seldom needed.
    pub(super) fn union_property(&mut self, ty: Ty, members: &'a [Ty], name: Name) -> Option<Prop<'a>> {
        if let Some(prop) = self.known_shape(ty).and_then(|shape| shape.get(name)) {
            return Some(prop);
        }
        if let Some(&known) = self.union_properties.get(&(ty, name.id())) {
            return Some(known);
        }
        if self.spend(members.len() / 4) {
            return None;
        }
        let members = self.apparent_members(members);
        // A property that a member lacks can be common to all only if that member has an index signature.
        let open = members.iter().take_while(|(_, shape)| !shape.indexes.is_empty()).count();
        let listed = members.iter().take(open + 1).find_map(|(_, shape)| shape.get(name));
        // Every member has a property like `toString`, although its shape does not list it.
        let first = listed.or_else(|| self.property(members.first()?.0, name));
        // A type has no members while they are being gathered, so an absence may not last, and is not cached.
        let prop = ShapeBuilder::single(self.arena, self.common_field(&members, first?)?);
        if !self.is_cut_off() {
            self.union_properties.insert((ty, name.id()), prop);
        }
        Some(prop)
    }

    fn apparent_members(&mut self, members: &[Ty]) -> SmallVec<[Alternative<'a>; 8]> {
        let with_shape =
            |&member: &Ty| Some(self.apparent(member)).filter(|&it| it != Ty::NEVER).map(|it| (it, self.shape(it)));
        members.iter().filter_map(with_shape).collect()
    }

    fn common_indexes(&mut self, members: &[Alternative<'a>]) -> Vec<IndexInfo> {
        let common = |&index: &IndexInfo| {
            let all: Vec<_> = members.iter().map(|(_, shape)| shape.index(index.key)).collect::<Option<_>>()?;
            let value = self.union(&all.iter().map(|it| it.value).collect::<Types>());
            Some(IndexInfo { value, readonly: all.iter().any(|it| it.readonly), ..index })
        };
        members.first().map_or(&[][..], |(_, shape)| shape.indexes).iter().filter_map(common).collect()
    }

    fn common_field(&mut self, members: &[Alternative<'a>], first: Prop<'a>) -> Option<Field<'a>> {
        let (mut parts, mut others, mut modifiers) = (SmallVec::<[Prop; 8]>::new(), Types::new(), Modifiers::empty());
        self.spend(members.len() / 4);
        for &(member, shape) in members {
            match shape.counterpart(first).or_else(|| self.property(member, first.name)) {
                Some(prop) if prop.has(Modifiers::PRIVATE | Modifiers::PROTECTED) && !prop.is_declared_with(first) => {
                    return None;
                }
                Some(prop) => {
                    modifiers |= prop.modifiers;
                    parts.push(prop);
                }
                None => others.push(match self.as_tuple(member) {
                    Some(tuple) if first.name.is_numeric() => {
                        self.elements_between(tuple, tuple.fixed_start(), 0, Usage::Read).unwrap_or(Ty::UNDEFINED)
                    }
                    _ => self.key_of(&first).and_then(|key| self.index_for(member, key))?.value,
                }),
            }
        }
        let source = FieldSource::Either(self.arena.alloc((&*self.arena.alloc_slice_copy(&parts), self.list(&others))));
        Some(Field { modifiers, ..first.with_source(source) })
    }
}

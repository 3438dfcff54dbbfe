//! The members of an intersection. Its parts may have hundreds of properties, as the props of a component do, and most
//! questions are about a few of them. So a large intersection merges its properties only when it is asked for all.

use std::cell::Cell;

use bumpalo::Bump;
use smallvec::SmallVec;

use super::shape::FieldSource;
use super::table::ShapeBuilder;
use super::{Checker, Doubt, Field, Prop, Shape, Ty};
use crate::syntax::{Modifiers, Name};

/// With up to this many properties, it is quickest to merge them at once and to go through them all.
const FEW_PROPERTIES: usize = 24;

/// The parts of an intersection whose properties may not have been merged yet.
pub(super) struct Unmerged<'a> {
    arena: &'a Bump,
    parts: &'a [&'a Shape<'a>],
    /// The number of properties in all the parts together.
    size: usize,
    merged: Cell<Option<&'a Shape<'a>>>,
    /// How many lookups in parts have been made. Once they have cost as much as merging would, it is done after all.
    lookups: Cell<usize>,
    /// The properties that several parts have and that have been merged singly, the latest first.
    singles: Cell<Option<&'a Single<'a>>>,
}

struct Single<'a> {
    prop: Prop<'a>,
    previous: Option<&'a Single<'a>>,
}

/// The field for a name that all of `props` have. Those after the first are listed only if they differ from it.
fn merged_field<'a>(arena: &'a Bump, props: &[Prop<'a>]) -> Field<'a> {
    // It is optional, read-only or protected only if each part is, and private if any is.
    let merge = |all: Modifiers, prop: &Prop| all & prop.modifiers | (all | prop.modifiers) & Modifiers::PRIVATE;
    let source = FieldSource::Both(arena.alloc(&*arena.alloc_slice_copy(props)));
    Field { modifiers: props.iter().fold(props[0].modifiers, merge), ..props[0].with_source(source) }
}

fn merge_properties<'a>(arena: &'a Bump, parts: &[&'a Shape<'a>]) -> ShapeBuilder<'a> {
    let mut table = ShapeBuilder::new(arena, parts.iter().map(|part| part.size()).sum());
    let mut shared = Vec::<(usize, Prop)>::new();
    for (index, part) in parts.iter().enumerate() {
        for prop in part.props() {
            match (index > 0).then(|| table.position_by_id(prop.id)).flatten() {
                None => table.add(prop.inherited()),
                Some(position) => {
                    if table.fields[position].inherited_from().is_some_and(|first| !first.is_copy_of(prop)) {
                        shared.push((position, prop));
                    }
                }
            }
        }
    }
    shared.sort_by_key(|&(position, _)| position);
    for later in shared.chunk_by(|a, b| a.0 == b.0) {
        let field = &mut table.fields[later[0].0];
        let Some(first) = field.inherited_from() else { continue };
        let props: SmallVec<[Prop; 4]> = std::iter::once(first).chain(later.iter().map(|it| it.1)).collect();
        *field = merged_field(arena, &props);
    }
    table
}

impl<'a> Unmerged<'a> {
    pub fn size(&self) -> usize {
        self.size
    }

    /// A shape that lists all the properties, and has no other members.
    pub fn merged(&self) -> &'a Shape<'a> {
        let merged = self.merged.get().unwrap_or_else(|| merge_properties(self.arena, self.parts).finish());
        self.merged.set(Some(merged));
        merged
    }

    pub fn counterpart(&self, like: Prop<'a>) -> Option<Prop<'a>> {
        self.merged.get().map_or_else(|| self.get(like.id), |merged| merged.counterpart(like))
    }

    /// The property whose name has this id.
    pub fn get(&self, id: u64) -> Option<Prop<'a>> {
        self.lookups.set(self.lookups.get() + self.parts.len());
        if self.merged.get().is_some() || self.lookups.get() > 2 * self.size {
            return self.merged().get_by_id(id);
        }
        let mut found = self.parts.iter().filter_map(|part| part.get_by_id(id));
        let first = found.next()?;
        let mut others = found.filter(|&it| !first.is_copy_of(it)).peekable();
        if others.peek().is_none() {
            return Some(first);
        }
        let singles = std::iter::successors(self.singles.get(), |it| it.previous);
        let count_lookup = |_: &&Single| self.lookups.set(self.lookups.get() + 1);
        singles.inspect(count_lookup).map(|it| it.prop).find(|it| it.id == id).or_else(|| {
            let props: SmallVec<[Prop; 4]> = std::iter::once(first).chain(others).collect();
            let prop = ShapeBuilder::single(self.arena, merged_field(self.arena, &props));
            self.singles.set(Some(self.arena.alloc(Single { prop, previous: self.singles.get() })));
            Some(prop)
        })
    }
}

impl<'a> Shape<'a> {
    /// The shapes that list the properties of this one between them. A name may be in several.
    pub fn listings(&'a self) -> impl Iterator<Item = &'a Shape<'a>> + Clone {
        let parts = self.unmerged.map_or(&[][..], |it| it.parts);
        parts.iter().copied().chain(self.unmerged.is_none().then_some(self))
    }

    /// The properties that are not optional, or are private. An intersection may list one twice.
    pub fn required_or_private_props(&'a self) -> impl Iterator<Item = Prop<'a>> {
        let listed = self.listings().filter(|it| it.required > 0 || it.has_private).flat_map(Shape::props);
        listed.filter(|it| it.has(Modifiers::PRIVATE) || !it.has(Modifiers::OPTIONAL))
    }

    /// The names of the properties that `other` or one of the `fallbacks` has too, in this shape's order. It leaves out
    /// a name that both get only from parts which they have in common. The result is `None` if it would be quicker to go
    /// through all the properties.
    pub fn overlap(&'a self, other: &'a Self, fallbacks: &[&'a Self]) -> Option<Vec<Name<'a>>> {
        let is_in = |whole: &'a Self, part: &'a Self| whole.listings().any(|it| std::ptr::eq(it, part));
        let (own, theirs): (SmallVec<[_; 8]>, SmallVec<[_; 8]>) = (
            self.listings().map(|it| (it, is_in(other, it))).collect(),
            other.listings().map(|it| (it, is_in(self, it))).chain(fallbacks.iter().map(|&it| (it, false))).collect(),
        );
        let pairs = || {
            let each = own.iter().flat_map(|own| theirs.iter().map(move |their| (own, their)));
            each.filter(|(own, their)| !(own.1 && their.1)).map(|(own, their)| (own.0, their.0))
        };
        let lookups: usize = pairs().map(|(own, their)| own.size().min(their.size())).sum();
        (lookups < self.size() * if self.unmerged.is_some() { 2 } else { 1 }).then_some(())?;
        let mut found = Vec::new();
        for (listing, their) in pairs() {
            let (few, many) = if listing.size() < their.size() { (listing, their) } else { (their, listing) };
            for name in few.props().filter(|it| many.get_by_id(it.id).is_some()).map(|it| it.name) {
                let place = own.iter().zip(0..).find_map(|(it, part)| Some((part, it.0.get(name)?.position())));
                found.push((place, name));
            }
        }
        found.sort_unstable_by_key(|it| it.0);
        found.dedup_by_key(|it| it.0);
        Some(found.into_iter().map(|it| it.1).collect())
    }

    /// Whether it has so many properties that [`Self::overlap`] may save work, and so few parts that it is cheap.
    pub fn is_large(&'a self) -> bool {
        self.size() > FEW_PROPERTIES * self.listings().count()
    }
}

impl<'a> Checker<'a> {
    pub(super) fn intersection_shape(&mut self, ty: Ty, parts: &'a [Ty]) -> &'a Shape<'a> {
        let shape = |&part: &Ty| {
            let apparent = self.apparent(part);
            // A tuple cannot hold a `this` argument, so its shape is rebuilt with the intersection as `this`.
            match self.as_tuple(apparent) {
                Some(tuple) => self.tuple_shape(ty, tuple),
                None => self.shape(apparent),
            }
        };
        let mut shapes: SmallVec<[_; 6]> = parts.iter().map(shape).collect();
        let affordable = shapes.iter().take_while(|shape| !self.spend(shape.size() / 2)).count();
        shapes.truncate(affordable);
        let listings: SmallVec<[_; 6]> = shapes.iter().map(|it| it.listed()).filter(|it| it.size() > 0).collect();
        let size = listings.iter().map(|it| it.size()).sum();
        let is_deferred = size > FEW_PROPERTIES * listings.len();
        let mut table = merge_properties(self.arena, if is_deferred { &[] } else { &listings });
        for shape in shapes {
            for (own, more) in [(&mut table.calls, shape.calls), (&mut table.constructs, shape.constructs)] {
                let known = own.len();
                own.extend(more.iter().filter(|it| !own[..known].contains(it)).copied().collect::<Vec<_>>());
            }
            for &index in shape.indexes {
                match table.indexes.iter_mut().find(|own| own.key == index.key) {
                    Some(own) => {
                        (own.value, own.readonly) =
                            (self.intersection(&[own.value, index.value]), own.readonly && index.readonly)
                    }
                    None => table.indexes.push(index),
                }
            }
            table.opaque = table.opaque.or(shape.opaque);
        }
        if affordable < parts.len() {
            table.opaque = Some(self.opaque(Doubt::Limit, parts));
        }
        if !is_deferred {
            return table.finish();
        }
        let (arena, (merged, lookups, singles)) = (self.arena, Default::default());
        let unmerged = Unmerged { arena, parts: arena.alloc_slice_copy(&listings), size, merged, lookups, singles };
        arena.alloc(Shape {
            unmerged: Some(arena.alloc(unmerged)),
            required: listings.iter().map(|it| it.required).sum(),
            has_private: listings.iter().any(|it| it.has_private),
            ..table.build()
        })
    }
}

//! Widens the types of literals when a value is stored, returned or inferred from, and reduces unions of values.

use super::shape::FieldSource;
use super::table::ShapeBuilder;
use super::{Checker, Derived, Field, Flags, IndexInfo, Kind, Prop, Role, Site, SiteNode, Ty, Types};
use crate::relate::{Answer, Decision, Mode};
use crate::syntax::Modifiers;

/// Subtype reduction takes quadratic time, so a union with more object types than this is not reduced.
const MOST_REDUCED: usize = 32;

impl<'a> Checker<'a> {
    /// The type with each fresh literal replaced by the literal type that an annotation would give.
    #[inline]
    pub fn regular(&mut self, ty: Ty) -> Ty {
        if !self.has_part(ty, Flags::FRESH) {
            return ty;
        }
        self.map_alternatives(ty, |this, it| if this.is(it, Flags::FRESH) { this.intern(this.kind(it)) } else { it })
    }

    /// Replaces each literal in the type with the primitive or enum that it belongs to.
    pub fn widen_literals(&mut self, ty: Ty) -> Ty {
        self.map_alternatives(ty, |this, member| match this.kind(member) {
            Kind::Boolean(_) => Ty::BOOLEAN,
            Kind::StringLiteral(_) => Ty::STRING,
            Kind::NumberLiteral(_) => Ty::NUMBER,
            Kind::BigIntLiteral(_) => Ty::BIGINT,
            Kind::EnumMember(symbol, ..) => this.declared_type(symbol),
            _ => member,
        })
    }

    /// Like `widen_literals`, but only for fresh literals.
    pub fn widen_fresh(&mut self, ty: Ty) -> Ty {
        if !self.has_part(ty, Flags::FRESH) {
            return ty;
        }
        self.map_alternatives(ty, |this, it| if this.is(it, Flags::FRESH) { this.widen_literals(it) } else { it })
    }

    /// Whether it is the type of an object literal that has not been widened, and so has no other properties.
    pub fn is_object_literal(&self, ty: Ty) -> bool {
        matches!(self.kind(ty), Kind::Object(closure) if self.site(closure.site).is_literal)
    }

    /// The type with an ordinary object type in the place of each object literal. The literals in one union all get
    /// the same properties, so that `{ a: 1 } | { b: 2 }` becomes `{ a: 1, b?: undefined } | { a?: undefined, b: 2 }`.
    /// Without `strictNullChecks`, `null` and `undefined` become `any`.
    pub fn widened(&mut self, ty: Ty) -> Ty {
        if self.is(ty, Flags::NULLISH) && !self.settings.strict_null_checks {
            return Ty::ANY;
        }
        if !self.has_object_literal(ty) {
            return ty;
        }
        self.derive(ty, Derived::Widened, |this| Some(this.widened_among(ty, this.alternatives(ty)))).unwrap_or(ty)
    }

    fn has_object_literal(&mut self, ty: Ty) -> bool {
        match self.kind(ty) {
            _ if !self.has_part(ty, Flags::OBJECT) || self.alias(ty).is_some() || self.spend(0) => false,
            Kind::Union(parts) | Kind::Intersection(parts) => parts.iter().any(|&it| self.has_object_literal(it)),
            Kind::Tuple(tuple) => tuple.types.iter().any(|&it| self.has_object_literal(it)),
            Kind::Instance(_, &[element]) => self.is_sequence(ty) && self.has_object_literal(element),
            _ => self.is_object_literal(ty),
        }
    }

    /// Widens `ty` as one of `siblings`, the types that can occur in the same place.
    fn widened_among(&mut self, ty: Ty, siblings: &'a [Ty]) -> Ty {
        match self.kind(ty) {
            _ if !self.has_object_literal(ty) => ty,
            Kind::Union(members) => {
                let members: Types = members.iter().map(|&it| self.widened_among(it, siblings)).collect();
                // Once widened, `{}` no longer means an empty object, and so is a supertype of the other objects.
                if members.contains(&Ty::EMPTY_OBJECT) { self.subtype_union(&members) } else { self.union(&members) }
            }
            Kind::Intersection(parts) => self.map_intersection(parts, Self::widened),
            Kind::Tuple(&tuple) => self.map_elements(tuple, Self::widened),
            Kind::Instance(symbol, &[element]) => {
                let element = self.widened(element);
                self.instance(symbol, &[element])
            }
            Kind::Object(closure) => self.widened_literal(ty, *self.site(closure.site), siblings),
            _ => ty,
        }
    }

    fn widened_literal(&mut self, ty: Ty, site: Site<'a>, siblings: &'a [Ty]) -> Ty {
        let shape = self.shape(ty);
        let mut table = ShapeBuilder::new(self.arena, shape.props().len());
        for prop in shape.props() {
            table.add(match prop.role == Role::Data && !prop.has_setter {
                true => prop.with_source(FieldSource::Widened(self.arena.alloc((prop, siblings)))),
                false => prop.inherited(),
            });
        }
        for &sibling in siblings {
            // A literal that contains a spread adds no properties to its siblings.
            let is_plain = matches!(self.kind(sibling), Kind::Object(it) if matches!(self.site(it.site).node, SiteNode::Literal(_)));
            if sibling == ty || !is_plain || !self.is_object_literal(sibling) || self.spend(1) {
                continue;
            }
            for prop in self.shape(sibling).props() {
                if table.position(prop.name).is_none() {
                    let absent = if self.settings.strict_null_checks { self.or_absent(Ty::NEVER) } else { Ty::ANY };
                    table.add(Field::new(prop.label, Modifiers::OPTIONAL, FieldSource::Given(absent)));
                }
            }
        }
        table.indexes = shape.indexes.iter().map(|&it| IndexInfo { value: self.widened(it.value), ..it }).collect();
        table.opaque = shape.opaque;
        if table.fields.is_empty() && table.indexes.is_empty() && table.opaque.is_none() {
            return Ty::EMPTY_OBJECT;
        }
        let node = if shape.is_without_props() { SiteNode::Synthetic } else { site.node };
        let closure = self.add_site(Site { node, layout: Some(table.finish()), is_literal: false, ..site });
        self.intern(Kind::Object(closure))
    }

    /// The type of a property of a widened literal. It is widened together with the same property of the `siblings`.
    pub(super) fn widened_property(&mut self, prop: Prop<'a>, siblings: &[Ty]) -> Ty {
        let ty = self.prop_type(prop);
        if siblings.len() < 2 || !self.has_object_literal(ty) {
            return self.widened(ty);
        }
        let mut inner = Types::new();
        for &sibling in siblings {
            if let Some(other) = self.is_object_literal(sibling).then(|| self.shape(sibling).get(prop.name)).flatten() {
                let other = self.prop_type(other);
                inner.extend_from_slice(self.alternatives(other));
            }
        }
        self.widened_among(ty, self.list(&inner))
    }

    /// The union of the types of several values, without those that are subtypes of another. This affects
    /// assignability: for example, `any[]` replaces `Animal[]`.
    pub fn subtype_union(&mut self, types: &[Ty]) -> Ty {
        let union = self.union(types);
        let (members, reducible) = (self.alternatives(union), Flags::STRUCTURED | Flags::INSTANTIABLE);
        let count = members.iter().filter(|&&it| self.is(it, reducible)).count();
        if types.len() < 2 || members.len() < 2 || count == 0 || count > MOST_REDUCED {
            return union;
        }
        // Adding only primitives to a union makes none of its members redundant.
        if types.contains(&union) && types.iter().all(|&it| it == union || self.is(it, Flags::PRIMITIVE)) {
            return union;
        }
        let has_empty = members.contains(&Ty::EMPTY_OBJECT);
        // If two types are subtypes of each other, the one that comes first in the code stays.
        let written: Types = types.iter().flat_map(|&it| self.alternatives(it)).copied().collect();
        let mut kept = Types::from_slice(members);
        let reduced = Decision::make(|decision| {
            for &ty in written.iter().rev() {
                let may_go = (has_empty || self.is(ty, reducible)) && kept.contains(&ty);
                if may_go && decision.on(self.is_redundant(ty, &kept)) {
                    kept.retain(|other| *other != ty);
                }
            }
        });
        match reduced {
            Ok(()) if kept.len() == members.len() => union,
            Ok(()) => self.sub_union(&kept),
            Err(doubt) => self.opaque(doubt, members),
        }
    }

    /// Whether the other `members` of a union already cover `ty`.
    fn is_redundant(&mut self, ty: Ty, members: &[Ty]) -> Answer {
        let others: Types = members.iter().copied().filter(|&it| it != ty).collect();
        // Each member of the constraint may be covered by a different member of the union.
        if self.is(ty, Flags::PARAM) && self.base_constraint(ty).is_some_and(|it| self.is(it, Flags::UNION)) {
            let others = self.sub_union(&others);
            return self.is_related(ty, others, Mode::STRICT_SUBTYPE);
        }
        Answer::any(others, |other| self.is_covered(ty, other))
    }

    fn is_covered(&mut self, ty: Ty, other: Ty) -> Answer {
        // Two classes are both kept unless one extends the other, and a literal is kept if it has an extra property.
        let is_apart = match (self.class_of(ty), self.class_of(other)) {
            (Some(class), Some(base)) => !self.derives_from(class, base),
            _ if self.is_object_literal(ty) && self.is(other, Flags::OBJECT | Flags::INTERSECTION) => {
                let known = self.outline(other);
                known.indexes.is_empty() && self.shape(ty).props().any(|it| known.get(it.name).is_none())
            }
            _ => false,
        };
        if is_apart { Answer::No } else { self.is_related(ty, other, Mode::STRICT_SUBTYPE) }
    }
}

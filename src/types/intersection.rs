//! Builds intersections, and reduces to `never` those that can have no value.

use smallvec::SmallVec;

use super::{Alias, Checker, Derived, Doubt, Flags, Kind, Prop, Question, Role, SiteNode, Ty, Types};
use crate::bind::SymbolId;
use crate::limits;
use crate::relate::Answer;
use crate::syntax::Modifiers;

/// Disjoint domains: an intersection of types from two of them is `never`.
const DOMAINS: [Flags; 8] = [
    Flags::NON_PRIMITIVE,
    Flags::STRING_LIKE,
    Flags::NUMBER_LIKE,
    Flags::BIGINT_LIKE,
    Flags::SYMBOL_LIKE,
    Flags::BOOLEAN_LITERAL,
    Flags::VOID_LIKE,
    Flags::NULL,
];

/// Beyond this many lookups per field, merging an intersection's members is quicker than searching for shared ones.
const MOST_LOOKUPS_PER_FIELD: usize = 5;

impl<'a> Checker<'a> {
    pub fn intersection(&mut self, types: &[Ty]) -> Ty {
        self.aliased_intersection(types, None)
    }

    /// The intersection of the types that `map` gives for the `parts`.
    pub(super) fn map_intersection<T: Copy>(&mut self, parts: &[T], mut map: impl FnMut(&mut Self, T) -> Ty) -> Ty {
        let types: Types = parts.iter().map(|&part| map(self, part)).collect();
        self.intersection(&types)
    }

    /// A written intersection. `string & {}` is kept, since its purpose is to stop a union from absorbing literals.
    pub(super) fn written_intersection(&mut self, types: &[Ty], alias: Option<Alias<'a>>) -> Ty {
        match *types {
            [other, Ty::EMPTY_OBJECT] | [Ty::EMPTY_OBJECT, other]
                if self.is(other, Flags::STRING | Flags::NUMBER | Flags::BIGINT) || self.is_pattern(other) =>
            {
                self.intern_aliased(Kind::Intersection(self.list(types)), alias)
            }
            _ => self.aliased_intersection(types, alias),
        }
    }

    pub(super) fn aliased_intersection(&mut self, types: &[Ty], alias: Option<Alias<'a>>) -> Ty {
        if let [Ty::UNKNOWN, only] = *types
            && !self.is(only, Flags::COMPOSITE | Flags::ANY)
        {
            return only;
        }
        let mut parts = Types::new();
        if let Some(result) = self.collect_parts(types, &mut parts) {
            return result;
        }
        match parts[..] {
            [] => return Ty::UNKNOWN,
            [only] => return only,
            [a, b] if let Some(result) = self.within_constraint(a, b, types) => return result,
            _ => {}
        }
        self.distribute_parts(&parts, alias, Self::intersection)
    }

    /// Like `intersection`, but it does not simplify a type parameter against its constraint.
    pub fn plain_intersection(&mut self, types: &[Ty]) -> Ty {
        let mut parts = Types::new();
        self.collect_parts(types, &mut parts).unwrap_or_else(|| match parts[..] {
            [] => Ty::UNKNOWN,
            [only] => only,
            _ => self.distribute_parts(&parts, None, Self::plain_intersection),
        })
    }

    /// Flattens `types` into `parts`, dropping redundant ones. Returns the result if that already decides it.
    fn collect_parts(&mut self, types: &[Ty], parts: &mut Types) -> Option<Ty> {
        let (mut present, mut empty, mut units) = (Flags::empty(), None, 0);
        for &ty in types {
            let ty = self.regular(ty);
            let inner = self.intersected(&ty);
            if !parts.is_empty() && self.spend(inner.len() * parts.len() / 64) {
                return Some(self.opaque(Doubt::Limit, types));
            }
            let earlier = parts.len();
            for &part in inner {
                if part == Ty::UNKNOWN || parts[..earlier].contains(&part) {
                    continue;
                }
                if self.is_empty_literal(part) {
                    if empty.is_some() {
                        continue;
                    }
                    empty = Some(part);
                } else if !(self.is(part, Flags::UNDEFINED) && present.contains(Flags::UNDEFINED)) {
                    present |= self.flags(part);
                    units += usize::from(self.is(part, Flags::UNIT));
                }
                parts.push(part);
            }
        }
        if empty.is_none() && !present.intersects(Flags::PRIMITIVE | Flags::NEVER | Flags::ANY) {
            return None;
        }
        let is_object = present.contains(Flags::OBJECT) || empty.is_some();
        let is_nullish = present.intersects(Flags::NULLISH);
        if present.contains(Flags::NEVER)
            || units > 1
            || DOMAINS.iter().filter(|&&domain| present.intersects(domain)).count() > 1
            || (is_nullish && is_object && self.settings.strict_null_checks)
        {
            return Some(Ty::NEVER);
        }
        if present.contains(Flags::ANY) {
            return Some(self.absorbed(parts).unwrap_or(Ty::ANY));
        }
        if is_nullish && !self.settings.strict_null_checks {
            let nullish = if present.contains(Flags::UNDEFINED) { Ty::UNDEFINED } else { Ty::NULL };
            return Some(if empty.is_some() { Ty::NEVER } else { nullish });
        }
        if let Some(&literal) = parts.iter().find(|&&part| self.is(part, Flags::STRING_LITERAL)) {
            let patterns: Types = parts.iter().copied().filter(|&part| self.is_pattern(part)).collect();
            if !patterns.iter().all(|&pattern| self.matches_pattern(literal, pattern)) {
                return Some(Ty::NEVER);
            }
            parts.retain(|part| !patterns.contains(part));
        }
        let implied = |part: Ty| match part {
            Ty::STRING => present.intersects(Flags::STRING_LITERAL | Flags::PATTERN),
            Ty::NUMBER => present.contains(Flags::NUMBER_LITERAL),
            Ty::BIGINT => present.contains(Flags::BIGINT_LITERAL),
            Ty::SYMBOL => present.contains(Flags::UNIQUE_SYMBOL),
            Ty::VOID => present.contains(Flags::UNDEFINED),
            _ => Some(part) == empty && present.intersects(Flags::NEVER_NULLISH),
        };
        parts.retain(|part| !implied(*part));
        None
    }

    /// Simplifies `T & string` to `T` or `never`, if the constraint of `T` consists of primitives and decides it. The
    /// compiler does the same with an object type that has absorbed a `{}` among the `written` parts.
    fn within_constraint(&mut self, a: Ty, b: Ty, written: &[Ty]) -> Option<Ty> {
        let (variable, other) = if self.is(a, Flags::VARIABLE) { (a, b) } else { (b, a) };
        let simple = Flags::PRIMITIVE | Flags::NON_PRIMITIVE;
        let is_simple =
            |this: &mut Self, ty| (this.is(ty, simple) && !this.is_generic(ty)) || this.is_empty_literal(ty);
        let had_empty = |this: &Self| written.iter().any(|&ty| this.has_empty_part(ty));
        if !self.is(variable, Flags::VARIABLE)
            || self.is(other, Flags::PENDING)
            || !(is_simple(self, other) || self.is(other, Flags::UNION) || had_empty(self))
        {
            return None;
        }
        let constraint = self.base_constraint(variable)?;
        if !self.every_alternative(constraint, is_simple) {
            return None;
        }
        if other != Ty::BOOLEAN && self.is(other, Flags::UNION) {
            // Distribute over the union, unless that would only list the members of the constraint.
            let members = self.alternatives(other);
            return self.every_alternative(constraint, |this, case| this.is_among(case, members)).then_some(variable);
        }
        // Where the answer is unknown, the intersection stays as it is written, which means the same.
        if self.is_assignable(constraint, other) == Answer::Yes {
            return Some(variable);
        }
        let overlaps = Answer::any(self.cases(constraint), |&member| self.is_assignable(member, other));
        (overlaps.or(|| self.is_assignable(other, constraint)) == Answer::No).then_some(Ty::NEVER)
    }

    /// Distributes an intersection over the unions in it. `meet` builds each of the resulting intersections.
    fn distribute_parts(&mut self, parts: &[Ty], alias: Option<Alias<'a>>, meet: fn(&mut Self, &[Ty]) -> Ty) -> Ty {
        if !parts.iter().any(|&part| self.is(part, Flags::UNION)) {
            return self.intern_aliased(Kind::Intersection(self.list(parts)), alias);
        }
        // Intersections of object types never reduce to `never` here, so their number is known in advance.
        let objects =
            |&part: &Ty| self.alternatives(part).iter().filter(|&&it| self.is(it, Flags::STRUCTURED)).count().max(1);
        if parts.iter().map(objects).fold(1, usize::saturating_mul) >= limits::UNION_MEMBERS {
            return self.opaque(Doubt::Limit, parts);
        }
        let mut products = vec![Ty::UNKNOWN];
        for run in parts.chunk_by(|&a, &b| !self.is(a, Flags::UNION) && !self.is(b, Flags::UNION)).collect::<Vec<_>>() {
            // Adjacent parts that are not unions are intersected in one step.
            let part = if let [only] = *run { only } else { self.plain_intersection(run) };
            let choices = self.alternatives(part);
            if let Some(common) = self.common_units(&products, choices) {
                products = common;
                continue;
            }
            let size = products.len() * choices.len();
            if size >= limits::UNION_MEMBERS || self.spend(size) {
                return self.opaque(Doubt::Limit, parts);
            }
            let mut next = Vec::with_capacity(size);
            for &product in &products {
                next.extend(choices.iter().map(|&choice| meet(self, &[product, choice])).filter(|&ty| ty != Ty::NEVER));
            }
            products = next;
        }
        self.aliased_union(&products, alias)
    }

    /// The literals that are in both lists, or `None` if a list holds any other type. `choices` must be sorted.
    fn common_units(&self, products: &[Ty], choices: &[Ty]) -> Option<Vec<Ty>> {
        let are_units = products.iter().chain(choices).all(|&ty| self.is(ty, Flags::LITERAL | Flags::UNIQUE_SYMBOL));
        are_units.then(|| products.iter().copied().filter(|&ty| self.is_among(ty, choices)).collect())
    }

    /// The parts of an intersection. Any other type is its own only part.
    pub fn intersected<'t>(&self, ty: &'t Ty) -> &'t [Ty]
    where
        'a: 't,
    {
        if let Kind::Intersection(parts) = self.kind(*ty) { parts } else { std::slice::from_ref(ty) }
    }

    /// Whether the type is `{}`, under any alias.
    pub fn is_empty_literal(&self, ty: Ty) -> bool {
        matches!(self.kind(ty), Kind::Object(closure)
            if matches!(self.site(closure.site).node, SiteNode::Members([]) | SiteNode::Literal([])))
    }

    /// Whether the type is `{}`, or an intersection that includes `{}`.
    pub fn has_empty_part(&self, ty: Ty) -> bool {
        self.intersected(&ty).iter().any(|&part| self.is_empty_literal(part))
    }

    /// The type with `never` for each intersection whose parts disagree on a discriminant or a private member.
    pub fn reduced(&mut self, ty: Ty) -> Ty {
        match self.kind(ty) {
            Kind::Union(members) if members.iter().any(|&member| self.is(member, Flags::INTERSECTION)) => {
                self.derive(ty, Derived::Reduced, |this| Some(this.map_alternatives(ty, Self::reduced))).unwrap_or(ty)
            }
            Kind::Intersection(parts) => self
                .derive(ty, Derived::Reduced, |this| {
                    (this.may_conflict(parts) && this.has_conflict(ty)).then_some(Ty::NEVER)
                })
                .unwrap_or(ty),
            _ => ty,
        }
    }

    /// Whether type arguments may yet make [`Self::reduced`] drop an intersection, as in `{ kind: 'a' } & { kind: K }`.
    pub(super) fn may_reduce(&mut self, ty: Ty) -> bool {
        if !self.is(ty, Flags::HAS_PARAM) || !self.is(ty, Flags::COMPOSITE) {
            return false;
        }
        self.recall(ty, Question::MayReduce).unwrap_or_else(|| {
            let answer = self.some_alternative(ty, |this, member| {
                this.is(member, Flags::INTERSECTION) && this.may_conflict_later(member)
            });
            self.remember(ty, Question::MayReduce, answer)
        })
    }

    /// Whether the parts have nothing in common for a discriminant, except what a type argument may bring.
    fn may_conflict_later(&mut self, intersection: Ty) -> bool {
        // If a whole part is generic, an access is deferred anyway.
        if self.is_generic_object(intersection) || !self.may_conflict(self.intersected(&intersection)) {
            return false;
        }
        let shape = self.shape(intersection);
        shape.required_or_private_props().filter_map(|it| shape.counterpart(it)).any(|prop| {
            let Some(types) = self.discriminant_types(prop) else { return false };
            let known = |&ty: &Ty| self.filter(ty, |this, it| !this.is_chosen_by_argument(it));
            let known: Types = types.iter().map(known).collect();
            known != types && self.intersection(&known) == Ty::NEVER
        })
    }

    /// Whether the type is a type parameter, a property of one, or a conditional type that distributes over one.
    fn is_chosen_by_argument(&mut self, mut ty: Ty) -> bool {
        loop {
            ty = match self.kind(ty) {
                Kind::Access(object, index) if !self.is_generic_index(index) => object,
                Kind::Conditional(closure) if self.is_distributive(closure) => self.condition(ty).check,
                _ => return self.is(ty, Flags::PARAM),
            };
        }
    }

    /// Whether two parts share a property that could be a discriminant. If not, their members need not be merged.
    pub(super) fn may_conflict(&mut self, parts: &[Ty]) -> bool {
        // Beside a primitive or an array, the constraint of a generic part is not worth finding.
        let is_plain = |this: &mut Self, part| {
            this.is(part, Flags::PRIMITIVE | Flags::NON_PRIMITIVE) || this.as_array(part).is_some()
        };
        let mut others = parts.iter().filter(|&&part| !is_plain(self, part));
        if let (Some(&only), None) = (others.next(), others.next())
            && self.is(only, Flags::INSTANTIABLE)
        {
            return false;
        }
        // If `Window & typeof globalThis` had no values, no code for a browser would compile. Comparing its parts would
        // parse every file that declares one of their many common names.
        if matches!(*parts, [_, last] if self.is_global_object(last)) {
            return false;
        }
        let outline = |&part: &Ty| {
            let apparent = self.apparent(part);
            self.outline(apparent)
        };
        let shapes: SmallVec<[_; 6]> = parts.iter().map(outline).collect();
        // A conflict needs a property that is private, or one that is required.
        let clash = |a: Prop, b: Prop| a.has(Modifiers::PRIVATE) || a.role != Role::Method || b.role != Role::Method;
        let lookups = shapes.iter().map(|shape| shape.required as usize).sum::<usize>() * (shapes.len() - 1);
        lookups > MOST_LOOKUPS_PER_FIELD * shapes.iter().map(|shape| shape.size()).sum::<usize>()
            || shapes.iter().enumerate().any(|(index, &shape)| {
                let others = || shapes[..index].iter().chain(&shapes[index + 1..]);
                shape
                    .required_or_private_props()
                    .any(|prop| others().any(|it| it.get_by_id(prop.id).is_some_and(|it| clash(prop, it))))
            })
    }

    fn is_global_object(&self, ty: Ty) -> bool {
        matches!(self.kind(ty), Kind::Object(closure)
            if matches!(self.site(closure.site).node, SiteNode::Value(SymbolId::GLOBAL)))
    }

    fn has_conflict(&mut self, intersection: Ty) -> bool {
        let shape = self.shape(intersection);
        shape.required_or_private_props().filter_map(|it| shape.counterpart(it)).any(|prop| {
            let parts = prop.parts();
            match prop.has(Modifiers::PRIVATE) {
                true => parts.iter().any(|part| !part.is_declared_with(parts[0])),
                false => self.discriminant_types(prop).is_some() && self.prop_type(prop) == Ty::NEVER,
            }
        })
    }

    /// The types that the parts of an intersection have for a property, if it is required, shared, and a literal in one.
    fn discriminant_types(&mut self, prop: Prop<'a>) -> Option<Types> {
        let parts = prop.parts();
        if parts.len() < 2 || prop.has(Modifiers::OPTIONAL) || parts.iter().all(|part| part.role == Role::Method) {
            return None;
        }
        let types: Types = parts.iter().map(|&part| self.prop_type(part)).collect();
        let has_literal = types.iter().any(|&ty| self.is_literal(ty) || self.is_pattern(ty));
        (has_literal && !types.contains(&Ty::NEVER)).then_some(types)
    }
}

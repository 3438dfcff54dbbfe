//! Indexed access types, `T[K]`: evaluating them, and simplifying those that are still generic.

use super::{Alias, Checker, Derived, Flags, IndexInfo, Kind, Ty, Types};

/// Reading one of several properties gives the union of their types, and writing needs their intersection.
#[derive(Copy, Clone, PartialEq, Eq, Hash)]
pub enum Usage {
    Read,
    Write,
}

impl<'a> Checker<'a> {
    pub(super) fn combine(&mut self, types: &[Ty], usage: Usage) -> Ty {
        match usage {
            Usage::Read => self.union(types),
            Usage::Write => self.intersection(types),
        }
    }

    pub fn access(&mut self, object: Ty, index: Ty) -> Ty {
        self.try_access(object, index, Usage::Read).unwrap_or(Ty::UNKNOWN)
    }

    /// The type `object[index]`, or `None` where the object has no such property.
    pub fn try_access(&mut self, object: Ty, index: Ty, usage: Usage) -> Option<Ty> {
        self.aliased_access(object, index, usage, None)
    }

    /// `object[index]` as a type that is written in the source. Unlike an expression, it is also deferred if type
    /// arguments may yet reduce `object`, or a member of it, to `never`.
    pub(super) fn written_access(&mut self, object: Ty, index: Ty, alias: Option<Alias<'a>>) -> Option<Ty> {
        let object = self.reduced(object);
        if self.may_reduce(object) && self.absorbed(&[index]).is_none() {
            return Some(self.intern_aliased(Kind::Access(object, index), alias));
        }
        self.aliased_access(object, index, Usage::Read, alias)
    }

    /// Resolves an access that is deferred only because its object may reduce to `never`, by supposing that it will
    /// not. Any other type is returned as it is.
    pub fn resolve_reducible_access(&mut self, ty: Ty) -> Ty {
        let Kind::Access(object, index) = self.kind(ty) else { return ty };
        let inner = self.resolve_reducible_access(object);
        if inner == object && !self.may_reduce(object) {
            return ty;
        }
        self.try_access(inner, index, Usage::Read).unwrap_or(ty)
    }

    fn aliased_access(&mut self, object: Ty, mut index: Ty, usage: Usage, alias: Option<Alias<'a>>) -> Option<Ty> {
        if let Some(unknown) = self.absorbed(&[object, index]) {
            return Some(unknown);
        }
        let object = self.reduced(object);
        if self.is_generic_index(index) && self.is_dictionary(object) && self.covers_key(Ty::STRING, index) {
            index = Ty::STRING;
        }
        if self.is_generic_index(index) || (self.is_generic_object(object) && !self.is_fixed_element(object, index)) {
            let is_top = self.is(object, Flags::TOP);
            return Some(if is_top { object } else { self.intern_aliased(Kind::Access(object, index), alias) });
        }
        let apparent = self.apparent(object);
        let apparent = self.reduced(apparent);
        let Kind::Union(keys) = self.kind(index) else { return self.value_at(apparent, index) };
        let values = keys.iter().map(|&key| self.value_at(apparent, key)).collect::<Option<Types>>()?;
        Some(if usage == Usage::Read { self.aliased_union(&values, alias) } else { self.intersection(&values) })
    }

    /// Whether the only member of the type is an index signature for strings.
    fn is_dictionary(&mut self, ty: Ty) -> bool {
        match self.kind(ty) {
            Kind::Union(parts) | Kind::Intersection(parts) => parts.iter().all(|&part| self.is_dictionary(part)),
            _ if !self.is(ty, Flags::OBJECT) || self.is_generic_mapped(ty) => false,
            _ => {
                let shape = self.shape(ty);
                shape.is_without_props() && matches!(shape.indexes, [IndexInfo { key: Ty::STRING, .. }])
            }
        }
    }

    fn is_fixed_element(&mut self, object: Ty, index: Ty) -> bool {
        let Some(tuple) = self.as_generic_tuple(object) else { return false };
        self.every_alternative(index, |this, key| {
            let position = this.property_name(key).and_then(|(name, _)| name.text().parse::<usize>().ok());
            position.is_some_and(|position| position < tuple.fixed_start() + tuple.fixed_end())
        })
    }

    /// The type `object[key]`, where `object` is an apparent type and `key` is not a union.
    fn value_at(&mut self, object: Ty, key: Ty) -> Option<Ty> {
        if self.is(object, Flags::ANY | Flags::NEVER) {
            return Some(object);
        }
        if let Some((name, _)) = self.property_name(key) {
            if let Some(value) = self.as_tuple(object).and_then(|tuple| self.own_tuple_property(tuple, name)) {
                return Some(value);
            }
            if let Some(prop) = self.property(object, name) {
                return Some(self.prop_type(prop));
            }
            if name.is_numeric() && self.every_alternative(object, |this, member| this.as_tuple(member).is_some()) {
                return Some(self.map_alternatives(object, |this, member| {
                    let Some(tuple) = this.as_tuple(member) else { return Ty::UNDEFINED };
                    this.elements_between(tuple, tuple.fixed_start(), 0, Usage::Read).unwrap_or(Ty::UNDEFINED)
                }));
            }
        }
        if self.is(key, Flags::NULLISH) {
            return None;
        }
        if let Some(index) = self.index_for(object, key).or_else(|| self.shape(object).index(Ty::STRING)) {
            return Some(index.value);
        }
        if self.is(key, Flags::ANY | Flags::NEVER) { Some(key) } else { self.shape(object).opaque }
    }

    /// The same type in a form that is easier to compare.
    pub fn simplified(&mut self, ty: Ty, usage: Usage) -> Ty {
        let simpler = match self.kind(ty) {
            Kind::Access(object, index) => {
                self.derive(ty, Derived::Simplified(usage), |this| this.simplify_access(object, index, usage))
            }
            Kind::Conditional(_) => {
                self.derive(ty, Derived::Simplified(usage), |this| this.simplify_conditional(ty, usage))
            }
            Kind::Keyof(operand) => self.simplify_keys(operand),
            _ => None,
        };
        simpler.unwrap_or(ty)
    }

    fn simplified_access(&mut self, object: Ty, index: Ty, usage: Usage) -> Ty {
        let access = self.access(object, index);
        self.simplified(access, usage)
    }

    fn simplify_access(&mut self, object: Ty, written_index: Ty, usage: Usage) -> Option<Ty> {
        let (object, index) = (self.simplified(object, usage), self.simplified(written_index, usage));
        if let Kind::Union(keys) = self.kind(index) {
            let values: Types = keys.iter().map(|&key| self.simplified_access(object, key, usage)).collect();
            return Some(self.combine(&values, usage));
        }
        if !self.is(index, Flags::INSTANTIABLE)
            && let Some(distributed) = self.access_each_part(object, index, usage)
        {
            return Some(distributed);
        }
        if let Some(tuple) = self.as_generic_tuple(object).filter(|_| self.is(index, Flags::NUMBER_LIKE)) {
            return self.elements_between(tuple, if index == Ty::NUMBER { 0 } else { tuple.fixed_start() }, 0, usage);
        }
        let (closure, _) = self.as_mapped(object)?;
        if !self.is_generic_mapped(object) || self.renames_keys(closure) {
            return None;
        }
        let value = self.mapped_value_at(object, written_index);
        Some(self.map_alternatives(value, |this, member| this.simplified(member, usage)))
    }

    /// Rewrites `(A | B)[K]` as `A[K] | B[K]`, and likewise for an intersection.
    pub fn access_each_part(&mut self, object: Ty, index: Ty, usage: Usage) -> Option<Ty> {
        let (parts, how) = match self.kind(object) {
            Kind::Union(parts) => (parts, usage),
            Kind::Intersection(parts) if !self.has_empty_part(object) => (parts, Usage::Write),
            _ => return None,
        };
        let values: Types = parts.iter().map(|&part| self.simplified_access(part, index, usage)).collect();
        Some(self.combine(&values, how))
    }
}

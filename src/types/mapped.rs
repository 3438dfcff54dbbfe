//! Mapped types, `{ [K in Keys]: V }`: their instantiation, their parts and their members.

use super::shape::FieldSource;
use super::table::ShapeBuilder;
use super::{
    Alias, Checker, Closure, Derived, Doubt, Field, Flags, IndexInfo, Kind, Label, Mutability, Role, Shape, SiteNode,
    Tuple, Ty, Types, conditional,
};
use crate::digest::digest;
use crate::relate::Answer;
use crate::syntax::{Change, Element, Mapped, Modifiers};

/// Whether the source property was optional, in which case `-?` removes `undefined` from its type.
#[derive(Copy, Clone, PartialEq, Eq)]
pub enum Presence {
    Required,
    Optional,
}

impl Presence {
    fn optional_if(optional: bool) -> Self {
        if optional { Self::Optional } else { Self::Required }
    }
}

impl<'a> Checker<'a> {
    pub fn as_mapped(&self, ty: Ty) -> Option<(Closure<'a>, &'a Mapped<'a>)> {
        let Kind::Mapped(closure) = self.kind(ty) else { return None };
        Some((closure, self.mapped_node(closure)))
    }

    pub fn mapped_node(&self, closure: Closure<'a>) -> &'a Mapped<'a> {
        match self.site(closure.site).node {
            SiteNode::Mapped(node) => node,
            _ => unreachable!("the closure of a mapped type has a mapped site"),
        }
    }

    /// The `T` of a homomorphic mapped type, which is one declared over `keyof T`.
    fn homomorphic_parameter(&mut self, closure: Closure<'a>) -> Option<Ty> {
        let keys = self.type_of(self.site(closure.site).file, self.mapped_node(closure).keys);
        let Kind::Keyof(operand) = self.kind(keys) else { return None };
        Some(self.without_substitutions(operand)).filter(|&operand| self.is(operand, Flags::PARAM))
    }

    pub(super) fn instantiate_mapped(&mut self, closure: Closure<'a>, alias: Option<Alias<'a>>) -> Ty {
        if let Some(parameter) = self.homomorphic_parameter(closure) {
            let argument = self.instantiate(parameter, self.mapper(closure));
            if argument != parameter {
                let argument = self.reduced(argument);
                return self
                    .map_alternatives_as(argument, alias, |this, member| this.map_over(closure, parameter, member));
            }
        }
        let keys = self.type_within(closure, self.mapped_node(closure).keys);
        if keys == Ty::WILDCARD { keys } else { self.intern_aliased(Kind::Mapped(closure), alias) }
    }

    /// A homomorphic type leaves a primitive alone, and maps an array to an array.
    fn map_over(&mut self, closure: Closure<'a>, parameter: Ty, argument: Ty) -> Ty {
        let mappable = Flags::TOP | Flags::PENDING | Flags::OBJECT | Flags::INTERSECTION;
        if !self.is(argument, mappable) || (self.is(argument, Flags::ANY) && argument != Ty::ANY) {
            return argument;
        }
        let (closure, node) = (self.rebind(closure, parameter, argument), self.mapped_node(closure));
        if node.rename.is_none() {
            let array = match argument {
                Ty::ANY => self.must_be_sequence(parameter).then_some(false),
                _ => self.as_array(argument).map(|(_, readonly)| readonly),
            };
            if let Some(readonly) = array {
                let element = self.mapped_element(closure, Ty::NUMBER, Presence::Optional);
                return self.array(element, Mutability::readonly_if(node.readonly.apply(readonly)));
            }
            if let Some(tuple) = self.as_tuple(argument) {
                return self.map_tuple(closure, parameter, tuple);
            }
            if let Kind::Intersection(parts) = self.kind(argument)
                && parts.iter().all(|&part| self.is_sequence(part))
            {
                return self.map_intersection(parts, |this, part| this.map_over(closure, parameter, part));
            }
        }
        self.intern_aliased(Kind::Mapped(closure), self.own_alias(closure))
    }

    pub(super) fn must_be_sequence(&mut self, parameter: Ty) -> bool {
        self.constraint(parameter).is_some_and(|it| self.every_alternative(it, Self::is_sequence))
    }

    fn map_tuple(&mut self, closure: Closure<'a>, parameter: Ty, tuple: Tuple<'a>) -> Ty {
        let (node, fixed) = (self.mapped_node(closure), tuple.fixed_start());
        let (mut types, mut elements) = (Types::new(), Vec::new());
        for (index, (&ty, &element)) in tuple.types.iter().zip(tuple.elements).enumerate() {
            types.push(if index < fixed {
                let key = self.string_literal(&index.to_string());
                self.mapped_element(closure, key, Presence::optional_if(element == Element::Optional))
            } else if element == Element::Variadic {
                self.instantiate_mapped(self.rebind(closure, parameter, ty), None)
            } else {
                let array = self.array(ty, Mutability::Mutable);
                self.mapped_element(self.rebind(closure, parameter, array), Ty::NUMBER, Presence::Optional)
            });
            elements.push(match (element, node.optional) {
                (Element::Required, Change::Add) => Element::Optional,
                (Element::Optional, Change::Remove) => Element::Required,
                _ => element,
            });
        }
        self.tuple(&types, &elements, Mutability::readonly_if(node.readonly.apply(tuple.readonly)))
    }

    fn with_key(&self, closure: Closure<'a>, key: Ty) -> Closure<'a> {
        Closure { arguments: self.padded(closure.arguments, key, closure.arguments.len() + 1), ..closure }
    }

    /// The value for one key, with the type's own `?` or `-?` applied.
    pub fn mapped_element(&mut self, closure: Closure<'a>, key: Ty, presence: Presence) -> Ty {
        let node = self.mapped_node(closure);
        let value = self.type_within(self.with_key(closure, key), node.value);
        match node.optional {
            Change::Add => self.or_absent(value),
            Change::Remove if presence == Presence::Optional => self.required(value),
            _ => value,
        }
    }

    /// The result of the `as` clause for `key`, or `None` if there is no such clause.
    pub fn renamed_key(&mut self, closure: Closure<'a>, key: Ty) -> Option<Ty> {
        let rename = self.mapped_node(closure).rename?;
        Some(self.type_within(self.with_key(closure, key), rename))
    }

    /// The `K` of `[K in ...]`.
    pub fn mapped_parameter(&mut self, closure: Closure<'a>) -> Ty {
        self.with_own_parameters(closure).arguments[closure.arguments.len()]
    }

    /// The keys of a mapped type: the `Keys` of `[K in Keys]`.
    pub fn mapped_keys(&mut self, ty: Ty) -> Ty {
        let keys = self.derive(ty, Derived::MappedKeys, |this| {
            let (closure, node) = this.as_mapped(ty)?;
            // A written `any` stands for every key, unlike one that is put in for a type parameter.
            let written = this.type_of(this.site(closure.site).file, node.keys);
            Some(if written == Ty::ANY { Ty::PROPERTY_KEY } else { this.instantiate(written, this.mapper(closure)) })
        });
        keys.unwrap_or(Ty::UNRESOLVED)
    }

    /// The value, in terms of [`Self::mapped_parameter`].
    pub fn mapped_value(&mut self, ty: Ty) -> Ty {
        let value = self.derive(ty, Derived::MappedValue, |this| {
            let (closure, _) = this.as_mapped(ty)?;
            let key = this.mapped_parameter(closure);
            Some(this.mapped_element(closure, key, Presence::Required))
        });
        value.unwrap_or(Ty::UNRESOLVED)
    }

    /// The type from whose properties a mapped type copies `readonly` and `?`, or `unknown` if there is none.
    pub fn mapped_source(&mut self, ty: Ty) -> Ty {
        let source = self.derive(ty, Derived::MappedSource, |this| {
            let (closure, node) = this.as_mapped(ty)?;
            if let Some(operand) = node.over {
                return Some(this.type_within(closure, operand));
            }
            let keys = this.type_of(this.site(closure.site).file, node.keys);
            let keys = if this.is(keys, Flags::PARAM) { this.constraint(keys)? } else { keys };
            let Kind::Keyof(operand) = this.kind(keys) else { return None };
            Some(this.instantiate(operand, this.mapper(closure)))
        });
        source.unwrap_or(Ty::UNKNOWN)
    }

    /// Whether it is a mapped type whose keys depend on a type parameter.
    pub fn is_generic_mapped(&mut self, ty: Ty) -> bool {
        matches!(self.kind(ty), Kind::Mapped(_)) && self.is_generic_object(ty)
    }

    pub(super) fn has_generic_keys(&mut self, ty: Ty) -> bool {
        let Some((closure, _)) = self.as_mapped(ty).filter(|_| self.is(ty, Flags::HAS_PARAM)) else { return false };
        let keys = self.mapped_keys(ty);
        self.is_generic_index(keys) || self.renamed_key(closure, keys).is_some_and(|key| self.is_generic_index(key))
    }

    /// Returns 1 if the type or one that it maps makes properties optional, -1 if required, and otherwise 0.
    pub fn optionality(&mut self, ty: Ty) -> i8 {
        if let Kind::Intersection(parts) = self.kind(ty) {
            let first = self.optionality(parts[0]);
            return if parts[1..].iter().all(|&part| self.optionality(part) == first) { first } else { 0 };
        }
        match self.as_mapped(ty).map(|(_, node)| node.optional) {
            Some(Change::Add) => 1,
            Some(Change::Remove) => -1,
            Some(Change::Keep) if !self.spend(1) => {
                let source = self.mapped_source(ty);
                self.optionality(source)
            }
            _ => 0,
        }
    }

    /// Whether the `as` clause renames keys, rather than only filtering them.
    pub(super) fn renames_keys(&mut self, closure: Closure<'a>) -> bool {
        let key = self.mapped_parameter(closure);
        self.renamed_key(closure, key).is_some_and(|renamed| self.is_assignable(renamed, key) == Answer::No)
    }

    /// The value of a mapped type at a generic index.
    pub(super) fn mapped_value_at(&mut self, ty: Ty, index: Ty) -> Ty {
        let Some((closure, _)) = self.as_mapped(ty) else { return ty };
        let value = self.mapped_element(closure, index, Presence::Required);
        let may_be_absent = if self.is_generic(ty) {
            let source = self.mapped_source(ty);
            self.optionality(source) > 0
        } else {
            self.base_constraint(index).is_some_and(|keys| {
                let only = self.property_name(keys);
                self.shape(ty)
                    .props()
                    .filter(|prop| prop.has(Modifiers::OPTIONAL) && only.is_none_or(|(name, _)| name == prop.name))
                    .any(|prop| self.key_of(&prop).is_some_and(|key| self.is_assignable(key, keys) != Answer::No))
            })
        };
        if may_be_absent { self.or_absent(value) } else { value }
    }

    pub fn is_over_keyof(&self, closure: Closure<'a>) -> bool {
        self.mapped_node(closure).over.is_some()
    }

    /// The keys that a mapped type is known to iterate over, before any `as`.
    pub(super) fn keys_mapped_over(&mut self, ty: Ty) -> Types {
        let Some((closure, _)) = self.as_mapped(ty) else { return Types::new() };
        if !self.is_over_keyof(closure) {
            let keys = self.mapped_keys(ty);
            let keys = self.certain_keys(keys);
            // `never` counts as a key here, because an `as` clause can turn it into a name.
            return self.cases(keys).into();
        }
        let source = self.mapped_source(ty);
        let source = self.apparent(source);
        if self.is(source, Flags::ANY) {
            return smallvec::smallvec![Ty::STRING];
        }
        let shape = self.shape(source);
        let mut keys: Types = shape.props().filter_map(|prop| self.key_of(&prop)).collect();
        keys.extend(shape.indexes.iter().map(|index| index.key));
        keys
    }

    /// The keys that `keys` includes in every instantiation.
    fn certain_keys(&mut self, keys: Ty) -> Ty {
        match self.kind(keys) {
            Kind::Keyof(operand) if let Some(tuple) = self.as_tuple(operand) => self.known_tuple_keys(tuple),
            Kind::Keyof(operand) => {
                let apparent = self.apparent(operand);
                self.keyof(apparent)
            }
            Kind::Union(_) => self.map_alternatives(keys, Self::certain_keys),
            Kind::Intersection(&[_, Ty::EMPTY_OBJECT]) => keys,
            Kind::Intersection(parts) => self.map_intersection(parts, Self::certain_keys),
            Kind::Conditional(closure) => {
                let written = self.type_of(self.site(closure.site).file, &self.conditional_node(closure).check);
                let check = self.conditional_part(keys, Derived::Check);
                let certain = self.certain_keys(check);
                if certain == check || !self.is(written, Flags::PARAM) {
                    return keys;
                }
                self.distribute(self.rebind(closure, written, certain), conditional::Purpose::Type, None)
            }
            _ => keys,
        }
    }

    pub(super) fn mapped_shape(&mut self, ty: Ty, closure: Closure<'a>) -> &'a Shape<'a> {
        let (node, file) = (self.mapped_node(closure), self.site(closure.site).file);
        let source = self.mapped_source(ty);
        let source = self.apparent(source);
        let all_keys = self.mapped_keys(ty);
        let (opaque, keys) = (self.absorbed(&[all_keys]), self.keys_mapped_over(ty));
        let mut table = ShapeBuilder::new(self.arena, 0);
        table.opaque = opaque;
        if self.spend(keys.len()) {
            table.opaque = Some(self.opaque(Doubt::Limit, closure.arguments));
            return table.finish();
        }
        table.reserve(keys.len());
        let kept = &*self.arena.alloc(closure);
        for key in keys {
            let renamed = self.renamed_key(closure, key).unwrap_or(key);
            for &target in self.alternatives(renamed) {
                let Some((name, kind)) = self.property_name(target) else {
                    self.add_mapped_index(&mut table, closure, source, key, target);
                    continue;
                };
                if let Some(Field { source: FieldSource::Mapped { key: keys, .. }, .. }) = table.get_mut(name) {
                    *keys = self.union(&[*keys, key]);
                    continue;
                }
                let model = self.property_name(key).and_then(|(name, _)| self.property(source, name));
                let had = |modifier| model.is_some_and(|prop| prop.has(modifier));
                let mut modifiers = Modifiers::empty();
                modifiers.set(Modifiers::OPTIONAL, node.optional.apply(had(Modifiers::OPTIONAL)));
                modifiers.set(Modifiers::READONLY, node.readonly.apply(had(Modifiers::READONLY)));
                let presence = Presence::optional_if(had(Modifiers::OPTIONAL));
                let source = FieldSource::Mapped { closure: kept, key, presence };
                let role =
                    if model.is_some_and(|prop| prop.role == Role::Method) { Role::MappedMethod } else { Role::Data };
                let place = model.and_then(|prop| prop.place).or(Some((file, node.value.span)));
                let (arena, label) = (self.arena, Label { name, key: kind, origin: None, place });
                let label =
                    *self.mapped_labels.entry(digest((name, kind, place))).or_insert_with(|| arena.alloc(label));
                table.add(Field { role, ..Field::new(label, modifiers, source) });
            }
        }
        table.finish()
    }

    fn add_mapped_index(
        &mut self,
        table: &mut ShapeBuilder<'a>,
        closure: Closure<'a>,
        source: Ty,
        key: Ty,
        renamed: Ty,
    ) {
        let index_key = match self.kind(renamed) {
            _ if self.is(renamed, Flags::ANY) => Ty::STRING,
            Kind::EnumMember(..) => Ty::NUMBER,
            _ if self.is_index_key(renamed) => renamed,
            _ => return,
        };
        let (node, file) = (self.mapped_node(closure), self.site(closure.site).file);
        let value = self.mapped_element(closure, key, Presence::Required);
        let models = self.indexes_only(source);
        let readonly = node.readonly.apply(self.index_among(models, renamed).is_some_and(|index| index.readonly));
        let place = Some((file, node.value.span));
        match table.indexes.iter_mut().find(|index| index.key == index_key) {
            Some(index) => index.value = self.union(&[index.value, value]),
            None => table.indexes.push(IndexInfo { key: index_key, value, readonly, place }),
        }
    }

    /// A homomorphic type over a parameter that is constrained to arrays has an array as its apparent type.
    pub(super) fn apparent_mapped(&mut self, ty: Ty, closure: Closure<'a>) -> Option<Ty> {
        let parameter = self.homomorphic_parameter(closure).filter(|_| self.mapped_node(closure).rename.is_none())?;
        let source = self.mapped_source(ty);
        let constraint =
            if self.is_generic_mapped(source) { self.apparent(source) } else { self.base_constraint(source)? };
        let is_array = constraint != Ty::NEVER && self.every_alternative(constraint, Self::is_sequence);
        is_array.then(|| self.instantiate_mapped(self.rebind(closure, parameter, constraint), None))
    }
}

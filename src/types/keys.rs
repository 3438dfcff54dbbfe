//! `keyof`, and the conversion between the names of properties and literal types.

use super::{Checker, Derived, Field, Flags, KeyKind, Kind, Origin, Tuple, Ty, Types};
use crate::relate::Answer;
use crate::syntax::{Key, Member, Modifiers, Name, number_text};

impl<'a> Checker<'a> {
    pub fn keyof(&mut self, ty: Ty) -> Ty {
        let ty = self.reduced(ty);
        match self.kind(ty) {
            Kind::Wildcard | Kind::Opaque(..) => ty,
            Kind::Unknown => Ty::NEVER,
            Kind::Any | Kind::Never => Ty::PROPERTY_KEY,
            Kind::Substitution(inner, Ty::UNKNOWN) => {
                let keys = self.keyof(inner);
                self.no_infer(keys)
            }
            _ if self.defers_keyof(ty) => self.intern(Kind::Keyof(ty)),
            _ => self.derive(ty, Derived::Keys, |this| Some(this.compute_keys(ty))).unwrap_or(Ty::NEVER),
        }
    }

    /// The keys that the type has whatever its type arguments are, even if those may yet remove members of a union.
    pub fn common_keys(&mut self, ty: Ty) -> Ty {
        if self.is(ty, Flags::UNION) && self.may_reduce(ty) { self.compute_keys(ty) } else { self.keyof(ty) }
    }

    fn defers_keyof(&mut self, ty: Ty) -> bool {
        match self.kind(ty) {
            Kind::Tuple(tuple) => tuple.is_generic(),
            Kind::Mapped(closure) => self.mapped_node(closure).rename.is_some() && self.is_generic_mapped(ty),
            Kind::Union(_) => self.may_reduce(ty),
            Kind::Intersection(_) => self.has_part(ty, Flags::INSTANTIABLE) && self.has_empty_part(ty),
            _ => self.is(ty, Flags::PENDING),
        }
    }

    fn compute_keys(&mut self, ty: Ty) -> Ty {
        match self.kind(ty) {
            Kind::Union(parts) | Kind::Intersection(parts) => {
                let keys: Types = parts.iter().map(|&part| self.keyof(part)).collect();
                if self.is(ty, Flags::UNION) { self.intersection(&keys) } else { self.union(&keys) }
            }
            Kind::Mapped(closure) if self.mapped_node(closure).rename.is_none() => self.mapped_keys(ty),
            Kind::Mapped(_) => self.renamed_keys(ty),
            _ => {
                let shape = self.apparent_shape(ty);
                let mut keys: Types = shape.props().filter_map(|prop| self.key_of(&prop)).collect();
                keys.extend(shape.listed_indexes().map(|index| index.key).chain(shape.opaque));
                self.key_union(keys)
            }
        }
    }

    /// The union of keys. An index signature for `string` takes numbers too, so `number` is added beside `string`.
    fn key_union(&mut self, mut keys: Types) -> Ty {
        if keys.contains(&Ty::STRING) {
            keys.push(Ty::NUMBER);
        }
        self.union(&keys)
    }

    /// The keys that a mapped type is known to have, after `as`.
    pub fn renamed_keys(&mut self, ty: Ty) -> Ty {
        let Some((closure, _)) = self.as_mapped(ty) else { return Ty::NEVER };
        let keys =
            self.keys_mapped_over(ty).into_iter().map(|key| self.renamed_key(closure, key).unwrap_or(key)).collect();
        self.key_union(keys)
    }

    /// Simplifies `keyof { [K in Keys as F<K>]: V }` to `F<Keys>`, unless `Keys` is written with `keyof`.
    pub(super) fn simplify_keys(&mut self, operand: Ty) -> Option<Ty> {
        let (closure, _) = self.as_mapped(operand).filter(|(_, node)| node.over.is_none())?;
        let keys = self.mapped_keys(operand);
        let renamed = self.cases(keys).iter().map(|&key| self.renamed_key(closure, key).unwrap_or(key)).collect();
        Some(self.key_union(renamed))
    }

    /// The keys of a type, without the strings that only an index signature covers.
    pub fn named_keys(&mut self, ty: Ty) -> Ty {
        let keys = self.keyof(ty);
        let keys: Types = match self.kind(ty) {
            _ if self.is(keys, Flags::KEYOF) => return keys,
            Kind::Intersection(parts) => parts.iter().map(|&part| self.named_keys(part)).collect(),
            // For a mapped type, the compiler removes only `string`, and keeps the `number` that it implies.
            Kind::Mapped(_) => {
                return self.map_alternatives(keys, |_, key| if key == Ty::STRING { Ty::NUMBER } else { key });
            }
            _ if !self.is(ty, Flags::OBJECT) || self.shape(ty).indexes.is_empty() => return keys,
            _ => {
                let shape = self.shape(ty);
                let mut keys: Types = shape.props().filter_map(|prop| self.key_of(&prop)).collect();
                let indexed = shape.listed_indexes().map(|index| index.key);
                keys.extend(indexed.filter(|&key| !self.has_part(key, Flags::STRING_LIKE)));
                keys
            }
        };
        self.union(&keys)
    }

    /// The keys that a tuple has whatever is spread into it.
    pub fn known_tuple_keys(&mut self, tuple: Tuple<'a>) -> Ty {
        let mut keys: Types = (0..tuple.fixed_start()).map(|index| self.string_literal(&index.to_string())).collect();
        let array = self.array(Ty::ANY, tuple.mutability());
        keys.push(self.keyof(array));
        self.union(&keys)
    }

    /// The literal type that a property adds to `keyof`, or `None` if it is not public.
    pub fn key_of(&mut self, field: &Field<'a>) -> Option<Ty> {
        if field.has(Modifiers::PRIVATE | Modifiers::PROTECTED) {
            return None;
        }
        // A computed key keeps its own type, which may be a member of an enum.
        if let Some(Origin { file, member: &Member { key: Key::Computed(key), .. }, .. }) = field.origin {
            let key = self.typer(file).type_of(key);
            if self.property_name(key).is_some_and(|(name, _)| name == field.name) {
                return Some(self.regular(key));
            }
        }
        Some(match field.key {
            KeyKind::String => self.intern(Kind::StringLiteral(field.name)),
            KeyKind::Number => self.number_literal(field.name.text().parse().ok()?),
            KeyKind::Symbol => self.intern(Kind::UniqueSymbol(field.name)),
        })
    }

    /// The property that a literal type names.
    pub fn property_name(&mut self, key: Ty) -> Option<(Name<'a>, KeyKind)> {
        match self.kind(key) {
            Kind::StringLiteral(name) => Some((name, KeyKind::String)),
            Kind::NumberLiteral(bits) => Some((self.name(&number_text(f64::from_bits(bits))), KeyKind::Number)),
            Kind::UniqueSymbol(name) => Some((name, KeyKind::Symbol)),
            Kind::EnumMember(_, _, value) => self.property_name(value),
            _ => None,
        }
    }

    /// Whether the type is valid as the key of an index signature.
    pub(super) fn is_index_key(&mut self, ty: Ty) -> bool {
        match self.kind(ty) {
            Kind::Intersection(parts) => !self.is_generic(ty) && parts.iter().any(|&part| self.is_index_key(part)),
            _ => self.is(ty, Flags::STRING | Flags::NUMBER | Flags::SYMBOL) || self.is_pattern(ty),
        }
    }

    /// Whether an index signature for `index_key` covers `key`.
    pub(super) fn covers_key(&mut self, index_key: Ty, key: Ty) -> bool {
        let is_numeric = match self.kind(key) {
            Kind::StringLiteral(_) if index_key == Ty::STRING => return true,
            Kind::StringLiteral(name) => name.is_numeric(),
            Kind::Template([before, after], [Ty::NUMBER]) => before.text().is_empty() && after.text().is_empty(),
            _ => false,
        };
        // If the answer is unknown, assume that the key is covered, as it is in code that compiles.
        (index_key == Ty::NUMBER && is_numeric)
            || self.is_assignable(key, index_key) != Answer::No
            || (index_key == Ty::STRING && self.is_assignable(key, Ty::NUMBER) != Answer::No)
    }
}

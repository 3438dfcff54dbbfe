//! Index signatures: those that a type declares, and the one that the members of a literal imply.

use super::{Checker, IndexInfo, Kind, SiteNode, Ty, Types};
use crate::syntax::Modifiers;

impl Checker<'_> {
    /// Whether the type has an implicit index signature. Classes and interfaces have none, since they can be extended.
    pub fn has_implicit_index(&mut self, ty: Ty) -> bool {
        match self.kind(ty) {
            Kind::Intersection(parts) => parts.iter().all(|&part| self.has_implicit_index(part)),
            Kind::Mapped(_) => true,
            Kind::Object(closure) => {
                let is_class = matches!(self.site(closure.site).node, SiteNode::Value(symbol) if self.is_class(symbol));
                !is_class && !self.shape(ty).is_callable()
            }
            _ => false,
        }
    }

    /// The types of the members that an index signature for `key` would cover.
    pub fn values_under(&mut self, ty: Ty, key: Ty) -> Vec<Ty> {
        let (shape, mut values) = (self.shape(ty), Vec::new());
        for prop in shape.props() {
            if self.key_of(&prop).is_some_and(|name| self.covers_key(key, name)) {
                let value = self.prop_type(prop);
                let is_optional = prop.has(Modifiers::OPTIONAL) && value != Ty::UNDEFINED;
                values.push(if is_optional { self.required(value) } else { value });
            }
        }
        values.extend(shape.indexes.iter().filter(|index| self.covers_key(key, index.key)).map(|index| index.value));
        values
    }

    /// The index signature that covers a key. The one for `string` applies only if no other does.
    pub fn index_for(&mut self, ty: Ty, key: Ty) -> Option<IndexInfo> {
        let indexes = self.shape(ty).indexes;
        self.index_among(indexes, key)
    }

    pub(super) fn index_among(&mut self, indexes: &[IndexInfo], key: Ty) -> Option<IndexInfo> {
        let mut covering = indexes.iter().filter(|index| index.key != Ty::STRING && self.covers_key(index.key, key));
        let Some(&first) = covering.next() else {
            return indexes.iter().copied().find(|index| index.key == Ty::STRING && self.covers_key(Ty::STRING, key));
        };
        let values: Types = covering.map(|index| index.value).chain([first.value]).collect();
        Some(if values.len() == 1 { first } else { IndexInfo { value: self.intersection(&values), ..first } })
    }

    /// The value of the index signature for exactly this key.
    pub fn index_type(&mut self, ty: Ty, key: Ty) -> Option<Ty> {
        self.apparent_shape(ty).index(key).map(|index| index.value)
    }
}

//! Tells a type that keeps growing (`Tower<Tower<T>>`) from one that is just written deep.

use crate::bind::SymbolId;
use crate::syntax::Element;
use crate::types::{Checker, Kind, SiteId, Ty};

/// What the instances of one declaration have in common.
#[derive(Copy, Clone, PartialEq)]
enum Family<'a> {
    Declared(SymbolId),
    Written(SiteId),
    Parameter(SiteId, u32),
    Tuple(&'a [Element]),
    Single(Ty),
}

impl<'a> Checker<'a> {
    /// The type by which `ty` counts on a stack. A mapped type counts as the object type that it maps.
    pub fn nesting_root(&mut self, mut ty: Ty) -> Ty {
        while let Kind::Mapped(_) = self.kind(ty) {
            let source = self.mapped_source(ty);
            let is_declared = |ty| {
                !matches!(self.family(ty), Family::Single(_) | Family::Tuple(_))
                    || matches!(self.kind(ty), Kind::Param(..))
            };
            let counts = match self.kind(source) {
                Kind::Intersection(parts) => parts.iter().copied().any(is_declared),
                Kind::Conditional(_) | Kind::Access(..) => false,
                _ => is_declared(source),
            };
            if !counts || self.spend(1) {
                break;
            }
            ty = source;
        }
        ty
    }

    fn family(&self, ty: Ty) -> Family<'a> {
        match self.kind(ty) {
            Kind::Instance(symbol, _) => Family::Declared(symbol),
            Kind::Deferred(it) | Kind::Object(it) | Kind::Mapped(it) | Kind::Conditional(it) => {
                Family::Written(it.site)
            }
            Kind::Fresh(closure, index) => Family::Parameter(closure.site, index),
            Kind::Tuple(tuple) => Family::Tuple(tuple.elements),
            Kind::Access(mut object, _) => {
                while let Kind::Access(inner, _) = self.kind(object) {
                    object = inner;
                }
                Family::Single(object)
            }
            _ => Family::Single(ty),
        }
    }

    /// Whether both are instances of one declaration.
    pub fn are_kin(&self, a: Ty, b: Ty) -> bool {
        self.family(a) == self.family(b) || self.alias(a).zip(self.alias(b)).is_some_and(|(a, b)| a.symbol == b.symbol)
    }

    /// Whether the last of a stack of nesting roots has come round `times` times without getting smaller.
    pub fn recurs(&self, stack: &[Ty], times: usize) -> bool {
        let Some(last) = stack.last().filter(|_| stack.len() >= times) else { return false };
        self.intersected(last).iter().any(|&part| {
            let family = self.family(part);
            let kin = stack.iter().filter(|ty| self.intersected(ty).iter().any(|&it| self.family(it) == family));
            let (mut count, mut before) = (0, 0);
            for height in kin.map(|&ty| self.height(ty)) {
                count += usize::from(height >= before);
                before = height;
            }
            count >= times
        })
    }
}

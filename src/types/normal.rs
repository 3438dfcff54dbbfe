//! The normal form in which a type is compared.

use super::{Checker, Derived, Flags, Kind, Question, Ty, Types, Usage};
use crate::syntax::DeclKind;

impl Checker<'_> {
    /// Normalizes a type for comparison. A source has `Usage::Read`, and a target `Usage::Write`.
    #[inline]
    pub fn normalized(&mut self, ty: Ty, usage: Usage) -> Ty {
        let question = if usage == Usage::Read { Question::NormalSource } else { Question::NormalTarget };
        if self.recall(ty, question) == Some(true) {
            return ty;
        }
        let normal = self.normal_form(ty, usage);
        self.remember(ty, question, normal == ty);
        normal
    }

    #[inline(never)]
    fn normal_form(&mut self, ty: Ty, usage: Usage) -> Ty {
        match self.kind(ty) {
            _ if self.has_part(ty, Flags::FRESH) => {
                let regular = self.regular(ty);
                self.reduced(regular)
            }
            Kind::Union(_) => self.reduced(ty),
            Kind::Tuple(tuple) if !tuple.is_generic() => ty,
            Kind::Instance(_, [])
            | Kind::Tuple(_)
            | Kind::Deferred(_)
            | Kind::Intersection(_)
            | Kind::Substitution(..)
            | Kind::Access(..)
            | Kind::Keyof(_)
            | Kind::Conditional(_) => {
                let normal = self.derive(ty, Derived::Normalized(usage), |this| {
                    let next = this.normalize_once(ty, usage);
                    (next != ty).then(|| this.normalized(next, usage))
                });
                normal.unwrap_or(ty)
            }
            _ => ty,
        }
    }

    fn normalize_once(&mut self, ty: Ty, usage: Usage) -> Ty {
        match self.kind(ty) {
            Kind::Deferred(_) => self.unfold(ty),
            Kind::Substitution(inner, bound) if usage == Usage::Read => self.intersection(&[bound, inner]),
            Kind::Substitution(inner, _) => inner,
            Kind::Tuple(&tuple) => self.map_elements(tuple, |this, element| this.simplified(element, usage)),
            Kind::Intersection(parts) => {
                let is_filter = |part| self.is(part, Flags::NULLISH) || self.is_empty_literal(part);
                let filters = self.has_part(ty, Flags::INSTANTIABLE) && parts.iter().copied().any(is_filter);
                let reduced = self.reduced(ty);
                if reduced != ty || !filters {
                    return reduced;
                }
                let normal: Types = parts.iter().map(|&part| self.normalized(part, usage)).collect();
                if *normal == *parts { ty } else { self.intersection(&normal) }
            }
            // An empty interface with one base is compared as that base.
            Kind::Instance(symbol, _) => {
                let adds_nothing = |kind| matches!(kind, DeclKind::Interface(class) if class.members.is_empty());
                let declarations = self.binder.declarations(symbol);
                match declarations.iter().all(|(_, decl)| adds_nothing(decl.kind)).then(|| self.bases(symbol)) {
                    Some(&[base]) if self.is(base, Flags::OBJECT) || base == Ty::ANY => base,
                    _ => ty,
                }
            }
            _ => self.simplified(ty, usage),
        }
    }
}

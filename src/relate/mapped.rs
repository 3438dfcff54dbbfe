//! Relates generic mapped types, whose keys depend on a type parameter.

use super::context::Context;
use super::ternary::Ternary::{self, No, Yes};
use super::ternary::require;
use super::{Hole, Marks, Mode, Pair, Relater, Side, Step, StepKind};
use crate::syntax::Change;
use crate::types::{Closure, Flags, Kind, Presence, Ty};

impl<'a> Relater<'_, 'a> {
    /// Relates a mapped type to a type parameter. For example, `{ [K in keyof T]: T[K] }` is assignable to `T`.
    pub(super) fn relate_mapped_to_parameter(&mut self, source: Ty, target: Ty, cx: Context) -> Ternary {
        let keeps_keys =
            |(_, node): &(_, &crate::syntax::Mapped)| node.rename.is_none() && node.optional != Change::Add;
        let Some((closure, _)) = self.checker.as_mapped(source).filter(keeps_keys) else { return No };
        let (wanted, keys) = (self.checker.keyof(target), self.checker.mapped_keys(source));
        Ternary::from(self.relate(wanted, keys, cx).holds()).and(|| {
            let key = self.checker.mapped_parameter(closure);
            let (value, wanted) = (self.checker.mapped_value(source), self.checker.access(target, key));
            self.relate(value, wanted, cx)
        })
    }

    /// The keys as they are written: after `as`, or else after `in`.
    pub(super) fn declared_keys(&mut self, ty: Ty, closure: Closure<'a>) -> Ty {
        let key = self.checker.mapped_parameter(closure);
        self.checker.renamed_key(closure, key).unwrap_or_else(|| self.checker.mapped_keys(ty))
    }

    pub(super) fn keys_of_generic_mapped(&mut self, ty: Ty, closure: Closure<'a>) -> Ty {
        let is_renamed_copy = self.checker.mapped_node(closure).rename.is_some() && self.checker.is_over_keyof(closure);
        if is_renamed_copy { self.checker.renamed_keys(ty) } else { self.declared_keys(ty, closure) }
    }

    /// A type fits a mapped one if it has each of the keys, with a value that fits.
    pub(super) fn relate_to_mapped(&mut self, source: Ty, target: Ty, closure: Closure<'a>, cx: Context) -> Ternary {
        let node = self.checker.mapped_node(closure);
        if node.optional == Change::Remove {
            return No;
        }
        let (key, value, is_renamed) =
            (self.checker.mapped_parameter(closure), self.checker.mapped_value(target), node.rename.is_some());
        if !is_renamed && self.checker.kind(value) == Kind::Access(source, key) {
            return Yes;
        }
        if self.checker.is_generic_mapped(source) {
            return No;
        }
        let (wanted, present) = (self.declared_keys(target, closure), self.checker.named_keys(source));
        let shared = (node.optional == Change::Add).then(|| self.checker.intersection(&[wanted, present]));
        if !shared.map_or_else(|| self.relate(wanted, present, cx).holds(), |shared| shared != Ty::NEVER) {
            return No;
        }
        let defined = self.checker.without(value, Flags::NULLISH);
        if let Kind::Access(object, index) = self.checker.kind(defined)
            && index == key
            && !is_renamed
        {
            return self.relate(source, object, cx.with_unchanged(Side::Source));
        }
        let index = match shared {
            _ if is_renamed => shared.unwrap_or(wanted),
            Some(shared) => self.checker.intersection(&[shared, key]),
            None => key,
        };
        let found = self.checker.access(source, index);
        self.relate(found, value, cx)
    }

    /// Relates to a mapped type as a whole. `None` means that its members must be compared.
    pub(super) fn relate_as_mapped(&mut self, source: Ty, target: Ty, cx: Context) -> Option<Ternary> {
        let (closure, node) = self.checker.as_mapped(target)?;
        if node.optional == Change::Add
            && !cx.mode.contains(Mode::SUBTYPE)
            && self.checker.intersected(&source).iter().all(|&part| self.has_no_members(part))
        {
            return Some(Yes);
        }
        if !self.checker.is_generic_mapped(target) {
            return None;
        }
        let from = self.checker.as_mapped(source).filter(|_| self.checker.is_generic_mapped(source));
        Some(from.map_or(No, |(from, _)| {
            self.relate_mapped_types(Pair::new(source, target), Pair::new(from, closure), cx.mode_only())
        }))
    }

    fn has_no_members(&mut self, ty: Ty) -> bool {
        if !self.checker.is(ty, Flags::OBJECT) || self.checker.is_generic_mapped(ty) {
            return ty == Ty::NON_PRIMITIVE;
        }
        let shape = self.checker.shape(ty);
        shape.is_without_props() && !shape.is_callable() && shape.indexes.is_empty()
    }

    pub(super) fn relate_mapped_types(
        &mut self,
        Pair { source, target }: Pair,
        Pair { source: from, target: to }: Pair<Closure<'a>>,
        cx: Context,
    ) -> Ternary {
        let (file, node) = (self.checker.site(to.site).file, self.checker.mapped_node(to));
        let step = |what, span, hole| move |_: &mut Self| Step { what, place: Some((file, span)), hole };
        let optionality = self.checker.optionality(source);
        if optionality > self.checker.optionality(target) {
            return self.refuse(StepKind::Refusal("its properties are optional"));
        }
        let (keys, wanted) = (self.checker.mapped_keys(source), self.checker.mapped_keys(target));
        self.mark_if_measured(keys, if optionality < 0 { Marks::UNMEASURABLE } else { Marks::UNRELIABLE });
        let mut all = Yes;
        require!(self, all, self.relate_part(wanted, keys, cx, step(StepKind::MappedKeys, node.keys.span, None)));
        let key = self.checker.mapped_parameter(to);
        if self.checker.renamed_key(from, key) != self.checker.renamed_key(to, key) {
            return self.refuse_with(step(StepKind::MappedKeys, node.rename.unwrap_or(node.keys).span, None));
        }
        let (value, wanted) =
            (self.checker.mapped_element(from, key, Presence::Required), self.checker.mapped_value(target));
        require!(self, all, self.relate_part(value, wanted, cx, step(StepKind::MappedValue, node.value.span, None)));
        if cx.closes(Mode::WRITES) && node.readonly != Change::Add {
            all &= self.relate_part(wanted, value, cx, step(StepKind::MappedValue, node.value.span, Some(Hole::Write)));
        }
        all
    }
}

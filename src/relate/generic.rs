//! Types that wait for a type parameter: parameters, `keyof`, indexed access, conditionals and templates.

use super::*;
use crate::limits;
use crate::types::{Closure, Derived, Mapper, Types, Usage};

/// The types under so many keys are quick to intersect.
const FEW_KEYS: usize = 8;

impl<'a> Checker<'a> {
    /// What the kind of the target allows. After a `No`, the kind of the source may still allow it.
    pub(super) fn relate_to_generic(&mut self, source: Ty, target: Ty, how: How) -> Answer {
        match self.kind(target) {
            _ if self.is(target, Flags::PARAM) => self.relate_mapped_to_parameter(source, target, how.whole()),
            Kind::Keyof(operand) => self.relate_to_keys(source, operand, how.whole()),
            Kind::Access(object, index) => self.relate_to_access(source, object, index, how),
            Kind::Mapped(closure) if self.is_generic_mapped(target) => {
                self.relate_to_mapped(source, target, closure, how.whole())
            }
            Kind::Conditional(closure) => self.relate_to_conditional(source, target, closure, how),
            Kind::Template(..) => {
                if self.is(source, Flags::TEMPLATE) {
                    self.mark_if_measured(source, Marks::UNRELIABLE);
                }
                self.relate_to_template(source, target, how)
            }
            Kind::Cased(..) if !self.is(source, Flags::CASED) => self.matches_pattern(source, target).into(),
            _ => No,
        }
    }

    /// The compiler starts a new walk for each hole, and so never notices that a recursive template keeps growing.
    /// Past a few levels, we stay on this one.
    fn relate_to_template(&mut self, source: Ty, target: Ty, how: How) -> Answer {
        let (mut all, is_deep) = (Yes, self.relation.open_templates >= limits::RECURRENCES);
        self.relation.open_templates += 1;
        let matches = self.matches_pattern_by(source, target, &mut |this, filler, hole| {
            let answer = match is_deep {
                true => this.relate(filler, hole, how.whole().as_compiler()),
                false => this.relate_apart(filler, hole, Mode::COMPILER),
            };
            answer.if_holds().inspect(|&answer| all &= answer).is_some()
        });
        self.relation.open_templates -= 1;
        all & matches.into()
    }

    fn relate_to_keys(&mut self, source: Ty, operand: Ty, how: How) -> Answer {
        if let Kind::Keyof(other) = self.kind(source)
            && let Some(answer) =
                self.relate_part(operand, other, how.leaving(Mode::SOUND), Step::of(What::Keys)).if_holds()
        {
            return answer;
        }
        let keys = if let Some(tuple) = self.as_tuple(operand) {
            self.known_tuple_keys(tuple)
        } else if let Some(constraint) = self.simplified_or_constraint(operand) {
            self.keyof(constraint)
        } else if let Some((closure, _)) = self.as_mapped(operand) {
            let (known, declared) =
                (self.keys_of_generic_mapped(operand, closure), self.declared_keys(operand, closure));
            self.union(&[known, declared])
        } else {
            return No;
        };
        // A type that may be its own constraint has no keys by assumption.
        (self.relate(source, keys, how.keeping(Side::Source)) == Yes).into()
    }

    fn relate_to_access(&mut self, source: Ty, object: Ty, index: Ty, how: How) -> Answer {
        if let Kind::Access(from_object, from_index) = self.kind(source) {
            let objects = self.relate_part(from_object, object, how.whole(), Step::of(What::Indexed));
            let both = objects.and(|| self.relate_part(from_index, index, how.whole(), Step::of(What::Key)));
            if both.holds() {
                return both;
            }
        }
        let [base_object, base_index] = [object, index].map(|part| self.base_constraint(part).unwrap_or(part));
        if self.is_generic_object(base_object) || self.is_generic_index(base_index) {
            return No;
        }
        // A subtype of the constraint may have a narrower property where the constraint has an index signature,
        // though the compiler overlooks that for numbers.
        let apparent = self.apparent(base_object);
        let is_declared = |this: &mut Self, key| {
            key == Ty::NEVER
                || this.property_name(key).is_some_and(|(name, _)| this.property(apparent, name).is_some())
                || this.index_for(apparent, key).is_some_and(|index| index.key == Ty::NUMBER)
        };
        if base_object != object
            && !self.is(base_object, Flags::ANY)
            && !self.every_alternative(base_index, is_declared)
        {
            return No;
        }
        if self.misses_a_slot(source, base_object, base_index, how) {
            return No;
        }
        let slot = self.try_access(base_object, base_index, Usage::Write);
        slot.map_or(No, |slot| self.relate(source, slot, how.keeping(Side::Source)))
    }

    /// What is written under one of many keys must suit each. Their types multiply out, so one misfit is sought first.
    fn misses_a_slot(&mut self, source: Ty, object: Ty, index: Ty, how: How) -> bool {
        let keys = self.alternatives(index);
        if keys.len() <= FEW_KEYS {
            return false;
        }
        let slots = keys.iter().map(|&key| self.try_access(object, key, Usage::Write));
        let Some(slots) = slots.collect::<Option<Types>>() else { return false };
        // The compiler takes anything where one of them is `any`, or where they make too big a union.
        let size = slots.iter().fold(1usize, |size, &slot| size.saturating_mul(self.alternatives(slot).len().max(1)));
        if size >= limits::UNION_MEMBERS || slots.iter().any(|&slot| self.is(slot, Flags::ANY)) {
            return false;
        }
        let how = How { partial: Some(Side::Target), ..how.keeping(Side::Source) };
        slots.iter().any(|&slot| self.relate(source, slot, how) == No)
    }

    /// What fits both branches fits the conditional.
    fn relate_to_conditional(&mut self, source: Ty, target: Ty, closure: Closure<'a>, how: How) -> Answer {
        if self.recurs(&self.relation.walk.nesting, Side::Target, limits::CONDITIONAL_RECURRENCES) {
            return Maybe;
        }
        let is_same = matches!(self.kind(source), Kind::Conditional(other) if other.site == closure.site);
        if is_same || !self.conditional_node(closure).infer.is_empty() || self.depends_on_distribution(closure) {
            return No;
        }
        let [check, extends] = [Derived::Check, Derived::Extends].map(|part| self.conditional_part(target, part));
        self.note_unknown_condition(target);
        let (loose_check, loose_extends) = (self.permissive(check), self.permissive(extends));
        let branches: &[Derived] = match self.is_assignable(loose_check, loose_extends) {
            false => &[Derived::No],
            true if self.always_extends(check, extends) => &[Derived::Yes],
            true => &[Derived::Yes, Derived::No],
        };
        branches.iter().fold(Yes, |all, &branch| {
            all.and(|| {
                let branch = self.conditional_part(target, branch);
                self.relate(source, branch, how.keeping(Side::Source))
            })
        })
    }

    pub(super) fn relate_from_generic(&mut self, source: Ty, target: Ty, how: How) -> Answer {
        let widened = how.whole().keeping(Side::Target);
        match (self.kind(source), self.kind(target)) {
            (Kind::Access(..), Kind::Access(..)) | (Kind::Template(..), Kind::Template(..)) => No,
            _ if self.is(source, Flags::VARIABLE) => {
                self.relate_by_constraint(source, target, how.keeping(Side::Target))
            }
            (Kind::Keyof(operand), _) => self.relate(Ty::PROPERTY_KEY, target, widened).or(|| {
                let Some((closure, _)) = self.as_mapped(operand) else { return No };
                let keys = self.keys_of_generic_mapped(operand, closure);
                self.relate(keys, target, widened)
            }),
            (Kind::Cased(casing, inner), Kind::Cased(other, other_inner)) => {
                Answer::from(casing == other).and(|| self.relate_part(inner, other_inner, how.whole(), Step::INNER))
            }
            (Kind::Conditional(closure), _) => self.relate_from_conditional(source, closure, target, how.whole()),
            _ => self
                .base_constraint(source)
                .filter(|&base| base != source)
                .map_or(No, |base| self.relate(base, target, widened)),
        }
    }

    fn relate_by_constraint(&mut self, source: Ty, target: Ty, how: How) -> Answer {
        let constraint = self.constraint(source).unwrap_or(Ty::UNKNOWN);
        let with_this = |this: &mut Self| {
            let bound =
                if this.has_part(target, Flags::OBJECT) { this.with_this(constraint, source) } else { constraint };
            if bound == constraint { No } else { this.relate(bound, target, how) }
        };
        self.relate(constraint, target, how).or(|| with_this(self)).or(|| {
            let Kind::Access(object, index) = self.kind(source) else { return No };
            let Some(keys) = self.is_mapped_lookup(object, index).then(|| self.constraint(index)).flatten() else {
                return No;
            };
            let value = self.access(object, keys);
            self.relate(value, target, how.whole().keeping(Side::Target))
        })
    }

    fn relate_from_conditional(&mut self, source: Ty, closure: Closure<'a>, target: Ty, how: How) -> Answer {
        if self.recurs(&self.relation.walk.nesting, Side::Source, limits::CONDITIONAL_RECURRENCES) {
            return Maybe;
        }
        self.note_unknown_condition(source);
        let is_pair = self.is(target, Flags::CONDITIONAL);
        if is_pair && let Some(answer) = self.relate_conditionals(source, closure, target, how).if_holds() {
            return answer;
        }
        if how.closes(Mode::CONDITIONALS) && self.may_part_ways(source, target) {
            return No;
        }
        let either = self.known_branches(source);
        self.relate(either, target, how.keeping(Side::Target)).or(|| {
            let narrower = if is_pair { None } else { self.distributive_constraint(source) };
            narrower.map_or(No, |narrower| self.relate(narrower, target, how.keeping(Side::Target)))
        })
    }

    /// Whether `target` holds an instance of the same conditional that may choose the other branch. The compiler can
    /// overlook that, when it goes by what the branches have in common.
    fn may_part_ways(&mut self, source: Ty, target: Ty) -> bool {
        let question = |this: &mut Self, ty| [Derived::Check, Derived::Extends].map(|it| this.conditional_part(ty, it));
        self.some_alternative(target, |this, twin| {
            this.is_one_family(source, twin) && {
                let [ours, theirs] = [source, twin].map(|ty| question(this, ty));
                ours != theirs && ![ours, theirs].iter().all(|&[check, extends]| this.always_extends(check, extends))
            }
        })
    }

    fn note_unknown_condition(&mut self, conditional: Ty) {
        for part in [Derived::Check, Derived::Extends] {
            let ty = self.conditional_part(conditional, part);
            self.note_doubt(ty);
        }
    }

    /// Either branch. One that is not known counts as `any`, and so does not hide the other.
    fn known_branches(&mut self, conditional: Ty) -> Ty {
        let [yes, no] = [Derived::InferredYes, Derived::No].map(|part| self.conditional_part(conditional, part));
        match [(yes, no), (no, yes)].into_iter().find(|&(branch, _)| matches!(self.kind(branch), Kind::Opaque(..))) {
            Some((unknown, other)) => {
                self.note_doubt(unknown);
                other
            }
            None => self.either_branch(conditional),
        }
    }

    /// Two that ask the same of related types are related branch by branch.
    fn relate_conditionals(&mut self, source: Ty, closure: Closure<'a>, target: Ty, how: How) -> Answer {
        let (site, node) = (*self.site(closure.site), self.conditional_node(closure));
        let step = |what, span, hole| move |_: &mut Self| Step { what, place: Some((site.file, span)), hole };
        let parts = |this: &mut Self, part| [source, target].map(|ty| this.conditional_part(ty, part));
        let [extends, to_extends] = parts(self, Derived::Extends);
        let differs = |this: &mut Self| this.refuse_with(step(What::Condition, node.extends.span, None));
        if !site.own().is_empty() && self.are_never_identical(extends, to_extends) {
            return differs(self);
        }
        let inferred = self.infer_between(site.own(), to_extends, extends);
        let mapper = Mapper::new(site.own(), &inferred);
        let extends = self.instantiate(extends, mapper);
        if !self.is_identical(extends, to_extends) {
            return differs(self);
        }
        let [check, to_check] = parts(self, Derived::Check);
        let loose = how.as_compiler();
        if self.relate(check, to_check, loose) == No && self.relate(to_check, check, loose) == No {
            return self.relate_part(check, to_check, loose, step(What::Condition, node.check.span, None));
        }
        let mut all = Yes;
        if how.closes(Mode::CONDITIONALS) {
            let chooses = step(What::Condition, node.check.span, Some(Hole::Conditional));
            require!(self, all, self.relate_part(check, to_check, loose, chooses));
            require!(self, all, self.relate_part(to_check, check, loose, chooses));
        }
        let [yes, to_yes] = parts(self, Derived::Yes);
        let yes = self.instantiate(yes, mapper);
        require!(self, all, self.relate_part(yes, to_yes, how, step(What::Branch(true), node.yes.span, None)));
        let [no, to_no] = parts(self, Derived::No);
        all & self.relate_part(no, to_no, how, step(What::Branch(false), node.no.span, None))
    }
}

//! Relates to discriminated unions. A tag, or discriminant, is a property that has a literal type in some member.

use smallvec::SmallVec;

use super::context::Context;
use super::members::PropertyFilter;
use super::ternary::Ternary::{self, No, Yes};
use super::ternary::require;
use super::{Marks, Relater, note_doubt};
use crate::limits;
use crate::syntax::Name;
use crate::types::{Checker, Flags, Prop, Ty, Types};

impl Checker<'_> {
    /// Whether a property with these types is a tag: they differ, at least one is a literal, and none is generic.
    pub fn are_tags(&mut self, types: &[Ty]) -> bool {
        types.iter().any(|&ty| ty != types[0])
            && types.iter().any(|&ty| self.is_literal(ty) || self.is_pattern(ty))
            && !types.iter().any(|&ty| self.is_generic(ty))
    }
}

impl<'a> Relater<'_, 'a> {
    /// `{ tag: 'a' | 'b' }` fits `{ tag: 'a' } | { tag: 'b' }`, though it fits neither member.
    pub(super) fn relate_to_discriminated(&mut self, source: Ty, target: Ty, cx: Context) -> Ternary {
        let is_object =
            |member: &Ty| self.checker.is(*member, Flags::OBJECT | Flags::INTERSECTION | Flags::SUBSTITUTION);
        let members: Types = self.checker.alternatives(target).iter().copied().filter(is_object).collect();
        if members.len() < 2 {
            return No;
        }
        let mut tags: SmallVec<[(Prop<'a>, &'a [Ty]); 2]> = SmallVec::new();
        for prop in self.checker.shape(source).props() {
            if self.discriminates(prop.name, &members) {
                let ty = self.checker.present_type(prop);
                // `never` must count as a case, or a source with no cases would fit any union.
                tags.push((prop, self.checker.cases(ty)));
            }
        }
        let cases = tags.iter().fold(1usize, |cases, (_, values)| cases.saturating_mul(values.len()));
        if tags.is_empty() || cases > limits::DISCRIMINANT_CASES {
            return No;
        }
        let mut matching = Types::new();
        for case in 0..cases {
            let tagged = |this: &mut Self, cx| -> Types {
                this.untraced(|this| members.iter().copied().filter(|&it| this.has_tags(it, &tags, case, cx)).collect())
            };
            let found = tagged(self, cx);
            if found.is_empty() {
                if self.is_tracing()
                    && let Some(&accepted) = tagged(self, cx.as_compiler()).first()
                {
                    self.has_tags(accepted, &tags, case, cx);
                }
                return No;
            }
            matching.extend(found);
        }
        self.checker.sort(&mut matching);
        matching.dedup();
        let names: Vec<Name> = tags.iter().map(|(prop, _)| prop.name).collect();
        let all = self.relate_untagged(source, &matching, &names, cx.mode_only());
        if all == No && matching.len() > 1 {
            // A property whose type is not known may be a further tag, which rules out the member that does not fit.
            for prop in self.checker.shape(source).props() {
                let ty = self.checker.prop_type(prop);
                note_doubt(self.checker, ty);
            }
            // A tag that is not known in one of the members may have made that member match.
            if self.checker.relation.marks.intersects(Marks::DOUBTS) {
                self.checker.mark(Marks::STEERED);
            }
        }
        all
    }

    /// Relates everything but the tags to each of the union members that the tags selected.
    fn relate_untagged(&mut self, source: Ty, members: &[Ty], tags: &[Name], cx: Context) -> Ternary {
        let mut all = Yes;
        for &member in members {
            require!(self, all, self.relate_properties(source, member, PropertyFilter::Except(tags), cx));
            require!(self, all, self.relate_calls(source, member, cx));
            if self.checker.as_tuple(source).is_none() || self.checker.as_tuple(member).is_none() {
                require!(self, all, self.relate_indexes(source, source, member, cx));
            }
        }
        all
    }

    /// Whether the two share a property whose types are disjoint literals.
    pub(super) fn has_other_tag(&mut self, source: Ty, member: Ty) -> bool {
        let (from, to) = (self.checker.shape(source), self.checker.shape(member));
        to.props().filter_map(|wanted| Some([from.counterpart(wanted)?, wanted])).any(|props| {
            let types = props.map(|prop| self.checker.prop_type(prop));
            types.iter().all(|&ty| self.checker.is_literal(ty)) && self.checker.intersection(&types) == Ty::NEVER
        })
    }

    /// Whether this property is a tag of the members.
    fn discriminates(&mut self, name: Name, members: &[Ty]) -> bool {
        let props: SmallVec<[Prop; 8]> =
            members.iter().filter_map(|&member| self.checker.shape(member).get(name)).collect();
        if props.len() < 2 || props.iter().all(|prop| prop.role == crate::types::Role::Method) {
            return false;
        }
        let types: Types = props.iter().map(|&prop| self.checker.prop_type(prop)).collect();
        self.checker.are_tags(&types)
    }

    /// Whether `member` accepts one combination of tag values. `case` is the index of that combination.
    fn has_tags(&mut self, member: Ty, tags: &[(Prop<'a>, &[Ty])], mut case: usize, cx: Context) -> bool {
        tags.iter().all(|&(prop, values)| {
            let value = values[case % values.len()];
            case /= values.len();
            // A tag may be a literal in only one member, so it can be unsound in the same ways as any other property.
            let wanted = self.checker.shape(member).get(prop.name);
            wanted.is_some_and(|wanted| self.relate_contents(prop, Some(value), wanted, cx.mode_only()).holds())
        })
    }
}

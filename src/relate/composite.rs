//! Unions and intersections.

use smallvec::SmallVec;

use super::members::Which;
use super::*;
use crate::limits;
use crate::syntax::Name;
use crate::types::{Prop, Types};

/// A search through so many members costs no steps.
const FEW_MEMBERS: usize = 8;

impl<'a> Checker<'a> {
    pub(super) fn relate_composites(&mut self, source: Ty, target: Ty, how: How) -> Answer {
        let mut all = Yes;
        match (self.kind(source), self.kind(target)) {
            (Kind::Union(members), to) => {
                let shared = if let Kind::Union(shared) = to { shared } else { &[] };
                // Two instances of one long union have their own members in the same order.
                let long = if shared.len() > FEW_MEMBERS && shared.len() == members.len() { shared } else { &[] };
                let mut twins = long.iter().filter(|member| members.binary_search(member).is_err());
                for member in members.iter().filter(|member| shared.binary_search(member).is_err()) {
                    let first_try = match twins.next() {
                        Some(&twin) if self.are_kin(twin, *member) => {
                            self.relate(*member, twin, How { kept: None, ..how })
                        }
                        _ => self.relate_to_kin(*member, shared, how),
                    };
                    if let Some(answer) = first_try.if_holds() {
                        all &= answer;
                        continue;
                    }
                    require!(self, all, self.relate_part(*member, target, how.keeping(Side::Target), Step::INNER));
                }
                all
            }
            (_, Kind::Union(members)) => self.relate_to_any(source, members, how.keeping(Side::Source)),
            (_, Kind::Intersection(parts)) => {
                let how = How { partial: Some(Side::Target), ..how.keeping(Side::Source) };
                for &part in parts {
                    require!(self, all, self.relate_part(source, part, how, Step::INNER));
                }
                all
            }
            (Kind::Intersection(parts), _) => {
                let how = How { partial: Some(Side::Source), ..how.keeping(Side::Target) };
                self.first_that_holds(parts, target, |this, part| this.relate(part, target, how)).or(|| {
                    let kin = parts.iter().find(|&&part| self.are_kin(part, target));
                    kin.map_or(No, |&part| self.blame(part, target, how))
                })
            }
            _ => No,
        }
    }

    /// A member of one union mostly fits the like member of another. Asking that first spares a level.
    fn relate_to_kin(&mut self, source: Ty, members: &[Ty], how: How) -> Answer {
        if !matches!(self.kind(source), Kind::Instance(_, [_, ..]) | Kind::Object(_)) || members.len() > FEW_MEMBERS {
            return No;
        }
        let kin = members.iter().find(|&&member| self.are_kin(member, source));
        kin.map_or(No, |&kin| self.relate(source, kin, How { kept: None, ..how }))
    }

    /// Tries first those of `candidates` that are instances of the same declaration as `other`.
    fn first_that_holds(
        &mut self,
        candidates: &[Ty],
        other: Ty,
        mut relate: impl FnMut(&mut Self, Ty) -> Answer,
    ) -> Answer {
        if candidates.contains(&other) {
            return Yes;
        }
        if self.spend(candidates.len() / 4) {
            self.mark(Marks::LIMIT);
            return No;
        }
        for wants_kin in [true, false] {
            for &candidate in candidates {
                if self.are_kin(candidate, other) == wants_kin
                    && let Some(answer) = relate(self, candidate).if_holds()
                {
                    return answer;
                }
            }
        }
        No
    }

    fn relate_to_any(&mut self, source: Ty, members: &[Ty], how: How) -> Answer {
        if members.binary_search(&source).is_ok() {
            return Yes;
        }
        self.first_that_holds(members, source, |this, member| this.relate(source, member, how)).or(|| {
            if !self.is_tracing() {
                return No;
            }
            let kin = members.iter().find(|&&member| self.are_kin(member, source));
            let class = self.flags(source) & (Flags::STRUCTURED | Flags::INSTANTIABLE | Flags::HAS_MARKER);
            let alike = members.iter().find(|&&member| !class.is_empty() && self.flags(member).contains(class));
            kin.or(alike).map_or(No, |&member| self.blame(source, member, how))
        })
    }

    /// `{ tag: 'a' | 'b' }` fits `{ tag: 'a' } | { tag: 'b' }`, though it fits neither member.
    pub(super) fn relate_to_discriminated(&mut self, source: Ty, target: Ty, how: How) -> Answer {
        let is_object = |member: &Ty| self.is(*member, Flags::OBJECT | Flags::INTERSECTION | Flags::GUARDED);
        let members: Types = self.alternatives(target).iter().copied().filter(is_object).collect();
        if members.len() < 2 {
            return No;
        }
        let mut tags: SmallVec<[(Prop<'a>, &'a [Ty]); 2]> = SmallVec::new();
        for prop in self.shape(source).props() {
            if self.discriminates(prop.name, &members) {
                let ty = self.present_type(prop);
                tags.push((prop, self.alternatives(ty)));
            }
        }
        let cases = tags.iter().fold(1usize, |cases, (_, values)| cases.saturating_mul(values.len()));
        if tags.is_empty() || cases > limits::DISCRIMINANT_CASES {
            return No;
        }
        let mut matching = Types::new();
        for case in 0..cases {
            let found: Types =
                members.iter().copied().filter(|&member| self.has_tags(member, &tags, case, how)).collect();
            if found.is_empty() {
                return No;
            }
            matching.extend(found);
        }
        matching.sort_unstable();
        matching.dedup();
        let names: Vec<Name> = tags.iter().map(|(prop, _)| prop.name).collect();
        let (mut all, how) = (Yes, how.whole());
        for member in matching {
            require!(self, all, self.relate_properties(source, member, Which::Except(&names), how));
            require!(self, all, self.relate_calls(source, member, how));
            if self.as_tuple(source).is_none() || self.as_tuple(member).is_none() {
                require!(self, all, self.relate_indexes(source, member, false, how));
            }
        }
        all
    }

    /// Whether the members differ in this property, and some has a literal for it.
    fn discriminates(&mut self, name: Name, members: &[Ty]) -> bool {
        let props: SmallVec<[Prop; 8]> = members.iter().filter_map(|&member| self.shape(member).get(name)).collect();
        if props.len() < 2 || props.iter().all(|prop| prop.role == crate::types::Role::Method) {
            return false;
        }
        let types: Types = props.iter().map(|&prop| self.prop_type(prop)).collect();
        types.iter().any(|&ty| ty != types[0])
            && types.iter().any(|&ty| self.is_literal(ty) || self.is_pattern(ty))
            && !types.iter().any(|&ty| self.is_generic(ty))
    }

    /// `case` numbers a choice of one value for each tag.
    fn has_tags(&mut self, member: Ty, tags: &[(Prop<'a>, &[Ty])], mut case: usize, how: How) -> bool {
        tags.iter().all(|&(prop, values)| {
            let value = values[case % values.len()];
            case /= values.len();
            // A tag need be a literal in only one member, so it can have the holes of any other property.
            let wanted = self.shape(member).get(prop.name);
            wanted.is_some_and(|wanted| self.relate_contents(prop, Some(value), wanted, how.whole()).holds())
        })
    }
}

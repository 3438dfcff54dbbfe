//! Relates unions and intersections, and finds the member of a union that best explains a failure.

use std::cmp::Reverse;

use super::context::Context;
use super::ternary::Ternary::{self, No, Yes};
use super::{Marks, Mode, Relater, Side, Step};
use crate::syntax::Modifiers;
use crate::types::{Flags, Kind, Ty};

/// A search through up to this many members costs no steps.
const FEW_MEMBERS: usize = 8;

/// How many members of a union are ranked in the search for the one that a value was meant for.
const MOST_WEIGHED: usize = 32;

impl Relater<'_, '_> {
    pub(super) fn relate_composites(&mut self, source: Ty, target: Ty, cx: Context) -> Ternary {
        match (self.checker.kind(source), self.checker.kind(target)) {
            (Kind::Union(members), _) if cx.mode.contains(Mode::COMPARABLE) => {
                let cx = cx.with_unchanged(Side::Target);
                self.first_that_holds(members, target, |this, member| this.relate(member, target, cx))
            }
            (Kind::Union(members), to) => {
                let shared = if let Kind::Union(shared) = to { shared } else { &[] };
                // In two instances of one long union, the members that differ come in the same order.
                let long = if shared.len() > FEW_MEMBERS && shared.len() == members.len() { shared } else { &[] };
                let mut counterparts = long.iter();
                self.require_all(members, |this, &member| {
                    if this.checker.is_among(member, shared) {
                        return Yes;
                    }
                    let counterpart = counterparts.find(|&&other| !this.checker.is_among(other, members));
                    // Trying the corresponding member of the other union first usually saves a level of nesting.
                    let similar = counterpart.copied().or_else(|| this.find_same_origin(member, shared));
                    similar
                        .map_or(No, |similar| this.relate(member, similar, Context { unchanged: None, ..cx }))
                        .or(|| this.relate_part(member, target, cx.with_unchanged(Side::Target), Step::INNER))
                })
            }
            (_, Kind::Union(_)) => self.relate_to_any(source, target, cx.with_unchanged(Side::Source)),
            (_, Kind::Intersection(parts)) => {
                let cx = Context { intersection_part: Some(Side::Target), ..cx.with_unchanged(Side::Source) };
                self.require_all(parts, |this, &part| this.relate_part(source, part, cx, Step::INNER))
            }
            (Kind::Intersection(parts), _) => {
                let cx = Context { intersection_part: Some(Side::Source), ..cx.with_unchanged(Side::Target) };
                self.first_that_holds(parts, target, |this, part| this.relate(part, target, cx)).or(|| {
                    let similar = parts.iter().find(|&&part| self.checker.have_same_origin(part, target));
                    similar.map_or(No, |&part| self.blame(part, target, cx))
                })
            }
            _ => No,
        }
    }

    fn find_same_origin(&self, source: Ty, members: &[Ty]) -> Option<Ty> {
        let may_have_origin = matches!(self.checker.kind(source), Kind::Instance(_, [_, ..]) | Kind::Object(_));
        if !may_have_origin || members.len() > FEW_MEMBERS {
            return None;
        }
        members.iter().copied().find(|&member| self.checker.have_same_origin(member, source))
    }

    /// The result for the first candidate that relates. Instances of the same declaration as `other` are tried first.
    fn first_that_holds(
        &mut self,
        candidates: &[Ty],
        other: Ty,
        mut relate: impl FnMut(&mut Self, Ty) -> Ternary,
    ) -> Ternary {
        if candidates.contains(&other) {
            return Yes;
        }
        if self.checker.spend(candidates.len() / 4) {
            self.checker.mark(Marks::LIMIT);
            return No;
        }
        for wants_same_origin in [true, false] {
            for &candidate in candidates {
                if self.checker.have_same_origin(candidate, other) == wants_same_origin
                    && let Some(answer) = relate(self, candidate).if_holds()
                {
                    return answer;
                }
            }
        }
        No
    }

    fn relate_to_any(&mut self, source: Ty, target: Ty, cx: Context) -> Ternary {
        let members = self.checker.alternatives(target);
        // One part that is in the union is enough, unless it is an object type, which may conflict with another part.
        let mut primitives =
            self.checker.intersected(&source).iter().filter(|&&part| self.checker.is(part, Flags::PRIMITIVE));
        if [&source].into_iter().chain(primitives.clone()).any(|&ty| self.checker.is_among(ty, members)) {
            return Yes;
        }
        let alike =
            primitives.next().filter(|&&part| part != source).and_then(|&part| self.find_with_part(part, members));
        if let Some(answer) = alike.and_then(|member| self.relate(source, member, cx).if_holds()) {
            return answer;
        }
        self.first_that_holds(members, source, |this, member| this.relate(source, member, cx)).or(|| {
            let nearest = self.is_tracing().then(|| self.nearest_member(source, target, cx));
            nearest.flatten().map_or(No, |member| self.blame(source, member, cx))
        })
    }

    /// The first member of a long union that is an intersection with `part`. `T & ('a' | 'b')` is stored as
    /// `(T & 'a') | (T & 'b')`, so this finds the one that `S & 'b'` is likely to fit, without comparing all the others.
    fn find_with_part(&mut self, part: Ty, members: &[Ty]) -> Option<Ty> {
        if members.len() <= FEW_MEMBERS || self.checker.spend(members.len() / 16) {
            return None;
        }
        members.iter().copied().find(|member| self.checker.intersected(member).contains(&part))
    }

    /// The union member that `source` was probably meant for. `None` if it fits only once split by its discriminants.
    #[cold]
    fn nearest_member(&mut self, source: Ty, union: Ty, cx: Context) -> Option<Ty> {
        let mut members = self.checker.alternatives(union).to_vec();
        members.sort_by_key(|&member| !self.checker.have_same_origin(member, source));
        let loose = cx.as_compiler();
        if loose != cx && self.checker.compare(source, union, loose.mode).holds {
            return members.into_iter().find(|&member| self.relate(source, member, loose).holds());
        }
        let class = self.checker.flags(source) & (Flags::STRUCTURED | Flags::INSTANTIABLE | Flags::HAS_MARKER);
        members.retain(|&member| {
            self.checker.have_same_origin(member, source)
                || (!class.is_empty() && self.checker.flags(member).contains(class))
        });
        let untagged: Vec<Ty> =
            members.iter().copied().filter(|&member| !self.has_other_tag(source, member)).take(MOST_WEIGHED).collect();
        let rank = |&member: &Ty| (Reverse(self.likeness(source, member)), self.distance(source, member));
        untagged.into_iter().min_by_key(rank).or(members.first().copied())
    }

    /// Scores 0 unless the two come from the same declarations, and one more for each alias argument that does too.
    fn likeness(&self, a: Ty, b: Ty) -> usize {
        let (parts, others) = (self.checker.intersected(&a), self.checker.intersected(&b));
        let pairs = || parts.iter().zip(others);
        if parts.len() != others.len() || !pairs().all(|(&part, &other)| self.checker.have_same_origin(part, other)) {
            return 0;
        }
        let aliases = pairs().filter_map(|(&part, &other)| self.checker.alias(part).zip(self.checker.alias(other)));
        1 + aliases
            .flat_map(|(own, other)| own.arguments.iter().zip(other.arguments))
            .filter(|&(&a, &b)| self.checker.have_same_origin(a, b))
            .count()
    }

    /// Ranks `member` by whether callability differs, then by the properties that `source` lacks, then by shared names.
    fn distance(&mut self, source: Ty, member: Ty) -> (bool, usize, Reverse<usize>) {
        let (from, to) = (self.checker.shape(source), self.checker.shape(member));
        let (mut lacking, mut shared) = (0, 0);
        for wanted in to.props() {
            let found = from.counterpart(wanted);
            shared += usize::from(found.is_some());
            lacking +=
                usize::from(!wanted.has(Modifiers::OPTIONAL) && found.is_none_or(|it| it.has(Modifiers::OPTIONAL)));
        }
        (from.is_callable() != to.is_callable(), lacking, Reverse(shared))
    }
}

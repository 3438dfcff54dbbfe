//! Matches a source type against a target, and records the part that meets each type parameter as a candidate for it.

use super::{CIRCULAR, FROM_KEYS, FROM_SUBSTITUTION, INPUT_BRANCH, Inference, LEFTOVER, Occurrence, Rank};
use crate::bind::SymbolId;
use crate::relate::{Answer, Mode, Side};
use crate::syntax::Name;
use crate::types::{Checker, Derived, Flags, Kind, Ty, Types, Usage};
use crate::variance::Variance;

/// Whether a member of the source is paired with one of the target. Types that may be identical are paired, so that an
/// opaque part of the source reaches the type parameters in the target.
type Matches<'a> = fn(&mut Checker<'a>, Ty, Ty) -> bool;

impl<'a> Inference<'_, 'a> {
    pub(super) fn infer(&mut self, source: Ty, target: Ty, at: Occurrence) {
        let checker = &mut *self.checker;
        if !checker.is(target, Flags::HAS_PARAM)
            || matches!(checker.kind(target), Kind::Substitution(_, Ty::UNKNOWN))
            || checker.spend(1)
        {
            return;
        }
        // The wildcard or an opaque type becomes a candidate for every type parameter in the target.
        if matches!(checker.kind(source), Kind::Wildcard | Kind::Opaque(..)) && source != target {
            let before = self.propagated.replace(source);
            self.infer(target, target, at);
            self.propagated = before;
            return;
        }
        if let Some((from, to)) =
            checker.alias(source).zip(checker.alias(target)).filter(|(from, to)| from.symbol == to.symbol)
        {
            return self.infer_arguments(from.symbol, from.arguments, to.arguments, at);
        }
        match checker.kind(target) {
            Kind::Union(parts) | Kind::Intersection(parts) if source == target => {
                parts.iter().for_each(|&part| self.infer(part, part, at))
            }
            Kind::Union(members) => self.in_any_order(|this| this.infer_to_union(source, target, members, at)),
            Kind::Intersection(parts) if !checker.is(source, Flags::UNION) && checker.is_generic(target) => {
                let (mut sources, mut targets) =
                    (Types::from_slice(checker.intersected(&source)), Types::from_slice(parts));
                let is_same: Matches = |checker, from, to| checker.is_identical(from, to) != Answer::No;
                self.cancel(&mut sources, &mut targets, is_same, at);
                if !sources.is_empty() && !targets.is_empty() {
                    let (source, target) = (self.checker.intersection(&sources), self.checker.intersection(&targets));
                    self.infer_rest(source, target, at);
                }
            }
            _ => self.infer_rest(source, target, at),
        }
    }

    fn infer_to_union(&mut self, source: Ty, target: Ty, members: &[Ty], at: Occurrence) {
        let mut sources = Types::from_slice(self.checker.cases(source));
        let mut targets = Types::from_slice(members);
        let is_same: Matches = |checker, from, to| match to {
            Ty::MISSING => from == to,
            Ty::STRING if checker.is(from, Flags::STRING_LITERAL) => true,
            Ty::NUMBER if checker.is(from, Flags::NUMBER_LITERAL) => true,
            _ => checker.is_identical(from, to) != Answer::No,
        };
        let is_close: Matches = |checker, from, to| {
            let (a, b) = (checker.unfold(from), checker.unfold(to));
            checker.have_same_origin(from, to)
                || (matches!(checker.kind(a), Kind::Instance(..)) && checker.have_same_origin(a, b))
        };
        let count = sources.len();
        self.cancel_shared(&mut sources, &mut targets, at);
        self.cancel(&mut sources, &mut targets, is_same, at);
        self.cancel(&mut sources, &mut targets, is_close, at);
        let target = if targets.len() == members.len() { target } else { self.checker.sub_union(&targets) };
        match sources.len() {
            _ if targets.is_empty() => {}
            0 => self.infer(source, target, at.ranked(LEFTOVER)),
            left => {
                let source = if left == count { source } else { self.checker.sub_union(&sources) };
                self.infer_rest(source, target, at);
            }
        }
    }

    /// Infers from each member that the two unions share to itself, and removes it from both.
    fn cancel_shared(&mut self, sources: &mut Types, targets: &mut Types, at: Occurrence) {
        self.checker.spend(sources.len() * targets.len() / 8);
        let shared: Types = targets.iter().copied().filter(|&it| self.checker.is_among(it, sources)).collect();
        shared.iter().for_each(|&member| self.infer(member, member, at));
        for list in [sources, targets] {
            // Both have the shared members in the same order.
            let mut rest = shared.iter().peekable();
            list.retain(|member| rest.next_if_eq(&&*member).is_none());
        }
    }

    /// Infers between the pairs that match, and removes them from both lists.
    fn cancel(&mut self, sources: &mut Types, targets: &mut Types, matches: Matches<'a>, at: Occurrence) {
        let (mut used, has_fresh) = (Types::new(), sources.iter().any(|&it| self.checker.is(it, Flags::FRESH)));
        self.checker.spend(sources.len() * targets.len() / 8);
        targets.retain(|&mut target| {
            // A union of keys can have hundreds of string literals, and each matches only itself.
            if matches!(self.checker.kind(target), Kind::StringLiteral(_)) && !has_fresh && !sources.contains(&target) {
                return true;
            }
            let before = used.len();
            for &source in sources.iter() {
                if matches(self.checker, source, target) {
                    self.infer(source, target, at);
                    used.push(source);
                }
            }
            used.len() == before
        });
        sources.retain(|source| !used.contains(source));
    }

    /// Continues the inference after the members that two unions or intersections share have been removed.
    fn infer_rest(&mut self, source: Ty, target: Ty, at: Occurrence) {
        let target = self.checker.without_substitutions(target);
        if let Some(index) = self.index_of(target) {
            return self.offer(index, source, at);
        }
        if let Kind::Access(object, index) = self.checker.kind(target) {
            let simpler = Some(self.checker.simplified(target, Usage::Read)).filter(|&it| it != target).or_else(|| {
                let [object, index] = [object, index].map(|part| self.checker.simplified(part, Usage::Read));
                let is_generic = self.checker.is(index, Flags::INSTANTIABLE);
                is_generic.then(|| self.checker.access_each_part(object, index, Usage::Read))?
            });
            if let Some(simpler) = simpler.filter(|&it| it != target) {
                self.infer(source, simpler, at);
            }
        }
        // Two deferred types may be circular, so they take the path through `once`, which detects that.
        let are_deferred = [source, target].iter().all(|&ty| matches!(self.checker.kind(ty), Kind::Deferred(_)));
        if !are_deferred && self.infer_instances(source, target, at) {
            return;
        }
        match (self.checker.kind(source), self.checker.kind(target)) {
            (_, Kind::Substitution(..)) => {}
            (_, Kind::Opaque(doubt, parts)) => {
                let unknown = self.checker.opaque(doubt, &[source]);
                parts.iter().for_each(|&part| self.infer_rest(unknown, part, at));
            }
            (Kind::Keyof(from), Kind::Keyof(to)) => self.infer(from, to, at.flipped()),
            (_, Kind::Keyof(to)) if source == Ty::STRING || self.checker.is_literal(source) => {
                let object = self.checker.object_with_keys(source);
                self.infer(object, to, at.flipped().ranked(FROM_KEYS));
            }
            (Kind::Access(a, b), Kind::Access(c, d)) => {
                self.infer(a, c, at);
                self.infer(b, d, at);
            }
            (Kind::Cased(a, from), Kind::Cased(b, to)) if a == b => self.infer(from, to, at),
            (Kind::Substitution(inner, bound), _) => {
                self.infer(inner, target, at);
                let both = self.checker.intersection(&[bound, inner]);
                self.infer(both, target, at.ranked(FROM_SUBSTITUTION));
            }
            (_, Kind::Conditional(_)) => self.once(source, target, at, Self::infer_to_conditional),
            (_, Kind::Union(members)) => self.infer_to_members(source, members, at),
            (_, Kind::Intersection(parts)) => self.infer_to_each(source, parts, at, |bare| bare == 1),
            (Kind::Union(members), _) => {
                self.in_any_order(|this| members.iter().for_each(|&member| this.infer(member, target, at)))
            }
            (_, Kind::Template(texts, holes)) => self.infer_to_template(source, target, texts, holes, at),
            _ if self.checker.is(target, Flags::OBJECT) => self.infer_to_object(source, target, at),
            _ => {}
        }
    }

    /// Infers between two instances of one declaration, arrays, or tuples of one form. Returns `false` for other types.
    pub(super) fn infer_instances(&mut self, source: Ty, target: Ty, at: Occurrence) -> bool {
        if !self.checker.is(source, Flags::OBJECT) || !self.checker.is(target, Flags::OBJECT) {
            return false;
        }
        match (self.checker.view(source), self.checker.view(target)) {
            (Kind::Instance(a, from), Kind::Instance(b, to))
                if a == b || (self.checker.is_sequence(source) && self.checker.is_sequence(target)) =>
            {
                self.infer_arguments(a, from, to, at);
            }
            (Kind::Tuple(&from), Kind::Tuple(&to)) if from.elements == to.elements => {
                from.types.iter().zip(to.types).for_each(|(&from, &to)| self.infer(from, to, at));
            }
            _ => return false,
        }
        true
    }

    fn infer_arguments(&mut self, symbol: SymbolId, from: &[Ty], to: &[Ty], at: Occurrence) {
        for (index, (&from, &to)) in from.iter().zip(to).enumerate() {
            if from == to {
                // When an argument is matched with itself, its variance makes no difference.
                self.infer(from, to, at);
            } else if self.checker.is(to, Flags::HAS_PARAM) {
                let measure = self.checker.measures(symbol, Mode::COMPILER).get(index);
                let is_input = measure.is_some_and(|it| it.variance == Variance::Contravariant);
                self.infer(from, to, if is_input { at.flipped() } else { at });
            }
        }
    }

    /// Runs `work` unless this pair has been seen, or both types keep growing.
    pub(super) fn once(&mut self, source: Ty, target: Ty, at: Occurrence, work: fn(&mut Self, Ty, Ty, Occurrence)) {
        if let Some(&rank) = self.visited.get(&(source, target)) {
            self.best = self.best.min(rank);
            return;
        }
        self.visited.insert((source, target), CIRCULAR);
        let (best, checkpoint) = (std::mem::replace(&mut self.best, Rank::MAX), self.nesting.checkpoint());
        self.checker.enter(&mut self.nesting, Side::Source, source, 2);
        self.checker.enter(&mut self.nesting, Side::Target, target, 2);
        if self.nesting.is_endless() {
            self.best = CIRCULAR;
        } else {
            work(self, source, target, at);
        }
        self.nesting.restore(checkpoint);
        self.visited.insert((source, target), self.best);
        self.best = self.best.min(best);
    }

    /// Infers to a union. If just one member is a bare type parameter, it gets the sources that matched no other.
    fn infer_to_members(&mut self, source: Ty, members: &[Ty], at: Occurrence) {
        let (bare, shaped): (Types, Types) =
            members.iter().copied().partition(|&member| self.index_of(member).is_some());
        let (mut unmatched, mut is_circular) = (Types::new(), false);
        for &from in self.checker.cases(source) {
            let mut is_matched = false;
            for &member in &shaped {
                let best = std::mem::replace(&mut self.best, Rank::MAX);
                self.infer(from, member, at);
                is_matched |= self.best == at.rank;
                is_circular |= self.best == CIRCULAR;
                self.best = self.best.min(best);
            }
            unmatched.extend((!is_matched).then_some(from));
        }
        match bare[..] {
            [] => {
                let inside = |member: &Ty| {
                    self.checker.intersected(member).iter().copied().find(|&part| self.index_of(part).is_some())
                };
                if let Some(shared) =
                    inside(&members[0]).filter(|&first| members.iter().all(|member| inside(member) == Some(first)))
                {
                    self.infer(source, shared, at.ranked(LEFTOVER));
                }
            }
            [only] if !is_circular && !unmatched.is_empty() => {
                let rest = self.checker.union(&unmatched);
                self.infer(rest, only, at);
            }
            _ => bare.iter().for_each(|&member| self.infer(source, member, at.ranked(LEFTOVER))),
        }
    }

    /// Infers to each target. Given the number of bare type parameters, `takes_all` says whether they get the source.
    fn infer_to_each(&mut self, source: Ty, targets: &[Ty], at: Occurrence, takes_all: fn(usize) -> bool) {
        let (bare, shaped): (Types, Types) =
            targets.iter().copied().partition(|&target| self.index_of(target).is_some());
        shaped.iter().for_each(|&target| self.infer(source, target, at));
        if takes_all(bare.len()) {
            bare.iter().for_each(|&target| self.infer(source, target, at.ranked(LEFTOVER)));
        }
    }

    fn infer_to_conditional(&mut self, source: Ty, target: Ty, at: Occurrence) {
        if self.checker.is(source, Flags::CONDITIONAL) {
            for part in [Derived::Check, Derived::Extends, Derived::Yes, Derived::No] {
                let [from, to] = [source, target].map(|ty| self.checker.conditional_part(ty, part));
                self.infer(from, to, at);
            }
        } else {
            let branches = [Derived::Yes, Derived::No].map(|part| self.checker.conditional_part(target, part));
            self.infer_to_each(source, &branches, if at.is_input { at.ranked(INPUT_BRANCH) } else { at }, |_| true);
        }
    }

    fn infer_to_template(&mut self, source: Ty, target: Ty, texts: &[Name], holes: &[Ty], at: Occurrence) {
        let fillers = self.checker.split_by_template(source, target, &mut Checker::fits_placeholder);
        if fillers.is_none() && texts.iter().any(|text| !text.text().is_empty()) {
            return;
        }
        for (index, &hole) in holes.iter().enumerate() {
            let filler = fillers.as_ref().map_or(Ty::NEVER, |fillers| fillers[index]);
            let parsed = match self.checker.kind(filler) {
                Kind::StringLiteral(text) if self.index_of(hole).is_some() => {
                    self.checker.base_constraint(hole).and_then(|bound| self.checker.parse_literal(text, bound))
                }
                _ => None,
            };
            self.infer(parsed.unwrap_or(filler), hole, at);
        }
    }
}

//! Builds unions, and takes them apart.

use super::{Alias, Checker, Doubt, Flags, Kind, Ty, Types};
use crate::limits;

/// Into a union with this many members, others are inserted instead of sorting them all again.
const LONG_UNION: usize = 16;

impl<'a> Checker<'a> {
    pub fn union(&mut self, types: &[Ty]) -> Ty {
        self.aliased_union(types, None)
    }

    /// A union in normal form: flat, sorted, and without the literals that another member covers.
    pub fn aliased_union(&mut self, types: &[Ty], alias: Option<Alias<'a>>) -> Ty {
        match *types {
            [only] => return only,
            [other, Ty::NEVER] | [Ty::NEVER, other]
                if alias.is_none() && self.is(other, Flags::UNION | Flags::NEVER) =>
            {
                return other;
            }
            _ if let Some(members) = self.plain_members(types) => {
                return self.intern_aliased(Kind::Union(members), alias);
            }
            _ => {}
        }
        let count: usize = types.iter().map(|ty| self.members_of(ty).len()).sum();
        if self.spend(count / 8) {
            return self.opaque(Doubt::Limit, types);
        }
        let mut members = self.sorted_members(types);
        let present = members.iter().fold(Flags::empty(), |all, &ty| all | self.flags(ty));
        if present.contains(Flags::FRESH) {
            self.drop_fresh_twins(&mut members);
        }
        let is_generic = present.contains(Flags::HAS_PARAM);
        let most = if is_generic { limits::GENERIC_UNION_MEMBERS } else { limits::UNION_MEMBERS * 10 };
        if members.len() >= most {
            let mut parameters = Types::new();
            members.iter().for_each(|&member| self.collect_parameters(member, &mut parameters));
            return self.opaque(Doubt::Limit, &parameters);
        }
        if present.contains(Flags::ANY) {
            return self.absorbed(&members).unwrap_or(Ty::ANY);
        }
        if present.contains(Flags::UNKNOWN) {
            return Ty::UNKNOWN;
        }
        self.drop_covered(&mut members, present);
        match members[..] {
            [] if present.contains(Flags::NULL) => Ty::NULL,
            [] if present.contains(Flags::UNDEFINED) => Ty::UNDEFINED,
            [] => Ty::NEVER,
            [only] => only,
            _ => {
                // If the result equals one of the given unions, reuse that one so that its alias is kept.
                let mut unions = types.iter().filter(|&&ty| self.kind(ty) == Kind::Union(&members));
                match unions.next() {
                    Some(&same) if alias.is_none() => same,
                    _ => self.intern_aliased(Kind::Union(self.list(&members)), alias),
                }
            }
        }
    }

    /// A union for a contextual type. `string` does not absorb `"a"`, which keeps a literal value from widening.
    pub fn unreduced_union(&mut self, types: &[Ty]) -> Ty {
        let union = self.union(types);
        let lost = |&it: &Ty| self.has_part(it, Flags::LITERAL | Flags::PATTERN);
        if !self.has_part(union, Flags::STRING | Flags::NUMBER | Flags::BIGINT) || !types.iter().any(lost) {
            return union;
        }
        self.sub_union(&self.sorted_members(types))
    }

    /// As [`Self::alternatives`], without allocating.
    fn members_of<'t>(&self, ty: &'t Ty) -> &'t [Ty]
    where
        'a: 't,
    {
        match self.kind(*ty) {
            Kind::Union(members) => members,
            Kind::Never => &[],
            _ => std::slice::from_ref(ty),
        }
    }

    /// The distinct members of all of `types`, in order. Those of the longest union are sorted already, and often
    /// include most of the others.
    fn sorted_members(&self, types: &[Ty]) -> Types {
        let lists = || types.iter().map(|ty| self.members_of(ty));
        let longest = lists().max_by_key(|it| it.len()).filter(|it| it.len() >= LONG_UNION).unwrap_or_default();
        let mut others = Types::new();
        lists().filter(|&it| !std::ptr::eq(it, longest)).for_each(|it| others.extend_from_slice(it));
        if !longest.is_empty() {
            others.retain(|&mut it| !self.is_among(it, longest));
        }
        self.sort(&mut others);
        others.dedup();
        if longest.is_empty() {
            return others;
        }
        let (mut all, mut rest) = (Types::with_capacity(longest.len() + others.len()), longest);
        for other in others {
            let (before, after) = rest.split_at(rest.partition_point(|&it| self.order(it, other).is_lt()));
            all.extend_from_slice(before);
            all.push(other);
            rest = after;
        }
        all.extend_from_slice(rest);
        all
    }

    /// The fast path: the sorted members, if they are few and distinct, and none is a union or can cover another.
    fn plain_members(&self, types: &[Ty]) -> Option<&'a [Ty]> {
        let present = types.iter().fold(Flags::empty(), |all, &ty| all | self.flags(ty));
        let special = Flags::UNION | Flags::NEVER | Flags::TOP | Flags::LITERAL | Flags::UNIQUE_SYMBOL | Flags::PATTERN;
        if present.intersects(special) || !self.settings.strict_null_checks {
            return None;
        }
        let members = match *types {
            [a, b] => self.arena.alloc(if self.order(a, b).is_le() { [a, b] } else { [b, a] }).as_mut_slice(),
            [_, _, _, ..] if types.len() < 8 => {
                let members = self.arena.alloc_slice_copy(types);
                self.sort(members);
                members
            }
            _ => return None,
        };
        members.windows(2).all(|pair| pair[0] != pair[1] && pair[1] != Ty::MISSING).then_some(members)
    }

    /// Drops each fresh literal whose regular form is also a member, so that it no longer widens.
    fn drop_fresh_twins(&mut self, members: &mut Types) {
        let mut written: Types = members.iter().copied().filter(|&it| !self.is(it, Flags::FRESH)).collect();
        written.dedup();
        members.retain(|&mut member| {
            let regular = self.regular(member);
            regular == member || !self.is_among(regular, &written)
        });
        // A fresh literal sorts next to its regular form, so dropping it may have made duplicates adjacent.
        members.dedup();
    }

    fn drop_covered(&mut self, members: &mut Types, present: Flags) {
        let covers = [
            (Flags::STRING, Flags::STRING_LITERAL | Flags::PATTERN),
            (Flags::NUMBER, Flags::NUMBER_LITERAL),
            (Flags::BIGINT, Flags::BIGINT_LITERAL),
            (Flags::SYMBOL, Flags::UNIQUE_SYMBOL),
        ];
        let mut covered = if self.settings.strict_null_checks { Flags::empty() } else { Flags::NULLISH };
        for (_, narrow) in covers.into_iter().filter(|(wide, _)| present.contains(*wide)) {
            covered |= narrow;
        }
        if present.intersects(covered) {
            members.retain(|ty| !self.is(*ty, covered));
        }
        if members.starts_with(&[Ty::UNDEFINED, Ty::MISSING]) {
            members.remove(1);
        }
        if present.contains(Flags::STRING_LITERAL) && present.intersects(Flags::PATTERN) {
            self.drop_matched_literals(members);
        }
    }

    /// Drops the string literals that a pattern among the sorted `members` matches.
    fn drop_matched_literals(&mut self, members: &mut Types) {
        let patterns: Types = members.iter().copied().filter(|&ty| self.is_pattern(ty)).collect();
        if self.spend(patterns.len() * members.len() / 16) {
            return;
        }
        let text_of = |ty| if let Kind::StringLiteral(name) = self.kind(ty) { Some(name.text()) } else { None };
        let literals: Vec<(usize, &str)> =
            members.iter().enumerate().filter_map(|(at, &ty)| Some((at, text_of(ty)?))).collect();
        for pattern in patterns {
            let (start, end) = match self.kind(pattern) {
                Kind::Template([first, .., last], _) => (first.text(), last.text()),
                _ => ("", ""),
            };
            // Literals are sorted by their texts, so those that start as the pattern does lie together.
            let from = literals.partition_point(|&(_, text)| text < start);
            for &(at, text) in literals[from..].iter().take_while(|(_, text)| text.starts_with(start)) {
                let literal = members[at];
                let may_match = literal != Ty::NEVER && text.ends_with(end);
                if may_match && !self.spend(1) && self.matches_pattern(literal, pattern) {
                    members[at] = Ty::NEVER;
                }
            }
        }
        members.retain(|member| *member != Ty::NEVER);
    }

    /// The members of a union. For `never` there are none, and any other type is its own only member.
    pub fn alternatives(&self, ty: Ty) -> &'a [Ty] {
        match self.kind(ty) {
            Kind::Union(members) => members,
            Kind::Never => &[],
            _ => self.list(&[ty]),
        }
    }

    /// Like `alternatives`, except that `never` is its own only member.
    pub fn cases(&self, ty: Ty) -> &'a [Ty] {
        if ty == Ty::NEVER { &[Ty::NEVER] } else { self.alternatives(ty) }
    }

    pub fn some_alternative(&mut self, ty: Ty, mut test: impl FnMut(&mut Self, Ty) -> bool) -> bool {
        match self.kind(ty) {
            Kind::Union(members) => members.iter().any(|&member| test(self, member)),
            _ => test(self, ty),
        }
    }

    pub fn every_alternative(&mut self, ty: Ty, mut test: impl FnMut(&mut Self, Ty) -> bool) -> bool {
        !self.some_alternative(ty, |this, member| !test(this, member))
    }

    /// Whether the type, or any member of it as a union or an intersection, has one of these flags.
    pub fn has_part(&self, ty: Ty, flags: Flags) -> bool {
        self.summary(ty).part_flags.intersects(flags)
    }

    pub fn map_alternatives(&mut self, ty: Ty, map: impl FnMut(&mut Self, Ty) -> Ty) -> Ty {
        self.map_alternatives_as(ty, None, map)
    }

    pub(super) fn map_alternatives_as(
        &mut self,
        ty: Ty,
        alias: Option<Alias<'a>>,
        mut map: impl FnMut(&mut Self, Ty) -> Ty,
    ) -> Ty {
        match self.kind(ty) {
            Kind::Never => ty,
            Kind::Union(members) => {
                let mapped: Types = members.iter().map(|&member| map(self, member)).collect();
                if *mapped == *members && alias.is_none() { ty } else { self.aliased_union(&mapped, alias) }
            }
            _ => map(self, ty),
        }
    }

    pub fn filter(&mut self, ty: Ty, mut keep: impl FnMut(&mut Self, Ty) -> bool) -> Ty {
        let Kind::Union(members) = self.kind(ty) else {
            return if ty != Ty::NEVER && keep(self, ty) { ty } else { Ty::NEVER };
        };
        let kept: Types = members.iter().copied().filter(|&member| keep(self, member)).collect();
        if kept.len() == members.len() { ty } else { self.sub_union(&kept) }
    }

    /// The union of some members of another union, in the same order. They need no normalizing.
    pub fn sub_union(&mut self, members: &[Ty]) -> Ty {
        self.spend(members.len() / 8);
        match *members {
            [] => Ty::NEVER,
            [only] => only,
            _ => self.intern(Kind::Union(self.list(members))),
        }
    }

    pub fn without(&mut self, ty: Ty, flags: Flags) -> Ty {
        self.filter(ty, |this, member| !this.is(member, flags))
    }

    /// The type of an optional parameter.
    pub fn or_undefined(&mut self, ty: Ty) -> Ty {
        // A long union with patterns in it is costly to make again.
        let is_there = matches!(self.kind(ty), Kind::Union([Ty::UNDEFINED, ..]));
        if self.settings.strict_null_checks && !is_there { self.union(&[ty, Ty::UNDEFINED]) } else { ty }
    }

    /// The type of an optional property or element.
    pub fn or_absent(&mut self, ty: Ty) -> Ty {
        if self.settings.exact_optional_property_types { self.union(&[ty, Ty::MISSING]) } else { self.or_undefined(ty) }
    }

    /// The type that an optional property or element has where it is present.
    pub fn when_present(&mut self, ty: Ty) -> Ty {
        if self.settings.exact_optional_property_types {
            self.filter(ty, |_, member| member != Ty::MISSING)
        } else {
            ty
        }
    }

    /// The type of a property or element that is made required.
    pub fn required(&mut self, ty: Ty) -> Ty {
        if self.settings.exact_optional_property_types {
            self.when_present(ty)
        } else {
            self.without(ty, Flags::UNDEFINED)
        }
    }

    /// Whether the type is a unit type, or a union of them.
    pub fn is_literal(&mut self, ty: Ty) -> bool {
        self.every_alternative(ty, |this, member| this.is(member, Flags::UNIT))
    }
}

//! Mappers, which say what takes the place of each type parameter, and the cache of their results.

use super::{Mentions, Ty};
use crate::digest::{CollisionCheck, SEED, mix};

/// Type parameters, and the type for each.
#[derive(Copy, Clone)]
pub struct Mapper<'m> {
    pub from: &'m [Ty],
    pub to: &'m [Ty],
}

impl<'m> Mapper<'m> {
    pub const IDENTITY: Self = Self::new(&[], &[]);

    pub const fn new(from: &'m [Ty], to: &'m [Ty]) -> Self {
        Self { from, to }
    }

    #[inline]
    pub(super) fn map(self, parameter: Ty) -> Ty {
        self.from.iter().zip(self.to).find(|(from, _)| **from == parameter).map_or(parameter, |(_, to)| *to)
    }
}

#[derive(Copy, Clone)]
pub(super) enum Replacement<'m> {
    Map(Mapper<'m>),
    /// Each parameter becomes the wildcard. If the result is not assignable, no instantiation is.
    Permissive,
    /// Each parameter loses its constraint. If the result is assignable, every instantiation is.
    Restrictive,
}

/// A replacement, with precomputed data for applying it to one type and its parts.
pub(super) struct Instantiation<'m> {
    pub replacement: Replacement<'m>,
    /// The parameters that it replaces. A type that mentions none of them stays as it is.
    pub changed: Mentions,
    /// A digest of the pairs of parameter and argument that it applies.
    digest: u64,
}

impl Instantiation<'_> {
    pub const PERMISSIVE: Self = Self { replacement: Replacement::Permissive, changed: Mentions::ALL, digest: 0 };
    pub const RESTRICTIVE: Self = Self { replacement: Replacement::Restrictive, changed: Mentions::ALL, digest: 0 };
}

/// A direct-mapped cache of instantiations by [`Self::key`]: each key has one slot, which a newer result overwrites.
pub struct RecentResults {
    results: Box<[(u64, Ty)]>,
    seed: u64,
    collisions: CollisionCheck,
}

impl RecentResults {
    pub fn with_capacity(count: usize) -> Self {
        let results = vec![(0, Ty::ANY); count.next_power_of_two()].into();
        Self { results, seed: SEED, collisions: CollisionCheck::default() }
    }

    /// Prepares `mapper` for types that mention no parameters other than `wanted`.
    #[inline]
    pub(super) fn instantiation<'m>(&mut self, mapper: Mapper<'m>, wanted: Mentions) -> Instantiation<'m> {
        let (mut changed, mut digest) = (Mentions::NONE, self.seed);
        for (&from, &to) in mapper.from.iter().zip(mapper.to) {
            if from != to && Mentions::of(from).meets(wanted) {
                changed = changed.with(Mentions::of(from));
                let (before, pair) = (digest, u64::from(from.number()) << 32 | u64::from(to.number()));
                digest = mix(before, pair);
                self.collisions.note(digest, || vec![before, pair]);
            }
        }
        Instantiation { replacement: Replacement::Map(mapper), changed, digest }
    }

    #[inline]
    pub(super) fn key(&mut self, with: &Instantiation, ty: Ty) -> u64 {
        let key = mix(with.digest, ty.number().into());
        self.collisions.note(key, || vec![with.digest, ty.number().into()]);
        key
    }

    /// Invalidates all results, after a limit has cut one short. Instantiations in progress can still see theirs.
    pub fn forget(&mut self) {
        self.seed = mix(self.seed, 1);
    }

    fn place(&self, key: u64) -> usize {
        key as usize & (self.results.len() - 1)
    }

    #[inline]
    pub fn get(&self, key: u64) -> Option<Ty> {
        let (held, result) = self.results[self.place(key)];
        (held == key).then_some(result)
    }

    pub fn set(&mut self, key: u64, result: Ty) {
        self.results[self.place(key)] = (key, result);
    }
}

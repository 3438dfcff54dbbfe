//! Digests: 64-bit hashes that are compared and stored in place of the values that they were made from. With a million
//! values, the chance of any collision is about one in 30 million.

use std::hash::{Hash, Hasher};

use hashbrown::HashTable;
use rustc_hash::FxHashMap;

/// Debug builds and the unit tests check that no two values share a digest.
pub const CHECKS_COLLISIONS: bool = cfg!(any(debug_assertions, test));

pub const SEED: u64 = 0x243f_6a88_85a3_08d3;

/// Mixes a word into a hash. Folding the 128-bit product lets every bit of the input affect every bit of the result.
#[inline(always)]
pub const fn mix(state: u64, word: u64) -> u64 {
    let product = (state ^ word) as u128 * 0x9e37_79b9_7f4a_7c15;
    (product >> 64) as u64 ^ product as u64
}

/// Mixes a list into a hash. It takes two items at a time, since each multiplication must wait for the previous one.
#[inline(always)]
pub fn mix_list<T: Copy>(state: u64, head: u32, list: &[T], number: impl Fn(T) -> u32) -> u64 {
    let pair = |low: u32, high: u32| u64::from(high) << 32 | u64::from(low);
    let (pairs, odd) = list.as_chunks();
    let state = mix(state, pair(head, list.len() as u32));
    let state = pairs.iter().fold(state, |state, &[a, b]| mix(state, pair(number(a), number(b))));
    odd.first().map_or(state, |&last| mix(state, number(last).into()))
}

#[inline(always)]
pub fn digest(value: impl Hash) -> u64 {
    let mut mixer = Mixer(SEED);
    value.hash(&mut mixer);
    mixer.0
}

/// What each digest was made from, for a cache that keeps only the digests. It is empty unless [`CHECKS_COLLISIONS`].
#[derive(Default)]
pub struct CollisionCheck(FxHashMap<u64, Vec<u64>>);

impl CollisionCheck {
    /// Panics if this digest was made from different words before.
    #[inline(always)]
    pub fn note(&mut self, digest: u64, words: impl FnOnce() -> Vec<u64>) {
        if CHECKS_COLLISIONS {
            let words = words();
            assert_eq!(*self.0.entry(digest).or_insert_with(|| words.clone()), words, "two values share a digest");
        }
    }
}

/// A map keyed by digest. Each key is stored as two `u32`s, so that a small value beside it needs no padding.
pub struct DigestMap<V>(HashTable<([u32; 2], V)>);

fn whole([low, high]: [u32; 2]) -> u64 {
    u64::from(high) << 32 | u64::from(low)
}

/// How much capacity to add to a full table. Growing moves every entry, so a small table grows fourfold.
fn growth(length: usize) -> usize {
    if length < 1 << 15 { 3 * length } else { length }
}

impl<V: Copy> DigestMap<V> {
    pub fn with_capacity(count: usize) -> Self {
        Self(HashTable::with_capacity(count))
    }

    #[inline]
    pub fn get(&self, digest: u64) -> Option<V> {
        self.0.find(digest, |entry| whole(entry.0) == digest).map(|entry| entry.1)
    }

    pub fn set(&mut self, digest: u64, value: V) {
        match self.0.find_mut(digest, |entry| whole(entry.0) == digest) {
            Some(entry) => entry.1 = value,
            None => self.add(digest, value),
        }
    }

    pub fn remove(&mut self, digest: u64) {
        if let Ok(entry) = self.0.find_entry(digest, |entry| whole(entry.0) == digest) {
            entry.remove();
        }
    }

    /// Inserts a value under a digest that is not in the map yet.
    #[inline]
    pub fn add(&mut self, digest: u64, value: V) {
        if self.0.len() == self.0.capacity() {
            self.0.reserve(growth(self.0.len()), |entry| whole(entry.0));
        }
        self.0.insert_unique(digest, ([digest as u32, (digest >> 32) as u32], value), |entry| whole(entry.0));
    }
}

struct Mixer(u64);

macro_rules! mix_whole {
    ($($method:ident($integer:ty)),*) => {$(
        #[inline(always)]
        fn $method(&mut self, word: $integer) {
            self.0 = mix(self.0, word as u64);
        }
    )*};
}

impl Hasher for Mixer {
    mix_whole!(write_u8(u8), write_u32(u32), write_u64(u64), write_usize(usize), write_isize(isize));

    fn write(&mut self, bytes: &[u8]) {
        bytes.iter().for_each(|&byte| self.write_u8(byte));
    }

    fn finish(&self) -> u64 {
        self.0
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_list_differs_by_its_head_its_length_and_each_item() {
        let mut seen = std::collections::HashSet::new();
        for (head, length) in (0..8).flat_map(|head| (0..6).map(move |length| (head, length))) {
            for items in 0..4u32.pow(length) {
                let list: Vec<u32> = (0..length).map(|index| items >> (2 * index) & 3).collect();
                assert!(seen.insert(mix_list(SEED, head, &list, |item| item)));
            }
        }
    }

    #[test]
    #[should_panic(expected = "two values share a digest")]
    fn a_collision_is_caught() {
        let mut check = CollisionCheck::default();
        check.note(7, || vec![1, 2]);
        check.note(7, || vec![2, 1]);
    }

    #[test]
    fn short_lists_of_small_numbers_all_differ() {
        let triples = (0..64u32).flat_map(|a| (0..64).flat_map(move |b| (0..64).map(move |c| (a, b, c))));
        let mut map = DigestMap::with_capacity(0);
        for (a, b, c) in triples {
            for digest in [digest((a, b, c)), digest((a, 64 + b, c, 0u8))] {
                assert_eq!(map.get(digest), None);
                map.add(digest, a);
                map.set(digest, b);
                assert_eq!(map.get(digest), Some(b));
            }
        }
    }
}

//! The comparisons in progress, which are assumed to hold so that recursive types terminate. It is a hashed stack.

use std::hash::{Hash, Hasher};

use super::context::Context;
use super::{Marks, Mode};
use crate::digest::{SEED, mix};
use crate::types::Ty;

/// Two types and how they are compared.
#[derive(Copy, Clone, PartialEq, Eq)]
pub(super) struct Key {
    source: u32,
    target: u32,
    /// The mode in the high bits, and the side that is a part of an intersection in the low bits.
    cx: u32,
}

const PART_BITS: u32 = 2;
const _: () = assert!(size_of::<Mode>() as u32 * u8::BITS + PART_BITS <= u32::BITS, "a key must hold every mode");

impl Key {
    pub fn new(source: Ty, target: Ty, cx: Context) -> Self {
        let part = cx.intersection_part.map_or(2, |side| side as u32);
        let cx = u32::from(cx.mode.bits()) << PART_BITS | part;
        Self { source: source.number(), target: target.number(), cx }
    }

    /// Folds the key into one word for hashing. Collisions are rare.
    fn folded(self) -> u64 {
        (u64::from(self.source) << 32 | u64::from(self.target)) ^ u64::from(self.cx) << 24
    }
}

impl Hash for Key {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        hasher.write_u64(self.folded());
    }
}

const NONE: u32 = u32::MAX;

#[derive(Copy, Clone)]
pub(super) struct Assumption {
    pub key: Key,
    /// The position of the previous entry in the same hash chain.
    previous: u32,
    /// The doubts that it depends on. They are known once every comparison that it assumed has ended.
    pub doubts: Option<Marks>,
}

/// Keys with the same hash form a chain, newest first. Only the newest entry is ever removed, which needs no search.
#[derive(Default)]
pub(super) struct Assumptions {
    stack: Vec<Assumption>,
    /// The head of each chain. The number of chains is a power of two.
    newest: Vec<u32>,
}

impl Assumptions {
    pub fn len(&self) -> usize {
        self.stack.len()
    }

    fn chain(&self, key: Key) -> usize {
        mix(SEED, key.folded()) as usize & self.newest.len().wrapping_sub(1)
    }

    #[inline]
    pub fn position(&self, key: Key) -> Option<usize> {
        let mut position = *self.newest.get(self.chain(key))? as usize;
        while self.stack.get(position)?.key != key {
            position = self.stack[position].previous as usize;
        }
        Some(position)
    }

    pub fn doubts_at(&mut self, position: usize) -> &mut Option<Marks> {
        &mut self.stack[position].doubts
    }

    #[inline]
    pub fn push(&mut self, key: Key) {
        if self.stack.len() >= self.newest.len() {
            self.grow();
        }
        let chain = self.chain(key);
        let previous = std::mem::replace(&mut self.newest[chain], self.stack.len() as u32);
        self.stack.push(Assumption { key, previous, doubts: None });
    }

    #[cold]
    fn grow(&mut self) {
        self.newest = vec![NONE; (self.newest.len() * 4).max(64)];
        for position in 0..self.stack.len() {
            let chain = self.chain(self.stack[position].key);
            self.stack[position].previous = std::mem::replace(&mut self.newest[chain], position as u32);
        }
    }

    /// Removes and returns the newest entry, if there are more than `count`.
    #[inline]
    pub fn pop_down_to(&mut self, count: usize) -> Option<Assumption> {
        let newest = if self.stack.len() > count { self.stack.pop()? } else { return None };
        let chain = self.chain(newest.key);
        self.newest[chain] = newest.previous;
        Some(newest)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_holds_what_a_plain_stack_does() {
        let (mut random, mut assumed, mut plain) = (fastrand::Rng::with_seed(7), Assumptions::default(), Vec::new());
        for _ in 0..5_000 {
            let key = Key { source: random.u32(..50), target: random.u32(..20), cx: random.u32(..2) };
            assert_eq!(assumed.position(key), plain.iter().rposition(|&it| it == key));
            if random.u8(..3) == 0 {
                assert!(assumed.pop_down_to(plain.len()).is_none());
                assert!(assumed.pop_down_to(0).map(|it| it.key) == plain.pop());
            } else {
                assumed.push(key);
                plain.push(key);
            }
        }
        assert!(assumed.len() > 1_000);
    }
}

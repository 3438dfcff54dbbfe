//! Records the hops by which a value has come to each place, so that its path can be shown.

use bitflags::bitflags;

use super::{Dataflow, Point, Tracked};

/// The last hop of a path. Paths share their beginnings.
#[derive(Copy, Clone)]
pub struct Trail(Option<u32>);

impl Trail {
    pub const EMPTY: Self = Self(None);
}

bitflags! {
    /// The reasons why a path may not be one that the program really takes.
    #[derive(Copy, Clone, Default, PartialEq, Eq)]
    pub struct Weakness: u8 {
        /// The value has been among others, as in a list, or has left a function for all of its callers.
        const MERGED = 1;
        /// It, or a function that it was passed to, was picked out by a key or a test whose outcome we do not know.
        const KEYED = 1 << 1;
        /// A method is taken to be called, although no call of it was found.
        const ASSUMED = 1 << 2;
        /// A method was entered although the object may be of a class that has another version of it.
        const GUESSED = 1 << 3;
    }
}

#[derive(Copy, Clone, PartialEq, Eq)]
pub enum HopKind {
    /// The value itself is read from a variable. This is not shown, but its type there tells whether it can get there.
    Seen(Tracked),
    Assigned,
    /// It is one branch of `a ? b : c`.
    Chosen,
    /// It is passed by a call, as an argument.
    Passed,
    /// A method is called on it, or on an object that holds it.
    Received,
    /// It arrives in a parameter.
    Entered,
    Returned,
    /// A call gives it back.
    Resulted,
    /// It is called, and the search goes on with what it gives.
    Called,
    Stored,
    Loaded,
    /// A function or another module reads the variable that it is in.
    Shared,
    /// An instance of the class is created.
    Created,
    Assumed,
}

#[derive(Copy, Clone)]
pub struct Hop {
    pub kind: HopKind,
    pub point: Point,
    before: Trail,
    /// The weaknesses of the whole path up to here.
    weakness: Weakness,
}

impl Dataflow<'_, '_> {
    pub fn hop(&mut self, before: Trail, kind: HopKind, point: Point, weakness: Weakness) -> Trail {
        self.hops.push(Hop { kind, point, before, weakness: weakness | self.weakness(before) });
        Trail(Some(self.hops.len() as u32 - 1))
    }

    pub fn weakness(&self, trail: Trail) -> Weakness {
        trail.0.map_or(Weakness::empty(), |at| self.hops[at as usize].weakness)
    }

    /// The hops of a path, from first to last.
    pub fn hops(&self, trail: Trail) -> Vec<Hop> {
        let hop = |trail: Trail| trail.0.map(|at| self.hops[at as usize]);
        let mut hops: Vec<Hop> = std::iter::successors(hop(trail), |it| hop(it.before)).collect();
        hops.reverse();
        hops
    }
}

//! What a forward search is looking for.

use crate::dataflow::form::{Key, Pc};
use crate::dataflow::{Dataflow, FrameId, Point, Trail};

/// The value that is followed, or a part of it. The goal gives these numbers their meaning.
#[derive(Copy, Clone, Default, PartialEq, Eq, Hash)]
pub struct Tracked(pub u32);

/// What an instruction does with the value. Each position is that of another operand of the instruction.
#[derive(Copy, Clone, PartialEq)]
pub enum Act<'a> {
    /// The operand is written to a part of it.
    Written(Key<'a>, Pc),
    /// All the properties of the operand are copied into it.
    Overwritten(Pc),
    Deleted(Key<'a>),
    /// It is stored into the operand.
    Stored(Pc),
    /// It is assigned to a variable of a function around the current one, or of the module.
    Captured,
    /// It is called, constructed, or run as a getter or a setter.
    Called,
    /// It is the `this` of a call of a function in the user's code.
    Receiver,
    /// It is the argument at this position.
    Passed(usize),
    /// A primitive is computed from it.
    Operand,
    /// It is the computed key of a load.
    Key,
    /// The class with this index extends it.
    Extended(u32),
}

#[derive(Copy, Clone)]
pub struct Sighting<'a> {
    pub point: Point,
    pub how: Act<'a>,
    pub tracked: Tracked,
    pub trail: Trail,
}

/// Why the search cannot see all that happens to the value.
#[derive(Copy, Clone)]
pub enum Loss {
    /// The value itself is the argument at a position of a call whose function we cannot find.
    Passed(Point, usize, Tracked),
    /// Code outside the project may use it, although all uses in the project are followed.
    Exposed,
    Unknown,
}

pub trait Goal<'a> {
    /// Is told of a use of the value, and returns whether to follow the value where that use takes it.
    fn follows(&mut self, flow: &mut Dataflow<'_, 'a>, event: Sighting<'a>) -> bool;

    fn loses(&mut self, flow: &mut Dataflow<'_, 'a>, loss: Loss);

    /// What to follow from an instruction that gives the value, if anything.
    fn arrives(&mut self, _: &mut Dataflow<'_, 'a>, _: Point, tracked: Tracked) -> Option<Tracked> {
        Some(tracked)
    }

    /// What to follow where the value is known to be neither `null` nor `undefined`.
    fn when_present(&mut self, _: &mut Dataflow<'_, 'a>, tracked: Tracked) -> Option<Tracked> {
        Some(tracked)
    }

    /// What to follow when a part is read from the value.
    fn part(&mut self, _: &mut Dataflow<'_, 'a>, _: Point, _: Key<'a>, _: Tracked) -> Option<Tracked> {
        None
    }

    /// What to follow in the result of a call of the value.
    fn result(&mut self, _: &mut Dataflow<'_, 'a>, _: Tracked) -> Option<Tracked> {
        None
    }

    /// What to follow when all the properties of the value are copied.
    fn parts(&mut self, _: &mut Dataflow<'_, 'a>, _: Point, _: Tracked) -> Vec<(Key<'a>, Tracked)> {
        Vec::new()
    }

    /// Is told that the value leaves a frame for its callers, and returns whether to go on there.
    fn leaves(&mut self, _: FrameId) -> bool {
        true
    }

    /// Whether to assume that each method of an object that holds the value is called.
    fn assumes_calls(&self) -> bool {
        false
    }

    fn is_done(&self) -> bool {
        false
    }
}

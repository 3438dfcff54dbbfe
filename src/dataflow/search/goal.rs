//! What a forward search is looking for.

use crate::dataflow::form::{Key, Pc};
use crate::dataflow::{Dataflow, FrameId, Site, Trail};

/// The value that is followed, or a part of it. The goal gives these numbers their meaning.
#[derive(Copy, Clone, Default, PartialEq, Eq, Hash)]
pub struct Subject(pub u32);

/// What an instruction does with the value. Each position is that of another operand of the instruction.
#[derive(Copy, Clone, PartialEq)]
pub enum Use<'a> {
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
    /// The class with this index extends it.
    Extended(u32),
}

#[derive(Copy, Clone)]
pub struct Event<'a> {
    pub site: Site,
    pub how: Use<'a>,
    pub subject: Subject,
    pub trail: Trail,
}

/// Why the search cannot see all that happens to the value.
#[derive(Copy, Clone)]
pub enum Loss {
    /// The value itself is the argument at a position of a call whose function we cannot find.
    Passed(Site, usize, Subject),
    /// Code outside the project may use it, although all uses in the project are followed.
    Exposed,
    Unknown,
}

pub trait Goal<'a> {
    /// Is told of a use of the value, and returns whether to follow the value where that use takes it.
    fn follows(&mut self, flow: &mut Dataflow<'_, 'a>, event: Event<'a>) -> bool;

    fn loses(&mut self, flow: &mut Dataflow<'_, 'a>, loss: Loss);

    /// What to follow from an instruction that gives the value, if anything.
    fn arrives(&mut self, _: &mut Dataflow<'_, 'a>, _: Site, subject: Subject) -> Option<Subject> {
        Some(subject)
    }

    /// What to follow where the value is known to be neither `null` nor `undefined`.
    fn when_present(&mut self, _: &mut Dataflow<'_, 'a>, subject: Subject) -> Option<Subject> {
        Some(subject)
    }

    /// What to follow when a part is read from the value.
    fn part(&mut self, _: &mut Dataflow<'_, 'a>, _: Site, _: Key<'a>, _: Subject) -> Option<Subject> {
        None
    }

    /// What to follow in the result of a call of the value.
    fn result(&mut self, _: &mut Dataflow<'_, 'a>, _: Subject) -> Option<Subject> {
        None
    }

    /// What to follow when all the properties of the value are copied.
    fn parts(&mut self, _: &mut Dataflow<'_, 'a>, _: Site, _: Subject) -> Vec<(Key<'a>, Subject)> {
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

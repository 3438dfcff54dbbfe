//! Estimates how long a thread has worked, from counts of what it has done. Unlike a clock, the estimate is the same on
//! every machine and in every run, so work can be divided by it without timing reaching any answer.

use std::cell::Cell;

/// A kind of work. Its value is its cost relative to the others, from a least-squares fit to the times of real checks.
/// A poor fit only divides the work less evenly.
#[derive(Copy, Clone)]
pub enum Work {
    Step = 2,
    FlowStep = 11,
    Field = 18,
    /// An expression of a file whose flow graph is built.
    Expression = 65,
    Task = 70,
    Type = 85,
}

thread_local! {
    static SO_FAR: Cell<u64> = const { Cell::new(0) };
}

pub fn count(work: Work, times: usize) {
    SO_FAR.set(SO_FAR.get() + work as u64 * times as u64);
}

/// The cost of all that has been counted on this thread.
pub fn so_far() -> u64 {
    SO_FAR.get()
}

/// Runs work that fills a cache which threads share. It is not counted, since timing decides which thread does it.
pub fn uncounted(work: impl FnOnce()) {
    let before = so_far();
    work();
    SO_FAR.set(before);
}

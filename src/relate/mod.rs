//! The one assignability relation. How strict it is, is a setting; everything else is its client.

mod answer;
mod arguments;
mod assumptions;
mod composite;
mod conditional;
mod context;
mod discriminated;
mod generic;
mod identical;
mod joint;
mod mapped;
mod members;
mod nesting;
mod signatures;
mod simple;
mod structure;
mod ternary;
mod trace;
mod tuples;
mod walk;

use bitflags::bitflags;
use serde::Serialize;

pub use answer::{Answer, Decision};
pub use nesting::Nesting;
pub use trace::{Cause, Comparison, Step, StepKind};
pub use walk::Relation;

use crate::types::{Checker, Doubt, Flags, Kind, Ty};
use context::Context;
use simple::{Start, start};
use ternary::Ternary::{self, No, Yes};
use ternary::require;
use walk::Walk;

/// Why the compiler lets something through that is not safe.
#[derive(Copy, Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Hole {
    Method,
    Write,
    Any,
    Conditional,
    Cycle,
}

bitflags! {
    /// The holes that a comparison closes.
    #[derive(Copy, Clone, Debug, Default, PartialEq, Eq, Hash)]
    pub struct Mode: u16 {
        /// Parameters are inputs only.
        const METHODS = 1;
        /// What can be written is an input too.
        const WRITES = 1 << 1;
        /// What chooses a branch must be the same on both sides.
        const CONDITIONALS = 1 << 2;
        /// `any` fits only `any` and `unknown`.
        const ANY = 1 << 3;
        /// No hole, but another question: whether the two are the same type.
        const IDENTICAL = 1 << 4;
        /// A cycle of types is measured until nothing tightens, where the compiler makes a single pass.
        const CYCLES = 1 << 5;
        /// No hole: the check of an `in` or `out`. The compiler has other markers for it, so that it meets no instance
        /// that was made for a probe.
        const ANNOTATION = 1 << 6;
        /// No hole: the compiler's subtype relation, with which it picks an overload and narrows. It is stricter than
        /// assignability about `any` and about optional properties.
        const SUBTYPE = 1 << 7;
        /// Set beside `SUBTYPE`, for the yet stricter form that decides which members of a union are redundant.
        const STRICT = 1 << 8;
        /// No hole: whether some value may have both types, which is what a test for equality asks.
        const COMPARABLE = 1 << 9;

        const SOUND = Self::METHODS.bits() | Self::WRITES.bits() | Self::CONDITIONALS.bits() | Self::CYCLES.bits();
    }
}

impl Mode {
    pub const COMPILER: Self = Self::empty();
    pub const STRICT_SUBTYPE: Self = Self::SUBTYPE.union(Self::STRICT);
}

impl Hole {
    pub const ALL: [Self; 5] = [Self::Method, Self::Write, Self::Any, Self::Conditional, Self::Cycle];

    /// The hole through which something passes that the compiler allows. `passes` says whether it does in a mode.
    pub fn that_hides(mut passes: impl FnMut(Mode) -> bool) -> Option<Self> {
        let alone = Self::ALL.into_iter().find(|hole| !passes(hole.closed()));
        // A single pass may not carry the effect of a hole all the way round a cycle.
        alone.or_else(|| Self::ALL.into_iter().find(|hole| !passes(hole.closed() | Mode::CYCLES)))
    }

    /// The mode that closes just this hole.
    pub fn closed(self) -> Mode {
        match self {
            Self::Method => Mode::METHODS,
            Self::Write => Mode::WRITES,
            Self::Any => Mode::ANY,
            Self::Conditional => Mode::CONDITIONALS,
            Self::Cycle => Mode::CYCLES,
        }
    }
}

bitflags! {
    /// What a comparison met on its way that qualifies its answer.
    #[derive(Copy, Clone, Debug, Default, PartialEq, Eq)]
    pub struct Marks: u8 {
        /// Markers say nothing here about other arguments.
        const UNMEASURABLE = 1;
        /// Other arguments may be related where markers are not.
        const UNRELIABLE = 1 << 1;
        const UNRESOLVED = 1 << 2;
        const UNINFERRED = 1 << 3;
        const LIMIT = 1 << 4;
        /// It rests on a variance that is still being measured.
        const PROVISIONAL = 1 << 5;
        /// It rests on a variance that depends on the type at which the compiler enters a cycle.
        const ENTRY = 1 << 6;
        /// A type that is not known did more than fit where it stood, so it may be the cause of a failure too.
        const STEERED = 1 << 7;

        /// The compiler's own marks. Where one is set, it compares members after the arguments have failed.
        const INEXACT = Self::UNMEASURABLE.bits() | Self::UNRELIABLE.bits();
        /// We do not know all that the compiler does.
        const DOUBTS = Self::UNRESOLVED.bits()
            | Self::UNINFERRED.bits()
            | Self::LIMIT.bits()
            | Self::ENTRY.bits()
            | Self::STEERED.bits();
    }
}

impl From<Doubt> for Marks {
    fn from(doubt: Doubt) -> Self {
        match doubt {
            Doubt::Unresolved => Self::UNRESOLVED,
            Doubt::Uninferred => Self::UNINFERRED,
            Doubt::Limit => Self::LIMIT,
            Doubt::Skipped => Self::empty(),
        }
    }
}

/// The outcome of a whole comparison. It can be read only in ways that say what becomes of a doubt.
#[derive(Copy, Clone, Debug)]
pub struct Verdict {
    holds: bool,
    pub marks: Marks,
}

impl Verdict {
    /// Whether it holds, if the comparison met no doubt at all. A finding needs this much, since it shows both types.
    pub fn certain(self) -> Option<bool> {
        (!self.marks.intersects(Marks::DOUBTS)).then_some(self.holds)
    }

    /// Whether it holds if all that is not known fits. This is only for a result that carries the marks with it, and so
    /// reaches the user as approximate, or for leaving something out of a report.
    pub fn approximate(self) -> bool {
        self.holds
    }

    /// A type that is not known is taken to fit. That puts a success in doubt, but not a failure elsewhere.
    pub fn answer(self) -> Answer {
        let relevant = if self.holds { Marks::DOUBTS } else { Marks::DOUBTS - Marks::UNRESOLVED - Marks::UNINFERRED };
        match self.marks {
            marks if !marks.intersects(relevant) => self.holds.into(),
            marks if marks.contains(Marks::LIMIT) => Answer::Unknown(Doubt::Limit),
            marks if marks.contains(Marks::UNRESOLVED) => Answer::Unknown(Doubt::Unresolved),
            _ => Answer::Unknown(Doubt::Uninferred),
        }
    }
}

#[derive(Copy, Clone, Debug, PartialEq, Eq, Hash)]
pub enum Side {
    Source,
    Target,
}

/// The source and the target of a comparison: the type that a value has, and the type that is wanted of it. It can also
/// hold something else about each of the two, such as its members.
#[derive(Copy, Clone, PartialEq, Eq, Hash)]
pub struct Pair<T = Ty> {
    pub source: T,
    pub target: T,
}

impl<T> Pair<T> {
    pub fn new(source: T, target: T) -> Self {
        Self { source, target }
    }

    /// The source first.
    pub fn map<U>(self, mut map: impl FnMut(T) -> U) -> Pair<U> {
        Pair { source: map(self.source), target: map(self.target) }
    }

    pub fn either(self, mut test: impl FnMut(T) -> bool) -> bool {
        test(self.source) || test(self.target)
    }
}

/// Compares two types, part by part. The files of this module each add the methods for one kind of type.
struct Relater<'r, 'a> {
    checker: &'r mut Checker<'a>,
    walk: &'r mut Walk<'a>,
}

impl Checker<'_> {
    /// What the compiler says.
    pub fn is_assignable(&mut self, source: Ty, target: Ty) -> Answer {
        self.is_related(source, target, Mode::COMPILER)
    }

    /// Whether a `source` is a `target` in the relation that `mode` names.
    pub fn is_related(&mut self, source: Ty, target: Ty, mode: Mode) -> Answer {
        match source == target {
            // Two types that are not known look alike, and need not be.
            true if self.is(source, Flags::HAS_OPAQUE) => Answer::Unknown(Doubt::Uninferred),
            true => Answer::Yes,
            false => self.compare(source, target, mode).answer(),
        }
    }

    /// Whether some value may have both types.
    pub fn are_comparable(&mut self, a: Ty, b: Ty) -> Answer {
        self.is_related(a, b, Mode::COMPARABLE).or(|| self.is_related(b, a, Mode::COMPARABLE))
    }

    /// Whether the two are the same type, though they may be written apart.
    pub fn is_identical(&mut self, source: Ty, target: Ty) -> Answer {
        self.identity(source, target).answer()
    }

    /// If the verdict was cut off by a limit or rests on a guess, the comparison that asked is marked so too.
    fn identity(&mut self, source: Ty, target: Ty) -> Verdict {
        if source == target {
            return Verdict { holds: true, marks: Marks::empty() };
        }
        let verdict = self.compare(source, target, Mode::IDENTICAL);
        self.mark(verdict.marks & (Marks::LIMIT | Marks::PROVISIONAL));
        verdict
    }

    /// Whether a `source` is a `target` once the holes of `mode` are closed. That is an answer only for types that
    /// the compiler accepts, since the stricter modes take some of its checks as done.
    pub fn compare(&mut self, source: Ty, target: Ty, mode: Mode) -> Verdict {
        let needs_walk = Flags::STRUCTURED | Flags::INSTANTIABLE | Flags::HAS_OPAQUE;
        if !self.is(source, needs_walk) && !self.is(target, needs_walk) {
            let holds = source == target || matches!(start(self, source, target, mode), Start::Decided(Yes));
            return Verdict { holds, marks: Marks::empty() };
        }
        let verdict = Relater::run(self, |relater| relater.relate(source, target, Context::new(mode)));
        // What a walk or a measurement asks on its way must stay the compiler's.
        let is_in_doubt = self.relation.assumes_worst_order && mode == Mode::COMPILER && verdict.holds;
        if is_in_doubt && self.relation.open_walks == 0 && self.measurements.is_idle() {
            return self.compare(source, target, Mode::CYCLES);
        }
        verdict
    }

    /// With `is_assumed`, a type is assignable only if every compiler accepts it, in whatever order it meets a cycle.
    pub fn in_worst_order(mut self, is_assumed: bool) -> Self {
        self.relation.assumes_worst_order = is_assumed;
        self
    }

    /// The mode whose variances decide what is assignable.
    pub fn deciding_mode(&self) -> Mode {
        if self.relation.assumes_worst_order { Mode::CYCLES } else { Mode::COMPILER }
    }

    /// Adds to the marks of the innermost comparison that is under way.
    pub fn mark(&mut self, marks: Marks) {
        self.relation.marks |= marks;
    }
}

/// If `ty` is not known, marks the comparison as resting on it, whichever way it comes out.
fn note_doubt(checker: &mut Checker, ty: Ty) {
    if let Kind::Opaque(doubt, _) = checker.kind(ty)
        && doubt != Doubt::Skipped
    {
        checker.mark(Marks::from(doubt) | Marks::STEERED);
    }
}

impl Relater<'_, '_> {
    /// Branches on the answer to another question. If that is unknown, then so is the answer to this comparison.
    fn rely_on(&mut self, answer: Answer) -> bool {
        if let Answer::Unknown(doubt) = answer {
            self.checker.mark(Marks::from(doubt) | Marks::STEERED);
        }
        answer != Answer::No
    }

    /// Whether the two are the same type. Any doubt about that counts for this comparison.
    fn are_identical(&mut self, source: Ty, target: Ty) -> bool {
        let verdict = self.checker.identity(source, target);
        self.checker.mark(verdict.marks & Marks::DOUBTS);
        verdict.holds
    }

    /// A comparison on a walk of its own, whose marks count for this one.
    fn relate_apart(&mut self, source: Ty, target: Ty, mode: Mode) -> Ternary {
        let verdict = self.checker.compare(source, target, mode);
        self.checker.mark(verdict.marks);
        verdict.holds.into()
    }

    /// Requires `relate` to hold for every item. The first failure ends it, unless a trace is collecting every cause.
    #[inline(always)]
    fn require_all<T>(
        &mut self,
        items: impl IntoIterator<Item = T>,
        mut relate: impl FnMut(&mut Self, T) -> Ternary,
    ) -> Ternary {
        let mut all = Yes;
        for item in items {
            require!(self, all, relate(self, item));
        }
        all
    }

    /// Sets `marks` if the type parameter that is being measured is in `ty`.
    fn mark_if_measured(&mut self, ty: Ty, marks: Marks) {
        if self.checker.is(ty, Flags::HAS_MARKER) {
            self.checker.mark(marks);
        }
    }
}

//! The assignability relation. A [`Mode`] makes it stricter than the compiler's, or selects identity or subtyping.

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

use crate::types::{Checker, Doubt, Flags, Ty};
use context::Context;
use simple::{Start, start};
use ternary::Ternary::{self, No, Yes};
use ternary::require;
use walk::Walk;

/// A way in which the compiler is unsound.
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
    /// Which relation a comparison uses, and which holes it closes by rejecting what the compiler accepts.
    #[derive(Copy, Clone, Debug, Default, PartialEq, Eq, Hash)]
    pub struct Mode: u16 {
        /// Compares the parameters of methods contravariantly rather than bivariantly.
        const METHODS = 1;
        /// Compares writable properties and elements invariantly.
        const WRITES = 1 << 1;
        /// Requires the conditions of two conditional types to be equivalent.
        const CONDITIONALS = 1 << 2;
        /// `any` fits only `any` and `unknown`.
        const ANY = 1 << 3;
        /// Selects the identity relation, which asks whether the two are the same type.
        const IDENTICAL = 1 << 4;
        /// Measures a cycle of types to a fixed point, where the compiler makes a single pass.
        const CYCLES = 1 << 5;
        /// Checks an `in` or `out` annotation. The compiler uses separate marker types for this, so it never meets an
        /// instance that was made for measuring a variance.
        const ANNOTATION = 1 << 6;
        /// Selects the compiler's subtype relation, which it uses for overloads and narrowing. It is stricter than
        /// assignability about `any` and about optional properties.
        const SUBTYPE = 1 << 7;
        /// Set beside `SUBTYPE`, for the yet stricter form that decides which members of a union are redundant.
        const STRICT = 1 << 8;
        /// Selects comparability: whether some value may have both types, as a test for equality requires.
        const COMPARABLE = 1 << 9;

        /// Compares all parameters bivariantly, as the compiler does without `strictFunctionTypes`.
        const LENIENT = 1 << 10;

        const SOUND = Self::METHODS.bits() | Self::WRITES.bits() | Self::CONDITIONALS.bits() | Self::CYCLES.bits();
    }
}

impl Mode {
    pub const COMPILER: Self = Self::empty();
    pub const STRICT_SUBTYPE: Self = Self::SUBTYPE.union(Self::STRICT);
}

impl Hole {
    pub const ALL: [Self; 5] = [Self::Method, Self::Write, Self::Any, Self::Conditional, Self::Cycle];

    /// Finds the hole that lets the compiler accept something. `passes` says whether it is accepted in a given mode.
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
    /// Flags that say how far the result of a comparison can be trusted.
    #[derive(Copy, Clone, Debug, Default, PartialEq, Eq)]
    pub struct Marks: u8 {
        /// The result for marker types says nothing about other type arguments.
        const UNMEASURABLE = 1;
        /// Other type arguments may be related even though the marker types are not.
        const UNRELIABLE = 1 << 1;
        const UNRESOLVED = 1 << 2;
        const UNINFERRED = 1 << 3;
        const LIMIT = 1 << 4;
        /// The result depends on a variance that is still being measured.
        const PROVISIONAL = 1 << 5;
        /// The result depends on the type at which the compiler enters a cycle.
        const ENTRY = 1 << 6;
        /// An opaque type changed the course of the comparison, so even a failure is uncertain.
        const STEERED = 1 << 7;

        /// The compiler's own marks. Where one is set, it compares members after the arguments have failed.
        const INEXACT = Self::UNMEASURABLE.bits() | Self::UNRELIABLE.bits();
        /// The marks that mean our result may differ from the compiler's.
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

/// The outcome of a whole comparison. Each way of reading it states how uncertainty is handled.
#[derive(Copy, Clone, Debug)]
pub struct Verdict {
    holds: bool,
    pub marks: Marks,
}

impl Verdict {
    /// Whether the comparison holds, or `None` if it met any doubt. A finding needs this, since it shows both types.
    pub fn certain(self) -> Option<bool> {
        (!self.marks.intersects(Marks::DOUBTS)).then_some(self.holds)
    }

    /// Whether the comparison holds, assuming that opaque types fit. Use this only for a result that keeps the marks
    /// and so is reported as approximate, or to leave something out of a report.
    pub fn approximate(self) -> bool {
        self.holds
    }

    /// Opaque types are assumed to fit, so they make a success unknown but leave a failure certain.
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

    /// Maps the source and then the target.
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
    /// Whether the compiler accepts a `source` where a `target` is expected.
    pub fn is_assignable(&mut self, source: Ty, target: Ty) -> Answer {
        self.is_related(source, target, Mode::COMPILER)
    }

    /// Whether `source` is related to `target` in the relation that `mode` selects.
    pub fn is_related(&mut self, source: Ty, target: Ty, mode: Mode) -> Answer {
        match source == target {
            // Two opaque types can be equal here and still stand for different types.
            true if self.is(source, Flags::HAS_OPAQUE) => Answer::Unknown(Doubt::Uninferred),
            true => Answer::Yes,
            false => self.compare(source, target, mode).answer(),
        }
    }

    /// Whether some value may have both types.
    pub fn are_comparable(&mut self, a: Ty, b: Ty) -> Answer {
        self.is_related(a, b, Mode::COMPARABLE).or(|| self.is_related(b, a, Mode::COMPARABLE))
    }

    /// Whether the two are the same type, even if they are written separately.
    pub fn is_identical(&mut self, source: Ty, target: Ty) -> Answer {
        self.identity(source, target).answer()
    }

    /// Compares for identity. If that hits a limit or uses a provisional variance, the enclosing comparison is marked.
    fn identity(&mut self, source: Ty, target: Ty) -> Verdict {
        if source == target {
            return Verdict { holds: true, marks: Marks::empty() };
        }
        let verdict = self.compare(source, target, Mode::IDENTICAL);
        self.mark(verdict.marks & (Marks::LIMIT | Marks::PROVISIONAL));
        verdict
    }

    /// Relates `source` to `target` with the holes of `mode` closed. The result is meaningful only for types that the
    /// compiler accepts, since the stricter modes skip some of its checks.
    pub fn compare(&mut self, source: Ty, target: Ty, mode: Mode) -> Verdict {
        let needs_walk = Flags::STRUCTURED | Flags::INSTANTIABLE | Flags::HAS_OPAQUE;
        if !self.is(source, needs_walk) && !self.is(target, needs_walk) {
            let holds = source == target || matches!(start(self, source, target, mode), Start::Decided(Yes));
            return Verdict { holds, marks: Marks::empty() };
        }
        let verdict = Relater::run(self, |relater| relater.relate(source, target, Context::new(mode)));
        // Only a top-level question gets the stricter check. Nested ones must get the compiler's answer. Until a cycle has
        // been met whose order matters, the two agree.
        let may_differ = self.relation.assumes_worst_order && self.measurements.has_open_order;
        let is_in_doubt = may_differ && mode == Mode::COMPILER && verdict.holds;
        if is_in_doubt && self.relation.open_walks == 0 && self.measurements.is_idle() {
            return self.compare(source, target, Mode::CYCLES);
        }
        verdict
    }

    /// If `is_assumed`, a type is assignable only if the compiler accepts it wherever it enters a cycle.
    pub fn in_worst_order(mut self, is_assumed: bool) -> Self {
        self.relation.assumes_worst_order = is_assumed;
        self
    }

    /// If `is_doubted`, type arguments alone refuse nothing where the compiler might go on to compare the members.
    pub fn doubting_reliability(mut self, is_doubted: bool) -> Self {
        self.relation.doubts_reliability = is_doubted;
        self
    }

    /// If `is_built`, source files are compared as their built declarations are, without the types of private members.
    pub fn without_private_types(mut self, is_built: bool) -> Self {
        self.relation.ignores_private_types = is_built;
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

/// If `ty` is opaque, marks the comparison as uncertain whether it succeeds or fails.
fn note_doubt(checker: &mut Checker, ty: Ty) {
    if let Some(doubt) = checker.doubt_of(ty).filter(|&doubt| doubt != Doubt::Skipped) {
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

    /// Runs a separate comparison, and adds its marks to this one.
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

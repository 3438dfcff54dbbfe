//! Finds the direct causes of a failed comparison. It runs the comparison again, so that ordinary checks pay nothing.

use smallvec::SmallVec;

use super::context::Context;
use super::simple::{Start, start};
use super::ternary::Ternary::{self, No};
use super::{Hole, Mode, Relater};
use crate::bind::{FileId, SymbolId};
use crate::syntax::{Name, Span};
use crate::types::{Checker, Flags, Ty};
use crate::variance::Variance;

const MOST_MEMBERS_OPENED: usize = 24;

/// The part of a type that a comparison steps into, or the reason why it fails there.
#[derive(Copy, Clone, Debug, PartialEq, Eq)]
pub enum StepKind<'a> {
    /// A member of a union or an intersection, which a reader does not think of as a step.
    Inner,
    Property(Name<'a>),
    Index(Ty),
    /// The name and the position of a parameter. The name is empty for a destructuring pattern.
    Parameter(Name<'a>, usize),
    This,
    Result,
    /// An element of a tuple with its position, or the element of an array.
    Element(Option<usize>),
    Argument(SymbolId, usize),
    /// The operand of `keyof`.
    Keys,
    /// The two sides of `T[K]`.
    Indexed,
    Key,
    MappedKeys,
    MappedValue,
    Condition,
    Branch(bool),
    Missing(Name<'a>),
    Refusal(&'static str),
}

#[derive(Copy, Clone, Debug)]
pub struct Step<'a> {
    pub what: StepKind<'a>,
    pub place: Option<(FileId, Span)>,
    /// The unsoundness that makes the compiler skip this step, if any.
    pub hole: Option<Hole>,
}

impl<'a> Step<'a> {
    pub(super) const INNER: fn(&mut Relater) -> Self = |_| Self::new(StepKind::Inner, None);

    pub(super) fn new(what: StepKind<'a>, place: Option<(FileId, Span)>) -> Self {
        Self { what, place, hole: None }
    }

    pub(super) fn of<R>(what: StepKind<'a>) -> impl FnOnce(&mut R) -> Self {
        move |_| Self::new(what, None)
    }
}

#[derive(Copy, Clone, Debug, PartialEq, Eq, Hash)]
pub struct Comparison {
    pub source: Ty,
    pub target: Ty,
    pub(super) cx: Context,
    /// The type being measured, if these are two of its instances.
    pub(super) subject: Option<SymbolId>,
}

impl Comparison {
    pub fn new(source: Ty, target: Ty, mode: Mode, subject: Option<SymbolId>) -> Self {
        Self { source, target, cx: Context::new(mode), subject }
    }

    /// The mode of the same relation without `strictFunctionTypes`.
    pub fn lenient_mode(self) -> Mode {
        (self.cx.mode & Mode::COMPARABLE) | Mode::LENIENT
    }

    /// A comparison of two other types, in the same context.
    pub fn between(self, source: Ty, target: Ty) -> Self {
        Self { source, target, ..self }
    }
}

/// The steps to a part that fails. `inner` is the comparison of that part, unless it was refused outright.
#[derive(Clone)]
pub struct Cause<'a> {
    pub steps: SmallVec<[Step<'a>; 1]>,
    pub inner: Option<Comparison>,
}

#[derive(Default)]
pub(super) struct Trace<'a> {
    prefix: Vec<Step<'a>>,
    causes: Vec<Cause<'a>>,
    /// Whether to compare the members of a user's generic type, rather than only its type arguments.
    opens_types: bool,
}

impl<'a> Checker<'a> {
    /// Every direct cause of a comparison's failure. The list is empty if no part of the two types is at fault.
    pub fn causes(&mut self, comparison: Comparison) -> Vec<Cause<'a>> {
        let Comparison { source, target, cx, subject } = comparison;
        let mut causes = Vec::new();
        for opens_types in [true, false] {
            Relater::run(self, |this| {
                let Start::Open(source, target) = start(this.checker, source, target, cx.mode) else { return No };
                this.walk.trace = Some(Box::new(Trace { opens_types, ..Trace::default() }));
                let answer = this.revisit(source, target, cx, subject);
                causes = this.walk.trace.take().filter(|_| answer == No).map_or(Vec::new(), |trace| trace.causes);
                answer
            });
            if !causes.is_empty() {
                break;
            }
        }
        causes
    }
}

impl<'a> Relater<'_, 'a> {
    pub(super) fn is_tracing(&self) -> bool {
        self.walk.trace.is_some()
    }

    pub(super) fn has_causes(&self) -> bool {
        self.walk.trace.as_ref().is_some_and(|trace| !trace.causes.is_empty())
    }

    #[inline(always)]
    pub(super) fn untraced<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        let trace = self.walk.trace.take();
        let result = work(self);
        if trace.is_some() {
            self.walk.trace = trace;
        }
        result
    }

    #[cold]
    fn record(&mut self, step: impl FnOnce(&mut Self) -> Step<'a>, inner: Option<Comparison>) {
        let step = step(self);
        if let Some(trace) = &mut self.walk.trace {
            trace.causes.push(Cause { steps: trace.prefix.iter().copied().chain([step]).collect(), inner });
        }
    }

    /// Relates a part that the whole depends on. If it fails, a trace records `step` as the path to it.
    #[inline]
    pub(super) fn relate_part(
        &mut self,
        source: Ty,
        target: Ty,
        cx: Context,
        step: impl FnOnce(&mut Self) -> Step<'a>,
    ) -> Ternary {
        let answer = self.relate(source, target, cx);
        if answer == No && self.is_tracing() {
            let cx = Context { unchanged: None, ..cx };
            self.record(step, Some(Comparison { source, target, cx, subject: None }));
        }
        answer
    }

    /// Fails, and records in a trace which of several failed alternatives came nearest.
    pub(super) fn blame(&mut self, source: Ty, target: Ty, cx: Context) -> Ternary {
        if self.is_tracing() {
            self.relate_part(source, target, cx, Step::INNER);
        }
        No
    }

    pub(super) fn refuse(&mut self, what: StepKind<'a>) -> Ternary {
        self.refuse_with(Step::of(what))
    }

    pub(super) fn refuse_with(&mut self, step: impl FnOnce(&mut Self) -> Step<'a>) -> Ternary {
        if self.is_tracing() {
            self.record(step, None);
        }
        No
    }

    /// Puts `step` before the causes that `work` finds.
    pub(super) fn within<T>(
        &mut self,
        step: impl FnOnce(&mut Self) -> Step<'a>,
        work: impl FnOnce(&mut Self) -> T,
    ) -> T {
        if !self.is_tracing() {
            return work(self);
        }
        let step = step(self);
        self.walk.trace.iter_mut().for_each(|trace| trace.prefix.push(step));
        let answer = work(self);
        self.walk.trace.iter_mut().for_each(|trace| _ = trace.prefix.pop());
        answer
    }

    /// Whether a trace should compare a type's members instead of its arguments. That explains more, unless there are
    /// many members, or the standard library or an annotation decides the variance.
    pub(super) fn prefers_members(&mut self, symbol: SymbolId, from: &[Ty], to: &[Ty]) -> bool {
        if !self.walk.trace.as_ref().is_some_and(|trace| trace.opens_types)
            || self.checker.library_role(symbol).is_some()
        {
            return false;
        }
        let declared = self.checker.declared_type(symbol);
        if self.checker.is(declared, Flags::OBJECT) && self.checker.shape(declared).props().len() > MOST_MEMBERS_OPENED
        {
            return false;
        }
        let parameters = self.checker.generic(symbol).parameters;
        let mut pairs = parameters.iter().zip(from.iter().zip(to));
        !pairs.any(|(&parameter, (a, b))| a != b && self.checker.annotation(parameter).is_some())
    }

    /// The step to a type argument that must be compared because its parameter does not allow `direction`.
    pub(super) fn argument_step(&mut self, symbol: SymbolId, index: usize, direction: Variance) -> Step<'a> {
        let mut allows =
            |mode| self.checker.measures(symbol, mode).get(index).is_some_and(|it| it.variance.allows(direction));
        let hole = if allows(Mode::COMPILER) { Hole::that_hides(allows) } else { None };
        Step { what: StepKind::Argument(symbol, index), place: None, hole }
    }
}

//! A walk is one recursive comparison of two types. This file handles its cycles, its depth limit and its cache.

use rustc_hash::FxHashMap;

use super::assumptions::{Assumption, Assumptions, Key};
use super::context::Context;
use super::ternary::Ternary::{self, Maybe, No};
use super::trace::Trace;
use super::{Comparison, Marks, Mode, Nesting, Relater, Side, Verdict};
use crate::bind::SymbolId;
use crate::limits;
use crate::types::{Checker, Ty};
use crate::variance::FailingProperty;

/// What the relation keeps from one comparison to the next.
#[derive(Default)]
pub struct Relation<'a> {
    settled: FxHashMap<Key, Verdict>,
    /// Answers that hold only until the variances being measured change.
    provisional: FxHashMap<Key, Verdict>,
    /// The keys that the current task has cached since it hit a limit.
    cut_off: Vec<Key>,
    /// The keys to remove from the cache when the current pass over a cycle ends.
    passing: Option<Vec<Key>>,
    /// The marks of the innermost comparison in progress.
    pub(super) marks: Marks,
    pub(super) assumes_worst_order: bool,
    pub(super) assumes_best_order: bool,
    /// Whether the types of private members in source files are ignored, since built declarations drop them.
    pub(super) ignores_private_types: bool,
    /// Whether members are compared wherever the compiler might do so, given that it may enter a cycle anywhere.
    pub(super) doubts_reliability: bool,
    /// How many walks are under way, each inside the one before.
    pub(super) open_walks: usize,
    /// How many templates are being matched, on this walk and those around it.
    pub(super) open_templates: usize,
    #[allow(clippy::vec_box, reason = "a walk is taken out and put back far more often than it is made")]
    spare_walks: Vec<Box<Walk<'a>>>,
    /// Empty maps that are kept for reuse as `provisional`, to save allocations.
    spare_memories: Vec<FxHashMap<Key, Verdict>>,
}

impl Relation<'_> {
    pub fn with_capacity(answers: usize) -> Self {
        Self { settled: FxHashMap::with_capacity_and_hasher(answers, Default::default()), ..Self::default() }
    }

    pub fn forget_cut_off_answers(&mut self) {
        for key in self.cut_off.drain(..) {
            self.settled.remove(&key);
            self.provisional.remove(&key);
        }
    }
}

/// The state of one recursive comparison. A side question, such as a conditional type asks, gets its own walk.
#[derive(Default)]
pub(super) struct Walk<'a> {
    /// The comparisons under way, and those that hold if they do.
    assumed: Assumptions,
    /// The position in `assumed` of the earliest comparison that the innermost one has relied on.
    earliest: usize,
    /// The positions of the comparisons that have ended, but rely on one that has not.
    waiting: Vec<usize>,
    pub nesting: Nesting,
    depth: u32,
    gave_up: bool,
    /// The type being measured, if any. Its variance is the question, so it cannot be used as a shortcut.
    subject: Option<SymbolId>,
    /// The property of the subject at which its instances were found not to fit.
    failing: FailingProperty,
    pub trace: Option<Box<Trace<'a>>>,
}

/// Whether the result of a comparison goes into the cache. That of a probe does not, since it ignores known variances.
#[derive(Copy, Clone, PartialEq, Eq)]
enum Caching {
    Remember,
    Forget,
}

impl Walk<'_> {
    pub fn subject(&self) -> Option<SymbolId> {
        self.subject.filter(|_| self.depth == 1)
    }

    /// Ends the comparison at `start`, which met `marks` and holds only if its assumptions do.
    ///
    /// It is cached when an enclosing comparison succeeds. It must not inherit that one's doubts, or later results
    /// would depend on the order of comparisons. So only comparisons that rely on each other share their doubts, and
    /// these groups are found as in Tarjan's algorithm.
    fn suspend(&mut self, start: usize, marks: Marks) {
        self.waiting.push(start);
        if self.earliest >= start {
            while let Some(position) = self.waiting.pop_if(|position| *position >= start) {
                *self.assumed.doubts_at(position) = Some(marks & Marks::DOUBTS);
            }
        }
    }

    pub fn note_failure_at(&mut self, position: usize) {
        if self.subject().is_some() {
            self.failing = position.try_into().ok();
        }
    }
}

impl Checker<'_> {
    /// Compares two instances of the subject structurally, ignoring its known or declared variance.
    pub fn compare_instances(
        &mut self,
        Comparison { source, target, cx, subject }: Comparison,
    ) -> (Verdict, FailingProperty) {
        let mut failing = None;
        let verdict = Relater::run(self, |this| {
            this.walk.subject = subject;
            let answer = this.relate(source, target, cx);
            failing = this.walk.failing.filter(|_| answer == No);
            answer
        });
        (verdict, failing)
    }

    /// Runs `work` with an empty cache of provisional results, which is discarded afterwards.
    pub fn with_own_assumptions<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        let fresh = self.relation.spare_memories.pop().unwrap_or_default();
        let outer = std::mem::replace(&mut self.relation.provisional, fresh);
        let result = work(self);
        let mut own = std::mem::replace(&mut self.relation.provisional, outer);
        own.clear();
        self.relation.spare_memories.push(own);
        result
    }

    /// Runs `work` with the existing cache, and then removes the answers that it added.
    pub fn leaving_no_answers<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.relation.passing.replace(Vec::new());
        let result = work(self);
        for key in std::mem::replace(&mut self.relation.passing, outer).into_iter().flatten() {
            self.relation.settled.remove(&key);
        }
        result
    }

    /// Whether the compiler may accept an assignment, if it enters each cycle of types at the most favourable one.
    pub fn holds_in_best_order(&mut self, source: Ty, target: Ty) -> bool {
        self.without_memory(|checker| {
            checker.relation.assumes_best_order = true;
            checker.compare(source, target, Mode::COMPILER).holds
        })
    }

    /// Runs `work` with all the relation's caches empty, and restores them afterwards.
    pub fn without_memory<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        let outer = std::mem::take(&mut self.relation);
        let result = work(self);
        self.relation = outer;
        result
    }
}

impl<'a> Relater<'_, 'a> {
    /// Runs `work` on a new walk, apart from any comparison that is under way.
    pub(super) fn run(checker: &mut Checker<'a>, work: impl FnOnce(&mut Relater<'_, 'a>) -> Ternary) -> Verdict {
        let mut walk = checker.relation.spare_walks.pop().unwrap_or_default();
        let outer_marks = std::mem::take(&mut checker.relation.marks);
        checker.relation.open_walks += 1;
        let holds = work(&mut Relater { checker, walk: &mut walk }).holds();
        checker.relation.open_walks -= 1;
        (walk.gave_up, walk.subject, walk.failing) = (false, None, None);
        checker.relation.spare_walks.push(walk);
        Verdict { holds, marks: std::mem::replace(&mut checker.relation.marks, outer_marks) }
    }

    /// Compares two types structurally, unless the answer is cached or the same comparison is in progress.
    pub(super) fn descend(&mut self, source: Ty, target: Ty, cx: Context) -> Ternary {
        let key = Key::new(source, target, cx);
        let (Relation { settled, provisional, marks, .. }, walk) = (&mut self.checker.relation, &mut *self.walk);
        let is_measuring = walk.subject.is_some() && walk.depth == 0;
        if !is_measuring && let Some(known) = settled.get(&key).or_else(|| provisional.get(&key)) {
            *marks |= known.marks;
            return known.holds.into();
        }
        if let Some(position) = walk.assumed.position(key) {
            match *walk.assumed.doubts_at(position) {
                Some(doubts) => *marks |= doubts,
                None => walk.earliest = walk.earliest.min(position),
            }
            return Maybe;
        }
        let is_too_deep = walk.nesting.depth() >= limits::COMPARISON_DEPTH;
        if walk.gave_up || is_too_deep || self.checker.spend(1) {
            self.walk.gave_up = true;
            self.checker.mark(Marks::LIMIT);
            return No;
        }
        let (start, outer_marks) = (self.walk.assumed.len(), std::mem::take(&mut self.checker.relation.marks));
        let outer_earliest = std::mem::replace(&mut self.walk.earliest, start);
        self.walk.assumed.push(key);

        let answer = self.relate_nested(source, target, cx);
        self.conclude(start, answer, if is_measuring { Caching::Forget } else { Caching::Remember });
        self.checker.mark(outer_marks);
        self.walk.earliest = self.walk.earliest.min(outer_earliest);
        answer
    }

    /// Compares the parts of two types, with both on the stacks of nesting. If both keep growing, no pair will ever
    /// repeat, and they are taken to be related.
    fn relate_nested(&mut self, source: Ty, target: Ty, cx: Context) -> Ternary {
        let checkpoint = self.walk.nesting.checkpoint();
        for (side, ty) in [(Side::Source, source), (Side::Target, target)] {
            if cx.unchanged != Some(side) {
                self.checker.enter(&mut self.walk.nesting, side, ty, limits::RECURRENCES);
            }
        }
        self.walk.depth += 1;
        let answer = if self.walk.nesting.is_endless() {
            Maybe
        } else {
            self.relate_structures(source, target, Context { unchanged: None, ..cx })
        };
        self.walk.depth -= 1;
        self.walk.nesting.restore(checkpoint);
        answer
    }

    /// Caches the comparison at `start`. If it succeeded, also caches those that assumed it.
    fn conclude(&mut self, start: usize, answer: Ternary, caching: Caching) {
        let is_cut_off = self.checker.is_cut_off();
        let (&mut Relation { ref mut settled, ref mut provisional, ref mut cut_off, ref mut passing, marks, .. }, walk) =
            (&mut self.checker.relation, &mut *self.walk);
        if answer == Maybe && walk.depth > 0 {
            return walk.suspend(start, marks);
        }
        while walk.waiting.pop_if(|position| *position >= start).is_some() {}
        // Even a failure is only provisional: with tighter variances it might come sooner, and so with other marks.
        let memory = if marks.contains(Marks::PROVISIONAL) { provisional } else { settled };
        while let Some(Assumption { key, doubts, .. }) = walk.assumed.pop_down_to(start) {
            // Giving up depends on the whole walk and not on these two types, so that result is not cached.
            let is_own = walk.assumed.len() == start;
            let is_kept = if is_own { caching == Caching::Remember && !walk.gave_up } else { answer.holds() };
            if is_kept {
                let marks = doubts.map_or(marks, |own| (marks - Marks::DOUBTS) | own);
                memory.insert(key, Verdict { holds: answer.holds(), marks });
                cut_off.extend(is_cut_off.then_some(key));
                passing.iter_mut().for_each(|keys| keys.push(key));
            }
        }
    }

    /// Compares the types part by part although the answer may be known, so that a trace sees the parts.
    pub(super) fn revisit(&mut self, source: Ty, target: Ty, cx: Context, subject: Option<SymbolId>) -> Ternary {
        self.walk.subject = subject;
        let answer = self.relate_nested(source, target, cx);
        self.conclude(0, No, Caching::Forget);
        answer
    }
}

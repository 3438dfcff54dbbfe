//! Limits the work of following values. As in the checker, work is counted in steps, so no result depends on the
//! machine.
//!
//! Following the value itself is cheap, and gets a large allowance. Two kinds of work have no natural end in a large
//! program: following an object that only holds the value, and side questions, such as which function a call runs. They
//! share a much smaller, spare allowance. Once that is used up, the search goes on without them.

use super::Dataflow;
use crate::limits;
use crate::workload::{self, Work};

/// How much of the spare allowance a search gets.
#[derive(Copy, Clone)]
pub enum Effort {
    /// For the trial of a cure, which looks only for harm that is close at hand.
    Low,
    /// For one of the many values that are widened.
    Usual,
    /// For one of the few findings that are reported in any case.
    High,
}

/// How far a search has got.
#[derive(Copy, Clone, PartialEq, Eq)]
pub enum Extent {
    Whole,
    /// The spare allowance has run out.
    Partial,
    /// The search itself has been cut off.
    CutOff,
}

/// The steps that are left, in all and of the spare allowance.
#[derive(Copy, Clone, Default)]
struct Steps {
    all: usize,
    spare: usize,
}

pub struct Budget {
    task: Steps,
    file: Steps,
    /// How many side questions are open, each asked in order to answer the one before.
    depth: usize,
}

impl Budget {
    /// The budget for the values of a file whose text is `bytes` long.
    pub fn new(bytes: usize) -> Self {
        let all = limits::FLOW_FILE_STEPS + limits::STEPS_PER_BYTE * bytes;
        Self { task: Steps::default(), file: Steps { all, spare: limits::FLOW_SPARE_STEPS + bytes / 8 }, depth: 0 }
    }
}

impl Dataflow<'_, '_> {
    /// Runs `work` with a new allowance of steps.
    pub fn task<T>(&mut self, effort: Effort, work: impl FnOnce(&mut Self) -> T) -> (T, Extent) {
        self.checker.refuel();
        self.hops.clear();
        let file = self.budget.file;
        let spare = match effort {
            Effort::Low => 0,
            Effort::Usual => file.spare.clamp(limits::FLOW_FEWEST_SPARE_STEPS, limits::FLOW_SPARE_STEPS),
            Effort::High => limits::FLOW_MOST_SPARE_STEPS,
        };
        let given = Steps { all: limits::FLOW_STEPS.min(file.all), spare };
        self.budget.task = given;
        let result = work(self);
        let left = self.budget.task;
        self.budget.file.all -= given.all - left.all;
        workload::count(Work::FlowStep, given.all - left.all);
        if matches!(effort, Effort::Usual) {
            self.budget.file.spare = file.spare.saturating_sub(given.spare - left.spare);
        }
        let extent = if left.spare == 0 { Extent::Partial } else { Extent::Whole };
        (result, if self.spend(0) { Extent::CutOff } else { extent })
    }

    /// Counts `steps`, and says whether the current question must give up.
    pub fn spend(&mut self, steps: usize) -> bool {
        self.budget.task.all = self.budget.task.all.saturating_sub(steps);
        self.budget.task.all == 0 || self.checker.spend(0)
    }

    /// Counts a step of the spare allowance, and says whether there was none left. A side question is counted as a
    /// whole.
    pub(super) fn spend_spare(&mut self) -> bool {
        let Budget { task, depth, .. } = &mut self.budget;
        let is_spent = *depth == 0 && task.spare == 0;
        task.spare = task.spare.saturating_sub(usize::from(*depth == 0));
        is_spent
    }

    /// Runs `work` with a spare allowance of its own. It is for judging a write or a call that a search has found,
    /// which must not depend on how long that took.
    pub fn afresh<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        let before = std::mem::replace(&mut self.budget.task.spare, limits::FLOW_SPARE_STEPS);
        let result = work(self);
        self.budget.task.spare = before;
        result
    }

    /// Answers a side question. Its first few steps are free, since they are enough to find a function by its name. The
    /// result is `None` if too many questions are open already.
    pub(super) fn aside<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> Option<T> {
        let Budget { task, depth, .. } = self.budget;
        (depth < limits::FLOW_SIDE_DEPTH).then_some(())?;
        let allowance = task.all.min(limits::FLOW_FREE_STEPS + task.spare.min(limits::FLOW_QUESTION_STEPS));
        (self.budget.task.all, self.budget.depth) = (allowance, depth + 1);
        let result = work(self);
        let spent = allowance - self.budget.task.all;
        let charged = if depth == 0 { spent.saturating_sub(limits::FLOW_FREE_STEPS) } else { 0 };
        self.budget.task = Steps { all: task.all - spent, spare: task.spare.saturating_sub(charged) };
        self.budget.depth = depth;
        Some(result)
    }

    pub(super) fn is_aside(&self) -> bool {
        self.budget.depth > 0
    }

    /// Whether the question that has just been answered had a fair allowance, so that its answer is worth keeping.
    pub(super) fn was_unhurried(&mut self) -> bool {
        !self.spend(0) && self.budget.task.spare > 0 && self.budget.depth < limits::FLOW_SIDE_DEPTH / 2
    }
}

//! Limits the work of the checker. Work is counted in steps rather than time, so results do not depend on the machine.
//!
//! A task is one piece of work, such as checking a declaration. Its allowance of steps depends only on its file, so a
//! costly type cannot starve another. Two reserves bound the total: one for each file, and one for the checker. Once
//! either runs out, tasks get very few steps, and the rules report what was left unchecked.

use rustc_hash::FxHashMap;

use super::Checker;
use crate::bind::{FileId, SymbolId};
use crate::workload::{self, Work};
use crate::{limits, pool};

/// A reserve that has run out.
#[derive(Copy, Clone, Debug, PartialEq, Eq)]
pub enum Shortage {
    FileSteps,
    TotalSteps,
    InheritedMembers,
}

/// The budget of one file.
#[derive(Copy, Clone)]
struct Account {
    /// The steps that each task may take.
    allowance: u32,
    /// The steps that are left for all the file's tasks together.
    reserve: usize,
    /// How many members the file's types may inherit before they draw on the reserve of the whole program.
    members: usize,
    /// The first shortage that cut off one of the file's tasks.
    shortage: Option<Shortage>,
}

#[derive(Copy, Clone)]
struct Task {
    /// The index of the account that this task is charged to.
    account: usize,
    fuel: u32,
    /// What `fuel` was when the account was last charged.
    charged: u32,
    /// The reserve that has run out, if that is why this task got less than its allowance.
    shortage: Option<Shortage>,
}

pub(super) struct Budget {
    task: Task,
    /// The first account is for work that belongs to no file of the program.
    accounts: Vec<Account>,
    positions: FxHashMap<FileId, usize>,
    /// The steps that are left for the whole checker.
    pub reserve: usize,
    /// The length of the program's source, which the reserve grows with.
    bytes: usize,
    /// How many members all types together may still inherit.
    members: usize,
    /// Whether a limit has left one of the checks of a rule without an answer.
    has_skipped: bool,
    /// A copy of [`limits::stack_floor`], because in an addon each read of a thread-local costs a function call.
    stack_floor: usize,
}

impl Budget {
    /// The budget for a program whose source is `bytes` long.
    pub fn new(bytes: usize) -> Self {
        let account = Account { allowance: limits::STEPS, reserve: usize::MAX, members: usize::MAX, shortage: None };
        Self {
            task: Task { account: 0, fuel: limits::STEPS, charged: limits::STEPS, shortage: None },
            accounts: vec![account],
            positions: FxHashMap::default(),
            reserve: limits::TOTAL_STEPS + limits::STEPS_PER_BYTE * bytes,
            bytes,
            members: limits::INHERITED_MEMBERS,
            has_skipped: false,
            stack_floor: limits::stack_floor(),
        }
    }

    /// Subtracts from the reserves what the task has spent.
    fn charge(&mut self) {
        let Task { account, fuel, charged, shortage } = self.task;
        let (account, spent) = (&mut self.accounts[account], (charged - fuel) as usize);
        (account.reserve, self.reserve) = (account.reserve.saturating_sub(spent), self.reserve.saturating_sub(spent));
        account.shortage = account.shortage.or(shortage.filter(|_| fuel == 0));
        self.task.charged = fuel;
        workload::count(Work::Step, spent);
        workload::count(Work::Task, 1);
    }

    fn new_task(&self, account: usize) -> Task {
        let shortage = match (self.accounts[account].reserve, self.reserve) {
            (0, _) => Some(Shortage::FileSteps),
            (_, 0) => Some(Shortage::TotalSteps),
            _ => None,
        };
        let fuel = if shortage.is_some() { limits::FEWEST_STEPS } else { self.accounts[account].allowance };
        Task { account, fuel, charged: fuel, shortage }
    }

    /// Resumes a suspended task. A reserve may have run out in the meantime.
    fn resume(&mut self, task: Task) {
        let fresh = self.new_task(task.account);
        self.task = if fresh.fuel < task.fuel { fresh } else { task };
    }
}

impl Checker<'_> {
    fn account_of(&mut self, file: FileId) -> usize {
        let program = self.binder.program;
        let Some(module) = program.modules.get(file.0 as usize) else { return 0 };
        let Budget { accounts, positions, .. } = &mut self.budget;
        *positions.entry(file).or_insert_with(|| {
            let imported = module.imports().filter_map(|(_, target)| Some(program.source(target?).text().len()));
            let bytes = module.file.text().len();
            accounts.push(Account {
                allowance: limits::STEPS + (imported.fold(bytes, usize::max) / 2) as u32,
                reserve: limits::FILE_STEPS + limits::STEPS_PER_BYTE * bytes,
                members: (limits::FILE_MEMBERS_PER_BYTE * bytes).min(limits::FILE_MEMBERS),
                shortage: None,
            });
            accounts.len() - 1
        })
    }

    /// Starts a task, and charges it and the following tasks to `file`.
    pub fn work_for(&mut self, file: FileId) {
        self.refuel();
        let account = self.account_of(file);
        self.budget.task = self.budget.new_task(account);
        self.budget.has_skipped = false;
    }

    /// Starts a task with a new allowance of steps.
    pub fn refuel(&mut self) {
        self.end_task();
        self.budget.task = self.budget.new_task(self.budget.task.account);
    }

    fn end_task(&mut self) {
        self.budget.charge();
        self.budget.has_skipped |= self.budget.task.fuel == 0;
        if std::mem::take(&mut self.journal.is_open) {
            self.undo_journal();
        }
    }

    /// Counts `steps`, and says whether the task must give up.
    #[inline]
    pub fn spend(&mut self, steps: usize) -> bool {
        let task = &mut self.budget.task;
        task.fuel = task.fuel.saturating_sub(steps.try_into().unwrap_or(u32::MAX));
        let must_give_up = task.fuel == 0 || self.stack_is_low();
        self.journal.is_open |= must_give_up;
        must_give_up
    }

    #[inline]
    pub(super) fn stack_is_low(&self) -> bool {
        pool::stack_pointer() < self.budget.stack_floor
    }

    /// Runs `work` with its own allowance. The current task then resumes with the steps that it had left.
    pub fn subtask<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        self.subtask_on(self.budget.task.account, work)
    }

    /// Runs optional work with an allowance of at most `steps`. `None` if that was too little, which does not count
    /// as a skipped check.
    pub fn attempt<T>(&mut self, mut steps: u32, work: impl FnOnce(&mut Self) -> T) -> Option<T> {
        let has_skipped = self.budget.has_skipped || self.budget.task.fuel == 0;
        let result = self.subtask_within(&mut steps, |checker| Some(work(checker)).filter(|_| !checker.spend(0)));
        self.budget.has_skipped = has_skipped;
        result
    }

    /// The steps that are left for the whole checker.
    pub fn total_reserve(&self) -> usize {
        self.budget.reserve
    }

    /// Runs `work` with `reserve` in place of that of the whole checker, and then starts a new task.
    pub fn drawing_on<T>(&mut self, reserve: &mut usize, work: impl FnOnce(&mut Self) -> T) -> T {
        let mut swap = |this: &mut Self| {
            this.end_task();
            std::mem::swap(&mut this.budget.reserve, reserve);
            this.budget.task = this.budget.new_task(0);
        };
        swap(self);
        let result = work(self);
        swap(self);
        result
    }

    /// Fills the reserves again. It is for a checker that serves many trials, each of which has a bound of its own.
    pub fn renew_budget(&mut self) {
        self.end_task();
        self.budget = Budget { members: self.budget.members, ..Budget::new(self.budget.bytes) };
    }

    /// Like `subtask`, but `work` gets no more than `steps`, from which what it spends is subtracted.
    pub fn subtask_within<T>(&mut self, steps: &mut u32, work: impl FnOnce(&mut Self) -> T) -> T {
        self.subtask(|this| {
            let fuel = this.budget.task.fuel.min(*steps);
            (this.budget.task.fuel, this.budget.task.charged) = (fuel, fuel);
            let result = work(this);
            *steps -= fuel - this.budget.task.fuel.min(fuel);
            result
        })
    }

    /// Like `subtask`, but charged to the file of `symbol`, so that a cached result does not depend on who asked first.
    pub fn subtask_of<T>(&mut self, symbol: SymbolId, work: impl FnOnce(&mut Self) -> T) -> T {
        let file = self.binder.symbol(symbol).declarations.first().map(|at| at.file);
        let (account, has_skipped) = (file.map_or(0, |file| self.account_of(file)), self.budget.has_skipped);
        let result = self.subtask_on(account, work);
        self.budget.has_skipped = has_skipped;
        result
    }

    fn subtask_on<T>(&mut self, account: usize, work: impl FnOnce(&mut Self) -> T) -> T {
        let (was_cut_off, depth) = (self.journal.is_open, std::mem::take(&mut self.instances.depth));
        self.end_task();
        let outer = self.budget.task;
        self.budget.task = self.budget.new_task(account);
        let result = work(self);
        self.end_task();
        self.budget.resume(outer);
        (self.journal.is_open, self.instances.depth) = (was_cut_off, depth);
        result
    }

    /// Each type holds all that it inherits, so a long chain of base types costs the square of its length.
    pub fn may_inherit(&mut self, count: usize) -> bool {
        let Budget { task, accounts, members, .. } = &mut self.budget;
        let account = &mut accounts[task.account];
        let Some(left) = [&mut account.members, members].into_iter().find(|left| **left >= count) else {
            account.shortage.get_or_insert(Shortage::InheritedMembers);
            return false;
        };
        *left -= count;
        !self.stack_is_low()
    }

    /// Records that a limit has left one of a rule's checks without an answer.
    pub fn note_skipped_check(&mut self) {
        self.budget.has_skipped = true;
    }

    /// Ends the task, and returns whether a check has been skipped since the last call.
    pub fn has_skipped_checks(&mut self) -> bool {
        self.refuel();
        std::mem::take(&mut self.budget.has_skipped)
    }

    /// Whether the current file has no steps left. If so, its remaining checks count as skipped.
    pub fn skips_rest_of_file(&mut self) -> bool {
        let account = &mut self.budget.accounts[self.budget.task.account];
        if account.reserve == 0 {
            account.shortage.get_or_insert(Shortage::FileSteps);
            self.budget.has_skipped = true;
        }
        account.reserve == 0
    }

    /// The reserve that has run out and may have cut off checks of the file, if any.
    pub fn shortage(&mut self, file: FileId) -> Option<Shortage> {
        let account = self.account_of(file);
        self.budget.accounts[account].shortage.or((self.budget.reserve == 0).then_some(Shortage::TotalSteps))
    }
}

//! The work that a verdict may take. It is counted in steps, and never by a clock.
//!
//! Each task has an allowance that depends only on the file that it works for, so a costly type costs no other its
//! verdict. Two reserves bound the whole: one for each file, and one for the checker. Past either, tasks get very few
//! steps, and the rules say what that left unchecked.

use rustc_hash::FxHashMap;

use super::Checker;
use crate::bind::{FileId, SymbolId};
use crate::{limits, pool};

/// A reserve that has ended.
#[derive(Copy, Clone, Debug, PartialEq, Eq)]
pub enum Shortage {
    FileSteps,
    TotalSteps,
    InheritedMembers,
}

/// What the tasks of one file have left.
#[derive(Copy, Clone)]
struct Account {
    /// Steps for each task.
    allowance: u32,
    /// Steps for all of them.
    reserve: usize,
    /// Members that its types may inherit before they draw on those for the whole program.
    members: usize,
    /// The first that cut one of its tasks off.
    shortage: Option<Shortage>,
}

#[derive(Copy, Clone)]
struct Task {
    /// The position of the account that pays.
    account: usize,
    fuel: u32,
    /// What `fuel` was when the account was last charged.
    charged: u32,
    /// The reserve for whose end it has less than its allowance.
    shortage: Option<Shortage>,
}

pub(super) struct Budget {
    task: Task,
    /// The first is for work that belongs to no file of the program.
    accounts: Vec<Account>,
    positions: FxHashMap<FileId, usize>,
    /// Steps for all tasks.
    pub reserve: usize,
    /// Members that all types together may still inherit.
    members: usize,
    /// Whether a limit has left one of the checks of a rule without an answer.
    has_skipped: bool,
    /// A copy of [`limits::stack_floor`], since a thread-local value costs an addon a call each time it is read.
    stack_floor: usize,
}

impl Budget {
    /// For a program with so many bytes.
    pub fn new(bytes: usize) -> Self {
        Self {
            task: Task { account: 0, fuel: limits::STEPS, charged: limits::STEPS, shortage: None },
            accounts: vec![Account {
                allowance: limits::STEPS,
                reserve: usize::MAX,
                members: usize::MAX,
                shortage: None,
            }],
            positions: FxHashMap::default(),
            reserve: limits::TOTAL_STEPS + limits::STEPS_PER_BYTE * bytes,
            members: limits::INHERITED_MEMBERS,
            has_skipped: false,
            stack_floor: limits::stack_floor(),
        }
    }

    /// Takes from the reserves what the task has spent.
    fn charge(&mut self) {
        let Task { account, fuel, charged, shortage } = self.task;
        let (account, spent) = (&mut self.accounts[account], (charged - fuel) as usize);
        (account.reserve, self.reserve) = (account.reserve.saturating_sub(spent), self.reserve.saturating_sub(spent));
        account.shortage = account.shortage.or(shortage.filter(|_| fuel == 0));
        self.task.charged = fuel;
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

    /// Goes back to a task that was set aside. A reserve may have ended in the meantime.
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

    /// Starts a task, and makes it and those that follow count for `file`.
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

    /// Runs `work` with its own allowance, as part of a task that keeps what it had.
    pub fn subtask<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        self.subtask_on(self.budget.task.account, work)
    }

    /// As `subtask`, for something that is worked out once about a declaration. It is the same whoever asks first.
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
    pub(super) fn may_inherit(&mut self, count: usize) -> bool {
        let Budget { task, accounts, members, .. } = &mut self.budget;
        let account = &mut accounts[task.account];
        let Some(left) = [&mut account.members, members].into_iter().find(|left| **left >= count) else {
            account.shortage.get_or_insert(Shortage::InheritedMembers);
            return false;
        };
        *left -= count;
        !self.stack_is_low()
    }

    /// For a rule whose check a limit has left without an answer.
    pub fn note_skipped_check(&mut self) {
        self.budget.has_skipped = true;
    }

    /// Ends the task, and says whether a check has been skipped since the last time that this was asked.
    pub fn has_skipped_checks(&mut self) -> bool {
        self.refuel();
        std::mem::take(&mut self.budget.has_skipped)
    }

    /// Whether the file that is being checked has no steps left. What it then leaves out counts as skipped.
    pub fn skips_rest_of_file(&mut self) -> bool {
        let account = &mut self.budget.accounts[self.budget.task.account];
        if account.reserve == 0 {
            account.shortage.get_or_insert(Shortage::FileSteps);
            self.budget.has_skipped = true;
        }
        account.reserve == 0
    }

    /// The reserve whose end may have cut off verdicts of the file.
    pub fn shortage(&mut self, file: FileId) -> Option<Shortage> {
        let account = self.account_of(file);
        self.budget.accounts[account].shortage.or((self.budget.reserve == 0).then_some(Shortage::TotalSteps))
    }
}

//! Searches for the cures of one case. It tries each draft, and extends one that breaks other code until it passes or
//! cannot be extended.

use std::collections::VecDeque;

use super::Spot;
use super::case::Case;
use super::chain::ChainSearch;
use super::patch::{self, Patch};
use super::remedies::{Draft, Drafter, Remedy};
use super::trial::{TrialResult, Trials};
use super::written::Site;
use crate::bind::FileId;
use crate::limits;
use crate::report::Evidence;
use crate::syntax::Span;
use crate::types::Checker;

/// A cure that has not been tried yet.
#[derive(Clone)]
pub struct Proposal {
    pub message: String,
    /// Several may be for one file, and none has touched the imports yet.
    pub patches: Vec<Patch>,
    /// The file and the end of each function whose parameters the cure only widens. A call that compiled still does.
    pub widened: Vec<(FileId, u32)>,
    pub changes_behaviour: bool,
    /// Whether it puts brackets around a parameter. That does nothing, but it shows in the emitted JavaScript.
    pub adds_brackets: bool,
    /// The files whose names the new text may use.
    pub context: Vec<FileId>,
}

impl Proposal {
    pub fn new(message: String, patches: Vec<Patch>) -> Self {
        Self {
            message,
            patches,
            widened: Vec::new(),
            changes_behaviour: false,
            adds_brackets: false,
            context: Vec::new(),
        }
    }

    /// Adds the edits of another proposal.
    pub fn add(&mut self, other: &Self) {
        self.patches.extend_from_slice(&other.patches);
        self.widened.extend(&other.widened);
        self.context.extend(&other.context);
        self.adds_brackets |= other.adds_brackets;
    }

    /// One patch for each file, with its imports put right. `None` if the edits cannot be made together.
    pub fn finish(&self, checker: &mut Checker) -> Option<Vec<Patch>> {
        checker.subtask(|checker| patch::finish(checker, &self.patches, &self.context))
    }
}

/// A proposal that has passed its trial.
pub struct Cure {
    pub proposal: Proposal,
    pub patches: Vec<Patch>,
    pub result: TrialResult,
}

/// Why an edit that would end the finding is no cure.
#[derive(Copy, Clone)]
pub enum Obstacle {
    Breaks(Spot),
    /// It is not known whether this code would still compile.
    Doubt(Spot),
    /// A template in this file may use what the edit changes.
    Template(FileId),
}

impl Obstacle {
    pub fn spot(self) -> Spot {
        match self {
            Self::Breaks(spot) | Self::Doubt(spot) => spot,
            Self::Template(file) => (file, Span { start: 0, end: 0 }),
        }
    }
}

pub struct Search<'s, 'a> {
    case: &'s Case<'a>,
    drafter: Drafter<'s, 'a>,
    /// The remedies that are still to be tried, and those that have given a cure.
    pub remedies: VecDeque<Remedy>,
    found: Vec<Remedy>,
    seen: Vec<Vec<Patch>>,
    trials_made: usize,
    /// Whether a limit has left some drafts untried.
    pub is_cut_off: bool,
    /// What has stopped the best of the edits that would end the finding, with the message of that edit.
    pub obstacle: Option<(String, Obstacle)>,
    /// The same for chains, whose links are often mere guesses, and so explain less.
    pub last_resort: Option<(String, Obstacle)>,
}

impl<'s, 'a> Search<'s, 'a> {
    pub fn new(case: &'s Case<'a>, sites: &'s [&'s Site<'a>]) -> Self {
        let (drafter, remedies) = (Drafter::new(case, sites), Remedy::all_for(case).into());
        let (found, seen, trials_made, is_cut_off, obstacle, last_resort) = Default::default();
        Self { case, drafter, remedies, found, seen, trials_made, is_cut_off, obstacle, last_resort }
    }

    /// The cure of the next remedy that has one.
    pub fn next(&mut self, checker: &mut Checker<'a>, trials: &mut Trials) -> Option<Cure> {
        while let Some(remedy) = self.remedies.pop_front() {
            self.is_cut_off |= trials.is_spent();
            if self.is_cut_off {
                return None;
            }
            if self.found.iter().any(|&other| remedy.gives_way_to(other)) {
                continue;
            }
            if remedy == Remedy::Chain && !trials.is_quick() {
                let mut chains = ChainSearch::new(self.case);
                let cure = chains.run(checker, trials);
                self.last_resort = chains.obstacle;
                if cure.is_some() {
                    self.found.push(remedy);
                    return cure;
                }
            }
            let drafts = checker.subtask(|checker| self.drafter.draft(checker, remedy, &mut trials.reading));
            if let Some(mut cure) = drafts.into_iter().find_map(|draft| self.pursue(checker, trials, draft)) {
                cure.proposal.changes_behaviour = remedy.changes_behaviour();
                self.found.push(remedy);
                return Some(cure);
            }
        }
        None
    }

    /// Says that the last cure is of no use, so that the lesser remedies which give way to it are tried after all.
    pub fn forget_last(&mut self) {
        self.found.pop();
    }

    /// Each turn of the loop makes a trial, of which there is a limited number, so this ends.
    fn pursue(&mut self, checker: &mut Checker<'a>, trials: &mut Trials, mut draft: Draft<'a>) -> Option<Cure> {
        let most = if trials.is_quick() { limits::CURE_TRIALS } else { limits::CURE_THOROUGH_TRIALS };
        loop {
            let mut proposal = draft.proposal(checker);
            proposal.context.extend(self.case.context().into_iter().chain(proposal.patches.iter().map(|it| it.file)));
            let patches = proposal.finish(checker).filter(|it| !self.seen.contains(it))?;
            let is_weak = self.case.evidence.is_some_and(|it| it != Evidence::Reached);
            (!is_weak
                || patches.iter().map(|it| it.size_of_statements(checker)).sum::<usize>() <= limits::CURE_WEAK_BYTES)
                .then_some(())?;
            self.is_cut_off |= self.trials_made == most || trials.is_spent();
            if self.is_cut_off {
                return None;
            }
            self.trials_made += 1;
            self.seen.push(patches.clone());
            let result = trials.run(&patches, &proposal.widened, Some(self.case));
            let Some(obstacle) = result.obstacle.filter(|_| result.ends(self.case) != Some(false)) else {
                let is_cure = trials.counts_as_ended(&result, self.case) && draft.is_worth_offering(checker);
                return is_cure.then_some(Cure { proposal, patches, result });
            };
            let mut is_extended = false;
            for &spot in &result.breaks {
                is_extended |= checker.subtask(|checker| draft.follow(checker, spot));
            }
            if !is_extended {
                self.obstacle.get_or_insert((proposal.message, obstacle));
                return None;
            }
        }
    }
}

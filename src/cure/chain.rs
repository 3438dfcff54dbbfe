//! Searches for a cure that is a chain of different edits, each of which mends what those before it have left or broken.
//!
//! The other remedies draft on the program as it is. Here each link is drafted on the program as the chain has edited it,
//! so a type parameter can be passed from a function to an interface, a class and on, as a person would by following the
//! compiler's errors. The search is best-first, and prefers short chains of likely links that break little.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use bumpalo::Bump;
use rustc_hash::FxHashSet;

use super::Spot;
use super::case::Case;
use super::fault::Fault;
use super::links::{self, Link};
use super::patch::{Patch, words};
use super::search::{Cure, Obstacle, Proposal};
use super::trial::Trials;
use crate::limits;
use crate::syntax::Span;
use crate::types::Checker;

const MOST_LINKS: usize = 12;
/// A chain that has broken more code than this in one file is given up.
const MOST_BREAKS: usize = 8;

#[derive(Clone)]
struct Chain {
    /// The edits of all its links, to the original text. The message is that of the first.
    proposal: Proposal,
    length: usize,
    /// How unlikely its links are.
    cost: usize,
    /// The code that the last link is meant to mend, and the fingerprint of its fault before that.
    aim: Spot,
    fault: Option<u64>,
    opened: Option<String>,
}

pub struct ChainSearch<'s, 'a> {
    case: &'s Case<'a>,
    chains: Vec<Chain>,
    /// The priority and the index of each chain that is yet to be looked at.
    pending: BinaryHeap<Reverse<(usize, usize)>>,
    seen: FxHashSet<Vec<Patch>>,
    /// What has stopped the first chain that would end the finding, with its message.
    pub obstacle: Option<(String, Obstacle)>,
}

impl<'s, 'a> ChainSearch<'s, 'a> {
    pub fn new(case: &'s Case<'a>) -> Self {
        let proposal = Proposal { context: case.context(), ..Proposal::new(String::new(), Vec::new()) };
        let aim = (case.file, case.refused.value);
        let chains = vec![Chain { proposal, length: 0, cost: 0, aim, fault: None, opened: None }];
        Self { case, chains, pending: [Reverse((0, 0))].into(), seen: FxHashSet::default(), obstacle: None }
    }

    pub fn run(&mut self, checker: &mut Checker<'a>, trials: &mut Trials) -> Option<Cure> {
        (0..limits::CURE_CHAINS).find_map(|_| {
            let Reverse((_, index)) = self.pending.pop()?;
            self.visit(checker, trials, self.chains[index].clone())
        })
    }

    /// Gives the chain if it is a cure, and otherwise queues the longer ones that may be.
    fn visit(&mut self, checker: &mut Checker<'a>, trials: &mut Trials, mut chain: Chain) -> Option<Cure> {
        let patches = chain.proposal.finish(checker).filter(|it| self.seen.insert(it.clone()))?;
        if patches.is_empty() {
            self.extend(checker, &chain, &patches, &[chain.aim]);
            return None;
        }
        let (program, arena) = (trials.edited(&patches), Bump::new());
        let mut edited = Checker::new(&program, &arena).in_worst_order(true);
        // A trial costs more than a look at one fault, so it waits until the last link has done its job.
        if self.extend(&mut edited, &chain, &patches, &[chain.aim]) {
            return None;
        }
        let result = trials.run(&patches, &[], Some(self.case));
        let mut spots = result.breaks.clone();
        match result.obstacle {
            _ if result.ends(self.case) == Some(false) => spots = vec![(self.case.file, self.case.refused.value)],
            Some(obstacle) => _ = self.obstacle.get_or_insert_with(|| (chain.message(), obstacle)),
            None => {
                let proposal = Proposal { message: chain.message(), ..chain.proposal };
                let cure = trials.counts_as_ended(&result, self.case).then_some(Cure { proposal, patches, result })?;
                return Some(if chain.length > 1 { self.trimmed(checker, trials, cure) } else { cure });
            }
        }
        (chain.fault, chain.opened) = (None, None);
        if spots.len() <= MOST_BREAKS {
            self.extend(&mut edited, &chain, &patches, &spots);
        }
        None
    }

    /// The cure without the edits that it turns out not to need, since a link may have been a wrong guess that did no harm.
    fn trimmed(&self, checker: &mut Checker<'a>, trials: &mut Trials, mut cure: Cure) -> Cure {
        for file in 0..cure.proposal.patches.len() {
            for edit in (0..cure.proposal.patches[file].edits.len()).rev() {
                let mut proposal = cure.proposal.clone();
                let (_, text) = proposal.patches[file].edits.remove(edit);
                // A type parameter that is declared must keep a use.
                let Patch { edits, declared, .. } = &proposal.patches[file];
                let uses = |name: &str| edits.iter().flat_map(|it| words(&it.1)).filter(|&it| it == name).count();
                let is_needed = words(&text).any(|name| declared.iter().any(|it| it == name) && uses(name) < 2);
                let Some(patches) = proposal.finish(checker).filter(|_| !is_needed) else { continue };
                let result = trials.run(&patches, &[], Some(self.case));
                if result.obstacle.is_none() && !result.has_doubts && result.ends(self.case) == Some(true) {
                    cure = Cure { proposal, patches, result };
                }
            }
        }
        cure
    }

    /// Queues the chain with each link for the first of the `spots` that has a fault, and says whether one has.
    fn extend(&mut self, edited: &mut Checker, chain: &Chain, patches: &[Patch], spots: &[Spot]) -> bool {
        let patch_for = |file| patches.iter().find(|it| it.file == file);
        let found = spots.iter().enumerate().find_map(|(skipped, &(file, span))| {
            let [start, end] = [span.start, span.end].map(|at| patch_for(file).map_or(at, |it| it.moved(at)));
            edited.work_for(file);
            Some((skipped, (file, span), edited.subtask(|edited| Fault::at(edited, (file, Span { start, end })))?))
        });
        let Some((skipped, aim, fault)) = found else { return false };
        let fingerprint = Some(edited.subtask(|edited| fault.fingerprint(edited)));
        let is_stuck = fingerprint == chain.fault;
        if chain.length == MOST_LINKS || (is_stuck && chain.opened.is_none()) {
            return true;
        }
        let is_new = |(file, span): Spot| patch_for(file).is_some_and(|it| it.original(span.start).is_err());
        let opened = chain.opened.as_deref().filter(|_| is_stuck);
        for (rank, link) in
            edited.subtask(|edited| links::draft(edited, &fault, opened, &is_new)).into_iter().enumerate()
        {
            let Some(proposal) = chain.with(edited, patches, &link) else { continue };
            let (length, cost) = (chain.length + 1, chain.cost + 2 * rank + 3 * skipped);
            self.pending.push(Reverse((cost + length + spots.len(), self.chains.len())));
            self.chains.push(Chain { proposal, length, cost, aim, fault: fingerprint, opened: link.opens });
        }
        true
    }
}

impl Chain {
    fn message(&self) -> String {
        let rest = if self.length > 1 { ", with the edits that follow from it" } else { "" };
        format!("{}{rest}", self.proposal.message)
    }

    /// The edits with those of one more link. `finished` has the edits so far with their imports, as `edited` reads them.
    fn with(&self, edited: &Checker, finished: &[Patch], link: &Link) -> Option<Proposal> {
        let mut proposal = self.proposal.clone();
        for next in &link.proposal.patches {
            match proposal.patches.iter_mut().find(|it| it.file == next.file) {
                Some(own) => {
                    let whole = finished.iter().find(|it| it.file == next.file)?;
                    own.add_later(whole, edited.binder.source(next.file).text(), next)?
                }
                None => proposal.patches.push(next.clone().tidied()?),
            }
            proposal.context.push(next.file);
        }
        proposal.context.extend(&link.proposal.context);
        if self.length == 0 {
            proposal.message.clone_from(&link.proposal.message);
        }
        Some(proposal)
    }
}

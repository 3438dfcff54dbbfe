//! Answers a round of `ts-variance cure`: groups the refusals of a whole project by the member that decides them, finds
//! the cures that end the most, and chooses those that can be applied together.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use bumpalo::Bump;
use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::annotations::members_of;
use super::case::Case;
use super::inputs::Inputs;
use super::patch::{self, Patch};
use super::remedies::Remedy;
use super::search::{Cure, Obstacle, Proposal, Search};
use super::trial::{Thoroughness, Trials};
use super::written::Site;
use super::{Spot, code_at, is_editable};
use crate::bind::FileId;
use crate::digest::digest;
use crate::error::Error;
use crate::options::{Code, Level, Rules};
use crate::project::{Plan, Program};
use crate::report::{CompilerError, Diagnostic, FileChange, Findings, Place, to_json};
use crate::rules;
use crate::syntax::{DeclKind, Key, ScopeKind};
use crate::types::Checker;

/// How many cures are compared for one error, if the first leaves other errors of its cause.
const MOST_RIVALS: usize = 4;

#[derive(Deserialize)]
pub struct Round {
    /// The errors of the project's compiler, if it has one. They then stand in for our own findings, in the files that
    /// it reads.
    errors: Option<Vec<CompilerError>>,
    /// The keys of the cures that the compiler has turned down.
    rejected: Vec<String>,
    /// The keys of the errors for which an earlier round has found no chain of edits. That search is costly.
    #[serde(default)]
    exhausted: Vec<String>,
    /// How many cures may be applied together.
    most: Option<usize>,
}

#[derive(Serialize)]
struct Answer {
    causes: Vec<Cause>,
    /// The cures to apply next. There is at most one batch, since the next would have to be tried with this one applied.
    batch: Option<Batch>,
    /// For the next round.
    exhausted: Vec<String>,
}

#[derive(Serialize)]
struct Cause {
    /// The member or the function that decides.
    name: String,
    #[serde(flatten)]
    place: Place,
    errors: Vec<Refusal>,
    cures: Vec<Offer>,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct Refusal {
    diagnostic: Diagnostic,
    /// No compiler has reported it, and whether one does depends on the order in which it meets a cycle of types.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    is_order_dependent: bool,
    /// The key of the cure that ends it.
    #[serde(skip_serializing_if = "Option::is_none")]
    cure: Option<String>,
    /// Why it has none.
    #[serde(skip_serializing_if = "Option::is_none")]
    reason: Option<Reason>,
}

#[derive(Serialize)]
struct Reason {
    kind: &'static str,
    /// The message of the edit that came closest, and the code that has stopped it.
    #[serde(skip_serializing_if = "Option::is_none")]
    edit: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    place: Option<Place>,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct Offer {
    /// It stays the same while other cures move the text.
    key: String,
    message: String,
    changes: Vec<FileChange>,
    /// How many errors it ends, of any cause.
    ends: usize,
    /// Whether only the compiler can tell if it is right.
    is_approximate: bool,
}

#[derive(Serialize)]
struct Batch {
    keys: Vec<String>,
    changes: Vec<FileChange>,
    /// The text of each of those files, by which the caller can tell that it has not changed since.
    texts: Vec<String>,
    /// The calls and assignments that were refused and still are. The compiler may come to report one on another of its lines.
    refused: Vec<Place>,
}

pub fn by_cause(plan: &Plan, round: &Round) -> Result<String, Error> {
    let answers: Vec<Answer> = plan.programs.par_iter().map(|program| answer_for(program, plan, round)).collect();
    let (mut causes, mut batch, mut exhausted) = (BTreeMap::<Place, Cause>::new(), None, Vec::new());
    for answer in answers {
        batch = batch.or(answer.batch);
        exhausted.extend(answer.exhausted);
        for cause in answer.causes {
            match causes.get_mut(&cause.place) {
                Some(known) => {
                    known.errors.extend(cause.errors);
                    known.cures.extend(cause.cures);
                }
                None => _ = causes.insert(cause.place.clone(), cause),
            }
        }
    }
    let mut causes: Vec<Cause> = causes.into_values().collect();
    causes.sort_by_key(|cause| Reverse(cause.errors.len()));
    to_json(&Answer { causes, batch, exhausted })
}

fn answer_for(program: &Program, plan: &Plan, round: &Round) -> Answer {
    let arena = Bump::new();
    // In a cycle of types, the compiler's answer may depend on the order in which it meets them. Code that it refuses in
    // some order is worth curing too.
    let mut checker = Checker::new(program, &arena).in_worst_order(true);
    let thoroughness = if round.errors.is_some() { Thoroughness::Hopeful } else { Thoroughness::Whole };
    let mut trials = Trials::new(program, &arena, &Rules::default(), thoroughness);
    trials.has_unread_files = plan.unread.has_javascript();
    // Programs that share their modules are covered by one trial.
    let mut others: Vec<&Program> = plan.programs.iter().filter(|it| !it.has_modules_of(program)).collect();
    others.sort_by_key(|it| it.modules.as_ptr());
    others.dedup_by(|a, b| a.has_modules_of(b));
    let others = others.into_iter().map(|it| (it, Trials::new(it, &arena, &Rules::default(), thoroughness))).collect();
    let (cases, errors): (Vec<_>, Vec<_>) = refusals(&mut checker, round, &mut trials).into_iter().unzip();
    let mut groups = BTreeMap::<Spot, Vec<usize>>::new();
    for (index, case) in cases.iter().enumerate() {
        groups.entry(cause_of(&mut checker, case)).or_default().push(index);
    }
    let mut groups: Vec<_> = groups.into_iter().collect();
    groups.sort_by_key(|(_, members)| Reverse(members.len()));

    let sites: Vec<&Site> = cases.iter().filter_map(|it| it.site.as_ref()).collect();
    let errors = errors.into_iter().map(Some).collect();
    let mut planner = Planner {
        checker,
        trials,
        others,
        round,
        cases: &cases,
        sites: &sites,
        errors,
        chosen: Vec::new(),
        exhausted: Vec::new(),
    };
    let offers: Vec<Vec<Offer>> = groups
        .iter()
        .map(|(_, group)| group.iter().filter_map(|&index| planner.cure(index, group)).collect())
        .collect();
    let causes = groups.iter().zip(offers).map(|(&((file, span), ref group), cures)| Cause {
        name: name_at(&planner.checker, (file, span)),
        place: planner.checker.place(file, span),
        errors: group.iter().filter_map(|&index| planner.errors[index].take()).collect(),
        cures,
    });
    Answer { causes: causes.collect(), batch: planner.batch(), exhausted: planner.exhausted }
}

/// The refusals in the files that the program reports on. It tells `trials` of those that come from the compiler.
fn refusals<'a>(checker: &mut Checker<'a>, round: &Round, trials: &mut Trials) -> Vec<(Case<'a>, Refusal)> {
    let (program, mut caches, mut all) = (checker.binder.program, rules::Caches::default(), Vec::new());
    let others = [Code::UnsoundAssignment, Code::UnsoundOverride, Code::Unresolved];
    let rules = others.into_iter().fold(Rules::default(), |rules, code| rules.with(code, Level::Off));
    let mut usual = Checker::new(program, checker.arena);
    for &file in &program.reported {
        let (source, file, mut lists) = (program.source(file), FileId(file), Vec::new());
        let mut certain = None;
        checker.renew_budget();
        match round.errors.as_ref().filter(|_| !source.is_component()) {
            Some(errors) => {
                for error in errors.iter().filter(|it| it.file == source.path()) {
                    let Some(at) = source.byte_offset(error.line, error.column) else { continue };
                    let mut findings = Findings::new(file, &rules);
                    checker.renew_budget();
                    rules::explain_reported(checker, at, error.code, &mut findings);
                    trials.reported.entry(file).or_default().extend(findings.iter().next().map(|_| (at, error.code)));
                    lists.push(findings);
                }
            }
            None => {
                let check = |checker: &mut Checker<'a>, caches: &mut rules::Caches<'a>| {
                    let (declared, mut findings) = (checker.declared_in(file), Findings::new(file, &rules));
                    rules::check(checker, caches, &declared, &mut findings);
                    findings
                };
                let findings = check(checker, &mut caches);
                if findings.iter().any(|it| it.refused.is_some()) {
                    usual.renew_budget();
                    certain = Some(check(&mut usual, &mut rules::Caches::default()));
                }
                lists.push(findings);
            }
        }
        for findings in lists {
            let (diagnostics, mismatches) = findings.into_diagnostics(checker);
            for (index, diagnostic) in diagnostics.into_iter().enumerate() {
                let Some(mismatch) = mismatches.iter().find(|it| it.index == index) else { continue };
                let is_order_dependent =
                    certain.as_ref().is_some_and(|it| it.iter().all(|it| it.span != mismatch.span));
                let refusal = Refusal { diagnostic, is_order_dependent, cure: None, reason: None };
                all.push((checker.subtask(|checker| Case::of(checker, file, mismatch)), refusal));
            }
        }
    }
    all
}

/// The member that decides. For a function that takes too little, it is the parameter that promises more, which many
/// functions may fail. A generic one of the standard library is common to unrelated errors, so it does not count.
fn cause_of<'a>(checker: &mut Checker<'a>, case: &Case<'a>) -> Spot {
    let promise = checker.subtask(|checker| Inputs::of(checker, case)?.fixed_promise);
    let own = case.refused.parameter.map(|it| (it.file, it.span));
    let mut spots = [case.refused.decider, own].into_iter().flatten();
    promise.or(spots.find(|&(file, _)| !checker.binder.is_library(file))).unwrap_or((case.file, case.span))
}

/// The name of the member or the declaration around a spot, as `Store.add`.
fn name_at(checker: &Checker, (file, span): Spot) -> String {
    let tree = checker.binder.tree(file);
    let member = tree.declarations.iter().rev().find_map(|decl| {
        let member = members_of(decl.kind).iter().find(|it| it.span.contains(span))?;
        let is_named = !matches!(member.key, Key::None | Key::Computed(_));
        let key = Some(code_at(checker, file, member.key_span)).filter(|_| is_named);
        Some(key.map_or(decl.name.to_string(), |key| format!("{}.{key}", decl.name)))
    });
    member.unwrap_or_else(|| {
        let is_outer = |scope| !matches!(tree.scope(scope).kind, ScopeKind::Local);
        let statement = tree.statement_around(span).map_or(0, |it| it.start);
        let earlier = tree.declarations.iter().filter(|it| (statement..=span.start).contains(&it.span.start));
        let named = earlier.filter(|it| is_outer(it.scope) && !matches!(it.kind, DeclKind::Link(_)));
        named.max_by_key(|it| it.span.start).map_or(String::new(), |it| it.name.to_string())
    })
}

struct Planner<'r, 'a> {
    checker: Checker<'a>,
    trials: Trials<'a>,
    /// The other programs, which may see an edited file too.
    others: Vec<(&'a Program, Trials<'a>)>,
    round: &'r Round,
    cases: &'r [Case<'a>],
    sites: &'r [&'r Site<'a>],
    /// One for each case, until it is moved to its cause.
    errors: Vec<Option<Refusal>>,
    /// Each cure with its key, and whether it is approximate.
    chosen: Vec<(Proposal, String, bool)>,
    exhausted: Vec<String>,
}

impl Planner<'_, '_> {
    fn is_open(&self, index: usize) -> bool {
        self.errors[index].as_ref().is_some_and(|it| it.cure.is_none())
    }

    /// The errors without a cure so far that this one ends.
    fn ended_by(&self, cure: &Cure) -> Vec<usize> {
        let is_ended =
            |&index: &usize| self.is_open(index) && self.trials.counts_as_ended(&cure.result, &self.cases[index]);
        (0..self.cases.len()).filter(is_ended).collect()
    }

    /// Finds the cure for one error of a `group`, unless an earlier cure ends it.
    fn cure(&mut self, index: usize, group: &[usize]) -> Option<Offer> {
        self.is_open(index).then_some(())?;
        let case = &self.cases[index];
        let is_approximate = |cure: &Cure| cure.result.has_doubts || cure.result.ends(case).is_none();
        self.checker.renew_budget();
        self.checker.work_for(case.file);
        let (mut search, mut rivals, mut reason) = (Search::new(case, self.sites), Vec::new(), None);
        let source = self.checker.binder.source(case.file);
        let line = source.line_text(source.position(case.span.start).0);
        let error_key = format!(
            "{:x}",
            digest((source.path(), line, case.refused.way.first().map(|it| it.map(|ty| self.checker.display(ty)))))
        );
        search.remedies.retain(|&it| it != Remedy::Chain || !self.round.exhausted.contains(&error_key));
        while rivals.len() < MOST_RIVALS
            && let Some(cure) = search.next(&mut self.checker, &mut self.trials)
        {
            let (key, ended) = (key_of(&self.checker, &cure.patches), self.ended_by(&cure));
            let changes_output = cure.proposal.changes_behaviour || cure.proposal.adds_brackets;
            if changes_output || self.round.rejected.contains(&key) {
                search.forget_last();
                let kind = if changes_output { "behaviour" } else { "rejected" };
                reason.get_or_insert(Reason { kind, edit: Some(cure.proposal.message), place: None });
                continue;
            }
            if let Some(place) = self.obstacle_elsewhere(&cure.patches) {
                search.forget_last();
                reason.get_or_insert(Reason { kind: "breaks", edit: Some(cure.proposal.message), place: Some(place) });
                continue;
            }
            let is_enough = !is_approximate(&cure) && group.iter().all(|&it| !self.is_open(it) || ended.contains(&it));
            rivals.push((cure, key, ended));
            search.remedies.retain(|it| !it.changes_behaviour() && !is_enough);
        }
        let best = rivals.into_iter().min_by_key(|(cure, _, ended)| (Reverse(ended.len()), is_approximate(cure)));
        let Some((cure, key, ended)) = best else {
            self.exhausted.extend(reason.is_none().then_some(error_key));
            let reason = reason.unwrap_or_else(|| self.reason(case, search));
            self.errors[index].as_mut()?.reason = Some(reason);
            return None;
        };
        for &other in &ended {
            let error = self.errors[other].as_mut()?;
            (error.cure, error.reason) = (Some(key.clone()), None);
        }
        let (changes, is_approximate) = (patch::changes(&self.checker, &cure.patches), is_approximate(&cure));
        let offer = Offer { key, message: cure.proposal.message.clone(), changes, ends: ended.len(), is_approximate };
        self.chosen.push((cure.proposal, offer.key.clone(), is_approximate));
        Some(offer)
    }

    /// The code in another program that the patches may break, if any.
    fn obstacle_elsewhere(&mut self, patches: &[Patch]) -> Option<Place> {
        let own = self.checker.binder.program;
        self.others.iter_mut().find_map(|(program, trials)| {
            let patches: Vec<Patch> = patches.iter().filter_map(|it| it.for_program(own, program)).collect();
            let result = (!patches.is_empty()).then(|| trials.run(&patches, &[], None))?;
            let (file, span) = result.obstacle?.spot();
            Some(Place::new(program.source(file.0), span))
        })
    }

    fn reason(&self, case: &Case, search: Search) -> Reason {
        let (edit, obstacle) = search.obstacle.or(search.last_resort).unzip();
        let place = obstacle.map(Obstacle::spot).map(|(file, span)| self.checker.place(file, span));
        let is_own = |(file, _): Spot| is_editable(&self.checker, file);
        let kind = match obstacle {
            Some(Obstacle::Breaks(_)) => "breaks",
            Some(Obstacle::Doubt(_)) => "doubt",
            Some(Obstacle::Template(_)) => "template",
            None if search.is_cut_off => "limit",
            None if case.refused.decider.is_some_and(is_own) => "none",
            None => "dependency",
        };
        Reason { kind, edit, place }
    }

    /// As many of the cures as pass one trial together. Those that are approximate wait until no other is left.
    fn batch(&mut self) -> Option<Batch> {
        let is_approximate = self.chosen.iter().all(|it| it.2);
        let (mut taken, mut joint): (Vec<_>, _) = (Vec::new(), Proposal::new(String::new(), Vec::new()));
        for (proposal, key, _) in self.chosen.iter().filter(|it| it.2 == is_approximate) {
            let mut more = joint.clone();
            more.add(proposal);
            // Two cures that each add type parameters to one function cannot both be written.
            let is_apart = !proposal.widened.iter().any(|it| joint.widened.contains(it))
                && !proposal.patches.iter().any(|own| joint.patches.iter().any(|it| own.clashes_with(it)));
            if let Some(patches) = more.finish(&mut self.checker).filter(|_| is_apart) {
                taken.push((key.clone(), patches));
                joint = more;
            }
        }
        taken.truncate(self.round.most.unwrap_or(usize::MAX));
        // One cure alone has passed already, so this ends with at least that.
        while let [_, .., (_, patches)] = &taken[..]
            && self.trials.run(patches, &joint.widened, None).obstacle.is_some()
        {
            taken.truncate(taken.len() / 2);
        }
        let patches = &taken.last()?.1;
        let changes = patch::changes(&self.checker, patches);
        let texts = patches.iter().map(|it| self.checker.binder.source(it.file).text().to_owned()).collect();
        let refused = self.trials.run(patches, &joint.widened, None).still_refused();
        let refused = refused.into_iter().map(|(file, span)| self.checker.place(file, span)).collect();
        Some(Batch { keys: taken.into_iter().map(|(key, _)| key).collect(), changes, texts, refused })
    }
}

/// Identifies a cure by the lines that it edits and by its new text.
fn key_of(checker: &Checker, patches: &[Patch]) -> String {
    let parts = patches.iter().flat_map(|patch| {
        let source = checker.binder.source(patch.file);
        patch
            .edits
            .iter()
            .map(move |(span, text)| (source.path(), source.line_text(source.position(span.start).0), text))
    });
    format!("{:x}", digest(parts.collect::<Vec<_>>()))
}

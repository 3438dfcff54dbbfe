//! Tries a cure: applies its edits, and checks all the code that can see them with a checker of its own.
//!
//! A cure must compile in whatever order a compiler meets a cycle of types, so these checkers assume the worst order.
//!
//! Findings with one cause have their cures in common, even across files. So what some edits do to each file is worked
//! out once, and a trial only puts those effects together. Its result and its cost do not depend on what was cached.

use std::collections::VecDeque;
use std::rc::Rc;

use bumpalo::Bump;
use rustc_hash::{FxHashMap, FxHashSet};
use self_cell::self_cell;

use super::case::Case;
use super::comparison::{Before, Comparison, Effects};
use super::patch::Patch;
use super::search::Obstacle;
use super::survey::Digester;
use super::{Spot, template};
use crate::bind::FileId;
use crate::dataflow::Reading;
use crate::options::{Code, Rules};
use crate::project::Program;
use crate::report::covers;
use crate::syntax::Span;
use crate::types::Checker;
use crate::{impact, limits, rules};

/// How many edited programs are kept, so that their edited files need not be parsed again for the next finding.
const KEPT_PROGRAMS: usize = 8;

#[derive(Copy, Clone, PartialEq, Eq)]
pub enum Thoroughness {
    /// For the suggestions of a check. The work is limited, and a cure that very much code can see is not tried on all.
    Quick,
    Whole,
    /// As `Whole`, and a cure passes even if some code is in doubt. It is for a caller that asks the compiler next.
    Hopeful,
}

/// One set of edits, with the code that can see them.
struct Change {
    patches: Vec<Patch>,
    /// The files in the order in which they are checked: the edited ones, their importers, and then the others.
    order: Vec<FileId>,
    /// In each file, the statements that can see the edits, after the edits and before them.
    statements: FxHashMap<FileId, [Vec<Span>; 2]>,
    /// Whether the files beyond the edited ones are too many for a quick trial.
    is_partial: bool,
    names: Vec<String>,
    is_open: bool,
}

impl Change {
    fn size_of(&self, file: FileId) -> usize {
        self.statements[&file][0].iter().map(|it| (it.end - it.start) as usize).sum()
    }
}

type Tools<'a> = (Checker<'a>, rules::Caches<'a>);

self_cell!(
    /// A checker of an edited program, with that program and the checker's memory.
    struct After {
        owner: (Rc<Program>, Bump),
        #[not_covariant]
        dependent: Tools,
    }
);

impl After {
    fn of(program: Rc<Program>) -> Self {
        Self::new((program, Bump::new()), |(program, arena)| {
            (Checker::new(program, arena).in_worst_order(true), rules::Caches::default())
        })
    }
}

pub struct TrialResult {
    change: Rc<Change>,
    /// The files that have been compared. Only the last can have an obstacle.
    effects: FxHashMap<FileId, Rc<Effects>>,
    pub obstacle: Option<Obstacle>,
    pub breaks: Vec<Spot>,
    pub has_doubts: bool,
}

impl TrialResult {
    /// Whether some files that can see the edits were left out.
    pub fn is_partial(&self) -> bool {
        self.change.is_partial
    }

    /// For each call or assignment that is refused as it was before, the code from its start to the part at fault.
    pub fn still_refused(&self) -> Vec<Spot> {
        let mut all: Vec<Spot> =
            self.effects.iter().flat_map(|(&file, it)| it.standing.iter().map(move |&span| (file, span))).collect();
        all.sort();
        all
    }

    /// Whether the finding is gone. It is `None` if the trial cannot tell.
    pub fn ends(&self, case: &Case) -> Option<bool> {
        if !self.change.statements.get(&case.file).is_some_and(|[_, before]| covers(before, case.span)) {
            return Some(false);
        }
        let effects = self.effects.get(&case.file)?;
        let is_among = |spans: &FxHashSet<Span>| case.holders.iter().any(|it| spans.contains(it));
        if is_among(&effects.refused) || effects.findings.as_ref()?.contains(&(case.code, case.span.start)) {
            return Some(false);
        }
        (!is_among(&effects.unsettled)).then_some(true)
    }
}

pub struct Trials<'p> {
    program: &'p Program,
    rules: Rules,
    arena: &'p Bump,
    thoroughness: Thoroughness,
    /// The checker for the files without any edit, and the importers of each module. They are made for the first trial.
    surveyor: Option<(Checker<'p>, Vec<Vec<u32>>)>,
    before: FxHashMap<FileId, Before<'p>>,
    /// A number for each set of edits, and by that number what is known of it.
    numbers: FxHashMap<Vec<Patch>, usize>,
    changes: FxHashMap<usize, Rc<Change>>,
    effects: FxHashMap<(usize, FileId), Rc<Effects>>,
    programs: VecDeque<(usize, Rc<Program>)>,
    /// The checker of the last change that had files left out and met no obstacle. A finding in one of those is likely to
    /// try it next.
    kept: Option<(usize, After)>,
    /// The errors of the compiler that count as findings: in each file, the offset and the compiler's code.
    pub reported: FxHashMap<FileId, Vec<(u32, u32)>>,
    /// Whether the project has JavaScript that the compiler checks and we do not read. It may use any export.
    pub has_unread_files: bool,
    /// For the findings of the current file: the changes that have been paid for, how much more text trials may check,
    /// and the code that their results depend on.
    charged: FxHashSet<usize>,
    bytes_left: usize,
    pub reading: Reading,
}

impl<'p> Trials<'p> {
    pub fn new(program: &'p Program, arena: &'p Bump, wanted: &Rules, thoroughness: Thoroughness) -> Self {
        let rules = Rules::default().with(Code::UnsoundWidening, wanted.level(Code::UnsoundWidening));
        let (surveyor, before, numbers, changes, effects, programs, reported, charged, reading) = Default::default();
        let bytes_left = usize::MAX;
        Self {
            program,
            rules,
            arena,
            thoroughness,
            surveyor,
            before,
            numbers,
            changes,
            effects,
            programs,
            kept: None,
            reported,
            has_unread_files: false,
            charged,
            bytes_left,
            reading,
        }
    }

    /// Gives the findings of the next file their allowance of work.
    pub fn start_file(&mut self) {
        self.charged.clear();
        self.bytes_left = limits::CURE_BYTES;
    }

    pub fn is_spent(&self) -> bool {
        self.bytes_left == 0
    }

    pub fn is_quick(&self) -> bool {
        self.thoroughness == Thoroughness::Quick
    }

    /// Whether the finding is gone, as far as that has to be certain.
    pub fn counts_as_ended(&self, result: &TrialResult, case: &Case) -> bool {
        result.ends(case).unwrap_or(self.thoroughness == Thoroughness::Hopeful)
    }

    /// Checks file after file, and stops at the first with an obstacle, or once it is clear that `case` remains.
    pub fn run(&mut self, patches: &[Patch], widened: &[(FileId, u32)], case: Option<&Case>) -> TrialResult {
        let (number, change) = self.change_for(patches);
        let home = case.map(|it| it.file).filter(|file| change.statements.contains_key(file));
        let (edited, others) = change.order.split_at(patches.len());
        // Most trials that fail do so in an edited file or in that of the finding.
        let others =
            others.iter().filter(|&&file| !change.is_partial && Some(file) != home && change.size_of(file) > 0);
        let files: Vec<FileId> =
            edited.iter().chain(home.iter().filter(|it| !edited.contains(it))).chain(others).copied().collect();
        if self.charged.insert(number) {
            let bytes: usize = files.iter().map(|&file| change.size_of(file)).sum();
            self.bytes_left = self.bytes_left.saturating_sub(limits::CURE_BYTES_PER_TRIAL + bytes);
            let (names, has_default) = (change.names.iter().cloned().collect(), change.is_open);
            self.reading.add(Reading { files: files.iter().copied().collect(), names, has_default });
        }

        let (effects, obstacle, breaks) = Default::default();
        let mut result = TrialResult { change: change.clone(), effects, obstacle, breaks, has_doubts: false };
        let mut after = self.kept.take_if(|it| it.0 == number).map(|it| it.1);
        for file in files {
            if case.is_some_and(|case| result.ends(case) == Some(false)) {
                break;
            }
            if !self.effects.contains_key(&(number, file)) {
                let after = after.get_or_insert_with(|| After::of(self.program_for(number, patches)));
                let effects = after.with_dependent_mut(|_, tools| self.compare(&change, widened, file, tools));
                self.effects.insert((number, file), Rc::new(effects));
            }
            let effects = self.effects[&(number, file)].clone();
            let doubt = effects.doubts.first().filter(|_| self.thoroughness != Thoroughness::Hopeful);
            result.breaks = effects.breaks.iter().map(|&span| (file, span)).collect();
            result.has_doubts |= !effects.doubts.is_empty();
            result.obstacle = (result.breaks.first().map(|&spot| Obstacle::Breaks(spot)))
                .or(effects.is_blind.then_some(Obstacle::Template(file)))
                .or(doubt.map(|&span| Obstacle::Doubt((file, span))));
            result.effects.insert(file, effects);
            if result.obstacle.is_some() {
                break;
            }
        }
        if let Some(after) = after.filter(|_| change.is_partial && result.obstacle.is_none()) {
            self.kept = Some((number, after));
        }
        result
    }

    /// The program with the patches applied.
    pub fn edited(&mut self, patches: &[Patch]) -> Rc<Program> {
        let number = self.number_of(patches);
        self.program_for(number, patches)
    }

    fn number_of(&mut self, patches: &[Patch]) -> usize {
        let next = self.numbers.len();
        *self.numbers.entry(patches.to_vec()).or_insert(next)
    }

    fn program_for(&mut self, number: usize, patches: &[Patch]) -> Rc<Program> {
        if let Some((_, kept)) = self.programs.iter().find(|it| it.0 == number) {
            return kept.clone();
        }
        let mut program = self.program.clone();
        patches.iter().for_each(|patch| patch.apply_to(&mut program));
        self.programs.truncate(KEPT_PROGRAMS - 1);
        self.programs.push_front((number, Rc::new(program)));
        self.programs[0].1.clone()
    }

    fn change_for(&mut self, patches: &[Patch]) -> (usize, Rc<Change>) {
        let (number, is_quick) = (self.number_of(patches), self.is_quick());
        if let Some(known) = self.changes.get(&number) {
            return (number, known.clone());
        }
        let program = self.program_for(number, patches);
        let (_, importers) = self.surveyor.get_or_insert_with(|| {
            (Checker::new(self.program, self.arena).in_worst_order(true), impact::own_importers(self.program))
        });
        let edited: Vec<u32> = patches.iter().map(|it| it.file.0).collect();
        let impact::Reach { files, names, is_open } = impact::reach(self.program, &program, &edited, importers);
        let near: FxHashSet<u32> = edited.iter().flat_map(|&it| &importers[it as usize]).copied().collect();
        let mut order: Vec<FileId> = files.iter().map(|it| FileId(it.0)).collect();
        order.sort_by_key(|file| (!edited.contains(&file.0), !near.contains(&file.0)));
        let both_ways = |(file, after): (u32, Vec<Span>)| {
            let patch = patches.iter().find(|it| it.file.0 == file);
            let before = after.iter().map(|&span| patch.map_or(span, |it| it.original_span(span))).collect();
            (FileId(file), [after, before])
        };
        let statements = files.into_iter().map(both_ways).collect();
        let mut change = Change { patches: patches.to_vec(), order, statements, is_partial: false, names, is_open };
        let far_bytes: usize = change.order[patches.len()..].iter().map(|&file| change.size_of(file)).sum();
        change.is_partial = is_quick && far_bytes > limits::CURE_REACH_BYTES;
        (number, self.changes.entry(number).or_insert(Rc::new(change)).clone())
    }

    fn compare<'a>(
        &mut self,
        change: &Change,
        widened: &[(FileId, u32)],
        file: FileId,
        (after, caches): &mut Tools<'a>,
    ) -> Effects {
        let (is_quick, patches) = (self.is_quick(), &change.patches[..]);
        let (surveyor, _) = self.surveyor.as_mut().expect("the change has made it");
        surveyor.renew_budget();
        after.renew_budget();
        let redefined: Vec<String> = patches.iter().flat_map(|patch| patch.redefined.clone()).collect();
        let mut comparison = Comparison {
            file,
            statements: &change.statements[&file][0],
            patches,
            widened,
            is_affected: &|file| change.statements.contains_key(&file),
            has_expectations: after.binder.source(file).text().contains("@ts-expect-error"),
            surveyor,
            before: self.before.entry(file).or_default(),
            after,
            digester: Digester::new(&redefined),
            effects: Effects::default(),
        };
        comparison.check_new_names();
        // A quick trial need not say why it fails, so it skips what remains once it has.
        if !is_quick || comparison.effects.breaks.is_empty() {
            comparison.compare_items(is_quick);
        }
        if !is_quick || comparison.effects.breaks.is_empty() {
            comparison.compare_findings(&self.rules, self.reported.get(&file).map_or(&[], Vec::as_slice), caches);
        }
        let mut effects = comparison.effects;
        if self.has_unread_files && (change.is_open || !change.names.is_empty()) {
            effects
                .doubts
                .extend(patches.iter().filter(|it| it.file == file).filter_map(|it| Some(it.edits.last()?.0)));
        }
        Effects { is_blind: template::may_see(surveyor, after, file, patches, &redefined), ..effects }
    }
}

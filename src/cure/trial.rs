//! Tries a cure: applies its edits, and checks all the code that can see them with a checker of its own.
//!
//! A cure must compile in whatever order a compiler meets a cycle of types, so these checkers assume the worst order.

use std::rc::Rc;

use bumpalo::Bump;
use rustc_hash::{FxHashMap, FxHashSet};

use super::case::Case;
use super::patch::Patch;
use super::receiver::signatures;
use super::search::Obstacle;
use super::survey::{Form, Item, Requirement, survey};
use super::{Spot, template};
use crate::bind::{FileId, Meaning};
use crate::dataflow::Reading;
use crate::flow::Parent;
use crate::options::{Code, Rules};
use crate::project::Program;
use crate::relate::Answer;
use crate::report::{Findings, is_suppressed};
use crate::syntax::{Expr, ExprKind, Span};
use crate::types::{Checker, Flags};
use crate::typing::Demand;
use crate::{impact, limits, rules};

#[derive(Copy, Clone, PartialEq, Eq)]
pub enum Thoroughness {
    /// For the suggestions of a check. The work is limited, and a cure that very much code can see is not tried on all.
    Quick,
    Whole,
    /// As `Whole`, and a cure passes even if some code is in doubt. It is for a caller that asks the compiler next.
    Hopeful,
}

/// What some edits do to a program. The places are those before the edits.
#[derive(Default)]
pub struct TrialResult {
    /// The code that they break, and the code that they may break.
    pub breaks: Vec<Spot>,
    pub doubts: Vec<Spot>,
    template: Option<FileId>,
    /// The findings that are gone, by their starts.
    ended: Vec<(FileId, Code, u32)>,
    /// The code that was refused and still is, and the code that is no worse but not certain to compile.
    refused: Vec<Spot>,
    unsettled: Vec<Spot>,
    /// Whether some files that can see the edits were left out.
    pub is_partial: bool,
}

impl TrialResult {
    /// Whether the finding is gone. It is `None` if so, but the code is not certain to compile.
    pub fn ends(&self, case: &Case) -> Option<bool> {
        let is_there = |&(file, span): &Spot| file == case.file && case.holders.contains(&span);
        let is_gone =
            self.ended.contains(&(case.file, case.code, case.span.start)) && !self.refused.iter().any(is_there);
        Some(is_gone).filter(|_| !is_gone || !self.unsettled.iter().any(is_there))
    }
}

/// What a file was like before any edit. Each part is worked out when it is first needed.
#[derive(Default)]
struct Before<'p> {
    surveyed: Vec<Span>,
    items: FxHashMap<(Span, Form), Vec<Item<'p>>>,
    /// The code and the start of each finding.
    findings: Option<Vec<(Code, u32)>>,
}

pub struct Trials<'p> {
    program: &'p Program,
    rules: Rules,
    arena: &'p Bump,
    thoroughness: Thoroughness,
    /// The checker for the files without any edit, and the importers of each module. They are made for the first trial.
    surveyor: Option<(Checker<'p>, Vec<Vec<u32>>)>,
    before: FxHashMap<FileId, Before<'p>>,
    /// Findings with one cause have cures in common. A trial that stopped early for one finding has that in its key.
    known: FxHashMap<(Vec<Patch>, Option<Spot>), Rc<TrialResult>>,
    /// How much more text the trials may check.
    bytes_left: usize,
    /// The errors of the compiler that count as findings: the file, the offset and the compiler's code.
    pub reported: Vec<(FileId, u32, u32)>,
    /// The files that have findings which a cure may end.
    pub with_findings: FxHashSet<FileId>,
    /// The code that the results depend on.
    pub reading: Reading,
}

impl<'p> Trials<'p> {
    pub fn new(program: &'p Program, arena: &'p Bump, wanted: &Rules, thoroughness: Thoroughness) -> Self {
        let rules = Rules::default().with(Code::UnsoundWidening, wanted.level(Code::UnsoundWidening));
        let bytes_left = if thoroughness == Thoroughness::Quick { limits::CURE_BYTES } else { usize::MAX };
        let (surveyor, before, known, reported, with_findings, reading) = Default::default();
        Self {
            program,
            rules,
            arena,
            thoroughness,
            surveyor,
            before,
            known,
            bytes_left,
            reported,
            with_findings,
            reading,
        }
    }

    pub fn is_spent(&self) -> bool {
        self.bytes_left == 0
    }

    pub fn most_for_one(&self) -> usize {
        if self.thoroughness == Thoroughness::Quick { limits::CURE_TRIALS } else { limits::CURE_THOROUGH_TRIALS }
    }

    pub fn counts_as_ended(&self, result: &TrialResult, case: &Case) -> bool {
        result.ends(case).unwrap_or(self.thoroughness == Thoroughness::Hopeful)
    }

    /// What keeps the edits from being a cure, if anything.
    pub fn obstacle_in(&self, result: &TrialResult) -> Option<Obstacle> {
        let doubt = result.doubts.first().filter(|_| self.thoroughness != Thoroughness::Hopeful);
        let broken = result.breaks.first().map(|&spot| Obstacle::Breaks(spot));
        broken.or(result.template.map(Obstacle::Template)).or(doubt.map(|&spot| Obstacle::Doubt(spot)))
    }

    /// Checks file after file, and stops at the first with an obstacle, or once it is clear that `case` remains.
    pub fn run(&mut self, patches: &[Patch], widened: &[(FileId, u32)], case: Option<&Case>) -> Rc<TrialResult> {
        let [shared, own] = [None, case.map(|it| (it.file, it.span))].map(|spot| (patches.to_vec(), spot));
        if let Some(known) = self.known.get(&shared).filter(|it| case.is_none_or(|case| self.tells_of(it, case))) {
            return known.clone();
        }
        if let Some(known) = self.known.get(&own) {
            return known.clone();
        }
        let result = Rc::new(self.check(patches, widened, case));
        let is_shared = case.is_none_or(|case| self.counts_as_ended(&result, case));
        self.known.insert(if is_shared { shared } else { own }, result.clone());
        result
    }

    /// Whether the result of a trial for another finding settles this one too.
    fn tells_of(&self, result: &TrialResult, case: &Case) -> bool {
        self.counts_as_ended(result, case) || self.obstacle_in(result).is_some() || !result.is_partial
    }

    fn check(&mut self, patches: &[Patch], widened: &[(FileId, u32)], case: Option<&Case>) -> TrialResult {
        let mut program = self.program.clone();
        patches.iter().for_each(|patch| patch.apply_to(&mut program));
        let mut result = TrialResult::default();
        let files = self.files_to_check(&program, patches, case, &mut result);
        let redefined: Vec<String> = patches.iter().flat_map(|patch| patch.redefined.clone()).collect();
        let arena = Bump::new();
        let (mut after, mut caches) = (Checker::new(&program, &arena).in_worst_order(true), rules::Caches::default());
        self.bytes_left = self.bytes_left.saturating_sub(limits::CURE_BYTES_PER_TRIAL);
        for (file, statements) in files {
            self.bytes_left = self.bytes_left.saturating_sub(size_of(&statements));
            self.reading.files.insert(file);
            let Some((surveyor, _)) = &mut self.surveyor else { break };
            surveyor.renew_budget();
            after.renew_budget();
            let mut trial = FileTrial {
                file,
                patches,
                widened,
                surveyor,
                before: self.before.entry(file).or_default(),
                after: &mut after,
                result: &mut result,
            };
            let reported = self.reported.iter().filter(|it| it.0 == file).map(|&(_, at, code)| (at, code)).collect();
            let is_wanted = trial.patch().is_some() || self.with_findings.contains(&file);
            trial.check_new_names();
            if trial.compare_items(&statements, &redefined) || is_wanted {
                trial.compare_findings(&self.rules, reported, &mut caches);
            }
            if template::may_see(surveyor, &mut after, file, patches, &redefined) {
                result.template = Some(file);
            }
            if self.obstacle_in(&result).is_some() || case.is_some_and(|it| !self.counts_as_ended(&result, it)) {
                break;
            }
        }
        result
    }

    /// The files that can see the edits, with the statements that can. Most trials that fail do so in the file of the
    /// finding or in an edited one, so those come first.
    fn files_to_check(
        &mut self,
        program: &Program,
        patches: &[Patch],
        case: Option<&Case>,
        result: &mut TrialResult,
    ) -> Vec<(FileId, Vec<Span>)> {
        let (_, importers) = self.surveyor.get_or_insert_with(|| {
            (Checker::new(self.program, self.arena).in_worst_order(true), impact::own_importers(self.program))
        });
        let edited: Vec<u32> = patches.iter().map(|it| it.file.0).collect();
        let impact::Reach { mut files, names, is_open } = impact::reach(self.program, program, &edited, importers);
        self.reading.names.extend(names);
        self.reading.has_default |= is_open;
        let rank = |file: u32| match case {
            Some(case) if case.file.0 == file => 0,
            _ if edited.contains(&file) => 1,
            _ if edited.iter().any(|&it| importers[it as usize].contains(&file)) => 2,
            _ => 3,
        };
        files.sort_by_cached_key(|&(file, _)| rank(file));
        let near = files.partition_point(|&(file, _)| rank(file) < 2);
        let far_bytes: usize = files[near..].iter().map(|(_, statements)| size_of(statements)).sum();
        result.is_partial = self.thoroughness == Thoroughness::Quick && far_bytes > limits::CURE_REACH_BYTES;
        files.truncate(if result.is_partial { near } else { files.len() });
        files.into_iter().map(|(file, statements)| (FileId(file), statements)).collect()
    }
}

fn size_of(statements: &[Span]) -> usize {
    statements.iter().map(|it| (it.end - it.start) as usize).sum()
}

/// Compares one file before and after the edits.
struct FileTrial<'t, 'p, 'a> {
    file: FileId,
    patches: &'t [Patch],
    widened: &'t [(FileId, u32)],
    surveyor: &'t mut Checker<'p>,
    before: &'t mut Before<'p>,
    after: &'t mut Checker<'a>,
    result: &'t mut TrialResult,
}

impl<'t, 'p, 'a> FileTrial<'t, 'p, 'a> {
    fn patch(&self) -> Option<&'t Patch> {
        self.patches.iter().find(|patch| patch.file == self.file)
    }

    /// Where a span was before the edits. An end that is inside new text moves to the start of what that replaced.
    fn original(&self, span: Span) -> Span {
        let back = |offset| self.patch().map_or(offset, |patch| patch.original(offset).unwrap_or_else(|start| start));
        Span { start: back(span.start), end: back(span.end) }
    }

    fn spot(&self, span: Span) -> Spot {
        (self.file, self.original(span))
    }

    /// A name in the new text may mean nothing there, as another function's type parameter does, or another type.
    fn check_new_names(&mut self) {
        let Some(patch) = self.patch() else { return };
        let references = self.after.binder.tree(self.file).references.iter();
        for reference in references.filter(|it| patch.original(it.path.span.start + 1).is_err()) {
            let symbol = self.after.binder.resolve(self.file, &reference.path, Meaning::TYPE);
            let generic = symbol.filter(|it| !it.is_unresolved()).map(|it| self.after.generic(it));
            let takes_arguments = generic.is_some_and(|it| {
                let (own, count) = (&it.parameters[it.outer..], reference.arguments.len());
                count <= own.len() && own[count..].iter().all(|&it| self.after.default_of(it).is_some())
            });
            if !takes_arguments {
                self.result.breaks.push(self.spot(reference.path.span));
            }
        }
    }

    /// Returns whether anything in the `statements` has changed its type or is not certain to compile.
    fn compare_items(&mut self, statements: &[Span], redefined: &[String]) -> bool {
        let mut missing: Vec<Span> = statements.iter().map(|&it| self.original(it)).collect();
        missing.retain(|&span| !self.before.surveyed.iter().any(|it| it.contains(span)));
        for item in survey(self.surveyor, self.file, &missing, None) {
            self.before.items.entry((item.span, item.form)).or_default().push(item);
        }
        self.before.surveyed.extend(missing);
        let mut is_changed = false;
        for item in survey(self.after, self.file, statements, Some(redefined)) {
            let earlier = self.before.items.get(&(self.original(item.span), item.form)).map_or(&[][..], Vec::as_slice);
            let earlier = earlier.iter().find(|it| it.digests == item.digests).or(earlier.first()).copied();
            is_changed |= self.compare_item(item, earlier);
        }
        is_changed
    }

    /// A named type has the same digest even if a type inside it has changed, so every item is judged again. The digests
    /// matter where the answer is unknown: with the same types, the code is taken to be as valid as it was.
    fn compare_item(&mut self, item: Item<'a>, earlier: Option<Item<'p>>) -> bool {
        let (file, spot) = (self.file, self.spot(item.span));
        let is_changed = earlier.is_none_or(|it| it.digests != item.digests);
        let now = item.verdict(self.after, file);
        let source = self.after.binder.source(file);
        let is_silenced = || is_suppressed(source, Code::VarianceMismatch, item.span);
        if now == Answer::Yes && !is_changed {
            return false;
        }
        let was = earlier.map(|it| it.verdict(self.surveyor, file));
        match (was, now) {
            // An error that a comment expects must stay.
            (Some(Answer::No), Answer::Yes) if source.text().contains("@ts-expect-error") && is_silenced() => {
                self.result.breaks.push(spot)
            }
            (_, Answer::Yes) if self.writes_through_wider_type(item) => self.result.breaks.push(spot),
            (_, Answer::Yes) => {}
            (_, Answer::No) => {
                let known = earlier.filter(|_| was == Some(Answer::No)).map(|it| it.refused_parts(self.surveyor, file));
                for part in item.refused_parts(self.after, file) {
                    let part = self.spot(part);
                    let is_old = known.as_ref().is_some_and(|it| it.contains(&part.1));
                    (if is_old { &mut self.result.refused } else { &mut self.result.breaks }).push(part);
                }
            }
            (Some(Answer::No), _) => self.result.unsettled.push(spot),
            (Some(Answer::Unknown(_)), _) if !is_changed => return false,
            // A member that does not exist has an opaque type.
            (Some(Answer::Yes), _) if self.lacks_member(item) => self.result.breaks.push(spot),
            _ if earlier.is_some_and(|it| it.digests.given == item.digests.given) && self.calls_widened(item) => {
                self.result.unsettled.push(spot)
            }
            _ => self.result.doubts.push(spot),
        }
        true
    }

    fn lacks_member(&mut self, item: Item<'a>) -> bool {
        let Requirement::Demand(Demand::Operands(expr)) = item.requirement else { return false };
        expr.object().is_some_and(|object| {
            let holder = self.after.typer(self.file).type_of(object);
            !self.after.is(holder, Flags::HAS_OPAQUE)
        })
    }

    /// Whether the item is a call of a function that the edits only widen.
    fn calls_widened(&mut self, item: Item<'a>) -> bool {
        let Requirement::Demand(Demand::Operands(call)) = item.requirement else { return false };
        let &[only] = signatures(self.after, self.file, call) else { return false };
        self.after.declaration_of(only).is_some_and(|(home, function)| {
            let patch = self.patches.iter().find(|patch| patch.file == home);
            patch
                .and_then(|it| it.original(function.span.end).ok())
                .is_some_and(|end| self.widened.contains(&(home, end)))
        })
    }

    /// The compiler allows a write to a member of a value whose type has been widened. That is unsound, so it is no cure.
    fn writes_through_wider_type(&mut self, item: Item<'a>) -> bool {
        let Requirement::Demand(Demand::Operands(member)) = item.requirement else { return false };
        let parent = self.after.typer(self.file).graph().parent(member);
        matches!(parent, Parent::Expr(Expr { kind: ExprKind::Assign([target, _]), .. }) if target.id == member.id)
            && member.object().is_some_and(|object| {
                let holder = self.after.typer(self.file).type_of(object);
                let written = self.before.items.get(&(self.original(object.span), Item::form_of(object)));
                let was = written.and_then(|it| it.first()).and_then(|it| it.expr());
                let was = was.map(|it| self.surveyor.typer(self.file).type_of(it));
                // The object is as it was if only the member's own annotation has changed.
                !self.after.is(holder, Flags::HAS_PARAM)
                    && was.is_none_or(|was| self.surveyor.display(was) != self.after.display(holder))
            })
    }

    /// `reported` has the offset and the code of each error that the compiler has reported in the file.
    fn compare_findings(&mut self, rules: &Rules, reported: Vec<(u32, u32)>, caches: &mut rules::Caches<'a>) {
        let file = self.file;
        let moved = |&(at, code): &(u32, u32)| (self.patch().map_or(at, |patch| patch.moved(at)), code);
        let now = findings_in(self.after, caches, rules, file, reported.iter().map(moved).collect());
        let mut gone = self
            .before
            .findings
            .get_or_insert_with(|| {
                let all = findings_in(self.surveyor, &mut rules::Caches::default(), rules, file, reported);
                all.into_iter().map(|(code, span, _)| (code, span.start)).collect()
            })
            .clone();
        let known = gone.clone();
        for (code, span, value) in now {
            let key = (code, self.original(span).start);
            gone.retain(|&it| it != key);
            if !known.contains(&key) {
                self.result.breaks.push(self.spot(value));
            }
        }
        self.result.ended.extend(gone.into_iter().map(|(code, start)| (file, code, start)));
    }
}

/// The code of each finding, its span, and the span of the value that it is about.
fn findings_in<'a>(
    checker: &mut Checker<'a>,
    caches: &mut rules::Caches<'a>,
    rules: &Rules,
    file: FileId,
    reported: Vec<(u32, u32)>,
) -> Vec<(Code, Span, Span)> {
    let (declared, mut all) = (checker.declared_in(file), vec![Findings::new(file, rules)]);
    rules::check(checker, caches, &declared, &mut all[0]);
    for (at, code) in reported {
        let mut findings = Findings::new(file, rules);
        rules::explain_reported(checker, at, code, &mut findings);
        all.push(findings);
    }
    let all = all.iter().flat_map(Findings::iter);
    all.map(|it| (it.code, it.span, it.refused.as_ref().map_or(it.span, |it| it.value))).collect()
}

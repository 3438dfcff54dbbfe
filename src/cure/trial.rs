//! Tries a cure: applies its edits, and checks the program that results with a checker of its own.
//!
//! A cure must compile in whatever order a compiler meets a cycle of types, so these checkers assume the worst order.

use bumpalo::Bump;
use rustc_hash::FxHashMap;

use super::patch::Patch;
use super::receiver::signatures;
use super::survey::{Digests, Form, survey};
use super::{Case, Proposal};
use crate::bind::FileId;
use crate::flow::Parent;
use crate::options::{Code, Rules};
use crate::project::Program;
use crate::relate::Answer;
use crate::report::Findings;
use crate::syntax::{Expr, ExprKind, Span};
use crate::types::{Checker, Flags};
use crate::typing::Demand;
use crate::{limits, rules};

pub enum TrialResult {
    Passes,
    Fails,
    /// The work that the file's cures may take is used up.
    NotTried,
}

/// What a file was like before any edit.
struct Before {
    digests: FxHashMap<(Span, Form), Vec<Digests>>,
    /// The code and the start of each finding.
    findings: Vec<(Code, u32)>,
}

/// What is still wrong, or may be, after edits that have broken nothing. The places are those before the edits.
#[derive(Default)]
struct Remains {
    findings: Vec<(FileId, Code, u32)>,
    /// The calls of a widened function that are not certain to compile.
    doubts: Vec<(FileId, Span)>,
}

/// The trials for the findings of one file.
pub struct Trials<'p> {
    program: &'p Program,
    rules: Rules,
    arena: &'p Bump,
    /// The checker for the files without any edit. It is made for the first trial.
    surveyor: Option<Checker<'p>>,
    before: FxHashMap<FileId, Before>,
    /// Findings with one cause have cures in common. The key has the files that were checked.
    known: FxHashMap<(Vec<Patch>, Vec<FileId>), Option<Remains>>,
    /// How much more text the trials may check.
    bytes_left: usize,
}

fn findings_in(checker: &mut Checker, file: FileId, rules: &Rules) -> Vec<(Code, u32)> {
    let (declared, mut findings) = (checker.declared_in(file), Findings::new(file, rules));
    rules::check(checker, &mut rules::Caches::default(), &declared, &mut findings);
    findings.places().map(|(code, span)| (code, span.start)).collect()
}

impl<'p> Trials<'p> {
    pub fn new(program: &'p Program, arena: &'p Bump, wanted: &Rules) -> Self {
        let rules = Rules::default().with(Code::UnsoundWidening, wanted.level(Code::UnsoundWidening));
        let (surveyor, before, known) = Default::default();
        Self { program, rules, arena, surveyor, before, known, bytes_left: limits::CURE_BYTES }
    }

    pub fn is_spent(&self) -> bool {
        self.bytes_left == 0
    }

    /// Whether the proposal ends the finding of the case, and breaks nothing else.
    pub fn judge(&mut self, proposal: &Proposal, case: &Case) -> TrialResult {
        let home = case.value.file;
        let edited = || proposal.patches.iter().map(|patch| patch.file);
        let mut files: Vec<FileId> = edited().chain([home]).chain(case.receiver.as_ref().map(|it| it.file)).collect();
        // Most trials that fail do so in an edited file, which spares checking the others.
        files.sort_unstable_by_key(|&file| (edited().all(|it| it != file), file));
        files.dedup();
        let key = (proposal.patches.clone(), files);
        if !self.known.contains_key(&key) {
            if self.is_spent() {
                return TrialResult::NotTried;
            }
            let bytes: usize = key.1.iter().map(|file| self.program.source(file.0).text().len()).sum();
            self.bytes_left = self.bytes_left.saturating_sub(bytes + limits::CURE_BYTES_PER_TRIAL);
            let remains = self.run(proposal, &key.1);
            self.known.insert(key.clone(), remains);
        }
        let is_cured = self.known[&key].as_ref().is_some_and(|remains| {
            !remains.findings.contains(&(home, Code::VarianceMismatch, case.mismatch.span.start))
                && !remains.doubts.iter().any(|&(file, span)| file == home && span.contains(case.value.expr.span))
        });
        if is_cured { TrialResult::Passes } else { TrialResult::Fails }
    }

    fn survey(&mut self, file: FileId) -> Before {
        let checker = self.surveyor.get_or_insert_with(|| Checker::new(self.program, self.arena).in_worst_order(true));
        let (findings, mut digests) = (findings_in(checker, file, &self.rules), FxHashMap::<_, Vec<_>>::default());
        for (demand, form, own) in survey(checker, file, None) {
            digests.entry((demand.expr().span, form)).or_default().push(own);
        }
        Before { digests, findings }
    }

    /// `None` if the edits bring a new finding, or change anything that is not then sure to compile.
    fn run(&mut self, proposal: &Proposal, files: &[FileId]) -> Option<Remains> {
        let mut program = self.program.clone();
        for patch in &proposal.patches {
            program.set_text(patch.file.0, patch.apply(self.program.source(patch.file.0).text()));
        }
        let redefined: Vec<String> = proposal.patches.iter().flat_map(|patch| patch.redefined.clone()).collect();
        let (arena, mut remains) = (Bump::new(), Remains::default());
        let checker = &mut Checker::new(&program, &arena).in_worst_order(true);
        for &file in files {
            if !self.before.contains_key(&file) {
                let before = self.survey(file);
                self.before.insert(file, before);
            }
            let before = &self.before[&file];
            let original = |offset| proposal.original(file, offset);
            for (code, start) in findings_in(checker, file, &self.rules) {
                let start = original(start).filter(|&start| before.findings.contains(&(code, start)))?;
                remains.findings.push((file, code, start));
            }
            for (demand, form, digests) in survey(checker, file, Some(&redefined)) {
                let Span { start, end } = demand.expr().span;
                let span = original(start).zip(original(end)).map(|(start, end)| Span { start, end });
                let earlier = span.and_then(|span| before.digests.get(&(span, form))).map_or(&[][..], Vec::as_slice);
                if earlier.contains(&digests) {
                    continue;
                }
                checker.refuel();
                match checker.typer(file).is_met(demand) {
                    Answer::Yes if !writes_through_wider_type(checker, file, demand) => {}
                    Answer::Unknown(_)
                        if earlier.iter().any(|it| it.given == digests.given)
                            && proposal.widens_callee(checker, file, demand) =>
                    {
                        remains.doubts.push((file, span?));
                    }
                    _ => return None,
                }
            }
        }
        Some(remains)
    }
}

impl Proposal {
    /// Where an offset in `file` was before the edits. `None` inside new text.
    fn original(&self, file: FileId, offset: u32) -> Option<u32> {
        self.patches.iter().find(|patch| patch.file == file).map_or(Some(offset), |patch| patch.original(offset))
    }

    /// Whether the demand is that of a call of the function that this proposal widens.
    fn widens_callee<'a>(&self, checker: &mut Checker<'a>, file: FileId, demand: Demand<'a>) -> bool {
        let Demand::Operands(call) = demand else { return false };
        let &[only] = signatures(checker, file, call) else { return false };
        let callee =
            checker.declaration_of(only).and_then(|(home, it)| Some((home, self.original(home, it.span.end)?)));
        callee.is_some() && callee == self.widened
    }
}

/// The compiler allows a write to a member of a value whose type has been widened. That is unsound, so it is no cure.
fn writes_through_wider_type<'a>(checker: &mut Checker<'a>, file: FileId, demand: Demand<'a>) -> bool {
    let Demand::Operands(member) = demand else { return false };
    let parent = checker.typer(file).graph().parent(member);
    matches!(parent, Parent::Expr(Expr { kind: ExprKind::Assign([target, _]), .. }) if target.id == member.id)
        && member.object().is_some_and(|object| {
            let holder = checker.typer(file).type_of(object);
            !checker.is(holder, Flags::HAS_PARAM)
        })
}

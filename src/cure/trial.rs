//! Tries a cure: applies its edits, and checks the program that results with a checker of its own.

use bumpalo::Bump;
use rustc_hash::FxHashMap;

use super::conformance::{Digests, Form, demands};
use super::patch::Patch;
use super::{Case, Proposal};
use crate::bind::FileId;
use crate::explain::Explainer;
use crate::options::{Code, Level, Rules};
use crate::project::Program;
use crate::report::Findings;
use crate::syntax::Span;
use crate::types::Checker;
use crate::{limits, rules};

pub enum TrialResult {
    Passes,
    Fails,
    /// The work that the file's cures may take is used up.
    NotTried,
}

/// One file before any edit.
struct Before {
    digests: FxHashMap<(Span, Form), Vec<Digests>>,
    /// By their codes and starts.
    findings: Vec<(Code, u32)>,
}

/// What is still wrong, or may be, in a program whose edits have made nothing worse. The places are those before them.
#[derive(Default)]
struct Remains {
    findings: Vec<(FileId, Code, u32)>,
    /// The calls of a widened function of which it is not certain that they compile.
    doubts: Vec<(FileId, Span)>,
}

/// The trials for the findings of one file.
pub struct Trials<'p> {
    program: &'p Program,
    rules: Rules,
    arena: &'p Bump,
    /// For the files as they are. It is made for the first trial.
    surveyor: Option<Checker<'p>>,
    before: FxHashMap<FileId, Before>,
    /// Findings with one cause have cures in common. The key has the files that were checked.
    known: FxHashMap<(Patch, Vec<FileId>), Option<Remains>>,
    /// Of text that trials may still check.
    bytes_left: usize,
}

/// A cure must compile whichever compiler reads it.
fn strict_checker<'a>(program: &'a Program, arena: &'a Bump) -> Checker<'a> {
    let mut checker = Checker::new(program, arena);
    checker.assume_worst_order();
    checker
}

fn findings_in(checker: &mut Checker, file: FileId, rules: &Rules) -> Vec<(Code, u32)> {
    let (declared, mut findings) = (checker.declared_in(file), Findings::new(file, rules));
    rules::check(checker, &mut Explainer::default(), &declared, &mut findings);
    findings.places().map(|(code, span)| (code, span.start)).collect()
}

impl<'p> Trials<'p> {
    pub fn new(program: &'p Program, arena: &'p Bump, findings: &Findings) -> Self {
        let level = if findings.wants(Code::UnsoundWidening) { Level::Error } else { Level::Off };
        let rules = Rules::default().with(Code::UnsoundWidening, level);
        Self {
            program,
            rules,
            arena,
            surveyor: None,
            before: FxHashMap::default(),
            known: FxHashMap::default(),
            bytes_left: limits::CURE_BYTES,
        }
    }

    pub fn is_spent(&self) -> bool {
        self.bytes_left == 0
    }

    /// `at` is the place of the finding that the cure must end.
    pub fn judge(&mut self, proposal: &Proposal, case: &Case, at: Span) -> TrialResult {
        let home = case.value.file;
        let mut files: Vec<FileId> =
            [home, proposal.patch.file].into_iter().chain(case.receiver.as_ref().map(|it| it.file)).collect();
        // Most trials that fail do so in the edited file, which spares checking the others.
        files.sort_unstable_by_key(|&file| (file != proposal.patch.file, file));
        files.dedup();
        let key = (proposal.patch.clone(), files);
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
            !remains.findings.contains(&(home, Code::VarianceMismatch, at.start))
                && !remains.doubts.iter().any(|&(file, span)| file == home && span.contains(case.value.expr.span))
        });
        if is_cured { TrialResult::Passes } else { TrialResult::Fails }
    }

    fn survey(&mut self, file: FileId) -> Before {
        let checker = self.surveyor.get_or_insert_with(|| strict_checker(self.program, self.arena));
        let (findings, mut digests) = (findings_in(checker, file, &self.rules), FxHashMap::<_, Vec<_>>::default());
        for demand in demands(checker, file, &[]) {
            digests.entry((demand.span(), demand.form())).or_default().push(demand.digests);
        }
        Before { digests, findings }
    }

    /// `None` if the edits bring a new finding, or change anything that is not then sure to compile.
    fn run(&mut self, Proposal { patch, widened, .. }: &Proposal, files: &[FileId]) -> Option<Remains> {
        let program = self.program.with_text(patch.file.0, patch.apply(self.program.source(patch.file.0).text()));
        let (arena, mut remains) = (Bump::new(), Remains::default());
        let checker = &mut strict_checker(&program, &arena);
        for &file in files {
            if !self.before.contains_key(&file) {
                let before = self.survey(file);
                self.before.insert(file, before);
            }
            let before = &self.before[&file];
            let original = |offset| if file == patch.file { patch.original(offset) } else { Some(offset) };
            for (code, start) in findings_in(checker, file, &self.rules) {
                let start = original(start).filter(|&start| before.findings.contains(&(code, start)))?;
                remains.findings.push((file, code, start));
            }
            for demand in demands(checker, file, &patch.redefined) {
                let Span { start, end } = demand.span();
                let span = original(start).zip(original(end)).map(|(start, end)| Span { start, end });
                let earlier =
                    span.and_then(|span| before.digests.get(&(span, demand.form()))).map_or(&[][..], Vec::as_slice);
                if earlier.contains(&demand.digests) {
                    continue;
                }
                match demand.is_met(checker, file) {
                    Some(true) => {}
                    None if earlier.iter().any(|it| it.given == demand.digests.given)
                        && widened.is_some_and(|it| demand.calls(checker, file, it, |at| patch.original(at))) =>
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

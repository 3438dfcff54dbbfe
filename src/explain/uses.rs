//! Finds the uses of a type parameter. An input is where widening it fails, and an output is where narrowing fails.

use rustc_hash::FxHashSet;

use super::{Explainer, Path};
use crate::bind::{FileId, SymbolId};
use crate::relate::{Hole, Marks, Mode};
use crate::report::{Declaration, Declared, Position, Use};
use crate::syntax::{DeclKind, Span};
use crate::types::Checker;
use crate::variance::{LibraryRole, Measure, Probe, ProbeRun};

/// How many paths are followed below each member, for one probe in one mode.
const PATHS_PER_MEMBER: usize = 2;
/// Among how many failing members an example is sought. A type may have hundreds, each costly to follow.
const MEMBERS_FOR_EXAMPLE: usize = 16;

impl<'a> Explainer<'a> {
    /// The members at which a probe fails, or none if it passes.
    pub fn failing_members(&mut self, checker: &mut Checker<'a>, run: ProbeRun) -> Vec<Path<'a>> {
        let (verdict, _) = checker.subtask(|checker| checker.measurer().run_probe(run));
        // A probe that was cut off has no cause, and looking for one would meet the limit again at each step.
        if verdict.approximate() || verdict.marks.contains(Marks::LIMIT) {
            return Vec::new();
        }
        self.members(checker, run.comparison)
    }

    /// The paths on which a probe fails, shortest first.
    pub fn failures(&mut self, checker: &mut Checker<'a>, run: ProbeRun) -> Vec<Path<'a>> {
        let members = self.failing_members(checker, run);
        self.paths_below(checker, run, members)
    }

    /// As [`Self::failures`], for a caller that wants one good example. It looks below the first few members only.
    pub fn first_failures(&mut self, checker: &mut Checker<'a>, run: ProbeRun) -> Vec<Path<'a>> {
        let mut members = self.failing_members(checker, run);
        members.truncate(MEMBERS_FOR_EXAMPLE);
        self.paths_below(checker, run, members)
    }

    fn paths_below(&mut self, checker: &mut Checker<'a>, run: ProbeRun, members: Vec<Path<'a>>) -> Vec<Path<'a>> {
        let mut paths: Vec<Path> = members
            .iter()
            .flat_map(|member| self.complete(checker, member.clone(), Some(run.comparison), PATHS_PER_MEMBER))
            .collect();
        if paths.is_empty() {
            paths = members;
        }
        paths.sort_by_key(|path| path.steps.len());
        paths
    }

    /// The report's entry for a type, with the uses of each of its parameters.
    pub fn describe(&mut self, checker: &mut Checker<'a>, declared: Declared<'a>) -> Declaration {
        let mut declaration = checker.describe(declared);
        for (index, parameter) in (checker.generic(declared.symbol).outer..).zip(&mut declaration.type_parameters) {
            parameter.uses = Some(self.uses(checker, declared, index));
        }
        declaration
    }

    /// The uses of one type parameter, shortest path first. A place that is both an input and an output is one use.
    fn uses(&mut self, checker: &mut Checker<'a>, declared: Declared<'a>, index: usize) -> Vec<Use> {
        checker.work_for(declared.file);
        let mut uses = self.uses_that_fail(checker, declared, index, Probe::Narrow);
        uses.extend(self.uses_that_fail(checker, declared, index, Probe::Widen));
        if uses.is_empty() {
            uses = self.uses_that_fail(checker, declared, index, Probe::Replace);
        }
        uses.sort_by_cached_key(|it| {
            // Files are compared with forward slashes, so that the order is the same on every platform.
            let file = it.place.file.replace(std::path::MAIN_SEPARATOR, "/");
            (it.path.len(), file, it.place.clone(), it.path.clone(), it.hole, it.position)
        });
        uses.dedup_by(|next, kept| {
            let is_same = (&next.path, &next.place, next.hole) == (&kept.path, &kept.place, kept.hole);
            if is_same {
                kept.position = Position::Both;
            }
            is_same
        });
        uses
    }

    /// The uses at which one probe fails: first those that the compiler sees, then those that a hole hides from it.
    fn uses_that_fail(
        &mut self,
        checker: &mut Checker<'a>,
        declared: Declared<'a>,
        index: usize,
        probe: Probe,
    ) -> Vec<Use> {
        let position = match probe {
            Probe::Narrow => Position::Output,
            Probe::Widen => Position::Input,
            Probe::Replace => Position::Both,
        };
        // In the standard library, a read-only type has no holes, and the holes of a collection count as writes.
        let role = checker.library_role(declared.symbol);
        let modes: &[Mode] =
            if role == Some(LibraryRole::ReadOnly) { &[Mode::COMPILER] } else { &[Mode::COMPILER, Mode::SOUND] };
        let blamed = hole_of_probe(checker, declared.symbol, index, probe);
        let (mut uses, mut known) = (Vec::new(), FxHashSet::default());
        // Once its cycle is measured, a probe can fail that the compiler's single pass let through.
        for &mode in modes.iter().filter(|&&mode| mode != Mode::COMPILER || blamed != Some(Hole::Cycle)) {
            let run = checker.probe_run(declared.symbol, index, probe, mode);
            let mut paths = self.failures(checker, run);
            let Measure { variance, marks, .. } = checker.measures(declared.symbol, mode)[index];
            // What was taken to fit where a growing type was cut off is remembered, and can hide the failure.
            if paths.is_empty() && !variance.allows(probe.direction()) && !marks.contains(Marks::LIMIT) {
                paths = checker.without_memory(|checker| Self::default().failures(checker, run));
            }
            for path in paths {
                let labels = path.labels(checker);
                let hole = path.hole().or(blamed).map(|hole| if role.is_some() { Hole::Write } else { hole });
                if (mode == Mode::COMPILER || hole.is_some()) && known.insert(labels.clone()) {
                    let (file, span) = place_of(checker, &path, declared);
                    uses.push(Use { position, path: labels, hole, place: checker.place(file, span) });
                }
            }
        }
        uses
    }
}

/// A use is shown in the standard library only for a type of that library. Without a place, it is the whole type's.
fn place_of<'a>(checker: &Checker<'a>, path: &Path<'a>, Declared { file, decl, .. }: Declared<'a>) -> (FileId, Span) {
    let in_library = || path.steps.iter().rev().find_map(|step| step.place).filter(|_| checker.binder.is_library(file));
    let whole = if let DeclKind::Alias(alias) = decl.kind { alias.ty.span } else { decl.span };
    path.place(checker).or_else(in_library).unwrap_or((file, whole))
}

/// The hole through which a probe passes that the compiler allows and soundness does not.
fn hole_of_probe(checker: &mut Checker, symbol: SymbolId, index: usize, probe: Probe) -> Option<Hole> {
    let parameter = checker.generic(symbol).parameters[index];
    let is_annotated = checker.annotation(parameter).is_some();
    let mut passes = |mode| checker.measures(symbol, mode)[index].variance.allows(probe.direction());
    if !passes(Mode::COMPILER) || passes(Mode::SOUND) {
        return None;
    }
    if !passes(Mode::CYCLES) && !is_annotated {
        return Some(Hole::Cycle);
    }
    let hole = [Hole::Conditional, Hole::Method].into_iter().find(|hole| passes(Mode::SOUND - hole.closed()));
    Some(hole.unwrap_or(Hole::Write))
}

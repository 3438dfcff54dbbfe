//! The uses of a type parameter: an input is where widening fails, and an output is where narrowing does.

use super::*;
use crate::bind::SymbolId;
use crate::relate::{Marks, Mode};
use crate::report::{Declared, Position, Use};
use crate::syntax::DeclKind;
use crate::variance::{LibraryRole, Probe};

/// For one probe in one mode.
const PATHS_PER_MEMBER: usize = 2;

impl<'a> Explainer<'a> {
    /// The members at which a probe fails, or none if it passes.
    pub fn failing_members(
        &mut self,
        checker: &mut Checker<'a>,
        symbol: SymbolId,
        index: usize,
        probe: Probe,
        mode: Mode,
    ) -> Vec<Path<'a>> {
        let root = checker.probe(symbol, index, probe, mode);
        let verdict = checker.subtask(|checker| checker.run_probe(symbol, index, probe, mode));
        // A probe that was cut off has no cause, and looking for one would meet the limit again at each step.
        if verdict.holds || verdict.marks.contains(Marks::LIMIT) { Vec::new() } else { self.members(checker, root) }
    }

    /// The paths on which a probe fails, shortest first.
    pub fn failures(
        &mut self,
        checker: &mut Checker<'a>,
        symbol: SymbolId,
        index: usize,
        probe: Probe,
        mode: Mode,
    ) -> Vec<Path<'a>> {
        let (root, members) =
            (checker.probe(symbol, index, probe, mode), self.failing_members(checker, symbol, index, probe, mode));
        let mut paths: Vec<Path> = members
            .iter()
            .flat_map(|member| self.complete(checker, member.clone(), Some(root), PATHS_PER_MEMBER))
            .collect();
        if paths.is_empty() {
            paths = members;
        }
        paths.sort_by_key(|path| path.steps.len());
        paths
    }

    pub fn uses(&mut self, checker: &mut Checker<'a>, declared: Declared<'a>, index: usize) -> Vec<Use<'a>> {
        let Declared { symbol, file, decl, .. } = declared;
        let whole = (file, if let DeclKind::Alias(alias) = decl.kind { alias.ty.span } else { decl.span });
        let mut uses: Vec<Use> = Vec::new();
        for (probe, position) in
            [(Probe::Narrow, Position::Output), (Probe::Widen, Position::Input), (Probe::Replace, Position::Both)]
        {
            if probe == Probe::Replace && !uses.is_empty() {
                break;
            }
            // Of the standard library, a read-only type hides nothing, and a collection is written to by its methods.
            let role = checker.library_role(symbol);
            let modes: &[Mode] =
                if role == Some(LibraryRole::ReadOnly) { &[Mode::COMPILER] } else { &[Mode::COMPILER, Mode::SOUND] };
            let (mut known, blamed) = (FxHashSet::default(), hole_of_probe(checker, symbol, index, probe));
            for &mode in modes {
                for path in self.failures(checker, symbol, index, probe, mode) {
                    let in_library = || {
                        path.steps.iter().rev().find_map(|step| step.place).filter(|_| checker.binder.is_library(file))
                    };
                    let (at, span) = path.place(checker).or_else(in_library).unwrap_or(whole);
                    let (labels, hole) = (
                        path.labels(checker),
                        path.hole().or(blamed).map(|hole| if role.is_some() { Hole::Write } else { hole }),
                    );
                    if (mode == Mode::COMPILER || hole.is_some()) && known.insert(labels.clone()) {
                        uses.push(Use { position, path: labels, hole, place: checker.place(at, span) });
                    }
                }
            }
        }
        uses.sort_by(|a, b| {
            (a.path.len(), a.place, &a.path, a.hole, a.position).cmp(&(
                b.path.len(),
                b.place,
                &b.path,
                b.hole,
                b.position,
            ))
        });
        uses.dedup_by(|next, kept| {
            let is_same = (&next.path, next.place, next.hole) == (&kept.path, kept.place, kept.hole);
            if is_same {
                kept.position = Position::Both;
            }
            is_same
        });
        uses
    }
}

/// The hole through which a probe passes that the compiler allows and soundness does not.
fn hole_of_probe(checker: &mut Checker, symbol: SymbolId, index: usize, probe: Probe) -> Option<Hole> {
    let mut passes = |mode| checker.measures(symbol, mode)[index].variance.allows(probe.direction());
    if !passes(Mode::COMPILER) || passes(Mode::SOUND) {
        return None;
    }
    Some(
        [Hole::Conditional, Hole::Method]
            .into_iter()
            .find(|hole| passes(Mode::SOUND - hole.closed()))
            .unwrap_or(Hole::Write),
    )
}

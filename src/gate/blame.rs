//! Tells the breaks that have a cause of their own from those that only follow from other breaks.
//!
//! A failed comparison is followed down to its causes, but not into a type that is itself broken. If that still leads
//! to a fault, the break has a cause of its own. Otherwise it comes through the broken types that were met.

use std::collections::VecDeque;

use bumpalo::Bump;
use rustc_hash::{FxHashMap, FxHashSet};
use serde::{Deserialize, Serialize};

use super::modules::{Witness, constants, link};
use super::{Files, Generics, Range, Reading};
use crate::bind::SymbolId;
use crate::explain::Path;
use crate::project::Program;
use crate::relate::{Cause, Comparison, Mode, Step, StepKind};
use crate::report::Place;
use crate::source::SourceFile;
use crate::types::{Checker, Derived, Flags, Kind, Ty};
use crate::variance::Probe;

/// How many comparisons are looked into for one break.
const MOST_COMPARISONS: usize = 64;

/// A break. Its comparison is that of the witness, or without one, the probe.
#[derive(Deserialize)]
pub struct Suspect {
    /// The place of the name of the broken type, if it has one.
    at: Option<Range>,
    witness: Option<Witness>,
    /// The position of a type parameter, and an assignment that it no longer allows.
    probe: Option<(usize, Probe)>,
}

#[derive(Default, Serialize)]
pub struct Blame {
    /// The outermost member on the way to the fault, and its place.
    member: Option<String>,
    place: Option<Place>,
    /// The positions of the suspects that the break comes through. It is empty if the break has a cause of its own.
    through: Vec<usize>,
}

struct Tracer<'t, 'a> {
    checker: &'t mut Checker<'a>,
    /// The first suspect of each broken type.
    broken: FxHashMap<SymbolId, usize>,
    causes: FxHashMap<Comparison, Vec<Cause<'a>>>,
}

pub fn blame_all(program: &Program, reading: Reading, suspects: &[Suspect], asked: &Files) -> Vec<Option<Blame>> {
    let files = Files::all(program);
    let witnesses = || suspects.iter().map(|it| it.witness.as_ref());
    let sources: Vec<Option<SourceFile>> = witnesses().map(|it| Some(it?.source(&files))).collect();
    let arena = Bump::new();
    let checker = &mut reading.checker(program, &arena);
    link(checker, &files, witnesses().flatten());
    let mut generics = Generics::default();
    let symbols = suspects.iter().map(|it| Some(generics.at(checker, &files, it.at.as_ref()?)?.1));
    let symbols: Vec<Option<SymbolId>> = symbols.collect();
    let broken = symbols.iter().enumerate().rev().filter_map(|(index, symbol)| Some(((*symbol)?, index))).collect();
    let mut tracer = Tracer { checker, broken, causes: FxHashMap::default() };
    let blames = suspects.iter().zip(&sources).zip(symbols).map(|((suspect, source), symbol)| {
        let checker = &mut *tracer.checker;
        checker.refuel();
        let comparison = match suspect.witness.as_ref().zip(source.as_ref()) {
            Some((witness, source)) => {
                let file = witness.is_for(asked).then(|| checker.binder.add_detached(source))?;
                let nodes = constants(checker, file);
                let names = witness.assignments.first()?.each_ref();
                let [source, target] = names.map(|name| Some(checker.type_of(file, nodes.get(&**name)?)));
                // With a subject, the members of the type are compared, however many it has.
                let subject =
                    symbol.filter(|&it| [source, target].map(|ty| instance_of(checker, ty?)) == [Some(it); 2]);
                Comparison::new(source?, target?, Mode::COMPILER, subject)
            }
            None => {
                let (symbol, (index, probe)) = symbol.zip(suspect.probe)?;
                (index < checker.generic(symbol).parameters.len()).then_some(())?;
                checker.probe_run(symbol, index, probe, Mode::COMPILER).comparison
            }
        };
        Some(tracer.trace(comparison, symbol))
    });
    blames.collect()
}

fn instance_of(checker: &mut Checker, ty: Ty) -> Option<SymbolId> {
    if let Kind::Instance(symbol, _) = checker.view(ty) { Some(symbol) } else { None }
}

impl<'a> Tracer<'_, 'a> {
    /// The broken types that both sides of a comparison are instances of.
    fn broken_in(&mut self, Comparison { source, target, .. }: Comparison) -> Vec<SymbolId> {
        let checker = &mut *self.checker;
        // Two conditional types must have the same condition, which is not a comparison that can be followed.
        let is_conditional = [source, target].iter().all(|&ty| checker.is(ty, Flags::CONDITIONAL));
        let parts = [Derived::Check, Derived::Extends].into_iter().filter(|_| is_conditional);
        let conditions: Vec<_> =
            parts.map(|part| [source, target].map(|ty| checker.conditional_part(ty, part))).collect();
        let differing = [[source, target]].into_iter().chain(conditions).filter(|[source, target]| source != target);
        let shared = differing.flat_map(|pair| {
            let [from, to] = pair.map(|ty| [checker.alias(ty).map(|it| it.symbol), instance_of(checker, ty)]);
            from.into_iter().flatten().filter(move |it| to.contains(&Some(*it)))
        });
        shared.filter(|it| self.broken.contains_key(it)).collect()
    }

    fn is_member(&self, step: &Step) -> bool {
        matches!(step.what, StepKind::Property(_) | StepKind::Missing(_) | StepKind::Parameter(..) | StepKind::Index(_))
            && step.place.is_some_and(|(file, _)| !self.checker.binder.is_library(file))
    }

    fn trace(&mut self, root: Comparison, own: Option<SymbolId>) -> Blame {
        let (mut pending, mut seen) = (VecDeque::from([(root, None)]), FxHashSet::default());
        let (mut through, mut first) = (Vec::new(), None);
        while let Some((comparison, member)) = pending.pop_front().filter(|_| seen.len() < MOST_COMPARISONS) {
            if !seen.insert(comparison) {
                continue;
            }
            let mut met = self.broken_in(comparison);
            met.retain(|&symbol| comparison != root || Some(symbol) != own);
            let mut causes = Vec::new();
            if met.is_empty() {
                let find = || self.checker.subtask(|checker| checker.causes(comparison));
                causes = self.causes.entry(comparison).or_insert_with(find).clone();
                if causes.is_empty() {
                    return self.blame(member, Vec::new());
                }
            }
            for Cause { steps, inner } in causes {
                let member = member.or_else(|| steps.iter().copied().find(|step| self.is_member(step)));
                let by_variance = steps.iter().find_map(|step| match step.what {
                    StepKind::Argument(symbol, _) if self.broken.contains_key(&symbol) => Some(symbol),
                    _ => None,
                });
                first = first.or(member);
                match (by_variance, inner) {
                    (Some(symbol), _) => met.push(symbol),
                    (None, Some(inner)) => pending.push_back((inner, member)),
                    (None, None) => return self.blame(member, Vec::new()),
                }
            }
            through.extend(met.into_iter().filter(|&it| Some(it) != own).map(|it| self.broken[&it]));
        }
        self.blame(first, through)
    }

    fn blame(&mut self, member: Option<Step<'a>>, through: Vec<usize>) -> Blame {
        let Some(step) = member else { return Blame { through, ..Blame::default() } };
        let member = Path { steps: vec![step], end: None }.labels(self.checker).pop();
        Blame { member, place: step.place.map(|(file, span)| self.checker.place(file, span)), through }
    }
}

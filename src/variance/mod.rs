//! Measures variance as the compiler does: it substitutes marker types for a parameter, and compares the instances.

mod algebra;
mod cycles;
mod entries;
mod library;
mod other_options;
mod single_pass;

use serde::{Deserialize, Serialize};

pub use algebra::Variance;
pub use cycles::{Measurements, parameter_bit};
pub use library::LibraryRole;
pub use single_pass::MOST_ENTRIES;

use crate::bind::SymbolId;
use crate::relate::{Comparison, Marks, Mode, Pair, Verdict};
use crate::types::{Checker, Known, Question, Ty, Types};

/// The position of the property at which a probe failed, if it failed at a property.
pub type FailingProperty = Option<u16>;

/// The variance of one type parameter.
#[derive(Copy, Clone, Debug, PartialEq, Eq)]
pub struct Measure {
    pub variance: Variance,
    pub marks: Marks,
    /// Where [`Probe::Widen`] and [`Probe::Narrow`] failed.
    pub failing: [FailingProperty; 2],
}

impl Measure {
    /// The same measure, no longer marked as provisional.
    fn settled(self) -> Self {
        Self { marks: self.marks - Marks::PROVISIONAL, ..self }
    }
}

/// Whether, for some parameter, `measures` allow an assignment that `others` do not.
pub fn is_looser(measures: &[Measure], others: &[Measure]) -> bool {
    measures.iter().zip(others).any(|(measure, other)| !other.variance.allows(measure.variance))
}

impl From<Variance> for Measure {
    fn from(variance: Variance) -> Self {
        Self { variance, marks: Marks::empty(), failing: [None; 2] }
    }
}

/// A test assignment between two instances of a type that have different marker types as an argument.
#[derive(Copy, Clone, Debug, PartialEq, Eq, Deserialize, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Probe {
    /// Assigns `X<Sub>` to `X<Super>`, which fails if the parameter is used as an input.
    Widen,
    /// Assigns `X<Super>` to `X<Sub>`, which fails if the parameter is used as an output.
    Narrow,
    /// Assigns `X<Other>` to `X<Super>`, which fails if the parameter is used at all.
    #[serde(rename = "unrelated")]
    Replace,
}

impl Probe {
    fn markers(self) -> Pair {
        match self {
            Self::Widen => Pair::new(Ty::SUB, Ty::SUPER),
            Self::Narrow => Pair::new(Ty::SUPER, Ty::SUB),
            Self::Replace => Pair::new(Ty::OTHER, Ty::SUPER),
        }
    }

    /// The strictest variance that lets it pass.
    pub fn direction(self) -> Variance {
        match self {
            Self::Widen => Variance::Covariant,
            Self::Narrow => Variance::Contravariant,
            Self::Replace => Variance::Independent,
        }
    }
}

/// A probe of one type parameter in one mode, ready to be run.
#[derive(Copy, Clone)]
pub struct ProbeRun {
    pub comparison: Comparison,
    defies_annotation: bool,
}

/// Runs probes, and settles the cycles that they run into. What it finds is kept in the checker's [`Measurements`].
pub struct Measurer<'m, 'a> {
    checker: &'m mut Checker<'a>,
}

impl<'a> Checker<'a> {
    /// What `in` and `out` declare of a type parameter, in any of its merged declarations.
    pub fn annotation(&mut self, parameter: Ty) -> Option<Variance> {
        if self.recall(parameter, Question::Annotated) == Some(false) {
            return None;
        }
        let written = self.parameter_declarations(parameter);
        let (is_in, is_out) = (written.iter().any(|(_, it)| it.is_in), written.iter().any(|(_, it)| it.is_out));
        self.remember(parameter, Question::Annotated, is_in || is_out).then(|| Variance::of_directions(!is_in, !is_out))
    }

    /// The type with `argument` for one of its parameters, and the others left as they are.
    pub fn instance_with(&mut self, symbol: SymbolId, index: usize, argument: Ty) -> Ty {
        let generic = self.generic(symbol);
        let mut arguments = Types::from_slice(generic.parameters);
        arguments[index] = argument;
        if generic.is_alias {
            self.instantiate_alias(symbol, &arguments, None)
        } else {
            self.instance(symbol, &arguments)
        }
    }

    pub fn probe_run(&mut self, symbol: SymbolId, index: usize, probe: Probe, mode: Mode) -> ProbeRun {
        let Pair { source, target } = probe.markers().map(|marker| self.instance_with(symbol, index, marker));
        let parameter = self.generic(symbol).parameters[index];
        let annotation = self.annotation(parameter);
        let defies_annotation = annotation.is_some_and(|it| !it.allows(probe.direction()));
        let mode = if annotation.is_some() && mode == Mode::COMPILER { Mode::ANNOTATION } else { mode };
        ProbeRun { comparison: Comparison::new(source, target, mode, Some(symbol)), defies_annotation }
    }

    /// Gives access to the questions about variance that go beyond [`Self::measures`].
    pub fn measurer(&mut self) -> Measurer<'_, 'a> {
        Measurer { checker: self }
    }
}

impl<'a> Measurer<'_, 'a> {
    pub fn run_probe(&mut self, ProbeRun { comparison, defies_annotation }: ProbeRun) -> (Verdict, FailingProperty) {
        let compare = |checker: &mut Checker| checker.compare_instances(comparison);
        // This probe assumes an assignment that the annotation forbids, so it must not share the cache.
        if defies_annotation { self.checker.without_memory(compare) } else { compare(self.checker) }
    }

    /// Measures one parameter structurally, ignoring its annotation. It probes only the directions that `bound` allows.
    pub fn measure_structure(&mut self, symbol: SymbolId, index: usize, mode: Mode, bound: Measure) -> Measure {
        self.checker.subtask_of(symbol, |checker| {
            let Measure { mut marks, mut failing, .. } = bound;
            let mut passes = |probe: Probe, failing: &mut FailingProperty| {
                bound.variance.allows(probe.direction()) && {
                    let run = checker.probe_run(symbol, index, probe, mode);
                    let (verdict, found) = checker.measurer().run_probe(run);
                    (marks, *failing) = (marks | verdict.marks, found);
                    if !verdict.approximate() {
                        checker.measurer().note_failed_probe(symbol, index, probe, mode, verdict.marks);
                    }
                    // Once the budget is spent, every new type is opaque and fits, so a success means nothing.
                    verdict.approximate() && !checker.spend(0)
                }
            };
            let widens = passes(Probe::Widen, &mut failing[0]);
            let variance = match Variance::of_directions(widens, passes(Probe::Narrow, &mut failing[1])) {
                Variance::Bivariant if passes(Probe::Replace, &mut None) => Variance::Independent,
                variance => variance,
            };
            // Different types can look equal if a limit cut their construction short.
            marks.set(Marks::LIMIT, marks.contains(Marks::LIMIT) || checker.spend(0));
            Measure { variance, marks, failing }
        })
    }

    /// The loosest variance that each parameter can have. Those that still need measuring are marked as provisional.
    fn starting_measures(&mut self, symbol: SymbolId, mode: Mode) -> &'a [Measure] {
        let (arena, parameters) = (self.checker.arena, self.checker.generic(symbol).parameters);
        let open = |measure: Measure| Measure { marks: measure.marks | Marks::PROVISIONAL, ..measure };
        if !mode.intersects(Mode::SOUND) {
            if self.checker.is_known(symbol, Known::Array) || self.checker.is_known(symbol, Known::ReadonlyArray) {
                return arena.alloc_slice_fill_copy(parameters.len(), Variance::Covariant.into());
            }
            if mode == Mode::COMPILER
                && let Some(measures) = self.library_measures(symbol)
            {
                self.checker.measurements.has_open_order |= measures.iter().any(|it| it.marks.contains(Marks::ENTRY));
                return measures;
            }
            let start = |&parameter: &Ty| {
                self.checker.annotation(parameter).map_or(open(Variance::Independent.into()), Measure::from)
            };
            return arena.alloc_slice_fill_iter(parameters.iter().map(start));
        }
        let compiler = self.checker.measures(symbol, Mode::COMPILER);
        match self.checker.library_role(symbol) {
            Some(LibraryRole::Collection) if mode.contains(Mode::WRITES) => {
                arena.alloc_slice_fill_copy(compiler.len(), Variance::Invariant.into())
            }
            Some(_) => compiler,
            None => {
                // Start from the fixed point that was already found while computing the compiler's variance.
                let tightened = self.checker.measurements.tightened(symbol).filter(|_| mode.contains(Mode::CYCLES));
                let both = compiler.iter().zip(tightened.unwrap_or(compiler));
                // A fixed point does not depend on where the cycle is entered.
                let dropped = if mode.contains(Mode::CYCLES) { Marks::ENTRY } else { Marks::empty() };
                arena.alloc_slice_fill_iter(both.map(|(once, again)| {
                    let marks = (once.marks | again.marks) - dropped;
                    open(Measure { variance: once.variance.meet(again.variance), marks, ..*again })
                }))
            }
        }
    }
}

//! Measures a variance under other compiler options. An annotation is published with its type and is checked again
//! under each user's options, so one that we write must hold under all of them.

use bumpalo::Bump;
use self_cell::self_cell;

use super::{Measurer, Variance};
use crate::bind::{DeclRef, SymbolId};
use crate::project::{Program, Settings};
use crate::relate::{Marks, Mode};
use crate::types::Checker;

self_cell!(
    /// A checker of the same files under other options.
    pub(super) struct OtherChecker {
        owner: (Program, Bump),
        #[not_covariant]
        dependent: Checker,
    }
);

/// The other ways to set the two options that change how declarations are related.
fn other_settings(own: &Settings) -> impl Iterator<Item = Settings> {
    let with = |(strict_function_types, strict_null_checks)| Settings {
        strict_function_types,
        strict_null_checks,
        ..own.clone()
    };
    [(true, true), (true, false), (false, true), (false, false)].into_iter().map(with).filter(move |it| it != own)
}

/// The part of `variance` that an annotation may claim under this checker's options, or `None` if that is uncertain.
fn allowed(checker: &mut Checker, at: DeclRef, index: usize, variance: Variance) -> Option<Variance> {
    let symbol = checker.binder.symbol_of(at);
    let parameter = checker.generic(symbol).parameters[index];
    let measure = match checker.annotation(parameter) {
        Some(_) => checker.measurer().measure_structure(symbol, index, Mode::COMPILER, variance.into()),
        None => checker.measures(symbol, Mode::CYCLES)[index],
    };
    (!measure.marks.intersects(Marks::DOUBTS)).then(|| variance.meet(measure.variance))
}

impl Measurer<'_, '_> {
    /// Restricts `variance`, measured under the project's options, to what holds both with and without
    /// `strictFunctionTypes` and `strictNullChecks`. Returns `None` if that is uncertain.
    pub fn under_any_options(&mut self, symbol: SymbolId, index: usize, variance: Variance) -> Option<Variance> {
        let (program, others) = (self.checker.binder.program, &mut self.checker.measurements.other_checkers);
        // The modules of the program have the same numbers for every checker, and the library's files do not.
        let is_in_module = |at: &&DeclRef| (at.file.0 as usize) < program.modules.len();
        let at = *self.checker.binder.symbol(symbol).declarations.iter().find(is_in_module)?;
        other_settings(&program.settings).enumerate().try_fold(variance, |variance, (position, settings)| {
            if variance == Variance::Invariant {
                return Some(variance);
            }
            if others.len() == position {
                let mut program = program.clone();
                program.settings = settings;
                others.push(OtherChecker::new((program, Bump::new()), |(program, arena)| Checker::new(program, arena)));
            }
            others[position].with_dependent_mut(|_, checker| allowed(checker, at, index, variance))
        })
    }
}

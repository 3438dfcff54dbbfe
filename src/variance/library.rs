//! The variances of the standard library's types. The compiler's are measured once in each process, and the sound
//! variances of collections and read-only types are given by a fixed rule.

use std::sync::{Mutex, MutexGuard};

use bumpalo::Bump;
use once_cell::sync::Lazy;
use rustc_hash::FxHashMap;

use super::{Measure, Measurer};
use crate::bind::{Meaning, SymbolId};
use crate::project::{Program, Settings};
use crate::relate::{Marks, Mode};
use crate::syntax::Name;
use crate::types::Checker;
use crate::workload;

type Measured = FxHashMap<(Settings, u64), Box<[Measure]>>;

/// The process-wide cache, keyed by the settings and the global name of the type.
fn measured() -> MutexGuard<'static, Measured> {
    static MEASURED: Lazy<Mutex<Measured>> = Lazy::new(Mutex::default);
    crate::pool::lock(&MEASURED)
}

/// Measures a type and its dependencies in an empty program, so that the result does not depend on who asks first.
fn measure_alone(settings: &Settings, name: Name) {
    let (program, arena) = (Program::empty(settings), Bump::new());
    let mut checker = Checker::new(&program, &arena);
    let Some(symbol) = checker.binder.global(name, Meaning::TYPE) else { return };
    checker.measures(symbol, Mode::COMPILER);
    let found: Vec<_> = checker.measurements.settled(Mode::COMPILER).collect();
    // A limit may have been hit only because the stack was low, so such a result is not cached.
    if found.iter().flat_map(|it| it.1).all(|measure| !measure.marks.contains(Marks::LIMIT)) {
        let named =
            found.into_iter().filter_map(|(symbol, it)| Some((checker.measurer().library_key(symbol)?, it.into())));
        let named: Vec<_> = named.collect();
        measured().extend(named);
    }
}

#[derive(Copy, Clone, PartialEq, Eq)]
pub enum LibraryRole {
    /// The type only outputs values, despite methods like `includes(value: T)`. It keeps the compiler's variance.
    ReadOnly,
    /// The type is mutable, so it is invariant in a mode that counts writes, and otherwise has the compiler's variance.
    Collection,
}

impl Checker<'_> {
    /// The role of a library type whose sound variance is given by rule, or `None` if it must be measured.
    pub fn library_role(&mut self, symbol: SymbolId) -> Option<LibraryRole> {
        if !self.binder.is_from_library(symbol) {
            return None;
        }
        match self.binder.symbol(symbol).name.text() {
            "Array" | "Map" | "Set" | "WeakMap" | "WeakSet" => Some(LibraryRole::Collection),
            "ArrayLike" | "ConcatArray" | "WeakRef" => Some(LibraryRole::ReadOnly),
            name => {
                let is_view = name.strip_prefix("Readonly").is_some_and(|rest| !rest.is_empty());
                let sources = ["Promise", "Iterable", "Iterator", "Generator", "ReadableStream"];
                let is_source = sources.iter().any(|it| name.contains(it));
                (is_view || is_source).then_some(LibraryRole::ReadOnly)
            }
        }
    }
}

impl<'a> Measurer<'_, 'a> {
    fn library_key(&mut self, symbol: SymbolId) -> Option<(Settings, u64)> {
        let name = self.checker.binder.symbol(symbol).name;
        let is_global = self.checker.binder.is_from_library(symbol)
            && self.checker.binder.global(name, Meaning::TYPE) == Some(symbol);
        is_global.then(|| (self.checker.settings.clone(), name.id()))
    }

    /// The compiler's variances for a library type, or `None` if the program augments the library.
    pub(super) fn library_measures(&mut self, symbol: SymbolId) -> Option<&'a [Measure]> {
        let (key, arena) =
            (self.library_key(symbol).filter(|_| !self.checker.binder.adds_to_library())?, self.checker.arena);
        let recall = || measured().get(&key).map(|measures| &*arena.alloc_slice_copy(measures));
        recall().or_else(|| {
            // A checker with no modules belongs to `measure_alone`, and must measure the type itself.
            if !self.checker.binder.program.modules.is_empty() {
                workload::uncounted(|| measure_alone(self.checker.settings, self.checker.binder.symbol(symbol).name));
            }
            recall()
        })
    }
}

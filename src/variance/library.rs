//! The types of the standard library: their variances, which are measured once in a process, and those whose sound
//! variance is known by what they are for.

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

type Measured = FxHashMap<(Settings, u64), Box<[Measure]>>;

/// By the settings, and the global name of the type.
fn measured() -> MutexGuard<'static, Measured> {
    static MEASURED: Lazy<Mutex<Measured>> = Lazy::new(Mutex::default);
    crate::pool::lock(&MEASURED)
}

/// Measures a type and all that it needs, apart from any program, which so gets the same answers whether it is the
/// first to ask or not.
fn measure_alone(settings: &Settings, name: Name) {
    let (program, arena) = (Program::empty(settings), Bump::new());
    let mut checker = Checker::new(&program, &arena);
    let Some(symbol) = checker.binder.global(name, Meaning::TYPE) else { return };
    checker.measures(symbol, Mode::COMPILER);
    let found: Vec<_> = checker.measurements.settled(Mode::COMPILER).collect();
    // The stack may have been low, which says nothing of the type.
    if found.iter().flat_map(|it| it.1).all(|measure| !measure.marks.contains(Marks::LIMIT)) {
        let named =
            found.into_iter().filter_map(|(symbol, it)| Some((checker.measurer().library_key(symbol)?, it.into())));
        let named: Vec<_> = named.collect();
        measured().extend(named);
    }
}

#[derive(Copy, Clone, PartialEq, Eq)]
pub enum LibraryRole {
    /// It only hands values out, whatever `includes(value: T)` and the like suggest. It keeps the compiler's variance.
    ReadOnly,
    /// Its methods write to it, so it is invariant where writes count, and as the compiler has it where they do not.
    Collection,
}

impl Checker<'_> {
    /// For the types of the standard library whose sound variance is given, and not measured.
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

    /// What the compiler measures for a type of the standard library, unless the program may have a say in that.
    pub(super) fn library_measures(&mut self, symbol: SymbolId) -> Option<&'a [Measure]> {
        let (key, arena) =
            (self.library_key(symbol).filter(|_| !self.checker.binder.adds_to_library())?, self.checker.arena);
        let recall = || measured().get(&key).map(|measures| &*arena.alloc_slice_copy(measures));
        recall().or_else(|| {
            // A checker without a program is that of `measure_alone`, and goes on to measure the type itself.
            if !self.checker.binder.program.modules.is_empty() {
                measure_alone(self.checker.settings, self.checker.binder.symbol(symbol).name);
            }
            recall()
        })
    }
}

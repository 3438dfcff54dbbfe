//! Finds the files that an edit can affect. A fingerprint changes with every text that a file imports, however
//! indirectly, but a report depends only on the declarations that the file's names lead to.
//!
//! So the top-level statements that differ are marked as changed, and the mark spreads: to the names that a statement
//! declares, to the statements that mention those, and through exports to other files. It does not spread out of a
//! [sealed body](bodies). Marks are only ever added, and a file is visited again only when one of its imports has gained
//! one, so this ends. Any doubt marks more.

mod bodies;
mod index;
mod marks;
mod statements;

use std::collections::VecDeque;

pub use bodies::{returns_own_part, writes_to};
pub use index::mentions;
use marks::{Exports, Marks};
use rustc_hash::FxHashSet;

use crate::project::Program;
use crate::syntax::Span;

type AllMarks<'p> = Vec<Option<Box<Marks<'p>>>>;

/// A module that has not been edited, and none of whose code can see an edit.
#[derive(Copy, Clone)]
pub struct Unaffected {
    /// Its index in the old program, and in the new one.
    pub before: u32,
    pub now: u32,
    /// Whether it imports or exports a name that has changed, as a barrel file does. If not, its report is as it was,
    /// apart from the places that it has in edited files.
    pub passes_on: bool,
}

/// The modules that the edits between two programs do not reach, in order. `None` if they may reach all.
pub fn unaffected(old: &Program, new: &Program) -> Option<Vec<Unaffected>> {
    let modules = 0..new.modules.len() as u32;
    let before: Vec<Option<u32>> = modules.clone().map(|module| old.find_near(new.path(module), module)).collect();
    let mut marks: AllMarks = modules.clone().map(|_| None).collect();
    let mut importers = vec![Vec::new(); before.len()];
    let mut pending = Vec::new();
    for module in modules.clone() {
        let previous = before[module as usize];
        if previous.is_some_and(|previous| old.sees_the_same(previous, new, module)) {
            continue;
        }
        let targets = new.modules[module as usize].imports().filter_map(|(_, target)| target);
        targets.for_each(|target| importers[target as usize].push(module));
        let mut own = Marks::new(new, module);
        match previous.filter(|&previous| old.links_alike(previous, new, module)) {
            Some(previous) => own.mark_edits(old.source(previous)),
            None => own.mark_all(),
        }
        pending.extend(own.is_affected().then_some(module));
        marks[module as usize] = Some(Box::new(own));
    }

    spread(new, &importers, &mut marks, pending)?;
    let unaffected = modules.filter_map(|now| {
        let (own, before) = (marks[now as usize].as_deref(), before[now as usize]?);
        let passes_on = own.is_some_and(Marks::is_affected);
        (!own.is_some_and(Marks::affects_code)).then_some(Unaffected { before, now, passes_on })
    });
    Some(unaffected.collect())
}

/// The user's code that can see an edit.
#[derive(Default)]
pub struct Reach {
    /// Each file, with those of its top-level statements that can.
    pub files: Vec<(u32, Vec<Span>)>,
    /// The exports through which further code could see it.
    pub names: Vec<String>,
    /// Whether further code could see it without mentioning one of those names.
    pub is_open: bool,
}

/// For each module, those of the user's own that import it.
pub fn own_importers(program: &Program) -> Vec<Vec<u32>> {
    let mut importers = vec![Vec::new(); program.modules.len()];
    for (module, own) in (0..).zip(&*program.modules).filter(|&(module, _)| program.is_editable(module)) {
        own.imports().filter_map(|(_, target)| target).for_each(|target| importers[target as usize].push(module));
    }
    importers
}

/// The reach of a change to the texts of the `edited` modules, which is all that `old` and `new` differ in.
pub fn reach(old: &Program, new: &Program, edited: &[u32], importers: &[Vec<u32>]) -> Reach {
    let mut marks: AllMarks = new.modules.iter().map(|_| None).collect();
    for &module in edited {
        marks[module as usize].insert(Box::new(Marks::new(new, module))).mark_edits(old.source(module));
    }
    let is_global = spread(new, importers, &mut marks, edited.to_vec()).is_none();
    let mut reach = Reach::default();
    for (module, mut own) in (0..).zip(marks) {
        if is_global && new.is_editable(module) {
            own.get_or_insert_with(|| Box::new(Marks::new(new, module))).mark_all();
        }
        if let Some(own) = own.filter(|it| it.is_affected()) {
            reach.files.push((module, own.statements()));
            reach.is_open |= own.add_export_names(&mut reach.names).is_none();
        }
    }
    reach
}

/// Passes the marks of the `pending` modules on to their importers. `None` if that changes a global.
fn spread<'p>(program: &'p Program, importers: &[Vec<u32>], marks: &mut AllMarks<'p>, pending: Vec<u32>) -> Option<()> {
    // A module waits its turn, so that it passes on many marks at once and not each by itself.
    let (mut waiting, mut pending): (FxHashSet<u32>, VecDeque<u32>) =
        (pending.iter().copied().collect(), pending.into());
    while let Some(module) = pending.pop_front() {
        waiting.remove(&module);
        let own = marks[module as usize].as_ref()?;
        if own.changes_globals() {
            return None;
        }
        let exports: Exports = own.exports.clone();
        for &importer in importers[module as usize].iter().filter(|_| !exports.is_empty()) {
            let theirs = marks[importer as usize].get_or_insert_with(|| Box::new(Marks::new(program, importer)));
            let count = theirs.count();
            theirs.mark_imports(module, &exports);
            pending.extend((theirs.count() > count && waiting.insert(importer)).then_some(importer));
        }
    }
    Some(())
}

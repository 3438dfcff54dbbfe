//! Finds the files that an edit can affect. A fingerprint changes with every text that a file imports, however
//! indirectly, but a report depends only on the declarations that the file's names lead to.
//!
//! So the top-level statements that differ are marked as changed, and the mark spreads: to the names that a statement
//! declares, to the statements that mention those, and through exports to other files. Marks are only ever added, and
//! a file is visited again only when one of its imports has gained one, so this ends. Any doubt marks more.

mod marks;
mod statements;

use marks::{Exports, Marks};

use crate::project::Program;

/// For each module of `new`, its index in `old` if the edits between them cannot have changed its report, apart from
/// the places that the report has in edited files. `None` if they may have changed every report.
pub fn unaffected(old: &Program, new: &Program) -> Option<Vec<Option<u32>>> {
    let modules = 0..new.modules.len() as u32;
    let before: Vec<Option<u32>> = modules.clone().map(|module| old.find_near(new.path(module), module)).collect();
    let mut marks: Vec<Option<Box<Marks>>> = modules.clone().map(|_| None).collect();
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

    while let Some(module) = pending.pop() {
        let own = marks[module as usize].as_ref()?;
        if own.changes_globals() {
            return None;
        }
        let exports: Exports = own.exports.clone();
        for &importer in importers[module as usize].iter().filter(|_| !exports.is_empty()) {
            let theirs = marks[importer as usize].as_mut()?;
            let count = theirs.count();
            theirs.mark_imports(module, &exports);
            pending.extend((theirs.count() > count).then_some(importer));
        }
    }
    let is_clean = |module: &u32| marks[*module as usize].as_ref().is_none_or(|marks| !marks.is_affected());
    Some(modules.map(|module| before[module as usize].filter(|_| is_clean(&module))).collect())
}

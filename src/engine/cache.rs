//! Keeps the report on each file until an edit can have changed it.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::impact;
use crate::project::Program;
use crate::report::FileReport;

struct Entry {
    /// The fingerprint that the file has in a program for which this report is valid.
    fingerprint: u64,
    report: FileReport,
}

/// The cached reports, by the path of each file.
#[derive(Default)]
pub struct ReportCache(FxHashMap<Arc<str>, Entry>);

impl ReportCache {
    pub fn get(&self, program: &Program, file: u32) -> Option<&FileReport> {
        let entry = self.0.get(program.source(file).path())?;
        (entry.fingerprint == program.fingerprint(file)).then_some(&entry.report)
    }

    pub fn insert(&mut self, program: &Program, file: u32, report: FileReport) {
        self.0.insert(program.source(file).shared_path(), Entry { fingerprint: program.fingerprint(file), report });
    }

    pub fn extend(&mut self, other: Self) {
        self.0.extend(other.0);
    }

    /// Marks the reports on `old` as valid for `new`, except those that the edits between the two may have affected.
    pub fn carry_over(&mut self, old: &Program, new: &Program) {
        let Some(unaffected) = impact::unaffected(old, new) else { return };
        let is_edited = |&file: &u32| {
            let counterpart = new.find_near(old.path(file), file);
            counterpart.is_none_or(|it| new.source(it).version() != old.source(file).version())
        };
        let edited: FxHashSet<&str> =
            (0..old.modules.len() as u32).filter(is_edited).map(|file| old.source(file).path()).collect();
        for (file, before) in (0..).zip(unaffected).filter_map(|(file, before)| Some((file, before?))) {
            // The work that a file may take grows with the size of those that it imports, so a cut-off is never kept.
            if old.fingerprint(before) != new.fingerprint(file)
                && let Some(entry) = self.0.get_mut(new.source(file).path())
                && entry.fingerprint == old.fingerprint(before)
                && !entry.report.is_cut_off()
                && !entry.report.may_have_cures()
                && !entry.report.places().any(|place| edited.contains(&*place.file))
            {
                entry.fingerprint = new.fingerprint(file);
            }
        }
    }
}

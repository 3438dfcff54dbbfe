//! Keeps the report on each file until an edit can have changed it.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::digest::digest;
use crate::impact::{self, Unaffected};
use crate::project::Program;
use crate::report::FileReport;

struct Entry {
    /// The fingerprint that the file has in a program for which this report is valid.
    fingerprint: u64,
    report: FileReport,
    /// For a report whose evidence rests on other files, the last program in which that was known to hold.
    program: Option<Arc<Snapshot>>,
}

/// The state of all the files of a program.
struct Snapshot {
    fingerprint: u64,
    /// The [`state_of`] each file.
    files: FxHashSet<u64>,
}

fn state_of(program: &Program, file: u32) -> u64 {
    digest((program.path(file), program.fingerprint(file)))
}

/// The cached reports, by the path of each file.
#[derive(Default)]
pub struct ReportCache {
    entries: FxHashMap<Arc<str>, Entry>,
    /// The snapshot that was taken last, which the next report probably shares.
    snapshot: Option<Arc<Snapshot>>,
}

impl ReportCache {
    pub fn get(&self, program: &Program, file: u32) -> Option<&FileReport> {
        let entry = self.entries.get(program.source(file).path())?;
        let is_current = entry.fingerprint == program.fingerprint(file)
            && entry.program.as_ref().is_none_or(|it| it.fingerprint == program.whole_fingerprint());
        is_current.then_some(&entry.report)
    }

    fn snapshot(&mut self, program: &Program) -> Arc<Snapshot> {
        let fingerprint = program.whole_fingerprint();
        self.snapshot.take_if(|it| it.fingerprint != fingerprint);
        let files = || (0..program.modules.len() as u32).map(|file| state_of(program, file)).collect();
        self.snapshot.get_or_insert_with(|| Arc::new(Snapshot { fingerprint, files: files() })).clone()
    }

    /// Marks the reports whose evidence rests on other files as valid for `program`, where those files are as they
    /// were, and no file that has changed mentions a name that was searched for.
    pub fn revalidate(&mut self, program: &Program) {
        let mut changed = FxHashMap::<u64, Vec<u32>>::default();
        for &file in &program.reported {
            let path = program.source(file).path();
            let Some(entry) = self.entries.get(path).filter(|_| self.get(program, file).is_none()) else { continue };
            let Some((sources, before)) = entry.report.sources.as_ref().zip(entry.program.as_ref()) else { continue };
            let is_same =
                |(path, old): &(Arc<str>, u64)| program.find(path).is_some_and(|it| program.fingerprint(it) == *old);
            let is_new = |&it: &u32| !before.files.contains(&state_of(program, it)) && program.is_own_source(it);
            let changed = changed
                .entry(before.fingerprint)
                .or_insert_with(|| (0..program.modules.len() as u32).filter(is_new).collect());
            if entry.fingerprint == program.fingerprint(file)
                && sources.files.iter().all(is_same)
                && !(sources.has_searched()
                    && changed.iter().any(|&it| sources.may_be_used_in(program.source(it).text())))
            {
                let snapshot = self.snapshot(program);
                self.entries.get_mut(path).into_iter().for_each(|entry| entry.program = Some(snapshot.clone()));
            }
        }
    }

    pub fn insert(&mut self, program: &Program, file: u32, report: FileReport) {
        let (fingerprint, snapshot) =
            (program.fingerprint(file), report.sources.is_some().then(|| self.snapshot(program)));
        self.entries.insert(program.source(file).shared_path(), Entry { fingerprint, report, program: snapshot });
    }

    pub fn extend(&mut self, other: Self) {
        self.entries.extend(other.entries);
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
        // A file that was read for evidence still says the same, if none of its code can see an edit.
        let sources = self.entries.values_mut().filter_map(|entry| entry.report.sources.as_mut());
        for (path, fingerprint) in sources.flat_map(|it| &mut it.files) {
            let place = new.find(path).and_then(|file| unaffected.binary_search_by_key(&file, |it| it.now).ok());
            if let Some(file) = place.map(|at| unaffected[at]).filter(|it| old.fingerprint(it.before) == *fingerprint) {
                *fingerprint = new.fingerprint(file.now);
            }
        }
        // Nor has such a file a new use of a name, although its fingerprint may have changed.
        let files = unaffected.iter().map(|it| state_of(new, it.now)).collect();
        let fingerprint = digest((old.whole_fingerprint(), new.whole_fingerprint()));
        let common = Arc::new(Snapshot { fingerprint, files });
        let snapshots = self.entries.values_mut().filter_map(|entry| entry.program.as_mut());
        snapshots.filter(|it| it.fingerprint == old.whole_fingerprint()).for_each(|it| *it = common.clone());
        for Unaffected { before, now: file, .. } in unaffected.into_iter().filter(|it| !it.passes_on) {
            // The work that a file may take grows with the size of those that it imports, so a cut-off is never kept.
            if old.fingerprint(before) != new.fingerprint(file)
                && let Some(entry) = self.entries.get_mut(new.source(file).path())
                && entry.fingerprint == old.fingerprint(before)
                && !entry.report.is_cut_off()
                && !entry.report.places().any(|place| edited.contains(&*place.file))
            {
                entry.fingerprint = new.fingerprint(file);
            }
        }
    }
}

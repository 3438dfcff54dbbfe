//! Checks in the background the files that a linter is likely to ask about next.

use std::sync::mpsc::{self, Receiver};

use super::cache::ReportCache;
use super::check::check_files;
use super::shares;
use crate::options::Options;
use crate::pool;
use crate::project::Program;

pub struct BackgroundCheck(Receiver<ReportCache>);

impl BackgroundCheck {
    /// Uses one thread, and leaves the others to the host's requests. It copies the program, which those may change.
    pub fn start(program: &Program, options: &Options, files: Vec<u32>) -> Self {
        let (program, options, (sender, receiver)) = (program.clone(), options.clone(), mpsc::channel());
        pool::detach(move || {
            let mut cache = ReportCache::default();
            files.iter().for_each(|&file| _ = program.source(file).syntax());
            for run in shares::share_out(&program, &files) {
                let reports = check_files(&program, &options, &mut run.iter().copied());
                run.iter().zip(reports).for_each(|(&file, report)| cache.insert(&program, file, report));
            }
            let _ = sender.send(cache);
        });
        Self(receiver)
    }

    /// Waits for the results. Call it outside the pool. After a panic there are none, and the request that needs them
    /// meets the fault again and reports it.
    pub fn finish(self) -> ReportCache {
        self.0.recv().unwrap_or_default()
    }
}

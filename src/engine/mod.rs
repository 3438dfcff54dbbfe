//! Makes the report on a set of programs. It shares the files out among checkers, and keeps the report on each file
//! until an edit can have changed it.

mod ahead;
mod cache;
mod check;
mod meeting;
mod reported;
mod shares;

use rayon::prelude::*;

use crate::error::Error;
use crate::options::Options;
use crate::project::{Plan, Program};
use crate::report::{FileReport, Report, to_json};
use ahead::BackgroundCheck;
use cache::ReportCache;
use check::check_files;
pub use reported::explain_errors;

#[derive(Default)]
pub struct Engine {
    cache: ReportCache,
    /// The programs of the last check. The next check compares with them to find what has been edited.
    last: Vec<Program>,
    ahead: Vec<BackgroundCheck>,
}

impl Engine {
    /// The cached diagnostics of a file as a JSON list. It first waits for any checks in the background.
    pub fn known_diagnostics(&mut self, program: &Program, file: u32) -> Option<String> {
        for ahead in self.ahead.drain(..) {
            self.cache.extend(ahead.finish());
        }
        to_json(&self.cache.get(program, file)?.diagnostics).ok()
    }

    /// The files to report on that have no valid report in the cache.
    fn pending(&self, program: &Program) -> Vec<u32> {
        program.reported.iter().copied().filter(|&file| self.cache.get(program, file).is_none()).collect()
    }

    /// Starts to check the pending files in the background. The answer is `null`.
    pub fn check_ahead(&mut self, plan: &Plan, options: &Options) -> Result<String, Error> {
        for program in &plan.programs {
            let pending = self.pending(program);
            if !pending.is_empty() {
                self.ahead.push(BackgroundCheck::start(program, options, pending));
            }
        }
        to_json(&())
    }

    /// Keeps the reports of the last check that still hold, although something that their files import has changed.
    fn carry_over(&mut self, plan: &Plan) {
        for program in &plan.programs {
            let Some(&file) = program.reported.iter().find(|&&file| self.cache.get(program, file).is_none()) else {
                continue;
            };
            let is_earlier =
                |old: &&Program| old.is_version_of(program) && old.find_near(program.path(file), file).is_some();
            if let Some(old) = self.last.iter().find(is_earlier).filter(|old| !old.has_modules_of(program)) {
                self.cache.carry_over(old, program);
            }
        }
        plan.programs.iter().for_each(|program| self.cache.revalidate(program));
        self.last.clone_from(&plan.programs);
    }

    /// The report on the files of the plan, as JSON.
    pub fn check(&mut self, plan: &Plan, options: &Options) -> Result<String, Error> {
        self.carry_over(plan);
        let pending: Vec<_> = plan.programs.iter().map(|program| (program, self.pending(program))).collect();
        let shares: Vec<_> = pending.par_iter().map(|(program, files)| shares::share_out(program, files)).collect();
        // With more checkers, a thread that is done can start another. Two that meet should both be running.
        let may_meet = shares.iter().filter(|it| it.len() > 1).map(Vec::len).eq([2]);
        let checked = pending.par_iter().zip(&shares).with_max_len(1).map(|((program, files), shares)| {
            let check = |files: &mut dyn Iterator<Item = u32>| check_files(program, options, files);
            let (order, reports) = match shares[..] {
                [front, back] if may_meet => {
                    let order = shares::largest_outermost(program, front, back);
                    let reports = meeting::from_both_ends(&order, check);
                    (order, reports)
                }
                _ => {
                    let each = shares.par_iter().with_max_len(1);
                    (files.clone(), each.flat_map_iter(|it| check(&mut it.iter().copied())).collect())
                }
            };
            order.into_iter().zip(reports)
        });
        for ((program, _), reports) in pending.iter().zip(checked.collect::<Vec<_>>()) {
            reports.for_each(|(file, report)| self.cache.insert(program, file, report));
        }

        let configs = plan.skipped.iter().map(|it| (&it.path, it.native_path(), it.message()));
        let left_out: Vec<_> = configs
            .chain(plan.obstacles.iter().map(|it| (&it.path, it.native_path(), it.message())))
            .map(|(path, native, message)| (path.as_str(), FileReport::of_left_out(&native, message, &options.rules)))
            .collect();
        let mut reports = Vec::new();
        for program in &plan.programs {
            let report = |&file: &u32| Some((program.path(file), self.cache.get(program, file)?));
            reports.extend(program.reported.iter().filter_map(report));
        }
        reports.extend(left_out.iter().map(|(path, report)| (*path, report)));
        reports.sort_by_key(|(path, _)| *path);
        to_json(&Report::new(reports.iter().map(|(_, report)| *report), &plan.unread))
    }
}

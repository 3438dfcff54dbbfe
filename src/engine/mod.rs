//! Answers requests about programs: shares the files out among checkers, and keeps what is still true of each.

mod ahead;
mod cache;
mod check;
mod impact;
mod shares;

use bumpalo::Bump;
use rayon::prelude::*;

use crate::bind::FileId;
use crate::error::Error;
use crate::explain::{explain_name, inspect};
use crate::gate;
use crate::options::{Options, Request};
use crate::project::{Plan, Program};
use crate::query;
use crate::report::{FileReport, Report, to_json};
use crate::types::Checker;
use ahead::BackgroundCheck;
use cache::ReportCache;
use check::{check_files, check_in_halves};

#[derive(Default)]
pub struct Engine {
    cache: ReportCache,
    /// The programs of the last check, against which the next finds what has been edited.
    last: Vec<Program>,
    ahead: Vec<BackgroundCheck>,
}

impl Engine {
    /// The answer, as JSON.
    pub fn run(&mut self, plan: &Plan, options: &Options, request: &Request) -> Result<String, Error> {
        match request {
            Request::Check { .. } => self.check(plan, options),
            Request::Ahead { .. } => {
                plan.programs.iter().for_each(|program| self.check_ahead(program, options));
                Ok("null".to_owned())
            }
            Request::Gate { question, .. } => gate::answer(&plan.programs, question),
            Request::Explain { name, from: None, .. } => explain_name(&plan.programs, name, None),
            Request::Inspect { question, .. } => {
                let asked = plan.programs.iter().find_map(|program| Some((program, *program.reported.first()?)));
                let (program, file) = asked.ok_or_else(no_scope)?;
                inspect(&mut Checker::new(program, &Bump::new()), FileId(file), *question)
            }
            _ => answer_query(plan.scoped().ok_or_else(no_scope)?, request),
        }
    }

    /// As a JSON list, once what is being checked ahead is done.
    pub fn known_diagnostics(&mut self, program: &Program, file: u32) -> Option<String> {
        for ahead in self.ahead.drain(..) {
            self.cache.extend(ahead.finish());
        }
        to_json(&self.cache.get(program, file)?.diagnostics).ok()
    }

    /// The reported files whose results are not known, or no longer true.
    fn pending(&self, program: &Program) -> Vec<u32> {
        program.reported.iter().copied().filter(|&file| self.cache.get(program, file).is_none()).collect()
    }

    fn check_ahead(&mut self, program: &Program, options: &Options) {
        let pending = self.pending(program);
        if !pending.is_empty() {
            self.ahead.push(BackgroundCheck::start(program, options, pending));
        }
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
        self.last.clone_from(&plan.programs);
    }

    fn check(&mut self, plan: &Plan, options: &Options) -> Result<String, Error> {
        self.carry_over(plan);
        let pending: Vec<_> = plan.programs.iter().map(|program| (program, self.pending(program))).collect();
        let checked = pending.par_iter().with_max_len(1).map(|(program, files)| check_program(program, options, files));
        for ((program, files), reports) in pending.iter().zip(checked.collect::<Vec<_>>()) {
            files.iter().zip(reports).for_each(|(&file, report)| self.cache.insert(program, file, report));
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

/// A report for each of `files`, in order.
fn check_program(program: &Program, options: &Options, files: &[u32]) -> Vec<FileReport> {
    let shares = shares::share_out(program, files);
    if shares.is_indivisible {
        return check_in_halves(program, options, files);
    }
    let runs = shares.runs.par_iter().with_max_len(1).map(|files| check_files(program, options, files));
    runs.collect::<Vec<_>>().into_iter().flatten().collect()
}

fn no_scope() -> Error {
    Error::Internal("the query has no scope".to_owned())
}

fn answer_query(program: &Program, request: &Request) -> Result<String, Error> {
    let file = program.scope.map(FileId).ok_or_else(no_scope)?;
    if let Request::Explain { name, .. } = request {
        return explain_name(std::slice::from_ref(program), name, Some(file));
    }
    let arena = Bump::new();
    let checker = &mut Checker::new(program, &arena);
    match request {
        Request::Wrapper { .. } => {
            let types = query::operands(checker, file)?;
            to_json(&query::analyse_wrapper(checker, file, types)?)
        }
        _ => {
            let [(from, _), (to, _)] = query::operands(checker, file)?;
            to_json(&query::analyse_assignment(checker, from, to))
        }
    }
}

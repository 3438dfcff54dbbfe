//! Answers requests about a program: shares the files out among checkers, and keeps what is still true of each.

mod ahead;
mod check;
mod memory;
mod shares;

use bumpalo::Bump;
use rayon::prelude::*;

use crate::bind::FileId;
use crate::error::Error;
use crate::explain::explain_name;
use crate::options::{Options, Request};
use crate::project::{Program, SourceFile};
use crate::query;
use crate::report::to_json;
use crate::types::Checker;
use ahead::Ahead;
use check::{FileReport, Part, check_files, check_in_halves};
use memory::Memory;

#[derive(Default)]
pub struct Engine {
    memory: Memory<FileReport>,
    ahead: Vec<Ahead>,
}

impl Engine {
    /// The answer, as JSON.
    pub fn run(&mut self, program: &Program, options: &Options, request: &Request) -> Result<String, Error> {
        match request {
            Request::Check { .. } => self.check(program, options),
            Request::Ahead { .. } => {
                self.check_ahead(program, options);
                Ok("null".to_owned())
            }
            _ => answer_query(program, request),
        }
    }

    /// As a JSON list, once what is being checked ahead is done. `program` must be that of the last request.
    pub fn known_diagnostics(&mut self, program: &Program, file: &SourceFile) -> Option<String> {
        for ahead in self.ahead.drain(..) {
            self.memory.absorb(ahead.finish(program));
        }
        self.memory.get(file).map(|report| format!("[{}]", report.diagnostics.trim_end_matches(',')))
    }

    /// Those of `files` whose results are not known, or no longer true.
    fn pending(&mut self, program: &Program, files: impl Iterator<Item = u32>) -> Vec<u32> {
        self.memory.forget_outdated(program);
        files.filter(|&file| self.memory.get(program.source(file)).is_none()).collect()
    }

    fn check_ahead(&mut self, program: &Program, options: &Options) {
        let pending = self.pending(program, ahead::neighbours(program));
        if !pending.is_empty() {
            self.ahead.push(Ahead::start(program, options, pending));
        }
    }

    fn check(&mut self, program: &Program, options: &Options) -> Result<String, Error> {
        let pending = self.pending(program, program.reported.iter().copied());
        let shares = shares::share_out(program, &pending);
        let reports = if shares.is_indivisible {
            check_in_halves(program, options, &pending)?
        } else {
            let runs =
                shares.runs.par_iter().with_max_len(1).map(|files| check_files(program, options, files, Part::All));
            runs.collect::<Result<Vec<_>, _>>()?.into_iter().flatten().collect()
        };
        for (&file, report) in pending.iter().zip(reports) {
            self.memory.keep(program.source(file), report);
        }
        let list = |part: fn(&FileReport) -> &str| {
            let mut items: String =
                program.reported.iter().filter_map(|&file| self.memory.get(program.source(file))).map(part).collect();
            items.pop();
            items
        };
        Ok(format!(
            r#"{{"declarations":[{}],"diagnostics":[{}]}}"#,
            list(|it| &it.declarations),
            list(|it| &it.diagnostics)
        ))
    }
}

fn answer_query(program: &Program, request: &Request) -> Result<String, Error> {
    let arena = Bump::new();
    let (checker, scope) = (&mut Checker::new(program, &arena), program.scope.map(FileId));
    let file = || scope.ok_or_else(|| Error::Internal("the query has no scope".to_owned()));
    match request {
        Request::Explain { name, from, .. } => explain_name(checker, name, scope.filter(|_| from.is_some())),
        Request::Wrapper { .. } => {
            let types = query::operands(checker, file()?)?;
            to_json(&query::analyse_wrapper(checker, file()?, types)?)
        }
        _ => {
            let [(from, _), (to, _)] = query::operands(checker, file()?)?;
            to_json(&query::analyse_assignment(checker, from, to))
        }
    }
}

//! Answers requests about a program: shares the files out among checkers, and keeps what is still true of each.

mod ahead;
mod memory;
mod shares;

use bumpalo::Bump;
use rayon::prelude::*;

use crate::bind::{Binder, FileId, Meaning};
use crate::error::Error;
use crate::explain::{Explainer, explain_name};
use crate::options::{Options, Request};
use crate::project::{Program, SourceFile};
use crate::relate::Mode;
use crate::report::{Findings, to_json};
use crate::types::Checker;
use crate::{query, rules};
use ahead::Ahead;
use memory::Memory;

/// The items of the report's two lists for one file, as JSON with a comma after each.
#[derive(Default)]
struct FileReport {
    declarations: String,
    diagnostics: String,
}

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
        let (reports, ()) = rayon::join(
            || {
                shares
                    .runs
                    .par_iter()
                    .with_max_len(1)
                    .map(|files| check_files(program, options, files))
                    .collect::<Result<Vec<_>, _>>()
            },
            || {
                if shares.leaves_core_idle {
                    parse_ahead(program, &pending)
                }
            },
        );
        for (&file, report) in pending.iter().zip(reports?.into_iter().flatten()) {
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

fn check_files(program: &Program, options: &Options, files: &[u32]) -> Result<Vec<FileReport>, Error> {
    let arena = Bump::new();
    let (mut checker, mut explainer) = (Checker::new(program, &arena), Explainer::default());
    // Verdicts come first, so that the work on explanations and rules is never at their cost.
    let declared: Vec<_> = files.iter().map(|&file| checker.declared_in(FileId(file))).collect();
    for declared in declared.iter().flatten() {
        checker.measures(declared.symbol, Mode::SOUND);
    }
    let check = |(&file, declared): (&u32, Vec<_>)| {
        checker.refuel();
        let mut report = FileReport::default();
        for &declared in &declared {
            report.declarations += &to_json(&checker.describe(declared, options.explain.then_some(&mut explainer)))?;
            report.declarations.push(',');
        }
        let mut findings = Findings::new(FileId(file), &options.rules);
        rules::check(&mut checker, &mut explainer, &declared, &mut findings);
        for diagnostic in findings.into_diagnostics(&checker) {
            report.diagnostics += &to_json(&diagnostic)?;
            report.diagnostics.push(',');
        }
        Ok(report)
    };
    files.iter().zip(declared).map(check).collect()
}

/// Follows the names in the files, last to first, so that what they lead into is parsed when the checker gets there.
fn parse_ahead(program: &Program, files: &[u32]) {
    let mut binder = Binder::new(program);
    for file in files.iter().map(|&file| FileId(file)) {
        for reference in binder.tree(file).distinct_references.iter().rev() {
            binder.resolve(file, &reference.path, Meaning::TYPE);
        }
    }
}

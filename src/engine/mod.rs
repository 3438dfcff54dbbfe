//! Answers requests about a program: shares the files out among checkers, and keeps what is still true of each.

mod memory;

use bumpalo::Bump;
use rayon::prelude::*;

use crate::bind::{Binder, FileId, Meaning};
use crate::error::Error;
use crate::explain::{Explainer, explain_name};
use crate::options::{Options, Request};
use crate::project::{FileKind, Program, SourceFile};
use crate::relate::Mode;
use crate::report::{Findings, to_json};
use crate::syntax::Owner;
use crate::types::Checker;
use crate::{query, rules};
use memory::Memory;

/// Less work than this is not worth a second checker.
const SMALLEST_SHARE: usize = 100;

/// The items of the report's two lists for one file, as JSON with a comma after each.
#[derive(Default)]
struct FileReport {
    declarations: String,
    diagnostics: String,
}

#[derive(Default)]
pub struct Engine {
    memory: Memory<FileReport>,
}

impl Engine {
    /// The answer, as JSON.
    pub fn run(&mut self, program: &Program, options: &Options, request: &Request) -> Result<String, Error> {
        if let Request::Check { .. } = request {
            return self.check(program, options);
        }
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

    fn check(&mut self, program: &Program, options: &Options) -> Result<String, Error> {
        self.memory.forget_outdated(program);
        let source = |file: &u32| &*program.modules[*file as usize].file;
        let pending: Vec<u32> =
            program.reported.iter().copied().filter(|file| self.memory.get(source(file)).is_none()).collect();
        let sizes: Vec<usize> = pending.par_iter().map(|file| work_in(source(file))).collect();
        let shares = share_out(&pending, &sizes);
        let is_core_idle = shares.len() == 1 && sizes.iter().sum::<usize>() >= 2 * SMALLEST_SHARE;
        let (reports, ()) = rayon::join(
            || shares.into_par_iter().map(|files| check_files(program, options, files)).collect::<Result<Vec<_>, _>>(),
            || parse_ahead(program, if is_core_idle { &pending } else { &[] }),
        );
        for (file, report) in pending.iter().zip(reports?.into_iter().flatten()) {
            self.memory.keep(source(file), report);
        }
        let list = |part: fn(&FileReport) -> &str| {
            let mut items: String =
                program.reported.iter().filter_map(|file| self.memory.get(source(file))).map(part).collect();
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

/// An estimate: work comes with type parameters, and in a source file also with code.
fn work_in(file: &SourceFile) -> usize {
    let tree = file.syntax().tree();
    let code = if file.kind() == FileKind::Declaration { tree.references.len() / 16 } else { file.text().len() / 256 };
    1 + tree
        .type_parameters
        .iter()
        .filter(|parameter| !matches!(parameter.owner, Owner::This(_) | Owner::Signature))
        .count()
        + code
}

/// One run of files, or two of about equal size. Neighbours stay together, since they tend to use the same types.
/// Checkers share nothing, so more of them would mostly repeat each other. The split is the same on every machine.
fn share_out<'f>(files: &'f [u32], sizes: &[usize]) -> Vec<&'f [u32]> {
    let (total, mut before): (usize, usize) = (sizes.iter().sum(), 0);
    let smaller_shares = sizes.iter().map(|size| {
        before += size;
        before.min(total - before)
    });
    match (1..).zip(smaller_shares).max_by_key(|&(_, smaller)| smaller) {
        Some((count, smaller)) if smaller >= SMALLEST_SHARE.max(total / 5) => vec![&files[..count], &files[count..]],
        _ => Vec::from_iter((!files.is_empty()).then_some(files)),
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
    let mut binder = None;
    for file in files.iter().map(|&file| FileId(file)) {
        let binder = binder.get_or_insert_with(|| Binder::new(program));
        for reference in binder.tree(file).references.iter().rev() {
            binder.resolve(file, &reference.path, Meaning::TYPE);
        }
    }
}

//! Answers a request to explain the compiler's errors.

use bumpalo::Bump;

use crate::bind::FileId;
use crate::error::Error;
use crate::options::Rules;
use crate::project::Program;
use crate::report::{CompilerError, Diagnostic, Findings, to_json};
use crate::rules;
use crate::types::Checker;

/// A diagnostic or `null` for each error, as JSON. `locate` finds the program and the module of a file.
pub fn explain_errors<'p>(
    errors: &[CompilerError],
    rules: &Rules,
    locate: impl Fn(&str) -> Option<(&'p Program, u32)>,
) -> Result<String, Error> {
    let homes: Vec<_> = errors.iter().map(|error| locate(&error.file)).collect();
    let mut answers: Vec<Option<Diagnostic>> = errors.iter().map(|_| None).collect();
    let mut programs: Vec<&Program> = homes.iter().flatten().map(|&(program, _)| program).collect();
    programs.sort_by_key(|&it| std::ptr::from_ref(it));
    programs.dedup_by_key(|it| std::ptr::from_ref(*it));
    for program in programs {
        let arena = Bump::new();
        let mut checker = Checker::new(program, &arena);
        for ((error, home), answer) in errors.iter().zip(&homes).zip(&mut answers) {
            if let Some((_, file)) = home.filter(|&(home, _)| std::ptr::eq(home, program))
                && let Some(at) = program.source(file).byte_offset(error.line, error.column)
            {
                let mut findings = Findings::new(FileId(file), rules);
                rules::explain_reported(&mut checker, at, error.code, &mut findings);
                *answer = findings.into_diagnostics(&checker).0.into_iter().next();
            }
        }
    }
    to_json(&answers)
}

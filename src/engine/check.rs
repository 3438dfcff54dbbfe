//! Runs one checker over its share of the files, in three phases: the variances, the reports, and then the cures.

use bumpalo::Bump;

use crate::bind::FileId;
use crate::options::{Code, Options};
use crate::project::Program;
use crate::relate::Mode;
use crate::report::{FileReport, Finding, Findings, Sources};
use crate::types::Checker;
use crate::{cure, rules};

/// A report for each of `files`, in order.
pub fn check_files(program: &Program, options: &Options, files: &[u32]) -> Vec<FileReport> {
    let arena = Bump::new();
    let mut checker = Checker::new(program, &arena).in_worst_order(options.worst_order);
    let mut caches = rules::Caches::default();
    // Variances come first, so that explanations and rules cannot use up the work that they need.
    let declared: Vec<_> = files.iter().map(|&file| checker.declared_in(FileId(file))).collect();
    for declared in declared.iter().flatten().filter(|_| !options.diagnostics_only) {
        checker.measures(declared.symbol, Mode::SOUND);
    }
    let check = |(&file, declared): (&u32, Vec<_>)| {
        checker.refuel();
        let describe =
            |&it| if options.explain { caches.explainer.describe(&mut checker, it) } else { checker.describe(it) };
        let declarations = declared.iter().filter(|_| !options.diagnostics_only).map(describe).collect();
        let mut findings = Findings::new(FileId(file), &options.rules);
        for (span, lang) in program.source(file).foreign_scripts() {
            findings.add(Finding::new(Code::Unresolved, span, format!("a script with `lang=\"{lang}\"` is not read")));
        }
        rules::check(&mut checker, &mut caches, &declared, &mut findings);
        let (reading, partly_followed) = (std::mem::take(&mut findings.reading), findings.partly_followed);
        let (diagnostics, mismatches) = findings.into_diagnostics(&checker);
        (FileReport { declarations, diagnostics, partly_followed, ..FileReport::default() }, (mismatches, reading))
    };
    let (mut reports, rest): (Vec<_>, Vec<_>) = files.iter().zip(declared).map(check).unzip();
    let mut adviser = cure::Adviser::new(program, &arena, &options.rules);
    // Cures come last, so that they cannot use up the work that a later file's report needs.
    for ((&file, report), (mismatches, mut reading)) in files.iter().zip(&mut reports).zip(rest) {
        report.may_have_cures = !options.without_cures && !mismatches.is_empty();
        if report.may_have_cures {
            reading.add(adviser.offer(&mut checker, FileId(file), &mismatches, &mut report.diagnostics));
        }
        report.sources = Sources::of(program, file, reading);
    }
    reports
}

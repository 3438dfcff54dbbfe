//! Runs one checker over its share of the files. Each file gets its variances, its diagnostics, and then their cures.

use bumpalo::Bump;

use crate::bind::FileId;
use crate::options::{Code, Options};
use crate::project::Program;
use crate::relate::Mode;
use crate::report::{FileReport, Finding, Findings, Sources};
use crate::types::Checker;
use crate::{cure, rules};

/// A report for each of `files`, in order.
pub fn check_files(program: &Program, options: &Options, files: &mut dyn Iterator<Item = u32>) -> Vec<FileReport> {
    let arena = Bump::new();
    let mut checker = Checker::new(program, &arena).in_worst_order(options.worst_order);
    let mut caches = rules::Caches::default();
    let mut adviser = cure::Adviser::new(program, &arena, &options.rules);
    // Variances and cures have reserves of their own. So the rules cannot use up the work that a later file's variances
    // need, and cures cannot use up that of its rules.
    let [mut for_variances, mut for_cures] = [checker.total_reserve(); 2];
    let check = |file: u32| {
        let declared = checker.declared_in(FileId(file));
        let listed = if options.diagnostics_only { &[][..] } else { &declared };
        checker.drawing_on(&mut for_variances, |checker| {
            listed.iter().for_each(|it| _ = checker.measures(it.symbol, Mode::SOUND));
        });
        let describe =
            |&it| if options.explain { caches.explainer.describe(&mut checker, it) } else { checker.describe(it) };
        let declarations = listed.iter().map(describe).collect();
        let mut findings = Findings::new(FileId(file), &options.rules);
        for (span, lang) in program.source(file).foreign_scripts() {
            findings.add(Finding::new(Code::Unresolved, span, format!("a script with `lang=\"{lang}\"` is not read")));
        }
        rules::check(&mut checker, &mut caches, &declared, &mut findings);
        let (mut reading, partly_followed) = (std::mem::take(&mut findings.reading), findings.partly_followed);
        let (mut diagnostics, mismatches) = findings.into_diagnostics(&checker);
        if !options.without_cures && !mismatches.is_empty() {
            let offer = |checker: &mut Checker| adviser.offer(checker, FileId(file), &mismatches, &mut diagnostics);
            reading.add(checker.drawing_on(&mut for_cures, offer));
        }
        let sources = Sources::of(program, file, reading);
        FileReport { declarations, diagnostics, sources, partly_followed }
    };
    files.map(check).collect()
}

//! What one checker does with its share of the files.

use bumpalo::Bump;

use crate::bind::{Binder, FileId, Meaning};
use crate::explain::Explainer;
use crate::options::{Code, Options};
use crate::project::Program;
use crate::relate::Mode;
use crate::report::{Declared, FileReport, Finding, Findings};
use crate::types::Checker;
use crate::{cure, rules};

/// How much of each file's report a checker makes.
#[derive(Copy, Clone, PartialEq, Eq)]
enum Part {
    All,
    Diagnostics,
    /// Of the declarations.
    FirstHalf,
    /// Of the declarations, with the diagnostics.
    SecondHalf,
}

impl Part {
    /// Those of a file's generic types that it lists.
    fn of<'d, 'a>(self, declared: &'d [Declared<'a>]) -> &'d [Declared<'a>] {
        let (first, second) = declared.split_at(declared.len() / 2);
        match self {
            Self::All => declared,
            Self::Diagnostics => &[],
            Self::FirstHalf => first,
            Self::SecondHalf => second,
        }
    }
}

/// What one checker has found.
struct Checked {
    reports: Vec<FileReport>,
    /// It made half of each report, and the whole may have used up a reserve of work.
    is_costly_half: bool,
}

/// A report for each of `files`, in order, from one checker.
pub fn check_files(program: &Program, options: &Options, files: &[u32]) -> Vec<FileReport> {
    check_part(program, options, files, if options.diagnostics_only { Part::Diagnostics } else { Part::All }).reports
}

fn check_part(program: &Program, options: &Options, files: &[u32], part: Part) -> Checked {
    let arena = Bump::new();
    let (mut checker, mut explainer) = (Checker::new(program, &arena), Explainer::default());
    if options.worst_order {
        checker.assume_worst_order();
    }
    // Variances come first, so that explanations and rules cannot use up the work that they need.
    let declared: Vec<_> = files.iter().map(|&file| checker.declared_in(FileId(file))).collect();
    for declared in declared.iter().flat_map(|declared| part.of(declared)) {
        checker.measures(declared.symbol, Mode::SOUND);
    }
    let mut is_costly_half = false;
    let check = |(&file, declared): (&u32, Vec<_>)| {
        checker.refuel();
        let describe = |&declared| checker.describe(declared, options.explain.then_some(&mut explainer));
        let declarations = part.of(&declared).iter().map(describe).collect();
        let mut findings = Findings::new(FileId(file), &options.rules);
        if part != Part::FirstHalf {
            for (span, lang) in program.source(file).foreign_scripts() {
                findings.add(Finding::new(
                    Code::Unresolved,
                    span,
                    format!("a script with `lang=\"{lang}\"` is not read"),
                ));
            }
            rules::check(&mut checker, &mut explainer, &declared, &mut findings);
            cure::offer(&mut checker, &mut findings);
        }
        is_costly_half |= matches!(part, Part::FirstHalf | Part::SecondHalf) && checker.has_used_half_a_reserve();
        FileReport { declarations, diagnostics: findings.into_diagnostics(&checker) }
    };
    let reports = files.iter().zip(declared).map(check).collect();
    Checked { reports, is_costly_half }
}

/// The same with two threads, for work that lies mostly in one file.
pub fn check_in_halves(program: &Program, options: &Options, files: &[u32]) -> Vec<FileReport> {
    if options.diagnostics_only {
        return rayon::join(|| check_files(program, options, files), || parse_ahead(program, files)).0;
    }
    let (first, second) = rayon::join(
        || check_part(program, options, files, Part::FirstHalf),
        // Whichever thread is free first takes the second half.
        || rayon::join(|| parse_ahead(program, files), || check_part(program, options, files, Part::SecondHalf)).1,
    );
    // Each half has had reserves of its own, which must not decide what is reported.
    if first.is_costly_half || second.is_costly_half {
        return check_files(program, options, files);
    }
    let join = |(mut start, rest): (FileReport, FileReport)| {
        start.declarations.extend(rest.declarations);
        FileReport { declarations: start.declarations, diagnostics: rest.diagnostics }
    };
    first.reports.into_iter().zip(second.reports).map(join).collect()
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

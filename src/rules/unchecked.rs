//! `syntax` and `limit`: a file that was not read, or what a limit on work left out of one that was.

use crate::options::Code;
use crate::project::Settings;
use crate::relate::{Marks, Mode};
use crate::report::{Declared, Finding, Findings};
use crate::source::SourceFile;
use crate::syntax::{Certainty, Span};
use crate::types::{Checker, Shortage};

const MOST_NAMES: usize = 4;

/// The finding for a file that was not parsed. It is an error only if the project's compiler is sure to refuse it too.
pub fn fault(source: &SourceFile, settings: &Settings) -> Option<Finding> {
    let (code, span, message) = source.fault()?;
    let is_only_a_warning = match source.certainty_of_fault() {
        Certainty::Full => false,
        // The parser has been held against the releases up to 7.1.
        Certainty::InKnownReleases => !settings.release.is_before(7, 2),
        Certainty::None => true,
    };
    let mut finding = Finding { is_only_a_warning, ..Finding::new(code, span, message) };
    let note = "the compiler may accept this, but the file is not checked, and its types are not known to other files";
    finding.notes.extend(is_only_a_warning.then(|| note.to_owned()));
    Some(finding)
}

/// The checks of one file that a limit has left without an answer.
#[derive(Default)]
pub struct Unchecked<'a> {
    annotations: Vec<Declared<'a>>,
    /// What was being checked, for the rules that go through a whole file.
    others: Vec<&'static str>,
}

fn names(types: &[Declared]) -> String {
    let names: Vec<String> = types.iter().take(MOST_NAMES).map(|it| format!("`{}`", it.decl.name)).collect();
    match types.len() - names.len() {
        0 => names.join(", "),
        more => format!("{} and {more} more", names.join(", ")),
    }
}

impl<'a> Unchecked<'a> {
    /// Call it after the checks of the annotations of a type.
    pub fn note_type(&mut self, checker: &mut Checker<'a>, declared: Declared<'a>) {
        self.annotations.extend(checker.has_skipped_checks().then_some(declared));
    }

    /// Call it after the checks of all the `things` of the file.
    pub fn note(&mut self, checker: &mut Checker<'a>, things: &'static str) {
        self.others.extend(checker.has_skipped_checks().then_some(things));
    }

    pub fn report(self, checker: &mut Checker<'a>, declared: &[Declared<'a>], findings: &mut Findings) {
        let shortage = checker.shortage(findings.file);
        let cause = match shortage {
            None => "a limit on depth or work was reached",
            Some(Shortage::FileSteps) => "the work that one file may take is used up",
            Some(Shortage::TotalSteps) => "the work that one run may take is used up",
            Some(Shortage::InheritedMembers) => "the types inherit too many members",
        };
        // The code may well be right, so this never fails a build by itself.
        let mut warn = |span, left: String| {
            let finding = Finding::new(Code::Limit, span, format!("{left}, since {cause}"));
            findings.add(Finding { is_only_a_warning: true, ..finding });
        };
        if let Some(first) = self.annotations.first() {
            warn(first.decl.span, format!("the annotations of {} are not fully checked", names(&self.annotations)));
        }
        for things in self.others {
            warn(Span { start: 0, end: 0 }, format!("some {things} in this file are not checked"));
        }
        // A verdict that is cut off by its own allowance is the same everywhere, and says itself that it is
        // approximate.
        let mut is_cut_off = |it: &Declared| {
            shortage.is_some()
                && checker.measures(it.symbol, Mode::SOUND).iter().any(|it| it.marks.contains(Marks::LIMIT))
        };
        let cut_off: Vec<Declared> = declared.iter().copied().filter(|it| is_cut_off(it)).collect();
        if let Some(first) = cut_off.first() {
            warn(first.decl.span, format!("the variance of {} is not fully measured", names(&cut_off)));
        }
    }
}

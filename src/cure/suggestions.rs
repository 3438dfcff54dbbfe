//! Adds cures to the diagnostics of a check, as suggestions.

use bumpalo::Bump;
use rustc_hash::FxHashMap;

use super::case::Case;
use super::search::{Cure, Search};
use super::trial::{Thoroughness, Trials};
use super::written::Site;
use super::{Spot, code_at, is_editable, patch, replace};
use crate::bind::FileId;
use crate::dataflow::Reading;
use crate::options::Rules;
use crate::project::Program;
use crate::relate::Pair;
use crate::report::{Diagnostic, Mismatch};
use crate::types::Checker;

/// How many cures are offered for one finding.
const MOST_CURES: usize = 3;

/// Finds the suggestions for one file after another.
pub struct Adviser<'p> {
    trials: Trials<'p>,
}

/// What the search for one finding has come to.
struct Advice {
    cures: Vec<Cure>,
    is_cut_off: bool,
}

impl<'p> Adviser<'p> {
    pub fn new(program: &'p Program, arena: &'p Bump, rules: &Rules) -> Self {
        Self { trials: Trials::new(program, arena, rules, Thoroughness::Quick) }
    }

    /// Gives the `mismatches` among the diagnostics of one file their causes and their cures. The result lists the code
    /// that those depend on.
    pub fn offer(
        &mut self,
        checker: &mut Checker,
        file: FileId,
        mismatches: &[Mismatch],
        diagnostics: &mut [Diagnostic],
    ) -> Reading {
        self.trials.start_file();
        checker.work_for(file);
        let cases: Vec<Case> =
            mismatches.iter().map(|it| checker.subtask(|checker| Case::of(checker, file, it))).collect();
        // A draft may fail for the text of these files, before any trial has read them.
        let context = cases.iter().flat_map(Case::context).filter(|&it| is_editable(checker, it));
        self.trials.reading.files.extend(context);
        let sites: Vec<&Site> = cases.iter().filter_map(|it| it.site.as_ref()).collect();
        // Values of one type that one annotation refuses are searched for once.
        let mut known = FxHashMap::<(Spot, &[Pair]), (&str, Advice)>::default();
        for (case, mismatch) in cases.iter().zip(mismatches) {
            let site = case.site.as_ref().filter(|_| case.is_refused());
            let key = site.map(|it| ((it.root.file, it.root.node.span), &case.refused.way[..]));
            let code = code_at(checker, file, case.refused.value);
            let serves = |(other, advice): &&(&str, Advice)| {
                (*other == code || !advice.cures.is_empty())
                    && advice.cures.iter().all(|cure| cure.result.ends(case) == Some(true))
            };
            let diagnostic = &mut diagnostics[mismatch.index];
            if let Some((_, advice)) = key.and_then(|key| known.get(&key)).filter(serves) {
                advice.add_to(checker, case, diagnostic);
                continue;
            }
            let mut search = Search::new(case, &sites);
            let cures: Vec<_> =
                std::iter::from_fn(|| search.next(checker, &mut self.trials)).take(MOST_CURES).collect();
            let advice =
                Advice { is_cut_off: search.is_cut_off && (cures.is_empty() || self.trials.is_spent()), cures };
            advice.add_to(checker, case, diagnostic);
            known.extend(key.map(|key| (key, (code, advice))));
        }
        std::mem::take(&mut self.trials.reading)
    }
}

impl Advice {
    fn add_to<'a>(&self, checker: &mut Checker<'a>, case: &Case<'a>, diagnostic: &mut Diagnostic) {
        let site = case.site.as_ref().filter(|_| case.is_refused());
        if let Some(site) = site {
            let place = checker.place(site.written.file, site.written.node.span);
            diagnostic.set_cause(place, format!("`{}` is asked for here", site.text(checker)));
        }
        for cure in &self.cures {
            let caveat = if cure.result.is_partial() { " (uses in other files were not checked)" } else { "" };
            let message = format!("{}{caveat}", cure.proposal.message);
            diagnostic.suggest(message, patch::changes(checker, &cure.patches), cure.proposal.changes_behaviour);
        }
        if self.is_cut_off && case.is_refused() {
            let note = "not every cure was tried here, since a check limits that work; `ts-variance cure` tries more";
            diagnostic.notes.push(note.to_owned());
        } else if self.cures.is_empty() {
            diagnostic.notes.extend(checker.subtask(|checker| replace::price_of_any(checker, site?)));
        }
    }
}

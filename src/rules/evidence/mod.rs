//! Decides how much is known of the harm that an unsound assignment or override can do, and shows the path to it.
//!
//! The rules note each [`Suspect`] as they go through a file. Afterwards, each one is followed through the code.

mod harm;
mod misfit;
mod parts;
mod path;
mod reliance;
mod seeds;
mod sinks;

use crate::bind::FileId;
use crate::dataflow::{Dataflow, Effort, Extent, Forms, Reading};
use crate::options::Code;
use crate::relate::Pair;
use crate::report::{Evidence, Finding, Findings, Refused};
use crate::syntax::{Expr, Span};
use crate::types::{Checker, Ty};
use harm::{Harm, HarmSearch, Strength};
pub use parts::{Ownership, is_breakable};
use reliance::Reliance;
pub use seeds::Seed;

/// A place where the compiler accepts something that is not sound.
pub struct Suspect<'a> {
    pub seed: Seed<'a>,
    pub span: Span,
    /// The value's own type, and the wider one under which other code sees it.
    pub types: Pair,
    pub ownership: Ownership,
    pub claim: Claim,
}

/// What is reported of a suspect.
pub enum Claim {
    /// A function takes too little. That is reported whatever the evidence is. `given` has the position of each
    /// parameter that may be too narrow, and the type that callers may pass for it.
    Narrow { finding: Finding, given: Vec<(u32, Ty)> },
    /// It is reported only if the harm is reached.
    IfReached(Finding),
    /// It is an `unsound-assignment` if harm is found, and otherwise the `unsound-widening` that is given, if any.
    Widened { widening: Option<Finding>, is_argument: bool },
}

/// Follows the suspects of a file, and adds their findings.
pub fn weigh<'a>(
    checker: &mut Checker<'a>,
    forms: &mut Forms<'a>,
    suspects: Vec<Suspect<'a>>,
    findings: &mut Findings,
) {
    let mut flow = Dataflow::new(checker, forms, findings.file);
    for suspect in suspects {
        // Such a finding is reported whatever the evidence is, and the trial of a cure asks only which findings there are.
        if let (Claim::Narrow { finding, .. }, true) = (&suspect.claim, findings.is_for_trial()) {
            findings.add(finding.clone());
            continue;
        }
        let effort = match suspect.claim {
            Claim::Narrow { .. } => Effort::High,
            _ if findings.is_for_trial() => Effort::Low,
            _ => Effort::Usual,
        };
        let is_optional = matches!(suspect.claim, Claim::IfReached(_));
        let widened = matches!(suspect.claim, Claim::Widened { .. }).then(|| Refused {
            value: suspect.span,
            way: vec![suspect.types],
            parameter: None,
            decider: None,
        });
        match flow.task(effort, |flow| judge(flow, suspect, findings)) {
            (Some(mut finding), extent) => {
                finding.refused = finding.refused.or(widened);
                let is_open = extent != Extent::Whole && finding.evidence == Some(Evidence::Possible);
                finding
                    .notes
                    .extend(is_open.then(|| "the search for a path has stopped at its limit on work".to_owned()));
                findings.add(finding);
            }
            (None, Extent::Whole) => {}
            (None, Extent::CutOff) if !is_optional => flow.checker.note_skipped_check(),
            (None, _) => findings.partly_followed += 1,
        }
    }
    findings.reading = flow.reading;
}

/// Whether code is seen to call the function `value` with what it does not take, where it has the wider of `types`. The
/// second result lists the code that was read.
pub fn is_seen_to_fail<'a>(
    checker: &mut Checker<'a>,
    file: FileId,
    value: &'a Expr<'a>,
    types: Pair,
) -> (bool, Reading) {
    let mut forms = Forms::default();
    let mut flow = Dataflow::new(checker, &mut forms, file);
    let (is_seen, _) = flow.task(Effort::High, |flow| {
        let mut search = HarmSearch::new(Seed::Value(value), types, Ownership::Fresh, false);
        search.run(flow, file);
        search.harm.is_some()
    });
    (is_seen, flow.reading)
}

fn judge<'a>(flow: &mut Dataflow<'_, 'a>, suspect: Suspect<'a>, findings: &Findings) -> Option<Finding> {
    let (file, Suspect { seed, span, types, ownership, claim }) = (findings.file, suspect);
    if let Claim::Narrow { finding, given } = &claim
        && let Some(reason) = why_harmless(flow, findings, seed, given)
    {
        return Some(Finding { evidence: Some(Evidence::None), notes: vec![reason.to_owned()], ..finding.clone() });
    }
    let has_widening = matches!(claim, Claim::Widened { widening: Some(_), .. });
    let mut search = HarmSearch::new(seed, types, ownership, has_widening);
    search.run(flow, file);
    let show = |flow: &mut Dataflow<'_, 'a>, mut finding: Finding, harm: Option<&Harm<'a>>| {
        finding.evidence = Some(Evidence::Possible);
        match harm {
            Some(harm) if harm.strength == Strength::Reached => {
                (finding.evidence, finding.path) =
                    (Some(Evidence::Reached), path::steps(flow, file, span, &search, harm));
            }
            Some(harm) => finding.notes.push(harm.doubt.to_owned()),
            None => {}
        }
        finding
    };
    let (harm, is_reached) = (search.harm.as_ref(), search.is_reached());
    match claim {
        Claim::Narrow { finding, .. } => Some(show(flow, finding, harm)),
        Claim::IfReached(finding) => is_reached.then(|| show(flow, finding, harm)),
        Claim::Widened { .. }
            if let Some(harm) = harm.filter(|it| is_reached || it.strength == Strength::Near)
                && findings.wants(Code::UnsoundAssignment) =>
        {
            let finding = path::finding(flow, file, span, &search, harm);
            Some(show(flow, finding, Some(harm)))
        }
        Claim::Widened { widening, is_argument } if search.is_harmless() && !flow.spend(0) => {
            let note =
                "every use of the value under the wider type has been followed, and none can break it".to_owned();
            Some(Finding { evidence: Some(Evidence::None), notes: vec![note], ..widening.filter(|_| !is_argument)? })
        }
        Claim::Widened { widening, .. } => Some(show(flow, widening?, harm)),
    }
}

/// Why no call of a function that takes too little can fail for that, if none can.
fn why_harmless<'a>(
    flow: &mut Dataflow<'_, 'a>,
    findings: &Findings,
    seed: Seed<'a>,
    given: &[(u32, Ty)],
) -> Option<&'static str> {
    let mut functions = seed.functions(flow, findings.file)?;
    functions.retain(|it| flow.form(it.file).can_return(it.routine));
    if functions.is_empty() {
        return Some("it always throws, whatever it is given");
    }
    let is_harmless = functions.iter().all(|&function| {
        given.iter().all(|&(position, ty)| matches!(reliance::of(flow, function, position, ty), Reliance::None))
    });
    is_harmless.then_some("its body uses no more of the argument than callers must provide, or tests for it first")
}

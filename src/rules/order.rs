//! `order-dependent`: a cycle on which the compiler's single pass can answer too loosely.

use super::annotations::may_annotate;
use crate::options::Code;
use crate::relate::{Marks, Mode};
use crate::report::{Declared, Finding, Findings};
use crate::syntax::Span;
use crate::types::Checker;
use crate::variance::Variance;

const MOST_NAMES: usize = 4;

pub fn check<'a>(checker: &mut Checker<'a>, declared: Declared<'a>, findings: &mut Findings) {
    if !findings.wants(Code::OrderDependent) {
        return;
    }
    let Declared { symbol, file, decl, .. } = declared;
    let (cycle, passes) = (checker.measurer().cycle_of(symbol), checker.measurer().single_passes(symbol));
    let settled = checker.measures(symbol, Mode::CYCLES);
    for (index, &id) in (checker.generic(symbol).outer..settled.len()).zip(decl.type_parameters()) {
        let (written, right) = (checker.binder.tree(file).type_parameter(id), settled[index].variance);
        let too_loose = passes.iter().find(|pass| !right.allows(pass.measures[index].variance));
        let Some(pass) = too_loose.filter(|_| !settled[index].marks.intersects(Marks::DOUBTS)) else { continue };
        let name = |member| format!("`{}`", checker.binder.symbol(member).name);
        let mut names: Vec<String> = cycle.iter().take(MOST_NAMES).copied().map(name).collect();
        names.extend((cycle.len() > MOST_NAMES).then(|| format!("{} more", cycle.len() - MOST_NAMES)));
        let cause = match cycle {
            [_] => format!("since {} refers to itself", name(symbol)),
            _ => format!("if it meets {} first in the cycle of {}", name(pass.first), names.join(", ")),
        };
        let message = format!(
            "`{}` is {right}, but the compiler can take it for {} {cause}",
            written.name, pass.measures[index].variance
        );
        let mut finding = Finding::new(Code::OrderDependent, written.name_span, message);
        for &member in cycle.iter().filter(|&&member| member != symbol).take(MOST_NAMES) {
            let (at, decl) = checker.binder.declarations(member)[0];
            finding.related.push((at.file, decl.span, format!("`{}` is in the cycle", decl.name)));
        }
        // This is a suggestion and not a fix, since it refuses assignments that the compiler has been accepting.
        let keyword = checker.measurer().under_any_options(symbol, index, right).and_then(Variance::annotation);
        if let Some(keyword) = keyword.filter(|_| may_annotate(checker, symbol) == Some(true)) {
            let edit = (Span { end: written.name_span.start, ..written.name_span }, format!("{keyword} "));
            finding.suggestions.push((format!("pin it with `{keyword} {}`", written.name), vec![edit]));
        }
        findings.add(finding);
    }
}

//! Questions about two types that are given as text.

mod wrapper;

use serde::Serialize;

pub use wrapper::analyse_wrapper;

use crate::bind::FileId;
use crate::error::Error;
use crate::explain::Explainer;
use crate::project::{FileKind, SourceFile};
use crate::relate::{Comparison, Hole, Mode};
use crate::syntax::{DeclKind, Name, ScopeId};
use crate::types::{Checker, Flags, Ty};

/// The option that holds each of the two types, and the constant that it is declared as.
const OPERANDS: [(&str, &str); 2] = [("from", "__ts_variance_from"), ("to", "__ts_variance_to")];

#[derive(Serialize)]
pub struct Assignability {
    assignable: bool,
    sound: bool,
    approximate: bool,
    holes: Vec<Hole>,
    reason: Vec<String>,
}

fn first_fault(source: &SourceFile) -> Option<(u32, &str)> {
    let refusal = source.refusal().map(|refusal| (refusal.offset, &*refusal.message));
    refusal.or_else(|| source.syntax().tree().errors.first().map(|(span, message)| (span.start, &**message)))
}

/// The text of a scope, followed by declarations that have the two types.
pub fn with_operands(scope: &str, from: &str, to: &str) -> Result<String, Error> {
    let mut text = format!("{scope}\n;");
    for ((option, name), ty) in OPERANDS.into_iter().zip([from, to]) {
        let declaration = format!("declare const {name}: (\n{ty}\n);");
        let alone = SourceFile::detached(declaration.clone(), FileKind::Ts);
        let fault = first_fault(&alone).map(|(_, message)| message);
        if let Some(fault) = fault.or((alone.syntax().tree().statements.len() != 1).then_some("it is more than a type"))
        {
            return Err(Error::Usage(format!("`{option}` is not a type: {fault}")));
        }
        text.push_str(&declaration);
    }
    Ok(text)
}

/// The two types that [`with_operands`] added to the file.
pub fn operands(checker: &mut Checker, file: FileId) -> Result<[Ty; 2], Error> {
    let (source, tree) = (checker.binder.source(file), checker.binder.tree(file));
    let types = OPERANDS.map(|(_, name)| match tree.decl(tree.named(ScopeId::FILE, Name::new(name)).next()?).kind {
        DeclKind::Variable(variable) => Some(checker.type_of(file, variable.ty?)),
        _ => None,
    });
    let [Some(from), Some(to)] = types else {
        let (offset, message) = first_fault(source).unwrap_or((0, "it ends in the middle of something"));
        let (line, column) = source.position(offset);
        return Err(Error::Usage(format!("cannot read types in {}:{line}:{column}: {message}", source.path())));
    };
    Ok([from, to])
}

pub fn analyse_assignment(checker: &mut Checker, from: Ty, to: Ty) -> Assignability {
    let mut approximate = checker.is(from, Flags::HAS_OPAQUE) || checker.is(to, Flags::HAS_OPAQUE);
    let mut holds = |mode| {
        let verdict = checker.subtask(|checker| checker.compare(from, to, mode));
        approximate |= !verdict.is_certain();
        verdict.holds
    };
    let strictest = Mode::SOUND | Mode::ANY;
    let assignable = holds(Mode::COMPILER);
    let sound = assignable && holds(strictest);
    let (mut holes, mut reason) = (Vec::new(), Vec::new());
    if assignable && !sound {
        // A hole counts if closing it is enough to refuse the assignment, or if leaving it open is enough to allow it.
        holes.extend(Hole::ALL.into_iter().filter(|hole| !holds(hole.closed()) || holds(strictest - hole.closed())));
    }
    if !sound {
        let failed = Comparison::new(from, to, if assignable { strictest } else { Mode::COMPILER }, None);
        let path = Explainer::default().reason(checker, failed);
        holes.extend(path.hole().filter(|_| holes.is_empty()));
        reason = path.labels(checker);
        reason.push(path.fault(checker));
    }
    Assignability { assignable, sound, approximate, holes, reason }
}

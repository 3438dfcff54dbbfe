//! Answers questions about two types that are given as text.

mod wrapper;

use serde::Serialize;

use crate::bind::{FileId, Meaning};
use crate::error::Error;
use crate::explain::{Explainer, Instance};
use crate::relate::{Comparison, Hole, Mode};
use crate::report::to_json;
use crate::source::SourceFile;
use crate::syntax::{DeclKind, FileKind, Name, ScopeId, Stmt, Variable};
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

/// The text of a scope, followed by declarations that have the two types.
pub fn with_operands(scope: &str, from: &str, to: &str) -> Result<String, Error> {
    let mut text = format!("{scope}\n;");
    for ((option, name), ty) in OPERANDS.into_iter().zip([from, to]) {
        let declaration = format!("declare const {name}:\n{ty}\n;");
        let alone = SourceFile::detached(declaration.clone(), FileKind::Ts);
        let tree = alone.syntax().tree();
        let fault = match alone.fault() {
            _ if ty.trim().is_empty() => Some("it is empty"),
            Some((_, span, _)) if span.start as usize + 2 >= declaration.len() => Some("it ends too early"),
            Some((.., message)) => Some(message),
            None => {
                let is_bare =
                    |id| matches!(tree.decl(id).kind, DeclKind::Variable(variable) if variable.value.is_none());
                (!matches!(tree.statements, [Stmt::Declaration(id)] if is_bare(*id)))
                    .then_some("there is more after the type")
            }
        };
        if let Some(fault) = fault {
            return Err(Error::Usage(format!("`{option}` is not a type: {fault}")));
        }
        text.push_str(&declaration);
    }
    Ok(text)
}

/// Answers `checkAssignable` for the two types that [`with_operands`] added to `file`.
pub fn assignability(checker: &mut Checker, file: FileId) -> Result<String, Error> {
    let [(from, _), (to, _)] = operands(checker, file)?;
    to_json(&analyse_assignment(checker, from, to))
}

/// Answers `contravariantWrapper` for the same two types.
pub fn wrapper(checker: &mut Checker, file: FileId) -> Result<String, Error> {
    let operands = operands(checker, file)?;
    to_json(&wrapper::analyse_wrapper(checker, file, operands)?)
}

/// One of the two types, and its text without the comments around it.
type Operand<'a> = (Ty, &'a str);

/// The two types that [`with_operands`] added to the file.
fn operands<'a>(checker: &mut Checker<'a>, file: FileId) -> Result<[Operand<'a>; 2], Error> {
    checker.work_for(file);
    let [from, to] = OPERANDS.map(|(option, name)| operand(checker, file, option, name));
    Ok([from?, to?])
}

fn operand<'a>(checker: &mut Checker<'a>, file: FileId, option: &str, name: &str) -> Result<Operand<'a>, Error> {
    let (source, tree) = (checker.binder.source(file), checker.binder.tree(file));
    let declaration = tree.named(ScopeId::FILE, Name::new(name)).next().map(|id| tree.decl(id).kind);
    let Some(DeclKind::Variable(&Variable { ty: Some(node), .. })) = declaration else {
        let (offset, message) =
            source.fault().map_or((0, "it ends in the middle of something"), |it| (it.1.start, it.2));
        let (line, column) = source.position(offset);
        return Err(Error::Usage(format!("cannot read types in {}:{line}:{column}: {message}", source.path())));
    };
    for reference in tree.references.iter().filter(|reference| node.span.contains(reference.path.span)) {
        let problem = match checker.binder.resolve(file, &reference.path, Meaning::TYPE) {
            None if checker.enum_member_at(file, &reference.path).is_none() => "is not a type in scope",
            Some(symbol) if !symbol.is_unresolved() => {
                let (parameters, arguments) =
                    (checker.generic(symbol).parameters, checker.types_of(file, reference.arguments));
                if checker.complete_arguments(parameters, &arguments).is_some() {
                    continue;
                }
                "has the wrong number of type arguments"
            }
            _ => continue,
        };
        return Err(Error::Usage(format!("in `{option}`, `{}` {problem}", reference.path.span.of(source.text()))));
    }
    Ok((checker.type_of(file, node), node.span.of(source.text())))
}

/// Whether a compiler that enters a cycle of types elsewhere than we do may accept what we refuse.
fn passes_by_another_entry(checker: &mut Checker, from: Ty, to: Ty) -> bool {
    !checker.compare(from, to, Mode::COMPILER).approximate() && {
        if let Some(instance) = Instance::of(checker, to) {
            checker.measurer().try_more_entries(instance.symbol);
        }
        checker.holds_in_best_order(from, to)
    }
}

fn analyse_assignment(checker: &mut Checker, from: Ty, to: Ty) -> Assignability {
    let mut approximate = checker.is(from, Flags::HAS_OPAQUE) || checker.is(to, Flags::HAS_OPAQUE);
    if checker.subtask(|checker| passes_by_another_entry(checker, from, to)) {
        let reason = vec!["it depends on the type at which the compiler enters a cycle of types".to_owned()];
        return Assignability { assignable: true, sound: false, approximate: true, holes: vec![Hole::Cycle], reason };
    }
    let mut holds = |mode| {
        let verdict = checker.subtask(|checker| checker.compare(from, to, mode));
        approximate |= verdict.certain().is_none();
        verdict.approximate()
    };
    let strictest = Mode::SOUND | Mode::ANY;
    let assignable = holds(Mode::COMPILER);
    let sound = assignable && holds(strictest);
    let (mut holes, mut reason) = (Vec::new(), Vec::new());
    if assignable && !sound {
        // A hole counts if closing it is enough to refuse the assignment, or if leaving it open is enough to allow it.
        // A cycle counts only in the first way: that it also passes on the effect of another hole is the fault of that one.
        let counts = |&hole: &Hole| !holds(hole.closed()) || (hole != Hole::Cycle && holds(strictest - hole.closed()));
        holes.extend(Hole::ALL.into_iter().filter(counts));
    }
    if !sound {
        let failed = Comparison::new(from, to, if assignable { strictest } else { Mode::COMPILER }, None);
        let path = Explainer::default().reason(checker, failed);
        holes.extend(path.hole().filter(|_| holes.is_empty()));
        reason = path.labels(checker);
        reason.push(path.fault(checker));
    }
    if approximate && sound {
        reason.push("a type on the way is not known, and counts as `any`".to_owned());
    }
    Assignability { assignable, sound: sound && !approximate, approximate, holes, reason }
}

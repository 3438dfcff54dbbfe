//! Reads a witness as a user's compiler would, and says whether it compiles against this version.

use bumpalo::Bump;
use rustc_hash::FxHashMap;
use serde::Serialize;

use super::modules::{Witness, constants, link};
use super::{Files, Reading};
use crate::bind::{FileId, Meaning};
use crate::limits;
use crate::project::Program;
use crate::relate::{Marks, Mode, Pair};
use crate::source::SourceFile;
use crate::syntax::{DeclKind, MemberKind, Reference, TypeKind, TypeNode};
use crate::types::{Checker, Flags, Mapper, Ty, Usage};

#[derive(Copy, Clone, PartialEq, Eq, Serialize)]
#[serde(rename_all = "camelCase")]
pub enum WitnessResult {
    Compiles,
    /// The witness has an error at the assignment, and nowhere else.
    Fails,
    /// One of its two types has too many type arguments.
    TooMany,
    TooFew,
    /// In one of its two types, the type argument at this position does not meet its constraint.
    Constraint(usize),
    /// A limit on work left it without a result.
    Limit,
}

/// For each witness, the result of each of its assignments. That is `None` if the assignment has some other error, or
/// if its verdict is in doubt.
pub fn verify_all(
    program: &Program,
    reading: Reading,
    witnesses: &[Witness],
    asked: &Files,
) -> Vec<Option<Vec<Option<WitnessResult>>>> {
    let files = Files::all(program);
    let sources: Vec<SourceFile> = witnesses.iter().map(|it| it.source(&files)).collect();
    let arena = Bump::new();
    let checker = &mut reading.checker(program, &arena);
    link(checker, &files, witnesses.iter());
    witnesses.iter().zip(&sources).map(|(it, source)| it.is_for(asked).then(|| verify(checker, source, it))).collect()
}

fn verify<'a>(checker: &mut Checker<'a>, source: &'a SourceFile, witness: &Witness) -> Vec<Option<WitnessResult>> {
    let file = checker.binder.add_detached(source);
    let (nodes, mut types) = (constants(checker, file), FxHashMap::default());
    // The trials of a type parameter were written within their steps, and this version gets some more for them.
    let mut steps = if witness.is_trial { 2 * limits::TRIAL_STEPS } else { u32::MAX };
    let results = witness.assignments.iter().map(|names| {
        if steps == 0 {
            return Some(WitnessResult::Limit);
        }
        checker.refuel();
        let [source, target] = names.each_ref().map(|name| {
            *types.entry(name).or_insert_with(|| written_type(checker, file, nodes.get(&**name).ok_or(None)?))
        });
        match source.and_then(|source| Ok((source, target?))) {
            Ok((source, target)) => assign(checker, Pair::new(source, target), witness.is_approximate, &mut steps),
            Err(fault) => fault,
        }
    });
    results.collect()
}

fn assign(
    checker: &mut Checker,
    Pair { source, target }: Pair,
    is_approximate: bool,
    steps: &mut u32,
) -> Option<WitnessResult> {
    let verdict = checker.subtask_within(steps, |checker| checker.compare(source, target, Mode::COMPILER));
    if verdict.marks.contains(Marks::LIMIT) {
        return Some(WitnessResult::Limit);
    }
    let holds = verdict.certain()?;
    if holds && is_approximate {
        let verdict = checker.subtask_within(steps, |checker| checker.compare(source, target, Mode::CYCLES));
        (verdict.approximate() && !verdict.marks.contains(Marks::LIMIT)).then_some(())?;
    }
    Some(if holds { WitnessResult::Compiles } else { WitnessResult::Fails })
}

/// The type of a constant. If it has an error, that is given instead, provided that it is certain and is in the
/// outermost list of type arguments.
fn written_type<'a>(
    checker: &mut Checker<'a>,
    file: FileId,
    node: &'a TypeNode<'a>,
) -> Result<Ty, Option<WitnessResult>> {
    if is_well_formed(checker, file, node) {
        return Ok(checker.type_of(file, node));
    }
    let TypeKind::Reference(reference) = node.kind else { return Err(None) };
    let symbol = checker.binder.resolve(file, &reference.path, Meaning::TYPE).filter(|it| !it.is_unresolved());
    let parameters = checker.generic(symbol.ok_or(None)?).parameters;
    if !reference.arguments.iter().all(|argument| is_well_formed(checker, file, argument)) {
        return Err(None);
    }
    let given = checker.types_of(file, reference.arguments);
    let miscount = if given.len() > parameters.len() { WitnessResult::TooMany } else { WitnessResult::TooFew };
    let verdicts = constraint_verdicts(checker, parameters, &given).ok_or(Some(miscount))?;
    Err(verdicts.iter().position(|&it| it == Some(false)).map(WitnessResult::Constraint))
}

/// Whether all its names are found, and all its type arguments meet their constraints.
fn is_well_formed<'a>(checker: &mut Checker<'a>, file: FileId, node: &'a TypeNode<'a>) -> bool {
    let parts: Vec<&TypeNode> = match node.kind {
        TypeKind::Reference(it) => it.arguments.iter().collect(),
        TypeKind::Query(it) => it.arguments.iter().chain(held_type(checker, file, it)).collect(),
        TypeKind::Union(parts) | TypeKind::Intersection(parts) => parts.iter().collect(),
        TypeKind::Array(it) | TypeKind::Tuple(it) => it.types.iter().collect(),
        TypeKind::Access(parts) => parts.iter().collect(),
        TypeKind::Object(members) => Vec::from_iter(members.list.iter().flat_map(|member| match member.kind {
            MemberKind::Property { ty, .. } => Vec::from_iter(ty),
            MemberKind::Index { value, .. } => vec![value],
            MemberKind::Call(function) => function.parameters.iter().filter_map(|it| it.ty).collect(),
            _ => Vec::new(),
        })),
        _ => Vec::new(),
    };
    let ty = checker.subtask(|checker| checker.type_of(file, node));
    !checker.is(ty, Flags::HAS_OPAQUE)
        && parts.into_iter().all(|part| is_well_formed(checker, file, part))
        && match node.kind {
            TypeKind::Reference(reference) => {
                checker.binder.resolve(file, &reference.path, Meaning::TYPE).is_none_or(|symbol| {
                    let (parameters, arguments) =
                        (checker.generic(symbol).parameters, checker.types_of(file, reference.arguments));
                    meet_constraints(checker, parameters, &arguments) == Some(true)
                })
            }
            TypeKind::Query(query) if !query.arguments.is_empty() => {
                is_instantiable(checker, file, query) == Some(true)
            }
            _ => true,
        }
}

/// For `typeof f`, where the witness itself declares `f`: the type that it is declared with.
fn held_type<'a>(checker: &mut Checker<'a>, file: FileId, query: &'a Reference<'a>) -> Option<&'a TypeNode<'a>> {
    let (symbol, _) = checker.binder.resolve_value(file, &query.path)?;
    checker.binder.declarations(symbol).iter().find_map(|(at, decl)| match decl.kind {
        // It is declared before its use, so that following these ends.
        DeclKind::Variable(variable) if at.file == file => {
            variable.ty.filter(|it| it.span.end <= query.path.span.start)
        }
        _ => None,
    })
}

/// For `typeof f<A>`: some signature takes that many arguments, and they meet the constraints of each that does.
fn is_instantiable<'a>(checker: &mut Checker<'a>, file: FileId, query: &'a Reference<'a>) -> Option<bool> {
    let (symbol, properties) = checker.binder.resolve_value(file, &query.path)?;
    let mut ty = checker.value_type(symbol);
    for name in properties {
        let key = checker.string_literal(name.text());
        ty = checker.try_access(ty, key, Usage::Read)?;
    }
    let (shape, arguments) = (checker.shape(ty), checker.types_of(file, query.arguments));
    let verdicts = shape.calls.iter().chain(shape.constructs).filter_map(|&signature| {
        let (_, parameters) = checker.open_signature(signature);
        meet_constraints(checker, parameters, &arguments)
    });
    verdicts.reduce(|a, b| a && b)
}

/// Whether the type arguments meet their constraints. `None` if there are too many or too few.
fn meet_constraints(checker: &mut Checker, parameters: &[Ty], given: &[Ty]) -> Option<bool> {
    Some(constraint_verdicts(checker, parameters, given)?.iter().all(|&it| it == Some(true)))
}

/// For each type argument, whether it meets its constraint, if that is certain.
fn constraint_verdicts(checker: &mut Checker, parameters: &[Ty], given: &[Ty]) -> Option<Vec<Option<bool>>> {
    let arguments = checker.complete_arguments(parameters, given)?;
    let verdicts = parameters.iter().zip(given).map(|(&parameter, &argument)| {
        checker.subtask(|checker| {
            let mapper = Mapper::new(parameters, &arguments);
            let Some(bound) = checker.bound_for_argument(parameter, argument, mapper) else { return Some(true) };
            let verdict = checker.compare(argument, bound, Mode::COMPILER);
            let always_fits = verdict.approximate() && (argument == Ty::NEVER || argument == Ty::ANY);
            verdict.certain().or(always_fits.then_some(true))
        })
    });
    Some(verdicts.collect())
}

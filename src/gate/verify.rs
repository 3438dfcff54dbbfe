//! Reads a witness as a user's compiler would, and says whether it compiles against this version.

use std::collections::BTreeMap;

use bumpalo::Bump;
use rustc_hash::FxHashSet;
use serde::{Deserialize, Serialize};

use super::Files;
use super::samples::quoted;
use crate::bind::{FileId, Meaning};
use crate::project::Program;
use crate::relate::Mode;
use crate::source::SourceFile;
use crate::syntax::{DeclKind, FileKind, MemberKind, Reference, TypeKind, TypeNode};
use crate::types::{Checker, Flags, Mapper, Ty, Usage};

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Witness {
    /// Its last two constants have the source and the target of the assignment as their types.
    text: String,
    /// The file that each specifier leads to. Any other specifier names a `declare module` block.
    modules: BTreeMap<String, String>,
    /// It is about an approximate variance. On a cycle, such a one is not sure to come out as in the compiler's single
    /// pass, so the witness must not owe its outcome to that pass.
    is_approximate: bool,
}

#[derive(Serialize)]
#[serde(rename_all = "lowercase")]
pub enum WitnessResult {
    Compiles,
    /// The witness has an error at the assignment, and nowhere else.
    Fails,
}

/// The result of each witness. It is `None` for one that has some other error, or whose verdict is in doubt.
pub fn verify_all(program: &Program, witnesses: &[Witness], asked: &Files) -> Vec<Option<WitnessResult>> {
    let files = Files::all(program);
    // A witness is in no folder, so its imports get names that lead straight to their files.
    let direct = |file: FileId| format!("\0{}", file.0);
    let rewrite = |Witness { text, modules, .. }: &Witness| {
        let mut text = text.clone();
        for (specifier, file) in modules.iter().filter_map(|(specifier, path)| Some((specifier, files.get(path)?))) {
            for before in ["from ", "import(", "require("] {
                let [written, linked] = [specifier, &direct(file)].map(|it| format!("{before}{}", quoted(it)));
                text = text.replace(&written, &linked);
            }
        }
        SourceFile::detached(text, FileKind::Ts)
    };
    let sources: Vec<SourceFile> = witnesses.iter().map(rewrite).collect();
    let arena = Bump::new();
    let mut checker = Checker::new(program, &arena);
    let linked =
        witnesses.iter().flat_map(|it| it.modules.iter()).filter_map(|(it, path)| Some((it, files.get(path)?)));
    let mut seen = FxHashSet::default();
    for (specifier, file) in linked.filter(|(_, file)| seen.insert(*file)) {
        let module = match checker.binder.is_module(file) {
            true => Some(checker.binder.module_symbol(file)),
            false => checker.binder.module(file, specifier),
        };
        if let Some(module) = module {
            checker.binder.name_module(arena.alloc_str(&direct(file)), module);
        }
    }
    let is_here = |it: &Witness| it.modules.is_empty() || it.modules.values().any(|path| asked.get(path).is_some());
    let pairs = witnesses.iter().zip(&sources);
    pairs.map(|(it, source)| is_here(it).then(|| verify(&mut checker, source, it.is_approximate))?).collect()
}

fn verify<'a>(checker: &mut Checker<'a>, source: &'a SourceFile, is_approximate: bool) -> Option<WitnessResult> {
    checker.refuel();
    let file = checker.binder.add_detached(source);
    let tree = Some(checker.binder.tree(file)).filter(|tree| tree.errors.is_empty())?;
    let mut types = Vec::new();
    for decl in &tree.declarations {
        if let DeclKind::Variable(variable) = decl.kind
            && let Some(node) = variable.ty
        {
            is_well_formed(checker, file, node).then_some(())?;
            types.push(checker.type_of(file, node));
        }
    }
    let [.., from, to] = types[..] else { return None };
    let holds = checker.subtask(|checker| checker.compare(from, to, Mode::COMPILER)).certain()?;
    if holds && is_approximate {
        checker.subtask(|checker| checker.compare(from, to, Mode::CYCLES)).approximate().then_some(())?;
    }
    Some(if holds { WitnessResult::Compiles } else { WitnessResult::Fails })
}

/// Whether all its names are found, and all its type arguments meet their constraints.
fn is_well_formed<'a>(checker: &mut Checker<'a>, file: FileId, node: &'a TypeNode<'a>) -> bool {
    let parts: Vec<&TypeNode> = match node.kind {
        TypeKind::Reference(it) | TypeKind::Query(it) => it.arguments.iter().collect(),
        TypeKind::Union(parts) | TypeKind::Intersection(parts) => parts.iter().collect(),
        TypeKind::Array(it) | TypeKind::Tuple(it) => it.types.iter().collect(),
        TypeKind::Access(parts) => parts.iter().collect(),
        TypeKind::Object(members) => Vec::from_iter(members.list.iter().filter_map(|member| match member.kind {
            MemberKind::Property { ty, .. } => ty,
            MemberKind::Index { value, .. } => Some(value),
            _ => None,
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
    let arguments = checker.complete_arguments(parameters, given)?;
    Some(parameters.iter().zip(given).all(|(&parameter, &argument)| {
        checker.subtask(|checker| {
            let mapper = Mapper::new(parameters, &arguments);
            let Some(bound) = checker.bound_for_argument(parameter, argument, mapper) else { return true };
            let verdict = checker.compare(argument, bound, Mode::COMPILER);
            verdict.certain().unwrap_or(verdict.approximate() && (argument == Ty::NEVER || argument == Ty::ANY))
        })
    }))
}

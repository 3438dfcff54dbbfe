//! `variance-mismatch` for a type argument, or the default of a type parameter, that its constraint refuses.

use super::heir::for_each_heir;
use super::{Scope, mismatch};
use crate::bind::{FileId, Meaning, SymbolId};
use crate::options::Code;
use crate::relate::{Mode, Pair};
use crate::report::{Finding, Findings};
use crate::syntax::{Expr, ParamId, TypeKind, TypeNode};
use crate::types::{Checker, Flags, Kind, Mapper, Ty};

/// What takes the type arguments, with its type parameters.
#[derive(Copy, Clone)]
enum Owner<'t> {
    /// `outer` are those around a local type, which stand for themselves.
    Type {
        outer: &'t [Ty],
        own: &'t [Ty],
    },
    Signature(&'t [Ty]),
}

/// Checks the type arguments in types and after `extends`, and the defaults. Those of calls go through [`of_call`].
pub fn check(checker: &mut Checker, scope: Scope, findings: &mut Findings) {
    if !findings.wants(Code::VarianceMismatch) {
        return;
    }
    let (file, tree) = (findings.file, checker.binder.tree(findings.file));
    let mut add = |finding: Option<Finding>| finding.into_iter().for_each(|it| findings.add(it));
    // In the true branch of a conditional type, the compiler takes a type to be what the condition has tested it for.
    for reference in tree.references.iter().filter(|it| scope.is_reported() || !it.is_in_branch) {
        if may_be_refused(scope, reference.arguments)
            && let Some(symbol) = checker.binder.resolve(file, &reference.path, Meaning::TYPE)
        {
            add(of_instance(checker, scope, file, symbol, reference.arguments));
        }
    }
    for_each_heir(checker, file, |checker, heir| {
        if let Some((_, written)) = heir.class.base.filter(|(_, written)| may_be_refused(scope, written)) {
            add(checker.subtask(|checker| {
                let base = *checker.bases(heir.symbol).first()?;
                let Kind::Instance(symbol, arguments) = checker.view(base) else { return None };
                // A constructor that is not a class's may do anything with its type arguments.
                let own = arguments.get(checker.generic(symbol).outer..)?;
                own.starts_with(&checker.types_of(file, written)).then_some(())?;
                of_instance(checker, scope, file, symbol, written)
            }));
        }
    });
    for (id, written) in (0..).map(ParamId).zip(&tree.type_parameters) {
        if let (Some(default), Some(_)) = (written.default, written.constraint)
            && may_be_refused(scope, std::slice::from_ref(default))
        {
            add(checker.subtask(|checker| {
                let (parameter, ty) = (checker.parameter(file, id), checker.type_of(file, default));
                let bound = checker.bound_for_argument(parameter, ty, Mapper::new(&[parameter], &[ty]))?;
                refusal(checker, scope, parameter, Pair::new(ty, bound), default)
            }));
        }
    }
}

/// Judges from the syntax alone. A check leaves out `typeof` and the computed types, which cost much to compare.
pub fn may_be_refused(scope: Scope, written: &[TypeNode]) -> bool {
    use TypeKind::*;
    written.iter().any(|node| match scope {
        Scope::Certain => {
            matches!(node.kind, Reference(_) | Object(_) | Array(_) | Tuple(_) | Union(_) | Intersection(_))
        }
        Scope::Reported(_) => scope.includes(node.span),
    })
}

/// Checks the written type arguments of a call. With several signatures, only a reported error is looked into.
pub fn of_call<'a>(checker: &mut Checker<'a>, scope: Scope, file: FileId, expr: &'a Expr<'a>) -> Option<Finding> {
    let (written, signatures) = (expr.call()?.type_arguments, checker.typer(file).signatures_of(expr));
    (signatures.len() == 1 || scope.is_reported()).then_some(())?;
    signatures.into_iter().rev().find_map(|signature| {
        let (_, parameters) = checker.open_signature(signature);
        of_arguments(checker, scope, file, Owner::Signature(parameters), written)
    })
}

fn of_instance<'a>(
    checker: &mut Checker<'a>,
    scope: Scope,
    file: FileId,
    symbol: SymbolId,
    written: &'a [TypeNode<'a>],
) -> Option<Finding> {
    (!symbol.is_unresolved()).then_some(())?;
    let generic = checker.generic(symbol);
    let (outer, own) = generic.parameters.split_at(generic.outer);
    own.iter().any(|&it| checker.is_constrained(it)).then_some(())?;
    checker.subtask(|checker| of_arguments(checker, scope, file, Owner::Type { outer, own }, written))
}

fn of_arguments<'a>(
    checker: &mut Checker<'a>,
    scope: Scope,
    file: FileId,
    owner: Owner,
    written: &'a [TypeNode<'a>],
) -> Option<Finding> {
    let (outer, own) = match owner {
        Owner::Type { outer, own } => (outer, own),
        Owner::Signature(own) => (&[][..], own),
    };
    let last = own.iter().zip(written).rposition(|(&parameter, node)| {
        may_be_refused(scope, std::slice::from_ref(node))
            && checker.constraint(parameter).is_some_and(|it| checker.has_part(it, Flags::OBJECT | Flags::PARAM))
    })?;
    let (parameters, given) = ([outer, own].concat(), [outer, &checker.types_of(file, written)].concat());
    let arguments = checker.complete_arguments(&parameters, &given)?;
    for ((&parameter, &argument), node) in own.iter().zip(&given[outer.len()..]).zip(&written[..=last]) {
        let Some(constraint) = checker.constraint(parameter).filter(|_| scope.includes(node.span)) else { continue };
        let bound = checker.instantiate(constraint, Mapper::new(&parameters, &arguments));
        // Only in a call does `this` in the constraint stand for the argument.
        let bound = if matches!(owner, Owner::Signature(_)) { checker.with_this(bound, argument) } else { bound };
        // The compiler stops at the first argument that it refuses.
        if !scope.fits(checker, argument, bound, Mode::COMPILER)? {
            return refusal(checker, scope, parameter, Pair::new(argument, bound), node);
        }
    }
    None
}

fn refusal(checker: &mut Checker, scope: Scope, parameter: Ty, types: Pair, node: &TypeNode) -> Option<Finding> {
    let mut finding = mismatch::judge(checker, scope, types, node.span)?;
    let declared =
        checker.parameter_declarations(parameter).iter().find_map(|(file, it)| Some((*file, it.constraint?.span)));
    let label = format!("this is the constraint of `{}`", checker.display(parameter));
    finding.point_at(declared.filter(|&(file, _)| !checker.binder.is_library(file)), label);
    Some(finding)
}

//! Lists what the declarations of a file require of types: that a type fits those that it extends or implements, a
//! member its index signature, and a type argument its constraint.

use super::annotations::members_of;
use super::receiver::signatures;
use crate::bind::{DeclRef, FileId, Meaning};
use crate::relate::Pair;
use crate::syntax::{DeclId, DeclKind, Expr, Modifiers, ParamId, Span, TypeNode};
use crate::types::{Checker, Mapper, Ty};

/// The types that a class or an interface extends or implements.
pub fn ancestors(checker: &mut Checker, at: DeclRef) -> Vec<Ty> {
    let Some(class) = checker.binder.decl(at).class().filter(|it| it.has_ancestors()) else { return Vec::new() };
    let symbol = checker.binder.symbol_of(at);
    let base = class.base.and_then(|_| checker.bases(symbol).first().copied());
    base.into_iter().chain(checker.types_of(at.file, class.interfaces)).collect()
}

/// Each pair of types that must fit, with the span at which the compiler would say that it does not. `is_wanted` picks
/// the declarations by their spans, and `expressions` are those in them.
pub fn obligations<'a>(
    checker: &mut Checker<'a>,
    file: FileId,
    expressions: &[&'a Expr<'a>],
    is_wanted: impl Fn(Span) -> bool,
) -> Vec<(Span, Pair)> {
    let (tree, mut all) = (checker.binder.tree(file), Vec::new());
    for (id, decl) in (0..).map(DeclId).zip(&tree.declarations).filter(|(_, decl)| is_wanted(decl.span)) {
        if decl.class().is_some() || !members_of(decl.kind).is_empty() {
            checker.refuel();
            add_members(checker, DeclRef { file, id }, &mut all);
        }
    }
    for reference in tree.references.iter().filter(|it| !it.arguments.is_empty() && is_wanted(it.path.span)) {
        checker.refuel();
        if let Some(symbol) = checker.binder.resolve(file, &reference.path, Meaning::TYPE) {
            let generic = checker.generic(symbol);
            add_arguments(checker, file, &generic.parameters[generic.outer..], reference.arguments, &mut all);
        }
    }
    for &expr in expressions {
        let Some(call) = expr.call().filter(|it| !it.type_arguments.is_empty()) else { continue };
        checker.refuel();
        for &signature in signatures(checker, file, expr) {
            let (_, parameters) = checker.open_signature(signature);
            add_arguments(checker, file, parameters, call.type_arguments, &mut all);
        }
    }
    for (id, written) in (0..).map(ParamId).zip(&tree.type_parameters) {
        if let Some(default) = written.default.filter(|it| is_wanted(it.span)) {
            checker.refuel();
            let parameter = checker.parameter(file, id);
            add_arguments(checker, file, &[parameter], std::slice::from_ref(default), &mut all);
        }
    }
    all
}

fn add_members(checker: &mut Checker, at: DeclRef, all: &mut Vec<(Span, Pair)>) {
    let (decl, symbol) = (checker.binder.decl(at), checker.binder.symbol_of(at));
    let this = decl.class().map(|class| checker.parameter(at.file, class.this));
    let inside = |checker: &mut Checker, ty| this.map_or(ty, |this| checker.with_this(ty, this));
    let declared = checker.declared_type(symbol);
    let own = inside(checker, declared);
    let ancestors: Vec<Ty> = ancestors(checker, at).into_iter().map(|ty| inside(checker, ty)).collect();
    all.extend(ancestors.iter().map(|&ancestor| (decl.span, Pair::new(own, ancestor))));
    if let DeclKind::Class(class) = decl.kind
        && let Some((base, written)) = class.base
        && let Some(base) = checker.typer(at.file).named_value(base)
    {
        let generic = checker.generic(base);
        add_arguments(checker, at.file, &generic.parameters[generic.outer..], written, all);
    }
    let index = checker.shape(own).index(Ty::STRING).map(|it| it.value);
    for member in members_of(decl.kind).iter().filter(|it| !it.modifiers.contains(Modifiers::STATIC)) {
        let Some((name, _)) = checker.member_name(at.file, member.key) else { continue };
        let overridden: Vec<_> = ancestors.iter().filter_map(|&it| checker.shape(it).get(name)).collect();
        let wanted: Vec<Ty> = overridden.into_iter().map(|prop| checker.prop_type(prop)).chain(index).collect();
        if let Some(prop) = checker.shape(own).get(name).filter(|_| !wanted.is_empty()) {
            let found = checker.prop_type(prop);
            all.extend(wanted.into_iter().map(|wanted| (member.key_span, Pair::new(found, wanted))));
        }
    }
}

fn add_arguments<'a>(
    checker: &mut Checker<'a>,
    file: FileId,
    parameters: &[Ty],
    written: &'a [TypeNode<'a>],
    all: &mut Vec<(Span, Pair)>,
) {
    if !parameters.iter().any(|&it| checker.is_constrained(it)) {
        return;
    }
    let given = checker.types_of(file, written);
    let Some(arguments) = checker.complete_arguments(parameters, &given) else { return };
    for ((&parameter, &argument), node) in parameters.iter().zip(&arguments).zip(written) {
        let bound = checker.bound_for_argument(parameter, argument, Mapper::new(parameters, &arguments));
        all.extend(bound.map(|bound| (node.span, Pair::new(argument, bound))));
    }
}

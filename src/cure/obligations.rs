//! Lists what the declarations of a file require of types: that a type fits those that it extends or implements, a
//! member its index signature, a type argument its constraint, and an index the keys of its object.

use super::annotations::{members_of, types_in_member};
use super::receiver::signatures;
use crate::bind::{DeclRef, FileId, Meaning};
use crate::relate::Pair;
use crate::syntax::{DeclId, DeclKind, Expr, Modifiers, ParamId, Span, TypeKind, TypeNode};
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
    add_accesses(checker, file, &is_wanted, &mut all);
    for (id, written) in (0..).map(ParamId).zip(&tree.type_parameters) {
        if let Some(default) = written.default.filter(|it| is_wanted(it.span)) {
            checker.refuel();
            let parameter = checker.parameter(file, id);
            add_arguments(checker, file, &[parameter], std::slice::from_ref(default), &mut all);
        }
    }
    all
}

/// In `Options['source']`, the index must be a key of the object type.
fn add_accesses(checker: &mut Checker, file: FileId, is_wanted: impl Fn(Span) -> bool, all: &mut Vec<(Span, Pair)>) {
    let mut pending = Vec::new();
    for decl in checker.binder.tree(file).declarations.iter().filter(|it| is_wanted(it.span)) {
        match decl.kind {
            DeclKind::Alias(alias) => pending.push(&alias.ty),
            DeclKind::Variable(variable) => pending.extend(variable.ty),
            DeclKind::Function(function) => pending.extend(function.result),
            kind => pending.extend(members_of(kind).iter().flat_map(types_in_member)),
        }
    }
    while let Some(node) = pending.pop() {
        match node.kind {
            TypeKind::Access(parts @ [object, index]) => {
                checker.refuel();
                let [object, index] = [object, index].map(|it| checker.type_of(file, it));
                all.push((node.span, Pair::new(index, checker.keyof(object))));
                pending.extend(parts);
            }
            TypeKind::Union(parts) | TypeKind::Intersection(parts) => pending.extend(parts),
            TypeKind::Array(list) | TypeKind::Tuple(list) => pending.extend(list.types),
            TypeKind::Reference(reference) => pending.extend(reference.arguments),
            TypeKind::Object(members) => pending.extend(members.list.iter().flat_map(types_in_member)),
            TypeKind::Mapped(mapped) => pending.extend([mapped.keys, mapped.value]),
            TypeKind::Conditional(it) => pending.extend([&it.check, &it.extends, &it.yes, &it.no]),
            TypeKind::Keyof(inner) => pending.push(inner),
            _ => {}
        }
    }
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

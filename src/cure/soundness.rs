//! Drafts cures that only unsound code needs: a generic base type for an override, and a read-only or a wider type for
//! a value that could be written to.

use super::annotations::{Annotations, may_retype};
use super::case::Case;
use super::code_at;
use super::inputs::Inputs;
use super::patch::{Patch, type_text, unused_name};
use super::retyping::{Replacement, Retyping};
use super::search::Proposal;
use super::written::Written;
use crate::bind::{DeclRef, FileId, Meaning};
use crate::syntax::{Decl, DeclId, MemberKind, Modifiers, Span, TypeKind};
use crate::types::Checker;

/// Gives the base type a type parameter for what the method takes, and lets the heir choose it.
pub fn generic_base<'a>(checker: &mut Checker<'a>, case: &Case<'a>) -> Option<Proposal> {
    let (narrow, promise) = (case.refused.parameter?, Inputs::of(checker, case)?.promise?);
    let ((base, base_decl), (_, heir)) =
        (owner_of(checker, promise.file, promise.parameter.span)?, owner_of(checker, case.file, case.span)?);
    let (tree, symbol) = (checker.binder.tree(base.file), checker.binder.symbol_of(base));
    let (wide, heir) = (promise.parameter.ty.filter(|_| !promise.parameter.rest)?, heir.class()?);
    // The constraint cannot mention the method's own type parameters, and a merged declaration would have to agree.
    (promise.function.type_parameters.is_empty() && checker.binder.declarations(symbol).len() == 1).then_some(())?;

    // The end of the base type's name in the heir, and the type arguments after it.
    let extended = heir.base.filter(|(name, _)| checker.typer(case.file).named_value(name) == Some(symbol));
    let (end, arguments) = extended.map(|(name, arguments)| (name.span.end, arguments)).or_else(|| {
        heir.interfaces.iter().find_map(|node| {
            let TypeKind::Reference(it) = node.kind else { return None };
            let is_base = checker.binder.resolve(case.file, &it.path, Meaning::TYPE) == Some(symbol);
            is_base.then_some((it.path.span.end, it.arguments))
        })
    })?;
    (arguments.len() == base_decl.type_parameters().len()).then_some(())?;

    let name = unused_name(&["T", "U", "V"], checker.binder.source(base.file).text());
    let (bound, chosen) = (code_at(checker, base.file, wide.span), type_text(checker, case.file, narrow.taken)?);
    let declared = format!("{name} extends {bound} = {bound}");
    let (mut in_base, mut in_heir) = (Patch::new(base.file), Patch::new(case.file));
    in_base.replace(wide.span, &name);
    match base_decl.type_parameters().last().zip(arguments.last()) {
        Some((&parameter, argument)) => {
            in_base.insert(tree.type_parameter(parameter).span.end, format!(", {declared}"));
            in_heir.insert(argument.span.end, format!(", {chosen}"));
        }
        None => {
            in_base.insert(base_decl.span.end, format!("<{declared}>"));
            in_heir.insert(end, format!("<{chosen}>"));
        }
    }
    let message =
        format!("make `{}` generic in the type of {}, and choose `{chosen}`", base_decl.name, promise.label());
    Some(Proposal::new(message, vec![in_base, in_heir]))
}

/// The innermost class or interface that has `span` in one of its members.
fn owner_of<'a>(checker: &Checker<'a>, file: FileId, span: Span) -> Option<(DeclRef, &'a Decl<'a>)> {
    let declarations = (0..).map(DeclId).zip(&checker.binder.tree(file).declarations);
    let has_it = |decl: &Decl| decl.class().is_some_and(|it| it.members.iter().any(|it| it.span.contains(span)));
    let (id, decl) = declarations.filter(|(_, decl)| has_it(decl)).max_by_key(|(_, decl)| decl.span.start)?;
    Some((DeclRef { file, id }, decl))
}

/// Marks the receiver's array, or those of its properties that are wider than the value's, as `readonly`.
pub fn read_only<'a>(checker: &mut Checker<'a>, case: &Case<'a>) -> Option<Proposal> {
    let (receiver, types) = (case.receiver.as_ref()?, *case.refused.way.first()?);
    let mut all = Written::all_in(checker, Written::root(receiver.file, receiver.annotation));
    all.retain(|it| it.present_type(checker) == types.target && may_retype(checker, it));
    let list =
        all.iter().find(|it| matches!(it.node.kind, TypeKind::Array(list) | TypeKind::Tuple(list) if !list.readonly));
    if let Some(Written { file, node, .. }) = list {
        let mut patch = Patch::new(*file);
        patch.insert(node.span.start, "readonly ");
        return Some(Proposal::new(format!("make it `readonly {}`", code_at(checker, *file, node.span)), vec![patch]));
    }
    let (mut patches, mut names) = (Vec::new(), Vec::new());
    for wanted in all.first().map(|_| checker.shape(types.target))?.props().filter(|it| it.is_writable()) {
        let Some((own, origin)) = checker.property(types.source, wanted.name).zip(wanted.origin) else { continue };
        let MemberKind::Property { ty: Some(node), .. } = origin.member.kind else { continue };
        if checker.prop_type(own) != checker.prop_type(wanted) {
            let is_plain = !origin.member.modifiers.contains(Modifiers::PARAMETER) && !wanted.name.text().is_empty();
            (is_plain && may_retype(checker, &Written::root(origin.file, node))).then_some(())?;
            let mut patch = Patch::new(origin.file);
            patch.insert(origin.member.key_span.start, "readonly ");
            patches.push(patch);
            names.push(format!("`{}`", wanted.name));
        }
    }
    (!names.is_empty()).then(|| Proposal::new(format!("mark {} as `readonly`", names.join(" and ")), patches))
}

/// Declares the value with the wider type from the start.
pub fn wider_origin<'a>(checker: &mut Checker<'a>, case: &Case<'a>) -> Option<Retyping<'a>> {
    let (value, types) = (case.value?, *case.refused.way.first()?);
    let annotations = Annotations::behind(checker, value.file, value.expr).list;
    let written = annotations.into_iter().find(|it| it.ty(checker) == types.source)?;
    let text = Replacement::Text(type_text(checker, written.file, types.target)?);
    Retyping::new(checker, "declare it with the wider type", &written, text)
}

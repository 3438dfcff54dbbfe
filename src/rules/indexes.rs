//! `variance-mismatch` for a member that does not fit an index signature of its own type.

use super::heritage::may_be_refused;
use super::{Scope, mismatch};
use crate::bind::{DeclRef, FileId, SymbolId};
use crate::options::Code;
use crate::relate::Pair;
use crate::report::{Finding, Findings};
use crate::syntax::{DeclId, DeclKind, Member, MemberKind, Modifiers, Span, TypeKind};
use crate::types::{Checker, Flags, IndexInfo, Prop, Ty};

pub fn check(checker: &mut Checker, scope: Scope, findings: &mut Findings) {
    if !findings.wants(Code::VarianceMismatch) {
        return;
    }
    let (file, is_index) = (findings.file, |member: &Member| matches!(member.kind, MemberKind::Index { .. }));
    for (id, decl) in (0..).map(DeclId).zip(&checker.binder.tree(file).declarations) {
        let (members, may_inherit) = match decl.kind {
            DeclKind::Class(class) => (class.members, class.base.is_some()),
            DeclKind::Interface(class) => (class.members, class.has_ancestors()),
            DeclKind::Alias(alias) if let TypeKind::Object(members) = alias.ty.kind => (members.list, false),
            _ => continue,
        };
        let is_suspect = |member: &&Member| {
            !member.modifiers.contains(Modifiers::STATIC)
                && match is_index(member) {
                    true => scope.includes(member.span),
                    false => scope.includes(member.key_span) && (scope.is_reported() || may_be_refused(member)),
                }
        };
        if !(may_inherit || members.iter().any(is_index)) || !members.iter().any(|it| is_suspect(&it)) {
            continue;
        }
        let symbol = checker.binder.symbol_of(DeclRef { file, id });
        let ty = checker
            .subtask(|checker| Some(checker.declared_type(symbol)).filter(|&it| !checker.shape(it).indexes.is_empty()));
        let Some(ty) = ty else { continue };
        for member in members.iter().filter(is_suspect) {
            let finding = checker.subtask(|checker| match member.kind {
                MemberKind::Index { key, .. } => {
                    let key = checker.type_of(file, key);
                    of_signature(checker, scope, (symbol, ty), key, member.span)
                }
                _ => of_member(checker, scope, file, ty, member),
            });
            finding.into_iter().for_each(|it| findings.add(it));
        }
    }
}

fn of_member<'a>(
    checker: &mut Checker<'a>,
    scope: Scope,
    file: FileId,
    ty: Ty,
    member: &'a Member<'a>,
) -> Option<Finding> {
    let (name, _) = checker.member_name(file, member.key)?;
    let prop = checker.shape(ty).get(name).filter(|it| it.origin.is_some_and(|it| std::ptr::eq(it.member, member)))?;
    let (found, index) = covered(checker, ty, prop)?;
    refusal(checker, scope, found, index, member.key_span)
}

/// The compiler reports at an index signature the inherited members that do not fit it, and that it does not itself fit
/// the one for `string`.
fn of_signature(
    checker: &mut Checker,
    scope: Scope,
    (symbol, ty): (SymbolId, Ty),
    key: Ty,
    span: Span,
) -> Option<Finding> {
    let shape = checker.shape(ty);
    let own = shape.index(key)?;
    let wider = checker.index_for(ty, Ty::STRING).filter(|_| key == Ty::NUMBER);
    wider.and_then(|wider| refusal(checker, scope, own.value, wider, span)).or_else(|| {
        let mut inherited = shape.props().filter(|it| it.origin.and_then(|it| it.owner).is_some_and(|it| it != symbol));
        inherited.find_map(|prop| {
            let (found, index) = covered(checker, ty, prop).filter(|(_, index)| index.key == key)?;
            let mut finding = refusal(checker, scope, found, index, span)?;
            finding.point_at(prop.place, format!("`{}` is inherited from here", prop.name));
            Some(finding)
        })
    })
}

/// The type of a property, and the index signature that it must fit.
fn covered<'a>(checker: &mut Checker<'a>, ty: Ty, prop: Prop<'a>) -> Option<(Ty, IndexInfo)> {
    let key = checker.key_of(&prop)?;
    let index = checker.index_for(ty, key).filter(|it| checker.has_part(it.value, Flags::OBJECT))?;
    Some((checker.prop_type(prop), index))
}

fn refusal(checker: &mut Checker, scope: Scope, found: Ty, index: IndexInfo, span: Span) -> Option<Finding> {
    let types = Pair::new(found, index.value).map(|ty| checker.without(ty, Flags::NULLISH));
    let mut finding = mismatch::judge(checker, scope, types, span)?;
    let place = index.place.filter(|&(file, it)| it != span && !checker.binder.is_library(file));
    finding.point_at(place, "every member must fit this index signature");
    Some(finding)
}

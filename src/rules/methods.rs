//! `bivariant-method`: a method whose form lets a type parameter vary in a way that its parameters do not allow.

use super::fits;
use crate::bind::{DeclRef, FileId, SymbolId};
use crate::options::Code;
use crate::relate::Mode;
use crate::report::{Finding, Findings};
use crate::syntax::{Decl, DeclId, DeclKind, Function, Member, MemberKind, Modifiers, Name, Span, TypeKind, TypeNode};
use crate::types::{Checker, Mapper, Ty};
use crate::variance::Variance;

pub fn check(checker: &mut Checker, findings: &mut Findings) {
    if !findings.wants(Code::BivariantMethod) {
        return;
    }
    let file = findings.file;
    for (id, decl) in (0..).map(DeclId).zip(&checker.binder.tree(file).declarations) {
        if decl.type_parameters().is_empty() {
            continue;
        }
        let (symbol, members) = (checker.binder.symbol_of(DeclRef { file, id }), members_of(decl));
        let names: Vec<_> = members.iter().map(|it| checker.member_name(file, it.key).map(|(name, _)| name)).collect();
        let mut counts = rustc_hash::FxHashMap::<Name, usize>::default();
        names.iter().flatten().for_each(|&name| *counts.entry(name).or_default() += 1);
        // What a class declares may be overridden, and what is merged may have overloads elsewhere.
        let may_rewrite = !matches!(decl.kind, DeclKind::Class(_))
            && checker.binder.declarations(symbol).iter().filter(|(_, it)| !it.type_parameters().is_empty()).count()
                == 1;
        for (member, name) in members.into_iter().zip(names) {
            let (MemberKind::Method(function), Some(name)) = (member.kind, name) else { continue };
            let is_overloaded = counts[&name] > 1;
            // Overloads hide their implementation.
            if member.modifiers.contains(Modifiers::STATIC) || (is_overloaded && function.body.is_some()) {
                continue;
            }
            let Some(fault) = checker.subtask(|checker| loosened(checker, file, symbol, function)) else { continue };
            let message = format!("`{name}` {fault}; in property form, the compiler would check its parameters");
            let mut finding = Finding::new(Code::BivariantMethod, member.key_span, message);
            if may_rewrite && !is_overloaded {
                let edits = as_property(checker.binder.source(file).text(), member, function);
                finding.suggestions.extend(edits.map(|edits| (format!("write `{name}` as a property"), edits)));
            }
            findings.add(finding);
        }
    }
}

/// The members of a type, or of the type literals in an alias. `{ m(): void }['m']` is bivariant on purpose, and is
/// left out.
fn members_of<'a>(decl: &Decl<'a>) -> Vec<&'a Member<'a>> {
    let DeclKind::Alias(alias) = decl.kind else { return decl.class().iter().flat_map(|it| it.members).collect() };
    let (mut members, mut pending): (_, Vec<&TypeNode>) = (Vec::new(), vec![&alias.ty]);
    while let Some(node) = pending.pop() {
        match node.kind {
            TypeKind::Object(literal) => members.extend(literal.list),
            TypeKind::Union(parts) | TypeKind::Intersection(parts) => pending.extend(parts),
            _ => {}
        }
    }
    members
}

/// The first direction that the type allows for one of its parameters, and that the method's parameters do not.
fn loosened<'a>(
    checker: &mut Checker<'a>,
    file: FileId,
    symbol: SymbolId,
    function: &'a Function<'a>,
) -> Option<String> {
    let (generic, measures) = (checker.generic(symbol), checker.measures(symbol, Mode::COMPILER));
    let signature = checker.signature(file, function);
    let directions = [(Variance::Covariant, [Ty::SUB, Ty::SUPER]), (Variance::Contravariant, [Ty::SUPER, Ty::SUB])];
    for (&parameter, measure) in generic.parameters.iter().zip(measures).skip(generic.outer) {
        for (direction, markers) in directions.into_iter().filter(|it| measure.variance.allows(it.0)) {
            let [takes, gives] = markers.map(|marker| {
                let instance = checker.instantiate_signature(signature, Mapper::new(&[parameter], &[marker]));
                let erased = checker.apply_signature(instance, &[]);
                checker.parameters(erased)
            });
            let is_loose = (0..takes.count()).any(|position| {
                let types = checker.argument_type(&gives, position).zip(checker.argument_type(&takes, position));
                types.is_some_and(|(given, taken)| fits(checker, given, taken, Mode::COMPILER) == Some(false))
            });
            if is_loose {
                let (name, owner) = (checker.display(parameter), checker.binder.symbol(symbol).name);
                let (role, change) = match direction {
                    Variance::Covariant => ("an input", "wider"),
                    _ => ("an output", "narrower"),
                };
                return Some(format!(
                    "uses `{name}` in {role} position, yet as a method it lets `{owner}` pass for one with a {change} `{name}`"
                ));
            }
        }
    }
    None
}

/// From `name(x: T): R` to `name: (x: T) => R`. There is no rewrite where comments are in the way.
fn as_property(text: &str, member: &Member, function: &Function) -> Option<Vec<crate::report::Edit>> {
    let after_key = text.get(member.key_span.end as usize..)?;
    let signature = after_key.trim_start_matches(|c: char| c.is_whitespace() || c == ']' || c == '?');
    let start = (text.len() - signature.len()) as u32;
    let before_result = text.get(..function.result?.span.start as usize)?;
    let head = before_result.trim_end_matches(|c: char| c.is_whitespace() || "(|&".contains(c)).strip_suffix(':')?;
    let colon = Span { start: head.trim_end().len() as u32, end: head.len() as u32 + 1 };
    (signature.starts_with(['(', '<']) && head.trim_end().ends_with(')'))
        .then(|| vec![(Span { start, end: start }, ": ".to_owned()), (colon, " =>".to_owned())])
}

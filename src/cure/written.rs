//! Lists the types that are written in an annotation, and finds the one whose type arguments do not fit.

use super::is_editable;
use super::patch::{on_one_line, type_text};
use super::receiver::Receiver;
use crate::bind::{DeclRef, FileId, Meaning, SymbolId};
use crate::explain::Instance;
use crate::relate::Pair;
use crate::syntax::{DeclKind, Member, MemberKind, Name, Reference, TypeKind, TypeNode};
use crate::types::{Checker, Flags, Ty};

/// How many written types are looked at for one annotation.
const MOST_NODES: usize = 2_000;

/// A type as it is written, in an annotation or in a declaration that the annotation names.
#[derive(Clone)]
pub struct Written<'a> {
    pub file: FileId,
    pub node: &'a TypeNode<'a>,
    /// The names that lead to it from the annotation, as `Props` does in `(props: Props)`, and what each names.
    pub route: Vec<(&'a TypeNode<'a>, DeclRef)>,
    /// The name of the outermost member in whose type it is written.
    pub member: Option<Name<'a>>,
}

impl<'a> Written<'a> {
    /// Every type that is written in `annotation`, or in one of the user's non-generic types that it refers to.
    pub fn all_in(checker: &mut Checker<'a>, file: FileId, annotation: &'a TypeNode<'a>) -> Vec<Self> {
        let (mut all, mut next) = (vec![Self { file, node: annotation, route: Vec::new(), member: None }], 0);
        let mut entered = Vec::new();
        while let Some(outer) = all.get(next).filter(|_| all.len() < MOST_NODES).cloned() {
            next += 1;
            match outer.node.kind {
                TypeKind::Union(nodes) | TypeKind::Intersection(nodes) => {
                    all.extend(nodes.iter().map(|it| outer.part(it)))
                }
                TypeKind::Array(list) | TypeKind::Tuple(list) => all.extend(list.types.iter().map(|it| outer.part(it))),
                TypeKind::Object(members) => outer.add_members(checker, members.list, &mut all),
                TypeKind::Reference(reference) => {
                    all.extend(reference.arguments.iter().map(|it| outer.part(it)));
                    if let Some(at) = own_plain_type(checker, outer.file, reference).filter(|at| !entered.contains(at))
                    {
                        entered.push(at);
                        outer.enter(checker, at, &mut all);
                    }
                }
                _ => {}
            }
        }
        all
    }

    pub fn part(&self, node: &'a TypeNode<'a>) -> Self {
        Self { node, ..self.clone() }
    }

    fn enter(&self, checker: &mut Checker<'a>, at: DeclRef, all: &mut Vec<Self>) {
        let mut inside = Self { file: at.file, ..self.clone() };
        inside.route.push((self.node, at));
        match checker.binder.decl(at).kind {
            DeclKind::Alias(alias) => all.push(inside.part(&alias.ty)),
            DeclKind::Interface(interface) => {
                inside.add_members(checker, interface.members, all);
                all.extend(interface.interfaces.iter().map(|it| inside.part(it)));
            }
            _ => {}
        }
    }

    fn add_members(&self, checker: &mut Checker<'a>, members: &'a [Member<'a>], all: &mut Vec<Self>) {
        for member in members {
            let name = self.member.or_else(|| checker.member_name(self.file, member.key).map(|(name, _)| name));
            let nodes = match (member.kind, member.function()) {
                (MemberKind::Property { ty, .. }, _) => Vec::from_iter(ty),
                (MemberKind::Index { value, .. }, _) => vec![value],
                (_, Some(function)) => {
                    function.parameters.iter().filter_map(|it| it.ty).chain(function.result).collect()
                }
                _ => Vec::new(),
            };
            all.extend(nodes.into_iter().map(|node| Self { member: name, ..self.part(node) }));
        }
    }

    /// Whether it is written in `outer`, or in a declaration that is named there.
    pub fn is_within(&self, outer: &Self) -> bool {
        let beyond = self.route.get(outer.route.len()).map_or(self.node, |(name, _)| name);
        self.route.len() >= outer.route.len()
            && self.route.iter().zip(&outer.route).all(|(own, other)| own.1 == other.1)
            && outer.node.span.contains(beyond.span)
    }

    pub fn ty(&self, checker: &mut Checker<'a>) -> Ty {
        checker.type_of(self.file, self.node)
    }
}

fn own_plain_type<'a>(checker: &mut Checker<'a>, file: FileId, reference: &Reference<'a>) -> Option<DeclRef> {
    let symbol = checker.binder.resolve(file, &reference.path, Meaning::TYPE)?;
    let [(at, decl)] = checker.binder.declarations(symbol)[..] else { return None };
    (decl.type_parameters().is_empty() && is_editable(checker, at.file)).then_some(at)
}

/// A generic type that the receiver names, with the arguments that it wants and those that the value has.
pub struct Site<'a> {
    pub written: Written<'a>,
    pub reference: &'a Reference<'a>,
    pub symbol: SymbolId,
    /// The part of the value that goes there, and the type that it must have.
    pub types: Pair,
    /// For each type parameter, the value's argument and the receiver's.
    pub arguments: Vec<Pair>,
}

impl<'a> Site<'a> {
    /// Finds the outermost such type among the pairs of `way`, which lead from the whole value to the part that fails.
    pub fn find(checker: &mut Checker<'a>, receiver: &Receiver<'a>, way: &[Pair]) -> Option<Self> {
        let mut named = Vec::new();
        for written in Written::all_in(checker, receiver.file, receiver.annotation) {
            if let TypeKind::Reference(reference) = written.node.kind
                && let Some(symbol) = checker.binder.resolve(written.file, &reference.path, Meaning::TYPE)
                && !symbol.is_unresolved()
                && !checker.generic(symbol).parameters.is_empty()
                && !checker.binder.is_from_library(symbol)
            {
                named.push((written, reference, symbol));
            }
        }
        way.iter().find_map(|&Pair { source, target }| {
            let [source, target] = [source, target].map(|ty| checker.without(ty, Flags::NULLISH));
            named.iter().find_map(|(written, reference, symbol)| {
                let given = checker.types_of(written.file, reference.arguments);
                let parameters = checker.generic(*symbol).parameters;
                let ty = written.ty(checker);
                let wanted = if checker.alternatives(ty) == checker.alternatives(target) {
                    checker.complete_arguments(parameters, &given)?.to_vec()
                } else if checker.is(ty, Flags::HAS_PARAM) {
                    // The receiver is generic already, and `target` has its arguments filled in.
                    Instance::of(checker, target).filter(|it| it.symbol == *symbol)?.arguments.to_vec()
                } else {
                    return None;
                };
                let had = Instance::arguments_as(checker, source, *symbol, &wanted);
                let arguments = had.into_iter().zip(wanted).map(|(source, target)| Pair { source, target }).collect();
                let types = Pair { source, target };
                Some(Self { written: written.clone(), reference, symbol: *symbol, types, arguments })
            })
        })
    }

    /// The type as it is written, joined into one line.
    pub fn text(&self, checker: &Checker<'a>) -> String {
        on_one_line(self.written.node.span.of(checker.binder.source(self.written.file).text()))
    }

    /// The positions of the arguments that differ. One that is left out, and follows another by default, does not count.
    pub fn differing(&self, checker: &mut Checker<'a>) -> Vec<usize> {
        let parameters = checker.generic(self.symbol).parameters;
        let had: Vec<Ty> = self.arguments.iter().map(|it| it.source).collect();
        let differs = |&index: &usize| {
            let Pair { source, target } = self.arguments[index];
            let by_default = checker.complete_arguments(parameters, &had[..index]).map(|all| all[index]);
            source != target
                && !checker.is(source, Flags::ANY)
                && !checker.is(target, Flags::ANY)
                && (index < self.reference.arguments.len() || by_default != Some(source))
        };
        (0..self.arguments.len()).filter(differs).collect()
    }

    /// The same name with other arguments: `changed` gives the text for a position, where it is to change.
    pub fn rewritten(&self, checker: &mut Checker<'a>, changed: &[(usize, String)]) -> Option<String> {
        let count = changed.iter().map(|(index, _)| index + 1).fold(self.reference.arguments.len(), usize::max);
        let text_at = |index| match changed.iter().find(|(at, _)| *at == index) {
            Some((_, text)) => Some(text.clone()),
            None => self.argument_text(checker, index),
        };
        let texts = (0..count).map(text_at).collect::<Option<Vec<_>>>()?;
        let whole = self.written.node.span.of(checker.binder.source(self.written.file).text());
        Some(format!("{}<{}>", whole.split('<').next()?.trim_end(), texts.join(", ")))
    }

    /// The argument that the receiver wants: as it is written, or else as its default would be.
    pub fn argument_text(&self, checker: &mut Checker<'a>, index: usize) -> Option<String> {
        match self.reference.arguments.get(index) {
            Some(node) => Some(node.span.of(checker.binder.source(self.written.file).text()).to_owned()),
            None => type_text(checker, self.written.file, self.arguments[index].target),
        }
    }
}

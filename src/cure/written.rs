//! Lists the types that are written in an annotation, and finds the one whose type arguments do not fit.

use super::annotations::types_in_member;
use super::is_editable;
use super::patch::{on_one_line, type_text};
use crate::bind::{DeclRef, FileId, Meaning, SymbolId};
use crate::explain::Instance;
use crate::relate::Pair;
use crate::syntax::{DeclKind, Member, Name, Reference, TypeKind, TypeNode};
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
    /// A whole annotation.
    pub fn root(file: FileId, node: &'a TypeNode<'a>) -> Self {
        Self { file, node, route: Vec::new(), member: None }
    }

    /// Whether the two are the same piece of text.
    pub fn is(&self, other: &Self) -> bool {
        (self.file, self.node.span) == (other.file, other.node.span)
    }

    /// Every type that is written in `root`, or in one of the user's types that it refers to. A generic one is entered
    /// only where it is named without type arguments.
    pub fn all_in(checker: &mut Checker<'a>, root: Self) -> Vec<Self> {
        let (mut all, mut next) = (vec![root], 0);
        let mut entered = Vec::new();
        while let Some(outer) = all.get(next).filter(|_| all.len() < MOST_NODES).cloned() {
            next += 1;
            match outer.node.kind {
                TypeKind::Union(nodes) | TypeKind::Intersection(nodes) => {
                    all.extend(nodes.iter().map(|it| outer.part(it)))
                }
                TypeKind::Array(list) | TypeKind::Tuple(list) => all.extend(list.types.iter().map(|it| outer.part(it))),
                TypeKind::Object(members) => outer.add_members(checker, members.list, &mut all),
                TypeKind::Mapped(mapped) => all.push(outer.part(mapped.value)),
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
            all.extend(types_in_member(member).into_iter().map(|node| Self { member: name, ..self.part(node) }));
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

    /// Its type without `null` and `undefined`.
    pub fn present_type(&self, checker: &mut Checker<'a>) -> Ty {
        let ty = self.ty(checker);
        checker.without(ty, Flags::NULLISH)
    }
}

fn own_plain_type<'a>(checker: &mut Checker<'a>, file: FileId, reference: &Reference<'a>) -> Option<DeclRef> {
    let symbol = checker.binder.resolve(file, &reference.path, Meaning::TYPE)?;
    let [(at, _)] = checker.binder.declarations(symbol)[..] else { return None };
    (reference.arguments.is_empty() && is_editable(checker, at.file)).then_some(at)
}

/// A generic type that an annotation names, with the arguments that it wants and those that the value has.
#[derive(Clone)]
pub struct Site<'a> {
    pub root: Written<'a>,
    pub written: Written<'a>,
    /// Where `written` is the whole definition of an alias, the use of that alias in the annotation.
    pub alias: Option<Written<'a>>,
    pub reference: &'a Reference<'a>,
    pub symbol: SymbolId,
    /// The part of the value that goes there, and the type that it must have.
    pub types: Pair,
    /// For each type parameter, the value's argument and the receiver's.
    pub arguments: Vec<Pair>,
}

impl<'a> Site<'a> {
    /// The generic types that are named in an annotation, apart from the standard library's. No value is known yet, so
    /// each is paired with itself.
    pub fn all_in(checker: &mut Checker<'a>, root: Written<'a>) -> Vec<Self> {
        let all = Written::all_in(checker, root.clone());
        let site = |written: &Written<'a>| {
            let TypeKind::Reference(reference) = written.node.kind else { return None };
            let symbol = checker.binder.resolve(written.file, &reference.path, Meaning::TYPE)?;
            (!symbol.is_unresolved() && !checker.binder.is_from_library(symbol)).then_some(())?;
            let parameters = Some(checker.generic(symbol).parameters).filter(|it| !it.is_empty())?;
            let (given, ty) = (checker.types_of(written.file, reference.arguments), written.ty(checker));
            let arguments =
                checker.complete_arguments(parameters, &given)?.iter().map(|&it| Pair::new(it, it)).collect();
            let name = written.route.last().and_then(|(name, _)| all.iter().find(|it| std::ptr::eq(it.node, *name)));
            let alias = name.filter(|it| {
                let named = it.ty(checker);
                checker.alternatives(named) == checker.alternatives(ty)
            });
            let (root, written, alias, types) = (root.clone(), written.clone(), alias.cloned(), Pair::new(ty, ty));
            Some(Self { root, written, alias, reference, symbol, types, arguments })
        };
        all.iter().filter_map(site).collect()
    }

    /// Finds the outermost such type among the pairs of `way`, which lead from the whole value to the part that fails.
    pub fn find(checker: &mut Checker<'a>, root: Written<'a>, way: &[Pair]) -> Option<Self> {
        let named = if way.is_empty() { Vec::new() } else { Self::all_in(checker, root) };
        way.iter().find_map(|pair| {
            let types = pair.map(|ty| checker.without(ty, Flags::NULLISH));
            named.iter().find_map(|site| {
                let wanted = if checker.alternatives(site.types.target) == checker.alternatives(types.target) {
                    site.arguments.iter().map(|it| it.target).collect()
                } else if checker.is(site.types.target, Flags::HAS_PARAM) {
                    // The receiver is generic already, and the target has its arguments filled in.
                    Instance::of(checker, types.target).filter(|it| it.symbol == site.symbol)?.arguments.to_vec()
                } else {
                    return None;
                };
                let is_parameter = checker.is(types.source, Flags::PARAM);
                let source = checker.constraint(types.source).filter(|_| is_parameter).unwrap_or(types.source);
                let had = Instance::arguments_as(checker, source, site.symbol, &wanted);
                let arguments = had.into_iter().zip(wanted).map(|(source, target)| Pair { source, target }).collect();
                Some(Self { types, arguments, ..site.clone() })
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

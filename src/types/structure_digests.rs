//! Hashes of types that can be compared between two checkers, one for a program and one for an edited copy of it.
//!
//! The number of a type means nothing in another checker, so these digests are made from its structure. A class or an
//! interface counts by its name and its type arguments, and an anonymous type by its members.

use std::mem::discriminant;

use rustc_hash::FxHashMap;

use super::{Checker, Closure, Derived, Kind, Signature, SiteNode, Ty};
use crate::bind::SymbolId;
use crate::digest::{SEED, digest, mix};

/// How many levels of anonymous types are expanded. They may be recursive, so deeper ones count by their arguments.
const MOST_LEVELS: u32 = 4;

pub struct StructureDigests<'r> {
    redefined: Option<&'r [String]>,
    known: FxHashMap<(Ty, u32), u64>,
}

impl<'r> StructureDigests<'r> {
    /// `redefined` is `None` for the original program. For the edited one, it names the types whose members were
    /// edited, and a type that mentions one of them gets a new digest.
    pub fn new(redefined: Option<&'r [String]>) -> Self {
        Self { redefined, known: FxHashMap::default() }
    }

    pub fn of(&mut self, checker: &mut Checker, ty: Ty) -> u64 {
        self.all(checker, &[ty], MOST_LEVELS)
    }

    fn all(&mut self, checker: &mut Checker, types: &[Ty], levels: u32) -> u64 {
        types.iter().fold(SEED, |all, &ty| mix(all, self.one(checker, ty, levels)))
    }

    fn one(&mut self, checker: &mut Checker, ty: Ty, levels: u32) -> u64 {
        if let Some(&known) = self.known.get(&(ty, levels)) {
            return known;
        }
        // This differs between the two programs, so a type that is cut off counts as changed.
        if checker.spend(1) {
            return digest(self.redefined);
        }
        let kind = checker.kind(ty);
        let own = match kind {
            // The order of the members depends on positions in the text, which an edit moves.
            Kind::Union(members) => {
                members.iter().fold(0, |sum: u64, &it| sum.wrapping_add(self.one(checker, it, levels)))
            }
            Kind::Instance(symbol, arguments) => self.named(checker, symbol, arguments, levels),
            Kind::EnumMember(symbol, name, _) => mix(self.named(checker, symbol, &[], levels), name.id()),
            Kind::Param(file, id) => checker.binder.tree(file).type_parameter(id).name.id(),
            Kind::ClonedParam(it, index) => self.one(checker, checker.site(it.site).own()[index as usize], levels),
            Kind::Unconstrained(inner) => self.one(checker, inner, levels),
            Kind::UniqueSymbol(name) => digest(name.text()),
            Kind::Opaque(doubt, _) => digest(doubt),
            Kind::Tuple(it) => digest((it.elements, it.readonly, self.all(checker, it.types, levels))),
            Kind::Template(texts, types) => digest((texts, self.all(checker, types, levels))),
            Kind::Cased(casing, inner) => digest((casing, self.one(checker, inner, levels))),
            Kind::Intersection(_) | Kind::Keyof(_) | Kind::Access(..) | Kind::Substitution(..) => {
                kind.with_parts(|parts| self.all(checker, parts, levels))
            }
            Kind::Deferred(it) | Kind::Object(it) | Kind::Mapped(it) | Kind::Conditional(it) => {
                self.anonymous(checker, ty, it, levels)
            }
            // What is left are the primitives and the literals, which refer to nothing in the checker.
            _ => digest(kind),
        };
        let alias = checker.alias(ty).map(|it| self.named(checker, it.symbol, it.arguments, levels));
        // The kind must not come first. A primitive's own digest is that of its kind, and the two would cancel out.
        *self.known.entry((ty, levels)).or_insert(digest((own, alias, discriminant(&kind))))
    }

    fn named(&mut self, checker: &mut Checker, symbol: SymbolId, arguments: &[Ty], levels: u32) -> u64 {
        let symbol = checker.binder.symbol(symbol);
        let path = symbol.declarations.first().map(|at| checker.binder.source(at.file).path());
        let is_redefined = self.redefined.into_iter().flatten().any(|name| name == symbol.name.text());
        digest((symbol.name, path, is_redefined, self.all(checker, arguments, levels)))
    }

    fn anonymous<'a>(&mut self, checker: &mut Checker<'a>, ty: Ty, closure: Closure<'a>, levels: u32) -> u64 {
        let site = *checker.site(closure.site);
        let span = match site.node {
            SiteNode::Value(symbol) => {
                let name = self.named(checker, symbol, closure.arguments, levels);
                let is_own = checker
                    .binder
                    .symbol(symbol)
                    .declarations
                    .iter()
                    .any(|at| checker.binder.program.is_editable(at.file.0));
                // The signatures of the user's own function or class may have been edited.
                return if is_own && levels > 0 { mix(name, self.signatures(checker, ty, levels - 1)) } else { name };
            }
            SiteNode::Members([first, ..]) => Some(first.span),
            SiteNode::Functions([(_, first), ..]) => Some(first.span),
            SiteNode::Deferred(node) => Some(node.span),
            SiteNode::Mapped(node) => Some(node.keys.span),
            SiteNode::Conditional(node) => Some(node.check.span),
            _ => None,
        };
        // Dependencies are never edited, so a type written in one is identified by its place and its arguments.
        let place = span.filter(|_| !checker.binder.program.is_editable(site.file.0));
        if place.is_some() || levels == 0 {
            let place = place.map(|span| (checker.binder.source(site.file).version(), span));
            return digest((place, self.all(checker, closure.arguments, levels)));
        }
        let parts = match site.node {
            SiteNode::Deferred(_) => vec![checker.unfold(ty)],
            SiteNode::Mapped(_) => vec![checker.mapped_keys(ty), checker.mapped_value(ty)],
            SiteNode::Conditional(_) => [Derived::Check, Derived::Extends, Derived::Yes, Derived::No]
                .map(|it| checker.conditional_part(ty, it))
                .to_vec(),
            _ => return self.members(checker, ty, levels - 1),
        };
        self.all(checker, &parts, levels - 1)
    }

    fn signatures(&mut self, checker: &mut Checker, ty: Ty, levels: u32) -> u64 {
        let shape = checker.shape(ty);
        let all = shape.calls.iter().chain(shape.constructs);
        all.fold(digest(shape.calls.len()), |all, &signature| mix(all, self.signature(checker, signature, levels)))
    }

    fn members(&mut self, checker: &mut Checker, ty: Ty, levels: u32) -> u64 {
        let (shape, mut all) = (checker.shape(ty), self.signatures(checker, ty, levels));
        for index in shape.indexes {
            all = mix(all, self.all(checker, &[index.key, index.value], levels));
        }
        for prop in shape.props() {
            let ty = checker.prop_type(prop);
            all = digest((all, prop.name.text(), prop.modifiers.bits(), self.one(checker, ty, levels)));
        }
        all
    }

    fn signature<'a>(&mut self, checker: &mut Checker<'a>, signature: Signature<'a>, levels: u32) -> u64 {
        let (signature, type_parameters) = checker.open_signature(signature);
        let list = checker.parameters(signature);
        let ends = [checker.arguments_from(&list, list.fixed.len()), checker.result(signature)];
        digest((list.required, [type_parameters, &list.fixed, &ends].map(|types| self.all(checker, types, levels))))
    }
}

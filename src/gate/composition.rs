//! Digests by which the caller can tell that something is the same in two versions, or in two copies of one version.

use std::mem::discriminant;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::bind::{FileId, SymbolId};
use crate::digest::{SEED, digest, mix};
use crate::syntax::Span;
use crate::types::{Checker, Derived, Flags, Kind, Signature, Ty};

/// How many levels of a type are looked into. Types without a public name may be recursive.
const MOST_LEVELS: u32 = 12;

/// A digest of the top-level statement around `span`, without its white space.
pub fn text_around(checker: &Checker, file: FileId, span: Span) -> String {
    let statements = &checker.binder.tree(file).top_level;
    let statement = statements.get(statements.partition_point(|it| it.end < span.end)).copied().unwrap_or(span);
    let words = statement.of(checker.binder.source(file).text()).split_whitespace();
    format!("{:x}", words.fold(SEED, |all, word| mix(all, digest(word))))
}

/// Digests of how a type is composed of those that have a name for users, which count only by that name. A type with
/// the same composition in two versions can break only if one of those does.
pub struct Compositions<'c> {
    /// The package's own files.
    files: &'c FxHashSet<FileId>,
    /// The key of the first name of each public type.
    names: FxHashMap<SymbolId, String>,
    known: FxHashMap<Ty, Option<u64>>,
}

impl<'c> Compositions<'c> {
    pub fn new(files: &'c FxHashSet<FileId>, names: FxHashMap<SymbolId, String>) -> Self {
        Self { files, names, known: FxHashMap::default() }
    }

    /// `None` if the type is too deep, or is not known.
    pub fn of(&mut self, checker: &mut Checker, ty: Ty) -> Option<String> {
        checker.subtask(|checker| self.one(checker, ty, MOST_LEVELS)).map(|it| format!("{it:x}"))
    }

    fn all(&mut self, checker: &mut Checker, types: &[Ty], levels: u32) -> Option<u64> {
        types.iter().try_fold(SEED, |all, &ty| Some(mix(all, self.one(checker, ty, levels)?)))
    }

    fn one(&mut self, checker: &mut Checker, ty: Ty, levels: u32) -> Option<u64> {
        if let Some(&known) = self.known.get(&ty) {
            return known;
        }
        let levels = levels.checked_sub(1).filter(|_| !checker.spend(1))?;
        // A type that leads back to itself has no digest.
        self.known.insert(ty, None);
        let found = self.compute(checker, ty, levels);
        self.known.insert(ty, found);
        found
    }

    fn name_of(&self, checker: &Checker, symbol: SymbolId) -> Option<u64> {
        let found = checker.binder.symbol(symbol);
        let is_own = found.declarations.first().is_some_and(|at| self.files.contains(&at.file));
        self.names.get(&symbol).map(digest).or_else(|| (!is_own).then(|| digest(found.name.text())))
    }

    fn compute(&mut self, checker: &mut Checker, ty: Ty, levels: u32) -> Option<u64> {
        if let Some(alias) = checker.alias(ty)
            && let Some(name) = self.name_of(checker, alias.symbol)
        {
            return Some(mix(name, self.all(checker, alias.arguments, levels)?));
        }
        let kind = checker.view(ty);
        let own = match kind {
            Kind::Instance(symbol, arguments) => match self.name_of(checker, symbol) {
                Some(name) => mix(name, self.all(checker, arguments, levels)?),
                None => {
                    let annotations = checker.generic(symbol).parameters.iter().map(|&it| checker.annotation(it));
                    let annotations: Vec<_> = annotations.map(|it| it.and_then(|it| it.annotation())).collect();
                    digest((annotations, self.members(checker, ty, levels)?))
                }
            },
            Kind::Object(_) => self.members(checker, ty, levels)?,
            // The order of the members depends on positions in the text.
            Kind::Union(members) => {
                members.iter().try_fold(0, |sum: u64, &it| Some(sum.wrapping_add(self.one(checker, it, levels)?)))?
            }
            Kind::Intersection(parts) => self.all(checker, parts, levels)?,
            Kind::Tuple(it) => digest((it.elements, it.readonly, self.all(checker, it.types, levels)?)),
            Kind::Template(texts, types) => digest((texts, self.all(checker, types, levels)?)),
            Kind::Cased(casing, inner) => digest((casing, self.one(checker, inner, levels)?)),
            Kind::Keyof(inner) => self.one(checker, inner, levels)?,
            Kind::Access(a, b) | Kind::Substitution(a, b) => self.all(checker, &[a, b], levels)?,
            Kind::Conditional(_) => {
                let parts = [Derived::Check, Derived::Extends, Derived::Yes, Derived::No];
                let parts = parts.map(|it| checker.conditional_part(ty, it));
                self.all(checker, &parts, levels)?
            }
            Kind::Mapped(closure) => {
                let node = Some(checker.mapped_node(closure)).filter(|it| it.rename.is_none())?;
                let parts = [checker.mapped_keys(ty), checker.mapped_value(ty)];
                digest((node.optional as u8, self.all(checker, &parts, levels)?))
            }
            _ if checker.is(ty, Flags::HAS_OPAQUE) => return None,
            // What is left are primitives, literals and type parameters, which their text identifies.
            _ => return Some(digest(checker.display(ty))),
        };
        Some(digest((discriminant(&kind), own)))
    }

    fn members(&mut self, checker: &mut Checker, ty: Ty, levels: u32) -> Option<u64> {
        let shape = checker.shape(ty);
        let mut all = digest(shape.calls.len());
        for &signature in shape.calls.iter().chain(shape.constructs) {
            all = mix(all, self.signature(checker, signature, levels)?);
        }
        for index in shape.indexes {
            all = mix(all, self.all(checker, &[index.key, index.value], levels)?);
        }
        for prop in shape.props() {
            let ty = checker.prop_type(prop);
            all = digest((all, prop.name.text(), prop.modifiers.bits(), self.one(checker, ty, levels)?));
        }
        Some(all)
    }

    fn signature<'a>(&mut self, checker: &mut Checker<'a>, signature: Signature<'a>, levels: u32) -> Option<u64> {
        let (signature, type_parameters) = checker.open_signature(signature);
        let list = checker.parameters(signature);
        let mut types = vec![checker.arguments_from(&list, list.fixed.len()), checker.result(signature)];
        types.extend(list.fixed.iter().chain(type_parameters));
        types.extend(type_parameters.iter().map(|&it| checker.constraint(it).unwrap_or(Ty::UNKNOWN)));
        types.extend(checker.this_parameter(signature).map(|(this, _)| this));
        types.extend(checker.predicate(signature).and_then(|(_, guarded)| guarded));
        let is_method = checker.declaration_of(signature).is_some_and(|(_, function)| function.is_method);
        Some(digest((list.required, list.fixed.len(), is_method, self.all(checker, &types, levels)?)))
    }
}

//! Orders types by their place in the source. The number of a type depends on what was checked before it, so nothing
//! that can show in a report may depend on that number.

use std::cmp::Ordering;

use super::kind::FIXED;
use super::{Checker, Closure, Kind, SiteId, SiteNode, Ty};
use crate::bind::{Binder, FileId, SymbolId};
use crate::syntax::Name;

/// In a union of up to this many members, a linear scan is quicker than a binary search.
const SCANNED_MEMBERS: usize = 1024;
/// A sort of at least this many types first computes a key for each.
const SORTED_BY_KEY: usize = 16;

/// A place in the source. The standard library comes first, and files are ordered by path.
#[derive(Copy, Clone, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct SourceOrder<'a> {
    /// `None` in the library. The modules of a program are numbered in the order of their paths.
    module: Option<FileId>,
    library_path: &'a str,
    offset: usize,
}

impl<'a> SourceOrder<'a> {
    fn new(binder: &Binder<'a>, file: FileId, offset: u32) -> Self {
        if !binder.is_library(file) {
            return Self { module: Some(file), library_path: "", offset: offset as usize };
        }
        // Each statement of the library is a file of its own, and a slice of one text.
        let source = binder.source(file);
        Self { module: None, library_path: source.path(), offset: source.text().as_ptr().addr() + offset as usize }
    }

    /// The place of a symbol's first declaration.
    pub fn of(binder: &Binder<'a>, symbol: SymbolId) -> Self {
        let first = binder.symbol(symbol).declarations.first();
        first.map_or(Self::default(), |&at| Self::new(binder, at.file, binder.decl(at).span.start))
    }
}

/// The order of the kinds. The built-in types come before all of them.
fn rank(kind: Kind) -> u8 {
    match kind {
        Kind::StringLiteral(_) => 1,
        Kind::NumberLiteral(_) => 2,
        Kind::BigIntLiteral(_) => 3,
        Kind::UniqueSymbol(_) => 4,
        Kind::EnumMember(..) => 5,
        Kind::Param(..) => 6,
        Kind::ClonedParam(..) => 7,
        Kind::Unconstrained(_) => 8,
        Kind::Instance(..) => 9,
        Kind::Tuple(_) => 10,
        Kind::Deferred(_) => 11,
        Kind::Object(_) => 12,
        Kind::Mapped(_) => 13,
        Kind::Keyof(_) => 14,
        Kind::Access(..) => 15,
        Kind::Conditional(_) => 16,
        Kind::Substitution(..) => 17,
        Kind::Template(..) => 18,
        Kind::Cased(..) => 19,
        Kind::Union(_) => 20,
        Kind::Intersection(_) => 21,
        _ => 22,
    }
}

fn order_names(a: Name, b: Name) -> Ordering {
    (a.text(), a.id()).cmp(&(b.text(), b.id()))
}

impl<'a> Checker<'a> {
    /// A total order, in which a type is equal only to itself.
    #[inline]
    pub(super) fn order(&self, a: Ty, b: Ty) -> Ordering {
        if a == b || a.min(b).index() <= FIXED.len() { a.cmp(&b) } else { self.order_by_parts(a, b) }
    }

    /// Puts types in the order of the members of a union.
    pub fn sort(&self, types: &mut [Ty]) {
        if types.len() < SORTED_BY_KEY {
            return types.sort_by(|&a, &b| self.order(a, b));
        }
        let mut keyed: Vec<(u128, Ty)> = types.iter().map(|&ty| (self.sort_key(ty), ty)).collect();
        // The types of one kind often come in order already, as the products of two unions do. Once they are together,
        // a single pass shows that.
        keyed.sort_by_key(|it| it.0);
        keyed.chunk_by_mut(|a, b| a.0 == b.0).for_each(|alike| alike.sort_by(|a, b| self.order(a.1, b.1)));
        types.iter_mut().zip(keyed).for_each(|(place, (_, ty))| *place = ty);
    }

    /// The rank of the kind, then the first bytes of a string literal. Keys that differ sort as their types do.
    fn sort_key(&self, ty: Ty) -> u128 {
        if ty.index() <= FIXED.len() {
            return 0;
        }
        let (kind, mut key) = (self.kind(ty), [0; 16]);
        key[0] = rank(kind);
        if let Kind::StringLiteral(name) = kind {
            let start = &name.text().as_bytes()[..name.text().len().min(15)];
            key[1..=start.len()].copy_from_slice(start);
        }
        u128::from_be_bytes(key)
    }

    /// Whether `ty` is among `members`, which must be sorted.
    #[inline]
    pub fn is_among(&self, ty: Ty, members: &[Ty]) -> bool {
        match members.len() {
            // Without an early exit, this loop can be vectorized.
            ..=SCANNED_MEMBERS => members.iter().fold(false, |found, &member| found | (member == ty)),
            _ => members.binary_search_by(|&member| self.order(member, ty)).is_ok(),
        }
    }

    fn order_by_parts(&self, a: Ty, b: Ty) -> Ordering {
        let (first, second) = (self.kind(a), self.kind(b));
        // Long unions are mostly of strings, which have neither parts nor aliases.
        if let (Kind::StringLiteral(first), Kind::StringLiteral(second)) = (first, second) {
            return order_names(first, second);
        }
        let by_parts = || first.with_parts(|first| second.with_parts(|second| self.order_lists(first, second)));
        let by_alias = || match (self.alias(a), self.alias(b)) {
            (Some(a), Some(b)) => {
                self.order_symbols(a.symbol, b.symbol).then_with(|| self.order_lists(a.arguments, b.arguments))
            }
            (a, b) => a.is_some().cmp(&b.is_some()),
        };
        self.order_heads(first, second).then_with(by_parts).then_with(by_alias).then(a.cmp(&b))
    }

    /// Compares two types of one kind by everything except their parts.
    fn order_heads(&self, a: Kind<'a>, b: Kind<'a>) -> Ordering {
        match (a, b) {
            (Kind::BigIntLiteral(a), Kind::BigIntLiteral(b)) | (Kind::UniqueSymbol(a), Kind::UniqueSymbol(b)) => {
                order_names(a, b)
            }
            (Kind::NumberLiteral(a), Kind::NumberLiteral(b)) => f64::from_bits(a).total_cmp(&f64::from_bits(b)),
            (Kind::EnumMember(a, first, _), Kind::EnumMember(b, second, _)) => {
                self.order_symbols(a, b).then_with(|| order_names(first, second))
            }
            (Kind::Param(a, first), Kind::Param(b, second)) => {
                (SourceOrder::new(&self.binder, a, 0), first.0).cmp(&(SourceOrder::new(&self.binder, b, 0), second.0))
            }
            (Kind::ClonedParam(a, first), Kind::ClonedParam(b, second)) => {
                self.order_closures(a, b).then(first.cmp(&second))
            }
            (Kind::Unconstrained(a), Kind::Unconstrained(b)) => self.order(a, b),
            (Kind::Instance(a, _), Kind::Instance(b, _)) => self.order_symbols(a, b),
            (Kind::Tuple(a), Kind::Tuple(b)) => (a.elements.iter().map(|&it| it as u8))
                .cmp(b.elements.iter().map(|&it| it as u8))
                .then(a.readonly.cmp(&b.readonly)),
            (Kind::Deferred(a), Kind::Deferred(b))
            | (Kind::Object(a), Kind::Object(b))
            | (Kind::Mapped(a), Kind::Mapped(b))
            | (Kind::Conditional(a), Kind::Conditional(b)) => self.order_sites(a.site, b.site),
            (Kind::Template(a, _), Kind::Template(b, _)) => {
                // The texts that are the same are passed over unread. Most are empty, and on some processors `memcmp`
                // is very slow on an empty string, which points at no mapped memory.
                let first_difference = a.iter().zip(b).find(|(a, b)| a != b);
                first_difference.map_or(a.len().cmp(&b.len()), |(&a, &b)| order_names(a, b))
            }
            (Kind::Cased(a, _), Kind::Cased(b, _)) => (a as u8).cmp(&(b as u8)),
            (Kind::Opaque(a, _), Kind::Opaque(b, _)) => (a as u8).cmp(&(b as u8)),
            _ => rank(a).cmp(&rank(b)),
        }
    }

    fn order_lists(&self, a: &[Ty], b: &[Ty]) -> Ordering {
        a.iter().zip(b).find(|(a, b)| a != b).map_or(a.len().cmp(&b.len()), |(&a, &b)| self.order(a, b))
    }

    fn order_closures(&self, a: Closure, b: Closure) -> Ordering {
        self.order_sites(a.site, b.site).then_with(|| self.order_lists(a.arguments, b.arguments))
    }

    fn order_symbols(&self, a: SymbolId, b: SymbolId) -> Ordering {
        let key = |symbol| (SourceOrder::of(&self.binder, symbol), symbol);
        if a == b { Ordering::Equal } else { key(a).cmp(&key(b)) }
    }

    fn order_sites(&self, a: SiteId, b: SiteId) -> Ordering {
        if a == b {
            return Ordering::Equal;
        }
        // A synthetic object type has no place in the source, so it is ordered by the names of its properties.
        let names = |id| {
            let layout = self.site(id).layout.filter(|_| matches!(self.site(id).node, SiteNode::Synthetic));
            layout.into_iter().flat_map(|layout| layout.fields).map(|field| field.name.text())
        };
        let by_place = self.site_order(a).cmp(&self.site_order(b));
        by_place.then_with(|| names(a).cmp(names(b))).then(a.number().cmp(&b.number()))
    }

    fn site_order(&self, id: SiteId) -> Option<SourceOrder<'a>> {
        let site = self.site(id);
        let span = match site.node {
            SiteNode::Members(members) | SiteNode::Literal(members) => members.first()?.span,
            SiteNode::Functions(functions) => functions.first()?.1.span,
            SiteNode::Deferred(node) => node.span,
            SiteNode::Mapped(mapped) => mapped.value.span,
            SiteNode::Conditional(conditional) => conditional.no.span,
            SiteNode::Signature(function) => function.span,
            SiteNode::Value(symbol) | SiteNode::Constructor(symbol, _) => {
                return Some(SourceOrder::of(&self.binder, symbol));
            }
            SiteNode::Synthetic => return None,
        };
        Some(SourceOrder::new(&self.binder, site.file, span.start))
    }
}

#[cfg(test)]
mod tests {
    use bumpalo::Bump;

    use crate::options::Options;
    use crate::project::{Subject, Workspace};
    use crate::types::{Checker, Mutability, Ty};

    #[test]
    fn a_sort_by_keys_agrees_with_the_order() {
        crate::pool::install(|| {
            let options = Options::from_json(r#"{ "source": "" }"#).unwrap();
            let (mut workspace, arena) = (Workspace::new(&options).unwrap(), Bump::new());
            let program = workspace.program(Subject::Roots).unwrap();
            let (mut checker, mut random) = (Checker::new(program, &arena), fastrand::Rng::with_seed(1));
            let mut types = vec![Ty::NULL, Ty::UNDEFINED, Ty::STRING, Ty::TRUE];
            for index in 0..2_000 {
                let text: String = (0..random.usize(..20)).map(|_| ['\0', 'a', 'é'][random.usize(..3)]).collect();
                let literal = checker.string_literal(&text);
                types.extend([
                    literal,
                    checker.number_literal(index.into()),
                    checker.array(literal, Mutability::Mutable),
                ]);
            }
            random.shuffle(&mut types);
            checker.sort(&mut types);
            assert!(types.is_sorted_by(|&a, &b| checker.order(a, b).is_le()));
            let absent = checker.string_literal("b");
            for members in [&types[..100], &types[..]] {
                assert!(members.iter().all(|&ty| checker.is_among(ty, members)) && !checker.is_among(absent, members));
            }
        });
    }
}

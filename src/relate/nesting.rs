//! Tells a type that expands forever, such as `Tower<Tower<T>>`, from one that is merely written with deep nesting.

use super::Side;
use crate::bind::SymbolId;
use crate::syntax::Element;
use crate::types::{Checker, Derived, Kind, SiteId, Ty, Types};

/// What all the instances of one declaration have in common, by which a recursion is recognized.
#[derive(Copy, Clone, PartialEq)]
enum RecursionIdentity<'a> {
    Declared(SymbolId),
    Written(SiteId),
    Parameter(SiteId, u32),
    Tuple(&'a [Element]),
    Single(Ty),
}

impl RecursionIdentity<'_> {
    #[inline(always)]
    fn bit(self) -> u64 {
        let number = match self {
            Self::Declared(symbol) => symbol.0,
            Self::Written(site) | Self::Parameter(site, _) => site.number(),
            Self::Tuple(elements) => elements.len() as u32,
            Self::Single(ty) => ty.number(),
        };
        1 << (number % u64::BITS)
    }
}

/// A type on a stack, and the `root` type by which its recursion is counted.
#[derive(Copy, Clone)]
struct Level {
    ty: Ty,
    root: Ty,
    /// A bit for the recursion identity of each part of `root`. Levels that share no bit share no identity.
    identities: u64,
    /// The identities that are on the stack up to here at least once, twice and three times.
    seen: [u64; 3],
}

/// The sources and the targets of the comparisons that are under way.
#[derive(Clone, Default)]
pub struct Nesting {
    stacks: [Vec<Level>; 2],
    is_growing: [bool; 2],
}

/// The state that a [`Nesting`] is restored to when a comparison ends.
#[derive(Copy, Clone)]
pub struct Checkpoint([usize; 2], [bool; 2]);

impl Nesting {
    pub fn depth(&self) -> usize {
        self.stacks[0].len().max(self.stacks[1].len())
    }

    pub fn checkpoint(&self) -> Checkpoint {
        Checkpoint([self.stacks[0].len(), self.stacks[1].len()], self.is_growing)
    }

    pub fn restore(&mut self, Checkpoint(lengths, is_growing): Checkpoint) {
        self.stacks[0].truncate(lengths[0]);
        self.stacks[1].truncate(lengths[1]);
        self.is_growing = is_growing;
    }

    #[inline(always)]
    fn push(&mut self, side: Side, level: Level) {
        let (stack, new) = (&mut self.stacks[side as usize], level.identities);
        let [once, twice, thrice] = stack.last().map_or([0; 3], |below| below.seen);
        stack.push(Level { seen: [once | new, twice | once & new, thrice | twice & new], ..level });
    }

    /// Whether the declaration of the top type occurs `times` times on the stack of `side`. An instance does not count
    /// if it is shallower than the one before, or is equally deep and also on the other stack.
    #[inline(always)]
    pub(super) fn is_deeply_nested(&self, checker: &Checker, side: Side, times: usize) -> bool {
        let may_recur = |last: &Level| last.identities & last.seen[times.min(last.seen.len()) - 1] != 0;
        self.stacks[side as usize].last().is_some_and(may_recur) && self.has_recurred(checker, side, times)
    }

    #[inline(never)]
    fn has_recurred(&self, checker: &Checker, side: Side, times: usize) -> bool {
        let (stack, other) = (&self.stacks[side as usize], &self.stacks[1 - side as usize]);
        let Some(last) = stack.last() else { return false };
        let candidates = stack.iter().filter(|level| level.identities & last.identities != 0);
        if candidates.clone().count() < times {
            return false;
        }
        checker.intersected(&last.root).iter().any(|&part| {
            let identity = recursion_identity(checker, part);
            let related = candidates.clone().filter(|level| {
                checker.intersected(&level.root).iter().any(|&it| recursion_identity(checker, it) == identity)
            });
            let (mut count, mut before) = (0, 0);
            for &Level { ty, .. } in related {
                let height = checker.height(ty);
                count += usize::from(height > before || (height == before && other.iter().all(|level| level.ty != ty)));
                before = height;
            }
            count >= times
        })
    }

    /// Whether both sides keep growing, so that the comparison would never come to a pair that it has seen.
    pub fn is_endless(&self) -> bool {
        self.is_growing == [true; 2]
    }
}

impl Checker<'_> {
    /// Pushes a type on the stack of `side`, which counts as growing once a declaration occurs on it `times` times.
    #[inline(always)]
    pub fn enter(&mut self, nesting: &mut Nesting, side: Side, ty: Ty, times: usize) {
        nesting.push(side, level(self, ty));
        if !nesting.is_growing[side as usize] && nesting.is_deeply_nested(self, side, times) {
            nesting.is_growing[side as usize] = true;
        }
    }

    #[inline]
    pub fn have_same_recursion_identity(&self, a: Ty, b: Ty) -> bool {
        recursion_identity(self, a) == recursion_identity(self, b)
    }

    /// Whether both are instances of the same declaration, which may be an alias.
    pub fn have_same_origin(&self, a: Ty, b: Ty) -> bool {
        self.have_same_recursion_identity(a, b)
            || self.alias(a).zip(self.alias(b)).is_some_and(|(a, b)| a.symbol == b.symbol)
    }
}

#[inline(always)]
fn level(checker: &mut Checker, ty: Ty) -> Level {
    let may_be_mapped = matches!(checker.kind(ty), Kind::Mapped(_) | Kind::Intersection(_));
    let root = if may_be_mapped { nesting_root(checker, ty) } else { ty };
    let identities = match checker.kind(root) {
        Kind::Intersection(parts) => parts.iter().fold(0, |all, &part| all | recursion_identity(checker, part).bit()),
        _ => recursion_identity(checker, root).bit(),
    };
    Level { ty, root, identities, seen: [0; 3] }
}

/// The type by which the recursion of `ty` is counted. A mapped type counts as the object type that it maps, even
/// inside an intersection.
fn nesting_root(checker: &mut Checker, mut ty: Ty) -> Ty {
    while let Kind::Mapped(_) = checker.kind(ty) {
        let source = checker.mapped_source(ty);
        let is_declared = |ty| {
            !matches!(recursion_identity(checker, ty), RecursionIdentity::Single(_) | RecursionIdentity::Tuple(_))
                || matches!(checker.kind(ty), Kind::Param(..))
        };
        let counts = match checker.kind(source) {
            Kind::Intersection(parts) => parts.iter().copied().any(is_declared),
            Kind::Conditional(_) | Kind::Access(..) => false,
            _ => is_declared(source),
        };
        if !counts || checker.spend(1) {
            break;
        }
        ty = source;
    }
    match checker.kind(ty) {
        Kind::Intersection(parts) if parts.iter().any(|&part| matches!(checker.kind(part), Kind::Mapped(_))) => {
            let compute = |this: &mut Checker| {
                let mut roots = Types::new();
                for &part in parts {
                    let root = nesting_root(this, part);
                    roots.extend_from_slice(this.intersected(&root));
                }
                // Parts often map the same type. Without deduplication, its parts would double at each level.
                roots.sort_unstable();
                roots.dedup();
                (!this.spend(roots.len() / 8)).then(|| this.intern(Kind::Intersection(this.list(&roots))))
            };
            checker.derive(ty, Derived::NestingRoot, compute).unwrap_or(ty)
        }
        _ => ty,
    }
}

#[inline(always)]
fn recursion_identity<'a>(checker: &Checker<'a>, ty: Ty) -> RecursionIdentity<'a> {
    match checker.kind(ty) {
        Kind::Instance(symbol, _) => RecursionIdentity::Declared(symbol),
        Kind::Deferred(it) | Kind::Object(it) | Kind::Mapped(it) | Kind::Conditional(it) => {
            RecursionIdentity::Written(it.site)
        }
        Kind::ClonedParam(closure, index) => RecursionIdentity::Parameter(closure.site, index),
        Kind::Tuple(tuple) => RecursionIdentity::Tuple(tuple.elements),
        Kind::Access(mut object, _) => {
            while let Kind::Access(inner, _) = checker.kind(object) {
                object = inner;
            }
            RecursionIdentity::Single(object)
        }
        _ => RecursionIdentity::Single(ty),
    }
}

//! Instantiation: substituting type arguments for type parameters.

use super::conditional::Purpose;
use super::journal::Cached;
use super::mapper::{Instantiation, RecentResults, Replacement};
use super::{Alias, Checker, Closure, Derived, Doubt, Flags, Kind, Mapper, Mentions, SiteNode, Ty};
use crate::bind::SymbolId;
use crate::digest::{CollisionCheck, DigestMap};
use crate::limits;
use crate::relate::Answer;

/// The caches of instantiation, and its current depth.
pub struct Instances {
    /// Instances of mapped and conditional types, by the digest of the closure and the alias.
    pub(super) of_site: DigestMap<Ty>,
    collisions: CollisionCheck,
    /// Besides saving work, this cache avoids exponential time on a type that repeats one part many times.
    pub recent: RecentResults,
    pub depth: u32,
}

impl Instances {
    pub fn with_capacity(count: usize) -> Self {
        Self {
            of_site: DigestMap::with_capacity(0),
            collisions: CollisionCheck::default(),
            recent: RecentResults::with_capacity(count),
            depth: 0,
        }
    }
}

impl<'a> Checker<'a> {
    #[inline(always)]
    pub fn instantiate(&mut self, ty: Ty, mapper: Mapper) -> Ty {
        match self.flags(ty) {
            flags if !flags.contains(Flags::HAS_PARAM) => ty,
            flags if flags.contains(Flags::PARAM) => mapper.map(ty),
            _ => self.instantiate_parts(ty, mapper),
        }
    }

    #[inline(never)]
    fn instantiate_parts(&mut self, ty: Ty, mapper: Mapper) -> Ty {
        let mentions = self.mentions(ty);
        let with = self.instances.recent.instantiation(mapper, mentions);
        if with.changed == Mentions::NONE { ty } else { self.recall_or_rebuild(ty, &with) }
    }

    /// Instantiates each type. If none changes, the result is the same slice.
    pub(super) fn instantiate_all(&mut self, types: &'a [Ty], mapper: Mapper) -> &'a [Ty] {
        self.map_list(types, |this, ty| this.instantiate(ty, mapper))
    }

    #[inline]
    fn map_list(&mut self, types: &'a [Ty], mut map: impl FnMut(&mut Self, Ty) -> Ty) -> &'a [Ty] {
        let (arena, mut is_changed) = (self.arena, false);
        let mapped = arena.alloc_slice_fill_with(types.len(), |index| {
            let ty = map(self, types[index]);
            is_changed |= ty != types[index];
            ty
        });
        if is_changed { mapped } else { types }
    }

    pub fn permissive(&mut self, ty: Ty) -> Ty {
        self.instantiate_for_check(ty, &Instantiation::PERMISSIVE)
    }

    pub(super) fn restrictive(&mut self, ty: Ty) -> Ty {
        self.instantiate_for_check(ty, &Instantiation::RESTRICTIVE)
    }

    /// Here the compiler treats a top-level template or `Uppercase<T>` as a primitive, and leaves it unchanged.
    fn instantiate_for_check(&mut self, ty: Ty, with: &Instantiation) -> Ty {
        if self.is(ty, Flags::TEMPLATE | Flags::CASED) { ty } else { self.substitute(ty, with) }
    }

    /// Instantiates a generic alias. For `type B = A<X>`, `name` is `B`, and becomes the alias of the result.
    pub fn instantiate_alias(&mut self, symbol: SymbolId, arguments: &[Ty], name: Option<Alias<'a>>) -> Ty {
        let (declared, mapper) = (self.declared_type(symbol), Mapper::new(self.generic(symbol).parameters, arguments));
        if name.is_none() || !self.is(declared, Flags::HAS_PARAM) || self.is(declared, Flags::PARAM) {
            return self.instantiate(declared, mapper);
        }
        let mentions = self.mentions(declared);
        let with = self.instances.recent.instantiation(mapper, mentions);
        self.rebuild_within_limits(declared, &with, name)
    }

    #[inline(always)]
    fn substitute(&mut self, ty: Ty, with: &Instantiation) -> Ty {
        let summary = self.summary(ty);
        match &with.replacement {
            _ if !summary.mentions.meets(with.changed) => ty,
            _ if !summary.flags.contains(Flags::PARAM) => self.substitute_parts(ty, with),
            Replacement::Map(mapper) => mapper.map(ty),
            Replacement::Permissive => Ty::WILDCARD,
            Replacement::Restrictive => self.unconstrained(ty),
        }
    }

    fn substitute_all(&mut self, types: &'a [Ty], with: &Instantiation) -> &'a [Ty] {
        self.map_list(types, |this, ty| this.substitute(ty, with))
    }

    fn unconstrained(&mut self, parameter: Ty) -> Ty {
        let compute =
            |this: &mut Self| this.is_constrained(parameter).then(|| this.intern(Kind::Unconstrained(parameter)));
        self.derive(parameter, Derived::Restrictive, compute).unwrap_or(parameter)
    }

    fn substitute_parts(&mut self, ty: Ty, with: &Instantiation) -> Ty {
        let compute = |this: &mut Self| Some(this.rebuild_within_limits(ty, with, None));
        match with.replacement {
            Replacement::Permissive => self.derive(ty, Derived::Permissive, compute).unwrap_or(Ty::WILDCARD),
            Replacement::Restrictive => self.derive(ty, Derived::Restrictive, compute).unwrap_or(ty),
            Replacement::Map(_) if self.mentions(ty).covers(with.changed) => self.recall_or_rebuild(ty, with),
            // Dropping the parameters that this part does not mention makes a cache hit more likely.
            Replacement::Map(mapper) => self.instantiate_parts(ty, mapper),
        }
    }

    #[inline]
    fn recall_or_rebuild(&mut self, ty: Ty, with: &Instantiation) -> Ty {
        let key = self.instances.recent.key(with, ty);
        self.instances.recent.get(key).unwrap_or_else(|| {
            let result = self.rebuild_within_limits(ty, with, None);
            self.instances.recent.set(key, result);
            result
        })
    }

    /// Instantiates the parts of `ty`. The result has the alias `name` if there is one, and else that of `ty`.
    #[inline(never)]
    fn rebuild_within_limits(&mut self, ty: Ty, with: &Instantiation, name: Option<Alias<'a>>) -> Ty {
        if self.instances.depth >= limits::INSTANTIATION_DEPTH || self.spend(1) {
            self.journal.is_open = true;
            self.instances.recent.forget();
            return self
                .opaque(Doubt::Limit, if let Replacement::Map(mapper) = with.replacement { mapper.to } else { &[] });
        }
        self.instances.depth += 1;
        let result = self.rebuild(ty, with, name);
        self.instances.depth -= 1;
        result
    }

    fn carried_alias(&mut self, ty: Ty, with: &Instantiation, name: Option<Alias<'a>>) -> Option<Alias<'a>> {
        name.or_else(|| self.alias(ty).map(|it| Alias { arguments: self.substitute_all(it.arguments, with), ..it }))
    }

    fn rebuild(&mut self, ty: Ty, with: &Instantiation, name: Option<Alias<'a>>) -> Ty {
        let kind = self.kind(ty);
        match kind {
            Kind::Opaque(doubt, types) => {
                let types = self.substitute_all(types, with);
                self.opaque(doubt, types)
            }
            Kind::Instance(symbol, arguments) => {
                let mapped = self.substitute_all(arguments, with);
                if std::ptr::eq(mapped, arguments) { ty } else { self.intern(Kind::Instance(symbol, mapped)) }
            }
            Kind::Tuple(&tuple) => match self.substitute_all(tuple.types, with) {
                types if std::ptr::eq(types, tuple.types) => ty,
                types => self.tuple(types, tuple.elements, tuple.mutability()),
            },
            Kind::Union(parts) | Kind::Intersection(parts) => {
                let (mapped, alias) = (self.substitute_all(parts, with), self.carried_alias(ty, with, name));
                match kind {
                    _ if std::ptr::eq(mapped, parts) && alias == self.alias(ty) => ty,
                    Kind::Union(_) => self.aliased_union(mapped, alias),
                    _ => self.aliased_intersection(mapped, alias),
                }
            }
            Kind::Object(closure) | Kind::Deferred(closure) | Kind::Mapped(closure) | Kind::Conditional(closure) => {
                let mapped = Closure { arguments: self.substitute_all(closure.arguments, with), ..closure };
                if matches!(kind, Kind::Conditional(_)) {
                    return if mapped == closure && name.is_none() { ty } else { self.instantiate_site(mapped, name) };
                }
                let alias = match self.alias(ty) {
                    Some(it) if name.is_none() && it.arguments == closure.arguments => {
                        Some(Alias { arguments: mapped.arguments, ..it })
                    }
                    _ => self.carried_alias(ty, with, name),
                };
                match kind {
                    _ if mapped == closure && alias == self.alias(ty) => ty,
                    Kind::Object(_) => self.intern_aliased(Kind::Object(mapped), alias),
                    Kind::Deferred(_) => self.intern_aliased(Kind::Deferred(mapped), alias),
                    _ => self.instantiate_site(mapped, alias),
                }
            }
            Kind::Keyof(operand) => {
                let operand = self.substitute(operand, with);
                self.keyof(operand)
            }
            Kind::Access(object, index) => {
                let alias = self.carried_alias(ty, with, name);
                let (object, index) = (self.substitute(object, with), self.substitute(index, with));
                self.written_access(object, index, alias).unwrap_or(Ty::UNKNOWN)
            }
            Kind::Template(texts, types) => {
                let types = self.substitute_all(types, with);
                self.template(texts, types)
            }
            Kind::Cased(casing, inner) => {
                let inner = self.substitute(inner, with);
                self.cased(casing, inner)
            }
            Kind::Substitution(inner, bound) => self.instantiate_substitution(inner, bound, with),
            _ => ty,
        }
    }

    /// Evaluates a mapped or a conditional type for the closure's arguments.
    fn instantiate_site(&mut self, closure: Closure<'a>, alias: Option<Alias<'a>>) -> Ty {
        // `Kind::Mapped` serves for conditional types too, since the site already tells the two apart.
        let digest = Kind::Mapped(closure).digest(alias);
        self.instances.collisions.note(digest, || {
            let numbers = |types: &[Ty]| types.iter().map(|ty| ty.number()).collect::<Vec<_>>();
            let alias = alias.map_or(Vec::new(), |it| [vec![it.symbol.0], numbers(it.arguments)].concat());
            let all = [vec![closure.site.number()], numbers(closure.arguments), alias].concat();
            all.into_iter().map(u64::from).collect()
        });
        if let Some(ty) = self.instances.of_site.get(digest) {
            return ty;
        }
        let ty = match self.site(closure.site).node {
            SiteNode::Mapped(_) => self.instantiate_mapped(closure, alias),
            _ => self.distribute(closure, Purpose::Type, alias),
        };
        self.instances.of_site.set(digest, ty);
        self.journal.note(Cached::Instance(digest));
        ty
    }

    /// The alias whose body is the closure's site, with the closure's arguments.
    pub(super) fn own_alias(&self, closure: Closure<'a>) -> Option<Alias<'a>> {
        self.site(closure.site).alias.map(|it| Alias { arguments: &closure.arguments[..it.arguments.len()], ..it })
    }

    /// The closure, with `argument` as the new type argument for `parameter`.
    pub(super) fn rebind(&self, closure: Closure<'a>, parameter: Ty, argument: Ty) -> Closure<'a> {
        let pairs = self.site(closure.site).parameters.iter().zip(closure.arguments);
        let arguments = pairs.map(|(&from, &to)| if from == parameter { argument } else { to });
        Closure { arguments: self.arena.alloc_slice_fill_iter(arguments), ..closure }
    }

    fn instantiate_substitution(&mut self, inner: Ty, bound: Ty, with: &Instantiation) -> Ty {
        let inner = self.substitute(inner, with);
        if bound == Ty::UNKNOWN {
            return self.no_infer(inner);
        }
        let bound = self.substitute(bound, with);
        let is_variable = self.is(inner, Flags::VARIABLE);
        if is_variable && self.is_generic(bound) {
            return self.substitution(inner, bound);
        }
        // This is the true branch, where the type extends the bound, so assume that it does unless it clearly cannot.
        if self.is(bound, Flags::TOP) || self.always_extends(inner, bound) != Answer::No {
            return inner;
        }
        if is_variable { self.substitution(inner, bound) } else { self.intersection(&[bound, inner]) }
    }

    /// `NoInfer<ty>`, which is just `ty` where nothing could be inferred to it.
    pub(super) fn no_infer(&mut self, ty: Ty) -> Ty {
        if self.takes_inferences(ty) { self.intern(Kind::Substitution(ty, Ty::UNKNOWN)) } else { ty }
    }

    fn takes_inferences(&mut self, ty: Ty) -> bool {
        match self.kind(ty) {
            Kind::Union(parts) | Kind::Intersection(parts) => parts.iter().any(|&part| self.takes_inferences(part)),
            Kind::Substitution(inner, bound) => bound != Ty::UNKNOWN && self.takes_inferences(inner),
            _ if self.is(ty, Flags::OBJECT) => !self.is_empty_literal(ty),
            _ => self.is(ty, Flags::INSTANTIABLE) && !self.is_pattern(ty),
        }
    }
}

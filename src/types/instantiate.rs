//! Puts types in the place of type parameters.

use super::conditional::Purpose;
use super::*;

#[derive(Copy, Clone)]
pub enum Mapper<'m> {
    /// Parameters, and the type for each.
    Pairs(&'m [Ty], &'m [Ty]),
    /// Each parameter becomes the wildcard: what is not assignable then never can be.
    Permissive,
    /// Each parameter loses its constraint: what is assignable then always is.
    Restrictive,
    /// Pairs, while they are applied to one type.
    Running(&'m Run<'m>),
}

pub struct Run<'m> {
    from: &'m [Ty],
    to: &'m [Ty],
    changed: Mentions,
    /// Under which its results are remembered.
    number: u32,
}

/// A taller type may have the same part many times over, so that walking it as a tree would take too long.
const PLAIN_HEIGHT: u16 = 4;

impl Mapper<'_> {
    pub const IDENTITY: Self = Self::Pairs(&[], &[]);
}

/// The instances that take work to find.
#[derive(Default)]
pub struct Instances<'a> {
    of_site: FxHashMap<(Closure<'a>, Option<Alias<'a>>), Ty>,
    pub depth: u32,
    /// The results of the runs that are in use, how many those are, and the next number.
    of_mapper: FxHashMap<(Ty, u32), Ty>,
    mappers_in_use: u32,
    next_mapper: u32,
}

impl<'a> Checker<'a> {
    #[inline]
    pub fn instantiate(&mut self, ty: Ty, mapper: Mapper) -> Ty {
        match self.flags(ty) {
            flags if !flags.contains(Flags::HAS_PARAM) => ty,
            flags if flags.contains(Flags::PARAM) => self.map_parameter(ty, mapper),
            _ => self.instantiate_once(ty, mapper),
        }
    }

    /// The same list, where nothing in it changes.
    pub fn instantiate_all(&mut self, types: &'a [Ty], mapper: Mapper) -> &'a [Ty] {
        for (index, &ty) in types.iter().enumerate() {
            let first_changed = self.instantiate(ty, mapper);
            if first_changed != ty {
                let mapped = self.arena.alloc_slice_copy(types);
                mapped[index] = first_changed;
                for ty in &mut mapped[index + 1..] {
                    *ty = self.instantiate(*ty, mapper);
                }
                return mapped;
            }
        }
        types
    }

    pub fn permissive(&mut self, ty: Ty) -> Ty {
        self.instantiate(ty, Mapper::Permissive)
    }

    pub fn restrictive(&mut self, ty: Ty) -> Ty {
        self.instantiate(ty, Mapper::Restrictive)
    }

    fn instantiate_once(&mut self, ty: Ty, mapper: Mapper) -> Ty {
        let compute = |this: &mut Self| Some(this.instantiate_as(ty, mapper, None));
        match mapper {
            Mapper::Permissive => self.derive(ty, Derived::Permissive, compute).unwrap_or(Ty::WILDCARD),
            Mapper::Restrictive => self.derive(ty, Derived::Restrictive, compute).unwrap_or(ty),
            Mapper::Running(run) if !self.mentions(ty).meets(run.changed) => ty,
            Mapper::Running(_) if self.height(ty) <= PLAIN_HEIGHT => self.instantiate_as(ty, mapper, None),
            Mapper::Running(run) => self.instances.of_mapper.get(&(ty, run.number)).copied().unwrap_or_else(|| {
                let result = self.instantiate_as(ty, mapper, None);
                self.instances.of_mapper.insert((ty, run.number), result);
                result
            }),
            Mapper::Pairs(from, to) => {
                let run =
                    Run { from, to, changed: Mentions::differing(from, from, to), number: self.instances.next_mapper };
                if !self.mentions(ty).meets(run.changed) {
                    return ty;
                }
                self.instances.mappers_in_use += 1;
                self.instances.next_mapper = run.number.wrapping_add(1);
                let result = self.instantiate_as(ty, Mapper::Running(&run), None);
                self.instances.mappers_in_use -= 1;
                if self.instances.mappers_in_use == 0 && self.instances.of_mapper.len() > 64 {
                    self.instances.of_mapper.clear();
                    self.instances.of_mapper.shrink_to(128);
                }
                result
            }
        }
    }

    /// The body of a generic alias with these arguments. `name` is an alias that is declared as just that.
    pub fn instantiate_alias(&mut self, symbol: SymbolId, arguments: &[Ty], name: Option<Alias<'a>>) -> Ty {
        let (declared, parameters) = (self.declared_type(symbol), self.generic(symbol).parameters);
        if self.is(declared, Flags::HAS_PARAM) {
            self.instantiate_as(declared, Mapper::Pairs(parameters, arguments), name)
        } else {
            declared
        }
    }

    fn map_parameter(&mut self, parameter: Ty, mapper: Mapper) -> Ty {
        match mapper {
            Mapper::Pairs(from, to) | Mapper::Running(&Run { from, to, .. }) => {
                from.iter().position(|&ty| ty == parameter).map_or(parameter, |index| to[index])
            }
            Mapper::Permissive => Ty::WILDCARD,
            Mapper::Restrictive if self.has_written_constraint(parameter) => {
                self.intern(Kind::Unconstrained(parameter))
            }
            Mapper::Restrictive => parameter,
        }
    }

    /// As `instantiate`. The result goes by `name`, if there is one, and else by the alias that `ty` has.
    fn instantiate_as(&mut self, ty: Ty, mapper: Mapper, name: Option<Alias<'a>>) -> Ty {
        if self.is(ty, Flags::PARAM) {
            return self.map_parameter(ty, mapper);
        }
        if self.instances.depth >= limits::INSTANTIATION_DEPTH || self.spend(1) {
            return self.opaque(
                Doubt::Limit,
                if let Mapper::Pairs(_, to) | Mapper::Running(&Run { to, .. }) = mapper { to } else { &[] },
            );
        }
        self.instances.depth += 1;
        let result = self.rebuild(ty, mapper, name);
        self.instances.depth -= 1;
        result
    }

    fn carried_alias(&mut self, ty: Ty, mapper: Mapper, name: Option<Alias<'a>>) -> Option<Alias<'a>> {
        name.or_else(|| self.alias(ty).map(|it| Alias { arguments: self.instantiate_all(it.arguments, mapper), ..it }))
    }

    fn rebuild(&mut self, ty: Ty, mapper: Mapper, name: Option<Alias<'a>>) -> Ty {
        let kind = self.kind(ty);
        match kind {
            Kind::Opaque(doubt, types) => {
                let types = self.instantiate_all(types, mapper);
                self.opaque(doubt, types)
            }
            Kind::Instance(symbol, arguments) => {
                let mapped = self.instantiate_all(arguments, mapper);
                if std::ptr::eq(mapped, arguments) { ty } else { self.intern(Kind::Instance(symbol, mapped)) }
            }
            Kind::Tuple(tuple) => {
                let types = self.instantiate_all(tuple.types, mapper);
                if std::ptr::eq(types, tuple.types) { ty } else { self.tuple(types, tuple.elements, tuple.readonly) }
            }
            Kind::Union(parts) | Kind::Intersection(parts) => {
                let (mapped, alias) = (self.instantiate_all(parts, mapper), self.carried_alias(ty, mapper, name));
                match kind {
                    _ if std::ptr::eq(mapped, parts) && alias == self.alias(ty) => ty,
                    Kind::Union(_) => self.aliased_union(mapped, alias),
                    _ => self.aliased_intersection(mapped, alias),
                }
            }
            Kind::Object(closure) | Kind::Deferred(closure) | Kind::Mapped(closure) | Kind::Conditional(closure) => {
                let mapped = Closure { arguments: self.instantiate_all(closure.arguments, mapper), ..closure };
                if matches!(kind, Kind::Conditional(_)) {
                    return if mapped == closure && name.is_none() { ty } else { self.instantiate_site(mapped, name) };
                }
                let alias = match self.alias(ty) {
                    Some(it) if name.is_none() && it.arguments == closure.arguments => {
                        Some(Alias { arguments: mapped.arguments, ..it })
                    }
                    _ => self.carried_alias(ty, mapper, name),
                };
                match kind {
                    _ if mapped == closure && alias == self.alias(ty) => ty,
                    Kind::Object(_) => self.intern_aliased(Kind::Object(mapped), alias),
                    Kind::Deferred(_) => self.intern_aliased(Kind::Deferred(mapped), alias),
                    _ => self.instantiate_site(mapped, alias),
                }
            }
            Kind::Keyof(operand) => {
                let operand = self.instantiate(operand, mapper);
                self.keyof(operand)
            }
            Kind::Access(object, index) => {
                let alias = self.carried_alias(ty, mapper, name);
                let (object, index) = (self.instantiate(object, mapper), self.instantiate(index, mapper));
                self.aliased_access(object, index, Usage::Read, alias).unwrap_or(Ty::UNKNOWN)
            }
            Kind::Template(texts, types) => {
                let types = self.instantiate_all(types, mapper);
                self.template(texts, types)
            }
            Kind::Cased(casing, inner) => {
                let inner = self.instantiate(inner, mapper);
                self.cased(casing, inner)
            }
            Kind::Guarded(inner, bound) => self.instantiate_guarded(inner, bound, mapper),
            _ => ty,
        }
    }

    /// Of a mapped or a conditional type.
    fn instantiate_site(&mut self, closure: Closure<'a>, alias: Option<Alias<'a>>) -> Ty {
        if let Some(&ty) = self.instances.of_site.get(&(closure, alias)) {
            return ty;
        }
        let ty = match self.site(closure.site).node {
            SiteNode::Mapped(_) => self.instantiate_mapped(closure, alias),
            _ => self.distribute(closure, Purpose::Type, alias),
        };
        self.instances.of_site.insert((closure, alias), ty);
        ty
    }

    /// The alias whose body is the closure's site, with the closure's arguments.
    pub(super) fn own_alias(&self, closure: Closure<'a>) -> Option<Alias<'a>> {
        self.site(closure.site).alias.map(|it| Alias { arguments: &closure.arguments[..it.arguments.len()], ..it })
    }

    /// The closure, with `argument` for one of its site's parameters.
    pub(super) fn rebind(&self, closure: Closure<'a>, parameter: Ty, argument: Ty) -> Closure<'a> {
        let pairs = self.site(closure.site).parameters.iter().zip(closure.arguments);
        let arguments: Types = pairs.map(|(&from, &to)| if from == parameter { argument } else { to }).collect();
        Closure { arguments: self.list(&arguments), ..closure }
    }

    fn instantiate_guarded(&mut self, inner: Ty, bound: Ty, mapper: Mapper) -> Ty {
        let inner = self.instantiate(inner, mapper);
        if bound == Ty::UNKNOWN {
            return self.no_infer(inner);
        }
        let bound = self.instantiate(bound, mapper);
        let is_variable = self.is(inner, Flags::VARIABLE);
        if is_variable && self.is_generic(bound) {
            return self.guarded(inner, bound);
        }
        if self.is(bound, Flags::TOP) || self.always_extends(inner, bound) {
            return inner;
        }
        if is_variable { self.guarded(inner, bound) } else { self.intersection(&[bound, inner]) }
    }

    /// `NoInfer<ty>`, which is just `ty` where nothing could be inferred to it.
    pub(super) fn no_infer(&mut self, ty: Ty) -> Ty {
        if self.takes_inferences(ty) { self.intern(Kind::Guarded(ty, Ty::UNKNOWN)) } else { ty }
    }

    fn takes_inferences(&mut self, ty: Ty) -> bool {
        match self.kind(ty) {
            Kind::Union(parts) | Kind::Intersection(parts) => parts.iter().any(|&part| self.takes_inferences(part)),
            Kind::Guarded(inner, bound) => bound != Ty::UNKNOWN && self.takes_inferences(inner),
            _ if self.is(ty, Flags::OBJECT) => !self.is_empty_literal(ty),
            _ => self.is(ty, Flags::INSTANTIABLE) && !self.is_pattern(ty),
        }
    }
}

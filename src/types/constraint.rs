//! Constraints, defaults and apparent types: what is known of a type that still depends on type parameters.

use super::{
    Checker, Closure, Derived, Flags, Kind, Known, Mapper, Marker, Mutability, Question, Shape, Tuple, Ty, Types, Usage,
};
use crate::bind::{DeclRef, FileId, Meaning};
use crate::limits;
use crate::syntax::{Change, Element, Implied, Owner, Reference};

impl<'a> Checker<'a> {
    /// Whether the members of the type depend on a type parameter.
    pub fn is_generic_object(&mut self, ty: Ty) -> bool {
        self.is_generic_as(ty, Question::GenericObject)
    }

    /// Whether the keys that the type stands for depend on a type parameter.
    pub fn is_generic_index(&mut self, ty: Ty) -> bool {
        self.is_generic_as(ty, Question::GenericIndex)
    }

    pub fn is_generic(&mut self, ty: Ty) -> bool {
        self.is_generic_index(ty) || self.is_generic_object(ty)
    }

    #[inline]
    fn is_generic_as(&mut self, ty: Ty, role: Question) -> bool {
        self.is(ty, Flags::HAS_PARAM) && self.recall(ty, role).unwrap_or_else(|| self.find_if_generic(ty, role))
    }

    fn find_if_generic(&mut self, ty: Ty, role: Question) -> bool {
        let is_generic = match (self.kind(ty), role) {
            (Kind::Union(parts) | Kind::Intersection(parts), _) => {
                parts.iter().any(|&part| self.is_generic_as(part, role))
            }
            (Kind::Substitution(inner, bound), _) => self.is_generic_as(inner, role) || self.is_generic_as(bound, role),
            (_, Question::GenericIndex) => self.is(ty, Flags::INSTANTIABLE) && !self.is_pattern(ty),
            _ => self.is(ty, Flags::PENDING) || self.has_generic_keys(ty) || self.as_generic_tuple(ty).is_some(),
        };
        self.remember(ty, role, is_generic)
    }

    /// The declared type parameter that a clone was made from, and the mapper for the clone's constraint and default.
    fn original(&mut self, closure: Closure<'a>, index: u32) -> (Ty, Mapper<'a>) {
        let opened = self.with_own_parameters(closure);
        (self.site(closure.site).own()[index as usize], self.mapper(opened))
    }

    pub fn default_of(&mut self, parameter: Ty) -> Option<Ty> {
        if let Kind::ClonedParam(closure, index) = self.kind(parameter) {
            let (original, mapper) = self.original(closure, index);
            return self.default_of(original).map(|default| self.instantiate(default, mapper));
        }
        // A default may refer to its own declaration. It counts as `unknown` while it is being resolved.
        let written = |this: &mut Self| {
            this.parameter_declarations(parameter).iter().find_map(|(file, it)| Some((*file, it.default?)))
        };
        let found =
            self.derive(parameter, Derived::Default, |this| written(this).map(|(file, node)| this.type_of(file, node)));
        found.or_else(|| written(self).map(|_| Ty::UNKNOWN))
    }

    /// Whether a type parameter has a written or implied constraint. It avoids resolving it, which could be circular.
    pub fn is_constrained(&mut self, parameter: Ty) -> bool {
        match self.kind(parameter) {
            Kind::Marker(marker) => marker == Marker::Sub,
            Kind::ClonedParam(closure, index) => self.is_constrained(self.site(closure.site).own()[index as usize]),
            _ => self.parameter_declarations(parameter).iter().any(|(_, it)| match it.owner {
                _ if it.constraint.is_some() => true,
                Owner::Infer(implied) => !matches!(implied, Implied::Nothing),
                owner => matches!(owner, Owner::This(_)),
            }),
        }
    }

    /// The immediate constraint: the nearest type that `ty` is known to extend.
    pub fn constraint(&mut self, ty: Ty) -> Option<Ty> {
        if !self.is(ty, Flags::VARIABLE | Flags::CONDITIONAL) {
            return self.base_constraint(ty);
        }
        self.derive(ty, Derived::Constraint, |this| match this.kind(ty) {
            Kind::Access(object, index) => this.access_constraint(object, index),
            Kind::Conditional(_) => this.distributive_constraint(ty).or_else(|| Some(this.either_branch(ty))),
            _ => this.parameter_constraint(ty).filter(|&constraint| !this.is_circular_constraint(constraint, ty)),
        })
    }

    /// Whether a constraint is circular, as in `T extends U, U extends T`, which constrains neither.
    fn is_circular_constraint(&mut self, constraint: Ty, parameter: Ty) -> bool {
        match self.kind(constraint) {
            Kind::Union(parts) | Kind::Intersection(parts) => {
                parts.iter().any(|&part| self.is_circular_constraint(part, parameter))
            }
            _ if constraint == parameter => true,
            _ if !self.is(constraint, Flags::PARAM) => false,
            _ => self.constraint(constraint).is_some_and(|next| self.is_circular_constraint(next, parameter)),
        }
    }

    fn parameter_constraint(&mut self, parameter: Ty) -> Option<Ty> {
        match self.kind(parameter) {
            Kind::Marker(Marker::Sub) => return Some(Ty::SUPER),
            Kind::ClonedParam(closure, index) => {
                let (original, mapper) = self.original(closure, index);
                return self.constraint(original).map(|constraint| self.instantiate(constraint, mapper));
            }
            _ => {}
        }
        let declarations = self.parameter_declarations(parameter);
        let &(file, first) = declarations.first()?;
        if let Some((file, node)) = declarations.iter().find_map(|(file, it)| Some((*file, it.constraint?))) {
            return Some(match (self.type_of(file, node), first.owner) {
                (Ty::ANY, Owner::Mapped) => Ty::PROPERTY_KEY,
                (Ty::ANY, _) => Ty::UNKNOWN,
                (constraint, _) => constraint,
            });
        }
        match first.owner {
            Owner::This(id) => {
                let symbol = self.binder.symbol_of(DeclRef { file, id });
                Some(self.declared_type(symbol))
            }
            Owner::Infer(Implied::Array) => Some(self.array(Ty::UNKNOWN, Mutability::Mutable)),
            Owner::Infer(Implied::String) => Some(Ty::STRING),
            Owner::Infer(Implied::Key) => Some(Ty::PROPERTY_KEY),
            Owner::Infer(Implied::Argument(reference, index)) => {
                self.argument_constraint(file, reference, index as usize)
            }
            Owner::Infer(Implied::ValueOf(mapped)) => {
                let [keys, value] = [mapped.keys, mapped.value].map(|node| self.type_of(file, node));
                let key = self.parameter(file, mapped.key);
                Some(self.instantiate(value, Mapper::new(&[key], &[keys])))
            }
            _ => None,
        }
    }

    fn argument_constraint(&mut self, file: FileId, reference: &'a Reference<'a>, index: usize) -> Option<Ty> {
        let symbol = self.binder.resolve(file, &reference.path, Meaning::TYPE)?;
        let generic = self.generic(symbol);
        let parameters = &generic.parameters[generic.outer..];
        let constraint = self.constraint(*parameters.get(index)?)?;
        let written = self.types_of(file, reference.arguments);
        let arguments = self.complete_arguments(parameters, &written)?;
        Some(self.instantiate(constraint, Mapper::new(parameters, &arguments)))
    }

    pub fn simplified_or_constraint(&mut self, ty: Ty) -> Option<Ty> {
        Some(self.simplified(ty, Usage::Read)).filter(|&simpler| simpler != ty).or_else(|| self.constraint(ty))
    }

    /// Whether `object[index]` is simply the value of a mapped type, with `index` substituted for its key.
    pub fn is_mapped_lookup(&mut self, object: Ty, index: Ty) -> bool {
        self.as_mapped(object).is_some_and(|(_, node)| node.optional != Change::Remove && node.rename.is_none())
            && !self.is_generic_mapped(object)
            && self.is_generic_index(index)
    }

    fn access_constraint(&mut self, object: Ty, index: Ty) -> Option<Ty> {
        if self.is_mapped_lookup(object, index) {
            return Some(self.mapped_value_at(object, index));
        }
        let wider_index = self.simplified_or_constraint(index).filter(|&wider| wider != index);
        wider_index.and_then(|index| self.try_access(object, index, Usage::Read)).or_else(|| {
            let wider = self.simplified_or_constraint(object).filter(|&wider| wider != object)?;
            self.try_access(wider, index, Usage::Read)
        })
    }

    /// Follows constraints until they reach a type that is not itself instantiable.
    pub fn base_constraint(&mut self, ty: Ty) -> Option<Ty> {
        let applies = self.is(ty, Flags::INSTANTIABLE | Flags::COMPOSITE) || self.as_generic_tuple(ty).is_some();
        if applies { self.resolve_base_constraint(ty, &mut Types::new()) } else { None }
    }

    /// The base constraint of `ty`. `below` holds the types whose constraints have led to it.
    fn resolve_base_constraint(&mut self, ty: Ty, below: &mut Types) -> Option<Ty> {
        if !self.is(ty, Flags::HAS_PARAM | Flags::SUBSTITUTION | Flags::CASED)
            || (self.is(ty, Flags::OBJECT) && self.as_generic_tuple(ty).is_none())
        {
            return Some(ty);
        }
        if let Some(known) = self.derived(ty, Derived::BaseConstraint) {
            return known;
        }
        let has_come_round = || {
            below.len() >= limits::CONSTRAINT_RECURRENCE_DEPTH
                && below.iter().any(|&it| self.have_same_recursion_identity(it, ty))
        };
        if below.len() >= limits::CONSTRAINT_DEPTH || has_come_round() || self.spend(1) {
            return None;
        }
        self.derive(ty, Derived::BaseConstraint, |this| {
            below.push(ty);
            let simplified = this.simplified(ty, Usage::Read);
            let base = this.base_constraint_of_parts(simplified, below);
            below.pop();
            base
        })
    }

    fn base_constraint_of_parts(&mut self, ty: Ty, below: &mut Types) -> Option<Ty> {
        let next = match self.kind(ty) {
            Kind::Union(parts) => {
                let bases =
                    parts.iter().map(|&part| self.resolve_base_constraint(part, below)).collect::<Option<Types>>()?;
                return Some(if *bases == *parts { ty } else { self.union(&bases) });
            }
            Kind::Intersection(parts) => {
                let bases: Types = parts.iter().filter_map(|&part| self.resolve_base_constraint(part, below)).collect();
                return (!bases.is_empty()).then(|| if *bases == *parts { ty } else { self.intersection(&bases) });
            }
            Kind::Template(texts, types) => {
                let bases =
                    types.iter().map(|&part| self.resolve_base_constraint(part, below)).collect::<Option<Types>>();
                return Some(bases.map_or(Ty::STRING, |bases| self.template(texts, &bases)));
            }
            Kind::Cased(casing, inner) => {
                let base = self.resolve_base_constraint(inner, below).filter(|&base| base != inner);
                return Some(base.map_or(Ty::STRING, |base| self.cased(casing, base)));
            }
            Kind::Tuple(&tuple) if tuple.is_generic() => return Some(self.tuple_constraint(tuple, below)),
            Kind::Keyof(operand) => self.simplify_keys(operand).unwrap_or(Ty::PROPERTY_KEY),
            Kind::Access(object, index) if self.is_mapped_lookup(object, index) => self.mapped_value_at(object, index),
            Kind::Access(object, index) => {
                let (object, index) =
                    (self.resolve_base_constraint(object, below)?, self.resolve_base_constraint(index, below)?);
                self.try_access(object, index, Usage::Read)?
            }
            Kind::Substitution(inner, bound) => self.intersection(&[bound, inner]),
            _ if self.is(ty, Flags::PARAM | Flags::CONDITIONAL) => self.constraint(ty)?,
            _ => return Some(ty),
        };
        self.resolve_base_constraint(next, below)
    }

    fn tuple_constraint(&mut self, tuple: Tuple<'a>, below: &mut Types) -> Ty {
        let mut types = Types::from_slice(tuple.types);
        for (ty, &element) in types.iter_mut().zip(tuple.elements) {
            if element == Element::Variadic
                && self.is(*ty, Flags::PARAM)
                && let Some(base) = self.resolve_base_constraint(*ty, below)
                && self.every_alternative(base, |this, it| this.is_sequence(it) && this.as_generic_tuple(it).is_none())
            {
                *ty = base;
            }
        }
        self.tuple(&types, tuple.elements, tuple.mutability())
    }

    /// The object type whose members a value of this type has, where there is one.
    pub fn apparent(&mut self, ty: Ty) -> Ty {
        if self.is(ty, Flags::OBJECT | Flags::UNION | Flags::ANY) && !matches!(self.kind(ty), Kind::Mapped(_)) {
            return ty;
        }
        self.derive(ty, Derived::Apparent, |this| Some(this.compute_apparent(ty))).unwrap_or(ty)
    }

    /// The members that can be accessed on a value of this type, which are those of its apparent type.
    pub fn apparent_shape(&mut self, ty: Ty) -> &'a Shape<'a> {
        let apparent = self.apparent(ty);
        self.shape(apparent)
    }

    fn compute_apparent(&mut self, ty: Ty) -> Ty {
        let base = if self.is(ty, Flags::INSTANTIABLE) { self.base_constraint(ty).unwrap_or(Ty::UNKNOWN) } else { ty };
        let wrapper = match self.kind(base) {
            Kind::Mapped(closure) => return self.apparent_mapped(base, closure).unwrap_or(base),
            Kind::Intersection(parts) => {
                return self.map_intersection(parts, |this, part| {
                    let apparent = if this.is(part, Flags::OBJECT) { part } else { this.apparent(part) };
                    this.with_this(apparent, ty)
                });
            }
            Kind::NonPrimitive => return Ty::EMPTY_OBJECT,
            Kind::Unknown if !self.settings.strict_null_checks => return Ty::EMPTY_OBJECT,
            _ if self.is(base, Flags::STRING_LIKE) => Known::String,
            _ if self.is(base, Flags::NUMBER_LIKE) => Known::Number,
            _ if self.is(base, Flags::BIGINT_LIKE) => Known::BigInt,
            _ if self.is(base, Flags::SYMBOL_LIKE) => Known::Symbol,
            _ if self.is(base, Flags::BOOLEAN_LITERAL) || self.regular(base) == Ty::BOOLEAN => Known::Boolean,
            _ => return if base == ty { ty } else { self.with_this(base, ty) },
        };
        Some(self.known_instance(wrapper, &[])).filter(|&it| self.is(it, Flags::OBJECT)).unwrap_or(Ty::EMPTY_OBJECT)
    }
}

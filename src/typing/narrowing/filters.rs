//! The operations on types that narrowing uses. Each keeps the part of a type that can pass, or fail, one kind of test.

use super::Assume;
use crate::flow::Outcome;
use crate::relate::{Answer, Decision, Mode};
use crate::syntax::{Equality, Modifiers, Name};
use crate::types::{Checker, Doubt, Feature, Flags, Kind, Known, Ty, Types, Usage};
use crate::typing::{Access, Typer, accessed_type};

#[derive(Copy, Clone, PartialEq, Eq)]
enum Test {
    Instance,
    Guard,
}

/// The result of `typeof` for the values of a type, or `None` if it is not the same for all of them.
fn type_name(checker: &mut Checker, ty: Ty) -> Option<&'static str> {
    let primitives = [
        (Flags::STRING_LIKE, "string"),
        (Flags::NUMBER_LIKE, "number"),
        (Flags::BIGINT_LIKE, "bigint"),
        (Flags::BOOLEAN_LITERAL, "boolean"),
        (Flags::SYMBOL_LIKE, "symbol"),
        (Flags::VOID_LIKE, "undefined"),
        (Flags::NULL, "object"),
    ];
    if let Some((_, name)) = primitives.into_iter().find(|&(flags, _)| checker.has_part(ty, flags)) {
        return Some(name);
    }
    if !checker.is(ty, Flags::OBJECT | Flags::INTERSECTION) || checker.is_empty_literal(ty) {
        return None;
    }
    let is_function =
        matches!(checker.kind(ty), Kind::Instance(symbol, _) if checker.is_known(symbol, Known::Function));
    Some(if is_function || checker.outline(ty).is_callable() { "function" } else { "object" })
}

impl<'a> Typer<'_, 'a> {
    pub(super) fn with_outcome(&mut self, ty: Ty, outcome: Outcome) -> Ty {
        match outcome {
            Outcome::Truthy => self.truthy_part(ty),
            Outcome::Falsy => self.filter(ty, Self::may_be_falsy),
            Outcome::Present => self.non_nullable(ty),
            Outcome::Absent => {
                self.filter(ty, |this, it| this.may_be(it, |checker, it| checker.is(it, Flags::NULLISH | Flags::VOID)))
            }
        }
    }

    /// Whether the members of a union differ in this property, and some has a literal for it.
    pub(in crate::typing) fn is_discriminant(&mut self, union: Ty, name: Name<'a>) -> Answer {
        let Kind::Union(members) = self.checker.kind(union) else { return Answer::No };
        let of_member = |&member: &Ty| {
            let shape = self.checker.apparent_shape(member);
            let tag = shape.get(name).map(|prop| self.checker.prop_type(prop)).or(shape.opaque);
            tag.map(|tag| self.checker.regular(tag))
        };
        let tags: Types = members.iter().filter_map(of_member).collect();
        self.checker.spend(members.len() / 8);
        match self.checker.are_tags(&tags) {
            false if tags.len() > 1 && tags.iter().any(|&it| self.is_opaque(it)) => Answer::Unknown(Doubt::Uninferred),
            are_tags => are_tags.into(),
        }
    }

    pub(super) fn equal_to(&mut self, ty: Ty, other: Ty, equality: Equality, assume: Assume) -> Ty {
        if self.checker.is(ty, Flags::ANY) {
            return ty;
        }
        if self.is_opaque(other) {
            return other;
        }
        if self.checker.is(other, Flags::NULLISH) {
            return self.equal_to_nullish(ty, other, equality, assume);
        }
        if assume == Assume::False {
            if !self.checker.is(other, Flags::UNIT) {
                return ty;
            }
            return self.decided(|this, decision| {
                this.filter(ty, |this, it| {
                    let unit = this.checker.intersected(&it).iter().copied().find(|&part| {
                        let bound = this.bound_of(part);
                        this.checker.is(bound, Flags::UNIT)
                    });
                    !unit.is_some_and(|unit| decision.on(this.checker.are_comparable(unit, other)))
                })
            });
        }
        let is_open =
            ty == Ty::UNKNOWN || self.checker.some_alternative(ty, |checker, it| checker.is_empty_literal(it));
        if is_open && equality == Equality::Strict {
            if self.checker.is(other, Flags::PRIMITIVE | Flags::NON_PRIMITIVE)
                || [Ty::BOOLEAN, Ty::EMPTY_OBJECT].contains(&other)
            {
                return other;
            }
            if self.checker.is(other, Flags::OBJECT) {
                return Ty::NON_PRIMITIVE;
            }
        }
        self.comparable_part(ty, other, equality)
    }

    /// The members of `ty` that may be equal to a value of type `other`.
    pub(super) fn comparable_part(&mut self, ty: Ty, other: Ty, equality: Equality) -> Ty {
        let coerces = equality == Equality::Loose && (matches!(other, Ty::STRING | Ty::NUMBER | Ty::BOOLEAN));
        let kept = self.decided(|this, decision| {
            this.filter(ty, |this, it| {
                it == other
                    || (coerces && this.checker.is(it, Flags::STRING | Flags::NUMBER | Flags::BOOLEAN_LITERAL))
                    || decision.on(this.checker.are_comparable(it, other))
            })
        });
        self.with_literals_of(kept, other)
    }

    /// Replaces each primitive in `ty` with the literals of its kind in `other`, to which it was found equal.
    fn with_literals_of(&mut self, ty: Ty, other: Ty) -> Ty {
        if !self.checker.has_part(other, (Flags::LITERAL - Flags::BOOLEAN_LITERAL) | Flags::PATTERN) {
            return ty;
        }
        self.checker.map_alternatives(ty, |checker, member| {
            let kind = match member {
                Ty::STRING => Flags::STRING_LIKE,
                Ty::NUMBER => Flags::NUMBER_LIKE,
                Ty::BIGINT => Flags::BIGINT_LIKE,
                _ if checker.is_pattern(member) && !checker.has_part(other, Flags::STRING | Flags::PATTERN) => {
                    Flags::STRING_LITERAL
                }
                _ => return member,
            };
            checker.filter(other, |checker, it| checker.is(it, kind))
        })
    }

    fn equal_to_nullish(&mut self, ty: Ty, other: Ty, equality: Equality, assume: Assume) -> Ty {
        let flags = match equality {
            Equality::Loose => Flags::NULLISH | Flags::VOID,
            Equality::Strict if other == Ty::NULL => Flags::NULL,
            Equality::Strict => Flags::VOID_LIKE,
        };
        match (assume, equality) {
            _ if !self.checker.settings.strict_null_checks => ty,
            (Assume::True, _) if ty == Ty::UNKNOWN => {
                let both = self.checker.union(&[Ty::NULL, Ty::UNDEFINED]);
                self.checker.filter(both, |checker, it| checker.is(it, flags))
            }
            (Assume::True, _) => self.filter(ty, |this, it| this.may_be(it, |checker, it| checker.is(it, flags))),
            (Assume::False, Equality::Loose) => self.non_nullable(ty),
            (Assume::False, Equality::Strict) if other == Ty::NULL => self.without_null(ty),
            (Assume::False, Equality::Strict) => self.without_undefined(ty),
        }
    }

    pub(super) fn with_typeof(&mut self, ty: Ty, name: &str, assume: Assume) -> Ty {
        if assume == Assume::False {
            return match name {
                "undefined" => self.without_undefined(ty),
                _ => self.filter(ty, |this, it| {
                    let bound = this.bound_of(it);
                    (it != Ty::NON_PRIMITIVE || name != "object")
                        && !this.checker.every_alternative(bound, |checker, it| type_name(checker, it) == Some(name))
                }),
            };
        }
        let implied = match name {
            "string" => Ty::STRING,
            "number" => Ty::NUMBER,
            "bigint" => Ty::BIGINT,
            "boolean" => Ty::BOOLEAN,
            "symbol" => Ty::SYMBOL,
            "undefined" => Ty::UNDEFINED,
            _ if ty == Ty::ANY => return ty,
            "function" => self.checker.known_instance(Known::Function, &[]),
            _ => self.checker.union(&[Ty::NON_PRIMITIVE, Ty::NULL]),
        };
        self.decided(|this, decision| {
            this.map(ty, |this, member| this.member_with_typeof(member, name, implied, decision))
        })
    }

    /// `implied` is the type of all the values for which `typeof` gives `name`.
    fn member_with_typeof(&mut self, member: Ty, name: &str, implied: Ty, decision: &Decision) -> Ty {
        match type_name(self.checker, member) {
            _ if self.checker.has_part(member, Flags::PENDING | Flags::KEYOF) => {
                let bound = self.bound_of(member);
                let kinds = self
                    .checker
                    .filter(implied, |checker, it| it != Ty::NULL || checker.has_part(bound, Flags::NULL | Flags::TOP));
                match self.with_typeof(bound, name, Assume::True) {
                    left if left == Ty::NEVER || self.is_opaque(left) => left,
                    left if left == bound && !self.checker.is(bound, Flags::TOP) => member,
                    _ => self.checker.intersection(&[member, kinds]),
                }
            }
            Some(own) if own == name && member == Ty::VOID => Ty::UNDEFINED,
            Some(own) if own == name => member,
            _ if self.checker.is(member, Flags::TOP) => implied,
            // Without `strictNullChecks`, every type holds `null` and `undefined`.
            _ if !self.checker.settings.strict_null_checks && name == "undefined" => Ty::UNDEFINED,
            Some(_) if !self.checker.settings.strict_null_checks && name == "object" => Ty::NULL,
            // `typeof` never gives "object" for a function, although function types are object types.
            Some("function") => Ty::NEVER,
            _ => self.checker.filter(implied, |checker, it| {
                !checker.is(it, Flags::NULLISH) && decision.on(checker.is_related(it, member, Mode::SUBTYPE))
            }),
        }
    }

    /// Narrows by `key in value`.
    pub(super) fn holders_of(&mut self, ty: Ty, key: Ty, assume: Assume) -> Ty {
        let Some((name, _)) = self.checker.property_name(key).filter(|_| ty != Ty::ANY) else {
            return if self.is_opaque(key) { key } else { ty };
        };
        let allows = |this: &mut Self, member: Ty, assume: Assume| {
            let apparent = this.checker.apparent(member);
            match (this.checker.property(apparent, name), this.checker.shape(apparent).opaque) {
                (Some(prop), _) => (assume == Assume::True || prop.has(Modifiers::OPTIONAL)).into(),
                (None, Some(_)) => Answer::Unknown(Doubt::Uninferred),
                (None, None) => (assume == Assume::False || this.checker.index_for(apparent, key).is_some()).into(),
            }
        };
        if Answer::any(self.checker.alternatives(ty), |&member| allows(self, member, Assume::True)) != Answer::No {
            return self
                .decided(|this, decision| this.filter(ty, |this, member| decision.on(allows(this, member, assume))));
        }
        if assume == Assume::False {
            return ty;
        }
        let holder = self.global_type("Record", &[key, Ty::UNKNOWN]);
        self.checker.intersection(&[ty, holder])
    }

    /// Narrows by `value instanceof class`.
    pub(super) fn instances_of(&mut self, ty: Ty, class: Ty, assume: Assume) -> Ty {
        if self.checker.is(class, Flags::ANY) {
            return if self.is_opaque(class) { class } else { ty };
        }
        if let Some(guarded) = self.custom_instance_type(class).filter(|_| self.checker.has(Feature::FurtherTests)) {
            return self.narrowed_to(ty, guarded, assume, Test::Instance);
        }
        let instance = self.map(class, Self::instance_type);
        let is_one_type = self.checker.is(instance, Flags::OBJECT) && instance != Ty::EMPTY_OBJECT;
        if assume == Assume::False && !is_one_type && !self.is_opaque(instance) {
            return ty;
        }
        self.narrowed_to(ty, instance, assume, Test::Instance)
    }

    /// The type that the `Symbol.hasInstance` method of a class guards for, if it is a type guard.
    fn custom_instance_type(&mut self, class: Ty) -> Option<Ty> {
        let method = self.checker.apparent_shape(class).get(Name::new("[Symbol.hasInstance]").salted(0))?;
        let method = self.checker.prop_type(method);
        let signature = self.checker.only_signature(method)?;
        let guarded = self.checker.predicate(signature)?.1?;
        Some(if self.checker.is_generic_signature(signature) { Ty::UNINFERRED } else { guarded })
    }

    fn instance_type(&mut self, class: Ty) -> Ty {
        self.prototype_of(class).unwrap_or_else(|| {
            let constructs = self.checker.apparent_shape(class).constructs;
            let construct = |&it| {
                let erased = self.checker.apply_signature(it, &[]);
                self.checker.result(erased)
            };
            let instances: Types = constructs.iter().map(construct).collect();
            if instances.is_empty() { Ty::EMPTY_OBJECT } else { self.checker.union(&instances) }
        })
    }

    fn prototype_of(&mut self, class: Ty) -> Option<Ty> {
        accessed_type(self.checker, class, Access::Property(Name::new("prototype")), Usage::Read)
            .filter(|&it| it != Ty::ANY)
    }

    /// Narrows by `value.constructor === class`, which is false for an instance of a subclass.
    pub(super) fn constructed_by(&mut self, ty: Ty, class: Ty) -> Ty {
        let Some(instance) = self.prototype_of(class).filter(|&it| !is_vague(self.checker, it)) else { return ty };
        if ty == Ty::ANY || self.is_opaque(instance) {
            return instance;
        }
        self.decided(|this, decision| {
            this.checker.filter(ty, |checker, it| match [it, instance].map(|it| checker.class_of(it)) {
                [None, None] => decision.on(checker.is_related(it, instance, Mode::SUBTYPE)),
                [own, wanted] => own == wanted,
            })
        })
    }

    /// Narrows by a type guard for `guarded`.
    pub(super) fn guarded_as(&mut self, ty: Ty, guarded: Ty, assume: Assume) -> Ty {
        self.narrowed_to(ty, guarded, assume, Test::Guard)
    }

    fn narrowed_to(&mut self, ty: Ty, wanted: Ty, assume: Assume, test: Test) -> Ty {
        if self.is_opaque(wanted) {
            return wanted;
        }
        // `unknown` is treated as `{} | null | undefined`, so that a failed guard can remove one of those.
        if (ty, assume, test) == (Ty::UNKNOWN, Assume::False, Test::Guard) && self.checker.settings.strict_null_checks {
            let all = self.checker.union(&[Ty::EMPTY_OBJECT, Ty::NULL, Ty::UNDEFINED]);
            return Some(self.narrowed_to(all, wanted, assume, test)).filter(|&left| left != all).unwrap_or(ty);
        }
        if self.checker.is(ty, Flags::TOP) {
            let is_narrowed = assume == Assume::True && !(ty == Ty::ANY && is_vague(self.checker, wanted));
            return if is_narrowed { wanted } else { ty };
        }
        if ty == wanted {
            return if assume == Assume::True { ty } else { Ty::NEVER };
        }
        self.decided(|this, decision| match (assume, test) {
            (Assume::True, _) => this.passing_part(ty, wanted, test, decision),
            (Assume::False, Test::Instance) => this.checker.filter(ty, |checker, it| {
                !decision.on(Answer::any(checker.cases(wanted), |&wanted| derives_from(checker, it, wanted)))
            }),
            (Assume::False, Test::Guard) => {
                let passing = this.passing_part(ty, wanted, test, decision);
                let passing = this.checker.alternatives(passing);
                this.checker.filter(ty, |checker, it| !checker.is_among(it, passing))
            }
        })
    }

    /// The type of the values of `ty` that pass a test for being a `wanted`.
    fn passing_part(&mut self, ty: Ty, wanted: Ty, test: Test, decision: &Decision) -> Ty {
        let is_part = |checker: &mut Checker, source, target, mode| {
            source == target
                || decision.on(match test {
                    Test::Instance => derives_from(checker, source, target),
                    Test::Guard => checker.is_related(source, target, mode),
                })
        };
        let narrowed = self.map(wanted, |this, wanted| {
            let related = this.checker.map_alternatives(ty, |checker, it| {
                let narrower = [Mode::STRICT_SUBTYPE, Mode::SUBTYPE].into_iter().find_map(|mode| {
                    [(it, wanted), (wanted, it)].into_iter().find(|&(a, b)| is_part(checker, a, b, mode))
                });
                narrower.map_or(Ty::NEVER, |(narrower, _)| narrower)
            });
            if related != Ty::NEVER {
                return related;
            }
            this.map(ty, |this, it| {
                let (is_generic, bound) = (this.checker.has_part(it, Flags::INSTANTIABLE), this.bound_of(it));
                let mut bounds = this.checker.cases(bound).iter();
                if is_generic && bounds.any(|&bound| is_part(this.checker, wanted, bound, Mode::SUBTYPE)) {
                    this.checker.intersection(&[it, wanted])
                } else {
                    Ty::NEVER
                }
            })
        });
        match narrowed {
            Ty::NEVER if decision.on(self.checker.is_related(wanted, ty, Mode::SUBTYPE)) => wanted,
            Ty::NEVER if decision.on(self.checker.is_assignable(ty, wanted)) => ty,
            Ty::NEVER if decision.on(self.checker.is_assignable(wanted, ty)) => wanted,
            Ty::NEVER => self.checker.intersection(&[ty, wanted]),
            _ => narrowed,
        }
    }
}

/// Whether the type is `Object` or `Function`. The compiler does not narrow `any` to these.
fn is_vague(checker: &mut Checker, ty: Ty) -> bool {
    matches!(checker.kind(ty), Kind::Instance(symbol, _)
        if [Known::Object, Known::Function].into_iter().any(|it| checker.is_known(symbol, it)))
}

/// Whether `source` extends `target`. `instanceof` follows inheritance, and does not compare members.
fn derives_from(checker: &mut Checker, source: Ty, target: Ty) -> Answer {
    match (checker.view(source), checker.view(target)) {
        (Kind::Opaque(doubt, _), _) => Answer::Unknown(doubt),
        (Kind::Union(members), _) => Answer::all(members, |&it| derives_from(checker, it, target)),
        (Kind::Intersection(parts), _) => Answer::any(parts, |&it| derives_from(checker, it, target)),
        _ if checker.is(source, Flags::PENDING) => {
            let bound = checker.base_constraint(source).filter(|&it| it != source);
            bound.map_or(Answer::No, |it| derives_from(checker, it, target))
        }
        _ if !checker.is(source, Flags::OBJECT | Flags::NON_PRIMITIVE) => Answer::No,
        (_, Kind::Instance(base, _)) if checker.is_known(base, Known::Object) => Answer::Yes,
        (_, Kind::Instance(base, _)) if checker.is_known(base, Known::Function) => {
            (type_name(checker, source) == Some("function")).into()
        }
        (_, Kind::Instance(base, _)) if checker.is_known(base, Known::Array) && checker.is_sequence(source) => {
            Answer::Yes
        }
        (Kind::Instance(symbol, _), Kind::Instance(base, _)) => match checker.derives_from(symbol, base) {
            false if checker.outline(source).opaque.is_some() => Answer::Unknown(Doubt::Uninferred),
            derives => derives.into(),
        },
        _ => (source == target || checker.is_empty_literal(target)).into(),
    }
}

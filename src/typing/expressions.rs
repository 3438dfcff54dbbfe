//! Computes the type of each kind of expression.

use super::context::Expectation;
use super::tables::Entry;
use super::{Typer, variable_of};
use crate::bind::{DeclRef, Meaning};
use crate::flow::Parent;
use crate::syntax::{Binding, DeclId, DeclKind, Expr, ExprKind, Literal, Name, TemplateExpr, This};
use crate::types::{Flags, Kind, Known, Ty, Types};

/// Whether the contextual type can change the type of the expression.
pub(super) fn depends_on_context(expr: &Expr) -> bool {
    use ExprKind::*;
    match expr.kind {
        Array(_) | Object(_) | Function(_) | Template(_) | Call(_) | New(_) => true,
        Conditional(_) | Logical(..) | Sequence(_) | Await(_) | AsConst(_) | NonNull(_) => true,
        Optional(link) => depends_on_context(link),
        _ => false,
    }
}

impl<'a> Typer<'_, 'a> {
    /// The type that the compiler gives the expression in its context. Literal types are not widened.
    pub fn type_of(&mut self, expr: &'a Expr<'a>) -> Ty {
        match expr.kind {
            ExprKind::Literal(literal) => self.fresh_literal(literal),
            _ => self.once(Entry::Expr(expr.id), |this| this.compute(expr, None)),
        }
    }

    fn fresh_literal(&mut self, literal: Literal<'a>) -> Ty {
        let ty = self.checker.literal(literal);
        self.checker.fresh(ty)
    }

    /// As [`depends_on_context`], but also true of a generic reference whose narrowing depends on its context.
    pub(super) fn reads_context(&mut self, expr: &'a Expr<'a>) -> bool {
        depends_on_context(expr) || self.may_narrow_constraint(expr)
    }

    /// The type of `expr` under the given expectation. Without one, the contextual type is looked up.
    pub(super) fn check(&mut self, expr: &'a Expr<'a>, expected: Option<Expectation>) -> Ty {
        let Some(expectation) = expected else { return self.type_of(expr) };
        let ty = match self.reads_context(expr) {
            true if self.checker.spend(1) => Ty::PAST_LIMIT,
            true => self.compute(expr, expected),
            false => self.type_of(expr),
        };
        self.instantiated_for(ty, expectation)
    }

    /// The type of `expr` without `null` and `undefined`, as needed to use one of its members.
    pub fn present_type_of(&mut self, expr: &'a Expr<'a>) -> Ty {
        let ty = self.type_of(expr);
        self.non_nullable(ty)
    }

    fn compute(&mut self, expr: &'a Expr<'a>, expected: Option<Expectation>) -> Ty {
        let ty = self.try_compute(expr, expected).filter(|&ty| ty != Ty::UNINFERRED);
        ty.unwrap_or_else(|| self.uninferred(expr.span))
    }

    fn try_compute(&mut self, expr: &'a Expr<'a>, expected: Option<Expectation>) -> Option<Ty> {
        Some(match expr.kind {
            ExprKind::Name(..) | ExprKind::This(_) | ExprKind::Member(_) | ExprKind::Index(_) | ExprKind::Part(_) => {
                let declared = self.declared_type_of(expr)?;
                // `undefined` is a name, but no test narrows it.
                if declared == Ty::UNDEFINED && expr.is_name("undefined") {
                    return Some(declared);
                }
                let declared = self.without_no_infer(declared);
                let ty = self.narrowed(expr, declared, expected);
                // Only a test for the key can tell a property that is absent from one that is `undefined`.
                match self.checker.kind(ty) {
                    Kind::Missing => Ty::UNDEFINED,
                    Kind::Union([Ty::MISSING, others @ ..]) => self.checker.union(&[others, &[Ty::UNDEFINED]].concat()),
                    _ => ty,
                }
            }
            ExprKind::Super(class) => self.base_instance(class?)?,
            ExprKind::Literal(literal) => self.fresh_literal(literal),
            ExprKind::Null => Ty::NULL,
            ExprKind::Omitted => Ty::UNDEFINED,
            ExprKind::JsxText => Ty::STRING,
            ExprKind::Regex => self.checker.known_instance(Known::RegExp, &[]),
            ExprKind::TemplateStrings => self.global_type("TemplateStringsArray", &[]),
            ExprKind::Template(template) => self.template_type(expr, template, expected)?,
            ExprKind::Array(items) => self.array_literal(expr, items, expected)?,
            ExprKind::Object(members) => self.object_literal(expr, members, expected)?,
            ExprKind::Function(function) => self.function_expression(function, expected),
            ExprKind::Class(id) => self.class_expression(id)?,
            ExprKind::Call(_) | ExprKind::New(_) => self.call_result(expr, expected)?,
            ExprKind::Jsx(_) | ExprKind::JsxFragment(_) => self.jsx_type("Element", &[])?,
            ExprKind::Instantiation(call) => {
                let (ty, arguments) =
                    (self.type_of(&call.callee), self.checker.types_of(self.file, call.type_arguments));
                self.checker.with_type_arguments(ty, &arguments)
            }
            ExprKind::As(_, ty) => self.checker.type_of(self.file, ty),
            ExprKind::AsConst(inner) => {
                let ty = self.check(inner, expected.map(Expectation::under_const));
                self.checker.regular(ty)
            }
            ExprKind::Satisfies(inner, _) | ExprKind::Assign([_, inner]) => self.type_of(inner),
            ExprKind::Sequence([.., last]) => self.check(last, expected),
            ExprKind::NonNull(inner) => {
                let ty = self.check(inner, expected);
                self.non_nullable(ty)
            }
            ExprKind::Optional(link) => {
                // The `!` in `a?.b!.c` is about `b` alone, so the chain may still end at `a`.
                let mut subject = link.link_subject()?;
                while let ExprKind::NonNull(Expr { kind: ExprKind::Optional(earlier), .. }) = subject.kind {
                    subject = earlier.link_subject()?;
                }
                let subject = self.type_of(subject);
                let ty = self.check(link, expected);
                let bound = self.bound_of(subject);
                let may_stop = self.checker.has_part(bound, Flags::NULLISH | Flags::VOID);
                if may_stop { self.checker.or_undefined(ty) } else { ty }
            }
            ExprKind::Await(inner) => {
                let expected = expected.map(|it| self.or_promised(it));
                let ty = self.check(inner, expected);
                self.awaited(ty)
            }
            ExprKind::Spread(list) => {
                let list = self.type_of(list);
                super::element_type(self.checker, list)?
            }
            ExprKind::Defaulted([part, default]) => {
                let own = self.type_of(part);
                let present = self.checker.map_alternatives(own, |checker, it| {
                    let bound = checker.base_constraint(it).filter(|&it| checker.has_part(it, Flags::UNDEFINED));
                    checker.without(bound.unwrap_or(it), Flags::VOID_LIKE)
                });
                if self.is_in_typed_pattern(part) {
                    return Some(if self.may_be_undefined(default) { own } else { present });
                }
                let default = self.type_of(default);
                self.checker.subtype_union(&[present, default])
            }
            ExprKind::Conditional([_, branches @ ..]) => {
                let types = branches.each_ref().map(|branch| self.check(branch, expected));
                self.checker.subtype_union(&types)
            }
            ExprKind::Logical(operator, operands) => self.logical_type(operator, operands, expected),
            ExprKind::LogicalAssign(operator, operands) => self.logical_type(operator, operands, None),
            ExprKind::Unary(operator, operand) => self.unary_type(operator, operand),
            ExprKind::Binary(operator, operands) => self.binary_type(operator, operands)?,
            ExprKind::Update(operator, operands) => self.binary_type(operator, operands)?,
            ExprKind::Targets(_) | ExprKind::Sequence([]) | ExprKind::Untyped(_) => return None,
        })
    }

    /// The type of a reference before narrowing. For any other expression, this is the same as `type_of`.
    pub fn declared_type_of(&mut self, expr: &'a Expr<'a>) -> Option<Ty> {
        match expr.kind {
            ExprKind::Name(name, scope) => match self.checker.binder.lookup(self.file, scope, name, Meaning::VALUE) {
                Some(symbol) => Some(self.checker.value_type(symbol)),
                None => Some(if name.text() == "undefined" { Ty::UNDEFINED } else { Ty::UNRESOLVED }),
            },
            ExprKind::This(This::Typed(ty)) => Some(self.checker.type_of(self.file, ty)),
            ExprKind::This(This::Class(id)) => Some(self.class_value(id)),
            ExprKind::This(This::Untyped) => None,
            ExprKind::Member(access) => self.member_type(access),
            ExprKind::Index([object, index]) => {
                let (object, index) = (self.present_type_of(object), self.type_of(index));
                self.indexed_type(object, index)
            }
            ExprKind::Part(part) => self.part_type(part),
            _ => Some(self.type_of(expr)),
        }
    }

    /// Whether a default value may be `undefined`, so that its parameter or pattern may still be too.
    pub(super) fn may_be_undefined(&mut self, default: &'a Expr<'a>) -> bool {
        use ExprKind::*;
        !matches!(default.kind, Literal(_) | Array(_) | Object(_) | Function(_) | New(_) | Template(_)) && {
            let ty = self.type_of(default);
            self.checker.has_part(ty, Flags::UNDEFINED)
        }
    }

    fn class_value(&mut self, id: DeclId) -> Ty {
        let symbol = self.checker.binder.symbol_of(DeclRef { file: self.file, id });
        self.checker.value_type(symbol)
    }

    fn class_expression(&mut self, id: DeclId) -> Option<Ty> {
        let own = self.class_value(id);
        let Some((base, _)) = self.tree.decl(id).class()?.base else { return Some(own) };
        // A mixin's type is intersected with the generic constructor that it extends. We do not model that.
        let base = self.type_of(base);
        (!self.checker.has_part(base, Flags::PENDING)).then_some(own)
    }

    /// The type of `super` in `super.member`.
    fn base_instance(&mut self, class: DeclId) -> Option<Ty> {
        let symbol = self.checker.binder.symbol_of(DeclRef { file: self.file, id: class });
        let (base, this) = (*self.checker.bases(symbol).first()?, *self.checker.generic(symbol).with_this.last()?);
        Some(self.checker.with_this(base, this))
    }

    fn template_type(
        &mut self,
        expr: &'a Expr<'a>,
        template: &'a TemplateExpr<'a>,
        expected: Option<Expectation>,
    ) -> Option<Ty> {
        if let Some(values) = template.values.iter().map(|it| self.constant_value(it)).collect::<Option<Types>>() {
            let text = self.checker.template(template.texts, &values);
            return Some(self.checker.fresh(text));
        }
        let expectation = expected.unwrap_or_else(|| self.expectation_of(expr));
        let context = self.instantiated_context(expectation).unwrap_or(Ty::UNKNOWN);
        let is_index = matches!(self.graph().parent(expr), Parent::Expr(Expr { kind: ExprKind::Index([_, index]), .. }) if index.id == expr.id);
        let wants_pattern = self.checker.some_alternative(context, |checker, it| {
            let bound = if checker.is(it, Flags::PENDING) { checker.base_constraint(it) } else { None };
            checker.is(it, Flags::STRING_LITERAL | Flags::TEMPLATE)
                || bound.is_some_and(|it| checker.has_part(it, Flags::STRING_LIKE))
        });
        if !wants_pattern && !is_index && !self.wants_const(expectation) {
            return (!self.is_opaque(context)).then_some(Ty::STRING);
        }
        let printable =
            Flags::STRING_LIKE | Flags::NUMBER_LIKE | Flags::BIGINT_LIKE | Flags::BOOLEAN_LITERAL | Flags::NULLISH;
        let hole = |value| {
            let ty = self.type_of(value);
            let bound = self.bound_of(ty);
            let is_printable =
                self.checker.every_alternative(bound, |checker, it| checker.is(it, printable | Flags::ANY));
            if is_printable { ty } else { Ty::STRING }
        };
        let holes: Types = template.values.iter().map(hole).collect();
        Some(self.checker.template(template.texts, &holes))
    }

    /// The literal type of a constant string or number: a literal, an enum member, or a `const` that holds one.
    fn constant_value(&mut self, expr: &'a Expr<'a>) -> Option<Ty> {
        let is_named = match expr.kind {
            ExprKind::Literal(_) | ExprKind::Template(_) => true,
            ExprKind::Name(..) | ExprKind::Member(_) => match self.named_value(expr) {
                Some(symbol) => variable_of(self.checker, symbol)
                    .is_some_and(|(.., it)| it.binding == Binding::Const && it.ty.is_none()),
                None => expr.object().is_some_and(|space| self.is_enum(space)),
            },
            _ => false,
        };
        let ty = is_named.then(|| self.declared_type_of(expr))??;
        (self.checker.is(ty, Flags::FRESH) && self.checker.is(ty, Flags::STRING_LITERAL | Flags::NUMBER_LITERAL))
            .then_some(ty)
    }

    pub(super) fn is_enum(&mut self, name: &'a Expr<'a>) -> bool {
        self.named_value(name).is_some_and(|symbol| {
            self.checker.binder.declarations(symbol).iter().any(|(_, decl)| matches!(decl.kind, DeclKind::Enum(_)))
        })
    }

    /// A class, interface or alias of the standard library.
    pub(super) fn global_type(&mut self, name: &str, arguments: &[Ty]) -> Ty {
        match self.checker.binder.global(Name::new(name), Meaning::TYPE) {
            Some(symbol) => self.checker.apply(symbol, arguments, None),
            None => self.checker.opaque(crate::types::Doubt::Unresolved, arguments),
        }
    }

    /// The type that `await` gives for a value of type `ty`.
    pub fn awaited(&mut self, ty: Ty) -> Ty {
        if self.checker.is(ty, Flags::PRIMITIVE | Flags::TOP | Flags::NEVER) || self.checker.spend(1) {
            return ty;
        }
        match self.checker.view(ty) {
            Kind::Instance(symbol, &[inner]) if self.checker.is_known(symbol, Known::Promise) => self.awaited(inner),
            Kind::Union(members) => {
                let awaited: Types = members.iter().map(|&member| self.awaited(member)).collect();
                if *awaited == *members { ty } else { self.checker.union(&awaited) }
            }
            _ if self.may_be_promise(ty) => self.global_type("Awaited", &[ty]),
            _ => ty,
        }
    }

    fn may_be_promise(&mut self, ty: Ty) -> bool {
        if self.checker.alias(ty).is_some_and(|alias| self.checker.binder.symbol(alias.symbol).name.text() == "Awaited")
        {
            return false;
        }
        let bound = self.bound_of(ty);
        self.checker.some_alternative(bound, |checker, it| {
            let is_open =
                bound != ty && (checker.is(it, Flags::TOP | Flags::NON_PRIMITIVE) || checker.is_empty_literal(it));
            let shape = checker.apparent_shape(it);
            is_open || shape.opaque.is_some() || shape.get(Name::new("then")).is_some()
        })
    }

    /// Removes `NoInfer`, which matters only while type arguments are inferred.
    pub fn without_no_infer(&mut self, ty: Ty) -> Ty {
        if !self.checker.has_part(ty, Flags::SUBSTITUTION) {
            return ty;
        }
        self.checker.map_alternatives(ty, |checker, it| {
            if let Kind::Substitution(inner, Ty::UNKNOWN) = checker.kind(it) { inner } else { it }
        })
    }

    /// The base constraint of a generic type. Any other type is returned as it is.
    pub(super) fn bound_of(&mut self, ty: Ty) -> Ty {
        let is_generic = self.checker.has_part(ty, Flags::PENDING | Flags::KEYOF);
        if is_generic { self.checker.base_constraint(ty).unwrap_or(Ty::UNKNOWN) } else { ty }
    }
}

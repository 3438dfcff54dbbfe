//! Contextual types: the type that the surrounding code expects of an expression.

use super::tables::Entry;
use super::{Typer, in_doubt};
use crate::flow::{Parent, Placement};
use crate::infer::is_const_parameter;
use crate::relate::{Answer, Decision};
use crate::syntax::{
    Binding, DeclKind, Element, Expr, ExprKind, Logical, Member, MemberKind, Modifiers, Name, PatternShape,
};
use crate::types::{Flags, KeyKind, Kind, Known, Mutability, Presence, Tuple, Ty, Types, Usage};

/// The arguments of a generic or overloaded call are typed twice. The first pass skips context-sensitive callbacks, so
/// that the other arguments can fix the type arguments that those depend on.
#[derive(Copy, Clone, Default, PartialEq, Eq)]
pub enum Pass {
    First,
    #[default]
    Full,
}

#[derive(Copy, Clone, Default)]
pub struct Expectation {
    pub ty: Option<Ty>,
    /// The position in [`Typer::inferences`] of the call whose type parameters it may mention.
    pub inference: Option<usize>,
    pub pass: Pass,
    /// The expression is inside `as const`.
    pub is_const: bool,
}

impl Expectation {
    pub fn of(ty: Option<Ty>) -> Self {
        Self { ty, ..Self::default() }
    }

    pub fn under_const(self) -> Self {
        Self { is_const: true, ..self }
    }

    pub fn expecting(self, ty: Option<Ty>) -> Self {
        Self { ty, ..self }
    }
}

impl<'a> Typer<'_, 'a> {
    pub(super) fn expectation_of(&mut self, expr: &'a Expr<'a>) -> Expectation {
        Expectation { is_const: self.is_under_const(expr), ..Expectation::of(self.contextual_type(expr)) }
    }

    pub(super) fn is_under_const(&mut self, mut expr: &'a Expr<'a>) -> bool {
        let graph = self.graph();
        loop {
            expr = match graph.parent(expr) {
                Parent::Expr(Expr { kind: ExprKind::AsConst(_), .. }) => return true,
                Parent::Expr(outer @ Expr { kind: ExprKind::Array(_) | ExprKind::Spread(_), .. }) => outer,
                Parent::Member(literal, Member { kind: MemberKind::Property { .. }, .. }) => literal,
                _ => return false,
            }
        }
    }

    /// Whether array and object literals are read-only here and keep their literal types, as under `as const`.
    pub(super) fn wants_const(&mut self, expectation: Expectation) -> bool {
        expectation.is_const
            || expectation.inference.and(expectation.ty).is_some_and(|ty| is_const_parameter(self.checker, ty))
    }

    /// The type that is expected of `expr`, if any. It is opaque if there may be one that we do not know.
    pub fn contextual_type(&mut self, expr: &'a Expr<'a>) -> Option<Ty> {
        if self.checker.spend(1) {
            return Some(Ty::PAST_LIMIT);
        }
        match self.graph().parent(expr) {
            Parent::Statement | Parent::Pattern(PatternShape::Anything) => None,
            Parent::Pattern(&shape) => Some(self.pattern_type(shape)),
            Parent::Field(ty) => Some(self.checker.type_of(self.file, ty)),
            Parent::Variable(id) => {
                let DeclKind::Variable(variable) = self.tree.decl(id).kind else { return None };
                match (variable.ty, variable.binding) {
                    (Some(ty), _) => Some(self.checker.type_of(self.file, ty)),
                    (None, Binding::Parameter(body, position)) => self.contextual_parameter(body, position as usize),
                    _ => None,
                }
            }
            Parent::Return(body) => self.return_context(body),
            Parent::Member(literal, member) => self.member_context(literal, member),
            Parent::Expr(outer) => self.operand_context(outer, expr),
        }
    }

    /// The type that a destructuring pattern implies. The types of the names in it are left open.
    fn pattern_type(&mut self, shape: PatternShape<'a>) -> Ty {
        match shape {
            PatternShape::Anything => Ty::SKIPPED,
            PatternShape::Array(items) => {
                let types: Types = items.iter().map(|&it| self.pattern_type(it)).collect();
                self.checker.tuple(&types, &vec![Element::Required; types.len()], Mutability::Mutable)
            }
            PatternShape::Object(named) => {
                let props: Vec<_> = named.iter().map(|&(name, it)| (name, self.pattern_type(it))).collect();
                self.checker.pattern_object(&props)
            }
        }
    }

    pub(super) fn function_context(&mut self, placement: Placement<'a>) -> Option<Ty> {
        match placement {
            Placement::Declared => None,
            Placement::Expr(expr) => self.contextual_type(expr),
            Placement::Member(literal, member) => self.member_context(literal, member),
        }
    }

    pub(super) fn member_context(&mut self, literal: &'a Expr<'a>, member: &'a Member<'a>) -> Option<Ty> {
        let (whole, ExprKind::Object(members)) = (self.contextual_type(literal)?, literal.kind) else { return None };
        if matches!(member.kind, MemberKind::Spread(_)) || self.is_opaque(whole) {
            return Some(whole);
        }
        let holder = self.once(Entry::LiteralContext(literal.id), |this| this.literal_context(whole, members.list));
        self.context_of_member(holder, member)
    }

    fn operand_context(&mut self, outer: &'a Expr<'a>, expr: &'a Expr<'a>) -> Option<Ty> {
        match outer.kind {
            ExprKind::Call(call) | ExprKind::New(call) | ExprKind::Jsx(call) => {
                self.argument_context(outer, expr.position_in(call.arguments)?)
            }
            ExprKind::As(_, ty) | ExprKind::Satisfies(_, ty) => Some(self.checker.type_of(self.file, ty)),
            ExprKind::AsConst(_) | ExprKind::NonNull(_) | ExprKind::Optional(_) | ExprKind::Sequence(_) => {
                self.contextual_type(outer)
            }
            ExprKind::Await(_) => {
                let awaited = Expectation::of(self.contextual_type(outer));
                self.or_promised(awaited).ty
            }
            ExprKind::Conditional([test, ..]) if test.id != expr.id => self.contextual_type(outer),
            ExprKind::Logical(Logical::And, [left, _]) => (left.id != expr.id).then(|| self.contextual_type(outer))?,
            ExprKind::Logical(_, [left, _]) => {
                let context = self.contextual_type(outer);
                let is_open = context.is_none_or(|it| self.checker.is(it, Flags::HAS_SKIPPED));
                if is_open && left.id != expr.id { Some(self.type_of(left)) } else { context }
            }
            ExprKind::Assign([target, value]) | ExprKind::LogicalAssign(_, [target, value]) if value.id == expr.id => {
                self.assignment_context(target)
            }
            ExprKind::Defaulted([part, default]) if default.id == expr.id => Some(self.type_of(part)),
            ExprKind::Array(items) => {
                let whole = self.contextual_type(outer)?;
                self.element_context(whole, items, expr.position_in(items)?)
            }
            ExprKind::Untyped(_) => Some(Ty::UNINFERRED),
            _ => None,
        }
    }

    fn assignment_context(&mut self, target: &'a Expr<'a>) -> Option<Ty> {
        if self.takes_type_from_assignments(target) {
            return None;
        }
        Some(self.declared_type_of(target).unwrap_or(Ty::UNINFERRED))
    }

    /// Turns the expected type `T` of an `await` into `T | PromiseLike<T>`, for its operand.
    pub(super) fn or_promised(&mut self, expectation: Expectation) -> Expectation {
        let Some(ty) = expectation.ty else { return expectation };
        let value = self.map(ty, |this, it| match this.checker.view(it) {
            Kind::Instance(symbol, &[inner]) if this.checker.is_known(symbol, Known::Promise) => inner,
            _ if this.checker.has_part(it, Flags::PENDING) => it,
            _ => this.awaited(it),
        });
        let promised = self.global_type("PromiseLike", &[value]);
        expectation.expecting(Some(self.checker.union(&[value, promised])))
    }

    /// The expected type, with its top-level type parameters replaced by hints from the expected result of the call.
    pub(super) fn instantiated_context(&mut self, expectation: Expectation) -> Option<Ty> {
        let ty = expectation.ty?;
        let Some(index) = expectation.inference else { return Some(ty) };
        let hinted = self.map_generic_parts(ty, &mut |this, part| this.inferences[index].hinted(this.checker, part));
        if hinted == ty || self.checker.is(hinted, Flags::TOP) {
            return Some(ty);
        }
        // An expected `boolean` does not ask for `true`.
        let is_boolean = [Ty::TRUE, Ty::FALSE].iter().all(|it| self.checker.alternatives(hinted).contains(it));
        Some(if is_boolean { self.checker.without(hinted, Flags::BOOLEAN_LITERAL) } else { hinted })
    }

    /// As `instantiated_context`, for a callback, which also uses what was inferred from earlier arguments.
    pub(super) fn callback_context(&mut self, expectation: Expectation) -> Option<Ty> {
        if let Some((ty, index)) = expectation.ty.zip(expectation.inference)
            && self.inferences[index].knows_something(self.checker)
        {
            let known =
                self.map_generic_parts(ty, &mut |this, part| this.inferences[index].provisional(this.checker, part));
            if !self.checker.is(known, Flags::TOP) || self.is_opaque(known) {
                return Some(known);
            }
        }
        self.instantiated_context(expectation)
    }

    /// Applies `map` to the type if it is generic at the top, or to such members of a union or an intersection.
    fn map_generic_parts(&mut self, ty: Ty, map: &mut impl FnMut(&mut Self, Ty) -> Ty) -> Ty {
        match self.checker.kind(ty) {
            _ if !self.checker.has_part(ty, Flags::INSTANTIABLE) => ty,
            Kind::Union(members) => {
                let mapped: Types = members.iter().map(|&member| self.map_generic_parts(member, map)).collect();
                if *mapped == *members { ty } else { self.checker.unreduced_union(&mapped) }
            }
            Kind::Intersection(parts) => {
                let parts: Types = parts.iter().map(|&part| self.map_generic_parts(part, map)).collect();
                self.checker.intersection(&parts)
            }
            _ => map(self, ty),
        }
    }

    /// The object types that a value may be expected to have, with constraints in the place of type parameters.
    pub(super) fn apparent_context(&mut self, ty: Ty) -> Ty {
        self.map(ty, |this, member| match this.checker.kind(member) {
            _ if this.checker.is(member, Flags::PRIMITIVE) => Ty::NEVER,
            Kind::Substitution(inner, Ty::UNKNOWN) => this.apparent_context(inner),
            _ if this.checker.has_part(member, Flags::PENDING) => {
                Some(this.checker.apparent(member)).filter(|&it| it != Ty::UNKNOWN).unwrap_or(Ty::NEVER)
            }
            _ => member,
        })
    }

    /// The members of the `expected` union that match the discriminant properties of an object literal.
    pub fn literal_context(&mut self, expected: Ty, members: &'a [Member<'a>]) -> Ty {
        let context = self.apparent_context(expected);
        if !self.checker.is(context, Flags::UNION) {
            return context;
        }
        self.decided(|this, decision| this.with_tags(context, members, decision))
    }

    fn with_tags(&mut self, union: Ty, members: &'a [Member<'a>], decision: &Decision) -> Ty {
        let (mut context, mut written) = (union, Vec::new());
        for member in members {
            let Some((name, _)) = self.member_key(member) else { continue };
            written.push(name);
            if let MemberKind::Property { value: Some(value), .. } = member.kind
                && may_be_tag(value)
                && decision.on(self.is_discriminant(union, name))
            {
                let tag = self.check(value, Some(Expectation::default()));
                context = self.with_tag(context, name, tag, decision);
            }
        }
        if self.checker.is(context, Flags::UNION) && !members.iter().any(|it| matches!(it.kind, MemberKind::Spread(_)))
        {
            // An omitted discriminant counts as `undefined`.
            for prop in self.checker.shape(context).props() {
                if prop.has(Modifiers::OPTIONAL)
                    && !written.contains(&prop.name)
                    && decision.on(self.is_discriminant(context, prop.name))
                {
                    context = self.with_tag(context, prop.name, Ty::UNDEFINED, decision);
                }
            }
        }
        context
    }

    /// The members of a union whose discriminant `name` accepts `tag`, or all of them if none does.
    fn with_tag(&mut self, union: Ty, name: Name<'a>, tag: Ty, decision: &Decision) -> Ty {
        if !self.checker.is(union, Flags::UNION) {
            return union;
        }
        let mut is_matched = false;
        let kept = self.filter(union, |this, member| {
            this.property_context(member, (name, KeyKind::String)).is_none_or(|allowed| {
                let fits =
                    decision.on(Answer::any(this.checker.cases(tag), |&it| this.checker.is_assignable(it, allowed)));
                is_matched |= fits;
                fits
            })
        });
        if is_matched { kept } else { union }
    }

    /// The contextual type of one member of an object literal. `holder` comes from [`Self::literal_context`].
    pub fn context_of_member(&mut self, holder: Ty, member: &'a Member<'a>) -> Option<Ty> {
        match self.member_key(member) {
            Some(key) => self.property_context(holder, key),
            None => self.gather(holder, |this, it| this.checker.index_type(it, Ty::STRING)),
        }
    }

    /// The union of the results of `part` for each member of `ty`. An `any` among them does not absorb the others.
    fn gather(&mut self, ty: Ty, mut part: impl FnMut(&mut Self, Ty) -> Option<Ty>) -> Option<Ty> {
        if self.is_opaque(ty) {
            return Some(ty);
        }
        let mut found: Types = self.checker.alternatives(ty).iter().filter_map(|&member| part(self, member)).collect();
        found.retain(|it| *it != Ty::SKIPPED);
        if found.iter().any(|&it| !self.checker.is(it, Flags::TOP)) {
            found.retain(|it| !matches!(*it, Ty::ANY | Ty::UNKNOWN));
        }
        (!found.is_empty()).then(|| self.checker.unreduced_union(&found))
    }

    fn property_context(&mut self, holder: Ty, (name, kind): (Name<'a>, KeyKind)) -> Option<Ty> {
        self.gather(holder, |this, member| {
            let parts = this.checker.intersected(&member);
            let mut found: Types = parts.iter().filter_map(|&part| this.named_context(part, name)).collect();
            if found.is_empty() {
                let key =
                    if kind == KeyKind::Symbol { Ty::SYMBOL } else { this.checker.intern(Kind::StringLiteral(name)) };
                let indexed = |&part: &Ty| {
                    this.checker.index_for(part, key).map(|it| it.value).or(this.checker.shape(part).opaque)
                };
                found.extend(parts.iter().filter_map(indexed));
            }
            if found.len() > 1 {
                found.iter_mut().filter(|it| **it == Ty::ANY).for_each(|it| *it = Ty::UNKNOWN);
            }
            (!found.is_empty()).then(|| this.checker.intersection(&found))
        })
    }

    fn named_context(&mut self, holder: Ty, name: Name<'a>) -> Option<Ty> {
        if let Some((closure, node)) = self.checker.as_mapped(holder).filter(|_| self.checker.is_generic_mapped(holder))
        {
            let (key, keys) = (self.checker.intern(Kind::StringLiteral(name)), self.checker.mapped_keys(holder));
            let keys = self.checker.base_constraint(keys).unwrap_or(keys);
            return match Answer::from(node.rename.is_none()).and(|| self.checker.is_assignable(key, keys)) {
                Answer::Yes => Some(self.checker.mapped_element(closure, key, Presence::Required)),
                Answer::No => None,
                Answer::Unknown(doubt) => Some(in_doubt(doubt)),
            };
        }
        let prop = self.checker.shape(holder).get(name)?;
        Some(self.checker.present_type(prop))
    }

    /// The contextual type of the item at `position` in an array literal.
    pub fn element_context(&mut self, whole: Ty, items: &[Expr], position: usize) -> Option<Ty> {
        let holder = self.apparent_context(whole);
        self.gather(holder, |this, member| match this.checker.as_tuple(member) {
            Some(tuple) if items[..position].iter().any(Expr::is_spread) => {
                this.checker.elements_between(tuple, 0, 0, Usage::Read)
            }
            Some(tuple) if position < tuple.fixed_start() => Some(tuple.types[position]),
            Some(tuple) => this.element_from_end(tuple, items.len() - position),
            None if let Some((element, _)) = this.checker.as_array(member) => Some(element),
            None => {
                let name = this.checker.name(&position.to_string());
                this.property_context(member, (name, KeyKind::Number))
                    .or_else(|| super::element_type(this.checker, member))
            }
        })
    }

    /// The element type for a value after the fixed start of a tuple. `from_end` is 1 for the last value.
    pub(super) fn element_from_end(&mut self, tuple: Tuple<'a>, from_end: usize) -> Option<Ty> {
        if tuple.is_variable() && from_end <= tuple.fixed_end() {
            return Some(tuple.types[tuple.types.len() - from_end]);
        }
        self.checker.elements_between(tuple, tuple.fixed_start(), tuple.fixed_end(), Usage::Read)
    }
}

/// Whether the expression is simple enough for the compiler to use it as a discriminant.
fn may_be_tag(value: &Expr) -> bool {
    match value.kind {
        ExprKind::Literal(_) | ExprKind::Null | ExprKind::Name(..) | ExprKind::Template(_) => true,
        ExprKind::Member(access) => may_be_tag(&access.object),
        _ => false,
    }
}

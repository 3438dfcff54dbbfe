//! Whether the compiler accepts a piece of code: that a member exists, a call has a signature, an operator takes its
//! operands, and a value fits where it goes. The answer is unknown for every form that is not modelled here.

use super::Typer;
use crate::flow::{Parent, property_named};
use crate::relate::Answer;
use crate::syntax::{Binary, DeclKind, Expr, ExprKind, MemberKind, Modifiers, Part, Selector, Switch, Unary};
use crate::types::{Doubt, Flags, Ty};

const NOT_MODELLED: Answer = Answer::Unknown(Doubt::Uninferred);

/// Something that code requires of the type of an expression.
#[derive(Copy, Clone)]
pub enum Demand<'a> {
    /// The expression must accept its own operands.
    Operands(&'a Expr<'a>),
    /// The value must fit the type that [`Typer::written_slot`] gives.
    Slot(&'a Expr<'a>, Ty),
    /// The cases must cover the subject, if the code after them relies on that.
    Switch(&'a Switch<'a>),
    /// A computed key of an object literal or a class must be a string, a number or a symbol.
    Key(&'a Expr<'a>),
}

impl<'a> Demand<'a> {
    pub fn expr(self) -> &'a Expr<'a> {
        match self {
            Self::Operands(expr) | Self::Slot(expr, _) | Self::Key(expr) => expr,
            Self::Switch(switch) => &switch.subject,
        }
    }
}

/// Turns a no into an unknown, for a test that covers only some of the cases that the compiler accepts.
fn sufficient(test: impl Into<Answer>) -> Answer {
    test.into().or(|| NOT_MODELLED)
}

impl<'a> Typer<'_, 'a> {
    pub fn is_met(&mut self, demand: Demand<'a>) -> Answer {
        let answer = match demand {
            Demand::Operands(expr) => self.takes_operands(expr),
            Demand::Slot(value, slot) => self.fits(value, slot),
            Demand::Switch(switch) => sufficient(switch.cases.iter().any(|case| case.test.is_none())),
            Demand::Key(key) => self.fits(key, Ty::PROPERTY_KEY),
        };
        if self.checker.spend(0) { Answer::Unknown(Doubt::Limit) } else { answer }
    }

    /// The annotated type of the variable, field or function result that receives `expr`.
    pub fn written_slot(&mut self, expr: &'a Expr<'a>) -> Option<Ty> {
        let (node, is_awaited) = match self.graph().parent(expr) {
            Parent::Field(node) => (node, false),
            Parent::Variable(id) if let DeclKind::Variable(variable) = self.tree.decl(id).kind => (variable.ty?, false),
            Parent::Return(body) => {
                let function = self.graph().function(body)?.function;
                (function.result?, function.body?.is_async)
            }
            _ => return None,
        };
        let ty = self.checker.type_of(self.file, node);
        let awaited = if is_awaited { self.awaited(ty) } else { return Some(ty) };
        Some(self.checker.union(&[ty, awaited]))
    }

    pub(super) fn fits(&mut self, value: &'a Expr<'a>, slot: Ty) -> Answer {
        let ty = self.type_of(value);
        self.checker.is_assignable(ty, slot)
    }

    /// Whether the object of a member, or the callee of a call, may be `null`, `undefined` or `unknown`.
    fn may_lack_subject(&mut self, link: &'a Expr<'a>) -> bool {
        !matches!(self.graph().parent(link), Parent::Expr(Expr { kind: ExprKind::Optional(_), .. }))
            && link.link_subject().is_some_and(|subject| {
                let ty = self.type_of(subject);
                let bound = self.bound_of(ty);
                self.checker.has_part(bound, Flags::NULLISH | Flags::UNKNOWN)
            })
    }

    /// Whether code outside a constructor assigns to a `readonly` member, or to an item of a read-only array.
    fn writes_to_readonly(&mut self, member: &'a Expr<'a>) -> bool {
        use ExprKind::{Assign, LogicalAssign, This, Update};
        let Parent::Expr(outer) = self.graph().parent(member) else { return false };
        let (Assign([target, _]) | LogicalAssign(_, [target, _]) | Update(_, [target, ..])) = outer.kind else {
            return false;
        };
        let Some(object) = member.object().filter(|_| target.id == member.id) else { return false };
        let holder = self.present_type_of(object);
        let shape = self.checker.apparent_shape(holder);
        let constructs =
            |it: &crate::syntax::Member| matches!(it.kind, MemberKind::Constructor(_)) && it.span.contains(member.span);
        match property_named(member).and_then(|name| shape.get(name)) {
            Some(prop) => {
                let mut members = self.tree.declarations.iter().filter_map(|it| it.class()).flat_map(|it| it.members);
                prop.has(Modifiers::READONLY) && !(matches!(object.kind, This(_)) && members.any(constructs))
            }
            None => !shape.indexes.is_empty() && shape.indexes.iter().all(|it| it.readonly),
        }
    }

    fn takes_operands(&mut self, expr: &'a Expr<'a>) -> Answer {
        use ExprKind::*;
        match expr.kind {
            Member(_) | Index(_) | Part(_) | Call(_) | New(_) | Jsx(_) if self.may_lack_subject(expr) => Answer::No,
            Member(_) | Index(_) if self.writes_to_readonly(expr) => Answer::No,
            Part(&self::Part { whole, selector: Selector::Key }) => self.fits(whole, Ty::NON_PRIMITIVE),
            // A name or a member that does not exist has an opaque type.
            Member(_) | Index(_) | Part(_) | Spread(_) | Name(..) => {
                let ty = self.type_of(expr);
                self.ask(ty, |_| true)
            }
            Call(_) | New(_) | Jsx(_) => self.is_accepted(expr),
            Assign([target, _]) if self.takes_type_from_assignments(target) => Answer::Yes,
            Assign([target, value]) | LogicalAssign(_, [target, value]) => {
                self.declared_type_of(target).map_or(NOT_MODELLED, |slot| self.fits(value, slot))
            }
            Defaulted([part, default]) if self.is_in_typed_pattern(part) => {
                let slot = self.type_of(part);
                self.fits(default, slot)
            }
            Satisfies(value, node) => {
                let slot = self.checker.type_of(self.file, node);
                self.fits(value, slot)
            }
            As(value, node) => {
                let (from, to) = (self.type_of(value), self.checker.type_of(self.file, node));
                sufficient(self.checker.are_comparable(from, to))
            }
            Binary(operator, operands) => sufficient(self.takes_both(operator, operands)),
            Unary(self::Unary::Plus | self::Unary::Negate, operand) => sufficient(self.fits(operand, Ty::NUMBER)),
            Unary(self::Unary::Delete, operand) => sufficient(self.may_be_deleted(operand.bare())),
            Update(self::Binary::Add, [target, _]) if self.fits(target, Ty::STRING) == Answer::Yes => Answer::Yes,
            Update(_, operands) => sufficient(Answer::all(operands, |operand| self.fits(operand, Ty::NUMBER))),
            Template(template) => Answer::all(template.values, |value| {
                let ty = self.type_of(value);
                (!self.checker.has_part(ty, Flags::SYMBOL_LIKE)).into()
            }),
            // A parameter that gets no type from the context is an implicit `any`.
            Function(function) if function.parameters.iter().any(|it| it.ty.is_none() && it.default.is_none()) => {
                sufficient(self.contextual_type(expr).is_some())
            }
            Object(members) => {
                let object = self.checker.union(&[Ty::NON_PRIMITIVE, Ty::UNDEFINED, Ty::NULL, Ty::FALSE]);
                sufficient(Answer::all(members.list, |member| match member.kind {
                    MemberKind::Spread(value) => self.fits(value, object),
                    _ => Answer::Yes,
                }))
            }
            // These have no operands, or take operands of any type.
            This(_) | Super(_) | Literal(_) | Null | Omitted | Regex | TemplateStrings | JsxText => Answer::Yes,
            Array(_) | Function(_) | AsConst(_) | NonNull(_) | Optional(_) | Await(_) | Defaulted(_) => Answer::Yes,
            Unary(self::Unary::Not | self::Unary::TypeOf | self::Unary::Void, _) => Answer::Yes,
            Logical(..) | Conditional(_) | Sequence(_) | JsxFragment(_) | Class(_) => Answer::Yes,
            _ => NOT_MODELLED,
        }
    }

    /// Whether a member is optional or comes from an index signature, as the operand of `delete` must.
    fn may_be_deleted(&mut self, member: &'a Expr<'a>) -> bool {
        let Some(object) = member.object() else { return false };
        let holder = self.present_type_of(object);
        let shape = self.checker.apparent_shape(holder);
        match property_named(member).and_then(|name| shape.get(name)) {
            Some(prop) => prop.has(Modifiers::OPTIONAL) && prop.is_writable(),
            None => holder == Ty::ANY || (!shape.indexes.is_empty() && shape.indexes.iter().all(|it| !it.readonly)),
        }
    }

    fn takes_both(&mut self, operator: Binary, [left, right]: &'a [Expr<'a>; 2]) -> Answer {
        let types = [left, right].map(|operand| self.type_of(operand));
        let checker = &mut *self.checker;
        let mut are_both = |wanted| Answer::all(types, |ty| checker.is_assignable(ty, wanted));
        match operator {
            Binary::Arithmetic => are_both(Ty::NUMBER),
            Binary::Order => are_both(Ty::NUMBER).or(|| are_both(Ty::STRING)),
            Binary::Add => are_both(Ty::NUMBER).or(|| Answer::any(types, |ty| checker.is_assignable(ty, Ty::STRING))),
            Binary::In => self.fits(right, Ty::NON_PRIMITIVE),
            Binary::InstanceOf => {
                checker.has_part(types[0], Flags::STRUCTURED | Flags::TOP | Flags::PARAM | Flags::NON_PRIMITIVE).into()
            }
            Binary::Equal(_) | Binary::NotEqual(_) if types.iter().any(|&ty| checker.is(ty, Flags::NULLISH)) => {
                Answer::Yes
            }
            Binary::Equal(_) | Binary::NotEqual(_) => checker.are_comparable(types[0], types[1]),
        }
    }
}

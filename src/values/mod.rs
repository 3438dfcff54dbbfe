//! The types of expressions, as far as declarations settle them. Any other is opaque, and never guessed.

mod calls;
mod effects;
mod inferred;
mod narrowing;
mod reference;

pub use calls::Callee;
pub use effects::{Act, Effect, Effects, Location, Root};
pub use narrowing::Narrowing;
pub use reference::{Access, Accesses, Reference, last_access, variable_named};

use std::rc::Rc;

use rustc_hash::FxHashMap;

use crate::bind::{DeclRef, FileId, Meaning, SymbolId};
use crate::limits;
use crate::syntax::{Binding, Expr, ExprKind, Logical, MemberKind, Name, ParamId, Span, Variable, Yields};
use crate::types::{Checker, Doubt, Flags, Kind, Known, SiteNode, Ty, Types, Usage};

/// What has been read of the code of each file that was asked about.
#[derive(Default)]
pub struct Flows<'a> {
    narrowings: FxHashMap<FileId, narrowing::Flow<'a>>,
    effects: FxHashMap<FileId, Rc<Effects<'a>>>,
    /// By the `this` of the class.
    constructors: FxHashMap<(FileId, ParamId), Rc<inferred::Assigned<'a>>>,
}

/// `Symbol()` or `Symbol.for()`, which gives a constant a type of its own.
pub fn is_new_symbol(value: &Expr) -> bool {
    let is_symbol = |expr: &Expr| matches!(expr.kind, ExprKind::Name(name, _) if name.text() == "Symbol");
    matches!(value.kind, ExprKind::Call(call) if match call.callee.kind {
        ExprKind::Member(access) => is_symbol(&access.object) && access.name.text() == "for",
        _ => is_symbol(&call.callee),
    })
}

/// Whether its type comes from later assignments or from a function's context, and not from its declaration.
fn is_typed_elsewhere(variable: &Variable) -> bool {
    variable.ty.is_none()
        && match (variable.binding, variable.value.map(|value| value.kind)) {
            (Binding::Const | Binding::Let | Binding::Var, Some(ExprKind::Array([]))) => true,
            (Binding::Let | Binding::Var, Some(ExprKind::Null)) => true,
            (Binding::Let | Binding::Var, Some(ExprKind::Name(name, _))) => name.text() == "undefined",
            (binding, _) => !matches!(binding, Binding::Const | Binding::Let | Binding::Var),
        }
}

impl<'a> Checker<'a> {
    /// An unknown type that may depend on any type parameter that is in scope at `span`.
    fn uninferred(&mut self, file: FileId, span: Span) -> Ty {
        let around = self.parameters_around(file, span.start);
        let parameters: Types = around.into_iter().map(|id| self.parameter(file, id)).collect();
        self.opaque(Doubt::Uninferred, &parameters)
    }

    /// The type that the compiler gives it where its context does not matter. Literals keep their own types.
    pub fn expression_type(&mut self, file: FileId, expr: &'a Expr<'a>) -> Ty {
        let ty = self.unnarrowed_type(file, expr);
        // What a class extends and what names a member are asked for in declaration files too.
        let is_fixed = self.is(ty, Flags::UNIQUE_SYMBOL) || self.is_declared_value(ty);
        let is_certain = is_fixed
            || matches!(self.kind(ty), Kind::Opaque(..))
            || match self.narrowing(file, expr) {
                Narrowing::None => true,
                Narrowing::Sifted => !self.may_be_union(ty),
                _ => false,
            };
        if is_certain { ty } else { self.uninferred(file, expr.span) }
    }

    /// A class, a namespace or a declared function.
    fn is_declared_value(&self, ty: Ty) -> bool {
        matches!(self.kind(ty), Kind::Object(closure) if matches!(self.site(closure.site).node, SiteNode::Value(_)))
    }

    fn may_be_union(&mut self, ty: Ty) -> bool {
        let bound = if self.is(ty, Flags::INSTANTIABLE) { self.base_constraint(ty).unwrap_or(ty) } else { ty };
        self.is(bound, Flags::UNION)
    }

    /// Its type wherever it has a value at all, as it must for a member of it to be used.
    pub fn present_value_type(&mut self, file: FileId, expr: &'a Expr<'a>) -> Ty {
        let ty = self.unnarrowed_type(file, expr.bare());
        let ty = self.without(ty, Flags::NULLISH);
        let is_certain = matches!(self.kind(ty), Kind::Opaque(..))
            || self.is_declared_value(ty)
            || match self.narrowing(file, expr) {
                Narrowing::None => true,
                Narrowing::Sifted => !self.may_be_union(ty),
                Narrowing::Tested => !self.may_be_union(ty) && !self.is(ty, Flags::TOP),
                Narrowing::Guarded => false,
            };
        if is_certain { ty } else { self.uninferred(file, expr.span) }
    }

    /// As it is declared, where the expression is a reference.
    pub fn unnarrowed_type(&mut self, file: FileId, expr: &'a Expr<'a>) -> Ty {
        self.once_for(expr, Some(Ty::UNINFERRED), |this| {
            let ty = this.try_expression(file, expr).filter(|&ty| ty != Ty::UNINFERRED);
            ty.unwrap_or_else(|| this.uninferred(file, expr.span))
        })
    }

    fn try_expression(&mut self, file: FileId, expr: &'a Expr<'a>) -> Option<Ty> {
        Some(match expr.kind {
            ExprKind::Name(name, scope) => match self.binder.lookup(file, scope, name, Meaning::VALUE) {
                Some(symbol) => self.named_type(symbol)?,
                None if name.text() == "undefined" => Ty::UNDEFINED,
                None => Ty::UNRESOLVED,
            },
            ExprKind::This(ty) => self.type_of(file, ty?),
            ExprKind::Literal(literal) => self.literal(literal),
            ExprKind::Null => Ty::NULL,
            ExprKind::Regex => self.known_instance(Known::RegExp, &[]),
            ExprKind::As(_, ty) => self.type_of(file, ty),
            ExprKind::AsConst(inner) => self.frozen_type(file, inner),
            // The type after `satisfies` is a context, in which the parts of a literal may keep narrower types.
            ExprKind::Satisfies(inner, _) if !matches!(inner.kind, ExprKind::Object(_) | ExprKind::Array(_)) => {
                self.expression_type(file, inner)
            }
            ExprKind::NonNull(inner) => {
                let ty = self.present_value_type(file, inner);
                if self.is(ty, Flags::PENDING) { self.intersection(&[ty, Ty::EMPTY_OBJECT]) } else { ty }
            }
            ExprKind::Optional(link) => self.optional_type(file, link)?,
            ExprKind::Await(inner) => {
                let ty = self.expression_type(file, inner);
                self.awaited(ty)
            }
            ExprKind::Array(items) => {
                let types: Types = items.iter().map(|item| self.initializer_type(file, item, false)).collect();
                let element = self.one_of_values(&types);
                self.array(element, false)
            }
            ExprKind::Spread(list) | ExprKind::Element(list) => {
                let list = self.present_value_type(file, list);
                self.element_type(list)?
            }
            ExprKind::Object(members) => {
                for member in members.list {
                    let MemberKind::Spread(value) = member.kind else { continue };
                    // What is generic is spread into an intersection, and a union into a union.
                    let spread = self.expression_type(file, value);
                    if !self.is(spread, Flags::OBJECT) || self.is_generic_object(spread) {
                        return (spread == Ty::ANY).then_some(spread);
                    }
                }
                let closure = self.open_site(file, SiteNode::Literal(members.list, false), [members.free, &[]], None);
                self.intern(Kind::Object(closure))
            }
            ExprKind::Function(function) => self.functions_type([(file, function)].into_iter()),
            ExprKind::Class(id) => {
                // A mixin is also the constructor that it extends.
                if let Some((base, _)) = self.binder.decl(DeclRef { file, id }).class()?.base {
                    let base = self.expression_type(file, base);
                    if self.has_part(base, Flags::PENDING) {
                        return None;
                    }
                }
                let symbol = self.binder.symbol_of(DeclRef { file, id });
                self.value_type(symbol)
            }
            ExprKind::Member(access) => self.member_value(file, expr, &access.object)?,
            ExprKind::Index([object, index]) => {
                let (object, index) = (self.present_value_type(file, object), self.expression_type(file, index));
                self.try_access(object, index, Usage::Read)?
            }
            ExprKind::Call(_) | ExprKind::New(_) => self.call_result(file, expr)?,
            ExprKind::Instantiation(call) => {
                let (ty, arguments) =
                    (self.expression_type(file, &call.callee), self.types_of(file, call.type_arguments));
                self.with_type_arguments(ty, &arguments)
            }
            ExprKind::Assign([_, value]) | ExprKind::Other(Yields::Last, [.., value]) => {
                self.expression_type(file, value)
            }
            ExprKind::Choice([_, branches @ ..]) => {
                let types = branches.each_ref().map(|branch| self.expression_type(file, branch));
                self.one_of_values(&types)
            }
            ExprKind::Logical(operator, operands) => self.logical_type(file, operator, operands)?,
            ExprKind::Other(Yields::Boolean | Yields::Membership, _) | ExprKind::Delete(_) => Ty::BOOLEAN,
            ExprKind::Other(Yields::String, _) => Ty::STRING,
            ExprKind::Other(Yields::Undefined, _) => Ty::UNDEFINED,
            ExprKind::Other(yields @ (Yields::Arithmetic | Yields::Sum), operands) => {
                self.arithmetic_type(file, yields, operands)?
            }
            _ => return None,
        })
    }

    fn named_type(&mut self, symbol: SymbolId) -> Option<Ty> {
        let is_declared = self.variable_of(symbol).is_none_or(|(_, variable)| !is_typed_elsewhere(variable));
        is_declared.then(|| self.value_type(symbol))
    }

    fn member_value(&mut self, file: FileId, expr: &'a Expr<'a>, object: &'a Expr<'a>) -> Option<Ty> {
        let holder = match object.kind {
            ExprKind::Super(class) => {
                let symbol = self.binder.symbol_of(DeclRef { file, id: class? });
                let (base, this) = (*self.bases(symbol).first()?, *self.generic(symbol).with_this.last()?);
                self.with_this(base, this)
            }
            _ => self.present_value_type(file, object),
        };
        // A test of one name in a pattern narrows the others, if what it takes apart is a union.
        if expr.span == object.span && self.may_be_union(holder) {
            return None;
        }
        let (_, access) = last_access(file, expr)?;
        // A module is asked for the one name, and not for all that it exports.
        if let (Access::Property(name), Kind::Object(closure)) = (access, self.kind(holder))
            && let SiteNode::Value(space) = self.site(closure.site).node
            && let Some(symbol) = self.binder.member(space, name).and_then(|it| self.binder.follow(it, Meaning::VALUE))
        {
            return self.named_type(symbol);
        }
        // Under `strictBindCallApply` these are generic.
        if let Access::Property(name) = access
            && matches!(name.text(), "bind" | "call" | "apply")
        {
            let apparent = self.apparent(holder);
            self.shape(apparent).get(name)?;
        }
        self.accessed_type(holder, access, Usage::Read)
    }

    /// The type of a part of a value, or what may be written there.
    pub fn accessed_type(&mut self, holder: Ty, access: Access<'a>, usage: Usage) -> Option<Ty> {
        if self.is(holder, Flags::ANY) {
            return Some(holder);
        }
        let apparent = self.apparent(holder);
        let key = match access {
            Access::Property(name) => match self.property(apparent, name) {
                Some(prop) if usage == Usage::Write => return Some(self.write_type(prop)),
                Some(prop) => return Some(self.prop_type(prop)),
                None => self.intern(Kind::StringLiteral(name)),
            },
            Access::Position(position) => self.number_literal(position.into()),
            Access::Element => return self.element_type(apparent).or_else(|| self.index_type(apparent, Ty::STRING)),
        };
        self.try_access(apparent, key, usage)
    }

    /// What iterating over an array, a tuple or a set gives.
    pub fn element_type(&mut self, list: Ty) -> Option<Ty> {
        if let Some(sequence) = self.as_sequence(list) {
            return self.elements_between(sequence, 0, 0, Usage::Read);
        }
        let Kind::Instance(symbol, &[element, ..]) = self.view(list) else { return None };
        let is_list = matches!(self.binder.symbol(symbol).name.text(), "Set" | "ReadonlySet" | "Iterable");
        (is_list && self.binder.is_from_library(symbol)).then_some(element)
    }

    fn optional_type(&mut self, file: FileId, link: &'a Expr<'a>) -> Option<Ty> {
        let subject = match link.kind {
            ExprKind::Call(call) => &call.callee,
            _ => last_access(file, link)?.0,
        };
        let (subject, ty) = (self.expression_type(file, subject), self.unnarrowed_type(file, link));
        let is_known = !self.is(subject, Flags::PENDING) && !matches!(self.kind(subject), Kind::Opaque(..));
        is_known.then(|| if self.has_part(subject, Flags::NULLISH) { self.or_undefined(ty) } else { ty })
    }

    fn logical_type(&mut self, file: FileId, operator: Logical, operands: &'a [Expr<'a>; 2]) -> Option<Ty> {
        let [left, right] = operands.each_ref().map(|operand| self.expression_type(file, operand));
        let present = self.without(left, Flags::NULLISH);
        let is_object = self.every_alternative(present, |this, it| this.is(it, Flags::OBJECT));
        let kept = match operator {
            _ if left == Ty::BOOLEAN && right == Ty::BOOLEAN => left,
            Logical::Nullish if !self.has_part(left, Flags::PENDING | Flags::UNKNOWN) => present,
            Logical::Or if is_object => present,
            Logical::And if is_object => self.filter(left, |this, it| this.is(it, Flags::NULLISH)),
            _ => return None,
        };
        let is_empty = matches!(operands[1].kind, ExprKind::Array([])) && self.is_sequence(kept);
        Some(if is_empty { kept } else { self.one_of_values(&[kept, right]) })
    }

    fn arithmetic_type(&mut self, file: FileId, yields: Yields, operands: &'a [Expr<'a>]) -> Option<Ty> {
        let types: Types = operands.iter().map(|operand| self.present_value_type(file, operand)).collect();
        let mut count =
            |flags| types.iter().filter(|&&ty| self.every_alternative(ty, |this, it| this.is(it, flags))).count();
        match yields {
            Yields::Sum if count(Flags::STRING_LIKE) > 0 => Some(Ty::STRING),
            Yields::Sum if count(Flags::NUMBER_LIKE) == types.len() => Some(Ty::NUMBER),
            _ if count(Flags::BIGINT_LIKE) > 0 => Some(Ty::BIGINT),
            Yields::Arithmetic => Some(Ty::NUMBER),
            _ => None,
        }
    }

    fn awaited(&mut self, ty: Ty) -> Ty {
        match self.binder.global(const { Name::new("Awaited") }, Meaning::TYPE) {
            _ if self.is(ty, Flags::PRIMITIVE | Flags::TOP) => ty,
            Some(alias) => self.apply(alias, &[ty], None),
            None => self.opaque(Doubt::Unresolved, &[ty]),
        }
    }
}

//! The types of expressions, as far as declarations settle them. Any other is opaque, and never guessed.

use crate::bind::{DeclRef, FileId, Meaning};
use crate::syntax::{Call, Element, Expr, ExprKind, Function, Member, MemberKind, Modifiers, Name, Span, Yields};
use crate::types::{Checker, Doubt, Flags, Kind, Known, Signature, SiteNode, Ty, Types, Usage};

/// `Symbol()` or `Symbol.for()`, which gives a constant a type of its own.
pub fn is_new_symbol(value: &Expr) -> bool {
    let is_symbol = |expr: &Expr| matches!(expr.kind, ExprKind::Name(name, _) if name.text() == "Symbol");
    matches!(value.kind, ExprKind::Call(call) if match call.callee.kind {
        ExprKind::Member(access) => is_symbol(&access.object) && access.name.text() == "for",
        _ => is_symbol(&call.callee),
    })
}

impl<'a> Checker<'a> {
    /// An unknown type that may depend on any type parameter that is in scope at `span`.
    fn uninferred(&mut self, file: FileId, span: Span) -> Ty {
        let tree = self.binder.tree(file);
        let around = tree.class_around(span).and_then(|id| tree.decl(id).class());
        let parameters: Types =
            around.iter().flat_map(|class| class.type_parameters).map(|&id| self.parameter(file, id)).collect();
        self.opaque(Doubt::Uninferred, &parameters)
    }

    /// Literals keep their own types.
    pub fn expression_type(&mut self, file: FileId, expr: &'a Expr<'a>) -> Ty {
        self.once_for(expr, Some(Ty::UNINFERRED), |this| {
            let ty = this.try_expression(file, expr).filter(|&ty| ty != Ty::UNINFERRED);
            ty.unwrap_or_else(|| this.uninferred(file, expr.span))
        })
    }

    fn try_expression(&mut self, file: FileId, expr: &'a Expr<'a>) -> Option<Ty> {
        Some(match expr.kind {
            ExprKind::Name(name, scope) => match self.binder.lookup(file, scope, name, Meaning::VALUE) {
                Some(symbol) => self.value_type(symbol),
                None if name.text() == "undefined" => Ty::UNDEFINED,
                None => Ty::UNRESOLVED,
            },
            ExprKind::This(ty) => self.type_of(file, ty?),
            ExprKind::Literal(literal) => self.literal(literal),
            ExprKind::Null => Ty::NULL,
            ExprKind::Regex => self.known_instance(Known::RegExp, &[]),
            ExprKind::As(_, ty) => self.type_of(file, ty),
            ExprKind::AsConst(inner) => self.frozen_type(file, inner),
            ExprKind::Satisfies(inner, _) => self.expression_type(file, inner),
            ExprKind::NonNull(inner) => {
                let ty = self.expression_type(file, inner);
                self.without(ty, Flags::NULLISH)
            }
            ExprKind::Array(items) if !items.iter().any(|item| matches!(item.kind, ExprKind::Spread(_))) => {
                let types: Types = items.iter().map(|item| self.initializer_type(file, item, false)).collect();
                let element = self.union(&types);
                self.array(element, false)
            }
            ExprKind::Object(members) => {
                let closure = self.open_site(file, SiteNode::Literal(members.list, false), [members.free, &[]], None);
                self.intern(Kind::Object(closure))
            }
            ExprKind::Function(function) => self.functions_type([(file, function)].into_iter()),
            ExprKind::Class(id) => {
                let symbol = self.binder.symbol_of(DeclRef { file, id });
                self.value_type(symbol)
            }
            ExprKind::Member(access) => {
                let object = self.expression_type(file, &access.object);
                self.member_value(
                    object,
                    if access.is_private { access.name.salted(file.0.into()) } else { access.name },
                )?
            }
            ExprKind::Index([object, index]) => {
                let (object, index) = (self.expression_type(file, object), self.expression_type(file, index));
                self.try_access(object, index, Usage::Read)?
            }
            ExprKind::Call(call) | ExprKind::New(call) => {
                let signature = self.chosen_signature(file, call, matches!(expr.kind, ExprKind::New(_)))?;
                self.result(signature)
            }
            ExprKind::Other(Yields::Boolean, _) | ExprKind::Delete(_) => Ty::BOOLEAN,
            ExprKind::Other(Yields::String, _) => Ty::STRING,
            ExprKind::Other(Yields::Arithmetic, _) => Ty::NUMBER,
            ExprKind::Other(Yields::Undefined, _) => Ty::UNDEFINED,
            _ => return None,
        })
    }

    fn member_value(&mut self, object: Ty, name: Name<'a>) -> Option<Ty> {
        if self.is(object, Flags::ANY) {
            return Some(object);
        }
        let apparent = self.apparent(object);
        self.property(apparent, name).map(|prop| self.prop_type(prop))
    }

    /// The signature that a call uses, where there is no choice and nothing to infer.
    fn chosen_signature(&mut self, file: FileId, call: &'a Call<'a>, is_new: bool) -> Option<Signature<'a>> {
        let callee = self.expression_type(file, &call.callee);
        let callee = self.apparent(callee);
        let shape = self.shape(callee);
        let [signature] = *(if is_new { shape.constructs } else { shape.calls }) else { return None };
        if self.is_generic_signature(signature) && call.type_arguments.is_empty() {
            return None;
        }
        let arguments = self.types_of(file, call.type_arguments);
        self.apply_written(signature, &arguments)
    }

    /// The type that something takes from its initializer. A constant keeps the type of a literal.
    pub fn initializer_type(&mut self, file: FileId, value: &'a Expr<'a>, is_constant: bool) -> Ty {
        let ty = self.expression_type(file, value);
        if !is_constant && matches!(value.kind, ExprKind::Literal(_)) { self.widen_literals(ty) } else { ty }
    }

    pub fn untyped_property_type(&mut self, file: FileId, member: &'a Member<'a>, value: Option<&'a Expr<'a>>) -> Ty {
        match value {
            Some(value) => self.initializer_type(file, value, member.modifiers.contains(Modifiers::READONLY)),
            None if self.binder.source(file).kind() == crate::project::FileKind::Declaration => Ty::ANY,
            None => Ty::UNINFERRED,
        }
    }

    /// Under `as const`.
    fn frozen_type(&mut self, file: FileId, value: &'a Expr<'a>) -> Ty {
        match value.kind {
            ExprKind::Array(items) => {
                let types: Types = items.iter().map(|item| self.frozen_type(file, item)).collect();
                let element = |item: &Expr| {
                    if matches!(item.kind, ExprKind::Spread(_)) { Element::Variadic } else { Element::Required }
                };
                self.tuple(&types, &items.iter().map(element).collect::<Vec<_>>(), true)
            }
            ExprKind::Object(members) => {
                let closure = self.open_site(file, SiteNode::Literal(members.list, true), [members.free, &[]], None);
                self.intern(Kind::Object(closure))
            }
            ExprKind::Spread(inner) => self.frozen_type(file, inner),
            _ => self.expression_type(file, value),
        }
    }

    pub fn frozen_member_type(&mut self, file: FileId, member: &'a Member<'a>) -> Ty {
        match member.kind {
            MemberKind::Property { value: Some(value), .. } => self.frozen_type(file, value),
            _ => Ty::UNINFERRED,
        }
    }

    /// What a function without a written result type returns.
    pub fn inferred_result(&mut self, file: FileId, function: &'a Function<'a>) -> Ty {
        self.once_for(function, Some(Ty::UNINFERRED), |this| {
            let Some(body) = function.body.filter(|body| !body.is_generator) else {
                return this.uninferred(file, function.span);
            };
            let mut types: Types = body.returns.iter().map(|value| this.initializer_type(file, value, false)).collect();
            if body.may_end_bare {
                types.push(if types.is_empty() { Ty::VOID } else { Ty::UNDEFINED });
            }
            let result = if types.is_empty() && function.is_method { Ty::VOID } else { this.union(&types) };
            if body.is_async { this.known_instance(Known::Promise, &[result]) } else { result }
        })
    }
}

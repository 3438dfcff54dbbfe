//! Lowers the members of types, classes and object literals.

use ast::{ClassMember, TsTypeElement};
use swc_common::Spanned;

use super::functions::{Code, Pattern, Written};
use super::types::ANY;
use super::{Context, Lower, ast};
use crate::syntax::{Key, Member, MemberKind, Modifiers, Name, Span, This, TypeKind, number_text};

type Keyed<'a> = (Key<'a>, Span);

fn member<'a>(span: swc_common::Span, key: Keyed<'a>, modifiers: Modifiers, kind: MemberKind<'a>) -> Member<'a> {
    Member { span: span.into(), key: key.0, key_span: key.1, modifiers, kind }
}

pub fn keyless(span: swc_common::Span, kind: MemberKind<'_>) -> Member<'_> {
    member(span, (Key::None, span.into()), Modifiers::empty(), kind)
}

fn when(condition: bool, modifier: Modifiers) -> Modifiers {
    if condition { modifier } else { Modifiers::empty() }
}

fn access(accessibility: Option<ast::Accessibility>) -> Modifiers {
    match accessibility {
        Some(ast::Accessibility::Private) => Modifiers::PRIVATE,
        Some(ast::Accessibility::Protected) => Modifiers::PROTECTED,
        _ => Modifiers::empty(),
    }
}

impl<'a> Lower<'a> {
    fn number_key(&self, value: f64) -> Key<'a> {
        Key::Number(self.name(&number_text(value)))
    }

    fn expression_key(&mut self, key: &ast::Expr, computed: bool) -> Keyed<'a> {
        let lowered = match key {
            ast::Expr::Ident(name) if !computed => Key::String(self.name(&name.sym)),
            ast::Expr::Lit(ast::Lit::Str(text)) => Key::String(self.string(&text.value)),
            ast::Expr::Lit(ast::Lit::Num(number)) => self.number_key(number.value),
            ast::Expr::Member(ast::MemberExpr { obj, prop: ast::MemberProp::Ident(name), .. })
                if obj.is_ident_ref_to("Symbol") =>
            {
                Key::WellKnown(self.well_known_symbol(&name.sym))
            }
            _ => Key::Computed(self.boxed_expr(key)),
        };
        (lowered, key.span().into())
    }

    pub(super) fn key(&mut self, key: &ast::PropName) -> Keyed<'a> {
        let lowered = match key {
            ast::PropName::Ident(name) => Key::String(self.name(&name.sym)),
            ast::PropName::Str(text) => Key::String(self.string(&text.value)),
            ast::PropName::Num(number) => self.number_key(number.value),
            ast::PropName::BigInt(number) => Key::Number(self.name(&number.value.to_string())),
            ast::PropName::Computed(computed) => self.expression_key(&computed.expr, true).0,
        };
        (lowered, key.span().into())
    }

    pub(super) fn private_name(&self, text: &str) -> Name<'a> {
        let class = self.context.class.map_or(0, |class| self.tree.decl(class).span.start);
        self.name(&["#", text].concat()).salted(class.into())
    }

    fn private_key(&self, name: &ast::PrivateName) -> Keyed<'a> {
        (Key::Private(self.private_name(&name.name)), name.span.into())
    }

    fn property(
        &mut self,
        key: Key<'a>,
        annotation: &Option<Box<ast::TsTypeAnn>>,
        value: Option<&ast::Expr>,
    ) -> MemberKind<'a> {
        let text = if let Key::String(name) = key { name.text() } else { "" };
        let is_well_known = self.context.class.is_some_and(|it| self.tree.decl(it).name.text() == "SymbolConstructor");
        let ty = match annotation.as_ref().map(|it| &*it.type_ann) {
            // A symbol that a package adds to `Symbol` is unique even if it is declared as plain `symbol`.
            Some(ast::TsType::TsKeywordType(it))
                if is_well_known && it.kind == ast::TsKeywordTypeKind::TsSymbolKeyword =>
            {
                let node =
                    self.type_node(it.span.into(), TypeKind::UniqueSymbol(self.alloc(self.well_known_symbol(text))));
                Some(self.alloc(node))
            }
            _ => self.named_annotation(annotation, |this| {
                if is_well_known { this.well_known_symbol(text) } else { this.name(&["[", text, "]"].concat()) }
            }),
        };
        MemberKind::Property { ty, value: value.map(|value| self.boxed_expr(value)) }
    }

    pub(super) fn function_type(&mut self, ty: &ast::TsFnOrConstructorType) -> Member<'a> {
        match ty {
            ast::TsFnOrConstructorType::TsFnType(ty) => {
                let written = Written::signature(ty.span, &ty.type_params, &ty.params, Some(&ty.type_ann));
                keyless(ty.span, MemberKind::Call(self.function(written)))
            }
            ast::TsFnOrConstructorType::TsConstructorType(ty) => {
                let written = Written::signature(ty.span, &ty.type_params, &ty.params, Some(&ty.type_ann));
                let modifiers = when(ty.is_abstract, Modifiers::ABSTRACT);
                keyless(ty.span, MemberKind::Construct(self.function(Written { modifiers, ..written })))
            }
        }
    }

    pub(super) fn type_member(&mut self, element: &TsTypeElement) -> Member<'a> {
        let none = Modifiers::empty();
        match element {
            TsTypeElement::TsCallSignatureDecl(call) => {
                let written = Written::signature(call.span, &call.type_params, &call.params, call.type_ann.as_deref());
                keyless(call.span, MemberKind::Call(self.function(written)))
            }
            TsTypeElement::TsConstructSignatureDecl(new) => {
                let written = Written::signature(new.span, &new.type_params, &new.params, new.type_ann.as_deref());
                keyless(new.span, MemberKind::Construct(self.function(written)))
            }
            TsTypeElement::TsPropertySignature(property) => {
                let key = self.expression_key(&property.key, property.computed);
                let flags = when(property.readonly, Modifiers::READONLY) | when(property.optional, Modifiers::OPTIONAL);
                member(property.span, key, flags, self.property(key.0, &property.type_ann, None))
            }
            TsTypeElement::TsMethodSignature(method) => {
                let key = self.expression_key(&method.key, method.computed);
                let written =
                    Written::signature(method.span, &method.type_params, &method.params, method.type_ann.as_deref());
                let kind = MemberKind::Method(self.function(Written { is_method: true, ..written }));
                member(method.span, key, when(method.optional, Modifiers::OPTIONAL), kind)
            }
            TsTypeElement::TsGetterSignature(getter) => {
                let key = self.expression_key(&getter.key, getter.computed);
                let written = Written::signature(getter.span, &None, &[], getter.type_ann.as_deref());
                member(getter.span, key, none, MemberKind::Getter(self.function(written)))
            }
            TsTypeElement::TsSetterSignature(setter) => {
                let key = self.expression_key(&setter.key, setter.computed);
                let written = Written::signature(setter.span, &None, std::slice::from_ref(&setter.param), None);
                member(setter.span, key, none, MemberKind::Setter(self.function(written)))
            }
            TsTypeElement::TsIndexSignature(index) => self.index_signature(index),
        }
    }

    fn index_signature(&mut self, index: &ast::TsIndexSignature) -> Member<'a> {
        let key = index.params.first().and_then(|key| self.annotation(Pattern::in_type(key).annotation)).unwrap_or(ANY);
        let value = self.annotation(&index.type_ann).unwrap_or(ANY);
        let modifiers = when(index.readonly, Modifiers::READONLY) | when(index.is_static, Modifiers::STATIC);
        Member { modifiers, ..keyless(index.span, MemberKind::Index { key, value }) }
    }

    pub(super) fn class_members(&mut self, members: &[ClassMember]) -> &'a [Member<'a>] {
        let mut list = Vec::with_capacity(members.len());
        for written in members {
            self.class_member(written, &mut list);
        }
        self.arena.alloc_slice_copy(&list)
    }

    /// Lowers a class member. In a static one, `this` refers to the class and not to an instance.
    fn keyed_member(
        &mut self,
        span: swc_common::Span,
        key: Keyed<'a>,
        modifiers: Modifiers,
        lower: impl FnOnce(&mut Self) -> MemberKind<'a>,
    ) -> Member<'a> {
        let change = |context: &mut Context| {
            if modifiers.contains(Modifiers::STATIC) {
                (context.this_type, context.this_value) = (None, context.class.map_or(This::Untyped, This::Class));
            }
        };
        member(span, key, modifiers, self.with(change, lower))
    }

    fn method(&mut self, kind: ast::MethodKind, function: &ast::Function, keeps_this: bool) -> MemberKind<'a> {
        let function = self.function(Written { is_method: true, keeps_this, ..Written::function(function) });
        match kind {
            ast::MethodKind::Method => MemberKind::Method(function),
            ast::MethodKind::Getter => MemberKind::Getter(function),
            ast::MethodKind::Setter => MemberKind::Setter(function),
        }
    }

    fn class_member(&mut self, written: &ClassMember, list: &mut Vec<Member<'a>>) {
        let flags = |is_static, optional, readonly, is_abstract| {
            when(is_static, Modifiers::STATIC)
                | when(optional, Modifiers::OPTIONAL)
                | when(readonly, Modifiers::READONLY)
                | when(is_abstract, Modifiers::ABSTRACT)
        };
        let lowered = match written {
            ClassMember::Constructor(constructor) => return self.constructor(constructor, list),
            ClassMember::Empty(_) => return,
            ClassMember::TsIndexSignature(index) => self.index_signature(index),
            ClassMember::Method(it) => {
                let modifiers = access(it.accessibility) | flags(it.is_static, it.is_optional, false, it.is_abstract);
                let key = self.key(&it.key);
                self.keyed_member(it.span, key, modifiers, |this| this.method(it.kind, &it.function, true))
            }
            ClassMember::PrivateMethod(it) => {
                let modifiers = Modifiers::PRIVATE | flags(it.is_static, it.is_optional, false, false);
                let key = self.private_key(&it.key);
                self.keyed_member(it.span, key, modifiers, |this| this.method(it.kind, &it.function, true))
            }
            ClassMember::ClassProp(it) => {
                let modifiers =
                    access(it.accessibility) | flags(it.is_static, it.is_optional, it.readonly, it.is_abstract);
                let key = self.key(&it.key);
                self.keyed_member(it.span, key, modifiers, |this| {
                    this.property(key.0, &it.type_ann, it.value.as_deref())
                })
            }
            ClassMember::PrivateProp(it) => {
                let modifiers = Modifiers::PRIVATE | flags(it.is_static, it.is_optional, it.readonly, false);
                let key = self.private_key(&it.key);
                self.keyed_member(it.span, key, modifiers, |this| {
                    this.property(key.0, &it.type_ann, it.value.as_deref())
                })
            }
            ClassMember::AutoAccessor(it) => {
                let (key, visibility) = match &it.key {
                    ast::Key::Private(name) => (self.private_key(name), Modifiers::PRIVATE),
                    ast::Key::Public(name) => (self.key(name), access(it.accessibility)),
                };
                let modifiers = visibility | flags(it.is_static, false, false, it.is_abstract);
                self.keyed_member(it.span, key, modifiers, |this| {
                    this.property(key.0, &it.type_ann, it.value.as_deref())
                })
            }
            ClassMember::StaticBlock(it) => {
                self.keyed_member(it.span, (Key::None, it.span.into()), Modifiers::STATIC, |this| {
                    MemberKind::StaticBlock(this.block(&it.body.stmts))
                })
            }
        };
        list.push(lowered);
    }

    /// Adds the constructor, and the properties that its parameters declare.
    fn constructor(&mut self, constructor: &ast::Constructor, list: &mut Vec<Member<'a>>) {
        use ast::{ParamOrTsParamProp as Either, TsParamPropParam as Declared};
        let patterns = constructor.params.iter().map(|parameter| match parameter {
            Either::Param(parameter) => Pattern::of(&parameter.pat),
            Either::TsParamProp(property) => match &property.param {
                Declared::Ident(name) => Pattern::named(name),
                Declared::Assign(pattern) => Pattern::with_default(pattern),
            },
        });
        let function = self.function(Written {
            span: constructor.span,
            is_method: true,
            modifiers: access(constructor.accessibility),
            keeps_this: true,
            parameters: patterns.collect(),
            code: constructor.body.as_ref().map(|body| Code::Statements(&body.stmts, body.span)),
            ..Written::default()
        });
        let key = (Key::None, constructor.key.span().into());
        list.push(member(constructor.span, key, function.modifiers, MemberKind::Constructor(function)));
        for (written, parameter) in constructor.params.iter().zip(function.parameters) {
            let Either::TsParamProp(property) = written else { continue };
            let modifiers = Modifiers::PARAMETER
                | access(property.accessibility)
                | when(property.readonly, Modifiers::READONLY)
                | when(parameter.optional, Modifiers::OPTIONAL);
            let name_span = Span { end: parameter.span.start + parameter.name.text().len() as u32, ..parameter.span };
            let kind = MemberKind::Property { ty: parameter.ty, value: parameter.default };
            list.push(member(property.span, (Key::String(parameter.name), name_span), modifiers, kind));
        }
    }

    pub(super) fn literal_member(&mut self, written: &ast::PropOrSpread) -> Member<'a> {
        use ast::{MethodKind, Prop};
        let property = match written {
            ast::PropOrSpread::Spread(spread) => {
                return keyless(written.span(), MemberKind::Spread(self.boxed_expr(&spread.expr)));
            }
            ast::PropOrSpread::Prop(property) => &**property,
        };
        let (key, kind) = match property {
            Prop::Shorthand(name) | Prop::Assign(ast::AssignProp { key: name, .. }) => {
                let value = self.name_expr(name);
                let key = (Key::String(self.name(&name.sym)), value.span);
                (key, MemberKind::Property { ty: None, value: Some(self.alloc(value)) })
            }
            Prop::KeyValue(it) => (self.key(&it.key), self.property(Key::None, &None, Some(&it.value))),
            Prop::Getter(it) => (self.key(&it.key), self.method(MethodKind::Getter, &it.function, false)),
            Prop::Setter(it) => (self.key(&it.key), self.method(MethodKind::Setter, &it.function, false)),
            Prop::Method(it) => (self.key(&it.key), self.method(MethodKind::Method, &it.function, false)),
        };
        member(property.span(), key, Modifiers::empty(), kind)
    }
}

//! Lowers swc's type annotations to our own, and records what a conditional type implies in its true branch.

use ast::TsType;
use swc_common::Spanned;

use super::{Lower, ast};
use crate::limits;
use crate::syntax::guard::refuse;
use crate::syntax::words::disguised_private_name;
use crate::syntax::{
    Change, Conditional, Element, Free, Implied, Keyword, Literal, Mapped, Member, Members, Name, NodeId, Owner,
    ParamId, Path, Reference, ScopeKind, Sequence, Span, Template, TypeKind, TypeNode,
};

/// Records that `check` extends `bound` in the true branch of a conditional type, or in the value of a mapped type.
#[derive(Copy, Clone)]
pub struct ImpliedConstraint<'a> {
    check: TypeNode<'a>,
    bound: TypeNode<'a>,
    uses: Free<'a>,
}

/// Nothing is cached for a keyword, so it needs no id of its own.
pub const ANY: &TypeNode =
    &TypeNode { id: NodeId(u32::MAX), span: Span { start: 0, end: 0 }, kind: TypeKind::Keyword(Keyword::Any) };

pub fn without_parentheses(mut ty: &TsType) -> &TsType {
    while let TsType::TsParenthesizedType(inner) = ty {
        ty = &inner.type_ann;
    }
    ty
}

/// Whether two nodes are written the same way. It covers only the forms in which a check type recurs in its branch.
fn same(a: &TypeNode, b: &TypeNode) -> bool {
    let all = |a: &[TypeNode], b: &[TypeNode]| a.len() == b.len() && a.iter().zip(b).all(|(a, b)| same(a, b));
    match (a.as_written(), b.as_written()) {
        (TypeKind::Param(a), TypeKind::Param(b)) => a == b,
        (TypeKind::Keyword(a), TypeKind::Keyword(b)) => a == b,
        (TypeKind::Literal(a), TypeKind::Literal(b)) => a == b,
        (TypeKind::Keyof(a), TypeKind::Keyof(b)) => same(a, b),
        (TypeKind::Access(a), TypeKind::Access(b)) => all(a, b),
        (TypeKind::Reference(a), TypeKind::Reference(b)) => {
            a.path.names == b.path.names && a.path.module == b.path.module && all(a.arguments, b.arguments)
        }
        _ => false,
    }
}

fn change(sign: Option<ast::TruePlusMinus>) -> Change {
    match sign {
        None => Change::Keep,
        Some(ast::TruePlusMinus::Minus) => Change::Remove,
        Some(_) => Change::Add,
    }
}

impl<'a> Lower<'a> {
    pub(super) fn boxed_type(&mut self, ty: &TsType) -> &'a TypeNode<'a> {
        let node = self.ty(ty);
        self.alloc(node)
    }

    pub(super) fn annotation(&mut self, annotation: &Option<Box<ast::TsTypeAnn>>) -> Option<&'a TypeNode<'a>> {
        annotation.as_ref().map(|annotation| self.boxed_type(&annotation.type_ann))
    }

    /// Lowers the annotation of a variable or property. A `unique symbol` type is named after its owner by `name`.
    pub(super) fn named_annotation(
        &mut self,
        annotation: &Option<Box<ast::TsTypeAnn>>,
        name: impl FnOnce(&Self) -> Name<'a>,
    ) -> Option<&'a TypeNode<'a>> {
        match &*annotation.as_ref()?.type_ann {
            TsType::TsTypeOperator(operator) if operator.op == ast::TsTypeOperatorOp::Unique => {
                let kind = TypeKind::UniqueSymbol(self.alloc(name(self)));
                let node = self.type_node(operator.span.into(), kind);
                Some(self.alloc(node))
            }
            ty => Some(self.boxed_type(ty)),
        }
    }

    pub(super) fn ty(&mut self, ty: &TsType) -> TypeNode<'a> {
        let ty = without_parentheses(ty);
        let span = ty.span().into();
        let node = self.nested(span, |this| match ty {
            TsType::TsTypeQuery(query) => TypeNode { span, ..this.query(query) },
            _ => {
                let kind = this.type_kind(ty);
                this.type_node(span, kind)
            }
        });
        if self.implied_constraints.is_empty() { node } else { self.with_implied_constraint(node) }
    }

    fn with_implied_constraint(&mut self, node: TypeNode<'a>) -> TypeNode<'a> {
        match node.kind {
            TypeKind::Param(_) | TypeKind::Access(_) => {}
            TypeKind::Reference(Reference { arguments: [_, ..], .. }) | TypeKind::Keyof(_)
                if !self.context.in_input => {}
            TypeKind::Keyword(_) | TypeKind::Literal(_)
                if !self.context.in_input
                    && self.implied_constraint_of(&node).is_some_and(|implied| !implied.uses.is_empty()) => {}
            _ => return node,
        }
        let Some(ImpliedConstraint { bound, uses, .. }) = self.implied_constraint_of(&node) else { return node };
        self.parameters.note(uses);
        self.type_node(node.span, TypeKind::Substitution(self.alloc([node, bound])))
    }

    fn implied_constraint_of(&self, node: &TypeNode) -> Option<ImpliedConstraint<'a>> {
        self.implied_constraints.iter().rfind(|implied| same(&implied.check, node)).copied()
    }

    /// Pushes a constraint, intersected with any outer one on the same type, so that a lookup needs only the innermost.
    fn push_implied_constraint(&mut self, mut implied: ImpliedConstraint<'a>) {
        if self.implied_constraints.len() >= limits::NESTING {
            refuse(implied.check.span.start, format!("true branches are nested more than {} deep", limits::NESTING));
        }
        if let Some(outer) = self.implied_constraint_of(&implied.check) {
            let both = TypeKind::Intersection(self.arena.alloc_slice_copy(&[implied.bound, outer.bound]));
            implied.bound = self.type_node(implied.bound.span, both);
            implied.uses = self.tracking(|this| this.parameters.note(&[implied.uses, outer.uses].concat())).1;
        }
        self.implied_constraints.push(implied);
    }

    pub(super) fn types(&mut self, types: &[Box<TsType>]) -> &'a [TypeNode<'a>] {
        self.list(types, |this, ty| this.ty(ty))
    }

    pub(super) fn type_arguments(&mut self, list: &Option<Box<ast::TsTypeParamInstantiation>>) -> &'a [TypeNode<'a>] {
        list.as_ref().map_or(&[], |list| self.types(&list.params))
    }

    fn type_kind(&mut self, ty: &TsType) -> TypeKind<'a> {
        use ast::{TsTypeOperatorOp as Operator, TsUnionOrIntersectionType as Combined};
        match ty {
            TsType::TsKeywordType(ty) => TypeKind::Keyword(keyword_of(ty.kind)),
            TsType::TsThisType(_) => self.this_type(),
            TsType::TsTypeRef(ty) => match &ty.type_name {
                ast::TsEntityName::Ident(name) if let Some(id) = self.parameters.find(&name.sym) => self.parameter(id),
                name => {
                    let path = self.entity_path(None, Some(name), name.span());
                    self.reference(path, &ty.type_params)
                }
            },
            TsType::TsImportType(ty) => {
                let path = self.entity_path(Some(&ty.arg), ty.qualifier.as_ref(), ty.span);
                self.reference(path, &ty.type_args)
            }
            TsType::TsTypeQuery(query) => self.query(query).kind,
            TsType::TsFnOrConstructorType(ty) => self.object_type(|this| {
                let member = this.function_type(ty);
                std::slice::from_ref(this.alloc(member))
            }),
            TsType::TsTypeLit(ty) => self.object_type(|this| {
                this.context.this_type = None;
                this.list(&ty.members, Self::type_member)
            }),
            TsType::TsArrayType(_) | TsType::TsTupleType(_) => self.sequence(ty, false),
            TsType::TsUnionOrIntersectionType(Combined::TsUnionType(ty)) => TypeKind::Union(self.types(&ty.types)),
            TsType::TsUnionOrIntersectionType(Combined::TsIntersectionType(ty)) => {
                TypeKind::Intersection(self.types(&ty.types))
            }
            TsType::TsConditionalType(ty) => self.conditional(ty),
            TsType::TsInferType(ty) => self.declare_infer(&ty.type_param).map_or(ANY.kind, |id| self.parameter(id)),
            TsType::TsTypeOperator(ty) => match ty.op {
                Operator::KeyOf => TypeKind::Keyof(self.boxed_type(&ty.type_ann)),
                Operator::Unique => TypeKind::Keyword(Keyword::Symbol),
                Operator::ReadOnly => self.sequence(&ty.type_ann, true),
            },
            TsType::TsIndexedAccessType(ty) => {
                let pair = [self.ty(&ty.obj_type), self.ty(&ty.index_type)];
                TypeKind::Access(self.alloc(pair))
            }
            TsType::TsMappedType(ty) => self.with(|context| context.in_alias = false, |this| this.mapped(ty)),
            TsType::TsLitType(ty) => self.literal_type(&ty.lit),
            TsType::TsTypePredicate(ty) => TypeKind::Keyword(if ty.asserts { Keyword::Void } else { Keyword::Boolean }),
            TsType::TsParenthesizedType(ast::TsParenthesizedType { type_ann, .. })
            | TsType::TsOptionalType(ast::TsOptionalType { type_ann, .. })
            | TsType::TsRestType(ast::TsRestType { type_ann, .. }) => self.type_kind(type_ann),
        }
    }

    pub(super) fn parameter(&mut self, id: ParamId) -> TypeKind<'a> {
        self.parameters.note(&[id]);
        TypeKind::Param(id)
    }

    fn this_type(&mut self) -> TypeKind<'a> {
        self.context.this_type.map_or(ANY.kind, |id| self.parameter(id))
    }

    fn object_type(&mut self, lower: impl FnOnce(&mut Self) -> &'a [Member<'a>]) -> TypeKind<'a> {
        let (list, free) = self.with(|context| context.in_alias = false, |this| this.tracking(lower));
        TypeKind::Object(self.alloc(Members { list, free }))
    }

    /// As `tracking`, but only inside an alias, where the node may have to be deferred because the alias is recursive.
    fn tracking_in_alias<T>(&mut self, lower: impl FnOnce(&mut Self) -> T) -> (T, Option<Free<'a>>) {
        if !self.context.in_alias {
            return (lower(self), None);
        }
        let (result, free) = self.tracking(lower);
        (result, Some(free))
    }

    pub(super) fn entity_path(
        &mut self,
        module: Option<&ast::Str>,
        mut entity: Option<&ast::TsEntityName>,
        span: swc_common::Span,
    ) -> Path<'a> {
        if let (None, Some(ast::TsEntityName::Ident(only))) = (module, entity) {
            return self.path(None, &[self.name(&only.sym)], span.into());
        }
        let mut names = smallvec::SmallVec::<[Name; 4]>::new();
        while let Some(current) = entity {
            let (text, rest) = match current {
                ast::TsEntityName::Ident(name) => (&name.sym, None),
                ast::TsEntityName::TsQualifiedName(name) => (&name.right.sym, Some(&name.left)),
            };
            let private = disguised_private_name(text).filter(|_| rest.is_some());
            names.push(private.map_or_else(|| self.name(text), |private| self.private_name(&private)));
            entity = rest;
        }
        names.reverse();
        let module = module.map(|specifier| self.specifier(specifier));
        self.path(module, &names, span.into())
    }

    #[inline]
    pub(super) fn path(&self, module: Option<&'a str>, names: &[Name<'a>], span: Span) -> Path<'a> {
        Path { span, scope: self.context.scope, module, names: self.arena.alloc_slice_copy(names) }
    }

    pub(super) fn reference(
        &mut self,
        path: Path<'a>,
        written: &Option<Box<ast::TsTypeParamInstantiation>>,
    ) -> TypeKind<'a> {
        let (arguments, in_alias) = self.tracking_in_alias(|this| {
            if path.names.first().is_some_and(|name| this.parameters.local_types.contains(name)) {
                this.parameters.note_all();
            }
            this.type_arguments(written)
        });
        let reference = self.alloc(Reference { path, arguments, in_alias, is_in_branch: !self.conditions.is_empty() });
        for (index, argument) in written.iter().flat_map(|list| &list.params).enumerate() {
            self.imply(argument, &arguments[index], Implied::Argument(reference, index as u32));
        }
        self.tree.references.push(reference);
        TypeKind::Reference(reference)
    }

    /// Lowers `typeof`. For a parameter of a signature without a body, it copies the annotation to get the same type.
    fn query(&mut self, query: &ast::TsTypeQuery) -> TypeNode<'a> {
        let (path, written) = match &query.expr_name {
            ast::TsTypeQueryExpr::TsEntityName(name) => {
                (self.entity_path(None, Some(name), name.span()), &query.type_args)
            }
            ast::TsTypeQueryExpr::Import(ty) => {
                let written = if ty.type_args.is_some() { &ty.type_args } else { &query.type_args };
                (self.entity_path(Some(&ty.arg), ty.qualifier.as_ref(), ty.span), written)
            }
        };
        // `this` and the parameters of a signature without a body are in no scope, but we have their types here.
        if let (None, [root, rest @ ..]) = (path.module, path.names) {
            let variable = self.signature_variables.iter().rev().find(|variable| variable.0 == *root).copied();
            let start = match variable {
                Some((_, ty, uses)) => {
                    self.parameters.note(uses);
                    Some(TypeNode { span: path.span, ..*ty })
                }
                None => (root.text() == "this").then(|| self.this_type()).map(|kind| self.type_node(path.span, kind)),
            };
            if let Some(start) = start {
                return rest.iter().fold(start, |object, &name| {
                    self.type_node(path.span, TypeKind::Property(self.alloc((object, name))))
                });
            }
        }
        if matches!(self.tree.scope(self.context.scope).kind, ScopeKind::Local) {
            self.parameters.note_all();
        }
        let arguments = self.type_arguments(written);
        let is_in_branch = !self.conditions.is_empty();
        let kind = TypeKind::Query(self.alloc(Reference { path, arguments, in_alias: None, is_in_branch }));
        self.type_node(query.span.into(), kind)
    }

    fn sequence(&mut self, ty: &TsType, readonly: bool) -> TypeKind<'a> {
        match ty {
            TsType::TsArrayType(array) => {
                let (element, in_alias) = self.tracking_in_alias(|this| this.boxed_type(&array.elem_type));
                let types = std::slice::from_ref(element);
                TypeKind::Array(self.alloc(Sequence { types, elements: &[Element::Rest], readonly, in_alias }))
            }
            TsType::TsTupleType(tuple) => {
                let mut elements = Vec::with_capacity(tuple.elem_types.len());
                let (types, in_alias) = self.tracking_in_alias(|this| {
                    this.list(&tuple.elem_types, |this, written| {
                        let (element, node) = this.tuple_element(written);
                        elements.push(element);
                        node
                    })
                });
                let elements = self.arena.alloc_slice_copy(&elements);
                TypeKind::Tuple(self.alloc(Sequence { types, elements, readonly, in_alias }))
            }
            _ => self.type_kind(ty),
        }
    }

    fn tuple_element(&mut self, written: &ast::TsTupleElement) -> (Element, TypeNode<'a>) {
        let spread = match (&written.label, &*written.ty) {
            (_, TsType::TsRestType(rest)) => &*rest.type_ann,
            (Some(ast::Pat::Rest(_)), ty) => ty,
            (_, TsType::TsOptionalType(optional)) => return (Element::Optional, self.ty(&optional.type_ann)),
            (Some(ast::Pat::Ident(label)), ty) if label.optional => return (Element::Optional, self.ty(ty)),
            (_, ty) => return (Element::Required, self.ty(ty)),
        };
        if let TsType::TsArrayType(array) = without_parentheses(spread) {
            return (Element::Rest, self.ty(&array.elem_type));
        }
        let node = self.ty(spread);
        self.imply(spread, &node, Implied::Array);
        (Element::Variadic, node)
    }

    fn conditional(&mut self, ty: &ast::TsConditionalType) -> TypeKind<'a> {
        let (conditional, free) = self.tracking(|this| {
            // For the compiler, a conditional type depends on every type parameter that the enclosing conditions
            // mention. That matters only in an `as` clause, where two instances must be identical.
            if this.context.in_rename {
                this.conditions.iter().for_each(|uses| this.parameters.note_in_scope(uses));
            }
            let check = this.ty(&ty.check_type);
            let (extends, infer, (yes, in_yes)) = this.in_frame(|this| {
                let outer = this.parameters.infer_frame.replace(this.parameters.depth() - 1);
                let (extends, uses) = this.tracking(|this| this.ty(&ty.extends_type));
                this.parameters.infer_frame = outer;
                if let (TypeKind::Mapped(checked), TypeKind::Mapped(pattern)) = (check.kind, extends.kind)
                    && let TsType::TsMappedType(ast::TsMappedType { type_ann: Some(written), .. }) = &*ty.extends_type
                {
                    this.imply(written, pattern.value, Implied::ValueOf(checked));
                }
                let infer: Vec<ParamId> = this.parameters.innermost().collect();
                let (mut checked, mut bound) = (check, extends);
                while let (TypeKind::Tuple(Sequence { types: [a], .. }), TypeKind::Tuple(Sequence { types: [b], .. })) =
                    (checked.kind, bound.kind)
                {
                    (checked, bound) = (*a, *b);
                }
                this.conditions.push(uses);
                this.push_implied_constraint(ImpliedConstraint { check: checked, bound, uses });
                let yes = this.tracking(|this| this.ty(&ty.true_type));
                this.implied_constraints.pop();
                (extends, &*this.arena.alloc_slice_copy(&infer), yes)
            });
            let (no, in_no) = this.tracking(|this| this.ty(&ty.false_type));
            let in_branches = this.arena.alloc_slice_copy(&[in_yes, in_no, &this.conditions.concat()].concat());
            this.conditions.pop();
            Conditional { check, extends, yes, no, infer, in_branches, free: &[] }
        });
        TypeKind::Conditional(self.alloc(Conditional { free, ..conditional }))
    }

    fn mapped(&mut self, ty: &ast::TsMappedType) -> TypeKind<'a> {
        let (mapped, free) = self.tracking(|this| {
            this.in_frame(|this| {
                let keys = ty.type_param.constraint.as_ref().map_or(ANY, |written| {
                    let keys = this.boxed_type(written);
                    this.imply(written, keys, Implied::Key);
                    keys
                });
                let operand = if let TypeKind::Keyof(operand) = keys.as_written() { Some(operand) } else { None };
                let is_bare = matches!(ty.type_param.constraint.as_deref(), Some(TsType::TsTypeOperator(_)));
                let key = this.declare_parameter(&ty.type_param, Owner::Mapped);
                this.tree.type_parameters[key.0 as usize].constraint = Some(keys);
                let rename =
                    ty.name_type.as_ref().map(|ty| this.with(|it| it.in_rename = true, |this| this.boxed_type(ty)));
                let outer_count = this.implied_constraints.len();
                if let Some(TypeKind::Param(mapped)) = operand.filter(|_| rename.is_none()).map(TypeNode::as_written) {
                    let [check, bound] =
                        [TypeKind::Param(key), TypeKind::Positions(mapped)].map(|kind| this.type_node(keys.span, kind));
                    this.push_implied_constraint(ImpliedConstraint { check, bound, uses: &[] });
                }
                let value = ty.type_ann.as_ref().map_or(ANY, |ty| this.boxed_type(ty));
                this.implied_constraints.truncate(outer_count);
                Mapped {
                    key,
                    keys,
                    over: operand.filter(|_| is_bare),
                    rename,
                    value,
                    readonly: change(ty.readonly),
                    optional: change(ty.optional),
                    free: &[],
                }
            })
        });
        TypeKind::Mapped(self.alloc(Mapped { free, ..mapped }))
    }

    pub(super) fn template_text(&self, part: &ast::TplElement) -> Name<'a> {
        part.cooked.as_ref().map_or_else(|| self.name(&part.raw), |text| self.string(text))
    }

    fn literal_type(&mut self, literal: &ast::TsLit) -> TypeKind<'a> {
        let literal = match literal {
            ast::TsLit::Number(number) => Literal::Number(number.value),
            ast::TsLit::Str(string) => Literal::String(self.string(&string.value)),
            ast::TsLit::Bool(boolean) => Literal::Boolean(boolean.value),
            ast::TsLit::BigInt(number) => Literal::BigInt(self.name(&number.value.to_string())),
            ast::TsLit::Tpl(template) => {
                let texts = self.list(&template.quasis, |this, part| this.template_text(part));
                let types = self.types(&template.types);
                for (written, node) in template.types.iter().zip(types) {
                    self.imply(written, node, Implied::String);
                }
                return TypeKind::Template(self.alloc(Template { texts, types }));
            }
        };
        TypeKind::Literal(self.alloc(literal))
    }
}

fn keyword_of(kind: ast::TsKeywordTypeKind) -> Keyword {
    use ast::TsKeywordTypeKind::*;
    match kind {
        TsAnyKeyword => Keyword::Any,
        TsUnknownKeyword => Keyword::Unknown,
        TsNumberKeyword => Keyword::Number,
        TsObjectKeyword => Keyword::Object,
        TsBooleanKeyword => Keyword::Boolean,
        TsBigIntKeyword => Keyword::BigInt,
        TsStringKeyword => Keyword::String,
        TsSymbolKeyword => Keyword::Symbol,
        TsVoidKeyword => Keyword::Void,
        TsUndefinedKeyword => Keyword::Undefined,
        TsNullKeyword => Keyword::Null,
        TsNeverKeyword => Keyword::Never,
        TsIntrinsicKeyword => Keyword::Intrinsic,
    }
}

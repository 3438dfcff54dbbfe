//! Converts the type nodes of the syntax tree to types.

use super::journal::Cached;
use super::{Alias, Checker, Derived, Doubt, Flags, Kind, Mutability, Site, SiteNode, Ty, Types, Usage, conditional};
use crate::bind::{FileId, Meaning, SymbolId};
use crate::syntax::{Element, Free, Keyword, NodeId, Path, Reference, TypeKind, TypeNode};

fn keyword(keyword: Keyword) -> Ty {
    match keyword {
        Keyword::Any | Keyword::Intrinsic => Ty::ANY,
        Keyword::Unknown => Ty::UNKNOWN,
        Keyword::Never => Ty::NEVER,
        Keyword::Void => Ty::VOID,
        Keyword::Undefined => Ty::UNDEFINED,
        Keyword::Null => Ty::NULL,
        Keyword::Boolean => Ty::BOOLEAN,
        Keyword::String => Ty::STRING,
        Keyword::Number => Ty::NUMBER,
        Keyword::BigInt => Ty::BIGINT,
        Keyword::Symbol => Ty::SYMBOL,
        Keyword::Object => Ty::NON_PRIMITIVE,
    }
}

impl<'a> Checker<'a> {
    pub fn type_of(&mut self, file: FileId, node: &'a TypeNode<'a>) -> Ty {
        match node.kind {
            TypeKind::Keyword(it) => keyword(it),
            TypeKind::Param(id) => self.parameter(file, id),
            _ => self.node_types.get(file, node.id.0).unwrap_or_else(|| self.aliased_type_of(file, node, None)),
        }
    }

    pub fn types_of(&mut self, file: FileId, nodes: &'a [TypeNode<'a>]) -> Types {
        nodes.iter().map(|node| self.type_of(file, node)).collect()
    }

    /// The cached type of a node, or else what `compute` gives.
    fn once_for(&mut self, file: FileId, id: NodeId, compute: impl FnOnce(&mut Self) -> Ty) -> Ty {
        if let Some(ty) = self.node_types.get(file, id.0) {
            return ty;
        }
        if self.stack_is_low() {
            return Ty::PAST_LIMIT;
        }
        let ty = compute(self);
        self.node_types.set(file, id.0, self.binder.tree(file).node_count as usize, ty);
        // A site that was only registered holds no cut-off result, and registering it again would make a new type.
        let is_unopened = matches!(self.kind(ty), Kind::Object(it) | Kind::Mapped(it) | Kind::Deferred(it)
            if self.site(it.site).parameters.starts_with(it.arguments));
        if !is_unopened {
            self.journal.note(Cached::NodeType(file, id));
        }
        ty
    }

    #[inline(never)]
    pub(super) fn aliased_type_of(&mut self, file: FileId, node: &'a TypeNode<'a>, alias: Option<Alias<'a>>) -> Ty {
        match node.kind {
            TypeKind::Keyword(it) => keyword(it),
            TypeKind::Param(id) => self.parameter(file, id),
            _ => self.once_for(file, node.id, |this| match this.deferred_parameters(file, node, alias) {
                Some(free) => {
                    let closure = this.open_site(file, SiteNode::Deferred(node), free, &[], alias);
                    this.intern_aliased(Kind::Deferred(closure), alias)
                }
                None => this.evaluate(file, node, alias),
            }),
        }
    }

    /// If the node must become a deferred type, the type parameters that it mentions. An alias may refer to itself
    /// through the arguments of an instance, array or tuple, so those cannot be resolved along with the alias.
    fn deferred_parameters(&mut self, file: FileId, node: &'a TypeNode<'a>, alias: Option<Alias>) -> Option<Free<'a>> {
        let (free, parts) = match node.kind {
            TypeKind::Array(it) | TypeKind::Tuple(it) if !it.elements.contains(&Element::Variadic) => {
                (it.in_alias?, it.types)
            }
            TypeKind::Reference(it) => {
                let (free, symbol) = (it.in_alias?, self.binder.resolve(file, &it.path, Meaning::TYPE)?);
                let generic = self.generic(symbol);
                if generic.is_alias || generic.parameters.len() < it.arguments.len().max(1) {
                    return None;
                }
                if it.arguments.len() < generic.parameters.len() {
                    return Some(free);
                }
                (free, it.arguments)
            }
            _ => return None,
        };
        (alias.is_some() || parts.iter().any(|part| self.may_need_alias(file, part))).then_some(free)
    }

    fn may_need_alias(&mut self, file: FileId, node: &'a TypeNode<'a>) -> bool {
        let parts = match node.kind {
            TypeKind::Query(_) => return true,
            TypeKind::Reference(it) => {
                let symbol = self.binder.resolve(file, &it.path, Meaning::TYPE);
                return symbol.is_some_and(|symbol| self.generic(symbol).is_alias);
            }
            TypeKind::Conditional(it) => {
                let parts = [&it.check, &it.extends, &it.yes, &it.no];
                return parts.into_iter().any(|part| self.may_need_alias(file, part));
            }
            TypeKind::Keyof(inner) => std::slice::from_ref(inner),
            TypeKind::Union(parts) | TypeKind::Intersection(parts) => parts,
            TypeKind::Access(parts) => parts,
            TypeKind::Substitution(parts) => &parts[..1],
            _ => &[],
        };
        parts.iter().any(|part| self.may_need_alias(file, part))
    }

    /// The instance or tuple that a deferred type stands for. Any other type is itself.
    pub fn unfold(&mut self, ty: Ty) -> Ty {
        let Kind::Deferred(closure) = self.kind(ty) else { return ty };
        let unfolded = self.derive(ty, Derived::Unfolded, |this| {
            let Site { file, node: SiteNode::Deferred(node), .. } = *this.site(closure.site) else { return None };
            let declared = this.evaluate(file, node, None);
            Some(this.instantiate(declared, this.mapper(closure)))
        });
        unfolded.unwrap_or(Ty::UNRESOLVED)
    }

    fn evaluate(&mut self, file: FileId, node: &'a TypeNode<'a>, alias: Option<Alias<'a>>) -> Ty {
        match node.kind {
            TypeKind::Keyword(_) | TypeKind::Param(_) => self.type_of(file, node),
            TypeKind::Literal(literal) => self.literal(*literal),
            TypeKind::UniqueSymbol(name) => self.unique_symbol(*name, file, node.span.start),
            TypeKind::Reference(reference) => self.reference(file, reference, alias),
            TypeKind::Query(query) => self.queried_type(file, query),
            TypeKind::Array(it) => {
                let element = self.type_of(file, &it.types[0]);
                self.array(element, Mutability::readonly_if(it.readonly))
            }
            TypeKind::Tuple(it) => {
                let types = self.types_of(file, it.types);
                self.tuple(&types, it.elements, Mutability::readonly_if(it.readonly))
            }
            TypeKind::Union(parts) => {
                let parts = self.types_of(file, parts);
                self.aliased_union(&parts, alias)
            }
            TypeKind::Intersection(parts) => {
                let parts = self.types_of(file, parts);
                self.written_intersection(&parts, alias)
            }
            TypeKind::Object(it) if it.list.is_empty() && alias.is_none() => Ty::EMPTY_OBJECT,
            TypeKind::Object(it) => {
                let closure = self.open_site(file, SiteNode::Members(it.list), it.free, &[], alias);
                self.intern_aliased(Kind::Object(closure), alias)
            }
            TypeKind::Mapped(it) => {
                let closure = self.open_site(file, SiteNode::Mapped(it), it.free, &[it.key], alias);
                self.intern_aliased(Kind::Mapped(closure), alias)
            }
            TypeKind::Conditional(it) => {
                let closure = self.open_site(file, SiteNode::Conditional(it), it.free, it.infer, alias);
                self.choose_branch(closure, conditional::Purpose::Type, None)
            }
            TypeKind::Keyof(operand) => {
                let operand = self.type_of(file, operand);
                self.keyof(operand)
            }
            TypeKind::Access([object, index]) => {
                let (object, index) = (self.type_of(file, object), self.type_of(file, index));
                self.written_access(object, index, alias)
                    .unwrap_or_else(|| self.opaque(Doubt::Unresolved, &[object, index]))
            }
            TypeKind::Property((container, name)) => {
                let container = self.type_of(file, container);
                let present = self.without(container, super::Flags::NULLISH);
                let name = if name.text().starts_with('#') { name.salted(file.0.into()) } else { *name };
                crate::typing::accessed_type(self, present, crate::typing::Access::Property(name), Usage::Read)
                    .unwrap_or_else(|| self.opaque(Doubt::Unresolved, &[container]))
            }
            TypeKind::Template(it) => {
                let types = self.types_of(file, it.types);
                self.template(it.texts, &types)
            }
            TypeKind::Substitution([ty, bound]) => {
                let (ty, bound) = (self.type_of(file, ty), self.type_of(file, bound));
                self.substitution(ty, bound)
            }
            TypeKind::Positions(id) => {
                let parameter = self.parameter(file, id);
                if !self.must_be_sequence(parameter) {
                    return Ty::UNKNOWN;
                }
                let as_text = self.printed(Ty::NUMBER);
                self.union(&[Ty::NUMBER, as_text])
            }
        }
    }

    pub(super) fn substitution(&mut self, ty: Ty, bound: Ty) -> Ty {
        let adds_nothing = self.is(bound, Flags::TOP) || bound == ty || self.is(ty, Flags::ANY);
        if adds_nothing { ty } else { self.intern(Kind::Substitution(ty, bound)) }
    }

    /// The type of the enum member that `path` names, if it has the form `Enum.Member`.
    pub fn enum_member_at(&mut self, file: FileId, path: &Path<'a>) -> Option<Ty> {
        let (&last, names) = path.names.split_last().filter(|(_, before)| !before.is_empty())?;
        let symbol = self.binder.resolve(file, &Path { names, ..*path }, Meaning::NAMESPACE)?;
        self.enum_member(symbol, last)
    }

    pub(super) fn is_missing_name(&mut self, file: FileId, node: &'a TypeNode<'a>) -> bool {
        matches!(node.as_written(), TypeKind::Reference(it)
            if self.binder.resolve(file, &it.path, Meaning::TYPE).is_none_or(SymbolId::is_unresolved))
    }

    fn reference(&mut self, file: FileId, reference: &'a Reference<'a>, alias: Option<Alias<'a>>) -> Ty {
        let arguments = self.types_of(file, reference.arguments);
        match self.binder.resolve(file, &reference.path, Meaning::TYPE) {
            Some(symbol) if !symbol.is_unresolved() => self.apply(symbol, &arguments, alias),
            _ => {
                self.enum_member_at(file, &reference.path).unwrap_or_else(|| self.opaque(Doubt::Unresolved, &arguments))
            }
        }
    }
}

//! Gathers the members of classes, interfaces, object types and tuples.

use super::computed::Container;
use super::journal::Cached;
use super::shape::FieldSource;
use super::table::ShapeBuilder;
use super::{
    Checker, Doubt, Field, Flags, IndexInfo, KeyKind, Kind, Label, Mapper, Origin, Role, Shape, SiteId, SiteNode,
    Tuple, Ty, Types, mentions,
};
use crate::bind::{FileId, SymbolId};
use crate::syntax::{DeclKind, Element, Key, Member, MemberKind, Modifiers, Name, TypeNode};

/// The steps charged for a base that is a type argument. Such bases can nest forever, and each level uses much stack.
const OPEN_BASE_STEPS: usize = 256;

impl<'a> Checker<'a> {
    /// The members of a class or interface, own and inherited, in terms of its type parameters and `this`.
    pub(super) fn layout(&mut self, symbol: SymbolId) -> &'a Shape<'a> {
        if let Some(layout) = self.links(symbol).layout {
            return layout;
        }
        let links = self.links(symbol);
        (links.layout, links.is_partial) = (Some(Shape::EMPTY), true);
        let layout = self.subtask_of(symbol, |this| this.gather_layout(symbol));
        let links = self.links(symbol);
        (links.layout, links.is_partial) = (Some(layout), false);
        layout
    }

    /// Like `layout`, but `None` if the members of some base depend on the type arguments.
    pub(super) fn whole_layout(&mut self, symbol: SymbolId) -> Option<&'a Shape<'a>> {
        let layout = self.layout(symbol);
        self.links(symbol).open_bases.is_empty().then_some(layout)
    }

    fn gather_layout(&mut self, symbol: SymbolId) -> &'a Shape<'a> {
        let declarations = self.binder.declarations(symbol);
        let classes = || declarations.iter().filter_map(|(at, decl)| Some((at.file, decl.class()?, decl.kind)));
        let mut table = ShapeBuilder::new(self.arena, classes().map(|(_, class, _)| class.members.len()).sum());
        let members = || classes().flat_map(|(file, class, _)| class.members.iter().map(move |member| (file, member)));
        let instance_members = || members().filter(|(_, member)| !member.modifiers.contains(Modifiers::STATIC));
        let mut unnamed = Vec::new();
        let container =
            if self.generic(symbol).parameters.is_empty() { Container::Type } else { Container::GenericDeclaration };
        for (file, member) in instance_members() {
            self.add_named_member(&mut table, Origin { file, member, owner: Some(symbol) });
            unnamed.extend(self.with_wide_key(file, member, container));
        }
        let has_base = classes().any(|(_, class, kind)| match kind {
            DeclKind::Class(_) => class.base.is_some(),
            _ => !class.interfaces.is_empty(),
        });
        if has_base || !unnamed.is_empty() || members().any(|(_, it)| matches!(it.kind, MemberKind::Index { .. })) {
            // An index signature or a base type may look at the members that are already there.
            self.links(symbol).layout = Some(table.clone().finish());
        }
        for (file, member) in instance_members() {
            self.add_unnamed_member(&mut table, file, member);
        }
        self.add_computed_indexes(&mut table, &unnamed, container);
        let this = self.generic(symbol).with_this.last().copied().unwrap_or(Ty::ANY);
        let (parameters, mut open) = (self.generic(symbol).parameters, Types::new());
        for &base in self.bases(symbol) {
            let base = self.with_this(base, this);
            if self.is_open_base(base, parameters) {
                open.push(base)
            } else {
                self.add_base(&mut table, base, parameters)
            }
        }
        self.links(symbol).open_bases = self.list(&open);
        if self.binder.may_lack_members(symbol) {
            table.opaque = Some(self.opaque(Doubt::Unresolved, parameters));
        }
        table.finish()
    }

    /// Whether the members of a base depend on the type arguments, as in `interface A<T extends object> extends T`. The
    /// compiler reports an error for that, but still gives each instance those members. An intersection has no members
    /// for those type arguments with which its parts disagree on a discriminant.
    fn is_open_base(&mut self, base: Ty, parameters: &[Ty]) -> bool {
        match self.kind(base) {
            Kind::Instance(symbol, _) if !self.stack_is_low() => self.whole_layout(symbol).is_none(),
            Kind::Intersection(parts) if !parameters.is_empty() => self.may_conflict(parts),
            _ => self.is(base, Flags::PARAM) && self.base_constraint(base).is_some(),
        }
    }

    /// Adds to `own` the members of the bases that depend on the type arguments.
    #[cold]
    pub(super) fn with_open_bases(&mut self, own: &'a Shape<'a>, bases: &'a [Ty], mapper: Mapper) -> &'a Shape<'a> {
        let mut table = ShapeBuilder::new(self.arena, 0);
        table.inherit(own);
        for &base in self.instantiate_all(bases, mapper) {
            if self.spend(OPEN_BASE_STEPS) {
                table.opaque = Some(self.opaque(Doubt::Limit, mapper.to));
                break;
            }
            let base = self.reduced(base);
            self.add_base(&mut table, base, mapper.to);
        }
        table.finish()
    }

    /// Adds the members of one base type. `arguments` are the types that the inheriting type depends on.
    fn add_base(&mut self, table: &mut ShapeBuilder<'a>, base: Ty, arguments: &[Ty]) {
        if matches!(self.kind(base), Kind::Opaque(..)) {
            table.opaque = Some(base);
        }
        if base == Ty::ANY && table.indexes.iter().all(|index| index.key != Ty::STRING) {
            table.indexes.push(IndexInfo { key: Ty::STRING, value: base, readonly: false, place: None });
        }
        let shape = self.apparent_shape(base);
        if self.may_inherit(shape.size()) {
            table.inherit(shape);
        } else {
            table.opaque = Some(self.opaque(Doubt::Limit, arguments));
        }
    }

    /// What a class or interface extends.
    pub fn bases(&mut self, symbol: SymbolId) -> &'a [Ty] {
        if let Some(bases) = self.links(symbol).bases {
            return bases;
        }
        self.links(symbol).bases = Some(&[]);
        let bases = self.subtask_of(symbol, |this| this.find_bases(symbol));
        self.links(symbol).bases = Some(bases);
        bases
    }

    fn find_bases(&mut self, symbol: SymbolId) -> &'a [Ty] {
        let mut bases = Types::new();
        for (at, decl) in self.binder.declarations(symbol) {
            match decl.kind {
                DeclKind::Class(class) => bases.insert_many(0, self.base_instance(at.file, class)),
                DeclKind::Interface(class) => bases.extend(self.types_of(at.file, class.interfaces)),
                _ => {}
            }
        }
        self.arena.alloc_slice_fill_iter(bases.into_iter().map(|base| self.reduced(base)))
    }

    /// The class that the type is an instance of. An interface does not count.
    pub fn class_of(&mut self, ty: Ty) -> Option<SymbolId> {
        let Kind::Instance(symbol, _) = self.view(ty) else { return None };
        self.is_class(symbol).then_some(symbol)
    }

    pub(super) fn is_class(&self, symbol: SymbolId) -> bool {
        self.binder.declarations(symbol).iter().any(|(_, decl)| matches!(decl.kind, DeclKind::Class(_)))
    }

    /// Whether a class or interface is `base`, or extends it.
    pub fn derives_from(&mut self, symbol: SymbolId, base: SymbolId) -> bool {
        let (mut pending, mut seen) = (vec![self.declared_type(symbol)], rustc_hash::FxHashSet::default());
        while let Some(ty) = pending.pop() {
            match self.view(ty) {
                Kind::Instance(symbol, _) if symbol == base => return true,
                Kind::Instance(symbol, _) if seen.insert(symbol) => pending.extend(self.bases(symbol)),
                Kind::Intersection(parts) => pending.extend(parts),
                _ => {}
            }
        }
        false
    }

    pub(super) fn site_layout(&mut self, id: SiteId) -> &'a Shape<'a> {
        let site = *self.site(id);
        if let Some(layout) = site.layout {
            return layout;
        }
        self.set_layout(id, Some(Shape::EMPTY));
        let mut table = ShapeBuilder::new(self.arena, 0);
        match site.node {
            SiteNode::Members(members) => {
                table.reserve(members.iter().filter(|member| !matches!(member.key, Key::None)).count());
                for member in members {
                    self.add_named_member(&mut table, Origin { file: site.file, member, owner: None });
                    self.add_unnamed_member(&mut table, site.file, member);
                }
                self.add_wide_keys(&mut table, site.file, members, Container::Type);
            }
            SiteNode::Functions(functions) => {
                table.calls.extend(functions.iter().map(|&(file, function)| self.signature(file, function)));
            }
            SiteNode::Value(symbol) => self.add_value_members(&mut table, symbol),
            _ => {}
        }
        let layout = table.finish();
        self.set_layout(id, Some(layout));
        self.journal.note(Cached::Layout(id));
        layout
    }

    pub fn member_name(&mut self, file: FileId, key: Key<'a>) -> Option<(Name<'a>, KeyKind)> {
        match key {
            Key::None | Key::JsxChildren => None,
            Key::String(name) => Some((name, KeyKind::String)),
            Key::Number(name) => Some((name, KeyKind::Number)),
            Key::WellKnown(name) => Some((name, KeyKind::Symbol)),
            Key::Private(name) => Some((name.salted(file.0.into()), KeyKind::Symbol)),
            Key::Computed(expr) => {
                let key = self.typer(file).type_of(expr);
                self.property_name(key)
            }
        }
    }

    /// Adds a property, a method or an accessor, or merges it with an earlier one of the same name.
    pub(super) fn add_named_member(&mut self, table: &mut ShapeBuilder<'a>, origin: Origin<'a>) {
        let Origin { file, member, .. } = origin;
        let Some((name, key)) = self.member_name(file, member.key) else { return };
        let (role, readonly) = match member.kind {
            MemberKind::Method(_) => (Role::Method, Modifiers::empty()),
            MemberKind::Getter(_) => (Role::Data, Modifiers::READONLY),
            MemberKind::Setter(_) => (Role::Setter, Modifiers::empty()),
            _ => (Role::Data, Modifiers::empty()),
        };
        let is_constant = mentions::is_constant(self.binder.tree(file), member);
        if let Some(field) = table.get_mut(name) {
            field.is_constant &= is_constant;
            let mut members = field.members();
            if !members.is_empty() && !self.spend(members.len() / 8) {
                members.push((file, member));
                field.source = FieldSource::Overloaded(self.arena.alloc(&*self.arena.alloc_slice_copy(&members)));
            }
            if role == Role::Setter || field.role == Role::Setter {
                (field.role, field.has_setter) = (Role::Data, true);
                field.modifiers.remove(Modifiers::READONLY);
            }
            return;
        }
        let label = self.arena.alloc(Label::written(name, key, origin));
        table.add(Field { role, is_constant, ..Field::new(label, member.modifiers | readonly, FieldSource::Written) });
    }

    pub(super) fn add_unnamed_member(&mut self, table: &mut ShapeBuilder<'a>, file: FileId, member: &'a Member<'a>) {
        match member.kind {
            MemberKind::Call(function) => table.calls.push(self.signature(file, function)),
            MemberKind::Construct(function) => table.constructs.push(self.signature(file, function)),
            MemberKind::Index { key, value } => {
                let (keys, value) = (self.type_of(file, key), self.type_of(file, value));
                let readonly = member.modifiers.contains(Modifiers::READONLY);
                for &key in self.alternatives(keys) {
                    if table.indexes.iter().all(|index| index.key != key) {
                        table.indexes.push(IndexInfo { key, value, readonly, place: Some((file, member.span)) });
                    }
                }
            }
            _ => {}
        }
    }

    /// The type that the declarations of one member give it.
    pub(super) fn member_type(&mut self, members: &[(FileId, &'a Member<'a>)]) -> Ty {
        let (file, first) = members[0];
        match first.kind {
            MemberKind::Property { ty: Some(ty), .. } => self.type_of(file, ty),
            MemberKind::Property { value, .. } => self.typer(file).untyped_property_type(first, value),
            MemberKind::Method(_) => {
                self.functions_type(members.iter().filter_map(|(file, it)| Some((*file, it.function()?))))
            }
            _ => {
                let getter = members.iter().find_map(|&(file, it)| match it.kind {
                    MemberKind::Getter(function) => Some((file, function)),
                    _ => None,
                });
                let is_annotated = getter.is_some_and(|(_, function)| function.result.is_some());
                let of_setter = if is_annotated { None } else { self.setter_type(members) };
                of_setter.or_else(|| getter.map(|(file, it)| self.declared_result(file, it))).unwrap_or(Ty::ANY)
            }
        }
    }

    pub(super) fn setter_type(&mut self, members: &[(FileId, &'a Member<'a>)]) -> Option<Ty> {
        let written = |&(file, member): &(FileId, &'a Member<'a>)| -> Option<(FileId, &'a TypeNode<'a>)> {
            let MemberKind::Setter(function) = member.kind else { return None };
            Some((file, function.parameters.first()?.ty?))
        };
        members.iter().find_map(written).map(|(file, node)| self.type_of(file, node))
    }

    /// A shape in which to look first for the properties of `ty` that `wanted` has, before asking [`Self::property`].
    /// Type-level arithmetic builds many long tuples and asks only for their `length`, and a union is slow to merge.
    pub fn shape_for(&mut self, ty: Ty, wanted: &Shape) -> &'a Shape<'a> {
        match (self.kind(ty), wanted.fields) {
            (Kind::Tuple(&tuple), [only]) if only.name.text() == "length" => self.tuple_table(tuple, 0).finish(),
            (Kind::Union(_), _) => Shape::EMPTY,
            _ => self.shape(ty),
        }
    }

    /// The first `count` elements of a tuple as properties, and `length`.
    fn tuple_table(&mut self, tuple: Tuple<'a>, count: usize) -> ShapeBuilder<'a> {
        let mut table = ShapeBuilder::new(self.arena, count + 1);
        let readonly = if tuple.readonly { Modifiers::READONLY } else { Modifiers::empty() };
        for index in 0..count {
            let mut modifiers = readonly;
            modifiers.set(Modifiers::OPTIONAL, tuple.elements[index] == Element::Optional);
            table.add_plain(self.name(&index.to_string()), modifiers, FieldSource::Given(tuple.types[index]));
        }
        table.add_plain(Name::new("length"), readonly, FieldSource::Given(self.tuple_length(tuple)));
        table
    }

    pub(super) fn tuple_shape(&mut self, this: Ty, tuple: Tuple<'a>) -> &'a Shape<'a> {
        let mut table = self.tuple_table(tuple, tuple.fixed_start());
        let array = self.array_of_tuple(tuple);
        let array = self.with_this(array, this);
        table.inherit(self.shape(array));
        table.finish()
    }
}

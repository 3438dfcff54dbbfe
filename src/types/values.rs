//! The types of declared values: variables, functions, classes, enums and namespaces.

use super::shape::FieldSource;
use super::table::ShapeBuilder;
use super::{Checker, Doubt, Flags, IndexInfo, Kind, Origin, Shape, Signature, Site, SiteNode, Ty, Types, Usage};
use crate::bind::{DeclRef, FileId, Meaning, SymbolId};
use crate::syntax::{
    Binding, Class, DeclKind, EnumMember, MemberKind, Modifiers, Name, Reference, ScopeKind, Variable,
};

impl<'a> Checker<'a> {
    pub fn value_type(&mut self, symbol: SymbolId) -> Ty {
        if let Some(ty) = *self.known_value(symbol) {
            return ty;
        }
        if symbol.is_unresolved() || self.stack_is_low() {
            return Ty::UNRESOLVED;
        }
        let declarations = self.binder.declarations(symbol);
        let variable = declarations.iter().find_map(|&(at, decl)| match decl.kind {
            DeclKind::Variable(variable) => Some((at, *decl, variable)),
            _ => None,
        });
        let ty = match variable {
            Some((at, decl, variable)) if self.makes_symbol(variable) => {
                self.unique_symbol(self.name(&format!("[{}]", decl.name)), at.file, decl.span.start)
            }
            // The type of a local variable may depend on a loop that is still being analysed, so it is not cached.
            Some((at, decl, variable))
                if matches!(self.binder.tree(at.file).scope(decl.scope).kind, ScopeKind::Local) =>
            {
                return self.typer(at.file).variable_type(at.id, variable);
            }
            Some((at, _, variable)) => {
                // The compiler gives `any` to a variable whose type is circular.
                *self.known_value(symbol) = Some(Ty::UNINFERRED);
                self.subtask_of(symbol, |this| this.typer(at.file).variable_type(at.id, variable))
            }
            None => {
                let mut parameters = Types::new();
                for (at, decl) in &declarations {
                    match decl.kind {
                        DeclKind::Function(function) => self.add_parameters(&mut parameters, at.file, function.free),
                        DeclKind::Class(class) => self.add_parameters(&mut parameters, at.file, class.outer),
                        _ => {}
                    }
                }
                let closure = self.add_site(Site::new(FileId(0), SiteNode::Value(symbol), self.list(&parameters)));
                self.intern(Kind::Object(closure))
            }
        };
        *self.known_value(symbol) = Some(ty);
        ty
    }

    fn makes_symbol(&self, variable: &Variable) -> bool {
        variable.binding == Binding::Const
            && variable.ty.is_none()
            && variable.value.is_some_and(crate::typing::is_new_symbol)
    }

    /// The type of a query such as `typeof a.b.c<T>`.
    pub(super) fn queried_type(&mut self, file: FileId, query: &'a Reference<'a>) -> Ty {
        let arguments = self.types_of(file, query.arguments);
        let Some((symbol, properties)) = self.binder.resolve_value(file, &query.path) else {
            let is_undefined = query.path.names == [Name::new("undefined")];
            return if is_undefined { Ty::UNDEFINED } else { self.opaque(Doubt::Unresolved, &arguments) };
        };
        let (mut ty, path) = (self.value_type(symbol), &query.path);
        let start = path.names.len() - properties.len();
        ty = self.typer(file).narrowed_in_query(path, start, ty);
        for (count, &name) in (start + 1..).zip(properties) {
            let key = self.intern(Kind::StringLiteral(name));
            ty = self.try_access(ty, key, Usage::Read).unwrap_or(Ty::UNRESOLVED);
            ty = self.typer(file).narrowed_in_query(path, count, ty);
        }
        let ty = self.regular(ty);
        if arguments.is_empty() { ty } else { self.with_type_arguments(ty, &arguments) }
    }

    /// The type of the instantiation expression `f<T>`, which keeps only the signatures that take these arguments.
    pub fn with_type_arguments(&mut self, ty: Ty, arguments: &[Ty]) -> Ty {
        if !self.is(ty, Flags::OBJECT | Flags::INTERSECTION) {
            return self.opaque(Doubt::Uninferred, arguments);
        }
        let mut table = ShapeBuilder::new(self.arena, 0);
        table.inherit(self.shape(ty));
        for signatures in [&mut table.calls, &mut table.constructs] {
            *signatures = signatures.iter().filter_map(|&it| self.apply_written(it, arguments)).collect();
        }
        let mut parameters = Types::new();
        arguments.iter().chain([&ty]).for_each(|&part| self.collect_parameters(part, &mut parameters));
        self.object_of(table, &parameters)
    }

    pub(super) fn add_value_members(&mut self, table: &mut ShapeBuilder<'a>, symbol: SymbolId) {
        let declarations = self.binder.declarations(symbol);
        let functions = declarations.iter().filter_map(|(at, decl)| match decl.kind {
            DeclKind::Function(function) => Some((at.file, function)),
            _ => None,
        });
        let overloads = self.visible_overloads(functions);
        table.calls.extend(overloads.iter().map(|&(file, function)| self.signature(file, function)));
        for (name, export) in self.binder.exports(symbol) {
            if let Some(value) = self.binder.follow(export, Meaning::VALUE) {
                table.add_plain(name, Modifiers::READONLY, FieldSource::Export(value));
            }
        }
        for (at, decl) in declarations {
            match decl.kind {
                DeclKind::Class(class) => self.add_statics(table, symbol, at.file, class),
                DeclKind::Enum(members) => self.add_enum_members(table, symbol, members),
                DeclKind::Function(_) => self.add_expandos(table, at),
                _ => {}
            }
        }
        if symbol == SymbolId::GLOBAL {
            self.add_global_properties(table);
        }
    }

    fn add_expandos(&mut self, table: &mut ShapeBuilder<'a>, function: DeclRef) {
        let all = &self.binder.tree(function.file).expandos;
        self.spend(all.len() / 64);
        for &(_, name, _) in all.iter().filter(|(id, ..)| *id == function.id) {
            if table.position(name).is_none() {
                table.add_plain(name, Modifiers::empty(), FieldSource::Expando(function));
            }
        }
    }

    /// The type of a constant that holds a function of type `ty`, with the properties that are then assigned to it.
    pub fn with_expandos(&mut self, ty: Ty, constant: DeclRef) -> Ty {
        let mut table = ShapeBuilder::new(self.arena, 0);
        self.add_expandos(&mut table, constant);
        if table.fields.is_empty() {
            return ty;
        }
        table.inherit(self.shape(ty));
        let span = self.binder.decl(constant).span;
        let parameters = self.typer(constant.file).parameters_around(span);
        self.object_of(table, &parameters)
    }

    fn add_enum_members(&mut self, table: &mut ShapeBuilder<'a>, symbol: SymbolId, members: &[EnumMember<'a>]) {
        let mut is_numeric = members.is_empty();
        for member in members {
            if let (None, Some(ty)) = (table.get_mut(member.name), self.enum_member(symbol, member.name)) {
                table.add_plain(member.name, Modifiers::READONLY, FieldSource::Given(ty));
                is_numeric |= self.is(ty, Flags::NUMBER_LIKE);
            }
        }
        if is_numeric && table.indexes.is_empty() {
            table.indexes.push(IndexInfo::ENUM_NAMES);
        }
    }

    fn add_global_properties(&mut self, table: &mut ShapeBuilder<'a>) {
        let Some(names) = self.binder.global_properties() else {
            table.opaque = Some(Ty::UNINFERRED);
            return;
        };
        table.reserve(names.len() + 1);
        table.add_plain(Name::new("globalThis"), Modifiers::READONLY, FieldSource::Export(SymbolId::GLOBAL));
        for name in names {
            if table.position(name).is_none() {
                table.add_plain(name, Modifiers::empty(), FieldSource::Global);
            }
        }
    }

    fn add_statics(&mut self, table: &mut ShapeBuilder<'a>, symbol: SymbolId, file: FileId, class: &'a Class<'a>) {
        for member in class.members.iter().filter(|member| member.modifiers.contains(Modifiers::STATIC)) {
            self.add_named_member(table, Origin { file, member, owner: Some(symbol) });
            self.add_unnamed_member(table, file, member);
        }
        let (generic, prototype) = (self.generic(symbol), Name::new("prototype"));
        if table.get_mut(prototype).is_none() {
            let erased = self.instance(symbol, &vec![Ty::ANY; generic.parameters.len()]);
            table.add_plain(prototype, Modifiers::READONLY, FieldSource::Given(erased));
        }
        if let Some((base, _)) = class.base {
            let base = self.typer(file).type_of(base);
            if matches!(self.kind(base), Kind::Opaque(..)) {
                table.opaque = Some(base);
            }
            table.inherit(&*self.arena.alloc(Shape { calls: &[], constructs: &[], ..*self.apparent_shape(base) }));
        }
        let written = class.members.iter().filter_map(|member| match member.kind {
            MemberKind::Constructor(function) => Some((file, function)),
            _ => None,
        });
        let mut inner: Vec<_> =
            self.visible_overloads(written).iter().map(|&(file, it)| Some(self.signature(file, it))).collect();
        if inner.is_empty() {
            inner.extend(self.base_constructors(file, class).into_iter().map(Some));
        }
        if inner.is_empty() {
            inner.push(None);
        }
        for signature in inner {
            let node = SiteNode::Constructor(symbol, signature.map(|it| &*self.arena.alloc(it)));
            let site = Site { outer: generic.outer, ..Site::new(file, node, generic.parameters) };
            table.constructs.push(Signature(self.add_site(site)));
        }
    }

    /// The construct signatures of the base class, with the type arguments of the `extends` clause applied.
    pub fn base_constructors(&mut self, file: FileId, class: &'a Class<'a>) -> Vec<Signature<'a>> {
        let Some((base, written)) = class.base else { return Vec::new() };
        let (base, arguments) = (self.typer(file).type_of(base), self.types_of(file, written));
        self.apparent_shape(base).constructs.iter().filter_map(|&it| self.apply_written(it, &arguments)).collect()
    }

    /// The type whose members a class inherits.
    pub(super) fn base_instance(&mut self, file: FileId, class: &'a Class<'a>) -> Option<Ty> {
        let (base, written) = class.base?;
        let (base, mut arguments) = (self.typer(file).type_of(base), self.types_of(file, written));
        match self.kind(base) {
            Kind::Any | Kind::Null => None,
            Kind::Opaque(doubt, _) => {
                arguments.push(base);
                Some(self.opaque(doubt, &arguments))
            }
            Kind::Object(closure)
                if let (SiteNode::Value(symbol), []) = (self.site(closure.site).node, closure.arguments) =>
            {
                Some(self.apply(symbol, &arguments, None))
            }
            _ => {
                let first = self.base_constructors(file, class).first().copied();
                Some(first.map(|it| self.result(it)).unwrap_or_else(|| self.opaque(Doubt::Uninferred, &arguments)))
            }
        }
    }
}

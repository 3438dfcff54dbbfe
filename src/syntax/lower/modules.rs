//! Lowers imports, exports and namespaces.

use std::borrow::Borrow;

use ast::{ModuleDecl, ModuleItem};
use swc_common::Spanned;

use super::{Lower, ast, types};
use crate::syntax::{
    Binding, DEFAULT, Decl, DeclId, DeclKind, EXPORT_EQUALS, Name, Path, ScopeId, ScopeKind, Span, Stmt, Variable,
    Visibility,
};

fn makes_module(item: &ModuleItem) -> bool {
    match item {
        ModuleItem::ModuleDecl(ModuleDecl::TsImportEquals(it)) => {
            it.is_export || it.module_ref.is_ts_external_module_ref()
        }
        ModuleItem::ModuleDecl(ModuleDecl::TsNamespaceExport(_)) | ModuleItem::Stmt(_) => false,
        ModuleItem::ModuleDecl(_) => true,
    }
}

fn lists_exports(item: &ModuleItem) -> bool {
    use ModuleDecl::*;
    matches!(item, ModuleItem::ModuleDecl(ExportNamed(_) | ExportAll(_) | TsExportAssignment(_) | ExportDefaultExpr(_)))
}

/// A placeholder name for an anonymous class or function.
pub fn anonymous(span: swc_common::Span) -> ast::Ident {
    ast::Ident::new_no_ctxt("default".into(), span)
}

impl<'a> Lower<'a> {
    /// Lowers the body of a file or a namespace.
    pub(super) fn items(&mut self, items: impl Iterator<Item: Borrow<ModuleItem>>) -> &'a [Stmt<'a>] {
        let scope = self.context.scope;
        self.context.function_scope = scope;
        // An ambient body exports all its declarations, even without `export`, unless it has an explicit export list.
        let (mut out, mut exports_all, mut unmarked) = (Vec::new(), self.context.ambient, Vec::new());
        for item in items {
            let (item, start) = (item.borrow(), self.tree.declarations.len());
            self.tree.is_module |= scope == ScopeId::FILE && makes_module(item);
            exports_all &= !lists_exports(item);
            match item {
                ModuleItem::Stmt(statement) => {
                    self.statement(statement, &mut out);
                    unmarked.extend(exports_all.then_some(start..self.tree.declarations.len()));
                }
                ModuleItem::ModuleDecl(declaration) => self.module_declaration(declaration, &mut out),
            }
        }
        for range in unmarked.into_iter().filter(|_| exports_all) {
            let own = self.tree.declarations[range].iter_mut().filter(|decl| decl.scope == scope);
            own.for_each(|decl| decl.visibility = Visibility::Exported);
        }
        self.arena.alloc_slice_copy(&out)
    }

    pub(super) fn specifier(&mut self, written: &ast::Str) -> &'a str {
        let text = self.string(&written.value).text();
        self.tree.specifiers.push((text, written.span.into()));
        text
    }

    /// The specifier of an import. An attribute such as `type: 'text'` can give the import different types from those
    /// of the file that it names. In that case this returns an empty specifier, which resolves to nothing.
    fn imported_module(&mut self, written: &ast::Str, attributes: Option<&ast::ObjectLit>) -> &'a str {
        let changes_module = |attribute: &ast::PropOrSpread| {
            let Some(pair) = attribute.as_prop().and_then(|prop| prop.as_key_value()) else { return false };
            let is_mode = pair.key.as_str().is_some_and(|key| key.value == *"resolution-mode");
            !is_mode && !matches!(&*pair.value, ast::Expr::Lit(ast::Lit::Str(value)) if value.value == *"json")
        };
        if attributes.is_some_and(|it| it.props.iter().any(changes_module)) { "" } else { self.specifier(written) }
    }

    fn export_name(&self, name: &ast::ModuleExportName) -> Name<'a> {
        match name {
            ast::ModuleExportName::Ident(name) => self.name(&name.sym),
            ast::ModuleExportName::Str(text) => self.string(&text.value),
        }
    }

    fn link(&mut self, name: Name<'a>, span: Span, how: Visibility, path: Path<'a>) {
        self.tree.scopes[self.context.scope.0 as usize].has_values |= how != Visibility::Local;
        self.tree.declare(self.context.scope, name, span, how, DeclKind::Link(self.alloc(path)));
    }

    fn module_declaration(&mut self, declaration: &ModuleDecl, out: &mut Vec<Stmt<'a>>) {
        match declaration {
            ModuleDecl::Import(import) => self.import(import),
            ModuleDecl::ExportDecl(export) => self.declaration(&export.decl, true, out),
            ModuleDecl::ExportNamed(export) => self.export_list(export),
            ModuleDecl::ExportDefaultDecl(export) => out.push(Stmt::Declaration(self.export_default(export))),
            ModuleDecl::ExportDefaultExpr(export) => self.export_value(DEFAULT, &export.expr, out),
            ModuleDecl::TsExportAssignment(export) => self.export_value(EXPORT_EQUALS, &export.expr, out),
            ModuleDecl::TsNamespaceExport(export) => self.tree.global_name = Some(self.name(&export.id.sym)),
            ModuleDecl::ExportAll(export) => {
                let module = self.specifier(&export.src);
                self.tree.scopes[self.context.scope.0 as usize].stars.push(module);
            }
            ModuleDecl::TsImportEquals(import) => {
                let path = match &import.module_ref {
                    ast::TsModuleRef::TsEntityName(name) => self.entity_path(None, Some(name), name.span()),
                    ast::TsModuleRef::TsExternalModuleRef(it) => self.entity_path(Some(&it.expr), None, it.span),
                };
                let how = if import.is_export { Visibility::Exported } else { Visibility::Local };
                self.link(self.name(&import.id.sym), import.id.span.into(), how, path);
            }
        }
    }

    fn import(&mut self, import: &ast::ImportDecl) {
        if import.specifiers.is_empty() {
            return;
        }
        // `import source` gives the source of a module, and none of its exports.
        let is_source = import.phase == ast::ImportPhase::Source;
        let module = Some(if is_source { "" } else { self.imported_module(&import.src, import.with.as_deref()) });
        for specifier in &import.specifiers {
            let local = self.name(&specifier.local().sym);
            let imported = match specifier {
                ast::ImportSpecifier::Named(it) => {
                    Some(it.imported.as_ref().map_or(local, |name| self.export_name(name)))
                }
                ast::ImportSpecifier::Default(_) => Some(DEFAULT),
                ast::ImportSpecifier::Namespace(_) => None,
            };
            let path = self.path(module, imported.as_slice(), specifier.span().into());
            self.link(local, specifier.local().span.into(), Visibility::Local, path);
        }
    }

    fn export_list(&mut self, export: &ast::NamedExport) {
        let module = export.src.as_ref().map(|specifier| self.imported_module(specifier, export.with.as_deref()));
        for specifier in &export.specifiers {
            let (exported, original) = match specifier {
                ast::ExportSpecifier::Namespace(it) => (self.export_name(&it.name), None),
                ast::ExportSpecifier::Default(it) => (self.name(&it.exported.sym), Some(DEFAULT)),
                ast::ExportSpecifier::Named(it) => {
                    let original = self.export_name(&it.orig);
                    (it.exported.as_ref().map_or(original, |name| self.export_name(name)), Some(original))
                }
            };
            let span = specifier.span().into();
            self.link(exported, span, Visibility::OnlyExported, self.path(module, original.as_slice(), span));
        }
    }

    fn export_default(&mut self, export: &ast::ExportDefaultDecl) -> DeclId {
        let unnamed = anonymous(export.span);
        let named = match &export.decl {
            ast::DefaultDecl::Class(it) => it.ident.as_ref(),
            ast::DefaultDecl::Fn(it) => it.ident.as_ref(),
            ast::DefaultDecl::TsInterfaceDecl(it) => Some(&it.id),
        };
        let (name, how) = named.map_or((&unnamed, Visibility::OnlyExported), |name| (name, Visibility::Local));
        let id = match &export.decl {
            ast::DefaultDecl::Class(it) => self.class(name, how, &it.class),
            ast::DefaultDecl::Fn(it) => self.function_declaration(name, how, &it.function),
            ast::DefaultDecl::TsInterfaceDecl(it) => self.interface(it, how),
        };
        if named.is_some() {
            let Decl { name, span, .. } = *self.tree.decl(id);
            self.link(DEFAULT, span, Visibility::OnlyExported, self.path(None, &[name], span));
        }
        id
    }

    fn export_value(&mut self, name: Name<'a>, value: &ast::Expr, out: &mut Vec<Stmt<'a>>) {
        let span = value.span().into();
        if let Some(path) = self.expression_path(value) {
            return self.link(name, span, Visibility::OnlyExported, path);
        }
        let variable = Variable { ty: None, value: Some(self.boxed_expr(value)), binding: Binding::Const };
        let kind = DeclKind::Variable(self.alloc(variable));
        let id = self.tree.declare(self.context.scope, name, span, Visibility::OnlyExported, kind);
        out.push(Stmt::Declaration(id));
    }

    pub(super) fn namespace(&mut self, it: &ast::TsModuleDecl, how: Visibility, out: &mut Vec<Stmt<'a>>) {
        let kind = match &it.id {
            ast::TsModuleName::Ident(_) if it.global => ScopeKind::Global,
            ast::TsModuleName::Str(name) => ScopeKind::Module(self.string(&name.value).text()),
            ast::TsModuleName::Ident(name) => {
                let lower = |this: &mut Self| this.named_namespace(name, how, it.body.as_ref());
                return out.push(Stmt::Declaration(self.with(|context| context.ambient |= it.declare, lower)));
            }
        };
        out.push(Stmt::Block(self.scoped(kind, |this| {
            this.context.ambient = true;
            this.tree.ambient.push(this.context.scope);
            if it.body.is_none() {
                // `declare module "x";` makes every import of it `any`.
                let anything = Variable { ty: Some(types::ANY), value: None, binding: Binding::Const };
                let kind = DeclKind::Variable(this.alloc(anything));
                this.tree.declare(this.context.scope, EXPORT_EQUALS, it.span.into(), Visibility::OnlyExported, kind);
            }
            this.namespace_body(it.body.as_ref())
        })));
    }

    fn named_namespace(&mut self, name: &ast::Ident, how: Visibility, body: Option<&ast::TsNamespaceBody>) -> DeclId {
        self.declare_with(name, how, |this, id| {
            this.scoped(ScopeKind::Namespace(id), |this| {
                let (scope, statements) = (this.context.scope, this.namespace_body(body));
                let has_values = statements.iter().any(|statement| this.runs(statement));
                this.tree.scopes[scope.0 as usize].has_values |= has_values;
                DeclKind::Namespace(scope, statements)
            })
        })
    }

    /// Whether a statement emits any JavaScript.
    fn runs(&self, statement: &Stmt) -> bool {
        let Stmt::Declaration(id) = *statement else { return true };
        match self.tree.decl(id).kind {
            DeclKind::Interface(_) | DeclKind::Alias(_) => false,
            DeclKind::Namespace(scope, _) => self.tree.scope(scope).has_values,
            _ => true,
        }
    }

    fn namespace_body(&mut self, body: Option<&ast::TsNamespaceBody>) -> &'a [Stmt<'a>] {
        match body {
            None => &[],
            Some(ast::TsNamespaceBody::TsModuleBlock(block)) => self.items(block.body.iter()),
            Some(ast::TsNamespaceBody::TsNamespaceDecl(inner)) => {
                let id = self.named_namespace(&inner.id, Visibility::Exported, Some(&inner.body));
                std::slice::from_ref(self.alloc(Stmt::Declaration(id)))
            }
        }
    }
}

//! Lowers declarations: classes, interfaces, aliases, enums, functions and variables.

use swc_common::Spanned;

use super::enums::Constants;
use super::functions::Written;
use super::{Context, Lower, ast, types};
use crate::syntax::{
    Alias, Class, DeclId, DeclKind, EnumMember, ExprKind, Free, Literal, Path, Stmt, This, TypeKind, TypeNode,
    Visibility,
};

impl<'a> Lower<'a> {
    pub(super) fn declaration(&mut self, written: &ast::Decl, exported: bool, out: &mut Vec<Stmt<'a>>) {
        let how = if exported { Visibility::Exported } else { Visibility::Local };
        let id = match written {
            ast::Decl::Class(it) => self.class(&it.ident, how, &it.class),
            ast::Decl::Fn(it) => self.function_declaration(&it.ident, how, &it.function),
            ast::Decl::TsInterface(it) => self.interface(it, how),
            ast::Decl::TsTypeAlias(it) => self.alias(it, how),
            ast::Decl::TsEnum(it) => self.enumeration(it, how),
            ast::Decl::TsModule(it) => return self.namespace(it, how, out),
            ast::Decl::Var(it) => return self.variables(&it.decls, self.declarer(it.kind, how), out),
            ast::Decl::Using(it) => return self.variables(&it.decls, self.declarer(ast::VarDeclKind::Const, how), out),
        };
        out.push(Stmt::Declaration(id));
    }

    pub(super) fn function_declaration(&mut self, name: &ast::Ident, how: Visibility, it: &ast::Function) -> DeclId {
        self.declare_with(name, how, |this, _| DeclKind::Function(this.function(Written::function(it))))
    }

    /// The type parameters around a type that is being declared.
    fn outer_parameters(&mut self, id: DeclId) -> Free<'a> {
        if self.parameters.depth() > 0 {
            self.parameters.local_types.insert(self.tree.decl(id).name);
        }
        self.tracking(|this| this.parameters.note_all()).1
    }

    /// Runs `lower` with the type parameters and `this` of a class or interface in scope.
    fn in_class(
        &mut self,
        id: DeclId,
        list: Option<&ast::TsTypeParamDecl>,
        lower: impl FnOnce(&mut Self, &mut Class<'a>),
    ) -> &'a Class<'a> {
        let outer = self.outer_parameters(id);
        let class = self.in_frame(|this| {
            let this_type = this.declare_this(id);
            let value = this.type_node(this.tree.decl(id).span, TypeKind::Param(this_type));
            let value = this.alloc(value);
            let enter = |context: &mut Context<'a>| {
                (context.this_type, context.this_value, context.class) =
                    (Some(this_type), This::Typed(value), Some(id));
            };
            this.with(enter, |this| {
                let type_parameters = this.type_parameters(list, Some(id));
                let mut class = Class { type_parameters, this: this_type, outer, ..Class::default() };
                lower(this, &mut class);
                class
            })
        });
        self.alloc(class)
    }

    pub(super) fn class(&mut self, name: &ast::Ident, how: Visibility, it: &ast::Class) -> DeclId {
        self.declare_with(name, how, |this, id| {
            DeclKind::Class(this.in_class(id, it.type_params.as_deref(), |this, class| {
                let base = it.super_class.as_ref();
                class.base = base.map(|base| (this.boxed_expr(base), this.type_arguments(&it.super_type_params)));
                class.interfaces = this.list(&it.implements, Self::heritage);
                class.members = this.class_members(&it.body);
                class.is_abstract = it.is_abstract;
            }))
        })
    }

    pub(super) fn interface(&mut self, it: &ast::TsInterfaceDecl, how: Visibility) -> DeclId {
        self.declare_with(&it.id, how, |this, id| {
            DeclKind::Interface(this.in_class(id, it.type_params.as_deref(), |this, class| {
                class.interfaces = this.list(&it.extends, Self::heritage);
                class.members = this.list(&it.body.body, Self::type_member);
            }))
        })
    }

    fn heritage(&mut self, written: &ast::TsExprWithTypeArgs) -> TypeNode<'a> {
        let kind = match written.expr.as_ident().and_then(|name| self.parameters.find(&name.sym)) {
            Some(id) => Some(self.parameter(id)),
            None => self.expression_path(&written.expr).map(|path| self.reference(path, &written.type_args)),
        };
        self.type_node(written.span.into(), kind.unwrap_or(types::ANY.kind))
    }

    /// The path `a.b.c`, if the expression consists only of names and dots.
    pub(super) fn expression_path(&self, whole: &ast::Expr) -> Option<Path<'a>> {
        let (mut names, mut expr) = (Vec::new(), whole);
        while let ast::Expr::Member(member) = expr {
            names.push(self.name(&member.prop.as_ident()?.sym));
            expr = &member.obj;
        }
        names.push(self.name(&expr.as_ident()?.sym));
        names.reverse();
        Some(self.path(None, &names, whole.span().into()))
    }

    fn alias(&mut self, it: &ast::TsTypeAliasDecl, how: Visibility) -> DeclId {
        self.declare_with(&it.id, how, |this, id| {
            this.outer_parameters(id);
            let alias = this.in_frame(|this| Alias {
                type_parameters: this.type_parameters(it.type_params.as_deref(), Some(id)),
                ty: this.with(|context| context.in_alias = true, |this| this.ty(&it.type_ann)),
            });
            DeclKind::Alias(this.alloc(alias))
        })
    }

    fn enumeration(&mut self, it: &ast::TsEnumDecl, how: Visibility) -> DeclId {
        let mut constants = Constants::new(&it.id.sym);
        let members = self.list(&it.members, |this, member| {
            let name = match &member.id {
                ast::TsEnumMemberId::Ident(name) => this.name(&name.sym),
                ast::TsEnumMemberId::Str(text) => this.string(&text.value),
            };
            let number = constants.add(name.text(), member.init.as_deref());
            let value = number.map(Literal::Number).or_else(|| match this.boxed_expr(member.init.as_ref()?).kind {
                ExprKind::Literal(literal) => Some(literal),
                _ => None,
            });
            EnumMember { name, value }
        });
        self.declare(&it.id, how, DeclKind::Enum(members))
    }
}

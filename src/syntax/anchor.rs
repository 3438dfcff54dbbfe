//! Computes anchors, which identify a piece of code even after it is moved or reformatted, or its parameters are
//! renamed. Baselines store anchors, so a change to their format makes accepted findings be reported again.

use serde::Serialize;
use swc_common::Spanned;
use swc_ecma_ast as ast;

use super::{FileKind, Span, is_name_part, parser};

/// How many characters of the code are kept.
const LONGEST_TEXT: usize = 60;

#[derive(Clone, Default, Serialize)]
pub struct Anchor {
    /// The declarations and members around it, outermost first.
    path: Vec<String>,
    /// The start of the code, in its context: `adopt(_,$1)`. Parameter names are replaced by their positions.
    text: String,
    /// The names of those parameters.
    parameters: Vec<String>,
}

/// The anchor of each span, or `None` if the text does not parse.
pub fn anchors(text: &str, kind: FileKind, spans: &[Span]) -> Option<Vec<Anchor>> {
    let mut order: Vec<usize> = (0..spans.len()).collect();
    order.sort_by_key(|&index| spans[index]);
    let parsed = parser::parse(text, kind, |items| {
        let (mut anchors, mut pending) = (vec![Anchor::default(); spans.len()], order.iter().peekable());
        for item in items {
            while let Some(&index) = pending.next_if(|&&index| spans[index].start < Span::from(item.span()).end) {
                let mut descent = Descent { text, target: spans[index], ..Descent::default() };
                descent.item(&item);
                anchors[index] = descent.finish();
            }
        }
        anchors
    });
    parsed.lowered
}

/// Walks down through the nodes that contain `target`, and collects the parts of its anchor.
#[derive(Default)]
struct Descent<'t> {
    text: &'t str,
    target: Span,
    path: Vec<String>,
    parameters: Vec<&'t str>,
    type_parameters: Vec<&'t str>,
    /// The text to put before and after the target's.
    slot: (String, &'static str),
}

impl<'t> Descent<'t> {
    fn finish(self) -> Anchor {
        let code = self.normalise(self.target);
        // The body of a function is left out, so that editing it does not change the anchor.
        let head = ["=>", "){"].iter().filter_map(|mark| code.find(mark)).min().map_or(&*code, |end| &code[..=end]);
        let text = format!("{}{}{}", self.slot.0, head.trim_end_matches('='), self.slot.1);
        let parameters = self.parameters.iter().chain(&self.type_parameters).map(|&name| name.to_owned()).collect();
        Anchor { text, path: self.path, parameters }
    }

    /// The code without comments, extra spaces and trailing commas, with single quotes, and with parameters as numbers.
    fn normalise(&self, span: Span) -> String {
        let (mut rest, mut out, mut length) = (span.of(self.text).trim_start(), String::new(), 0);
        while let Some(first) = rest.chars().next().filter(|_| length < LONGEST_TEXT) {
            let until = |end: &str, from: usize| rest[from..].find(end).map_or(rest.len(), |at| from + at + end.len());
            let size = match first {
                '/' if rest.starts_with("//") => until("\n", 2),
                '/' if rest.starts_with("/*") => until("*/", 2),
                '"' | '\'' => until(&rest[..1], 1),
                _ if is_name_part(first) => rest.find(|it| !is_name_part(it)).unwrap_or(rest.len()),
                _ => first.len_utf8(),
            };
            let (token, before) = (&rest[..size], out.len());
            rest = rest[size..].trim_start();
            let number = |names: &[&str]| names.iter().rposition(|&name| name == token).map(|index| index + 1);
            let is_property = out.ends_with('.') && !out.ends_with("...");
            if is_name_part(first) && out.ends_with(is_name_part) {
                out.push(' ');
            }
            match (first, number(&self.parameters), number(&self.type_parameters)) {
                ('/', ..) if size > 1 => {}
                (',' | ';', ..) if rest.is_empty() || rest.starts_with([')', ']', '}', '>']) => {}
                (_, Some(number), _) if !is_property => out += &format!("${number}"),
                (_, _, Some(number)) if !is_property => out += &format!("$T{number}"),
                _ => out.extend(token.chars().take(LONGEST_TEXT).map(|it| if it == '"' { '\'' } else { it })),
            }
            length += out[before..].chars().count();
        }
        out
    }

    fn holds(&self, node: &impl Spanned) -> bool {
        Span::from(node.span()).contains(self.target)
    }

    fn holder<'n, N: Spanned + 'n>(&self, nodes: impl IntoIterator<Item = &'n N>) -> Option<&'n N> {
        nodes.into_iter().find(|node| self.holds(*node))
    }

    fn source(&self, node: &impl Spanned) -> &'t str {
        Span::from(node.span()).of(self.text)
    }

    fn enter(&mut self, name: &impl Spanned) {
        let name = self.source(name).trim_matches(['"', '\'']);
        self.path.push(name.split_whitespace().collect());
    }

    fn enter_name(&mut self, name: &ast::Ident) {
        self.path.push(name.sym.to_string());
    }

    fn open(&mut self, type_parameters: &Option<Box<ast::TsTypeParamDecl>>) {
        for parameter in type_parameters.iter().flat_map(|list| &list.params) {
            self.type_parameters.push(self.source(&parameter.name));
        }
    }

    fn bind(&mut self, pattern: &ast::Pat) {
        match pattern {
            ast::Pat::Ident(name) => self.bind_name(&name.id),
            ast::Pat::Assign(it) => self.bind(&it.left),
            ast::Pat::Rest(it) => self.bind(&it.arg),
            ast::Pat::Array(it) => it.elems.iter().flatten().for_each(|element| self.bind(element)),
            ast::Pat::Object(object) => object.props.iter().for_each(|property| match property {
                ast::ObjectPatProp::KeyValue(it) => self.bind(&it.value),
                ast::ObjectPatProp::Assign(it) => self.bind_name(&it.key.id),
                ast::ObjectPatProp::Rest(it) => self.bind(&it.arg),
            }),
            _ => {}
        }
    }

    fn bind_name(&mut self, name: &ast::Ident) {
        // The span of a name may include its type.
        self.parameters.extend(self.source(name).split(|it| !is_name_part(it)).next());
    }

    fn bind_signature(&mut self, parameters: &[ast::TsFnParam]) {
        for parameter in parameters {
            match parameter {
                ast::TsFnParam::Ident(name) => self.bind_name(&name.id),
                ast::TsFnParam::Rest(it) => self.bind(&it.arg),
                _ => self.parameters.push(""),
            }
        }
    }

    fn item(&mut self, item: &ast::ModuleItem) {
        use ast::{DefaultDecl, ModuleDecl, ModuleItem};
        match item {
            _ if !self.holds(item) => {}
            ModuleItem::Stmt(statement) => self.statement(statement),
            ModuleItem::ModuleDecl(ModuleDecl::ExportDecl(it)) => self.declaration(&it.decl),
            ModuleItem::ModuleDecl(ModuleDecl::ExportDefaultExpr(it)) => self.expression(&it.expr),
            ModuleItem::ModuleDecl(ModuleDecl::ExportDefaultDecl(it)) => match &it.decl {
                DefaultDecl::Class(it) => self.class(it.ident.as_ref(), &it.class),
                DefaultDecl::Fn(it) => self.function(it.ident.as_ref(), &it.function),
                DefaultDecl::TsInterfaceDecl(it) => self.interface(it),
            },
            ModuleItem::ModuleDecl(_) => {}
        }
    }

    fn declaration(&mut self, declaration: &ast::Decl) {
        match declaration {
            ast::Decl::Class(it) => self.class(Some(&it.ident), &it.class),
            ast::Decl::Fn(it) => self.function(Some(&it.ident), &it.function),
            ast::Decl::Var(it) => self.variables(&it.decls),
            ast::Decl::Using(it) => self.variables(&it.decls),
            ast::Decl::TsInterface(it) => self.interface(it),
            ast::Decl::TsTypeAlias(it) => {
                self.enter_name(&it.id);
                self.open(&it.type_params);
                if let ast::TsType::TsTypeLit(literal) = &*it.type_ann {
                    self.type_members(&literal.members);
                }
            }
            ast::Decl::TsModule(it) => {
                self.enter(&it.id);
                let mut body = it.body.as_ref();
                while let Some(ast::TsNamespaceBody::TsNamespaceDecl(inner)) = body {
                    self.enter_name(&inner.id);
                    body = Some(&inner.body);
                }
                if let Some(ast::TsNamespaceBody::TsModuleBlock(block)) = body {
                    block.body.iter().for_each(|item| self.item(item));
                }
            }
            ast::Decl::TsEnum(_) => {}
        }
    }

    fn variables(&mut self, variables: &[ast::VarDeclarator]) {
        if let Some(variable) = self.holder(variables) {
            variable.name.as_ident().iter().for_each(|name| self.enter_name(&name.id));
            self.expressions(&variable.init);
        }
    }

    fn interface(&mut self, interface: &ast::TsInterfaceDecl) {
        self.enter_name(&interface.id);
        self.open(&interface.type_params);
        self.type_members(&interface.body.body);
    }

    fn type_members(&mut self, members: &[ast::TsTypeElement]) {
        match self.holder(members) {
            Some(ast::TsTypeElement::TsPropertySignature(it)) => {
                self.enter(&it.key);
                if let Some(ast::TsType::TsFnOrConstructorType(ast::TsFnOrConstructorType::TsFnType(function))) =
                    it.type_ann.as_ref().map(|it| &*it.type_ann)
                {
                    self.bind_signature(&function.params);
                }
            }
            Some(ast::TsTypeElement::TsMethodSignature(it)) => {
                self.enter(&it.key);
                self.open(&it.type_params);
                self.bind_signature(&it.params);
            }
            _ => {}
        }
    }

    fn class(&mut self, name: Option<&ast::Ident>, class: &ast::Class) {
        use ast::ClassMember as Member;
        name.iter().for_each(|name| self.enter_name(name));
        self.open(&class.type_params);
        self.expressions(&class.super_class);
        let (key, function, value) = match self.holder(&class.body) {
            Some(Member::Method(it)) => (it.key.span(), Some(&it.function), &None),
            Some(Member::PrivateMethod(it)) => (it.key.span(), Some(&it.function), &None),
            Some(Member::ClassProp(it)) => (it.key.span(), None, &it.value),
            Some(Member::PrivateProp(it)) => (it.key.span(), None, &it.value),
            Some(Member::AutoAccessor(it)) => (it.key.span(), None, &it.value),
            Some(Member::StaticBlock(it)) => return self.statements(&it.body.stmts),
            Some(Member::Constructor(it)) => {
                self.enter(&it.key);
                for parameter in &it.params {
                    match parameter {
                        ast::ParamOrTsParamProp::Param(it) => self.bind(&it.pat),
                        ast::ParamOrTsParamProp::TsParamProp(it) => match &it.param {
                            ast::TsParamPropParam::Ident(name) => self.bind_name(&name.id),
                            ast::TsParamPropParam::Assign(it) => self.bind(&it.left),
                        },
                    }
                }
                return it.body.iter().for_each(|body| self.statements(&body.stmts));
            }
            _ => return,
        };
        self.enter(&key);
        function.iter().for_each(|function| self.function(None, function));
        self.expressions(value);
    }

    fn function(&mut self, name: Option<&ast::Ident>, function: &ast::Function) {
        name.iter().for_each(|name| self.enter_name(name));
        self.open(&function.type_params);
        function.params.iter().for_each(|parameter| self.bind(&parameter.pat));
        function.body.iter().for_each(|body| self.statements(&body.stmts));
    }

    fn statements(&mut self, statements: &[ast::Stmt]) {
        statements.iter().for_each(|statement| self.statement(statement));
    }

    fn statement(&mut self, statement: &ast::Stmt) {
        use ast::Stmt;
        if !self.holds(statement) {
            return;
        }
        self.slot = Default::default();
        let (head, body) = match statement {
            Stmt::Decl(it) => return self.declaration(it),
            Stmt::Block(it) => return self.statements(&it.stmts),
            Stmt::Expr(it) => (Some(&it.expr), None),
            Stmt::Throw(it) => (Some(&it.arg), None),
            Stmt::Return(it) => {
                self.slot.0 = "return ".to_owned();
                (it.arg.as_ref(), None)
            }
            Stmt::If(it) => {
                it.alt.iter().for_each(|otherwise| self.statement(otherwise));
                (Some(&it.test), Some(&it.cons))
            }
            Stmt::While(it) => (Some(&it.test), Some(&it.body)),
            Stmt::DoWhile(it) => (Some(&it.test), Some(&it.body)),
            Stmt::For(it) => (it.test.as_ref(), Some(&it.body)),
            Stmt::ForIn(it) => (Some(&it.right), Some(&it.body)),
            Stmt::ForOf(it) => (Some(&it.right), Some(&it.body)),
            Stmt::Labeled(it) => (None, Some(&it.body)),
            Stmt::Switch(it) => {
                it.cases.iter().for_each(|case| self.statements(&case.cons));
                (Some(&it.discriminant), None)
            }
            Stmt::Try(it) => {
                let blocks = [Some(&it.block), it.handler.as_ref().map(|it| &it.body), it.finalizer.as_ref()];
                return blocks.into_iter().flatten().for_each(|block| self.statements(&block.stmts));
            }
            _ => return,
        };
        self.expressions(head);
        body.iter().for_each(|body| self.statement(body));
    }

    fn expressions<'n>(&mut self, expressions: impl IntoIterator<Item = &'n Box<ast::Expr>>) {
        expressions.into_iter().for_each(|expression| self.expression(expression));
    }

    fn call(&mut self, callee: &impl Spanned, arguments: &[ast::ExprOrSpread]) {
        if let Some(position) = arguments.iter().position(|argument| self.holds(argument)) {
            // In a chain such as `a().b(c)`, the anchor keeps only the part of the callee after the last `)`.
            let span = Span::from(callee.span());
            let start = span.start + self.source(callee).rfind(')').map_or(0, |at| at as u32 + 1);
            self.slot = (format!("{}({}", self.normalise(Span { start, ..span }), "_,".repeat(position)), ")");
            self.expression(&arguments[position].expr);
        }
    }

    fn expression(&mut self, expression: &ast::Expr) {
        use ast::Expr;
        match expression {
            _ if !self.holds(expression) => {}
            Expr::Fn(it) => self.function(None, &it.function),
            Expr::Class(it) => self.class(None, &it.class),
            Expr::Arrow(it) => {
                self.open(&it.type_params);
                it.params.iter().for_each(|parameter| self.bind(parameter));
                match &*it.body {
                    ast::ArrowFunctionBody::FunctionBody(block) => self.statements(&block.stmts),
                    ast::ArrowFunctionBody::Expr(result) if self.holds(result) => {
                        self.slot = ("return ".to_owned(), "");
                        self.expression(result);
                    }
                    ast::ArrowFunctionBody::Expr(_) => {}
                }
            }
            Expr::Call(it) => {
                self.expressions(it.callee.as_expr());
                self.call(&it.callee, &it.args);
            }
            Expr::New(it) => self.call(&it.callee, it.args.as_deref().unwrap_or_default()),
            Expr::OptChain(it) => match &*it.base {
                ast::OptChainBase::Member(it) => self.expression(&it.obj),
                ast::OptChainBase::Call(it) => {
                    self.expression(&it.callee);
                    self.call(&it.callee, &it.args);
                }
            },
            Expr::Assign(it) if self.holds(&it.right) => {
                self.slot = (format!("{}=", self.normalise(it.left.span().into())), "");
                self.expression(&it.right);
            }
            Expr::Object(it) => match self.holder(&it.props) {
                Some(ast::PropOrSpread::Prop(property)) => self.property(property),
                Some(ast::PropOrSpread::Spread(it)) => self.expression(&it.expr),
                None => {}
            },
            Expr::Array(it) => self.expressions(it.elems.iter().flatten().map(|element| &element.expr)),
            Expr::Bin(it) => self.expressions([&it.left, &it.right]),
            Expr::Cond(it) => self.expressions([&it.test, &it.cons, &it.alt]),
            Expr::Seq(it) => self.expressions(&it.exprs),
            Expr::Tpl(it) => self.expressions(&it.exprs),
            Expr::Yield(it) => self.expressions(&it.arg),
            Expr::Member(ast::MemberExpr { obj: inner, .. })
            | Expr::Unary(ast::UnaryExpr { arg: inner, .. })
            | Expr::Await(ast::AwaitExpr { arg: inner, .. })
            | Expr::Paren(ast::ParenExpr { expr: inner, .. })
            | Expr::TsAs(ast::TsAsExpr { expr: inner, .. })
            | Expr::TsSatisfies(ast::TsSatisfiesExpr { expr: inner, .. })
            | Expr::TsNonNull(ast::TsNonNullExpr { expr: inner, .. })
            | Expr::TsConstAssertion(ast::TsConstAssertion { expr: inner, .. }) => self.expression(inner),
            Expr::JSXElement(it) => self.element(it),
            Expr::JSXFragment(it) => self.children(&it.children),
            _ => {}
        }
    }

    fn property(&mut self, property: &ast::Prop) {
        match property {
            ast::Prop::Shorthand(name) => self.enter_name(name),
            ast::Prop::KeyValue(it) => {
                self.enter(&it.key);
                self.expression(&it.value);
            }
            ast::Prop::Method(it) => {
                self.enter(&it.key);
                self.function(None, &it.function);
            }
            ast::Prop::Getter(ast::GetterProp { key, .. }) | ast::Prop::Setter(ast::SetterProp { key, .. }) => {
                self.enter(key)
            }
            ast::Prop::Assign(_) => {}
        }
    }

    fn element(&mut self, element: &ast::JSXElement) {
        if let Some(ast::JSXAttrOrSpread::JSXAttr(attribute)) = self.holder(&element.opening.attrs) {
            self.slot = (format!("<{} {}=", self.source(&element.opening.name), self.source(&attribute.name)), ">");
            if let Some(ast::JSXAttrValue::JSXExprContainer(container)) = &attribute.value {
                self.container(container);
            }
        }
        self.children(&element.children);
    }

    fn children(&mut self, children: &[ast::JSXElementChild]) {
        match self.holder(children) {
            Some(ast::JSXElementChild::JSXElement(it)) => self.element(it),
            Some(ast::JSXElementChild::JSXFragment(it)) => self.children(&it.children),
            Some(ast::JSXElementChild::JSXExprContainer(it)) => self.container(it),
            _ => {}
        }
    }

    fn container(&mut self, container: &ast::JSXExprContainer) {
        if let ast::JSXExpr::Expr(inner) = &container.expr {
            self.expression(inner);
        }
    }
}

//! Lowers JSX. An element becomes a call of its tag with one object, which holds its attributes and its children.

use swc_common::Spanned;
use swc_ecma_ast::{self as ast, JSXAttrValue, JSXElementChild};

use super::Lower;
use super::members::keyless;
use crate::syntax::{Call, Expr, ExprKind, Key, Literal, Member, MemberKind, Members, Modifiers, Name, Span};

/// Whether JSX ignores this text, as it does white space that contains a line break.
fn is_layout(text: &str) -> bool {
    text.trim().is_empty() && text.contains(['\n', '\r'])
}

impl<'a> Lower<'a> {
    pub(super) fn jsx_element(&mut self, element: &ast::JSXElement) -> ExprKind<'a> {
        let callee = self.jsx_tag(&element.opening.name);
        let type_arguments = self.type_arguments(&element.opening.type_args);
        let (list, free) = self.tracking(|this| {
            this.parameters.note_all();
            let mut members: Vec<_> = element.opening.attrs.iter().map(|it| this.jsx_attribute(it)).collect();
            let (span, value) = match this.jsx_children(&element.children)[..] {
                [] => return &*this.arena.alloc_slice_copy(&members),
                [(span, only)] if !only.is_spread() => (span, only),
                ref several => (callee.span, this.node(callee.span, ExprKind::Array(this.without_spans(several)))),
            };
            members.push(this.jsx_member(Key::JsxChildren, span, span, value));
            this.arena.alloc_slice_copy(&members)
        });
        // The compiler blames the tag for attributes that do not fit as a whole.
        let attributes = self.node(callee.span, ExprKind::Object(self.alloc(Members { list, free })));
        let arguments = std::slice::from_ref(self.alloc(attributes));
        ExprKind::Jsx(self.alloc(Call { callee, type_arguments, arguments }))
    }

    pub(super) fn jsx_fragment(&mut self, fragment: &ast::JSXFragment) -> ExprKind<'a> {
        let children = self.jsx_children(&fragment.children);
        ExprKind::JsxFragment(self.without_spans(&children))
    }

    fn without_spans(&self, children: &[(Span, Expr<'a>)]) -> &'a [Expr<'a>] {
        self.arena.alloc_slice_fill_iter(children.iter().map(|child| child.1))
    }

    fn namespaced(&self, name: &ast::JSXNamespacedName) -> Name<'a> {
        self.name(&[&name.ns.sym, ":", &name.name.sym].concat())
    }

    fn jsx_tag(&mut self, tag: &ast::JSXElementName) -> Expr<'a> {
        let is_intrinsic = |name: &str| name.starts_with(|c: char| c.is_ascii_lowercase()) || name.contains('-');
        let intrinsic = match tag {
            ast::JSXElementName::Ident(name) if name.sym == "this" || !is_intrinsic(&name.sym) => {
                return self.jsx_name(name);
            }
            ast::JSXElementName::JSXMemberExpr(member) => return self.jsx_member_tag(member),
            ast::JSXElementName::Ident(name) => self.name(&name.sym),
            ast::JSXElementName::JSXNamespacedName(name) => self.namespaced(name),
        };
        self.node(tag.span().into(), ExprKind::Literal(Literal::String(intrinsic)))
    }

    fn jsx_name(&mut self, name: &ast::Ident) -> Expr<'a> {
        if name.sym != "this" {
            return self.name_expr(name);
        }
        let this = self.this_expr();
        self.node(name.span.into(), this)
    }

    fn jsx_member_tag(&mut self, member: &ast::JSXMemberExpr) -> Expr<'a> {
        let object = self.nested(member.span.into(), |this| match &member.obj {
            ast::JSXObject::Ident(name) => this.jsx_name(name),
            ast::JSXObject::JSXMemberExpr(inner) => this.jsx_member_tag(inner),
        });
        self.node(member.span.into(), self.access(object, self.name(&member.prop.sym), member.prop.span))
    }

    fn jsx_member(&self, key: Key<'a>, span: Span, key_span: Span, value: Expr<'a>) -> Member<'a> {
        let kind = MemberKind::Property { ty: None, value: Some(self.alloc(value)) };
        Member { span, key_span, key, modifiers: Modifiers::empty(), kind }
    }

    fn jsx_attribute(&mut self, written: &ast::JSXAttrOrSpread) -> Member<'a> {
        let span = written.span().into();
        let attribute = match written {
            ast::JSXAttrOrSpread::JSXAttr(attribute) => attribute,
            ast::JSXAttrOrSpread::SpreadElement(spread) => {
                return keyless(written.span(), MemberKind::Spread(self.boxed_expr(&spread.expr)));
            }
        };
        let name = match &attribute.name {
            ast::JSXAttrName::Ident(name) => self.name(&name.sym),
            ast::JSXAttrName::JSXNamespacedName(name) => self.namespaced(name),
        };
        let value = match &attribute.value {
            Some(JSXAttrValue::JSXExprContainer(ast::JSXExprContainer { expr: ast::JSXExpr::Expr(value), .. })) => {
                self.expr(value)
            }
            Some(JSXAttrValue::JSXExprContainer(_)) => self.node(span, ExprKind::Untyped(&[])),
            Some(JSXAttrValue::Str(text)) => {
                self.node(text.span.into(), ExprKind::Literal(Literal::String(self.string(&text.value))))
            }
            Some(JSXAttrValue::JSXElement(it)) => self.nested_node(it.span.into(), |this| this.jsx_element(it)),
            Some(JSXAttrValue::JSXFragment(it)) => self.nested_node(it.span.into(), |this| this.jsx_fragment(it)),
            None => self.node(span, ExprKind::Literal(Literal::Boolean(true))),
        };
        self.jsx_member(Key::String(name), span, attribute.name.span().into(), value)
    }

    /// Lowers the children of an element. Each comes with its span, which includes any braces.
    fn jsx_children(&mut self, children: &[JSXElementChild]) -> Vec<(Span, Expr<'a>)> {
        let lower = |child: &JSXElementChild| {
            let span = child.span().into();
            let value = match child {
                JSXElementChild::JSXText(text) if is_layout(&text.raw) => return None,
                JSXElementChild::JSXText(_) => self.node(span, ExprKind::JsxText),
                JSXElementChild::JSXExprContainer(ast::JSXExprContainer {
                    expr: ast::JSXExpr::Expr(value), ..
                }) => self.expr(value),
                JSXElementChild::JSXExprContainer(_) => return None,
                JSXElementChild::JSXSpreadChild(it) => {
                    self.nested_node(span, |this| ExprKind::Spread(this.boxed_expr(&it.expr)))
                }
                JSXElementChild::JSXElement(it) => self.nested_node(span, |this| this.jsx_element(it)),
                JSXElementChild::JSXFragment(it) => self.nested_node(span, |this| this.jsx_fragment(it)),
            };
            Some((span, value))
        };
        children.iter().filter_map(lower).collect()
    }
}

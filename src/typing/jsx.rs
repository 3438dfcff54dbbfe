//! JSX: the signatures of a tag, and the attributes that they take, as the `JSX` namespace describes them.

use super::Typer;
use super::access::{Access, accessed_type};
use super::calls::{Callees, Candidate, Resolution};
use crate::bind::{Meaning, SymbolId};
use crate::project::JsxMode;
use crate::syntax::{Expr, ExprKind, Literal, Name};
use crate::types::{Flags, Kind, Signature, Ty, Types, Usage};

/// A tag that is a function or a class.
#[derive(Copy, Clone)]
pub(super) struct Component {
    ty: Ty,
    is_class: bool,
    pub twins: usize,
}

impl<'a> Typer<'_, 'a> {
    fn jsx_symbol(&mut self, name: &str) -> Option<SymbolId> {
        let space = self.tables().jsx_namespace.unwrap_or_else(|| self.checker.binder.jsx_namespace(self.file));
        self.tables().jsx_namespace = Some(space);
        let member = self.checker.binder.member(space?, Name::new(name))?;
        self.checker.binder.follow(member, Meaning::TYPE)
    }

    /// A type of the `JSX` namespace, with as many of the `arguments` as it takes.
    pub(super) fn jsx_type(&mut self, name: &str, arguments: &[Ty]) -> Option<Ty> {
        let symbol = self.jsx_symbol(name)?;
        let count = self.checker.generic(symbol).parameters.len().min(arguments.len());
        Some(self.checker.apply(symbol, &arguments[..count], None))
    }

    /// The name of the one property of an interface of the `JSX` namespace.
    fn jsx_name(&mut self, interface: &str) -> Option<Name<'a>> {
        let ty = self.jsx_type(interface, &[])?;
        self.checker.shape(ty).props().next().map(|prop| prop.name)
    }

    /// The attribute that gets the children of an element.
    pub(super) fn children_name(&mut self) -> Option<Name<'a>> {
        match self.checker.settings.jsx {
            Some(JsxMode::ReactJsx | JsxMode::ReactJsxDev) => Some(Name::new("children")),
            _ => self.jsx_name("ElementChildrenAttribute"),
        }
    }

    pub(super) fn components(&mut self, tag: &'a Expr<'a>) -> Callees<'a> {
        let whole = self.type_of(tag);
        if let (Kind::StringLiteral(name), _) | (_, ExprKind::Literal(Literal::String(name))) =
            (self.checker.kind(whole), tag.kind)
        {
            let elements = self.jsx_type("IntrinsicElements", &[]).ok_or(Resolution::Untyped)?;
            return Err(accessed_type(self.checker, elements, Access::Property(name), Usage::Read)
                .map_or(Resolution::UNKNOWN, Resolution::Intrinsic));
        }
        let apparent = self.checker.apparent(whole);
        let members = self.checker.cases(apparent);
        let of_member = |&member: &Ty| {
            let shape = self.checker.shape(member);
            let is_class = !shape.constructs.is_empty();
            // The constructors of a class differ only in parameters that an element does not fill.
            let are_alike = is_class && self.jsx_name("ElementAttributesProperty").is_some();
            let twins = if are_alike { shape.constructs.len() } else { 1 };
            let component = Some(Component { ty: whole, is_class, twins });
            let signatures = match member {
                Ty::ANY => return Err(Resolution::Untyped),
                _ if shape.opaque.is_some() || !shape.is_callable() => return Err(Resolution::UNKNOWN),
                _ => self.in_resolution_order(member, if is_class { shape.constructs } else { shape.calls }),
            };
            let count = signatures.len() + 1 - twins;
            Ok(signatures.into_iter().take(count).map(|signature| Candidate::new(signature, component)).collect())
        };
        members.iter().map(of_member).collect()
    }

    /// Whether `LibraryManagedAttributes` may make a required attribute optional.
    pub(super) fn has_default_attributes(&mut self, component: Component) -> bool {
        component.is_class || self.checker.apparent_shape(component.ty).get(Name::new("defaultProps")).is_some()
    }

    /// What the attributes of an element must be, where it uses this signature.
    pub(super) fn attributes_type(&mut self, component: Component, signature: Signature<'a>) -> Ty {
        let instance = component.is_class.then(|| self.checker.result(signature));
        let own = match instance.and_then(|instance| Some((instance, self.jsx_name("ElementAttributesProperty")?))) {
            Some((instance, name)) => accessed_type(self.checker, instance, Access::Property(name), Usage::Read),
            None => {
                let list = self.checker.parameters(signature);
                self.checker.argument_type(&list, 0)
            }
        };
        let own = own.unwrap_or(Ty::UNKNOWN);
        let managed = self.jsx_type("LibraryManagedAttributes", &[component.ty, own]).unwrap_or(own);
        if self.checker.is(managed, Flags::ANY) {
            return managed;
        }
        let mut parts: Types = self.jsx_type("IntrinsicAttributes", &[]).into_iter().collect();
        parts.extend(instance.and_then(|instance| self.jsx_type("IntrinsicClassAttributes", &[instance])));
        parts.push(managed);
        self.checker.intersection(&parts)
    }
}

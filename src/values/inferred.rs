//! The types that declarations take from code: from an initializer, a constructor's assignments or a `return`.

use super::*;
use crate::relate::Mode;
use crate::syntax::{Class, Element, Function, Key, Member, MemberKind, Modifiers, Node, Stmt, Tree};
use crate::types::SiteNode;

/// The values that each property may have when a constructor ends.
pub type Assigned<'a> = FxHashMap<Name<'a>, Vec<&'a Expr<'a>>>;

/// Each member of a union of values is held against each other, so a longer one is left as it is.
const MOST_REDUCED: usize = 32;

impl<'a> Checker<'a> {
    /// The type that something takes from its initializer. A constant keeps the type of a literal.
    pub fn initializer_type(&mut self, file: FileId, value: &'a Expr<'a>, is_constant: bool) -> Ty {
        let ty = self.expression_type(file, value);
        if self.is(ty, Flags::NULLISH) && !self.settings.strict_null_checks {
            return Ty::ANY;
        }
        if is_constant { ty } else { self.widened(file, value, ty) }
    }

    /// A literal type widens if it comes from a literal in the code, and not from a written type.
    fn widened(&mut self, file: FileId, value: &'a Expr<'a>, ty: Ty) -> Ty {
        if !self.has_part(ty, Flags::LITERAL | Flags::UNIQUE_SYMBOL) {
            return ty;
        }
        if self.spend(1) {
            return Ty::PAST_LIMIT;
        }
        match value.bare().kind {
            _ if self.is(ty, Flags::UNIQUE_SYMBOL) => Ty::SYMBOL,
            ExprKind::Literal(_) => self.widen_literals(ty),
            ExprKind::Choice([_, branches @ ..]) => {
                let types = branches.each_ref().map(|branch| self.initializer_type(file, branch, false));
                self.one_of_values(&types)
            }
            ExprKind::Member(access) if self.is(ty, Flags::ENUM) => {
                let holder = self.present_value_type(file, &access.object);
                if self.is_declared_value(holder) { self.widen_literals(ty) } else { ty }
            }
            _ => match self.named_value(file, value).and_then(|symbol| self.variable_of(symbol)) {
                Some((file, &Variable { ty: None, value: Some(value), .. })) => self.widened(file, value, ty),
                _ => ty,
            },
        }
    }

    pub fn untyped_property_type(&mut self, file: FileId, member: &'a Member<'a>, value: Option<&'a Expr<'a>>) -> Ty {
        match value {
            Some(value) => {
                let is_constant =
                    member.modifiers & (Modifiers::READONLY | Modifiers::PARAMETER) == Modifiers::READONLY;
                self.initializer_type(file, value, is_constant)
            }
            None if self.binder.source(file).kind() == crate::project::FileKind::Declaration => Ty::ANY,
            None => self.constructed_type(file, member).unwrap_or_else(|| self.uninferred(file, member.span)),
        }
    }

    /// What the constructor assigns to a property that has neither a type nor an initializer.
    fn constructed_type(&mut self, file: FileId, member: &'a Member<'a>) -> Option<Ty> {
        if member.modifiers.contains(Modifiers::STATIC) {
            return None;
        }
        let (Key::String(name) | Key::Private(name)) = member.key else { return None };
        let class = self.class_at(file, member.span.start).filter(|_| self.settings.no_implicit_any);
        let Some(class) = class.filter(|_| !member.modifiers.contains(Modifiers::PARAMETER)) else {
            return Some(Ty::ANY);
        };
        let tree = self.binder.tree(file);
        let read = || Rc::new(assigned_by_constructor(tree, class));
        let assigned = self.flows.constructors.entry((file, class.this)).or_insert_with(read).clone();
        let Some(values) = assigned.get(&name) else { return Some(Ty::ANY) };
        let types: Types = values.iter().map(|&value| self.initializer_type(file, value, false)).collect();
        // An empty array takes its type from what is put in it later.
        (!values.iter().any(|value| matches!(value.kind, ExprKind::Array([])))).then(|| self.union(&types))
    }

    /// Their union, without the instances of a generic type that another instance of it covers. The compiler drops
    /// every subtype, but it is here that this changes what fits: an `any[]` takes the place of an `Animal[]`.
    pub(super) fn one_of_values(&mut self, types: &[Ty]) -> Ty {
        let union = self.union(types);
        let mut kept = Types::from_slice(self.alternatives(union));
        if kept.len() > MOST_REDUCED {
            return union;
        }
        for &ty in self.alternatives(union).iter().rev() {
            let is_covered = kept.iter().any(|&other| {
                other != ty && self.are_kin(ty, other) && {
                    let verdict = self.compare(ty, other, Mode::ANY);
                    verdict.holds && verdict.marks.is_empty()
                }
            });
            kept.retain(|other| !is_covered || *other != ty);
        }
        if kept.len() == self.alternatives(union).len() { union } else { self.union(&kept) }
    }

    /// Under `as const`.
    pub(super) fn frozen_type(&mut self, file: FileId, value: &'a Expr<'a>) -> Ty {
        match value.kind {
            ExprKind::Array(items) if !limits::stack_is_low() => {
                let types: Types = items.iter().map(|item| self.frozen_type(file, item)).collect();
                let element = |item: &Expr| if item.is_spread() { Element::Variadic } else { Element::Required };
                self.tuple(&types, &items.iter().map(element).collect::<Vec<_>>(), true)
            }
            ExprKind::Object(members) => {
                let closure = self.open_site(file, SiteNode::Literal(members.list, true), [members.free, &[]], None);
                self.intern(Kind::Object(closure))
            }
            ExprKind::Spread(inner) => self.frozen_type(file, inner),
            ExprKind::Other(Yields::String, _) => self.uninferred(file, value.span),
            _ => self.expression_type(file, value),
        }
    }

    pub fn frozen_member_type(&mut self, file: FileId, member: &'a Member<'a>) -> Ty {
        match member.kind {
            MemberKind::Property { value: Some(value), .. } => self.frozen_type(file, value),
            _ => Ty::UNINFERRED,
        }
    }

    /// What a function without a written result type returns.
    pub fn inferred_result(&mut self, file: FileId, function: &'a Function<'a>) -> Ty {
        self.once_for(function, Some(Ty::UNINFERRED), |this| {
            let Some(body) = function.body.filter(|body| !body.is_generator) else {
                return this.uninferred(file, function.span);
            };
            let mut types: Types = body.returns.iter().map(|value| this.expression_type(file, value)).collect();
            // Several literals stay as they are.
            if let Some(&first) = body.returns.first()
                && types.iter().all(|&ty| ty == types[0])
                && this.is(types[0], Flags::UNIT)
            {
                types = smallvec::smallvec![this.initializer_type(file, first, false)];
            }
            if body.may_end_bare {
                types.push(if types.is_empty() { Ty::VOID } else { Ty::UNDEFINED });
            }
            let result = if types.is_empty() && function.is_method { Ty::VOID } else { this.one_of_values(&types) };
            if !body.is_async {
                return result;
            }
            let awaited = this.awaited(result);
            this.known_instance(Known::Promise, &[awaited])
        })
    }
}

/// An assignment that always runs hides those before it. One in a branch adds its value to them.
fn assigned_by_constructor<'a>(tree: &Tree<'a>, class: &Class<'a>) -> Assigned<'a> {
    let bodies = class.members.iter().filter_map(|member| match member.kind {
        MemberKind::Constructor(function) => function.body,
        _ => None,
    });
    let mut assigned = Assigned::default();
    for &statement in bodies.flat_map(|body| body.statements) {
        if let Stmt::Expr(expr) = statement
            && let Some((name, _)) = own_assignment(expr)
        {
            assigned.remove(&name);
        }
        let mut pending = vec![Node::Stmt(statement)];
        while let Some(node) = pending.pop() {
            if let Node::Expr(expr) = node
                && let Some((name, value)) = own_assignment(expr)
            {
                assigned.entry(name).or_default().push(value);
            }
            node.each_child(tree, |child| pending.extend(Some(child).filter(|it| !matches!(it, Node::Function(_)))));
        }
    }
    assigned
}

/// `this.name = value`.
fn own_assignment<'a>(expr: &'a Expr<'a>) -> Option<(Name<'a>, &'a Expr<'a>)> {
    let ExprKind::Assign([Expr { kind: ExprKind::Member(access), .. }, value]) = expr.kind else { return None };
    matches!(access.object.kind, ExprKind::This(_)).then_some((access.name, value))
}

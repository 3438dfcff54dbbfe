//! Decides which references are narrowed, and finds the type that each one starts from.

use super::{Siblings, Subject};
use crate::flow::{FlowId, Graph, Parent, ReferenceKey, declaration_named, property_named, root_of, variable_named};
use crate::relate::Answer;
use crate::syntax::{Binding, DeclId, Expr, ExprId, ExprKind, FileKind, Name, Path, ScopeKind, Selector, Variable};
use crate::types::{Feature, Flags, Kind, Mutability, Role, Ty};
use crate::typing::context::Expectation;
use crate::typing::{Typer, in_doubt, variable_of};

/// The accesses in a reference, from the last to the first.
fn accesses_in<'a>(reference: &'a Expr<'a>) -> impl Iterator<Item = &'a Expr<'a>> {
    std::iter::successors(Some(reference.bare()), |it| it.object().map(Expr::bare)).filter(|it| it.object().is_some())
}

/// The `i` and the `j` of `a[i].b[j]`.
pub(super) fn indexes_in<'a>(reference: &'a Expr<'a>) -> impl Iterator<Item = &'a Expr<'a>> {
    accesses_in(reference).filter_map(|it| if let ExprKind::Index([_, index]) = it.kind { Some(index) } else { None })
}

/// Whether it is the `a` of `a.push`, `a.unshift`, `a.length` or `a[i] = b`.
fn is_being_filled<'a>(graph: &Graph<'a>, array: &'a Expr<'a>) -> bool {
    let Parent::Expr(outer) = graph.parent(array) else { return false };
    match (outer.kind, graph.parent(outer)) {
        (ExprKind::Member(access), _) => matches!(access.name.text(), "push" | "unshift" | "length"),
        (ExprKind::Index(_), Parent::Expr(Expr { kind: ExprKind::Assign([target, _]), .. })) => target.id == outer.id,
        _ => false,
    }
}

impl<'a> Typer<'_, 'a> {
    /// The type of a reference at the place where it is used.
    pub(in crate::typing) fn narrowed(
        &mut self,
        expr: &'a Expr<'a>,
        declared: Ty,
        expected: Option<Expectation>,
    ) -> Ty {
        let variable = variable_named(self.tree, expr);
        let is_narrowable = self.may_be_narrowed(declared, variable.is_some());
        let Some(key) = ReferenceKey::of(expr).filter(|_| is_narrowable) else { return declared };
        let graph = self.graph();
        let evolves = variable.is_some_and(|(id, it)| self.evolves(id, it));
        if (self.is_opaque(declared) && !evolves) || graph.flow_at(expr) == FlowId::UNREACHABLE {
            return if graph.is_partial { Ty::PAST_LIMIT } else { declared };
        }
        let declared = variable.and_then(|(id, it)| self.narrowed_with_siblings(expr, id, it)).unwrap_or(declared);
        let variable = variable.map(|(_, it)| it);
        if !evolves && !self.may_change(key, variable, declared) || !self.is_followed(expr, declared) {
            return self.initial_type(variable, declared);
        }
        if let Some(constraint) = self.union_constraint(declared) {
            let narrowed = self.type_in_flow(expr, key, constraint, evolves);
            match Answer::from(narrowed != constraint).and(|| self.is_read_as_constraint(expr, declared, expected)) {
                Answer::Yes => return narrowed,
                Answer::No => {}
                Answer::Unknown(doubt) => return in_doubt(doubt),
            }
        }
        let ty = self.type_in_flow(expr, key, declared, evolves);
        // An evolving array is `any[]` while it is being filled, and also if nothing has been put in it.
        if evolves && self.checker.as_array(ty).is_some_and(|(it, _)| it == Ty::NEVER || is_being_filled(graph, expr)) {
            return self.checker.array(Ty::ANY, Mutability::Mutable);
        }
        ty
    }

    /// The type that the tests before a reference would leave it with, if it had been declared as `declared`.
    pub fn narrowed_as(&mut self, expr: &'a Expr<'a>, declared: Ty) -> Ty {
        match ReferenceKey::of(expr).filter(|_| self.graph().flow_at(expr) != FlowId::UNREACHABLE) {
            Some(key) if self.is_tested(expr) => {
                let mut subject = Subject { is_supposed: true, ..self.subject_of(expr, key, declared) };
                let flow = subject.graph.flow_at(expr);
                self.type_at(&mut subject, flow)
            }
            _ => declared,
        }
    }

    /// The type of the first `count` names of a `typeof` type query, which is narrowed as an expression is.
    pub fn narrowed_in_query(&mut self, path: &Path<'a>, count: usize, declared: Ty) -> Ty {
        let is_local = matches!(self.tree.scope(path.scope).kind, ScopeKind::Local);
        let is_worth_a_graph = is_local || self.checker.is(declared, Flags::UNION | Flags::UNKNOWN);
        let Some((&first, rest)) = path.names[..count].split_first() else { return declared };
        if path.module.is_some()
            || !is_worth_a_graph
            || self.is_opaque(declared)
            || !self.may_be_narrowed(declared, false)
        {
            return declared;
        }
        let name = Expr { id: ExprId(0), span: path.span, kind: ExprKind::Name(first, path.scope) };
        let variable = variable_named(self.tree, &name).filter(|_| rest.is_empty()).map(|(_, it)| it);
        let root = declaration_named(self.tree, &name);
        let mut subject = Subject::new(self.graph(), ReferenceKey::variable(first), root, declared, path.span.start);
        for &name in rest {
            subject.holders.push(subject.key);
            subject.key = subject.key.property(name);
        }
        subject.initial = self.initial_type(variable, declared);
        let ty = match subject.graph.flow_in_type(path.span.start) {
            _ if !self.may_change(subject.key, variable, declared) => subject.initial,
            Some(FlowId::UNREACHABLE) => declared,
            Some(flow) => self.type_at(&mut subject, flow),
            None => Ty::UNINFERRED,
        };
        if ty == Ty::UNINFERRED { self.uninferred(path.span) } else { ty }
    }

    /// Classes, functions, namespaces and the names in declaration files are not worth building a flow graph for.
    fn may_be_narrowed(&self, declared: Ty, is_variable: bool) -> bool {
        (is_variable || !self.is_type_of_declaration(declared))
            && self.checker.binder.source(self.file).kind() != FileKind::Declaration
    }

    /// Whether some test or assignment in its file may give a reference another type than the one it starts with.
    fn may_change(&mut self, key: ReferenceKey, variable: Option<&Variable>, declared: Ty) -> bool {
        let graph = self.graph();
        let is_initialized =
            variable.is_some_and(|it| it.value.is_some() && (it.ty.is_some() || it.binding != Binding::Const));
        let is_union = self.checker.is(declared, Flags::UNION) || self.union_constraint(declared).is_some();
        (is_union && (is_initialized || graph.is_assigned(key))) || graph.is_tested(key) || self.is_asserted(key)
    }

    /// The compiler does not narrow a property of `any`, a required method, or an element whose index may change.
    fn is_followed(&mut self, reference: &'a Expr<'a>, declared: Ty) -> bool {
        let is_fixed = !matches!(reference.kind, ExprKind::Index(_))
            && reference.object().is_some_and(|object| {
                let holder = self.present_type_of(object);
                let holder = self.checker.apparent(holder);
                let prop = property_named(reference).and_then(|name| self.checker.shape(holder).get(name));
                holder == Ty::ANY
                    || (prop.is_some_and(|it| it.role == Role::Method) && !self.checker.is(declared, Flags::UNION))
            });
        !is_fixed && indexes_in(reference).all(|index| self.is_constant_index(index))
    }

    fn is_constant_index(&mut self, index: &'a Expr<'a>) -> bool {
        let is_unchanging = variable_named(self.tree, index)
            .is_some_and(|(id, variable)| variable.binding != Binding::Var && !self.graph().is_reassigned(id));
        (is_unchanging && self.checker.has(Feature::VariableIndexes)) || self.constant_key(index).is_some()
    }

    /// The property that an index names, if that is a literal, a member of an enum or a constant of a literal type.
    pub(super) fn constant_key(&mut self, index: &'a Expr<'a>) -> Option<Name<'a>> {
        let is_constant = match self.named_value(index) {
            Some(symbol) => variable_of(self.checker, symbol).is_some_and(|(.., it)| it.binding == Binding::Const),
            None => matches!(index.kind, ExprKind::Literal(_)) || index.object().is_some_and(|it| self.is_enum(it)),
        };
        let key = is_constant.then(|| self.declared_type_of(index))??;
        self.checker.property_name(key).map(|(name, _)| name)
    }

    /// A parameter with a default is not `undefined` when its function starts, unless the default may be.
    fn initial_type(&mut self, variable: Option<&'a Variable<'a>>, declared: Ty) -> Ty {
        match variable {
            Some(&Variable { binding: Binding::Parameter(..), value: Some(default), .. })
                if self.checker.has_part(declared, Flags::UNDEFINED) && !self.may_be_undefined(default) =>
            {
                self.checker.without(declared, Flags::UNDEFINED)
            }
            _ => declared,
        }
    }

    fn type_in_flow(&mut self, expr: &'a Expr<'a>, key: ReferenceKey, declared: Ty, evolves: bool) -> Ty {
        let mut subject = Subject { evolves, ..self.subject_of(expr, key, declared) };
        let flow = subject.graph.flow_at(expr);
        self.type_at(&mut subject, flow)
    }

    fn subject_of(&mut self, expr: &'a Expr<'a>, key: ReferenceKey, declared: Ty) -> Subject<'a> {
        let root = declaration_named(self.tree, root_of(expr));
        let mut subject = Subject::new(self.graph(), key, root, declared, expr.span.start);
        subject.holders = accesses_in(expr).filter_map(|it| ReferenceKey::of(it.object()?)).collect();
        subject.indexes = self.index_digest(expr);
        subject.initial = self.initial_type(variable_named(self.tree, expr).map(|(_, it)| it), declared);
        subject.is_readonly = accesses_in(expr).all(|access| {
            access.object().zip(property_named(access)).is_some_and(|(object, name)| {
                let holder = self.present_type_of(object);
                self.checker.apparent_shape(holder).get(name).is_some_and(|prop| !prop.is_writable())
            })
        });
        subject
    }

    /// The type with its generic members replaced by their constraints, if one of those is a union. A test can select
    /// among the members of a union, but cannot split a type parameter.
    pub(super) fn union_constraint(&mut self, ty: Ty) -> Option<Ty> {
        if !self.checker.has_part(ty, Flags::PENDING | Flags::KEYOF) {
            return None;
        }
        let has_union = self.checker.alternatives(ty).iter().any(|member| {
            self.checker.intersected(member).iter().any(|&part| {
                let bound = self.bound_of(part);
                bound != part && (self.checker.is(bound, Flags::UNION | Flags::NULLISH) || self.is_opaque(bound))
            })
        });
        has_union.then(|| self.checker.map_alternatives(ty, |checker, it| checker.base_constraint(it).unwrap_or(it)))
    }

    /// Whether the expression is a generic reference that may be narrowed through its constraint, in some contexts.
    pub(in crate::typing) fn may_narrow_constraint(&mut self, expr: &'a Expr<'a>) -> bool {
        matches!(expr.kind, ExprKind::Name(..) | ExprKind::Member(_) | ExprKind::Index(_) | ExprKind::Optional(_))
            && self.graph().type_parameters_around(expr.span.start).next().is_some()
            && ReferenceKey::of(expr).is_some_and(|key| {
                let declared = self.declared_type_of(expr.bare());
                declared.is_some_and(|it| self.union_constraint(it).is_some() && self.may_change(key, None, it))
            })
    }

    /// Whether a generic reference is read as its constraint: a member of it is used, or its context is not generic.
    fn is_read_as_constraint(&mut self, expr: &'a Expr<'a>, declared: Ty, expected: Option<Expectation>) -> Answer {
        let (graph, mut outermost) = (self.graph(), expr);
        while let Parent::Expr(chain @ Expr { kind: ExprKind::Optional(_), .. }) = graph.parent(outermost) {
            outermost = chain;
        }
        let context = match (graph.parent(outermost), expected) {
            (Parent::Pattern(_), _) => return Answer::Yes,
            (Parent::Expr(Expr { kind: ExprKind::Index([object, index]), .. }), _) if object.id == outermost.id => {
                let (index, bound) = (self.type_of(index), self.bound_of(declared));
                return (!self.checker.is_generic_index(index) || self.checker.has_part(bound, Flags::NULLISH)).into();
            }
            (Parent::Expr(outer), _) if outer.link_subject().is_some_and(|it| it.id == outermost.id) => {
                return (!matches!(outer.kind, ExprKind::Jsx(_))).into();
            }
            (_, Some(Expectation { inference: Some(_), .. })) => None,
            (_, Some(expectation)) => expectation.ty,
            (_, None) => self.contextual_type(expr),
        };
        context.map_or(Answer::No, |context| self.ask(context, |this| !this.checker.is_generic(context)))
    }

    /// Whether some condition in its file mentions the reference.
    fn is_tested(&mut self, expr: &'a Expr<'a>) -> bool {
        ReferenceKey::of(expr).is_some_and(|key| self.graph().is_tested(key) || self.is_asserted(key))
    }

    /// Whether a test has narrowed the reference by more than removing `null` and `undefined`.
    pub fn is_narrowed(&mut self, expr: &'a Expr<'a>) -> bool {
        self.is_tested(expr)
            && self
                .declared_type_of(expr.bare())
                .is_none_or(|declared| self.non_nullable(declared) != self.present_type_of(expr))
    }

    /// Whether it is a parameter, or a name in the pattern of one.
    pub(super) fn is_from_parameter(&self, variable: &'a Variable<'a>) -> bool {
        let whole = variable.value.and_then(|part| self.pattern_variable(part));
        matches!(whole.unwrap_or(variable).binding, Binding::Parameter(..))
    }

    /// In `const { kind, value } = action`, a test of `kind` narrows `value`. The same holds for parameters that take
    /// their types from a union of tuples.
    fn narrowed_with_siblings(&mut self, expr: &'a Expr<'a>, id: DeclId, variable: &'a Variable<'a>) -> Option<Ty> {
        let (siblings, whole, selector) = match (variable.binding, variable.value.map(|it| it.kind)) {
            (Binding::Parameter(body, position), None) if variable.ty.is_none() => {
                (Siblings::Parameters(body), self.dependent_parameters(body)?, Selector::Position(position))
            }
            (binding, Some(ExprKind::Part(part))) if binding == Binding::Const || self.is_from_parameter(variable) => {
                let whole = self.present_type_of(part.whole);
                (Siblings::Pattern(part.whole.id), self.bound_of(whole), part.selector)
            }
            _ => return None,
        };
        let graph = self.graph();
        let is_one_part = matches!(selector, Selector::Property(_) | Selector::Position(_) | Selector::Computed(_));
        if !is_one_part || !matches!(self.checker.kind(whole), Kind::Union(_)) || graph.is_reassigned(id) {
            return None;
        }
        let (key, flow) = (ReferenceKey::variable(Name::new("")).salted(id.0.into()), graph.flow_at(expr));
        let mut subject =
            Subject { siblings: Some(siblings), ..Subject::new(graph, key, Some(id), whole, expr.span.start) };
        match self.type_at(&mut subject, flow) {
            narrowed if narrowed == whole => None,
            Ty::NEVER => Some(Ty::NEVER),
            narrowed => self.selected_type(narrowed, selector).or(Some(Ty::UNINFERRED)),
        }
    }

    /// The type that has been assigned to a property of `this` by a given point in a constructor.
    pub(in crate::typing) fn assigned_to_this(&mut self, name: Name<'a>, flow: FlowId) -> Ty {
        let mut subject = Subject::new(self.graph(), ReferenceKey::THIS.property(name), None, Ty::UNINFERRED, 0);
        (subject.evolves, subject.holders) = (true, [ReferenceKey::THIS].into_iter().collect());
        self.type_at(&mut subject, flow)
    }
}

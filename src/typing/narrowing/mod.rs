//! Narrowing: the type of a reference at a point in the code, found by walking the flow graph backwards from there.

mod conditions;
mod effects;
mod filters;
mod references;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::Typer;
use super::tables::{Entry, FlowKey, OpenLoop};
use crate::digest::{SEED, mix};
use crate::flow::{Capture, Event, FlowId, FlowNode, Graph, Outcome, ReferenceKey, declaration_named, root_of};
use crate::relate::Answer;
use crate::syntax::{
    Binding, BodyId, DeclId, DeclKind, Expr, ExprId, ExprKind, ScopeKind, Unary, Variable, Visibility,
};
use crate::types::{Feature, Flags, Mutability, Ty, Types};

/// Whether a condition is assumed to be true or false.
#[derive(Copy, Clone, PartialEq, Eq)]
enum Assume {
    True,
    False,
}

impl Assume {
    fn opposite(self) -> Self {
        match self {
            Self::True => Self::False,
            Self::False => Self::True,
        }
    }

    fn outcome(self) -> Outcome {
        match self {
            Self::True => Outcome::Truthy,
            Self::False => Outcome::Falsy,
        }
    }
}

/// The reference that is being narrowed, such as `a` or `a.b.c`.
struct Subject<'a> {
    graph: &'a Graph<'a>,
    key: ReferenceKey,
    /// The declaration of the variable that the reference starts with.
    root: Option<DeclId>,
    /// A digest of the declarations of the variables that it uses as indexes.
    indexes: u64,
    /// Its prefixes: `a` and `a.b` for `a.b.c`. An assignment to one of them resets the narrowing.
    holders: SmallVec<[ReferenceKey; 2]>,
    declared: Ty,
    /// Its type at the start of a function. A parameter with a default is not `undefined` there.
    initial: Ty,
    /// The offset at which it is used.
    position: u32,
    /// It has no declared type, and takes that of each value that is assigned to it.
    evolves: bool,
    /// It is only supposed to have the declared type, so the static types of the values assigned to it say nothing.
    is_supposed: bool,
    /// Every property in the reference is read-only.
    is_readonly: bool,
    /// Set if the subject is a destructured value, which a test of any one of its parts narrows.
    siblings: Option<Siblings>,
    /// The `finally` blocks that the walk is in, the innermost last.
    detours: Vec<Detour>,
}

/// Variables that are destructured from one value.
#[derive(Copy, Clone, PartialEq, Eq)]
enum Siblings {
    /// The names in the pattern that destructures this expression.
    Pattern(ExprId),
    /// The parameters of a function whose argument list has a union of tuples as its type.
    Parameters(BodyId),
}

/// A `finally` block that is walked only for normal completion, without the paths that throw or return.
struct Detour {
    entry: FlowId,
    /// The predecessor of `entry` on normal completion.
    normal: FlowId,
    /// The types at the flow nodes in the block, which hold only for normal completion.
    known: FxHashMap<FlowId, Ty>,
}

impl<'a> Subject<'a> {
    fn new(graph: &'a Graph<'a>, key: ReferenceKey, root: Option<DeclId>, declared: Ty, position: u32) -> Self {
        Self {
            graph,
            key,
            root,
            indexes: SEED,
            holders: SmallVec::new(),
            declared,
            initial: declared,
            position,
            evolves: false,
            is_supposed: false,
            is_readonly: false,
            siblings: None,
            detours: Vec::new(),
        }
    }

    fn flow_key(&self, flow: FlowId) -> FlowKey {
        (self.key.salted(self.indexes ^ u64::from(self.is_supposed)), self.root, self.declared, flow)
    }

    fn is_assigned(&self) -> bool {
        self.holders.iter().chain([&self.key]).any(|&key| self.graph.is_assigned(key))
    }
}

impl<'a> Typer<'_, 'a> {
    fn is_subject(&self, subject: &Subject<'a>, expr: &'a Expr<'a>) -> bool {
        ReferenceKey::of(expr) == Some(subject.key)
            && declaration_named(self.tree, root_of(expr)) == subject.root
            && self.index_digest(expr) == subject.indexes
    }

    /// Distinguishes two references `list[i]` in which `i` names different variables.
    fn index_digest(&self, reference: &'a Expr<'a>) -> u64 {
        let declarations = references::indexes_in(reference).filter_map(|it| declaration_named(self.tree, it));
        declarations.fold(SEED, |digest, id| mix(digest, id.0.into()))
    }

    fn type_at(&mut self, subject: &mut Subject<'a>, start: FlowId) -> Ty {
        let graph = subject.graph;
        // The events that the backward walk passes. They are then applied forwards to the type that it finds.
        let mut passed = SmallVec::<[(FlowId, Event<'a>); 8]>::new();
        let mut flow = start;
        let found = loop {
            if self.checker.spend(1) {
                return Ty::PAST_LIMIT;
            }
            if let Some(detour) = subject.detours.pop_if(|it| it.entry == flow) {
                let ty = self.type_at(subject, detour.normal);
                subject.detours.push(detour);
                break ty;
            }
            let known = match subject.detours.last() {
                Some(detour) => detour.known.get(&flow).copied(),
                None => self.tables().get(Entry::Flow(subject.flow_key(flow))),
            };
            if let Some(known) = known {
                break known;
            }
            flow = match graph.node(flow) {
                FlowNode::Unreachable => break Ty::NEVER,
                &FlowNode::Start(capture) => match self.captured_from(subject, capture) {
                    Some(outside) => outside,
                    None if subject.evolves && subject.root.is_none() => break Ty::UNDEFINED,
                    None => break subject.initial,
                },
                &FlowNode::After(event, before) => match self.type_set_by(subject, event) {
                    Some(ty) => break ty,
                    None => {
                        passed.push((flow, event));
                        before
                    }
                },
                FlowNode::Join(ways) => break self.type_at_join(subject, flow, ways),
                FlowNode::Loop(ways) if subject.is_assigned() => break self.type_at_loop(subject, flow, ways),
                FlowNode::Loop(ways) => ways[0],
                &FlowNode::AfterFinally { entry, normal, end } => {
                    subject.detours.push(Detour { entry, normal, known: FxHashMap::default() });
                    let ty = self.type_at(subject, end);
                    subject.detours.pop();
                    break ty;
                }
            };
        };
        // The type is kept wherever it changes, or else each use after a long chain of tests would apply them all again.
        let ty = passed.into_iter().rev().fold(found, |ty, (flow, event)| {
            match self.narrowed_by_event(subject, ty, event) {
                narrowed if narrowed == ty || flow == start => narrowed,
                narrowed => self.remember_flow(subject, flow, narrowed),
            }
        });
        self.remember_flow(subject, start, ty)
    }

    fn remember_flow(&mut self, subject: &mut Subject<'a>, flow: FlowId, ty: Ty) -> Ty {
        match subject.detours.last_mut() {
            _ if self.checker.is_cut_off() => {}
            Some(detour) => _ = detour.known.insert(flow, ty),
            None => _ = self.keep(Entry::Flow(subject.flow_key(flow)), ty),
        }
        ty
    }

    /// The flow node outside a closure at which the walk goes on, if narrowing there still holds inside.
    fn captured_from(&mut self, subject: &Subject<'a>, capture: Capture) -> Option<FlowId> {
        match capture {
            Capture::Nothing => None,
            Capture::Everything(at) => Some(at),
            Capture::Constants { at, keeps_this, .. } if subject.key == ReferenceKey::THIS => keeps_this.then_some(at),
            Capture::Constants { at, start, .. } => {
                let id = subject.root.filter(|_| subject.holders.is_empty())?;
                let decl = self.tree.decl(id);
                let DeclKind::Variable(variable) = decl.kind else { return None };
                let is_global = matches!(self.tree.scope(decl.scope).kind, ScopeKind::File)
                    && !self.checker.binder.is_module(self.file);
                let is_settled = match variable.binding {
                    Binding::Const => !subject.evolves,
                    Binding::Var => false,
                    // Other files can assign to these.
                    _ if is_global || decl.visibility != Visibility::Local => false,
                    _ if !self.checker.has(Feature::NarrowingInClosures) => {
                        self.is_from_parameter(variable) && !subject.graph.is_reassigned(id)
                    }
                    _ => !subject.graph.is_assigned_after(id, start.min(subject.position)),
                };
                (is_settled && decl.span.start < start).then_some(at)
            }
        }
    }

    /// The type that an event gives the subject, whatever it had before.
    fn type_set_by(&mut self, subject: &Subject<'a>, event: Event<'a>) -> Option<Ty> {
        match event {
            Event::Declaration(id) if subject.root == Some(id) => Some(match self.tree.decl(id).kind {
                _ if !subject.holders.is_empty() || subject.siblings.is_some() => subject.declared,
                DeclKind::Variable(Variable { value: Some(value), .. }) if self.hides_narrower_value(value) => {
                    self.assigned_type(subject, None)
                }
                DeclKind::Variable(Variable { value: Some(value), .. }) => self.assigned_type(subject, Some(value)),
                _ if subject.evolves => Ty::UNDEFINED,
                _ => subject.declared,
            }),
            Event::Assignment(target, whole) if self.is_subject(subject, target) => Some(match whole.kind {
                ExprKind::Assign([left, value]) | ExprKind::LogicalAssign(_, [left, value]) => {
                    self.assigned_type(subject, Some(value).filter(|_| left.id == target.id))
                }
                ExprKind::Unary(Unary::Delete, _) => self.reduced_to(subject.declared, Ty::UNDEFINED),
                _ => return None,
            }),
            Event::Assignment(target, _) => {
                let is_holder = !subject.holders.is_empty()
                    && ReferenceKey::of(target).is_some_and(|key| subject.holders.contains(&key));
                (is_holder && declaration_named(self.tree, root_of(target)) == subject.root).then_some(subject.declared)
            }
            _ => None,
        }
    }

    /// Whether `part` belongs to an annotated pattern whose initializer has another type. The compiler then narrows the
    /// part by the initializer, which we do not model.
    fn hides_narrower_value(&mut self, part: &'a Expr<'a>) -> bool {
        let whole = self.pattern_variable(part).filter(|it| !matches!(it.binding, Binding::Parameter(..)));
        whole.and_then(|it| it.ty.zip(it.value)).is_some_and(|(written, value)| {
            let (written, value) = (self.checker.type_of(self.file, written), self.type_of(value));
            written != value && value != Ty::ANY
        })
    }

    /// The type of the subject after `value` is assigned to it. `value` is `None` if it comes from a pattern.
    fn assigned_type(&mut self, subject: &Subject<'a>, value: Option<&'a Expr<'a>>) -> Ty {
        match value {
            _ if subject.is_supposed => subject.declared,
            _ if !subject.evolves && !self.checker.is(subject.declared, Flags::UNION) => subject.declared,
            None => Ty::UNINFERRED,
            Some(Expr { kind: ExprKind::Array([]), .. }) if subject.evolves => {
                self.checker.array(Ty::NEVER, Mutability::Mutable)
            }
            Some(value) => {
                let ty = self.type_of(value);
                if subject.evolves {
                    return self.checker.widen_fresh(ty);
                }
                // A generic reference is read as its constraint where no generic type is expected. For any other
                // generic value, that depends on where the subject is read, so its type is left unknown.
                let is_plain = !self.checker.has_part(subject.declared, Flags::PENDING | Flags::KEYOF);
                match self.union_constraint(ty) {
                    Some(_) if ReferenceKey::of(value).is_none() => Ty::UNINFERRED,
                    constraint => self.reduced_to(subject.declared, constraint.filter(|_| is_plain).unwrap_or(ty)),
                }
            }
        }
    }

    /// The members of the `declared` union that a value of type `assigned` may belong to.
    fn reduced_to(&mut self, declared: Ty, assigned: Ty) -> Ty {
        if self.is_opaque(assigned) || assigned == Ty::NEVER || assigned == declared {
            return assigned;
        }
        let regular = self.checker.regular(assigned);
        // A string literal fits no other string literal. Skipping those pairs avoids quadratic work on long unions.
        let values = self.checker.alternatives(regular);
        let is_compared = |it: &Ty| !self.checker.is(*it, Flags::STRING_LITERAL) || self.checker.is(*it, Flags::ENUM);
        let others: Types = values.iter().copied().filter(is_compared).collect();
        self.decided(|this, decision| {
            let kept = this.checker.filter(declared, |checker, member| {
                let tried = if checker.is(member, Flags::STRING_LITERAL) { &others[..] } else { values };
                checker.is_among(member, values)
                    || decision.on(Answer::any(tried, |&it| checker.is_assignable(it, member)))
            });
            let fits = |this: &mut Self| regular == kept || decision.on(this.checker.is_assignable(regular, kept));
            match kept {
                _ if kept == declared || !fits(this) => declared,
                // A `true` or `false` that was assigned still widens when it is read.
                Ty::TRUE | Ty::FALSE if kept == regular => assigned,
                _ => kept,
            }
        })
    }

    fn type_at_join(&mut self, subject: &mut Subject<'a>, flow: FlowId, ways: &[FlowId]) -> Ty {
        let mut types: Types = ways.iter().map(|&way| self.type_at(subject, way)).collect();
        // Finding out that a branch is unreachable needs the types of callees, so it is done only if it matters.
        if types.iter().any(|&ty| ty != types[0]) {
            let is_live = |&(ty, &way): &(Ty, &FlowId)| ty != Ty::NEVER && self.is_reachable(way);
            let live: SmallVec<[_; 4]> = types.into_iter().zip(ways).filter(is_live).collect();
            types = live.iter().map(|&(ty, &way)| if self.may_have_ended(way) { Ty::UNINFERRED } else { ty }).collect();
        }
        let ty = self.joined(subject, &types);
        self.remember_flow(subject, flow, ty)
    }

    /// As in the compiler, the back edges of a loop are followed once, starting from the type at its entry.
    fn type_at_loop(&mut self, subject: &mut Subject<'a>, flow: FlowId, ways: &[FlowId]) -> Ty {
        let (file, key) = (self.file, subject.flow_key(flow));
        if let Some(open) = self.checker.typing.open_loops.iter().find(|it| it.file == file && it.key == key) {
            return open.so_far;
        }
        let so_far = self.type_at(subject, ways[0]);
        if so_far == subject.declared {
            return so_far;
        }
        let start = self.checker.typing.provisional.len();
        self.checker.typing.open_loops.push(OpenLoop { file, key, so_far });
        let mut types: Types = ways[1..].iter().map(|&way| self.type_at(subject, way)).collect();
        self.checker.typing.open_loops.pop();
        self.checker.typing.roll_back(start);
        types.insert(0, so_far);
        let ty = self.joined(subject, &types);
        self.remember_flow(subject, flow, ty)
    }

    fn joined(&mut self, subject: &Subject<'a>, types: &[Ty]) -> Ty {
        if subject.evolves {
            let union = self.checker.union(types);
            let elements: Types =
                self.checker.alternatives(union).iter().filter_map(|&it| Some(self.checker.as_array(it)?.0)).collect();
            let is_filled = matches!(
                subject.root.map(|id| self.tree.decl(id).kind),
                Some(DeclKind::Variable(Variable { value: Some(Expr { kind: ExprKind::Array(_), .. }), .. }))
            );
            if elements.len() < 2 || !(is_filled || elements.contains(&Ty::NEVER)) {
                return union;
            }
            let element = self.checker.subtype_union(&elements);
            let others = self.checker.filter(union, |checker, it| checker.as_array(it).is_none());
            let array = self.checker.array(element, Mutability::Mutable);
            return self.checker.union(&[others, array]);
        }
        if types.contains(&subject.declared) && subject.declared == subject.initial {
            return subject.declared;
        }
        let (union, declared) = (self.checker.union(types), self.checker.alternatives(subject.declared));
        let regular = self.checker.regular(union);
        match self.checker.alternatives(regular) {
            all if all == declared && regular == union => subject.declared,
            [Ty::UNDEFINED, Ty::NULL, Ty::EMPTY_OBJECT] if subject.declared == Ty::UNKNOWN => Ty::UNKNOWN,
            all if all.iter().all(|&it| self.checker.is_among(it, declared)) => union,
            _ => self.checker.subtype_union(types),
        }
    }

    fn narrowed_by_event(&mut self, subject: &Subject<'a>, ty: Ty, event: Event<'a>) -> Ty {
        match event {
            _ if ty == Ty::NEVER || self.is_opaque(ty) => ty,
            Event::Condition(test, outcome) => self.narrowed_by(subject, ty, test, outcome),
            Event::Case(switch, start, end) => {
                self.narrowed_by_cases(subject, ty, switch, start as usize..end as usize)
            }
            Event::Call(call) => self.narrowed_by_assertion(subject, ty, call),
            // A compound assignment, such as `+=`.
            Event::Assignment(target, _) if self.is_subject(subject, target) => self.checker.widen_literals(ty),
            Event::Insertion(array, whole) if subject.evolves && self.is_subject(subject, array) => {
                self.with_inserted(ty, whole)
            }
            _ => ty,
        }
    }

    fn with_inserted(&mut self, array: Ty, whole: &'a Expr<'a>) -> Ty {
        let Some((element, _)) = self.checker.as_array(array) else { return array };
        let values = match whole.kind {
            ExprKind::Assign([_, value]) => std::slice::from_ref(value),
            _ => whole.call().map_or(&[][..], |call| call.arguments),
        };
        let mut types: Types = [element].into_iter().collect();
        for value in values {
            // Asking the call for a contextual type would need the type of this array, which is a cycle.
            let ty = self.check(value, Some(super::Expectation::default()));
            types.push(self.checker.widen_literals(ty));
        }
        let element = self.checker.subtype_union(&types);
        self.checker.array(element, Mutability::Mutable)
    }
}

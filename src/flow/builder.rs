//! Builds the control flow graph of a file. This file handles expressions and functions, and `statements` the rest.

use std::sync::Arc;

use self_cell::self_cell;
use smallvec::SmallVec;

use super::reference::{own_property_test, unwrapped};
use super::{
    Capture, Container, Event, FlowId, FlowNode, FunctionFlow, Graph, Outcome, Parent, Placement, ReferenceKey,
    variable_named,
};
use crate::limits;
use crate::source::SourceFile;
use crate::syntax::{
    Binary, Binding, BodyId, Class, DeclId, Expr, ExprKind, Function, Literal, Logical, MemberKind, Name, Node,
    ParamId, Span, Syntax, Tree, Unary,
};

/// How many constants are followed to their values in one condition, as in `const ok = typeof a === 'string'; if (ok)`.
const MOST_ALIASES: usize = 32;

/// The flow nodes that jump to a place which the builder has not reached yet.
pub(super) type Edges = SmallVec<[FlowId; 4]>;

/// A statement that `break` or `continue` can leave.
#[derive(Default)]
pub(super) struct JumpTarget<'a> {
    pub label: Option<Name<'a>>,
    pub is_loop: bool,
    pub breaks: Edges,
    pub continues: Edges,
}

/// What the builder knows of the function that it is in.
#[derive(Default)]
pub(super) struct Frame<'a> {
    pub body: Option<BodyId>,
    pub jumps: Vec<JumpTarget<'a>>,
    pub returns: Edges,
    /// In a `try`: the points after which an exception may leave it.
    pub exceptions: Option<Edges>,
}

pub(super) struct Builder<'a> {
    pub tree: &'a Tree<'a>,
    pub graph: Graph<'a>,
    pub current: FlowId,
    pub frame: Frame<'a>,
    container: Option<usize>,
    /// The position in the text up to which the code has been read.
    pub read_until: u32,
    /// The variables that have been assigned to so far in the enclosing statements.
    pub assigned_variables: Vec<DeclId>,
}

self_cell!(
    /// A graph with the tree that it points into.
    struct Stored {
        owner: Arc<Syntax>,
        #[covariant]
        dependent: Graph,
    }
);

impl<'a> Graph<'a> {
    /// The graph of a file, which is built once for all checkers.
    pub fn of(source: &'a SourceFile) -> &'a Self {
        source.attached(|syntax| Stored::new(syntax, |syntax| Graph::build(syntax.tree()))).borrow_dependent()
    }

    fn build(tree: &'a Tree<'a>) -> Self {
        let graph = Self {
            nodes: vec![FlowNode::Unreachable],
            places: vec![(FlowId::UNREACHABLE, Parent::Statement); tree.expression_count as usize],
            functions: vec![None; tree.body_count as usize],
            ..Self::default()
        };
        let mut builder = Builder {
            tree,
            graph,
            current: FlowId::UNREACHABLE,
            frame: Frame::default(),
            container: None,
            read_until: 0,
            assigned_variables: Vec::new(),
        };
        builder.current = builder.add(FlowNode::Start(Capture::Nothing));
        builder.statements(tree.statements);
        builder.graph.passed.sort_by_key(|it| it.0);
        builder.graph
    }
}

impl<'a> Builder<'a> {
    pub fn add(&mut self, node: FlowNode<'a>) -> FlowId {
        self.graph.nodes.push(node);
        FlowId(self.graph.nodes.len() as u32 - 1)
    }

    pub fn after(&mut self, event: Event<'a>, before: FlowId) -> FlowId {
        if before == FlowId::UNREACHABLE { before } else { self.add(FlowNode::After(event, before)) }
    }

    /// Adds a flow node for an event that changes a value, and makes it the current one.
    pub fn mutate(&mut self, event: Event<'a>) {
        self.current = self.after(event, self.current);
        self.frame.exceptions.iter_mut().for_each(|edges| edges.push(self.current));
    }

    pub fn join(&mut self, edges: impl IntoIterator<Item = FlowId>) -> FlowId {
        let mut edges: Edges = edges.into_iter().filter(|&edge| edge != FlowId::UNREACHABLE).collect();
        edges.dedup();
        match edges[..] {
            [] => FlowId::UNREACHABLE,
            [only] => only,
            _ => self.add(FlowNode::Join(edges)),
        }
    }

    pub fn has_room(&mut self) -> bool {
        self.graph.is_partial |= limits::stack_is_low();
        !self.graph.is_partial
    }

    /// Builds a separate graph for code that runs later, and returns its `end` and `exit` as in [`FunctionFlow`].
    fn apart(&mut self, capture: Capture, body: Option<BodyId>, read: impl FnOnce(&mut Self)) -> (FlowId, FlowId) {
        let start = self.add(FlowNode::Start(capture));
        let current = std::mem::replace(&mut self.current, start);
        let frame = std::mem::replace(&mut self.frame, Frame { body, ..Frame::default() });
        read(self);
        let end = std::mem::replace(&mut self.current, current);
        let returns = std::mem::replace(&mut self.frame, frame).returns;
        (end, self.join(returns.into_iter().chain([end])))
    }

    /// As [`Self::apart`], for code that is not the body of a function and keeps no narrowings.
    pub fn isolated(&mut self, read: impl FnOnce(&mut Self)) {
        self.apart(Capture::Nothing, None, read);
    }

    pub fn in_container(
        &mut self,
        span: Span,
        type_parameters: &'a [ParamId],
        class: Option<&'a Class<'a>>,
        read: impl FnOnce(&mut Self),
    ) {
        let parent = self.container.replace(self.graph.containers.len());
        let callback = parent.and_then(|parent| self.graph.containers[parent].callback);
        self.graph.containers.push(Container { span, parent, type_parameters, class, callback });
        read(self);
        self.container = parent;
    }

    pub fn function(&mut self, function: &'a Function<'a>, placement: Placement<'a>, capture: Capture) {
        let annotations = || function.parameters.iter().map(|it| it.span).chain(function.result.map(|it| it.span));
        let Some(body) = function.body else {
            return self.isolated(|this| this.annotate([function.span]));
        };
        self.in_container(function.span, function.type_parameters, None, |this| {
            if !matches!(placement, Placement::Declared) && function.parameters.iter().any(|it| it.ty.is_none()) {
                this.graph.containers.last_mut().into_iter().for_each(|it| it.callback = Some(body.id));
            }
            let (end, exit) = this.apart(capture, Some(body.id), |this| {
                this.annotate(annotations());
                this.read_until = annotations().fold(this.read_until, |end, span| end.max(span.end));
                for (variable, value) in function.parameters.iter().filter_map(|it| it.variable.zip(it.default)) {
                    this.default(value, Parent::Variable(variable));
                }
                this.statements(body.bindings);
                this.statements(body.statements);
            });
            this.graph.functions[body.id.0 as usize] = Some(FunctionFlow { function, placement, end, exit });
        });
    }

    /// Records the current flow node for these type annotations, so that a `typeof` in them can be narrowed.
    pub fn annotate(&mut self, spans: impl IntoIterator<Item = Span>) {
        self.graph.annotations.extend(spans.into_iter().map(|span| (span, self.current)));
    }

    fn place(&mut self, expr: &'a Expr<'a>, parent: Parent<'a>) {
        self.graph.places[expr.id.0 as usize] = (self.current, parent);
    }

    pub fn expr(&mut self, expr: &'a Expr<'a>, parent: Parent<'a>) {
        if !self.has_room() {
            return;
        }
        self.place(expr, parent);
        let inside = Parent::Expr(expr);
        let constants = |at, keeps_this| Capture::Constants { at, start: expr.span.start, keeps_this };
        match expr.kind {
            ExprKind::Logical(..) | ExprKind::LogicalAssign(..) => {
                let edges: [FlowId; 2] = self.branch(expr, parent, Outcome::Truthy, Need::Value).into();
                self.current = self.join(edges);
            }
            ExprKind::Conditional([test, branches @ ..]) => {
                let starts: [FlowId; 2] = self.condition(test, inside).into();
                let ends = [0, 1].map(|index| {
                    self.current = starts[index];
                    self.expr(&branches[index], inside);
                    self.current
                });
                self.current = self.join(ends);
            }
            ExprKind::Function(function) => {
                let is_called = matches!(parent, Parent::Expr(Expr { kind: ExprKind::Call(call), .. }) if call.callee.id == expr.id);
                let capture = match function.body {
                    Some(_) if is_called => Capture::Everything(self.current),
                    body => constants(self.current, body.is_some_and(|it| it.is_arrow)),
                };
                self.function(function, Placement::Expr(expr), capture);
                // Control passes through an immediately invoked function, unless it is async or a generator.
                if let Some(body) = function.body.filter(|it| is_called && !it.is_async && !it.is_generator) {
                    self.current = self.graph.function(body.id).map_or(self.current, |it| it.exit);
                }
            }
            ExprKind::Class(id) => self.class(id, constants(self.current, false)),
            ExprKind::Object(members) => members.list.iter().for_each(|member| match member.kind {
                MemberKind::Property { value: Some(value), .. } | MemberKind::Spread(value) => {
                    self.expr(value, Parent::Member(expr, member))
                }
                _ => member.function().into_iter().for_each(|function| {
                    self.function(function, Placement::Member(expr, member), constants(self.current, false))
                }),
            }),
            ExprKind::Optional(link) if let ExprKind::Call(call) = link.kind => {
                self.annotate(call.type_arguments.iter().map(|it| it.span));
                self.optional_link(expr, link, &call.callee, call.arguments);
            }
            ExprKind::Optional(link) if let ExprKind::Index([object, index]) = link.kind => {
                self.optional_link(expr, link, object, std::slice::from_ref(index));
            }
            ExprKind::Defaulted([part, default]) => {
                self.expr(part, inside);
                self.default(default, inside);
            }
            ExprKind::Sequence([before @ .., last]) => {
                before.iter().for_each(|operand| self.expression_statement(operand));
                self.expr(last, inside);
            }
            _ => {
                Node::Expr(expr).each_child(self.tree, |child| {
                    if let Node::Expr(operand) = child {
                        self.expr(operand, inside);
                    }
                });
                self.effects_of(expr);
            }
        }
        self.read_until = self.read_until.max(expr.span.end);
    }

    /// Reads the default value of a parameter or of a name in a pattern, which may or may not be evaluated.
    fn default(&mut self, value: &'a Expr<'a>, parent: Parent<'a>) {
        let before = self.current;
        self.expr(value, parent);
        self.current = self.join([before, self.current]);
    }

    /// Reads a call or index in an optional chain. Its `operands` are evaluated only if its `subject` is not nullish.
    fn optional_link(
        &mut self,
        chain: &'a Expr<'a>,
        link: &'a Expr<'a>,
        subject: &'a Expr<'a>,
        operands: &'a [Expr<'a>],
    ) {
        self.place(link, Parent::Expr(chain));
        self.expr(subject, Parent::Expr(link));
        let before = self.current;
        let present = if operands.is_empty() { before } else { self.test(subject, Outcome::Present).0 };
        self.current = present;
        operands.iter().for_each(|operand| self.expr(operand, Parent::Expr(link)));
        self.current = if self.current == present { before } else { self.join([before, self.current]) };
    }

    fn effects_of(&mut self, expr: &'a Expr<'a>) {
        if let ExprKind::Call(call) | ExprKind::New(call) | ExprKind::Jsx(call) | ExprKind::Instantiation(call) =
            expr.kind
        {
            self.annotate(call.type_arguments.iter().map(|it| it.span));
        }
        match expr.kind {
            ExprKind::As(_, ty) | ExprKind::Satisfies(_, ty) => self.annotate([ty.span]),
            ExprKind::Assign([Expr { kind: ExprKind::Targets(targets), .. }, _]) => {
                targets.iter().for_each(|target| self.assign(target, expr))
            }
            ExprKind::Assign([target, _]) => {
                self.assign(target, expr);
                if let ExprKind::Index([array, _]) = target.kind {
                    self.insert(array, expr);
                }
            }
            ExprKind::Update(_, [target, ..]) | ExprKind::Unary(Unary::Delete, target) => self.assign(target, expr),
            ExprKind::Call(call)
                if let ExprKind::Member(access) = call.callee.kind
                    && matches!(access.name.text(), "push" | "unshift") =>
            {
                self.insert(&access.object, expr)
            }
            _ => {}
        }
    }

    fn insert(&mut self, array: &'a Expr<'a>, whole: &'a Expr<'a>) {
        if variable_named(self.tree, array).is_some_and(|(_, variable)| variable.evolves()) {
            self.graph.assigned.extend(ReferenceKey::of(array));
            self.mutate(Event::Insertion(array, whole));
        }
    }

    fn assign(&mut self, target: &'a Expr<'a>, whole: &'a Expr<'a>) {
        let Some(key) = ReferenceKey::of(target) else { return };
        self.graph.assigned.insert(key);
        if let Some((id, _)) = variable_named(self.tree, target.bare()) {
            let is_own =
                self.container.is_none_or(|it| self.graph.containers[it].span.contains(self.tree.decl(id).span));
            let last = self.graph.last_assignments.entry(id).or_default();
            *last = if is_own { target.span.start.max(*last) } else { u32::MAX };
            self.assigned_variables.push(id);
        }
        self.mutate(Event::Assignment(target, whole));
    }

    pub fn expression_statement(&mut self, expr: &'a Expr<'a>) {
        self.expr(expr, Parent::Statement);
        if let ExprKind::Call(call) = expr.kind
            && ReferenceKey::of(&call.callee).is_some()
        {
            let passed = &mut self.graph.passed;
            each_tested(self.tree, expr, |key| passed.push((key, expr)));
            self.current = self.after(Event::Call(expr), self.current);
        }
    }

    /// Reads a condition, and returns the flow nodes for when it is true and when it is false.
    pub fn condition(&mut self, expr: &'a Expr<'a>, parent: Parent<'a>) -> (FlowId, FlowId) {
        self.branch(expr, parent, Outcome::Truthy, Need::Outcome)
    }

    /// Reads `expr`, and returns the flow nodes for when it has this outcome and when it does not.
    fn branch(&mut self, expr: &'a Expr<'a>, parent: Parent<'a>, outcome: Outcome, need: Need) -> (FlowId, FlowId) {
        let inside = Parent::Expr(expr);
        match expr.kind {
            _ if !self.has_room() => (self.current, self.current),
            // The compiler takes `true` and `false` for constant conditions, but not `!true`.
            ExprKind::Unary(Unary::Not, operand)
                if outcome == Outcome::Truthy
                    && need == Need::Outcome
                    && !matches!(operand.kind, ExprKind::Literal(_)) =>
            {
                self.place(expr, parent);
                let (yes, no) = self.condition(operand, inside);
                (no, yes)
            }
            ExprKind::Logical(operator, [left, right]) | ExprKind::LogicalAssign(operator, [left, right])
                if outcome == Outcome::Truthy =>
            {
                self.place(expr, parent);
                // In `a ?? b ?? c`, the inner operator already tests whether `a` is nullish.
                let is_nested = matches!(left.kind, ExprKind::Logical(..));
                let asked = if operator == Logical::Nullish && !is_nested { Outcome::Present } else { Outcome::Truthy };
                let (yes, no) = self.branch(left, inside, asked, Need::Outcome);
                self.current = if operator == Logical::And { yes } else { no };
                let (last_yes, last_no) = if matches!(expr.kind, ExprKind::Logical(..)) {
                    // After `??`, not even `true` or `false` is a constant condition.
                    let is_default = operator == Logical::Nullish && matches!(right.kind, ExprKind::Literal(_));
                    self.branch(right, inside, outcome, if is_default { Need::Value } else { need })
                } else {
                    self.expr(right, inside);
                    self.assign(left, expr);
                    self.test(left, outcome)
                };
                match operator {
                    Logical::And => (last_yes, self.join([no, last_no])),
                    // The compiler treats a left side of `??` that is not nullish as if it were truthy.
                    Logical::Or | Logical::Nullish => (self.join([yes, last_yes]), last_no),
                }
            }
            _ => {
                self.expr(expr, parent);
                if need == Need::Value { (self.current, self.current) } else { self.test(expr, outcome) }
            }
        }
    }

    /// As `branch`, for an expression that has already been read.
    pub fn test(&mut self, expr: &'a Expr<'a>, outcome: Outcome) -> (FlowId, FlowId) {
        let before = self.current;
        match expr.kind {
            ExprKind::Literal(Literal::Boolean(true)) if outcome == Outcome::Truthy => (before, FlowId::UNREACHABLE),
            ExprKind::Literal(Literal::Boolean(false)) if outcome == Outcome::Truthy => (FlowId::UNREACHABLE, before),
            _ if !self.note_tested(expr) => (before, before),
            _ => [outcome, outcome.opposite()].map(|it| self.after(Event::Condition(expr, it), before)).into(),
        }
    }

    /// Notes the references that a test of `expr` may narrow, and says whether there is any.
    pub fn note_tested(&mut self, expr: &'a Expr<'a>) -> bool {
        let (tested, mut has_any) = (&mut self.graph.tested, false);
        each_tested(self.tree, expr, |key| {
            tested.insert(key);
            has_any = true;
        });
        has_any
    }
}

/// Whether control flow branches on an expression, or only its value is used.
#[derive(Copy, Clone, PartialEq, Eq)]
enum Need {
    Outcome,
    Value,
}

/// Finds the references that a condition may narrow. A test of `a.b` can narrow `a` too, if that is a union.
struct Tested<'t, 'a, Note> {
    tree: &'t Tree<'a>,
    note: Note,
    /// How many more constants may be followed to their values, each of which may mention many others.
    aliases: usize,
}

fn each_tested<'a>(tree: &Tree<'a>, test: &'a Expr<'a>, note: impl FnMut(ReferenceKey)) {
    Tested { tree, note, aliases: MOST_ALIASES }.visit(test);
}

impl<'a, Note: FnMut(ReferenceKey)> Tested<'_, 'a, Note> {
    fn visit(&mut self, expr: &'a Expr<'a>) {
        if limits::stack_is_low() {
            return;
        }
        if let ExprKind::Assign([_, value]) = expr.kind {
            self.visit(value);
        }
        let expr = unwrapped(expr);
        ReferenceKey::of(expr).into_iter().for_each(&mut self.note);
        match expr.kind {
            ExprKind::Name(..) => {
                if let Some((_, variable)) = variable_named(self.tree, expr).filter(|_| self.aliases > 0)
                    && let Some(value) = variable.value.filter(|_| variable.ty.is_none())
                    && (variable.binding == Binding::Const || matches!(value.kind, ExprKind::Part(_)))
                {
                    self.aliases -= 1;
                    self.visit(value);
                }
            }
            ExprKind::Binary(Binary::In, [key, holder]) => {
                self.note_element(holder, key);
                self.visit(holder);
            }
            ExprKind::Binary(_, operands) | ExprKind::Logical(_, operands) => {
                operands.iter().for_each(|it| self.visit(it))
            }
            ExprKind::Unary(Unary::Not | Unary::TypeOf, operand) => self.visit(operand),
            ExprKind::Call(call) => {
                self.note_holders(&call.callee);
                if let Some((holder, key)) = own_property_test(expr) {
                    self.note_element(holder, key);
                }
                call.arguments.iter().for_each(|it| self.visit(it));
            }
            _ => self.note_holders(expr),
        }
    }

    /// A test of whether `holder` has a key may narrow `holder[key]`.
    fn note_element(&mut self, holder: &'a Expr<'a>, key: &'a Expr<'a>) {
        ReferenceKey::of(holder).and_then(|holder| holder.element(key)).into_iter().for_each(&mut self.note);
    }

    fn note_holders(&mut self, expr: &'a Expr<'a>) {
        let holders = std::iter::successors(unwrapped(expr).object(), |&it| unwrapped(it).object());
        holders.map_while(ReferenceKey::of).for_each(&mut self.note);
    }
}

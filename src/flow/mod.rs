//! The control flow graph of a file, which narrowing walks, and the parent of each expression, which contextual typing
//! uses. Both are built on demand, from the syntax alone.

mod builder;
mod reference;
mod statements;

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

pub use reference::{
    ReferenceKey, accessed_name, declaration_named, own_property_test, property_named, root_of, variable_named,
};

use crate::syntax::{BodyId, Class, DeclId, Expr, Function, Member, ParamId, PatternShape, Span, Switch, TypeNode};

#[derive(Copy, Clone, Debug, PartialEq, Eq, Hash)]
pub struct FlowId(u32);

impl FlowId {
    pub const UNREACHABLE: Self = Self(0);
}

/// A point in the code. Edges lead backwards, to the points from which control comes: its antecedents.
pub enum FlowNode<'a> {
    Unreachable,
    /// The start of a function, a class member or the file.
    Start(Capture),
    /// The point just after an event, with the antecedent just before it.
    After(Event<'a>, FlowId),
    Join(SmallVec<[FlowId; 4]>),
    /// The top of a loop. The first antecedent is the entry, and the others are the back edges.
    Loop(SmallVec<[FlowId; 4]>),
    /// The point after a `finally` block that runs from `entry` to `end`. A walk back from here leaves `entry` only by
    /// `normal`, since control does not get here after an exception or a `return`.
    AfterFinally {
        entry: FlowId,
        normal: FlowId,
        end: FlowId,
    },
}

/// Which narrowings a function keeps from the place where it is written.
#[derive(Copy, Clone)]
pub enum Capture {
    Nothing,
    /// It keeps the narrowings of variables that are not assigned to afterwards. An arrow function keeps those of
    /// `this` too. `start` is the position at which the function starts.
    Constants {
        at: FlowId,
        start: u32,
        keeps_this: bool,
    },
    /// It keeps all narrowings, since it is invoked immediately.
    Everything(FlowId),
}

#[derive(Copy, Clone)]
pub enum Event<'a> {
    Declaration(DeclId),
    /// The target, and the assignment, update or `delete` that it is in.
    Assignment(&'a Expr<'a>, &'a Expr<'a>),
    /// The array, and the `push`, `unshift` or assignment that adds to it.
    Insertion(&'a Expr<'a>, &'a Expr<'a>),
    Condition(&'a Expr<'a>, Outcome),
    /// A `switch` went to one of the cases in this range. The range is empty if no case matched.
    Case(&'a Switch<'a>, u32, u32),
    /// A call that is a statement, which may assert something or never return.
    Call(&'a Expr<'a>),
}

/// What a test has found a value to be.
#[derive(Copy, Clone, PartialEq, Eq)]
pub enum Outcome {
    Truthy,
    Falsy,
    /// Neither `null` nor `undefined`.
    Present,
    Absent,
}

impl Outcome {
    pub fn opposite(self) -> Self {
        match self {
            Self::Truthy => Self::Falsy,
            Self::Falsy => Self::Truthy,
            Self::Present => Self::Absent,
            Self::Absent => Self::Present,
        }
    }
}

/// The construct that directly contains an expression, which is where its contextual type comes from.
#[derive(Copy, Clone)]
pub enum Parent<'a> {
    Statement,
    Expr(&'a Expr<'a>),
    /// An object literal, and the member of it.
    Member(&'a Expr<'a>, &'a Member<'a>),
    /// The variable or parameter that it initializes.
    Variable(DeclId),
    /// The written type of the class field that it initializes.
    Field(&'a TypeNode<'a>),
    Return(BodyId),
    /// The pattern without a written type that it initializes.
    Pattern(&'a PatternShape<'a>),
}

/// Where a function is written.
#[derive(Copy, Clone)]
pub enum Placement<'a> {
    /// As a declaration, or as a member of a class.
    Declared,
    Expr(&'a Expr<'a>),
    /// As a member of an object literal.
    Member(&'a Expr<'a>, &'a Member<'a>),
}

#[derive(Copy, Clone)]
pub struct FunctionFlow<'a> {
    pub function: &'a Function<'a>,
    pub placement: Placement<'a>,
    /// Where control runs off the end of the body.
    pub end: FlowId,
    /// Where control leaves the body, whether by running off the end or by `return`.
    pub exit: FlowId,
}

/// A function or a class.
struct Container<'a> {
    span: Span,
    parent: Option<usize>,
    type_parameters: &'a [ParamId],
    class: Option<&'a Class<'a>>,
    /// The innermost function, including this one, that has a contextually typed parameter.
    callback: Option<BodyId>,
}

#[derive(Default)]
pub struct Graph<'a> {
    nodes: Vec<FlowNode<'a>>,
    /// For each expression, the flow node just before it and its parent.
    places: Vec<(FlowId, Parent<'a>)>,
    functions: Vec<Option<FunctionFlow<'a>>>,
    /// Sorted by start position.
    containers: Vec<Container<'a>>,
    /// The references that some condition mentions, and those that are assigned to. Any other is never narrowed,
    /// unless it is in `passed`, so most need no walk through the graph.
    tested: FxHashSet<ReferenceKey>,
    assigned: FxHashSet<ReferenceKey>,
    /// Each reference with a call statement that mentions it, and so may assert something of it. Sorted by reference.
    passed: Vec<(ReferenceKey, &'a Expr<'a>)>,
    /// For each variable, the end of the statement that last assigns to it. If an inner function assigns to it, that
    /// can happen at any time, so the position is `u32::MAX`.
    last_assignments: FxHashMap<DeclId, u32>,
    /// The span of each type annotation, with the flow node at which a `typeof` in it reads its operand.
    annotations: Vec<(Span, FlowId)>,
    /// Whether the graph is incomplete because some of the code was nested too deeply.
    pub is_partial: bool,
}

impl<'a> Graph<'a> {
    pub fn node(&self, id: FlowId) -> &FlowNode<'a> {
        &self.nodes[id.0 as usize]
    }

    pub fn flow_at(&self, expr: &Expr) -> FlowId {
        self.places[expr.id.0 as usize].0
    }

    /// The flow node of the innermost type annotation around a position.
    pub fn flow_in_type(&self, position: u32) -> Option<FlowId> {
        let around = self.annotations.iter().filter(|(span, _)| span.start <= position && position < span.end);
        around.min_by_key(|(span, _)| span.end - span.start).map(|&(_, flow)| flow)
    }

    pub fn parent(&self, expr: &Expr) -> Parent<'a> {
        self.places[expr.id.0 as usize].1
    }

    /// The flow of a function. It is `None` for one in a place that the builder skips, such as a computed key.
    pub fn function(&self, body: BodyId) -> Option<FunctionFlow<'a>> {
        self.functions[body.0 as usize]
    }

    pub fn is_tested(&self, key: ReferenceKey) -> bool {
        self.tested.contains(&key)
    }

    pub fn is_assigned(&self, key: ReferenceKey) -> bool {
        self.assigned.contains(&key)
    }

    /// The call statements that mention a reference, in order, each with that reference.
    pub fn calls_mentioning(&self, key: ReferenceKey) -> &[(ReferenceKey, &'a Expr<'a>)] {
        let rest = &self.passed[self.passed.partition_point(|it| it.0 < key)..];
        &rest[..rest.partition_point(|it| it.0 == key)]
    }

    pub fn is_reassigned(&self, variable: DeclId) -> bool {
        self.last_assignments.contains_key(&variable)
    }

    pub fn is_assigned_after(&self, variable: DeclId, position: u32) -> bool {
        self.last_assignments.get(&variable).is_some_and(|&last| last > position)
    }

    /// The functions and classes around a position, innermost first.
    fn containers_around(&self, position: u32) -> impl Iterator<Item = &Container<'a>> {
        let started = &self.containers[..self.containers.partition_point(|it| it.span.start <= position)];
        let outwards = std::iter::successors(started.last(), |it| Some(&self.containers[it.parent?]));
        outwards.skip_while(move |it| it.span.end <= position)
    }

    /// The type parameters of the classes and functions around a position.
    pub fn type_parameters_around(&self, position: u32) -> impl Iterator<Item = ParamId> {
        self.containers_around(position).flat_map(|it| it.type_parameters).copied()
    }

    /// The innermost function around a position that has a contextually typed parameter.
    pub fn callback_at(&self, position: u32) -> Option<BodyId> {
        self.containers_around(position).next()?.callback
    }

    /// The class whose body holds a position, with no function in between.
    pub fn class_at(&self, position: u32) -> Option<&'a Class<'a>> {
        self.containers_around(position).next()?.class
    }
}

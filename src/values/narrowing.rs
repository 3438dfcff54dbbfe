//! Where control flow may have narrowed a reference. How it is narrowed is never worked out.
//!
//! Whatever could narrow a reference is taken to do so from there to the end of its function.

use std::hash::BuildHasher;

use rustc_hash::{FxBuildHasher, FxHashMap};

use super::reference::{Access, Reference};
use crate::bind::FileId;
use crate::limits;
use crate::syntax::{Call, Class, DeclKind, Expr, ExprKind, Name, Node, ParamId, Span, Stmt, Tree, Yields};
use crate::types::{Checker, Doubt, Flags, Kind};

/// What may have become of a type, from the least change to the greatest.
#[derive(Copy, Clone, PartialEq, Eq, PartialOrd, Ord)]
pub enum Narrowing {
    None,
    /// A union may have lost members. Any other type is as it was.
    Sifted,
    /// An object type may have become `never`, and a primitive a literal.
    Tested,
    /// It may be any subtype.
    Guarded,
}

/// A call that narrows what it is given, if it turns out to be of a type guard or an assertion.
#[derive(Copy, Clone)]
struct Candidate<'a> {
    call: &'a Call<'a>,
    end: u32,
    is_statement: bool,
}

/// The narrowings of one reference in one function.
#[derive(Default)]
struct Sites<'a> {
    /// Where each kind first applies.
    from: [Option<u32>; 4],
    /// In the order of their ends.
    candidates: Vec<Candidate<'a>>,
    /// How many of those have been looked up.
    settled: usize,
}

/// A function or a class.
struct Frame<'a> {
    span: Span,
    parent: Option<usize>,
    type_parameters: &'a [ParamId],
    class: Option<&'a Class<'a>>,
}

#[derive(Default)]
pub struct Flow<'a> {
    /// In the order of their starts.
    frames: Vec<Frame<'a>>,
    sites: FxHashMap<(u64, Option<usize>), Sites<'a>>,
    /// Some of the code was too deep to read.
    is_partial: bool,
}

/// What the value of an expression is used for.
#[derive(Copy, Clone, PartialEq, Eq)]
enum Purpose {
    Value,
    Statement,
    Condition,
    /// It initializes a constant, which may be tested later in its stead.
    Alias,
    /// It runs after code that follows it in the text.
    Late,
}

fn key(root: Name, accesses: &[Access]) -> u64 {
    FxBuildHasher.hash_one((root, accesses))
}

fn root_name<'a>(reference: &Reference<'a>) -> Name<'a> {
    if let ExprKind::Name(name, _) = reference.root.kind { name } else { const { Name::new("this") } }
}

struct Reader<'a> {
    file: FileId,
    tree: &'a Tree<'a>,
    flow: Flow<'a>,
    frame: Option<usize>,
}

impl<'a> Reader<'a> {
    fn note(&mut self, key: u64, kind: Narrowing, from: u32) {
        let first = &mut self.flow.sites.entry((key, self.frame)).or_default().from[kind as usize];
        *first = Some(first.map_or(from, |first| first.min(from)));
    }

    /// A test of `a.b` also picks among the members of a union `a`.
    fn narrow(&mut self, expr: &'a Expr<'a>, kind: Narrowing, from: u32) {
        let expr = if let ExprKind::Assign([target, _]) = expr.kind { target } else { expr };
        let Some(reference) = Reference::of(self.file, expr) else { return };
        let (root, all) = (root_name(&reference), reference.accesses.len());
        for length in 0..=all {
            let kind = if length == all { kind } else { Narrowing::Sifted };
            self.note(key(root, &reference.accesses[..length]), kind, from);
        }
    }

    fn in_frame(&mut self, span: Span, type_parameters: &'a [ParamId], class: Option<&'a Class<'a>>, node: Node<'a>) {
        let parent = self.frame.replace(self.flow.frames.len());
        self.flow.frames.push(Frame { span, parent, type_parameters, class });
        self.children(node, Purpose::Value);
        self.frame = parent;
    }

    fn children(&mut self, node: Node<'a>, purpose: Purpose) {
        node.each_child(self.tree, |child| self.read(child, purpose));
    }

    fn read(&mut self, node: Node<'a>, purpose: Purpose) {
        if limits::stack_is_low() {
            self.flow.is_partial = true;
            return;
        }
        match node {
            Node::Expr(expr) => self.expression(expr, purpose),
            Node::Function(function) => self.in_frame(function.span, function.type_parameters, None, node),
            Node::Stmt(Stmt::Expr(_)) => self.children(node, Purpose::Statement),
            Node::Stmt(Stmt::Test(_)) => self.children(node, Purpose::Condition),
            Node::Stmt(Stmt::Update(_)) => self.children(node, Purpose::Late),
            Node::Stmt(Stmt::Destructured(_)) => self.children(node, Purpose::Alias),
            Node::Stmt(Stmt::Declaration(id)) => match (self.tree.decl(id), self.tree.decl(id).kind) {
                (decl, DeclKind::Variable(variable)) if let Some(value) = variable.value => {
                    self.read(Node::Expr(value), Purpose::Alias);
                    if variable.ty.is_some() || variable.binding != crate::syntax::Binding::Const {
                        self.note(key(decl.name, &[]), Narrowing::Sifted, value.span.end);
                    }
                }
                (decl, DeclKind::Class(class)) => {
                    let end = class.members.iter().map(|member| member.span.end).max().unwrap_or(decl.span.end);
                    self.in_frame(Span { start: decl.span.start, end }, class.type_parameters, Some(class), node);
                }
                _ => self.children(node, Purpose::Value),
            },
            _ => self.children(node, Purpose::Value),
        }
    }

    fn expression(&mut self, expr: &'a Expr<'a>, purpose: Purpose) {
        let (node, end) = (Node::Expr(expr), expr.span.end);
        match purpose {
            Purpose::Condition => self.narrow(expr, Narrowing::Tested, end),
            Purpose::Alias => self.narrow(expr, Narrowing::Sifted, end),
            Purpose::Late => {
                self.narrow(expr, Narrowing::Guarded, expr.span.start);
                return self.children(node, purpose);
            }
            _ => {}
        }
        match expr.kind {
            ExprKind::Other(Yields::Boolean | Yields::TypeName, _) => self.children(node, Purpose::Condition),
            ExprKind::Other(Yields::Membership, operands) => {
                operands.iter().for_each(|operand| self.narrow(operand, Narrowing::Guarded, end));
                self.children(node, Purpose::Value);
            }
            ExprKind::Logical(_, [left, right]) => {
                self.read(Node::Expr(left), Purpose::Condition);
                self.read(Node::Expr(right), purpose);
            }
            ExprKind::Choice([test, branches @ ..]) => {
                self.read(Node::Expr(test), Purpose::Condition);
                branches.iter().for_each(|branch| self.read(Node::Expr(branch), purpose));
            }
            ExprKind::Assign([target, value]) => {
                self.read(Node::Expr(target), Purpose::Value);
                self.read(Node::Expr(value), if purpose == Purpose::Condition { purpose } else { Purpose::Value });
                let targets = if let ExprKind::Array(list) = target.kind { list } else { std::slice::from_ref(target) };
                for reference in targets.iter().filter_map(|it| Reference::of(self.file, it)).collect::<Vec<_>>() {
                    self.note(key(root_name(&reference), &reference.accesses), Narrowing::Sifted, end);
                }
            }
            ExprKind::Optional(link) => {
                self.children(node, purpose);
                let subject = match link.kind {
                    ExprKind::Call(call) => &call.callee,
                    _ => super::last_access(self.file, link).map_or(link, |(object, _)| object),
                };
                self.narrow(subject, Narrowing::Sifted, subject.span.end);
            }
            ExprKind::Other(Yields::Last, [before @ .., last]) => {
                before.iter().for_each(|operand| self.read(Node::Expr(operand), Purpose::Statement));
                self.read(Node::Expr(last), purpose);
            }
            ExprKind::NonNull(_) | ExprKind::Satisfies(..) => self.children(node, purpose),
            ExprKind::Call(call) if purpose != Purpose::Value => self.call(expr, call, purpose),
            _ => self.children(node, Purpose::Value),
        }
    }

    fn call(&mut self, expr: &'a Expr<'a>, call: &'a Call<'a>, purpose: Purpose) {
        let candidate = Candidate { call, end: expr.span.end, is_statement: purpose == Purpose::Statement };
        self.read(Node::Expr(&call.callee), Purpose::Value);
        for argument in call.arguments {
            // `assert(isText(x))`.
            let may_assert = candidate.is_statement && Reference::of(self.file, argument).is_none();
            self.read(Node::Expr(argument), if may_assert { Purpose::Condition } else { Purpose::Value });
        }
        let receiver = super::last_access(self.file, &call.callee).map(|(object, _)| object);
        for subject in call.arguments.iter().chain(receiver) {
            let subject = if let ExprKind::Assign([target, _]) = subject.kind { target } else { subject };
            let Some(reference) = Reference::of(self.file, subject) else { continue };
            let root = root_name(&reference);
            let sites = self.flow.sites.entry((key(root, &reference.accesses), self.frame)).or_default();
            sites.candidates.push(candidate);
            for length in 0..reference.accesses.len() {
                self.note(key(root, &reference.accesses[..length]), Narrowing::Sifted, candidate.end);
            }
        }
    }
}

impl Flow<'_> {
    fn frame_at(&self, position: u32) -> Option<usize> {
        let mut frame = self.frames.partition_point(|frame| frame.span.start <= position).checked_sub(1);
        while let Some(ended) = frame.filter(|&index| self.frames[index].span.end <= position) {
            frame = self.frames[ended].parent;
        }
        frame
    }
}

impl<'a> Checker<'a> {
    fn flow(&mut self, file: FileId) -> &mut Flow<'a> {
        let tree = self.binder.tree(file);
        self.flows.narrowings.entry(file).or_insert_with(|| {
            let mut reader = Reader { file, tree, flow: Flow::default(), frame: None };
            reader.read(Node::block(tree.statements), Purpose::Value);
            reader.flow
        })
    }

    /// The type parameters of the classes and functions around a position.
    pub(super) fn parameters_around(&mut self, file: FileId, position: u32) -> Vec<ParamId> {
        let flow = self.flow(file);
        let frames = std::iter::successors(flow.frame_at(position), |&index| flow.frames[index].parent);
        frames.flat_map(|index| flow.frames[index].type_parameters).copied().collect()
    }

    /// The class whose body holds a position, with no function in between.
    pub(super) fn class_at(&mut self, file: FileId, position: u32) -> Option<&'a Class<'a>> {
        let flow = self.flow(file);
        flow.frames[flow.frame_at(position)?].class
    }

    /// The most that control flow may have done to the type of an expression, apart from those inside it.
    pub fn narrowing(&mut self, file: FileId, expr: &'a Expr<'a>) -> Narrowing {
        let Some(reference) = Reference::of(file, expr) else { return Narrowing::None };
        let (key, position) = (key(root_name(&reference), &reference.accesses), expr.span.start);
        let flow = self.flow(file);
        let mut most = if flow.is_partial { Narrowing::Guarded } else { Narrowing::None };
        let mut frame = flow.frame_at(position);
        loop {
            most = most.max(self.narrowing_in(file, (key, frame), position));
            let Some(index) = frame else { return most };
            frame = self.flow(file).frames[index].parent;
        }
    }

    /// Each candidate is looked up once. That asks only about earlier positions, so it ends.
    fn narrowing_in(&mut self, file: FileId, key: (u64, Option<usize>), position: u32) -> Narrowing {
        while let Some(sites) = self.flow(file).sites.get_mut(&key) {
            let applies = |kind: &Narrowing| sites.from[*kind as usize].is_some_and(|from| from <= position);
            let most = [Narrowing::Guarded, Narrowing::Tested, Narrowing::Sifted].into_iter().find(applies);
            let next = sites.candidates.get(sites.settled).filter(|it| it.end <= position);
            let Some(&candidate) = next.filter(|_| most != Some(Narrowing::Guarded)) else {
                return most.unwrap_or(Narrowing::None);
            };
            sites.settled += 1;
            if self.may_guard(file, candidate)
                && let Some(sites) = self.flow(file).sites.get_mut(&key)
            {
                let from = &mut sites.from[Narrowing::Guarded as usize];
                *from = Some(from.map_or(candidate.end, |from| from.min(candidate.end)));
            }
        }
        Narrowing::None
    }

    fn may_guard(&mut self, file: FileId, candidate: Candidate<'a>) -> bool {
        let callee = self.present_value_type(file, &candidate.call.callee);
        if let Kind::Opaque(doubt, _) = self.kind(callee) {
            // An assertion works only through names whose types are written.
            return !candidate.is_statement || doubt != Doubt::Uninferred;
        }
        let callee = self.apparent(callee);
        self.is(callee, Flags::UNION)
            || self.shape(callee).calls.iter().any(|&signature| match self.declaration_of(signature) {
                Some((_, function)) if let Some(predicate) = function.predicate => {
                    predicate.asserts == candidate.is_statement
                }
                // The compiler infers a guard from a function that is one `return`.
                Some((_, function)) if function.result.is_none() && !candidate.is_statement => {
                    function.body.is_some_and(|body| body.returns.len() == 1) && {
                        let result = self.result(signature);
                        self.has_part(result, Flags::BOOLEAN_LITERAL | Flags::HAS_OPAQUE)
                    }
                }
                _ => false,
            })
    }
}

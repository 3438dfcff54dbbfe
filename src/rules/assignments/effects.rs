//! Lists what a file's code does with each variable: the writes to it, the calls of its methods, and where it is
//! passed.

use std::cell::RefCell;
use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::reference::{Accesses, Reference, last_access};
use crate::bind::FileId;
use crate::flow::variable_named;
use crate::limits;
use crate::syntax::{Binding, Call, DeclId, Expr, ExprKind, Key, MemberKind, Node, This, Tree, Variable};
use crate::types::Checker;
use crate::typing::Access;

/// The effects of each file that has been read. A callee's file is read once, however many files call into it.
#[derive(Default)]
pub struct EffectsByFile<'a>(RefCell<FxHashMap<FileId, Rc<Effects<'a>>>>);

/// A longer chain of constants that stand for one another is not followed.
const MOST_ALIASES: usize = 8;

/// The methods of arrays and sets that call a function with each element first.
const VISITORS: [&str; 7] = ["forEach", "map", "flatMap", "filter", "every", "some", "find"];

#[derive(Copy, Clone, PartialEq, Eq, Hash)]
pub enum Root {
    Variable(DeclId),
    /// `this`, in the member that starts at this position.
    This(u32),
}

/// A reference, in which each constant that is only an alias has been replaced by what it stands for.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Location<'a> {
    pub root: Root,
    pub accesses: Accesses<'a>,
}

#[derive(Copy, Clone)]
pub enum Act<'a> {
    /// A write, with the written value unless that comes from a pattern or an operator such as `+=`.
    Write(Option<&'a Expr<'a>>),
    Delete,
    Call(&'a Call<'a>),
    /// It is the argument at a position of this call or `new`.
    Pass(usize),
}

pub struct Effect<'a> {
    pub act: Act<'a>,
    /// The expression that does it.
    pub whole: &'a Expr<'a>,
    /// The expression that it is done to, and the accesses that lead there from the root.
    pub subject: &'a Expr<'a>,
    pub accesses: Accesses<'a>,
    /// The start of the member that it is in.
    pub member: u32,
}

pub struct Effects<'a> {
    file: FileId,
    tree: &'a Tree<'a>,
    /// The effects on each root, sorted by the offset at which they end.
    by_root: FxHashMap<Root, Vec<Effect<'a>>>,
    /// The parameters of callbacks that are given the elements of a list.
    elements: FxHashMap<DeclId, Location<'a>>,
    reassigned: FxHashSet<Root>,
}

impl<'a> Effects<'a> {
    /// The effects on `root` that end after an offset.
    pub fn on(&self, root: Root, after: u32) -> &[Effect<'a>] {
        let all = self.by_root.get(&root).map_or(&[][..], Vec::as_slice);
        &all[all.partition_point(|effect| effect.whole.span.end <= after)..]
    }

    pub fn is_reassigned(&self, variable: DeclId) -> bool {
        self.reassigned.contains(&Root::Variable(variable))
    }

    /// `member` is the start of the member that the expression is in.
    pub fn locate(&self, mut expr: &'a Expr<'a>, member: u32) -> Option<Location<'a>> {
        let mut accesses = Accesses::new();
        for _ in 0..MOST_ALIASES {
            let reference = Reference::of(self.file, expr)?;
            accesses.insert_from_slice(0, &reference.accesses);
            if let ExprKind::This(this) = reference.root.kind {
                return matches!(this, This::Typed(_)).then_some(Location { root: Root::This(member), accesses });
            }
            let (id, variable) = variable_named(self.tree, reference.root)?;
            if let Some(element) = self.elements.get(&id) {
                accesses.insert_from_slice(0, &element.accesses);
                return Some(Location { root: element.root, accesses });
            }
            match variable.value {
                Some(value) if stands_for_its_value(variable) && Reference::of(self.file, value).is_some() => {
                    expr = value
                }
                _ => return Some(Location { root: Root::Variable(id), accesses }),
            }
        }
        None
    }

    fn add(&mut self, act: Act<'a>, whole: &'a Expr<'a>, subject: &'a Expr<'a>, member: u32) {
        if let Some(Location { root, accesses }) = self.locate(subject, member) {
            self.reassigned.extend((matches!(act, Act::Write(_)) && accesses.is_empty()).then_some(root));
            self.by_root.entry(root).or_default().push(Effect { act, whole, subject, accesses, member });
        }
    }

    /// `Object.assign(target, { name: value })` writes each property.
    fn note_assign(&mut self, whole: &'a Expr<'a>, call: &'a Call<'a>, member: u32) {
        if let ExprKind::Member(access) = call.callee.kind
            && access.name.text() == "assign"
            && matches!(access.object.kind, ExprKind::Name(name, _) if name.text() == "Object")
            && let [subject, Expr { kind: ExprKind::Object(literal), .. }] = call.arguments
            && let Some(Location { root, accesses }) = self.locate(subject, member)
        {
            for part in literal.list.iter().rev().take_while(|it| !matches!(it.kind, MemberKind::Spread(_))) {
                if let (Key::String(name), MemberKind::Property { value, .. }) = (part.key, part.kind) {
                    let accesses = accesses.iter().copied().chain([Access::Property(name)]).collect();
                    let effect = Effect { act: Act::Write(value), whole, subject, accesses, member };
                    self.by_root.entry(root).or_default().push(effect);
                }
            }
        }
    }

    fn note_visitor(&mut self, call: &'a Call<'a>, member: u32) {
        if let Some(Expr { kind: ExprKind::Function(callback), .. }) = call.arguments.first()
            && let Some((list, Access::Property(method))) = last_access(self.file, &call.callee)
            && VISITORS.contains(&method.text())
            && let Some(parameter) = callback.parameters.first().filter(|it| !it.rest).and_then(|it| it.variable)
            && let Some(mut element) = self.locate(list, member)
        {
            element.accesses.push(Access::Element);
            self.elements.insert(parameter, element);
        }
    }

    fn read(&mut self, node: Node<'a>, member: u32) {
        if limits::stack_is_low() {
            return;
        }
        let member = match node {
            Node::Member(it) if it.function().is_some() => it.span.start,
            _ => member,
        };
        if let Node::Expr(Expr { kind: ExprKind::Call(call), .. }) = node {
            self.note_visitor(call, member);
        }
        node.each_child(self.tree, |child| self.read(child, member));
        let Node::Expr(whole) = node else { return };
        match whole.kind {
            ExprKind::Assign([Expr { kind: ExprKind::Targets(targets), .. }, _]) => {
                targets.iter().for_each(|target| self.add(Act::Write(None), whole, target, member))
            }
            ExprKind::Assign([target, value]) | ExprKind::LogicalAssign(_, [target, value]) => {
                self.add(Act::Write(Some(value)), whole, target, member)
            }
            ExprKind::Update(_, [target, ..]) => self.add(Act::Write(None), whole, target, member),
            ExprKind::Unary(crate::syntax::Unary::Delete, target) => self.add(Act::Delete, whole, target, member),
            ExprKind::Call(call) | ExprKind::New(call) => {
                self.note_assign(whole, call, member);
                if matches!(whole.kind, ExprKind::Call(_)) && !matches!(call.callee.kind, ExprKind::Name(..)) {
                    self.add(Act::Call(call), whole, &call.callee, member);
                }
                for (position, argument) in call.arguments.iter().take_while(|it| !it.is_spread()).enumerate() {
                    self.add(Act::Pass(position), whole, argument, member);
                }
            }
            _ => {}
        }
    }
}

/// A constant, or a name in a pattern, whose type is that of its value.
pub fn stands_for_its_value(variable: &Variable) -> bool {
    variable.ty.is_none()
        && variable.value.is_some_and(|it| variable.binding == Binding::Const || matches!(it.kind, ExprKind::Part(_)))
}

impl<'a> EffectsByFile<'a> {
    pub fn of(&self, checker: &Checker<'a>, file: FileId) -> Rc<Effects<'a>> {
        let tree = checker.binder.tree(file);
        let read = || {
            let (by_root, elements, reassigned) = Default::default();
            let mut effects = Effects { file, tree, by_root, elements, reassigned };
            effects.read(Node::block(tree.statements), 0);
            Rc::new(effects)
        };
        self.0.borrow_mut().entry(file).or_insert_with(read).clone()
    }
}

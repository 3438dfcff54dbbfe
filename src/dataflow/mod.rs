//! Follows one value through the code: forwards to its uses, or backwards to where it comes from.
//!
//! Nothing is analysed in advance. A question starts at one instruction, and a file is lowered to its [`Form`] when the
//! value first gets there. The two directions call each other: to go forwards into a call we need to know where the
//! callee comes from, and to go backwards through an object we need to know what is stored into it.

mod budget;
mod callees;
mod callers;
mod form;
mod index;
mod library;
mod lower;
mod modules;
mod origins;
mod reach;
mod search;
mod shared;
mod trail;

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

pub use budget::{Effort, Extent};
pub use callees::Callee;
pub use form::{CallKind, Form, Index, Input, Instruction, Key, Op, Pc, RoutineId, RoutineRole};
pub use library::MODELS;
pub use origins::{Provenance, Source};
pub use search::{Act, Goal, Loss, Sighting, Start, Tracked};
pub use trail::{Hop, HopKind, Trail, Weakness};

use crate::bind::{FileId, SymbolId};
use crate::digest::digest;
use crate::limits;
use crate::syntax::{self, DeclId, DeclKind, Expr, Function, Member, Name, Span, Tree, Visibility};
use crate::types::Checker;
use form::TOP;

/// The keys that lead from an object to a value that it holds, the outermost first.
pub type Keys<'a> = &'a [Key<'a>];

/// What lasts as long as a checker, whichever file is being checked.
#[derive(Default)]
pub struct Forms<'a> {
    by_file: FxHashMap<FileId, &'a Form<'a>>,
    index: index::ProjectIndex<'a>,
    /// The lists of keys that have been made, by their digests.
    keys: FxHashMap<u64, Keys<'a>>,
}

/// What the answers for one file depend on. It may be code that the file does not import.
#[derive(Default)]
pub struct Reading {
    pub files: FxHashSet<FileId>,
    /// The names that were searched for in other files. New code that mentions one may change an answer.
    pub names: FxHashSet<String>,
    /// Whether a default export was searched for, which other files can import under any name.
    pub has_default: bool,
}

impl Reading {
    pub fn add(&mut self, other: Self) {
        self.files.extend(other.files);
        self.names.extend(other.names);
        self.has_default |= other.has_default;
    }
}

#[derive(Copy, Clone, PartialEq, Eq, Hash)]
pub struct FrameId(u32);

/// One run of a routine. What is not known of it is `None`, and then stands for every possibility.
#[derive(Copy, Clone, PartialEq, Eq, Hash)]
struct Frame {
    callee: Callee,
    caller: Option<Point>,
}

struct FrameState<'a> {
    frame: Frame,
    form: &'a Form<'a>,
    /// Whether an answer has depended on the caller, so that it does not hold for other callers.
    is_bound: bool,
}

/// An instruction in one run of its routine.
#[derive(Copy, Clone, PartialEq, Eq, Hash)]
pub struct Point {
    pub frame: FrameId,
    pub pc: Pc,
}

impl Point {
    /// Another instruction in the same run.
    pub fn at(self, pc: Pc) -> Self {
        Self { pc, ..self }
    }
}

/// Answers the questions that the check of one file asks. They are remembered only that long, so that the answers do
/// not depend on which other files a checker has.
pub struct Dataflow<'d, 'a> {
    pub checker: &'d mut Checker<'a>,
    forms: &'d mut Forms<'a>,
    pub reading: Reading,
    /// The forms that have been used, and the accessors in them. Any other name is taken for a plain property.
    lowered: FxHashMap<FileId, &'a Form<'a>>,
    accessors: FxHashSet<Name<'a>>,
    frames: Vec<FrameState<'a>>,
    frame_ids: FxHashMap<Frame, FrameId>,
    hops: Vec<Hop>,
    callees: FxHashMap<Point, callees::Callees>,
    uses: FxHashMap<Point, Rc<callers::Uses<'a>>>,
    references: FxHashMap<(FileId, DeclId), Rc<[Point]>>,
    member_calls: FxHashMap<(FileId, RoutineId), Rc<[Point]>>,
    /// Whether a subclass may override the member of a class that has a certain name.
    overridden: FxHashMap<(SymbolId, Name<'a>), bool>,
    budget: budget::Budget,
}

impl<'d, 'a> Dataflow<'d, 'a> {
    pub fn new(checker: &'d mut Checker<'a>, forms: &'d mut Forms<'a>, file: FileId) -> Self {
        let (reading, lowered, accessors, frames, frame_ids, hops, callees, uses, references, member_calls) =
            Default::default();
        let budget = budget::Budget::new(checker.binder.source(file).text().len());
        Self {
            checker,
            forms,
            reading,
            lowered,
            accessors,
            frames,
            frame_ids,
            hops,
            callees,
            uses,
            references,
            member_calls,
            overridden: FxHashMap::default(),
            budget,
        }
    }

    pub fn form(&mut self, file: FileId) -> &'a Form<'a> {
        match self.lowered.get(&file) {
            Some(form) => form,
            None => self.add_form(file),
        }
    }

    fn add_form(&mut self, file: FileId) -> &'a Form<'a> {
        let ((tree, text), Checker { arena, binder, .. }) = (self.syntax(file), &*self.checker);
        let form = *self.forms.by_file.entry(file).or_insert_with(|| {
            let shared = (file != MODELS).then(|| shared::form_of(binder.source(file), file));
            shared.flatten().unwrap_or_else(|| arena.alloc(lower::lower(arena, file, tree, text)))
        });
        self.lowered.insert(file, form);
        if file != MODELS {
            self.reading.files.insert(file);
            self.accessors.extend(form.accessors);
        }
        form
    }

    fn syntax(&self, file: FileId) -> (&'a Tree<'a>, &'a str) {
        match file {
            MODELS => (library::SYNTAX.tree(), library::TEXT),
            _ => (self.checker.binder.tree(file), self.checker.binder.source(file).text()),
        }
    }

    /// A lasting copy of a list of keys.
    pub fn keys(&mut self, keys: &[Key<'a>]) -> Keys<'a> {
        self.forms.keys.entry(digest(keys)).or_insert_with(|| self.checker.arena.alloc_slice_copy(keys))
    }

    /// `keys` with one more in front, unless that makes them too many to follow.
    fn behind(&mut self, key: Key<'a>, keys: Keys<'a>) -> Option<Keys<'a>> {
        let mut all = [key; limits::FLOW_KEYS];
        all.get_mut(1..=keys.len())?.copy_from_slice(keys);
        Some(self.keys(&all[..=keys.len()]))
    }

    fn intern(&mut self, callee: Callee, caller: Option<Point>) -> FrameId {
        // There is only one run of a file's top level, so it need not be named.
        let outer = callee.outer.filter(|&it| self.frame(it).callee.routine != TOP);
        let frame = Frame { callee: Callee { outer, ..callee }, caller };
        if let Some(&known) = self.frame_ids.get(&frame) {
            return known;
        }
        let (id, form) = (FrameId(self.frames.len() as u32), self.form(callee.file));
        self.frames.push(FrameState { frame, form, is_bound: false });
        self.frame_ids.insert(frame, id);
        id
    }

    fn frame(&self, id: FrameId) -> Frame {
        self.frames[id.0 as usize].frame
    }

    /// The call that started a frame. Whatever is concluded from it holds only for that caller.
    fn bind_to_caller(&mut self, id: FrameId) -> Option<Point> {
        let state = &mut self.frames[id.0 as usize];
        state.is_bound = true;
        state.frame.caller
    }

    /// Binds a frame and all its callers, since a point in it is kept for later questions.
    fn pin(&mut self, mut id: FrameId) {
        while let Some(caller) = self.bind_to_caller(id) {
            id = caller.frame;
        }
    }

    /// The run of `routine` that code in the frame `near` sees. It is an unknown run, unless `routine` is around that
    /// code.
    fn frame_seen_from(&mut self, near: FrameId, routine: RoutineId) -> FrameId {
        let (file, form) = (self.frame(near).callee.file, self.frames[near.0 as usize].form);
        let around = || std::iter::successors(Some(routine), |&it| (it != TOP).then(|| form.routine(it).parent));
        let mut chain = std::iter::successors(Some(near), |&it| self.frame(it).callee.outer);
        match chain.find(|&it| around().any(|outer| outer == self.frame(it).callee.routine)) {
            Some(same) if self.frame(same).callee.routine == routine => same,
            outer => self.intern(Callee { file, routine, outer }, None),
        }
    }

    /// An instruction, in any run of its routine.
    pub fn point(&mut self, file: FileId, pc: Pc) -> Point {
        let routine = self.form(file).at(pc).routine;
        Point { frame: self.intern(Callee { file, routine, outer: None }, None), pc }
    }

    /// Where an expression has its value.
    pub fn point_of(&mut self, file: FileId, expr: &Expr) -> Option<Point> {
        let pc = self.form(file).value_of(expr.id)?;
        Some(self.point(file, pc))
    }

    /// Where a function is created, or the class of which it is a member.
    pub fn creation_of(&mut self, file: FileId, function: &Function) -> Option<Point> {
        let form = self.form(file);
        Some(self.point(file, form.routine(form.routine_of(function)?).created))
    }

    /// Where a class is created.
    pub fn class_point(&mut self, file: FileId, id: DeclId) -> Option<Point> {
        let created = self.form(file).classes.iter().find(|it| it.id == id)?.created;
        Some(self.point(file, created))
    }

    pub fn file(&self, point: Point) -> FileId {
        self.frame(point.frame).callee.file
    }

    pub fn form_at(&self, point: Point) -> &'a Form<'a> {
        self.frames[point.frame.0 as usize].form
    }

    pub fn instruction(&self, point: Point) -> &'a Instruction<'a> {
        self.form_at(point).at(point.pc)
    }

    /// The expression at a point, if it is in the user's code and so has a type.
    pub fn expr(&self, point: Point) -> Option<(FileId, &'a Expr<'a>)> {
        Some((self.file(point), self.instruction(point).expr?)).filter(|it| it.0 != MODELS)
    }

    /// The point itself or, if it is in a model of the library, the call in the user's code that has led there.
    pub fn in_user_code(&self, point: Point) -> Option<Point> {
        std::iter::successors(Some(point), |it| self.frame(it.frame).caller).find(|&it| self.file(it) != MODELS)
    }

    /// Whether the point is in a constructor, or in a call that is known to come from one.
    pub fn is_in_construction(&self, point: Point) -> bool {
        std::iter::successors(Some(point), |it| self.frame(it.frame).caller).any(|it| {
            matches!(self.form_at(it).routine(self.instruction(it).routine).role, RoutineRole::Constructor(_))
        })
    }

    pub fn place(&self, point: Point) -> Option<(FileId, Span)> {
        self.in_user_code(point).map(|point| (self.file(point), self.instruction(point).span))
    }
}

/// The first declaration of the value that `id` declares. Overloads, and repeated `var`s, are one variable.
fn first_declaration(tree: &Tree, id: DeclId) -> DeclId {
    let decl = tree.decl(id);
    let is_alike = |&it: &DeclId| {
        let other = tree.decl(it);
        !matches!(other.kind, DeclKind::Interface(_) | DeclKind::Alias(_))
            && (other.visibility == Visibility::OnlyExported) == (decl.visibility == Visibility::OnlyExported)
    };
    tree.named(decl.scope, decl.name).filter(is_alike).last().unwrap_or(id)
}

/// The name of a member, unless its key is computed.
pub fn member_name<'a>(file: FileId, member: &Member<'a>) -> Option<Name<'a>> {
    match member.key {
        syntax::Key::String(name) | syntax::Key::Number(name) | syntax::Key::WellKnown(name) => Some(name),
        syntax::Key::Private(name) => Some(name.salted(file.0.into())),
        syntax::Key::JsxChildren => Some(Name::new("children")),
        syntax::Key::None | syntax::Key::Computed(_) => None,
    }
}

//! Caches the types, resolved calls and flow graph of each file.

use rustc_hash::FxHashMap;

use super::Typer;
use super::calls::Resolution;
use super::functions::FunctionContext;
use crate::bind::{FileId, SymbolId};
use crate::flow::{FlowId, Graph, ReferenceKey};
use crate::syntax::{BodyId, DeclId, ExprId, Predicate};
use crate::types::Ty;
use crate::workload::{self, Work};

/// A reference, with the variable at its root and its declared type, at a point in the code.
pub(super) type FlowKey = (ReferenceKey, Option<DeclId>, Ty, FlowId);

/// The key of a type that is computed once.
#[derive(Copy, Clone, PartialEq, Eq, Hash)]
pub(super) enum Entry {
    Expr(ExprId),
    /// The contextual type of an object literal, with a union reduced to the members that the literal may be.
    LiteralContext(ExprId),
    Variable(DeclId),
    Function(BodyId),
    Result(BodyId),
    Flow(FlowKey),
}

#[derive(Default)]
pub(super) struct FileTables<'a> {
    graph: Option<&'a Graph<'a>>,
    expressions: Vec<Option<Ty>>,
    others: FxHashMap<Entry, Ty>,
    pub calls: FxHashMap<ExprId, Resolution<'a>>,
    pub contexts: FxHashMap<BodyId, FunctionContext<'a>>,
    pub predicates: FxHashMap<BodyId, Option<(&'a Predicate<'a>, Ty)>>,
    pub jsx_namespace: Option<Option<SymbolId>>,
    pub reachable: FxHashMap<FlowId, bool>,
    /// Whether some call statement may be an assertion about the reference.
    pub asserted: FxHashMap<ReferenceKey, bool>,
}

/// A loop whose back edges are being followed for one reference.
pub(super) struct OpenLoop {
    pub file: FileId,
    pub key: FlowKey,
    /// The type at the entry of the loop. Until the walk ends, it stands for the type at the top of the loop.
    pub so_far: Ty,
}

/// A result that was cached while a loop was open, and so may depend on too narrow a type.
#[derive(Copy, Clone)]
pub(super) enum Provisional {
    Type(Entry),
    Call(ExprId),
}

#[derive(Default)]
pub struct Tables<'a> {
    files: Vec<Option<Box<FileTables<'a>>>>,
    pub(super) open_loops: Vec<OpenLoop>,
    pub(super) provisional: Vec<(FileId, Provisional)>,
}

impl<'a> Tables<'a> {
    fn of(&mut self, file: FileId) -> &mut FileTables<'a> {
        let index = file.0 as usize;
        if self.files.len() <= index {
            self.files.resize_with(index + 1, || None);
        }
        self.files[index].get_or_insert_default()
    }

    pub(super) fn note(&mut self, file: FileId, found: Provisional) {
        if !self.open_loops.is_empty() {
            self.provisional.push((file, found));
        }
    }

    /// Forgets what was found provisionally, from the item at `start` on.
    pub(super) fn roll_back(&mut self, start: usize) {
        for (file, found) in self.provisional.split_off(start) {
            match found {
                Provisional::Type(entry) => self.of(file).set(entry, None),
                Provisional::Call(id) => _ = self.of(file).calls.remove(&id),
            }
        }
    }
}

impl FileTables<'_> {
    pub fn get(&self, entry: Entry) -> Option<Ty> {
        match entry {
            Entry::Expr(id) => self.expressions.get(id.0 as usize).copied().flatten(),
            _ => self.others.get(&entry).copied(),
        }
    }

    fn set(&mut self, entry: Entry, ty: Option<Ty>) {
        match (entry, ty) {
            (Entry::Expr(ExprId(id)), _) => {
                if self.expressions.len() <= id as usize {
                    self.expressions.resize(id as usize + 1, None);
                }
                self.expressions[id as usize] = ty;
            }
            (_, Some(ty)) => _ = self.others.insert(entry, ty),
            (_, None) => _ = self.others.remove(&entry),
        }
    }
}

impl<'a> Typer<'_, 'a> {
    pub(super) fn tables(&mut self) -> &mut FileTables<'a> {
        self.checker.typing.of(self.file)
    }

    pub fn graph(&mut self) -> &'a Graph<'a> {
        self.tables().graph.unwrap_or_else(|| {
            // The work counts for each checker, since timing decides which of them builds the graph.
            workload::count(Work::Expression, self.tree.expression_count as usize);
            let graph = Graph::of(self.checker.binder.source(self.file));
            self.tables().graph.insert(graph)
        })
    }

    /// Computes a type and caches it. A result that a limit cut off is not cached, since another task may finish it.
    pub(super) fn once(&mut self, entry: Entry, compute: impl FnOnce(&mut Self) -> Ty) -> Ty {
        if let Some(ty) = self.tables().get(entry) {
            return ty;
        }
        if self.checker.spend(1) {
            return Ty::PAST_LIMIT;
        }
        // Every cycle passes through a declaration. The compiler reports one that needs its own type as an error.
        if matches!(entry, Entry::Variable(_) | Entry::Result(_)) {
            self.tables().set(entry, Some(Ty::UNINFERRED));
        }
        let ty = compute(self);
        if self.checker.is_cut_off() {
            self.checker.note_skipped_check();
            self.tables().set(entry, None);
            return Ty::PAST_LIMIT;
        }
        self.keep(entry, ty)
    }

    pub(super) fn keep(&mut self, entry: Entry, ty: Ty) -> Ty {
        self.tables().set(entry, Some(ty));
        self.checker.typing.note(self.file, Provisional::Type(entry));
        ty
    }
}

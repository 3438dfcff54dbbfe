//! Keeps results that a limit has cut short out of the caches that other tasks read.
//!
//! Such a result depends on how far its task had got. So once a task hits a limit, each entry that it adds to a cache
//! is recorded here, and is removed when the task ends.

use std::cell::Cell;

use super::{Checker, Question, SiteId, Ty};
use crate::bind::FileId;
use crate::syntax::NodeId;

/// An entry of one of the caches.
pub(super) enum Cached<'a> {
    /// A derived type, by its index in the store.
    Derivation(usize),
    Answer(Ty, Question),
    /// An instance of a mapped or conditional type, by its digest.
    Instance(u64),
    Shape(Ty),
    Layout(SiteId),
    PropertyType(&'a Cell<Option<Ty>>),
    NodeType(FileId, NodeId),
}

#[derive(Default)]
pub(super) struct Journal<'a> {
    /// Whether the current task has hit a limit.
    pub is_open: bool,
    entries: Vec<Cached<'a>>,
}

impl<'a> Journal<'a> {
    #[inline]
    pub fn note(&mut self, entry: Cached<'a>) {
        if self.is_open {
            self.entries.push(entry);
        }
    }
}

impl Checker<'_> {
    /// Whether new results may depend on one that a limit has cut short.
    pub fn is_cut_off(&self) -> bool {
        self.journal.is_open
    }

    #[cold]
    pub(super) fn undo_journal(&mut self) {
        self.instances.recent.forget();
        self.relation.forget_cut_off_answers();
        for entry in std::mem::take(&mut self.journal.entries) {
            match entry {
                Cached::Derivation(position) => self.store.forget_derivation(position),
                Cached::Answer(ty, question) => self.store.forget_answer(ty, question),
                Cached::Instance(digest) => self.instances.of_site.remove(digest),
                Cached::Shape(ty) => *self.known_shape(ty) = None,
                Cached::Layout(site) => self.set_layout(site, None),
                Cached::PropertyType(cell) => cell.set(None),
                Cached::NodeType(file, id) => self.node_types.remove(file, id.0),
            }
        }
    }
}

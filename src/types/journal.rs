//! Keeps what a limit has cut off out of the caches that other tasks read.
//!
//! Such a result tells how far its task had got, and not what the type is. From the first cut-off to the end of the
//! task, each entry that goes into a cache is noted here, and is then taken out again.

use std::cell::Cell;

use super::{Checker, Question, SiteId, Ty};
use crate::bind::FileId;
use crate::syntax::NodeId;

/// An entry of one of the caches.
pub(super) enum Cached<'a> {
    /// By its position.
    Derivation(usize),
    Answer(Ty, Question),
    /// Of a mapped or conditional type, by its digest.
    Instance(u64),
    Shape(Ty),
    Layout(SiteId),
    PropertyType(&'a Cell<Option<Ty>>),
    NodeType(FileId, NodeId),
}

#[derive(Default)]
pub(super) struct Journal<'a> {
    /// Whether the present task has been cut off somewhere.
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
    /// Whether what is worked out now may rest on a result that was cut off.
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

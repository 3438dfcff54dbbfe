//! Keeps a sentence about types short, by writing the longest of those types in less and less detail.

use super::brief;
use crate::report::is_short;
use crate::types::{Checker, Detail, Ty};

/// A type in a sentence, with its present text.
pub struct Mention {
    ty: Ty,
    text: String,
    /// The shorter forms that have not been tried yet.
    rest: &'static [Detail],
    /// How many times its length counts, when the longest type is chosen.
    weight: usize,
}

impl Mention {
    pub fn full(checker: &mut Checker, ty: Ty) -> Self {
        Self { ty, text: checker.display(ty), rest: &Detail::REDUCED, weight: 1 }
    }

    /// Starts without the type arguments that are the defaults.
    pub fn brief(checker: &mut Checker, ty: Ty) -> Self {
        Self { ty, text: brief(checker, ty), rest: &Detail::REDUCED, weight: 1 }
    }

    /// Makes it give way sooner, for a type that only says where the fault is.
    pub fn in_background(self) -> Self {
        Self { weight: 3, ..self }
    }

    /// Moves on to the next form, and takes its text if that is shorter.
    fn shorten(&mut self, checker: &mut Checker) {
        let Some((&detail, rest)) = self.rest.split_first() else { return };
        let text = checker.display_in(self.ty, detail);
        if text.len() < self.text.len() {
            self.text = text;
        }
        self.rest = rest;
    }
}

/// The sentence that `write` makes from the texts of the `mentions`. While it is too long, the longest text is shortened.
pub fn shortened<const N: usize>(
    checker: &mut Checker,
    mut mentions: [Mention; N],
    mut write: impl FnMut([&str; N]) -> String,
) -> String {
    // Each turn uses up one of the few forms of a type, so this ends.
    loop {
        let sentence = write(mentions.each_ref().map(|it| it.text.as_str()));
        match mentions.iter_mut().filter(|it| !it.rest.is_empty()).max_by_key(|it| it.weight * it.text.len()) {
            Some(longest) if !is_short(&sentence) => longest.shorten(checker),
            _ => return sentence,
        }
    }
}

/// As [`shortened`], starting from the full text of each type.
pub fn sentence<const N: usize>(
    checker: &mut Checker,
    types: [Ty; N],
    write: impl FnMut([&str; N]) -> String,
) -> String {
    let mentions = types.map(|ty| Mention::full(checker, ty));
    shortened(checker, mentions, write)
}

//! A draft that writes one new type in place of an old one. It starts at one annotation, and spreads to the others
//! that the value is passed on to, or comes from.

use super::annotations::{Annotations, functions_taking, is_in_result, may_retype};
use super::patch::{Patch, on_one_line, requote};
use super::receiver::Value;
use super::search::Proposal;
use super::written::Written;
use super::{Spot, surely_fits};
use crate::bind::FileId;
use crate::flow::property_named;
use crate::relate::{Mode, Pair};
use crate::syntax::{Modifiers, Name};
use crate::types::{Checker, Flags, Ty};

/// A type that lists more members than this is too tied to today's code to be worth writing.
pub const MOST_PICKED: usize = 6;
/// How many annotations one cure may change.
const MOST_PLACES: usize = 24;

#[derive(Clone)]
pub enum Replacement<'a> {
    Text(String),
    /// The members of the old type that the code uses, out of those that the value's type has safely.
    Members {
        types: Pair,
        whole: String,
        names: Vec<Name<'a>>,
    },
}

#[derive(Clone)]
pub struct Retyping<'a> {
    /// What goes before the new type in the message.
    how: String,
    old: Ty,
    new: Replacement<'a>,
    places: Vec<Written<'a>>,
    /// Whether the new type takes all that the old one did.
    is_wider: bool,
    /// The files whose names the new type may use.
    pub context: Vec<FileId>,
}

impl<'a> Retyping<'a> {
    pub fn new(checker: &mut Checker<'a>, how: &str, written: &Written<'a>, new: Replacement<'a>) -> Option<Self> {
        let old = written.present_type(checker);
        may_retype(checker, written).then(|| Self {
            how: how.to_owned(),
            old,
            new,
            places: vec![written.clone()],
            is_wider: false,
            context: Vec::new(),
        })
    }

    pub fn wider(self) -> Self {
        Self { is_wider: true, ..self }
    }

    /// The same change, made at another annotation of the old type.
    pub fn moved(&self, checker: &Checker<'a>, written: &Written<'a>) -> Option<Self> {
        may_retype(checker, written).then(|| Self { places: vec![written.clone()], ..self.clone() })
    }

    /// A type without members says nothing of the value. That is fair only for one that is merely handed on and kept.
    /// Of a result, it would take away all that the callers could use.
    pub fn is_worth_offering(&self, checker: &Checker<'a>) -> bool {
        !matches!(&self.new, Replacement::Members { names, .. } if names.is_empty())
            || (self.places.len() > 1 && !self.places.iter().any(|it| is_in_result(checker, it)))
    }

    fn text(&self, checker: &Checker<'a>, written: &Written<'a>) -> String {
        match &self.new {
            Replacement::Text(text) => requote(checker, written.file, text.clone()),
            Replacement::Members { names, .. } if names.is_empty() => "object".to_owned(),
            Replacement::Members { whole, names, .. } => with_keys(checker, written, "Pick", whole, names),
        }
    }

    pub fn proposal(&self, checker: &Checker<'a>) -> Proposal {
        let others = match self.places.len() - 1 {
            0 => String::new(),
            1 => ", here and in 1 more place".to_owned(),
            count => format!(", here and in {count} more places"),
        };
        let message = format!("{} `{}`{others}", self.how, on_one_line(&self.text(checker, &self.places[0])));
        let mut proposal = Proposal { context: self.context.clone(), ..Proposal::new(message, Vec::new()) };
        for written in &self.places {
            let (code, span) = (checker.binder.source(written.file).text(), written.node.span);
            let is_operand = code[span.end as usize..].trim_start().starts_with(['[', '&'])
                || code[..span.start as usize].trim_end().ends_with('&');
            let (text, mut patch) =
                (self.text(checker, written), Patch { narrows: !self.is_wider, ..Patch::new(written.file) });
            patch.replace(span, if is_operand && binds_loosely(&text) { format!("({text})") } else { text });
            proposal.patches.push(patch);
            if let (true, [function]) = (self.is_wider, &functions_taking(checker, (written.file, span))[..]) {
                proposal.widened.push((written.file, function.span.end));
            }
        }
        proposal
    }

    /// Extends the draft so that it may no longer break the code at `spot`, and says whether it has found a way to.
    pub fn follow(&mut self, checker: &mut Checker<'a>, spot: Spot) -> bool {
        if let Some(added) = self.add_member(checker, spot) {
            return added;
        }
        let annotations = Annotations::at(checker, spot);
        for root in annotations.list.into_iter().chain(annotations.type_arguments) {
            let mut same = Written::all_in(checker, root);
            same.retain(|it| it.present_type(checker) == self.old);
            // One of them may be an alias whose definition has been changed already.
            if !same.iter().any(|it| self.places.iter().any(|known| known.is(it)))
                && let Some(next) = same.into_iter().find(|it| may_retype(checker, it))
            {
                self.places.push(next);
                return self.places.len() <= MOST_PLACES;
            }
        }
        false
    }

    /// `None` unless the code at `spot` reads a member that the new type has left out.
    fn add_member(&mut self, checker: &mut Checker<'a>, (file, span): Spot) -> Option<bool> {
        let Replacement::Members { types, names, .. } = &mut self.new else { return None };
        let expr = Value::at(checker, file, span)?.expr.bare();
        let (holder, name) = (checker.typer(file).present_type_of(expr.object()?), property_named(expr)?);
        let old = checker.alternatives(self.old);
        checker.alternatives(holder).iter().any(|it| old.contains(it)).then_some(())?;
        let is_new = !names.contains(&name) && is_safe_member(checker, *types, name) == Some(true);
        let is_added = is_new && names.len() < MOST_PICKED;
        names.extend(is_added.then_some(name));
        Some(is_added)
    }
}

/// Whether the types also fit with methods compared strictly, so that no cure merely hides an input in a method.
pub fn is_safe(checker: &mut Checker, source: Ty, target: Ty) -> bool {
    surely_fits(checker, source, target, Mode::COMPILER)
        && surely_fits(checker, source, target, Mode::METHODS | Mode::CYCLES)
}

/// `None` for a member that only one of the two types has, or that code outside them cannot name.
pub fn is_safe_member<'a>(checker: &mut Checker<'a>, types: Pair, name: Name<'a>) -> Option<bool> {
    let source = checker.without(types.source, Flags::NULLISH);
    let source = checker.apparent(source);
    let (found, wanted) = (checker.property(source, name)?, checker.shape(types.target).get(name)?);
    let is_public = !wanted.has(Modifiers::PRIVATE) && !wanted.has(Modifiers::PROTECTED);
    let [found, wanted] = [found, wanted].map(|prop| checker.prop_type(prop));
    is_public.then(|| is_safe(checker, found, wanted))
}

/// `Pick` or `Omit` of the type `whole`, as code for the file of `written`.
pub fn with_keys(checker: &Checker, written: &Written, utility: &str, whole: &str, names: &[Name]) -> String {
    let keys: Vec<String> = names.iter().map(|name| serde_json::Value::from(name.text()).to_string()).collect();
    format!("{utility}<{whole}, {}>", requote(checker, written.file, keys.join(" | ")))
}

/// Whether the text of a type has a `|` or a `=>` outside all brackets.
fn binds_loosely(text: &str) -> bool {
    let mut depth = 0;
    text.replace("=>", "|").chars().any(|c| {
        depth += i32::from("<{[(".contains(c)) - i32::from(">}])".contains(c));
        c == '|' && depth == 0
    })
}

//! Explains a verdict, by finding the paths from a failed comparison to the parts of the types that fail.

mod advice;
mod editor;
mod instances;
mod lookup;
mod place;
mod uses;
mod wording;

use std::collections::VecDeque;
use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

pub use editor::{describe_fault, parameters, type_at};
pub use instances::{Difference, Instance, base_types, brief, without_defaults};
pub use lookup::{explain_at, explain_name, first_declaration};
pub use wording::{Mention, sentence, shortened};

use crate::bind::FileId;
use crate::relate::{Cause, Comparison, Hole, Step, StepKind};
use crate::syntax::Span;
use crate::types::{Checker, Known, Ty};

/// How many comparisons are looked into on the way to the members of a type, and below each member.
const WIDTH_ABOVE_MEMBERS: usize = 200;
const WIDTH_BELOW_MEMBER: usize = 32;
const LONGEST_PATH: usize = 24;

/// The steps from a comparison to a part of it that fails.
#[derive(Clone, Default)]
pub struct Path<'a> {
    pub steps: Vec<Step<'a>>,
    /// The comparison at the end of the path. `None` if the last step is itself the reason, such as a missing member.
    pub end: Option<Comparison>,
}

impl<'a> Path<'a> {
    fn extended(&self, cause: &Cause<'a>) -> Self {
        let steps = self.steps.iter().chain(cause.steps.iter().filter(|step| step.what != StepKind::Inner));
        Self { steps: steps.copied().collect(), end: cause.inner }
    }

    /// The first hole on the path.
    pub fn hole(&self) -> Option<Hole> {
        self.steps.iter().find_map(|step| step.hole)
    }

    /// The innermost place on the path that is outside the standard library.
    pub fn place(&self, checker: &Checker<'a>) -> Option<(FileId, Span)> {
        self.steps.iter().rev().filter_map(|step| step.place).find(|(file, _)| !checker.binder.is_library(*file))
    }

    /// A word or two for each step.
    pub fn labels(&self, checker: &mut Checker<'a>) -> Vec<String> {
        self.steps.iter().filter_map(|step| label(checker, step.what)).collect()
    }

    /// A sentence that says what is wrong at the end of the path.
    pub fn fault(&self, checker: &mut Checker<'a>) -> String {
        match (self.end, self.steps.last().map(|step| step.what)) {
            (Some(Comparison { source: Ty::ANY, target, .. }), _) if target != Ty::NEVER => {
                sentence(checker, [target], |[target]| format!("`any` is taken for `{target}`"))
            }
            (Some(end), _) => {
                sentence(checker, [end.source, end.target], |[a, b]| format!("`{a}` is not assignable to `{b}`"))
            }
            (_, Some(StepKind::Refusal(text))) => text.to_owned(),
            (_, Some(StepKind::Missing(name))) => format!("`{name}` is missing"),
            _ => "the two differ".to_owned(),
        }
    }
}

fn label<'a>(checker: &mut Checker<'a>, what: StepKind<'a>) -> Option<String> {
    Some(match what {
        StepKind::Inner | StepKind::Refusal(_) => return None,
        StepKind::Parameter(name, position) if name.text().is_empty() => format!("parameter {}", position + 1),
        StepKind::Property(name) | StepKind::Missing(name) | StepKind::Parameter(name, _) => name.to_string(),
        StepKind::Index(key) => format!("[{}]", checker.display(key)),
        StepKind::Element(Some(position)) => format!("[{position}]"),
        StepKind::Element(None) => "[number]".to_owned(),
        StepKind::Argument(symbol, _)
            if checker.is_known(symbol, Known::Array) || checker.is_known(symbol, Known::ReadonlyArray) =>
        {
            "[number]".to_owned()
        }
        StepKind::Argument(symbol, index) => {
            let parameter =
                checker.generic(symbol).parameters.get(index).map_or("this".to_owned(), |&it| checker.display(it));
            format!("{}<{parameter}>", checker.binder.symbol(symbol).name)
        }
        StepKind::This => "this".to_owned(),
        StepKind::Result => "return".to_owned(),
        StepKind::Keys => "keyof".to_owned(),
        StepKind::Indexed => "indexed type".to_owned(),
        StepKind::Key => "index".to_owned(),
        StepKind::MappedKeys => "keys".to_owned(),
        StepKind::MappedValue => "values".to_owned(),
        StepKind::Condition => "condition".to_owned(),
        StepKind::Branch(taken) => format!("{taken} branch"),
    })
}

/// Follows failed comparisons down to their causes, and caches those.
#[derive(Default)]
pub struct Explainer<'a> {
    causes: FxHashMap<Comparison, Rc<[Cause<'a>]>>,
}

impl<'a> Explainer<'a> {
    fn causes(&mut self, checker: &mut Checker<'a>, comparison: Comparison) -> Rc<[Cause<'a>]> {
        let find = || checker.subtask(|checker| checker.causes(comparison)).into();
        self.causes.entry(comparison).or_insert_with(find).clone()
    }

    /// A path to each member at which a failed comparison fails. That is the empty path, if it has no members.
    pub fn members(&mut self, checker: &mut Checker<'a>, root: Comparison) -> Vec<Path<'a>> {
        let (mut members, mut seen) = (Vec::new(), FxHashSet::default());
        let mut pending = VecDeque::from([Path { steps: Vec::new(), end: Some(root) }]);
        while let Some(path) = pending.pop_front() {
            let Some(comparison) = path.end.filter(|_| path.steps.is_empty()) else {
                members.push(path);
                continue;
            };
            if seen.len() < WIDTH_ABOVE_MEMBERS && seen.insert(comparison) {
                let causes = self.causes(checker, comparison);
                pending.extend(causes.iter().map(|cause| path.extended(cause)));
                members.extend(causes.is_empty().then_some(path));
            }
        }
        members
    }

    /// Extends `start` to up to `count` paths that end at a leaf, shortest first. None of them leads back to `root`.
    fn complete(
        &mut self,
        checker: &mut Checker<'a>,
        start: Path<'a>,
        root: Option<Comparison>,
        count: usize,
    ) -> Vec<Path<'a>> {
        let (mut found, mut seen) = (Vec::new(), FxHashSet::default());
        let mut pending = vec![start];
        // The taller the types at its end, the further a path has to go.
        let length = |checker: &Checker, path: &Path| {
            path.steps.len()
                + path.end.map_or(0, |end| checker.height(end.source).min(checker.height(end.target)).into())
        };
        while found.len() < count
            && let Some(next) = (0..pending.len()).min_by_key(|&index| length(checker, &pending[index]))
        {
            let path = pending.remove(next);
            if seen.len() == WIDTH_BELOW_MEMBER || path.steps.len() >= LONGEST_PATH {
                // A path that is cut short still leads to a part that fails, so it is a true reason.
                found.extend(found.is_empty().then_some(path));
                break;
            }
            let causes = path.end.map(|comparison| self.causes(checker, comparison)).unwrap_or_default();
            match path.end {
                Some(end)
                    if root.is_some_and(|root| (root.source, root.target) == (end.source, end.target))
                        && !path.steps.is_empty() => {}
                Some(end) if !causes.is_empty() => pending
                    .extend(seen.insert(end).then(|| causes.iter().map(|it| path.extended(it))).into_iter().flatten()),
                _ => found.push(path),
            }
        }
        found
    }

    /// The shortest path to what makes a comparison fail.
    pub fn reason(&mut self, checker: &mut Checker<'a>, failed: Comparison) -> Path<'a> {
        let start = Path { steps: Vec::new(), end: Some(failed) };
        self.complete(checker, start.clone(), None, 1).pop().unwrap_or(start)
    }
}

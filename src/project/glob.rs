//! Matches and expands the globs of a tsconfig: `*`, `?` and `**`. Square brackets are plain text, as in
//! `pages/[id].tsx`. We match by hand, since a glob library would compile a regular expression at every start.

use std::collections::VecDeque;

use rustc_hash::FxHashSet;

use super::disk::Disk;
use super::lookup::{Kind, Obstacle};
use super::{letter_case, paths};
use crate::error::Error;
use crate::limits;

/// What a search has found, and where it could not look.
#[derive(Default)]
pub struct Matches {
    pub files: Vec<String>,
    /// The components of kinds that we do not read, which a search for sources has passed.
    pub other_components: Vec<String>,
    pub obstacles: Vec<Obstacle>,
}

#[derive(Clone, Debug)]
pub struct Glob {
    /// The part before the first wildcard.
    pub base: String,
    steps: Vec<String>,
}

impl Glob {
    /// A glob relative to `folder`. Any `*` or `?` in the folder's own name is not a wildcard.
    pub fn new(folder: &str, pattern: &str) -> Self {
        let pattern = pattern.replace('\\', "/");
        let wildcard = pattern.find(['*', '?']);
        let split = wildcard.map_or(pattern.len(), |at| pattern[..at].rfind('/').map_or(0, |slash| slash + 1));
        let steps = pattern[split..].split('/').filter(|step| !matches!(*step, "" | ".")).map(str::to_owned).collect();
        Self { base: letter_case::as_on_disk(paths::join(folder, &pattern[..split])), steps }
    }

    /// Everything in `folder`.
    pub fn all(folder: &str) -> Self {
        Self { base: letter_case::as_on_disk(folder.to_owned()), steps: Vec::new() }
    }

    /// Whether it matches `path` or a folder above it, as `exclude` does.
    pub fn covers(&self, path: &str) -> bool {
        self.matches_along(path).any(|is_match| is_match)
    }

    /// Whether it matches `path` itself.
    pub fn matches(&self, path: &str) -> bool {
        self.matches_along(path).last() == Some(true)
    }

    /// For each path from `base` down to `path`, whether the glob matches it. It is empty if `path` is outside `base`.
    fn matches_along(&self, path: &str) -> impl Iterator<Item = bool> {
        let rest = paths::inside(&self.base, path);
        let mut names = rest.unwrap_or("").split('/').filter(|name| !name.is_empty());
        let next = move |states: &Vec<usize>| Some(advance(&self.steps, states, names.next()?, |_| true));
        std::iter::successors(rest.map(|_| closed(&self.steps, vec![0])), next).map(|it| it.contains(&self.steps.len()))
    }

    /// Adds the sources that it matches. The same walk notes the components that are not read.
    pub fn expand_sources(&self, disk: &Disk, exclude: &[Self], found: &mut Matches) {
        let start = found.files.len();
        self.expand(disk, exclude, |file| paths::is_source(file) || paths::is_other_component(file), found);
        found.other_components.extend(found.files.extract_if(start.., |file| paths::is_other_component(file)));
    }

    /// Adds the matching files that pass `is_wanted`, by the rules of `include`: a folder stands for everything in it,
    /// and a wildcard skips hidden names and folders such as `node_modules`.
    pub fn expand(&self, disk: &Disk, exclude: &[Self], is_wanted: fn(&str) -> bool, found: &mut Matches) {
        let is_excluded = |path: &str| exclude.iter().any(|glob| glob.covers(path));
        let mut steps = self.steps.clone();
        match steps.last().map(String::as_str) {
            None if disk.kind(&self.base) == Kind::File => {
                let is_taken = is_wanted(&self.base) && !is_excluded(&self.base);
                return found.files.extend(is_taken.then(|| self.base.clone()));
            }
            Some("**") => steps.push("*".to_owned()),
            Some(last) if last.contains(['.', '*', '?']) => {}
            _ => steps.extend(["**".to_owned(), "*".to_owned()]),
        }
        // Each real folder is entered once, which ends any loop of symbolic links. Links are followed last, so
        // that a file keeps its own name.
        let mut entered = FxHashSet::default();
        let mut pending = VecDeque::from([(self.base.clone(), closed(&steps, vec![0]))]);
        while let Some((folder, states)) = pending.pop_back() {
            if !entered.insert(disk.real(&folder)) {
                continue;
            }
            let entries = disk.list(&folder).unwrap_or_else(|obstacle| {
                found.obstacles.extend((!is_excluded(&folder)).then_some(obstacle));
                Vec::new()
            });
            for (name, kind) in entries.into_iter().rev() {
                if kind == Kind::Missing || (kind == Kind::File && !is_wanted(&name)) {
                    continue;
                }
                let allowed = |step: &str| {
                    step == name || !(holds_packages(&name) || (name.starts_with('.') && step.starts_with(['*', '?'])))
                };
                let next = advance(&steps, &states, &name, allowed);
                let path = paths::join(&folder, &name);
                match kind {
                    Kind::File if next.contains(&steps.len()) && !is_excluded(&path) => found.files.push(path),
                    Kind::Unreadable if !next.is_empty() && !is_excluded(&path) => {
                        found.obstacles.extend(disk.obstacle(&path))
                    }
                    Kind::Folder if next.iter().any(|&state| state < steps.len()) && !is_excluded(&path) => {
                        if disk.is_link(&path) {
                            pending.push_front((path, next));
                        } else {
                            pending.push_back((path, next));
                        }
                    }
                    _ => {}
                }
            }
        }
    }
}

pub fn holds_packages(folder_name: &str) -> bool {
    matches!(folder_name, "node_modules" | "bower_components" | "jspm_packages")
}

/// A state is the index of the step to match next. `**` may match nothing, so the step after it is a state too.
fn closed(steps: &[String], mut states: Vec<usize>) -> Vec<usize> {
    let mut index = 0;
    while let Some(&state) = states.get(index) {
        if steps.get(state).is_some_and(|step| step == "**") && !states.contains(&(state + 1)) {
            states.push(state + 1);
        }
        index += 1;
    }
    states.sort_unstable();
    states.dedup();
    states
}

fn advance(steps: &[String], states: &[usize], name: &str, allowed: impl Fn(&str) -> bool) -> Vec<usize> {
    let next = states.iter().filter_map(|&state| match steps.get(state).filter(|step| allowed(step))?.as_str() {
        "**" => Some(state),
        step => matches(step, name).then_some(state + 1),
    });
    closed(steps, next.collect())
}

/// Matches one path segment. It backtracks only to the last `*`, so the time is at most the product of the lengths.
fn matches(step: &str, name: &str) -> bool {
    let (mut step, mut name) = (step.chars(), name.chars());
    let mut retry = None;
    loop {
        match step.next() {
            Some('*') => retry = Some((step.clone(), name.clone())),
            wanted => match (wanted, name.next()) {
                (None, None) => return true,
                (Some(wanted), Some(found)) if wanted == '?' || wanted == found => {}
                _ => {
                    let Some((after_star, rest)) = &mut retry else { return false };
                    if rest.next().is_none() {
                        return false;
                    }
                    (step, name) = (after_star.clone(), rest.clone());
                }
            },
        }
    }
}

/// Expands braces, so that `*.{ts,tsx}` gives two patterns.
pub fn alternatives(pattern: &str) -> Result<Vec<String>, Error> {
    let (mut done, mut pending) = (Vec::new(), vec![pattern.to_owned()]);
    while let Some(next) = pending.pop() {
        let innermost = next.find('}').and_then(|close| Some((next[..close].rfind('{')?, close)));
        match innermost {
            Some((open, close)) => {
                let choices = next[open + 1..close].split(',');
                pending.extend(choices.map(|choice| [&next[..open], choice, &next[close + 1..]].concat()));
            }
            None => done.push(next),
        }
        if done.len() + pending.len() > limits::GLOB_ALTERNATIVES {
            let limit = limits::GLOB_ALTERNATIVES;
            return Err(Error::Usage(format!("the braces of `{pattern}` stand for more than {limit} patterns")));
        }
    }
    Ok(done)
}

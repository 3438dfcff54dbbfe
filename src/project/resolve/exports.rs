//! Resolves a specifier through the `exports` or `imports` of a `package.json`.

use std::ops::ControlFlow::{self, Break, Continue};

use super::{ResolutionMode, Resolver};
use crate::json::Json;
use crate::project::compiler_options::ModuleResolution;
use crate::project::paths;

/// The part of a specifier that is left over after it has matched a key.
#[derive(Copy, Clone)]
pub(super) enum Rest<'a> {
    /// Replaces each `*` of the target.
    Star(&'a str),
    /// Goes after the target. Empty unless the key ends with a slash.
    Tail(&'a str),
}

impl Rest<'_> {
    pub fn fill(self, target: &str) -> String {
        match self {
            Self::Star(star) => target.replace('*', star),
            Self::Tail(tail) => [target, tail].concat(),
        }
    }
}

impl Resolver<'_> {
    /// Resolves a subpath through `exports`. `rest` is the part of the specifier after the package's name.
    pub(super) fn exported(&self, package: &str, exports: &Json, rest: &str) -> Option<String> {
        let subpaths = exports.as_object().filter(|entries| entries.iter().any(|(key, _)| key.starts_with('.')));
        let subpath = if rest.is_empty() { ".".to_owned() } else { format!("./{rest}") };
        let (target, rest) = match subpaths {
            Some(entries) => lookup(entries, &subpath)?,
            None if rest.is_empty() => (exports, Rest::Tail("")),
            None => return None,
        };
        self.target(package, target, rest, &|_| None).break_value()?
    }

    pub(super) fn imported(&self, package: &str, imports: &Json, specifier: &str) -> Option<String> {
        let (target, rest) = lookup(imports.as_object()?, specifier)?;
        self.target(package, target, rest, &|other| self.installed(other, package)).break_value()?
    }

    /// Unlike Node, the compiler goes on to the next condition when a file is missing. Null ends the search.
    fn target(
        &self,
        package: &str,
        target: &Json,
        rest: Rest,
        other_package: &dyn Fn(&str) -> Option<String>,
    ) -> ControlFlow<Option<String>> {
        match target {
            Json::String(target) => {
                let target = rest.fill(target);
                let found = match target.strip_prefix("./") {
                    Some(path) if path.split('/').any(|step| matches!(step, "." | ".." | "node_modules")) => None,
                    Some(path) => self.named_file(&paths::join(package, path)),
                    None if target.starts_with(['.', '/']) => None,
                    None => other_package(&target),
                };
                found.map_or(Continue(()), |path| Break(Some(path)))
            }
            Json::Array(targets) => {
                targets.iter().try_for_each(|target| self.target(package, target, rest, other_package))
            }
            Json::Object(conditions) => conditions
                .iter()
                .filter(|(condition, _)| self.holds(condition))
                .try_for_each(|(_, target)| self.target(package, target, rest, other_package)),
            Json::Null => Break(None),
            Json::Bool(_) | Json::Number => Continue(()),
        }
    }

    pub(super) fn holds(&self, condition: &str) -> bool {
        self.options.conditions.iter().any(|custom| custom == condition)
            || match condition {
                "default" | "types" => true,
                "import" => self.mode == ResolutionMode::Import,
                "require" => self.mode == ResolutionMode::Require,
                "node" => self.options.strategy != ModuleResolution::Bundler,
                _ => condition.strip_prefix("types@").is_some_and(|range| self.options.version.satisfies(range)),
            }
    }
}

/// The key that equals `name`, or else the most specific that matches it.
pub(super) fn lookup<'a, 'n>(entries: &'a [(String, Json)], name: &'n str) -> Option<(&'a Json, Rest<'n>)> {
    if let Some((_, target)) = entries.iter().find(|(key, _)| key == name) {
        return Some((target, Rest::Tail("")));
    }
    let matches = entries.iter().filter_map(|(key, target)| match key.split_once('*') {
        Some((start, end)) => {
            Some(((start.len() + 1, key.len()), target, Rest::Star(name.strip_prefix(start)?.strip_suffix(end)?)))
        }
        None if key.ends_with('/') => Some(((key.len(), 0), target, Rest::Tail(name.strip_prefix(key)?))),
        None => None,
    });
    matches.max_by_key(|found| found.0).map(|(_, target, rest)| (target, rest))
}

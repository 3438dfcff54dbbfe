//! The options of a session, and the rules with their levels.

use std::path::PathBuf;

use serde::{Serialize, Serializer};

use crate::error::Error;
use crate::json::Json;

/// The kind of a diagnostic.
#[derive(Copy, Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Code {
    Syntax,
    Limit,
    Unresolved,
    AnnotationMismatch,
    AnnotationNotAllowed,
    VarianceMismatch,
    UnsoundOverride,
    UnsoundAssignment,
    VarianceChanged,
    AssignmentBroken,
    UnsoundWidening,
    BivariantMethod,
    MissingAnnotation,
    StrictAnnotation,
    OrderDependent,
}

/// Each code with its name and default level, in the order of the enum.
const CODES: [(Code, &str, Level); 15] = [
    (Code::Syntax, "syntax", Level::Error),
    (Code::Limit, "limit", Level::Error),
    (Code::Unresolved, "unresolved", Level::Warn),
    (Code::AnnotationMismatch, "annotation-mismatch", Level::Error),
    (Code::AnnotationNotAllowed, "annotation-not-allowed", Level::Error),
    (Code::VarianceMismatch, "variance-mismatch", Level::Error),
    (Code::UnsoundOverride, "unsound-override", Level::Error),
    (Code::UnsoundAssignment, "unsound-assignment", Level::Error),
    (Code::VarianceChanged, "variance-changed", Level::Error),
    (Code::AssignmentBroken, "assignment-broken", Level::Error),
    (Code::UnsoundWidening, "unsound-widening", Level::Off),
    (Code::BivariantMethod, "bivariant-method", Level::Off),
    (Code::MissingAnnotation, "missing-annotation", Level::Off),
    (Code::StrictAnnotation, "strict-annotation", Level::Off),
    (Code::OrderDependent, "order-dependent", Level::Off),
];

impl Code {
    pub fn name(self) -> &'static str {
        CODES[self as usize].1
    }

    pub fn from_name(name: &str) -> Option<Self> {
        CODES.iter().find(|entry| entry.1 == name).map(|entry| entry.0)
    }
}

impl Serialize for Code {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(self.name())
    }
}

#[derive(Copy, Clone, Debug, PartialEq, Eq)]
pub enum Level {
    Off,
    Warn,
    Error,
}

/// The level of every code.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Rules([Level; CODES.len()]);

impl Default for Rules {
    fn default() -> Self {
        Self(CODES.map(|entry| entry.2))
    }
}

impl Rules {
    pub fn level(&self, code: Code) -> Level {
        self.0[code as usize]
    }

    pub fn with(mut self, code: Code, level: Level) -> Self {
        self.0[code as usize] = level;
        self
    }

    fn read(entries: &[(String, Json)]) -> Result<Self, Error> {
        let mut rules = Self::default();
        for (name, value) in entries {
            let code = Code::from_name(name).ok_or_else(|| Error::unknown("rule", name, CODES.map(|entry| entry.1)))?;
            rules.0[code as usize] = match value.as_str() {
                Some("off") => Level::Off,
                Some("warn") => Level::Warn,
                Some("error") => Level::Error,
                Some(level) => {
                    let unknown = Error::unknown("level", level, ["off", "warn", "error"]);
                    return Err(unknown.within(&format!("rule `{name}`")));
                }
                None => return Err(Error::Usage(format!("rule `{name}` must be \"off\", \"warn\" or \"error\""))),
            };
        }
        Ok(rules)
    }
}

#[derive(Clone, Debug, Default)]
pub struct Options {
    /// Source text that is checked in place of the contents of `filename`.
    pub source: Option<String>,
    pub filename: Option<String>,
    /// The files, folders and globs to check.
    pub files: Option<Vec<String>>,
    /// A tsconfig, or its folder.
    pub project: Option<String>,
    /// The absolute folder that relative paths start from.
    pub cwd: PathBuf,
    /// Compiler options as a tsconfig has them. They override those of the project.
    pub compiler_options: Vec<(String, Json)>,
    pub rules: Rules,
    pub explain: bool,
    /// The report lists no types, so only the variances that a rule asks for are measured.
    pub diagnostics_only: bool,
    /// Whether files that the roots import, outside `node_modules`, are roots too.
    pub follow: bool,
    /// The folder of the settings file, for each compiler option that it gives. Paths in the others start from `cwd`.
    pub option_folders: Vec<(String, String)>,
    /// Whether to report also what the compiler refuses only if it meets a cycle of types in a certain order.
    pub worst_order: bool,
    /// The host shows no cures, so the search for them is skipped.
    pub without_cures: bool,
}

impl Options {
    pub fn from_json(text: &str) -> Result<Self, Error> {
        // `baseline`, `entries` and `evidence` belong to the JavaScript side. They are here so that a misspelling is recognised.
        const NAMES: [&str; 13] = [
            "source",
            "filename",
            "files",
            "project",
            "cwd",
            "compilerOptions",
            "rules",
            "explain",
            "diagnosticsOnly",
            "follow",
            "baseline",
            "entries",
            "evidence",
        ];
        let json = Json::parse(text).map_err(|error| Error::Usage(format!("the options are not valid: {error}")))?;
        let mut options = Self::default();
        let mut cwd = ".";
        for (name, value) in json.entries("options")? {
            match name.as_str() {
                known if *value == Json::Null && NAMES.contains(&known) => {}
                "source" => options.source = Some(value.string(name)?.to_owned()),
                "filename" => options.filename = Some(value.string(name)?.to_owned()),
                "files" => options.files = Some(value.strings(name)?),
                "project" => options.project = Some(value.string(name)?.to_owned()),
                "cwd" => cwd = value.string(name)?,
                "compilerOptions" => options.compiler_options = value.entries(name)?.to_vec(),
                "rules" => options.rules = Rules::read(value.entries(name)?)?,
                "explain" => options.explain = value.boolean(name)?,
                "diagnosticsOnly" => options.diagnostics_only = value.boolean(name)?,
                "follow" => options.follow = value.boolean(name)?,
                "entries" => _ = value.strings(name)?,
                "optionFolders" => {
                    for (option, folder) in value.entries(name)? {
                        options.option_folders.push((option.clone(), folder.string(name)?.to_owned()));
                    }
                }
                "worstOrder" => options.worst_order = value.boolean(name)?,
                "withoutCures" => options.without_cures = value.boolean(name)?,
                "baseline" => return Err(Error::Usage("`baseline` does not apply to this call".to_owned())),
                _ => return Err(Error::unknown("option", name, NAMES)),
            }
        }
        options.cwd = std::path::absolute(cwd).map_err(|error| Error::Usage(format!("`cwd` is not valid: {error}")))?;
        Ok(options)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_table_of_codes_is_in_the_order_of_the_enum() {
        assert!(CODES.iter().enumerate().all(|(index, entry)| entry.0 as usize == index));
    }

    #[test]
    fn levels_override_the_defaults() {
        let rules = Options::from_json(r#"{"rules":{"syntax":"off","order-dependent":"warn"}}"#).unwrap().rules;
        let levels = [Code::Syntax, Code::OrderDependent, Code::Limit].map(|code| rules.level(code));
        assert_eq!(levels, [Level::Off, Level::Warn, Level::Error]);
    }

    #[test]
    fn a_wrong_option_is_named_with_its_cure() {
        for (json, message) in [
            (r#"{"porject":"."}"#, "unknown option `porject`; did you mean `project`?"),
            (r#"{"rules":{"unresolve":"off"}}"#, "unknown rule `unresolve`; did you mean `unresolved`?"),
            (r#"{"rules":{"limit":"warning"}}"#, "rule `limit`: unknown level `warning`; did you mean `warn`?"),
            (r#"{"files":"a.ts"}"#, "`files` must be an array of strings"),
            (r#"{"explain":1}"#, "`explain` must be true or false"),
        ] {
            assert_eq!(Options::from_json(json).unwrap_err(), Error::Usage(message.to_owned()));
        }
    }
}

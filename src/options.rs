//! What a caller asks for: the options of a session, and its requests.

use std::path::PathBuf;

use serde::{Deserialize, Serialize, Serializer};

use crate::error::Error;
use crate::gate;
use crate::project::Json;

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
    UnsoundWidening,
    BivariantMethod,
    MissingAnnotation,
    StrictAnnotation,
    OrderDependent,
}

/// Each code with its name and default level, in the order of the enum.
const CODES: [(Code, &str, Level); 14] = [
    (Code::Syntax, "syntax", Level::Error),
    (Code::Limit, "limit", Level::Error),
    (Code::Unresolved, "unresolved", Level::Warn),
    (Code::AnnotationMismatch, "annotation-mismatch", Level::Error),
    (Code::AnnotationNotAllowed, "annotation-not-allowed", Level::Error),
    (Code::VarianceMismatch, "variance-mismatch", Level::Error),
    (Code::UnsoundOverride, "unsound-override", Level::Error),
    (Code::UnsoundAssignment, "unsound-assignment", Level::Error),
    (Code::VarianceChanged, "variance-changed", Level::Error),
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
                    return Err(
                        Error::unknown("level", level, ["off", "warn", "error"]).within(&format!("rule `{name}`"))
                    );
                }
                None => return Err(Error::Usage(format!("rule `{name}` must be \"off\", \"warn\" or \"error\""))),
            };
        }
        Ok(rules)
    }
}

#[derive(Clone, Debug, Default)]
pub struct Options {
    /// Text that stands in for `filename`.
    pub source: Option<String>,
    pub filename: Option<String>,
    /// Files, folders and globs.
    pub files: Option<Vec<String>>,
    /// A tsconfig, or its folder.
    pub project: Option<String>,
    /// Absolute.
    pub cwd: PathBuf,
    /// As in a tsconfig, and overriding it.
    pub compiler_options: Vec<(String, Json)>,
    pub rules: Rules,
    pub explain: bool,
    /// The report lists no types, so only the variances that a rule asks for are measured.
    pub diagnostics_only: bool,
    /// Whether files that the roots import, outside `node_modules`, are roots too.
    pub follow: bool,
    /// For those of `compiler_options` that a settings file gives, its folder. Paths in the others start from `cwd`.
    pub option_folders: Vec<(String, String)>,
    /// Whether to report also what the compiler refuses only if it meets a cycle of types in a certain order.
    pub worst_order: bool,
}

impl Options {
    pub fn from_json(text: &str) -> Result<Self, Error> {
        // `baseline` and `entries` belong to the JavaScript side. They are here so that a misspelling is recognised.
        const NAMES: [&str; 12] = [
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
                "baseline" => return Err(Error::Usage("`baseline` does not apply to this call".to_owned())),
                _ => return Err(Error::unknown("option", name, NAMES)),
            }
        }
        options.cwd = std::path::absolute(cwd).map_err(|error| Error::Usage(format!("`cwd` is not valid: {error}")))?;
        Ok(options)
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Request {
    /// A report on the roots, or on `only`. Without `refresh`, the disk is taken to be as it was.
    Check {
        only: Option<Vec<PathBuf>>,
        refresh: bool,
    },
    /// Starts to check the roots that go with these, as the disk was, and does not wait for it.
    Ahead {
        near: Vec<PathBuf>,
    },
    Files {
        refresh: bool,
    },
    Assignable {
        from: String,
        to: String,
    },
    Wrapper {
        from: String,
        to: String,
    },
    /// `from` is a module specifier.
    Explain {
        name: String,
        from: Option<String>,
        refresh: bool,
    },
    /// The entry points of the package in a folder.
    Entries {
        folder: String,
    },
    /// A question of the release gate, about the entry points `only`, as the disk was.
    Gate {
        only: Vec<PathBuf>,
        question: gate::Question,
    },
    /// What could not be read, of the roots or `only` and of their imports, as the disk was.
    Unread {
        only: Option<Vec<PathBuf>>,
        /// Whether installed dependencies are parsed for it too.
        is_deep: bool,
    },
    /// What the requests so far have asked of the disk.
    Footprint,
    /// What the code at each place is called, in terms that outlive refactoring. `only` has their files.
    Anchors {
        only: Vec<PathBuf>,
        places: Vec<gate::Range>,
    },
    /// What an editor asks about one file.
    Inspect {
        file: PathBuf,
        question: Question,
    },
    /// Why `text` does not parse as `file`, if it does not. No project is read for it.
    Fault {
        file: String,
        text: String,
    },
}

#[derive(Copy, Clone, Debug, PartialEq, Eq)]
pub enum Question {
    /// The variance of each type parameter that the file declares.
    Parameters,
    /// The generic type that is named at a position, which is counted as in a report.
    TypeAt { line: u32, column: u32 },
    /// The explanation of the type or the value at a position, or on a line.
    Explain { line: u32, column: Option<u32> },
}

impl Request {
    pub fn from_json(text: &str) -> Result<Self, Error> {
        #[derive(Deserialize)]
        #[serde(deny_unknown_fields)]
        struct Fields {
            kind: String,
            only: Option<Vec<PathBuf>>,
            refresh: Option<bool>,
            name: Option<String>,
            from: Option<String>,
            to: Option<String>,
            question: Option<gate::Question>,
            places: Option<Vec<gate::Range>>,
            file: Option<String>,
            text: Option<String>,
            position: Option<(u32, u32)>,
            deep: Option<bool>,
        }
        let Fields { kind, only, refresh, name, from, to, file, text, position, question, places, deep } =
            serde_json::from_str(text).map_err(|error| Error::Usage(format!("the request is not valid: {error}")))?;
        let need = |value: Option<String>, name| value.ok_or_else(|| Error::Usage(format!("`{name}` is missing")));
        let refresh = refresh.unwrap_or(true);
        Ok(match kind.as_str() {
            "check" => Self::Check { only, refresh },
            "ahead" => Self::Ahead { near: only.unwrap_or_default() },
            "files" => Self::Files { refresh },
            "assignable" => Self::Assignable { from: need(from, "from")?, to: need(to, "to")? },
            "wrapper" => Self::Wrapper { from: need(from, "from")?, to: need(to, "to")? },
            "explain" => Self::Explain { name: need(name, "name")?, from, refresh },
            "parameters" => Self::Inspect { file: need(file, "file")?.into(), question: Question::Parameters },
            "typeAt" => {
                let (line, column) = position.ok_or_else(|| Error::Usage("`position` is missing".to_owned()))?;
                Self::Inspect { file: need(file, "file")?.into(), question: Question::TypeAt { line, column } }
            }
            "explainAt" => {
                let (line, column) = position.ok_or_else(|| Error::Usage("`position` is missing".to_owned()))?;
                let question = Question::Explain { line, column: Some(column).filter(|&it| it > 0) };
                Self::Inspect { file: need(file, "file")?.into(), question }
            }
            "fault" => Self::Fault { file: need(file, "file")?, text: need(text, "text")? },
            "entries" => Self::Entries { folder: need(from, "from")? },
            "api" | "breaks" | "verify" => {
                let question = question.ok_or_else(|| Error::Usage("`question` is missing".to_owned()))?;
                Self::Gate { only: only.unwrap_or_default(), question }
            }
            "unread" => Self::Unread { only, is_deep: deep.unwrap_or(false) },
            "footprint" => Self::Footprint,
            "anchors" => Self::Anchors { only: only.unwrap_or_default(), places: places.unwrap_or_default() },
            _ => {
                return Err(Error::unknown(
                    "request",
                    &kind,
                    [
                        "check",
                        "ahead",
                        "files",
                        "assignable",
                        "wrapper",
                        "explain",
                        "parameters",
                        "typeAt",
                        "explainAt",
                        "fault",
                    ],
                ));
            }
        })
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

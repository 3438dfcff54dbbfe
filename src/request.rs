//! The requests that a session answers. `js/session.ts` and the files that it names have the same list, with answers.

use serde::Deserialize;

use crate::cure::Round;
use crate::error::Error;
use crate::gate::{Change, Package, Range, Reading, Suspect, Wanted, Witness};
use crate::report::CompilerError;
use crate::speedup::Located;

/// A request with `refresh` first looks for changes on disk, unless that is false. The requests of an editor and the
/// queries about two types always look, and the others use what the last request saw.
#[derive(Deserialize)]
#[serde(tag = "kind", rename_all = "camelCase")]
pub enum Request {
    /// The report on all root files, or on the files in `only`.
    Check { only: Option<Vec<String>>, refresh: Option<bool> },
    /// Starts to check the neighbours of these files in the background, and does not wait for the result.
    Ahead { only: Vec<String> },
    /// The root files, and the paths that a watcher must observe.
    Files { refresh: Option<bool> },
    /// Every path that the requests so far have looked at.
    Footprint,
    /// Whether one type is assignable to another. Both are given as text.
    Assignable { from: String, to: String },
    /// How a function of one type can be wrapped to have the other.
    Wrapper { from: String, to: String },
    /// Explains the generic types that have this name. `from` is the specifier of the module to look in.
    Explain { name: String, from: Option<String>, refresh: Option<bool> },
    /// Explains the type or the value at a line and column. Column 0 stands for the whole line.
    ExplainAt { file: String, position: (u32, u32) },
    /// For each of the compiler's errors, the `variance-mismatch` that explains it, if any. `only` has their files.
    ExplainErrors { only: Vec<String>, errors: Vec<CompilerError> },
    /// The refusals of the whole project by cause, with their cures.
    Cure(Round),
    /// The tsconfigs of the root files.
    Tsconfigs,
    /// The generic type that is named at a line and column.
    TypeAt { file: String, position: (u32, u32) },
    /// The variance of each type parameter that the file declares.
    Parameters { file: String },
    /// Why `text` does not parse as `file`, if it does not. No project is read for it.
    Fault { file: String, text: String },
    /// Which annotations each of these types can take, in the program that has `file`.
    Annotatable { file: String, types: Vec<Located> },
    /// Which annotations of each of these types are certain to hold, in the program that has `file`.
    Holding { file: String, types: Vec<Located> },
    /// The lines of a file that `speedup` has written.
    Augmentations { file: String },
    /// The entry points of the package in the folder `from`, under these `conditions` or else under all that matter.
    Entries { from: String, conditions: Option<Vec<String>> },
    /// The generic types that users of a package can reach from the entry points in `only`.
    Api { only: Vec<String>, package: Package, within: Option<Vec<String>> },
    /// The cause of each change of variance, and up to `most` candidates for its witness.
    Breaks { only: Vec<String>, package: Package, changes: Vec<Change>, most: usize },
    /// The public types, with and without a name, between whose instances users can write assignments.
    Subjects { only: Vec<String>, package: Package, reading: Reading, within: Option<Vec<String>> },
    /// Assignments that this version of the package accepts. With `few`, they are few enough for a baseline.
    Trials { only: Vec<String>, package: Package, reading: Reading, wanted: Vec<Wanted>, few: bool },
    /// Whether each witness compiles against this version of the package.
    Verify { only: Vec<String>, reading: Reading, witnesses: Vec<Witness> },
    /// The member that causes each break, or the other broken types through which it comes.
    Blame { only: Vec<String>, reading: Reading, suspects: Vec<Suspect> },
    /// The files and folders that could not be read. With `deep`, installed dependencies are parsed to find them too.
    Unread { only: Option<Vec<String>>, deep: bool },
    /// A description of the code at each place that still holds after the code has moved. `only` has their files.
    Anchors { only: Vec<String>, places: Vec<Range> },
}

impl Request {
    pub fn from_json(text: &str) -> Result<Self, Error> {
        serde_json::from_str(text).map_err(|error| Error::Usage(format!("the request is not valid: {error}")))
    }
}

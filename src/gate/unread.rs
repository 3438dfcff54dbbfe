//! Describes the files, folders and tsconfigs that could not be read, for the gate's caller.

use serde::Serialize;

use crate::error::Error;
use crate::options::Code;
use crate::project::{BrokenConfig, Unread};
use crate::report::{Place, to_json};

#[derive(Serialize)]
#[serde(rename_all = "lowercase")]
enum Kind {
    File,
    Folder,
    Tsconfig,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct Gap {
    kind: Kind,
    code: Code,
    message: String,
    #[serde(flatten)]
    place: Place,
    is_needed: bool,
}

/// A JSON list of the files, the folders and the tsconfigs that could not be read.
pub fn describe_unread(unread: &Unread, configs: &[BrokenConfig]) -> Result<String, Error> {
    let code = Code::Unresolved;
    let whole =
        |kind, path: String, message, is_needed| Gap { kind, code, message, place: Place::start_of(&path), is_needed };
    let files = unread.files.iter().filter_map(|&(source, is_needed)| {
        let (code, span, message) = source.fault()?;
        Some(Gap { kind: Kind::File, code, message: message.to_owned(), place: Place::new(source, span), is_needed })
    });
    let folders =
        unread.obstacles.iter().map(|(it, is_needed)| whole(Kind::Folder, it.native_path(), it.message(), *is_needed));
    let configs = configs.iter().map(|it| whole(Kind::Tsconfig, it.native_path(), it.message(), false));
    to_json(&files.chain(folders).chain(configs).collect::<Vec<_>>())
}

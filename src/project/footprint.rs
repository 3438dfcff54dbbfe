//! The footprint is every path that requests have read or looked for. Watch modes use it to decide what to watch.

use std::collections::BTreeSet;

use serde::Serialize;

/// The paths are not canonical, so any component of one may be a symbolic link.
#[derive(Default, Serialize)]
pub struct Footprint {
    /// Files whose content was read.
    pub read: BTreeSet<String>,
    /// Folders that were listed, so that any new name in them may matter. They need not exist.
    pub listed: BTreeSet<String>,
    /// Paths that were looked for one by one, and are there.
    pub found: BTreeSet<String>,
    /// Paths that were looked for one by one, and are not there or cannot be reached.
    pub missing: BTreeSet<String>,
}

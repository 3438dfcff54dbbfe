//! What the requests so far have asked of the disk, failed look-ups included. Every host derives what it watches from it.

use std::collections::BTreeSet;

use serde::Serialize;

/// The paths are as they were asked for, so any step of one may be a link.
#[derive(Default, Serialize)]
pub struct Footprint {
    /// Files whose content was read.
    pub read: BTreeSet<String>,
    /// Folders in which any name may matter. They need not exist.
    pub listed: BTreeSet<String>,
    /// Paths that were looked for one by one, and are there.
    pub found: BTreeSet<String>,
    /// Paths that were looked for one by one, and are not there or cannot be reached.
    pub missing: BTreeSet<String>,
}

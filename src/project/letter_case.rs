//! Gives each file one path on systems whose file names ignore letter case.
//!
//! There, `./Dog` and `./dog` lead to the same file. If both spellings were kept, the file would be read twice, its
//! classes would not be assignable to themselves, and a baseline would depend on how a path had been typed.

use super::paths;

/// Whether file names usually ignore case on this platform.
pub const IS_IGNORED: bool = cfg!(any(windows, target_os = "macos"));

/// `path`, with each name in the case that it has on disk. Links stay unresolved, and missing names stay as they are.
pub fn as_on_disk(path: String) -> String {
    if !IS_IGNORED {
        return path;
    }
    let Some(parent) = paths::parent(&path) else { return path };
    let real = std::fs::canonicalize(&path).ok().and_then(|real| Some(paths::portable(real.to_str()?).into_owned()));
    let is_respelled = |real: &str, given: &str| real.to_lowercase() == given.to_lowercase();
    if let Some(real) = real.as_ref().filter(|real| is_respelled(real, &path)) {
        return real.clone();
    }
    // The path is missing, or leads through a link, so its names have to be taken one at a time.
    let given = paths::name(&path);
    let name = real.as_deref().map(paths::name).filter(|real| is_respelled(real, given)).unwrap_or(given);
    paths::join(&as_on_disk(parent.to_owned()), name)
}

/// [`as_on_disk`] for an absolute path with the separators of this platform.
pub fn native_as_on_disk(path: &str) -> String {
    paths::native(&as_on_disk(paths::join("/", path)))
}

//! Helpers for our paths, which are absolute strings with `/` on every platform, and no `.`, `..` or trailing slash.

use std::borrow::Cow;

use crate::syntax::FileKind;

/// The length of the root at the start, and 0 for a relative path.
fn root_length(path: &str) -> usize {
    if cfg!(windows) { windows_root_length(path) } else { usize::from(path.starts_with('/')) }
}

/// A root is `/`, `C:/` or `//server/share`. `//server` is not a folder, and a lookup in it waits on the network.
fn windows_root_length(path: &str) -> usize {
    match path.as_bytes() {
        [b'/', b'/', ..] => path.match_indices('/').nth(3).map_or(path.len(), |(slash, _)| slash),
        [b'/', ..] => 1,
        [drive, b':', b'/', ..] if drive.is_ascii_alphabetic() => 3,
        _ => 0,
    }
}

/// Converts a path of the operating system to our form.
pub fn portable(path: &str) -> Cow<'_, str> {
    if !cfg!(windows) {
        return path.into();
    }
    let path = path.replace(r"\\?\UNC\", "//").replace(r"\\?\", "").replace('\\', "/");
    match root_length(&path) {
        3 => (path[..1].to_ascii_uppercase() + &path[1..]).into(),
        _ => path.into(),
    }
}

/// A path as users of this platform write it.
pub fn native(path: &str) -> String {
    if cfg!(windows) { path.replace('/', "\\") } else { path.to_owned() }
}

pub fn is_absolute(path: &str) -> bool {
    root_length(&portable(path)) > 0
}

/// Whether a specifier starts with `.` or `..` as a whole step.
pub fn is_relative(specifier: &str) -> bool {
    matches!(specifier.split(['/', '\\']).next(), Some("." | ".."))
}

/// Resolves `path` against the folder `base`, and normalises it.
pub fn join(base: &str, path: &str) -> String {
    let path = portable(path);
    let (root, steps) = path.split_at(root_length(&path));
    let mut joined = String::with_capacity(base.len() + path.len() + 8);
    joined.push_str(if root.is_empty() { base } else { root });
    for step in steps.split('/') {
        match step {
            "" | "." => {}
            ".." => joined.truncate(parent(&joined).map_or(joined.len(), str::len)),
            _ => {
                if !joined.ends_with('/') {
                    joined.push('/');
                }
                joined.push_str(step);
            }
        }
    }
    joined
}

/// As [`join`], for a path inside a tsconfig or a source file, where `\` is a separator on every platform.
pub fn join_written(base: &str, path: &str) -> String {
    if path.contains('\\') { join(base, &path.replace('\\', "/")) } else { join(base, path) }
}

pub fn parent(path: &str) -> Option<&str> {
    parent_below(path, root_length(path))
}

fn parent_below(path: &str, root: usize) -> Option<&str> {
    (path.len() > root).then(|| &path[..last_slash(path).unwrap_or(0).max(root)])
}

fn last_slash(path: &str) -> Option<usize> {
    memchr::memrchr(b'/', path.as_bytes())
}

/// The folder of a file.
pub fn folder(path: &str) -> &str {
    parent(path).unwrap_or(path)
}

pub fn name(path: &str) -> &str {
    &path[last_slash(path).map_or(0, |slash| slash + 1)..]
}

/// `path` and each folder above it.
pub fn ancestors(path: &str) -> impl Iterator<Item = &str> {
    std::iter::successors(Some(path), |path| parent(path))
}

/// The rest of `path` if it is `folder` or lies in it.
pub fn inside<'a>(folder: &str, path: &'a str) -> Option<&'a str> {
    let rest = path.strip_prefix(folder)?;
    if rest.is_empty() || folder.ends_with('/') { Some(rest) } else { rest.strip_prefix('/') }
}

pub fn in_node_modules(path: &str) -> bool {
    path.contains("/node_modules/") || path.ends_with("/node_modules")
}

pub fn is_typescript(path: &str) -> bool {
    [".ts", ".tsx", ".mts", ".cts"].iter().any(|extension| path.ends_with(extension))
}

pub fn is_javascript(path: &str) -> bool {
    [".js", ".jsx", ".mjs", ".cjs"].iter().any(|extension| path.ends_with(extension))
}

pub fn is_component(path: &str) -> bool {
    path.ends_with(".vue") || path.ends_with(".svelte")
}

/// Whether it is a component of a kind that we do not read.
pub fn is_other_component(path: &str) -> bool {
    [".astro", ".gjs", ".gts", ".marko", ".mdx", ".riot"].iter().any(|extension| path.ends_with(extension))
}

/// Whether it is of a kind that we check.
pub fn is_source(path: &str) -> bool {
    is_typescript(path) || is_component(path)
}

/// Whether it is a declaration file. That includes `styles.d.css.ts`, which declares a file of another kind.
pub fn is_declaration(path: &str) -> bool {
    FileKind::of(path) == FileKind::Declaration
}

#[cfg(test)]
mod tests {
    use super::{ancestors, inside, join, join_written, parent_below, windows_root_length};

    #[test]
    fn on_windows_the_way_up_ends_at_a_drive_or_a_share() {
        let way_up = |path: &'static str| {
            std::iter::successors(Some(path), |it| parent_below(it, windows_root_length(it))).collect::<Vec<&str>>()
        };
        assert_eq!(way_up("//server/share/a/b"), ["//server/share/a/b", "//server/share/a", "//server/share"]);
        assert_eq!(way_up("//server"), ["//server"]);
        assert_eq!(way_up("C:/a"), ["C:/a", "C:/"]);
    }

    #[test]
    fn joining_normalises() {
        assert_eq!(join("/a/b", "../c/./d//e/"), "/a/c/d/e");
        assert_eq!(join("/a", "../../.."), "/");
        assert_eq!(join("/a", "/x/../y"), "/y");
        assert_eq!(join_written("/", r".\x\y"), "/x/y");
        assert_eq!(ancestors("/a/b").collect::<Vec<_>>(), ["/a/b", "/a", "/"]);
        assert_eq!([inside("/a", "/a/b"), inside("/a", "/ab"), inside("/", "/a")], [Some("b"), None, Some("a")]);
    }
}

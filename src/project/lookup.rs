//! Uncached queries of the file system about one path or folder. They distinguish a path that does not exist from one
//! that cannot be read.

use std::fs::{self, Metadata};
use std::io::{self, ErrorKind};
use std::sync::Mutex;
use std::time::{Duration, SystemTime, UNIX_EPOCH};

use rustc_hash::FxHashMap;

use super::{letter_case, paths};

/// An installed folder with more entries, such as a set of icons, is not listed for the sake of a few imports.
const LONGEST_INSTALLED_LISTING: usize = 2048;

/// The size, inode and times of a file or folder. While they stay the same, it is taken to be unchanged.
#[derive(Copy, Clone, PartialEq)]
pub struct Stamp {
    size: u64,
    inode: u64,
    modified: Duration,
    changed: Duration,
}

impl Stamp {
    fn of(metadata: &Metadata) -> Self {
        let modified =
            metadata.modified().ok().and_then(|time| time.duration_since(UNIX_EPOCH).ok()).unwrap_or_default();
        #[cfg(unix)]
        let (inode, changed) = {
            use std::os::unix::fs::MetadataExt;
            (metadata.ino(), Duration::new(metadata.ctime().max(0) as u64, metadata.ctime_nsec() as u32))
        };
        #[cfg(not(unix))]
        let (inode, changed) = (0, modified);
        Self { size: metadata.len(), inode, modified, changed }
    }

    /// The stamp, or `None` if the last change is so recent that the file system's clock may not have ticked since.
    /// Another edit could then leave the same stamp, so the content has to be compared instead.
    pub fn settled(metadata: &Metadata) -> Option<Self> {
        let stamp = Self::of(metadata);
        let tick = Duration::from_millis(if stamp.changed.subsec_nanos() == 0 { 2_000 } else { 25 });
        let now = SystemTime::now().duration_since(UNIX_EPOCH).ok()?;
        (now.saturating_sub(stamp.changed) > tick).then_some(stamp)
    }

    /// Whether `path` still has this stamp.
    pub fn holds(stamp: Option<Self>, path: &str) -> bool {
        stamp.is_some_and(|stamp| fs::metadata(path).is_ok_and(|metadata| Self::of(&metadata) == stamp))
    }
}

#[derive(Copy, Clone, PartialEq, Eq, PartialOrd, Ord)]
pub enum Kind {
    /// Nothing is there, or it is a pipe, socket or device, which a read could hang on.
    Missing,
    /// Something may be there, but a permission, a loop of links or a faulty disk hides it.
    Unreadable,
    File,
    Folder,
}

impl Kind {
    fn of(file_type: fs::FileType) -> Self {
        match file_type {
            _ if file_type.is_file() => Self::File,
            _ if file_type.is_dir() => Self::Folder,
            _ => Self::Missing,
        }
    }
}

/// A folder or a link that cannot be read, and the operating system's reason.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Obstacle {
    pub path: String,
    pub cause: String,
}

impl Obstacle {
    /// The obstacle that made a lookup of `path` fail, or `None` if the error only says that nothing is there.
    fn behind(path: &str, error: &io::Error) -> Option<Self> {
        let absent =
            [ErrorKind::NotFound, ErrorKind::NotADirectory, ErrorKind::InvalidFilename, ErrorKind::InvalidInput];
        if absent.contains(&error.kind()) {
            return None;
        }
        let last_seen = paths::ancestors(path).find(|it| fs::symlink_metadata(it).is_ok()).unwrap_or(path);
        Some(Self { path: last_seen.to_owned(), cause: error.to_string() })
    }

    pub fn native_path(&self) -> String {
        paths::native(&self.path)
    }

    pub fn message(&self) -> String {
        format!("this path cannot be read, so nothing in it is checked: {}", self.cause)
    }
}

/// What is at a path.
#[derive(Clone, PartialEq)]
pub struct Stat {
    pub kind: Kind,
    /// The real path, if the last step is a symbolic link.
    pub target: Option<String>,
    /// Why the kind is [`Kind::Unreadable`], if it is.
    pub obstacle: Option<Box<Obstacle>>,
}

impl Stat {
    pub fn of_kind(kind: Kind) -> Self {
        Self { kind, target: None, obstacle: None }
    }

    pub fn take(path: &str) -> Self {
        let describe = |found: io::Result<Metadata>| match found.map_err(|error| Obstacle::behind(path, &error)) {
            Ok(metadata) => Self::of_kind(Kind::of(metadata.file_type())),
            Err(None) => Self::of_kind(Kind::Missing),
            Err(Some(obstacle)) => Self { obstacle: Some(obstacle.into()), ..Self::of_kind(Kind::Unreadable) },
        };
        match fs::symlink_metadata(path) {
            Ok(metadata) if metadata.is_symlink() => Self {
                target: fs::canonicalize(path).ok().and_then(|real| Some(paths::portable(real.to_str()?).into_owned())),
                ..describe(fs::metadata(path))
            },
            found => describe(found),
        }
    }
}

#[derive(PartialEq)]
pub enum Entries {
    /// The kind of a symbolic link is `None`. A folder that is not there has no entries.
    Listed(FxHashMap<String, Option<Kind>>),
    TooMany,
    Unreadable(Obstacle),
}

pub struct Listing {
    pub stamp: Mutex<Option<Stamp>>,
    pub entries: Entries,
}

impl Listing {
    pub fn take(folder: &str) -> Self {
        Self::take_up_to(folder, if paths::in_node_modules(folder) { LONGEST_INSTALLED_LISTING } else { usize::MAX })
    }

    pub fn take_whole(folder: &str) -> Self {
        Self::take_up_to(folder, usize::MAX)
    }

    fn take_up_to(folder: &str, most: usize) -> Self {
        let read = || -> io::Result<Self> {
            let metadata = fs::metadata(folder)?;
            if !metadata.is_dir() {
                return Err(ErrorKind::NotADirectory.into());
            }
            let (stamp, mut entries) = (Mutex::new(Stamp::settled(&metadata)), FxHashMap::default());
            for entry in fs::read_dir(folder)? {
                let entry = entry?;
                let kind = entry.file_type().ok().filter(|it| !it.is_symlink()).map(Kind::of);
                entries.extend(entry.file_name().into_string().ok().map(|name| (name, kind)));
                if entries.len() >= most {
                    return Ok(Self { stamp, entries: Entries::TooMany });
                }
            }
            Ok(Self { stamp, entries: Entries::Listed(entries) })
        };
        read().unwrap_or_else(|error| {
            let empty = Entries::Listed(FxHashMap::default());
            Self {
                stamp: Mutex::new(None),
                entries: Obstacle::behind(folder, &error).map_or(empty, Entries::Unreadable),
            }
        })
    }

    /// The kind of an entry, or `None` if the listing cannot tell: for a link, or a name that may differ in case.
    pub fn kind(&self, name: &str) -> Option<Kind> {
        let Entries::Listed(entries) = &self.entries else { return None };
        let may_match = || !name.is_ascii() || entries.keys().any(|key| key.eq_ignore_ascii_case(name));
        match entries.get(name) {
            Some(kind) => *kind,
            None if letter_case::IS_IGNORED && may_match() => None,
            None => Some(Kind::Missing),
        }
    }
}

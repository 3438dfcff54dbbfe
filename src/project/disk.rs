//! The file system, overlaid with unsaved texts. Every lookup of a path, and every JSON file, is cached. So each costs
//! one system call, and [`Disk::is_current`] can later repeat them all to see whether anything has changed.

use std::collections::BTreeMap;
use std::fs::File;
use std::io::Read;
use std::sync::atomic::{AtomicU32, Ordering};
use std::sync::{Arc, Mutex};

use once_cell::sync::OnceCell;
use rustc_hash::FxHashMap;

use super::footprint::Footprint;
use super::lookup::{Entries, Kind, Listing, Obstacle, Stamp, Stat};
use super::{decode, letter_case, paths};
use crate::json::Json;
use crate::limits;
use crate::options::Code;
use crate::pool::lock;
use crate::syntax::Refusal;

/// After this many lookups of single names in a `node_modules`, it is cheaper to list the folder.
const STATS_BEFORE_LISTING: u32 = 64;
/// After this many lookups of single names in a folder that was too big to list, it is listed anyway.
const STATS_BEFORE_LONG_LISTING: u32 = 512;

struct Document {
    stamp: Mutex<Option<Stamp>>,
    json: Result<Arc<Json>, String>,
}

/// A cache keyed by path. Each value is computed once, however many threads ask for it.
pub struct Memo<V>(Mutex<FxHashMap<Box<str>, Arc<OnceCell<V>>>>);

impl<V> Default for Memo<V> {
    fn default() -> Self {
        Self(Mutex::default())
    }
}

impl<V> Memo<V> {
    pub fn with<R>(&self, path: &str, make: impl FnOnce(&str) -> V, read: impl FnOnce(&V) -> R) -> R {
        let known = lock(&self.0).get(path).cloned();
        let cell = known.unwrap_or_else(|| lock(&self.0).entry(path.into()).or_default().clone());
        read(cell.get_or_init(|| make(path)))
    }

    /// Reads the cached value if there is one, and never computes it.
    fn peek<R>(&self, path: &str, read: impl FnOnce(&V) -> R) -> Option<R> {
        lock(&self.0).get(path)?.get().map(read)
    }

    fn all(&self, test: impl Fn(&str, &V) -> bool) -> bool {
        lock(&self.0).iter().all(|(path, cell)| cell.get().is_none_or(|value| test(path, value)))
    }

    fn each(&self, mut visit: impl FnMut(&str, &V)) {
        lock(&self.0).iter().for_each(|(path, cell)| cell.get().into_iter().for_each(|value| visit(path, value)));
    }

    fn paths(&self) -> Vec<String> {
        lock(&self.0).keys().map(|path| path.to_string()).collect()
    }
}

pub struct Content {
    pub text: Result<String, Refusal>,
    pub stamp: Option<Stamp>,
}

#[derive(Default)]
pub struct Disk {
    overlays: FxHashMap<String, String>,
    stats: Memo<Stat>,
    listings: Memo<Listing>,
    /// The listings of folders that were too big for `listings`, but that a glob or many imports needed anyway.
    long_listings: Memo<Listing>,
    documents: Memo<Document>,
    /// Files of settings that are not JSON.
    texts: Memo<Result<String, Refusal>>,
    /// The number of lookups so far in each folder that is not listed on first use.
    lookups: Memo<AtomicU32>,
    spellings: Memo<String>,
}

impl Disk {
    pub fn overlay(&self, path: &str) -> Option<&str> {
        self.overlays.get(path).map(String::as_str)
    }

    pub fn set_overlay(&mut self, path: &str, text: Option<String>) {
        match text {
            Some(text) => self.overlays.insert(path.to_owned(), text),
            None => self.overlays.remove(path),
        };
    }

    /// Looks a path up in its folder's cached listing if there is one, or else with a system call for this one path.
    fn stat<R>(&self, path: &str, read: impl FnOnce(&Stat) -> R) -> R {
        let listed = paths::parent(path).and_then(|folder| {
            let find = |listing: &Listing| listing.kind(paths::name(path));
            self.listings.peek(folder, find).unwrap_or_else(|| {
                let is_busy = holds_packages(folder) && self.count_lookup(folder) >= STATS_BEFORE_LISTING;
                is_busy.then(|| self.listings.with(folder, Listing::take, find))?
            })
        });
        match listed {
            Some(kind) => read(&Stat::of_kind(kind)),
            None => self.stats.with(path, Stat::take, read),
        }
    }

    /// Counts a lookup of one name in `folder`, and gives how many came before it.
    fn count_lookup(&self, folder: &str) -> u32 {
        self.lookups.with(folder, |_| AtomicU32::new(0), |lookups| lookups.fetch_add(1, Ordering::Relaxed))
    }

    /// The kind of entry at `path`. This avoids listing the folder, which may be big or change often.
    pub fn kind(&self, path: &str) -> Kind {
        if self.overlays.contains_key(path) {
            return Kind::File;
        }
        match self.stat(path, |stat| stat.kind) {
            Kind::Missing if self.overlays.keys().any(|file| paths::inside(path, file).is_some()) => Kind::Folder,
            kind => kind,
        }
    }

    /// Whether `path` is a file. This lists the folder, since resolution tries several extensions for each import.
    pub fn is_file(&self, path: &str) -> bool {
        let (folder, name) = (paths::folder(path), paths::name(path));
        if self.overlays.contains_key(path) || holds_packages(folder) {
            return self.kind(path) == Kind::File;
        }
        let find = |listing: &Listing| listing.kind(name);
        let listed = self.listings.with(folder, Listing::take, find).or_else(|| {
            let is_busy = self.count_lookup(folder) >= STATS_BEFORE_LONG_LISTING;
            is_busy.then(|| self.long_listings.with(folder, Listing::take_whole, find))?
        });
        listed.unwrap_or_else(|| self.kind(path)) == Kind::File
    }

    /// The names in a folder, sorted.
    pub fn list(&self, folder: &str) -> Result<Vec<(String, Kind)>, Obstacle> {
        let kind = |name: &str, kind: Option<Kind>| kind.unwrap_or_else(|| self.kind(&paths::join(folder, name)));
        let read = |listing: &Listing| match &listing.entries {
            Entries::Listed(entries) => {
                Some(Ok(entries.iter().map(|(name, it)| (name.clone(), kind(name, *it))).collect()))
            }
            Entries::Unreadable(obstacle) => Some(Err(obstacle.clone())),
            Entries::TooMany => None,
        };
        let listed = self.listings.with(folder, Listing::take, read);
        let listed = listed.or_else(|| self.long_listings.with(folder, Listing::take_whole, read));
        let mut entries: Vec<(String, Kind)> = listed.transpose()?.unwrap_or_default();
        for rest in self.overlays.keys().filter_map(|file| paths::inside(folder, file)).filter(|it| !it.is_empty()) {
            entries.push(match rest.split_once('/') {
                Some((name, _)) => (name.to_owned(), Kind::Folder),
                None => (rest.to_owned(), Kind::File),
            });
        }
        entries.sort_unstable();
        entries.dedup();
        Ok(entries)
    }

    /// Why the kind of `path` is [`Kind::Unreadable`], if it is.
    pub fn obstacle(&self, path: &str) -> Option<Obstacle> {
        self.stat(path, |stat| stat.obstacle.as_deref().cloned())
    }

    /// Every path that has blocked a lookup so far, and whether that lookup was for a source file or in `node_modules`.
    pub fn obstacles(&self) -> BTreeMap<Obstacle, bool> {
        let mut found = BTreeMap::new();
        self.listings.each(|_, listing| {
            if let Entries::Unreadable(obstacle) = &listing.entries {
                found.insert(obstacle.clone(), false);
            }
        });
        self.stats.each(|path, stat| {
            if let Some(obstacle) = stat.obstacle.as_deref() {
                let is_installed = paths::in_node_modules(path) || paths::name(path) == "node_modules";
                *found.entry(obstacle.clone()).or_default() |= paths::is_source(path) || is_installed;
            }
        });
        found
    }

    /// Everything that [`Self::is_current`] would ask about.
    pub fn footprint(&self) -> Footprint {
        let mut footprint = Footprint::default();
        footprint.read.extend([self.documents.paths(), self.texts.paths()].concat().iter().map(|it| paths::native(it)));
        footprint.listed.extend(self.listings.paths().iter().map(|it| paths::native(it)));
        self.stats.each(|path, stat| {
            let is_there = matches!(stat.kind, Kind::File | Kind::Folder);
            if is_there { &mut footprint.found } else { &mut footprint.missing }.insert(paths::native(path));
        });
        footprint
    }

    /// [`letter_case::as_on_disk`], remembered. Installed packages are taken to spell their own paths consistently.
    pub fn spelling(&self, path: String) -> String {
        if !letter_case::IS_IGNORED || paths::in_node_modules(&path) {
            return path;
        }
        self.spellings.with(&path, |path| letter_case::as_on_disk(path.to_owned()), String::clone)
    }

    pub fn is_link(&self, path: &str) -> bool {
        self.stat(path, |stat| stat.target.is_some())
    }

    /// `path` without symbolic links.
    pub fn real(&self, path: &str) -> String {
        for ancestor in paths::ancestors(path) {
            if let Some(target) = self.stat(ancestor, |stat| stat.target.clone()) {
                return paths::join(&target, path[ancestor.len()..].trim_start_matches('/'));
            }
        }
        path.to_owned()
    }

    /// Reads a file without caching it. The caller keeps the text, and uses the stamp to check it later.
    pub fn read(&self, path: &str) -> Content {
        if let Some(text) = self.overlay(path) {
            return Content { text: decode::accept(text.to_owned()), stamp: None };
        }
        read_file(path).unwrap_or_else(|error| {
            let message = format!("the file cannot be read: {error}");
            Content { text: Err(Refusal { code: Code::Syntax, offset: 0, message }), stamp: None }
        })
    }

    /// As [`Self::read`], but cached. It is meant for small configuration files.
    pub fn text(&self, path: &str) -> Result<String, Refusal> {
        self.texts.with(path, |path| self.read(path).text, Clone::clone)
    }

    pub fn json(&self, path: &str) -> Result<Arc<Json>, String> {
        self.documents.with(path, |path| self.document(path), |document| document.json.clone())
    }

    /// The `package.json` of a folder. One that is broken counts as empty, as it does for the compiler.
    pub fn manifest(&self, folder: &str) -> Option<Arc<Json>> {
        let path = paths::join(folder, "package.json");
        (self.kind(&path) == Kind::File).then(|| self.json(&path).unwrap_or_else(|_| Arc::new(Json::Null)))
    }

    fn document(&self, path: &str) -> Document {
        let Content { text, stamp } = self.read(path);
        let text = text.map_err(|refusal| refusal.message);
        let json = text.and_then(|text| Json::parse(&text).map_err(|error| error.to_string()));
        Document { stamp: Mutex::new(stamp), json: json.map(Arc::new) }
    }

    /// The JSON files that have been read.
    pub fn documents(&self) -> Vec<String> {
        self.documents.paths()
    }

    pub fn is_document(&self, path: &str) -> bool {
        lock(&self.documents.0).contains_key(path) || lock(&self.texts.0).contains_key(path)
    }

    /// The folders that have been searched for files.
    pub fn listed_folders(&self) -> Vec<String> {
        self.listings.paths()
    }

    /// Whether every cached answer still matches the file system.
    pub fn is_current(&self) -> bool {
        fn renew(stamp: &Mutex<Option<Stamp>>, fresh: &Mutex<Option<Stamp>>) -> bool {
            *lock(stamp) = *lock(fresh);
            true
        }
        let holds = |stamp: &Mutex<Option<Stamp>>, path: &str| Stamp::holds(*lock(stamp), path);
        let are_listed_alike = |listings: &Memo<Listing>, take: fn(&str) -> Listing| {
            listings.all(|path, listing| {
                holds(&listing.stamp, path) || {
                    let fresh = take(path);
                    fresh.entries == listing.entries && renew(&listing.stamp, &fresh.stamp)
                }
            })
        };
        self.stats.all(|path, stat| Stat::take(path) == *stat)
            && are_listed_alike(&self.listings, Listing::take)
            && are_listed_alike(&self.long_listings, Listing::take_whole)
            && self.texts.all(|path, text| self.read(path).text == *text)
            && self.documents.all(|path, document| {
                holds(&document.stamp, path) || {
                    let fresh = self.document(path);
                    fresh.json == document.json && renew(&document.stamp, &fresh.stamp)
                }
            })
    }

    /// Empties the caches, and returns them for the caller to free. Unsaved texts stay.
    pub fn take_answers(&mut self) -> Self {
        let overlays = std::mem::take(&mut self.overlays);
        std::mem::replace(self, Self { overlays, ..Self::default() })
    }
}

fn holds_packages(folder: &str) -> bool {
    matches!(paths::name(folder), "node_modules" | "@types")
}

fn read_file(path: &str) -> std::io::Result<Content> {
    let mut options = File::options();
    // A file may have become a pipe since it was listed, and opening a pipe waits for a writer.
    #[cfg(unix)]
    std::os::unix::fs::OpenOptionsExt::custom_flags(&mut options, libc::O_NONBLOCK);
    let file = options.read(true).open(path)?;
    let metadata = file.metadata()?;
    if !metadata.is_file() {
        return Err(std::io::Error::other("it is not a regular file"));
    }
    let stamp = Stamp::settled(&metadata);
    if metadata.len() > limits::FILE_BYTES as u64 {
        return Ok(Content { text: Err(decode::too_big()), stamp });
    }
    // Stopping at the known length saves the call that would find the end. If the file has grown, so has its stamp.
    let mut bytes = vec![0; metadata.len() as usize];
    (&file).read_exact(&mut bytes)?;
    Ok(Content { text: decode::decode(bytes), stamp })
}

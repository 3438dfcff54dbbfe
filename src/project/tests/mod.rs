//! Helpers for the tests, which write projects to temporary folders and load them through [`Workspace`].

mod changes;
mod globs;
mod tsconfig;

use std::fs;

use super::{Program, Settings, Subject, Workspace, paths};
use crate::error::Error;
use crate::options::Options;
use crate::pool;

struct Folder {
    path: String,
    _guard: tempfile::TempDir,
}

impl Folder {
    fn with(files: &[(&str, &str)]) -> Self {
        let guard = tempfile::tempdir().unwrap();
        let path = paths::portable(guard.path().canonicalize().unwrap().to_str().unwrap()).into_owned();
        let folder = Self { path, _guard: guard };
        for (name, text) in files {
            folder.write(name, text);
        }
        folder
    }

    fn write(&self, name: &str, text: &str) {
        let path = paths::join(&self.path, name);
        fs::create_dir_all(paths::folder(&path)).unwrap();
        fs::write(path, text).unwrap();
    }

    fn open(&self, options: &str) -> Result<Workspace, Error> {
        Workspace::new(&Options { cwd: self.path.clone().into(), ..Options::from_json(options)? })
    }

    fn load<R: Send>(&self, options: &str, read: impl FnOnce(&Program) -> R + Send) -> Result<R, Error> {
        pool::install(|| Ok(read(self.open(options)?.program(Subject::Report)?)))
    }

    /// The paths of the roots from this folder, joined by spaces.
    fn roots(&self, options: &str) -> String {
        let mut workspace = self.open(options).unwrap();
        pool::install(|| workspace.plan(Subject::Report, true).map(drop)).unwrap();
        let roots: Vec<String> = workspace.files().roots.iter().map(|root| paths::portable(root).into()).collect();
        roots.iter().map(|root| paths::inside(&self.path, root).unwrap()).collect::<Vec<_>>().join(" ")
    }

    fn settings(&self, options: &str) -> Settings {
        self.load(options, |program| program.settings.clone()).unwrap()
    }

    fn error(&self, options: &str) -> String {
        let message = self.load(options, |_| ()).unwrap_err().to_string().replace('\\', "/");
        message.replace(&format!("{}/", self.path), "").replace("usage: ", "")
    }
}

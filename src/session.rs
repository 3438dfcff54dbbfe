//! The long-lived project object. A one-shot call is a session that is used once.

use crate::engine::Engine;
use crate::error::Error;
use crate::options::{Options, Request};
use crate::pool;
use crate::project::Workspace;

pub struct Session {
    options: Options,
    workspace: Workspace,
    /// Made by the first request that needs it.
    engine: Option<Engine>,
}

impl Session {
    /// Checks the options. Files are first read by a request.
    pub fn new(options: Options) -> Result<Self, Error> {
        Ok(Self { workspace: Workspace::new(&options)?, options, engine: None })
    }

    /// Unsaved text that stands in for `file`. `None` goes back to the disk.
    pub fn set_text(&mut self, file: &str, text: Option<String>) {
        self.workspace.set_text(file, text);
    }

    /// The answer, as JSON.
    pub fn run(&mut self, request: &Request) -> Result<String, Error> {
        let answer = pool::catch(|| {
            let program = self.workspace.program(request)?;
            match request {
                Request::Files => {
                    serde_json::to_string(&self.workspace.files()).map_err(|error| Error::Internal(error.to_string()))
                }
                _ => self.engine.get_or_insert_with(Engine::default).run(program, &self.options, request),
            }
        });
        if matches!(answer, Err(Error::Internal(_))) {
            // A panic may have left any cache half written.
            self.forget();
        }
        answer
    }

    fn forget(&mut self) {
        pool::discard((self.engine.take(), self.workspace.take_caches()));
    }
}

impl Drop for Session {
    fn drop(&mut self) {
        self.forget();
    }
}

//! The long-lived project object. A one-shot call is a session that is used once.

use crate::engine::Engine;
use crate::error::Error;
use crate::explain::describe_fault;
use crate::options::{Options, Request};
use crate::project::{Source, Workspace};
use crate::report::to_json;
use crate::{gate, pool, query};

pub struct Session {
    options: Options,
    workspace: Workspace,
    /// Made by the first request that needs it.
    engine: Option<Engine>,
    /// The last request was a check that succeeded, so what the engine remembers is true of the present files.
    is_checked: bool,
}

impl Session {
    /// Checks the options. Files are first read by a request.
    pub fn new(options: Options) -> Result<Self, Error> {
        Ok(Self { workspace: Workspace::new(&options)?, options, engine: None, is_checked: false })
    }

    /// Unsaved text that stands in for `file`. `None` goes back to the disk.
    pub fn set_text(&mut self, file: &str, text: Option<String>) {
        self.workspace.set_text(file, text);
    }

    /// The answer, as JSON.
    pub fn run(&mut self, request: &Request) -> Result<String, Error> {
        // These leave what is known of the last check as it is.
        match request {
            Request::Entries { folder } => return self.on_pool(|it| to_json(&it.workspace.entry_points(folder))),
            Request::Anchors { places, .. } => return self.on_pool(|it| it.anchors(request, places)),
            Request::Footprint => return to_json(&self.workspace.footprint()),
            _ => {}
        }
        let answer = self.on_pool(|Self { options, workspace, engine, .. }| {
            if let Request::Fault { file, text } = request {
                return describe_fault(&Source::unsaved(file, text.clone()).file);
            }
            if let Request::Assignable { from, to } | Request::Wrapper { from, to } = request {
                // The two types are read as the end of the file that is their scope.
                let source = Some(query::with_operands(&scope_text(options, workspace, request)?, from, to)?);
                let options = Options { source, ..options.clone() };
                return Engine::default().run(Workspace::new(&options)?.plan(request)?, &options, request);
            }
            if let Request::Unread { is_deep, .. } = request {
                let (unread, configs) = workspace.unread(request, *is_deep)?;
                return gate::describe_unread(&unread, configs);
            }
            let plan = workspace.plan(request)?;
            match request {
                Request::Files { .. } => {
                    serde_json::to_string(&workspace.files()).map_err(|error| Error::Internal(error.to_string()))
                }
                _ => engine.get_or_insert_with(Engine::default).run(plan, options, request),
            }
        });
        self.is_checked = answer.is_ok() && matches!(request, Request::Check { .. } | Request::Ahead { .. });
        answer
    }

    /// The diagnostics of a root, as JSON, if they are known as of the last check and are for just this text.
    pub fn recall(&mut self, file: &str, text: &str) -> Option<String> {
        let (program, module) = self.workspace.known(file).filter(|_| self.is_checked)?;
        let engine = self.engine.as_mut().filter(|_| program.source(module).text() == text)?;
        engine.known_diagnostics(program, module)
    }

    /// In the texts that were last checked, which may since have been replaced.
    fn anchors(&mut self, request: &Request, places: &[gate::Range]) -> Result<String, Error> {
        if places.iter().any(|place| self.workspace.known(&place.file).is_none()) {
            self.is_checked = false;
            self.workspace.plan(request)?;
        }
        gate::anchors(places, |file| self.workspace.known(file).map(|(program, module)| program.source(module)))
    }

    fn on_pool(&mut self, work: impl FnOnce(&mut Self) -> Result<String, Error> + Send) -> Result<String, Error> {
        let answer = pool::catch(|| work(self));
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

fn scope_text(options: &Options, workspace: &mut Workspace, request: &Request) -> Result<String, Error> {
    if options.source.is_some() || options.filename.is_none() {
        return Ok(options.source.clone().unwrap_or_default());
    }
    let program = workspace.program(request)?;
    Ok(program.scope.map_or("", |scope| program.source(scope).text()).to_owned())
}

impl Drop for Session {
    fn drop(&mut self) {
        self.forget();
    }
}

#[cfg(test)]
mod tests {
    use super::{Error, Options, Request, Session};

    #[test]
    fn a_panic_becomes_an_error_and_the_next_request_starts_afresh() {
        let options = Options::from_json(r#"{ "source": "interface Box<T> { item: T }" }"#).unwrap();
        let check = Request::from_json(r#"{ "kind": "check" }"#).unwrap();
        let mut session = Session::new(options).unwrap();
        let before = session.run(&check).unwrap();
        let failed = session.on_pool(|_| panic!("broken"));
        assert!(matches!(failed, Err(Error::Internal(message)) if message.starts_with("broken")));
        assert!(session.engine.is_none());
        assert_eq!(session.run(&check), Ok(before));
    }
}

//! The long-lived project object, which passes each request to the part that answers it. A one-shot call is a session
//! that is used once.

use bumpalo::Bump;

use crate::bind::FileId;
use crate::engine::Engine;
use crate::error::Error;
use crate::options::Options;
use crate::project::{Plan, Source, Subject, Workspace};
use crate::report::to_json;
use crate::request::Request;
use crate::types::Checker;
use crate::{cure, engine, explain, gate, pool, query, speedup};

pub struct Session {
    options: Options,
    workspace: Workspace,
    engine: Engine,
    /// Whether the files were last read by a check that succeeded, so that the engine's reports are true of them.
    is_checked: bool,
}

impl Session {
    /// Validates the options. No file is read until the first request.
    pub fn new(options: Options) -> Result<Self, Error> {
        Ok(Self { workspace: Workspace::new(&options)?, options, engine: Engine::default(), is_checked: false })
    }

    /// Uses unsaved text in place of `file`. With `None`, the file is read from the disk again.
    pub fn set_text(&mut self, file: &str, text: Option<String>) {
        self.workspace.set_text(file, text);
    }

    /// Answers a request, as JSON.
    pub fn run(&mut self, request: &Request) -> Result<String, Error> {
        self.on_pool(|this| this.answer(request))
    }

    /// The diagnostics of a root file as JSON, if the last check found them and the file had exactly this text.
    pub fn recall(&mut self, file: &str, text: &str) -> Option<String> {
        let (program, module) = self.workspace.known(file).filter(|_| self.is_checked)?;
        (program.source(module).text() == text).then(|| self.engine.known_diagnostics(program, module))?
    }

    fn answer(&mut self, request: &Request) -> Result<String, Error> {
        match request {
            Request::Check { only, refresh } => {
                let subject = only.as_deref().map_or(Subject::Report, Subject::Files);
                self.check(subject, refresh.unwrap_or(true), Engine::check)
            }
            Request::Ahead { only } => self.check(Subject::Neighbours(only), false, Engine::check_ahead),
            Request::Files { refresh } => {
                self.plan(Subject::Selection, refresh.unwrap_or(true))?;
                to_json(&self.workspace.files())
            }
            Request::Footprint => to_json(&self.workspace.footprint()),
            Request::Assignable { from, to } => self.compare(from, to, query::assignability),
            Request::Wrapper { from, to } => self.compare(from, to, query::wrapper),
            Request::Explain { name, from, refresh } => {
                let plan =
                    self.plan(from.as_deref().map_or(Subject::Roots, Subject::Module), refresh.unwrap_or(true))?;
                if from.is_none() {
                    return explain::explain_name(&plan.programs, name, None);
                }
                let program = plan.scoped().ok_or_else(no_file)?;
                explain::explain_name(std::slice::from_ref(program), name, program.scope.map(FileId))
            }
            Request::ExplainAt { file, position } => {
                self.inspect(file, |it, file| explain::explain_at(it, file, *position))
            }
            Request::ExplainErrors { only, errors } => {
                self.plan(Subject::Files(only), false)?;
                engine::explain_errors(errors, &self.options.rules, |file| self.workspace.known(file))
            }
            Request::Cure(round) => cure::by_cause(self.plan(Subject::Report, true)?, round),
            Request::Tsconfigs => {
                self.plan(Subject::Roots, true)?;
                to_json(&self.workspace.tsconfigs())
            }
            Request::TypeAt { file, position } => {
                self.inspect(file, |it, file| to_json(&explain::type_at(it, file, *position)))
            }
            Request::Parameters { file } => self.inspect(file, |it, file| to_json(&explain::parameters(it, file))),
            Request::Fault { file, text } => explain::describe_fault(&Source::unsaved(file, text.clone()).file),
            Request::Annotatable { file, types } => self.inspect(file, |it, _| to_json(&speedup::subjects(it, types))),
            Request::Holding { file, types } => self.inspect(file, |it, _| to_json(&speedup::holding(it, types))),
            Request::Augmentations { file } => self.inspect(file, |it, file| to_json(&speedup::lines(it, file))),
            Request::Entries { from, conditions } => to_json(&self.workspace.entry_points(from, conditions.as_deref())),
            Request::Api { only, package, within } => {
                gate::api(self.plan(Subject::EntryPoints(only), false)?, package, within.as_deref())
            }
            Request::Breaks { only, package, changes, most } => {
                gate::breaks(self.plan(Subject::EntryPoints(only), false)?, package, changes, *most)
            }
            Request::Subjects { only, package, reading, within } => {
                gate::subjects(self.plan(Subject::EntryPoints(only), false)?, package, *reading, within.as_deref())
            }
            Request::Trials { only, package, reading, wanted, few } => {
                gate::trials(self.plan(Subject::EntryPoints(only), false)?, package, *reading, wanted, *few)
            }
            Request::Verify { only, reading, witnesses } => {
                gate::verify(self.plan(Subject::EntryPoints(only), false)?, *reading, witnesses)
            }
            Request::Blame { only, reading, suspects } => {
                gate::blame(self.plan(Subject::EntryPoints(only), false)?, *reading, suspects)
            }
            Request::Unread { only, deep } => {
                self.is_checked = false;
                let subject = only.as_deref().map_or(Subject::Selection, Subject::EntryPoints);
                let (unread, configs) = self.workspace.unread(subject, *deep)?;
                gate::describe_unread(&unread, configs)
            }
            Request::Anchors { only, places } => {
                // The places are in the texts that were last checked, so newer texts are read only for a missing file.
                if places.iter().any(|place| self.workspace.known(&place.file).is_none()) {
                    self.plan(Subject::Files(only), false)?;
                }
                gate::anchors(places, |file| self.workspace.known(file).map(|(program, module)| program.source(module)))
            }
        }
    }

    fn plan(&mut self, subject: Subject, refresh: bool) -> Result<&Plan, Error> {
        self.is_checked = false;
        self.workspace.plan(subject, refresh)
    }

    fn check(
        &mut self,
        subject: Subject,
        refresh: bool,
        run: impl FnOnce(&mut Engine, &Plan, &Options) -> Result<String, Error>,
    ) -> Result<String, Error> {
        let answer = self.workspace.plan(subject, refresh).and_then(|plan| run(&mut self.engine, plan, &self.options));
        self.is_checked = answer.is_ok();
        answer
    }

    /// Answers a question about one file, with a checker of its own.
    fn inspect(
        &mut self,
        file: &str,
        ask: impl FnOnce(&mut Checker, FileId) -> Result<String, Error>,
    ) -> Result<String, Error> {
        let programs = &self.plan(Subject::Files(&[file.to_owned()]), true)?.programs;
        let (program, file) = programs.iter().find_map(|it| Some((it, *it.reported.first()?))).ok_or_else(no_file)?;
        ask(&mut Checker::new(program, &Bump::new()), FileId(file))
    }

    /// Answers a question about two types, which are appended to their scope's file in a workspace of their own.
    fn compare(
        &mut self,
        from: &str,
        to: &str,
        ask: fn(&mut Checker, FileId) -> Result<String, Error>,
    ) -> Result<String, Error> {
        let scope = match (&self.options.source, &self.options.filename) {
            (None, Some(_)) => {
                let program = self.plan(Subject::Scope, true)?.scoped().ok_or_else(no_file)?;
                program.scope.map_or("", |scope| program.source(scope).text())
            }
            _ => self.options.source.as_deref().unwrap_or(""),
        };
        let source = Some(query::with_operands(scope, from, to)?);
        let mut workspace = Workspace::new(&Options { source, ..self.options.clone() })?;
        let program = workspace.program(Subject::Scope)?;
        ask(&mut Checker::new(program, &Bump::new()), FileId(program.scope.ok_or_else(no_file)?))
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
        pool::discard((std::mem::take(&mut self.engine), self.workspace.take_caches()));
    }
}

fn no_file() -> Error {
    Error::Internal("the request is about no file".to_owned())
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
        assert!(session.workspace.known("source.ts").is_none());
        assert_eq!(session.run(&check), Ok(before));
    }
}

//! The Node binding: one class, whose arguments and answers are JSON strings.

use std::cell::RefCell;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use napi::bindgen_prelude::AsyncTask;
use napi::{Env, Task};
use napi_derive::napi;
use rustc_hash::FxHashMap;

use crate::{Error, Options, Request};

impl From<Error> for napi::Error {
    fn from(error: Error) -> Self {
        Self::from_reason(error.to_string())
    }
}

/// What the JavaScript object shares with its calls in flight.
struct Shared {
    /// Locked outside the pool only: a thread of the pool that waited for it could be the one that holds it.
    session: Mutex<crate::Session>,
    /// Texts for the next request, kept apart so that `setText` never waits for a running one.
    texts: Mutex<FxHashMap<String, Option<String>>>,
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Shared {
    fn run(&self, request: &str) -> Result<String, Error> {
        if request == "panic" {
            return lock(&self.session).rehearse_panic();
        }
        let request = Request::from_json(request)?;
        let mut session = lock(&self.session);
        let texts = std::mem::take(&mut *lock(&self.texts));
        for (file, text) in texts {
            session.set_text(&file, text);
        }
        session.run(&request)
    }
}

#[napi]
pub struct Session {
    /// `None` once closed. A call in flight borrows the object, so `close` cannot take it mutably.
    shared: RefCell<Option<Arc<Shared>>>,
}

#[napi]
impl Session {
    #[napi(constructor, catch_unwind)]
    pub fn new(options: String) -> napi::Result<Self> {
        let session = Mutex::new(crate::Session::new(Options::from_json(&options)?)?);
        Ok(Self { shared: RefCell::new(Some(Arc::new(Shared { session, texts: Mutex::default() }))) })
    }

    #[napi(catch_unwind)]
    pub fn set_text(&self, file: String, text: Option<String>) -> napi::Result<()> {
        lock(&self.open()?.texts).insert(file, text);
        Ok(())
    }

    #[napi(catch_unwind)]
    pub fn run(&self, request: String) -> napi::Result<String> {
        Ok(self.open()?.run(&request)?)
    }

    #[napi(catch_unwind)]
    pub fn run_async(&self, request: String) -> AsyncTask<Run> {
        AsyncTask::new(Run { shared: self.shared.borrow().clone(), request })
    }

    #[napi(catch_unwind)]
    pub fn recall(&self, file: String, text: String) -> napi::Result<Option<String>> {
        Ok(lock(&self.open()?.session).recall(&file, &text))
    }

    /// Calls in flight still finish.
    #[napi(catch_unwind)]
    pub fn close(&self) {
        self.shared.take();
    }

    fn open(&self) -> Result<Arc<Shared>, Error> {
        self.shared.borrow().clone().ok_or_else(closed)
    }
}

fn closed() -> Error {
    Error::Usage("the project is closed".to_owned())
}

pub struct Run {
    shared: Option<Arc<Shared>>,
    request: String,
}

impl Task for Run {
    type Output = String;
    type JsValue = String;

    fn compute(&mut self) -> napi::Result<String> {
        let shared = self.shared.take().ok_or_else(closed)?;
        let answer = std::panic::catch_unwind(|| shared.run(&self.request));
        Ok(answer.unwrap_or_else(|_| Err(Error::Internal("a panic outside the analysis".to_owned())))?)
    }

    fn resolve(&mut self, _: Env, answer: String) -> napi::Result<String> {
        Ok(answer)
    }
}

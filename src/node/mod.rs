//! The Node binding: one class, whose arguments and answers are JSON strings.

mod queue;

use std::cell::RefCell;
use std::sync::{Arc, Mutex};

use napi::Env;
use napi::bindgen_prelude::Object;
use napi_derive::napi;
use rustc_hash::FxHashMap;

use crate::error::Error;
use crate::options::Options;
use crate::pool::lock;
use crate::request::Request;
use crate::session;

impl From<Error> for napi::Error {
    fn from(error: Error) -> Self {
        Self::from_reason(error.to_string())
    }
}

/// The state that the JavaScript object shares with its asynchronous calls.
struct Shared {
    /// This is never locked on a thread of the pool. Such a thread could wait for it while holding it already.
    session: Mutex<session::Session>,
    /// Texts for the next request, kept apart so that `setText` never waits for a running one.
    texts: Mutex<FxHashMap<String, Option<String>>>,
}

impl Shared {
    fn run(&self, request: &str) -> Result<String, Error> {
        let request = Request::from_json(request)?;
        let mut session = lock(&self.session);
        let texts = std::mem::take(&mut *lock(&self.texts));
        for (file, text) in texts {
            session.set_text(&file, text);
        }
        session.run(&request)
    }
}

/// An absolute path in the letter case that it has on disk, which is how reports spell it.
#[napi(catch_unwind)]
pub fn path_as_on_disk(path: String) -> String {
    crate::project::letter_case::native_as_on_disk(&path)
}

/// Node unloads an addon when the last worker thread that loaded it ends, but our own threads live as long as the
/// process. So the library is pinned in memory before any of them can start.
fn pin_library() {
    napi::bindgen_prelude::retain_current_module_for_unload_safety();
}

/// Called only under a cap on address space, with the sizes in MiB that `js/address-space.ts` has worked out.
#[napi(catch_unwind)]
pub fn start_pool(allowance: u32, thread_overhead: u32) -> napi::Result<()> {
    pin_library();
    Ok(crate::pool::start_within((allowance as usize) << 20, (thread_overhead as usize) << 20)?)
}

#[napi]
pub struct Session {
    /// This is `None` once the session is closed. Each running call holds a reference of its own.
    shared: RefCell<Option<Arc<Shared>>>,
}

#[napi]
impl Session {
    #[napi(constructor, catch_unwind)]
    pub fn new(options: String) -> napi::Result<Self> {
        pin_library();
        let session = Mutex::new(session::Session::new(Options::from_json(&options)?)?);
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
    pub fn run_async<'env>(
        &self,
        env: &'env Env,
        request: String,
        may_start_thread: bool,
    ) -> napi::Result<Object<'env>> {
        let shared = self.open()?;
        let (deferred, promise) = env.create_deferred()?;
        queue::push(may_start_thread, move || {
            let answer = std::panic::catch_unwind(move || shared.run(&request))
                .unwrap_or_else(|_| Err(Error::Internal("a panic outside the analysis".to_owned())));
            deferred.resolve(move |_| Ok(answer?));
        });
        Ok(promise)
    }

    #[napi(catch_unwind)]
    pub fn recall(&self, file: String, text: String) -> napi::Result<Option<String>> {
        Ok(lock(&self.open()?.session).recall(&file, &text))
    }

    /// Closes the session. Calls that have already started still finish.
    #[napi(catch_unwind)]
    pub fn close(&self) {
        self.shared.take();
    }

    fn open(&self) -> Result<Arc<Shared>, Error> {
        self.shared.borrow().clone().ok_or_else(|| Error::Usage("the project is closed".to_owned()))
    }
}

//! The threads on which asynchronous calls wait for their session and for the pool.
//!
//! They are not Node's own, which also read its files, and which `process.exit` waits for. Nor are they the pool's: a
//! thread there takes up other work while it waits, and could then ask for a session that it holds already.

use std::collections::VecDeque;
use std::sync::{Condvar, Mutex, PoisonError};
use std::thread;

use crate::pool::lock;

/// How many calls run at once. More would only compete for the pool, and hold more memory.
const MOST_THREADS: usize = 4;

struct Queue {
    waiting: VecDeque<Box<dyn FnOnce() + Send>>,
    threads: usize,
    /// How many of the threads have no job.
    idle: usize,
}

static QUEUE: Mutex<Queue> = Mutex::new(Queue { waiting: VecDeque::new(), threads: 0, idle: 0 });
static ARRIVAL: Condvar = Condvar::new();

/// Starts `job`, which must not panic, after those before it. Where no thread can be had, it runs on this one.
pub fn push(may_start_thread: bool, job: impl FnOnce() + Send + 'static) {
    let mut queue = lock(&QUEUE);
    let wants_thread = queue.waiting.len() >= queue.idle && queue.threads < MOST_THREADS;
    let builder = thread::Builder::new().name("ts-variance".to_owned());
    if wants_thread && may_start_thread && builder.spawn(serve).is_ok() {
        queue.threads += 1;
    }
    if queue.threads == 0 {
        drop(queue);
        return job();
    }
    queue.waiting.push_back(Box::new(job));
    ARRIVAL.notify_one();
}

fn serve() {
    let mut queue = lock(&QUEUE);
    loop {
        if let Some(job) = queue.waiting.pop_front() {
            drop(queue);
            job();
            queue = lock(&QUEUE);
        } else {
            queue.idle += 1;
            queue = ARRIVAL.wait(queue).unwrap_or_else(PoisonError::into_inner);
            queue.idle -= 1;
        }
    }
}

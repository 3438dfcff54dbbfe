//! The thread pool on which all analysis runs. We choose the size of its stacks, so recursion can check how much is left,
//! which it could not do on a thread of the host.

use std::any::Any;
use std::cell::Cell;
use std::panic::{self, AssertUnwindSafe};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::thread;

use once_cell::sync::OnceCell;
use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::error::Error;

/// The size of stack that the limits on depth assume. A page of it costs memory only once it is touched.
const FULL_STACK: usize = 256 << 20;
const SMALLEST_STACK: usize = 16 << 20;

/// The part of each stack that is left to the guard page, thread-local storage and the frames that start the thread.
const RESERVE: usize = 256 << 10;

struct Pool {
    threads: ThreadPool,
    stack: usize,
}

static POOL: OnceCell<Pool> = OnceCell::new();
static LAST_PANIC_PLACE: Mutex<String> = Mutex::new(String::new());

thread_local! {
    /// The lowest address that this thread's stack may reach, or `usize::MAX` on a thread that we did not start.
    static STACK_END: Cell<usize> = const { Cell::new(usize::MAX) };
}

/// Starts the pool with threads and stacks that take at most `bytes` of address space, if each thread takes `overhead`
/// beside its stack. It does nothing if the pool is running. Without this call, the pool starts at full size on first use.
pub fn start_within(bytes: usize, overhead: usize) -> Result<(), Error> {
    let (threads, stack) = layout(bytes, overhead);
    start(threads, stack).map(drop)
}

/// The number of threads and the size of their stacks. Threads are given up first, because a smaller stack lowers the
/// limits on depth. The least is one thread with the smallest stack.
fn layout(bytes: usize, overhead: usize) -> (usize, usize) {
    let stack = bytes.saturating_sub(overhead).clamp(SMALLEST_STACK, FULL_STACK);
    ((bytes / (FULL_STACK + overhead)).max(1), 1 << stack.ilog2())
}

/// Locks a mutex even if a thread panicked while it held it. A panic is caught, and ends only its own request.
pub fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

fn try_pool() -> Result<&'static Pool, Error> {
    start(usize::MAX, FULL_STACK)
}

fn start(most_threads: usize, mut stack: usize) -> Result<&'static Pool, Error> {
    POOL.get_or_try_init(|| {
        let count = thread::available_parallelism().map_or(2, |count| count.get().clamp(2, 8)).min(most_threads);
        loop {
            let builder = ThreadPoolBuilder::new()
                .num_threads(count)
                .stack_size(stack)
                .thread_name(|_| "ts-variance".to_owned())
                .start_handler(move |_| mark_stack(stack))
                // Without a handler, a panic in a detached job aborts the process.
                .panic_handler(drop);
            match builder.build() {
                Ok(threads) => {
                    silence_panics();
                    return Ok(Pool { threads, stack });
                }
                Err(_) if stack > SMALLEST_STACK => stack /= 2,
                Err(error) => return Err(Error::Internal(format!("cannot start threads: {error}"))),
            }
        }
    })
}

fn pool() -> &'static Pool {
    try_pool().unwrap_or_else(|error| panic!("{error}"))
}

/// Keeps a panic on one of our threads off the host's terminal, and records its place for [`catch`] to report.
fn silence_panics() {
    let previous = panic::take_hook();
    panic::set_hook(Box::new(move |info| {
        if let Some(place) = info.location() {
            *lock(&LAST_PANIC_PLACE) = format!(" (at {place})");
        }
        if cfg!(test) || STACK_END.get() == usize::MAX {
            previous(info);
        }
    }));
}

/// The approximate address of the current stack frame. The stack grows towards lower addresses.
#[inline(always)]
pub fn stack_pointer() -> usize {
    let marker = 0u8;
    std::ptr::from_ref(&marker).addr()
}

fn mark_stack(size: usize) {
    STACK_END.set(stack_pointer().saturating_sub(size - RESERVE));
}

/// Runs `work` on the pool and waits for it. A panic is passed on to the caller.
#[cfg(test)]
pub fn install<R: Send>(work: impl FnOnce() -> R + Send) -> R {
    pool().threads.install(work)
}

/// Runs `work` on the pool and waits for it. A panic becomes an error.
pub fn catch<R: Send>(work: impl FnOnce() -> Result<R, Error> + Send) -> Result<R, Error> {
    let pool = try_pool()?;
    panic::catch_unwind(AssertUnwindSafe(|| pool.threads.install(work)))
        .unwrap_or_else(|payload| Err(Error::Internal(describe_panic(&*payload))))
}

/// The message of a caught panic, and its place.
pub fn describe_panic(payload: &(dyn Any + Send)) -> String {
    let text = payload.downcast_ref::<String>().map(String::as_str);
    let message = text.or(payload.downcast_ref::<&str>().copied()).unwrap_or("a panic");
    format!("{message}{}", lock(&LAST_PANIC_PLACE))
}

/// Frees `value` on the pool without waiting: it may be big, and too deep for the caller's stack.
pub fn discard(value: impl Send + 'static) {
    detach(move || drop(value));
}

/// Runs `work` on the pool without waiting. If the pool has not been started, `work` is dropped instead.
pub fn detach(work: impl FnOnce() + Send + 'static) {
    if let Some(pool) = POOL.get() {
        pool.threads.spawn(work);
    }
}

/// The lowest address that this thread's stack may reach, or `usize::MAX` on a thread that we did not start.
pub fn stack_end() -> usize {
    STACK_END.get()
}

/// Bytes of stack left on this thread of the pool, and 0 on any other thread.
#[inline]
pub fn stack_left() -> usize {
    stack_pointer().saturating_sub(stack_end())
}

/// The factor by which the stacks are smaller than the limits on depth assume. It is 1 unless address space was short.
pub fn stack_shortfall() -> u32 {
    (FULL_STACK / pool().stack) as u32
}

/// Runs `work`, which cannot check its own depth, with at least three quarters of a stack free, and with `wanted` bytes
/// free if the system can provide them. If the current thread has less than that left, `work` runs on a new thread.
pub fn with_room<R: Send>(wanted: usize, work: impl Fn() -> R + Sync) -> R {
    let (usual, work) = (pool().stack, &work);
    if stack_left() >= wanted.max(usual / 4 * 3) {
        return work();
    }
    thread::scope(|scope| {
        let spawn = |stack| {
            thread::Builder::new().stack_size(stack).spawn_scoped(scope, move || {
                mark_stack(stack);
                work()
            })
        };
        match spawn(usual.saturating_add(wanted)).or_else(|_| spawn(usual)) {
            Ok(thread) => thread.join().unwrap_or_else(|payload| panic::resume_unwind(payload)),
            Err(error) => panic!("cannot start a thread: {error}"),
        }
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_panic_becomes_an_error_and_the_next_call_works() {
        let failed = catch::<()>(|| rayon::join(|| Ok(()), || panic!("broken")).0);
        assert!(matches!(failed, Err(Error::Internal(message)) if message.starts_with("broken (at ")));
        assert_eq!(catch(|| Ok(1)), Ok(1));
    }

    #[test]
    fn threads_are_given_up_before_stack() {
        let layouts = [750, 352, 351, 200, 30].map(|mebibytes| layout(mebibytes << 20, 96 << 20));
        assert_eq!(
            layouts.map(|(threads, stack)| (threads, stack >> 20)),
            [(2, 256), (1, 256), (1, 128), (1, 64), (1, 16)]
        );
    }

    #[test]
    fn all_the_stack_that_is_promised_can_be_used() {
        fn descend() -> usize {
            let frame = std::hint::black_box([1u8; 4096]);
            if stack_left() < 32 << 10 {
                return with_room(0, stack_left);
            }
            std::hint::black_box(descend()) * usize::from(frame[0])
        }
        assert_eq!(stack_left(), 0);
        assert!(with_room(0, descend) > pool().stack / 2);
    }
}

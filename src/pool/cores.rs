//! Starts a thread on another core than that of its creator.
//!
//! Some kernels leave a new thread beside its creator for milliseconds, which is all that a small check takes.

use std::thread::JoinHandle;

/// Moves the thread only if it is on this core, and leaves it free to run anywhere afterwards.
#[cfg(target_os = "linux")]
pub fn move_away(thread: &JoinHandle<()>) {
    use std::os::unix::thread::JoinHandleExt;

    let (thread, size) = (thread.as_pthread_t() as libc::pthread_t, size_of::<libc::cpu_set_t>());
    // SAFETY: the handle keeps the thread's id valid, and a set of cores is plain bits.
    unsafe {
        let (mut allowed, core) = (std::mem::zeroed(), libc::sched_getcpu() as usize);
        if core < 8 * size && libc::pthread_getaffinity_np(thread, size, &mut allowed) == 0 {
            let mut others = allowed;
            libc::CPU_CLR(core, &mut others);
            if libc::pthread_setaffinity_np(thread, size, &others) == 0 {
                libc::pthread_setaffinity_np(thread, size, &allowed);
            }
        }
    }
}

#[cfg(not(target_os = "linux"))]
pub fn move_away(_: &JoinHandle<()>) {}

#[cfg(all(test, target_os = "linux"))]
mod tests {
    use super::*;

    fn allowed_cores() -> String {
        let status = std::fs::read_to_string("/proc/thread-self/status").unwrap();
        status.lines().find(|line| line.starts_with("Cpus_allowed_list")).unwrap().to_owned()
    }

    #[test]
    fn a_moved_thread_may_still_run_wherever_its_creator_may() {
        let (allowed, (go, wait)) = (allowed_cores(), std::sync::mpsc::channel());
        let thread = std::thread::spawn(move || {
            wait.recv().unwrap();
            assert_eq!(allowed_cores(), allowed);
        });
        move_away(&thread);
        go.send(()).unwrap();
        thread.join().unwrap();
    }
}

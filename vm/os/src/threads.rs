//! Native threads.
//!
//! Rust's own map a second stack for signals once they run, and abort the process if that fails. These have no such
//! stack, so they take two mappings fewer, and every failure reaches the caller.

#![allow(unsafe_code)]

use std::ffi::{CStr, c_void};
use std::mem::MaybeUninit;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::time::Duration;
use std::{io, ptr};

struct Start {
    name: &'static CStr,
    body: Box<dyn FnOnce() + Send>,
}

/// Runs `body` on a new thread that nobody joins.
pub fn spawn(name: &'static CStr, stack_bytes: usize, body: impl FnOnce() + Send + 'static) -> io::Result<()> {
    let start = Box::into_raw(Box::new(Start { name, body: Box::new(body) }));
    let mut attributes = MaybeUninit::uninit();
    let mut thread = MaybeUninit::uninit();
    // SAFETY: the attributes are initialised before their use and destroyed after it. `run` gets the pointer that it
    // expects, and all that lies behind it is `Send` and `'static`.
    let status = unsafe {
        libc::pthread_attr_init(attributes.as_mut_ptr());
        libc::pthread_attr_setdetachstate(attributes.as_mut_ptr(), libc::PTHREAD_CREATE_DETACHED);
        let mut status = libc::pthread_attr_setstacksize(attributes.as_mut_ptr(), stack_bytes);
        if status == 0 {
            status = libc::pthread_create(thread.as_mut_ptr(), attributes.as_ptr(), run, start.cast());
        }
        libc::pthread_attr_destroy(attributes.as_mut_ptr());
        status
    };
    if status != 0 {
        // SAFETY: no thread was made, so the box is still ours.
        drop(unsafe { Box::from_raw(start) });
        return Err(io::Error::from_raw_os_error(status));
    }
    Ok(())
}

extern "C" fn run(start: *mut c_void) -> *mut c_void {
    // SAFETY: `spawn` gave up this box to this thread.
    let Start { name, body } = *unsafe { Box::from_raw(start.cast::<Start>()) };
    // The name is only for tools.
    let _ = rustix::thread::set_name(name);
    keep_stack_in_small_pages();
    // A panic has been reported by the time that it arrives here, and must not unwind into the C library.
    let _ = catch_unwind(AssertUnwindSafe(body));
    ptr::null_mut()
}

/// Before Linux 6.7, a machine that always uses huge pages gives them to stacks too, at 2 MiB for an idle thread.
fn keep_stack_in_small_pages() {
    let mut attributes = MaybeUninit::uninit();
    let mut bottom = ptr::null_mut();
    let mut size = 0;
    // SAFETY: the attributes are read only if they were filled in. The advice changes no byte, and may be refused.
    unsafe {
        if libc::pthread_getattr_np(libc::pthread_self(), attributes.as_mut_ptr()) == 0 {
            libc::pthread_attr_getstack(attributes.as_ptr(), &mut bottom, &mut size);
            libc::pthread_attr_destroy(attributes.as_mut_ptr());
            libc::madvise(bottom, size, libc::MADV_NOHUGEPAGE);
        }
    }
}

/// The processor time of one native thread, which any other can read.
#[derive(Clone, Copy)]
pub struct CpuClock(libc::clockid_t);

impl CpuClock {
    /// In the number of a thread's clock, these bits choose what the kernel counts.
    const KIND_BITS: libc::clockid_t = 3;
    const USER_MODE_ONLY: libc::clockid_t = 1;

    pub fn own() -> Self {
        let mut clock = 0;
        // SAFETY: the thread is the running one, and the pointer is to a local.
        unsafe { libc::pthread_getcpuclockid(libc::pthread_self(), &mut clock) };
        Self(clock)
    }

    /// The same thread's clock for the time outside the kernel.
    pub fn in_user_mode(self) -> Self {
        Self(self.0 & !Self::KIND_BITS | Self::USER_MODE_ONLY)
    }

    /// `None` if the thread has gone.
    pub fn read(self) -> Option<Duration> {
        let mut time = libc::timespec { tv_sec: 0, tv_nsec: 0 };
        // SAFETY: the pointer is to a local.
        let status = unsafe { libc::clock_gettime(self.0, &mut time) };
        if status != 0 {
            return None;
        }
        Some(Duration::new(time.tv_sec as u64, time.tv_nsec as u32))
    }
}

//! Where an isolate's native allocations really lie, so that compiled code can reach them, and what happens when a
//! mapped file has no data there.
//!
//! Touching a page that truncation has taken away raises `SIGBUS`. If that page is in a window that the thread
//! [watches](Windows::watch), the handler *parks* the file's mapping elsewhere, puts blank memory in its place, and
//! sets a flag. The access then completes, harmlessly. Whoever made it tests the flag afterwards, and [puts the mapping
//! back](Windows::recover). Any other `SIGBUS` goes to the handler that was there before.
//!
//! The handler belongs to the process, but keeps no state of its own: all that it changes is the isolate's.
#![allow(unsafe_code)]

use std::cell::Cell;
use std::ffi::{c_int, c_void};
use std::ptr;
use std::sync::OnceLock;
use std::sync::atomic::Ordering::{Relaxed, SeqCst};
use std::sync::atomic::{AtomicBool, AtomicUsize, compiler_fence};

/// One allocation, as compiled code sees it.
#[derive(Default)]
#[repr(C)]
pub struct Window {
    pub address: usize,
    /// How many bytes from there on may be read, and how many written.
    pub readable: usize,
    pub writable: usize,
    /// Where its mapping is parked; else zero, or `LOST` if that has failed.
    parked: AtomicUsize,
}

const LOST: usize = usize::MAX;

/// The window of each allocation, by its number. A number that is not in use has an empty one.
#[derive(Default)]
#[repr(C)]
pub struct Windows {
    /// The address of the first, and their number.
    pub first: usize,
    pub count: usize,
    pub has_faulted: AtomicBool,
    list: Vec<Window>,
}

/// While it lives, a fault in its windows does no harm on this thread.
pub struct Watch(*const Windows);

thread_local! {
    static WATCHED: Cell<*const Windows> = const { Cell::new(ptr::null()) };
}

/// What `SIGBUS` did before.
static EARLIER_ACTION: OnceLock<libc::sigaction> = OnceLock::new();

impl Window {
    pub(super) fn new(start: *const u8, size: usize, is_writable: bool) -> Self {
        let writable = if is_writable { size } else { 0 };
        Self { address: start.expose_provenance(), readable: size, writable, parked: AtomicUsize::default() }
    }

    fn start(&self) -> *mut c_void {
        ptr::with_exposed_provenance_mut(self.address)
    }

    /// Moves the mapping aside without leaving a hole, which another thread's mapping could take. Returns whether blank
    /// memory is now in its place.
    fn park(&self) -> bool {
        let (start, size) = (self.start(), self.readable);
        let blank = libc::MAP_FIXED | libc::MAP_PRIVATE | libc::MAP_ANONYMOUS | libc::MAP_NORESERVE;
        // SAFETY: the window is a whole mapping, to which no Rust reference is ever made. A size of zero duplicates a
        // shared one, and the second form serves a private one from Linux 5.13 on.
        unsafe {
            let mut parked = libc::mremap(start, 0, size, libc::MREMAP_MAYMOVE);
            if parked == libc::MAP_FAILED {
                parked = libc::mremap(start, size, size, libc::MREMAP_MAYMOVE | libc::MREMAP_DONTUNMAP, 0);
            }
            self.parked.store(if parked == libc::MAP_FAILED { LOST } else { parked.expose_provenance() }, Relaxed);
            libc::mmap(start, size, libc::PROT_READ | libc::PROT_WRITE, blank, -1, 0) != libc::MAP_FAILED
        }
    }

    /// Puts a parked mapping back. If that cannot be done, the window is closed for good.
    fn unpark(&mut self) {
        let parked = std::mem::take(self.parked.get_mut());
        let flags = libc::MREMAP_MAYMOVE | libc::MREMAP_FIXED;
        let move_back = || {
            let from = ptr::with_exposed_provenance_mut(parked);
            // SAFETY: `park` has made a mapping of this size there, and only its blank memory is replaced.
            unsafe { libc::mremap(from, self.readable, self.readable, flags, self.start()) != libc::MAP_FAILED }
        };
        if parked == LOST || (parked != 0 && !move_back()) {
            *self = Self::default();
        }
    }
}

impl Windows {
    /// The caller sees to it that the memory stays until the number is given another window.
    pub(super) fn set(&mut self, number: i64, window: Window) {
        self.recover();
        let index = number as usize;
        if index >= self.list.len() {
            self.list.resize_with(index + 1, Window::default);
        }
        self.list[index] = window;
        self.first = self.list.as_ptr().expose_provenance();
        self.count = self.list.len();
    }

    pub(super) fn clear(&mut self) {
        self.recover();
        *self = Self::default();
    }

    /// # Safety
    /// The windows stay where they are for as long as the watch lives.
    #[inline]
    pub unsafe fn watch(&self) -> Watch {
        Watch(WATCHED.replace(self))
    }

    /// Undoes what the handler has done, and returns whether there was anything.
    #[inline]
    pub(super) fn recover(&mut self) -> bool {
        let has_faulted = std::mem::take(self.has_faulted.get_mut());
        if has_faulted {
            self.list.iter_mut().for_each(Window::unpark);
        }
        has_faulted
    }

    /// Copies `bytes` from a mapped file, and returns whether it had them all.
    pub(super) fn read(&mut self, number: i64, offset: usize, bytes: &mut [u8]) -> bool {
        let length = bytes.len();
        // SAFETY: `access` gives an address with that many bytes, which no Rust reference covers.
        self.access((number, offset, length), false, |mapped| unsafe {
            mapped.copy_to_nonoverlapping(bytes.as_mut_ptr(), length)
        })
    }

    pub(super) fn write(&mut self, number: i64, offset: usize, bytes: &[u8]) -> bool {
        // SAFETY: as for `read`, and they may be written.
        self.access((number, offset, bytes.len()), true, |mapped| unsafe {
            mapped.copy_from_nonoverlapping(bytes.as_ptr(), bytes.len())
        })
    }

    fn access(
        &mut self,
        (number, offset, length): (i64, usize, usize),
        is_write: bool,
        copy: impl FnOnce(*mut u8),
    ) -> bool {
        self.recover();
        let Some(window) = self.list.get(number as usize) else { return false };
        if offset.saturating_add(length) > if is_write { window.writable } else { window.readable } {
            return false;
        }

        // SAFETY: the windows are borrowed until the watch is dropped.
        let watch = unsafe { self.watch() };
        // The handler runs within the copy, and the compiler must not know better.
        compiler_fence(SeqCst);
        copy(window.start().cast::<u8>().wrapping_add(offset));
        compiler_fence(SeqCst);
        drop(watch);
        !self.recover()
    }
}

impl Drop for Watch {
    #[inline]
    fn drop(&mut self) {
        WATCHED.set(self.0);
    }
}

/// Installs the handler, unless that has been done.
pub(super) fn handle_faults() {
    EARLIER_ACTION.get_or_init(|| {
        // SAFETY: all zeros are a valid action, and the handler makes only system calls.
        unsafe {
            let mut action: libc::sigaction = std::mem::zeroed();
            let mut earlier = action;
            action.sa_sigaction = on_fault as *const () as usize;
            action.sa_flags = libc::SA_SIGINFO | libc::SA_ONSTACK;
            libc::sigaction(libc::SIGBUS, &action, &mut earlier);
            earlier
        }
    });
}

extern "C" fn on_fault(signal: c_int, info: *mut libc::siginfo_t, context: *mut c_void) {
    // SAFETY: the kernel passes a valid record, and watched windows stay in place.
    let (address, code, windows) = unsafe { ((*info).si_addr().addr(), (*info).si_code, WATCHED.get().as_ref()) };
    // A signal that a process has sent has no positive code.
    if let (Some(windows), 1..) = (windows, code)
        && let Some(window) = windows.list.iter().find(|window| address.wrapping_sub(window.address) < window.readable)
        && window.park()
    {
        windows.has_faulted.store(true, Relaxed);
        return;
    }

    // SAFETY: the earlier action is called as its flags say. Without one, the signal comes again and ends the process.
    unsafe {
        match EARLIER_ACTION.get().filter(|earlier| ![libc::SIG_DFL, libc::SIG_IGN].contains(&earlier.sa_sigaction)) {
            Some(earlier) if earlier.sa_flags & libc::SA_SIGINFO != 0 => {
                let handler: extern "C" fn(c_int, *mut libc::siginfo_t, *mut c_void) =
                    std::mem::transmute(earlier.sa_sigaction);
                handler(signal, info, context);
            }
            Some(earlier) => std::mem::transmute::<usize, extern "C" fn(c_int)>(earlier.sa_sigaction)(signal),
            None => {
                libc::signal(signal, libc::SIG_DFL);
                libc::raise(signal);
            }
        }
    }
}

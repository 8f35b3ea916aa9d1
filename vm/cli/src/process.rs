//! What the process has inherited from its parent, and would otherwise pass on or be ended by.
//!
//! These settings belong to the whole process, so the VM leaves them to its host.
#![allow(unsafe_code)]

use std::fs::{self, Metadata};
use std::os::unix::fs::MetadataExt;
use std::sync::Arc;
use std::{mem, ptr};

use libc::{SIGCHLD, SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGXFSZ};

/// The files that were open when the process started, each as its device and inode numbers.
pub struct Inherited(Vec<(u64, u64)>);

impl Inherited {
    pub fn contains(&self, file: &Metadata) -> bool {
        self.0.contains(&(file.dev(), file.ino()))
    }
}

/// Sets the process up as `java` does. It comes before any thread is started or any file is kept open.
pub fn prepare() -> Inherited {
    // If it fails, the lower limit holds.
    let _ = rlimit::increase_nofile_limit(u64::MAX);
    reset_signals();

    let descriptors = open_descriptors();
    for &descriptor in descriptors.iter().filter(|&&descriptor| descriptor > libc::STDERR_FILENO) {
        // A child gets its three streams and nothing else. One that kept a pipe open would keep its reader waiting.
        // SAFETY: this only sets a flag, and fails harmlessly for a number that is not open.
        unsafe { libc::fcntl(descriptor, libc::F_SETFD, libc::FD_CLOEXEC) };
    }

    let files = descriptors.iter().filter_map(|descriptor| fs::metadata(format!("/dev/fd/{descriptor}")).ok());
    Inherited(files.map(|file| (file.dev(), file.ino())).collect())
}

fn open_descriptors() -> Vec<i32> {
    let Ok(entries) = fs::read_dir("/dev/fd") else { return Vec::new() };
    entries.flatten().filter_map(|entry| entry.file_name().to_str()?.parse().ok()).collect()
}

fn reset_signals() {
    // A write past `ulimit -f` is to fail with an error. Unlike ignoring the signal, catching it is not inherited.
    let _ = signal_hook::flag::register(SIGXFSZ, Arc::default());

    // SAFETY: no handler is installed, and the set is a local for which all zeroes is valid.
    unsafe {
        // While this is ignored, the kernel discards the exit status of each child.
        libc::signal(SIGCHLD, libc::SIG_DFL);

        // The parent may have blocked the signals that are passed on to applications.
        let mut needed = mem::zeroed();
        libc::sigemptyset(&mut needed);
        for signal in [SIGHUP, SIGINT, SIGQUIT, SIGTERM] {
            libc::sigaddset(&mut needed, signal);
        }
        libc::pthread_sigmask(libc::SIG_UNBLOCK, &needed, ptr::null_mut());
    }
}

/// A set of bits in the kernel's status of this process, such as its ignored signals; empty if it cannot be read.
pub fn status_mask(name: &str) -> u64 {
    let status = fs::read_to_string("/proc/self/status").unwrap_or_default();
    let digits = status.lines().find_map(|line| line.strip_prefix(name)?.strip_prefix(':'));
    digits.and_then(|digits| u64::from_str_radix(digits.trim(), 16).ok()).unwrap_or(0)
}

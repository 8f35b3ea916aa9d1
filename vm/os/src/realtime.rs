//! What Linux can do for real-time threads.

#![allow(unsafe_code)]

use std::num::NonZero;

use rustix::mm::{MlockAllFlags, mlockall};

use super::{Result, checked, describe};

/// The highest priority that `SCHED_FIFO` has.
pub const MAX_LINUX_PRIORITY: u8 = 99;

/// By default the kernel lets this thread's timed waits run 50 microseconds over, to batch them.
pub fn sharpen_timers() {
    // Without it they are only less exact.
    let _ = rustix::thread::set_current_timer_slack(NonZero::new(1));
}

/// Schedules this thread first in, first out, or with priority 0 as an ordinary one. What it starts is ordinary.
pub fn set_priority(priority: u8) -> Result<()> {
    let policy = if priority == 0 { libc::SCHED_OTHER } else { libc::SCHED_FIFO };
    let parameters = libc::sched_param { sched_priority: priority.into() };
    // SAFETY: the pointer is to a local.
    checked(unsafe { libc::sched_setscheduler(0, policy | libc::SCHED_RESET_ON_FORK, &parameters) })?;
    Ok(())
}

/// Keeps this thread from taking the processor from another when it wakes. If it runs `only_when_idle`, any other
/// takes the processor from it; that cannot be undone without privileges. If Linux refuses, it is only less polite.
pub fn run_in_background(only_when_idle: bool) {
    let policy = if only_when_idle { libc::SCHED_IDLE } else { libc::SCHED_BATCH };
    // SAFETY: the pointer is to a temporary that outlives the call.
    unsafe { libc::sched_setscheduler(0, policy, &libc::sched_param { sched_priority: 0 }) };
}

/// Checks that threads may have priorities up to `highest`, and locks each page of the process once it is touched.
pub fn prepare(highest: u8) -> std::result::Result<(), String> {
    // Try it on a thread of its own, so that the caller's scheduling stays as it is.
    let trial = std::thread::Builder::new().spawn(move || set_priority(highest));
    let trial = trial.map_err(|error| error.to_string())?;
    if let Ok(Err(error)) = trial.join() {
        let cause = describe(error.raw_os_error());
        return Err(format!(
            "cannot give threads Linux real-time priorities: {cause}; \
             that needs CAP_SYS_NICE or `ulimit -r {highest}`"
        ));
    }

    mlockall(MlockAllFlags::CURRENT | MlockAllFlags::FUTURE | MlockAllFlags::ONFAULT).map_err(|error| {
        let cause = describe(error.raw_os_error());
        format!("cannot lock memory: {cause}; that needs CAP_IPC_LOCK or `ulimit -l unlimited`")
    })
}

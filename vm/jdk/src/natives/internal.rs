//! The small services that `jdk.internal` expects of a VM.

use atoll_core::thread::{Result, Thread};
use atoll_memory_areas::Ref;

use super::Registry;
use crate::launch;

/// The names of Linux's signals. Some have two.
#[rustfmt::skip]
const SIGNALS: &[(&str, i32)] = &[
    ("HUP", libc::SIGHUP), ("INT", libc::SIGINT), ("QUIT", libc::SIGQUIT), ("ILL", libc::SIGILL),
    ("TRAP", libc::SIGTRAP), ("ABRT", libc::SIGABRT), ("BUS", libc::SIGBUS),
    ("FPE", libc::SIGFPE), ("KILL", libc::SIGKILL), ("USR1", libc::SIGUSR1), ("SEGV", libc::SIGSEGV),
    ("USR2", libc::SIGUSR2), ("PIPE", libc::SIGPIPE), ("ALRM", libc::SIGALRM), ("TERM", libc::SIGTERM),
    ("STKFLT", libc::SIGSTKFLT), ("CHLD", libc::SIGCHLD), ("CLD", libc::SIGCHLD), ("CONT", libc::SIGCONT),
    ("STOP", libc::SIGSTOP), ("TSTP", libc::SIGTSTP), ("TTIN", libc::SIGTTIN), ("TTOU", libc::SIGTTOU),
    ("URG", libc::SIGURG), ("XCPU", libc::SIGXCPU), ("XFSZ", libc::SIGXFSZ), ("VTALRM", libc::SIGVTALRM),
    ("PROF", libc::SIGPROF), ("WINCH", libc::SIGWINCH), ("IO", libc::SIGIO), ("POLL", libc::SIGPOLL),
    ("PWR", libc::SIGPWR), ("SYS", libc::SIGSYS),
];

pub fn register(registry: &mut Registry) {
    registry.class("jdk/internal/misc/VM").nothing(&["initialize"]);
    // There is no class data archive.
    registry
        .class("jdk/internal/misc/CDS")
        .nothing(&["initializeFromArchive"])
        .constant("isDumpingClassList0", false)
        .constant("isDumpingArchive0", false)
        .constant("isSharingEnabled0", false)
        .constant("getRandomSeedForDumping", 0_i64);
    // The compiler emits no vector instructions, so the library computes lane by lane, with its smallest shapes.
    registry
        .class("jdk/internal/vm/vector/VectorSupport")
        .constant("registerNatives", 0)
        .constant("getMaxLaneCount", -1);
    // The VM knows nothing of control groups, so the library reports no container limits.
    registry.class("jdk/internal/platform/CgroupMetrics").constant("isUseContainerSupport", false);
    registry
        .class("jdk/internal/misc/Signal")
        .add("findSignal0", find_signal)
        .add("handle0", launch::handle_signal)
        .add("raise0", launch::raise_signal);
}

fn find_signal(thread: &mut Thread, name: Ref) -> Result<i32> {
    let name = thread.text(name);
    Ok(SIGNALS.iter().find(|&&(known, _)| known == name).map_or(-1, |&(_, number)| number))
}

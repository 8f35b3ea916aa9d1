//! The conditions and the peers of the two latency benchmarks.
//!
//! In both, every VM makes garbage at the same rate. Left to itself a quick VM would make several times as much as a
//! slow one, and its collector would be judged on more work.

use std::fs;
use std::path::{Path, PathBuf};
use std::thread;

use atoll_tests::{Run, jdk_tool};
use rustix::thread::{CpuSet, sched_getaffinity, sched_setaffinity};

/// The messages of 1 KiB that stay alive.
pub const WINDOW: &str = "100000";
/// The least nanoseconds from one new message to the next.
pub const PACE: &str = "2000";

#[derive(Clone, Copy)]
pub struct Setting {
    pub name: &'static str,
    heap_mib: u32,
    processors: usize,
}

pub const SETTINGS: [Setting; 3] = [
    Setting { name: "256 MiB, two cores", heap_mib: 256, processors: 2 },
    Setting { name: "160 MiB, two cores", heap_mib: 160, processors: 2 },
    Setting { name: "256 MiB, one core", heap_mib: 256, processors: 1 },
];

impl Setting {
    pub fn heap_options(self) -> [String; 3] {
        [format!("-Xms{}m", self.heap_mib), format!("-Xmx{}m", self.heap_mib), "-XX:+AlwaysPreTouch".to_owned()]
    }

    /// Runs `body` in a thread of its own, whose processes inherit the setting's processors.
    pub fn confine<T: Send>(self, body: impl FnOnce() -> T + Send) -> T {
        let confined = || {
            let allowed = sched_getaffinity(None).expect("this thread's processors");
            let mut chosen = CpuSet::new();
            for processor in (0..CpuSet::MAX_CPU).filter(|&it| allowed.is_set(it)).take(self.processors) {
                chosen.set(processor);
            }
            assert_eq!(chosen.count() as usize, self.processors, "too few processors for `{}`", self.name);
            sched_setaffinity(None, &chosen).expect("processors that may be chosen");
            body()
        };
        thread::scope(|scope| scope.spawn(confined).join().expect("a finished round"))
    }
}

/// One of HotSpot's low-pause collectors.
pub struct Peer {
    pub name: String,
    collector: &'static str,
    /// `None` for the JDK 17 that Atoll runs on.
    home: Option<PathBuf>,
}

impl Peer {
    /// Those of JDK 17, and the concurrent ones of JDK 25 if that is installed.
    pub fn all() -> Vec<Self> {
        let peer = |collector, release, home| Self { name: format!("{collector} {release}"), collector, home };
        let mut peers = Vec::from(["G1", "ZGC", "Shenandoah"].map(|collector| peer(collector, 17, None)));
        match jdk_25() {
            Some(home) => peers.extend(["ZGC", "Shenandoah"].map(|collector| peer(collector, 25, Some(home.clone())))),
            None => println!("(there is no JDK 25 in /usr/lib/jvm, so its collectors are left out)"),
        }
        peers
    }

    pub fn java(&self) -> Run {
        let java = self.home.as_ref().map_or_else(|| jdk_tool("java"), |home| Run::new(&home.join("bin/java")));
        java.arg(format!("-XX:+Use{}GC", self.collector.trim_end_matches("GC")))
    }
}

fn jdk_25() -> Option<PathBuf> {
    let is_25 = |home: &Path| fs::read_to_string(home.join("release")).is_ok_and(|it| it.contains("JAVA_VERSION=\"25"));
    fs::read_dir("/usr/lib/jvm").ok()?.flatten().map(|entry| entry.path()).find(|home| is_25(home))
}

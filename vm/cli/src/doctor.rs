//! `atoll doctor`: which JDK is used, and what on this machine stands in the way.

use std::fs;
use std::path::Path;

use atoll_vm::{App, Capture, Input, Jdk, Main, Task, Vm, VmConfig};
use rlimit::Resource;

/// What an isolate with one thread takes of the process's limits.
const ISOLATE_ADDRESS_SPACE: u64 = 34 << 30;
const ISOLATE_MAPPINGS: u64 = 17;
/// A limit is reported if it allows fewer applications than this.
const ENOUGH_ISOLATES: u64 = 1000;
/// What one hosted application may have of threads, and of open files, unless its manifest says otherwise.
const DEFAULT_LIMIT: u64 = 4096;
/// The Linux priority of Atoll's timers, which is the highest that it uses.
const HIGHEST_PRIORITY: u64 = 39;
const CAP_IPC_LOCK: u32 = 14;
const CAP_SYS_NICE: u32 = 23;

#[derive(Default)]
pub struct Diagnosis {
    pub text: String,
    /// Whether no program can run.
    pub is_fatal: bool,
}

pub fn diagnose(explicit_jdk: Option<&Path>) -> Diagnosis {
    let mut diagnosis = Diagnosis::default();
    diagnosis.text += "Java\n";
    match Jdk::find(explicit_jdk) {
        Ok(jdk) => diagnosis.java(&jdk),
        Err(error) => diagnosis.fatal(&error.to_string()),
    }
    diagnosis.text += "\nDensity\n";
    diagnosis.density();
    diagnosis.text += "\nReal time\n";
    diagnosis.real_time();
    diagnosis
}

impl Diagnosis {
    fn ok(&mut self, fact: &str) {
        self.text += &format!("  ok       {fact}\n");
    }

    fn fatal(&mut self, problem: &str) {
        self.text += &format!("  error    {problem}\n");
        self.is_fatal = true;
    }

    fn warn(&mut self, fact: &str, remedy: &str) {
        self.text += &format!("  warning  {fact}\n           {remedy}\n");
    }

    /// States a fact, with its remedy unless it `is_fine`.
    fn judge(&mut self, is_fine: bool, fact: &str, remedy: &str) {
        if is_fine {
            self.ok(fact);
        } else {
            self.warn(fact, remedy);
        }
    }

    fn java(&mut self, jdk: &Jdk) {
        self.ok(&format!("JDK {} in {}", jdk.version(), jdk.home().display()));
        match boot(jdk) {
            Ok(()) => self.ok("its class library boots"),
            Err(problem) => {
                self.fatal(&format!("its class library does not boot: {}", problem.trim_end()));
                return;
            }
        }

        match atoll_vm::unknown_natives(jdk.clone()) {
            Ok(unknown) if unknown.is_empty() => self.ok("Atoll knows all its native methods"),
            Ok(unknown) => self.warn(
                &format!("Atoll lacks these native methods: {}", unknown.join(", ")),
                "A call of one throws UnsatisfiedLinkError. Update Atoll, or choose an earlier JDK 17 with --jdk.",
            ),
            Err(error) => self.warn(&error.to_string(), "Install the JDK again."),
        }

        match jdk.javac() {
            Ok(_) => self.ok("it has javac, for source files"),
            Err(_) => self.warn("it has no javac", "Install a whole JDK to run source files."),
        }
    }

    /// Checks what limits the number of applications in one process.
    fn density(&mut self) {
        self.ok(&format!("{} MiB of memory, for the machine or the control group", atoll_vm::usable_memory() >> 20));

        for (resource, option) in [(Resource::AS, "-v"), (Resource::DATA, "-d")] {
            if let Some(limit) = soft_limit(resource) {
                let isolates = limit / ISOLATE_ADDRESS_SPACE;
                let fact = format!("`ulimit {option}` leaves address space for {isolates} isolates, at 34 GiB each");
                let remedy =
                    format!("Set `ulimit {option} unlimited`, and limit memory with `heap` or a control group.");
                self.judge(isolates >= ENOUGH_ISOLATES, &fact, &remedy);
            }
        }

        if number_in("/proc/sys/vm/overcommit_memory") == Some(2) {
            let fact = "the kernel does not overcommit, so each isolate needs 32 GiB of memory or swap";
            self.warn(fact, "Run `sysctl vm.overcommit_memory=0`.");
        }
        if let Some(count) = number_in("/proc/sys/vm/max_map_count") {
            let isolates = count / ISOLATE_MAPPINGS;
            let fact = format!("{count} memory mappings, enough for about {isolates} idle isolates");
            self.judge(isolates >= ENOUGH_ISOLATES, &fact, "Run `sysctl vm.max_map_count=1048576`.");
        }

        for (resource, what, option) in [(Resource::NOFILE, "open files", "-Hn"), (Resource::NPROC, "threads", "-u")] {
            if let Some(limit) = soft_limit(resource) {
                let remedy = format!("One application may take {DEFAULT_LIMIT}. Raise `ulimit {option}`.");
                self.judge(limit > 2 * DEFAULT_LIMIT, &format!("{limit} {what} for all applications"), &remedy);
            }
        }
    }

    /// Checks what may delay the release of a real-time thread.
    fn real_time(&mut self) {
        let processors = std::thread::available_parallelism().map_or(1, usize::from);
        let remedy = "The compiler waits for idle time. Use --preload, or give the process a second processor.";
        self.judge(processors > 1, &format!("processors: {processors}"), remedy);

        if has_capability(CAP_SYS_NICE) || soft_limit(Resource::RTPRIO).is_none_or(|limit| limit >= HIGHEST_PRIORITY) {
            self.ok("--linux-realtime may set real-time priorities");
        } else {
            let remedy = format!("Grant CAP_SYS_NICE, or set `ulimit -r {HIGHEST_PRIORITY}`.");
            self.warn("--linux-realtime may not set real-time priorities", &remedy);
        }
        if has_capability(CAP_IPC_LOCK) || soft_limit(Resource::MEMLOCK).is_none() {
            self.ok("--linux-realtime may lock memory");
        } else {
            let remedy = "Grant CAP_IPC_LOCK, or set `ulimit -l unlimited`.";
            self.warn("--linux-realtime may not lock memory", remedy);
        }

        if setting("/proc/sys/kernel/version").is_some_and(|version| version.contains("PREEMPT_RT")) {
            self.ok("the kernel is a real-time one");
        } else {
            let remedy = "It may delay a release by milliseconds. For hard deadlines, use one with PREEMPT_RT.";
            self.warn("the kernel is not a real-time one", remedy);
        }
        if let Some(governor) = setting("/sys/devices/system/cpu/cpu0/cpufreq/scaling_governor") {
            let remedy = "A processor that has slowed down answers late. Run `cpupower frequency-set -g performance`.";
            self.judge(governor == "performance", &format!("the frequency governor is `{governor}`"), remedy);
        }
        if let Some(modes) = setting("/sys/kernel/mm/transparent_hugepage/enabled")
            && modes.contains("[never]")
        {
            let remedy =
                "-XX:+AlwaysPreTouch gets none. Write `madvise` to /sys/kernel/mm/transparent_hugepage/enabled.";
            self.warn(&format!("transparent huge pages are off: {modes}"), remedy);
        }
    }
}

/// Boots the library and exits, which is the surest test of whether programs can run.
fn boot(jdk: &Jdk) -> Result<(), String> {
    let output = Capture::new(4096);
    let mut app = App::new("doctor", Main::Class(String::new()));
    app.flags.task = Task::Exit;
    app.boots_itself = true;
    app.stdin = Input::Empty;
    app.stdout = output.output();
    app.stderr = output.output();

    let isolate = Vm::new(jdk.clone(), VmConfig::default())
        .map_err(|error| error.to_string())?
        .start(app)
        .map_err(|error| error.to_string())?;
    let outcome = isolate.wait();
    if outcome.exit_code == 0 { Ok(()) } else { Err(output.text()) }
}

/// `None` if there is no limit.
fn soft_limit(resource: Resource) -> Option<u64> {
    resource.get_soft().ok().filter(|&limit| limit != rlimit::INFINITY)
}

fn setting(file: &str) -> Option<String> {
    Some(fs::read_to_string(file).ok()?.trim().to_owned())
}

fn number_in(file: &str) -> Option<u64> {
    setting(file)?.parse().ok()
}

fn has_capability(number: u32) -> bool {
    (crate::process::status_mask("CapEff") >> number) & 1 != 0
}

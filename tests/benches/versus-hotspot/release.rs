//! Release delay: `Release` on Atoll and on HotSpot's low-pause collectors, beside a bare native thread.
//!
//! The native thread has no VM under it, so its delays are the machine's own. All have a timer slack of 1 ns, and none
//! has a Linux real-time priority. Both of Atoll's rows are of one run, with the compiler on.

use std::hint::spin_loop;
use std::num::NonZero;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};
use std::{array, fs, thread};

use atoll_tests::{Run, atoll, classes};
use serde_json::Value;

use crate::duel::median;
use crate::latency::figures_of;
use crate::settings::{PACE, Peer, SETTINGS, Setting, WINDOW};

const RELEASES: u32 = 5000;
const PERIOD: Duration = Duration::from_millis(1);
/// Each figure's name in what `Release` and `--stats` write, and its rank in a thousand.
const FIGURES: [(&str, usize); 4] = [("p50", 500), ("p99", 990), ("p99_9", 999), ("max", 1000)];
const P99_9: usize = 2;
/// For p99.9 from the operating system's wake-up to the first bytecode.
const TARGET_MICROS: f64 = 100.0;

type Micros = [f64; FIGURES.len()];

/// A run that fails counts as infinitely slow.
fn on_vm(vm: Run, setting: Setting, mode: &str) -> Micros {
    let run = vm.args(setting.heap_options()).program(&classes("workloads"), "Release");
    let figures = figures_of(run.args([mode, WINDOW, &RELEASES.to_string(), PACE]));
    FIGURES.map(|(name, _)| figures.as_ref().map_or(f64::INFINITY, |figures| figures[name]))
}

/// The part of the delay after the wake-up, and the whole.
fn on_atoll(setting: Setting) -> [Micros; 2] {
    let file = tempfile::NamedTempFile::new().expect("a temporary file");
    let whole = on_vm(atoll().args(["run", "--no-counts", "--stats"]).arg(file.path()), setting, "realtime");
    let stats: Value = serde_json::from_slice(&fs::read(file.path()).expect("the statistics")).expect("JSON");
    let after_waking = &stats["isolates"][0]["periodic_threads"][0]["wake_to_run_micros"];
    [FIGURES.map(|(name, _)| after_waking[name].as_f64().expect("a periodic thread's figure")), whole]
}

fn on_native_thread() -> Micros {
    let done = AtomicBool::new(false);
    let mut delays = Vec::with_capacity(RELEASES as usize);
    thread::scope(|scope| {
        scope.spawn(|| {
            while !done.load(Ordering::Relaxed) {
                spin_loop();
            }
        });
        let start = Instant::now();
        for due in (1..=RELEASES).map(|release| start + PERIOD * release) {
            thread::sleep(due.saturating_duration_since(Instant::now()));
            delays.push(due.elapsed());
        }
        done.store(true, Ordering::Relaxed);
    });
    delays.sort();
    FIGURES.map(|(_, rank)| delays[(delays.len() * rank).div_ceil(1000) - 1].as_secs_f64() * 1e6)
}

/// Atoll's two rows, the native thread, and then the peers.
fn round(setting: Setting, peers: &[Peer]) -> Vec<Micros> {
    // Processes inherit the slack. With the default, each of HotSpot's releases would be 50 microseconds later.
    rustix::thread::set_current_timer_slack(NonZero::new(1)).expect("a timer slack that can be set");
    let mut rows = Vec::from(on_atoll(setting));
    rows.push(on_native_thread());
    rows.extend(peers.iter().map(|peer| on_vm(peer.java(), setting, "plain")));
    rows
}

/// The processor time that a hypervisor has withheld from this machine, and all of it, in ticks.
fn stolen_and_total() -> [f64; 2] {
    let stat = fs::read_to_string("/proc/stat").expect("the kernel's statistics");
    let ticks: Vec<f64> = stat.split_whitespace().skip(1).take(8).map(|it| it.parse().expect("ticks")).collect();
    [ticks[7], ticks.iter().sum()]
}

fn report(rounds: usize, setting: Setting, peers: &[Peer]) {
    // The thread of its own also keeps the slack from the other benchmarks.
    let runs: Vec<_> = (0..rounds).map(|_| setting.confine(|| round(setting, peers))).collect();
    let of = |row: usize| -> Micros { array::from_fn(|figure| median(runs.iter().map(|round| round[row][figure]))) };
    let own = ["Atoll, after wake-up", "Atoll", "native thread"];
    println!("{:<22}{}", setting.name, FIGURES.map(|(name, _)| format!("{:>10}", name.replace('_', "."))).concat());
    for (row, name) in own.into_iter().chain(peers.iter().map(|peer| peer.name.as_str())).enumerate() {
        println!("{name:<22}{}", of(row).map(|micros| format!("{micros:>10.1}")).concat());
    }
    let after_waking = of(0)[P99_9];
    let verdict = if after_waking < TARGET_MICROS { "met" } else { "missed" };
    println!("p99.9 after the wake-up: {after_waking:.1}; the target of under {TARGET_MICROS} is {verdict}\n");
}

pub fn release(rounds: usize) {
    let before = stolen_and_total();
    let peers = Peer::all();
    for setting in SETTINGS {
        report(rounds, setting, &peers);
    }
    println!("(microseconds to the first bytecode: from the due time, but in the first row from the wake-up)");
    let after = stolen_and_total();
    // A release waits for the token's holder, so this share of them waits for the hypervisor.
    println!(
        "a hypervisor withheld {:.2}% of the processor time",
        100.0 * (after[0] - before[0]) / (after[1] - before[1])
    );
}

//! Allocation latency: `Window` on Atoll, on HotSpot's low-pause collectors, and as a control.
//!
//! The control allocates nothing, at the same pace. Its stalls are the machine's own, over a run of the same length.

use std::collections::HashMap;
use std::path::Path;

use atoll_tests::{Run, atoll, classes};

use crate::duel::median;
use crate::plot;
use crate::settings::{PACE, Peer, SETTINGS, Setting, WINDOW};

const PUSHES: &str = "2000000";
/// What `Window` prints: the mean in nanoseconds, the count of stalls, and the rest in microseconds.
const FIGURES: [&str; 7] = ["mean", "p50", "p99.99", "p99.999", "max", "stalls", "stalled"];

pub type Figures = HashMap<String, f64>;

/// Reads words of the form `name=number`.
pub fn figures_in(printed: &str) -> Figures {
    let figure =
        |word: &str| word.split_once('=').and_then(|(name, value)| Some((name.to_owned(), value.parse().ok()?)));
    printed.split_whitespace().map(|word| figure(word).unwrap_or_else(|| panic!("not a figure: {word}"))).collect()
}

/// The figures that a run prints; `None` if it ran out of memory, as a collector may in a tight heap.
pub fn figures_of(run: Run) -> Option<Figures> {
    let run = run.finish();
    if run.stderr.contains("OutOfMemoryError") { None } else { Some(figures_in(&run.exited_with(0).stdout)) }
}

/// Atoll, the control, and then the peers. A run that fails counts as infinitely slow.
fn round(setting: Setting, peers: &[Peer]) -> Vec<[f64; FIGURES.len()]> {
    let measure = |vm: Run, mode| {
        let run = vm.args(setting.heap_options()).program(&classes("workloads"), "Window");
        let figures = figures_of(run.args([WINDOW, PUSHES, mode, PACE]));
        FIGURES.map(|name| figures.as_ref().map_or(f64::INFINITY, |figures| figures[name]))
    };
    let own = ["paced", "control"].map(|mode| measure(atoll().arg("run"), mode));
    own.into_iter().chain(peers.iter().map(|peer| measure(peer.java(), "paced"))).collect()
}

pub fn window(rounds: usize) {
    let peers = Peer::all();
    let names: Vec<_> = ["Atoll", "control"].into_iter().chain(peers.iter().map(|peer| peer.name.as_str())).collect();
    for (number, setting) in (1..).zip(SETTINGS) {
        let runs: Vec<_> = (0..rounds).map(|_| setting.confine(|| round(setting, &peers))).collect();
        let of = |vm: usize, figure: usize| median(runs.iter().map(|round| round[vm][figure]));
        println!("{:<20}{}", setting.name, FIGURES.map(|figure| format!("{figure:>10}")).concat());
        for (vm, name) in names.iter().enumerate() {
            println!("{name:<20}{}", String::from_iter((0..FIGURES.len()).map(|it| format!("{:>10.0}", of(vm, it)))));
        }

        let curve = |(vm, &name)| (name, (1..5).map(|figure| of(vm, figure)).collect());
        let curves: Vec<_> = names.iter().enumerate().map(curve).collect();
        let path = Path::new(env!("CARGO_TARGET_TMPDIR")).join(format!("latency-{number}.svg"));
        std::fs::write(&path, plot::latency_curves(&FIGURES[1..5], &curves)).expect("a writable target folder");
        println!("the curves are in {}\n", path.display());
    }
    println!(
        "(the mean in nanoseconds, the other times in microseconds; a stall is 200 or more; inf is out of memory)"
    );
}

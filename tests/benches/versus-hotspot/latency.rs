//! Allocation latency: `Window` on Atoll, on HotSpot's low-pause collectors, and as a control.
//!
//! The control allocates nothing and is padded to Atoll's mean push time. Its stalls are the machine's
//! own, over a run of the same length.

use std::collections::HashMap;
use std::path::Path;

use atoll_tests::{Run, atoll, classes, jdk_tool};

use crate::duel::median;
use crate::plot;

pub const HEAP: [&str; 3] = ["-Xms256m", "-Xmx256m", "-XX:+AlwaysPreTouch"];
const SIZE: [&str; 2] = ["100000", "2000000"];
pub const PEERS: [(&str, &str); 3] =
    [("G1", "-XX:+UseG1GC"), ("ZGC", "-XX:+UseZGC"), ("Shenandoah", "-XX:+UseShenandoahGC")];
/// What `Window` prints: the mean in nanoseconds, the count of stalls, and the rest in microseconds.
const FIGURES: [&str; 7] = ["mean", "p50", "p99.99", "p99.999", "max", "stalls", "stalled"];

type Figures = HashMap<String, f64>;

fn measure(vm: Run, mode: &[&str]) -> Figures {
    let run = vm.args(HEAP).program(&classes("workloads"), "Window").args(SIZE).args(mode).succeed();
    figures_in(&run.stdout)
}

/// Reads words of the form `name=number`.
pub fn figures_in(printed: &str) -> Figures {
    let figure =
        |word: &str| word.split_once('=').and_then(|(name, value)| Some((name.to_owned(), value.parse().ok()?)));
    printed.split_whitespace().map(|word| figure(word).unwrap_or_else(|| panic!("not a figure: {word}"))).collect()
}

/// Atoll, the control, and then the peers.
fn round() -> Vec<Figures> {
    let ours = measure(atoll().arg("run"), &[]);
    let control = measure(atoll().arg("run"), &["control", &ours["mean"].to_string()]);
    [ours, control].into_iter().chain(PEERS.map(|(_, option)| measure(jdk_tool("java").arg(option), &[]))).collect()
}

pub fn window(rounds: usize) {
    let runs: Vec<_> = (0..rounds).map(|_| round()).collect();
    let names: Vec<_> = ["Atoll", "control"].into_iter().chain(PEERS.map(|(name, _)| name)).collect();
    let of = |vm: usize, figure: &str| median(runs.iter().map(|round| round[vm][figure]));
    println!("{:<12}{}", "", FIGURES.map(|figure| format!("{figure:>10}")).concat());
    for (vm, name) in names.iter().enumerate() {
        println!("{name:<12}{}", FIGURES.map(|figure| format!("{:>10.0}", of(vm, figure))).concat());
    }
    println!("(the mean in nanoseconds, the other times in microseconds; a stall is 200 or more)");
    let best = (2..names.len()).map(|vm| of(vm, "stalled")).fold(f64::INFINITY, f64::min);
    println!(
        "time in stalls above the control's, over the best peer's: {:.3}",
        (of(0, "stalled") - of(1, "stalled")) / best
    );
    println!("p99.999 over the control's: {:.2}", of(0, "p99.999") / of(1, "p99.999"));

    let curves: Vec<_> = names
        .iter()
        .enumerate()
        .map(|(vm, &name)| (name, FIGURES[1..5].iter().map(|it| of(vm, it)).collect()))
        .collect();
    let path = Path::new(env!("CARGO_TARGET_TMPDIR")).join("latency.svg");
    std::fs::write(&path, plot::latency_curves(&FIGURES[1..5], &curves)).expect("a writable target folder");
    println!("the curves are in {}", path.display());
}

//! What the software barriers really cost: for one store, and for whole programs beside a VM that checks nothing.

use std::path::{Path, PathBuf};
use std::process::Command;

use atoll_tests::{Run, atoll, classes, repository};

use crate::duel::median;
use crate::latency::figures_in;

const DEPTHS: [&str; 6] = ["1", "2", "4", "8", "16", "30"];
const PROGRAMS: [&str; 2] = ["Trees", "Kernels"];

fn unchecked_binary() -> PathBuf {
    let folder = repository("target/unchecked");
    let mut cargo = Command::new(env!("CARGO"));
    cargo.current_dir(repository("")).args(["build", "--quiet", "--release", "--features", "unchecked-stores"]);
    assert!(cargo.arg("--target-dir").arg(&folder).status().is_ok_and(|status| status.success()), "cannot build it");
    folder.join("release/atoll")
}

fn per_store(unchecked: &Path, rounds: usize) {
    let vms = || {
        [
            Run::new(unchecked).arg("run"),
            atoll().args(["run", "--barrier", "stack"]),
            atoll().args(["run", "--barrier", "display"]),
        ]
    };
    let measure = |vm: Run| figures_in(&vm.program(&classes("workloads"), "Nested").args(DEPTHS).succeed().stdout);
    let runs: Vec<_> = (0..rounds).map(|_| vms().map(measure)).collect();
    println!("{:<28}{}", "ns per store, at depth", DEPTHS.map(|depth| format!("{depth:>8}")).concat());
    for (vm, name) in ["no checks", "stack", "display"].into_iter().enumerate() {
        let nanos = DEPTHS.map(|depth| format!("{:>8.1}", median(runs.iter().map(|run| run[vm][depth]))));
        println!("{name:<28}{}", nanos.concat());
    }
}

/// Runs differ by far more than the checks cost, so many are needed.
const PAIRS_A_ROUND: usize = 5;

/// Each pair gives a ratio of two runs that follow each other, in either order by turns.
fn whole_program(unchecked: &Path, main: &str, rounds: usize) {
    let seconds =
        |vm: Run| vm.args(["run", "-Xmx64m"]).program(&classes("workloads"), main).succeed().elapsed.as_secs_f64();
    let ratio = |round: usize| match round % 2 {
        0 => seconds(atoll()) / seconds(Run::new(unchecked)),
        _ => seconds(Run::new(unchecked)).recip() * seconds(atoll()),
    };
    let ratios: Vec<_> = (0..rounds * PAIRS_A_ROUND).map(ratio).collect();
    let [least, most] = [f64::min, f64::max].map(|pick| ratios.iter().copied().reduce(pick).unwrap_or(1.0));
    println!(
        "{main:<10} takes {:.3} times as long with checks (from {least:.3} to {most:.3}); the target is 1.02",
        median(ratios.into_iter())
    );
}

pub fn checks(rounds: usize) {
    let unchecked = unchecked_binary();
    per_store(&unchecked, rounds);
    for main in PROGRAMS {
        whole_program(&unchecked, main, rounds);
    }
}

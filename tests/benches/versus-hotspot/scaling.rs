//! Time and memory at a usual size and at ten times that: `Sizes` under `atoll host`.

use std::fs;
use std::path::Path;

use atoll_tests::{atoll, classes};

use crate::duel::median;
use crate::hosting::app;
use crate::latency::figures_in;

/// Each kind of work of `Sizes`, what its size counts, and the usual size.
const KINDS: [(&str, &str, u32); 6] = [
    ("classes", "classes from one jar", JAR_SIZE),
    ("methods", "methods in one class", JAR_SIZE),
    ("heap", "MiB of live objects", 100),
    ("isolates", "isolates", 100),
    ("scopes", "nested scopes", 100),
    ("line", "MiB in one line", 10),
];
const JAR_SIZE: u32 = 5000;

/// Milliseconds and MiB.
fn measure(folder: &Path, kind: &str, size: u32) -> [f64; 2] {
    let keys = format!("args = ['{kind}', '{size}']\nheap = '4g'\nstderr = 'figures'");
    fs::write(folder.join("apps.toml"), app(kind, "Sizes", &keys)).expect("a writable manifest");
    atoll().args(["host", "apps.toml"]).current_dir(folder).succeed();
    let figures = figures_in(&fs::read_to_string(folder.join("figures")).expect("the figures"));
    [figures["micros"] / 1e3, figures["kib"] / 1024.0]
}

pub fn scaling(rounds: usize) {
    let folder = tempfile::tempdir().expect("a temporary folder");
    for size in [JAR_SIZE, 10 * JAR_SIZE] {
        let writer = atoll().arg("run").program(&classes("workloads"), "Sizes");
        writer.args(["jar", &size.to_string()]).current_dir(folder.path()).succeed();
    }
    println!("{:<28}{}", "", ["ms", "at 10x", "ratio", "MiB", "at 10x", "ratio"].map(|it| format!("{it:>9}")).concat());
    for (kind, unit, size) in KINDS {
        let runs: Vec<_> = (0..rounds).map(|_| [size, 10 * size].map(|it| measure(folder.path(), kind, it))).collect();
        let columns = [0, 1].map(|figure| {
            let [usual, large] = [0, 1].map(|scale| median(runs.iter().map(|run| run[scale][figure])));
            format!("{usual:>9.1}{large:>9.1}{:>9.1}", large / usual)
        });
        println!("{:<28}{}", format!("{size} {unit}"), columns.concat());
    }
}

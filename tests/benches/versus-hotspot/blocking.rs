//! How long each kind of long work holds up an urgent thread, at a usual size and at ten times that.

use atoll_tests::{atoll, classes};

use crate::latency::{Figures, figures_in};

const TARGET_MICROS: f64 = 200.0;

fn measure(scale: &str, tries: usize) -> Figures {
    let run = atoll().args(["run", "-Xmx1g"]).program(&classes("workloads"), "Blocking");
    figures_in(&run.args([scale, &tries.to_string()]).succeed().stdout)
}

pub fn blocking(rounds: usize) {
    let usual = measure("1", rounds);
    let large = measure("10", rounds);
    println!("{:<28}{:>9}{:>9}", "microseconds, least round", "usual", "at 10x");
    let mut kinds: Vec<_> = usual.keys().collect();
    kinds.sort();
    for kind in kinds {
        println!("{kind:<28}{:>9}{:>9}", usual[kind], large[kind]);
    }
    println!("the target is {TARGET_MICROS}; the control is Java code, and shows what the machine adds");
}

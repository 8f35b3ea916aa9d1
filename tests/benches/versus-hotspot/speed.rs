//! The benchmarks that measure how long a workload takes.

use atoll_tests::Finished;

use crate::duel::{Duel, Sample};

pub fn kernels(rounds: usize) {
    Duel { main: "Kernels", options: &[], java_options: &["-Xint"], samples: each_kernel }.report(rounds);
}

/// Without its archive of parsed classes, HotSpot boots the library from the same image as Atoll does.
pub fn hello(rounds: usize) {
    Duel { main: "Hello", options: &[], java_options: &["-Xint", "-Xshare:off"], samples: whole_run }.report(rounds);
}

pub fn trees(rounds: usize) {
    Duel { main: "Trees", options: &["-Xmx64m"], java_options: &["-Xint"], samples: whole_run }.report(rounds);
}

fn each_kernel(run: &Finished) -> Vec<Sample> {
    let parse = |line: &str| {
        let [name, checksum, millis] = line.split(' ').collect::<Vec<_>>()[..] else { return None };
        Some(Sample { name: name.into(), result: checksum.into(), millis: millis.parse().ok()? })
    };
    run.stdout.lines().map(|line| parse(line).unwrap_or_else(|| panic!("not a kernel's line: {line}"))).collect()
}

fn whole_run(run: &Finished) -> Vec<Sample> {
    vec![Sample { name: "whole run".into(), result: run.stdout.clone(), millis: run.elapsed.as_secs_f64() * 1e3 }]
}

//! Runs one workload on both VMs in turn, so that a change in the machine's load meets both alike.

use atoll_tests::{Finished, Run, assert_same_text, atoll, jdk_tool};

/// One timed part of a run.
pub struct Sample {
    pub name: String,
    /// What it computed, which must be the same in every run on either VM.
    pub result: String,
    pub millis: f64,
}

/// A workload, and how to run it.
pub struct Duel<'a> {
    /// Adds what both VMs get: options, the program and its arguments.
    pub launch: &'a dyn Fn(Run) -> Run,
    /// The options of each way in which HotSpot runs it.
    pub peers: &'a [&'a [&'a str]],
    /// Reads the timed parts of a run.
    pub samples: &'a dyn Fn(&Finished) -> Vec<Sample>,
}

impl Duel<'_> {
    /// Prints each part's median times and Atoll's ratio to each peer, and the geometric means if there are several.
    pub fn report(&self, rounds: usize) {
        let runs: Vec<_> = (0..rounds).map(|_| self.round()).collect();
        let (parts, peers) = (&runs[0][0], 1..=self.peers.len());
        let millis = |vm: usize, part: usize| median(runs.iter().map(|round| round[vm][part].millis));
        let titles =
            self.peers.iter().map(|options| format!("{:>30}{:>8}", format!("java {}", options.join(" ")), "ratio"));
        println!("{:<16}{:>12}{}", "", "atoll", String::from_iter(titles));
        for (part, Sample { name, .. }) in parts.iter().enumerate() {
            let beside = |peer| format!("{:>27.0} ms{:>8.2}", millis(peer, part), millis(0, part) / millis(peer, part));
            println!("{name:<16}{:>9.0} ms{}", millis(0, part), String::from_iter(peers.clone().map(beside)));
        }
        if parts.len() > 1 {
            let logs = |peer| (0..parts.len()).map(move |part| (millis(0, part) / millis(peer, part)).ln());
            let mean = |peer| format!("{:>38.2}", (logs(peer).sum::<f64>() / parts.len() as f64).exp());
            println!("{:<28}{}", "geometric mean", String::from_iter(peers.map(mean)));
        }
    }

    /// Atoll's samples, and then each peer's.
    fn round(&self) -> Vec<Vec<Sample>> {
        let vms =
            [atoll().arg("run")].into_iter().chain(self.peers.iter().map(|&options| jdk_tool("java").args(options)));
        let runs: Vec<_> = vms.map(|vm| (self.samples)(&(self.launch)(vm).succeed())).collect();
        let results = |run: &[Sample]| String::from_iter(run.iter().map(|it| format!("{} {}\n", it.name, it.result)));
        assert!(runs[0].iter().all(|sample| !sample.result.is_empty()), "an empty result would equal any other");
        for run in &runs {
            assert_same_text(&results(run), &results(&runs[0]));
        }
        runs
    }
}

pub fn median(values: impl Iterator<Item = f64>) -> f64 {
    let mut values: Vec<_> = values.collect();
    values.sort_by(f64::total_cmp);
    values[(values.len() - 1) / 2].midpoint(values[values.len() / 2])
}

//! Runs one workload on both VMs in turn, so that a change in the machine's load meets both alike.

use atoll_tests::{Finished, assert_same_text, atoll, classes, jdk_tool};

/// One timed part of a run.
pub struct Sample {
    pub name: String,
    /// What it computed, which must be the same in every run on either VM.
    pub result: String,
    pub millis: f64,
}

/// A workload, and how to run it.
pub struct Duel {
    pub main: &'static str,
    /// Options for both VMs.
    pub options: &'static [&'static str],
    /// Options for HotSpot alone.
    pub java_options: &'static [&'static str],
    /// Reads the timed parts of a run.
    pub samples: fn(&Finished) -> Vec<Sample>,
}

impl Duel {
    /// Prints each part's median times and their ratio, and the geometric mean if there are several.
    pub fn report(&self, rounds: usize) {
        let (on_atoll, on_java) = self.measure(rounds);
        let java = format!("java {}", self.java_options.join(" "));
        println!("{:<16}{:>12}{java:>26}{:>9}", "", "atoll", "ratio");
        let mut ratios = Vec::new();
        for (part, Sample { name, .. }) in on_java[0].iter().enumerate() {
            let [ours, theirs] = [&on_atoll, &on_java].map(|runs| median(runs.iter().map(|run| run[part].millis)));
            println!("{name:<16}{ours:>9.0} ms{theirs:>23.0} ms{:>9.2}", ours / theirs);
            ratios.push(ours / theirs);
        }
        if ratios.len() > 1 {
            let mean = (ratios.iter().map(|ratio| ratio.ln()).sum::<f64>() / ratios.len() as f64).exp();
            println!("{:<54}{mean:>9.2}", "geometric mean");
        }
    }

    fn measure(&self, rounds: usize) -> (Vec<Vec<Sample>>, Vec<Vec<Sample>>) {
        let classes = classes("workloads");
        let results = |run: &[Sample]| -> String {
            run.iter().map(|Sample { name, result, .. }| format!("{name} {result}\n")).collect()
        };
        let round = |_| {
            let [ours, theirs] = [atoll().arg("run"), jdk_tool("java").args(self.java_options)]
                .map(|vm| (self.samples)(&vm.args(self.options).program(&classes, self.main).succeed()));
            assert_same_text(&results(&theirs), &results(&ours));
            (ours, theirs)
        };
        (0..rounds).map(round).unzip()
    }
}

pub fn median(values: impl Iterator<Item = f64>) -> f64 {
    let mut values: Vec<_> = values.collect();
    values.sort_by(f64::total_cmp);
    values[(values.len() - 1) / 2].midpoint(values[values.len() / 2])
}

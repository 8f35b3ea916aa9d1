//! The same work on the heap and in a scope. The peer is Atoll's own heap.

use atoll_tests::{atoll, classes};

use crate::duel::median;

/// One kind of work, and its times in microseconds.
struct Row {
    name: String,
    heap: f64,
    scope: f64,
}

fn row(line: &str) -> Option<Row> {
    let [name, _checksum, heap, scope] = line.split(' ').collect::<Vec<_>>()[..] else { return None };
    Some(Row { name: name.into(), heap: heap.parse().ok()?, scope: scope.parse().ok()? })
}

fn measure() -> Vec<Row> {
    let run = atoll().arg("run").program(&classes("workloads"), "Scoped").succeed();
    run.stdout.lines().map(|line| row(line).unwrap_or_else(|| panic!("not a row: {line}"))).collect()
}

pub fn scoped(rounds: usize) {
    let runs: Vec<_> = (0..rounds).map(|_| measure()).collect();
    println!("{:<16}{:>12}{:>12}{:>8}", "", "heap", "scope", "ratio");

    let mut sum_of_logs = 0.0;
    for (index, Row { name, .. }) in runs[0].iter().enumerate() {
        let rows = || runs.iter().map(|run| &run[index]);
        let heap = median(rows().map(|row| row.heap)) / 1e3;
        let scope = median(rows().map(|row| row.scope)) / 1e3;
        let ratio = median(rows().map(|row| row.scope / row.heap));
        println!("{name:<16}{heap:>9.1} ms{scope:>9.1} ms{ratio:>8.2}");
        sum_of_logs += ratio.ln();
    }
    println!("{:<40}{:>8.2}", "geometric mean", (sum_of_logs / runs[0].len() as f64).exp());
}

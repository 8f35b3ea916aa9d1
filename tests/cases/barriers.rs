//! Every barrier gives the same verdicts, and `atoll compare` counts what each one costs.

use atoll_tests::{atoll, classes};
use serde_json::Value;

use crate::BARRIERS;

const SUITE: &str = "java/realtime";
const REFUSED: [&str; 5] = ["A.f=B", "A.f=C", "B.f=C", "D.f=B", "D.f=C"];

fn figure_1_verdicts() -> String {
    let stores = ('A'..='D').flat_map(|target| ('A'..='D').map(move |value| format!("{target}.f={value}")));
    let verdict = |store: &str| if REFUSED.contains(&store) { "refused, unchanged" } else { "allowed, stored" };
    stores.map(|store| format!("{store} {}\n", verdict(&store))).collect()
}

struct Comparison(Value);

impl Comparison {
    fn of(main: &str, args: &[&str]) -> Self {
        let run = atoll().args(["compare", "--json"]).program(&classes(SUITE), main).args(args).succeed();
        Self(serde_json::from_str(&run.stdout).unwrap_or_else(|error| panic!("{error}\n{run}")))
    }

    fn stores(&self) -> u64 {
        self.0["stores"].as_u64().expect("a count of stores")
    }

    fn count(&self, barrier: &str, what: &str) -> u64 {
        let row = self.0["barriers"].as_array().and_then(|rows| rows.iter().find(|row| row["name"] == barrier));
        row.and_then(|row| row[what].as_u64()).unwrap_or_else(|| panic!("no {what} for {barrier} in {}", self.0))
    }
}

#[test]
fn each_barrier_refuses_the_same_five_of_sixteen_stores() {
    for barrier in BARRIERS {
        let run = atoll().args(["run", "--barrier", barrier]).program(&classes(SUITE), "Figure1").succeed();
        run.assert_stdout(&figure_1_verdicts());
    }
}

#[test]
fn compare_counts_the_refused_stores_for_each_barrier() {
    let comparison = Comparison::of("Figure1", &[]);
    for barrier in BARRIERS {
        assert_eq!(comparison.count(barrier, "refused"), 5, "{barrier}");
    }
    for hardware in ["picojava", "scope-unit"] {
        assert!(comparison.count(hardware, "traps") >= 5, "{hardware} can refuse a store only in a trap");
    }
}

#[test]
fn compare_counts_follow_the_run() {
    const MORE: u64 = 100_000;
    let few = Comparison::of("ScopedStores", &["1"]);
    let many = Comparison::of("ScopedStores", &[&(1 + MORE).to_string()]);
    // The library's own stores differ a little from run to run.
    let per_store = |few: u64, many: u64| ((many as f64 - few as f64) / MORE as f64).round();
    let each_costs = |barrier, what| per_store(few.count(barrier, what), many.count(barrier, what));

    assert_eq!(per_store(few.stores(), many.stores()), 1.0);
    assert_eq!(each_costs("stack", "traps"), 0.0);
    assert!(each_costs("stack", "conditions") >= 1.0);
    assert!(each_costs("stack", "cycles") >= 1.0);
    // The stock core traps on every scoped value, while the scope-stack unit passes a legal one.
    assert_eq!(each_costs("picojava", "traps"), 1.0);
    assert_eq!(each_costs("scope-unit", "traps"), 0.0);
    assert!(each_costs("picojava", "cycles") > each_costs("scope-unit", "cycles"));
}

#[test]
fn compare_prints_a_table_after_the_programs_output() {
    let run = atoll().arg("compare").program(&classes(SUITE), "Figure1").succeed();
    let table = run.stdout.strip_prefix(&figure_1_verdicts()).unwrap_or_else(|| panic!("other verdicts\n{run}"));
    for word in ["stores", "traps", "conditions", "modelled cycles"].iter().chain(&BARRIERS) {
        assert!(table.contains(word), "no {word}\n{run}");
    }
}

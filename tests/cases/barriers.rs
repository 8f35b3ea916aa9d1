//! Every barrier gives the same verdicts, and `atoll compare` counts what each one costs.

use std::fs;

use atoll_tests::{atoll, classes};
use serde_json::Value;

use crate::BARRIERS;
use crate::hosting::{app, host};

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
    for hardware in ["picojava", "picojava-tuned", "scope-unit"] {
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

#[test]
fn the_report_opens_with_its_finding_and_explains_its_terms() {
    let run = atoll().arg("compare").program(&classes(SUITE), "Lists").succeed();
    assert!(run.stdout.starts_with("done\n\nOn these 99,"), "{run}");
    for words in ["hardware is cheapest: `scope-unit`", "Higuera-Toledano", "cycles/store", "the share of scoped"] {
        assert!(run.stdout.contains(words), "no {words}\n{run}");
    }
}

#[test]
fn the_librarys_stores_count_for_the_line_that_calls_it() {
    let report = Comparison::of("Lists", &[]).0;
    let sites = report["sites"].as_array().unwrap();
    let adding = sites.iter().find(|site| site["method"] == "Lists.visit" && site["line"] == 23);
    assert_eq!(adding.map(|site| &site["stores"]), Some(&100.into()), "{sites:?}");
    assert!(!sites.iter().any(|site| site["method"].as_str().unwrap().contains("ArrayList")), "{sites:?}");
}

#[test]
fn measuring_times_both_software_barriers_and_counts_the_checks_that_are_left() {
    let run = atoll().args(["compare", "--json", "--measure", "-Xmixed", "--preload"]);
    let run = run.program(&classes(SUITE), "Lists").succeed();
    assert_eq!(run.stderr, "done\n", "only the counted run has output");
    let measured = &serde_json::from_str::<Value>(&run.stdout).unwrap()["measured"];

    for (timing, name) in measured["barriers"].as_array().unwrap().iter().zip(["stack", "display"]) {
        assert_eq!(timing["name"], name);
        let figures = ["low", "median", "high"].map(|figure| timing["milliseconds"][figure].as_f64().unwrap());
        assert!(figures[0] > 0.0 && figures.is_sorted(), "{measured}");
    }
    // Null needs no check, and an element of an array does.
    assert!(measured["compiled_stores"].as_u64().unwrap() > 50_000, "{measured}");
    assert!((0.45..0.55).contains(&measured["removed_share"].as_f64().unwrap()), "{measured}");
}

#[test]
fn a_run_that_cannot_be_repeated_is_not_timed_and_keeps_its_counts() {
    let run = atoll().args(["compare", "--measure", "-Xmixed"]).program(&classes(SUITE), "Lists").arg("read");
    let run = run.stdin(b"x").finish().exited_with(1);
    assert!(run.stderr.contains("ended with status 0, but with 3 when run again without input"), "{run}");
    assert!(run.stdout.contains("modelled cycles") && !run.stdout.contains("this processor"), "{run}");
}

fn sweep(options: &[&str]) -> Vec<Comparison> {
    let run = atoll().args(["compare", "--json", "--sweep"]).args(options).succeed();
    let report: Value = serde_json::from_str(&run.stdout).unwrap();
    report["sweep"].as_array().unwrap().iter().cloned().map(Comparison).collect()
}

#[test]
fn on_the_sweep_traps_are_the_papers_formula_plus_the_nulls() {
    for point in sweep(&["--barrier", "picojava", "--car-shift", "14"]) {
        let [s, v, value] = ["s", "v", "value"].map(|name| point.0[name].as_f64().unwrap());
        let measured = point.0[point.0["varies"].as_str().unwrap()].as_f64().unwrap();
        assert!((measured - value).abs() <= 0.02 * value.max(1.0), "{value} was asked for: {}", point.0);
        let formula = ((v + (1.0 - v) * s) * point.stores() as f64).round() as u64;
        assert_eq!(point.count("picojava", "traps"), formula + point.0["null_stores"].as_u64().unwrap());
        assert_eq!(point.count("picojava-tuned", "traps"), point.0["nested_stores"].as_u64().unwrap());
    }
}

#[test]
fn only_the_walk_costs_more_in_deeper_scopes() {
    let points = sweep(&[]);
    let at = |depth: f64| points.iter().find(|point| point.0["varies"] == "n" && point.0["value"] == depth).unwrap();
    let nested = |depth, barrier: usize| at(depth).0["barriers"][barrier]["mean_nested_cycles"].as_f64().unwrap();
    let [stack, display, .., unit] = [0, 1, 2, 3, 4].map(|barrier| (nested(1.0, barrier), nested(30.0, barrier)));
    assert_eq!((display, unit), ((52.0, 52.0), (0.0, 0.0)));
    assert!(stack.1 > 3.0 * stack.0, "{stack:?}");
    assert!(at(31.0).0["barriers"][4]["trap_causes"]["unit_overflow"].as_u64().unwrap() > 20_000);
}

#[test]
fn a_cost_table_overrides_cycles_and_nothing_else() {
    let folder = tempfile::tempdir().unwrap();
    let with = |table: &str| {
        fs::write(folder.path().join("costs.toml"), table).unwrap();
        let run = atoll().args(["compare", "--json", "--clock", "virtual", "--costs", "costs.toml"]);
        run.current_dir(folder.path()).program(&classes(SUITE), "Figure1").finish()
    };
    let [usual, dear] =
        ["", "trap-entry = 106"].map(|table| Comparison(serde_json::from_str(&with(table).stdout).unwrap()));
    for barrier in BARRIERS {
        assert_eq!(dear.count(barrier, "cycles"), usual.count(barrier, "cycles") + 100 * usual.count(barrier, "traps"));
    }
    let refusal = with("\ntrap_entry = 1").exited_with(2).stderr;
    assert!(refusal.contains("costs.toml:2: unknown key") && refusal.contains("`trap-entry`"), "{refusal}");
    assert!(with("handler = -1").exited_with(2).stderr.contains("not a whole number"));
}

#[test]
fn the_page_stands_alone_and_names_stay_text() {
    let folder = tempfile::tempdir().unwrap();
    let source =
        "class A { static Object o; public static void main(String[] a) { for (int i = 0; i < 9999; i++) o = a; } }";
    fs::write(folder.path().join("<b>&.java"), source).unwrap();
    atoll().current_dir(folder.path()).args(["compare", "--html", "page.html", "<b>&.java"]).succeed();
    let page = fs::read_to_string(folder.path().join("page.html")).unwrap();
    assert!(page.contains("A.main (&lt;b&gt;&amp;.java:1)") && !page.contains("<b>"), "{page}");
    assert!(page.contains("<svg") && !page.contains("<script") && !page.contains("src=") && !page.contains("href="));
}

#[test]
fn hardware_refuses_more_applications_than_it_has_cars() {
    let crowd = |name, keys| app(name, "workloads", "Crowd") + keys;
    let manifest = crowd("idle", "args = ['33']\ncopies = 33\ntimeout = '3s'");
    for (barrier, refused) in [("display", 0), ("picojava", 2), ("picojava-tuned", 1)] {
        let run = host(&manifest, &["--barrier", barrier]).0;
        assert_eq!(run.stderr.matches("barrier has cars for").count(), refused, "{run}");
    }
}

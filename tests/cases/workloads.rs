//! The benchmarks' programs print what they print on HotSpot, timings aside.

use atoll_tests::{assert_same_text, atoll, classes, jdk_tool};

const SUITE: &str = "workloads";

fn agrees(options: &[&str], main: &str, args: &[&str], without_timings: fn(&str) -> String) {
    let [expected, actual] = [jdk_tool("java"), atoll().arg("run")].map(|vm| {
        let run = vm.args(options).program(&classes(SUITE), main).args(args).succeed();
        run.stdout.lines().map(|line| without_timings(line) + "\n").collect::<String>()
    });
    assert_same_text(&expected, &actual);
}

#[test]
fn hello() {
    agrees(&[], "Hello", &[], str::to_owned);
}

#[test]
fn kernels() {
    agrees(&[], "Kernels", &[], |line| line.trim_end_matches(|c: char| c.is_ascii_digit()).to_owned());
}

#[test]
fn an_idiom() {
    agrees(&[], "Idioms", &["sorting"], |line| line.trim_end_matches(|c: char| c.is_ascii_digit()).to_owned());
}

#[test]
fn trees_in_64_mib() {
    agrees(&["-Xmx64m"], "Trees", &[], str::to_owned);
}

#[test]
fn window() {
    // Every value is a timing, which leaves the names.
    agrees(&["-Xmx32m"], "Window", &["2000", "100000", "paced", "500"], |line| {
        let fields = line.split(' ').filter_map(|field| field.split_once('='));
        fields.map(|(name, value)| format!("{name} is a number: {}\n", value.parse::<u64>().is_ok())).collect()
    });
}

#[test]
fn release_is_never_early() {
    for (vm, mode) in [(jdk_tool("java"), "plain"), (atoll().arg("run"), "realtime")] {
        let run = vm.arg("-Xmx32m").program(&classes(SUITE), "Release").args([mode, "2000", "200", "2000"]).succeed();
        let figures: Vec<_> = run.stdout.split_whitespace().filter_map(|field| field.split_once('=')).collect();
        assert!(figures.iter().map(|figure| figure.0).eq(["p50", "p99", "p99_9", "max"]), "{run}");
        assert!(figures.iter().all(|figure| figure.1.parse::<f64>().unwrap() >= 0.0), "{run}");
    }
}

#[test]
fn nested_times_each_depth() {
    let run = atoll().arg("run").program(&classes(SUITE), "Nested").args(["1", "3"]).succeed();
    assert!(run.stdout.lines().map(|line| line.split('=').next()).eq([Some("1"), Some("3")]), "{run}");
}

#[test]
fn sizes_does_each_kind_of_work() {
    let folder = tempfile::tempdir().unwrap();
    for kind in ["jar", "classes", "methods", "heap", "isolates", "scopes", "line"] {
        let run = atoll().arg("run").program(&classes(SUITE), "Sizes").args([kind, "2"]);
        let run = run.current_dir(folder.path()).succeed();
        assert_eq!(run.stderr.starts_with("micros="), kind != "jar", "{run}");
    }
}

#[test]
fn blocking_measures_each_kind_of_work() {
    let run = atoll().arg("run").program(&classes(SUITE), "Blocking").args(["1", "1"]).succeed();
    let figures = run.stdout.lines().filter_map(|line| line.split_once('=')?.1.parse::<u64>().ok());
    assert_eq!(figures.count(), 12, "{run}");
}

#[test]
fn every_program_is_listed() {
    crate::assert_all_listed(
        SUITE,
        &["Blocking", "Crowd", "Hello", "Idioms", "Kernels", "Nested", "Release", "Scoped", "Sizes", "Trees", "Window"],
    );
}

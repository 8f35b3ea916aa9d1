//! Each collector in the real VM, the bound on an uninterruptible step, and the collector's reports.

use std::fs;

use atoll_tests::{Finished, Run, atoll, classes};
use serde_json::Value;

const SUITE: &str = "java/collectors";
const CHURN_SUM: &str = "2038000\n";

/// Runs a program with an option that names a JSON file, and reads that file.
fn reporting(option: &str, program: impl FnOnce(Run) -> Run) -> (Finished, Value) {
    let file = tempfile::NamedTempFile::new().unwrap();
    let run = program(atoll().args(["run", option]).arg(file.path())).succeed();
    (run, serde_json::from_slice(&fs::read(file.path()).unwrap()).unwrap())
}

fn gc_stats(options: &[&str], main: &str, args: &[&str]) -> (Finished, Value) {
    let (run, mut stats) = reporting("--stats", |run| run.args(options).program(&classes(SUITE), main).args(args));
    (run, stats["isolates"][0]["gc"].take())
}

/// Runs `Churn` under the heap checker, and returns the cycles that it took. Its code must have been compiled if and
/// only if the first option is `-Xcomp`.
fn checked_churn(options: &[&str], rounds: &str) -> u64 {
    let watched = [options, &["--check-heap", "--no-counts", "-verbose:jit"]].concat();
    let (run, gc) = gc_stats(&watched, "Churn", &[rounds]);
    run.assert_stdout(CHURN_SUM);
    assert_eq!(run.stderr.contains(" Churn."), options[0] == "-Xcomp", "{run}");
    gc["cycles"].as_u64().unwrap()
}

macro_rules! collectors {
    ($($name:ident)*) => {$(
        mod $name {
            use super::*;

            #[test]
            fn loses_nothing_that_threads_move_about() {
                for execution in ["-Xint", "-Xcomp"] {
                    let cycles = checked_churn(&[execution, "--gc", stringify!($name), "-Xmx3m"], "30000");
                    assert!(cycles > 10, "{cycles} cycles under {execution}");
                }
            }

            #[test]
            fn loses_nothing_when_its_steps_are_spread_out() {
                for execution in ["-Xint", "-Xcomp"] {
                    let cycles = checked_churn(&[execution, "--gc", stringify!($name), "--gc-stress=100"], "10000");
                    assert!(cycles > 10, "{cycles} cycles under {execution}");
                }
            }

            #[test]
            fn fails_no_allocation_because_other_threads_were_quicker() {
                for args in [["1", "200000"], ["5000", "20"], ["scopes", "100"]] {
                    let run = atoll().args(["run", "--gc", stringify!($name), "-Xmx16m", "--scopes", "8m"]);
                    run.program(&classes(SUITE), "Competition").args(args).succeed().assert_stdout("passed\n");
                }
            }

            #[test]
            fn recovers_from_exhaustion_as_hotspot_does() {
                let options = ["-Xmx16m", "-cp", classes("java/plain").to_str().unwrap(), "Exhaustion"].map(str::to_owned);
                let expected = atoll_tests::jdk_tool("java").args(&options).succeed().stdout;
                atoll().args(["run", "--gc", stringify!($name)]).args(&options).succeed().assert_stdout(&expected);
            }
        }
    )*};
}

collectors!(paced fixed periodic snapshot);

#[test]
fn none_never_collects_and_so_runs_out() {
    let (run, gc) = gc_stats(&["--gc", "none"], "Churn", &["1000"]);
    run.assert_stdout(CHURN_SUM);
    assert_eq!(gc["cycles"], 0);
    let full = atoll().args(["run", "--gc", "none", "-Xmx8m"]).program(&classes("workloads"), "Trees").finish();
    assert!(full.stderr.contains("OutOfMemoryError"), "{full}");
}

#[test]
fn a_heap_that_starts_small_grows_rather_than_collect_without_rest() {
    let cycles = |initial_heap| {
        let run = atoll().args(["run", "-verbose:gc", initial_heap, "-Xmx64m"]).program(&classes("workloads"), "Trees");
        run.succeed().stdout.matches("][gc] cycle ").count()
    };
    let [from_small, from_full] = ["-Xms1m", "-Xmx64m"].map(cycles);
    assert!(from_full > 0 && from_small <= from_full + from_full / 4 + 5, "{from_small} against {from_full}");
}

#[test]
fn fixed_pays_by_its_live_share() {
    let paid = |share| {
        gc_stats(&["--gc", "fixed", "--live-share", share, "-Xmx8m"], "Churn", &["10000"]).1["max_increments_per_block"]
            .as_f64()
    };
    // The roots outside the heap add a little.
    assert!((4.0..4.2).contains(&paid("50%").unwrap()) && (10.0..10.5).contains(&paid("0.8").unwrap()));
}

#[test]
fn each_application_has_its_own_collector() {
    let folder = tempfile::tempdir().unwrap();
    let [manifest, stats] = ["apps.toml", "stats.json"].map(|name| folder.path().join(name));
    let app = |gc| {
        format!(
            "[[app]]\nname = '{gc}'\ngc = '{gc}'\nmain = 'Churn'\nargs = ['10000']\nclasspath = [{:?}]\n",
            classes(SUITE)
        )
    };
    fs::write(&manifest, ["paced", "none"].map(app).concat()).unwrap();
    atoll().args(["host", "--stats"]).arg(&stats).arg(manifest).succeed();
    let stats: Value = serde_json::from_slice(&fs::read(stats).unwrap()).unwrap();
    assert_eq!([0, 1].map(|app| stats["isolates"][app]["gc"]["cycles"] == 0), [false, true]);
}

/// The most work in a step, with the heap, the array length, the stack depth and the threads each multiplied.
fn max_step(collector: &str, [heap, length, depth, threads]: [u32; 4]) -> Value {
    let args = [20_000 * heap, 20_000 * length, 1500 * depth, 40 * threads].map(|size| size.to_string());
    let options = ["--gc", collector, &format!("-Xmx{}m", 16 * heap)];
    let (run, mut gc) = gc_stats(&options, "Steps", &args.each_ref().map(String::as_str));
    run.assert_stdout("unwound\n");
    gc["max_step"].take()
}

#[test]
fn no_step_grows_with_heap_array_stack_or_threads() {
    let usual = max_step("paced", [1; 4]);
    assert!(usual.as_object().unwrap().values().all(|work| work.as_u64().unwrap() > 0), "{usual}");
    for scales in [[10, 1, 1, 1], [1, 10, 1, 1], [1, 1, 10, 1], [1, 1, 1, 10]] {
        assert_eq!(max_step("paced", scales), usual, "at {scales:?}");
    }
}

/// This also shows that the meter sees a step that does grow.
#[test]
fn the_snapshot_pause_grows_with_the_stack() {
    let [shallow, deep] = [1, 10].map(|depth| max_step("snapshot", [1, 1, depth, 1])["collecting"].as_u64().unwrap());
    assert!(deep > 3 * shallow, "{shallow} and {deep}");
}

#[test]
fn the_log_the_statistics_and_the_trace_agree_on_the_cycles() {
    let stats = tempfile::NamedTempFile::new().unwrap();
    let (run, trace) = reporting("--trace", |run| {
        run.args(["-verbose:gc", "--stats"]).arg(stats.path()).program(&classes(SUITE), "Churn").arg("10000")
    });
    let stats: Value = serde_json::from_slice(&fs::read(stats.path()).unwrap()).unwrap();
    let (cycles, events) =
        (stats["isolates"][0]["gc"]["cycles"].as_u64().unwrap() as usize, trace["traceEvents"].as_array().unwrap());
    let named = |name| events.iter().filter(move |event| event["name"] == name);
    assert!(cycles > 0 && run.stdout.matches("][gc] cycle ").count() == cycles, "{run}");
    for phase in ["marking", "closing", "clearing", "sweeping"] {
        assert!((cycles..=cycles + 1).contains(&named(phase).count()), "{phase}");
        assert!(named(phase).all(|event| event["dur"].as_f64().unwrap() >= 0.0));
    }
    assert!(named("heap").any(|event| event["args"]["used"].as_u64().unwrap() > 4_000_000));
}

#[test]
fn trees_cost_more_memory_accesses_than_contiguous_arrays() {
    let per_element = |options: &[&str]| {
        let stats = reporting("--stats", |run| run.args(options).program(&classes(SUITE), "Churn").arg("1000")).1;
        let count = |name: &str| stats["isolates"][0]["accesses"][name].as_f64().unwrap();
        assert!((1.0..2.0).contains(&(count("field_loads") / count("fields"))));
        count("element_loads") / count("elements")
    };
    assert_eq!(per_element(&[]), 2.0);
    assert!(per_element(&["--tree-arrays"]) > 3.0);
}

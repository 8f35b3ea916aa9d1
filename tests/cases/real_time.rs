//! The virtual clock, what the trace and the statistics say of threads, and older class files.

use std::fs;

use atoll_tests::{Run, assert_same_text, atoll, classes, jdk_tool, repository};
use serde_json::Value;

use crate::hosting::{app, host};

fn repeatable(options: &[&str]) -> Run {
    atoll().args(["run", "--clock", "virtual"]).args(options).program(&classes("java/scheduling"), "Repeatable")
}

fn report(option: &str) -> Value {
    let file = tempfile::NamedTempFile::new().unwrap();
    repeatable(&[option, file.path().to_str().unwrap()]).succeed();
    serde_json::from_slice(&fs::read(file.path()).unwrap()).unwrap()
}

#[test]
fn a_racy_run_repeats_exactly_whatever_watches_it() {
    let first = repeatable(&[]).succeed().stdout;
    assert!(first.contains(" 2020-01-01T00:00:00.") && first.ends_with("passed\n"), "{first}");
    for options in [&[][..], &["--stats", "/dev/null"], &["--barrier", "picojava"], &["--trace", "/dev/null"]] {
        assert_same_text(&first, &repeatable(options).succeed().stdout);
    }
}

#[test]
fn the_statistics_time_each_periodic_thread() {
    let stats = report("--stats");
    let [sampler, hourly] = [0, 1].map(|index| &stats["isolates"][0]["periodic_threads"][index]);
    assert_eq!((&sampler["name"], &hourly["name"]), (&"sampler".into(), &"hourly".into()));
    assert_eq!((&hourly["releases"], &hourly["misses"]), (&36_001.into(), &0.into()));
    let micros = |thread: &Value, times: &str, at: &str| thread[times][at].as_f64().unwrap();
    // A response takes in the delay before it, and printing takes longer than doing nothing.
    assert!(micros(hourly, "release_delay_micros", "p50") < micros(hourly, "response_micros", "p50"));
    assert!(micros(hourly, "response_micros", "p99") < micros(sampler, "response_micros", "p50"));
}

#[test]
fn the_trace_shows_releases_pre_emptions_and_scopes() {
    let trace = report("--trace");
    let events = trace["traceEvents"].as_array().unwrap();
    let count = |track: &str, name: &str| {
        let id = &events.iter().find(|event| event["args"]["name"] == track).expect(track)["tid"];
        events.iter().filter(|event| event["tid"] == *id && event["name"].as_str().unwrap().starts_with(name)).count()
    };
    assert_eq!(count("sampler: releases", "release"), 21);
    assert_eq!(count("sampler: scopes", "scope"), 20);
    assert!(count("Thread-0", "pre-empted") >= 5 && count("Thread-0", "running") >= 5);
}

#[test]
fn each_periodic_threads_worst_blocking_is_named() {
    let files = [(); 2].map(|()| tempfile::NamedTempFile::new().unwrap());
    let run = atoll().args(["run", "--clock", "virtual", "--stats"]).arg(files[0].path());
    run.arg("--trace").arg(files[1].path()).program(&classes("java/scheduling"), "Blocked").succeed();
    let [stats, trace] = files.map(|file| serde_json::from_slice::<Value>(&fs::read(file).unwrap()).unwrap());

    let threads = stats["isolates"][0]["periodic_threads"].as_array().unwrap();
    for (name, by, at, millis) in [("locker", "holder", "Blocked.hold", 7.0), ("patient", "peer", "Blocked.hog", 3.0)] {
        let blocking = &threads.iter().find(|thread| thread["name"] == name).unwrap()["worst_blocking"];
        assert_eq!((&blocking["by"], &blocking["at"]), (&by.into(), &at.into()));
        assert!((blocking["micros"].as_f64().unwrap() / 1e3 - millis).abs() < 1.0, "{blocking}");
        assert!(trace["traceEvents"].as_array().unwrap().iter().any(|event| event["args"] == *blocking));
    }
}

#[test]
fn the_statistics_say_when_they_turn_the_compiler_off() {
    let stderr = |options: &[&str]| {
        let run = atoll().args(["run", "-Xmixed", "--stats", "/dev/null"]).args(options);
        run.program(&classes("workloads"), "Hello").succeed().stderr
    };
    assert!(stderr(&[]).contains("the compiler is off; --no-counts"));
    assert_eq!([stderr(&["--no-counts"]), stderr(&["-Xint"])], ["", ""]);
}

#[test]
fn a_no_heap_threads_errors_need_no_collector() {
    for collector in ["paced", "periodic", "snapshot"] {
        let run =
            atoll().args(["run", "-Xmx16m", "--gc", collector]).program(&classes("java/realtime"), "NoHeapErrors");
        run.succeed().assert_stdout("passed\n");
    }
}

#[test]
fn many_pending_handlers_count_as_few_threads() {
    let manifest = app("a", "java/realtime", "HandlerThreads") + "threads = 40\nargs = ['20000']";
    host(&manifest, &[]).0.exited_with(0).assert_stdout("[a] passed\n");
}

#[test]
fn a_thread_of_the_highest_priority_cannot_keep_a_halt_out() {
    let manifest = app("a", "java/tenants", "Hostile$Topmost") + "max-priority = 265\ntimeout = '1s'";
    let (run, stats) = host(&manifest, &[]);
    assert!(stats["isolates"][0]["exit_code"] == 124, "{run}");
}

#[test]
fn class_files_for_rtsj_1_0_link() {
    let folder = tempfile::tempdir().unwrap();
    let api = folder.path().join("api.jar");
    atoll().arg("api-jar").arg(&api).succeed();
    let sources = ["OldPeriodic.java", "javax/realtime/RealtimeThread.java"];
    let javac = jdk_tool("javac").arg("-cp").arg(api).arg("-d").arg(folder.path());
    javac.args(sources.map(|source| repository("tests/java/rtsj10").join(source))).succeed();
    let run = atoll().args(["run", "--clock", "virtual"]).program(folder.path(), "OldPeriodic");
    run.succeed().assert_stdout("true after 2 seconds\n");
}

/// From 255 on, a priority is no longer its own level on the run token.
#[test]
fn the_highest_priority_can_be_raised() {
    for max in ["99", "254", "255", "264", "265"] {
        let run = atoll().args(["run", "--clock", "virtual", "--max-priority", max]);
        run.program(&classes("java/scheduling"), "WidePriorities").arg(max).succeed().assert_stdout("passed\n");
    }
}

/// Which of the two happens depends on the user's rights.
#[test]
fn linux_priorities_are_given_or_refused_with_the_remedy() {
    let run = atoll().args(["run", "--linux-realtime"]).program(&classes("java/scheduling"), "LinuxPriority").finish();
    if run.code() == 0 {
        run.assert_stdout("policy 1, priority 25\n");
    } else {
        assert!(run.stdout.is_empty() && run.stderr.contains("that needs CAP_"), "{run}");
    }
}

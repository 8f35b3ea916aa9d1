//! Hostile applications beside a good one, limited rights, and what is left after many runs.

use std::fs;
use std::os::unix::fs::symlink;
use std::os::unix::net::UnixListener;

use atoll_tests::{atoll, classes};

use crate::hosting::{app, host};

const SUITE: &str = "java/tenants";

/// What a tenant takes, the limits that it has, and the beginning of what stops it.
const HOGS: [(&str, &str, &str); 17] = [
    ("heap", "heap = '8m'", "OutOfMemoryError: Java heap space"),
    ("immortal", "immortal = '1m'", "OutOfMemoryError: no room for 8032 bytes in"),
    ("scopes", "scopes = '1m'", "OutOfMemoryError: the scopes' backing store is used up"),
    ("common", "common = '1m'", "OutOfMemoryError: no room for 8032 bytes in the common space"),
    ("threads", "threads = 20", "OutOfMemoryError: unable to create native thread: the limit is 20"),
    ("thread-maps", "mappings = 50", "unable to create native thread: the limit is 50 memory mappings"),
    ("file-maps", "", "IOException: Map failed"),
    ("buffer-maps", "mappings = 50", "OutOfMemoryError: Unable to allocate"),
    ("stack", "stack = '256k'", "StackOverflowError"),
    ("files", "open-files = 30", "FileNotFoundException: /dev/zero (Too many open files)"),
    ("native", "native-memory = '2m'", "InvocationTargetException"),
    ("buffers", "native-memory = '2m'", "OutOfMemoryError: Unable to allocate"),
    ("zlib", "native-memory = '2m'", "OutOfMemoryError: no native memory for a zlib stream"),
    ("classes", "classes = 300", "OutOfMemoryError: Metaspace: the limit is 300 classes"),
    ("arrays", "classes = 300", "OutOfMemoryError: Metaspace: the limit is 300 classes"),
    ("children", "threads = 5", "IsolateStartupException: cannot start the main thread: the limit is 5 threads"),
    ("family", "heap = '16m'", "IsolateStartupException: the application's heap of 16777216 bytes has no room"),
];

#[test]
fn a_good_tenant_finishes_beside_hostile_ones() {
    let names = [&HOGS.map(|hog| hog.0)[..], &["abuse", "twin", "holder"]].concat();
    let mut manifest = app("good", SUITE, "Good") + &format!("args = {names:?}\n");
    for (name, limits, _) in HOGS {
        manifest += &(app(name, SUITE, "Hostile") + &format!("args = ['{name}']\n{limits}\n"));
    }
    manifest += &(app("abuse", SUITE, "Abuse") + &app("twin", "java/tenants/impostor", "Twin"));
    manifest += &(app("holder", SUITE, "Hostile$Holder") + "timeout = '3s'\n");
    let run = host(&manifest, &[]).0.exited_with(1);
    let line = |name: &str| run.stdout.lines().find_map(|line| line.strip_prefix(&format!("[{name}] ")));
    assert_eq!((line("good"), line("abuse")), (Some("1439696 refused"), Some("passed")), "{run}");
    for (name, _, refusal) in HOGS {
        assert!(line(name).is_some_and(|line| line.contains(refusal)), "{name} was not stopped by {refusal}\n{run}");
    }
}

#[test]
fn code_that_is_specialised_for_a_handle_or_a_buffer_still_contains_it() {
    for mode in ["-Xmixed", "-Xcomp"] {
        atoll().args(["run", mode]).program(&classes(SUITE), "HotAbuse").succeed().assert_stdout("passed\n");
    }
}

#[test]
fn a_limit_counts_only_what_it_is_for() {
    let run = host(&(app("a", SUITE, "Crowded") + "open-files = 30"), &[]).0.exited_with(0);
    run.assert_stdout("[a] 1100 defined\n[a] no pipe\n[a] passed\n");
}

#[test]
fn rights_hold_on_resolved_paths() {
    let folder = tempfile::tempdir().unwrap();
    let site = folder.path();
    for name in ["media", "out"] {
        fs::create_dir(site.join(name)).unwrap();
    }
    for (name, text) in [("media/song", "la"), ("media2", "no"), ("secret", "psst")] {
        fs::write(site.join(name), text).unwrap();
    }
    symlink("../secret", site.join("media/exit")).unwrap();
    let allow = "allow = { read = ['media', '/proc'], write = ['out', 'later'] }";
    let classes = classes(SUITE);
    let entry =
        format!("[[app]]\nname = 'a'\nmain = 'Confined'\nclasspath = ['.', {classes:?}]\nargs = [{site:?}]\n{allow}");
    fs::write(site.join("apps.toml"), entry).unwrap();
    atoll().arg("host").arg(site.join("apps.toml")).succeed().assert_stdout("[a] passed\n");
    assert!(fs::read_to_string(site.join("secret")).unwrap() == "psst" && !site.join("planted").exists());
}

#[test]
fn a_socket_is_reached_through_the_path_that_was_judged() {
    let folder = tempfile::tempdir().unwrap();
    let site = folder.path();
    fs::create_dir(site.join("out")).unwrap();
    let _forbidden = UnixListener::bind(site.join("forbidden")).unwrap();
    let keys = format!("args = [{site:?}]\nallow = {{ write = [{:?}], network = true }}", site.join("out"));
    host(&(app("a", SUITE, "SwappedSocket") + &keys), &[]).0.exited_with(0).assert_stdout("[a] passed\n");
}

#[test]
fn rights_that_are_given_can_be_used() {
    let allow = "allow = { read = ['/'], write = ['/tmp'], network = true, spawn = true }\n";
    let manifest = app("a", "java/isolates", "Links") + allow + &app("b", "java/plain", "Processes") + allow;
    assert!(host(&manifest, &[]).0.exited_with(0).stdout.contains("[a] passed\n"));
}

#[test]
fn a_timeout_halts_the_isolates_that_an_application_has_left_running() {
    let entry = app("a", SUITE, "Hostile") + "args = ['children']\nisolates = 3\ntimeout = '2s'";
    let (run, stats) = host(&entry, &[]);
    assert!(run.exited_with(1).stdout.contains("may have 3 isolates at once"));
    let ends: Vec<_> =
        stats["isolates"].as_array().unwrap().iter().map(|it| format!("{} {}", it["name"], it["exit_code"])).collect();
    assert_eq!(ends, ["\"a\" 124", "\"a/Hostile$Idle\" 124", "\"a/Hostile$Idle\" 124"]);
}

#[test]
fn ten_thousand_runs_and_a_thousand_halts_leave_nothing_behind() {
    let run = atoll().args(["run", "-Xmx16m"]).program(&classes("java/isolates"), "Turnover").arg("10000");
    run.succeed().assert_stdout("passed\n");
}

#[test]
fn a_thousand_applications_run_at_once() {
    let crowd = |name, keys| app(name, "workloads", "Crowd") + keys;
    let manifest = crowd("usher", "args = ['usher']\n") + &crowd("idle", "args = ['1000']\ncopies = 1000");
    let run = host(&manifest, &[]).0.exited_with(0);
    assert!(run.stdout.contains("1000 are running"), "{run}");
}

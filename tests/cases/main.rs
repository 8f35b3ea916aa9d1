//! End-to-end tests: each runs the real `atoll` binary on class files that `javac` made.

mod bad_input;
mod barriers;
mod check;
mod collectors;
mod commands;
mod compiler;
mod containment;
mod differential;
mod examples;
mod guide;
mod hosting;
mod jar_mutations;
mod java_flags;
mod launching;
mod library_in_scopes;
mod process;
mod real_time;
mod realtime_options;
mod rtsj_rules;
mod self_checking;
mod signals;
mod tools;
mod workloads;

use atoll_tests::{repository, sources_in};

/// Every value of `--barrier`.
const BARRIERS: [&str; 5] = ["stack", "display", "picojava", "picojava-tuned", "scope-unit"];

/// Fails if a folder of `tests/` has a program that no test runs, or lacks one that is listed.
#[track_caller]
fn assert_all_listed(suite: &str, listed: &[&str]) {
    let sources = sources_in(&repository("tests").join(suite));
    let present: Vec<_> = sources.iter().map(|path| path.file_stem().unwrap().to_str().unwrap()).collect();
    let unlisted: Vec<_> = present.iter().filter(|name| !listed.contains(name)).collect();
    assert!(unlisted.is_empty(), "no test runs these programs of {suite}: {unlisted:?}");
    let missing: Vec<_> = listed.iter().filter(|name| !present.contains(name)).collect();
    assert!(missing.is_empty(), "these programs are not in {suite}: {missing:?}");
}

//! Several applications in one VM: what they share, and what each keeps to itself.

use std::fs;

use atoll_tests::{Finished, assert_same_text, atoll, classes, repository};
use serde_json::Value;

use crate::BARRIERS;

const SUITE: &str = "java/hosting";

/// A manifest's entry. Further keys can be appended to it.
pub fn app(name: &str, suite: &str, main: &str) -> String {
    format!("[[app]]\nname = '{name}'\nmain = '{main}'\nclasspath = ['{}']\n", classes(suite).display())
}

fn two_copies_of(main: &str) -> String {
    app("usher", SUITE, "Usher") + &app("copy", SUITE, main) + "copies = 2\n"
}

/// Hosts a manifest, and gives the run with its statistics.
pub fn host(manifest: &str, options: &[&str]) -> (Finished, Value) {
    let folder = tempfile::tempdir().unwrap();
    let [apps, stats] = ["apps.toml", "stats.json"].map(|name| folder.path().join(name));
    fs::write(&apps, manifest).unwrap();
    let run = atoll().arg("host").args(options).arg("--stats").arg(&stats).arg(&apps).finish();
    let stats = fs::read(stats).unwrap_or_else(|error| panic!("no statistics: {error}\n{run}"));
    (run, serde_json::from_slice(&stats).unwrap())
}

/// The output with each application's lines together and in their order.
fn by_application(output: &str) -> String {
    let mut lines: Vec<_> = output.split_inclusive('\n').collect();
    lines.sort_by_key(|line| line.split(']').next());
    lines.concat()
}

/// The sorted lines without their prefixes, for copies that may draw either role.
fn by_content(output: &str) -> Vec<&str> {
    let mut lines: Vec<_> = output.lines().map(|line| line.split_once("] ").map_or(line, |(_, text)| text)).collect();
    lines.sort_unstable();
    lines
}

#[test]
fn the_handheld_example_prints_what_its_readme_says() {
    let readme = fs::read_to_string(repository("docs/examples/pda/README.md")).unwrap();
    let expected = readme.split("```").find_map(|block| block.strip_prefix("text\n")).expect("a block of output");
    let modes = BARRIERS.map(|barrier| ["--barrier", barrier]);
    for mode in modes.iter().chain(&[["--check-heap", "--gc-stress=200"]]) {
        let run = atoll().arg("host").args(mode).arg(repository("docs/examples/pda/apps.toml")).succeed();
        assert_same_text(expected, &by_application(&run.stdout));
    }
}

#[test]
fn classes_of_one_name_run_side_by_side() {
    let manifest = app("a", "java/hosting/first", "Twin") + &app("b", "java/hosting/second", "Twin");
    let run = host(&manifest, &[]).0.exited_with(0);
    let expected = "[a] the first meets the second\n[b] the second meets the first\n";
    assert_same_text(expected, &by_application(&run.stdout));
}

#[test]
fn copies_share_classes_but_not_statics_or_class_monitors() {
    let run = host(&two_copies_of("Copies"), &[]).0.exited_with(0);
    let expected = [
        "receiver: count 1, initialised 1, same class true, same hash true, same space false",
        "sender: count 100, initialised 1",
    ];
    assert_eq!(by_content(&run.stdout), expected, "\n{run}");
}

#[test]
fn common_monitors_and_atomics_hold_across_applications() {
    for barrier in BARRIERS {
        let run = host(&two_copies_of("Contender"), &["--barrier", barrier]).0.exited_with(0);
        assert_eq!(by_content(&run.stdout), ["200 turns, 40000 guarded, 40000 atomic"], "\n{run}");
    }
}

#[test]
fn exit_ends_only_its_caller_and_frees_its_common_monitors() {
    let (run, stats) = host(&(app("quitter", SUITE, "Quitter") + &app("survivor", SUITE, "Survivor")), &[]);
    let run = run.exited_with(1);
    assert_same_text("[quitter] quitting\n[survivor] still running\n", &by_application(&run.stdout));
    for (name, code, reason) in [("quitter", 3, "SELF_EXIT"), ("survivor", 0, "IMPLICIT_EXIT")] {
        let isolate = stats["isolates"].as_array().unwrap().iter().find(|isolate| isolate["name"] == name).unwrap();
        assert_eq!((&isolate["exit_code"], &isolate["exit_reason"]), (&code.into(), &reason.into()), "{name}");
    }
}

#[test]
fn an_application_that_cannot_start_leaves_the_others_alone() {
    let run = host(&(app("lost", SUITE, "Missing") + &app("hello", "workloads", "Hello")), &[]).0.exited_with(1);
    run.assert_stdout("[hello] hello\n");
    assert!(run.stderr.contains("Missing"), "{run}");
}

/// Whoever is first binds the shared code or contests the name, and each must still get its own class.
#[test]
fn applications_that_disagree_on_a_class_each_run_their_own() {
    for words in [["plain", "other", "plain"], ["other", "plain", "third"]] {
        let turns = [("a", "", "first"), ("b", "first", "second"), ("c", "second", "last")];
        let entry = |((name, after, then), word)| {
            app(name, SUITE, "Diverging") + &format!("args = ['{after}', '{then}', '{word}']\n")
        };
        let lines =
            |((name, _, _), word)| [1, 2].map(|count| format!("[{name}] {word} {word} {word} {count} true\n")).concat();
        let run = host(&turns.into_iter().zip(words).map(entry).collect::<String>(), &[]).0.exited_with(0);
        run.assert_stdout(&turns.into_iter().zip(words).map(lines).collect::<String>());
    }
}

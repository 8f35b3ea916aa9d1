//! Signals to the process reach its applications.

use std::fs;

use atoll_tests::{atoll, classes};

const SUITE: &str = "java/signals";

#[test]
fn sigquit_prints_the_threads_and_goes_on() {
    let run = atoll().arg("run").program(&classes(SUITE), "Signalled").args(["QUIT", "TERM"]).finish().exited_with(143);
    let expected = [
        "Full thread dump",
        "\"main\"\n   java.lang.Thread.State: ",
        "\tat Signalled.main(Signalled.java:",
        "the hook ran",
    ];
    assert!(expected.iter().all(|part| run.stdout.contains(part)), "{run}");
}

#[test]
fn sigterm_ends_a_hosted_application_without_a_restart() {
    let folder = tempfile::tempdir().unwrap();
    let (manifest, class_path) = (folder.path().join("apps.toml"), classes(SUITE));
    let app = format!(
        "[[app]]\nname = 'a'\nmain = 'Signalled'\nclasspath = [{class_path:?}]\nargs = ['TERM']\nrestart = 'on-failure'"
    );
    fs::write(&manifest, app).unwrap();
    atoll().arg("host").arg(manifest).finish().exited_with(1).assert_stdout("[a] the hook ran\n");
}

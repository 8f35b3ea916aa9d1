//! What cannot be run gives one message that names the cause, and a status other than 0.

use std::fs;

use atoll_tests::{Run, atoll, classes, jdk_tool};

/// Enough for a message, its cause and a hint, but not for a stack trace.
const MAX_LINES: usize = 4;

#[track_caller]
fn fails_naming(command: Run, words: &[&str]) {
    let run = command.finish();
    assert!(run.code() != 0 && run.stdout.is_empty(), "expected a failure\n{run}");
    assert!(run.stderr.lines().count() <= MAX_LINES, "expected one short message\n{run}");
    for word in words {
        assert!(run.stderr.to_lowercase().contains(&word.to_lowercase()), "the message lacks `{word}`\n{run}");
    }
}

#[test]
fn a_missing_class() {
    fails_naming(atoll().arg("run").program(&classes("workloads"), "no.such.Program"), &["no.such.Program"]);
}

#[test]
fn a_missing_main_method() {
    fails_naming(atoll().arg("run").program(&classes("workloads"), "Gate"), &["Gate", "main"]);
}

#[test]
fn a_truncated_class_file() {
    let whole = fs::read(classes("workloads").join("Hello.class")).unwrap();
    let folder = tempfile::tempdir().unwrap();
    for length in [0, 6, whole.len() / 2, whole.len() - 1] {
        fs::write(folder.path().join("Hello.class"), &whole[..length]).unwrap();
        fails_naming(atoll().arg("run").program(folder.path(), "Hello"), &["Hello", "truncated"]);
    }
}

#[test]
fn a_broken_or_missing_jar() {
    let folder = tempfile::tempdir().unwrap();
    let jar = folder.path().join("broken.jar");
    let fails = || fails_naming(atoll().args(["run", "-jar"]).arg(&jar), &["broken.jar"]);
    fails();
    jdk_tool("jar").arg("cfe").arg(&jar).args(["Hello", "-C"]).arg(classes("workloads")).arg("Hello.class").succeed();
    let whole = fs::read(&jar).unwrap();
    for contents in [&whole[..whole.len() / 2], b"not a jar", b""] {
        fs::write(&jar, contents).unwrap();
        fails();
    }
}

#[test]
fn a_jar_without_a_main_class() {
    let folder = tempfile::tempdir().unwrap();
    let jar = folder.path().join("library.jar");
    jdk_tool("jar").arg("cf").arg(&jar).arg("-C").arg(classes("workloads")).arg("Hello.class").succeed();
    fails_naming(atoll().args(["run", "-jar"]).arg(&jar), &["library.jar", "main"]);
}

#[test]
fn no_jdk() {
    let empty = tempfile::tempdir().unwrap();
    let command = atoll().args(["run", "--jdk"]).arg(empty.path()).program(&classes("workloads"), "Hello");
    fails_naming(command, &["JDK 17", "install"]);
}

#[test]
fn no_damaged_class_that_the_verifier_accepts_harms_the_vm() {
    let run = atoll().args(["run", "-Xmx64m"]).program(&classes("java/mutants"), "Mutants").args(["1", "6000"]);
    run.succeed().assert_stdout("survived\n");
}

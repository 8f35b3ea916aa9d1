//! The ways to name a program, and the jar to compile one against.

use atoll_tests::{atoll, classes, jdk_tool, repository, sources_in};

#[test]
fn a_jar_runs_its_main_class() {
    let folder = tempfile::tempdir().unwrap();
    let jar = folder.path().join("hello.jar");
    jdk_tool("jar").arg("cfe").arg(&jar).args(["Hello", "-C"]).arg(classes("workloads")).arg("Hello.class").succeed();
    atoll().args(["run", "-jar"]).arg(&jar).succeed().assert_stdout("hello\n");
    atoll().arg("run").program(&jar, "Hello").succeed().assert_stdout("hello\n");
}

#[test]
fn a_source_file_is_compiled_and_run() {
    atoll().arg("run").arg(repository("tests/workloads/Hello.java")).succeed().assert_stdout("hello\n");
}

#[test]
fn the_class_path_may_come_from_the_environment() {
    atoll().env("CLASSPATH", classes("workloads")).args(["run", "Hello"]).succeed().assert_stdout("hello\n");
}

#[test]
fn the_example_compiles_against_the_api_jar() {
    let folder = tempfile::tempdir().unwrap();
    let jar = folder.path().join("api.jar");
    atoll().arg("api-jar").arg(&jar).succeed();
    let javac = jdk_tool("javac").args(["-Xlint:all", "-Werror", "-cp"]).arg(&jar).arg("-d").arg(folder.path());
    javac.args(sources_in(&repository("docs/examples/pda"))).succeed();
    assert!(folder.path().join("Filter.class").exists());
}

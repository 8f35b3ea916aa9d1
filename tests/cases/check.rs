//! `atoll check`: its report as text and as JSON, for a program and for a manifest.

use atoll_tests::{atoll, classes, repository};
use serde_json::{Value, json};

const SUITE: &str = "java/check";

fn fields(list: &Value, names: &[&str]) -> Value {
    list.as_array()
        .unwrap()
        .iter()
        .map(|entry| names.iter().map(|name| entry[name].clone()).collect::<Value>())
        .collect()
}

#[test]
fn the_json_has_each_refused_store_each_scope_and_immortal_growth() {
    let run = atoll().args(["check", "--json"]).program(&classes(SUITE), "Leaky").finish().exited_with(1);
    assert_eq!(run.stderr, "done\n");
    let report: Value = serde_json::from_str(&run.stdout).unwrap();
    let (error, file) = ("IllegalAssignmentError", "Leaky.java");
    assert_eq!(
        fields(&report["violations"], &["kind", "file", "line", "count"]),
        json!([[error, file, 21, 3], [error, file, 24, 1], [error, file, 25, 1]])
    );
    let first = &report["violations"][0];
    let lines = [&first["holder"], &first["value"], &first["scope_stack"][0]].map(|it| it["site"]["line"].clone());
    assert_eq!(lines, [14, 20, 19]);
    assert_eq!(
        fields(&report["scopes"], &["line", "size", "peak", "overflowed", "suggested_size"]),
        json!([[16, 4096, 448, false, 1024], [16, 256, 0, true, 4096]])
    );
    assert_eq!(fields(&report["immortal"], &["line", "objects", "bytes"]), json!([[27, 1, 1024]]));
}

#[test]
fn the_text_shows_the_source_as_a_compiler_would() {
    let source = repository("tests").join(SUITE);
    let run =
        atoll().args(["check", "--source-path"]).arg(source).program(&classes(SUITE), "Leaky").finish().exited_with(1);
    let expected = [
        "error[IllegalAssignmentError]: field Leaky.last in the heap cannot refer to int[] in scope 1 (4096 bytes): a scoped",
        "21 |                     attempt(() -> holder.last = samples);",
        "refused here 3 times",
        "the holder, Leaky in the heap, was allocated here",
        "the value, int[] in scope 1 (4096 bytes), was allocated here",
        "scope 1 (4096 bytes) was entered here",
        "the scope stack is: the heap > scope 1 (4096 bytes)",
        "help: the value would be gone before what refers to it; make it inside `HeapMemory.instance().executeInArea",
        "static field Leaky.cache in immortal memory cannot refer to java.lang.StringBuilder",
        "element 0 of java.lang.Object[] in the heap",
        "java.util.ArrayList.add(ArrayList.java:",
        "5 stores were refused, at 3 sites.",
    ];
    for part in expected {
        assert!(run.stdout.contains(part), "no `{part}` in\n{}", run.stdout);
    }
}

#[test]
fn without_the_source_the_text_names_the_lines() {
    let run = atoll().arg("check").program(&classes(SUITE), "Leaky").finish().exited_with(1);
    assert!(
        ["--> Leaky.java:21", "was allocated in Leaky.main(Leaky.java:14)"].iter().all(|it| run.stdout.contains(it)),
        "{run}"
    );
}

#[test]
fn a_clean_program_passes() {
    atoll()
        .arg("check")
        .program(&classes("workloads"), "Hello")
        .succeed()
        .assert_stdout("hello\n\nNo store was refused.\n");
}

#[test]
fn a_manifest_is_checked_for_both_rules() {
    let run = atoll().args(["check", "--json"]).arg(repository("docs/examples/pda/apps.toml")).finish().exited_with(1);
    let report: Value = serde_json::from_str(&run.stdout).unwrap();
    assert_eq!(
        fields(&report["violations"], &["application", "kind", "file"]),
        json!([["plugin", "IllegalAssignmentError", "Plugin.java"], ["plugin", "SpaceViolationError", "Plugin.java"]])
    );
}

#[test]
fn a_site_is_its_own_when_classes_come_and_go() {
    let run = atoll().args(["check", "--json"]).program(&classes(SUITE), "Reloading").finish().exited_with(1);
    let report: Value = serde_json::from_str(&run.stdout).unwrap();
    assert_eq!(fields(&report["violations"], &["line", "count"]), json!([[12, 3], [16, 1]]));
}

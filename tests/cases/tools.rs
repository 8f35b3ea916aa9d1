//! The JDK's own tools, which are large Java programs, give the same results on Atoll as on HotSpot.

use std::collections::BTreeMap;
use std::ffi::OsString;
use std::fs;
use std::path::Path;

use atoll_tests::{Run, atoll, classes, jdk_tool, repository, sources_in};

/// A tool on HotSpot, and the same on Atoll.
fn on_both(tool: &str, main: &str) -> [Run; 2] {
    [jdk_tool(tool), atoll().args(["run", "-m", main])]
}

/// The names and contents of the files directly in a folder.
fn files_in(folder: &Path) -> BTreeMap<OsString, Vec<u8>> {
    let entries = folder.read_dir().unwrap().map(Result::unwrap).filter(|entry| entry.path().is_file());
    entries.map(|entry| (entry.file_name(), fs::read(entry.path()).unwrap())).collect()
}

#[test]
fn javac_writes_the_same_bytes() {
    let [expected, actual] = on_both("javac", "jdk.compiler/com.sun.tools.javac.Main").map(|javac| {
        let folder = tempfile::tempdir().unwrap();
        let javac = javac.args(["-g", "-Xlint:all", "-implicit:none", "-sourcepath"]).arg(repository("vm/jdk/java"));
        javac.arg("-d").arg(folder.path()).args(sources_in(&repository("tests/workloads"))).succeed();
        files_in(folder.path())
    });
    assert!(expected.contains_key(&OsString::from("Hello.class")));
    assert!(expected == actual, "the class files differ");
}

#[test]
fn jar_creates_lists_and_extracts() {
    let (folder, classes) = (tempfile::tempdir().unwrap(), classes("workloads"));
    let both = || on_both("jar", "jdk.jartool/sun.tools.jar.Main").map(|jar| jar.current_dir(folder.path()));
    let names = ["hotspot.jar", "atoll.jar"];
    for (jar, name) in both().into_iter().zip(names) {
        jar.args(["--create", "--file", name, "-C"]).arg(&classes).arg(".").succeed();
    }
    // Each reads what the other wrote.
    let crossed = || both().into_iter().zip(names.into_iter().rev());
    let lists: Vec<_> = crossed().map(|(jar, name)| jar.args(["--list", "--file", name]).succeed()).collect();
    lists[1].assert_stdout(&lists[0].stdout);
    assert!(lists[1].stdout.lines().any(|line| line == "Hello.class"), "{}", lists[1]);
    for (jar, name) in crossed() {
        let target = tempfile::tempdir().unwrap();
        jar.current_dir(target.path()).args(["--extract", "--file"]).arg(folder.path().join(name)).succeed();
        assert!(files_in(target.path()) == files_in(&classes), "{name} gave other files");
    }
}

#[test]
fn javap_prints_the_same_text() {
    let [expected, actual] = on_both("javap", "jdk.jdeps/com.sun.tools.javap.Main").map(|javap| {
        javap.args(["-c", "-v", "-p"]).program(&classes("workloads"), "Kernels").arg("java.util.Optional").succeed()
    });
    assert!(expected.stdout.contains("StackMapTable"), "{expected}");
    actual.assert_stdout(&expected.stdout);
}

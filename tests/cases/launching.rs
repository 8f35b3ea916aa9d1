//! The options and manifest attributes of `java`, each compared with it; and what Atoll refuses to run.

use std::fs;
use std::path::Path;

use atoll_tests::{Run, atoll, classes, jdk_tool, repository};

pub const SUITE: &str = "java/launching";

/// Runs the same command line on both VMs, which must succeed and agree. Returns what they print.
#[track_caller]
pub fn agreed(command: impl Fn(Run) -> Run) -> String {
    let expected = command(jdk_tool("java").arg("-Xint")).succeed().stdout;
    command(atoll().arg("run")).succeed().assert_stdout(&expected);
    expected
}

/// What `Probe` answers to a question under some options.
#[track_caller]
pub fn probe(options: &[&str], question: &str) -> String {
    agreed(|java| java.args(options).program(&classes(SUITE), "Probe").arg(question)).trim_end().to_owned()
}

pub fn run_in(folder: &Path, tool: &str, arguments: &str) {
    jdk_tool(tool).current_dir(folder).args(arguments.split(' ')).succeed();
}

pub fn write(folder: &Path, path: &str, text: &str) {
    let path = folder.join(path);
    fs::create_dir_all(path.parent().unwrap()).and_then(|()| fs::write(path, text)).unwrap();
}

#[test]
fn a_manifest_gives_the_main_class_the_class_path_and_openings() {
    let folder = tempfile::tempdir().unwrap();
    let folder = folder.path();
    fs::create_dir(folder.join("my lib")).unwrap();
    jdk_tool("jar").arg("cf").arg(folder.join("my lib/all.jar")).arg("-C").arg(classes(SUITE)).arg(".").succeed();
    let manifest = "Main-Class: Probe\nClass-Path: missing.jar my%20lib/all.jar\nAdd-Opens: java.base/java.lang\n";
    write(folder, "manifest", &format!("{manifest}Add-Exports: java.base/sun.nio.ch\n"));
    run_in(folder, "jar", "cfm app.jar manifest");
    let ask = |question| agreed(|java| java.args(["-cp", "ignored", "-jar"]).arg(folder.join("app.jar")).arg(question));
    assert_eq!(ask("encapsulation"), "open true, exported true\n");
    assert!(ask("launch").contains("app.jar"));
    agreed(|java| java.current_dir(folder).args(["-cp", "my lib/*", "Probe", "launch", "", "two words", "-ea"]));
}

#[test]
fn a_multi_release_jar_gives_the_newest_class_that_fits() {
    let folder = tempfile::tempdir().unwrap();
    let folder = folder.path();
    let source = "class Main { public static void main(String[] args) { System.out.print(RELEASE); } }";
    for (release, path) in [("8", "."), ("11", "META-INF/versions/11"), ("18", "META-INF/versions/18")] {
        write(folder, "Main.java", &source.replace("RELEASE", release));
        run_in(folder, "javac", &format!("--release 8 -d classes/{path} Main.java"));
    }
    write(folder, "classes/META-INF/MANIFEST.MF", "Manifest-Version: 1.0\nMain-Class: Main\nMulti-Release: true\n");
    run_in(folder, "jar", "cfM app.jar -C classes .");
    let run = |option| agreed(|java| java.current_dir(folder).args([option, "-jar", "app.jar"]));
    assert_eq!([run("-Xint"), run("-Djdk.util.jar.enableMultiRelease=false")], ["11", "8"]);
}

#[test]
fn a_modular_application_finds_its_services() {
    let folder = tempfile::tempdir().unwrap();
    let folder = folder.path();
    let javac = jdk_tool("javac").current_dir(folder).args(["-Xlint:all", "-Werror", "-d", "classes"]);
    javac.args(["-m", "shop,supplier", "--module-source-path"]).arg(repository("tests").join(SUITE)).succeed();
    fs::create_dir(folder.join("jars")).unwrap();
    run_in(folder, "jar", "-c -f jars/shop.jar -e shop.Main --module-version 2.1 -C classes/shop .");
    run_in(folder, "jar", "-c -f jars/supplier.jar -C classes/supplier .");
    for line in [
        "-p classes -m shop/shop.Main",
        "--module-path jars --module shop",
        "--module-path=jars --add-modules=java.sql --add-reads shop=java.sql --add-opens supplier/supplier=shop -m shop",
        "-p jars --add-modules shop shop.Main",
    ] {
        assert!(agreed(|java| java.current_dir(folder).args(line.split(' '))).starts_with("tea from supplier\n"));
    }
}

#[test]
fn packages_are_opened_and_exported() {
    let (opens, exports) = ("--add-opens=java.base/java.lang=ALL-UNNAMED", "java.base/sun.nio.ch=ALL-UNNAMED");
    assert_eq!(probe(&[], "encapsulation"), "open false, exported false");
    assert_eq!(probe(&[opens], "encapsulation"), "open true, exported false");
    assert_eq!(probe(&["--add-exports", exports], "encapsulation"), "open false, exported true");
}

#[test]
fn assertions_are_switched_by_class_and_package() {
    assert_eq!(probe(&[], "assertions"), "false false false false");
    assert_eq!(probe(&["-ea"], "assertions"), "true true false false");
    for options in [
        &["-ea", "-da:Probe"][..],
        &["-enableassertions:Probe$Inner"],
        &["-ea:..."],
        &["-ea", "-disableassertions"],
        &["-da:Probe", "-ea:Probe"],
        &["-esa"],
        &["-esa", "-da:java.util..."],
        &["-ea:java...", "-da:java.util.Stack"],
    ] {
        probe(options, "assertions");
    }
}

#[test]
fn the_stack_has_the_size_asked_for() {
    assert_eq!([probe(&["-Xss256k"], "stack"), probe(&["-Xss64m"], "stack")], ["false false", "true true"]);
}

#[test]
fn properties_are_set() {
    let options =
        ["-Dp.a=first", "-Dp.a=b=c d", "-Dp.empty=", "-Dp.bare", "-Duser.language=de", "-Dfile.encoding=UTF-8"];
    assert_eq!(probe(&options, "properties"), "[p.a=b=c d, p.bare=, p.empty=] de UTF-8");
}

#[test]
fn the_properties_that_name_the_vm_cannot_be_set() {
    let names = ["java.vm.name", "java.vm.version", "java.vm.specification.version", "jdk.debug", "java.vm.other"];
    let options = names.map(|name| format!("-D{name}=given"));
    assert_eq!(probe(&options.each_ref().map(String::as_str), "given"), "[java.vm.other]");
}

#[test]
fn standard_input_is_read_to_its_end() {
    let input = ["a line\n".repeat(5000), "no end".to_owned()].concat();
    let output = agreed(|java| java.stdin(input.as_bytes()).program(&classes(SUITE), "Probe").arg("input"));
    assert_eq!(output, "35006 available, 5001 lines, then -1\n");
}

#[test]
fn loaded_classes_are_logged() {
    for java in [jdk_tool("java"), atoll().arg("run")] {
        let run = java.arg("-verbose:class").program(&classes(SUITE), "Probe").arg("assertions").succeed();
        let place =
            |name| run.stdout.find(&format!("[class,load] {name} ")).unwrap_or_else(|| panic!("no {name}\n{run}"));
        assert!(place("java.lang.String") < place("Probe") && place("Probe") < place("Probe$Inner"), "{run}");
    }
}

#[test]
fn what_is_out_of_scope_is_named() {
    for (question, error, words) in [
        ("jni", "java.lang.UnsatisfiedLinkError", "does not support JNI"),
        ("awt", "java.lang.UnsatisfiedLinkError", "does not support AWT"),
        ("newer", "java.lang.UnsupportedClassVersionError", "--release 17"),
    ] {
        let run = atoll().arg("run").program(&classes(SUITE), "Probe").arg(question).finish().exited_with(1);
        assert!(run.stderr.lines().next().is_some_and(|line| line.contains(error) && line.contains(words)), "{run}");
    }
}

//! What start scripts and container images pass to `java`, each compared with it.

use std::fs;
use std::os::unix::fs::{PermissionsExt, symlink};

use atoll_tests::{Run, atoll, classes, jdk_tool};

use crate::launching::{SUITE, agreed, probe, run_in, write};

fn both() -> [Run; 2] {
    [jdk_tool("java"), atoll().arg("run")]
}

fn holder(package: &str, class: &str, text: &str) -> String {
    format!("package {package}; public class {class} {{ public static String TEXT = {text}; }}")
}

#[test]
fn the_variables_give_options_in_their_order() {
    let with_variables = |java: Run| {
        java.env("JAVA_TOOL_OPTIONS", "-Dp.a=tool -Dp.b=tool -Dp.c=tool '-Dp.d=two words'")
            .env("JDK_JAVA_OPTIONS", "-Dp.b=launcher -Dp.c=launcher --add-opens java.base/java.lang=ALL-UNNAMED")
            .env("_JAVA_OPTIONS", "-Dp.e=last")
            .args(["-Dp.c=line", "-Dp.e=line"])
            .program(&classes(SUITE), "Probe")
    };
    let properties = agreed(|java| with_variables(java).arg("properties"));
    assert!(properties.starts_with("[p.a=tool, p.b=launcher, p.c=line, p.d=two words, p.e=last]"), "{properties}");
    let [expected, actual] = both().map(|java| with_variables(java).arg("encapsulation").succeed());
    assert_eq!((actual.stdout, actual.stderr), (expected.stdout, expected.stderr));

    let wrong = atoll().env("JDK_JAVA_OPTIONS", "Main").args(["run", "Other"]).finish().exited_with(2);
    assert!(wrong.stderr.contains("JDK_JAVA_OPTIONS: unknown option `Main`"), "{wrong}");
}

#[test]
fn a_program_finds_the_options_that_it_can_pass_on_to_java() {
    let line = "-server -Xmx64m -Dz=1 -ea -Da --add-opens java.base/java.io=ALL-UNNAMED -XX:+UseSerialGC -p none";
    let expected = "-Xmx64m, -Dz=1, -ea, -Da, --add-opens=java.base/java.io=ALL-UNNAMED, -XX:+UseSerialGC, \
                    --module-path=none]\n";
    for java in [jdk_tool("java"), atoll().args(["run", "--gc", "fixed"])] {
        let java = java.env("JAVA_TOOL_OPTIONS", "-Dfirst=1").args(line.split(' '));
        let run = java.program(&classes(SUITE), "Probe").arg("arguments").succeed();
        // `ATOLL_MODE` may stand between the two.
        assert!(run.stdout.starts_with("[-Dfirst=1, ") && run.stdout.ends_with(expected), "{run}");
    }
}

#[test]
fn flags_that_guard_or_change_behaviour_have_their_effect() {
    for (options, question, answer) in [
        (&["-XX:MaxHeapSize=128m"][..], "heap", "128 MiB"),
        (&["-XX:MaxRAM=2g", "-XX:MaxRAMPercentage=12.5"], "heap", "256 MiB"),
        (&["-XX:ActiveProcessorCount=7"], "processors", "7 7"),
        (&["-XX:MaxDirectMemorySize=1m"], "direct", "true"),
        (&["-XX:MaxDirectMemorySize=1m", "-XX:+ExitOnOutOfMemoryError"], "direct", "true"),
        (&["-XX:MaxDirectMemorySize=3m"], "direct", "false"),
        (&["-XX:+DisableExplicitGC"], "collects", "false"),
        (&["-XX:-DisableExplicitGC"], "collects", "true"),
        (&["-XX:AutoBoxCacheMax=500"], "boxes", "true"),
    ] {
        assert_eq!(probe(options, question), answer, "{options:?}");
    }
}

#[test]
fn a_full_heap_can_end_the_program() {
    for java in both() {
        let java = java.args(["-Xmx32m", "-XX:+ExitOnOutOfMemoryError", "-XX:-CrashOnOutOfMemoryError"]);
        let java = java.program(&classes(SUITE), "Probe");
        let run = java.arg("fill").finish().exited_with(3);
        run.assert_stdout("Terminating due to java.lang.OutOfMemoryError: Java heap space\n");
    }
}

#[test]
fn tuning_flags_pass_in_silence_and_verification_stays_on() {
    let line = "-Xmn8m -XX:+UseG1GC -XX:MaxGCPauseMillis=9 -Xshare:on -XX:TieredStopAtLevel=1 -Xss0 -Xbatch -noverify";
    let run = atoll().arg("run").args(line.split(' ')).program(&classes(SUITE), "Probe").arg("unverifiable").finish();
    assert!(run.stderr.starts_with("Exception in thread \"main\" java.lang.VerifyError"), "{run}");
}

#[test]
fn the_collectors_log_is_added_to_its_file() {
    let folder = tempfile::tempdir().unwrap();
    write(folder.path(), "gc.log", "earlier\n");
    let run = atoll().current_dir(folder.path()).args(["run", "-Xlog:gc*:file=gc.log:time"]);
    run.program(&classes(SUITE), "Probe").arg("collects").succeed().assert_stdout("true\n");
    let log = fs::read_to_string(folder.path().join("gc.log")).unwrap();
    assert!(log.starts_with("earlier\n") && log.contains("][gc] cycle 1: "), "{log}");
}

#[test]
fn the_boot_class_path_can_be_appended_to() {
    let folder = tempfile::tempdir().unwrap();
    let folder = folder.path();
    write(folder, "Extra.java", &holder("extra", "Extra", "\"appended\""));
    write(folder, "manifest", "Implementation-Version: 4.2\n");
    run_in(folder, "javac", "-d classes Extra.java");
    run_in(folder, "jar", "cfm extra.jar manifest -C classes .");
    let described = agreed(|java| {
        let java = java.current_dir(folder).arg("-Xbootclasspath/a:missing.jar:extra.jar");
        java.program(&classes(SUITE), "Probe").args(["class", "extra.Extra"])
    });
    assert_eq!(described, "null null 4.2 appended\n");
}

#[test]
fn a_patch_replaces_classes_of_a_module_and_adds_to_them() {
    let folder = tempfile::tempdir().unwrap();
    let folder = folder.path();
    for (module, package, class, text, expected) in [
        ("java.base", "java.util", "Timer", "\"replaced\"", "null java.base null replaced\n"),
        // It calls a method that only its package may.
        ("java.base", "java.lang", "Added", "\"\" + \"a\".isLatin1()", "null java.base null true\n"),
        ("java.base", "fresh", "Added", "\"new package\"", "null java.base null new package\n"),
        ("java.sql", "java.sql", "Added", "\"platform\"", " java.sql null platform\n"),
    ] {
        let source = format!("{package}/{}/{class}.java", package.replace('.', "/"));
        write(folder, &source, &holder(package, class, text));
        run_in(folder, "javac", &format!("--patch-module {module}={package} -d {package}.out {source}"));
        for java in both() {
            let java = java.current_dir(folder).args(["--patch-module", &format!("{module}={package}.out")]);
            let java = java.arg(format!("--add-exports={module}/{package}=ALL-UNNAMED"));
            let run = java.program(&classes(SUITE), "Probe").args(["class", &format!("{package}.{class}")]).succeed();
            assert!(run.stdout.ends_with(expected), "{run}");
        }
    }
}

const PREVIEW: &str = r#"class Preview {
    public static void main(String[] args) {
        System.out.println(switch ((Object) 7) { case Integer i && i > 5 -> "large"; default -> "other"; });
    }
}"#;

#[test]
fn preview_features_need_their_option() {
    let folder = tempfile::tempdir().unwrap();
    let folder = folder.path();
    write(folder, "Preview.java", PREVIEW);
    run_in(folder, "javac", "--enable-preview --release 17 Preview.java");
    for line in ["--enable-preview Preview", "--enable-preview --source 17 Preview.java"] {
        assert_eq!(agreed(|java| java.current_dir(folder).args(line.split(' '))), "large\n");
    }
    for java in both() {
        let run = java.current_dir(folder).arg("Preview").finish().exited_with(1);
        assert!(run.stderr.contains("--enable-preview"), "{run}");
    }
}

#[test]
fn a_source_may_be_a_script_or_in_a_legacy_encoding() {
    let folder = tempfile::tempdir().unwrap();
    let folder = folder.path();
    let body =
        "class S { public static void main(String[] a) { System.out.println(a[0] + Integer.getInteger(\"n\")); } }";
    fs::write(folder.join("Latin.java"), [b"// caf\xe9\n", body.as_bytes()].concat()).unwrap();
    let latin =
        |java: Run| java.current_dir(folder).env("JAVA_TOOL_OPTIONS", "-XX:+UseG1GC").args(["Latin.java", "is "]);
    assert_eq!(agreed(latin), "is null\n");

    symlink(atoll().program_path(), folder.join("java")).unwrap();
    write(folder, "my-script", &format!("#!{}/java --source 11 -Dn=5\n{body}", folder.display()));
    fs::set_permissions(folder.join("my-script"), fs::Permissions::from_mode(0o755)).unwrap();
    Run::new(&folder.join("my-script")).arg("is ").succeed().assert_stdout("is 5\n");
}

#[test]
fn the_launchers_questions_are_answered() {
    for line in ["--limit-modules java.sql --list-modules", "-d java.sql"] {
        let [expected, actual] = both().map(|java| {
            let mut lines = Vec::from_iter(java.args(line.split(' ')).succeed().stdout.lines().map(String::from));
            lines.sort();
            lines
        });
        assert!(actual == expected && actual.len() > 3, "{actual:?}");
    }
    assert_eq!(agreed(|java| java.arg("--dry-run").program(&classes(SUITE), "Probe")), "");
    let run = atoll().args(["run", "-Dp=q", "-XshowSettings:properties", "-version"]).succeed();
    assert!(run.stderr.contains("\n    p = q\n") && run.stderr.contains("\nopenjdk version"), "{run}");
}

//! `atoll host`: names on lines, redirection, timeouts, restarts and sources.

use crate::site::{Finished, Site, utf16};

/// The words of an application's row in the table of outcomes.
fn outcome<'a>(finished: &'a Finished, name: &str) -> Vec<&'a str> {
    let mut rows = finished.stderr.lines().map(|line| Vec::from_iter(line.split_whitespace()));
    rows.find(|row| row.first() == Some(&name)).unwrap_or_else(|| panic!("no row for {name} in {finished:#?}"))
}

#[test]
fn every_line_is_whole_and_named() {
    let site = Site::new();
    site.program(
        "apps/Count.java",
        r#"for (int i = 0; i < 200; i++) { System.out.print(args[0]); System.out.flush(); System.out.println(i); }
           System.err.print("unfinished"); System.err.flush();"#,
    );
    site.write("apps/apps.toml", utf16("[[app]]\nname = 'c'\nsource = 'Count.java'\nargs = ['n']\ncopies = 2\n"));
    let finished = site.atoll("host apps/apps.toml").expect(0).says("[c.0] unfinished\n").says("[c.1] unfinished\n");
    for prefix in ["[c.0] n", "[c.1] n"] {
        let numbers = finished.stdout.lines().filter_map(|line| line.strip_prefix(prefix));
        assert!(numbers.map(|number| number.parse::<u32>().unwrap()).eq(0..200));
    }
    assert_eq!(finished.stdout.lines().count(), 400);
    assert_eq!(outcome(&finished, "c.1")[1..3], ["0", "IMPLICIT_EXIT"]);
}

#[test]
fn options_are_defaults_and_streams_go_to_files() {
    let site = Site::new();
    site.program(
        "Copy.java",
        r#"System.out.println(System.getProperty("a") + System.getProperty("b"));
           System.err.println(new String(System.in.readAllBytes()));"#,
    );
    site.write("in.txt", "input");
    site.write("all.log", "from an earlier run, and longer than this one's output");
    site.write(
        "apps.toml",
        "[[app]]\nname = 'files'\nsource = 'Copy.java'\nproperties = { b = 3 }\n\
         stdin = 'in.txt'\nstdout = 'all.log'\nstderr = 'all.log'\n\
         [[app]]\nname = 'console'\nsource = 'Copy.java'\n",
    );
    assert_eq!(site.atoll("host -Da=1 -Db=2 apps.toml").expect(0).says("[console] \n").stdout, "[console] 12\n");
    assert_eq!(site.read("all.log"), "13\ninput\n");
}

#[test]
fn failures_are_restarted_or_halted_and_harm_nobody_else() {
    let site = Site::new();
    site.program("Fail.java", r#"System.out.println("try"); System.exit(7);"#);
    site.write(
        "Stuck.java",
        "class Stuck { static { while (Math.abs(1) > 0) {} } public static void main(String[] a) {} }",
    );
    site.program("Fine.java", r#"System.out.println("fine");"#);
    site.write(
        "apps.toml",
        "[[app]]\nname = 'fail'\nsource = 'Fail.java'\nrestart = 'on-failure'\nmax-restarts = 2\n\
         [[app]]\nname = 'stuck'\nsource = 'Stuck.java'\ntimeout = '500ms'\n\
         [[app]]\nname = 'lost'\nmain = 'Lost'\n\
         [[app]]\nname = 'fine'\nsource = 'Fine.java'\nrestart = 'on-failure'\n",
    );
    let finished = site.atoll("host apps.toml").expect(1).says("[lost] ");
    assert_eq!(["[fail] try\n", "[fine] fine\n"].map(|line| finished.stdout.matches(line).count()), [3, 1]);
    assert_eq!(outcome(&finished, "fail")[1..4], ["7", "SELF_EXIT", "2"]);
    assert_eq!(outcome(&finished, "stuck")[1..4], ["124", "OTHER_HALT", "(timeout)"]);
    assert_eq!(outcome(&finished, "lost")[1], "1");
}

#[test]
fn a_restart_that_succeeds_is_a_success() {
    let site = Site::new();
    site.program("Flaky.java", r#"if (new java.io.File("tried").createNewFile()) System.exit(1);"#);
    site.write("apps.toml", "[[app]]\nname = 'flaky'\nsource = 'Flaky.java'\nrestart = 'on-failure'");
    assert_eq!(outcome(&site.atoll("host apps.toml").expect(0), "flaky")[1..4], ["0", "IMPLICIT_EXIT", "1"]);
}

#[test]
fn a_source_uses_its_siblings_and_the_common_class_path() {
    let site = Site::new();
    site.write("Shared.java", "package api; public class Shared { public static int one() { return 1; } }");
    site.jdk_tool("javac", "-d common Shared.java");
    let main = "public static void main(String[] a) { System.out.println(api.Shared.one() + util.Step.size()); }";
    site.write("src/app/Main.java", format!("package app; public class Main {{ {main} }}"));
    site.write("apps.toml", "[host]\ncommon-classpath = ['common']\n[[app]]\nname = 'a'\nsource = 'src/app/Main.java'");

    let step = |size| format!("package util; public class Step {{ public static int size() {{ return {size}; }} }}");
    for (sum, sibling) in [(11, step(10).into_bytes()), (21, utf16(&step(20))), (31, utf16(&step(30)))] {
        site.write("src/util/Step.java", sibling);
        assert_eq!(site.atoll("host apps.toml").expect(0).stdout, format!("[a] {sum}\n"));
    }
}

#[test]
fn a_common_jar_is_read_as_on_a_class_path() {
    let site = Site::new();
    let version = |text| format!("class Version {{ static String text = \"{text}\"; }}");
    site.program("Main.java", "System.out.println(Version.text + Class.forName(\"Far\").getClassLoader());");
    site.write("Version.java", version("base "));
    site.write("new/Version.java", version("versioned "));
    site.write("Far.java", "class Far { }");
    site.jdk_tool("javac", "--release 11 Main.java Version.java Far.java");
    site.jdk_tool("javac", "--release 11 new/Version.java");
    // The way to `Far` leads through a second jar, which also leads back.
    site.write("first", "Class-Path: missing.jar my%20lib/second.jar\n");
    site.write("second", "Class-Path: ../first.jar far/\n");
    site.jdk_tool("jar", "-c -f first.jar -m first Main.class Version.class --release 11 -C new Version.class");
    site.jdk_tool("jar", "cfm second.jar second");
    for (file, place) in [("second.jar", "my lib/second.jar"), ("Far.class", "my lib/far/Far.class")] {
        site.write(place, std::fs::read(site.path(file)).unwrap());
    }
    site.write(
        "apps.toml",
        "[host]\ncommon-classpath = ['first.jar']\n[[app]]\nname = 'a'\nmain = 'Main'\nclasspath = ['none']",
    );
    assert_eq!(site.atoll("host apps.toml").expect(0).stdout, "[a] versioned null\n");
}

#[test]
fn paths_start_from_the_manifest_whatever_user_dir_is() {
    let site = Site::new();
    site.program("Where.java", "System.out.println(System.getProperty(\"user.dir\"));");
    site.jdk_tool("javac", "-d site/classes Where.java");
    site.jdk_tool("jar", "cfe site/where.jar Where -C site/classes .");
    for program in ["main = 'Where'\nclasspath = ['classes']", "jar = 'where.jar'"] {
        site.write("site/apps.toml", format!("[[app]]\nname = 'a'\nproperties = {{ 'user.dir' = '/usr' }}\n{program}"));
        assert_eq!(site.atoll("host site/apps.toml").expect(0).stdout, "[a] /usr\n");
    }
}

//! `atoll run`, its cache, and `atoll api-jar`.

use std::time::{Duration, SystemTime};
use std::{fs, thread};

use crate::site::{ATOLL, Site, finish, utf16};

const ECHO: &str = r#"System.out.println(System.getProperty("who") + " " + String.join("|", args));"#;

fn cache_entries(site: &Site) -> Vec<fs::DirEntry> {
    fs::read_dir(site.path("cache/atoll/classes")).unwrap().map(Result::unwrap).collect()
}

#[test]
fn classes_are_found_in_every_way_that_java_finds_them() {
    let site = Site::new();
    site.program("Echo.java", ECHO);
    site.jdk_tool("javac", "-d classes Echo.java");
    fs::create_dir(site.path("lib")).unwrap();
    site.jdk_tool("jar", "cfe lib/echo.jar Echo -C classes .");
    site.write("options", utf16("# the class path\n-cp \"classes\"\nEcho\n"));

    for program in ["-cp classes Echo", "--class-path=lib/* Echo", "-jar lib/echo.jar", "@options"] {
        assert_eq!(site.atoll(&format!("run -Dwho=me {program} -x @y")).expect(0).stdout, "me -x|@y\n");
    }
    let by_variable = finish(site.command(ATOLL, "run Echo a").env("CLASSPATH", "classes"));
    assert_eq!(by_variable.expect(0).stdout, "null a\n");

    std::os::unix::fs::symlink(ATOLL, site.path("java")).unwrap();
    let linked = finish(&mut site.command(site.path("java"), "-XX:+UseG1GC -XX:-Foo -cp classes Echo run")).expect(0);
    assert_eq!(linked.stdout, "null run\n");
    assert_eq!(linked.stderr, "atoll: warning: ignoring -XX:-Foo\n");
}

#[test]
fn the_exit_status_is_the_programs() {
    let site = Site::new();
    site.program("Exit.java", "assert false; System.exit(259);");
    site.atoll("run Exit.java").expect(3);
    site.atoll("run -ea Exit.java").expect(1).says("AssertionError");
    site.atoll("run Missing").expect(1).says("Missing");
    site.atoll("run Missing.java").expect(1).says("cannot read Missing.java");
}

#[test]
fn a_source_runs_its_first_class_whatever_its_name_and_encoding() {
    let site = Site::new();
    let first = r#"class First { public static void main(String[] a) { System.out.println((int) 'é'); } }"#;
    site.write("my-script.java", utf16(&format!("package p.q;\n{first}\npublic class Second {{}}\n")));
    assert_eq!(site.atoll("run my-script.java").expect(0).stdout, "233\n");
}

#[test]
fn a_source_that_does_not_compile_gives_javacs_message_for_the_users_file() {
    let site = Site::new();
    site.program("src/Bad.java", "int x = missing;");
    let finished = site.atoll("run src/Bad.java").expect(1).says("\nsrc/Bad.java:1: error: cannot find symbol");
    assert!(!finished.stderr.contains("[loading"), "{finished:?}");
    site.write("Empty.java", "// nothing\n");
    site.atoll("run Empty.java").expect(1).says("declares no class");
}

#[test]
fn racing_runs_share_one_cache_entry_and_later_runs_reuse_it() {
    let site = Site::new();
    site.program("Say.java", "System.out.println(1);");
    let run = || site.atoll("run Say.java").expect(0).stdout;
    thread::scope(|scope| {
        for _ in 0..3 {
            scope.spawn(|| assert_eq!(run(), "1\n"));
        }
    });
    let stamps =
        || Vec::from_iter(cache_entries(&site).iter().map(|entry| entry.metadata().unwrap().modified().unwrap()));
    let before = stamps();
    assert_eq!(before.len(), 2, "one list of inputs and one folder of classes");
    assert_eq!((run().as_str(), stamps()), ("1\n", before));

    site.program("Say.java", "System.out.println(2);");
    assert_eq!(run(), "2\n");
}

#[test]
fn the_cache_notices_a_constant_that_changed_on_the_class_path() {
    let site = Site::new();
    site.program("Say.java", "System.out.println(Limits.MOST);");
    for most in [1, 2] {
        site.write("src/Limits.java", format!("public class Limits {{ public static final int MOST = {most}; }}"));
        site.jdk_tool("javac", "-d lib src/Limits.java");
        assert_eq!(site.atoll("run -cp lib Say.java").expect(0).stdout, format!("{most}\n"));
    }
}

#[test]
fn compiling_removes_only_workspaces_that_are_a_day_old_and_unused() {
    let site = Site::new();
    let aged = |name: &str, hours: u64| {
        site.write(&format!("cache/atoll/classes/{name}/Left.class"), "");
        let folder = fs::File::open(site.path("cache/atoll/classes").join(name)).unwrap();
        folder.set_modified(SystemTime::now() - Duration::from_secs(hours * 60 * 60)).unwrap();
        folder
    };
    let folders = [("compiling-old", 25), ("compiling-recent", 23), ("compiling-in-use", 25), ("0123abcd", 25)];
    let [_, _, in_use, _] = folders.map(|(name, hours)| aged(name, hours));
    in_use.lock().unwrap();

    site.program("Say.java", "");
    site.atoll("run Say.java").expect(0);
    let kept = folders.map(|(name, _)| site.path("cache/atoll/classes").join(name).exists());
    assert_eq!(kept, [false, true, true, true]);
}

#[test]
fn a_source_runs_without_a_usable_cache() {
    let site = Site::new();
    site.write("cache", "a file is in the way");
    site.program("Say.java", "System.out.println(1);");
    assert_eq!(site.atoll("run Say.java").expect(0).stdout, "1\n");
}

#[test]
fn javac_compiles_against_the_api_jar() {
    let site = Site::new();
    site.atoll("api-jar api.jar").expect(0);
    site.write("Uses.java", "class Uses { javax.realtime.LTMemory scope; atoll.spaces.CommonMemory common; }");
    site.jdk_tool("javac", "-cp api.jar Uses.java");
    assert!(site.path("Uses.class").is_file());
    site.atoll("api-jar missing/api.jar").expect(1).says("cannot write missing/api.jar");
}

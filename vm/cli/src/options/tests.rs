use super::*;

fn parsed(command: Command, line: &str) -> Result<(Options, Subject), String> {
    parse(command, line.split_whitespace().map(String::from).collect(), Environment::default())
}

fn options(line: &str) -> Options {
    parsed(Command::Run, &format!("{line} Main")).unwrap().0
}

#[test]
fn what_follows_the_program_is_the_programs() {
    let cases = [
        ("p.Main", "p.Main", r#"Compiled(Class("p.Main"))"#),
        ("-jar lib/app.jar", "app", r#"Compiled(Jar("lib/app.jar"))"#),
        ("-jar -ea app.jar", "app", r#"Compiled(Jar("app.jar"))"#),
        ("-m app/p.Main", "app/p.Main", r#"Compiled(Module("app/p.Main"))"#),
        ("--module=app", "app", r#"Compiled(Module("app"))"#),
        ("src/Main.java", "Main", r#"Source("src/Main.java")"#),
    ];
    for (line, expected_name, expected_program) in cases {
        let (options, target) = parsed(Command::Run, &format!("{line} -Xmx1m @file --help")).unwrap();
        let Subject::Program { name, program, args } = target else { panic!("{line} gave {target:?}") };
        assert_eq!((name.as_str(), format!("{program:?}").as_str()), (expected_name, expected_program));
        assert_eq!(args, ["-Xmx1m", "@file", "--help"]);
        assert_eq!(options.settings.limits.heap, None);
    }
}

#[test]
fn options_may_follow_a_manifest() {
    for command in [Command::Host, Command::Compare] {
        let (options, target) = parsed(command, "--barrier=picojava apps.toml --stats s.json").unwrap();
        assert!(matches!(target, Subject::Manifest(path) if path == Path::new("apps.toml")));
        assert_eq!((options.barrier, options.stats), (Some(Barrier::PicoJava), Some("s.json".into())));
    }
}

#[test]
fn sizes_and_switches() {
    let Options { settings, ignored, .. } = options(
        "-Xmx1g -Xmx64M -Xms1m -Xss512k --immortal 2MiB --scopes=0 -Xint --gc paced --clock real \
         -XX:+AlwaysPreTouch -XX:+UseG1GC -XX:MaxGCPauseMillis=5 -XX:+PrintCompilation -verbose:gc -cp a:b",
    );
    assert_eq!(
        [
            settings.limits.heap,
            settings.initial_heap,
            settings.stack,
            Some(settings.limits.immortal),
            Some(settings.limits.scopes)
        ],
        [64 << 20, 1 << 20, 512 << 10, 2 << 20, 0].map(Some)
    );
    assert!(settings.pre_touch && settings.verbose_gc && !settings.verbose_class);
    assert_eq!(settings.class_path, Some(vec!["a".into(), "b".into()]));
    assert_eq!(ignored, ["-XX:+PrintCompilation"]);
    assert_eq!(options("-XX:ThreadStackSize=512").settings.stack, Some(512 << 10));
}

#[test]
fn old_spellings_of_sizes_count() {
    let settings = options("-mx64m -ms1m -ss512k -verify").settings;
    assert_eq!([settings.limits.heap, settings.initial_heap, settings.stack], [64 << 20, 1 << 20, 512 << 10].map(Some));
}

#[test]
fn the_management_agent_is_named_once_as_ignored() {
    let options = options("-Dcom.sun.management.jmxremote.port=9 -Dcom.sun.management.jmxremote.ssl=false");
    assert_eq!(options.ignored, ["-Dcom.sun.management.jmxremote"]);
}

#[test]
fn a_size_in_bytes_overrides_a_share_of_memory() {
    for (line, initial, most) in [
        ("-XX:MaxRAM=1g", None, 256),
        ("-XX:MaxRAM=1g -XX:MaxRAMPercentage=12.5 -XX:InitialRAMPercentage=50", Some(128), 128),
        ("-XX:MaxRAM=1g -XX:MaxRAMFraction=2 -Xms600m", Some(600), 600),
        ("-XX:MaxHeapSize=64m -XX:MaxRAMPercentage=90 -Xms0", None, 64),
        ("-XX:MaxRAM=1t -XX:MaxRAMPercentage=75", None, 8192),
    ] {
        let settings = options(line).settings;
        let expected = (initial.map(|mib: u64| mib << 20), Some(most << 20));
        assert_eq!((settings.initial_heap, settings.limits.heap), expected, "{line}");
    }
}

#[test]
fn the_collectors_log_goes_where_it_is_sent() {
    let file = |name: &str| Some(GcLog::File(name.into()));
    for (line, to_stdout, log) in [
        ("-Xlog:gc", true, None),
        ("-Xlog:gc*,gc+age=trace:file=gc.log:utctime,pid:filecount=3", false, file("gc.log")),
        ("-Xlog:gc=debug:\"a:b\"", false, file("a:b")),
        ("-Xloggc:gc-%p.log", false, file(&format!("gc-{}.log", std::process::id()))),
        ("-XX:+PrintGCDetails -Xloggc:gc.log", false, file("gc.log")),
        ("-XX:+PrintGC", true, None),
        ("-Xlog:gc:stderr", false, Some(GcLog::Stderr)),
        ("-Xlog:gc -Xlog:disable -Xlog:all=warning:stderr", false, None),
    ] {
        let options = options(line);
        assert_eq!((options.settings.verbose_gc, options.gc_log, options.ignored), (to_stdout, log, vec![]), "{line}");
    }
    assert_eq!(options("-Xlog:safepoint").ignored, ["-Xlog:safepoint"]);
}

#[test]
fn assertion_switches_keep_their_order() {
    let settings = options("-ea -da:p... -enableassertions:p.Main -esa").settings;
    assert_eq!(settings.assertions, [(String::new(), true), ("p...".into(), false), ("p.Main".into(), true)]);
    assert!(settings.system_assertions);
}

#[test]
fn module_options_become_numbered_properties() {
    let line = "-Da=b=c -Dempty --add-opens m/p=x --add-exports=m/q=x --add-opens=m/r=x --add-modules a,b \
                --add-reads m=n -p mods";
    let properties = options(line).settings.properties;
    assert_eq!(
        Vec::from_iter(properties.iter().map(|(name, value)| format!("{name} {value}"))),
        [
            "a b=c",
            "empty ",
            "jdk.module.addopens.0 m/p=x",
            "jdk.module.addexports.0 m/q=x",
            "jdk.module.addopens.1 m/r=x",
            "jdk.module.addmods.0 a,b",
            "jdk.module.addreads.0 m=n",
            "jdk.module.path mods",
        ]
    );
}

#[test]
fn self_checks() {
    let checks = options("--check-heap --tree-arrays --gc-stress").settings.self_checks;
    assert_eq!((checks.check_heap, checks.tree_arrays, checks.stress), (true, true, Some(u32::MAX)));
    assert_eq!(options("--gc-stress=40").settings.self_checks.stress, Some(40));
}

#[test]
fn each_mistake_is_named() {
    let cases = [
        (Command::Run, "", "nothing to run"),
        (Command::Run, "-jar", "-jar needs a jar file"),
        (Command::Run, "-cp", "-cp needs a value"),
        (Command::Run, "--stats --check-heap Main", "--stats needs a value"),
        (Command::Run, "--barier stack Main", "unknown option `--barier` (did you mean `--barrier`?)"),
        (Command::Run, "--barrier stak Main", "unknown barrier `stak` (did you mean `stack`?)"),
        (Command::Run, "-Xmx Main", "-Xmx: `` is not a size"),
        (Command::Run, "-Xmx0 Main", "more than 0"),
        (Command::Run, "-Xms2m -Xmx1m Main", "-Xms is larger than -Xmx"),
        (Command::Run, "-XX:MaxRAMPercentage=200 Main", "not a percentage"),
        (Command::Run, "-XX:MaxDirectMemorySize=lots Main", "-XX:MaxDirectMemorySize=lots: `lots` is not a size"),
        (Command::Run, "--patch-module java.base Main", "is not MODULE=PATH"),
        (Command::Run, "-D=1 Main", "names no property"),
        (Command::Run, "--check-heap=no Main", "--check-heap takes no value"),
        (Command::Run, "--live-share 50% Main", "is for `--gc fixed`"),
        (Command::Run, "--measure Main", "is an option of `compare`"),
        (Command::Compare, "--measure --sweep", "and not --sweep"),
        (Command::Compare, "--measure -Xint Main", "times compiled code"),
        (Command::Compare, "--live-share 50% --sweep", "is for `--gc fixed`"),
        (Command::Run, "--gc fixed --live-share 0,5 Main", "`0,5` is not a share"),
        (Command::Run, "--max-priority 37 Main", "`37` is not a priority from 38 to 265"),
        (Command::Host, "--max-priority=266 a.toml", "`266` is not a priority from 38 to 265"),
        (Command::Run, "--gc-stress=0 Main", "`0` is not a number of blocks"),
        (Command::Run, "--json Main", "--json is an option of `compare`"),
        (Command::Run, "@no-such-file", "cannot read no-such-file"),
        (Command::Host, "-jar app.jar", "-jar cannot be used with a manifest"),
        (Command::Host, "a.toml b.toml", "unexpected `b.toml`"),
    ];
    for (command, line, expected) in cases {
        let message = parsed(command, line).unwrap_err();
        assert!(message.contains(expected), "{line}: {message}");
    }
}

//! Help, versions, and wrong command lines and manifests.

use crate::site::{ATOLL, Site, finish};

#[test]
fn help_and_versions() {
    let site = Site::new();
    for line in ["--help", "run --help", "host -h", "api-jar --help"] {
        assert!(site.atoll(line).expect(0).stdout.contains("Examples:"));
    }
    assert_eq!(site.atoll("--version").expect(0).stdout, format!("atoll {}\n", env!("CARGO_PKG_VERSION")));
    assert_eq!(site.atoll("run -version").expect(0).says("version \"17").stdout, "");
}

#[test]
fn a_wrong_command_line_exits_2() {
    let site = Site::new();
    site.write("apps.toml", "");
    let cases = [
        ("", "a command is needed"),
        ("hots apps.toml", "did you mean `host`?"),
        ("run --frobnicate Main", "unknown option `--frobnicate`"),
        ("run -Xmxlots Main", "`lots` is not a size"),
        ("run --stats missing/s.json Main", "cannot write missing/s.json"),
        ("run apps.toml", "atoll host apps.toml"),
        ("host missing.toml", "cannot read missing.toml"),
        ("api-jar", "the file to write"),
    ];
    for (line, message) in cases {
        assert_eq!(site.atoll(line).expect(2).says(message).stdout, "");
    }
}

#[test]
fn a_wrong_manifest_exits_2_before_anything_runs() {
    let site = Site::new();
    site.write("a.log", "kept");
    site.write("apps.toml", "[[app]]\nname = 'a'\nmain = 'A'\nstdout = 'a.log'\n[[app]]\nclaspath = []\n");
    site.atoll("host apps.toml").expect(2).says("apps.toml:6: unknown key `claspath`").says("`classpath`");
    assert_eq!(site.read("a.log"), "kept");
}

#[test]
fn a_folder_that_is_no_jdk_is_named() {
    Site::new().atoll("run --jdk nowhere Main").expect(1).says("nowhere");
}

#[test]
fn a_closed_pipe_is_no_failure() {
    let site = Site::new();
    site.program("Talk.java", "for (int i = 0; i < 100; i++) System.out.println(i);");
    site.write("apps.toml", "[[app]]\nname = 'talk'\nsource = 'Talk.java'");
    for line in ["--help", "host apps.toml", "compare apps.toml"] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        finish(site.command(ATOLL, line).stdout(writer.try_clone().unwrap()).stderr(writer)).expect(0);
    }
}

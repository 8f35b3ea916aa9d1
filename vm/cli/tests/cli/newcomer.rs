//! What a new user meets: the first page of the manual, completions, another JDK, and limits.

use std::path::Path;
use std::{env, fs};

use atoll_vm::Jdk;

use crate::site::{ATOLL, Finished, Site, finish};

/// Runs a line in `bash`, with `atoll` and the JDK's tools on the path.
fn shell(site: &Site, line: &str) -> Finished {
    let folders = [Path::new(ATOLL).with_file_name(""), Jdk::find(None).unwrap().home().join("bin")];
    let path = env::join_paths(folders.into_iter().chain(env::split_paths(&env::var_os("PATH").unwrap()))).unwrap();
    finish(site.command("bash", "-c").arg(line).env("PATH", path))
}

#[test]
fn the_first_page_prints_what_it_shows() {
    let page = fs::read_to_string(concat!(env!("CARGO_MANIFEST_DIR"), "/../../docs/getting-started.md")).unwrap();
    let blocks = |language| page.split("```").skip(1).step_by(2).filter_map(move |block| block.strip_prefix(language));
    let site = Site::new();
    site.write("Greeter.java", blocks("java\n").next().unwrap());
    for step in blocks("console").flat_map(|block| block.split("\n$ ").skip(1)) {
        let (line, shown) = step.split_once('\n').unwrap_or((step, ""));
        assert_eq!(shell(&site, line).expect(0).stdout.trim_end(), shown.trim_end(), "{line}");
    }
    let sources = shell(&site, "jar tf atoll-api-sources.jar").expect(0).stdout;
    assert!(sources.contains("javax/realtime/LTMemory.java"));
}

#[test]
fn bash_completes_commands_options_and_values() {
    let site = Site::new();
    let complete = |place: u32, before: &str, word: &str| {
        let call = format!("COMP_CWORD={place}; _atoll atoll '{word}' '{before}'; echo \"${{COMPREPLY[*]}}\"");
        shell(&site, &format!("source <(atoll completions bash); {call}")).expect(0).stdout
    };
    assert_eq!(complete(1, "atoll", "c"), "check compare completions\n");
    assert_eq!(complete(2, "run", "--bar"), "--barrier\n");
    assert_eq!(complete(3, "--barrier", "pico"), "picojava picojava-tuned\n");
    site.atoll("completions bsh").expect(2).says("did you mean `bash`?");
}

#[test]
fn a_java_home_of_another_version_is_passed_over_or_named() {
    let site = Site::new();
    site.write("jdk21/release", "JAVA_VERSION=\"21.0.2\"\n");
    shell(&site, "JAVA_HOME=jdk21 atoll run -version").expect(0).says("version \"17");
    site.atoll("run --jdk jdk21 Main").expect(1).says("jdk21 is version 21.0.2").says("needs a JDK 17");
}

#[test]
fn what_is_past_a_limit_is_refused_by_name_even_with_little_memory() {
    let site = Site::new();
    let capped = |line: &str| shell(&site, &format!("ulimit -v 1000000; atoll {line}"));
    capped("run Main").expect(1).says("32 GiB of address space").says("`ulimit -v` allows 976 MiB");
    for line in ["host /dev/zero", "run @/dev/zero", "compare --costs /dev/zero Main"] {
        capped(line).expect(2).says("/dev/zero is larger than 32 MiB");
    }
    site.atoll("run -jar /dev/zero").expect(1).says("not a regular file");
}

#[test]
fn a_report_follows_the_output_in_a_file_that_has_both() {
    let site = Site::new();
    site.program("Talker.java", "System.out.println(\"spoken\");");
    shell(&site, "ln -s /dev/stdout link && atoll run --stats link Talker.java > both.txt").expect(0);
    assert!(site.read("both.txt").starts_with("spoken\n{"));
}

//! `atoll doctor`.

use std::fs;

use atoll_vm::Jdk;

use crate::site::{ATOLL, Site, finish};

#[test]
fn a_working_jdk_is_named() {
    let report = Site::new().atoll("doctor").expect(0).stdout;
    let jdk = Jdk::find(None).unwrap();
    assert!(report.contains(&format!("ok       JDK {} in {}", jdk.version(), jdk.home().display())), "{report}");
    assert!(report.contains("ok       Atoll knows all its native methods"), "{report}");
}

#[test]
fn only_what_keeps_programs_from_running_is_a_failure() {
    let site = Site::new();
    let under =
        |limit: &str| finish(site.command("bash", "-c").arg(format!("ulimit {limit}; exec \"$0\" doctor")).arg(ATOLL));
    assert!(under("-n 500").expect(0).stdout.contains("warning  500 open files"));
    assert!(under("-v 8000000").expect(1).stdout.contains("Set `ulimit -v unlimited`"));
    assert!(site.atoll("doctor --jdk nowhere").expect(1).stdout.contains("error    nowhere is not a JDK"));
}

#[test]
fn a_native_that_an_update_has_added_is_named() {
    const KNOWN: &str = "isExclusiveBindAvailable";
    const UNKNOWN: &str = "isExclusiveBindAvailab1e";
    let site = Site::new();
    site.atoll("java-home jdk").expect(0);
    // In place of the link to the JDK's `lib`, a folder whose image has one method renamed.
    let lib = fs::read_link(site.path("jdk/lib")).unwrap();
    fs::remove_file(site.path("jdk/lib")).unwrap();
    let mut image = fs::read(lib.join("modules")).unwrap();
    let places = Vec::from_iter(memchr::memmem::find_iter(&image, KNOWN));
    for place in places {
        image[place..][..UNKNOWN.len()].copy_from_slice(UNKNOWN.as_bytes());
    }
    site.write("jdk/lib/modules", image);

    let report = site.atoll("doctor --jdk jdk").expect(0).stdout;
    assert!(
        report.contains(&format!("warning  Atoll lacks these native methods: sun/nio/ch/Net.{UNKNOWN}\n")),
        "{report}"
    );
}

//! `atoll java-home`.

use crate::site::{ATOLL, Site, finish};

const FORKING: &str = r#"
    String home = System.getProperty("java.home");
    System.out.println(System.getProperty("java.vm.name") + " " + home + " " + java.time.ZoneId.of("Asia/Tokyo"));
    if (args.length > 0) {
        new ProcessBuilder(home + "/bin/java", "Fork").inheritIO().start().waitFor();
    }"#;

#[test]
fn a_vm_that_is_forked_from_its_home_is_atoll_too() {
    let site = Site::new();
    site.program("Fork.java", FORKING);
    site.atoll("java-home my/home").expect(0);
    let home = site.path("my/home").canonicalize().unwrap();
    // Making it again must work although it is now the JDK in use.
    finish(site.command(ATOLL, "java-home my/home").env("JAVA_HOME", &home)).expect(0);

    finish(&mut site.command(home.join("bin/javac"), "Fork.java")).expect(0);
    let run = finish(&mut site.command(home.join("bin/java"), "Fork once")).expect(0);
    assert_eq!(run.stdout, format!("Atoll {} Asia/Tokyo\n", home.display()).repeat(2));
    assert!(!home.join("bin/java").is_symlink());
}

#[test]
fn a_folder_with_other_contents_is_left_alone() {
    let site = Site::new();
    site.write("jdk/bin/java", "precious");
    site.atoll("java-home jdk").expect(1).says("is not empty");
    assert_eq!((site.read("jdk/bin/java").as_str(), site.path("jdk").read_dir().unwrap().count()), ("precious", 1));
    site.atoll("java-home").expect(2).says("the folder to make");
}

//! The programs that tests start: `atoll`, built from this checkout, and the tools of the JDK.

use std::env;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::LazyLock;

use crate::{Run, repository};

/// The folder of the profile that the running test was built in, such as `target/debug`.
pub(crate) fn profile_folder() -> PathBuf {
    let test = env::current_exe().expect("the path of the running test");
    test.ancestors().nth(2).expect("a test runs from the `deps` folder of its profile").to_owned()
}

/// A run of the `atoll` binary. The first call brings it up to date, in the running test's own profile.
/// `ATOLL_MODE` may name an option for every run, such as `-Xint` or `-Xcomp`.
pub fn atoll() -> Run {
    // Cargo builds a binary only for the tests of its own package.
    static BINARY: LazyLock<Result<PathBuf, String>> = LazyLock::new(build);
    let mut run = Run::new(BINARY.as_ref().unwrap_or_else(|log| panic!("cannot build atoll:\n{log}")));
    run.mode = env::var("ATOLL_MODE").ok();
    run
}

fn build() -> Result<PathBuf, String> {
    let folder = profile_folder();
    let profile = folder.file_name().filter(|&name| name != "debug").unwrap_or("dev".as_ref());
    // Tests select as `cargo test --workspace` does, so that no crate is compiled again with other features.
    let selection = if profile == "dev" { &["--workspace", "--test", "cli"][..] } else { &["--package", "atoll-cli"] };
    let output = Command::new(env!("CARGO"))
        .current_dir(repository("tests"))
        .args(["build", "--quiet", "--profile"])
        .arg(profile)
        .args(selection)
        .arg("--target-dir")
        .arg(folder.parent().expect("a profile's folder is in the target folder"))
        .output()
        .map_err(|error| format!("cannot start cargo: {error}"))?;
    if output.status.success() { Ok(folder.join("atoll")) } else { Err(String::from_utf8_lossy(&output.stderr).into()) }
}

/// A run of a tool such as `java` or `javac`, from `JAVA_HOME` or else from `PATH`. It must be that of JDK 17.
pub fn jdk_tool(name: &str) -> Run {
    static VERSION: LazyLock<String> = LazyLock::new(|| {
        let output = Command::new(tool_path("java")).arg("-version").output();
        output.map_or_else(|error| error.to_string(), |output| String::from_utf8_lossy(&output.stderr).into())
    });
    assert!(VERSION.contains("version \"17"), "install JDK 17 and set JAVA_HOME to it; `java -version`: {}", *VERSION);
    Run::new(&tool_path(name))
}

/// Where a tool of the JDK is.
pub fn tool_path(name: &str) -> PathBuf {
    let home = env::var_os("JAVA_HOME").filter(|home| !home.is_empty());
    home.map_or_else(|| name.into(), |home| Path::new(&home).join("bin").join(name))
}

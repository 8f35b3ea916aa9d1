//! Compiles a folder of Java programs, once for each state of its sources.

use std::fs::{self, File};
use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::PathBuf;

use crate::tools::profile_folder;
use crate::{jdk_tool, repository, sources_in};

const API: &str = "vm/jdk/java";
const API_PACKAGES: [&str; 4] = ["javax/isolate", "javax/realtime", "atoll/internal", "atoll/spaces"];
const SUPPORT: &str = "tests/java/support";

/// The sources of Atoll's Java API.
pub fn api_sources() -> Vec<PathBuf> {
    API_PACKAGES.map(|package| sources_in(&repository(API).join(package))).concat()
}

/// The class path of the programs in a folder of `tests/`, such as `java/plain`. It holds the support classes too,
/// but not Atoll's API, which the VM must supply.
pub fn classes(suite: &str) -> PathBuf {
    let sources = [repository("tests").join(suite), repository(SUPPORT)].map(|folder| sources_in(&folder)).concat();
    let mut contents = DefaultHasher::new();
    for source in sources.iter().chain(&api_sources()) {
        (source, fs::read(source).expect("a readable source")).hash(&mut contents);
    }

    let cache = profile_folder().join("java-classes");
    fs::create_dir_all(&cache).expect("a writable target folder");
    let name = suite.replace('/', "-");
    // A file lock also holds against a runner that gives each test a process of its own.
    let lock = File::create(cache.join(format!("{name}.lock"))).expect("a writable target folder");
    lock.lock().expect("a file system with locks");
    let classes = cache.join(format!("{name}-{:016x}", contents.finish()));
    if !classes.exists() {
        let partial = tempfile::tempdir_in(&cache).expect("a writable target folder");
        jdk_tool("javac")
            .args(["-Xlint:all", "-Werror", "-implicit:none", "-sourcepath"])
            .arg(repository(API))
            .arg("-d")
            .arg(partial.path())
            .args(&sources)
            .succeed();
        fs::rename(partial.keep(), &classes).expect("a writable target folder");
    }
    classes
}

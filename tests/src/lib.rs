//! What the end-to-end tests and the benchmarks share: the real `atoll` binary, the JDK's tools as the oracle, compiled
//! Java programs, and a way to run any of them and judge the result.
//!
//! Everything here panics with an explanation when it cannot do its job, which fails the test that called it.

mod classes;
mod run;
mod tools;

use std::path::{Path, PathBuf};

pub use classes::{api_sources, classes};
pub use run::{Finished, Run, assert_same_text};
pub use tools::{atoll, jdk_tool, tool_path};

/// A path given from the root of the repository.
pub fn repository(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).with_file_name(path)
}

/// The Java source files directly in a folder, in order.
pub fn sources_in(folder: &Path) -> Vec<PathBuf> {
    let entries = folder.read_dir().unwrap_or_else(|error| panic!("cannot list {}: {error}", folder.display()));
    let paths = entries.map(|entry| entry.expect("a folder entry").path());
    let mut sources: Vec<_> = paths.filter(|path| path.extension().is_some_and(|end| end == "java")).collect();
    sources.sort();
    sources
}

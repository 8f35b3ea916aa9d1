//! The self-checking programs of `javax.realtime` that need options of their own.

use std::fs::File;

use atoll_tests::{atoll, classes};

const SUITE: &str = "java/realtime";

#[test]
fn filters_place_physical_memory() {
    let folder = tempfile::tempdir().unwrap();
    let regions = ["memory", "dma"].map(|name| {
        let file = folder.path().join(name);
        File::create(&file).unwrap().set_len(8 * 4096).unwrap();
        format!("--physical={name}={}", file.display())
    });
    let run = atoll().args(["run", "--check-heap"]).args(regions);
    run.program(&classes(SUITE), "PhysicalFilters").succeed().assert_stdout("passed\n");
}

#[test]
fn a_timed_wait_is_exact() {
    let run = atoll().args(["run", "--clock", "virtual"]).program(&classes(SUITE), "TimedWaits");
    run.arg("exact").succeed().assert_stdout("passed\n");
}

//! The control loop's page shows what it really prints.

use std::fs;

use atoll_tests::{atoll, repository};

#[test]
fn the_control_loop_prints_what_is_shown() {
    let page = fs::read_to_string(repository("docs/examples/control/README.md")).unwrap();
    let session = page.split("```").find_map(|block| block.strip_prefix("console\n$ atoll ")).unwrap();
    let (command, shown) = session.split_once('\n').unwrap();
    let run = atoll().current_dir(&repository("docs/..")).args(command.split(' ')).succeed();
    run.assert_stdout(shown);
    assert!(run.stderr.is_empty(), "{run}");
}

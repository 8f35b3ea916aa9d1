//! The compiler changes a program's speed and nothing else.

mod generator;

use std::fs;

use atoll_tests::{atoll, classes, jdk_tool};

use self::generator::Generator;

/// Each way to run, with how often each method is called: mixed code needs many calls to be compiled at all.
const MODES: [(&[&str], &str); 4] = [
    (&["-Xint"], "600"),
    (&["-Xcomp"], "600"),
    (&["-Xcomp", "--check-heap", "--gc-stress=50", "--tree-arrays"], "600"),
    (&["-Xmixed"], "8000"),
];

fn random_methods_agree(seed: u64) {
    let folder = tempfile::tempdir().unwrap();
    let source = folder.path().join("Random.java");
    fs::write(&source, Generator::class(seed, 30)).unwrap();
    let support = classes("java/random");
    jdk_tool("javac").arg("-cp").arg(&support).arg(&source).succeed();
    let class_path = std::env::join_paths([folder.path(), &support]).unwrap();
    for (options, calls) in MODES {
        let expected = jdk_tool("java").arg("-Xint").program(class_path.as_ref(), "Random").arg(calls).succeed();
        assert_eq!(expected.stdout.lines().count(), 30);
        let run = atoll().arg("run").args(options).program(class_path.as_ref(), "Random").arg(calls);
        run.succeed().assert_stdout(&expected.stdout);
    }
}

/// `ATOLL_SEEDS=100` tries more.
#[test]
fn random_methods_give_what_hotspot_gives() {
    let seeds = std::env::var("ATOLL_SEEDS").map_or(2, |seeds| seeds.parse().unwrap());
    (0..seeds).for_each(random_methods_agree);
}

//! Runs programs inside a scope, and compares their output with HotSpot's on the heap.
//!
//! A lazy cache can go wrong in three ways, so a program has a test for each order of use: the first use is in a scope,
//! a later use finds what an earlier activation left, or a no-heap thread finds what the main thread left. Another test
//! runs it in a thread whose own object is scoped. A program that *opens* things is also run with those outside the
//! scope that uses them. The heap checker is on throughout.

use std::env;
use std::sync::OnceLock;

use atoll_tests::{assert_same_text, atoll, classes, jdk_tool};

use crate::hosting::{app, host};

const LIBRARY: &str = "java/library";
const PLAIN: &str = "java/plain";
const HARNESS: &str = "Orders";
const CALLERS: &str = "Callers";

struct Program {
    suite: &'static str,
    main: &'static str,
    oracle: OnceLock<String>,
}

impl Program {
    /// `steps` are the harness's. `check` fails for any refused store, even one that the library catches.
    fn agrees(&self, steps: &[&str], runs: usize) {
        let once =
            self.oracle.get_or_init(|| jdk_tool("java").program(&classes(self.suite), self.main).succeed().stdout);
        let class_path = env::join_paths([classes(self.suite), classes(LIBRARY)]).expect("plain paths");
        let run = atoll()
            .args(["check", "--json", "--check-heap"])
            .program(class_path.as_ref(), HARNESS)
            .arg(self.main)
            .args(steps);
        // Standard output has the report, so the program's is on standard error.
        assert_same_text(&(once.repeat(runs) + "passed\n"), &run.succeed().stderr);
    }
}

macro_rules! order {
    (flat) => {
        #[test]
        fn allocates_only_in_the_scope() {
            PROGRAM.agrees(&["flat"], 2);
        }
    };
    (opening) => {
        order!(opened_on_the_heap: "on-heap");
        order!(opened_in_immortal_memory: "immortal");
        order!(opened_in_an_outer_scope: "outer");
    };
    ($name:ident: $($step:literal)*) => {
        #[test]
        fn $name() {
            const STEPS: &[&str] = &[$($step),*];
            PROGRAM.agrees(STEPS, STEPS.len());
        }
    };
}

macro_rules! programs {
    (in $suite:ident: $($module:ident: $main:literal $(is $kind:ident)?,)*) => {
        $(mod $module {
            use super::*;

            static PROGRAM: Program = Program { suite: $suite, main: $main, oracle: OnceLock::new() };

            order!(first_in_a_no_heap_thread: "no-heap" "main");
            order!(in_two_activations: "scope" "scope");
            order!(after_the_main_thread: "main" "no-heap");
            order!(in_a_scoped_thread: "scoped-thread");
            $(order!($kind);)?
        })*
    };
    (all in $suite:ident: $($module:ident: $main:literal $(is $kind:ident)?,)*) => {
        programs!(in $suite: $($module: $main $(is $kind)?,)*);

        #[test]
        fn every_program_is_listed() {
            crate::assert_all_listed($suite, &[HARNESS, "Opened", CALLERS, "Dropping", "Refusals", $($main),*]);
        }
    };
}

programs! {
    all in LIBRARY:
    big_numbers: "BigNumbers" is flat,
    channel_uses: "ChannelUses" is opening,
    crypto_uses: "CryptoUses" is opening,
    dates: "Dates" is flat,
    enums: "Enums" is flat,
    file_uses: "FileUses" is opening,
    functions: "Functions" is flat,
    locals: "Locals" is flat,
    locks: "Locks",
    log_uses: "LogUses" is opening,
    mirrors: "Mirrors",
    numbers: "Numbers" is flat,
    patterns: "Patterns" is flat,
    printing: "Printing" is flat,
    records: "Records" is flat,
    resource_uses: "ResourceUses" is opening,
    serial_uses: "SerialUses" is opening,
    socket_uses: "SocketUses" is opening,
    streams: "Streams" is flat,
    texts: "Texts",
    throwables: "Throwables",
    views: "Views" is flat,
    wait_uses: "WaitUses" is opening,
    xml_uses: "XmlUses" is opening,
    zip_uses: "ZipUses" is opening,
}

// The others make threads, loaders or cleaners, keep objects in statics, or print the frames below `main`.
programs! {
    in PLAIN:
    array_copies: "ArrayCopies",
    dispatch: "Dispatch",
    faults: "Faults",
    floating_point: "FloatingPoint",
    formatting: "Formatting",
    integer_arithmetic: "IntegerArithmetic",
    localisation: "Localisation",
    null_pointers: "NullPointers",
    records_and_enums: "RecordsAndEnums",
    strings: "Strings",
    switches: "Switches",
}

#[test]
fn the_caller_gets_no_special_treatment() {
    atoll().arg("run").program(&classes(LIBRARY), CALLERS).succeed().assert_stdout("passed\n");
}

#[test]
fn a_scopes_end_releases_what_was_dropped_in_it() {
    let limits = "open-files = 30\nnative-memory = '4m'\ngc = 'none'";
    let run = host(&(app("a", LIBRARY, "Dropping") + limits), &["--check-heap"]).0;
    run.exited_with(0).assert_stdout("[a] passed\n");
}

#[test]
fn the_library_stays_whole_where_the_rules_are_in_its_way() {
    // The heap checker runs at each scope's end, so it gets few keys.
    for (mode, keys) in [("--check-heap", "100"), ("-Xcomp", "100"), ("-Xmixed", "150000")] {
        let run = atoll().args(["run", "-Xmx24m", mode]).program(&classes(LIBRARY), "Refusals").arg(keys);
        run.succeed().assert_stdout("passed\n");
    }
}

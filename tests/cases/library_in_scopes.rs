//! Runs programs inside a scope, and compares their output with HotSpot's on the heap.
//!
//! A lazy cache can go wrong in three ways, so a program has a test for each order of use: the first use is in a scope,
//! a later use finds what an earlier activation left, or a no-heap thread finds what the main thread left.

use std::env;
use std::sync::OnceLock;

use atoll_tests::{assert_same_text, atoll, classes, jdk_tool};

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
        let run = atoll().args(["check", "--json"]).program(class_path.as_ref(), HARNESS).arg(self.main).args(steps);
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
    ($name:ident: $($step:literal)*) => {
        #[test]
        fn $name() {
            const STEPS: &[&str] = &[$($step),*];
            PROGRAM.agrees(STEPS, STEPS.len());
        }
    };
}

macro_rules! programs {
    (in $suite:ident: $($module:ident: $main:literal $(is $flat:ident)?,)*) => {
        $(mod $module {
            use super::*;

            static PROGRAM: Program = Program { suite: $suite, main: $main, oracle: OnceLock::new() };

            order!(first_in_a_no_heap_thread: "no-heap" "main");
            order!(in_two_activations: "scope" "scope");
            order!(after_the_main_thread: "main" "no-heap");
            $(order!($flat);)?
        })*
    };
    (all in $suite:ident: $($module:ident: $main:literal $(is $flat:ident)?,)*) => {
        programs!(in $suite: $($module: $main $(is $flat)?,)*);

        #[test]
        fn every_program_is_listed() {
            crate::assert_all_listed($suite, &[HARNESS, CALLERS, $($main),*]);
        }
    };
}

programs! {
    all in LIBRARY:
    big_numbers: "BigNumbers" is flat,
    dates: "Dates" is flat,
    enums: "Enums" is flat,
    functions: "Functions" is flat,
    locals: "Locals" is flat,
    locks: "Locks",
    mirrors: "Mirrors",
    numbers: "Numbers" is flat,
    patterns: "Patterns" is flat,
    printing: "Printing" is flat,
    records: "Records" is flat,
    streams: "Streams" is flat,
    texts: "Texts",
    throwables: "Throwables",
    views: "Views" is flat,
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

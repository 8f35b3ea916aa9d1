//! Runs the programs that use Atoll's own API, which HotSpot cannot judge. Each checks itself and ends by printing
//! `passed`, under every barrier and with the collector under stress.

use atoll_tests::{atoll, classes};

fn passes(suite: &str, main: &str, printed: &str, mode: &[&str]) {
    let run = atoll().arg("run").args(mode).program(&classes(suite), main).succeed();
    run.assert_stdout(&format!("{printed}passed\n"));
    assert!(run.stderr.is_empty(), "a thread died or the VM complained\n{run}");
}

macro_rules! suite {
    ($suite:literal, tested elsewhere: $others:expr; $($module:ident: $main:literal $(prints $text:expr)?,)*) => {
        $(mod $module {
            fn passes(mode: &[&str]) {
                crate::self_checking::passes($suite, $main, concat!($($text)?), mode);
            }

            #[test]
            fn stack() {
                passes(&["--barrier", "stack"]);
            }

            #[test]
            fn picojava() {
                passes(&["--barrier", "picojava"]);
            }

            #[test]
            fn scope_unit() {
                passes(&["--barrier", "scope-unit"]);
            }

            #[test]
            fn stressed() {
                passes(&["--check-heap", "--gc-stress=2000"]);
            }
        })*

        #[test]
        fn every_program_is_listed() {
            crate::assert_all_listed($suite, &[&[$($main),*][..], $others].concat());
        }
    };
}

mod realtime {
    suite! {
        "java/realtime", tested elsewhere: &["Figure1", "ScopedStores"];
        boundaries: "Boundaries",
        branching: "Branching",
        construction: "Construction",
        library_in_scopes: "LibraryInScopes" prints "\
            1: [998, 999, 1000] Point[x=1, y=2] GREEN 0.25 java.lang.IllegalStateException: caught Point\n\
            2: [1998, 1999, 2000] Point[x=2, y=2] GREEN 0.5 java.lang.IllegalStateException: caught Point\n\
            3: [2998, 2999, 3000] Point[x=3, y=2] GREEN 0.75 java.lang.IllegalStateException: caught Point\n",
        limits: "Limits",
        plain_threads: "PlainThreads",
        portals: "Portals",
        priorities: "Priorities",
        scope_stack: "ScopeStack",
        single_parent: "SingleParent",
        store_routes: "StoreRoutes",
        times: "Times",
    }
}

mod spaces {
    suite! {
        "java/spaces", tested elsewhere: &[];
        common_monitors: "CommonMonitors",
        common_objects: "CommonObjects",
        space_rule: "SpaceRule",
    }
}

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
    use std::fs;

    use atoll_tests::{atoll, classes};

    use crate::BARRIERS;

    const SUITE: &str = "java/realtime";

    suite! {
        "java/realtime", tested elsewhere:
            &["Figure1", "Physical", "PhysicalFilters", "PrintingLoop", "RandomScopes", "ScopedStores"];
        area_objects: "AreaObjects",
        boundaries: "Boundaries",
        branching: "Branching",
        construction: "Construction",
        estimates: "Estimates",
        finalizers: "Finalizers",
        immortals: "Immortals",
        inheritance: "Inheritance",
        joining: "Joining",
        library_in_scopes: "LibraryInScopes" prints "\
            1: [998, 999, 1000] Point[x=1, y=2] GREEN 0.25 java.lang.IllegalStateException: caught Point\n\
            2: [1998, 1999, 2000] Point[x=2, y=2] GREEN 0.5 java.lang.IllegalStateException: caught Point\n\
            3: [2998, 2999, 3000] Point[x=3, y=2] GREEN 0.75 java.lang.IllegalStateException: caught Point\n",
        limits: "Limits",
        messages: "Messages",
        no_heap: "NoHeap",
        parameters: "Parameters",
        periods: "Periods",
        plain_threads: "PlainThreads",
        portals: "Portals",
        priorities: "Priorities",
        queues: "Queues",
        rates: "Rates",
        scope_stack: "ScopeStack",
        single_parent: "SingleParent",
        store_routes: "StoreRoutes",
        system_settings: "SystemSettings",
        timed_waits: "TimedWaits",
        times: "Times",
    }

    #[test]
    fn random_programs_leave_no_dangling_reference() {
        for (seed, barrier) in (1..=6).zip(BARRIERS.iter().cycle()) {
            let run = atoll().args(["run", "--check-heap", "--barrier", barrier]);
            let run = run.program(&classes(SUITE), "RandomScopes").arg(seed.to_string());
            run.succeed().assert_stdout("passed\n");
        }
    }

    #[test]
    fn a_no_heap_thread_prints_from_a_scope_in_flat_memory() {
        const LINES: u32 = 1_000_000;
        let run =
            atoll().args(["run", "-Xmx16m"]).program(&classes(SUITE), "PrintingLoop").args([&LINES.to_string(), "99"]);
        let lines: String = (0..LINES).map(|line| format!("{line} {:.2}\n", f64::from(line) / 4.0)).collect();
        run.succeed().assert_stdout(&(lines + "passed\n"));
    }

    #[test]
    fn physical_memory_is_the_mapped_files() {
        for barrier in BARRIERS {
            let folder = tempfile::tempdir().unwrap();
            let [dma, device] = ["dma", "device"].map(|name| folder.path().join(name));
            fs::write(&dma, [0xff; 8 * 4096]).unwrap();
            fs::write(&device, (0..=u8::MAX).cycle().take(4096).collect::<Vec<_>>()).unwrap();
            let regions = [("dma", &dma), ("device", &device)];
            let regions = regions.map(|(name, file)| format!("--physical={name}={}", file.display()));
            let run = atoll().args(["run", "--check-heap", "--barrier", barrier]).args(regions);
            run.program(&classes(SUITE), "Physical").succeed().assert_stdout("passed\n");
            assert!(fs::read(&device).unwrap().starts_with(b"done"), "raw writes reach the file");
            let pages = fs::read(&dma).unwrap();
            assert!(pages[4096..3 * 4096].iter().any(|&byte| byte != 0xff), "a scope's objects are in the file");
            assert!(pages[..4096].iter().all(|&byte| byte == 0xff), "and nowhere but in its pages");
        }
    }
}

/// Where each rule of RTSJ's memory model is tested.
mod memory_rules {
    use atoll_tests::repository;

    /// A rule's number, its subject, the program that tests it, and words from one of the checks that do.
    const RULES: &[(u32, &str, &str, &str)] = &[
        (1, "who may refer to a scoped object", "StoreRoutes", "everyPair"),
        (2, "a refused store changes nothing", "StoreRoutes", "the static is unchanged"),
        (3, "statics count as immortal", "StoreRoutes", "a static by reflection"),
        (4, "every route of a store is checked", "StoreRoutes", "born in an outer scope"),
        (5, "other areas are roots of the heap", "Immortals", "an immortal object keeps a heap object alive"),
        (6, "the scope stack's indices", "ScopeStack", "above the top"),
        (7, "entering pushes", "ScopeStack", "every kind of area is pushed"),
        (8, "executeInArea swaps the stack", "Branching", "cut off above the target"),
        (9, "stacks branch", "Branching", "executing in immortal drops the parent"),
        (10, "hidden scopes live on", "Branching", "a hidden scope stays in use"),
        (11, "a constructor's current area", "Construction", "what its constructor makes"),
        (12, "a new thread's stack", "ScopeStack", "fixed when built, not when started"),
        (13, "the default initial area", "ScopeStack", "built in immortal"),
        (14, "a hidden initial area", "Branching", "the initial area is hidden"),
        (15, "a scope's single parent", "SingleParent", "under another parent"),
        (16, "sharing takes the same path", "SingleParent", "inside itself"),
        (17, "an unused scope loses its parent", "SingleParent", "an unused scope has no parent"),
        (18, "an initial scope is pinned", "SingleParent", "an unstarted thread pins the parent"),
        (19, "the area object's place is no parent", "AreaObjects", "is not the parent"),
        (20, "running threads count", "ScopeStack", "held by the child"),
        (21, "unstarted threads do not", "ScopeStack", "an unstarted thread does not count"),
        (22, "finalize, then empty", "Finalizers", "objects that finalizers make are finalized too"),
        (23, "who finalizes", "Finalizers", "by the leaving thread"),
        (24, "a finalizer cannot doom its thread", "Finalizers", "the scope that holds the finalizing thread"),
        (25, "a thread empties its own scope", "ScopeStack", "emptied by the child"),
        (26, "immortal objects are not finalized", "Finalizers", "an immortal object is not finalized"),
        (27, "backing store goes with the object", "AreaObjects", "leaving returns no backing store"),
        (28, "the heap's object is immortal", "PlainThreads", "the heap's own object"),
        (29, "from an object to its area", "AreaObjects", "leads to its scope's object on the heap"),
        (30, "the initial size is there to use", "Limits", "a scope holds its size"),
        (31, "bad arguments for a scope", "Limits", "initial above maximum"),
        (32, "size and consumption", "Limits", "the size follows"),
        (33, "size estimates", "Estimates", "the estimate is what is consumed"),
        (34, "a thread's limits", "Limits", "for each thread alone"),
        (35, "setting a portal", "Portals", "null does not clear it"),
        (36, "reading a portal", "Portals", "read from an outer scope"),
        (37, "a portal is exempt from the store check", "Portals", "read from an inner scope"),
        (38, "joining", "Joining", "one waiter at a time"),
        (39, "what plain threads may do", "PlainThreads", "newInstance"),
        (40, "plain threads enter nothing", "PlainThreads", "joinAndEnter"),
        (41, "plain threads are not real-time", "PlainThreads", "current thread"),
        (42, "no plain thread in a scope", "PlainThreads", "a plain thread in a scope"),
        (43, "threads without a group", "ScopeStack", "a scoped thread has no group"),
        (44, "classes and literals are immortal", "Immortals", "a no-heap thread reads a literal"),
        (45, "initialisers run in immortal memory", "Immortals", "an initialiser has a stack of one entry"),
        (46, "properties are immortal", "Immortals", "a property of the start"),
        (47, "interning and lazy caches", "LibraryInScopes", "an interned copy"),
        (48, "no option is needed for the checks", "NoHeap", "strict by default"),
        (49, "making a no-heap thread", "NoHeap", "a thread on the heap"),
        (50, "where parameters may lie", "Parameters", "outer parameters cannot refer to a scoped thread"),
        (51, "default scheduling parameters", "Priorities", "copied into the child's area"),
        (52, "what touches the heap", "NoHeap", "loading a field"),
        (53, "overwriting does not", "NoHeap", "overwriting a heap reference is allowed"),
        (54, "an area's logic on the heap", "NoHeap", "an area's logic on the heap"),
        (55, "no waiting for the collector", "NoHeap", "a collection does not hold up a no-heap thread"),
        (56, "exceptions at a scope's boundary", "Boundaries", "made further out"),
        (57, "their description is copied out", "Boundaries", "copies the message"),
        (58, "failures of newInstance and newArray", "Construction", "no such constructor"),
        (59, "which end of a queue waits", "Queues", "a write to a full queue fails"),
        (60, "a queue's buffer", "Queues", "in the scope common to the parties"),
    ];

    #[test]
    fn each_has_a_check() {
        assert!(RULES.iter().map(|rule| rule.0).eq(1..=60), "a rule is missing or out of order");
        for (number, subject, program, check) in RULES {
            let source = std::fs::read_to_string(repository(&format!("tests/java/realtime/{program}.java"))).unwrap();
            assert!(source.contains(check), "{program} lacks the check `{check}` of rule {number} ({subject})");
        }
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

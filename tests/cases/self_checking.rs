//! Runs the programs that use Atoll's own API, which HotSpot cannot judge. Each checks itself and ends by printing
//! `passed`, under software and hardware barriers, compiled, and with the collector under stress.

use atoll_tests::{atoll, classes};

fn passes(suite: &str, main: &str, printed: &str, mode: &[&str]) {
    let run = atoll().arg("run").args(mode).program(&classes(suite), main).succeed();
    run.assert_stdout(&format!("{printed}passed\n"));
    let (compilations, complaints): (Vec<_>, Vec<_>) = run.stderr.lines().partition(|line| line.contains("s][jit] "));
    assert!(complaints.is_empty(), "a thread died or the VM complained: {complaints:#?}");
    if mode.contains(&"-verbose:jit") {
        let is_own = |line: &&str| line.contains(&format!(" {main}.main(")) && line.contains("version 1");
        assert!(compilations.iter().any(is_own), "{main} was not compiled\n{run}");
    }
}

/// The test of the display barrier. It is that of compiled code too, except on the virtual clock, which turns the
/// compiler off. `realtime::compiled_threads` tests scheduling in compiled code.
macro_rules! display {
    (real) => {
        #[test]
        fn display_compiled() {
            passes(&["--barrier", "display", "-Xcomp", "-verbose:jit"]);
        }
    };
    (virtual) => {
        #[test]
        fn display() {
            passes(&["--barrier", "display"]);
        }
    };
}

macro_rules! suite {
    ($suite:literal on the $clock:tt clock, tested elsewhere: $others:expr; $($module:ident: $main:literal $(prints $text:expr)?,)*) => {
        $(mod $module {
            fn passes(mode: &[&str]) {
                let options = [&["--clock", stringify!($clock)], mode].concat();
                crate::self_checking::passes($suite, $main, concat!($($text)?), &options);
            }

            #[test]
            fn stack() {
                passes(&["--barrier", "stack"]);
            }

            display!($clock);

            #[test]
            fn each_hardware_barrier() {
                for barrier in ["picojava", "picojava-tuned", "scope-unit"] {
                    passes(&["--barrier", barrier]);
                }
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
        "java/realtime" on the real clock, tested elsewhere:
            &["Figure1", "Lists", "NoHeapErrors", "Physical", "PhysicalFilters", "PrintingLoop", "RandomScopes", "ScopedStores"];
        api_estimates: "ApiEstimates",
        area_objects: "AreaObjects",
        boundaries: "Boundaries",
        branching: "Branching",
        compiled_threads: "CompiledThreads",
        construction: "Construction",
        defaults: "Defaults",
        estimates: "Estimates",
        finalizers: "Finalizers",
        growth: "Growth",
        handler_threads: "HandlerThreads",
        hot_scopes: "HotScopes",
        immortals: "Immortals",
        joining: "Joining",
        library_in_scopes: "LibraryInScopes" prints "\
            1: [998, 999, 1000] Point[x=1, y=2] GREEN 0.25 java.lang.IllegalStateException: caught Point\n\
            2: [1998, 1999, 2000] Point[x=2, y=2] GREEN 0.5 java.lang.IllegalStateException: caught Point\n\
            3: [2998, 2999, 3000] Point[x=3, y=2] GREEN 0.75 java.lang.IllegalStateException: caught Point\n",
        limits: "Limits",
        messages: "Messages",
        monitoring: "Monitoring",
        no_heap: "NoHeap",
        no_heap_makers: "NoHeapMakers",
        parameters: "Parameters",
        plain_threads: "PlainThreads",
        portals: "Portals",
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
        for (seed, barrier) in (1..=10).zip(BARRIERS.iter().cycle()) {
            let run = atoll().args(["run", "--check-heap", "--barrier", barrier]);
            let run = run.program(&classes(SUITE), "RandomScopes").arg(seed.to_string());
            run.succeed().assert_stdout("passed\n");
        }
    }

    #[test]
    fn hot_scopes_under_each_collector() {
        for collector in ["paced", "fixed", "periodic", "snapshot", "none"] {
            super::passes(SUITE, "HotScopes", "", &["-Xcomp", "--gc", collector]);
        }
    }

    #[test]
    fn a_no_heap_thread_prints_from_a_scope_in_flat_memory() {
        const LINES: u32 = 100_000;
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

mod scheduling {
    suite! {
        "java/scheduling" on the virtual clock, tested elsewhere: &["Blocked", "LinuxPriority", "Repeatable", "WidePriorities"];
        admission: "Admission",
        ceilings: "Ceilings",
        daemons: "Daemons",
        events: "Events",
        group_changes: "GroupChanges",
        groups: "Groups",
        handler_memory: "HandlerMemory",
        inheritance: "Inheritance",
        interrupts: "Interrupts",
        misses: "Misses",
        other_locks: "OtherLocks",
        periods: "Periods",
        policies: "Policies",
        priorities: "Priorities",
        release_changes: "ReleaseChanges",
        signals: "Signals",
        timers: "Timers",
    }
}

mod isolates {
    suite! {
        "java/isolates" on the real clock, tested elsewhere: &["Turnover"];
        common_queues: "CommonQueues",
        halts: "Halts",
        links: "Links",
        lives: "Lives",
    }
}

mod spaces {
    suite! {
        "java/spaces" on the real clock, tested elsewhere: &[];
        common_monitors: "CommonMonitors",
        common_objects: "CommonObjects",
        space_rule: "SpaceRule",
    }
}

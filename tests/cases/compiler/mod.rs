//! The compiler changes a program's speed and nothing else.

mod generator;

use std::fs;
use std::ops::Range;

use atoll_classfile::assembler::{Assembler, Body};
use atoll_classfile::bytecode::opcode::*;
use atoll_classfile::{Version, access};
use atoll_tests::{Finished, Run, atoll, classes, jdk_tool};

use self::generator::Generator;

const METHODS: usize = 24;
/// The seeds that share one run, and with that the compiling of the library.
const BATCH: u64 = 10;

/// How often each method is called, and in which modes. Mixed code needs many calls to be compiled at all.
const MODES: [(&str, &[&[&str]]); 2] = [
    ("500", &[&["-Xcomp"], &["-Xcomp", "--jit-debug=force-exits", "--check-heap", "--gc-stress=50", "--tree-arrays"]]),
    ("6000", &[&["-Xmixed"], &["-Xmixed", "--jit-debug=force-exits,quick"]]),
];

fn random_methods_agree(seeds: Range<u64>) {
    let folder = tempfile::tempdir().unwrap();
    let support = classes("java/compiler");
    let mut javac = jdk_tool("javac").arg("-cp").arg(&support);
    for seed in seeds.clone() {
        let source = folder.path().join(format!("Random{seed}.java"));
        fs::write(&source, Generator::class(seed, METHODS)).unwrap();
        javac = javac.arg(source);
    }
    javac.succeed();

    let class_path = std::env::join_paths([folder.path(), &support]).unwrap();
    let names: Vec<_> = seeds.map(|seed| format!("Random{seed}")).collect();
    let run = |vm: Run, main, calls| vm.program(class_path.as_ref(), main).arg(calls).args(&names).succeed();
    let on_atoll = |options: &[&str]| atoll().arg("run").args(options);
    for (calls, modes) in MODES {
        let expected = run(jdk_tool("java").arg("-XX:-OmitStackTraceInFastThrow").arg("-Xint"), "Things", calls).stdout;
        assert_eq!(expected.lines().count(), METHODS * names.len());
        for options in modes {
            run(on_atoll(options), "Things", calls).assert_stdout(&expected);
        }
    }

    // HotSpot has no scopes, so there the interpreter is the oracle: for what is refused, and for how much is used.
    let expected = run(on_atoll(&["-Xint"]), "ThingsInScopes", "3000").stdout;
    for options in [&["-Xmixed"][..], &["-Xcomp", "--barrier=display"]] {
        run(on_atoll(options), "ThingsInScopes", "3000").assert_stdout(&expected);
    }
}

/// `ATOLL_SEEDS=100..200` tries others.
#[test]
fn random_methods_give_what_hotspot_gives() {
    let seeds = std::env::var("ATOLL_SEEDS").unwrap_or_else(|_| "0..3".to_owned());
    let (first, end) = seeds.split_once("..").unwrap_or(("0", &seeds));
    let [first, end]: [u64; 2] = [first, end].map(|seed| seed.parse().unwrap());
    for first in (first..end).step_by(BATCH as usize) {
        random_methods_agree(first..end.min(first + BATCH));
    }
}

fn logged(options: &[&str], main: &str) -> Finished {
    atoll().args(["run", "-verbose:jit"]).args(options).program(&classes("workloads"), main).succeed()
}

#[test]
fn hot_code_is_compiled_unless_it_is_counted_or_that_is_turned_off() {
    let folder = tempfile::tempdir().unwrap();
    let stats = format!("--stats={}", folder.path().join("stats.json").display());
    assert!(logged(&["-Xmixed", "-Xmx64m"], "Trees").stderr.contains("'int Trees.count(Trees$Node)': version 1"));
    assert!(logged(&["-Xcomp", &stats, "--no-counts"], "Hello").stderr.contains("Hello.main"));
    for options in [&["-Xint"][..], &["-Xcomp", &stats], &["-Xcomp", "--clock=virtual"]] {
        let stderr = logged(options, "Hello").stderr;
        assert!(stderr.lines().all(|line| line.contains("the compiler is off")), "{stderr}");
    }
}

#[test]
fn preloading_leaves_main_nothing_to_load_and_initialises_nothing() {
    let run = |options: &[&str]| {
        let run = atoll().args(["run", "-Xmixed", "-verbose:class", "-verbose:jit"]).args(options);
        run.program(&classes("java/compiler"), "Preloaded").succeed()
    };
    let order = |run: &Finished| {
        let marks = ["load] Preloaded$Later ", "main begins", "Later is initialised"];
        marks.map(|mark| run.stdout.find(mark).unwrap_or_else(|| panic!("no `{mark}`\n{run}")))
    };
    let (lazy, eager) = (run(&[]), run(&["--preload"]));
    assert!(order(&eager).is_sorted() && !order(&lazy).is_sorted());
    assert!(eager.stderr.contains("'int Preloaded$Later.answer()': version 1") && eager.stdout.contains("\n42\n"));
}

#[test]
fn a_real_time_application_is_compiled_in_idle_time() {
    let (batch, idle) = (3, 5);
    let run = atoll().args(["run", "-Xmixed"]).program(&classes("java/compiler"), "Policies").succeed();
    run.assert_stdout(&format!("[{batch}]\n[{batch}, {idle}]\n"));
}

#[test]
fn an_optimisation_that_is_turned_off_leaves_its_work_undone() {
    let last_graph = |words: &str| {
        let printed = logged(&["-Xmixed", &format!("--jit-debug=print=Trees.count,{words}")], "Trees").stderr;
        printed.rsplit("Trees.count(Trees$Node)' after").next().unwrap().to_owned()
    };
    let calls = |words| last_graph(words).lines().filter(|line| line.contains("= Call ")).count();
    assert_eq!(calls("no-inlining"), 2);
    assert!(calls("no-vectors") > 2);

    let run = atoll().args(["run", "--jit-debug=no-such", "Main"]).finish();
    assert!(run.code() != 0 && run.stderr.contains("knows no `no-such`") && run.stderr.contains("no-escape"), "{run}");
}

#[test]
fn a_locked_object_that_finds_no_room_at_an_exit_only_throws() {
    let run = atoll().args(["run", "-Xmixed", "-Xmx16m"]).program(&classes("java/compiler"), "Unallocated");
    run.succeed().assert_stdout("out of memory\n");
}

#[test]
fn no_memory_is_both_writable_and_executable() {
    let run = atoll().args(["run", "-Xcomp"]).program(&classes("java/compiler"), "Preloaded").arg("/proc/self/maps");
    let maps = run.succeed().stdout;
    let rights = |line: &str| line.split(' ').nth(1).unwrap_or_default().to_owned();
    assert_eq!(Vec::from_iter(maps.lines().filter(|line| line.contains("atoll-code")).map(rights)), ["r-xs"]);
    assert!(!maps.lines().any(|line| rights(line).starts_with("rwx")), "{maps}");
}

/// A loop with two entries, which no Java compiler writes: it adds 3 and 5 by turns until it passes its argument.
#[test]
fn a_loop_with_two_entries_is_compiled() {
    let mut class = Assembler::new(access::PUBLIC, "Tangled", "java/lang/Object");
    class.set_version(Version { major: 49, minor: 0 });
    let mut count = Body::new(2, 2);
    count.op(ICONST_0).op(ISTORE_1).op(ILOAD_0).op(ICONST_1).op(IAND).op_u16(IFEQ, 6);
    count.op(IINC).op(1).op(3).op(IINC).op(1).op(5).op(ILOAD_1).op(ILOAD_0).op_u16(IF_ICMPLT, -8_i16 as u16);
    class.method(access::STATIC, "count", "(I)I", Some(count.op(ILOAD_1).op(IRETURN)), &[]);
    let mut main = Body::new(2, 1);
    for limit in [1, 2, 3, 4, 101, 100] {
        main.op_u16(GETSTATIC, class.field_ref("java/lang/System", "out", "Ljava/io/PrintStream;"))
            .op(BIPUSH)
            .op(limit);
        main.op_u16(INVOKESTATIC, class.method_ref("Tangled", "count", "(I)I"));
        main.op_u16(INVOKEVIRTUAL, class.method_ref("java/io/PrintStream", "println", "(I)V"));
    }
    class.method(access::PUBLIC | access::STATIC, "main", "([Ljava/lang/String;)V", Some(main.op(RETURN)), &[]);
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("Tangled.class"), class.finish().unwrap()).unwrap();
    atoll().args(["run", "-Xcomp"]).program(folder.path(), "Tangled").succeed().assert_stdout("8\n5\n8\n5\n104\n101\n");
}

//! What a process inherits and is limited by.

use std::fs;
use std::path::Path;

use atoll_tests::{Finished, Run, atoll, classes, jdk_tool};

use crate::hosting::{app, host};

const SUITE: &str = "java/process";

fn ask(vm: Run, question: &str) -> Finished {
    let folder = tempfile::tempdir().unwrap();
    vm.current_dir(folder.path()).program(&classes(SUITE), "Contracts").args(question.split(' ')).finish()
}

/// What both VMs answer, with `options`, when a shell starts them after `prelude`.
#[track_caller]
fn agreed(prelude: &str, options: &[&str], question: &str) -> String {
    let expected = ask(jdk_tool("java").after_shell(prelude).arg("-XX:-UsePerfData").args(options), question);
    let actual = ask(atoll().after_shell(prelude).arg("run").args(options), question);
    actual.exited_with(expected.code()).assert_stdout(&expected.stdout);
    expected.stdout
}

#[test]
fn a_childs_status_arrives_although_sigchld_was_ignored() {
    assert_eq!(agreed("trap '' CHLD; exec", &[], "status"), "3\n");
}

#[test]
fn an_inherited_descriptor_is_not_passed_on() {
    assert_eq!(agreed("exec 7</dev/null", &[], "descriptor"), "the child has it: false, and we have it: true\n");
}

#[test]
fn closing_standard_output_ends_its_readers_input() {
    let prelude = "mkfifo out; (cat out; touch seen) & exec >out";
    for vm in [jdk_tool("java").after_shell(prelude), atoll().after_shell(prelude).arg("run")] {
        let run = ask(vm, "close").exited_with(0);
        run.assert_stdout("closing\n");
        assert_eq!(run.stderr, "the reader has seen the end: true\n");
    }
}

#[test]
fn sigterm_arrives_although_it_was_blocked() {
    assert_eq!(agreed("exec env --block-signal=TERM", &[], "terminate"), "the hook ran\n");
}

#[test]
fn reduced_signals_leave_sigterm_its_default_action() {
    // The shell outlives the VM, and reports the signal as a status.
    assert_eq!(agreed("trap 'exit $?' EXIT;", &["-Xrs"], "terminate"), "");
    assert_eq!(agreed("exec", &["-Xrs"], "signals TERM USR1"), "[TERM 15 refused, USR1 10]\n");
}

#[test]
fn a_limit_on_file_size_holds_for_the_programs_files_alone() {
    for options in [&[][..], &["-Xcomp", "--from-image"]] {
        let run = ask(atoll().after_shell("ulimit -f 100; exec").arg("run").args(options), "size");
        run.exited_with(0).assert_stdout("File too large at 102400\n");
    }
    assert_eq!(agreed("ulimit -f 100; exec", &[], "size"), "File too large at 102400\n");
}

#[test]
fn the_common_space_is_shared_under_a_limit_on_file_size() {
    // The limit also holds for machine code, so not every method can be compiled.
    let run = atoll().after_shell("ulimit -f 100; exec").args(["run", "-Xmixed"]);
    run.program(&classes("java/isolates"), "CommonQueues").succeed().assert_stdout("passed\n");
}

#[test]
fn appended_records_stay_whole() {
    assert_eq!(agreed("exec", &[], "appends"), "0 of 90 are torn\n");
}

#[test]
fn a_read_that_fails_midway_gives_the_bytes_before() {
    assert_eq!(agreed("exec", &[], "partial"), "65536 bytes\n");
}

#[test]
fn a_hosted_childs_output_arrives_whole_from_a_large_pipe() {
    let run = host(&(app("a", SUITE, "Contracts") + "args = ['pipe']"), &[]).0.exited_with(0);
    run.assert_stdout(&(format!("[a] {}\n", "x".repeat(999)).repeat(900) + "[a] status 0\n"));
}

#[test]
fn every_signal_has_its_name() {
    let names = "HUP INT QUIT ILL TRAP ABRT IOT FPE KILL USR1 SEGV PIPE ALRM TERM STKFLT CHLD CLD CONT STOP TSTP TTIN \
                 TTOU URG XCPU XFSZ VTALRM PROF WINCH IO POLL PWR SYS NONE";
    assert!(agreed("exec", &[], &format!("signals {names}")).contains("TSTP 20, "));
}

#[test]
fn a_thread_takes_no_more_mappings_than_it_is_charged() {
    let run = ask(atoll().arg("run"), "mappings").exited_with(0);
    assert!((1..=3).contains(&run.stdout.trim().parse::<u32>().unwrap()), "{run}");
}

#[test]
fn threads_are_refused_while_the_process_has_address_space_left() {
    for option in ["-v", "-d"] {
        let run = ask(atoll().after_shell(&format!("ulimit {option} $((35 << 20)); exec")).arg("run"), "exhaustion");
        let run = run.exited_with(0);
        assert!(run.stdout.starts_with("4194309 after unable to create") && run.stdout.contains("ulimit"), "{run}");
    }
}

#[test]
fn an_isolates_range_declines_huge_pages() {
    // A kernel that was built without them refuses the advice.
    let has_them = Path::new("/sys/kernel/mm/transparent_hugepage").exists();
    ask(atoll().args(["run", "--from-image"]), "huge").assert_stdout(&format!("[{has_them}]\n"));
}

#[test]
fn a_report_is_added_to_a_file_that_the_shell_has_opened() {
    let log = tempfile::NamedTempFile::new().unwrap();
    fs::write(&log, "earlier\n").unwrap();
    let run = atoll().after_shell("exec 3>>\"$LOG\"").env("LOG", log.path()).args(["run", "--stats", "/dev/fd/3"]);
    run.program(&classes("workloads"), "Hello").succeed();
    assert!(fs::read_to_string(&log).unwrap().starts_with("earlier\n{"));
}

//! The benchmarks that measure how long a workload takes.

use std::fs;
use std::path::Path;

use atoll_tests::{Finished, Run, api_sources, classes, repository};

use crate::duel::{Duel, Sample};

const C1: &[&str] = &["-XX:TieredStopAtLevel=1"];
const DEFAULT: &[&str] = &[];
/// Where Debian's package `rhino` puts it.
const RHINO: &str = "/usr/share/java/js.jar";

fn workload(vm: Run, main: &str) -> Run {
    vm.program(&classes("workloads"), main)
}

pub fn interpreter(rounds: usize) {
    Duel { launch: &|vm| workload(vm.arg("-Xint"), "Kernels"), peers: &[DEFAULT], samples: &each_kernel }
        .report(rounds);
}

pub fn kernels(rounds: usize) {
    Duel { launch: &|vm| workload(vm, "Kernels").arg("10"), peers: &[C1, DEFAULT], samples: &each_kernel }
        .report(rounds);
}

pub fn idioms(rounds: usize) {
    // Its times are in microseconds.
    let samples =
        |run: &Finished| each_kernel(run).into_iter().map(|it| Sample { millis: it.millis / 1e3, ..it }).collect();
    Duel { launch: &|vm| workload(vm, "Idioms"), peers: &[DEFAULT], samples: &samples }.report(rounds);
}

/// Without its archive of parsed classes, HotSpot boots the library from the same image as Atoll does.
pub fn hello(rounds: usize) {
    let peers = &[&["-Xint", "-Xshare:off"], DEFAULT];
    Duel { launch: &|vm| workload(vm, "Hello"), peers, samples: &whole_run }.report(rounds);
}

pub fn trees(rounds: usize) {
    let peers = &[&["-XX:+UseSerialGC"], DEFAULT];
    Duel { launch: &|vm| workload(vm.arg("-Xmx64m"), "Trees"), peers, samples: &whole_run }.report(rounds);
}

/// The input is Atoll's own Java API.
pub fn javac(rounds: usize) {
    let sources = api_sources();
    let folder = tempfile::tempdir().expect("a temporary folder");
    let launch =
        |vm: Run| vm.args(["-m", "jdk.compiler/com.sun.tools.javac.Main", "-d"]).arg(folder.path()).args(&sources);
    // It prints nothing, so its result is the class files. Taking them away makes each run write its own.
    let samples = |run: &Finished| vec![timed(run, take_files(folder.path()))];
    Duel { launch: &launch, peers: &[C1, DEFAULT], samples: &samples }.report(rounds);
}

pub fn rhino(rounds: usize) {
    assert!(Path::new(RHINO).exists(), "there is no {RHINO}: `apt install rhino`");
    let script = repository("tests/workloads/ledger.js");
    let launch = |vm: Run| vm.program(RHINO.as_ref(), "org.mozilla.javascript.tools.shell.Main").arg(&script);
    Duel { launch: &launch, peers: &[C1, DEFAULT], samples: &whole_run }.report(rounds);
}

fn each_kernel(run: &Finished) -> Vec<Sample> {
    let parse = |line: &str| {
        let [name, checksum, millis] = line.split(' ').collect::<Vec<_>>()[..] else { return None };
        Some(Sample { name: name.into(), result: checksum.into(), millis: millis.parse().ok()? })
    };
    run.stdout.lines().map(|line| parse(line).unwrap_or_else(|| panic!("not a kernel's line: {line}"))).collect()
}

fn whole_run(run: &Finished) -> Vec<Sample> {
    vec![timed(run, run.stdout.clone())]
}

fn timed(run: &Finished, result: String) -> Sample {
    Sample { name: "whole run".into(), result, millis: run.elapsed.as_secs_f64() * 1e3 }
}

/// Removes the files under `folder`, and returns a line with the name and the checksum of each.
fn take_files(folder: &Path) -> String {
    let entries = folder.read_dir().expect("a folder");
    let mut paths: Vec<_> = entries.map(|entry| entry.expect("a folder's entry").path()).collect();
    paths.sort();
    let mut lines = String::new();
    for path in paths {
        if path.is_dir() {
            lines += &take_files(&path);
        } else {
            let checksum = zlib_rs::crc32::crc32(0, &fs::read(&path).expect("a readable file"));
            lines += &format!("{} {checksum:08x}\n", path.display());
            fs::remove_file(path).expect("a writable folder");
        }
    }
    lines
}

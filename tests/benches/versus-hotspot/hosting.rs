//! Many applications in one VM, beside separate processes: what each costs, and how they get on together.

use std::io::{BufRead, BufReader};
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};
use std::{fs, thread};

use atoll_tests::{Finished, atoll, classes};
use serde_json::Value;

use crate::duel::median;
use crate::latency::figures_in;

const APPLICATIONS: usize = 500;
/// Enough that the pages which JVMs share count for little.
const JVMS: usize = 100;
/// The runs of two busy applications are short and noisy.
const MIN_PAIRS: usize = 9;

pub fn app(name: &str, main: &str, keys: &str) -> String {
    format!("[[app]]\nname = '{name}'\nmain = '{main}'\nclasspath = [{:?}]\n{keys}\n", classes("workloads"))
}

fn host(manifest: &str, options: &[&str]) -> Finished {
    let file = tempfile::Builder::new().suffix(".toml").tempfile().expect("a temporary file");
    fs::write(&file, manifest).expect("a writable manifest");
    atoll().arg("host").args(options).arg(file.path()).finish()
}

fn proportional_kib(rollup: &str) -> f64 {
    let figure = rollup.split_once("Pss:");
    figure.and_then(|(_, rest)| rest.split_whitespace().next()?.parse().ok()).expect("a proportional set size")
}

/// The proportional set size of a process in KiB.
pub fn process_kib(child: &Child) -> f64 {
    proportional_kib(&fs::read_to_string(format!("/proc/{}/smaps_rollup", child.id())).expect("a rollup"))
}

/// Each application's share of the process in KiB, and its median start in microseconds.
fn crowd_on_atoll() -> [f64; 2] {
    let stats = tempfile::NamedTempFile::new().expect("a temporary file");
    let manifest = app("usher", "Crowd", "args = ['usher']")
        + &app("idle", "Crowd", &format!("args = ['{APPLICATIONS}']\ncopies = {APPLICATIONS}"));
    let run = host(&manifest, &["--no-counts", "--stats", stats.path().to_str().expect("a UTF-8 path")]).exited_with(0);
    let stats: Value = serde_json::from_slice(&fs::read(stats).expect("the statistics")).expect("JSON");
    let starts = stats["isolates"].as_array().expect("isolates").iter().filter_map(|it| it["start_micros"].as_f64());
    [proportional_kib(&run.stdout) / APPLICATIONS as f64, median(starts)]
}

fn idle_jvm() -> (Child, Duration) {
    let (class_path, start) = (classes("workloads"), Instant::now());
    let mut java = Command::new(atoll_tests::tool_path("java"));
    let java = java.arg("-cp").arg(class_path).arg("Crowd").stdin(Stdio::piped()).stdout(Stdio::piped());
    let mut child = java.spawn().expect("a JVM");
    BufReader::new(child.stdout.as_mut().expect("a pipe")).read_line(&mut String::new()).expect("a line");
    (child, start.elapsed())
}

fn crowd_of_jvms() -> [f64; 2] {
    let jvms: Vec<_> = (0..JVMS).map(|_| idle_jvm()).collect();
    let kib = jvms.iter().map(|(child, _)| process_kib(child)).sum::<f64>() / JVMS as f64;
    let start = median(jvms.iter().map(|(_, start)| start.as_secs_f64() * 1e6));
    // Waiting closes its standard input.
    for (mut child, _) in jvms {
        child.wait().expect("a JVM to wait for");
    }
    [kib, start]
}

pub fn density(rounds: usize) {
    let runs: Vec<_> = (0..rounds).map(|_| [crowd_on_atoll(), crowd_of_jvms()]).collect();
    println!(
        "{:<22}{:>16}{:>16}{:>9}{:>9}",
        "",
        format!("{APPLICATIONS} on atoll"),
        format!("{JVMS} JVMs"),
        "ratio",
        "target"
    );
    for (figure, (name, target)) in [("memory each, KiB", 16), ("start, microseconds", 40)].into_iter().enumerate() {
        let [ours, theirs] = [0, 1].map(|vm| median(runs.iter().map(|run| run[vm][figure])));
        let [ratio, target] = [format!("1/{:.0}", theirs / ours), format!("1/{target}")];
        println!("{name:<22}{ours:>16.0}{theirs:>16.0}{ratio:>9}{target:>9}");
    }
}

/// Seconds for two copies of `Trees` at once: in one VM, and in two.
fn two_at_once() -> [f64; 2] {
    let together = host(&app("trees", "Trees", "heap = '64m'\ncopies = 2"), &[]).exited_with(0).elapsed;
    let alone = || atoll().args(["run", "-Xmx64m"]).program(&classes("workloads"), "Trees").succeed().elapsed;
    let apart = thread::scope(|scope| [scope.spawn(alone), scope.spawn(alone)].map(|run| run.join().expect("a run")));
    [together, apart[0].max(apart[1])].map(|time| time.as_secs_f64())
}

/// The release delay of a periodic thread that has its isolate to itself, while `Trees` collects hard: in the same
/// VM, and in another process.
fn periodic_beside_collector() -> [[f64; 3]; 2] {
    let periodic = app("periodic", "Release", "args = ['realtime', '0', '3000']");
    let collecting = app("trees", "Window", "heap = '128m'\nargs = ['100000', '100000000']\ntimeout = '5s'");
    let together = host(&(collecting.clone() + &periodic), &[]);
    let apart = thread::scope(|scope| {
        scope.spawn(|| host(&collecting, &[]));
        host(&periodic, &[])
    });
    [together, apart]
        .map(|run| figures_in(&run.stdout.replace("[periodic]", "")))
        .map(|figures| ["p50", "p99", "p99_9"].map(|name| figures[name]))
}

pub fn neighbours(rounds: usize) {
    let pairs: Vec<_> = (0..rounds.max(MIN_PAIRS)).map(|_| two_at_once()).collect();
    let runs: Vec<_> = (0..rounds).map(|_| periodic_beside_collector()).collect();
    let [together, apart] = [0, 1].map(|way| median(pairs.iter().map(|pair| pair[way])));
    println!("{:<34}{:>12}{:>16}", "", "one VM", "two processes");
    println!("{:<34}{together:>12.2}{apart:>16.2}", format!("two of Trees, seconds ({} runs)", pairs.len()));
    for (figure, name) in ["p50", "p99", "p99.9"].into_iter().enumerate() {
        let [together, apart] = [0, 1].map(|way| median(runs.iter().map(|run| run[way][figure])));
        println!("{:<34}{together:>12.1}{apart:>16.1}", format!("release delay {name}, microseconds"));
    }
    println!("two isolates scale {:.0}% as well as two processes; the target is 90%", 100.0 * apart / together);
}

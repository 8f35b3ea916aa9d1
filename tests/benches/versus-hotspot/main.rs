//! Times Atoll beside HotSpot: `cargo bench -p atoll-tests -- [--rounds N] [NAME]...`.
//!
//! To add a benchmark, write a function that prints its results and list it in `BENCHMARKS`.

mod blocking;
mod checks;
mod duel;
mod hosting;
mod latency;
mod plot;
mod release;
mod scaling;
mod scoped;
mod services;
mod settings;
mod speed;

use std::process::ExitCode;

const DEFAULT_ROUNDS: usize = 9;

struct Benchmark {
    name: &'static str,
    about: &'static str,
    run: fn(rounds: usize),
}

const BENCHMARKS: [Benchmark; 16] = [
    Benchmark { name: "interpreter", about: "execution speed with -Xint", run: speed::interpreter },
    Benchmark { name: "kernels", about: "execution speed with the compiler", run: speed::kernels },
    Benchmark { name: "idioms", about: "what everyday Java does besides loops", run: speed::idioms },
    Benchmark { name: "scoped", about: "the same work on the heap and in a scope", run: scoped::scoped },
    Benchmark { name: "javac", about: "the JDK's compiler, from launch to exit", run: speed::javac },
    Benchmark { name: "rhino", about: "a JavaScript program, from launch to exit", run: speed::rhino },
    Benchmark { name: "hello", about: "start-up, from launch to exit", run: speed::hello },
    Benchmark { name: "trees", about: "collector throughput in a 64 MiB heap", run: speed::trees },
    Benchmark { name: "window", about: "allocation latency with 100 MB live", run: latency::window },
    Benchmark { name: "release", about: "release delay at 1 kHz with 100 MB live", run: release::release },
    Benchmark { name: "blocking", about: "how long work holds up an urgent thread", run: blocking::blocking },
    Benchmark { name: "density", about: "an idle application's memory and start", run: hosting::density },
    Benchmark { name: "services", about: "the memory of a web server that has served", run: services::services },
    Benchmark { name: "neighbours", about: "busy applications side by side", run: hosting::neighbours },
    Benchmark { name: "checks", about: "the real cost of the software barriers", run: checks::checks },
    Benchmark { name: "scaling", about: "time and memory at ten times the usual size", run: scaling::scaling },
];

fn main() -> ExitCode {
    let (rounds, chosen) = match choose(std::env::args().skip(1)) {
        Ok(choice) => choice,
        Err(message) => {
            eprintln!("error: {message}\nusage: cargo bench -p atoll-tests -- [--rounds N] [NAME]...");
            return ExitCode::from(2);
        }
    };
    for benchmark in chosen {
        println!("\n{}: {} (medians of {rounds} rounds)", benchmark.name, benchmark.about);
        (benchmark.run)(rounds);
    }
    ExitCode::SUCCESS
}

fn choose(mut args: impl Iterator<Item = String>) -> Result<(usize, Vec<&'static Benchmark>), String> {
    let mut rounds = DEFAULT_ROUNDS;
    let mut chosen = Vec::new();
    while let Some(arg) = args.next() {
        match arg.as_str() {
            // Cargo passes this to every benchmark.
            "--bench" => {}
            "--rounds" => {
                let count = args.next().and_then(|count| count.parse().ok()).filter(|&count| count > 0);
                rounds = count.ok_or("--rounds needs a positive number")?;
            }
            name => chosen.push(BENCHMARKS.iter().find(|benchmark| benchmark.name == name).ok_or_else(|| {
                format!("no benchmark is named `{name}`; there are {}", BENCHMARKS.map(|known| known.name).join(", "))
            })?),
        }
    }
    Ok((rounds, if chosen.is_empty() { BENCHMARKS.iter().collect() } else { chosen }))
}

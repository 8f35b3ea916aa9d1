//! Settings whose value is one of a few names.

use atoll_vm::{Barrier, CarShift, Clock, Collector};

use crate::spelling;

pub fn barrier(name: &str) -> Result<Barrier, String> {
    choose("barrier", name, &Barrier::ALL.map(Barrier::name)).map(|at| Barrier::ALL[at])
}

/// A fixed collector is for two thirds live, unless `--live-share` says otherwise.
pub fn collector(name: &str) -> Result<Collector, String> {
    use Collector::{Fixed, None, Paced, Periodic, Snapshot};
    let all = [Paced, Fixed { live_share: 2.0 / 3.0 }, Periodic, Snapshot, None];
    choose("collector", name, &["paced", "fixed", "periodic", "snapshot", "none"]).map(|at| all[at])
}

pub fn clock(name: &str) -> Result<Clock, String> {
    choose("clock", name, &["real", "virtual"]).map(|at| [Clock::Real, Clock::Virtual][at])
}

pub fn car_shift(bit: &str) -> Result<CarShift, String> {
    choose("car shift", bit, &["13", "14"]).map(|at| [CarShift::Chip, CarShift::Paper][at])
}

/// Whether a restart policy restarts.
pub fn restart(name: &str) -> Result<bool, String> {
    choose("restart policy", name, &["never", "on-failure"]).map(|at| at == 1)
}

/// The position of `name` among the `known`.
fn choose(kind: &str, name: &str, known: &[&str]) -> Result<usize, String> {
    known.iter().position(|&choice| choice == name).ok_or_else(|| {
        format!("unknown {kind} `{name}`{}; choose from: {}", spelling::hint(name, known), known.join(", "))
    })
}

//! Settings whose value is one of a few names.

use atoll_vm::{Barrier, CarShift, Clock, Collector};

use crate::spelling;

const COLLECTORS: [&str; 5] = ["paced", "fixed", "periodic", "snapshot", "none"];
const CLOCKS: [&str; 2] = ["real", "virtual"];
const CAR_SHIFTS: [&str; 2] = ["13", "14"];

/// Each option that takes a name, with those names.
pub fn all() -> [(&'static str, Vec<&'static str>); 4] {
    let barriers = Barrier::ALL.map(Barrier::name).into();
    [
        ("--barrier", barriers),
        ("--gc", COLLECTORS.into()),
        ("--clock", CLOCKS.into()),
        ("--car-shift", CAR_SHIFTS.into()),
    ]
}

pub fn barrier(name: &str) -> Result<Barrier, String> {
    choose("barrier", name, &Barrier::ALL.map(Barrier::name)).map(|at| Barrier::ALL[at])
}

/// A fixed collector is for two thirds live, unless `--live-share` says otherwise.
pub fn collector(name: &str) -> Result<Collector, String> {
    use Collector::{Fixed, None, Paced, Periodic, Snapshot};
    let all = [Paced, Fixed { live_share: 2.0 / 3.0 }, Periodic, Snapshot, None];
    choose("collector", name, &COLLECTORS).map(|at| all[at])
}

pub fn clock(name: &str) -> Result<Clock, String> {
    choose("clock", name, &CLOCKS).map(|at| [Clock::Real, Clock::Virtual][at])
}

pub fn car_shift(bit: &str) -> Result<CarShift, String> {
    choose("car shift", bit, &CAR_SHIFTS).map(|at| [CarShift::Chip, CarShift::Paper][at])
}

/// Whether a restart policy restarts.
pub fn restart(name: &str) -> Result<bool, String> {
    choose("restart policy", name, &["never", "on-failure"]).map(|at| at == 1)
}

/// The position of `name` among the `known`.
pub fn choose(kind: &str, name: &str, known: &[&str]) -> Result<usize, String> {
    known.iter().position(|&choice| choice == name).ok_or_else(|| {
        format!("unknown {kind} `{name}`{}; choose from: {}", spelling::hint(name, known), known.join(", "))
    })
}

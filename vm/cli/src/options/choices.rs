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
    let index = choose("barrier", name, &Barrier::ALL.map(Barrier::name))?;
    Ok(Barrier::ALL[index])
}

/// A fixed collector is set for a heap that is at most two thirds live, unless `--live-share` says otherwise.
pub fn collector(name: &str) -> Result<Collector, String> {
    use Collector::{Fixed, None, Paced, Periodic, Snapshot};
    // In the order of `COLLECTORS`.
    let all = [Paced, Fixed { live_share: 2.0 / 3.0 }, Periodic, Snapshot, None];
    let index = choose("collector", name, &COLLECTORS)?;
    Ok(all[index])
}

pub fn clock(name: &str) -> Result<Clock, String> {
    let index = choose("clock", name, &CLOCKS)?;
    Ok([Clock::Real, Clock::Virtual][index])
}

pub fn car_shift(bit: &str) -> Result<CarShift, String> {
    let index = choose("car shift", bit, &CAR_SHIFTS)?;
    Ok([CarShift::Chip, CarShift::Paper][index])
}

/// Whether a restart policy restarts.
pub fn restart(name: &str) -> Result<bool, String> {
    choose("restart policy", name, &["never", "on-failure"])?;
    Ok(name == "on-failure")
}

/// The position of `name` among the `known`.
pub fn choose(kind: &str, name: &str, known: &[&str]) -> Result<usize, String> {
    known.iter().position(|&choice| choice == name).ok_or_else(|| {
        format!("unknown {kind} `{name}`{}; choose from: {}", spelling::hint(name, known), known.join(", "))
    })
}

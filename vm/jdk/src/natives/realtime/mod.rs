//! The natives of `javax.realtime`, which are all in its class `Vm`.

mod areas;
mod physical;
mod threads;

use std::time::Duration;

use super::Registry;

pub fn register(registry: &mut Registry) {
    areas::register(registry);
    physical::register(registry);
    threads::register(registry);
}

/// Negative nanoseconds set no limit.
fn timeout(nanos: i64) -> Option<Duration> {
    u64::try_from(nanos).ok().map(Duration::from_nanos)
}

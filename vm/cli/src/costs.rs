//! The file of `--costs`, which overrides entries of the cycle table.

use std::path::Path;

use atoll_vm::Costs;

use crate::{document, text};

/// The most that one step may cost, which keeps a run's total from overflowing.
const MAX_CYCLES: u32 = 100_000;

pub fn read(path: &Path) -> Result<Costs, String> {
    let mut costs = Costs::default();
    let names = costs.entries().map(|(name, _)| name);
    document::parse(&text::read(path)?, path, &names, |table| {
        for (name, cycles) in costs.entries() {
            if let Some(given) = table.get(name, |field| field.count(0, MAX_CYCLES))? {
                *cycles = u64::from(given);
            }
        }
        Ok(())
    })?;
    Ok(costs)
}

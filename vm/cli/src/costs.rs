//! The file of `--costs`, which overrides entries of the cycle table.

use std::path::Path;

use atoll_vm::Costs;

use crate::{document, text};

/// With no more for a step, no run's total can overflow.
const MAX_CYCLES: u32 = 100_000;

pub fn read(path: &Path) -> Result<Costs, String> {
    let mut costs = Costs::default();
    let names = costs.entries().map(|(name, _)| name);
    document::parse(&text::read(path)?, path, &names, |table| {
        costs.entries().into_iter().try_for_each(|(name, cycles)| {
            *cycles = table.get(name, |field| field.count(0, MAX_CYCLES))?.map_or(*cycles, u64::from);
            Ok(())
        })
    })?;
    Ok(costs)
}

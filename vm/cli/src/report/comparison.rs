//! The report of `atoll compare`: what each barrier costs on the same stores.

use atoll_vm::{Barrier, BarrierCost, StoreStats};
use serde::Serialize;

use super::table::Align::{Left, Right};
use super::table::Table;
use crate::supervisor::Run;

const METHOD: &str = "Stores, traps, conditions and refused stores are counted from this run.\n\
    Cycles are modelled: picoJava-II timings for the checks and traps, without the stores themselves.\n";

/// Sums over all runs of all applications.
#[derive(Serialize)]
pub struct Comparison {
    stores: u64,
    null_stores: u64,
    scoped_stores: u64,
    cross_space_stores: u64,
    barriers: Vec<Cost>,
    /// The fields that come from the cost table. All others are counted.
    modelled: [&'static str; 1],
}

#[derive(Serialize)]
struct Cost {
    name: &'static str,
    traps: u64,
    conditions: u64,
    cycles: u64,
    refused: u64,
}

impl Comparison {
    pub fn of(runs: &[Run]) -> Self {
        let outcomes = || runs.iter().filter_map(|run| run.outcome.as_ref());
        let stores = |count: fn(&StoreStats) -> u64| outcomes().map(|outcome| count(&outcome.stores)).sum();
        let cost = |barrier: Barrier| {
            let costs = || outcomes().flat_map(|outcome| &outcome.costs).filter(|cost| cost.barrier == barrier);
            let sum = |count: fn(&BarrierCost) -> u64| costs().map(count).sum();
            Cost {
                name: barrier.name(),
                traps: sum(|cost| cost.traps),
                conditions: sum(|cost| cost.conditions),
                cycles: sum(|cost| cost.cycles),
                refused: sum(|cost| cost.refused),
            }
        };
        Self {
            stores: stores(|stats| stats.stores),
            null_stores: stores(|stats| stats.null_stores),
            scoped_stores: stores(|stats| stats.scoped_stores),
            cross_space_stores: stores(|stats| stats.cross_space_stores),
            barriers: Barrier::ALL.into_iter().map(cost).collect(),
            modelled: ["cycles"],
        }
    }

    pub fn text(&self) -> String {
        let Self { stores, null_stores, scoped_stores, cross_space_stores, .. } = *self;
        let mut table = Table::new([
            ("barrier", Left),
            ("stores", Right),
            ("traps", Right),
            ("conditions", Right),
            ("modelled cycles", Right),
            ("per store", Right),
            ("refused", Right),
        ]);
        for cost in &self.barriers {
            table.row([
                cost.name.to_owned(),
                stores.to_string(),
                cost.traps.to_string(),
                cost.conditions.to_string(),
                cost.cycles.to_string(),
                format!("{:.2}", cost.cycles as f64 / stores.max(1) as f64),
                cost.refused.to_string(),
            ]);
        }
        format!(
            "\n{stores} reference stores: {null_stores} of null, {scoped_stores} of a scoped object, \
             {cross_space_stores} across spaces\n\n{table}\n{METHOD}"
        )
    }
}

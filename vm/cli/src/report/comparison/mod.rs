//! The report of `atoll compare`: what each barrier costs on the same stores.
//!
//! This file computes the figures, and its structs are the report's JSON. [`sections`] puts them into words and tables,
//! which [`page`] shows as HTML.

mod chart;
mod finding;
mod page;
mod paper;
mod sections;

use std::cmp::Reverse;
use std::collections::BTreeMap;

use atoll_barrier_hw_model::Mix;
use atoll_vm::{Barrier, Costs, Outcome, StoreStats, Tally};
use serde::Serialize;

use self::paper::Prediction;
use crate::measure::Measurement;
use crate::supervisor::Run;
use crate::sweep::{self, Parameter};

const SITES_SHOWN: usize = 10;

#[derive(Serialize)]
pub struct Comparison<'a> {
    applications: Vec<String>,
    /// Summed over all runs of all applications.
    #[serde(flatten)]
    totals: Totals,
    table_ii: Vec<Prediction>,
    table_iii: Vec<Prediction>,
    footprint: Vec<Prediction>,
    break_even: Vec<BreakEven>,
    sites: Vec<Site>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    sweep: Vec<Point>,
    #[serde(skip_serializing_if = "Option::is_none")]
    measured: Option<&'a Measurement>,
    costs: BTreeMap<&'static str, u64>,
    /// The fields that come from the cost table. All others are counted, or `measured`.
    modelled: [&'static str; 6],
}

#[derive(Serialize)]
struct Totals {
    bytecodes: u64,
    stores: u64,
    field_stores: u64,
    element_stores: u64,
    static_stores: u64,
    native_stores: u64,
    null_stores: u64,
    scoped_stores: u64,
    cross_space_stores: u64,
    nested_stores: u64,
    stores_past_header: u64,
    /// The stores that bytecodes make, as a share of all bytecodes.
    bytecode_share: f64,
    /// Of the stores within one space, the share whose value is scoped.
    s: f64,
    /// The share of stores across spaces.
    v: f64,
    /// The mean depth of scopes at a store between scoped objects.
    n: f64,
    max_depth: u64,
    /// In the order of [`Barrier::ALL`].
    barriers: Vec<Cost>,
}

#[derive(Serialize)]
struct Cost {
    name: &'static str,
    traps: u64,
    trap_causes: BTreeMap<&'static str, u64>,
    conditions: u64,
    mean_conditions: f64,
    worst_conditions: u64,
    cycles: u64,
    mean_cycles: f64,
    worst_cycles: u64,
    /// For a scoped value in a scoped target.
    mean_nested_cycles: f64,
    upkeep_cycles: u64,
    unit_writes: u64,
    refused: u64,
    #[serde(skip)]
    tally: Tally,
}

/// The value of each parameter at which a hardware barrier stops winning; `None` if it never does.
#[derive(Serialize)]
struct BreakEven {
    name: &'static str,
    s: Option<f64>,
    v: Option<f64>,
    n: Option<u32>,
}

#[derive(Serialize)]
struct Site {
    method: String,
    file: Option<String>,
    line: Option<u32>,
    stores: u64,
    cycles: BTreeMap<&'static str, u64>,
}

/// One run of the sweep.
#[derive(Serialize)]
struct Point {
    #[serde(skip)]
    parameter: Parameter,
    varies: &'static str,
    value: f64,
    /// Table II's v + (1 - v) s of all stores.
    formula_traps: u64,
    #[serde(flatten)]
    totals: Totals,
}

/// A `whole` of zero counts as one, so that a run without stores has no NaN.
fn ratio(part: u64, whole: u64) -> f64 {
    part as f64 / whole.max(1) as f64
}

fn outcomes(runs: &[Run]) -> impl Iterator<Item = &Outcome> {
    runs.iter().filter_map(|run| run.outcome.as_ref())
}

impl Totals {
    fn of(runs: &[Run]) -> Self {
        let each = |count: fn(&StoreStats) -> u64| outcomes(runs).map(move |outcome| count(&outcome.stores));
        let sum = |count| each(count).sum::<u64>();

        let stores = sum(|stats| stats.stores);
        let cross_space_stores = sum(|stats| stats.cross_space_stores);
        let nested_stores = sum(|stats| stats.nested_stores);
        let scoped_stores = sum(|stats| stats.scoped_stores);
        let by_bytecodes = sum(|stats| stats.field_stores + stats.element_stores + stats.static_stores);
        let bytecodes = outcomes(runs).map(|outcome| outcome.accesses.bytecodes).sum();
        Self {
            bytecodes,
            stores,
            field_stores: sum(|stats| stats.field_stores),
            element_stores: sum(|stats| stats.element_stores),
            static_stores: sum(|stats| stats.static_stores),
            native_stores: stores - by_bytecodes,
            null_stores: sum(|stats| stats.null_stores),
            scoped_stores,
            cross_space_stores,
            nested_stores,
            stores_past_header: sum(|stats| stats.stores_past_header),
            bytecode_share: ratio(by_bytecodes, bytecodes),
            s: ratio(scoped_stores - sum(|stats| stats.scoped_cross_space_stores), stores - cross_space_stores),
            v: ratio(cross_space_stores, stores),
            n: ratio(sum(|stats| stats.total_depth), nested_stores),
            max_depth: each(|stats| stats.max_depth).max().unwrap_or(0),
            barriers: Barrier::ALL.map(|barrier| Cost::of(barrier, runs, nested_stores)).into(),
        }
    }

    fn tally(&self, barrier: Barrier) -> &Tally {
        &self.barriers[barrier as usize].tally
    }

    /// The share of stores that trap on the stock core, by the paper.
    fn trap_formula(&self) -> f64 {
        self.v + (1.0 - self.v) * self.s
    }
}

impl Cost {
    fn of(barrier: Barrier, runs: &[Run], nested_stores: u64) -> Self {
        let mut tally = Tally::default();
        for cost in outcomes(runs).flat_map(|outcome| &outcome.costs) {
            if cost.barrier == barrier {
                tally += cost.tally;
            }
        }
        Self {
            name: barrier.name(),
            traps: tally.traps,
            trap_causes: tally.causes.entries().into(),
            conditions: tally.conditions,
            mean_conditions: ratio(tally.conditions, tally.stores),
            worst_conditions: tally.worst_conditions,
            cycles: tally.cycles,
            mean_cycles: ratio(tally.cycles, tally.stores),
            worst_cycles: tally.worst_cycles,
            mean_nested_cycles: ratio(tally.nested_cycles, nested_stores),
            upkeep_cycles: tally.upkeep_cycles,
            unit_writes: tally.unit_writes,
            refused: tally.refused,
            tally,
        }
    }
}

/// The lines of source whose stores cost any one barrier most.
fn costliest_sites(runs: &[Run]) -> Vec<Site> {
    let mut by_line = BTreeMap::new();
    for found in outcomes(runs).flat_map(|outcome| outcome.store_sites.iter()) {
        let method = &found.site.method;
        let line = found.site.line;
        let site = by_line.entry((method, line)).or_insert_with(|| Site {
            method: method.clone(),
            file: found.site.source.clone(),
            line,
            stores: 0,
            cycles: BTreeMap::new(),
        });
        site.stores += found.stores;
        for (barrier, cycles) in Barrier::ALL.into_iter().zip(&found.cycles) {
            *site.cycles.entry(barrier.name()).or_default() += cycles;
        }
    }

    let mut sites: Vec<_> = by_line.into_values().collect();
    sites.sort_by_key(|site| Reverse(site.cycles.values().max().copied()));
    sites.truncate(SITES_SHOWN);
    sites
}

/// The figures of each run of a sweep, which come in the order of [`sweep::points`].
fn sweep_points(runs: &[Run]) -> Vec<Point> {
    let mut points = Vec::new();
    for ((parameter, value), run) in sweep::points().zip(runs) {
        let totals = Totals::of(std::slice::from_ref(run));
        let formula_traps = (totals.trap_formula() * totals.stores as f64).round() as u64;
        points.push(Point { parameter, varies: parameter.letter(), value, formula_traps, totals });
    }
    points
}

impl<'a> Comparison<'a> {
    pub fn of(runs: &[Run], measured: Option<&'a Measurement>, mut costs: Costs, is_sweep: bool) -> Self {
        let totals = Totals::of(runs);
        let null = ratio(totals.null_stores, totals.stores);
        let mix = Mix { cross_space: totals.v, scoped: totals.s, depth: totals.n.round() as u32, null };
        let break_even = |barrier: Barrier| {
            let found = mix.break_even(barrier, costs);
            BreakEven { name: barrier.name(), s: found.scoped, v: found.cross_space, n: found.depth }
        };
        Self {
            applications: runs.iter().map(|run| run.name.clone()).collect(),
            table_ii: paper::table_ii(&totals),
            table_iii: paper::table_iii(&totals),
            footprint: paper::footprint(),
            break_even: Barrier::ALL.into_iter().filter(|barrier| barrier.is_hardware()).map(break_even).collect(),
            sites: costliest_sites(runs),
            sweep: if is_sweep { sweep_points(runs) } else { Vec::new() },
            measured,
            costs: costs.entries().map(|(name, cycles)| (name, *cycles)).into(),
            modelled: ["cycles", "mean_cycles", "worst_cycles", "mean_nested_cycles", "upkeep_cycles", "break_even"],
            totals,
        }
    }
}

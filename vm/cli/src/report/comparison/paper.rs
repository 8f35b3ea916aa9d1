//! What the memory-spaces paper predicts, beside what a run has measured.

use atoll_barrier_hw_model::ScopeUnit;
use atoll_vm::{Barrier, Footprint};
use serde::Serialize;

use super::{Totals, ratio};

#[derive(Serialize)]
pub struct Beside {
    pub what: &'static str,
    /// How the paper gives it.
    pub formula: &'static str,
    pub paper: f64,
    pub measured: f64,
}

fn beside<const ROWS: usize>(rows: [(&'static str, &'static str, f64, f64); ROWS]) -> Vec<Beside> {
    rows.map(|(what, formula, paper, measured)| Beside { what, formula, paper, measured }).into()
}

/// The share of stores for which software checks each rule.
pub fn table_ii(totals: &Totals) -> Vec<Beside> {
    let Totals { s, v, .. } = *totals;
    let share = |count| ratio(count, totals.stores);
    let [software, hardware] = [Barrier::Stack, Barrier::PicoJava].map(|barrier| totals.tally(barrier));
    beside([
        ("stack: space checks", "1", 1.0, share(software.space_checks)),
        ("stack: area checks", "1 - v", 1.0 - v, share(software.area_checks)),
        ("picojava: space checks", "v + (1 - v) s", totals.trap_formula(), share(hardware.space_checks)),
        (
            "picojava: the same, less nulls",
            "v + (1 - v) s",
            totals.trap_formula(),
            share(hardware.space_checks - hardware.causes.null),
        ),
        ("picojava: area checks", "(1 - v) s", (1.0 - v) * s, share(hardware.area_checks)),
    ])
}

/// The mean conditions of such a check.
pub fn table_iii(totals: &Totals) -> Vec<Beside> {
    let per_check = |barrier| {
        let tally = totals.tally(barrier);
        [
            ratio(tally.space_conditions, tally.space_checks),
            ratio(tally.conditions - tally.space_conditions, tally.area_checks),
        ]
    };
    let [software, stock, unit] = [Barrier::Stack, Barrier::PicoJava, Barrier::ScopeUnit].map(per_check);
    beside([
        ("stack: space check", "2", 2.0, software[0]),
        ("stack: area check", "1 + n / 2", 1.0 + totals.n / 2.0, software[1]),
        ("picojava: space check", "1", 1.0, stock[0]),
        ("picojava: area check", "0", 0.0, stock[1]),
        ("scope-unit: space check", "1", 1.0, unit[0]),
        ("scope-unit: area check", "0", 0.0, unit[1]),
    ])
}

/// In bytes.
pub fn footprint() -> Vec<Beside> {
    let Footprint { per_object, per_scoped_kib, per_scope, per_stack_entry, .. } = Footprint::ATOLL;
    // An entry has a whole word for its scope, a present bit and a valid bit.
    let unit = (ScopeUnit::ENTRIES * (u32::BITS as usize + 2)).div_ceil(8);
    beside([
        ("header, for each object", "1 word", 4.0, per_object as f64),
        ("table, for each KiB in scopes", "none", 0.0, per_scoped_kib as f64),
        ("record, for each scope", "2 words", 8.0, per_scope as f64),
        ("scope stack of 30", "10 words", 40.0, (per_stack_entry * ScopeUnit::ENTRIES) as f64),
        ("scope-stack unit", "10 words", 40.0, unit as f64),
    ])
}

//! What the memory-spaces paper predicts, beside what a run has measured.

use atoll_barrier_hw_model::ScopeUnit;
use atoll_vm::{Barrier, Footprint};
use serde::Serialize;

use super::{Totals, ratio};

/// One figure as the paper gives it, and as it was measured.
#[derive(Serialize)]
pub struct Prediction {
    pub what: &'static str,
    /// How the paper gives it.
    pub formula: &'static str,
    pub paper: f64,
    pub measured: f64,
}

fn predictions<const ROWS: usize>(rows: [(&'static str, &'static str, f64, f64); ROWS]) -> Vec<Prediction> {
    rows.map(|(what, formula, paper, measured)| Prediction { what, formula, paper, measured }).into()
}

/// The share of stores for which software checks each rule.
pub fn table_ii(totals: &Totals) -> Vec<Prediction> {
    let Totals { s, v, .. } = *totals;
    let share = |count| ratio(count, totals.stores);
    let software = totals.tally(Barrier::Stack);
    let hardware = totals.tally(Barrier::PicoJava);
    predictions([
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
pub fn table_iii(totals: &Totals) -> Vec<Prediction> {
    let per_space_check = |barrier| {
        let tally = totals.tally(barrier);
        ratio(tally.space_conditions, tally.space_checks)
    };
    let per_area_check = |barrier| {
        let tally = totals.tally(barrier);
        ratio(tally.conditions - tally.space_conditions, tally.area_checks)
    };
    predictions([
        ("stack: space check", "2", 2.0, per_space_check(Barrier::Stack)),
        ("stack: area check", "1 + n / 2", 1.0 + totals.n / 2.0, per_area_check(Barrier::Stack)),
        ("picojava: space check", "1", 1.0, per_space_check(Barrier::PicoJava)),
        ("picojava: area check", "0", 0.0, per_area_check(Barrier::PicoJava)),
        ("scope-unit: space check", "1", 1.0, per_space_check(Barrier::ScopeUnit)),
        ("scope-unit: area check", "0", 0.0, per_area_check(Barrier::ScopeUnit)),
    ])
}

/// The memory that the checks need, in bytes.
pub fn footprint() -> Vec<Prediction> {
    let Footprint { per_object, per_scoped_kib, per_scope, per_stack_entry, .. } = Footprint::ATOLL;
    // An entry has a whole word for its scope, a present bit and a valid bit.
    let unit = (ScopeUnit::ENTRIES * (u32::BITS as usize + 2)).div_ceil(8);
    predictions([
        ("header, for each object", "1 word", 4.0, per_object as f64),
        ("table, for each KiB in scopes", "none", 0.0, per_scoped_kib as f64),
        ("record, for each scope", "2 words", 8.0, per_scope as f64),
        ("scope stack of 30", "10 words", 40.0, (per_stack_entry * ScopeUnit::ENTRIES) as f64),
        ("scope-stack unit", "10 words", 40.0, unit as f64),
    ])
}

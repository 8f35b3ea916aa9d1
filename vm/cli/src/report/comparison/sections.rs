//! The report in words and tables, which the text and the page both show.

use atoll_vm::{Barrier, Costs};

use super::chart::Chart;
use super::paper::Beside;
use super::{Comparison, Cost, Point, ratio};
use crate::report::table::Align::{Left, Right};
use crate::report::table::Table;
use crate::sweep::Parameter;

pub struct Section {
    pub title: String,
    /// Which of its figures are counted from the run, and which modelled.
    pub basis: &'static str,
    pub table: Table,
    pub note: String,
    pub chart: Option<Chart>,
}

impl Section {
    fn new(title: impl Into<String>, basis: &'static str, table: Table, note: impl Into<String>) -> Self {
        Self { title: title.into(), basis, table, note: note.into(), chart: None }
    }

    fn with(self, chart: Chart) -> Self {
        Self { chart: Some(chart), ..self }
    }
}

/// A table with a name at the start of each row, and then figures.
fn figures<'a>(first: &'a str, others: impl IntoIterator<Item = &'a str>) -> Table {
    Table::new([(first, Left)].into_iter().chain(others.into_iter().map(|title| (title, Right))))
}

fn percent(share: f64) -> String {
    format!("{:.1}%", 100.0 * share)
}

fn beside(title: &str, rows: &[Beside], decimals: usize, note: &str) -> Section {
    let mut table = Table::new([("", Left), ("formula", Left), ("paper", Right), ("measured", Right)]);
    for Beside { what, formula, paper, measured } in rows {
        table.row([
            what.to_string(),
            formula.to_string(),
            format!("{paper:.decimals$}"),
            format!("{measured:.decimals$}"),
        ]);
    }
    Section::new(title, "counted", table, note)
}

impl Comparison {
    pub fn text(&self) -> String {
        let text = |Section { title, basis, table, note, .. }| format!("\n{title} ({basis})\n\n{table}\n{note}\n");
        self.sections().into_iter().map(text).collect()
    }

    pub(super) fn sections(&self) -> Vec<Section> {
        let mut sections: Vec<_> =
            Parameter::ALL.into_iter().filter(|_| !self.sweep.is_empty()).map(|it| self.swept(it)).collect();
        sections.extend([
            self.barriers(),
            self.stores(),
            self.traps(),
            self.break_even(),
            self.sites(),
            beside(
                "Table II of the paper: checks per store",
                &self.table_ii,
                4,
                "The paper has no nulls. They need no area check, and they trap.",
            ),
            beside(
                "Table III of the paper: conditions per check",
                &self.table_iii,
                2,
                "A handler repeats the software's tests: the core does not say why it trapped.",
            ),
            beside(
                "Memory, in bytes",
                &self.footprint,
                0,
                "Atoll's fields are full-width, so it has no limit of 30 scopes or 2 KB objects.",
            ),
            self.cost_table(),
        ]);
        sections
    }

    fn barriers(&self) -> Section {
        let titles = ["traps", "conditions", "mean", "worst", "modelled cycles", "mean", "worst", "upkeep", "refused"];
        let mut table = figures("barrier", titles);
        for it in &self.totals.barriers {
            let [traps, conditions, worst_conditions, cycles, worst_cycles, upkeep, refused] = [
                it.traps,
                it.conditions,
                it.worst_conditions,
                it.cycles,
                it.worst_cycles,
                it.upkeep_cycles,
                it.refused,
            ]
            .map(|count| count.to_string());
            let [mean_conditions, mean_cycles] = [it.mean_conditions, it.mean_cycles].map(|mean| format!("{mean:.2}"));
            table.row([
                it.name.to_owned(),
                traps,
                conditions,
                mean_conditions,
                worst_conditions,
                cycles,
                mean_cycles,
                worst_cycles,
                upkeep,
                refused,
            ]);
        }
        let note = "Means and worsts are per store. Cycles are picoJava-II's for the checks and traps, without the stores.\n\
            Upkeep is the part spent on setting the core up, loading the unit and copying displays.";
        let bars = self.totals.barriers.iter().map(|it| (it.name, it.mean_cycles)).collect();
        let title = format!("What {} reference stores cost", self.totals.stores);
        Section::new(title, "cycles are modelled, the rest is counted", table, note)
            .with(Chart::Bars { unit: "modelled cycles per store", bars })
    }

    fn stores(&self) -> Section {
        let it = &self.totals;
        let kinds = [
            ("putfield", it.field_stores),
            ("aastore", it.element_stores),
            ("putstatic", it.static_stores),
            ("by the VM", it.native_stores),
            ("of null", it.null_stores),
            ("of a scoped object", it.scoped_stores),
            ("between scoped objects", it.nested_stores),
            ("across spaces", it.cross_space_stores),
        ];
        let mut table = figures("stores", ["count", "share"]);
        kinds.iter().for_each(|&(kind, count)| {
            table.row([kind.to_owned(), count.to_string(), percent(ratio(count, it.stores))])
        });
        let mut note = format!(
            "{} of {} bytecodes store a reference; the paper has about 5%.\ns = {:.4}, v = {:.4}, and n = {:.1} with a most of {}.",
            percent(it.bytecode_share),
            it.bytecodes,
            it.s,
            it.v,
            it.n,
            it.max_depth,
        );
        if it.stores_past_header > 0 {
            note += &format!(
                "\nFor {} stores, the paper's header has too few bits to number the scopes.",
                it.stores_past_header
            );
        }
        let bars = kinds.map(|(kind, count)| (kind, 100.0 * ratio(count, it.stores))).into();
        Section::new("Stores by kind", "counted", table, note)
            .with(Chart::Bars { unit: "per cent of all stores", bars })
    }

    fn hardware(&self) -> impl Iterator<Item = &Cost> {
        Barrier::ALL
            .into_iter()
            .zip(&self.totals.barriers)
            .filter(|(barrier, _)| barrier.is_hardware())
            .map(|(_, cost)| cost)
    }

    fn traps(&self) -> Section {
        let mut table = figures("barrier", ["null", "across spaces", "scoped value", "unit overflow", "unit miss"]);
        for cost in self.hardware() {
            table.row(
                [cost.name.to_owned()]
                    .into_iter()
                    .chain(cost.tally.causes.entries().map(|(_, count)| count.to_string())),
            );
        }
        Section::new("Traps by cause", "counted", table, "To the stock layout, null is a word of another space.")
    }

    fn break_even(&self) -> Section {
        let mut table = figures("barrier", ["s", "v", "n"]);
        for it in &self.break_even {
            let values = [it.s.map(percent), it.v.map(percent), it.n.map(|depth| depth.to_string())];
            table.row([it.name.to_owned()].into_iter().chain(values.map(|value| value.unwrap_or("never".to_owned()))));
        }
        let note = "The least value at which the better software barrier costs no more, with the other two and the share of\nnulls as measured.";
        Section::new("Where hardware stops winning", "modelled", table, note)
    }

    fn sites(&self) -> Section {
        let mut table = figures("site", ["stores"].into_iter().chain(Barrier::ALL.map(Barrier::name)));
        for site in &self.sites {
            let line = site.line.map(|line| format!(":{line}")).unwrap_or_default();
            let file = site.file.as_ref().map(|path| format!(" ({}{line})", path.rsplit('/').next().unwrap_or(path)));
            let place = format!("{}{}", site.method, file.unwrap_or_default()).replace(char::is_control, "\u{fffd}");
            let cycles = Barrier::ALL.map(|barrier| site.cycles[barrier.name()].to_string());
            table.row([place, site.stores.to_string()].into_iter().chain(cycles));
        }
        Section::new(
            "The costliest sites, in cycles",
            "stores are counted, cycles modelled",
            table,
            "A native's stores count for the line that calls it.",
        )
    }

    fn cost_table(&self) -> Section {
        let (mut table, mut defaults) = (figures("step", ["cycles", "default"]), Costs::default());
        for (name, default) in defaults.entries() {
            table.row([name.to_owned(), self.costs[name].to_string(), default.to_string()]);
        }
        Section::new(
            "The cost table",
            "modelled",
            table,
            "--costs FILE overrides these with lines such as `trap-entry = 20`.",
        )
    }

    fn swept(&self, parameter: Parameter) -> Section {
        let points: Vec<_> = self.sweep.iter().filter(|point| point.parameter == parameter).collect();
        let titles = ["v", "n", "traps", "formula + nulls"].into_iter().chain(Barrier::ALL.map(Barrier::name));
        let mut table = figures("s", titles);
        for Point { totals, formula_traps, .. } in &points {
            let stock = totals.tally(Barrier::PicoJava);
            let measured = [format!("{:.3}", totals.s), format!("{:.3}", totals.v), format!("{:.1}", totals.n)];
            let traps = [stock.traps.to_string(), format!("{formula_traps} + {}", stock.causes.null)];
            table.row(
                measured
                    .into_iter()
                    .chain(traps)
                    .chain(totals.barriers.iter().map(|it| format!("{:.1}", it.mean_cycles))),
            );
        }
        let line = |barrier: Barrier| {
            let at = |point: &&Point| (point.value, point.totals.barriers[barrier as usize].mean_cycles);
            (barrier.name(), points.iter().map(at).collect())
        };
        let chart = Chart::Lines {
            across: parameter.meaning(),
            unit: "modelled cycles per store",
            lines: Barrier::ALL.map(line).into(),
        };
        let note =
            "Traps are picojava's, and the formula is Table II's. Each barrier's column has its cycles per store.";
        Section::new(
            format!("Sweep over {}", parameter.meaning()),
            "cycles are modelled, the rest is counted",
            table,
            note,
        )
        .with(chart)
    }
}

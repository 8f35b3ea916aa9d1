//! The report in words and tables, which the text and the page both show.

use atoll_vm::{Barrier, Costs};

use super::chart::Chart;
use super::paper::Prediction;
use super::{Comparison, Cost, Point, Site, ratio};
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

    fn with_chart(self, chart: Chart) -> Self {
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

/// A site's method, file and line. The names come from a class file, so control characters are replaced.
fn describe(site: &Site) -> String {
    let mut text = site.method.clone();
    if let Some(path) = &site.file {
        let file_name = path.rsplit('/').next().unwrap_or(path);
        let line = site.line.map(|line| format!(":{line}")).unwrap_or_default();
        text += &format!(" ({file_name}{line})");
    }
    text.replace(char::is_control, "\u{fffd}")
}

fn predictions(title: &str, rows: &[Prediction], decimals: usize, note: &str) -> Section {
    let mut table = Table::new([("", Left), ("formula", Left), ("paper", Right), ("measured", Right)]);
    for Prediction { what, formula, paper, measured } in rows {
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
        let mut sections = Vec::new();
        if !self.sweep.is_empty() {
            sections.extend(Parameter::ALL.map(|parameter| self.sweep_over(parameter)));
        }
        sections.extend([
            self.barriers(),
            self.stores(),
            self.traps(),
            self.break_even(),
            self.sites(),
            predictions(
                "Table II of the paper: checks per store",
                &self.table_ii,
                4,
                "The paper has no nulls. They need no area check, and they trap.",
            ),
            predictions(
                "Table III of the paper: conditions per check",
                &self.table_iii,
                2,
                "A handler repeats the software's tests: the core does not say why it trapped.",
            ),
            predictions(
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
        for cost in &self.totals.barriers {
            table.row([
                cost.name.to_owned(),
                cost.traps.to_string(),
                cost.conditions.to_string(),
                format!("{:.2}", cost.mean_conditions),
                cost.worst_conditions.to_string(),
                cost.cycles.to_string(),
                format!("{:.2}", cost.mean_cycles),
                cost.worst_cycles.to_string(),
                cost.upkeep_cycles.to_string(),
                cost.refused.to_string(),
            ]);
        }

        let note = "Means and worsts are per store. \
            Cycles are picoJava-II's for the checks and traps, without the stores.\n\
            Upkeep is the part spent on setting the core up, loading the unit and copying displays.";
        let bars = self.totals.barriers.iter().map(|cost| (cost.name, cost.mean_cycles)).collect();
        let title = format!("What {} reference stores cost", self.totals.stores);
        Section::new(title, "cycles are modelled, the rest is counted", table, note)
            .with_chart(Chart::Bars { unit: "modelled cycles per store", bars })
    }

    fn stores(&self) -> Section {
        let totals = &self.totals;
        let kinds = [
            ("putfield", totals.field_stores),
            ("aastore", totals.element_stores),
            ("putstatic", totals.static_stores),
            ("by the VM", totals.native_stores),
            ("of null", totals.null_stores),
            ("of a scoped object", totals.scoped_stores),
            ("between scoped objects", totals.nested_stores),
            ("across spaces", totals.cross_space_stores),
        ];
        let mut table = figures("stores", ["count", "share"]);
        for (kind, count) in kinds {
            table.row([kind.to_owned(), count.to_string(), percent(ratio(count, totals.stores))]);
        }

        let mut note = format!(
            "{} of {} bytecodes store a reference; the paper has about 5%.\n\
            s = {:.4}, v = {:.4}, and n = {:.1} with a most of {}.",
            percent(totals.bytecode_share),
            totals.bytecodes,
            totals.s,
            totals.v,
            totals.n,
            totals.max_depth,
        );
        if totals.stores_past_header > 0 {
            note += &format!(
                "\nFor {} stores, the paper's header has too few bits to number the scopes.",
                totals.stores_past_header
            );
        }

        let bars = kinds.map(|(kind, count)| (kind, 100.0 * ratio(count, totals.stores))).into();
        Section::new("Stores by kind", "counted", table, note)
            .with_chart(Chart::Bars { unit: "per cent of all stores", bars })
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
            let mut row = vec![cost.name.to_owned()];
            row.extend(cost.tally.causes.entries().map(|(_, count)| count.to_string()));
            table.row(row);
        }
        Section::new("Traps by cause", "counted", table, "To the stock layout, null is a word of another space.")
    }

    fn break_even(&self) -> Section {
        let mut table = figures("barrier", ["s", "v", "n"]);
        let or_never = |value: Option<String>| value.unwrap_or_else(|| "never".to_owned());
        for break_even in &self.break_even {
            table.row([
                break_even.name.to_owned(),
                or_never(break_even.s.map(percent)),
                or_never(break_even.v.map(percent)),
                or_never(break_even.n.map(|depth| depth.to_string())),
            ]);
        }
        let note = "The least value at which the better software barrier costs no more, with the other two \
            and the share of\nnulls as measured.";
        Section::new("Where hardware stops winning", "modelled", table, note)
    }

    fn sites(&self) -> Section {
        let mut table = figures("site", ["stores"].into_iter().chain(Barrier::ALL.map(Barrier::name)));
        for site in &self.sites {
            let mut row = vec![describe(site), site.stores.to_string()];
            row.extend(Barrier::ALL.map(|barrier| site.cycles[barrier.name()].to_string()));
            table.row(row);
        }
        Section::new(
            "The costliest sites, in cycles",
            "stores are counted, cycles modelled",
            table,
            "A native's stores count for the line that calls it.",
        )
    }

    fn cost_table(&self) -> Section {
        let mut table = figures("step", ["cycles", "default"]);
        let mut defaults = Costs::default();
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

    fn sweep_over(&self, parameter: Parameter) -> Section {
        let points: Vec<_> = self.sweep.iter().filter(|point| point.parameter == parameter).collect();
        let titles = ["v", "n", "traps", "formula + nulls"].into_iter().chain(Barrier::ALL.map(Barrier::name));
        let mut table = figures("s", titles);
        for Point { totals, formula_traps, .. } in &points {
            let stock = totals.tally(Barrier::PicoJava);
            let mut row = vec![
                format!("{:.3}", totals.s),
                format!("{:.3}", totals.v),
                format!("{:.1}", totals.n),
                stock.traps.to_string(),
                format!("{formula_traps} + {}", stock.causes.null),
            ];
            row.extend(totals.barriers.iter().map(|cost| format!("{:.1}", cost.mean_cycles)));
            table.row(row);
        }

        let line = |barrier: Barrier| {
            let at = |point: &&Point| (point.value, point.totals.barriers[barrier as usize].mean_cycles);
            (barrier.name(), points.iter().map(at).collect())
        };
        let chart = Chart::Lines {
            x_label: parameter.meaning(),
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
        .with_chart(chart)
    }
}

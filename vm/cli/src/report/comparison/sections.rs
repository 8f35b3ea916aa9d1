//! The report in words and tables, which the text and the page both show.

use atoll_vm::{Barrier, Costs};
use indicatif::HumanCount;

use super::chart::Chart;
use super::paper::Prediction;
use super::{Comparison, Cost, Point, Site, ratio};
use crate::measure::{Estimate, Measurement};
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

/// `count` with its digits in groups of three.
pub fn grouped(count: u64) -> String {
    HumanCount(count).to_string()
}

pub fn percent(share: f64) -> String {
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

fn times(measurement: &Measurement) -> Section {
    let mut table = figures("", ["median", "from", "to"]);
    let mut row = |title: String, Estimate { median, low, high }, decimals: usize| {
        table.row([title].into_iter().chain([median, low, high].map(|figure| format!("{figure:.decimals$}"))));
    };
    for timing in &measurement.barriers {
        row(format!("{}, milliseconds", timing.name), timing.milliseconds, 1);
    }
    row("display / stack".to_owned(), measurement.display_to_stack, 3);

    let note = format!(
        "Times run from the start of main, in {} runs of each. The true median is in the interval with {:.0}% \
        confidence.\nIn one more run, compiled code came by {} stores and made {} checks.",
        measurement.rounds,
        100.0 * measurement.confidence,
        grouped(measurement.compiled_stores),
        grouped(measurement.compiled_checks),
    );
    Section::new("The software barriers on this processor", "measured, with the compiler on", table, note)
}

impl Comparison<'_> {
    pub fn text(&self) -> String {
        let text = |Section { title, basis, table, note, .. }| format!("\n{title} ({basis})\n\n{table}\n{note}\n");
        let opening = self.opening().into_iter().map(|paragraph| format!("\n{paragraph}\n"));
        opening.chain(self.sections().into_iter().map(text)).collect()
    }

    pub(super) fn sections(&self) -> Vec<Section> {
        let mut sections = Vec::new();
        if !self.sweep.is_empty() {
            sections.extend(Parameter::ALL.map(|parameter| self.sweep_over(parameter)));
        }
        sections.push(self.barriers());
        sections.extend(self.measured.map(times));
        sections.extend([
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
        let titles = [
            "traps",
            "conditions",
            "conditions/store",
            "worst",
            "modelled cycles",
            "cycles/store",
            "worst",
            "upkeep",
            "refused",
        ];
        let mut table = figures("barrier", titles);
        for cost in &self.totals.barriers {
            table.row([
                cost.name.to_owned(),
                grouped(cost.traps),
                grouped(cost.conditions),
                format!("{:.2}", cost.mean_conditions),
                grouped(cost.worst_conditions),
                grouped(cost.cycles),
                format!("{:.2}", cost.mean_cycles),
                grouped(cost.worst_cycles),
                grouped(cost.upkeep_cycles),
                grouped(cost.refused),
            ]);
        }

        let note = "A condition is one test in software. Each worst is that of one store.\n\
            Cycles are picoJava-II's for the checks and traps, without the stores.\n\
            Upkeep is the part spent on setting the core up, loading the unit and copying displays.";
        let bars = self.totals.barriers.iter().map(|cost| (cost.name, cost.mean_cycles)).collect();
        let title = format!("What {} reference stores cost", grouped(self.totals.stores));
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
            table.row([kind.to_owned(), grouped(count), percent(ratio(count, totals.stores))]);
        }

        let mut note = format!(
            "{} of {} bytecodes store a reference; the paper has about 5%.\n\
            s = {:.4} is the share of scoped values, among the stores within one space.\n\
            v = {:.4} is the share of stores across spaces, such as of a string literal into an application's object.\n\
            n = {:.1} is the mean number of nested scopes at a store between scoped objects. The most is {}.",
            percent(totals.bytecode_share),
            grouped(totals.bytecodes),
            totals.s,
            totals.v,
            totals.n,
            totals.max_depth,
        );
        if totals.stores_past_header > 0 {
            note += &format!(
                "\nFor {} stores, the paper's header has too few bits to number the scopes.",
                grouped(totals.stores_past_header)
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
            row.extend(cost.tally.causes.entries().map(|(_, count)| grouped(count)));
            table.row(row);
        }
        Section::new("Traps by cause", "counted", table, "To the stock layout, null is a word of another space.")
    }

    fn break_even(&self) -> Section {
        let mut table = figures("barrier", ["s, scoped", "v, across spaces", "n, depth"]);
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
            let mut row = vec![describe(site), grouped(site.stores)];
            row.extend(Barrier::ALL.map(|barrier| grouped(site.cycles[barrier.name()])));
            table.row(row);
        }
        Section::new(
            "The costliest sites, in cycles",
            "stores are counted, cycles modelled",
            table,
            "The library's stores count for the application's line that has called it.",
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
                grouped(stock.traps),
                format!("{} + {}", grouped(*formula_traps), grouped(stock.causes.null)),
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
        let note = "s is the share of scoped values, v that of stores across spaces, and n the depth of scopes.\n\
            Traps are picojava's, and the formula is Table II's. Each barrier's column has its cycles per store.";
        Section::new(
            format!("Sweep over {}", parameter.meaning()),
            "cycles are modelled, the rest is counted",
            table,
            note,
        )
        .with_chart(chart)
    }
}

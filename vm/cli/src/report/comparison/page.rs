//! The report as one HTML page that needs nothing else. The template escapes all that it is given.

use maud::{DOCTYPE, Markup, PreEscaped, html};

use super::Comparison;
use super::sections::Section;
use crate::report::table::Align;

const NAMES_SHOWN: usize = 5;
const STYLE: &str = "
body { font: 15px/1.5 system-ui, sans-serif; color: #222; background: #fff; max-width: 62rem; margin: 2rem auto; padding: 0 1rem }
h1 { overflow-wrap: anywhere }
h2 { font-size: 1.15rem; margin: 2.2rem 0 .6rem }
h2 small { font-weight: normal; font-size: .85rem; color: #555; margin-left: .6rem }
div { overflow-x: auto }
table { border-collapse: collapse; font-variant-numeric: tabular-nums }
th, td { padding: .2rem .7rem; border-bottom: 1px solid #ddd; text-align: left; white-space: nowrap }
.figure { text-align: right }
svg { max-width: 100%; height: auto }
p { color: #555 }
p.opening { color: inherit }
";

impl Comparison<'_> {
    /// What was run, for the title.
    fn subject(&self) -> String {
        if !self.sweep.is_empty() {
            return "the sweep".to_owned();
        }
        let count = self.applications.len();
        if count > NAMES_SHOWN {
            format!("{} and {} more", self.applications[..NAMES_SHOWN].join(", "), count - NAMES_SHOWN)
        } else {
            self.applications.join(", ")
        }
    }

    pub fn page(&self) -> String {
        let subject = self.subject();
        let page = html! {
            (DOCTYPE)
            html lang="en" {
                head {
                    meta charset="utf-8";
                    meta name="viewport" content="width=device-width, initial-scale=1";
                    title { "Barrier costs of " (subject) }
                    style { (PreEscaped(STYLE)) }
                }
                body {
                    h1 { "Barrier costs of " (subject) }
                    @for paragraph in self.opening() { p.opening { (paragraph.replace('`', "")) } }
                    @for section in self.sections() { (draw(&section)) }
                }
            }
        };
        page.into_string() + "\n"
    }
}

fn draw(Section { title, basis, table, note, chart }: &Section) -> Markup {
    let class = |column: usize| (table.alignment[column] == Align::Right).then_some("figure");
    html! {
        h2 { (title) " " small { (basis) } }
        @if let Some(chart) = chart { (chart) }
        div { table {
            tr { @for (column, title) in table.rows[0].iter().enumerate() { th class=[class(column)] { (title) } } }
            @for row in &table.rows[1..] {
                tr { @for (column, cell) in row.iter().enumerate() { td class=[class(column)] { (cell) } } }
            }
        } }
        p { (note) }
    }
}

//! Charts as SVG that needs no style sheet.

use maud::{Markup, Render, html};

/// Okabe and Ito's colours, which stay apart for the colour-blind.
const COLOURS: [&str; 5] = ["#0072b2", "#56b4e9", "#d55e00", "#e69f00", "#009e73"];
const DASHES: [&str; 5] = ["none", "6 3", "none", "6 3", "2 3"];
const WIDTH: f64 = 720.0;

pub enum Chart {
    Bars { unit: &'static str, bars: Vec<(&'static str, f64)> },
    Lines { across: &'static str, unit: &'static str, lines: Vec<(&'static str, Vec<(f64, f64)>)> },
}

impl Render for Chart {
    fn render(&self) -> Markup {
        match self {
            Self::Bars { unit, bars } => draw_bars(unit, bars),
            Self::Lines { across, unit, lines } => draw_lines(across, unit, lines),
        }
    }
}

fn canvas(label: &str, height: f64, drawing: &Markup) -> Markup {
    html! {
        svg xmlns="http://www.w3.org/2000/svg" viewBox={ "0 0 " (WIDTH) " " (height) } width=(WIDTH) role="img"
            aria-label=(label) font-family="sans-serif" font-size="13" fill="#222" {
            rect width="100%" height="100%" fill="#fff" {}
            (drawing)
        }
    }
}

fn label(x: f64, y: f64, anchor: &str, words: &str) -> Markup {
    html! { text x=(x.round()) y=(y.round()) text-anchor=(anchor) { (words) } }
}

fn draw_bars(unit: &str, bars: &[(&str, f64)]) -> Markup {
    const LEFT: f64 = 170.0;
    const LONGEST: f64 = 480.0;
    const ROW: f64 = 26.0;
    let most = bars.iter().map(|bar| bar.1).fold(f64::MIN_POSITIVE, f64::max);
    let height = ROW * (bars.len() + 1) as f64 + 10.0;
    let drawing = html! {
        @for (row, &(name, value)) in bars.iter().enumerate() {
            @let (top, length) = (8.0 + ROW * row as f64, (LONGEST * value / most).round());
            (label(LEFT - 10.0, top + 14.0, "end", name))
            rect x=(LEFT) y=(top) width=(length) height="19" fill=(COLOURS[0]) {}
            (label(LEFT + length + 6.0, top + 14.0, "start", &format!("{value:.1}")))
        }
        (label(LEFT, height - 10.0, "start", unit))
    };
    canvas(unit, height, &drawing)
}

/// Round values from zero to at least `most`.
fn ticks(most: f64) -> Vec<f64> {
    let power = 10_f64.powf((most.max(0.01) / 8.0).log10().floor());
    let step = [1.0, 2.0, 5.0].map(|it| it * power).into_iter().find(|step| most / step <= 8.0).unwrap_or(10.0 * power);
    (0..=(most / step).ceil().max(1.0) as u32).map(|tick| (f64::from(tick) * step * 1e4).round() / 1e4).collect()
}

fn draw_lines(across: &str, unit: &str, lines: &[(&str, Vec<(f64, f64)>)]) -> Markup {
    const LEFT: f64 = 50.0;
    const RIGHT: f64 = 560.0;
    const TOP: f64 = 34.0;
    const BOTTOM: f64 = 274.0;
    let most = |pick: fn(&(f64, f64)) -> f64| lines.iter().flat_map(|line| &line.1).map(pick).fold(0.0, f64::max);
    let (columns, rows) = (ticks(most(|point| point.0)), ticks(most(|point| point.1)));
    let x = |value: f64| (LEFT + (RIGHT - LEFT) * value / columns[columns.len() - 1]).round();
    let y = |value: f64| (BOTTOM - (BOTTOM - TOP) * value / rows[rows.len() - 1]).round();
    let drawing = html! {
        (label(LEFT, 18.0, "start", unit))
        @for &tick in &rows {
            path d={ "M" (LEFT) " " (y(tick)) "H" (RIGHT) } stroke="#ddd" {}
            (label(LEFT - 8.0, y(tick) + 4.0, "end", &tick.to_string()))
        }
        @for &tick in &columns { (label(x(tick), BOTTOM + 18.0, "middle", &tick.to_string())) }
        (label(LEFT.midpoint(RIGHT), BOTTOM + 40.0, "middle", across))
        @for (index, (name, points)) in lines.iter().enumerate() {
            @let course: String = points.iter().map(|point| format!("{},{} ", x(point.0), y(point.1))).collect();
            @let key = TOP + 10.0 + 22.0 * index as f64;
            path d={ "M" (course) "M" (RIGHT + 20.0) " " (key) "h26" } fill="none" stroke=(COLOURS[index])
                stroke-width="2.5" stroke-dasharray=(DASHES[index]) {}
            (label(RIGHT + 54.0, key + 4.0, "start", name))
        }
    };
    canvas(&format!("{unit} against {across}"), BOTTOM + 52.0, &drawing)
}

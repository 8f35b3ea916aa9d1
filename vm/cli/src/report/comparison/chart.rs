//! Charts as SVG that needs no style sheet.

use maud::{Markup, Render, html};

/// Okabe and Ito's colours, which stay apart for the colour-blind.
const COLOURS: [&str; 5] = ["#0072b2", "#56b4e9", "#d55e00", "#e69f00", "#009e73"];
const DASHES: [&str; 5] = ["none", "6 3", "none", "6 3", "2 3"];
const WIDTH: f64 = 720.0;

pub enum Chart {
    Bars { unit: &'static str, bars: Vec<(&'static str, f64)> },
    Lines { x_label: &'static str, unit: &'static str, lines: Vec<(&'static str, Vec<(f64, f64)>)> },
}

impl Render for Chart {
    fn render(&self) -> Markup {
        match self {
            Self::Bars { unit, bars } => draw_bars(unit, bars),
            Self::Lines { x_label, unit, lines } => draw_lines(x_label, unit, lines),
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
    // The fold starts above zero, since the lengths are divided by its result.
    let max = bars.iter().map(|&(_, value)| value).fold(f64::MIN_POSITIVE, f64::max);
    let height = ROW * (bars.len() + 1) as f64 + 10.0;
    let drawing = html! {
        @for (row, &(name, value)) in bars.iter().enumerate() {
            @let top = 8.0 + ROW * row as f64;
            @let length = (LONGEST * value / max).round();
            (label(LEFT - 10.0, top + 14.0, "end", name))
            rect x=(LEFT) y=(top) width=(length) height="19" fill=(COLOURS[0]) {}
            (label(LEFT + length + 6.0, top + 14.0, "start", &format!("{value:.1}")))
        }
        (label(LEFT, height - 10.0, "start", unit))
    };
    canvas(unit, height, &drawing)
}

/// The values to mark on an axis, from zero to at least `max`. Their step is 1, 2 or 5 times a power of ten.
fn ticks(max: f64) -> Vec<f64> {
    const MAX_STEPS: f64 = 8.0;
    let power = 10_f64.powf((max.max(0.01) / MAX_STEPS).log10().floor());
    let round_steps = [power, 2.0 * power, 5.0 * power];
    let step = round_steps.into_iter().find(|step| max / step <= MAX_STEPS).unwrap_or(10.0 * power);

    let steps = (max / step).ceil().max(1.0) as u32;
    // Rounding to four decimals keeps a label such as 0.30000000000000004 off the axis.
    (0..=steps).map(|tick| (f64::from(tick) * step * 1e4).round() / 1e4).collect()
}

fn draw_lines(x_label: &str, unit: &str, lines: &[(&str, Vec<(f64, f64)>)]) -> Markup {
    const LEFT: f64 = 50.0;
    const RIGHT: f64 = 560.0;
    const TOP: f64 = 34.0;
    const BOTTOM: f64 = 274.0;

    let points = || lines.iter().flat_map(|(_, points)| points);
    let x_ticks = ticks(points().map(|&(x, _)| x).fold(0.0, f64::max));
    let y_ticks = ticks(points().map(|&(_, y)| y).fold(0.0, f64::max));
    // From a value to its place on the canvas. Each axis ends at its last tick.
    let x = |value: f64| (LEFT + (RIGHT - LEFT) * value / x_ticks[x_ticks.len() - 1]).round();
    let y = |value: f64| (BOTTOM - (BOTTOM - TOP) * value / y_ticks[y_ticks.len() - 1]).round();

    let drawing = html! {
        (label(LEFT, 18.0, "start", unit))
        @for &tick in &y_ticks {
            path d={ "M" (LEFT) " " (y(tick)) "H" (RIGHT) } stroke="#ddd" {}
            (label(LEFT - 8.0, y(tick) + 4.0, "end", &tick.to_string()))
        }
        @for &tick in &x_ticks { (label(x(tick), BOTTOM + 18.0, "middle", &tick.to_string())) }
        (label(LEFT.midpoint(RIGHT), BOTTOM + 40.0, "middle", x_label))
        @for (index, (name, points)) in lines.iter().enumerate() {
            @let curve: String = points.iter().map(|point| format!("{},{} ", x(point.0), y(point.1))).collect();
            @let legend_y = TOP + 10.0 + 22.0 * index as f64;
            path d={ "M" (curve) "M" (RIGHT + 20.0) " " (legend_y) "h26" } fill="none" stroke=(COLOURS[index])
                stroke-width="2.5" stroke-dasharray=(DASHES[index]) {}
            (label(RIGHT + 54.0, legend_y + 4.0, "start", name))
        }
    };
    canvas(&format!("{unit} against {x_label}"), BOTTOM + 52.0, &drawing)
}

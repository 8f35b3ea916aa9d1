//! Draws latency curves as SVG.

const COLOURS: [&str; 7] = ["#0072b2", "#777777", "#d55e00", "#009e73", "#cc79a7", "#56b4e9", "#e69f00"];
const DECADES: [&str; 6] = ["1 µs", "10 µs", "100 µs", "1 ms", "10 ms", "100 ms"];
const LEFT: f64 = 70.0;
const WIDTH: f64 = 420.0;
const BOTTOM: f64 = 290.0;
const DECADE_HEIGHT: f64 = 50.0;

/// One line for each named series of microseconds, over `points`, on a logarithmic scale.
pub fn latency_curves(points: &[&str], curves: &[(&str, Vec<f64>)]) -> String {
    let x = |point: usize| LEFT + WIDTH * point as f64 / (points.len() - 1) as f64;
    let y = |micros: f64| BOTTOM - DECADE_HEIGHT * micros.clamp(1.0, 1e5).log10();
    let text = |x: f64, y: f64, anchor: &str, text: &str| {
        format!(r#"<text x="{x:.0}" y="{y:.0}" text-anchor="{anchor}">{text}</text>"#)
    };
    let mut parts = vec![
        r#"<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 660 325" font-family="sans-serif" font-size="13">"#
            .to_owned(),
        r#"<rect width="660" height="325" fill="white"/>"#.to_owned(),
        text(LEFT, 22.0, "start", "Time of one push, by percentile"),
    ];
    for (decade, label) in (0..).zip(DECADES) {
        let y = y(10_f64.powi(decade));
        parts.extend([
            format!(r##"<path d="M{LEFT} {y:.0}h{WIDTH}" stroke="#ddd"/>"##),
            text(LEFT - 8.0, y + 4.0, "end", label),
        ]);
    }
    parts.extend(points.iter().enumerate().map(|(point, label)| text(x(point), BOTTOM + 22.0, "middle", label)));
    for (row, ((name, values), colour)) in curves.iter().zip(COLOURS.iter().cycle()).enumerate() {
        let line: String =
            values.iter().enumerate().map(|(point, &value)| format!("{:.0},{:.0} ", x(point), y(value))).collect();
        let (key_x, key_y) = (LEFT + WIDTH + 20.0, 60.0 + 22.0 * row as f64);
        parts.push(format!(
            r#"<path d="M{line}M{key_x} {key_y}h20" fill="none" stroke="{colour}" stroke-width="2.5"/>"#
        ));
        parts.push(text(key_x + 28.0, key_y + 4.0, "start", name));
    }
    parts.join("\n") + "\n</svg>\n"
}

//! Counted loops over arrays, which may leave their bounds, overlap, or end early.

use super::Generator;

/// Each element type, with an invariant value of it.
const ELEMENTS: [(&str, &str); 7] =
    [("int", "i0"), ("long", "l0"), ("float", "f0"), ("double", "d0"), ("byte", "i0"), ("short", "i0"), ("char", "i0")];

impl Generator {
    pub(super) fn counted_loop(&mut self, name: u32) -> String {
        let (element, invariant) = self.pick(&ELEMENTS);
        let [a, b, n, sum] = ["a", "b", "n", "sum"].map(|letter| format!("{letter}{name}"));
        let rows = format!("{element}Rows");
        let arrays = format!("{element}[] {a} = {rows}[{}], {b} = {rows}[{}];", self.row(), self.row());
        let total = if matches!(element, "byte" | "short" | "char") { "int" } else { element };

        let mut body = String::new();
        for _ in 0..self.random.u32(1..=2) {
            let value = self.element_value(element, [&a, &b, &n, invariant], 2);
            body += &match self.random.u32(..12) {
                0..=5 => format!("{a}[{}] = ({element}) {value};", self.element_index(&n)),
                6 | 7 => format!("{sum} += {value};"),
                8 => format!("{sum} = {sum} * 31 + {value};"),
                9 => format!("if ({value} == 3) break;"),
                10 => format!("if ({value} > 0) {b}[{}]++;", self.element_index(&n)),
                _ => format!("o0.l += {value};"),
            };
        }
        format!("{{ {arrays} {total} {sum} = 0;\nfor ({}) {{ {body} }}\nsl += {sum}; }}", self.loop_head(&a, &n))
    }

    /// The last row is short, and sometimes null.
    fn row(&mut self) -> &'static str {
        self.pick(&["0", "1", "0", "1", "i0 & 1", "i0 == 7 ? 2 : 0"])
    }

    fn loop_head(&mut self, array: &str, n: &str) -> String {
        let limit = self.pick(&["90", "90", "77", "(i0 & 63) + 30", "(i0 & 127)", "i0 % 5"]);
        let start = self.pick(&["3", "3", "5", "0", "(i0 & 3)"]);
        match self.random.u32(..12) {
            0..=3 => format!("int {n} = {start}; {n} < {limit}; {n}++"),
            4 => format!("int {n} = {start}; {n} < {array}.length - {}; {n}++", self.pick(&[0, 3, 4])),
            5 => format!("int {n} = {start}; {n} <= {limit}; {n} += {}", self.pick(&["2", "3", "(i0 & 7) + 1"])),
            6 => {
                format!("int {n} = {limit}; {n} {} {start}; {n} -= {}", self.pick(&[">", ">="]), self.pick(&[1, 1, 2]))
            }
            7 => format!("int {n} = {limit}; {n}-- > {start};"),
            8 => format!("int {n} = {start}; {n} != 70; {n}++"),
            9 => format!("int {n} = {start}; {n} >= 0 && {n} < 90; {n} += i0 | 1"),
            10 => format!("int {n} = 80; {n} > 0; {n} += Integer.MAX_VALUE / {}", self.pick(&[1, 3])),
            _ => format!("int {n} = {start}; {n} + 2 < {limit}; {n}++"),
        }
    }

    fn element_index(&mut self, n: &str) -> String {
        format!("{n}{}", self.pick(&["", "", "", "", "", " + 1", " - 1", " + 3", " + (i0 & 3)", " & 63"]))
    }

    fn element_value(&mut self, element: &str, names @ [a, b, n, invariant]: [&str; 4], depth: u32) -> String {
        let is_integer = !matches!(element, "float" | "double");
        match self.random.u32(..if depth == 0 { 6 } else { 14 }) {
            0..=3 => format!("{}[{}]", self.pick(&[a, b]), self.element_index(n)),
            4 => invariant.to_owned(),
            5 => self.pick(&[n, "7"]).to_owned(),
            6 => format!("(- {})", self.element_value(element, names, depth - 1)),
            7 if is_integer => {
                let shifted = self.element_value(element, names, depth - 1);
                format!("({shifted} {} {})", self.pick(&["<<", ">>", ">>>"]), self.pick(&["3", "i0"]))
            }
            _ => {
                let operators: &[&str] =
                    if is_integer { &["+", "-", "*", "&", "|", "^"] } else { &["+", "-", "*", "/"] };
                let [left, right] = [(); 2].map(|()| self.element_value(element, names, depth - 1));
                format!("({left} {} {right})", self.pick(operators))
            }
        }
    }
}

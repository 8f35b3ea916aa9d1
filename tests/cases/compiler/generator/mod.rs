//! Writes a class of random Java methods, which all end and use nothing that a VM is free to choose.

mod handles;
mod loops;
mod objects;

use std::fmt::Write;

use fastrand::Rng;

#[derive(Clone, Copy, PartialEq)]
enum Type {
    Int,
    Long,
    Float,
    Double,
}

use Type::*;

const TYPES: [Type; 4] = [Int, Long, Float, Double];

impl Type {
    fn name(self) -> &'static str {
        ["int", "long", "float", "double"][self as usize]
    }

    fn letter(self) -> &'static str {
        &self.name()[..1]
    }
}

pub struct Generator {
    random: Rng,
    /// The methods that may be called: those before the one being written.
    callable: usize,
    calls_left: u32,
    /// How many locals there are of each type.
    locals: u32,
    names: u32,
    /// The labels of the enclosing loops.
    loops: Vec<u32>,
}

impl Generator {
    /// The class `Random` with the seed after its name, whose `run` has each of its methods driven.
    pub fn class(seed: u64, methods: usize) -> String {
        let mut generator =
            Self { random: Rng::with_seed(seed), callable: 0, calls_left: 0, locals: 1, names: 0, loops: Vec::new() };
        let mut source = format!("public class Random{seed} extends Things {{\n");
        for index in 0..methods {
            source += &generator.method(index);
        }
        source += "public static void run() {\n";
        for index in 0..methods {
            writeln!(source, "drive(\"{seed}.m{index}\", Random{seed}::m{index});").unwrap();
        }
        source + "}\n}\n"
    }

    fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.random.usize(..choices.len())]
    }

    /// The first few are small enough to be inlined, and have no locals but their parameters.
    fn method(&mut self, index: usize) -> String {
        let is_leaf = index < 8;
        (self.callable, self.calls_left, self.locals) = if is_leaf { (0, 0, 1) } else { (index.min(12), 3, 3) };
        let head = format!("static long m{index}(int i0, long l0, float f0, double d0, Box o0) {{\n");
        if is_leaf {
            return format!("{head}{}return {};\n}}\n", self.statement(1), self.number(Long, 2));
        }
        let locals = "int i1 = 1, i2 = i0; long l1 = 3, l2 = l0; float f1 = 0.5f, f2 = f0; double d1 = 2, d2 = d0;\n\
            Box o1 = new Box(), o2 = o0;\n";
        let body = self.block(3, 6);
        let sum = "mix(mix(mix(mix(i0 + i1 * 3L + i2 * 5L, l0 + l1 * 3 + l2 * 5), f0 + f1 + f2), d0 + d1 + d2), o1)";
        format!("{head}{locals}{body}return {sum};\n}}\n")
    }

    fn block(&mut self, depth: u32, most: u32) -> String {
        (0..self.random.u32(1..=most)).map(|_| self.statement(depth)).collect()
    }

    fn statement(&mut self, depth: u32) -> String {
        let kind = self.pick(&TYPES);
        self.names += 1;
        let name = self.names;
        let statement = match self.random.u32(..if depth == 0 { 9 } else { 26 }) {
            0..=2 => format!("{} = {};", self.variable(kind), self.number(kind, 3)),
            3 | 4 => format!("{} {}= {};", self.variable(kind), self.pick(&["+", "-", "*"]), self.number(kind, 2)),
            5 => format!("{} = {};", self.reference_variable(), self.reference(2)),
            6 => format!("{} = {};", self.pick(&["flags[i0 & 31]", "o0.z"]), self.condition(1)),
            7 => format!(
                "{} += {};",
                self.pick(&["bytes[i0 & 7]", "shorts[i0 & 7]", "chars[i0 & 7]", "o0.b", "o0.c", "o0.s"]),
                self.number(Int, 1)
            ),
            8 => match self.loops.last().copied() {
                Some(label) => format!("if ({}) {} loop{label};", self.condition(1), self.pick(&["break", "continue"])),
                None => format!("if ({} && i0 == 5) return {};", self.condition(1), self.number(Long, 1)),
            },
            9 | 10 => format!(
                "if ({}) {{\n{}}} else {{\n{}}}",
                self.condition(2),
                self.block(depth - 1, 3),
                self.block(depth - 1, 2)
            ),
            11..=13 => self.repetition(name, depth),
            14 => {
                let step = self.pick(&[1, 3, 1000]);
                let key = format!("({}) % 6 * {step}", self.number(Int, 1));
                let case = |case: i32| {
                    format!("case {}:\n{}{}", case * step, self.block(depth - 1, 1), self.pick(&["break;\n", ""]))
                };
                format!("switch ({key}) {{\n{}default:\n{}}}", (-1..4).map(case).collect::<String>(), self.statement(0))
            }
            15 | 16 => {
                let caught =
                    self.pick(&["RuntimeException", "RuntimeException", "ArithmeticException", "NullPointerException"]);
                let ending =
                    if self.random.bool() { format!(" finally {{\n{}}}", self.statement(0)) } else { String::new() };
                format!(
                    "try {{\n{}}} catch ({caught} thrown{name}) {{\n{}}}{ending}",
                    self.block(depth - 1, 3),
                    self.block(depth - 1, 2)
                )
            }
            18..=21 => self.counted_loop(name),
            22 | 23 => self.temporary(name, depth),
            24 | 25 => self.handle_statement(),
            _ => format!("synchronized (ints) {{\n{}}}", self.block(depth - 1, 2)),
        };
        statement + "\n"
    }

    fn repetition(&mut self, name: u32, depth: u32) -> String {
        let turns = self.random.u32(3..6);
        self.loops.push(name);
        let body = format!("si += n{name};\n{}", self.block(depth - 1, 3));
        self.loops.pop();
        match self.random.bool() {
            true => format!("loop{name}: for (int n{name} = 0; n{name} < {turns}; n{name}++) {{\n{body}}}"),
            false => format!("int n{name} = {turns};\nloop{name}: do {{\n{body}}} while (--n{name} > 0);"),
        }
    }

    fn local(&mut self, letter: &str) -> String {
        format!("{letter}{}", self.random.u32(..self.locals))
    }

    /// Mostly within the arrays.
    fn index(&mut self) -> String {
        format!("{} {}", self.local("i"), self.pick(&["& 7", "& 7", "& 7", "& 7", "& 7", "% 10"]))
    }

    fn variable(&mut self, kind: Type) -> String {
        match self.random.u32(..8) {
            0 => format!("{}s[{}]", kind.name(), self.index()),
            1 => format!("{}.{}", self.local("o"), kind.letter()),
            2 if kind != Float => format!("s{}", kind.letter()),
            _ => self.local(kind.letter()),
        }
    }

    fn reference_variable(&mut self) -> String {
        match self.random.u32(..6) {
            0 => format!("boxes[{}]", self.index()),
            1 => format!("{}.next", self.local("o")),
            2 => "so".to_owned(),
            _ => self.local("o"),
        }
    }

    fn reference(&mut self, depth: u32) -> String {
        match self.random.u32(..if depth == 0 { 4 } else { 7 }) {
            0 => format!("new {}()", self.pick(&["Box", "Crate", "Tin", "Drum"])),
            1 => format!("make({}, 4)", self.local("i")),
            2 | 3 => format!("plain({})", self.local("o")),
            4 => format!(
                "({} ? {} : {})",
                self.condition(depth - 1),
                self.reference(depth - 1),
                self.reference(depth - 1)
            ),
            5 => format!("({} ? null : (Box) so)", self.condition(0)),
            _ => format!("boxes[{}]", self.index()),
        }
    }

    fn condition(&mut self, depth: u32) -> String {
        let kind = self.pick(&TYPES);
        match self.random.u32(..if depth == 0 { 7 } else { 10 }) {
            0..=3 => {
                let comparison = self.pick(&["<", "<=", ">", ">=", "==", "!="]);
                format!("{} {comparison} {}", self.number(kind, depth), self.number(kind, 0))
            }
            4 => format!(
                "{} instanceof {}",
                self.reference_variable(),
                self.pick(&["Crate", "Tin", "Runnable", "Shape"])
            ),
            5 => format!("{} {} {}", self.reference_variable(), self.pick(&["==", "!="]), self.pick(&["null", "o0"])),
            6 => self.pick(&["flags[i0 & 31]", "o0.z"]).to_owned(),
            7 => format!("!({})", self.condition(depth - 1)),
            _ => format!(
                "({} {} {})",
                self.condition(depth - 1),
                self.pick(&["&&", "||", "^"]),
                self.condition(depth - 1)
            ),
        }
    }

    fn constant(&mut self, kind: Type) -> &'static str {
        self.pick(match kind {
            Int => &["3", "4", "7", "(-3)", "(~0)", "64", "0x8000_0000", "0x7fff_ffff"],
            Long => &["3L", "8L", "(-7L)", "(~0L)", "0x3_0000_0007L", "Long.MIN_VALUE"],
            Float => &["0f", "3.5f", "(-4f)", "Float.NaN", "3e38f"],
            Double => &["0d", "0.3", "(-0d)", "Double.NaN", "3e300"],
        })
    }

    fn number(&mut self, kind: Type, depth: u32) -> String {
        if depth == 0 {
            return if self.random.u32(..4) == 0 { self.constant(kind).to_owned() } else { self.variable(kind) };
        }
        let (other, operand) = (self.pick(&TYPES), self.number(kind, depth - 1));
        let is_integer = matches!(kind, Int | Long);
        match self.random.u32(..14) {
            0..=2 => format!("({operand} {} {})", self.pick(&["+", "-", "*"]), self.number(kind, depth - 1)),
            3 => format!("({operand} {} {})", self.pick(&["/", "%"]), self.number(kind, 0)),
            4 if is_integer => format!("({operand} {} {})", self.pick(&["&", "|", "^"]), self.number(kind, depth - 1)),
            5 if is_integer => format!("({operand} {} {})", self.pick(&["<<", ">>", ">>>"]), self.number(Int, 0)),
            6 => format!("(({}) {})", kind.name(), self.number(other, depth - 1)),
            7 => format!("({} ? {operand} : {})", self.condition(depth - 1), self.number(kind, 0)),
            8 => format!("Math.{}({operand}, {})", self.pick(&["min", "max"]), self.number(kind, 0)),
            9 | 10 => format!("(({}) {})", kind.name(), self.call()),
            11 if kind == Int => format!("(({}) {operand} + 0)", self.pick(&["byte", "short", "char"])),
            12 => format!("({} {})", self.local(kind.letter()), self.pick(&["++", "--"])),
            _ => format!("(- {operand})"),
        }
    }

    fn call(&mut self) -> String {
        match self.random.u32(..12) {
            10 | 11 => self.handle_call(),
            0..=2 if self.calls_left > 0 => {
                self.calls_left -= 1;
                let arguments = TYPES.map(|kind| self.number(kind, 0)).join(", ");
                format!("m{}({arguments}, {})", self.random.usize(..self.callable), self.local("o"))
            }
            0..=3 => format!("{}.area({})", self.local("o"), self.number(Int, 0)),
            4 => format!("((Shape) {}).area({})", self.local("o"), self.number(Int, 0)),
            5 => format!("{}.weigh({})", self.local("o"), self.number(Long, 0)),
            6 => format!("((Crate) {}).i", self.local("o")),
            7 => {
                let counts = ["bitCount", "numberOfLeadingZeros", "numberOfTrailingZeros", "reverseBytes", "signum"];
                format!("{}.{}({})", self.pick(&["Integer", "Long"]), self.pick(&counts), self.number(Int, 0))
            }
            8 => format!("Math.sqrt({})", self.number(Double, 0)),
            _ => self.pick(&["bytes[i0 & 7]", "shorts[i0 & 7]", "chars[i0 & 7]", "new int[i0 % 8].length"]).to_owned(),
        }
    }
}

//! Objects and small arrays that are made, used among other statements, and only sometimes let out.

use super::Generator;
use super::Type::{Double, Int, Long};

impl Generator {
    pub(super) fn temporary(&mut self, name: u32, depth: u32) -> String {
        let (outer, inner, array) = (format!("t{name}"), format!("u{name}"), format!("v{name}"));
        let mut source = format!(
            "{{ Cell {inner} = new Cell({}, null), {outer} = new Cell({}, {inner}); long[] {array} = {{1, {}, 3}};\n",
            self.number(Int, 0),
            self.number(Int, 0),
            self.number(Long, 0),
        );
        for _ in 0..self.random.u32(2..6) {
            let cell = self.pick(&[&outer, &inner]);
            let usage = self.cell_use(cell, [&inner, &array]);
            source += &match self.random.u32(..8) {
                0 => format!("if ({}) {{ {usage} }}", self.condition(0)),
                1 => format!("for (int k{name} = 0; k{name} < 3; k{name}++) {{ {usage} {} }}", self.statement(0)),
                2 => format!(
                    "try {{ {usage} {} }} catch (RuntimeException e{name}) {{ {cell}.i++; }}",
                    self.statement(0)
                ),
                3 => format!("synchronized ({cell}) {{ {usage} {} }}", self.statement(0)),
                4 => self.statement(depth - 1),
                _ => usage,
            };
            source += "\n";
        }
        source + &format!("sl += {outer}.sum() + {inner}.sum() + {array}[0] + {array}[2]; }}")
    }

    fn cell_use(&mut self, cell: &str, [inner, array]: [&str; 2]) -> String {
        match self.random.u32(..14) {
            0..=2 => format!("{cell}.i += {};", self.number(Int, 1)),
            3 => format!("{cell}.d = {};", self.number(Double, 1)),
            4 => format!("{cell}.b = (byte) ({cell}.b + {});", self.number(Int, 0)),
            5 => format!("{cell}.box = {};", self.reference(1)),
            6 => format!("{cell}.next = {};", self.pick(&[inner, "null", "new Cell(4, null)"])),
            7 => format!("if ({cell}.next == {inner}) {cell}.next.i ^= i0;"),
            8 => format!("{array}[{}] += {};", self.pick(&["0", "1", "2", "2", "i0 & 3"]), self.number(Long, 0)),
            9 => format!("i0 = {cell}.plus({inner}).i;"),
            10 => format!("if (i0 == {}) kept = {cell};", self.pick(&["3", "255"])),
            11 => format!("if ({cell}.box != null) {cell}.box.i++;"),
            12 => format!("l0 += ((Integer) {cell}.i) + ((Long) l0).hashCode();"),
            _ => format!("l0 += ((Shape) scale -> scale + {cell}.i).area(i0);"),
        }
    }
}

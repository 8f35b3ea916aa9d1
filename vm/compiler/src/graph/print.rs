//! The graph as text, for `--jit-debug=print=METHOD`.

use std::fmt::{self, Write};

use super::{BlockId, End, Graph, Op, StateId, Type, Value};

impl Graph {
    pub fn print(&mut self) -> String {
        let mut text = String::new();
        for block in self.shape().order {
            self.write_block(&mut text, BlockId::at(block)).expect("a string takes all that is written");
        }
        text
    }

    fn write_block(&self, out: &mut String, block: BlockId) -> fmt::Result {
        let temperature = if self[block].is_cold { " cold" } else { "" };
        writeln!(out, "b{}({}){temperature}:", block.0, self.names(&self[block].parameters))?;
        for &value in &self[block].nodes {
            let node = &self[value];
            let result = if node.ty == Type::Void { String::new() } else { format!("v{} = ", value.0) };
            write!(out, "    {result}{:?} {}", node.op, self.names(&node.inputs))?;
            if let Some(state) = node.state {
                self.write_state(out, state)?;
            }
            writeln!(out)?;
        }

        let inputs = self.names(self[block].end.inputs());
        match &self[block].end {
            End::Nothing => Ok(()),
            End::Jump(target, _) => writeln!(out, "    jump b{}({inputs})", target.0),
            End::Branch(_, [then, otherwise]) => writeln!(out, "    if {inputs} b{} else b{}", then.0, otherwise.0),
            End::Switch(_, cases, default) => {
                let cases: Vec<_> = cases.iter().map(|(key, target)| format!("{key} b{}", target.0)).collect();
                writeln!(out, "    switch {inputs}: {}, else b{}", cases.join(", "), default.0)
            }
            End::Return(_) => writeln!(out, "    return {inputs}"),
        }
    }

    /// The innermost method with the offset of its bytecode, and the values of all frames.
    fn write_state(&self, out: &mut String, state: StateId) -> fmt::Result {
        let frame = &self[state];
        let method = frame.code.method;
        let values: Vec<_> = self.registers(state).map(|(_, value)| value).collect();
        write!(
            out,
            "  @ {}.{}:{} [{}]",
            method.class(),
            method.name,
            frame.code.bcis[frame.position],
            self.names(&values)
        )?;
        for object in &frame.objects {
            let fields: Vec<_> = object.fields.iter().map(|&(_, value)| value).collect();
            write!(out, " v{}{{{}}}", object.object.0, self.names(&fields))?;
        }
        Ok(())
    }

    fn names(&self, values: &[Value]) -> String {
        let name = |&value: &Value| match (self[value].op, self[value].ty) {
            (Op::Constant(_), Type::Reference) => "null".to_owned(),
            (Op::Constant(bits), Type::Float) => format!("{:?}f", f32::from_bits(bits as u32)),
            (Op::Constant(bits), Type::Double) => format!("{:?}", f64::from_bits(bits)),
            (Op::Constant(_), _) => self.number(value).unwrap_or_default().to_string(),
            (Op::Argument(register), _) => format!("r{register}"),
            (Op::Dead, _) => "_".to_owned(),
            _ => format!("v{}", value.0),
        };
        values.iter().map(name).collect::<Vec<_>>().join(", ")
    }
}

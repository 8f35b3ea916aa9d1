//! The message of a `NullPointerException`, worded as HotSpot 17 words it.
//!
//! A message names the action that failed and, where the bytecode shows it, the expression that was null. [`origins`]
//! finds the instruction that pushed each operand, and [`expression`] writes those instructions back as source text.

mod expression;
mod origins;

use self::expression::{ExpressionWriter, method_name};
use self::origins::Origins;
use crate::Method;
use crate::bytecode::{Instruction, decode};
use crate::descriptor::{BasicType, MethodDescriptor};

/// Says what the instruction at `bci` could not do, and what was null: for example
/// `Cannot read field "x" because "this.a[i]" is null`.
///
/// The reason is left out if the null has several possible origins, or the code is malformed or too complex to follow.
/// Gives `None` for a method without code, an instruction that dereferences nothing, and a constructor call, which is
/// where an exception that the program made itself seems to come from.
pub fn explain_null_pointer(method: Method<'_>, bci: u32) -> Option<String> {
    let (instruction, _) = decode(method.code()?.bytes(), bci).ok()?;
    let (action, depth) = failed_action(method, instruction)?;
    let reason =
        Origins::trace(method, bci).and_then(|origins| ExpressionWriter::new(method, &origins).reason(bci, depth));
    Some(format!("Cannot {action}{}", reason.unwrap_or_default()))
}

/// What an instruction does with a reference, and how many stack slots lie above that reference.
fn failed_action(method: Method<'_>, instruction: Instruction<'_>) -> Option<(String, usize)> {
    use Instruction::*;
    let member = instruction.pool_index().and_then(|index| method.class().member_ref(index));
    Some(match instruction {
        ArrayLoad(element) => (format!("load from {} array", array_name(element)), 1),
        ArrayStore(element) => (format!("store to {} array", array_name(element)), 1 + element.slots()),
        ArrayLength => ("read the array length".into(), 0),
        Throw => ("throw exception".into(), 0),
        MonitorEnter => ("enter synchronized block".into(), 0),
        MonitorExit => ("exit synchronized block".into(), 0),
        GetField(_) => (format!("read field \"{}\"", member?.name), 0),
        PutField(_) => (format!("assign field \"{}\"", member?.name), BasicType::of(member?.descriptor).slots()),
        Invoke(kind, _) if kind.has_receiver() && member?.name != "<init>" => {
            let arguments = MethodDescriptor::parse(member?.descriptor)?.parameter_slots();
            (format!("invoke \"{}\"", method_name(member?)?), arguments)
        }
        _ => return None,
    })
}

fn array_name(element: BasicType) -> &'static str {
    if element == BasicType::Byte { "byte/boolean" } else { element.keyword().unwrap_or("object") }
}

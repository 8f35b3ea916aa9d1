//! What each instruction does to the operand stack, for the analyses that trust the types in the code.

use super::{Instruction, Kind};
use crate::descriptor::{BasicType, MethodDescriptor};
use crate::error::{Result, verify_error};
use crate::{ClassFile, Constant};

/// How many slots an instruction pops, and the kind of the new value that it pushes.
///
/// A return address counts as a reference. What a [`StackOp`](super::StackOp) puts back is not new, and is left out.
#[inline]
pub(crate) fn stack_effect(class: &ClassFile, instruction: Instruction<'_>) -> Result<(usize, Option<Kind>)> {
    use Instruction::*;
    let field = |index| {
        let kind = class.descriptor_at(index).and_then(|descriptor| BasicType::of(descriptor).kind());
        kind.ok_or_else(|| verify_error!("Constant {index} is not a field"))
    };
    Ok(match instruction {
        Nop | Increment(..) | Goto(_) | Ret(_) | Return(None) => (0, None),
        ConstNull | New(_) | Jsr(_) => (0, Some(Kind::Reference)),
        ConstInt(_) => (0, Some(Kind::Int)),
        ConstLong(_) => (0, Some(Kind::Long)),
        ConstFloat(_) => (0, Some(Kind::Float)),
        ConstDouble(_) => (0, Some(Kind::Double)),
        Ldc(index) => (0, Some(constant_kind(class, index, 1)?)),
        Ldc2(index) => (0, Some(constant_kind(class, index, 2)?)),
        Load(kind, _) => (0, Some(kind)),
        Store(kind, _) => (kind.slots(), None),
        ArrayLoad(element) => (2, element.kind()),
        ArrayStore(element) => (2 + element.slots(), None),
        Stack(op) => (op.shuffle().0, None),
        Arithmetic(operator, kind) if operator.is_shift() => (kind.slots() + 1, Some(kind)),
        Arithmetic(_, kind) => (2 * kind.slots(), Some(kind)),
        Negate(kind) => (kind.slots(), Some(kind)),
        Convert(from, to) => (from.slots(), to.kind()),
        Compare(kind, _) => (2 * kind.slots(), Some(Kind::Int)),
        If(..) | IfNull(..) | Switch(_) | Throw | MonitorEnter | MonitorExit => (1, None),
        IfICmp(..) | IfACmp(..) => (2, None),
        Return(Some(kind)) => (kind.slots(), None),
        GetStatic(index) => (0, Some(field(index)?)),
        PutStatic(index) => (field(index)?.slots(), None),
        GetField(index) => (1, Some(field(index)?)),
        PutField(index) => (1 + field(index)?.slots(), None),
        Invoke(kind, index) => {
            let callee = method_type(class.descriptor_at(index))?;
            (usize::from(kind.has_receiver()) + callee.parameter_slots(), callee.return_type().kind())
        }
        NewArray(_) | ANewArray(_) | CheckCast(_) => (1, Some(Kind::Reference)),
        MultiANewArray(_, dimensions) => (dimensions.into(), Some(Kind::Reference)),
        ArrayLength | InstanceOf(_) => (1, Some(Kind::Int)),
    })
}

pub(crate) fn method_type(descriptor: Option<&str>) -> Result<MethodDescriptor<'_>> {
    descriptor.and_then(MethodDescriptor::parse).ok_or_else(|| verify_error!("Expected a method descriptor"))
}

/// The kind of a constant that is loaded by an instruction for constants of `slots` slots.
fn constant_kind(class: &ClassFile, index: u16, slots: usize) -> Result<Kind> {
    use Constant::*;
    let kind = match class.constant(index) {
        Some(Integer(_)) => Some(Kind::Int),
        Some(Float(_)) => Some(Kind::Float),
        Some(Long(_)) => Some(Kind::Long),
        Some(Double(_)) => Some(Kind::Double),
        Some(Class(_) | String(_) | MethodHandle { .. } | MethodType(_)) => Some(Kind::Reference),
        Some(Dynamic(constant)) => BasicType::of(constant.descriptor).kind(),
        _ => None,
    };
    match kind {
        Some(kind) if kind.slots() == slots => Ok(kind),
        _ => Err(verify_error!("Constant {index} cannot be loaded this way")),
    }
}

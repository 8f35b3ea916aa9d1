//! Boxing, unboxing and widening, as reflection and linking need them.

use atoll_classfile::descriptor::BasicType;
use atoll_memory_areas::Ref;

use super::Variable;
use crate::link;
use crate::thread::{Result, Thread, Value};

/// Converts a register by a widening primitive conversion, if there is one.
pub fn widen(bits: u64, from: BasicType, to: BasicType) -> Option<u64> {
    use BasicType::{Byte, Char, Double, Float, Int, Long, Short};
    let integer = if from == Long { bits as i64 } else { i64::from(bits as i32) };
    match (from, to) {
        _ if from == to => Some(bits),
        (Byte, Short) | (Byte | Short | Char, Int) => Some(bits),
        (Byte | Short | Char | Int, Long) => Some(integer.to_register()),
        (Byte | Short | Char | Int | Long, Float) => Some((integer as f32).to_register()),
        (Byte | Short | Char | Int | Long, Double) => Some((integer as f64).to_register()),
        (Float, Double) => Some(f64::from(f32::from_register(bits)).to_register()),
        _ => None,
    }
}

/// The register for a value of type `to` that has the low bits of `bits`.
pub fn narrow(bits: u64, to: BasicType) -> u64 {
    match to {
        BasicType::Boolean => bits & 1,
        BasicType::Byte => i8::from_register(bits).to_register(),
        BasicType::Char => u16::from_register(bits).to_register(),
        BasicType::Short => i16::from_register(bits).to_register(),
        BasicType::Long | BasicType::Double => bits,
        _ => u32::from_register(bits).to_register(),
    }
}

impl Thread {
    /// A register as an object: a new box, the reference itself, or null for `void`.
    pub fn boxed(&mut self, bits: u64, basic: BasicType) -> Result<Ref> {
        match basic {
            BasicType::Reference => return Ok(self.hold(Ref::from_register(bits))),
            BasicType::Void => return Ok(Ref::NULL),
            _ => {}
        }

        let class = self.vm.known.primitive(basic).boxed;
        link::initialize(self, class)?;
        let object = self.allocate(class)?;
        if let Some(field) = value_field(self, object) {
            self.store(field, bits)?;
        }
        Ok(object)
    }

    /// The value in a box, widened to the primitive type `to`; `None` if it is no box or does not widen.
    pub fn unboxed(&self, object: Ref, to: BasicType) -> Option<u64> {
        let field = value_field(self, object)?;
        widen(self.load(field), field.basic_type(), to)
    }
}

/// The field that holds the value of a box; `None` if `object` is no box.
fn value_field(thread: &Thread, object: Ref) -> Option<Variable> {
    let class = thread.class_of(object.non_null()?);
    let primitive = thread.vm.known.primitives.iter().find(|primitive| primitive.boxed == class)?;
    Some(Variable::in_object(object, primitive.value?, primitive.class.basic_type()))
}

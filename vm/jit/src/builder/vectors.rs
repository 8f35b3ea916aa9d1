//! Vectors of 128 bits. [`Builder::binary`] and [`Builder::unary`] work on each of their lanes.

use atoll_classfile::descriptor::BasicType;
use cranelift_codegen::ir::{Block, InstBuilder, Type, Value, types};

use super::Builder;

pub(super) fn vector_of(lane: BasicType) -> Type {
    match lane {
        BasicType::Boolean | BasicType::Byte => types::I8X16,
        BasicType::Char | BasicType::Short => types::I16X8,
        BasicType::Long => types::I64X2,
        BasicType::Float => types::F32X4,
        BasicType::Double => types::F64X2,
        _ => types::I32X4,
    }
}

impl Builder {
    /// Gives `block` one more parameter, which is a vector.
    pub fn vector_parameter(&mut self, block: Block, lane: BasicType) -> Value {
        self.function.dfg.append_block_param(block, vector_of(lane))
    }

    /// A vector with `value` in each lane, or as much of it as a lane holds.
    pub fn splat(&mut self, lane: BasicType, mut value: Value) -> Value {
        let vector = vector_of(lane);
        if vector.lane_type() != self.type_of(value) {
            value = self.cursor().ins().ireduce(vector.lane_type(), value);
        }
        self.cursor().ins().splat(vector, value)
    }

    /// One lane of a vector whose lanes are no narrower than an `int`.
    pub fn lane(&mut self, vector: Value, number: u8) -> Value {
        self.cursor().ins().extractlane(vector, number)
    }

    /// The `int`s 0 to 3.
    pub fn lane_numbers(&mut self) -> Value {
        let bytes: Vec<u8> = (0..4_u32).flat_map(u32::to_le_bytes).collect();
        let constant = self.function.dfg.constants.insert(bytes.into());
        self.cursor().ins().vconst(types::I32X4, constant)
    }
}

//! Loads and stores. None checks anything, and none may fault.

use atoll_classfile::descriptor::BasicType;
use cranelift_codegen::ir::{AliasRegion, AliasRegionData, Function, InstBuilder, MemFlagsData, Value, types};

use super::vectors::vector_of;
use super::{Builder, type_of};

/// What an address is part of, for alias analysis: a store into one region does not change what loads from the others
/// give.
#[derive(Clone, Copy)]
pub enum Region {
    /// The Java stack.
    Stack,
    /// The fields of objects.
    Fields,
    /// The elements of arrays.
    Elements,
    /// The VM's own data, which includes the headers and links of objects.
    Vm,
    /// For a store: it may be in any region.
    Any,
    /// For a load: nothing writes it until the function has returned, so it may be read sooner or not at all.
    Constant,
}

/// A place in memory.
#[derive(Clone, Copy)]
pub struct Address {
    region: Region,
    base: Value,
    offset: i32,
}

impl Region {
    /// The place `offset` bytes after the address `base`.
    pub fn at(self, base: Value, offset: i32) -> Address {
        Address { region: self, base, offset }
    }
}

/// Declares an alias region for each [`Region`] before `Any`. The result is indexed by `Region as usize`.
pub(super) fn declare_regions(function: &mut Function) -> Vec<AliasRegion> {
    let region = |user_id| function.dfg.alias_regions.push(AliasRegionData { user_id, description: "".into() });
    (0..Region::Any as u32).map(region).collect()
}

impl Builder {
    fn flags(&self, region: Region) -> MemFlagsData {
        match region {
            Region::Constant => MemFlagsData::trusted().with_readonly().with_can_move(),
            _ => MemFlagsData::trusted().with_alias_region(self.alias_region(region)),
        }
    }

    fn unaligned_flags(&self, region: Region) -> MemFlagsData {
        MemFlagsData::new().with_notrap().with_alias_region(self.alias_region(region))
    }

    /// `Any` lies past the end of the list, and so gets none.
    fn alias_region(&self, region: Region) -> Option<AliasRegion> {
        self.regions.get(region as usize).copied()
    }

    /// Loads a value of a Java type. In memory, a reference has 32 bits.
    pub fn load(&mut self, basic: BasicType, Address { region, base, offset }: Address) -> Value {
        let flags = self.flags(region);
        let mut cursor = self.cursor();
        match basic {
            BasicType::Boolean => cursor.ins().uload8(types::I32, flags, base, offset),
            BasicType::Byte => cursor.ins().sload8(types::I32, flags, base, offset),
            BasicType::Char => cursor.ins().uload16(types::I32, flags, base, offset),
            BasicType::Short => cursor.ins().sload16(types::I32, flags, base, offset),
            BasicType::Reference => cursor.ins().uload32(flags, base, offset),
            _ => cursor.ins().load(basic.kind().map_or(types::I64, type_of), flags, base, offset),
        }
    }

    /// Loads a word.
    pub fn load_word(&mut self, address: Address) -> Value {
        self.load(BasicType::Long, address)
    }

    /// Loads a byte that a signal handler may have set, as an `int`. It is not merged with any other access, nor moved
    /// past one.
    pub fn load_flag(&mut self, address: Value) -> Value {
        let mut cursor = self.cursor();
        let byte = cursor.ins().atomic_load(types::I8, MemFlagsData::trusted(), address);
        cursor.ins().uextend(types::I32, byte)
    }

    /// Loads a vector, which need not be aligned.
    pub fn load_vector(&mut self, lane: BasicType, Address { region, base, offset }: Address) -> Value {
        let flags = self.unaligned_flags(region);
        self.cursor().ins().load(vector_of(lane), flags, base, offset)
    }

    /// Stores a vector, which need not be aligned.
    pub fn store_vector(&mut self, Address { region, base, offset }: Address, vector: Value) {
        let flags = self.unaligned_flags(region);
        self.cursor().ins().store(flags, vector, base, offset);
    }

    /// Stores `value`, or as much of it as `basic` holds.
    pub fn store(&mut self, basic: BasicType, Address { region, base, offset }: Address, value: Value) {
        let flags = self.flags(region);
        let mut cursor = self.cursor();
        match basic {
            BasicType::Boolean | BasicType::Byte => cursor.ins().istore8(flags, value, base, offset),
            BasicType::Char | BasicType::Short => cursor.ins().istore16(flags, value, base, offset),
            BasicType::Reference => cursor.ins().istore32(flags, value, base, offset),
            _ => cursor.ins().store(flags, value, base, offset),
        };
    }

    /// Stores any value as a whole word, with zeros above its bits.
    pub fn store_word(&mut self, address: Address, value: Value) {
        let word = if self.type_of(value) == types::F64 { value } else { self.to_word(value) };
        self.store(BasicType::Long, address, word);
    }
}

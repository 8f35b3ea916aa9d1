//! New objects, from the heap's allocation buffer or else from the window of a scope or the immortal area. Only the
//! current area's has any room, and if neither has, the slow path is taken. A function that is expected to run on
//! the heap tries only the buffer.
//!
//! The buffer is one word of a bitmap: a bit for each of 64 neighbouring blocks, set if the block is free. An object
//! takes the lowest free blocks, which need not be adjacent, and links each to the next.

use std::mem::offset_of;

use atoll_classfile::bytecode::{Condition, Operator};
use atoll_classfile::descriptor::{self, BasicType};
use atoll_core::class::ClassRef;
use atoll_core::class::code::RuntimeTask;
use atoll_core::interpreter::compiled::{self, Env};
use atoll_jit::{Block, Region, Unary, Value};
use atoll_memory_areas::{BLOCK_BYTES, Element, Kind, layout};

use super::Lowering;
use crate::graph;

/// From a block's number to its reference.
const BLOCK_SHIFT: i64 = (BLOCK_BYTES / layout::REFERENCE_UNIT).ilog2() as i64;

impl Lowering<'_> {
    pub(super) fn new_object(&mut self, node: graph::Value, class: ClassRef) -> Value {
        self.allocate(node, |this, slow| {
            if class.shape.blocks() > layout::SMALL_BLOCKS {
                let object = this.out.word(0);
                this.out.require(object, slow);
                return object;
            }
            let blocks = if class.shape.keeps_type_alive() {
                this.take_typed_blocks(class.shape.blocks(), slow)
            } else {
                this.take_blocks(node, class.shape.blocks(), slow)
            };
            for (index, &references) in class.shape.reference_bits().iter().enumerate() {
                let type_id = if index == 0 { class.id } else { 0 };
                let words = [type_id.into(), 0].map(|bits| this.out.word(bits));
                this.initialize_block(blocks[index], words, references);
                if let Some(&next) = blocks.get(index + 1) {
                    let address = this.block_address(blocks[index]);
                    this.out.store(BasicType::Reference, Region::Any.at(address, layout::LINK_BYTE as i32), next);
                }
            }
            blocks[0]
        })
    }

    /// An array of one block is made in line, and any other small one by a leaf.
    pub(super) fn new_array(&mut self, node: graph::Value, class: ClassRef) -> Value {
        let length = self.graph[node].inputs[0];
        let shape = class.array_shape().expect("the class is an array's");
        let fits_block = |length: &u32| shape.blocks(*length) == 1 && !shape.keeps_type_alive;
        let short_length = self.graph.number(length).and_then(|length| u32::try_from(length).ok()).filter(fits_block);
        let length = self.value(length);

        self.allocate(node, |this, slow| {
            let Some(length) = short_length else {
                let arguments = [this.env, this.address_of(class), this.out.to_word(length)];
                let array = this.call_helper(compiled::allocate_array as _, &arguments);
                this.out.require(array, slow);
                return array;
            };
            // The header has the length twice, and the elements take the block's upper half.
            let head = this.take_blocks(node, 1, slow)[0];
            let words = [class.id.into(), u64::from(length) << 32 | u64::from(length)].map(|bits| this.out.word(bits));
            this.initialize_block(head, words, if shape.element == Element::Reference { 0xf0 } else { 0 });
            head
        })
    }

    /// Lowers `fast_path`, which gives the new object or else branches to a slow path that has the VM make it.
    fn allocate(&mut self, node: graph::Value, fast_path: impl FnOnce(&mut Self, Block) -> Value) -> Value {
        let slow = self.out.cold_block();
        let done = self.continuation(node);
        let object = fast_path(self, slow);
        self.out.jump(done, &[object]);

        self.out_of_line(slow, |this| {
            this.call_runtime(node, RuntimeTask::Allocate);
            let object = this.runtime_result(node);
            this.out.jump(done, &[object]);
        });
        self.frames.forget_after(self.graph, node);
        self.out.enter(done);
        self.out.parameter(done, descriptor::Kind::Reference)
    }

    fn take_blocks(&mut self, node: graph::Value, count: u32, otherwise: Block) -> Vec<Value> {
        if self.job.on_heap.is_some() {
            return self.take_from_buffer(count, otherwise);
        }
        let not_on_heap = self.continuation(node);
        let taken = self.continuation(node);

        let from_buffer = self.take_from_buffer(count, not_on_heap);
        self.out.jump(taken, &from_buffer);
        self.out.enter(not_on_heap);
        let from_window = self.take_from_window(count, otherwise);
        self.out.jump(taken, &from_window);

        self.out.enter(taken);
        (0..count).map(|_| self.out.parameter(taken, descriptor::Kind::Reference)).collect()
    }

    /// Takes the blocks of an object that keeps its class from being unloaded. Outside the heap, and while the
    /// collector marks, the VM has more to do for that than to set a bit.
    fn take_typed_blocks(&mut self, count: u32, otherwise: Block) -> Vec<Value> {
        let is_not_marking = self.load_env(offset_of!(Env, memory.barrier_from));
        self.out.require(is_not_marking, otherwise);
        let blocks = self.take_from_buffer(count, otherwise);

        let offset = self.out.with(Operator::Sub, blocks[0], layout::first(Kind::Heap).into());
        let number = self.out.with(Operator::Ushr, offset, BLOCK_SHIFT);
        let word = self.out.with(Operator::Ushr, number, u64::BITS.ilog2().into());
        let distance = self.out.with(Operator::Mul, word, layout::TYPED_BITS_STRIDE as i64);
        let offset = self.out.with(Operator::Add, distance, layout::TYPED_BITS as i64);
        let address = Region::Vm.at(self.in_range(offset), 0);

        // A shift takes its count modulo the width.
        let one = self.out.word(1);
        let bit = self.out.binary(Operator::Shl, one, number);
        let bits = self.out.load_word(address);
        let bits = self.out.binary(Operator::Or, bits, bit);
        self.out.store_word(address, bits);
        blocks
    }

    fn take_from_buffer(&mut self, count: u32, otherwise: Block) -> Vec<Value> {
        let buffer = self.load_env(offset_of!(Env, memory.buffer));
        let free_at = Region::Vm.at(buffer, layout::BUFFER_FREE as i32);
        let mut free = self.out.load_word(free_at);

        let has_room = match count {
            1 => free,
            _ => {
                let available = self.out.unary(Unary::BitCount, free);
                self.out.is(Condition::Ge, available, count.into())
            }
        };
        self.out.require(has_room, otherwise);

        // The reference of the block that bit 0 stands for.
        let word = self.out.load(BasicType::Reference, Region::Vm.at(buffer, layout::BUFFER_WORD as i32));
        let first = self.out.with(Operator::Shl, word, i64::from(u64::BITS.ilog2()) + BLOCK_SHIFT);
        let first = self.out.with(Operator::Add, first, layout::first(Kind::Heap).into());

        let mut blocks = Vec::new();
        for _ in 0..count {
            // `free & (free - 1)` clears the lowest bit that is set.
            let bit = self.out.unary(Unary::TrailingZeros, free);
            let free_minus_one = self.out.with(Operator::Sub, free, 1);
            free = self.out.binary(Operator::And, free, free_minus_one);
            let offset = self.out.with(Operator::Shl, bit, BLOCK_SHIFT);
            blocks.push(self.out.binary(Operator::Add, first, offset));
        }
        self.out.store_word(free_at, free);
        blocks
    }

    fn take_from_window(&mut self, count: u32, otherwise: Block) -> Vec<Value> {
        let pointer = self.load_env(offset_of!(Env, memory.bump_pointer));
        let part = |offset: usize| Region::Vm.at(pointer, offset as i32);
        let top = self.out.load(BasicType::Reference, part(layout::BUMP_TOP));
        let end = self.out.load(BasicType::Reference, part(layout::BUMP_END));
        let new_top = self.out.with(Operator::Add, top, count.into());
        let has_room = self.out.test(Condition::Le, new_top, end);
        self.out.require(has_room, otherwise);
        self.out.store(BasicType::Reference, part(layout::BUMP_TOP), new_top);

        let origin = self.out.load(BasicType::Reference, part(layout::BUMP_ORIGIN));
        let offset = self.out.with(Operator::Shl, top, BLOCK_SHIFT);
        let first = self.out.binary(Operator::Add, origin, offset);
        (0..count).map(|index| self.out.with(Operator::Add, first, i64::from(index) << BLOCK_SHIFT)).collect()
    }

    /// Zeroes a block, but for its first two words, and records for the collector which of its `int`s are references.
    fn initialize_block(&mut self, block: Value, [first, second]: [Value; 2], references: u8) {
        let address = self.block_address(block);
        let zero = self.out.word(0);
        for (offset, bits) in (0..BLOCK_BYTES as i32).step_by(size_of::<u64>()).zip([first, second, zero, zero]) {
            self.out.store_word(Region::Any.at(address, offset), bits);
        }

        let number = self.out.with(Operator::Ushr, block, BLOCK_SHIFT);
        let references = self.out.int(references.into());
        let offset = self.out.with(Operator::Add, number, layout::REFERENCE_BITS as i64);
        let address = self.in_range(offset);
        self.out.store(BasicType::Byte, Region::Any.at(address, 0), references);
    }
}

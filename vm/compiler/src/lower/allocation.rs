//! New objects, from the heap's allocation buffer or else from the window of a scope or the immortal area. Only the
//! current area's has any room, and if neither has, the slow path is taken.
//!
//! The buffer is one word of a bitmap: a bit for each of 64 neighbouring blocks, set if the block is free. An object
//! takes the lowest free blocks, which need not be adjacent, and links each to the next.

use std::mem::offset_of;

use atoll_classfile::bytecode::{Condition, Operator};
use atoll_classfile::descriptor::{self, BasicType};
use atoll_core::class::ClassRef;
use atoll_core::class::code::{Op, Reads};
use atoll_core::interpreter::compiled::{self, Env};
use atoll_jit::{Block, Region, Unary, Value};
use atoll_memory_areas::{BLOCK_BYTES, Kind, layout};

use super::Lowering;
use super::state::{Nullness, Source};

/// From a block's number to its reference.
const BLOCK_SHIFT: i64 = (BLOCK_BYTES / layout::REFERENCE_UNIT).ilog2() as i64;

impl Lowering<'_> {
    pub(super) fn new_object(&mut self) {
        let class = self.instruction().class();
        if class.shape.keeps_type_alive() || class.shape.blocks() > layout::SMALL_BLOCKS {
            self.interpret_instruction();
        } else {
            self.require_initialized(class);
            self.with_slow_path(|this| this.take_object(class));
        }
        self.learn_new(class);
    }

    pub(super) fn new_array(&mut self) {
        let class = self.instruction().class();
        self.with_slow_path(|this| {
            let length = this.operand(this.instruction().b);
            let arguments = [this.env, this.address_of(class), this.out.to_word(length)];
            let array = this.call_helper(compiled::allocate_array as _, &arguments);
            this.guard(array);
            this.produce(Source::Value(array));
            this.end_shared_exit();
        });
        self.learn_new(class);
    }

    /// Enters or leaves a cache area. The helper takes any number that is no area's for leaving.
    pub(super) fn switch_cache_area(&mut self, op: Op) {
        let area = self.out.word(if op == Op::EnterCacheArea { self.instruction().b.into() } else { u64::MAX });
        let receiver =
            if self.form().reads == Reads::A { self.operand(self.instruction().a) } else { self.out.word(0) };
        self.call_helper(compiled::switch_cache_area as _, &[self.env, area, receiver]);
        self.end_shared_exit();
    }

    pub(super) fn switch_scope(&mut self, op: Op) {
        let object = if op == Op::EnterScope { self.operand(self.instruction().b) } else { self.out.word(0) };
        if op == Op::EnterScope {
            self.guard(object);
        }
        let has_switched = self.call_helper(compiled::switch_scope as _, &[self.env, object]);
        self.guard(has_switched);
        self.end_shared_exit();
    }

    /// A new object is not null. It is not known to be protected, since the current area may be common.
    fn learn_new(&mut self, class: ClassRef) {
        self.learn_nullness(self.instruction().a, Nullness::NonNull);
        self.learn_class(self.instruction().a, class, true);
    }

    /// The fast path of `New`.
    fn take_object(&mut self, class: ClassRef) {
        let count = class.shape.blocks();
        let failure = self.guard_failure();
        let not_on_heap = self.out.cold_block();
        let taken = self.out.block();
        let blocks: Vec<Value> = (0..count).map(|_| self.out.parameter(taken, descriptor::Kind::Reference)).collect();

        let from_buffer = self.take_from_buffer(count, not_on_heap);
        self.out.jump(taken, &from_buffer);
        self.out.enter(not_on_heap);
        let from_window = self.take_from_window(count, failure);
        self.out.jump(taken, &from_window);

        self.out.enter(taken);
        for (index, &references) in class.shape.reference_bits().iter().enumerate() {
            self.initialize_block(blocks[index], if index == 0 { class.id } else { 0 }, references);
            if index > 0 {
                let last = self.block_address(blocks[index - 1]);
                self.out.store(BasicType::Reference, Region::Any.at(last, layout::LINK_BYTE as i32), blocks[index]);
            }
        }
        self.produce(Source::Value(blocks[0]));
        self.end_shared_exit();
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

    /// Zeroes a block, but for its first word, and records for the collector which of its words are references.
    fn initialize_block(&mut self, block: Value, first_word: u32, references: u8) {
        let address = self.block_address(block);
        for offset in (0..BLOCK_BYTES as i32).step_by(size_of::<u64>()) {
            let bits = self.out.word(if offset == 0 { first_word.into() } else { 0 });
            self.out.store_word(Region::Any.at(address, offset), bits);
        }

        let number = self.out.with(Operator::Ushr, block, BLOCK_SHIFT);
        let references = self.out.int(references.into());
        let offset = self.out.with(Operator::Add, number, layout::REFERENCE_BITS as i64);
        let address = self.in_range(offset);
        self.out.store(BasicType::Byte, Region::Any.at(address, 0), references);
    }
}

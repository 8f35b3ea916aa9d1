//! Loads and stores: where each variable lies.

use std::mem::offset_of;

use atoll_classfile::bytecode::Operator;
use atoll_classfile::descriptor::{BasicType, Kind};
use atoll_core::class::scalar_bytes;
use atoll_core::interpreter::compiled::{self, Env};
use atoll_core::loaders::slots::{CLASS_BYTES, Slot};
use atoll_jit::{self as jit, Address, Region};
use atoll_memory_areas::{BLOCK_BYTES, Field, Place, layout};
use atoll_os::{Window, Windows};

use super::Lowering;
use crate::graph::{Layout, Value, Variable};

/// An address as a base and an offset.
#[derive(Clone, Copy)]
pub struct Location {
    pub region: Region,
    pub base: jit::Value,
    pub offset: i32,
}

impl Location {
    pub fn address(self) -> Address {
        self.region.at(self.base, self.offset)
    }
}

impl Lowering<'_> {
    /// The address of the block that `reference` stands for.
    pub(super) fn block_address(&mut self, reference: jit::Value) -> jit::Value {
        let offset = self.out.with(Operator::Shl, reference, layout::REFERENCE_UNIT.ilog2().into());
        self.in_range(offset)
    }

    /// The address of an offset into the isolate's range.
    pub(super) fn in_range(&mut self, offset: jit::Value) -> jit::Value {
        let base = self.range.expect("the prologue needs no object");
        self.out.binary(Operator::Add, base, offset)
    }

    pub(super) fn place_address<T>(&mut self, place: Place<T>) -> jit::Value {
        let offset = self.out.word(layout::offset(place));
        self.in_range(offset)
    }

    /// A word that stays the same for as long as its object lives. Any reference can be read so, null too.
    ///
    /// It is not [`Region::Constant`], since allocating writes such words, in this function and in those that it
    /// calls. Cranelift leaves a function undefined in which a read-only word changes.
    pub(super) fn load_fixed_word(&mut self, basic: BasicType, object: jit::Value, byte: u32) -> jit::Value {
        let address = self.block_address(object);
        self.out.load(basic, Region::Vm.at(address, byte as i32))
    }

    pub(super) fn load_header(&mut self, array: Value, byte: u32) -> jit::Value {
        let array = self.value(array);
        self.load_fixed_word(BasicType::Int, array, byte)
    }

    /// Where the variable of the load or store `value` lies.
    pub(super) fn locate(&mut self, value: Value, variable: Variable, basic: BasicType) -> Location {
        let in_vm = |base, offset: usize| Location { region: Region::Vm, base, offset: offset as i32 };
        let inputs = &self.graph[value].inputs;
        match variable {
            Variable::Field(offset) => self.locate_field(inputs[0], Field::at(offset)),
            Variable::Element(layout) => self.locate_element(value, layout, scalar_bytes(basic)),
            Variable::Static(_, layout) => {
                self.locate_element(value, layout, if basic == BasicType::Reference { 4 } else { 8 })
            }
            Variable::Bytes => {
                let [array, offset] = [inputs[0], inputs[1]].map(|input| self.value(input));
                let start = self.block_address(array);
                let base = self.out.binary(Operator::Add, start, offset);
                Location { region: Region::Elements, base, offset: layout::ELEMENTS_BYTE as i32 }
            }
            Variable::ClassSlot(slot, class) => in_vm(self.place_address(slot.place(class)), 0),
            Variable::Mirror => {
                let object = self.value(inputs[0]);
                let id = self.type_id(object);
                let id = self.out.to_word(id);
                let offset = self.out.with(Operator::Mul, id, CLASS_BYTES.into());
                let table = self.place_address(Slot::Mirror.place(0));
                in_vm(self.out.binary(Operator::Add, table, offset), 0)
            }
            Variable::ThreadIndex => in_vm(self.env, offset_of!(Env, thread_index)),
            Variable::ThreadObject => in_vm(self.load_env(offset_of!(Env, thread_object)), 0),
            Variable::IsOnHeap => in_vm(self.env, offset_of!(Env, memory.is_on_heap)),
            Variable::WindowCount => in_vm(self.windows(), offset_of!(Windows, count)),
            Variable::Window(offset) => {
                let number = self.value(inputs[0]);
                let windows = self.windows();
                let first = self.out.load_word(Region::Vm.at(windows, offset_of!(Windows, first) as i32));
                let distance = self.out.with(Operator::Mul, number, size_of::<Window>() as i64);
                in_vm(self.out.binary(Operator::Add, first, distance), offset.into())
            }
            Variable::Native => Location { region: Region::Elements, base: self.value(inputs[0]), offset: 0 },
            Variable::HasFaulted | Variable::Requests => unreachable!("that is more than a load"),
        }
    }

    fn windows(&mut self) -> jit::Value {
        self.load_env(offset_of!(Env, windows))
    }

    /// Where the vector of the load or store `value` lies.
    pub(super) fn locate_vector(&mut self, value: Value, lane: BasicType, distance: u8) -> Address {
        let location = self.locate_element(value, Layout::Contiguous, scalar_bytes(lane));
        Location { offset: location.offset + i32::from(distance), ..location }.address()
    }

    /// An object is a list of blocks, whose links lead to the field's block.
    fn locate_field(&mut self, holder: Value, field: Field) -> Location {
        let mut block = self.value(holder);
        for _ in 0..field.links() {
            block = self.load_fixed_word(BasicType::Reference, block, layout::LINK_BYTE);
        }
        Location {
            region: Region::Fields,
            base: self.block_address(block),
            offset: (field.offset() % BLOCK_BYTES) as i32,
        }
    }

    fn locate_element(&mut self, value: Value, array_layout: Layout, bytes: u32) -> Location {
        let [array, index] = [0, 1].map(|input| self.value(self.graph[value].inputs[input]));
        let start = self.block_address(array);
        let position = self.out.to_word(index);
        let offset = self.out.with(Operator::Shl, position, bytes.ilog2().into());
        let base = self.out.binary(Operator::Add, start, offset);
        let location = Location { region: Region::Elements, base, offset: layout::ELEMENTS_BYTE as i32 };
        if array_layout == Layout::Contiguous {
            return location;
        }

        // In a tree, a helper finds the element.
        let tree = self.out.cold_block();
        let found = self.continuation(value);
        let length = self.load_fixed_word(BasicType::Int, array, layout::CONTIGUOUS_LENGTH_BYTE);
        self.out.require(length, tree);
        let address = self.out.with(Operator::Add, base, location.offset.into());
        self.out.jump(found, &[address]);

        self.out.enter(tree);
        let bytes = self.out.word(bytes.into());
        let address = self.call_helper_rarely(compiled::find_element as _, [array, position, bytes]);
        self.out.jump(found, &[address]);

        self.out.enter(found);
        Location { base: self.out.parameter(found, Kind::Long), offset: 0, ..location }
    }

    pub(super) fn load(&mut self, value: Value, variable: Variable, basic: BasicType) -> jit::Value {
        match variable {
            Variable::Requests => self.requests_at_branches(),
            Variable::HasFaulted => {
                let windows = self.windows();
                let flag = self.out.with(Operator::Add, windows, offset_of!(Windows, has_faulted) as i64);
                self.out.load_flag(flag)
            }
            _ => {
                let location = self.locate(value, variable, basic);
                self.out.load(basic, location.address())
            }
        }
    }

    pub(super) fn copy(&mut self, value: Value, element_bytes: u8) -> jit::Value {
        let [from, from_index, to, to_index, count] =
            [0, 1, 2, 3, 4].map(|input| self.value(self.graph[value].inputs[input]));
        let [from_start, to_start, bytes] = [from_index, to_index, count].map(|elements| {
            let elements = self.out.to_word(elements);
            self.out.with(Operator::Mul, elements, element_bytes.into())
        });
        let [from, to] = [(from, from_start), (to, to_start)].map(|(array, start)| {
            let block = self.block_address(array);
            let address = self.out.binary(Operator::Add, block, start);
            self.out.with(Operator::Add, address, layout::ELEMENTS_BYTE.into())
        });
        self.call_helper(compiled::copy_bytes as _, &[to, from, bytes])
    }

    pub(super) fn store(&mut self, value: Value, variable: Variable, basic: BasicType) {
        let inputs = &self.graph[value].inputs;
        let stored = self.value(inputs[inputs.len() - 1]);
        let address = self.locate(value, variable, basic).address();
        match variable {
            // A static scalar is kept as its register.
            Variable::Static(..) => self.out.store_word(address, stored),
            _ => self.out.store(basic, address, stored),
        }
    }
}

//! Fields, elements, statics and thin locks.

use std::mem::offset_of;

use atoll_classfile::bytecode::{Condition, Operator};
use atoll_classfile::descriptor::{BasicType, Kind};
use atoll_core::class::code::Op;
use atoll_core::class::scalar_bytes;
use atoll_core::interpreter::compiled::{
    Env, {self},
};
use atoll_core::library::BOOLEAN_ARRAY_ID;
use atoll_core::loaders::slots::Slot;
use atoll_jit::{Region, Value};
use atoll_memory_areas::{
    BLOCK_BYTES, Field, Place, layout, {self as areas},
};

use super::Lowering;
use super::state::{Presence, Source, basic_type};

/// A variable: its holder, and where it is.
#[derive(Clone, Copy)]
struct Variable {
    holder: Value,
    region: Region,
    base: Value,
    offset: i32,
}

impl Lowering<'_> {
    /// The address of the block that `reference` stands for.
    pub(super) fn block_address(&mut self, reference: Value) -> Value {
        let offset = self.out.with(Operator::Shl, reference, layout::REFERENCE_UNIT.ilog2().into());
        self.in_range(offset)
    }

    pub(super) fn in_range(&mut self, offset: Value) -> Value {
        let base = self.out.load_word(Region::Constant.at(self.env, offset_of!(Env, range) as i32));
        self.out.binary(Operator::Add, base, offset)
    }

    pub(super) fn place_address<T>(&mut self, place: Place<T>) -> Value {
        let offset = self.out.word(layout::offset(place));
        self.in_range(offset)
    }

    /// A word that stays the same for as long as its object lives. Any reference can be read so, null too.
    ///
    /// It is not [`Region::Constant`], since allocating writes such words, in this function and in those that it
    /// calls. Cranelift leaves a function undefined in which a read-only word changes.
    pub(super) fn fixed_word(&mut self, basic: BasicType, object: Value, byte: u32) -> Value {
        let address = self.block_address(object);
        self.out.load(basic, Region::Vm.at(address, byte as i32))
    }

    pub(super) fn require_presence(&mut self, register: u16, presence: Presence) -> Value {
        let object = self.operand(register);
        if self.slot(register).facts.presence < presence {
            let holds = match presence {
                Presence::Protected => self.out.is(Condition::Ge, object, layout::first(areas::Kind::Heap).into()),
                _ => self.out.is(Condition::Ne, object, 0),
            };
            self.guard(holds);
            self.learn_presence(register, presence);
        }
        object
    }

    /// The type of the variable that `op` reads into `a`, or writes from it.
    fn accessed_type(&self, op: Op) -> BasicType {
        match op {
            Op::LoadByte | Op::GetByte | Op::StoreByte | Op::PutByte | Op::PutBoolean => BasicType::Byte,
            Op::LoadShort | Op::GetShort | Op::StoreShort | Op::PutShort => BasicType::Short,
            Op::LoadChar | Op::GetChar => BasicType::Char,
            _ => basic_type(self.form().result.unwrap_or_else(|| self.slot(self.it().a).kind)),
        }
    }

    fn field(&mut self) -> Variable {
        let (holder, field) =
            (self.require_presence(self.it().b, Presence::Protected), Field::at(self.it().x() as u32));
        let block =
            (0..field.links()).fold(holder, |block, _| self.fixed_word(BasicType::Reference, block, layout::LINK_BYTE));
        let offset = (field.offset() % BLOCK_BYTES) as i32;
        Variable { holder, region: Region::Fields, base: self.block_address(block), offset }
    }

    /// One comparison rules out null, a tree and a wrong index. It is made once for each array and index.
    fn element(&mut self, holder: Value, index: Value, bytes: u32) -> Variable {
        let (start, position) = (self.block_address(holder), self.out.to_word(index));
        let offset = self.out.with(Operator::Shl, position, bytes.ilog2().into());
        let base = self.out.binary(Operator::Add, start, offset);
        let variable = Variable { holder, region: Region::Elements, base, offset: layout::ELEMENTS_BYTE as i32 };
        if self.state.in_bounds.contains(&(holder, index)) {
            return variable;
        }
        let length = self.fixed_word(BasicType::Int, holder, layout::CONTIGUOUS_LENGTH_BYTE);
        let is_within = self.out.is_below(index, length);
        if !self.has_deoptimized() {
            self.guard(is_within);
            self.state.in_bounds.push((holder, index));
            return variable;
        }
        let (tree, found) = (self.out.cold_block(), self.out.block());
        self.out.require(is_within, tree);
        let address = self.out.with(Operator::Add, base, variable.offset.into());
        self.out.jump(found, &[address]);
        self.out.enter(tree);
        let bytes = self.out.word(bytes.into());
        let address = self.call_helper_rarely(compiled::find_element as _, [holder, position, bytes]);
        self.guard(address);
        self.out.jump(found, &[address]);
        self.out.enter(found);
        Variable { base: self.out.parameter(found, Kind::Long), offset: 0, ..variable }
    }

    fn named_element(&mut self, basic: BasicType) -> Variable {
        let (array, index) = (self.operand(self.it().b), self.operand(self.it().c));
        let variable = self.element(array, index, scalar_bytes(basic));
        self.learn_presence(self.it().b, Presence::NonNull);
        variable
    }

    /// The running instruction's element of one of a class's arrays, which reads as empty until it may be used.
    fn slot_element(&mut self, slot: Slot, bytes: u32) -> Variable {
        let (class, index) = self.it().slot();
        let (array, index) = (self.class_slot(slot, class), self.out.int(index as i32));
        self.element(array, index, bytes)
    }

    fn class_slot(&mut self, slot: Slot, class_id: u32) -> Value {
        let address = self.place_address(slot.place(class_id));
        self.out.load(BasicType::Reference, Region::Vm.at(address, 0))
    }

    fn read(&mut self, basic: BasicType, Variable { region, base, offset, .. }: Variable) -> Value {
        self.out.load(basic, region.at(base, offset))
    }

    /// Makes a loaded value the result. A no-heap thread may not load a heap object that is not lasting.
    fn deliver(&mut self, value: Value) {
        if self.job.target.variant.is_no_heap && self.form().result == Some(Kind::Reference) {
            let kind = self.out.with(Operator::Ushr, value, layout::first(areas::Kind::Heap).ilog2().into());
            let is_elsewhere = self.out.is(Condition::Ne, kind, areas::Kind::Heap as i64);
            let address = self.block_address(value);
            let flags = self.out.load(BasicType::Boolean, Region::Fields.at(address, layout::FLAGS_BYTE as i32));
            let lasting = self.out.with(Operator::And, flags, layout::LASTING.into());
            let is_lasting = self.out.is(Condition::Ne, lasting, 0);
            let is_allowed = self.out.binary(Operator::Or, is_elsewhere, is_lasting);
            self.guard(is_allowed);
        }
        self.produce(Source::Value(value));
    }

    fn write(&mut self, basic: BasicType, variable: Variable, value: Value) {
        if basic == BasicType::Reference {
            self.write_reference(variable, value);
        } else {
            self.out.store(basic, variable.region.at(variable.base, variable.offset), value);
        }
        self.state.exit = None;
    }

    /// The store path. Its holder is protected, so an unscoped value passes both rules. An isolate without
    /// scopes has no other, and pays for no comparison but the collector's.
    fn write_reference(&mut self, Variable { holder, region, base, offset }: Variable, value: Value) {
        let (escape, doubtful, unusual) = (self.escape(), self.out.cold_block(), self.out.cold_block());
        let (plain, done) = (self.out.block(), self.out.block());
        let is_harmless = self.slot(self.it().a).source == Source::Constant(0) || cfg!(feature = "unchecked-stores");
        let threshold =
            if is_harmless { offset_of!(Env, memory.barrier_from) } else { offset_of!(Env, memory.doubt_from) };
        let threshold = self.reading(threshold);
        let is_plain = self.out.is_below(holder, threshold);
        self.out.branch(is_plain, plain, if is_harmless { unusual } else { doubtful });
        if !is_harmless {
            self.out.enter(doubtful);
            let threshold = self.reading(offset_of!(Env, memory.barrier_from));
            let needs_no_barrier = self.out.is_below(holder, threshold);
            self.out.require(needs_no_barrier, unusual);
            let (bits, first) =
                (self.out.convert(value, BasicType::Int), self.out.int(layout::first(areas::Kind::Scoped) as i32));
            let is_unscoped = self.out.is_below(bits, first);
            self.out.branch(is_unscoped, plain, unusual);
        }
        self.out.enter(plain);
        self.out.store(BasicType::Reference, region.at(base, offset), value);
        self.out.jump(done, &[]);
        self.out.enter(unusual);
        // In a scope every store comes here, so the call is a plain one.
        let address = self.out.with(Operator::Add, base, offset.into());
        let is_stored = self.call_helper(compiled::store_reference as _, &[self.env, holder, address, value]);
        self.out.require(is_stored, escape);
        self.out.jump(done, &[]);
        self.out.enter(done);
    }

    pub(super) fn load_element(&mut self, op: Op) {
        let (basic, array) = (self.accessed_type(op), self.slot(self.it().b).facts.class);
        let variable = self.named_element(basic);
        let value = self.read(basic, variable);
        self.deliver(value);
        if let Some(component) = array.and_then(|array| array.component()).filter(|_| basic == BasicType::Reference) {
            self.learn_class(self.it().a, component, false);
        }
    }

    pub(super) fn store_element(&mut self, op: Op) {
        let (basic, it) = (self.accessed_type(op), self.it());
        let (variable, mut value) = (self.named_element(basic), self.operand(it.a));
        if op == Op::StoreReference {
            self.require_presence(it.b, Presence::Protected);
            self.check_element_type(it.b, it.a);
        } else if op == Op::StoreByte && !matches!(self.slot(it.a).source, Source::Constant(0 | 1)) {
            let type_id = self.type_id(variable.holder);
            let is_boolean = self.out.is(Condition::Eq, type_id, BOOLEAN_ARRAY_ID.into());
            let [bit, byte] = [1, 0xff].map(|mask| self.out.int(mask));
            let mask = self.out.select(is_boolean, bit, byte);
            value = self.out.binary(Operator::And, value, mask);
        }
        self.write(basic, variable, value);
    }

    pub(super) fn array_length(&mut self, _: Op) {
        let array = self.require_presence(self.it().b, Presence::NonNull);
        let length = self.fixed_word(BasicType::Int, array, layout::LENGTH_BYTE);
        self.produce(Source::Value(length));
    }

    pub(super) fn get_field(&mut self, op: Op) {
        let (basic, variable) = (self.accessed_type(op), self.field());
        let mut value = self.read(basic, variable);
        if op == Op::GetReferent {
            value = self.call_helper(compiled::read_weak as _, &[self.env, value]);
        }
        self.deliver(value);
    }

    pub(super) fn put_field(&mut self, op: Op) {
        let (basic, variable, value) = (self.accessed_type(op), self.field(), self.operand(self.it().a));
        let value = if op == Op::PutBoolean { self.out.with(Operator::And, value, 1) } else { value };
        self.write(basic, variable, value);
    }

    pub(super) fn get_slot(&mut self, op: Op) {
        let basic = self.accessed_type(op);
        let variable = match op {
            Op::GetStaticScalar => Some(self.slot_element(Slot::ReadyScalars, 8)),
            Op::GetStaticReference => Some(self.slot_element(Slot::ReadyReferences, 4)),
            Op::GetConstant => Some(self.slot_element(Slot::Constants, 4)),
            _ => None,
        };
        let value = match variable {
            Some(variable) => self.read(basic, variable),
            None => self.class_slot(Slot::Mirror, self.it().slot().0),
        };
        if matches!(op, Op::GetStaticScalar | Op::GetStaticReference) {
            return self.deliver(value);
        }
        self.guard(value);
        self.produce(Source::Value(value));
        self.learn_presence(self.it().a, Presence::NonNull);
    }

    pub(super) fn put_slot(&mut self, op: Op) {
        let value = self.operand(self.it().a);
        if op == Op::PutStaticReference {
            let variable = self.slot_element(Slot::ReadyReferences, 4);
            self.write(BasicType::Reference, variable, value);
        } else {
            let (variable, word) = (self.slot_element(Slot::ReadyScalars, 8), self.out.to_word(value));
            self.write(BasicType::Long, variable, word);
        }
    }

    /// A thin lock that is free or this thread's, as [`try_lock`](atoll_core::thread::lock_words::try_lock) takes it.
    pub(super) fn monitor(&mut self, op: Op) {
        let object = self.require_presence(self.it().b, Presence::Protected);
        let address = self.block_address(object);
        let [owner_at, count_at] =
            [Field::LOCK_OWNER, Field::LOCK_STATE].map(|it| Region::Fields.at(address, it.offset() as i32));
        let (owner, count) = (self.out.load(BasicType::Char, owner_at), self.out.load(BasicType::Boolean, count_at));
        let me = self.reading(offset_of!(Env, thread_index));
        let me = self.out.convert(me, BasicType::Int);
        let is_mine = self.out.test(Condition::Eq, owner, me);
        let (owner, count) = if op == Op::MonitorEnter {
            let (is_free, has_room) =
                (self.out.is(Condition::Eq, owner, 0), self.out.is(Condition::Ne, count, u8::MAX.into()));
            let may_repeat = self.out.binary(Operator::And, is_mine, has_room);
            let may_take = self.out.binary(Operator::Or, is_free, may_repeat);
            self.guard(may_take);
            (me, self.out.with(Operator::Add, count, 1))
        } else {
            self.guard(is_mine);
            let count = self.out.with(Operator::Sub, count, 1);
            (self.out.select(count, me, count), count)
        };
        self.out.store(BasicType::Char, owner_at, owner);
        self.out.store(BasicType::Byte, count_at, count);
        self.state.exit = None;
    }
}

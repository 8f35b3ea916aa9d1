//! Fields, elements, statics and thin locks.
//!
//! An access first finds its [`Variable`], behind all the guards that it needs, and then reads or writes it. Fields and
//! locks are guarded to be in a protected object, so those of common objects are left to the interpreter.

use std::mem::offset_of;

use atoll_classfile::bytecode::{Condition, Operator};
use atoll_classfile::descriptor::{BasicType, Kind};
use atoll_core::class::code::Op;
use atoll_core::class::scalar_bytes;
use atoll_core::interpreter::compiled::{self, Env};
use atoll_core::library::BOOLEAN_ARRAY_ID;
use atoll_core::loaders::slots::Slot;
use atoll_jit::{Region, Value};
use atoll_memory_areas::{self as areas, BLOCK_BYTES, Field, Place, layout};

use super::Lowering;
use super::state::{Nullness, Source, basic_type};

/// A field or an element: the object that holds it, and its address as a base and an offset.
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

    /// The address of an offset into the isolate's range.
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
    pub(super) fn load_fixed_word(&mut self, basic: BasicType, object: Value, byte: u32) -> Value {
        let address = self.block_address(object);
        self.out.load(basic, Region::Vm.at(address, byte as i32))
    }

    /// The reference in `register`, behind a guard unless it is known to be at least `nullness`.
    pub(super) fn require_nullness(&mut self, register: u16, nullness: Nullness) -> Value {
        let object = self.operand(register);
        if self.slot(register).facts.nullness < nullness {
            let holds = match nullness {
                // Null and all common references lie below the heap's.
                Nullness::Protected => self.out.is(Condition::Ge, object, layout::first(areas::Kind::Heap).into()),
                _ => self.out.is(Condition::Ne, object, 0),
            };
            self.guard(holds);
            self.learn_nullness(register, nullness);
        }
        object
    }

    /// The type of the variable that `op` reads into `a`, or writes from it.
    fn accessed_type(&self, op: Op) -> BasicType {
        match op {
            Op::LoadByte | Op::GetByte | Op::StoreByte | Op::PutByte | Op::PutBoolean => BasicType::Byte,
            Op::LoadShort | Op::GetShort | Op::StoreShort | Op::PutShort => BasicType::Short,
            Op::LoadChar | Op::GetChar => BasicType::Char,
            _ => basic_type(self.form().result.unwrap_or_else(|| self.slot(self.instruction().a).kind)),
        }
    }

    /// The running instruction's field. An object is a list of blocks, whose links lead to the field's block.
    fn field(&mut self) -> Variable {
        let holder = self.require_nullness(self.instruction().b, Nullness::Protected);
        let field = Field::at(self.instruction().x() as u32);

        let mut block = holder;
        for _ in 0..field.links() {
            block = self.load_fixed_word(BasicType::Reference, block, layout::LINK_BYTE);
        }
        let offset = (field.offset() % BLOCK_BYTES) as i32;
        Variable { holder, region: Region::Fields, base: self.block_address(block), offset }
    }

    /// An element of `bytes` bytes, behind its bounds check, which is made once for each array and index.
    ///
    /// Null and an array that is a tree have a contiguous length of zero, so one comparison rules out those too.
    fn element(&mut self, holder: Value, index: Value, bytes: u32) -> Variable {
        let start = self.block_address(holder);
        let position = self.out.to_word(index);
        let offset = self.out.with(Operator::Shl, position, bytes.ilog2().into());
        let base = self.out.binary(Operator::Add, start, offset);
        let variable = Variable { holder, region: Region::Elements, base, offset: layout::ELEMENTS_BYTE as i32 };
        if self.state.in_bounds.contains(&(holder, index)) {
            return variable;
        }

        let length = self.load_fixed_word(BasicType::Int, holder, layout::CONTIGUOUS_LENGTH_BYTE);
        let is_within = self.out.is_below(index, length);
        if !self.has_deoptimized() {
            self.guard(is_within);
            self.state.in_bounds.push((holder, index));
            return variable;
        }

        // The check has failed here before, perhaps for a tree, in which a helper finds the element.
        let tree = self.out.cold_block();
        let found = self.out.block();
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

    /// The element that the running instruction names: the array is in `b`, and the index in `c`.
    fn named_element(&mut self, basic: BasicType) -> Variable {
        let array = self.operand(self.instruction().b);
        let index = self.operand(self.instruction().c);
        let variable = self.element(array, index, scalar_bytes(basic));
        self.learn_nullness(self.instruction().b, Nullness::NonNull);
        variable
    }

    /// The running instruction's static or constant, which is an element of the array in one of a class's slots.
    ///
    /// That array reads as empty until it may be used, so the bounds check covers that too.
    fn slot_element(&mut self, slot: Slot, bytes: u32) -> Variable {
        let (class, index) = self.instruction().slot();
        let array = self.class_slot(slot, class);
        let index = self.out.int(index as i32);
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
    fn produce_loaded(&mut self, value: Value) {
        if self.job.target.variant.is_no_heap && self.form().result == Some(Kind::Reference) {
            let kind = self.kind_of(value);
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
        self.end_shared_exit();
    }

    /// The store path for a reference. It writes in line if neither a rule nor the collector's barrier can apply, and
    /// otherwise calls a helper.
    ///
    /// The holder is protected, so a value that is not scoped passes both the space rule and the assignment rule. An
    /// isolate without scopes has no other values, and there one comparison of the holder decides. A scoped value
    /// passes if it is in the holder's own scope; the helper looks in the outer ones.
    fn write_reference(&mut self, Variable { holder, region, base, offset }: Variable, value: Value) {
        let failure = self.guard_failure();
        let look_closer = self.out.cold_block();
        let full_barrier = self.out.cold_block();
        let plain = self.out.block();
        let done = self.out.block();

        // Null passes both rules, in any isolate.
        let passes_rules =
            self.slot(self.instruction().a).source == Source::Constant(0) || cfg!(feature = "unchecked-stores");
        let threshold =
            if passes_rules { offset_of!(Env, memory.barrier_from) } else { offset_of!(Env, memory.doubt_from) };
        let is_usual = self.is_below_threshold(holder, threshold);
        self.out.branch(is_usual, plain, look_closer);

        self.out.enter(look_closer);
        if !passes_rules {
            let scoped_value = self.out.cold_block();
            let other_value = self.out.cold_block();
            let is_unscoped = self.is_unscoped(value);
            self.out.branch(is_unscoped, other_value, scoped_value);

            self.out.enter(scoped_value);
            let is_outside_scopes = self.is_below_threshold(holder, offset_of!(Env, memory.scoped_from));
            self.out.forbid(is_outside_scopes, full_barrier, &[]);
            let [holders_scope, values_scope] = [holder, value].map(|object| self.scope_of(object));
            let is_same_scope = self.out.test(Condition::Eq, holders_scope, values_scope);
            self.out.branch(is_same_scope, plain, full_barrier);
            self.out.enter(other_value);
        }

        // Outside marking, the collector has to see only the stores into immortal objects, which lie between these two.
        let is_below_immortal = self.is_below_threshold(holder, offset_of!(Env, memory.barrier_from));
        let is_below_scoped = self.is_below_threshold(holder, offset_of!(Env, memory.unmarked_from));
        let needs_barrier = self.out.test(Condition::Ne, is_below_immortal, is_below_scoped);
        self.out.require(needs_barrier, plain);

        // Even then it cares only for a value on the heap, unless it has to see every store.
        let scoped_from = self.load_env(offset_of!(Env, memory.scoped_from));
        let sees_every_store = self.out.is(Condition::Lt, scoped_from, 0);
        let kind = self.kind_of(value);
        let is_on_heap = self.out.is(Condition::Eq, kind, areas::Kind::Heap as i64);
        let cares = self.out.binary(Operator::Or, sees_every_store, is_on_heap);
        self.out.branch(cares, full_barrier, plain);

        self.out.enter(plain);
        self.out.store(BasicType::Reference, region.at(base, offset), value);
        self.out.jump(done, &[]);

        // While the collector marks most stores come here, so this is a plain call and not a rare one.
        self.out.enter(full_barrier);
        let address = self.out.with(Operator::Add, base, offset.into());
        let is_stored = self.call_helper(compiled::store_reference as _, &[self.env, holder, address, value]);
        self.out.require(is_stored, failure);
        self.out.jump(done, &[]);

        self.out.enter(done);
    }

    /// A value outside all scopes can be stored in any collection.
    pub(super) fn check_storable(&mut self, _: Op) {
        let value = self.operand(self.instruction().a);
        let is_unscoped = self.is_unscoped(value);
        self.guard(is_unscoped);
    }

    /// The top bits of a reference, as an [`areas::Kind`].
    fn kind_of(&mut self, value: Value) -> Value {
        self.out.with(Operator::Ushr, value, layout::first(areas::Kind::Heap).ilog2().into())
    }

    /// The identity of a scoped object's scope.
    fn scope_of(&mut self, object: Value) -> Value {
        let group =
            self.out.with(Operator::Ushr, object, (areas::GROUP_BYTES as u32 / layout::REFERENCE_UNIT).ilog2().into());
        let entry = self.out.with(Operator::Shl, group, size_of::<u64>().ilog2().into());
        let offset = self.out.with(Operator::Add, entry, layout::GROUPS as i64);
        let address = self.in_range(offset);
        self.out.load_word(Region::Vm.at(address, 0))
    }

    fn is_unscoped(&mut self, value: Value) -> Value {
        let bits = self.out.convert(value, BasicType::Int);
        let first_scoped = self.out.int(layout::first(areas::Kind::Scoped) as i32);
        self.out.is_below(bits, first_scoped)
    }

    /// Whether `holder` lies below the threshold at `offset` in [`Env`].
    fn is_below_threshold(&mut self, holder: Value, offset: usize) -> Value {
        let threshold = self.load_env(offset);
        self.out.is_below(holder, threshold)
    }

    pub(super) fn load_element(&mut self, op: Op) {
        let basic = self.accessed_type(op);
        let array_class = self.slot(self.instruction().b).facts.class;
        let variable = self.named_element(basic);
        let value = self.read(basic, variable);
        self.produce_loaded(value);

        if basic == BasicType::Reference
            && let Some(component) = array_class.and_then(|class| class.component())
        {
            self.learn_class(self.instruction().a, component, false);
        }
    }

    pub(super) fn store_element(&mut self, op: Op) {
        let instruction = self.instruction();
        let basic = self.accessed_type(op);
        let variable = self.named_element(basic);
        let mut value = self.operand(instruction.a);

        if op == Op::StoreReference {
            self.require_nullness(instruction.b, Nullness::Protected);
            self.check_element_type(instruction.b, instruction.a);
        } else if op == Op::StoreByte && !matches!(self.slot(instruction.a).source, Source::Constant(0 | 1)) {
            // Arrays of bytes and of booleans share this instruction, and a boolean keeps only its lowest bit.
            let type_id = self.type_id(variable.holder);
            let is_boolean = self.out.is(Condition::Eq, type_id, BOOLEAN_ARRAY_ID.into());
            let [bit, byte] = [1, 0xff].map(|mask| self.out.int(mask));
            let mask = self.out.select(is_boolean, bit, byte);
            value = self.out.binary(Operator::And, value, mask);
        }
        self.write(basic, variable, value);
    }

    pub(super) fn array_length(&mut self, _: Op) {
        let array = self.require_nullness(self.instruction().b, Nullness::NonNull);
        let length = self.load_fixed_word(BasicType::Int, array, layout::LENGTH_BYTE);
        self.produce(Source::Value(length));
    }

    pub(super) fn get_field(&mut self, op: Op) {
        let basic = self.accessed_type(op);
        let variable = self.field();
        let mut value = self.read(basic, variable);
        if op == Op::GetReferent {
            value = self.call_helper(compiled::read_weak as _, &[self.env, value]);
        }
        self.produce_loaded(value);
    }

    pub(super) fn put_field(&mut self, op: Op) {
        let basic = self.accessed_type(op);
        let variable = self.field();
        let mut value = self.operand(self.instruction().a);
        if op == Op::PutBoolean {
            value = self.out.with(Operator::And, value, 1);
        }
        self.write(basic, variable, value);
    }

    /// Reads a static, a constant or a mirror.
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
            None => self.class_slot(Slot::Mirror, self.instruction().slot().0),
        };
        if matches!(op, Op::GetStaticScalar | Op::GetStaticReference) {
            return self.produce_loaded(value);
        }

        // A constant or a mirror is null until this isolate has made it.
        self.guard(value);
        self.produce(Source::Value(value));
        self.learn_nullness(self.instruction().a, Nullness::NonNull);
    }

    pub(super) fn put_slot(&mut self, op: Op) {
        let value = self.operand(self.instruction().a);
        if op == Op::PutStaticReference {
            let variable = self.slot_element(Slot::ReadyReferences, 4);
            self.write(BasicType::Reference, variable, value);
        } else {
            let variable = self.slot_element(Slot::ReadyScalars, 8);
            let word = self.out.to_word(value);
            self.write(BasicType::Long, variable, word);
        }
    }

    /// A thin lock that is free or this thread's, as [`try_lock`](atoll_core::thread::lock_words::try_lock) takes it.
    pub(super) fn monitor(&mut self, op: Op) {
        let object = self.require_nullness(self.instruction().b, Nullness::Protected);
        let address = self.block_address(object);
        let [owner_at, count_at] =
            [Field::LOCK_OWNER, Field::LOCK_STATE].map(|field| Region::Fields.at(address, field.offset() as i32));
        let owner = self.out.load(BasicType::Char, owner_at);
        let count = self.out.load(BasicType::Boolean, count_at);

        let this_thread = self.load_env(offset_of!(Env, thread_index));
        let this_thread = self.out.convert(this_thread, BasicType::Int);
        let is_mine = self.out.test(Condition::Eq, owner, this_thread);

        let (owner, count) = if op == Op::MonitorEnter {
            let is_free = self.out.is(Condition::Eq, owner, 0);
            let has_room = self.out.is(Condition::Ne, count, u8::MAX.into());
            let may_reenter = self.out.binary(Operator::And, is_mine, has_room);
            let may_take = self.out.binary(Operator::Or, is_free, may_reenter);
            self.guard(may_take);
            (this_thread, self.out.with(Operator::Add, count, 1))
        } else {
            self.guard(is_mine);
            let count = self.out.with(Operator::Sub, count, 1);
            // The last exit, at which the count reaches zero, clears the owner too.
            (self.out.select(count, this_thread, count), count)
        };

        self.out.store(BasicType::Char, owner_at, owner);
        self.out.store(BasicType::Byte, count_at, count);
        self.end_shared_exit();
    }
}

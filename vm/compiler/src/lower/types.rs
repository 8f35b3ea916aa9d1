//! Type tests: casts, `instanceof`, and the check of a store into an array.
//!
//! A class lists the ids of supertypes at fixed places, so most tests are one load and one comparison. A helper
//! searches where the list does not decide.

use std::mem::offset_of;

use atoll_classfile::bytecode::{Condition, Operator};
use atoll_classfile::descriptor::BasicType;
use atoll_core::class::code::Op;
use atoll_core::class::{Class, ClassRef};
use atoll_core::interpreter::compiled;
use atoll_jit::{Block, Region, Value};

use super::state::{Nullness, Source};
use super::{Lowered, Lowering};

impl Lowering<'_> {
    /// The id of an object's class, or zero for null.
    pub(super) fn type_id(&mut self, object: Value) -> Value {
        self.load_fixed_word(BasicType::Int, object, 0)
    }

    /// The address of the [`Class`] of an object that is not null.
    pub(super) fn class_of(&mut self, object: Value) -> Value {
        let id = self.type_id(object);
        let id = self.out.to_word(id);
        let offset = self.out.with(Operator::Shl, id, size_of::<usize>().ilog2().into());
        let entry = self.out.with(Operator::Add, offset, self.job.vm.classes.address() as i64);
        self.out.load_word(Region::Vm.at(entry, 0))
    }

    /// Whether `class` lists `target` at `place` among its supertypes.
    pub(super) fn lists_supertype(&mut self, class: Value, place: usize, target: ClassRef) -> Value {
        let offset = offset_of!(Class, dispatch.supertypes) + place * size_of::<u32>();
        let id = self.out.load(BasicType::Int, Region::Vm.at(class, offset as i32));
        self.out.is(Condition::Eq, id, target.id.into())
    }

    /// Ends the block with a branch on whether `register` holds null, an instance of `target`, or another object.
    fn test_type(&mut self, register: u16, target: ClassRef, [null, instance, other]: [Block; 3]) {
        let facts = self.slot(register).facts;
        let object = self.operand(register);
        if facts.nullness == Nullness::MaybeNull {
            self.out.require(object, null);
        }

        let is_instance = if facts.class.is_some_and(|class| class.is_subtype_of(target)) {
            self.out.int(1)
        } else if target.is_leaf() {
            let id = self.type_id(object);
            self.out.is(Condition::Eq, id, target.id.into())
        } else {
            self.test_supertypes(object, target, instance)
        };
        self.out.branch(is_instance, instance, other);
    }

    /// Whether `target` is among the supertypes of `object`. It may branch to `instance` early if so.
    fn test_supertypes(&mut self, object: Value, target: ClassRef, instance: Block) -> Value {
        let class = self.class_of(object);
        if let Some((place, is_decisive)) = target.supertype_place() {
            let is_listed = self.lists_supertype(class, place, target);
            if is_decisive {
                return is_listed;
            }
            self.out.forbid(is_listed, instance, &[]);
        }
        let target = self.address_of(target);
        self.call_helper(compiled::is_subtype as _, &[class, target])
    }

    pub(super) fn check_cast(&mut self, _: Op) {
        let instruction = self.instruction();
        let target = instruction.class();
        let slot = self.slot(instruction.b);

        let always_passes =
            slot.source == Source::Constant(0) || slot.facts.class.is_some_and(|class| class.is_subtype_of(target));
        if !always_passes {
            let failure = self.guard_failure();
            let passed = self.out.block();
            self.test_type(instruction.b, target, [passed, passed, failure]);
            self.out.enter(passed);
            self.learn_class(instruction.b, target, false);
        }

        let copy = self.copy_of(instruction.b);
        self.assign(instruction.a, copy);
    }

    pub(super) fn instance_of(&mut self) -> Lowered {
        let instruction = self.instruction();
        let target = instruction.class();
        let [yes, no] = [self.out.block(), self.out.block()];
        self.test_type(instruction.b, target, [no, yes, no]);

        let (yes, no) = (self.fork(yes), self.fork(no));
        let yes = self.on_edge(yes, |this| {
            this.learn_nullness(instruction.b, Nullness::NonNull);
            this.learn_class(instruction.b, target, false);
            this.produce(Source::Constant(1));
        });
        let no = self.on_edge(no, |this| this.produce(Source::Constant(0)));

        // If the next instruction branches on the result, each edge goes straight to that branch's destination.
        match self.fused_condition() {
            Some(condition @ (Condition::Eq | Condition::Ne)) => {
                self.active_mut().position += 1;
                if condition == Condition::Ne { self.finish_branch(yes, no) } else { self.finish_branch(no, yes) }
            }
            _ => {
                self.join(vec![yes, no]);
                Ok(())
            }
        }
    }

    /// Guards that the array in one register can hold the value in the other.
    pub(super) fn check_element_type(&mut self, array: u16, value: u16) {
        if self.is_known_to_fit(array, value) {
            return;
        }
        let array = self.operand(array);
        let value = self.operand(value);
        let failure = self.guard_failure();
        let search = self.out.cold_block();
        let done = self.out.block();

        // Null fits any array.
        self.out.require(value, done);

        // The usual case: the value's class lists the array's component type at that type's place.
        let array = self.class_of(array);
        let class = self.class_of(value);
        let [component, place] = [offset_of!(Class, dispatch.component), offset_of!(Class, dispatch.component_place)]
            .map(|offset| self.out.load(BasicType::Int, Region::Vm.at(array, offset as i32)));
        let place = self.out.to_word(place);
        let offset = self.out.with(Operator::Mul, place, size_of::<u32>() as i64);
        let address = self.out.binary(Operator::Add, class, offset);
        let listed =
            self.out.load(BasicType::Int, Region::Vm.at(address, offset_of!(Class, dispatch.supertypes) as i32));
        let is_listed = self.out.test(Condition::Eq, listed, component);
        self.out.branch(is_listed, done, search);

        self.out.enter(search);
        let fits = self.call_helper_rarely(compiled::can_store_element as _, [array, class, class]);
        self.out.require(fits, failure);
        self.out.jump(done, &[]);

        self.out.enter(done);
    }

    /// Whether a store of the value in one register into the array in the other needs no check.
    fn is_known_to_fit(&self, array: u16, value: u16) -> bool {
        let array = self.slot(array).facts;
        let value = self.slot(value);
        if value.source == Source::Constant(0) {
            return true;
        }

        // Arrays are covariant, so only an exact class tells what one can hold.
        let component = if array.is_exact { array.class.and_then(|class| class.component()) } else { None };
        let value_class = value.facts.class.unwrap_or(self.job.vm.known.object);
        component.is_some_and(|component| value_class.is_subtype_of(component))
    }
}

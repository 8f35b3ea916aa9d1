//! Type tests.

use std::mem::offset_of;

use atoll_classfile::bytecode::{Condition, Operator};
use atoll_classfile::descriptor::BasicType;
use atoll_core::class::code::Op;
use atoll_core::class::{Class, ClassRef};
use atoll_core::interpreter::compiled;
use atoll_jit::{Block, Region, Value};

use super::state::{Presence, Source};
use super::{Lowered, Lowering};

impl Lowering<'_> {
    /// Zero for null.
    pub(super) fn type_id(&mut self, object: Value) -> Value {
        self.fixed_word(BasicType::Int, object, 0)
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

    /// Ends the block with a branch on the class of what `register` holds.
    fn test_type(&mut self, register: u16, target: ClassRef, [null, instance, other]: [Block; 3]) {
        let (facts, object) = (self.slot(register).facts, self.operand(register));
        if facts.presence == Presence::MaybeNull {
            self.out.require(object, null);
        }
        let is_instance = if facts.class.is_some_and(|class| class.is_subtype_of(target)) {
            self.out.int(1)
        } else if target.is_leaf() {
            let id = self.type_id(object);
            self.out.is(Condition::Eq, id, target.id.into())
        } else {
            let class = self.class_of(object);
            let place = target.supertype_place();
            match place.map(|(place, is_decisive)| (self.lists_supertype(class, place, target), is_decisive)) {
                Some((is_listed, true)) => is_listed,
                hint => {
                    hint.inspect(|&(is_listed, _)| self.out.forbid(is_listed, instance, &[]));
                    let target = self.address_of(target);
                    self.call_helper(compiled::is_subtype as _, &[class, target])
                }
            }
        };
        self.out.branch(is_instance, instance, other);
    }

    pub(super) fn check_cast(&mut self, _: Op) {
        let (it, target) = (self.it(), self.it().class());
        let slot = self.slot(it.b);
        if slot.source != Source::Constant(0) && !slot.facts.class.is_some_and(|class| class.is_subtype_of(target)) {
            let (escape, passed) = (self.escape(), self.out.block());
            self.test_type(it.b, target, [passed, passed, escape]);
            self.out.enter(passed);
            self.learn_class(it.b, target, false);
        }
        let copy = self.copy_of(it.b);
        self.assign(it.a, copy);
    }

    pub(super) fn instance_of(&mut self) -> Lowered {
        let (it, target) = (self.it(), self.it().class());
        let [yes, no] = [self.out.block(), self.out.block()];
        self.test_type(it.b, target, [no, yes, no]);
        let (yes, no) = (self.fork(yes), self.fork(no));
        let yes = self.on(yes, |this| {
            this.learn_presence(it.b, Presence::NonNull);
            this.learn_class(it.b, target, false);
            this.produce(Source::Constant(1));
        });
        let no = self.on(no, |this| this.produce(Source::Constant(0)));
        match self.fused_condition().filter(|condition| matches!(condition, Condition::Eq | Condition::Ne)) {
            Some(condition) => {
                self.active_mut().position += 1;
                if condition == Condition::Ne { self.finish_branch(yes, no) } else { self.finish_branch(no, yes) }
            }
            None => {
                self.join(vec![yes, no]);
                Ok(())
            }
        }
    }

    /// Escapes unless the array in one register can hold the value in the other.
    pub(super) fn check_element_type(&mut self, array: u16, value: u16) {
        let (of_array, of_value) = (self.slot(array).facts, self.slot(value));
        let component = of_array.class.filter(|_| of_array.is_exact).and_then(|class| class.component());
        let of_value_class = of_value.facts.class.unwrap_or(self.job.vm.known.object);
        if of_value.source == Source::Constant(0) || component.is_some_and(|it| of_value_class.is_subtype_of(it)) {
            return;
        }
        let (array, value) = (self.operand(array), self.operand(value));
        let (escape, search, done) = (self.escape(), self.out.cold_block(), self.out.block());
        self.out.require(value, done);
        let (array, class) = (self.class_of(array), self.class_of(value));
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
        let fits = self.call_helper_rarely(compiled::can_hold as _, [array, class, class]);
        self.out.require(fits, escape);
        self.out.jump(done, &[]);
        self.out.enter(done);
    }
}

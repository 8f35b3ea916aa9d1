//! New objects, type tests, thin locks, and changes of the current area.

use atoll_classfile::bytecode::{Condition, Operator};
use atoll_classfile::descriptor::BasicType;
use atoll_core::class::ClassRef;
use atoll_core::class::code::{self, Reads};
use atoll_memory_areas::Field;

use super::Parser;
use super::access::Place;
use crate::graph::{Named, Node, Null, Op, Test, Type, Value, Variable};
use crate::optimize::facts::Facts;

impl Parser<'_> {
    pub(super) fn new_object(&mut self) {
        let class = self.instruction().class();
        self.require_initialized(class);
        self.allocate(Op::New(Named(class)), &[]);
    }

    pub(super) fn new_array(&mut self) {
        let length = self.operand(self.instruction().b);
        self.allocate(Op::NewArray(Named(self.instruction().class())), &[length]);
    }

    fn allocate(&mut self, op: Op, inputs: &[Value]) {
        let state = self.frame_state();
        let object = self.place(Node::new(op, Type::Reference, inputs).with_state(state));
        self.end_shared_exit();
        self.produce(object);
    }

    /// Checks that `class` is initialised. All isolates share the code, so that is not known when it is compiled.
    pub(super) fn require_initialized(&mut self, class: ClassRef) {
        // While one of a class's static methods runs, the class is initialised or this thread is initialising it.
        let mut running = self.activations.iter().map(|active| active.code.method);
        if class.conventions().is_initialized_at_boot(class)
            || running.any(|method| method.is_static() && method.class() == class)
        {
            return;
        }

        let is_initialized = self.test(Op::IsInitialized(Named(class)), &[]);
        if !self.is_unusual() {
            return self.require(is_initialized);
        }
        self.with_fallback(
            |this| this.require(is_initialized),
            |this| {
                let state = this.frame_state();
                this.place(Node::new(Op::Initialize(Named(class)), Type::Void, &[]).with_state(state));
                this.end_shared_exit();
            },
        );
        self.simplifier.assume(&self.graph, self.path.at.block, is_initialized);
    }

    pub(super) fn is_instance(&mut self, object: Value, class: ClassRef, null: Null) -> Test {
        self.test(Op::IsInstance(Named(class), null), &[object])
    }

    pub(super) fn check_cast(&mut self) {
        let class = self.instruction().class();
        let object = self.operand(self.instruction().b);
        self.guarded(|this| {
            let passes = this.is_instance(object, class, Null::Passes);
            this.require(passes);
        });
        self.learn(object, Facts::of_class(class));
        self.produce(object);
    }

    pub(super) fn instance_of(&mut self) {
        let is_instance = self.is_instance(self.operand(self.instruction().b), self.instruction().class(), Null::Fails);
        let result = self.boolean(is_instance);
        self.produce(result);
    }

    /// The owner and the count of the thin lock of the object in `b`, and the index of this thread.
    fn lock_words(&mut self) -> (Place, Place, Value) {
        let object = self.operand(self.instruction().b);
        self.require_protected(object);
        let owner = Place::new(Variable::Field(Field::LOCK_OWNER.offset()), &[object], BasicType::Char);
        let count = Place::new(Variable::Field(Field::LOCK_STATE.offset()), &[object], BasicType::Boolean);
        (owner, count, self.load(Variable::ThreadIndex, BasicType::Char, &[]))
    }

    /// Takes a lock that is free or this thread's, as [`try_lock`](atoll_core::thread::lock_words::try_lock) does.
    pub(super) fn enter_monitor(&mut self) {
        let (owner_place, count_place, this_thread) = self.lock_words();
        let owner = self.read(&owner_place);
        let is_free = self.is(owner, 0);
        let new_owner = self.select(is_free, this_thread, owner);
        let may_take = self.compare(new_owner, Condition::Eq, this_thread);
        self.require(may_take);

        let count = self.read(&count_place);
        let is_full = self.is(count, u8::MAX.into());
        self.require(!is_full);
        let count = self.with(Operator::Add, count, 1);
        self.write(&owner_place, this_thread);
        self.write(&Place { basic: BasicType::Byte, ..count_place }, count);
    }

    pub(super) fn exit_monitor(&mut self) {
        let (owner_place, count_place, this_thread) = self.lock_words();
        let owner = self.read(&owner_place);
        let is_own = self.compare(owner, Condition::Eq, this_thread);
        self.require(is_own);

        // The last exit, at which the count reaches zero, clears the owner too.
        let count = self.read(&count_place);
        let count = self.with(Operator::Sub, count, 1);
        let is_last = self.is(count, 0);
        let owner = self.select(is_last, count, this_thread);
        self.write(&owner_place, owner);
        self.write(&Place { basic: BasicType::Byte, ..count_place }, count);
    }

    /// A value outside all scopes can be stored in any collection.
    pub(super) fn check_storable(&mut self) {
        let is_unscoped = self.test(Op::IsUnscoped, &[self.operand(self.instruction().a)]);
        self.require(is_unscoped);
    }

    pub(super) fn switch_cache_area(&mut self, op: code::Op) {
        let area = (op == code::Op::EnterCacheArea).then_some(self.instruction().b);
        let receiver = match self.form().reads {
            Reads::A => self.operand(self.instruction().a),
            _ => self.graph.constant(Type::Reference, 0),
        };
        self.add(Op::SwitchCacheArea(area), Type::Void, &[receiver]);
        self.end_shared_exit();
    }

    pub(super) fn switch_scope(&mut self, op: code::Op) {
        let mut object = self.graph.constant(Type::Reference, 0);
        if op == code::Op::EnterScope {
            object = self.operand(self.instruction().b);
            self.require_non_null(object);
        }
        let has_switched = self.test(Op::SwitchScope, &[object]);
        self.require(has_switched);
        self.end_shared_exit();
    }
}

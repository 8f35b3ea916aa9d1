//! Threads that enter, leave and join one scope of a real [`Memory`], which lies behind the token.
//!
//! A joiner lists itself and suspends until the count is zero, and the last to leave wakes the list.

use std::sync::{Arc, LazyLock};

use atoll_memory_areas::{
    Area, BLOCK_BYTES, Collector, CommonBlocks, Limits, Memory, Mutator, ObjectShape, Phase, Ref, ScopeId, ScopeStack,
    SelfChecks, Settings, Urgency, allocate_object,
};

use crate::model::{Isolate, Thread, explore};
use crate::{Priority, Runner};

const LIMITS: Limits = Limits { initial_heap: 0, heap: 0, immortal: 4096, scopes: 4096, common: 0 };

static COMMON: LazyLock<Arc<CommonBlocks>> = LazyLock::new(|| Arc::new(CommonBlocks::new(0).unwrap()));

struct Shared {
    memory: Box<Memory>,
    scope: ScopeId,
    joiners: Vec<Runner>,
    /// The test's own account: the threads in the scope, and the objects made since there were none.
    inside: u32,
    objects: u64,
}

impl Shared {
    fn new() -> Self {
        let settings = Settings { limits: LIMITS, collector: Collector::None, checks: SelfChecks::default() };
        let mut memory = Box::new(Memory::new(Arc::clone(&COMMON), settings).unwrap());
        let area_object = allocate(&mut memory, Area::Immortal);
        let scope = memory.create_scope(area_object, 1024, 1024).unwrap();
        Self { memory, scope, joiners: Vec::new(), inside: 0, objects: 0 }
    }

    fn consumed(&self) -> u64 {
        self.memory.usage(Area::Scoped(self.scope)).consumed
    }

    /// The scope keeps every object while anybody is in it, and none once nobody is.
    fn check(&self) {
        assert_eq!(self.memory.reference_count(self.scope), self.inside);
        assert_eq!(self.consumed(), self.objects * u64::from(BLOCK_BYTES));
        assert_eq!(self.memory.portal(self.scope).is_null(), self.inside == 0);
    }

    fn enter(&mut self) -> ScopeStack {
        self.check();
        let mut stack = ScopeStack::default();
        stack.enter(&mut self.memory, Area::Scoped(self.scope)).unwrap();
        let object = allocate(&mut self.memory, stack.current());
        self.memory.set_portal(object);
        self.inside += 1;
        self.objects += 1;
        stack
    }

    fn leave(&mut self, mut stack: ScopeStack) {
        self.check();
        stack.leave(&mut self.memory);
        self.count_out();
    }

    fn count_out(&mut self) {
        self.inside -= 1;
        if self.inside == 0 {
            self.objects = 0;
        }
        self.check();
        if self.memory.reference_count(self.scope) == 0 {
            for joiner in self.joiners.drain(..) {
                joiner.wake();
            }
        }
    }
}

fn join(thread: &mut Thread<Shared>) {
    while thread.with(|shared| shared.memory.reference_count(shared.scope)) > 0 {
        let runner = thread.runner().clone();
        thread.with(|shared| shared.joiners.push(runner));
        thread.suspend(None);
    }
}

/// Enters, makes a blocking call so that others can come and go, and leaves.
fn visit(thread: &mut Thread<Shared>) {
    let stack = thread.with(Shared::enter);
    thread.released(|| ());
    thread.with(|shared| shared.leave(stack));
}

fn join_and_enter(thread: &mut Thread<Shared>) {
    join(thread);
    thread.with(|shared| assert_eq!(shared.consumed(), 0));
    visit(thread);
}

fn assert_deserted(shared: &mut Shared) {
    shared.check();
    assert_eq!((shared.inside, shared.joiners.len()), (0, 0));
}

#[test]
fn a_joiner_finds_the_scope_empty_although_others_come_and_go() {
    explore(2, || {
        let mut isolate = Isolate::new(Shared::new());
        let mut main = isolate.attach(Priority::PLAIN);
        isolate.start(Priority::PLAIN, join_and_enter);
        isolate.arrive(Priority::PLAIN, visit);
        visit(&mut main);
        drop(main);
        isolate.finish(assert_deserted);
    });
}

#[test]
fn joiners_that_are_woken_together_enter_one_by_one() {
    explore(2, || {
        let mut isolate = Isolate::new(Shared::new());
        let mut main = isolate.attach(Priority::PLAIN);
        isolate.start(Priority::PLAIN, join_and_enter);
        isolate.start(Priority::PLAIN, join_and_enter);
        visit(&mut main);
        drop(main);
        isolate.finish(assert_deserted);
    });
}

#[test]
fn a_child_keeps_the_scope_that_its_parent_leaves_and_joins() {
    explore(3, || {
        let mut isolate = Isolate::new(Shared::new());
        let mut main = isolate.attach(Priority::PLAIN);
        let stack = main.with(Shared::enter);
        let inherited = main.with(|shared| {
            shared.inside += 1;
            ScopeStack::inherit(&mut shared.memory, &[Area::Heap, stack.current()]).unwrap()
        });
        isolate.arrive(Priority::PLAIN, |child| {
            child.with(|shared| {
                shared.check();
                inherited.dissolve(&mut shared.memory);
                shared.count_out();
            });
        });
        main.yield_now();
        main.with(|shared| shared.leave(stack));
        join_and_enter(&mut main);
        drop(main);
        isolate.finish(assert_deserted);
    });
}

fn allocate(memory: &mut Memory, area: Area) -> Ref {
    allocate_object(&mut Heapless(memory), area, &ObjectShape::new(1)).unwrap()
}

/// A mutator that stays off the heap, so the collector has nothing to ask of it.
struct Heapless<'a>(&'a mut Memory);

impl Mutator for Heapless<'_> {
    fn memory(&mut self) -> &mut Memory {
        self.0
    }

    fn memory_and_contention(&mut self) -> (&mut Memory, impl Fn() -> bool) {
        (self.0, || false)
    }

    fn may_collect(&self) -> bool {
        false
    }

    fn summon(&mut self, _: Urgency) {}

    fn synchronize(&mut self) {}

    fn hold(&mut self, _: Ref) {}

    fn release(&mut self) {}

    fn begin(&mut self, _: Phase) {}

    fn advance(&mut self, _: Phase) -> bool {
        false
    }

    fn type_object(&mut self, _: u32) -> Ref {
        Ref::NULL
    }
}

//! A common object's monitor, used by threads of two isolates, which do run in parallel.

use std::sync::Arc;
use std::time::Duration;

use atoll_memory_areas::Ref;
use loom::cell::Cell;

use crate::model::{Isolate, Thread, explore};
use crate::sync::{Instant, Mutex};
use crate::{Monitors, NotOwner, Priority};

const OBJECT: Ref = Ref::from_bits(4);

struct Common {
    monitors: Mutex<Monitors>,
    /// A field of the object. Only the monitor orders its uses.
    field: Cell<u32>,
}

// SAFETY: Loom runs one thread at a time, and fails the model if two uses of `field` are not ordered.
#[allow(unsafe_code)]
unsafe impl Sync for Common {}

/// `synchronized` and `Object.wait`, in the steps that the VM takes.
impl Common {
    fn new() -> Arc<Self> {
        Arc::new(Self { monitors: Mutex::new(Monitors::default()), field: Cell::new(0) })
    }

    fn enter(&self, thread: &mut Thread<()>, count: u32) {
        while !self.monitors.lock().enter(OBJECT, thread.runner(), count) {
            thread.suspend(None);
        }
    }

    fn exit(&self, thread: &Thread<()>) -> Result<(), NotOwner> {
        self.monitors.lock().exit(OBJECT, thread.runner())
    }

    /// Returns whether the thread was notified.
    fn wait(&self, thread: &mut Thread<()>, deadline: Option<Instant>) -> bool {
        let count = self.monitors.lock().begin_wait(OBJECT, thread.runner()).unwrap();
        while self.monitors.lock().is_waiting(OBJECT, thread.runner())
            && deadline.is_none_or(|deadline| Instant::now() < deadline)
        {
            thread.suspend(deadline);
        }
        let was_notified = self.monitors.lock().end_wait(OBJECT, thread.runner());
        self.enter(thread, count);
        was_notified
    }

    fn count(&self) {
        self.field.set(self.field.get() + 1);
    }

    fn count_inside(&self, thread: &mut Thread<()>) {
        self.enter(thread, 1);
        self.count();
        self.exit(thread).unwrap();
    }

    fn count_and_notify(&self, thread: &mut Thread<()>, all: bool) {
        self.enter(thread, 1);
        self.count();
        self.monitors.lock().notify(OBJECT, thread.runner(), all).unwrap();
        self.exit(thread).unwrap();
    }

    fn await_count(&self, thread: &mut Thread<()>) {
        self.enter(thread, 1);
        if self.field.get() == 0 {
            assert!(self.wait(thread, None));
        }
        assert_ne!(self.field.get(), 0);
        self.count();
        self.exit(thread).unwrap();
    }
}

type Body = fn(&Common, &mut Thread<()>);

/// Runs `own` in one isolate and `others` in a second. They count to `total`, and leave no entry.
fn run(own: Body, others: &[Body], total: u32) {
    let common = Common::new();
    let (first, mut second) = (Isolate::new(()), Isolate::new(()));
    let mut main = first.attach(Priority::PLAIN);
    for &body in others {
        let common = Arc::clone(&common);
        second.start(Priority::PLAIN, move |thread| body(&common, thread));
    }
    own(&common, &mut main);
    second.finish(|()| assert_eq!(common.field.get(), total));
    assert!(!common.monitors.lock().in_use(OBJECT));
}

#[test]
fn a_monitor_admits_one_thread_at_a_time_and_each_in_the_end() {
    explore(2, || run(Common::count_inside, &[Common::count_inside, Common::count_inside], 3));
}

#[test]
fn a_notification_reaches_a_waiter_in_another_isolate() {
    explore(3, || run(Common::await_count, &[|common, thread| common.count_and_notify(thread, false)], 2));
}

#[test]
fn notifying_all_reaches_waiters_in_both_isolates() {
    explore(2, || {
        run(Common::await_count, &[Common::await_count, |common, thread| common.count_and_notify(thread, true)], 3);
    });
}

#[test]
fn a_waiter_gets_its_count_back_whether_it_is_notified_or_times_out() {
    fn wait_briefly(common: &Common, thread: &mut Thread<()>) {
        common.enter(thread, 2);
        if common.field.get() == 0 && common.wait(thread, Some(Instant::now() + Duration::from_secs(1))) {
            assert_eq!(common.field.get(), 1);
        }
        common.count();
        assert_eq!([(); 3].map(|()| common.exit(thread)), [Ok(()), Ok(()), Err(NotOwner)]);
    }
    explore(3, || run(wait_briefly, &[|common, thread| common.count_and_notify(thread, false)], 2));
}

#[test]
fn a_thread_that_ends_as_owner_or_as_entrant_holds_nobody_up() {
    fn end_abruptly(common: &Common, thread: &mut Thread<()>) {
        // If it is queued, it may be the one that an exit wakes, and has to pass that on.
        common.monitors.lock().enter(OBJECT, thread.runner(), 1);
        thread.yield_now();
        common.monitors.lock().forget(thread.runner());
    }
    explore(2, || run(Common::count_inside, &[end_abruptly, Common::count_inside], 2));
}

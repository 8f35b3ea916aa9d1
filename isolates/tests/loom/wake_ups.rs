//! No wake-up is lost, whether it comes before, during or after the suspension. Parking and
//! interrupts rest on this: the waker sets a flag and wakes, and the sleeper tests it and suspends.

use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;
use std::time::Duration;

use atoll_memory_areas::Ref;
use loom::sync::atomic::AtomicBool;
use loom::thread;

use crate::model::{Isolate, Thread, explore, explore_with, run_until};
use crate::sync::{Clock, Instant};
use crate::{Monitors, Priority};

const TIMEOUT: Duration = Duration::from_secs(1);

/// The flag is relaxed, so the wake-up itself has to make it visible.
fn park<T>(thread: &mut Thread<T>, permit: &AtomicBool) {
    while !permit.load(Relaxed) {
        thread.suspend(None);
    }
}

#[test]
fn the_holder_wakes_a_thread() {
    explore(3, || {
        let mut isolate = Isolate::new(false);
        let mut main = isolate.attach(Priority::PLAIN);
        let sleeper = main.runner().clone();
        isolate.arrive(Priority::PLAIN, move |thread| {
            thread.with(|permit| *permit = true);
            sleeper.wake();
        });
        // The wake-up may find the thread away, ready or suspended, and ends one suspension.
        main.released(|| ());
        main.suspend(None);
        assert!(main.with(|permit| *permit));
        drop(main);
        isolate.finish(|_| ());
    });
}

#[test]
fn an_outsider_wakes_a_thread_while_the_token_changes_hands() {
    explore(2, || {
        let mut isolate = Isolate::new(0);
        let mut main = isolate.attach(Priority::PLAIN);
        isolate.start(Priority::PLAIN, |thread| thread.with(|count| *count += 1));
        let permit = Arc::new(AtomicBool::new(false));
        let (granted, sleeper) = (Arc::clone(&permit), main.runner().clone());
        let outsider = thread::spawn(move || {
            granted.store(true, Relaxed);
            sleeper.wake();
        });
        park(&mut main, &permit);
        main.with(|count| *count += 1);
        // A late wake-up finds the thread gone.
        drop(main);
        outsider.join().unwrap();
        isolate.finish(|count| assert_eq!(*count, 2));
    });
}

#[test]
fn an_outsider_wakes_all_threads() {
    explore(2, || {
        let mut isolate = Isolate::new(0);
        let permit = Arc::new(AtomicBool::new(false));
        for _ in 0..2 {
            let permit = Arc::clone(&permit);
            isolate.start(Priority::PLAIN, move |thread| {
                park(thread, &permit);
                thread.with(|count| *count += 1);
            });
        }
        permit.store(true, Relaxed);
        isolate.token.wake_all();
        isolate.finish(|count| assert_eq!(*count, 2));
    });
}

#[test]
fn a_wake_up_races_with_the_deadline() {
    explore(3, || {
        let mut isolate = Isolate::new(0);
        let mut main = isolate.attach(Priority::PLAIN);
        let sleeper = main.runner().clone();
        isolate.start(Priority::PLAIN, move |thread| {
            thread.with(|count| *count += 1);
            thread.released(|| sleeper.wake());
            thread.with(|count| *count += 1);
        });
        main.suspend(Some(Instant::now() + TIMEOUT));
        main.with(|count| *count += 1);
        drop(main);
        isolate.finish(|count| assert_eq!(*count, 3));
    });
}

#[test]
fn a_sleeper_takes_the_token_from_a_busy_thread_after_its_deadline() {
    explore_with(Clock::Running, 3, || {
        let mut isolate = Isolate::new(false);
        isolate.arrive(Priority::PLAIN, |thread| run_until(thread, |has_slept| *has_slept));
        let mut main = isolate.attach(Priority::PLAIN);
        let deadline = Instant::now() + TIMEOUT;
        main.suspend(Some(deadline));
        assert!(Instant::now() >= deadline);
        main.with(|has_slept| *has_slept = true);
        drop(main);
        isolate.finish(|_| ());
    });
}

/// An interrupt is raised under the token, while its target is about to suspend, suspended or pre-empted.
#[test]
fn an_interrupt_ends_a_lock_attempt_and_takes_back_what_it_lent() {
    explore(2, || {
        let object = Ref::from_bits(4);
        let mut isolate = Isolate::new((Monitors::inheriting(), false));
        let mut owner = isolate.attach(Priority::PLAIN);
        let me = owner.runner().clone();
        assert!(owner.with(|(monitors, _)| monitors.enter(object, &me, 1)));
        let ticket = isolate.token.enlist(Priority(9));
        let target = ticket.runner().clone();
        let entrant = thread::spawn(move || {
            let mut thread = ticket.acquire();
            let me = thread.runner().clone();
            while !thread.with(|(monitors, is_interrupted)| *is_interrupted || monitors.enter(object, &me, 1)) {
                thread.suspend(None);
            }
            thread.with(|(monitors, _)| monitors.withdraw(&me));
        });
        isolate.arrive(Priority(20), move |thread| {
            thread.with(|(_, is_interrupted)| *is_interrupted = true);
            target.wake();
        });
        owner.released(|| entrant.join().unwrap());
        assert_eq!(me.priority(), Priority::PLAIN);
        assert!(owner.with(|(monitors, _)| monitors.owner(object) == Some(&me)));
        drop(owner);
        isolate.finish(|_| ());
    });
}

#[test]
fn a_thread_that_was_held_back_runs_again() {
    explore(3, || {
        let mut isolate = Isolate::new(0);
        let mut main = isolate.attach(Priority(5));
        let runner = main.runner().clone();
        runner.hold_back(true);
        isolate.arrive(Priority::PLAIN, move |thread| {
            thread.with(|count| *count += 1);
            thread.released(|| runner.hold_back(false));
        });
        main.synchronize();
        assert_eq!(main.with(|count| *count), 1);
        drop(main);
        isolate.finish(|_| ());
    });
}

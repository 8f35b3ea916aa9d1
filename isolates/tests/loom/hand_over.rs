//! However the token changes hands, it has one holder and every thread gets it.

use loom::thread;

use crate::Priority;
use crate::model::{Isolate, Thread, explore, explore_with, run_until};
use crate::sync::Clock;

fn count(thread: &mut Thread<u32>) {
    thread.with(|count| *count += 1);
}

fn count_around(thread: &mut Thread<u32>, hand_over: fn(&mut Thread<u32>)) {
    count(thread);
    hand_over(thread);
    count(thread);
}

fn block(thread: &mut Thread<u32>) {
    thread.released(|| ());
}

#[test]
fn two_threads_hand_over_in_every_way() {
    fn every_way(thread: &mut Thread<u32>) {
        for hand_over in [Thread::synchronize, Thread::yield_now, block] {
            count_around(thread, hand_over);
        }
    }
    explore(2, || {
        let mut isolate = Isolate::new(0);
        isolate.arrive(Priority::PLAIN, every_way);
        every_way(&mut isolate.attach(Priority::PLAIN));
        isolate.finish(|count| assert_eq!(*count, 12));
    });
}

#[test]
fn three_threads_hand_over_each_in_its_own_way() {
    explore(2, || {
        let mut isolate = Isolate::new(0);
        isolate.arrive(Priority::PLAIN, |thread| count_around(thread, Thread::yield_now));
        isolate.arrive(Priority::PLAIN, |thread| count_around(thread, block));
        count_around(&mut isolate.attach(Priority::PLAIN), Thread::synchronize);
        isolate.finish(|count| assert_eq!(*count, 6));
    });
}

#[test]
fn a_blocking_call_lets_another_thread_run() {
    explore(3, || {
        let isolate = Isolate::new(0);
        let mut main = isolate.attach(Priority::PLAIN);
        let ticket = isolate.token.enlist(Priority::PLAIN);
        let other = thread::spawn(move || count(&mut ticket.acquire()));
        main.released(|| other.join().unwrap());
        main.with(|count| assert_eq!(*count, 1));
    });
}

#[test]
fn an_unused_ticket_holds_nobody_up() {
    explore(2, || {
        let mut isolate = Isolate::new(0);
        let main = isolate.attach(Priority::PLAIN);
        // It is dropped either in the queue, or when it has been granted the token.
        let unused = isolate.token.enlist(Priority::PLAIN);
        isolate.start(Priority::PLAIN, count);
        let dropper = thread::spawn(move || drop(unused));
        drop(main);
        dropper.join().unwrap();
        isolate.finish(|count| assert_eq!(*count, 1));
    });
}

#[test]
fn a_busy_plain_thread_loses_the_token_when_its_slice_ends() {
    explore_with(Clock::Running, 3, || {
        let mut isolate = Isolate::new(0);
        // Each is busy until the other has moved, so the token must go there and back.
        isolate.arrive(Priority::PLAIN, |thread| {
            count(thread);
            run_until(thread, |count| *count == 2);
        });
        let mut main = isolate.attach(Priority::PLAIN);
        run_until(&mut main, |count| *count == 1);
        count(&mut main);
        drop(main);
        isolate.finish(|count| assert_eq!(*count, 2));
    });
}

#[test]
fn a_thread_that_moves_up_to_first_starts_timing_the_slice() {
    explore_with(Clock::Running, 2, || {
        let mut isolate = Isolate::new(0);
        let main = isolate.attach(Priority::PLAIN);
        isolate.start(Priority::PLAIN, |thread| run_until(thread, |count| *count == 1));
        // Second in the queue, it may go to sleep with no time-out.
        isolate.start(Priority::PLAIN, count);
        drop(main);
        isolate.finish(|count| assert_eq!(*count, 1));
    });
}

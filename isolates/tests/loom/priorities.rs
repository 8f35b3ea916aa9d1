//! A higher priority takes the token at the next synchronization point, and nothing else does.

use loom::thread;

use crate::Priority;
use crate::model::{Isolate, Thread, explore, run_until};

type Log = Vec<&'static str>;

const LOW: Priority = Priority(1);
const HIGH: Priority = Priority(2);

fn note(thread: &mut Thread<Log>, name: &'static str) {
    thread.with(|log| log.push(name));
}

#[test]
fn a_higher_priority_that_the_holder_enlists_runs_at_the_next_point() {
    explore(2, || {
        let mut isolate = Isolate::new(Log::new());
        let mut main = isolate.attach(Priority::PLAIN);
        isolate.start(Priority::PLAIN, |thread| note(thread, "plain"));
        isolate.start(HIGH, |thread| note(thread, "high"));
        note(&mut main, "before");
        main.synchronize();
        note(&mut main, "after");
        drop(main);
        isolate.finish(|log| assert_eq!(*log, ["before", "high", "plain", "after"]));
    });
}

#[test]
fn a_thread_that_is_pre_empted_from_outside_stays_ahead_of_its_equals() {
    explore(2, || {
        let mut isolate = Isolate::new(Log::new());
        let mut main = isolate.attach(LOW);
        isolate.start(LOW, |thread| note(thread, "equal"));
        isolate.arrive(HIGH, |thread| note(thread, "high"));
        run_until(&mut main, |log| !log.is_empty());
        note(&mut main, "pre-empted");
        drop(main);
        isolate.finish(|log| assert_eq!(*log, ["high", "pre-empted", "equal"]));
    });
}

#[test]
fn a_ready_thread_whose_priority_is_raised_pre_empts_the_holder() {
    explore(2, || {
        let isolate = Isolate::new(Log::new());
        let mut main = isolate.attach(LOW);
        let ticket = isolate.token.enlist(Priority::PLAIN);
        let runner = ticket.runner().clone();
        let raised = thread::spawn(move || note(&mut ticket.acquire(), "raised"));
        let raiser = thread::spawn(move || runner.set_priority(HIGH));
        run_until(&mut main, |log| !log.is_empty());
        note(&mut main, "pre-empted");
        drop(main);
        raised.join().unwrap();
        raiser.join().unwrap();
        isolate.finish(|log| assert_eq!(*log, ["raised", "pre-empted"]));
    });
}

#[test]
fn a_grant_is_either_taken_up_or_taken_back() {
    explore(3, || {
        let mut isolate = Isolate::new(Log::new());
        isolate.start(LOW, |thread| note(thread, "granted"));
        isolate.start(LOW, |thread| note(thread, "equal"));
        isolate.arrive(HIGH, |thread| note(thread, "high"));
        isolate.finish(|log| assert!(log.iter().filter(|&&name| name != "high").eq(&["granted", "equal"])));
    });
}

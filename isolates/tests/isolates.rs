//! Spaces, the run token and monitors, through the public API.

use std::thread;
use std::time::{Duration, Instant};

use atoll_isolates::{Attention, CommonSpace, Monitors, NotOwner, Priority, RunToken, Space, SpaceError, SpaceId};
use atoll_memory_areas::{Collector, Limits, Ref, SelfChecks, Settings};

const LIMITS: Limits = Limits { initial_heap: 1 << 20, heap: 1 << 20, immortal: 1 << 20, scopes: 0, common: 1 << 20 };
const COMMON_OBJECT: Ref = Ref::from_bits(4);
const HEAP_OBJECT: Ref = Ref::from_bits(1 << 30);

#[test]
fn an_object_may_refer_only_to_its_own_space_and_the_common_one() {
    let spaces = [Space::Common, Space::Protected(SpaceId(1)), Space::Protected(SpaceId(2))];
    let verdicts = spaces.map(|holder| spaces.map(|value| holder.may_refer_to(value)));
    assert_eq!(verdicts, [[true, false, false], [true, true, false], [true, false, true]]);
}

#[test]
fn space_numbers_are_limited_and_used_again() {
    let common = CommonSpace::new(1 << 20, 2).unwrap();
    let open = || {
        common.protected(
            atoll_memory_areas::Quotas::new(LIMITS),
            Settings { limits: LIMITS, collector: Collector::Paced, checks: SelfChecks::default() },
        )
    };
    let (first, second) = (open().unwrap(), open().unwrap());
    assert_eq!((first.0.id(), second.0.id()), (SpaceId(1), SpaceId(2)));
    assert!(matches!(open(), Err(SpaceError::TooMany(2))));
    drop(first);
    assert_eq!(open().unwrap().0.id(), SpaceId(1));
}

#[test]
fn only_common_objects_are_published_and_a_publication_wakes_who_awaits_it() {
    let common = CommonSpace::new(1 << 20, 2).unwrap();
    assert!(common.publish(&[1], HEAP_OBJECT).is_err());
    let mut holder = RunToken::new(()).enlist(Priority::PLAIN).acquire();
    assert_eq!(common.lookup(&[1], Some(holder.runner())), None);
    thread::scope(|scope| {
        scope.spawn(|| common.publish(&[1], COMMON_OBJECT).unwrap());
        holder.suspend(None);
    });
    assert_eq!(common.lookup(&[1], None), Some(COMMON_OBJECT));
}

#[test]
fn the_token_goes_by_priority_and_then_by_arrival() {
    let token = RunToken::new(Vec::new());
    let mut main = token.enlist(Priority(5)).acquire();
    thread::scope(|scope| {
        for (name, priority) in [("low", 1), ("high", 9), ("equal", 5), ("high too", 9)] {
            let ticket = token.enlist(Priority(priority));
            scope.spawn(move || ticket.acquire().push(name));
        }
        assert_eq!(token.attention().requests(), Attention::YIELD);
        main.synchronize();
        main.push("pre-empted");
        main.yield_now();
        main.push("yielded");
        drop(main);
    });
    assert_eq!(*token.enlist(Priority::PLAIN).acquire(), ["high", "high too", "pre-empted", "equal", "yielded", "low"]);
}

#[test]
fn a_higher_priority_does_not_wait_for_a_thread_that_has_yet_to_wake() {
    let token = RunToken::new(Vec::new());
    let [granted, behind] = [(); 2].map(|()| token.enlist(Priority::PLAIN));
    token.enlist(Priority(1)).acquire().push("high");
    granted.acquire().push("granted");
    assert_eq!(*behind.acquire(), ["high", "granted"]);
}

#[test]
fn plain_threads_are_time_sliced() {
    let token = RunToken::new(0);
    thread::scope(|scope| {
        for parity in 0..2 {
            let ticket = token.enlist(Priority::PLAIN);
            scope.spawn(move || {
                let mut count = ticket.acquire();
                while *count < 10 {
                    *count += i32::from(*count % 2 == parity);
                    count.synchronize();
                }
            });
        }
    });
    assert_eq!(*token.enlist(Priority::PLAIN).acquire(), 10);
}

#[test]
fn there_are_never_two_holders() {
    let token = RunToken::new(0_u32);
    thread::scope(|scope| {
        for _ in 0..4 {
            let ticket = token.enlist(Priority::PLAIN);
            scope.spawn(move || {
                let mut count = ticket.acquire();
                for round in 0..600 {
                    let seen = *count;
                    thread::yield_now();
                    *count = seen + 1;
                    match round % 3 {
                        0 => count.yield_now(),
                        1 => count.released(thread::yield_now),
                        _ => count.suspend(Some(Instant::now() + Duration::from_micros(1))),
                    }
                }
            });
        }
    });
    assert_eq!(*token.enlist(Priority::PLAIN).acquire(), 2400);
}

#[test]
fn a_monitor_is_reentrant_and_a_notified_waiter_gets_its_count_back() {
    let token = RunToken::new(());
    let tickets = [token.enlist(Priority::PLAIN), token.enlist(Priority::PLAIN)];
    let [a, b] = [tickets[0].runner(), tickets[1].runner()];
    let mut monitors = Monitors::default();
    assert!(monitors.enter(COMMON_OBJECT, a, 1) && monitors.enter(COMMON_OBJECT, a, 1));
    assert!(!monitors.enter(COMMON_OBJECT, b, 1));
    assert_eq!(monitors.exit(COMMON_OBJECT, b), Err(NotOwner));
    assert_eq!(monitors.begin_wait(COMMON_OBJECT, a), Ok(2));
    assert!(monitors.enter(COMMON_OBJECT, b, 1) && monitors.is_waiting(COMMON_OBJECT, a));
    monitors.notify(COMMON_OBJECT, b, false).unwrap();
    assert!(monitors.end_wait(COMMON_OBJECT, a) && !monitors.enter(COMMON_OBJECT, a, 2));
    monitors.forget(b);
    assert!(monitors.enter(COMMON_OBJECT, a, 2));
    assert_eq!([monitors.exit(COMMON_OBJECT, a), monitors.exit(COMMON_OBJECT, a)], [Ok(()), Ok(())]);
    assert!(!monitors.in_use(COMMON_OBJECT));
}

#[test]
fn only_a_higher_priority_takes_the_token_from_preemptible_work() {
    let token = RunToken::new(String::new());
    let mut holder = token.enlist(Priority(20)).acquire();
    thread::scope(|scope| {
        let run = |priority, letter| {
            let ticket = token.enlist(Priority(priority));
            scope.spawn(move || ticket.acquire().push(letter))
        };
        run(20, 'P');
        assert_eq!(holder.preemptibly(|| 1), (1, false));
        // The work does not end until the other thread has had the token.
        assert!(holder.preemptibly(|| run(30, 'H').join().unwrap()).1);
        holder.push('W');
        drop(holder);
    });
    assert_eq!(*token.enlist(Priority::PLAIN).acquire(), "HWP");
}

#[test]
fn one_worker_runs_pooled_threads_in_their_turns() {
    let token = RunToken::new(Vec::new());
    let holder = token.enlist(Priority(30)).acquire();
    for priority in [11, 13, 12] {
        token.enlist(Priority(priority)).leave_to_pool();
    }
    let mut next = Some(token.add_worker());
    token.wake_all();
    drop(holder);

    while let Some(mut adopted) = next.take().and_then(|worker| worker.adopt()) {
        let priority = adopted.runner().priority();
        adopted.push(priority.0);
        next = Some(token.add_worker());
    }
    assert_eq!(*token.enlist(Priority::PLAIN).acquire(), [13, 12, 11]);
}

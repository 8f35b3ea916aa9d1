//! A message is received once or not at all, both sides agree on which, and nobody waits for ever.

use std::sync::Arc;
use std::task::Poll;

use loom::thread;

use crate::model::{Isolate, Thread, explore_with};
use crate::sync::Clock;
use crate::{Closed, Link, LinkEnds, Priority};

fn send(link: &Link<u8>, message: u8, thread: &mut Thread<()>) -> bool {
    let Ok(offer) = link.offer(message, thread.runner().waker()) else { return false };
    while !offer.is_settled() {
        thread.suspend(None);
    }
    offer.finish()
}

fn receive(link: &Link<u8>, thread: &mut Thread<()>) -> Result<u8, Closed> {
    let waker = thread.runner().waker();
    loop {
        match link.receive(&waker) {
            Poll::Ready(result) => return result,
            Poll::Pending => thread.suspend(None),
        }
    }
}

/// Runs `body` in an isolate of its own.
fn apart<R: Send + 'static>(body: impl FnOnce(&mut Thread<()>) -> R + Send + 'static) -> thread::JoinHandle<R> {
    thread::spawn(move || body(&mut Isolate::new(()).attach(Priority::PLAIN)))
}

fn transfer_while(disturb: fn(&Link<u8>, &LinkEnds<u8>)) {
    let ends = LinkEnds::default();
    let link = Link::between(&[&ends]).unwrap();
    let [ours, theirs] = [(); 2].map(|()| Arc::clone(&link));
    let sender = apart(move |thread| send(&ours, 7, thread));
    let receiver = apart(move |thread| receive(&theirs, thread));
    disturb(&link, &ends);
    assert_eq!(receiver.join().unwrap(), if sender.join().unwrap() { Ok(7) } else { Err(Closed) });
}

#[test]
fn a_transfer_that_races_with_a_close_succeeds_or_fails_on_both_sides() {
    explore_with(Clock::Stopped, 3, || transfer_while(|link, _| link.close()));
}

#[test]
fn so_does_one_that_races_with_a_death() {
    explore_with(Clock::Stopped, 3, || transfer_while(|_, ends| ends.end()));
}

#[test]
fn of_two_receivers_exactly_one_gets_a_message() {
    explore_with(Clock::Stopped, 2, || {
        let link = Link::between(&[]).unwrap();
        let receivers = [(); 2].map(|()| Arc::clone(&link)).map(|link| apart(move |thread| receive(&link, thread)));
        assert!(send(&link, 7, &mut Isolate::new(()).attach(Priority::PLAIN)));
        link.close();
        let received = receivers.map(|receiver| receiver.join().unwrap());
        assert!(received.contains(&Ok(7)) && received.contains(&Err(Closed)));
    });
}

#[test]
fn a_sender_that_gives_up_knows_whether_it_was_too_late() {
    explore_with(Clock::Stopped, 3, || {
        let link = Link::between(&[]).unwrap();
        let theirs = Arc::clone(&link);
        let receiver = apart(move |thread| receive(&theirs, thread));
        let was_received = link.offer(7, std::task::Waker::noop().clone()).unwrap().finish();
        link.close();
        assert_eq!(receiver.join().unwrap().is_ok(), was_received);
    });
}

#[test]
fn a_link_that_is_made_while_an_end_dies_is_refused_or_closed() {
    explore_with(Clock::Stopped, 3, || {
        let ends = Arc::new(LinkEnds::<u8>::default());
        let dying = Arc::clone(&ends);
        let death = thread::spawn(move || dying.end());
        let link = Link::between(&[&ends]);
        death.join().unwrap();
        assert!(!link.is_ok_and(|link| link.is_open()));
    });
}

#[test]
fn the_last_posted_message_closes_the_link_for_all_receivers() {
    explore_with(Clock::Stopped, 2, || {
        let link = Link::between(&[]).unwrap();
        let receivers = [(); 2].map(|()| Arc::clone(&link)).map(|link| apart(move |thread| receive(&link, thread)));
        link.post(7, true).unwrap();
        let received = receivers.map(|receiver| receiver.join().unwrap());
        assert!(received.contains(&Ok(7)) && received.contains(&Err(Closed)));
    });
}

#[test]
fn a_message_after_the_last_does_not_keep_the_link_open() {
    explore_with(Clock::Stopped, 2, || {
        let link = Link::between(&[]).unwrap();
        link.post(7, true).unwrap();
        link.post(8, false).unwrap();
        let received = apart(move |thread| [(); 3].map(|()| receive(&link, thread))).join().unwrap();
        assert_eq!(received, [Ok(7), Ok(8), Err(Closed)]);
    });
}

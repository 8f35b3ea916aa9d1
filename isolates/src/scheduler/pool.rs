//! Threads that get their native thread only when their turn comes.
//!
//! An *unbound* thread has its place in the ready queue like any other, but no native thread waits for it. The pool's
//! idle *workers* wait for all of them together, and when one is granted the token a worker *adopts* it. So any number
//! that run one after another need a single worker. While no worker is idle, unbound threads are passed over.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::queue::{Activity, RunnerId, Turn};
use super::{Runner, Scheduler};
use crate::sync::Condvar;

#[derive(Default)]
pub struct Pool {
    /// The unbound threads that are ready.
    pub ready: BTreeMap<Turn, RunnerId>,
    /// All unbound threads, also those that are held back.
    pub unbound: u32,
    /// The workers that wait, or soon will.
    idle: u32,
    /// Whether workers are to end once no thread is unbound.
    is_closed: bool,
    /// What idle workers sleep on. It is also the signal of each unbound thread.
    pub signal: Arc<Condvar>,
}

impl Pool {
    pub fn first_ready(&self) -> Option<(&Turn, &RunnerId)> {
        if self.idle > 0 { self.ready.first_key_value() } else { None }
    }

    pub fn close(&mut self) {
        self.is_closed = true;
        self.signal.notify_all();
    }
}

impl Scheduler {
    /// Counts one more worker as idle. It must go on to [`Self::adopt`].
    pub fn add_worker(&self) {
        let mut queue = self.queue.lock();
        queue.pool.idle += 1;
        queue.reschedule();
    }

    /// Waits until an unbound thread is granted the token, and becomes that thread. `None` once the pool is closed.
    pub fn adopt(self: &Arc<Self>) -> Option<Runner> {
        let mut queue = self.queue.lock();
        let signal = Arc::clone(&queue.pool.signal);
        loop {
            if let Some(id) = queue.holder
                && queue.records[id].is_unbound
            {
                let record = &mut queue.records[id];
                record.is_unbound = false;
                record.signal = Arc::default();
                record.activity = Activity::Holding;

                queue.pool.unbound -= 1;
                queue.pool.idle -= 1;
                queue.reschedule();
                return Some(Runner { scheduler: Arc::clone(self), id });
            }

            if queue.pool.is_closed && queue.pool.unbound == 0 {
                queue.pool.idle -= 1;
                signal.notify_all();
                return None;
            }

            // The first ready thread times a plain holder's slice, so a worker does that for an unbound one.
            let is_next = queue.first_ready().is_some_and(|id| queue.records[id].is_unbound);
            let until = if is_next && queue.virtual_time.is_none() { queue.time_slice() } else { None };
            match until {
                Some(until) => {
                    signal.wait_until(&mut queue, until);
                }
                None => signal.wait(&mut queue),
            }
        }
    }
}

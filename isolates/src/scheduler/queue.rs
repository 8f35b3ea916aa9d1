//! The scheduler's state, which lies behind its lock.
//!
//! Invariants after each [reschedule](Queue::reschedule): there is at most one holder, and if any thread is
//! ready there is a holder.

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::sync::Arc;
use std::sync::atomic::Ordering;
use std::time::Duration;

use slotmap::{Key, SlotMap, new_key_type};

use super::pool::Pool;
use super::virtual_time::VirtualTime;
use super::{Clock, Priority};
use crate::Attention;
use crate::sync::{AtomicU64, Condvar, Instant};

/// How long a plain thread may keep the token from another.
const SLICE: Duration = Duration::from_millis(2);
/// The same, if the other comes back from a blocking call: it is likely to make the next one soon.
pub const SHORT_SLICE: Duration = Duration::from_micros(100);

new_key_type! {
    pub struct RunnerId;
}

/// A thread's priority, and whether it outranks others of that priority.
type Rank = (Priority, bool);

/// A place in the ready queue: higher ranks first, and within one rank the lower number first.
pub type Turn = (Reverse<Rank>, i64);

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Activity {
    Holding,
    /// It is the holder, but is not using the token: it has not woken yet, or is at pre-emptible work.
    Granted,
    Ready(Turn),
    /// It would be ready, were it not held back.
    HeldBack,
    Suspended,
    /// In a blocking call.
    Away,
}

/// What the scheduler knows of one thread.
pub struct Record {
    /// Its own priority.
    pub base: Priority,
    /// The priority that the monitors it holds require.
    pub inherited: Priority,
    pub outranks_peers: bool,
    pub is_held_back: bool,
    pub activity: Activity,
    /// A wake-up that came while the thread was not suspended.
    pub woken: bool,
    /// How long a plain holder may keep the token while this thread is the first ready one.
    pub holder_slice: Duration,
    pub timed_out_at: Option<Instant>,
    /// Whether the token has been taken back from it, since it last asked.
    pub was_revoked: bool,
    /// When it last became ready.
    ready_since: Instant,
    /// Whether it has no native thread yet, and will get one from the [pool](super::pool).
    pub is_unbound: bool,
    /// What it sleeps on while it waits for the token.
    pub signal: Arc<Condvar>,
    /// How long it has held the token, without the current turn.
    time_held: Duration,
}

impl Record {
    pub fn priority(&self) -> Priority {
        self.base.max(self.inherited)
    }

    fn rank(&self) -> Rank {
        (self.priority(), self.outranks_peers)
    }

    fn may_run(&self) -> bool {
        !self.is_held_back || self.inherited != Priority::PLAIN
    }
}

pub struct Queue {
    pub records: SlotMap<RunnerId, Record>,
    /// How many threads are in blocking calls.
    pub away: u32,
    pub virtual_time: Option<VirtualTime>,
    pub pool: Pool,
    /// The ready threads that have a native thread.
    ready: BTreeMap<Turn, RunnerId>,
    pub holder: Option<RunnerId>,
    held_since: Instant,
    /// Counts up at each arrival in the ready queue. Its negative is a place before all others of that priority.
    turns: i64,
    holder_hint: Arc<AtomicU64>,
    attention: Arc<Attention>,
}

impl Queue {
    pub fn new(clock: Clock, holder_hint: Arc<AtomicU64>, attention: Arc<Attention>) -> Self {
        Self {
            records: SlotMap::default(),
            away: 0,
            virtual_time: (clock == Clock::Virtual).then(VirtualTime::new),
            pool: Pool::default(),
            ready: BTreeMap::new(),
            holder: None,
            held_since: Instant::now(),
            turns: 0,
            holder_hint,
            attention,
        }
    }

    fn now(&self) -> Instant {
        self.virtual_time.as_ref().map_or_else(Instant::now, |time| time.now)
    }

    pub fn first_ready(&self) -> Option<RunnerId> {
        let candidates = self.ready.first_key_value().into_iter().chain(self.pool.first_ready());
        candidates.min_by_key(|&(turn, _)| turn).map(|(_, &id)| id)
    }

    /// Takes a thread out of the ready queue, if it is there. The caller sets its activity.
    fn unqueue(&mut self, id: RunnerId) {
        let record = &self.records[id];
        if let Activity::Ready(turn) = record.activity {
            let queue = if record.is_unbound { &mut self.pool.ready } else { &mut self.ready };
            queue.remove(&turn);
        }
    }

    /// Leaves a thread that has not run to the pool. It keeps its place.
    pub fn unbind(&mut self, id: RunnerId) {
        self.unqueue(id);
        let record = &mut self.records[id];
        record.is_unbound = true;
        record.signal = Arc::clone(&self.pool.signal);
        if let Activity::Ready(turn) = record.activity {
            self.pool.ready.insert(turn, id);
        }
        self.pool.unbound += 1;
        self.reschedule();
    }

    pub fn time_held(&self, id: RunnerId) -> Duration {
        let this_turn = if self.holder == Some(id) { self.now() - self.held_since } else { Duration::ZERO };
        self.records.get(id).map_or(Duration::ZERO, |record| record.time_held + this_turn)
    }

    /// The first few ready threads whose priority is at least the holder's own, each with how long it has waited for
    /// the holder.
    pub fn held_up(&self, limit: usize) -> Vec<(RunnerId, Duration)> {
        let Some(holder) = self.holder else { return Vec::new() };
        let now = self.now();
        let ready = self.ready.values().take(limit).map(|&id| (id, &self.records[id]));
        ready
            .take_while(|(_, record)| record.priority() >= self.records[holder].base)
            .map(|(id, record)| (id, now - record.ready_since.max(self.held_since)))
            .collect()
    }

    pub fn add(&mut self, priority: Priority) -> RunnerId {
        let id = self.records.insert(Record {
            base: priority,
            inherited: Priority::PLAIN,
            outranks_peers: false,
            is_held_back: false,
            activity: Activity::Away,
            woken: false,
            holder_slice: SLICE,
            timed_out_at: None,
            was_revoked: false,
            is_unbound: false,
            ready_since: self.now(),
            signal: Arc::default(),
            time_held: Duration::ZERO,
        });
        self.make_ready(id, false);
        self.reschedule();
        id
    }

    pub fn remove(&mut self, id: RunnerId) {
        self.unqueue(id);
        self.records.remove(id);
        if self.holder == Some(id) {
            self.holder = None;
        }
        self.reschedule();
    }

    /// Queues a thread first or last among its priority, unless it is held back. The caller reschedules.
    pub fn make_ready(&mut self, id: RunnerId, at_front: bool) {
        self.turns += 1;
        let now = self.now();
        let record = &mut self.records[id];
        record.ready_since = now;
        let turn = (Reverse(record.rank()), if at_front { -self.turns } else { self.turns });
        if record.may_run() {
            record.activity = Activity::Ready(turn);
            let queue = if record.is_unbound { &mut self.pool.ready } else { &mut self.ready };
            queue.insert(turn, id);
        } else {
            record.activity = Activity::HeldBack;
        }
    }

    /// Edits what a thread is scheduled by, and returns whether its priority has changed.
    ///
    /// A ready thread goes to the back of its new level. But one that loses an inherited priority goes to the front: it
    /// did not ask for that priority, and should not lose its turn by it.
    pub fn change(&mut self, id: RunnerId, edit: impl FnOnce(&mut Record)) -> bool {
        let Some(record) = self.records.get_mut(id) else { return false };
        let old_rank = record.rank();
        let old_inherited = record.inherited;
        let could_run = record.may_run();
        edit(record);

        let has_changed = record.rank() != old_rank;
        if has_changed || record.may_run() != could_run {
            if matches!(record.activity, Activity::Ready(_) | Activity::HeldBack) {
                let at_front = record.inherited < old_inherited;
                self.unqueue(id);
                self.make_ready(id, at_front);
            }
            self.reschedule();
        }
        has_changed
    }

    /// Frees the token that `id` holds. The caller reschedules.
    pub fn give_up(&mut self, id: RunnerId, activity: Activity) {
        let time_held = self.time_held(id);
        let record = &mut self.records[id];
        record.activity = activity;
        record.time_held = time_held;
        self.holder = None;
        self.holder_hint.store(0, Ordering::Relaxed);
    }

    /// Takes the token back from an outranked holder that is not using it. The operating system may take milliseconds
    /// to run that thread, or its work may take as long, and the other would have to wait.
    fn revoke_grant(&mut self) {
        let Some((holder, first)) = self.holder.zip(self.first_ready()) else { return };
        let record = &self.records[holder];
        if record.activity == Activity::Granted && self.records[first].rank() > record.rank() {
            self.give_up(holder, Activity::Away);
            self.records[holder].was_revoked = true;
            self.make_ready(holder, true);
        }
    }

    /// Restores the invariants after any change: grants a free token, and tells the holder to yield
    /// to a higher priority, or the first ready thread to start timing.
    pub fn reschedule(&mut self) {
        self.revoke_grant();

        if self.holder.is_none() {
            self.attention.withdraw(Attention::YIELD);
            self.pass_idle_time();
            let Some(id) = self.first_ready() else { return };
            self.unqueue(id);
            self.holder = Some(id);
            self.held_since = self.now();
            self.holder_hint.store(id.data().as_ffi(), Ordering::Relaxed);
            let record = &mut self.records[id];
            record.activity = Activity::Granted;
            record.holder_slice = SLICE;
            record.signal.notify_one();
        }

        let Some(holder) = self.holder.map(|id| &self.records[id]) else { return };
        let first = self.first_ready().map(|id| &self.records[id]);
        let is_outranked = first.is_some_and(|first| first.rank() > holder.rank());
        if is_outranked || !holder.may_run() {
            self.attention.request(Attention::YIELD);
        }

        // Wake the first ready thread, to spin for the coming hand-over or to time a plain holder's slice.
        if let Some(first) = first
            && (is_outranked || holder.priority() == Priority::PLAIN)
        {
            first.signal.notify_one();
        }
    }

    /// Asks a plain holder to yield if its slice is over, or else returns when it will be.
    pub fn time_slice(&self) -> Option<Instant> {
        let holder = self.holder?;
        if self.records[holder].priority() != Priority::PLAIN {
            return None;
        }
        let end = self.held_since + self.records[self.first_ready()?].holder_slice;
        if end <= self.now() {
            self.attention.request(Attention::YIELD);
            return None;
        }
        Some(end)
    }

    pub fn wake(&mut self, id: RunnerId) {
        let Some(record) = self.records.get_mut(id) else { return };
        if record.activity == Activity::Suspended {
            if let Some(time) = &mut self.virtual_time {
                time.remove_sleeper(id);
            }
            self.make_ready(id, false);
            self.reschedule();
        } else {
            record.woken = true;
        }
    }

    /// When, by the real clock, a suspended thread has to look at the time.
    pub fn real_deadline(&self, id: RunnerId, deadline: Option<Instant>) -> Option<Instant> {
        match &self.virtual_time {
            Some(time) => time.real_deadline(id),
            None => deadline,
        }
    }

    /// What a suspended thread does at its [real deadline](Self::real_deadline).
    pub fn time_out(&mut self, id: RunnerId) {
        // On a virtual clock, rescheduling moves the clock on and ends the sleeps that are due.
        if self.virtual_time.is_none() {
            self.end_sleep(id);
        }
        self.reschedule();
    }

    fn end_sleep(&mut self, id: RunnerId) {
        let now = self.now();
        let record = &mut self.records[id];
        record.holder_slice = SHORT_SLICE;
        record.timed_out_at = Some(now);
        self.make_ready(id, false);
    }

    fn end_due_sleeps(&mut self) {
        while let Some(id) = self.virtual_time.as_mut().and_then(VirtualTime::take_due) {
            self.end_sleep(id);
        }
    }

    /// Moves a virtual clock on while the token is free, until a thread is ready or no sleeper is left.
    fn pass_idle_time(&mut self) {
        while let Some(time) = &mut self.virtual_time {
            time.end_idle_span();
            self.end_due_sleeps();
            if self.first_ready().is_some() {
                return;
            }

            let Some(time) = &mut self.virtual_time else { return };
            // A blocking call may return at any moment, so the clock must follow the real one, and not skip.
            if self.away > 0 {
                if let Some(first) = time.begin_idle_span() {
                    self.records[first].signal.notify_one();
                }
                return;
            }
            if !time.skip_to_first_sleeper() {
                return;
            }
        }
    }

    /// Moves a virtual clock on by what the holder has run. Returns the time, and when the holder must call again.
    pub fn advance(&mut self, span: Duration) -> (Instant, Option<Instant>) {
        let Some(time) = &mut self.virtual_time else { return (Instant::now(), None) };
        time.now += span;
        self.end_due_sleeps();
        self.reschedule();

        let first_deadline = self.virtual_time.as_ref().and_then(VirtualTime::first_deadline);
        let now = self.now();
        let slice_end = self.time_slice();
        (now, first_deadline.into_iter().chain(slice_end).min())
    }
}

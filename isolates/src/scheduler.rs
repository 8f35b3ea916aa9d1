//! Who holds an isolate's run token, and who gets it next.
//!
//! Invariants, under the lock: there is at most one holder, and if any thread is ready there is a
//! holder. The token is handed to the first ready thread directly, so no thread can jump the queue.
//!
//! There is no timer thread. The first ready thread times the holder's slice while it waits.

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::hash::{Hash, Hasher};
use std::sync::Arc;
use std::sync::atomic::Ordering;
use std::time::Duration;

use slotmap::{Key, SlotMap, new_key_type};

use crate::Attention;
use crate::sync::{AtomicU64, Condvar, Instant, Mutex, MutexGuard, spin_until};

/// How long a plain thread may keep the token from another.
const SLICE: Duration = Duration::from_millis(2);
/// The same, if the other comes back from a blocking call: it is likely to make the next one soon.
const SHORT_SLICE: Duration = Duration::from_micros(100);
/// How long the first ready thread spins before it sleeps. Most hand-overs come within this.
const SPIN: Duration = Duration::from_micros(20);

/// A thread's priority; the higher runs first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Priority(pub u8);

impl Priority {
    /// The priority of all plain threads, and the only one at which threads are time-sliced.
    pub const PLAIN: Self = Self(0);
}

new_key_type! {
    pub(crate) struct RunnerId;
}

/// A place in the ready queue.
type Turn = (Reverse<Priority>, i64);

#[derive(Clone, Copy, PartialEq, Eq)]
enum Activity {
    Holding,
    Ready(Turn),
    Suspended,
    /// In a blocking call, or gone.
    Away,
}

struct Record {
    /// The higher of the next two, which is what it is scheduled by.
    priority: Priority,
    base: Priority,
    inherited: Priority,
    activity: Activity,
    /// A wake-up that came while the thread was not suspended.
    woken: bool,
    /// The slice that it grants the holder.
    patience: Duration,
    signal: Arc<Condvar>,
}

struct Queue {
    records: SlotMap<RunnerId, Record>,
    ready: BTreeMap<Turn, RunnerId>,
    holder: Option<RunnerId>,
    held_since: Instant,
    turns: i64,
}

impl Queue {
    fn first_ready(&self) -> Option<RunnerId> {
        self.ready.values().next().copied()
    }
}

pub(crate) struct Scheduler {
    queue: Mutex<Queue>,
    /// A copy of the holder, for threads that spin.
    holder_hint: AtomicU64,
    pub attention: Arc<Attention>,
}

/// Names a thread of some isolate, and can wake it from anywhere.
#[derive(Clone)]
pub struct Runner {
    pub(crate) scheduler: Arc<Scheduler>,
    pub(crate) id: RunnerId,
}

impl PartialEq for Runner {
    fn eq(&self, other: &Self) -> bool {
        self.id == other.id && Arc::ptr_eq(&self.scheduler, &other.scheduler)
    }
}

impl Eq for Runner {}

impl Hash for Runner {
    fn hash<H: Hasher>(&self, state: &mut H) {
        (Arc::as_ptr(&self.scheduler), self.id).hash(state);
    }
}

impl Runner {
    /// Ends the thread's suspension, or else makes its next one end at once.
    pub fn wake(&self) {
        self.scheduler.wake(&mut self.scheduler.queue.lock(), self.id);
    }

    /// The thread's priority, with what it has inherited; plain once it has ended.
    pub fn priority(&self) -> Priority {
        self.scheduler.queue.lock().records.get(self.id).map_or(Priority::PLAIN, |record| record.priority)
    }

    /// Changes the thread's own priority. If it is ready, it goes to the back of its new level.
    pub fn set_priority(&self, priority: Priority) {
        let queue = &mut *self.scheduler.queue.lock();
        if let Some(record) = queue.records.get_mut(self.id) {
            record.base = priority;
            self.reschedule(queue);
        }
    }

    /// Sets the priority that the thread has from others, and returns whether that changes its own.
    pub(crate) fn inherit(&self, priority: Priority) -> bool {
        let queue = &mut *self.scheduler.queue.lock();
        let Some(record) = queue.records.get_mut(self.id) else { return false };
        record.inherited = priority;
        let changes = record.base.max(priority) != record.priority;
        if changes {
            self.reschedule(queue);
        }
        changes
    }

    fn reschedule(&self, queue: &mut Queue) {
        let record = &mut queue.records[self.id];
        record.priority = record.base.max(record.inherited);
        if let Activity::Ready(turn) = record.activity {
            queue.ready.remove(&turn);
            self.scheduler.make_ready(queue, self.id, false);
        }
        self.scheduler.review(queue);
    }
}

impl Scheduler {
    pub fn new() -> Self {
        let (records, ready) = (SlotMap::default(), BTreeMap::new());
        let queue = Mutex::new(Queue { records, ready, holder: None, held_since: Instant::now(), turns: 0 });
        Self { queue, holder_hint: AtomicU64::new(0), attention: Arc::default() }
    }

    /// Adds a thread that is ready at once.
    pub fn add(&self, priority: Priority) -> RunnerId {
        let queue = &mut *self.queue.lock();
        let record = Record {
            priority,
            base: priority,
            inherited: Priority::PLAIN,
            activity: Activity::Away,
            woken: false,
            patience: SLICE,
            signal: Arc::default(),
        };
        let id = queue.records.insert(record);
        self.make_ready(queue, id, false);
        self.review(queue);
        id
    }

    pub fn remove(&self, id: RunnerId) {
        let queue = &mut *self.queue.lock();
        match queue.records.remove(id).map(|record| record.activity) {
            Some(Activity::Holding) => queue.holder = None,
            Some(Activity::Ready(turn)) => drop(queue.ready.remove(&turn)),
            _ => {}
        }
        self.review(queue);
    }

    fn make_ready(&self, queue: &mut Queue, id: RunnerId, at_front: bool) {
        queue.turns += 1;
        let record = &mut queue.records[id];
        let turn = (Reverse(record.priority), if at_front { -queue.turns } else { queue.turns });
        record.activity = Activity::Ready(turn);
        queue.ready.insert(turn, id);
    }

    /// Restores the invariants after any change: grants a free token, and tells the holder to yield
    /// to a higher priority, or the first ready thread to start timing.
    fn review(&self, queue: &mut Queue) {
        if queue.holder.is_none() {
            self.attention.withdraw(Attention::YIELD);
            let Some((_, id)) = queue.ready.pop_first() else { return };
            (queue.holder, queue.held_since) = (Some(id), Instant::now());
            self.holder_hint.store(id.data().as_ffi(), Ordering::Relaxed);
            let record = &mut queue.records[id];
            (record.activity, record.patience) = (Activity::Holding, SLICE);
            record.signal.notify_one();
        }
        if let (Some(holder), Some(first)) = (queue.holder, queue.first_ready()) {
            let (holder, first) = (&queue.records[holder], &queue.records[first]);
            if first.priority > holder.priority {
                self.attention.request(Attention::YIELD);
            }
            if first.priority > holder.priority || holder.priority == Priority::PLAIN {
                first.signal.notify_one();
            }
        }
    }

    fn wake(&self, queue: &mut Queue, id: RunnerId) {
        let Some(record) = queue.records.get_mut(id) else { return };
        if record.activity == Activity::Suspended {
            self.make_ready(queue, id, false);
            self.review(queue);
        } else {
            record.woken = true;
        }
    }

    pub fn wake_all(&self) {
        let queue = &mut *self.queue.lock();
        for id in queue.records.keys().collect::<Vec<_>>() {
            self.wake(queue, id);
        }
    }

    fn give_up(&self, queue: &mut Queue, id: RunnerId, activity: Activity) {
        queue.records[id].activity = activity;
        queue.holder = None;
        self.holder_hint.store(0, Ordering::Relaxed);
    }

    /// Returns once `id` holds the token. A suspension ends by itself at `deadline`.
    fn wait(&self, mut queue: MutexGuard<'_, Queue>, id: RunnerId, deadline: Option<Instant>) {
        let signal = Arc::clone(&queue.records[id].signal);
        let mut has_spun = false;
        loop {
            let Record { activity, patience, .. } = queue.records[id];
            let mut until = None;
            match activity {
                Activity::Holding => return,
                Activity::Suspended if deadline.is_some_and(|deadline| deadline <= Instant::now()) => {
                    queue.records[id].patience = SHORT_SLICE;
                    self.wake(&mut queue, id);
                    continue;
                }
                Activity::Suspended => until = deadline,
                _ if queue.first_ready() != Some(id) => {}
                _ if !has_spun => {
                    has_spun = true;
                    MutexGuard::unlocked(&mut queue, || self.spin(id));
                    continue;
                }
                _ if queue.holder.is_some_and(|holder| queue.records[holder].priority != Priority::PLAIN) => {}
                _ if queue.held_since.elapsed() >= patience => self.attention.request(Attention::YIELD),
                _ => until = Some(queue.held_since + patience),
            }
            match until {
                Some(until) => drop(signal.wait_until(&mut queue, until)),
                None => signal.wait(&mut queue),
            }
        }
    }

    fn spin(&self, id: RunnerId) {
        spin_until(SPIN, || self.holder_hint.load(Ordering::Relaxed) == id.data().as_ffi());
    }

    pub fn acquire(&self, id: RunnerId) {
        self.wait(self.queue.lock(), id, None);
    }

    /// Lets the first ready thread run, if it has at least the holder's priority. A real-time thread
    /// that is pre-empted keeps its place at the front of its level.
    pub fn pass(&self, id: RunnerId, voluntarily: bool) {
        let mut queue = self.queue.lock();
        self.give_up(&mut queue, id, Activity::Away);
        let at_front = !voluntarily && queue.records[id].priority != Priority::PLAIN;
        self.make_ready(&mut queue, id, at_front);
        self.review(&mut queue);
        self.wait(queue, id, None);
    }

    pub fn suspend(&self, id: RunnerId, deadline: Option<Instant>) {
        let mut queue = self.queue.lock();
        if !std::mem::take(&mut queue.records[id].woken) {
            self.give_up(&mut queue, id, Activity::Suspended);
            self.review(&mut queue);
            self.wait(queue, id, deadline);
        }
    }

    pub fn go_away(&self, id: RunnerId) {
        let queue = &mut *self.queue.lock();
        self.give_up(queue, id, Activity::Away);
        self.review(queue);
    }

    pub fn come_back(&self, id: RunnerId) {
        let mut queue = self.queue.lock();
        queue.records[id].patience = SHORT_SLICE;
        self.make_ready(&mut queue, id, false);
        self.review(&mut queue);
        self.wait(queue, id, None);
    }
}

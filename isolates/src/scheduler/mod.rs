//! Who holds an isolate's run token, and who gets it next.
//!
//! The token is handed to the first ready thread directly, so no thread can jump the queue. There is
//! no timer thread: a sleeper times its own sleep, and the first ready thread times the holder's slice.
//! On a virtual clock the holder does both, as it reports how far it has got.

mod attention;
mod pool;
mod queue;
mod virtual_time;

use std::hash::{Hash, Hasher};
use std::sync::Arc;
use std::sync::atomic::Ordering;
use std::task::{Wake, Waker};
use std::time::Duration;

use slotmap::Key;

pub use self::attention::Attention;
use self::queue::{Activity, Queue, RunnerId, SHORT_SLICE};
use crate::sync::{AtomicU64, Instant, Mutex, MutexGuard, spin_until};

/// How long the first ready thread spins before it sleeps. Most hand-overs come within this.
const SPIN: Duration = Duration::from_micros(20);

/// A thread's priority; the higher runs first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Priority(pub u8);

impl Priority {
    /// The priority of all plain threads, and the only one at which threads are time-sliced.
    pub const PLAIN: Self = Self(0);
}

/// What an isolate's threads are timed by.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Clock {
    /// The system's monotonic clock.
    #[default]
    Real,
    /// One that moves only as the program runs, and skips the spans in which every thread sleeps.
    Virtual,
}

pub(crate) struct Scheduler {
    queue: Mutex<Queue>,
    /// A copy of the holder, for threads that spin.
    holder_hint: Arc<AtomicU64>,
    pub attention: Arc<Attention>,
}

/// Names a thread of some isolate, and can wake it from anywhere.
#[derive(Clone)]
pub struct Runner {
    pub(crate) scheduler: Arc<Scheduler>,
    id: RunnerId,
}

impl PartialEq for Runner {
    fn eq(&self, other: &Self) -> bool {
        self.id == other.id && Arc::ptr_eq(&self.scheduler, &other.scheduler)
    }
}

impl Eq for Runner {}

impl PartialOrd for Runner {
    fn partial_cmp(&self, other: &Self) -> Option<std::cmp::Ordering> {
        Some(self.cmp(other))
    }
}

/// An arbitrary order, for keys of trees.
impl Ord for Runner {
    fn cmp(&self, other: &Self) -> std::cmp::Ordering {
        (Arc::as_ptr(&self.scheduler), self.id).cmp(&(Arc::as_ptr(&other.scheduler), other.id))
    }
}

impl Hash for Runner {
    fn hash<H: Hasher>(&self, state: &mut H) {
        (Arc::as_ptr(&self.scheduler), self.id).hash(state);
    }
}

impl Wake for Runner {
    fn wake(self: Arc<Self>) {
        Self::wake(&self);
    }
}

impl Scheduler {
    pub fn new(clock: Clock) -> Arc<Self> {
        let holder_hint = Arc::new(AtomicU64::new(0));
        let attention = Arc::<Attention>::default();
        let queue = Mutex::new(Queue::new(clock, Arc::clone(&holder_hint), Arc::clone(&attention)));
        Arc::new(Self { queue, holder_hint, attention })
    }

    /// Adds a thread that is ready at once.
    pub fn add(self: &Arc<Self>, priority: Priority) -> Runner {
        Runner { scheduler: Arc::clone(self), id: self.queue.lock().add(priority) }
    }

    pub fn wake_all(&self) {
        let queue = &mut *self.queue.lock();
        for id in queue.records.keys().collect::<Vec<_>>() {
            queue.change(id, |record| record.is_held_back = false);
            queue.wake(id);
        }
        queue.pool.close();
    }
}

/// What any thread may do.
impl Runner {
    fn queue(&self) -> MutexGuard<'_, Queue> {
        self.scheduler.queue.lock()
    }

    /// Ends the thread's suspension, or else makes its next one end at once.
    pub fn wake(&self) {
        self.queue().wake(self.id);
    }

    /// [`Self::wake`], for those who also wake threads outside any isolate.
    pub fn waker(&self) -> Waker {
        Arc::new(self.clone()).into()
    }

    /// The thread's priority, with what it has inherited; plain once it has ended.
    pub fn priority(&self) -> Priority {
        self.queue().records.get(self.id).map_or(Priority::PLAIN, |record| record.priority())
    }

    /// Changes the thread's own priority. If it is ready, it goes to the back of its new level.
    pub fn set_priority(&self, priority: Priority) {
        self.queue().change(self.id, |record| record.base = priority);
    }

    /// Lets the thread pre-empt others of its own priority, or no longer.
    pub fn outrank_peers(&self, outranks: bool) {
        self.queue().change(self.id, |record| record.outranks_peers = outranks);
    }

    /// Keeps the token from the thread, except while it has inherited a priority.
    pub fn hold_back(&self, is_held_back: bool) {
        self.queue().change(self.id, |record| record.is_held_back = is_held_back);
    }

    /// How long the thread has held the token in all.
    pub fn time_held(&self) -> Duration {
        self.queue().time_held(self.id)
    }

    /// When the thread last found that a suspension had reached its deadline, before it waited for the token.
    pub fn last_timeout(&self) -> Option<Instant> {
        self.queue().records.get(self.id)?.timed_out_at
    }

    /// Sets the priority that the thread has from others, and returns whether that changes its own.
    pub(crate) fn inherit(&self, priority: Priority) -> bool {
        self.queue().change(self.id, |record| record.inherited = priority)
    }
}

/// What only the thread itself does.
impl Runner {
    /// Returns once the thread holds the token. A suspension ends by itself at `deadline`.
    ///
    /// There is no timer thread, so waiting threads do the timing: a suspended one wakes at its deadline, and the first
    /// ready one when the holder's slice ends. All others sleep until they are signalled.
    fn wait(&self, mut queue: MutexGuard<'_, Queue>, deadline: Option<Instant>) {
        let signal = Arc::clone(&queue.records[self.id].signal);
        let mut has_spun = false;
        loop {
            let mut until = None;
            match queue.records[self.id].activity {
                Activity::Granted | Activity::Holding => break,
                Activity::Suspended => {
                    until = queue.real_deadline(self.id, deadline);
                    if until.is_some_and(|until| until <= Instant::now()) {
                        queue.time_out(self.id);
                        continue;
                    }
                }
                // The thread is ready or held back, and is not next.
                _ if queue.first_ready() != Some(self.id) => {}
                // It is next. Spinning once saves a sleep if the hand-over comes soon.
                _ if !has_spun => {
                    has_spun = true;
                    let is_granted = || self.scheduler.holder_hint.load(Ordering::Relaxed) == self.id.data().as_ffi();
                    MutexGuard::unlocked(&mut queue, || spin_until(SPIN, is_granted));
                    continue;
                }
                // On a virtual clock the holder times its own slice.
                _ if queue.virtual_time.is_some() => {}
                _ => until = queue.time_slice(),
            }

            match until {
                Some(until) => {
                    signal.wait_until(&mut queue, until);
                }
                None => signal.wait(&mut queue),
            }
        }
        queue.records[self.id].activity = Activity::Holding;
    }

    pub(crate) fn acquire(&self) {
        self.wait(self.queue(), None);
    }

    /// Removes the thread for good, and passes the token on if it holds it.
    pub(crate) fn retire(&self) {
        self.queue().remove(self.id);
    }

    /// Lets the first ready thread run, if it has at least the holder's priority. A real-time thread
    /// that is pre-empted keeps its place at the front of its level.
    pub(crate) fn pass(&self, voluntarily: bool) {
        let mut queue = self.queue();
        queue.give_up(self.id, Activity::Away);
        let at_front = !voluntarily && queue.records[self.id].priority() != Priority::PLAIN;
        queue.make_ready(self.id, at_front);
        queue.reschedule();
        self.wait(queue, None);
    }

    pub(crate) fn suspend(&self, deadline: Option<Instant>) {
        let mut queue = self.queue();
        let was_woken = std::mem::take(&mut queue.records[self.id].woken);
        if was_woken {
            return;
        }

        queue.give_up(self.id, Activity::Suspended);
        if let (Some(time), Some(deadline)) = (&mut queue.virtual_time, deadline) {
            time.add_sleeper(self.id, deadline);
        }
        queue.reschedule();
        self.wait(queue, deadline);
    }

    pub(crate) fn held_up(&self, limit: usize) -> Vec<(Self, Duration)> {
        let waiting = self.queue().held_up(limit).into_iter();
        waiting.map(|(id, time)| (Self { scheduler: Arc::clone(&self.scheduler), id }, time)).collect()
    }

    /// Leaves a thread that has not run to the pool.
    pub(crate) fn unbind(&self) {
        self.queue().unbind(self.id);
    }

    /// Keeps the token, but lets a higher priority take it at any moment.
    pub(crate) fn begin_preemptible(&self) {
        let mut queue = self.queue();
        let record = &mut queue.records[self.id];
        record.activity = Activity::Granted;
        record.was_revoked = false;
        queue.reschedule();
    }

    /// Waits for the token if it was taken, and returns whether it was.
    pub(crate) fn end_preemptible(&self) -> bool {
        self.acquire();
        self.queue().records[self.id].was_revoked
    }

    /// Gives up the token before a blocking call.
    pub(crate) fn go_away(&self) {
        let mut queue = self.queue();
        queue.give_up(self.id, Activity::Away);
        queue.away += 1;
        queue.reschedule();
    }

    /// Queues for the token after a blocking call, and waits for it.
    pub(crate) fn come_back(&self) {
        let mut queue = self.queue();
        queue.away -= 1;
        queue.records[self.id].holder_slice = SHORT_SLICE;
        queue.make_ready(self.id, false);
        queue.reschedule();
        self.wait(queue, None);
    }

    pub(crate) fn advance(&self, span: Duration) -> (Instant, Option<Instant>) {
        self.queue().advance(span)
    }
}

//! The VM's side of collection: its roots, and the tables that refer weakly.

use atoll_isolates::Attention;
use atoll_memory_areas::{Area, Collector, Memory, Mutator, Phase, Ref, Urgency, Work};

use super::references::Visit;
use crate::EventKind;
use crate::class::{MAX_CLASSES, Strength};
use crate::compiler::MOST_FRAMES;
use crate::interpreter::{Frame, Stack};
use crate::link::slots::Slot;
use crate::thread::{Thread, requests};

/// The handles that one step shades.
const STEP_HANDLES: usize = 16;

#[derive(Clone, Copy)]
enum Task {
    Globals,
    Stacks,
    SoftReferents,
    References(Strength, Visit),
    Interned,
    Revive,
    Unload,
    Handles,
}

fn tasks(phase: Phase, collector: Collector) -> &'static [Task] {
    // A soft referent may lead to more soft references. What lies behind more than three is cleared.
    const MARKING: [Task; 5] =
        [Task::Globals, Task::Stacks, Task::SoftReferents, Task::SoftReferents, Task::SoftReferents];
    use Strength::{Final, Phantom, Soft, Weak};
    match phase {
        // The snapshot has taken the other roots.
        Phase::Marking if collector == Collector::Snapshot => &MARKING[2..],
        Phase::Marking => &MARKING,
        Phase::Closing => &[Task::Globals, Task::Stacks],
        Phase::Clearing => &[
            Task::References(Soft, Visit::Clear),
            Task::References(Weak, Visit::Clear),
            Task::Interned,
            Task::References(Final, Visit::Prune),
            Task::Revive,
            Task::References(Phantom, Visit::Prune),
            Task::References(Soft, Visit::Prune),
            Task::References(Weak, Visit::Prune),
            Task::Unload,
            Task::Handles,
        ],
        Phase::Idle | Phase::Sweeping => &[],
    }
}

/// The references that an isolate's own tables hold, and how far the collector has got with all roots.
#[derive(Default)]
pub struct Roots {
    /// A list of all that lives as long as the isolate: see [`Thread::keep_with`].
    pub kept: Ref,
    /// The error for when not even an error can be allocated.
    pub out_of_memory: Ref,
    /// The phase's task that is under way, and how far it is.
    task: usize,
    cursor: u32,
    /// The frames of the cursor's thread that are still to be shaded.
    frames_left: Option<usize>,
    /// Counts the passes over the stacks.
    pass: u64,
    keeps_soft_referents: bool,
}

/// Shades the references of one frame, and its class.
fn shade_frame(memory: &Memory, stack: &Stack, index: usize) {
    stack.for_each_reference(index, |reference| memory.shade(reference));
    stack.frame(index).into_iter().for_each(|frame| shade_class(memory, frame));
}

fn shade_class(memory: &Memory, frame: Frame) {
    memory.meter.count(Work::Collecting, 1);
    if frame.method().class().owner.is_collectable {
        memory.shade(Slot::Mirror.get(memory.range(), frame.method().class_id));
    }
}

fn shade_handle(memory: &Memory, handle: Ref) {
    memory.meter.count(Work::Collecting, 1);
    memory.shade(handle);
}

impl Thread {
    /// Shades the top `count` frames, and the handles. Compiled code runs several frames as one.
    pub fn shade_frames(&mut self, count: usize) {
        let count = count + if self.state.compiles { MOST_FRAMES - 1 } else { 0 };
        let (state, depth) = (&mut *self.state, self.stack.depth());
        (depth.saturating_sub(count)..depth).for_each(|index| shade_frame(&state.memory, &self.stack, index));
        self.stack.visit_new_handles(state.roots.pass, usize::MAX, |handle| shade_handle(&state.memory, handle));
    }

    /// What the running frame owes the collector before it is suspended.
    #[inline]
    pub fn shade_if_closing(&mut self) {
        if self.attention.requests() & requests::SHADE != 0 {
            self.shade_frames(1);
        }
    }

    fn shade_globals(&mut self) {
        let state = &mut *self.state;
        let own = [state.roots.kept, state.roots.out_of_memory].into_iter().chain(state.references.roots());
        own.chain(state.threads.dormant.iter().copied()).for_each(|root| state.memory.shade(root));
    }

    /// Shades one frame or a few handles of some thread. Returns false once all threads are done.
    fn shade_stacks(&mut self) -> bool {
        let state = &mut *self.state;
        let (roots, memory) = (&mut state.roots, &state.memory);
        if let Some(stack) = state.threads.get(roots.cursor as u16).map(|record| &record.stack) {
            // The thread may have returned from frames since the last step.
            let left = roots.frames_left.unwrap_or(usize::MAX).min(stack.depth());
            roots.frames_left = Some(left.saturating_sub(1));
            if left > 0 {
                shade_frame(memory, stack, left - 1);
            }
            if left > 0 || stack.visit_new_handles(roots.pass, STEP_HANDLES, |handle| shade_handle(memory, handle)) {
                return true;
            }
        }
        (roots.cursor, roots.frames_left) = (roots.cursor + 1, None);
        roots.cursor <= state.threads.last_index().into()
    }

    /// Shades all roots in one step. Every word of a stack counts as a reference if it could be one.
    fn take_snapshot(&mut self) {
        self.shade_globals();
        let memory = &self.state.memory;
        let is_type = |id| id < MAX_CLASSES && self.vm.classes.get(id).is_some();
        for stack in self.state.threads.iter().map(|record| &record.stack) {
            memory
                .meter
                .count(Work::Collecting, stack.for_each_word(|word| memory.shade_conservatively(word, is_type)));
            stack.frames().for_each(|frame| shade_class(memory, frame));
        }
    }

    /// Does one step of `task`, and returns whether more is left.
    fn work_on(&mut self, task: Task) -> bool {
        let cursor = self.state.roots.cursor;
        let next = match task {
            Task::Globals => {
                self.shade_globals();
                return false;
            }
            Task::Stacks => return self.shade_stacks(),
            Task::SoftReferents => {
                return self.state.roots.keeps_soft_referents && self.walk_references(Strength::Soft, Visit::Keep);
            }
            Task::References(strength, visit) => return self.walk_references(strength, visit),
            Task::Revive => return self.revive_next(),
            Task::Interned => self.sweep_interned(cursor),
            Task::Handles => self.sweep_handle(cursor),
            Task::Unload => self.unload_step(cursor),
        };
        next.inspect(|&next| self.state.roots.cursor = next).is_some()
    }

    fn log_cycle(&mut self) {
        let stats = self.state.memory.collector_stats();
        let heap = self.state.memory.usage(Area::Heap);
        let [live, used, size] = [stats.live_bytes, heap.consumed, heap.size].map(|bytes| bytes >> 10);
        let seconds = self.uptime().as_secs_f64();
        self.log(&format!("[{seconds:.3}s][gc] cycle {}: {live}K marked, {used}K used of {size}K", stats.cycles));
    }
}

impl Mutator for Thread {
    #[inline]
    fn memory(&mut self) -> &mut Memory {
        &mut self.state.memory
    }

    #[inline]
    fn memory_and_contention(&mut self) -> (&mut Memory, impl Fn() -> bool) {
        (&mut self.state.memory, || self.attention.requests() & Attention::YIELD != 0)
    }

    fn may_collect(&self) -> bool {
        !self.is_no_heap()
    }

    fn summon(&mut self, urgency: Urgency) {
        self.summon_collector(urgency);
    }

    #[inline]
    fn synchronize(&mut self) {
        self.give_way();
    }

    fn hold(&mut self, object: Ref) {
        self.stack.hold(object);
    }

    fn release(&mut self) {
        self.stack.release_handles(self.stack.handle_count() - 1);
    }

    fn begin(&mut self, phase: Phase) {
        let state = &mut *self.state;
        (state.roots.task, state.roots.cursor, state.roots.pass) = (0, 0, state.roots.pass + 1);
        match phase {
            Phase::Marking => {
                state.roots.keeps_soft_referents = !state.memory.is_tight();
                if state.memory.collector() == Collector::Snapshot {
                    self.take_snapshot();
                }
            }
            Phase::Closing => self.attention.request(requests::SHADE),
            Phase::Clearing => self.attention.withdraw(requests::SHADE),
            Phase::Sweeping => self.publish_references(),
            Phase::Idle if self.isolate.app.verbose_gc => self.log_cycle(),
            Phase::Idle => {}
        }
        self.record_event(EventKind::CollectorPhase(phase.name()));
        self.record_heap();
    }

    fn advance(&mut self, phase: Phase) -> bool {
        let Some(&task) = tasks(phase, self.state.memory.collector()).get(self.state.roots.task) else {
            self.shade_if_closing();
            return false;
        };
        if !self.work_on(task) {
            let roots = &mut self.state.roots;
            (roots.task, roots.cursor) = (roots.task + 1, 0);
        }
        true
    }

    fn type_object(&mut self, type_id: u32) -> Ref {
        Slot::Mirror.get(&self.range, type_id)
    }
}

//! The VM's side of collection: its roots, and the tables that refer weakly.

use atoll_memory_areas::{Collector, Memory, Phase, Ref, Work};

use super::State;
use super::references::Visit;
use crate::class::code::MAX_FRAMES;
use crate::class::{MAX_CLASSES, Strength};
use crate::loaders::slots::Slot;
use crate::stack::{Frame, Stack};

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
    /// A list of all that lives as long as the isolate: see `Thread::keep_with`.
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

impl State {
    /// Shades the top `count` frames, and the handles. Compiled code runs several frames as one.
    pub fn shade_frames(&self, stack: &Stack, count: usize) {
        let count = count + if self.compiler_pace.is_some() { MAX_FRAMES - 1 } else { 0 };
        let depth = stack.depth();
        (depth.saturating_sub(count)..depth).for_each(|index| shade_frame(&self.memory, stack, index));
        stack.visit_new_handles(self.roots.pass, usize::MAX, |handle| shade_handle(&self.memory, handle));
    }

    fn shade_globals(&mut self) {
        let own = [self.roots.kept, self.roots.out_of_memory].into_iter().chain(self.references.roots());
        own.chain(self.threads.dormant.iter().copied()).for_each(|root| self.memory.shade(root));
    }

    /// Shades one frame or a few handles of some thread. Returns false once all threads are done.
    fn shade_stacks(&mut self) -> bool {
        let (roots, memory) = (&mut self.roots, &self.memory);
        if let Some(stack) = self.threads.get(roots.cursor as u16).map(|record| &record.stack) {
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
        roots.cursor <= self.threads.last_index().into()
    }

    /// Shades all roots in one step. Every word of a stack counts as a reference if it could be one.
    fn take_snapshot(&mut self) {
        self.shade_globals();
        let memory = &self.memory;
        let is_type = |id| id < MAX_CLASSES && self.vm.classes.get(id).is_some();
        for stack in self.threads.iter().map(|record| &record.stack) {
            memory
                .meter
                .count(Work::Collecting, stack.for_each_word(|word| memory.shade_conservatively(word, is_type)));
            stack.frames().for_each(|frame| shade_class(memory, frame));
        }
    }

    /// Does one step of `task`, and returns whether more is left.
    fn work_on(&mut self, task: Task) -> bool {
        let cursor = self.roots.cursor;
        let next = match task {
            Task::Globals => {
                self.shade_globals();
                return false;
            }
            Task::Stacks => return self.shade_stacks(),
            Task::SoftReferents => {
                return self.roots.keeps_soft_referents && self.walk_references(Strength::Soft, Visit::Keep);
            }
            Task::References(strength, visit) => return self.walk_references(strength, visit),
            Task::Revive => return self.revive_next(),
            Task::Interned => self.sweep_interned(cursor),
            Task::Handles => self.handles.sweep(&self.memory, cursor),
            Task::Unload => self.loaders.unload_step(&self.memory, cursor),
        };
        next.inspect(|&next| self.roots.cursor = next).is_some()
    }

    pub fn begin_root_tasks(&mut self, phase: Phase) {
        (self.roots.task, self.roots.cursor, self.roots.pass) = (0, 0, self.roots.pass + 1);
        if phase == Phase::Marking {
            self.roots.keeps_soft_referents = !self.memory.is_tight();
            if self.memory.collector() == Collector::Snapshot {
                self.take_snapshot();
            }
        }
    }

    /// Does one step of the phase's tasks. Returns false if none is left.
    pub fn advance_root_tasks(&mut self, phase: Phase) -> bool {
        let Some(&task) = tasks(phase, self.memory.collector()).get(self.roots.task) else { return false };
        if !self.work_on(task) {
            (self.roots.task, self.roots.cursor) = (self.roots.task + 1, 0);
        }
        true
    }
}

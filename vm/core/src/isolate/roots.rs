//! The VM's side of collection: its roots, and the tables that refer weakly.
//!
//! Each phase of a cycle has a fixed list of [`Task`]s. The collector calls [`State::advance_root_tasks`] for one
//! small step at a time, such as one frame, one reference or one bucket. Other threads may run between steps, so
//! [`Roots`] remembers how far the present task has got.
//!
//! The roots are shaded twice: while marking, and again while closing. During closing, a running thread also shades its
//! own top frames before a call and before it gives up the token ([`SHADE`](super::requests::SHADE)). The snapshot
//! collector takes all roots in one step when marking begins, in place of the first pass.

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
    /// Shades what the isolate's own tables hold.
    Globals,
    /// Shades the frames and handles of every thread.
    Stacks,
    /// Shades the referents of the soft references that have been reached, unless memory is tight.
    SoftReferents,
    /// Walks the references of one strength.
    References(Strength, Visit),
    /// Drops condemned strings from the table of interned ones.
    Interned,
    /// Revives the objects that are to be finalized.
    Revive,
    /// Unloads classes.
    Unload,
    /// Drops the isolates and links that Java code no longer holds.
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
        // Soft and weak references are cleared before finalization revives anything, and phantom ones after. A dead
        // soft or weak reference may itself be revived, so those lists are pruned in a second walk.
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
    /// A list of all that lives as long as the isolate: see `object::classes::keep_with`.
    pub kept: Ref,
    /// The error for when not even an error can be allocated.
    pub out_of_memory: Ref,
    /// The index of the task that is under way, among those of the phase.
    task: usize,
    /// How far that task has got: the index of a thread, a bucket or a table entry.
    cursor: u32,
    /// The frames of the cursor's thread that are still to be shaded; `None` before its first step.
    frames_left: Option<usize>,
    /// Counts the passes over the stacks.
    pass: u64,
    keeps_soft_referents: bool,
}

/// Shades the references of one frame, and its class.
fn shade_frame(memory: &Memory, stack: &Stack, index: usize) {
    stack.for_each_reference(index, |reference| memory.shade(reference));
    if let Some(frame) = stack.frame(index) {
        shade_class(memory, frame);
    }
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
    /// Shades the top `count` frames, and the exception in flight. Compiled code runs a method together with those
    /// inlined in it, so as many more frames as that can be are shaded too. Handles are shaded as they are made.
    pub fn shade_frames(&self, stack: &Stack, count: usize) {
        let inlined_frames = if self.compiler_pace.is_some() { MAX_FRAMES - 1 } else { 0 };
        let depth = stack.depth();
        for index in depth.saturating_sub(count + inlined_frames)..depth {
            shade_frame(&self.memory, stack, index);
        }
        shade_handle(&self.memory, stack.object.get());
        shade_handle(&self.memory, stack.exception.get());
    }

    fn shade_globals(&mut self) {
        self.memory.shade(self.roots.kept);
        self.memory.shade(self.roots.out_of_memory);
        for reference in self.references.roots() {
            self.memory.shade(reference);
        }
        for &thread in &self.threads.dormant {
            self.memory.shade(thread);
        }
    }

    /// Shades one frame or a few handles of some thread. Returns false once all threads are done.
    fn shade_stacks(&mut self) -> bool {
        let roots = &mut self.roots;
        let memory = &self.memory;

        if let Some(record) = self.threads.get(roots.cursor as u16) {
            let stack = &record.stack;

            // The frames come first, from the top down. The thread may have returned from some since the last step.
            let frames_left = roots.frames_left.unwrap_or(usize::MAX).min(stack.depth());
            roots.frames_left = Some(frames_left.saturating_sub(1));
            if frames_left > 0 {
                shade_frame(memory, stack, frames_left - 1);
                return true;
            }

            let has_more = stack.visit_new_handles(roots.pass, STEP_HANDLES, |handle| shade_handle(memory, handle));
            if has_more {
                return true;
            }
        }

        roots.cursor += 1;
        roots.frames_left = None;
        roots.cursor <= self.threads.last_index().into()
    }

    /// Shades all roots in one step. Every word of a stack counts as a reference if it could be one.
    fn take_snapshot(&mut self) {
        self.shade_globals();
        let memory = &self.memory;
        let is_type = |id| id < MAX_CLASSES && self.vm.classes.get(id).is_some();
        for stack in self.threads.iter().map(|record| &record.stack) {
            let work = stack.for_each_word(|word| memory.shade_conservatively(word, is_type));
            memory.meter.count(Work::Collecting, work);
            for frame in stack.frames() {
                shade_class(memory, frame);
            }
        }
    }

    /// Does one step of `task`, and returns whether more is left.
    fn work_on(&mut self, task: Task) -> bool {
        let cursor = self.roots.cursor;
        match task {
            Task::Globals => {
                self.shade_globals();
                false
            }
            Task::Stacks => self.shade_stacks(),
            Task::SoftReferents => self.roots.keeps_soft_referents && self.walk_references(Strength::Soft, Visit::Keep),
            Task::References(strength, visit) => self.walk_references(strength, visit),
            Task::Revive => self.revive_next(),
            Task::Interned => {
                let next = self.sweep_interned(cursor);
                self.move_cursor(next)
            }
            Task::Handles => {
                let next = self.handles.sweep(&self.memory, cursor);
                self.move_cursor(next)
            }
            Task::Unload => {
                let next = self.loaders.unload_step(&self.memory, cursor);
                self.move_cursor(next)
            }
        }
    }

    /// Moves the cursor to `next`. Returns false if there is none, and the task is done.
    fn move_cursor(&mut self, next: Option<u32>) -> bool {
        let Some(next) = next else { return false };
        self.roots.cursor = next;
        true
    }

    pub fn begin_root_tasks(&mut self, phase: Phase) {
        self.roots.task = 0;
        self.roots.cursor = 0;
        self.roots.pass += 1;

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
            self.roots.task += 1;
            self.roots.cursor = 0;
        }
        true
    }
}

//! What the collector asks of a thread.

use std::io::Write;

use atoll_isolates::Attention;
use atoll_memory_areas::{Area, Memory, Mutator, Phase, Ref, Urgency};

use super::collector_thread;
use crate::EventKind;
use crate::concurrency::start;
use crate::isolate::requests;
use crate::loaders::slots::Slot;
use crate::thread::{Thread, root_checks, timeline, waiting};

impl Mutator for Thread {
    #[inline]
    fn memory(&mut self) -> &mut Memory {
        self.state.memory_mut()
    }

    #[inline]
    fn memory_and_contention(&mut self) -> (&mut Memory, impl Fn() -> bool) {
        (self.state.memory_mut(), || self.attention.requests() & Attention::YIELD != 0)
    }

    fn may_collect(&self) -> bool {
        !self.is_no_heap()
    }

    fn summon(&mut self, urgency: Urgency) {
        collector_thread::summon_collector(self, urgency);
    }

    #[inline]
    fn synchronize(&mut self) {
        if let Some(debris) = self.state.loaders_mut().debris.pop() {
            self.preemptibly(|| drop(debris));
        }
        self.yield_if_requested();
    }

    fn hold(&mut self, object: Ref) {
        Self::hold(self, object);
    }

    fn release(&mut self) {
        self.stack.release_handles(self.stack.handle_count() - 1);
    }

    fn begin(&mut self, phase: Phase) {
        self.state.begin_root_tasks(phase);
        match phase {
            Phase::Closing => self.attention.request(requests::SHADE),
            Phase::Clearing => self.attention.withdraw(requests::SHADE),
            Phase::Sweeping => {
                root_checks::check_all_roots(self);
                if self.state.publish_references() {
                    start::wake_services(self);
                }
            }
            Phase::Idle => log_cycle(self),
            Phase::Marking => {}
        }
        timeline::record_event(self, EventKind::CollectorPhase(phase.name()));
        timeline::record_heap(self);
    }

    fn advance(&mut self, phase: Phase) -> bool {
        let has_worked = self.state.advance_root_tasks(phase);
        if !has_worked {
            waiting::shade_if_closing(self);
        }
        has_worked
    }

    fn type_object(&mut self, type_id: u32) -> Ref {
        Slot::Mirror.get(&self.range, type_id)
    }
}

/// Writes the line for a finished cycle to standard output and to the collector's log, as far as those are asked for.
fn log_cycle(thread: &mut Thread) {
    let is_verbose = thread.state.monitoring().verbose_gc;
    let file = thread.isolate.settings.gc_log.as_deref();
    if !is_verbose && file.is_none() {
        return;
    }

    let stats = thread.state.memory().collector_stats();
    let heap = thread.state.memory().usage(Area::Heap);
    let [live, used, size] = [stats.live_bytes, heap.consumed, heap.size].map(|bytes| bytes >> 10);
    let seconds = thread.uptime().as_secs_f64();
    let line = format!("[{seconds:.3}s][gc] cycle {}: {live}K marked, {used}K used of {size}K", stats.cycles);

    if is_verbose {
        thread.log(&line);
    }
    if let Some(mut file) = file {
        // A full disk is no reason to stop the program.
        let _ = file.write_all((line + "\n").as_bytes());
    }
}

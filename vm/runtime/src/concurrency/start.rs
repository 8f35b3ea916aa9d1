//! How threads start.

use std::fmt::Display;
use std::io;
use std::sync::Arc;

use atoll_memory_areas::{Area, Field, Ref, ScopeError, ScopeStack};

use super::THREAD;
use crate::ThreadEvent;
use crate::isolate::ThreadRecord;
use crate::stack::native::{Worker, new_stack, spawn_native};
use crate::thread::spawn::{Traits, enlist, live};
use crate::thread::{Allowance, Result, Status, Thread, Thrown, decode_area};

enum Refusal {
    Scope(ScopeError),
    Resources(io::Error),
}

impl Thread {
    /// The index of a `java.lang.Thread` that is running.
    pub fn index_of(&self, thread: Ref) -> Option<u16> {
        let index = self.range.load(self.range.field(thread, self.vm.known.thread_index));
        self.state.threads.get(index).filter(|record| record.stack.object.get() == thread).map(|_| index)
    }

    pub fn record_of(&mut self, thread: Ref) -> Option<&mut ThreadRecord> {
        self.index_of(thread).and_then(|index| self.state.threads.get_mut(index))
    }

    /// Whether `thread` is a `RealtimeThread` whose boolean `flag` is set.
    pub(super) fn has_realtime_flag(&self, thread: Ref, flag: Field) -> bool {
        self.is_instance(thread, self.vm.known.realtime_thread)
            && self.range.load::<u8>(self.range.field(thread, flag)) != 0
    }

    pub fn is_no_heap_thread(&self, thread: Ref) -> bool {
        self.has_realtime_flag(thread, self.vm.known.is_no_heap)
    }

    /// Marks a thread as running at `index`, or the current one as ended.
    pub(super) fn mark_alive(&mut self, thread: Ref, index: Option<u16>) -> Result<()> {
        if self.allowance.is_some() && index.is_none() {
            let total = self.cpu_time(thread).as_nanos() as u64;
            self.range.store(self.range.field(thread, self.vm.known.cpu_time), total);
        }
        self.range.store(self.range.field(thread, self.vm.known.thread_index), index.unwrap_or(0));
        self.set_status(thread, if index.is_some() { Status::Runnable } else { Status::Terminated });
        self.set_field(thread, "eetop", i64::from(index.is_some()))
    }

    /// Gives this native thread a new `java.lang.Thread` in `group`.
    pub fn attach(&mut self, group: Ref, name: &str) -> Result<()> {
        let class = self.initialized(THREAD)?;
        let name = self.new_string(name)?;
        let thread = self.allocate(class)?;
        // The constructor copies the priority of the current thread, which is already this one.
        self.set_field(thread, "priority", 5)?;
        self.stack.object.set(thread);
        self.state.threads.started += 1;
        let constructor = self.method(class, "<init>(Ljava/lang/ThreadGroup;Ljava/lang/String;)V")?;
        self.call::<()>(constructor, Some(thread), (group, name))?;
        self.introduce();
        self.record_own(ThreadEvent::Runs);
        self.mark_alive(thread, Some(self.index))
    }

    pub fn start_thread(&mut self, thread: Ref) -> Result<()> {
        self.state.threads.started += 1;
        if self.is_service(thread)? && !self.state.references.has_been_needed {
            self.state.memory.shade(thread);
            self.state.threads.add_dormant(thread);
            self.mark_alive(thread, Some(0))?;
            self.set_status(thread, Status::Waiting);
            return Ok(());
        }
        self.launch_thread(thread).and_then(|()| self.poll())
    }

    /// Whether `thread` is one of the three that only ever wait for the collector.
    fn is_service(&mut self, thread: Ref) -> Result<bool> {
        Ok(match self.class_of(thread).name {
            "java/lang/ref/Reference$ReferenceHandler" | "java/lang/ref/Finalizer$FinalizerThread" => true,
            "jdk/internal/misc/InnocuousThread" => self.text_field(thread, "name")? == "Common-Cleaner",
            _ => false,
        })
    }

    /// Starts the service threads. The collector calls this, so it allocates nothing, and one that
    /// cannot start now stays dormant until the next cycle.
    pub fn wake_services(&mut self) {
        for thread in std::mem::take(&mut self.state.threads.dormant) {
            if self.try_launch(thread, Traits::SERVICE, &[]).is_err() {
                self.state.threads.dormant.push(thread);
            }
        }
    }

    pub(super) fn throw_no_thread(&mut self, cause: impl Display) -> Thrown {
        self.throw_out_of_memory(&format!("unable to create native thread: {cause}"))
    }

    pub(super) fn launch_thread(&mut self, thread: Ref) -> Result<()> {
        let is_daemon = self.field(thread, "daemon")?;
        let is_service = self.is_service(thread)?;
        let priority = self.priority_of(thread)?;
        let stack_bytes = self.field::<i64>(thread, "stackSize")?.max(0) as u64;
        let stack_bytes = stack_bytes.min(self.isolate.app.limits.stack.unwrap_or(u64::MAX));
        let traits = Traits { is_daemon, is_service, priority, stack_bytes };
        match self.try_launch(thread, traits, &self.inherited_areas(thread)) {
            Ok(()) => self.set_field(thread, "eetop", 1_i64),
            Err(Refusal::Scope(error)) => Err(self.throw_scope_error(error)),
            Err(Refusal::Resources(cause)) => Err(self.throw_no_thread(cause)),
        }
    }

    /// The scope stack that a real-time thread was constructed with, the outermost area first.
    pub fn inherited_areas(&self, thread: Ref) -> Vec<Area> {
        let known = &self.vm.known;
        let is_realtime = self.is_instance(thread, known.realtime_thread);
        let areas = if is_realtime { self.reference_at(thread, known.inherited_areas) } else { Ref::NULL };
        self.elements::<u64>(areas).into_iter().map(decode_area).collect()
    }

    fn try_launch(&mut self, thread: Ref, traits: Traits, areas: &[Area]) -> std::result::Result<(), Refusal> {
        let worker = self.is_carrier(thread).then(|| self.take_worker()).transpose().map_err(Refusal::Resources)?;
        let bytes = if traits.stack_bytes == 0 { self.isolate.app.stack } else { traits.stack_bytes };
        let is_service = traits.is_service && self.state.threads.has_room_for_service();
        let stack = match &worker {
            Some(worker) => Ok(Arc::clone(&worker.stack)),
            None => new_stack(bytes, &self.isolate.budget.mappings, is_service),
        };
        let enlisted = stack.and_then(|stack| enlist(&mut self.state, thread, traits, stack));
        let (ticket, index) = enlisted.map_err(Refusal::Resources)?;
        let allowance = (!areas.is_empty()).then(|| Allowance::new(areas, self.is_no_heap_thread(thread), self.now()));
        if allowance.is_some() && self.has_realtime_flag(thread, self.vm.known.is_held_back) {
            ticket.runner().hold_back(true);
        }
        // The scopes count as entered from now on, not from when the thread first runs.
        let started = ScopeStack::inherit(&mut self.state.memory, areas).map_err(Refusal::Scope).and_then(|scopes| {
            if let (Area::Scoped(initial), None) = (scopes.current(), &worker) {
                self.state.memory.unpin_scope(initial, thread);
            }
            self.state.starting_scopes.insert(index, scopes);
            let (isolate, own_worker) = (Arc::clone(&self.isolate), worker.clone());
            let life = move || live(isolate, ticket, index, allowance, |thread| thread.run_to_end(own_worker));
            match worker {
                Some(worker) => worker.run(Box::new(life)),
                None => spawn_native(life),
            }
            .map_err(Refusal::Resources)
        });
        if started.is_ok() {
            self.range.store(self.range.field(thread, self.vm.known.thread_index), index);
            self.set_status(thread, Status::Runnable);
        } else {
            self.state.threads.remove(index);
            if let Some(scopes) = self.state.starting_scopes.remove(&index) {
                scopes.dissolve(&mut self.state.memory);
            }
        }
        started
    }

    /// Only a halt can stop a thread's end, and then nothing is left to do.
    fn run_to_end(&mut self, worker: Option<Worker>) {
        if let Some(worker) = worker {
            self.carry().ok();
            self.keep_worker(worker);
        } else {
            let outcome = self.run_logic();
            self.exit(outcome).ok();
        }
    }

    fn run_logic(&mut self) -> Result<()> {
        const REALTIME: &str = "javax/realtime/RealtimeThread";
        let thread = self.object();
        if self.allowance.is_none() {
            return self.call_virtual(thread, THREAD, "run()V", ());
        }
        let outcome = self.call_virtual::<()>(thread, REALTIME, "awaitFirstRelease()V", ());
        let outcome = outcome.and_then(|()| self.call_virtual::<()>(thread, THREAD, "run()V", ()));
        let outcome = self.catch(outcome)?;
        self.call_virtual::<()>(thread, REALTIME, "endLastRelease()V", ())?;
        outcome.map_err(|exception| self.throw_object(exception))
    }
}

//! Internal to `atoll-vm`: this crate offers nothing to users, and any release may change it.
//!
//! The compiler: from a method's register code to machine code that all isolates share.
//!
//! The interpreter counts calls and turns of loops, and asks for a [`Target`] to be compiled once it is hot.
//! It is built from what has run so far, so an instruction that is still unresolved is left out, and a call is inlined
//! for the receivers that it has met. Each such speculation has a guard, and a guard that fails deoptimises: the
//! interpreter goes on. So no code is ever wrong, whatever is loaded later. Code that deoptimises often is compiled
//! again.
//!
//! A `Request` goes to a `Worker`'s thread. There `parse` follows the method's `flow` and builds a `graph` in SSA form,
//! `optimize` improves that, `lower` hands it to `atoll_jit`, and that makes machine code. `preload` does the same
//! ahead of time.

mod flow;
mod graph;
mod job;
mod lower;
mod optimize;
mod options;
mod parse;
mod preload;
mod serve;
mod shape;
mod worker;

use std::sync::Arc;

use atoll_core::class::ClassRef;
use atoll_core::class::code::{Code, Pace, Target, Variant};
use atoll_core::thread::{Result, Thread};
use atoll_core::vm::tiering::Compiler;
use atoll_core::{Error, Execution, VmConfig, java};
use atoll_memory_areas::{Area, layout};

use self::job::Tier;
use self::options::Options;
use self::serve::{Claim, Request};
use self::worker::Worker;

/// The compiler of one VM.
pub struct Jit {
    execution: Execution,
    is_verbose: bool,
    options: Arc<Options>,
    /// One for each [`Pace`]. They share nothing, so that neither can hold the other up.
    workers: [Worker; 2],
}

impl Compiler for Jit {
    fn start(&self, pace: Pace) -> bool {
        match self.execution {
            Execution::Mixed => self.workers[pace as usize].start(pace),
            // The thread that asks does the compiling.
            Execution::Compiled => true,
            _ => false,
        }
    }

    fn compile_hot(&self, thread: &mut Thread, code: &'static Code, variant: Variant) -> Result<Option<usize>> {
        let thresholds = thread.vm.thresholds;
        let (counter, threshold) = match variant.loop_start {
            Some(_) => (&code.profile.loops, thresholds.loops),
            None => (&code.profile.calls, thresholds.calls),
        };
        if !flow::is_compilable(code) {
            // That keeps the interpreter from asking again for some two billion counts.
            counter.set(i32::MIN);
            return Ok(None);
        }

        // The interpreter comes back for the code after a little more work.
        counter.set(threshold - thresholds.retry);
        let Some(target) = code.profile.targets.find_or_add(code, variant) else { return Ok(None) };
        if target.note_demand() {
            self.request(thread, target)?;
        }
        Ok(target.address())
    }

    fn recompile(&self, thread: &mut Thread, target: &'static Target) -> Result<()> {
        self.request(thread, target)
    }

    fn preload(&self, thread: &mut Thread, main: ClassRef) -> Result<()> {
        preload::preload(self, thread, main)
    }
}

impl Jit {
    /// It starts no thread until an isolate wants compiled code.
    pub fn new(config: &VmConfig) -> std::result::Result<Self, Error> {
        let options = Arc::new(Options::parse(&config.jit_debug).map_err(Error::Setting)?);
        Ok(Self { execution: config.execution, is_verbose: config.verbose_jit, options, workers: Default::default() })
    }

    /// Has `target` compiled. It never waits for the compiler's thread: if the queue is full, the request is dropped,
    /// and the target is asked for again later.
    fn request(&self, thread: &mut Thread, target: &'static Target) -> Result<()> {
        let Some(pace) = thread.state.compiler_pace() else { return Ok(()) };
        let Some((request, claim)) = self.claim(thread, target, pace) else { return Ok(()) };
        match self.workers[pace as usize].queue() {
            Some(queue) => {
                let _ = queue.try_send((request, claim));
                Ok(())
            }
            // `-Xcomp` tests the compiler, and so must not hide its failures.
            None => request.serve(Tier::Full).map_err(|problem| thread.throw(java::InternalError, problem)),
        }
    }

    /// `None` if the target has been asked for at this pace already, or cannot be compiled.
    fn claim(&self, thread: &Thread, target: &'static Target, pace: Pace) -> Option<(Request, Claim)> {
        if !target.claim(pace) {
            return None;
        }
        let lease = &thread.state.loaders().lease;
        let request = Request {
            target,
            generation: target.generation(),
            range: Arc::downgrade(&thread.range),
            generator: Arc::clone(&self.workers[pace as usize].generator),
            is_verbose: self.is_verbose,
            options: Arc::clone(&self.options),
            is_on_heap: thread.scopes.current() == Area::Heap && !target.variant.is_no_heap,
            has_scopes: layout::has_scopes(thread.state.memory()),
            _lease: lease.clone(),
            vm: Arc::clone(&thread.vm),
        };
        Some((request, Claim { target, pace, _vm: Arc::clone(&thread.vm), _lease: lease.clone() }))
    }
}

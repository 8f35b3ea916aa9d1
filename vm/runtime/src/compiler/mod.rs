//! The compiler: from a method's register code to machine code that all isolates share.
//!
//! The interpreter counts calls and turns of loops, and asks for a [`Target`] to be compiled once it is hot.
//! [`lower`] builds it from what has run so far, so an instruction that is still unresolved is left out, and a call
//! is inlined for the receivers that it has met. Each such guess has a guard, and a guard that fails leaves
//! for the interpreter. So no code is ever wrong, whatever is loaded later; code that is left often is compiled again.

mod flow;
mod lower;
mod preload;
mod target;
mod worker;

use std::sync::Arc;

pub use self::target::{Target, Targets, Variant};
pub use self::worker::Pace;
use self::worker::{Request, Worker};
use crate::Execution;
use crate::code::Code;
use crate::interpreter::Frame;
use crate::thread::{Result, Thread};

/// The most frames that one compiled function stands for: its own, and those inlined one inside the other.
pub const MOST_FRAMES: usize = 8;
/// The most registers that those frames have together.
const MOST_REGISTERS: usize = 512;
/// What a compiled function may use of the Java stack.
pub const STACK_ROOM: usize = MOST_REGISTERS * size_of::<u64>() + MOST_FRAMES * size_of::<Frame>();

/// After how many calls, or turns of loops, a method is hot.
#[derive(Clone, Copy)]
pub struct Thresholds {
    pub calls: i32,
    pub loops: i32,
    /// How many more of either pass before the interpreter looks again for code that it has asked for.
    retry: i32,
    /// How often code is left before it is compiled again. That doubles each time.
    exits: u32,
}

pub struct Compiler {
    execution: Execution,
    is_verbose: bool,
    /// One for each [`Pace`]. They share nothing, so that neither can hold the other up.
    workers: [Worker; 2],
}

impl Compiler {
    pub fn new(execution: Execution, is_verbose: bool) -> Self {
        Self { execution, is_verbose, workers: Default::default() }
    }

    /// Gets ready for requests, and says whether there will be compiled code.
    pub fn start(&self, pace: Pace) -> bool {
        match self.execution {
            Execution::Interpreted => false,
            Execution::Mixed => self.workers[pace as usize].start(pace),
            Execution::Compiled => true,
        }
    }

    /// The value of `java.vm.info`.
    pub fn description(&self) -> &'static str {
        match self.execution {
            Execution::Interpreted => "interpreted mode",
            Execution::Mixed => "mixed mode",
            Execution::Compiled => "compiled mode",
        }
    }

    #[inline]
    pub fn thresholds(&self) -> Thresholds {
        match self.execution {
            Execution::Compiled => Thresholds { calls: 0, loops: 0, retry: 20, exits: 2 },
            _ => Thresholds { calls: 1000, loops: 4000, retry: 200, exits: 40 },
        }
    }
}

impl Thread {
    /// From now on, the isolate's methods are compiled only on processors that have nothing else to do.
    pub fn compile_in_idle_time(&mut self) {
        if self.state.compiles && self.vm.compiler.start(Pace::Idle) {
            self.state.compiler_pace = Pace::Idle;
        }
    }

    /// The address of the hot `code`'s machine code. If there is none, it is asked for.
    #[inline]
    pub fn find_compiled(&mut self, code: &'static Code, variant: Variant) -> Result<Option<usize>> {
        match code.profile.targets.find(variant).and_then(Target::address) {
            Some(address) => Ok(Some(address)),
            None => self.ask_for(code, variant),
        }
    }

    #[cold]
    fn ask_for(&mut self, code: &'static Code, variant: Variant) -> Result<Option<usize>> {
        let hot = self.vm.compiler.thresholds();
        let (heat, threshold) = match variant.loop_start {
            Some(_) => (&code.profile.loops, hot.loops),
            None => (&code.profile.calls, hot.calls),
        };
        if !flow::is_compilable(code) {
            heat.set(i32::MIN);
            return Ok(None);
        }
        heat.set(threshold - hot.retry);
        let Some(target) = code.profile.targets.find_or_add(code, variant) else { return Ok(None) };
        if target.note_demand() {
            self.request(target)?;
        }
        Ok(target.address())
    }

    /// Notes that compiled code has been left at a guard.
    pub fn count_exit(&mut self, target: &'static Target) -> Result<()> {
        if target.note_exit(self.vm.compiler.thresholds().exits) { self.request(target) } else { Ok(()) }
    }

    /// Never waits for the compiler's thread: with its queue full, the target is asked for again later.
    fn request(&mut self, target: &'static Target) -> Result<()> {
        let pace = self.state.compiler_pace;
        let Some(request) = self.claim(target, pace) else { return Ok(()) };
        match self.vm.compiler.workers[pace as usize].queue() {
            Some(queue) => {
                queue.try_send(request).ok();
                Ok(())
            }
            // `-Xcomp` tests the compiler, and so must not hide its failures.
            None => request.serve().map_err(|problem| self.throw("java/lang/InternalError", problem)),
        }
    }

    /// `None` if the target has been asked for at this pace already, or cannot be compiled.
    fn claim(&self, target: &'static Target, pace: Pace) -> Option<Request> {
        target.claim(pace).then(|| Request {
            target,
            pace,
            generation: target.generation(),
            range: Arc::downgrade(&self.range),
            _lease: self.state.loaders.lease.clone(),
            vm: Arc::clone(&self.vm),
        })
    }
}

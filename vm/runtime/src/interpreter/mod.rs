//! The interpreter: a fast loop for the usual cases, and ordinary code around it for all the rest.

pub mod compiled;
mod fast;
mod invoke;
mod quicken;
mod slow;

use atoll_memory_areas::Work;

use self::fast::{Context, Stop};
use crate::class::MethodRef;
use crate::class::code::{Code, Op};
use crate::isolate::requests;
use crate::stack::Frame;
use crate::thread::{Result, Thread, Thrown, Upcalls};
use crate::translate::native_code;

/// How the running frame came to its instruction.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Arrival {
    Called,
    Resumed,
}

impl Thread {
    /// Runs `method`, whose class is initialised or being so, on arguments in register form.
    pub fn run(&mut self, method: MethodRef, arguments: &[u64]) -> Result<u64> {
        let code = self.code_of(method)?;
        self.run_code(code, arguments)
    }

    /// From a native that replaces a library method: runs that method's own bytecode on the same arguments.
    pub fn call_original(&mut self) -> Result<u64> {
        let method = self.stack.running().method();
        let arguments: Vec<_> = (0..method.argument_slots).map(|register| self.stack.get(register)).collect();
        let code = self.private_code(method)?;
        self.run_code(code, &arguments)
    }

    fn run_code(&mut self, code: &'static Code, arguments: &[u64]) -> Result<u64> {
        let floor = self.stack.depth();
        self.shade_if_closing();
        self.check_native_stack()?;
        if self.stack.push_entry(code, arguments).is_err() {
            return Err(self.throw_stack_overflow());
        }
        let outcome = self.attend();
        self.interpret(floor, outcome.map(|()| Arrival::Called))
    }

    /// Runs the frames above `floor` until the lowest returns or throws.
    fn interpret(&mut self, floor: usize, mut outcome: Result<Arrival>) -> Result<u64> {
        let handles = self.stack.handle_count();
        loop {
            let arrival = loop {
                let polled = outcome.and_then(|arrival| self.poll().map(|()| arrival));
                match polled.and_then(|arrival| self.deliver_interrupt().map(|()| arrival)) {
                    Ok(arrival) => break arrival,
                    Err(Thrown) => {
                        self.unwind(floor)?;
                        outcome = Ok(Arrival::Resumed);
                    }
                }
            };
            self.stack.release_handles(handles);
            let returned = match self.run_usual_cases(floor, arrival) {
                Stop::Returned(value) => return Ok(value),
                Stop::Attention => self.attend().map(|()| None),
                Stop::HotCall => self.run_compiled(None),
                Stop::HotLoop => self.run_compiled(Some(self.stack.running().position())),
                Stop::Slow if self.stack.running().instruction().op() == Op::Native => self.run_native().map(Some),
                Stop::Slow => {
                    let depth = self.stack.depth();
                    let executed = self.execute();
                    outcome =
                        executed.map(|()| if self.stack.depth() > depth { Arrival::Called } else { Arrival::Resumed });
                    continue;
                }
            };
            match returned {
                Ok(Some(value)) if self.stack.depth() == floor => {
                    self.stack.release_handles(handles);
                    return Ok(value);
                }
                Ok(Some(_)) => self.stack.advance(),
                _ => {}
            }
            outcome = returned.map(|_| Arrival::Resumed);
        }
    }

    #[inline]
    fn run_usual_cases(&mut self, floor: usize, arrival: Arrival) -> Stop {
        let thresholds = (self.state.compiles && self.may_run_compiled()).then(|| self.vm.compiler.thresholds());
        let frame = self.stack.running();
        if frame.instruction().op() == Op::Native {
            return Stop::Slow;
        }
        if arrival == Arrival::Called && thresholds.is_some_and(|hot| frame.code().profile.calls.reaches(hot.calls)) {
            return Stop::HotCall;
        }
        let mut context = Context {
            allocates_on_heap: self.allocates_on_heap(),
            forbids_heap: self.forbids_heap(),
            has_interrupt: self.pending_interrupt().is_some(),
            is_counted: self.state.is_counted,
            thresholds,
            stack: &self.stack,
            scopes: &self.scopes,
            state: &mut self.state,
            classes: &self.vm.classes,
            vm: &self.vm,
            floor,
            thread_index: self.index,
        };
        let is_watched = context.forbids_heap || context.has_interrupt || context.is_counted;
        let run = if is_watched { fast::run::<true> } else { fast::run::<false> };
        run(&mut context, &self.range, &self.attention)
    }

    /// Runs the native method of the top frame, and pops the frame if it returns.
    fn run_native(&mut self) -> Result<u64> {
        let native = self.stack.running().code().native.expect("only native code has this instruction");
        let value = Upcalls::call_native(self, native)?;
        self.stack.set(0, value);
        self.stack.pop();
        Ok(value)
    }

    /// Does what was requested of the synchronization point that the thread is at.
    fn attend(&mut self) -> Result<()> {
        let requested = self.attention.requests();
        if requested & requests::SHADE != 0 {
            self.state.shade_frames(&self.stack, 2);
        }
        if requested & requests::DIVERGED != 0 {
            self.leave_shared_code()?;
        }
        self.poll()
    }

    /// Finds the handler of the exception in flight, or pops all frames above `floor` and fails.
    fn unwind(&mut self, floor: usize) -> Result<()> {
        while self.stack.depth() > floor {
            let frame = self.stack.running();
            let covering =
                frame.code().handlers.iter().filter(|it| it.instructions.contains(&(frame.position() as u32)));
            // A pending interrupt replaces the exception, and passes the handlers of interruptible code.
            let is_interrupted = self.deliver_interrupt().is_err();
            for handler in covering.filter(|_| !is_interrupted) {
                if !self.is_halting() && self.catches(frame, handler.catch_type) {
                    let code = self.stack.running().code();
                    self.stack.set(code.exception_register, self.stack.exception.take().bits().into());
                    self.stack.jump(code, handler.target as usize);
                    return Ok(());
                }
            }
            self.stack.abandon();
            self.state.memory.meter.count(Work::Walking, 1);
            self.give_way();
        }
        Err(Thrown)
    }

    /// A catch type that cannot be resolved replaces the exception with its own error.
    fn catches(&mut self, frame: Frame, catch_type: u16) -> bool {
        if catch_type == 0 {
            return true;
        }
        let exception = self.hold(self.stack.exception.get());
        self.resolve_class(frame.method().class(), catch_type).is_ok_and(|caught| {
            self.stack.exception.set(exception);
            self.class_of(exception).is_subtype_of(caught)
        })
    }

    /// The shared code of `method`, which is translated now if this is its first call in the VM.
    #[inline]
    pub fn code_of(&mut self, method: MethodRef) -> Result<&'static Code> {
        method.code.get().map_or_else(|| self.translate_shared(method), Ok)
    }

    #[cold]
    fn translate_shared(&mut self, method: MethodRef) -> Result<&'static Code> {
        let code = match Upcalls::find_native(self, method)? {
            Some(native) => native_code(method, native),
            None => self.translate(method)?,
        };
        let code = method.class().owner.keep(code);
        method.code.set(Some(code));
        Ok(code)
    }
}

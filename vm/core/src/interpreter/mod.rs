//! The interpreter: a fast loop for the usual cases, and ordinary code around it for all the rest.
//!
//! `fast` runs instructions, calls and returns until one may throw, collect or block, or until code is hot. It then
//! stops and says why. `run_frames` deals with that reason, and starts it again:
//!
//! | Reason | Dealt with by |
//! |---|---|
//! | An unusual case of an instruction | `slow`, with `invoke` and `handles` for calls, and `quicken` for resolving |
//! | A native method | `run_native` |
//! | A long call of a shortcut | [`shortcut`] |
//! | A request at a synchronization point | `handle_requests` |
//! | A hot method or loop | [`compiled`] |
//!
//! A call from Java to Java only pushes a frame. A call from the VM into Java code nests another `run_frames`, whose
//! *floor* is the number of frames that lay on the stack before.

pub mod compiled;
mod fast;
mod handles;
mod invoke;
mod quicken;
pub mod shortcut;
mod slow;

use atoll_memory_areas::Work;
use smallvec::SmallVec;

use self::compiled::{may_run_compiled, run_compiled};
use self::fast::{Context, Stop};
pub use self::handles::HandleCall;
pub use self::quicken::{link_ahead, select_special};
use self::slow::execute;
use crate::class::MethodRef;
use crate::class::code::{Code, Op};
use crate::concurrency::{interrupts, scopes};
use crate::isolate::requests;
use crate::link;
use crate::object::throw;
use crate::stack::Frame;
use crate::thread::{Result, Thread, Thrown, waiting};
use crate::translate::native_code;

/// How the running frame came to its instruction.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Arrival {
    Called,
    Resumed,
}

/// Runs `method`, whose class is initialised or being so, on arguments in register form.
pub fn run(thread: &mut Thread, method: MethodRef, arguments: &[u64]) -> Result<u64> {
    let code = code_of(thread, method)?;
    run_code(thread, code, arguments)
}

/// From a native that replaces a library method: runs that method's own bytecode on the same arguments.
pub fn call_original(thread: &mut Thread) -> Result<u64> {
    let method = thread.stack.running().method();
    let arguments: SmallVec<[u64; 8]> = (0..method.argument_slots).map(|register| thread.stack.get(register)).collect();
    let code = match method.original.get() {
        Some(code) => code,
        None => {
            let code = method.class().owner.keep(link::translate_method(thread, method)?);
            method.original.set(Some(code));
            code
        }
    };
    run_code(thread, code, &arguments)
}

fn run_code(thread: &mut Thread, code: &'static Code, arguments: &[u64]) -> Result<u64> {
    let floor = thread.stack.depth();
    waiting::shade_if_closing(thread);
    thread.check_native_stack()?;
    if thread.stack.push_entry(code, arguments).is_err() {
        return Err(thread.throw_stack_overflow());
    }
    let outcome = arrive_at_call(thread);
    run_frames(thread, floor, outcome)
}

/// The synchronization point of a call whose frame has just been pushed.
#[inline]
fn arrive_at_call(thread: &mut Thread) -> Result<Arrival> {
    handle_requests(thread)?;
    Ok(Arrival::Called)
}

/// Runs the frames above `floor` until the lowest returns or throws. `outcome` says how the top one came to its
/// instruction, or that an exception is in flight.
fn run_frames(thread: &mut Thread, floor: usize, mut outcome: Result<Arrival>) -> Result<u64> {
    let handles = thread.stack.handle_count();
    loop {
        let arrival = poll_or_unwind(thread, floor, handles, outcome)?;
        thread.stack.release_handles(handles);

        // `Some` if the top frame has returned that value, and has been popped.
        let returned = match run_usual_cases(thread, floor, arrival) {
            Stop::Returned(value) => return Ok(value),
            Stop::Attention => handle_requests(thread).map(|()| None),
            Stop::HotCall => run_compiled(thread, None),
            Stop::HotLoop => run_compiled(thread, Some(thread.stack.running().position())),
            Stop::Slow => match thread.stack.running().instruction().op() {
                Op::Native => run_native(thread).map(Some),
                Op::Shortcut => shortcut::run_in_steps(thread),
                _ => {
                    outcome = execute_slow(thread);
                    continue;
                }
            },
        };

        outcome = match returned {
            Ok(Some(value)) if thread.stack.depth() == floor => {
                thread.stack.release_handles(handles);
                return Ok(value);
            }
            Ok(Some(_)) => {
                thread.stack.advance();
                Ok(Arrival::Resumed)
            }
            Ok(None) => Ok(Arrival::Resumed),
            Err(thrown) => Err(thrown),
        };
    }
}

/// Polls and delivers any interrupt, and unwinds to a handler for each exception, until a frame is ready to run. Fails
/// if no frame above `floor` catches one.
#[inline]
fn poll_or_unwind(thread: &mut Thread, floor: usize, handles: usize, mut outcome: Result<Arrival>) -> Result<Arrival> {
    loop {
        if let Ok(arrival) = outcome
            && thread.poll().is_ok()
            && (thread.attention.requests() & requests::DIVERGED == 0 || link::follow_divergences(thread).is_ok())
            && interrupts::deliver_interrupt(thread).is_ok()
        {
            return Ok(arrival);
        }
        unwind(thread, floor, handles)?;
        outcome = Ok(Arrival::Resumed);
    }
}

/// Runs the instruction that the fast loop has stopped at, which may push a frame.
#[inline]
fn execute_slow(thread: &mut Thread) -> Result<Arrival> {
    let depth = thread.stack.depth();
    execute(thread)?;
    Ok(if thread.stack.depth() > depth { Arrival::Called } else { Arrival::Resumed })
}

/// Runs the fast loop until it stops.
#[inline]
fn run_usual_cases(thread: &mut Thread, floor: usize, arrival: Arrival) -> Stop {
    // Without thresholds, nothing becomes hot.
    let uses_compiler = thread.state.compiler_pace().is_some() && may_run_compiled(thread);
    let thresholds = uses_compiler.then_some(thread.vm.thresholds);
    let frame = thread.stack.running();
    if frame.instruction().op() == Op::Native {
        return Stop::Slow;
    }
    if arrival == Arrival::Called && thresholds.is_some_and(|hot| frame.code().profile.calls.reaches(hot.calls)) {
        return Stop::HotCall;
    }

    let mut context = Context {
        fast_area: thread.open_fast_area(),
        forbids_heap: thread.forbids_heap(),
        has_interrupt: interrupts::pending_interrupt(thread).is_some(),
        is_counted: thread.state.is_counted(),
        thresholds,
        stack: &thread.stack,
        scopes: &thread.scopes,
        state: &mut thread.state,
        classes: &thread.vm.classes,
        vm: &thread.vm,
        floor,
        thread_index: thread.index,
    };

    // A second copy of the loop makes the checks that few threads need, so that the others do not pay for them.
    let is_watched = context.forbids_heap || context.has_interrupt || context.is_counted;
    let run = if is_watched { fast::run::<true> } else { fast::run::<false> };
    let stop = run(&mut context, &thread.range, &thread.attention);
    thread.close_fast_area();
    stop
}

/// Runs the native method of the top frame, and pops the frame if it returns.
fn run_native(thread: &mut Thread) -> Result<u64> {
    let native = thread.stack.running().code().native.expect("only native code has this instruction");
    let value = native(thread)?;
    thread.stack.set(0, value);
    thread.stack.pop();
    Ok(value)
}

/// Does what was requested of the synchronization point that the thread is at.
fn handle_requests(thread: &mut Thread) -> Result<()> {
    let requested = thread.attention.requests();
    if requested & requests::SHADE != 0 {
        thread.state.shade_frames(&thread.stack, 2);
    }
    if requested & requests::DIVERGED != 0 {
        link::leave_shared_code(thread)?;
    }
    thread.poll()
}

/// Finds the handler of the exception in flight, or pops all frames above `floor` and fails. The handles from `handles`
/// on belong to those frames.
fn unwind(thread: &mut Thread, floor: usize, handles: usize) -> Result<()> {
    while thread.stack.depth() > floor {
        let frame = thread.stack.running();
        // A pending interrupt replaces the exception, and passes the handlers of interruptible code.
        let is_interrupted = interrupts::deliver_interrupt(thread).is_err();
        let handler = if is_interrupted { None } else { find_handler(thread, frame) };
        leave_fill(thread, frame, handler);
        if let Some(target) = handler {
            let code = thread.stack.running().code();
            thread.stack.set(code.exception_register, thread.stack.exception.take().bits().into());
            thread.stack.jump(code, target);
            return Ok(());
        }

        if is_in_own_scope(frame) {
            // It goes on throwing, though perhaps another exception.
            let _ = scopes::leave_with(thread, Err(Thrown), handles);
        }
        thread.stack.abandon();
        thread.state.memory().meter.count(Work::Walking, 1);
        thread.yield_if_requested();
    }
    Err(Thrown)
}

/// Whether `frame` has entered a scope, and not yet left it. Such a method has no handlers.
fn is_in_own_scope(frame: Frame) -> bool {
    frame.code().instructions[0].op() == Op::EnterScope
        && !matches!(frame.instruction().op(), Op::EnterScope | Op::ReturnVoid)
}

/// Leaves the area of the lazy field that `frame` is filling, unless `handler` is part of the same fill.
fn leave_fill(thread: &mut Thread, frame: Frame, handler: Option<usize>) {
    let fill = frame.code().fills.iter().find(|fill| fill.contains(&(frame.position() as u32)));
    if let Some(fill) = fill
        && handler.is_none_or(|handler| !fill.contains(&(handler as u32)))
    {
        thread.leave_area();
    }
}

/// The position of the first handler in `frame` that catches the exception in flight. A halting thread runs none.
#[inline]
fn find_handler(thread: &mut Thread, frame: Frame) -> Option<usize> {
    let position = frame.position() as u32;
    for handler in &frame.code().handlers {
        if handler.instructions.contains(&position)
            && !thread.is_halting()
            && catches(thread, frame, handler.catch_type)
        {
            return Some(handler.target as usize);
        }
    }
    None
}

/// A catch type that cannot be resolved replaces the exception with its own error.
fn catches(thread: &mut Thread, frame: Frame, catch_type: u16) -> bool {
    if catch_type == 0 {
        return true;
    }

    // Resolving may run Java code, which may throw and catch exceptions of its own.
    let exception = thread.hold(thread.stack.exception.get());
    let Ok(caught) = link::resolve_class(thread, frame.method().class(), catch_type) else { return false };
    thread.stack.exception.set(exception);
    thread.class_of(exception).is_subtype_of(caught)
}

/// The shared code of `method`, which is translated now if this is its first call in the VM.
#[inline]
pub fn code_of(thread: &mut Thread, method: MethodRef) -> Result<&'static Code> {
    match method.code.get() {
        Some(code) => Ok(code),
        None => translate_shared(thread, method),
    }
}

#[cold]
fn translate_shared(thread: &mut Thread, method: MethodRef) -> Result<&'static Code> {
    let code = match thread.vm.services.find_native(thread, method)? {
        Some(native) => native_code(method, native).map_err(|error| throw::class_error(thread, &error))?,
        None => link::translate_method(thread, method)?,
    };
    let code = method.class().owner.keep(code);
    method.code.set(Some(code));
    Ok(code)
}

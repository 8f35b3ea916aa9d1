//! Between compiled code and the rest of the VM.
//!
//! Compiled code keeps the interpreter's frames. It writes them, with all live registers, before it calls
//! anything that could look: so a suspended frame is the same whichever of the two ran it, and the collector,
//! stack traces and unwinding know of one kind. For the same reason the interpreter can take any frame over.
//! That is how compiled code deals with all that is rare: an exception, a failed guard, an interrupt.
//!
//! The interpreter enters compiled code through `run_compiled`. Compiled code comes back through these *helpers*, and
//! through those in `leaves`, which need no frames:
//!
//! | Helper | When |
//! |---|---|
//! | [`interpret`] | It calls a method that is not compiled. |
//! | [`call_runtime`] | It has a [`RuntimeTask`] done, and goes on. |
//! | [`exit_to_interpreter`] | It deoptimises, or meets an instruction that only the interpreter runs. |
//! | [`exit_after_call`] | A callee or a helper has left a [`Status`] other than `Done`. |
#![allow(unsafe_code)]

mod frameless;
mod leaves;
mod rebuild;

use atoll_memory_areas::{Area, Kind, Ref, layout};

pub use self::leaves::*;
use self::rebuild::Spilled;
use super::slow::{execute, has_loaded};
use super::{Arrival, arrive_at_call, code_of, run_frames};
use crate::class::MethodRef;
use crate::class::code::{Code, FrameLayout, MAX_FRAMES, RuntimeCall, RuntimeTask, Target, Variant};
use crate::concurrency::interrupts;
use crate::isolate::requests;
use crate::link;
use crate::stack::Frame;
use crate::thread::{Result, Thread, Thrown, Value, spawn};
use crate::vm::tiering;

/// The most registers that the frames of one compiled function have together.
pub const MAX_REGISTERS: usize = 512;
/// The most fields of virtual objects that it leaves above them, for a [`RuntimeCall`].
pub const MAX_SPILLED: usize = 128;
/// What a compiled function may use of the Java stack.
pub const STACK_ROOM: usize = (MAX_REGISTERS + MAX_SPILLED) * size_of::<u64>() + MAX_FRAMES * size_of::<Frame>();

/// How a callee or a helper has ended. The stack's top is set, unless it is `Done`.
#[derive(Clone, Copy, PartialEq, Eq)]
#[repr(u64)]
pub enum Status {
    /// The callee has returned, or the helper has done its work.
    Done = 0,
    /// The top frame is to be unwound.
    Threw,
    /// The callee has returned, with its result in its first register, but its caller must go on in the interpreter.
    Returned,
    /// The top frame is to be interpreted from its instruction on.
    Left,
}

/// What compiled code knows of its thread.
#[repr(C)]
pub struct Env {
    /// Where a rare call leaves its result.
    answer: u64,
    /// Only helpers write this, so a compiled function returns without touching it.
    pub status: Status,
    thread: *mut Thread,
    /// The addresses of the isolate's range and attention word.
    pub range: usize,
    pub attention: usize,
    pub memory: MemoryView,
    pub native_stack_limit: usize,
    pub thread_index: u64,
    /// The address of the reference to the thread's `java.lang.Thread`.
    pub thread_object: usize,
    /// The address of the windows on the isolate's native memory.
    pub windows: usize,
}

/// What compiled code knows of the isolate's memory. It changes only in helpers.
#[repr(C)]
pub struct MemoryView {
    fast_area: Option<Area>,
    /// Whether the fast area is the heap. Nothing then shows whether an object was allocated.
    pub is_on_heap: bool,
    /// The addresses of the heap's allocation buffer, and of a bump pointer. Only the fast area's has any room.
    pub buffer: usize,
    pub bump_pointer: usize,
    /// The least reference whose object needs the collector's barrier.
    pub barrier_from: u64,
    /// The least reference into whose object a store needs a closer look: `barrier_from` while the isolate has no
    /// scope, and otherwise zero.
    pub doubt_from: u64,
    /// The least reference of a scoped object into which one of the same scope may be stored as it is. While the
    /// collector has to see every store, there is none.
    pub scoped_from: u64,
    /// The same for storing any object that is not scoped.
    pub unmarked_from: u64,
}

/// A method, or the rest of one, given where its frame belongs and where its registers are. It returns
/// its result as a register.
type Function = unsafe extern "C" fn(*mut Env, *mut Frame, *mut u64, MethodRef) -> u64;

/// Whether the thread may run compiled code now. It may not while an interrupt is pending, which must be looked for at
/// every call and return, nor while its isolate is asked to leave shared code.
#[inline]
pub(super) fn may_run_compiled(thread: &Thread) -> bool {
    interrupts::pending_interrupt(thread).is_none() && thread.attention.requests() & requests::DIVERGED == 0
}

/// Opens the thread's fast area, which is closed again when compiled code calls a helper or returns.
///
/// Its fields must go straight to their places: reading them back as wider words would stall each visit to a scope.
#[inline(always)]
fn memory_view(thread: &mut Thread) -> MemoryView {
    let fast_area = thread.open_fast_area();
    let memory = thread.state.memory_mut();
    let barrier_from = layout::barrier_from(memory);
    let first_scoped = u64::from(layout::first(Kind::Scoped));
    MemoryView {
        fast_area,
        is_on_heap: fast_area == Some(Area::Heap),
        buffer: if fast_area == Some(Area::Heap) { layout::buffer(memory) } else { layout::empty_buffer() },
        bump_pointer: layout::bump_pointer(memory, fast_area),
        barrier_from,
        doubt_from: layout::doubt_from(memory),
        scoped_from: if layout::shades_old_values(memory) { u64::MAX } else { first_scoped },
        unmarked_from: if barrier_from == 0 { u64::MAX } else { barrier_from.max(first_scoped) },
    }
}

/// The address of the hot `code`'s machine code. If there is none, it is asked for.
#[inline]
fn find_compiled(thread: &mut Thread, code: &'static Code, variant: Variant) -> Result<Option<usize>> {
    match code.profile.targets.find(variant).and_then(Target::address) {
        Some(address) => Ok(Some(address)),
        None => tiering::compile_hot(thread, code, variant),
    }
}

/// Runs the top frame in compiled code, from its start or from a loop's, if there is any yet. Returns its
/// result if it has returned.
pub(super) fn run_compiled(thread: &mut Thread, loop_start: Option<usize>) -> Result<Option<u64>> {
    let frame = thread.stack.top();
    let running = thread.stack.running();
    let code = running.code();
    let (_, registers) = running.pointers();

    // A method's prologue would only hand the call back if there is a request. An entry at a loop has no prologue.
    let has_room = registers.addr() + STACK_ROOM <= frame.addr();
    let may_enter = has_room && (loop_start.is_some() || thread.attention.requests() == 0);
    let Some(native_stack_limit) = thread.compiled_stack_limit() else { return Ok(None) };
    if !may_enter {
        return Ok(None);
    }
    let variant = Variant { loop_start, is_no_heap: thread.is_no_heap() };
    let Some(address) = find_compiled(thread, code, variant)? else { return Ok(None) };

    let windows = thread.state.os().memory.windows();
    // SAFETY: they last as long as the isolate's state, and so as long as any of its threads.
    let _watch = unsafe { windows.watch() };
    let mut env = Env {
        windows: std::ptr::from_ref(windows).expose_provenance(),
        answer: 0,
        status: Status::Done,
        range: layout::base(&thread.range),
        attention: std::ptr::from_ref(&*thread.attention).expose_provenance(),
        memory: memory_view(thread),
        native_stack_limit,
        thread_index: thread.index.into(),
        thread_object: thread.stack.object.as_ptr().expose_provenance(),
        thread,
    };
    // SAFETY: the address is that of a `Function` for this code at this position, and lives as long as the code.
    // The frame has the room that it may use, and only its helpers use the thread until it returns.
    let result = unsafe {
        let function: Function = std::mem::transmute(std::ptr::with_exposed_provenance::<()>(address));
        function(&raw mut env, frame, registers, code.method)
    };
    thread.close_fast_area();

    match env.status {
        Status::Threw => Err(Thrown),
        Status::Left => Ok(None),
        Status::Done | Status::Returned => {
            // SAFETY: the frames under this one are as they were, and every frame has a first register.
            unsafe {
                thread.stack.set_top(frame.wrapping_add(1));
                registers.write(result);
            }
            Ok(Some(result))
        }
    }
}

/// Interprets the frames from `frame` up, for the compiled function that `frame` is the outermost of.
fn finish_interpreted(thread: &mut Thread, frame: *mut Frame, outcome: Result<Arrival>) -> Result<(Status, u64)> {
    let floor = (thread.stack.frame_pointer(1).addr() - frame.addr()) / size_of::<Frame>();
    let result = run_frames(thread, floor, outcome)?;
    let status = if may_run_compiled(thread) { Status::Done } else { Status::Returned };
    Ok((status, result))
}

/// Takes over the frames of a compiled function, and returns what that function is to return.
///
/// The frames of a method are interpreted here, to their end. Those of a loop go back to the interpreter that entered
/// it: a nested interpreter would enter the loop again, and the native stack would grow with each exit.
fn take_over(thread: &mut Thread, frame: *mut Frame, status: Status, target: &Target) -> Result<(Status, u64)> {
    if status == Status::Returned {
        thread.stack.advance();
    }
    let outcome = if status == Status::Threw { Err(Thrown) } else { Ok(Arrival::Resumed) };
    if target.variant.loop_start.is_some() {
        outcome?;
        Ok((Status::Left, 0))
    } else {
        finish_interpreted(thread, frame, outcome)
    }
}

/// Does the task of `call`, and polls. Returns whether compiled code may go on. It may not if the running frame has
/// lost its code, as it does when its isolate moves to a translation of its own.
fn perform(thread: &mut Thread, call: &RuntimeCall) -> Result<bool> {
    // Code that has guessed the wrong area is left, or a loop in it would never get to the next version.
    let is_off_heap = matches!(thread.scopes.current(), Area::Scoped(_) | Area::Immortal);
    let failed_guard = call.guards.first().filter(|_| is_off_heap);
    if let Some(guard) = failed_guard {
        tiering::count_deoptimization(thread, call.target, guard)?;
    }

    let task = call.task;
    let depth = thread.stack.depth();
    let code = thread.stack.running().code();
    match task {
        RuntimeTask::InitializeClass(class) if has_loaded(thread, class)? => link::initialize(thread, class)?,
        RuntimeTask::InterpretInstruction | RuntimeTask::Allocate => execute(thread)?,
        _ => {}
    }

    // The instruction was a call, which has only pushed its callee's frame.
    if thread.stack.depth() > depth {
        run_frames(thread, depth, Ok(Arrival::Called))?;
        thread.stack.advance();
    }

    thread.poll()?;
    let is_common = matches!(task, RuntimeTask::Allocate) && thread.scopes.current() == Area::Common;
    Ok(std::ptr::eq(thread.stack.running().code(), code)
        && !is_common
        && failed_guard.is_none()
        && may_run_compiled(thread))
}

impl Env {
    /// # Safety
    /// Compiled code has passed `env` to the running helper, which has no other reference to the thread.
    #[inline]
    unsafe fn thread<'a>(env: *mut Self) -> &'a mut Thread {
        // SAFETY: `run_compiled` has lent its thread for the whole call.
        unsafe { &mut *(*env).thread }
    }

    /// Runs the body of a helper that may do anything, and then brings `env` up to date. A panic cannot unwind through
    /// compiled code, so it is caught here.
    ///
    /// # Safety
    /// As for [`Self::thread`].
    #[inline]
    unsafe fn run_helper(env: *mut Self, body: impl FnOnce(&mut Thread) -> Result<(Status, u64)>) -> u64 {
        // SAFETY: the caller's promise.
        let thread = unsafe { Self::thread(env) };
        thread.close_fast_area();
        // No other thread may take this one's fault for its own.
        thread.state.os_mut().memory.recover();
        let (status, result) = spawn::containing_panics(thread, |thread| thread.with_handle_scope(body))
            .flatten()
            .unwrap_or((Status::Threw, 0));
        // SAFETY: the same.
        let env = unsafe { &mut *env };
        env.memory = memory_view(thread);
        env.status = status;
        result
    }
}

impl RuntimeCall {
    /// Returns the fields of the virtual objects.
    ///
    /// # Safety
    /// `frame` and `registers` are those of the running compiled function, which has saved its live registers.
    unsafe fn write_frames(&self, thread: &Thread, frame: *mut Frame, registers: *mut u64) -> Spilled<'_> {
        for (level, &FrameLayout { code, position, first_register }) in self.frames.iter().enumerate() {
            let ip = &raw const code.instructions[position];
            let registers = registers.wrapping_add(first_register);
            // SAFETY: a compiled function is entered only with room for all its frames.
            unsafe {
                frame.sub(level).write(Frame::new(code, ip, registers));
                thread.stack.set_top(frame.sub(level));
            }
        }
        // SAFETY: and with room for what it spills.
        Spilled::take(thread, &self.objects, |register| unsafe { registers.add(register.into()).read() })
    }

    /// The register in which the innermost frame's instruction has left its result, if it has run.
    fn written_register(&self, thread: &Thread) -> Option<usize> {
        let &FrameLayout { code, position, first_register } = self.frames.last()?;
        let has_run = thread.stack.running().position() != position;
        (has_run && code.forms[position].result.is_some())
            .then(|| first_register + usize::from(code.instructions[position].a))
    }
}

/// The `Function` of a method that is not compiled, or cannot run so now.
///
/// # Safety
/// Compiled code alone calls it, with its own `env`, frame and registers.
pub unsafe extern "C" fn interpret(env: *mut Env, frame: *mut Frame, registers: *mut u64, method: MethodRef) -> u64 {
    let body = |thread: &mut Thread| {
        // SAFETY: the caller has written its frames.
        unsafe { thread.stack.set_top(frame.wrapping_add(1)) };
        let code = code_of(thread, method)?;
        // SAFETY: the arguments are among the caller's registers.
        unsafe { thread.stack.push_at(code, registers) }.map_err(|_| thread.throw_stack_overflow())?;

        let outcome = if thread.attention.requests() == 0 { Ok(Arrival::Called) } else { arrive_at_call(thread) };
        finish_interpreted(thread, frame, outcome)
    };
    // SAFETY: see above.
    unsafe { Env::run_helper(env, body) }
}

/// Does the task of `call`, after which compiled code goes on if the status is `Done`.
///
/// # Safety
/// As for [`interpret`].
pub unsafe extern "C" fn call_runtime(
    env: *mut Env,
    frame: *mut Frame,
    registers: *mut u64,
    call: &RuntimeCall,
) -> u64 {
    // SAFETY: see `interpret`.
    unsafe {
        let without_frames = match call.task {
            RuntimeTask::Allocate => call.allocate_after_refill(env, registers),
            RuntimeTask::InterpretInstruction => call.concatenate_quickly(env, registers),
            _ => None,
        };
        if without_frames.is_some() {
            return 0;
        }
        Env::run_helper(env, |thread| {
            let spilled = call.write_frames(thread, frame, registers);
            let outcome = perform(thread, call);
            if matches!(outcome, Ok(true)) {
                return Ok((Status::Done, 0));
            }

            let result_register = call.written_register(thread);
            spilled.rebuild(thread, |register, object| {
                if result_register != Some(register.into()) {
                    registers.add(register.into()).write(object.to_register());
                }
            })?;
            outcome?;
            Ok((Status::Left, 0))
        })
    }
}

/// Ends a compiled function at `call`, and has the interpreter go on from there. `guard` is the index of the guard that
/// has failed, if any has.
///
/// # Safety
/// As for [`interpret`].
pub unsafe extern "C" fn exit_to_interpreter(
    env: *mut Env,
    frame: *mut Frame,
    registers: *mut u64,
    call: &RuntimeCall,
    guard: usize,
) -> u64 {
    // SAFETY: see `interpret`.
    unsafe {
        Env::run_helper(env, |thread| {
            let spilled = call.write_frames(thread, frame, registers);
            let write = |register: u16, object: Ref| registers.add(register.into()).write(object.to_register());
            let mut outcome = spilled.rebuild(thread, write);
            if outcome.is_ok() {
                outcome = match (call.task, call.guards.get(guard)) {
                    (RuntimeTask::Promote, _) => tiering::promote(thread, call.target),
                    (_, Some(guard)) => tiering::count_deoptimization(thread, call.target, guard),
                    _ => Ok(()),
                };
            }

            let status = if outcome.is_ok() { Status::Left } else { Status::Threw };
            take_over(thread, frame, status, call.target)
        })
    }
}

/// Ends a compiled function whose callee or helper is not `Done`.
///
/// # Safety
/// As for [`interpret`].
pub unsafe extern "C" fn exit_after_call(env: *mut Env, frame: *mut Frame, target: &Target) -> u64 {
    // SAFETY: see `interpret`.
    unsafe {
        let status = (*env).status;
        Env::run_helper(env, |thread| take_over(thread, frame, status, target))
    }
}

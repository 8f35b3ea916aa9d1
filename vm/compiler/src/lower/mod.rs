//! Turns register code into a function in SSA form, in one pass that also inlines.
//!
//! The pass visits a method's blocks in reverse postorder, and interprets them abstractly: a [`State`] says for each
//! register where its value is (a constant, an SSA value, or only the frame) and what is known of it. A value is
//! written to the frame only once something may look there. An inlined method is lowered in the same way, as one more
//! [`Activation`] whose registers overlap its caller's.
//!
//! An instruction is lowered as its usual case behind *guards*, which test what that case assumes. [`frames`] has what
//! happens when one fails. "The running instruction" is the one that is being lowered.
//!
//! | Module | Lowers |
//! |---|---|
//! | [`control`] | Blocks, branches, loops and returns |
//! | [`calls`], [`dispatch`], [`inlining`], [`intrinsics`] | Calls |
//! | [`access`], [`allocation`] | Loads, stores, locks and new objects |
//! | [`arithmetic`], [`types`] | Arithmetic and type tests |

mod access;
mod allocation;
mod arithmetic;
mod calls;
mod control;
mod dispatch;
mod frames;
mod inlining;
mod intrinsics;
mod state;
mod types;

use std::mem::offset_of;
use std::rc::Rc;
use std::sync::Arc;

use atoll_classfile::bytecode::Operator;
use atoll_core::class::code::{Attachments, Code, Form, Instruction, Op, RuntimeTask, Target};
use atoll_core::interpreter::compiled::{self, Env, STACK_ROOM};
use atoll_core::vm::Core;
use atoll_jit::{Block, Builder, Region, Value};
use atoll_memory_areas::AddressRange;
use foldhash::HashMap;

use self::control::Header;
use self::state::{Edge, Nullness, Slot, Source, State};
use super::flow::{Flow, kinds_at};

/// What to lower, and for which VM.
pub struct Job<'a> {
    pub vm: &'a Core,
    pub target: &'static Target,
    /// The range of the isolate that has asked, which tells whose classes may be looked at.
    pub range: Option<Arc<AddressRange>>,
    /// The address of the stub that [`Builder::call_rarely`] calls through.
    pub register_saver: usize,
}

/// The compiled method, or one that is being inlined.
struct Activation {
    code: &'static Code,
    flow: Rc<Flow>,
    /// Its first register among the outermost frame's.
    first: usize,
    /// The position of its running instruction.
    position: usize,
    /// The edges to each block that is yet to be lowered.
    pending: HashMap<usize, Vec<Edge>>,
    /// The blocks that have been lowered or found unreachable, each with its header if it opens a loop.
    passed: HashMap<usize, Option<Header>>,
    /// The edges on which it returns to its caller, if it is inlined.
    returns: Vec<Edge>,
}

/// Control does not go on to the next instruction.
struct Ended;

type Lowered = Result<(), Ended>;

/// Where the guards of the running instruction lead.
#[derive(Clone, Copy)]
enum OnGuardFailure {
    /// To the exit in [`State::exit`].
    Deoptimize,
    /// To a slow path, whose block the first guard makes.
    SlowPath(Option<Block>),
}

struct Lowering<'a> {
    job: Job<'a>,
    out: Builder,
    state: State,
    /// The compiled method, and then those that are being inlined, one inside the other.
    activations: Vec<Activation>,
    /// The function's parameters.
    env: Value,
    frame: Value,
    registers: Value,
    on_guard_failure: OnGuardFailure,
    /// The one block that calls [`compiled::exit_to_interpreter`], once it is needed.
    exit_block: Option<Block>,
    /// The same for [`compiled::exit_after_call`].
    exit_after_call_block: Option<Block>,
    /// How many instructions have been inlined.
    inlined: usize,
    /// The flow of each method that has been inlined, so that it is analysed once.
    flows: HashMap<*const Code, Rc<Flow>>,
    attachments: Attachments,
}

/// Builds the function for the job's target, and returns it with the data that its code refers to.
pub fn lower(job: Job<'_>) -> (Builder, Attachments) {
    let (out, [env, frame, registers]) = Builder::new();
    let code = job.target.code;
    let loop_start = job.target.variant.loop_start;

    // On entry all values are in the frame. At a loop (on-stack replacement) the interpreter has written the frame
    // itself, too.
    let entry_slot = |kind: Option<_>| kind.map_or(Slot::DEAD, |kind| Slot::new(Source::Frame, kind));
    let slots = kinds_at(code, loop_start.unwrap_or(0)).into_iter().map(entry_slot).collect();

    let mut lowering = Lowering {
        job,
        out,
        state: State { slots, frames_begun: loop_start.is_some().into(), ..State::default() },
        activations: Vec::new(),
        env,
        frame,
        registers,
        on_guard_failure: OnGuardFailure::Deoptimize,
        exit_block: None,
        exit_after_call_block: None,
        inlined: 0,
        flows: HashMap::default(),
        attachments: Attachments::default(),
    };

    let flows = match loop_start {
        Some(start) => Flow::from_loop(code, start),
        None => {
            lowering.check_entry();
            if !code.method.is_static() {
                lowering.state.slots[0].facts.nullness = Nullness::NonNull;
            }
            vec![Flow::of_method(code)]
        }
    };
    let flows: Vec<_> = flows.into_iter().map(Rc::new).collect();
    lowering.lower_method(code, &flows, 0);
    (lowering.out, lowering.attachments)
}

impl Lowering<'_> {
    fn active(&self) -> &Activation {
        self.activations.last().expect("a method is being lowered")
    }

    fn active_mut(&mut self) -> &mut Activation {
        self.activations.last_mut().expect("a method is being lowered")
    }

    /// The running instruction.
    fn instruction(&self) -> &'static Instruction {
        &self.active().code.instructions[self.active().position]
    }

    fn form(&self) -> Form {
        self.active().code.forms[self.active().position]
    }

    fn address_of<T>(&mut self, item: *const T) -> Value {
        self.out.word(item.expose_provenance() as u64)
    }

    /// A field of [`Env`]. Reading it again costs less than keeping it in a machine register.
    fn load_env(&mut self, offset: usize) -> Value {
        self.out.load_word(Region::Vm.at(self.env, offset as i32))
    }

    fn call_helper(&mut self, helper: *const (), arguments: &[Value]) -> Value {
        let helper = self.address_of(helper);
        self.out.call(helper, arguments)
    }

    /// Calls `helper` with `env` and three more arguments. That is slower than [`Self::call_helper`], but takes no
    /// machine registers from the code around it.
    fn call_helper_rarely(&mut self, helper: *const (), [first, second, third]: [Value; 3]) -> Value {
        let saver = self.out.word(self.job.register_saver as u64);
        let helper = self.address_of(helper);
        self.out.call_rarely(saver, helper, [self.env, first, second, third])
    }

    /// The prologue. It leaves the call to the interpreter if its synchronization point has a request, or if either
    /// stack is short of room.
    fn check_entry(&mut self) {
        let interpret = self.out.cold_block();
        let requests = self.requests();
        self.out.forbid(requests, interpret, &[]);

        let stack_pointer = self.out.stack_pointer();
        let native_limit = self.load_env(offset_of!(Env, native_stack_limit));
        let java_limit = self.out.with(Operator::Add, self.registers, STACK_ROOM as i64);
        for (position, limit) in [(stack_pointer, native_limit), (self.frame, java_limit)] {
            let is_short = self.out.is_below(position, limit);
            self.out.forbid(is_short, interpret, &[]);
        }
        let body = self.out.current();

        self.out.enter(interpret);
        let method = self.address_of(self.job.target.code.method);
        let result = self.call_helper(compiled::interpret as _, &[self.env, self.frame, self.registers, method]);
        self.out.give(result);

        self.out.enter(body);
    }

    fn lower_instruction(&mut self) -> Lowered {
        use Op::*;
        let instruction = self.instruction();
        // The operation is read once, since another isolate may resolve the instruction meanwhile.
        match instruction.op() {
            Move => {
                let copy = self.copy_of(instruction.b);
                self.assign(instruction.a, copy);
            }
            Const => self.produce(Source::Constant(instruction.x())),
            op @ (LongCompare | FloatCompare | DoubleCompare) => return self.compare(op),
            Goto => return self.goto(),
            Switch => return self.switch(),
            Return | ReturnVoid => return self.lower_return(),
            Resolve => return self.unresolved(),
            Native => return self.exit_to_interpreter(RuntimeTask::ResumeInterpreter),
            Shortcut => self.own_shortcut(),

            op @ (LoadByte | LoadChar | LoadShort | LoadWord | LoadLong | LoadReference) => {
                self.guarded(op, Self::load_element)
            }
            op @ (GetByte | GetChar | GetShort | GetWord | GetLong | GetReference | GetReferent) => {
                self.guarded(op, Self::get_field)
            }
            StoreReference | PutReference | PutStaticReference if self.job.vm.barrier.is_hardware() => {
                self.interpret_instruction()
            }
            op @ (StoreByte | StoreShort | StoreWord | StoreLong | StoreReference) => {
                self.guarded(op, Self::store_element)
            }
            op @ (PutBoolean | PutByte | PutShort | PutWord | PutLong | PutReference) => {
                self.guarded(op, Self::put_field)
            }
            op @ (GetStaticScalar | GetStaticReference | GetConstant | GetMirror) => self.guarded(op, Self::get_slot),
            op @ (PutStaticScalar | PutStaticReference) => self.guarded(op, Self::put_slot),
            op @ ArrayLength => self.guarded(op, Self::array_length),
            op @ (MonitorEnter | MonitorExit) => self.guarded(op, Self::monitor),

            New => self.new_object(),
            NewArray => self.new_array(),
            op @ CheckCast => self.guarded(op, Self::check_cast),
            InstanceOf => return self.instance_of(),
            op @ (InvokeStatic | InvokeDirect | InvokeVirtual | InvokeInterface) => return self.invoke(op),

            Throw => {
                self.interpret_instruction();
                let exit = self.exit_after_call();
                self.out.jump(exit, &[]);
                return Err(Ended);
            }
            PutReferent | GetDynamic | NewMultiArray | InvokeLinked | InvokePolymorphic | Concatenate => {
                self.interpret_instruction()
            }
            RegisterFinalizer => self.interpret_instruction(),
            CheckStorable => self.guarded(CheckStorable, Self::check_storable),
            op @ (EnterScope | LeaveScope) => self.with_slow_path(|this| this.switch_scope(op)),
            op @ (EnterCacheArea | LeaveCacheArea) => self.switch_cache_area(op),
            op => match op.as_branch() {
                Some((condition, is_immediate)) => return self.branch(condition, is_immediate),
                None => self.guarded(op, Self::calculate),
            },
        }
        Ok(())
    }
}

//! Turns register code into a function in SSA form, in one pass that also inlines.
//!
//! A register's value stays out of the frame until something may look there. An instruction is lowered
//! as its usual case behind guards; [`frames`] has what happens when one fails.

mod access;
mod allocation;
mod arithmetic;
mod calls;
mod control;
mod frames;
mod intrinsics;
mod state;
mod types;

use std::mem::offset_of;
use std::rc::Rc;
use std::sync::Arc;

use atoll_classfile::bytecode::Operator;
use atoll_core::class::code::{Attachments, Code, Form, Instruction, Op, Target, Task};
use atoll_core::interpreter::compiled::{
    Env, STACK_ROOM, {self},
};
use atoll_core::vm::Core;
use atoll_jit::{Block, Builder, Region, Value};
use atoll_memory_areas::AddressRange;
use foldhash::HashMap;

use self::control::Header;
use self::state::{Edge, Presence, Slot, Source, State};
use super::flow::{Flow, kinds_at};

pub struct Job<'a> {
    pub vm: &'a Core,
    pub target: &'static Target,
    /// The range of the isolate that has asked, which tells whose classes may be looked at.
    pub range: Option<Arc<AddressRange>>,
    pub register_saver: usize,
}

/// The compiled method, or one that is being inlined.
struct Activation {
    code: &'static Code,
    flow: Rc<Flow>,
    /// Its first register among the outermost frame's.
    first: usize,
    position: usize,
    /// The edges to each block that is yet to be lowered.
    pending: HashMap<usize, Vec<Edge>>,
    /// The blocks that have been, or have been found unreachable; with the header, if they open a loop.
    passed: HashMap<usize, Option<Header>>,
    returns: Vec<Edge>,
}

/// Control does not go on to the next instruction.
struct Ended;

type Lowered = Result<(), Ended>;

struct Lowering<'a> {
    job: Job<'a>,
    out: Builder,
    state: State,
    activations: Vec<Activation>,
    /// The function's parameters.
    env: Value,
    frame: Value,
    registers: Value,
    /// While an instruction is attempted: where its guards lead, once one does.
    detour: Option<Option<Block>>,
    /// The blocks that call the helpers of the same names.
    exit: Option<Block>,
    abandon: Option<Block>,
    /// How many instructions have been inlined.
    inlined: usize,
    flows: HashMap<*const Code, Rc<Flow>>,
    attachments: Attachments,
}

pub fn lower(job: Job<'_>) -> (Builder, Attachments) {
    let (out, [env, frame, registers]) = Builder::new();
    let (code, loop_start) = (job.target.code, job.target.variant.loop_start);
    let start = loop_start.unwrap_or(0);
    let argument = |kind: Option<_>| kind.map_or(Slot::DEAD, |kind| Slot::new(Source::Frame, kind));
    let slots = kinds_at(code, start).into_iter().map(argument).collect();
    let mut lowering = Lowering {
        job,
        out,
        state: State { slots, frames_begun: loop_start.is_some().into(), ..State::default() },
        activations: Vec::new(),
        env,
        frame,
        registers,
        detour: None,
        exit: None,
        abandon: None,
        inlined: 0,
        flows: HashMap::default(),
        attachments: Attachments::default(),
    };
    if loop_start.is_none() {
        lowering.check_entry();
        lowering.state.slots[0].facts.presence =
            if code.method.is_static() { Presence::MaybeNull } else { Presence::NonNull };
    }
    let flows = loop_start.map_or_else(|| vec![Flow::of_method(code)], |start| Flow::from_loop(code, start));
    lowering.method(code, &flows.into_iter().map(Rc::new).collect::<Vec<_>>(), 0);
    (lowering.out, lowering.attachments)
}

impl Lowering<'_> {
    fn active(&self) -> &Activation {
        self.activations.last().expect("a method is being lowered")
    }

    fn active_mut(&mut self) -> &mut Activation {
        self.activations.last_mut().expect("a method is being lowered")
    }

    fn it(&self) -> &'static Instruction {
        &self.active().code.instructions[self.active().position]
    }

    fn form(&self) -> Form {
        self.active().code.forms[self.active().position]
    }

    fn address_of<T>(&mut self, item: *const T) -> Value {
        self.out.word(item.expose_provenance() as u64)
    }

    /// A field of [`Env`]. Reading it again costs less than keeping it in a machine register.
    fn reading(&mut self, offset: usize) -> Value {
        self.out.load_word(Region::Vm.at(self.env, offset as i32))
    }

    fn call_helper(&mut self, helper: *const (), arguments: &[Value]) -> Value {
        let helper = self.address_of(helper);
        self.out.call(helper, arguments)
    }

    fn call_helper_rarely(&mut self, helper: *const (), [first, second, third]: [Value; 3]) -> Value {
        let (saver, helper) = (self.out.word(self.job.register_saver as u64), self.address_of(helper));
        self.out.call_rarely(saver, helper, [self.env, first, second, third])
    }

    /// A call is interpreted if its synchronization point has a request, or either stack is short.
    fn check_entry(&mut self) {
        let decline = self.out.cold_block();
        let requests = self.requests();
        self.out.forbid(requests, decline, &[]);
        let (native, limit) = (self.out.stack_pointer(), self.reading(offset_of!(Env, native_stack_limit)));
        let end = self.out.with(Operator::Add, self.registers, STACK_ROOM as i64);
        for (room, needed) in [(native, limit), (self.frame, end)] {
            let is_short = self.out.is_below(room, needed);
            self.out.forbid(is_short, decline, &[]);
        }
        let body = self.out.current();
        self.out.enter(decline);
        let method = self.address_of(self.job.target.code.method);
        let result = self.call_helper(compiled::interpret as _, &[self.env, self.frame, self.registers, method]);
        self.out.give(result);
        self.out.enter(body);
    }

    fn instruction(&mut self) -> Lowered {
        use Op::*;
        let it = self.it();
        // It is read once, since another isolate may resolve the instruction meanwhile.
        match it.op() {
            Move => {
                let copy = self.copy_of(it.b);
                self.assign(it.a, copy);
            }
            Const => self.produce(Source::Constant(it.x())),
            op @ (LongCompare | FloatCompare | DoubleCompare) => return self.compare(op),
            Goto => return self.goto(),
            Switch => return self.switch(),
            Return | ReturnVoid => return self.leave_method(),
            Resolve => return self.unresolved(),
            Native => return self.leave(Task::HandOver),
            Shortcut => self.own_shortcut(),

            op @ (LoadByte | LoadChar | LoadShort | LoadWord | LoadLong | LoadReference) => {
                self.guarded(op, Self::load_element)
            }
            op @ (GetByte | GetChar | GetShort | GetWord | GetLong | GetReference | GetReferent) => {
                self.guarded(op, Self::get_field)
            }
            StoreReference | PutReference | PutStaticReference if self.job.vm.barrier.is_hardware() => self.step(),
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
                self.step();
                let abandon = self.abandon();
                self.out.jump(abandon, &[]);
                return Err(Ended);
            }
            PutReferent | GetDynamic | NewMultiArray | InvokeLinked | InvokePolymorphic | Concatenate => self.step(),
            RegisterFinalizer => self.step(),
            op @ (EnterCacheArea | LeaveCacheArea) => self.switch_cache_area(op),
            op => match op.as_branch() {
                Some((condition, is_immediate)) => return self.branch(condition, is_immediate),
                None => self.guarded(op, Self::calculate),
            },
        }
        Ok(())
    }
}

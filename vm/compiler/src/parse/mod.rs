//! Turns register code into a [graph](crate::graph), in one pass that also inlines.
//!
//! The pass visits the blocks of a method's [`Flow`] in order, and interprets them abstractly: a [`Path`] says which
//! value each register holds. An inlined method is parsed in the same way, as one more [`Activation`]. Each node goes
//! through the [`Simplifier`], so what is known at a call is known in its callee. "The running instruction" is the one
//! that is being parsed.
//!
//! | Module | Parses |
//! |---|---|
//! | [`control`], [`versioning`] | Blocks, branches, loops and returns |
//! | [`calls`], [`dispatch`], [`handles`], [`inlining`] | Calls |
//! | [`intrinsics`], [`unsafe_access`] | The library methods whose meaning is known |
//! | [`access`], [`objects`] | Loads, stores, new objects, type tests and locks |
//! | [`arithmetic`] | Arithmetic and comparisons |
//!
//! [`guards`] has what happens in an instruction's unusual cases, and [`samples`] what is guessed of its values.

mod access;
mod arithmetic;
mod calls;
mod control;
mod dispatch;
mod guards;
mod handles;
mod inlining;
mod intrinsics;
mod objects;
mod samples;
mod unsafe_access;
mod versioning;

use std::rc::Rc;

use atoll_classfile::descriptor::{BasicType, Kind};
use atoll_core::class::HeldId;
use atoll_core::class::code::{self, Code, Form, Instruction};
use foldhash::HashMap;

use self::control::Header;
use self::samples::Sample;
use crate::flow::{Flow, kinds_at};
use crate::graph::{Graph, Node, Op, StateId, Type, Value, Variable};
use crate::job::Job;
use crate::optimize::facts::{Facts, Nullness};
use crate::optimize::loads::KnownMemory;
use crate::optimize::simplify::{Cursor, Simplifier};

/// One way to the running instruction: a block that is not ended yet, and what holds at its end.
#[derive(Clone)]
struct Path {
    at: Cursor,
    /// Those of the innermost frame. One that is dead, or the second half of a `long`, may have nothing.
    registers: Vec<Option<Value>>,
    /// The frame state that guards [share](guards), if nothing has been written since it was made.
    exit: Option<StateId>,
}

/// The compiled method, or one that is being inlined.
struct Activation {
    code: &'static Code,
    flow: Rc<Flow>,
    /// Its first register among the outermost frame's.
    first: u16,
    /// Its caller's frame, during the call.
    caller: Option<StateId>,
    /// The block of the flow and the position of its running instruction.
    block: usize,
    position: usize,
    /// For each block of the flow that is yet to be parsed, the paths to it.
    pending: Vec<Vec<Path>>,
    /// For each loop of the flow, its header once that has been made.
    headers: Vec<Option<Header>>,
    /// The paths on which it returns to its caller, each with its result.
    returns: Vec<(Path, Option<Value>)>,
}

/// Control does not go on to the next instruction.
struct Ended;

type Parsed = Result<(), Ended>;

struct Parser<'a> {
    job: &'a Job<'a>,
    graph: Graph,
    simplifier: Simplifier<'a>,
    path: Path,
    /// The compiled method, and then those that are being inlined, one inside the other.
    activations: Vec<Activation>,
    /// While an instruction has a slow path, the paths on which its checks have failed.
    slow_paths: Option<Vec<Path>>,
    samples: HashMap<Value, Sample>,
    /// How many nodes have been placed, which is what inlining is paid for in.
    size: usize,
    /// The flow of each method that has been inlined, so that it is analysed once.
    flows: HashMap<*const Code, Option<Rc<Flow>>>,
    held_ids: Vec<HeldId>,
}

/// Returns the graph of the job's target, and the class ids that it tests for. `None` if its loops are too tangled.
pub fn parse(job: &Job) -> Option<(Graph, Vec<HeldId>)> {
    let code = job.target.code;
    let loop_start = job.target.variant.loop_start;
    let start = loop_start.unwrap_or(0);
    let flow = Rc::new(Flow::new(code, start)?);

    let mut graph = Graph::default();
    let at = Cursor { block: graph.add_block(None, false), memory: KnownMemory::default() };
    let mut registers = Vec::new();
    for (register, kind) in (0..).zip(kinds_at(code, start)) {
        // A register that is a reference on only some paths here may hold anything.
        let is_valid =
            kind.is_some_and(|kind| kind != Kind::Reference || code.stack_maps.holds_reference(start, register));
        registers.push(is_valid.then(|| graph.floating(Op::Argument(register), Type::of(kind))));
    }

    let mut parser = Parser {
        job,
        graph,
        simplifier: Simplifier::new(job.options),
        path: Path { at, registers, exit: None },
        activations: Vec::new(),
        slow_paths: None,
        samples: HashMap::default(),
        size: 0,
        flows: HashMap::default(),
        held_ids: Vec::new(),
    };
    if loop_start.is_none() {
        parser.learn_arguments(code.method);
    }
    parser.parse_method(code, flow, 0, None);
    Some((parser.graph, parser.held_ids))
}

impl Parser<'_> {
    fn active(&self) -> &Activation {
        self.activations.last().expect("a method is being parsed")
    }

    fn active_mut(&mut self) -> &mut Activation {
        self.activations.last_mut().expect("a method is being parsed")
    }

    /// The running instruction.
    fn instruction(&self) -> &'static Instruction {
        &self.active().code.instructions[self.active().position]
    }

    fn form(&self) -> Form {
        self.active().code.forms[self.active().position]
    }

    fn operand(&self, register: u16) -> Value {
        self.path.registers[usize::from(register)].expect("verified code reads only what it has written")
    }

    fn assign(&mut self, register: u16, value: Value) {
        let register = usize::from(register);
        self.path.registers[register] = Some(value);
        // A `long` or `double` also takes the next register.
        self.path.registers[register + 1..][..self.graph[value].ty.kind().slots() - 1].fill(None);
    }

    /// Sets the running instruction's result, if it has one.
    fn produce(&mut self, value: Value) {
        if self.form().result.is_some() {
            self.assign(self.instruction().a, value);
        }
    }

    /// Adds `node` to the path, and returns what stands for it.
    fn place(&mut self, node: Node) -> Value {
        let value = self.graph.add(node);
        let placed = self.simplifier.place(&mut self.graph, &mut self.path.at, value);
        if self.graph[value].block.is_some() {
            self.size += 1;
            self.derive_sample(value);
        }
        placed
    }

    fn add(&mut self, op: Op, ty: Type, inputs: &[Value]) -> Value {
        self.place(Node::new(op, ty, inputs))
    }

    fn load(&mut self, variable: Variable, basic: BasicType, inputs: &[Value]) -> Value {
        self.add(Op::Load(variable, basic), Type::of(basic.kind()), inputs)
    }

    fn int(&mut self, number: i32) -> Value {
        self.graph.constant(Type::Int, number as u64)
    }

    fn long(&mut self, number: i64) -> Value {
        self.graph.constant(Type::Long, number as u64)
    }

    fn facts(&self, value: Value) -> Facts {
        self.simplifier.knowledge.facts(&self.graph, self.path.at.block, value)
    }

    fn learn(&mut self, value: Value, facts: Facts) {
        self.simplifier.knowledge.learn(&self.graph, self.path.at.block, value, facts);
    }

    fn parse_instruction(&mut self) -> Parsed {
        use code::Op::*;
        let instruction = self.instruction();
        // The operation is read once, since another isolate may resolve the instruction meanwhile.
        match instruction.op() {
            Move => self.assign(instruction.a, self.operand(instruction.b)),
            Const => {
                let constant = self.graph.constant(Type::of(self.form().result), instruction.x());
                self.produce(constant);
            }
            Goto => return self.goto(),
            Switch => return self.switch(),
            Return | ReturnVoid => return self.parse_return(),
            Resolve => return self.unresolved(),
            Native | Throw => return self.exit(false),
            Shortcut => self.own_shortcut(),

            op @ (LoadByte | LoadChar | LoadShort | LoadWord | LoadLong | LoadReference) => {
                self.guarded(|this| this.load_element(op))
            }
            op @ (GetByte | GetChar | GetShort | GetWord | GetLong | GetReference | GetReferent) => {
                self.guarded(|this| this.get_field(op))
            }
            StoreReference | PutReference | PutStaticReference if self.job.vm.barrier.is_hardware() => self.interpret(),
            op @ (StoreByte | StoreShort | StoreWord | StoreLong | StoreReference) => {
                self.guarded(|this| this.store_element(op))
            }
            op @ (PutBoolean | PutByte | PutShort | PutWord | PutLong | PutReference) => {
                self.guarded(|this| this.put_field(op))
            }
            GetStaticScalar | GetStaticReference => self.get_static(),
            PutStaticScalar | PutStaticReference => self.guarded(Self::put_static),
            GetConstant => self.guarded(Self::get_constant),
            GetMirror => self.guarded(Self::get_mirror),
            ArrayLength => self.guarded(Self::array_length),
            MonitorEnter => self.guarded(Self::enter_monitor),
            MonitorExit => self.guarded(Self::exit_monitor),

            New => self.new_object(),
            NewArray => self.new_array(),
            CheckCast => self.check_cast(),
            InstanceOf => self.instance_of(),
            op @ (InvokeStatic | InvokeDirect | InvokeVirtual | InvokeInterface) => return self.invoke(op),
            op @ (InvokeLinked | InvokePolymorphic) => return self.invoke_handle(op),

            PutReferent | GetDynamic | NewMultiArray | Concatenate | RegisterFinalizer => self.interpret(),
            CheckStorable => self.guarded(Self::check_storable),
            op @ (EnterScope | LeaveScope) => self.with_slow_path(|this| this.switch_scope(op)),
            op @ (EnterCacheArea | LeaveCacheArea) => self.switch_cache_area(op),
            op => match op.as_branch() {
                Some((condition, is_immediate)) => return self.branch(condition, is_immediate),
                None => self.guarded(|this| this.calculate(op)),
            },
        }
        Ok(())
    }

    /// Learns what the method's descriptor says of its arguments, which are in the path's first registers.
    fn learn_arguments(&mut self, method: atoll_core::class::MethodRef) {
        let mut registers = method.arguments().map(|(register, _)| register);
        if !method.is_static()
            && let Some(receiver) = registers.next()
        {
            // The verifier takes any reference for an interface.
            let class = if method.class().is_interface() { Facts::default() } else { Facts::of_class(method.class()) };
            self.learn(self.operand(receiver), class.and(Facts::at_least(Nullness::NonNull)));
        }
        for (register, descriptor) in registers.zip(method.signature().parameters()) {
            self.learn_declared(self.operand(register), method.class(), descriptor);
        }
    }
}

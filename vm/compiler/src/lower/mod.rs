//! Turns the optimised [graph](crate::graph) into Cranelift's form, which knows only addresses and machine words.
//!
//! Blocks are lowered in reverse postorder. A condition is lowered where it is tested, and not where it stands, so that
//! it becomes a branch and takes no register.
//!
//! | Module | Lowers |
//! |---|---|
//! | [`frames`], [`runtime`] | Frame states, guards, calls and all else that needs the interpreter's frames |
//! | [`memory`], [`barrier`], [`allocation`] | Loads, stores and new objects |
//! | [`conditions`] | Conditions, and what else reads a class |

mod allocation;
mod barrier;
mod conditions;
mod frames;
mod memory;
mod runtime;

use std::mem::offset_of;

use atoll_classfile::bytecode::Operator;
use atoll_classfile::descriptor::BasicType;
use atoll_core::class::code::{Attachments, RuntimeTask};
use atoll_core::interpreter::compiled::{self, Env, STACK_ROOM};
use atoll_jit::{self as jit, Builder, Region};
use atoll_memory_areas::layout;

use self::frames::Frames;
use crate::graph::{BlockId, End, Graph, Op, Type, Value};
use crate::job::Job;
use crate::shape::Shape;

struct Lowering<'a> {
    job: &'a Job<'a>,
    graph: &'a Graph,
    shape: &'a Shape,
    out: Builder,
    /// What each node and each block has become.
    values: Vec<Option<jit::Value>>,
    blocks: Vec<Option<jit::Block>>,
    /// What the Java stack holds here, and at the start of each block that is yet to be lowered.
    frames: Frames,
    incoming: Vec<Option<Frames>>,
    /// Whether the present block is in an innermost loop that has no safepoint.
    is_in_tight_loop: bool,
    /// The function's parameters.
    env: jit::Value,
    frame: jit::Value,
    registers: jit::Value,
    /// The address of the isolate's range, after the prologue.
    range: Option<jit::Value>,
    /// The word that the quick tier counts down, once it is needed.
    countdown: Option<*mut u32>,
    /// The block after the prologue, which stays open so that arguments can be loaded there once they are needed.
    arguments_block: jit::Block,
    /// The one block that calls [`compiled::exit_to_interpreter`], once it is needed.
    exit_block: Option<jit::Block>,
    /// The same for [`compiled::exit_after_call`].
    exit_after_call_block: Option<jit::Block>,
    /// The address of the stub that [`Builder::call_rarely`] calls through.
    register_saver: usize,
    attachments: Attachments,
}

/// Builds the function, and returns it with the data that its code refers to.
pub fn lower(graph: &mut Graph, job: &Job, register_saver: usize) -> (Builder, Attachments) {
    let shape = graph.shape();
    let (mut out, [env, frame, registers]) = Builder::new();
    let mut lowering = Lowering {
        job,
        graph,
        shape: &shape,
        values: vec![None; graph.node_count()],
        blocks: vec![None; graph.block_count()],
        frames: Frames::default(),
        incoming: vec![None; graph.block_count()],
        env,
        frame,
        registers,
        range: None,
        is_in_tight_loop: false,
        countdown: None,
        arguments_block: out.block(),
        exit_block: None,
        exit_after_call_block: None,
        register_saver,
        attachments: Attachments::default(),
        out,
    };
    lowering.lower_function();
    (lowering.out, lowering.attachments)
}

impl Lowering<'_> {
    fn lower_function(&mut self) {
        // All else is entered only by the interpreter, which makes the same checks.
        if self.job.target.variant.loop_start.is_none() && self.job.target.code.is_called() {
            self.check_entry();
        }
        self.out.jump(self.arguments_block, &[]);
        self.out.enter(self.arguments_block);
        self.range = Some(self.out.load_word(Region::Constant.at(self.env, offset_of!(Env, range) as i32)));

        self.incoming[BlockId::ENTRY.index()] = Some(Frames::at_entry(self.graph, self.job.target));
        let entry = self.block(BlockId::ENTRY);
        for &block in &self.shape.order {
            self.lower_block(BlockId::at(block));
        }

        self.out.enter(self.arguments_block);
        self.out.jump(entry, &[]);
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

    /// What `block` becomes, which is made when it is first asked for.
    fn block(&mut self, block: BlockId) -> jit::Block {
        if let Some(made) = self.blocks[block.index()] {
            return made;
        }
        let made = if self.graph[block].is_cold { self.out.cold_block() } else { self.out.block() };
        for &parameter in &self.graph[block].parameters {
            self.values[parameter.index()] = Some(match self.graph[parameter].ty {
                Type::Vector(lane) => self.out.vector_parameter(made, lane),
                ty => self.out.parameter(made, ty.kind()),
            });
        }
        *self.blocks[block.index()].insert(made)
    }

    /// A new block in which the present one goes on, and which is as cold as that.
    fn continuation(&mut self, like: Value) -> jit::Block {
        let is_cold = self.graph[like].block.is_some_and(|block| self.graph[block].is_cold);
        if is_cold { self.out.cold_block() } else { self.out.block() }
    }

    fn lower_block(&mut self, block: BlockId) {
        let made = self.block(block);
        self.out.enter(made);
        self.frames = self.incoming[block.index()].take().expect("a block comes after one that leads to it");
        self.is_in_tight_loop = self.shape.innermost[block.index()].is_some_and(|index| {
            // Only such a loop has its poll outside.
            let first = self.graph[BlockId::at(self.shape.loops[index].header)].nodes.first();
            first.is_none_or(|&first| !matches!(self.graph[first].op, Op::Poll | Op::LoopState))
        });
        for &value in &self.graph[block].nodes {
            self.values[value.index()] = self.lower_node(value);
        }

        match self.graph[block].end {
            End::Nothing => {}
            End::Jump(target, ref arguments) => self.jump(block, target, arguments),
            End::Branch(condition, targets) => {
                let made = targets.map(|target| self.block(target));
                self.branch_on(condition, made);
            }
            End::Switch(key, ref cases, default) => {
                let key = self.value(key);
                let cases: Vec<_> = cases.iter().map(|&(case, target)| (case, self.block(target))).collect();
                let default = self.block(default);
                self.out.switch(key, &cases, default);
            }
            End::Return(result) => {
                let value = match result {
                    Some(result) => self.value(result),
                    None => self.out.word(0),
                };
                let word = self.out.to_word(value);
                self.out.give(word);
            }
        }

        for next in self.graph[block].end.successors() {
            match &mut self.incoming[next.index()] {
                Some(other) => other.intersect(&self.frames),
                none => *none = Some(self.frames.clone()),
            }
        }
    }

    fn jump(&mut self, from: BlockId, target: BlockId, arguments: &[Value]) {
        let arguments: Vec<_> = arguments.iter().map(|&argument| self.value(argument)).collect();
        if let Some(index) = self.shape.loop_at(target.index())
            && !self.shape.contains(index, from.index())
        {
            self.enter_loop(index);
        }
        let target = self.block(target);
        self.out.jump(target, &arguments);
    }

    /// Returns the node's result, if it has one now.
    fn lower_node(&mut self, value: Value) -> Option<jit::Value> {
        let node = &self.graph[value];
        let result = match node.op {
            op if op.is_test() => return None,
            Op::LoopState => return None,
            Op::Select => self.select(value),
            Op::Length => self.load_header(node.inputs[0], layout::LENGTH_BYTE),
            Op::ContiguousLength => self.load_header(node.inputs[0], layout::CONTIGUOUS_LENGTH_BYTE),
            Op::Component => self.component(node.inputs[0]),
            Op::Boxed(_) => self.value(node.inputs[0]),
            Op::VirtualMethod(slot) => self.virtual_method(node.inputs[0], slot),
            Op::InterfaceMethod(method) => self.interface_method(value, method.0),
            Op::LaneNumbers => self.out.lane_numbers(),
            op if op.is_pure() => self.calculate(value),

            Op::Load(variable, basic) => self.load(value, variable, basic),
            Op::LoadVector(distance) => {
                let address = self.locate_vector(value, node.ty.lane(), distance);
                self.out.load_vector(node.ty.lane(), address)
            }
            Op::StoreVector(distance) => {
                let vector = self.value(node.inputs[2]);
                let address = self.locate_vector(value, self.graph[node.inputs[2]].ty.lane(), distance);
                self.out.store_vector(address, vector);
                return None;
            }
            Op::ReadWeak => {
                let referent = self.value(node.inputs[0]);
                self.call_helper(compiled::read_weak as _, &[self.env, referent])
            }
            Op::Store(variable, basic) => {
                self.store(value, variable, basic);
                return None;
            }
            Op::StoreReference { variable, is_checked } => return self.store_reference(value, variable, is_checked),
            Op::New(class) => self.new_object(value, class.0),
            Op::NewArray(class) => self.new_array(value, class.0),

            Op::Copy(element_bytes) => self.copy(value, element_bytes),
            Op::Shortcut(method, first) => self.shortcut(value, method.0, first),
            Op::ShortcutResult(register) => self.load_register(register, node.ty),
            Op::HandleTarget => self.handle_target(value),
            Op::SwitchCacheArea(area) => {
                // The helper takes any number that is no area's for leaving.
                let arguments = [self.env, self.out.word(area.map_or(u64::MAX, u64::from)), self.value(node.inputs[0])];
                self.call_helper(compiled::switch_cache_area as _, &arguments)
            }
            Op::SwitchScope => {
                let object = self.value(node.inputs[0]);
                self.call_helper(compiled::switch_scope as _, &[self.env, object])
            }
            Op::Call => return self.call(value),
            Op::Interpret => return self.interpret(value),
            _ => {
                self.lower_control(value);
                return None;
            }
        };
        Some(result)
    }

    fn lower_control(&mut self, value: Value) {
        match self.graph[value].op {
            Op::Guard(holds) => self.guard(value, holds),
            Op::Exit(is_deoptimization) => self.exit(value, is_deoptimization),
            Op::Poll => self.poll(value),
            Op::Count => self.count(value),
            Op::TallyStore => self.tally(1, 0),
            Op::Initialize(class) => {
                self.call_runtime(value, RuntimeTask::InitializeClass(class.0));
                self.frames.forget_after(self.graph, value);
            }
            op => unreachable!("{op:?} lies in no block"),
        }
    }

    fn calculate(&mut self, value: Value) -> jit::Value {
        let node = &self.graph[value];
        let left = self.value(node.inputs[0]);
        match node.op {
            Op::Binary(operator) => match self.graph.number(node.inputs[1]) {
                Some(right) if node.ty.is_integer() && right != 0 => self.out.with(operator, left, right),
                _ => {
                    let right = self.value(node.inputs[1]);
                    self.out.binary(operator, left, right)
                }
            },
            Op::Unary(operation) => self.out.unary(operation, left),
            Op::Convert(BasicType::Boolean) => self.out.with(Operator::And, left, u8::MAX.into()),
            Op::Convert(to) => self.out.convert(left, to),
            Op::Reinterpret => self.out.reinterpret(left, node.ty.kind()),
            Op::Math(function) => {
                let operands: Vec<_> = node.inputs.iter().map(|&input| self.value(input)).collect();
                self.out.math(function, &operands)
            }
            Op::Function(address) => {
                let right = self.value(node.inputs[node.inputs.len() - 1]);
                let [callee, left, right] =
                    [self.out.word(address as u64), self.out.to_word(left), self.out.to_word(right)];
                let bits = self.out.call(callee, &[left, right]);
                self.out.of_word(bits, node.ty.kind())
            }
            Op::Splat => self.out.splat(node.ty.lane(), left),
            Op::Lane(number) => self.out.lane(left, number),
            Op::Order(unordered) => {
                let right = self.value(node.inputs[1]);
                self.out.compare(left, right, unordered)
            }
            op => unreachable!("{op:?} is no arithmetic"),
        }
    }

    /// The machine's value for `value`, which is no test.
    fn value(&mut self, value: Value) -> jit::Value {
        let node = &self.graph[value];
        match node.op {
            Op::Constant(bits) => return self.out.constant(node.ty.kind(), bits),
            Op::Dead | Op::Virtual(..) => return self.out.word(0),
            _ => {}
        }
        if let Some(copy) = self.copy_from_frames(value) {
            return copy;
        }

        if let (Op::Argument(register), None) = (node.op, self.values[value.index()]) {
            let here = self.out.current();
            self.out.enter(self.arguments_block);
            self.values[value.index()] = Some(self.load_register(register, node.ty));
            self.out.enter(here);
        }
        self.values[value.index()].expect("a value comes before its uses")
    }

    fn load_register(&mut self, register: u16, ty: Type) -> jit::Value {
        let basic = if ty == Type::Reference { BasicType::Long } else { ty.basic() };
        self.out.load(basic, self.home(register))
    }

    fn address_of<T>(&mut self, item: *const T) -> jit::Value {
        self.out.word(item.expose_provenance() as u64)
    }

    /// A field of [`Env`]. Reading it again costs less than keeping it in a machine register.
    fn load_env(&mut self, offset: usize) -> jit::Value {
        self.out.load_word(Region::Vm.at(self.env, offset as i32))
    }

    /// The isolate's attention word.
    fn requests(&mut self) -> jit::Value {
        let attention = self.load_env(offset_of!(Env, attention));
        self.out.load(BasicType::Int, Region::Vm.at(attention, 0))
    }

    fn call_helper(&mut self, helper: *const (), arguments: &[jit::Value]) -> jit::Value {
        let helper = self.address_of(helper);
        self.out.call(helper, arguments)
    }

    /// Calls `helper` as [`Self::call_helper_rarely`] does if that keeps a loop's values in machine registers.
    fn call_helper_seldom(&mut self, helper: *const (), arguments: [jit::Value; 3]) -> jit::Value {
        if self.is_in_tight_loop {
            return self.call_helper_rarely(helper, arguments);
        }
        let [first, second, third] = arguments;
        self.call_helper(helper, &[self.env, first, second, third])
    }

    /// Calls `helper` with `env` and three more arguments. That is slower than [`Self::call_helper`], but takes no
    /// machine registers from the code around it.
    fn call_helper_rarely(&mut self, helper: *const (), [first, second, third]: [jit::Value; 3]) -> jit::Value {
        let saver = self.out.word(self.register_saver as u64);
        let helper = self.address_of(helper);
        self.out.call_rarely(saver, helper, [self.env, first, second, third])
    }
}

//! Translates bytecode to register code, in one pass over its basic blocks.
//!
//! The registers are the locals, one for the monitor of a synchronized method, the operand stack,
//! and one spare. Symbolic references become `Resolve`, so translation loads no class and its result
//! suits every isolate.

use atoll_classfile::bytecode::{Condition, Instruction as Bytecode, InvokeKind, Operator, Switch, decode};
use atoll_classfile::descriptor::{BasicType, Kind, MethodDescriptor};
use atoll_classfile::flow::{self, Block};
use atoll_classfile::{ClassError, ClassFile, Constant, ErrorKind, access};

use super::emitter::{Draft, DraftSwitch, Emitter, Target};
use super::operands::Operands;
use super::{Code, Op, Reads};
use crate::class::MethodRef;
use crate::library::{CacheArea, cache_area};
use crate::link::concat::Recipe;
use crate::natives::{Native, shortcut};

/// In `c`, marks the `Resolve` that follows a call and checks its result.
pub const CHECKS_RESULT: u16 = u16::MAX;
/// The most that one method's stack maps may take: 64 MiB.
const MAX_MAP_WORDS: usize = 1 << 23;

type Result<T> = std::result::Result<T, ClassError>;

fn refusal(method: MethodRef, problem: &str) -> ClassError {
    ClassError { kind: ErrorKind::Verify, message: format!("{method} {problem}") }
}

/// The code of a method that `native` implements.
pub fn native_code(method: MethodRef, native: &'static Native) -> Code {
    let mut out = Emitter::new(usize::from(method.argument_slots).max(1));
    take_arguments(&mut out, method);
    out.emit(Draft::new(Op::Native, 0, method.argument_slots, 0).reading(Reads::Arguments));
    Code { native: Some(native), ..out.finish(method, 0) }
}

fn take_arguments(out: &mut Emitter, method: MethodRef) {
    method.arguments().for_each(|(register, kind)| out.set_reference(register, kind == Kind::Reference));
    if shortcut(method).is_some() {
        out.emit(Draft::new(Op::Shortcut, 0, method.argument_slots, 0).reading(Reads::Arguments));
    }
}

/// Translates a method that has been verified, or is trusted.
pub fn translate(method: MethodRef) -> Result<Code> {
    let info = method.info();
    let blocks = flow::blocks(info)?;
    let code = info.code().ok_or_else(|| refusal(method, "has no code"))?;
    let registers = usize::from(code.max_locals()) + 1 + usize::from(code.max_stack()) + 1;
    if registers > usize::from(u16::MAX) {
        return Err(refusal(method, "needs more than the 65,533 locals and stack slots that Atoll supports"));
    }
    let stack = Operands::new(Emitter::new(registers), code.max_locals() + 1);
    let mut translator = Translator {
        method,
        file: info.class(),
        bytes: code.bytes(),
        blocks: &blocks,
        block: 0,
        monitor: code.max_locals(),
        is_synchronized: method.has(access::SYNCHRONIZED) && method.name != "<clinit>",
        cache_area: cache_area(method),
        stack,
    };
    translator.prologue();
    let body = translator.position();
    for block in 0..blocks.len() {
        translator.block(block)?;
    }
    translator.unwinding_epilogue(body);
    let code = translator.stack.out.finish(method, code.max_locals() + 1);
    Ok(Code { interruptible: code.find_interruptible(), ..code })
}

struct Translator<'a> {
    method: MethodRef,
    file: &'static ClassFile,
    bytes: &'static [u8],
    blocks: &'a [Block],
    block: usize,
    /// The register for a synchronized method's object.
    monitor: u16,
    is_synchronized: bool,
    cache_area: Option<CacheArea>,
    stack: Operands,
}

impl Translator<'_> {
    fn position(&self) -> usize {
        self.stack.out.drafts.len()
    }

    fn emit(&mut self, op: Op, a: u16, b: u16) {
        self.stack.out.emit(Draft::new(op, a, b, 0));
    }

    fn prologue(&mut self) {
        let out = &mut self.stack.out;
        take_arguments(out, self.method);
        if self.is_synchronized {
            out.emit(if self.method.is_static() {
                let mirror = Draft { a: self.monitor, ..Draft::bare(Op::GetMirror) };
                mirror.with(u64::from(self.method.class_id) << 32).giving(Some(Kind::Reference))
            } else {
                Draft::copy(self.monitor, 0)
            });
            out.set_reference(self.monitor, true);
            self.emit(Op::MonitorEnter, 0, self.monitor);
        }
        if let Some(area) = self.cache_area {
            let reads = if matches!(area, CacheArea::Receiver) { Reads::A } else { Reads::Nothing };
            self.stack.out.emit(Draft::new(Op::EnterCacheArea, 0, area as u16, 0).reading(reads));
        }
    }

    fn epilogue(&mut self) {
        if self.cache_area.is_some() {
            self.stack.out.emit(Draft::bare(Op::LeaveCacheArea));
        }
        if self.is_synchronized {
            self.emit(Op::MonitorExit, 0, self.monitor);
        }
    }

    /// Adds a last handler that undoes the prologue, so that unwinding needs no special case.
    fn unwinding_epilogue(&mut self, body: usize) {
        if self.is_synchronized || self.cache_area.is_some() {
            let (end, exception) = (self.position(), self.monitor + 1);
            let out = &mut self.stack.out;
            out.handlers.push((body..end, 0, Target::Instruction(end)));
            out.references.fill(0);
            out.set_reference(self.monitor, self.is_synchronized);
            out.set_reference(exception, true);
            self.epilogue();
            self.emit(Op::Throw, 0, exception);
        }
    }

    fn block(&mut self, index: usize) -> Result<()> {
        let (block, start) = (&self.blocks[index], self.position());
        self.block = index;
        let out = &mut self.stack.out;
        out.block_starts.push(start);
        out.references.fill(0);
        out.set_reference(self.monitor, self.is_synchronized);
        for slot in block.references.iter().map(|slot| slot as u16) {
            out.set_reference(if slot < self.monitor { slot } else { slot + 1 }, true);
        }
        self.stack.reset(block.stack_depth);
        let (mut bci, mut falls_through) = (block.start, true);
        while bci < block.end {
            let (bytecode, next) = decode(self.bytes, bci)?;
            self.stack.out.bci = bci;
            self.stack.out.unweighed = self.stack.out.unweighed.saturating_add(1);
            self.bytecode(bytecode)?;
            (bci, falls_through) = (next, bytecode.falls_through() && !matches!(bytecode, Bytecode::Jsr(_)));
            if self.stack.out.map_words() > MAX_MAP_WORDS {
                return Err(refusal(self.method, "is too large for Atoll's stack maps"));
            }
        }
        if falls_through {
            self.goto(self.successor(block.end)?);
        }
        if self.position() > start {
            self.stack.out.weigh_last();
        }
        let covered = start..self.position();
        let handlers = block.handlers.iter().map(|it| (covered.clone(), it.catch_type, Target::Block(it.block)));
        self.stack.out.handlers.extend(handlers);
        Ok(())
    }

    fn successor(&self, bci: u32) -> Result<usize> {
        self.blocks[self.block].successor(bci).ok_or_else(|| refusal(self.method, "branches out of its code"))
    }

    fn goto(&mut self, block: usize) {
        self.stack.settle_under(0);
        if block == self.block + 1 {
            return;
        }
        // Jumping back to a loop's test costs two dispatches. Repeating the test here costs one.
        let out = &mut self.stack.out;
        let head = out.block_starts.get(block).and_then(|&start| Some((start, *out.drafts.get(start)?)));
        let mut target = Target::Block(block);
        if let Some((start, test)) = head
            && let (Some(op), Some(exit)) = (test.op.opposite(), test.target)
        {
            out.emit(Draft { op, ..test }.to(Target::Instruction(start + 1)));
            target = exit;
        }
        if !matches!(target, Target::Block(next) if next == self.block + 1) {
            out.emit(Draft::bare(Op::Goto).to(target));
        }
    }

    /// Branches on the top slot against zero, or on the top two against each other.
    fn branch(&mut self, condition: Condition, operands: usize, bci: u32) -> Result<()> {
        self.stack.settle_under(operands);
        let immediate = if operands == 1 { Some(0) } else { self.stack.constant_at(1) };
        let left = self.stack.read(operands);
        let right = if immediate.is_none() { self.stack.read(1) } else { 0 };
        let draft = Draft::new(Op::branch(condition, immediate.is_some()), 0, left, right);
        let draft = draft.reading(if immediate.is_some() { Reads::B } else { Reads::BC });
        self.stack.consume(draft.with(immediate.unwrap_or(0) << 32).to(Target::Block(self.successor(bci)?)), operands);
        Ok(())
    }

    fn switch(&mut self, switch: Switch<'_>) -> Result<()> {
        self.stack.settle_under(1);
        let target = |bci| self.successor(bci).map(Target::Block);
        let cases = switch.cases().map(|(key, bci)| Ok((key, target(bci)?))).collect::<Result<_>>()?;
        let table = DraftSwitch { low: switch.low(), cases, default: target(switch.default())? };
        let key = self.stack.read(1);
        self.stack.out.emit_switch(key, table);
        Ok(())
    }

    fn unary(&mut self, op: Op, operand: Kind, result: Kind) {
        let value = self.stack.read(operand.slots());
        self.stack.produce(Draft::new(op, 0, value, 0), operand.slots(), result);
    }

    fn type_test(&mut self, result: Kind) {
        let object = self.stack.read(1);
        self.stack.produce(Draft::new(Op::Resolve, 0, object, 0).reading(Reads::Tested), 1, result);
    }

    fn binary(&mut self, draft: Draft, left: Kind, right: Kind, result: Kind) {
        let slots = left.slots() + right.slots();
        let (b, c) = (self.stack.read(slots), self.stack.read(right.slots()));
        self.stack.produce(Draft { b, c, ..draft }.reading(Reads::BC), slots, result);
    }

    fn arithmetic(&mut self, operator: Operator, kind: Kind) {
        let right = if operator.is_shift() { Kind::Int } else { kind };
        let may_throw = |&bits: &u64| bits == 0 && matches!(operator, Operator::Div | Operator::Rem);
        let immediate = self.stack.constant_at(right.slots()).filter(|bits| !may_throw(bits));
        match immediate.filter(|_| matches!(kind, Kind::Int | Kind::Long)) {
            Some(bits) => {
                let slots = kind.slots() + right.slots();
                let left = self.stack.read(slots);
                self.stack.produce(
                    Draft::new(Op::arithmetic(operator, kind, true), 0, left, 0).with(bits),
                    slots,
                    kind,
                );
            }
            None => self.binary(Draft::new(Op::arithmetic(operator, kind, false), 0, 0, 0), kind, right, kind),
        }
    }

    /// Cuts the top `int` down to a smaller type, for a place that is a whole register wide.
    fn narrow(&mut self, to: BasicType) {
        match to {
            _ if self.method.class().is_from_library() => {}
            BasicType::Boolean => {
                self.stack.push_constant(1, Kind::Int);
                self.arithmetic(Operator::And, Kind::Int);
            }
            BasicType::Byte | BasicType::Char | BasicType::Short => {
                self.unary(Op::conversion(Kind::Int, to), Kind::Int, Kind::Int)
            }
            _ => {}
        }
    }

    fn descriptor(&self, index: u16) -> Result<&'static str> {
        self.file.descriptor_at(index).ok_or_else(|| refusal(self.method, "names a constant of the wrong kind"))
    }

    fn field_type(&self, index: u16) -> Result<(BasicType, Kind)> {
        let basic = BasicType::of(self.descriptor(index)?);
        Ok((basic, basic.kind().ok_or_else(|| refusal(self.method, "names a field without a type"))?))
    }

    fn constant(&mut self, index: u16) -> Result<()> {
        let resolve = Draft::bare(Op::Resolve);
        match self.file.constant(index) {
            Some(Constant::Integer(value)) => self.stack.push_constant(u64::from(value as u32), Kind::Int),
            Some(Constant::Float(value)) => self.stack.push_constant(value.to_bits().into(), Kind::Float),
            Some(Constant::Long(value)) => self.stack.push_constant(value as u64, Kind::Long),
            Some(Constant::Double(value)) => self.stack.push_constant(value.to_bits(), Kind::Double),
            Some(Constant::Dynamic(_)) => self.stack.produce(resolve, 0, self.field_type(index)?.1),
            _ => self.stack.produce(resolve, 0, Kind::Reference),
        }
        Ok(())
    }

    fn invoke(&mut self, kind: InvokeKind, index: u16) -> Result<()> {
        let signature = MethodDescriptor::parse(self.descriptor(index)?);
        let signature = signature.ok_or_else(|| refusal(self.method, "calls a method with a bad descriptor"))?;
        let slots = signature.parameter_slots() + usize::from(kind.has_receiver());
        let member = self.file.member_ref(index).map(|member| (member.class, member.name, member.descriptor));
        // Every constructor ends in this call, which does nothing: finalizers are registered at allocation.
        if member == Some(("java/lang/Object", "<init>", "()V")) {
            self.stack.pop(1);
            return Ok(());
        }
        self.stack.settle_top(slots);
        let mut draft = Draft::new(Op::Resolve, 0, slots as u16, self.stack.out.call_sites).reading(Reads::Arguments);
        // Only copies of subroutines can use up the numbers. Later calls then have no site.
        self.stack.out.call_sites = (draft.c + 1).min(CHECKS_RESULT - 1);
        if let Some(recipe) = Recipe::of(self.file, index) {
            draft = Draft { op: Op::Concatenate, ..draft }.with(self.stack.out.recipes.len() as u64);
            self.stack.out.recipes.push(recipe);
        }
        self.stack.call(draft, slots, signature.return_type().kind());
        // What a handle returns is checked, since `Unsafe` can give it any type.
        let is_handle = matches!(member, Some(("java/lang/invoke/MethodHandle" | "java/lang/invoke/VarHandle", ..)));
        if (is_handle || (kind == InvokeKind::Dynamic && draft.op == Op::Resolve))
            && signature.return_type() == BasicType::Reference
            && signature.return_descriptor() != "Ljava/lang/Object;"
        {
            let result = self.stack.read(1);
            self.stack.produce(Draft::new(Op::Resolve, 0, result, CHECKS_RESULT), 1, Kind::Reference);
        }
        Ok(())
    }

    fn return_value(&mut self, kind: Option<Kind>) {
        self.narrow(self.method.signature().return_type());
        let value = kind.map(|kind| self.stack.read(kind.slots()));
        self.epilogue();
        self.stack.out.emit(value.map_or(Draft::bare(Op::ReturnVoid), |value| Draft::new(Op::Return, 0, value, 0)));
    }

    /// Emits an instruction that consumes the reference on top, which it finds in `b`.
    fn on_reference(&mut self, op: Op) {
        let object = self.stack.read(1);
        self.stack.consume(Draft::new(op, 0, object, 0), 1);
    }

    fn bytecode(&mut self, bytecode: Bytecode<'_>) -> Result<()> {
        let stack = &mut self.stack;
        let resolve = Draft::bare(Op::Resolve);
        let kind_of = |basic: BasicType| basic.kind().unwrap_or(Kind::Int);
        match bytecode {
            Bytecode::Nop => {}
            Bytecode::ConstNull => stack.push_constant(0, Kind::Reference),
            Bytecode::ConstInt(value) => stack.push_constant(u64::from(value as u32), Kind::Int),
            Bytecode::ConstLong(value) => stack.push_constant(value as u64, Kind::Long),
            Bytecode::ConstFloat(value) => stack.push_constant(value.to_bits().into(), Kind::Float),
            Bytecode::ConstDouble(value) => stack.push_constant(value.to_bits(), Kind::Double),
            Bytecode::Ldc(index) | Bytecode::Ldc2(index) => self.constant(index)?,
            Bytecode::Load(kind, local) => stack.push_local(local, kind),
            Bytecode::Store(kind, local) => stack.store_local(local, kind),
            Bytecode::Increment(local, by) => {
                stack.detach(local);
                let draft = Draft::new(Op::IntAddImm, local, local, 0).with(u64::from(i32::from(by) as u32));
                stack.consume(draft.giving(Some(Kind::Int)), 0);
            }
            Bytecode::ArrayLoad(element) => {
                self.binary(Draft::new(Op::array_load(element), 0, 0, 0), Kind::Reference, Kind::Int, kind_of(element));
            }
            Bytecode::ArrayStore(element) => {
                let slots = element.slots();
                let draft = Draft::new(
                    Op::array_store(element),
                    stack.read(slots),
                    stack.read(slots + 2),
                    stack.read(slots + 1),
                );
                stack.consume(draft.reading(Reads::Abc), slots + 2);
            }
            Bytecode::Stack(operation) => stack.shuffle(operation),
            Bytecode::Arithmetic(operator, kind) => self.arithmetic(operator, kind),
            Bytecode::Negate(kind) => self.unary(Op::negation(kind), kind, kind),
            Bytecode::Convert(from, to) => self.unary(Op::conversion(from, to), from, kind_of(to)),
            Bytecode::Compare(kind, nan) => {
                self.binary(Draft::new(Op::comparison(kind), 0, 0, 0).with(nan as u64), kind, kind, Kind::Int);
            }
            Bytecode::If(condition, bci) | Bytecode::IfNull(condition, bci) => self.branch(condition, 1, bci)?,
            Bytecode::IfICmp(condition, bci) | Bytecode::IfACmp(condition, bci) => self.branch(condition, 2, bci)?,
            Bytecode::Goto(bci) => self.goto(self.successor(bci)?),
            Bytecode::Jsr(_) | Bytecode::Ret(_) => {
                if matches!(bytecode, Bytecode::Jsr(_)) {
                    stack.push_constant(0, Kind::Int);
                }
                let next = self.blocks[self.block].successors().next();
                self.goto(next.ok_or_else(|| refusal(self.method, "has a subroutine that leads nowhere"))?);
            }
            Bytecode::Switch(switch) => self.switch(switch)?,
            Bytecode::Return(kind) => self.return_value(kind),
            Bytecode::GetStatic(index) => self.stack.produce(resolve, 0, self.field_type(index)?.1),
            Bytecode::PutStatic(index) => {
                let (basic, kind) = self.field_type(index)?;
                self.narrow(basic);
                let value = self.stack.read(kind.slots());
                self.stack.consume(Draft { a: value, ..resolve }.reading(Reads::A), kind.slots());
            }
            Bytecode::GetField(index) => self.unary(Op::Resolve, Kind::Reference, self.field_type(index)?.1),
            Bytecode::PutField(index) => {
                let slots = self.field_type(index)?.1.slots();
                let (a, b) = (self.stack.read(slots), self.stack.read(slots + 1));
                self.stack.consume(Draft { a, b, ..resolve }.reading(Reads::AB), slots + 1);
            }
            Bytecode::Invoke(kind, index) => self.invoke(kind, index)?,
            Bytecode::New(_) => stack.produce(resolve, 0, Kind::Reference),
            Bytecode::NewArray(_) | Bytecode::ANewArray(_) => self.unary(Op::Resolve, Kind::Int, Kind::Reference),
            Bytecode::MultiANewArray(_, dimensions) => {
                let slots = usize::from(dimensions);
                stack.settle_top(slots);
                stack.produce(
                    Draft { b: stack.register_at(slots), c: dimensions.into(), ..resolve }.reading(Reads::Lengths),
                    slots,
                    Kind::Reference,
                );
            }
            Bytecode::ArrayLength => self.unary(Op::ArrayLength, Kind::Reference, Kind::Int),
            Bytecode::Throw => self.on_reference(Op::Throw),
            Bytecode::CheckCast(_) => self.type_test(Kind::Reference),
            Bytecode::InstanceOf(_) => self.type_test(Kind::Int),
            Bytecode::MonitorEnter => self.on_reference(Op::MonitorEnter),
            Bytecode::MonitorExit => self.on_reference(Op::MonitorExit),
        }
        Ok(())
    }
}

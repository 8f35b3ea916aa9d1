//! Translates bytecode to register code, in one pass over its basic blocks.
//!
//! The registers are the locals, one for the monitor of a synchronized method, the operand stack,
//! and one spare. Symbolic references become `Resolve`, so translation loads no class and its result
//! suits every isolate.

mod bytecodes;
mod emitter;
mod interruptible;
mod operands;

use atoll_classfile::bytecode::{Condition, Instruction as Bytecode, Switch, decode};
use atoll_classfile::descriptor::Kind;
use atoll_classfile::flow::{
    Block, {self},
};
use atoll_classfile::{ClassError, ClassFile, ErrorKind, access};

use self::emitter::{Draft, DraftSwitch, Emitter, Label};
use self::interruptible::find_interruptible;
use self::operands::Operands;
use crate::class::MethodRef;
use crate::class::code::{Code, Op, Reads, UncheckedCode};
use crate::library::{CacheArea, Native};

/// In `c`, marks the `Resolve` that follows a call and checks its result.
pub const CHECKS_RESULT: u16 = u16::MAX;
/// In `c`, marks the `Resolve` that precedes a call and checks its receiver.
pub const CHECKS_RECEIVER: u16 = u16::MAX - 1;
/// The most that one method's stack maps may take: 64 MiB.
const MAX_MAP_WORDS: usize = 1 << 23;

type Result<T> = std::result::Result<T, ClassError>;

fn refusal(method: MethodRef, problem: &str) -> ClassError {
    ClassError { kind: ErrorKind::Verify, message: format!("{method} {problem}") }
}

/// The code of a method that `native` implements.
pub fn native_code(method: MethodRef, native: Native) -> Result<Code> {
    let mut out = Emitter::new(usize::from(method.argument_slots).max(1));
    take_arguments(&mut out, method);
    out.emit(Draft::new(Op::Native, 0, method.argument_slots, 0).reading(Reads::Arguments));
    validate(UncheckedCode { native: Some(native), ..out.finish(method, 0) })
}

fn validate(code: UncheckedCode) -> Result<Code> {
    let method = code.method;
    Code::new(code).map_err(|problem| refusal(method, &format!("was mistranslated: {problem}")))
}

fn take_arguments(out: &mut Emitter, method: MethodRef) {
    method.arguments().for_each(|(register, kind)| out.set_reference(register, kind == Kind::Reference));
    out.shortcut = method.class().conventions().shortcut(method);
    if out.shortcut.is_some() {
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
    let conventions = method.class().conventions();
    let mut translator = Translator {
        method,
        file: info.class(),
        bytes: code.bytes(),
        blocks: &blocks,
        block: 0,
        monitor: code.max_locals(),
        is_synchronized: method.has(access::SYNCHRONIZED) && !method.name.starts_with('<'),
        cache_area: conventions.cache_area(method),
        field_as_local: conventions.field_as_local(method).filter(|_| !method.has(access::SYNCHRONIZED)),
        registers_finalizer: method.is_constructor() && method.class().introduces_finalizer(),
        stack,
    };
    translator.prologue();
    let body = translator.position();
    for block in 0..blocks.len() {
        translator.block(block)?;
    }
    translator.unwinding_epilogue(body);
    let code = translator.stack.out.finish(method, code.max_locals() + 1);
    validate(UncheckedCode { interruptible: find_interruptible(&code), ..code })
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
    /// A reference field that lives in the monitor's register instead, which the method has no other use for.
    field_as_local: Option<&'static str>,
    /// Whether it is a constructor that makes its object finalizable. It keeps that in the monitor's register.
    registers_finalizer: bool,
    stack: Operands,
}

impl Translator<'_> {
    fn position(&self) -> usize {
        self.stack.out.drafts.len()
    }

    fn emit(&mut self, op: Op, a: u16, b: u16) {
        self.stack.out.emit(Draft::new(op, a, b, 0));
    }

    fn borrows_monitor_register(&self) -> bool {
        self.field_as_local.is_some() || self.registers_finalizer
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
        if self.borrows_monitor_register() {
            self.stack.push_constant(0, Kind::Reference);
            self.stack.store_local(self.monitor, Kind::Reference);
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
            out.handlers.push((body..end, 0, Label::Instruction(end)));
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
        let monitor_is_reference = self.is_synchronized || self.borrows_monitor_register();
        let out = &mut self.stack.out;
        out.block_starts.push(start);
        out.references.fill(0);
        out.set_reference(self.monitor, monitor_is_reference);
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
        let handlers = block.handlers.iter().map(|it| (covered.clone(), it.catch_type, Label::Block(it.block)));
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
        let mut target = Label::Block(block);
        if let Some((start, test)) = head
            && let (Some(op), Some(exit)) = (test.op.opposite(), test.target)
        {
            out.emit(Draft { op, ..test }.to(Label::Instruction(start + 1)));
            target = exit;
        }
        if !matches!(target, Label::Block(next) if next == self.block + 1) {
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
        self.stack.consume(draft.with(immediate.unwrap_or(0) << 32).to(Label::Block(self.successor(bci)?)), operands);
        Ok(())
    }

    fn switch(&mut self, switch: Switch<'_>) -> Result<()> {
        self.stack.settle_under(1);
        let target = |bci| self.successor(bci).map(Label::Block);
        let cases = switch.cases().map(|(key, bci)| Ok((key, target(bci)?))).collect::<Result<_>>()?;
        let table = DraftSwitch { low: switch.low(), cases, default: target(switch.default())? };
        let key = self.stack.read(1);
        self.stack.out.emit_switch(key, table);
        Ok(())
    }
}

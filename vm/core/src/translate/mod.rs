//! Translates bytecode to register code, in one pass over its basic blocks.
//!
//! The registers are the locals, one for the monitor of a synchronized method, the operand stack,
//! and one spare. Symbolic references become `Resolve`, so translation loads no class and its result
//! suits every isolate.
//!
//! `bytecodes` says what each bytecode becomes. `operands` follows the operand stack, so that most loads and stores
//! of locals need no instruction. `emitter` collects the instructions, each with its stack map. Between blocks, every
//! value on the operand stack is in its slot's own register.

mod bytecodes;
mod emitter;
mod interruptible;
mod lazy_fields;
mod operands;

use std::ops::Range;

use atoll_classfile::bytecode::{Condition, Instruction as Bytecode, Switch, decode};
use atoll_classfile::descriptor::Kind;
use atoll_classfile::flow::{self, Block};
use atoll_classfile::{ClassError, ClassFile, ErrorKind, access};

use self::emitter::{Draft, DraftHandler, DraftSwitch, Emitter, Label};
use self::interruptible::find_interruptible;
use self::lazy_fields::{Fill, find_fills};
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

/// Starts a method: marks the arguments that are references, and tries its shortcut if it has one.
fn take_arguments(out: &mut Emitter, method: MethodRef) {
    for (register, kind) in method.arguments() {
        out.set_reference(register, kind == Kind::Reference);
    }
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
    let fills = find_fills(method, code.bytes())?;
    let mut translator = Translator {
        method,
        file: info.class(),
        bytes: code.bytes(),
        blocks: &blocks,
        block: 0,
        monitor: code.max_locals(),
        is_synchronized: method.has(access::SYNCHRONIZED) && !method.name.starts_with('<'),
        runs_in_scope: conventions.runs_in_scope(method),
        cache_area: conventions.cache_area(method),
        fills: &fills,
        fill_positions: Vec::new(),
        field_as_local: conventions.field_as_local(method).filter(|_| !method.has(access::SYNCHRONIZED)),
        ignored_field: conventions.ignored_field(method),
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
    let fills = translator.fill_positions.into();
    validate(UncheckedCode { interruptible: find_interruptible(&code), fills, ..code })
}

struct Translator<'a> {
    method: MethodRef,
    file: &'static ClassFile,
    bytes: &'static [u8],
    blocks: &'a [Block],
    /// The index of the block that is being translated.
    block: usize,
    /// The register for a synchronized method's object.
    monitor: u16,
    is_synchronized: bool,
    runs_in_scope: bool,
    cache_area: Option<CacheArea>,
    fills: &'a [Fill],
    /// The instructions of each fill so far.
    fill_positions: Vec<Range<u32>>,
    /// A reference field that lives in the monitor's register instead, which the method has no other use for.
    field_as_local: Option<&'static str>,
    ignored_field: Option<&'static str>,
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

        if self.method.class().conventions().checks_arguments_first(self.method) {
            for (register, _) in self.method.arguments().skip(1).filter(|&(_, kind)| kind == Kind::Reference) {
                out.emit(Draft::new(Op::CheckStorable, register, 0, 0).reading(Reads::AB));
            }
        }

        if self.runs_in_scope {
            out.emit(Draft::new(Op::EnterScope, 0, 0, 0));
        }

        if self.is_synchronized {
            let load_object = if self.method.is_static() {
                let mirror = Draft { a: self.monitor, ..Draft::bare(Op::GetMirror) };
                mirror.with(u64::from(self.method.class_id) << 32).giving(Some(Kind::Reference))
            } else {
                Draft::copy(self.monitor, 0)
            };
            out.emit(load_object);
            out.set_reference(self.monitor, true);
            self.emit(Op::MonitorEnter, 0, self.monitor);
        }

        if self.borrows_monitor_register() {
            self.stack.push_constant(0, Kind::Reference);
            self.stack.store_local(self.monitor, Kind::Reference);
        }

        if let Some(area) = self.cache_area {
            let follows_receiver = matches!(area, CacheArea::Parameter) && !self.method.is_static();
            self.enter_cache_area(area, follows_receiver.into());
        }
    }

    fn enter_cache_area(&mut self, area: CacheArea, holder: u16) {
        let reads = if matches!(area, CacheArea::Receiver | CacheArea::Parameter) { Reads::A } else { Reads::Nothing };
        self.stack.out.emit(Draft::new(Op::EnterCacheArea, holder, area as u16, 0).reading(reads));
    }

    /// Enters the holder's area, if a fill begins at `bci`.
    fn begin_fill(&mut self, bci: u32) {
        let Some(fill) = self.fills.iter().find(|fill| fill.first == bci) else { return };
        match fill.holder {
            Some(local) => self.enter_cache_area(CacheArea::Receiver, local),
            None => self.enter_cache_area(CacheArea::Immortal, 0),
        }
        let position = self.position() as u32;
        self.fill_positions.push(position..position);
    }

    /// Leaves the holder's area, if a fill ends with the bytecode at `bci`.
    fn end_fill(&mut self, bci: u32) {
        if self.fills.iter().any(|fill| fill.last == bci) {
            self.stack.out.emit(Draft::bare(Op::LeaveCacheArea));
            let end = self.position() as u32;
            if let Some(positions) = self.fill_positions.last_mut() {
                positions.end = end;
            }
        }
    }

    /// Undoes the prologue, before a return or a throw out of the method.
    fn epilogue(&mut self) {
        if self.runs_in_scope {
            self.stack.out.emit(Draft::bare(Op::LeaveScope));
        }
        if self.cache_area.is_some() {
            self.stack.out.emit(Draft::bare(Op::LeaveCacheArea));
        }
        if self.is_synchronized {
            self.emit(Op::MonitorExit, 0, self.monitor);
        }
    }

    /// Adds a last handler that undoes the prologue, so that unwinding needs no special case.
    fn unwinding_epilogue(&mut self, body: usize) {
        if !self.is_synchronized && self.cache_area.is_none() {
            return;
        }
        let end = self.position();
        // A handler finds its exception in the lowest slot of the operand stack.
        let exception = self.monitor + 1;

        let out = &mut self.stack.out;
        out.handlers.push(DraftHandler { covered: body..end, catch_type: 0, target: Label::Instruction(end) });
        out.references.fill(0);
        out.set_reference(self.monitor, self.is_synchronized);
        out.set_reference(exception, true);

        self.epilogue();
        self.emit(Op::Throw, 0, exception);
    }

    fn block(&mut self, index: usize) -> Result<()> {
        let block = &self.blocks[index];
        let start = self.position();
        self.block = index;
        self.start_block(block);

        let mut bci = block.start;
        let mut falls_through = true;
        while bci < block.end {
            let (bytecode, next) = decode(self.bytes, bci)?;
            self.stack.out.bci = bci;
            self.stack.out.unweighed = self.stack.out.unweighed.saturating_add(1);
            self.begin_fill(bci);
            self.bytecode(bytecode)?;
            self.end_fill(bci);
            if self.stack.out.map_words() > MAX_MAP_WORDS {
                return Err(refusal(self.method, "is too large for Atoll's stack maps"));
            }
            bci = next;
            falls_through = bytecode.falls_through() && !matches!(bytecode, Bytecode::Jsr(_));
        }

        if falls_through {
            self.goto(self.successor(block.end)?);
        }
        if self.position() > start {
            self.stack.out.weigh_last();
        }

        let covered = start..self.position();
        let handlers = block.handlers.iter().map(|handler| DraftHandler {
            covered: covered.clone(),
            catch_type: handler.catch_type,
            target: Label::Block(handler.block),
        });
        self.stack.out.handlers.extend(handlers);
        Ok(())
    }

    /// Sets the stack map and the operand stack to what the flow analysis has found for the start of `block`.
    fn start_block(&mut self, block: &Block) {
        let start = self.position();
        let monitor_is_reference = self.is_synchronized || self.borrows_monitor_register();
        let out = &mut self.stack.out;
        out.block_starts.push(start);

        out.references.fill(0);
        out.set_reference(self.monitor, monitor_is_reference);
        for slot in block.references.iter().map(|slot| slot as u16) {
            // The analysis knows nothing of the monitor's register, which lies between the locals and the stack.
            let register = if slot < self.monitor { slot } else { slot + 1 };
            out.set_reference(register, true);
        }
        self.stack.reset(block.stack_depth);
    }

    /// The index of the block that the present one leads to at `bci`.
    fn successor(&self, bci: u32) -> Result<usize> {
        self.blocks[self.block].successor(bci).ok_or_else(|| refusal(self.method, "branches out of its code"))
    }

    fn goto(&mut self, block: usize) {
        self.stack.settle_under(0);
        if block == self.block + 1 {
            return;
        }

        // Loop inversion: jumping back to a loop's test costs two dispatches, and repeating the test here costs one.
        // The opposite test branches into the loop's body, and the jump goes to where the test would leave the loop.
        let out = &mut self.stack.out;
        let mut target = Label::Block(block);
        if let Some(&start) = out.block_starts.get(block)
            && let Some(&test) = out.drafts.get(start)
            && let Some(op) = test.op.opposite()
            && let Some(exit) = test.target
        {
            out.emit(Draft { op, ..test }.to(Label::Instruction(start + 1)));
            target = exit;
        }

        let falls_through = matches!(target, Label::Block(next) if next == self.block + 1);
        if !falls_through {
            out.emit(Draft::bare(Op::Goto).to(target));
        }
    }

    /// Branches on the top slot against zero, or on the top two against each other.
    fn branch(&mut self, condition: Condition, operands: usize, bci: u32) -> Result<()> {
        self.stack.settle_under(operands);
        let immediate = if operands == 1 { Some(0) } else { self.stack.constant_at(1) };
        let left = self.stack.read(operands);
        let draft = match immediate {
            // The low half of the constant is for the distance.
            Some(bits) => Draft::new(Op::branch(condition, true), 0, left, 0).with(bits << 32),
            None => {
                let right = self.stack.read(1);
                Draft::new(Op::branch(condition, false), 0, left, right).reading(Reads::BC)
            }
        };

        let target = Label::Block(self.successor(bci)?);
        self.stack.consume(draft.to(target), operands);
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

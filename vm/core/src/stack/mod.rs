//! A thread's Java stack: its registers, its frames, and the references that native code holds.
//!
//! Registers grow up from one end of a block of memory and frames down from the other, so one
//! comparison finds an overflow. A callee's registers begin at its arguments in the caller's, so a call
//! copies nothing. Frames have a fixed size, so the collector can scan any one of them in one step.
//!
//! ```text
//! low  | caller's registers | arguments | callee's others | ->  free  <- | callee's frame | caller's frame |  high
//! ```
//!
//! A frame's *index* is the number of frames under it. A *handle* is a reference that native code holds.
#![allow(unsafe_code)]

mod location;
pub mod native;

use std::cell::{Cell, RefCell};
use std::io;
use std::mem::offset_of;

use atoll_memory_areas::Ref;
use atoll_os::MapCharge;
use memmap2::{Advice, MmapMut, MmapRaw};

pub use self::location::Location;
use crate::class::MethodRef;
use crate::class::code::{Code, Instruction};

/// One activation of a method.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct Frame {
    code: &'static Code,
    /// The instruction that is running. For the top frame it is current only outside the fast loop.
    ip: *const Instruction,
    registers: *mut u64,
}

impl Frame {
    /// Where compiled code writes a frame's code, instruction and registers.
    pub const OFFSETS: [usize; 3] = [offset_of!(Self, code), offset_of!(Self, ip), offset_of!(Self, registers)];

    /// # Safety
    /// `ip` is an instruction of `code`.
    #[inline]
    pub unsafe fn new(code: &'static Code, ip: *const Instruction, registers: *mut u64) -> Self {
        Self { code, ip, registers }
    }

    /// The running instruction, and the first register.
    #[inline]
    pub fn pointers(&self) -> (*const Instruction, *mut u64) {
        (self.ip, self.registers)
    }

    /// # Safety
    /// `ip` is an instruction of the frame's code.
    #[inline]
    pub unsafe fn set_ip(&mut self, ip: *const Instruction) {
        self.ip = ip;
    }

    #[inline]
    pub fn code(&self) -> &'static Code {
        self.code
    }

    pub fn method(&self) -> MethodRef {
        self.code.method
    }

    pub fn position(&self) -> usize {
        (self.ip.addr() - self.code.instructions.as_ptr().addr()) / size_of::<Instruction>()
    }

    pub fn instruction(&self) -> &'static Instruction {
        // SAFETY: `ip` always points at an instruction of `code`.
        unsafe { &*self.ip }
    }

    pub fn bci(&self) -> u32 {
        self.code.bcis[self.position()].into()
    }

    pub fn is_interruptible(&self) -> bool {
        self.code.is_interruptible(self.position())
    }

    /// Whether a register holds a reference before the instruction at `position`.
    #[inline]
    pub fn holds_reference(&self, position: usize, register: u16) -> bool {
        self.code.stack_maps.holds_reference(position, register)
    }

    /// The address just past its last register.
    #[inline]
    fn registers_end(&self) -> *mut u64 {
        self.registers.wrapping_add(self.code.registers)
    }

    /// The registers that hold references before the running instruction.
    fn references(&self) -> impl Iterator<Item = usize> + use<> {
        self.code.stack_maps.references(self.position())
    }
}

/// The stack has no room for another frame.
pub struct Overflow;

/// Its cells make it neither `Send` nor `Sync`. It changes native threads only as part of its isolate's
/// thread table, together with the run token.
pub struct Stack {
    /// The start and the length of the memory.
    base: *mut u8,
    bytes: usize,
    /// The running frame, or the end of the memory if there is none.
    top: Cell<*mut Frame>,
    /// The thread's `java.lang.Thread`.
    pub object: Cell<Ref>,
    /// The exception in flight.
    pub exception: Cell<Ref>,
    /// The asynchronous interrupt that is pending.
    pub interrupt: Cell<Ref>,
    /// The references that native code holds, the oldest first.
    handles: RefCell<Vec<Ref>>,
    /// How many of the handles were shaded, and in which pass of the collector over the stacks.
    shaded: Cell<(usize, u64)>,
    /// The memory, with the charge for that and for the mappings of the native thread that it belongs to.
    _mapping: Option<(MmapRaw, MapCharge)>,
}

impl Stack {
    fn new(bytes: usize, charge: impl FnOnce() -> io::Result<MapCharge>) -> io::Result<Self> {
        let memory = MmapMut::map_anon(bytes.next_multiple_of(8));
        let memory: MmapRaw = memory.map_err(|_| io::Error::other("no memory for its stack"))?.into();
        // Both ends are touched at once, which would cost two huge pages. A kernel that has none refuses the advice.
        let _ = memory.advise(Advice::NoHugePage);

        let base = memory.as_mut_ptr();
        let bytes = memory.len();
        // Charging also looks at what address space is left, so it comes after the mapping.
        let stack = Self { base, bytes, _mapping: Some((memory, charge()?)), ..Self::without_room() };
        stack.top.set(stack.frame_pointer(0));
        Ok(stack)
    }

    /// A stack that can hold no frame, for a thread that does not run yet.
    pub fn without_room() -> Self {
        let base = std::ptr::dangling_mut::<Frame>();
        Self {
            base: base.cast(),
            bytes: 0,
            top: Cell::new(base),
            object: Cell::default(),
            exception: Cell::default(),
            interrupt: Cell::default(),
            handles: RefCell::default(),
            shaded: Cell::default(),
            _mapping: None,
        }
    }

    pub fn has_room(&self) -> bool {
        self.bytes > 0
    }

    /// Readies a stack whose thread has ended for another.
    pub fn clear(&self) {
        self.top.set(self.frame_pointer(0));
        self.object.set(Ref::NULL);
        self.exception.set(Ref::NULL);
        self.interrupt.set(Ref::NULL);
        self.release_handles(0);
    }

    /// Where the top frame is when there are `depth` frames.
    #[inline]
    pub fn frame_pointer(&self, depth: usize) -> *mut Frame {
        self.base.wrapping_add(self.bytes).cast::<Frame>().wrapping_sub(depth)
    }

    #[inline]
    pub fn top(&self) -> *mut Frame {
        self.top.get()
    }

    /// # Safety
    /// `top` is a [frame pointer](Self::frame_pointer), and all frames up to it are written and have room for their
    /// registers.
    #[inline]
    pub unsafe fn set_top(&self, top: *mut Frame) {
        self.top.set(top);
    }

    #[inline]
    pub fn depth(&self) -> usize {
        (self.frame_pointer(0).addr() - self.top.get().addr()) / size_of::<Frame>()
    }

    /// The frame that has `index` frames under it.
    #[inline]
    pub fn frame(&self, index: usize) -> Option<Frame> {
        // SAFETY: every frame from the end of the memory to the top was written when it was pushed.
        (index < self.depth()).then(|| unsafe { self.frame_pointer(index + 1).read() })
    }

    /// The frames, the running one first.
    pub fn frames(&self) -> impl Iterator<Item = Frame> {
        (0..self.depth()).rev().filter_map(|index| self.frame(index))
    }

    #[inline]
    pub fn running(&self) -> Frame {
        assert!(self.top.get() != self.frame_pointer(0), "a frame is running");
        // SAFETY: as for `frame`.
        unsafe { self.top.get().read() }
    }

    #[inline]
    fn register(&self, index: u16) -> *mut u64 {
        let frame = self.running();
        assert!(usize::from(index) < frame.code.registers);
        frame.registers.wrapping_add(index.into())
    }

    /// Reads a register of the running frame.
    #[inline]
    pub fn get(&self, index: u16) -> u64 {
        // SAFETY: a frame's registers were checked to fit when it was pushed.
        unsafe { self.register(index).read() }
    }

    #[inline]
    pub fn reference(&self, index: u16) -> Ref {
        Ref::from_bits(self.get(index) as u32)
    }

    #[inline]
    pub fn set(&self, index: u16, value: u64) {
        // SAFETY: as for `get`.
        unsafe { self.register(index).write(value) }
    }

    /// Continues the running frame at instruction `position` of `code`, which is its own or a fresh
    /// translation of the same method.
    #[inline]
    pub fn jump(&self, code: &'static Code, position: usize) {
        self.redirect(self.depth() - 1, code, position);
    }

    /// As [`Self::jump`], for any frame.
    #[inline]
    pub fn redirect(&self, index: usize, code: &'static Code, position: usize) {
        let frame = self.frame(index).expect("the frame exists");
        assert!(code.registers == frame.code.registers && position < code.instructions.len());
        let ip = code.instructions.as_ptr().wrapping_add(position);
        // SAFETY: the frame exists.
        unsafe { self.frame_pointer(index + 1).write(Frame { code, ip, ..frame }) }
    }

    /// Goes on to the running frame's next instruction.
    #[inline]
    pub fn advance(&self) {
        let frame = self.running();
        self.jump(frame.code, frame.position() + 1);
    }

    /// Pushes a frame for `code` whose registers begin at `registers`.
    ///
    /// # Safety
    /// `registers` points into this stack's memory.
    pub unsafe fn push_at(&self, code: &'static Code, registers: *mut u64) -> Result<(), Overflow> {
        let frame = self.top.get().wrapping_sub(1);
        if registers.wrapping_add(code.registers).addr() > frame.addr() {
            return Err(Overflow);
        }
        // SAFETY: the frame lies between the registers and the other frames, so inside the memory.
        unsafe { frame.write(Frame { code, ip: code.instructions.as_ptr(), registers }) };
        self.top.set(frame);
        Ok(())
    }

    /// Pushes a frame whose arguments are the running frame's registers from `first` on.
    #[inline]
    pub fn push_call(&self, code: &'static Code, first: u16) -> Result<(), Overflow> {
        // SAFETY: it is a register of the running frame.
        unsafe { self.push_at(code, self.register(first)) }
    }

    /// Pushes a frame above all of the running frame's registers, for a call from the VM.
    pub fn push_entry(&self, code: &'static Code, arguments: &[u64]) -> Result<(), Overflow> {
        let registers = match self.frames().next() {
            Some(running) => running.registers_end(),
            None => self.base.cast(),
        };
        // SAFETY: that is the bottom of the memory, or the end of registers that were found to fit.
        unsafe { self.push_at(code, registers) }?;
        for (index, &argument) in (0..).zip(arguments) {
            self.set(index, argument);
        }
        Ok(())
    }

    #[inline]
    pub fn pop(&self) {
        // This asserts that there is a frame.
        self.running();
        self.top.set(self.top.get().wrapping_add(1));
    }

    /// Pops a frame that throws, and clears the references among its arguments. Its caller's stack map still has them,
    /// but it may have overwritten them with anything.
    pub fn abandon(&self) {
        let arguments = self.running().registers;
        self.pop();

        let Some(caller) = self.frames().next() else { return };
        for register in caller.references() {
            if caller.registers.wrapping_add(register) >= arguments {
                self.set(register as u16, 0);
            }
        }
    }

    /// Calls `visit` with every word that could be a reference: all registers and handles. Returns how many.
    pub fn for_each_word(&self, mut visit: impl FnMut(u32)) -> usize {
        let bottom = self.base.cast::<u64>();
        let count = match self.frames().next() {
            Some(running) => (running.registers_end().addr() - bottom.addr()) / size_of::<u64>(),
            None => 0,
        };
        let handles = self.handles.borrow();

        for register in 0..count {
            // SAFETY: the frames' registers lie from the bottom of the memory on, which is all initialised.
            visit(unsafe { bottom.add(register).read() } as u32);
        }
        for handle in handles.iter().chain(&[self.object.get(), self.exception.get()]) {
            visit(handle.bits());
        }
        count + handles.len()
    }

    /// Calls `visit` with each reference in a frame. Its outgoing arguments belong to its callee.
    pub fn for_each_reference(&self, index: usize, mut visit: impl FnMut(Ref)) {
        let Some(frame) = self.frame(index) else { return };
        let end = self.frame(index + 1).map_or(usize::MAX, |callee| callee.registers.addr());
        let registers = frame.references().map(|register| frame.registers.wrapping_add(register));
        for register in registers.take_while(|register| register.addr() < end) {
            // SAFETY: a stack map names only registers of its frame.
            visit(Ref::from_bits(unsafe { register.read() } as u32));
        }
    }

    /// The reference in a register of any frame; null if its stack map has none there.
    pub fn reference_in(&self, index: usize, register: usize) -> Ref {
        let Some(frame) = self.frame(index) else { return Ref::NULL };
        if !frame.references().any(|reference| reference == register) {
            return Ref::NULL;
        }
        // SAFETY: as for `for_each_reference`.
        Ref::from_bits(unsafe { frame.registers.add(register).read() } as u32)
    }

    /// Keeps `object` alive until the handles are [released](Self::release_handles).
    #[inline]
    pub(crate) fn hold(&self, object: Ref) {
        self.handles.borrow_mut().push(object);
    }

    #[inline]
    pub fn handle_count(&self) -> usize {
        self.handles.borrow().len()
    }

    pub fn for_each_handle(&self, visit: impl FnMut(Ref)) {
        self.handles.borrow().iter().copied().for_each(visit);
    }

    /// Drops all but the first `count` handles.
    #[inline]
    pub fn release_handles(&self, count: usize) {
        self.handles.borrow_mut().truncate(count);
        self.shaded.update(|(shaded, pass)| (shaded.min(count), pass));
    }

    /// Calls `visit` with up to `limit` handles that `pass` has not seen, and says if any are left. The thread's object
    /// and its exception are visited each time.
    pub fn visit_new_handles(&self, pass: u64, limit: usize, visit: impl FnMut(Ref)) -> bool {
        let handles = self.handles.borrow();
        let (shaded, shaded_in) = self.shaded.get();
        let first = if shaded_in == pass { shaded } else { 0 };
        let end = handles.len().min(first.saturating_add(limit));

        handles[first..end].iter().copied().chain([self.object.get(), self.exception.get()]).for_each(visit);
        self.shaded.set((end, pass));
        end < handles.len()
    }
}

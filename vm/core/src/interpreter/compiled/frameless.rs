//! The usual cases of two runtime calls, which are served before any frame is written. They neither collect nor throw.

use atoll_classfile::descriptor::BasicType;

use super::Env;
use crate::class::code::{FrameLayout, Op, RuntimeCall};
use crate::link;
use crate::thread::Value;

impl RuntimeCall {
    /// Runs a `New` whose only trouble is that the heap's buffer is empty. While the collector rests, that needs no
    /// frames.
    ///
    /// # Safety
    /// As for [`interpret`](super::interpret).
    #[inline]
    pub(super) unsafe fn allocate_after_refill(&self, env: *mut Env, registers: *mut u64) -> Option<()> {
        let &FrameLayout { code, position, first_register } = self.frames.last()?;
        let instruction = &code.instructions[position];
        // SAFETY: the caller's promise.
        let (memory, is_on_heap) = unsafe { (Env::thread(env).state.memory_mut(), (*env).memory.is_on_heap) };
        if !is_on_heap || instruction.op() != Op::New || !memory.try_refill() {
            return None;
        }
        let object = memory.try_allocate_object(&instruction.class().shape)?;
        // SAFETY: it is a register of one of the function's frames.
        unsafe { registers.add(first_register + usize::from(instruction.a)).write(object.to_register()) };
        Some(())
    }

    /// Runs a `Concatenate` that needs no frames.
    ///
    /// # Safety
    /// As for [`interpret`](super::interpret).
    #[inline]
    pub(super) unsafe fn concatenate_quickly(&self, env: *mut Env, registers: *mut u64) -> Option<()> {
        let &FrameLayout { code, position, first_register } = self.frames.last()?;
        let instruction = &code.instructions[position];
        // SAFETY: the caller's promise.
        let (thread, area) = unsafe { (Env::thread(env), (*env).memory.fast_area?) };
        // The instruction is a synchronization point, and a model of hardware has to see its store.
        if instruction.op() != Op::Concatenate || thread.attention.requests() != 0 || thread.vm.barrier.is_hardware() {
            return None;
        }

        let first = first_register + usize::from(instruction.a);
        let mut next = first;
        let arguments = |basic: BasicType| {
            // SAFETY: the instruction's arguments have been saved in its frame's registers.
            let bits = unsafe { registers.add(next).read() };
            next += basic.slots();
            bits
        };
        let string = link::concatenate_quickly(thread, area, &code.recipes[instruction.x() as usize], arguments)?;
        // SAFETY: it is a register of the same frame.
        unsafe { registers.add(first).write(string.to_register()) };
        Some(())
    }
}

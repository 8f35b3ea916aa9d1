//! Numbers the constants and call sites of a class, whose objects each isolate keeps in one array.
//!
//! The pool's entries come first, in their order. A string, a method type, a method handle or a dynamic constant takes
//! one slot, and a method that may be signature-polymorphic takes two: its invoker and its appendix. Then follow two
//! slots for each `invokedynamic` instruction, since each is linked on its own even if several share a pool entry.

use atoll_classfile::bytecode::{Instruction, InvokeKind, instructions};
use atoll_classfile::{ClassFile, Constant};

use super::package_of;
use crate::java;

/// Whether a call that names `class` gets slots for an invoker and an appendix, as a call site does. No other call may
/// be signature-polymorphic.
pub(super) fn has_invoker_slots(class: &str) -> bool {
    package_of(class) == package_of(java::MethodHandle.name())
}

#[derive(Default)]
pub struct ConstantSlots {
    /// The first slot of each pool entry that has any.
    by_pool_index: Box<[u32]>,
    /// Each `invokedynamic` by method and offset, in order. They follow the pool's slots, two each.
    call_sites: Box<[(u16, u32)]>,
    pool_slots: u32,
}

impl ConstantSlots {
    pub(super) fn of(file: &ClassFile) -> Self {
        let mut by_pool_index = Vec::with_capacity(file.constant_count().into());
        let mut pool_slots = 0;
        for index in 0..file.constant_count() {
            by_pool_index.push(pool_slots);
            pool_slots += match file.constant(index) {
                Some(Constant::String(_) | Constant::MethodType(_) | Constant::MethodHandle { .. }) => 1,
                Some(Constant::Dynamic(_)) => 1,
                Some(Constant::Method(method)) if has_invoker_slots(method.class) => 2,
                _ => 0,
            };
        }
        Self { by_pool_index: by_pool_index.into(), call_sites: find_call_sites(file), pool_slots }
    }

    pub fn count(&self) -> u32 {
        self.pool_slots + 2 * self.call_sites.len() as u32
    }

    pub fn of_constant(&self, index: u16) -> u32 {
        self.by_pool_index[usize::from(index)]
    }

    pub fn of_call_site(&self, method: u16, bci: u32) -> u32 {
        let earlier_sites = self.call_sites.partition_point(|&site| site < (method, bci));
        self.pool_slots + 2 * earlier_sites as u32
    }
}

/// The method index and the offset of each `invokedynamic`, in order.
fn find_call_sites(file: &ClassFile) -> Box<[(u16, u32)]> {
    // A class without bootstrap methods has none, so its code need not be decoded.
    if file.bootstrap_methods().len() == 0 {
        return Box::default();
    }

    let mut call_sites = Vec::new();
    for (index, method) in file.methods().enumerate() {
        let bytes = method.code().map_or(&[][..], |code| code.bytes());
        for (bci, instruction) in instructions(bytes).map_while(Result::ok) {
            if matches!(instruction, Instruction::Invoke(InvokeKind::Dynamic, _)) {
                call_sites.push((index as u16, bci));
            }
        }
    }
    call_sites.into()
}

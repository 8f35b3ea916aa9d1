//! Numbers the constants and call sites of a class, whose objects each isolate keeps in one array.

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
    by_pool_index: Box<[u32]>,
    /// Each `invokedynamic` by method and offset, in order. They follow the pool's slots, two each.
    call_sites: Box<[(u16, u32)]>,
    pool_slots: u32,
}

impl ConstantSlots {
    pub(super) fn of(file: &ClassFile) -> Self {
        let mut pool_slots = 0;
        let mut number = |index: u16| {
            let slots = match file.constant(index) {
                Some(Constant::String(_) | Constant::MethodType(_) | Constant::MethodHandle { .. }) => 1,
                Some(Constant::Dynamic(_)) => 1,
                Some(Constant::Method(method)) if has_invoker_slots(method.class) => 2,
                _ => 0,
            };
            pool_slots += slots;
            pool_slots - slots
        };
        let by_pool_index = (0..file.constant_count()).map(&mut number).collect();
        let methods = file.methods().enumerate().filter(|_| file.bootstrap_methods().len() > 0);
        let call_sites = methods.flat_map(|(index, method)| {
            let code = instructions(method.code().map_or(&[], |code| code.bytes())).map_while(Result::ok);
            code.filter(|(_, it)| matches!(it, Instruction::Invoke(InvokeKind::Dynamic, _)))
                .map(move |(bci, _)| (index as u16, bci))
        });
        Self { by_pool_index, call_sites: call_sites.collect(), pool_slots }
    }

    pub fn count(&self) -> u32 {
        self.pool_slots + 2 * self.call_sites.len() as u32
    }

    pub fn of_constant(&self, index: u16) -> u32 {
        self.by_pool_index[usize::from(index)]
    }

    pub fn of_call_site(&self, method: u16, bci: u32) -> u32 {
        self.pool_slots + 2 * self.call_sites.partition_point(|&site| site < (method, bci)) as u32
    }
}

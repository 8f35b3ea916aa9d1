//! Where an asynchronous interrupt may be thrown: in a method that declares it, outside `synchronized`.

use atoll_classfile::access;

use crate::class::code::{Op, UncheckedCode};
use crate::java;

/// For each instruction, whether it is interruptible; empty if the method defers all interrupts.
pub(super) fn find_interruptible(code: &UncheckedCode) -> Box<[bool]> {
    let declares = code.method.info().exceptions().any(|name| name == java::AsynchronouslyInterruptedException.name());
    if !declares || code.method.has(access::SYNCHRONIZED) || code.method.name == "<clinit>" {
        return Box::default();
    }
    monitor_depths(code).into_iter().map(|depth| depth == 0).collect()
}

/// The fewest monitors that are held at each instruction. A handler around a whole `synchronized` block
/// is also reached from outside it, and the one that leaves the block's monitor is not.
fn monitor_depths(code: &UncheckedCode) -> Vec<u8> {
    // `u8::MAX` stands for an instruction that has not been reached. One is visited again whenever its depth falls.
    let mut depths = vec![u8::MAX; code.instructions.len()];
    let mut work = vec![(0, 0)];
    while let Some((position, depth)) = work.pop() {
        if depths.get(position).is_none_or(|&known| known <= depth) {
            continue;
        }
        depths[position] = depth;

        let after = match code.instructions[position].op() {
            Op::MonitorEnter => (depth + 1).min(u8::MAX - 1),
            Op::MonitorExit => depth.saturating_sub(1),
            _ => depth,
        };
        let handlers = code.handlers.iter().filter(|handler| handler.instructions.contains(&(position as u32)));
        work.extend(handlers.map(|handler| (handler.target as usize, depth)));
        work.extend(code.successors(position).map(|next| (next, after)));
    }
    depths
}

//! Where an asynchronous interrupt may be thrown: in a method that declares it, outside `synchronized`.

use atoll_classfile::access;

use super::{Code, Op};

pub const ASYNCHRONOUS_INTERRUPT: &str = "javax/realtime/AsynchronouslyInterruptedException";

impl Code {
    /// Whether any of it may be interruptible.
    #[inline]
    pub fn declares_interrupts(&self) -> bool {
        !self.interruptible.is_empty()
    }

    pub fn is_interruptible(&self, position: usize) -> bool {
        self.interruptible.get(position) == Some(&true)
    }

    pub(super) fn find_interruptible(&self) -> Box<[bool]> {
        let declares = self.method.info().exceptions().any(|name| name == ASYNCHRONOUS_INTERRUPT);
        if !declares || self.method.has(access::SYNCHRONIZED) || self.method.name == "<clinit>" {
            return Box::default();
        }
        self.monitor_depths().into_iter().map(|depth| depth == 0).collect()
    }

    /// The fewest monitors that are held at each instruction. A handler around a whole `synchronized` block
    /// is also reached from outside it, and the one that leaves the block's monitor is not.
    fn monitor_depths(&self) -> Vec<u8> {
        let mut depths = vec![u8::MAX; self.instructions.len()];
        let mut work = vec![(0, 0)];
        while let Some((position, depth)) = work.pop() {
            if depths.get(position).is_none_or(|&known| known <= depth) {
                continue;
            }
            depths[position] = depth;
            let after = match self.instructions[position].op() {
                Op::MonitorEnter => (depth + 1).min(u8::MAX - 1),
                Op::MonitorExit => depth.saturating_sub(1),
                _ => depth,
            };
            let handlers = self.handlers.iter().filter(|handler| handler.instructions.contains(&(position as u32)));
            work.extend(handlers.map(|handler| (handler.target as usize, depth)));
            work.extend(self.successors(position).map(|next| (next, after)));
        }
        depths
    }
}

//! How much of its native stack a thread may use.

use super::Thread;
use crate::stack::native::native_stack_position;

impl Thread {
    #[inline]
    pub fn is_native_stack_low(&self) -> bool {
        native_stack_position() + self.native_headroom < self.native_stack_limit
    }

    /// Lets `body` use part of the native stack's reserve. An initialiser that overflowed at once, only because of
    /// where it was first needed, would leave its class unusable for good.
    pub fn with_native_headroom<T>(&mut self, body: impl FnOnce(&mut Self) -> T) -> T {
        const HEADROOM: usize = 256 << 10;
        let before = std::mem::replace(&mut self.native_headroom, HEADROOM);
        let result = body(self);
        self.native_headroom = before;
        result
    }

    /// The native stack address below which calls are interpreted; `None` if the stack is near it or past it.
    /// The interpreter takes no native stack for a call, so recursion goes as deep with the compiler as without.
    #[inline]
    pub fn compiled_stack_limit(&self) -> Option<usize> {
        const LEFT_TO_THE_VM: usize = 3 << 20;
        let limit = self.native_stack_limit + LEFT_TO_THE_VM;
        if native_stack_position() > limit + 4096 { Some(limit) } else { None }
    }
}

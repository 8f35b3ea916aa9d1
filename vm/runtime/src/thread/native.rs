//! The native threads that Java threads run on, and their stacks.

use std::io;
use std::sync::Arc;
use std::sync::mpsc::{SyncSender, sync_channel};

use super::{Result, Thread};
use crate::interpreter::Stack;

/// Java frames are not on the native stack, but each call from the VM into Java code is.
const NATIVE_STACK_BYTES: usize = 8 << 20;
/// What is kept free for the VM's own calls, and for making the `StackOverflowError`.
const NATIVE_STACK_RESERVE: usize = 1 << 20;
/// A `Thread` may ask for a stack, within these sizes.
const STACK_BYTES: std::ops::RangeInclusive<u64> = 64 << 10..=1 << 30;

pub(super) fn new_stack(bytes: u64) -> io::Result<Arc<Stack>> {
    let stack = Stack::new(bytes.clamp(*STACK_BYTES.start(), *STACK_BYTES.end()));
    stack.map(Arc::new).ok_or_else(|| io::Error::other("no memory for its stack"))
}

pub(super) fn spawn_native(body: impl FnOnce() + Send + 'static) -> io::Result<()> {
    std::thread::Builder::new().name("java".to_owned()).stack_size(NATIVE_STACK_BYTES).spawn(body).map(drop)
}

/// The native stack address below which no Java code is entered, for a native thread that has just begun.
pub(super) fn native_stack_limit() -> usize {
    native_stack_position().saturating_sub(NATIVE_STACK_BYTES - NATIVE_STACK_RESERVE)
}

type Job = Box<dyn FnOnce() + Send>;

/// A native thread, with its Java stack, that runs one job after another until this is dropped.
#[derive(Clone)]
pub(super) struct Worker {
    jobs: SyncSender<Job>,
    pub stack: Arc<Stack>,
}

impl Worker {
    pub fn start(stack_bytes: u64) -> io::Result<Self> {
        let (jobs, queue) = sync_channel::<Job>(1);
        let stack = new_stack(stack_bytes)?;
        spawn_native(move || queue.into_iter().for_each(|job| job()))?;
        Ok(Self { jobs, stack })
    }

    pub fn run(&self, job: Job) -> io::Result<()> {
        self.jobs.send(job).map_err(|_| io::Error::other("its native thread has gone"))
    }
}

impl Thread {
    /// What any recursion in the VM calls, so that it ends in a `StackOverflowError`.
    #[inline]
    pub fn check_native_stack(&mut self) -> Result<()> {
        if native_stack_position() + self.native_headroom < self.native_stack_limit {
            Err(self.throw_stack_overflow())
        } else {
            Ok(())
        }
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

    /// The native stack address below which calls are interpreted, if the stack has not reached it. The
    /// interpreter takes no native stack for a call, so recursion goes as deep with the compiler as without.
    #[inline]
    pub fn compiled_stack_limit(&self) -> Option<usize> {
        const LEFT_TO_THE_VM: usize = 3 << 20;
        Some(self.native_stack_limit + LEFT_TO_THE_VM).filter(|&limit| native_stack_position() > limit + 4096)
    }
}

#[inline(always)]
fn native_stack_position() -> usize {
    let marker = 0_u8;
    std::ptr::from_ref(&marker).addr()
}

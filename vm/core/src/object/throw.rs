//! Exceptions that the VM raises.
//!
//! They are made on the heap, whatever the current area, so they leave a scope as themselves. A no-heap thread may get
//! a spare instead, as `spare_errors` describes.

use atoll_classfile::ClassError;
use atoll_memory_areas::{Area, Ref, ScopeError};

use super::backtrace;
use super::spare_errors::throw_new_or_spare;
use crate::binding::{Constructor, Exception};
use crate::class::LinkError;
use crate::thread::{Result, Thread, Thrown, unwinding};
use crate::{java, link};

impl Thread {
    /// Throws what `make` makes on the heap, or else what went wrong in making it.
    pub fn throw_made(&mut self, make: impl FnOnce(&mut Self) -> Result<Ref>) -> Thrown {
        match self.on_heap(make) {
            Ok(exception) => self.throw_object(exception),
            Err(thrown) => thrown,
        }
    }

    /// Throws a library exception.
    #[cold]
    pub fn throw(&mut self, class: Exception, message: impl AsRef<str>) -> Thrown {
        let message = message.as_ref();
        if self.state.spare_out_of_memory().is_null() {
            // Nothing can be thrown this early, and trying would only fail the same way again.
            return unwinding::fail_to_boot(self, &format!("{}: {message}", class.class().name()));
        }
        throw_new_or_spare(self, class, Some(message), |thread| {
            let message = thread.new_string(message)?;
            thread.construct(class.0, (message,))
        })
    }

    /// Throws a library exception without a message.
    #[cold]
    pub fn throw_bare(&mut self, class: Exception) -> Thrown {
        if self.state.spare_out_of_memory().is_null() {
            return unwinding::fail_to_boot(self, class.class().name());
        }
        throw_new_or_spare(self, class, None, |thread| thread.construct(class.0, (Ref::NULL,)))
    }

    /// Throws a library exception that is constructed from `cause` alone, in an area that may refer to it.
    pub fn throw_wrapped(&mut self, constructor: Constructor<fn(Ref)>, cause: Ref) -> Thrown {
        let area = self.area_for(cause);
        match self.in_area(area, |thread| thread.construct(constructor, (cause,))) {
            Ok(exception) => self.throw_object(exception),
            Err(thrown) => thrown,
        }
    }

    /// As [`Self::throw`], with a cause.
    pub fn throw_caused(&mut self, class: Exception, message: &str, cause: Ref) -> Thrown {
        self.throw_made(|thread| {
            let message = thread.new_string(message)?;
            let exception = thread.construct(class.0, (message,))?;
            thread.set_reference_at(exception, thread.vm.known.throwable_cause, cause)?;
            Ok(exception)
        })
    }

    #[cold]
    pub fn throw_stack_overflow(&mut self) -> Thrown {
        let class = java::StackOverflowError;
        throw_new_or_spare(self, class, None, |thread| make_quietly(thread, class, None))
    }

    /// Throws a new `OutOfMemoryError` if the heap has room for one, and else the isolate's spare.
    #[cold]
    pub fn throw_out_of_memory(&mut self, message: &str) -> Thrown {
        /// The free heap that it takes to try making a new error, with its message and its trace.
        const ROOM: u64 = 32 << 10;
        let heap = self.state.memory().usage(Area::Heap);
        let spare = self.state.spare_out_of_memory();
        if !self.state.has_booted() {
            unwinding::fail_to_boot(self, message)
        } else if heap.limit - heap.consumed < ROOM {
            self.throw_object(spare)
        } else {
            let class = java::OutOfMemoryError;
            throw_new_or_spare(self, class, Some(message), |thread| make_quietly(thread, class, Some(message)))
        }
    }

    /// Returns `object`, or throws `NullPointerException` if it is null.
    #[inline]
    pub fn non_null(&mut self, object: Ref) -> Result<Ref> {
        object.non_null().ok_or_else(|| self.throw_bare(java::NullPointerException))
    }

    /// What any recursion in the VM calls, so that it ends in a `StackOverflowError`.
    #[inline]
    pub fn check_native_stack(&mut self) -> Result<()> {
        if self.is_native_stack_low() { Err(self.throw_stack_overflow()) } else { Ok(()) }
    }
}

pub fn class_error(thread: &mut Thread, error: &ClassError) -> Thrown {
    link_error(thread, &error.clone().into())
}

/// Makes an error without running its constructor, for when there is no stack or memory to spare.
pub fn make_quietly(thread: &mut Thread, class: Exception, message: Option<&str>) -> Result<Ref> {
    let class = link::library_class(thread, class)?;
    let error = thread.allocate(class)?;
    let message = match message {
        Some(message) => thread.new_string(message)?,
        None => Ref::NULL,
    };
    thread.set_reference_at(error, thread.vm.known.throwable_message, message)?;
    backtrace::fill_in_stack_trace(thread, error)?;
    Ok(error)
}

/// An exception's class and message, without running any Java code.
pub fn describe_exception(thread: &mut Thread, exception: Ref) -> String {
    let class = thread.class_of(exception);
    match thread.reference_at(exception, thread.vm.known.throwable_message).non_null() {
        Some(message) => format!("{class}: {}", thread.text(message)),
        None => class.to_string(),
    }
}

pub fn link_error(thread: &mut Thread, error: &LinkError) -> Thrown {
    thread.throw(error.class, &error.message)
}

pub fn out_of_class_ids(thread: &mut Thread) -> Thrown {
    link_error(thread, &LinkError::out_of_class_ids())
}

pub fn scope_error(thread: &mut Thread, error: ScopeError) -> Thrown {
    let message = error.to_string();
    match error {
        ScopeError::NoBackingStore => {
            let limit = thread.state.memory().backing_store().limit;
            thread.throw_out_of_memory(&format!("{message}: its limit is {limit} bytes"))
        }
        ScopeError::OtherParent => thread.throw(java::ScopedCycleException, message),
        ScopeError::NotOnStack | ScopeError::Destroyed => thread.throw(java::InaccessibleAreaException, message),
    }
}

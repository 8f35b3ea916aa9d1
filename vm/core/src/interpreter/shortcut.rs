//! Shortcuts: the usual case of a hot library method, done in Rust without a frame.
//!
//! A shortcut never throws, collects or loses the run token, and does a bounded amount of work. If it cannot
//! serve a call it changes nothing and gives `None`, and the method's own code runs.
//!
//! One whose work grows with its arguments does a [step](Call::step) at a time. If one step will not do, it is called
//! once for each from the method's own frame, with a synchronization point in between.

use std::ops::Range;

use atoll_memory_areas::{AddressRange, Area, Place, Ref, ScopeStack, Word};

use crate::binding::{Binding, Field, Member};
use crate::class::ClassRef;
use crate::isolate::State;
use crate::object::scalar_span;
use crate::stack::Stack;
use crate::thread::{Result, Thread, Value};
use crate::vm::Core;

/// Gives the call's result as a register.
pub type Shortcut = fn(&mut Call<'_>) -> Option<u64>;

/// All that a shortcut may use.
pub struct Call<'a> {
    pub range: &'a AddressRange,
    pub state: &'a mut State,
    pub scopes: &'a ScopeStack,
    pub stack: &'a Stack,
    pub vm: &'a Core,
    /// Where it may allocate, if anywhere.
    pub fast_area: Option<Area>,
    pub arguments: &'a [u64],
    pub steps: Steps,
}

/// How far a call has come.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Steps {
    /// It has only the present one, or that is its last.
    One,
    /// It needs more, and so has done nothing.
    TooMany,
    /// It may take several, and the next starts after so many units of work.
    From(u32),
    /// It has taken one that ends there, and needs another.
    Until(u32),
}

impl Call<'_> {
    #[inline]
    pub fn get<T: Value>(&self, register: usize) -> T {
        T::from_register(self.arguments[register])
    }

    /// The part of `total` units of work that is to be done now, which has at most `max`. A shortcut checks all else
    /// before it asks, and then ends with [`Self::finish`] unless it has its answer early.
    #[inline]
    pub fn step(&mut self, total: u32, max: u32) -> Option<Range<u32>> {
        let start = match self.steps {
            Steps::From(start) => start.min(total),
            _ if total <= max => return Some(0..total),
            _ => {
                self.steps = Steps::TooMany;
                return None;
            }
        };
        let end = total.min(start.saturating_add(max));
        self.steps = if end < total { Steps::Until(end) } else { Steps::One };
        Some(start..end)
    }

    /// `result`, if the step has been the last.
    #[inline]
    pub fn finish(&self, result: impl Value) -> Option<u64> {
        (self.steps == Steps::One).then(|| result.to_register())
    }

    /// `None` for null.
    #[inline]
    pub fn class_of(&self, object: Ref) -> Option<ClassRef> {
        self.vm.classes.get(self.range.type_id(object))
    }

    /// The class that the `Class` object in a register stands for.
    #[inline]
    pub fn class_in(&self, register: usize) -> Option<ClassRef> {
        let mirror = self.get::<Option<Ref>>(register)?;
        self.vm.classes.get(self.range.load(self.range.field(mirror, self.vm.known.class_id)))
    }

    /// Where `object` has a field of one of the boot loader's classes; `None` if it is null or of another class.
    #[inline]
    pub fn place<T: Value, W: Word>(&self, object: Ref, binding: Field<T>) -> Option<Place<W>> {
        let class = self.class_of(object)?;
        let member = self.vm.resolutions.get(binding.name()).or_else(|| self.resolve(class, &binding))?;
        let Member::Field(field) = member else { return None };
        class.is_subtype_of(field.class()).then(|| self.range.field(object, field.in_object()))
    }

    #[cold]
    fn resolve(&self, class: ClassRef, binding: &dyn Binding) -> Option<Member> {
        let declaring =
            class.lineage().find(|&class| class.is(binding.name().class) && self.vm.boot.domain.can_hold(class))?;
        self.vm.resolutions.resolve(binding, declaring, true)
    }

    #[inline]
    pub fn field(&self, object: Ref, binding: Field<Ref>) -> Option<Ref> {
        Some(self.range.load(self.place(object, binding)?))
    }

    #[inline]
    pub fn scalar_span(&self, array: Ref, offset: i64, length: usize) -> Option<u64> {
        scalar_span(self.range, self.class_of(array)?, array, offset, length)
    }
}

/// Runs the top frame's shortcut in as many steps as it takes. If it serves the call, pops the frame and gives its
/// result. Otherwise the frame goes on with its own code.
pub(super) fn run_in_steps(thread: &mut Thread) -> Result<Option<u64>> {
    let code = thread.stack.running().code();
    let arguments: Vec<u64> = (0..code.method.argument_slots).map(|register| thread.stack.get(register)).collect();
    let mut start = 0;
    loop {
        let Thread { range, state, scopes, stack, vm, .. } = thread;
        let mut call =
            Call { range, state, scopes, stack, vm, fast_area: None, arguments: &arguments, steps: Steps::From(start) };
        match (code.shortcut.and_then(|shortcut| shortcut(&mut call)), call.steps) {
            (Some(result), _) => {
                thread.stack.set(0, result);
                thread.stack.pop();
                return Ok(Some(result));
            }
            (None, Steps::Until(end)) => start = end,
            (None, _) => {
                thread.stack.advance();
                return Ok(None);
            }
        }
        thread.poll()?;
    }
}

//! Allocates the objects that compiled code has kept as separate values, once the interpreter is to take over.

use atoll_classfile::descriptor::BasicType;
use atoll_memory_areas::{Field, Ref};
use smallvec::SmallVec;

use crate::class::code::{Making, VirtualField, VirtualObject, VirtualValue};
use crate::object::Variable;
use crate::thread::{Result, Thread, Value};

/// The values of the fields of some virtual objects, in their order. The references among them are held.
pub struct Spilled<'a> {
    objects: &'a [VirtualObject],
    values: SmallVec<[SmallVec<[u64; 4]>; 2]>,
}

impl<'a> Spilled<'a> {
    /// Takes the values from above the frames, where the next call would overwrite them.
    pub fn take(thread: &Thread, objects: &'a [VirtualObject], read: impl Fn(u16) -> u64) -> Self {
        let take = |field: &VirtualField| {
            let VirtualValue::Spilled(register) = field.value else { return 0 };
            let bits = read(register);
            if field.basic == BasicType::Reference {
                thread.hold(Ref::from_register(bits));
            }
            bits
        };
        Self { objects, values: objects.iter().map(|object| object.fields.iter().map(take).collect()).collect() }
    }

    /// Makes the objects, and calls `write` for each register that refers to one.
    ///
    /// If the heap has no room, the registers stay null and the error is thrown from the running instruction.
    pub fn rebuild(self, thread: &mut Thread, write: impl Fn(u16, Ref)) -> Result<()> {
        if self.objects.is_empty() {
            return Ok(());
        }
        // Allocating may run Java code, which must not find an exception in flight.
        let exception = thread.hold(thread.stack.exception.take());
        let mut made = Vec::new();
        for (object, values) in self.objects.iter().zip(&self.values) {
            let outcome = make(thread, object, values);
            thread.has_lost_objects |= outcome.is_err();
            made.push(outcome?);
        }

        for ((object, values), &holder) in self.objects.iter().zip(&self.values).zip(&made) {
            for (&VirtualField { offset, basic, value }, &spilled) in object.fields.iter().zip(values) {
                let bits = if let VirtualValue::Object(index) = value { made[index].to_register() } else { spilled };
                match object.making {
                    Making::Instance => thread.store(Variable::in_object(holder, Field::at(offset), basic), bits)?,
                    Making::Array(_) => thread.store(Variable::in_array(holder, offset.into(), basic), bits)?,
                    Making::Box => {}
                }
            }
            for &register in &object.registers {
                write(register, holder);
            }
        }
        thread.stack.exception.set(exception);
        Ok(())
    }
}

/// Compiled code has checked that the heap was the current area when the program asked for the object.
fn make(thread: &mut Thread, object: &VirtualObject, values: &[u64]) -> Result<Ref> {
    thread.on_heap(|thread| match object.making {
        Making::Instance => thread.allocate(object.class),
        Making::Array(length) => thread.new_array_of_class(object.class, length as i32),
        Making::Box => {
            let primitive = thread.vm.known.primitives.iter().find(|primitive| primitive.boxed == object.class);
            let value_of = primitive.and_then(|primitive| primitive.value_of).expect("a box has a `valueOf`");
            let registers = [values.first().copied().unwrap_or(0), 0];
            thread.call(value_of, None, &registers[..value_of.argument_slots.into()])
        }
    })
}

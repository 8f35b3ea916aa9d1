//! Allocates the objects that compiled code has kept as separate values, once the interpreter is to take over.

use atoll_classfile::descriptor::BasicType;
use atoll_memory_areas::{Field, Ref};

use crate::class::code::{VirtualField, VirtualObject, VirtualValue};
use crate::object::Variable;
use crate::thread::{Result, Thread, Value};

/// The values of the fields of some virtual objects, in their order. The references among them are held.
pub struct Spilled<'a> {
    objects: &'a [VirtualObject],
    values: Vec<u64>,
}

impl<'a> Spilled<'a> {
    /// Takes the values from above the frames, where the next call would overwrite them.
    pub fn take(thread: &Thread, objects: &'a [VirtualObject], read: impl Fn(u16) -> u64) -> Self {
        let mut values = Vec::new();
        for field in objects.iter().flat_map(|object| &object.fields) {
            let VirtualValue::Spilled(register) = field.value else { continue };
            let bits = read(register);
            if field.basic == BasicType::Reference {
                thread.hold(Ref::from_register(bits));
            }
            values.push(bits);
        }
        Self { objects, values }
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
        let made: Vec<Ref> = self.objects.iter().map(|object| allocate(thread, object)).collect::<Result<_>>()?;

        let mut values = self.values.into_iter();
        for (object, &holder) in self.objects.iter().zip(&made) {
            for &VirtualField { offset, basic, value } in &object.fields {
                let bits = match value {
                    VirtualValue::Spilled(_) => values.next().unwrap_or_default(),
                    VirtualValue::Object(index) => made[index].to_register(),
                };
                let variable = match object.length {
                    Some(_) => Variable::in_array(holder, offset.into(), basic),
                    None => Variable::in_object(holder, Field::at(offset), basic),
                };
                thread.store(variable, bits)?;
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
fn allocate(thread: &mut Thread, object: &VirtualObject) -> Result<Ref> {
    thread.on_heap(|thread| match object.length {
        Some(length) => thread.new_array_of_class(object.class, length as i32),
        None => thread.allocate(object.class),
    })
}

//! `jdk.internal.misc.Unsafe`, checked.
//!
//! Its offsets are logical: a field's names that field, and an array's counts bytes as if the array
//! were contiguous. So it cannot reach a header or a link, leave the object or the isolate's own native
//! memory, forge a reference, or store one of the wrong class.

use std::sync::atomic::{Ordering, fence};

use atoll_classfile::descriptor::BasicType;
use atoll_memory_areas::{AddressRange, Element, Kind, Ref};

use super::{ClassNatives, Registry};
use crate::class::{ClassRef, FieldRef, scalar_bytes};
use crate::link::slots::Slot;
use crate::object::{STEP_BYTES, Variable, narrow};
use crate::os::system;
use crate::thread::{Result, Thread, Thrown, Value};

/// The offset of an array's first element.
pub const ARRAY_BASE: i64 = 16;
/// The offset of a class's first field, if that is static. The base is the `Class` object.
const STATIC_BASE: i64 = 1 << 30;

macro_rules! accessors {
    ($natives:ident; $($name:literal: $type:ty, $basic:ident;)*) => {$(
        let names = [concat!("get", $name), concat!("get", $name, "Volatile"), concat!("get", $name, "Acquire")];
        add_getters::<$type>($natives, &names, BasicType::$basic);
        let names = [concat!("put", $name), concat!("put", $name, "Volatile"), concat!("put", $name, "Release")];
        add_setters::<$type>($natives, &names, BasicType::$basic);
        add_exchanges::<$type>($natives, concat!("compareAndSet", $name), concat!("compareAndExchange", $name), BasicType::$basic);
    )*};
}

pub fn register(registry: &mut Registry) {
    let natives = registry.class("jdk/internal/misc/Unsafe");
    accessors! { natives;
        "Boolean": bool, Boolean;
        "Byte": i8, Byte;
        "Char": u16, Char;
        "Short": i16, Short;
        "Int": i32, Int;
        "Long": i64, Long;
        "Float": f32, Float;
        "Double": f64, Double;
        "Reference": Option<Ref>, Reference;
    }
    for name in ["loadFence", "storeFence", "fullFence"] {
        natives.add(name, |_: &mut Thread, _: Ref| {
            fence(Ordering::SeqCst);
            Ok(())
        });
    }
    let reflected_offset = |thread: &mut Thread, _: Ref, field: Ref| thread.reflected_field(field).map(offset_of);
    natives
        .nothing(&["registerNatives"])
        .add("objectFieldOffset0", reflected_offset)
        .add("staticFieldOffset0", reflected_offset)
        .add("objectFieldOffset1", named_offset)
        .add("staticFieldBase0", |thread: &mut Thread, _: Ref, field: Ref| {
            thread.reflected_field(field).and_then(|it| thread.mirror(it.class()))
        })
        .constant("arrayBaseOffset0", ARRAY_BASE as i32)
        .add("arrayIndexScale0", index_scale)
        .add("shouldBeInitialized0", |thread: &mut Thread, _: Ref, class: Ref| {
            thread.class_in(class).map(|class| class.file().is_some() && !Slot::is_ready(&thread.range, class.id))
        })
        .add("ensureClassInitialized0", |thread: &mut Thread, _: Ref, class: Ref| {
            thread.class_in(class).and_then(|it| thread.initialize(it))
        })
        .add("allocateInstance", |thread: &mut Thread, _: Ref, class: Ref| {
            thread.class_in(class).and_then(|it| thread.instantiate(it))
        })
        .add("throwException", |thread: &mut Thread, _: Ref, exception: Ref| {
            Err::<(), _>(thread.throw_object(exception))
        })
        .add("allocateMemory0", |thread: &mut Thread, _: Ref, size: u64| {
            Ok(thread.state.os.memory.allocate(size).unwrap_or(0))
        })
        .add("reallocateMemory0", |thread: &mut Thread, _: Ref, address: i64, size: u64| {
            thread
                .state
                .os
                .memory
                .reallocate(address, size)
                .map(|moved| moved.unwrap_or(0))
                .map_err(|error| thread.throw_unsafe(error))
        })
        .add("freeMemory0", |thread: &mut Thread, _: Ref, address: i64| {
            thread.state.os.memory.free(address).map_err(|error| thread.throw_unsafe(error))
        })
        .add("setMemory0", set_memory)
        .add(
            "copyMemory0",
            |thread: &mut Thread,
             this: Ref,
             from: Option<Ref>,
             from_offset: i64,
             to: Option<Ref>,
             to_offset: i64,
             length: i64| { copy_memory(thread, this, from, from_offset, to, to_offset, length, 1) },
        )
        .add("copySwapMemory0", copy_memory)
        .add("getLoadAverage0", load_average);
    // A shared scope's memory is freed at once; a racing access then finds a bad address, and throws.
    registry.class("jdk/internal/misc/ScopedMemoryAccess").nothing(&["registerNatives"]).constant("closeScope0", true);
    registry.class("java/util/concurrent/atomic/AtomicLong").constant("VMSupportsCS8", true);
}

pub fn offset_of(field: FieldRef) -> i64 {
    if field.is_static() { STATIC_BASE + 8 * i64::from(field.index) } else { field.offset().into() }
}

fn named_offset(thread: &mut Thread, _: Ref, class: Ref, name: Ref) -> Result<i64> {
    let name = thread.text(name);
    let field = thread.class_in(class)?.fields.iter().find(|field| field.name == name && !field.is_injected);
    field.map(offset_of).ok_or_else(|| thread.throw("java/lang/InternalError", name))
}

fn index_scale(thread: &mut Thread, _: Ref, class: Ref) -> Result<u32> {
    let shape = thread.class_in(class)?.array_shape();
    shape.map(|shape| shape.element.bytes()).ok_or_else(|| thread.throw_unsafe("the class is no array"))
}

fn load_average(thread: &mut Thread, _: Ref, array: Ref, count: i32) -> Result<i32> {
    let mut loads = [0.0; 3];
    let found = system::load_average(&mut loads[..count.clamp(0, 3) as usize]);
    (0..found).zip(loads).try_for_each(|(index, load)| {
        thread.element(array, index).and_then(|it| thread.store(it, load.to_register()))
    })?;
    Ok(found)
}

/// The position among an array's scalars of `length` bytes at `offset`.
pub fn scalar_span(range: &AddressRange, class: ClassRef, array: Ref, offset: i64, length: usize) -> Option<u64> {
    let Element::Scalar(bytes) = class.array_shape()?.element else { return None };
    let size = u64::from(range.length(array)) * u64::from(bytes);
    u64::try_from(offset.wrapping_sub(ARRAY_BASE)).ok().filter(|start| start + length as u64 <= size)
}

/// What an object and an offset name.
enum Target {
    /// A variable, with its type as the program declared it.
    Variable(Variable, BasicType),
    /// Native memory, or bytes of an array that are not aligned.
    Bytes,
}

impl Thread {
    fn throw_unsafe(&mut self, problem: impl std::fmt::Display) -> Thrown {
        self.throw("java/lang/InternalError", format!("Atoll refused an unsafe memory access: {problem}"))
    }

    pub fn read_native(&mut self, address: i64, bytes: &mut [u8]) -> Result<()> {
        self.state.os.memory.read(address, bytes).map_err(|error| self.throw_unsafe(error))
    }

    fn scalar_span(&mut self, array: Ref, offset: i64, length: usize) -> Result<u64> {
        scalar_span(&self.range, self.class_of(array), array, offset, length).ok_or_else(|| {
            self.throw_unsafe(format_args!(
                "{} has no {length} bytes of scalars at offset {offset}",
                self.class_of(array)
            ))
        })
    }

    fn read_raw(&mut self, base: Option<Ref>, offset: i64, bytes: &mut [u8]) -> Result<()> {
        let Some(array) = base else { return self.read_native(offset, bytes) };
        self.scalar_span(array, offset, bytes.len()).map(|start| self.range.read_bytes(array, start, bytes))
    }

    fn write_raw(&mut self, base: Option<Ref>, offset: i64, bytes: &[u8]) -> Result<()> {
        let Some(array) = base else {
            return self.state.os.memory.write(offset, bytes).map_err(|error| self.throw_unsafe(error));
        };
        self.scalar_span(array, offset, bytes.len()).map(|start| self.range.write_bytes(array, start, bytes))
    }

    /// Finds what an access of type `basic` names. If it stores a reference, `stored` is that.
    #[inline]
    fn locate(&mut self, base: Option<Ref>, offset: i64, basic: BasicType, stored: Ref) -> Result<Target> {
        let is_reference = basic == BasicType::Reference;
        let bytes = scalar_bytes(basic);
        let Some(object) = base else {
            return if is_reference {
                Err(self.throw_unsafe("native memory holds no references"))
            } else {
                Ok(Target::Bytes)
            };
        };
        // The object may be common, and the access volatile.
        if object.kind() == Kind::Common {
            fence(Ordering::SeqCst);
        }
        let class = self.class_of(object);
        match class.array_shape().map(|shape| shape.element) {
            Some(Element::Reference) if is_reference && offset % 4 == 0 => {
                let index = i32::try_from(offset.wrapping_sub(ARRAY_BASE) / 4).unwrap_or(-1);
                self.check_element_type(object, stored)?;
                self.element(object, index).map(|element| Target::Variable(element, basic))
            }
            Some(Element::Scalar(_)) if !is_reference => {
                let start = self.scalar_span(object, offset, bytes as usize)?;
                Ok(if start % u64::from(bytes) == 0 {
                    Target::Variable(Variable::in_array(object, start, basic), basic)
                } else {
                    Target::Bytes
                })
            }
            _ => {
                let fits = |field: &FieldRef| {
                    !field.is_injected
                        && (field.basic_type == BasicType::Reference) == is_reference
                        && scalar_bytes(field.basic_type) == bytes
                };
                let field = self.field_at(object, offset)?.filter(fits);
                let field = field.ok_or_else(|| {
                    self.throw_unsafe(format_args!("{class} has no {basic:?} field at offset {offset}"))
                })?;
                if !stored.is_null() && !self.field_type(field).map(|declared| self.is_instance(stored, declared))? {
                    return Err(self.throw_unsafe(format_args!(
                        "the field {class}.{} cannot hold a {}",
                        field.name,
                        self.class_of(stored)
                    )));
                }
                Ok(Target::Variable(Variable::of_field(&self.range, object, field), field.basic_type))
            }
        }
    }

    fn field_at(&mut self, object: Ref, offset: i64) -> Result<Option<FieldRef>> {
        let class = self.class_of(object);
        if class == self.vm.known.class && offset >= STATIC_BASE {
            let field = self.class_in(object)?.fields.get((offset - STATIC_BASE) as usize / 8);
            return Ok(field.filter(|field| field.is_static() && offset % 8 == 0));
        }
        Ok(class.field_at(offset))
    }

    fn load_target(&mut self, base: Option<Ref>, offset: i64, basic: BasicType) -> Result<u64> {
        match self.locate(base, offset, basic, Ref::NULL)? {
            Target::Variable(variable, _) => Ok(self.load(variable)),
            Target::Bytes => {
                let mut bytes = [0; 8];
                self.read_raw(base, offset, &mut bytes[..scalar_bytes(basic) as usize])
                    .map(|()| u64::from_le_bytes(bytes))
            }
        }
    }

    fn store_target(&mut self, base: Option<Ref>, offset: i64, basic: BasicType, bits: u64) -> Result<()> {
        match self.locate(base, offset, basic, as_reference(bits, basic))? {
            Target::Variable(variable, declared) => self.store(variable, narrow(bits, declared))?,
            Target::Bytes => self.write_raw(base, offset, &bits.to_le_bytes()[..scalar_bytes(basic) as usize])?,
        }
        if base.is_some_and(|object| object.kind() == Kind::Common) {
            fence(Ordering::SeqCst);
        }
        Ok(())
    }

    /// Returns the value that was there.
    fn exchange_target(
        &mut self,
        base: Option<Ref>,
        offset: i64,
        basic: BasicType,
        expected: u64,
        bits: u64,
    ) -> Result<u64> {
        if let Target::Variable(variable, declared) = self.locate(base, offset, basic, as_reference(bits, basic))? {
            return self
                .exchange(variable, narrow(expected, declared), narrow(bits, declared))
                .map(|seen| narrow(seen, basic));
        }
        // The run token makes this atomic within the isolate.
        let seen = narrow(self.load_target(base, offset, basic)?, basic);
        if seen == expected { self.store_target(base, offset, basic, bits).map(|()| seen) } else { Ok(seen) }
    }
}

fn as_reference(bits: u64, basic: BasicType) -> Ref {
    if basic == BasicType::Reference { Ref::from_register(bits) } else { Ref::NULL }
}

fn add_getters<T: Value>(natives: &mut ClassNatives, names: &[&'static str], basic: BasicType) {
    for name in names {
        natives.add(name, move |thread: &mut Thread, _: Ref, base: Option<Ref>, offset: i64| {
            thread.load_target(base, offset, basic).map(T::from_register)
        });
    }
}

fn add_setters<T: Value>(natives: &mut ClassNatives, names: &[&'static str], basic: BasicType) {
    for name in names {
        natives.add(name, move |thread: &mut Thread, _: Ref, base: Option<Ref>, offset: i64, value: T| {
            thread.store_target(base, offset, basic, value.to_register())
        });
    }
}

/// The library builds the narrow ones from a whole `int`, which would span fields here.
fn add_exchanges<T: Value>(natives: &mut ClassNatives, set: &'static str, exchange: &'static str, basic: BasicType) {
    natives
        .add(set, move |thread: &mut Thread, _: Ref, base: Option<Ref>, offset: i64, expected: T, value: T| {
            thread
                .exchange_target(base, offset, basic, expected.to_register(), value.to_register())
                .map(|seen| seen == expected.to_register())
        })
        .add(exchange, move |thread: &mut Thread, _: Ref, base: Option<Ref>, offset: i64, expected: T, value: T| {
            thread
                .exchange_target(base, offset, basic, expected.to_register(), value.to_register())
                .map(T::from_register)
        });
}

/// The pieces of `length` bytes, as offset and size, from the first or from the last.
fn pieces(length: i64, is_backward: bool) -> impl Iterator<Item = (i64, usize)> {
    (0..length).step_by(STEP_BYTES).map(move |done| {
        let size = (length - done).min(STEP_BYTES as i64);
        (if is_backward { length - done - size } else { done }, size as usize)
    })
}

fn set_memory(thread: &mut Thread, _: Ref, base: Option<Ref>, offset: i64, length: i64, value: i8) -> Result<()> {
    let bytes = vec![value as u8; length.clamp(0, STEP_BYTES as i64) as usize];
    pieces(length, false).try_for_each(|(at, size)| {
        thread.write_raw(base, offset.wrapping_add(at), &bytes[..size]).and_then(|()| thread.poll())
    })
}

/// Copies, reversing the bytes of each `unit`.
#[expect(clippy::too_many_arguments, reason = "they are the Java method's")]
fn copy_memory(
    thread: &mut Thread,
    _: Ref,
    from: Option<Ref>,
    from_offset: i64,
    to: Option<Ref>,
    to_offset: i64,
    length: i64,
    unit: i64,
) -> Result<()> {
    let mut buffer = vec![0; length.clamp(0, STEP_BYTES as i64) as usize];
    for (at, size) in pieces(length, to_offset > from_offset) {
        thread.read_raw(from, from_offset.wrapping_add(at), &mut buffer[..size])?;
        if unit > 1 {
            buffer[..size].chunks_mut(unit as usize).for_each(<[u8]>::reverse);
        }
        thread.write_raw(to, to_offset.wrapping_add(at), &buffer[..size])?;
        thread.poll()?;
    }
    Ok(())
}

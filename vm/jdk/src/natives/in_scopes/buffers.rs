//! The library's objects that hold on to a caller's buffer after the call.

use atoll_classfile::descriptor::BasicType;
use atoll_core::binding::Field;
use atoll_core::interpreter;
use atoll_core::object::arrays;
use atoll_core::thread::{Result, Thread, Value};
use atoll_memory_areas::Ref;

use crate::java;
use crate::natives::Registry;

pub fn register(registry: &mut Registry) {
    registry.class("sun/nio/ch/IOVecWrapper").add("get", io_vector);
    // The reader of the JDK's image offers each buffer to its thread's cache, though it needs that only to decompress.
    registry.class("jdk/internal/jimage/ImageBufferCache").nothing(&["releaseBuffer"]);
    registry.class("java/util/zip/Deflater").add("setInput", |thread: &mut Thread, this, input, offset, length| {
        set_input(thread, this, java::Deflater::vmInput, (input, offset, length))
    });
    registry.class("java/util/zip/Inflater").add("setInput", |thread: &mut Thread, this, input, offset, length| {
        set_input(thread, this, java::Inflater::vmInput, (input, offset, length))
    });
}

/// A thread keeps one vector for the buffers of a scattering read or a gathering write. In a scope that the thread
/// outlives, each operation gets a new one.
fn io_vector(thread: &mut Thread, size: i32) -> Result<Ref> {
    let own_area = thread.area_for(thread.object());
    let current = thread.scopes.current();
    if current.scope().is_none() || current == own_area {
        return thread.in_area(own_area, interpreter::call_original).map(Ref::from_register);
    }

    let vector = thread.construct(java::IoVector::new, (size,))?;
    let memory = thread.field(vector, java::IoVector::vecArray)?;
    let deallocator = thread.construct(java::IoVectorDeallocator::new, (memory,))?;
    let cleaner = thread.call_static(java::CleanerFactory::cleaner, ())?;
    thread.call_virtual(cleaner, java::Cleaner::register, (vector, deallocator))?;
    Ok(vector)
}

/// A deflater or an inflater keeps its input. If it may not, it gets a copy in the array that its field `staging` keeps.
fn set_input(
    thread: &mut Thread,
    this: Ref,
    staging: Field<Ref>,
    (input, offset, length): (Option<Ref>, i32, i32),
) -> Result<()> {
    if let Some(input) = input
        && !thread.state.memory().may_refer(this, input)
        && thread.range.spans(input, offset as u32, length as u32)
    {
        let mut copy = thread.field(this, staging)?;
        if copy.is_null() || thread.range.length(copy) < length as u32 {
            let room = (length as usize).next_power_of_two().min(length as usize + (1 << 20));
            copy = thread.in_area(thread.area_for(this), |thread| thread.new_scalar_array(BasicType::Byte, room))?;
            thread.set_field(this, staging, copy)?;
        }
        arrays::copy_bytes(thread, (input, offset as u64), (copy, 0), length as u64)?;
        thread.stack.set(1, copy.to_register());
        thread.stack.set(2, 0);
    }

    interpreter::call_original(thread)?;
    Ok(())
}

//! Finds the classes and fields that the core reads and writes itself.

use atoll_classfile::descriptor::BasicType;
use atoll_core::Error;
use atoll_core::binding::{Binding, LibraryClass, Member};
use atoll_core::library::{BootClasses, Known, Primitive};
use atoll_memory_areas::Field;

use crate::java;

/// Every primitive type, in the order of [`BasicType`], with the class of its boxes.
const BOXES: [(BasicType, LibraryClass); 9] = [
    (BasicType::Boolean, java::Boolean),
    (BasicType::Byte, java::Byte),
    (BasicType::Char, java::Character),
    (BasicType::Short, java::Short),
    (BasicType::Int, java::Integer),
    (BasicType::Long, java::Long),
    (BasicType::Float, java::Float),
    (BasicType::Double, java::Double),
    (BasicType::Void, java::Void),
];

pub fn find_known(boot: &BootClasses) -> Result<Known, Error> {
    let field = |binding: &dyn Binding| find_field(boot, binding);
    Ok(Known {
        primitives: Primitive::make_all(boot, BOXES, "value")?,

        object: boot.require(java::Object)?,
        cloneable: boot.require(java::Cloneable)?,
        serializable: boot.require(java::Serializable)?,
        string: boot.require(java::String)?,
        class: boot.require(java::Class)?,
        thread: boot.require(java::Thread)?,
        error: boot.require(java::Error)?,
        member_name: boot.require(java::MemberName)?,
        method_handle: boot.require(java::MethodHandle)?,
        realtime_thread: boot.require(java::RealtimeThread)?,

        string_value: field(&java::String::value)?,
        string_coder: field(&java::String::coder)?,
        string_hash: field(&java::String::hash)?,
        next_interned: field(&java::String::vmNextInterned)?,

        class_id: field(&java::Class::vmId)?,
        class_loader: field(&java::Class::classLoader)?,
        class_module: field(&java::Class::module)?,
        class_component: field(&java::Class::componentType)?,
        class_array: field(&java::Class::vmArray)?,
        class_references: field(&java::Class::vmReferences)?,
        class_scalars: field(&java::Class::vmScalars)?,
        class_constants: field(&java::Class::vmConstants)?,
        class_nest_host: field(&java::Class::vmNestHost)?,
        class_protection_domain: field(&java::Class::vmProtectionDomain)?,
        class_data: field(&java::Class::classData)?,

        loader_index: field(&java::ClassLoader::vmIndex)?,
        loader_kept: field(&java::ClassLoader::vmKept)?,
        loader_parallel_locks: field(&java::ClassLoader::parallelLockMap)?,
        loader_unnamed_module: field(&java::ClassLoader::unnamedModule)?,
        loader_description: field(&java::ClassLoader::nameAndId)?,

        module_name: field(&java::Module::name)?,

        thread_status: field(&java::Thread::threadStatus)?,
        thread_is_alive: field(&java::Thread::eetop)?,
        thread_interrupted: field(&java::Thread::interrupted)?,
        thread_index: field(&java::Thread::vmIndex)?,
        thread_id: field(&java::Thread::tid)?,
        thread_name: field(&java::Thread::name)?,
        thread_is_daemon: field(&java::Thread::daemon)?,
        thread_priority: field(&java::Thread::priority)?,
        thread_stack_size: field(&java::Thread::stackSize)?,

        backtrace: field(&java::Throwable::backtrace)?,
        backtrace_depth: field(&java::Throwable::depth)?,
        throwable_message: field(&java::Throwable::detailMessage)?,
        throwable_cause: field(&java::Throwable::cause)?,

        referent: field(&java::Reference::referent)?,
        next_pending: field(&java::Reference::discovered)?,
        next_reference: field(&java::Reference::vmNext)?,

        member_holder: field(&java::MemberName::vmHolder)?,
        member_key: field(&java::MemberName::vmKey)?,

        handle_form: field(&java::MethodHandle::form)?,

        form_entry: field(&java::LambdaForm::vmentry)?,

        area_number: field(&java::MemoryArea::vmArea)?,

        inherited_areas: field(&java::RealtimeThread::vmAreas)?,
        area_limit: field(&java::RealtimeThread::vmAreaLimit)?,
        immortal_limit: field(&java::RealtimeThread::vmImmortalLimit)?,
        heap_rate: field(&java::RealtimeThread::vmHeapRate)?,
        area_used: field(&java::RealtimeThread::vmAreaUsed)?,
        immortal_used: field(&java::RealtimeThread::vmImmortalUsed)?,
        cpu_time: field(&java::RealtimeThread::vmCpuTime)?,
        is_no_heap: field(&java::RealtimeThread::vmNoHeap)?,
        is_carrier: field(&java::RealtimeThread::vmCarrier)?,
        is_held_back: field(&java::RealtimeThread::vmHeldBack)?,
    })
}

fn find_field(boot: &BootClasses, binding: &dyn Binding) -> Result<Field, Error> {
    let name = binding.name();
    match binding.find_in(boot.require(name.class)?) {
        Some(Member::Field(field)) => Ok(field.in_object()),
        _ => Err(Error::Library(format!("it has no field {name}"))),
    }
}

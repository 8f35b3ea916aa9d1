//! Gives a method or a constructor an [accessor of its own](crate::call_sites::accessor_class), once reflection has
//! called it often.

use atoll_core::binding::{Field, LibraryClass};
use atoll_core::class::MethodRef;
use atoll_core::link;
use atoll_core::object::{Variable, allocate};
use atoll_core::thread::{Result, Thread, Value};
use atoll_memory_areas::{Area, Ref};

use crate::call_sites::accessor_class;
use crate::java;

/// Writing and verifying a class costs about as much as this many calls through the native accessor.
const CALLS: i32 = 200;

/// The way from a `Method` or a `Constructor` to the count of its calls, and the class that its accessors extend.
pub struct Accessors {
    accessor: Field<Ref>,
    delegate: Field<Ref>,
    calls: Field<i32>,
    superclass: LibraryClass,
}

pub const OF_METHODS: Accessors = Accessors {
    accessor: java::ReflectedMethod::methodAccessor,
    delegate: java::DelegatingMethodAccessorImpl::delegate,
    calls: java::NativeMethodAccessorImpl::numInvocations,
    superclass: java::MethodAccessorImpl,
};

pub const OF_CONSTRUCTORS: Accessors = Accessors {
    accessor: java::ReflectedConstructor::constructorAccessor,
    delegate: java::DelegatingConstructorAccessorImpl::delegate,
    calls: java::NativeConstructorAccessorImpl::numInvocations,
    superclass: java::ConstructorAccessorImpl,
};

/// Counts on the library's native accessor to count the calls. If anything fails, that accessor stays.
pub fn inflate_if_hot(thread: &mut Thread, reflected: Ref, target: MethodRef, accessors: &Accessors) -> Result<()> {
    let delegating = thread.field(reflected, accessors.accessor)?;
    if !thread.has_field(delegating, accessors.delegate) {
        return Ok(());
    }
    let native = thread.field(delegating, accessors.delegate)?;
    let is_due = thread.has_field(native, accessors.calls) && thread.field(native, accessors.calls)? == CALLS;
    let area = thread.area_for(delegating);
    if !is_due || !matches!(area, Area::Heap | Area::Lasting) {
        return Ok(());
    }
    let inflated = thread.in_area(area, |thread| {
        let superclass = link::library_class(thread, accessors.superclass)?;
        let Some(class) = accessor_class(thread, target, superclass) else { return Ok(()) };
        link::initialize(thread, class)?;

        let fallback = allocate::clone_object(thread, reflected)?;
        thread.set_field(fallback, accessors.accessor, native)?;
        thread.set_field(fallback, java::AccessibleObject::r#override, true)?;
        let accessor = thread.allocate(class)?;
        thread.store(Variable::of_field(&thread.range, accessor, &class.fields[0]), fallback.to_register())?;
        thread.set_field(delegating, accessors.delegate, accessor)
    });
    thread.catch(inflated).map(|_| ())
}

//! `StackTraceElement`s.

use atoll_core::link;
use atoll_core::stack::Location;
use atoll_core::thread::{Result, Thread};
use atoll_memory_areas::Ref;

use crate::java;

/// Makes `element`, a `StackTraceElement`, describe `location`.
pub fn describe_location(thread: &mut Thread, element: Ref, location: Location) -> Result<()> {
    let class = location.method.class();
    let mirror = link::mirror_of(thread, class)?;
    let loader = thread.reference_at(mirror, thread.vm.known.class_loader);
    let module = thread.reference_at(mirror, thread.vm.known.class_module);
    thread.set_field(element, java::StackTraceElement::declaringClassObject, mirror)?;
    thread.set_field(element, java::StackTraceElement::lineNumber, location.line())?;

    let name = class.to_string();
    let version = link::module_version(thread, class);
    let texts = [
        (java::StackTraceElement::declaringClass, Some(name.as_str())),
        (java::StackTraceElement::methodName, Some(location.method.name)),
        (java::StackTraceElement::fileName, class.file().and_then(|file| file.source_file())),
        (java::StackTraceElement::moduleVersion, version.as_deref()),
    ];
    for (field, text) in texts {
        let string = thread.intern_optional(text)?;
        thread.set_field(element, field, string)?;
    }

    if !loader.is_null() {
        let name = thread.field(loader, java::ClassLoader::name)?;
        thread.set_field(element, java::StackTraceElement::classLoaderName, name)?;
    }
    if !module.is_null() {
        let name = thread.field(module, java::Module::name)?;
        thread.set_field(element, java::StackTraceElement::moduleName, name)?;
    }
    Ok(())
}

/// A new `StackTraceElement[]`.
pub fn new_stack_trace(thread: &mut Thread, locations: Vec<Location>) -> Result<Ref> {
    let class = thread.initialized(java::StackTraceElement)?;
    thread.array_from(class, locations, |thread, location| {
        let element = thread.allocate(class)?;
        describe_location(thread, element, location)?;
        Ok(element)
    })
}

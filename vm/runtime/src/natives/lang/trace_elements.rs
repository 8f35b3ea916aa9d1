//! `StackTraceElement`s.

use atoll_memory_areas::Ref;

use crate::link;
use crate::stack::Location;
use crate::thread::{Result, Thread};

/// Makes `element`, a `StackTraceElement`, describe `location`.
pub fn describe_location(thread: &mut Thread, element: Ref, location: Location) -> Result<()> {
    let class = location.method.class();
    let mirror = link::mirror_of(thread, class)?;
    let loader = thread.reference_at(mirror, thread.vm.known.class_loader);
    let module = thread.reference_at(mirror, thread.vm.known.class_module);
    thread.set_field(element, "declaringClassObject", mirror)?;
    thread.set_field(element, "lineNumber", location.line())?;
    let (name, version) = (class.to_string(), link::module_version(thread, class));
    let texts = [
        ("declaringClass", Some(name.as_str())),
        ("methodName", Some(location.method.name)),
        ("fileName", class.file().and_then(|file| file.source_file())),
        ("moduleVersion", version.as_deref()),
    ];
    for (field, text) in texts {
        let string = thread.intern_optional(text)?;
        thread.set_field(element, field, string)?;
    }
    for (field, owner) in [("classLoaderName", loader), ("moduleName", module)].into_iter().filter(|it| !it.1.is_null())
    {
        let name: Ref = thread.field(owner, "name")?;
        thread.set_field(element, field, name)?;
    }
    Ok(())
}

/// A new `StackTraceElement[]`.
pub fn new_stack_trace(thread: &mut Thread, locations: Vec<Location>) -> Result<Ref> {
    let class = thread.initialized("java/lang/StackTraceElement")?;
    thread.array_from(class, locations, |thread, location| {
        let element = thread.allocate(class)?;
        describe_location(thread, element, location).map(|()| element)
    })
}

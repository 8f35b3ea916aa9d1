//! `StackTraceElement`s.

use atoll_memory_areas::Ref;

use crate::stack::Location;
use crate::thread::{Result, Thread};

impl Thread {
    /// Makes `element`, a `StackTraceElement`, describe `location`.
    pub fn describe_location(&mut self, element: Ref, location: Location) -> Result<()> {
        let class = location.method.class();
        let mirror = self.mirror(class)?;
        let loader = self.reference_at(mirror, self.vm.known.class_loader);
        let module = self.reference_at(mirror, self.vm.known.class_module);
        self.set_field(element, "declaringClassObject", mirror)?;
        self.set_field(element, "lineNumber", location.line())?;
        let (name, version) = (class.to_string(), self.module_version(class));
        let texts = [
            ("declaringClass", Some(name.as_str())),
            ("methodName", Some(location.method.name)),
            ("fileName", class.file().and_then(|file| file.source_file())),
            ("moduleVersion", version.as_deref()),
        ];
        for (field, text) in texts {
            let string = self.intern_optional(text)?;
            self.set_field(element, field, string)?;
        }
        for (field, owner) in
            [("classLoaderName", loader), ("moduleName", module)].into_iter().filter(|it| !it.1.is_null())
        {
            let name: Ref = self.field(owner, "name")?;
            self.set_field(element, field, name)?;
        }
        Ok(())
    }

    /// A new `StackTraceElement[]`.
    pub fn new_stack_trace(&mut self, locations: Vec<Location>) -> Result<Ref> {
        let class = self.initialized("java/lang/StackTraceElement")?;
        self.array_from(class, locations, |thread, location| {
            let element = thread.allocate(class)?;
            thread.describe_location(element, location).map(|()| element)
        })
    }
}

//! The checks on a new class that need no isolate.

use atoll_classfile::descriptor::MethodDescriptor;
use atoll_classfile::{ClassError, ClassFile, ErrorKind, access, check_format};

use super::{ClassRef, Definition, MAX_CLASSES, Origin, package_of};
use crate::binding::Exception;
use crate::java;

/// The longest chain of supertypes, which bounds the VM's recursion over it.
pub const MAX_HIERARCHY_DEPTH: usize = 1000;

/// A Java error that is yet to be thrown.
#[derive(Clone)]
pub struct LinkError {
    pub class: Exception,
    pub message: String,
}

impl LinkError {
    pub fn new(class: Exception, message: impl Into<String>) -> Self {
        Self { class, message: message.into() }
    }

    pub fn out_of_class_ids() -> Self {
        Self::new(java::OutOfMemoryError, format!("Metaspace: a VM can have {MAX_CLASSES} classes at once"))
    }
}

impl From<ClassError> for LinkError {
    fn from(error: ClassError) -> Self {
        let class = match error.kind {
            ErrorKind::ClassFormat => java::ClassFormatError,
            ErrorKind::UnsupportedClassVersion => java::UnsupportedClassVersionError,
            ErrorKind::Verify => java::VerifyError,
            ErrorKind::NoClassDefFound => java::NoClassDefFoundError,
        };
        Self::new(class, error.message)
    }
}

/// Parses a class file that is expected to define `name`.
pub fn parse_class(bytes: Vec<u8>, name: Option<&str>, origin: Origin) -> Result<ClassFile, LinkError> {
    let file = ClassFile::parse(bytes.into())?;
    if origin != Origin::Library {
        check_format(&file)?;
    }
    if let Some(name) = name
        && name != file.name()
    {
        return Err(LinkError::new(java::NoClassDefFoundError, format!("{name} (wrong name: {})", file.name())));
    }
    if file.methods().any(|method| MethodDescriptor::parse(method.descriptor()).is_none()) {
        let message = format!("A method of {} has an illegal signature", file.name());
        return Err(LinkError::new(java::ClassFormatError, message));
    }
    Ok(file)
}

/// Checks that a class may have its supertypes (JVMS 5.3.5), but for what depends on modules.
pub fn check_supertypes(definition: &Definition) -> Result<(), LinkError> {
    let Definition { file, supertypes, origin, .. } = definition;
    if *origin == Origin::Library {
        return Ok(());
    }
    let name = file.name().replace('/', ".");

    let Some(superclass) = supertypes.superclass else {
        return Err(LinkError::new(java::ClassFormatError, format!("Invalid superclass index 0 in class file {name}")));
    };
    if superclass.is_interface() {
        return Err(incompatible(format!("class {name} has interface {superclass} as super class")));
    }
    if superclass.has(access::FINAL) {
        return Err(incompatible(format!("class {name} cannot inherit from final class {superclass}")));
    }
    if let Some(class) = supertypes.interfaces.iter().find(|interface| !interface.is_interface()) {
        return Err(incompatible(format!("class {name} can not implement {class}, because it is not an interface")));
    }

    let has_too_many = |class: ClassRef| class.lineage().count() + class.itables.len() >= 4 * MAX_HIERARCHY_DEPTH;
    if supertypes.iter().any(has_too_many) {
        return Err(LinkError::new(java::LinkageError, format!("class {name} has too many supertypes")));
    }

    if *origin == Origin::Application {
        for supertype in supertypes.iter() {
            check_supertype_access(definition, &name, supertype)?;
        }
    }
    check_final_methods(definition, &name, superclass)
}

fn incompatible(message: String) -> LinkError {
    LinkError::new(java::IncompatibleClassChangeError, message)
}

/// Checks that `supertype` permits the new class if it is sealed, and is public or in the same run-time package.
fn check_supertype_access(definition: &Definition, name: &str, supertype: ClassRef) -> Result<(), LinkError> {
    let Definition { file, namespace, .. } = definition;
    let is_same_loader = std::ptr::eq(supertype.namespace, *namespace);
    let is_same_package = is_same_loader && supertype.package() == package_of(file.name());

    if let Some(mut permitted) = supertype.file().and_then(ClassFile::permitted_subclasses) {
        let is_public = file.flags() & access::PUBLIC != 0;
        let is_permitted =
            is_same_loader && (is_public || is_same_package) && permitted.any(|subclass| subclass == file.name());
        if !is_permitted {
            let verb =
                if supertype.is_interface() { "implement sealed interface" } else { "inherit from sealed class" };
            return Err(incompatible(format!("class {name} cannot {verb} {supertype}")));
        }
    }

    if !supertype.has(access::PUBLIC) && !is_same_package {
        let role = if supertype.is_interface() { "superinterface" } else { "superclass" };
        let message = format!("class {name} cannot access its {role} {supertype}");
        return Err(LinkError::new(java::IllegalAccessError, message));
    }
    Ok(())
}

/// Checks that the new class overrides no final method.
fn check_final_methods(definition: &Definition, name: &str, superclass: ClassRef) -> Result<(), LinkError> {
    let Definition { file, namespace, .. } = definition;
    for method in file.methods().filter(|method| method.flags() & (access::STATIC | access::PRIVATE) == 0) {
        if let Some(overridden) = superclass.final_method((file.name(), namespace), method.name(), method.descriptor())
        {
            let owner = overridden.class();
            let message =
                format!("class {name} overrides final method {owner}.{}{}", overridden.name, overridden.descriptor);
            return Err(incompatible(message));
        }
    }
    Ok(())
}

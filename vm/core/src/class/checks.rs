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
    if let Some(name) = name.filter(|&name| name != file.name()) {
        return Err(LinkError::new(java::NoClassDefFoundError, format!("{name} (wrong name: {})", file.name())));
    }
    if file.methods().any(|method| MethodDescriptor::parse(method.descriptor()).is_none()) {
        return Err(LinkError::new(
            java::ClassFormatError,
            format!("A method of {} has an illegal signature", file.name()),
        ));
    }
    Ok(file)
}

/// Checks that a class may have its supertypes, but for what depends on modules.
pub fn check_supertypes(definition: &Definition) -> Result<(), LinkError> {
    let Definition { file, supertypes, origin, namespace, .. } = definition;
    if *origin == Origin::Library {
        return Ok(());
    }
    let name = file.name().replace('/', ".");
    let incompatible = |message: String| Err(LinkError::new(java::IncompatibleClassChangeError, message));
    let Some(superclass) = supertypes.superclass else {
        return Err(LinkError::new(java::ClassFormatError, format!("Invalid superclass index 0 in class file {name}")));
    };
    if superclass.is_interface() {
        return incompatible(format!("class {name} has interface {superclass} as super class"));
    }
    if superclass.has(access::FINAL) {
        return incompatible(format!("class {name} cannot inherit from final class {superclass}"));
    }
    if let Some(class) = supertypes.interfaces.iter().find(|interface| !interface.is_interface()) {
        return incompatible(format!("class {name} can not implement {class}, because it is not an interface"));
    }
    if supertypes
        .iter()
        .any(|supertype| supertype.lineage().count() + supertype.itables.len() >= 4 * MAX_HIERARCHY_DEPTH)
    {
        return Err(LinkError::new(java::LinkageError, format!("class {name} has too many supertypes")));
    }
    let is_beside =
        |class: ClassRef| std::ptr::eq(class.namespace, *namespace) && class.package() == package_of(file.name());
    for supertype in supertypes.iter().filter(|_| *origin == Origin::Application) {
        let (role, verb) = if supertype.is_interface() {
            ("superinterface", "implement sealed interface")
        } else {
            ("superclass", "inherit from sealed class")
        };
        if let Some(mut permitted) = supertype.file().and_then(ClassFile::permitted_subclasses)
            && !(std::ptr::eq(supertype.namespace, *namespace)
                && (file.flags() & access::PUBLIC != 0 || is_beside(supertype))
                && permitted.any(|permitted| permitted == file.name()))
        {
            return incompatible(format!("class {name} cannot {verb} {supertype}"));
        }
        if !supertype.has(access::PUBLIC) && !is_beside(supertype) {
            return Err(LinkError::new(
                java::IllegalAccessError,
                format!("class {name} cannot access its {role} {supertype}"),
            ));
        }
    }
    let mut overriding = file.methods().filter(|method| method.flags() & (access::STATIC | access::PRIVATE) == 0);
    match overriding
        .find_map(|method| superclass.final_method((file.name(), namespace), method.name(), method.descriptor()))
    {
        Some(method) => incompatible(format!(
            "class {name} overrides final method {}.{}{}",
            method.class(),
            method.name,
            method.descriptor
        )),
        None => Ok(()),
    }
}

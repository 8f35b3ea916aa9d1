//! Access and property flags. Some bits mean different things on classes, fields and methods.

/// Accessible from anywhere.
pub const PUBLIC: u16 = 0x0001;
/// Accessible within the nest.
pub const PRIVATE: u16 = 0x0002;
/// Accessible within the package and from subclasses.
pub const PROTECTED: u16 = 0x0004;
/// Belongs to the class, not to an instance.
pub const STATIC: u16 = 0x0008;
/// Cannot be extended, overridden or reassigned.
pub const FINAL: u16 = 0x0010;
/// On a class: the modern meaning of `invokespecial`.
pub const SUPER: u16 = 0x0020;
/// On a method: holds a monitor while it runs.
pub const SYNCHRONIZED: u16 = 0x0020;
/// On a field: volatile.
pub const VOLATILE: u16 = 0x0040;
/// On a method: a bridge made by the compiler.
pub const BRIDGE: u16 = 0x0040;
/// On a field: left out of serialisation.
pub const TRANSIENT: u16 = 0x0080;
/// On a method: takes a variable number of arguments.
pub const VARARGS: u16 = 0x0080;
/// On a method: implemented by the VM.
pub const NATIVE: u16 = 0x0100;
/// On a class: an interface.
pub const INTERFACE: u16 = 0x0200;
/// Has no instances, or no code.
pub const ABSTRACT: u16 = 0x0400;
/// On a method: `strictfp`.
pub const STRICT: u16 = 0x0800;
/// Absent from the source.
pub const SYNTHETIC: u16 = 0x1000;
/// On a class: an annotation interface.
pub const ANNOTATION: u16 = 0x2000;
/// An enum class or one of its constants.
pub const ENUM: u16 = 0x4000;
/// On a class: a module descriptor.
pub const MODULE: u16 = 0x8000;

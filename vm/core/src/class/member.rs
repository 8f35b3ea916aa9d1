//! Fields and methods.

use std::fmt;

use ::atoll_memory_areas as areas;
use atoll_classfile::access;
use atoll_classfile::descriptor::{BasicType, Kind, MethodDescriptor};

use super::code::{Code, Entry};
use super::{AtomicRef, Class, ClassRef, source_name};
use crate::java;

pub type FieldRef = &'static Field;
pub type MethodRef = &'static Method;

/// Where a field's value is.
#[derive(Clone, Copy)]
pub enum FieldLocation {
    Instance(areas::Field),
    /// At this index of the class's static references or static scalars, in each isolate.
    Static(u32),
}

pub struct Field {
    pub(super) class: AtomicRef<Class>,
    /// Its position in its class.
    pub index: u16,
    pub name: &'static str,
    pub descriptor: &'static str,
    pub flags: u16,
    pub basic_type: BasicType,
    pub home: FieldLocation,
    /// Whether the VM added it. No Java code can reach such a field.
    pub is_injected: bool,
    /// Whether it is `Reference.referent`, which the collector does not follow.
    pub is_referent: bool,
    /// Its type, once that is known to be the same in every isolate.
    pub declared_type: AtomicRef<Class>,
}

impl Field {
    pub fn class(&self) -> ClassRef {
        self.class.get().expect("a class is complete before its fields are seen")
    }

    pub fn has(&self, flag: u16) -> bool {
        self.flags & flag != 0
    }

    pub fn is_static(&self) -> bool {
        self.has(access::STATIC)
    }

    pub fn is_reference(&self) -> bool {
        self.basic_type == BasicType::Reference
    }

    /// The offset of an instance field, or the index of a static one.
    pub fn offset(&self) -> u32 {
        match self.home {
            FieldLocation::Instance(field) => field.offset(),
            FieldLocation::Static(index) => index,
        }
    }

    /// Where an instance field lies.
    pub fn in_object(&self) -> areas::Field {
        areas::Field::at(self.offset())
    }
}

/// What a signature-polymorphic method does.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Polymorphic {
    /// It calls what the library links it to: `invokeExact`, `invoke`, and the access modes of `VarHandle`.
    Linked,
    InvokeBasic,
    /// It calls its last argument's method as it is.
    LinkToDirect,
    /// It calls its last argument's method as the receiver overrides it.
    LinkToVirtual,
}

impl Polymorphic {
    pub const ALL: [Self; 4] = [Self::Linked, Self::InvokeBasic, Self::LinkToDirect, Self::LinkToVirtual];

    /// Whether the class of this name is one of the two that may declare such methods.
    pub fn may_be_in(class: &str) -> bool {
        class == java::MethodHandle.name() || class == java::VarHandle.name()
    }
}

/// Where a method takes and gives references, in the form that a handle's call is checked against.
pub struct References {
    /// Each such parameter's register and descriptor, and its class once that is the same in every isolate.
    pub parameters: Box<[(u16, &'static str, AtomicRef<Class>)]>,
    pub has_result: bool,
}

pub struct Method {
    /// Its register code, from its first call on.
    pub code: AtomicRef<Code>,
    /// If a native replaces it, the register code of its own bytecode, once that has been called.
    pub original: AtomicRef<Code>,
    /// What compiled code calls, in ordinary and in no-heap threads.
    pub entries: [Entry; 2],
    pub(super) class: AtomicRef<Class>,
    pub(super) references: AtomicRef<References>,
    pub class_id: u32,
    /// Its position in its class.
    pub index: u16,
    /// Its place in the vtable of its class and all subclasses, if it can be overridden there.
    pub vtable_index: Option<u32>,
    pub name: &'static str,
    pub descriptor: &'static str,
    pub flags: u16,
    /// The registers that its arguments take, the receiver included.
    pub argument_slots: u16,
    /// What it does, if it is signature-polymorphic.
    pub polymorphic: Option<Polymorphic>,
    /// The [`erase`]d form of its signature.
    pub erased: u64,
}

impl Method {
    #[inline]
    pub fn class(&self) -> ClassRef {
        self.class.get().expect("a class is complete before its methods are seen")
    }

    /// The method in its class file.
    pub fn info(&self) -> atoll_classfile::Method<'static> {
        self.class().file().expect("only a class file declares methods").method(self.index.into())
    }

    pub fn signature(&self) -> MethodDescriptor<'static> {
        MethodDescriptor::parse(self.descriptor).expect("descriptors are checked when a class is defined")
    }

    /// Where it takes and gives references, which is worked out on first use.
    #[inline]
    pub fn references(&self) -> &'static References {
        self.references.get().unwrap_or_else(|| self.find_references())
    }

    /// The same, if it has been worked out. That takes no lock.
    pub fn known_references(&self) -> Option<&'static References> {
        self.references.get()
    }

    fn find_references(&self) -> &'static References {
        let without_receiver = self.arguments().skip(usize::from(!self.is_static()));
        let parameters = without_receiver
            .zip(self.signature().parameters())
            .filter(|((_, kind), _)| *kind == Kind::Reference)
            .map(|((register, _), descriptor)| (register, descriptor, AtomicRef::default()))
            .collect();
        let has_result = self.signature().return_type() == BasicType::Reference;

        let references = self.class().owner.keep(References { parameters, has_result });
        self.references.set(Some(references));
        references
    }

    /// The register and the kind of each argument, the receiver included.
    pub fn arguments(&self) -> impl Iterator<Item = (u16, Kind)> + use<> {
        let kinds = argument_kinds(self.is_static(), Some(self.signature()));
        let mut next_register = 0;
        kinds.map(move |kind| {
            let register = next_register;
            next_register += kind.slots() as u16;
            (register, kind)
        })
    }

    pub fn has(&self, flag: u16) -> bool {
        self.flags & flag != 0
    }

    pub fn is_static(&self) -> bool {
        self.has(access::STATIC)
    }

    pub fn is_constructor(&self) -> bool {
        self.name == "<init>"
    }

    /// Whether a call to it needs no look at the receiver's class.
    pub fn is_statically_bound(&self) -> bool {
        self.has(access::STATIC | access::PRIVATE | access::FINAL)
            || self.is_constructor()
            || self.class().has(access::FINAL)
    }

    /// Whether stack traces leave its frames out.
    pub fn is_hidden(&'static self) -> bool {
        self.class().is_hidden || self.class().conventions().is_hidden(self)
    }
}

/// The kinds of a method's arguments, the receiver first.
pub(super) fn argument_kinds(is_static: bool, signature: Option<MethodDescriptor<'_>>) -> impl Iterator<Item = Kind> {
    let receiver = if is_static { None } else { Some(Kind::Reference) };
    let parameters = signature.into_iter().flat_map(|signature| signature.parameters());
    receiver.into_iter().chain(parameters.filter_map(|parameter| BasicType::of(parameter).kind()))
}

/// A fingerprint of the kinds of a call's arguments, by which a native is matched with its method.
pub fn erase(kinds: impl Iterator<Item = Kind>) -> u64 {
    const FNV_PRIME: u64 = 0x100_0000_01b3;
    kinds.fold(1, |hash: u64, kind| hash.wrapping_mul(FNV_PRIME) ^ (kind as u64 + 1))
}

/// A method as HotSpot's messages write it: `'int Owner.name(long)'`.
pub fn describe_method(class: &str, name: &str, descriptor: &str) -> String {
    let Some(signature) = MethodDescriptor::parse(descriptor) else { return format!("{class}.{name}{descriptor}") };
    let parameters: Vec<_> = signature.parameters().map(source_name).collect();
    format!("'{} {class}.{name}({})'", source_name(signature.return_descriptor()), parameters.join(", "))
}

impl fmt::Display for Method {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&describe_method(&self.class().to_string(), self.name, self.descriptor))
    }
}

impl PartialEq for Method {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self, other)
    }
}

//! Classes as all isolates share them: their members, layout, code and place in the hierarchy.
//!
//! `checks` parses a class file and checks its supertypes, and `build` makes a [`Class`] of it, which a [`Domain`]
//! owns. From then on only its caches change: the methods' code, the itables' entries, its array class and the like.
//! Any isolate may fill those in while others read them.
//!
//! Nothing here belongs to one isolate. Statics, initialisation state and `Class` objects are found
//! through a class's [id](Class::id), in each isolate's own [slots](crate::loaders::slots).

mod build;
mod checks;
pub mod code;
mod constant_slots;
mod dispatch;
mod domain;
mod lease;
mod lookup;
mod member;
mod storage;

use std::fmt;
use std::sync::OnceLock;

use atoll_classfile::descriptor::BasicType;
use atoll_classfile::{ClassError, ClassFile, access};
use atoll_memory_areas::{ArrayShape, ObjectShape};
use foldhash::HashMap;
use parking_lot::Mutex;

pub use self::build::{Definition, Supertypes, scalar_bytes};
pub use self::checks::{LinkError, MAX_HIERARCHY_DEPTH, check_supertypes, parse_class};
use self::constant_slots::ConstantSlots;
pub use self::dispatch::Dispatch;
pub use self::domain::{Domain, Sighting};
pub use self::lease::Lease;
pub use self::lookup::Unselectable;
pub use self::member::{
    Field, FieldLocation, FieldRef, Method, MethodRef, Polymorphic, References, describe_method, erase,
};
pub use self::storage::{AtomicRef, ClassTable, HeldId, MAX_CLASSES};
use crate::java;
use crate::library::Conventions;

/// A class. The lifetime really is that of its [`Domain`]; `storage` says why that is sound.
pub type ClassRef = &'static Class;

#[derive(Clone, Copy)]
pub enum ClassKind {
    Instance(&'static ClassFile),
    Array { component: ClassRef, shape: ArrayShape },
    Primitive(BasicType),
}

/// Where a class's bytes came from, and so how far they are trusted.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Origin {
    /// The JDK's image or Atoll's API: neither verified nor checked for access, and it may have natives.
    Library,
    /// The library made it as it ran: verified, but not checked for access.
    Generated,
    /// The VM made it for a lambda or a record's method, having checked access as its host.
    Lambda(ClassRef),
    /// Any other: verified, and checked for access.
    Application,
}

/// How the collector treats the referent of a `java.lang.ref.Reference`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Strength {
    Soft,
    Weak,
    Final,
    Phantom,
}

/// One interface that a class implements, with the methods selected so far.
pub struct Itable {
    pub interface: ClassRef,
    /// By the index of the interface's method, and filled in on first use. An abstract class has none.
    pub methods: Box<[AtomicRef<Method>]>,
}

pub struct Class {
    /// The type number in its objects' headers.
    pub id: u32,
    /// The ids of its superclasses from `Object` down, and last its own.
    ancestors: Box<[u32]>,
    pub vtable: Box<[MethodRef]>,
    /// Every interface that it implements or extends, directly or not.
    pub itables: Box<[Itable]>,
    pub dispatch: Dispatch,
    pub shape: ObjectShape,
    /// Its name as class files write it; for an array, its descriptor.
    pub name: &'static str,
    pub sort: ClassKind,
    pub flags: u16,
    pub origin: Origin,
    pub is_hidden: bool,
    /// The domain of its defining loader.
    pub namespace: &'static Domain,
    /// The domain that it is freed with.
    pub owner: &'static Domain,
    pub superclass: Option<ClassRef>,
    pub interfaces: Box<[ClassRef]>,
    /// The declared fields in the class file's order, and then those that the VM adds.
    pub fields: &'static [Field],
    pub methods: &'static [Method],
    /// How many of its static fields are references, and how many are not.
    pub static_references: u32,
    pub static_scalars: u32,
    pub has_finalizer: bool,
    pub strength: Option<Strength>,
    /// The class of its arrays, once that has been made.
    array: AtomicRef<Class>,
    constant_slots: OnceLock<ConstantSlots>,
    instance_fields: OnceLock<Box<[FieldRef]>>,
    /// What its verification assumes of other classes, which each isolate checks for itself.
    pub assumptions: OnceLock<Result<Vec<atoll_classfile::Assumption>, ClassError>>,
    /// The classes made for its lambdas, by the index of the method and the bytecode offset of the call site.
    pub lambdas: Mutex<HashMap<(u16, u32), ClassRef>>,
}

impl Class {
    pub fn file(&self) -> Option<&'static ClassFile> {
        match self.sort {
            ClassKind::Instance(file) => Some(file),
            _ => None,
        }
    }

    /// What the VM's library says is special about classes and methods.
    pub fn conventions(&self) -> &'static dyn Conventions {
        self.owner.table.conventions
    }

    pub fn component(&self) -> Option<ClassRef> {
        match self.sort {
            ClassKind::Array { component, .. } => Some(component),
            _ => None,
        }
    }

    /// Whether an array of this class can hold an instance of `element`, where `None` stands for null.
    #[inline]
    pub fn takes_element(&self, element: Option<ClassRef>) -> bool {
        element.is_none_or(|element| self.component().is_some_and(|component| element.is_subtype_of(component)))
    }

    #[inline]
    pub fn array_shape(&self) -> Option<ArrayShape> {
        match self.sort {
            ClassKind::Array { shape, .. } => Some(shape),
            _ => None,
        }
    }

    /// The class itself, or for an array what is left without any dimension.
    pub fn element(&'static self) -> ClassRef {
        self.component().map_or(self, Self::element)
    }

    /// The type that its values have in registers and fields.
    pub fn basic_type(&self) -> BasicType {
        match self.sort {
            ClassKind::Primitive(basic) => basic,
            _ => BasicType::Reference,
        }
    }

    pub fn has(&self, flag: u16) -> bool {
        self.flags & flag != 0
    }

    pub fn is_interface(&self) -> bool {
        self.has(access::INTERFACE)
    }

    pub fn is_record(&self) -> bool {
        self.superclass.is_some_and(|superclass| superclass.is(java::Record))
            && self.file().is_some_and(|file| file.record_components().is_some())
    }

    /// Whether it is the first class with a finalizer on the way down from `Object`. Its constructors then make their
    /// object finalizable, so no other class pays for finalization.
    pub fn introduces_finalizer(&'static self) -> bool {
        self.has_finalizer && !self.lineage().skip(1).any(|class| class.has_finalizer)
    }

    /// Whether its code is taken on trust.
    pub fn is_trusted(&self) -> bool {
        let origin = if let Origin::Lambda(host) = self.origin { host.origin } else { self.origin };
        matches!(origin, Origin::Library | Origin::Generated)
    }

    /// The class of its arrays, if that has been made.
    pub fn known_array_class(&self) -> Option<ClassRef> {
        self.array.get()
    }

    /// Whether its bytecode is the installed library's, or the VM's own for that.
    pub fn is_from_library(&self) -> bool {
        match self.origin {
            Origin::Library => true,
            Origin::Lambda(host) => host.is_from_library(),
            Origin::Generated | Origin::Application => false,
        }
    }

    /// Whether a value of this class may be stored where `target` is expected.
    #[inline]
    pub fn is_subtype_of(&self, target: &Class) -> bool {
        // A superclass has the same depth among the ancestors of all its subclasses, so one comparison finds it.
        let target_depth = target.ancestors.len().wrapping_sub(1);
        self.ancestors.get(target_depth) == Some(&target.id) || self.is_secondary_subtype_of(target)
    }

    /// The supertypes that are not superclasses: interfaces, and arrays of a supertype of the component.
    fn is_secondary_subtype_of(&self, target: &Class) -> bool {
        match (self.component(), target.component()) {
            (Some(own), Some(other)) => own.is_subtype_of(other),
            _ => self.itable(target).is_some(),
        }
    }

    #[inline]
    pub fn itable(&self, interface: &Class) -> Option<&Itable> {
        self.itables.iter().find(|itable| std::ptr::eq(itable.interface, interface))
    }

    /// The class and its superclasses.
    pub fn lineage(&'static self) -> impl Iterator<Item = ClassRef> {
        std::iter::successors(Some(self), |class| class.superclass)
    }

    /// The package of the class or of its element, with slashes; empty for the unnamed one.
    pub fn package(&'static self) -> &'static str {
        package_of(self.element().name)
    }

    pub fn shares_package_with(&'static self, other: ClassRef) -> bool {
        std::ptr::eq(self.namespace, other.namespace) && self.package() == other.package()
    }

    /// The field descriptor of this type.
    pub fn descriptor(&self) -> String {
        match self.sort {
            ClassKind::Instance(_) => format!("L{};", self.name),
            ClassKind::Array { .. } => self.name.to_owned(),
            ClassKind::Primitive(basic) => basic.letter().to_string(),
        }
    }

    /// The name as Java source writes it, such as `int[]`.
    pub fn source_name(&self) -> String {
        match self.component() {
            Some(component) => component.source_name() + "[]",
            None => self.to_string(),
        }
    }

    /// The instance fields, inherited and added ones too, in the order of their offsets.
    pub fn instance_fields(&'static self) -> &'static [FieldRef] {
        self.instance_fields.get_or_init(|| {
            let mut fields: Vec<_> =
                self.lineage().flat_map(|class| class.fields).filter(|field| !field.is_static()).collect();
            fields.sort_by_key(|field| field.offset());
            fields.into()
        })
    }

    /// The instance field that starts at `offset`.
    #[inline]
    pub fn field_at(&'static self, offset: i64) -> Option<FieldRef> {
        let fields = self.instance_fields();
        let position = fields.binary_search_by_key(&offset, |field| field.offset().into()).ok()?;
        Some(fields[position])
    }

    pub fn constant_slots(&self) -> &ConstantSlots {
        self.constant_slots.get_or_init(|| self.file().map(ConstantSlots::of).unwrap_or_default())
    }
}

pub fn package_of(name: &str) -> &str {
    name.rsplit_once('/').map_or("", |(package, _)| package)
}

/// A field descriptor as Java source writes the type.
pub fn source_name(descriptor: &str) -> String {
    match (descriptor.strip_prefix('['), BasicType::of(descriptor).keyword()) {
        (Some(component), _) => source_name(component) + "[]",
        (None, None) => descriptor[1..descriptor.len() - 1].replace('/', "."),
        (None, Some(keyword)) => keyword.to_owned(),
    }
}

impl PartialEq for Class {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self, other)
    }
}

impl Eq for Class {}

/// The name that `Class.getName` gives.
impl fmt::Display for Class {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.component() {
            Some(component) if matches!(component.sort, ClassKind::Instance(_)) => write!(f, "[L{component};"),
            Some(component) if component.component().is_some() => write!(f, "[{component}"),
            _ if self.is_hidden => write!(f, "{}/{:#018x}", self.name.replace('/', "."), self.id),
            _ => f.write_str(&self.name.replace('/', ".")),
        }
    }
}

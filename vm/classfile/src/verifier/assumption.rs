//! What verified code takes for granted about other classes, and how a loader checks it.

use std::sync::Arc;

use crate::error::verify_error;
use crate::{ClassError, ClassFile, access};

/// The loaded classes, as the defining loader of one verified class sees them.
pub trait Hierarchy {
    /// A loaded class or interface. Equal values are the same class.
    type Class: Clone + PartialEq;
    /// Why a class could not be loaded. A false assumption is converted to this too.
    type Error: From<ClassError>;

    /// The class that was verified.
    fn current(&self) -> Self::Class;

    /// Loads a class without linking or initialising it. `name` is never an array, nor the current class.
    fn load(&mut self, name: &str) -> Result<Self::Class, Self::Error>;

    /// The direct superclass; `None` for `java/lang/Object`.
    fn superclass(&self, class: &Self::Class) -> Option<Self::Class>;

    /// The file that a class was defined from.
    fn class_file<'a>(&'a self, class: &'a Self::Class) -> &'a ClassFile;

    /// Whether a class has the same package and defining loader as the current class.
    fn is_in_current_package(&self, class: &Self::Class) -> bool;
}

/// A statement about the class hierarchy.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Fact {
    /// `to` is an interface, or else a superclass of `from`. Neither is an array.
    Assignable {
        /// The class of the value.
        from: Arc<str>,
        /// The class it is used as.
        to: Arc<str>,
    },
    /// If `class` is a superclass of the current class and the member found there is protected in another package,
    /// then `receiver` is the current class or a subclass.
    ProtectedAccess {
        /// The class that the member reference names.
        class: Arc<str>,
        /// The member's name.
        name: Arc<str>,
        /// The member's descriptor, which tells a method from a field.
        descriptor: Arc<str>,
        /// The class or array type of the object that the member is used on.
        receiver: Arc<str>,
    },
}

/// A fact that the safety of a class depends on, and the first instruction that needs it.
#[derive(Clone, Debug)]
pub struct Assumption {
    pub(super) fact: Fact,
    pub(super) method: Arc<str>,
    pub(super) bci: u32,
}

impl Assumption {
    /// What is assumed.
    pub fn fact(&self) -> &Fact {
        &self.fact
    }

    /// The `VerifyError` to throw if the fact is false.
    pub fn error(&self) -> ClassError {
        let error = match &self.fact {
            Fact::Assignable { from, to } => verify_error!("Bad type: '{from}' is not assignable to '{to}'"),
            Fact::ProtectedAccess { class, name, receiver, .. } => {
                verify_error!("Bad access to protected member {class}.{name} through '{receiver}'")
            }
        };
        error.at(self.bci).within(format_args!("method {}", self.method))
    }

    /// Fails with [`Self::error`] if the fact is false. Loads only the classes that HotSpot would.
    pub fn check<H: Hierarchy>(&self, hierarchy: &mut H) -> Result<(), H::Error> {
        let holds = match &self.fact {
            Fact::Assignable { from, to } => {
                let to = load(hierarchy, to)?;
                is_assignable(hierarchy, from, &to)?
            }
            Fact::ProtectedAccess { class, name, descriptor, receiver } => {
                let current = hierarchy.current();
                // An interface is otherwise as good as `Object`, but must not open up `Object.clone` to everyone.
                let is_object_or_array = &**receiver == "java/lang/Object" || receiver.starts_with('[');
                if is_protected_elsewhere(hierarchy, class, name, descriptor) {
                    !is_object_or_array && is_assignable(hierarchy, receiver, &current)?
                } else {
                    true
                }
            }
        };
        if holds { Ok(()) } else { Err(self.error().into()) }
    }
}

/// No loader knows a hidden class by name, so the current class is recognised here.
fn load<H: Hierarchy>(hierarchy: &mut H, name: &str) -> Result<H::Class, H::Error> {
    let current = hierarchy.current();
    if hierarchy.class_file(&current).name() == name { Ok(current) } else { hierarchy.load(name) }
}

fn is_assignable<H: Hierarchy>(hierarchy: &mut H, from: &str, to: &H::Class) -> Result<bool, H::Error> {
    if hierarchy.class_file(to).is_interface() {
        return Ok(true);
    }
    let from = load(hierarchy, from)?;
    Ok(superclass_chain(hierarchy, from).any(|class| class == *to))
}

/// A class and then its superclasses.
fn superclass_chain<H: Hierarchy>(hierarchy: &H, class: H::Class) -> impl Iterator<Item = H::Class> {
    std::iter::successors(Some(class), |class| hierarchy.superclass(class))
}

/// Whether `class` is the current class or one of its superclasses, and the member that a search from there finds is
/// protected and declared in another package.
fn is_protected_elsewhere<H: Hierarchy>(hierarchy: &H, class: &str, name: &str, descriptor: &str) -> bool {
    let searched = superclass_chain(hierarchy, hierarchy.current())
        .skip_while(|superclass| hierarchy.class_file(superclass).name() != class);
    for holder in searched {
        if let Some(flags) = declared_flags(hierarchy.class_file(&holder), name, descriptor) {
            return flags & access::PROTECTED != 0 && !hierarchy.is_in_current_package(&holder);
        }
    }
    false
}

/// The flags of a method or field, if `file` declares it.
fn declared_flags(file: &ClassFile, name: &str, descriptor: &str) -> Option<u16> {
    if descriptor.starts_with('(') {
        let method = file.methods().find(|method| method.name() == name && method.descriptor() == descriptor)?;
        Some(method.flags())
    } else {
        let field = file.fields().find(|field| field.name() == name && field.descriptor() == descriptor)?;
        Some(field.flags())
    }
}

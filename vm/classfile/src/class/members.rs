//! Views of a class's fields, methods and record components.

use super::{AttributeKind, Attributes, ClassFile, Code, Member};
use crate::access;
use crate::reader::rows;

macro_rules! member_view {
    ($(#[$doc:meta])* $view:ident) => {
        $(#[$doc])*
        #[derive(Clone, Copy)]
        pub struct $view<'a> {
            pub(super) class: &'a ClassFile,
            pub(super) member: &'a Member,
        }

        impl<'a> $view<'a> {
            /// Its name.
            pub fn name(self) -> &'a str {
                self.class.checked_utf8(self.member.name)
            }

            /// Its descriptor.
            pub fn descriptor(self) -> &'a str {
                self.class.checked_utf8(self.member.descriptor)
            }

            /// Its generic signature and annotations.
            pub fn attributes(self) -> Attributes<'a> {
                Attributes::new(self.class, &self.member.attributes)
            }
        }
    };
}

member_view! {
    /// A field that a class declares.
    Field
}

member_view! {
    /// A method that a class declares.
    Method
}

member_view! {
    /// A component of a record class.
    RecordComponent
}

/// An entry of the `MethodParameters` attribute.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct MethodParameter<'a> {
    /// The pool index of the name, or 0. A bad index is an error for reflection to report, not for loading.
    pub name_index: u16,
    /// The name, if the index holds one.
    pub name: Option<&'a str>,
    /// The parameter's flags.
    pub flags: u16,
}

impl<'a> Field<'a> {
    /// The [`access`] flags, without undefined bits.
    pub fn flags(self) -> u16 {
        self.member.flags
    }

    /// Whether the field is static.
    pub fn is_static(self) -> bool {
        self.flags() & access::STATIC != 0
    }

    /// The pool index of a static field's initial value, which suits the field's type.
    pub fn constant_value_index(self) -> Option<u16> {
        self.attributes().index(AttributeKind::ConstantValue)
    }
}

impl<'a> Method<'a> {
    /// The class that declares the method.
    pub fn class(self) -> &'a ClassFile {
        self.class
    }

    /// The [`access`] flags, without undefined bits. A static initialiser is static and nothing else.
    pub fn flags(self) -> u16 {
        self.member.flags
    }

    /// Whether the method is static.
    pub fn is_static(self) -> bool {
        self.flags() & access::STATIC != 0
    }

    /// The code; `None` exactly if the method is abstract or native.
    pub fn code(self) -> Option<Code<'a>> {
        self.member.code.as_ref().map(|index| Code { class: self.class, index })
    }

    /// The classes in the `throws` clause.
    pub fn exceptions(self) -> impl ExactSizeIterator<Item = &'a str> {
        self.class.class_names(self.attributes().table(AttributeKind::Exceptions).unwrap_or_default())
    }

    /// The parameters' names and flags, if the compiler recorded them.
    pub fn parameters(self) -> Option<impl ExactSizeIterator<Item = MethodParameter<'a>>> {
        let table = self.attributes().find(AttributeKind::MethodParameters)?.get(1..)?;
        let parameter = move |[name_index, flags]: [u16; 2]| MethodParameter {
            name_index,
            name: self.class.utf8(name_index),
            flags,
        };
        Some(rows(table).map(parameter))
    }

    /// The body of `RuntimeVisibleParameterAnnotations`, unchecked.
    pub fn parameter_annotations(self) -> Option<&'a [u8]> {
        self.attributes().find(AttributeKind::RuntimeVisibleParameterAnnotations)
    }

    /// The body of `AnnotationDefault`, unchecked.
    pub fn annotation_default(self) -> Option<&'a [u8]> {
        self.attributes().find(AttributeKind::AnnotationDefault)
    }
}

/// Shows as `java/lang/Object.wait(J)V`.
impl std::fmt::Display for Method<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{}.{}{}", self.class.name(), self.name(), self.descriptor())
    }
}

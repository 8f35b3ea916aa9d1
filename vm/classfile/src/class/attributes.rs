//! The attributes that the VM knows, where each counts, and how to find one in a parsed class.

use std::ops::Range;

use super::{ClassFile, annotations};
use crate::reader::{Reader, Span};

/// What an attribute table belongs to.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Owner {
    Class,
    InstanceField,
    StaticField,
    Method,
    Code,
    RecordComponent,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum AttributeKind {
    AnnotationDefault,
    BootstrapMethods,
    Code,
    ConstantValue,
    Deprecated,
    EnclosingMethod,
    Exceptions,
    InnerClasses,
    LineNumberTable,
    LocalVariableTable,
    LocalVariableTypeTable,
    MethodParameters,
    NestHost,
    NestMembers,
    PermittedSubclasses,
    Record,
    RuntimeInvisibleAnnotations,
    RuntimeInvisibleParameterAnnotations,
    RuntimeInvisibleTypeAnnotations,
    RuntimeVisibleAnnotations,
    RuntimeVisibleParameterAnnotations,
    RuntimeVisibleTypeAnnotations,
    Signature,
    SourceDebugExtension,
    SourceFile,
    StackMapTable,
    Synthetic,
}

impl AttributeKind {
    /// An attribute in the wrong place, or in a class older than the attribute, is ignored like an unknown one.
    pub(super) fn recognise(name: &[u8], owner: Owner, major: u16) -> Option<Self> {
        use Owner::*;
        Some(match (owner, major, name) {
            (Code, _, b"LineNumberTable") => Self::LineNumberTable,
            (Code, _, b"LocalVariableTable") => Self::LocalVariableTable,
            (Code, 49.., b"LocalVariableTypeTable") => Self::LocalVariableTypeTable,
            (Code, 50.., b"StackMapTable") => Self::StackMapTable,
            (Code, ..) => return None,
            (Method, _, b"Code") => Self::Code,
            (Method, _, b"Exceptions") => Self::Exceptions,
            (Method, _, b"MethodParameters") => Self::MethodParameters,
            (Method, 49.., b"AnnotationDefault") => Self::AnnotationDefault,
            (Method, 49.., b"RuntimeVisibleParameterAnnotations") => Self::RuntimeVisibleParameterAnnotations,
            (Method, 49.., b"RuntimeInvisibleParameterAnnotations") => Self::RuntimeInvisibleParameterAnnotations,
            (StaticField, _, b"ConstantValue") => Self::ConstantValue,
            (Class, _, b"SourceFile") => Self::SourceFile,
            (Class, _, b"SourceDebugExtension") => Self::SourceDebugExtension,
            (Class, _, b"InnerClasses") => Self::InnerClasses,
            (Class, 49.., b"EnclosingMethod") => Self::EnclosingMethod,
            (Class, 51.., b"BootstrapMethods") => Self::BootstrapMethods,
            (Class, 55.., b"NestHost") => Self::NestHost,
            (Class, 55.., b"NestMembers") => Self::NestMembers,
            (Class, 60.., b"Record") => Self::Record,
            (Class, 61.., b"PermittedSubclasses") => Self::PermittedSubclasses,
            (_, 49.., b"Signature") => Self::Signature,
            (_, 49.., b"RuntimeVisibleAnnotations") => Self::RuntimeVisibleAnnotations,
            (_, 49.., b"RuntimeInvisibleAnnotations") => Self::RuntimeInvisibleAnnotations,
            (_, 49.., b"RuntimeVisibleTypeAnnotations") => Self::RuntimeVisibleTypeAnnotations,
            (_, 49.., b"RuntimeInvisibleTypeAnnotations") => Self::RuntimeInvisibleTypeAnnotations,
            (RecordComponent, ..) => return None,
            (_, _, b"Synthetic") => Self::Synthetic,
            (_, _, b"Deprecated") => Self::Deprecated,
            _ => return None,
        })
    }

    pub(super) fn may_repeat(self) -> bool {
        use AttributeKind::*;
        matches!(
            self,
            LineNumberTable | LocalVariableTable | LocalVariableTypeTable | Exceptions | Synthetic | Deprecated
        )
    }
}

/// The attributes that classes, fields, methods and record components have in common.
#[derive(Clone, Copy)]
pub struct Attributes<'a> {
    class: &'a ClassFile,
    known: &'a [(AttributeKind, Span)],
}

impl<'a> Attributes<'a> {
    pub(super) fn new(class: &'a ClassFile, range: &Range<u32>) -> Self {
        Self { class, known: &class.attribute_index[range.start as usize..range.end as usize] }
    }

    /// The generic signature.
    pub fn signature(self) -> Option<&'a str> {
        self.class.utf8(self.index(AttributeKind::Signature)?)
    }

    /// The body of `RuntimeVisibleAnnotations`, unchecked: the library parses it.
    pub fn annotations(self) -> Option<&'a [u8]> {
        self.find(AttributeKind::RuntimeVisibleAnnotations)
    }

    /// The body of `RuntimeVisibleTypeAnnotations`, unchecked.
    pub fn type_annotations(self) -> Option<&'a [u8]> {
        self.find(AttributeKind::RuntimeVisibleTypeAnnotations)
    }

    /// Whether there is a visible annotation of a type such as `Ljdk/internal/reflect/CallerSensitive;`.
    pub fn has_annotation(self, descriptor: &str) -> bool {
        let mut types = self.annotations().into_iter().flat_map(annotations::types);
        types.any(|index| self.class.utf8(index) == Some(descriptor))
    }

    /// The body of each attribute of one kind, in file order.
    pub(crate) fn all(self, kind: AttributeKind) -> impl Iterator<Item = &'a [u8]> {
        self.known.iter().filter(move |(found, _)| *found == kind).map(move |(_, span)| span.of(&self.class.bytes))
    }

    /// The body of the last attribute of one kind.
    pub(crate) fn find(self, kind: AttributeKind) -> Option<&'a [u8]> {
        self.all(kind).last()
    }

    /// The pool index that an attribute consists of.
    pub(super) fn index(self, kind: AttributeKind) -> Option<u16> {
        Reader::new(self.find(kind)?).u16().ok()
    }

    /// The rows of an attribute that consists of a count and a table.
    pub(crate) fn table(self, kind: AttributeKind) -> Option<&'a [u8]> {
        self.find(kind)?.get(2..)
    }
}

//! A parsed class: its bytes, and an index into them.
//!
//! Parsing checks every length and every pool reference, so the accessors here cannot fail. They decode on demand.

mod annotations;
mod attributes;
mod code;
mod members;
mod parse;
mod pool;
pub(crate) mod tag;

use std::ops::Range;
use std::sync::OnceLock;

pub(crate) use attributes::AttributeKind;
pub use attributes::Attributes;
pub use code::{Code, ExceptionHandler};
pub use members::{Field, Method, MethodParameter, RecordComponent};
pub use pool::{Constant, DynamicRef, HandleKind, MemberRef};

use crate::reader::{Span, rows};
use crate::{ClassError, access};

/// The version of a class file.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Version {
    /// 45 for Java 1.1, up to 61 for Java 17.
    pub major: u16,
    /// Zero, except in very old classes.
    pub minor: u16,
}

/// A class file whose structure is sound. Names are in internal form, such as `java/lang/Object`.
pub struct ClassFile {
    bytes: Box<[u8]>,
    version: Version,
    pool: pool::Pool,
    flags: u16,
    this_class: u16,
    /// What `this_class` stands for in a hidden class.
    pub(crate) hidden_name: Option<String>,
    super_class: u16,
    interfaces: Span,
    fields: Vec<Member>,
    methods: Vec<Member>,
    record_components: Vec<Member>,
    /// The pool index of each one's method handle, and where its arguments are.
    bootstrap_methods: Vec<(u16, Span)>,
    /// The known attributes of the class and of everything in it. Each owner has a range of them.
    attribute_index: Vec<(AttributeKind, Span)>,
    attributes: Range<u32>,
    /// The verdict of the format checks, which the verifier relies on and need not repeat.
    pub(crate) format: OnceLock<Result<(), ClassError>>,
}

/// A field, method or record component.
struct Member {
    flags: u16,
    name: u16,
    descriptor: u16,
    attributes: Range<u32>,
    code: Option<code::CodeIndex>,
}

/// An entry of the `BootstrapMethods` attribute.
#[derive(Clone, Copy, Debug)]
pub struct BootstrapMethod<'a> {
    /// The pool index of the method handle to call.
    pub handle: u16,
    arguments: &'a [u8],
}

impl<'a> BootstrapMethod<'a> {
    /// The pool indices of the static arguments, each a loadable constant.
    pub fn arguments(self) -> impl ExactSizeIterator<Item = u16> + 'a {
        rows(self.arguments).map(|[index]| index)
    }
}

/// An entry of the `InnerClasses` attribute.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct InnerClass<'a> {
    /// The pool index of the nested class.
    pub inner_index: u16,
    /// Its name.
    pub inner: &'a str,
    /// The pool index of the class it is a member of, or 0.
    pub outer_index: u16,
    /// That class's name; `None` for a local or anonymous class.
    pub outer: Option<&'a str>,
    /// Its name in the source; `None` for an anonymous class.
    pub simple_name: Option<&'a str>,
    /// Its flags in the source.
    pub flags: u16,
}

/// Where a local or anonymous class is declared.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct EnclosingMethod<'a> {
    /// The pool index of the enclosing class.
    pub class_index: u16,
    /// Its name.
    pub class: &'a str,
    /// The method's name and descriptor; `None` in an initialiser.
    pub method: Option<(&'a str, &'a str)>,
}

impl ClassFile {
    /// The bytes that were parsed.
    pub fn bytes(&self) -> &[u8] {
        &self.bytes
    }

    /// The class file's version.
    pub fn version(&self) -> Version {
        self.version
    }

    /// The [`access`] flags, without undefined bits. An interface is always abstract.
    pub fn flags(&self) -> u16 {
        self.flags
    }

    /// Whether this is an interface.
    pub fn is_interface(&self) -> bool {
        self.flags & access::INTERFACE != 0
    }

    /// The class's name.
    pub fn name(&self) -> &str {
        self.checked_class(self.this_class)
    }

    /// The superclass's name; `None` only for `java/lang/Object`.
    pub fn super_name(&self) -> Option<&str> {
        self.class_name(self.super_class)
    }

    /// The names of the direct superinterfaces.
    pub fn interfaces(&self) -> impl ExactSizeIterator<Item = &str> {
        self.class_names(self.interfaces.of(&self.bytes))
    }

    /// The fields, in file order.
    pub fn fields(&self) -> impl ExactSizeIterator<Item = Field<'_>> {
        self.fields.iter().map(|member| Field { class: self, member })
    }

    /// The field at a position of [`Self::fields`]. Panics if there is none.
    pub fn field(&self, position: usize) -> Field<'_> {
        Field { class: self, member: &self.fields[position] }
    }

    /// The methods, in file order.
    pub fn methods(&self) -> impl ExactSizeIterator<Item = Method<'_>> {
        self.methods.iter().map(|member| Method { class: self, member })
    }

    /// The method at a position of [`Self::methods`]. Panics if there is none.
    pub fn method(&self, position: usize) -> Method<'_> {
        Method { class: self, member: &self.methods[position] }
    }

    /// The class's generic signature and annotations.
    pub fn attributes(&self) -> Attributes<'_> {
        Attributes::new(self, &self.attributes)
    }

    /// The name of the source file, without a folder.
    pub fn source_file(&self) -> Option<&str> {
        self.utf8(self.attributes().index(AttributeKind::SourceFile)?)
    }

    /// The bootstrap methods, in file order.
    pub fn bootstrap_methods(&self) -> impl ExactSizeIterator<Item = BootstrapMethod<'_>> {
        (0..self.bootstrap_methods.len()).map(|position| self.bootstrap_method(position as u16))
    }

    /// The bootstrap method that a [`DynamicRef`] of this class names. Panics on any other position.
    pub fn bootstrap_method(&self, position: u16) -> BootstrapMethod<'_> {
        let (handle, arguments) = self.bootstrap_methods[usize::from(position)];
        BootstrapMethod { handle, arguments: arguments.of(&self.bytes) }
    }

    /// The nested classes that this class declares or mentions, and itself if it is one.
    pub fn inner_classes(&self) -> impl ExactSizeIterator<Item = InnerClass<'_>> {
        let table = self.attributes().table(AttributeKind::InnerClasses).unwrap_or_default();
        rows(table).map(|[inner_index, outer_index, simple_name, flags]| InnerClass {
            inner_index,
            inner: self.checked_class(inner_index),
            outer_index,
            outer: self.class_name(outer_index),
            simple_name: self.utf8(simple_name),
            flags: parse::class_flags(flags, self.version),
        })
    }

    /// Where this class is declared, if it is local or anonymous.
    pub fn enclosing_method(&self) -> Option<EnclosingMethod<'_>> {
        let [class_index, method] = rows(self.attributes().find(AttributeKind::EnclosingMethod)?).next()?;
        Some(EnclosingMethod {
            class_index,
            class: self.checked_class(class_index),
            method: self.name_and_type(method),
        })
    }

    /// The class that this one claims as its nest host.
    pub fn nest_host(&self) -> Option<&str> {
        self.class_name(self.attributes().index(AttributeKind::NestHost)?)
    }

    /// The classes that this one accepts as members of its nest.
    pub fn nest_members(&self) -> impl ExactSizeIterator<Item = &str> {
        self.class_names(self.attributes().table(AttributeKind::NestMembers).unwrap_or_default())
    }

    /// The classes that may extend this one; `None` if it is not sealed.
    pub fn permitted_subclasses(&self) -> Option<impl ExactSizeIterator<Item = &str>> {
        self.attributes().table(AttributeKind::PermittedSubclasses).map(|table| self.class_names(table))
    }

    /// The components of a record; `None` if the class has no `Record` attribute.
    pub fn record_components(&self) -> Option<impl ExactSizeIterator<Item = RecordComponent<'_>>> {
        self.attributes().find(AttributeKind::Record)?;
        Some(self.record_components.iter().map(|member| RecordComponent { class: self, member }))
    }

    fn class_names<'a>(&'a self, table: &'a [u8]) -> impl ExactSizeIterator<Item = &'a str> {
        rows(table).map(|[index]| self.checked_class(index))
    }
}

impl std::fmt::Debug for ClassFile {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_tuple("ClassFile").field(&self.name()).finish()
    }
}

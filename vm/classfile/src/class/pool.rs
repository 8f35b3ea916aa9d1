//! The constant pool: one small entry per constant, resolved to a [`Constant`] on request.

use super::{ClassFile, Version, tag};
use crate::error::{Result, ensure_format, format_error};
use crate::modified_utf8;
use crate::reader::{Reader, Span};

/// A constant, with the names it refers to looked up.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Constant<'a> {
    /// Text, as [`ClassFile::utf8`] gives it.
    Utf8(&'a str),
    /// An `int`.
    Integer(i32),
    /// A `float`.
    Float(f32),
    /// A `long`.
    Long(i64),
    /// A `double`.
    Double(f64),
    /// A class name or an array descriptor.
    Class(&'a str),
    /// A string literal: the index to pass to [`ClassFile::utf16`].
    String(u16),
    /// A field.
    Field(MemberRef<'a>),
    /// A method of a class.
    Method(MemberRef<'a>),
    /// A method of an interface.
    InterfaceMethod(MemberRef<'a>),
    /// A member without its class.
    NameAndType {
        /// The member's name.
        name: &'a str,
        /// Its field or method descriptor.
        descriptor: &'a str,
    },
    /// A method handle.
    MethodHandle {
        /// What the handle does.
        kind: HandleKind,
        /// The pool index of its field or method.
        reference: u16,
    },
    /// A method descriptor.
    MethodType(&'a str),
    /// A constant that a bootstrap method computes.
    Dynamic(DynamicRef<'a>),
    /// A call site that a bootstrap method links.
    InvokeDynamic(DynamicRef<'a>),
}

/// A symbolic reference to a field or method.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct MemberRef<'a> {
    /// The pool index of the class to search.
    pub class_index: u16,
    /// That class's name.
    pub class: &'a str,
    /// The member's name.
    pub name: &'a str,
    /// The member's descriptor.
    pub descriptor: &'a str,
}

/// A dynamic constant or call site.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct DynamicRef<'a> {
    /// The position to pass to [`ClassFile::bootstrap_method`].
    pub bootstrap: u16,
    /// The name that the bootstrap method is given.
    pub name: &'a str,
    /// A field descriptor for a constant, a method descriptor for a call site.
    pub descriptor: &'a str,
}

/// What a method handle does. The values are those of class files and `java.lang.invoke`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(u8)]
#[expect(missing_docs, reason = "the variants are named after instructions")]
pub enum HandleKind {
    GetField = 1,
    GetStatic,
    PutField,
    PutStatic,
    InvokeVirtual,
    InvokeStatic,
    InvokeSpecial,
    NewInvokeSpecial,
    InvokeInterface,
}

impl HandleKind {
    /// The kind with a given value.
    pub fn from_number(number: u8) -> Option<Self> {
        use HandleKind::*;
        let fields = [GetField, GetStatic, PutField, PutStatic];
        let methods = [InvokeVirtual, InvokeStatic, InvokeSpecial, NewInvokeSpecial, InvokeInterface];
        fields.into_iter().chain(methods).find(|&kind| kind as u8 == number)
    }
}

/// A constant as the file gives it. A `u16` is a pool index, except where noted and in the first field of a dynamic
/// entry, which numbers its bootstrap method.
#[derive(Clone, Copy)]
pub(super) enum Entry {
    /// Index 0, or the one after a `long` or `double`.
    Unusable,
    Ascii(Span),
    /// Other text, and its position in [`Pool::decoded`].
    Unicode(Span, u16),
    Integer([u8; 4]),
    Float([u8; 4]),
    Long([u8; 8]),
    Double([u8; 8]),
    Class(u16),
    String(u16),
    Field(u16, u16),
    Method(u16, u16),
    InterfaceMethod(u16, u16),
    NameAndType(u16, u16),
    MethodHandle(HandleKind, u16),
    MethodType(u16),
    Dynamic(u16, u16),
    InvokeDynamic(u16, u16),
    /// A module or package, which only a module descriptor may hold.
    ModuleOrPackage,
}

pub(super) struct Pool {
    pub entries: Vec<Entry>,
    /// The texts that are not plain ASCII.
    decoded: Vec<String>,
    /// A copy of the file up to the pool's end, with the top bit of every byte cleared so that it is valid UTF-8.
    /// An ASCII text is a slice of it, and so needs no validation at each use.
    ascii: String,
}

impl Pool {
    pub fn parse(input: &mut Reader<'_>, bytes: &[u8], version: Version) -> Result<Self> {
        let count = usize::from(input.u16()?);
        let mut pool =
            Self { entries: Vec::with_capacity(count.min(bytes.len())), decoded: Vec::new(), ascii: String::new() };
        pool.entries.push(Entry::Unusable);
        while pool.entries.len() < count {
            let entry = pool.parse_entry(input, bytes, version)?;
            pool.entries.push(entry);
            if matches!(entry, Entry::Long(_) | Entry::Double(_)) {
                pool.entries.push(Entry::Unusable);
            }
        }
        ensure_format!(pool.entries.len() == count, "Illegal constant pool size {count}");

        // An entry may refer to a later one, so references are checked once all are read.
        for &entry in &pool.entries {
            pool.check_references(entry, version)?;
        }

        let seven_bit_bytes = bytes[..input.position()].iter().map(|byte| byte & 0x7f).collect();
        pool.ascii = String::from_utf8(seven_bit_bytes).unwrap_or_default();
        Ok(pool)
    }

    fn parse_entry(&mut self, input: &mut Reader<'_>, bytes: &[u8], version: Version) -> Result<Entry> {
        Ok(match (input.u8()?, version.major) {
            (tag::UTF8, major) => {
                let length = input.u16()?;
                let span = input.span(length.into())?;
                if modified_utf8::is_plain(span.of(bytes)) {
                    return Ok(Entry::Ascii(span));
                }
                let allow_overlong = major <= 47;
                let units = modified_utf8::decode(span.of(bytes), allow_overlong)
                    .ok_or_else(|| format_error!("Illegal UTF8 string in constant pool"))?;
                self.decoded.push(String::from_utf16_lossy(&units));
                Entry::Unicode(span, (self.decoded.len() - 1) as u16)
            }
            (tag::INTEGER, _) => Entry::Integer(input.array()?),
            (tag::FLOAT, _) => Entry::Float(input.array()?),
            (tag::LONG, _) => Entry::Long(input.array()?),
            (tag::DOUBLE, _) => Entry::Double(input.array()?),
            (tag::CLASS, _) => Entry::Class(input.u16()?),
            (tag::STRING, _) => Entry::String(input.u16()?),
            (tag::FIELD_REF, _) => Entry::Field(input.u16()?, input.u16()?),
            (tag::METHOD_REF, _) => Entry::Method(input.u16()?, input.u16()?),
            (tag::INTERFACE_METHOD_REF, _) => Entry::InterfaceMethod(input.u16()?, input.u16()?),
            (tag::NAME_AND_TYPE, _) => Entry::NameAndType(input.u16()?, input.u16()?),
            (tag::METHOD_HANDLE, 51..) => {
                let number = input.u8()?;
                let kind =
                    HandleKind::from_number(number).ok_or_else(|| format_error!("Bad method handle kind {number}"))?;
                Entry::MethodHandle(kind, input.u16()?)
            }
            (tag::METHOD_TYPE, 51..) => Entry::MethodType(input.u16()?),
            (tag::DYNAMIC, 55..) => Entry::Dynamic(input.u16()?, input.u16()?),
            (tag::INVOKE_DYNAMIC, 51..) => Entry::InvokeDynamic(input.u16()?, input.u16()?),
            (tag::MODULE | tag::PACKAGE, 53..) => {
                let _name = input.u16()?;
                Entry::ModuleOrPackage
            }
            (tag, major) => return Err(format_error!("Unknown constant tag {tag} for class file version {major}")),
        })
    }

    fn check_references(&self, entry: Entry, version: Version) -> Result<()> {
        use HandleKind::*;
        match entry {
            Entry::Class(text) | Entry::String(text) | Entry::MethodType(text) => {
                self.expect_utf8(text)?;
            }
            Entry::NameAndType(name, descriptor) => {
                self.expect_utf8(name)?;
                self.expect_utf8(descriptor)?;
            }
            Entry::Field(class, member) | Entry::Method(class, member) | Entry::InterfaceMethod(class, member) => {
                self.expect_class(class)?;
                self.expect_name_and_type(member)?;
            }
            Entry::Dynamic(_, member) | Entry::InvokeDynamic(_, member) => {
                self.expect_name_and_type(member)?;
            }
            Entry::MethodHandle(kind, reference) => {
                let suits = |target| match (kind, target) {
                    (GetField | GetStatic | PutField | PutStatic, Entry::Field(..))
                    | (InvokeVirtual | InvokeStatic | InvokeSpecial | NewInvokeSpecial, Entry::Method(..))
                    | (InvokeInterface, Entry::InterfaceMethod(..)) => true,
                    (InvokeStatic | InvokeSpecial, Entry::InterfaceMethod(..)) => version.major >= 52,
                    _ => false,
                };
                self.expect(reference, "a member that suits the method handle", suits)?;
            }
            _ => {}
        }
        Ok(())
    }

    pub fn entry(&self, index: u16) -> Entry {
        self.entries.get(usize::from(index)).copied().unwrap_or(Entry::Unusable)
    }

    /// Gives `index` back if its entry passes `test`.
    pub fn expect(&self, index: u16, what: &str, test: impl Fn(Entry) -> bool) -> Result<u16> {
        ensure_format!(test(self.entry(index)), "Invalid constant pool index {index}: expected {what}");
        Ok(index)
    }

    pub fn expect_utf8(&self, index: u16) -> Result<u16> {
        self.expect(index, "text", |entry| matches!(entry, Entry::Ascii(_) | Entry::Unicode(..)))
    }

    pub fn expect_class(&self, index: u16) -> Result<u16> {
        self.expect(index, "a class", |entry| matches!(entry, Entry::Class(_)))
    }

    pub fn expect_name_and_type(&self, index: u16) -> Result<u16> {
        self.expect(index, "a name and type", |entry| matches!(entry, Entry::NameAndType(..)))
    }

    /// The text at `index` as UTF-8 bytes, which is cheaper than as `&str`; empty if there is none.
    pub fn text<'a>(&'a self, bytes: &'a [u8], index: u16) -> &'a [u8] {
        match self.entry(index) {
            Entry::Ascii(span) => span.of(bytes),
            Entry::Unicode(_, position) => self.decoded[usize::from(position)].as_bytes(),
            _ => &[],
        }
    }
}

/// Each look-up gives `None` if the index is out of range or holds another kind of constant.
impl ClassFile {
    /// One more than the highest pool index.
    pub fn constant_count(&self) -> u16 {
        self.pool.entries.len() as u16
    }

    /// The constant at `index`.
    pub fn constant(&self, index: u16) -> Option<Constant<'_>> {
        Some(match self.pool.entry(index) {
            Entry::Unusable | Entry::ModuleOrPackage => return None,
            Entry::Ascii(_) | Entry::Unicode(..) => Constant::Utf8(self.utf8(index)?),
            Entry::Integer(bits) => Constant::Integer(i32::from_be_bytes(bits)),
            Entry::Float(bits) => Constant::Float(f32::from_be_bytes(bits)),
            Entry::Long(bits) => Constant::Long(i64::from_be_bytes(bits)),
            Entry::Double(bits) => Constant::Double(f64::from_be_bytes(bits)),
            Entry::Class(_) => Constant::Class(self.class_name(index)?),
            Entry::String(text) => Constant::String(text),
            Entry::Field(..) => Constant::Field(self.member_ref(index)?),
            Entry::Method(..) => Constant::Method(self.member_ref(index)?),
            Entry::InterfaceMethod(..) => Constant::InterfaceMethod(self.member_ref(index)?),
            Entry::NameAndType(name, descriptor) => {
                Constant::NameAndType { name: self.utf8(name)?, descriptor: self.utf8(descriptor)? }
            }
            Entry::MethodHandle(kind, reference) => Constant::MethodHandle { kind, reference },
            Entry::MethodType(descriptor) => Constant::MethodType(self.utf8(descriptor)?),
            Entry::Dynamic(bootstrap, member) => Constant::Dynamic(self.dynamic_ref(bootstrap, member)?),
            Entry::InvokeDynamic(bootstrap, member) => Constant::InvokeDynamic(self.dynamic_ref(bootstrap, member)?),
        })
    }

    /// The text at `index`. A lone surrogate reads as U+FFFD.
    pub fn utf8(&self, index: u16) -> Option<&str> {
        match self.pool.entry(index) {
            Entry::Ascii(span) => self.pool.ascii.get(span.start as usize..span.end as usize),
            Entry::Unicode(_, position) => Some(&self.pool.decoded[usize::from(position)]),
            _ => None,
        }
    }

    /// The exact UTF-16 form of a text or string constant; empty if `index` holds neither.
    pub fn utf16(&self, index: u16) -> Vec<u16> {
        match self.pool.entry(index) {
            Entry::Ascii(span) => span.of(&self.bytes).iter().map(|&byte| byte.into()).collect(),
            Entry::Unicode(span, _) => modified_utf8::decode(span.of(&self.bytes), true).unwrap_or_default(),
            Entry::String(text) => self.utf16(text),
            _ => Vec::new(),
        }
    }

    /// The name in the class constant at `index`.
    pub fn class_name(&self, index: u16) -> Option<&str> {
        let Entry::Class(name) = self.pool.entry(index) else { return None };
        match &self.hidden_name {
            Some(hidden_name) if index == self.this_class => Some(hidden_name),
            _ => self.utf8(name),
        }
    }

    /// The field, method or interface method at `index`.
    pub fn member_ref(&self, index: u16) -> Option<MemberRef<'_>> {
        let (Entry::Field(class_index, member)
        | Entry::Method(class_index, member)
        | Entry::InterfaceMethod(class_index, member)) = self.pool.entry(index)
        else {
            return None;
        };
        let (name, descriptor) = self.name_and_type(member)?;
        Some(MemberRef { class_index, class: self.class_name(class_index)?, name, descriptor })
    }

    /// The descriptor alone of the member, dynamic constant or call site at `index`.
    pub fn descriptor_at(&self, index: u16) -> Option<&str> {
        match self.pool.entry(index) {
            Entry::NameAndType(_, descriptor) => self.utf8(descriptor),
            Entry::Field(_, member)
            | Entry::Method(_, member)
            | Entry::InterfaceMethod(_, member)
            | Entry::Dynamic(_, member)
            | Entry::InvokeDynamic(_, member) => self.descriptor_at(member),
            _ => None,
        }
    }

    /// How many bytes of text [`Self::constant`] reads for `index`.
    pub(crate) fn text_length(&self, index: u16) -> usize {
        match self.pool.entry(index) {
            Entry::Ascii(span) | Entry::Unicode(span, _) => (span.end - span.start) as usize,
            Entry::Class(a) | Entry::MethodType(a) | Entry::Dynamic(_, a) | Entry::InvokeDynamic(_, a) => {
                self.text_length(a)
            }
            Entry::Field(a, b) | Entry::Method(a, b) | Entry::InterfaceMethod(a, b) | Entry::NameAndType(a, b) => {
                self.text_length(a) + self.text_length(b)
            }
            _ => 0,
        }
    }

    pub(super) fn name_and_type(&self, index: u16) -> Option<(&str, &str)> {
        let Entry::NameAndType(name, descriptor) = self.pool.entry(index) else { return None };
        self.utf8(name).zip(self.utf8(descriptor))
    }

    fn dynamic_ref(&self, bootstrap: u16, member: u16) -> Option<DynamicRef<'_>> {
        self.name_and_type(member).map(|(name, descriptor)| DynamicRef { bootstrap, name, descriptor })
    }

    pub(super) fn checked_utf8(&self, index: u16) -> &str {
        self.utf8(index).expect("the parser checked this index")
    }

    pub(super) fn checked_class(&self, index: u16) -> &str {
        self.class_name(index).expect("the parser checked this index")
    }
}

//! A small class writer, for classes that the VM makes itself and for tests.
//!
//! It writes what it is told, legal or not. It computes neither stack sizes nor stack maps.
//!
//! ```
//! use atoll_classfile::assembler::{Assembler, Body};
//! use atoll_classfile::bytecode::opcode::{ARETURN, LDC_W};
//! use atoll_classfile::{ClassFile, access};
//!
//! let mut class = Assembler::new(access::PUBLIC, "Greeter", "java/lang/Object");
//! let mut body = Body::new(1, 0);
//! body.op_u16(LDC_W, class.string("hello")).op(ARETURN);
//! class.method(access::STATIC, "greet", "()Ljava/lang/String;", Some(&body), &[]);
//! assert_eq!(ClassFile::parse(class.finish()?)?.method(0).name(), "greet");
//! # Ok::<(), atoll_classfile::ClassError>(())
//! ```

use foldhash::HashMap;

use crate::bytecode::{Kind, opcode};
use crate::class::tag;
use crate::error::{Result, ensure_format};
use crate::{ExceptionHandler, HandleKind, Version, modified_utf8};

/// An attribute's name and body.
pub type RawAttribute<'a> = (&'a str, &'a [u8]);

/// The contents of a `Code` attribute.
#[derive(Clone, Debug, Default)]
pub struct Body {
    /// The most slots the operand stack holds.
    pub max_stack: u16,
    /// The number of local slots.
    pub max_locals: u16,
    /// The bytecode.
    pub code: Vec<u8>,
    /// The exception table.
    pub handlers: Vec<ExceptionHandler>,
    /// The name and body of each attribute of the code.
    pub attributes: Vec<(&'static str, Vec<u8>)>,
}

impl Body {
    /// A body with no instructions yet.
    pub fn new(max_stack: u16, max_locals: u16) -> Self {
        Self { max_stack, max_locals, ..Self::default() }
    }

    /// Appends an opcode, or any other byte.
    pub fn op(&mut self, opcode: u8) -> &mut Self {
        self.code.push(opcode);
        self
    }

    /// Appends an opcode and its 16-bit operand.
    pub fn op_u16(&mut self, opcode: u8, operand: u16) -> &mut Self {
        self.code.push(opcode);
        self.code.extend(operand.to_be_bytes());
        self
    }

    /// Appends a load of a local.
    pub fn load(&mut self, kind: Kind, local: u16) -> &mut Self {
        let load = opcode::ILOAD + kind as u8;
        match u8::try_from(local) {
            Ok(local) => self.op(load).op(local),
            Err(_) => self.op(opcode::WIDE).op_u16(load, local),
        }
    }

    /// Appends a return, with a value or without.
    pub fn return_value(&mut self, kind: Option<Kind>) -> &mut Self {
        self.op(kind.map_or(opcode::RETURN, |kind| opcode::IRETURN + kind as u8))
    }
}

/// Items already in their file form, and how many there are.
#[derive(Clone, Default)]
struct Section {
    count: usize,
    bytes: Vec<u8>,
}

impl Section {
    fn add(&mut self, parts: &[&[u8]]) {
        self.count += 1;
        for part in parts {
            self.bytes.extend_from_slice(part);
        }
    }
}

/// A class being written. The methods named after constants add one if it is new, and give its pool index.
#[derive(Clone, Default)]
pub struct Assembler {
    /// The minor and then the major version, as in the file.
    version: [u16; 2],
    /// The flags, the class and its superclass.
    header: [u16; 3],
    pool: Section,
    /// The pool index of each constant, by its bytes.
    indices: HashMap<Vec<u8>, u16>,
    interfaces: Section,
    fields: Section,
    methods: Section,
    attributes: Section,
    /// Whether a count or length did not fit its 16 bits.
    overflowed: bool,
}

impl Assembler {
    /// Starts a class of version 61.
    pub fn new(flags: u16, name: &str, super_name: &str) -> Self {
        let mut class = Self { version: [0, 61], ..Self::default() };
        // Pool indices start at 1.
        class.pool.count = 1;
        class.header = [flags, class.class(name), class.class(super_name)];
        class
    }

    /// Sets the class file's version.
    pub fn set_version(&mut self, version: Version) {
        self.version = [version.minor, version.major];
    }

    /// A constant given as its tag and the bytes after the tag.
    pub fn raw_constant(&mut self, tag: u8, body: &[u8]) -> u16 {
        *self.indices.entry([&[tag], body].concat()).or_insert_with_key(|entry| {
            let index = self.pool.count as u16;
            self.pool.add(&[entry]);
            // A `long` or `double` takes two indices.
            self.pool.count += usize::from(matches!(tag, tag::LONG | tag::DOUBLE));
            index
        })
    }

    /// A text constant.
    pub fn utf8(&mut self, text: &str) -> u16 {
        let bytes = modified_utf8::encode(text.encode_utf16());
        let length = self.count_bytes(bytes.len());
        self.raw_constant(tag::UTF8, &[&length, &bytes[..]].concat())
    }

    /// An `int` constant.
    pub fn integer(&mut self, value: i32) -> u16 {
        self.raw_constant(tag::INTEGER, &value.to_be_bytes())
    }

    /// A `float` constant.
    pub fn float(&mut self, value: f32) -> u16 {
        self.raw_constant(tag::FLOAT, &value.to_be_bytes())
    }

    /// A `long` constant.
    pub fn long(&mut self, value: i64) -> u16 {
        self.raw_constant(tag::LONG, &value.to_be_bytes())
    }

    /// A `double` constant.
    pub fn double(&mut self, value: f64) -> u16 {
        self.raw_constant(tag::DOUBLE, &value.to_be_bytes())
    }

    /// A class constant.
    pub fn class(&mut self, name: &str) -> u16 {
        self.text_constant(tag::CLASS, name)
    }

    /// A string literal.
    pub fn string(&mut self, text: &str) -> u16 {
        self.text_constant(tag::STRING, text)
    }

    /// A reference to a field.
    pub fn field_ref(&mut self, class: &str, name: &str, descriptor: &str) -> u16 {
        let class = self.class(class);
        self.typed_constant(tag::FIELD_REF, class, name, descriptor)
    }

    /// A reference to a method of a class.
    pub fn method_ref(&mut self, class: &str, name: &str, descriptor: &str) -> u16 {
        let class = self.class(class);
        self.typed_constant(tag::METHOD_REF, class, name, descriptor)
    }

    /// A reference to a method of an interface.
    pub fn interface_method_ref(&mut self, class: &str, name: &str, descriptor: &str) -> u16 {
        let class = self.class(class);
        self.typed_constant(tag::INTERFACE_METHOD_REF, class, name, descriptor)
    }

    /// A name and a descriptor.
    pub fn name_and_type(&mut self, name: &str, descriptor: &str) -> u16 {
        let body = words(&[self.utf8(name), self.utf8(descriptor)]);
        self.raw_constant(tag::NAME_AND_TYPE, &body)
    }

    /// A method handle for the member at pool index `reference`.
    pub fn method_handle(&mut self, kind: HandleKind, reference: u16) -> u16 {
        let [high, low] = reference.to_be_bytes();
        self.raw_constant(tag::METHOD_HANDLE, &[kind as u8, high, low])
    }

    /// A method type.
    pub fn method_type(&mut self, descriptor: &str) -> u16 {
        self.text_constant(tag::METHOD_TYPE, descriptor)
    }

    /// A dynamic constant. The caller adds the `BootstrapMethods` attribute.
    pub fn dynamic(&mut self, bootstrap: u16, name: &str, descriptor: &str) -> u16 {
        self.typed_constant(tag::DYNAMIC, bootstrap, name, descriptor)
    }

    /// A call site. The caller adds the `BootstrapMethods` attribute.
    pub fn invoke_dynamic(&mut self, bootstrap: u16, name: &str, descriptor: &str) -> u16 {
        self.typed_constant(tag::INVOKE_DYNAMIC, bootstrap, name, descriptor)
    }

    /// Adds a direct superinterface.
    pub fn interface(&mut self, name: &str) {
        let class = self.class(name);
        self.interfaces.add(&[&class.to_be_bytes()]);
    }

    /// Adds a field.
    pub fn field(&mut self, flags: u16, name: &str, descriptor: &str, attributes: &[RawAttribute<'_>]) {
        let field = self.member(flags, name, descriptor, attributes);
        self.fields.add(&[&field]);
    }

    /// Adds a method. An abstract or native one has no body.
    pub fn method(
        &mut self,
        flags: u16,
        name: &str,
        descriptor: &str,
        body: Option<&Body>,
        attributes: &[RawAttribute<'_>],
    ) {
        let code = body.map(|body| self.code(body));
        let all: Vec<_> = code.iter().map(|code| ("Code", &code[..])).chain(attributes.iter().copied()).collect();
        let method = self.member(flags, name, descriptor, &all);
        self.methods.add(&[&method]);
    }

    /// Adds an attribute of the class.
    pub fn attribute(&mut self, name: &str, body: &[u8]) {
        let header = self.attribute_header(name, body);
        self.attributes.add(&[&header, body]);
    }

    /// The class file, or a `ClassFormatError` if it outgrew the format.
    pub fn finish(self) -> Result<Box<[u8]>> {
        let mut bytes = words(&[0xcafe, 0xbabe, self.version[0], self.version[1]]);
        let header = words(&self.header);
        let sections = [&self.pool, &self.interfaces, &self.fields, &self.methods, &self.attributes];
        for (position, section) in sections.into_iter().enumerate() {
            ensure_format!(section.count <= 0xffff && !self.overflowed, "Class too large for the class file format");
            bytes.extend((section.count as u16).to_be_bytes());
            bytes.extend(&section.bytes);
            // The flags, the class and its superclass come between the pool and the interfaces.
            if position == 0 {
                bytes.extend(&header);
            }
        }
        Ok(bytes.into())
    }

    /// A count as 16 bits. One that does not fit makes [`Self::finish`] fail.
    fn count_bytes(&mut self, count: usize) -> [u8; 2] {
        self.overflowed |= count > 0xffff;
        (count as u16).to_be_bytes()
    }

    fn text_constant(&mut self, tag: u8, text: &str) -> u16 {
        let text = self.utf8(text);
        self.raw_constant(tag, &text.to_be_bytes())
    }

    fn typed_constant(&mut self, tag: u8, owner: u16, name: &str, descriptor: &str) -> u16 {
        let body = words(&[owner, self.name_and_type(name, descriptor)]);
        self.raw_constant(tag, &body)
    }

    fn member(&mut self, flags: u16, name: &str, descriptor: &str, attributes: &[RawAttribute<'_>]) -> Vec<u8> {
        let mut bytes = words(&[flags, self.utf8(name), self.utf8(descriptor)]);
        self.write_attributes(&mut bytes, attributes.iter().copied());
        bytes
    }

    fn code(&mut self, body: &Body) -> Vec<u8> {
        let mut bytes = words(&[body.max_stack, body.max_locals]);
        bytes.extend((body.code.len() as u32).to_be_bytes());
        bytes.extend(&body.code);
        bytes.extend(self.count_bytes(body.handlers.len()));
        bytes.extend(body.handlers.iter().flat_map(|row| words(&[row.start, row.end, row.handler, row.catch_type])));
        self.write_attributes(&mut bytes, body.attributes.iter().map(|(name, body)| (*name, &body[..])));
        bytes
    }

    fn write_attributes<'a>(
        &mut self,
        bytes: &mut Vec<u8>,
        attributes: impl ExactSizeIterator<Item = RawAttribute<'a>>,
    ) {
        bytes.extend(self.count_bytes(attributes.len()));
        for (name, body) in attributes {
            bytes.extend(self.attribute_header(name, body));
            bytes.extend(body);
        }
    }

    fn attribute_header(&mut self, name: &str, body: &[u8]) -> Vec<u8> {
        words(&[self.utf8(name), (body.len() >> 16) as u16, body.len() as u16])
    }
}

/// 16-bit values in file order, which is what most attribute bodies consist of.
pub fn words(values: &[u16]) -> Vec<u8> {
    values.iter().flat_map(|value| value.to_be_bytes()).collect()
}

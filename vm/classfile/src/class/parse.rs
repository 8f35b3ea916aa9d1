//! The one pass over a class file that checks its structure and builds the index.

use std::ops::Range;
use std::sync::OnceLock;

use smallvec::SmallVec;

use super::attributes::{AttributeKind, Owner};
use super::code::CodeIndex;
use super::pool::{Entry, Pool};
use super::{ClassFile, Member, Version};
use crate::access::*;
use crate::error::{ClassError, ErrorKind, Result, ensure_format, format_error};
use crate::reader::{Reader, Span, rows};

const MAGIC: u32 = 0xcafe_babe;
const OLDEST_MAJOR: u16 = 45;
const NEWEST_MAJOR: u16 = 61;
const PREVIEW_MINOR: u16 = 0xffff;

const MEMBER_FLAGS: u16 = PUBLIC | PRIVATE | PROTECTED | STATIC | FINAL | SYNTHETIC;
const FIELD_FLAGS: u16 = MEMBER_FLAGS | VOLATILE | TRANSIENT | ENUM;
const METHOD_FLAGS: u16 = MEMBER_FLAGS | SYNCHRONIZED | BRIDGE | VARARGS | NATIVE | ABSTRACT | STRICT;
const CLASS_FLAGS: u16 = PUBLIC | FINAL | SUPER | INTERFACE | ABSTRACT | SYNTHETIC | ANNOTATION | ENUM;

impl ClassFile {
    /// Indexes a class file, checking its version, its lengths and the kind of every constant it refers to.
    pub fn parse(bytes: Box<[u8]>) -> Result<Self> {
        ensure_format!(i32::try_from(bytes.len()).is_ok(), "Class file larger than 2 GiB");
        // The parser borrows the bytes, so they move in afterwards.
        let index = parse_index(&bytes)?;
        Ok(Self { bytes, ..index })
    }
}

fn parse_index(bytes: &[u8]) -> Result<ClassFile> {
    let mut input = Reader::new(bytes);
    let magic = input.u32()?;
    ensure_format!(magic == MAGIC, "Incompatible magic value {magic} in class file");
    let version = Version { minor: input.u16()?, major: input.u16()? };

    // A wrong version is reported before a malformed header, and with the class's name if that could be read.
    let header = parse_header(&mut input, bytes, version);
    let name_in = |pool: &Pool, index| String::from_utf8_lossy(class_text(pool, bytes, index)).into_owned();
    if let Some(reason) = version_problem(version) {
        let name = match header {
            Ok((pool, _, this_class)) => name_in(&pool, this_class),
            Err(_) => "The class".to_owned(),
        };
        return Err(ClassError::new(ErrorKind::UnsupportedClassVersion, format_args!("{name} {reason}")));
    }

    let (pool, flags, this_class) = header?;
    let name = || name_in(&pool, this_class);
    if flags & MODULE != 0 {
        return Err(ClassError::new(ErrorKind::NoClassDefFound, format_args!("{} is a module, not a class", name())));
    }

    let mut parser = Parser {
        bytes,
        version,
        pool: &pool,
        attribute_index: Vec::new(),
        record_components: Vec::new(),
        bootstrap_methods: Vec::new(),
        code: None,
    };
    let body =
        parser.body(&mut input, this_class).map_err(|error| error.within(format_args!("class file {}", name())))?;
    let Body { super_class, interfaces, fields, methods, attributes } = body;
    let Parser { attribute_index, record_components, bootstrap_methods, .. } = parser;
    Ok(ClassFile {
        bytes: Box::default(),
        version,
        pool,
        flags: flags & CLASS_FLAGS,
        this_class,
        hidden_name: None,
        super_class,
        interfaces,
        fields,
        methods,
        record_components,
        bootstrap_methods,
        attribute_index,
        attributes,
        format: OnceLock::new(),
    })
}

/// Reads the constant pool, the class's flags and the pool index of the class itself.
fn parse_header(input: &mut Reader<'_>, bytes: &[u8], version: Version) -> Result<(Pool, u16, u16)> {
    let pool = Pool::parse(input, bytes, version)?;
    let flags = class_flags(input.u16()?, version);
    let this_class = pool.expect_class(input.u16()?)?;
    Ok((pool, flags, this_class))
}

/// Why this version is refused, as the rest of a sentence that starts with the class's name.
fn version_problem(Version { major, minor }: Version) -> Option<String> {
    Some(match (major, minor) {
        (OLDEST_MAJOR..=55, _) | (56..=NEWEST_MAJOR, 0) => return None,
        (..OLDEST_MAJOR, _) => format!("has the invalid class file version {major}.{minor}"),
        (NEWEST_MAJOR, PREVIEW_MINOR) => {
            format!("uses preview features (class file version {major}.{minor}); run it with --enable-preview")
        }
        (56..NEWEST_MAJOR, PREVIEW_MINOR) => {
            format!("uses preview features of an earlier Java (class file version {major}.{minor})")
        }
        (56..=NEWEST_MAJOR, _) => format!("has an invalid minor version (class file version {major}.{minor})"),
        _ => format!(
            "has been compiled by a more recent version of the Java Runtime (class file version {major}.{minor}), \
             this version of the Java Runtime only recognizes class file versions up to {NEWEST_MAJOR}.0; \
             compile it with --release 17"
        ),
    })
}

/// Drops the bits that mean nothing on a class or nested class of this version.
pub(super) fn class_flags(raw: u16, version: Version) -> u16 {
    let module = if version.major >= 53 { MODULE } else { 0 };
    // Old compilers did not always mark interfaces abstract.
    let implied = if version.major < 50 && raw & INTERFACE != 0 { ABSTRACT } else { 0 };
    raw & (CLASS_FLAGS | PRIVATE | PROTECTED | STATIC | module) | implied
}

/// The name in the class constant at `index`; empty if there is none.
fn class_text<'a>(pool: &'a Pool, bytes: &'a [u8], index: u16) -> &'a [u8] {
    if let Entry::Class(name) = pool.entry(index) { pool.text(bytes, name) } else { &[] }
}

/// What follows the header in a class file.
struct Body {
    super_class: u16,
    interfaces: Span,
    fields: Vec<Member>,
    methods: Vec<Member>,
    attributes: Range<u32>,
}

struct Parser<'a> {
    bytes: &'a [u8],
    version: Version,
    pool: &'a Pool,
    attribute_index: Vec<(AttributeKind, Span)>,
    record_components: Vec<Member>,
    bootstrap_methods: Vec<(u16, Span)>,
    /// The code of the method being parsed.
    code: Option<CodeIndex>,
}

impl<'a> Parser<'a> {
    fn body(&mut self, input: &mut Reader<'a>, this_class: u16) -> Result<Body> {
        let super_class = input.u16()?;
        // Only `Object` may lack a superclass.
        if super_class != 0 || class_text(self.pool, self.bytes, this_class) != b"java/lang/Object" {
            self.pool.expect_class(super_class)?;
        }
        let interfaces = self.class_list(input)?;
        let fields = self.list(input, Self::field)?;
        let methods = self.list(input, Self::method)?;
        let attributes = self.attributes(input, Owner::Class)?;
        ensure_format!(input.is_empty(), "Extra bytes at the end");

        // The pool could not check these constants by itself: they depend on the class's flags and bootstrap methods.
        for entry in &self.pool.entries {
            match *entry {
                Entry::Dynamic(bootstrap, _) | Entry::InvokeDynamic(bootstrap, _) => ensure_format!(
                    usize::from(bootstrap) < self.bootstrap_methods.len(),
                    "Missing bootstrap method {bootstrap}"
                ),
                Entry::ModuleOrPackage => return Err(format_error!("Module or package constant")),
                _ => {}
            }
        }
        Ok(Body { super_class, interfaces, fields, methods, attributes })
    }

    /// Reads a 16-bit count and that many items.
    fn list<T>(&mut self, input: &mut Reader<'a>, item: fn(&mut Self, &mut Reader<'a>) -> Result<T>) -> Result<Vec<T>> {
        let count = input.u16()?;
        let mut items = Vec::with_capacity(count.into());
        for _ in 0..count {
            items.push(item(self, input)?);
        }
        Ok(items)
    }

    fn class_list(&self, input: &mut Reader<'a>) -> Result<Span> {
        let count = usize::from(input.u16()?);
        let span = input.span(2 * count)?;
        for [class] in rows(span.of(self.bytes)) {
            self.pool.expect_class(class)?;
        }
        Ok(span)
    }

    fn member(&mut self, input: &mut Reader<'a>, flags: u16, owner: Owner) -> Result<Member> {
        let name = self.pool.expect_utf8(input.u16()?)?;
        let descriptor = self.pool.expect_utf8(input.u16()?)?;
        let attributes = self.attributes(input, owner)?;
        let synthetic = if self.find(&attributes, AttributeKind::Synthetic).is_some() { SYNTHETIC } else { 0 };
        Ok(Member { flags: flags | synthetic, name, descriptor, attributes, code: self.code.take() })
    }

    fn find(&self, attributes: &Range<u32>, kind: AttributeKind) -> Option<Reader<'a>> {
        let own = &self.attribute_index[attributes.start as usize..attributes.end as usize];
        let &(_, span) = own.iter().find(|(found, _)| *found == kind)?;
        Some(Reader::within(self.bytes, span))
    }

    fn field(&mut self, input: &mut Reader<'a>) -> Result<Member> {
        let flags = input.u16()? & FIELD_FLAGS;
        let owner = if flags & STATIC != 0 { Owner::StaticField } else { Owner::InstanceField };
        let field = self.member(input, flags, owner)?;
        if let Some(mut body) = self.find(&field.attributes, AttributeKind::ConstantValue) {
            let descriptor = self.pool.text(self.bytes, field.descriptor);
            self.pool.expect(body.u16()?, "a constant of the field's type", |value| {
                matches!(
                    (descriptor, value),
                    (b"Z" | b"B" | b"C" | b"S" | b"I", Entry::Integer(_))
                        | (b"J", Entry::Long(_))
                        | (b"F", Entry::Float(_))
                        | (b"D", Entry::Double(_))
                        | (b"Ljava/lang/String;", Entry::String(_))
                )
            })?;
        }
        Ok(field)
    }

    fn method(&mut self, input: &mut Reader<'a>) -> Result<Member> {
        let flags = input.u16()? & METHOD_FLAGS;
        let mut method = self.member(input, flags, Owner::Method)?;
        let name = self.pool.text(self.bytes, method.name);
        if name == b"<clinit>" {
            ensure_format!(self.version.major < 51 || flags & STATIC != 0, "Method <clinit> is not static");
            method.flags = STATIC;
        }
        let name = || String::from_utf8_lossy(name);
        let is_abstract_or_native = method.flags & (ABSTRACT | NATIVE) != 0;
        match (is_abstract_or_native, &method.code) {
            (true, Some(_)) => Err(format_error!("Code attribute in native or abstract method {}", name())),
            (false, None) => Err(format_error!("Absent Code attribute in method {}", name())),
            _ => Ok(method),
        }
    }

    /// Reads an attribute table, and gives the range of the index that holds its known attributes.
    fn attributes(&mut self, input: &mut Reader<'a>, owner: Owner) -> Result<Range<u32>> {
        // Collected apart, so that nested tables do not come between them in the index.
        let mut known = SmallVec::<[(AttributeKind, Span); 8]>::new();
        let mut seen_kinds = 0u32;
        for _ in 0..input.u16()? {
            let name = self.pool.text(self.bytes, self.pool.expect_utf8(input.u16()?)?);
            let length = input.u32()?;
            let span = input.span(length as usize)?;
            let Some(kind) = AttributeKind::recognise(name, owner, self.version.major) else { continue };

            let kind_bit = 1 << kind as u32;
            ensure_format!(seen_kinds & kind_bit == 0 || kind.may_repeat(), "Multiple {kind:?} attributes");
            seen_kinds |= kind_bit;

            let mut body = Reader::within(self.bytes, span);
            self.attribute(kind, &mut body, length)
                .map_err(|error| error.within(format_args!("{kind:?} attribute")))?;
            let may_have_slack = kind == AttributeKind::InnerClasses && self.version.major < 49;
            ensure_format!(body.is_empty() || may_have_slack, "Wrong {kind:?} attribute length {length}");
            known.push((kind, Span { end: body.position() as u32, ..span }));
        }

        let start = self.attribute_index.len() as u32;
        self.attribute_index.extend_from_slice(&known);
        Ok(start..self.attribute_index.len() as u32)
    }

    /// Reads one attribute's body to its end.
    fn attribute(&mut self, kind: AttributeKind, body: &mut Reader<'a>, length: u32) -> Result<()> {
        use AttributeKind::*;
        let pool = self.pool;
        // Index 0 stands for an absent constant.
        let optional =
            |index, expect: fn(&Pool, u16) -> Result<u16>| if index == 0 { Ok(0) } else { expect(pool, index) };
        match kind {
            Code => self.code = Some(self.code(body)?),
            BootstrapMethods => self.bootstrap_methods = self.list(body, Self::bootstrap_method)?,
            Record => {
                self.record_components =
                    self.list(body, |parser, body| parser.member(body, 0, Owner::RecordComponent))?;
            }
            Synthetic | Deprecated => {}
            ConstantValue => _ = body.u16()?,
            Signature | SourceFile => _ = pool.expect_utf8(body.u16()?)?,
            NestHost => _ = pool.expect_class(body.u16()?)?,
            Exceptions | NestMembers | PermittedSubclasses => _ = self.class_list(body)?,
            LineNumberTable => _ = body.table::<2>()?,
            LocalVariableTable | LocalVariableTypeTable => _ = body.table::<5>()?,
            MethodParameters => {
                let count = usize::from(body.u8()?);
                body.take(4 * count)?;
            }
            EnclosingMethod => {
                pool.expect_class(body.u16()?)?;
                optional(body.u16()?, Pool::expect_name_and_type)?;
            }
            InnerClasses => {
                for [inner, outer, simple_name, _flags] in body.table()? {
                    pool.expect_class(inner)?;
                    optional(outer, Pool::expect_class)?;
                    optional(simple_name, Pool::expect_utf8)?;
                }
            }
            // The verifier reads stack maps, and the library reads annotations.
            _ => _ = body.take(length as usize)?,
        }
        Ok(())
    }

    fn code(&mut self, body: &mut Reader<'a>) -> Result<CodeIndex> {
        let max_stack = body.u16()?;
        let max_locals = body.u16()?;
        let length = body.u32()?;
        ensure_format!((1..=0xffff).contains(&length), "Invalid code length {length}");
        let bytecode = body.span(length as usize)?;

        let count = usize::from(body.u16()?);
        let handlers = body.span(8 * count)?;
        for [start, end, handler, catch_type] in rows(handlers.of(self.bytes)) {
            ensure_format!(start < end && u32::from(end) <= length, "Illegal exception table range {start}..{end}");
            ensure_format!(u32::from(handler) < length, "Illegal exception table handler {handler}");
            if catch_type != 0 {
                self.pool.expect_class(catch_type)?;
            }
        }

        let attributes = self.attributes(body, Owner::Code)?;
        Ok(CodeIndex { max_stack, max_locals, bytecode, handlers, attributes })
    }

    fn bootstrap_method(&mut self, body: &mut Reader<'a>) -> Result<(u16, Span)> {
        use Entry::*;
        let handle = self.pool.expect(body.u16()?, "a method handle", |entry| matches!(entry, MethodHandle(..)))?;
        let count = usize::from(body.u16()?);
        let arguments = body.span(2 * count)?;
        for [argument] in rows(arguments.of(self.bytes)) {
            self.pool.expect(argument, "a loadable constant", |entry| {
                let number = matches!(entry, Integer(_) | Float(_) | Long(_) | Double(_));
                number || matches!(entry, Class(_) | String(_) | MethodHandle(..) | MethodType(_) | Dynamic(..))
            })?;
        }
        Ok((handle, arguments))
    }
}

//! Classes built to break one rule each, and the harness that holds this crate and HotSpot to the same verdict.

use std::io::Write;
use std::process::Command;

use atoll_classfile::access::{PUBLIC, STATIC};
use atoll_classfile::assembler::{Assembler, Body};
use atoll_classfile::{ClassFile, ErrorKind, ExceptionHandler, Version};

use crate::jdk::{self, Jdk};
use crate::linker::Linker;

pub const OBJECT: &str = "java/lang/Object";
pub const STRING: &str = "java/lang/String";

/// A piece of bytecode or of an attribute. Numbers are written at their own width, and constants as their index.
pub trait Piece {
    fn bytes(&self, class: &mut Assembler) -> Vec<u8>;
}

pub struct Text<'a>(pub &'a str);
pub struct Class<'a>(pub &'a str);
pub struct Field<'a>(pub &'a str, pub &'a str, pub &'a str);
pub struct Method<'a>(pub &'a str, pub &'a str, pub &'a str);
pub struct InterfaceMethod<'a>(pub &'a str, pub &'a str, pub &'a str);
/// Any other constant.
pub struct Pool(pub fn(&mut Assembler) -> u16);

macro_rules! pieces {
    ($($type:ty => $number:expr;)*) => {$(
        impl Piece for $type {
            fn bytes(&self, class: &mut Assembler) -> Vec<u8> {
                let number: fn(&Self, &mut Assembler) -> _ = $number;
                number(self, class).to_be_bytes().into()
            }
        }
    )*};
}

pieces! {
    u8 => |it, _| *it;
    u16 => |it, _| *it;
    i16 => |it, _| *it;
    i32 => |it, _| *it;
    Text<'_> => |it, class| class.utf8(it.0);
    Class<'_> => |it, class| class.class(it.0);
    Field<'_> => |it, class| class.field_ref(it.0, it.1, it.2);
    Method<'_> => |it, class| class.method_ref(it.0, it.1, it.2);
    InterfaceMethod<'_> => |it, class| class.interface_method_ref(it.0, it.1, it.2);
    Pool => |it, class| it.0(class);
}

pub type Pieces<'a> = &'a [&'a dyn Piece];

macro_rules! ops {
    ($($piece:expr),* $(,)?) => { &[$(&$piece as &dyn $crate::cases::Piece),*] };
}
pub(crate) use ops;

pub fn join(class: &mut Assembler, pieces: Pieces<'_>) -> Vec<u8> {
    pieces.iter().flat_map(|piece| piece.bytes(class)).collect()
}

/// A class `T` with one method. Unless changed, that is static `m`, with room for 8 slots of each sort.
#[derive(Clone)]
pub struct Sample {
    pub class: Assembler,
    pub body: Body,
    flags: u16,
    name: &'static str,
    descriptor: String,
}

pub fn method(descriptor: &str, code: Pieces<'_>) -> Sample {
    method_in(Assembler::new(PUBLIC, "T", OBJECT), descriptor, code)
}

pub fn method_in(mut class: Assembler, descriptor: &str, code: Pieces<'_>) -> Sample {
    let body = Body { code: join(&mut class, code), ..Body::new(8, 8) };
    Sample { class, body, flags: STATIC, name: "m", descriptor: descriptor.into() }
}

impl Sample {
    pub fn declared(self, flags: u16, name: &'static str) -> Self {
        Self { flags, name, ..self }
    }

    pub fn constructor(self) -> Self {
        self.declared(0, "<init>")
    }

    pub fn limits(mut self, max_stack: u16, max_locals: u16) -> Self {
        (self.body.max_stack, self.body.max_locals) = (max_stack, max_locals);
        self
    }

    pub fn catch(mut self, start: u16, end: u16, handler: u16, class: Option<&str>) -> Self {
        let catch_type = class.map_or(0, |name| self.class.class(name));
        self.body.handlers.push(ExceptionHandler { start, end, handler, catch_type });
        self
    }

    pub fn code_attribute(mut self, name: &'static str, body: Pieces<'_>) -> Self {
        self.body.attributes.push((name, join(&mut self.class, body)));
        self
    }

    pub fn maps(self, count: u16, frames: Pieces<'_>) -> Self {
        self.code_attribute("StackMapTable", &[ops![count], frames].concat())
    }

    pub fn finish(mut self, major: u16) -> Box<[u8]> {
        self.class.set_version(Version { major, minor: 0 });
        self.class.method(self.flags, self.name, &self.descriptor, Some(&self.body), &[]);
        self.class.finish().unwrap()
    }

    pub fn parse(self, major: u16) -> ClassFile {
        ClassFile::parse(self.finish(major)).unwrap()
    }
}

/// Acceptance, or the kind of error and a part of its message that shows which rule was broken.
pub type Verdict = Option<(ErrorKind, &'static str)>;

pub const ACCEPTED: Verdict = None;

pub fn unsafe_code(message: &'static str) -> Verdict {
    Some((ErrorKind::Verify, message))
}

pub fn malformed(message: &'static str) -> Verdict {
    Some((ErrorKind::ClassFormat, message))
}

#[derive(Default)]
pub struct Cases(Vec<(&'static std::panic::Location<'static>, Verdict, Box<[u8]>)>);

impl Cases {
    #[track_caller]
    pub fn bytes(&mut self, verdict: Verdict, bytes: Box<[u8]>) {
        self.0.push((std::panic::Location::caller(), verdict, bytes));
    }

    #[track_caller]
    pub fn version(&mut self, major: u16, verdict: Verdict, sample: Sample) {
        self.bytes(verdict, sample.finish(major));
    }

    /// Expects the same of inference and of type checking.
    #[track_caller]
    pub fn both(&mut self, verdict: Verdict, sample: Sample) {
        self.version(49, verdict, sample.clone());
        self.version(61, verdict, sample);
    }

    pub fn run(self) {
        let hotspot = hotspot_verdicts(self.0.iter().map(|case| &*case.2));
        assert_eq!(hotspot.len(), self.0.len());
        let mut linker = Linker::new(Jdk::get());
        let mut failures = Vec::new();
        for ((place, expected, bytes), hotspot) in self.0.into_iter().zip(hotspot) {
            let major = bytes.get(7).copied().unwrap_or(0);
            let ours = ClassFile::parse(bytes).and_then(|class| linker.link(class));
            let agrees = match (&ours, expected) {
                (Ok(()), None) => hotspot == "accepted",
                (Err(error), Some((kind, text))) => {
                    error.kind == kind && error.message.contains(text) && hotspot == kind.java_class()
                }
                _ => false,
            };
            if !agrees {
                failures
                    .push(format!("{place}, version {major}: expected {expected:?}, got {ours:?}, HotSpot {hotspot}"));
            }
        }
        assert!(failures.is_empty(), "\n{}", failures.join("\n"));
    }
}

fn hotspot_verdicts<'a>(classes: impl Iterator<Item = &'a [u8]>) -> Vec<String> {
    let mut file = tempfile::NamedTempFile::new().unwrap();
    for bytes in classes {
        file.write_all(&[&(bytes.len() as u32).to_be_bytes(), bytes].concat()).unwrap();
    }
    let oracle = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/classfile/Oracle.java");
    let output = Command::new(jdk::home().join("bin/java")).arg(oracle).arg(file.path()).output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap().lines().map(str::to_owned).collect()
}

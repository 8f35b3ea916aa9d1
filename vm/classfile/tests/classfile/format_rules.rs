//! The rules of parsing and of the format checks.

use atoll_classfile::access::*;
use atoll_classfile::assembler::{Assembler, Body, words};
use atoll_classfile::bytecode::opcode::{BIPUSH, RETURN};
use atoll_classfile::{ErrorKind, HandleKind, Version};

use crate::cases::*;

const AN_INTERFACE: u16 = PUBLIC | INTERFACE | ABSTRACT;

#[test]
fn formats_get_hotspots_verdict() {
    let mut cases = Cases::default();
    for group in [file, constants, names, classes, fields, methods, code, class_attributes] {
        group(&mut cases);
    }
    cases.run();
}

fn build<R>(major: u16, flags: u16, edit: impl FnOnce(&mut Assembler) -> R) -> Box<[u8]> {
    let mut class = Assembler::new(flags, "T", OBJECT);
    class.set_version(Version { major, minor: 0 });
    edit(&mut class);
    class.finish().unwrap()
}

fn class<R>(edit: impl FnOnce(&mut Assembler) -> R) -> Box<[u8]> {
    build(61, PUBLIC, edit)
}

fn file(cases: &mut Cases) {
    let good = class(|_| ());
    cases.bytes(ACCEPTED, good.clone());
    cases.bytes(malformed("magic"), [&[0], &good[1..]].concat().into());
    cases.bytes(malformed("Extra bytes"), [&good[..], &[0]].concat().into());
    cases.bytes(malformed("pool size"), [&good[..8], &[0, 0], &good[10..]].concat().into());
    for length in 0..good.len() {
        cases.bytes(malformed("Truncated"), good[..length].into());
    }

    let version = |major, minor| class(|class| class.set_version(Version { major, minor }));
    let unsupported = |message| Some((ErrorKind::UnsupportedClassVersion, message));
    cases.bytes(ACCEPTED, version(45, 3));
    cases.bytes(ACCEPTED, version(55, 7));
    cases.bytes(unsupported("invalid class file version"), version(44, 0));
    cases.bytes(unsupported("invalid minor"), version(56, 1));
    cases.bytes(unsupported("preview"), version(61, 0xffff));
    cases.bytes(unsupported("T has been compiled by a more recent version"), version(62, 0));
    cases.bytes(unsupported("--release 17"), version(65, 0));
}

fn constants(cases: &mut Cases) {
    let raw = |major, tag, body: &[u8]| build(major, PUBLIC, |class| class.raw_constant(tag, body));
    cases.bytes(malformed("Unknown constant tag"), raw(61, 2, &[]));
    cases.bytes(malformed("Unknown constant tag"), build(50, PUBLIC, |class| class.method_type("()V")));
    cases.bytes(malformed("Unknown constant tag"), build(54, PUBLIC, |class| class.dynamic(0, "x", "I")));
    cases.bytes(malformed("Module or package"), raw(61, 19, &[0, 1]));
    for text in [&[0][..], &[0x80], &[0xc3], &[0xf0, 0x9f, 0x98, 0x80], &[0xc1, 0x81]] {
        cases.bytes(malformed("UTF8"), raw(61, 1, &[&[0, text.len() as u8], text].concat()));
    }
    cases.bytes(ACCEPTED, raw(47, 1, &[0, 2, 0xc1, 0x81]));
    // Constant 1 is the text "T", and constant 2 the class.
    for (tag, body) in [(7, &[0][..]), (7, &[2]), (8, &[99]), (9, &[1, 1]), (10, &[2, 2]), (12, &[1, 2]), (16, &[2])] {
        cases.bytes(malformed("Invalid constant pool index"), raw(61, tag, &words(body)));
    }
    cases.bytes(malformed("handle kind"), raw(61, 15, &[10, 0, 1]));
    cases.bytes(malformed("Missing bootstrap"), class(|class| class.invoke_dynamic(0, "x", "()V")));

    let handle = |kind, name| {
        class(|class| {
            let method = class.method_ref("T", name, "()V");
            class.method_handle(kind, method)
        })
    };
    cases.bytes(ACCEPTED, handle(HandleKind::NewInvokeSpecial, "<init>"));
    cases.bytes(malformed("suits the method handle"), handle(HandleKind::GetField, "x"));
    cases.bytes(malformed("suits the method handle"), handle(HandleKind::InvokeInterface, "x"));
    cases.bytes(malformed("Bad method name"), handle(HandleKind::NewInvokeSpecial, "x"));
    cases.bytes(malformed("Bad method name"), handle(HandleKind::InvokeSpecial, "<init>"));
}

fn names(cases: &mut Cases) {
    for name in
        ["", "a.b", "a;", "a[", "a//b", "/a", "a/", "[", "[V", "[La", "[L;", "[L[I;", &format!("{}I", "[".repeat(256))]
    {
        cases.bytes(malformed("Illegal class name"), class(|class| class.class(name)));
    }
    for name in ["a-b", "1a"] {
        cases.bytes(ACCEPTED, build(49, PUBLIC, |class| class.class(name)));
        cases.bytes(malformed("Illegal class name"), build(48, PUBLIC, |class| class.class(name)));
    }
    for descriptor in ["", "V", "II", "Q", "La.b;", "()V"] {
        cases.bytes(malformed("illegal signature"), class(|class| class.field_ref("T", "x", descriptor)));
    }
    for descriptor in ["I", "(", "()", "(V)V", "()VV", "()[V", "(La.b;)V"] {
        cases.bytes(malformed("signature"), class(|class| class.method_ref("T", "x", descriptor)));
    }
    cases.bytes(ACCEPTED, class(|class| class.field_ref("T", "<x>", "La)b;")));
    cases.bytes(malformed("Illegal field name"), class(|class| class.field_ref("T", "a/b", "I")));
    cases.bytes(malformed("Illegal method name"), class(|class| class.method_ref("T", "<x>", "()V")));
    cases.bytes(malformed("<clinit>"), class(|class| class.method_ref("T", "<clinit>", "()V")));
    cases.bytes(malformed("illegal signature"), class(|class| class.method_ref("T", "<init>", "()I")));
    cases.bytes(malformed("Illegal method signature"), class(|class| class.method_type("I")));
}

fn classes(cases: &mut Cases) {
    for flags in [ABSTRACT | FINAL, INTERFACE, AN_INTERFACE | SUPER, AN_INTERFACE | ENUM, ANNOTATION] {
        cases.bytes(malformed("class modifiers"), build(61, flags, |_| ()));
    }
    cases.bytes(ACCEPTED, build(48, INTERFACE | SUPER, |_| ()));
    cases.bytes(ACCEPTED, build(52, MODULE, |_| ()));
    cases.bytes(Some((ErrorKind::NoClassDefFound, "module")), build(53, MODULE, |_| ()));
    let extending = |flags, name, super_name| Assembler::new(flags, name, super_name).finish().unwrap();
    cases.bytes(malformed("Array type"), extending(PUBLIC, "T", "[I"));
    cases.bytes(malformed("Array type"), extending(PUBLIC, "[I", OBJECT));
    cases.bytes(malformed("as superclass"), extending(AN_INTERFACE, "T", "java/lang/Number"));
    cases.bytes(malformed("Array type"), class(|class| class.interface("[I")));
    cases.bytes(
        malformed("Duplicate interface"),
        class(|class| ["java/lang/Runnable"; 2].map(|it| class.interface(it))),
    );
    let mut orphan = class(|_| ());
    let super_class = orphan.len() - 10;
    orphan[super_class..].fill(0);
    cases.bytes(malformed("index 0"), orphan);
}

fn fields(cases: &mut Cases) {
    let field = |class_flags, flags| build(61, class_flags, |class| class.field(flags, "f", "I", &[]));
    cases.bytes(malformed("modifiers"), field(PUBLIC, PUBLIC | PRIVATE));
    cases.bytes(malformed("modifiers"), field(PUBLIC, FINAL | VOLATILE));
    cases.bytes(malformed("modifiers"), field(AN_INTERFACE, PUBLIC | STATIC));
    cases.bytes(malformed("modifiers"), field(AN_INTERFACE, PUBLIC | STATIC | FINAL | TRANSIENT));
    cases.bytes(malformed("Illegal field name"), class(|class| class.field(0, "", "I", &[])));
    cases.bytes(malformed("Duplicate field"), class(|class| ["I", "I"].map(|it| class.field(0, "f", it, &[]))));
    cases.bytes(ACCEPTED, class(|class| ["I", "J"].map(|it| class.field(0, "f", it, &[]))));

    let constant = |flags, descriptor, copies| {
        class(|class| {
            let value = class.integer(1).to_be_bytes();
            class.field(flags, "f", descriptor, &vec![("ConstantValue", &value[..]); copies]);
        })
    };
    cases.bytes(ACCEPTED, constant(STATIC, "Z", 1));
    cases.bytes(ACCEPTED, constant(0, "J", 2));
    cases.bytes(malformed("field's type"), constant(STATIC, "J", 1));
    cases.bytes(malformed("field's type"), constant(STATIC, "Ljava/lang/Object;", 1));
    cases.bytes(malformed("Multiple ConstantValue"), constant(STATIC, "I", 2));
    cases.bytes(malformed("attribute length"), class(|class| class.field(0, "f", "I", &[("Synthetic", &[0])])));
}

fn methods(cases: &mut Cases) {
    let body = Body { code: vec![RETURN], ..Body::new(0, 300) };
    let declare = |major, class_flags, flags: u16, name, descriptor: &str| {
        let body = (flags & (ABSTRACT | NATIVE) == 0).then_some(&body);
        build(major, class_flags, |class| class.method(flags, name, descriptor, body, &[]))
    };
    for flags in [PUBLIC | PROTECTED, ABSTRACT | FINAL, ABSTRACT | STATIC, ABSTRACT | PRIVATE, ABSTRACT | SYNCHRONIZED]
    {
        cases.bytes(malformed("modifiers"), declare(61, PUBLIC, flags, "m", "()V"));
    }
    cases.bytes(malformed("modifiers"), declare(60, PUBLIC, ABSTRACT | STRICT, "m", "()V"));
    cases.bytes(ACCEPTED, declare(61, PUBLIC, ABSTRACT | STRICT, "m", "()V"));
    for flags in [0, PUBLIC | PRIVATE, PUBLIC | FINAL, PUBLIC | NATIVE, PRIVATE | ABSTRACT] {
        cases.bytes(malformed("modifiers"), declare(61, AN_INTERFACE, flags, "m", "()V"));
    }
    cases.bytes(malformed("modifiers"), declare(51, AN_INTERFACE, PUBLIC, "m", "()V"));
    cases.bytes(ACCEPTED, declare(52, AN_INTERFACE, PUBLIC, "m", "()V"));
    cases.bytes(malformed("modifiers"), declare(61, PUBLIC, STATIC, "<init>", "()V"));
    cases.bytes(malformed("constructor"), declare(61, AN_INTERFACE, PUBLIC, "<init>", "()V"));
    cases.bytes(malformed("not static"), declare(51, PUBLIC, 0, "<clinit>", "()V"));
    cases.bytes(malformed("illegal signature"), declare(51, PUBLIC, STATIC, "<clinit>", "(I)V"));
    cases.bytes(ACCEPTED, declare(50, PUBLIC, PUBLIC | PRIVATE, "<clinit>", "(I)V"));
    let many = format!("({})V", "I".repeat(255));
    cases.bytes(ACCEPTED, declare(61, PUBLIC, STATIC, "m", &many));
    cases.bytes(malformed("Too many arguments"), declare(61, PUBLIC, 0, "m", &many));

    cases.bytes(malformed("Absent Code"), class(|class| class.method(0, "m", "()V", None, &[])));
    cases.bytes(malformed("in native"), class(|class| class.method(NATIVE, "m", "()V", Some(&body), &[])));
    cases.bytes(
        malformed("Duplicate method"),
        class(|class| [0, STATIC].map(|it| class.method(it | NATIVE, "m", "()V", None, &[]))),
    );
    let attribute = |name, body: &[u8]| class(|class| class.method(NATIVE, "m", "()V", None, &[(name, body)]));
    cases.bytes(malformed("expected a class"), attribute("Exceptions", &words(&[1, 1])));
    cases.bytes(malformed("Truncated"), attribute("MethodParameters", &[1]));
    cases.bytes(malformed("expected text"), attribute("Signature", &words(&[2])));
    cases.bytes(ACCEPTED, attribute("RuntimeVisibleAnnotations", &[9]));
}

fn code(cases: &mut Cases) {
    let sample = || method("(J)V", ops![BIPUSH, 0u8, RETURN]);
    let mut refuse = |message, sample| cases.version(61, malformed(message), sample);
    refuse("code length", method("()V", &[]));
    refuse("code length", method("()V", &vec![&RETURN as &dyn Piece; 0x10000]));
    refuse("do not fit", sample().limits(1, 1));
    refuse("table range", sample().catch(2, 2, 2, None));
    refuse("table range", sample().catch(0, 4, 2, None));
    refuse("table handler", sample().catch(0, 2, 3, None));
    refuse("Multiple StackMapTable", sample().maps(0, &[]).maps(0, &[]));
    refuse("LineNumberTable", sample().code_attribute("LineNumberTable", ops![1u16, 3u16, 1u16]));

    let row = |sample: Sample, table, [start, length, slot]: [u16; 3], name, descriptor| {
        sample.code_attribute(table, ops![1u16, start, length, Text(name), Text(descriptor), slot])
    };
    let variable = |place, name, descriptor| row(sample(), "LocalVariableTable", place, name, descriptor);
    refuse("Invalid range", variable([0, 4, 0], "x", "J"));
    refuse("inside an instruction", variable([1, 2, 0], "x", "J"));
    refuse("Invalid local", variable([0, 3, 7], "x", "J"));
    refuse("Illegal field name", variable([0, 3, 0], "a.b", "J"));
    refuse("illegal signature", variable([0, 3, 0], "x", "V"));
    refuse("Duplicate", row(variable([0, 3, 0], "x", "J"), "LocalVariableTable", [0, 3, 0], "x", "J"));
    refuse("unmatched", row(variable([0, 3, 0], "x", "J"), "LocalVariableTypeTable", [0, 3, 0], "y", "TX;"));
}

fn class_attributes(cases: &mut Cases) {
    let with = |major, flags, attributes: &[(&str, Pieces<'_>)]| {
        build(major, flags, |class| {
            for (name, body) in attributes {
                let body = join(class, body);
                class.attribute(name, &body);
            }
        })
    };
    let mut refuse =
        |message, attributes: &[(&str, Pieces<'_>)]| cases.bytes(malformed(message), with(61, FINAL, attributes));
    let inner: Pieces<'_> = ops![Class("T$I"), Class("T"), Text("I"), 0u16];
    refuse("Multiple SourceFile", &[("SourceFile", ops![Text("a")]), ("SourceFile", ops![Text("b")])]);
    refuse("attribute length", &[("SourceFile", ops![Text("a"), 0u8])]);
    refuse("expected a class", &[("EnclosingMethod", ops![0u16, 0u16])]);
    refuse("expected a name and type", &[("EnclosingMethod", ops![Class("U"), Text("m")])]);
    refuse("outer and inner", &[("InnerClasses", ops![1u16, Class("T"), Class("T"), 0u16, 0u16])]);
    refuse("is an array", &[("InnerClasses", ops![1u16, Class("T"), Class("[I"), 0u16, 0u16])]);
    refuse("modifiers", &[("InnerClasses", ops![1u16, Class("T$I"), 0u16, 0u16, ABSTRACT | FINAL])]);
    refuse("Duplicate InnerClasses", &[("InnerClasses", &[ops![2u16], inner, inner].concat())]);
    refuse("Conflicting", &[("NestHost", ops![Class("U")]), ("NestMembers", ops![0u16])]);
    refuse("expected a class", &[("NestMembers", ops![1u16, Text("U")])]);
    refuse("Final class", &[("PermittedSubclasses", ops![1u16, Class("U")])]);
    refuse("illegal signature", &[("Record", ops![1u16, Text("x"), Text("V"), 0u16])]);
    refuse("expected a method handle", &[("BootstrapMethods", ops![1u16, Class("T"), 0u16])]);
    let handle = Pool(|class| {
        let method = class.method_ref("T", "m", "()V");
        class.method_handle(HandleKind::InvokeStatic, method)
    });
    refuse("loadable", &[("BootstrapMethods", ops![1u16, handle, 1u16, Text("x")])]);
    cases.bytes(ACCEPTED, with(54, PUBLIC, &[("NestHost", ops![0u8]), ("Unknown", ops![0u8])]));
}

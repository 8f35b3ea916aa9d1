//! What `javac` writes can be read back.

use atoll_classfile::{ClassFile, Constant, HandleKind, access};

use crate::jdk::compile;

const SOURCE: &str = r#"
    sealed interface Shape<T> permits Shape.Box {
        record Box(java.util.List<String> größe) implements Shape<String> {
            static final String TEXT = "a\0\ud800é";
            static final long BIG = 1L << 40;

            @Deprecated(since = "1") @SafeVarargs
            static <T> Object make(T... items) throws java.io.IOException {
                int count = items.length;
                return new Object() {};
            }
        }
    }"#;

#[test]
fn a_compiled_class_reads_back() {
    fn shareable(_: &(impl Send + Sync)) {}
    let [shape, record, anonymous] = compile(SOURCE, ["Shape", "Shape$Box", "Shape$Box$1"]);
    shareable(&shape);

    assert!(shape.is_interface() && shape.record_components().is_none());
    assert_eq!(shape.source_file(), Some("Source.java"));
    assert_eq!(shape.attributes().signature(), Some("<T:Ljava/lang/Object;>Ljava/lang/Object;"));
    assert!(shape.permitted_subclasses().unwrap().eq(["Shape$Box"]));
    assert!(shape.nest_members().eq(["Shape$Box", "Shape$Box$1"]));

    assert_eq!((record.super_name(), record.nest_host()), (Some("java/lang/Record"), Some("Shape")));
    assert!(record.interfaces().eq(["Shape"]) && record.permitted_subclasses().is_none());
    let nesting = record.inner_classes().find(|entry| entry.inner == record.name()).unwrap();
    assert_eq!((nesting.outer, nesting.simple_name), (Some("Shape"), Some("Box")));
    assert_eq!(nesting.flags, access::PUBLIC | access::STATIC | access::FINAL);
    let component = record.record_components().unwrap().next().unwrap();
    assert_eq!(component.name(), "größe");
    assert_eq!(component.attributes().signature(), Some("Ljava/util/List<Ljava/lang/String;>;"));

    let enclosing = anonymous.enclosing_method().unwrap();
    assert_eq!((enclosing.class, enclosing.method.unwrap().0), ("Shape$Box", "make"));

    constants_read_back(&record);
    method_reads_back(&record);
}

fn constants_read_back(record: &ClassFile) {
    let value = |name| {
        record
            .fields()
            .find(|field| field.name() == name)
            .unwrap()
            .constant_value_index()
            .and_then(|index| record.constant(index))
    };
    assert_eq!(value("BIG"), Some(Constant::Long(1 << 40)));
    let Some(Constant::String(text)) = value("TEXT") else { panic!("TEXT is a string") };
    assert_eq!(record.utf16(text), [0x61, 0, 0xd800, 0xe9]);
    assert_eq!((record.constant(0), record.constant(record.constant_count())), (None, None));

    let bootstrap = record.bootstrap_method(0);
    let Some(Constant::MethodHandle { kind, reference }) = record.constant(bootstrap.handle) else {
        panic!("a handle")
    };
    assert_eq!(kind, HandleKind::InvokeStatic);
    assert_eq!(record.member_ref(reference).unwrap().class, "java/lang/runtime/ObjectMethods");
    assert_eq!(record.constant(bootstrap.arguments().next().unwrap()), Some(Constant::Class("Shape$Box")));
}

fn method_reads_back(record: &ClassFile) {
    let make = record.methods().find(|method| method.name() == "make").unwrap();
    assert!(make.exceptions().eq(["java/io/IOException"]));
    assert!(make.parameters().unwrap().map(|parameter| parameter.name).eq([Some("items")]));
    assert!(make.attributes().has_annotation("Ljava/lang/SafeVarargs;"));
    assert!(!make.attributes().has_annotation("Ljava/lang/Override;"));
    let code = make.code().unwrap();
    assert_eq!([0, 2, 3, 7].map(|bci| code.line_of(bci).unwrap()), [9, 9, 10, 10]);
    assert_eq!([0, 3].map(|bci| code.local_name(1, bci)), [None, Some("count")]);
}

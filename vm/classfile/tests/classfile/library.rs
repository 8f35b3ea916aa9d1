//! The JDK's own classes must all be accepted.

use atoll_classfile::bytecode::{Instruction, InvokeKind, instructions};
use atoll_classfile::{ClassFile, Constant};

use crate::jdk::Jdk;
use crate::linker::Linker;

#[test]
fn every_class_links() {
    let mut linker = Linker::new(Jdk::get());
    let count = Jdk::get().classes().map(|class| linker.link(class).unwrap()).count();
    assert!(count > 5_000);
}

#[test]
fn every_class_that_java_5_could_express_links_by_inference() {
    let mut linker = Linker::new(Jdk::get());
    let count =
        Jdk::get().classes().filter_map(|class| as_java_5(&class)).map(|class| linker.link(class).unwrap()).count();
    assert!(count > 4_000);
}

/// The class with version 49, whose stack maps are ignored; `None` if it uses anything newer.
pub fn as_java_5(class: &ClassFile) -> Option<ClassFile> {
    let has_handles = (1..class.constant_count())
        .any(|index| matches!(class.constant(index), Some(Constant::MethodHandle { .. } | Constant::MethodType(_))));
    let has_default_methods =
        class.is_interface() && class.methods().any(|method| method.code().is_some() && method.name() != "<clinit>");
    let mut code = class.methods().filter_map(|method| method.code()).flat_map(|code| instructions(code.bytes()));
    let calls_into_interface = code.any(|instruction| {
        matches!(instruction, Ok((_, Instruction::Invoke(InvokeKind::Static | InvokeKind::Special, index)))
            if matches!(class.constant(index), Some(Constant::InterfaceMethod(_))))
    });
    (!has_handles && !has_default_methods && !calls_into_interface).then(|| {
        let mut bytes = class.bytes().to_vec();
        bytes[7] = 49;
        ClassFile::parse(bytes.into()).unwrap()
    })
}

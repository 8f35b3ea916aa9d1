//! What the verifier assumes, and what checking that loads.

use atoll_classfile::bytecode::opcode::*;
use atoll_classfile::{ErrorKind, Fact, verify};

use crate::cases::*;
use crate::jdk::Jdk;
use crate::linker::Linker;

#[test]
fn a_fact_is_assumed_once_and_names_its_first_use() {
    let store: Pieces<'_> = ops![ALOAD_0, PUTSTATIC, Field("T", "f", "[LB;")];
    let assumptions = verify(&method("([LA;)V", &[store, store, ops![RETURN]].concat()).parse(61)).unwrap();
    let [assumption] = &assumptions[..] else { panic!("{assumptions:?}") };
    assert_eq!(*assumption.fact(), Fact::Assignable { from: "A".into(), to: "B".into() });
    assert_eq!(assumption.error().message, "Bad type: 'A' is not assignable to 'B' at offset 1 in method T.m([LA;)V");
}

#[test]
fn only_the_classes_that_decide_are_loaded() {
    let requests = |from: &str, to: &str| {
        let mut linker = Linker::new(Jdk::get());
        let outcome = linker.link(method(&format!("(L{from};)L{to};"), ops![ALOAD_0, ARETURN]).parse(61));
        (outcome.map_err(|error| error.kind), linker.requests.join(" "))
    };
    assert_eq!(requests("Missing", "Missing"), (Ok(()), "".into()));
    assert_eq!(requests("Missing", OBJECT), (Ok(()), "".into()));
    assert_eq!(requests("Missing", "java/util/List"), (Ok(()), "java/util/List".into()));
    assert_eq!(requests("Missing", STRING), (Err(ErrorKind::NoClassDefFound), "java/lang/String Missing".into()));
    assert_eq!(requests(STRING, "T"), (Err(ErrorKind::Verify), STRING.into()));
}

#[test]
fn a_hidden_class_is_not_the_class_that_its_descriptors_name() {
    let class = method("(LT;)I", ops![ALOAD_0, GETFIELD, Field("T", "f", "I"), IRETURN]).parse(61);
    assert!(verify(&class).unwrap().is_empty());
    let hidden = class.into_hidden("0x1").unwrap();
    assert_eq!(hidden.name(), "T.0x1");
    assert_eq!(*verify(&hidden).unwrap()[0].fact(), Fact::Assignable { from: "T".into(), to: "T.0x1".into() });
}

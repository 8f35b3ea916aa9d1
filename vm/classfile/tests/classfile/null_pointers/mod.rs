//! The messages for null dereferences are those that HotSpot gives, and no code makes them unbounded.

mod generated;

use std::fs;
use std::path::Path;
use std::process::Command;

use atoll_classfile::access::{PUBLIC, STATIC};
use atoll_classfile::assembler::{Assembler, Body, words};
use atoll_classfile::bytecode::opcode::*;
use atoll_classfile::{ClassFile, HandleKind, explain_null_pointer};
use tempfile::{TempDir, tempdir};

use crate::cases::*;
use crate::jdk::{self, Jdk};

/// Runs the class `T` of each folder on HotSpot, compares the messages, and gives their number.
fn compare(folders: &[TempDir]) -> usize {
    let witness = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/classfile/null_pointers/Witness.java");
    let mut java = Command::new(jdk::home().join("bin/java"));
    java.args(["-Dfile.encoding=UTF-8", "--add-opens=java.base/java.lang=ALL-UNNAMED", witness]);
    let output = java.args(folders.iter().map(TempDir::path)).output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    let report = String::from_utf8(output.stdout).unwrap();
    let parse = |folder: &TempDir| ClassFile::parse(fs::read(folder.path().join("T.class")).unwrap().into()).unwrap();
    let subjects: Vec<_> = folders.iter().map(parse).collect();
    let mut failures = Vec::new();
    for line in report.lines() {
        let [folder, class, name, bci, expected] = line.split('\t').collect::<Vec<_>>().try_into().unwrap();
        let position = folders.iter().position(|it| it.path() == Path::new(folder)).unwrap();
        let library = (class != "T").then(|| Jdk::get().class(&class.replace('.', "/")).unwrap());
        let class = library.as_ref().unwrap_or(&subjects[position]);
        let method = class.methods().find(|method| method.name() == name).unwrap();
        let ours = explain_null_pointer(method, bci.parse().unwrap());
        if ours.as_deref().unwrap_or("null") != expected {
            failures.push(format!("class {position}, {method} at {bci}:\n  HotSpot: {expected}\n  ours: {ours:?}"));
        }
    }
    assert!(failures.is_empty(), "{} differ:\n{}", failures.len(), failures.join("\n"));
    report.lines().count()
}

/// Compiles `T` with the names of its locals, and without.
fn compile(source: &str) -> [TempDir; 2] {
    ["-g", "-g:none"].map(|debug| {
        let folder = tempdir().unwrap();
        fs::write(folder.path().join("T.java"), source).unwrap();
        let mut javac = Command::new(jdk::home().join("bin/javac"));
        assert!(javac.args(["--release", "17", debug, "T.java"]).current_dir(&folder).status().unwrap().success());
        folder
    })
}

fn save(class: Box<[u8]>) -> TempDir {
    let folder = tempdir().unwrap();
    fs::write(folder.path().join("T.class"), class).unwrap();
    folder
}

#[test]
fn every_instruction_and_form_of_expression() {
    assert!(compare(&compile(include_str!("T.java"))) > 180);
}

#[test]
fn random_control_flow() {
    assert_eq!(compare(&compile(&generated::source(1, 400))), 800);
}

/// A class with a bootstrap method for call sites that give null.
fn with_bootstrap_method() -> Assembler {
    let mut class = Assembler::new(PUBLIC, "T", OBJECT);
    let lookup = "Ljava/lang/invoke/MethodHandles$Lookup;Ljava/lang/String;";
    let descriptor = format!("({lookup}Ljava/lang/invoke/MethodType;)Ljava/lang/invoke/CallSite;");
    let (site, handle) = ("java/lang/invoke/ConstantCallSite", "Ljava/lang/invoke/MethodHandle;");
    let code = ops![
        NEW,
        Class(site),
        DUP,
        ALOAD_2,
        INVOKEVIRTUAL,
        Method("java/lang/invoke/MethodType", "returnType", "()Ljava/lang/Class;"),
        INVOKESTATIC,
        Method("java/lang/invoke/MethodHandles", "zero", &format!("(Ljava/lang/Class;){handle}")),
        INVOKESPECIAL,
        Method(site, "<init>", &format!("({handle})V")),
        ARETURN,
    ];
    let body = Body { code: join(&mut class, code), ..Body::new(3, 3) };
    class.method(STATIC, "link", &descriptor, Some(&body), &[]);
    let link = class.method_ref("T", "link", &descriptor);
    let link = class.method_handle(HandleKind::InvokeStatic, link);
    class.attribute("BootstrapMethods", &words(&[1, link, 0]));
    class
}

#[test]
fn code_that_javac_does_not_write() {
    let far_parameter = |local: u8| {
        method(&format!("({}[I)V", "I".repeat(local.into())), ops![ALOAD, local, ARRAYLENGTH, RETURN]).limits(1, 99)
    };
    let named = |start: u16, length: u16| {
        let row = ops![1u16, start, length, Text("named"), Text("[I"), 0u16];
        method("([I)V", ops![NOP, NOP, ALOAD_0, ARRAYLENGTH, RETURN]).code_attribute("LocalVariableTable", row)
    };
    let deep_stack = |depth: usize| {
        let mut sample = method("([I)V", &[]).limits(9999, 1);
        sample.body.code = [vec![ICONST_0; depth], vec![ALOAD_0, ARRAYLENGTH, RETURN]].concat();
        sample
    };
    let samples = [
        method("([I)V", ops![ALOAD_0, MONITOREXIT, RETURN]),
        method("([I)V", ops![ALOAD_0, ICONST_0, SWAP, ARRAYLENGTH, RETURN]),
        method("([I)V", ops![LCONST_0, ALOAD_0, DUP_X2, POP, POP2, ARRAYLENGTH, RETURN]),
        method("([I)V", ops![ICONST_0, ICONST_0, ALOAD_0, DUP2_X1, POP2, POP, ARRAYLENGTH, RETURN]),
        method("([I)V", ops![WIDE, ALOAD, 0u16, ARRAYLENGTH, RETURN]),
        method("([I)V", ops![ALOAD_0, WIDE, ASTORE, 300u16, WIDE, ALOAD, 300u16, ARRAYLENGTH, RETURN]).limits(1, 301),
        method("([I)V", ops![ALOAD_0, ALOAD_0, WIDE, ASTORE, 64u16, ARRAYLENGTH, RETURN]).limits(2, 65),
        method("(I[I)V", ops![ALOAD_1, LCONST_0, LSTORE_0, ARRAYLENGTH, RETURN]),
        method("([I)V", ops![GOTO, 5i16, ARRAYLENGTH, RETURN, ALOAD_0, GOTO, -3i16]),
        method("([I)V", ops![GOTO, 8i16, ARRAYLENGTH, RETURN, GOTO, -2i16, ALOAD_0, GOTO, -4i16]),
        method("([I)V", ops![ALOAD_0, GOTO, 6i16, NOP, ARRAYLENGTH, RETURN, ACONST_NULL, ASTORE_0, GOTO, -5i16]),
        method("([I)V", ops![JSR, 4i16, RETURN, ASTORE_1, ALOAD_0, ARRAYLENGTH, POP, RET, 1u8]),
        method("([I)V", ops![JSR, 6i16, ALOAD_0, ARRAYLENGTH, RETURN, ASTORE_1, RET, 1u8]),
        method("()V", ops![ACONST_NULL, INVOKESPECIAL, Method(OBJECT, "hashCode", "()I"), RETURN]),
        method("(I[I)V", ops![ALOAD_1, DCONST_0, DSTORE_0, ARRAYLENGTH, RETURN]),
        method("(I[I)V", ops![ALOAD_1, LCONST_0, LSTORE, 0u8, ARRAYLENGTH, RETURN]),
        method("(I[I)V", ops![ALOAD_1, DCONST_0, WIDE, DSTORE, 0u16, ARRAYLENGTH, RETURN]),
        method("(I[I)V", ops![ALOAD_1, LCONST_0, LSTORE_1, ARRAYLENGTH, RETURN]),
        method("(I[I)V", ops![ALOAD_1, FCONST_0, FSTORE_1, ARRAYLENGTH, RETURN]),
        method(
            "([I)V",
            ops![ALOAD_0, ICONST_0, IFEQ, 7i16, GOTO, 6i16, NOP, ARRAYLENGTH, RETURN, POP, ACONST_NULL, GOTO, -5i16],
        ),
        method("()V", ops![ACONST_NULL, ASTORE_0, ALOAD_0, ARRAYLENGTH, RETURN]),
        method("()V", ops![ACONST_NULL, ATHROW]).catch(0, 1, 1, None),
        far_parameter(63),
        far_parameter(64),
        named(0, 1),
        named(0, 2),
        named(2, 1),
        named(3, 1),
        deep_stack(1413),
        deep_stack(1414),
    ];
    let folders = samples.map(|sample| save(sample.finish(49)));
    assert_eq!(compare(&folders), folders.len());
}

#[test]
fn null_from_a_call_site() {
    let call_site = Pool(|class| class.invoke_dynamic(0, "null", "()[I"));
    let sample = method_in(with_bootstrap_method(), "()V", ops![INVOKEDYNAMIC, call_site, 0u16, ARRAYLENGTH, RETURN]);
    // Called with nulls, the bootstrap method throws too.
    assert_eq!(compare(&[save(sample.finish(61))]), 2);
}

/// HotSpot 17.0.15 is no oracle here: it can crash while it words this message.
#[test]
fn null_from_a_dynamic_constant_gets_no_reason() {
    let constant = Pool(|class| class.dynamic(0, "null", "[I"));
    let class = method_in(with_bootstrap_method(), "()V", ops![LDC_W, constant, ARRAYLENGTH, RETURN]).parse(61);
    assert_eq!(explain_null_pointer(class.method(1), 3).unwrap(), "Cannot read the array length");
}

fn explain(code: Vec<u8>, bci: usize) -> Option<String> {
    let mut sample = method("([I)V", &[]);
    sample.body.code = code;
    explain_null_pointer(sample.parse(49).method(0), bci as u32)
}

#[test]
fn only_a_dereference_is_explained() {
    let explained = (0..5).filter(|&bci| explain(vec![ALOAD_0, ARRAYLENGTH, RETURN], bci).is_some());
    assert_eq!(explained.collect::<Vec<_>>(), [1]);
}

#[test]
fn malformed_code_gets_no_reason() {
    for code in [vec![POP, ATHROW], vec![0xff, ATHROW], vec![NOP, ATHROW]] {
        assert_eq!(explain(code, 1).unwrap(), "Cannot throw exception");
    }
}

#[test]
fn deeply_nested_indexes_are_cut_short() {
    let code = [vec![ICONST_0], [ALOAD_0, SWAP, IALOAD].repeat(20_000), vec![ATHROW]].concat();
    let message = explain(code, 60_001).unwrap();
    assert!(message.contains("<parameter1>[<parameter1>[") && message.contains("[...]]") && message.len() < 5000);
}

#[test]
fn code_that_needs_a_sweep_for_each_jump_gets_no_reason() {
    let [high, low] = 30_004_u16.to_be_bytes();
    let code = [vec![ALOAD_0, GOTO, high, low, NOP, NOP, NOP, ATHROW], [GOTO, 0xff, 0xfd].repeat(10_000)].concat();
    assert_eq!(explain(code, 7).unwrap(), "Cannot throw exception");
}

#[test]
fn random_bytes_cause_no_panic() {
    let mut random = fastrand::Rng::with_seed(1);
    let likely = [ALOAD_0, ALOAD_0, ICONST_0, DUP, DUP2, AALOAD, IALOAD, ARRAYLENGTH, GOTO, IFEQ, 0, 0, 3, 0xff];
    let mut reasons = 0;
    for _ in 0..4000 {
        let byte = |_| if random.u8(..8) == 0 { random.u8(..) } else { random.choice(likely).unwrap() };
        let code: Vec<_> = (0..12).map(byte).collect();
        reasons += (0..12).filter_map(|bci| explain(code.clone(), bci)).filter(|it| it.contains("because")).count();
    }
    assert!(reasons > 100, "{reasons} reasons");
}

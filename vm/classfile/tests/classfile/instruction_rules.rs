//! The verifier's rules for single instructions.

use atoll_classfile::access::PUBLIC;
use atoll_classfile::assembler::Assembler;
use atoll_classfile::bytecode::opcode::*;

use crate::cases::*;

const LIST: &str = "java/util/AbstractList";
const RUNNABLE: &str = "java/lang/Runnable";
const NEW_OBJECT: Method<'_> = Method(OBJECT, "<init>", "()V");

#[test]
fn instructions_get_hotspots_verdict() {
    let mut cases = Cases::default();
    for group in [encoding, operands, stack, locals, arrays, assignability, calls, constructors, protected] {
        group(&mut cases);
    }
    cases.run();
}

fn encoding(cases: &mut Cases) {
    let mut refuse = |message, code: Pieces<'_>| cases.both(unsafe_code(message), method("()V", code));
    refuse("Bad instruction", ops![0xcbu8, RETURN]);
    refuse("Bad instruction", ops![RETURN, 0xffu8]);
    refuse("Bad wide", ops![WIDE, NOP, 0u16, RETURN]);
    refuse("middle of an instruction", ops![RETURN, SIPUSH, 0u8]);
    refuse("outside the code", ops![GOTO, 3i16]);
    refuse("outside the code", ops![GOTO_W, -1]);
    refuse("falls off", ops![NOP]);
    refuse("primitive array type", ops![ICONST_0, NEWARRAY, 3u8, RETURN]);
    refuse("low key", ops![ICONST_0, TABLESWITCH, 0u16, 15, 1, 0, RETURN]);
    refuse("middle of an instruction", ops![ICONST_0, TABLESWITCH, 0u16, 15, 0, 1000, RETURN]);
    refuse("do not rise", ops![ICONST_0, LOOKUPSWITCH, 0u16, 27, 2, 5, 27, 5, 27, RETURN]);
    let padded = method("()V", ops![ICONST_0, LOOKUPSWITCH, 1u16, 11, 0, RETURN]).maps(1, ops![12u8]);
    cases.version(49, unsafe_code("padding"), padded.clone());
    cases.version(51, ACCEPTED, padded);
}

fn operands(cases: &mut Cases) {
    let mut refuse = |message, code: Pieces<'_>| {
        // Operands must be legal even where they cannot be reached.
        cases
            .both(unsafe_code(message), method("()V", &[ops![RETURN], code, ops![RETURN]].concat()).maps(1, ops![1u8]));
    };
    refuse("cannot be loaded", ops![LDC_W, Text("text")]);
    refuse("cannot be loaded", ops![LDC_W, 999u16]);
    refuse("needs ldc2_w", ops![LDC_W, Pool(|class| class.long(1))]);
    refuse("needs ldc", ops![LDC2_W, Pool(|class| class.integer(1))]);
    refuse("not a field", ops![GETSTATIC, NEW_OBJECT]);
    refuse("not a class", ops![ACONST_NULL, CHECKCAST, Text(OBJECT)]);
    refuse("array class", ops![NEW, Class("[I")]);
    refuse("too many dimensions", ops![ICONST_0, ANEWARRAY, Class(&format!("{}I", "[".repeat(255)))]);
    refuse("dimension count", ops![ICONST_0, ICONST_0, MULTIANEWARRAY, Class("[I"), 2u8]);
    refuse("dimension count", ops![MULTIANEWARRAY, Class("[I"), 0u8]);
    refuse("local variable number", ops![LCONST_0, LSTORE, 7u8]);
    refuse("local variable number", ops![WIDE, IINC, 8u16, 1u16]);
    refuse("kind of call", ops![ACONST_NULL, INVOKEVIRTUAL, InterfaceMethod(RUNNABLE, "run", "()V")]);
    refuse("kind of call", ops![ACONST_NULL, INVOKEINTERFACE, Method(RUNNABLE, "run", "()V"), 1u8, 0u8]);
    refuse("kind of call", ops![INVOKEDYNAMIC, Method("T", "m", "()V"), 0u16]);
    refuse("argument count", ops![ACONST_NULL, INVOKEINTERFACE, InterfaceMethod(RUNNABLE, "run", "()V"), 2u8, 0u8]);
    refuse("must be zero", ops![ACONST_NULL, INVOKEINTERFACE, InterfaceMethod(RUNNABLE, "run", "()V"), 1u8, 1u8]);
    refuse("Illegal call", ops![INVOKESTATIC, NEW_OBJECT]);
    refuse("Illegal call", ops![ACONST_NULL, INVOKEINTERFACE, InterfaceMethod(RUNNABLE, "<clinit>", "()V"), 1u8, 0u8]);

    let class_literal = method("()V", ops![LDC_W, Class(OBJECT), RETURN]);
    cases.version(48, unsafe_code("cannot be loaded"), class_literal.clone());
    cases.version(49, ACCEPTED, class_literal);
    let interface_static = method("()V", ops![INVOKESTATIC, InterfaceMethod(RUNNABLE, "x", "()V"), RETURN]);
    cases.version(51, unsafe_code("kind of call"), interface_static.clone());
    cases.version(52, ACCEPTED, interface_static);
    let array_field = method("()V", ops![ACONST_NULL, GETFIELD, Field("[I", "length", "I"), RETURN]);
    cases.version(61, unsafe_code("field of an array"), array_field);
}

fn stack(cases: &mut Cases) {
    cases.both(unsafe_code("overflow"), method("()V", ops![LCONST_0, RETURN]).limits(1, 0));
    cases.both(unsafe_code("overflow"), method("()V", ops![ICONST_0, DUP, RETURN]).limits(1, 0));
    let mut expect = |verdict, code: Pieces<'_>| cases.both(verdict, method("()V", &[code, ops![RETURN]].concat()));
    expect(unsafe_code("underflow"), ops![POP]);
    expect(unsafe_code("expected int but found float"), ops![ICONST_0, FCONST_0, IADD]);
    expect(unsafe_code("expected long but found double"), ops![DCONST_0, LNEG]);
    expect(unsafe_code("expected long but found int"), ops![ICONST_0, ICONST_0, L2I]);
    expect(unsafe_code("expected int but found long"), ops![LCONST_0, LCONST_0, LSHL]);
    expect(unsafe_code("found int"), ops![ICONST_0, MONITORENTER]);
    expect(unsafe_code("found int"), ops![ICONST_0, INSTANCEOF, Class(STRING)]);
    expect(unsafe_code("split"), ops![LCONST_0, POP]);
    expect(unsafe_code("split"), ops![LCONST_0, DUP]);
    expect(unsafe_code("split"), ops![LCONST_0, SWAP]);
    expect(unsafe_code("split"), ops![LCONST_0, ICONST_0, POP2]);
    expect(unsafe_code("split"), ops![LCONST_0, ICONST_0, DUP_X1]);
    expect(unsafe_code("split"), ops![ICONST_0, LCONST_0, DUP_X2]);
    expect(unsafe_code("split"), ops![LCONST_0, ICONST_0, DUP2_X1]);
    expect(unsafe_code("split"), ops![ICONST_0, LCONST_0, ICONST_0, DUP2_X2]);
    expect(ACCEPTED, ops![LCONST_0, FCONST_0, DUP_X2, FNEG, POP, LNEG, POP2, FNEG]);
    expect(ACCEPTED, ops![ICONST_0, FCONST_0, DCONST_0, DUP2_X2, DNEG, POP2, SWAP, INEG, POP2, DNEG]);

    cases.both(unsafe_code("Wrong return"), method("()I", ops![RETURN]));
    cases.both(unsafe_code("Wrong return"), method("()V", ops![ICONST_0, IRETURN]));
    cases.both(unsafe_code("expected int but found null"), method("()Z", ops![ACONST_NULL, IRETURN]));
}

fn locals(cases: &mut Cases) {
    let mut refuse = |descriptor, code: Pieces<'_>| {
        cases.both(unsafe_code("Bad local variable type"), method(descriptor, &[code, ops![RETURN]].concat()));
    };
    refuse("()V", ops![ILOAD_0]);
    refuse("(I)V", ops![ALOAD_0]);
    refuse("([I)V", ops![ILOAD_0]);
    refuse("(F)V", ops![IINC, 0u8, 1u8]);
    refuse("(J)V", ops![ILOAD_1]);
    refuse("(J)V", ops![DLOAD_0]);
    refuse("(J)V", ops![ACONST_NULL, ASTORE_1, LLOAD_0]);
    refuse("(IJ)V", ops![LCONST_0, LSTORE_0, LLOAD_1]);
    refuse("(I[I)V", ops![LCONST_0, LSTORE_0, ALOAD_1]);
    cases.both(unsafe_code("expected a reference"), method("()V", ops![ICONST_0, ASTORE_0, RETURN]));
    cases
        .both(ACCEPTED, method("(JI)I", ops![ICONST_0, ISTORE_1, FCONST_0, FSTORE_0, ILOAD_1, ILOAD_2, IADD, IRETURN]));
}

fn arrays(cases: &mut Cases) {
    let mut load = |verdict, array: &str, opcode: u8| {
        cases.both(verdict, method(&format!("({array})V"), ops![ALOAD_0, ICONST_0, opcode, RETURN]));
    };
    load(ACCEPTED, "[Z", BALOAD);
    load(ACCEPTED, "[[I", AALOAD);
    load(unsafe_code("array of int"), "[F", IALOAD);
    load(unsafe_code("array of long"), "[[J", LALOAD);
    load(unsafe_code("array of short"), "[C", SALOAD);
    load(unsafe_code("array of reference"), "[I", AALOAD);
    load(unsafe_code("array of byte"), "Ljava/lang/Object;", BALOAD);
    cases.both(unsafe_code("an array"), method("(Ljava/lang/Cloneable;)V", ops![ALOAD_0, ARRAYLENGTH, RETURN]));
    cases.both(unsafe_code("found int"), method("([[I)V", ops![ALOAD_0, ICONST_0, ICONST_0, AASTORE, RETURN]));
    cases.both(unsafe_code("array of reference"), method("([I)V", ops![ALOAD_0, ICONST_0, ALOAD_0, AASTORE, RETURN]));
    cases.both(unsafe_code("found float"), method("()V", ops![FCONST_0, NEWARRAY, 10u8, RETURN]));
    cases.both(ACCEPTED, method("()[I", ops![ACONST_NULL, ICONST_0, AALOAD, ARETURN]));
}

fn assignability(cases: &mut Cases) {
    let mut convert =
        |verdict, from: &str, to: &str| cases.both(verdict, method(&format!("({from}){to}"), ops![ALOAD_0, ARETURN]));
    convert(ACCEPTED, "Ljava/lang/Integer;", "Ljava/lang/Number;");
    convert(ACCEPTED, "Ljava/lang/Object;", "Ljava/lang/Runnable;");
    convert(ACCEPTED, "[[Ljava/lang/Integer;", "[[Ljava/lang/Number;");
    convert(ACCEPTED, "[[I", "[Ljava/io/Serializable;");
    convert(ACCEPTED, "[I", "Ljava/lang/Cloneable;");
    convert(unsafe_code("not assignable"), "Ljava/lang/Number;", "Ljava/lang/Integer;");
    convert(unsafe_code("not assignable"), "Ljava/lang/CharSequence;", "Ljava/lang/String;");
    convert(unsafe_code("not assignable"), "[Ljava/lang/Object;", "[Ljava/lang/String;");
    convert(unsafe_code("Bad type"), "[I", "Ljava/lang/String;");
    convert(unsafe_code("Bad type"), "[I", "[Ljava/lang/Object;");
    convert(unsafe_code("Bad type"), "[Z", "[B");
    convert(unsafe_code("Bad type"), "Ljava/lang/Object;", "[I");
    let array_as_interface = method("([I)Ljava/lang/Runnable;", ops![ALOAD_0, ARETURN]);
    cases.version(49, ACCEPTED, array_as_interface.clone());
    cases.version(61, unsafe_code("Bad type"), array_as_interface);

    let mut misuse = |code: Pieces<'_>| {
        cases.both(unsafe_code("not assignable"), method("(Ljava/lang/String;)V", &[ops![ALOAD_0], code].concat()));
    };
    misuse(ops![ATHROW]);
    misuse(ops![GETFIELD, Field("T", "f", "I"), RETURN]);
    misuse(ops![ICONST_0, PUTFIELD, Field("T", "f", "I"), RETURN]);
    misuse(ops![PUTSTATIC, Field("T", "f", "LT;"), RETURN]);
    misuse(ops![INVOKEVIRTUAL, Method("T", "x", "()V"), RETURN]);
    misuse(ops![INVOKESTATIC, Method("T", "x", "(LT;)V"), RETURN]);
    misuse(ops![INVOKESPECIAL, Method(OBJECT, "hashCode", "()I"), RETURN]);
}

fn list_subclass(descriptor: &str, code: Pieces<'_>) -> Sample {
    let mut class = Assembler::new(PUBLIC, "T", LIST);
    class.interface(RUNNABLE);
    class.field(0, "own", "I", &[]);
    method_in(class, descriptor, code)
}

fn calls(cases: &mut Cases) {
    let special = |callee: &dyn Piece| list_subclass("(LT;)V", &[&ALOAD_0, &INVOKESPECIAL, callee, &RETURN]);
    cases.both(ACCEPTED, special(&Method("java/util/AbstractCollection", "clear", "()V")));
    cases.both(unsafe_code("not assignable"), special(&Method(STRING, "x", "()V")));
    cases.version(61, ACCEPTED, special(&InterfaceMethod(RUNNABLE, "run", "()V")));
    cases.version(
        61,
        unsafe_code("direct superinterface"),
        special(&InterfaceMethod("java/util/List", "clear", "()V")),
    );
    let arguments = ops![ICONST_0, LCONST_0, INVOKESTATIC, Method("T", "x", "(JI)V"), RETURN];
    cases.both(unsafe_code("expected int but found long"), method("()V", arguments));
}

fn constructors(cases: &mut Cases) {
    let mut fresh = |verdict, code: Pieces<'_>| {
        cases.both(verdict, method("()V", &[ops![NEW, Class(OBJECT)], code, ops![RETURN]].concat()));
    };
    fresh(ACCEPTED, ops![DUP, ASTORE_0, INVOKESPECIAL, NEW_OBJECT, ALOAD_0, CHECKCAST, Class(STRING)]);
    fresh(unsafe_code("found the uninitialized"), ops![CHECKCAST, Class(OBJECT)]);
    fresh(unsafe_code("found the uninitialized"), ops![INVOKEVIRTUAL, Method(OBJECT, "hashCode", "()I")]);
    fresh(unsafe_code("found the uninitialized"), ops![PUTSTATIC, Field("T", "f", "Ljava/lang/Object;")]);
    fresh(unsafe_code("another class"), ops![INVOKESPECIAL, Method(STRING, "<init>", "()V")]);
    fresh(unsafe_code("expected an uninitialized"), ops![DUP, INVOKESPECIAL, NEW_OBJECT, INVOKESPECIAL, NEW_OBJECT]);
    let locks = method("()V", ops![NEW, Class(OBJECT), MONITORENTER, RETURN]);
    cases.version(49, unsafe_code("found the uninitialized"), locks.clone());
    cases.version(61, ACCEPTED, locks);

    let mut constructor = |verdict, code: Pieces<'_>| cases.both(verdict, list_subclass("()V", code).constructor());
    let finish: Pieces<'_> = ops![ALOAD_0, INVOKESPECIAL, Method(LIST, "<init>", "()V"), RETURN];
    let after = |code: Pieces<'static>| [code, finish].concat();
    constructor(unsafe_code("must call super"), ops![RETURN]);
    constructor(unsafe_code("must call super"), ops![ACONST_NULL, ASTORE_0, RETURN]);
    constructor(unsafe_code("Bad <init> call"), ops![ALOAD_0, INVOKESPECIAL, NEW_OBJECT, RETURN]);
    constructor(ACCEPTED, &after(ops![ALOAD_0, ICONST_0, PUTFIELD, Field("T", "own", "I")]));
    constructor(
        unsafe_code("uninitialized this"),
        &after(ops![ALOAD_0, ICONST_0, PUTFIELD, Field("T", "modCount", "I")]),
    );
    constructor(unsafe_code("uninitialized this"), &after(ops![ALOAD_0, GETFIELD, Field("T", "own", "I")]));
}

fn protected(cases: &mut Cases) {
    let mut on = |verdict, receiver: &str, code: Pieces<'_>| {
        cases.both(verdict, list_subclass(&format!("({receiver})V"), &[ops![ALOAD_0], code, ops![RETURN]].concat()));
    };
    let clone: Pieces<'_> = ops![INVOKEVIRTUAL, Method(OBJECT, "clone", "()Ljava/lang/Object;")];
    let (sibling, refused) = ("Ljava/util/ArrayList;", unsafe_code("protected"));
    on(ACCEPTED, "LT;", ops![GETFIELD, Field(LIST, "modCount", "I")]);
    on(refused, sibling, ops![GETFIELD, Field(LIST, "modCount", "I")]);
    on(refused, sibling, ops![ICONST_0, PUTFIELD, Field(LIST, "modCount", "I")]);
    on(refused, sibling, ops![ICONST_0, ICONST_0, INVOKEVIRTUAL, Method(LIST, "removeRange", "(II)V")]);
    on(refused, sibling, ops![INVOKEVIRTUAL, Method(LIST, "finalize", "()V")]);
    on(ACCEPTED, sibling, ops![INVOKEVIRTUAL, Method(LIST, "clear", "()V")]);
    on(refused, "Ljava/lang/Object;", clone);
    on(ACCEPTED, "[I", clone);
    on(refused, "[I", ops![INVOKEVIRTUAL, Method(OBJECT, "finalize", "()V")]);
    on(refused, "LT;", ops![NEW, Class(LIST), INVOKESPECIAL, Method(LIST, "<init>", "()V")]);
}

//! The verifier's rules for where paths meet: stack maps, merging, handlers and subroutines.

use atoll_classfile::bytecode::opcode::*;

use crate::cases::*;

// Frame types and value types of stack maps. A frame type under 64 keeps the locals, and is its own offset delta.
const ONE_ON_STACK: u8 = 64;
const CHOP_ONE: u8 = 250;
const APPEND_ONE: u8 = 252;
const FULL: u8 = 255;
const TOP: u8 = 0;
const INT: u8 = 1;
const LONG: u8 = 4;
const THIS: u8 = 6;
const CLASS: u8 = 7;
const UNINITIALIZED: u8 = 8;

const THROWABLE: Class<'_> = Class("java/lang/Throwable");
const NEW_OBJECT: Method<'_> = Method(OBJECT, "<init>", "()V");

#[test]
fn frames_get_hotspots_verdict() {
    let mut cases = Cases::default();
    for group in [map_format, map_checks, merging, handlers, construction, subroutines, fail_over] {
        group(&mut cases);
    }
    cases.run();
}

fn map_format(cases: &mut Cases) {
    let code = || method("()V", ops![GOTO, 3i16, SIPUSH, u16::from(NEW) << 8, RETURN]).limits(1, 1);
    let mut expect = |verdict, frame: Pieces<'_>| cases.version(61, verdict, code().maps(1, frame));
    expect(ACCEPTED, ops![3u8]);
    expect(unsafe_code("no instruction starts"), ops![4u8]);
    expect(unsafe_code("no instruction starts"), ops![60u8]);
    expect(malformed("Reserved"), ops![128u8]);
    expect(malformed("Truncated"), ops![FULL, 3u16]);
    expect(malformed("attribute length"), ops![3u8, 0u8]);
    expect(malformed("drops more"), ops![CHOP_ONE, 3u16]);
    expect(malformed("too many locals"), ops![APPEND_ONE, 3u16, LONG]);
    expect(malformed("too deep"), ops![ONE_ON_STACK + 3, LONG]);
    expect(malformed("Bad type 9"), ops![APPEND_ONE, 3u16, 9u8]);
    expect(malformed("Bad class index"), ops![APPEND_ONE, 3u16, CLASS, Text("T")]);
    expect(malformed("no new instruction"), ops![APPEND_ONE, 3u16, UNINITIALIZED, 0u16]);
    expect(malformed("no new instruction"), ops![APPEND_ONE, 3u16, UNINITIALIZED, 4u16]);
}

fn map_checks(cases: &mut Cases) {
    let mut expect = |verdict, sample| cases.version(61, verdict, sample);
    let jump = |descriptor| method(descriptor, ops![GOTO, 3i16, RETURN]);
    expect(unsafe_code("Expecting a stack map"), jump("()V"));
    expect(unsafe_code("Expecting a stack map"), method("()V", ops![RETURN, RETURN]));
    expect(unsafe_code("Stack height"), jump("()V").maps(1, ops![ONE_ON_STACK + 3, INT]));
    expect(unsafe_code("in local 0"), jump("()V").maps(1, ops![APPEND_ONE, 3u16, INT]));
    expect(unsafe_code("in local 0"), jump("(F)V").maps(1, ops![FULL, 3u16, 1u16, INT, 0u16]));
    expect(unsafe_code("not assignable"), jump("(LT;)V").maps(1, ops![FULL, 3u16, 1u16, CLASS, Class(STRING), 0u16]));
    expect(ACCEPTED, jump("(IJ)V").maps(1, ops![CHOP_ONE, 3u16]));
    expect(unsafe_code("in stack slot 0"), method("()V", ops![FCONST_0, RETURN]).maps(1, ops![ONE_ON_STACK + 1, INT]));
    expect(unsafe_code("Bad local"), method("(I)V", ops![NOP, ILOAD_0, RETURN]).maps(1, ops![CHOP_ONE, 1u16]));
    expect(unsafe_code("unusable"), method("()V", ops![ICONST_0, POP, RETURN]).maps(1, ops![ONE_ON_STACK + 1, TOP]));
    expect(unsafe_code("underflow"), method("()V", ops![RETURN, POP, RETURN]).maps(1, ops![1u8]));
    let switch = method("()V", ops![ICONST_0, TABLESWITCH, 0u16, 19, 0, 0, 18, RETURN]);
    expect(unsafe_code("for target 19"), switch.maps(1, ops![20u8]));
}

/// Pushes the first or the second parameter, and goes on with `then`.
fn either(descriptor: &str, then: Pieces<'_>) -> Sample {
    method(descriptor, &[ops![ALOAD_0, ALOAD_1, IFNULL, 5i16, POP, ALOAD_1], then].concat())
}

fn merging(cases: &mut Cases) {
    let mut expect = |verdict, sample| cases.version(49, verdict, sample);
    let numbers = "(Ljava/lang/Integer;Ljava/lang/Long;)";
    expect(ACCEPTED, either(&format!("{numbers}Ljava/lang/Number;"), ops![ARETURN]));
    expect(unsafe_code("not assignable"), either(&format!("{numbers}Ljava/lang/Long;"), ops![ARETURN]));
    expect(unsafe_code("not assignable"), either(&format!("{numbers}Ljava/lang/Integer;"), ops![ARETURN]));
    let element: Pieces<'_> = ops![ICONST_0, AALOAD, ARETURN];
    expect(ACCEPTED, either("([Ljava/lang/Integer;[Ljava/lang/Long;)Ljava/lang/Number;", element));
    expect(unsafe_code("not assignable"), either("([Ljava/lang/Integer;[LT;)Ljava/lang/Number;", element));
    expect(ACCEPTED, either("([[I[[F)Ljava/lang/Object;", element));
    expect(unsafe_code("an array"), either("([I[F)I", ops![ARRAYLENGTH, IRETURN]));
    expect(unsafe_code("an array"), either("([LT;LT;)I", ops![ARRAYLENGTH, IRETURN]));
    expect(unsafe_code("stack height"), method("(I)V", ops![ILOAD_0, IFEQ, 4i16, ICONST_0, RETURN]));
    expect(unsafe_code("Mismatched"), method("(I)V", ops![FCONST_0, ILOAD_0, IFEQ, 5i16, POP, ICONST_0, RETURN]));
    expect(unsafe_code("Bad local"), method("(I)V", ops![ILOAD_0, POP, FCONST_0, FSTORE_0, GOTO, -4i16]));
    expect(unsafe_code("inside an instruction"), method("()V", ops![GOTO, 4i16, BIPUSH, RETURN, RETURN]));
    expect(ACCEPTED, method("()V", ops![RETURN, POP, NOP]));
}

fn handlers(cases: &mut Cases) {
    let guarded = || method("()V", ops![BIPUSH, 0u8, RETURN, ATHROW]).maps(1, ops![ONE_ON_STACK + 3, CLASS, THROWABLE]);
    cases.both(ACCEPTED, guarded().catch(0, 2, 3, Some("java/lang/Error")));
    cases.both(unsafe_code("not assignable"), guarded().catch(0, 2, 3, Some(STRING)));
    cases.both(unsafe_code("Throwable"), guarded().catch(0, 2, 3, Some("[I")));
    cases.both(malformed("inside an instruction"), guarded().catch(1, 2, 3, None));
    cases.both(malformed("inside an instruction"), guarded().catch(0, 1, 3, None));
    cases.both(malformed("inside an instruction"), guarded().catch(0, 2, 1, None));
    cases.version(61, unsafe_code("Expecting a stack map"), guarded().catch(0, 2, 2, None));
    cases.version(49, unsafe_code("overflow"), method("()V", ops![RETURN, RETURN]).limits(0, 0).catch(0, 1, 1, None));

    // The handler sees the locals before each covered instruction, so a store counts only if another one follows.
    let overwrites = || {
        method("(I)V", ops![FCONST_0, FSTORE_0, NOP, RETURN, ILOAD_0, RETURN])
            .maps(1, ops![ONE_ON_STACK + 4, CLASS, THROWABLE])
    };
    cases.both(ACCEPTED, overwrites().catch(0, 2, 4, None));
    cases.both(unsafe_code("local 0"), overwrites().catch(0, 3, 4, None));
    cases.both(unsafe_code("local 0"), overwrites().catch(3, 4, 4, None));
}

fn construction(cases: &mut Cases) {
    let skips_super =
        method("(I)V", ops![ILOAD_1, IFEQ, 7i16, ALOAD_0, INVOKESPECIAL, NEW_OBJECT, RETURN]).constructor();
    cases.version(49, unsafe_code("must call super"), skips_super.clone());
    cases.version(61, unsafe_code("to be initialized"), skips_super.maps(1, ops![FULL, 8u16, 0u16, 0u16]));

    let swallows =
        method("()V", ops![ALOAD_0, INVOKESPECIAL, NEW_OBJECT, RETURN, RETURN]).constructor().catch(0, 4, 5, None);
    cases.version(49, unsafe_code("must call super"), swallows.clone());
    cases.version(61, unsafe_code("local 0"), swallows.maps(1, ops![FULL, 5u16, 1u16, THIS, 1u16, CLASS, THROWABLE]));

    let construct: Pieces<'_> = ops![ALOAD_0, INVOKESPECIAL, NEW_OBJECT, RETURN];
    let retries = method("()V", &[ops![NEW, Class(OBJECT), ASTORE_0], construct, construct].concat())
        .catch(5, 8, 9, None)
        .maps(1, ops![FULL, 9u16, 1u16, UNINITIALIZED, 0u16, 1u16, CLASS, THROWABLE]);
    cases.both(unsafe_code("local 0"), retries);

    let loops = method("()V", ops![NEW, Class(OBJECT), NOP, GOTO, -1i16]);
    cases.version(61, ACCEPTED, loops.maps(1, ops![ONE_ON_STACK + 3, UNINITIALIZED, 0u16]));

    // Two calls of a subroutine make two objects at one offset. Constructing the second must not vouch for the first.
    let twins = ops![
        JSR,
        16i16,
        ASTORE_1,
        JSR,
        12i16,
        INVOKESPECIAL,
        NEW_OBJECT,
        ALOAD_1,
        CHECKCAST,
        Class(OBJECT),
        POP,
        RETURN,
        ASTORE_0,
        NEW,
        Class(OBJECT),
        RET,
        0u8,
    ];
    cases.version(49, unsafe_code("local 1"), method("()V", twins));
}

fn subroutines(cases: &mut Cases) {
    let call = |body: Pieces<'_>| method("()V", &[ops![JSR, 4i16, RETURN], body].concat());
    cases.version(51, unsafe_code("Bad instruction"), call(ops![ASTORE_0, RET, 0u8]));
    let mut expect = |verdict, sample| cases.version(49, verdict, sample);
    expect(ACCEPTED, call(ops![ASTORE_0, RET, 0u8]));
    expect(ACCEPTED, call(ops![POP, RETURN]));
    expect(ACCEPTED, call(ops![ASTORE_0, JSR, 3i16, ASTORE_1, RET, 0u8]));
    expect(unsafe_code("return address"), call(ops![ISTORE_0, RET, 0u8]));
    expect(unsafe_code("return address"), call(ops![ASTORE_0, ALOAD_0, RETURN]));
    expect(unsafe_code("return address"), call(ops![ASTORE_0, RET, 1u8]));
    expect(unsafe_code("return address"), call(ops![ASTORE_1, LCONST_0, LSTORE_0, RET, 1u8]));
    expect(unsafe_code("return address"), call(ops![ATHROW]));
    expect(unsafe_code("Recursive"), call(ops![ASTORE_0, JSR, -1i16, RET, 0u8]));
    expect(unsafe_code("return address"), method("()V", ops![JSR, 5i16, RET, 0u8, ASTORE_0, RET, 0u8]));
    expect(unsafe_code("falls off"), method("()V", ops![GOTO, 6i16, ASTORE_0, RET, 0u8, JSR, -3i16]));

    // A local that the subroutine leaves alone keeps each caller's type. One that it writes does not.
    let callers: Pieces<'_> = ops![JSR, 13i16, ILOAD_0, I2F, FSTORE_0, JSR, 7i16, FLOAD_0, POP, NOP, RETURN, ASTORE_1];
    expect(ACCEPTED, method("(I)V", &[callers, ops![RET, 1u8]].concat()));
    expect(unsafe_code("local 0"), method("(I)V", &[callers, ops![ICONST_0, ISTORE_0, RET, 1u8]].concat()));
}

fn fail_over(cases: &mut Cases) {
    let jump = || method("(LT;)V", ops![GOTO, 3i16, RETURN]);
    cases.version(50, ACCEPTED, jump());
    cases.version(50, ACCEPTED, jump().maps(1, ops![APPEND_ONE, 3u16, INT]));
    cases.version(50, ACCEPTED, jump().maps(1, ops![FULL, 3u16, 1u16, CLASS, Class(STRING), 0u16]));
    cases.version(50, ACCEPTED, method("()V", ops![JSR, 4i16, RETURN, ASTORE_0, RET, 0u8]));
    cases.version(50, ACCEPTED, method("()V", ops![NEW, Class(OBJECT), MONITORENTER, RETURN]));
    cases.version(50, unsafe_code("underflow"), method("()V", ops![POP, RETURN]));
    cases.version(51, unsafe_code("Expecting a stack map"), jump());
}

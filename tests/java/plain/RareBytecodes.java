/** The instructions that javac seldom or never emits, from an assembled class. */
public class RareBytecodes {
    static final int NOP = 0x00, ICONST_0 = 0x03, ICONST_1 = 0x04, ICONST_2 = 0x05, ICONST_3 = 0x06, ICONST_4 = 0x07;
    static final int LCONST_1 = 0x0a, FCONST_2 = 0x0d, DCONST_1 = 0x0f, BIPUSH = 0x10, SIPUSH = 0x11, LDC_W = 0x13;
    static final int ILOAD = 0x15, LLOAD = 0x16, FLOAD = 0x17, DLOAD = 0x18, ALOAD = 0x19, ILOAD_0 = 0x1a;
    static final int ISTORE = 0x36, LSTORE = 0x37, FSTORE = 0x38, DSTORE = 0x39, ASTORE = 0x3a, ISTORE_0 = 0x3b;
    static final int BALOAD = 0x33, ASTORE_1 = 0x4c, ASTORE_2 = 0x4d, BASTORE = 0x54, POP = 0x57, POP2 = 0x58;
    static final int DUP = 0x59, DUP_X1 = 0x5a, DUP_X2 = 0x5b, DUP2 = 0x5c, DUP2_X1 = 0x5d, DUP2_X2 = 0x5e, SWAP = 0x5f;
    static final int IADD = 0x60, IMUL = 0x68, IINC = 0x84, L2I = 0x88, F2I = 0x8b, D2I = 0x8e, JSR = 0xa8, RET = 0xa9;
    static final int IRETURN = 0xac, NEWARRAY = 0xbc, ARRAYLENGTH = 0xbe, WIDE = 0xc4, GOTO_W = 0xc8, JSR_W = 0xc9;

    static final class Loader extends ClassLoader {
        Class<?> define(byte[] bytes) {
            return defineClass(null, bytes, 0, bytes.length);
        }
    }

    public static void main(String[] args) throws ReflectiveOperationException {
        shuffle("nop", NOP, 4);
        shuffle("pop", POP, 3);
        shuffle("pop2", POP2, 2);
        shuffle("dup", DUP, 5);
        shuffle("dup_x1", DUP_X1, 5);
        shuffle("dup_x2", DUP_X2, 5);
        shuffle("dup2", DUP2, 6);
        shuffle("dup2_x1", DUP2_X1, 6);
        shuffle("dup2_x2", DUP2_X2, 6);
        shuffle("swap", SWAP, 4);
        run("dup_x2 over a long", "()I", LCONST_1, ICONST_4, DUP_X2, POP, L2I, IADD, IRETURN);
        run("dup2_x2 of a long over two ints", "()I", ICONST_2, ICONST_3, LCONST_1, DUP2_X2, L2I, IADD, IMUL, DUP_X2,
                POP, L2I, IADD, IRETURN);
        run("wide int", "()I", ICONST_3, WIDE, ISTORE, 1, 9, WIDE, IINC, 1, 9, 0x80, 0, WIDE, ILOAD, 1, 9, IRETURN);
        run("wide long", "()I", LCONST_1, WIDE, LSTORE, 1, 9, WIDE, LLOAD, 1, 9, L2I, IRETURN);
        run("wide float", "()I", FCONST_2, WIDE, FSTORE, 1, 9, WIDE, FLOAD, 1, 9, F2I, IRETURN);
        run("wide double", "()I", DCONST_1, WIDE, DSTORE, 1, 9, WIDE, DLOAD, 1, 9, D2I, IRETURN);
        run("wide reference", "()I", ICONST_4, NEWARRAY, 10, WIDE, ASTORE, 1, 9, WIDE, ALOAD, 1, 9, ARRAYLENGTH,
                IRETURN);
        run("goto_w", "()I", GOTO_W, 0, 0, 0, 6, IRETURN, ICONST_2, GOTO_W, -1, -1, -1, -2);
        run("a subroutine called twice", "()I", ICONST_0, ISTORE_0, JSR, 0, 10, JSR_W, 0, 0, 0, 7, ILOAD_0, IRETURN,
                ASTORE_1, IINC, 0, 21, RET, 1);
        run("nested subroutines", "()I", ICONST_0, ISTORE_0, JSR, 0, 5, ILOAD_0, IRETURN,
                ASTORE_1, JSR, 0, 8, IINC, 0, 1, RET, 1, ASTORE_2, IINC, 0, 10, WIDE, RET, 0, 2);
        run("a boolean element keeps one bit", "()I", ICONST_1, NEWARRAY, 4, DUP, ICONST_0, ICONST_3, BASTORE, ICONST_0,
                BALOAD, IRETURN);
        run("a byte result is narrowed", "()B", SIPUSH, 1, 0x80, IRETURN);
        run("a boolean result keeps one bit", "()Z", ICONST_2, IRETURN);
        ClassBytes bytes = new ClassBytes("Rare", "java/lang/Object");
        call("ldc_w", bytes.method("run", "()I", LDC_W, 0, bytes.integer(123_456_789), IRETURN));
    }

    /** Applies the instruction to 1, 2, 3, 4, and prints the stack that it leaves as digits, from the top. */
    static void shuffle(String name, int instruction, int depth) throws ReflectiveOperationException {
        int[] code = new int[5 + 4 * (depth - 1) + 1];
        System.arraycopy(new int[] {ICONST_1, ICONST_2, ICONST_3, ICONST_4, instruction}, 0, code, 0, 5);
        for (int at = 5; at < code.length - 1; at += 4) {
            System.arraycopy(new int[] {BIPUSH, 10, IMUL, IADD}, 0, code, at, 4);
        }
        code[code.length - 1] = IRETURN;
        run(name, "()I", code);
    }

    static void run(String name, String descriptor, int... code) throws ReflectiveOperationException {
        call(name, new ClassBytes("Rare", "java/lang/Object").method("run", descriptor, code));
    }

    static void call(String name, ClassBytes bytes) throws ReflectiveOperationException {
        Show.values(name, new Loader().define(bytes.toBytes()).getMethod("run").invoke(null));
    }
}

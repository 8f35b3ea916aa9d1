import java.lang.invoke.CallSite;
import java.lang.invoke.ConstantCallSite;
import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodHandles.Lookup;
import java.lang.invoke.MethodType;
import java.lang.invoke.MutableCallSite;
import java.lang.invoke.SwitchPoint;
import java.lang.invoke.VolatileCallSite;
import java.lang.reflect.Method;
import java.util.Arrays;
import java.util.function.ToIntFunction;

/** Dynamic constants, call sites that change or fail, and method handles and types in the constant pool. */
public class DynamicLinking {
    static final int LDC = 0x12, LDC2 = 0x14, ARETURN = 0xb0, LRETURN = 0xad, IRETURN = 0xac, INVOKEDYNAMIC = 0xba;
    static final int FIELD = 9, METHOD = 10, INTERFACE_METHOD = 11, CONSTANT = 17, SITE = 18;
    static final int GET_FIELD = 1, GET_STATIC = 2, PUT_STATIC = 4, VIRTUAL = 5, STATIC = 6, NEW = 8, INTERFACE = 9;
    static final String OBJECT = "Ljava/lang/Object;";
    static final String PREFIX = "(Ljava/lang/invoke/MethodHandles$Lookup;Ljava/lang/String;";
    static final MutableCallSite MUTABLE = new MutableCallSite(text("first"));
    static final VolatileCallSite VOLATILE = new VolatileCallSite(text("first"));
    static int bootstraps;

    /** The name says what to do. */
    public static Object bootstrap(Lookup lookup, String name, Object type, Object... arguments) throws Exception {
        bootstraps++;
        return switch (name) {
            case "describe" -> lookup + " " + type + " " + Arrays.toString(arguments);
            case "null" -> null;
            case "long" -> 1L << 40;
            case "byte" -> (byte) -3;
            case "exception" -> throw new Exception("refused");
            case "error" -> throw new AssertionError("refused");
            case "linkage" -> throw new NoSuchFieldError("refused");
            case "mutable" -> MUTABLE;
            case "volatile" -> VOLATILE;
            case "mistyped" -> new ConstantCallSite(MethodHandles.zero(int.class));
            default -> new ConstantCallSite(text(Arrays.toString(arguments)));
        };
    }

    public static void main(String[] args) throws Throwable {
        for (String name : new String[] {"describe", "null", "exception", "error", "linkage"}) {
            load(name, bytes -> dynamic(bytes, CONSTANT, name, OBJECT, bytes.integer(7), bytes.string("text"),
                    bytes.type("[I"), bytes.methodType("(J)V"), dynamic(bytes, CONSTANT, "long", "J")));
        }
        load("a wrong type", bytes -> dynamic(bytes, CONSTANT, "long", "Ljava/lang/String;"));
        load("a missing type", bytes -> dynamic(bytes, CONSTANT, "null", "LMissing;"));
        load("a closed type", bytes -> dynamic(bytes, CONSTANT, "null", "LShow;"));
        load("a missing argument", bytes -> dynamic(bytes, CONSTANT, "null", OBJECT, bytes.type("Missing")));
        load("a failing argument", bytes -> dynamic(bytes, CONSTANT, "null", OBJECT,
                dynamic(bytes, CONSTANT, "exception", OBJECT)));
        for (String name : new String[] {"long", "byte", "null"}) {
            for (String type : new String[] {"J", "I", "B", "Z"}) {
                ClassBytes bytes = newClass();
                int constant = dynamic(bytes, CONSTANT, name, type);
                twice(name + " as " + type, type.equals("J") ? bytes.method("run", "()J", LDC2, 0, constant, LRETURN)
                        : bytes.method("run", "()I", LDC, constant, IRETURN));
            }
        }
        for (String name : new String[] {"fixed", "null", "long", "exception", "error", "linkage", "mistyped"}) {
            twice("site " + name, site(name));
        }
        poolHandles();
        changingSites();
    }

    static void poolHandles() {
        load("type", bytes -> bytes.methodType("([[ILjava/util/List;)D"));
        load("type, missing", bytes -> bytes.methodType("(LMissing;)V"));
        load("type, not public", bytes -> bytes.methodType("([LShow;)V"));
        load("type, not exported", bytes -> bytes.methodType("()Ljdk/internal/misc/VM;"));
        handle(GET_STATIC, FIELD, "java/lang/Math", "PI", "D");
        handle(PUT_STATIC, FIELD, "java/lang/Math", "PI", "D");
        handle(GET_FIELD, FIELD, "java/lang/Math", "PI", "D");
        handle(GET_STATIC, FIELD, "java/lang/Math", "missing", "D");
        handle(GET_STATIC, FIELD, "java/lang/Math", "missing", "LMissing;");
        handle(GET_FIELD, FIELD, "java/lang/String", "hash", "I");
        handle(VIRTUAL, METHOD, "java/lang/String", "length", "()I");
        handle(STATIC, METHOD, "java/lang/String", "length", "()I");
        handle(VIRTUAL, METHOD, "java/lang/String", "missing", "()I");
        handle(VIRTUAL, METHOD, "java/lang/String", "isLatin1", "()Z");
        handle(VIRTUAL, METHOD, "java/util/List", "size", "()I");
        handle(INTERFACE, INTERFACE_METHOD, "java/util/List", "size", "()I");
        handle(INTERFACE, INTERFACE_METHOD, "java/lang/String", "length", "()I");
        handle(STATIC, METHOD, "java/util/List", "of", "()Ljava/util/List;");
        handle(STATIC, INTERFACE_METHOD, "java/util/List", "of", "()Ljava/util/List;");
        handle(VIRTUAL, METHOD, "[I", "clone", "()" + OBJECT);
        handle(VIRTUAL, METHOD, "java/lang/invoke/MethodHandle", "invokeExact", "(I)J");
        handle(NEW, METHOD, "java/lang/Number", "<init>", "()V");
        handle(NEW, METHOD, "java/lang/Math", "<init>", "()V");
    }

    static void changingSites() throws Throwable {
        for (CallSite site : new CallSite[] {MUTABLE, VOLATILE}) {
            Method run = define(site(site == MUTABLE ? "mutable" : "volatile"));
            Object before = run.invoke(null);
            SwitchPoint point = new SwitchPoint();
            site.setTarget(point.guardWithTest(text("valid"), text("invalid")));
            Object guarded = run.invoke(null);
            SwitchPoint.invalidateAll(new SwitchPoint[] {point});
            Show.values("changing", before, guarded, run.invoke(null), site.dynamicInvoker().invoke());
            Show.thrown("a target of another type", () -> site.setTarget(MethodHandles.zero(int.class)));
        }
        Show.message("no target", () -> new MutableCallSite(MethodType.methodType(void.class)).getTarget().invoke());
    }

    static MethodHandle text(String text) {
        return MethodHandles.constant(Object.class, text);
    }

    static ClassBytes newClass() {
        return new ClassBytes("Linked", "java/lang/Object").version(61);
    }

    static int dynamic(ClassBytes bytes, int tag, String name, String type, int... arguments) {
        int method = bytes.member(METHOD, "DynamicLinking", "bootstrap", PREFIX + OBJECT + "[" + OBJECT + ")" + OBJECT);
        return bytes.dynamic(tag, name, type, bytes.handle(STATIC, method), arguments);
    }

    static ClassBytes site(String name) {
        ClassBytes bytes = newClass();
        int site = dynamic(bytes, SITE, name, "()" + OBJECT, bytes.integer(1), bytes.integer(2));
        return bytes.method("run", "()" + OBJECT, INVOKEDYNAMIC, 0, site, 0, 0, ARETURN);
    }

    static void handle(int kind, int tag, String owner, String name, String descriptor) {
        load("handle " + kind + " " + tag + " " + owner + "." + name,
                bytes -> bytes.handle(kind, bytes.member(tag, owner, name, descriptor)));
    }

    static void load(String label, ToIntFunction<ClassBytes> constant) {
        ClassBytes bytes = newClass();
        twice(label, bytes.method("run", "()" + OBJECT, LDC, constant.applyAsInt(bytes), ARETURN));
    }

    static Method define(ClassBytes bytes) {
        return new OwnLoader().define(bytes.toBytes()).getDeclaredMethods()[0];
    }

    static void twice(String label, ClassBytes bytes) {
        Method run = define(bytes);
        bootstraps = 0;
        Show.outcome(label, () -> run.invoke(null));
        Show.outcome("  again", () -> run.invoke(null));
        Show.values("  bootstraps", bootstraps);
    }
}

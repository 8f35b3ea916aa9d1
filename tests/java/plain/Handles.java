import static java.lang.invoke.MethodType.methodType;

import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MutableCallSite;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;
import java.util.List;

/** Method handles of each kind, their combinators and call sites; var handles on fields, arrays and views. */
public class Handles {
    static final MethodHandles.Lookup LOOKUP = MethodHandles.lookup();
    static String label = "static";

    byte tiny;
    long big;
    double real;
    Object reference;

    Handles(long big) {
        this.big = big;
    }

    static long divide(long a, int b) {
        return a / b;
    }

    private double scaled(float by) {
        return big * by;
    }

    @Override
    public String toString() {
        return "Handles " + big;
    }

    public static void main(String[] args) throws Throwable {
        direct();
        combined();
        variables();
    }

    static void direct() throws Throwable {
        Handles target = (Handles) LOOKUP.findConstructor(Handles.class, methodType(void.class, long.class))
                .invokeExact(6L);
        MethodHandle scaled = LOOKUP.findVirtual(Handles.class, "scaled", methodType(double.class, float.class));
        MethodHandle text = LOOKUP.findVirtual(Object.class, "toString", methodType(String.class));
        MethodHandle special = LOOKUP.findSpecial(Object.class, "toString", methodType(String.class), Handles.class);
        MethodHandle size = LOOKUP.findVirtual(List.class, "size", methodType(int.class));
        LOOKUP.findSetter(Handles.class, "big", long.class).invoke(target, 8);
        Show.values("direct", (double) scaled.invokeExact(target, 0.5f), text.invoke(target), size.invoke(List.of(1)),
                ((String) special.invoke(target)).startsWith("Handles@"), scaled, LOOKUP.revealDirect(size),
                LOOKUP.findStaticGetter(Handles.class, "label", String.class).invoke(),
                LOOKUP.unreflect(String.class.getMethod("valueOf", char.class)).invokeWithArguments('c'));
        Show.thrown("an inexact call", () -> scaled.invokeExact(target, 1));
        Show.thrown("a wrong cast", () -> scaled.invoke((Object) "text", 1));
        Show.thrown("a null receiver", () -> size.invoke((List<?>) null));
        Show.thrown("missing", () -> LOOKUP.findStatic(Handles.class, "divide", methodType(void.class)));
        Show.thrown("private", () -> LOOKUP.findGetter(String.class, "hash", int.class));
    }

    static void combined() throws Throwable {
        MethodHandle divide = LOOKUP.findStatic(Handles.class, "divide", methodType(long.class, long.class, int.class));
        MethodHandle half = MethodHandles.insertArguments(divide, 1, 2);
        MethodHandle safe = MethodHandles.catchException(divide, ArithmeticException.class,
                MethodHandles.dropArguments(MethodHandles.constant(long.class, -1L), 0, ArithmeticException.class));
        MethodHandle choice = MethodHandles.guardWithTest(MethodHandles.identity(boolean.class),
                MethodHandles.dropArguments(half, 0, boolean.class),
                MethodHandles.dropArguments(MethodHandles.filterReturnValue(half, half), 0, boolean.class));
        Show.values("combined", safe.invoke(9, 0), choice.invoke(true, 40), choice.invoke(false, 40),
                divide.asSpreader(Object[].class, 2).invoke(new Object[] {9L, 3}));
        MutableCallSite site = new MutableCallSite(half);
        MethodHandle invoker = site.dynamicInvoker();
        long sum = 0;
        // Enough calls for the library to specialise the handle.
        for (long i = 0; i < 300; i++) {
            sum += (long) invoker.invokeExact(i);
            if (i == 200) {
                site.setTarget(MethodHandles.identity(long.class));
            }
        }
        Show.values("call site", sum);
    }

    static void variables() throws ReflectiveOperationException {
        Handles target = new Handles(1);
        VarHandle tiny = LOOKUP.findVarHandle(Handles.class, "tiny", byte.class);
        VarHandle big = LOOKUP.findVarHandle(Handles.class, "big", long.class);
        VarHandle real = LOOKUP.findVarHandle(Handles.class, "real", double.class);
        VarHandle reference = LOOKUP.findVarHandle(Handles.class, "reference", Object.class);
        VarHandle shared = LOOKUP.findStaticVarHandle(Handles.class, "label", String.class);
        Show.values("fields", (byte) tiny.getAndAdd(target, (byte) -3), (long) big.getAndBitwiseOr(target, 1L << 40),
                real.compareAndSet(target, -0.0, 1.0), real.compareAndSet(target, 0.0, 2.0),
                reference.compareAndExchange(target, (Object) null, (Object) "set"), (String) shared.getAndSet("new"),
                target.tiny, target.big, target.real, target.reference, label);
        VarHandle element = MethodHandles.arrayElementVarHandle(Object[].class);
        Object[] strings = new String[300];
        element.setRelease(strings, 299, (Object) "last");
        VarHandle view = MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.BIG_ENDIAN);
        byte[] bytes = new byte[100];
        long sum = 0;
        for (int at = 0; at <= bytes.length - Long.BYTES; at++) {
            view.set(bytes, at, 0x0102_0304_0506_0708L * at);
            sum = sum * 31 + (long) view.get(bytes, at / 2);
        }
        Show.values("arrays", strings[299], sum);
        Show.thrown("a wrong element", () -> element.set(strings, 0, (Object) 1));
        Show.thrown("past the end", () -> view.set(bytes, 93, 0L));
    }
}

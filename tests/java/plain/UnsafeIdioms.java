import java.lang.invoke.MethodHandles;
import java.lang.reflect.Field;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.nio.Buffer;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;

/** sun.misc.Unsafe as libraries use it. It is called by name, since javac warns of any other use. */
public class UnsafeIdioms {
    static Object unsafe;
    static long counter = 5;
    static short small = 1;
    static Object shared;

    static class Fields {
        boolean flag;
        byte small;
        char letter;
        int number = 7;
        long wide;
        double real;
        final String text = String.valueOf(1);
    }

    record Pair(int first) { }

    public static void main(String[] args) throws Throwable {
        find();
        fields();
        parts();
        arrays();
        memory();
        for (Class<?> type : List.of(Number.class, List.class, int.class, int[].class, Class.class)) {
            Show.thrown("allocate " + type, () -> call("allocateInstance", type));
        }
        Show.message("throw", () -> call("throwException", new Exception("checked")));
        Show.thrown("a record's field", () -> offset(Pair.class, "first"));
        call("unpark", Thread.currentThread());
        call("park", false, 0L);
        call("fullFence");
        Show.values("machine", call("addressSize"), call("pageSize"), call("getLoadAverage", new double[3], 2));
    }

    static void find() throws ReflectiveOperationException {
        Field instance = Class.forName("sun.misc.Unsafe").getDeclaredField("theUnsafe");
        instance.setAccessible(true);
        unsafe = instance.get(null);
    }

    /** Accesses that are narrower than their field. */
    static void parts() throws Throwable {
        Fields fields = new Fields();
        fields.wide = 0x8877665544332211L;
        long wide = (long) offset(Fields.class, "wide");
        Show.values("parts", call("getInt", fields, wide + 4), call("getByte", fields, wide + 7),
                call("getChar", fields, wide + 6), call("getShortVolatile", fields, wide + 6), call("getInt", fields, wide + 1));
        call("putByte", fields, wide + 2, (byte) -1);
        Show.values("exchanged", call("compareAndSwapInt", fields, wide + 4, 0, 1),
                call("compareAndSwapInt", fields, wide + 4, 0x88776655, -2), call("getAndAddInt", fields, wide, 1),
                Long.toHexString(fields.wide));
        call("putInt", fields, (long) offset(Fields.class, "real") + 4, 0x3ff80000);
        call("putByte", fields, (long) offset(Fields.class, "letter") + 1, (byte) 0x80);
        call("putShort", fields, (long) offset(Fields.class, "number") + 2, (short) -1);
        Show.values("assembled", fields.real, (int) fields.letter, fields.number);

        Field field = UnsafeIdioms.class.getDeclaredField("small");
        Object base = call("staticFieldBase", field);
        long high = (long) call("staticFieldOffset", field) + 1;
        call("putByte", base, high, (byte) 0x80);
        Show.values("part of a static", small, call("getByte", base, high), call("getBoolean", base, high - 1));
    }

    static void fields() throws Throwable {
        Fields fields = (Fields) call("allocateInstance", Fields.class);
        Show.values("unconstructed", fields.number, fields.text);
        call("putBoolean", fields, offset(Fields.class, "flag"), true);
        call("putByteVolatile", fields, offset(Fields.class, "small"), (byte) -2);
        call("putChar", fields, offset(Fields.class, "letter"), 'x');
        call("putOrderedLong", fields, offset(Fields.class, "wide"), -1L);
        call("putLong", fields, offset(Fields.class, "real"), Double.doubleToLongBits(1.5));
        call("putObject", fields, offset(Fields.class, "text"), "set");
        Show.values("fields", call("getAndAddInt", fields, offset(Fields.class, "number"), 3), fields.number,
                call("compareAndSwapLong", fields, offset(Fields.class, "wide"), -1L, 9L), fields.wide, fields.flag,
                fields.small, fields.letter, fields.real, fields.text);
        Field number = UnsafeIdioms.class.getDeclaredField("counter");
        Field object = UnsafeIdioms.class.getDeclaredField("shared");
        call("getAndAddLong", call("staticFieldBase", number), call("staticFieldOffset", number), 2L);
        call("getAndSetObject", call("staticFieldBase", object), call("staticFieldOffset", object), "static");
        Show.values("statics", counter, shared);
        Show.values("a string's bytes", call("getObject", "abc", offset(String.class, "value")));
        Field lookup = MethodHandles.Lookup.class.getDeclaredField("IMPL_LOOKUP");
        var trusted = (MethodHandles.Lookup) call("getObject", call("staticFieldBase", lookup),
                call("staticFieldOffset", lookup));
        Show.values("the trusted lookup", trusted.findGetter(String.class, "coder", byte.class).invoke("\u20ac"));

        // Libraries find the private flag of setAccessible by the offset of a class's first boolean.
        class First {
            boolean flag;
        }
        Field closed = Integer.class.getDeclaredField("value");
        call("putBoolean", closed, offset(First.class, "flag"), true);
        Show.outcome("opened", () -> closed.get(3));
    }

    static void arrays() throws Throwable {
        byte[] bytes = Scratch.noise(300);
        long base = (int) call("arrayBaseOffset", byte[].class);
        long sum = 0;
        for (int i = 0; i <= bytes.length - 8; i++) {
            sum = sum * 31 + (long) call("getLong", bytes, base + i);
        }
        call("putInt", bytes, base + 30, 0x01020304);
        call("setMemory", bytes, base + 61, 70L, (byte) 1);
        long[] longs = new long[20];
        call("copyMemory", bytes, base + 3, longs, (long) (int) call("arrayBaseOffset", long[].class), 157L);
        Show.values("unaligned", sum, Arrays.hashCode(bytes), Arrays.hashCode(longs));
        Object[] ring = new Object[100];
        long slot = (int) call("arrayBaseOffset", Object[].class) + 77L * (int) call("arrayIndexScale", Object[].class);
        Show.values("ring", call("compareAndSwapObject", ring, slot, null, "item"), ring[77],
                call("getObjectVolatile", ring, slot));
    }

    static void memory() throws Throwable {
        long address = (long) call("allocateMemory", 16L);
        call("setMemory", address, 16L, (byte) 3);
        address = (long) call("reallocateMemory", address, 100_000L);
        call("putAddress", address + 99_992, 77L);
        Show.values("native", call("getInt", address + 5), call("getLong", null, address + 99_992),
                call("compareAndSwapInt", null, address, 0x03030303, 1), call("allocateMemory", 0L));
        call("putByte", address, (byte) 2);
        Show.values("any byte as a boolean", call("getBoolean", null, address));
        call("freeMemory", address);
        Show.thrown("too much", () -> call("allocateMemory", Long.MAX_VALUE / 2));
        ByteBuffer direct = ByteBuffer.allocateDirect(16);
        call("putShort", (long) call("getLong", direct, offset(Buffer.class, "address")) + 2, (short) 0x0102);
        Show.values("direct", direct.getInt());
        call("invokeCleaner", direct);
    }

    static Object offset(Class<?> type, String field) throws Throwable {
        return call("objectFieldOffset", type.getDeclaredField(field));
    }

    static Object call(String name, Object... arguments) throws Throwable {
        for (Method method : unsafe.getClass().getMethods()) {
            if (method.getName().equals(name) && method.getParameterCount() == arguments.length) {
                try {
                    return method.invoke(unsafe, arguments);
                } catch (InvocationTargetException e) {
                    throw e.getCause();
                }
            }
        }
        throw new NoSuchMethodException(name);
    }
}

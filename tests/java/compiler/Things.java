import static java.lang.invoke.MethodType.methodType;

import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.concurrent.atomic.AtomicIntegerFieldUpdater;
import java.util.function.LongSupplier;
import java.util.function.ToLongFunction;

/** What randomly generated methods work on, and the loop that calls them until they are hot. */
public class Things {
    interface Shape {
        int area(int scale);
    }

    static class Box implements Shape {
        int i;
        long l;
        float f;
        double d;
        byte b;
        short s;
        char c;
        boolean z;
        Box next;
        volatile int count;

        public int area(int scale) { return i + scale; }

        synchronized long weigh(long by) { return l += by; }
    }

    static class Crate extends Box {
        @Override public int area(int scale) { return scale / i; }
    }

    static final class Chest extends Crate implements Runnable {
        @Override public int area(int scale) { return next.area(scale) ^ s; }

        public void run() { i++; }
    }

    static final class Tin extends Box {}

    static final class Drum extends Box {
        @Override long weigh(long by) { return by * l; }
    }

    /** What methods make for themselves. It takes more than one block. */
    static final class Cell {
        int i;
        double d;
        byte b;
        Box box;
        Cell next;
        long l;

        Cell(int i, Cell next) {
            this.i = i;
            this.next = next;
        }

        Cell plus(Cell other) { return new Cell(i + other.i, this); }

        long sum() { return i + b + (long) d + (box == null ? 0 : box.i) + (next == null ? 0 : next.i); }
    }

    interface Method {
        long run(int i, long l, float f, double d, Box box);
    }

    static final int[] INTS = {0, 1, -1, 2, 7, 31, 32, -33, 255, 65536, Integer.MIN_VALUE, Integer.MAX_VALUE};
    static final double[] DOUBLES =
            {0.0, -0.0, 1.0, -1.5, 1e10, -1e19, 3e38, 1e300, 1e-320, 0.0 / 0, 1.0 / 0, -1.0 / 0};

    static int si;
    static long sl;
    static double sd;
    static Object so;
    static int[] ints;
    static long[] longs;
    static float[] floats;
    static double[] doubles;
    static byte[] bytes;
    static short[] shorts;
    static char[] chars;
    static boolean[] flags;
    static Box[] boxes;
    static Cell kept;
    static int[][] intRows;
    static long[][] longRows;
    static float[][] floatRows;
    static double[][] doubleRows;
    static byte[][] byteRows;
    static short[][] shortRows;
    static char[][] charRows;
    static ByteBuffer onHeap = ByteBuffer.allocate(40);
    static ByteBuffer direct = ByteBuffer.allocateDirect(40).order(ByteOrder.LITTLE_ENDIAN);

    static final VarHandle INT, BYTE, NEXT, STATIC;
    static final VarHandle LONGS = MethodHandles.arrayElementVarHandle(long[].class);
    static final VarHandle BOXES = MethodHandles.arrayElementVarHandle(Box[].class);
    static final VarHandle VIEW = MethodHandles.byteArrayViewVarHandle(int[].class, ByteOrder.BIG_ENDIAN);
    static final AtomicIntegerFieldUpdater<Box> COUNT = AtomicIntegerFieldUpdater.newUpdater(Box.class, "count");
    static final MethodHandle AREA, MIX;
    static final MethodHandle[] CHOICES;

    static {
        try {
            MethodHandles.Lookup lookup = MethodHandles.lookup();
            INT = lookup.findVarHandle(Box.class, "i", int.class);
            BYTE = lookup.findVarHandle(Box.class, "b", byte.class);
            NEXT = lookup.findVarHandle(Box.class, "next", Box.class);
            STATIC = lookup.findStaticVarHandle(Things.class, "sl", long.class);
            AREA = lookup.findVirtual(Shape.class, "area", methodType(int.class, int.class));
            MethodHandle mix = lookup.findStatic(Things.class, "mix", methodType(long.class, long.class, double.class));
            MethodHandle abs = lookup.findStatic(Math.class, "abs", methodType(double.class, double.class));
            MIX = MethodHandles.filterArguments(mix, 1, abs);
            CHOICES = new MethodHandle[] {AREA.bindTo(new Tin()), MethodHandles.identity(int.class)};
        } catch (ReflectiveOperationException e) {
            throw new AssertionError(e);
        }
    }

    static int calls;
    /** Makes one call of a method. */
    static ToLongFunction<LongSupplier> caller = LongSupplier::getAsLong;

    /** Takes the number of calls, and then the generated classes. */
    public static void main(String[] args) throws Exception {
        calls = Integer.parseInt(args[0]);
        for (String name : Arrays.copyOfRange(args, 1, args.length)) {
            Class.forName(name).getMethod("run").invoke(null);
        }
    }

    static int area(Shape shape, int scale) {
        try {
            return (int) AREA.invokeExact(shape, scale);
        } catch (Throwable thrown) {
            return thrown.getClass().getName().length();
        }
    }

    static long mixed(long hash, double value) {
        try {
            return (long) MIX.invokeExact(hash, value);
        } catch (Throwable thrown) {
            throw new AssertionError(thrown);
        }
    }

    static int chosen(int value) {
        try {
            return (int) CHOICES[value & 1].invokeExact(value);
        } catch (Throwable thrown) {
            throw new AssertionError(thrown);
        }
    }

    /** The kinds come one after another as `variety` grows, so that compiled code's guesses turn out wrong. */
    static Box make(int kind, int variety) {
        Box box = switch (Math.floorMod(kind, variety)) {
            case 0 -> new Box();
            case 1 -> new Tin();
            case 2 -> new Crate();
            case 3 -> new Drum();
            case 4 -> new Chest();
            default -> null;
        };
        if (box != null) box.i = kind;
        return box;
    }

    /** No box may lead to a chest, whose `area` could then go round in circles. */
    static Box plain(Box box) {
        return box instanceof Chest ? box.next : box;
    }

    static long mix(long hash, long value) {
        return (hash ^ value) * 0x100000001b3L + (hash >>> 29);
    }

    static long mix(long hash, double value) {
        return mix(hash, Double.doubleToLongBits(value));
    }

    static long mix(long hash, Box box) {
        if (box == null) return hash + 1;
        return mix(mix(hash, box.l + box.i + box.b + box.s + box.c + box.count + (box.z ? 1 : 0)), box.f + box.d);
    }

    static void reset(int round) {
        ints = new int[9];
        longs = new long[9];
        floats = new float[9];
        doubles = new double[9];
        bytes = new byte[40];
        shorts = new short[20];
        chars = new char[20];
        flags = new boolean[40];
        boxes = round % 5 == 4 ? new Crate[9] : new Box[9];

        intRows = new int[][] {new int[100], new int[96], round % 3 == 2 ? null : new int[20]};
        longRows = new long[][] {new long[100], new long[96], new long[20]};
        floatRows = new float[][] {new float[100], new float[96], new float[20]};
        doubleRows = new double[][] {new double[100], new double[96], new double[20]};
        byteRows = new byte[][] {new byte[100], new byte[96], new byte[20]};
        shortRows = new short[][] {new short[100], new short[96], new short[20]};
        charRows = new char[][] {new char[100], new char[96], new char[20]};
        for (int i = 0; i < 192; i++) {
            int row = i & 1, at = i / 2, value = (i + round) * 0x9e3779b9 >> i % 29;
            intRows[row][at] = value;
            longRows[row][at] = (long) value * value;
            floatRows[row][at] = value / 8f;
            doubleRows[row][at] = value / 8.0;
            byteRows[row][at] = (byte) value;
            shortRows[row][at] = (short) value;
            charRows[row][at] = (char) value;
        }
    }

    static long mixRows(long hash) {
        int[] hashes = {
            Arrays.deepHashCode(intRows), Arrays.deepHashCode(longRows), Arrays.deepHashCode(floatRows),
            Arrays.deepHashCode(doubleRows), Arrays.deepHashCode(byteRows), Arrays.deepHashCode(shortRows),
            Arrays.deepHashCode(charRows), onHeap.hashCode(), direct.hashCode(),
        };
        return mix(hash, Arrays.hashCode(hashes) + (kept == null ? 0 : kept.sum()));
    }

    /** The library's own frames differ from one VM to another. */
    static long mix(long hash, Throwable thrown) {
        int lines = 0;
        for (StackTraceElement frame : thrown.getStackTrace()) {
            if (frame.getClassName().startsWith("Random")) lines = lines * 31 + frame.getLineNumber();
        }
        return mix(hash, thrown.getClass().getName().hashCode() + lines);
    }

    static void drive(String name, Method method) {
        long hash = 0;
        reset(0);
        for (int call = 0; call < calls; call++) {
            if (call % 64 == 63) {
                hash = mixRows(hash);
                reset(call / 64);
            }
            int pick = (int) (hash >>> 40);
            int i = pick % 3 == 0 ? INTS[call % INTS.length] : pick % 11;
            long l = pick % 5 == 0 ? (long) INTS[pick % INTS.length] << 32 : hash >> pick % 64;
            double d = pick % 4 == 0 ? DOUBLES[pick / 4 % DOUBLES.length] : pick % 100 / 8.0;
            float f = (float) DOUBLES[call % DOUBLES.length];
            Box box = make(pick, 1 + 6 * call / calls);
            hash = mix(hash, caller.applyAsLong(() -> {
                try {
                    return method.run(i, l, f, d, box);
                } catch (RuntimeException | Error thrown) {
                    if (thrown instanceof VirtualMachineError || thrown instanceof AssertionError) throw thrown;
                    return mix(0, thrown);
                }
            }));
            hash = mix(mix(mix(hash, si + sl), sd), boxes[call % 9]);
            int at = call % 9;
            hash = mix(mix(hash, ints[at] + longs[at] + bytes[at] + shorts[at] + chars[at]), floats[at]);
        }
        System.out.println(name + " " + hash);
    }
}

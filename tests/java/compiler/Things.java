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

    interface Method {
        long run(int i, long l, float f, double d, Box box);
    }

    static final int[] INTS = {0, 1, -1, 2, 7, 31, 32, -33, 255, 65536, Integer.MIN_VALUE, Integer.MAX_VALUE};
    static final double[] DOUBLES = {0.0, -0.0, 1.0, -1.5, 1e10, -1e19, 3e38, 1e300, 1e-320, 0.0 / 0, 1.0 / 0, -1.0 / 0};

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
        return box == null ? hash + 1 : mix(mix(hash, box.l + box.i + box.b + box.s + box.c + (box.z ? 1 : 0)), box.f + box.d);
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
    }

    static void drive(String name, Method method, int calls) {
        long hash = 0;
        for (int call = 0; call < calls; call++) {
            if (call % 64 == 0) reset(call / 64);
            int pick = (int) (hash >>> 40);
            int i = pick % 3 == 0 ? INTS[call % INTS.length] : pick % 11;
            long l = pick % 5 == 0 ? (long) INTS[pick % INTS.length] << 32 : hash >> pick % 64;
            double d = pick % 4 == 0 ? DOUBLES[pick / 4 % DOUBLES.length] : pick % 100 / 8.0;
            try {
                hash = mix(hash, method.run(i, l, (float) DOUBLES[call % DOUBLES.length], d, make(pick, 1 + 6 * call / calls)));
            } catch (RuntimeException thrown) {
                StackTraceElement[] trace = thrown.getStackTrace();
                hash = mix(hash, (thrown.getClass().getName() + trace.length + trace[0].getLineNumber()).hashCode());
            }
            hash = mix(mix(mix(hash, si + sl), sd), boxes[call % 9]);
            hash = mix(mix(hash, ints[call % 9] + longs[call % 9] + bytes[call % 9] + shorts[call % 9] + chars[call % 9]), floats[call % 9]);
        }
        System.out.println(name + " " + hash);
    }
}

/** Fields of every type across block boundaries, the operand stack's shuffles, and the order of evaluation. */
public class FieldsAndLocals {
    static class Base implements Cloneable {
        boolean flag = true;
        byte tiny = -2;
        long big = Long.MIN_VALUE + 1;
        char letter = '\uffff';
        Object first = new int[] {1};
        short small = -3;
        double real = -0.5;
        int count = 4;
        float single = 1.5f;

        Base copy() throws CloneNotSupportedException {
            return (Base) clone();
        }
    }

    static class Large extends Base {
        int count = 40;
        long a = 1, b = 2, c = 3, d = 4, e = 5, f = 6, g = 7;
        Object middle = new int[] {2};
        volatile long shared = -1;
        volatile Object last = new int[] {3};
        byte end = 9;
    }

    static boolean flag;
    static byte tiny;
    static char letter;
    static short small;
    static int count;
    static long big;
    static float single;
    static volatile double real;
    static Object reference;

    public static void main(String[] args) throws CloneNotSupportedException {
        Show.values("defaults", flag, tiny, (int) letter, small, count, big, single, real, reference);
        Show.values("statics", flag ^= true, tiny -= 127, tiny -= 2, (int) --letter, small--, count++, big--, ++single,
                real -= 0.25, reference = "set");
        Large large = new Large();
        print(large);
        Large copy = (Large) large.copy();
        Show.values("updates", large.tiny++, large.big--, (int) ++large.letter, large.small >>>= 1, large.real *= 3,
                large.g <<= 40, large.shared++, large.end += 120, large.single /= 2, large.a = large.b = 77);
        System.gc();
        print(large);
        print(copy);
        long[] longs = {1, 2};
        int[] ints = {1, 2};
        Show.values("elements", longs[0]++, longs[1] += 5, ints[0]--, ints[1] *= 3, longs, ints);
        order(3, 4L);
        Show.values("arguments", mix(1, 2L, 3f, 4d, "five", (byte) 6, '7', (short) 8, true, 10L, 11d));
        Show.values("low slots", slots(1f, 2f, 3f, 4f), slots(1d, 2d), slots(1, 2d, 3L), slots(1, 2L, 3d));
    }

    static void print(Large o) {
        Show.values("fields", o.flag, o.tiny, o.big, (int) o.letter, o.first, o.small, o.real, ((Base) o).count,
                o.single, o.count, o.a, o.b, o.c, o.d, o.e, o.f, o.g, o.middle, o.shared, o.last, o.end);
    }

    /** A value on the operand stack must not follow later changes of the local that it came from. */
    static void order(int i, long j) {
        Show.values("order", i + (i = 10) + i, i++ + i++ * i--, j - (j = 9) - j++, i + (i > 0 ? i++ : i--) + i);
        i = i++;
        int[] cells = new int[20];
        int[] others = {5};
        cells[i] = i = 2;
        cells[i++] += i++;
        int[] first = cells;
        cells[(cells = others)[0]] = 8;
        Show.values("targets", i, first, cells);
        int a = 1;
        int b = 2;
        for (int round = 0; round < 5; round++) {
            a = b + (b = a) * 2;
        }
        Show.values("swaps", a, b);
    }

    static double mix(int a, long b, float c, double d, String e, byte f, char g, short h, boolean i, long j,
            double k) {
        return ((((a * 3 + b) * 3 + c) * 3 + d) * 3 + e.length() + f) * 3 + g - h + (i ? j : -j) * k;
    }

    static float slots(float a, float b, float c, float d) {
        return (a += d) * (b -= a) + (c *= b) - (d /= c);
    }

    static double slots(double a, double b) {
        return (a += b) / (b -= a * a);
    }

    static double slots(int a, double b, long c) {
        return (b += a) * (c <<= 2);
    }

    static double slots(int a, long b, double c) {
        return (b += a) * (c /= 2);
    }
}

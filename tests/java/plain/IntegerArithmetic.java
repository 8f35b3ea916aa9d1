/** Every int and long instruction on edge values, with variable and with constant operands. */
public class IntegerArithmetic {
    static final int[] INTS = {0, 1, -1, 7, -7, 31, 32, 33, 128, 0x8000, Integer.MAX_VALUE, Integer.MIN_VALUE};
    static final long[] LONGS = {0, 1, -1, -7, 63, 64, 1L << 31, 1L << 32, -(1L << 32), Long.MAX_VALUE, Long.MIN_VALUE};

    public static void main(String[] args) {
        for (int a : INTS) {
            Show.values("int", a, -a, ~a, (byte) a, (short) a, (int) (char) a, (long) a, (float) a, (double) a);
            Show.values("int constant", a + 1, a - 200, 5 - a, a * 40_000, a / -1, a % -1, a / 4, a % 4, a / 7, a % 7,
                    a << 33, a >> 31, a >>> 1, a & 0xff, a | -2, a ^ 0x7fff_0000, 1 << a, -9 >> a);
            Show.values("int sign", a == 0, a != 0, a < 0, a <= 0, a > 0, a >= 0, a < 7, 7 < a, a >= -7, a == 128);
            increments(a);
            for (int b : INTS) {
                Show.values("ints", a, b, a + b, a - b, a * b, a & b, a | b, a ^ b, a << b, a >> b, a >>> b,
                        a == b, a != b, a < b, a <= b, a > b, a >= b);
                divide(a, b);
            }
        }
        for (long a : LONGS) {
            Show.values("long", a, -a, ~a, (int) a, (float) a, (double) a);
            Show.values("long constant", a + 1, 1 - a, a * 31, a / -1, a % -1, a / 8, a % 8, a << 65, a >> 63, a >>> 32,
                    a & 0xffff_ffffL, a < 0, a == 0, a >= 1);
            for (long b : LONGS) {
                Show.values("longs", a, b, a + b, a - b, a * b, a & b, a | b, a ^ b, a << b, a >> b, a >>> b,
                        a == b, a != b, a < b, a <= b, a > b, a >= b);
                divide(a, b);
            }
        }
        Show.values("constants", -1, 0, 1, 2, 3, 4, 5, -128, 127, -32_768, 32_767, 32_768, 0L, 1L, 2L);
    }

    static void increments(int a) {
        int small = a;
        int wide = a;
        small += 127;
        small -= 128;
        wide += 32_767;
        wide -= 1000;
        Show.values("increments", small, wide, a++, a, --a);
    }

    static void divide(int a, int b) {
        try {
            Show.values("  quotient", a / b);
        } catch (ArithmeticException e) {
            Show.values("  quotient", e);
        }
        try {
            Show.values("  remainder", a % b);
        } catch (ArithmeticException e) {
            Show.values("  remainder", e);
        }
    }

    static void divide(long a, long b) {
        try {
            Show.values("  quotient", a / b);
        } catch (ArithmeticException e) {
            Show.values("  quotient", e);
        }
        try {
            Show.values("  remainder", a % b);
        } catch (ArithmeticException e) {
            Show.values("  remainder", e);
        }
    }
}

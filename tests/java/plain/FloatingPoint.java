/** Every float and double instruction on edge values, and the functions whose results Java fixes. */
public class FloatingPoint {
    static final double[] VALUES = {
        0.0, -0.0, 1.0, -2.5, 0.1, 3e9, -1e19, Float.MIN_VALUE, Float.MAX_VALUE, Double.MIN_VALUE, Double.MAX_VALUE,
        Double.POSITIVE_INFINITY, Double.NEGATIVE_INFINITY, Double.NaN,
    };

    public static void main(String[] args) {
        for (double a : VALUES) {
            float x = (float) a;
            Show.values("double", a, -a, (int) a, (long) a, (byte) a, (int) (char) a, a + 0.0, a * 1.0, 2.0 - a);
            Show.values("float", x, -x, (int) x, (long) x, (double) x, x + 0f, x * 1f, 2f - x);
            for (double b : VALUES) {
                doubles(a, b);
                floats(x, (float) b);
            }
            Show.values("exact", Math.sqrt(a), Math.floor(a), Math.ceil(a), Math.rint(a), Math.round(a), Math.abs(a),
                    Math.min(a, 0.0), Math.max(a, -0.0), Math.fma(a, 0.1, 1), StrictMath.IEEEremainder(a, 0.7));
            Show.values("circular", StrictMath.sin(a), StrictMath.cos(a), StrictMath.tan(a), StrictMath.asin(a),
                    StrictMath.acos(a), StrictMath.atan(a), StrictMath.atan2(a, -3));
            Show.values("growth", StrictMath.log(a), StrictMath.log10(a), StrictMath.log1p(a), StrictMath.exp(a),
                    StrictMath.expm1(a), StrictMath.sinh(a), StrictMath.cosh(a), StrictMath.tanh(a),
                    StrictMath.pow(a, 1.5), StrictMath.cbrt(a));
        }
        long betweenFloats = (1L << 53) + (1L << 29) + 1;
        Show.values("rounded once", (float) betweenFloats, (float) (double) betweenFloats);
        Show.values("NaN payload", Double.doubleToRawLongBits(Double.longBitsToDouble(0x7ff8_0000_0000_0123L)),
                Float.floatToRawIntBits(Float.intBitsToFloat(0x7fc0_0123)));
    }

    static void doubles(double a, double b) {
        Show.values("doubles", a + b, a - b, a * b, a / b, a % b, a == b, a != b, a < b, a <= b, a > b, a >= b,
                !(a < b), !(a >= b));
    }

    static void floats(float a, float b) {
        Show.values("floats", a + b, a - b, a * b, a / b, a % b, a == b, a != b, a < b, a <= b, a > b, a >= b,
                !(a < b), !(a >= b));
    }
}

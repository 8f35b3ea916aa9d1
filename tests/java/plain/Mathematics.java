import java.lang.reflect.Method;
import java.util.Arrays;
import java.util.Comparator;
import java.util.Random;

/** Every StrictMath function of doubles, bit for bit on seeded values; and Math within its allowed error of them. */
public class Mathematics {
    static final double[] EDGES = {0.0, -0.0, 1, -1, 0.5, 2, Math.PI / 2, Math.PI, 1e22, 709.79, -745.2, 0x1p-28,
        Double.MIN_VALUE, Double.MAX_VALUE, Double.POSITIVE_INFINITY, Double.NEGATIVE_INFINITY, Double.NaN};

    public static void main(String[] args) throws ReflectiveOperationException {
        Random random = new Random(1);
        double[] values = Arrays.copyOf(EDGES, 200);
        for (int i = EDGES.length; i < values.length; i++) {
            values[i] = i % 3 == 0 ? Double.longBitsToDouble(random.nextLong())
                    : Math.scalb(random.nextDouble() - 0.5, random.nextInt(14) - 4);
        }
        Method[] functions = StrictMath.class.getMethods();
        Arrays.sort(functions, Comparator.comparing(Method::toString));
        for (Method strict : functions) {
            Class<?>[] types = strict.getParameterTypes();
            if (types.length == 0 || !Arrays.stream(types).allMatch(type -> type == double.class)) {
                continue;
            }
            Method loose = Math.class.getMethod(strict.getName(), types);
            long hash = 0;
            int strays = 0;
            for (int i = 0; i < values.length; i++) {
                Object[] arguments = Arrays.copyOf(new Object[] {values[i], values[i * 7 % values.length],
                    values[i / 2]}, types.length);
                double exact = ((Number) strict.invoke(null, arguments)).doubleValue();
                double near = ((Number) loose.invoke(null, arguments)).doubleValue();
                hash = Long.rotateLeft(hash, 5) * 31 + Double.doubleToLongBits(exact);
                strays += Double.compare(exact, near) == 0 || Math.abs(exact - near) <= 2 * Math.ulp(exact) ? 0 : 1;
            }
            Show.values(strict.getName(), hash, strays);
        }
        Show.values("integers", Math.multiplyHigh(Long.MIN_VALUE, -3), Math.floorMod(-7L, 3), Math.floorDiv(-7, 2));
        Show.message("overflow", () -> Math.multiplyExact(1L << 32, 1L << 31));
    }
}

import java.io.BufferedInputStream;
import java.io.BufferedOutputStream;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.FileInputStream;
import java.io.IOException;

/** Reads pairs of doubles from a file, and writes for each pair what the named StrictMath functions give. */
public class Oracle {
    public static void main(String[] args) throws IOException {
        try (var in = new DataInputStream(new BufferedInputStream(new FileInputStream(args[0])));
                var out = new DataOutputStream(new BufferedOutputStream(System.out))) {
            for (int pairs = in.available() / 16; pairs > 0; pairs--) {
                double x = in.readDouble();
                double y = in.readDouble();
                for (int i = 1; i < args.length; i++) {
                    out.writeDouble(apply(args[i], x, y));
                }
            }
        }
    }

    static double apply(String function, double x, double y) {
        return switch (function) {
            case "sin" -> StrictMath.sin(x);
            case "cos" -> StrictMath.cos(x);
            case "tan" -> StrictMath.tan(x);
            case "asin" -> StrictMath.asin(x);
            case "acos" -> StrictMath.acos(x);
            case "atan" -> StrictMath.atan(x);
            case "atan2" -> StrictMath.atan2(x, y);
            case "log" -> StrictMath.log(x);
            case "log10" -> StrictMath.log10(x);
            case "log1p" -> StrictMath.log1p(x);
            case "expm1" -> StrictMath.expm1(x);
            case "sinh" -> StrictMath.sinh(x);
            case "cosh" -> StrictMath.cosh(x);
            case "tanh" -> StrictMath.tanh(x);
            case "remainder" -> StrictMath.IEEEremainder(x, y);
            default -> throw new IllegalArgumentException(function);
        };
    }
}

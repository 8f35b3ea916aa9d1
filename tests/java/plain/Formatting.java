import java.math.BigDecimal;
import java.math.BigInteger;
import java.math.MathContext;
import java.text.DecimalFormat;
import java.text.DecimalFormatSymbols;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.util.Base64;
import java.util.HexFormat;
import java.util.Locale;
import java.util.UUID;

/** Formatting and parsing of numbers, big numbers, times and bytes. */
public class Formatting {
    public static void main(String[] args) {
        System.out.printf(Locale.US, "%5d|%-5d|%05d|%,d|%x|%o|%+d%n", 42, 42, -42, Long.MAX_VALUE, -1, 8, 1);
        System.out.printf(Locale.US, "%.3f|%10.2e|%g|%a|%f%n", Math.PI, 12345.678, 1e-5, 0.75, Double.NaN);
        System.out.printf(Locale.US, "%2$s|%1$S|%3$b|%4$c|%%|%1$.2s%n", "reef", null, true, 'x');
        Show.message("a wrong conversion", () -> String.format("%d", "text"));
        Show.values("parsing", Long.parseLong("-zz", 36), Integer.parseUnsignedInt("4294967295"), Integer.decode("#7f"),
                Double.parseDouble("2.2250738585072012e-308"), Float.parseFloat("0x1.8p1"), Long.toBinaryString(-6));
        Show.values("decimals", new DecimalFormat("#,##0.00", DecimalFormatSymbols.getInstance(Locale.US)).format(-1e6),
                BigDecimal.valueOf(2).sqrt(new MathContext(40)), new BigDecimal(0.1), new BigDecimal("1.50").pow(3));
        BigInteger large = BigInteger.valueOf(3).pow(200);
        Show.values("integers", large, large.modPow(large, BigInteger.TWO.pow(89).subtract(BigInteger.ONE)),
                large.multiply(large).divide(large.shiftRight(100)).toString(36));
        Show.values("times", Instant.ofEpochSecond(1_000_000_000, 5), LocalDate.parse("2024-02-28").plusDays(2),
                LocalDate.of(2000, 1, 1).getDayOfWeek(), Duration.ofMillis(98_765_432));
        byte[] bytes = large.toByteArray();
        Show.values("bytes", Base64.getEncoder().encodeToString(bytes), HexFormat.of().formatHex(bytes),
                new UUID(1, -2));
    }
}

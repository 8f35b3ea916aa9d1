import java.text.DecimalFormat;
import java.text.NumberFormat;
import java.text.ParseException;
import java.util.HexFormat;
import java.util.Locale;
import java.util.UUID;

/** Formatting and parsing of numbers. */
public class Numbers {
    public static void main(String[] args) throws ParseException {
        Show.values("format", String.format("%08.3f %+d %,d %o %a %10.4e %S", 2.5, 7, 1L << 40, 8, 1.0, 1e9, "up"));
        Show.values("parse", Double.parseDouble("1.25e-7"), Float.parseFloat("0x1.8p1"), Long.parseLong("-12"),
                Double.parseDouble("123456789012345678901234567890e250"), Integer.decode("0x7f"));
        Show.values("pattern", new DecimalFormat("#,##0.00;(#)").format(-1234.567),
                new DecimalFormat("0.0%").parse("12.5%"));
        Locale swiss = new Locale(new String("de"), new String("CH"));
        Show.values("locale", swiss.toLanguageTag(), NumberFormat.getInstance(swiss).format(0.125),
                NumberFormat.getInstance(Locale.ITALY).parse("1.234,5"), String.format(swiss, "%.1f", 2.25));
        Show.values("others", HexFormat.of().formatHex(new byte[] {1, -1}), new UUID(1, 2),
                NumberFormat.getPercentInstance(Locale.US).format(0.5));
    }
}

import java.nio.charset.Charset;
import java.text.Normalizer;
import java.text.NumberFormat;
import java.time.Instant;
import java.time.ZoneId;
import java.time.format.DateTimeFormatter;
import java.util.HexFormat;
import java.util.Locale;
import java.util.TimeZone;

/** Charsets, locales and time zones, whose data the library reads from the JDK's files. */
public class Localisation {
    public static void main(String[] args) {
        for (String name : new String[] {"UTF-8", "UTF-16", "windows-1252", "KOI8-R", "Shift_JIS", "IBM037"}) {
            byte[] bytes = "a\u00e9\u0416\u6f22".getBytes(Charset.forName(name));
            Show.values(name, HexFormat.of().formatHex(bytes), escaped(new String(bytes, Charset.forName(name))));
        }
        Show.values("normalised", escaped(Normalizer.normalize("\u00e9\ufb01", Normalizer.Form.NFKD)));
        Instant instant = Instant.parse("2021-03-28T01:30:00Z");
        DateTimeFormatter german = DateTimeFormatter.ofPattern("EEEE d MMMM", Locale.GERMANY);
        Show.values("german", NumberFormat.getInstance(Locale.GERMANY).format(-1234567.891),
                escaped(german.format(instant.atZone(ZoneId.of("Z")))));
        Show.values("zones", instant.atZone(ZoneId.of("Europe/Berlin")), instant.atZone(ZoneId.of("Asia/Kathmandu")),
                TimeZone.getDefault().getID());
    }

    static String escaped(String text) {
        return text.chars().mapToObj(Integer::toHexString).toList().toString();
    }
}

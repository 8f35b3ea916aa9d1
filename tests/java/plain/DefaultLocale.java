import java.nio.charset.Charset;
import java.util.Locale;

/** What the environment's locale makes of the defaults. */
public class DefaultLocale {
    public static void main(String[] args) {
        Show.values("defaults", Locale.getDefault(), Locale.getDefault(Locale.Category.FORMAT), Charset.defaultCharset(),
                System.getProperty("native.encoding"), "\u00e9");
    }
}

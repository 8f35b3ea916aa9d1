import java.io.InputStream;
import java.net.*;
import java.nio.charset.Charset;
import java.nio.file.spi.FileSystemProvider;
import java.text.*;
import java.util.*;
import java.util.random.RandomGenerator;

/** Resources, services and text services. */
public class ResourceUses extends Opened {
    public static final class Words extends ListResourceBundle {
        @Override
        protected Object[][] getContents() {
            return new Object[][] {{"greeting", "hello {0}"}};
        }
    }

    final BreakIterator words = BreakIterator.getWordInstance();
    final Collator collator = Collator.getInstance(Locale.FRENCH);
    final MessageFormat message = new MessageFormat("{0} has {1,choice,0#none|1#{1,number,integer}}");
    final NumberFormat money = NumberFormat.getCurrencyInstance(Locale.GERMANY);
    final DateFormat date = new SimpleDateFormat("EEE d MMM yyyy zzz", Locale.US);
    final Scanner scanner = new Scanner("1 2.5 one\n3 4.5 two\n");
    final URL own = ResourceUses.class.getResource("ResourceUses.class");

    @Override
    void use() throws Exception {
        try (InputStream application = ResourceUses.class.getResourceAsStream("ResourceUses.class");
                InputStream library = Object.class.getResourceAsStream("Object.class");
                InputStream byUrl = own.openStream()) {
            Show.values("resources", application.read(), library.read(), byUrl.read(),
                    ClassLoader.getSystemResource("missing" + 1), String.class.getResource("String.class"),
                    ClassLoader.getSystemResources("ResourceUses.class").hasMoreElements());
        }
        String greeting = ResourceBundle.getBundle(Words.class.getName(), Locale.ITALY).getString("greeting");
        Show.values("services", MessageFormat.format(greeting, "you"), RandomGenerator.of("SplittableRandom").nextInt(1),
                ServiceLoader.load(FileSystemProvider.class).stream().count(), Charset.forName("Shift_JIS").encode("a"),
                Charset.availableCharsets().containsKey("KOI8-R"));

        for (BreakIterator breaks : List.of(BreakIterator.getSentenceInstance(), BreakIterator.getLineInstance(),
                BreakIterator.getWordInstance(new Locale("th")), words)) {
            breaks.setText(new StringBuilder("One two. Three.").toString());
            Show.values("breaks", breaks.next(), breaks.next());
        }
        Show.values("text", collator.compare(new String("\u00e9t\u00e9"), new String("ete")),
                collator.getCollationKey(new String("a")).toByteArray().length, message.format(new Object[] {"it", 2}),
                money.format(1234.5), money.parse(money.format(2)), date.format(new Date(86_400_000L * 200)).length(),
                date.parse("Mon 3 Feb 2020 GMT").getTime(), Normalizer.normalize("\u00e9", Normalizer.Form.NFD).length(),
                new Bidi("a \u05d0", Bidi.DIRECTION_LEFT_TO_RIGHT).getRunCount(), IDN.toASCII("b\u00fccher"),
                NumberFormat.getCompactNumberInstance(Locale.US, NumberFormat.Style.LONG).format(2_000_000));
        Show.values("scanned", scanner.hasNextInt(), scanner.nextInt(), scanner.nextDouble(), scanner.hasNextLine(),
                scanner.nextLine());
    }

    public static void main(String[] args) throws Exception {
        new ResourceUses().useTwice();
    }
}

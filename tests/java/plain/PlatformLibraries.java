import java.beans.Introspector;
import java.beans.PropertyDescriptor;
import java.sql.DriverManager;
import java.sql.Timestamp;
import java.text.BreakIterator;
import java.text.Collator;
import java.text.MessageFormat;
import java.text.Normalizer;
import java.time.Duration;
import java.time.LocalDate;
import java.time.chrono.JapaneseDate;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.Locale;
import java.util.logging.Handler;
import java.util.logging.Level;
import java.util.logging.LogRecord;
import java.util.logging.Logger;
import java.util.random.RandomGeneratorFactory;
import java.util.stream.Stream;
import javax.crypto.Cipher;
import javax.crypto.spec.GCMParameterSpec;
import javax.crypto.spec.SecretKeySpec;

/** Logging, which finds its caller on the stack; SQL's types, beans, text, calendars and ciphers. */
public class PlatformLibraries {
    public static class Bean {
        public int getSize() { return 1; }
        public void setSize(int size) { }
        public boolean isEmpty() { return false; }
    }

    public static void main(String[] args) throws Exception {
        Logger logger = Logger.getLogger("shop");
        logger.setUseParentHandlers(false);
        logger.addHandler(new Handler() {
            @Override
            public void publish(LogRecord record) {
                Show.values("log", record.getLevel(), record.getSourceClassName(), record.getSourceMethodName(),
                        MessageFormat.format(record.getMessage(), record.getParameters()));
            }

            @Override public void flush() { }
            @Override public void close() { }
        });
        logger.log(Level.WARNING, "{0,choice,0#none|1<{0} items}", 3);
        logger.fine("dropped");
        System.getLogger("shop").log(System.Logger.Level.ERROR, "through the system's logger");

        Show.values("sql", Timestamp.valueOf("2001-02-03 04:05:06.7").toLocalDateTime());
        Show.message("no driver", () -> DriverManager.getConnection("jdbc:none:"));
        Show.values("bean", Arrays.stream(Introspector.getBeanInfo(Bean.class).getPropertyDescriptors())
                .map(PropertyDescriptor::getName).toList());
        BreakIterator words = BreakIterator.getWordInstance(Locale.US);
        words.setText("It's 3.5 km.");
        Show.values("text", words.next(), words.next(2),
                Normalizer.normalize("\ufb01\u00e9", Normalizer.Form.NFKD).length(),
                Stream.of("b", "A", "a").sorted(Collator.getInstance(Locale.US)).toList(), Character.getName(0x2603));
        Show.values("time", JapaneseDate.from(LocalDate.of(2019, 5, 1)), Duration.parse("P1DT0.5S").multipliedBy(3));
        Show.values("random", RandomGeneratorFactory.of("L64X128MixRandom").create(1L).nextLong());
        Cipher cipher = Cipher.getInstance("AES/GCM/NoPadding");
        cipher.init(Cipher.ENCRYPT_MODE, new SecretKeySpec(Scratch.noise(16), "AES"),
                new GCMParameterSpec(128, Scratch.noise(12)));
        Show.values("cipher", HexFormat.of().formatHex(cipher.doFinal(Scratch.noise(20))));
    }
}

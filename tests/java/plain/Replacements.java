import java.io.IOException;
import java.io.InterruptedIOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.lang.reflect.Proxy;
import java.nio.charset.Charset;
import java.util.AbstractList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Formattable;
import java.util.List;
import java.util.Locale;
import java.util.ResourceBundle;
import java.util.TimeZone;
import java.util.function.Consumer;

/** The library methods that Atoll replaces or runs in its own way behave as the library's own. */
public class Replacements {
    public static void main(String[] args) {
        printers();
        keys();
        walks();
        for (String name : new String[] {null, "a/b"}) {
            Show.thrown("library " + name, () -> System.loadLibrary(name));
        }
        Show.message("a relative library", () -> System.load("relative.so"));

        Proxy.newProxyInstance(null, new Class<?>[] {Runnable.class}, (proxy, method, arguments) -> null);
        List<String> packages = Arrays.stream(Package.getPackages()).map(Package::getName).toList();
        Show.values("packages", packages.contains("java.lang"), packages.contains("javax.naming"),
                packages.stream().anyMatch(name -> name.contains("proxy")), findPackage("javax.naming.ldap"));
    }

    @SuppressWarnings("deprecation")
    static Package findPackage(String name) {
        return Package.getPackage(name);
    }

    static void printers() {
        for (IOException failure : List.of(new InterruptedIOException(), new IOException())) {
            PrintWriter failing = new PrintWriter(new StringWriter() {
                boolean hasFailed;

                @Override
                public void flush() {
                    if (!hasFailed) {
                        hasFailed = true;
                        Replacements.<RuntimeException>raise(failure);
                    }
                }
            }, true);
            failing.printf("x");
            Show.values("a failing flush", Thread.interrupted(), failing.checkError());
        }

        StringWriter text = new StringWriter();
        PrintWriter writer = new PrintWriter(text);
        Formattable nested = (formatter, flags, width, precision) -> {
            writer.printf(Locale.GERMANY, "(%.1f)", 1.5);
            formatter.format("%s", formatter.locale());
        };
        writer.printf(Locale.US, "%.1f %s %.1f ", 1.5, nested, 2.5).printf((Locale) null, "%,d", 1000);
        Show.values("nested", text);
        try {
            System.out.printf("%d", "x");
        } catch (IllegalArgumentException e) {
            Show.values("trace", (Object[]) e.getStackTrace());
        }
    }

    @SuppressWarnings("unchecked")
    static <T extends Throwable> void raise(Throwable thrown) throws T {
        throw (T) thrown;
    }

    /** A string that has been a cache's key is still the first of its contents to be interned. */
    static void keys() {
        List<Consumer<String>> users = List.of(Charset::isSupported, TimeZone::getTimeZone, ResourceBundle::getBundle);
        for (int index = 0; index < users.size(); index++) {
            String key = "unusual" + index;
            Consumer<String> user = users.get(index);
            Show.thrown("key", () -> user.accept(key));
            Show.values("  interned itself", key.intern() == key);
        }
        for (String tag : List.of("de-u-co-phonebk", "en-a-bc-x-own", "ja-JP-u-ca-japanese-x-lvariant-JP", "x-only")) {
            Locale locale = Locale.forLanguageTag(tag);
            Show.values("cached locale", locale, locale.toLanguageTag(), locale == Locale.forLanguageTag(tag));
        }
    }

    static void walks() {
        List<Integer> list = new AbstractList<>() {
            @Override
            public Integer get(int index) {
                throw new AssertionError("an empty list has nothing to get");
            }

            @Override
            public int size() {
                StackWalker.getInstance().forEach(frame -> Show.values("frame", frame));
                Show.values("context", new Context().count(Collections.class));
                Show.values("trace", (Object[]) new Throwable().getStackTrace());
                throw new IllegalStateException();
            }
        };
        Show.thrown("shuffle", () -> Collections.shuffle(list));
    }

    @SuppressWarnings("removal")
    static final class Context extends SecurityManager {
        long count(Class<?> type) {
            return Arrays.stream(getClassContext()).filter(type::equals).count();
        }
    }
}

import java.nio.charset.Charset;
import java.util.Locale;
import java.util.regex.Pattern;

/** Literals, interning, both of the library's encodings, and every shape of concatenation. */
public class Strings {
    static final String WIDE = "\u00e9\u03a9\u0000\ud83c\udf0a";

    static final class Counting {
        int calls;

        @Override
        public String toString() {
            return ++calls == 3 ? null : "call" + calls;
        }
    }

    public static void main(String[] args) {
        concatenate(true, (byte) -1, 'c', (short) -2, Integer.MIN_VALUE, Long.MIN_VALUE, 1e10f, -0.0, null);
        String built = new StringBuilder("re").append("ef").toString();
        String fresh = new StringBuilder("never a ").append("literal").toString();
        Show.values("interning", built == "reef", built.intern() == "reef", fresh.intern() == fresh.intern(),
                "Strings" == Strings.class.getName(), built + "" == built, WIDE == new String(WIDE).intern());
        Show.values("wide", WIDE.length(), WIDE.chars().toArray(), WIDE.codePoints().toArray(), WIDE.hashCode());
        char omega = WIDE.charAt(1);
        Show.values("widened", (built + omega).chars().toArray(), ("\u00e9" + built + 1 + WIDE).chars().toArray(),
                (built + "\ud800").chars().toArray(), WIDE.toUpperCase(Locale.ROOT).chars().toArray());
        for (String name : new String[] {"UTF-8", "UTF-16", "UTF-16LE", "ISO-8859-1", "US-ASCII"}) {
            byte[] bytes = WIDE.getBytes(Charset.forName(name));
            Show.values(name, bytes, new String(bytes, Charset.forName(name)).equals(WIDE));
        }
        String text = "  The lagoon, the reef; the sea.  ";
        Show.values("methods", text.strip(), text.indexOf("reef"), text.lastIndexOf('e'), text.replace("the", "a"),
                text.split("[,;] "), text.compareTo(built), String.join("/", "a", "b"), text.substring(6, 12),
                text.toLowerCase(Locale.ROOT), new StringBuilder(text).reverse().insert(3, 1.5).delete(9, 20));
        Show.values("patterns", Pattern.compile("(?i)the (\\w+)").matcher(text).replaceAll("<$1>"));
        String lengthy = "abc".repeat(3000) + omega + "xyz".repeat(3000);
        Show.values("long", lengthy.length(), lengthy.hashCode(), lengthy.indexOf("xyzx"), lengthy.intern().length(),
                lengthy.substring(0, 9000).equals("abc".repeat(3000)));
        Show.values("block", """
                one
                  two\
                three""".lines().toList());
    }

    static void concatenate(boolean z, byte b, char c, short s, int i, long j, float f, double d, Object none) {
        System.out.println("" + z + b + c + s + i + j + f + d + none);
        System.out.println(b + s + "|" + b + s + (char) (c + 1) + (c + 1));
        System.out.println("tags \u0001 and \u0002 in a constant: ".length() + ("\u0001" + i + "\u0002").length());
        Show.values("tags", ("\u0001" + c + "\u0002" + z).chars().toArray());
        Counting counting = new Counting();
        System.out.println(counting + " " + counting + " " + counting + " " + (String) none + Integer.valueOf(4));
        String sum = null;
        for (int round = 0; round < 3; round++) {
            sum += round;
            sum += f / 3;
        }
        System.out.println(sum);
        Show.thrown("a throwing toString", () -> System.out.println("x" + new Object() {
            @Override
            public String toString() {
                throw new IllegalStateException();
            }
        }));
    }
}

import java.io.ByteArrayOutputStream;
import java.io.PrintStream;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.charset.Charset;
import java.util.Locale;

/** Printers that outlive the scope, and printers inside it. */
public class Printing {
    static final PrintWriter WRITER = new PrintWriter(System.out, true);
    static final StringBuffer BUFFER = new StringBuffer("kept");

    public static void main(String[] args) throws Exception {
        System.out.println(1.5 + " " + 2.5f + " " + Long.MIN_VALUE + " " + 1e-300);
        System.out.println(new char[] {'a', 'b'});
        System.out.printf("%d %.2f%n", 1234, Math.PI);
        System.out.printf(Locale.GERMANY, "%,d %,.3f%n", 1234567, 1234.5).printf((Locale) null, "%5s|%n", "x");
        WRITER.printf("%x %e%n", 255, 12345.678).format(Locale.ROOT, "%g%n", 0.5);
        System.out.println(BUFFER.toString());
        Show.message("no pattern", () -> System.out.printf("%q"));

        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        PrintStream stream = new PrintStream(bytes, true, Charset.forName(new String("UTF-16BE")));
        stream.printf("%c", 0x1f600).close();
        Show.values("closed stream", stream.checkError(), stream.printf("late").checkError(), bytes.size());
        StringWriter text = new StringWriter();
        PrintWriter writer = new PrintWriter(text);
        writer.printf("%b", true).close();
        Show.values("closed writer", writer.checkError(), writer.printf("late").checkError(), text);
    }
}

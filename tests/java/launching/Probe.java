import java.awt.image.BufferedImage;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.nio.charset.Charset;
import java.util.Locale;
import java.util.Stack;
import java.util.concurrent.FutureTask;

/** Answers the question in its first argument about how it was launched. */
public class Probe {
    static class Inner {
        static boolean asserts() {
            boolean isOn = false;
            assert isOn = true;
            return isOn;
        }
    }

    public static void main(String[] args) throws Exception {
        Module base = Object.class.getModule();
        Module own = Probe.class.getModule();
        System.out.println(switch (args[0]) {
            case "launch" -> String.join("|", args) + " " + System.getProperty("java.class.path") + " "
                    + System.getProperty("sun.java.command");
            case "encapsulation" -> "open " + String.class.getDeclaredField("value").trySetAccessible()
                    + ", exported " + base.isExported("sun.nio.ch", own);
            case "assertions" -> Probe.class.desiredAssertionStatus() + " " + Inner.asserts() + " "
                    + Stack.class.desiredAssertionStatus() + " " + Locale.class.desiredAssertionStatus();
            case "properties" -> System.getProperties().entrySet().stream().map(Object::toString)
                    .filter(entry -> entry.startsWith("p.")).sorted().toList()
                    + " " + Locale.getDefault().getLanguage() + " " + Charset.defaultCharset();
            case "stack" -> stack();
            case "input" -> input();
            case "jni" -> jni();
            case "awt" -> new BufferedImage(1, 1, BufferedImage.TYPE_INT_RGB).createGraphics();
            case "newer" -> new OwnLoader().define(new ClassBytes("Newer", "java/lang/Object").version(62).toBytes());
            default -> throw new IllegalArgumentException(args[0]);
        });
    }

    /** Whether a deep recursion fits, in the main thread and in a new one. */
    static String stack() throws Exception {
        FutureTask<Boolean> task = new FutureTask<>(() -> fits(200_000));
        new Thread(task).start();
        return fits(200_000) + " " + task.get();
    }

    static boolean fits(int depth) {
        try {
            return depth == 0 || fits(depth - 1);
        } catch (StackOverflowError e) {
            return false;
        }
    }

    static String input() throws IOException {
        return System.in.available() + " available, " + new BufferedReader(new InputStreamReader(System.in)).lines()
                .count() + " lines, then " + System.in.read();
    }

    static String jni() {
        System.loadLibrary("driver");
        return "loaded";
    }
}

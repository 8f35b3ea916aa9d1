import java.awt.image.BufferedImage;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.lang.management.ManagementFactory;
import java.lang.ref.WeakReference;
import java.nio.ByteBuffer;
import java.nio.charset.Charset;
import java.util.Locale;
import java.util.Stack;
import java.util.concurrent.FutureTask;
import java.util.function.Supplier;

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
            case "given" -> System.getProperties().stringPropertyNames().stream()
                    .filter(name -> System.getProperty(name).equals("given")).sorted().toList();
            case "arguments" -> ManagementFactory.getRuntimeMXBean().getInputArguments();
            case "heap" -> Math.round(Runtime.getRuntime().maxMemory() / (double) (64 << 20)) * 64 + " MiB";
            case "processors" -> Runtime.getRuntime().availableProcessors() + " "
                    + ManagementFactory.getOperatingSystemMXBean().getAvailableProcessors();
            case "direct" -> fails(() -> ByteBuffer.allocateDirect(2 << 20));
            case "fill" -> fails(() -> new byte[1 << 30]);
            case "collects" -> collects();
            case "boxes" -> Integer.valueOf(500) == Integer.valueOf(500);
            case "class" -> describe(Class.forName(args[1]));
            case "stack" -> stack();
            case "input" -> input();
            case "unverifiable" -> unverifiable();
            case "jni" -> jni();
            case "awt" -> new BufferedImage(1, 1, BufferedImage.TYPE_INT_RGB).createGraphics();
            case "newer" -> new OwnLoader().define(new ClassBytes("Newer", "java/lang/Object").version(62).toBytes());
            default -> throw new IllegalArgumentException(args[0]);
        });
    }

    static boolean fails(Supplier<Object> allocation) {
        try {
            allocation.get();
            return false;
        } catch (OutOfMemoryError e) {
            return true;
        }
    }

    static boolean collects() {
        WeakReference<Object> reference = new WeakReference<>(new Object());
        System.gc();
        return reference.get() == null;
    }

    static String describe(Class<?> type) throws ReflectiveOperationException {
        return type.getClassLoader() + " " + type.getModule().getName() + " "
                + type.getPackage().getImplementationVersion() + " " + type.getField("TEXT").get(null);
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

    /** Calls a method that returns an int as an object. */
    static Object unverifiable() throws ReflectiveOperationException {
        byte[] bytes = new ClassBytes("Bad", "java/lang/Object").method("m", "()Ljava/lang/Object;", 0x03, 0xB0).toBytes();
        return new OwnLoader().define(bytes).getMethod("m").invoke(null);
    }

    static String jni() {
        System.loadLibrary("driver");
        return "loaded";
    }
}

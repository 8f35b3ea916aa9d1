import com.sun.management.OperatingSystemMXBean;
import java.io.ByteArrayOutputStream;
import java.io.DataOutputStream;
import java.io.File;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.nio.ByteBuffer;
import java.util.Random;
import java.util.concurrent.locks.LockSupport;
import java.util.zip.Deflater;
import javax.realtime.LTMemory;
import javax.realtime.PriorityParameters;
import javax.realtime.RealtimeThread;
import javax.realtime.ThrowBoundaryError;

/**
 * How long ordinary work holds up an urgent thread, which asks to run every 100 microseconds. A delay counts only as
 * far as the process has used a processor meanwhile, since the rest is the machine's. Each figure is the worst delay of
 * one try, and the least of several tries.
 *
 * Usage: Blocking SCALE TRIES. Prints microseconds for each kind of work.
 */
public class Blocking {
    interface Work {
        void run() throws Exception;
    }

    static final int PAUSE_NANOS = 100_000;
    static final OperatingSystemMXBean SYSTEM = (OperatingSystemMXBean) ManagementFactory.getOperatingSystemMXBean();
    static final Object MONITOR = new Object();
    static volatile long worst;
    static Object kept;
    static int tries;
    static int serial;

    public static void main(String[] args) throws Exception {
        int scale = Integer.parseInt(args[0]);
        tries = Integer.parseInt(args[1]);
        Thread urgent = new RealtimeThread(new PriorityParameters(35), null, null, null, null, Blocking::watch);
        urgent.setDaemon(true);
        urgent.start();

        String text = "a".repeat(scale << 21);
        measure("control", () -> kept = text + serial++, () -> kept.hashCode());
        measure("intern", () -> kept = text + serial++, () -> ((String) kept).intern());
        measure("widening", () -> kept = text + '\u20ac');
        measure("long-path", () -> new File(text).exists());
        measure("boundary-error", () -> inScope(text.length() * 2L, () -> {
            throw new IllegalStateException(text + serial);
        }));

        byte[] letters = new byte[scale << 15];
        Random random = new Random(1);
        for (int i = 0; i < letters.length; i++) {
            letters[i] = (byte) "ACGT".charAt(random.nextInt(4));
        }
        measure("deflate", () -> deflate(letters));
        measure("free-buffer", () -> kept = ByteBuffer.allocateDirect(scale << 24), Blocking::collect);
        measure("leave-scopes", () -> inScope(scale << 20, () -> {
            for (int i = 0; i < scale * 5000; i++) {
                new LTMemory(0);
            }
        }));

        byte[] classFile = classOf(scale * 500);
        measure("load-class", () -> kept = new Loader().initialize(classFile));
        measure("unload-class", () -> kept = new Loader().initialize(classFile), Blocking::collect);

        startWaiters(scale * 100);
        measure("dump-threads", () -> kept = ManagementFactory.getThreadMXBean().dumpAllThreads(true, false));
        measure("notify-all", () -> {
            synchronized (MONITOR) {
                MONITOR.notifyAll();
            }
        });
    }

    static void watch() {
        while (true) {
            long wall = System.nanoTime();
            long processor = SYSTEM.getProcessCpuTime();
            LockSupport.parkNanos(PAUSE_NANOS);
            long taken = Math.min(System.nanoTime() - wall, SYSTEM.getProcessCpuTime() - processor);
            worst = Math.max(worst, taken - PAUSE_NANOS);
        }
    }

    static void measure(String name, Work work) throws Exception {
        measure(name, () -> kept = null, work);
    }

    static void measure(String name, Work preparation, Work work) throws Exception {
        long least = Long.MAX_VALUE;
        for (int i = 0; i < tries; i++) {
            preparation.run();
            Thread.sleep(5);
            worst = 0;
            work.run();
            Thread.sleep(2);
            least = Math.min(least, worst);
        }
        System.out.println(name + "=" + least / 1000);
    }

    static void collect() throws InterruptedException {
        kept = null;
        System.gc();
        Thread.sleep(30);
    }

    static void inScope(long bytes, Runnable logic) throws InterruptedException {
        Thread thread = new RealtimeThread(new PriorityParameters(11), null, null, null, null, () -> {
            try {
                new LTMemory(bytes).enter(logic);
            } catch (ThrowBoundaryError expected) {
                kept = expected;
            }
        });
        thread.start();
        thread.join();
    }

    static void deflate(byte[] input) {
        Deflater deflater = new Deflater(Deflater.BEST_COMPRESSION);
        deflater.setDictionary(input);
        deflater.setInput(input);
        deflater.finish();
        deflater.deflate(new byte[input.length]);
        deflater.end();
    }

    static void startWaiters(int count) throws InterruptedException {
        for (int i = 0; i < count; i++) {
            Thread waiter = new Thread(() -> {
                synchronized (MONITOR) {
                    try {
                        while (true) {
                            MONITOR.wait();
                        }
                    } catch (InterruptedException e) {
                        return;
                    }
                }
            });
            waiter.setDaemon(true);
            waiter.start();
        }
        Thread.sleep(100);
    }

    static final class Loader extends ClassLoader {
        Class<?> initialize(byte[] classFile) throws ClassNotFoundException {
            return Class.forName(defineClass(null, classFile, 0, classFile.length).getName(), true, this);
        }
    }

    /** A class with so many static methods, whose initialiser is long too. */
    static byte[] classOf(int methods) throws IOException {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        DataOutputStream out = new DataOutputStream(bytes);
        out.writeInt(0xcafebabe);
        out.writeInt(52);

        // The constants: four texts, two classes, and then the methods' names.
        out.writeShort(7 + methods);
        for (String text : new String[] {"Large", "java/lang/Object", "Code", "()V"}) {
            out.writeByte(1);
            out.writeUTF(text);
        }
        out.write(new byte[] {7, 0, 1, 7, 0, 2});
        for (int i = 0; i < methods; i++) {
            out.writeByte(1);
            out.writeUTF(i == 0 ? "<clinit>" : "method" + i);
        }

        for (int word : new int[] {0x20, 5, 6, 0, 0, methods}) {
            out.writeShort(word);
        }
        for (int i = 0; i < methods; i++) {
            int pairs = i == 0 ? methods : 8;
            for (int word : new int[] {8, 7 + i, 4, 1, 3, 0, 13 + 2 * pairs, 1, 1, 0, 1 + 2 * pairs}) {
                out.writeShort(word);
            }
            // Each pair is iconst_0 and istore_0. A return follows, and no handlers or attributes.
            for (int pair = 0; pair < pairs; pair++) {
                out.writeShort(0x033b);
            }
            out.writeByte(0xb1);
            out.writeInt(0);
        }
        out.writeShort(0);
        return bytes.toByteArray();
    }
}

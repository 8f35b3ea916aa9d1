import atoll.spaces.CommonMemory;
import java.io.FileInputStream;
import java.lang.reflect.Array;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.zip.Deflater;
import javax.isolate.Isolate;
import javax.realtime.ImmortalMemory;
import javax.realtime.LTMemory;
import javax.realtime.PriorityParameters;
import javax.realtime.RealtimeThread;

/** Takes all that it can get of one thing, says what stopped it, and keeps it until the good tenant has finished. */
public class Hostile {
    static final CommonMemory COMMON = CommonMemory.instance();
    static final List<Object> KEPT = new ArrayList<>();
    static byte[] spare = new byte[200_000];

    public static void main(String[] args) throws Exception {
        // There may be no room to publish anything afterwards.
        int[] isDone = COMMON.allocate(() -> new int[1]);
        COMMON.publish(args[0], isDone);
        try {
            while (true) {
                take(args[0]);
            }
        } catch (Throwable refusal) {
            spare = null;
            System.out.println(refusal);
        }
        isDone[0] = 1;
        idle();
    }

    static void take(String what) throws Exception {
        switch (what) {
            case "heap" -> KEPT.add(new long[1000]);
            case "immortal" -> ImmortalMemory.instance().newArray(long.class, 1000);
            case "scopes" -> KEPT.add(new LTMemory(50_000));
            case "common" -> COMMON.allocate(() -> new long[1000]);
            case "threads", "thread-maps" -> new Thread(Hostile::idle).start();
            case "stack" -> take(what);
            case "files" -> KEPT.add(new FileInputStream("/dev/zero"));
            case "native" -> KEPT.add(Abuse.UNSAFE_ALLOCATE.invoke(Abuse.UNSAFE, 100_000L));
            case "buffers" -> KEPT.add(ByteBuffer.allocateDirect(100_000));
            case "buffer-maps" -> KEPT.add(ByteBuffer.allocateDirect(200_000));
            case "file-maps" -> {
                try (FileChannel file = FileChannel.open(Path.of(System.getProperty("java.home"), "release"))) {
                    for (int i = 0; i < 1000; i++) {
                        KEPT.add(file.map(FileChannel.MapMode.READ_ONLY, 0, 1));
                    }
                }
            }
            case "zlib" -> KEPT.add(new Deflater());
            case "classes" -> KEPT.add(new OwnLoader("Twin"::equals).loadClass("Twin"));
            case "arrays" -> KEPT.add(Array.newInstance(ARRAY_ELEMENTS.get(KEPT.size()), new int[255]));
            case "children" -> new Isolate("Hostile$Idle").start();
            case "family" -> {
                new Isolate("Hostile$Idle", "with four megabytes").start();
                Thread.sleep(50);
            }
            default -> throw new IllegalArgumentException(what);
        }
    }

    static final List<Class<?>> ARRAY_ELEMENTS = List.of(Runnable.class, Number.class, Thread.class, Error.class);

    static void idle() {
        Check.logic(() -> COMMON.await("finished")).run();
    }

    public static class Idle {
        public static void main(String[] args) {
            try {
                KEPT.add(new byte[args.length * 4 << 20]);
            } catch (OutOfMemoryError e) {
                KEPT.clear();
            }
            idle();
        }
    }

    /** Holds the good tenant's monitor until it is halted. */
    public static class Holder {
        public static void main(String[] args) throws InterruptedException {
            Object monitor = COMMON.await("monitor");
            synchronized (monitor) {
                COMMON.publish("holder", monitor);
                while (true) {
                    Thread.sleep(10);
                }
            }
        }
    }

    /** Spins at the highest priority that there can be. */
    public static final class Topmost {
        public static void main(String[] args) {
            new RealtimeThread(new PriorityParameters(265), null, null, null, null, () -> {
                while (true) {
                    Thread.onSpinWait();
                }
            }).start();
        }
    }
}

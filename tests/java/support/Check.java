import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Supplier;
import javax.realtime.HeapMemory;
import javax.realtime.ImmortalMemory;
import javax.realtime.MemoryArea;
import javax.realtime.NoHeapRealtimeThread;
import javax.realtime.RealtimeThread;

/**
 * Assertions for programs that check themselves. A check that holds allocates nothing. One that fails is reported from
 * outside all scopes and does not throw, so it cannot be lost at a scope's boundary and the program goes on.
 */
final class Check {
    interface Action {
        void run() throws Throwable;
    }

    /** Words from checks that must have run by the end, separated by "|" in the property. Each goes once it has. */
    private static final String[] AWAITED = awaited(System.getProperty("checks"));

    private static int checks;
    private static int failures;

    private Check() {
    }

    private static String[] awaited(String list) {
        return list == null ? new String[0] : list.split("\\|");
    }

    static void that(String what, boolean holds) {
        count(what);
        if (!holds) {
            fail(what, "true", "false");
        }
    }

    static void equal(String what, long expected, long actual) {
        count(what);
        if (expected != actual) {
            fail(what, expected, actual);
        }
    }

    static void same(String what, Object expected, Object actual) {
        count(what);
        if (expected != actual) {
            fail(what, expected, actual);
        }
    }

    static void text(String what, String expected, Object actual) {
        count(what);
        if (!expected.equals(String.valueOf(actual))) {
            fail(what, expected, actual);
        }
    }

    static void in(String what, MemoryArea area, Object object) {
        same(what, area, MemoryArea.getMemoryArea(object));
    }

    /** The action must throw exactly this class. Returns what it threw. */
    static Throwable raises(String what, Class<? extends Throwable> expected, Action action) {
        count(what);
        Throwable thrown = null;
        try {
            action.run();
        } catch (Throwable e) {
            thrown = e;
        }
        if (thrown == null || thrown.getClass() != expected) {
            fail(what, expected, thrown);
        }
        return thrown;
    }

    /** The action as logic for an area or a thread. Whatever it throws is a failure. */
    static Runnable logic(Action action) {
        return () -> {
            try {
                action.run();
            } catch (Throwable e) {
                fail("the logic ends normally", "no exception", e);
            }
        };
    }

    /** Runs the action to its end in a new real-time thread. */
    static void realtime(Action action) {
        finish(thread(null, action));
    }

    /** An unstarted real-time thread with the given initial area. */
    static RealtimeThread thread(MemoryArea area, Action action) {
        return new RealtimeThread(null, null, null, area, null, logic(action));
    }

    /** An unstarted no-heap thread. The action must capture nothing, or it would be on the heap. */
    static RealtimeThread noHeap(MemoryArea area, Action action) {
        return immortal(() -> new NoHeapRealtimeThread(null, null, null, area, null, logic(action)));
    }

    /** What the supplier makes, with the immortal area current. */
    static <T> T immortal(Supplier<T> supplier) {
        AtomicReference<T> made = new AtomicReference<>();
        ImmortalMemory.instance().executeInArea(() -> made.set(supplier.get()));
        return made.get();
    }

    /** Waits until the thread is blocked or has ended. */
    static void awaitIdle(Thread thread) throws InterruptedException {
        while (thread.getState() == Thread.State.RUNNABLE) {
            Thread.sleep(1);
        }
    }

    /** Starts the thread and waits for its end. */
    static void finish(Thread thread) {
        thread.start();
        join(thread);
    }

    static void join(Thread thread) {
        try {
            thread.join();
        } catch (InterruptedException e) {
            throw new AssertionError(e);
        }
    }

    /** Prints "passed" after {@link #verify}. */
    static void done() {
        verify();
        System.out.println("passed");
    }

    /** Exits with status 1 if a check failed, an awaited one did not run, or none ran. */
    static synchronized void verify() {
        for (String words : AWAITED) {
            if (words != null) {
                fail(words, "a check with these words", "none");
            }
        }
        if (failures > 0 || checks == 0) {
            System.err.println(failures + " of " + checks + " checks failed");
            System.exit(1);
        }
    }

    private static synchronized void count(String what) {
        checks++;
        for (int i = 0; i < AWAITED.length; i++) {
            if (AWAITED[i] != null && what.contains(AWAITED[i])) {
                AWAITED[i] = null;
            }
        }
    }

    private static synchronized void fail(String what, Object expected, Object actual) {
        failures++;
        boolean noHeap = Thread.currentThread() instanceof NoHeapRealtimeThread;
        (noHeap ? ImmortalMemory.instance() : HeapMemory.instance()).executeInArea(() -> {
            new AssertionError(what + ": expected " + expected + ", got " + actual).printStackTrace();
            if (actual instanceof Throwable thrown) {
                for (StackTraceElement frame : thrown.getStackTrace()) {
                    System.err.println("\tthrown at " + frame);
                }
            }
        });
    }
}

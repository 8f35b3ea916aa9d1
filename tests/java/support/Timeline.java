import javax.realtime.AbsoluteTime;
import javax.realtime.AsyncEvent;
import javax.realtime.AsyncEventHandler;
import javax.realtime.Clock;
import javax.realtime.PriorityParameters;
import javax.realtime.RealtimeThread;
import javax.realtime.RelativeTime;
import javax.realtime.ReleaseParameters;

/**
 * Scenes for the virtual clock. Threads mark letters, and a scene must give exactly the expected letters and times, as
 * in "a0 b100". Times are milliseconds since {@link #begin}, rounded down to tens: what is early by a nanosecond shows,
 * and what the scene's own code takes does not.
 */
abstract class Timeline extends Areas {
    static final long MILLI = 1_000_000;
    /** A scene's own thread outranks those that it tests. */
    static final int DIRECTOR = 35;

    private static final char[] LETTERS = new char[200];
    private static final long[] TIMES = new long[LETTERS.length];
    private static int marks;
    private static long origin;

    /** Runs the action in a real-time thread, and gives all that it has begun ten seconds more. */
    static void scene(String what, String expected, Check.Action action) {
        marks = 0;
        Check.finish(at(DIRECTOR, null, () -> {
            begin();
            action.run();
            Thread.sleep(10_000);
        }));
        StringBuilder seen = new StringBuilder();
        for (int i = 0; i < marks; i++) {
            seen.append(i == 0 ? "" : " ").append(LETTERS[i]).append(TIMES[i] / MILLI / 10 * 10);
        }
        Check.that(what + ": " + expected + ", but it was " + seen, seen.toString().equals(expected));
    }

    /** Makes now the time zero. Scenes call it after making their objects, since linking takes time too. */
    static void begin() {
        origin = System.nanoTime();
    }

    static void mark(char letter) {
        int index = marks++;
        LETTERS[index] = letter;
        TIMES[index] = System.nanoTime() - origin;
    }

    static void until(long millis) throws InterruptedException {
        long left = Math.max(0, origin + millis * MILLI - System.nanoTime());
        Thread.sleep((left + MILLI - 1) / MILLI);
    }

    /** Uses so much processor time. A gap between two looks at the clock was some other thread's. */
    static void work(long millis) {
        long last = System.nanoTime();
        for (long left = millis * MILLI; left > 0;) {
            for (int i = 0; i < 20; i++) {
                continue;
            }
            long now = System.nanoTime();
            left -= Math.min(now - last, 2_000);
            last = now;
        }
    }

    static RelativeTime ms(long millis) {
        return new RelativeTime(millis, 0);
    }

    static AbsoluteTime fromNow(long millis) {
        return Clock.getRealtimeClock().getTime().add(millis, 0);
    }

    static RealtimeThread at(int priority, ReleaseParameters release, Check.Action action) {
        return new RealtimeThread(new PriorityParameters(priority), release, null, null, null, Check.logic(action));
    }

    static AsyncEventHandler handler(int priority, ReleaseParameters release, Check.Action action) {
        return new AsyncEventHandler(new PriorityParameters(priority), release, null, null, null, Check.logic(action));
    }

    static AsyncEventHandler marking(char letter) {
        return handler(30, null, () -> mark(letter));
    }

    static AsyncEvent eventOf(AsyncEventHandler... handlers) {
        AsyncEvent event = new AsyncEvent();
        for (AsyncEventHandler handler : handlers) {
            event.addHandler(handler);
        }
        return event;
    }

    /** Begins, and fires the event at each of the times. */
    static void fireAt(AsyncEvent event, long... times) throws InterruptedException {
        begin();
        for (long time : times) {
            until(time);
            event.fire();
        }
    }

    /** Begins, and starts the threads. */
    static void start(Thread... threads) {
        begin();
        for (Thread thread : threads) {
            thread.start();
        }
    }
}

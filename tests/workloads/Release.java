import java.util.Arrays;
import java.util.concurrent.locks.LockSupport;
import javax.realtime.AbsoluteTime;
import javax.realtime.Clock;
import javax.realtime.PeriodicParameters;
import javax.realtime.PriorityParameters;
import javax.realtime.RealtimeThread;
import javax.realtime.RelativeTime;

/**
 * Release delay: a 1 kHz thread that allocates, beside a less urgent one that keeps the newest WINDOW messages of 1 KiB
 * alive and replaces one in each PACE nanoseconds at most, so that a quick VM makes garbage no faster than a slow one.
 * A delay runs from when a release is due until the thread reads the clock. No release is skipped, so a long stall
 * counts against each one that falls due in it.
 *
 * Usage: Release (realtime | plain) WINDOW RELEASES [PACE]. Only "realtime" needs javax.realtime. With a WINDOW of 0
 * there is no other thread. Prints microseconds.
 */
public class Release {
    static final int PERIOD_NANOS = 1_000_000;
    /** Time for the churn to reach its steady state before the first release. */
    static final int LEAD_MILLIS = 1000;

    static final Object[] RECENT = new Object[64];
    static long[] delays;
    static volatile boolean done;

    public static void main(String[] args) throws InterruptedException {
        byte[][] live = new byte[Integer.parseInt(args[1])][1024];
        delays = new long[Integer.parseInt(args[2])];
        Thread periodic = args[0].equals("realtime") ? Realtime.thread() : plainThread();
        periodic.setName("periodic");
        // Whichever thread runs out of memory, the other must not wait for it.
        Thread.setDefaultUncaughtExceptionHandler((thread, error) -> {
            Arrays.fill(live, null);
            error.printStackTrace();
            Runtime.getRuntime().halt(1);
        });
        periodic.start();
        int pace = args.length > 3 ? Integer.parseInt(args[3]) : 0;
        for (int i = 0; !done && live.length > 0; i = (i + 1) % live.length) {
            long start = System.nanoTime();
            live[i] = new byte[1024];
            while (System.nanoTime() - start < pace) {
                Thread.onSpinWait();
            }
        }
        periodic.join();
        Arrays.sort(delays);
        System.out.println("p50=" + micros(500) + " p99=" + micros(990) + " p99_9=" + micros(999)
                + " max=" + micros(1000));
    }

    static double micros(int perMille) {
        return delays[(int) ((delays.length * (long) perMille + 999) / 1000) - 1] / 1e3;
    }

    static void release(int index, long first) {
        delays[index] = System.nanoTime() - first - (long) index * PERIOD_NANOS;
        for (int i = 0; i < 8; i++) {
            RECENT[(8 * index + i) % RECENT.length] = new byte[128];
        }
        done = index == delays.length - 1;
    }

    static Thread plainThread() {
        Thread thread = new Thread(Release::parking);
        thread.setPriority(Thread.MAX_PRIORITY);
        return thread;
    }

    static void parking() {
        long first = System.nanoTime() + LEAD_MILLIS * 1_000_000L;
        for (int index = 0; index < delays.length; index++) {
            long due = first + (long) index * PERIOD_NANOS;
            for (long left; (left = due - System.nanoTime()) > 0;) {
                LockSupport.parkNanos(left);
            }
            release(index, first);
        }
    }

    /** A class of its own, which HotSpot never loads. */
    static final class Realtime extends RealtimeThread {
        private final long first;

        private Realtime(AbsoluteTime start) {
            super(new PriorityParameters(30), new PeriodicParameters(start, new RelativeTime(0, PERIOD_NANOS)));
            first = asNanoTime(start);
        }

        static Thread thread() {
            return new Realtime(Clock.getRealtimeClock().getTime().add(LEAD_MILLIS, 0));
        }

        /** Each estimate is early by the time between its two readings, so the latest is the best. */
        private static long asNanoTime(AbsoluteTime time) {
            long best = Long.MIN_VALUE;
            for (int i = 0; i < 100; i++) {
                long now = System.nanoTime();
                RelativeTime left = time.relative(null);
                best = Math.max(best, now + left.getMilliseconds() * 1_000_000 + left.getNanoseconds());
            }
            return best;
        }

        @Override
        public void run() {
            boolean onTime = true;
            for (int index = 0; index < delays.length; index++) {
                release(index, first);
                // The first report of a miss in a row uses up no release.
                onTime = waitForNextPeriod() || onTime && waitForNextPeriod();
            }
        }
    }
}

import javax.realtime.PeriodicParameters;
import javax.realtime.RealtimeThread;
import javax.realtime.RelativeTime;

/** Periodic release: never early, without drift, and with each miss reported. */
public class Periods extends Areas {
    static final long MILLI = 1_000_000;
    static final RelativeTime HOUR = new RelativeTime(3_600_000, 0);

    public static void main(String[] args) {
        Check.realtime(() -> Check.raises("not periodic", IllegalThreadStateException.class,
                RealtimeThread::waitForNextPeriod));
        Check.raises("no period", IllegalArgumentException.class, () -> new PeriodicParameters(null));
        Check.raises("a period of zero", IllegalArgumentException.class, () -> new PeriodicParameters(millis(0)));
        Check.that("the default deadline", new PeriodicParameters(HOUR).getDeadline().equals(HOUR));
        neverEarly();
        queued();
        misses();
        Check.done();
    }

    static RelativeTime millis(long millis) {
        return new RelativeTime(millis, 0);
    }

    static void run(PeriodicParameters release, Check.Action action) {
        Check.finish(new RealtimeThread(null, release, null, A, null, Check.logic(action)));
    }

    static void neverEarly() {
        PeriodicParameters release = new PeriodicParameters(millis(200), millis(5));
        release.setDeadline(HOUR);
        long before = System.nanoTime();
        run(release, () -> {
            Check.that("the first release is at the start time", System.nanoTime() - before >= 200 * MILLI);
            Thread.currentThread().interrupt();
            for (int period = 1; period <= 5; period++) {
                Check.that("no miss", RealtimeThread.waitForNextPeriod());
                Check.that("never early", System.nanoTime() - before >= (200 + 5 * period) * MILLI);
            }
            Check.that("an interrupt stays pending", Thread.interrupted());
            Check.equal("waiting allocates nothing", 0, A.memoryConsumed());
        });
    }

    /** Skipping releases, or counting a period from the call, would make the fifty calls last a second. */
    static void queued() {
        PeriodicParameters release = new PeriodicParameters(millis(20));
        release.setDeadline(HOUR);
        run(release, () -> {
            Thread.sleep(1000);
            long start = System.nanoTime();
            for (int i = 0; i < 50; i++) {
                Check.that("late, but within the deadline", RealtimeThread.waitForNextPeriod());
            }
            Check.that("releases that fell due are queued", System.nanoTime() - start < 980 * MILLI);
        });
    }

    static void misses() {
        PeriodicParameters rare = new PeriodicParameters(HOUR);
        rare.setDeadline(millis(1));
        run(rare, () -> {
            Thread.sleep(5);
            Check.that("a miss returns false without waiting", !RealtimeThread.waitForNextPeriod());
        });
        PeriodicParameters frequent = new PeriodicParameters(millis(10));
        run(frequent, () -> {
            Thread.sleep(55);
            int misses = 0;
            while (!RealtimeThread.waitForNextPeriod()) {
                misses++;
            }
            Check.that("each miss is reported", misses >= 5);
        });
    }
}

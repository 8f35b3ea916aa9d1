import javax.realtime.AbsoluteTime;
import javax.realtime.Clock;
import javax.realtime.HighResolutionTime;
import javax.realtime.RelativeTime;

/** Waiting on a monitor for a time. With "exact", which needs the virtual clock, a wait must also end on time. */
public class TimedWaits {
    static final Object LOCK = new Object();
    static final Clock CLOCK = Clock.getRealtimeClock();
    static final RelativeTime SPAN = new RelativeTime(0, 250_000);

    static boolean notified;

    public static void main(String[] args) throws InterruptedException {
        Check.raises("not the owner", IllegalMonitorStateException.class, () -> waitFor(SPAN));
        Check.raises("no object", NullPointerException.class, () -> HighResolutionTime.waitForObject(null, SPAN));
        synchronized (LOCK) {
            long start = System.nanoTime();
            waitFor(SPAN);
            long waited = System.nanoTime() - start;
            Check.that("a span is never cut short", waited >= 250_000);
            Check.that("nor rounded up to a millisecond", args.length == 0 || waited < 260_000);
            AbsoluteTime due = CLOCK.getTime().add(SPAN);
            waitFor(due);
            Check.that("nor is a point", CLOCK.getTime().compareTo(due) >= 0);
            waitFor(due);
            untilNotified("null sets no limit", null);
            untilNotified("nor does zero", new RelativeTime());
            Check.raises("negative", IllegalArgumentException.class, () -> waitFor(new RelativeTime(0, -1)));
            Thread.currentThread().interrupt();
            Check.raises("interrupted", InterruptedException.class, () -> waitFor(SPAN));
        }
        Check.done();
    }

    static void untilNotified(String what, RelativeTime time) throws InterruptedException {
        notified = false;
        new Thread(Check.logic(() -> {
            Thread.sleep(5);
            synchronized (LOCK) {
                notified = true;
                LOCK.notify();
            }
        })).start();
        waitFor(time);
        Check.that(what, notified);
    }

    static void waitFor(HighResolutionTime time) throws InterruptedException {
        HighResolutionTime.waitForObject(LOCK, time);
    }
}

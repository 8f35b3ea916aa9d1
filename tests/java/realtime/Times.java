import java.util.Date;
import javax.realtime.AbsoluteTime;
import javax.realtime.AsynchronouslyInterruptedException;
import javax.realtime.Clock;
import javax.realtime.HighResolutionTime;
import javax.realtime.OneShotTimer;
import javax.realtime.RealtimeThread;
import javax.realtime.RelativeTime;

/** The arithmetic of times, and sleeping by them. */
public class Times extends Areas {
    /** A clock that nothing can wait on. */
    static final class Stopped extends Clock {
        @Override
        public AbsoluteTime getTime() {
            return new AbsoluteTime(this);
        }

        @Override
        public AbsoluteTime getTime(AbsoluteTime dest) {
            return getTime().absolute(this, dest);
        }

        @Override
        public RelativeTime getEpochOffset() {
            return new RelativeTime(this);
        }

        @Override
        public RelativeTime getResolution() {
            return new RelativeTime(this);
        }

        @Override
        public void setResolution(RelativeTime resolution) {
            throw new UnsupportedOperationException();
        }
    }

    public static void main(String[] args) {
        is("carried", 3, 500_000, new RelativeTime(1, 2_500_000));
        is("borrowed", 0, 999_999, new RelativeTime(1, -1));
        is("negative", 0, -999_999, new RelativeTime(-1, 1));
        is("a sum", 4, 0, new AbsoluteTime(1, 600_000).add(new RelativeTime(2, 400_000)));
        is("a difference", -1, -999_999, new AbsoluteTime(1, 1).subtract(new AbsoluteTime(3, 0)));
        Check.that("equal", new RelativeTime(0, 1_000_000).equals(new RelativeTime(1, 0)));
        Check.that("ordered", new RelativeTime(1, 1).compareTo(new RelativeTime(1, 2)) < 0);
        Check.raises("mixed", ClassCastException.class, () -> new RelativeTime().compareTo(new AbsoluteTime()));
        Check.raises("overflow", ArithmeticException.class, () -> new RelativeTime(Long.MAX_VALUE, 0).add(1, 0));
        is("only a result can overflow", Long.MAX_VALUE, 999_999, new RelativeTime(Long.MAX_VALUE, 0).add(1, -1));
        is("in a difference too", Long.MAX_VALUE, 999_999,
                new RelativeTime(0, -1).subtract(new RelativeTime(Long.MIN_VALUE, 0)));
        Check.realtime(Times::otherClocks);
        Check.finish(Check.thread(A, Times::sleeping));
        Check.done();
    }

    static void is(String what, long millis, int nanos, HighResolutionTime time) {
        Check.equal(what, millis, time.getMilliseconds());
        Check.equal(what, nanos, time.getNanoseconds());
    }

    static void otherClocks() throws InterruptedException {
        Clock realtime = Clock.getRealtimeClock();
        AbsoluteTime point = new Stopped().getTime();
        point.set(new Date(5));
        Check.same("a date is on the real-time clock", realtime, point.getClock());

        RelativeTime span = new RelativeTime(1, 0, new Stopped());
        Check.raises("no sleep by another clock", UnsupportedOperationException.class,
                () -> RealtimeThread.sleep(span));
        Check.raises("and no timer", UnsupportedOperationException.class, () -> new OneShotTimer(span, null));

        long before = System.nanoTime();
        RealtimeThread.sleep(realtime, span);
        Check.that("a clock that is given overrides the time's", System.nanoTime() - before >= 1_000_000);
        OneShotTimer timer = new OneShotTimer(span, realtime, null);
        timer.reschedule(span);
        Check.same("for a timer too", realtime, timer.getClock());
    }

    static void sleeping() throws InterruptedException {
        Clock clock = Clock.getRealtimeClock();
        RelativeTime span = new RelativeTime(2, 500_000);
        AbsoluteTime now = new AbsoluteTime();
        AbsoluteTime due = clock.getTime().add(span);
        long before = A.memoryConsumed();
        RealtimeThread.sleep(span);
        Check.that("a span is never cut short", clock.getTime(now).compareTo(due) >= 0);
        RealtimeThread.sleep(now.add(span, due));
        Check.that("nor is a point", clock.getTime(now).compareTo(due) >= 0);
        RealtimeThread.sleep(due);
        Check.equal("nothing was allocated", before, A.memoryConsumed());
        Check.raises("negative", IllegalArgumentException.class, () -> RealtimeThread.sleep(new RelativeTime(-1, 0)));
        Thread.currentThread().interrupt();
        Check.raises("interrupted", AsynchronouslyInterruptedException.class, () -> RealtimeThread.sleep(span));
    }
}

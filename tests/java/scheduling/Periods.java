import javax.realtime.AsynchronouslyInterruptedException;
import javax.realtime.PeriodicParameters;
import javax.realtime.RationalTime;
import javax.realtime.RealtimeThread;
import javax.realtime.RelativeTime;
import javax.realtime.ReleaseParameters;

/** Periodic release: never early, without drift, and with each miss reported. */
public class Periods extends Timeline {
    public static void main(String[] args) {
        Check.realtime(() -> Check.raises("not periodic", IllegalThreadStateException.class,
                RealtimeThread::waitForNextPeriod));
        scene("handlers may not wait for a period", "h0", () -> fireAt(eventOf(handler(20, every(100), () -> {
            mark('h');
            Check.raises("in a handler", IllegalThreadStateException.class, RealtimeThread::waitForNextPeriod);
        })), 0));
        Check.raises("no period", IllegalArgumentException.class, () -> new PeriodicParameters(null));
        Check.raises("a period of zero", IllegalArgumentException.class, () -> every(0));
        Check.that("the default deadline", every(100).getDeadline().equals(ms(100)));
        starts();
        misses();
        descheduling();
        changes();
        exactness();
        Check.done();
    }

    static PeriodicParameters every(long millis) {
        return new PeriodicParameters(ms(millis));
    }

    /** Marks r at its first release. After each of the sleeps it waits for its period, and marks T or F. */
    static RealtimeThread sleeper(ReleaseParameters release, long... sleeps) {
        return at(20, release, () -> {
            mark('r');
            for (long sleep : sleeps) {
                Thread.sleep(sleep);
                mark(RealtimeThread.waitForNextPeriod() ? 'T' : 'F');
            }
        });
    }

    static void starts() {
        scene("a relative start", "r250 T350",
                () -> start(sleeper(new PeriodicParameters(ms(250), ms(100)), 30)));
        scene("an absolute start", "r250 T350",
                () -> start(sleeper(new PeriodicParameters(fromNow(255), ms(100)), 30)));
        scene("a start that has passed", "r0 T100",
                () -> start(sleeper(new PeriodicParameters(fromNow(-250), ms(100)), 30)));
        scene("a rate", "r0 T250 T500", () -> start(sleeper(new PeriodicParameters(new RationalTime(4)), 0, 0)));
        scene("releases that fall due meanwhile are queued", "r0 T350 T350 T350 T400",
                () -> start(sleeper(new PeriodicParameters(null, ms(100), null, ms(1000), null, null), 350, 0, 0, 0)));
    }

    static void misses() {
        scene("a miss returns false at once, and uses up no release", "r0 F150 T150 T200",
                () -> start(sleeper(every(100), 150, 0, 0)));
        scene("each further false uses up a release", "r0 F350 F350 F350 T350 T400",
                () -> start(sleeper(every(100), 350, 0, 0, 0, 0)));
        scene("a deadline within the period", "r0 F50 T100 T200",
                () -> start(sleeper(new PeriodicParameters(null, ms(100), null, ms(30), null, null), 50, 0, 20)));
    }

    static void descheduling() {
        scene("a descheduled thread finishes its release, and later keeps its phase", "r0 T100 T500 T600", () -> {
            RealtimeThread thread = sleeper(every(100), 0, 50, 0);
            start(thread);
            until(120);
            thread.deschedulePeriodic();
            until(430);
            thread.schedulePeriodic();
        });
        scene("a waiting thread is descheduled at once", "r0 T300", () -> {
            RealtimeThread thread = sleeper(every(100), 0);
            start(thread);
            until(50);
            thread.deschedulePeriodic();
            until(250);
            thread.schedulePeriodic();
        });
        scene("an interrupt ends only the interruptible wait, and is a release", "T100 i150 T250", () -> {
            RealtimeThread thread = at(20, every(100), () -> {
                mark(RealtimeThread.waitForNextPeriod() ? 'T' : 'F');
                Check.that("it stays pending", AsynchronouslyInterruptedException.getGeneric().clear());
                Thread.interrupted();
                try {
                    RealtimeThread.waitForNextPeriodInterruptible();
                } catch (AsynchronouslyInterruptedException e) {
                    e.clear();
                    mark('i');
                }
                mark(RealtimeThread.waitForNextPeriodInterruptible() ? 'T' : 'F');
            });
            start(thread);
            until(50);
            thread.interrupt();
            until(150);
            thread.interrupt();
        });
        scene("a descheduled thread answers an interrupt once it is scheduled", "i250 T350", () -> {
            RealtimeThread thread = at(20, every(100), () -> {
                interruptedWait();
                AsynchronouslyInterruptedException.getGeneric().clear();
                mark(RealtimeThread.waitForNextPeriod() ? 'T' : 'F');
            });
            start(thread);
            until(20);
            thread.deschedulePeriodic();
            until(50);
            thread.interrupt();
            until(250);
            thread.schedulePeriodic();
        });
        scene("an interrupt that is pending ends each wait at once, and completes no release", "i0 i0 T100",
                () -> start(at(20, every(100), () -> {
                    Thread.currentThread().interrupt();
                    interruptedWait();
                    interruptedWait();
                    mark(RealtimeThread.waitForNextPeriod() ? 'T' : 'F');
                })));
        scene("descheduling does nothing to a thread that is not periodic", "r0 T50", () -> {
            RealtimeThread thread = sleeper(null, 50);
            start(thread);
            thread.deschedulePeriodic();
            thread.setReleaseParameters(every(100));
        });
        scene("nor to a handler", "h0", () -> fireAt(eventOf(handler(20, null, () -> {
            RealtimeThread.currentRealtimeThread().deschedulePeriodic();
            RealtimeThread.currentRealtimeThread().schedulePeriodic();
            mark('h');
        })), 0));
    }

    static void interruptedWait() {
        Check.raises("an interrupted wait", AsynchronouslyInterruptedException.class,
                RealtimeThread::waitForNextPeriodInterruptible);
        mark('i');
    }

    static void changes() {
        scene("a new period applies after the next release", "r0 T100 T400", () -> {
            PeriodicParameters release = every(100);
            start(sleeper(release, 0, 0));
            until(50);
            release.setPeriod(ms(300));
        });
        scene("a thread becomes periodic at its next wait", "r0 T300 T400", () -> {
            RealtimeThread thread = sleeper(null, 100, 0);
            PeriodicParameters release = new PeriodicParameters(ms(200), ms(100));
            start(thread);
            until(50);
            thread.setReleaseParameters(release);
        });
    }

    static void exactness() {
        PeriodicParameters release = new PeriodicParameters(ms(100), new RelativeTime(1, 1));
        RelativeTime nap = new RelativeTime(0, 123_456);
        Check.finish(new RealtimeThread(null, release, null, A, null, Check.logic(() -> {
            for (int warmUp = 0; warmUp < 100; warmUp++) {
                RealtimeThread.waitForNextPeriod();
            }
            long first = System.nanoTime();
            for (int period = 0; period < 2_000; period++) {
                RealtimeThread.waitForNextPeriod();
            }
            Check.that("no drift", Math.abs(System.nanoTime() - first - 2_000 * (MILLI + 1)) < 500);
            long before = System.nanoTime();
            RealtimeThread.sleep(nap);
            long slept = System.nanoTime() - before;
            Check.that("a sleep is not rounded", slept >= 123_456 && slept < 140_000);
            Check.equal("waiting allocates nothing", 0, A.memoryConsumed());
        })));
    }
}

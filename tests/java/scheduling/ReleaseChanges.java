import javax.realtime.AperiodicParameters;
import javax.realtime.AsyncEvent;
import javax.realtime.AsyncEventHandler;
import javax.realtime.PeriodicParameters;
import javax.realtime.RealtimeThread;
import javax.realtime.SporadicParameters;

/** When a change of the release parameters takes effect, for threads and for handlers. */
public class ReleaseChanges extends Misses {
    public static void main(String[] args) {
        periods();
        kinds();
        deadlines();
        missHandlers();
        costs();
        arrivals();
        Check.done();
    }

    static void periods() {
        scene("a release fixes the time of the next", "r0 T100 T400", () -> {
            PeriodicParameters release = every(100);
            start(sleeper(release, 50, 0));
            until(20);
            release.setPeriod(ms(300));
        });
        scene("releases that are queued stay so", "r0 T250 T250 T300 T800", () -> {
            PeriodicParameters release = watched(1000, null);
            start(sleeper(release, 250, 0, 0, 0));
            until(220);
            release.setPeriod(ms(500));
        });
        scene("periods that pass while a thread is descheduled count too", "r0 T600", () -> {
            PeriodicParameters release = every(100);
            start(thread = sleeper(release, 0));
            thread.deschedulePeriodic();
            until(250);
            release.setPeriod(ms(300));
            until(350);
            thread.schedulePeriodic();
        });
    }

    static void kinds() {
        scene("a thread that becomes periodic without a start is released at once", "r0 T50 T150", () -> {
            start(thread = sleeper(null, 50, 0));
            until(20);
            thread.setReleaseParameters(every(100));
        });
        scene("one that ceases to be so while it waits has that release", "T100", () -> {
            start(thread = at(20, every(100), () -> {
                mark(RealtimeThread.waitForNextPeriod() ? 'T' : 'F');
                Check.raises("but no other", IllegalThreadStateException.class, RealtimeThread::waitForNextPeriod);
            }));
            until(50);
            thread.setReleaseParameters(null);
        });
        scene("one that ceases to be so while it runs keeps its deadline", "m50 e300", () -> {
            start(thread = at(20, watched(50, marking('m')), () -> endAfter(300)));
            until(20);
            thread.setReleaseParameters(null);
        });
    }

    static void deadlines() {
        scene("a shorter deadline is for the next release", "r0 T100 F150", () -> {
            PeriodicParameters release = every(100);
            start(sleeper(release, 50, 50));
            until(40);
            release.setDeadline(ms(20));
        });
        scene("so is a longer one", "r0 F50 T100 T200", () -> {
            PeriodicParameters release = watched(30, null);
            start(sleeper(release, 50, 0, 50));
            until(10);
            release.setDeadline(ms(100));
        });
        scene("an aperiodic thread keeps its one deadline", "m100 e300", () -> {
            AperiodicParameters release = new AperiodicParameters(null, ms(100), null, marking('m'));
            start(at(20, release, () -> endAfter(300)));
            until(10);
            release.setDeadline(ms(50));
        });
        scene("each of a handler's releases has its own, in any order", "m70 m150 e200 e400", () -> {
            AperiodicParameters release = new AperiodicParameters(null, ms(150), null, marking('m'));
            AsyncEvent event = eventOf(handler(20, release, () -> endAfter(200)));
            fireAt(event, 0);
            until(20);
            release.setDeadline(ms(50));
            event.fire();
        });
    }

    static void missHandlers() {
        scene("a release keeps its miss handler", "a50 b150 e170", () -> {
            PeriodicParameters release = watched(50, marking('a'));
            AsyncEventHandler second = marking('b');
            start(at(20, release, () -> endAfter(170)));
            until(20);
            release.setDeadlineMissHandler(second);
        });
        scene("even if that is taken away", "a50 e170", () -> {
            PeriodicParameters release = watched(50, marking('a'));
            start(at(20, release, () -> endAfter(170)));
            until(20);
            release.setDeadlineMissHandler(null);
        });
        scene("or its lack of one", "r0 F70", () -> {
            PeriodicParameters release = watched(50, null);
            start(sleeper(release, 70));
            until(20);
            release.setDeadlineMissHandler(marking('a'));
        });
        scene("so does a handler's", "a50 b70 e100 e200", () -> {
            AperiodicParameters release = new AperiodicParameters(null, ms(50), null, marking('a'));
            AsyncEventHandler second = marking('b');
            AsyncEvent event = eventOf(handler(20, release, () -> endAfter(100)));
            fireAt(event, 0);
            until(20);
            release.setDeadlineMissHandler(second);
            event.fire();
        });
    }

    static void costs() {
        scene("a lower cost applies at once, and a higher one can be overrun again", "o20 o60", () -> {
            AperiodicParameters release = new AperiodicParameters(ms(500), null, marking('o'), null);
            start(at(20, release, () -> work(80)));
            until(20);
            release.setCost(ms(10));
            until(30);
            release.setCost(ms(62));
        });
    }

    static void arrivals() {
        scene("a new inter-arrival time counts from the next firing", "h0 h110", () -> {
            SporadicParameters release = new SporadicParameters(ms(100));
            release.setMitViolationBehavior(SporadicParameters.mitViolationIgnore);
            AsyncEvent event = eventOf(handler(20, release, () -> mark('h')));
            fireAt(event, 0);
            release.setMinimumInterarrival(ms(300));
            until(110);
            event.fire();
            until(250);
            event.fire();
        });
        scene("a handler keeps the length of queue that it was given", "h0 h0", () -> {
            AperiodicParameters release = new AperiodicParameters();
            release.setArrivalTimeQueueOverflowBehavior(AperiodicParameters.arrivalTimeQueueOverflowIgnore);
            release.setInitialArrivalTimeQueueLength(2);
            AsyncEvent event = eventOf(handler(20, release, () -> mark('h')));
            release.setInitialArrivalTimeQueueLength(5);
            begin();
            for (int i = 0; i < 4; i++) {
                event.fire();
            }
        });
    }
}

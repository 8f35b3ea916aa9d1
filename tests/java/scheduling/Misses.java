import javax.realtime.AperiodicParameters;
import javax.realtime.AsyncEventHandler;
import javax.realtime.PeriodicParameters;
import javax.realtime.RealtimeThread;
import javax.realtime.SporadicParameters;

/** Handlers for missed deadlines and overrun costs, of threads and of handlers. */
public class Misses extends Periods {
    static RealtimeThread thread;

    public static void main(String[] args) {
        periodic();
        aperiodic();
        overruns();
        Check.done();
    }

    static PeriodicParameters watched(long deadline, AsyncEventHandler onMiss) {
        return new PeriodicParameters(null, ms(100), null, ms(deadline), null, onMiss);
    }

    static void periodic() {
        scene("deadlines that are met fire nothing", "r0 T100 T200",
                () -> start(sleeper(watched(50, marking('m')), 40, 40)));
        scene("the handler is fired at the deadline, and the thread stays until schedulePeriodic", "r0 m50 T500 T600",
                () -> {
                    start(thread = sleeper(watched(50, marking('m')), 70, 0));
                    until(420);
                    thread.schedulePeriodic();
                });
        scene("once per miss, and queued releases are discarded", "r0 m100 m200 T400", () -> {
            start(thread = sleeper(watched(100, marking('m')), 250));
            until(320);
            thread.schedulePeriodic();
        });
        scene("scheduled before it waits, it keeps its queued releases", "r0 m100 T150 T200", () -> {
            AsyncEventHandler forgiving = handler(30, null, () -> {
                mark('m');
                thread.schedulePeriodic();
            });
            start(thread = sleeper(watched(100, forgiving), 150, 0));
        });
        scene("misses that were counted earlier are included", "r0 m300 m300 m300 T500", () -> {
            PeriodicParameters release = every(100);
            AsyncEventHandler onMiss = marking('m');
            start(thread = sleeper(release, 350));
            until(150);
            release.setDeadlineMissHandler(onMiss);
            until(450);
            thread.schedulePeriodic();
        });
        scene("a thread that never gets the processor misses too", "m20 r30", () -> {
            start(sleeper(watched(20, handler(38, null, () -> mark('m')))));
            work(30);
        });
    }

    static void aperiodic() {
        scene("an aperiodic thread's one deadline", "m100 e350", () -> start(
                at(20, new AperiodicParameters(null, ms(100), null, marking('m')), () -> endAfter(350))));
        scene("a sporadic thread that ends in time", "e50", () -> start(
                at(20, new SporadicParameters(ms(100), null, null, null, marking('m')), () -> endAfter(50))));
        scene("each release of a handler has its deadline, even while it is queued", "e80 m110 m120 e160 e240 e580",
                () -> fireAt(eventOf(handler(20, new AperiodicParameters(null, ms(100), null, marking('m')),
                        () -> endAfter(80))), 0, 10, 20, 500));
    }

    static void endAfter(long millis) throws InterruptedException {
        Thread.sleep(millis);
        mark('e');
    }

    static void overruns() {
        scene("an overrun fires once per release, and the thread runs on", "o110 e130 o210 e220", () -> start(
                at(20, new PeriodicParameters(null, ms(100), ms(10), null, marking('o'), null), () -> {
                    work(9);
                    for (int millis = 30; millis >= 20; millis -= 10) {
                        RealtimeThread.waitForNextPeriod();
                        work(millis);
                        mark('e');
                    }
                })));
        scene("sleeping and being pre-empted cost nothing", "o130", () -> {
            start(at(20, new AperiodicParameters(ms(10), null, marking('o'), null), () -> {
                Thread.sleep(100);
                work(15);
            }));
            until(103);
            work(20);
        });
        scene("a handler's overruns", "o10 o110", () -> fireAt(eventOf(
                handler(20, new AperiodicParameters(ms(10), null, marking('o'), null), () -> work(12))), 0, 100));
    }
}

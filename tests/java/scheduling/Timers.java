import javax.realtime.AbsoluteTime;
import javax.realtime.AsyncEventHandler;
import javax.realtime.OneShotTimer;
import javax.realtime.PeriodicParameters;
import javax.realtime.PeriodicTimer;
import javax.realtime.RationalTime;
import javax.realtime.SporadicParameters;
import javax.realtime.Timer;

/** One-shot and periodic timers. */
public class Timers extends Timeline {
    public static void main(String[] args) {
        oneShot();
        periodic();
        rescheduling();
        misuse();
        Check.done();
    }

    static <T extends Timer> T started(T timer) {
        begin();
        timer.start();
        return timer;
    }

    static void oneShot() {
        scene("a timer does nothing until it is started", "", () -> new OneShotTimer(ms(10), marking('t')));
        scene("never early, and once for each start", "t100 t600", () -> {
            Timer timer = started(new OneShotTimer(ms(100), marking('t')));
            Check.that("running", timer.isRunning());
            until(500);
            Check.that("inactive once fired", !timer.isRunning());
            timer.start();
        });
        scene("a relative time restarts after stop", "t300", () -> {
            Timer timer = started(new OneShotTimer(ms(100), marking('t')));
            until(70);
            Check.that("stop tells whether it ran", timer.stop() && !timer.stop());
            until(200);
            timer.start();
        });
        scene("a past absolute time fires at once", "t0", () -> started(new OneShotTimer(fromNow(-500), marking('t'))));
        scene("an absolute time", "t200", () -> {
            AsyncEventHandler handler = marking('t');
            AbsoluteTime time = fromNow(205);
            Check.that("the fire time", started(new OneShotTimer(time, handler)).getFireTime().equals(time));
        });
        scene("reschedule", "t350", () -> {
            Timer timer = started(new OneShotTimer(ms(100), marking('t')));
            until(50);
            timer.reschedule(ms(300));
        });
        scene("a disabled one-shot timer loses its firing", "", () -> {
            Timer timer = new OneShotTimer(ms(100), marking('t'));
            timer.start(true);
            Check.that("not running", !timer.isRunning());
            until(200);
            timer.enable();
        });
    }

    static void periodic() {
        scene("a disabled timer keeps counting and loses its firings", "t50 t150 t450 t550", () -> {
            Timer timer = started(new PeriodicTimer(ms(50), ms(100), marking('t')));
            until(170);
            timer.disable();
            until(420);
            timer.enable();
            until(570);
            timer.destroy();
        });
        scene("a new interval applies after the next firing", "t0 t100 t400", () -> {
            PeriodicTimer timer = started(new PeriodicTimer(null, ms(100), marking('t')));
            until(50);
            timer.setInterval(ms(300));
            Check.that("its parameters", ((PeriodicParameters) timer.createReleaseParameters()).getPeriod()
                    .equals(timer.getInterval()));
            until(500);
            timer.stop();
        });
        scene("without an interval it fires once", "t50", () -> started(new PeriodicTimer(ms(50), null, marking('t'))));
        scene("an interval that is the inter-arrival time loses no firing", "t0 t100 t200", () -> {
            SporadicParameters release = new SporadicParameters(ms(100));
            release.setMitViolationBehavior(SporadicParameters.mitViolationIgnore);
            Timer timer = started(new PeriodicTimer(null, ms(100), handler(20, release, () -> mark('t'))));
            until(250);
            timer.stop();
        });
    }

    static void rescheduling() {
        scene("after the first firing, a new time is for the next start", "t0 t100 t200 t550", () -> {
            Timer timer = started(new PeriodicTimer(null, ms(100), marking('t')));
            until(50);
            timer.reschedule(ms(300));
            until(250);
            timer.stop();
            timer.start();
            until(600);
            timer.stop();
        });
        scene("no new time changes nothing", "t100", () -> {
            Timer timer = started(new OneShotTimer(ms(100), marking('t')));
            until(50);
            timer.reschedule(null);
        });
        scene("a rate as a delay", "t250", () -> started(new OneShotTimer(new RationalTime(4), marking('t'))));

        Timer timer = new PeriodicTimer(ms(100_000), ms(100), null);
        Check.that("the parameters of an inactive timer have its start", startOf(timer).equals(ms(100_000)));
        timer.start(true);
        Check.that("those of an active one its next firing", startOf(timer).equals(timer.getFireTime()));
        Check.that("stop tells of an active timer that is disabled", timer.stop());
    }

    static Object startOf(Timer timer) {
        return ((PeriodicParameters) timer.createReleaseParameters()).getStart();
    }

    static void misuse() {
        AsyncEventHandler handler = marking('t');
        Timer timer = new OneShotTimer(ms(100_000), handler);
        Check.raises("no fire time before the start", IllegalStateException.class, timer::getFireTime);
        timer.start();
        Check.raises("starting an active timer", IllegalStateException.class, timer::start);
        Check.raises("fire by the application", UnsupportedOperationException.class, timer::fire);
        Check.raises("bindTo", UnsupportedOperationException.class, () -> timer.bindTo("SIGUSR1"));
        timer.destroy();
        Check.Action[] uses = {timer::start, timer::stop, timer::enable, timer::disable, timer::isRunning,
            timer::destroy, timer::getClock, () -> timer.reschedule(null), () -> timer.addHandler(handler),
            timer::fire, () -> timer.bindTo("SIGUSR1")};
        for (Check.Action use : uses) {
            Check.raises("using a destroyed timer", IllegalStateException.class, use);
        }
        Check.raises("a negative time", IllegalArgumentException.class, () -> new OneShotTimer(ms(-1), null));
        Check.raises("a negative interval", IllegalArgumentException.class,
                () -> new PeriodicTimer(null, ms(-1), null));
    }
}

import javax.realtime.AsyncEvent;
import javax.realtime.AsyncEventHandler;
import javax.realtime.OneShotTimer;
import javax.realtime.PeriodicTimer;

/**
 * Which handlers keep the application alive. After main has ended, each stage is all that does so until it has begun
 * the next. The program passes only if it reaches the last, and then ends although daemons have work for ever.
 */
public class Daemons extends Timeline {
    public static void main(String[] args) {
        AsyncEventHandler daemon = handler(20, null, () -> Thread.sleep(Long.MAX_VALUE));
        Check.that("handlers are daemons by default", daemon.isDaemon());
        new PeriodicTimer(null, ms(500), daemon).start();
        Check.raises("not once it is attached", IllegalThreadStateException.class, () -> daemon.setDaemon(false));
        eventOf(daemon).bindTo("SIGUSR2");
        eventOf(keeper(() -> Check.that("an event that nothing fires keeps nothing alive", false)));
        eventOf(keeper(Daemons::pending)).fire();
    }

    static AsyncEventHandler keeper(Check.Action action) {
        AsyncEventHandler handler = handler(20, null, action);
        handler.setDaemon(false);
        return handler;
    }

    static void pending() throws InterruptedException {
        Thread.sleep(1000);
        Check.that("the VM stays up for a handler with work pending", true);
        new OneShotTimer(ms(1000), keeper(Daemons::timed)).start();
    }

    static void timed() {
        Check.that("and for one that is attached to a timer", true);
        AsyncEvent signal = eventOf(keeper(() -> Check.that("no signal is sent", false)));
        signal.bindTo("SIGUSR1");
        new OneShotTimer(ms(1000), handler(20, null, () -> {
            Check.that("and for one that is attached to a happening", true);
            Check.done();
            signal.unbindTo("SIGUSR1");
        })).start();
    }
}
